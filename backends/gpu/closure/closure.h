/* Searches, and the least value of each connected set. */
#ifndef WF_GPU_CLOSURE_H
#define WF_GPU_CLOSURE_H

#include "backends/gpu/operands/resident.h"

/* The outputs of a search, as wf_search_result has them. `levels` has no type unless the job wants it. */
typedef struct {
    wf_gpu_matrix updated, frontier, levels;
    int64_t steps;
} wf_gpu_search_result;

/* If it `may_give_up`, a closure whose steps are so narrow that the CPU would have finished sooner declines
 * with the note wf_gpu_too_narrow. */
wf_gpu_search_result wf_gpu_search(wf_gpu_run *run, const wf_job *job, bool may_give_up);
extern const char wf_gpu_too_narrow[];

/* Between two steps of a closure, which has so far followed `edges`: stops the run if the user has cancelled,
 * or to give up. */
void wf_gpu_check_progress(wf_gpu_run *run, const wf_job *job, bool may_give_up, int64_t steps, double edges);

/* A relaxation over MIN_PLUS with no limit, from result->frontier. False if negative weights show. */
bool wf_gpu_may_go_by_buckets(const wf_gpu_run *run, const wf_job *job);
bool wf_gpu_relax_by_buckets(wf_gpu_run *run, wf_gpu_search_result *result, const wf_job *job,
                             bool may_give_up);

wf_gpu_result wf_gpu_connected_min(wf_gpu_run *run, const wf_job *job);

#endif
