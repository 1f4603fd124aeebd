/* The GxB_ names that ports use. SuiteSparse:GraphBLAS introduced them, and they mean here what they mean
 * there. Include GraphBLAS.h rather than this part of it. */
#ifndef GRAPHBLAS_EXTENSIONS_H
#define GRAPHBLAS_EXTENSIONS_H

#define GxB_VERSION(major, minor, sub) (((major)*1000ULL + (minor)) * 1000ULL + (sub))
#define GxB_IMPLEMENTATION \
    GxB_VERSION(GxB_IMPLEMENTATION_MAJOR, GxB_IMPLEMENTATION_MINOR, GxB_IMPLEMENTATION_SUB)
#define GxB_IMPLEMENTATION_DATE "Dec 31, 2026"
#define GxB_IMPLEMENTATION_ABOUT "Weft: the GraphBLAS C API for GPUs and CPUs\n"
#define GxB_IMPLEMENTATION_LICENSE "Apache License, Version 2.0\n"

#define GxB_SPEC_MAJOR GRB_VERSION
#define GxB_SPEC_MINOR GRB_SUBVERSION
#define GxB_SPEC_SUB 0
#define GxB_SPEC_VERSION GxB_VERSION(GxB_SPEC_MAJOR, GxB_SPEC_MINOR, GxB_SPEC_SUB)
#define GxB_SPEC_DATE "Dec 22, 2023"
#define GxB_SPEC_ABOUT "The GraphBLAS C API Specification, version 2.1\n"

#ifdef __STDC_VERSION__
#define GxB_STDC_VERSION __STDC_VERSION__
#else
#define GxB_STDC_VERSION 0
#endif

#define GxB_INDEX_MAX (GrB_INDEX_MAX + 1)

/* The room, terminator included, that the type_name calls may fill. */
#define GxB_MAX_NAME_LEN 128

typedef GrB_Scalar GxB_Scalar;
typedef struct weft_select_op *GxB_SelectOp;
typedef struct weft_index_binary_op *GxB_IndexBinaryOp;
typedef struct weft_context *GxB_Context;
typedef struct GB_Iterator_opaque *GxB_Iterator;

/* GrB_init with the caller's allocator, which then also owns the arrays of pack and unpack. */
GrB_Info GxB_init(GrB_Mode mode, void *(*user_malloc)(size_t), void *(*user_calloc)(size_t, size_t),
                  void *(*user_realloc)(void *, size_t), void (*user_free)(void *));

/* *flag = whether the library is running; and whether it is not, so that GrB_init may be called. */
GrB_Info GxB_initialized(int *flag);
GrB_Info GxB_finalized(int *flag);

/* For pthread_atfork. The library's threads and memory survive a fork without them, but a device does not:
 * the first lets devices finish their work, and the last keeps the child on the CPU. */
void GxB_atfork_prepare(void);
void GxB_atfork_parent(void);
void GxB_atfork_child(void);

/* ---- Algebra ---- */

/* As the GrB_ calls, with C text that lets devices run the object: `source` defines the type or function
 * called `name`. Both are copied, and either may be NULL. A name is shorter than GxB_MAX_NAME_LEN.
 * An operator with both may have a NULL function. Only devices can run it, and a call that would use it on
 * the CPU gives GxB_JIT_ERROR. */
GrB_Info GxB_Type_new(GrB_Type *type, size_t size, const char *name, const char *source);
GrB_Info GxB_UnaryOp_new(GrB_UnaryOp *op, GxB_unary_function function, GrB_Type ztype, GrB_Type xtype,
                         const char *name, const char *source);
GrB_Info GxB_BinaryOp_new(GrB_BinaryOp *op, GxB_binary_function function, GrB_Type ztype, GrB_Type xtype,
                          GrB_Type ytype, const char *name, const char *source);
GrB_Info GxB_IndexUnaryOp_new(GrB_IndexUnaryOp *op, GxB_index_unary_function function, GrB_Type ztype,
                              GrB_Type xtype, GrB_Type ytype, const char *name, const char *source);

/* An index binary operator also gets the row and the column of each operand's entry, and a value theta.
 * new_IndexOp binds a copy of theta, and gives an operator for products, eWise calls and kronecker. */
typedef void (*GxB_index_binary_function)(void *z, const void *x, GrB_Index ix, GrB_Index jx, const void *y,
                                          GrB_Index iy, GrB_Index jy, const void *theta);
