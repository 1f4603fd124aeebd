/* Relaxing a vector from itself over MIN_FIRST, against single steps. */
#include "tests/core/support.h"

#include "matrix/object.h"

#include <math.h>

enum { SIDE = 60, N = SIDE * SIDE };

/* Frees A. */
static GrB_Matrix both_ways(GrB_Matrix A) {
    GrB_Matrix G;
    bool symmetric;
    OK(weft_simple_graph(&G, A));
    OK(weft_matrix_is_symmetric(&symmetric, G));
    assert_true(symmetric);
    GrB_free(&A);
    return G;
}

/* A grid; many small sets; and a few large ones, in rows that are out of order. */
static GrB_Matrix graph_of_kind(int kind) {
    if (kind == 0) return both_ways(ragged_grid(GrB_BOOL, SIDE));
    GrB_Matrix G = both_ways(random_matrix(GrB_BOOL, N, N, kind == 1 ? N / 3 : N, 1, 5));
    if (kind == 1) return G;
    static GrB_Index order[N];
    for (GrB_Index v = 0; v < N; v++)
        order[v] = v * 1237 % N;
    OK(GrB_extract(G, NULL, NULL, G, order, N, order, N, NULL));
    assert_true(G->object.store->unsorted);
    return G;
}

/* Rising values, which roots hold the least of; any values, some negative; and all equal. */
static GrB_Vector values_of_kind(GrB_Type type, int kind) {
    GrB_Vector d = random_vector(type, N, N + 1, 1000, &(uint64_t){7});
    if (kind == 0) OK(GrB_Vector_apply_IndexOp_INT64(d, NULL, NULL, GrB_ROWINDEX_INT64, d, 0, NULL));
    if (kind == 1) OK(GrB_apply(d, NULL, NULL, GrB_MINUS_INT64, d, 20, NULL));
    if (kind == 2) OK(GrB_assign(d, NULL, NULL, 3, GrB_ALL, N, NULL));
    return d;
}

/* Takes one call to relax d from itself, and single steps for what that leaves. Tells whether it ran by sets.
 */
static bool check_fixed_point(GrB_Type type, GrB_Semiring semiring, GrB_Vector first, GrB_Matrix A,
                              double limit) {
    GrB_Vector q, d, want, kept;
    OK(GrB_Vector_dup(&q, first));
    OK(GrB_Vector_dup(&want, first));
    while (entries_of(q) > 0)
        OK(weft_vxm_relax(q, want, semiring, q, A));
    OK(GrB_Vector_dup(&d, first));
    OK(GrB_Vector_new(&kept, type, N));
    OK(GrB_apply(kept, NULL, NULL, GrB_PLUS_FP64, first, 0, NULL));
    OK(GrB_Vector_setElement_INT32(q, 1, 0));
    watch_kernels("weft_vxm_relax_within");
    OK(weft_vxm_relax_within(q, d, semiring, d, A, limit));
    bool by_sets = strcmp(watched_kernel(), "relax by sets") == 0;
    if (by_sets) assert_int_equal(entries_of(q), 0);
    while (entries_of(q) > 0)
        OK(weft_vxm_relax(q, d, semiring, q, A));
    assert_same_vectors(d, want);
    assert_same_vectors(first, kept); /* d shared its storage */
    GrB_Vector *all[] = {&q, &d, &want, &kept};
    for (int k = 0; k < 4; k++)
        GrB_free(all[k]);
    return by_sets;
}

static void one_call_gives_each_set_its_least_value(void **state) {
    (void)state;
    const int thread_counts[] = {1, 2, 5};
    for (int k = 0; k < 54; k++) {
        GrB_Type type = k % 2 ? GrB_INT32 : GrB_INT64;
        GrB_Semiring semiring = k % 2 ? GrB_MIN_FIRST_SEMIRING_INT32 : GrB_MIN_FIRST_SEMIRING_INT64;
        OK(weft_set_threads(thread_counts[k / 2 % 3]));
        GrB_Vector d = values_of_kind(type, k / 6 % 3);
        GrB_Matrix G = graph_of_kind(k / 18);
        assert_true(check_fixed_point(type, semiring, d, G, INFINITY));
        GrB_free(&d);
        GrB_free(&G);
    }
}

