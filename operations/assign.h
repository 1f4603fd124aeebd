/* The two ways into every assign. */
#ifndef WF_ASSIGN_H
#define WF_ASSIGN_H

#include "operations/call/call.h"

/* The index lists as the caller gave them. A vector's list is cols, and its rows are GrB_ALL and 1. */
typedef struct {
    const GrB_Index *rows;
    GrB_Index nrows;
    const GrB_Index *cols;
    GrB_Index ncols;
} wf_region;

GrB_Info wf_assign_object(const wf_call *call, wf_object *A, const wf_region *region);
GrB_Info wf_assign_constant(const wf_call *call, const wf_argument *value, const wf_region *region);

#define WF_REGION(...) (&(wf_region){__VA_ARGS__})

/* The public forms of assign or subassign for a whole matrix or vector. Their input x, of the type VectorX or
 * MatrixX, goes to `function` as `input`. */
#define WF_DEFINE_ASSIGNS(G, name, VectorX, MatrixX, function, input)                                  \
    GrB_Info G##Vector_##name(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, VectorX x,            \
                              const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc) {     \
        WF_ON_VECTOR(w, mask, accum, desc, function, input, WF_REGION(GrB_ALL, 1, indices, nindices)); \
    }                                                                                                  \
    GrB_Info G##Matrix_##name(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, MatrixX x,            \
                              const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols,           \
                              GrB_Index ncols, GrB_Descriptor desc) {                                  \
        WF_ON_MATRIX(C, Mask, accum, desc, function, input, WF_REGION(rows, nrows, cols, ncols));      \
    }

/* Those for one row or column. */
#define WF_DEFINE_LINE_ASSIGNS(G, name, function)                                                        \
    GrB_Info G##Row_##name(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u, GrB_Index i, \
                           const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc) {                \
        WF_ON_VECTOR(C, mask, accum, desc, function, WF_OBJECT(u), i, false, cols, ncols);               \
    }                                                                                                    \
    GrB_Info G##Col_##name(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,              \
                           const GrB_Index *rows, GrB_Index nrows, GrB_Index j, GrB_Descriptor desc) {   \
        WF_ON_VECTOR(C, mask, accum, desc, function, WF_OBJECT(u), j, true, rows, nrows);                \
    }

#endif
