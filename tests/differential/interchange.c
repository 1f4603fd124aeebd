/* Steps that take entries out of an object and back, that cast a vector to a matrix, and that use an index
 * binary operator. They need the model. */
#include "tests/differential/case.h"

/* ---- Round trips. Each empties A, or reads it, and fills B with what it had. ---- */

typedef struct {
    GrB_Index *offsets, *lines, *indices, sizes[4], count;
    int8_t *present;
    void *values;
    bool iso, jumbled, *wants_iso;
} arrays;

#define TRIP(Kind, member, format, UNPACKED, PACKED)                 \
    (df_ok(GxB_##Kind##_unpack_##format(A->member, UNPACKED, NULL)), \
     df_ok(GxB_##Kind##_pack_##format(B->member, PACKED, NULL)))

// clang-format off
#define FULL_OUT       &a.values, &a.sizes[0], a.wants_iso
#define FULL_IN        &a.values, a.sizes[0], a.iso
#define BITMAP_OUT     &a.present, &a.values, &a.sizes[0], &a.sizes[1], a.wants_iso, &a.count
#define BITMAP_IN      &a.present, &a.values, a.sizes[0], a.sizes[1], a.iso, a.count
#define LIST_OUT       &a.indices, &a.values, &a.sizes[0], &a.sizes[1], a.wants_iso, &a.count, &a.jumbled
#define LIST_IN        &a.indices, &a.values, a.sizes[0], a.sizes[1], a.iso, a.count, a.jumbled
#define COMPRESSED_OUT &a.offsets, &a.indices, &a.values, &a.sizes[0], &a.sizes[1], &a.sizes[2], a.wants_iso, &a.jumbled
#define COMPRESSED_IN  &a.offsets, &a.indices, &a.values, a.sizes[0], a.sizes[1], a.sizes[2], a.iso, a.jumbled
#define HYPER_OUT      &a.offsets, &a.lines, &a.indices, &a.values, &a.sizes[0], &a.sizes[1], &a.sizes[2], &a.sizes[3], \
                       a.wants_iso, &a.count, &a.jumbled
#define HYPER_IN       &a.offsets, &a.lines, &a.indices, &a.values, a.sizes[0], a.sizes[1], a.sizes[2], a.sizes[3], \
                       a.iso, a.count, a.jumbled
// clang-format on

#define MATRIX_TRIP(by_row, by_col, KIND)                            \
    (by_column ? TRIP(Matrix, matrix, by_col, KIND##_OUT, KIND##_IN) \
               : TRIP(Matrix, matrix, by_row, KIND##_OUT, KIND##_IN))

static void by_packing(df_object *B, df_object *A) {
    arrays a = {0};
    a.wants_iso = df_chance(60) ? &a.iso : NULL;
    bool by_column = df_chance(50), small = A->rows->length <= 1000 && A->cols->length <= 1000;
    bool full = small && df_nvals(A) == A->rows->length * A->cols->length && df_chance(70),
         bitmap = small && df_chance(30);
    if (A->kind == DF_VECTOR && full)
        TRIP(Vector, vector, Full, FULL_OUT, FULL_IN);
    else if (A->kind == DF_VECTOR && bitmap)
        TRIP(Vector, vector, Bitmap, BITMAP_OUT, BITMAP_IN);
    else if (A->kind == DF_VECTOR)
        TRIP(Vector, vector, CSC, LIST_OUT, LIST_IN);
    else if (full)
        MATRIX_TRIP(FullR, FullC, FULL);
    else if (bitmap)
        MATRIX_TRIP(BitmapR, BitmapC, BITMAP);
    else if ((by_column ? A->cols : A->rows)->length <= 300000 && df_chance(60))
        MATRIX_TRIP(CSR, CSC, COMPRESSED);
    else
        MATRIX_TRIP(HyperCSR, HyperCSC, HYPER);
    if (a.offsets || a.lines || a.indices || a.present || a.values || df_nvals(A) != 0)
        df_fail("something was left behind");
}

static void by_container(df_object *B, df_object *A) {
    GxB_Container container = NULL;
    df_ok(GxB_Container_new(&container));
    GrB_Info info = A->kind == DF_VECTOR ? GxB_unload_Vector_into_Container(A->vector, container, NULL)
                                         : GxB_unload_Matrix_into_Container(A->matrix, container, NULL);
    if (info == GrB_SUCCESS)
        info = A->kind == DF_VECTOR ? GxB_load_Vector_from_Container(B->vector, container, NULL)
                                    : GxB_load_Matrix_from_Container(B->matrix, container, NULL);
    GrB_free(&container);
    df_ok(info);
    df_ok(A->kind == DF_VECTOR ? GrB_Vector_resize(A->vector, A->rows->length)
                               : GrB_Matrix_resize(A->matrix, A->rows->length, A->cols->length));
}

static void by_bytes(df_object *B, df_object *A) {
    void *bytes = NULL;
    GrB_Index size = 0;
    bool vector = A->kind == DF_VECTOR;
    df_ok(vector ? GxB_Vector_serialize(&bytes, &size, A->vector, NULL)
                 : GxB_Matrix_serialize(&bytes, &size, A->matrix, NULL));
    df_ok(vector ? GrB_free(&B->vector) : GrB_free(&B->matrix));
    GrB_Info info = vector ? GxB_Vector_deserialize(&B->vector, df_type(A->type), bytes, size, NULL)
                           : GxB_Matrix_deserialize(&B->matrix, df_type(A->type), bytes, size, NULL);
    free(bytes);
    df_ok(info);
}

static void by_iterator(df_object *B, df_object *A) {
    struct GB_Iterator_opaque own = {0};
    GxB_Iterator it = &own;
    bool by_entries = A->kind == DF_VECTOR || df_chance(40), by_rows = df_chance(50);
    df_ok((by_entries ? GxB_Matrix_Iterator_attach
           : by_rows  ? GxB_rowIterator_attach
                      : GxB_colIterator_attach)(it, A->matrix, NULL));
    GrB_Info info = by_entries ? GxB_Matrix_Iterator_seek(it, 0)
                    : by_rows  ? GxB_rowIterator_seekRow(it, 0)
                               : GxB_colIterator_kseek(it, 0);
    while (info != GxB_EXHAUSTED) {
        if (info == GrB_NO_VALUE) {
            info = by_rows ? GxB_rowIterator_nextRow(it) : GxB_colIterator_nextCol(it);
            continue;
        }
        model_triple bytes[2];
        GrB_Index i = by_rows ? GxB_rowIterator_getRowIndex(it) : GxB_colIterator_getRowIndex(it);
        GrB_Index j = by_rows ? GxB_rowIterator_getColIndex(it) : GxB_colIterator_getColIndex(it);
        if (by_entries) GxB_Matrix_Iterator_getIndex(it, &i, &j);
        GxB_Iterator_get_UDT(it, bytes);
        df_ok(df_set_element(B, i, j, model_unpack(bytes, A->type), A->type));
        info = by_entries ? GxB_Matrix_Iterator_next(it)
               : by_rows  ? GxB_rowIterator_nextCol(it)
                          : GxB_colIterator_nextRow(it);
    }
}

void df_step_round_trip(void) {
    df_kind kind = df_chance(65) ? DF_MATRIX : DF_VECTOR;
    df_object *A =
        df_draw_object(kind, df_draw_type(), df_draw_axis(), kind == DF_VECTOR ? UNIT : df_draw_axis());
    df_object *B = df_empty(kind, A->type, A->rows, A->cols);
    const model_matrix *entries = A->model;
    int way = df_below(6), control = 1 + df_below(15);
    bool small = A->rows->length <= 1000 && A->cols->length <= 1000;
    df_say("%s = %s by way %d, with the sparsity control %d", B->name, A->name, way, control);
    if (small) df_ok(GrB_Matrix_set_INT32(A->matrix, control, GxB_SPARSITY_CONTROL));
    df_ok(GrB_Matrix_set_INT32(A->matrix, df_below(2), GrB_STORAGE_ORIENTATION_HINT));
    (way == 0 ? by_bytes : way == 1 ? by_iterator : way == 2 ? by_container : by_packing)(B, A);
    /* The comparison reads entries by rows. */
    df_ok(GrB_Matrix_set_INT32(A->matrix, GrB_ROWMAJOR, GrB_STORAGE_ORIENTATION_HINT));
    df_ok(GrB_Matrix_set_INT32(B->matrix, GrB_ROWMAJOR, GrB_STORAGE_ORIENTATION_HINT));
    df_expect(A, way < 2 ? entries : model_new(A->type, A->rows, A->cols));
    df_expect(B, entries);
}

/* ---- Casts. The handles of an object share a union. ---- */

void df_step_cast(void) {
    const model_axis *axis = df_draw_axis();
    df_kind output = df_chance(70) ? DF_VECTOR : DF_MATRIX;
    df_object *u = df_draw_object(df_chance(70) ? DF_VECTOR : DF_MATRIX, df_draw_type(), axis, UNIT);
    if (df_chance(30)) {
        df_output out = df_draw_output(DF_MATRIX, u->type, UNIT, axis);
        df_say("%s = transpose((GrB_Matrix) %s)", df_output_name(&out), u->name);
        df_ok(GrB_transpose(out.C->matrix, out.matrix_mask, out.accum, u->matrix,
                            df_descriptor(&out, false, false)));
        DF_EXPECT(out, model_transpose(u->model));
        return;
    }
    df_output out = df_draw_output(output, u->type, axis, UNIT);
    GrB_Descriptor desc = df_descriptor(&out, false, false);
    bool as_vectors = df_chance(40);
    df_say("%s = %s, all as %s", df_output_name(&out), u->name, as_vectors ? "vectors" : "matrices");
    df_ok(as_vectors
              ? GrB_assign(out.C->vector, out.vector_mask, out.accum, u->vector, GrB_ALL, axis->length, desc)
              : GrB_assign(out.C->matrix, out.matrix_mask, out.accum, u->matrix, GrB_ALL, axis->length,
                           GrB_ALL, 1, desc));
    DF_EXPECT(out, u->model);
}

/* ---- Index binary operators ---- */

enum { THETA = 1000 };

static uint64_t mix(uint64_t x, uint64_t ix, uint64_t jx, uint64_t y, uint64_t iy, uint64_t jy) {
    return 2 * x + 3 * ix + 5 * jx + 7 * y + 11 * iy + 13 * jy + THETA;
}

static void mix_for_weft(void *z, const void *x, GrB_Index ix, GrB_Index jx, const void *y, GrB_Index iy,
                         GrB_Index jy, const void *theta) {
    *(uint64_t *)z =
        mix(*(const uint64_t *)x, ix, jx, *(const uint64_t *)y, iy, jy) - THETA + *(const int16_t *)theta;
}

static GrB_Info pair(GrB_BinaryOp op, const df_output *out, df_operand A, df_operand B, bool add,
                     GrB_Descriptor desc) {
    GrB_Matrix C = out->C->matrix, a = A.object->matrix, b = B.object->matrix;
    GrB_Vector w = out->C->vector, u = A.object->vector, v = B.object->vector;
    if (out->C->kind == DF_VECTOR)
        return add ? GrB_eWiseAdd(w, out->vector_mask, out->accum, op, u, v, desc)
                   : GrB_eWiseMult(w, out->vector_mask, out->accum, op, u, v, desc);
    return add ? GrB_eWiseAdd(C, out->matrix_mask, out->accum, op, a, b, desc)
               : GrB_eWiseMult(C, out->matrix_mask, out->accum, op, a, b, desc);
}

typedef enum { ADD, MULTIPLY, MXM, MXV, VXM } form;

static GrB_Info call_with_mix(form f, const df_output *out, df_operand A, df_operand B, GrB_Scalar theta,
                              GrB_Descriptor desc) {
    GrB_Info info;
    GxB_IndexBinaryOp indexed = NULL;
    GrB_BinaryOp op = NULL;
    GrB_Semiring semiring = NULL;
    WEFT_TRY(GxB_IndexBinaryOp_new(&indexed, mix_for_weft, GrB_UINT64, GrB_UINT64, GrB_UINT64, GrB_INT16,
                                   NULL, NULL));
    WEFT_TRY(GxB_BinaryOp_new_IndexOp(&op, indexed, theta));
    WEFT_TRY(GrB_Semiring_new(&semiring, GrB_PLUS_MONOID_UINT64, op));
    WEFT_TRY(f == MXM   ? GrB_mxm(out->C->matrix, out->matrix_mask, out->accum, semiring, A.object->matrix,
                                  B.object->matrix, desc)
             : f == MXV ? GrB_mxv(out->C->vector, out->vector_mask, out->accum, semiring, A.object->matrix,
                                  B.object->vector, desc)
             : f == VXM ? GrB_vxm(out->C->vector, out->vector_mask, out->accum, semiring, A.object->vector,
                                  B.object->matrix, desc)
                        : pair(op, out, A, B, f == ADD, desc));
done:
    GrB_free(&semiring);
    GrB_free(&op);
    GrB_free(&indexed);
    return info;
}

void df_step_by_position(void) {
    form f = df_below(5);
    df_kind kind = f == MXM || (f < MXM && df_chance(60)) ? DF_MATRIX : DF_VECTOR;
    const model_axis *rows = df_draw_axis(), *cols = kind == DF_VECTOR ? UNIT : df_draw_axis(),
                     *inner = df_draw_axis();
    df_operand A = f == VXM
                       ? df_draw_operand(DF_VECTOR, M_UINT64, inner, UNIT)
                       : df_draw_operand(f < MXM ? kind : DF_MATRIX, M_UINT64, rows, f < MXM ? cols : inner);
    df_operand B = f == VXM ? df_draw_operand(DF_MATRIX, M_UINT64, inner, rows)
                            : df_draw_operand(kind, M_UINT64, f < MXM ? rows : inner, cols);
    df_output out = df_draw_output(kind, M_UINT64, rows, cols);
    GrB_Scalar theta = df_scalar_of(M_FP64, model_real(M_FP64, THETA))->scalar;
    df_say("%s = form %d of an index binary operator on %s and %s", df_output_name(&out), f, A.name, B.name);
    df_ok(call_with_mix(f, &out, A, B, theta, df_descriptor(&out, A.transposed, B.transposed)));
    DF_EXPECT(out, f < MXM ? model_ewise_by_position(mix, df_view(A), df_view(B), f == ADD)
                   : f == VXM
                       ? model_transpose(model_mxm_by_position(mix, model_transpose(df_view(A)), df_view(B)))
                       : model_mxm_by_position(mix, df_view(A), df_view(B)));
}
