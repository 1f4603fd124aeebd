/* Every built-in type, cast and operator, on values held in 64-bit words: integers are extended by their
 * sign, and floats keep their bits. A semiring's program passes constants, so the compiler keeps one case of
 * each switch. Element-wise kernels, which memory bounds, pass them at run time and need no compiling. */

/* These follow GrB_Type_Code and wf_opcode. */
// clang-format off
enum {
    T_USER, T_BOOL, T_INT8, T_UINT8, T_INT16, T_UINT16, T_INT32, T_UINT32, T_INT64, T_UINT64, T_FP32, T_FP64
};
enum {
    OP_USER,
    OP_IDENTITY, OP_ABS, OP_AINV, OP_MINV, OP_LNOT, OP_BNOT, OP_ONE,
    OP_SQRT, OP_EXP, OP_LOG, OP_FLOOR, OP_CEIL,
    OP_FIRST, OP_SECOND, OP_ANY, OP_PAIR, OP_MIN, OP_MAX, OP_PLUS, OP_MINUS, OP_RMINUS, OP_TIMES, OP_DIV,
    OP_RDIV, OP_POW, OP_LOR, OP_LAND, OP_LXOR, OP_LXNOR, OP_BOR, OP_BAND, OP_BXOR, OP_BXNOR,
    OP_EQ, OP_NE, OP_GT, OP_LT, OP_GE, OP_LE, OP_ISEQ, OP_ISNE, OP_ISGT, OP_ISLT, OP_ISGE, OP_ISLE,
    OP_FIRSTI, OP_FIRSTJ, OP_SECONDI, OP_SECONDJ,
    OP_ROWINDEX, OP_COLINDEX, OP_DIAGINDEX, OP_TRIL, OP_TRIU, OP_DIAG, OP_OFFDIAG,
    OP_COLLE, OP_COLGT, OP_ROWLE, OP_ROWGT,
    OP_VALUEEQ, OP_VALUENE, OP_VALUEGT, OP_VALUELT, OP_VALUEGE, OP_VALUELE
};
// clang-format on

/* The host sends no double to a device that lacks them. */
#if WF_HAS_FP64
typedef double real;
#define real_of(word) wf_bits_double(word)
#define real_word(x) wf_double_bits(x)
#else
typedef float real;
#define real_of(word) wf_bits_float(word)
#define real_word(x) wf_float_bits(x)
#endif

#define IS_FLOAT(type) ((type) >= T_FP32)
#define IS_SIGNED(type) ((type) % 2 == 0)
#define SIZE_OF(type) \
    ((type) == T_BOOL ? 1U : (type) == T_FP32 ? 4U : (type) == T_FP64 ? 8U : 1U << ((type) / 2 - 1))

/* The word for a value of which only the low bytes are right. */
FOLDED u64 wrap(u32 type, u64 x) {
    if (type == T_USER) return x;
    u32 spare = 64 - 8 * SIZE_OF(type);
    return !IS_FLOAT(type) && IS_SIGNED(type) ? (u64)((i64)(x << spare) >> spare) : x << spare >> spare;
}

FOLDED u64 largest(u32 type) {
    return ~(u64)0 >> (64 - 8 * SIZE_OF(type) + IS_SIGNED(type));
}

FOLDED u64 smallest(u32 type) {
    return IS_SIGNED(type) ? ~largest(type) : 0;
}

FOLDED real widen(u32 type, u64 x) {
    return type == T_FP32 ? (real)wf_bits_float(x) : real_of(x);
}

FOLDED bool is_true(u32 type, u64 x) {
    return (type == T_FP32 ? x << 33 : type == T_FP64 ? x << 1 : x) != 0;
}

FOLDED u64 from_truth(u32 type, bool x) {
    return !x ? 0 : type == T_FP32 ? wf_float_bits(1.0f) : type == T_FP64 ? real_word((real)1) : 1;
}

