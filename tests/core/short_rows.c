/* Products with short rows, and the sorting of such rows, against plain loops. */
#include "tests/core/support.h"

#include "base/settings.h"
#include "base/sort.h"
#include "matrix/object.h"

enum { SIDE = 14, N = SIDE * SIDE, LONGEST = 2 * WF_MOST_RANKED };

static void check_sorted_row(int64_t n, size_t size, uint64_t *seed) {
    uint32_t from_col[LONGEST] = {0}, col[LONGEST];
    uint64_t from_val[LONGEST] = {0}, val[LONGEST], scratch[2 * LONGEST];
    for (int64_t k = 0; k < n; k++) { /* distinct, on both sides of 2^31 */
        from_col[k] = (uint32_t)(random_below(seed, UINT32_MAX / LONGEST) * LONGEST + (uint64_t)k);
        from_val[k] = ~(uint64_t)from_col[k];
    }
    wf_sort_row(col, val, from_col, from_val, size, n, scratch);
    for (int64_t k = 0; k < n; k++) {
        assert_true(k == 0 || col[k - 1] < col[k]);
        assert_int_equal(col[k], from_col[col[k] % LONGEST]);
        assert_true(size == 0 || val[k] == ~(uint64_t)col[k]);
    }
}

static void rows_of_every_length_are_sorted_with_their_values(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int64_t n = 0; n < LONGEST; n++)
        check_sorted_row(n, n % 3 ? sizeof(uint64_t) : 0, &seed);
}

static void assert_in_order_if_it_says_so(const wf_store *s) {
    for (GrB_Index i = 0; !s->unsorted && i < s->nrows; i++)
        for (int64_t p = s->ptr[i] + 1; p < s->ptr[i + 1]; p++)
            assert_true(s->col[p - 1] < s->col[p]);
}

/* Rows of a ragged grid often have the length of the one before, but another order. */
static void check_square(GrB_Semiring semiring, bool takes_most, bool masked) {
    GrB_Matrix A = ragged_grid(GrB_INT64, SIDE), C;
    OK(GrB_apply(A, NULL, NULL, GrB_PLUS_INT64, A, 1, NULL)); /* as 0 stands for no entry */
    OK(GrB_Matrix_new(&C, GrB_INT64, N, N));
    watch_kernels("GrB_mxm");
    wf_settings.kernels = "rows listed,-product before mask";
    OK(GrB_mxm(C, masked ? A : NULL, NULL, semiring, A, A, masked ? GrB_DESC_SC : NULL));
    wf_settings.kernels = NULL;
    assert_true(!masked || strcmp(watched_kernel(), "rows listed") == 0);
    assert_in_order_if_it_says_so(C->object.store);
    int64_t *a = dense_copy(A), *c = dense_copy(C);
    for (int p = 0; p < N * N; p++) {
        int64_t want = 0;
        for (int k = 0; k < N && !(masked && a[p]); k++) {
            int64_t term = a[p / N * N + k] * a[k * N + p % N];
            want = !takes_most ? want + term : term > want ? term : want;
        }
        assert_int_equal(c[p], want);
    }
    free(a);
    free(c);
    GrB_free(&A);
    GrB_free(&C);
}

static void a_mesh_is_squared_in_listed_rows(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++)
        check_square(k & 1 ? GrB_MAX_TIMES_SEMIRING_INT64 : GrB_PLUS_TIMES_SEMIRING_INT64, k & 1, k & 2);
}

int run_short_row_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_of_every_length_are_sorted_with_their_values),
                                       cmocka_unit_test(a_mesh_is_squared_in_listed_rows)};
    return cmocka_run_group_tests_name("short rows", tests, use_fine_grain, restore_grain_and_trace);
}
