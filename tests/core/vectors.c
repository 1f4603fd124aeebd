/* Products with vectors on several threads, against the same on one and against the calls that define them.
 */
#include "tests/core/support.h"

#include "matrix/object.h"

enum { N = 40000 };
static const int thread_counts[] = {1, 2, 5};

/* Thirds and sevenths, so that the order of a sum shows in its last bits. */
static GrB_Vector inexact_vector(GrB_Index draws, uint64_t seed) {
    GrB_Vector v = random_vector(GrB_FP64, N, draws, 1000, &seed);
    OK(GrB_apply(v, NULL, NULL, GrB_DIV_FP64, v, 21.0, NULL));
    return v;
}

static void sums_round_alike_on_any_threads(void **state) {
    (void)state;
    const struct {
        GrB_Index draws;
        GrB_BinaryOp accum;
        const char *kernel;
    } cases[] = {{120, NULL, "push to list"}, {N + 1, GrB_PLUS_FP64, "pull accumulating hot"}};
    GrB_Matrix A = random_matrix(GrB_FP64, N, N, 6 * N, 1, 1);
    OK(weft_matrix_prepare(A));
    for (int c = 0; c < 2; c++) {
        GrB_Vector u = inexact_vector(cases[c].draws, 2), w[3];
        for (int t = 0; t < 3; t++) {
            OK(weft_set_threads(thread_counts[t]));
            w[t] = inexact_vector(N + 1, 3);
            watch_kernels("GrB_mxv");
            OK(GrB_mxv(w[t], NULL, cases[c].accum, GrB_PLUS_TIMES_SEMIRING_FP64, A, u, NULL));
            assert_string_equal(watched_kernel(), cases[c].kernel);
            assert_same_vectors(w[t], w[0]);
        }
        for (int t = 0; t < 3; t++)
            GrB_free(&w[t]);
        GrB_free(&u);
    }
    GrB_free(&A);
}

/* A third of the rows are empty, and must keep their old values under any accumulator. */
static void a_pull_accumulates_as_a_union_does(void **state) {
    (void)state;
    const GrB_BinaryOp accums[] = {GrB_PLUS_FP64, GrB_TIMES_FP64, GrB_SECOND_FP64};
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_FP64, GxB_PLUS_PAIR_FP64,
                                      GrB_MAX_MIN_SEMIRING_FP64};
    GrB_Matrix A = random_matrix(GrB_FP64, N, N, N, 1, 4);
    for (GrB_Index j = 0; j < N; j += 50) /* longer than a block */
        OK(GrB_Matrix_setElement_INT64(A, 2, 9, j));
    uint64_t seed = 5;
    for (int round = 0; round < 18; round++) {
        OK(weft_set_threads(thread_counts[round % 2]));
        GrB_Vector w = random_vector(GrB_FP64, N, N + 1, 9, &seed),
                   u = random_vector(GrB_FP64, N, N + 1, 9, &seed), want;
        if (round % 2) OK(GrB_Vector_assign_FP64(w, NULL, NULL, 3, GrB_ALL, N, NULL));
        GrB_Vector input = round % 5 == 0 ? w : u;
        OK(GrB_Vector_new(&want, GrB_FP64, N));
        OK(GrB_mxv(want, NULL, NULL, semirings[round / 6], A, input, NULL));
        OK(GrB_eWiseAdd(want, NULL, NULL, accums[round % 3], w, want, NULL));
        OK(GrB_mxv(w, NULL, accums[round % 3], semirings[round / 6], A, input, NULL));
        assert_same_vectors(w, want);
        GrB_free(&w);
        GrB_free(&u);
        GrB_free(&want);
    }
    GrB_free(&A);
}

/* The rows crowd into a few columns, so threads lower the same positions again and again. */
static void racing_relaxations_list_each_position_once(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_FP64, N, N, 4 * N, 12, 6);
    GrB_Vector u = inexact_vector(500, 7), want, q;
    OK(GrB_Vector_new(&want, GrB_FP64, N));
    OK(GrB_Vector_new(&q, GrB_FP64, N));
    OK(GrB_vxm(want, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, u, A, NULL));
    for (int round = 0; round < 12; round++) {
        GrB_Vector d;
        OK(weft_set_threads(thread_counts[round % 3]));
        OK(GrB_Vector_new(&d, GrB_FP64, N));
        OK(GrB_Vector_assign_FP64(d, NULL, NULL, 1e9, GrB_ALL, N, NULL));
        watch_kernels("weft_vxm_relax");
        OK(weft_vxm_relax(q, d, GrB_MIN_PLUS_SEMIRING_FP64, u, A));
        assert_string_equal(watched_kernel(), "push relax to list");
        assert_same_vectors(q, want);
        OK(GrB_select(d, NULL, NULL, GrB_VALUELT_FP64, d, 1e9, NULL));
        assert_same_vectors(d, want);
        GrB_free(&d);
    }
    GrB_free(&q);
    GrB_free(&want);
    GrB_free(&u);
    GrB_free(&A);
}

