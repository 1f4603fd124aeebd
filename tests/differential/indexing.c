/* Steps that move entries by lists or vectors of indices. */
#include "tests/differential/case.h"

void df_step_transpose(void) {
    const model_axis *rows = df_draw_axis(), *cols = df_draw_axis();
    df_operand A = df_draw_operand(DF_MATRIX, df_draw_type(), rows, cols);
    df_output out = df_draw_output(DF_MATRIX, A.object->type, cols, rows);
    df_say("%s = transpose(%s)", df_output_name(&out), A.name);
    df_ok(GrB_transpose(out.C->matrix, out.matrix_mask, out.accum, A.object->matrix,
                        df_descriptor(&out, A.transposed, false)));
    DF_EXPECT(out, model_transpose(df_view(A)));
}

/* A list of one random place. */
static df_list draw_one(const model_axis *axis) {
    int *place = model_alloc(1, sizeof *place);
    *place = df_below(axis->places);
    return (df_list){{place, UNIT}, &axis->ids[*place], 1, df_text("%" PRIu64, axis->ids[*place])};
}

void df_step_extract(void) {
    enum { SUBMATRIX, SUBVECTOR, COLUMN } form = df_below(3);
    const model_axis *height = df_draw_axis(), *width = form == SUBVECTOR ? UNIT : df_draw_axis();
    if (form == COLUMN && width->places == 0) return;
    df_operand A = df_draw_operand(form == SUBVECTOR ? DF_VECTOR : DF_MATRIX, df_draw_type(), height, width);
    df_list rows = df_draw_list(height, true);
    df_list cols = form == COLUMN      ? draw_one(width)
                   : form == SUBVECTOR ? df_whole_list(UNIT)
                                       : df_draw_list(width, true);
    df_output out = df_draw_output(form == SUBMATRIX ? DF_MATRIX : DF_VECTOR, A.object->type, rows.model.axis,
                                   cols.model.axis);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = extract(%s, %s, %s)", df_output_name(&out), A.name, rows.name, cols.name);
    if (form == SUBMATRIX)
        df_ok(GrB_Matrix_extract(out.C->matrix, out.matrix_mask, out.accum, A.object->matrix, rows.list,
                                 rows.count, cols.list, cols.count, desc));
    else if (form == SUBVECTOR)
        df_ok(GrB_Vector_extract(out.C->vector, out.vector_mask, out.accum, A.object->vector, rows.list,
                                 rows.count, desc));
    else
        df_ok(GrB_Col_extract(out.C->vector, out.vector_mask, out.accum, A.object->matrix, rows.list,
                              rows.count, cols.list[0], desc));
    DF_EXPECT(out, model_extract(df_view(A), rows.model, cols.model));
}

/* A column is assigned as a vector would be, and put back. A row is a column of the transpose. */
static void assign_line(bool is_row) {
    const model_axis *along = df_draw_axis(), *across = df_draw_axis();
    if (across->places == 0) return;
    df_list list = df_draw_list(along, true), line = draw_one(across);
    df_object *u = df_draw_vector(df_draw_type(), list.model.axis);
    df_output out = {
        .C = df_draw_object(DF_MATRIX, u->type, is_row ? across : along, is_row ? along : across)};
    df_draw_mask(&out, DF_VECTOR, along, UNIT);
    df_draw_accum(&out, u->type);
    GrB_Descriptor desc = df_descriptor(&out, false, false);
    df_say("%s = assign(%s, %s %s, %s)", df_output_name(&out), u->name, is_row ? "row" : "column", line.name,
           list.name);
    if (is_row)
        df_ok(GrB_Row_assign(out.C->matrix, out.vector_mask, out.accum, u->vector, line.list[0], list.list,
                             list.count, desc));
    else
        df_ok(GrB_Col_assign(out.C->matrix, out.vector_mask, out.accum, u->vector, list.list, list.count,
                             line.list[0], desc));
    if (!df_modelled()) return;
    model_matrix *C = is_row ? model_transpose(out.C->model) : model_copy(out.C->model);
    const model_matrix *old = model_extract(C, df_whole_list(along).model, line.model);
    const model_matrix *column =
        model_assign(old, &out.write, u->model, list.model, df_whole_list(UNIT).model);
    for (int i = 0; i < along->places; i++)
        *model_at(C, i, line.model.places[0]) = column->cells[i];
    df_expect(out.C, is_row ? model_transpose(C) : C);
}

void df_step_assign(void) {
    if (df_chance(25)) {
        assign_line(df_chance(50));
        return;
    }
    df_kind kind = df_chance(50) ? DF_MATRIX : DF_VECTOR;
    const model_axis *height = df_draw_axis(), *width = kind == DF_VECTOR ? UNIT : df_draw_axis();
    df_list rows = df_draw_list(height, true),
            cols = kind == DF_VECTOR ? df_whole_list(UNIT) : df_draw_list(width, true);
    df_operand A = df_draw_operand(kind, df_draw_type(), rows.model.axis, cols.model.axis);
    df_output out = df_draw_output(kind, A.object->type, height, width);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = assign(%s, %s, %s)", df_output_name(&out), A.name, rows.name, cols.name);
    if (kind == DF_MATRIX)
        df_ok(GrB_Matrix_assign(out.C->matrix, out.matrix_mask, out.accum, A.object->matrix, rows.list,
                                rows.count, cols.list, cols.count, desc));
    else
        df_ok(GrB_Vector_assign(out.C->vector, out.vector_mask, out.accum, A.object->vector, rows.list,
                                rows.count, desc));
    if (df_modelled())
        df_expect(out.C, model_assign(out.C->model, &out.write, df_view(A), rows.model, cols.model));
}

