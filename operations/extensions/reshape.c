/* reshape: the entries are renumbered and built anew. */
#include "base/memory.h"
#include "operations/extensions/parts.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

/* There may be 2^120 positions. */
static void renumber(GrB_Index *major, GrB_Index *minor, int64_t count, GrB_Index old_length,
                     GrB_Index length) {
    for (int64_t p = 0; p < count; p++) {
        __uint128_t number = (__uint128_t)major[p] * old_length + minor[p];
        major[p] = (GrB_Index)(number / length);
        minor[p] = (GrB_Index)number - major[p] * length;
    }
}

typedef struct {
    bool by_col;
    wf_shape from, to;
} reshaping;

/* For validation: the definition, one entry at a time. */
static bool move_entry(GrB_Index *row, GrB_Index *col, const void *context) {
    const reshaping *r = context;
    __uint128_t number =
        r->by_col ? (__uint128_t)*col * r->from.nrows + *row : (__uint128_t)*row * r->from.ncols + *col;
    *row = (GrB_Index)(r->by_col ? number % r->to.nrows : number / r->to.ncols);
    *col = (GrB_Index)(r->by_col ? number / r->to.nrows : number % r->to.ncols);
    return true;
}

static GrB_Info reshape(wf_store **out, wf_object *A, bool by_col, wf_shape shape, GrB_Descriptor desc) {
    WF_NEED_HANDLE(A, "the matrix");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_RETURN_IF_FAILED(wf_check_dimensions(shape.nrows, shape.ncols));
    if ((__uint128_t)A->nrows * A->ncols != (__uint128_t)shape.nrows * shape.ncols)
        return wf_refuse_shapes(false, "the matrix", wf_shape_of(A, false),
                                "the new shape, which has another size,", shape);
    GrB_Info info;
    wf_store *s = NULL;
    GrB_Index *rows = NULL, *cols = NULL;
    WEFT_TRY(wf_pin_sorted(&s, A, false));
    if (s->nvals == 0) {
        WF_TRY_ALLOC(*out = wf_store_empty(A->type, shape.nrows, shape.ncols));
        goto done;
    }
    WF_TRY_ALLOC(rows = wf_alloc((size_t)s->nvals, sizeof *rows));
    WF_TRY_ALLOC(cols = wf_alloc((size_t)s->nvals, sizeof *cols));
    WEFT_TRY(wf_store_tuples(s, rows, cols, NULL, s->type));
    if (by_col)
        renumber(cols, rows, s->nvals, A->nrows, shape.nrows);
    else
        renumber(rows, cols, s->nvals, A->ncols, shape.ncols);
    wf_tuple_run run = {rows, cols, s->val, s->nvals};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = s->type, .iso_value = s->iso ? s->val : NULL};
    WEFT_TRY(wf_store_build(out, s->type, shape.nrows, shape.ncols, &tuples));
    wf_validate_move("reshape", *out, s, move_entry, &(reshaping){by_col, wf_shape_of(A, false), shape});
done:
    wf_free(rows);
    wf_free(cols);
    wf_store_release(s);
    return info;
}

GrB_Info GxB_Matrix_reshape(GrB_Matrix C, bool by_col, GrB_Index nrows, GrB_Index ncols,
                            GrB_Descriptor desc) {
    wf_store *store = NULL;
    wf_object *object = WF_OBJECT(C);
    GrB_Info info = reshape(&store, object, by_col, (wf_shape){nrows, ncols}, desc);
    if (store) wf_object_replace(object, store);
    return WF_CONCLUDE(C, info);
}

static GrB_Info reshape_copy(GrB_Matrix *C, wf_object *A, bool by_col, wf_shape shape, GrB_Descriptor desc) {
    WF_NEED_POINTER(C, "the place for the new object");
    wf_store *store = NULL;
    *C = NULL;
    WF_RETURN_IF_FAILED(reshape(&store, A, by_col, shape, desc));
    WF_RETURN_IF_FAILED(wf_new_matrix(C, store));
    (*C)->object.orientation_hint = A->orientation_hint;
    return GrB_SUCCESS;
}

GrB_Info GxB_Matrix_reshapeDup(GrB_Matrix *C, GrB_Matrix A, bool by_col, GrB_Index nrows, GrB_Index ncols,
                               GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, reshape_copy(C, WF_OBJECT(A), by_col, (wf_shape){nrows, ncols}, desc));
}
