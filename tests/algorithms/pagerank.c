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
    for (uint64_t most = 1; most <= 13; most++) {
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
    assert_int_equal(report.iterations, 2); /* the guess, and the step that confirms it */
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

/* One step from the ranks must lead back to them. Walks restart at every third vertex, the later ones more
 * often. */
static void check_weighted_and_personal(const table *g, GrB_Matrix A) {
    if (g->n == 0) return;
    double p[MAX_N] = {0}, got[MAX_N], total = 0;
    GrB_Vector rank, restart;
    OK(GrB_Vector_new(&restart, GrB_INT32, g->n));
    for (int v = 0; v < g->n; v += 3) {
        total += p[v] = v + 1;
        OK(GrB_Vector_setElement(restart, v + 1, v));
    }
    for (int variant = 1; variant < 4; variant++) {
        const bool weighted = variant & 1, personal = variant & 2;
        double next[MAX_N] = {0}, mass = 0.5;
        OK(weft_pagerank(&rank, NULL, A,
                         &(weft_pagerank_options){.has_damping = true,
                                                  .damping = 0.5,
                                                  .weighted = weighted,
                                                  .personalization = personal ? restart : NULL}));
        take_vector(got, &rank, g->n);
        EACH (u, g->n) {
            double degree = 0;
            EACH (v, g->n)
                if (has(g, u, v)) degree += weighted ? g->at[u][v] : 1;
            if (degree == 0) mass += 0.5 * got[u];
            EACH (v, g->n)
                if (has(g, u, v) && degree > 0)
                    next[v] += 0.5 * got[u] * (weighted ? g->at[u][v] : 1) / degree;
        }
        EACH (v, g->n)
            assert_true(fabs(next[v] + mass * (personal ? p[v] / total : 1.0 / g->n) - got[v]) < 1e-8);
    }
    GrB_free(&restart);
}

static void pagerank_takes_weights_and_a_personalization(void **state) {
    (void)state;
    static table g;
    GrB_Vector rank = NULL, restart;
    for_each_graph(check_weighted_and_personal);

    parse_table(&g, 3, "0 1 1e308 / 0 2 1e308 / 1 0 1e-320 / 2 0 1");
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    OK(weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.weighted = true, .tolerance = 1e-12}));
    expect_vector(&rank, (double[]){18.0 / 37, 9.5 / 37, 9.5 / 37}, 3);
    const double bad[] = {-1, NAN, INFINITY};
    OK(GrB_Vector_new(&restart, GrB_FP64, 3));
    assert_int_equal(weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.personalization = restart}),
                     GrB_INVALID_VALUE);
    OK(GrB_Vector_setElement(restart, 1, 0));
    EACH (k, 3) {
        GrB_Index edge[2] = {0};
        OK(GrB_Vector_setElement(restart, bad[k], 1));
        OK(GrB_Matrix_setElement(A, bad[k], 2, 1));
        assert_int_equal(weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.personalization = restart}),
                         GrB_INVALID_VALUE);
        assert_int_equal(
            weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.weighted = true, .bad_edge = edge}),
            GrB_INVALID_VALUE);
        assert_true(edge[0] == 2 && edge[1] == 1 && !rank);
    }
    GrB_free(&restart);
    GrB_free(&A);
}

static void pagerank_converges_or_fails(void **state) {
    (void)state;
    static table g;
    GrB_Vector rank = NULL;
    only_on_cpu(); /* it takes 30,000 products */
    parse_table(&g, 3, "0 1 / 1 0 / 2 0");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    assert_int_equal(weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.max_iterations = 3}),
                     WEFT_NOT_CONVERGED);
    assert_int_equal(weft_pagerank(&rank, &(weft_pagerank_report){0}, A,
                                   &(weft_pagerank_options){.has_damping = true, .damping = 1}),
                     WEFT_NOT_CONVERGED);
    assert_null(rank);
    OK(weft_pagerank(&rank, NULL, A, &(weft_pagerank_options){.has_damping = true, .damping = 0.999}));
    assert_true(distance_from(&rank, (double[]){0.499917, 0.499750, 0.000333}, 3) < 2e-6);
    GrB_free(&A);
}

const struct CMUnitTest pagerank_tests[] = {cmocka_unit_test(pagerank_takes_weights_and_a_personalization),
                                            cmocka_unit_test(pagerank_converges_or_fails),
                                            cmocka_unit_test(pagerank),
                                            cmocka_unit_test(pagerank_spreads_sinks_and_reports),
                                            cmocka_unit_test(pagerank_accelerates_on_undirected_graphs),
                                            cmocka_unit_test(pagerank_takes_momentum_on_a_dense_graph),
                                            cmocka_unit_test(pagerank_starts_exactly_on_isolated_edges),
                                            {0}};
