#include "base/parallel.h"

#include "base/bits.h"
#include "base/values.h"

#include <stdatomic.h>
#include <string.h>

#define MAX_SCAN_PARTS 256
#define ATOMIC_COST 4 /* of setting a bit that other threads may set, in simple steps */

int64_t wf_split_rows(const int64_t *offsets, int64_t nrows, int64_t part, int64_t parts) {
    if (part == 0) return 0;
    if (part >= parts) return nrows;
    int64_t goal = offsets[0] + wf_split(offsets[nrows] - offsets[0] + nrows, part, parts);
    int64_t low = 0, high = nrows;
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (offsets[middle] + middle < goal)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

typedef struct {
    const int64_t *offsets; /* NULL if all items cost the same */
    int64_t n, tasks;
    wf_range_body body;
    void *context;
    _Atomic int64_t sum;
} range_run;

static int64_t start_of(const range_run *r, int64_t task) {
    return r->offsets ? wf_split_rows(r->offsets, r->n, task, r->tasks) : wf_split(r->n, task, r->tasks);
}

static void run_part(void *context, int64_t task, int thread) {
    (void)thread;
    range_run *r = context;
    int64_t result = r->body(r->context, start_of(r, task), start_of(r, task + 1));
    if (result) r->sum += result;
}

static int64_t run_parts(const int64_t *offsets, int64_t n, int64_t work, wf_range_body body, void *context) {
    int threads = wf_threads_for(work);
    if (threads == 1 || n == 1) return body(context, 0, n);
    /* In a brief run, a task taken from another thread costs more in moved cache lines than it saves. */
    int64_t tasks = WF_MIN(wf_tasks_for(threads), (work / (8 * wf_settings.grain) / threads + 1) * threads);
    range_run r = {offsets, n, tasks, body, context, 0};
    wf_run_tasks(threads, tasks, run_part, &r);
    return r.sum;
}

int64_t wf_run_range(int64_t n, int64_t cost, wf_range_body body, void *context) {
    return run_parts(NULL, n, n * cost, body, context);
}

int64_t wf_run_rows(const int64_t *offsets, int64_t nrows, wf_range_body body, void *context) {
    return run_parts(offsets, nrows, offsets[nrows] - offsets[0] + nrows, body, context);
}

int64_t wf_counts_to_starts(int64_t *counts, int64_t n, int64_t sum) {
    for (int64_t k = 0; k < n; k++) {
        int64_t count = counts[k];
        counts[k] = sum;
        sum += count;
    }
    return sum;
}

typedef struct {
    int64_t *counts, n, parts, sums[MAX_SCAN_PARTS];
} scanning;

static void sum_part(void *context, int64_t part, int thread) {
    (void)thread;
    scanning *s = context;
    int64_t sum = 0, end = wf_split(s->n, part + 1, s->parts);
    for (int64_t k = wf_split(s->n, part, s->parts); k < end; k++)
        sum += s->counts[k];
    s->sums[part] = sum;
}

static void scan_part(void *context, int64_t part, int thread) {
    (void)thread;
    const scanning *s = context;
    int64_t first = wf_split(s->n, part, s->parts);
    wf_counts_to_starts(s->counts + first, wf_split(s->n, part + 1, s->parts) - first, s->sums[part]);
}

int64_t wf_prefix_sum(int64_t *counts, int64_t n) {
    int parts = WF_MIN(wf_threads_for(n / 2), MAX_SCAN_PARTS);
    if (parts == 1) return counts[n] = wf_counts_to_starts(counts, n, 0);
    scanning s = {.counts = counts, .n = n, .parts = parts};
    wf_run_tasks(parts, parts, sum_part, &s);
    int64_t total = wf_counts_to_starts(s.sums, parts, 0);
    wf_run_tasks(parts, parts, scan_part, &s);
    return counts[n] = total;
}

typedef struct {
    uint64_t *bits;
    const uint32_t *positions;
} bit_list;

static int64_t set_shared_bits(void *context, int64_t first, int64_t end) {
    const bit_list l = *(const bit_list *)context;
    int64_t added = 0;
    for (int64_t k = first; k < end; k++) {
        uint64_t bit = UINT64_C(1) << l.positions[k] % 64;
        added += !(__atomic_fetch_or(&l.bits[l.positions[k] / 64], bit, __ATOMIC_RELAXED) & bit);
    }
    return added;
}

int64_t wf_set_listed_bits(uint64_t *bits, const uint32_t *positions, int64_t n) {
    if (wf_threads_for(n) >= ATOMIC_COST) /* fewer threads would not make up for their atomics */
        return wf_run_range(n, ATOMIC_COST, set_shared_bits, &(bit_list){bits, positions});
    int64_t added = 0;
    for (int64_t k = 0; k < n; k++) {
        added += !wf_bit(bits, positions[k]);
        wf_set_bit(bits, positions[k]);
    }
    return added;
}

typedef struct {
    void *to;
    const uint32_t *places;
    const void *from;
    int step;
    size_t size;
} scattering;

static int64_t scatter_part(void *context, int64_t first, int64_t end) {
    const scattering *s = context;
    wf_scatter32(s->to, s->places + first, wf_at(s->from, first * s->step, s->size), s->step, end - first,
                 s->size);
    return 0;
}

void wf_scatter_listed(void *to, const uint32_t *places, const void *from, int step, int64_t n, size_t size) {
    wf_run_range(n, WF_MISS_COST, scatter_part, &(scattering){to, places, from, step, size});
}

typedef struct {
    const char *bytes;
    char byte;
} byte_search;

static int64_t search_runs(void *context, int64_t first, int64_t end) {
    const byte_search *s = context;
    return memchr(s->bytes + 32 * first, s->byte, (size_t)(32 * (end - first))) != NULL;
}

bool wf_holds_byte(const void *bytes, char byte, size_t size) {
    byte_search s = {bytes, byte};
    return memchr(s.bytes + size / 32 * 32, byte, size % 32) ||
           wf_run_range((int64_t)size / 32, 1, search_runs, &s) > 0;
}

/* Bytes to copy or fill, in one part for each thread. */
typedef struct {
    char *to;
    const char *from;
    size_t size;
    int64_t count, parts;
} transfer;

static void run_transfer(void *to, const void *from, size_t size, int64_t count, wf_task_body body) {
    int threads = wf_threads_for(count * (int64_t)size / 8);
    if (count > 0) wf_run_tasks(threads, threads, body, &(transfer){to, from, size, count, threads});
}

static void copy_part(void *context, int64_t part, int thread) {
    (void)thread;
    const transfer *t = context;
    int64_t first = wf_split(t->count, part, t->parts);
    memcpy(t->to + first, t->from + first, (size_t)(wf_split(t->count, part + 1, t->parts) - first));
}

void wf_copy_bytes(void *to, const void *from, size_t bytes) {
    run_transfer(to, from, 1, (int64_t)bytes, copy_part);
}

/* Doubles the filled part while that stays in the first-level cache. */
static void fill(char *to, const void *value, size_t size, size_t bytes) {
    if (bytes == 0) return;
    if (memcmp(value, (const char *)value + 1, size - 1) == 0) {
        memset(to, *(const unsigned char *)value, bytes);
        return;
    }
    memmove(to, value, size);
    for (size_t done = size, step = size; done < bytes; done += step) {
        if (done <= 8192) step = done;
        memcpy(to + done, to, WF_MIN(step, bytes - done));
    }
}

static void fill_part(void *context, int64_t part, int thread) {
    (void)thread;
    const transfer *t = context;
    size_t first = (size_t)wf_split(t->count, part, t->parts),
           end = (size_t)wf_split(t->count, part + 1, t->parts);
    fill(t->to + first * t->size, t->from, t->size, (end - first) * t->size);
}

void wf_fill(void *to, const void *value, size_t size, int64_t count) {
    run_transfer(to, value, size, count, fill_part);
}
