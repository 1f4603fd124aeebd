#include "tests/algorithms/support.h"

static void plain_pagerank(double *rank, const table *g, double damping, int iterations) {
    EACH (v, g->n)
        rank[v] = 1.0 / g->n;
    EACH (round, iterations) {
        double next[MAX_N] = {0};
        EACH (u, g->n) {
            int degree = 0;
            EACH (v, g->n)
                degree += has(g, u, v);
            EACH (v, g->n)
                next[v] += rank[u] * (degree == 0 ? 1.0 / g->n : has(g, u, v) / (double)degree);
        }
        EACH (v, g->n)
            rank[v] = (1 - damping) / g->n + damping * next[v];
    }
}

/* In L1. Frees the vector. */
static double distance_from(GrB_Vector *rank, const double *expected, int n) {
    double got[MAX_N], distance = 0;
    take_vector(got, rank, n);
    EACH (v, n)
        distance += fabs(got[v] - expected[v]);
    return distance;
}

static void check_pagerank(const table *g, GrB_Matrix A) {
    double expected[MAX_N];
    weft_pagerank_report report;
    GrB_Vector rank;
    OK(weft_pagerank(&rank, &report, A,
                     &(weft_pagerank_options){.has_damping = true, .damping = 0.6, .iterations = 7}));
    assert_int_equal(report.iterations, 7);
    plain_pagerank(expected, g, 0.6, 7);
    expect_vector(&rank, expected, g->n);
    OK(weft_pagerank(&rank, &report, A, &(weft_pagerank_options){.single_precision = true}));
    assert_true(report.converged && report.change < 1e-5);
    plain_pagerank(expected, g, 0.85, 150);
    assert_true(distance_from(&rank, expected, g->n) < report.change * 0.85 / 0.15 + 1e-6);
    OK(weft_pagerank(&rank, &report, A, NULL));
    assert_true(report.converged && report.change < 1e-8);
    assert_true(distance_from(&rank, expected, g->n) < report.change * 0.85 / 0.15 + 1e-10);
}

static void pagerank(void **state) {
    (void)state;
    for_each_graph(check_pagerank);
}

static void pagerank_spreads_sinks_and_reports(void **state) {
    (void)state;
    static table g;
    weft_pagerank_report report;
    GrB_Vector rank;
    parse_table(&g, 2, "0 1");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    OK(weft_pagerank(&rank, &report, A, &(weft_pagerank_options){.tolerance = 1e-12}));
    assert_true(report.converged);
    expect_vector(&rank, (double[]){20.0 / 57, 37.0 / 57}, 2);
    OK(weft_pagerank(&rank, &report, A, &(weft_pagerank_options){.max_iterations = 2}));
    assert_true(!report.converged && report.iterations == 2);
    GrB_free(&rank);
    GrB_free(&A);
}

/* A path is bipartite, so plain steps cut its error by just the damping: they would need about 100. */
static void pagerank_accelerates_on_undirected_graphs(void **state) {
    (void)state;
    static table g;
    double expected[MAX_N];
    weft_pagerank_report report;
    GrB_Vector rank;
    parse_table(&g, 9, "0 1 / 1 0 / 1 2 / 2 1 / 2 3 / 3 2 / 3 4 / 4 3 / 6 7 / 7 6");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    plain_pagerank(expected, &g, 0.85, 200);
    OK(weft_pagerank(&rank, &report, A, NULL));
    assert_true(report.converged);
    assert_in_range(report.iterations, 3, 40);
    assert_true(distance_from(&rank, expected, g.n) < 6e-8);
    for (uint64_t most = 1; most < 12; most++) {
        OK(weft_pagerank(&rank, &report, A, &(weft_pagerank_options){.max_iterations = most}));
        assert_true(!report.converged && report.iterations == most);
        assert_true(distance_from(&rank, expected, g.n) <= report.change * 0.85 / 0.15 * (1 + 1e-9));
    }
    GrB_free(&A);
}

/* Each step would cut the error of this random graph by about 0.25; with momentum, by 0.15. */
static void pagerank_takes_momentum_on_a_dense_graph(void **state) {
    (void)state;
    static table g;
    double expected[MAX_N];
    weft_pagerank_report report;
    GrB_Vector rank;
    random_table(&g, MAX_N, MAX_N, 25, 1);
    EACH (u, MAX_N)
        EACH (v, u)
            g.at[v][u] = g.at[u][v];
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    plain_pagerank(expected, &g, 0.85, 200);
    for (uint64_t most = 1; most <= 12; most++) {
        OK(weft_pagerank(&rank, &report, A,
                         &(weft_pagerank_options){.tolerance = 1e-11, .max_iterations = most}));
        assert_true(distance_from(&rank, expected, g.n) <= report.change * 0.85 / 0.15);
    }
    assert_true(report.converged);
    GrB_free(&A);
}

/* A clique, isolated edges and an isolated vertex. A start by degree would leave the edges far too little. */
static void pagerank_starts_exactly_on_isolated_edges(void **state) {
    (void)state;
    enum { CLIQUE = 40, N = CLIQUE + 11 };
    static table g;
    double expected[MAX_N];
    weft_pagerank_report report;
    GrB_Vector rank;
    clear_table(&g, N, N);
    EACH (u, N)
        EACH (v, N)
            if (u != v && ((u < CLIQUE && v < CLIQUE) || u / 2 == v / 2)) g.at[u][v] = 1;
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    plain_pagerank(expected, &g, 0.85, 200);
    OK(weft_pagerank(&rank, &report, A, NULL));
    assert_int_equal(report.iterations, 1);
    assert_true(distance_from(&rank, expected, N) < 1e-10);

    const weft_pagerank_options all_but_undamped = {
        .has_damping = true, .damping = 1 - 1e-12, .single_precision = true};
    double total = 0;
    OK(weft_pagerank(&rank, &report, A, &all_but_undamped));
    OK(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_FP64, rank, NULL));
    expect_near(total, 1, 1e-4);
    GrB_free(&rank);
    GrB_free(&A);
}

const struct CMUnitTest pagerank_tests[] = {cmocka_unit_test(pagerank),
                                            cmocka_unit_test(pagerank_spreads_sinks_and_reports),
                                            cmocka_unit_test(pagerank_accelerates_on_undirected_graphs),
                                            cmocka_unit_test(pagerank_takes_momentum_on_a_dense_graph),
                                            cmocka_unit_test(pagerank_starts_exactly_on_isolated_edges),
                                            {0}};
