#include <string.h>

#include "tests/files.h"
#include "tests/mpi/support.h"

/* Levels must be those of one process, and each parent one level up, with an edge to its child. */
static void compare_tree(const twins *t, const weft_mpi_tree *tree, GrB_Vector levels, GrB_Index source) {
    GrB_Index reached, own = weft_mpi_matrix_describe(t->spread)->own_rows;
    OK(GrB_Vector_nvals(&reached, levels));
    assert_int_equal(tree->reached, reached);
    for (GrB_Index i = 0, v = rank; i < own; i++, v += ranks) {
        int32_t level = -1, above = -1;
        bool edge;
        OK(GrB_Vector_extractElement_INT32(&level, levels, v));
        assert_int_equal(tree->level[i], level);
        if (level == 0) assert_int_equal(tree->parent[i], source);
        if (level <= 0) continue;
        OK(GrB_Vector_extractElement_INT32(&above, levels, tree->parent[i]));
        assert_int_equal(above, level - 1);
        assert_int_equal(GrB_Matrix_extractElement_BOOL(&edge, t->whole->matrix, tree->parent[i], v),
                         GrB_SUCCESS);
    }
}

/* Every threshold, with `variants` of the 24 sets of options at each, taken in turn. */
static void compare_searches(twins t, const char *name, int variants) {
    static const weft_mpi_search_options layouts[] = {{.has_threshold = true, .threshold = 0},
                                                      {.has_threshold = true, .threshold = 2},
                                                      {.has_threshold = true, .threshold = 9},
                                                      {.has_threshold = false},
                                                      {.has_threshold = true, .threshold = UINT64_MAX}};
    static int turn;
    GrB_Index source, expected;
    GrB_Vector levels = NULL;
    OK(weft_mpi_find(&source, t.spread, name));
    OK(weft_names_find(&expected, t.whole->row_names, name));
    assert_int_equal(source, expected);
    OK(weft_bfs(&levels, NULL, t.whole->matrix, source, NULL));
    assert_backend_ran();
    for (size_t k = 0; k < sizeof layouts / sizeof *layouts; k++) {
        weft_mpi_search *search = NULL;
        const weft_mpi_tree *tree;
        OK(weft_mpi_search_new(&search, t.spread, &layouts[k]));
        for (int variant = 0; variant < variants; variant++, turn++) {
            weft_mpi_bfs_options how = {
                .direction = turn % 3, .nonblocking = turn & 1, .unique = turn & 2, .gather = turn & 4};
            OK(weft_mpi_bfs(&tree, search, source, &how));
            assert_backend_ran();
            compare_tree(&t, tree, levels, source);
            if (variant == 0) OK(weft_mpi_check_tree(t.spread, source, tree->level, tree->parent));
        }
        weft_mpi_search_free(&search);
    }
    GrB_free(&levels);
    free_twins(&t);
}

void test_path(void **state) {
    (void)state;
    for (int limited = 0; limited < 2; limited++) {
        weft_mpi_group *group = NULL;
        weft_mpi_matrix *A = NULL;
        weft_mpi_search *search = NULL;
        const weft_mpi_tree *tree;
        OK(weft_mpi_group_new(&group, MPI_COMM_WORLD));
        if (limited) OK(weft_mpi_set_message_limit(group, 2));
        OK(weft_mpi_matrix_load(&A, group, scratch_file("0 1\n1 2\n2 3\n3 4\n"),
                                &(weft_load_options){.undirected = true}));
        OK(weft_mpi_search_new(&search, A, NULL));
        OK(weft_mpi_bfs(&tree, search, 0, NULL));
        assert_backend_ran();
        assert_int_equal(tree->depth, 4);
        for (int v = rank; v < 5; v += ranks) {
            assert_int_equal(tree->level[v / ranks], v);
            assert_int_equal(tree->parent[v / ranks], v ? v - 1 : 0);
        }
        weft_mpi_search_free(&search);
        weft_mpi_matrix_free(&A);
        weft_mpi_group_free(&group);
    }
}

void test_searches(void **state) {
    (void)state;
    for (int undirected = 0; undirected < 2; undirected++) {
        twins t =
            load_twins(random_file(1 + undirected, 300, 1200), (weft_load_options){.undirected = undirected});
        OK(weft_mpi_set_message_limit(t.group, 2)); /* which splits the delegates' mask too */
        compare_searches(t, "0", full ? 5 : 2);
    }
    compare_searches(load_twins("uniform:10", (weft_load_options){.seed = 3}), "5", 1);
    compare_searches(load_twins(scratch_file("ann bo\nbo cy\ncy ann\ndi ann\n"), (weft_load_options){0}),
                     "bo", 1);
}

/* One search object serves every source in turn: a hub, its leaves, a vertex that only has an edge coming in,
 * and isolated ones. Nothing of one tree may show in the next. */
