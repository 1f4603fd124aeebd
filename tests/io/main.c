#include "tests/io/support.h"

#include <ftw.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int main(void) {
    char folder[4096];
    snprintf(folder, sizeof folder, "%s/weft-io-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    if (!mkdtemp(folder) || chdir(folder) != 0) return 1;
    wf_memory_live_blocks();
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_threads(2) != GrB_SUCCESS) return 1;
    int failed = test_numbers() + test_formats() + test_tables() + test_packing() + test_large() +
                 test_generators() + test_writers() + test_binary() + test_streaming() + test_public_data();
    GrB_finalize();
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failed != 0;
}
