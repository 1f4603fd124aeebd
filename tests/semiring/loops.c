/* The casts and operator loops against a model that works one value at a time, in wider arithmetic. */
#include "semiring/semiring.h"
#include "weft_runtime.h"

#include <float.h>
#include <setjmp.h>

#include <cmocka.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Holds every value of every built-in type exactly. */
typedef long double number;
typedef __int128 wide;
_Static_assert(LDBL_MANT_DIG >= 64, "long double must hold 64-bit integers");

// clang-format off
static const number edges[] = {
    0, 1, -1, 2, 3, -3, 7, -0.0L, 0.5, -2.5, 127, 128, -128, -129, 255, 256, 32767, -32768, 65535, 65536,
    0x1p31L - 1, 0x1p31L, -0x1p31L, 0x1p32L - 1, 0x1p32L, 0x1p63L - 1, 0x1p63L, -0x1p63L, 0x1p64L - 1, 0x1p64L,
    1e30L, -1e30L, INFINITY, -INFINITY, NAN};
// clang-format on
enum { EDGES = COUNT_OF(edges), PAIRS = EDGES * EDGES };

static bool is_float(GrB_Type type) {
    return type == GrB_FP32 || type == GrB_FP64;
}

static number get(const void *array, GrB_Type type, size_t k) {
#define GET(T, ctype, ...) \
    if (type == GrB_##T) return ((const ctype *)array)[k];
    WEFT_FOR_TYPES(GET, )
    return NAN;
}

/* x is a value of the type. */
static void put(void *array, GrB_Type type, size_t k, number x) {
#define PUT(T, ctype, ...) \
    if (type == GrB_##T) ((ctype *)array)[k] = (ctype)x;
    WEFT_FOR_TYPES(PUT, )
}

static wide span(GrB_Type type) {
    return (wide)1 << 8 * type->size;
}

static wide lowest(GrB_Type type) {
    return type->c_name[0] == 'i' ? -span(type) / 2 : 0;
}

static number wrapped(wide x, GrB_Type type) {
    return (number)(((x - lowest(type)) & (span(type) - 1)) + lowest(type));
}

static number converted(number x, GrB_Type to, bool from_float) {
    if (to == GrB_BOOL) return x != 0;
    if (is_float(to)) return to == GrB_FP32 ? (number)(float)x : (number)(double)x;
    if (!from_float) return wrapped((wide)x, to);
    return isnan(x) ? 0
                    : (number)(wide)fminl(fmaxl(x, (number)lowest(to)), (number)(lowest(to) + span(to) - 1));
}

static number edge(size_t k, GrB_Type type) {
    return converted(edges[k % EDGES], type, true);
}

static void expect(const char *name, number x, number y, number got, number want) {
    if (got != want && !(isnan(got) && isnan(want)))
        fail_msg("%s(%.21Lg, %.21Lg) is %.21Lg, not %.21Lg", name, x, y, got, want);
}

static void casts_match_the_model(void **state) {
    (void)state;
    for (int f = GrB_BOOL_CODE; f <= GrB_FP64_CODE; f++) {
        for (int t = GrB_BOOL_CODE; t <= GrB_FP64_CODE; t++) {
            GrB_Type from = wf_type_of_code(f), to = wf_type_of_code(t);
            void *x = test_calloc(EDGES, from->size), *z = test_calloc(EDGES, to->size);
            for (size_t k = 0; k < EDGES; k++)
                put(x, from, k, edge(k, from));
            wf_cast(z, to, x, from, EDGES);
            for (size_t k = 0; k < EDGES; k++)
                expect(to->c_name, edge(k, from), f, get(z, to, k),
                       converted(edge(k, from), to, is_float(from)));
            test_free(x);
            test_free(z);
        }
    }
}

static number arithmetic(char sign, number x, number y, GrB_Type type) {
#define IN(ctype)                        \
    (sign == '+'   ? (ctype)x + (ctype)y \
     : sign == '-' ? (ctype)x - (ctype)y \
     : sign == '*' ? (ctype)x * (ctype)y \
                   : (ctype)x / (ctype)y)
    if (type == GrB_FP32) return IN(float);
    if (type == GrB_FP64) return IN(double);
    if (type == GrB_BOOL && sign == '/') return x;
    if (sign == '/' && y == 0) return converted(x == 0 ? 0 : x * INFINITY, type, true);
    wide exact = sign == '*' ? (wide)((uint64_t)(wide)x * (uint64_t)(wide)y) : IN(wide);
    return type == GrB_BOOL ? exact != 0 : wrapped(exact, type);
}

static number power(number x, number y, GrB_Type type) {
    if (isnan(x) || isnan(y)) return NAN;
    return type == GrB_FP32 ? powf((float)x, (float)y) : converted(pow((double)x, (double)y), type, true);
}

/* `meaning` comes from the operator's name, not from the code that it carries. */
static number model(wf_opcode meaning, number x, number y, GrB_Type type) {
    switch (meaning) { // clang-format off
    case WF_OP_IDENTITY: case WF_OP_FIRST: return x;
    case WF_OP_SECOND: case WF_OP_ANY: return y;
    case WF_OP_ONE: case WF_OP_PAIR: return 1;
    case WF_OP_ABS: return x < 0 ? arithmetic('-', 0, x, type) : x;
    case WF_OP_AINV: return arithmetic('-', 0, x, type);
    case WF_OP_MINV: return arithmetic('/', 1, x, type);
    case WF_OP_LNOT: return x == 0;
    case WF_OP_BNOT: return wrapped(~(wide)x, type);
    case WF_OP_SQRT: return type == GrB_FP32 ? sqrtf((float)x) : sqrt((double)x);
    case WF_OP_EXP: return type == GrB_FP32 ? expf((float)x) : exp((double)x);
    case WF_OP_LOG: return type == GrB_FP32 ? logf((float)x) : log((double)x);
    case WF_OP_FLOOR: return floorl(x);
    case WF_OP_CEIL: return ceill(x);
    case WF_OP_MIN: return fminl(x, y);
    case WF_OP_MAX: return fmaxl(x, y);
    case WF_OP_PLUS: return arithmetic('+', x, y, type);
    case WF_OP_MINUS: return arithmetic('-', x, y, type);
    case WF_OP_RMINUS: return arithmetic('-', y, x, type);
    case WF_OP_TIMES: return arithmetic('*', x, y, type);
    case WF_OP_DIV: return arithmetic('/', x, y, type);
    case WF_OP_RDIV: return arithmetic('/', y, x, type);
    case WF_OP_POW: return power(x, y, type);
    case WF_OP_LOR: return x != 0 || y != 0;
    case WF_OP_LAND: return x != 0 && y != 0;
    case WF_OP_LXOR: return (x != 0) != (y != 0);
    case WF_OP_BOR: return wrapped((wide)x | (wide)y, type);
    case WF_OP_BAND: return wrapped((wide)x & (wide)y, type);
    case WF_OP_BXOR: return wrapped((wide)x ^ (wide)y, type);
    case WF_OP_BXNOR: return wrapped(~((wide)x ^ (wide)y), type);
    case WF_OP_EQ: case WF_OP_ISEQ: case WF_OP_VALUEEQ: return x == y;
    case WF_OP_NE: case WF_OP_ISNE: case WF_OP_VALUENE: return x != y;
    case WF_OP_GT: case WF_OP_ISGT: case WF_OP_VALUEGT: return x > y;
    case WF_OP_LT: case WF_OP_ISLT: case WF_OP_VALUELT: return x < y;
    case WF_OP_GE: case WF_OP_ISGE: case WF_OP_VALUEGE: return x >= y;
    case WF_OP_LE: case WF_OP_ISLE: case WF_OP_VALUELE: return x <= y;
    default: return NAN;
    } // clang-format on
}

#define CHECK(T, ctype, function, prefix, NAME) function(prefix##NAME##_##T, WF_OP_##NAME, GrB_##T);
#define CHECK_THREE(types, function, prefix, a, b, c) \
    types(CHECK, function, prefix, a) types(CHECK, function, prefix, b) types(CHECK, function, prefix, c)

/* Exactly n values, so that a sanitizer sees any overrun. The k-th is edge first + k / run. */
static void *edge_array(GrB_Type type, size_t n, size_t first, size_t run) {
    void *array = malloc(n * type->size);
    assert_non_null(array);
    for (size_t k = 0; array && k < n; k++)
        put(array, type, k, edge(first + k / run, type));
    return array;
}

static void check_unary(GrB_UnaryOp op, wf_opcode meaning, GrB_Type type) {
    void *z = edge_array(type, EDGES, 0, 1);
    wf_apply_unary(op, z, z, EDGES);
    for (size_t k = 0; k < EDGES; k++)
        expect(op->handle.name, edge(k, type), 0, get(z, type, k), model(meaning, edge(k, type), 0, type));
    free(z);
}

static void unary_operators_match_the_model(void **state) {
    (void)state;
    // clang-format off
    CHECK_THREE(WEFT_FOR_TYPES, check_unary, GrB_, ABS, AINV, MINV)
    CHECK_THREE(WEFT_FOR_TYPES, check_unary, GxB_, ABS, ONE, LNOT)
    CHECK_THREE(WEFT_FOR_FLOATS, check_unary, GxB_, SQRT, EXP, LOG)
    WEFT_FOR_FLOATS(CHECK, check_unary, GxB_, FLOOR)
    WEFT_FOR_FLOATS(CHECK, check_unary, GxB_, CEIL)
    WEFT_FOR_TYPES(CHECK, check_unary, GrB_, IDENTITY)
    WEFT_FOR_INTEGERS(CHECK, check_unary, GrB_, BNOT)
    // clang-format on
}

/* Writes over x where the types allow, even when x is one value used throughout. */
static void check_steps(GrB_BinaryOp op, wf_opcode meaning, int xstep, int ystep, size_t first, size_t n) {
    GrB_Type type = op->xtype;
    size_t run = xstep ? EDGES : 1;
    void *x = edge_array(type, n, first, 1), *y = edge_array(type, ystep ? n : 1, first / 2 + 3, run);
    void *apart = edge_array(op->ztype, n, 0, 1), *z = op->ztype == type && first % 2 ? x : apart;
    wf_apply_binary(op, z, wf_reads_x(op) ? x : NULL, xstep, wf_reads_y(op) ? y : NULL, ystep, n);
    for (size_t k = 0; k < n; k++) {
        number a = edge(first + k * xstep, type), b = edge(first / 2 + 3 + k / run * ystep, type);
        expect(op->handle.name, a, b, get(z, op->ztype, k), model(meaning, a, b, type));
    }
    free(x);
    free(y);
    free(apart);
}

/* A run of one value, one that is left out, and the rest. */
static void check_runs(GrB_BinaryOp op, wf_opcode meaning, const void *x, size_t n) {
    GrB_Type type = op->ztype;
    void *sums = edge_array(type, 3, 1, 3);
    number untouched = get(sums, type, 1), want = get(x, type, 2);
    for (size_t k = 3; k < n; k++)
        want = model(meaning, want, get(x, type, k), type);
    wf_fold_runs(op, sums, x, (const int64_t[]){0, 1, 2, (int64_t)n}, 1 | 4);
    expect(op->handle.name, (number)n, 0, get(sums, type, 0), get(x, type, 0));
    expect(op->handle.name, (number)n, 1, get(sums, type, 1), untouched);
    expect(op->handle.name, (number)n, 2, get(sums, type, 2), want);
    free(sums);
}

static void check_folds(GrB_BinaryOp op, wf_opcode meaning, size_t n) {
    enum { SLOTS = 3 };
    GrB_Type type = op->ztype;
    void *x = edge_array(type, n, 0, 1), *sum = edge_array(type, 1, 1, 1),
         *sums = edge_array(type, SLOTS, 1, SLOTS);
    uint32_t *slots = test_calloc(n, sizeof *slots);
    number want = 1, wants[SLOTS] = {1, 1, 1};
    for (size_t k = 0; k < n; k++) {
        /* Floating-point sums and products of these are exact in any order. */
        if (is_float(type)) put(x, type, k, (k % 3 ? -1 : 1) * (k % 7 ? 1.0 : 2.0));
        if (!is_float(type) && meaning == WF_OP_TIMES) put(x, type, k, edge(k % 2 ? 4 : 6, type));
        slots[k] = (uint32_t)(k * k / 2 % SLOTS);
        want = model(meaning, want, get(x, type, k), type);
        wants[slots[k]] = model(meaning, wants[slots[k]], get(x, type, k), type);
    }
    if (n >= 3) check_runs(op, meaning, x, n);
    wf_fold(op, sum, x, n);
    wf_fold_scatter(op, sums, slots, x, n);
    expect(op->handle.name, (number)n, -1, get(sum, type, 0), want);
    for (size_t s = 0; s < SLOTS; s++)
        expect(op->handle.name, (number)n, (number)s, get(sums, type, s), wants[s]);
    free(x);
    free(sum);
    free(sums);
    test_free(slots);
}

static void check_binary(GrB_BinaryOp op, wf_opcode meaning, GrB_Type type) {
    assert_ptr_equal(op->xtype, type);
    assert_ptr_equal(op->ztype, meaning >= WF_OP_EQ && meaning <= WF_OP_LE ? GrB_BOOL : type);
    check_steps(op, meaning, 1, 1, 0, PAIRS);
    for (size_t first = 0; first < 6; first++)
        for (int steps = 0; steps < 4; steps++)
            check_steps(op, meaning, steps & 1, steps >> 1, 5 * first, first < 2 ? 1 : 2 * EDGES - first);
    const size_t lengths[] = {1, 2, 15, 16, 17, 100, 259};
    for (size_t k = 0; op->ztype == type && k < COUNT_OF(lengths); k++)
        check_folds(op, meaning, lengths[k]);
}

static void binary_operators_and_folds_match_the_model(void **state) {
    (void)state;
    // clang-format off
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GrB_, FIRST, SECOND, DIV)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GrB_, PLUS, MINUS, TIMES)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GrB_, MIN, MAX, EQ)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GrB_, NE, GT, LT)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GxB_, RMINUS, RDIV, POW)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GxB_, LOR, LAND, LXOR)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GxB_, ISEQ, ISNE, ISGT)
    CHECK_THREE(WEFT_FOR_TYPES, check_binary, GxB_, ISLT, ISGE, ISLE)
    CHECK_THREE(WEFT_FOR_INTEGERS, check_binary, GrB_, BOR, BAND, BXOR)
    WEFT_FOR_INTEGERS(CHECK, check_binary, GrB_, BXNOR)
    WEFT_FOR_TYPES(CHECK, check_binary, GrB_, GE)
    WEFT_FOR_TYPES(CHECK, check_binary, GrB_, LE)
    WEFT_FOR_TYPES(CHECK, check_binary, GxB_, ANY)
    WEFT_FOR_TYPES(CHECK, check_binary, GxB_, PAIR)
    // clang-format on
}

