/* Validation reports a wrong value from each kernel that the trace can name. */
#include "tests/gpu/support.h"

#include "backends/gpu/cusparse/cusparse.h"
#include "backends/search.h"
#include "operations/call/dispatch.h"
#include "validation/selftest/checks.h"

static char caught[4096] = "|";

/* Makes the last kernel of the trace wrong, runs again, and notes whether validation says so. */
static void spoil_and_repeat(void (*run)(const void *argument), const void *argument) {
    char kernel[64];
    on_gpu();
    weft_reset_validation();
    OK(weft_set_validation("cpu"));
    run(argument);
    assert_int_equal(weft_get_validation_counts().differences, 0);
    snprintf(kernel, sizeof kernel, "%s", seen.last_kernel);
    gpus.gpus[0]->spoiled = kernel;
    run(argument);
    gpus.gpus[0]->spoiled = NULL;
    OK(weft_set_validation("off"));
    if (weft_get_validation_counts().differences != 1) fail_msg("a wrong \"%s\" went unreported", kernel);
    snprintf(caught + strlen(caught), sizeof caught - strlen(caught), "%s|", kernel);
}

static void dispatch(const void *argument) {
    wf_job job = *(const wf_job *)argument;
    wf_search_result result = {0};
    OK(wf_dispatch_search(&result, &job));
    wf_search_release(&result);
}

static void try_check(const wf_check *check, GrB_Info prepared, void *context) {
    (void)context;
    OK(prepared);
    if (check->with_hubs) OK(wf_check_find_hubs(gpus.gpus[0], check->job.A));
    if (!check->filter && !check->instead) spoil_and_repeat(dispatch, &check->job);
}

typedef struct {
    GrB_Matrix A;
    weft_direction direction;
} operands;

static GrB_Descriptor steered(const operands *given) {
    GrB_Descriptor desc = NULL;
    OK(GrB_Descriptor_new(&desc));
    OK(GrB_set(desc, GrB_STRUCTURE, GrB_MASK_FIELD));
    OK(weft_descriptor_set_direction(desc, given->direction));
    return desc;
}

static void times_ones(const void *argument) {
    GrB_Index n;
    GrB_Vector u = NULL;
    const operands *given = argument;
    GrB_Descriptor desc = steered(given);
    OK(GrB_Matrix_nrows(&n, given->A));
    OK(GrB_Vector_new(&u, GrB_FP64, n));
    for (GrB_Index i = 0; i < n; i++)
        OK(GrB_Vector_setElement_FP64(u, 1, i));
    OK(GrB_mxv(u, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, given->A, u, desc));
    GrB_free(&desc);
    GrB_free(&u);
}

static void sum_masked(const void *argument) {
    GrB_Scalar sum = NULL;
    const operands *given = argument;
    GrB_Descriptor desc = steered(given);
    OK(GrB_Scalar_new(&sum, GrB_INT64));
    OK(weft_mxm_reduce(sum, NULL, GrB_PLUS_MONOID_INT64, given->A, GxB_PLUS_PAIR_INT64, given->A, given->A,
                       desc));
    GrB_free(&desc);
    GrB_free(&sum);
}

static GrB_Info ignore(const weft_chunk *chunk, void *context) {
    (void)chunk;
    (void)context;
    return GrB_SUCCESS;
}

static void stream_square(const void *argument) {
    const operands *given = argument;
    OK(weft_mxm_stream(ignore, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, given->A, given->A, NULL, NULL));
}

static void assert_caught(const char *kernel) {
    char between_bars[64];
    snprintf(between_bars, sizeof between_bars, "|%s|", kernel);
    if (!strstr(caught, between_bars)) fail_msg("no test makes \"%s\" wrong", kernel);
}

static void validation_reports_each_kernel(void **state) {
    (void)state;
    // clang-format off
    static const char *const kernels[] = {
        "push", "push to list", "push bounded", "push bounded to list", "push by blocks", "push by buckets",
        "pull", "pull hubs first",
        "pull bounded", "pull accumulating", "pull by blocks", "pull by merge path", "pull bounded by merge path",
        "pull accumulating by merge path", "pull of row lengths", "union-find", "masked rows", "masked dot", "masked dot with bit rows",
        "masked dot sum", "masked dot sum with bit rows", "masked dot sum by blocks", "spgemm", "spgemm complemented",
        "spgemm of complete rows", "spmm", "diagonal scaling", "union", "intersection", "apply", "select", "transpose", "copy",
        "copy by list", "assign", "assign by list", "reduce", "reduce rows", "permute", "radix sort", "gather", "scatter",
        "scatter onto full", "extract", "assign to region"};
    // clang-format on
    OK(wf_each_check(gpus.gpus[0], try_check, NULL));
    operands pulled = {skewed_matrix(GrB_FP64, 200, 200, 6000, 80), WEFT_DIRECTION_PULL};
    operands pushed = {pulled.A, WEFT_DIRECTION_PUSH};
    spoil_and_repeat(stream_square, &pulled);
    if (wf_cusparse_check(gpus.gpus[0]) == GrB_SUCCESS) {
        int64_t least_work = wf_cusparse_least_work;
        wf_cusparse_least_work = 1;
        force("pull by cusparse");
        spoil_and_repeat(times_ones, &pulled);
        spoil_and_repeat(stream_square, &pulled);
        force(NULL);
        wf_cusparse_least_work = least_work;
        assert_caught("pull by cusparse");
        assert_caught("cusparse spgemm");
    }
    wf_device_cap_buffers(gpus.gpus[0]->device, 16 << 10);
    OK(weft_matrix_forget(pulled.A));
    spoil_and_repeat(times_ones, &pulled);
    spoil_and_repeat(times_ones, &pushed);
    spoil_and_repeat(sum_masked, &pulled);
    for (size_t k = 0; k < COUNT(kernels); k++)
        assert_caught(kernels[k]);
    GrB_free(&pulled.A);
}

int test_faults(void) {
    const struct CMUnitTest tests[] = {GPU_TEST(validation_reports_each_kernel)};
    return cmocka_run_group_tests_name("faults", tests, NULL, NULL);
}
