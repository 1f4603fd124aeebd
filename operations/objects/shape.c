/* Methods that move entries to another shape: resize and diag. */
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/tuples.h"
#include "operations/call/call.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

/* Entries picked from a sorted store for new positions. */
typedef struct {
    const wf_store *source;
    GrB_Index *rows, *cols;
    char *values;
    int64_t count;
} picked;

static GrB_Info start_picking(picked *p, const wf_store *source, int64_t most) {
    p->source = source;
    p->rows = wf_alloc(most, sizeof *p->rows);
    p->cols = wf_alloc(most, sizeof *p->cols);
    p->values = wf_alloc(source->iso ? 0 : most, source->type->size);
    return p->rows && p->cols && p->values ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static void pick(picked *p, int64_t place, GrB_Index i, GrB_Index j) {
    size_t size = p->source->type->size;
    if (!p->source->iso) memcpy(p->values + p->count * size, wf_store_value(p->source, place), size);
    p->rows[p->count] = i;
    p->cols[p->count++] = j;
}

static GrB_Info build_picked(wf_store **out, const picked *p, GrB_Type type, wf_shape shape) {
    if (p->count == 0)
        return (*out = wf_store_empty(type, shape.nrows, shape.ncols)) ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
    wf_tuple_run run = {p->rows, p->cols, p->values, p->count};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = p->source->type};
    if (p->source->iso) tuples.iso_value = p->source->val;
    return wf_store_build(out, type, shape.nrows, shape.ncols, &tuples);
}

static void free_picked(picked *p) {
    wf_free(p->rows);
    wf_free(p->cols);
    wf_free(p->values);
}

/* ---- resize ---- */

static bool lies_within(GrB_Index *row, GrB_Index *col, const void *context) {
    const wf_shape *shape = context;
    return *row < shape->nrows && *col < shape->ncols;
}

static GrB_Info resize_and_validate(wf_object *A, wf_shape shape) {
    GrB_Info info;
    wf_store *before = NULL, *after = NULL;
    WEFT_TRY(wf_object_snapshot(&before, A));
    WEFT_TRY(wf_object_resize(A, shape.nrows, shape.ncols));
    if (wf_object_snapshot(&after, A) == GrB_SUCCESS)
        wf_validate_move("resize", after, before, lies_within, &shape);
done:
    wf_store_release(before);
    wf_store_release(after);
    return info;
}

static GrB_Info resize(wf_object *A, wf_shape shape) {
    WF_NEED_HANDLE(A, "the object");
    WF_RETURN_IF_FAILED(wf_check_dimensions(shape.nrows, shape.ncols));
    return wf_validation_is_on() ? resize_and_validate(A, shape)
                                 : wf_object_resize(A, shape.nrows, shape.ncols);
}

GrB_Info GrB_Vector_resize(GrB_Vector v, GrB_Index size) {
    return WF_CONCLUDE(v, resize(WF_OBJECT(v), (wf_shape){1, size}));
}

GrB_Info GrB_Matrix_resize(GrB_Matrix A, GrB_Index nrows, GrB_Index ncols) {
    return WF_CONCLUDE(A, resize(WF_OBJECT(A), (wf_shape){nrows, ncols}));
}

/* ---- diag ---- */

/* The row and the column at which diagonal k starts. */
static wf_shape diagonal_start(int64_t k) {
    return k < 0 ? (wf_shape){0 - (GrB_Index)k, 0} : (wf_shape){0, k};
}

static wf_shape square_around(const wf_object *v, int64_t k) {
    wf_shape start = diagonal_start(k);
    GrB_Index side = v->ncols + start.nrows + start.ncols;
    return (wf_shape){side, side};
}

static bool onto_diagonal(GrB_Index *row, GrB_Index *col, const void *context) {
    const wf_shape *start = context;
    *row = *col + start->nrows;
    *col += start->ncols;
    return true;
}

static bool from_diagonal(GrB_Index *row, GrB_Index *col, const void *context) {
    const wf_shape *start = context;
    bool on_it = *row + start->ncols == *col + start->nrows;
    *row = 0;
    *col -= start->ncols;
    return on_it;
}

