/* Reads a prepared input into plain arrays, and times a peer's trials. */
#include "bench/peers/peer.h"

#include <inttypes.h>

csr read_csr(const char *stem, input_form form) {
    sg_file sg = open_sg(stem, form);
    csr A = {(int32_t)sg.nrows, (int32_t)sg.ncols, allocate(sg.nrows + 1, sizeof *A.offsets),
             allocate(sg.entries, sizeof *A.cols), NULL};
    read_items(A.offsets, sizeof *A.offsets, sg.nrows + 1, sg.file);
    if (is_weighted(form)) {
        int32_t *pairs = allocate(sg.entries, 2 * sizeof *pairs);
        A.weights = allocate(sg.entries, sizeof *A.weights);
        read_items(pairs, 2 * sizeof *pairs, sg.entries, sg.file);
        for (uint64_t k = 0; k < sg.entries; k++) {
            A.cols[k] = pairs[2 * k];
            A.weights[k] = pairs[2 * k + 1];
        }
        free(pairs);
    } else {
        read_items(A.cols, sizeof *A.cols, sg.entries, sg.file);
    }
    fclose(sg.file);
    return A;
}

void free_csr(csr *A) {
    free(A->offsets);
    free(A->cols);
    free(A->weights);
}

static double time_run(void (*run)(void *), void *state) {
    double start = now();
    run(state);
    return now() - start;
}

void time_trials(const worker_request *request, void (*run)(void *), void (*clear)(void *), void *state) {
    restart_peak_memory();
    double first = time_run(run, state);
    printf("first %.9g\n", first);
    if (first > request->slow) printf("time %.9g\n", first);
    for (int trial = 0; trial < request->trials && first <= request->slow; trial++) {
        if (clear) clear(state);
        printf("time %.9g\n", time_run(run, state));
    }
    printf("peak %" PRIu64 "\n", peak_memory());
}
