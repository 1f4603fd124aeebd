/* The polymorphic names of the GraphBLAS C API, for C11. Include GraphBLAS.h rather than this part of it.
 *
 * C checks every branch of a _Generic, chosen or not, so each inner selection has a default. */
#ifndef GRAPHBLAS_GENERIC_H
#define GRAPHBLAS_GENERIC_H

// clang-format off
/* ---- Selectors: each picks the function whose name is G, then p, then a suffix ---- */

#define WEFT_FIRST_ARGUMENT(x, ...) x

#if LONG_MAX > INT_MAX
#define WEFT_LONG_CASES(p) long: p##INT64, unsigned long: p##UINT64
#else
#define WEFT_LONG_CASES(p) long: p##INT32, unsigned long: p##UINT32
#endif

#define WEFT_REAL_CASES(p)                                                                                \
    bool: p##BOOL, signed char: p##INT8, unsigned char: p##UINT8, char: p##INT16, short: p##INT16,        \
    unsigned short: p##UINT16, int: p##INT32, unsigned: p##UINT32, WEFT_LONG_CASES(p), long long: p##INT64, \
    unsigned long long: p##UINT64, float: p##FP32, double: p##FP64, long double: p##FP64, default: p##UDT
#define WEFT_VALUE_CASES(G, p) GxB_FC32_t: GxB_##p##FC32, GxB_FC64_t: GxB_##p##FC64, WEFT_REAL_CASES(G##p)

#define WEFT_POINTER_CASE(T, ctype, p) ctype *: p##T,
#define WEFT_CONST_POINTER_CASE(T, ctype, p) const ctype *: p##T,
#define WEFT_EACH_TYPE(CASE, p) WEFT_FOR_TYPES(CASE, GrB_##p) WEFT_FOR_COMPLEX(CASE, GxB_##p)
#define WEFT_POINTER_CASES(p) WEFT_EACH_TYPE(WEFT_POINTER_CASE, p) default: GrB_##p##UDT

