/* Calls that touch a few entries of a large object. Their time should not follow its size. Nothing waits
 * after a call, so work that a library defers is not counted. */
#include "bench/programs/common.h"

enum { CALLS = 21, FEW = 8 };

static GrB_Index n;
static GrB_Matrix A, wide, dense;                  /* large: n x n, 2^40 x 2^40, n x 8 */
static GrB_Matrix B, block, one_row;               /* small */
static GrB_Vector sparse, half, full, wide_vector; /* large: n / 64, n / 2 and n entries; 2^40 long */
static GrB_Vector few, wide_few, eight, w, wide_w; /* small */
static GrB_Index rows[FEW], cols[FEW], i, j;
static double x;

#define WIDE ((GrB_Index)1 << 40)
#define SPREAD(k) (mix(k) % WIDE)
#define PLUS GrB_PLUS_FP64
#define RING GrB_PLUS_TIMES_SEMIRING_FP64

/* X(name, the object whose checksum is taken, the call) */
#define PROBES(X)                                                                                            \
    X(set_then_nvals, A, OK(GrB_Matrix_setElement(A, 1.0, i, j)); entries(A))                                \
    X(remove_then_nvals, A, OK(GrB_Matrix_removeElement(A, i, i)); entries(A))                               \
    X(remove_then_get, A, OK(GrB_Matrix_removeElement(A, i, i)); OK(GrB_Matrix_extractElement(&x, A, j, i))) \
    X(overwrite_then_vxm, w, OK(GrB_Matrix_setElement(A, 7.0, i, i));                                        \
      OK(GrB_vxm(w, NULL, NULL, RING, few, A, NULL)))                                                        \
    X(set_then_vxm, w, OK(GrB_Matrix_setElement(A, 1.0, i, j));                                              \
      OK(GrB_vxm(w, NULL, NULL, RING, few, A, NULL)))                                                        \
    X(row_assign, A, OK(GrB_Row_assign(A, NULL, NULL, few, i, GrB_ALL, n, NULL)))                            \
    X(col_assign, A, OK(GrB_Col_assign(A, NULL, NULL, few, GrB_ALL, n, j, NULL)))                            \
    X(col_assign_accum, A, OK(GrB_Col_assign(A, NULL, PLUS, few, GrB_ALL, n, j, NULL)))                      \
    X(block_assign, A, OK(GrB_assign(A, NULL, NULL, block, rows, FEW, cols, FEW, NULL)))                     \
    X(block_fill, A, OK(GrB_assign(A, NULL, NULL, 2.0, rows, FEW, cols, FEW, NULL)))                         \
    X(element_accum, A, OK(GrB_assign(A, NULL, PLUS, 2.0, &i, 1, &j, 1, NULL)))                              \
    X(matrix_accum_few, A, OK(GrB_assign(A, NULL, PLUS, B, GrB_ALL, n, GrB_ALL, n, NULL)))                   \
    X(matrix_add_few, A, OK(GrB_eWiseAdd(A, NULL, NULL, PLUS, A, B, NULL)))                                  \
    X(matrix_mult_few, B, OK(GrB_eWiseMult(B, NULL, NULL, PLUS, A, B, NULL)))                                \
    X(matrix_add_masked, B, OK(GrB_eWiseAdd(B, B, NULL, PLUS, A, A, GrB_DESC_S)))                            \
    X(matrix_select_masked, B, OK(GrB_select(B, B, NULL, GrB_VALUEGT_FP64, A, 0.0, GrB_DESC_S)))             \
    X(matrix_assign_masked, B, OK(GrB_assign(B, B, NULL, A, GrB_ALL, n, GrB_ALL, n, GrB_DESC_S)))            \
    X(few_minus_matrix, B, OK(GrB_apply(B, A, NULL, GrB_IDENTITY_FP64, B, GrB_DESC_RSC)))                    \
    X(matrix_times_few, B, OK(GrB_mxm(B, NULL, NULL, RING, A, B, NULL)))                                     \
    X(mxm_masked, B, OK(GrB_mxm(B, B, NULL, RING, A, A, GrB_DESC_S)))                                        \
    X(mxm_masked_dot, B, OK(GrB_mxm(B, B, NULL, RING, A, A, GrB_DESC_ST1)))                                  \
    X(vxm_few, w, OK(GrB_vxm(w, NULL, NULL, RING, few, A, NULL)))                                            \
    X(mxv_few, w, OK(GrB_mxv(w, NULL, NULL, RING, A, few, NULL)))                                            \
    X(mxv_masked, w, OK(GrB_mxv(w, few, NULL, RING, A, full, GrB_DESC_RS)))                                  \
    X(vxm_accum_sparse, sparse, OK(GrB_vxm(sparse, NULL, PLUS, RING, few, A, NULL)))                         \
    X(row_extract, w, OK(GrB_Col_extract(w, NULL, NULL, A, GrB_ALL, n, i, GrB_DESC_T0)))                     \
    X(col_extract, w, OK(GrB_Col_extract(w, NULL, NULL, A, GrB_ALL, n, j, NULL)))                            \
    X(block_extract, block, OK(GrB_extract(block, NULL, NULL, A, rows, FEW, rows, FEW, NULL)))               \
    X(block_extract_transposed, block,                                                                       \
      OK(GrB_extract(block, NULL, NULL, A, rows, FEW, rows, FEW, GrB_DESC_T0)))                              \
    X(reduce_masked, w, OK(GrB_reduce(w, few, NULL, GrB_PLUS_MONOID_FP64, A, GrB_DESC_RS)))                  \
    X(few_transpose, B, OK(GrB_transpose(B, NULL, NULL, B, NULL)))                                           \
    X(dense_row_assign, dense, OK(GrB_Row_assign(dense, NULL, NULL, eight, i, GrB_ALL, FEW, NULL)))          \
    X(dense_block_accum, dense, OK(GrB_assign(dense, NULL, PLUS, block, rows, FEW, GrB_ALL, FEW, NULL)))     \
    X(full_assign_list, full, OK(GrB_assign(full, NULL, NULL, eight, rows, FEW, NULL)))                      \
    X(full_accum_list, full, OK(GrB_assign(full, NULL, PLUS, eight, rows, FEW, NULL)))                       \
    X(full_fill_list, full, OK(GrB_assign(full, NULL, NULL, 2.0, rows, FEW, NULL)))                          \
    X(full_assign_masked, full, OK(GrB_assign(full, few, NULL, few, GrB_ALL, n, GrB_DESC_S)))                \
    X(full_accum_few, full, OK(GrB_assign(full, NULL, PLUS, few, GrB_ALL, n, NULL)))                         \
    X(full_add_few, full, OK(GrB_eWiseAdd(full, NULL, NULL, PLUS, full, few, NULL)))                         \
    X(full_apply_masked, w, OK(GrB_apply(w, few, NULL, GrB_AINV_FP64, full, GrB_DESC_RS)))                   \
    X(full_mult_masked, w, OK(GrB_eWiseMult(w, few, NULL, PLUS, full, half, GrB_DESC_RS)))                   \
    X(full_add_masked, w, OK(GrB_eWiseAdd(w, few, NULL, PLUS, full, half, GrB_DESC_RS)))                     \
    X(half_assign_list, half, OK(GrB_assign(half, NULL, NULL, eight, rows, FEW, NULL)))                      \
    X(half_fill_masked, half, OK(GrB_assign(half, few, NULL, 2.0, GrB_ALL, n, GrB_DESC_S)))                  \
    X(half_set_then_nvals, half, OK(GrB_Vector_setElement(half, 2.0, i)); members(half))                     \
    X(sparse_fill_masked, sparse, OK(GrB_assign(sparse, few, NULL, 2.0, GrB_ALL, n, GrB_DESC_S)))            \
    X(sparse_mult_few, w, OK(GrB_eWiseMult(w, NULL, NULL, PLUS, sparse, few, NULL)))                         \
    X(wide_vxm, wide_w, OK(GrB_vxm(wide_w, NULL, NULL, RING, wide_few, wide, NULL)))                         \
    X(wide_get, w, OK(GrB_Matrix_extractElement(&x, wide, SPREAD(i), SPREAD(i))))                            \
    X(wide_mult_few, wide_w, OK(GrB_eWiseMult(wide_w, NULL, NULL, PLUS, wide_vector, wide_few, NULL)))       \
    X(wide_fill_masked, wide_vector,                                                                         \
      OK(GrB_assign(wide_vector, wide_few, NULL, 2.0, GrB_ALL, WIDE, GrB_DESC_S)))

