/* Masked products in which one row is far longer than its partners. */
#include "tests/core/support.h"

#include "base/settings.h"

enum { N = 20000 };

static long multiplications;

static void counted_times(void *z, const void *x, const void *y) {
    __atomic_fetch_add(&multiplications, 1, __ATOMIC_RELAXED);
    *(int64_t *)z = *(const int64_t *)x * *(const int64_t *)y;
}

/* A path with weights 2, and one vertex that is joined to all the others with weights 3. */
static GrB_Matrix fan(GrB_Index hub) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_INT64, N, N));
    for (GrB_Index v = 0, last = N; v < N; last = v == hub ? last : v, v++) {
        if (v == hub) continue;
        OK(GrB_Matrix_setElement_INT64(A, 3, v, hub));
        if (last < N) OK(GrB_Matrix_setElement_INT64(A, 2, v, last));
    }
    OK(GrB_eWiseAdd(A, NULL, NULL, GrB_PLUS_INT64, A, A, GrB_DESC_T1));
    return A;
}

/* Each of the N - 2 triangles has the weights 2, 3 and 3, and each of its edges is counted from both ends. */
static void a_hub_is_searched_in_both_forms(void **state) {
    (void)state;
    GrB_BinaryOp times;
    GrB_Semiring users;
    OK(GrB_BinaryOp_new(&times, counted_times, GrB_INT64, GrB_INT64, GrB_INT64));
    OK(GrB_Semiring_new(&users, GrB_PLUS_MONOID_INT64, times));
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_INT64, users, GxB_PLUS_PAIR_INT64};
    const char *const forms[] = {"rows", "dots", "count by dots"};
    for (int k = 0; k < 18; k++) {
        GrB_Matrix A = fan(k % 2 ? N / 2 : 0), C;
        int64_t sum = 0;
        GrB_Semiring semiring = semirings[k / 2 % 3];
        wf_settings.kernels = forms[k / 6];
        multiplications = 0;
        OK(GrB_Matrix_new(&C, GrB_INT64, N, N));
        OK(GrB_mxm(C, A, NULL, semiring, A, A, GrB_DESC_ST1));
        wf_settings.kernels = NULL;
        OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_INT64, C, NULL));
        assert_int_equal(sum, (N - 2) * (semiring == GxB_PLUS_PAIR_INT64 ? 6 : 2 * (9 + 6 + 6)));
        if (semiring == users) assert_int_equal(multiplications, 6 * (N - 2));
        GrB_free(&A);
        GrB_free(&C);
    }
    GrB_free(&users);
    GrB_free(&times);
}

int run_lopsided_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_hub_is_searched_in_both_forms)};
    return cmocka_run_group_tests_name("lopsided", tests, NULL, NULL);
}
