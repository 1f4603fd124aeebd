/* Steps that multiply. */
#include "tests/differential/case.h"

bool df_product_is_affordable(df_operand A, df_operand B) {
    if (df_modelled()) return true;
    df_semiring s = df_semiring_of(df_binary(M_PLUS, M_INT64), df_binary(M_PAIR, M_INT64));
    weft_product_cost cost;
    df_ok(weft_mxm_cost(&cost, s.handle, A.object->matrix, B.object->matrix,
                        df_descriptor(&(df_output){0}, A.transposed, B.transposed)));
    return cost.products <= 20000000 && cost.max_entries <= 2000000;
}

static const model_matrix *product(df_semiring s, const model_matrix *A, const model_matrix *B) {
    return model_mxm(&s.add->model, &s.multiply->model, A, B);
}

void df_step_mxm(void) {
    df_semiring s = df_draw_semiring();
    const model_axis *rows = df_chance(5) ? UNIT : df_draw_axis(), *inner = df_draw_axis(),
                     *cols = df_draw_axis();
    df_operand A = df_draw_operand(DF_MATRIX, df_x_type(s.multiply), rows, inner);
    df_operand B = df_draw_operand(DF_MATRIX, df_y_type(s.multiply), inner, cols);
    if (!df_product_is_affordable(A, B)) return;
    df_output out = df_draw_output(DF_MATRIX, s.add->model.z, rows, cols);
    out.direction = df_below(3);
    df_say("%s = mxm(%s, %s, %s)", df_output_name(&out), s.name, A.name, B.name);
    df_ok(GrB_mxm(out.C->matrix, out.matrix_mask, out.accum, s.handle, A.object->matrix, B.object->matrix,
                  df_descriptor(&out, A.transposed, B.transposed)));
    DF_EXPECT(out, product(s, df_view(A), df_view(B)));
}

static void mxv(df_output out, df_semiring s, df_operand A, df_object *u) {
    df_say("%s = mxv(%s, %s, %s)", df_output_name(&out), s.name, A.name, u->name);
    df_ok(GrB_mxv(out.C->vector, out.vector_mask, out.accum, s.handle, A.object->matrix, u->vector,
                  df_descriptor(&out, A.transposed, false)));
    DF_EXPECT(out, product(s, df_view(A), u->model));
}

static void vxm(df_output out, df_semiring s, df_object *u, df_operand A) {
    df_say("%s = vxm(%s, %s, %s)", df_output_name(&out), s.name, u->name, A.name);
    df_ok(GrB_vxm(out.C->vector, out.vector_mask, out.accum, s.handle, u->vector, A.object->matrix,
                  df_descriptor(&out, false, A.transposed)));
    DF_EXPECT(out, model_transpose(product(s, model_transpose(u->model), df_view(A))));
}

static void step_with_vector(bool vector_first) {
    df_semiring s = df_draw_semiring();
    const model_axis *inner = df_draw_axis(), *outer = df_draw_axis();
    model_type x = df_x_type(s.multiply), y = df_y_type(s.multiply);
    df_operand A = vector_first ? df_draw_operand(DF_MATRIX, y, inner, outer)
                                : df_draw_operand(DF_MATRIX, x, outer, inner);
    df_object *u = df_draw_vector(vector_first ? x : y, inner);
    df_output out = df_draw_output(DF_VECTOR, s.add->model.z, outer, UNIT);
    out.direction = df_below(3);
    if (vector_first)
        vxm(out, s, u, A);
    else
        mxv(out, s, A, u);
}

void df_step_mxv(void) {
    step_with_vector(false);
}

void df_step_vxm(void) {
    step_with_vector(true);
}

static void mxm_reduce(df_output out, const df_op *sum, df_semiring s, df_operand A, df_operand B) {
    df_say("%s = mxm_reduce(%s, %s, %s, %s)", df_output_name(&out), sum->name, s.name, A.name, B.name);
    df_ok(weft_mxm_reduce(out.C->scalar, out.accum, sum->monoid, out.matrix_mask, s.handle, A.object->matrix,
                          B.object->matrix, df_descriptor(&out, A.transposed, B.transposed)));
    if (!df_modelled()) return;
    model_write masked = out.write;
    masked.accum = NULL;
    const model_matrix *T = product(s, df_view(A), df_view(B));
    T = model_write_back(model_new(T->type, T->rows, T->cols), &masked, T);
    out.write = (model_write){.accum = out.write.accum};
    DF_EXPECT(out, model_reduce_all(&sum->model, T));
}

