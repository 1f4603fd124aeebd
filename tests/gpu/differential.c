/* Random sequences of operations on the device, against the dense model and, when large, against the CPU.
 * WEFT_TEST_SEMIRINGS=all lifts the limits on types and operators, at the cost of many more programs. */
#include "tests/gpu/support.h"

#include "tests/differential/differential.h"

static wf_gpu_census census;

/* Only the jobs that docs/gpu.md lists as the CPU's may go there. */
static bool may_decline(const weft_trace_event *event, void *context) {
    (void)context;
    return strstr(event->note, "on the CPU") || strstr(event->note, "not given as source");
}

static void run(df_options options) {
    const char *size = getenv("WEFT_TEST_SEMIRINGS");
    bool all = size && strcmp(size, "all") == 0;
    options.backend = gpu_name;
    options.hot_semirings = options.hot_types = !all;
    options.source_operators = all;
    options.may_decline = may_decline;
    wf_gpu_watch(&census);
    assert_true(df_run(&options));
}

static void small_cases_match_the_model(void **state) {
    (void)state;
    run((df_options){.seed = 1, .cases = 400, .scale = DF_SMALL});
}

static void medium_cases_match_the_model(void **state) {
    (void)state;
    run((df_options){.seed = 2, .cases = 60, .scale = DF_MEDIUM});
}

/* Left alone, the planners would keep some variants for larger operands. */
static void every_variant_matches_the_model(void **state) {
    (void)state;
    const uint32_t vectors = 1 << DF_MXV | 1 << DF_VXM | 1 << DF_SEARCH,
                   matrices = 1 << DF_MXM | 1 << DF_MXM_REDUCE;
    const struct {
        const char *variant;
        uint32_t operations;
    } cases[] = {{"push", vectors},
                 {"push to list", vectors},
                 {"pull", vectors},
                 {"pull of row lengths", vectors},
                 {"pull by merge path", vectors},
                 {"masked rows", matrices},
                 {"masked dot", matrices},
                 {"spgemm", matrices | 1 << DF_STREAM}};
    gpus.gpus[0]->tuning.long_row = 0;
    for (size_t c = 0; c < COUNT(cases); c++) {
        force(cases[c].variant);
        run((df_options){.seed = 10 + c, .cases = 30, .scale = DF_SMALL, .operations = cases[c].operations});
        run((df_options){.seed = 20 + c, .cases = 6, .scale = DF_MEDIUM, .operations = cases[c].operations});
    }
}

static void count_by_lists(const weft_trace_event *event, void *context) {
    *(int *)context +=
        strcmp(event->backend, gpu_name) == 0 &&
        (strcmp(event->kernel, "extract") == 0 || strcmp(event->kernel, "assign to region") == 0);
}

static void index_lists_stay_on_the_device(void **state) {
    (void)state;
    int count = 0;
    df_options options = {.operations = 1 << DF_EXTRACT | 1 << DF_ASSIGN | 1 << DF_ASSIGN_CONSTANT,
                          .observe = count_by_lists,
                          .context = &count};
    for (options.scale = DF_SMALL; options.scale <= DF_MEDIUM; options.scale++) {
        options.seed = 30 + options.scale;
        options.cases = options.scale == DF_SMALL ? 150 : 20;
        run(options);
    }
    if (!df_replaying()) assert_true(count > 300);
}

enum { ROWS = 200 };

/* Validates C<M> = A B, and frees the three. */
static void check_product(GrB_Matrix M, GrB_Matrix A, GrB_Matrix B, GrB_Index ncols, GrB_Descriptor desc) {
    GrB_Matrix C = NULL;
    OK(GrB_Matrix_new(&C, GrB_INT64, ROWS, ncols));
    on_gpu();
    weft_reset_validation();
    OK(weft_set_validation("cpu"));
    OK(GrB_mxm(C, M, NULL, GxB_PLUS_PAIR_INT64, A, B, desc));
    OK(weft_set_validation("off"));
    assert_all_on_gpu();
    assert_int_equal(weft_get_validation_counts().checked, 1);
    assert_int_equal(weft_get_validation_counts().differences, 0);
    GrB_free(&M);
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&C);
}

/* The generator's matrices have too few columns to outgrow a shared bitmap, and seldom pair a row of a few
 * entries with a long one. */
static void multiply_rare_shapes(void) {
    check_product(NULL, skewed_matrix(GrB_INT64, ROWS, ROWS, 1000, 17),
                  skewed_matrix(GrB_INT64, ROWS, 200000, 20000, 18), 200000, NULL);
    check_product(skewed_matrix(GrB_BOOL, ROWS, ROWS, 8000, 19),
                  skewed_matrix(GrB_INT64, ROWS, 2000, 600, 20),
                  skewed_matrix(GrB_INT64, ROWS, 2000, 40000, 21), ROWS, GrB_DESC_ST1);
}

static void large_cases_match_the_cpu_and_reach_every_bin(void **state) {
    (void)state;
    uint32_t products =
        1 << DF_MXM | 1 << DF_MXV | 1 << DF_VXM | 1 << DF_MXM_REDUCE | 1 << DF_STREAM | 1 << DF_REDUCE;
    run((df_options){.seed = 3, .cases = 4, .scale = DF_LARGE, .reference = "cpu"});
    run((df_options){.seed = 4, .cases = 8, .scale = DF_LARGE, .reference = "cpu", .operations = products});
    multiply_rare_shapes();
    sum_long_rows();
    split_long_rows();
    force(NULL);
    count_by_bit_rows();
    dot_complete_lists();
    if (df_replaying() || getenv("WEFT_TEST_FILTER")) skip();
    assert_int_equal(census.paths, (1U << WF_PATHS) - 1);
}

int test_differential(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(small_cases_match_the_model), GPU_TEST(medium_cases_match_the_model),
        GPU_TEST(every_variant_matches_the_model), GPU_TEST(index_lists_stay_on_the_device),
        GPU_TEST(large_cases_match_the_cpu_and_reach_every_bin)};
    return cmocka_run_group_tests_name("differential", tests, NULL, NULL);
}
