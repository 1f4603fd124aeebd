#include "tests/api/world.h"

enum { POSITIONS = WORLD_SIDE * WORLD_SIDE };

/* About half of the positions hold a value from 0 to 4. */
static int value_at(unsigned seed, GrB_Index i, GrB_Index j) {
    uint32_t mixed = (uint32_t)(seed * 1009 + i * 31 + j) * 2654435761U;
    return (int)((mixed ^ mixed >> 15) * 2246822519U >> 20) % 10 - 5;
}

static GrB_Info fill_matrix(GrB_Matrix A, unsigned seed, GrB_Index side, GrB_Index stride) {
    GrB_Info info = GrB_SUCCESS;
    for (GrB_Index k = 0; k < side * side && info == GrB_SUCCESS; k++) {
        int value = value_at(seed, k / side, k % side);
        if (value >= 0) info = GrB_Matrix_setElement(A, value, k / side * stride, k % side * stride);
    }
    return info;
}

static GrB_Info fill_vector(GrB_Vector v, unsigned seed, GrB_Index stride, GrB_Index scale) {
    GrB_Info info = GrB_SUCCESS;
    for (GrB_Index k = 0; k < WORLD_SIDE && info == GrB_SUCCESS; k++)
        if (value_at(seed, 0, k) >= 0)
            info = GrB_Vector_setElement(v, value_at(seed, 0, k) * scale, k * stride);
    return info;
}

world_inputs make_inputs(GrB_Index stride) {
    GrB_Index n = WORLD_SIDE * stride;
    world_inputs in = {.stride = stride,
                       .n = n,
                       .picks = {7 * stride, 2 * stride, 11 * stride},
                       .A = matrix(GrB_FP64, n, n, ""),
                       .B = matrix(GrB_INT32, n, n, ""),
                       .M = matrix(GrB_INT8, n, n, ""),
                       .small_A = matrix(GrB_FP64, WORLD_PICKS, WORLD_PICKS, "0,1=5 1,0=6 1,2=7 2,2=8"),
                       .u = vector(GrB_FP64, n, ""),
                       .v = vector(GrB_INT32, n, ""),
                       .m = vector(GrB_INT8, n, ""),
                       .index = vector(GrB_UINT64, n, ""),
                       .small_u = vector(GrB_FP64, WORLD_PICKS, "0=9 2=8"),
                       .small_order = vector(GrB_INT32, WORLD_PICKS, "0=2 1=0 2=1")};
    GrB_Matrix matrices[] = {in.A, in.B, in.M};
    GrB_Vector vectors[] = {in.u, in.v, in.m};
    for (unsigned k = 0; k < 3; k++) {
        OK(fill_matrix(matrices[k], k + 1, WORLD_SIDE, stride));
        OK(fill_vector(vectors[k], k + 4, stride, 1));
    }
    OK(fill_vector(in.index, 7, stride, stride));
    return in;
}

GrB_Info make_world(world *w, const world_inputs *in) {
    GrB_Info info;
    *w = (world){.in = in};
    WEFT_TRY(GrB_Matrix_new(&w->C, GrB_FP64, in->n, in->n));
    WEFT_TRY(GrB_Matrix_new(&w->small_C, GrB_FP64, WORLD_PICKS, WORLD_PICKS));
    WEFT_TRY(GrB_Vector_new(&w->w, GrB_FP64, in->n));
    WEFT_TRY(GrB_Vector_new(&w->small_w, GrB_FP64, WORLD_PICKS));
    WEFT_TRY(GrB_Scalar_new(&w->s, GrB_FP64));
    WEFT_TRY(fill_matrix(w->C, 8, WORLD_SIDE, in->stride));
    WEFT_TRY(fill_matrix(w->small_C, 9, WORLD_PICKS, 1));
    WEFT_TRY(fill_vector(w->w, 10, in->stride, 1));
    WEFT_TRY(GrB_Vector_setElement(w->small_w, 0.5, 1));
    WEFT_TRY(GrB_Scalar_setElement(w->s, 0.5));
done:
    return info;
}

