/* Under --memory a command says at once what it needs, and given that much it stays within it. */
#include "tests/cli/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The mebibytes that a refusal asks for. */
static long need_of(const char *command, const char *input) {
    refused(1, "may need --memory ", "%s %s --memory 1K", command, input);
    return strtol(strstr(last_outcome()->err, "--memory ") + strlen("--memory "), NULL, 10);
}

static void each_command_runs_in_what_it_asks_for(void **state) {
    (void)state;
    // clang-format off
    const char *const commands[] = {
        "triangles", "clustering", "match --pattern edge.txt", "bfs", "sssp", "pagerank",
        "betweenness --sources 2", "closeness", "components", "communities", "color", "mis", "cores", "info",
        "convert -o copy.mtx"};
    // clang-format on
    write_file("edge.txt", "0 1\n");
    write_file("sparse.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n1100000 1100000 1\n2 1\n");
    for (size_t k = 0; k < sizeof commands / sizeof *commands; k++)
        summary("%s sparse.mtx --backend cpu --memory %ldM", commands[k], need_of(commands[k], "sparse.mtx"));
    summary("truss rmat:13 --backend cpu --memory %ldM", need_of("truss", "rmat:13"));
}

static void a_small_graph_runs_in_any_budget(void **state) {
    (void)state;
    assert_int_equal(whole(summary("triangles rmat:10 --memory 64K"), "triangles"),
                     whole(summary("triangles rmat:10"), "triangles"));
}

static void the_variable_counts_but_the_default_refuses_nothing(void **state) {
    (void)state;
    setenv("WEFT_MEMORY", "1K", 1);
    refused(1, "may need --memory ", "truss rmat:13");
    setenv("WEFT_MEMORY", "0", 1);
    summary("truss rmat:13");
    unsetenv("WEFT_MEMORY");
    summary("truss rmat:13");
}

static void the_peak_stays_within_the_budget(void **state) {
    (void)state;
#ifdef WF_ADDRESS_SANITIZER
    skip(); /* it holds on to freed blocks */
#endif
    const char *const cases[][2] = {{"truss --all", "rmat:14"},
                                    {"communities", "grid:400"},
                                    {"sssp", "grid:600"},
                                    {"betweenness --sources 16", "grid:400"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        long need = need_of(cases[k][0], cases[k][1]), loaded = last_outcome()->peak_kib;
        summary("%s %s --backend cpu --threads 2 --memory %ldM", cases[k][0], cases[k][1], need);
        assert_in_range(last_outcome()->peak_kib, 1, loaded + need * 1024);
    }
}

static void betweenness_of_a_long_path_fits_32_mebibytes(void **state) {
    (void)state;
    write_file("path.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n300000 300000 299999\n");
    FILE *file = fopen("path.mtx", "a");
    assert_non_null(file);
    for (int v = 1; v < 300000; v++)
        fprintf(file, "%d %d\n", v + 1, v);
    assert_int_equal(fclose(file), 0);
    assert_in_range(need_of("betweenness --sources 1", "path.mtx"), 1, 32);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_runs_in_what_it_asks_for),
        cmocka_unit_test(a_small_graph_runs_in_any_budget),
        cmocka_unit_test(the_variable_counts_but_the_default_refuses_nothing),
        cmocka_unit_test(the_peak_stays_within_the_budget),
        cmocka_unit_test(betweenness_of_a_long_path_fits_32_mebibytes),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
