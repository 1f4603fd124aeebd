/* Known answers for public graphs, and the validation outputs of LDBC Graphalytics. */
#include "tests/algorithms/support.h"
#include "tests/files.h"

static weft_graph *load_public(const char *name, weft_load_options options) {
    weft_graph *graph = NULL;
    OK(weft_graph_load(&graph, public_path(name), &options));
    return graph;
}

static void expect_summary(GrB_Vector *v, GrB_Index reached, double greatest, double total) {
    GrB_Index count;
    double most, sum;
    OK(GrB_Vector_nvals(&count, *v));
    OK(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, *v, NULL));
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, *v, NULL));
    assert_int_equal(count, reached);
    expect_near(most, greatest, 0);
    expect_near(sum, total, 0);
    GrB_free(v);
}

static void public_triangles_and_levels(void **state) {
    (void)state;
    static const struct {
        const char *file;
        uint64_t triangles, reached;
        double depth, sum;
    } graphs[] = {{"graphs/chesapeake.mtx", 194, 39, 2, 65},
                  {"graphs/karate.mtx", 45, 34, 3, 58},
                  {"graphs/facebook_combined.txt.gz", 1612010, 4039, 6, 11428},
                  {"graphs/wiki-Vote.txt", 608389, 7066, 5, 21248},
                  {"graphs/email-Eu-core.txt.gz", 105461, 986, 4, 2290},
                  {"graphs/ca-AstroPh.txt.gz", 1351441, 17903, 9, 77737},
                  {"graphs/ca-GrQc.txt", 48260, 4, 1, 3},
                  {"graphs/p2p-Gnutella31.txt", 2024, 62561, 8, 303504},
                  {"graphs/rome99.gr", 132, 3353, 44, 89412},
                  {"graphs/luxembourg.osm.graph", 68, 114599, 1034, 43781025},
                  {"graphs/delaunay_n13.mtx", 16442, 8192, 46, 205345},
                  {"graphs/delaunay_n15.graph", 65872, 32768, 83, 1682447},
                  {"graphs/lesmis.graph", 467, 77, 4, 177},
                  {"graphs/power.graph", 651, 4941, 27, 74749}};
    bool cpu = strcmp(weft_get_backend(), "cpu") == 0;
    for (size_t g = 0; g < COUNT(graphs); g++) {
        weft_graph *graph = load_public(graphs[g].file, (weft_load_options){.undirected = true});
        GrB_Vector level;
        uint64_t count;
        EACH (method, cpu || graphs[g].triangles < 50000 ? WEFT_TRIANGLES_MATCH + 1 : 1) {
            OK(weft_triangle_count(&count, graph->matrix, method));
            assert_int_equal(count, graphs[g].triangles);
        }
        OK(weft_bfs(&level, NULL, graph->matrix, 0, NULL));
        expect_summary(&level, graphs[g].reached, graphs[g].depth, graphs[g].sum);
        weft_graph_free(&graph);
    }
}

static void public_distances(void **state) {
    (void)state;
    GrB_Vector distance;
    weft_graph *rome = load_public("graphs/rome99.gr", (weft_load_options){.repeats = WEFT_REPEATS_MIN});
    weft_graph *lesmis = load_public("graphs/lesmis.graph", (weft_load_options){0});
    OK(weft_sssp(&distance, NULL, rome->matrix, 0, NULL));
    expect_summary(&distance, 3353, 69102, 116006476);
    OK(weft_sssp(&distance, NULL, lesmis->matrix, 0, NULL));
    expect_summary(&distance, 77, 12, 540);
    weft_graph_free(&rome);
    weft_graph_free(&lesmis);
}

static GrB_Info tally(const weft_chunk *chunk, void *context) {
    uint64_t *entries_and_sum = context;
    entries_and_sum[0] += chunk->nvals;
    for (uint64_t p = 0; p < chunk->nvals; p++)
        entries_and_sum[1] += ((const uint32_t *)chunk->values)[p];
    return GrB_SUCCESS;
}

static void public_projections(void **state) {
    (void)state;
    static const struct {
        const char *file;
        uint64_t onto[2][2];
    } graphs[] = {{"bipartite/out.opsahl-collaboration", {{475761, 615473}, {111914, 208621}}},
                  {"bipartite/out.moreno_crime_crime", {{5237, 6434}, {5335, 6182}}},
                  {"bipartite/ml-latest-small.zip:ratings.csv", {{26325068, 60894136}, {328718, 5924700}}}};
    for (size_t g = 0; g < COUNT(graphs); g++) {
        weft_graph *graph = load_public(graphs[g].file, (weft_load_options){.bipartite = true});
        EACH (rows, 2) {
            uint64_t got[2] = {0};
            OK(weft_project_stream(tally, got, graph->matrix,
                                   &(weft_project_options){.onto_rows = rows, .unweighted = true}));
            assert_memory_equal(got, graphs[g].onto[rows], sizeof got);
        }
        weft_graph_free(&graph);
    }
}