GrB_Info GxB_IndexBinaryOp_new(GxB_IndexBinaryOp *op, GxB_index_binary_function function, GrB_Type ztype,
                               GrB_Type xtype, GrB_Type ytype, GrB_Type theta_type, const char *name,
                               const char *source);
GrB_Info GxB_BinaryOp_new_IndexOp(GrB_BinaryOp *op, GxB_IndexBinaryOp index_op, GrB_Scalar theta);
WEFT_DECLARE_OBJECT(GxB_IndexBinaryOp)

/* A type's GxB_PRINT_FUNCTION, which writes a value as snprintf does. */
typedef int64_t (*GxB_print_function)(char *text, size_t size, const void *value, int verbose);

/* A monoid whose sums may stop once they reach `terminal`. */
#define WEFT_DECLARE_TERMINAL(T, value, ...) \
    GrB_Info GxB_Monoid_terminal_new_##T(GrB_Monoid *monoid, GrB_BinaryOp op, value identity, value terminal);
WEFT_FOR_TYPES(WEFT_DECLARE_TERMINAL, )
WEFT_FOR_COMPLEX(WEFT_DECLARE_TERMINAL, )
WEFT_DECLARE_TERMINAL(UDT, const void *, )

GrB_Info GxB_Type_size(size_t *size, GrB_Type type);

/* Names here are C's: "int32_t". from_name also knows "GrB_INT32", and gives NULL for any other name. */
GrB_Info GxB_Type_name(char *name, GrB_Type type);
GrB_Info GxB_Type_from_name(GrB_Type *type, const char *name);

GrB_Info GxB_UnaryOp_ztype(GrB_Type *type, GrB_UnaryOp op);
GrB_Info GxB_UnaryOp_xtype(GrB_Type *type, GrB_UnaryOp op);
GrB_Info GxB_BinaryOp_ztype(GrB_Type *type, GrB_BinaryOp op);
GrB_Info GxB_BinaryOp_xtype(GrB_Type *type, GrB_BinaryOp op);
GrB_Info GxB_BinaryOp_ytype(GrB_Type *type, GrB_BinaryOp op);
GrB_Info GxB_UnaryOp_ztype_name(char *name, GrB_UnaryOp op);
GrB_Info GxB_UnaryOp_xtype_name(char *name, GrB_UnaryOp op);
GrB_Info GxB_BinaryOp_ztype_name(char *name, GrB_BinaryOp op);
GrB_Info GxB_BinaryOp_xtype_name(char *name, GrB_BinaryOp op);
GrB_Info GxB_BinaryOp_ytype_name(char *name, GrB_BinaryOp op);
GrB_Info GxB_IndexUnaryOp_ztype_name(char *name, GrB_IndexUnaryOp op);
GrB_Info GxB_IndexUnaryOp_xtype_name(char *name, GrB_IndexUnaryOp op);
GrB_Info GxB_IndexUnaryOp_ytype_name(char *name, GrB_IndexUnaryOp op);
GrB_Info GxB_SelectOp_xtype(GrB_Type *type, GxB_SelectOp op); /* NULL, as is ttype: they take any type */
GrB_Info GxB_SelectOp_ttype(GrB_Type *type, GxB_SelectOp op);
GrB_Info GxB_Monoid_operator(GrB_BinaryOp *op, GrB_Monoid monoid);
GrB_Info GxB_Monoid_identity(void *identity, GrB_Monoid monoid);
GrB_Info GxB_Monoid_terminal(bool *has_terminal, void *terminal, GrB_Monoid monoid);
GrB_Info GxB_Semiring_add(GrB_Monoid *add, GrB_Semiring semiring);
GrB_Info GxB_Semiring_multiply(GrB_BinaryOp *multiply, GrB_Semiring semiring);

/* ---- Printing, for people to read. `level` is a GxB_Print_Level, and a NULL file is stdout. ---- */

// clang-format off
typedef enum {
    GxB_SILENT = 0, GxB_SUMMARY = 1, GxB_SHORT = 2, GxB_COMPLETE = 3, GxB_SHORT_VERBOSE = 4,
    GxB_COMPLETE_VERBOSE = 5
} GxB_Print_Level;
// clang-format on