void free_world(world *w) {
    GrB_free(&w->C);
    GrB_free(&w->small_C);
    GrB_free(&w->w);
    GrB_free(&w->small_w);
    GrB_free(&w->s);
}

GrB_Info describe_world(char text[WORLD_TEXT_SIZE], const world *w) {
    GrB_Info info;
    GrB_Index rows[POSITIONS], cols[POSITIONS], count = POSITIONS;
    double values[POSITIONS], stride = (double)w->in->stride;
    WEFT_TRY(GrB_Matrix_extractTuples(rows, cols, values, &count, w->C));
    for (GrB_Index k = 0; k < count; k++)
        text += sprintf(text, "%g,%g=%g ", rows[k] / stride, cols[k] / stride, values[k]);
    count = POSITIONS;
    WEFT_TRY(GrB_Vector_extractTuples(cols, values, &count, w->w));
    for (GrB_Index k = 0; k < count; k++)
        text += sprintf(text, "%g=%g ", cols[k] / stride, values[k]);
    text += sprintf(text, "| %s", TEXT(w->small_C));
    text += sprintf(text, " | %s", TEXT(w->small_w));
    sprintf(text, " | %s", TEXT(w->s));
done:
    return info;
}

/* ---- Scenarios of several calls. Only the last may change an output. ---- */

static GrB_Info adopt(world *w, GrB_Info info, GrB_Matrix *made) {
    if (info != GrB_SUCCESS) {
        GrB_free(made);
        return info;
    }
    GrB_free(&w->C);
    w->C = *made;
    return info;
}

static GrB_Info by_dup(world *w) {
    GrB_Matrix made = NULL;
    return adopt(w, GrB_Matrix_dup(&made, w->in->A), &made);
}

static GrB_Info by_diag(world *w) {
    GrB_Matrix made = NULL;
    return adopt(w, GrB_Matrix_diag(&made, w->in->u, 0), &made);
}

static GrB_Info by_build(world *w) {
    GrB_Matrix made = NULL;
    const GrB_Index *picks = w->in->picks;
    GrB_Info info = GrB_Matrix_new(&made, GrB_FP64, w->in->n, w->in->n);
    if (info == GrB_SUCCESS)
        info = GrB_Matrix_build_INT8(made, picks, picks, (int8_t[]){1, 2, 3}, 3, GrB_PLUS_FP32);
    return adopt(w, info, &made);
}

static GrB_Info by_bytes(world *w) {
    GrB_Matrix made = NULL;
    char bytes[4096];
    GrB_Index size = sizeof bytes;
    GrB_Info info = GrB_Matrix_serialize(bytes, &size, w->in->A);
    return adopt(w, info == GrB_SUCCESS ? GrB_Matrix_deserialize(&made, NULL, bytes, size) : info, &made);
}

static GrB_Info by_export(world *w) {
    GrB_Matrix made = NULL;
    GrB_Index rows[POSITIONS], cols[POSITIONS], counts[] = {POSITIONS, POSITIONS, POSITIONS};
    double values[POSITIONS];
    GrB_Info info =
        GrB_Matrix_export(rows, cols, values, &counts[0], &counts[1], &counts[2], GrB_COO_FORMAT, w->in->A);
    if (info == GrB_SUCCESS)
        info = GrB_Matrix_import(&made, GrB_FP64, w->in->n, w->in->n, cols, rows, values, counts[0],
                                 counts[1], counts[2], GrB_COO_FORMAT);
    return adopt(w, info, &made);
}

static GrB_Info by_pack(world *w) {
    GrB_Info info;
    GrB_Matrix copy = NULL;
    GrB_Index *offsets = NULL, *indices = NULL, sizes[3] = {0};
    void *values = NULL;
    WEFT_TRY(GrB_Matrix_dup(&copy, w->in->small_A));
    WEFT_TRY(GxB_Matrix_unpack_CSR(copy, &offsets, &indices, &values, &sizes[0], &sizes[1], &sizes[2], NULL,
                                   NULL, NULL));
    WEFT_TRY(GxB_Matrix_pack_CSC(w->small_C, &offsets, &indices, &values, sizes[0], sizes[1], sizes[2], false,
                                 false, NULL));
done:
    GrB_free(&copy);
    free(offsets);
    free(indices);
    free(values);
    return info;
}

