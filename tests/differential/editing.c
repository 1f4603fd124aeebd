/* Steps that are calls on one object: single entries, building, resizing and copying. No back end runs them,
 * so they are taken only where there is a model. */
#include "tests/differential/case.h"

static df_object *draw_collection(void) {
    df_kind kind = df_chance(50) ? DF_MATRIX : DF_VECTOR;
    const model_axis *rows = df_draw_axis(), *cols = kind == DF_MATRIX ? df_draw_axis() : UNIT;
    return df_draw_object(kind, df_draw_type(), rows, cols);
}

static void check_element(const df_object *o, const model_cell *cell, GrB_Index i, GrB_Index j) {
    model_type type = df_draw_type_near(o->type);
    model_value variable;
    void *bytes = &variable;
#define GET(G, S, T, AT)                                                          \
    (o->kind == DF_MATRIX ? G##_Matrix_extractElement_##S(bytes, o->matrix, i, j) \
                          : G##_Vector_extractElement_##S(bytes, o->vector, i))
    GrB_Info info = DF_TYPED(type, GET);
    if (info != (cell->present ? GrB_SUCCESS : GrB_NO_VALUE) ||
        (cell->present &&
         !model_same(model_unpack(bytes, type), model_cast(type, cell->value, o->type), type)))
        df_fail("extractElement(%s, %" PRIu64 ", %" PRIu64 ") as %s gave %d, and not what the model has",
                o->name, i, j, model_type_name(type), info);
}

void df_step_edit(void) {
    if (!df_modelled()) return;
    df_object *o = draw_collection();
    model_matrix *edited = model_copy(o->model);
    int edits = model_cells(edited) == 0 ? 0 : 1 + df_below(df_chance(80) ? 6 : 60);
    bool one_value = df_chance(30);
    model_value value = df_draw_value(o->type);
    for (; edits > 0; edits--) {
        int r = df_below(o->rows->places), c = df_below(o->cols->places), action = df_below(5);
        GrB_Index i = o->rows->ids[r], j = o->cols->ids[c];
        model_cell *cell = model_at(edited, r, c);
        df_say("%s(%s, %" PRIu64 ", %" PRIu64 ")",
               action == 0   ? "extractElement"
               : action == 1 ? "removeElement"
                             : "setElement",
               o->name, i, j);
        if (action == 0) {
            check_element(o, cell, i, j);
            GrB_Index present = 0;
            for (size_t p = 0; p < model_cells(edited); p++)
                present += edited->cells[p].present;
            if (df_nvals(o) != present) df_fail("nvals(%s) is not %" PRIu64, o->name, present);
        } else if (action == 1) {
            df_ok(df_remove_element(o, i, j));
            cell->present = false;
        } else {
            model_type type = one_value ? o->type : df_draw_type_near(o->type);
            if (!one_value) value = df_draw_value(type);
            df_ok(df_set_element(o, i, j, value, type));
            *cell = model_entry(model_cast(o->type, value, type));
        }
    }
    o->model = edited; /* unread, so that the edits stay pending */
}

/* Repeats are folded in input order, in dup's type. */
void df_step_build(void) {
    if (!df_modelled()) return;
    const df_op *dup = df_draw_binary_near(df_draw_type());
    model_type type = dup->model.z;
    if (dup->model.x != type || dup->model.y != type) return;
    df_kind kind = df_chance(50) ? DF_MATRIX : DF_VECTOR;
    const model_axis *rows = df_draw_axis(), *cols = kind == DF_MATRIX ? df_draw_axis() : UNIT;
    df_output out = {.C = df_empty(kind, df_draw_type_near(type), rows, cols)};
    model_matrix *T = model_new(type, rows, cols);
    df_tuples tuples = {.type = df_draw_type_near(type)};
    for (int count = df_below(2 * (int)model_cells(T) % 3000); count > 0; count--) {
        int i = df_below(rows->places), j = df_below(cols->places);
        model_value value = df_draw_value(tuples.type);
        df_append(&tuples, rows->ids[i], cols->ids[j], value);
        model_cell *cell = model_at(T, i, j);
        value = model_cast(type, value, tuples.type);
        *cell =
            model_entry(cell->present ? model_binary(&dup->model, cell->value, type, value, type) : value);
    }
    df_say("%s = build(%" PRIu64 " tuples of %s, %s)", out.C->name, tuples.count,
           model_type_name(tuples.type), dup->name);
    df_ok(df_build(out.C, &tuples, dup->binary));
    DF_EXPECT(out, T);
}

/* The axis cut short or made longer. */
static const model_axis *draw_resized(const model_axis *axis) {
    if (df_chance(40)) return axis;
    if (df_is_plain(axis) && df_chance(70)) return df_draw_plain_axis();
    uint64_t length =
        df_chance(50) || axis->places == 0 ? UINT64_C(1) << 60 : axis->ids[df_below(axis->places)];
    int places = axis->places;
    while (places > 0 && axis->ids[places - 1] >= length)
        places--;
    return df_axis_of(length, axis->ids, places);
}

static void resize(void) {
    df_object *o = draw_collection();
    o->rows = draw_resized(o->rows);
    if (o->kind == DF_MATRIX) o->cols = draw_resized(o->cols);
    df_say("resize(%s, %" PRIu64 ", %" PRIu64 ")", o->name, o->rows->length, o->cols->length);
    df_ok(o->kind == DF_MATRIX ? GrB_Matrix_resize(o->matrix, o->rows->length, o->cols->length)
                               : GrB_Vector_resize(o->vector, o->rows->length));
    model_matrix *resized = model_resize(o->model, o->rows, o->cols);
    if (df_chance(50))
        o->model = resized; /* unread, so that the growth stays pending */
    else
        df_expect(o, resized);
}

/* v goes onto a diagonal, and comes back from it. */
static void diagonal(void) {
    const model_axis *axis = df_draw_axis();
    int k = df_is_plain(axis) ? df_below(7) - 3 : 0, down = k < 0 ? -k : 0, right = k > 0 ? k : 0;
    const model_axis *side = k ? df_plain_axis(axis->places + down + right) : axis;
    df_object *v = df_draw_vector(df_draw_type(), axis), *D = df_register(DF_MATRIX, v->type, side, side);
    df_say("%s = diag(%s, %d)", D->name, v->name, k);
    df_ok(GrB_Matrix_diag(&D->matrix, v->vector, k));
    model_matrix *T = model_new(v->type, side, side);
    for (int i = 0; i < axis->places; i++)
        *model_at(T, i + down, i + right) = v->model->cells[i];
    df_expect(D, T);

    df_object *A = df_draw_object(DF_MATRIX, v->type, side, side);
    df_output out = {.C = df_draw_vector(v->type, axis)};
    df_say("%s = diag(%s, %d)", out.C->name, A->name, k);
    df_ok(GxB_Vector_diag(out.C->vector, A->matrix, k, NULL));
    T = model_new(A->type, axis, UNIT);
    for (int i = 0; i < axis->places; i++)
        T->cells[i] = *model_at(A->model, i + down, i + right);
    DF_EXPECT(out, T);
}

void df_step_reshape(void) {
    if (df_modelled()) (df_chance(60) ? resize : diagonal)();
}

static GrB_Info through_bytes(df_object *copy, const df_object *A) {
    GrB_Index size = 0;
    df_ok(GrB_Matrix_serializeSize(&size, A->matrix));
    void *bytes = model_alloc(size, 1);
    df_ok(GrB_Matrix_serialize(bytes, &size, A->matrix));
    return GrB_Matrix_deserialize(&copy->matrix, df_type(A->type), bytes, size);
}

static GrB_Info through_arrays(df_object *copy, const df_object *A) {
    GrB_Format format =
        A->rows->length > 70000 || A->cols->length > 70000 ? GrB_COO_FORMAT : (GrB_Format)df_below(3);
    GrB_Index np = 0, ni = 0, nv = 0;
    df_ok(GrB_Matrix_exportSize(&np, &ni, &nv, format, A->matrix));
    GrB_Index *pointers = model_alloc(np, sizeof *pointers), *indices = model_alloc(ni, sizeof *indices);
    void *values = model_alloc(nv, model_size(A->type));
#define EXPORT(G, S, T, AT) G##_Matrix_export_##S(pointers, indices, values, &np, &ni, &nv, format, A->matrix)
#define IMPORT(G, S, T, AT)                                                                            \
    G##_Matrix_import_##S(&copy->matrix, df_type(A->type), A->rows->length, A->cols->length, pointers, \
                          indices, values, np, ni, nv, format)
    df_ok(DF_TYPED(A->type, EXPORT));
    return DF_TYPED(A->type, IMPORT);
}

