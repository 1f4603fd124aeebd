/* An apply or an element-wise operation whose operands and output have one pattern. Nothing can fail, so the
 * output's own array takes the result. It is likely in cache, and an accumulator needs no pass of its own. */
#include "backends/cpu/ewise/ewise.h"

static wf_store *own_output(const wf_job *job) {
    return job->in_place ? job->C : job->spare;
}

/* Whether s has a value at each of C's places. A bitmap's absent values must not reach an operator. */
static bool lies_like(const wf_store *s, const wf_store *C) {
    return s && s->on_host && s->layout == C->layout && s->nvals > 0 && !s->iso &&
           (s->layout == WF_FULL ||
            (s->layout == WF_CSR && s->ptr == C->ptr && s->col == C->col && s->nvals == C->nvals));
}

/* The type of the result, if each value comes from the operands' at its place alone; else NULL. */
static GrB_Type result_type(const wf_job *job) {
    if (job->kind == WF_JOB_EWISE_ADD || job->kind == WF_JOB_EWISE_MULT)
        return lies_like(job->B, own_output(job)) ? job->op.binary->ztype : NULL;
    return job->kind == WF_JOB_APPLY && wf_cpu_computes_from_values(job) ? wf_cpu_applied_type(job) : NULL;
}

bool wf_cpu_overwrites(const wf_job *job) {
    wf_store *C = own_output(job);
    GrB_BinaryOp accum = job->accum;
    GrB_Type type = job->type;
    return C && lies_like(C, C) && result_type(job) == type && lies_like(job->A, C) && !job->mask &&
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
    bool mirrored = C->symmetry >= WF_SYMMETRIC_PATTERN;
    wf_store_begin_overwrite(C);
    wf_run_range(C->nvals, 1, job->accum ? accumulate_places : write_places, (void *)job);
    if (symmetric || mirrored) C->symmetry = symmetric ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
    job->report->kernel = "overwrite";
    return wf_store_retain(C);
}
