/* isStoredElement, and the forms of setElement, extractElement and assign for complex values. */
#include "operations/assign.h"
#include "operations/objects/elements.h"

static GrB_Info is_stored(wf_object *A, GrB_Index i, GrB_Index j) {
    WF_NEED_HANDLE(A, "the input");
    wf_value_room room;
    return wf_get_element(&room, A->type, A, i, j);
}

GrB_Info GxB_Vector_isStoredElement(GrB_Vector v, GrB_Index i) {
    return WF_CONCLUDE(NULL, is_stored(WF_OBJECT(v), 0, i));
}

GrB_Info GxB_Matrix_isStoredElement(GrB_Matrix A, GrB_Index i, GrB_Index j) {
    return WF_CONCLUDE(NULL, is_stored(WF_OBJECT(A), i, j));
}

#define DEFINE_ELEMENTS(Kind, T, ctype, i, j, ...)                                 \
    GrB_Info GxB_##Kind##_setElement_##T(GrB_##Kind C, ctype x __VA_ARGS__) {      \
        return WF_CONCLUDE(C, wf_set_element(WF_OBJECT(C), i, j, &x, GxB_##T));    \
    }                                                                              \
    GrB_Info GxB_##Kind##_extractElement_##T(ctype *x, GrB_##Kind A __VA_ARGS__) { \
        return WF_CONCLUDE(NULL, wf_get_element(x, GxB_##T, WF_OBJECT(A), i, j));  \
    }

#define DEFINE_COMPLEX(T, ctype, ...)                                                                   \
    DEFINE_ELEMENTS(Scalar, T, ctype, 0, 0, )                                                           \
    DEFINE_ELEMENTS(Vector, T, ctype, 0, i, , GrB_Index i)                                              \
    DEFINE_ELEMENTS(Matrix, T, ctype, i, j, , GrB_Index i, GrB_Index j)                                 \
    GrB_Info GxB_Vector_assign_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, ctype x,          \
                                   const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc) { \
        WF_ON_VECTOR(w, mask, accum, desc, wf_assign_constant, WF_VALUE(&x, GxB_##T),                   \
                     &(wf_region){GrB_ALL, 1, indices, nindices});                                      \
    }                                                                                                   \
    GrB_Info GxB_Matrix_assign_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, ctype x,          \
                                   const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols,       \
                                   GrB_Index ncols, GrB_Descriptor desc) {                              \
        WF_ON_MATRIX(C, Mask, accum, desc, wf_assign_constant, WF_VALUE(&x, GxB_##T),                   \
                     &(wf_region){rows, nrows, cols, ncols});                                           \
    }

WEFT_FOR_COMPLEX(DEFINE_COMPLEX, )
