/* Products with a right operand that is dense, or has every entry. A term's place follows from its column, so
 * nothing is hashed or searched. */
#include "backends/gpu/spgemm/spgemm.h"

#define COMPLETE_SLICE 64 /* as in numeric.cl */

static void add_terms(wf_gpu_run *run, const wf_gpu_product *product, wf_gpu_matrix C, wf_gpu_matrix A,
                      wf_gpu_matrix B, uint64_t width) {
    uint64_t threads = (uint64_t)(A.nvals + COMPLETE_SLICE - 1) / COMPLETE_SLICE * width;
    WF_THREADS(run, &product->program, "sum_complete", threads, WF_U64(threads), WF_U64(A.nrows),
               WF_U64(width), WF_PATTERN(A), WF_U64(A.first), WF_BUFFER(B.bits), WF_BUFFER(C.ptr),
               WF_FACTORS(product, A, B), WF_BUFFER(C.iso ? NULL : C.val), WF_BUFFER(C.bits));
}

wf_gpu_matrix wf_gpu_spmm(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B) {
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    wf_gpu_matrix C = wf_gpu_new_bitmap(run, GrB_BOOL, A.nrows * (int64_t)job->ncols);
    C = wf_gpu_product_values(run, &product, C, A, B, true);
    add_terms(run, &product, C, A, B, job->ncols);
    return C;
}

wf_gpu_matrix wf_gpu_multiply_complete(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B) {
    wf_gpu_product product;
    wf_gpu_product_open(run, &product, job, A.iso, B.iso);
    wf_gpu_matrix C = {
        .type = GrB_BOOL, .nrows = A.nrows, .ncols = B.ncols, .first = A.first, .layout = WF_CSR};
    C.ptr = wf_gpu_new(run, A.nrows + 1, sizeof(int64_t));
    WF_THREADS(run, NULL, "complete_lengths", A.nrows, WF_U64(A.nrows), WF_U64(B.ncols), WF_BUFFER(A.ptr),
               WF_BUFFER(C.ptr));
    wf_gpu_scan(run, C.ptr, A.nrows);
    C.nvals = (int64_t)wf_gpu_read(run, C.ptr, A.nrows);
    C.col = wf_gpu_new_columns(run, C.nvals);
    WF_THREADS(run, NULL, "complete_columns", C.nvals, WF_U64(C.nvals), WF_U64(B.ncols), WF_BUFFER(C.col));
    C = wf_gpu_product_values(run, &product, C, A, B, true);
    if (!product.iso) add_terms(run, &product, C, A, B, (uint64_t)B.ncols);
    return C;
}
