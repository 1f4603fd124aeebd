/* The CPU back end against the dense model and SuiteSparse, for each instruction set and thread count.
 * An argument chooses tests by name, as in: test_differential '*avx2*' */
#include "tests/differential/differential.h"

#include "backends/suitesparse/suitesparse.h"

#include <setjmp.h>

#include <cmocka.h>

#define PRODUCTS                                                                                         \
    (1 << DF_MXM | 1 << DF_MXV | 1 << DF_VXM | 1 << DF_MXM_REDUCE | 1 << DF_STREAM | 1 << DF_TRIANGLES | \
     1 << DF_TRAVERSAL | 1 << DF_RELAX)

/* The kernels that the random cases must reach, as the trace names them. tests/core has the others. */
static const char *const kernels[] = {"union",
                                      "intersection",
                                      "apply",
                                      "overwrite",
                                      "select",
                                      "copy",
                                      "extract",
                                      "assign constant",
                                      "assign by overlay",
                                      "assign by merging",
                                      "reduce rows",
                                      "reduce",
                                      "kronecker",
                                      "permute",
                                      "radix sort",
                                      "gather",
                                      "scatter",
                                      "empty product",
                                      "count bit rows",
                                      "count probes",
                                      "dot generic",
                                      "rows complemented",
                                      "rows masked",
                                      "rows hashed",
                                      "rows listed",
                                      "rows dense count",
                                      "rows dense pattern",
                                      "rows dense hot",
                                      "rows dense generic",
                                      "rows as vectors",
                                      "rows complete",
                                      "push first hit to list",
                                      "push first hit to bitmap",
                                      "push to list",
                                      "push to bitmap",
                                      "push in rounds",
                                      "push empty",
                                      "pull empty",
                                      "pull hubs first",
                                      "pull first hit",
                                      "pull hot",
                                      "pull count",
                                      "pull generic",
                                      "push visit",
                                      "push visit by levels",
                                      "push relax to list",
                                      "union-find",
                                      "rows crowded count"};
#define KERNELS (sizeof kernels / sizeof *kernels)

typedef struct {
    const char *name;
    int settings_run;
    bool reached[KERNELS];
} instruction_set;

static instruction_set baseline = {.name = "baseline"}, avx2 = {.name = "avx2"}, avx512 = {.name = "avx512"};

typedef struct {
    instruction_set *isa;
    int threads;
    uint32_t seed;
} setting;

static void note_kernel(const weft_trace_event *event, void *isa) {
    for (size_t k = 0; k < KERNELS; k++)
        ((instruction_set *)isa)->reached[k] |= strcmp(event->kernel, kernels[k]) == 0;
}

static void use_isa(const instruction_set *isa) {
    const char *only = getenv("WEFT_ISA");
    if (only && strcmp(only, isa->name) != 0) {
        print_message("WEFT_ISA names another instruction set\n");
        skip();
    }
    if (weft_set_isa(isa->name) == GrB_NOT_IMPLEMENTED) {
        print_message("this processor lacks %s\n", isa->name);
        skip();
    }
    assert_string_equal(weft_get_isa(), isa->name);
}

static void run(const setting *s, uint32_t series, const char *reference, df_scale scale, uint32_t operations,
                uint64_t cases) {
    use_isa(s->isa);
    assert_int_equal(weft_set_threads(s->threads), GrB_SUCCESS);
    df_options options = {.backend = "cpu",
                          .reference = reference,
                          .seed = 10 * series + s->seed,
                          .cases = cases,
                          .scale = scale,
                          .operations = operations,
                          .host_operators = true,
                          .observe = note_kernel,
                          .context = s->isa};
    assert_true(df_run(&options));
}

static void against_the_model(void **state) {
    const setting *s = *state;
    run(s, 0, NULL, DF_SMALL, 0, 400);
    run(s, 1, NULL, DF_MEDIUM, 0, 25);
    run(s, 2, NULL, DF_MEDIUM, PRODUCTS, 25);
    s->isa->settings_run++;
}

static void on_many_threads(void **state) {
    run(*state, 6, NULL, DF_SMALL, 0, 25);
    run(*state, 7, NULL, DF_MEDIUM, 0, 3);
}

