/* The shapes of the operator loops. one_type.inc fills them with formulas. */

#define PASTE(name, suffix) name##_##suffix
#define JOIN(name, suffix) PASTE(name, suffix)
#define OWN(name) JOIN(name, SUFFIX)

/* An output is either apart from an operand or the very same array, so no iteration depends on another. */
#ifdef __clang__
#define INDEPENDENT
#else
#define INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 2")
#endif

/* The compiler regroups integer sums by itself, but floating-point ones only if they are written so. */
#define FLOAT_LANES 8

// clang-format off
#define UNARY(name, formula)                                                    \
    static void OWN(name)(void *out, const void *in, size_t n) {                \
        INDEPENDENT for (size_t k = 0; k < n; k++) {                            \
            T x = ((const T *)in)[k];                                           \
            ((T *)out)[k] = (T)(formula);                                       \
        }                                                                       \
    }

#define FORMULA(name, Z, formula)                                               \
    static inline Z OWN(name##_of)(T x, T y) {                                  \
        return (Z)(formula);                                                    \
    }

/* A loop for each pair of steps, so that all three become vector code. */
#define BINARY(name, Z, formula)                                                \
    FORMULA(name, Z, formula)                                                   \
    static void OWN(name)(void *out, const void *left, int xstep, const void *right, int ystep, size_t n) { \
        Z *z = out;                                                             \
        const T *x = left, *y = right, x0 = *x, y0 = *y;                        \
        if (n == 1) {                                                           \
            *z = OWN(name##_of)(x0, y0);                                        \
        } else if (!xstep) {                                                    \
            INDEPENDENT for (size_t k = 0; k < n; k++) z[k] = OWN(name##_of)(x0, y[k]);   \
        } else if (!ystep) {                                                    \
            INDEPENDENT for (size_t k = 0; k < n; k++) z[k] = OWN(name##_of)(x[k], y0);   \
        } else {                                                                \
            INDEPENDENT for (size_t k = 0; k < n; k++) z[k] = OWN(name##_of)(x[k], y[k]); \
        }                                                                       \
    }

/* One small loop, for an operator that is rare or has no vector form. */
#define PLAIN_BINARY(name, formula)                                             \
    FORMULA(name, T, formula)                                                   \
    static void OWN(name)(void *out, const void *left, int xstep, const void *right, int ystep, size_t n) { \
        const T *x = left, *y = right;                                          \
        /* Backwards, so that a repeated operand may be the output's first item. */ \
        while (n--) ((T *)out)[n] = OWN(name##_of)(x[n * xstep], y[n * ystep]); \
    }

#define SCATTER(name)                                                           \
    static void OWN(name##_scatter)(void *out, const uint32_t *slots, const void *in, size_t n) { \
        T *z = out;                                                             \
        for (size_t k = 0; k < n; k++) z[slots[k]] = OWN(name##_of)(z[slots[k]], ((const T *)in)[k]); \
    }

#define FOLD_RUNS(name)                                                         \
    static void OWN(name##_runs)(void *out, const void *in, const int64_t *starts, uint64_t runs) { \
        const T *x = in;                                                        \
        for (; runs; runs &= runs - 1) {                                        \
            int r = wf_lowest_bit(runs);                                        \
            T sum = x[starts[r]];                                               \
            OWN(name##_fold)(&sum, x + starts[r] + 1, (size_t)(starts[r + 1] - starts[r] - 1)); \
            ((T *)out)[r] = sum;                                                \
        }                                                                       \
    }

/* A short sum goes from left to right, so that it rounds as a plain loop does. */
#define FOLD(name, lanes)                                                       \
    static inline void OWN(name##_fold)(void *out, const void *in, size_t n) {         \
        const T *x = in;                                                        \
        T sum = *(T *)out;                                                      \
        size_t k = 0;                                                           \
        if (lanes > 1 && n >= (size_t)16 * lanes) {                             \
            T part[lanes];                                                      \
            memcpy(part, x, sizeof part);                                       \
            for (k = lanes; k + lanes <= n; k += lanes) {                       \
                _Pragma("GCC unroll 8")                                         \
                for (int l = 0; l < lanes; l++) part[l] = OWN(name##_of)(part[l], x[k + l]); \
            }                                                                   \
            for (int l = 0; l < lanes; l++) sum = OWN(name##_of)(sum, part[l]); \
        }                                                                       \
        for (; k < n; k++) sum = OWN(name##_of)(sum, x[k]);                     \
        *(T *)out = sum;                                                        \
    }

#define FOLDS(name, lanes) FOLD(name, lanes) FOLD_RUNS(name) SCATTER(name)

/* Floating-point MIN and MAX. Once the sum is a number, one comparison both picks and passes over NaN, and
 * compiles to a single instruction. */
#define EXTREME_FOLDS(name, beats)                                              \
    static inline void OWN(name##_fold)(void *out, const void *in, size_t n) {         \
        const T *x = in;                                                        \
        T sum = *(T *)out;                                                      \
        size_t k = 0;                                                           \
        while (k < n && sum != sum) sum = x[k++];                               \
        T part[4] = {sum, sum, sum, sum};                                       \
        for (; k + 4 <= n; k += 4) {                                            \
            _Pragma("GCC unroll 4")                                             \
            for (int l = 0; l < 4; l++) part[l] = x[k + l] beats part[l] ? x[k + l] : part[l]; \
        }                                                                       \
        _Pragma("GCC unroll 4")                                                 \
        for (int l = 0; l < 4; l++) sum = part[l] beats sum ? part[l] : sum;    \
        for (; k < n; k++) sum = x[k] beats sum ? x[k] : sum;                   \
        *(T *)out = sum;                                                        \
    }                                                                           \
    FOLD_RUNS(name)                                                             \
    static void OWN(name##_scatter)(void *out, const uint32_t *slots, const void *in, size_t n) { \
        T *z = out;                                                             \
        const T *x = in;                                                        \
        for (size_t k = 0; k < n; k++)                                          \
            if (x[k] == x[k]) z[slots[k]] = z[slots[k]] beats x[k] ? z[slots[k]] : x[k]; \
    }

#define MONOID_ENTRIES(code, OF, name) \
    .binary[code] = OF(name), .fold[code] = OF(name##_fold), .runs[code] = OF(name##_runs), \
    .scatter[code] = OF(name##_scatter)
// clang-format on

// NOLINTBEGIN(readability-duplicate-include): the file is a template
#define T uint8_t
#define SUFFIX UINT8
#define LOW 0
#define HIGH UINT8_MAX
#include "semiring/loops/one_type.inc"

#define T int8_t
#define SUFFIX INT8
#define LOW INT8_MIN
#define HIGH INT8_MAX
#define TWIN UINT8
#include "semiring/loops/one_type.inc"

#define T uint16_t
#define SUFFIX UINT16
#define LOW 0
#define HIGH UINT16_MAX
#include "semiring/loops/one_type.inc"

#define T int16_t
#define SUFFIX INT16
#define LOW INT16_MIN
#define HIGH INT16_MAX
#define TWIN UINT16
#include "semiring/loops/one_type.inc"

#define T uint32_t
#define SUFFIX UINT32
#define LOW 0
#define HIGH UINT32_MAX
#include "semiring/loops/one_type.inc"

#define T int32_t
#define SUFFIX INT32
#define LOW INT32_MIN
#define HIGH INT32_MAX
#define TWIN UINT32
#include "semiring/loops/one_type.inc"

#define T uint64_t
#define SUFFIX UINT64
#define LOW 0
#define HIGH UINT64_MAX
#include "semiring/loops/one_type.inc"

#define T int64_t
#define SUFFIX INT64
#define LOW INT64_MIN
#define HIGH INT64_MAX
#define TWIN UINT64
#include "semiring/loops/one_type.inc"

#define T float
#define SUFFIX FP32
#define MATH(name) name##f
#include "semiring/loops/one_type.inc"

#define T double
#define SUFFIX FP64
#define MATH(name) name
#include "semiring/loops/one_type.inc"
// NOLINTEND(readability-duplicate-include)

/* A bool is a byte that holds 0 or 1, so the loops on bytes serve. */
#define T uint8_t
#define SUFFIX UINT8
FORMULA(lxnor, T, x ^ y ^ 1)
FOLDS(lxnor, 1)

static const wf_loops loops_BOOL = {
    .unary[WF_OP_LNOT] = lnot_UINT8,
    MONOID_ENTRIES(WF_OP_LOR, OWN, bor),
    MONOID_ENTRIES(WF_OP_LAND, OWN, band),
    MONOID_ENTRIES(WF_OP_LXOR, OWN, bxor),
    .binary[WF_OP_LXNOR] = eq_UINT8,
    .fold[WF_OP_LXNOR] = lxnor_fold_UINT8,
    .runs[WF_OP_LXNOR] = lxnor_runs_UINT8,
    .scatter[WF_OP_LXNOR] = lxnor_scatter_UINT8,
    .binary[WF_OP_EQ] = eq_UINT8,
    .binary[WF_OP_NE] = ne_UINT8,
    .binary[WF_OP_LT] = lt_UINT8,
    .binary[WF_OP_LE] = le_UINT8,
};

static const wf_loops no_loops;
