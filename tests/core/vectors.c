/* Products with vectors on several threads, against the same on one and against the calls that define them.
 */
#include "tests/core/support.h"

#include "base/settings.h"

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
    } cases[] = {{120, NULL, "push to list"}, {N + 1, GrB_PLUS_FP64, "pull hot"}};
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
    GrB_Vector u = inexact_vector(1000, 7), want, q;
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

int run_vector_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sums_round_alike_on_any_threads),
                                       cmocka_unit_test(a_pull_accumulates_as_a_union_does),
                                       cmocka_unit_test(racing_relaxations_list_each_position_once)};
    int64_t grain = wf_settings.grain;
    wf_settings.grain = 1024; /* so that short lists reach several threads */
    int failed = cmocka_run_group_tests_name("vectors", tests, NULL, NULL);
    wf_settings.grain = grain;
    weft_set_trace(NULL, NULL);
    return failed;
}