static void against_suitesparse(void **state) {
    if (wf_suitesparse_open() != GrB_SUCCESS) {
        print_message("%s\n", weft_last_error());
        skip();
    }
    run(*state, 3, "suitesparse", DF_SMALL, 0, 150);
    run(*state, 4, "suitesparse", DF_MEDIUM, 0, 10);
    run(*state, 5, "suitesparse", DF_LARGE, 0, 3);
}

/* Validation checks the jobs that each extension is made of, and the model what they add up to. */
static void extensions_against_the_model(void **state) {
    (void)state;
    df_options options = {
        .backend = "cpu", .seed = 91, .cases = 600, .extensions = true, .host_operators = true};
    assert_int_equal(weft_set_threads(2), GrB_SUCCESS);
    assert_true(df_run(&options));
    options = (df_options){.backend = "cpu", .seed = 92, .cases = 30, .scale = DF_MEDIUM, .extensions = true};
    assert_true(df_run(&options));
    if (wf_suitesparse_open() != GrB_SUCCESS) skip();
    options = (df_options){
        .backend = "cpu", .reference = "suitesparse", .seed = 93, .cases = 200, .extensions = true};
    assert_true(df_run(&options));
}

/* Sums of quotients round, so validation has to judge some by their terms. */
static void complex_values_against_the_model(void **state) {
    (void)state;
    df_options options = {
        .backend = "cpu", .seed = 94, .cases = 600, .host_operators = true, .complex_types = true};
    assert_int_equal(weft_set_threads(2), GrB_SUCCESS);
    assert_true(df_run(&options));
    options =
        (df_options){.backend = "cpu", .seed = 95, .cases = 20, .scale = DF_MEDIUM, .complex_types = true};
    assert_true(df_run(&options));
    if (wf_suitesparse_open() != GrB_SUCCESS) skip();
    options = (df_options){.backend = "cpu",
                           .reference = "suitesparse",
                           .seed = 96,
                           .cases = 400,
                           .extensions = true,
                           .complex_types = true};
    assert_true(df_run(&options));
}

static bool reached_all(const instruction_set *isa) {
    return !memchr(isa->reached, false, sizeof isa->reached);
}

static void every_listed_kernel_was_reached(void **state) {
    instruction_set *isa = *state;
    use_isa(isa);
    if (isa->settings_run < 3 || df_replaying() || getenv("WEFT_TEST_CASES")) {
        print_message("this needs the usual runs against the model\n");
        skip();
    }
    /* Some kernels of products suit few of the cases. */
    for (uint32_t series = 10; series < 50 && !reached_all(isa); series++)
        run(&(setting){isa, 2, 0}, series, NULL, DF_MEDIUM, PRODUCTS, 10);
    int missed = 0;
    for (size_t k = 0; k < KERNELS; k++) {
        if (!isa->reached[k]) print_error("no case reached the kernel \"%s\"\n", kernels[k]);
        missed += !isa->reached[k];
    }
    assert_int_equal(missed, 0);
}

// clang-format off
#define WITH(test, isa, threads, seed) \
    {#test ", " #isa ", " #threads " threads", test, NULL, NULL, &(setting){&isa, threads, seed}}
#define EACH_THREAD_COUNT(test, isa, seed) WITH(test, isa, 1, seed), WITH(test, isa, 2, seed + 1), WITH(test, isa, 5, seed + 2)
#define ALL_TESTS(isa, seed)                                                      \
    EACH_THREAD_COUNT(against_the_model, isa, seed), WITH(on_many_threads, isa, 64, seed),                             \
    {"every_listed_kernel_was_reached, " #isa, every_listed_kernel_was_reached, NULL, NULL, &isa}, \
    EACH_THREAD_COUNT(against_suitesparse, isa, seed)
// clang-format on

int main(int argc, char **argv) {
    /* AVX-512 shares its seeds, so that processors without it also show which kernels they reach. */
    const struct CMUnitTest tests[] = {ALL_TESTS(baseline, 1), ALL_TESTS(avx2, 4), ALL_TESTS(avx512, 4),
                                       cmocka_unit_test(extensions_against_the_model),
                                       cmocka_unit_test(complex_values_against_the_model)};
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GrB_finalize();
    return failed;
}
