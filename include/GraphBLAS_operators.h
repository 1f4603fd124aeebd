/* The predefined GxB_ types, operators, monoids and semirings. Include GraphBLAS.h rather than this part of
 * it. */
#ifndef GRAPHBLAS_OPERATORS_H
#define GRAPHBLAS_OPERATORS_H

// clang-format off
/* ---- Operators ---- */

WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GxB_ONE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GxB_ABS_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GxB_LNOT_)

/* Declares the handles with four prefixes, for each type in the list `types`. */
#define WEFT_FOUR(types, kind, a, b, c, d)                  \
    types(WEFT_HANDLE, kind, a) types(WEFT_HANDLE, kind, b) \
    types(WEFT_HANDLE, kind, c) types(WEFT_HANDLE, kind, d)

/* The C library's functions, on real and on complex values. ISINF, ISNAN and ISFINITE give bool. */
#define WEFT_FUNCTIONS(types)                                                       \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_SQRT_, GxB_EXP_, GxB_EXP2_, GxB_EXPM1_)       \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_LOG_, GxB_LOG2_, GxB_LOG10_, GxB_LOG1P_)      \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_FLOOR_, GxB_CEIL_, GxB_ROUND_, GxB_TRUNC_)    \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_SIN_, GxB_ASIN_, GxB_SINH_, GxB_ASINH_)       \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_COS_, GxB_ACOS_, GxB_COSH_, GxB_ACOSH_)       \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_TAN_, GxB_ATAN_, GxB_TANH_, GxB_ATANH_)       \
    WEFT_FOUR(types, GrB_UnaryOp, GxB_SIGNUM_, GxB_ISINF_, GxB_ISNAN_, GxB_ISFINITE_)
WEFT_FUNCTIONS(WEFT_FOR_FLOATS)
WEFT_FUNCTIONS(WEFT_FOR_COMPLEX)

/* FREXPX and FREXPE are the fraction and the exponent that frexp gives. */
WEFT_FOUR(WEFT_FOR_FLOATS, GrB_UnaryOp, GxB_LGAMMA_, GxB_TGAMMA_, GxB_ERF_, GxB_ERFC_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_UnaryOp, GxB_CBRT_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_UnaryOp, GxB_FREXPX_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_UnaryOp, GxB_FREXPE_)

/* An entry's row or column. A name that ends in 1 counts from one. */
WEFT_FOUR(WEFT_FOR_INDICES, GrB_UnaryOp, GxB_POSITIONI_, GxB_POSITIONI1_, GxB_POSITIONJ_, GxB_POSITIONJ1_)

/* PAIR is ONEB. ANY gives either operand. RMINUS and RDIV swap theirs. ISEQ to ISLE, LOR, LAND and LXOR give
 * 0 or 1 in the operands' own type. */
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_PAIR_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ANY_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_RMINUS_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_RDIV_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_POW_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISEQ_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISNE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISGT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISLT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISGE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_ISLE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_LOR_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_LAND_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GxB_LXOR_)

WEFT_FOUR(WEFT_FOR_FLOATS, GrB_BinaryOp, GxB_ATAN2_, GxB_HYPOT_, GxB_FMOD_, GxB_REMAINDER_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_BinaryOp, GxB_LDEXP_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_BinaryOp, GxB_COPYSIGN_)
WEFT_FOR_FLOATS(WEFT_HANDLE, GrB_BinaryOp, GxB_CMPLX_)

/* BGET, BSET and BCLR number the bits of x from 1. BSHIFT shifts x left by an int8_t, or right if that is
 * negative. */
WEFT_FOUR(WEFT_FOR_INTEGERS, GrB_BinaryOp, GxB_BGET_, GxB_BSET_, GxB_BCLR_, GxB_BSHIFT_)

/* Declares a handle for each type in the list `types`. */
#define WEFT_HANDLES(types, kind, prefix) types(WEFT_HANDLE, kind, prefix)

/* The row or the column of the first or the second operand's entry: in A(i,k) B(k,j), FIRSTI is i, FIRSTJ
 * and SECONDI are k, and SECONDJ is j. A name that ends in 1 counts from one. */
