#include <math.h>

#include "tests/files.h"
#include "tests/mpi/support.h"

static const weft_load_options SIMPLE = {.undirected = true, .ignore_weights = true, .drop_loops = true};

static void compare_triangles(twins t, uint64_t memory) {
    uint64_t expected, count, own = weft_mpi_matrix_describe(t.spread)->own_rows;
    uint64_t *counts = test_calloc(own + 1, sizeof *counts);
    GrB_Vector at = NULL;
    OK(weft_triangle_count(&expected, t.whole->matrix, WEFT_TRIANGLES_AUTO));
    OK(weft_triangles_per_vertex(&at, t.whole->matrix));
    assert_true(expected > 0);
    assert_backend_ran();
    OK(weft_set_memory(memory));
    for (int way = 0; way < 3; way++) {
        OK(weft_mpi_triangle_count(&count, way == 2 ? counts : NULL, t.spread,
                                   way ? WEFT_TRIANGLES_INTERSECT : WEFT_TRIANGLES_MATRIX));
        assert_backend_ran();
        assert_int_equal(count, expected);
    }
    OK(weft_set_memory(0));
    for (uint64_t i = 0; i < own; i++) {
        count = 0;
        OK(GrB_Vector_extractElement_UINT64(&count, at, i * ranks + rank));
        assert_int_equal(counts[i], count);
    }
    test_free(counts);
    GrB_free(&at);
    free_twins(&t);
}

void test_triangles(void **state) {
    (void)state;
    compare_triangles(load_twins(random_file(4, 100, 1200), SIMPLE), 0);
    compare_triangles(load_twins("rmat:10", SIMPLE), 256 << 10); /* several batches */
    compare_triangles(load_twins(scratch_file("0 1\n1 2\n2 0\n7 7\n"), SIMPLE), 0);
}

typedef struct {
    GrB_Matrix H;
    uint64_t entries;
    GrB_Index row, col;
} comparison;

/* Entries must ascend, so none comes twice. */
static GrB_Info compare_chunk(const weft_chunk *chunk, void *context) {
    comparison *c = context;
    for (uint64_t r = 0; r < chunk->nrows; r++)
        for (int64_t k = chunk->offsets[r]; k < chunk->offsets[r + 1]; k++) {
            GrB_Index i = weft_chunk_row(chunk, r), j = weft_chunk_col(chunk, k);
            double expected, value = chunk->type == GrB_FP64 ? ((const double *)chunk->values)[k]
                                     : chunk->type == GrB_UINT32
                                         ? ((const uint32_t *)chunk->values)[k]
                                         : (double)((const uint64_t *)chunk->values)[k];
            assert_true(c->entries++ == 0 || i > c->row || (i == c->row && j > c->col));
            assert_int_equal(GrB_Matrix_extractElement_FP64(&expected, c->H, i, j), GrB_SUCCESS);
            assert_true(fabs(value - expected) <= 1e-12 * fabs(expected));
            c->row = i;
            c->col = j;
        }
    return GrB_SUCCESS;
}

