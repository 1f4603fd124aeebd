/* The CPU back end's operations on plain host stores. Each gives a new reference, perhaps to an input, and
 * takes any layout unless it says otherwise. */
#ifndef WF_CPU_H
#define WF_CPU_H

#include "backends/cpu/simd/kernels.h"
#include "backends/cpu/tuning.h"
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

/* Whether a job of `work` steps may use a bit or a value for each of n positions as scratch. Zeroed scratch
 * is reused without clearing, so a moderate length costs a small job nothing. */
static inline bool wf_may_span(GrB_Index n, int64_t work) {
    return n <= (GrB_Index)1 << 26 || n / 64 <= (GrB_Index)work;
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
    const uint32_t *positions; /* of a bitmap's entries */
} wf_entries;

/* Where a block of a list's entries lies in a dense store of this shape. Those of a matrix need their rows.
 */
static inline const uint32_t *wf_cpu_positions_in(uint32_t room[WF_BLOCK], const wf_store *shape,
                                                  const wf_entries *e) {
    for (int64_t k = 0; shape->nrows > 1 && k < e->n; k++)
        room[k] = e->rows[k] * (uint32_t)shape->ncols + e->cols[k];
    return shape->nrows > 1 ? room : e->cols;
}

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

/* An operand after any transposing. */
GrB_Info wf_cpu_operand(wf_store **out, wf_store *s, bool transpose, bool pattern_only);

#endif
