#include "operations/call/call.h"

#include "base/memory.h"

#include <inttypes.h>
#include <string.h>

GrB_Info wf_refuse_shapes(bool vectors, const char *role, wf_shape shape, const char *other_role,
                          wf_shape other) {
    if (vectors)
        return weft_fail(GrB_DIMENSION_MISMATCH, "%s has size %" PRIu64 ", but %s has size %" PRIu64, role,
                         shape.ncols, other_role, other.ncols);
    return weft_fail(GrB_DIMENSION_MISMATCH,
                     "%s is %" PRIu64 " by %" PRIu64 ", but %s is %" PRIu64 " by %" PRIu64, role, shape.nrows,
                     shape.ncols, other_role, other.nrows, other.ncols);
}

/* ---- Constants ---- */

GrB_Info wf_read_argument(wf_constant *constant, wf_value_room *room, const wf_argument *argument,
                          GrB_Type expected, const char *expected_role) {
    *constant = (wf_constant){room, argument->type};
    if (argument->is_scalar) {
        WF_NEED_HANDLE(argument->scalar, "the scalar");
        wf_object *scalar = WF_OBJECT(argument->scalar);
        if (expected) WF_NEED_CAST(expected, expected_role, scalar->type, "the scalar");
        constant->type = scalar->type;
        GrB_Info info = wf_object_get(scalar, 0, 0, room, scalar->type);
        if (info != GrB_NO_VALUE) return info;
        constant->value = NULL;
        return GrB_SUCCESS;
    }
    WF_NEED_POINTER(argument->value, "the value");
    if (expected) WF_RETURN_IF_FAILED(wf_resolve_type(&constant->type, expected, expected_role));
    if (constant->type) memcpy(room, argument->value, constant->type->size);
    return GrB_SUCCESS;
}

void wf_cast_constant(wf_constant *constant, wf_value_room *room, GrB_Type type) {
    if (constant->type == type) return;
    max_align_t old;
    memcpy(&old, room, constant->type->size);
    wf_cast(room, type, &old, constant->type, 1);
    constant->type = type;
}

GrB_Info wf_read_operand(wf_constant *constant, wf_value_room *room, const wf_argument *argument,
                         GrB_Type type, bool ignored) {
    WF_RETURN_IF_FAILED(
        wf_read_argument(constant, room, argument, ignored ? NULL : type, "the operator's input"));
    if (!constant->value) return weft_fail(GrB_EMPTY_OBJECT, "the scalar has no entry");
    if (ignored) {
        memset(room, 0, type->size);
        constant->type = type;
    }
    wf_cast_constant(constant, room, type);
    return GrB_SUCCESS;
}

/* ---- Index lists ---- */

GrB_Info wf_read_indices(wf_indices *indices, const GrB_Index *list, GrB_Index count, GrB_Index length,
                         const char *role) {
    static const GrB_Index none[1];
    if (list == GrB_ALL) {
        *indices = (wf_indices){NULL, length};
        return GrB_SUCCESS;
    }
    if (count == 0) list = none;
    WF_NEED_POINTER(list, role);
    if (count > WF_MAX_PLAIN)
        return weft_fail(GrB_INVALID_VALUE, "%s has %" PRIu64 " items, and the limit is 2^31 - 1", role,
                         count);
    /* With length <= 2^60, the top bit is set just where an index is out of range. This form vectorises. */
    uint64_t outside = 0;
    for (GrB_Index k = 0; k < count; k++)
        outside |= list[k] | (length - 1 - list[k]);
    for (GrB_Index k = 0; outside >> 63 && k < count; k++)
        if (list[k] >= length)
            return weft_fail(GrB_INDEX_OUT_OF_BOUNDS,
                             "item %" PRIu64 " of %s is %" PRIu64 ", not below %" PRIu64, k, role, list[k],
                             length);
    *indices = (wf_indices){list, count};
    return GrB_SUCCESS;
}

GrB_Info wf_read_prefix(wf_indices *indices, GrB_Index **prefix, GrB_Index count, GrB_Index expected) {
    if (indices->list || count != expected || count >= indices->count) return GrB_SUCCESS;
    if (count > WF_MAX_PLAIN)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "GrB_ALL stands for a whole dimension, or at most 2^31 - 1 indices");
    *prefix = wf_alloc(count, sizeof **prefix);
    if (!*prefix) return GrB_OUT_OF_MEMORY;
    for (GrB_Index k = 0; k < count; k++)
        (*prefix)[k] = k;
    *indices = (wf_indices){*prefix, count};
    return GrB_SUCCESS;
}

/* ---- Describing the job ---- */

const struct weft_descriptor *wf_descriptor_or_default(GrB_Descriptor desc) {
    static const struct weft_descriptor defaults;
    return desc ? desc : &defaults;
}

GrB_Info wf_call_open(const wf_call *call, wf_job *job, wf_job_kind kind) {
    WF_NEED_HANDLE(call->C, "the output");
    WF_ALLOW_HANDLE(call->mask, "the mask");
    WF_ALLOW_HANDLE(call->desc, "the descriptor");
    if (call->accum) WF_RETURN_IF_FAILED(wf_check_binary(call->accum, "the accumulator", false));
    const struct weft_descriptor *desc = wf_descriptor_or_default(call->desc);
    *job = (wf_job){.kind = kind,
                    .name = call->name,
                    .type = call->C->type,
                    .nrows = call->C->nrows,
                    .ncols = call->C->ncols,
                    .accum = call->accum,
                    .mask_structural = call->mask && desc->structure,
                    .mask_complement = desc->complement,
                    .replace = desc->replace,
                    .transpose_a = !call->vector && desc->transpose0,
                    .transpose_b = !call->vector && desc->transpose1,
                    .vector = call->vector};
    if (wf_is_product(kind)) job->product.direction = desc->direction;
    return GrB_SUCCESS;
}

GrB_Info wf_check_operands(GrB_BinaryOp op, GrB_Type x, GrB_Type y) {
    if (wf_reads_x(op)) WF_NEED_CAST(op->xtype, "the operator's first input", x, "the first input");
    if (wf_reads_y(op)) WF_NEED_CAST(op->ytype, "the operator's second input", y, "the second input");
    return GrB_SUCCESS;
}

GrB_Info wf_check_write(GrB_Type C, GrB_BinaryOp accum, GrB_Type T) {
    WF_NEED_CAST(C, "the output", T, "the result");
    if (!accum) return GrB_SUCCESS;
    WF_NEED_CAST(accum->xtype, "the accumulator's first input", C, "the output");
    WF_NEED_CAST(accum->ytype, "the accumulator's second input", T, "the result");
    WF_NEED_CAST(C, "the output", accum->ztype, "the accumulator's result");
    return GrB_SUCCESS;
}

GrB_Info wf_call_check_result(const wf_call *call, const wf_job *job, GrB_Type type, wf_shape shape) {
    WF_RETURN_IF_FAILED(wf_check_write(job->type, job->accum, type));
    if (call->mask && !job->mask_structural)
        WF_NEED_CAST(GrB_BOOL, "a truth value", call->mask->type, "the mask");
    WF_NEED_SHAPE(call->vector, "the output", wf_shape_of(call->C, false), "the result", shape);
    if (call->mask)
        WF_NEED_SHAPE(call->vector, "the mask", wf_shape_of(call->mask, false), "the output", shape);
    return GrB_SUCCESS;
}
