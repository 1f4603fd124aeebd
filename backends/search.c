#include "backends/search.h"

#include "backends/align.h"
#include "backends/run.h"
#include "base/error.h"
#include "base/settings.h"

#include <math.h>

void wf_search_release(wf_search_result *result) {
    wf_store_release(result->updated);
    wf_store_release(result->frontier);
    wf_store_release(result->levels);
    *result = (wf_search_result){0};
}

/* ---- The parts of a step ---- */

static wf_job part_of(const wf_job *search, wf_job_kind kind, GrB_Type type) {
    wf_job part = {kind, search->name, type, 1, search->ncols, .vector = true, .report = search->report};
    part.generic_only = search->generic_only;
    return part;
}

/* The report keeps the kernel of the product, which is where the time goes. */
static GrB_Info run_part(const wf_backend *backend, wf_store **out, wf_job part) {
    const char *kernel = part.report->kernel;
    if (part.C && part.C->nvals == 0) part.C = NULL;
    part.in_place = part.in_place && part.C;
    GrB_Info info = wf_run_on(backend, out, &part);
    part.report->kernel = kernel;
    return info;
}

/* Like WEFT_TRY, but a back end that declines also ends the search. */
#define TRY_PART(call)                                 \
    do {                                               \
        if ((info = (call)) != GrB_SUCCESS) goto done; \
    } while (0)

wf_job wf_search_product(const wf_job *step) {
    wf_job product = part_of(step, WF_JOB_VXM, step->type);
    product.A = step->A;
    product.B = step->B;
    product.product =
        (wf_job_product){.semiring = step->product.semiring, .direction = step->product.direction};
    if (step->kind == WF_JOB_VISIT || step->kind == WF_JOB_VISIT_CLOSURE) {
        product.mask = step->C;
        product.mask_structural = product.mask_complement = product.replace = true;
    }
    return product;
}

/* C<T, structure> = T */
static wf_job overlay(const wf_job *search, wf_store *C, bool in_place, wf_store *T) {
    wf_job copy = part_of(search, WF_JOB_COPY, T->type);
    copy.C = C;
    copy.in_place = in_place;
    copy.A = copy.mask = T;
    copy.mask_structural = true;
    return copy;
}

/* C<pattern, structure> = value */
static wf_job fill(const wf_job *search, wf_store *C, wf_store *pattern, wf_constant value) {
    wf_job assign = part_of(search, WF_JOB_ASSIGN, value.type);
    assign.C = C;
    assign.in_place = true;
    assign.mask = pattern;
    assign.mask_structural = true;
    assign.region = (wf_job_region){{NULL, 1}, {NULL, search->ncols}, value};
    return assign;
}

/* C changes last, so that a failure leaves it as it was. */
GrB_Info wf_search_take(const wf_backend *backend, wf_search_result *result, const wf_job *step,
                        wf_store *news) {
    GrB_Info info;
    if (step->product.pattern_only)
        TRY_PART(run_part(backend, &result->frontier,
                          fill(step, NULL, news, (wf_constant){&(bool){true}, GrB_BOOL})));
    else
        result->frontier = wf_store_retain(news);
    TRY_PART(run_part(backend, &result->updated, overlay(step, step->C, step->in_place, news)));
done:
    if (info != GrB_SUCCESS) wf_search_release(result);
    return info;
}

static bool seeks_least(const wf_job *job) {
    return job->product.semiring->add->op->code == WF_OP_MIN;
}

