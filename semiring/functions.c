/* The predefined operators that have no loops: the C library's functions, operators on single bits, and all
 * arithmetic on complex values. Each is one function, applied as a user's is, so no kernel knows of them. */
#include "semiring/predefined.h"

#include <complex.h>

// clang-format off
#define TYPE(T, c_name)                                                                                   \
    struct weft_type wf_type_##T = {PREDEFINED("GxB_" #T), GxB_##T##_CODE, sizeof(GxB_##T##_t), c_name, NULL, NULL}; \
    GrB_Type GxB_##T = &wf_type_##T;
TYPE(FC32, "GxB_FC32_t")
TYPE(FC64, "GxB_FC64_t")

#define C_TYPE(T, ctype, ...) typedef ctype c_##T;
WEFT_FOR_TYPES(C_TYPE, )
WEFT_FOR_COMPLEX(C_TYPE, )

/* ---- The shapes of the rows below. An operator GxB_<NAME>_<T> takes x of T, and y of Y, and gives Z. ---- */

#define UNARY_OBJECT(NAME, T, Z, opcode, function)                                                        \
    GrB_UnaryOp GxB_##NAME##_##T = &(struct weft_unary_op){PREDEFINED("GxB_" #NAME "_" #T), opcode,       \
                                                           &wf_type_##Z, &wf_type_##T, .user = function};
