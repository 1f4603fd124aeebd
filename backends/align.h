/* Alignment gives a job the form that kernels need: plain stores, and no axis that dwarfs the entries.
 *
 * Each index space of the job is either expanded to its true length, or compacted to the sorted indices in
 * use. The cost follows the entries. A store that needs no change is kept, caches and all, and a product's
 * hypersparse matrix keeps its aligned form. */
#ifndef WF_ALIGN_H
#define WF_ALIGN_H

#include "backends/job.h"

/* Runs a job, as the caller gave it, on one back end. It converts the bitmap and full matrices that the
 * back end does not take to CSR, aligns the job unless the back end takes dictionaries, and gives a result of
 * the job's true shape. It passes WF_DECLINED on. */
GrB_Info wf_run_on(const wf_backend *backend, wf_store **result, const wf_job *job);

/* Whether a job already has that form. */
bool wf_is_aligned(const wf_job *job);

typedef struct {
    GrB_Index length; /* the true one */
    GrB_Index *ids;   /* the indices that were kept, or NULL if all were */
    int64_t count;    /* the aligned length */
} wf_space;

enum { WF_SPACE_ROWS, WF_SPACE_COLS, WF_SPACE_INNER, WF_SPACE_SOURCE_ROWS, WF_SPACE_SOURCE_COLS, WF_SPACES };

typedef struct {
    wf_job job; /* aligned; it borrows from the fields below and from the job it was made from */
    wf_space spaces[WF_SPACES];
    wf_store *stores[4]; /* C, the mask, A and B, where they had to change */
    GrB_Index *lists[2]; /* likewise the row and column lists */
} wf_alignment;

/* For any kind of job but KRONECKER and ARGSORT, which wf_run_on aligns in two steps. Free the alignment
 * whether or not this succeeds. */
GrB_Info wf_align(wf_alignment *alignment, const wf_job *job);

/* Replaces *result, a result of the aligned job, by one of the true shape. On failure it is released and
 * set to NULL. */
GrB_Info wf_alignment_restore(const wf_alignment *alignment, wf_store **result);

void wf_alignment_free(wf_alignment *alignment);

#endif