/* ---- Vectors as indices ---- */

/* An integer type that holds every index of the axis. */
static model_type draw_index_type(const model_axis *axis) {
    static const model_type types[] = {M_INT64, M_UINT64, M_INT32, M_UINT32, M_UINT16, M_INT8};
    model_type type = df_config->hot_types ? M_INT64 : DF_PICK(types);
    return model_integer(type, (int64_t)axis->length).u == axis->length ? type : M_INT64;
}

/* A vector over `axis` whose values are indices of `target`. */
static df_object *draw_index_vector(const model_axis *axis, const model_axis *target) {
    df_tuples pattern = df_draw_tuples(M_BOOL, axis, UNIT, DF_ANY_PATTERN),
              index = {.type = draw_index_type(target)};
    bool full = df_chance(50);
    int spread = df_chance(25) && target->places > 2 ? 2 : target->places;
    for (GrB_Index k = 0; spread > 0 && k < (full ? (GrB_Index)axis->places : pattern.count); k++)
        df_append(&index, full ? axis->ids[k] : pattern.rows[k], 0,
                  (model_value){.u = target->ids[df_below(spread)]});
    return df_create(DF_VECTOR, axis, UNIT, &index);
}

void df_permute(df_object *C, const df_op *op, df_object *A, int64_t thunk) {
    const model_axis *axis = A->rows;
    model_list list = {df_draw_permutation(axis->places), axis};
    df_tuples order = {.type = draw_index_type(axis)};
    for (int k = 0; k < axis->places; k++)
        df_append(&order, k, 0, (model_value){.i = list.places[k]});
    df_object *p = df_create(DF_VECTOR, axis, UNIT, &order),
              *y = df_scalar_of(M_INT64, (model_value){.i = thunk});
    df_say("%s = permute_select(%s, %s, %s, %" PRId64 ")", C->name, op ? op->name : "NULL", A->name, p->name,
           thunk);
    df_ok(weft_permute_select(C->matrix, op ? op->index : NULL, A->matrix, p->vector, thunk));
    if (!df_modelled()) return;
    const model_matrix *T = model_extract(A->model, list, list);
    DF_EXPECT((df_output){.C = C}, op ? model_select(&op->model, T, y->model) : T);
}

void df_step_permute(void) {
    const model_axis *axis = df_draw_plain_axis();
    const df_op *op = df_chance(20) ? NULL : df_draw_index_op();
    if (op && op->model.y == M_TRIPLE) op = NULL;
    df_object *A = df_draw_object(DF_MATRIX, op ? df_x_type(op) : df_draw_type(), axis, axis);
    df_object *C = df_draw_object(DF_MATRIX, A->type, axis, axis);
    df_permute(C, op, A, df_below(7) - 3);
}

void df_step_argsort(void) {
    const model_axis *axis = df_draw_axis();
    df_object *u = df_draw_vector(df_draw_type_near(df_chance(50) ? M_INT64 : M_FP64), axis);
    GrB_Index nvals = df_nvals(u);
    if (nvals > 0 && axis->ids[nvals - 1] != nvals - 1) return; /* the model has no place for some rank */
    df_output out = {.C = df_draw_vector(M_INT64, axis)};
    bool descending = df_chance(50);
    if (model_is_complex(u->type)) {
        if (weft_vector_argsort(out.C->vector, u->vector, descending) != GrB_DOMAIN_MISMATCH)
            df_fail("complex values were given an order");
        return;
    }
    df_say("%s = argsort(%s%s)", out.C->name, u->name, descending ? ", descending" : "");
    df_ok(weft_vector_argsort(out.C->vector, u->vector, descending));
    DF_EXPECT(out, model_argsort(u->model, descending));
}

void df_step_gather(void) {
    const model_axis *source = df_draw_axis(), *axis = df_draw_axis();
    df_object *index = draw_index_vector(axis, source), *u = df_draw_vector(df_draw_type(), source);
    df_output out = {.C = df_draw_vector(u->type, axis)};
    df_say("%s = gather(%s, %s)", out.C->name, u->name, index->name);
    df_ok(weft_gather(out.C->vector, u->vector, index->vector));
    DF_EXPECT(out, model_gather(u->model, index->model));
}

void df_step_scatter(void) {
    const model_axis *target = df_draw_axis(), *axis = df_draw_axis();
    df_object *index = draw_index_vector(axis, target), *w = df_draw_vector(df_draw_type(), target);
    const df_op *op = df_draw_monoid_near(w->type);
    if (op->model.z != w->type) return;
    df_object *u = df_draw_vector(w->type, axis);
    df_say("scatter_reduce(%s, %s, %s, %s)", w->name, op->name, u->name, index->name);
    df_ok(weft_scatter_reduce(w->vector, op->binary, u->vector, index->vector));
    if (df_modelled()) df_expect(w, model_scatter(w->model, &op->model, u->model, index->model));
}
