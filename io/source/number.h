/* Reading and spelling numbers, whatever the locale. */
#ifndef WF_NUMBER_H
#define WF_NUMBER_H

#include "io/source/span.h"
#include "weft_io.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "digits and .weft files are read as little-endian");

/* The bytes that must be readable after a text given to the scans below. */
#define WF_TEXT_PADDING 16

/* The value of the leading digits among eight bytes; *count gets how many there are. */
static inline uint64_t wf_scan_eight(const char *at, int *count) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    /* A digit becomes its value. Any other byte is then above 9, and gets its top bit set in `others`. */
    word ^= UINT64_C(0x3030303030303030);
    uint64_t others = ((word + UINT64_C(0x7676767676767676)) | word) & UINT64_C(0x8080808080808080);
    *count = others ? __builtin_ctzll(others) / 8 : 8;
    if (*count == 0) return 0;
    word <<= 64 - 8 * *count;
    /* Joins neighbours into numbers of 2, 4 and 8 digits: the factors are 10^k 2^(8k) + 1 for k = 1, 2, 4. */
    word = (word * 2561 >> 8) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 6553601 >> 16) & UINT64_C(0x0000FFFF0000FFFF);
    return word * UINT64_C(42949672960001) >> 32;
}

/* Reads up to 16 digits and returns where it stopped. This is the fast path: a caller that does not find a
 * separator there falls back on the functions below. */
static inline const char *wf_scan_digits(const char *at, uint64_t *value) {
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    int count;
    *value = wf_scan_eight(at, &count);
    if (count < 8) return at + count;
    uint64_t low = wf_scan_eight(at + 8, &count);
    *value = *value * tens[count] + low;
    return at + 8 + count;
}

/* Reads two numbers of up to 8 digits with any one byte between them, if that makes at most 15 bytes, and
 * returns where it stopped. Otherwise, and on a processor without the instructions, it returns NULL. */
static inline const char *wf_scan_short_pair(const char *at, uint64_t *a, uint64_t *b, int *a_length) {
#ifdef __SSE2__
    /* Digits become the 10 least signed bytes. */
    __m128i bytes = _mm_add_epi8(_mm_loadu_si128((const __m128i *)at), _mm_set1_epi8(128 - '0'));
    unsigned others = (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(bytes, _mm_set1_epi8(-128 + 9)));
    if (!(others & (others - 1))) return NULL;
    int middle = __builtin_ctz(others), end = __builtin_ctz(others & (others - 1)), second = end - middle - 1;
    if ((unsigned)((middle - 1) | (second - 1)) > 7) return NULL;
    uint64_t words[2];
    memcpy(&words[0], at, sizeof *words);
    memcpy(&words[1], at + middle + 1, sizeof *words);
    words[0] <<= 64 - 8 * middle;
    words[1] <<= 64 - 8 * second;
    __m128i x = _mm_set_epi64x((long long)words[1], (long long)words[0]);
    x = _mm_srli_epi16(_mm_mullo_epi16(_mm_and_si128(x, _mm_set1_epi8(15)), _mm_set1_epi16(2561)), 8);
    x = _mm_madd_epi16(x, _mm_set1_epi32(1 << 16 | 100));
    x = _mm_madd_epi16(_mm_packs_epi32(x, x), _mm_set1_epi32(1 << 16 | 10000));
    *a = (uint32_t)_mm_cvtsi128_si32(x);
    *b = (uint32_t)_mm_cvtsi128_si32(_mm_srli_epi64(x, 32));
    *a_length = middle;
    return at + end;
#else
    (void)at, (void)a, (void)b, (void)a_length;
    return NULL;
#endif
}

/* Each of these reads the whole span, and fails on a value that its type cannot hold. */

bool wf_parse_digits(wf_span span, uint64_t *value);

/* Correctly rounded. Takes "3.", ".5", "-2.5E1", Fortran's "1D3", "inf" and "nan". */
bool wf_parse_real(wf_span span, double *value);

/* Also take a plus sign, and a whole number below 2^53 spelt as a real, such as "1.0e+02". */
bool wf_parse_unsigned(wf_span span, uint64_t *value);
bool wf_parse_signed(wf_span span, int64_t *value);

/* A real as a spreadsheet spells it: `mark` is the decimal mark, and the other of '.' and ',' (or a space or
 * an apostrophe) may group thousands. */
bool wf_parse_local_real(wf_span span, char mark, double *value);

/* Whether it is spelt as a real, in range or not. */
bool wf_is_real(wf_span span);

/* Whether it is digits without a needless leading zero. */
bool wf_is_plain_number(wf_span span);

/* These write at most WEFT_NUMBER_SIZE bytes, the last a NUL, and return the length. */
size_t wf_spell_unsigned(char *to, uint64_t value);
size_t wf_spell_signed(char *to, int64_t value);

#endif
