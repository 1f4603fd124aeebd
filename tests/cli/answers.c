/* Known answers for public graphs, on the back end named as the argument, or on the CPU.
 * The graphs are SNAP's, DIMACS's, KONECT's, GroupLens's and the SuiteSparse Matrix Collection's. The answers
 * were computed with SciPy. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/cli/harness.h"
#include "tests/files.h"

static const char *backend;

/* The summary of a run whose products the trace shows on the back end under test. */
static const json_t *run_on_backend(const char *command, const char *file, const char *options) {
    const json_t *keys = summary("%s data/%s %s --backend %s --trace", command, file, options, backend);
    assert_string_equal(string(keys, "backend"), backend);
    int products = 0;
    for (const char *line = last_outcome()->err; *line;) {
        char text[512];
        int length = (int)strcspn(line, "\n");
        snprintf(text, sizeof text, "%.*s", length, line);
        line += length + (line[length] == '\n');
        bool level = strstr(text, " frontier ");
        if (!level && !strstr(text, "mxm") && !strstr(text, "mxv") && !strstr(text, "vxm")) continue;
        char ran_on[32] = "";
        sscanf(text, level ? "level %*d %*s frontier %*s %*f ms %31[a-z]" : "weft: %*s %31s", ran_on);
        if (strcmp(ran_on, backend) != 0) fail_msg("this did not run on %s: %s", backend, text);
        products++;
    }
    assert_true(products > 0);
    return keys;
}

static const struct {
    const char *file, *source;
    int64_t vertices, edges, triangles, reached, depth, levels;
} graphs[] = {
    {"graphs/chesapeake.mtx", "1", 39, 170, 194, 39, 2, 65},
    {"graphs/karate.mtx", "1", 34, 78, 45, 34, 3, 58},
    {"graphs/facebook_combined.txt.gz", "0", 4039, 88234, 1612010, 4039, 6, 11428},
    {"graphs/wiki-Vote.txt", "3", 7115, 100762, 608389, 7066, 5, 21248},
    {"graphs/email-Eu-core.txt.gz", "0", 1005, 16064, 105461, 986, 4, 2290},
    {"graphs/ca-AstroPh.txt.gz", "3", 18772, 198050, 1351441, 17903, 9, 77737},
    {"graphs/ca-GrQc.txt", "13", 5242, 14484, 48260, 4, 1, 3},
    {"graphs/p2p-Gnutella31.txt", "0", 62586, 147892, 2024, 62561, 8, 303504},
    {"graphs/rome99.gr", "1", 3353, 4831, 132, 3353, 44, 89412},
    {"graphs/luxembourg.osm.graph", "1", 114599, 119666, 68, 114599, 1034, 43781025},
    {"graphs/delaunay_n13.mtx", "1", 8192, 24547, 16442, 8192, 46, 205345},
    {"graphs/delaunay_n15.graph", "1", 32768, 98274, 65872, 32768, 83, 1682447},
    {"graphs/lesmis.graph", "1", 77, 254, 467, 77, 4, 177},
    {"graphs/power.graph", "1", 4941, 6594, 651, 4941, 27, 74749},
};

/* The sum of the second column of t.tsv, over the reached vertices. */
static int64_t sum_reached(const char *header, int64_t vertices) {
    const double *cells;
    assert_int_equal(read_table(&cells, "t.tsv", header, 3), vertices);
    double sum = 0;
    for (int64_t v = 0; v < vertices; v++)
        if (isfinite(cells[3 * v + 1])) sum += cells[3 * v + 1];
    return (int64_t)sum;
}

static void triangles(void **state) {
    (void)state;
    for (size_t g = 0; g < sizeof graphs / sizeof *graphs; g++) {
        const json_t *keys = run_on_backend("triangles", graphs[g].file, "");
        assert_int_equal(whole(keys, "vertices"), graphs[g].vertices);
        assert_int_equal(whole(keys, "edges"), graphs[g].edges);
        assert_int_equal(whole(keys, "triangles"), graphs[g].triangles);
    }
}

