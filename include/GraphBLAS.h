/* The GraphBLAS C API, version 2.1, as Weft implements it. The specification (https://graphblas.org) gives
 * the meaning of every name here; comments note only where Weft settles what it leaves open.
 *
 * Names that come in one form per type are declared by the WEFT_FOR_ lists. The GraphBLAS_*.h files add the
 * GxB_ names of SuiteSparse:GraphBLAS and the polymorphic names. Include this file only. */
#ifndef GRAPHBLAS_H
#define GRAPHBLAS_H

/* Ports count on this header to bring in the C library. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C++" {
#include <complex>
}
typedef std::complex<float> GxB_FC32_t;
typedef std::complex<double> GxB_FC64_t;
#define GxB_CMPLXF(real, imaginary) GxB_FC32_t(real, imaginary)
#define GxB_CMPLX(real, imaginary) GxB_FC64_t(real, imaginary)
extern "C" {
#else
typedef float _Complex GxB_FC32_t;
typedef double _Complex GxB_FC64_t;
#define GxB_CMPLXF(real, imaginary) __builtin_complex((float)(real), (float)(imaginary))
#define GxB_CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

#define GRB_VERSION 2
#define GRB_SUBVERSION 1

/* The version is that of the SuiteSparse:GraphBLAS interface, which ports test and their build systems read
 * from this file. weft_version gives Weft's own. */
#define GxB_IMPLEMENTATION_NAME "Weft"
#define GxB_IMPLEMENTATION_MAJOR 10
#define GxB_IMPLEMENTATION_MINOR 3
#define GxB_IMPLEMENTATION_SUB 1

typedef uint64_t GrB_Index;
#define GrB_INDEX_MAX ((GrB_Index)(1ULL << 60) - 1)
#define GrB_NULL NULL
#define GrB_INVALID_HANDLE NULL

typedef struct weft_type *GrB_Type;
typedef struct weft_unary_op *GrB_UnaryOp;
typedef struct weft_binary_op *GrB_BinaryOp;
typedef struct weft_index_op *GrB_IndexUnaryOp;
typedef struct weft_monoid *GrB_Monoid;
typedef struct weft_semiring *GrB_Semiring;
typedef struct weft_descriptor *GrB_Descriptor;
typedef struct weft_scalar *GrB_Scalar;
typedef struct weft_vector *GrB_Vector;
typedef struct weft_matrix *GrB_Matrix;
typedef struct weft_global *GrB_Global;

// clang-format off
/* ---- Enumerations ---- */

typedef enum {
    GrB_SUCCESS = 0, GrB_NO_VALUE = 1, GxB_EXHAUSTED = 7089,
    /* API errors */
    GrB_UNINITIALIZED_OBJECT = -1, GrB_NULL_POINTER = -2, GrB_INVALID_VALUE = -3, GrB_INVALID_INDEX = -4,
    GrB_DOMAIN_MISMATCH = -5, GrB_DIMENSION_MISMATCH = -6, GrB_OUTPUT_NOT_EMPTY = -7,
    GrB_NOT_IMPLEMENTED = -8, GrB_ALREADY_SET = -9,
    /* Execution errors */
    GrB_PANIC = -101, GrB_OUT_OF_MEMORY = -102, GrB_INSUFFICIENT_SPACE = -103, GrB_INVALID_OBJECT = -104,
    GrB_INDEX_OUT_OF_BOUNDS = -105, GrB_EMPTY_OBJECT = -106,
    GxB_JIT_ERROR = -7001, GxB_GPU_ERROR = -7002, GxB_OUTPUT_IS_READONLY = -7003
} GrB_Info;