/* Gives the number of products that the ranks ran. */
static int compare_projection(const twins *t, weft_project_options options, bool ordered) {
    comparison c = {0};
    GrB_Index entries;
    weft_project_options roomy = options;
    roomy.memory = 0;
    OK(weft_project(&c.H, t->whole->matrix, &roomy));
    OK(GrB_Matrix_nvals(&entries, c.H));
    assert_backend_ran();
    OK(weft_mpi_project(compare_chunk, &c, t->spread,
                        &(weft_mpi_project_options){.projection = options, .ordered = ordered}));
    int products = assert_backend_ran();
    if (ordered) assert_int_equal(c.entries, rank == 0 ? entries : 0);
    MPI_Allreduce(MPI_IN_PLACE, &c.entries, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(c.entries, entries);
    GrB_free(&c.H);
    return products;
}

void test_projections(void **state) {
    (void)state;
    twins t = load_twins(random_file(5, 60, 400), (weft_load_options){.bipartite = true});
    for (int weight = WEFT_WEIGHT_AUTO; weight <= WEFT_WEIGHT_COSINE; weight++)
        compare_projection(&t, (weft_project_options){.weight = weight, .onto_rows = weight % 3 == 0},
                           weight % 2);
    compare_projection(&t, (weft_project_options){.top_k = 3, .num_chunks = 11}, true);
    compare_projection(
        &t, (weft_project_options){.unweighted = true, .has_min_weight = true, .min_weight = 2}, false);
    compare_projection(&t, (weft_project_options){.min_count = 2, .upper = true}, true);
    free_twins(&t);
    t = load_twins(scratch_file("0 0 1e200\n0 1 1e-200\n1 0 1e200\n1 2 3\n"),
                   (weft_load_options){.bipartite = true});
    compare_projection(&t, (weft_project_options){.weight = WEFT_WEIGHT_COSINE}, true);
    free_twins(&t);
    t = load_twins("rmat:9", (weft_load_options){.seed = 2});
    compare_projection(&t, (weft_project_options){.memory = 512 << 10}, false);
    compare_projection(&t, (weft_project_options){.memory = 8 << 20, .no_diagonal = true}, true);
    free_twins(&t);
}

static GrB_Info count_batches(const weft_edge_info *info, const weft_edge_batch *batch, void *batches) {
    assert_true(info->sized && batch->count < 40000);
    return ++*(int *)batches == 100 ? WEFT_STOP : GrB_SUCCESS;
}

/* Labels come in another order than their indices, and under this budget in several batches. */
void test_labelled_tables(void **state) {
    (void)state;
    static char text[1 << 21];
    unsigned seed = 6;
    int length = sprintf(text, "from,to,weight\n"), batches = 0;
    for (int k = 0; k < 40000; k++)
        length += sprintf(text + length, "the reader %d,the reader %d,%d\n", rand_r(&seed) % 40,
                          rand_r(&seed) % 50, 1 + k % 3);
    const char *input = scratch_file(text);
    weft_graph *names = NULL;
    OK(weft_set_memory(512 << 10));
    assert_int_equal(weft_labelled_stream(&names, count_batches, &batches, input, NULL), GrB_SUCCESS);
    assert_true(batches >= 3 && !names->matrix && names->report.records == 40000);
    weft_graph_free(&names);
    batches = 98;
    assert_int_equal(weft_labelled_stream(&names, count_batches, &batches, input, NULL), WEFT_CANCELLED);
    assert_int_equal(weft_labelled_stream(&names, count_batches, &batches, "rmat:4", NULL), GrB_NO_VALUE);
    twins t = load_twins(input, (weft_load_options){.bipartite = true}), simple = load_twins(input, SIMPLE);
    OK(weft_set_memory(0));
    compare_projection(&t, (weft_project_options){0}, true);
    free_twins(&t);
    compare_triangles(simple, 0);
}

/* However large the budget, a rank's rows of a big graph take several batches, and so several products. */
void test_batches_are_capped(void **state) {
    (void)state;
    uint64_t count, expected;
    twins t = load_twins("uniform:15", SIMPLE);
    OK(weft_triangle_count(&expected, t.whole->matrix, WEFT_TRIANGLES_AUTO));
    assert_backend_ran();
    OK(weft_mpi_triangle_count(&count, NULL, t.spread, WEFT_TRIANGLES_MATRIX));
    assert_int_equal(count, expected);
    assert_int_equal(assert_backend_ran() > ranks, ranks > 1);
    free_twins(&t);
    if (ranks <= 4) return; /* a projection's cap is four shares */
    t = load_twins("uniform:14", SIMPLE);
    const weft_project_options frequent = {
        .has_min_weight = true, .min_weight = 3, .memory = UINT64_C(1) << 32};
    assert_true(compare_projection(&t, frequent, true) > 2 * ranks);
    free_twins(&t);
}

void test_public_products(void **state) {
    (void)state;
    compare_triangles(load_twins(public_path("graphs/karate.mtx"), SIMPLE), 0);
    if (full) compare_triangles(load_twins(public_path("graphs/ca-GrQc.txt"), SIMPLE), 0);
    if (full) compare_triangles(load_twins(public_path("graphs/facebook_combined.txt.gz"), SIMPLE), 0);
    twins t = load_twins(
        public_path(full ? "bipartite/out.opsahl-collaboration" : "bipartite/out.moreno_crime_crime"),
        (weft_load_options){.bipartite = true});
    compare_projection(&t, (weft_project_options){0}, true);
    compare_projection(&t, (weft_project_options){.onto_rows = true, .weight = WEFT_WEIGHT_NEWMAN}, false);
    free_twins(&t);
}
