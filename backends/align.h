/* Alignment gives a job the form that kernels need: plain stores, and no axis that dwarfs the entries.
 *
 * Each index space of the job is either expanded to its true length, or compacted to the sorted indices in
 * use. The cost follows the entries. A store that needs no change is kept, caches and all, and a product's
 * hypersparse matrix keeps its aligned form. */
#ifndef WF_ALIGN_H
#define WF_ALIGN_H

#include "backends/job.h"

/* Whether a job already has that form. */
bool wf_is_aligned(const wf_job *job);

/* The job's hypersparse matrix, or NULL, such that entries of a mask or of another operand count only where
 * it has rows or columns. They follow its dictionaries, so it keeps its arrays and caches however often it is
 * used. */
wf_store *wf_leader_of(const wf_job *job);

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

/* The same for any plain store whose axes are these spaces. */
GrB_Info wf_restore_shape(wf_store **result, const wf_space *rows, const wf_space *cols);

void wf_alignment_free(wf_alignment *alignment);

#endif
