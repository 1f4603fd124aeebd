#include "tests/model/value.h"

#include <complex.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

size_t model_size(model_type type) {
    static const size_t sizes[M_TYPES] = {1, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 8, 16, sizeof(model_triple)};
    return sizes[type];
}

const char *model_type_name(model_type type) {
    static const char *const names[M_TYPES] = {"BOOL",  "INT8",   "INT16",  "INT32",  "INT64",
                                               "UINT8", "UINT16", "UINT32", "UINT64", "FP32",
                                               "FP64",  "FC32",   "FC64",   "triple"};
    return names[type];
}

bool model_is_float(model_type type) {
    return type == M_FP32 || type == M_FP64;
}

bool model_is_complex(model_type type) {
    return type == M_FC32 || type == M_FC64;
}

static model_type part_type(model_type type) {
    return type == M_FC32 ? M_FP32 : M_FP64;
}

bool model_is_signed(model_type type) {
    return type >= M_INT8 && type <= M_INT64;
}

static uint64_t largest(model_type type) {
    size_t bits = 8 * model_size(type) - model_is_signed(type);
    return bits >= 64 ? UINT64_MAX : (UINT64_C(1) << bits) - 1;
}

static uint64_t smallest(model_type type) {
    return model_is_signed(type) ? ~largest(type) : 0;
}

/* An integer of any width, reduced to `type`. */
static model_value wrap(model_type type, uint64_t bits) {
    if (type == M_BOOL) return (model_value){.u = bits != 0};
    uint64_t sign = largest(type) + 1;
    bool negative = model_is_signed(type) && (bits & sign);
    return (model_value){.u = negative ? bits | smallest(type) : bits & largest(type)};
}

model_value model_complex(model_type type, double real, double imaginary) {
    volatile float narrow[] = {(float)real,
                               (float)imaginary}; /* GCC 12 vectorises the pair's rounding away */
    if (type == M_FC32) return (model_value){.f = narrow[0], .imaginary = narrow[1]};
    return (model_value){.f = real, .imaginary = imaginary};
}

model_value model_real(model_type type, double value) {
    if (model_is_complex(type)) return model_complex(type, value, 0);
    if (model_is_float(type)) return (model_value){.f = type == M_FP32 ? (float)value : value};
    if (type == M_BOOL) return (model_value){.u = value != 0};
    if (isnan(value)) return (model_value){.u = 0};
    if (value >= (double)largest(type)) return (model_value){.u = largest(type)};
    if (value <= (double)(int64_t)smallest(type)) return (model_value){.u = smallest(type)};
    return model_is_signed(type) ? (model_value){.i = (int64_t)value} : (model_value){.u = (uint64_t)value};
}

model_value model_cast(model_type to, model_value value, model_type from) {
    if (to == from) return value;
    if (model_is_complex(from) && model_is_complex(to)) return model_complex(to, value.f, value.imaginary);
    if (model_is_complex(from) && to == M_BOOL) return wrap(to, value.f != 0 || value.imaginary != 0);
    if (model_is_float(from) || model_is_complex(from)) return model_real(to, value.f);
    if (model_is_complex(to)) return model_complex(to, model_cast(part_type(to), value, from).f, 0);
    if (to == M_FP32) return (model_value){.f = model_is_signed(from) ? (float)value.i : (float)value.u};
    if (to == M_FP64) return (model_value){.f = model_is_signed(from) ? (double)value.i : (double)value.u};
    return wrap(to, value.u);
}

model_value model_integer(model_type type, int64_t value) {
    return model_cast(type, (model_value){.i = value}, M_INT64);
}

typedef union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    float f32, parts[2];
    model_value whole;
} representation;

void model_pack(void *bytes, model_value value, model_type type) {
    representation r = {.whole = value};
    size_t size = model_size(type);
    if (size == 1) r.u8 = (uint8_t)value.u;
    if (size == 2) r.u16 = (uint16_t)value.u;
    if (size == 4) r.u32 = (uint32_t)value.u;
    if (type == M_FP32) r.f32 = (float)value.f;
    if (type == M_FC32) r = (representation){.parts = {(float)value.f, (float)value.imaginary}};
    memcpy(bytes, &r, size);
}

