/* Products: mxm, mxv, vxm, and the fused weft_mxm_reduce. */
#include "operations/extensions/positions.h"

#include <inttypes.h>

GrB_Info wf_check_product(wf_job *job, wf_shape *shape, GrB_Semiring semiring, wf_object *A, wf_object *B) {
    WF_NEED_HANDLE(semiring, "the semiring");
    if (semiring->multiply->indexed)
        return weft_fail(GrB_DOMAIN_MISMATCH,
                         "only GrB_mxm, GrB_mxv and GrB_vxm take an index binary operator");
    WF_NEED_HANDLE(A, "the first input");
    WF_NEED_HANDLE(B, "the second input");
    WF_RETURN_IF_FAILED(wf_check_operands(semiring->multiply, A->type, B->type));
    bool column = job->kind == WF_JOB_MXV; /* its vector is stored as a row */
    wf_shape a = wf_shape_of(A, job->transpose_a), b = wf_shape_of(B, job->transpose_b || column);
    if (a.ncols != b.nrows)
        return weft_fail(GrB_DIMENSION_MISMATCH,
                         "the first input is %" PRIu64 " by %" PRIu64 " and the second is %" PRIu64
                         " by %" PRIu64 "%s, so the inner dimensions differ",
                         a.nrows, a.ncols, b.nrows, b.ncols,
                         job->transpose_a || job->transpose_b ? " after transposing" : "");
    job->product.semiring = semiring;
    *shape = column ? (wf_shape){1, a.nrows} : (wf_shape){a.nrows, b.ncols};
    return GrB_SUCCESS;
}

static GrB_Info multiply(const wf_call *call, wf_job_kind kind, GrB_Semiring semiring, wf_object *A,
                         wf_object *B) {
    if (wf_is_live(semiring) && semiring->multiply->indexed)
        return wf_multiply_by_position(call, kind, semiring, A, B);
    wf_job job;
    wf_shape shape = {0};
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, kind));
    if (kind == WF_JOB_MXV) job.transpose_a = wf_descriptor_or_default(call->desc)->transpose0;
    if (kind == WF_JOB_VXM) job.transpose_b = wf_descriptor_or_default(call->desc)->transpose1;
    WF_RETURN_IF_FAILED(wf_check_product(&job, &shape, semiring, A, B));
    return wf_call_finish(call, &job, semiring->add->op->ztype, shape, A, B);
}

GrB_Info GrB_mxm(GrB_Matrix C, GrB_Matrix Mask, GrB_BinaryOp accum, GrB_Semiring op, GrB_Matrix A,
                 GrB_Matrix B, GrB_Descriptor desc) {
    WF_ON_MATRIX(C, Mask, accum, desc, multiply, WF_JOB_MXM, op, WF_OBJECT(A), WF_OBJECT(B));
}

GrB_Info GrB_mxv(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Semiring op, GrB_Matrix A,
                 GrB_Vector u, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, multiply, WF_JOB_MXV, op, WF_OBJECT(A), WF_OBJECT(u));
}

GrB_Info GrB_vxm(GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum, GrB_Semiring op, GrB_Vector u,
                 GrB_Matrix A, GrB_Descriptor desc) {
    WF_ON_VECTOR(w, mask, accum, desc, multiply, WF_JOB_VXM, op, WF_OBJECT(u), WF_OBJECT(A));
}

static GrB_Info multiply_and_reduce(const wf_call *call, GrB_Monoid monoid, GrB_Semiring semiring,
                                    wf_object *A, wf_object *B) {
    wf_job job;
    wf_shape shape = {0};
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_MXM_REDUCE));
    WF_NEED_HANDLE(monoid, "the monoid");
    WF_RETURN_IF_FAILED(wf_check_product(&job, &shape, semiring, A, B));
    WF_NEED_CAST(monoid->op->ztype, "the monoid's type", semiring->add->op->ztype, "the product");
    WF_RETURN_IF_FAILED(wf_check_write(job.type, job.accum, monoid->op->ztype));
    if (call->mask) {
        if (!job.mask_structural) WF_NEED_CAST(GrB_BOOL, "a truth value", call->mask->type, "the mask");
        WF_NEED_SHAPE(false, "the mask", wf_shape_of(call->mask, false), "the product", shape);
    }
    job.product.monoid = monoid;
    job.replace = false;
    return wf_call_run(call, &job, A, B);
}

GrB_Info weft_mxm_reduce(GrB_Scalar s, GrB_BinaryOp accum, GrB_Monoid monoid, GrB_Matrix Mask,
                         GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B, GrB_Descriptor desc) {
    WF_ON_MATRIX(s, Mask, accum, desc, multiply_and_reduce, monoid, semiring, WF_OBJECT(A), WF_OBJECT(B));
}
