/* The options of a network study: rankings, paths, cores, components and communities. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/cli/harness.h"

static int write_inputs(void **state) {
    if (enter_scratch(state) != 0) return -1;
    /* A cycle a b c with a short cut, and a tail. */
    write_file("g.csv", "from,to,weight\na,b,1\nb,c,1\nc,a,1\na,c,3\nc,d,2\n");
    return 0;
}

static void assert_table(const char *text) {
    assert_string_equal(read_file("t.tsv"), text);
}

static double top_score(const json_t *keys, size_t place, const char *name) {
    return real(json_array_get(json_object_get(keys, "top"), place), name);
}

static void need_public_data(void) {
    if (access("data/graphs", R_OK) == 0) return;
    print_message("WEFT_TEST_DATA is not set\n");
    skip();
}

static void searches_print_a_path_and_stop_at_a_depth(void **state) {
    (void)state;
    assert_holds(weft("bfs g.csv --source a --target d")->out, " a -> c -> d\n");
    assert_holds(weft("sssp g.csv --source a --target d")->out, " a -> b -> c -> d\n");
    const json_t *keys = summary("sssp g.csv --source a --target d");
    assert_string_equal(json_string_value(json_array_get(json_object_get(keys, "path"), 1)), "b");
    assert_near(real(keys, "path_length"), 4);
    assert_int_equal(json_array_size(json_object_get(summary("bfs g.csv --source a --target a"), "path")), 1);
    keys = summary("bfs g.csv --source a --target d --depth 1");
    assert_true(json_is_null(json_object_get(keys, "path")));
    assert_true(whole(keys, "reached") == 3 && whole(keys, "depth") == 1);
    refused(1, "the target 'q' is not a vertex", "sssp g.csv --source a --target q");
    write_file("far.txt", "5 6 1e308\n6 7 1e308\n");
    refused(1, "6 -> 7 has the weight 1e+308; the distance through it overflows", "sssp far.txt --source 5");
}

static void pagerank_converges_or_fails(void **state) {
    (void)state;
    write_file("swing.txt", "0 1\n1 0\n2 0\n");
    const json_t *keys = summary("pagerank swing.txt --damping 0.999 --top 2");
    assert_int_equal(json_array_size(json_object_get(keys, "top")), 2);
    assert_true(fabs(top_score(keys, 0, "rank") - 0.499917) < 1e-6);
    refused(1, "did not converge: iteration 9 ", "pagerank swing.txt --max-iterations 9 -o never.tsv");
    assert_int_not_equal(access("never.tsv", F_OK), 0);
}

static void pagerank_takes_weights_and_restarts(void **state) {
    (void)state;
    /* One step from a leaves it 1/2, and gives c three quarters of the rest. */
    const char *step = "pagerank g.csv --damping 0.5 --iterations 1";
    assert_near(top_score(summary("%s --source a --weighted", step), 1, "rank"), 0.375);
    assert_near(top_score(summary("%s --source a", step), 1, "rank"), 0.25);

    const char *restart = "pagerank g.csv --damping 0 --personalize p.txt";
    static const char *const lists[] = {"a\nd\n", "\xEF\xBB\xBFvertex\r\n\"a\"\r\n\r\n# seeds\r\nd"};
    static const char *const tables[] = {"a 3\nd 1\n", "vertex,weight\na,0.3\nb,0\nd,0.1\n",
                                         "who;share\na;1,5\nd;0,5\n"};
    for (size_t k = 0; k < 5; k++) {
        write_file("p.txt", k < 2 ? lists[k] : tables[k - 2]);
        assert_near(top_score(summary("%s", restart), 0, "rank"), k < 2 ? 0.5 : 0.75);
    }
    static const char *const faults[][2] = {
        {"a\nq\n", "'q' is not a vertex"},      {"q\n", "no line is a vertex"},
        {"a 1\nq 1\n", "'q' is not a vertex"},  {"a 1\nb -1\n", "the weight of b is '-1'"},
        {"a 1\na 2\n", "more than one weight"}, {"a 0\n", "no vertex has a weight"}};
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        write_file("p.txt", faults[k][0]);
        refused(1, faults[k][1], "%s", restart);
    }
    write_file("minus.csv", "from,to,weight\nx,y,-2\n");
    refused(1, "the edge x -> y has the weight -2; PageRank", "pagerank minus.csv --weighted");
    refused(1, "the edge x -> y has the weight -2; modularity", "communities minus.csv --weighted");
    assert_true(json_is_null(
        json_object_get(summary("communities minus.csv --weighted --method propagation"), "modularity")));
}

static void betweenness_and_closeness(void **state) {
    (void)state;
    write_file("path.txt", "1 2\n2 3\n");
    assert_near(top_score(summary("betweenness path.txt --undirected"), 0, "centrality"), 1);
    assert_near(top_score(summary("betweenness path.txt --undirected --normalized"), 0, "centrality"), 1);
    assert_near(top_score(summary("betweenness path.txt --normalized"), 0, "centrality"), 0.5);
    summary("betweenness g.csv --weighted -o t.tsv");
    assert_table("vertex\tcentrality\na\t1\nb\t2\nc\t3\nd\t0\n");
    assert_near(top_score(summary("closeness path.txt -o t.tsv"), 0, "closeness"), 0.75);
    assert_table("vertex\tcloseness\n1\t0.75\n2\t0.5\n3\t0\n");
}

