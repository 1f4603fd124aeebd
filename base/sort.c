/* Least-significant-digit radix sorts, with quadratic ones for short arrays. */
#include "base/sort.h"

#include "base/bits.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"

#include <string.h>

#define SHORT 32
#define MAX_DIGIT_BITS 11

/* The width of equal digits that cover `bits`; short arrays cannot pay for wide histograms. */
static int digit_bits(int bits, int64_t n) {
    int widest = WF_MIN(MAX_DIGIT_BITS, WF_MAX(5, wf_bits_for((uint64_t)n)));
    int passes = (bits + widest - 1) / widest;
    return passes ? (bits + passes - 1) / passes : 1;
}

static void swap_with_spares(wf_sort_arrays *a) {
    *a = (wf_sort_arrays){a->spare_keys, a->keys, a->spare_payload, a->payload};
}

static void count_digits(int64_t *counts, const uint64_t *keys, int64_t first, int64_t end, int shift,
                         uint64_t mask) {
    memset(counts, 0, (mask + 1) * sizeof *counts);
    for (int64_t k = first; k < end; k++)
        counts[keys[k] >> shift & mask]++;
}

static void place_by_digit(const wf_sort_arrays *a, int64_t *restrict next, int64_t first, int64_t end,
                           int shift, uint64_t mask) {
    const uint64_t *restrict keys = a->keys;
    uint64_t *restrict to = a->spare_keys;
    if (!a->payload) {
        for (int64_t k = first; k < end; k++)
            to[next[keys[k] >> shift & mask]++] = keys[k];
        return;
    }
    for (int64_t k = first; k < end; k++) {
        int64_t place = next[keys[k] >> shift & mask]++;
        to[place] = keys[k];
        a->spare_payload[place] = a->payload[k];
    }
}

static void insertion_sort(uint64_t *keys, int64_t *payload, int64_t n, int low) {
    for (int64_t k = 1; k < n; k++) {
        uint64_t key = keys[k];
        int64_t load = payload ? payload[k] : 0, place = k;
        for (; place > 0 && keys[place - 1] >> low > key >> low; place--) {
            keys[place] = keys[place - 1];
            if (payload) payload[place] = payload[place - 1];
        }
        keys[place] = key;
        if (payload) payload[place] = load;
    }
}

void wf_sort_bits(wf_sort_arrays *arrays, int64_t n, int low, int high) {
    if (n <= SHORT) {
        insertion_sort(arrays->keys, arrays->payload, n, low);
        return;
    }
    int bits = digit_bits(high - low, n);
    uint64_t mask = (UINT64_C(1) << bits) - 1;
    int64_t next[(1 << MAX_DIGIT_BITS) + 1];
    for (int shift = low; shift < high; shift += bits) {
        count_digits(next, arrays->keys, 0, n, shift, mask);
        wf_counts_to_starts(next, (int64_t)mask + 1, 0);
        place_by_digit(arrays, next, 0, n, shift, mask);
        swap_with_spares(arrays);
    }
}

/* A pass over one digit, in which each task takes a part of the keys. */
typedef struct {
    wf_sort_arrays *arrays;
    int64_t *counts; /* [task][digit] */
    int64_t n, tasks, digits;
    int shift;
} pass;

static void count_part(void *context, int64_t task, int thread) {
    (void)thread;
    const pass *p = context;
    count_digits(p->counts + task * p->digits, p->arrays->keys, wf_split(p->n, task, p->tasks),
                 wf_split(p->n, task + 1, p->tasks), p->shift, (uint64_t)p->digits - 1);
}

static void place_part(void *context, int64_t task, int thread) {
    (void)thread;
    const pass *p = context;
    place_by_digit(p->arrays, p->counts + task * p->digits, wf_split(p->n, task, p->tasks),
                   wf_split(p->n, task + 1, p->tasks), p->shift, (uint64_t)p->digits - 1);
}

static void parallel_pass(pass p) {
    wf_run_tasks((int)p.tasks, p.tasks, count_part, &p);
    for (int64_t digit = 0, place = 0; digit < p.digits; digit++)
        for (int64_t *count = p.counts + digit; count < p.counts + p.tasks * p.digits; count += p.digits) {
            place += *count;
            *count = place - *count;
        }
    wf_run_tasks((int)p.tasks, p.tasks, place_part, &p);
    swap_with_spares(p.arrays);
}