static GrB_Info by_kronecker(world *w) {
    GrB_Info info;
    GrB_Matrix one = NULL;
    WEFT_TRY(GrB_Matrix_new(&one, GrB_FP64, 1, 1));
    WEFT_TRY(GrB_Matrix_setElement(one, 3, 0, 0));
    WEFT_TRY(GrB_kronecker(w->C, w->in->M, GrB_PLUS_FP64, GrB_TIMES_FP64, w->in->A, one, GrB_DESC_T0));
done:
    GrB_free(&one);
    return info;
}

static GrB_Info by_value(world *w) {
    double sum = 1;
    GrB_Info info = GrB_reduce(&sum, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, w->in->B, NULL);
    return info == GrB_SUCCESS ? GrB_Scalar_setElement(w->s, sum) : info;
}

static GrB_Info by_analysis(world *w) {
    GrB_Info info;
    bool symmetric = true;
    weft_product_cost cost = {0};
    WEFT_TRY(weft_matrix_prepare(w->in->A));
    WEFT_TRY(weft_matrix_is_symmetric(&symmetric, w->in->B));
    WEFT_TRY(weft_mxm_cost(&cost, GrB_PLUS_TIMES_SEMIRING_FP64, w->in->A, w->in->B, NULL));
    WEFT_TRY(weft_matrix_forget(w->C));
    WEFT_TRY(GrB_Scalar_setElement(w->s, cost.products + symmetric));
done:
    return info;
}

static GrB_Info by_filter(world *w) {
    weft_stream_options options = {.num_chunks = 3};
    options.filter = (weft_row_filter){
        .scaling = WEFT_SCALE_PRODUCT, .row_scale = w->in->u, .col_scale = w->in->v, .top_k = 2};
    return weft_mxm_filter(w->C, GrB_PLUS_TIMES_SEMIRING_FP64, w->in->A, w->in->B, &options, GrB_DESC_T0);
}

/* ---- The GxB_ calls ---- */

static GrB_Info by_hypersparse_arrays(world *w) {
    GrB_Info info;
    GrB_Matrix copy = NULL, made = NULL;
    GrB_Type type = NULL;
    GrB_Index *arrays[3] = {0}, sizes[4] = {0}, nrows = 0, ncols = 0, lines = 0;
    void *values = NULL;
    WEFT_TRY(GrB_Matrix_dup(&copy, w->in->A));
    WEFT_TRY(GxB_Matrix_export_HyperCSC(&copy, &type, &nrows, &ncols, &arrays[0], &arrays[1], &arrays[2],
                                        &values, &sizes[0], &sizes[1], &sizes[2], &sizes[3], NULL, &lines,
                                        NULL, NULL));
    void *roomy = realloc(values, sizes[3] = 8192); /* large enough to be taken over, and not copied */
    assert_non_null(values = roomy);
    WEFT_TRY(GxB_Matrix_import_HyperCSR(&made, type, nrows, ncols, &arrays[0], &arrays[1], &arrays[2],
                                        &values, sizes[0], sizes[1], sizes[2], sizes[3], false, lines, false,
                                        NULL));
done:
    GrB_free(&copy);
    for (int k = 0; k < 3; k++)
        free(arrays[k]);
    free(values);
    return adopt(w, info, &made);
}

static GrB_Info by_bitmap_arrays(world *w) {
    GrB_Info info;
    GrB_Matrix copy = NULL;
    GrB_Index sizes[2] = {0}, nvals = 0;
    int8_t *present = NULL;
    void *values = NULL;
    WEFT_TRY(GrB_Matrix_dup(&copy, w->in->small_A));
    WEFT_TRY(GxB_Matrix_unpack_BitmapC(copy, &present, &values, &sizes[0], &sizes[1], NULL, &nvals, NULL));
    WEFT_TRY(GxB_Matrix_pack_BitmapR(w->small_C, &present, &values, sizes[0], sizes[1], false, nvals, NULL));
done:
    GrB_free(&copy);
    free(present);
    free(values);
    return info;
}

