/* The checks of the self-test: jobs that between them reach every kernel and every bin. */
#ifndef WF_SELFTEST_CHECKS_H
#define WF_SELFTEST_CHECKS_H

#include "backends/gpu/devices.h"
#include "backends/stream.h"
#include "validation/selftest/operands.h"

typedef struct {
    const char *name;
    wf_selftest_operand A, B, mask, C;
    bool with_hubs;   /* A gets its table of hubs first */
    bool own_mask;    /* the mask has the unmasked result's pattern, and is true at a little of it */
    bool splits_rows; /* groups share every row of the product, however short */
    wf_job job;
    const wf_row_filter *filter; /* makes it a stream */
    const char *variant;         /* if not NULL, the planner has to take this one */
    const char *kernel;          /* if not NULL, the device must report this one */
    /* For work that is no job, on the job's operands: on the CPU if `gpu` is NULL. */
    GrB_Info (*instead)(wf_store **result, wf_gpu *gpu, const wf_job *job);
} wf_check;

/* Gets a check whose job has its operands, while the device is set up for it. `prepared` is the outcome of
 * that. */
typedef void (*wf_check_visitor)(const wf_check *check, GrB_Info prepared, void *context);

/* Makes the operands, and calls `visit` for each check in turn. */
GrB_Info wf_each_check(wf_gpu *gpu, wf_check_visitor visit, void *context);

/* Builds A's table of hubs anew, as a check `with_hubs` needs before it runs. */
GrB_Info wf_check_find_hubs(wf_gpu *gpu, wf_store *A);

/* A store with the same entries, in sorted rows and with a value for each. */
GrB_Info wf_check_form(wf_store **out, wf_store *s);

/* A + A' from tuples; and the triangles of A that end in B. */
GrB_Info wf_check_build(wf_store **result, wf_gpu *gpu, const wf_job *job);
GrB_Info wf_check_join(wf_store **result, wf_gpu *gpu, const wf_job *job);

#endif
