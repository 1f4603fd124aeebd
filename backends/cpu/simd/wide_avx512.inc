/* The loops that take 512 bits at a time. baseline.c and kernels.h say what they do. */

static inline uint64_t bytes_to_bits(const uint8_t *bytes) {
    __m512i x = _mm512_loadu_si512(bytes);
    return _mm512_test_epi8_mask(x, x);
}

static inline int64_t count_common(const uint64_t *a, const uint32_t *b, int64_t blocks) {
    __m512i sums = _mm512_set1_epi32(0);
    int64_t k = 0;
    for (; k + 2 <= blocks; k += 2) {
        __m512i x = _mm512_and_si512(_mm512_loadu_si512(a + 4 * k), _mm512_loadu_si512(b + 8 * k));
        sums = _mm512_add_epi32(sums, _mm512_popcnt_epi32(x));
    }
    __mmask16 odd = blocks % 2 ? 0xff : 0;
    __m512i x =
        _mm512_and_si512(_mm512_maskz_loadu_epi32(odd, a + 4 * k), _mm512_maskz_loadu_epi32(odd, b + 8 * k));
    return _mm512_reduce_add_epi32(_mm512_add_epi32(sums, _mm512_popcnt_epi32(x)));
}

/* It compresses in a register: straight to memory, that is microcoded on some processors. */
#define HAS_DRAIN_COUNTS
static int64_t drain_counts(uint32_t *cols, uint32_t *values, uint32_t *counts, int64_t n) {
    static const uint32_t first[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    __m512i positions = _mm512_loadu_si512(first);
    int64_t found = 0;
    for (int64_t j = 0; j < n; j += 16) {
        __m512i x = _mm512_loadu_si512(counts + j);
        __mmask16 mask = _mm512_test_epi32_mask(x, x);
        _mm512_storeu_si512(cols + found, _mm512_maskz_compress_epi32(mask, positions));
        _mm512_storeu_si512(values + found, _mm512_maskz_compress_epi32(mask, x));
        _mm512_storeu_si512(counts + j, _mm512_set1_epi32(0));
        positions = _mm512_add_epi32(positions, _mm512_set1_epi32(16));
        found += wf_popcount(mask);
    }
    return found;
}
