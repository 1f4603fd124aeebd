/* Assigning by a short list, at no cost in the vector's length. */
#include "backends/gpu/ewise/ewise.h"

/* Whether the job only sets the positions of its mask: to a constant, or to the mask's own values. */
static bool sets_masked_positions(const wf_job *job) {
    if (!job->mask || !job->mask_structural || job->mask_complement || job->replace || job->accum)
        return false;
    if (job->kind == WF_JOB_COPY) return job->A == job->mask && !job->transpose_a;
    return job->kind == WF_JOB_ASSIGN && !job->A && job->region.value.value && !job->region.rows.list &&
           !job->region.cols.list;
}

static bool may_write_into(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix C) {
    return wf_gpu_ok(run) && C.layout != WF_CSR && !C.iso && wf_gpu_may_overwrite(run, job->C, C.val) &&
           (!C.bits || wf_gpu_may_overwrite(run, job->C, C.bits));
}

bool wf_gpu_assign_list(wf_gpu_run *run, wf_gpu_matrix *output, const wf_job *job) {
    bool updates = job->C && job->C->nvals != 0;
    if (!run->by_bitmaps || job->nrows != 1 || !sets_masked_positions(job) || (updates && !job->in_place))
        return false;
    if (job->mask->nvals < 0 || !wf_gpu_is_little(run, (double)job->mask->nvals, (int64_t)job->ncols))
        return false;
    wf_gpu_matrix T = wf_gpu_load(run, job->mask, WF_AS_IT_IS), C = {0};
    if (T.layout != WF_CSR) return false;
    if (updates) C = wf_gpu_load(run, job->C, WF_AS_IT_IS);
    if (updates && !may_write_into(run, job, C)) return false;

    run->kernel = job->A ? "copy by list" : "assign by list";
    if (!job->A) {
        T.type = job->region.value.type;
        T.iso = true;
        T.val = wf_gpu_constant(run, job->region.value).val;
    }
    *output = T = wf_gpu_cast(run, T, job->type);
    if (!updates) return true;
    /* This launch has to come last. If it fails it has written nothing, and a wait that fails after it loses
     * the device, so the output is never left partly written. */
    WF_THREADS(run, NULL, "spread", T.nvals, WF_U64(T.nvals), WF_U64(1), WF_U64(T.ncols), WF_PATTERN(T),
               WF_VALUES(T), WF_BUFFER(C.bits), WF_BUFFER(C.val));
    *output = C.bits ? wf_gpu_marked(run, C, C.bits) : C; /* which forgets the old count */
    return true;
}
