/* What the extensions are made of: the standard's operations, on objects that need not be a program's. */
#ifndef WF_PARTS_H
#define WF_PARTS_H

#include "matrix/tuples.h"
#include "operations/assign.h"

#define WF_WHOLE (&(wf_region){GrB_ALL, UINT64_MAX, GrB_ALL, UINT64_MAX})

static inline GrB_Info wf_new_object(wf_object **object, GrB_Type type, wf_shape shape) {
    return wf_object_new(object, wf_store_empty(type, shape.nrows, shape.ncols));
}

/* The call of a step that writes to C with no mask and no accumulator. */
#define WF_STEP(call, output, descriptor) \
    (&(wf_call){.name = (call)->name, .vector = (call)->vector, .C = (output), .desc = (descriptor)})

/* A descriptor that treats the output and the mask as `desc` does, and transposes nothing. */
static inline struct weft_descriptor wf_untransposed(GrB_Descriptor desc) {
    struct weft_descriptor copy = *wf_descriptor_or_default(desc);
    copy.handle = (wf_handle){.magic = WF_LIVE};
    copy.transpose0 = copy.transpose1 = false;
    return copy;
}

/* Whether a call's first input is transposed. */
static inline bool wf_transposes(const wf_call *call) {
    return !call->vector && wf_descriptor_or_default(call->desc)->transpose0;
}

/* The checks of a call's own handles, for an extension that looks into them before its first step. */
static inline GrB_Info wf_check_call(const wf_call *call) {
    WF_NEED_HANDLE(call->C, "the output");
    WF_ALLOW_HANDLE(call->mask, "the mask");
    WF_ALLOW_HANDLE(call->desc, "the descriptor");
    return GrB_SUCCESS;
}

/* The call with that descriptor, for a last step whose inputs have been transposed already. */
#define WF_UNTRANSPOSED(call)                                                         \
    (&(wf_call){(call)->name, (call)->vector, (call)->C, (call)->mask, (call)->accum, \
                (struct weft_descriptor[]){wf_untransposed((call)->desc)}})

/* C = A(region), or that of A's transpose. The descriptor's own transposes are ignored. */
GrB_Info wf_extract(const wf_call *call, wf_object *A, bool transposed, const wf_region *region);

/* apply, of an index-unary operator. */
GrB_Info wf_apply_by_index(const wf_call *call, GrB_IndexUnaryOp op, wf_object *A, const wf_argument *thunk);

/* eWiseMult, or kronecker. */
GrB_Info wf_pair(const wf_call *call, bool is_kronecker, GrB_BinaryOp op, wf_object *A, wf_object *B);

/* build, with values of `type`, which is NULL for a user's; or with the one value of `constant`. */
GrB_Info wf_build(wf_object *C, bool vector, wf_tuple_run run, GrB_Type type, GrB_BinaryOp dup);
GrB_Info wf_build_constant(wf_object *C, bool vector, wf_tuple_run run, GrB_Scalar constant);

/* extractTuples, in the order of the object's GxB_FORMAT. */
GrB_Info wf_extract_tuples(GrB_Index *rows, GrB_Index *cols, void *values, GrB_Type type, GrB_Index *n,
                           wf_object *A);

#endif
