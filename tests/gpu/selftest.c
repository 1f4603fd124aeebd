/* weft_selftest passes, and leaves out no kernel and no bin. */
#include "tests/gpu/support.h"

#define PRODUCT_PATHS                                                                  \
    (1U << WF_PATH_TEAM_HASH | 1U << WF_PATH_GROUP_HASH | 1U << WF_PATH_SHARED_DENSE | \
     1U << WF_PATH_GLOBAL_DENSE | 1U << WF_PATH_SUM_SHARED | 1U << WF_PATH_SUM_GLOBAL)

typedef struct {
    wf_gpu_census *census; /* whose paths are those of the present check */
    uint32_t all, complemented;
    int sliced_checks;
} paths_taken;

static void record_result(const weft_selftest_result *result, void *context) {
    paths_taken *taken = context;
    uint32_t paths = taken->census->paths;
    taken->census->paths = 0;
    taken->all |= paths;
    if (strstr(result->check, "complemented")) taken->complemented |= paths;
    if (paths >> WF_PATH_PULL_SLICES & 1) taken->sliced_checks++;
    print_message("%s  %s  %s%s\n", result->device, result->check,
                  result->passed ? "ok" : "FAILED: ", result->detail);
}

/* Gives the number of kernels in the text. */
static int assert_all_launched(const wf_gpu_census *census, const char *text) {
    static const char marker[] = "_KERNEL ";
    int count = 0;
    for (; (text = strstr(text, marker)); count++) {
        text += strlen(marker);
        if (*text < 'a') { /* the macro's own definition */
            count--;
            continue;
        }
        char name[64];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "("), text);
        if (!launched(census, name)) fail_msg("the self-test never launches %s", name);
    }
    return count;
}

static void every_kernel_and_bin_matches_the_cpu(void **state) {
    (void)state;
    static wf_gpu_census census;
    paths_taken taken = {.census = &census};
    int failures = -1, kernels = 0;
    /* An interpreter is so slow that it gets only the narrow grids. Two groups are enough for a race. */
    if (strstr(wf_device_about(gpus.gpus[0]->device)->name, "Oclgrind")) gpus.gpus[0]->tuning.most_groups = 2;
    wf_gpu_watch(&census);
    OK(weft_selftest(&failures, gpu_name, record_result, &taken));
    assert_int_equal(failures, 0);
    assert_int_equal(taken.all, (1U << WF_PATHS) - 1);
    assert_int_equal(taken.complemented, PRODUCT_PATHS);
    assert_true(taken.sliced_checks >= 2); /* plain and accumulating */
    for (const char *const *text = wf_gpu_core_texts; *text; text++)
        kernels += assert_all_launched(&census, *text);
    for (const char *const *text = wf_gpu_semiring_texts; *text; text++)
        kernels += assert_all_launched(&census, *text);
    int narrow = 0;
    for (int k = 0; k < census.kernel_count; k++) {
        if (census.kernels[k].on_several_groups && census.kernels[k].at_the_cap) continue;
        print_message("%s has too little work\n", census.kernels[k].name);
        narrow++;
    }
    assert_int_equal(narrow, 0);
    assert_int_equal(kernels, census.kernel_count);
}

static void a_failing_device_fails_the_selftest(void **state) {
    (void)state;
    int failures = 0;
    wf_device_lose_after(gpus.gpus[0]->device, 0);
    OK(weft_selftest(&failures, gpu_name, NULL, NULL));
    assert_true(failures > 20);
    assert_int_equal(weft_selftest(&failures, "cpu", NULL, NULL), GrB_INVALID_VALUE);
    assert_int_equal(weft_selftest(NULL, gpu_name, NULL, NULL), GrB_NULL_POINTER);
}

int test_selftest(void) {
    const struct CMUnitTest tests[] = {GPU_TEST(every_kernel_and_bin_matches_the_cpu),
                                       GPU_TEST(a_failing_device_fails_the_selftest)};
    return cmocka_run_group_tests_name("selftest", tests, NULL, NULL);
}
