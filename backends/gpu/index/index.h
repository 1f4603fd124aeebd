/* The jobs that use a vector's values as indices, or make such a vector. */
#ifndef WF_GPU_INDEX_H
#define WF_GPU_INDEX_H

#include "backends/gpu/operands/resident.h"

/* T of a permutation, an argsort, a gather or a scatter. */
wf_gpu_result wf_gpu_indexed(wf_gpu_run *run, const wf_job *job);

#endif
