/* Applies and element-wise operations that write over their output's values, against plain loops. */
#include "tests/core/support.h"

#include "matrix/object.h"

enum { N = 700 }; /* several blocks, and a part of one */

static GrB_Vector counting(GrB_Type type, int64_t first, int64_t step) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, type, N));
    OK(GrB_assign(v, NULL, NULL, 0, GrB_ALL, N, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_ROWINDEX_INT32, v, 0, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_TIMES_INT64, v, step, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_PLUS_INT64, v, first, NULL));
    return v;
}

static void assert_counts(GrB_Vector v, int64_t first, int64_t step) {
    for (int64_t k = 0, value; k < N; k++) {
        OK(GrB_Vector_extractElement(&value, v, k));
        assert_int_equal(value, first + k * step);
    }
}

typedef enum { NEGATE, FROM_CONSTANT, SUBTRACT, SUBTRACT_FROM, FORMULAS } formula;

static void compute(GrB_Vector w, GrB_BinaryOp accum, formula f, GrB_Vector u, GrB_Vector v) {
    OK(f == NEGATE          ? GrB_apply(w, NULL, accum, GrB_AINV_INT64, u, NULL)
       : f == FROM_CONSTANT ? GrB_apply(w, NULL, accum, GrB_MINUS_INT64, 50, u, NULL)
       : f == SUBTRACT      ? GrB_eWiseMult(w, NULL, accum, GrB_MINUS_INT64, u, v, NULL)
                            : GrB_eWiseAdd(w, NULL, accum, GrB_MINUS_INT64, v, u, NULL));
}

static void check_formula(formula f, bool accumulates, bool own_operand, bool copied) {
    GrB_Vector w = counting(GrB_INT64, 3, 2), v = counting(GrB_FP32, 11, 7), copy = NULL;
    GrB_Vector other = counting(GrB_INT16, 3, 2);
    if (copied) OK(GrB_Vector_dup(&copy, w));
    const void *values = w->object.store->val;
    watch_kernels(f == NEGATE          ? "GrB_Vector_apply"
                  : f == FROM_CONSTANT ? "GrB_Vector_apply_BinaryOp1st_INT32"
                  : f == SUBTRACT      ? "GrB_Vector_eWiseMult_BinaryOp"
                                       : "GrB_Vector_eWiseAdd_BinaryOp");
    compute(w, accumulates ? GrB_MINUS_INT64 : NULL, f, own_operand ? w : other, v);
    assert_string_equal(watched_kernel(), !copied              ? "overwrite"
                                          : f == SUBTRACT      ? "intersection dense"
                                          : f == SUBTRACT_FROM ? "union dense"
                                                               : "apply");
    assert_int_equal(w->object.store->val == values, !copied);
    const int64_t first = (const int64_t[]){-3, 47, -8, 8}[f], step = (const int64_t[]){-2, -2, -5, 5}[f];
    assert_counts(w, accumulates ? 3 - first : first, accumulates ? 2 - step : step);
    assert_counts(other, 3, 2);
    if (copied) assert_counts(copy, 3, 2);
    GrB_free(&w);
    GrB_free(&v);
    GrB_free(&other);
    GrB_free(&copy);
}

static void values_are_overwritten_unless_a_copy_would_see_it(void **state) {
    (void)state;
    for (formula f = 0; f < FORMULAS; f++)
        for (int k = 0; k < 8; k++)
            check_formula(f, k & 1, k & 2, k & 4);
}

static void add_in_two_steps(void *z, const void *x, const void *y) {
    *(volatile int64_t *)z = 0;
    *(volatile int64_t *)z += *(const volatile int64_t *)x + *(const volatile int64_t *)y;
}

static void a_users_function_reads_its_input_whole(void **state) {
    (void)state;
    GrB_BinaryOp add;
    GrB_Vector w = counting(GrB_INT64, 3, 2), v = counting(GrB_INT64, 11, 7);
    OK(GrB_BinaryOp_new(&add, add_in_two_steps, GrB_INT64, GrB_INT64, GrB_INT64));
    watch_kernels("GrB_Vector_eWiseMult_BinaryOp");
    OK(GrB_eWiseMult(w, NULL, NULL, add, v, w, NULL));
    assert_string_equal(watched_kernel(), "overwrite");
    OK(GrB_apply(w, NULL, NULL, add, w, 100, NULL));
    assert_counts(w, 114, 9);
    OK(GrB_apply(w, NULL, add, GrB_AINV_INT64, v, NULL));
    assert_counts(w, 103, 2);
    GrB_free(&add);
    GrB_free(&w);
    GrB_free(&v);
}

/* The first round has a copy that shares the values, and must keep them. */
static void a_sparse_matrix_is_overwritten_too(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_INT64, N, N, N, 1, 1), Copy;
    int64_t *before = dense_copy(A);
    OK(GrB_Matrix_dup(&Copy, A));
    watch_kernels("GrB_Matrix_eWiseMult_BinaryOp");
    for (int round = 0; round < 2; round++) {
        OK(GrB_eWiseMult(A, NULL, GrB_PLUS_INT64, GrB_TIMES_INT64, A, Copy, NULL));
        assert_int_equal(strcmp(watched_kernel(), "overwrite") == 0, round == 1);
    }
    int64_t *after = dense_copy(A), *copied = dense_copy(Copy);
    for (int p = 0; p < N * N; p++) {
        assert_int_equal(after[p], before[p] * (1 + before[p]) * (1 + before[p]));
        assert_int_equal(copied[p], before[p]);
    }
    free(before);
    free(after);
    free(copied);
    GrB_free(&A);
    GrB_free(&Copy);
}

static void positions_are_shifted(void **state) {
    (void)state;
    GrB_Vector w = counting(GrB_INT32, 0, 3);
    OK(GrB_apply(w, NULL, NULL, GrB_ROWINDEX_INT32, w, -5, NULL));
    assert_counts(w, -5, 1);
    GrB_free(&w);
}

int run_overwrite_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_are_overwritten_unless_a_copy_would_see_it),
                                       cmocka_unit_test(a_users_function_reads_its_input_whole),
                                       cmocka_unit_test(a_sparse_matrix_is_overwritten_too),
                                       cmocka_unit_test(positions_are_shifted)};
    return cmocka_run_group_tests_name("overwrite", tests, use_fine_grain, restore_grain_and_trace);
}
