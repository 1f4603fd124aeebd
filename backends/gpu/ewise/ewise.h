/* The jobs that visit each entry once, and the write-back that ends every job. */
#ifndef WF_GPU_EWISE_H
#define WF_GPU_EWISE_H

#include "backends/gpu/operands/resident.h"

/* T of an element-wise job, an apply, a select, a copy, an assign or a reduction. */
wf_gpu_result wf_gpu_elementwise(wf_gpu_run *run, const wf_job *job);

/* Tells whether the job assigns under a mask that is a short list, to an output that is empty or may be
 * overwritten. If so it does the whole job, and gives the output's new entries. */
bool wf_gpu_assign_list(wf_gpu_run *run, wf_gpu_matrix *output, const wf_job *job);

/* The output's new entries. This is a job's last step, for it may overwrite C's values. */
wf_gpu_matrix wf_gpu_write_back(wf_gpu_run *run, const wf_job *job, wf_gpu_result result);

#endif