typedef enum { GrB_NONBLOCKING = 0, GrB_BLOCKING = 1, GxB_BLOCKING_GPU = 7098, GxB_NONBLOCKING_GPU = 7099 } GrB_Mode;
typedef enum { GrB_COMPLETE = 0, GrB_MATERIALIZE = 1 } GrB_WaitMode;
typedef enum { GrB_CSR_FORMAT = 0, GrB_CSC_FORMAT = 1, GrB_COO_FORMAT = 2 } GrB_Format;
typedef enum { GrB_ROWMAJOR = 0, GrB_COLMAJOR = 1, GrB_BOTH = 2, GrB_UNKNOWN = 3 } GrB_Orientation;

typedef enum {
    GrB_OUTP = 0, GrB_MASK = 1, GrB_INP0 = 2, GrB_INP1 = 3,
    GxB_AxB_METHOD = 7090, GxB_SORT = 7091, GxB_COMPRESSION = 7092, GxB_IMPORT = 7093,
    GxB_ROWINDEX_LIST = 7094, GxB_COLINDEX_LIST = 7095, GxB_VALUE_LIST = 7096
} GrB_Desc_Field;

typedef enum {
    GrB_DEFAULT = 0, GrB_REPLACE = 1, GrB_COMP = 2, GrB_TRAN = 3, GrB_STRUCTURE = 4, GrB_COMP_STRUCTURE = 6,
    GxB_DEFAULT = 0, GxB_AxB_GUSTAVSON = 7081, GxB_AxB_DOT = 7083, GxB_AxB_HASH = 7084, GxB_AxB_SAXPY = 7085,
    GxB_SECURE_IMPORT = 7080, GxB_USE_INDICES = 7060, GxB_IS_STRIDE = 7061
} GrB_Desc_Value;

typedef enum {
    GrB_UDT_CODE = 0, GrB_BOOL_CODE = 1, GrB_INT8_CODE = 2, GrB_UINT8_CODE = 3, GrB_INT16_CODE = 4,
    GrB_UINT16_CODE = 5, GrB_INT32_CODE = 6, GrB_UINT32_CODE = 7, GrB_INT64_CODE = 8, GrB_UINT64_CODE = 9,
    GrB_FP32_CODE = 10, GrB_FP64_CODE = 11, GxB_FC32_CODE = 7070, GxB_FC64_CODE = 7071
} GrB_Type_Code;

typedef enum {
    GrB_OUTP_FIELD = 0, GrB_MASK_FIELD = 1, GrB_INP0_FIELD = 2, GrB_INP1_FIELD = 3, GrB_NAME = 10,
    GrB_LIBRARY_VER_MAJOR = 11, GrB_LIBRARY_VER_MINOR = 12, GrB_LIBRARY_VER_PATCH = 13,
    GrB_API_VER_MAJOR = 14, GrB_API_VER_MINOR = 15, GrB_API_VER_PATCH = 16, GrB_BLOCKING_MODE = 17,
    GrB_STORAGE_ORIENTATION_HINT = 100,
    GrB_EL_TYPE_CODE = 102, GrB_INP0_TYPE_CODE = 103, GrB_INP1_TYPE_CODE = 104, GrB_OUTP_TYPE_CODE = 105,
    GrB_EL_TYPE_STRING = 106, GrB_INP0_TYPE_STRING = 107, GrB_INP1_TYPE_STRING = 108,
    GrB_OUTP_TYPE_STRING = 109, GrB_SIZE = 110,
    GxB_JIT_C_NAME = 7041, GxB_JIT_C_DEFINITION = 7042, GxB_MONOID_IDENTITY = 7043, GxB_MONOID_TERMINAL = 7044,
    GxB_MONOID_OPERATOR = 7045, GxB_SEMIRING_MONOID = 7046, GxB_SEMIRING_MULTIPLY = 7047,
    GxB_THETA_TYPE_CODE = 7050, GxB_THETA_TYPE_STRING = 7051, GxB_THETA = 7052, GxB_PRINT_FUNCTION = 7104
} GrB_Field;

/* ---- Lists: each calls X(suffix, C type, ...) once per built-in type ---- */

