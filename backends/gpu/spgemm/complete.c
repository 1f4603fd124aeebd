/* The product with a right operand that has every entry. Its pattern follows from the left one's row lengths,
 * and a term's place from its column, so nothing is hashed or searched. */
#include "backends/gpu/spgemm/spgemm.h"

#define COMPLETE_SLICE 64 /* as in numeric.cl */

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
    if (product.iso) return C;
    uint64_t threads = (uint64_t)(A.nvals + COMPLETE_SLICE - 1) / COMPLETE_SLICE * (uint64_t)B.ncols;
    WF_THREADS(run, &product.program, "sum_complete", threads, WF_U64(threads), WF_U64(A.nrows),
               WF_U64(B.ncols), WF_PATTERN(A), WF_U64(A.first), WF_BUFFER(C.ptr), WF_FACTORS(&product, A, B),
               WF_BUFFER(C.val));
    return C;
}
