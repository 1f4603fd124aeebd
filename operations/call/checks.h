/* The checks of arguments that the public calls share. Each sets the error text when it fails, and `role`
 * names the argument there. */
#ifndef WF_CHECKS_H
#define WF_CHECKS_H

#include "base/error.h"
#include "matrix/twin.h"
#include "semiring/property.h"

/* Room for one value of any type. */
typedef struct {
    _Alignas(64) unsigned char bytes[WF_MAX_TYPE_SIZE];
} wf_value_room;

GrB_Info wf_refuse_cast(GrB_Type to, const char *to_role, GrB_Type from, const char *from_role);

/* Returns from the calling function when the check fails, as those of semiring/property.h do. */
#define WF_NEED_CAST(to, to_role, from, from_role)                                       \
    do {                                                                                 \
        if (!wf_castable(to, from)) return wf_refuse_cast(to, to_role, from, from_role); \
    } while (0)

/* A call with the suffix _UDT does not say its value's type, and passes NULL for it. That is taken to be
 * `expected`, which must be user-defined. Any other *type must cast to and from `expected`. */
GrB_Info wf_resolve_type(GrB_Type *type, GrB_Type expected, const char *expected_role);

/* GrB_INVALID_INDEX unless index < length. */
GrB_Info wf_check_index(GrB_Index index, GrB_Index length, const char *role);

/* GrB_INVALID_VALUE for a dimension past 2^60. */
GrB_Info wf_check_dimensions(GrB_Index nrows, GrB_Index ncols);

/* What making an object needs: a running library, a live type, and dimensions in range. */
GrB_Info wf_check_new(GrB_Type type, GrB_Index nrows, GrB_Index ncols);

/* An operator for two values, which a positional one is not. With `closed` its three types must agree. */
GrB_Info wf_check_binary(GrB_BinaryOp op, const char *role, bool closed);

GrB_Info wf_record_outcome(const char *function, void *output, GrB_Info info);

/* Ends a public call and returns `info`. A failure's text gains the function's name, and is left in the
 * handle `output` (or NULL) for GrB_error; a success clears that. */
static inline GrB_Info wf_conclude(const char *function, void *output, GrB_Info info) {
    if (info >= GrB_SUCCESS && !(output && ((wf_handle *)output)->error)) return info;
    return wf_record_outcome(function, output, info);
}

/* An output that was cast between vector and matrix also takes what the call wrote to its twin. */
static inline GrB_Info wf_conclude_as(const char *function, void *output, bool vector, GrB_Info info) {
    return wf_conclude(function, output,
                       wf_object_is_cast(output, vector) ? wf_twin_conclude(output, info) : info);
}

// clang-format off
#define WF_CONCLUDE(output, call)                                                                     \
    (_Generic((output), GrB_Matrix: true, GrB_Vector: true, default: false)                           \
         ? wf_conclude_as(__func__, output, _Generic((output), GrB_Vector: true, default: false), call) \
         : wf_conclude(__func__, output, call))
// clang-format on

#endif
