/* Small files in the formats that have a header, and the options that all formats share. */
#include "tests/io/support.h"

#define MM "%%MatrixMarket matrix "
#define TRIANGLE "3x3 1>2 1>3 2>1 2>3 3>1 3>2"
#define PATH "3x3 1>2 2>1 2>3 3>2"

static void matrix_market(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n", TRIANGLE, ),
        ROW("f", MM "coordinate pattern general\n4 1\n4 2\n", "!f:2: the size line", ),
        ROW("f", "  %%MatrixMarket MATRIX Coordinate Real General\n%\n\n2 2 2\n1 1 3.\n\n2 1 -2.5E1",
            "2x2 1>1=3 2>1=-25", ),
        ROW("f", MM "coordinate real general\n4 4 3\n1 2 1.5\n",
            "!f:3: the file is cut off: 3 entries promised, 1 found", ),
        ROW("f", MM "coordinate real general\n4 4 2\n1 2 1\n2 3 1\n%\n3 4 1\n4 4 1\n",
            "!f:6: there are more than the 2", ),
        ROW("f", MM "coordinate integer symmetric\n2 2 2\n1 1 5\n2 1 7\n", "2x2 1>1=5 1>2=7 2>1=7", ),
        ROW("f", MM "array real skew-symmetric\n3 3\n1\n2\n3\n",
            "3x3 1>2=-1 1>3=-2 2>1=1 2>3=-3 3>1=2 3>2=3", ),
        ROW("f", MM "array integer symmetric\n2 2\n1\n2\n3\n", "2x2 1>1=1 1>2=2 2>1=2 2>2=3", ),
        ROW("f", MM "array real general\n2 2\n1 2\n0\n4\n", "2x2 1>1=1 1>2=0 2>1=2 2>2=4",
            .warning = "zeros are entries"),
        ROW("f", MM "array real general\n1 2\n1\n2\n3\n", "!f:5: there are more", ),
        ROW("f", MM "array real general\n0 0\n", "0x0", ),
        ROW("f", MM "array real general\n9999999999 9999999999\n", "!f:2: a declared size", ),
        ROW("f", MM "coordinate pattern general\n3 3 1\n0 2\n", "!f:3: the row \"0\"", ),
        ROW("f", MM "coordinate pattern general\n3 2 1\n1 3\n", "!f:3: the column \"3\"", ),
        ROW("f", MM "coordinate pattern general\n3 3 1\n1 2 5\n", "!f:3: \"5\" is one field too many", ),
        ROW("f", MM "coordinate real general\n3 3 1\n1 2\n", "!f:3: the line ends before its value", ),
        ROW("f", MM "coordinate real general\n3 3 1\n1 2 0,5\n", "!a point in decimals", ),
        ROW("f", MM "coordinate real general\n1 1 1\n1 1 1E310\n", "!too large for a double", ),
        ROW("f", MM "coordinate integer general\n1 1 1\n1 1 1.5\n", "!not a 64-bit integer", ),
        ROW("f", MM "coordinate complex general\n1 1 1\n1 1 1 0\n", "!f:1: the values are complex", ),
        ROW("f", MM "coordinate complex hermitian\n2 2 1\n2 1 1 -3\n", "2x2 1>2 2>1",
            .options.ignore_weights = true),
        ROW("f", MM "coordinate real symmetric\n2 3 0\n", "!must be square", ),
        ROW("f", MM "coordinate real skew-symmetric\n2 2 1\n1 1 4\n", "2x2 1>1=4",
            .warning = "zero diagonal"),
        ROW("f", MM "coordinate real general\r2 2 2\r1 2 1\r\r1 2 2\r", "2x2 1>2=3", ),
        ROW("f", "My matrix\n\n" MM "coordinate pattern general\r\n2 2 1\r\n1 2\r\n", "2x2 1>2", ),
        ROW("f", "%%MatrixMarket vector coordinate real general\n4 1\n3 2.5\n", "4x1 3>1=2.5", ),
        ROW("f",
            MM
            "coordinate pattern general\n1152921504606846976 5000000000 1\n1152921504606846976 4999999999\n",
            "1152921504606846976x5000000000 1152921504606846976>4999999999", ),
        ROW("f", MM "coordinate pattern general\n2 3 0\n", "!no undirected graph",
            .options.undirected = true),
        ROW("f.mtx", "3 3 1\n1 2 1\n", "!f.mtx:1: the %%MatrixMarket banner is missing", ),
    };
    check_readings(readings, COUNT(readings));
}

