/* The devices of a GPU back end, and whole jobs on one of them. */
#ifndef WF_GPU_DEVICES_H
#define WF_GPU_DEVICES_H

#include "backends/gpu/runtime/run.h"

typedef struct {
    wf_gpu *gpus[WEFT_MAX_DEVICES]; /* the first holds the stores' copies, and runs all jobs but streams */
    int count;
} wf_gpu_list;

enum {
    WF_GPUS_ONLY = 1,   /* passes over devices that are CPUs */
    WF_FIRST_ONLY = 2,  /* and so opens no others */
    WF_UNTESTED_TOO = 4 /* whatever the self-test has said */
};

/* Opens the devices that the settings admit and that are not lost, and lists those that have passed the
 * self-test. A device's first use runs that, unless the cache has its verdict. GrB_NOT_IMPLEMENTED, saying
 * why, if there is none. */
GrB_Info wf_gpu_devices(wf_gpu_list *list, wf_api api, int wanted);
GrB_Info wf_gpu_devices_of(wf_gpu_list *list, const wf_backend *backend);

/* The self-test of one device. It gives GrB_INVALID_VALUE, with the error text, if a check fails. It lies in
 * a higher layer, which hands it down at start-up. */
typedef GrB_Info (*wf_gpu_examiner)(wf_gpu *gpu, void *context);
void wf_gpu_set_examiner(wf_gpu_examiner function);

/* Runs a self-test, and records its verdict for this process and for later ones. */
GrB_Info wf_gpu_examine(wf_gpu *gpu, wf_gpu_examiner function, void *context);

/* The verdict in the cache. This does not open the device. */
wf_gpu_trust wf_gpu_recall_trust(const wf_device *device);

/* Waits for all that is queued on any device. */
GrB_Info wf_gpu_wait(void);

/* Runs an aligned job or search. A job's one output is result->updated. `result` starts as zeros, and is left
 * so unless this succeeds. closure/closure.h explains `may_give_up`. */
GrB_Info wf_gpu_run_job(wf_gpu *gpu, wf_search_result *result, const wf_job *job, bool may_give_up);

/* Declines a job whose types the device lacks. */
void wf_gpu_check_job(wf_gpu_run *run, const wf_job *job);

#endif
