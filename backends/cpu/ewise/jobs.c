/* The T of each job that goes entry by entry. */
#include "backends/cpu/ewise/ewise.h"

/* The most positions that the mask admits, or INT64_MAX if they cannot be had for less than a pass. */
static int64_t admitted_by(const wf_mask *mask) {
    const wf_store *M = mask->store;
    if (M && !mask->complement) return M->nvals;
    return M && wf_is_dense(M) && !mask->valued ? (int64_t)wf_positions(M) - M->nvals : INT64_MAX;
}

/* An operand after any transposing, cut down to the mask if that admits far fewer entries than it has. */
static GrB_Info masked_operand(wf_store **out, wf_store *s, bool transpose, wf_mask *mask) {
    if (admitted_by(mask) >= s->nvals / wf_cpu_tuning.sparser_mask_ratio)
        return wf_cpu_operand(out, s, transpose, false);
    wf_store *whole = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_operand(&whole, s, transpose, false));
    GrB_Info info = wf_cpu_restrict(out, whole, mask);
    wf_store_release(whole);
    return info;
}

GrB_Info wf_cpu_element_wise(wf_store **T, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    WEFT_TRY(masked_operand(&A, job->A, job->transpose_a, mask));
    WEFT_TRY(masked_operand(&B, job->B, job->transpose_b, mask));
    wf_combiner how = {
        .op = job->op.binary, .type = job->op.binary->ztype, .left = job->op.left, .right = job->op.right};
    WEFT_TRY(wf_cpu_merge_reported(T, how, A, B, job->kind == WF_JOB_EWISE_ADD, job->report));
    if (wf_job_mirrors(job) && !mask->store && wf_store_may_write(*T, 1)) {
        bool exact = (*T)->iso || (wf_is_commutative(job->op.binary) && !job->op.left.value);
        (*T)->symmetry = exact ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
    }
done:
    wf_store_release(B);
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_entry_wise(wf_store **T, const wf_job *job, wf_mask *mask) {
    wf_store *A = NULL;
    WF_RETURN_IF_FAILED(masked_operand(&A, job->A, job->transpose_a, mask));
    GrB_Info info =
        job->kind == WF_JOB_APPLY ? wf_cpu_apply(T, job, A) : wf_cpu_select_reported(T, job, A, job->report);
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_transpose(wf_store **out, wf_store *A) {
    bool at_hand = wf_is_dense(A) || wf_store_has_transpose(A, false);
    return at_hand ? wf_cpu_operand(out, A, true, false) : wf_store_make_transpose(out, A);
}

GrB_Info wf_cpu_copy(wf_store **T, const wf_job *job) {
    return job->transpose_a ? wf_cpu_transpose(T, job->A) : wf_store_same(T, job->A);
}
