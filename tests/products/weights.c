/* The rounding of a projection's weights: thresholds, ties and overflow. */
#include "tests/products/products.h"

/* Projects a dense array, in which 0 is no entry. */
static GrB_Info try_project(GrB_Matrix *H, const double *cells, int nrows, int ncols,
                            weft_project_options options) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_FP64, nrows, ncols));
    for (int p = 0; p < nrows * ncols; p++)
        if (cells[p] != 0) OK(GrB_Matrix_setElement_FP64(A, cells[p], p / ncols, p % ncols));
    GrB_Info info = weft_project(H, A, &options);
    GrB_free(&A);
    return info;
}

static GrB_Matrix project(const double *cells, int nrows, int ncols, weft_project_options options) {
    GrB_Matrix H;
    OK(try_project(&H, cells, nrows, ncols, options));
    streamed_kernel();
    return H;
}

static double first_pair(const double *cells, int nrows, weft_project_options options) {
    GrB_Matrix H = project(cells, nrows, 2, options);
    double value = entry_of(H, 0, 1);
    GrB_free(&H);
    return value;
}

static const weft_project_options cosine = {.weight = WEFT_WEIGHT_COSINE};

static void a_rational_weight_meets_its_own_threshold(void **state) {
    (void)state;
    weft_project_options half = {.weight = WEFT_WEIGHT_COSINE, .has_min_weight = true, .min_weight = 0.5};
    assert_true(first_pair((double[]){1, 1, 1, 0, 0, 1}, 3, half) == 0.5);

    /* Column j holds the N rows from j on, so it shares N - j with column 0. */
    enum { N = 100 };
    static double band[2 * N][N];
    for (int j = 0; j < N; j++)
        for (int k = j; k < j + N; k++)
            band[k][j] = 3;
    for (int unweighted = 0; unweighted < 2; unweighted++) {
        GrB_Matrix H = project(
            *band, 2 * N, N, (weft_project_options){.weight = WEFT_WEIGHT_COSINE, .unweighted = unweighted});
        for (int j = 0; j < N; j++)
            assert_true(entry_of(H, 0, j) == (double)(N - j) / N);
        GrB_free(&H);
    }
    GrB_Matrix H = project(*band, 2 * N, N, (weft_project_options){.weight = WEFT_WEIGHT_JACCARD});
    for (int j = 0; j < N; j++)
        assert_true(entry_of(H, 0, j) == (double)(N - j) / (N + j));
    GrB_free(&H);
}

/* Multiples of one column have one cosine with any other, also where the product of two norms passes 2^53. */
static void equal_cosines_tie(void **state) {
    (void)state;
    enum { N = 60 };
    double cells[3][N] = {{100003}, {70001}, {12347}};
    for (int j = 1; j < N; j++) {
        cells[0][j] = 37.0 * j * j * j;
        cells[1][j] = 11.0 * j * j * j;
    }
    GrB_Matrix H = project(*cells, 3, N, cosine);
    for (int j = 1; j < N; j++)
        assert_true(entry_of(H, 0, j) == entry_of(H, 1, 0) && entry_of(H, 1, j) == 1);
    GrB_free(&H);
    H = project(*cells, 3, N, (weft_project_options){.weight = WEFT_WEIGHT_COSINE, .top_k = 2});
    assert_true(entry_of(H, 0, 1) > 0 && entry_of(H, 0, 2) > 0);
    GrB_free(&H);
}

static void parallel_columns_of_reals_give_exactly_one(void **state) {
    (void)state;
    enum { N = 3000 };
    static double cells[N][4];
    uint64_t seed = 1;
    for (int k = 0; k < N; k++) {
        cells[k][0] = cells[k][1] = 0.1 * (double)(1 + random_below(&seed, 7));
        cells[k][2] = -0.3 * cells[k][0];
        cells[k][3] = cells[k][0] + (k == 0) * 0.01;
    }
    GrB_Matrix H = project(*cells, N, 4, cosine);
    assert_true(entry_of(H, 0, 0) == 1 && entry_of(H, 0, 1) == 1 && entry_of(H, 0, 2) == -1);
    assert_true(entry_of(H, 0, 3) < 1);
    GrB_free(&H);
}

static void extreme_weights_neither_overflow_nor_vanish(void **state) {
    (void)state;
    const double sizes[] = {1e200, 1e-200, 0x1p1020, 0x1p-1070, 1};
    for (int a = 0; a < 5; a++)
        for (int b = 0; b < 5; b++) {
            assert_true(first_pair((double[]){sizes[a], sizes[b]}, 1, cosine) == 1);
            assert_true(fabs(first_pair((double[]){3 * sizes[a], sizes[b], 4 * sizes[a], 0}, 2, cosine) -
                             0.6) < 1e-15);
        }
    double share =
        first_pair((double[]){1.5e308, 1e308}, 1, (weft_project_options){.weight = WEFT_WEIGHT_SHARE});
    assert_true(fabs(share - 0.6) < 1e-15);

    GrB_Matrix H = NULL;
    assert_int_equal(try_project(&H, (double[]){1e200, 1e200}, 1, 2, (weft_project_options){0}),
                     GrB_INVALID_VALUE);
    assert_non_null(strstr(weft_last_error(), "overflows"));
    assert_true(first_pair((double[]){0x1p500, 0x1p500}, 1, (weft_project_options){0}) == 0x1p1000);
}

static void complex_weights_are_not_cut_to_their_real_parts(void **state) {
    (void)state;
    GrB_Matrix A, H = NULL;
    OK(GrB_Matrix_new(&A, GxB_FC64, 1, 2));
    OK(GrB_Matrix_setElement_FP64(A, 2, 0, 1));
    assert_int_equal(weft_project(&H, A, &cosine), GrB_DOMAIN_MISMATCH);
    OK(weft_project(&H, A, &(weft_project_options){.weight = WEFT_WEIGHT_COUNT}));
    assert_true(entry_of(H, 1, 1) == 1);
    GrB_free(&A);
    GrB_free(&H);
}

/* d terms of 1 / d. */
static void fractions_sum_exactly(void **state) {
    (void)state;
    double cells[28 * 29];
    for (int d = 3; d <= 28; d++) {
        for (int p = 0; p < d * (d + 1); p++)
            cells[p] = 1;
        GrB_Matrix H = project(cells, d, d + 1, (weft_project_options){.weight = WEFT_WEIGHT_NEWMAN});
        assert_true(entry_of(H, 0, 1) == 1);
        GrB_free(&H);
        for (int k = 0; k < d; k++)
            cells[2 * k + 1] = d;
        assert_true(first_pair(cells, d, (weft_project_options){.weight = WEFT_WEIGHT_RATIO}) == 1);
        for (int k = 0; k < d; k++)
            cells[2 * k + 1] = d - 1;
        assert_true(first_pair(cells, d, (weft_project_options){.weight = WEFT_WEIGHT_SHARE}) == 1);
    }
}

int run_weight_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_rational_weight_meets_its_own_threshold),
                                       cmocka_unit_test(equal_cosines_tie),
                                       cmocka_unit_test(parallel_columns_of_reals_give_exactly_one),
                                       cmocka_unit_test(extreme_weights_neither_overflow_nor_vanish),
                                       cmocka_unit_test(complex_weights_are_not_cut_to_their_real_parts),
                                       cmocka_unit_test(fractions_sum_exactly)};
    return cmocka_run_group_tests_name("weights", tests, NULL, NULL);
}