static void check_symmetry(const df_object *A) {
    bool symmetric = false, expected = true;
    df_ok(weft_matrix_is_symmetric(&symmetric, A->matrix));
    const model_matrix *T = model_transpose(A->model);
    for (size_t p = 0; p < model_cells(T); p++)
        expected &= T->cells[p].present == A->model->cells[p].present;
    if (symmetric != expected) df_fail("is_symmetric(%s) gave %d", A->name, symmetric);
}

/* A copy may share its arrays, so later steps show whether a write to one reaches the other. */
void df_step_copy(void) {
    if (!df_modelled()) return;
    df_object *o = draw_collection(), *copy = df_register(o->kind, o->type, o->rows, o->cols);
    int way = o->kind == DF_VECTOR ? 0 : df_below(4);
    df_say("%s = %s(%s)", copy->name, way == 2 ? "deserialize" : way == 3 ? "import" : "dup", o->name);
    df_ok(o->kind == DF_VECTOR ? GrB_Vector_dup(&copy->vector, o->vector)
          : way == 2           ? through_bytes(copy, o)
          : way == 3           ? through_arrays(copy, o)
                               : GrB_Matrix_dup(&copy->matrix, o->matrix));
    df_expect(copy, o->model);
    if (o->kind == DF_MATRIX && o->rows == o->cols) check_symmetry(o);
    if (o->kind == DF_MATRIX && df_chance(30)) df_ok(weft_matrix_forget(o->matrix));
    if (df_chance(85)) return;
    df_say("clear(%s)", o->name);
    df_ok(o->kind == DF_MATRIX ? GrB_Matrix_clear(o->matrix) : GrB_Vector_clear(o->vector));
    df_expect(o, model_new(o->type, o->rows, o->cols));
}