#define WEFT_FOR_BOOL(X, ...)     X(BOOL, bool, __VA_ARGS__)
#define WEFT_FOR_INDICES(X, ...)  X(INT32, int32_t, __VA_ARGS__) X(INT64, int64_t, __VA_ARGS__)
#define WEFT_FOR_SIGNED(X, ...)   X(INT8, int8_t, __VA_ARGS__) X(INT16, int16_t, __VA_ARGS__)     \
                                  X(INT32, int32_t, __VA_ARGS__) X(INT64, int64_t, __VA_ARGS__)
#define WEFT_FOR_UNSIGNED(X, ...) X(UINT8, uint8_t, __VA_ARGS__) X(UINT16, uint16_t, __VA_ARGS__) \
                                  X(UINT32, uint32_t, __VA_ARGS__) X(UINT64, uint64_t, __VA_ARGS__)
#define WEFT_FOR_FLOATS(X, ...)   X(FP32, float, __VA_ARGS__) X(FP64, double, __VA_ARGS__)
#define WEFT_FOR_INTEGERS(X, ...) WEFT_FOR_SIGNED(X, __VA_ARGS__) WEFT_FOR_UNSIGNED(X, __VA_ARGS__)
#define WEFT_FOR_NUMBERS(X, ...)  WEFT_FOR_INTEGERS(X, __VA_ARGS__) WEFT_FOR_FLOATS(X, __VA_ARGS__)
#define WEFT_FOR_TYPES(X, ...)    WEFT_FOR_BOOL(X, __VA_ARGS__) WEFT_FOR_NUMBERS(X, __VA_ARGS__)

/* The complex types are an extension, so the lists above leave them out and their names start with GxB_. */
#define WEFT_FOR_COMPLEX(X, ...)  X(FC32, GxB_FC32_t, __VA_ARGS__) X(FC64, GxB_FC64_t, __VA_ARGS__)

/* ---- Predefined objects ---- */

/* Declares the handle whose name is `prefix` followed by a type's suffix. */
#define WEFT_HANDLE(T, ctype, kind, prefix) extern kind prefix##T;

/* As an index list, the whole dimension, whatever length is passed with it. */
extern const GrB_Index *GrB_ALL;
extern GrB_Global GrB_GLOBAL;

extern GrB_Type GrB_BOOL, GrB_INT8, GrB_INT16, GrB_INT32, GrB_INT64, GrB_UINT8, GrB_UINT16, GrB_UINT32,
    GrB_UINT64, GrB_FP32, GrB_FP64;

extern GrB_Descriptor    GrB_DESC_T1,    GrB_DESC_T0,    GrB_DESC_T0T1,
    GrB_DESC_C,   GrB_DESC_CT1,   GrB_DESC_CT0,   GrB_DESC_CT0T1,
    GrB_DESC_S,   GrB_DESC_ST1,   GrB_DESC_ST0,   GrB_DESC_ST0T1,
    GrB_DESC_SC,  GrB_DESC_SCT1,  GrB_DESC_SCT0,  GrB_DESC_SCT0T1,
    GrB_DESC_R,   GrB_DESC_RT1,   GrB_DESC_RT0,   GrB_DESC_RT0T1,
    GrB_DESC_RC,  GrB_DESC_RCT1,  GrB_DESC_RCT0,  GrB_DESC_RCT0T1,
    GrB_DESC_RS,  GrB_DESC_RST1,  GrB_DESC_RST0,  GrB_DESC_RST0T1,
    GrB_DESC_RSC, GrB_DESC_RSCT1, GrB_DESC_RSCT0, GrB_DESC_RSCT0T1;

extern GrB_UnaryOp GrB_LNOT;
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GrB_IDENTITY_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GrB_ABS_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GrB_AINV_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_UnaryOp, GrB_MINV_)
WEFT_FOR_INTEGERS(WEFT_HANDLE, GrB_UnaryOp, GrB_BNOT_)

