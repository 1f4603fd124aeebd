/* Steps that work entry by entry, and reductions. */
#include "tests/differential/case.h"

/* Calls the Matrix or the Vector form of an operation. */
#define MATRIX_OR_VECTOR(out, prefix, name, matrix_arguments, vector_arguments)                             \
    ((out).C->kind == DF_MATRIX                                                                             \
         ? prefix##_Matrix_##name((out).C->matrix, (out).matrix_mask, (out).accum, UNWRAP matrix_arguments) \
         : prefix##_Vector_##name((out).C->vector, (out).vector_mask, (out).accum, UNWRAP vector_arguments))
#define UNWRAP(...) __VA_ARGS__

typedef struct {
    df_kind kind;
    const model_axis *rows, *cols;
} shape;

static shape draw_shape(void) {
    shape s = {df_chance(50) ? DF_MATRIX : DF_VECTOR, NULL, UNIT};
    s.rows = s.kind == DF_MATRIX && df_chance(5) ? UNIT : df_draw_axis();
    if (s.kind == DF_MATRIX) s.cols = df_draw_axis();
    return s;
}

static df_operand draw_operand(shape s, model_type type) {
    return df_draw_operand(s.kind, type, s.rows, s.cols);
}

static void ewise_union(df_output out, const df_op *op, df_operand A, df_operand B, GrB_Descriptor desc) {
    df_object *left = df_draw_scalar(df_draw_type_near(op->model.x), false);
    df_object *right = df_draw_scalar(df_draw_type_near(op->model.y), false);
    df_say("%s = eWiseUnion(%s, %s, %s, %s, %s)", df_output_name(&out), op->name, A.name, left->name, B.name,
           right->name);
    df_ok(MATRIX_OR_VECTOR(
        out, GxB, eWiseUnion,
        (op->binary, A.object->matrix, left->scalar, B.object->matrix, right->scalar, desc),
        (op->binary, A.object->vector, left->scalar, B.object->vector, right->scalar, desc)));
    DF_EXPECT(out, model_ewise_union(&op->model, df_view(A), left->model, df_view(B), right->model));
}

void df_step_ewise(void) {
    enum { ADD, MULT, UNION } form = df_chance(15) ? UNION : df_below(2);
    /* A semiring lends its add to eWiseAdd and its multiply to eWiseMult. */
    df_semiring ring = {0};
    if (form != UNION && df_chance(15)) ring = df_draw_semiring();
    if (ring.handle && ring.multiply->model.code >= M_FIRSTI) ring.handle = NULL;
    const df_op *op = ring.handle                    ? (form == ADD ? ring.add : ring.multiply)
                      : form == ADD && df_chance(50) ? df_draw_monoid_near(df_draw_type())
                      : form == ADD                  ? df_draw_binary_near(df_draw_type())
                                                     : df_draw_binary();
    shape s = draw_shape();
    df_operand A = draw_operand(s, form == MULT ? df_x_type(op) : op->model.x);
    df_operand B = draw_operand(s, form == MULT ? df_y_type(op) : op->model.y);
    df_output out = df_draw_output(s.kind, op->model.z, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, B.transposed);
    if (form == UNION) {
        ewise_union(out, op, A, B, desc);
        return;
    }
    df_say("%s = eWise%s(%s, %s, %s)", df_output_name(&out), form == ADD ? "Add" : "Mult", op->name, A.name,
           B.name);
#define EWISE(name, handle)                                                              \
    MATRIX_OR_VECTOR(out, GrB, name, (handle, A.object->matrix, B.object->matrix, desc), \
                     (handle, A.object->vector, B.object->vector, desc))
#define EITHER(by, handle) (form == ADD ? EWISE(eWiseAdd_##by, handle) : EWISE(eWiseMult_##by, handle))
    df_ok(ring.handle                   ? EITHER(Semiring, ring.handle)
          : op->monoid && df_chance(30) ? EITHER(Monoid, op->monoid)
                                        : EITHER(BinaryOp, op->binary));
    DF_EXPECT(out, (form == ADD ? model_ewise_add : model_ewise_mult)(&op->model, df_view(A), df_view(B)));
}

/* An operation that takes a constant passes it as a GrB_Scalar or as a C value. FORM(prefix, suffix,
 * constant) is the call. */
#define AS_C_VALUE(G, S, T, AT) FORM(G, S, AT(const T *) bytes)
#define CALL_WITH(constant)                                                     \
    do {                                                                        \
        model_value packed;                                                     \
        const void *bytes = &packed;                                            \
        model_pack(&packed, (constant)->model->cells->value, (constant)->type); \
        df_ok(df_chance(30) ? FORM(GrB, Scalar, (constant)->scalar)             \
                            : DF_TYPED((constant)->type, AS_C_VALUE));          \
    } while (0)

static void apply_unary(shape s) {
    const df_op *op = df_draw_unary();
    df_operand A = draw_operand(s, op->model.x);
    df_output out = df_draw_output(s.kind, op->model.z, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = apply(%s, %s)", df_output_name(&out), op->name, A.name);
    df_ok(MATRIX_OR_VECTOR(out, GrB, apply, (op->unary, A.object->matrix, desc),
                           (op->unary, A.object->vector, desc)));
    DF_EXPECT(out, model_apply(&op->model, df_view(A)));
}

static void apply_bound_first(shape s) {
    const df_op *op = df_draw_binary();
    df_object *x = df_draw_scalar(df_draw_type_near(op->model.x), false);
    df_operand A = draw_operand(s, df_y_type(op));
    df_output out = df_draw_output(s.kind, op->model.z, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, false, A.transposed);
    df_say("%s = apply(%s, %s, %s)", df_output_name(&out), op->name, x->name, A.name);
#define FORM(G, S, c)                                                                        \
    MATRIX_OR_VECTOR(out, G, apply_BinaryOp1st_##S, (op->binary, c, A.object->matrix, desc), \
                     (op->binary, c, A.object->vector, desc))
    CALL_WITH(x);
#undef FORM
    DF_EXPECT(out, model_ewise_mult(&op->model, model_fill(x->model, s.rows, s.cols), df_view(A)));
}

static void apply_bound_second(shape s) {
    const df_op *op = df_draw_binary();
    df_object *y = df_draw_scalar(df_draw_type_near(op->model.y), false);
    df_operand A = draw_operand(s, df_x_type(op));
    df_output out = df_draw_output(s.kind, op->model.z, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = apply(%s, %s, %s)", df_output_name(&out), op->name, A.name, y->name);
#define FORM(G, S, c)                                                                        \
    MATRIX_OR_VECTOR(out, G, apply_BinaryOp2nd_##S, (op->binary, A.object->matrix, c, desc), \
                     (op->binary, A.object->vector, c, desc))
    CALL_WITH(y);
#undef FORM
    DF_EXPECT(out, model_ewise_mult(&op->model, df_view(A), model_fill(y->model, s.rows, s.cols)));
}

/* For an operator that compares positions, often one that falls among the entries. */
static df_object *draw_thunk(const df_op *op, shape s) {
    if (model_reads_x(&op->model) || op->model.code == M_USER)
        return df_draw_scalar(df_draw_type_near(op->model.y), false);
    int64_t thunk = df_below(7) - 3;
    if (df_chance(50) && s.rows->places && s.cols->places) {
        int64_t i = (int64_t)s.rows->ids[df_below(s.rows->places)],
                j = (int64_t)s.cols->ids[df_below(s.cols->places)];
        thunk = op->model.code >= M_ROWLE ? i : op->model.code >= M_COLLE ? j : j - i;
    }
    model_type type = df_chance(80) ? op->model.y : M_INT8;
    return df_scalar_of(type, model_integer(type, thunk));
}

static void apply_index(shape s) {
    const df_op *op = df_draw_index_op();
    df_object *y = draw_thunk(op, s);
    df_operand A = draw_operand(s, df_x_type(op));
    df_output out = df_draw_output(s.kind, op->model.z, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = apply(%s, %s, %s)", df_output_name(&out), op->name, A.name, y->name);
#define FORM(G, S, c)                                                                   \
    MATRIX_OR_VECTOR(out, G, apply_IndexOp_##S, (op->index, A.object->matrix, c, desc), \
                     (op->index, A.object->vector, c, desc))
    CALL_WITH(y);
#undef FORM
    DF_EXPECT(out, model_apply_index(&op->model, df_view(A), y->model));
}

void df_step_apply(void) {
    static void (*const forms[])(shape) = {apply_unary, apply_bound_first, apply_bound_second, apply_index};
    shape s = draw_shape();
    DF_PICK(forms)(s);
}

void df_step_select(void) {
    shape s = draw_shape();
    const df_op *op = df_draw_index_op();
    df_object *y = draw_thunk(op, s);
    df_operand A = draw_operand(s, df_x_type(op));
    df_output out = df_draw_output(s.kind, A.object->type, s.rows, s.cols);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = select(%s, %s, %s)", df_output_name(&out), op->name, A.name, y->name);
#define FORM(G, S, c)                                                            \
    MATRIX_OR_VECTOR(out, G, select_##S, (op->index, A.object->matrix, c, desc), \
                     (op->index, A.object->vector, c, desc))
    CALL_WITH(y);
#undef FORM
    DF_EXPECT(out, model_select(&op->model, df_view(A), y->model));
}

/* ---- Constants over a region ---- */

void df_step_assign_constant(void) {
    shape s = draw_shape();
    df_object *x = df_draw_scalar(df_draw_type(), true);
    df_output out = df_draw_output(s.kind, x->type, s.rows, s.cols);
    /* A whole axis that is sparse, or a great many cells, is filled only through a mask. */
    bool empty = !x->model->cells->present, bounded = empty || (out.mask && !out.write.complement);
    df_list rows = df_draw_list(s.rows, bounded || df_is_plain(s.rows));
    df_list cols =
        s.kind == DF_VECTOR ? df_whole_list(UNIT) : df_draw_list(s.cols, bounded || df_is_plain(s.cols));
    bool whole = rows.list == GrB_ALL && cols.list == GrB_ALL;
    if (!(bounded && whole) && (double)rows.model.axis->places * cols.model.axis->places > 500000) return;
    GrB_Descriptor desc = df_descriptor(&out, false, false);
    df_say("%s = assign(%s, %s, %s)", df_output_name(&out), x->name, rows.name, cols.name);
#define FORM(G, S, c)                                                                             \
    MATRIX_OR_VECTOR(out, G, assign_##S, (c, rows.list, rows.count, cols.list, cols.count, desc), \
                     (c, rows.list, rows.count, desc))
    if (empty)
        df_ok(FORM(GrB, Scalar, x->scalar));
    else
        CALL_WITH(x);
#undef FORM
    if (!df_modelled()) return;
    const model_matrix *filled = model_fill(x->model, rows.model.axis, cols.model.axis);
    df_expect(out.C, model_assign(out.C->model, &out.write, filled, rows.model, cols.model));
}

/* ---- Reductions ---- */

static void reduce_rows(const df_op *op) {
    const model_axis *rows = df_draw_axis(), *cols = df_draw_axis();
    df_operand A = df_draw_operand(DF_MATRIX, op->model.z, rows, cols);
    df_output out = df_draw_output(DF_VECTOR, op->model.z, rows, UNIT);
    GrB_Descriptor desc = df_descriptor(&out, A.transposed, false);
    df_say("%s = reduce(%s, %s)", df_output_name(&out), op->name, A.name);
#define ROWS(by, handle) \
    GrB_Matrix_reduce_##by(out.C->vector, out.vector_mask, out.accum, handle, A.object->matrix, desc)
    df_ok(df_chance(70) ? ROWS(Monoid, op->monoid) : ROWS(BinaryOp, op->binary));
    DF_EXPECT(out, model_reduce_rows(&op->model, df_view(A)));
}

/* A C variable gets the identity for a sum of nothing. The scalar out.C stands for the variable. */
static void reduce_to_variable(df_output out, const df_op *op, const df_object *A) {
    model_value variable;
    void *bytes = &variable;
    model_pack(bytes, out.C->model->cells->value, out.C->type);
#define TO_VARIABLE(G, S, T, AT)                                                                 \
    (A->kind == DF_MATRIX ? G##_Matrix_reduce_##S(bytes, out.accum, op->monoid, A->matrix, NULL) \
                          : G##_Vector_reduce_##S(bytes, out.accum, op->monoid, A->vector, NULL))
    df_ok(DF_TYPED(out.C->type, TO_VARIABLE));
    df_ok(df_set_element(out.C, 0, 0, model_unpack(bytes, out.C->type), out.C->type));
    if (!df_modelled()) return;
    model_matrix *T = model_reduce_all(&op->model, A->model);
    if (!T->cells->present) T->cells[0] = model_entry(model_identity(&op->model));
    DF_EXPECT(out, T);
}

void df_step_reduce(void) {
    const df_op *op = df_draw_monoid_near(df_draw_type());
    if (df_chance(45)) {
        reduce_rows(op);
        return;
    }
    shape s = draw_shape();
    df_object *A = df_draw_object(s.kind, op->model.z, s.rows, s.cols);
    bool to_variable = df_chance(40);
    df_output out = {.C = df_draw_scalar(df_draw_type_near(op->model.z), !to_variable)};
    df_draw_accum(&out, op->model.z);
    df_say("%s = reduce(%s, %s)%s", df_output_name(&out), op->name, A->name,
           to_variable ? ", as a C value" : "");
    if (to_variable) {
        reduce_to_variable(out, op, A);
        return;
    }
#define ALL(by, handle)                                                                       \
    (A->kind == DF_MATRIX                                                                     \
         ? GrB_Matrix_reduce_##by##_Scalar(out.C->scalar, out.accum, handle, A->matrix, NULL) \
         : GrB_Vector_reduce_##by##_Scalar(out.C->scalar, out.accum, handle, A->vector, NULL))
    df_ok(df_chance(70) ? ALL(Monoid, op->monoid) : ALL(BinaryOp, op->binary));
    DF_EXPECT(out, model_reduce_all(&op->model, A->model));
}
