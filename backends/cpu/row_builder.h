/* Forming a CSR store in one parallel pass when only bounds on its rows' lengths are known.
 *
 * Threads form runs of rows in buffers that stay in cache. Each run learns its offset once the runs before it
 * are counted, and is then copied into room reserved for the bound, of which only the used part is touched.
 */
#ifndef WF_ROWS_H
#define WF_ROWS_H

#include "backends/cpu/cpu.h"

/* Where a run of rows goes. The arrays have WF_SPILL spare entries; val is NULL for an iso result. */
typedef struct {
    int64_t *ends; /* ends[r] = the entries in the run's rows up to and including its r-th */
    uint32_t *col;
    void *val;
} wf_rows_out;

typedef struct {
    GrB_Type type;
    GrB_Index nrows, ncols;
    const void *iso_value; /* or NULL */
    const int64_t *bounds,
        *more_bounds;    /* running sums that together bound the rows; the second may be NULL */
    const int64_t *work; /* running sums of their cost; NULL if that follows the bounds */
    int threads;
    /* Forms rows [first, end), and tells whether they are sorted. */
    bool (*form)(void *context, int thread, int64_t first, int64_t end, wf_rows_out out);
    void *context;
} wf_rows;

/* A `form` for the union of a wf_combiner's sorted matrices, if the result is iso; or if nothing is cast,
 * there are no stand-ins, and WF_BLOCK values fit a wf_buffer. */
bool wf_cpu_unite_rows(void *combiner, int thread, int64_t first, int64_t end, wf_rows_out out);

GrB_Info wf_cpu_build_rows(wf_store **out, const wf_rows *rows);

/* The 1 by 1 sum of the entries under `op`, without keeping them. */
GrB_Info wf_cpu_sum_rows(wf_store **out, const wf_rows *rows, GrB_BinaryOp op);

#endif
