/* Random types, values, operators and semirings. */
#include "tests/differential/case.h"

#include <float.h>
#include <math.h>

typedef enum {
    SAME_TYPE,
    GIVES_BOOL,
    BY_POSITION /* gives bool, with an int64 thunk */,
    GIVES_PART,
    FROM_PARTS
} signature;

/* A built-in operator, by the address of its handle. */
typedef struct {
    const void *handle;
    const char *name;
    model_code code;
    model_type type;
    signature signature;
} builtin;

// clang-format off
#define ROW(T, ctype, prefix, code, signature) {&prefix##T, #prefix #T, code, M_##T, signature},
#define OPS(types, prefix, code)   WEFT_FOR_##types(ROW, prefix, code, SAME_TYPE)
#define TESTS(types, prefix, code) WEFT_FOR_##types(ROW, prefix, code, GIVES_BOOL)
#define ONE(name, code, type, signature) {&name, #name, code, type, signature},

static const builtin builtin_unary[] = {
    OPS(TYPES, GrB_IDENTITY_, M_IDENTITY) OPS(TYPES, GrB_ABS_, M_ABS)     OPS(TYPES, GrB_AINV_, M_AINV)
    OPS(TYPES, GrB_MINV_, M_MINV)         OPS(TYPES, GxB_LNOT_, M_LNOT)   OPS(INTEGERS, GrB_BNOT_, M_BNOT)
    OPS(TYPES, GxB_ONE_, M_ONE)           OPS(FLOATS, GxB_SQRT_, M_SQRT)  OPS(FLOATS, GxB_EXP_, M_EXP)
    OPS(FLOATS, GxB_LOG_, M_LOG)          OPS(FLOATS, GxB_CEIL_, M_CEIL)  OPS(FLOATS, GxB_FLOOR_, M_FLOOR)
    OPS(COMPLEX, GxB_IDENTITY_, M_IDENTITY) OPS(COMPLEX, GxB_AINV_, M_AINV) OPS(COMPLEX, GxB_ONE_, M_ONE)
    OPS(COMPLEX, GxB_CONJ_, M_CONJ)       OPS(COMPLEX, GxB_CEIL_, M_CEIL) OPS(COMPLEX, GxB_FLOOR_, M_FLOOR)
    WEFT_FOR_COMPLEX(ROW, GxB_CREAL_, M_CREAL, GIVES_PART) WEFT_FOR_COMPLEX(ROW, GxB_CIMAG_, M_CIMAG, GIVES_PART)
};