static void check_value_test(GrB_IndexUnaryOp op, wf_opcode meaning, GrB_Type type) {
    char *x = edge_array(type, EDGES, 0, 1);
    bool z[EDGES];
    for (size_t t = 0; t < EDGES; t++) {
        int step = t != 1;
        wf_apply_index(op, z, x, step, NULL, NULL, x + t * type->size, EDGES);
        for (size_t k = 0; k < EDGES; k++) {
            number value = edge(k * step, type), thunk = edge(t, type);
            expect(op->handle.name, value, thunk, z[k], model(meaning, value, thunk, type));
        }
    }
    free(x);
}

static void check_position(GrB_Index row, GrB_Index col, int64_t thunk) {
    wide i = row, j = col, s = thunk;
    const struct {
        GrB_IndexUnaryOp op;
        wide want;
    } cases[] = {{GrB_TRIL, j <= i + s},
                 {GrB_TRIU, j >= i + s},
                 {GrB_DIAG, j == i + s},
                 {GrB_OFFDIAG, j != i + s},
                 {GrB_COLLE, j <= s},
                 {GrB_COLGT, j > s},
                 {GrB_ROWLE, i <= s},
                 {GrB_ROWGT, i > s},
                 {GrB_ROWINDEX_INT32, i + s},
                 {GrB_ROWINDEX_INT64, i + s},
                 {GrB_COLINDEX_INT32, j + s},
                 {GrB_COLINDEX_INT64, j + s},
                 {GrB_DIAGINDEX_INT32, j - i + s},
                 {GrB_DIAGINDEX_INT64, j - i + s}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        GrB_IndexUnaryOp op = cases[c].op;
        void *y = edge_array(op->ytype, 1, 0, 1), *z = edge_array(op->ztype, 1, 0, 1);
        wf_cast(y, op->ytype, &thunk, GrB_INT64, 1);
        wf_apply_index(op, z, NULL, 0, &row, &col, y, 1);
        expect(op->handle.name, row, col, get(z, op->ztype, 0), wrapped(cases[c].want, op->ztype));
        free(y);
        free(z);
    }
}

