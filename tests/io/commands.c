/* What the commands make of files that are more than plain edge lists. */
#include "tests/cli/harness.h"

static void searches_obey_the_file(void **state) {
    (void)state;
    write_file("gephi.csv", "Source,Target,Type,Weight\nann,bob,Undirected,2\nann,cy,Undirected,1\n");
    assert_int_equal(whole(summary("bfs gephi.csv --source cy"), "reached"), 3);
    assert_int_equal(whole(summary("bfs gephi.csv --source cy --directed"), "reached"), 1);
    assert_int_equal(whole(summary("project gephi.csv"), "dimension"), 2);
    write_file("snap.txt", "# Undirected graph: toy.txt\n1 2\n1 3\n");
    assert_int_equal(whole(summary("bfs snap.txt --source 3"), "reached"), 3);
    write_file("out.sym", "% sym unweighted\n1 2\n2 3\n");
    assert_int_equal(whole(summary("bfs out.sym --source 3"), "reached"), 3);
    assert_string_equal(last_outcome()->err, "");
}

static void two_sets_stay_apart(void **state) {
    (void)state;
    write_file("out.bip", "% bip unweighted\n1 2\n2 1\n2 2\n");
    const json_t *facts = summary("info out.bip");
    assert_true(whole(facts, "vertices") == 4 && whole(facts, "components") == 1);
    refused(1, "separate sets", "triangles out.bip");
    refused(1, "try project", "pagerank out.bip");
}

static void a_cut_file_needs_an_option(void **state) {
    (void)state;
    write_file("cut.txt", "# Nodes: 4 Edges: 5\n0 1\n1 2\n");
    refused(1, "--partial", "info cut.txt");
    assert_int_equal(whole(summary("info cut.txt --partial"), "edges"), 2);
}

static void ratings_are_projected(void **state) {
    (void)state;
    const char *const expected = "source,target,weight\n10,10,41\n10,20,15\n20,10,15\n20,20,9\n";
    write_file("ratings.dat", "1::10::5::978300760\n1::20::3::978302109\n2::10::4::978301968\n");
    assert_string_equal(weft("project ratings.dat -o - --output-format csv")->out, expected);
    assert_string_equal(weft("project ratings.dat --separator :: -o - --output-format csv")->out, expected);
    write_file("frame.csv", "Unnamed: 0,user,item\n0,1,10\n1,1,11\n");
    assert_holds(weft("project frame.csv -o -")->out, "10\t11\t1\n");
    write_file("grid.csv", ",p,q,r,s\nann,1,1,0,0\nbob,0,1,1,1\ncy,1,0,0,1\n");
    const json_t *facts = summary("project grid.csv");
    assert_true(whole(facts, "entries") == 14 && real(facts, "sum") == 17);
}

static void matrices_have_triangles(void **state) {
    (void)state;
    write_file("named.csv", ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n");
    assert_int_equal(whole(summary("triangles named.csv"), "triangles"), 1);
    write_file("bare.csv", "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n");
    refused(1, "--format matrix", "triangles bare.csv");
    assert_int_equal(whole(summary("triangles bare.csv --format matrix"), "triangles"), 1);
    write_file("dense.mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n4\n0\n0\n5\n0\n");
    assert_int_equal(whole(summary("triangles dense.mtx"), "triangles"), 0);
    assert_holds(weft("sssp dense.mtx --source 1 -o -")->out, "\n3\t9\t");
}

static void times_are_no_lengths(void **state) {
    (void)state;
    write_file("timed.csv", "1,2,1463507482\n2,3,1463507490\n1,3,1463507999\n");
    refused(1, "--columns 1,2 leaves it out", "sssp timed.csv --source 1");
    assert_holds(weft("sssp timed.csv --source 1 --columns 1,2 -o -")->out, "\n3\t1\t");
    assert_int_equal(whole(summary("triangles timed.csv"), "triangles"), 1);
}

static void converting_changes_no_weight(void **state) {
    (void)state;
    write_file("0.csv", "a,b,3\n");
    for (int trip = 0; trip < 3; trip++)
        assert_int_equal(weft("convert %d.csv --undirected -o %d.csv", trip, trip + 1)->status, 0);
    assert_string_equal(read_file("3.csv"), "source,target,weight\na,b,3\nb,a,3\n");
    write_file("large.txt", "0 1 9007199254740993\n");
    assert_holds(weft("convert large.txt -o -")->out, "0\t1\t9007199254740993\n");
    refused(1, "cannot be written", "convert large.txt -o x.parquet");
}

static void converting_keeps_the_direction(void **state) {
    (void)state;
    static const char *const files[] = {"% sym\n1 2\n2 3\n3 3\n", "% sym\n1 2 5\n2 3 0.5\n3 3 4\n",
                                        "# undirected\nfrom\tto\na, b\tc;d\nc;d\te\ne\te\n"};
    for (int k = 0; k < 3; k++) {
        write_file("u", files[k]);
        summary("convert u u.edges");
        const json_t *facts = summary("info u.edges");
        assert_true(json_is_true(json_object_get(json_object_get(facts, "input"), "undirected")));
        assert_true(whole(facts, "vertices") == 3 && whole(facts, "edges") == 3);
        assert_string_equal(last_outcome()->err, "");
        if (k == 1) assert_holds(weft("convert u.edges -")->out, "\n2\t1\t5\n");
    }
    assert_holds(weft("convert u u.npz")->err, "read it with --undirected");
}

static void a_file_holds_what_its_name_says(void **state) {
    (void)state;
    refused(2, "draws SVG", "info grid:3 --plot x.png");
    refused(2, "draws SVG", "info grid:3 --plot x.pdf.gz");
    summary("info grid:3 --plot ./picture");
    summary("info grid:3 --plot x.SVG.gz");
    refused(1, "cannot be written", "cores grid:3 -o x.svg");
    refused(2, "writes its summary", "devices -o x.csv");
    assert_int_equal(weft("devices -o x.json")->status, 0);
    assert_int_equal(*read_file("x.json"), '{');
}

static void the_summary_describes_the_graph_that_leiden_sees(void **state) {
    (void)state;
    write_file("arcs.txt", "1 2\n2 1\n2 3\n3 3\n");
    assert_holds(weft("communities arcs.txt")->out, "3 vertices, 2 edges, undirected");
    assert_holds(weft("communities arcs.txt --method propagation")->out, "3 vertices, 4 edges, directed");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(searches_obey_the_file),
                                       cmocka_unit_test(two_sets_stay_apart),
                                       cmocka_unit_test(a_cut_file_needs_an_option),
                                       cmocka_unit_test(ratings_are_projected),
                                       cmocka_unit_test(matrices_have_triangles),
                                       cmocka_unit_test(times_are_no_lengths),
                                       cmocka_unit_test(converting_changes_no_weight),
                                       cmocka_unit_test(converting_keeps_the_direction),
                                       cmocka_unit_test(a_file_holds_what_its_name_says),
                                       cmocka_unit_test(the_summary_describes_the_graph_that_leiden_sees)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
