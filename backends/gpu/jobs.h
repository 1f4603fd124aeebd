/* The steps of a job on a device: forming T, and writing it back. */
#ifndef WF_GPU_JOBS_H
#define WF_GPU_JOBS_H

#include "backends/gpu/resident.h"

typedef struct {
    wf_gpu_matrix T;
    bool masked;  /* T has no entry that the mask rejects */
    bool written; /* T is already the output's new entries */
} wf_gpu_result;

/* Each forms T for the kinds of job that it is named after. */
wf_gpu_result wf_gpu_mxv(wf_gpu_run *run, const wf_job *job);
wf_gpu_result wf_gpu_connected_min(wf_gpu_run *run, const wf_job *job);
wf_gpu_result wf_gpu_mxm(wf_gpu_run *run, const wf_job *job);
wf_gpu_result wf_gpu_mxm_reduce(wf_gpu_run *run, const wf_job *job);
wf_gpu_result wf_gpu_elementwise(wf_gpu_run *run, const wf_job *job); /* up to ASSIGN, and the reductions */
wf_gpu_result wf_gpu_indexed(wf_gpu_run *run, const wf_job *job);     /* from PERMUTE on */

/* The output's new entries. This is a job's last step, for it may overwrite C's values. */
wf_gpu_matrix wf_gpu_write_back(wf_gpu_run *run, const wf_job *job, wf_gpu_result result);

/* The entries of the job's mask that count as true, as a bitmap or full if `dense`, or else as sorted CSR. */
wf_gpu_matrix wf_gpu_mask(wf_gpu_run *run, const wf_job *job, bool dense);

/* Uploads `count` of an aligned axis's true indices, from `first` on. NULL if `ids` is. */
wf_buffer *wf_gpu_ids(wf_gpu_run *run, const GrB_Index *ids, int64_t first, int64_t count);

#endif
