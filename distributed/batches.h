/* A product of two spread matrices, cut up so that each rank can form its rows alone.
 *
 * The left rows are cut into pieces of equal work. In each round, rank r takes the r-th of the next p pieces,
 * and goes through it in batches, fetching the right rows that a batch names. */
#ifndef WF_BATCHES_H
#define WF_BATCHES_H

#include "distributed/matrix.h"

/* Both matrices have the whole product's dimensions, and only this batch's rows, of which there may be none.
 */
typedef struct {
    GrB_Matrix Left, Right;
    double progress;
} wf_batch;

typedef struct {
    const wf_rows *left, *right;
    uint64_t memory; /* 0 means weft_get_memory() */
    uint64_t pieces; /* at least this many, if the rows allow */
    bool in_order;   /* every piece is one batch, so that the ranks' batches follow one another */
    GrB_Info (*run)(const wf_batch *batch, void *context); /* called on all ranks together */
    void *context;
    /* A batch may fetch this many times a rank's share of the right entries, but see choose_cap. */
    uint64_t shares;
} wf_batching;

GrB_Info wf_run_batches(weft_mpi_group *group, const wf_batching *how);

#endif
