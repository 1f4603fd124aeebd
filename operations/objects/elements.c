/* Single entries. A vector's entry i is (0, i), and a scalar's is (0, 0). A NULL type stands for the
 * object's own, which is a user's. */
#include "operations/call/call.h"
#include "operations/objects/collection.h"

static GrB_Info check_position(const wf_object *object, GrB_Index i, GrB_Index j) {
    if (i < object->nrows && j < object->ncols) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_check_index(i, object->nrows, "the row"));
    return wf_check_index(j, object->ncols, object->nrows == 1 ? "the index" : "the column");
}

static GrB_Info set_element(wf_object *C, GrB_Index i, GrB_Index j, const void *value, GrB_Type type) {
    WF_NEED_HANDLE(C, "the output");
    WF_NEED_POINTER(value, "the value");
    WF_RETURN_IF_FAILED(check_position(C, i, j));
    if (type != C->type) WF_RETURN_IF_FAILED(wf_resolve_type(&type, C->type, "the output"));
    return wf_object_set(C, i, j, value, type);
}

static GrB_Info remove_entry(wf_object *C, GrB_Index i, GrB_Index j) {
    WF_NEED_HANDLE(C, "the output");
    WF_RETURN_IF_FAILED(check_position(C, i, j));
    return wf_object_remove(C, i, j);
}

static GrB_Info set_scalar(wf_object *C, GrB_Index i, GrB_Index j, GrB_Scalar s) {
    WF_NEED_HANDLE(C, "the output");
    wf_constant x;
    wf_value_room room;
    WF_RETURN_IF_FAILED(wf_read_argument(&x, &room, WF_SCALAR(s), C->type, "the output"));
    return x.value ? set_element(C, i, j, x.value, x.type) : remove_entry(C, i, j);
}

static GrB_Info get_element(void *value, GrB_Type type, wf_object *A, GrB_Index i, GrB_Index j) {
    WF_NEED_HANDLE(A, "the input");
    WF_NEED_POINTER(value, "the place for the value");
    WF_RETURN_IF_FAILED(check_position(A, i, j));
    if (type != A->type) WF_RETURN_IF_FAILED(wf_resolve_type(&type, A->type, "the input"));
    return wf_object_get(A, i, j, value, type);
}

static GrB_Info get_scalar(wf_object *s, wf_object *A, GrB_Index i, GrB_Index j) {
    WF_NEED_HANDLE(s, "the output");
    wf_value_room room;
    GrB_Info info = get_element(&room, s->type, A, i, j);
    if (info == GrB_NO_VALUE) return wf_clear(s);
    return info < GrB_SUCCESS ? info : wf_object_set(s, 0, 0, &room, s->type);
}

static GrB_Info is_stored(wf_object *A, GrB_Index i, GrB_Index j) {
    WF_NEED_HANDLE(A, "the input");
    wf_value_room room;
    return get_element(&room, A->type, A, i, j);
}

GrB_Info GxB_Vector_isStoredElement(GrB_Vector v, GrB_Index i) {
    return WF_CONCLUDE(NULL, is_stored(WF_OBJECT(v), 0, i));
}

GrB_Info GxB_Matrix_isStoredElement(GrB_Matrix A, GrB_Index i, GrB_Index j) {
    return WF_CONCLUDE(NULL, is_stored(WF_OBJECT(A), i, j));
}

GrB_Info GrB_Vector_removeElement(GrB_Vector v, GrB_Index i) {
    return WF_CONCLUDE(v, remove_entry(WF_OBJECT(v), 0, i));
}

GrB_Info GrB_Matrix_removeElement(GrB_Matrix A, GrB_Index i, GrB_Index j) {
    return WF_CONCLUDE(A, remove_entry(WF_OBJECT(A), i, j));
}

GrB_Info GrB_Vector_setElement_Scalar(GrB_Vector w, GrB_Scalar x, GrB_Index i) {
    return WF_CONCLUDE(w, set_scalar(WF_OBJECT(w), 0, i, x));
}

GrB_Info GrB_Matrix_setElement_Scalar(GrB_Matrix C, GrB_Scalar x, GrB_Index i, GrB_Index j) {
    return WF_CONCLUDE(C, set_scalar(WF_OBJECT(C), i, j, x));
}

GrB_Info GrB_Vector_extractElement_Scalar(GrB_Scalar x, GrB_Vector v, GrB_Index i) {
    return WF_CONCLUDE(x, get_scalar(WF_OBJECT(x), WF_OBJECT(v), 0, i));
}

GrB_Info GrB_Matrix_extractElement_Scalar(GrB_Scalar x, GrB_Matrix A, GrB_Index i, GrB_Index j) {
    return WF_CONCLUDE(x, get_scalar(WF_OBJECT(x), WF_OBJECT(A), i, j));
}

#define DEFINE_VARIANT(G, suffix, T, Value, pointer, type)                                     \
    GrB_Info G##Scalar_setElement_##suffix(GrB_Scalar s, Value x) {                            \
        return WF_CONCLUDE(s, set_element(WF_OBJECT(s), 0, 0, pointer, type));                 \
    }                                                                                          \
    GrB_Info G##Vector_setElement_##suffix(GrB_Vector w, Value x, GrB_Index i) {               \
        return WF_CONCLUDE(w, set_element(WF_OBJECT(w), 0, i, pointer, type));                 \
    }                                                                                          \
    GrB_Info G##Matrix_setElement_##suffix(GrB_Matrix C, Value x, GrB_Index i, GrB_Index j) {  \
        return WF_CONCLUDE(C, set_element(WF_OBJECT(C), i, j, pointer, type));                 \
    }                                                                                          \
    GrB_Info G##Scalar_extractElement_##suffix(T *x, GrB_Scalar s) {                           \
        return WF_CONCLUDE(NULL, get_element(x, type, WF_OBJECT(s), 0, 0));                    \
    }                                                                                          \
    GrB_Info G##Vector_extractElement_##suffix(T *x, GrB_Vector v, GrB_Index i) {              \
        return WF_CONCLUDE(NULL, get_element(x, type, WF_OBJECT(v), 0, i));                    \
    }                                                                                          \
    GrB_Info G##Matrix_extractElement_##suffix(T *x, GrB_Matrix A, GrB_Index i, GrB_Index j) { \
        return WF_CONCLUDE(NULL, get_element(x, type, WF_OBJECT(A), i, j));                    \
    }
#define DEFINE_TYPED(suffix, T, G) DEFINE_VARIANT(G, suffix, T, T, &x, G##suffix)

WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_VARIANT(GrB_, UDT, void, const void *, x, NULL)
