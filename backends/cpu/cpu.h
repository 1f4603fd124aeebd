/* The CPU back end's operations on plain host stores. Each gives a new reference, perhaps to an input, and
 * takes any layout unless it says otherwise. */
#ifndef WF_CPU_H
#define WF_CPU_H

#include "backends/cpu/kernels/kernels.h"
#include "backends/job.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"

/* Room for a block of values. */
typedef struct {
    _Alignas(64) char bytes[WF_MAX_TYPE_SIZE];
} wf_buffer;

/* How many values of `size` bytes to take at once; a cast may widen them to 8. */
static inline int64_t wf_block_length(size_t size) {
    return size <= WF_MAX_TYPE_SIZE / WF_BLOCK ? WF_BLOCK : (int64_t)(WF_MAX_TYPE_SIZE / size);
}

/* The simple steps of reading or writing through an index. */
#define WF_INDEXED_COST 4

static inline size_t wf_widest(GrB_Type a, GrB_Type b, GrB_Type c) {
    return WF_MAX(a->size, WF_MAX(b->size, c->size));
}

static inline bool wf_is_dense(const wf_store *s) {
    return s->layout != WF_CSR;
}

/* Whether each entry's value lies at its position, counted row after row. */
static inline bool wf_is_by_position(const wf_store *s) {
    return wf_is_dense(s) || wf_store_is_complete(s);
}

/* Whether a job of `work` steps may use a bit or a value for each of n positions as scratch. Zeroed scratch
 * is reused without clearing, so a moderate length costs a small job nothing. */
static inline bool wf_may_span(GrB_Index n, int64_t work) {
    return n <= (GrB_Index)1 << 26 || n / 64 <= (GrB_Index)work;
}

/* Whether a value for each position of a vector is too much room for so many entries. 256 MiB never is. */
static inline bool wf_room_would_dwarf(const wf_store *s, int64_t entries) {
    return s->ncols * s->type->size > (GrB_Index)1 << 28 && s->ncols / 64 > (GrB_Index)entries;
}

/* Threads that write to n positions without atomics take ranges of 2^shift: enough of them to share out, and
 * each with whole cache lines of a bitmap. */
static inline int wf_range_shift(GrB_Index n, int threads) {
    return WF_MAX(9, wf_bits_for(n) - wf_bits_for((uint64_t)wf_tasks_for(threads)));
}

/* How many of these threads the budget gives bits of their own, one for each of n positions. */
static inline int wf_threads_with_bits(int threads, GrB_Index n) {
    uint64_t bytes = (uint64_t)wf_words(n) * sizeof(uint64_t);
    return threads == 1 ? 1 : (int)WF_MIN((uint64_t)threads, wf_budget_for(threads * bytes) / bytes + 1);
}

static inline GrB_Info wf_cpu_same(wf_store **out, wf_store *s) {
    *out = wf_store_retain(s);
    return GrB_SUCCESS;
}

/* ---- blocks.c: reading values a block at a time ---- */

/* n values of s as `type`, from consecutive or listed places: s's own array if that serves, or `buffer`.
 * An iso store gives one value. */
const void *wf_cpu_read_run(wf_buffer *buffer, GrB_Type type, const wf_store *s, int64_t first, int64_t n);
const void *wf_cpu_read_places(wf_buffer *buffer, GrB_Type type, const wf_store *s, const int64_t *places,
                               int64_t n);

/* Consecutive entries of a store, with their indices if asked for. */
typedef struct {
    int64_t n, first; /* the places are first, first + 1, ... unless `listed` */
    bool listed;
    int64_t places[WF_BLOCK];
    uint32_t rows[WF_BLOCK];
    const uint32_t *cols;
} wf_entries;

typedef void (*wf_entries_body)(const void *context, const wf_entries *entries);

/* Visits all of s in parallel, in blocks of at most `length`. No two threads share a run of 64 places. */
void wf_cpu_visit(const wf_store *s, int64_t length, bool with_indices, wf_entries_body body,
                  const void *context);

/* The same for a body that takes `cost` more simple steps for each entry. */
void wf_cpu_visit_at_cost(const wf_store *s, int64_t length, bool with_indices, int64_t cost,
                          wf_entries_body body, const void *context);

const void *wf_cpu_read_entries(wf_buffer *buffer, GrB_Type type, const wf_store *s,
                                const wf_entries *entries);

