/* Streamed products and projections, on the back end that the argument names, or on the CPU. */
#include "tests/products/products.h"

static char kernel[64], backend[32];

static void note_stream(const weft_trace_event *event, void *context) {
    (void)context;
    if (strcmp(event->operation, "weft_mxm_filter") != 0) return;
    snprintf(kernel, sizeof kernel, "%s", event->kernel);
    snprintf(backend, sizeof backend, "%s", event->backend);
}

const char *streamed_kernel(void) {
    assert_string_equal(backend, weft_get_backend());
    return kernel;
}

bool on_cpu(void) {
    return strcmp(weft_get_backend(), "cpu") == 0;
}

double entry_of(GrB_Matrix A, GrB_Index i, GrB_Index j) {
    double value = NAN;
    assert_true(GrB_Matrix_extractElement_FP64(&value, A, i, j) >= GrB_SUCCESS);
    return value;
}

int main(int argc, char **argv) {
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    if (weft_set_backend(argc > 1 ? argv[1] : "cpu") != GrB_SUCCESS) {
        printf("Skipped: %s\n", weft_last_error());
        return 77;
    }
    weft_set_trace(note_stream, NULL);
    weft_set_threads(3);
    int failures = run_array_tests() + run_filter_tests() + run_weight_tests();
    GrB_finalize();
    return failures != 0;
}
