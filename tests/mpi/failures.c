/* One rank fails, and all must return with its code and its text. */
#include <stdio.h>
#include <string.h>

#include "tests/mpi/support.h"

static void assert_all_agree(GrB_Info info) {
    char text[256];
    snprintf(text, sizeof text, "%d %s", info, info < GrB_SUCCESS ? weft_last_error() : "");
    char first[sizeof text];
    memcpy(first, text, sizeof text);
    MPI_Bcast(first, sizeof first, MPI_CHAR, 0, MPI_COMM_WORLD);
    assert_string_equal(text, first);
}

static GrB_Info answer(const weft_chunk *chunk, void *outcome) {
    (void)chunk;
    GrB_Info info = *(const GrB_Info *)outcome;
    return info < GrB_SUCCESS ? weft_fail(info, "the disk is full") : info;
}

static GrB_Info do_everything(const char *input) {
    GrB_Info info, welcome = GrB_SUCCESS;
    weft_mpi_group *group = NULL;
    weft_mpi_matrix *A = NULL;
    weft_mpi_search *search = NULL;
    const weft_mpi_tree *tree;
    uint64_t count, counts[8];
    weft_mpi_project_options how = {.projection.weight = WEFT_WEIGHT_JACCARD, .ordered = true, .named = true};
    WEFT_TRY(weft_mpi_group_new(&group, MPI_COMM_WORLD));
    WEFT_TRY(weft_mpi_matrix_load(&A, group, input, &(weft_load_options){.undirected = true}));
    WEFT_TRY(
        weft_mpi_search_new(&search, A, &(weft_mpi_search_options){.has_threshold = true, .threshold = 2}));
    WEFT_TRY(weft_mpi_bfs(&tree, search, 0, &(weft_mpi_bfs_options){.nonblocking = true, .gather = true}));
    WEFT_TRY(weft_mpi_check_tree(A, 0, tree->level, tree->parent));
    WEFT_TRY(weft_mpi_triangle_count(&count, counts, A, WEFT_TRIANGLES_AUTO));
    assert_int_equal(count, 2);
    WEFT_TRY(weft_mpi_project(answer, &welcome, A, &how));
done:
    weft_mpi_search_free(&search);
    weft_mpi_matrix_free(&A);
    weft_mpi_group_free(&group);
    return info;
}

/* The allocations of one rank fail in turn, every one on few ranks, and a sample on more. */
void test_one_rank_lacks_memory(void **state) {
    (void)state;
    const char *input = scratch_file("0 1\n1 2\n2 0\n2 3\n3 1\n3 4\n4 5\n5 6\n");
    int stride = full && ranks <= 2 ? 1 : full ? 43 : 97, failures = 0, victim = ranks / 2;
    OK(do_everything(input));
    for (long at = 0, struck = 1; struck; at += stride) {
        long blocks = live_blocks;
        allocations_left = rank == victim ? at : -1;
        GrB_Info info = do_everything(input);
        struck = allocations_left < 0;
        allocations_left = -1;
        assert_all_agree(info);
        assert_true(info == GrB_SUCCESS || info == GrB_OUT_OF_MEMORY);
        assert_int_equal(live_blocks, blocks);
        failures += info == GrB_OUT_OF_MEMORY;
        MPI_Bcast(&struck, 1, MPI_LONG, victim, MPI_COMM_WORLD);
    }
    assert_true(failures >= 5);
}

void test_one_rank_has_bad_input(void **state) {
    (void)state;
    static const char *const inputs[][2] = {
        {"%%MatrixMarket matrix coordinate pattern general\n3 3 4\n1 2\n2 3\n3 1\n1 9\n", ":6:"},
        {"%%MatrixMarket matrix coordinate pattern general\n3 3 4\n1 2\n2 3\n", "4 entries"}};
    for (int k = 0; k < 2; k++) {
        GrB_Info info = do_everything(scratch_file(inputs[k][0]));
        assert_int_equal(info, GrB_INVALID_VALUE);
        assert_non_null(strstr(weft_last_error(), inputs[k][1]));
        assert_all_agree(info);
    }
}

void test_sink_fails(void **state) {
    (void)state;
    for (int ordered = 0; ordered < 2; ordered++) {
        twins t = load_twins("rmat:9", (weft_load_options){0});
        GrB_Info outcome = rank == (ordered ? 0 : ranks - 1) ? WEFT_IO_ERROR : GrB_SUCCESS;
        GrB_Info info =
            weft_mpi_project(answer, &outcome, t.spread, &(weft_mpi_project_options){.ordered = ordered});
        assert_int_equal(info, WEFT_IO_ERROR);
        assert_non_null(strstr(weft_last_error(), "the disk is full"));
        assert_int_equal(weft_mpi_agree(t.group, GrB_SUCCESS), WEFT_IO_ERROR);
        free_twins(&t);
    }
}