/* Integers wrap. An integer x / 0 is the type's extreme on the side of x, and 0 / 0 is 0. MIN and MAX ignore
 * a NaN. A cast from floating point to an integer saturates, and NaN gives 0. */
extern GrB_BinaryOp GrB_LOR, GrB_LAND, GrB_LXOR, GrB_LXNOR;
WEFT_FOR_INTEGERS(WEFT_HANDLE, GrB_BinaryOp, GrB_BOR_)
WEFT_FOR_INTEGERS(WEFT_HANDLE, GrB_BinaryOp, GrB_BAND_)
WEFT_FOR_INTEGERS(WEFT_HANDLE, GrB_BinaryOp, GrB_BXOR_)
WEFT_FOR_INTEGERS(WEFT_HANDLE, GrB_BinaryOp, GrB_BXNOR_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_EQ_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_NE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_GT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_LT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_GE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_LE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_ONEB_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_FIRST_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_SECOND_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_MIN_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_MAX_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_PLUS_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_MINUS_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_TIMES_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_BinaryOp, GrB_DIV_)

extern GrB_IndexUnaryOp GrB_TRIL, GrB_TRIU, GrB_DIAG, GrB_OFFDIAG, GrB_COLLE, GrB_COLGT, GrB_ROWLE, GrB_ROWGT;
WEFT_FOR_INDICES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_ROWINDEX_)
WEFT_FOR_INDICES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_COLINDEX_)
WEFT_FOR_INDICES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_DIAGINDEX_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUEEQ_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUENE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUEGT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUELT_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUEGE_)
WEFT_FOR_TYPES(WEFT_HANDLE, GrB_IndexUnaryOp, GrB_VALUELE_)

extern GrB_Monoid GrB_LOR_MONOID_BOOL, GrB_LAND_MONOID_BOOL, GrB_LXOR_MONOID_BOOL, GrB_LXNOR_MONOID_BOOL;
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Monoid, GrB_PLUS_MONOID_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Monoid, GrB_TIMES_MONOID_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Monoid, GrB_MIN_MONOID_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Monoid, GrB_MAX_MONOID_)

extern GrB_Semiring GrB_LOR_LAND_SEMIRING_BOOL, GrB_LAND_LOR_SEMIRING_BOOL, GrB_LXOR_LAND_SEMIRING_BOOL,
    GrB_LXNOR_LOR_SEMIRING_BOOL;
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_PLUS_TIMES_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_PLUS_MIN_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MIN_PLUS_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MIN_TIMES_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MIN_MAX_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MIN_FIRST_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MIN_SECOND_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MAX_PLUS_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MAX_TIMES_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MAX_MIN_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MAX_FIRST_SEMIRING_)
WEFT_FOR_NUMBERS(WEFT_HANDLE, GrB_Semiring, GrB_MAX_SECOND_SEMIRING_)
// clang-format on

/* ---- Context ---- */

GrB_Info GrB_init(GrB_Mode mode);
GrB_Info GrB_finalize(void);
GrB_Info GrB_getVersion(unsigned int *version, unsigned int *subversion);

/* ---- Calls that every kind of object has ---- */

/* `field` is a GrB_Field or a GxB_Option_Field. For a string, get_SIZE gives the room that it needs. */
#define WEFT_DECLARE_GET_SET(kind)                                         \
    GrB_Info kind##_get_Scalar(kind object, GrB_Scalar value, int field);  \
    GrB_Info kind##_get_String(kind object, char *value, int field);       \
    GrB_Info kind##_get_INT32(kind object, int32_t *value, int field);     \
    GrB_Info kind##_get_SIZE(kind object, size_t *value, int field);       \
    GrB_Info kind##_get_VOID(kind object, void *value, int field);         \
    GrB_Info kind##_set_Scalar(kind object, GrB_Scalar value, int field);  \
    GrB_Info kind##_set_String(kind object, const char *value, int field); \
    GrB_Info kind##_set_INT32(kind object, int32_t value, int field);      \
    GrB_Info kind##_set_VOID(kind object, void *value, int field, size_t size);

