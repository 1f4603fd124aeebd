/* The steps of searches: products that keep only what is news to a vector, and apply it. */
#include "operations/call.h"

#include "base/error.h"
#include "base/memory.h"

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

/* Pins the vector that a step updates. Only it and this pin may hold a store that is written in place. */
static GrB_Info make_offer(wf_offer *offer, wf_object *updated, const wf_object *u) {
    WF_RETURN_IF_FAILED(wf_object_pin(&offer->store, updated));
    offer->in_place = offer->store->references == 2 && u != updated;
    return GrB_SUCCESS;
}

static GrB_Info vector_over(GrB_Vector *v, wf_store *store) {
    wf_object *object = NULL;
    GrB_Info info = wf_object_new(&object, wf_store_retain(store));
    *v = (GrB_Vector)object;
    return info;
}

static GrB_Info pin_instead(wf_store **pinned, GrB_Vector v) {
    wf_store_swap(pinned, NULL);
    return wf_object_pin(pinned, WF_OBJECT(v));
}

/* What a back end has left undone of a relaxation, by the calls that define it. d changes last, so that a
 * failure leaves it as it was. */
static GrB_Info finish_relaxing(wf_store **news, GrB_Vector d, GrB_BinaryOp add, bool compared) {
    GrB_Info info;
    GrB_Vector t = NULL, better = NULL;
    GrB_Index n = (*news)->ncols;
    WEFT_TRY(vector_over(&t, *news));
    if (!compared) {
        WEFT_TRY(GrB_Vector_new(&better, GrB_BOOL, n));
        WEFT_TRY(GrB_eWiseMult(better, NULL, NULL, comparison_for(add), t, d, NULL));
        WEFT_TRY(GrB_assign(t, better, NULL, t, GrB_ALL, n, GrB_DESC_R));
        WEFT_TRY(pin_instead(news, t));
    }
    WEFT_TRY(GrB_assign(d, t, NULL, t, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&better);
    GrB_free(&t);
    return info;
}

/* d takes the result, which leaves no news. */
static GrB_Info take_fixed_point(wf_store **news, wf_object *d) {
    wf_store *none = wf_store_empty(d->type, 1, d->ncols);
    if (!none) return GrB_OUT_OF_MEMORY;
    wf_object_replace(d, *news);
    *news = none;
    return GrB_SUCCESS;
}

/* A step or a select may leave a bitmap that shares d's values, which d would have to copy to change one.
 * As a list it has its own; and if q is the frontier, the push lists it anyway. */
static GrB_Info part_from_bound(wf_object *q, const wf_store *bound) {
    wf_store *held = q->store, *list = NULL;
    if (q->edits || !held->on_host || !bound->on_host || held->layout != WF_BITMAP || held->val != bound->val)
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&list, held));
    wf_object_replace(q, list);
    return GrB_SUCCESS;
}

static GrB_Info relax(const wf_call *call, GrB_Vector d, GrB_Semiring semiring, wf_object *u, wf_object *A,
                      wf_offer bound) {
    wf_job job;
    WF_RETURN_IF_FAILED(check_relaxation(&job, call, WF_OBJECT(d), semiring, u, A));
    if (bound.follows) WF_RETURN_IF_FAILED(check_square(A));
    WF_RETURN_IF_FAILED(make_offer(&bound, WF_OBJECT(d), u));
    job.bound = &bound;
    wf_store *news = NULL;
    GrB_Info info = part_from_bound(call->C, bound.store);
    if (info == GrB_SUCCESS) info = wf_call_compute(&news, call, &job, u, A);
    wf_store_release(bound.store);
    WEFT_TRY(info);
    if (bound.settled)
        WEFT_TRY(take_fixed_point(&news, WF_OBJECT(d)));
    else if (!bound.written)
        WEFT_TRY(finish_relaxing(&news, d, semiring->add->op, bound.applied));
    wf_object_replace(call->C, wf_store_retain(news));
done:
    wf_store_release(news);
    return info;
}

GrB_Info weft_vxm_relax(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, NULL, NULL, NULL, relax, d, semiring, WF_OBJECT(u), WF_OBJECT(A), (wf_offer){0});
}

GrB_Info weft_vxm_relax_within(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                               double limit) {
    wf_offer bound = {.follows = true, .limit = limit};
    WF_ON_VECTOR(q, NULL, NULL, NULL, relax, d, semiring, WF_OBJECT(u), WF_OBJECT(A), bound);
}

static GrB_Info check_visit(wf_job *job, const wf_call *call, GrB_Semiring semiring, wf_object *u,
                            wf_object *A) {
    wf_shape shape = {0};
    WF_RETURN_IF_FAILED(wf_call_open(call, job, WF_JOB_VXM));
    WF_NEED_HANDLE(call->mask, "the vector of visited positions");
    WF_RETURN_IF_FAILED(wf_check_product(job, &shape, semiring, u, A));
    GrB_Type type = semiring->add->op->ztype;
    if (call->mask->type != type || (job->type != type && job->type != GrB_BOOL))
        return weft_fail(GrB_DOMAIN_MISMATCH, "visited must have the monoid's type, and q that or GrB_BOOL");
    if (call->mask == call->C) return weft_fail(GrB_INVALID_VALUE, "q and visited must be different vectors");
    job->type = type;
    return wf_call_check_result(call, job, type, shape);
}

