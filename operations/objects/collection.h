/* Steps that the methods of matrices, vectors and scalars share. Objects here are live. */
#ifndef WF_COLLECTION_H
#define WF_COLLECTION_H

#include "matrix/object.h"
#include "matrix/tuples.h"

/* wf_object_new for a program, whose handle is left alone if that fails. */
GrB_Info wf_new_matrix(GrB_Matrix *A, wf_store *store);

GrB_Info wf_clear(wf_object *object);
GrB_Info wf_count(GrB_Index *nvals, wf_object *object);

/* A reference to the entries on the host, in CSR with sorted rows; those of the transpose if asked. */
GrB_Info wf_pin_sorted(wf_store **sorted, wf_object *object, bool transposed);

/* The store of a vector with n values and every entry. They are in `block`, which it retains, or if that is
 * NULL they are still to be written. n is at most WF_MAX_PLAIN. NULL if there is no memory. */
wf_store *wf_full_list(GrB_Type type, GrB_Index n, void *block);

/* wf_object_replace, where the object also takes the store's type and may change its kind. */
void wf_become(wf_object *object, wf_store *store, bool vector);

#endif
