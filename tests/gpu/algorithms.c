/* Triangles, searches and projections: their answers, and what they cost in transfers and waits. */
#include "tests/gpu/support.h"

#include <unistd.h>

static void count_triangles(GrB_Matrix A, weft_triangle_method method, const char *kernel) {
    uint64_t got = 0, want = 0;
    on_cpu();
    OK(weft_triangle_count(&want, A, method));
    on_gpu();
    OK(weft_triangle_count(&got, A, method));
    assert_true(want > 0);
    assert_int_equal(got, want);
    assert_all_on_gpu();
    assert_true(saw_kernel(kernel));
}

static void triangles_upload_the_graph_once(void **state) {
    (void)state;
    const uint64_t sample_bytes = 256 * sizeof(uint32_t); /* the vertices whose degrees decide on ordering */
    GrB_Matrix G = skewed_graph(3000, 30000, 1);
    count_triangles(G, WEFT_TRIANGLES_AUTO, "masked dot sum");
    assert_true(saw_kernel("permute"));
    assert_in_range(counters().bytes_to_device, graph_bytes(G), graph_bytes(G) + sample_bytes + 256);
    assert_in_range(counters().bytes_from_device, 1, 256);
    count_triangles(G, WEFT_TRIANGLES_INTERSECT, "masked dot sum");
    assert_in_range(counters().bytes_to_device, 0, 256);
    count_triangles(G, WEFT_TRIANGLES_MATRIX, "masked rows");
    GrB_free(&G);
}

static void triangles_of_a_directed_graph_stay_on_the_device(void **state) {
    (void)state;
    GrB_Matrix A = skewed_matrix(GrB_BOOL, 2000, 2000, 20000, 2);
    count_triangles(A, WEFT_TRIANGLES_AUTO, "union");
    assert_in_range(counters().bytes_to_device, graph_bytes(A), graph_bytes(A) + 20000 + 256);
    assert_in_range(counters().bytes_from_device, 1, 256);
    GrB_free(&A);
}

typedef struct {
    weft_device_counters last;
    uint64_t levels, most_waits, most_bytes;
} level_costs;

/* The first level's product uploads the graph. */
static void measure_level(uint64_t level, uint64_t frontier, void *context) {
    (void)frontier;
    level_costs *costs = context;
    weft_device_counters now = counters();
    uint64_t waits = now.waits - costs->last.waits;
    uint64_t bytes = now.bytes_to_device + now.bytes_from_device - costs->last.bytes_to_device -
                     costs->last.bytes_from_device;
    if (level > 1 && waits > costs->most_waits) costs->most_waits = waits;
    if (level > 1 && bytes > costs->most_bytes) costs->most_bytes = bytes;
    costs->last = now;
    costs->levels++;
}

static void assert_is_tree(GrB_Vector parent, GrB_Vector level, GrB_Matrix A) {
    GrB_Index n, reached, children;
    OK(GrB_Vector_size(&n, level));
    OK(GrB_Vector_nvals(&reached, level));
    OK(GrB_Vector_nvals(&children, parent));
    assert_int_equal(children, reached);
    for (GrB_Index v = 0; v < n; v++) {
        int64_t depth, above, p;
        bool edge;
        if (GrB_Vector_extractElement(&depth, level, v) == GrB_NO_VALUE || depth == 0) continue;
        OK(GrB_Vector_extractElement(&p, parent, v));
        OK(GrB_Vector_extractElement(&above, level, p));
        OK(GrB_Matrix_extractElement(&edge, A, p, v));
        assert_int_equal(above, depth - 1);
    }
}

static void search(GrB_Matrix A, GrB_Index source, bool with_parents, weft_direction direction) {
    GrB_Vector got = NULL, want = NULL, parent = NULL;
    level_costs costs = {0};
    on_cpu();
    OK(weft_bfs(&want, NULL, A, source, NULL));
    OK(weft_matrix_forget(A));
    on_gpu();
    OK(weft_bfs(&got, with_parents ? &parent : NULL, A, source,
                &(weft_bfs_options){.direction = direction, .on_level = measure_level, .context = &costs}));
    assert_all_on_gpu();
    assert_true(costs.levels > 3);
    assert_int_equal(costs.most_waits, 1);
    assert_in_range(costs.most_bytes, 1, 64);
    assert_in_range(counters().bytes_to_device, graph_bytes(A), graph_bytes(A) + 64 * costs.levels + 256);
    assert_true(same_vector(got, want));
    if (with_parents) assert_is_tree(parent, want, A);
    GrB_free(&got);
    GrB_free(&want);
    GrB_free(&parent);
}

static void a_level_waits_once_and_moves_no_vector(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(70000, 300000, 3);
    for (int with_parents = 0; with_parents < 2; with_parents++) {
        search(G, 69000, with_parents, WEFT_DIRECTION_AUTO);
        assert_true(saw_kernel("push") && saw_kernel("pull"));
    }
    GrB_free(&G);
}

static void a_directed_search_can_be_steered(void **state) {
    (void)state;
    GrB_Matrix A = skewed_matrix(GrB_BOOL, 3000, 3000, 12000, 4);
    OK(GrB_apply(A, NULL, NULL, GxB_ONE_BOOL, A, NULL));
    search(A, 5, true, WEFT_DIRECTION_PUSH);
    assert_false(saw_kernel("pull"));
    search(A, 5, true, WEFT_DIRECTION_PULL);
    assert_false(saw_kernel("push"));
    GrB_free(&A);
}