/* rows[k] = the row of entry first + k of a CSR store. *row starts at or before the first one's. */
void wf_cpu_rows_of(uint32_t *rows, const wf_store *s, int64_t *row, int64_t first, int64_t n);

/* No entries; and one value at every position. */
GrB_Info wf_cpu_empty(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols);
GrB_Info wf_cpu_constant(wf_store **out, wf_constant value, GrB_Index nrows, GrB_Index ncols);

/* One value on another store's pattern. */
GrB_Info wf_cpu_constant_on(wf_store **out, wf_constant value, const wf_store *pattern);

/* Gives a bitmap whose bits are set its count, and makes it full if it is. */
void wf_cpu_settle(wf_store *s, int64_t nvals);

/* ---- apply.c, select.c, band.c: the job supplies the operator, its constants and the true indices ---- */

GrB_Info wf_cpu_apply(wf_store **out, const wf_job *job, wf_store *A);
GrB_Info wf_cpu_select(wf_store **out, const wf_job *job, wf_store *A);

/* z = the job's operator on a block of A's entries. */
void wf_cpu_evaluate(void *z, const wf_job *job, const wf_store *A, const wf_entries *entries);

GrB_Type wf_cpu_applied_type(const wf_job *job);

/* Whether the job's operator reads an entry's value and nothing else, and does more than copy it. If so, the
 * second evaluates it at any number of consecutive places of an A that is not iso. */
bool wf_cpu_computes_from_values(const wf_job *job);
void wf_cpu_evaluate_run(void *z, const wf_job *job, const wf_store *A, int64_t first, int64_t n);

/* Whether the job's index operator tests j - i, in 32 bits; if so, the band that it keeps. */
bool wf_cpu_band_of(wf_band *band, const wf_job *job);

/* The entries of A in the band, or WF_DECLINED if a test of each entry is as quick. */
GrB_Info wf_cpu_select_band(wf_store **out, const wf_store *A, wf_band band);

/* A cleared bit for each place of A, or NULL; and setting the bits of a block's kept entries. */
uint64_t *wf_cpu_new_keep(const wf_store *A);
void wf_cpu_mark_kept(uint64_t *keep, const wf_entries *entries, const bool *kept);

/* The entries of A whose place has its bit set. Takes the reference to `keep`, even if it fails. */
GrB_Info wf_cpu_keep(wf_store **out, wf_store *A, uint64_t *keep);

/* ---- mask.c ---- */

typedef struct {
    wf_store *store; /* NULL admits everything */
    bool valued;     /* its values still count; only ever for a dense store */
    bool complement;
} wf_mask;

/* Reduces the job's mask to a pattern, unless that would cost a dense one's length. Release mask->store. */
GrB_Info wf_cpu_open_mask(wf_mask *mask, const wf_job *job);
GrB_Info wf_cpu_mask_to_pattern(wf_mask *mask);

/* The entries of X that the mask admits. */
GrB_Info wf_cpu_restrict(wf_store **out, wf_store *X, wf_mask *mask);

/* Whether two stores of one shape are quickly seen to have the same entries at the same places. */
bool wf_cpu_same_pattern(const wf_store *a, const wf_store *b);

/* The pattern of a one-row CSR store as a bitmap of the caller's own. Released by the second function, it
 * costs only the entries. */
GrB_Info wf_cpu_pattern_bitmap(wf_store **out, const wf_store *list);
void wf_cpu_release_bitmap(wf_store *bitmap, const wf_store *list);

/* Frees bits that are set only at a list's positions, as zeros that the next user need not clear. */
void wf_cpu_free_listed_bits(uint64_t *bits, const wf_store *list);

/* The first place in sorted col[at..end) whose column is not below j, at a cost that follows the distance. */
int64_t wf_cpu_gallop(const uint32_t *col, int64_t at, int64_t end, uint32_t j);

/* ---- combine.c, merge.c, merge_dense.c, merge_overlay.c ---- */

/* How two operands' values make one. */
typedef struct {
    GrB_BinaryOp op;         /* NULL: B's value wins */
    GrB_Type type;           /* of the result */
    wf_constant left, right; /* stand-ins for missing entries; without them a lone entry is just cast */
    const wf_store *A, *B;
} wf_combiner;

/* z[k] from A's place a[k] and B's place b[k], for n <= WF_BLOCK; a NULL list means that side is missing. */
void wf_cpu_combine(void *z, const wf_combiner *c, const int64_t *a, const int64_t *b, int64_t n);