/* Freeing NULL or a predefined object does nothing. */
#define WEFT_DECLARE_OBJECT(kind)                          \
    GrB_Info kind##_free(kind *object);                    \
    GrB_Info kind##_wait(kind object, GrB_WaitMode mode);  \
    GrB_Info kind##_error(const char **text, kind object); \
    WEFT_DECLARE_GET_SET(kind)

WEFT_DECLARE_OBJECT(GrB_Type)
WEFT_DECLARE_OBJECT(GrB_UnaryOp)
WEFT_DECLARE_OBJECT(GrB_BinaryOp)
WEFT_DECLARE_OBJECT(GrB_IndexUnaryOp)
WEFT_DECLARE_OBJECT(GrB_Monoid)
WEFT_DECLARE_OBJECT(GrB_Semiring)
WEFT_DECLARE_OBJECT(GrB_Descriptor)
WEFT_DECLARE_OBJECT(GrB_Scalar)
WEFT_DECLARE_OBJECT(GrB_Vector)
WEFT_DECLARE_OBJECT(GrB_Matrix)
WEFT_DECLARE_GET_SET(GrB_Global)

/* ---- Algebra and descriptors ---- */

typedef void (*GxB_unary_function)(void *z, const void *x);
typedef void (*GxB_binary_function)(void *z, const void *x, const void *y);
typedef void (*GxB_index_unary_function)(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y);

/* A type's size is from 1 to 4096 bytes. An object must outlive those that were made from it. */
GrB_Info GrB_Type_new(GrB_Type *type, size_t size);
GrB_Info GrB_UnaryOp_new(GrB_UnaryOp *op, GxB_unary_function function, GrB_Type ztype, GrB_Type xtype);
GrB_Info GrB_BinaryOp_new(GrB_BinaryOp *op, GxB_binary_function function, GrB_Type ztype, GrB_Type xtype,
                          GrB_Type ytype);
GrB_Info GrB_IndexUnaryOp_new(GrB_IndexUnaryOp *op, GxB_index_unary_function function, GrB_Type ztype,
                              GrB_Type xtype, GrB_Type ytype);
GrB_Info GrB_Semiring_new(GrB_Semiring *semiring, GrB_Monoid add, GrB_BinaryOp multiply);

GrB_Info GrB_Descriptor_new(GrB_Descriptor *desc);
GrB_Info GrB_Descriptor_set(GrB_Descriptor desc, GrB_Desc_Field field, GrB_Desc_Value value);

/* ---- Collections. Each dimension is from 0 to 2^60. ---- */

GrB_Info GrB_Scalar_new(GrB_Scalar *s, GrB_Type type);
GrB_Info GrB_Scalar_dup(GrB_Scalar *copy, GrB_Scalar s);
GrB_Info GrB_Scalar_clear(GrB_Scalar s);
GrB_Info GrB_Scalar_nvals(GrB_Index *nvals, GrB_Scalar s);

GrB_Info GrB_Vector_new(GrB_Vector *v, GrB_Type type, GrB_Index size);
GrB_Info GrB_Vector_dup(GrB_Vector *copy, GrB_Vector v);
GrB_Info GrB_Vector_resize(GrB_Vector v, GrB_Index size);
GrB_Info GrB_Vector_clear(GrB_Vector v);
GrB_Info GrB_Vector_size(GrB_Index *size, GrB_Vector v);
GrB_Info GrB_Vector_nvals(GrB_Index *nvals, GrB_Vector v);
GrB_Info GrB_Vector_removeElement(GrB_Vector v, GrB_Index i);