typedef struct {
    const uint64_t *keys;
    _Atomic uint64_t varying; /* the bits in which keys differ */
} survey;

/* Returns whether one of the keys [first, end) is above the next. */
static int64_t survey_keys(void *context, int64_t first, int64_t end) {
    survey *s = context;
    const uint64_t *keys = s->keys;
    uint64_t varying = 0, descents = 0;
    for (int64_t k = first; k < end; k++) {
        varying |= keys[k + 1] ^ keys[k];
        descents |= keys[k + 1] < keys[k];
    }
    s->varying |= varying;
    return (int64_t)descents;
}

GrB_Info wf_sort_u64(uint64_t *keys, int64_t *payload, int64_t n) {
    if (n <= SHORT) {
        insertion_sort(keys, payload, n, 0);
        return GrB_SUCCESS;
    }
    int threads = wf_threads_for(n);
    survey s = {.keys = keys};
    if (wf_run_range(n - 1, 1, survey_keys, &s) == 0) return GrB_SUCCESS;
    uint64_t varying = s.varying;

    GrB_Info info = GrB_SUCCESS;
    uint64_t *spare_keys = wf_alloc((size_t)n, sizeof *keys);
    int64_t *spare_payload = payload ? wf_alloc((size_t)n, sizeof *payload) : NULL;
    int64_t *counts = wf_alloc((size_t)threads << MAX_DIGIT_BITS, sizeof *counts);
    WF_TRY_ALLOC(spare_keys && counts && (spare_payload || !payload));
    wf_sort_arrays arrays = {keys, spare_keys, payload, spare_payload};
    int low = wf_lowest_bit(varying), high = 64 - __builtin_clzll(varying), bits = digit_bits(high - low, n);
    if (threads == 1) wf_sort_bits(&arrays, n, low, high);
    for (int shift = low; threads > 1 && shift < high; shift += bits)
        if (varying >> shift & ((UINT64_C(1) << bits) - 1))
            parallel_pass((pass){&arrays, counts, n, threads, INT64_C(1) << bits, shift});
    if (arrays.keys != keys) {
        wf_copy_bytes(keys, arrays.keys, (size_t)n * sizeof *keys);
        if (payload) wf_copy_bytes(payload, arrays.payload, (size_t)n * sizeof *payload);
    }
done:
    wf_free(counts);
    wf_free(spare_payload);
    wf_free(spare_keys);
    return info;
}

GrB_Info wf_sort_unique_u64(uint64_t *keys, int64_t *n) {
    WF_RETURN_IF_FAILED(wf_sort_u64(keys, NULL, *n));
    int64_t kept = 0;
    for (int64_t k = 0; k < *n; k++)
        if (kept == 0 || keys[kept - 1] != keys[k]) keys[kept++] = keys[k];
    *n = kept;
    return GrB_SUCCESS;
}

/* ---- Short rows are ranked: quadratic, but vectorised and free of branches ---- */

/* ranks[k] = the number of keys below keys[k]. `padded` has the keys, less 2^31, and then 32 zeros. */
#define DEFINE_RANK(name, lanes, ...)                                                                \
    __attribute__((__VA_ARGS__)) static void name(int32_t *ranks, const int32_t *padded, int n) {    \
        typedef int32_t block __attribute__((vector_size(4 * (lanes)), aligned(4)));                 \
        for (int k = 0; k < n; k += 2 * (lanes)) {                                                   \
            block low = *(const block *)(padded + k), high = *(const block *)(padded + k + (lanes)); \
            block low_ranks = {0}, high_ranks = {0};                                                 \
            for (int other = 0; other < n; other++) {                                                \
                low_ranks -= low > padded[other];                                                    \
                high_ranks -= high > padded[other];                                                  \
            }                                                                                        \
            *(block *)(ranks + k) = low_ranks;                                                       \
            *(block *)(ranks + k + (lanes)) = high_ranks;                                            \
        }                                                                                            \
    }
DEFINE_RANK(rank_baseline, 4, )
#ifdef __x86_64__
DEFINE_RANK(rank_avx2, 8, target("avx2"))
DEFINE_RANK(rank_avx512, 16, target("avx512f"))
#else
#define rank_avx2 rank_baseline
#define rank_avx512 rank_baseline
#endif

int64_t wf_longest_ranked(void) {
    return WF_MOST_RANKED >> (WF_ISA_AVX512 - wf_settings.isa);
}

