/* reduce: to a vector of row sums, to a GrB_Scalar, or to a C value. */
#include "operations/call/call.h"
#include "operations/call/dispatch.h"

#include <string.h>

static GrB_Info reduce(const wf_call *call, wf_job_kind kind, GrB_Monoid monoid, GrB_BinaryOp op,
                       wf_object *A) {
    wf_job job;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, kind));
    WF_RETURN_IF_FAILED(wf_check_binary(op, "the operator", true));
    WF_NEED_HANDLE(A, "the input");
    WF_NEED_CAST(op->ztype, "the operator's type", A->type, "the input");
    job.op.monoid = monoid;
    job.op.binary = op;
    bool rows = kind == WF_JOB_REDUCE_ROWS;
    job.transpose_a = rows && wf_descriptor_or_default(call->desc)->transpose0;
    if (!rows) job.mask_complement = false; /* no field of the descriptor applies to a scalar */
    wf_shape shape = {1, rows ? wf_shape_of(A, job.transpose_a).nrows : 1};
    return wf_call_finish(call, &job, op->ztype, shape, A, NULL);
}

static GrB_Info reduce_by_monoid(const wf_call *call, wf_job_kind kind, GrB_Monoid monoid, wf_object *A) {
    WF_NEED_HANDLE(monoid, "the monoid");
    return reduce(call, kind, monoid, monoid->op, A);
}

static GrB_Info sum_by_job(void *sum, const wf_call *call, GrB_Monoid monoid, wf_store *A) {
    GrB_Info info;
    GrB_Type type = monoid->op->ztype;
    wf_store *result = NULL;
    wf_job job = {.kind = WF_JOB_REDUCE_ALL,
                  .name = call->name,
                  .type = type,
                  .nrows = 1,
                  .ncols = 1,
                  .A = A,
                  .op.binary = monoid->op,
                  .op.monoid = monoid,
                  .vector = call->vector};
    WEFT_TRY(wf_dispatch(&result, &job));
    WEFT_TRY(wf_store_fetch(result));
    memcpy(sum, result->nvals ? wf_store_value(result, 0) : monoid->identity, type->size);
done:
    wf_store_release(result);
    return info;
}

/* sum = the monoid's sum of A's entries, or its identity. A job would cost more than a short sum. */
static GrB_Info sum_entries(void *sum, const wf_call *call, GrB_Monoid monoid, wf_object *A) {
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin_any(&store, A));
    bool summed =
        !monoid->op->source.only && wf_dispatch_at_once(store) && wf_cpu_sum_at_once(sum, monoid->op, store);
    GrB_Info info = summed ? GrB_SUCCESS : sum_by_job(sum, call, monoid, store);
    wf_store_release(store);
    return info;
}

static GrB_Info reduce_to_value(const wf_call *call, void *value, GrB_Type type, GrB_Monoid monoid,
                                wf_object *A) {
    WF_NEED_POINTER(value, "the output");
    WF_NEED_HANDLE(monoid, "the monoid");
    WF_NEED_HANDLE(A, "the input");
    WF_ALLOW_HANDLE(call->desc, "the descriptor");
    GrB_BinaryOp accum = call->accum;
    GrB_Type sum_type = monoid->op->ztype;
    if (accum) WF_RETURN_IF_FAILED(wf_check_binary(accum, "the accumulator", false));
    if (accum && accum->source.only) return wf_refuse_source_only(&accum->source);
    WF_NEED_CAST(sum_type, "the monoid's type", A->type, "the input");
    WF_RETURN_IF_FAILED(wf_resolve_type(&type, sum_type, "the monoid"));
    WF_RETURN_IF_FAILED(wf_check_write(type, accum, sum_type));

    wf_value_room sum, x, y;
    WF_RETURN_IF_FAILED(sum_entries(&sum, call, monoid, A));
    if (accum) {
        wf_cast(&x, accum->xtype, value, type, 1);
        wf_cast(&y, accum->ytype, &sum, sum_type, 1);
        wf_apply_binary(accum, &sum, &x, 1, &y, 1, 1);
    }
    wf_cast(value, type, &sum, accum ? accum->ztype : sum_type, 1);
    return GrB_SUCCESS;
}

GrB_Info GrB_Matrix_reduce_Monoid(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Monoid op,
                                  GrB_Matrix A, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, reduce_by_monoid, WF_JOB_REDUCE_ROWS, op, WF_OBJECT(A));
}

GrB_Info GrB_Matrix_reduce_BinaryOp(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_BinaryOp op,
                                    GrB_Matrix A, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, reduce, WF_JOB_REDUCE_ROWS, NULL, op, WF_OBJECT(A));
}

#define DEFINE_TO_SCALAR(Kind, vector)                                                                     \
    GrB_Info Kind##_reduce_Monoid_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_Monoid op, Kind A,          \
                                         GrB_Descriptor desc) {                                            \
        WF_OPERATION(vector, s, NULL, accum, desc, reduce_by_monoid, WF_JOB_REDUCE_ALL, op, WF_OBJECT(A)); \
    }                                                                                                      \
    GrB_Info Kind##_reduce_BinaryOp_Scalar(GrB_Scalar s, GrB_BinaryOp accum, GrB_BinaryOp op, Kind A,      \
                                           GrB_Descriptor desc) {                                          \
        WF_OPERATION(vector, s, NULL, accum, desc, reduce, WF_JOB_REDUCE_ALL, NULL, op, WF_OBJECT(A));     \
    }

DEFINE_TO_SCALAR(GrB_Vector, true)
DEFINE_TO_SCALAR(GrB_Matrix, false)

#define DEFINE_TO_VALUE(G, Kind, vector, suffix, T, type)                                            \
    GrB_Info G##Kind##_reduce_##suffix(T *val, GrB_BinaryOp accum, GrB_Monoid op, GrB_##Kind A,      \
                                       GrB_Descriptor desc) {                                        \
        WF_OPERATION(vector, NULL, NULL, accum, desc, reduce_to_value, val, type, op, WF_OBJECT(A)); \
    }
#define DEFINE_VARIANT(G, suffix, T, type)            \
    DEFINE_TO_VALUE(G, Vector, true, suffix, T, type) \
    DEFINE_TO_VALUE(G, Matrix, false, suffix, T, type)
#define DEFINE_TYPED(suffix, T, G) DEFINE_VARIANT(G, suffix, T, G##suffix)

WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_VARIANT(GrB_, UDT, void, NULL)
