/* Forming a matrix product one row at a time, for mxm and for streams. */
#ifndef WF_ROW_PRODUCT_H
#define WF_ROW_PRODUCT_H

#include "backends/cpu/slots.h"
#include "backends/cpu/spgemm/hub_columns.h"
#include "backends/cpu/spgemm/spgemm.h"
#include "backends/cpu/terms.h"
#include "base/sort.h"

/* One thread's accumulators. */
typedef struct {
    _Alignas(8) wf_slots slots;
    void *sums;         /* by slot */
    uint8_t *found;     /* by slot, under a mask */
    uint64_t *numbered; /* a bit for each column with a slot, under a mask that selects; or NULL */
    uint64_t *order;    /* for sorting */
    void *dense;        /* by column, or NULL */
    uint8_t *marks;
    bool cleared;                        /* the last two have been */
    uint32_t *list;                      /* of the columns that a listed row has touched */
    uint32_t last_order[WF_MOST_RANKED]; /* which sorted the last such row of `last_length` columns */
    int64_t last_length;
    char apart[64]; /* keeps threads off each other's cache lines */
} wf_row_space;

typedef struct {
    const wf_product *product;
    const wf_store *mask; /* a CSR pattern, or NULL */
    bool complement;
    bool dot;    /* the right operand is transposed, and the mask drives; never with `complement` */
    bool sorted; /* rows must come out sorted; only without a mask */
    const int64_t *products; /* running sums of the rows' look-ups */
    GrB_Index ncols;
    int threads; /* lowered by wf_row_product_open until the accumulators fit */

    bool complete;      /* see wf_takes_complete_rows */
    int64_t dense_from; /* the products from which a row takes the dense accumulator */
    bool listed;        /* shorter rows take it too (listed_rows.c), and not slots */
    double span;        /* the mean distance from the first column of a row to its last */
    bool scattered;     /* neighbouring rows name rows of the right operand that lie far apart */
    uint64_t bytes;     /* of all threads' accumulators */
    wf_crowded crowded; /* the right operand again, if crowded.rest is set */
    wf_row_space *spaces;
} wf_row_product;

/* Allocates accumulators within the budget, or for one thread if even those pass it. Close it either way. */
GrB_Info wf_row_product_open(wf_row_product *r, uint64_t budget);
void wf_row_product_close(wf_row_product *r);

/* Forms row i and returns its length. The arrays have room for its bound and WF_SPILL more; val is not
 * written for a pattern. Clears *sorted if the row is out of order. */
int64_t wf_row_product_form(const wf_row_product *r, int thread, int64_t i, uint32_t *col, void *val,
                            bool *sorted);

/* Whether the rows are formed from runs of a right operand with every entry, which takes no accumulator. The
 * second function then forms row i, which has a product. */
bool wf_takes_complete_rows(const wf_row_product *r);
int64_t wf_form_from_complete_rows(const wf_row_product *r, int64_t i, uint32_t *col, void *val);

/* val = the sum over k of left(i, k) right(k, :), for a row i with entries and a right operand with all. */
void wf_add_full_rows(const wf_product *p, int64_t i, void *val);

static inline int64_t wf_row_length(const wf_store *s, int64_t i) {
    return s ? s->ptr[i + 1] - s->ptr[i] : 0;
}

static inline bool wf_has_selecting_mask(const wf_row_product *r) {
    return r->mask && !r->complement;
}

/* The most columns that row i numbers or lists. */
static inline int64_t wf_slot_bound(const wf_row_product *r, int64_t i) {
    if (r->dot) return wf_row_length(r->product->left, i);
    int64_t open = wf_has_selecting_mask(r) ? 0 : r->products[i + 1] - r->products[i];
    return WF_MIN(wf_row_length(r->mask, i) + open, (int64_t)r->ncols);
}

/* The length of a dense accumulator. */
static inline size_t wf_padded_cols(const wf_row_product *r) {
    return (size_t)(64 * wf_words(r->ncols));
}

/* Under a mask that selects: the running sums for `products`; and row i, whose slots have been started. */
void wf_cpu_count_masked_work(int64_t *sums, const wf_row_product *r);
int64_t wf_form_masked_row(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val);

/* The store whose entries name the rows of the right operand. */
static inline const wf_store *wf_driver_of(const wf_row_product *r) {
    return r->dot ? r->mask : r->product->left;
}

/* Sets `span` and `scattered` from samples. */
void wf_sample_rows(wf_row_product *r);

/* Starts to load the rows of the right operand that the rows after row i name, if those are scattered. */
void wf_fetch_for_next_rows(const wf_row_product *r, int64_t i);

/* Row i, in a dense accumulator that has been cleared. */
int64_t wf_form_listed_row(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val,
                           bool *sorted);

static inline wf_walk wf_walk_of_row(const wf_store *driver, int64_t i, const wf_store *matrix) {
    return (wf_walk){matrix, driver->col + driver->ptr[i], 0, wf_row_length(driver, i), 0, INT64_MAX};
}

static inline bool wf_is_ascending(const uint32_t *col, int64_t n) {
    uint32_t descents = 0;
    for (int64_t k = 1; k < n; k++)
        descents |= col[k] < col[k - 1];
    return !descents;
}

/* Keeps the pairs whose slot lies in [low, WF_NOWHERE). */
void wf_keep_slots_from(wf_pairs *pairs, uint32_t *slots, uint32_t low);

/* The name for the trace. */
const char *wf_row_product_name(const wf_row_product *r);

/* sums[i + 1] - sums[i] = the entries in the rows of `matrix` that row i of `driver` names. `bounds`, if not
 * NULL, gets the same running sums with each row's capped at the matrix's width. */
void wf_cpu_count_products(int64_t *sums, int64_t *bounds, const wf_store *driver, const wf_store *matrix);

#endif
