/* A semiring, reduced to the least work that its operands allow.
 *
 * Every product is taken as left times right, where the right operand is the matrix whose rows are walked.
 * mxv is vxm with the multiply's arguments flipped. */
#ifndef WF_PRODUCT_H
#define WF_PRODUCT_H

#include "backends/cpu/ewise/ewise.h"

/* What a term depends on. */
typedef enum {
    WF_TERMS_PATTERN, /* on nothing, and adding is idempotent: the result is iso */
    WF_TERMS_COUNT,   /* on nothing, or on the output's position: terms are counted, and summed afterwards */
    WF_TERMS_INDEX,   /* on the inner index */
    WF_TERMS_LEFT,    /* on the left value, which `left` holds already multiplied */
    WF_TERMS_BOTH
} wf_terms;

/* The vector that the step of a search updates. It is the kernel's to change. */
typedef struct {
    wf_store *visited;   /* of a visit; it is also the mask, complemented and structural */
    bool pattern_only;   /* the result's values will be dropped, so they may be those of `visited` */
    bool written;        /* set by a kernel that has added its result to `visited` */
    wf_store *bound;     /* of a relaxation; it is full */
    const double *limit; /* if not NULL, the kernel may go on from results up to this, and leave those out */
} wf_search_step;

typedef struct {
    const wf_job *job;
    wf_search_step *step; /* or NULL */
    const wf_cpu_kernels *kernels;
    wf_terms terms;
    bool flipped;
    bool rises;  /* a MIN whose terms rise with the inner index, so a sorted row's first is its sum */
    bool padded; /* `left` is full, with the seed where it had no entry; see wf_product_pad_left */
    GrB_BinaryOp add, multiply;
    GrB_Type type;   /* the semiring's */
    size_t sum_size; /* of an accumulator: 0 for a pattern, and 4 for a count */
    wf_store *left;
    const wf_store *right;
    const wf_hot_semiring *hot; /* or NULL */
    wf_buffer seed;             /* what an accumulator starts as */
    wf_buffer term;             /* the one term, if it depends on nothing */
} wf_product;

/* The compiled loops of a semiring, or NULL. */
const wf_hot_semiring *wf_find_hot(GrB_BinaryOp add, wf_opcode multiply);

/* Classifies the job's product. Neither operand is empty. */
void wf_product_begin(wf_product *p, const wf_job *job);

/* Whether one term settles a sum, and the right operand's values play no part in it. */
bool wf_product_takes_first_hit(const wf_product *p);

/* Sets p->rises, for a vector product whose left operand is u. Costs u's entries. */
void wf_product_check_rising(wf_product *p, const wf_store *u);

/* Whether the values of each operand matter. */
bool wf_product_reads_left(const wf_product *p);
bool wf_product_reads_right(const wf_product *p);

/* Takes the operands in the forms that the kernel will read, and borrows `right`. `work` estimates the
 * multiplications; the left values are prepared only if that repays it. */
GrB_Info wf_product_open(wf_product *p, wf_store *left, const wf_store *right, int64_t work);
void wf_product_close(wf_product *p);

/* For an open product whose left operand is a bitmap: fills its gaps with the seed, if a sum then equals the
 * seed just where it has no term. Dot products need not test bits after that. */
GrB_Info wf_product_pad_left(wf_product *p);

static inline const void *wf_product_iso_value(const wf_product *p) {
    return p->terms == WF_TERMS_PATTERN ? &p->term : NULL;
}

/* Gives a new result that value, if it has one. Returns T, which may be NULL. */
static inline wf_store *wf_product_with_iso_value(const wf_product *p, wf_store *T) {
    if (T && wf_product_iso_value(p)) memcpy(T->val, &p->term, p->type->size);
    return T;
}

/* A vector for the result, as a list with room for so many entries; or NULL. */
static inline wf_store *wf_product_new_list(const wf_product *p, GrB_Index n, int64_t room) {
    return wf_product_with_iso_value(p, wf_store_new_csr(p->type, 1, n, room, wf_product_iso_value(p)));
}

/* Whether a term is just its stored inner index, in 32 bits. */
static inline bool wf_product_terms_are_indices(const wf_product *p) {
    return p->terms == WF_TERMS_INDEX && p->type->size == sizeof(uint32_t) && !p->job->inner_ids &&
           p->multiply->offset == 0;
}

/* Says which places the terms need. */
void wf_product_start_pairs(const wf_product *p, wf_pairs *pairs, int64_t left_base);

/* z[t] = the term of pair first + t, for t below n; not for patterns or counts. */
void wf_product_terms(const wf_product *p, void *z, const wf_pairs *pairs, int64_t first, int64_t n);

/* z[t] = the term of the stored inner index ks[t], where terms depend on that. */
void wf_product_index_terms(const wf_product *p, void *z, const uint32_t *ks, int64_t n);

/* z[t] = the term of the right operand's entry first + t, with a left operand that is a full vector. */
void wf_product_run_terms(const wf_product *p, void *z, int64_t first, int64_t n);

/* Whether the right operand's rows are taken as runs of values. */
static inline bool wf_product_right_is_in_runs(const wf_product *p) {
    return p->right->ncols >= WF_SHORTEST_RUN && wf_store_is_complete(p->right);
}

/* How many terms to form at once. */
static inline int64_t wf_product_block_length(const wf_product *p) {
    return wf_block_length(wf_widest(p->type, p->multiply->xtype, p->multiply->ytype));
}

/* z[t] = the term of the places left + t * left_step and right + t, for one such block; where terms depend on
 * both values. */
void wf_product_place_terms(const wf_product *p, void *z, int64_t left, int left_step, int64_t right,
                            int64_t n);

/* sums[slots[t]] += the term of pair t. */
void wf_product_add(const wf_product *p, void *sums, const uint32_t *slots, const wf_pairs *pairs);

/* Turns n accumulators of row i, in columns cols[], into values. A vector's entries are in row 0. */
void wf_product_finish(const wf_product *p, void *values, const void *sums, int64_t i, const uint32_t *cols,
                       int64_t n);

/* Whether that is a plain copy. */
bool wf_product_sums_are_values(const wf_product *p);

/* The entries in the rows of `matrix` that the entries of `driver` name; estimated from `samples`. */
int64_t wf_cpu_sample_work(const wf_store *driver, const wf_store *matrix, int64_t samples);

#endif