/* Draws new small operands. */
static void refresh(void) {
    GrB_free(&B), GrB_free(&block), GrB_free(&one_row), GrB_free(&few), GrB_free(&wide_few), GrB_free(&eight);
    B = matrix(GrB_FP64, n, n), block = matrix(GrB_FP64, FEW, FEW), one_row = matrix(GrB_FP64, 1, n);
    few = vector(GrB_FP64, n), wide_few = vector(GrB_FP64, WIDE), eight = vector(GrB_FP64, FEW);
    i = below(n), j = below(n);
    for (int k = 0; k < FEW; k++) {
        rows[k] = k * (n / FEW) + below(n / FEW), cols[k] = k * (n / FEW) + below(n / FEW);
        OK(GrB_Matrix_setElement(B, k + 1.0, rows[k], k % 2 ? rows[k] : cols[k]));
        OK(GrB_Matrix_setElement(block, k + 1.0, k, below(FEW)));
        OK(GrB_Matrix_setElement(one_row, k + 1.0, 0, rows[k]));
        OK(GrB_Vector_setElement(few, k + 1.0, rows[k]));
        OK(GrB_Vector_setElement(wide_few, k + 1.0, SPREAD(rows[k])));
        OK(GrB_Vector_setElement(eight, k + 1.0, k));
    }
    FINISH(B);
    FINISH(block);
    FINISH(one_row);
    FINISH(few);
    FINISH(wide_few);
    FINISH(eight);
}

