/* The devices of a GPU back end, and whole jobs on one of them. */
#ifndef WF_GPU_DEVICES_H
#define WF_GPU_DEVICES_H

#include "backends/gpu/run.h"

typedef struct {
    wf_gpu *gpus[WEFT_MAX_DEVICES]; /* the first holds the stores' copies, and runs all jobs but streams */
    int count;
} wf_gpu_list;

/* The devices that the settings admit, that are not lost and, unless `untested_too`, that have passed the
 * known-answer check, which their first use runs. GrB_NOT_IMPLEMENTED, saying why, if there is none. */
GrB_Info wf_gpu_devices(wf_gpu_list *list, wf_api api, bool gpus_only, bool untested_too);
GrB_Info wf_gpu_devices_of(wf_gpu_list *list, const wf_backend *backend);

/* Sorts a fixed list on the device, which takes its teams, barriers, shared memory and atomics. */
GrB_Info wf_gpu_known_answer(wf_gpu *gpu);

/* A back end's `run`, on the given device. */
GrB_Info wf_gpu_run_job(wf_gpu *gpu, wf_store **result, const wf_job *job);

/* The same for a VXM job without C, which keeps only the sums that beat the entries of `bound`. */
GrB_Info wf_gpu_run_bounded(wf_gpu *gpu, wf_store **result, const wf_job *job, wf_store *bound);

/* Declines a job whose types the device lacks. */
void wf_gpu_check_job(wf_gpu_run *run, const wf_job *job);

/* Whether a GPU, if there is one, should beat the CPU at a job, given where its operands are. */
bool wf_gpu_is_worthwhile(const wf_job *job);

#endif
