/* Each command's keys and columns, on graphs small enough to work out by hand. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "tests/cli/harness.h"

/* The triangles a b c and b c d, a tail d e, and an edge x y apart. */
static const char kite[] = "from,to\na,b\na,c\nb,c\nb,d\nc,d\nd,e\nx,y\n";
/* Rows u and v, columns 10, 20 and 30: [1 2 0; 0 3 4]. */
static const char ratings[] = "user,film,stars\nu,10,1\nu,20,2\nv,20,1\nv,20,2\nv,30,4\n";

static int write_inputs(void **state) {
    if (enter_scratch(state) != 0) return -1;
    write_file("kite.csv", kite);
    write_file("ratings.csv", ratings);
    return 0;
}

static void assert_table(const char *text) {
    assert_string_equal(read_file("t.tsv"), text);
}

static void triangles_are_counted_per_vertex_and_listed(void **state) {
    (void)state;
    assert_int_equal(whole(summary("triangles kite.csv -o t.tsv"), "triangles"), 2);
    assert_table("vertex\ttriangles\na\t1\nb\t2\nc\t2\nd\t1\ne\t0\nx\t0\ny\t0\n");
    const char *list = weft("triangles kite.csv --list")->out;
    assert_int_equal(strlen(list), 18);
    assert_memory_equal(list, "a\tb\tc\n", 6);
    assert_holds(list, "\na\tb\tc\n");
    assert_holds(list, "\nb\tc\td\n");

    int64_t count = whole(summary("triangles rmat:8 --list -o list.mtx"), "triangles");
    const json_t *keys = summary("info list.mtx");
    assert_int_equal(whole(keys, "rows"), count);
    assert_int_equal(whole(keys, "edges"), 3 * count);
}

static void clustering_and_truss(void **state) {
    (void)state;
    const json_t *keys = summary("clustering kite.csv -o t.tsv");
    assert_near(real(keys, "average"), (1 + 2 / 3.0 + 2 / 3.0 + 1 / 3.0) / 7);
    assert_near(real(keys, "transitivity"), 6 / 10.0);
    assert_holds(read_file("t.tsv"), "vertex\tcoefficient\na\t1\nb\t0.6666666666666666\n");
    assert_int_equal(whole(summary("truss kite.csv --k 3 -o t.tsv"), "truss_edges"), 5);
    assert_table("source\ttarget\na\tb\na\tc\nb\tc\nb\td\nc\td\n");
    assert_int_equal(whole(summary("truss kite.csv --k 4"), "truss_edges"), 0);
}

static void projection_has_every_weighting(void **state) {
    (void)state;
    const struct {
        const char *options;
        int entries;
        double sum;
    } cases[] = {
        {"", 7, 58},
        {"--unweighted", 7, 8},
        {"--onto rows", 4, 42},
        {"--no-diagonal", 4, 28},
        {"--min-weight 12", 4, 53},
        {"--min-weight 100", 0, 0},
        {"--top-k 1", 3, 26},
        {"--weight count", 7, 8},
        {"--weight product --trials 2", 7, 58},
        {"--weight first", 7, 20},
        {"--weight ratio", 7, 4 + 0.5 + 2 + 0.75 + 4 / 3.0},
        {"--weight share", 7, 4},
        {"--weight newman", 4, 4},
        {"--weight jaccard", 7, 5},
        {"--weight cosine", 7, 3 + 10 / sqrt(13)},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        const json_t *keys = summary("project ratings.csv %s", cases[c].options);
        assert_int_equal(whole(keys, "entries"), cases[c].entries);
        assert_near(real(keys, "sum"), cases[c].sum);
    }
}

static void projection_is_written_once_whatever_the_chunks(void **state) {
    (void)state;
    const json_t *keys = summary("project ratings.csv --no-diagonal --num-chunks 3 --trials 2 -o t.tsv");
    assert_int_equal(whole(keys, "dimension"), 3);
    assert_int_equal(whole(keys, "chunks"), 3);
    assert_table("source\ttarget\tweight\n10\t20\t2\n20\t10\t2\n20\t30\t12\n30\t20\t12\n");
    summary("project ratings.csv -o h.weft");
    assert_int_equal(whole(summary("info h.weft"), "loops"), 3);

    double sum = real(summary("project rmat:10 --weight cosine --threads 1"), "sum");
    assert_true(real(summary("project rmat:10 --weight cosine --threads 3 --num-chunks 7"), "sum") == sum);
}

static void an_estimate_writes_nothing(void **state) {
    (void)state;
    const json_t *keys = summary("project ratings.csv --estimate -o never.tsv");
    assert_int_equal(whole(keys, "products"), 8);
    assert_in_range(whole(keys, "entries"), 7, whole(keys, "max_entries"));
    assert_true(whole(keys, "bytes") > 0);
    assert_int_not_equal(access("never.tsv", F_OK), 0);
}