/* The same for any number of consecutive places that both have. z may be A's own values. */
void wf_cpu_combine_run(void *z, const wf_combiner *c, int64_t first, int64_t n);

/* The same for all places, into out's values, in parallel. */
void wf_cpu_combine_all(wf_store *out, const wf_combiner *c);

/* Whether every value of the union (or intersection) is the same; if so, writes it. */
bool wf_cpu_combines_to_iso(void *z, const wf_combiner *c, bool is_union);

/* The union or the intersection of A and B, which stand in for those of `how`. */
GrB_Info wf_cpu_merge(wf_store **out, wf_combiner how, wf_store *A, wf_store *B, bool is_union);

/* The same for two dense stores, into `out`, which may be A. It has bits unless it is going to be full. */
void wf_cpu_merge_dense(wf_store *out, const wf_combiner *c, bool is_union);

/* The intersection, where both have one CSR pattern, or one is by position and has the other's entries. */
GrB_Info wf_cpu_merge_on_pattern(wf_store **out, const wf_combiner *c, const void *iso_value);

/* The union without stand-ins, where one operand is complete and of the result's type, and the other is a
 * list with fewer entries. */
GrB_Info wf_cpu_merge_into_full(wf_store **out, const wf_combiner *c);

/* The same into that operand itself, A, whose values are its sole owner's to change. */
void wf_cpu_merge_in_place(wf_store *A, GrB_BinaryOp op, const wf_store *B);

/* ---- write_back.c ---- */

typedef struct {
    wf_store *C; /* or NULL */
    GrB_Type type;
    bool in_place, replace;
    GrB_BinaryOp accum;
    bool overlay; /* with no accum: T's entries overwrite C's, and C's others stay */
    wf_mask *mask;
    bool masked; /* T has only entries that the mask admits */
} wf_write;

GrB_Info wf_cpu_write_back(wf_store **out, const wf_write *write, wf_store *T);

/* ---- Whole jobs ---- */

/* An operand after any transposing. */
GrB_Info wf_cpu_operand(wf_store **out, wf_store *s, bool transpose, bool pattern_only);

/* These do the write-back too. */
GrB_Info wf_cpu_assign(wf_store **out, const wf_job *job, wf_write *write);
GrB_Info wf_cpu_mxv(wf_store **out, const wf_job *job, wf_write *write);

/* Whether a scatter can fold straight into a copy of its output; and doing so. */
bool wf_cpu_scatters_onto(const wf_job *job);
GrB_Info wf_cpu_scatter_onto(wf_store **out, const wf_job *job);

/* Whether an apply or an element-wise job can write over its output's values; and doing so. */
bool wf_cpu_overwrites(const wf_job *job);
wf_store *wf_cpu_overwrite(const wf_job *job);

/* These give T. */
GrB_Info wf_cpu_extract(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_permute(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_kronecker(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_reduce_rows(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_reduce_all(wf_store **out, GrB_BinaryOp op, wf_store *A);
GrB_Info wf_cpu_argsort(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_gather(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_scatter(wf_store **out, const wf_job *job);

/* Whether one of n indices is not below `size`; and the error for that. */
bool wf_cpu_any_beyond(const GrB_Index *indices, int64_t n, GrB_Index size);
GrB_Info wf_cpu_refuse_index(GrB_Index size);

/* w(k) = u(list[k]), for a store of one row. */
GrB_Info wf_cpu_pick(wf_store **out, wf_store *u, wf_indices list);

/* D A if `of_rows`, and else A D, for a diagonal D and a CSR A. The multiply is not positional. */
bool wf_cpu_is_diagonal(const wf_store *s);
GrB_Info wf_cpu_scale(wf_store **out, GrB_BinaryOp multiply, wf_store *A, const wf_store *D, bool of_rows);

/* Whether an mxm is best formed as a vxm for each row; and that product, under the mask. */
bool wf_cpu_has_few_long_rows(const wf_job *job);
GrB_Info wf_cpu_mxm_by_vectors(wf_store **out, const wf_job *job, wf_mask *mask);

/* The products give a T that the mask admits. */
GrB_Info wf_cpu_mxm(wf_store **out, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_mxm_reduce(wf_store **out, const wf_job *job, wf_mask *mask);

/* The back end's `prepare`. */
GrB_Info wf_cpu_prepare(wf_store *A);

#endif
