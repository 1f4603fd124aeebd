#include "tests/io/support.h"

#include "tests/files.h"

#include <unistd.h>

int main(void) {
    char folder[4096];
    if (!make_scratch_folder(folder, sizeof folder, "io") || chdir(folder) != 0) return 1;
    wf_memory_live_blocks();
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_threads(2) != GrB_SUCCESS) return 1;
    int failed = test_numbers() + test_formats() + test_tables() + test_meanings() + test_documents() +
                 test_packing() + test_large() + test_generators() + test_writers() + test_binary() +
                 test_streaming() + test_public_data();
    GrB_finalize();
    remove_folder(folder);
    return failed != 0;
}