static void index_operators_match_the_model(void **state) {
    (void)state;
    // clang-format off
    CHECK_THREE(WEFT_FOR_TYPES, check_value_test, GrB_, VALUEEQ, VALUENE, VALUEGT)
    CHECK_THREE(WEFT_FOR_TYPES, check_value_test, GrB_, VALUELT, VALUEGE, VALUELE)
    const GrB_Index indices[] = {0, 1, 2, UINT32_MAX, GrB_INDEX_MAX};
    // clang-format on
    const int64_t thunks[] = {0, 1, -1, INT64_MAX, INT64_MIN};
    for (size_t k = 0; k < 125; k++)
        check_position(indices[k % 5], indices[k / 5 % 5], thunks[k / 25]);
}

static void check_monoid(GrB_Monoid monoid) {
    GrB_BinaryOp op = monoid->op;
    GrB_Type type = op->ztype;
    assert_ptr_equal(wf_monoid_of(op), monoid);
    void *x = edge_array(type, EDGES, 0, 1), *z = edge_array(type, EDGES, 0, 1),
         *s = edge_array(type, 1, 0, 1);
    wf_monoid_seed(monoid, s);
    wf_apply_binary(op, z, s, 0, x, 1, EDGES);
    assert_memory_equal(z, x, EDGES * type->size);
    wf_apply_binary(op, z, monoid->identity, 0, x, 1, EDGES);
    for (size_t k = 0; k < EDGES && !isnan(get(x, type, k)); k++)
        expect(monoid->handle.name, get(x, type, k), 0, get(z, type, k), get(x, type, k));
    if (monoid->terminal) {
        memcpy(s, monoid->terminal, type->size);
        wf_fold(op, s, x, EDGES);
        assert_memory_equal(s, monoid->terminal, type->size);
    }
    put(s, type, 0, edge(is_float(type) ? 3 : 4, type));
    wf_fill_copies(x, s, type->size, EDGES);
    for (size_t n = 1; n <= EDGES; n++) {
        wf_fold_copies(op, z, x, n);
        assert_memory_equal(z, s, type->size);
        wf_fold(op, s, x, 1);
    }
    free(x);
    free(z);
    free(s);
}

