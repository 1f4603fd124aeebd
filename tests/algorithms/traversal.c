#include "tests/algorithms/support.h"

/* Each reached vertex must lead back to the source over edges that `distance` makes tight. */
static void verify_tree(GrB_Vector *tree, const double *distance, const table *g, int source, bool weighted) {
    double parent[MAX_N];
    take_vector(parent, tree, g->n);
    assert_true(parent[source] == source);
    EACH (v, g->n) {
        assert_int_equal(parent[v] == ABSENT, distance[v] == ABSENT);
        for (int at = v, steps = 0; parent[v] != ABSENT && at != source; at = (int)parent[at]) {
            assert_true(parent[at] >= 0 && has(g, (int)parent[at], at) && ++steps < g->n);
            assert_true(distance[(int)parent[at]] + (weighted ? g->at[(int)parent[at]][at] : 1) ==
                        distance[at]);
        }
    }
}

static void add_frontier(uint64_t level, uint64_t frontier, void *sum_of_levels) {
    *(double *)sum_of_levels += (double)(level * frontier);
}

static void check_bfs(const table *g, GrB_Matrix A) {
    for (int source = 0; source < g->n; source += 40)
        for (weft_direction d = WEFT_DIRECTION_AUTO; d <= WEFT_DIRECTION_PULL; d++) {
            double expected[MAX_N], reported = 0, deepest = 0;
            GrB_Vector level, parent;
            uint64_t depth;
            plain_levels(expected, g, source);
            OK(weft_bfs(&level, &parent, A, source,
                        &(weft_bfs_options){.direction = d, .on_level = add_frontier, .context = &reported}));
            expect_vector(&level, expected, g->n);
            verify_tree(&parent, expected, g, source, false);
            EACH (v, g->n) {
                reported -= fmax(expected[v], 0);
                deepest = fmax(deepest, expected[v]);
            }
            assert_true(reported == 0);
            OK(weft_bfs(&level, NULL, A, source, &(weft_bfs_options){.direction = d}));
            expect_vector(&level, expected, g->n);
            OK(weft_bfs_depth(&depth, NULL, &parent, A, source, &(weft_bfs_options){.direction = d}));
            verify_tree(&parent, expected, g, source, false);
            assert_true((double)depth == deepest);
        }
}

static void bfs_in_each_direction(void **state) {
    (void)state;
    for_each_graph(check_bfs);
}

static void check_bfs_many(const table *g, GrB_Matrix A) {
    static table expected;
    GrB_Index sources[] = {g->n / 2, 0, g->n - 1, 0};
    GrB_Matrix Level;
    clear_table(&expected, g->n ? COUNT(sources) : 0, g->n);
    EACH (s, expected.rows)
        plain_levels(expected.at[s], g, (int)sources[s]);
    OK(weft_bfs_many(&Level, A, sources, expected.rows));
    expect_matrix(&Level, &expected);
}

static void bfs_from_many_sources(void **state) {
    (void)state;
    for_each_graph(check_bfs_many);
}

static void bfs_leaves_out_the_unreached(void **state) {
    (void)state;
    static table g;
    GrB_Vector level;
    parse_table(&g, 5, "2 0 / 2 1 / 2 3");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    OK(weft_bfs(&level, NULL, A, 0, NULL));
    expect_vector(&level, (double[]){0, ABSENT, ABSENT, ABSENT, ABSENT}, 5);
    GrB_free(&A);
    parse_table(&g, 5, "1 3 / 0 4");
    A = matrix_of(&g, GrB_BOOL);
    OK(weft_bfs(&level, NULL, A, 1, NULL));
    expect_vector(&level, (double[]){ABSENT, 0, ABSENT, 1, ABSENT}, 5);
    assert_int_equal(weft_bfs(&level, NULL, A, 5, NULL), GrB_INVALID_INDEX);
    GrB_free(&A);
}

/* Bellman and Ford. */
static void plain_distances(double *distance, const table *g, int source) {
    EACH (v, g->n)
        distance[v] = v == source ? 0 : INFINITY;
    EACH (round, g->n)
        EACH (u, g->n)
            EACH (v, g->n)
                if (has(g, u, v)) distance[v] = fmin(distance[v], distance[u] + g->at[u][v]);
    EACH (v, g->n)
        if (isinf(distance[v])) distance[v] = ABSENT;
}