/* A row whose only term is -0 has an entry, though its sum equals that of a row with none. */
static void a_crowded_bitmap_pulls_as_it_pushes(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_BOOL, N, N, 4 * N, 1, 8);
    uint64_t seed = 9;
    for (int round = 0; round < 4; round++) {
        GrB_Type type = round < 2 ? GrB_FP64 : GrB_INT32;
        GrB_Semiring semiring = round < 2 ? GxB_PLUS_SECOND_FP64 : GrB_MIN_SECOND_SEMIRING_INT32;
        GrB_Vector u = random_vector(type, N, N + 1, 9, &seed);
        OK(GrB_select(u, NULL, NULL, GrB_VALUELT_INT32, u, 3, NULL));
        for (GrB_Index k = 0; round % 2 && k < N; k += 100)
            OK(GrB_Vector_setElement_FP64(u, round < 2 ? -0.0 : INT32_MAX, k));
        assert_int_equal(WF_OBJECT(u)->store->layout, WF_BITMAP);
        assert_pulls_as_it_pushes(MXV, type, semiring, A, u);
        assert_string_equal(watched_kernel(), "pull hot");
        GrB_free(&u);
    }
    GrB_free(&A);
}

/* A third of the rows are empty, and the last word of rows is not whole. */
static void a_pull_learns_which_rows_are_empty(void **state) {
    (void)state;
    uint64_t seed = 16;
    GrB_Matrix A = random_matrix(GrB_INT64, N + 37, N, N, 1, 17);
    GrB_Vector u = random_vector(GrB_INT64, N, N / 2, 9, &seed);
    OK(GrB_Matrix_setElement_INT64(A, 1, N + 36, 0));
    OK(GrB_Vector_setElement_INT64(u, 1, 0));
    for (int t = 0; t < 3; t++) {
        OK(weft_set_threads(thread_counts[t]));
        assert_pulls_as_it_pushes(MXV, GrB_INT64, GrB_PLUS_TIMES_SEMIRING_INT64, A, u);
        assert_non_null(wf_store_cache(WF_OBJECT(A)->store, WF_CACHE_CPU_NONEMPTY));
        assert_pulls_as_it_pushes(MXV, GrB_BOOL, GxB_ANY_PAIR_BOOL, A, u);
        for (GrB_Index i = t; i < N; i += 7) /* some rows are empty no more */
            OK(GrB_Matrix_setElement_INT64(A, 2, i, 0));
    }
    GrB_free(&u);
    GrB_free(&A);
}

/* The vector is past the caches, so a pull reads columns ahead of the row that it sums. */
static void a_large_vector_pulls_as_it_pushes(void **state) {
    (void)state;
    enum { ROWS = 3000, COLUMNS = 25 * N };
    GrB_Matrix A = random_matrix(GrB_FP64, ROWS, COLUMNS, 17 * ROWS, 1, 12);
    uint64_t seed = 13;
    GrB_Vector u = random_vector(GrB_FP64, COLUMNS, COLUMNS + 1, 9, &seed);
    assert_pulls_as_it_pushes(MXV, GrB_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, A, u);
    assert_string_equal(watched_kernel(), "pull hot");
    GrB_free(&u);
    GrB_free(&A);
}