#define MONOID(T, ctype, NAME) check_monoid(GxB_##NAME##_##T##_MONOID);

static void monoids_keep_their_promises(void **state) {
    (void)state;
    // clang-format off
    WEFT_FOR_NUMBERS(MONOID, PLUS) WEFT_FOR_NUMBERS(MONOID, TIMES)
    WEFT_FOR_NUMBERS(MONOID, MIN)  WEFT_FOR_NUMBERS(MONOID, MAX)
    WEFT_FOR_UNSIGNED(MONOID, BOR) WEFT_FOR_UNSIGNED(MONOID, BAND)
    WEFT_FOR_UNSIGNED(MONOID, BXOR) WEFT_FOR_UNSIGNED(MONOID, BXNOR)
    WEFT_FOR_BOOL(MONOID, LOR)     WEFT_FOR_BOOL(MONOID, LAND)
    WEFT_FOR_BOOL(MONOID, LXOR)    WEFT_FOR_BOOL(MONOID, LXNOR)
    WEFT_FOR_TYPES(MONOID, ANY)
    uint64_t sum, one = 1;
    // clang-format on
    wf_fold_copies(GrB_PLUS_UINT64, &sum, &one, UINT64_MAX);
    assert_true(sum == UINT64_MAX);
    assert_null(wf_monoid_of(GrB_MINUS_INT32));
}