static void check_sssp_as(const table *g, GrB_Type type) {
    static const double deltas[] = {0, 1e-300, 0.1, 0.25, 10, INFINITY};
    double expected[MAX_N];
    int source = g->n / 3;
    GrB_Matrix A = matrix_of(g, type);
    plain_distances(expected, g, source);
    for (size_t d = 0; d < COUNT(deltas) && g->n > 0; d++) {
        GrB_Vector distance, parent;
        weft_sssp_options options = {.delta = deltas[d]};
        if (d % 2) OK(weft_sssp_prepare(&options, A));
        OK(weft_sssp(&distance, &parent, A, source, &options));
        expect_vector(&distance, expected, g->n);
        verify_tree(&parent, expected, g, source, true);
    }
    GrB_free(&A);
}

static void check_sssp(const table *g, GrB_Matrix A) {
    (void)A;
    static table whole;
    check_sssp_as(g, GrB_FP64);
    whole = *g;
    EACH (u, g->n)
        EACH (v, g->n)
            if (has(g, u, v)) whole.at[u][v] *= 4;
    check_sssp_as(&whole, GrB_INT32);
}

static void shortest_paths(void **state) {
    (void)state;
    static table g;
    for_each_graph(check_sssp);
    parse_table(&g, 4, "1 0 2000000000 / 0 2 2000000000 / 2 3 2000000000"); /* sums pass 32 bits */
    check_sssp_as(&g, GrB_INT32);
    parse_table(&g, 4, "1 0 inf / 1 2 0 / 2 3 0 / 3 2 0 / 2 1 0");
    check_sssp_as(&g, GrB_FP32);
}

static void sssp_for_any_bucket_width(void **state) {
    (void)state;
    static const double deltas[] = {0.1, 0.25, 10};
    static table g;
    parse_table(&g, 4, "0 1 0.5 / 1 2 0.25 / 0 2 1 / 2 3 0.125");
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    GrB_Vector distance;
    for (size_t d = 0; d < COUNT(deltas); d++) {
        OK(weft_sssp(&distance, NULL, A, 0, &(weft_sssp_options){.delta = deltas[d]}));
        expect_vector(&distance, (double[]){0, 0.5, 0.75, 0.875}, 4);
    }
    GrB_free(&A);
}

static void sssp_names_a_bad_weight(void **state) {
    (void)state;
    static table g;
    parse_table(&g, 4, "0 1 0.5 / 1 2 0.25");
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    GrB_Vector distance;
    GrB_Index edge[2];
    EACH (kind, 2) {
        OK(GrB_Matrix_setElement(A, kind ? NAN : -1.0, 3, kind ? 0 : 1));
        assert_int_equal(weft_sssp(&distance, NULL, A, 0, &(weft_sssp_options){.bad_edge = edge}),
                         GrB_INVALID_VALUE);
        assert_non_null(strstr(weft_last_error(), kind ? "from 3 to 0" : "from 3 to 1"));
        assert_true(edge[0] == 3 && edge[1] == (kind ? 0 : 1));
        OK(GrB_Matrix_removeElement(A, edge[0], edge[1]));
    }
    OK(weft_sssp(&distance, NULL, A, 0, NULL));
    expect_vector(&distance, (double[]){0, 0.5, 0.75, ABSENT}, 4);
    GrB_free(&A);
}

/* By the definition: v lies on paths(s,v) paths(v,t) of the shortest paths from s to t. */
static void check_betweenness(const table *g, GrB_Matrix A) {
    static table level, paths;
    double from_all[MAX_N] = {0}, from_two[MAX_N] = {0};
    GrB_Index two[] = {g->n / 2, g->n - 1};
    GrB_Vector centrality;
    EACH (s, g->n) {
        plain_levels(level.at[s], g, s);
        EACH (v, g->n)
            paths.at[s][v] = v == s;
        EACH (k, g->n)
            EACH (u, g->n)
                EACH (v, level.at[s][u] == k ? g->n : 0)
                    if (has(g, u, v) && level.at[s][v] == k + 1) paths.at[s][v] += paths.at[s][u];
    }
    EACH (s, g->n)
        EACH (t, g->n)
            EACH (v, g->n) {
                if (level.at[s][v] <= 0 || level.at[v][t] <= 0 ||
                    level.at[s][v] + level.at[v][t] != level.at[s][t])
                    continue;
                double share = paths.at[s][v] * paths.at[v][t] / paths.at[s][t];
                from_all[v] += share;
                if (s == g->n / 2 || s == g->n - 1) from_two[v] += share;
            }
    OK(weft_betweenness(&centrality, A, NULL, 0));
    expect_vector(&centrality, from_all, g->n);
    OK(weft_betweenness(&centrality, A, two, g->n ? 2 : 0));
    expect_vector(&centrality, from_two, g->n);
}

