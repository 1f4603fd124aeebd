/* The kernels for AVX2. baseline.c says what the lane operations mean. */
#include "backends/cpu/kernels/kernels.h"
#include "base/memory.h"

#include <immintrin.h>

#define KERNELS wf_kernels_avx2
#define LANES 8

typedef __m256i lanes;

static inline lanes first_lanes(int64_t n) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32((int)n), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

static inline unsigned signs(lanes x) {
    return (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(x));
}

static inline lanes lanes_load(const uint32_t *from, int64_t n) {
#ifdef WF_ADDRESS_SANITIZER /* blocks have no slack there */
    return _mm256_maskload_epi32((const int *)from, first_lanes(n));
#else
    (void)n;
    return _mm256_loadu_si256((const lanes *)from);
#endif
}

static inline void lanes_store(uint32_t *to, lanes x) {
    _mm256_storeu_si256((lanes *)to, x);
}

static inline lanes lanes_from(uint32_t first, uint32_t step) {
    lanes steps = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32((int)step));
    return _mm256_add_epi32(_mm256_set1_epi32((int)first), steps);
}

static inline void lanes_compress(uint32_t *to, lanes x, unsigned mask) {
    lanes order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&wf_set_bit_lists[mask]));
    lanes_store(to, _mm256_permutevar8x32_epi32(x, order));
}

static inline lanes lanes_look_up(const uint32_t *table, lanes x, int64_t n) {
    return _mm256_mask_i32gather_epi32(_mm256_set1_epi32(-1), (const int *)table, x, first_lanes(n), 4);
}

static inline unsigned lanes_within(lanes x, uint32_t low, uint32_t span) {
    x = _mm256_sub_epi32(x, _mm256_set1_epi32((int)low));
    return signs(_mm256_cmpeq_epi32(x, _mm256_min_epu32(x, _mm256_set1_epi32((int)span))));
}

static inline unsigned test_where(const void *bits, lanes x, lanes active) {
    lanes words =
        _mm256_mask_i32gather_epi32(_mm256_setzero_si256(), bits, _mm256_srli_epi32(x, 5), active, 4);
    return signs(_mm256_sllv_epi32(words, _mm256_andnot_si256(x, _mm256_set1_epi32(31))));
}

static inline unsigned lanes_test(const uint64_t *bits, lanes x, int64_t n) {
    return test_where(bits, x, first_lanes(n));
}

static inline uint64_t bytes_to_bits(const uint8_t *bytes) {
    lanes low = _mm256_loadu_si256((const lanes *)bytes), high = _mm256_loadu_si256((const lanes *)bytes + 1);
    return (uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(low, 7)) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(high, 7)) << 32;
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
        lanes x = _mm256_sub_epi32(lanes_load(cols + k, n - k), _mm256_set1_epi32((int)low));
        lanes inside = _mm256_cmpeq_epi32(x, _mm256_min_epu32(x, _mm256_set1_epi32((int)(length - 1))));
        count += wf_popcount(test_where(bits, x, _mm256_and_si256(inside, first_lanes(n - k))));
    }
    return count;
}

/* Counts each half byte by a table look-up. */
static inline int64_t count_common(const uint64_t *a, const uint32_t *b, int64_t blocks) {
    const lanes table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const lanes low = _mm256_set1_epi8(15);
    lanes sums = _mm256_setzero_si256();
    for (int64_t k = 0; k < blocks; k++) {
        lanes x = _mm256_and_si256(_mm256_loadu_si256((const lanes *)a + k),
                                   _mm256_loadu_si256((const lanes *)b + k));
        lanes bytes =
            _mm256_add_epi8(_mm256_shuffle_epi8(table, _mm256_and_si256(x, low)),
                            _mm256_shuffle_epi8(table, _mm256_and_si256(_mm256_srli_epi16(x, 4), low)));
        sums = _mm256_add_epi64(sums, _mm256_sad_epu8(bytes, _mm256_setzero_si256()));
    }
    __m128i half = _mm_add_epi64(_mm256_castsi256_si128(sums), _mm256_extracti128_si256(sums, 1));
    return _mm_cvtsi128_si64(half) + _mm_extract_epi64(half, 1);
}

#include "backends/cpu/kernels/kernels.inc"
