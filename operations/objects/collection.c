/* The lifetime and the basic facts of matrices, vectors and scalars. */
#include "operations/objects/collection.h"

#include "base/memory.h"
#include "operations/call/checks.h"
#include "operations/call/dispatch.h"
#include "operations/objects/hints.h"

GrB_Info wf_new_matrix(GrB_Matrix *A, wf_store *store) {
    wf_object *made = NULL;
    WF_RETURN_IF_FAILED(wf_object_new(&made, store));
    *A = (GrB_Matrix)made;
    return GrB_SUCCESS;
}

GrB_Info wf_clear(wf_object *object) {
    wf_store *empty = wf_store_empty(object->type, object->nrows, object->ncols);
    if (!empty) return GrB_OUT_OF_MEMORY;
    wf_object_replace(object, empty);
    return GrB_SUCCESS;
}

GrB_Info wf_count(GrB_Index *nvals, wf_object *object) {
    int64_t count = 0;
    GrB_Info info = wf_object_count(&count, object);
    if (info == GrB_SUCCESS) *nvals = count;
    return info;
}

GrB_Info wf_pin_sorted(wf_store **sorted, wf_object *object, bool transposed) {
    GrB_Info info;
    wf_store *store = NULL, *transpose = NULL;
    WEFT_TRY(wf_object_pin(&store, object));
    if (transposed) WEFT_TRY(wf_store_transposed_thinly(&transpose, store));
    WEFT_TRY(wf_store_as_sorted(sorted, transposed ? transpose : store));
done:
    wf_store_release(store);
    wf_store_release(transpose);
    return info;
}

wf_store *wf_full_list(GrB_Type type, GrB_Index n, void *block) {
    if (n == 0) return wf_store_empty(type, 1, 0);
    if (!block) return wf_store_new_dense(type, n, WF_FULL, false);
    wf_store *s = wf_store_shell(type, 1, n);
    if (!s) return NULL;
    s->layout = WF_FULL;
    s->nvals = (int64_t)n;
    s->val = wf_retain(block);
    return s;
}

void wf_become(wf_object *object, wf_store *store, bool vector) {
    wf_twin_free(object);
    wf_object_replace(object, store);
    object->type = store->type;
    object->is_vector = vector;
}

static GrB_Info create(wf_object **object, bool has_place, GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    WF_NEED_POINTER(has_place, "the place for the new object");
    WF_RETURN_IF_FAILED(wf_check_new(type, nrows, ncols));
    WF_RETURN_IF_FAILED(wf_object_new(object, wf_store_empty(type, nrows, ncols)));
    /* As in SuiteSparse, a lone row or column is held along its length. */
    bool is_line = (nrows == 1) != (ncols == 1);
    (*object)->orientation_hint = !is_line     ? wf_default_orientation
                                  : nrows == 1 ? GrB_ROWMAJOR
                                               : GrB_COLMAJOR;
    return GrB_SUCCESS;
}

/* The copy shares the store, which neither may then write in place. */
static GrB_Info duplicate(wf_object **copy, bool has_place, wf_object *object) {
    WF_NEED_POINTER(has_place, "the place for the new object");
    WF_NEED_HANDLE(object, "the input");
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin_any(&store, object));
    WF_RETURN_IF_FAILED(wf_object_new(copy, store));
    GrB_Info info = wf_copy_hints(*copy, object);
    if (info == GrB_SUCCESS) return info;
    wf_object_free(*copy);
    *copy = NULL;
    return info;
}

static GrB_Info clear(wf_object *object) {
    WF_NEED_HANDLE(object, "the object");
    return wf_clear(object);
}

static GrB_Info get_nvals(GrB_Index *nvals, wf_object *object) {
    WF_NEED_POINTER(nvals, "the place for the answer");
    WF_NEED_HANDLE(object, "the object");
    return wf_count(nvals, object);
}

static GrB_Info get_dimension(GrB_Index *length, const wf_object *object, bool columns) {
    WF_NEED_POINTER(length, "the place for the answer");
    WF_NEED_HANDLE(object, "the object");
    *length = columns ? object->ncols : object->nrows;
    return GrB_SUCCESS;
}

static GrB_Info get_type(GrB_Type *type, const wf_object *object) {
    WF_NEED_POINTER(type, "the place for the answer");
    WF_NEED_HANDLE(object, "the object");
    *type = object->type;
    return GrB_SUCCESS;
}

