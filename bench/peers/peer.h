/* Shared by the peers that run on plain arrays. */
#ifndef BENCH_PEER_H
#define BENCH_PEER_H

#include "bench/worker/support.h"

typedef struct {
    int32_t nrows, ncols;
    int64_t *offsets;
    int32_t *cols;    /* ascending in each row */
    int32_t *weights; /* NULL for a pattern */
} csr;

csr read_csr(const char *stem, input_form form);
void free_csr(csr *A);

/* Prints the times of a first run and of the trials, and the peak memory. Unless NULL, `clear` drops a run's
 * result before the next, off the clock. */
void time_trials(const worker_request *request, void (*run)(void *), void (*clear)(void *), void *state);

#endif
