/* What all operations share: from the output's arguments to a job, and from the job to the output. */
#ifndef WF_CALL_H
#define WF_CALL_H

#include "backends/job.h"
#include "operations/call/checks.h"
#include "operations/objects/descriptor.h"

/* The arguments of C<mask> = accum(C, ...), unchecked. */
typedef struct {
    const char *name;
    bool vector;
    wf_object *C, *mask;
    GrB_BinaryOp accum;
    GrB_Descriptor desc;
} wf_call;

/* The body of a public operation: runs function(&call, ...) and concludes. */
#define WF_OPERATION(is_vector, C, mask, accum, desc, function, ...)                  \
    wf_call call = {__func__, is_vector, WF_OBJECT(C), WF_OBJECT(mask), accum, desc}; \
    return WF_CONCLUDE(C, function(&call, __VA_ARGS__))
#define WF_ON_MATRIX(...) WF_OPERATION(false, __VA_ARGS__)
#define WF_ON_VECTOR(...) WF_OPERATION(true, __VA_ARGS__)

typedef struct {
    GrB_Index nrows, ncols;
} wf_shape;

static inline wf_shape wf_shape_of(const wf_object *object, bool transposed) {
    return transposed ? (wf_shape){object->ncols, object->nrows} : (wf_shape){object->nrows, object->ncols};
}

GrB_Info wf_refuse_shapes(bool vectors, const char *role, wf_shape shape, const char *other_role,
                          wf_shape other);

/* Returns GrB_DIMENSION_MISMATCH from the calling function, with both shapes in the text, if they differ. */
#define WF_NEED_SHAPE(vectors, role, shape, other_role, other)                \
    do {                                                                      \
        if ((shape).nrows != (other).nrows || (shape).ncols != (other).ncols) \
            return wf_refuse_shapes(vectors, role, shape, other_role, other); \
    } while (0)

/* A constant argument: a C value of `type` (NULL for a _UDT call), or else a GrB_Scalar. */
typedef struct {
    const void *value;
    GrB_Type type;
    bool is_scalar;
    GrB_Scalar scalar;
} wf_argument;

#define WF_VALUE(pointer, its_type) (&(wf_argument){.value = (pointer), .type = (its_type)})
#define WF_SCALAR(s) (&(wf_argument){.is_scalar = true, .scalar = (s)})

/* Reads an argument into `room`, in its own type, which must cast to `expected` unless that is NULL.
 * An empty scalar leaves constant->value NULL. */
GrB_Info wf_read_argument(wf_constant *constant, wf_value_room *room, const wf_argument *argument,
                          GrB_Type expected, const char *expected_role);

/* Casts a constant that lies in `room`, in place. */
void wf_cast_constant(wf_constant *constant, wf_value_room *room, GrB_Type type);

/* Reads an operator's argument of `type`. An empty scalar is GrB_EMPTY_OBJECT. */
GrB_Info wf_read_operand(wf_constant *constant, wf_value_room *room, const wf_argument *argument,
                         GrB_Type type, bool ignored);

/* Checks a list of indices below `length`. GrB_ALL stands for the whole dimension, whatever its count. */
GrB_Info wf_read_indices(wf_indices *indices, const GrB_Index *list, GrB_Index count, GrB_Index length,
                         const char *role);

/* The standard also lets GrB_ALL stand for the first `count` indices. That reading is taken where only it
 * fits the `expected` count; the caller frees *prefix. */
GrB_Info wf_read_prefix(wf_indices *indices, GrB_Index **prefix, GrB_Index count, GrB_Index expected);

/* Checks the handles of a call and starts its job. transpose_a and transpose_b follow the descriptor's two
 * inputs, unless it is a call on vectors. */
GrB_Info wf_call_open(const wf_call *call, wf_job *job, wf_job_kind kind);

/* The descriptor, or the default one. */
const struct weft_descriptor *wf_descriptor_or_default(GrB_Descriptor desc);

/* Whether `op` takes operands of the types x and y. */
GrB_Info wf_check_operands(GrB_BinaryOp op, GrB_Type x, GrB_Type y);

/* Whether a result of type T can be accumulated into, or with no accum written to, an output of type C. */
GrB_Info wf_check_write(GrB_Type C, GrB_BinaryOp accum, GrB_Type T);

/* Checks the mask, and that the output can take a result of this type and shape. */
GrB_Info wf_call_check_result(const wf_call *call, const wf_job *job, GrB_Type type, wf_shape shape);

/* Runs a checked job and writes the output. A and B, where given, become its operands. */
GrB_Info wf_call_run(const wf_call *call, wf_job *job, wf_object *A, wf_object *B);

/* wf_call_check_result, then wf_call_run. */
GrB_Info wf_call_finish(const wf_call *call, wf_job *job, GrB_Type type, wf_shape shape, wf_object *A,
                        wf_object *B);

/* Checks a product's semiring and operands, sets job->product.semiring, and gives the product's shape. */
GrB_Info wf_check_product(wf_job *job, wf_shape *shape, GrB_Semiring semiring, wf_object *A, wf_object *B);

#endif
