/* Where SuiteSparse departs from the standard, and how a job is restated to get the standard's answer.
 * deviations.c is the one list of them. */
#ifndef WF_SUITESPARSE_DEVIATIONS_H
#define WF_SUITESPARSE_DEVIATIONS_H

#include "backends/suitesparse/library.h"

typedef struct {
    wf_job job; /* the same operation; it borrows from the fields below and from the job it was made from */
    wf_store *mask, *A, *B;
    max_align_t thunk;
    struct weft_semiring semiring;
    bool has_no_cells;   /* the result is empty, and SuiteSparse must not be asked for it */
    bool select_by_mask; /* a select must be made as an apply, whose result then masks a copy */
    bool add_in_steps; /* an eWiseAdd must be made as copies of its inputs, overwritten by their eWiseMult */
    bool mask_by_complement; /* a product's mask must be given as the complement of what it rejects */
    bool accumulate_apart;   /* the job now gives T under the mask, which must still be accumulated into C */
} wf_restated_job;

/* Free it whether or not this succeeds. */
GrB_Info wf_ss_restate(wf_restated_job *restated, const wf_job *job);
void wf_ss_free_restated(wf_restated_job *restated);

#endif