static void published_chesapeake_projection(void **state) {
    (void)state;
    static const GrB_Index published[][3] = {{1, 2, 9},    {1, 3, 1},   {1, 4, 2},
                                             {39, 36, 28}, {39, 37, 2}, {39, 38, 18}};
    weft_graph *graph = load_public("graphs/chesapeake.mtx", (weft_load_options){0});
    GrB_Matrix H;
    GrB_Index got;
    OK(weft_project(&H, graph->matrix, &(weft_project_options){.no_diagonal = true}));
    OK(GrB_Matrix_nvals(&got, H));
    assert_int_equal(got, 1372);
    for (size_t k = 0; k < COUNT(published); k++) {
        OK(GrB_Matrix_extractElement(&got, H, published[k][0] - 1, published[k][1] - 1));
        assert_int_equal(got, published[k][2]);
    }
    GrB_free(&H);
    weft_graph_free(&graph);
}

static GrB_Vector run_graphalytics(const char *job, bool directed, const weft_graph *graph) {
    GrB_Vector v;
    GrB_Matrix A = graph->matrix;
    if (strcmp(job, "bfs") == 0)
        OK(weft_bfs(&v, NULL, A, 0, NULL));
    else if (strcmp(job, "sssp") == 0)
        OK(weft_sssp(&v, NULL, A, 0, NULL));
    else if (strcmp(job, "pr") == 0)
        OK(weft_pagerank(&v, NULL, A, &(weft_pagerank_options){.iterations = directed ? 14 : 26}));
    else if (strcmp(job, "wcc") == 0)
        OK(weft_components(&v, A));
    else if (strcmp(job, "cdlp") == 0)
        OK(weft_communities(&v, A, &(weft_communities_options){.iterations = 5}));
    else
        OK(weft_clustering(&v, NULL, NULL, A));
    return v;
}

static void check_graphalytics(const char *job, bool directed) {
    bool sssp = strcmp(job, "sssp") == 0, labels = strcmp(job, "wcc") == 0 || strcmp(job, "cdlp") == 0;
    char name[64], id[32], value[64];
    GrB_Index n, v;
    double got[MAX_N];
    snprintf(name, sizeof name, "graphalytics/%s/%sdir-input%s", job, directed ? "" : "un", sssp ? ".e" : "");
    weft_graph *graph =
        load_public(name, (weft_load_options){.format = sssp ? WEFT_FORMAT_AUTO : WEFT_FORMAT_ADJACENCY,
                                              .undirected = !directed});
    GrB_Vector result = run_graphalytics(job, directed, graph);
    OK(GrB_Vector_size(&n, result));
    assert_in_range(n, 1, MAX_N);
    take_vector(got, &result, (int)n);
    snprintf(name, sizeof name, "graphalytics/%s/%sdir-output", job, directed ? "" : "un");
    FILE *published = fopen(public_path(name), "r");
    assert_non_null(published);
    for (; fscanf(published, "%31s %63s", id, value) == 2; n--) {
        double expected = strtod(value, NULL);
        OK(weft_names_find(&v, graph->row_names, id));
        if (labels) got[v] = (double)weft_names_id(graph->row_names, (GrB_Index)got[v]);
        expect_near(got[v], expected > 1e18 ? ABSENT : expected, 1e-4);
    }
    assert_int_equal(n, 0);
    fclose(published);
    weft_graph_free(&graph);
}

static void graphalytics(void **state) {
    (void)state;
    static const char *const jobs[] = {"bfs", "sssp", "pr", "wcc", "cdlp"};
    for (size_t j = 0; j < COUNT(jobs); j++)
        EACH (directed, 2)
            check_graphalytics(jobs[j], directed);
    check_graphalytics("lcc", false);
}

const struct CMUnitTest public_data_tests[] = {cmocka_unit_test(public_triangles_and_levels),
                                               cmocka_unit_test(public_distances),
                                               cmocka_unit_test(public_projections),
                                               cmocka_unit_test(published_chesapeake_projection),
                                               cmocka_unit_test(graphalytics),
                                               {0}};
