/* The calls that Weft makes into SuiteSparse, and the objects that one job makes there. */
#ifndef WF_SUITESPARSE_LIBRARY_H
#define WF_SUITESPARSE_LIBRARY_H

#include "backends/suitesparse/suitesparse.h"

/* Any object of SuiteSparse's. Its vectors are also matrices of one column, and its scalars are vectors. */
typedef struct wf_ss_opaque *wf_ss_object;

typedef void (*wf_ss_callback)(void);

// clang-format off
#define WF_SS_WRITE wf_ss_object C, wf_ss_object mask, wf_ss_object accum
#define WF_SS_OF_ONE (WF_SS_WRITE, wf_ss_object op, wf_ss_object A, wf_ss_object desc)
#define WF_SS_OF_TWO (WF_SS_WRITE, wf_ss_object op, wf_ss_object A, wf_ss_object B, wf_ss_object desc)
#define WF_SS_BY_LISTS \
    (WF_SS_WRITE, wf_ss_object A, const GrB_Index *, GrB_Index, const GrB_Index *, GrB_Index, wf_ss_object desc)

/* X(field, symbol, parameters) */
#define WF_SS_FUNCTIONS(X)                                                                                     \
    X(init, GxB_init, (int, void *(*)(size_t), void *(*)(size_t, size_t), void *(*)(void *, size_t),           \
                       void (*)(void *)))                                                                      \
    X(set_global, GxB_Global_Option_set, (int, ...))                                                           \
    X(get_global, GxB_Global_Option_get, (int, ...))                                                           \
    X(set_option, GxB_Matrix_Option_set, (wf_ss_object, int, ...))                                             \
    X(new_type, GrB_Type_new, (wf_ss_object *, size_t))                                                        \
    X(new_unary, GrB_UnaryOp_new, (wf_ss_object *, wf_ss_callback, wf_ss_object, wf_ss_object))                \
    X(new_binary, GrB_BinaryOp_new, (wf_ss_object *, wf_ss_callback, wf_ss_object, wf_ss_object, wf_ss_object))\
    X(new_index_op, GrB_IndexUnaryOp_new, (wf_ss_object *, wf_ss_callback, wf_ss_object, wf_ss_object,         \
                                           wf_ss_object))                                                      \
    X(new_semiring, GrB_Semiring_new, (wf_ss_object *, wf_ss_object, wf_ss_object))                            \
    X(new_matrix, GrB_Matrix_new, (wf_ss_object *, wf_ss_object, GrB_Index, GrB_Index))                        \
    X(new_vector, GrB_Vector_new, (wf_ss_object *, wf_ss_object, GrB_Index))                                   \
    X(free_unary, GrB_UnaryOp_free, (wf_ss_object *))                                                          \
    X(free_binary, GrB_BinaryOp_free, (wf_ss_object *))                                                        \
    X(free_index_op, GrB_IndexUnaryOp_free, (wf_ss_object *))                                                  \
    X(free_monoid, GrB_Monoid_free, (wf_ss_object *))                                                          \
    X(free_semiring, GrB_Semiring_free, (wf_ss_object *))                                                      \
    X(free_matrix, GrB_Matrix_free, (wf_ss_object *))                                                          \
    X(wait, GrB_Matrix_wait, (wf_ss_object, int))                                                              \
    X(pack_rows, GxB_Matrix_pack_CSR, (wf_ss_object, GrB_Index **, GrB_Index **, void **, GrB_Index,           \
                                       GrB_Index, GrB_Index, bool, bool, wf_ss_object))                        \
    X(pack_listed_rows, GxB_Matrix_pack_HyperCSR, (wf_ss_object, GrB_Index **, GrB_Index **, GrB_Index **,     \
        void **, GrB_Index, GrB_Index, GrB_Index, GrB_Index, bool, GrB_Index, bool, wf_ss_object))             \
    X(unpack_listed_rows, GxB_Matrix_unpack_HyperCSR, (wf_ss_object, GrB_Index **, GrB_Index **, GrB_Index **, \
        void **, GrB_Index *, GrB_Index *, GrB_Index *, GrB_Index *, bool *, GrB_Index *, bool *, wf_ss_object))\
    X(pack_column, GxB_Vector_pack_CSC, (wf_ss_object, GrB_Index **, void **, GrB_Index, GrB_Index, bool,      \
                                         GrB_Index, bool, wf_ss_object))                                       \
    X(unpack_column, GxB_Vector_unpack_CSC, (wf_ss_object, GrB_Index **, void **, GrB_Index *, GrB_Index *,    \
                                             bool *, GrB_Index *, bool *, wf_ss_object))                       \
    X(mxm, GrB_mxm, WF_SS_OF_TWO)                                                                              \
    X(mxv, GrB_mxv, WF_SS_OF_TWO)                                                                              \
    X(kronecker, GrB_Matrix_kronecker_BinaryOp, WF_SS_OF_TWO)                                                  \
    X(ewise_add, GrB_Matrix_eWiseAdd_BinaryOp, WF_SS_OF_TWO)                                                   \
    X(ewise_mult, GrB_Matrix_eWiseMult_BinaryOp, WF_SS_OF_TWO)                                                 \
    X(ewise_union, GxB_Matrix_eWiseUnion, (WF_SS_WRITE, wf_ss_object op, wf_ss_object A, wf_ss_object left,    \
                                           wf_ss_object B, wf_ss_object right, wf_ss_object desc))             \
    X(apply, GrB_Matrix_apply, WF_SS_OF_ONE)                                                                   \
    X(apply_first, GrB_Matrix_apply_BinaryOp1st_Scalar, WF_SS_OF_TWO)                                          \
    X(apply_second, GrB_Matrix_apply_BinaryOp2nd_Scalar, WF_SS_OF_TWO)                                         \
    X(apply_index, GrB_Matrix_apply_IndexOp_Scalar, WF_SS_OF_TWO)                                              \
    X(select, GrB_Matrix_select_Scalar, WF_SS_OF_TWO)                                                          \
    X(transpose, GrB_transpose, (WF_SS_WRITE, wf_ss_object A, wf_ss_object desc))                              \
    X(extract, GrB_Matrix_extract, WF_SS_BY_LISTS)                                                             \
    X(assign, GrB_Matrix_assign, WF_SS_BY_LISTS)                                                               \
    X(assign_constant, GrB_Matrix_assign_Scalar, WF_SS_BY_LISTS)                                               \
    X(reduce_rows, GrB_Matrix_reduce_Monoid, WF_SS_OF_ONE)                                                     \
    X(reduce_all, GrB_Matrix_reduce_Monoid_Scalar, (wf_ss_object C, wf_ss_object accum, wf_ss_object op,       \
                                                    wf_ss_object A, wf_ss_object desc))