static void breadth_first_search(void **state) {
    (void)state;
    for (size_t g = 0; g < sizeof graphs / sizeof *graphs; g++) {
        char options[64];
        snprintf(options, sizeof options, "--undirected --source %s -o t.tsv", graphs[g].source);
        const json_t *keys = run_on_backend("bfs", graphs[g].file, options);
        assert_int_equal(whole(keys, "reached"), graphs[g].reached);
        assert_int_equal(whole(keys, "depth"), graphs[g].depth);
        assert_int_equal(sum_reached("vertex\tlevel\tparent", graphs[g].vertices), graphs[g].levels);
    }
}

static void shortest_paths(void **state) {
    (void)state;
    static const struct {
        const char *file;
        int64_t reached, greatest, sum;
    } cases[] = {{"graphs/rome99.gr", 3353, 69102, 116006476}, {"graphs/lesmis.graph", 77, 12, 540}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        const json_t *keys = run_on_backend("sssp", cases[c].file, "--source 1 -o t.tsv");
        assert_int_equal(whole(keys, "reached"), cases[c].reached);
        assert_near(real(keys, "max_distance"), (double)cases[c].greatest);
        assert_int_equal(sum_reached("vertex\tdistance\tparent", cases[c].reached), cases[c].sum);
    }
}

static void projections(void **state) {
    (void)state;
    static const struct {
        const char *file, *options;
        int64_t dimension, edges, entries, sum;
    } cases[] = {
        {"bipartite/out.opsahl-collaboration", "", 22015, 58595, 475761, 615473},
        {"bipartite/out.opsahl-collaboration", "--onto rows", 16726, 58595, 111914, 208621},
        {"bipartite/out.opsahl-collaboration", "--onto rows --no-diagonal", 16726, 58595, 95188,
         208621 - 58595},
        {"bipartite/out.moreno_crime_crime", "", 551, 1476, 5237, 6434},
        {"bipartite/out.moreno_crime_crime", "--onto rows", 829, 1476, 5335, 6182},
        {"bipartite/ml-latest-small.zip:ratings.csv", "--unweighted", 9724, 100836, 26325068, 60894136},
        {"bipartite/ml-latest-small.zip:ratings.csv", "--unweighted --onto rows", 610, 100836, 328718,
         5924700},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        const json_t *keys = run_on_backend("project", cases[c].file, cases[c].options);
        assert_int_equal(whole(keys, "dimension"), cases[c].dimension);
        assert_int_equal(whole(keys, "edges"), cases[c].edges);
        assert_int_equal(whole(keys, "entries"), cases[c].entries);
        assert_int_equal(whole(keys, "sum"), cases[c].sum);
    }
}

static void the_published_projection_of_chesapeake(void **state) {
    (void)state;
    static const char *const rows[] = {"\n1\t2\t9\n",    "\n1\t3\t1\n",   "\n1\t4\t2\n",
                                       "\n39\t36\t28\n", "\n39\t37\t2\n", "\n39\t38\t18\n"};
    assert_int_equal(whole(run_on_backend("project", "graphs/chesapeake.mtx", ""), "entries"), 1411);
    assert_int_equal(
        whole(run_on_backend("project", "graphs/chesapeake.mtx", "--no-diagonal -o t.tsv"), "entries"), 1372);
    for (size_t r = 0; r < sizeof rows / sizeof *rows; r++)
        assert_holds(read_file("t.tsv"), rows[r]);
}

static void similar_films_keep_their_ids(void **state) {
    (void)state;
    run_on_backend("project", "bipartite/ml-latest-small.zip:ratings.csv",
                   "--weight cosine --top-k 10 -o t.tsv");
    /* Toy Story and Toy Story 2. */
    assert_holds(read_file("t.tsv"), "\n1\t3114\t0.5726");
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles),
        cmocka_unit_test(breadth_first_search),
        cmocka_unit_test(shortest_paths),
        cmocka_unit_test(projections),
        cmocka_unit_test(the_published_projection_of_chesapeake),
        cmocka_unit_test(similar_films_keep_their_ids),
    };
    enum { SKIPPED = 77 };
    if (!have_public_data()) return SKIPPED;
    backend = argc > 1 ? argv[1] : "cpu";
    if (enter_scratch(NULL) != 0) return 1;
    int status = have_backend(backend) ? cmocka_run_group_tests_name(backend, tests, NULL, NULL) : SKIPPED;
    leave_scratch(NULL);
    return status;
}
