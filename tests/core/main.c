#include "tests/core/support.h"

/* An argument chooses tests by name, and WEFT_ISA one instruction set. */
int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    char only[16]; /* copied, since a test of the settings unsets the variable */
    snprintf(only, sizeof only, "%s", getenv("WEFT_ISA") ? getenv("WEFT_ISA") : "");
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_backend("cpu") != GrB_SUCCESS) return 1;
    int failed = run_base_tests() + run_task_tests() + run_row_tests() + run_stream_tests() +
                 run_set_tests() + run_lopsided_tests();
    const char *const isas[] = {"baseline", "avx2", "avx512"};
    for (int k = 0; k < 3; k++) {
        if (*only && strcmp(only, isas[k]) != 0) continue;
        if (weft_set_isa(isas[k]) == GrB_SUCCESS)
            failed += run_kernel_tests() + run_complete_tests() + run_vector_tests() + run_search_tests() +
                      run_level_tests() + run_banded_tests() + run_overwrite_tests() + run_short_row_tests();
        else
            print_message("[  SKIPPED ] the kernels for %s, which this processor lacks\n", isas[k]);
    }
    GrB_finalize();
    return failed != 0;
}