#define WEFT_POSITIONAL(kind, p)                                                                          \
    WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##FIRSTI_)  WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##FIRSTI1_)   \
    WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##FIRSTJ_)  WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##FIRSTJ1_)   \
    WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##SECONDI_) WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##SECONDI1_)  \
    WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##SECONDJ_) WEFT_HANDLES(WEFT_FOR_INDICES, kind, p##SECONDJ1_)
WEFT_POSITIONAL(GrB_BinaryOp, GxB_)

/* For GxB_select. A NULL thunk counts as 0. */
extern GxB_SelectOp GxB_TRIL, GxB_TRIU, GxB_DIAG, GxB_OFFDIAG,
    GxB_NONZERO, GxB_EQ_ZERO, GxB_GT_ZERO, GxB_GE_ZERO, GxB_LT_ZERO, GxB_LE_ZERO,
    GxB_NE_THUNK, GxB_EQ_THUNK, GxB_GT_THUNK, GxB_GE_THUNK, GxB_LT_THUNK, GxB_LE_THUNK;

/* ---- Monoids, named GxB_<operator>_<type>_MONOID ---- */

#define WEFT_MONOID(T, ctype, prefix) extern GrB_Monoid prefix##T##_MONOID;
extern GrB_Monoid GxB_LOR_BOOL_MONOID, GxB_LAND_BOOL_MONOID, GxB_LXOR_BOOL_MONOID, GxB_LXNOR_BOOL_MONOID,
    GxB_EQ_BOOL_MONOID;
WEFT_FOR_TYPES(WEFT_MONOID, GxB_ANY_)
WEFT_FOR_NUMBERS(WEFT_MONOID, GxB_PLUS_)
WEFT_FOR_NUMBERS(WEFT_MONOID, GxB_TIMES_)
WEFT_FOR_NUMBERS(WEFT_MONOID, GxB_MIN_)
WEFT_FOR_NUMBERS(WEFT_MONOID, GxB_MAX_)
WEFT_FOR_UNSIGNED(WEFT_MONOID, GxB_BOR_)
WEFT_FOR_UNSIGNED(WEFT_MONOID, GxB_BAND_)
WEFT_FOR_UNSIGNED(WEFT_MONOID, GxB_BXOR_)
WEFT_FOR_UNSIGNED(WEFT_MONOID, GxB_BXNOR_)

/* ---- Semirings, named GxB_<add>_<multiply>_<type of the operands> ---- */

#define WEFT_SEMIRINGS(types, prefix) WEFT_HANDLES(types, GrB_Semiring, prefix)

#define WEFT_NUMERIC_SEMIRINGS(p)                                                           \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##FIRST_)  WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##SECOND_) \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##PAIR_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##PLUS_)   \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##MIN_)    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##MAX_)    \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##MINUS_)  WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##RMINUS_) \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##TIMES_)  WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##DIV_)    \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##RDIV_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##LOR_)    \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##LAND_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##LXOR_)   \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISEQ_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISNE_)   \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISGT_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISLT_)   \
    WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISGE_)   WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##ISLE_)   \
    WEFT_POSITIONAL(GrB_Semiring, p)
WEFT_NUMERIC_SEMIRINGS(GxB_PLUS_)
WEFT_NUMERIC_SEMIRINGS(GxB_TIMES_)
WEFT_NUMERIC_SEMIRINGS(GxB_MIN_)
WEFT_NUMERIC_SEMIRINGS(GxB_MAX_)
WEFT_NUMERIC_SEMIRINGS(GxB_ANY_)

