/* The names that calls had before the standard took them in. */
#include "GraphBLAS.h"

#define ALIAS(name, parameters, ...)    \
    GrB_Info GxB_##name parameters {    \
        return GrB_##name(__VA_ARGS__); \
    }

// clang-format off
ALIAS(Scalar_new, (GrB_Scalar *s, GrB_Type type), s, type)
ALIAS(Scalar_dup, (GrB_Scalar *copy, GrB_Scalar s), copy, s)
ALIAS(Scalar_clear, (GrB_Scalar s), s)
ALIAS(Scalar_nvals, (GrB_Index *nvals, GrB_Scalar s), nvals, s)
ALIAS(Scalar_free, (GrB_Scalar *s), s)
ALIAS(Scalar_error, (const char **text, GrB_Scalar s), text, s)
ALIAS(Vector_resize, (GrB_Vector v, GrB_Index size), v, size)
ALIAS(Matrix_resize, (GrB_Matrix A, GrB_Index nrows, GrB_Index ncols), A, nrows, ncols)

#define ELEMENTS(T, value, pointer)                              \
    ALIAS(Scalar_setElement_##T, (GrB_Scalar s, value x), s, x)  \
    ALIAS(Scalar_extractElement_##T, (pointer x, GrB_Scalar s), x, s)
#define TYPED_ELEMENTS(T, ctype, ...) ELEMENTS(T, ctype, ctype *)
WEFT_FOR_TYPES(TYPED_ELEMENTS, )
ELEMENTS(UDT, const void *, void *)
// clang-format on

GrB_Info GxB_Scalar_wait(GrB_Scalar *s) {
    return GrB_Scalar_wait(s ? *s : NULL, GrB_MATERIALIZE);
}

GrB_Info GxB_kron(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_BinaryOp op, GrB_Matrix A,
                  GrB_Matrix B, GrB_Descriptor desc) {
    return GrB_Matrix_kronecker_BinaryOp(C, Mask, accum, op, A, B, desc);
}

#define BOUND_APPLY(Kind)                                                                      \
    GrB_Info GxB_##Kind##_apply_BinaryOp1st(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum, \
                                            GrB_BinaryOp op, GrB_Scalar x, GrB_##Kind A,       \
                                            GrB_Descriptor desc) {                             \
        return GrB_##Kind##_apply_BinaryOp1st_Scalar(C, Mask, accum, op, x, A, desc);          \
    }                                                                                          \
    GrB_Info GxB_##Kind##_apply_BinaryOp2nd(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum, \
                                            GrB_BinaryOp op, GrB_##Kind A, GrB_Scalar y,       \
                                            GrB_Descriptor desc) {                             \
        return GrB_##Kind##_apply_BinaryOp2nd_Scalar(C, Mask, accum, op, A, y, desc);          \
    }
BOUND_APPLY(Vector)
BOUND_APPLY(Matrix)
