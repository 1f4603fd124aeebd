/* Borrowing a caller's arrays, and taking a result's. */
#include "base/memory.h"
#include "tests/products/products.h"

static const int32_t offsets[] = {0, 2, 2, 3};
static _Alignas(256) const int32_t cols[] = {0, 2, 1};
static _Alignas(256) double values[] = {1.5, 2.5, 3.5};

static void borrowed_arrays_are_read_in_place_and_never_written(void **state) {
    (void)state;
    GrB_Matrix A;
    weft_arrays taken;
    OK(weft_matrix_borrow(&A, GrB_FP64, 3, 3, offsets, cols, false, values));
    values[2] = 4.5;
    assert_true(entry_of(A, 2, 1) == 4.5);
    OK(GrB_Matrix_setElement_FP64(A, 9, 0, 0));
    OK(weft_matrix_take(&taken, A));
    assert_true(values[0] == 1.5 && isnan(entry_of(A, 0, 0)));
    assert_ptr_not_equal(taken.cols, cols);
    assert_memory_equal(taken.cols, cols, sizeof cols);
    assert_memory_equal(taken.offsets, ((int64_t[]){0, 2, 2, 3}), 4 * sizeof(int64_t));
    assert_memory_equal(taken.values, ((double[]){9, 2.5, 4.5}), sizeof values);
    weft_arrays_free(&taken);
    GrB_free(&A);
}

static void malformed_arrays_are_refused(void **state) {
    (void)state;
    static const int64_t bad[][5] = {{0, 2, 2, 1, 1},
                                     {0, 2, 2, 2, 1},
                                     {0, 2, 2, 0, 3},
                                     {0, 1, 2, 0, -1},
                                     {1, 2, 2, 0, 1},
                                     {0, 2, 1, 0, 1},
                                     {0, 1, 2, 0, (INT64_C(1) << 32) + 1}};
    GrB_Matrix A = NULL;
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_int_equal(weft_matrix_borrow(&A, GrB_FP64, 2, 3, bad[k], bad[k] + 3, true, values),
                         GrB_INVALID_VALUE);
    assert_int_equal(weft_matrix_borrow(&A, GrB_FP64, 3, 1ULL << 31, offsets, cols, false, values),
                     GrB_NOT_IMPLEMENTED);
    assert_null(A);
}

/* The matrix is hypersparse and keeps one value, so taking it allocates. */
static void a_failed_take_leaves_the_entries(void **state) {
    (void)state;
    GrB_Matrix A;
    GrB_Vector v;
    weft_arrays taken;
    OK(GrB_Matrix_new(&A, GrB_FP64, 100000, 4));
    OK(GrB_Matrix_build_FP64(A, (GrB_Index[]){7, 90000}, (GrB_Index[]){1, 3}, (double[]){2, 2}, 2, NULL));
    GrB_Info info = GrB_OUT_OF_MEMORY;
    for (int64_t successes = 0; info == GrB_OUT_OF_MEMORY; successes++) {
        assert_true(entry_of(A, 90000, 3) == 2);
        wf_memory_fail_after(successes);
        info = weft_matrix_take(&taken, A);
        wf_memory_fail_after(-1);
    }
    OK(info);
    assert_true(taken.offsets[7] == 0 && taken.offsets[8] == 1 && taken.offsets[100000] == 2);
    assert_memory_equal(taken.values, ((double[]){2, 2}), 2 * sizeof(double));
    weft_arrays_free(&taken);

    OK(GrB_Vector_new(&v, GrB_INT32, 2));
    OK(GrB_Vector_setElement_INT32(v, 5, 1));
    assert_int_equal(weft_vector_take(&taken, v), GrB_INVALID_VALUE);
    OK(GrB_Vector_setElement_INT32(v, 4, 0));
    OK(weft_vector_take(&taken, v));
    assert_memory_equal(taken.values, ((int32_t[]){4, 5}), 2 * sizeof(int32_t));
    weft_arrays_free(&taken);
    GrB_free(&v);
    GrB_free(&A);
}

int run_array_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(borrowed_arrays_are_read_in_place_and_never_written),
                                       cmocka_unit_test(malformed_arrays_are_refused),
                                       cmocka_unit_test(a_failed_take_leaves_the_entries)};
    return on_cpu() ? cmocka_run_group_tests_name("arrays", tests, NULL, NULL) : 0;
}