/* What a back end has left undone of a visit; likewise. */
static GrB_Info finish_visiting(wf_store **news, GrB_Vector visited, bool pattern_only) {
    GrB_Info info;
    GrB_Vector t = NULL, pattern = NULL;
    GrB_Index n = (*news)->ncols;
    WEFT_TRY(vector_over(&t, *news));
    if (pattern_only) {
        WEFT_TRY(GrB_Vector_new(&pattern, GrB_BOOL, n));
        WEFT_TRY(GrB_Vector_assign_BOOL(pattern, t, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(pin_instead(news, pattern));
    }
    WEFT_TRY(GrB_assign(visited, t, NULL, t, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&pattern);
    GrB_free(&t);
    return info;
}

/* For the sole owner of a host store, once nothing may fail. */
static void keep_only_pattern(wf_store *s, bool *truth) {
    wf_free(s->val);
    s->val = wf_retain(truth);
    s->type = GrB_BOOL;
    s->iso = true;
    wf_store_drop_caches(s);
}

static GrB_Info visit(const wf_call *call, GrB_Semiring semiring, wf_object *u, wf_object *A,
                      wf_offer offer) {
    wf_job job;
    WF_RETURN_IF_FAILED(check_visit(&job, call, semiring, u, A));
    if (offer.follows) WF_RETURN_IF_FAILED(check_square(A));
    GrB_Info info;
    wf_store *news = NULL;
    offer.pattern_only = call->C->type != job.type;
    bool *truth = NULL;
    if (offer.pattern_only) WF_TRY_ALLOC(truth = wf_alloc_copy(&(bool){true}, 1, sizeof *truth));
    WEFT_TRY(make_offer(&offer, call->mask, u));
    wf_store_release(offer.store); /* the job pins it again, as its mask */
    job.visit = &offer;
    WEFT_TRY(wf_call_compute(&news, call, &job, u, A));
    if (!offer.written)
        WEFT_TRY(finish_visiting(&news, (GrB_Vector)call->mask, offer.pattern_only));
    else if (offer.pattern_only)
        keep_only_pattern(news, truth);
    wf_object_replace(call->C, wf_store_retain(news));
done:
    wf_store_release(news);
    wf_free(truth);
    return info;
}

GrB_Info weft_vxm_visit(GrB_Vector q, GrB_Vector visited, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, visited, NULL, GrB_DESC_RSC, visit, semiring, WF_OBJECT(u), WF_OBJECT(A), (wf_offer){0});
}

GrB_Info weft_vxm_reach(GrB_Vector q, GrB_Vector visited, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(q, visited, NULL, GrB_DESC_RSC, visit, GxB_ANY_PAIR_BOOL, WF_OBJECT(u), WF_OBJECT(A),
                 (wf_offer){.follows = true});
}

static GrB_Info check_levels(const wf_call *call, const wf_object *passed, const uint64_t *steps) {
    WF_NEED_HANDLE(call->C, "the output");
    WF_ALLOW_HANDLE(passed, "the vector of passed levels");
    WF_NEED_POINTER(steps, "steps");
    if (call->C->type != GrB_BOOL || (passed && passed->type != GrB_INT32))
        return weft_fail(GrB_DOMAIN_MISMATCH, "q must be GrB_BOOL, and passed GrB_INT32");
    if (!passed) return GrB_SUCCESS;
    if (passed == call->mask)
        return weft_fail(GrB_INVALID_VALUE, "passed and visited must be different vectors");
    WF_NEED_SHAPE(true, "the vector of passed levels", wf_shape_of(passed, false), "the output",
                  wf_shape_of(call->C, false));
    return GrB_SUCCESS;
}

static GrB_Info visit_levels(const wf_call *call, wf_object *passed, uint64_t *steps, GrB_Semiring semiring,
                             wf_object *A) {
    WF_RETURN_IF_FAILED(check_levels(call, passed, steps));
    GrB_Info info;
    wf_levels levels = {.wanted = passed};
    wf_store *none = NULL;
    if (passed) WF_TRY_ALLOC(none = wf_store_empty(GrB_INT32, 1, passed->ncols));
    WEFT_TRY(visit(call, semiring, call->C, A, (wf_offer){.follows = true, .levels = &levels}));
    if (passed) wf_object_replace(passed, wf_store_retain(levels.passed ? levels.passed : none));
    *steps = (uint64_t)levels.count + 1;
done:
    wf_store_release(levels.passed);
    wf_store_release(none);
    return info;
}

GrB_Info weft_vxm_visit_levels(GrB_Vector q, GrB_Vector visited, GrB_Vector passed, uint64_t *steps,
                               GrB_Semiring semiring, GrB_Matrix A) {
    WF_ON_VECTOR(q, visited, NULL, GrB_DESC_RSC, visit_levels, WF_OBJECT(passed), steps, semiring,
                 WF_OBJECT(A));
}