static void metis_and_dimacs(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "% a path\n3 2\n2\n1 3\n2\n", PATH, ),
        ROW("f.graph", "3 3\n2 3\n1 3\n1 2\n", TRIANGLE, ),
        ROW("f", "3 3\n2 3\n1 3\n1 2\n", "!--format metis, or --no-header", ),
        ROW("f.graph", "4 1\n\n3\n%\n2\n\n\n", "4x4 2>3 3>2", ),
        ROW("f.graph", "4 1\r\r3\r2\r\r", "4x4 2>3 3>2", ),
        ROW("f.graph", "2 1 111 2\n9 8 8 2 5\n9 8 8 1 5\n", "2x2 1>2=5 2>1=5", ),
        ROW("f.graph", "3 2\n2\n1 3\n",
            "!f.graph:3: the file is cut off: 3 vertex lines promised, 2 found", ),
        ROW("f.graph", "3 2\n2\n1 4\n2\n", "!f.graph:3: the neighbour \"4\"", ),
        ROW("f.graph", "3 3\n2 3\n1 3\n1 4\n", "!f.graph:4: the neighbour \"4\"", ),
        ROW("f.graph", "3 2\n2\n1 3\n1\n", "!not listed from both ends", ),
        ROW("f.graph", "3 3\n2\n1 3\n2\n", "!3 edges promised", ),
        ROW("f.graph", "0 1\n1 2\n", "3x3 0>1 1>2", .warning = "read as an edge list"),
        ROW("f", "c roads\np sp 3 3\na 1 2 7\nc\na 1 2 4\na 3 1 0\n", "3x3 1>2=4 3>1=0",
            .options.repeats = WEFT_REPEATS_MIN),
        ROW("f", "p edge 3 2\ne 1 2\ne 3 2\n", PATH, ),
        ROW("f", "p tw 3 2\n1 2\n3 2\n", PATH, ),
        ROW("f", "p max 2 1\nn 1 s\nn 2 t\na 1 2 9\n", "2x2 1>2=9", ),
        ROW("f", "p sp 3 2\na 1 2 7\n", "!f:2: the file is cut off", ),
        ROW("f", "p sp 3 2\na 1 2 7\nx 1 3 1\n", "!f:3: the line starts with \"x\"", ),
        ROW("f.gr", "c no problem line\na 1 2 7\n", "!f.gr:2: expected the problem line", ),
    };
    check_readings(readings, COUNT(readings));
}

static void adjacency_and_foreign_files(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "1 2 3\n7\n# note\n3: 1\n", "4x4 1>2 1>3 3>1", .options.format = WEFT_FORMAT_ADJACENCY),
        ROW("f.adjlist", "1 2\n2 x\n", "!f.adjlist:2: \"x\" is not a vertex id", ),
        ROW("f", "0 1 2\n1 2\n2 3 4 5\n", "!--format adjacency", .options.ignore_weights = true),
        ROW("f", "", "!f:1: the file is empty", ),
        ROW("f", "<!DOCTYPE html>\n<html lang>\n", "!a web page", ),
        ROW("f", "{\n\"nodes\": []\n}\n", "!JSON", ),
        ROW("f", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "!Git LFS", ),
    };
    check_readings(readings, COUNT(readings));
}

