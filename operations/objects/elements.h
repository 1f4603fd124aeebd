/* setElement and extractElement, with their checks. A NULL type stands for the object's own, a user's type.
 */
#ifndef WF_ELEMENTS_H
#define WF_ELEMENTS_H

#include "matrix/object.h"

GrB_Info wf_set_element(wf_object *C, GrB_Index i, GrB_Index j, const void *value, GrB_Type type);
GrB_Info wf_get_element(void *value, GrB_Type type, wf_object *A, GrB_Index i, GrB_Index j);

#endif
