/* Operations that treat each entry by itself: apply, select, unions, intersections, masks, the write-back,
 * and reductions. They take matrices and vectors in any layout. A list is a store in CSR, and a dense store
 * is a bitmap or full one. Each section here calls only those above it. */
#ifndef WF_CPU_EWISE_H
#define WF_CPU_EWISE_H

#include "backends/cpu/cpu.h"
#include "backends/plan.h"

/* ---- keep.c: dropping entries ---- */

/* A cleared bit for each place of A, or NULL; and setting the bits of a block's kept entries. */
uint64_t *wf_cpu_new_keep(const wf_store *A);
void wf_cpu_mark_kept(uint64_t *keep, const wf_entries *entries, const bool *kept);

/* The entries of A whose place has its bit set. Takes the reference to `keep`, even if it fails. */
GrB_Info wf_cpu_keep(wf_store **out, wf_store *A, uint64_t *keep);

/* ---- apply.c, select.c, band.c: the job supplies the operator, its constants and the true indices ---- */

GrB_Info wf_cpu_apply(wf_store **out, const wf_job *job, wf_store *A);
GrB_Info wf_cpu_select(wf_store **out, const wf_job *job, wf_store *A);
GrB_Info wf_cpu_select_reported(wf_store **out, const wf_job *job, wf_store *A, wf_report *report);

/* z = the job's operator on a block of A's entries. */
void wf_cpu_evaluate(void *z, const wf_job *job, const wf_store *A, const wf_entries *entries);

GrB_Type wf_cpu_applied_type(const wf_job *job);

/* Whether an apply gives equal values for equal ones, wherever they lie. A user's function need not. */
bool wf_cpu_keeps_symmetry(const wf_job *job);

/* Whether the job's operator reads an entry's value and nothing else, and does more than copy it. If so, the
 * second evaluates it at any number of consecutive places of an A that is not iso. */
bool wf_cpu_computes_from_values(const wf_job *job);
void wf_cpu_evaluate_run(void *z, const wf_job *job, const wf_store *A, int64_t first, int64_t n);

/* Whether the job's index operator tests j - i, in 32 bits; if so, the band of diagonals that it keeps. */
bool wf_cpu_band_of(wf_band *band, const wf_job *job);

/* The entries of a list that lie inside a band. The first needs sorted rows, and the second an iso list. */
GrB_Info wf_cpu_select_runs(wf_store **out, const wf_store *A, wf_band band);
GrB_Info wf_cpu_select_by_rows(wf_store **out, const wf_store *A, wf_band band);

/* ---- pattern.c: masks as patterns ---- */

typedef struct {
    wf_store *store; /* NULL admits everything */
    bool valued;     /* its values still count; only ever for a dense store */
    bool complement;
} wf_mask;

/* Reduces the job's mask to a pattern, unless that would cost a dense one's size. Release mask->store. */
GrB_Info wf_cpu_open_mask(wf_mask *mask, const wf_job *job);
GrB_Info wf_cpu_mask_to_pattern(wf_mask *mask);

/* The entries of the list X that a dense mask admits. */
GrB_Info wf_cpu_probe(wf_store **out, wf_store *X, const wf_mask *mask);

/* Whether two stores of one shape are quickly seen to have the same entries at the same places. */
bool wf_cpu_same_pattern(const wf_store *a, const wf_store *b);

/* The pattern of a list as a bitmap of the caller's own. Released by the second function, that of a vector
 * costs only its entries. */
GrB_Info wf_cpu_pattern_bitmap(wf_store **out, const wf_store *list);
void wf_cpu_release_bitmap(wf_store *bitmap, const wf_store *list);

/* Frees bits that are set only at a sparse vector's positions, as zeros that the next user need not clear. */
void wf_cpu_free_listed_bits(uint64_t *bits, const wf_store *list);

/* The first place in sorted col[at..end) whose column is not below j, at a cost that follows the distance. */
int64_t wf_cpu_gallop(const uint32_t *col, int64_t at, int64_t end, uint32_t j);

/* ---- combine.c: the values of unions and intersections ---- */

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

/* ---- merge_dense.c, merge_sparse.c, merge.c: unions and intersections ---- */

/* Of two dense stores, into `out`, which may be A. It has bits unless it is going to be full. */
void wf_cpu_merge_dense(wf_store *out, const wf_combiner *c, bool is_union);

/* The union, without stand-ins, of a dense store and a list whose entries lie at `positions`. `out` has the
 * entries of the dense one, and may be that store itself. */
void wf_cpu_unite_into_dense(wf_store *out, const wf_combiner *c, const uint32_t *positions);

/* Of two sorted lists; and of two sparse vectors in any order. iso_value is that of the result, or NULL. */
GrB_Info wf_cpu_merge_rows(wf_store **out, const wf_combiner *c, bool is_union, const void *iso_value);
GrB_Info wf_cpu_merge_by_hashing(wf_store **out, const wf_combiner *c, bool is_union, const void *iso_value);

/* Of any A and B, which stand in for those of `how`. The second names its kernel in the report. */
GrB_Info wf_cpu_merge(wf_store **out, wf_combiner how, wf_store *A, wf_store *B, bool is_union);
GrB_Info wf_cpu_merge_reported(wf_store **out, wf_combiner how, wf_store *A, wf_store *B, bool is_union,
                               wf_report *report);

/* ---- mask.c, write_back.c: C<M> = accum(C, T) ---- */

/* The entries of X that the mask admits. */
GrB_Info wf_cpu_restrict(wf_store **out, wf_store *X, wf_mask *mask);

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

/* ---- jobs.c, overwrite.c, reduce.c: whole jobs ---- */

/* The T of eWiseAdd and eWiseMult, of apply and select, and of a copy. */
GrB_Info wf_cpu_element_wise(wf_store **T, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_entry_wise(wf_store **T, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_copy(wf_store **T, const wf_job *job);

/* A's transpose, for a result, so it is not cached as well. */
GrB_Info wf_cpu_transpose(wf_store **out, wf_store *A);

/* Whether an apply or an element-wise job on operands of one pattern can write over its output's values; and
 * doing so.
 */
bool wf_cpu_overwrites(const wf_job *job);
wf_store *wf_cpu_overwrite(const wf_job *job);

/* The first may leave out the rows that the mask rejects. */
GrB_Info wf_cpu_reduce_rows(wf_store **out, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_reduce_all(wf_store **out, GrB_BinaryOp op, wf_store *A);

#endif
