/* mpi_ranks BACKEND quick|full */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/mpi/support.h"

enum { SKIPPED = 77 };

int rank, ranks;
bool full;
_Atomic long allocations_left = -1, live_blocks;
static char scratch[256];
static int products[2]; /* on another back end, and on the chosen one */

static void *counted_malloc(size_t size) {
    if (allocations_left >= 0 && allocations_left-- == 0) return NULL;
    live_blocks++;
    return malloc(size);
}

static void *counted_calloc(size_t count, size_t size) {
    void *block = counted_malloc(count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

static void *counted_realloc(void *block, size_t size) {
    return block ? realloc(block, size) : counted_malloc(size);
}

static void counted_free(void *block) {
    live_blocks -= block != NULL;
    free(block);
}

static void watch(const weft_trace_event *event, void *backend) {
    if (strstr(event->operation, "xm")) products[strcmp(event->backend, backend) == 0]++;
}

int assert_backend_ran(void) {
    MPI_Allreduce(MPI_IN_PLACE, products, 2, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(products[0], 0);
    assert_true(products[1] > 0);
    int ran = products[1];
    products[1] = 0;
    return ran;
}

twins load_twins(const char *input, weft_load_options options) {
    twins t = {0};
    OK(weft_graph_load(&t.whole, input, &options));
    OK(weft_mpi_group_new(&t.group, MPI_COMM_WORLD));
    OK(weft_mpi_matrix_load(&t.spread, t.group, input, &options));
    const weft_mpi_matrix_info *info = weft_mpi_matrix_describe(t.spread);
    assert_int_equal(info->nrows, weft_names_count(t.whole->row_names));
    assert_int_equal(info->ncols, weft_names_count(t.whole->col_names));
    assert_int_equal(info->report.edges, t.whole->report.edges);
    assert_int_equal(info->report.loops, t.whole->report.loops);
    assert_int_equal(info->report.records, t.whole->report.records);
    assert_int_equal(info->report.loops_dropped, t.whole->report.loops_dropped);
    return t;
}

void free_twins(twins *t) {
    weft_graph_free(&t->whole);
    weft_mpi_matrix_free(&t->spread);
    weft_mpi_group_free(&t->group);
}

const char *scratch_file(const char *text) {
    MPI_Barrier(MPI_COMM_WORLD);
    FILE *file = rank == 0 ? fopen(scratch, "w") : NULL;
    if (rank == 0) assert_true(file && fputs(text, file) != EOF && fclose(file) == 0);
    MPI_Barrier(MPI_COMM_WORLD);
    return scratch;
}

const char *random_file(unsigned seed, int vertices, int edges) {
    static char text[1 << 16];
    size_t length = 0;
    for (int k = 0; k < edges && length + 64 < sizeof text; k++) {
        long long hubs = 1 + rand_r(&seed) % vertices, u = rand_r(&seed) % hubs, v = rand_r(&seed) % vertices;
        length += sprintf(text + length, "%lld %lld %d\n", u * 84000000000, v * 84000000000, 1 + k % 5);
    }
    return scratch_file(text);
}

static int run_suites(bool on_cpu) {
    const struct CMUnitTest answers[] = {cmocka_unit_test(test_path),
                                         cmocka_unit_test(test_searches),
                                         cmocka_unit_test(test_every_source),
                                         cmocka_unit_test(test_triangles),
                                         cmocka_unit_test(test_projections),
                                         cmocka_unit_test(test_labelled_tables),
                                         cmocka_unit_test(test_public_searches),
                                         cmocka_unit_test(test_public_products)};
    const struct CMUnitTest guards[] = {
        cmocka_unit_test(test_default_threshold),      cmocka_unit_test(test_delegates_save_messages),
        cmocka_unit_test(test_batches_are_capped),     cmocka_unit_test(test_wrong_trees),
        cmocka_unit_test(test_one_rank_has_bad_input), cmocka_unit_test(test_sink_fails),
        cmocka_unit_test(test_one_rank_lacks_memory)};
    int failed = cmocka_run_group_tests(answers, NULL, NULL);
    return failed + (on_cpu ? cmocka_run_group_tests(guards, NULL, NULL) : 0);
}

int main(int argc, char **argv) {
    int provided, status = SKIPPED;
    if (argc != 3) return 2;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    full = strcmp(argv[2], "full") == 0;
    /* A rank that went on to the next test would leave the others waiting. */
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (rank > 0) setenv("CMOCKA_MESSAGE_OUTPUT", "TAP", 1);
    if (rank > 0 && !freopen("/dev/null", "w", stdout)) return 1;
    snprintf(scratch, sizeof scratch, "%s/weft-mpi-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    int file = rank == 0 ? mkstemp(scratch) : -1;
    if (file >= 0) close(file);
    MPI_Bcast(scratch, sizeof scratch, MPI_CHAR, 0, MPI_COMM_WORLD);
    OK(GxB_init(GrB_NONBLOCKING, counted_malloc, counted_calloc, counted_realloc, counted_free));
    OK(weft_set_threads(1));
    OK(weft_set_trace(watch, argv[1]));
    GrB_Info info = weft_set_backend(argv[1]);
    if (info != GrB_NOT_IMPLEMENTED) OK(info);
    if (info == GrB_SUCCESS)
        status = run_suites(strcmp(argv[1], "cpu") == 0);
    else
        print_message("skipped: %s\n", weft_last_error());
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0) unlink(scratch);
    GrB_finalize();
    MPI_Finalize();
    return status;
}
