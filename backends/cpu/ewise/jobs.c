/* The T of each job that goes entry by entry. */
#include "backends/cpu/ewise/ewise.h"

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

GrB_Info wf_cpu_element_wise(wf_store **T, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    WEFT_TRY(masked_operand(&A, job->A, job->transpose_a, mask));
    WEFT_TRY(masked_operand(&B, job->B, job->transpose_b, mask));
    wf_combiner how = {
        .op = job->op.binary, .type = job->op.binary->ztype, .left = job->op.left, .right = job->op.right};
    WEFT_TRY(wf_cpu_merge(T, how, A, B, job->kind == WF_JOB_EWISE_ADD));
    if (wf_job_mirrors(job) && !mask->store && (*T)->references == 1) {
        bool exact = (*T)->iso || (is_commutative(job->op.binary) && !job->op.left.value);
        (*T)->symmetry = exact ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
    }
done:
    wf_store_release(B);
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_entry_wise(wf_store **T, const wf_job *job, wf_mask *mask,
                           GrB_Info (*operation)(wf_store **, const wf_job *, wf_store *)) {
    wf_store *A = NULL;
    WF_RETURN_IF_FAILED(masked_operand(&A, job->A, job->transpose_a, mask));
    GrB_Info info = operation(T, job, A);
    wf_store_release(A);
    return info;
}

/* A transpose that becomes the output is not worth caching as well. */
GrB_Info wf_cpu_copy(wf_store **T, const wf_job *job) {
    if (job->transpose_a && !wf_is_dense(job->A) && !wf_store_has_transpose(job->A, false))
        return wf_store_make_transpose(T, job->A);
    return wf_cpu_operand(T, job->A, job->transpose_a, false);
}