static void extremes_pass_over_nan(void **state) {
    (void)state;
    enum { N = 23 };
    for (size_t place = 0; place < N; place++) {
        double x[N], least = NAN, most = NAN, alone = NAN;
        for (size_t k = 0; k < N; k++)
            x[k] = k == place ? 9 : k == (place + 5) % N ? -9 : k % 3 == 2 ? 1 : NAN;
        wf_fold(GrB_MIN_FP64, &least, x, N);
        wf_fold(GrB_MAX_FP64, &most, x, N);
        wf_fold(GrB_MAX_FP64, &alone, &(double){NAN}, 1);
        assert_true(least == -9 && most == 9 && isnan(alone));
    }
}

/* Each of these clears its result before it reads anything. */
static void careless_twice(void *z, const void *x) {
    *(volatile int64_t *)z = 0;
    *(volatile int64_t *)z += 2 * *(const volatile int64_t *)x;
}

static void careless_minus(void *z, const void *x, const void *y) {
    *(volatile int64_t *)z = 0;
    *(volatile int64_t *)z += *(const volatile int64_t *)x - *(const volatile int64_t *)y;
}

static void careless_plus_row(void *z, const void *x, GrB_Index i, GrB_Index j, const void *thunk) {
    (void)j, (void)thunk;
    *(volatile int64_t *)z = 0;
    *(volatile int64_t *)z += *(const volatile int64_t *)x + (int64_t)i;
}