static void betweenness(void **state) {
    (void)state;
    OK(weft_set_memory(256 << 10)); /* several batches */
    for_each_graph(check_betweenness);
}

/* Layers of 16 vertices, each joined to all of the next, have 16^depth shortest paths. */
static void check_layers(int layers) {
    enum { WIDTH = 16 };
    const int N = WIDTH * layers;
    GrB_Matrix A;
    GrB_Vector centrality;
    OK(GrB_Matrix_new(&A, GrB_BOOL, N, N));
    EACH (u, N - WIDTH)
        EACH (v, WIDTH)
            OK(GrB_Matrix_setElement(A, 1, u, (u / WIDTH + 1) * WIDTH + v));
    OK(weft_betweenness(&centrality, A, (GrB_Index[]){0}, 1));
    EACH (v, N) {
        double got;
        int layer = v / WIDTH;
        OK(GrB_Vector_extractElement(&got, centrality, v));
        expect_near(got, layer > 0 ? layers - 1 - layer : 0, 1e-9);
    }
    GrB_free(&A);
    GrB_free(&centrality);
}

static void betweenness_with_more_paths_than_a_double_holds(void **state) {
    (void)state;
    check_layers(270); /* scaled */
    allow_host_products();
    check_layers(540); /* in logarithms */
}

static void check_frontier_operators(const table *g, GrB_Matrix A) {
    static table common;
    double expected[MAX_N], lightest[MAX_N];
    GrB_Vector state, frontier, result;
    GrB_Matrix Common;
    if (g->n == 0) return;
    OK(GrB_Vector_new(&state, GrB_FP64, g->n));
    OK(GrB_Vector_new(&frontier, GrB_FP64, g->n));
    OK(GrB_Vector_new(&result, GrB_FP64, g->n));
    OK(GrB_Vector_setElement(frontier, 0.0, 0));
    for (GrB_Index active = 1; active > 0;) {
        OK(weft_compute(state, frontier, NULL));
        OK(weft_advance(frontier, frontier, A, GrB_MIN_PLUS_SEMIRING_FP64, NULL));
        OK(weft_filter(frontier, frontier, GrB_LT_FP64, state));
        OK(GrB_Vector_nvals(&active, frontier));
    }
    plain_distances(expected, g, 0);
    clear_table(&common, g->n, g->n);
    EACH (u, g->n) {
        lightest[u] = ABSENT;
        EACH (v, g->n) {
            if (!has(g, u, v)) continue;
            EACH (w, g->n)
                if (has(g, u, w) && has(g, v, w)) common.at[u][v] = fmax(common.at[u][v], 0) + 1;
            if (expected[u] != ABSENT) lightest[u] = fmin(fabs(lightest[u]), g->at[u][v] + expected[v]);
        }
    }
    OK(weft_neighbor_reduce(result, state, A, GrB_MIN_PLUS_SEMIRING_FP64, state));
    expect_vector(&result, lightest, g->n);
    expect_vector(&state, expected, g->n);
    OK(GrB_Matrix_new(&Common, GrB_INT64, g->n, g->n));
    OK(weft_intersect(Common, A, A));
    expect_matrix(&Common, &common);
    GrB_free(&frontier);
}

static void frontier_operators(void **state) {
    (void)state;
    for_each_graph(check_frontier_operators);
}

