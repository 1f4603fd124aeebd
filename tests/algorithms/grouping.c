/* Components, colours, independent sets and communities. */
#include "tests/algorithms/support.h"

static void check_components(const table *g, GrB_Matrix A) {
    double expected[MAX_N];
    uint64_t size[MAX_N] = {0}, groups, largest, most = 0;
    GrB_Vector component;
    EACH (v, g->n)
        expected[v] = v;
    EACH (round, g->n)
        EACH (u, g->n)
            EACH (v, g->n)
                if (joined(g, u, v)) expected[v] = fmin(expected[v], expected[u]);
    OK(weft_components(&component, A));
    OK(weft_count_groups(&groups, &largest, component));
    expect_vector(&component, expected, g->n);
    EACH (v, g->n) {
        groups -= expected[v] == v;
        if (++size[(int)expected[v]] > most) most++;
    }
    assert_true(groups == 0 && largest == most);
}

/* Long shuffled paths leave the most to hooking. A clique of 32 beside them makes the graph dense enough for
 * a search, which takes the clique. */
static void components(void **state) {
    (void)state;
    static table g;
    for_each_graph(check_components);
    for (uint64_t seed = 0, shuffle = 0; seed < 20; seed++) {
        const int clique = seed % 2 ? 32 : 2, others = MAX_N - clique;
        int order[MAX_N] = {0};
        EACH (k, MAX_N) {
            uint32_t j = random_below(&shuffle, k + 1);
            order[k] = order[j];
            order[j] = k;
        }
        clear_table(&g, MAX_N, MAX_N);
        for (int k = 1; k < others; k++)
            if (k != 3 * (int)seed && k != 4) g.at[order[k - 1]][order[k]] = 1;
        EACH (u, clique)
            EACH (v, u)
                g.at[order[others + u]][order[others + v]] = 1;
        GrB_Matrix A = matrix_of(&g, GrB_BOOL);
        check_components(&g, A);
        GrB_free(&A);
    }
}

/* Greedy colouring in the order of falling priority. */
static void check_coloring_by(const table *g, GrB_Matrix A, const uint64_t *priority,
                              const weft_priority_options *options) {
    double color[MAX_N], member[MAX_N];
    GrB_Vector v;
    EACH (u, g->n)
        color[u] = ABSENT;
    EACH (turn, g->n) {
        bool used[MAX_N + 1] = {false};
        int next = -1, free_color = 0;
        EACH (u, g->n)
            if (color[u] == ABSENT && (next < 0 || priority[u] > priority[next])) next = u;
        assert_true(next >= 0);
        EACH (u, next >= 0 ? g->n : 0)
            if (joined(g, next, u) && color[u] != ABSENT) used[(int)color[u]] = true;
        while (used[free_color])
            free_color++;
        color[next < 0 ? 0 : next] = free_color;
    }
    EACH (u, g->n)
        member[u] = color[u] == 0 ? 1 : ABSENT;
    OK(weft_color(&v, A, options));
    expect_vector(&v, color, g->n);
    OK(weft_mis(&v, A, options));
    expect_vector(&v, member, g->n);
}

/* A seed's priorities are pinned here, so that every back end and version gives the same sets. */
static void check_coloring(const table *g, GrB_Matrix A) {
    uint64_t priority[MAX_N], state = 42;
    weft_priority_options options = {.seed = state};
    EACH (v, g->n) {
        uint64_t z = state += UINT64_C(0x9e3779b97f4a7c15);
        z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
        z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
        priority[v] = z ^ z >> 31;
    }
    check_coloring_by(g, A, priority, &options);
    OK(GrB_Vector_new(&options.priority, GrB_FP32, g->n));
    EACH (v, g->n) {
        priority[v] %= 3;
        OK(GrB_Vector_setElement(options.priority, priority[v], v));
    }
    check_coloring_by(g, A, priority, &options);
    GrB_free(&options.priority);
}

static void coloring_and_independent_sets(void **state) {
    (void)state;
    for_each_graph(check_coloring);
}

static void coloring_ends_despite_ties_and_loops(void **state) {
    (void)state;
    static table g;
    weft_priority_options options = {0};
    GrB_Vector color;
    parse_table(&g, 4, "0 1 / 0 2 / 0 3 / 1 2 / 1 3 / 2 3 / 2 2");
    GrB_Matrix A = matrix_of(&g, GrB_BOOL);
    OK(GrB_Vector_new(&options.priority, GrB_INT32, 4));
    assert_int_equal(weft_color(&color, A, &options), GrB_INVALID_VALUE);
    OK(GrB_assign(options.priority, NULL, NULL, 7, GrB_ALL, 4, NULL));
    OK(weft_color(&color, A, &options));
    expect_vector(&color, (double[]){0, 1, 2, 3}, 4);
    GrB_free(&options.priority);
    GrB_free(&A);
}