#define WEFT_BOOLEAN_SEMIRINGS(p)                                                                           \
    extern GrB_Semiring p##FIRST_BOOL, p##SECOND_BOOL, p##PAIR_BOOL, p##LOR_BOOL, p##LAND_BOOL, p##LXOR_BOOL; \
    WEFT_SEMIRINGS(WEFT_FOR_TYPES, p##EQ_) WEFT_SEMIRINGS(WEFT_FOR_NUMBERS, p##NE_)                         \
    WEFT_SEMIRINGS(WEFT_FOR_TYPES, p##GT_) WEFT_SEMIRINGS(WEFT_FOR_TYPES, p##LT_)                           \
    WEFT_SEMIRINGS(WEFT_FOR_TYPES, p##GE_) WEFT_SEMIRINGS(WEFT_FOR_TYPES, p##LE_)
WEFT_BOOLEAN_SEMIRINGS(GxB_LOR_)
WEFT_BOOLEAN_SEMIRINGS(GxB_LAND_)
WEFT_BOOLEAN_SEMIRINGS(GxB_LXOR_)
WEFT_BOOLEAN_SEMIRINGS(GxB_EQ_)
WEFT_BOOLEAN_SEMIRINGS(GxB_ANY_)

#define WEFT_BITWISE_SEMIRINGS(p)                                                           \
    WEFT_SEMIRINGS(WEFT_FOR_UNSIGNED, p##BOR_)  WEFT_SEMIRINGS(WEFT_FOR_UNSIGNED, p##BAND_) \
    WEFT_SEMIRINGS(WEFT_FOR_UNSIGNED, p##BXOR_) WEFT_SEMIRINGS(WEFT_FOR_UNSIGNED, p##BXNOR_)
WEFT_BITWISE_SEMIRINGS(GxB_BOR_)
WEFT_BITWISE_SEMIRINGS(GxB_BAND_)
WEFT_BITWISE_SEMIRINGS(GxB_BXOR_)
WEFT_BITWISE_SEMIRINGS(GxB_BXNOR_)

/* ---- Complex values. A cast to a real type takes the real part, and one to bool tests both parts. ---- */

extern GrB_Type GxB_FC32, GxB_FC64;

/* CREAL, CIMAG, CARG and ABS give real values. */
WEFT_FOUR(WEFT_FOR_COMPLEX, GrB_UnaryOp, GxB_IDENTITY_, GxB_AINV_, GxB_MINV_, GxB_ONE_)
WEFT_FOUR(WEFT_FOR_COMPLEX, GrB_UnaryOp, GxB_CREAL_, GxB_CIMAG_, GxB_CARG_, GxB_ABS_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_UnaryOp, GxB_CONJ_)
WEFT_FOUR(WEFT_FOR_COMPLEX, GrB_BinaryOp, GxB_EQ_, GxB_NE_, GxB_ISEQ_, GxB_ISNE_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_BinaryOp, GxB_ONEB_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_BinaryOp, GxB_ANY_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_BinaryOp, GxB_POW_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_IndexUnaryOp, GxB_VALUEEQ_)
WEFT_FOR_COMPLEX(WEFT_HANDLE, GrB_IndexUnaryOp, GxB_VALUENE_)
WEFT_FOR_COMPLEX(WEFT_MONOID, GxB_PLUS_)
WEFT_FOR_COMPLEX(WEFT_MONOID, GxB_TIMES_)
WEFT_FOR_COMPLEX(WEFT_MONOID, GxB_ANY_)

#define WEFT_COMPLEX_MULTIPLIES(kind, p)                                            \
    WEFT_FOUR(WEFT_FOR_COMPLEX, kind, p##FIRST_, p##SECOND_, p##PAIR_, p##PLUS_)    \
    WEFT_FOUR(WEFT_FOR_COMPLEX, kind, p##MINUS_, p##RMINUS_, p##DIV_, p##RDIV_)     \
    WEFT_FOR_COMPLEX(WEFT_HANDLE, kind, p##TIMES_)
WEFT_COMPLEX_MULTIPLIES(GrB_BinaryOp, GxB_)
WEFT_COMPLEX_MULTIPLIES(GrB_Semiring, GxB_PLUS_)
WEFT_COMPLEX_MULTIPLIES(GrB_Semiring, GxB_TIMES_)
WEFT_COMPLEX_MULTIPLIES(GrB_Semiring, GxB_ANY_)
// clang-format on

#endif