/* Floats saturate, and NaN gives 0. */
FOLDED u64 to_integer(u32 type, real x) {
    if (x != x) return 0;
    if (x <= (real)(i64)smallest(type)) return smallest(type);
    if (x >= (real)largest(type)) return largest(type);
    return IS_SIGNED(type) ? (u64)(i64)x : (u64)x;
}

FOLDED u64 convert(u32 to, u32 from, u64 x) {
    if (to == from) return x;
    if (to == T_BOOL) return is_true(from, x);
    if (IS_FLOAT(from)) {
        real r = widen(from, x);
        return to == T_FP32 ? wf_float_bits((float)r) : to == T_FP64 ? real_word(r) : to_integer(to, r);
    }
    if (to == T_FP32) return wf_float_bits(from == T_UINT64 ? (float)x : (float)(i64)x);
    if (to == T_FP64) return real_word(from == T_UINT64 ? (real)x : (real)(i64)x);
    return wrap(to, x);
}

/* If the type is a floating-point one, returns an expression of a and b in its precision. */
#define RETURN_IF_FLOAT(type, x, y, expression)               \
    do {                                                      \
        if (type == T_FP32) {                                 \
            float a = wf_bits_float(x), b = wf_bits_float(y); \
            return (void)b, wf_float_bits(expression);        \
        }                                                     \
        if (type == T_FP64) {                                 \
            real a = real_of(x), b = real_of(y);              \
            return (void)b, real_word(expression);            \
        }                                                     \
    } while (0)

FOLDED bool is_less(u32 type, u64 x, u64 y) {
    return IS_FLOAT(type) ? widen(type, x) < widen(type, y) : IS_SIGNED(type) ? (i64)x < (i64)y : x < y;
}

FOLDED bool is_equal(u32 type, u64 x, u64 y) {
    return IS_FLOAT(type) ? widen(type, x) == widen(type, y) : x == y;
}

/* `relation` counts from EQ, in the order EQ, NE, GT, LT, GE, LE. */
FOLDED bool compare(u32 relation, u32 type, u64 x, u64 y) {
    bool less = is_less(type, x, y), greater = is_less(type, y, x), equal = is_equal(type, x, y);
    switch (relation + OP_EQ) {
    case OP_EQ: return equal;
    case OP_NE: return !equal;
    case OP_GT: return greater;
    case OP_LT: return less;
    case OP_GE: return greater || equal;
    default: return less || equal;
    }
}

/* x / 0 saturates, 0 / 0 is 0, and nothing traps. */
FOLDED u64 divide(u32 type, u64 x, u64 y) {
    RETURN_IF_FLOAT(type, x, y, a / b);
    if (y == 0) return x == 0 ? 0 : is_less(type, x, 0) ? smallest(type) : largest(type);
    if (!IS_SIGNED(type)) return x / y;
    return wrap(type, (i64)y == -1 ? 0 - x : (u64)((i64)x / (i64)y));
}

/* The associative and commutative operators. MIN and MAX ignore a NaN. */
FOLDED u64 associative(u32 code, u32 type, u64 x, u64 y) {
    switch (code) {
    case OP_MIN: return is_less(type, y, x) || !is_equal(type, x, x) ? y : x;
    case OP_MAX: return is_less(type, x, y) || !is_equal(type, x, x) ? y : x;
    case OP_PLUS: RETURN_IF_FLOAT(type, x, y, a + b); return wrap(type, x + y);
    case OP_TIMES: RETURN_IF_FLOAT(type, x, y, a * b); return wrap(type, x * y);
    case OP_LOR: return from_truth(type, is_true(type, x) || is_true(type, y));
    case OP_LAND: return from_truth(type, is_true(type, x) && is_true(type, y));
    case OP_LXOR: return from_truth(type, is_true(type, x) != is_true(type, y));
    case OP_LXNOR: return from_truth(type, is_true(type, x) == is_true(type, y));
    case OP_BOR: return x | y;
    case OP_BAND: return x & y;
    case OP_BXOR: return x ^ y;
    case OP_BXNOR: return wrap(type, ~(x ^ y));
    default: return y; /* ANY and SECOND */
    }
}

