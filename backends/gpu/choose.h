/* Whether `auto` sends a job to a GPU. */
#ifndef WF_GPU_CHOOSE_H
#define WF_GPU_CHOOSE_H

#include "backends/gpu/runtime/tuning.h"
#include "backends/job.h"

/* Whether a device should run a job, aligned or not, and if so of which API. It may open one, and never
 * fails. If a device would have been faster but cannot be used, it says why in the job's report. */
bool wf_gpu_should_run(wf_api *api, const wf_job *job);

/* The microseconds that an open device would save on the job, given where its operands are; or below 0 to
 * leave it to the CPU. Each call counts towards the upload of an operand, or towards fetching one back. */
double wf_gpu_saving(const wf_job *job, const wf_gpu_tuning *tuning);

#endif