static GrB_Vector every(GrB_Index step, bool spread) {
    GrB_Vector v = vector(GrB_FP64, spread ? WIDE : n);
    for (GrB_Index k = 0; k < n; k += step)
        OK(GrB_Vector_setElement(v, 1.0 + k % 7, spread ? SPREAD(k) : k));
    FINISH(v);
    return v;
}

/* The diagonal and three more entries in each row. */
static GrB_Matrix graph(bool spread) {
    tuples t = reserve(4 * n);
    for (GrB_Index k = 0; k < 4 * n; k++) {
        GrB_Index from = k / 4, to = k % 4 ? below(n) : from;
        put(&t, spread ? SPREAD(from) : from, spread ? SPREAD(to) : to, 1 + below(9));
    }
    return assemble(t, GrB_FP64, spread ? WIDE : n, spread ? WIDE : n);
}

void time_small_calls(const worker_request *request) {
    n = (GrB_Index)1 << strtol(request->stem, NULL, 10);
    GrB_Matrix first_A = graph(false);
    wide = graph(true), dense = dense_matrix(GrB_FP64, n, FEW);
    GrB_Vector first_sparse = every(64, false), first_half = every(2, false), first_full = every(1, false);
    wide_vector = every(1, true), w = vector(GrB_FP64, n), wide_w = vector(GrB_FP64, WIDE);

#define RUN(name, result, call)                                                                     \
    if (is_chosen(#name)) {                                                                         \
        OK(GrB_Matrix_dup(&A, first_A));                                                            \
        OK(GrB_Vector_dup(&sparse, first_sparse));                                                  \
        OK(GrB_Vector_dup(&half, first_half));                                                      \
        OK(GrB_Vector_dup(&full, first_full));                                                      \
        OK(GrB_Vector_clear(w));                                                                    \
        any = true;                                                                                 \
        seed = 1;                                                                                   \
        puts("row " #name);                                                                         \
        for (int c = 0; c < CALLS; c++) {                                                           \
            refresh();                                                                              \
            double began = now();                                                                   \
            call;                                                                                   \
            printf("time %.9g\n", now() - began);                                                   \
        }                                                                                           \
        print_checksum(_Generic(result, GrB_Matrix : matrix_sum, GrB_Vector : vector_sum)(result)); \
        GrB_free(&A), GrB_free(&sparse), GrB_free(&half), GrB_free(&full);                          \
    }
    bool any = false;
    PROBES(RUN)
    if (!any) die("no small call is named by --only");
    leave_objects_and_exit();
}
