/* The model's types, casts and operators, one value at a time. Where the standard leaves a result undefined
 * (a float out of an integer's range, division by zero) they follow SuiteSparse, as Weft does. */
#ifndef MODEL_VALUE_H
#define MODEL_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

// clang-format off
typedef enum {
    M_BOOL, M_INT8, M_INT16, M_INT32, M_INT64, M_UINT8, M_UINT16, M_UINT32, M_UINT64, M_FP32, M_FP64,
    M_FC32, M_FC64, M_TRIPLE, M_TYPES
} model_type;

typedef enum {
    M_USER,
    M_IDENTITY, M_ABS, M_AINV, M_MINV, M_LNOT, M_BNOT, M_ONE, M_SQRT, M_EXP, M_LOG, M_FLOOR, M_CEIL,
    M_CONJ, M_CREAL, M_CIMAG, M_CMPLX,
    M_FIRST, M_SECOND, M_ANY, M_PAIR, M_MIN, M_MAX, M_PLUS, M_MINUS, M_RMINUS, M_TIMES, M_DIV, M_RDIV, M_POW,
    M_LOR, M_LAND, M_LXOR, M_LXNOR, M_BOR, M_BAND, M_BXOR, M_BXNOR, M_EQ, M_NE, M_GT, M_LT, M_GE, M_LE,
    M_FIRSTI, M_FIRSTI1, M_FIRSTJ, M_FIRSTJ1, M_SECONDI, M_SECONDI1, M_SECONDJ, M_SECONDJ1,
    M_ROWINDEX, M_COLINDEX, M_DIAGINDEX, M_TRIL, M_TRIU, M_DIAG, M_OFFDIAG, M_COLLE, M_COLGT, M_ROWLE, M_ROWGT
} model_code;
// clang-format on

/* The user-defined type. Its size is no power of two. */
typedef struct {
    uint32_t a, b, c;
} model_triple;

/* Integers and bool are widened to 64 bits, and floats to double. f is a complex value's real part. */
typedef union {
    int64_t i;
    uint64_t u;
    struct {
        double f, imaginary;
    };
    model_triple triple;
} model_value;

/* A unary, binary or index-unary operator. A comparison serves as EQ, ISEQ or VALUEEQ alike. */
typedef struct {
    model_code code;
    model_type z, x, y;
    void (*unary)(void *z, const void *x);
    void (*binary)(void *z, const void *x, const void *y);
    void (*index)(void *z, const void *x, uint64_t i, uint64_t j, const void *y);
} model_op;

size_t model_size(model_type type);
const char *model_type_name(model_type type);
bool model_is_float(model_type type);
bool model_is_complex(model_type type);
bool model_is_signed(model_type type);

/* To and from the type's own representation in C. */
void model_pack(void *bytes, model_value value, model_type type);
model_value model_unpack(const void *bytes, model_type type);

model_value model_cast(model_type to, model_value value, model_type from);
model_value model_integer(model_type type, int64_t value);
model_value model_real(model_type type, double value);
model_value model_complex(model_type type, double real, double imaginary);

/* All NaNs are the same, and so are the two zeros. */
bool model_same(model_value a, model_value b, model_type type);
void model_print(FILE *out, model_value value, model_type type);

bool model_reads_x(const model_op *op);
bool model_reads_y(const model_op *op);

/* Each casts the operands that it reads. model_multiply is for A(i,k) B(k,j), and takes positional operators.
 */
model_value model_unary(const model_op *op, model_value x, model_type xtype);
model_value model_binary(const model_op *op, model_value x, model_type xtype, model_value y,
                         model_type ytype);
model_value model_multiply(const model_op *op, model_value x, model_type xtype, model_value y,
                           model_type ytype, const uint64_t ikj[3]);
model_value model_index(const model_op *op, model_value x, model_type xtype, uint64_t i, uint64_t j,
                        model_value thunk, model_type thunk_type);

/* The identity of a monoid's operator. That of every user-defined monoid in the tests is zero. */
model_value model_identity(const model_op *op);

#endif