void df_step_mxm_reduce(void) {
    df_semiring s = df_draw_semiring();
    const model_axis *rows = df_draw_axis(), *inner = df_draw_axis(), *cols = df_draw_axis();
    df_operand A = df_draw_operand(DF_MATRIX, df_x_type(s.multiply), rows, inner);
    df_operand B = df_draw_operand(DF_MATRIX, df_y_type(s.multiply), inner, cols);
    if (!df_product_is_affordable(A, B)) return;
    const df_op *sum = df_chance(60) ? s.add : df_draw_monoid_near(s.add->model.z);
    df_output out = {.direction = df_below(3)};
    df_draw_mask(&out, DF_MATRIX, rows, cols);
    df_draw_accum(&out, sum->model.z);
    out.C = df_draw_scalar(df_draw_type_near(sum->model.z), true);
    mxm_reduce(out, sum, s, A, B);
}

static df_object *draw_graph(const model_axis *axis) {
    df_tuples edges = df_draw_tuples(df_draw_type_near(M_BOOL), axis, axis, DF_GRAPH);
    return df_create(DF_MATRIX, axis, axis, &edges);
}

/* L = tril(A(p, p)); then the sum of L L' or L L under L, fused or written out. */
void df_step_triangles(void) {
    const model_axis *axis = df_draw_plain_axis();
    df_object *A = draw_graph(axis), *L = df_empty(DF_MATRIX, A->type, axis, axis);
    df_permute(L, df_index_op(df_chance(80) ? M_TRIL : M_OFFDIAG), A, df_chance(90) ? -1 : 0);
    bool whole = df_chance(25); /* the graph itself, as when a truss counts the support of its edges */
    if (whole) L = A;
    df_semiring s = df_semiring_of(df_binary(M_PLUS, M_INT64), df_binary(M_PAIR, M_INT64));
    df_operand left = df_operand_of(L, false), right = df_operand_of(L, df_chance(70));
    df_output out = {0};
    df_set_mask(&out, L, true, false, false);
    if (!whole && df_chance(75)) {
        out.C = df_empty(DF_SCALAR, M_INT64, UNIT, UNIT);
        mxm_reduce(out, s.add, s, left, right);
        return;
    }
    out.C = df_empty(DF_MATRIX, M_INT64, axis, axis);
    df_say("%s = mxm(%s, %s, %s)", df_output_name(&out), s.name, left.name, right.name);
    df_ok(GrB_mxm(out.C->matrix, L->matrix, NULL, s.handle, L->matrix, L->matrix,
                  df_descriptor(&out, false, right.transposed)));
    DF_EXPECT(out, product(s, df_view(left), df_view(right)));
}

/* A few levels of: seen<q> = q; q<!seen, replace> = q A. */
void df_step_traversal(void) {
    const model_axis *axis = df_draw_axis();
    if (axis->places == 0) return;
    df_operand A = df_operand_of(
        df_chance(70) ? draw_graph(axis) : df_draw_object(DF_MATRIX, M_BOOL, axis, axis), false);
    if (df_chance(50)) df_ok(weft_matrix_prepare(A.object->matrix));
    model_type type = df_chance(35) ? M_BOOL : df_config->hot_types || df_chance(50) ? M_INT64 : M_INT32;
    df_semiring s = df_semiring_of(df_binary(type == M_BOOL && df_chance(50) ? M_LOR : M_ANY, type),
                                   df_binary(type == M_BOOL ? M_PAIR : M_SECONDI, type));
    df_tuples source = {.type = type};
    df_append(&source, axis->ids[df_below(axis->places)], 0, model_integer(type, 1));
    df_object *q = df_create(DF_VECTOR, axis, UNIT, &source), *seen = df_empty(DF_VECTOR, type, axis, UNIT);
    for (int levels = 1 + df_below(5); levels > 0; levels--) {
        df_output mark = {.C = seen};
        df_set_mask(&mark, q, true, false, false);
        df_say("%s = assign(%s, ALL)", df_output_name(&mark), q->name);
        df_ok(GrB_Vector_assign(seen->vector, q->vector, NULL, q->vector, GrB_ALL, axis->length, GrB_DESC_S));
        DF_EXPECT(mark, q->model);
        df_output advance = {.C = q, .direction = df_below(3)};
        df_set_mask(&advance, seen, true, true, true);
        if (df_chance(75))
            vxm(advance, s, q, A);
        else
            mxv(advance, s, df_operand_of(A.object, true), q);
    }
}