GrB_Info GxB_Type_fprint(GrB_Type type, const char *name, int level, FILE *file);
GrB_Info GxB_UnaryOp_fprint(GrB_UnaryOp op, const char *name, int level, FILE *file);
GrB_Info GxB_BinaryOp_fprint(GrB_BinaryOp op, const char *name, int level, FILE *file);
GrB_Info GxB_IndexUnaryOp_fprint(GrB_IndexUnaryOp op, const char *name, int level, FILE *file);
GrB_Info GxB_IndexBinaryOp_fprint(GxB_IndexBinaryOp op, const char *name, int level, FILE *file);
GrB_Info GxB_SelectOp_fprint(GxB_SelectOp op, const char *name, int level, FILE *file);
GrB_Info GxB_Monoid_fprint(GrB_Monoid monoid, const char *name, int level, FILE *file);
GrB_Info GxB_Semiring_fprint(GrB_Semiring semiring, const char *name, int level, FILE *file);
GrB_Info GxB_Descriptor_fprint(GrB_Descriptor desc, const char *name, int level, FILE *file);
GrB_Info GxB_Scalar_fprint(GrB_Scalar s, const char *name, int level, FILE *file);
GrB_Info GxB_Vector_fprint(GrB_Vector v, const char *name, int level, FILE *file);
GrB_Info GxB_Matrix_fprint(GrB_Matrix A, const char *name, int level, FILE *file);

/* ---- Collections ---- */

GrB_Info GxB_Scalar_type(GrB_Type *type, GrB_Scalar s);
GrB_Info GxB_Vector_type(GrB_Type *type, GrB_Vector v);
GrB_Info GxB_Matrix_type(GrB_Type *type, GrB_Matrix A);
GrB_Info GxB_Scalar_type_name(char *name, GrB_Scalar s);
GrB_Info GxB_Vector_type_name(char *name, GrB_Vector v);
GrB_Info GxB_Matrix_type_name(char *name, GrB_Matrix A);

/* Whether one value is stored for all entries; the bytes that the entries take; and GrB_SUCCESS or
 * GrB_NO_VALUE, as a position has an entry or not. */
GrB_Info GxB_Vector_iso(bool *iso, GrB_Vector v);
GrB_Info GxB_Matrix_iso(bool *iso, GrB_Matrix A);
GrB_Info GxB_Scalar_memoryUsage(size_t *size, GrB_Scalar s);
GrB_Info GxB_Vector_memoryUsage(size_t *size, GrB_Vector v);
GrB_Info GxB_Matrix_memoryUsage(size_t *size, GrB_Matrix A);
GrB_Info GxB_Vector_isStoredElement(GrB_Vector v, GrB_Index i);
GrB_Info GxB_Matrix_isStoredElement(GrB_Matrix A, GrB_Index i, GrB_Index j);

/* As build's dup, for any type: the last of the tuples at one position is kept. */
extern GrB_BinaryOp GxB_IGNORE_DUP;

/* Builds with one value for every entry. Repeated positions count once. */
GrB_Info GxB_Vector_build_Scalar(GrB_Vector w, const GrB_Index *indices, GrB_Scalar x, GrB_Index n);
GrB_Info GxB_Matrix_build_Scalar(GrB_Matrix C, const GrB_Index *rows, const GrB_Index *cols, GrB_Scalar x,
                                 GrB_Index n);

/* v = the k-th diagonal of A; and C = the matrix with v on its k-th diagonal. The outputs already exist. */
GrB_Info GxB_Vector_diag(GrB_Vector v, GrB_Matrix A, int64_t k, GrB_Descriptor desc);
GrB_Info GxB_Matrix_diag(GrB_Matrix C, GrB_Vector v, int64_t k, GrB_Descriptor desc);

/* ---- Operations ---- */

GrB_Info GxB_Vector_select(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GxB_SelectOp op, GrB_Vector u,
                           GrB_Scalar thunk, GrB_Descriptor desc);
GrB_Info GxB_Matrix_select(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GxB_SelectOp op, GrB_Matrix A,
                           GrB_Scalar thunk, GrB_Descriptor desc);

/* As eWiseAdd, but op is always applied: alpha stands in for an entry missing on the left, beta on the right.
 */
GrB_Info GxB_Vector_eWiseUnion(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                               GrB_Vector u, GrB_Scalar alpha, GrB_Vector v, GrB_Scalar beta,
                               GrB_Descriptor desc);
GrB_Info GxB_Matrix_eWiseUnion(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                               GrB_Matrix A, GrB_Scalar alpha, GrB_Matrix B, GrB_Scalar beta,
                               GrB_Descriptor desc);

/* ---- Subassign: C(rows, cols)<Mask> = accum(C(rows, cols), ...). The mask has the region's shape, and
 * nothing outside the region changes. ---- */

