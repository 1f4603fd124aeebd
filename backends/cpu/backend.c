/* The CPU back end: compute T, then write it back. */
#include "backends/cpu/index/index.h"
#include "backends/cpu/spgemm/spgemm.h"
#include "backends/cpu/spmv/spmv.h"

/* An operand of an entry-by-entry operation, first cut down to a mask that is much sparser. */
static GrB_Info masked_operand(wf_store **out, wf_store *s, bool transpose, wf_mask *mask) {
    wf_store *whole = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_operand(&whole, s, transpose, false));
    if (!mask->store || mask->complement || mask->store->nvals >= whole->nvals / 4) {
        *out = whole;
        return GrB_SUCCESS;
    }
    GrB_Info info = wf_cpu_restrict(out, whole, mask);
    wf_store_release(whole);
    return info;
}

static bool is_commutative(GrB_BinaryOp op) {
    switch (op->code) {
    case WF_OP_MIN:
    case WF_OP_MAX: /* zeros of either sign may come out either way */
    case WF_OP_PLUS:
    case WF_OP_TIMES:
    case WF_OP_PAIR:
    case WF_OP_LOR:
    case WF_OP_LAND: return true;
    default: return false;
    }
}

static GrB_Info element_wise(wf_store **T, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    WEFT_TRY(masked_operand(&A, job->A, job->transpose_a, mask));
    WEFT_TRY(masked_operand(&B, job->B, job->transpose_b, mask));
    wf_combiner how = {.op = job->binary, .type = job->binary->ztype, .left = job->left, .right = job->right};
    WEFT_TRY(wf_cpu_merge(T, how, A, B, job->kind == WF_JOB_EWISE_ADD));
    if (wf_job_mirrors(job) && !mask->store && (*T)->references == 1) {
        bool exact = (*T)->iso || (is_commutative(job->binary) && !job->left.value);
        (*T)->symmetry = exact ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
    }
done:
    wf_store_release(B);
    wf_store_release(A);
    return info;
}

static GrB_Info entry_wise(wf_store **T, const wf_job *job, wf_mask *mask,
                           GrB_Info (*operation)(wf_store **, const wf_job *, wf_store *)) {
    wf_store *A = NULL;
    WF_RETURN_IF_FAILED(masked_operand(&A, job->A, job->transpose_a, mask));
    GrB_Info info = operation(T, job, A);
    wf_store_release(A);
    return info;
}

/* A transpose that becomes the output is not worth caching as well. */
static GrB_Info copy(wf_store **T, const wf_job *job) {
    if (job->transpose_a && !wf_is_dense(job->A) && !wf_store_has_transpose(job->A, false))
        return wf_store_make_transpose(T, job->A);
    return wf_cpu_operand(T, job->A, job->transpose_a, false);
}

static GrB_Info compute(wf_store **T, const wf_job *job, wf_write *write) {
    switch (job->kind) {
    case WF_JOB_MXM: write->masked = true; return wf_cpu_mxm(T, job, write->mask);
    case WF_JOB_MXM_REDUCE: return wf_cpu_mxm_reduce(T, job, write->mask);
    case WF_JOB_EWISE_ADD:
    case WF_JOB_EWISE_MULT: return element_wise(T, job, write->mask);
    case WF_JOB_APPLY: return entry_wise(T, job, write->mask, wf_cpu_apply);
    case WF_JOB_SELECT: return entry_wise(T, job, write->mask, wf_cpu_select);
    case WF_JOB_COPY: return copy(T, job);
    case WF_JOB_EXTRACT: return wf_cpu_extract(T, job);
    case WF_JOB_REDUCE_ROWS: return wf_cpu_reduce_rows(T, job);
    case WF_JOB_REDUCE_ALL: return wf_cpu_reduce_all(T, job->binary, job->A);
    case WF_JOB_KRONECKER: return wf_cpu_kronecker(T, job);
    case WF_JOB_PERMUTE: return wf_cpu_permute(T, job);
    case WF_JOB_ARGSORT: return wf_cpu_argsort(T, job);
    case WF_JOB_GATHER: return wf_cpu_gather(T, job);
    case WF_JOB_SCATTER: return wf_cpu_scatter(T, job);
    default: return weft_fail(GrB_PANIC, "%s: unknown kind of job", job->name);
    }
}

/* The products name their kernels themselves. */
static const char *const kernel_names[] = {[WF_JOB_MXM] = "empty product",
                                           [WF_JOB_MXV] = "push empty",
                                           [WF_JOB_VXM] = "push empty",
                                           [WF_JOB_EWISE_ADD] = "union",
                                           [WF_JOB_EWISE_MULT] = "intersection",
                                           [WF_JOB_MXM_REDUCE] = "empty product",
                                           [WF_JOB_APPLY] = "apply",
                                           [WF_JOB_SELECT] = "select",
                                           [WF_JOB_COPY] = "copy",
                                           [WF_JOB_EXTRACT] = "extract",
                                           [WF_JOB_ASSIGN] = "assign",
                                           [WF_JOB_REDUCE_ROWS] = "reduce rows",
                                           [WF_JOB_REDUCE_ALL] = "reduce",
                                           [WF_JOB_KRONECKER] = "kronecker",
                                           [WF_JOB_PERMUTE] = "permute",
                                           [WF_JOB_ARGSORT] = "radix sort",
                                           [WF_JOB_GATHER] = "gather",
                                           [WF_JOB_SCATTER] = "scatter"};

static GrB_Info run(wf_store **result, const wf_job *job) {
    GrB_Info info;
    wf_store *T = NULL;
    wf_mask mask = {0}, no_mask = {0};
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
    } else if (job->kind == WF_JOB_SCATTER && wf_cpu_scatters_onto(job)) {
        WEFT_TRY(wf_cpu_scatter_onto(result, job));
    } else if (wf_cpu_overwrites(job)) {
        *result = wf_cpu_overwrite(job);
    } else {
        WEFT_TRY(compute(&T, job, &write));
        if (job->kind == WF_JOB_MXM_REDUCE) write.mask = &no_mask;
        WEFT_TRY(wf_cpu_write_back(result, &write, T));
    }
done:
    wf_store_release(T);
    wf_store_release(mask.store);
    return info;
}

const wf_backend wf_cpu_backend = {.name = "cpu", .run = run, .prepare = wf_cpu_prepare};
