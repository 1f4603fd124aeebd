/* The choice of a back end for each job, and the trace.
 *
 * The chosen back end is tried first. If it answers WF_DECLINED, the CPU's runs. These functions supply
 * job->report themselves. */
#ifndef WF_DISPATCH_H
#define WF_DISPATCH_H

#include "backends/stream.h"
#include "weft_runtime.h"

/* Reads WEFT_BACKEND; and closes every back end that was opened. */
GrB_Info wf_dispatch_init(void);
void wf_dispatch_finalize(void);

/* Runs a job as the caller gave it, and gives a reference to the output's new store. */
GrB_Info wf_dispatch(wf_store **result, wf_job *job);

/* The same for a part of a call that is validated as a whole. */
GrB_Info wf_dispatch_part(wf_store **result, wf_job *job);

/* The same for a search. The result starts as zeros. */
GrB_Info wf_dispatch_search(wf_search_result *result, wf_job *job);

/* Returns once the devices have done all that was queued. */
GrB_Info wf_dispatch_wait(void);

/* Calls the trace function, which must be set. */
void wf_trace(const weft_trace_event *event);

/* Streams an aligned product, and returns the sink's last answer. */
GrB_Info wf_dispatch_stream(wf_job *job, const wf_stream *stream);

/* Builds the caches of weft_matrix_prepare, on the back ends that may run A's products. */
GrB_Info wf_dispatch_prepare(wf_store *A);

/* Whether no other back end has been chosen by name. */
bool wf_dispatch_prefers_cpu(void);

/* Whether a small job on A alone would go to the CPU, with nobody watching; it need then not be described. */
bool wf_dispatch_at_once(const wf_store *A);

#endif
