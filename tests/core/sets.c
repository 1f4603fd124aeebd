/* weft_connected_min, against single steps over MIN_FIRST. */
#include "tests/core/support.h"

#include "matrix/object.h"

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

/* G has A's entries in both directions. */
static void check_least_values(GrB_Type type, GrB_Semiring min_first, GrB_Vector u, GrB_Matrix A,
                               GrB_Matrix G) {
    GrB_Vector q, want, w;
    OK(GrB_Vector_dup(&q, u));
    OK(GrB_Vector_dup(&want, u));
    while (entries_of(q) > 0)
        OK(weft_vxm_relax(q, want, min_first, q, G));
    OK(GrB_Vector_new(&w, type, N));
    OK(weft_connected_min(w, u, A));
    assert_same_vectors(w, want);
    OK(GrB_assign(w, NULL, NULL, u, GrB_ALL, N, NULL));
    OK(weft_vxm_relax_within(q, w, min_first, w, G, INFINITY));
    assert_same_vectors(w, want);
    assert_int_equal(entries_of(q), 0);
    GrB_free(&q);
    GrB_free(&want);
    GrB_free(&w);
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
        check_least_values(type, semiring, d, G, G);
        GrB_free(&d);
        GrB_free(&G);
    }
}

static void edges_join_in_either_direction(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_BOOL, N, N, N / 2, 1, 9), G;
    OK(weft_simple_graph(&G, A));
    GrB_Vector u = values_of_kind(GrB_INT32, 1);
    for (int threads = 1; threads <= 5; threads += 2) {
        OK(weft_set_threads(threads));
        OK(weft_matrix_forget(A));
        check_least_values(GrB_INT32, GrB_MIN_FIRST_SEMIRING_INT32, u, A, G);
    }
    GrB_free(&u);
    GrB_free(&A);
    GrB_free(&G);
}

static void a_few_edges_among_many_vertices_join_only_those(void **state) {
    (void)state;
    enum { MANY = 100000, LOW = 7, HIGH = MANY - 3 };
    GrB_Matrix A;
    GrB_Vector component;
    OK(GrB_Matrix_new(&A, GrB_BOOL, MANY, MANY));
    OK(GrB_Matrix_setElement_BOOL(A, true, HIGH, LOW));
    OK(weft_components(&component, A));
    for (int64_t v = 0, least = -1; v < MANY; v++) {
        OK(GrB_Vector_extractElement_INT64(&least, component, (GrB_Index)v));
        assert_int_equal(least, v == HIGH ? LOW : v);
    }
    GrB_free(&component);
    GrB_free(&A);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    GrB_Matrix G = graph_of_kind(1);
    GrB_Vector u = values_of_kind(GrB_INT32, 1), reals = values_of_kind(GrB_FP32, 1);
    assert_int_equal(weft_connected_min(reals, reals, G), GrB_DOMAIN_MISMATCH);
    assert_int_equal(weft_connected_min(reals, u, G), GrB_DOMAIN_MISMATCH);
    assert_int_equal(weft_connected_min(u, NULL, G), GrB_NULL_POINTER);
    OK(GrB_Vector_removeElement(u, 5));
    assert_int_equal(weft_connected_min(u, u, G), GrB_INVALID_VALUE);
    OK(GrB_Matrix_resize(G, N, N + 1));
    assert_int_equal(weft_connected_min(u, u, G), GrB_DIMENSION_MISMATCH);
    GrB_free(&u);
    GrB_free(&reals);
    GrB_free(&G);
}

int run_set_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_call_gives_each_set_its_least_value),
                                       cmocka_unit_test(edges_join_in_either_direction),
                                       cmocka_unit_test(a_few_edges_among_many_vertices_join_only_those),
                                       cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests_name("sets", tests, use_fine_grain, restore_grain_and_trace);
}