static void bfs_follows_directions_and_traces_levels(void **state) {
    (void)state;
    const json_t *keys = summary("bfs kite.csv --source c -o t.tsv");
    assert_int_equal(whole(keys, "reached"), 3);
    assert_int_equal(whole(keys, "depth"), 2);
    assert_near(real(keys, "gteps"), 2e-9 / real(json_object_get(keys, "seconds"), "run"));
    assert_table("vertex\tlevel\tparent\na\tinf\tinf\nb\tinf\tinf\nc\t0\tc\nd\t1\tc\ne\t2\td\nx\tinf\tinf\ny"
                 "\tinf\tinf\n");
    summary("bfs kite.csv --source c -o t.mtx");
    assert_holds(read_file("t.mtx"), "\n3 1 0\n3 2 3\n4 1 1\n4 2 3\n5 1 2\n5 2 4\n");

    assert_holds(weft("bfs kite.csv --undirected --source a --trace --direction pull")->err,
                 "level 1    pull  frontier 2 ");
    assert_holds(weft("bfs kite.csv --undirected --source a --trace --direction push")->err,
                 "level 3    push  frontier 1 ");
    refused(1, "the source 'q' is not a vertex", "bfs kite.csv --source q");
    refused(1, "bfs needs one set of vertices", "bfs ratings:30x20:100");
}

static void random_sources_follow_the_seed_and_have_an_edge(void **state) {
    (void)state;
    write_file("two.mtx", "%%MatrixMarket matrix coordinate pattern general\n1000 1000 2\n7 8\n500 9\n");
    int sevens = 0;
    for (int seed = 0; seed < 12; seed++) {
        int64_t source = whole(summary("bfs two.mtx --seed %d --trials 3", seed), "source");
        assert_true(source == 7 || source == 500);
        assert_int_equal(whole(summary("sssp two.mtx --seed %d --trials 3", seed), "source"), source);
        sevens += source == 7;
    }
    assert_in_range(sevens, 1, 11);
}

static void sssp_takes_the_lightest_and_names_a_bad_edge(void **state) {
    (void)state;
    write_file("w.txt", "10 20 5\n10 20 2\n20 30 0\n40 10 1\n");
    const json_t *keys = summary("sssp w.txt --source 10 -o t.tsv");
    assert_int_equal(whole(keys, "reached"), 3);
    assert_near(real(keys, "max_distance"), 2);
    assert_table("vertex\tdistance\tparent\n10\t0\t10\n20\t2\t10\n30\t2\t20\n40\tinf\tinf\n");
    write_file("w.txt", "10 20 5\n20 30 -1.5\n");
    refused(1, "the edge 20 -> 30 has the weight -1.5", "sssp w.txt --source 10");
}

static void rankings_show_their_top(void **state) {
    (void)state;
    assert_int_equal(whole(summary("pagerank kite.csv --iterations 77"), "iterations"), 77);
    assert_near(
        real(json_array_get(json_object_get(summary("pagerank kite.csv --damping 0"), "top"), 4), "rank"),
        1 / 7.0);
    write_file("path.txt", "0 1\n1 2\n");
    refused(1, "did not converge", "pagerank path.txt --undirected --damping 1");

    assert_holds(weft("betweenness kite.csv --undirected -o t.tsv")->out, "1. d (3)\n             2. b (1)");
    assert_table("vertex\tcentrality\na\t0\nb\t1\nc\t1\nd\t3\ne\t0\nx\t0\ny\t0\n");
    assert_int_equal(whole(summary("betweenness kite.csv --sources 2"), "sources"), 2);
}

static void groups_are_named_after_vertices(void **state) {
    (void)state;
    const json_t *keys = summary("components kite.csv --trials 3 -o t.tsv");
    assert_int_equal(whole(keys, "components"), 2);
    assert_int_equal(whole(keys, "largest"), 5);
    assert_table("vertex\tcomponent\na\ta\nb\ta\nc\ta\nd\ta\ne\ta\nx\tx\ny\tx\n");
    assert_int_equal(whole(summary("communities kite.csv --iterations 1 -o t.tsv"), "communities"), 5);
    assert_table("vertex\tlabel\na\tb\nb\ta\nc\ta\nd\tb\ne\td\nx\ty\ny\tx\n");

    const double *members;
    write_file("pairs.txt", "1 2\n3 4\n");
    assert_int_equal(whole(summary("mis pairs.txt -o t.tsv"), "size"), 2);
    assert_int_equal(read_table(&members, "t.tsv", "vertex", 1), 2);
    assert_true(members[0] <= 2 && members[1] >= 3);
    summary("mis pairs.txt -o set.mtx");
    assert_holds(read_file("set.mtx"), "pattern");
}