GrB_Info GrB_Matrix_new(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols);
GrB_Info GrB_Matrix_dup(GrB_Matrix *copy, GrB_Matrix A);
GrB_Info GrB_Matrix_diag(GrB_Matrix *A, GrB_Vector v, int64_t k);
GrB_Info GrB_Matrix_resize(GrB_Matrix A, GrB_Index nrows, GrB_Index ncols);
GrB_Info GrB_Matrix_clear(GrB_Matrix A);
GrB_Info GrB_Matrix_nrows(GrB_Index *nrows, GrB_Matrix A);
GrB_Info GrB_Matrix_ncols(GrB_Index *ncols, GrB_Matrix A);
GrB_Info GrB_Matrix_nvals(GrB_Index *nvals, GrB_Matrix A);
GrB_Info GrB_Matrix_removeElement(GrB_Matrix A, GrB_Index i, GrB_Index j);

GrB_Info GrB_Matrix_exportHint(GrB_Format *format, GrB_Matrix A);
GrB_Info GrB_Matrix_exportSize(GrB_Index *nindptr, GrB_Index *nindices, GrB_Index *nvalues, GrB_Format format,
                               GrB_Matrix A);
GrB_Info GrB_Matrix_serializeSize(GrB_Index *size, GrB_Matrix A);
GrB_Info GrB_Matrix_serialize(void *bytes, GrB_Index *size, GrB_Matrix A);
GrB_Info GrB_Matrix_deserialize(GrB_Matrix *A, GrB_Type type, const void *bytes, GrB_Index size);

/* ---- Operations: C<Mask> = accum(C, ...). The mask, accum and desc may be NULL. ---- */

GrB_Info GrB_mxm(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Semiring semiring, GrB_Matrix A,
                 GrB_Matrix B, GrB_Descriptor desc);
GrB_Info GrB_mxv(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Semiring semiring, GrB_Matrix A,
                 GrB_Vector u, GrB_Descriptor desc);
GrB_Info GrB_vxm(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Semiring semiring, GrB_Vector u,
                 GrB_Matrix A, GrB_Descriptor desc);

/* Declares name_BinaryOp, name_Monoid and name_Semiring. */
#define WEFT_DECLARE_PAIRWISE(name, kind)                                                            \
    GrB_Info name##_BinaryOp(kind C, kind Mask, GrB_BinaryOp accum, GrB_BinaryOp op, kind A, kind B, \
                             GrB_Descriptor desc);                                                   \
    GrB_Info name##_Monoid(kind C, kind Mask, GrB_BinaryOp accum, GrB_Monoid op, kind A, kind B,     \
                           GrB_Descriptor desc);                                                     \
    GrB_Info name##_Semiring(kind C, kind Mask, GrB_BinaryOp accum, GrB_Semiring op, kind A, kind B, \
                             GrB_Descriptor desc);

WEFT_DECLARE_PAIRWISE(GrB_Vector_eWiseAdd, GrB_Vector)
WEFT_DECLARE_PAIRWISE(GrB_Matrix_eWiseAdd, GrB_Matrix)
WEFT_DECLARE_PAIRWISE(GrB_Vector_eWiseMult, GrB_Vector)
WEFT_DECLARE_PAIRWISE(GrB_Matrix_eWiseMult, GrB_Matrix)
WEFT_DECLARE_PAIRWISE(GrB_Matrix_kronecker, GrB_Matrix)

GrB_Info GrB_Vector_extract(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
                            const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc);
GrB_Info GrB_Matrix_extract(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A,
                            const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols,
                            GrB_Descriptor desc);
GrB_Info GrB_Col_extract(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Matrix A,
                         const GrB_Index *rows, GrB_Index nrows, GrB_Index j, GrB_Descriptor desc);

GrB_Info GrB_Vector_assign(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
                           const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc);
GrB_Info GrB_Matrix_assign(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A,
                           const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols,
                           GrB_Descriptor desc);
GrB_Info GrB_Row_assign(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u, GrB_Index i,
                        const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc);
GrB_Info GrB_Col_assign(GrB_Matrix C, GrB_Vector mask, GrB_BinaryOp accum, GrB_Vector u,
                        const GrB_Index *rows, GrB_Index nrows, GrB_Index j, GrB_Descriptor desc);

