/* The GPU back end, as the dispatcher sees it. */
#ifndef WF_GPU_H
#define WF_GPU_H

#include "backends/job.h"

/* The back end called "cuda" or "opencl", with its first device open and self-tested. GrB_NOT_IMPLEMENTED if
 * it cannot be had; the error text says what is missing. It takes aligned jobs, and its inputs may be on a
 * device only. */
GrB_Info wf_gpu_open(const wf_backend **backend, const char *name);

/* The first device of the back end with that name; NULL if it has none, or is not a GPU back end. */
struct wf_gpu *wf_gpu_named(const char *name);

/* For `auto`: the GPU back end that should run this job, aligned or not, or NULL for the CPU. It weighs the
 * work against where the data is, never fails, and opens no driver for a small job. */
const wf_backend *wf_gpu_choose(const wf_job *job);

/* A back end whose `wait` covers all that `auto` has sent to devices. */
const wf_backend *wf_gpu_in_use(void);

bool wf_is_gpu_backend(const wf_backend *backend);

/* Releases the devices. Entries that were only there are lost. */
void wf_gpu_close(void);

#endif
