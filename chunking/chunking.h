/* Products within a memory budget, on any back end: their cost, their cuts, and their delivery in order.
 * backends/stream.h says what the jobs are like. */
#ifndef WF_CHUNKING_H
#define WF_CHUNKING_H

#include "backends/stream.h"

/* ---- cost.c ---- */

/* Costs the rows of a job that outlives the plan. Free the plan whether or not this succeeds. */
GrB_Info wf_plan_open(wf_plan *plan, const wf_job *job, uint64_t top_k);
void wf_plan_free(wf_plan *plan);

GrB_Info wf_product_cost(weft_product_cost *cost, const wf_job *job);

/* ---- stream.c ---- */

/* Streams a product to the sink, and gives the sink's last answer. WF_DECLINED comes only before the first
 * chunk: if the back end declines later, the CPU forms the rest. */
GrB_Info wf_run_stream(const wf_backend *backend, const wf_job *job, const wf_stream *stream);

/* ---- by_jobs.c ---- */

/* A former for any back end and any mask, which runs one job for each chunk and filters on the host. */
GrB_Info wf_open_by_jobs(const wf_backend *backend, wf_former **former, const wf_plan *plan,
                         const wf_stream *stream);

/* Some rows of a planned product, formed by whole jobs and read one after another. */
typedef struct {
    wf_store *values, *counts; /* sorted; the second only for a min_count above 1 */
    int64_t first, next;       /* the product's row that is their row 0, and their next stored row */
} wf_slice;

/* Forms rows [first, end) by run(result, job, context), which may leave the result NULL. A complemented mask
 * is left to the caller. Close the slice whatever this returns. */
typedef GrB_Info (*wf_job_runner)(wf_store **result, const wf_job *job, void *context);
GrB_Info wf_slice_form(wf_slice *slice, const wf_plan *plan, const wf_row_filter *filter, int64_t first,
                       int64_t end, wf_job_runner run, void *context);
void wf_slice_close(wf_slice *slice);

/* For each row i in turn: its length, and the place of its first entry in `values` and so in `counts`. */
int64_t wf_slice_next_row(wf_slice *slice, int64_t i, int64_t *place);

/* ---- collect.c ---- */

/* A sink that gathers the chunks of an aligned job into one plain store. */
typedef struct {
    wf_store *store;
    int64_t capacity, next_row;
} wf_collector;

GrB_Info wf_collector_open(wf_collector *collector, GrB_Type type, GrB_Index nrows, GrB_Index ncols);
GrB_Info wf_collector_sink(const weft_chunk *chunk, void *collector);

/* Gives the store; release it if the stream failed. */
wf_store *wf_collector_close(wf_collector *collector);

#endif
