/* Dividing work among threads. */
#ifndef WF_PARALLEL_H
#define WF_PARALLEL_H

#include "base/settings.h"
#include "base/team.h"

#define WF_MIN(a, b) ((a) < (b) ? (a) : (b))
#define WF_MAX(a, b) ((a) > (b) ? (a) : (b))

/* The simple steps that touching a random place of a large array costs. */
#define WF_MISS_COST 32

/* The threads that `work` simple steps deserve. */
static inline int wf_threads_for(int64_t work) {
    if (work < 2 * wf_settings.grain) return 1;
    return (int)WF_MIN(work / wf_settings.grain, wf_threads_at_hand());
}

/* Enough tasks that a slow thread holds nobody up. */
static inline int64_t wf_tasks_for(int threads) {
    return threads == 1 ? 1 : 16 * (int64_t)threads;
}

/* Where part `part` of `parts` even parts of [0, n) starts. */
static inline int64_t wf_split(int64_t n, int64_t part, int64_t parts) {
    if (parts == 1) return n * part; /* divisions would be much of a tiny call */
    return n / parts * part + n % parts * part / parts;
}

/* The same for rows, balanced by the running sums in offsets[0..nrows] and by the rows themselves. */
int64_t wf_split_rows(const int64_t *offsets, int64_t nrows, int64_t part, int64_t parts);

/* Runs body(context, first, end) over even parts of [0, n), where an item costs `cost` simple steps, and
 * returns the sum of its results. */
typedef int64_t (*wf_range_body)(void *context, int64_t first, int64_t end);
int64_t wf_run_range(int64_t n, int64_t cost, wf_range_body body, void *context);

/* The same over rows, balanced by their running sums. */
int64_t wf_run_rows(const int64_t *offsets, int64_t nrows, wf_range_body body, void *context);

/* Turns counts[0..n) into running sums that start at `sum`, and returns the last; serial. */
int64_t wf_counts_to_starts(int64_t *counts, int64_t n, int64_t sum);

/* Turns counts[0..n) into running sums that start at 0, and returns the total, also left in counts[n]. */
int64_t wf_prefix_sum(int64_t *counts, int64_t n);

/* Sets the bits at n distinct positions, and returns how many were clear. */
int64_t wf_set_listed_bits(uint64_t *bits, const uint32_t *positions, int64_t n);

/* wf_scatter32 to distinct places, in parallel where that pays. */
void wf_scatter_listed(void *to, const uint32_t *places, const void *from, int step, int64_t n, size_t size);

/* Whether memchr would find the byte, in parallel where that pays. */
bool wf_holds_byte(const void *bytes, char byte, size_t size);

/* memcpy, and `count` copies of one value, in parallel where that pays. */
void wf_copy_bytes(void *to, const void *from, size_t bytes);
void wf_fill(void *to, const void *value, size_t size, int64_t count);

#endif
