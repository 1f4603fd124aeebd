#include "io/source/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define EXACT_LIMIT (UINT64_C(1) << 53)

/* No double's rounding depends on more significant digits than this, only on whether any are left. */
enum { DECIDING_DIGITS = 770 };

bool wf_parse_digits(wf_span span, uint64_t *value) {
    uint64_t sum = 0;
    for (size_t k = 0; k < span.size; k++)
        if (!wf_is_digit(span.text[k]) || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, span.text[k] - '0', &sum))
            return false;
    *value = sum;
    return span.size > 0;
}

bool wf_is_plain_number(wf_span span) {
    for (size_t k = 0; k < span.size; k++)
        if (!wf_is_digit(span.text[k])) return false;
    return span.size == 1 || (span.size > 1 && span.text[0] != '0');
}

/* Drops a leading sign, and tells whether it was a minus. */
static bool take_sign(wf_span *span) {
    if (!span->size || (span->text[0] != '-' && span->text[0] != '+')) return false;
    span->size--;
    return *span->text++ == '-';
}

static bool parse_exponent(wf_span span, int64_t *exponent) {
    bool negative = take_sign(&span);
    int64_t value = 0;
    for (size_t k = 0; k < span.size; k++) {
        if (!wf_is_digit(span.text[k])) return false;
        if (value < INT32_MAX) value = value * 10 + (span.text[k] - '0');
    }
    *exponent = negative ? -value : value;
    return span.size > 0;
}

/* The digits of `mantissa`, its point ignored, times 10^exponent. strtod is given no point, which is all
 * that the locale could change. */
static double round_by_library(wf_span mantissa, int64_t exponent) {
    char text[DECIDING_DIGITS + 2 * WEFT_NUMBER_SIZE];
    size_t size = 0;
    bool rest = false;
    for (size_t k = 0; k < mantissa.size; k++) {
        char c = mantissa.text[k];
        if (c == '.' || (c == '0' && size == 0)) continue;
        if (size < DECIDING_DIGITS) {
            text[size++] = c;
        } else {
            rest |= c != '0';
            exponent++;
        }
    }
    text[size++] = rest ? '1' : '0';
    text[size++] = 'e';
    wf_spell_signed(text + size, exponent - 1);
    return strtod(text, NULL);
}

/* Reads a number without a sign; one that is too large gives infinity. */
static bool parse_magnitude(wf_span span, double *value) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                  1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    uint64_t digits = 0;
    size_t at = 0, count = 0, point = SIZE_MAX;
    for (; at < span.size; at++) {
        if (wf_is_digit(span.text[at])) {
            digits = digits * 10 + (uint64_t)(span.text[at] - '0');
            count++;
        } else if (span.text[at] == '.' && point == SIZE_MAX) {
            point = count;
        } else {
            break;
        }
    }
    int64_t exponent = 0;
    if (count == 0) return false;
    if (at < span.size) {
        char letter = wf_lower(span.text[at]);
        if (letter != 'e' && letter != 'd') return false;
        if (!parse_exponent((wf_span){span.text + at + 1, span.size - at - 1}, &exponent)) return false;
    }
    if (point != SIZE_MAX) exponent -= (int64_t)(count - point);
    int64_t scale = exponent;
    for (; digits > EXACT_LIMIT && digits % 10 == 0; digits /= 10)
        scale++;
    /* Two exact doubles, and so one rounding (Clinger 1990). */
    if (count <= 19 && digits <= EXACT_LIMIT && scale >= -22 && scale <= 22)
        *value = scale < 0 ? (double)digits / tens[-scale] : (double)digits * tens[scale];
    else
        *value = round_by_library((wf_span){span.text, at}, exponent);
    return true;
}

bool wf_parse_real(wf_span span, double *value) {
    bool negative = take_sign(&span);
    if (parse_magnitude(span, value)) {
        if (isinf(*value)) return false;
    } else if (wf_span_among(span, "inf infinity")) {
        *value = INFINITY;
    } else if (wf_span_among(span, "nan")) {
        *value = NAN;
    } else {
        return false;
    }
    if (negative) *value = -*value;
    return true;
}

bool wf_is_real(wf_span span) {
    double value;
    take_sign(&span);
    return parse_magnitude(span, &value);
}

bool wf_parse_unsigned(wf_span span, uint64_t *value) {
    double real;
    if (take_sign(&span)) return false;
    if (wf_parse_digits(span, value)) return true;
    if (!parse_magnitude(span, &real) || real >= (double)EXACT_LIMIT || real != floor(real)) return false;
    *value = (uint64_t)real;
    return true;
}

bool wf_parse_signed(wf_span span, int64_t *value) {
    uint64_t magnitude;
    bool negative = take_sign(&span);
    if (wf_span_starts(span, "+") || !wf_parse_unsigned(span, &magnitude)) return false;
    if (magnitude > (uint64_t)INT64_MAX + negative) return false;
    *value = (int64_t)(negative ? 0 - magnitude : magnitude);
    return true;
}

/* The length of the thousands separator that starts `rest`, or 0. */
static size_t group_separator(wf_span rest, char mark) {
    char c = rest.text[0];
    if (c == (mark == '.' ? ',' : '.') || c == ' ' || c == '\'') return 1;
    return wf_span_starts(rest, "\xC2\xA0") ? 2 : wf_span_starts(rest, "\xE2\x80\xAF") ? 3 : 0;
}

bool wf_parse_local_real(wf_span span, char mark, double *value) {
    char plain[128] = "";
    size_t size = 0, at = 0, run = 0;
    bool grouped = false;
    if (span.size == 0 || span.size > sizeof plain) return false;
    if (wf_span_starts(span, "\xE2\x88\x92")) { /* the typographic minus */
        plain[size++] = '-';
        at = 3;
    } else if (span.text[0] == '-' || span.text[0] == '+') {
        plain[size++] = span.text[at++];
    }
    for (size_t skip; at < span.size; at += skip) {
        skip = 1;
        if (wf_is_digit(span.text[at])) {
            plain[size++] = span.text[at];
            run++;
            continue;
        }
        skip = group_separator((wf_span){span.text + at, span.size - at}, mark);
        if (!skip) break;
        if (grouped ? run != 3 : run == 0 || run > 3 || plain[size - run] == '0') return false;
        grouped = true;
        run = 0;
    }
    if (grouped && run != 3) return false;
    for (; at < span.size; at++) {
        if (span.text[at] == '.' && mark != '.') return false;
        plain[size++] = (char)(span.text[at] == mark ? '.' : span.text[at]);
    }
    return wf_parse_real((wf_span){plain, size}, value);
}
