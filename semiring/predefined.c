/* The real types, and the operators that have loops with their monoids and semirings, as initialised data. */
#include "semiring/predefined.h"

#include "semiring/loops.h"

// clang-format off

/* ---- Types ---- */

/* Spelt out, since `bool` is a macro for _Bool. */
#define TYPE(T, ctype, c_name)                                                                          \
    struct weft_type wf_type_##T = {PREDEFINED("GrB_" #T), GrB_##T##_CODE, sizeof(ctype), c_name, NULL, NULL}; \
    GrB_Type GrB_##T = &wf_type_##T;
#define NUMERIC_TYPE(T, ctype, ...) TYPE(T, ctype, #ctype)
TYPE(BOOL, bool, "bool")
WEFT_FOR_NUMBERS(NUMERIC_TYPE, )

#define BY_CODE(T, ctype, prefix) [GrB_##T##_CODE] = &prefix##T,

GrB_Type wf_type_of_code(GrB_Type_Code code) {
    static const GrB_Type types[WF_TYPE_CODES] = {WEFT_FOR_TYPES(BY_CODE, wf_type_)};
    if (code == GxB_FC32_CODE || code == GxB_FC64_CODE) return code == GxB_FC32_CODE ? GxB_FC32 : GxB_FC64;
    return (unsigned)code < WF_TYPE_CODES ? types[code] : NULL;
}

/* ---- Unary operators ---- */