static GrB_Info spread_diagonal(wf_store **out, GrB_Type type, wf_object *v, int64_t k) {
    GrB_Info info;
    wf_store *s = NULL;
    picked entries = {0};
    wf_shape start = diagonal_start(k), square = square_around(v, k);
    WEFT_TRY(wf_check_dimensions(square.nrows, square.ncols));
    WEFT_TRY(wf_pin_sorted(&s, v, false));
    WEFT_TRY(start_picking(&entries, s, s->nvals));
    for (int64_t p = 0; p < s->nvals; p++)
        pick(&entries, p, start.nrows + wf_true_col(s, p), start.ncols + wf_true_col(s, p));
    WEFT_TRY(build_picked(out, &entries, type, square));
    wf_validate_move("diag", *out, s, onto_diagonal, &start);
done:
    free_picked(&entries);
    wf_store_release(s);
    return info;
}

static GrB_Info new_diagonal_matrix(GrB_Matrix *A, wf_object *v, int64_t k) {
    WF_NEED_POINTER(A, "the place for the new object");
    *A = NULL;
    WF_NEED_HANDLE(v, "the input");
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(spread_diagonal(&store, v->type, v, k));
    return wf_new_matrix(A, store);
}

static GrB_Info check_diagonal_call(const wf_object *output, const wf_object *input, GrB_Descriptor desc) {
    WF_NEED_HANDLE(output, "the output");
    WF_NEED_HANDLE(input, "the input");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    WF_NEED_CAST(output->type, "the output", input->type, "the input");
    return GrB_SUCCESS;
}

static GrB_Info write_diagonal_matrix(wf_object *C, wf_object *v, int64_t k, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_diagonal_call(C, v, desc));
    WF_NEED_SHAPE(false, "the output", wf_shape_of(C, false), "the result", square_around(v, k));
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(spread_diagonal(&store, C->type, v, k));
    wf_object_replace(C, store);
    return GrB_SUCCESS;
}

static GrB_Info read_diagonal(wf_object *v, wf_object *A, int64_t k, GrB_Descriptor desc) {
    WF_RETURN_IF_FAILED(check_diagonal_call(v, A, desc));
    wf_shape start = diagonal_start(k), shape = {1, 0};
    if (start.nrows < A->nrows && start.ncols < A->ncols)
        shape.ncols = WF_MIN(A->nrows - start.nrows, A->ncols - start.ncols);
    WF_NEED_SHAPE(true, "the output", wf_shape_of(v, false), "the diagonal", shape);
    GrB_Info info;
    wf_store *s = NULL, *diagonal = NULL;
    picked entries = {0};
    WEFT_TRY(wf_pin_sorted(&s, A, false));
    WEFT_TRY(start_picking(&entries, s, wf_stored_rows(s)));
    for (int64_t r = 0; r < wf_stored_rows(s); r++) {
        GrB_Index i = wf_true_row(s, r), position = i - start.nrows;
        int64_t place =
            i >= start.nrows && position < shape.ncols ? wf_store_find(s, i, start.ncols + position) : -1;
        if (place >= 0) pick(&entries, place, 0, position);
    }
    WEFT_TRY(build_picked(&diagonal, &entries, v->type, shape));
    wf_validate_move("diag", diagonal, s, from_diagonal, &start);
    wf_object_replace(v, diagonal);
done:
    free_picked(&entries);
    wf_store_release(s);
    return info;
}

GrB_Info GrB_Matrix_diag(GrB_Matrix *A, GrB_Vector v, int64_t k) {
    return WF_CONCLUDE(NULL, new_diagonal_matrix(A, WF_OBJECT(v), k));
}

GrB_Info GxB_Matrix_diag(GrB_Matrix C, GrB_Vector v, int64_t k, GrB_Descriptor desc) {
    return WF_CONCLUDE(C, write_diagonal_matrix(WF_OBJECT(C), WF_OBJECT(v), k, desc));
}

GrB_Info GxB_Vector_diag(GrB_Vector v, GrB_Matrix A, int64_t k, GrB_Descriptor desc) {
    return WF_CONCLUDE(v, read_diagonal(WF_OBJECT(v), WF_OBJECT(A), k, desc));
}
