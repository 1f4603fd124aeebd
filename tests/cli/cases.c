/* Small files of the kinds that have broken other sparse and graph libraries. */
#include <string.h>

#include "tests/cli/harness.h"

#define MM "%%MatrixMarket matrix "

/* The entries of a file, as `convert` lists them. */
static const char *entries_of(const char *text) {
    write_file("in", text);
    assert_int_equal(weft("convert in -o -")->status, 0);
    return strchr(last_outcome()->out, '\n') + 1;
}

static void odd_matrix_market_files_read_rightly(void **state) {
    (void)state;
    assert_string_equal(
        entries_of("%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n"),
        "1\t2\n1\t3\n2\t1\n2\t3\n3\t1\n3\t2\n");
    assert_int_equal(whole(summary("triangles in"), "triangles"), 1);
    assert_string_equal(
        entries_of("  %%MatrixMarket MATRIX Coordinate Real General\n%\n\n2 2 2\n1 1 3.\n\n2 1 -2.5E1\n"),
        "1\t1\t3\n2\t1\t-25\n");
    assert_string_equal(entries_of(MM "coordinate integer symmetric\n2 2 2\n1 1 5\n2 1 7\n"),
                        "1\t1\t5\n1\t2\t7\n2\t1\t7\n");
    assert_string_equal(entries_of(MM "array real skew-symmetric\n3 3\n1\n2\n3\n"),
                        "1\t2\t-1\n1\t3\t-2\n2\t1\t1\n2\t3\t-3\n3\t1\t2\n3\t2\t3\n");
}

static void malformed_files_name_the_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {MM "coordinate pattern general\n4 1\n4 2\n", "in:2:"},
        {MM "coordinate real general\n4 4 3\n1 2 1.5\n", "3 entries"},
        {MM "coordinate pattern general\n3 3 1\n0 2\n", "in:3:"},
        {"0 1\n1 2\n2\n", "in:3:"},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        write_file("in", cases[c][0]);
        refused(1, cases[c][1], "triangles in --json");
    }
}

static void a_graph_may_be_empty(void **state) {
    (void)state;
    write_file("in", MM "coordinate pattern general\n3 3 2\n1 1\n3 3\n");
    assert_int_equal(whole(summary("triangles in"), "triangles"), 0);
    assert_int_equal(whole(summary("bfs in --source 1"), "reached"), 1);
    assert_int_equal(whole(summary("bfs in"), "depth"), 0);

    static const char *const commands[] = {
        "triangles", "project",    "pagerank",    "components",          "color",
        "mis",       "clustering", "truss",       "betweenness",         "communities",
        "cores",     "closeness",  "truss --all", "components --strong", "info --plot p.svg"};
    write_file("none", MM "coordinate pattern general\n0 0 0\n");
    for (size_t c = 0; c < sizeof commands / sizeof *commands; c++)
        assert_int_equal(whole(summary("%s none -o t.tsv", commands[c]), "vertices"), 0);
    refused(1, "no vertex", "bfs none");
}

static void values_survive_a_round_trip(void **state) {
    (void)state;
    write_file("in", MM "coordinate real general\n1234567 1234567 1\n1234567 1234567 0.30000000000000004\n");
    summary("convert in a.weft");
    summary("convert a.weft b.mtx");
    assert_holds(weft("convert b.mtx -")->out, "\n1234567\t1234567\t0.30000000000000004\n");
}

static void triangles_ignore_directions_loops_and_repeats(void **state) {
    (void)state;
    static const char *const methods[] = {"auto", "matrix", "intersect", "match"};
    write_file("in", "0 1\n1 2\n2 0\n0 2\n3 2\n");
    for (size_t m = 0; m < sizeof methods / sizeof *methods; m++)
        assert_int_equal(whole(summary("triangles in --method %s", methods[m]), "triangles"), 1);
    write_file("in", "0 1\n1 0\n0 1\n1 2\n0 2\n2 2\n2 3\n");
    assert_string_equal(weft("triangles in -o -")->out, "vertex\ttriangles\n0\t1\n1\t1\n2\t1\n3\t0\n");
}

static void searches_leave_the_unreached_at_infinity(void **state) {
    (void)state;
    write_file("in", MM "coordinate pattern general\n5 5 3\n3 1\n3 2\n3 4\n");
    assert_int_equal(whole(summary("bfs in --source 1"), "reached"), 1);
    write_file("in", MM "coordinate pattern general\n5 5 2\n2 4\n1 5\n");
    assert_string_equal(weft("bfs in --source 2 -o -")->out,
                        "vertex\tlevel\tparent\n1\tinf\tinf\n2\t0\t2\n3\tinf\tinf\n4\t1\t2\n5\tinf\tinf\n");
    refused(1, "'6' is not a vertex", "bfs in --source 6");
    refused(1, "'0' is not a vertex", "sssp in --source 0");

    static const char *const deltas[] = {"0.1", "0.25", "10"};
    write_file("in", "0 1 0.5\n1 2 0.25\n0 2 1\n2 3 0.125\n");
    for (size_t d = 0; d < sizeof deltas / sizeof *deltas; d++)
        assert_string_equal(weft("sssp in --source 0 --delta %s -o -", deltas[d])->out,
                            "vertex\tdistance\tparent\n0\t0\t0\n1\t0.5\t0\n2\t0.75\t1\n3\t0.875\t2\n");
}

static void sinks_and_loops_do_no_harm(void **state) {
    (void)state;
    const double *cells;
    write_file("in", "0 1\n");
    summary("pagerank in --tolerance 1e-12 -o t.tsv");
    assert_int_equal(read_table(&cells, "t.tsv", "vertex\trank", 2), 2);
    assert_near(cells[1], 20.0 / 57);
    assert_near(cells[3], 37.0 / 57);

    write_file("in", "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n2 2\n");
    assert_int_equal(whole(summary("color in -o t.tsv"), "colors"), 4);
    assert_int_equal(read_table(&cells, "t.tsv", "vertex\tcolor", 2), 4);
    assert_near(cells[1] + cells[3] + cells[5] + cells[7], 6);
}

static void counters_are_wide(void **state) {
    (void)state;
    write_all_pairs("in", 256, 2);
    assert_string_equal(weft("project in -o -")->out,
                        "source\ttarget\tweight\n0\t0\t256\n0\t1\t256\n1\t0\t256\n1\t1\t256\n");
    write_all_pairs("in", 467, 467);
    assert_int_equal(whole(summary("triangles in"), "triangles"), 16865705);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(odd_matrix_market_files_read_rightly),
        cmocka_unit_test(malformed_files_name_the_line),
        cmocka_unit_test(a_graph_may_be_empty),
        cmocka_unit_test(values_survive_a_round_trip),
        cmocka_unit_test(triangles_ignore_directions_loops_and_repeats),
        cmocka_unit_test(searches_leave_the_unreached_at_infinity),
        cmocka_unit_test(sinks_and_loops_do_no_harm),
        cmocka_unit_test(counters_are_wide),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
