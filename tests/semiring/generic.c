/* Each polymorphic name picks the right function, from the kinds of argument that ports pass. */
#include "weft_runtime.h"

#include <setjmp.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)

static void values_keep_their_type(void **state) {
    (void)state;
    GrB_Scalar scalar = NULL;
    const float readonly[1] = {0};
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, 1) == GrB_Vector_assign_INT32);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, 1LL) == GrB_Vector_assign_INT64);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, sizeof scalar) == GrB_Vector_assign_UINT64);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, (bool)1) == GrB_Vector_assign_BOOL);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, readonly[0]) == GrB_Vector_assign_FP32);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, scalar) == GrB_Vector_assign_Scalar);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, &scalar) == GrB_Vector_assign_UDT);
    assert_true(WEFT_BY_VALUE(GrB_, Vector_assign_, GxB_CMPLXF(1, 2)) == GxB_Vector_assign_FC32);
    assert_true(WEFT_BY_ARRAY(Vector_build_, (GxB_FC64_t *)NULL) == GxB_Vector_build_FC64);
    assert_true(WEFT_BY_ARRAY(Vector_build_, readonly) == GrB_Vector_build_FP32);
    assert_true(WEFT_BY_ARRAY(Vector_build_, (int8_t *)NULL) == GrB_Vector_build_INT8);
    assert_true(WEFT_BY_ARRAY(Vector_build_, NULL) == GrB_Vector_build_UDT);
}

static int entry(GrB_Matrix A, GrB_Index i, GrB_Index j) {
    int x = -1;
    GrB_Matrix_extractElement(&x, A, i, j);
    return x;
}

static void forms_follow_the_arguments(void **state) {
    (void)state;
    GrB_Matrix A;
    GrB_Vector v;
    GrB_Scalar s;
    GrB_Index indices[] = {0, 1}, count = 2;
    const double values[] = {10, 20};
    int sum = 0;
    OK(GrB_Matrix_new(&A, GrB_INT32, 2, 2));
    OK(GrB_Vector_new(&v, GrB_INT32, 2));
    OK(GrB_Scalar_new(&s, GrB_INT32));
    OK(GrB_Vector_build(v, indices, values, 2, NULL));
    OK(GrB_Vector_extractTuples(indices, NULL, &count, v));

    OK(GrB_assign(A, NULL, NULL, v, 0, GrB_ALL, 2, NULL)); /* row 0 */
    assert_int_equal(entry(A, 0, 1), 20);
    OK(GrB_assign(A, NULL, NULL, v, indices, 2, 0, NULL)); /* column 0 */
    assert_int_equal(entry(A, 1, 0), 20);
    OK(GrB_apply(A, NULL, NULL, GrB_MINUS_INT32, 100, A, NULL));
    assert_int_equal(entry(A, 0, 0), 90);
    OK(GrB_apply(A, NULL, NULL, GrB_MINUS_INT32, A, 100, NULL));
    OK(GrB_apply(A, NULL, NULL, GrB_AINV_INT32, A, NULL));
    assert_int_equal(entry(A, 0, 0), 10);

    OK(GrB_reduce(v, NULL, NULL, GrB_PLUS_INT32, A, NULL));       /* 30, 20 */
    OK(GrB_reduce(s, NULL, GrB_MIN_MONOID_INT32, v, NULL));       /* 20 */
    OK(GrB_select(v, NULL, NULL, GrB_VALUEGT_INT32, v, s, NULL)); /* 30 */
    OK(GrB_eWiseAdd(v, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT32, v, v, NULL));
    OK(GrB_extract(v, NULL, GrB_PLUS_INT32, A, GrB_ALL, 2, 1, NULL)); /* 60 + 20 */
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_INT32, v, NULL));
    assert_int_equal(sum, 80);
    OK(GrB_apply(A, NULL, NULL, GrB_COLINDEX_INT32, A, s, NULL));
    assert_int_equal(entry(A, 0, 1), 21);
    OK(GrB_free(&A));
    OK(GrB_free(&v));
    OK(GrB_free(&s));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_keep_their_type),
                                       cmocka_unit_test(forms_follow_the_arguments)};
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    GrB_finalize();
    return failures;
}
