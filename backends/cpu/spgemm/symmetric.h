/* A product of a matrix and its own transpose, formed by halves. `facts` is a wf_multiplication. */
#ifndef WF_SYMMETRIC_H
#define WF_SYMMETRIC_H

#include "matrix/store.h"

bool wf_multiplies_own_transpose(const void *facts);
GrB_Info wf_multiply_by_symmetry(wf_store **out, void *facts);

/* s or its transpose, with sorted rows and a value of `type` for each entry. */
GrB_Info wf_typed_operand(wf_store **out, wf_store *s, bool transpose, GrB_Type type);

#endif