// clang-format off
GrB_Info GxB_Vector_subassign(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
    const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc);
GrB_Info GxB_Matrix_subassign(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A,
    const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc);
GrB_Info GxB_Row_subassign(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u, GrB_Index i,
    const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc);
GrB_Info GxB_Col_subassign(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
    const GrB_Index *rows, GrB_Index nrows, GrB_Index j, GrB_Descriptor desc);

#define WEFT_DECLARE_SUBASSIGN(T, value, ...)                                                                \
    GrB_Info GxB_Vector_subassign_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, value x,            \
        const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc);                                  \
    GrB_Info GxB_Matrix_subassign_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, value x,            \
        const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc);
WEFT_FOR_TYPES(WEFT_DECLARE_SUBASSIGN, )
WEFT_FOR_COMPLEX(WEFT_DECLARE_SUBASSIGN, )
WEFT_DECLARE_SUBASSIGN(UDT, const void *, )
WEFT_DECLARE_SUBASSIGN(Scalar, GrB_Scalar, )

/* ---- Ranges. One of these as the length of an index list makes the list {begin, end} or {begin, end, step}.
 * The end is included, and BACKWARDS subtracts the step. ---- */

#define GxB_RANGE     (INT64_MAX)
#define GxB_STRIDE    (INT64_MAX - 1)
#define GxB_BACKWARDS (INT64_MAX - 2)
#define GxB_BEGIN 0
#define GxB_END   1
#define GxB_INC   2

/* ---- Lists as vectors. A list is a vector's values, in the order of their positions. The descriptor's
 * GxB_ROWINDEX_LIST, GxB_COLINDEX_LIST and GxB_VALUE_LIST may instead choose its positions (GxB_USE_INDICES),
 * or three values as begin, end and a signed step (GxB_IS_STRIDE). A NULL list is GrB_ALL. ---- */

#define GxB_USE_VALUES 0

#define WEFT_DECLARE_BY_VECTORS(verb)                                                                        \
    GrB_Info GxB_Vector_##verb##_Vector(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,     \
        GrB_Vector indices, GrB_Descriptor desc);                                                            \
    GrB_Info GxB_Matrix_##verb##_Vector(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A,     \
        GrB_Vector rows, GrB_Vector cols, GrB_Descriptor desc);
#define WEFT_DECLARE_ASSIGN_BY_VECTORS(verb)                                                                 \
    WEFT_DECLARE_BY_VECTORS(verb)                                                                            \
    GrB_Info GxB_Row_##verb##_Vector(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,        \
        GrB_Index i, GrB_Vector cols, GrB_Descriptor desc);                                                  \
    GrB_Info GxB_Col_##verb##_Vector(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,        \
        GrB_Vector rows, GrB_Index j, GrB_Descriptor desc);                                                  \
    GrB_Info GxB_Vector_##verb##_Scalar_Vector(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,            \
        GrB_Scalar x, GrB_Vector indices, GrB_Descriptor desc);                                              \
    GrB_Info GxB_Matrix_##verb##_Scalar_Vector(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,            \
        GrB_Scalar x, GrB_Vector rows, GrB_Vector cols, GrB_Descriptor desc);
WEFT_DECLARE_BY_VECTORS(extract)
WEFT_DECLARE_ASSIGN_BY_VECTORS(assign)
WEFT_DECLARE_ASSIGN_BY_VECTORS(subassign)
// clang-format on

GrB_Info GxB_Col_extract_Vector(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Matrix A,
                                GrB_Vector rows, GrB_Index j, GrB_Descriptor desc);
GrB_Info GxB_Vector_build_Vector(GrB_Vector w, GrB_Vector indices, GrB_Vector values, GrB_BinaryOp dup,
                                 GrB_Descriptor desc);
GrB_Info GxB_Matrix_build_Vector(GrB_Matrix C, GrB_Vector rows, GrB_Vector cols, GrB_Vector values,
                                 GrB_BinaryOp dup, GrB_Descriptor desc);
GrB_Info GxB_Vector_build_Scalar_Vector(GrB_Vector w, GrB_Vector indices, GrB_Scalar x, GrB_Descriptor desc);
GrB_Info GxB_Matrix_build_Scalar_Vector(GrB_Matrix C, GrB_Vector rows, GrB_Vector cols, GrB_Scalar x,
                                        GrB_Descriptor desc);