#define assert_three(z, ...) assert_memory_equal(z, ((int64_t[]){__VA_ARGS__}), sizeof z)

static void a_users_result_overlaps_no_input(void **state) {
    (void)state;
    struct weft_unary_op twice = {
        .code = WF_OP_USER, .ztype = GrB_INT64, .xtype = GrB_INT64, .user = careless_twice};
    struct weft_binary_op minus = {.code = WF_OP_USER,
                                   .ztype = GrB_INT64,
                                   .xtype = GrB_INT64,
                                   .ytype = GrB_INT64,
                                   .user = careless_minus};
    struct weft_index_op plus_row = {.code = WF_OP_USER,
                                     .ztype = GrB_INT64,
                                     .xtype = GrB_INT64,
                                     .ytype = GrB_INT64,
                                     .user = careless_plus_row};
    const int64_t x[] = {1, 20, 300};
    const GrB_Index rows[] = {4, 5, 6};
    int64_t z[] = {7, 8, 9};
    wf_apply_unary(&twice, z, z, 3);
    assert_three(z, 14, 16, 18);
    wf_apply_binary(&minus, z, z, 1, x, 1, 3);
    assert_three(z, 13, -4, -282);
    wf_apply_binary(&minus, z, x, 1, z, 0, 3);
    assert_three(z, -12, 7, 287);
    wf_apply_index(&plus_row, z, z, 1, rows, rows, x, 3);
    assert_three(z, -8, 12, 293);
    wf_fold(&minus, &z[0], x, 3);
    wf_fold(&minus, &z[1], x, 2);
    assert_three(z, -329, -9, 293);
    wf_fold_scatter(&minus, z, (const uint32_t[]){2, 1, 2}, x, 3);
    assert_three(z, -329, -29, -8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(casts_match_the_model),
        cmocka_unit_test(unary_operators_match_the_model),
        cmocka_unit_test(binary_operators_and_folds_match_the_model),
        cmocka_unit_test(index_operators_match_the_model),
        cmocka_unit_test(extremes_pass_over_nan),
        cmocka_unit_test(monoids_keep_their_promises),
        cmocka_unit_test(a_users_result_overlaps_no_input),
    };
    if (weft_set_isa("baseline") != GrB_SUCCESS) return 1;
    int failed = cmocka_run_group_tests_name("baseline", tests, NULL, NULL);
    if (weft_set_isa("avx2") == GrB_SUCCESS)
        failed += cmocka_run_group_tests_name("avx2", tests, NULL, NULL);
    else
        print_message("[  SKIPPED ] the loops for avx2, which this processor lacks\n");
    return failed != 0;
}
