/* What the files of objects share. The caller holds the object's lock, or is its only writer. */
#ifndef WF_PENDING_H
#define WF_PENDING_H

#include "matrix/edits.h"
#include "matrix/object.h"

GrB_Info wf_object_merge(wf_object *object);

/* Readies an object for look-ups, and gives its store on the host with sorted rows; borrowed. New edits are
 * indexed, or merged if they are so many that this is quicker. */
GrB_Info wf_object_ready(wf_store **base, wf_object *object);

/* The value at (i, j) of a ready object, or NULL. *place is its place in `base`, or -1 if it is not there or
 * is edited. */
const void *wf_object_look_up(int64_t *place, const wf_object *object, const wf_store *base, GrB_Index i,
                              GrB_Index j);

#endif