static const builtin builtin_binary[] = {
    OPS(TYPES, GrB_FIRST_, M_FIRST)   OPS(TYPES, GrB_SECOND_, M_SECOND) OPS(TYPES, GxB_ANY_, M_ANY)
    OPS(TYPES, GrB_ONEB_, M_PAIR)     OPS(TYPES, GrB_MIN_, M_MIN)       OPS(TYPES, GrB_MAX_, M_MAX)
    OPS(TYPES, GrB_PLUS_, M_PLUS)     OPS(TYPES, GrB_MINUS_, M_MINUS)   OPS(TYPES, GxB_RMINUS_, M_RMINUS)
    OPS(TYPES, GrB_TIMES_, M_TIMES)   OPS(TYPES, GrB_DIV_, M_DIV)       OPS(TYPES, GxB_RDIV_, M_RDIV)
    OPS(TYPES, GxB_POW_, M_POW)       OPS(TYPES, GxB_LOR_, M_LOR)       OPS(TYPES, GxB_LAND_, M_LAND)
    OPS(TYPES, GxB_LXOR_, M_LXOR)     ONE(GrB_LXNOR, M_LXNOR, M_BOOL, SAME_TYPE)
    OPS(INTEGERS, GrB_BOR_, M_BOR)    OPS(INTEGERS, GrB_BAND_, M_BAND)
    OPS(INTEGERS, GrB_BXOR_, M_BXOR)  OPS(INTEGERS, GrB_BXNOR_, M_BXNOR)
    TESTS(TYPES, GrB_EQ_, M_EQ)       TESTS(TYPES, GrB_NE_, M_NE)       TESTS(TYPES, GrB_GT_, M_GT)
    TESTS(TYPES, GrB_LT_, M_LT)       TESTS(TYPES, GrB_GE_, M_GE)       TESTS(TYPES, GrB_LE_, M_LE)
    OPS(TYPES, GxB_ISEQ_, M_EQ)       OPS(TYPES, GxB_ISNE_, M_NE)       OPS(TYPES, GxB_ISGT_, M_GT)
    OPS(TYPES, GxB_ISLT_, M_LT)       OPS(TYPES, GxB_ISGE_, M_GE)       OPS(TYPES, GxB_ISLE_, M_LE)
    OPS(INDICES, GxB_FIRSTI_, M_FIRSTI)     OPS(INDICES, GxB_FIRSTI1_, M_FIRSTI1)
    OPS(INDICES, GxB_FIRSTJ_, M_FIRSTJ)     OPS(INDICES, GxB_FIRSTJ1_, M_FIRSTJ1)
    OPS(INDICES, GxB_SECONDI_, M_SECONDI)   OPS(INDICES, GxB_SECONDI1_, M_SECONDI1)
    OPS(INDICES, GxB_SECONDJ_, M_SECONDJ)   OPS(INDICES, GxB_SECONDJ1_, M_SECONDJ1)
    OPS(COMPLEX, GxB_FIRST_, M_FIRST) OPS(COMPLEX, GxB_SECOND_, M_SECOND) OPS(COMPLEX, GxB_ANY_, M_ANY)
    OPS(COMPLEX, GxB_PAIR_, M_PAIR)   OPS(COMPLEX, GxB_PLUS_, M_PLUS)     OPS(COMPLEX, GxB_MINUS_, M_MINUS)
    OPS(COMPLEX, GxB_RMINUS_, M_RMINUS) OPS(COMPLEX, GxB_TIMES_, M_TIMES) OPS(COMPLEX, GxB_DIV_, M_DIV)
    OPS(COMPLEX, GxB_RDIV_, M_RDIV)   TESTS(COMPLEX, GxB_EQ_, M_EQ)       TESTS(COMPLEX, GxB_NE_, M_NE)
    OPS(COMPLEX, GxB_ISEQ_, M_EQ)     OPS(COMPLEX, GxB_ISNE_, M_NE)
    WEFT_FOR_FLOATS(ROW, GxB_CMPLX_, M_CMPLX, FROM_PARTS)
};

static const builtin builtin_index[] = {
    OPS(INDICES, GrB_ROWINDEX_, M_ROWINDEX)  OPS(INDICES, GrB_COLINDEX_, M_COLINDEX)
    OPS(INDICES, GrB_DIAGINDEX_, M_DIAGINDEX)
    ONE(GrB_TRIL, M_TRIL, M_INT64, BY_POSITION)    ONE(GrB_TRIU, M_TRIU, M_INT64, BY_POSITION)
    ONE(GrB_DIAG, M_DIAG, M_INT64, BY_POSITION)    ONE(GrB_OFFDIAG, M_OFFDIAG, M_INT64, BY_POSITION)
    ONE(GrB_COLLE, M_COLLE, M_INT64, BY_POSITION)  ONE(GrB_COLGT, M_COLGT, M_INT64, BY_POSITION)
    ONE(GrB_ROWLE, M_ROWLE, M_INT64, BY_POSITION)  ONE(GrB_ROWGT, M_ROWGT, M_INT64, BY_POSITION)
    TESTS(TYPES, GrB_VALUEEQ_, M_EQ)  TESTS(TYPES, GrB_VALUENE_, M_NE)  TESTS(TYPES, GrB_VALUEGT_, M_GT)
    TESTS(TYPES, GrB_VALUELT_, M_LT)  TESTS(TYPES, GrB_VALUEGE_, M_GE)  TESTS(TYPES, GrB_VALUELE_, M_LE)
    TESTS(COMPLEX, GxB_VALUEEQ_, M_EQ) TESTS(COMPLEX, GxB_VALUENE_, M_NE)
};

