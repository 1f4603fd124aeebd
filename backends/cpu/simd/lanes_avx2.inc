/* The lane operations in AVX2. baseline.c says what they mean. */
#include <immintrin.h>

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
