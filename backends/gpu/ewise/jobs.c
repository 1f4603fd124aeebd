/* The jobs that visit each entry once. Their operands are all bitmaps, or all CSR. */
#include "backends/gpu/ewise/ewise.h"

static wf_gpu_matrix operand(wf_gpu_run *run, wf_store *s, bool transposed, int order) {
    return wf_gpu_load(run, s, (run->by_bitmaps ? WF_AS_DENSE : order) | (transposed ? WF_TRANSPOSED : 0));
}

static wf_gpu_matrix combine(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix A = operand(run, job->A, job->transpose_a, WF_AS_SORTED);
    wf_gpu_matrix B = operand(run, job->B, job->transpose_b, WF_AS_SORTED);
    if (job->kind == WF_JOB_EWISE_MULT) return wf_gpu_intersection(run, job->op.binary, A, B);
    wf_gpu_operand fills[] = {wf_gpu_constant(run, job->op.left), wf_gpu_constant(run, job->op.right)};
    return wf_gpu_union(run, job->op.binary->ztype, job->op.binary, A, B,
                        fills[0].val && fills[1].val ? fills : NULL);
}

static wf_gpu_matrix apply_index(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, GrB_Type type) {
    wf_gpu_labels labels = {.vector = job->vector, .width = (int64_t)job->ncols};
    labels.rows = wf_gpu_ids(run, job->row_ids, 0, (int64_t)job->nrows);
    labels.cols = wf_gpu_ids(run, job->col_ids, 0, labels.width);
    return wf_gpu_map_index(run, type, job->op.index, A, labels, job->op.right);
}

static wf_gpu_matrix apply(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix A = operand(run, job->A, job->transpose_a, WF_AS_CSR);
    if (job->op.unary) return wf_gpu_map_unary(run, job->op.unary, A);
    if (job->op.index) return apply_index(run, job, A, job->op.index->ztype);
    bool binds_left = job->op.left.value,
         reads_a = binds_left ? wf_reads_y(job->op.binary) : wf_reads_x(job->op.binary);
    wf_constant constant = binds_left ? job->op.left : job->op.right;
    wf_gpu_operand a = wf_gpu_operand_of(A, NULL), bound = {constant.type, .constant = constant.value};
    wf_gpu_matrix T = wf_gpu_like(run, A, job->op.binary->ztype, A.iso || !reads_a);
    wf_gpu_map(run, T, T.bits, job->op.binary, binds_left ? bound : a, binds_left ? a : bound, NULL);
    return T;
}

static wf_gpu_matrix select_entries(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix A = operand(run, job->A, job->transpose_a, WF_AS_CSR);
    return wf_gpu_marked(run, A, wf_gpu_truth(run, apply_index(run, job, A, GrB_BOOL)));
}

/* A constant everywhere, or for a sparse matrix wherever its mask admits. */
static wf_gpu_result assign_constant(wf_gpu_run *run, const wf_job *job) {
    int64_t n = run->by_bitmaps ? (int64_t)(job->nrows * job->ncols) : 0;
    wf_gpu_result result = {.T = {.nrows = 1, .ncols = n, .nvals = n, .layout = WF_FULL}};
    if (!run->by_bitmaps && (!job->mask || job->mask_complement))
        wf_gpu_decline(run, "filling a matrix of 2^31 positions or more runs on the CPU");
    else if (!run->by_bitmaps)
        result = (wf_gpu_result){.T = wf_gpu_mask(run, job, false), .masked = true};
    result.T.type = job->region.value.type;
    result.T.iso = true;
    result.T.val = wf_gpu_constant(run, job->region.value).val;
    return result;
}

wf_gpu_result wf_gpu_elementwise(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_result result = {0};
    result.written = wf_gpu_assign_list(run, &result.T, job);
    if (result.written) return result;
    switch (job->kind) {
    case WF_JOB_EWISE_ADD:
    case WF_JOB_EWISE_MULT:
        run->kernel = job->kind == WF_JOB_EWISE_ADD ? "union" : "intersection";
        result.T = combine(run, job);
        break;
    case WF_JOB_APPLY:
        run->kernel = "apply";
        result.T = apply(run, job);
        break;
    case WF_JOB_SELECT:
        run->kernel = "select";
        result.T = select_entries(run, job);
        break;
    case WF_JOB_ASSIGN: run->kernel = "assign"; return assign_constant(run, job);
    case WF_JOB_REDUCE_ROWS:
        run->kernel = "reduce rows";
        result.T = wf_gpu_reduce_rows(run, job->op.binary,
                                      wf_gpu_load(run, job->A, job->transpose_a ? WF_TRANSPOSED : 0));
        break;
    case WF_JOB_REDUCE_ALL:
        run->kernel = "reduce";
        result.T = wf_gpu_reduce_all(run, job->op.binary, wf_gpu_load(run, job->A, WF_AS_IT_IS));
        break;
    default:
        run->kernel = job->transpose_a ? "transpose" : "copy";
        result.T = operand(run, job->A, job->transpose_a, WF_AS_CSR);
    }
    return result;
}
