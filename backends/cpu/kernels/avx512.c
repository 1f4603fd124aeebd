/* The kernels for AVX-512 (F, BW, VL and VPOPCNTDQ). baseline.c says what the lane operations mean. */
#include "backends/cpu/kernels/kernels.h"
#include "base/memory.h"

#ifndef WF_EMULATED_INTRINSICS /* a test supplies them, for processors without AVX-512 */
#include <immintrin.h>
#endif

#define KERNELS wf_kernels_avx512
#define LANES 16

typedef __m512i lanes;

static inline __mmask16 first_lanes(int64_t n) {
    return (__mmask16)(n >= LANES ? 0xffff : (1U << n) - 1);
}

static inline lanes lanes_load(const uint32_t *from, int64_t n) {
    return _mm512_maskz_loadu_epi32(first_lanes(n), from);
}

static inline void lanes_store(uint32_t *to, lanes x) {
    _mm512_storeu_si512(to, x);
}

static inline lanes lanes_from(uint32_t first, uint32_t step) {
    static const uint32_t numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    lanes steps = _mm512_mullo_epi32(_mm512_loadu_si512(numbers), _mm512_set1_epi32((int)step));
    return _mm512_add_epi32(_mm512_set1_epi32((int)first), steps);
}

/* In a register: compressing straight to memory is microcoded on some processors. */
static inline void lanes_compress(uint32_t *to, lanes x, unsigned mask) {
    lanes_store(to, _mm512_maskz_compress_epi32((__mmask16)mask, x));
}

static inline lanes lanes_look_up(const uint32_t *table, lanes x, int64_t n) {
    return _mm512_mask_i32gather_epi32(_mm512_set1_epi32(-1), first_lanes(n), x, table, 4);
}

static inline unsigned lanes_within(lanes x, uint32_t low, uint32_t span) {
    return _mm512_cmple_epu32_mask(_mm512_sub_epi32(x, _mm512_set1_epi32((int)low)),
                                   _mm512_set1_epi32((int)span));
}

static inline unsigned test_where(const void *bits, lanes x, __mmask16 active) {
    lanes words = _mm512_mask_i32gather_epi32(_mm512_set1_epi32(0), active, _mm512_srli_epi32(x, 5), bits, 4);
    lanes shifts = _mm512_and_si512(x, _mm512_set1_epi32(31));
    return _mm512_test_epi32_mask(_mm512_srlv_epi32(words, shifts), _mm512_set1_epi32(1));
}

static inline unsigned lanes_test(const uint64_t *bits, lanes x, int64_t n) {
    return test_where(bits, x, first_lanes(n));
}

static inline uint64_t bytes_to_bits(const uint8_t *bytes) {
    lanes x = _mm512_loadu_si512(bytes);
    return _mm512_test_epi8_mask(x, x);
}

static inline int64_t count_set(const uint64_t *bits, const uint32_t *cols, int64_t n) {
    int64_t count = 0;
    for (int64_t k = 0; k < n; k += LANES)
        count += wf_popcount(lanes_test(bits, lanes_load(cols + k, n - k), n - k));
    return count;
}

static inline int64_t count_set_within(const uint32_t *bits, const uint32_t *cols, int64_t n, uint32_t low,
                                       uint32_t length) {
    int64_t count = 0;
    for (int64_t k = 0; k < n; k += LANES) {
        lanes x = _mm512_sub_epi32(lanes_load(cols + k, n - k), _mm512_set1_epi32((int)low));
        count += wf_popcount(
            test_where(bits, x, (__mmask16)(first_lanes(n - k) & lanes_within(x, 0, length - 1))));
    }
    return count;
}

static inline int64_t count_common(const uint64_t *a, const uint32_t *b, int64_t blocks) {
    lanes sums = _mm512_set1_epi32(0);
    for (int64_t k = 0; k < 8 * blocks; k += LANES) {
        lanes x = _mm512_and_si512(lanes_load((const uint32_t *)a + k, 8 * blocks - k),
                                   lanes_load(b + k, 8 * blocks - k));
        sums = _mm512_add_epi32(sums, _mm512_popcnt_epi32(x));
    }
    return _mm512_reduce_add_epi32(sums);
}

#include "backends/cpu/kernels/kernels.inc"