GrB_Info GrB_Vector_apply(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_UnaryOp op, GrB_Vector u,
                          GrB_Descriptor desc);
GrB_Info GrB_Matrix_apply(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_UnaryOp op, GrB_Matrix A,
                          GrB_Descriptor desc);
GrB_Info GrB_transpose(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Matrix A, GrB_Descriptor desc);

GrB_Info GrB_Matrix_reduce_Monoid(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Monoid op,
                                  GrB_Matrix A, GrB_Descriptor desc);
GrB_Info GrB_Matrix_reduce_BinaryOp(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                                    GrB_Matrix A, GrB_Descriptor desc);
GrB_Info GrB_Vector_reduce_Monoid_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_Monoid op, GrB_Vector u,
                                         GrB_Descriptor desc);
GrB_Info GrB_Vector_reduce_BinaryOp_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_BinaryOp op, GrB_Vector u,
                                           GrB_Descriptor desc);
GrB_Info GrB_Matrix_reduce_Monoid_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_Monoid op, GrB_Matrix A,
                                         GrB_Descriptor desc);
GrB_Info GrB_Matrix_reduce_BinaryOp_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_BinaryOp op, GrB_Matrix A,
                                           GrB_Descriptor desc);

/* ---- Calls with one form per type ---- */

// clang-format off
/* These take one value: a C value, a pointer to a user's (suffix UDT), or a GrB_Scalar (suffix Scalar). */
#define WEFT_DECLARE_WITH_VALUE(T, value, G)                                                                 \
    GrB_Info G##Vector_setElement_##T(GrB_Vector w, value x, GrB_Index i);                                   \
    GrB_Info G##Matrix_setElement_##T(GrB_Matrix C, value x, GrB_Index i, GrB_Index j);                      \
    GrB_Info G##Vector_assign_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, value x,                \
        const GrB_Index *indices, GrB_Index nindices, GrB_Descriptor desc);                                  \
    GrB_Info G##Matrix_assign_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, value x,                \
        const GrB_Index *rows, GrB_Index nrows, const GrB_Index *cols, GrB_Index ncols, GrB_Descriptor desc);\
    GrB_Info G##Vector_apply_BinaryOp1st_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,              \
        GrB_BinaryOp op, value x, GrB_Vector u, GrB_Descriptor desc);                                        \
    GrB_Info G##Matrix_apply_BinaryOp1st_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,              \
        GrB_BinaryOp op, value x, GrB_Matrix A, GrB_Descriptor desc);                                        \
    GrB_Info G##Vector_apply_BinaryOp2nd_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,              \
        GrB_BinaryOp op, GrB_Vector u, value y, GrB_Descriptor desc);                                        \
    GrB_Info G##Matrix_apply_BinaryOp2nd_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,              \
        GrB_BinaryOp op, GrB_Matrix A, value y, GrB_Descriptor desc);                                        \
    GrB_Info G##Vector_apply_IndexOp_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,                  \
        GrB_IndexUnaryOp op, GrB_Vector u, value y, GrB_Descriptor desc);                                    \
    GrB_Info G##Matrix_apply_IndexOp_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,                  \
        GrB_IndexUnaryOp op, GrB_Matrix A, value y, GrB_Descriptor desc);                                    \
    GrB_Info G##Vector_select_##T(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,                         \
        GrB_IndexUnaryOp op, GrB_Vector u, value y, GrB_Descriptor desc);                                    \
    GrB_Info G##Matrix_select_##T(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum,                         \
        GrB_IndexUnaryOp op, GrB_Matrix A, value y, GrB_Descriptor desc);

WEFT_FOR_TYPES(WEFT_DECLARE_WITH_VALUE, GrB_)
WEFT_FOR_COMPLEX(WEFT_DECLARE_WITH_VALUE, GxB_)
WEFT_DECLARE_WITH_VALUE(UDT, const void *, GrB_)
WEFT_DECLARE_WITH_VALUE(Scalar, GrB_Scalar, GrB_)

