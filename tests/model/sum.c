/* Sums under a monoid, and whether their order matters. The tests draw floats with few bits, so that nearly
 * every sum is exact and can be compared without a tolerance. */
#include "tests/model/model.h"

#include <float.h>
#include <limits.h>
#include <math.h>

/* |x| = odd * 2^exponent, for x finite and not zero. */
static double odd_part(double x, int *exponent) {
    uint64_t digits = (uint64_t)ldexp(frexp(fabs(x), exponent), DBL_MANT_DIG);
    int zeros = __builtin_ctzll(digits);
    *exponent += zeros - DBL_MANT_DIG;
    return (double)(digits >> zeros);
}

/* Every partial sum is a multiple of the finest term's unit, and no larger than the sum of magnitudes. */
static bool sum_is_exact(const model_value *terms, size_t count, int digits, double largest) {
    int finest = INT_MAX, exponent;
    double magnitude = 0;
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(terms[k].f) || terms[k].f == 0) continue;
        odd_part(terms[k].f, &exponent);
        if (exponent < finest) finest = exponent;
        magnitude += fabs(terms[k].f);
    }
    return magnitude == 0 || (magnitude <= largest && ldexp(magnitude, -finest) < ldexp(1, digits));
}

static bool product_is_exact(const model_value *terms, size_t count, int digits) {
    double odd = 1, range = 0;
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(terms[k].f) || terms[k].f == 0) continue;
        int exponent;
        odd *= odd_part(terms[k].f, &exponent);
        range += fabs((double)exponent);
    }
    return odd < ldexp(1, digits) && range < FLT_MAX_EXP - FLT_MANT_DIG;
}

/* The parts of a complex product are sums of products of parts. Each factor's are whole multiples of its
 * finer unit, so no partial result needs more digits than the product of their magnitudes in those units. */
static bool complex_is_exact(model_code code, const model_value *terms, size_t count, int digits) {
    model_value *parts = model_alloc(2 * count, sizeof *parts);
    double size = 1, range = 0;
    for (size_t k = 0; k < count; k++) {
        double real = parts[k].f = terms[k].f, imaginary = parts[count + k].f = terms[k].imaginary;
        int units[2] = {INT_MAX, INT_MAX};
        if (code != M_TIMES || (real == 0 && imaginary == 0)) continue;
        if (!isfinite(real) || !isfinite(imaginary)) return false;
        if (real != 0) odd_part(real, &units[0]);
        if (imaginary != 0) odd_part(imaginary, &units[1]);
        int unit = units[0] < units[1] ? units[0] : units[1];
        size *= ldexp(fabs(real) + fabs(imaginary), -unit);
        range += fabs((double)unit);
    }
    if (code == M_TIMES) return size < ldexp(1, digits) && range < FLT_MAX_EXP - FLT_MANT_DIG - DBL_MANT_DIG;
    double largest = digits == FLT_MANT_DIG ? FLT_MAX : DBL_MAX;
    return sum_is_exact(parts, count, digits, largest) && sum_is_exact(parts + count, count, digits, largest);
}

model_cell model_sum(const model_op *op, const model_value *terms, size_t count) {
    if (count == 0) return (model_cell){.present = false};
    model_type type = op->z;
    model_cell sum = model_entry(terms[0]);
    for (size_t k = 1; k < count; k++) {
        if (op->code == M_ANY)
            model_add_choice(&sum, terms[k], type);
        else
            sum.value = model_binary(op, sum.value, type, terms[k], type);
    }

    /* Two terms have only one order, since the operator commutes. */
    int digits = type == M_FP32 || type == M_FC32 ? FLT_MANT_DIG : DBL_MANT_DIG;
    if (model_is_complex(type) && op->code != M_ANY && count > 2)
        sum.loose = !complex_is_exact(op->code, terms, count, digits);
    /* Even the identity changes a complex infinity, as it multiplies that by 0. */
    if (model_is_complex(type) && op->code == M_TIMES)
        sum.loose |= !isfinite(sum.value.f) || !isfinite(sum.value.imaginary);
    if (!model_is_float(type)) return sum;
    if (op->code == M_PLUS && count > 2)
        sum.loose = !sum_is_exact(terms, count, digits, type == M_FP32 ? FLT_MAX : DBL_MAX);
    if (op->code == M_TIMES && count > 2) sum.loose = !product_is_exact(terms, count, digits);
    /* MIN and MAX pass over NaN, so a sum of NaNs that starts from the identity stays there. */
    if ((op->code == M_MIN || op->code == M_MAX) && isnan(sum.value.f))
        model_add_choice(&sum, model_identity(op), type);
    return sum;
}