#define UNARY_OBJECT(object, handle, opcode, T)                                                \
    static struct weft_unary_op object = {PREDEFINED(#handle), .code = WF_OP_##opcode,         \
                                          .ztype = &wf_type_##T, .xtype = &wf_type_##T};             \
    GrB_UnaryOp handle = &object;
#define UNARY_AS(T, prefix, NAME, opcode) UNARY_OBJECT(unary_##NAME##_##T, prefix##NAME##_##T, opcode, T)
#define UNARY(T, ctype, prefix, NAME) UNARY_AS(T, prefix, NAME, NAME)
#define ALIAS(T, ctype, kind, prefix, object) kind prefix##T = &object##T;

WEFT_FOR_TYPES(UNARY, GrB_, IDENTITY)
WEFT_FOR_NUMBERS(UNARY, GrB_, ABS)  UNARY_AS(BOOL, GrB_, ABS, IDENTITY)
WEFT_FOR_NUMBERS(UNARY, GrB_, AINV) UNARY_AS(BOOL, GrB_, AINV, IDENTITY)
WEFT_FOR_NUMBERS(UNARY, GrB_, MINV) UNARY_AS(BOOL, GrB_, MINV, ONE)
WEFT_FOR_NUMBERS(UNARY, GxB_, LNOT) UNARY_OBJECT(unary_LNOT_BOOL, GrB_LNOT, LNOT, BOOL)
WEFT_FOR_INTEGERS(UNARY, GrB_, BNOT)
WEFT_FOR_TYPES(UNARY, GxB_, ONE)
WEFT_FOR_FLOATS(UNARY, GxB_, SQRT)
WEFT_FOR_FLOATS(UNARY, GxB_, EXP)
WEFT_FOR_FLOATS(UNARY, GxB_, LOG)
WEFT_FOR_FLOATS(UNARY, GxB_, FLOOR)
WEFT_FOR_FLOATS(UNARY, GxB_, CEIL)
WEFT_FOR_TYPES(ALIAS, GrB_UnaryOp, GxB_ABS_, unary_ABS_)
WEFT_FOR_BOOL(ALIAS, GrB_UnaryOp, GxB_LNOT_, unary_LNOT_)

/* ---- Binary operators ---- */

#define BINARY_OBJECT(object, handle, opcode, Z, T, shift)                                         \
    static struct weft_binary_op object = {PREDEFINED(#handle), .code = WF_OP_##opcode,            \
        .ztype = &wf_type_##Z, .xtype = &wf_type_##T, .ytype = &wf_type_##T, .offset = shift};              \
    GrB_BinaryOp handle = &object;
#define BINARY_AS(T, prefix, NAME, opcode, Z) BINARY_OBJECT(binary_##NAME##_##T, prefix##NAME##_##T, opcode, Z, T, 0)
#define BINARY(T, ctype, prefix, NAME) BINARY_AS(T, prefix, NAME, NAME, T)
#define COMPARISON(T, ctype, NAME)     BINARY_AS(T, GrB_, NAME, NAME, BOOL)

/* An operator on every type, and the logical one that it equals on bool. */
#define BINARIES(prefix, NAME, on_bool) \
    WEFT_FOR_NUMBERS(BINARY, prefix, NAME) BINARY_AS(BOOL, prefix, NAME, on_bool, BOOL)
#define COMPARISONS(NAME, on_bool) WEFT_FOR_NUMBERS(COMPARISON, NAME) BINARY_AS(BOOL, GrB_, NAME, on_bool, BOOL)
#define LOGICALS(NAME)                                                      \
    WEFT_FOR_NUMBERS(BINARY, GxB_, NAME)                                    \
    BINARY_OBJECT(binary_##NAME##_BOOL, GrB_##NAME, NAME, BOOL, BOOL, 0)    \
    GrB_BinaryOp GxB_##NAME##_BOOL = &binary_##NAME##_BOOL;
#define PAIRS(T, ...)                                             \
    BINARY_OBJECT(binary_PAIR_##T, GrB_ONEB_##T, PAIR, T, T, 0)   \
    GrB_BinaryOp GxB_PAIR_##T = &binary_PAIR_##T;
#define POSITIONAL(T, ctype, NAME) \
    BINARY(T, ctype, GxB_, NAME) BINARY_OBJECT(binary_##NAME##1_##T, GxB_##NAME##1_##T, NAME, T, T, 1)

BINARIES(GrB_, FIRST, FIRST) BINARIES(GrB_, SECOND, SECOND) BINARIES(GxB_, ANY, ANY)
BINARIES(GrB_, MIN, LAND)    BINARIES(GrB_, MAX, LOR)
BINARIES(GrB_, PLUS, LOR)    BINARIES(GrB_, MINUS, LXOR)    BINARIES(GxB_, RMINUS, LXOR)
BINARIES(GrB_, TIMES, LAND)  BINARIES(GrB_, DIV, FIRST)     BINARIES(GxB_, RDIV, SECOND) BINARIES(GxB_, POW, GE)
BINARIES(GxB_, ISEQ, LXNOR)  BINARIES(GxB_, ISGT, GT)       BINARIES(GxB_, ISGE, GE)
BINARIES(GxB_, ISNE, LXOR)   BINARIES(GxB_, ISLT, LT)       BINARIES(GxB_, ISLE, LE)
COMPARISONS(EQ, LXNOR)       COMPARISONS(GT, GT)            COMPARISONS(GE, GE)
COMPARISONS(NE, LXOR)        COMPARISONS(LT, LT)            COMPARISONS(LE, LE)
LOGICALS(LOR)                LOGICALS(LAND)                 LOGICALS(LXOR)
BINARY_OBJECT(binary_LXNOR_BOOL, GrB_LXNOR, LXNOR, BOOL, BOOL, 0)
WEFT_FOR_TYPES(PAIRS, )
WEFT_FOR_INTEGERS(BINARY, GrB_, BOR)  WEFT_FOR_INTEGERS(BINARY, GrB_, BAND)
WEFT_FOR_INTEGERS(BINARY, GrB_, BXOR) WEFT_FOR_INTEGERS(BINARY, GrB_, BXNOR)
WEFT_FOR_INDICES(POSITIONAL, FIRSTI)  WEFT_FOR_INDICES(POSITIONAL, FIRSTJ)
WEFT_FOR_INDICES(POSITIONAL, SECONDI) WEFT_FOR_INDICES(POSITIONAL, SECONDJ)

/* build knows it by its address. */
GrB_BinaryOp GxB_IGNORE_DUP = &(struct weft_binary_op){PREDEFINED("GxB_IGNORE_DUP"), .code = WF_OP_SECOND,
    .ztype = &wf_type_BOOL, .xtype = &wf_type_BOOL, .ytype = &wf_type_BOOL};

/* ---- Index-unary and select operators ---- */

#define INDEX_OBJECT(name, opcode, z, x, y)                                                            \
    static struct weft_index_op index_##name = {PREDEFINED("GrB_" #name), .code = WF_OP_##opcode,      \
                                                .ztype = z, .xtype = x, .ytype = y};                   \
    GrB_IndexUnaryOp GrB_##name = &index_##name;
#define SHIFTED_INDEX(T, ctype, NAME) INDEX_OBJECT(NAME##_##T, NAME, &wf_type_##T, NULL, &wf_type_##T)
#define VALUE_TEST(T, ctype, NAME)    INDEX_OBJECT(NAME##_##T, NAME, &wf_type_BOOL, &wf_type_##T, &wf_type_##T)
#define POSITION_TEST(NAME)           INDEX_OBJECT(NAME, NAME, &wf_type_BOOL, NULL, &wf_type_INT64)

WEFT_FOR_INDICES(SHIFTED_INDEX, ROWINDEX)
WEFT_FOR_INDICES(SHIFTED_INDEX, COLINDEX)
WEFT_FOR_INDICES(SHIFTED_INDEX, DIAGINDEX)
POSITION_TEST(TRIL)  POSITION_TEST(TRIU)  POSITION_TEST(DIAG)  POSITION_TEST(OFFDIAG)
POSITION_TEST(COLLE) POSITION_TEST(COLGT) POSITION_TEST(ROWLE) POSITION_TEST(ROWGT)
WEFT_FOR_TYPES(VALUE_TEST, VALUEEQ) WEFT_FOR_TYPES(VALUE_TEST, VALUEGT) WEFT_FOR_TYPES(VALUE_TEST, VALUEGE)
WEFT_FOR_TYPES(VALUE_TEST, VALUENE) WEFT_FOR_TYPES(VALUE_TEST, VALUELT) WEFT_FOR_TYPES(VALUE_TEST, VALUELE)

#define POSITION_OF(T, handle, INDEX, shift)                                                         \
    GrB_UnaryOp handle = &(struct weft_unary_op){PREDEFINED(#handle), .ztype = &wf_type_##T,         \
        .xtype = &wf_type_##T, .position = &index_##INDEX##_##T, .offset = shift};
#define POSITIONS(T, ctype, AXIS, INDEX) \
    POSITION_OF(T, GxB_POSITION##AXIS##_##T, INDEX, 0) POSITION_OF(T, GxB_POSITION##AXIS##1_##T, INDEX, 1)
WEFT_FOR_INDICES(POSITIONS, I, ROWINDEX)
WEFT_FOR_INDICES(POSITIONS, J, COLINDEX)

#define SELECT(handle, opcode, takes_thunk) \
    GxB_SelectOp handle = &(struct weft_select_op){PREDEFINED(#handle), WF_OP_##opcode, takes_thunk};
#define VALUE_SELECTS(zero_handle, TEST) \
    SELECT(zero_handle, VALUE##TEST, false) SELECT(GxB_##TEST##_THUNK, VALUE##TEST, true)

SELECT(GxB_TRIL, TRIL, true)   SELECT(GxB_TRIU, TRIU, true)
SELECT(GxB_DIAG, DIAG, true)   SELECT(GxB_OFFDIAG, OFFDIAG, true)
VALUE_SELECTS(GxB_EQ_ZERO, EQ) VALUE_SELECTS(GxB_GT_ZERO, GT) VALUE_SELECTS(GxB_GE_ZERO, GE)
VALUE_SELECTS(GxB_NONZERO, NE) VALUE_SELECTS(GxB_LT_ZERO, LT) VALUE_SELECTS(GxB_LE_ZERO, LE)

GrB_IndexUnaryOp wf_index_op_of_select(GxB_SelectOp op, GrB_Type type) {
    static const GrB_IndexUnaryOp by_position[] = {&index_TRIL, &index_TRIU, &index_DIAG, &index_OFFDIAG};
    static const GrB_IndexUnaryOp by_value[][WF_TYPE_CODES] = {
        {WEFT_FOR_TYPES(BY_CODE, index_VALUEEQ_)}, {WEFT_FOR_TYPES(BY_CODE, index_VALUENE_)},
        {WEFT_FOR_TYPES(BY_CODE, index_VALUEGT_)}, {WEFT_FOR_TYPES(BY_CODE, index_VALUELT_)},
        {WEFT_FOR_TYPES(BY_CODE, index_VALUEGE_)}, {WEFT_FOR_TYPES(BY_CODE, index_VALUELE_)}};
    if (op->code < WF_OP_VALUEEQ) return by_position[op->code - WF_OP_TRIL];
    if (!wf_is_complex(type)) return by_value[op->code - WF_OP_VALUEEQ][type->code];
    if (op->code == WF_OP_VALUEEQ) return type == GxB_FC32 ? GxB_VALUEEQ_FC32 : GxB_VALUEEQ_FC64;
    if (op->code == WF_OP_VALUENE) return type == GxB_FC32 ? GxB_VALUENE_FC32 : GxB_VALUENE_FC64;
    return NULL;
}

/* ---- Monoids ---- */

#define VALUE(ctype, x) &(const ctype){(ctype)(x)}
#define MONOID_OBJECT(T, NAME, text, identity, terminal)                                                     \
    static struct weft_monoid monoid_##NAME##_##T = {PREDEFINED(text), &binary_##NAME##_##T, identity, terminal}; \
    GrB_Monoid GxB_##NAME##_##T##_MONOID = &monoid_##NAME##_##T;
#define EXTRA_MONOID(T, NAME, identity, terminal) \
    MONOID_OBJECT(T, NAME, "GxB_" #NAME "_" #T "_MONOID", identity, terminal)
#define MONOID(T, NAME, identity, terminal)                                \
    MONOID_OBJECT(T, NAME, "GrB_" #NAME "_MONOID_" #T, identity, terminal) \
    GrB_Monoid GrB_##NAME##_MONOID_##T = &monoid_##NAME##_##T;

#define NUMERIC_MONOIDS(T, ctype, low, high, absorbing_factor) \
    MONOID(T, PLUS, VALUE(ctype, 0), NULL)                     \
    MONOID(T, TIMES, VALUE(ctype, 1), absorbing_factor)        \
    MONOID(T, MIN, VALUE(ctype, high), VALUE(ctype, low))      \
    MONOID(T, MAX, VALUE(ctype, low), VALUE(ctype, high))
#define SIGNED_MONOIDS(T, ctype, ...) NUMERIC_MONOIDS(T, ctype, T##_MIN, T##_MAX, VALUE(ctype, 0))
#define FLOAT_MONOIDS(T, ctype, ...)  NUMERIC_MONOIDS(T, ctype, -INFINITY, INFINITY, NULL)
#define UNSIGNED_MONOIDS(T, ctype, ...)                              \
    NUMERIC_MONOIDS(T, ctype, 0, T##_MAX, VALUE(ctype, 0))           \
    EXTRA_MONOID(T, BOR, VALUE(ctype, 0), VALUE(ctype, T##_MAX))     \
    EXTRA_MONOID(T, BAND, VALUE(ctype, T##_MAX), VALUE(ctype, 0))    \
    EXTRA_MONOID(T, BXOR, VALUE(ctype, 0), NULL)                     \
    EXTRA_MONOID(T, BXNOR, VALUE(ctype, T##_MAX), NULL)
/* ANY may stop at every term, which kernels know from its opcode; no one value is terminal. */
#define ANY_MONOID(T, ctype, ...) EXTRA_MONOID(T, ANY, VALUE(ctype, 0), NULL)

WEFT_FOR_SIGNED(SIGNED_MONOIDS, )
WEFT_FOR_UNSIGNED(UNSIGNED_MONOIDS, )
WEFT_FOR_FLOATS(FLOAT_MONOIDS, )
WEFT_FOR_TYPES(ANY_MONOID, )
MONOID(BOOL, LOR, VALUE(bool, false), VALUE(bool, true))
MONOID(BOOL, LAND, VALUE(bool, true), VALUE(bool, false))
MONOID(BOOL, LXOR, VALUE(bool, false), NULL)
MONOID(BOOL, LXNOR, VALUE(bool, true), NULL)
GrB_Monoid GxB_EQ_BOOL_MONOID = &monoid_LXNOR_BOOL;

#define MONOIDS_OF(types, NAME) [WF_OP_##NAME] = {types(BY_CODE, monoid_##NAME##_)}

GrB_Monoid wf_monoid_of(GrB_BinaryOp op) {
    static const GrB_Monoid monoids[WF_OP_EQ][WF_TYPE_CODES] = {
        MONOIDS_OF(WEFT_FOR_TYPES, ANY),
        MONOIDS_OF(WEFT_FOR_NUMBERS, PLUS),  MONOIDS_OF(WEFT_FOR_NUMBERS, TIMES),
        MONOIDS_OF(WEFT_FOR_NUMBERS, MIN),   MONOIDS_OF(WEFT_FOR_NUMBERS, MAX),
        MONOIDS_OF(WEFT_FOR_BOOL, LOR),      MONOIDS_OF(WEFT_FOR_BOOL, LAND),
        MONOIDS_OF(WEFT_FOR_BOOL, LXOR),     MONOIDS_OF(WEFT_FOR_BOOL, LXNOR),
        MONOIDS_OF(WEFT_FOR_UNSIGNED, BOR),  MONOIDS_OF(WEFT_FOR_UNSIGNED, BAND),
        MONOIDS_OF(WEFT_FOR_UNSIGNED, BXOR), MONOIDS_OF(WEFT_FOR_UNSIGNED, BXNOR)};
    if (wf_is_complex(op->ztype))
        return op->code != WF_OP_ANY ? NULL : op->ztype == GxB_FC32 ? GxB_ANY_FC32_MONOID : GxB_ANY_FC64_MONOID;
    return op->code < WF_OP_EQ ? monoids[op->code][op->ztype->code] : NULL;
}

/* ---- Semirings ---- */

#define SEMIRING_OBJECT(handle, add, multiply) \
    GrB_Semiring handle = &(struct weft_semiring){PREDEFINED(#handle), &add, &multiply};
#define STANDARD(T, ctype, ADD, MUL) \
    SEMIRING_OBJECT(GrB_##ADD##_##MUL##_SEMIRING_##T, monoid_##ADD##_##T, binary_##MUL##_##T)
#define EXTRA(T, ctype, ADD, MUL) SEMIRING_OBJECT(GxB_##ADD##_##MUL##_##T, monoid_##ADD##_##T, binary_##MUL##_##T)
#define TO_BOOL(T, ctype, ADD, add, MUL) SEMIRING_OBJECT(GxB_##ADD##_##MUL##_##T, add, binary_##MUL##_##T)

WEFT_FOR_NUMBERS(STANDARD, PLUS, TIMES) WEFT_FOR_NUMBERS(STANDARD, PLUS, MIN)
WEFT_FOR_NUMBERS(STANDARD, MIN, PLUS)   WEFT_FOR_NUMBERS(STANDARD, MAX, PLUS)
WEFT_FOR_NUMBERS(STANDARD, MIN, TIMES)  WEFT_FOR_NUMBERS(STANDARD, MAX, TIMES)
WEFT_FOR_NUMBERS(STANDARD, MIN, MAX)    WEFT_FOR_NUMBERS(STANDARD, MAX, MIN)
WEFT_FOR_NUMBERS(STANDARD, MIN, FIRST)  WEFT_FOR_NUMBERS(STANDARD, MAX, FIRST)
WEFT_FOR_NUMBERS(STANDARD, MIN, SECOND) WEFT_FOR_NUMBERS(STANDARD, MAX, SECOND)
WEFT_FOR_BOOL(STANDARD, LOR, LAND)      WEFT_FOR_BOOL(STANDARD, LAND, LOR)
WEFT_FOR_BOOL(STANDARD, LXOR, LAND)     WEFT_FOR_BOOL(STANDARD, LXNOR, LOR)

#define FOUR(types, X, a, b, c, d, ...) \
    types(X, __VA_ARGS__, a) types(X, __VA_ARGS__, b) types(X, __VA_ARGS__, c) types(X, __VA_ARGS__, d)

#define NUMERIC_SEMIRINGS(ADD)                                               \
    FOUR(WEFT_FOR_NUMBERS, EXTRA, FIRST, SECOND, PAIR, PLUS, ADD)            \
    FOUR(WEFT_FOR_NUMBERS, EXTRA, MIN, MAX, MINUS, RMINUS, ADD)              \
    FOUR(WEFT_FOR_NUMBERS, EXTRA, TIMES, DIV, RDIV, LOR, ADD)                \
    FOUR(WEFT_FOR_NUMBERS, EXTRA, LAND, LXOR, ISEQ, ISNE, ADD)               \
    FOUR(WEFT_FOR_NUMBERS, EXTRA, ISGT, ISLT, ISGE, ISLE, ADD)               \
    FOUR(WEFT_FOR_INDICES, EXTRA, FIRSTI, FIRSTI1, FIRSTJ, FIRSTJ1, ADD)     \
    FOUR(WEFT_FOR_INDICES, EXTRA, SECONDI, SECONDI1, SECONDJ, SECONDJ1, ADD)
#define BOOLEAN_SEMIRINGS(ADD, add)                                          \
    FOUR(WEFT_FOR_BOOL, TO_BOOL, FIRST, SECOND, PAIR, LOR, ADD, add)         \
    FOUR(WEFT_FOR_TYPES, TO_BOOL, GT, LT, GE, LE, ADD, add)                  \
    WEFT_FOR_BOOL(TO_BOOL, ADD, add, LAND) WEFT_FOR_BOOL(TO_BOOL, ADD, add, LXOR) \
    WEFT_FOR_TYPES(TO_BOOL, ADD, add, EQ)  WEFT_FOR_NUMBERS(TO_BOOL, ADD, add, NE)
#define BITWISE_SEMIRINGS(ADD) FOUR(WEFT_FOR_UNSIGNED, EXTRA, BOR, BAND, BXOR, BXNOR, ADD)

NUMERIC_SEMIRINGS(PLUS) NUMERIC_SEMIRINGS(TIMES) NUMERIC_SEMIRINGS(MIN) NUMERIC_SEMIRINGS(MAX)
NUMERIC_SEMIRINGS(ANY)
BOOLEAN_SEMIRINGS(LOR, monoid_LOR_BOOL)   BOOLEAN_SEMIRINGS(LAND, monoid_LAND_BOOL)
BOOLEAN_SEMIRINGS(LXOR, monoid_LXOR_BOOL) BOOLEAN_SEMIRINGS(EQ, monoid_LXNOR_BOOL)
BOOLEAN_SEMIRINGS(ANY, monoid_ANY_BOOL)
BITWISE_SEMIRINGS(BOR) BITWISE_SEMIRINGS(BAND) BITWISE_SEMIRINGS(BXOR) BITWISE_SEMIRINGS(BXNOR)
    // clang-format on