#define MONOID(T, ctype, name, code) {&GxB_##name##_##T##_MONOID, "", code, M_##T, SAME_TYPE},
#define MONOIDS(types, name) WEFT_FOR_##types(MONOID, name, M_##name)
static const builtin builtin_monoids[] = {
    MONOIDS(NUMBERS, PLUS) MONOIDS(NUMBERS, TIMES) MONOIDS(NUMBERS, MIN)  MONOIDS(NUMBERS, MAX)
    MONOIDS(BOOL, LOR)     MONOIDS(BOOL, LAND)     MONOIDS(BOOL, LXOR)    MONOIDS(BOOL, LXNOR)
    MONOIDS(UNSIGNED, BOR) MONOIDS(UNSIGNED, BAND) MONOIDS(UNSIGNED, BXOR) MONOIDS(UNSIGNED, BXNOR)
    MONOIDS(TYPES, ANY)    MONOIDS(COMPLEX, PLUS)  MONOIDS(COMPLEX, TIMES) MONOIDS(COMPLEX, ANY)
};

/* The first FEW_SEMIRINGS serve hot_types. */
#define FEW_SEMIRINGS 6
static const struct { model_code add, multiply; model_type type; } hot_semirings[] = {
    {M_PLUS, M_TIMES, M_FP64},  {M_PLUS, M_PAIR, M_INT64},   {M_LOR, M_LAND, M_BOOL},
    {M_ANY, M_SECONDI, M_INT64}, {M_MIN, M_PLUS, M_FP64},    {M_PLUS, M_TIMES, M_INT64},
    {M_PLUS, M_TIMES, M_FP32},  {M_PLUS, M_TIMES, M_INT32},  {M_PLUS, M_PAIR, M_INT32},
    {M_PLUS, M_PAIR, M_UINT32}, {M_PLUS, M_PAIR, M_UINT64},  {M_PLUS, M_PAIR, M_FP64},
    {M_PLUS, M_FIRST, M_FP64},  {M_PLUS, M_SECOND, M_FP64},  {M_PLUS, M_SECOND, M_FP32},
    {M_PLUS, M_FIRST, M_FP32},  {M_MIN, M_PLUS, M_FP32},     {M_MIN, M_PLUS, M_INT32},
    {M_MIN, M_PLUS, M_INT64},   {M_MIN, M_FIRST, M_INT32},   {M_MIN, M_FIRST, M_INT64},
    {M_MIN, M_SECOND, M_INT64}, {M_MIN, M_SECOND, M_UINT32}, {M_MIN, M_SECOND, M_UINT64},
    {M_MAX, M_SECOND, M_UINT64}, {M_ANY, M_SECONDI, M_INT32}, {M_MIN, M_SECONDI, M_INT64},
    {M_ANY, M_PAIR, M_BOOL},    {M_LOR, M_PAIR, M_BOOL},    {M_MIN, M_SECOND, M_FP64},
    {M_PLUS, M_SECOND, M_INT64}, {M_MAX, M_FIRST, M_INT32}, {M_MAX, M_SECOND, M_INT64},
    {M_MAX, M_FIRST, M_FP32},   {M_MAX, M_SECOND, M_FP64},  {M_MIN, M_FIRST, M_FP32},
    {M_PLUS, M_FIRST, M_UINT32}, {M_MAX, M_TIMES, M_FP64},
};
// clang-format on

typedef struct {
    df_op ops[DF_COUNT(builtin_binary) + 2 * DF_USER_OPS];
    int count;
} shelf;

static shelf unary, binary, index_ops;
static GrB_Type triple_type;

GrB_Type df_type(model_type type) {
    const GrB_Type types[M_TYPES] = {GrB_BOOL,  GrB_INT8,   GrB_INT16,  GrB_INT32,  GrB_INT64,
                                     GrB_UINT8, GrB_UINT16, GrB_UINT32, GrB_UINT64, GrB_FP32,
                                     GrB_FP64,  GxB_FC32,   GxB_FC64,   triple_type};
    return types[type];
}

static df_op *shelve(shelf *to, const builtin *b) {
    model_op model = {
        .code = b->code, .z = b->signature == SAME_TYPE ? b->type : M_BOOL, .x = b->type, .y = b->type};
    if (b->signature == GIVES_PART) model.z = b->type == M_FC32 ? M_FP32 : M_FP64;
    if (b->signature == FROM_PARTS) model.z = b->type == M_FP32 ? M_FC32 : M_FC64;
    to->ops[to->count] = (df_op){.model = model, .name = b->name};
    return &to->ops[to->count++];
}

static df_op *find(shelf *in, model_code code, model_type type) {
    for (df_op *op = in->ops; op < in->ops + in->count; op++)
        if (op->model.code == code && op->model.x == type) return op;
    return NULL;
}

