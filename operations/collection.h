/* Steps that the methods of matrices, vectors and scalars share. Objects here are live. */
#ifndef WF_COLLECTION_H
#define WF_COLLECTION_H

#include "matrix/object.h"
#include "matrix/tuples.h"

GrB_Info wf_clear(wf_object *object);
GrB_Info wf_count(GrB_Index *nvals, wf_object *object);

/* A reference to the entries on the host, in CSR with sorted rows; those of the transpose if asked. */
GrB_Info wf_pin_sorted(wf_store **sorted, wf_object *object, bool transposed);

#endif
