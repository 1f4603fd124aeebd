/* Programs cast a vector to an n by 1 matrix, and such a matrix to a vector. A vector is stored as a row, so
 * a call that meets an object under the other kind's handle works on its twin, which holds the transpose. */
#ifndef WF_TWIN_H
#define WF_TWIN_H

#include "matrix/object.h"

/* Ends a call that wrote to the object under the other kind's handle. After a success the object takes its
 * twin's entries and kind, so further calls of that kind cost nothing extra. Returns the call's outcome. */
GrB_Info wf_twin_conclude(wf_object *object, GrB_Info info);

void wf_twin_free(wf_object *object);

#endif