#define WEFT_BY_C_VALUE(G, p, x) _Generic((x), WEFT_VALUE_CASES(G, p))
#define WEFT_BY_VALUE(G, p, x)   _Generic((x), GrB_Scalar: G##p##Scalar, WEFT_VALUE_CASES(G, p))
#define WEFT_BY_POINTER(p, x)    _Generic((x), WEFT_POINTER_CASES(p))
#define WEFT_BY_RESULT(p, x)     _Generic((x), GrB_Scalar: GrB_##p##Scalar, WEFT_POINTER_CASES(p))
#define WEFT_BY_ARRAY(p, x)      _Generic((x), WEFT_EACH_TYPE(WEFT_CONST_POINTER_CASE, p) WEFT_POINTER_CASES(p))
#define WEFT_BY_ALGEBRA(p, op) \
    _Generic((op), GrB_Semiring: p##Semiring, GrB_Monoid: p##Monoid, default: p##BinaryOp)

/* Calls X(prefix, kind, ...) for each kind of object but contexts, with commas between. */
#define WEFT_KIND_CASES(X, ...)                                                                          \
    X(GrB_, Type, __VA_ARGS__), X(GrB_, UnaryOp, __VA_ARGS__), X(GrB_, BinaryOp, __VA_ARGS__),           \
    X(GrB_, IndexUnaryOp, __VA_ARGS__), X(GxB_, IndexBinaryOp, __VA_ARGS__), X(GrB_, Monoid, __VA_ARGS__), \
    X(GrB_, Semiring, __VA_ARGS__), X(GrB_, Descriptor, __VA_ARGS__), X(GrB_, Scalar, __VA_ARGS__),      \
    X(GrB_, Vector, __VA_ARGS__), X(GrB_, Matrix, __VA_ARGS__)
#define WEFT_ALL_KIND_CASES(X, ...) WEFT_KIND_CASES(X, __VA_ARGS__), X(GxB_, Context, __VA_ARGS__)

/* ---- Objects ---- */

#define WEFT_METHOD_CASE(G, kind, method) G##kind: G##kind##method
#define WEFT_FREE_CASE(G, kind, ...) G##kind *: G##kind##_free

#define GrB_free(object)                                                                            \
    _Generic((object), WEFT_ALL_KIND_CASES(WEFT_FREE_CASE, ), GxB_Iterator *: GxB_Iterator_free, \
             GxB_Container *: GxB_Container_free)(object)
#define GrB_wait(object, mode)  _Generic((object), WEFT_ALL_KIND_CASES(WEFT_METHOD_CASE, _wait))(object, mode)
#define GrB_error(text, object) _Generic((object), WEFT_ALL_KIND_CASES(WEFT_METHOD_CASE, _error))(text, object)

/* Enumerations go as integers. */
#define WEFT_GET_BY(p, integer, value)                                                           \
    _Generic((value), GrB_Scalar: p##Scalar, char *: p##String, size_t *: p##SIZE, void *: p##VOID, \
             default: p##integer)
#define WEFT_SET_BY(p, integer, value)                                                           \
    _Generic((value), GrB_Scalar: p##Scalar, char *: p##String, const char *: p##String,         \
             int: p##integer, unsigned: p##integer, bool: p##integer, default: p##VOID)
#define WEFT_GET_CASE(G, kind, value) G##kind: WEFT_GET_BY(G##kind##_get_, INT32, value)
#define WEFT_SET_CASE(G, kind, value) G##kind: WEFT_SET_BY(G##kind##_set_, INT32, value)

/* Serialized bytes take their size as a fourth argument. */
#define GrB_get(object, value, ...)                                                                 \
    _Generic((object), WEFT_KIND_CASES(WEFT_GET_CASE, value), WEFT_GET_CASE(GrB_, Global, value),   \
             GxB_Context: WEFT_GET_BY(GxB_Context_get_, INT, value),                                \
             void *: WEFT_GET_BY(GxB_Serialized_get_, INT32, value),                                \
             const void *: WEFT_GET_BY(GxB_Serialized_get_, INT32, value))(object, value, __VA_ARGS__)
#define GrB_set(object, value, ...)                                                                 \
    _Generic((object), WEFT_KIND_CASES(WEFT_SET_CASE, value), WEFT_SET_CASE(GrB_, Global, value),   \
             GxB_Context: WEFT_SET_BY(GxB_Context_set_, INT, value))(object, value, __VA_ARGS__)

#define GrB_Monoid_new(monoid, op, identity) WEFT_BY_C_VALUE(GrB_, Monoid_new_, identity)(monoid, op, identity)

/* ---- Entries ---- */

#define GrB_Scalar_setElement(s, x)           WEFT_BY_C_VALUE(GrB_, Scalar_setElement_, x)(s, x)
#define GrB_Vector_setElement(w, x, i)        WEFT_BY_VALUE(GrB_, Vector_setElement_, x)(w, x, i)
#define GrB_Matrix_setElement(C, x, i, j)     WEFT_BY_VALUE(GrB_, Matrix_setElement_, x)(C, x, i, j)
#define GrB_Scalar_extractElement(x, s)       WEFT_BY_POINTER(Scalar_extractElement_, x)(x, s)
#define GrB_Vector_extractElement(x, v, i)    WEFT_BY_RESULT(Vector_extractElement_, x)(x, v, i)
#define GrB_Matrix_extractElement(x, A, i, j) WEFT_BY_RESULT(Matrix_extractElement_, x)(x, A, i, j)

/* In build, extractTuples, extract and assign, a vector in place of an array picks the GxB_*_Vector form. */
#define WEFT_IF_VECTOR(list, by_vectors, by_arrays) _Generic((list), GrB_Vector: by_vectors, default: by_arrays)
#define WEFT_BUILD(kind, values)                                                          \
    _Generic((values), GrB_Vector: GxB_##kind##_build_Vector,                             \
             GrB_Scalar: GxB_##kind##_build_Scalar_Vector, default: WEFT_BY_ARRAY(kind##_build_, values))
#define WEFT_TUPLES(kind, values, next)                                                   \
    _Generic((next), GrB_##kind: GxB_##kind##_extractTuples_Vector,                       \
             default: WEFT_BY_POINTER(kind##_extractTuples_, values))

#define GrB_Vector_build(w, indices, values, ...)    WEFT_BUILD(Vector, values)(w, indices, values, __VA_ARGS__)
#define GrB_Matrix_build(C, rows, cols, values, ...) WEFT_BUILD(Matrix, values)(C, rows, cols, values, __VA_ARGS__)
#define GrB_Vector_extractTuples(indices, values, n, v)    WEFT_TUPLES(Vector, values, n)(indices, values, n, v)
#define GrB_Matrix_extractTuples(rows, cols, values, n, A) WEFT_TUPLES(Matrix, values, n)(rows, cols, values, n, A)
#define GrB_Matrix_import(A, type, nrows, ncols, indptr, indices, values, ...) \
    WEFT_BY_ARRAY(Matrix_import_, values)(A, type, nrows, ncols, indptr, indices, values, __VA_ARGS__)
#define GrB_Matrix_export(indptr, indices, values, ...) \
    WEFT_BY_POINTER(Matrix_export_, values)(indptr, indices, values, __VA_ARGS__)

/* ---- Operations ---- */

#define GrB_eWiseAdd(C, Mask, accum, op, A, B, desc)                      \
    _Generic((C), GrB_Vector: WEFT_BY_ALGEBRA(GrB_Vector_eWiseAdd_, op),  \
                  GrB_Matrix: WEFT_BY_ALGEBRA(GrB_Matrix_eWiseAdd_, op))(C, Mask, accum, op, A, B, desc)
#define GrB_eWiseMult(C, Mask, accum, op, A, B, desc)                     \
    _Generic((C), GrB_Vector: WEFT_BY_ALGEBRA(GrB_Vector_eWiseMult_, op), \
                  GrB_Matrix: WEFT_BY_ALGEBRA(GrB_Matrix_eWiseMult_, op))(C, Mask, accum, op, A, B, desc)
#define GrB_kronecker(C, Mask, accum, op, A, B, desc) \
    WEFT_BY_ALGEBRA(GrB_Matrix_kronecker_, op)(C, Mask, accum, op, A, B, desc)

/* The forms with vectors have at most three arguments after the input. Only so few are looked into, since among
 * more there may be a compound literal, whose commas would split it. This gives `few` or `many`. */
#define WEFT_SECOND_ARGUMENT(x, y, ...) y
#define WEFT_FOURTH_ARGUMENT(a, b, c, d, ...) d
#define WEFT_EXPANDED(macro, ...) macro(__VA_ARGS__)
#define WEFT_PADDING(few) , few
#define WEFT_BY_COUNT(few, many, ...) \
    WEFT_EXPANDED(WEFT_SECOND_ARGUMENT, WEFT_FOURTH_ARGUMENT(__VA_ARGS__, WEFT_PADDING, WEFT_PADDING, )(few), many, )

#define WEFT_EXTRACT(C, A, ...)                                                                       \
    _Generic((C), GrB_Vector: _Generic((A), GrB_Matrix: GrB_Col_extract, default: GrB_Vector_extract), \
                  GrB_Matrix: GrB_Matrix_extract)
#define WEFT_SHORT_EXTRACT(C, A, rows, ...)                                                           \
    _Generic((C), GrB_Matrix: GxB_Matrix_extract_Vector,                                              \
                  GrB_Vector: _Generic((A), GrB_Matrix: GxB_Col_extract_Vector,                       \
                      default: WEFT_IF_VECTOR(rows, GxB_Vector_extract_Vector, GrB_Vector_extract)))
#define GrB_extract(C, Mask, accum, A, ...)                                                           \
    WEFT_EXPANDED(WEFT_BY_COUNT(WEFT_SHORT_EXTRACT, WEFT_EXTRACT, __VA_ARGS__), C, A, __VA_ARGS__) \
    (C, Mask, accum, A, __VA_ARGS__)

/* A vector goes into a column if a list of rows follows it, and into a row if a number does. */
#define WEFT_LONG_ASSIGN(G, verb, C, x, rows, ...)                                                     \
    _Generic((C),                                                                                      \
        GrB_Vector: _Generic((x), GrB_Vector: G##Vector_##verb, default: WEFT_BY_VALUE(G, Vector_##verb##_, x)), \
        GrB_Matrix: _Generic((x), GrB_Matrix: G##Matrix_##verb, default: WEFT_BY_VALUE(G, Matrix_##verb##_, x),  \
            GrB_Vector: _Generic((rows), GrB_Index *: G##Col_##verb, const GrB_Index *: G##Col_##verb, \
                void *: G##Col_##verb, const void *: G##Col_##verb, default: G##Row_##verb)))
#define WEFT_SHORT_ASSIGN(G, verb, C, x, rows, ...)                                                    \
    _Generic((C),                                                                                      \
        GrB_Vector: _Generic((x),                                                                      \
            GrB_Vector: WEFT_IF_VECTOR(rows, GxB_Vector_##verb##_Vector, G##Vector_##verb),            \
            default: WEFT_IF_VECTOR(rows, GxB_Vector_##verb##_Scalar_Vector, WEFT_BY_VALUE(G, Vector_##verb##_, x))), \
        GrB_Matrix: _Generic((x), GrB_Matrix: GxB_Matrix_##verb##_Vector, default: GxB_Matrix_##verb##_Scalar_Vector, \
            GrB_Vector: _Generic((rows), GrB_Vector: GxB_Col_##verb##_Vector, void *: GxB_Col_##verb##_Vector, \
                                         default: GxB_Row_##verb##_Vector)))
#define WEFT_ASSIGN(G, verb, C, Mask, accum, x, ...)                                                            \
    WEFT_EXPANDED(WEFT_BY_COUNT(WEFT_SHORT_ASSIGN, WEFT_LONG_ASSIGN, __VA_ARGS__), G, verb, C, x, __VA_ARGS__) \
    (C, Mask, accum, x, __VA_ARGS__)
#define GrB_assign(...)    WEFT_ASSIGN(GrB_, assign, __VA_ARGS__)
#define GxB_subassign(...) WEFT_ASSIGN(GxB_, subassign, __VA_ARGS__)

/* x and y are the two arguments after the operator. */
#define WEFT_APPLY_CASE(kind, op, x, y)                                                               \
    GrB_##kind: _Generic((op), GrB_IndexUnaryOp: WEFT_BY_VALUE(GrB_, kind##_apply_IndexOp_, y),       \
        GrB_BinaryOp: _Generic((x), GrB_##kind: WEFT_BY_VALUE(GrB_, kind##_apply_BinaryOp2nd_, y),    \
                                    default: WEFT_BY_VALUE(GrB_, kind##_apply_BinaryOp1st_, x)),      \
        default: GrB_##kind##_apply)
#define GrB_apply(C, Mask, accum, op, x, ...)                                            \
    _Generic((C), WEFT_APPLY_CASE(Vector, op, x, WEFT_FIRST_ARGUMENT(__VA_ARGS__, )),    \
                  WEFT_APPLY_CASE(Matrix, op, x, WEFT_FIRST_ARGUMENT(__VA_ARGS__, )))    \
    (C, Mask, accum, op, x, __VA_ARGS__)

#define GrB_select(C, Mask, accum, op, A, y, desc)                   \
    _Generic((C), GrB_Vector: WEFT_BY_VALUE(GrB_, Vector_select_, y),  \
                  GrB_Matrix: WEFT_BY_VALUE(GrB_, Matrix_select_, y))(C, Mask, accum, op, A, y, desc)

/* The fourth argument is the input of a reduction to one value, or the operator of one to a vector. */
#define WEFT_REDUCE_CASE(kind, result, op)                                                                   \
    GrB_##kind: _Generic((result), GrB_Scalar: _Generic((op), GrB_BinaryOp: GrB_##kind##_reduce_BinaryOp_Scalar, \
                                                              default: GrB_##kind##_reduce_Monoid_Scalar),   \
                                   WEFT_POINTER_CASES(kind##_reduce_))
#define GrB_reduce(result, second, third, fourth, ...)                                                       \
    _Generic((fourth), WEFT_REDUCE_CASE(Vector, result, third), WEFT_REDUCE_CASE(Matrix, result, third),     \
                       GrB_Monoid: GrB_Matrix_reduce_Monoid, GrB_BinaryOp: GrB_Matrix_reduce_BinaryOp)       \
    (result, second, third, fourth, __VA_ARGS__)

/* ---- Extensions ---- */

#define WEFT_OPTION(verb, subject)                                                                     \
    _Generic((subject), GrB_Matrix: GxB_Matrix_Option_##verb, GrB_Vector: GxB_Vector_Option_##verb,    \
                        GrB_Descriptor: GxB_Desc_##verb, GxB_Context: GxB_Context_##verb,              \
                        default: GxB_Global_Option_##verb)
#define GxB_set(subject, ...) WEFT_OPTION(set, subject)(subject, __VA_ARGS__)
#define GxB_get(subject, ...) WEFT_OPTION(get, subject)(subject, __VA_ARGS__)

#define WEFT_FPRINT_CASE(G, kind, ...) G##kind: GxB_##kind##_fprint
#define WEFT_FPRINT(object) \
    _Generic((object), WEFT_ALL_KIND_CASES(WEFT_FPRINT_CASE, ), GxB_SelectOp: GxB_SelectOp_fprint)
#define GxB_fprint(object, level, file) WEFT_FPRINT(object)(object, #object, level, file)
#define GxB_print(object, level)        WEFT_FPRINT(object)(object, #object, level, NULL)

#define GxB_Monoid_terminal_new(monoid, op, identity, terminal) \
    WEFT_BY_C_VALUE(GxB_, Monoid_terminal_new_, identity)(monoid, op, identity, terminal)
#define GxB_Scalar_setElement GrB_Scalar_setElement
#define GxB_Scalar_extractElement GrB_Scalar_extractElement
#define GxB_select(C, ...) _Generic((C), GrB_Vector: GxB_Vector_select, GrB_Matrix: GxB_Matrix_select)(C, __VA_ARGS__)
#define GxB_eWiseUnion(C, ...) \
    _Generic((C), GrB_Vector: GxB_Vector_eWiseUnion, GrB_Matrix: GxB_Matrix_eWiseUnion)(C, __VA_ARGS__)
// clang-format on

#endif