static GrB_BinaryOp comparison_for(const wf_job *job) {
    const GrB_BinaryOp by_type[][2] = {
        [GrB_INT8_CODE] = {GrB_GT_INT8, GrB_LT_INT8},    [GrB_UINT8_CODE] = {GrB_GT_UINT8, GrB_LT_UINT8},
        [GrB_INT16_CODE] = {GrB_GT_INT16, GrB_LT_INT16}, [GrB_UINT16_CODE] = {GrB_GT_UINT16, GrB_LT_UINT16},
        [GrB_INT32_CODE] = {GrB_GT_INT32, GrB_LT_INT32}, [GrB_UINT32_CODE] = {GrB_GT_UINT32, GrB_LT_UINT32},
        [GrB_INT64_CODE] = {GrB_GT_INT64, GrB_LT_INT64}, [GrB_UINT64_CODE] = {GrB_GT_UINT64, GrB_LT_UINT64},
        [GrB_FP32_CODE] = {GrB_GT_FP32, GrB_LT_FP32},    [GrB_FP64_CODE] = {GrB_GT_FP64, GrB_LT_FP64}};
    return by_type[job->type->code][seeks_least(job)];
}

/* T = A B; better = eWiseMult(LT, T, C); T<better, replace> = T */
GrB_Info wf_search_better(const wf_backend *backend, wf_store **T, const wf_job *step) {
    GrB_Info info;
    wf_job product = wf_search_product(step), compare = part_of(step, WF_JOB_EWISE_MULT, GrB_BOOL),
           copy = part_of(step, WF_JOB_COPY, step->type);
    TRY_PART(wf_run_on(backend, &copy.A, &product));
    compare.A = copy.A;
    compare.B = step->C;
    compare.op.binary = comparison_for(step);
    TRY_PART(run_part(backend, &copy.mask, compare));
    copy.replace = true;
    TRY_PART(run_part(backend, T, copy));
done:
    wf_store_release(copy.mask);
    wf_store_release(copy.A);
    return info;
}

static GrB_Info step_by_parts(const wf_backend *backend, wf_search_result *result, const wf_job *step,
                              const wf_step_watcher *watcher) {
    GrB_Info info;
    wf_store *T = NULL;
    wf_job product = wf_search_product(step);
    bool visits = step->kind == WF_JOB_VISIT;
    TRY_PART(visits ? wf_run_on(backend, &T, &product) : wf_search_better(backend, &T, step));
    if (visits && watcher) TRY_PART(watcher->amend(&T, &product, watcher->context));
    TRY_PART(wf_search_take(backend, result, step, T));
done:
    wf_store_release(T);
    return info;
}

/* ---- Closures ---- */

wf_job wf_search_selection(const wf_job *closure, wf_store *news, bool within, uint64_t *room) {
    const GrB_IndexUnaryOp tests[2][2][2] = {
        /* by [whole][seeks least][within] */
        {{GrB_VALUELT_FP64, GrB_VALUEGE_FP64}, {GrB_VALUEGT_FP64, GrB_VALUELE_FP64}},
        {{GrB_VALUELT_INT64, GrB_VALUEGE_INT64}, {GrB_VALUEGT_INT64, GrB_VALUELE_INT64}}};
    /* Values are compared as doubles. Whole numbers give the same for narrow types, on any device. */
    bool whole = closure->type->size <= sizeof(int32_t) && closure->type != GrB_FP32;
    double limit = closure->product.limit;
    if (whole) limit = seeks_least(closure) ? floor(limit) : ceil(limit);
    wf_job select = part_of(closure, WF_JOB_SELECT, closure->type);
    select.A = news;
    select.op = (wf_job_op){.index = tests[whole][seeks_least(closure)][within],
                            .right = {room, whole ? GrB_INT64 : GrB_FP64}};
    wf_cast(room, select.op.right.type, &limit, GrB_FP64, 1);
    return select;
}

/* A closure in progress. Its first step works on a copy of C, so that a failure leaves C as it was. */
typedef struct {
    const wf_backend *backend;
    const wf_step_watcher *watcher;
    wf_job step;
    wf_search_result *result;  /* `frontier` is what the next step starts from */
    int64_t found, most_found; /* by the last step, and by the largest */
} loop;

