/* Operations that take or give indices as a vector's values. */
#include "operations/call/call.h"
#include "operations/objects/collection.h"

#include <inttypes.h>

static GrB_Info check_index_vector(const wf_object *index, const char *role) {
    WF_NEED_HANDLE(index, role);
    if (index->type->code >= GrB_INT8_CODE && index->type->code <= GrB_UINT64_CODE) return GrB_SUCCESS;
    return weft_fail(GrB_DOMAIN_MISMATCH, "%s must have an integer type, not %s", role,
                     wf_type_label(index->type));
}

static GrB_Info check_full(wf_object *p) {
    GrB_Index nvals = 0;
    WF_RETURN_IF_FAILED(wf_count(&nvals, p));
    if (nvals == p->ncols) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the permutation has %" PRIu64 " of its %" PRIu64 " entries", nvals,
                     p->ncols);
}

static GrB_Info permute_select(const wf_call *call, GrB_IndexUnaryOp op, wf_object *A, wf_object *p,
                               int64_t thunk) {
    wf_job job;
    wf_value_room room;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_PERMUTE));
    WF_ALLOW_HANDLE(op, "the operator");
    WF_NEED_HANDLE(A, "the input");
    WF_RETURN_IF_FAILED(check_index_vector(p, "the permutation"));
    if (op) {
        if (op->xtype) WF_NEED_CAST(op->xtype, "the operator's input", A->type, "the input");
        WF_NEED_CAST(GrB_BOOL, "a truth value", op->ztype, "the operator's result");
        WF_RETURN_IF_FAILED(
            wf_read_operand(&job.op.right, &room, WF_VALUE(&thunk, GrB_INT64), op->ytype, false));
    }
    job.op.index = op;
    wf_shape square = {p->ncols, p->ncols};
    WF_NEED_SHAPE(false, "the input", wf_shape_of(A, false), "the permutation", square);
    WF_RETURN_IF_FAILED(wf_call_check_result(call, &job, A->type, square));
    WF_RETURN_IF_FAILED(check_full(p));
    return wf_call_run(call, &job, A, p);
}

GrB_Info weft_permute_select(GrB_Matrix C, GrB_IndexUnaryOp op, GrB_Matrix A, GrB_Vector p, int64_t thunk) {
    WF_ON_MATRIX(C, NULL, NULL, NULL, permute_select, op, WF_OBJECT(A), WF_OBJECT(p), thunk);
}

static GrB_Info argsort(const wf_call *call, wf_object *u, bool descending) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_ARGSORT));
    WF_NEED_HANDLE(u, "the input");
    WF_NEED_CAST(GrB_FP64, "a number", u->type, "the input");
    if (wf_is_complex(u->type)) return weft_fail(GrB_DOMAIN_MISMATCH, "complex values have no order");
    job.descending = descending;
    return wf_call_finish(call, &job, GrB_INT64, wf_shape_of(u, false), u, NULL);
}

GrB_Info weft_vector_argsort(GrB_Vector p, GrB_Vector u, bool descending) {
    WF_ON_VECTOR(p, NULL, NULL, NULL, argsort, WF_OBJECT(u), descending);
}

static GrB_Info gather(const wf_call *call, wf_object *u, wf_object *index) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_GATHER));
    WF_NEED_HANDLE(u, "the input");
    WF_RETURN_IF_FAILED(check_index_vector(index, "the index"));
    return wf_call_finish(call, &job, u->type, wf_shape_of(index, false), u, index);
}

GrB_Info weft_gather(GrB_Vector w, GrB_Vector u, GrB_Vector index) {
    WF_ON_VECTOR(w, NULL, NULL, NULL, gather, WF_OBJECT(u), WF_OBJECT(index));
}

static GrB_Info scatter(const wf_call *call, wf_object *u, wf_object *index) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_check_binary(call->accum, "the operator", true));
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_SCATTER));
    WF_NEED_HANDLE(u, "the input");
    WF_RETURN_IF_FAILED(check_index_vector(index, "the index"));
    WF_NEED_CAST(call->accum->ztype, "the operator's type", u->type, "the input");
    WF_NEED_SHAPE(true, "the input", wf_shape_of(u, false), "the index", wf_shape_of(index, false));
    job.op.binary = call->accum;
    return wf_call_finish(call, &job, job.op.binary->ztype, wf_shape_of(call->C, false), u, index);
}

GrB_Info weft_scatter_reduce(GrB_Vector w, GrB_BinaryOp op, GrB_Vector u, GrB_Vector index) {
    WF_ON_VECTOR(w, NULL, op, NULL, scatter, WF_OBJECT(u), WF_OBJECT(index));
}
