/* The steps of searches: products that keep only what is news to a vector, and apply it. */
#include "operations/call.h"

#include "base/error.h"

static GrB_BinaryOp comparison_for(GrB_BinaryOp add) {
    const GrB_BinaryOp by_type[][2] = {
        [GrB_INT8_CODE] = {GrB_LT_INT8, GrB_GT_INT8},    [GrB_UINT8_CODE] = {GrB_LT_UINT8, GrB_GT_UINT8},
        [GrB_INT16_CODE] = {GrB_LT_INT16, GrB_GT_INT16}, [GrB_UINT16_CODE] = {GrB_LT_UINT16, GrB_GT_UINT16},
        [GrB_INT32_CODE] = {GrB_LT_INT32, GrB_GT_INT32}, [GrB_UINT32_CODE] = {GrB_LT_UINT32, GrB_GT_UINT32},
        [GrB_INT64_CODE] = {GrB_LT_INT64, GrB_GT_INT64}, [GrB_UINT64_CODE] = {GrB_LT_UINT64, GrB_GT_UINT64},
        [GrB_FP32_CODE] = {GrB_LT_FP32, GrB_GT_FP32},    [GrB_FP64_CODE] = {GrB_LT_FP64, GrB_GT_FP64}};
    return add->code == WF_OP_MIN || add->code == WF_OP_MAX
               ? by_type[add->ztype->code][add->code == WF_OP_MAX]
               : NULL;
}

static GrB_Info check_square(const wf_object *A) {
    WF_NEED_SHAPE(false, "the matrix", wf_shape_of(A, false), "its transpose", wf_shape_of(A, true));
    return GrB_SUCCESS;
}

static GrB_Info check_relaxation(wf_job *job, const wf_call *call, wf_object *d, GrB_Semiring semiring,
                                 wf_object *u, wf_object *A) {
    wf_shape shape = {0};
    WF_RETURN_IF_FAILED(wf_call_open(call, job, WF_JOB_VXM));
    WF_NEED_HANDLE(d, "the vector to improve");
    WF_RETURN_IF_FAILED(wf_check_product(job, &shape, semiring, u, A));
    GrB_BinaryOp add = semiring->add->op;
    if (!comparison_for(add) || d->type != add->ztype || job->type != add->ztype)
        return weft_fail(GrB_DOMAIN_MISMATCH,
                         "the monoid must be MIN or MAX of numbers, and q and d of its type");
    if (d == call->C) return weft_fail(GrB_INVALID_VALUE, "q and d must be different vectors");
    WF_NEED_SHAPE(true, "the vector to improve", wf_shape_of(d, false), "the product", shape);
    return wf_call_check_result(call, job, add->ztype, shape);
}

/* The product goes to a vector of its own, so that a failure leaves both q and d as they were. */
static GrB_Info relax(const wf_call *call, GrB_Vector d, GrB_Semiring semiring, wf_object *u, wf_object *A,
                      wf_bound bound) {
    wf_job job;
    WF_RETURN_IF_FAILED(check_relaxation(&job, call, WF_OBJECT(d), semiring, u, A));
    if (bound.follows) WF_RETURN_IF_FAILED(check_square(A));
    GrB_Info info;
    GrB_Vector t = NULL, better = NULL;
    GrB_BinaryOp add = semiring->add->op;
    GrB_Index n = job.ncols;
    wf_store *result = NULL;
    WEFT_TRY(GrB_Vector_new(&t, job.type, n));
    WEFT_TRY(wf_object_pin(&bound.store, WF_OBJECT(d)));
    bound.in_place = bound.store->references == 2 && u != WF_OBJECT(d);
    job.bound = &bound;
    info = wf_call_run(&(wf_call){.name = call->name, .vector = true, .C = WF_OBJECT(t)}, &job, u, A);
    wf_store_release(bound.store);
    WEFT_TRY(info);
    if (!bound.applied) {
        WEFT_TRY(GrB_Vector_new(&better, GrB_BOOL, n));
        WEFT_TRY(GrB_eWiseMult(better, NULL, NULL, comparison_for(add), t, d, NULL));
        WEFT_TRY(GrB_assign(t, better, NULL, t, GrB_ALL, n, GrB_DESC_R));
    }
    WEFT_TRY(wf_object_pin(&result, WF_OBJECT(t)));
    if (!bound.written) WEFT_TRY(GrB_assign(d, t, NULL, t, GrB_ALL, n, GrB_DESC_S));
    wf_object_replace(call->C, wf_store_retain(result));
done:
    wf_store_release(result);
    GrB_free(&better);
    GrB_free(&t);
    return info;
}

GrB_Info weft_vxm_relax(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, NULL, NULL, NULL, relax, d, semiring, WF_OBJECT(u), WF_OBJECT(A), (wf_bound){0});
}

GrB_Info weft_vxm_relax_within(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                               double limit) {
    wf_bound bound = {.follows = true, .limit = limit};
    WF_ON_VECTOR(q, NULL, NULL, NULL, relax, d, semiring, WF_OBJECT(u), WF_OBJECT(A), bound);
}

static GrB_Info visit(const wf_call *call, GrB_Semiring semiring, wf_object *u, wf_object *A, bool follows) {
    wf_job job;
    wf_shape shape = {0};
    wf_object *visited = call->mask;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_VXM));
    WF_NEED_HANDLE(visited, "the vector of visited positions");
    WF_RETURN_IF_FAILED(wf_check_product(&job, &shape, semiring, u, A));
    if (visited->type != job.type || job.type != semiring->add->op->ztype)
        return weft_fail(GrB_DOMAIN_MISMATCH, "q and visited must have the monoid's type");
    if (visited == call->C) return weft_fail(GrB_INVALID_VALUE, "q and visited must be different vectors");
    WF_RETURN_IF_FAILED(wf_call_check_result(call, &job, job.type, shape));
    if (follows) WF_RETURN_IF_FAILED(check_square(A));
    GrB_Info info;
    wf_store *old = NULL;
    wf_bound offer = {.follows = follows};
    WEFT_TRY(wf_object_pin(&old, call->C));
    WEFT_TRY(wf_object_pin(&offer.store, visited));
    offer.in_place = offer.store->references == 2 && u != visited;
    wf_store_release(offer.store); /* the job pins it again, as its mask */
    job.visit = &offer;
    WEFT_TRY(wf_call_run(call, &job, u, A));
    GrB_Vector q = (GrB_Vector)call->C;
    if (!offer.written) info = GrB_assign((GrB_Vector)visited, q, NULL, q, GrB_ALL, job.ncols, GrB_DESC_S);
    if (info < GrB_SUCCESS) wf_object_replace(call->C, wf_store_retain(old));
done:
    wf_store_release(old);
    return info;
}

GrB_Info weft_vxm_visit(GrB_Vector q, GrB_Vector visited, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, visited, NULL, GrB_DESC_RSC, visit, semiring, WF_OBJECT(u), WF_OBJECT(A), false);
}

GrB_Info weft_vxm_reach(GrB_Vector q, GrB_Vector visited, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, visited, NULL, GrB_DESC_RSC, visit, GxB_ANY_PAIR_BOOL, WF_OBJECT(u), WF_OBJECT(A), true);
}