/* The report names the kernel of the step that found most. */
static GrB_Info advance(loop *l) {
    WF_RETURN_IF_FAILED(wf_check_cancel());
    wf_search_result *all = l->result, next = {0};
    const char *kernel = l->step.report->kernel;
    if (all->steps++ > 0) {
        l->step.A = all->frontier;
        l->step.C = all->updated;
    }
    l->step.in_place = all->updated && wf_store_may_write(all->updated, 1);
    GrB_Info info = l->watcher ? step_by_parts(l->backend, &next, &l->step, l->watcher)
                               : wf_run_search(l->backend, &next, &l->step);
    if (info != GrB_SUCCESS) return info;
    wf_store_swap(&all->updated, next.updated);
    wf_store_swap(&all->frontier, next.frontier);
    WF_RETURN_IF_FAILED(wf_store_count(all->frontier, &l->found));
    if (l->found > l->most_found)
        l->most_found = l->found;
    else
        l->step.report->kernel = kernel;
    return GrB_SUCCESS;
}

/* Runs a part whose result takes the place of *held. */
static GrB_Info update(const loop *l, wf_store **held, wf_job part) {
    wf_store *next = NULL;
    part.in_place = part.in_place && part.C && wf_store_may_write(part.C, 1);
    GrB_Info info = run_part(l->backend, &next, part);
    if (info == GrB_SUCCESS) wf_store_swap(held, next);
    return info;
}

static GrB_Info visit_all(loop *l, const wf_job *job) {
    GrB_Info info;
    wf_search_result *all = l->result;
    if (job->product.wants_levels) WF_TRY_ALLOC(all->levels = wf_store_empty(GrB_INT32, 1, job->ncols));
    do {
        TRY_PART(advance(l));
        wf_constant level = {&(int32_t){(int32_t)all->steps}, GrB_INT32};
        if (all->levels && l->found)
            TRY_PART(update(l, &all->levels, fill(job, all->levels, all->frontier, level)));
    } while (l->found);
done:
    return info;
}

static GrB_Info relax_all(loop *l, const wf_job *job) {
    GrB_Info info;
    wf_search_result *all = l->result;
    wf_store *improved = NULL; /* the latest value of each position that has changed */
    uint64_t room;
    do {
        TRY_PART(advance(l));
        TRY_PART(update(l, &improved, overlay(job, improved, true, all->frontier)));
        TRY_PART(update(l, &all->frontier, wf_search_selection(job, all->frontier, true, &room)));
        TRY_PART(wf_store_count(all->frontier, &l->found));
    } while (l->found && all->steps < wf_most_relaxations(job));
    TRY_PART(update(l, &improved, wf_search_selection(job, improved, false, &room)));
    if (l->found) TRY_PART(update(l, &improved, overlay(job, improved, true, all->frontier)));
    wf_store_swap(&all->frontier, wf_store_retain(improved));
done:
    wf_store_release(improved);
    return info;
}

GrB_Info wf_search_by_parts(const wf_backend *backend, wf_search_result *result, const wf_job *job,
                            const wf_step_watcher *watcher) {
    if (job->kind == WF_JOB_VISIT || job->kind == WF_JOB_RELAX)
        return step_by_parts(backend, result, job, watcher);
    bool visits = job->kind == WF_JOB_VISIT_CLOSURE;
    loop l = {backend, watcher, *job, result, .most_found = -1};
    l.step.kind = visits ? WF_JOB_VISIT : WF_JOB_RELAX;
    GrB_Info info = visits ? visit_all(&l, job) : relax_all(&l, job);
    if (info != GrB_SUCCESS) wf_search_release(result);
    return info;
}

GrB_Info wf_run_search(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    GrB_Info info = WF_DECLINED;
    if (backend->search && !job->generic_only && wf_is_aligned(job))
        info = backend->search(backend, result, job);
    if (info != WF_DECLINED) return info == WF_HANDED_BACK ? WF_DECLINED : info;
    job->report->note = NULL;
    return wf_search_by_parts(backend, result, job, NULL);
}