#define UNARY(NAME, T, Z, formula)                                                                        \
    static void unary_##NAME##_##T(void *z, const void *in) {                                             \
        c_##T x = *(const c_##T *)in;                                                                     \
        *(c_##Z *)z = (c_##Z)(formula);                                                                   \
    }                                                                                                     \
    UNARY_OBJECT(NAME, T, Z, WF_OP_USER, unary_##NAME##_##T)

#define BINARY_OBJECT(NAME, T, Z, Y, opcode, function)                                                    \
    static struct weft_binary_op binary_##NAME##_##T = {PREDEFINED("GxB_" #NAME "_" #T), opcode,          \
        &wf_type_##Z, &wf_type_##T, &wf_type_##Y, .user = function};                                      \
    GrB_BinaryOp GxB_##NAME##_##T = &binary_##NAME##_##T;
#define BINARY_OF(NAME, T, Z, Y, formula)                                                                 \
    static void apply_##NAME##_##T(void *z, const void *left, const void *right) {                        \
        c_##T x = *(const c_##T *)left;                                                                   \
        c_##Y y = *(const c_##Y *)right;                                                                  \
        *(c_##Z *)z = (c_##Z)(formula);                                                                   \
    }                                                                                                     \
    BINARY_OBJECT(NAME, T, Z, Y, WF_OP_USER, apply_##NAME##_##T)
#define BINARY(NAME, T, formula) BINARY_OF(NAME, T, T, T, formula)

/* ---- Real functions. `f` is the suffix of the C library's name, and `c` its prefix. ---- */

#define TRIGONOMETRY(T, c, f)                                                                             \
    UNARY(SIN, T, T, c##sin##f(x))   UNARY(ASIN, T, T, c##asin##f(x))                                     \
    UNARY(COS, T, T, c##cos##f(x))   UNARY(ACOS, T, T, c##acos##f(x))                                     \
    UNARY(TAN, T, T, c##tan##f(x))   UNARY(ATAN, T, T, c##atan##f(x))                                     \
    UNARY(SINH, T, T, c##sinh##f(x)) UNARY(ASINH, T, T, c##asinh##f(x))                                   \
    UNARY(COSH, T, T, c##cosh##f(x)) UNARY(ACOSH, T, T, c##acosh##f(x))                                   \
    UNARY(TANH, T, T, c##tanh##f(x)) UNARY(ATANH, T, T, c##atanh##f(x))

static double exponent_of(double x) {
    int exponent = 0;
    frexp(x, &exponent);
    return exponent;
}

static int as_exponent(double y) {
    return isnan(y) ? 0 : (int)fmax(-1e6, fmin(y, 1e6));
}

/* lgamma itself writes a global. */
#define REAL_FUNCTIONS(T, f, Complex, MAKE)                                                               \
    TRIGONOMETRY(T, , f)                                                                                  \
    UNARY(EXP2, T, T, exp2##f(x))     UNARY(EXPM1, T, T, expm1##f(x))   UNARY(CBRT, T, T, cbrt##f(x))     \
    UNARY(LOG2, T, T, log2##f(x))     UNARY(LOG10, T, T, log10##f(x))   UNARY(LOG1P, T, T, log1p##f(x))   \
    UNARY(ROUND, T, T, round##f(x))   UNARY(TRUNC, T, T, trunc##f(x))                                     \
    UNARY(ERF, T, T, erf##f(x))       UNARY(ERFC, T, T, erfc##f(x))                                       \
    UNARY(TGAMMA, T, T, tgamma##f(x)) UNARY(LGAMMA, T, T, lgamma##f##_r(x, &(int){0}))                    \
    UNARY(FREXPE, T, T, exponent_of(x))  UNARY(FREXPX, T, T, frexp##f(x, &(int){0}))                      \
    UNARY(SIGNUM, T, T, isnan(x) ? x : (x > 0) - (x < 0))                                                 \
    UNARY(ISINF, T, BOOL, isinf(x))   UNARY(ISNAN, T, BOOL, isnan(x))   UNARY(ISFINITE, T, BOOL, isfinite(x)) \
    BINARY(ATAN2, T, atan2##f(x, y))  BINARY(HYPOT, T, hypot##f(x, y))                                    \
    BINARY(FMOD, T, fmod##f(x, y))    BINARY(REMAINDER, T, remainder##f(x, y))                            \
    BINARY(COPYSIGN, T, copysign##f(x, y))  BINARY(LDEXP, T, ldexp##f(x, as_exponent(y)))                 \
    BINARY_OF(CMPLX, T, Complex, T, MAKE(x, y))

/* ---- Single bits. Signed operands widen with their sign. ---- */

/* Bit k, counting from 1, or no bit if the type has no such. */
static uint64_t bit_of(uint64_t k, size_t size) {
    return k - 1 < 8 * size ? UINT64_C(1) << (k - 1) : 0;
}

static uint64_t shifted(uint64_t x, int by, bool is_signed) {
    uint64_t fill = is_signed && x >> 63 ? UINT64_MAX : 0;
    if (by >= 0) return by < 64 ? x << by : 0;
    return by > -64 ? ((x ^ fill) >> -by) ^ fill : fill;
}

#define BIT_FUNCTIONS(T, ctype, is_signed)                                 \
    BINARY(BGET, T, ((uint64_t)x & bit_of((uint64_t)y, sizeof x)) != 0)    \
    BINARY(BSET, T, (uint64_t)x | bit_of((uint64_t)y, sizeof x))           \
    BINARY(BCLR, T, (uint64_t)x & ~bit_of((uint64_t)y, sizeof x))          \
    BINARY_OF(BSHIFT, T, T, INT8, shifted((uint64_t)x, y, is_signed))

/* ---- Complex values ---- */

/* cpow goes by way of a logarithm, so that it would not even give 2^3 = 8. */
static double complex complex_power(double complex x, double complex y) {
    if (isnan(creal(x)) || isnan(cimag(x)) || isnan(creal(y)) || isnan(cimag(y))) return GxB_CMPLX(NAN, NAN);
    if (y == 0) return 1;
    if (y == 1) return x;
    bool real = cimag(x) == 0 && cimag(y) == 0 && (creal(x) >= 0 || creal(y) == trunc(creal(y)));
    return real ? pow(creal(x), creal(y)) : cpow(x, y);
}

#define BY_PARTS(NAME, T, function) UNARY(NAME, T, T, GxB_CMPLX(function(creal(x)), function(cimag(x))))

#define VALUE_TEST(NAME, T, relation)                                                                     \
    static void test_##NAME##_##T(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y) {      \
        (void)i, (void)j;                                                                                 \
        *(bool *)z = *(const c_##T *)x relation *(const c_##T *)y;                                        \
    }                                                                                                     \
    GrB_IndexUnaryOp GxB_##NAME##_##T = &(struct weft_index_op){PREDEFINED("GxB_" #NAME "_" #T),          \
        WF_OP_USER, &wf_type_BOOL, &wf_type_##T, &wf_type_##T, .user = test_##NAME##_##T};

#define SEMIRING(ADD, MUL, T)                                                                             \
    GrB_Semiring GxB_##ADD##_##MUL##_##T = &(struct weft_semiring){PREDEFINED("GxB_" #ADD "_" #MUL "_" #T), \
                                                                   &monoid_##ADD##_##T, &binary_##MUL##_##T};
#define MONOID_AND_SEMIRINGS(ADD, T, identity)                                                            \
    static struct weft_monoid monoid_##ADD##_##T = {PREDEFINED("GxB_" #ADD "_" #T "_MONOID"),             \
                                                    &binary_##ADD##_##T, &(const c_##T){identity}, NULL}; \
    GrB_Monoid GxB_##ADD##_##T##_MONOID = &monoid_##ADD##_##T;                                            \
    SEMIRING(ADD, FIRST, T) SEMIRING(ADD, SECOND, T) SEMIRING(ADD, PAIR, T)                               \
    SEMIRING(ADD, PLUS, T)  SEMIRING(ADD, MINUS, T)  SEMIRING(ADD, RMINUS, T)                             \
    SEMIRING(ADD, TIMES, T) SEMIRING(ADD, DIV, T)    SEMIRING(ADD, RDIV, T)

/* Operators that only copy have opcodes, which serve any type. */
#define COMPLEX_FUNCTIONS(T, f, Real)                                                                     \
    UNARY_OBJECT(IDENTITY, T, T, WF_OP_IDENTITY, NULL)  UNARY_OBJECT(ONE, T, T, WF_OP_ONE, NULL)          \
    BINARY_OBJECT(FIRST, T, T, T, WF_OP_FIRST, NULL)    BINARY_OBJECT(SECOND, T, T, T, WF_OP_SECOND, NULL) \
    BINARY_OBJECT(ANY, T, T, T, WF_OP_ANY, NULL)        BINARY_OBJECT(PAIR, T, T, T, WF_OP_PAIR, NULL)    \
    TRIGONOMETRY(T, c, f)                                                                                 \
    UNARY(AINV, T, T, -x)               UNARY(MINV, T, T, 1 / x)           UNARY(CONJ, T, T, conj##f(x))  \
    UNARY(CREAL, T, Real, creal##f(x))  UNARY(CIMAG, T, Real, cimag##f(x))                                \
    UNARY(CARG, T, Real, carg##f(x))    UNARY(ABS, T, Real, cabs##f(x))                                   \
    UNARY(SQRT, T, T, csqrt##f(x))      UNARY(SIGNUM, T, T, x == 0 ? 0 : x / cabs(x))                     \
    UNARY(EXP, T, T, cexp##f(x))        UNARY(EXP2, T, T, complex_power(2, x))                            \
    UNARY(EXPM1, T, T, cexp(x) - 1)     UNARY(LOG1P, T, T, clog(1.0 + x))  UNARY(LOG, T, T, clog##f(x))   \
    UNARY(LOG2, T, T, clog(x) / M_LN2)  UNARY(LOG10, T, T, clog(x) / M_LN10)                              \
    BY_PARTS(FLOOR, T, floor) BY_PARTS(CEIL, T, ceil) BY_PARTS(ROUND, T, round) BY_PARTS(TRUNC, T, trunc) \
    UNARY(ISINF, T, BOOL, isinf(creal(x)) || isinf(cimag(x)))                                             \
    UNARY(ISNAN, T, BOOL, isnan(creal(x)) || isnan(cimag(x)))                                             \
    UNARY(ISFINITE, T, BOOL, isfinite(creal(x)) && isfinite(cimag(x)))                                    \
    BINARY(PLUS, T, x + y)  BINARY(MINUS, T, x - y) BINARY(RMINUS, T, y - x)                              \
    BINARY(TIMES, T, x * y) BINARY(DIV, T, x / y)   BINARY(RDIV, T, y / x)                                \
    BINARY(ISEQ, T, x == y) BINARY(ISNE, T, x != y) BINARY(POW, T, complex_power(x, y))                   \
    BINARY_OF(EQ, T, BOOL, T, x == y)  BINARY_OF(NE, T, BOOL, T, x != y)                                  \
    VALUE_TEST(VALUEEQ, T, ==)         VALUE_TEST(VALUENE, T, !=)                                         \
    MONOID_AND_SEMIRINGS(PLUS, T, 0) MONOID_AND_SEMIRINGS(TIMES, T, 1) MONOID_AND_SEMIRINGS(ANY, T, 0)

/* ---- The objects, and then the list of their handles ---- */

#define ALL_FUNCTIONS                                                                       \
    REAL_FUNCTIONS(FP32, f, FC32, GxB_CMPLXF) REAL_FUNCTIONS(FP64, , FC64, GxB_CMPLX)       \
    WEFT_FOR_SIGNED(BIT_FUNCTIONS, true)      WEFT_FOR_UNSIGNED(BIT_FUNCTIONS, false)       \
    COMPLEX_FUNCTIONS(FC32, f, FP32)          COMPLEX_FUNCTIONS(FC64, , FP64)
ALL_FUNCTIONS
GrB_BinaryOp GxB_ONEB_FC32 = &binary_PAIR_FC32, GxB_ONEB_FC64 = &binary_PAIR_FC64;

#undef UNARY
#undef UNARY_OBJECT
#undef BINARY_OF
#undef BINARY_OBJECT
#undef VALUE_TEST
#undef MONOID_AND_SEMIRINGS
#define UNARY(NAME, T, ...)         {&GxB_##NAME##_##T, WF_UNARY_HANDLE},
#define BINARY_OF(NAME, T, ...)     {&GxB_##NAME##_##T, WF_BINARY_HANDLE},
#define VALUE_TEST(NAME, T, ...)    {&GxB_##NAME##_##T, WF_INDEX_HANDLE},
#define UNARY_OBJECT UNARY
#define BINARY_OBJECT BINARY_OF
#define MONOID_AND_SEMIRINGS(...)

void *wf_function_named(const char *name, wf_handle_kind kind) {
    static const struct {
        const void *address;
        wf_handle_kind kind;
    } handles[] = {ALL_FUNCTIONS {&GxB_FC32, WF_TYPE_HANDLE}, {&GxB_FC64, WF_TYPE_HANDLE}};
    // clang-format on
    for (size_t k = 0; k < sizeof handles / sizeof *handles; k++) {
        void *object = NULL;
        memcpy(&object, handles[k].address, sizeof object);
        if (handles[k].kind == kind && strcmp(((const wf_handle *)object)->name, name) == 0) return object;
    }
    return NULL;
}