FOLDED u64 binary(u32 code, u32 type, u64 x, u64 y) {
    if (code == OP_RMINUS || code == OP_RDIV) {
        u64 first = x;
        x = y, y = first, code--;
    }
    if (code >= OP_EQ) {
        bool holds = compare((code - OP_EQ) % 6, type, x, y);
        return code >= OP_ISEQ ? from_truth(type, holds) : holds;
    }
    switch (code) {
    case OP_FIRST: return x;
    case OP_PAIR: return from_truth(type, true);
    case OP_MINUS: RETURN_IF_FLOAT(type, x, y, a - b); return wrap(type, x - y);
    case OP_DIV: return divide(type, x, y);
#ifdef WITH_LIBM
    case OP_POW: /* a square is rounded correctly, which pow need not be */
        RETURN_IF_FLOAT(type, x, y, a != a || b != b ? a + b : b == 2 ? a * a : pow(a, b));
        return 0;
#endif
    default: return associative(code, type, x, y);
    }
}

FOLDED u64 unary(u32 code, u32 type, u64 x) {
    u64 sign = type == T_FP32 ? (u64)1 << 31 : (u64)1 << 63;
    switch (code) {
    case OP_ABS: return IS_FLOAT(type) ? x & ~sign : is_less(type, x, 0) ? wrap(type, 0 - x) : x;
    case OP_AINV: return IS_FLOAT(type) ? x ^ sign : type == T_BOOL ? x : wrap(type, 0 - x);
    case OP_MINV: return type == T_BOOL ? 1 : divide(type, from_truth(type, true), x);
    case OP_LNOT: return from_truth(type, !is_true(type, x));
    case OP_BNOT: return wrap(type, ~x);
    case OP_ONE: return from_truth(type, true);
#ifdef WITH_LIBM
    case OP_SQRT: RETURN_IF_FLOAT(type, x, x, sqrt(a)); return x;
    case OP_EXP: RETURN_IF_FLOAT(type, x, x, exp(a)); return x;
    case OP_LOG: RETURN_IF_FLOAT(type, x, x, log(a)); return x;
    case OP_FLOOR: RETURN_IF_FLOAT(type, x, x, floor(a)); return x;
    case OP_CEIL: RETURN_IF_FLOAT(type, x, x, ceil(a)); return x;
#endif
    default: return x;
    }
}

/* `type` is the thunk's. */
FOLDED u64 index_unary(u32 code, u32 type, u64 x, i64 i, i64 j, u64 thunk) {
    i64 s = (i64)thunk;
    switch (code) {
    case OP_ROWINDEX: return wrap(type, (u64)i + thunk);
    case OP_COLINDEX: return wrap(type, (u64)j + thunk);
    case OP_DIAGINDEX: return wrap(type, (u64)(j - i) + thunk);
    case OP_TRIL: return j - i <= s;
    case OP_TRIU: return j - i >= s;
    case OP_DIAG: return j - i == s;
    case OP_OFFDIAG: return j - i != s;
    case OP_COLLE: return j <= s;
    case OP_COLGT: return j > s;
    case OP_ROWLE: return i <= s;
    case OP_ROWGT: return i > s;
    default: return compare(code - OP_VALUEEQ, type, x, thunk);
    }
}

/* A key of 8 * SIZE_OF(type) bits that sorts as the value does, with NaN last either way. */
FOLDED u64 order_key(u32 type, u64 x, bool descending) {
    u64 all = ~(u64)0 >> (64 - 8 * SIZE_OF(type)), sign = all / 2 + 1;
    if (!is_equal(type, x, x)) return all;
    if (IS_FLOAT(type))
        x = !is_true(type, x) ? sign : x & sign ? ~x : x | sign;
    else if (IS_SIGNED(type))
        x ^= sign;
    return (descending ? ~x : x) & all;
}
