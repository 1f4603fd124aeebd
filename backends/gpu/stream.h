/* Streamed products on devices. */
#ifndef WF_GPU_STREAM_H
#define WF_GPU_STREAM_H

#include "backends/gpu/devices.h"
#include "backends/stream.h"

/* A back end's `stream`, which forms and filters the chunks on all of the given devices. */
GrB_Info wf_gpu_stream(const wf_gpu_list *list, wf_former **former, const wf_plan *plan,
                       const wf_stream *stream);

#endif
