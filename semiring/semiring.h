/* Types, operators, monoids and semirings, and their application to arrays. */
#ifndef WF_SEMIRING_H
#define WF_SEMIRING_H

#include "GraphBLAS.h"
#include "base/handle.h"

/* The largest user-defined type, in bytes. Kernels keep blocks of values on the stack. */
#define WF_MAX_TYPE_SIZE 4096

struct weft_type {
    wf_handle handle;
    GrB_Type_Code code; /* the complex types' codes are large: index no table by them */
    size_t size;
    const char *c_name;       /* "int32_t"; for a user's type, its name in `source`, or NULL */
    const char *source;       /* a user's typedef as C text, or NULL */
    GxB_print_function print; /* or NULL */
};

// clang-format off
typedef enum {
    /* Applied through a function: a user's operator, or a predefined one of semiring/functions.c */
    WF_OP_USER,
    /* Unary */
    WF_OP_IDENTITY, WF_OP_ABS, WF_OP_AINV, WF_OP_MINV, WF_OP_LNOT, WF_OP_BNOT, WF_OP_ONE, WF_OP_SQRT,
    WF_OP_EXP, WF_OP_LOG, WF_OP_FLOOR, WF_OP_CEIL,
    /* Binary. On bool, an operator carries the code of the logical one it equals: PLUS is LOR, EQ is LXNOR. */
    WF_OP_FIRST, WF_OP_SECOND, WF_OP_ANY, WF_OP_PAIR, WF_OP_MIN, WF_OP_MAX, WF_OP_PLUS, WF_OP_MINUS,
    WF_OP_RMINUS, WF_OP_TIMES, WF_OP_DIV, WF_OP_RDIV, WF_OP_POW,
    WF_OP_LOR, WF_OP_LAND, WF_OP_LXOR, WF_OP_LXNOR, WF_OP_BOR, WF_OP_BAND, WF_OP_BXOR, WF_OP_BXNOR,
    WF_OP_EQ, WF_OP_NE, WF_OP_GT, WF_OP_LT, WF_OP_GE, WF_OP_LE,
    WF_OP_ISEQ, WF_OP_ISNE, WF_OP_ISGT, WF_OP_ISLT, WF_OP_ISGE, WF_OP_ISLE,
    /* Positional, for A(i,k) B(k,j): i, k, k and j. In a job, only a semiring's multiply. */
    WF_OP_FIRSTI, WF_OP_FIRSTJ, WF_OP_SECONDI, WF_OP_SECONDJ,
    /* Index-unary */
    WF_OP_ROWINDEX, WF_OP_COLINDEX, WF_OP_DIAGINDEX, WF_OP_TRIL, WF_OP_TRIU, WF_OP_DIAG, WF_OP_OFFDIAG,
    WF_OP_COLLE, WF_OP_COLGT, WF_OP_ROWLE, WF_OP_ROWGT,
    WF_OP_VALUEEQ, WF_OP_VALUENE, WF_OP_VALUEGT, WF_OP_VALUELT, WF_OP_VALUEGE, WF_OP_VALUELE
} wf_opcode;
// clang-format on

/* A user's operator as C text, for devices: `text` defines the function `name`. Either may be NULL. */
typedef struct {
    const char *name, *text;
    bool only; /* the user gave no function; the one in its place does nothing */
} wf_source;

struct weft_unary_op {
    wf_handle handle;
    wf_opcode code;
    GrB_Type ztype, xtype;
    void (*user)(void *z, const void *x);
    wf_source source;
    GrB_IndexUnaryOp position; /* for POSITIONI and its kin, which no job holds: what they are, or NULL */
    int offset;                /* and its thunk */
};

struct weft_binary_op {
    wf_handle handle;
    wf_opcode code;
    GrB_Type ztype, xtype, ytype; /* never NULL, even for an operand that is ignored */
    void (*user)(void *z, const void *x, const void *y);
    wf_source source;
    int offset;                /* added by a positional operator: 1 for FIRSTI1 and its kin */
    GxB_IndexBinaryOp indexed; /* what it was made from, or NULL. No job holds such an operator */
    const void *theta;
};

struct weft_index_binary_op {
    wf_handle handle;
    GrB_Type ztype, xtype, ytype, theta_type;
    GxB_index_binary_function user;
    wf_source source;
};

struct weft_index_op {
    wf_handle handle;
    wf_opcode code;
    GrB_Type ztype, xtype, ytype; /* xtype is NULL if the value is ignored; ytype is the thunk's */
    void (*user)(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y);
    wf_source source;
};

struct weft_monoid {
    wf_handle handle;
    GrB_BinaryOp op;
    const void *identity;
    const void *terminal; /* a value that no further term changes, or NULL */
};

struct weft_semiring {
    wf_handle handle;
    GrB_Monoid add;
    GrB_BinaryOp multiply;
};

/* An operator of GxB_select: an index-unary operator that takes its type from the matrix. */
struct weft_select_op {
    wf_handle handle;
    wf_opcode code;
    bool takes_thunk; /* if not, it compares with zero */
};

/* Built-in types convert to each other; a user's type only to itself. */
static inline bool wf_castable(GrB_Type to, GrB_Type from) {
    return to == from || (to->code != GrB_UDT_CODE && from->code != GrB_UDT_CODE);
}

static inline bool wf_is_complex(GrB_Type type) {
    return type->code >= GxB_FC32_CODE;
}