static void match_counts_and_lists_with_labels(void **state) {
    (void)state;
    write_file("wedge.txt", "p q\nq r\n");
    assert_int_equal(whole(summary("match kite.csv --pattern wedge.txt"), "matches"), 10);
    write_file("labels.txt", "a red\nd blue\ne green\nb red\n");
    write_file("wedge-labels.txt", "p green\nr red\n");
    const char *labelled =
        "match kite.csv --pattern wedge.txt --labels labels.txt --pattern-labels wedge-labels.txt";
    assert_int_equal(whole(summary("%s -o t.tsv", labelled), "matches"), 1);
    assert_table("p\tq\tr\ne\td\tb\n");
    write_file("wedge-labels.txt", "p purple\n");
    assert_int_equal(whole(summary("%s", labelled), "matches"), 0);
    write_file("wedge-labels.txt", "p red\np blue\n");
    refused(1, "more than one label", "%s", labelled);
    refused(1, "1 to 8 vertices", "match kite.csv --pattern grid:3");
}

static void info_describes_any_shape(void **state) {
    (void)state;
    const json_t *keys = summary("info kite.csv");
    assert_true(json_is_false(json_object_get(keys, "symmetric")));
    assert_int_equal(whole(keys, "components"), 2);
    const json_t *degrees = json_object_get(keys, "degrees");
    assert_int_equal(whole(degrees, "max"), 2);
    for (int bucket = 0; bucket < 3; bucket++)
        assert_int_equal(whole(json_array_get(json_object_get(degrees, "histogram"), bucket), "vertices"),
                         bucket == 1 ? 3 : 2);

    keys = summary("info ratings.csv --bipartite");
    assert_int_equal(whole(keys, "largest"), 5);
    assert_near(real(json_object_get(keys, "weights"), "max"), 4);

    write_file(
        "vast.mtx",
        "%%MatrixMarket matrix coordinate pattern symmetric\n1000000000000 1000000000000 2\n5 1\n9 9\n");
    keys = summary("info vast.mtx --plot vast.svg");
    assert_int_equal(whole(keys, "components"), 999999999999);
    assert_int_equal(whole(keys, "isolated"), 999999999998);
    assert_int_equal(whole(keys, "loops"), 1);
}

static void users_text_stays_text(void **state) {
    (void)state;
    write_file("<a&b>.csv", "from,to\n=1+1,\"tab\there\"\n\"tab\there\",\033[31m\n");
    summary("info ./<a&b>.csv --plot p.svg");
    assert_holds(read_file("p.svg"), "&#60;a&#38;b&#62;.csv");
    assert_null(strchr(weft("pagerank ./<a&b>.csv")->out, '\033'));
    assert_holds(last_outcome()->out, "1. \\x1B[31m");

    summary("convert ./<a&b>.csv copy.csv");
    assert_null(strstr(read_file("copy.csv"), "\n="));
    const json_t *keys = summary("bfs copy.csv --source =1+1");
    assert_string_equal(string(keys, "source"), "=1+1");
    assert_int_equal(whole(keys, "reached"), 3);
}

static void convert_keeps_the_graph_or_says_what_is_lost(void **state) {
    (void)state;
    static const char *const copies[] = {"c.weft", "c.mtx", "c.csv", "c.tsv.gz", "c.edges"};
    for (size_t c = 0; c < sizeof copies / sizeof *copies; c++) {
        summary("convert kite.csv -o %s", copies[c]);
        assert_int_equal(strstr(last_outcome()->err, "renumbers") != NULL, c == 1);
        assert_int_equal(whole(summary("bfs %s --source %s", copies[c], c == 1 ? "2" : "b"), "reached"), 4);
    }
    assert_holds(weft("convert rmat:8 r.tsv")->err, "without an edge");
    summary("convert ratings.csv --bipartite -o r.weft");
    assert_near(real(summary("project r.weft"), "sum"), 58);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_are_counted_per_vertex_and_listed),
        cmocka_unit_test(clustering_and_truss),
        cmocka_unit_test(projection_has_every_weighting),
        cmocka_unit_test(projection_is_written_once_whatever_the_chunks),
        cmocka_unit_test(an_estimate_writes_nothing),
        cmocka_unit_test(bfs_follows_directions_and_traces_levels),
        cmocka_unit_test(random_sources_follow_the_seed_and_have_an_edge),
        cmocka_unit_test(sssp_takes_the_lightest_and_names_a_bad_edge),
        cmocka_unit_test(rankings_show_their_top),
        cmocka_unit_test(groups_are_named_after_vertices),
        cmocka_unit_test(match_counts_and_lists_with_labels),
        cmocka_unit_test(info_describes_any_shape),
        cmocka_unit_test(users_text_stays_text),
        cmocka_unit_test(convert_keeps_the_graph_or_says_what_is_lost),
    };
    return cmocka_run_group_tests(tests, write_inputs, leave_scratch);
}