void test_every_source(void **state) {
    (void)state;
    twins t = load_twins(scratch_file("%%MatrixMarket matrix coordinate pattern general\n12 12 10\n"
                                      "2 3\n2 4\n2 5\n3 2\n3 4\n4 7\n7 8\n9 5\n9 2\n11 11\n"),
                         (weft_load_options){0});
    weft_mpi_search *search = NULL;
    OK(weft_mpi_search_new(&search, t.spread,
                           &(weft_mpi_search_options){.has_threshold = true, .threshold = 2}));
    assert_int_equal(weft_mpi_search_describe(search)->delegates, 1);
    for (GrB_Index source = 0; source < 12; source++) {
        const weft_mpi_tree *tree;
        GrB_Vector levels = NULL;
        OK(weft_bfs(&levels, NULL, t.whole->matrix, source, NULL));
        OK(weft_mpi_bfs(&tree, search, source, NULL));
        compare_tree(&t, tree, levels, source);
        GrB_free(&levels);
    }
    assert_backend_ran();
    weft_mpi_search_free(&search);
    free_twins(&t);
}

/* The hub 0 leads to every vertex of a path, so while it is a delegate none of those needs sending. */
void test_delegates_save_messages(void **state) {
    (void)state;
    twins t = load_twins(scratch_file("0 1\n0 2\n0 3\n0 4\n1 2\n2 3\n3 4\n"), (weft_load_options){0});
    for (uint64_t threshold = 3; threshold <= 4; threshold++) {
        weft_mpi_search *search = NULL;
        const weft_mpi_tree *tree;
        OK(weft_mpi_search_new(&search, t.spread,
                               &(weft_mpi_search_options){.has_threshold = true, .threshold = threshold}));
        OK(weft_mpi_bfs(&tree, search, 0, NULL));
        assert_int_equal(tree->reached, 5);
        uint64_t sent = tree->normal_bytes;
        MPI_Allreduce(MPI_IN_PLACE, &sent, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
        assert_int_equal(sent > 0, threshold == 4 && ranks > 1);
        weft_mpi_search_free(&search);
    }
    free_twins(&t);
}

void test_public_searches(void **state) {
    (void)state;
    static const char *const inputs[][2] = {{"graphs/karate.mtx", "1"},
                                            {"graphs/lesmis.graph", "1"},
                                            {"graphs/email-Eu-core.txt.gz", "0"},
                                            {"graphs/wiki-Vote.txt", "30"},
                                            {"graphs/ca-GrQc.txt", "3466"}};
    for (int k = 0; k < (full ? 5 : 2); k++)
        compare_searches(load_twins(public_path(inputs[k][0]), (weft_load_options){.ignore_weights = true}),
                         inputs[k][1], 1);
}

void test_default_threshold(void **state) {
    (void)state;
    twins t = load_twins("rmat:12", (weft_load_options){.seed = 1});
    weft_mpi_search *search = NULL;
    OK(weft_mpi_search_new(&search, t.spread, NULL));
    const weft_mpi_search_info *info = weft_mpi_search_describe(search);
    uint64_t entries = 2 * t.whole->report.edges, own = info->nn + info->nd + info->dn + info->dd;
    uint64_t sums[] = {own, info->nn};
    MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(sums[0], entries);
    assert_in_range(sums[1], 1, entries / 10);
    assert_in_range(info->delegates, 1, 4096 / 8);
    assert_int_equal(info->nd, info->dn); /* an edge and its reverse stay together */
    assert_in_range(own, 1, entries / ranks * 5 / 4);
    weft_mpi_search_free(&search);
    free_twins(&t);
}

void test_wrong_trees(void **state) {
    (void)state;
    static const struct {
        int vertex, level, parent;
        const char *complaint;
    } faults[] = {{0, 0, 1, "no root"},
                  {3, -1, 0, "unreached"},
                  {3, 3, 1, "more than one level"},
                  {3, 2, 2, "no edge from a parent"},
                  {3, 1, 1, "no edge from a parent"},
                  {4, 1, 0, "unreached"}};
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        int32_t levels[] = {0, 1, 1, 2, -1, -1}, level[6] = {0};
        GrB_Index parents[] = {0, 0, 0, 1, 0, 0}, parent[6] = {0};
        twins t = load_twins(scratch_file("0 1\n0 2\n1 3\n4 5\n"), (weft_load_options){.undirected = true});
        levels[faults[k].vertex] = faults[k].level;
        parents[faults[k].vertex] = faults[k].parent;
        for (int v = rank; v < 6; v += ranks) {
            level[v / ranks] = levels[v];
            parent[v / ranks] = parents[v];
        }
        assert_int_equal(weft_mpi_check_tree(t.spread, 0, level, parent), GrB_INVALID_VALUE);
        assert_non_null(strstr(weft_last_error(), faults[k].complaint));
        free_twins(&t);
    }
}
