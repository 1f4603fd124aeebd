/* How the chunks of a batch reach a sink: under their names, and by way of rank 0 if they must be in order.
 */
#ifndef WF_DELIVERY_H
#define WF_DELIVERY_H

#include "distributed/matrix.h"

typedef struct {
    weft_mpi_group *group;
    weft_chunk_sink sink;
    void *context;
    bool ordered, real; /* values are doubles, or else counts */
    double progress;
    /* Unless NULL, the batch's indices and what each is to be called. */
    const wf_set *indices;
    const uint64_t *names;

    /* A parcel is a fixed number of entries: so rank 0 can take all that come, even after it has failed. */
    struct wf_parcel *parcel;
    uint64_t filled;
} wf_delivery;

/* Set the first four fields, and the rest to zero. The caller frees the parcel. */
GrB_Info wf_delivery_open(wf_delivery *d);

/* A weft_chunk_sink whose context is the delivery. */
GrB_Info wf_deliver(const weft_chunk *chunk, void *delivery);

/* Ends a batch. Once the ranks have agreed to start it, each must call this, however its own rows went. */
GrB_Info wf_delivery_end(wf_delivery *d, GrB_Info outcome);

#endif
