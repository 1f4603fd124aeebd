/* What every worker needs, whether or not it runs on a GraphBLAS library. Any failure ends the process. */
#ifndef BENCH_SUPPORT_H
#define BENCH_SUPPORT_H

#include "bench/protocol.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct trial_state trial_state;
typedef void (*trial_step)(trial_state *state);

typedef struct {
    const char *job, *stem, *variant;
    int trials;
    double slow;
    void (*keep_to_one_thread)(bool alone); /* unless NULL, each trial is also timed so */
    int copies; /* and as this many one-thread copies at once, by the function below */
    double (*time_copies)(trial_step run, trial_state *copies, int count);
} worker_request;

worker_request parse_request(int argc, char **argv);

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));
void *allocate(size_t count, size_t size); /* zeroed */
double now(void);
void restart_peak_memory(void);
uint64_t peak_memory(void);
void print_answer(const char *key, double value);

/* The sum of a vector of whole numbers, each of which was added up in single precision. */
void print_single_sum(double sum, double largest);

/* Valid until this thread's next call. */
const char *path_of(const char *stem, const char *suffix);

typedef struct {
    FILE *file; /* at the row offsets */
    uint64_t nrows, ncols, entries;
} sg_file;

sg_file open_sg(const char *stem, input_form form);
void read_items(void *items, size_t size, size_t count, FILE *file);
void seek_input(FILE *file, off_t offset, int origin);

/* A bijection that scatters consecutive numbers: the finaliser of SplitMix64. */
static inline uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

#endif
