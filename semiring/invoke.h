/* Users' functions over arrays, as wf_apply_unary and its kin describe them. A function may write a part of
 * its result before it has read all of its input, so the result that it is given overlaps no input. */
#ifndef WF_INVOKE_H
#define WF_INVOKE_H

#include "semiring/semiring.h"

void wf_invoke_unary(GrB_UnaryOp op, void *z, const void *x, size_t n);
void wf_invoke_binary(GrB_BinaryOp op, void *z, const void *x, int xstep, const void *y, int ystep, size_t n);
void wf_invoke_index(GrB_IndexUnaryOp op, void *z, const void *x, int xstep, const GrB_Index *i,
                     const GrB_Index *j, const void *thunk, size_t n);
void wf_invoke_fold(GrB_BinaryOp op, void *z, const void *x, size_t n);
void wf_invoke_scatter(GrB_BinaryOp op, void *z, const uint32_t *slots, const void *x, size_t n);

#endif