/* Row i holds NaN but for a 5 and a 7, at places that vary. Each fourth row holds only NaN. */
static void extremes_of_terms_pass_over_nan(void **state) {
    (void)state;
    enum { SIDE = 40 };
    const GrB_Semiring semirings[] = {GrB_MIN_PLUS_SEMIRING_FP64, GrB_MIN_PLUS_SEMIRING_FP32,
                                      GrB_MIN_TIMES_SEMIRING_FP64, GrB_MAX_TIMES_SEMIRING_FP64};
    const double sums[] = {6, 6, 5, 7};
    GrB_Descriptor desc;
    OK(GrB_Descriptor_new(&desc));
    for (int round = 0; round < 16; round++) {
        int s = round % 4, longest = round < 8 ? 4 : SIDE - 2;
        GrB_Type type = s == 1 ? GrB_FP32 : GrB_FP64;
        GrB_Matrix A;
        GrB_Vector u, w;
        OK(GrB_Matrix_new(&A, type, SIDE, SIDE));
        for (int i = 0; i < SIDE; i++) {
            int length = 2 + i % longest;
            for (int j = 0; j < length; j++)
                OK(GrB_Matrix_setElement_FP64(A, NAN, i, j));
            if (i % 4 == 3) continue;
            OK(GrB_Matrix_setElement_FP64(A, 5, i, 7 * i % length));
            OK(GrB_Matrix_setElement_FP64(A, 7, i, (7 * i + 1) % length));
        }
        OK(GrB_Vector_new(&u, type, SIDE));
        OK(GrB_Vector_new(&w, type, SIDE));
        OK(GrB_Vector_assign_FP64(u, NULL, NULL, 1, GrB_ALL, SIDE, NULL));
        OK(weft_descriptor_set_direction(desc, round / 4 % 2 ? WEFT_DIRECTION_PULL : WEFT_DIRECTION_PUSH));
        OK(GrB_mxv(w, NULL, NULL, semirings[s], A, u, desc));
        for (int i = 0; i < SIDE; i++) {
            double sum = 0;
            OK(GrB_Vector_extractElement_FP64(&sum, w, i));
            assert_true(i % 4 == 3 ? isnan(sum) : sum == sums[s]);
        }
        GrB_free(&A);
        GrB_free(&u);
        GrB_free(&w);
    }
    GrB_free(&desc);
}

static void a_scatter_folds_in_order_on_any_threads(void **state) {
    (void)state;
    uint64_t seed = 13;
    GrB_Vector u = inexact_vector(N + 1, 14), index = random_vector(GrB_INT32, N, N / 2, N / 3, &seed), want;
    OK(GrB_Vector_new(&want, GrB_FP64, N));
    for (GrB_Index k = 0; k < N; k++) {
        GrB_Index j;
        double x, sum = 0;
        if (GrB_Vector_extractElement(&j, index, k) == GrB_NO_VALUE) continue;
        OK(GrB_Vector_extractElement(&x, u, k));
        assert_true(GrB_Vector_extractElement(&sum, want, j) >= GrB_SUCCESS);
        OK(GrB_Vector_setElement(want, sum + x, j));
    }
    for (int t = 0; t < 3; t++) {
        GrB_Vector w;
        OK(weft_set_threads(thread_counts[t]));
        OK(GrB_Vector_new(&w, GrB_FP64, N));
        OK(weft_scatter_reduce(w, GrB_PLUS_FP64, u, index));
        assert_same_vectors(w, want);
        GrB_free(&w);
    }
    GrB_free(&want);
    GrB_free(&index);
    GrB_free(&u);
}

/* Many values meet at few positions, so threads contend. An output with a hole is a bitmap. */
static void extremes_scatter_onto_a_full_vector_as_onto_any(void **state) {
    (void)state;
    const GrB_BinaryOp ops[] = {GrB_MIN_INT32, GrB_MAX_UINT64, GrB_MAX_FP32, GrB_MIN_FP64};
    const GrB_Type types[] = {GrB_INT32, GrB_UINT64, GrB_FP32, GrB_FP64};
    uint64_t seed = 16;
    for (int round = 0; round < 12; round++) {
        GrB_Vector u = random_vector(round < 8 ? types[round % 4] : GrB_INT16, N, N + 1, 30000, &seed), want;
        GrB_Vector w = random_vector(types[round % 4], N, N + 1, 30000, &seed);
        GrB_Vector index = random_vector(GrB_INT32, N, N + 1, round % 3 ? 20 : N - 1, &seed);
        OK(weft_set_threads(thread_counts[round / 4]));
        OK(GrB_Vector_dup(&want, w));
        OK(GrB_Vector_removeElement(want, N - 1));
        OK(weft_scatter_reduce(want, ops[round % 4], u, index));
        OK(weft_scatter_reduce(w, ops[round % 4], u, index));
        OK(GrB_Vector_setElement_INT32(index, round % 2 ? -1 : N, N - 2));
        assert_int_equal(weft_scatter_reduce(w, ops[round % 4], index, index), GrB_INDEX_OUT_OF_BOUNDS);
        OK(GrB_Vector_removeElement(w, N - 1));
        assert_same_vectors(w, want);
        GrB_Vector *all[] = {&u, &w, &want, &index};
        for (int k = 0; k < 4; k++)
            GrB_free(all[k]);
    }
}

