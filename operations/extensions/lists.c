/* The calls that take or give their lists as vectors. Each turns those into arrays for the call of arrays. */
#include "base/memory.h"
#include "operations/extensions/parts.h"
#include "operations/objects/collection.h"

enum { ROWS, COLS, VALUES };

typedef struct {
    const GrB_Index *items; /* GrB_ALL for no vector. A list of values may have any type */
    GrB_Index count;
    GrB_Type type;
    void *block;
} list;

static GrB_Info read_stride(list *l) {
    if (l->count != 3)
        return weft_fail(GrB_INVALID_VALUE, "a stride is a vector of 3 entries, not of %" PRIu64, l->count);
    GrB_Index *step = (GrB_Index *)l->block + GxB_INC;
    l->count = (int64_t)*step < 0 ? GxB_BACKWARDS : GxB_STRIDE;
    if (l->count == GxB_BACKWARDS) *step = 0 - *step;
    return GrB_SUCCESS;
}

/* Indices go by way of a signed type, so that a negative one is out of range whatever the vector's type. */
static GrB_Info read_list(list *l, GrB_Vector vector, int role, GrB_Descriptor desc) {
    *l = (list){.items = GrB_ALL, .count = UINT64_MAX};
    WF_ALLOW_HANDLE(desc, "the descriptor");
    if (!vector) return GrB_SUCCESS;
    wf_object *v = WF_OBJECT(vector);
    WF_NEED_HANDLE(v, "a list");
    int use = wf_descriptor_or_default(desc)->lists[role];
    bool by_position = use == GxB_USE_INDICES;
    l->type = by_position ? GrB_UINT64 : role == VALUES ? v->type : GrB_INT64;
    if (!by_position) WF_NEED_CAST(l->type, "an index", v->type, "a list's value");
    WF_RETURN_IF_FAILED(wf_count(&l->count, v));
    l->items = l->block = wf_alloc(l->count, l->type->size);
    if (!l->block) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_extract_tuples(NULL, by_position ? l->block : NULL, by_position ? NULL : l->block,
                                          l->type, &l->count, v));
    return use == GxB_IS_STRIDE && role != VALUES ? read_stride(l) : GrB_SUCCESS;
}

/* The body of a call that has the lists r, c and x. It fails as `output`'s call, or else returns `call`. */
#define WITH_LISTS(output, rows, cols, values, call)                     \
    list r = {0}, c = {0}, x = {0};                                      \
    GrB_Info info = read_list(&r, rows, ROWS, desc);                     \
    if (info == GrB_SUCCESS) info = read_list(&c, cols, COLS, desc);     \
    if (info == GrB_SUCCESS) info = read_list(&x, values, VALUES, desc); \
    if (info == GrB_SUCCESS) info = call;                                \
    wf_free(r.block);                                                    \
    wf_free(c.block);                                                    \
    wf_free(x.block);                                                    \
    return wf_conclude(__func__, output, info)