static GrB_Info by_container(world *w) {
    GrB_Info info;
    GrB_Matrix copy = NULL;
    GxB_Container container = NULL;
    GrB_Type type = NULL;
    void *values = NULL;
    uint64_t n = 0, size = 0;
    int handling = 0;
    WEFT_TRY(GrB_Matrix_dup(&copy, w->in->A));
    WEFT_TRY(GxB_Container_new(&container));
    WEFT_TRY(GxB_unload_Matrix_into_Container(copy, container, NULL));
    WEFT_TRY(GxB_Vector_unload(container->x, &values, &type, &n, &size, &handling, NULL));
    WEFT_TRY(GxB_Vector_load(container->x, &values, type, n, size, handling, NULL));
    WEFT_TRY(GxB_load_Matrix_from_Container(w->C, container, NULL));
done:
    free(values);
    GrB_free(&container);
    GrB_free(&copy);
    return info;
}

static GrB_Info by_compressed_bytes(world *w) {
    GrB_Matrix made = NULL;
    void *bytes = NULL;
    GrB_Index size = 0;
    GrB_Info info = GxB_Matrix_serialize(&bytes, &size, w->in->A, NULL);
    if (info == GrB_SUCCESS) info = GxB_Matrix_deserialize(&made, NULL, bytes, size, NULL);
    free(bytes);
    return adopt(w, info, &made);
}

static GrB_Info by_tiles(world *w) {
    GrB_Matrix tiles[4] = {0};
    const GrB_Index halves[] = {w->in->n / 2, w->in->n / 2};
    GrB_Info info = GxB_Matrix_split(tiles, 2, 2, halves, halves, w->in->B, NULL);
    if (info == GrB_SUCCESS)
        info = GxB_Matrix_concat(w->C, (GrB_Matrix[]){tiles[3], tiles[0], tiles[1], tiles[2]}, 2, 2, NULL);
    for (int k = 0; k < 4; k++)
        GrB_free(&tiles[k]);
    return info;
}

static GrB_Info by_reshaping(world *w) {
    GrB_Info info;
    GrB_Matrix flat = NULL;
    WEFT_TRY(GxB_Matrix_reshapeDup(&flat, w->in->small_A, true, 1, 9, NULL));
    WEFT_TRY(GxB_Matrix_reshape(flat, false, 3, 3, NULL));
    WEFT_TRY(GrB_transpose(w->small_C, NULL, NULL, flat, GrB_DESC_T0));
done:
    GrB_free(&flat);
    return info;
}

static GrB_Info by_lists(world *w) {
    GrB_Info info;
    GrB_Vector lists[3] = {0};
    GrB_Matrix made = NULL;
    for (int k = 0; k < 3; k++)
        WEFT_TRY(GrB_Vector_new(&lists[k], GrB_BOOL, 0));
    WEFT_TRY(GrB_Matrix_extractTuples(lists[0], lists[1], lists[2], w->in->A, NULL));
    WEFT_TRY(GrB_Matrix_new(&made, GrB_FP64, w->in->n, w->in->n));
    WEFT_TRY(GrB_Matrix_build(made, lists[1], lists[0], lists[2], GxB_IGNORE_DUP, NULL));
done:
    for (int k = 0; k < 3; k++)
        GrB_free(&lists[k]);
    return adopt(w, info, &made);
}

/* ---- Scenarios of one call ---- */

#define PLUS GrB_PLUS_FP64
#define PLUS_TIMES GrB_PLUS_TIMES_SEMIRING_FP64
#define PICKS in->picks, WORLD_PICKS
#define WHOLE GrB_ALL, in->n

#define RANGE(begin, end) ((GrB_Index[]){(begin)*in->stride, (end)*in->stride, 2 * in->stride})

