/* Communities by the Leiden method, and modularity. */
#include "tests/algorithms/support.h"

static double weight_of(const table *g, int u, int v, bool weighted) {
    if (!joined(g, u, v) || !weighted) return joined(g, u, v);
    return (has(g, u, v) ? g->at[u][v] : 0) + (has(g, v, u) ? g->at[v][u] : 0);
}

static double plain_modularity(const table *g, const double *label, bool weighted, double resolution) {
    double degree[MAX_N] = {0}, total = 0, sum = 0;
    EACH (u, g->n) {
        EACH (v, g->n)
            degree[u] += weight_of(g, u, v, weighted);
        total += degree[u];
    }
    EACH (u, g->n)
        EACH (v, g->n)
            if (label[u] == label[v] && total > 0)
                sum += (weight_of(g, u, v, weighted) - resolution * degree[u] * degree[v] / total) / total;
    return sum;
}

/* Each community is connected and named after its smallest vertex, and merging two would gain nothing. */
static void check_communities(const table *g, GrB_Matrix A, const weft_leiden_options *options) {
    static table inner;
    double label[MAX_N], level[MAX_N], merged[MAX_N], reported, again;
    GrB_Vector found;
    OK(weft_leiden(&found, &reported, A, options));
    OK(weft_modularity(&again, A, found, options));
    take_vector(label, &found, g->n);
    double modularity = plain_modularity(g, label, options->weighted, options->resolution);
    assert_true(fabs(reported - modularity) < 1e-12 && fabs(again - modularity) < 1e-12);
    clear_table(&inner, g->n, g->n);
    EACH (u, g->n)
        EACH (v, g->n)
            if (label[u] == label[v] && weight_of(g, u, v, options->weighted) > 0) inner.at[u][v] = 1;
    EACH (v, g->n) {
        plain_levels(level, &inner, v);
        assert_true(label[v] <= v && level[(int)label[v]] != ABSENT);
        EACH (u, g->n)
            merged[u] = label[u] == v ? 0 : label[u];
        assert_true(plain_modularity(g, merged, options->weighted, options->resolution) < modularity + 1e-12);
    }
}

static void check_leiden(const table *g, GrB_Matrix A) {
    check_communities(g, A, &(weft_leiden_options){.has_resolution = true, .resolution = 1});
    check_communities(g, A,
                      &(weft_leiden_options){.weighted = true, .has_resolution = true, .resolution = 2.5});
}

static void leiden(void **state) {
    (void)state;
    only_on_cpu(); /* the next test is a device's share */
    for_each_graph(check_leiden);
}

static void leiden_follows_weights_and_resolution(void **state) {
    (void)state;
    static table g;
    GrB_Vector label;
    double modularity;
    parse_table(&g, 7, "0 1 / 1 2 / 2 0 / 3 4 / 4 5 / 5 3 / 2 3 1e308 / 3 2 1e308 / 6 6");
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    OK(weft_leiden(&label, &modularity, A, NULL));
    expect_vector(&label, (double[]){0, 0, 0, 3, 3, 3, 6}, 7);
    expect_near(modularity, 6.0 / 7 - 0.5, 1e-12);
    OK(weft_leiden(&label, NULL, A, &(weft_leiden_options){.has_resolution = true, .resolution = 0}));
    expect_vector(&label, (double[]){0, 0, 0, 0, 0, 0, 6}, 7);
    OK(weft_leiden(&label, NULL, A, &(weft_leiden_options){.weighted = true}));
    double got[7];
    take_vector(got, &label, 7);
    assert_true(got[2] == got[3]);
    OK(GrB_Matrix_setElement(A, -1, 0, 1));
    assert_int_equal(weft_leiden(&label, NULL, A, &(weft_leiden_options){.weighted = true}),
                     GrB_INVALID_VALUE);
    assert_int_equal(
        weft_leiden(&label, NULL, A, &(weft_leiden_options){.has_resolution = true, .resolution = -1}),
        GrB_INVALID_VALUE);
    GrB_free(&A);
}

static void leiden_depends_on_the_seed_and_not_on_the_threads(void **state) {
    (void)state;
    static table g;
    double labels[3][MAX_N];
    GrB_Vector label;
    only_on_cpu();
    random_table(&g, MAX_N, MAX_N, 10, 1);
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    EACH (k, 3) {
        OK(weft_set_threads(k == 0 ? 1 : 3));
        OK(weft_leiden(&label, NULL, A, &(weft_leiden_options){.seed = k / 2}));
        take_vector(labels[k], &label, MAX_N);
    }
    assert_memory_equal(labels[0], labels[1], sizeof labels[0]);
    assert_memory_not_equal(labels[1], labels[2], sizeof labels[0]);
    GrB_free(&A);
}

const struct CMUnitTest community_tests[] = {
    cmocka_unit_test(leiden),
    cmocka_unit_test(leiden_follows_weights_and_resolution),
    cmocka_unit_test(leiden_depends_on_the_seed_and_not_on_the_threads),
    {0}};
