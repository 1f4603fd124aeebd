/* Numbers as text. */
#include "io/source/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 wide;

enum { MOST_DIGITS = 17 };

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

/* The eight digits of a number below 10^8, a byte each and the first lowest. Each step splits every lane in
 * two: x 10486 >> 20 is x / 100 below 10^4, and x 103 >> 10 is x / 10 below 100. */
static uint64_t eight_digits(uint32_t value) {
    uint64_t x = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t high = x * 10486 >> 20 & UINT64_C(0x0000007F0000007F);
    x = high | (x - 100 * high) << 16;
    high = x * 103 >> 10 & UINT64_C(0x000F000F000F000F);
    return high | (x - 10 * high) << 8;
}

static size_t put_digits(char *to, uint32_t value, bool padded) {
    uint64_t digits = eight_digits(value);
    int zeros = padded ? 0 : __builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
    digits = (digits | UINT64_C(0x3030303030303030)) >> 8 * zeros;
    memcpy(to, &digits, sizeof digits);
    return (size_t)(8 - zeros);
}

size_t wf_spell_unsigned(char *to, uint64_t value) {
    const uint64_t group = 100000000;
    size_t length = 0;
    if (value >= group * group) length = put_digits(to, (uint32_t)(value / group / group), false);
    if (value >= group) length += put_digits(to + length, (uint32_t)(value / group % group), length > 0);
    length += put_digits(to + length, (uint32_t)(value % group), length > 0);
    to[length] = '\0';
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
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    uint64_t mantissa = (bits << 12 >> 12) | UINT64_C(1) << 52;
    int power = (int)(bits >> 52) - 1022;
    /* 78913 / 2^18 is log10(2); the 64 keeps the dividend positive. */
    int scale = 17 + 64 - ((power - 1) * 78913 + (64 << 18)) / (1 << 18), shift = 55 - power - scale;
    static const uint64_t powers[] = {1, 5, 25, 125, 625, 3125, 15625, 78125},
                          eighths[] = {1, 390625, 152587890625, 59604644775390625};
    wide fives = (wide)powers[scale % 8] * eighths[scale / 8];
    wide middle = 4 * mantissa * fives, above = middle + 2 * fives;
    wide below = middle - (mantissa == UINT64_C(1) << 52 ? 1 : 2) * fives;
    /* The interval's ends round to x only if its mantissa is even. */
    unsigned odd = mantissa & 1;
    uint64_t low = (uint64_t)((below - !odd) >> shift) + 1, high = (uint64_t)((above - odd) >> shift);
    uint64_t nearest = (uint64_t)(middle >> shift), unit = 1;
    bool exact = (wide)nearest << shift == middle;
    for (; (low + 9999) / 10000 <= high / 10000; scale -= 4, unit *= 10000) {
        low = (low + 9999) / 10000;
        high /= 10000;
    }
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
    char digits[WEFT_NUMBER_SIZE] = "", *at = to;
    int count = (int)wf_spell_unsigned(digits, d.digits), whole = count + d.exponent;
    bool scientific = whole > 16 || whole < -3;
    int point = scientific ? 1 : whole;
    if (point <= 0) { /* 0.00ddd */
        memcpy(at, "0.000", 5);
        memcpy(at + 2 - point, digits, MOST_DIGITS);
        at += 2 - point + count;
    } else if (point >= count) { /* ddd00 */
        memset(at, '0', (size_t)point);
        memcpy(at, digits, (size_t)count);
        at += point;
    } else {
        memcpy(at, digits, (size_t)point);
        at[point] = '.';
        memcpy(at + point + 1, digits + point, (size_t)(count - point));
        at += count + 1;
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