static void check_depth_and_paths(const table *g, GrB_Matrix A) {
    if (g->n == 0) return;
    double expected[MAX_N], steps[MAX_N];
    GrB_Vector level, parent, path;
    for (int most = 5; most >= 0; most -= 5) {
        uint64_t depth, deepest = 0;
        plain_levels(expected, g, 0);
        OK(weft_bfs_depth(&depth, &level, &parent, A, 0,
                          &(weft_bfs_options){.has_max_depth = true, .max_depth = most}));
        EACH (v, g->n) {
            if (expected[v] > most) expected[v] = ABSENT;
            assert_int_equal(weft_path(&path, parent, v), expected[v] == ABSENT ? GrB_NO_VALUE : GrB_SUCCESS);
            if (expected[v] == ABSENT) continue;
            int length = (int)expected[v];
            if ((uint64_t)length > deepest) deepest = length;
            take_vector(steps, &path, length + 1);
            assert_true(steps[0] == 0 && steps[length] == v);
            EACH (k, length)
                assert_true(has(g, (int)steps[k], (int)steps[k + 1]));
        }
        assert_int_equal(depth, deepest);
        expect_vector(&level, expected, g->n);
        GrB_free(&parent);
    }
}

static void bfs_stops_at_a_depth_and_gives_paths(void **state) {
    (void)state;
    GrB_Vector parent, path = NULL;
    for_each_graph(check_depth_and_paths);
    OK(GrB_Vector_new(&parent, GrB_INT32, 4));
    OK(GrB_Vector_build(parent, ((GrB_Index[]){0, 1, 2}), ((int[]){1, 0, 3}), 3, NULL));
    assert_int_equal(weft_path(&path, parent, 0), GrB_INVALID_VALUE); /* a cycle */
    assert_int_equal(weft_path(&path, parent, 2), GrB_INVALID_VALUE); /* a loose end */
    assert_int_equal(weft_path(&path, parent, 4), GrB_INVALID_INDEX);
    assert_null(path);
    GrB_free(&parent);
}

static void sssp_refuses_only_a_distance_that_overflows(void **state) {
    (void)state;
    static table g;
    GrB_Vector d = NULL;
    GrB_Index edge[2] = {0};
    parse_table(&g, 4, "0 1 1e308 / 1 2 1e308 / 1 3 inf");
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    assert_int_equal(weft_sssp(&d, NULL, A, 0, &(weft_sssp_options){.bad_edge = edge}), GrB_INVALID_VALUE);
    assert_true(strstr(weft_last_error(), "overflows") && edge[0] == 1 && edge[1] == 2);
    assert_int_equal(weft_sssp(&d, NULL, A, 0, &(weft_sssp_options){.checked = true, .delta = 1}),
                     GrB_INVALID_VALUE);
    OK(GrB_Matrix_setElement(A, 1.5e308, 0, 2));
    OK(weft_sssp(&d, NULL, A, 0, NULL));
    expect_vector(&d, (double[]){0, 1e308, 1.5e308, ABSENT}, 4);
    GrB_free(&A);
}

static void heavy_edges_do_not_widen_delta(void **state) {
    (void)state;
    static table g;
    weft_sssp_options before = {0}, after = {0};
    allow_host_products();
    random_table(&g, MAX_N, MAX_N, 5, 1);
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    OK(weft_sssp_prepare(&before, A));
    OK(GrB_Matrix_setElement(A, 1e15, 3, 4));
    OK(weft_sssp_prepare(&after, A));
    assert_true(after.delta < 8 * before.delta);
    GrB_free(&A);
}

const struct CMUnitTest traversal_tests[] = {
    cmocka_unit_test(bfs_stops_at_a_depth_and_gives_paths),
    cmocka_unit_test(sssp_refuses_only_a_distance_that_overflows),
    cmocka_unit_test(heavy_edges_do_not_widen_delta),

    cmocka_unit_test(bfs_in_each_direction),
    cmocka_unit_test(bfs_from_many_sources),
    cmocka_unit_test(bfs_leaves_out_the_unreached),
    cmocka_unit_test(shortest_paths),
    cmocka_unit_test(sssp_for_any_bucket_width),
    cmocka_unit_test(sssp_names_a_bad_weight),
    cmocka_unit_test(betweenness),
    cmocka_unit_test(betweenness_with_more_paths_than_a_double_holds),
    cmocka_unit_test(frontier_operators),
    {0}};
