/* The calls of searches: single steps, their closures, and the least value of each connected set. */
#include "base/error.h"
#include "operations/call/call.h"
#include "operations/call/dispatch.h"
#include "operations/delta_stepping.h"
#include "operations/objects/collection.h"

#include <math.h>

/* The arguments of a search, besides the frontier q, which is the call's output. */
typedef struct {
    wf_job_kind kind;
    GrB_Vector updated, u;
    GrB_Semiring semiring;
    GrB_Matrix A;
    double limit;
    bool device_only;
    GrB_Vector levels; /* or NULL */
    uint64_t *steps;   /* or NULL */
} search;

static bool visits(const search *s) {
    return s->kind == WF_JOB_VISIT || s->kind == WF_JOB_VISIT_CLOSURE;
}

static GrB_Info check_square(const wf_object *A) {
    WF_NEED_SHAPE(false, "the matrix", wf_shape_of(A, false), "its transpose", wf_shape_of(A, true));
    return GrB_SUCCESS;
}

static GrB_Info check_types(const search *s, GrB_Type frontier) {
    GrB_BinaryOp add = s->semiring->add->op;
    GrB_Type type = WF_OBJECT(s->updated)->type;
    if (visits(s))
        return type == add->ztype && (frontier == type || frontier == GrB_BOOL)
                   ? GrB_SUCCESS
                   : weft_fail(GrB_DOMAIN_MISMATCH,
                               "visited must have the monoid's type, and q that or GrB_BOOL");
    bool orders = (add->code == WF_OP_MIN || add->code == WF_OP_MAX) && add->ztype != GrB_BOOL;
    return orders && type == add->ztype && frontier == type
               ? GrB_SUCCESS
               : weft_fail(GrB_DOMAIN_MISMATCH,
                           "the monoid must be MIN or MAX of numbers, and q and d of its type");
}

static GrB_Info describe(wf_job *job, const wf_call *call, const search *s) {
    const char *role = visits(s) ? "the vector of visited positions" : "the vector to improve";
    wf_object *updated = WF_OBJECT(s->updated);
    wf_shape shape = {0};
    WF_NEED_HANDLE(call->C, "the output");
    WF_RETURN_IF_FAILED(wf_call_open(call, job, s->kind));
    WF_NEED_HANDLE(updated, role);
    WF_RETURN_IF_FAILED(wf_check_product(job, &shape, s->semiring, WF_OBJECT(s->u), WF_OBJECT(s->A)));
    WF_RETURN_IF_FAILED(check_types(s, call->C->type));
    if (updated == call->C) return weft_fail(GrB_INVALID_VALUE, "q and %s must be different vectors", role);
    WF_NEED_SHAPE(true, role, wf_shape_of(updated, false), "the product", shape);
    WF_NEED_SHAPE(true, "the output", wf_shape_of(call->C, false), "the product", shape);
    job->type = updated->type;
    job->product.pattern_only = call->C->type != job->type;
    job->product.wants_levels = s->levels;
    job->product.limit = s->limit;
    job->product.device_only = s->device_only;
    if (isnan(s->limit)) /* no value is within it */
        job->product.limit = s->semiring->add->op->code == WF_OP_MIN ? -INFINITY : INFINITY;
    if (s->kind == WF_JOB_VISIT || s->kind == WF_JOB_RELAX) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(check_square(WF_OBJECT(s->A)));
    return wf_check_operands(s->semiring->multiply, call->C->type, WF_OBJECT(s->A)->type);
}

/* A frontier that was picked from the updated vector may be a bitmap over the same array of values. The
 * search would then have to copy that array before it wrote one value, so q becomes a list, as a push needs
 * anyway. */
static GrB_Info unshare_frontier(wf_object *q, const wf_store *updated) {
    wf_store *held = NULL, *list = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin(&held, q));
    bool shares = held->on_host && updated->on_host && held->layout == WF_BITMAP && !held->iso &&
                  held->val == updated->val;
    GrB_Info info = shares ? wf_store_as_csr(&list, held) : GrB_SUCCESS;
    if (list) wf_object_replace(q, list);
    wf_store_release(held);
    return info;
}

static GrB_Info search_objects(const wf_call *call, search s) {
    GrB_Info info;
    wf_job job;
    wf_search_result result = {0};
    WF_RETURN_IF_FAILED(describe(&job, call, &s));
    WEFT_TRY(wf_object_pin(&job.C, WF_OBJECT(s.updated)));
    if (!visits(&s)) WEFT_TRY(unshare_frontier(call->C, job.C));
    WEFT_TRY(wf_object_pin(&job.A, WF_OBJECT(s.u)));
    WEFT_TRY(wf_object_pin(&job.B, WF_OBJECT(s.A)));
    job.in_place = wf_store_may_write(job.C, 2); /* its object, and the pin */
    WEFT_TRY(wf_dispatch_search(&result, &job));
    if (info == GrB_NO_VALUE) goto done;
    wf_object_replace(WF_OBJECT(s.updated), result.updated);
    wf_object_replace(call->C, result.frontier);
    if (s.levels) wf_object_replace(WF_OBJECT(s.levels), result.levels);
    if (s.steps) *s.steps = (uint64_t)result.steps;
done:
    wf_store_release(job.C);
    wf_store_release(job.A);
    wf_store_release(job.B);
    return info;
}

/* These two are outputs as well, which take what was written to their twins if they were cast. */
static GrB_Info run_search(const wf_call *call, search s) {
    GrB_Info info = search_objects(call, s);
    wf_object *outputs[] = {(wf_object *)s.updated, (wf_object *)s.levels};
    for (int k = 0; k < 2; k++)
        if (wf_object_is_cast(outputs[k], true)) info = wf_twin_conclude(outputs[k], info);
    return info;
}

