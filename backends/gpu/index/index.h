/* The jobs that use a list or a vector's values as indices, or make such a vector. */
#ifndef WF_GPU_INDEX_H
#define WF_GPU_INDEX_H

#include "backends/gpu/operands/resident.h"

/* T of a permutation, an argsort, a gather or a scatter. */
wf_gpu_result wf_gpu_indexed(wf_gpu_run *run, const wf_job *job);

/* An extract or an assign by lists of indices. */
wf_gpu_result wf_gpu_by_lists(wf_gpu_run *run, const wf_job *job);

/* u(index(k)) at each k, for a bitmap or full u and index. It waits, unless the indices are known to be in
 * range. */
wf_gpu_matrix wf_gpu_gather(wf_gpu_run *run, wf_gpu_matrix u, wf_gpu_matrix index, bool in_range);

#endif