static void sampled_betweenness_estimates_the_exact_one(void **state) {
    (void)state;
    need_public_data();
    double estimate =
        top_score(summary("betweenness data/graphs/email-Eu-core.txt.gz --sources 100"), 0, "centrality");
    assert_true(fabs(estimate / 72626 - 1) < 0.25);
}

static void cores_and_truss_numbers(void **state) {
    (void)state;
    assert_int_equal(whole(summary("cores g.csv -o t.tsv"), "max_core"), 2);
    assert_table("vertex\tcore\na\t2\nb\t2\nc\t2\nd\t1\n");
    assert_int_equal(whole(summary("truss g.csv --all -o t.tsv"), "max_truss"), 3);
    assert_table("source\ttarget\ttruss\na\tb\t3\na\tc\t3\nb\tc\t3\nc\td\t2\n");
}

static void components_are_strong_or_of_two_sets(void **state) {
    (void)state;
    assert_int_equal(whole(summary("components g.csv --strong -o t.tsv"), "components"), 2);
    assert_table("vertex\tcomponent\na\ta\nb\ta\nc\ta\nd\td\n");
    assert_int_equal(whole(summary("components g.csv --strong --undirected"), "components"), 1);
    write_file("pairs.txt", "1 2\n2 1\n");
    assert_int_equal(whole(summary("components pairs.txt --bipartite -o t.tsv"), "components"), 2);
    assert_table("vertex\tcomponent\tside\n1\t1\trow\n2\t2\trow\n1\t2\tcolumn\n2\t1\tcolumn\n");
    refused(1, "--strong needs one set", "components ratings:30x20:100 --strong");
}

static void leiden_is_the_default_and_matches_published_modularity(void **state) {
    (void)state;
    write_file("edge.txt", "1 2\n");
    assert_int_equal(whole(summary("communities edge.txt"), "communities"), 1);
    assert_near(real(summary("communities edge.txt --method propagation"), "modularity"), -0.5);
    assert_int_equal(whole(summary("communities edge.txt --resolution 3"), "communities"), 2);
    need_public_data();
    const struct {
        const char *name;
        double modularity; /* by igraph's Leiden */
    } graphs[] = {{"karate.mtx", 0.420},
                  {"email-Eu-core.txt.gz", 0.417},
                  {"p2p-Gnutella31.txt", 0.514},
                  {"ca-AstroPh.txt.gz", 0.639},
                  {"facebook_combined.txt.gz", 0.836}};
    for (size_t k = 0; k < sizeof graphs / sizeof *graphs; k++)
        assert_true(fabs(real(summary("communities data/graphs/%s", graphs[k].name), "modularity") /
                             graphs[k].modularity -
                         1) < 0.02);
}

static void unused_weights_are_named(void **state) {
    (void)state;
    assert_holds(weft("pagerank g.csv")->out, "not used; --weighted uses them");
    assert_holds(weft("bfs g.csv")->out, "not used; the command sssp uses them");
    assert_true(json_is_true(json_object_get(summary("cores g.csv"), "unused_weights")));
    assert_null(strstr(weft("pagerank g.csv --weighted")->out, "not used"));
    write_file("plain.txt", "1 2\n");
    assert_null(strstr(weft("pagerank plain.txt")->out, "not used"));
    assert_holds(weft("pagerank plain.txt --weighted")->err, "has no weights");
}

static void each_runs_under_validation(void **state) {
    (void)state;
    static const char *const runs[] = {"cores",
                                       "truss --all",
                                       "closeness",
                                       "betweenness --weighted",
                                       "pagerank --weighted --source a",
                                       "components --strong",
                                       "communities --weighted"};
    for (size_t k = 0; k < sizeof runs / sizeof *runs; k++) {
        const json_t *counts = json_object_get(summary("%s g.csv --validate", runs[k]), "validation");
        assert_true(whole(counts, "checked") > 0 && whole(counts, "differences") == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(searches_print_a_path_and_stop_at_a_depth),
        cmocka_unit_test(pagerank_converges_or_fails),
        cmocka_unit_test(pagerank_takes_weights_and_restarts),
        cmocka_unit_test(betweenness_and_closeness),
        cmocka_unit_test(sampled_betweenness_estimates_the_exact_one),
        cmocka_unit_test(cores_and_truss_numbers),
        cmocka_unit_test(components_are_strong_or_of_two_sets),
        cmocka_unit_test(leiden_is_the_default_and_matches_published_modularity),
        cmocka_unit_test(unused_weights_are_named),
        cmocka_unit_test(each_runs_under_validation),
    };
    return cmocka_run_group_tests(tests, write_inputs, leave_scratch);
}