#define DEFINE_PAIR(G, verb, form, VectorInput, MatrixInput)                                             \
    GrB_Info GxB_Vector_##verb##form##_Vector(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,         \
                                              VectorInput u, GrB_Vector indices, GrB_Descriptor desc) {  \
        WITH_LISTS(w, indices, NULL, NULL,                                                               \
                   G##Vector_##verb##form(w, mask, accum, u, r.items, r.count, desc));                   \
    }                                                                                                    \
    GrB_Info GxB_Matrix_##verb##form##_Vector(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,         \
                                              MatrixInput A, GrB_Vector rows, GrB_Vector cols,           \
                                              GrB_Descriptor desc) {                                     \
        WITH_LISTS(C, rows, cols, NULL,                                                                  \
                   G##Matrix_##verb##form(C, Mask, accum, A, r.items, r.count, c.items, c.count, desc)); \
    }

#define DEFINE_ASSIGNS(G, verb)                                                                       \
    DEFINE_PAIR(G, verb, , GrB_Vector, GrB_Matrix)                                                    \
    DEFINE_PAIR(G, verb, _Scalar, GrB_Scalar, GrB_Scalar)                                             \
    GrB_Info GxB_Row_##verb##_Vector(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u, \
                                     GrB_Index i, GrB_Vector cols, GrB_Descriptor desc) {             \
        WITH_LISTS(C, NULL, cols, NULL, G##Row_##verb(C, mask, accum, u, i, c.items, c.count, desc)); \
    }                                                                                                 \
    GrB_Info GxB_Col_##verb##_Vector(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u, \
                                     GrB_Vector rows, GrB_Index j, GrB_Descriptor desc) {             \
        WITH_LISTS(C, rows, NULL, NULL, G##Col_##verb(C, mask, accum, u, r.items, r.count, j, desc)); \
    }

DEFINE_PAIR(GrB_, extract, , GrB_Vector, GrB_Matrix)
DEFINE_ASSIGNS(GrB_, assign)
DEFINE_ASSIGNS(GxB_, subassign)

GrB_Info GxB_Col_extract_Vector(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Matrix A,
                                GrB_Vector rows, GrB_Index j, GrB_Descriptor desc) {
    WITH_LISTS(w, rows, NULL, NULL, GrB_Col_extract(w, mask, accum, A, r.items, r.count, j, desc));
}

/* ---- build ---- */

/* A vector has no list of rows, and a constant has no list of values. */
static GrB_Info build(wf_object *C, const list *rows, const list *cols, const list *values,
                      GrB_Scalar constant, GrB_BinaryOp dup) {
    WF_NEED_POINTER(cols->block && (!rows || rows->block) && (!values || values->block), "one of the lists");
    if (cols->count > GxB_INDEX_MAX || (rows && rows->count != cols->count) ||
        (values && values->count != cols->count))
        return weft_fail(GrB_INVALID_VALUE, "the lists must have one length, and cannot be strides");
    wf_tuple_run run = {rows ? rows->items : NULL, cols->items, values ? values->items : NULL,
                        (int64_t)cols->count};
    return values ? wf_build(C, !rows, run, values->type, dup) : wf_build_constant(C, !rows, run, constant);
}

#define BUILD(C, vector, ...) wf_conclude_as(__func__, C, vector, build(WF_OBJECT(C), __VA_ARGS__))

GrB_Info GxB_Vector_build_Vector(GrB_Vector w, GrB_Vector indices, GrB_Vector values, GrB_BinaryOp dup,
                                 GrB_Descriptor desc) {
    WITH_LISTS(w, indices, NULL, values, BUILD(w, true, NULL, &r, &x, NULL, dup));
}

GrB_Info GxB_Matrix_build_Vector(GrB_Matrix C, GrB_Vector rows, GrB_Vector cols, GrB_Vector values,
                                 GrB_BinaryOp dup, GrB_Descriptor desc) {
    WITH_LISTS(C, rows, cols, values, BUILD(C, false, &r, &c, &x, NULL, dup));
}

GrB_Info GxB_Vector_build_Scalar_Vector(GrB_Vector w, GrB_Vector indices, GrB_Scalar constant,
                                        GrB_Descriptor desc) {
    WITH_LISTS(w, indices, NULL, NULL, BUILD(w, true, NULL, &r, NULL, constant, NULL));
}

GrB_Info GxB_Matrix_build_Scalar_Vector(GrB_Matrix C, GrB_Vector rows, GrB_Vector cols, GrB_Scalar constant,
                                        GrB_Descriptor desc) {
    WITH_LISTS(C, rows, cols, NULL, BUILD(C, false, &r, &c, NULL, constant, NULL));
}

/* ---- extractTuples ---- */

static GrB_Info extract_tuples(GrB_Vector outputs[3], wf_object *A, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the input");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    for (int k = 0; k < 3; k++)
        WF_ALLOW_HANDLE(outputs[k], "an output");
    GrB_Info info;
    GrB_Index n = 0;
    wf_store *lists[3] = {0};
    void *arrays[3] = {0};
    WEFT_TRY(wf_count(&n, A));
    if (n > WF_MAX_PLAIN) WEFT_TRY(weft_fail(GrB_OUT_OF_MEMORY, "a list has at most 2^31 - 1 items"));
    for (int k = 0; k < 3; k++) {
        if (!outputs[k]) continue;
        WF_TRY_ALLOC(lists[k] = wf_full_list(k == VALUES ? A->type : GrB_UINT64, n, NULL));
        arrays[k] = lists[k]->val;
    }
    WEFT_TRY(wf_extract_tuples(arrays[ROWS], arrays[COLS], arrays[VALUES], A->type, &n, A));
    for (int k = 0; k < 3; k++)
        if (outputs[k]) wf_become((wf_object *)outputs[k], wf_store_retain(lists[k]), true);
done:
    for (int k = 0; k < 3; k++)
        wf_store_release(lists[k]);
    return info;
}

GrB_Info GxB_Vector_extractTuples_Vector(GrB_Vector indices, GrB_Vector values, GrB_Vector v,
                                         GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, extract_tuples((GrB_Vector[]){NULL, indices, values}, WF_OBJECT(v), desc));
}

GrB_Info GxB_Matrix_extractTuples_Vector(GrB_Vector rows, GrB_Vector cols, GrB_Vector values, GrB_Matrix A,
                                         GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, extract_tuples((GrB_Vector[]){rows, cols, values}, WF_OBJECT(A), desc));
}
