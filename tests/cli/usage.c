/* Help, wrong usage, and the options that every command takes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/cli/harness.h"

static const char *const commands[] = {
    "triangles", "project",    "bfs",      "sssp",        "pagerank",    "components", "color",
    "mis",       "clustering", "truss",    "betweenness", "communities", "match",      "info",
    "convert",   "devices",    "selftest", "replay",      "cores",       "closeness",  "multiply"};

static void assert_documented(const char *word) {
    assert_holds(read_file(WEFT_SOURCE_DIR "/docs/cli.md"), word);
    char roff[128] = "", *next = roff;
    for (; *word; word++)
        next += sprintf(next, *word == '-' ? "\\%c" : "%c", *word);
    assert_holds(read_file(WEFT_SOURCE_DIR "/cli/weft.1"), roff);
}

static void each_command_and_option_has_help_and_documents(void **state) {
    (void)state;
    for (size_t c = 0; c < sizeof commands / sizeof *commands; c++) {
        char word[64];
        snprintf(word, sizeof word, "\n  %s ", commands[c]);
        assert_holds(weft("--help")->out, word);
        assert_documented(commands[c]);

        const outcome *help = weft("%s --help", commands[c]);
        assert_int_equal(help->status, 0);
        snprintf(word, sizeof word, "Examples:\n  weft %s", commands[c]);
        assert_holds(help->out, word);
        for (const char *option = help->out; (option = strstr(option, " --")); option++)
            if (sscanf(option, " %40[a-z-]", word) == 1) assert_documented(word);
    }
    assert_holds(weft("help project")->out, "--top-k K");
    assert_holds(weft("--version")->out, "weft 0.");
}

static void wrong_usage_is_status_2_with_a_hint(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "Usage: weft COMMAND"},
        {"trinagles grid:3", "did you mean 'triangles'?"},
        {"colour grid:3", "did you mean 'color'?"},
        {"bfs grid:3 --sorce=1", "did you mean '--source'?"},
        {"project grid:3 --weight cosin", "did you mean 'cosine'?"},
        {"bfs grid:3 --backend gpu", "auto|cpu|cuda|opencl|suitesparse"},
        {"bfs", "needs an input"},
        {"bfs grid:3 grid:4", "unexpected argument 'grid:4'"},
        {"devices grid:3", "unexpected argument"},
        {"bfs grid:3 --source", "--source needs a value"},
        {"bfs grid:3 --json=yes", "--json takes no value"},
        {"bfs grid:3 -x", "unknown option '-x'"},
        {"bfs grid:3 --top-k 3", "bfs does not take --top-k"},
        {"bfs grid:3 --threshold 3", "bfs does not take --threshold"},
        {"betweenness grid:3 --source 3", "betweenness does not take --source"},
        {"bfs grid:3 --threads 0", "from 1 to 4096"},
        {"bfs grid:3 --trials -1", "--trials takes"},
        {"bfs grid:3 --seed 18446744073709551616", "--seed takes"},
        {"bfs grid:3 --memory lots", "256M"},
        {"bfs grid:3 --devices 0,", "0,1"},
        {"bfs grid:3 --format xls", "--format takes"},
        {"bfs grid:3 --header --no-header", "contradict"},
        {"project grid:3 --top-k 2.5", "at least 1"},
        {"project grid:3 --min-weight nan", "a number"},
        {"pagerank grid:3 --damping 1.5", "from 0 to 1"},
        {"sssp grid:3 --delta 0", "above 0"},
        {"truss grid:3 --k 1", "at least 2"},
        {"truss grid:3 --k 4 --all", "contradict"},
        {"communities grid:3 --method lieden", "did you mean 'leiden'?"},
        {"triangles grid:3 --method leiden", "auto|matrix|intersect|match"},
        {"communities grid:3 --method leiden --iterations 3", "is for --method propagation"},
        {"communities grid:3 --method propagation --resolution 2", "is for --method leiden"},
        {"communities grid:3 --resolution -1", "at least 0"},
        {"pagerank grid:3 --source 1 --personalize p", "contradict"},
        {"match grid:3", "match needs --pattern"},
        {"match grid:3 --pattern p --labels l", "go together"},
        {"convert grid:3", "convert needs --output"},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++)
        refused(2, cases[c][1], "%s", cases[c][0]);
}

static void summary_comes_in_three_forms(void **state) {
    (void)state;
    write_file("g.txt", "0 1\n1 0\n1 2\n0 2\n2 2\n2 3\n");
    const char *text = weft("triangles g.txt --backend cpu")->out;
    assert_holds(text, "4 vertices, 4 edges, undirected");
    assert_holds(text, "1 repeat merged, 1 loop dropped");
    assert_holds(text, "\ntriangles    1\nback end     cpu");
    assert_string_equal(last_outcome()->err, "");
    assert_string_equal(weft("triangles g.txt --quiet")->out, "");
    assert_int_equal(last_outcome()->status, 0);

    const json_t *keys = summary("triangles - --quiet --trials 3 --threads 3 --backend cpu <g.txt");
    assert_int_equal(whole(keys, "vertices"), 4);
    assert_int_equal(whole(keys, "edges"), 4);
    assert_int_equal(whole(keys, "trials"), 3);
    assert_int_equal(whole(keys, "threads"), 3);
    assert_string_equal(string(keys, "backend"), "cpu");
    const json_t *seconds = json_object_get(keys, "seconds");
    assert_true(real(seconds, "load") > 0 && real(seconds, "run") > 0 && real(seconds, "prepare") == 0);

    setenv("WEFT_ISA", "baseline", 1);
    assert_string_equal(string(summary("triangles g.txt"), "isa"), "baseline");
    unsetenv("WEFT_ISA");
}

static void quiet_keeps_warnings(void **state) {
    (void)state;
    write_file("joined.csv", "from,to\nAl,Bo\nfrom,to\nBo,Cy\n");
    const outcome *run = weft("components joined.csv --quiet");
    assert_int_equal(run->status, 0);
    assert_string_equal(run->out, "");
    assert_holds(run->err, "warning: ");
    assert_holds(run->err, "repeat the header");
}

static void too_many_vertices_names_the_file(void **state) {
    (void)state;
    write_file("vast.mtx", "%%MatrixMarket matrix coordinate real general\n"
                           "1000000000000 1000000000000 1\n1 2 1.5\n");
    refused(1, "vast.mtx: not enough memory for sssp on 1,000,000,000,000 vertices",
            "sssp vast.mtx --source 1");
    refused(1, "vast.mtx: not enough memory for components", "components vast.mtx");
    refused(1, "vast.mtx: not enough memory for pagerank", "pagerank vast.mtx");
}

static void a_table_on_standard_output_moves_the_summary(void **state) {
    (void)state;
    write_file("g.txt", "5 7\n");
    const outcome *run = weft("components g.txt -o - --json");
    assert_string_equal(run->out, "vertex\tcomponent\n5\t5\n7\t5\n");
    assert_holds(run->err, "\"components\": 1");
    assert_string_equal(weft("components g.txt -o - --output-format csv")->out,
                        "vertex,component\n5,5\n7,5\n");
}

static void input_options_reach_the_reader(void **state) {
    (void)state;
    write_file("routes.csv", "km;to;from\n1,5;b;a\n2;c;b\n");
    assert_near(real(summary("sssp routes.csv --columns from,to,km --source a"), "max_distance"), 3.5);
    assert_near(real(summary("sssp routes.csv --columns 2,3,1 --header --separator semicolon --decimal comma "
                             "--encoding latin1 --source c"),
                     "max_distance"),
                3.5);
    write_file("pairs.csv", "x,y\ny,z\n");
    assert_int_equal(whole(summary("info pairs.csv --header"), "edges"), 1);
    assert_int_equal(whole(summary("info pairs.csv --no-header"), "edges"), 2);
    write_file("lists", "1 2 3\n2 3\n");
    assert_int_equal(whole(summary("triangles lists --format adjacency"), "triangles"), 1);
    refused(1, "absent.txt", "triangles absent.txt");
}

static void a_missing_backend_is_an_error(void **state) {
    (void)state;
    setenv("WEFT_SUITESPARSE", "/nonexistent/libgraphblas.so", 1);
    refused(1, "/nonexistent", "triangles grid:3 --backend suitesparse");
    setenv("WEFT_BACKEND", "suitesparse", 1);
    refused(1, "/nonexistent", "triangles grid:3");
    assert_string_equal(string(summary("triangles grid:3 --backend cpu"), "backend"), "cpu");
    unsetenv("WEFT_BACKEND");
    unsetenv("WEFT_SUITESPARSE");
    if (!have_backend("cuda")) refused(1, "weft: ", "triangles grid:3 --backend cuda");
}

static void validation_checks_operations(void **state) {
    (void)state;
    const json_t *counts = json_object_get(summary("triangles rmat:7 --validate"), "validation");
    assert_true(whole(counts, "checked") > 0);
    assert_int_equal(whole(counts, "differences"), 0);
    const char *listing = "triangles rmat:7 --method match --backend cpu --trace";
    assert_holds(weft("%s", listing)->err, "weft_join");
    assert_holds(weft("%s --validate", listing)->err, "weft_join"); /* the same kernel runs */
    assert_int_equal(last_outcome()->status, 0);
    write_file("not-saved", "0 1\n");
    refused(1, "not-saved", "replay not-saved");
}

