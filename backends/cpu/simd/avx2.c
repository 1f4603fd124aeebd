/* The kernels for AVX2. */
#include "backends/cpu/simd/kernels.h"
#include "base/memory.h"

#define KERNELS wf_kernels_avx2

#include "backends/cpu/simd/lanes_avx2.inc"

static inline uint64_t bytes_to_bits(const uint8_t *bytes) {
    lanes low = _mm256_loadu_si256((const lanes *)bytes), high = _mm256_loadu_si256((const lanes *)bytes + 1);
    return (uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(low, 7)) |
           (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(high, 7)) << 32;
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

#include "backends/cpu/simd/kernels.inc"