GrB_Info weft_vxm_relax(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    search s = {WF_JOB_RELAX, d, u, semiring, .A = A};
    WF_ON_VECTOR(q, NULL, NULL, NULL, run_search, s);
}

GrB_Info weft_vxm_relax_within(GrB_Vector q, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A,
                               double limit) {
    search s = {WF_JOB_RELAX_CLOSURE, d, u, semiring, A, .limit = limit};
    WF_ON_VECTOR(q, NULL, NULL, NULL, run_search, s);
}

/* Steps that other calls make work on a copy, so that a failure leaves d as it was. */
static GrB_Info relax_copy(GrB_Vector q, search s, double delta) {
    GrB_Info info;
    GrB_Vector copy = NULL;
    GrB_Index left = 0;
    wf_store *improved = NULL;
    WEFT_TRY(GrB_Vector_dup(&copy, s.updated));
    WEFT_TRY(wf_delta_stepping(q, copy, s.semiring, s.u, s.A, delta));
    WEFT_TRY(GrB_Vector_nvals(&left, q));
    if (left) WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "a cycle improves values without end"));
    WEFT_TRY(wf_object_pin(&improved, WF_OBJECT(copy)));
    wf_object_replace(WF_OBJECT(s.updated), improved);
done:
    GrB_free(&copy);
    return info;
}

static GrB_Info relax_all(const wf_call *call, search s, double delta) {
    GrB_Info info;
    GrB_Vector q = NULL;
    WF_NEED_HANDLE(call->C, "the vector to improve");
    if (!(delta > 0)) return weft_fail(GrB_INVALID_VALUE, "delta must be positive, not %g", delta);
    WEFT_TRY(GrB_Vector_new(&q, call->C->type, call->C->ncols));
    WEFT_TRY(run_search(&(wf_call){.name = call->name, .vector = true, .C = WF_OBJECT(q)}, s));
    if (info == GrB_NO_VALUE) WEFT_TRY(relax_copy(q, s, delta));
done:
    GrB_free(&q);
    return info;
}

GrB_Info weft_vxm_relax_all(GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A, double delta) {
    search s = {WF_JOB_RELAX_CLOSURE, d, u, semiring, A, .limit = INFINITY, .device_only = true};
    WF_ON_VECTOR(d, NULL, NULL, NULL, relax_all, s, delta);
}

GrB_Info weft_vxm_visit(GrB_Vector q, GrB_Vector visited, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    search s = {WF_JOB_VISIT, visited, u, semiring, .A = A};
    WF_ON_VECTOR(q, NULL, NULL, NULL, run_search, s);
}

GrB_Info weft_vxm_reach(GrB_Vector q, GrB_Vector visited, GrB_Vector u, GrB_Matrix A) {
    search s = {WF_JOB_VISIT_CLOSURE, visited, u, GxB_ANY_PAIR_BOOL, .A = A};
    WF_ON_VECTOR(q, NULL, NULL, NULL, run_search, s);
}

static GrB_Info visit_levels(const wf_call *call, search s) {
    const wf_object *passed = WF_OBJECT(s.levels);
    WF_NEED_HANDLE(call->C, "the output");
    WF_ALLOW_HANDLE(passed, "the vector of passed levels");
    WF_NEED_POINTER(s.steps, "steps");
    if (call->C->type != GrB_BOOL || (passed && passed->type != GrB_INT32))
        return weft_fail(GrB_DOMAIN_MISMATCH, "q must be GrB_BOOL, and passed GrB_INT32");
    if (passed && s.levels == s.updated)
        return weft_fail(GrB_INVALID_VALUE, "passed and visited must be different vectors");
    if (passed)
        WF_NEED_SHAPE(true, "the vector of passed levels", wf_shape_of(passed, false), "the output",
                      wf_shape_of(call->C, false));
    return run_search(call, s);
}

GrB_Info weft_vxm_visit_levels(GrB_Vector q, GrB_Vector visited, GrB_Vector passed, uint64_t *steps,
                               GrB_Semiring semiring, GrB_Matrix A) {
    search s = {WF_JOB_VISIT_CLOSURE, visited, q, semiring, A, .levels = passed, .steps = steps};
    WF_ON_VECTOR(q, NULL, NULL, NULL, visit_levels, s);
}

static GrB_Info connected_min(const wf_call *call, wf_object *u, wf_object *A) {
    wf_job job;
    GrB_Index nvals = 0;
    WF_RETURN_IF_FAILED(wf_call_open(call, &job, WF_JOB_CONNECTED_MIN));
    WF_NEED_HANDLE(u, "the vector of values");
    WF_NEED_HANDLE(A, "the graph");
    WF_RETURN_IF_FAILED(check_square(A));
    WF_NEED_SHAPE(true, "the vector of values", wf_shape_of(u, false), "a row of the graph",
                  ((wf_shape){1, A->ncols}));
    if ((u->type != GrB_INT32 && u->type != GrB_INT64) || job.type != u->type)
        return weft_fail(GrB_DOMAIN_MISMATCH, "w and u must both be GrB_INT32, or both GrB_INT64");
    WF_RETURN_IF_FAILED(wf_count(&nvals, u));
    if (nvals != u->ncols) return weft_fail(GrB_INVALID_VALUE, "u must have a value for each vertex");
    return wf_call_finish(call, &job, u->type, wf_shape_of(u, false), u, A);
}

GrB_Info weft_connected_min(GrB_Vector w, GrB_Vector u, GrB_Matrix A) {
    WF_ON_VECTOR(w, NULL, NULL, NULL, connected_min, WF_OBJECT(u), WF_OBJECT(A));
}