static void a_match_warns_of_each_file(void **state) {
    (void)state;
    write_file("whole.txt", "0 1\n1 2\n");
    write_file("joined.txt", "from to\n0 1\nfrom to\n1 2\n");
    write_file("labels.txt", "0 7\n1 7\n2 7\n");
    write_file("again.txt", "vertex label\n0 7\n1 7\nvertex label\n2 7\n");
    assert_holds(weft("match whole.txt --pattern joined.txt")->err,
                 "joined.txt: rows that repeat the header");
    assert_holds(
        weft("match whole.txt --pattern whole.txt --labels labels.txt --pattern-labels again.txt")->err,
        "again.txt: rows that repeat the header");
}

static void selftest_counts_its_checks(void **state) {
    (void)state;
    const json_t *keys = summary("selftest --backend cpu");
    assert_int_equal(whole(keys, "passed"), 3);
    assert_int_equal(whole(keys, "failed"), 0);
    assert_int_equal(weft("selftest --backend cpu -o checks.txt")->status, 0);
    assert_holds(read_file("checks.txt"), "ok     triangles");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_and_option_has_help_and_documents),
        cmocka_unit_test(wrong_usage_is_status_2_with_a_hint),
        cmocka_unit_test(summary_comes_in_three_forms),
        cmocka_unit_test(quiet_keeps_warnings),
        cmocka_unit_test(too_many_vertices_names_the_file),
        cmocka_unit_test(a_table_on_standard_output_moves_the_summary),
        cmocka_unit_test(input_options_reach_the_reader),
        cmocka_unit_test(a_missing_backend_is_an_error),
        cmocka_unit_test(validation_checks_operations),
        cmocka_unit_test(a_match_warns_of_each_file),
        cmocka_unit_test(selftest_counts_its_checks),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
