/* C<M> = accum(C, T). */
#include "backends/gpu/ewise/ewise.h"

/* MXM_REDUCE's mask is its product's. */
static bool has_mask(const wf_job *job) {
    return job->mask && job->kind != WF_JOB_MXM_REDUCE;
}

static bool keeps_old_entries(const wf_job *job) {
    return job->C && job->C->nvals != 0 && (job->accum || (has_mask(job) && !job->replace));
}

static wf_gpu_matrix write_matrix(wf_gpu_run *run, const wf_job *job, wf_gpu_result result) {
    wf_gpu_matrix T = result.T, mask = {0};
    bool keeps = keeps_old_entries(job);
    if (has_mask(job) && (keeps || !result.masked)) mask = wf_gpu_mask(run, job, false);
    if (has_mask(job) && !result.masked) T = wf_gpu_within(run, T, mask, job->mask_complement);
    if (!keeps) return wf_gpu_cast(run, T, job->type);
    T = wf_gpu_sorted(run, T);
    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_SORTED);
    if (!job->accum)
        C = wf_gpu_within(run, C, mask, !job->mask_complement);
    else if (has_mask(job) && job->replace)
        C = wf_gpu_within(run, C, mask, job->mask_complement);
    return wf_gpu_union(run, job->type, job->accum, C, T, NULL);
}

/* A few entries of a vector take values of their own. Were they to share its values, it would have to
 * copy them all to change one. A cast gives them their own anyway. */
static bool picks_few(const wf_gpu_run *run, const wf_job *job, wf_gpu_matrix T) {
    return job->kind == WF_JOB_COPY && T.type == job->type && !job->mask_complement &&
           job->mask->nvals >= 0 && wf_gpu_is_little(run, (double)job->mask->nvals, T.ncols);
}

/* C<!struct(C)> = T, for a full T: what C lacks comes from T, in one pass. */
static wf_gpu_matrix fill_gaps(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix T) {
    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_DENSE);
    if (!C.bits) return C;
    wf_gpu_matrix Z = wf_gpu_like(run, T, job->type, false);
    wf_gpu_move(run, Z, NULL, wf_gpu_operand_of(T, NULL), wf_gpu_operand_of(C, NULL));
    return Z;
}

/* A vector's bitmaps are combined word by word, and only the values that T gives are written. */
static wf_gpu_matrix write_vector(wf_gpu_run *run, const wf_job *job, wf_gpu_result result) {
    enum { OLD = WF_BITS_A, NEW = WF_BITS_B, MASK = WF_BITS_C };
    wf_gpu_matrix T = wf_gpu_as_dense(run, result.T);
    bool masks = has_mask(job), keeps = keeps_old_entries(job);
    if (!keeps && (!masks || result.masked)) return wf_gpu_cast(run, T, job->type);
    if (keeps && !T.bits && job->mask == job->C && job->mask_complement && job->mask_structural &&
        !job->replace)
        return fill_gaps(run, job, T);
    wf_buffer *mask = masks ? wf_gpu_mask(run, job, true).bits : NULL;
    int admits = masks && job->mask_complement ? ~MASK : MASK;
    wf_buffer *written = masks ? wf_gpu_logic(run, T.ncols, NEW & admits, NULL, T.bits, mask) : T.bits;
    if (!keeps) {
        wf_gpu_matrix kept = wf_gpu_marked(run, T, written);
        return picks_few(run, job, T) ? wf_gpu_with_values(run, kept, T, NULL)
                                      : wf_gpu_cast(run, kept, job->type);
    }

    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_DENSE), Z = C;
    if (job->accum && !masks && !T.bits && !C.bits) { /* new values need not wait for the chain's readers */
        Z = wf_gpu_like(run, C, job->type, false);
        wf_gpu_map(run, Z, NULL, job->accum, wf_gpu_operand_of(C, NULL), wf_gpu_operand_of(T, NULL), NULL);
        return Z;
    }
    bool deletes = (masks && job->replace) || (!job->accum && T.bits);
    if (!T.bits && !masks) {
        Z = (wf_gpu_matrix){C.type, 1, C.ncols, C.ncols, .layout = WF_FULL, .iso = C.iso, .val = C.val};
    } else if (C.bits || deletes) {
        int table = (admits & (job->accum ? OLD | NEW : NEW)) | (job->replace ? 0 : ~admits & OLD);
        Z = wf_gpu_marked(run, C, wf_gpu_logic(run, T.ncols, table, C.bits, T.bits, mask));
    }
    wf_buffer *fresh = !job->accum ? written
                       : C.bits    ? wf_gpu_logic(run, T.ncols, NEW & ~OLD, C.bits, written, NULL)
                                   : NULL;
    bool in_place = job->in_place && !C.iso && wf_gpu_ok(run) && wf_gpu_may_overwrite(run, job->C, C.val);
    if (!in_place) {
        Z = wf_gpu_like(run, Z, job->type, false);
        wf_gpu_move(run, Z, NULL, wf_gpu_operand_of(C, NULL), WF_NO_OPERAND);
    }
    /* The accumulator goes first, for its program is the one that may not compile. */
    if (job->accum)
        wf_gpu_map(run, Z, written, job->accum, wf_gpu_operand_of(C, NULL), wf_gpu_operand_of(T, NULL), NULL);
    run->committed = in_place && job->accum && wf_gpu_ok(run);
    if (fresh) wf_gpu_move(run, Z, fresh, wf_gpu_operand_of(T, NULL), WF_NO_OPERAND);
    return Z;
}

wf_gpu_matrix wf_gpu_write_back(wf_gpu_run *run, const wf_job *job, wf_gpu_result result) {
    if (!wf_gpu_ok(run) || result.written) return result.T;
    return run->by_bitmaps ? write_vector(run, job, result) : write_matrix(run, job, result);
}
