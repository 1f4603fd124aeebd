/* Every algorithm under failing allocations and bad arguments: an error, no output, and no leak. */
#include "base/memory.h"
#include "tests/algorithms/support.h"

typedef struct {
    GrB_Vector u, v;
    GrB_Matrix M;
    uint64_t count;
} outputs;

static GrB_Info ignore_tuples(const weft_tuples *tuples, void *context) {
    (void)tuples, (void)context;
    return GrB_SUCCESS;
}

static GrB_Info project_and_update(outputs *out, GrB_Matrix A, bool unweighted) {
    const weft_project_options options = {.unweighted = unweighted};
    GrB_Info info;
    GrB_Matrix H = NULL, Copy = NULL;
    WEFT_TRY(GrB_Matrix_dup(&Copy, A));
    WEFT_TRY(weft_project(&H, A, &options));
    WEFT_TRY(weft_project_update(&H, &Copy, A, A, &options));
    out->M = H;
    H = NULL;
done:
    GrB_free(&H);
    GrB_free(&Copy);
    return info;
}

enum { COMPONENTS = 14, LEIDEN = 18, GRAPH_JOBS = 26, JOBS = GRAPH_JOBS + 3 + WEFT_WEIGHT_COSINE };

static GrB_Info run_job(int job, outputs *out, GrB_Matrix A) {
    static const GrB_Index sources[] = {0, 3};
    switch (job) {
    case 0: return weft_triangle_count(&out->count, A, WEFT_TRIANGLES_AUTO);
    case 1: return weft_triangle_count(&out->count, A, WEFT_TRIANGLES_MATRIX);
    case 2: return weft_triangle_count(&out->count, A, WEFT_TRIANGLES_INTERSECT);
    case 3: return weft_triangle_list(&out->count, ignore_tuples, NULL, A);
    case 4: return weft_triangles_per_vertex(&out->u, A);
    case 5: return weft_clustering(&out->u, NULL, NULL, A);
    case 6: return weft_truss(&out->M, A, 4);
    case 7: return weft_simple_graph(&out->M, A);
    case 8: return weft_bfs(&out->u, &out->v, A, 0, NULL);
    case 9: return weft_bfs_many(&out->M, A, sources, 2);
    case 10: return weft_sssp(&out->u, &out->v, A, 0, NULL);
    case 11: return weft_betweenness(&out->u, A, sources, 2);
    case 12: return weft_betweenness(&out->u, A, NULL, 0);
    case 13: return weft_pagerank(&out->u, NULL, A, &(weft_pagerank_options){.iterations = 2});
    case COMPONENTS: return weft_components(&out->u, A);
    case 15: return weft_mis(&out->u, A, NULL);
    case 16: return weft_color(&out->u, A, NULL);
    case 17: return weft_communities(&out->u, A, &(weft_communities_options){.iterations = 2});
    case LEIDEN: return weft_leiden(&out->u, NULL, A, &(weft_leiden_options){.weighted = true});
    case 19: return weft_cores(&out->u, A);
    case 20: return weft_truss_numbers(&out->M, A);
    case 21: return weft_strong_components(&out->u, A);
    case 22: return weft_closeness(&out->u, A, NULL);
    case 23:
        return weft_betweenness_with(&out->u, A, &(weft_betweenness_options){sources, 2, .weighted = true});
    case 24:
        return weft_pagerank(&out->u, NULL, A, &(weft_pagerank_options){.iterations = 2, .weighted = true});
    case 25: return weft_bfs(&out->u, NULL, A, 0, &(weft_bfs_options){.has_max_depth = true, .max_depth = 1});
    case GRAPH_JOBS:
    case GRAPH_JOBS + 1: return project_and_update(out, A, job == GRAPH_JOBS);
    default: return weft_project(&out->M, A, &(weft_project_options){.weight = job - GRAPH_JOBS - 2});
    }
}

/* Frees the outputs, and gives a sum that depends on their entries, parents aside. */
static double digest(outputs *out) {
    double sum = (double)out->count;
    if (out->u) OK(GrB_reduce(&sum, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, out->u, NULL));
    if (out->M) OK(GrB_reduce(&sum, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, out->M, NULL));
    GrB_free(&out->u);
    GrB_free(&out->v);
    GrB_free(&out->M);
    return sum;
}

static void fail_each_allocation(int job, const table *g) {
    outputs out = {0};
    GrB_Matrix A = matrix_of(g, GrB_INT64);
    OK(run_job(job, &out, A));
    double expected = digest(&out);
    GrB_free(&A);
    /* An operation may do without an allocation, so one success does not end the sweep. Leiden repeats its
     * steps hundreds of times, so its later allocations are sampled. */
    for (int allowed = 0, successes = 0; successes < 16;
         allowed += job == LEIDEN && allowed > 1500 ? allowed / 4 : 1) {
        int64_t live = wf_memory_live_blocks();
        out = (outputs){0};
        A = matrix_of(g, GrB_INT64);
        wf_memory_fail_after(allowed);
        GrB_Info info = run_job(job, &out, A);
        wf_memory_fail_after(-1);
        successes = info == GrB_SUCCESS ? successes + 1 : 0;
        if (info == GrB_SUCCESS && allowed > 0)
            expect_near(digest(&out), expected, 1e-9);
        else if (info != GrB_OUT_OF_MEMORY || out.u || out.v || out.M || out.count)
            fail_msg("job %d gave %d or an output after %d allocations", job, info, allowed);
        GrB_free(&A);
        if (wf_memory_live_blocks() != live) fail_msg("job %d leaked after %d allocations", job, allowed);
    }
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    static table g;
    only_on_cpu();
    parse_table(&g, 17, "0 1 2 / 0 2 / 0 3 5 / 1 2 / 1 3 / 2 3 / 3 4 / 4 2 / 4 4 / 4 5 / 8 9 / 10 9");
    EACH (job, JOBS)
        fail_each_allocation(job, &g);

    parse_table(&g, 20, "15 16 / 17 16"); /* only a dense graph's components start with a search */
    EACH (u, 14)
        EACH (v, u)
            g.at[u][v] = 1;
    fail_each_allocation(COMPONENTS, &g);
}