static inline bool wf_is_positional(GrB_BinaryOp op) {
    return op->code >= WF_OP_FIRSTI && op->code <= WF_OP_SECONDJ;
}

/* Whether an operator needs to know where its operands lie. */
static inline bool wf_reads_positions(GrB_BinaryOp op) {
    return wf_is_positional(op) || op->indexed;
}

static inline bool wf_is_source_only(GrB_BinaryOp op) {
    return op && op->source.only;
}

/* GxB_JIT_ERROR, for an operator whose source.only is set and that the CPU would have to apply. */
GrB_Info wf_refuse_source_only(const wf_source *source);

/* An operand that an operator ignores is neither read, cast nor type-checked. */
static inline bool wf_reads_x(GrB_BinaryOp op) {
    return op->code != WF_OP_SECOND && op->code != WF_OP_PAIR && !wf_is_positional(op);
}

static inline bool wf_reads_y(GrB_BinaryOp op) {
    return op->code != WF_OP_FIRST && op->code != WF_OP_PAIR && !wf_is_positional(op);
}

/* Whether op(x, x) = x, so that a sum of equal terms is that term. */
static inline bool wf_is_idempotent(GrB_BinaryOp op) {
    wf_opcode c = op->code;
    return c == WF_OP_ANY || c == WF_OP_FIRST || c == WF_OP_SECOND || c == WF_OP_MIN || c == WF_OP_MAX ||
           c == WF_OP_BOR || c == WF_OP_BAND ||
           (op->ztype == GrB_BOOL && (c == WF_OP_LOR || c == WF_OP_LAND));
}

/* GrB_INVALID_VALUE if a name for C text is too long. It may be NULL. */
GrB_Info wf_check_source_name(const char *name);

/* Makes the binary operator of a live index binary one, with a copy of a theta of its type. */
GrB_Info wf_bind_theta(GrB_BinaryOp *op, GxB_IndexBinaryOp from, const void *theta);

/* NULL unless `code` is that of a built-in type. */
GrB_Type wf_type_of_code(GrB_Type_Code code);

/* The complex type, or the predefined operator without loops, that has this name; or NULL. */
typedef enum { WF_TYPE_HANDLE, WF_UNARY_HANDLE, WF_BINARY_HANDLE, WF_INDEX_HANDLE } wf_handle_kind;
void *wf_function_named(const char *name, wf_handle_kind kind);

/* The predefined monoid that sums as `op` does, or NULL. */
GrB_Monoid wf_monoid_of(GrB_BinaryOp op);

/* What `op` does to entries of `type`; NULL if it compares values of a type that it cannot. */
GrB_IndexUnaryOp wf_index_op_of_select(GxB_SelectOp op, GrB_Type type);

/* A name for messages, never NULL or empty: "GrB_INT32", a user's own, or a description. */
const char *wf_type_label(GrB_Type type);

/* Writes a value as text that reads back exactly; a user's type by its print function or as hexadecimal
 * bytes, cut to fit. */
#define WF_VALUE_TEXT_SIZE 64
void wf_value_text(char text[WF_VALUE_TEXT_SIZE], const void *value, GrB_Type type);

/* The functions below are serial and cannot fail. Arrays hold the operator's own types. A step is 1 for an
 * array and 0 for one value used throughout. z may be the same array as an operand of its type. An ignored
 * operand may be NULL. ANY(x, y) gives y. */

/* Writes n copies of the `size` bytes at `value`, which may be z's first item. */
void wf_fill_copies(void *z, const void *value, size_t size, size_t n);

/* z = (ztype) x. Floats saturate to integers, and NaN gives 0. */
void wf_cast(void *z, GrB_Type ztype, const void *x, GrB_Type xtype, size_t n);

void wf_apply_unary(GrB_UnaryOp op, void *z, const void *x, size_t n);
void wf_apply_binary(GrB_BinaryOp op, void *z, const void *x, int xstep, const void *y, int ystep, size_t n);

/* z[k] = op(x[k], i[k], j[k], thunk). i and j may be NULL for the VALUE operators. */
void wf_apply_index(GrB_IndexUnaryOp op, void *z, const void *x, int xstep, const GrB_Index *i,
                    const GrB_Index *j, const void *thunk, size_t n);

/* The folds take any operator whose three types agree. */

/* *z = op(... op(op(*z, x[0]), x[1]) ..., x[n-1]); a monoid's operator may regroup the terms. */
void wf_fold(GrB_BinaryOp op, void *z, const void *x, size_t n);

/* For each set bit r of `runs`, z[r] = the sum of x[starts[r] .. starts[r + 1]), which is not empty. */
void wf_fold_runs(GrB_BinaryOp op, void *z, const void *x, const int64_t *starts, uint64_t runs);

/* For each k in turn, z[slots[k]] = op(z[slots[k]], x[k]). */
void wf_fold_scatter(GrB_BinaryOp op, void *z, const uint32_t *slots, const void *x, size_t n);

/* *z = the sum of n >= 1 copies of *x under an associative operator, in O(log n) steps. */
void wf_fold_copies(GrB_BinaryOp op, void *z, const void *x, uint64_t n);

/* Writes a value s with op(s, x) = x bit for bit, to start a sum from: the identity, but -0.0 for
 * floating-point PLUS and NaN for floating-point MIN and MAX. */
void wf_monoid_seed(GrB_Monoid monoid, void *seed);

#endif
