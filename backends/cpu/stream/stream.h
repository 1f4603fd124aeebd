/* Streamed products on the CPU. */
#ifndef WF_CPU_STREAM_H
#define WF_CPU_STREAM_H

#include "backends/stream.h"

/* The back end's `stream`. */
GrB_Info wf_cpu_stream(const wf_backend *self, wf_former **former, const wf_plan *plan,
                       const wf_stream *stream);

#endif
