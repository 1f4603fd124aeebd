/* The kernels in portable C. This file also defines the lane operations that each instruction set supplies.
 * A mask has one bit for each of LANES 32-bit lanes. */
#include "backends/cpu/simd/kernels.h"
#include "base/memory.h"

#include <string.h>

#define KERNELS wf_kernels_baseline
#define LANES 8

typedef struct {
    uint32_t lane[LANES];
} lanes;

/* The first n values. Lanes past them hold anything, and may be read from memory. */
static inline lanes lanes_load(const uint32_t *from, int64_t n) {
    lanes x = {{0}};
    if (n >= LANES) memcpy(&x, from, sizeof x);
    for (int k = 0; n < LANES && k < n; k++)
        x.lane[k] = from[k];
    return x;
}

static inline void lanes_store(uint32_t *to, lanes x) {
    memcpy(to, &x, sizeof x);
}

/* first, first + step, ... */
static inline lanes lanes_from(uint32_t first, uint32_t step) {
    lanes x;
    for (uint32_t k = 0; k < LANES; k++)
        x.lane[k] = first + k * step;
    return x;
}

/* Writes the lanes in `mask` one after another, and anything after them up to LANES. */
static inline void lanes_compress(uint32_t *to, lanes x, unsigned mask) {
    for (; mask; mask &= mask - 1)
        *to++ = x.lane[wf_lowest_bit(mask)];
}

/* table[x] for the first n lanes, and WF_NOWHERE for the rest. */
static inline lanes lanes_look_up(const uint32_t *table, lanes x, int64_t n) {
    for (int k = 0; k < LANES; k++)
        x.lane[k] = k < n ? table[x.lane[k]] : WF_NOWHERE;
    return x;
}

/* The lanes with x - low <= span, as unsigned numbers. */
static inline unsigned lanes_within(lanes x, uint32_t low, uint32_t span) {
    unsigned mask = 0;
    for (int k = 0; k < LANES; k++)
        mask |= (unsigned)(x.lane[k] - low <= span) << k;
    return mask;
}

/* Which of the first n lanes name a set bit. */
static inline unsigned lanes_test(const uint64_t *bits, lanes x, int64_t n) {
    unsigned mask = 0;
    for (int k = 0; k < LANES && k < n; k++)
        mask |= (unsigned)wf_bit(bits, x.lane[k]) << k;
    return mask;
}

/* Which of 64 bytes, each 0 or 1, are 1. */
static inline uint64_t bytes_to_bits(const uint8_t *bytes) {
    uint64_t bits = 0;
    for (int k = 0; k < 8; k++) {
        uint64_t eight;
        memcpy(&eight, bytes + 8 * k, 8);
        bits |= (eight * UINT64_C(0x0102040810204080) >> 56) << 8 * k;
    }
    return bits;
}

/* How many of n columns name a set bit; and the same where `length` bits stand for the columns from `low`. */
static inline int64_t count_set(const uint64_t *bits, const uint32_t *cols, int64_t n) {
    int64_t count = 0;
    for (int64_t k = 0; k < n; k++)
        count += wf_bit(bits, cols[k]);
    return count;
}

static inline int64_t count_set_within(const uint32_t *bits, const uint32_t *cols, int64_t n, uint32_t low,
                                       uint32_t length) {
    int64_t count = 0;
    for (int64_t k = 0; k < n; k++) {
        uint32_t inside = cols[k] - low < length, j = inside ? cols[k] - low : 0;
        count += (bits[j / 32] >> j % 32) & inside;
    }
    return count;
}

/* The bits set in both, over `blocks` runs of 256. */
static inline int64_t count_common(const uint64_t *a, const uint32_t *b, int64_t blocks) {
    int64_t count = 0;
    for (int64_t w = 0; w < 4 * blocks; w++) {
        uint64_t word;
        memcpy(&word, b + 2 * w, sizeof word);
        count += wf_popcount(a[w] & word);
    }
    return count;
}

#include "backends/cpu/simd/kernels.inc"