#define FOR_EACH_CALL(X)                                                                                     \
    X(mxm, GrB_mxm(w->C, NULL, NULL, PLUS_TIMES, in->A, in->B, NULL))                                        \
    X(mxm_masked, GrB_mxm(w->C, in->M, PLUS, PLUS_TIMES, in->A, in->B, GrB_DESC_T1))                         \
    X(mxm_aliased, GrB_mxm(w->C, w->C, NULL, GrB_MIN_MAX_SEMIRING_INT16, w->C, in->A, GrB_DESC_CT0))         \
    X(mxv, GrB_mxv(w->w, NULL, PLUS, PLUS_TIMES, in->A, in->u, NULL))                                        \
    X(mxv_masked, GrB_mxv(w->w, in->m, NULL, GrB_MIN_PLUS_SEMIRING_INT32, in->B, in->v, GrB_DESC_ST0))       \
    X(vxm, GrB_vxm(w->w, in->m, NULL, GrB_LOR_LAND_SEMIRING_BOOL, w->w, in->A, GrB_DESC_RSC))                \
    X(mxm_reduce, weft_mxm_reduce(w->s, PLUS, GrB_PLUS_MONOID_INT64, in->M, GxB_PLUS_PAIR_INT64, in->A,      \
                                  in->B, GrB_DESC_ST1))                                                      \
    X(add_matrices, GrB_eWiseAdd(w->C, in->M, NULL, PLUS, in->A, in->B, GrB_DESC_T1))                        \
    X(add_vectors, GrB_eWiseAdd(w->w, NULL, PLUS, GrB_MIN_FP64, in->u, in->v, NULL))                         \
    X(multiply_matrices, GrB_eWiseMult(w->C, NULL, PLUS, GrB_TIMES_FP64, in->A, in->B, GrB_DESC_T0))         \
    X(multiply_vectors, GrB_eWiseMult(w->w, in->m, NULL, PLUS, w->w, in->v, GrB_DESC_C))                     \
    X(unite, GxB_eWiseUnion(w->C, NULL, NULL, GrB_MINUS_FP64, in->A, w->s, in->B, w->s, NULL))               \
    X(apply_unary, GrB_apply(w->C, in->M, NULL, GrB_AINV_INT32, in->A, NULL))                                \
    X(apply_bound, GrB_apply(w->w, NULL, PLUS, GrB_MINUS_FP64, w->s, in->v, NULL))                           \
    X(select_lower, GrB_select(w->C, NULL, NULL, GrB_TRIL, in->A, -2 * (int64_t)in->stride, GrB_DESC_T0))    \
    X(select_values, GrB_select(w->w, NULL, NULL, GrB_VALUEGT_FP64, in->u, 1, NULL))                         \
    X(transpose, GrB_transpose(w->C, in->M, PLUS, w->C, GrB_DESC_R))                                         \
    X(extract_matrix, GrB_extract(w->small_C, NULL, PLUS, in->A, PICKS, PICKS, GrB_DESC_T0))                 \
    X(extract_vector, GrB_extract(w->small_w, NULL, NULL, in->u, PICKS, NULL))                               \
    X(extract_column, GrB_extract(w->w, in->m, PLUS, in->A, WHOLE, in->picks[0], NULL))                      \
    X(extract_row, GrB_extract(w->small_w, NULL, NULL, in->A, PICKS, in->picks[1], GrB_DESC_T0))             \
    X(assign_matrix, GrB_assign(w->C, in->M, NULL, in->small_A, PICKS, PICKS, GrB_DESC_C))                   \
    X(assign_vector, GrB_assign(w->w, NULL, PLUS, in->small_u, PICKS, NULL))                                 \
    X(assign_whole, GrB_assign(w->w, in->m, NULL, in->u, WHOLE, GrB_DESC_S))                                 \
    X(assign_row, GrB_Row_assign(w->C, in->m, PLUS, in->u, in->picks[0], WHOLE, GrB_DESC_R))                 \
    X(assign_column, GrB_Col_assign(w->C, NULL, NULL, in->small_u, PICKS, in->picks[1], NULL))               \
    X(fill_region, GrB_assign(w->C, NULL, GrB_PLUS_INT32, 2.5, PICKS, PICKS, NULL))                          \
    X(count_entry, GrB_assign(w->C, NULL, PLUS, 1, in->picks, 1, in->picks + 1, 1, NULL))                    \
    X(fill_masked_rows, GrB_assign(w->C, in->M, NULL, 9, PICKS, WHOLE, NULL))                                \
    X(fill_masked_vector, GrB_assign(w->w, in->m, NULL, 9, WHOLE, GrB_DESC_S))                               \
    X(reduce_rows, GrB_reduce(w->w, in->m, PLUS, GrB_MAX_MONOID_FP64, in->A, NULL))                          \
    X(reduce_columns, GrB_reduce(w->w, NULL, NULL, PLUS, in->B, GrB_DESC_T0))                                \
    X(reduce_all, GrB_reduce(w->s, PLUS, GrB_PLUS_MONOID_FP64, in->u, NULL))                                 \
    X(permute, weft_permute_select(w->small_C, GrB_TRIU, in->small_A, in->small_order, 0))                   \
    X(argsort, weft_vector_argsort(w->small_w, in->small_u, false))                                          \
    X(gather, weft_gather(w->w, in->u, in->index))                                                           \
    X(scatter, weft_scatter_reduce(w->w, PLUS, in->u, in->index))                                            \
    X(subassign, GxB_subassign(w->C, in->small_A, PLUS, in->small_A, PICKS, PICKS, GrB_DESC_RCT0))           \
    X(subassign_column, GxB_subassign(w->C, in->small_u, NULL, in->small_u, PICKS, in->picks[1], NULL))      \
    X(extract_stride,                                                                                        \
      GrB_extract(w->small_C, NULL, NULL, in->A, RANGE(1, 5), GxB_STRIDE, RANGE(9, 5), GxB_BACKWARDS, NULL)) \
    X(fill_range, GrB_assign(w->C, in->M, NULL, 9, RANGE(1, 9), GxB_RANGE, WHOLE, NULL))                     \
    X(extract_by_vector, GrB_extract(w->small_w, NULL, NULL, in->small_u, in->small_order, NULL))            \
    X(sort, GxB_Matrix_sort(w->small_C, NULL, GrB_GT_FP64, in->small_A, GrB_DESC_T0))                        \
    X(add_positions,                                                                                         \
      GrB_eWiseAdd(w->small_C, NULL, PLUS, GxB_SECONDJ1_INT32, in->small_A, w->small_C, NULL))               \
    X(complex_product, GrB_mxm(w->C, in->M, NULL, GxB_PLUS_TIMES_FC64, in->A, in->B, NULL))                  \
    X(cast_vectors,                                                                                          \
      GrB_mxm((GrB_Matrix)w->w, (GrB_Matrix)in->m, PLUS, PLUS_TIMES, in->A, (GrB_Matrix)in->u, NULL))        \
    X(read_diagonal, GxB_Vector_diag(w->w, in->A, 0, NULL))                                                  \
    X(shrink, GrB_Matrix_resize(w->C, in->n / 2, in->n))                                                     \
    X(clear, GrB_Matrix_clear(w->C))                                                                         \
    X(set_entry, GrB_Matrix_setElement(w->C, 7, in->picks[0], 0))                                            \
    X(get_entry, GrB_Matrix_extractElement(w->s, in->A, in->picks[0], in->picks[1]))

#define DEFINE_CALL(name, call)                                 \
    static GrB_Info name(world *w) {                            \
        const world_inputs *in __attribute__((unused)) = w->in; \
        return call;                                            \
    }
FOR_EACH_CALL(DEFINE_CALL)

#define SCENARIO(name) \
    { #name, name }
#define LIST_CALL(name, call) SCENARIO(name),
const scenario scenarios[] = {SCENARIO(by_dup),
                              SCENARIO(by_diag),
                              SCENARIO(by_build),
                              SCENARIO(by_bytes),
                              SCENARIO(by_export),
                              SCENARIO(by_pack),
                              SCENARIO(by_kronecker),
                              SCENARIO(by_value),
                              SCENARIO(by_analysis),
                              SCENARIO(by_filter),
                              SCENARIO(by_hypersparse_arrays),
                              SCENARIO(by_bitmap_arrays),
                              SCENARIO(by_container),
                              SCENARIO(by_compressed_bytes),
                              SCENARIO(by_tiles),
                              SCENARIO(by_reshaping),
                              SCENARIO(by_lists),
                              FOR_EACH_CALL(LIST_CALL)};
const int scenario_count = sizeof scenarios / sizeof *scenarios;