static void bad_graphs_are_refused(void **state) {
    (void)state;
    GrB_Matrix Oblong;
    outputs out = {0};
    allow_host_products();
    OK(GrB_Matrix_new(&Oblong, GrB_FP64, 4, 5));
    EACH (job, JOBS) {
        assert_int_equal(run_job(job, &out, NULL), GrB_NULL_POINTER);
        if (job < GRAPH_JOBS) assert_int_equal(run_job(job, &out, Oblong), GrB_DIMENSION_MISMATCH);
        assert_true(!out.u && !out.v && !out.M && !out.count);
    }
    GrB_free(&Oblong);
}

static void expect_refusal(const char *reason, GrB_Info info) {
    if (info != GrB_INVALID_VALUE || !strstr(weft_last_error(), reason))
        fail_msg("wanted a refusal for \"%s\", but got %d: %s", reason, info, weft_last_error());
}

static void bad_options_are_refused(void **state) {
    (void)state;
    static table g;
    outputs out = {0};
    allow_host_products();
    parse_table(&g, 4, "0 1 / 2 3");
    GrB_Matrix A = matrix_of(&g, GrB_FP64), Large;
    OK(GrB_Matrix_new(&Large, GrB_BOOL, 9, 9));
    expect_refusal("no method", weft_triangle_count(&out.count, A, (weft_triangle_method)9));
    expect_refusal("k of at least 2", weft_truss(&out.M, A, 1));
    expect_refusal("not connected", weft_match(&out.count, A, A, NULL));
    expect_refusal("1 to 8 vertices", weft_match(&out.count, A, Large, NULL));
    expect_refusal("delta", weft_sssp(&out.u, NULL, A, 0, &(weft_sssp_options){.delta = NAN}));
    expect_refusal("damping", weft_pagerank(&out.u, NULL, A,
                                            &(weft_pagerank_options){.has_damping = true, .damping = 1.5}));
    expect_refusal("tolerance", weft_pagerank(&out.u, NULL, A, &(weft_pagerank_options){.tolerance = -1}));
    expect_refusal("no weighting",
                   weft_project(&out.M, A, &(weft_project_options){.weight = (weft_weighting)99}));
    const weft_project_options both = {.weight = WEFT_WEIGHT_COUNT, .semiring = GxB_ANY_PAIR_BOOL};
    expect_refusal("not both", weft_project(&out.M, A, &both));
    expect_refusal("not the projection", weft_project_update(&Large, &A, NULL, NULL, NULL));
    expect_refusal("top_k", weft_project_update(&Large, &A, NULL, NULL, &(weft_project_options){.top_k = 1}));
    assert_int_equal(weft_sssp(&out.u, NULL, A, 4, NULL), GrB_INVALID_INDEX);
    assert_int_equal(weft_bfs_many(&out.M, A, (GrB_Index[]){0, 4}, 2), GrB_INVALID_INDEX);
    assert_int_equal(weft_betweenness(&out.u, A, (GrB_Index[]){4}, 1), GrB_INVALID_INDEX);
    assert_true(!out.u && !out.M && !out.count);
    GrB_free(&A);
    GrB_free(&Large);
}

/* Counting, searching and projecting follow the entries, whatever the dimension. */
static void huge_dimensions(void **state) {
    (void)state;
    const GrB_Index n = GrB_INDEX_MAX, far = n - 1;
    outputs out = {0};
    GrB_Matrix A;
    GrB_Index parent, entries;
    OK(GrB_Matrix_new(&A, GrB_BOOL, n, n));
    OK(GrB_Matrix_build(A, ((GrB_Index[]){0, far, 7, 0}), ((GrB_Index[]){far, 7, 0, 9}),
                        ((bool[]){1, 1, 1, 1}), 4, NULL));
    OK(weft_triangle_count(&out.count, A, WEFT_TRIANGLES_AUTO));
    assert_int_equal(out.count, 1);
    OK(weft_truss_numbers(&out.M, A));
    expect_near(digest(&out), 1 + 6 * 3 + 2 * 2, 0);
    OK(weft_bfs(&out.u, &out.v, A, 0, NULL));
    OK(GrB_Vector_extractElement(&parent, out.v, 7));
    assert_int_equal(parent, far);
    OK(weft_project(&out.M, A, NULL));
    OK(GrB_Matrix_nvals(&entries, out.M));
    assert_int_equal(entries, 6);
    expect_near(digest(&out), 1 + 4 + 6, 0);
    GrB_free(&A);
}

const struct CMUnitTest failure_tests[] = {cmocka_unit_test(every_allocation_may_fail),
                                           cmocka_unit_test(bad_graphs_are_refused),
                                           cmocka_unit_test(bad_options_are_refused),
                                           cmocka_unit_test(huge_dimensions),
                                           {0}};
