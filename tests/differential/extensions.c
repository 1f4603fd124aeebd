/* Steps of the GxB_ operations that take regions, or rearrange a matrix. They need the model. */
#include "matrix/object.h"
#include "tests/differential/case.h"

/* ---- Lists ---- */

/* A range, which is vast where the axis is long. Its own axis has a place wherever it meets one of the
 * axis's. */
static df_list range_of(const model_axis *axis, uint64_t begin, uint64_t end, uint64_t step, bool backwards) {
    bool empty = step == 0 || (backwards ? begin < end : (int64_t)end < (int64_t)begin);
    uint64_t length = empty ? 0 : (backwards ? begin - end : end - begin) / step + 1;
    uint64_t *ids = model_alloc(axis->places, sizeof *ids), *list = model_alloc(3, sizeof *list);
    int *places = model_alloc(axis->places, sizeof *places), count = 0;
    for (int k = 0; length > 0 && k < axis->places; k++) {
        int place = backwards ? axis->places - 1 - k : k;
        uint64_t id = axis->ids[place], distance = backwards ? begin - id : id - begin;
        if ((backwards ? id > begin : id < begin) || distance % step != 0 || distance / step >= length)
            continue;
        ids[count] = distance / step;
        places[count++] = place;
    }
    memcpy(list, (uint64_t[]){begin, end, step}, 3 * sizeof *list);
    return (df_list){{places, df_axis_of(length, ids, count)},
                     list,
                     backwards   ? GxB_BACKWARDS
                     : step == 1 ? GxB_RANGE
                                 : GxB_STRIDE,
                     df_text("%" PRIu64 ":%s%" PRIu64 ":%" PRIu64, begin, backwards ? "-" : "", step, end)};
}

/* A list with no repeats, which subassign leaves undefined. */
static df_list draw_list(const model_axis *axis) {
    if (axis->places == 0 || df_chance(20)) return df_whole_list(axis);
    if (df_chance(25)) {
        int count = df_below(axis->places + 1), *places = df_draw_permutation(axis->places);
        GrB_Index *list = model_alloc(count, sizeof *list);
        for (int k = 0; k < count; k++)
            list[k] = axis->ids[places[k]];
        return (df_list){{places, df_plain_axis(count)}, list, count, df_text("a list of %d", count)};
    }
    uint64_t begin = axis->ids[df_below(axis->places)], end = axis->ids[df_below(axis->places)];
    return range_of(axis, begin, end, df_chance(50) ? 1 : df_below(4), (begin > end) != df_chance(5));
}

/* The list as a vector, in a way that is noted in the descriptor's field. */
static GrB_Vector as_vector(df_list list, GrB_Descriptor desc, int field) {
    if (list.list == GrB_ALL) return NULL;
    bool is_range = list.count >= GxB_BACKWARDS;
    df_tuples items = {.type = M_INT64};
    for (GrB_Index k = 0; k < (is_range ? 3 : list.count); k++)
        df_append(&items, 2 * k, 0,
                  (model_value){.u = k == GxB_INC && list.count == GxB_BACKWARDS ? 0 - list.list[k]
                                                                                 : list.list[k]});
    df_ok(GrB_set(desc, is_range ? GxB_IS_STRIDE : GxB_USE_VALUES, field));
    return df_create(DF_VECTOR, df_plain_axis(2 * (int)items.count), UNIT, &items)->vector;
}

typedef struct {
    df_kind kind;
    const model_axis *height, *width;
    df_list rows, cols;
    bool by_vectors;
    GrB_Vector row_vector, col_vector;
    GrB_Descriptor desc;
} region;

static region draw_region(void) {
    region r = {
        .kind = df_chance(60) ? DF_MATRIX : DF_VECTOR, .height = df_draw_axis(), .by_vectors = df_chance(30)};
    r.width = r.kind == DF_VECTOR ? UNIT : df_draw_axis();
    r.rows = draw_list(r.height);
    r.cols = r.kind == DF_VECTOR ? df_whole_list(UNIT) : draw_list(r.width);
    return r;
}

static void describe(region *r, const df_output *out, bool transposed) {
    r->desc = df_descriptor(out, transposed, false);
    if (!r->by_vectors) return;
    if (!r->desc) {
        df_ok(GrB_Descriptor_new(&r->desc));
        df_keep_descriptor(r->desc);
    }
    r->row_vector = as_vector(r->rows, r->desc, GxB_ROWINDEX_LIST);
    r->col_vector = as_vector(r->cols, r->desc, GxB_COLINDEX_LIST);
}

/* The polymorphic `name` on the region r of the output `out`, for a matrix or a vector, by arrays or by
 * vectors. */
