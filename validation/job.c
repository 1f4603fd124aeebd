/* Checks one job. It runs exactly as it would without validation, in place if it may. The reference and the
 * comparison see only copies, so they leave no cache behind that would steer a later job. */
#include "validation/parts.h"

#include "backends/run.h"
#include "backends/search.h"
#include "base/error.h"
#include "base/memory.h"

GrB_Info wf_snapshot(wf_store **out, wf_store *s) {
    *out = NULL;
    if (!s) return GrB_SUCCESS;
    if (!wf_store_cache(s, WF_CACHE_SNAPSHOT)) {
        WF_RETURN_IF_FAILED(wf_store_fetch(s));
        wf_store *copy = wf_store_alias(s);
        GrB_Info info = copy ? wf_store_begin_write(copy) : GrB_OUT_OF_MEMORY;
        if (info < GrB_SUCCESS) {
            wf_store_release(copy);
            return info;
        }
        wf_store_attach(s, WF_CACHE_SNAPSHOT, &copy->as_cache);
    }
    *out = wf_store_retain((wf_store *)wf_store_cache(s, WF_CACHE_SNAPSHOT));
    (*out)->stands_for_prepared = wf_store_cache(s, WF_CACHE_CPU_HUBS) != NULL;
    return GrB_SUCCESS;
}

GrB_Info wf_copy_job(wf_job *copy, const wf_job *job) {
    GrB_Info info = wf_source_only(job) ? GxB_JIT_ERROR : GrB_SUCCESS;
    *copy = *job;
    wf_store **operands[] = {&copy->C, &copy->mask, &copy->A, &copy->B};
    for (int k = 0; k < 4; k++)
        if (wf_snapshot(operands[k], *operands[k]) != GrB_SUCCESS) info = GrB_OUT_OF_MEMORY;
    return info;
}

void wf_release_job(wf_job *copy) {
    wf_store_release(copy->C);
    wf_store_release(copy->mask);
    wf_store_release(copy->A);
    wf_store_release(copy->B);
}

void wf_validate_begin(wf_validation *v, const wf_job *job) {
    v->active = wf_validation_is_on();
    if (!v->active) return;
    wf_memory_bypass(true);
    v->complete = wf_copy_job(&v->job, job) == GrB_SUCCESS;
    wf_memory_bypass(false);
}

typedef struct {
    const wf_job *job;
    const char *ran;
    wf_search_result got;
    wf_finding finding;
    bool same_kernel;
} check;

static GrB_Info check_single_output(check *c) {
    wf_store *expected = NULL;
    GrB_Info info = wf_run_reference(&expected, &c->same_kernel, c->job, c->ran);
    if (info == GrB_SUCCESS && !c->same_kernel)
        info = wf_compare_results(&c->finding, c->job, c->ran, c->got.updated, expected);
    wf_store_release(expected);
    return info;
}

/* ---- Searches, against the loop of plain jobs that defines them ---- */

/* A visit's values may be any of their terms, or rounded another way. So each step's product is compared with
 * what the job has at the same positions, and the reference goes on with the job's values if they pass. */
static GrB_Info adopt_values(wf_store **T, const wf_job *product, void *context) {
    check *c = context;
    wf_store *chosen = NULL;
    wf_job pick = {WF_JOB_COPY,
                   product->name,
                   product->type,
                   1,
                   product->ncols,
                   .mask = *T,
                   .mask_structural = true,
                   .A = c->got.updated,
                   .vector = true,
                   .generic_only = true,
                   .report = &(wf_report){0}};
    WF_RETURN_IF_FAILED(wf_run_on(&wf_cpu_backend, &chosen, &pick));
    GrB_Info info = wf_compare_results(&c->finding, product, c->ran, chosen, *T);
    if (c->finding.verdict != WF_DIFFERS) wf_store_swap(T, wf_store_retain(chosen));
    wf_store_release(chosen);
    return info;
}

/* Nothing is summed here, so only the rounding of a relaxation's multiply can excuse a difference. */
static GrB_Info compare_output(check *c, wf_store *got, wf_store *expected) {
    if (!got) return GrB_SUCCESS;
    wf_job values = {WF_JOB_COPY, .type = got->type};
    if (c->job->kind == WF_JOB_RELAX || c->job->kind == WF_JOB_RELAX_CLOSURE)
        values =
            (wf_job){WF_JOB_EWISE_MULT, .type = got->type, .op.binary = c->job->product.semiring->multiply};
    return wf_compare_results(&c->finding, &values, c->ran, got, expected);
}

static GrB_Info check_search(check *c) {
    if ((c->same_kernel = wf_has_no_other_kernel(c->job, c->ran, NULL))) return GrB_SUCCESS;
    GrB_Info info;
    wf_report report = {0};
    wf_job again = wf_reference_job(c->job, &report);
    wf_search_result expected = {0};
    WEFT_TRY(
        wf_search_by_parts(wf_reference_for(c->ran), &expected, &again, &(wf_step_watcher){adopt_values, c}));
    c->same_kernel = wf_has_no_other_kernel(c->job, c->ran, &report);
    if (again.kind == WF_JOB_RELAX_CLOSURE && expected.steps >= wf_most_relaxations(&again)) {
        c->finding.verdict = WF_UNDECIDED; /* a cycle that improves values without end has no one answer */
        goto done;
    }
    WEFT_TRY(compare_output(c, c->got.updated, expected.updated));
    WEFT_TRY(compare_output(c, c->got.frontier, expected.frontier));
    WEFT_TRY(compare_output(c, c->got.levels, expected.levels));
    if (again.kind == WF_JOB_VISIT_CLOSURE && c->got.steps != expected.steps)
        wf_finding_note(&c->finding, WF_DIFFERS, 0, 0, &c->got.steps, &expected.steps, GrB_INT64);
done:
    wf_search_release(&expected);
    return info;
}

static GrB_Info check_result(check *c, const wf_search_result *result) {
    c->got.steps = result->steps;
    WF_RETURN_IF_FAILED(wf_snapshot(&c->got.updated, result->updated));
    WF_RETURN_IF_FAILED(wf_snapshot(&c->got.frontier, result->frontier));
    WF_RETURN_IF_FAILED(wf_snapshot(&c->got.levels, result->levels));
    return wf_is_search(c->job->kind) ? check_search(c) : check_single_output(c);
}

void wf_validate_end(wf_validation *v, const char *ran, const wf_search_result *result) {
    if (!v->active) return;
    if (result) {
        check c = {&v->job, ran, .finding.verdict = WF_AGREES};
        wf_memory_bypass(true);
        GrB_Info info = v->complete ? check_result(&c, result) : GrB_OUT_OF_MEMORY;
        wf_validate_conclude(&v->job, NULL, ran, info, c.same_kernel, &c.finding);
        wf_memory_bypass(false);
        wf_search_release(&c.got);
    }
    wf_release_job(&v->job);
}