model_value model_unpack(const void *bytes, model_type type) {
    representation r = {.whole.triple = {0}};
    size_t size = model_size(type);
    memcpy(&r, bytes, size);
    if (type == M_BOOL) return (model_value){.u = r.u8}; /* as it is, so that a stray byte shows */
    if (type == M_FP32) return (model_value){.f = r.f32};
    if (type == M_FC32) return model_complex(type, r.parts[0], r.parts[1]);
    return size >= 8 ? r.whole : wrap(type, size == 1 ? r.u8 : size == 2 ? r.u16 : r.u32);
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

bool model_same(model_value a, model_value b, model_type type) {
    if (model_is_complex(type)) return same_number(a.f, b.f) && same_number(a.imaginary, b.imaginary);
    if (type == M_TRIPLE)
        return a.triple.a == b.triple.a && a.triple.b == b.triple.b && a.triple.c == b.triple.c;
    return model_is_float(type) ? same_number(a.f, b.f) : a.u == b.u;
}

void model_print(FILE *out, model_value value, model_type type) {
    if (type == M_TRIPLE)
        fprintf(out, "{%" PRIu32 " %" PRIu32 " %" PRIu32 "}", value.triple.a, value.triple.b, value.triple.c);
    else if (model_is_complex(type))
        fprintf(out, "%.17g%+.17gi", value.f, value.imaginary);
    else if (model_is_float(type))
        fprintf(out, "%.*g", type == M_FP32 ? 9 : 17, value.f);
    else
        fprintf(out, model_is_signed(type) ? "%" PRId64 : "%" PRIu64, value.u);
}

/* ---- Operators ---- */

bool model_reads_x(const model_op *op) {
    return op->code != M_SECOND && op->code != M_PAIR && op->code < M_FIRSTI;
}

bool model_reads_y(const model_op *op) {
    return op->code != M_FIRST && op->code != M_PAIR && op->code < M_FIRSTI;
}

static bool truth(model_value x, model_type type) {
    return model_cast(M_BOOL, x, type).u;
}

static bool below(model_value x, model_value y, model_type type) {
    return model_is_float(type) ? x.f < y.f : model_is_signed(type) ? x.i < y.i : x.u < y.u;
}

static bool equal(model_value x, model_value y, model_type type) {
    return model_is_float(type) ? x.f == y.f : x.u == y.u;
}

static model_value divide(model_value x, model_value y, model_type type) {
    if (model_is_float(type)) return model_real(type, x.f / y.f);
    if (type == M_BOOL) return x;
    bool is_signed = model_is_signed(type);
    if (y.u == 0)
        return (model_value){.u = x.u == 0 ? 0 : is_signed && x.i < 0 ? smallest(type) : largest(type)};
    if (is_signed && y.i == -1) return wrap(type, -x.u);
    return is_signed ? (model_value){.i = x.i / y.i} : (model_value){.u = x.u / y.u};
}

static model_value power(model_value x, model_value y, model_type type) {
    double base = model_cast(M_FP64, x, type).f, exponent = model_cast(M_FP64, y, type).f;
    if (isnan(base) || isnan(exponent)) return model_real(type, NAN);
    return model_real(type, type == M_FP32 ? powf((float)base, (float)exponent) : pow(base, exponent));
}

/* C's own arithmetic in the type's precision, which also says what infinities give. */
#define IN_PRECISION(MAKE, formula)                                                                 \
    {                                                                                               \
        __typeof__(MAKE(0, 0)) a = MAKE(x.f, x.imaginary), b = MAKE(y.f, y.imaginary), z = formula; \
        return model_complex(t, creal(z), cimag(z));                                                \
    }
#define ARITHMETIC(formula) \
    if (t == M_FC32) IN_PRECISION(single_of, formula) else IN_PRECISION(double_of, formula)

static float complex single_of(double real, double imaginary) {
    return __builtin_complex((float)real, (float)imaginary);
}

static double complex double_of(double real, double imaginary) {
    return __builtin_complex(real, imaginary);
}

static model_value complex_binary(model_code code, model_type z_type, model_type t, model_value x,
                                  model_value y) {
    bool are_equal = x.f == y.f && x.imaginary == y.imaginary;
    switch (code) {
    case M_PLUS: return model_complex(t, x.f + y.f, x.imaginary + y.imaginary);
    case M_MINUS: return model_complex(t, x.f - y.f, x.imaginary - y.imaginary);
    case M_RMINUS: return model_complex(t, y.f - x.f, y.imaginary - x.imaginary);
    case M_TIMES: ARITHMETIC(a * b)
    case M_DIV: ARITHMETIC(a / b)
    case M_RDIV: ARITHMETIC(b / a)
    default: return model_integer(z_type, are_equal == (code == M_EQ));
    }
}

static model_value complex_unary(const model_op *op, model_value x) {
    switch (op->code) {
    case M_AINV: return model_complex(op->z, -x.f, -x.imaginary);
    case M_CONJ: return model_complex(op->z, x.f, -x.imaginary);
    case M_FLOOR: return model_complex(op->z, floor(x.f), floor(x.imaginary));
    case M_CEIL: return model_complex(op->z, ceil(x.f), ceil(x.imaginary));
    case M_CREAL: return model_real(op->z, x.f);
    case M_CIMAG: return model_real(op->z, x.imaginary);
    default: return x;
    }
}

model_value model_unary(const model_op *op, model_value x, model_type xtype) {
    model_type t = op->x;
    if (op->code == M_ONE) return model_integer(t, 1);
    x = model_cast(t, x, xtype);
    if (model_is_complex(t)) return complex_unary(op, x);
    model_value negated = model_is_float(t) ? (model_value){.f = -x.f} : t == M_TRIPLE ? x : wrap(t, -x.u);
    model_value in, out;
    switch (op->code) {
    case M_IDENTITY: return x;
    case M_ABS: return (model_is_float(t) ? signbit(x.f) : model_is_signed(t) && x.i < 0) ? negated : x;
    case M_AINV: return negated;
    case M_MINV: return divide(model_integer(t, 1), x, t);
    case M_LNOT: return model_integer(t, !truth(x, t));
    case M_BNOT: return wrap(t, ~x.u);
    case M_SQRT: return model_real(t, sqrt(x.f));
    case M_EXP: return model_real(t, t == M_FP32 ? expf((float)x.f) : exp(x.f));
    case M_LOG: return model_real(t, t == M_FP32 ? logf((float)x.f) : log(x.f));
    case M_FLOOR: return model_real(t, floor(x.f));
    case M_CEIL: return model_real(t, ceil(x.f));
    default:
        model_pack(&in, x, t);
        op->unary(&out, &in);
        return model_unpack(&out, op->z);
    }
}

static model_value builtin_binary(const model_op *op, model_value x, model_value y) {
    model_type t = op->x;
    bool real = model_is_float(t);
    if (model_is_complex(t) && op->code > M_PAIR) return complex_binary(op->code, op->z, t, x, y);
    switch (op->code) {
    case M_CMPLX: return model_complex(op->z, x.f, y.f);
    case M_FIRST: return x;
    case M_SECOND:
    case M_ANY: return y;
    case M_PAIR: return model_integer(t, 1);
    case M_MIN: return real ? model_real(t, fmin(x.f, y.f)) : below(x, y, t) ? x : y;
    case M_MAX: return real ? model_real(t, fmax(x.f, y.f)) : below(x, y, t) ? y : x;
    case M_PLUS: return real ? model_real(t, x.f + y.f) : wrap(t, x.u + y.u);
    case M_MINUS: return real ? model_real(t, x.f - y.f) : wrap(t, x.u - y.u);
    case M_RMINUS: return real ? model_real(t, y.f - x.f) : wrap(t, y.u - x.u);
    case M_TIMES: return real ? model_real(t, x.f * y.f) : wrap(t, x.u * y.u);
    case M_DIV: return divide(x, y, t);
    case M_RDIV: return divide(y, x, t);
    case M_POW: return power(x, y, t);
    case M_LOR: return model_integer(t, truth(x, t) || truth(y, t));
    case M_LAND: return model_integer(t, truth(x, t) && truth(y, t));
    case M_LXOR: return model_integer(t, truth(x, t) != truth(y, t));
    case M_LXNOR: return model_integer(t, truth(x, t) == truth(y, t));
    case M_BOR: return wrap(t, x.u | y.u);
    case M_BAND: return wrap(t, x.u & y.u);
    case M_BXOR: return wrap(t, x.u ^ y.u);
    case M_BXNOR: return wrap(t, ~(x.u ^ y.u));
    case M_EQ: return model_integer(op->z, equal(x, y, t));
    case M_NE: return model_integer(op->z, !equal(x, y, t));
    case M_GT: return model_integer(op->z, below(y, x, t));
    case M_LT: return model_integer(op->z, below(x, y, t));
    case M_GE: return model_integer(op->z, below(y, x, t) || equal(x, y, t));
    default: return model_integer(op->z, below(x, y, t) || equal(x, y, t));
    }
}

model_value model_binary(const model_op *op, model_value x, model_type xtype, model_value y,
                         model_type ytype) {
    if (model_reads_x(op)) x = model_cast(op->x, x, xtype);
    if (model_reads_y(op)) y = model_cast(op->y, y, ytype);
    if (op->code != M_USER) return builtin_binary(op, x, y);
    model_value left, right, out;
    model_pack(&left, x, op->x);
    model_pack(&right, y, op->y);
    op->binary(&out, &left, &right);
    return model_unpack(&out, op->z);
}

model_value model_multiply(const model_op *op, model_value x, model_type xtype, model_value y,
                           model_type ytype, const uint64_t ikj[3]) {
    if (op->code < M_FIRSTI) return model_binary(op, x, xtype, y, ytype);
    static const int which[] = {0, 1, 1, 2}; /* FIRSTI, FIRSTJ, SECONDI, SECONDJ */
    int rank = (int)op->code - M_FIRSTI;
    return wrap(op->z, ikj[which[rank / 2]] + rank % 2);
}

model_value model_index(const model_op *op, model_value x, model_type xtype, uint64_t i, uint64_t j,
                        model_value thunk, model_type thunk_type) {
    model_value s = model_cast(op->y, thunk, thunk_type), in, y, out;
    int64_t row = (int64_t)i, col = (int64_t)j;
    switch (op->code) {
    case M_ROWINDEX: return wrap(op->z, i + s.u);
    case M_COLINDEX: return wrap(op->z, j + s.u);
    case M_DIAGINDEX: return wrap(op->z, j - i + s.u);
    case M_TRIL: return wrap(M_BOOL, col - row <= s.i);
    case M_TRIU: return wrap(M_BOOL, col - row >= s.i);
    case M_DIAG: return wrap(M_BOOL, col - row == s.i);
    case M_OFFDIAG: return wrap(M_BOOL, col - row != s.i);
    case M_COLLE: return wrap(M_BOOL, col <= s.i);
    case M_COLGT: return wrap(M_BOOL, col > s.i);
    case M_ROWLE: return wrap(M_BOOL, row <= s.i);
    case M_ROWGT: return wrap(M_BOOL, row > s.i);
    case M_USER:
        model_pack(&in, model_cast(op->x, x, xtype), op->x);
        model_pack(&y, s, op->y);
        op->index(&out, &in, i, j, &y);
        return model_unpack(&out, op->z);
    default: return model_binary(op, x, xtype, s, op->y);
    }
}

model_value model_identity(const model_op *op) {
    switch (op->code) {
    case M_MIN: return model_real(op->z, INFINITY);
    case M_MAX: return model_real(op->z, -INFINITY);
    case M_TIMES:
    case M_LAND:
    case M_LXNOR: return model_integer(op->z, 1);
    case M_BAND:
    case M_BXNOR: return model_integer(op->z, -1);
    default: return (model_value){.f = 0, .imaginary = 0};
    }
}