static GrB_Info get_type_name(char *name, const wf_object *object) {
    WF_NEED_HANDLE(object, "the object");
    return GxB_Type_name(name, object->type);
}

/* Waits for a device to finish, without fetching the entries. Only GrB_MATERIALIZE has to merge a few edits.
 */
static GrB_Info complete(wf_object *object, GrB_WaitMode mode) {
    WF_NEED_HANDLE(object, "the object");
    WF_RETURN_IF_FAILED(wf_check_wait_mode(mode));
    wf_store *store = NULL;
    if (mode == GrB_MATERIALIZE) WF_RETURN_IF_FAILED(wf_object_pin_any(&store, object));
    wf_store_release(store);
    GrB_Index nvals = 0;
    WF_RETURN_IF_FAILED(wf_count(&nvals, object));
    return wf_dispatch_wait();
}

/* The body of a call that makes *out, which is NULL after a failure. */
#define MAKE(out, function, ...)                       \
    wf_object *made = NULL;                            \
    GrB_Info info = function(&made, out, __VA_ARGS__); \
    if (out) *(out) = (void *)made;                    \
    return WF_CONCLUDE(NULL, info)

GrB_Info GrB_Scalar_new(GrB_Scalar *s, GrB_Type type) {
    MAKE(s, create, type, 1, 1);
}

static GrB_Info create_vector(wf_object **object, bool has_place, GrB_Type type, GrB_Index size) {
    WF_RETURN_IF_FAILED(create(object, has_place, type, 1, size));
    (*object)->is_vector = true;
    return GrB_SUCCESS;
}

GrB_Info GrB_Vector_new(GrB_Vector *v, GrB_Type type, GrB_Index size) {
    MAKE(v, create_vector, type, size);
}

GrB_Info GrB_Matrix_new(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    MAKE(A, create, type, nrows, ncols);
}

GrB_Info GrB_Vector_size(GrB_Index *size, GrB_Vector v) {
    return WF_CONCLUDE(NULL, get_dimension(size, WF_OBJECT(v), true));
}

GrB_Info GrB_Matrix_nrows(GrB_Index *nrows, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, get_dimension(nrows, WF_OBJECT(A), false));
}

GrB_Info GrB_Matrix_ncols(GrB_Index *ncols, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, get_dimension(ncols, WF_OBJECT(A), true));
}

/* A successful wait leaves the error text alone: threads that share an input may all wait on it. */
#define DEFINE_METHODS(Kind)                                                    \
    GrB_Info GrB_##Kind##_dup(GrB_##Kind *copy, GrB_##Kind object) {            \
        MAKE(copy, duplicate, (wf_object *)object);                             \
    }                                                                           \
    GrB_Info GrB_##Kind##_free(GrB_##Kind *object) {                            \
        if (!object || !wf_is_live(*object)) return GrB_SUCCESS;                \
        wf_object_free(&(*object)->object);                                     \
        *object = NULL;                                                         \
        return GrB_SUCCESS;                                                     \
    }                                                                           \
    GrB_Info GrB_##Kind##_clear(GrB_##Kind object) {                            \
        return WF_CONCLUDE(object, clear(WF_OBJECT(object)));                   \
    }                                                                           \
    GrB_Info GrB_##Kind##_nvals(GrB_Index *nvals, GrB_##Kind object) {          \
        return WF_CONCLUDE(NULL, get_nvals(nvals, (wf_object *)object));        \
    }                                                                           \
    GrB_Info GrB_##Kind##_wait(GrB_##Kind object, GrB_WaitMode mode) {          \
        GrB_Info info = complete((wf_object *)object, mode);                    \
        return info < GrB_SUCCESS ? wf_conclude(__func__, object, info) : info; \
    }                                                                           \
    GrB_Info GrB_##Kind##_error(const char **text, GrB_##Kind object) {         \
        return wf_handle_error(text, object);                                   \
    }                                                                           \
    GrB_Info GxB_##Kind##_type(GrB_Type *type, GrB_##Kind object) {             \
        return WF_CONCLUDE(NULL, get_type(type, (wf_object *)object));          \
    }                                                                           \
    GrB_Info GxB_##Kind##_type_name(char *name, GrB_##Kind object) {            \
        return WF_CONCLUDE(NULL, get_type_name(name, (wf_object *)object));     \
    }

DEFINE_METHODS(Scalar)
DEFINE_METHODS(Vector)
DEFINE_METHODS(Matrix)
