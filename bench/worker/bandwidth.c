/* The rate at which all threads together read memory. */
#include "bench/worker/worker.h"

#include <sys/mman.h>

/* Well beyond the last-level cache of most machines. */
#define WORDS ((int64_t)1 << 27)
#define STREAMS 4 /* the timed loop spells them out */

void measure_bandwidth(const worker_request *request) {
    const size_t bytes = WORDS * sizeof(uint64_t);
    const int64_t length = WORDS / STREAMS;
    uint64_t *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (words == MAP_FAILED) die("out of memory");
    madvise(words, bytes, MADV_HUGEPAGE);
#pragma omp parallel for schedule(static)
    for (int64_t k = 0; k < length; k++)
        for (int s = 0; s < STREAMS; s++)
            words[s * length + k] = 1;

    double best = INFINITY;
    for (int trial = 0; trial < request->trials; trial++) {
        uint64_t sum = 0;
        double start = now();
        /* One stream for each thread would leave the prefetchers short of work. */
#pragma omp parallel for schedule(static) reduction(+ : sum)
        for (int64_t k = 0; k < length; k++)
            sum += words[k] + words[length + k] + words[2 * length + k] + words[3 * length + k];
        double seconds = now() - start;
        if (sum != WORDS) die("memory read back wrongly");
        printf("time %.9g\n", seconds);
        best = fmin(best, seconds);
    }
    printf("rate %.9g\n", (double)bytes / best);
    munmap(words, bytes);
}
