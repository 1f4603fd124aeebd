/* Validation's hooks in the dispatch. They do nothing while it is off, and never fail an operation. Their
 * memory does not come from GxB_init's allocator, which a program may meter, or make fail on purpose. */
#ifndef WF_VALIDATE_H
#define WF_VALIDATE_H

#include "backends/stream.h"
#include "matrix/tuples.h"
#include "weft_join.h"

/* For GrB_init, after the back end is chosen: reads the environment. And for GrB_finalize. */
GrB_Info wf_validate_init(void);
void wf_validate_finalize(void);

/* A job as it was before it ran. */
typedef struct {
    bool active, complete; /* the second: the reference can run it */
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

/* ---- Calls that are no jobs. Each is checked after it has succeeded; `name` is a literal. ---- */

/* What a result should hold. `list` is a plain loop that names each entry, and is called twice. */
typedef struct wf_listing wf_listing;
typedef struct {
    void (*list)(wf_listing *listing, const void *context);
    const void *context;
    GrB_Type type;    /* of the values that it names */
    GrB_BinaryOp dup; /* folds repeats; without it they count once */
} wf_expectation;
void wf_validate_entries(const char *name, wf_store *result, wf_expectation expected);

/* For `list`: the value lasts until the check ends. The second reports an entry that is out of order. */
void wf_expect_entry(wf_listing *listing, GrB_Index row, GrB_Index col, const void *value);
void wf_expect_order(wf_listing *listing, GrB_Index row, GrB_Index col, bool in_order);

/* `result` was built from the tuples. */
void wf_validate_build(const char *name, wf_store *result, const wf_tuples *tuples);

/* `result` has the entries of `input`, at the positions that `move` gives them. That returns false for an
 * entry that is dropped. */
typedef bool (*wf_move_function)(GrB_Index *row, GrB_Index *col, const void *context);
void wf_validate_move(const char *name, wf_store *result, wf_store *input, wf_move_function move,
                      const void *context);

/* What a join has found. The hash takes the indices of the tuples in order. */
typedef struct {
    uint64_t count, hash;
    bool listed, stopped; /* a sink has seen the tuples; it has ended the run */
} wf_join_digest;
void wf_join_digest_add(wf_join_digest *digest, const GrB_Index *indices, uint64_t count);
void wf_validate_join(const char *kernel, const weft_join_step *steps, int width, GrB_Index n,
                      wf_join_digest got);

bool wf_validation_is_on(void);

#endif