static void rank(int32_t ranks[WF_MOST_RANKED], const uint32_t *keys, int n) {
    int32_t padded[WF_MOST_RANKED + 32];
    memset(padded + n, 0, 32 * sizeof *padded);
    for (int k = 0; k < n; k++)
        padded[k] = (int32_t)(keys[k] ^ UINT32_C(1) << 31);
    if (wf_settings.isa == WF_ISA_BASELINE)
        rank_baseline(ranks, padded, n);
    else
        (wf_settings.isa == WF_ISA_AVX512 && n > 16 ? rank_avx512 : rank_avx2)(ranks, padded, n);
}

static void rank_sort(uint32_t *restrict keys, uint32_t *restrict scratch, int n) {
    int32_t ranks[WF_MOST_RANKED];
    uint8_t equals[WF_MOST_RANKED] = {0}; /* equal keys share a rank */
    rank(ranks, keys, n);
    memcpy(scratch, keys, (size_t)n * sizeof *keys);
    for (int k = 0; k < n; k++)
        keys[ranks[k] + equals[ranks[k]]++] = scratch[k];
}

void wf_sort_u32(uint32_t *keys, uint32_t *scratch, int64_t n) {
    uint32_t used = 0, descents = 0;
    for (int64_t k = 1; k < n; k++) {
        used |= keys[k] ^ keys[0];
        descents |= keys[k] < keys[k - 1];
    }
    if (!descents) return;
    if (n <= wf_longest_ranked()) {
        rank_sort(keys, scratch, (int)n);
        return;
    }
    int high = wf_bits_for((uint64_t)used + 1), bits = digit_bits(high, n);
    uint32_t mask = (UINT32_C(1) << bits) - 1, *from = keys, *to = scratch;
    uint32_t next[1 << MAX_DIGIT_BITS]; /* a row is shorter than 2^32 */
    for (int shift = 0; shift < high; shift += bits) {
        memset(next, 0, (mask + 1) * sizeof *next);
        for (int64_t k = 0; k < n; k++)
            next[from[k] >> shift & mask]++;
        for (uint32_t digit = 0, place = 0; digit <= mask; digit++) {
            place += next[digit];
            next[digit] = place - next[digit];
        }
        for (int64_t k = 0; k < n; k++)
            to[next[from[k] >> shift & mask]++] = from[k];
        uint32_t *filled = to;
        to = from;
        from = filled;
    }
    if (from != keys) memcpy(keys, from, (size_t)n * sizeof *keys);
}

void wf_sort_by_high_half(uint64_t *items, uint64_t *scratch, int64_t n) {
    uint64_t used = 0;
    for (int64_t k = 0; k < n; k++)
        used |= items[k];
    wf_sort_arrays arrays = {.keys = items, .spare_keys = scratch};
    wf_sort_bits(&arrays, n, 32, 32 + wf_bits_for((used >> 32) + 1));
    if (arrays.keys != items) memcpy(items, arrays.keys, (size_t)n * sizeof *items);
}

void wf_order_row(uint32_t order[WF_MOST_RANKED], const uint32_t *col, int64_t n) {
    int32_t ranks[WF_MOST_RANKED];
    rank(ranks, col, (int)n);
    for (uint32_t k = 0; k < n; k++)
        order[ranks[k]] = k;
}

void wf_sort_row(uint32_t *col, void *val, const uint32_t *from_col, const void *from_val, size_t size,
                 int64_t n, uint64_t *scratch) {
    if (n <= wf_longest_ranked()) {
        uint32_t order[WF_MOST_RANKED];
        wf_order_row(order, from_col, n);
        wf_gather32(col, from_col, order, n, sizeof *col);
        if (size) wf_gather32(val, from_val, order, n, size);
    } else if (size == 0) {
        memcpy(col, from_col, (size_t)n * sizeof *col);
        wf_sort_u32(col, (uint32_t *)scratch, n);
    } else {
        for (int64_t k = 0; k < n; k++)
            scratch[k] = (uint64_t)from_col[k] << 32 | (uint64_t)k;
        wf_sort_by_high_half(scratch, scratch + n, n);
        for (int64_t k = 0; k < n; k++) {
            col[k] = (uint32_t)(scratch[k] >> 32);
            wf_move(val, k, from_val, (uint32_t)scratch[k], size);
        }
    }
}