#define ON_REGION(name, matrix_input, vector_input)                                                         \
    df_ok(r.kind == DF_MATRIX                                                                               \
              ? (r.by_vectors ? name(out.C->matrix, out.matrix_mask, out.accum, matrix_input, r.row_vector, \
                                     r.col_vector, r.desc)                                                  \
                              : name(out.C->matrix, out.matrix_mask, out.accum, matrix_input, r.rows.list,  \
                                     r.rows.count, r.cols.list, r.cols.count, r.desc))                      \
              : (r.by_vectors                                                                               \
                     ? name(out.C->vector, out.vector_mask, out.accum, vector_input, r.row_vector, r.desc)  \
                     : name(out.C->vector, out.vector_mask, out.accum, vector_input, r.rows.list,           \
                            r.rows.count, r.desc)))

static void extract(void) {
    region r = draw_region();
    df_operand A = df_draw_operand(r.kind, df_draw_type(), r.height, r.width);
    df_output out = df_draw_output(r.kind, A.object->type, r.rows.model.axis, r.cols.model.axis);
    describe(&r, &out, A.transposed);
    df_say("%s = extract(%s, %s, %s)", df_output_name(&out), A.name, r.rows.name, r.cols.name);
    ON_REGION(GrB_extract, A.object->matrix, A.object->vector);
    DF_EXPECT(out, model_extract(df_view(A), r.rows.model, r.cols.model));
}

/* ---- assign and subassign ---- */

static df_output draw_target(const region *r, model_type type, bool sub) {
    df_output out = {.C = df_draw_object(r->kind, type, r->height, r->width)};
    df_draw_mask(&out, r->kind, sub ? r->rows.model.axis : r->height, sub ? r->cols.model.axis : r->width);
    df_draw_accum(&out, type);
    return out;
}

static void expect_assigned(const region *r, const df_output *out, const model_matrix *A, bool sub) {
    df_expect(out->C, (sub ? model_subassign : model_assign)(out->C->model, &out->write, A, r->rows.model,
                                                             r->cols.model));
}

static void assign(void) {
    region r = draw_region();
    bool sub = df_chance(60);
    df_operand A = df_draw_operand(r.kind, df_draw_type(), r.rows.model.axis, r.cols.model.axis);
    df_output out = draw_target(&r, A.object->type, sub);
    describe(&r, &out, A.transposed);
    df_say("%s = %sassign(%s, %s, %s)", df_output_name(&out), sub ? "sub" : "", A.name, r.rows.name,
           r.cols.name);
    if (sub)
        ON_REGION(GxB_subassign, A.object->matrix, A.object->vector);
    else
        ON_REGION(GrB_assign, A.object->matrix, A.object->vector);
    expect_assigned(&r, &out, df_view(A), sub);
}

static void assign_constant(void) {
    region r = draw_region();
    bool sub = df_chance(60);
    df_object *x = df_draw_scalar(df_draw_type(), true);
    df_output out = draw_target(&r, x->type, sub);
    bool bounded = !x->model->cells->present || (out.mask && !out.write.complement);
    if (!bounded && !(df_is_plain(r.rows.model.axis) && df_is_plain(r.cols.model.axis))) return;
    describe(&r, &out, false);
    df_say("%s = %sassign(%s, %s, %s)", df_output_name(&out), sub ? "sub" : "", x->name, r.rows.name,
           r.cols.name);
    if (sub)
        ON_REGION(GxB_subassign, x->scalar, x->scalar);
    else
        ON_REGION(GrB_assign, x->scalar, x->scalar);
    expect_assigned(&r, &out, model_fill(x->model, r.rows.model.axis, r.cols.model.axis), sub);
}

static void subassign_line(void) {
    const model_axis *along = df_draw_axis(), *across = df_draw_axis();
    if (across->places == 0) return;
    bool is_row = df_chance(50);
    int place = df_below(across->places);
    GrB_Index index = across->ids[place];
    df_list list = draw_list(along);
    df_object *u = df_draw_vector(df_draw_type(), list.model.axis);
    df_output out = {
        .C = df_draw_object(DF_MATRIX, u->type, is_row ? across : along, is_row ? along : across)};
    df_draw_mask(&out, DF_VECTOR, list.model.axis, UNIT);
    df_draw_accum(&out, u->type);
    GrB_Descriptor desc = df_descriptor(&out, false, false);
    df_say("%s = subassign(%s, %s %" PRIu64 ", %s)", df_output_name(&out), u->name, is_row ? "row" : "column",
           index, list.name);
    df_ok(is_row ? GxB_subassign(out.C->matrix, out.vector_mask, out.accum, u->vector, index, list.list,
                                 list.count, desc)
                 : GxB_subassign(out.C->matrix, out.vector_mask, out.accum, u->vector, list.list, list.count,
                                 index, desc));
    const model_matrix *C = is_row ? model_transpose(out.C->model) : out.C->model;
    C = model_subassign(C, &out.write, u->model, list.model, (model_list){&place, UNIT});
    df_expect(out.C, is_row ? model_transpose(C) : C);
}

/* ---- Rearranging ---- */

