/* The loops and the table of one numeric type. The includer defines:
 *   T, SUFFIX       the C type and its GraphBLAS suffix
 *   LOW, HIGH       for an integer type, its range
 *   TWIN            for a signed integer type, the suffix of the unsigned one
 *   MATH(f)         for a floating-point type, the form of the C library's f
 * Where the sign makes no difference to the bits, a signed type uses its twin's loops. That is also how its
 * sums and products come to wrap. */

#ifdef MATH
#define WIDE(x) (x)
#else
/* Narrow operands would otherwise be promoted to int, which may overflow. */
#define WIDE(x) (1U * (x))
#endif

#ifdef TWIN
#define SHARED(name) JOIN(name, TWIN)
#else
#define SHARED(name) OWN(name)
UNARY(negate, -WIDE(x))
UNARY(lnot, x == 0)
BINARY(plus, T, WIDE(x) + y)
BINARY(minus, T, WIDE(x) - y)
BINARY(times, T, WIDE(x) * y)
BINARY(eq, bool, x == y)
BINARY(ne, bool, x != y)
PLAIN_BINARY(iseq, x == y)
PLAIN_BINARY(isne, x != y)
PLAIN_BINARY(lor, (x != 0) | (y != 0))
PLAIN_BINARY(land, (x != 0) & (y != 0))
PLAIN_BINARY(lxor, (x != 0) != (y != 0))
#endif

BINARY(lt, bool, x < y)
BINARY(le, bool, x <= y)
PLAIN_BINARY(islt, x < y)
PLAIN_BINARY(isle, x <= y)

#ifdef MATH
UNARY(abs, MATH(fabs)(x))
UNARY(minv, 1 / x)
UNARY(sqrt, MATH(sqrt)(x))
UNARY(exp, MATH(exp)(x))
UNARY(log, MATH(log)(x))
UNARY(floor, MATH(floor)(x))
UNARY(ceil, MATH(ceil)(x))
BINARY(min, T, ((y < x) | (x != x)) ? y : x)
BINARY(max, T, ((y > x) | (x != x)) ? y : x)
BINARY(div, T, x / y)
/* A square is rounded correctly, and so alike on every back end. */
PLAIN_BINARY(pow, isnan(x) || isnan(y) ? NAN : y == 2 ? x * x : MATH(pow)(x, y))
FOLDS(plus, FLOAT_LANES)
FOLDS(times, FLOAT_LANES)
EXTREME_FOLDS(min, <)
EXTREME_FOLDS(max, >)
#else
static T OWN(quotient)(T x, T y) {
    if (y == 0) return x == 0 ? 0 : x > 0 ? HIGH : LOW;
#ifdef TWIN
    if (y == -1) return (T)(0 - (uint64_t)x); /* LOW / -1 would trap */
#endif
    return x / y;
}

static T OWN(power)(T x, T y) {
    double z = pow((double)x, (double)y);
    return WF_SATURATE(T, z, LOW, HIGH);
}

UNARY(minv, OWN(quotient)(1, x))
BINARY(min, T, y < x ? y : x)
BINARY(max, T, y > x ? y : x)
PLAIN_BINARY(div, OWN(quotient)(x, y))
PLAIN_BINARY(pow, OWN(power)(x, y))
FOLDS(min, 1)
FOLDS(max, 1)
#ifdef TWIN
UNARY(abs, x < 0 ? (T)(0 - (uint64_t)x) : x)
#else
UNARY(abs, x)
UNARY(bnot, ~x)
BINARY(bor, T, x | y)
BINARY(band, T, (x) & (y))
BINARY(bxor, T, x ^ y)
PLAIN_BINARY(bxnor, ~(x ^ y))
FOLDS(plus, 1)
FOLDS(times, 1)
FOLDS(bor, 1)
FOLDS(band, 1)
FOLDS(bxor, 1)
FOLDS(bxnor, 1)
#endif
#endif

static const wf_loops OWN(loops) = {
    .unary[WF_OP_ABS] = OWN(abs),
    .unary[WF_OP_AINV] = SHARED(negate),
    .unary[WF_OP_MINV] = OWN(minv),
    .unary[WF_OP_LNOT] = SHARED(lnot),
    MONOID_ENTRIES(WF_OP_PLUS, SHARED, plus),
    MONOID_ENTRIES(WF_OP_TIMES, SHARED, times),
    MONOID_ENTRIES(WF_OP_MIN, OWN, min),
    MONOID_ENTRIES(WF_OP_MAX, OWN, max),
    .binary[WF_OP_MINUS] = SHARED(minus),
    .binary[WF_OP_DIV] = OWN(div),
    .binary[WF_OP_POW] = OWN(pow),
    .binary[WF_OP_LOR] = SHARED(lor),
    .binary[WF_OP_LAND] = SHARED(land),
    .binary[WF_OP_LXOR] = SHARED(lxor),
    .binary[WF_OP_EQ] = SHARED(eq),
    .binary[WF_OP_NE] = SHARED(ne),
    .binary[WF_OP_LT] = OWN(lt),
    .binary[WF_OP_LE] = OWN(le),
    .binary[WF_OP_ISEQ] = SHARED(iseq),
    .binary[WF_OP_ISNE] = SHARED(isne),
    .binary[WF_OP_ISLT] = OWN(islt),
    .binary[WF_OP_ISLE] = OWN(isle),
#ifdef MATH
    .unary[WF_OP_SQRT] = OWN(sqrt),
    .unary[WF_OP_EXP] = OWN(exp),
    .unary[WF_OP_LOG] = OWN(log),
    .unary[WF_OP_FLOOR] = OWN(floor),
    .unary[WF_OP_CEIL] = OWN(ceil),
#else
    .unary[WF_OP_BNOT] = SHARED(bnot),
    MONOID_ENTRIES(WF_OP_BOR, SHARED, bor),
    MONOID_ENTRIES(WF_OP_BAND, SHARED, band),
    MONOID_ENTRIES(WF_OP_BXOR, SHARED, bxor),
    MONOID_ENTRIES(WF_OP_BXNOR, SHARED, bxnor),
#endif
};

#undef T
#undef SUFFIX
#undef LOW
#undef HIGH
#undef TWIN
#undef MATH
#undef WIDE
#undef SHARED