static void other_fixed_points_go_by_steps(void **state) {
    (void)state;
    const GrB_Semiring min_first = GrB_MIN_FIRST_SEMIRING_INT32;
    GrB_Vector d = values_of_kind(GrB_INT32, 1), reals = values_of_kind(GrB_FP32, 1);
    GrB_Matrix G = graph_of_kind(0), directed = ragged_grid(GrB_BOOL, SIDE), shifted;
    static GrB_Index rows[N], cols[N];
    for (GrB_Index v = 0; v < N; v++)
        cols[(v + 7) % N] = rows[v] = v;
    OK(GrB_Matrix_new(&shifted, GrB_BOOL, N, N));
    OK(GrB_extract(shifted, NULL, NULL, G, rows, N, cols, N, NULL));
    assert_false(check_fixed_point(GrB_INT32, min_first, d, shifted, INFINITY));
    assert_false(check_fixed_point(GrB_INT32, min_first, d, directed, INFINITY));
    assert_false(check_fixed_point(GrB_INT32, min_first, d, G, 500));
    assert_false(check_fixed_point(GrB_INT32, GrB_MAX_FIRST_SEMIRING_INT32, d, G, INFINITY));
    assert_false(check_fixed_point(GrB_INT32, GrB_MIN_SECOND_SEMIRING_INT32, d, G, INFINITY));
    assert_false(check_fixed_point(GrB_FP32, GrB_MIN_FIRST_SEMIRING_FP32, reals, G, INFINITY));
    OK(GrB_Vector_removeElement(d, N / 2));
    assert_false(check_fixed_point(GrB_INT32, min_first, d, G, INFINITY));
    GrB_free(&d);
    GrB_free(&reals);
    GrB_free(&G);
    GrB_free(&directed);
    GrB_free(&shifted);
}

/* Validation allows only single steps, and so makes FastSV do the work. */
static void a_deep_graph_has_the_same_components_either_way(void **state) {
    (void)state;
    GrB_Matrix G = both_ways(ragged_grid(GrB_BOOL, 150));
    GrB_Vector labels[2];
    for (int validates = 0; validates < 2; validates++) {
        OK(weft_set_validation(validates ? "cpu" : "off"));
        watch_kernels("weft_vxm_relax_within");
        OK(weft_components(&labels[validates], G));
        assert_int_equal(strcmp(watched_kernel(), "relax by sets") == 0, !validates);
    }
    OK(weft_set_validation("off"));
    assert_same_vectors(labels[0], labels[1]);
    GrB_free(&labels[0]);
    GrB_free(&labels[1]);
    GrB_free(&G);
}

static void only_a_large_or_dense_graph_is_searched(void **state) {
    (void)state;
    const GrB_Index sizes[][2] = {{2000, 4000}, {2000, 12000}, {20000, 40000}};
    for (int k = 0; k < 3; k++) {
        GrB_Matrix A = random_matrix(GrB_BOOL, sizes[k][0], sizes[k][0], sizes[k][1], 1, 3);
        GrB_Vector label;
        watch_kernels("weft_vxm_visit");
        OK(weft_components(&label, A));
        assert_int_equal(strcmp(watched_kernel(), "none") != 0, k > 0);
        GrB_free(&label);
        GrB_free(&A);
    }
}

int run_set_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_call_gives_each_set_its_least_value),
                                       cmocka_unit_test(other_fixed_points_go_by_steps),
                                       cmocka_unit_test(only_a_large_or_dense_graph_is_searched),
                                       cmocka_unit_test(a_deep_graph_has_the_same_components_either_way)};
    return cmocka_run_group_tests_name("sets", tests, use_fine_grain, restore_grain_and_trace);
}
