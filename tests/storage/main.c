#include "tests/storage/storage.h"

int main(void) {
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_backend("cpu") != GrB_SUCCESS) return 1;
    int failed = run_array_tests() + run_small_call_tests() + run_layout_tests();
    GrB_finalize();
    return failed != 0;
}
