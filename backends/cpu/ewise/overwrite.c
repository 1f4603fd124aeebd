/* An apply or an element-wise operation whose operands and output are full. Nothing can fail, so the output's
 * own array takes the result. It is likely in cache, and an accumulator needs no pass of its own. */
#include "backends/cpu/ewise/ewise.h"

static wf_store *own_output(const wf_job *job) {
    return job->in_place ? job->C : job->spare;
}

static bool is_full_and_valued(const wf_store *s) {
    return s && s->on_host && s->layout == WF_FULL && s->nvals > 0 && !s->iso;
}

/* The type of the result, if each value comes from the operands' at its place alone; else NULL. */
static GrB_Type result_type(const wf_job *job) {
    if (job->kind == WF_JOB_EWISE_ADD || job->kind == WF_JOB_EWISE_MULT)
        return is_full_and_valued(job->B) ? job->op.binary->ztype : NULL;
    return job->kind == WF_JOB_APPLY && wf_cpu_computes_from_values(job) ? wf_cpu_applied_type(job) : NULL;
}

bool wf_cpu_overwrites(const wf_job *job) {
    wf_store *C = own_output(job);
    GrB_BinaryOp accum = job->accum;
    GrB_Type type = job->type;
    return result_type(job) == type && is_full_and_valued(C) && is_full_and_valued(job->A) && !job->mask &&
           !job->row_ids && !job->col_ids && !job->transpose_a && !job->transpose_b &&
           (!accum || (accum->xtype == type && accum->ytype == type && accum->ztype == type)) &&
           wf_store_owns_values(C);
}

static void compute(void *z, const wf_job *job, int64_t first, int64_t n) {
    if (job->kind == WF_JOB_APPLY)
        wf_cpu_evaluate_run(z, job, job->A, first, n);
    else
        wf_cpu_combine_run(z, &(wf_combiner){job->op.binary, job->type, .A = job->A, .B = job->B}, first, n);
}

static int64_t write_places(void *context, int64_t first, int64_t end) {
    const wf_job *job = context;
    compute(wf_store_value(own_output(job), first), job, first, end - first);
    return 0;
}

static int64_t accumulate_places(void *context, int64_t first, int64_t end) {
    const wf_job *job = context;
    for (int64_t n, length = wf_block_length(job->type->size); first < end; first += n) {
        wf_buffer result;
        void *z = wf_store_value(own_output(job), first);
        n = WF_MIN(length, end - first);
        compute(&result, job, first, n);
        wf_apply_binary(job->accum, z, z, 1, &result, 1, (size_t)n);
    }
    return 0;
}

wf_store *wf_cpu_overwrite(const wf_job *job) {
    wf_store *C = own_output(job);
    bool symmetric = job->kind == WF_JOB_APPLY && !job->accum && job->A->symmetry == WF_SYMMETRIC &&
                     wf_cpu_keeps_symmetry(job);
    wf_store_begin_overwrite(C);
    wf_run_range(C->nvals, 1, job->accum ? accumulate_places : write_places, (void *)job);
    if (symmetric) C->symmetry = WF_SYMMETRIC;
    job->report->kernel = "overwrite";
    return wf_store_retain(C);
}
