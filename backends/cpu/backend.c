/* The CPU back end: compute T, then write it back. */
#include "backends/cpu/closure/closure.h"
#include "backends/cpu/index/index.h"
#include "backends/cpu/spgemm/spgemm.h"
#include "backends/cpu/spmv/spmv.h"
#include "backends/cpu/stream/stream.h"

static GrB_Info compute(wf_store **T, const wf_job *job, wf_write *write) {
    switch (job->kind) {
    case WF_JOB_MXM: write->masked = true; return wf_cpu_mxm(T, job, write->mask);
    case WF_JOB_MXM_REDUCE: return wf_cpu_mxm(T, job, write->mask);
    case WF_JOB_EWISE_ADD:
    case WF_JOB_EWISE_MULT: return wf_cpu_element_wise(T, job, write->mask);
    case WF_JOB_APPLY:
    case WF_JOB_SELECT: return wf_cpu_entry_wise(T, job, write->mask);
    case WF_JOB_COPY: return wf_cpu_copy(T, job);
    case WF_JOB_EXTRACT: return wf_cpu_extract(T, job);
    case WF_JOB_REDUCE_ROWS: return wf_cpu_reduce_rows(T, job, write->mask);
    case WF_JOB_REDUCE_ALL: return wf_cpu_reduce_all(T, job->op.binary, job->A);
    case WF_JOB_KRONECKER: return wf_cpu_kronecker(T, job);
    case WF_JOB_PERMUTE: return wf_cpu_permute(T, job);
    case WF_JOB_ARGSORT: return wf_cpu_argsort(T, job);
    case WF_JOB_GATHER: return wf_cpu_gather(T, job);
    case WF_JOB_SCATTER: return wf_cpu_scatter(T, job);
    case WF_JOB_CONNECTED_MIN: return wf_cpu_connected_min(T, job);
    default: return weft_fail(GrB_PANIC, "%s: unknown kind of job", job->name);
    }
}

/* ---- The planner of whole jobs: whether T is formed before the write-back, and under the mask ---- */

typedef struct {
    const wf_job *job;
    wf_write write;
} whole_job;

static bool accumulates_spmm(const void *facts) {
    return wf_cpu_spmm_accumulates(((const whole_job *)facts)->job);
}

static bool overwrites(const void *facts) {
    return wf_cpu_overwrites(((const whole_job *)facts)->job);
}

static bool is_masked_product(const void *facts) {
    const whole_job *w = facts;
    return w->job->kind == WF_JOB_MXM && w->write.mask->store &&
           w->job->product.direction == WEFT_DIRECTION_AUTO;
}

/* A product reads the whole of its mask's rows. If its terms are far fewer, as in a batch of searches over a
 * mesh, it is quicker to form them all and to look each result up in the mask. */
static double late_mask_cost(const void *facts) {
    const whole_job *w = facts;
    const wf_store *M = w->write.mask->store, *A = w->job->A, *B = w->job->B;
    if (w->job->transpose_a || w->job->transpose_b || wf_is_dense(A) || wf_is_dense(B) || A->nvals == 0 ||
        (M->unsorted && !wf_is_dense(M)))
        return INFINITY;
    int64_t most_terms = wf_is_dense(M) ? M->nvals : M->nvals / wf_cpu_tuning.sparser_mask_ratio;
    return A->nvals < most_terms && wf_cpu_sample_work(A, B, 64) < most_terms ? 0 : INFINITY;
}

static GrB_Info accumulate_spmm(wf_store **out, void *facts) {
    return wf_cpu_spmm_onto(out, ((whole_job *)facts)->job);
}

static GrB_Info overwrite(wf_store **out, void *facts) {
    *out = wf_cpu_overwrite(((whole_job *)facts)->job);
    return GrB_SUCCESS;
}

static GrB_Info mask_afterwards(wf_store **out, void *facts) {
    whole_job *w = facts;
    wf_store *T = NULL;
    GrB_Info info = wf_cpu_mxm(&T, w->job, &(wf_mask){0});
    if (info == GrB_SUCCESS) info = wf_cpu_write_back(out, &w->write, T);
    wf_store_release(T);
    return info;
}

static GrB_Info compute_and_write(wf_store **out, void *facts) {
    whole_job *w = facts;
    wf_store *T = NULL;
    wf_mask no_mask = {0};
    GrB_Info info = compute(&T, w->job, &w->write);
    wf_write write = w->write; /* a fused sum has used its mask already */
    if (w->job->kind == WF_JOB_MXM_REDUCE) write.mask = &no_mask;
    if (info == GrB_SUCCESS) info = wf_cpu_write_back(out, &write, T);
    wf_store_release(T);
    return info;
}