#define WF_SS_FIELD(field, symbol, parameters) GrB_Info (*field) parameters;
typedef struct {
    WF_SS_FUNCTIONS(WF_SS_FIELD)
    int major;
    int threads_option, sparsity_option; /* their numbers changed in version 8 */
    const GrB_Index *all;
} wf_ss_library;
// clang-format on

/* Valid once wf_suitesparse_open has succeeded. */
extern wf_ss_library wf_ss;

/* The address of a function or variable, or NULL. */
void *wf_ss_symbol(const char *name);

/* Passes on the outcome of one of SuiteSparse's calls, with the error text set. */
GrB_Info wf_ss_outcome(GrB_Info info);

/* The objects that a job has made. The functions that take a scope give objects that it frees. After a
 * failure, which `info` keeps, they do nothing and give NULL; so a job checks once, before its call. */
#define WF_SS_SCOPE_ROOM 24
typedef struct {
    GrB_Info info;
    int count;
    struct {
        wf_ss_object object;
        GrB_Info (*release)(wf_ss_object *);
    } owned[WF_SS_SCOPE_ROOM];
} wf_ss_scope;

/* Takes the object that a call with the outcome `info` has made. */
wf_ss_object wf_ss_own(wf_ss_scope *scope, GrB_Info info, wf_ss_object object,
                       GrB_Info (*release)(wf_ss_object *));
void wf_ss_close_scope(wf_ss_scope *scope);

/* ---- Algebra (algebra.c) ---- */

wf_ss_object wf_ss_type(wf_ss_scope *scope, GrB_Type type);
wf_ss_object wf_ss_unary(wf_ss_scope *scope, GrB_UnaryOp op);
wf_ss_object wf_ss_binary(wf_ss_scope *scope, GrB_BinaryOp op); /* NULL gives NULL */
wf_ss_object wf_ss_index_op(wf_ss_scope *scope, GrB_IndexUnaryOp op);
wf_ss_object wf_ss_monoid(wf_ss_scope *scope, GrB_Monoid monoid);
wf_ss_object wf_ss_semiring(wf_ss_scope *scope, wf_ss_object add, wf_ss_object multiply);

/* With the mask settings of `job`, which may be NULL. */
wf_ss_object wf_ss_descriptor(wf_ss_scope *scope, const wf_job *job, bool transpose_first,
                              bool transpose_second);

/* The predefined operator `prefix` followed by a built-in type's suffix. */
wf_ss_object wf_ss_typed(wf_ss_scope *scope, const char *prefix, GrB_Type type);

/* ---- Entries (convert.c). With `column`, a store of one row is a vector there. ---- */

/* A matrix to read, which stays in the store's cache. NULL gives NULL. */
wf_ss_object wf_ss_input(wf_ss_scope *scope, wf_store *s, bool column);

/* A matrix to write, with the entries of s, or none if that is NULL. */
wf_ss_object wf_ss_output(wf_ss_scope *scope, wf_store *s, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                          bool column);
wf_ss_object wf_ss_constant(wf_ss_scope *scope, wf_constant constant);

/* Moves the entries of C to a new store of the job's type and shape. */
GrB_Info wf_ss_result(wf_store **result, wf_ss_object C, const wf_job *job, bool column);

/* ---- What the standard has no call for, in plain loops (plain.c) ---- */

/* T of an ARGSORT, GATHER or SCATTER job, or of a reduction that has no monoid. */
GrB_Info wf_plain_compute(wf_store **T, const wf_job *job);

/* The values of a PERMUTE job's vector, from wf_alloc. GrB_INVALID_VALUE if they are no permutation. */
GrB_Info wf_plain_permutation(GrB_Index **list, const wf_job *job);

/* Which operand of a positional multiply can hold the position. Both can hold k, and a vector is cheaper. */
static inline bool wf_positions_go_in_first(const wf_job *job) {
    wf_opcode code = job->product.semiring->multiply->code;
    return code == WF_OP_FIRSTI || (code != WF_OP_SECONDJ && job->kind != WF_JOB_MXV);
}

/* That operand, with the position as each entry's value. */
GrB_Info wf_plain_positions(wf_store **out, const wf_job *job);

#endif
