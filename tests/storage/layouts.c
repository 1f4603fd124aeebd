/* Which layout an object takes, and what it keeps when it changes shape or is used again. */
#include "tests/storage/storage.h"

#include "matrix/object.h"
#include "matrix/reindex.h"

static wf_store *store_of(GrB_Matrix A) {
    OK(GrB_wait(A, GrB_MATERIALIZE));
    return WF_OBJECT(A)->store;
}

static double sum_of(GrB_Matrix A) {
    double sum = 0;
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    return sum;
}

static void a_matrix_with_every_entry_is_full_and_is_written_in_place(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_FP64, 40, 30, 20000, 1, 1), T = NULL;
    const wf_store *s = store_of(A);
    assert_true(s->layout == WF_FULL && !s->ptr && !s->col);
    const void *values = s->val;
    double sum = sum_of(A), corner = 0;
    OK(GrB_apply(A, NULL, NULL, GrB_TIMES_FP64, A, 2.0, NULL));
    OK(GrB_Matrix_extractElement(&corner, A, 39, 1));
    OK(GrB_Matrix_new(&T, GrB_FP64, 30, 40));
    OK(GrB_transpose(T, NULL, NULL, A, NULL));
    assert_int_equal(store_of(T)->layout, WF_FULL);
    OK(GrB_Matrix_removeElement(A, 39, 1));
    OK(GrB_Matrix_removeElement(T, 1, 39));
    assert_true(store_of(A)->layout == WF_BITMAP && store_of(A)->val == values);
    assert_true(sum_of(A) == 2 * sum - corner && sum_of(T) == sum_of(A));
    GrB_free(&A);
    GrB_free(&T);
}

static void a_matrix_that_is_updated_often_turns_to_a_bitmap_and_back(void **state) {
    (void)state;
    GrB_Matrix C = random_matrix(GrB_FP64, 20, 1000, 1000, 1, 1),
               B = random_matrix(GrB_FP64, 20, 1000, 1000, 1, 2);
    double sum = sum_of(C) + 20 * sum_of(B);
    for (int round = 0; round < 20; round++)
        OK(GrB_assign(C, NULL, GrB_PLUS_FP64, B, GrB_ALL, 20, GrB_ALL, 1000, NULL));
    assert_int_equal(store_of(C)->layout, WF_BITMAP);
    OK(weft_matrix_prepare(C));
    assert_int_equal(store_of(C)->layout, WF_CSR);
    assert_true(sum_of(C) == sum);
    GrB_free(&C);
    GrB_free(&B);
}

static void resizing_copies_no_entries(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_FP64, 1000, 1000, 5000, 1, 1);
    const void *col = store_of(A)->col, *val = store_of(A)->val;
    double sum = sum_of(A);
    const GrB_Index shapes[][2] = {{1500, 1001}, {1 << 30, 1 << 30}, {1000, 1000}, {900, 1000}};
    for (int k = 0; k < 4; k++) {
        OK(GrB_Matrix_resize(A, shapes[k][0], shapes[k][1]));
        assert_true(store_of(A)->col == col && store_of(A)->val == val);
        assert_true(k < 3 ? sum_of(A) == sum : sum_of(A) < sum);
    }
    GrB_free(&A);
}

static void a_hypersparse_matrix_keeps_its_aligned_form(void **state) {
    (void)state;
    const GrB_Index n = 1 << 27, rows[] = {5, 5, 1 << 20, n - 1}, cols[] = {1 << 20, 77, n - 1, 5};
    GrB_Matrix A = NULL;
    GrB_Vector u = NULL;
    OK(GrB_Matrix_new(&A, GrB_FP64, n, n));
    OK(GrB_Vector_new(&u, GrB_FP64, n));
    OK(GrB_Matrix_build(A, rows, cols, ((double[]){2, 3, 5, 7}), 4, NULL));
    OK(GrB_Vector_setElement(u, 1.0, 5));
    const wf_cache *form = NULL;
    for (int step = 0; step < 3; step++) {
        OK(GrB_Vector_setElement(u, 1.0, 1234)); /* an index that A does not use */
        OK(GrB_vxm(u, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, u, A, NULL));
        if (step == 0) assert_non_null(form = wf_store_cache(store_of(A), WF_CACHE_COMPACT));
        assert_ptr_equal(wf_store_cache(store_of(A), WF_CACHE_COMPACT), form);
    }
    double value = 0;
    OK(GrB_Vector_extractElement(&value, u, 5));
    assert_true(value == 70 && entries_of(u) == 1);
    GrB_free(&A);
    GrB_free(&u);
}

static void draw_next(void *z, const void *x) {
    static double drawn;
    (void)x;
    *(double *)z = ++drawn;
}

static void a_users_operator_keeps_only_the_patterns_symmetry(void **state) {
    (void)state;
    GrB_UnaryOp draw = NULL;
    OK(GrB_UnaryOp_new(&draw, draw_next, GrB_FP64, GrB_FP64));
    for (GrB_Index draws = 30; draws < 10000; draws *= 100) { /* sparse, and then full */
        GrB_Matrix A = random_matrix(GrB_FP64, 10, 10, draws, 1, 1), T = NULL;
        OK(GrB_Matrix_setElement(A, 11.0, 0, 1));
        OK(GrB_eWiseAdd(A, NULL, NULL, GrB_PLUS_FP64, A, A, GrB_DESC_T1));
        OK(GrB_apply(A, NULL, NULL, draw, A, NULL));
        OK(GrB_Matrix_new(&T, GrB_FP64, 10, 10));
        OK(GrB_transpose(T, NULL, NULL, A, NULL));
        double a = 0, t = 1;
        OK(GrB_Matrix_extractElement(&a, A, 0, 1));
        OK(GrB_Matrix_extractElement(&t, T, 1, 0));
        assert_true(a == t);
        GrB_free(&A);
        GrB_free(&T);
    }
    GrB_free(&draw);
}

int run_layout_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_with_every_entry_is_full_and_is_written_in_place),
        cmocka_unit_test(a_matrix_that_is_updated_often_turns_to_a_bitmap_and_back),
        cmocka_unit_test(resizing_copies_no_entries),
        cmocka_unit_test(a_hypersparse_matrix_keeps_its_aligned_form),
        cmocka_unit_test(a_users_operator_keeps_only_the_patterns_symmetry)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
