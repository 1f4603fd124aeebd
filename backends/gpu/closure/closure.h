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

wf_gpu_result wf_gpu_connected_min(wf_gpu_run *run, const wf_job *job);

#endif