#define WEFT_DECLARE_WITH_C_VALUE(T, value, G)                                                               \
    GrB_Info G##Monoid_new_##T(GrB_Monoid *monoid, GrB_BinaryOp op, value identity);                         \
    GrB_Info G##Scalar_setElement_##T(GrB_Scalar s, value x);

WEFT_FOR_TYPES(WEFT_DECLARE_WITH_C_VALUE, GrB_)
WEFT_FOR_COMPLEX(WEFT_DECLARE_WITH_C_VALUE, GxB_)
WEFT_DECLARE_WITH_C_VALUE(UDT, const void *, GrB_)

/* These take C arrays or write a C variable. extractTuples gives entries in ascending order, by rows or as
 * GxB_FORMAT says, and skips any array that is NULL. In GrB_COO_FORMAT, indptr holds the rows. */
#define WEFT_DECLARE_WITH_POINTER(T, ctype, G)                                                               \
    GrB_Info G##Scalar_extractElement_##T(ctype *x, GrB_Scalar s);                                           \
    GrB_Info G##Vector_extractElement_##T(ctype *x, GrB_Vector v, GrB_Index i);                              \
    GrB_Info G##Matrix_extractElement_##T(ctype *x, GrB_Matrix A, GrB_Index i, GrB_Index j);                 \
    GrB_Info G##Vector_build_##T(GrB_Vector w, const GrB_Index *indices, const ctype *values, GrB_Index n,   \
        GrB_BinaryOp dup);                                                                                   \
    GrB_Info G##Matrix_build_##T(GrB_Matrix C, const GrB_Index *rows, const GrB_Index *cols,                 \
        const ctype *values, GrB_Index n, GrB_BinaryOp dup);                                                 \
    GrB_Info G##Vector_extractTuples_##T(GrB_Index *indices, ctype *values, GrB_Index *n, GrB_Vector v);     \
    GrB_Info G##Matrix_extractTuples_##T(GrB_Index *rows, GrB_Index *cols, ctype *values, GrB_Index *n,      \
        GrB_Matrix A);                                                                                       \
    GrB_Info G##Matrix_import_##T(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,            \
        const GrB_Index *indptr, const GrB_Index *indices, const ctype *values, GrB_Index nindptr,           \
        GrB_Index nindices, GrB_Index nvalues, GrB_Format format);                                           \
    GrB_Info G##Matrix_export_##T(GrB_Index *indptr, GrB_Index *indices, ctype *values, GrB_Index *nindptr,  \
        GrB_Index *nindices, GrB_Index *nvalues, GrB_Format format, GrB_Matrix A);                           \
    GrB_Info G##Vector_reduce_##T(ctype *x, GrB_BinaryOp accum, GrB_Monoid op, GrB_Vector u,                 \
        GrB_Descriptor desc);                                                                                \
    GrB_Info G##Matrix_reduce_##T(ctype *x, GrB_BinaryOp accum, GrB_Monoid op, GrB_Matrix A,                 \
        GrB_Descriptor desc);

WEFT_FOR_TYPES(WEFT_DECLARE_WITH_POINTER, GrB_)
WEFT_FOR_COMPLEX(WEFT_DECLARE_WITH_POINTER, GxB_)
WEFT_DECLARE_WITH_POINTER(UDT, void, GrB_)

GrB_Info GrB_Vector_extractElement_Scalar(GrB_Scalar x, GrB_Vector v, GrB_Index i);
GrB_Info GrB_Matrix_extractElement_Scalar(GrB_Scalar x, GrB_Matrix A, GrB_Index i, GrB_Index j);
// clang-format on

#include "GraphBLAS_extensions.h"
#include "GraphBLAS_interchange.h"
#include "GraphBLAS_operators.h"
#include "GraphBLAS_options.h"

#ifdef __cplusplus
}
#else
#include "GraphBLAS_generic.h"
#endif
#endif
