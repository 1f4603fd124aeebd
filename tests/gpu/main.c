/* The GPU back end on a real runtime.
 *
 *   test_gpu            the three algorithms, their counters, and the limits of memory and devices
 *   test_gpu kernels    every kernel, operator and bin, a sample of semirings, and the differential tests
 *   test_gpu GROUP      one of the groups below
 *   test_gpu --groups   their names
 *
 * WEFT_TEST_GPU=cuda chooses that back end, and WEFT_TEST_FILTER a test by a pattern of its name. */
#include "tests/gpu/support.h"

#include "backends/gpu/gpu.h"

/* PoCL and its compiler keep memory until the process ends. LeakSanitizer asks for this by name. */
// NOLINTNEXTLINE(bugprone-reserved-identifier)
const char *__lsan_default_suppressions(void) {
    return "leak:libpocl\nleak:libLLVM\nleak:libclang\n";
}

int main(int argc, char **argv) {
    static const struct {
        const char *name, *suite;
        int (*run)(void);
    } groups[] = {{"algorithms", "", test_algorithms},
                  {"limits", "", test_limits},
                  {"steps", "", test_steps},
                  {"paths", "", test_paths},
                  {"tuples", "", test_tuples},
                  {"faults", "kernels", test_faults},
                  {"selftest", "kernels", test_selftest},
                  {"operators", "kernels", test_operators},
                  {"semirings", "kernels", test_semirings},
                  {"shortcuts", "kernels", test_shortcuts},
                  {"lists", "kernels", test_lists},
                  {"masked", "kernels", test_masked},
                  {"complete", "kernels", test_complete},
                  {"chains", "kernels", test_chains},
                  {"differential", "kernels", test_differential}};
    const char *wanted = argc > 1 ? argv[1] : "", *chosen = getenv("WEFT_TEST_GPU"),
               *filter = getenv("WEFT_TEST_FILTER");
    if (strcmp(wanted, "--groups") == 0) {
        for (size_t g = 0; g < COUNT(groups); g++)
            puts(groups[g].name);
        return 0;
    }
    gpu_name = chosen ? chosen : "opencl";
    if (filter) cmocka_set_test_filter(filter);
    setenv("WEFT_SELFTEST", "off", 0); /* which is one of the groups */
    setenv("POCL_DEVICES", "pthread pthread", 0);
    const wf_backend *backend = NULL;
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    if (wf_gpu_open(&backend, gpu_name) != GrB_SUCCESS || wf_gpu_devices_of(&gpus, backend) != GrB_SUCCESS) {
        /* A device that is there but fails its first-use check is a failure. */
        const char *why = wf_gpu_error_note();
        wf_api api = strcmp(gpu_name, "cuda") == 0 ? WF_API_CUDA : WF_API_OPENCL;
        bool is_there = wf_gpu_devices(&gpus, api, WF_UNTESTED_TOO) == GrB_SUCCESS;
        printf("%s: %s\n", is_there ? "failed" : "skipped", why);
        return is_there ? 1 : 77;
    }
    int failures = 0, ran = 0;
    for (size_t g = 0; g < COUNT(groups); g++) {
        if (strcmp(wanted, groups[g].name) != 0 && strcmp(wanted, groups[g].suite) != 0) continue;
        restore(NULL);
        failures += groups[g].run();
        ran++;
    }
    GrB_finalize();
    if (!ran) printf("there is no group called %s\n", wanted);
    return failures || !ran;
}
