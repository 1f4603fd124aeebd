/* Validation's hooks in the dispatch. They do nothing while it is off, and never fail an operation. */
#ifndef WF_VALIDATE_H
#define WF_VALIDATE_H

#include "backends/stream.h"

/* For GrB_init, after the back end is chosen: reads the environment. And for GrB_finalize. */
GrB_Info wf_validate_init(void);
void wf_validate_finalize(void);

/* A job as it was before it ran. */
typedef struct {
    bool active, complete; /* the second: there was memory for the copies */
    wf_job job;            /* over copies of the operands, so that the reference disturbs nothing */
} wf_validation;

/* Brackets the run of a job, which is the one the caller gave and not an aligned one. `ran` is the name of
 * the back end that took it. `result` is borrowed, and NULL if the run failed. Unless the job is a search,
 * only its `updated` is set. */
void wf_validate_begin(wf_validation *validation, const wf_job *job);
void wf_validate_end(wf_validation *validation, const char *ran, const wf_search_result *result);

typedef struct wf_stream_validation wf_stream_validation;

/* Brackets a streamed product, whose job is aligned. The first puts a sink that checks each chunk in front of
 * stream->sink, and may give NULL, which the second accepts. `info` is the stream's outcome. Both the job
 * and the stream must last until the end. */
wf_stream_validation *wf_validate_stream_begin(const wf_job *job, wf_stream *stream, const char *ran);
void wf_validate_stream_end(wf_stream_validation *validation, GrB_Info info);

bool wf_validation_is_on(void);

#endif