/* Some rows meet the bitmap more often than a block holds, and most never. It is too thin to be padded. */
static void a_pull_sums_rows_across_blocks_of_hits(void **state) {
    (void)state;
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_INT64, GrB_MIN_PLUS_SEMIRING_FP32,
                                      GxB_PLUS_SECOND_FP64};
    const GrB_Type types[] = {GrB_INT64, GrB_FP32, GrB_FP64};
    uint64_t seed = 17;
    for (int k = 0; k < 3; k++) {
        GrB_Matrix A = random_matrix(types[k], N, N, 2 * N, 1, seed);
        GrB_Vector u = random_vector(types[k], N, N / 20, 9, &seed);
        for (GrB_Index j = 0; j < N; j++)
            OK(GrB_Matrix_setElement_INT32(A, (int)(j % 7), j % 3 ? 5 : N - 1, j));
        assert_pulls_as_it_pushes(MXV, types[k], semirings[k], A, u);
        assert_string_equal(watched_kernel(), "pull hot");
        GrB_free(&u);
        GrB_free(&A);
    }
}

/* Only a matrix of over 2^20 entries has its rows fetched ahead: short ones by their starts, others whole. */
static void products_of_large_matrices_agree_in_both_directions(void **state) {
    (void)state;
    const GrB_Index sizes[] = {N, 8 * N};
    uint64_t seed = 18;
    for (int k = 0; k < 2; k++) {
        GrB_Matrix A = random_matrix(GrB_INT64, sizes[k], sizes[k], 30 * N, 1, seed);
        GrB_Vector u = random_vector(GrB_INT64, sizes[k], sizes[k] / 3, 9, &seed);
        assert_pulls_as_it_pushes(VXM, GrB_INT64, GrB_MIN_PLUS_SEMIRING_INT64, A, u);
        assert_pulls_as_it_pushes(VXM, GrB_BOOL, GxB_ANY_PAIR_BOOL, A, u);
        GrB_free(&u);
        GrB_free(&A);
    }
}

/* The rows name many entries, in few columns. */
static void a_thin_result_is_kept_as_a_list(void **state) {
    (void)state;
    GrB_Matrix A;
    GrB_Vector u = inexact_vector(N / 4, 15), w;
    OK(GrB_Matrix_new(&A, GrB_FP64, N, N));
    OK(GrB_Vector_new(&w, GrB_FP64, N));
    for (GrB_Index i = 0; i < N; i++)
        OK(GrB_Matrix_setElement_FP64(A, 1, i, i % 100));
    OK(weft_set_threads(1));
    watch_kernels("GrB_vxm");
    OK(GrB_vxm(w, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, u, A, NULL));
    assert_string_not_equal(watched_kernel(), "push to list");
    assert_int_equal(WF_OBJECT(w)->store->layout, WF_CSR);
    assert_int_equal(WF_OBJECT(w)->store->nvals, 100);
    GrB_free(&w);
    GrB_free(&u);
    GrB_free(&A);
}

int run_vector_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_round_alike_on_any_threads),
                                       cmocka_unit_test(a_pull_accumulates_as_a_union_does),
                                       cmocka_unit_test(racing_relaxations_list_each_position_once),
                                       cmocka_unit_test(a_crowded_bitmap_pulls_as_it_pushes),
                                       cmocka_unit_test(a_large_vector_pulls_as_it_pushes),
                                       cmocka_unit_test(a_pull_learns_which_rows_are_empty),
                                       cmocka_unit_test(extremes_of_terms_pass_over_nan),
                                       cmocka_unit_test(extremes_scatter_onto_a_full_vector_as_onto_any),
                                       cmocka_unit_test(a_pull_sums_rows_across_blocks_of_hits),
                                       cmocka_unit_test(products_of_large_matrices_agree_in_both_directions),
                                       cmocka_unit_test(a_thin_result_is_kept_as_a_list),
                                       cmocka_unit_test(a_scatter_folds_in_order_on_any_threads)};
    return cmocka_run_group_tests_name("vectors", tests, use_fine_grain, restore_grain_and_trace);
}
