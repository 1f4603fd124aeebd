/* Numbers as text. */
#include "io/source/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 wide;

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

size_t wf_spell_unsigned(char *to, uint64_t value) {
    size_t length = 1;
    for (uint64_t limit = 10; length < 20 && value >= limit; limit *= 10)
        length++;
    to[length] = '\0';
    for (size_t k = length; k-- > 0; value /= 10)
        to[k] = (char)('0' + value % 10);
    return length;
}

size_t wf_spell_signed(char *to, int64_t value) {
    if (value >= 0) return wf_spell_unsigned(to, (uint64_t)value);
    *to = '-';
    return 1 + wf_spell_unsigned(to + 1, 0 - (uint64_t)value);
}

/* For x from 1e-12 to 2^51, where 128 bits hold the arithmetic exactly: scales the interval that rounds to x
 * to about 18 digits, then drops digits for as long as an integer is left in it. */
static decimal shortest_by_integers(double x) {
    int power;
    uint64_t mantissa = (uint64_t)ldexp(frexp(x, &power), 53);
    int scale = 17 - (int)floor((power - 1) * 0.30102999566398120), shift = 55 - power - scale;
    wide fives = 1;
    for (int k = 0; k < scale; k++)
        fives *= 5;
    wide middle = 4 * mantissa * fives, above = middle + 2 * fives;
    wide below = middle - (mantissa == UINT64_C(1) << 52 ? 1 : 2) * fives;
    /* The interval's ends round to x only if its mantissa is even. */
    unsigned odd = mantissa & 1;
    uint64_t low = (uint64_t)((below - !odd) >> shift) + 1, high = (uint64_t)((above - odd) >> shift);
    uint64_t nearest = (uint64_t)(middle >> shift), unit = 1;
    bool exact = (wide)nearest << shift == middle;
    for (; (low + 9) / 10 <= high / 10; scale--, unit *= 10) {
        low = (low + 9) / 10;
        high /= 10;
    }
    uint64_t digits = nearest / unit, twice_rest = 2 * (nearest % unit);
    digits += twice_rest > unit || (twice_rest == unit && (!exact || digits % 2));
    return (decimal){digits < low ? low : digits > high ? high : digits, -scale};
}

static bool reads_back(decimal d, double x) {
    char text[2 * WEFT_NUMBER_SIZE];
    snprintf(text, sizeof text, "%llue%d", (unsigned long long)d.digits, d.exponent);
    return strtod(text, NULL) == x;
}

static decimal shortest_by_trial(double x) {
    for (int precision = isnormal(x) ? 14 : 0;; precision++) {
        char text[2 * WEFT_NUMBER_SIZE], *at = text;
        decimal d = {0};
        snprintf(text, sizeof text, "%.*e", precision, x);
        for (; *at != 'e'; at++) /* passes over the locale's decimal mark */
            if (wf_is_digit(*at)) d.digits = d.digits * 10 + (uint64_t)(*at - '0');
        d.exponent = (int)strtol(at + 1, NULL, 10) - precision;
        if (precision == 16 || reads_back(d, x)) return d;
        d.digits++; /* at a power of two, the interval reaches further up than down */
        if (reads_back(d, x)) return d;
    }
}

static size_t spell_decimal(char *to, decimal d) {
    for (; d.digits % 10 == 0; d.digits /= 10)
        d.exponent++;
    char digits[WEFT_NUMBER_SIZE], *at = to;
    int count = (int)wf_spell_unsigned(digits, d.digits), whole = count + d.exponent;
    bool scientific = whole > 16 || whole < -3;
    int point = scientific ? 1 : whole;
    for (int k = point > 0 ? 0 : point - 1; k < count || k < point; k++) {
        if (k == point) *at++ = '.';
        *at++ = (char)(k >= 0 && k < count ? digits[k] : '0');
    }
    *at = '\0';
    if (scientific) at += snprintf(at, 8, "e%+03d", (whole - 1) % 1000);
    return (size_t)(at - to);
}

size_t weft_format_double(char buffer[WEFT_NUMBER_SIZE], double value) {
    if (isnan(value)) return (size_t)snprintf(buffer, 4, "nan");
    size_t sign = signbit(value) != 0;
    char *to = buffer + sign;
    double x = fabs(value);
    buffer[0] = '-';
    if (isinf(x)) return sign + (size_t)snprintf(to, 4, "inf");
    if (x < 0x1p53 && x == (double)(int64_t)x) return sign + wf_spell_unsigned(to, (uint64_t)x);
    return sign +
           spell_decimal(to, x >= 1e-12 && x < 0x1p51 ? shortest_by_integers(x) : shortest_by_trial(x));
}
