/* Closeness, and the options of betweenness. */
#include "tests/algorithms/support.h"

static void check_closeness(const table *g, GrB_Matrix A) {
    double expected[MAX_N] = {0}, level[MAX_N];
    GrB_Vector closeness;
    EACH (u, g->n) {
        plain_levels(level, g, u);
        EACH (v, g->n)
            if (level[v] > 0) expected[u] += 1 / level[v] / (g->n - 1);
    }
    OK(weft_closeness(&closeness, A, NULL));
    expect_vector(&closeness, expected, g->n);
}

static void closeness(void **state) {
    (void)state;
    for_each_graph(check_closeness);
}

static GrB_Matrix directed_path(int n) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_BOOL, n, n));
    EACH (v, n - 1)
        OK(GrB_Matrix_setElement(A, true, v, v + 1));
    return A;
}

static void a_deep_graph_has_its_closeness_and_betweenness(void **state) {
    (void)state;
    enum { N = 300 };
    double got[N], harmonic = 0;
    GrB_Vector c;
    only_on_cpu(); /* it takes 45,000 levels */
    GrB_Matrix A = directed_path(N);
    OK(weft_closeness(&c, A, NULL));
    take_vector(got, &c, N);
    EACH (ahead, N) {
        harmonic += ahead ? 1.0 / ahead : 0;
        expect_near(got[N - 1 - ahead], harmonic / (N - 1), 1e-12);
    }
    OK(weft_betweenness(&c, A, (GrB_Index[]){0}, 1));
    take_vector(got, &c, N);
    EACH (v, N)
        expect_near(got[v], v ? N - 1 - v : 0, 1e-12);
    GrB_free(&A);
}

/* The distances and the numbers of shortest paths between all pairs, by Floyd and Warshall. */
static void count_shortest_paths(table *d, table *paths, const table *g) {
    EACH (s, g->n)
        EACH (t, g->n) {
            d->at[s][t] = has(g, s, t) && s != t ? g->at[s][t] : INFINITY;
            paths->at[s][t] = 1;
        }
    EACH (v, g->n)
        EACH (s, g->n)
            EACH (t, g->n) {
                double through = d->at[s][v] + d->at[v][t], count = paths->at[s][v] * paths->at[v][t];
                if (s == t || through > d->at[s][t] || through == INFINITY) continue;
                paths->at[s][t] = count + (through == d->at[s][t] ? paths->at[s][t] : 0);
                d->at[s][t] = through;
            }
}

static void check_weighted_betweenness(const table *given, GrB_Matrix unused) {
    (void)unused;
    static table g, d, paths;
    if (given->n == 0) return;
    const GrB_Index sources[] = {0, given->n / 2, given->n - 1};
    double expected[MAX_N] = {0};
    GrB_Vector c;
    g = *given;
    EACH (u, g.n)
        EACH (v, g.n)
            if (has(&g, u, v)) g.at[u][v] = floor(g.at[u][v]) + (u != v);
    count_shortest_paths(&d, &paths, &g);
    EACH (k, 3)
        EACH (t, g.n)
            EACH (v, g.n) {
                GrB_Index s = sources[k];
                if (d.at[s][t] < INFINITY && d.at[s][v] + d.at[v][t] == d.at[s][t])
                    expected[v] += paths.at[s][v] * paths.at[v][t] / paths.at[s][t];
            }
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    OK(GrB_apply(A, NULL, NULL, GrB_DIV_FP64, A, 10.0, NULL)); /* so that equal sums round differently */
    OK(weft_betweenness_with(&c, A, &(weft_betweenness_options){sources, 3, .weighted = true}));
    expect_vector(&c, expected, g.n);
    GrB_free(&A);
}

static void weighted_betweenness(void **state) {
    (void)state;
    static table g;
    GrB_Vector c = NULL;
    for_each_graph(check_weighted_betweenness);
    const char *const cases[][2] = {{"0 1 1 / 1 2 0", "above 0"},
                                    {"0 1 1e20 / 1 2 1 / 2 1 1", "too small"},
                                    {"0 1 1e308 / 1 2 1e308", "overflows"}};
    EACH (k, 3) {
        parse_table(&g, 3, cases[k][0]);
        GrB_Matrix A = matrix_of(&g, GrB_FP64);
        assert_int_equal(weft_betweenness_with(&c, A, &(weft_betweenness_options){.weighted = true}),
                         GrB_INVALID_VALUE);
        assert_true(strstr(weft_last_error(), cases[k][1]) && !c);
        GrB_free(&A);
    }
}

static void betweenness_is_halved_normalized_and_estimated(void **state) {
    (void)state;
    static table g;
    GrB_Vector c;
    parse_table(&g, 4, "0 1 / 1 0 / 1 2 / 2 1 / 2 3 / 3 2");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    OK(weft_betweenness_with(&c, A, &(weft_betweenness_options){.undirected = true}));
    expect_vector(&c, (double[]){0, 2, 2, 0}, 4);
    OK(weft_betweenness_with(&c, A, &(weft_betweenness_options){.undirected = true, .normalized = true}));
    expect_vector(&c, (double[]){0, 2.0 / 3, 2.0 / 3, 0}, 4);
    OK(weft_betweenness_with(&c, A, &(weft_betweenness_options){(GrB_Index[]){0}, 1, .estimate = true}));
    expect_vector(&c, (double[]){0, 8, 4, 0}, 4);
    GrB_free(&A);
}

static bool stop_after_the_start(const char *stage, double fraction, void *last) {
    (void)stage;
    *(double *)last = fraction;
    return fraction == 0;
}

static void progress_is_told_and_may_cancel(void **state) {
    (void)state;
    GrB_Vector c = NULL;
    double last[4] = {0};
    GrB_Matrix A = directed_path(130);
    OK(weft_set_memory(1 << 14)); /* one search at a time */
    assert_int_equal(weft_closeness(&c, A, &(weft_closeness_options){stop_after_the_start, &last[0]}),
                     WEFT_CANCELLED);
    assert_int_equal(weft_betweenness_with(&c, A,
                                           &(weft_betweenness_options){.progress = stop_after_the_start,
                                                                       .progress_context = &last[1]}),
                     WEFT_CANCELLED);
    assert_int_equal(weft_pagerank(&c, NULL, A,
                                   &(weft_pagerank_options){.progress = stop_after_the_start,
                                                            .progress_context = &last[2]}),
                     WEFT_CANCELLED);
    assert_int_equal(
        weft_leiden(&c, NULL, A,
                    &(weft_leiden_options){.progress = stop_after_the_start, .progress_context = &last[3]}),
        WEFT_CANCELLED);
    EACH (k, 3)
        assert_true(last[k] > 0 && last[k] < 1);
    assert_true(last[3] < 0 && !c);
    GrB_free(&A);
}

const struct CMUnitTest centrality_tests[] = {
    cmocka_unit_test(closeness),
    cmocka_unit_test(a_deep_graph_has_its_closeness_and_betweenness),
    cmocka_unit_test(weighted_betweenness),
    cmocka_unit_test(betweenness_is_halved_normalized_and_estimated),
    cmocka_unit_test(progress_is_told_and_may_cancel),
    {0}};