static void repeats_and_loops_are_reported(void **state) {
    (void)state;
    const char *text = "0 1 4\n1 0 2\n0 1 3\n5 5 1\n5 5 1\n";
    const reading readings[] = {
        ROW("f", text, "3x3 0>1=7 1>0=2 5>5=2", ),
        ROW("f", text, "3x3 0>1=4 1>0=2 5>5=1", .options.repeats = WEFT_REPEATS_MAX),
        ROW("f", text, "3x3 0>1=3 1>0=2 5>5=1", .options.repeats = WEFT_REPEATS_LAST),
        ROW("f", text, "3x3 0>1=4 1>0=4",
            .options = {.repeats = WEFT_REPEATS_FIRST, .undirected = true, .drop_loops = true}),
        ROW("f", text, "3x3 0>1 1>0 5>5", .options.ignore_weights = true),
        ROW("f", "7 7\n7 9\n", "1x2 7>7 7>9", .options = {.bipartite = true, .drop_loops = true}),
        ROW("f", "7 9\n", "2x2 7>9 9>7", .options = {.bipartite = true, .undirected = true}),
    };
    check_readings(readings, COUNT(readings));
    for (int drop = 0; drop < 2; drop++) {
        weft_graph *graph = parse(text, (weft_load_options){.undirected = true, .drop_loops = drop});
        assert_int_equal(graph->report.records, 5);
        assert_int_equal(graph->report.edges, drop ? 1 : 2);
        assert_int_equal(graph->report.loops, drop ? 0 : 1);
        assert_int_equal(graph->report.loops_dropped, drop ? 2 : 0);
        assert_int_equal(graph->report.repeats_merged, drop ? 2 : 3);
        weft_graph_free(&graph);
    }
}

static void names_are_found(void **state) {
    (void)state;
    const char *const files[][4] = {{"5 6\n6 7\n", "5", "7", "8"},
                                    {"18446744073709551615 3\n3 99\n", "3", "18446744073709551615", "4"},
                                    {"b,10,1\n9,b,1\n", "9", "b", "a"}};
    for (size_t f = 0; f < COUNT(files); f++) {
        weft_graph *graph = parse(files[f][0], (weft_load_options){0});
        GrB_Index index;
        for (GrB_Index k = 0; k < 2; k++) {
            OK(weft_names_find(&index, graph->row_names, files[f][1 + k]));
            assert_int_equal(index, 2 * k);
        }
        assert_int_equal(weft_names_find(&index, graph->row_names, files[f][3]), GrB_INVALID_INDEX);
        weft_graph_free(&graph);
    }
}

static void a_failed_allocation_leaks_nothing(void **state) {
    (void)state;
    const char *const texts[] = {
        "from;to;km\nKöln;Bonn;2,5\n", ",a,b\na,0,1\nb,1,0\n",
        "% sym dynamic\n1 2 1\n",      "1 2 1\n1 3 9007199254740993\n",
        "9999999999999 1\n",           "%%MatrixMarket matrix array real general\n1 1\n1\n"};
    for (size_t t = 0; t < COUNT(texts); t++) {
        int64_t blocks = wf_memory_live_blocks(), successes = 0;
        for (GrB_Info info = GrB_OUT_OF_MEMORY; info != GrB_SUCCESS; successes++) {
            weft_graph *graph = NULL;
            wf_memory_fail_after(successes);
            info = weft_graph_parse(&graph, texts[t], strlen(texts[t]), "f", NULL);
            wf_memory_fail_after(-1);
            assert_int_equal(info, graph ? GrB_SUCCESS : GrB_OUT_OF_MEMORY);
            weft_graph_free(&graph);
            assert_int_equal(wf_memory_live_blocks(), blocks);
        }
        assert_true(successes > 10);
    }
}

int test_formats(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(matrix_market),
                                       cmocka_unit_test(metis_and_dimacs),
                                       cmocka_unit_test(adjacency_and_foreign_files),
                                       cmocka_unit_test(repeats_and_loops_are_reported),
                                       cmocka_unit_test(names_are_found),
                                       cmocka_unit_test(a_failed_allocation_leaks_nothing)};
    return cmocka_run_group_tests_name("formats", tests, NULL, NULL);
}