const df_op *df_binary(model_code code, model_type type) {
    return find(&binary, code, type);
}

const df_op *df_index_op(model_code code) {
    return find(&index_ops, code, M_INT64);
}

void df_open_algebra(void) {
    unary.count = binary.count = index_ops.count = 0;
    for (int k = 0; k < DF_COUNT(builtin_unary); k++)
        shelve(&unary, &builtin_unary[k])->unary = *(const GrB_UnaryOp *)builtin_unary[k].handle;
    for (int k = 0; k < DF_COUNT(builtin_binary); k++)
        shelve(&binary, &builtin_binary[k])->binary = *(const GrB_BinaryOp *)builtin_binary[k].handle;
    for (int k = 0; k < DF_COUNT(builtin_index); k++)
        shelve(&index_ops, &builtin_index[k])->index = *(const GrB_IndexUnaryOp *)builtin_index[k].handle;
    for (const builtin *m = builtin_monoids; m < builtin_monoids + DF_COUNT(builtin_monoids); m++)
        find(&binary, m->code, m->type)->monoid = *(const GrB_Monoid *)m->handle;

    if (!df_config->host_operators && !df_config->source_operators) return;
    df_op user[DF_USER_OPS];
    df_make_user_algebra(&triple_type, user, df_config->source_operators);
    for (int k = 0; k < DF_USER_OPS; k++) {
        shelf *to = user[k].model.unary ? &unary : user[k].model.binary ? &binary : &index_ops;
        to->ops[to->count++] = user[k];
    }
}

void df_close_algebra(void) {
    shelf *shelves[] = {&unary, &binary, &index_ops};
    for (int s = 0; s < DF_COUNT(shelves); s++) {
        for (df_op *op = shelves[s]->ops; op < shelves[s]->ops + shelves[s]->count; op++) {
            if (op->model.code != M_USER) continue;
            GrB_Monoid_free(&op->monoid);
            GrB_UnaryOp_free(&op->unary);
            GrB_BinaryOp_free(&op->binary);
            GrB_IndexUnaryOp_free(&op->index);
        }
    }
    GrB_Type_free(&triple_type);
}

/* ---- Types and values ---- */

static bool is_hot_type(model_type type) {
    return type == M_BOOL || type == M_INT64 || type == M_FP64;
}

static model_type draw_builtin_type(void) {
    static const model_type hot[] = {M_BOOL, M_INT64, M_FP64};
    if (df_config->complex_types && df_chance(40)) return df_chance(50) ? M_FC32 : M_FC64;
    return df_config->hot_types || df_chance(30) ? DF_PICK(hot) : (model_type)df_below(M_FC32);
}

model_type df_draw_type(void) {
    return triple_type && df_chance(8) ? M_TRIPLE : draw_builtin_type();
}

model_type df_draw_type_near(model_type type) {
    return type == M_TRIPLE || df_chance(df_config->hot_types ? 97 : 70) ? type : draw_builtin_type();
}

model_value df_draw_value(model_type type) {
    static const double extremes[] = {NAN,    INFINITY, -INFINITY, -0.0,   DBL_MAX, -FLT_MAX, 0x1p63, 0x1p64,
                                      0x1p31, -0x1p31,  255.5,     -128.5, 65536,   1e10,     0.1};
    model_value value;
    if (type == M_TRIPLE) {
        uint64_t bits = df_random();
        value.triple = (model_triple){bits % 7, bits >> 8 & 15, bits >> 32};
    } else if (model_is_complex(type)) {
        double real = df_draw_value(M_FP64).f;
        value = model_complex(type, real, df_chance(25) ? 0 : df_draw_value(M_FP64).f);
    } else if (df_wild() && df_chance(20)) {
        value = model_is_float(type) || df_chance(50) ? model_real(type, DF_PICK(extremes))
                                                      : model_integer(type, (int64_t)df_random());
    } else if (model_is_float(type)) {
        value = model_real(type, (df_below(21) - 6) / 4.0);
    } else {
        value =
            model_integer(type, model_is_signed(type) ? df_below(9) - 3 : df_below(type == M_BOOL ? 3 : 6));
    }
    return value;
}

model_type df_x_type(const df_op *op) {
    return model_reads_x(&op->model) ? op->model.x : df_config->hot_types ? M_BOOL : df_draw_type();
}

