/* The 512-bit loops, over their intrinsics written in plain C, so that any processor checks their logic. As
 * on the processor, a lane that its mask leaves out touches no memory. */
#include "tests/core/support.h"

#include "base/bits.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-suspicious-include)
typedef struct {
    uint32_t lane[16];
} __m512i;
typedef uint16_t __mmask16;

#define BY_LANE(name, value, ...)                                \
    static __attribute__((noinline)) __m512i name(__VA_ARGS__) { \
        __m512i z;                                               \
        for (int k = 0; k < 16; k++)                             \
            z.lane[k] = (uint32_t)(value);                       \
        return z;                                                \
    }

#define BY_BIT(name, type, count, test)                                \
    static __attribute__((noinline)) type name(__m512i a, __m512i b) { \
        uint64_t mask = 0;                                             \
        for (int k = 0; k < (count); k++)                              \
            mask |= (uint64_t)(test) << k;                             \
        return (type)mask;                                             \
    }

static uint32_t read_word(const void *base, int64_t offset) {
    uint32_t word;
    memcpy(&word, (const char *)base + offset, sizeof word);
    return word;
}

BY_LANE(_mm512_set1_epi32, x, int x)
BY_LANE(_mm512_loadu_si512, read_word(from, 4 * k), const void *from)
BY_LANE(_mm512_maskz_loadu_epi32, mask >> k & 1 ? read_word(from, 4 * k) : 0, __mmask16 mask,
        const void *from)
BY_LANE(_mm512_add_epi32, a.lane[k] + b.lane[k], __m512i a, __m512i b)
BY_LANE(_mm512_and_si512, a.lane[k] & b.lane[k], __m512i a, __m512i b)
BY_LANE(_mm512_popcnt_epi32, __builtin_popcount(a.lane[k]), __m512i a)
BY_BIT(_mm512_test_epi32_mask, __mmask16, 16, (a.lane[k] & b.lane[k]) != 0)
BY_BIT(_mm512_test_epi8_mask, uint64_t, 64, ((a.lane[k / 4] & b.lane[k / 4]) >> k % 4 * 8 & 255) != 0)

static void _mm512_storeu_si512(void *to, __m512i x) {
    memcpy(to, &x, sizeof x);
}

static __m512i _mm512_maskz_compress_epi32(__mmask16 mask, __m512i x) {
    __m512i z = {{0}};
    for (int k = 0, kept = 0; k < 16; k++)
        if (mask >> k & 1) z.lane[kept++] = x.lane[k];
    return z;
}

static int _mm512_reduce_add_epi32(__m512i x) {
    uint32_t sum = 0;
    for (int k = 0; k < 16; k++)
        sum += x.lane[k];
    return (int)sum;
}

#include "backends/cpu/simd/wide_avx512.inc"
// NOLINTEND(bugprone-reserved-identifier, bugprone-suspicious-include)

static void bytes_become_bits_in_order(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 50; round++) {
        uint8_t bytes[64];
        uint64_t want = 0;
        for (int k = 0; k < 64; k++)
            want |= (uint64_t)(bytes[k] = (uint8_t)random_below(&seed, 2)) << k;
        assert_int_equal(bytes_to_bits(bytes), want);
    }
}

/* The arrays end with their blocks, so that a sanitizer sees a read past an odd number of them. */
static void common_bits_are_counted_in_any_number_of_blocks(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int64_t blocks = 0; blocks < 8; blocks++) {
        uint64_t *a = must_allocate(4 * (size_t)blocks, sizeof *a);
        uint32_t *b = must_allocate(8 * (size_t)blocks, sizeof *b);
        int64_t want = 0;
        for (int64_t bit = 0; bit < 256 * blocks; bit++) {
            uint32_t in_a = (uint32_t)random_below(&seed, 2), in_b = (uint32_t)random_below(&seed, 2);
            a[bit / 64] |= (uint64_t)in_a << bit % 64;
            b[bit / 32] |= in_b << bit % 32;
            want += in_a & in_b;
        }
        assert_int_equal(count_common(a, b, blocks), want);
        free(a);
        free(b);
    }
}

static void draining_lists_counts_in_order_and_clears_them(void **state) {
    (void)state;
    enum { N = 192, SPILL = 16 };
    uint64_t seed = 3;
    for (uint64_t share = 0; share <= 8; share++) {
        uint32_t counts[N], cols[N + SPILL], values[N + SPILL], want_cols[N], want_values[N], zeros[N] = {0};
        size_t found = 0;
        for (uint32_t j = 0; j < N; j++) {
            counts[j] = random_below(&seed, 8) < share ? UINT32_C(1) << random_below(&seed, 32) : 0;
            want_cols[found] = j;
            want_values[found] = counts[j];
            found += counts[j] != 0;
        }
        assert_int_equal(drain_counts(cols, values, counts, N), found);
        assert_memory_equal(cols, want_cols, found * sizeof *cols);
        assert_memory_equal(values, want_values, found * sizeof *values);
        assert_memory_equal(counts, zeros, sizeof counts);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bytes_become_bits_in_order),
                                       cmocka_unit_test(common_bits_are_counted_in_any_number_of_blocks),
                                       cmocka_unit_test(draining_lists_counts_in_order_and_clears_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
