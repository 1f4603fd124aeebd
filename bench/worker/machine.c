/* What the machine gives threads that share nothing: the rate at which they read memory, and the time that
 * they take to add in registers. */
#include "bench/worker/worker.h"

#include <omp.h>
#include <sys/mman.h>

/* Well beyond the last-level cache of most machines. */
#define WORDS ((int64_t)1 << 27)
#define STREAMS 4 /* the timed loop spells them out */
#define TASKS 256 /* so that a slower core takes fewer */
#define ROUNDS 500000

typedef void (*probe)(const uint64_t *words, int threads);

static double time_probe(probe run, const uint64_t *words, int threads) {
    double start = now();
    run(words, threads);
    return now() - start;
}

/* Returns the best time on all threads. */
static double run_trials(const worker_request *request, probe run, const uint64_t *words) {
    double best = INFINITY;
    for (int trial = 0; trial < request->trials; trial++) {
        bool paired = request->keep_to_one_thread, alone_first = trial % 2;
        if (paired && alone_first) printf("alone %.9g\n", time_probe(run, words, 1));
        double seconds = time_probe(run, words, omp_get_max_threads());
        printf("time %.9g\n", seconds);
        if (paired && !alone_first) printf("alone %.9g\n", time_probe(run, words, 1));
        best = fmin(best, seconds);
    }
    return best;
}

/* One stream for each thread would leave the prefetchers short of work. */
static void read_words(const uint64_t *words, int threads) {
    const int64_t length = WORDS / STREAMS;
    uint64_t sum = 0;
#pragma omp parallel for num_threads(threads) schedule(dynamic, length / TASKS) reduction(+ : sum)
    for (int64_t k = 0; k < length; k++)
        sum += words[k] + words[length + k] + words[2 * length + k] + words[3 * length + k];
    if (sum != WORDS) die("memory read back wrongly");
}

void measure_bandwidth(const worker_request *request) {
    const size_t bytes = WORDS * sizeof(uint64_t);
    uint64_t *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (words == MAP_FAILED) die("out of memory");
    madvise(words, bytes, MADV_HUGEPAGE);
#pragma omp parallel for schedule(static)
    for (int64_t k = 0; k < WORDS; k++)
        words[k] = 1;
    printf("rate %.9g\n", (double)bytes / run_trials(request, read_words, words));
    munmap(words, bytes);
}

/* Four chains keep a core's adders busy. The empty assembly stops the compiler from summing the series. */
static void add_in_registers(const uint64_t *words, int threads) {
    (void)words;
    uint64_t sum = 0;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(+ : sum)
    for (int task = 0; task < TASKS; task++) {
        uint64_t a = 0, b = 0, c = 0, d = 0;
        for (uint64_t k = 1; k <= ROUNDS; k++) {
            a += k, b += k, c += k, d += k;
            __asm__ volatile("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));
        }
        sum += a + b + c + d;
    }
    if (sum != UINT64_C(2) * TASKS * ROUNDS * (ROUNDS + 1)) die("the sums are wrong");
}

void measure_arithmetic(const worker_request *request) {
    run_trials(request, add_in_registers, NULL);
}