static const wf_variant variants[] = {
    {"rows of full onto output", accumulates_spmm, NULL, accumulate_spmm},
    {"overwrite", overwrites, NULL, overwrite},
    {"product before mask", is_masked_product, late_mask_cost, mask_afterwards},
    {"compute and write back", NULL, NULL, compute_and_write}};
static const wf_planner planner = WF_PLANNER(variants);

/* For the trace. A kernel that a planner chooses gives its own name. */
static const char *const kernel_names[WF_JOB_KINDS] = {[WF_JOB_MXM] = "empty product",
                                                       [WF_JOB_MXV] = "push empty",
                                                       [WF_JOB_VXM] = "push empty",
                                                       [WF_JOB_EWISE_ADD] = "union",
                                                       [WF_JOB_EWISE_MULT] = "intersection",
                                                       [WF_JOB_MXM_REDUCE] = "empty product",
                                                       [WF_JOB_APPLY] = "apply",
                                                       [WF_JOB_SELECT] = "select",
                                                       [WF_JOB_COPY] = "copy",
                                                       [WF_JOB_EXTRACT] = "extract",
                                                       [WF_JOB_REDUCE_ROWS] = "reduce rows",
                                                       [WF_JOB_REDUCE_ALL] = "reduce",
                                                       [WF_JOB_KRONECKER] = "kronecker",
                                                       [WF_JOB_PERMUTE] = "permute",
                                                       [WF_JOB_ARGSORT] = "radix sort",
                                                       [WF_JOB_GATHER] = "gather",
                                                       [WF_JOB_SCATTER] = "scatter"};

static GrB_Info run(wf_store **result, const wf_job *job) {
    GrB_Info info;
    wf_mask mask = {0};
    job->report->kernel = kernel_names[job->kind];
    WEFT_TRY(wf_store_fetch(job->A));
    WEFT_TRY(wf_store_fetch(job->B));
    WEFT_TRY(wf_store_fetch(job->C));
    WEFT_TRY(wf_cpu_open_mask(&mask, job));
    wf_write write = {.C = job->C,
                      .type = job->type,
                      .in_place = job->in_place,
                      .replace = job->replace,
                      .accum = job->accum,
                      .mask = &mask};
    if (job->kind == WF_JOB_ASSIGN) {
        WEFT_TRY(wf_cpu_assign(result, job, &write));
    } else if (job->kind == WF_JOB_MXV || job->kind == WF_JOB_VXM) {
        WEFT_TRY(wf_cpu_mxv(result, job, &write));
    } else {
        whole_job w = {job, write};
        WEFT_TRY(wf_choose_variant(&planner, &w)->run(result, &w));
    }
done:
    wf_store_release(mask.store);
    return info;
}

static GrB_Info search(const wf_backend *self, wf_search_result *result, const wf_job *job) {
    WF_RETURN_IF_FAILED(wf_store_fetch(job->A));
    WF_RETURN_IF_FAILED(wf_store_fetch(job->B));
    WF_RETURN_IF_FAILED(wf_store_fetch(job->C));
    GrB_Info info = job->kind == WF_JOB_VISIT           ? wf_cpu_visit_step(result, job)
                    : job->kind == WF_JOB_VISIT_CLOSURE ? wf_cpu_visit_closure(result, job)
                    : job->kind == WF_JOB_RELAX         ? wf_cpu_relax_step(result, job)
                                                        : wf_cpu_relax_closure(self, result, job);
    if (info != GrB_SUCCESS) wf_search_release(result);
    return info;
}

/* The write-back takes any output, and every kernel any mask. */
static bool takes_dense(const wf_job *job, wf_role role) {
    if (role == WF_ROLE_OUTPUT || role == WF_ROLE_MASK) return true;
    switch (job->kind) {
    case WF_JOB_EWISE_ADD:
    case WF_JOB_EWISE_MULT:
    case WF_JOB_APPLY:
    case WF_JOB_SELECT:
    case WF_JOB_COPY:
    case WF_JOB_EXTRACT:
    case WF_JOB_ASSIGN:
    case WF_JOB_REDUCE_ROWS:
    case WF_JOB_REDUCE_ALL: return true;
    case WF_JOB_MXM: return role == WF_ROLE_B && wf_cpu_is_spmm(job);
    default: return false;
    }
}

const wf_backend wf_cpu_backend = {.name = "cpu",
                                   .takes_dense = takes_dense,
                                   .run = run,
                                   .prepare = wf_cpu_prepare,
                                   .search = search,
                                   .stream = wf_cpu_stream};
