/* Searches on any back end. Each is defined here by simpler jobs: a step as a product and a masked copy, and
 * a closure as a loop of steps. A back end's own kernels must give the same result, and validation compares
 * them with these definitions. */
#ifndef WF_SEARCH_H
#define WF_SEARCH_H

#include "backends/job.h"
#include "base/parallel.h"

/* Runs a search as the caller gave it: by the back end's own kernels if it has them, and else by parts. It
 * passes WF_DECLINED on. The result starts as zeros, and is left so after a failure. */
GrB_Info wf_run_search(const wf_backend *backend, wf_search_result *result, const wf_job *job);

/* Sees the product of each step of a visit before C takes it, and may put another store in its place. */
typedef struct {
    GrB_Info (*amend)(wf_store **T, const wf_job *product, void *context);
    void *context;
} wf_step_watcher;

/* Runs it by the definition. The watcher may be NULL. */
GrB_Info wf_search_by_parts(const wf_backend *backend, wf_search_result *result, const wf_job *job,
                            const wf_step_watcher *watcher);

/* The VXM job of a step, under the complement of C if it is a visit. */
wf_job wf_search_product(const wf_job *step);

/* The entries of a relaxation's product that beat C. */
GrB_Info wf_search_better(const wf_backend *backend, wf_store **T, const wf_job *step);

/* Ends a step: C takes `news`, which is also the frontier. */
GrB_Info wf_search_take(const wf_backend *backend, wf_search_result *result, const wf_job *step,
                        wf_store *news);

/* A SELECT job that keeps the entries of `news` that are within a closure's limit, or those beyond it. It
 * borrows `room` for its constant. */
wf_job wf_search_selection(const wf_job *closure, wf_store *news, bool within, uint64_t *room);

/* The steps after which a relaxation gives up: only a cycle that improves values without end needs more
 * than a path has edges. */
static inline int64_t wf_most_relaxations(const wf_job *closure) {
    int64_t n = (int64_t)closure->ncols, edges = closure->B->nvals;
    return (edges < 0 ? n : WF_MIN(n, edges + 1)) + 1;
}

void wf_search_release(wf_search_result *result);

/* The plain reference for WF_JOB_CONNECTED_MIN, on one thread. */
GrB_Info wf_plain_connected_min(wf_store **out, const wf_job *job);

#endif