/* A full vector, which lets the product itself drop the sums that do not beat it. */
static df_object *draw_full_vector(model_type type, const model_axis *axis) {
    df_tuples tuples = {.type = type};
    for (int k = 0; k < axis->places; k++)
        df_append(&tuples, axis->ids[k], 0, df_draw_value(type));
    return df_create(DF_VECTOR, axis, UNIT, &tuples);
}

void df_step_relax(void) {
    static const model_type types[] = {M_FP64, M_FP32, M_INT32, M_INT64, M_UINT8};
    bool common = df_config->hot_semirings || df_config->hot_types, lowers = common || df_chance(80);
    model_type type = common ? M_FP64 : DF_PICK(types);
    df_semiring s = df_semiring_of(df_binary(lowers ? M_MIN : M_MAX, type),
                                   df_binary(common || df_chance(80) ? M_PLUS : M_FIRST, type));
    const model_axis *inner = df_draw_axis(), *outer = df_draw_axis();
    df_object *A = df_draw_object(DF_MATRIX, type, inner, outer), *u = df_draw_vector(type, inner);
    df_object *d = df_chance(70) ? draw_full_vector(type, outer) : df_draw_vector(type, outer);
    df_object *q = u->type == type && inner == outer && u != d ? u : df_empty(DF_VECTOR, type, outer, UNIT);
    if (d->type != type) return;
    const model_matrix *T =
        df_modelled() ? model_transpose(product(s, model_transpose(u->model), A->model)) : NULL;
    if (T && !model_is_certain(T)) return;
    df_say("vxm_relax(%s, %s, %s, %s, %s)", q->name, d->name, s.name, u->name, A->name);
    df_ok(weft_vxm_relax(q->vector, d->vector, s.handle, u->vector, A->matrix));
    if (!T) return;
    model_write better = {.mask =
                              model_ewise_mult(&df_binary(lowers ? M_LT : M_GT, type)->model, T, d->model)};
    df_expect(q, model_write_back(model_new(type, outer, UNIT), &better, T));
    df_expect(d, model_write_back(d->model, &better, T));
}

static const model_axis *kronecker_axis(const model_axis *outer, const model_axis *inner) {
    uint64_t *ids = model_alloc((size_t)outer->places * inner->places, sizeof *ids);
    for (int k = 0; k < outer->places * inner->places; k++)
        ids[k] = outer->ids[k / inner->places] * inner->length + inner->ids[k % inner->places];
    return df_axis_of(outer->length * inner->length, ids, outer->places * inner->places);
}

/* One of the case's axes and a short one, in either order. */
static void draw_factor_axes(const model_axis *axes[2], bool long_first) {
    const model_axis *axis = df_draw_axis();
    axes[!long_first] = axis;
    axes[long_first] = axis->length < 1 << 30 && axis->places <= 12 ? axis
                       : axis->length > UINT64_C(1) << 58           ? UNIT
                                                                    : df_plain_axis(1 + df_below(3));
}

void df_step_kronecker(void) {
    const df_op *op = df_draw_binary();
    const model_axis *heights[2], *widths[2];
    draw_factor_axes(heights, df_chance(50));
    draw_factor_axes(widths, df_chance(50));
    df_operand A = df_draw_operand(DF_MATRIX, df_x_type(op), heights[0], widths[0]);
    df_operand B = df_draw_operand(DF_MATRIX, df_y_type(op), heights[1], widths[1]);
    if (!df_modelled() && df_nvals(A.object) * df_nvals(B.object) > 1000000) return;
    const model_axis *rows = kronecker_axis(heights[0], heights[1]),
                     *cols = kronecker_axis(widths[0], widths[1]);
    df_output out = df_draw_output(DF_MATRIX, op->model.z, rows, cols);
    df_say("%s = kronecker(%s, %s, %s)", df_output_name(&out), op->name, A.name, B.name);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, B.transposed);
#define KRONECKER(form, handle)                                                                      \
    GrB_Matrix_kronecker_##form(out.C->matrix, out.matrix_mask, out.accum, handle, A.object->matrix, \
                                B.object->matrix, desc)
    df_ok(op->monoid && df_chance(30) ? KRONECKER(Monoid, op->monoid) : KRONECKER(BinaryOp, op->binary));
    DF_EXPECT(out, model_kronecker(&op->model, df_view(A), df_view(B), rows, cols));
}