static double commonest_label(const table *g, const double *label, int v, bool weighted) {
    double votes[MAX_N], best = label[v], most = ABSENT;
    EACH (l, MAX_N)
        votes[l] = ABSENT;
    EACH (u, g->n)
        EACH (way, u == v ? 0 : 2) {
            double weight = way ? g->at[u][v] : g->at[v][u], *sum = &votes[(int)label[u]];
            if (weight != ABSENT) *sum = fmax(*sum, 0) + (weighted ? weight : 1);
        }
    EACH (l, g->n) {
        if (votes[l] > most) best = l;
        most = fmax(most, votes[l]);
    }
    return best;
}

static void check_communities(const table *g, GrB_Matrix A) {
    EACH (weighted, 2) {
        double label[MAX_N] = {0}, next[MAX_N] = {0};
        GrB_Vector got;
        EACH (v, g->n)
            label[v] = v;
        EACH (round, 5) {
            EACH (v, g->n)
                next[v] = commonest_label(g, label, v, weighted);
            memcpy(label, next, sizeof label);
        }
        OK(weft_communities(&got, A, &(weft_communities_options){5, weighted}));
        expect_vector(&got, label, g->n);
    }
}

static void label_propagation(void **state) {
    (void)state;
    for_each_graph(check_communities);
}

static void check_strong_components(const table *g, GrB_Matrix A) {
    static double level[MAX_N][MAX_N];
    double expected[MAX_N];
    GrB_Vector component;
    EACH (v, g->n) {
        plain_levels(level[v], g, v);
        for (int u = v; u >= 0; u--)
            if (level[u][v] != ABSENT && level[v][u] != ABSENT) expected[v] = u;
    }
    OK(weft_strong_components(&component, A));
    expect_vector(&component, expected, g->n);
}

static void strong_components(void **state) {
    (void)state;
    static table g;
    for_each_graph(check_strong_components);
    for (int length = 2; length < MAX_N; length *= 3) { /* a chain of cycles, with a few edges at random */
        random_table(&g, MAX_N, MAX_N, length == 6, length);
        EACH (v, MAX_N - 1)
            g.at[v][v + 1] = 1;
        for (int v = 0; v + length <= MAX_N; v += length)
            g.at[v + length - 1][v] = 1;
        GrB_Matrix A = matrix_of(&g, GrB_BOOL);
        check_strong_components(&g, A);
        GrB_free(&A);
    }
}

static void a_bipartite_graph_has_rows_and_then_columns(void **state) {
    (void)state;
    static table sides, expected;
    GrB_Matrix G;
    allow_host_products();
    random_table(&sides, 7, 12, 30, 1);
    clear_table(&expected, 19, 19);
    EACH (u, 7)
        EACH (v, 12)
            if (has(&sides, u, v)) expected.at[u][7 + v] = expected.at[7 + v][u] = 1;
    GrB_Matrix A = matrix_of(&sides, GrB_FP64);
    OK(weft_bipartite_graph(&G, A));
    expect_matrix(&G, &expected);
    GrB_free(&A);
}

/* A search from a hub follows some edges and goes against others, and leaves many vertices to be joined
 * later. */
static void components_of_a_large_digraph(void **state) {
    (void)state;
    enum { N = 6000, CORE = 2000, EDGES = 45000 };
    static GrB_Index from[EDGES], to[EDGES];
    static bool truth[EDGES];
    static int root[N];
    static double got[N];
    uint64_t seed = 1;
    GrB_Matrix A;
    GrB_Vector component;
    EACH (v, N)
        root[v] = v;
    EACH (e, EDGES) { /* the last vertices form the core, and the first edges lie anywhere */
        uint32_t range = e < 3000 ? N : CORE;
        int u = (int)(from[e] = N - 1 - random_below(&seed, range)),
            v = (int)(to[e] = N - 1 - random_below(&seed, range));
        truth[e] = true;
        while (root[u] != u)
            u = root[u];
        while (root[v] != v)
            v = root[v];
        root[u > v ? u : v] = u > v ? v : u;
    }
    OK(GrB_Matrix_new(&A, GrB_BOOL, N, N));
    OK(GrB_Matrix_build(A, from, to, truth, EDGES, GrB_LOR));
    OK(weft_components(&component, A));
    take_vector(got, &component, N);
    EACH (v, N) {
        root[v] = root[root[v]];
        expect_near(got[v], root[v], 0);
    }
    GrB_free(&A);
}

const struct CMUnitTest grouping_tests[] = {cmocka_unit_test(components_of_a_large_digraph),
                                            cmocka_unit_test(strong_components),
                                            cmocka_unit_test(a_bipartite_graph_has_rows_and_then_columns),
                                            cmocka_unit_test(components),
                                            cmocka_unit_test(coloring_and_independent_sets),
                                            cmocka_unit_test(coloring_ends_despite_ties_and_loops),
                                            cmocka_unit_test(label_propagation),
                                            {0}};