model_type df_y_type(const df_op *op) {
    return model_reads_y(&op->model) ? op->model.y : df_config->hot_types ? M_BOOL : df_draw_type();
}

/* ---- Operators ---- */

static bool is_allowed(const df_op *op) {
    static const model_code hot[] = {M_IDENTITY, M_AINV,  M_SECOND,  M_ANY,      M_MIN,
                                     M_PLUS,     M_MINUS, M_TIMES,   M_LOR,      M_LT,
                                     M_TRIL,     M_TRIU,  M_OFFDIAG, M_ROWINDEX, M_USER};
    model_code code = op->model.code;
    if (!df_config->host_operators && (code == M_POW || code == M_EXP || code == M_LOG)) return false;
    if (!df_config->complex_types && (model_is_complex(op->model.x) || model_is_complex(op->model.z)))
        return false;
    if (df_config->hot_types && code != M_USER && !is_hot_type(op->model.x)) return false;
    for (int k = 0; k < DF_COUNT(hot); k++)
        if (hot[k] == code) return true;
    return !df_config->hot_semirings;
}

typedef bool (*test)(const df_op *op, model_type type);

/* A user-defined operator now and then, if one passes the test; else a built-in one if one does. */
static const df_op *draw_from(const shelf *from, test passes, model_type type) {
    const df_op *found[2] = {NULL, NULL};
    int seen[2] = {0, 0};
    for (const df_op *op = from->ops; op < from->ops + from->count; op++) {
        bool user = op->model.code == M_USER;
        if (passes(op, type) && is_allowed(op) && df_below(++seen[user]) == 0) found[user] = op;
    }
    return found[1] && (!found[0] || df_chance(type == M_TYPES ? 12 : 25)) ? found[1] : found[0];
}

static bool is_plain(const df_op *op, model_type type) {
    (void)type;
    return op->model.code < M_FIRSTI || op->model.code > M_SECONDJ1;
}

static bool ignores_value(const df_op *op, model_type type) {
    (void)type;
    return !model_reads_x(&op->model);
}

static bool gives(const df_op *op, model_type type) {
    return op->model.z == type;
}

static bool stays_near(const df_op *op, model_type type) {
    bool user = type == M_TRIPLE;
    return gives(op, type) && is_plain(op, type) && (op->model.x == M_TRIPLE) == user &&
           (op->model.y == M_TRIPLE) == user;
}

static bool sums(const df_op *op, model_type type) {
    return op->monoid && gives(op, type);
}

const df_op *df_draw_unary(void) {
    return draw_from(&unary, is_plain, M_TYPES);
}

const df_op *df_draw_binary(void) {
    return df_chance(30) ? df_draw_monoid_near(df_draw_type()) : draw_from(&binary, is_plain, M_TYPES);
}

const df_op *df_draw_index_op(void) {
    return draw_from(&index_ops, df_chance(45) ? ignores_value : is_plain, M_TYPES);
}

const df_op *df_draw_binary_near(model_type type) {
    const df_op *op = draw_from(&binary, stays_near, df_draw_type_near(type));
    return op ? op : df_binary(M_PLUS, M_INT64);
}

const df_op *df_draw_monoid_near(model_type type) {
    const df_op *op = draw_from(&binary, sums, df_draw_type_near(type));
    return op ? op : df_binary(M_PLUS, M_INT64);
}

df_semiring df_semiring_of(const df_op *add, const df_op *multiply) {
    df_semiring s = {add, multiply, NULL, df_text("%s.%s", add->name, multiply->name)};
    df_ok(GrB_Semiring_new(&s.handle, add->monoid, multiply->binary));
    df_keep_semiring(s.handle);
    return s;
}

df_semiring df_draw_semiring(void) {
    if (df_chance(!df_config->hot_semirings ? 45 : triple_type ? 80 : 100)) {
        int k = df_below(df_config->hot_types ? FEW_SEMIRINGS : DF_COUNT(hot_semirings));
        return df_semiring_of(df_binary(hot_semirings[k].add, hot_semirings[k].type),
                              df_binary(hot_semirings[k].multiply, hot_semirings[k].type));
    }
    const df_op *add = df_draw_monoid_near(df_config->hot_semirings ? M_TRIPLE : df_draw_type());
    return df_semiring_of(add, draw_from(&binary, gives, add->model.z));
}
