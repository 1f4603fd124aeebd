/* Published files, found through WEFT_TEST_DATA. */
#include "tests/io/support.h"

#include "tests/files.h"

#include <glob.h>

static void sizes_are_as_published(void **state) {
    (void)state;
    const struct {
        const char *name;
        uint64_t vertices, edges, columns; /* columns only if bipartite */
    } files[] = {{"graphs/chesapeake.mtx", 39, 170, 0},
                 {"graphs/karate.mtx", 34, 78, 0},
                 {"graphs/facebook_combined.txt.gz", 4039, 88234, 0},
                 {"graphs/wiki-Vote.txt", 7115, 100762, 0},
                 {"graphs/email-Eu-core.txt.gz", 1005, 16064, 0},
                 {"graphs/ca-AstroPh.txt.gz", 18772, 198050, 0},
                 {"graphs/ca-GrQc.txt", 5242, 14484, 0},
                 {"graphs/p2p-Gnutella31.txt", 62586, 147892, 0},
                 {"graphs/rome99.gr", 3353, 4831, 0},
                 {"graphs/luxembourg.osm.graph", 114599, 119666, 0},
                 {"graphs/delaunay_n13.mtx", 8192, 24547, 0},
                 {"graphs/delaunay_n15.graph", 32768, 98274, 0},
                 {"graphs/lesmis.graph", 77, 254, 0},
                 {"graphs/power.graph", 4941, 6594, 0},
                 {"bipartite/out.opsahl-collaboration", 16726, 58595, 22015},
                 {"bipartite/out.moreno_crime_crime", 829, 1476, 551},
                 {"bipartite/ml-latest-small.zip:ratings.csv", 610, 100836, 9724}};
    for (size_t k = 0; k < COUNT(files); k++) {
        const char *path = public_path(files[k].name);
        weft_load_options options = {.undirected = !files[k].columns, .bipartite = true, .drop_loops = true};
        weft_graph *graph = load(path, options), *nameless = NULL;
        assert_int_equal(weft_names_count(graph->row_names), files[k].vertices);
        assert_int_equal(weft_names_count(graph->col_names),
                         files[k].columns ? files[k].columns : files[k].vertices);
        assert_int_equal(graph->report.edges, files[k].edges);
        assert_string_equal(graph->report.warnings, "");
        if (!strchr(files[k].name, ':')) { /* the content alone tells the format */
            wf_bytes bytes = read_file(path);
            OK(weft_graph_parse(&nameless, bytes.data, bytes.size, NULL, &options));
            assert_int_equal(fingerprint(nameless), fingerprint(graph));
            wf_bytes_free(&bytes);
        }
        weft_graph_free(&nameless);
        weft_graph_free(&graph);
    }
}

static void matrix_market_variants(void **state) {
    (void)state;
    glob_t found;
    const weft_load_options options = {.complex_values = true};
    int expansions = 0;
    assert_int_equal(glob(public_path("mtx-variants/*/*.mtx*"), 0, NULL, &found), 0);
    assert_int_equal(glob(public_path("mtx-variants/*/*/*.mtx*"), GLOB_APPEND, NULL, &found), 0);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        const char *path = found.gl_pathv[k], *suffix = strstr(path, "_general.mtx");
        weft_graph *graph = NULL;
        GrB_Info info = weft_graph_load(&graph, path, &options);
        if (info != GrB_SUCCESS) {
            expect_error(info, "\"1E310\" is too large");
        } else if (suffix && strstr(path, "cpp/symmetry")) {
            char packed[4096];
            snprintf(packed, sizeof packed, "%.*s.mtx", (int)(suffix - path), path);
            weft_graph *expanded = load(packed, options);
            if (strstr(path, "array_skew")) /* only the expansion stores the diagonal's zeros */
                assert_string_equal(spell(expanded), "3x3 1>2=-22 1>3=-33 2>1=22 2>3=-44 3>1=33 3>2=44");
            else
                assert_int_equal(fingerprint(expanded), fingerprint(graph));
            weft_graph_free(&expanded);
            expansions++;
        }
        weft_graph_free(&graph);
    }
    globfree(&found);
    assert_int_equal(expansions, 8);
}

int test_public_data(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sizes_are_as_published),
                                       cmocka_unit_test(matrix_market_variants)};
    return cmocka_run_group_tests_name("public data", tests, NULL, NULL);
}