/* Each output that is not NULL becomes a full vector with an item for each entry, and takes its type. */
GrB_Info GxB_Vector_extractTuples_Vector(GrB_Vector indices, GrB_Vector values, GrB_Vector v,
                                         GrB_Descriptor desc);
GrB_Info GxB_Matrix_extractTuples_Vector(GrB_Vector rows, GrB_Vector cols, GrB_Vector values, GrB_Matrix A,
                                         GrB_Descriptor desc);

/* ---- Rearranging ---- */

/* C = the m by n tiles, given row by row, side by side. split makes new tiles of the given sizes. */
GrB_Info GxB_Matrix_concat(GrB_Matrix C, const GrB_Matrix *tiles, GrB_Index m, GrB_Index n,
                           GrB_Descriptor desc);
GrB_Info GxB_Matrix_split(GrB_Matrix *tiles, GrB_Index m, GrB_Index n, const GrB_Index *tile_nrows,
                          const GrB_Index *tile_ncols, GrB_Matrix A, GrB_Descriptor desc);

/* Gives each entry the position that has the same number, counting by rows or by columns, in the new shape.
 */
GrB_Info GxB_Matrix_reshape(GrB_Matrix C, bool by_col, GrB_Index nrows, GrB_Index ncols, GrB_Descriptor desc);
GrB_Info GxB_Matrix_reshapeDup(GrB_Matrix *C, GrB_Matrix A, bool by_col, GrB_Index nrows, GrB_Index ncols,
                               GrB_Descriptor desc);

/* Moves the values of each row (column, if the input is transposed) to its front, where x comes before y if
 * op(x, y), and ties keep their order. P, of 64-bit integers, gets where each was. Either output may be NULL.
 */
GrB_Info GxB_Vector_sort(GrB_Vector w, GrB_Vector p, GrB_BinaryOp op, GrB_Vector u, GrB_Descriptor desc);
GrB_Info GxB_Matrix_sort(GrB_Matrix C, GrB_Matrix P, GrB_BinaryOp op, GrB_Matrix A, GrB_Descriptor desc);

/* ---- Older names of standard calls ---- */

GrB_Info GxB_Scalar_new(GrB_Scalar *s, GrB_Type type);
GrB_Info GxB_Scalar_dup(GrB_Scalar *copy, GrB_Scalar s);
GrB_Info GxB_Scalar_clear(GrB_Scalar s);
GrB_Info GxB_Scalar_nvals(GrB_Index *nvals, GrB_Scalar s);
GrB_Info GxB_Scalar_free(GrB_Scalar *s);
GrB_Info GxB_Vector_resize(GrB_Vector v, GrB_Index size);
GrB_Info GxB_Matrix_resize(GrB_Matrix A, GrB_Index nrows, GrB_Index ncols);
GrB_Info GxB_kron(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_BinaryOp op, GrB_Matrix A,
                  GrB_Matrix B, GrB_Descriptor desc);
GrB_Info GxB_Scalar_wait(GrB_Scalar *s);
GrB_Info GxB_Scalar_error(const char **text, GrB_Scalar s);

#define WEFT_DECLARE_OLD_SCALAR(T, value, pointer)             \
    GrB_Info GxB_Scalar_setElement_##T(GrB_Scalar s, value x); \
    GrB_Info GxB_Scalar_extractElement_##T(pointer x, GrB_Scalar s);
#define WEFT_DECLARE_OLD_TYPED_SCALAR(T, ctype, ...) WEFT_DECLARE_OLD_SCALAR(T, ctype, ctype *)
WEFT_FOR_TYPES(WEFT_DECLARE_OLD_TYPED_SCALAR, )
WEFT_DECLARE_OLD_SCALAR(UDT, const void *, void *)

#define WEFT_DECLARE_OLD_APPLY(Kind)                                                           \
    GrB_Info GxB_##Kind##_apply_BinaryOp1st(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum, \
                                            GrB_BinaryOp op, GrB_Scalar x, GrB_##Kind A,       \
                                            GrB_Descriptor desc);                              \
    GrB_Info GxB_##Kind##_apply_BinaryOp2nd(GrB_##Kind C, GrB_##Kind Mask, GrB_BinaryOp accum, \
                                            GrB_BinaryOp op, GrB_##Kind A, GrB_Scalar y,       \
                                            GrB_Descriptor desc);
WEFT_DECLARE_OLD_APPLY(Vector)
WEFT_DECLARE_OLD_APPLY(Matrix)

#endif
