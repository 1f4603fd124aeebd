/* Operations that treat each entry by itself: apply, select, unions, intersections, masks, the write-back,
 * and reductions. */
#ifndef WF_CPU_EWISE_H
#define WF_CPU_EWISE_H

#include "backends/cpu/cpu.h"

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

/* ---- overwrite.c, reduce.c ---- */

/* Whether an apply or an element-wise job can write over its output's values; and doing so. */
bool wf_cpu_overwrites(const wf_job *job);
wf_store *wf_cpu_overwrite(const wf_job *job);

GrB_Info wf_cpu_reduce_rows(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_reduce_all(wf_store **out, GrB_BinaryOp op, wf_store *A);

/* ---- jobs.c: the T of eWiseAdd and eWiseMult, of apply and select, and of a copy ---- */

GrB_Info wf_cpu_element_wise(wf_store **T, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_entry_wise(wf_store **T, const wf_job *job, wf_mask *mask,
                           GrB_Info (*operation)(wf_store **, const wf_job *, wf_store *));
GrB_Info wf_cpu_copy(wf_store **T, const wf_job *job);

#endif