/* Cuts an axis into one or two ranges, either of which may be empty. */
static int draw_cuts(df_list parts[2], GrB_Index lengths[2], const model_axis *axis) {
    int count = axis->places > 0 && df_chance(70) ? 2 : 1;
    uint64_t starts[] = {0, count == 2 ? axis->ids[df_below(axis->places)] : axis->length, axis->length};
    for (int k = 0; k < count; k++) {
        parts[k] = range_of(axis, starts[k], starts[k + 1] - 1, 1, false);
        lengths[k] = starts[k + 1] - starts[k];
    }
    return count;
}

static void split_and_concat(void) {
    const model_axis *height = df_draw_axis(), *width = df_draw_axis();
    df_object *A = df_draw_object(DF_MATRIX, df_draw_type(), height, width),
              *C = df_draw_object(DF_MATRIX, A->type, height, width);
    df_list rows[2], cols[2];
    GrB_Index heights[2], widths[2];
    GrB_Matrix tiles[4] = {0};
    df_object *made[4];
    int m = draw_cuts(rows, heights, height), n = draw_cuts(cols, widths, width);
    df_say("%s = concat(split(%s, %s, %s))", C->name, A->name, rows[0].name, cols[0].name);
    df_ok(GxB_Matrix_split(tiles, m, n, heights, widths, A->matrix, NULL));
    for (int k = 0; k < m * n; k++) {
        made[k] = df_register(DF_MATRIX, A->type, rows[k / n].model.axis, cols[k % n].model.axis);
        made[k]->matrix = tiles[k];
    }
    for (int k = 0; k < m * n; k++)
        df_expect(made[k], model_extract(A->model, rows[k / n].model, cols[k % n].model));
    df_ok(GxB_Matrix_concat(C->matrix, tiles, m, n, NULL));
    DF_EXPECT((df_output){.C = C}, A->model);
}

static void reshape(void) {
    df_object *A = df_draw_object(DF_MATRIX, df_draw_type(), df_draw_plain_axis(), df_draw_plain_axis());
    int cells = (int)model_cells(A->model), height = 1 + df_below(A->rows->places + 2);
    if (cells % height != 0) return;
    bool by_col = df_chance(50);
    df_object *C = df_register(DF_MATRIX, A->type, df_plain_axis(height), df_plain_axis(cells / height));
    df_say("%s = reshape(%s, by %s, %d rows)", C->name, A->name, by_col ? "column" : "row", height);
    df_ok(GxB_Matrix_reshapeDup(&C->matrix, A->matrix, by_col, height, cells / height, NULL));
    df_expect(C, model_reshape(A->model, by_col, C->rows, C->cols));
}

static void sort(void) {
    if (df_wild()) return; /* no order holds for NaN */
    df_kind kind = df_chance(50) ? DF_MATRIX : DF_VECTOR;
    bool by_columns = kind == DF_VECTOR || df_chance(40);
    const model_axis *along = df_draw_plain_axis(), *across = kind == DF_VECTOR ? UNIT : df_draw_axis();
    const model_axis *rows = by_columns ? along : across, *cols = by_columns ? across : along;
    model_type type = df_draw_type_near(df_chance(50) ? M_INT64 : M_FP64);
    if (model_is_complex(type)) return; /* they have no order */
    const df_op *op = df_binary(df_chance(50) ? M_LT : M_GT, type);
    df_object *A = df_draw_object(kind, type, rows, cols), *C = df_empty(kind, A->type, rows, cols),
              *P = df_empty(kind, M_INT64, rows, cols);
    const model_matrix *lines = by_columns ? model_transpose(A->model) : A->model;
    for (size_t p = 0; p < model_cells(lines); p++)
        if ((model_is_float(A->type) || model_is_complex(A->type)) && lines->cells[p].present &&
            isnan(lines->cells[p].value.f))
            return;
    if (op->model.z != M_BOOL) return;
    df_say("%s, %s = sort(%s, %s%s)", C->name, P->name, op->name, A->name, by_columns ? ", by columns" : "");
    df_ok(kind == DF_VECTOR ? GxB_Vector_sort(C->vector, P->vector, op->binary, A->vector, NULL)
                            : GxB_Matrix_sort(C->matrix, P->matrix, op->binary, A->matrix,
                                              by_columns ? GrB_DESC_T0 : NULL));
    for (int origins = 0; origins < 2; origins++) {
        const model_matrix *T = model_sort_rows(&op->model, lines, origins);
        df_expect(origins ? P : C, by_columns ? model_transpose(T) : T);
    }
}

void df_step_extension(void) {
    static void (*const steps[])(void) = {extract,
                                          assign,
                                          assign,
                                          assign_constant,
                                          subassign_line,
                                          split_and_concat,
                                          reshape,
                                          sort,
                                          df_step_by_position,
                                          df_step_cast,
                                          df_step_round_trip,
                                          df_step_round_trip};
    /* Where edits are made free, a range of a long axis would be visited cell by cell. */
    if (wf_edit_costs.entry_cost == 0) wf_edit_costs.entry_cost = 1;
    DF_PICK(steps)();
}