/* The graph has paths, in a scattered order, that no short search covers. */
static void components_of_a_deep_graph_take_one_relaxation(void **state) {
    (void)state;
    enum { N = 5000, STRIDE = 1237 };
    GrB_Matrix A = NULL, G = NULL;
    GrB_Vector got = NULL, want = NULL, q = NULL;
    bool symmetric;
    on_cpu();
    OK(GrB_Matrix_new(&A, GrB_BOOL, N, N));
    for (GrB_Index v = 1; v < N; v++)
        if (v % 701 > 1) OK(GrB_Matrix_setElement_BOOL(A, true, v * STRIDE % N, (v - 1) * STRIDE % N));
    OK(weft_simple_graph(&G, A));
    OK(weft_matrix_is_symmetric(&symmetric, G));
    OK(weft_components(&want, G));
    on_gpu();
    OK(weft_matrix_forget(A));
    OK(weft_components(&got, A)); /* which has each edge one way only */
    assert_ran("union-find");
    assert_true(same_vector(got, want));

    /* Now the least values are negative, and lie anywhere in their sets. */
    OK(GrB_Vector_new(&q, GrB_INT32, N));
    for (int on_device = 0; on_device < 2; on_device++) {
        GrB_Vector d = on_device ? got : want;
        uint64_t seed = 9;
        for (GrB_Index v = 0; v < N; v++)
            OK(GrB_Vector_setElement_INT32(d, (int32_t)(next_random(&seed) % 99999) - 500, v));
        (on_device ? on_gpu : on_cpu)();
        OK(weft_connected_min(d, d, G));
    }
    assert_ran("union-find");
    assert_true(same_vector(got, want));
    GrB_free(&got);
    GrB_free(&want);
    GrB_free(&q);
    GrB_free(&A);
    GrB_free(&G);
}

static void projections_match_the_cpu(void **state) {
    (void)state;
    const weft_project_options cases[] = {
        {.unweighted = true},
        {.unweighted = true, .onto_rows = true, .no_diagonal = true, .num_chunks = 7},
        {.weight = WEFT_WEIGHT_JACCARD, .top_k = 4, .memory = 1 << 18},
        {.unweighted = true, .has_min_weight = true, .min_weight = 3},
    };
    GrB_Matrix A = skewed_matrix(GrB_INT32, 900, 600, 6000, 5);
    for (size_t c = 0; c < COUNT(cases); c++) {
        GrB_Matrix got = NULL, want = NULL;
        on_cpu();
        OK(weft_project(&want, A, &cases[c]));
        on_gpu();
        OK(weft_project(&got, A, &cases[c]));
        assert_all_on_gpu();
        assert_true(saw_kernel("spgemm"));
        assert_true(same_matrix(got, want));
        GrB_free(&got);
        GrB_free(&want);
    }
    GrB_free(&A);
}

static weft_graph *public_graph(const char *name, weft_load_options options) {
    char path[1024];
    const char *folder = getenv("WEFT_TEST_DATA");
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", name);
    if (!folder || access(path, R_OK) != 0) skip();
    weft_graph *graph = NULL;
    options.ignore_weights = true;
    OK(weft_graph_load(&graph, path, &options));
    return graph;
}

static void public_graphs_give_their_known_answers(void **state) {
    (void)state;
    const struct {
        const char *name;
        uint64_t triangles, sum_of_levels;
    } cases[] = {{"graphs/karate.mtx", 45, 58},
                 {"graphs/email-Eu-core.txt.gz", 105461, 2290},
                 {"graphs/power.graph", 651, 74749}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        weft_graph *graph = public_graph(cases[c].name, (weft_load_options){.undirected = true});
        GrB_Vector level = NULL;
        uint64_t triangles = 0, sum = 0;
        on_gpu();
        OK(weft_triangle_count(&triangles, graph->matrix, WEFT_TRIANGLES_AUTO));
        OK(weft_bfs(&level, NULL, graph->matrix, 0, NULL));
        OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_UINT64, level, NULL));
        assert_all_on_gpu();
        assert_int_equal(triangles, cases[c].triangles);
        assert_int_equal(sum, cases[c].sum_of_levels);
        GrB_free(&level);
        weft_graph_free(&graph);
    }
}

static void a_public_projection_gives_its_known_answer(void **state) {
    (void)state;
    weft_graph *graph =
        public_graph("bipartite/out.opsahl-collaboration", (weft_load_options){.bipartite = true});
    GrB_Matrix H = NULL;
    uint64_t entries = 0, sum = 0;
    OK(weft_set_devices(NULL, 0));
    on_gpu();
    OK(weft_project(&H, graph->matrix, NULL));
    OK(GrB_Matrix_nvals(&entries, H));
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_UINT64, H, NULL));
    assert_all_on_gpu();
    assert_int_equal(entries, 475761);
    assert_int_equal(sum, 615473);
    GrB_free(&H);
    weft_graph_free(&graph);
}

int test_algorithms(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(triangles_upload_the_graph_once),
        GPU_TEST(triangles_of_a_directed_graph_stay_on_the_device),
        GPU_TEST(a_level_waits_once_and_moves_no_vector),
        GPU_TEST(a_directed_search_can_be_steered),
        GPU_TEST(components_of_a_deep_graph_take_one_relaxation),
        GPU_TEST(projections_match_the_cpu),
        GPU_TEST(public_graphs_give_their_known_answers),
        GPU_TEST(a_public_projection_gives_its_known_answer),
    };
    return cmocka_run_group_tests_name("algorithms", tests, NULL, NULL);
}
