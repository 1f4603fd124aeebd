/* Products of two matrices. plan.c chooses how each is formed. */
#ifndef WF_GPU_SPGEMM_H
#define WF_GPU_SPGEMM_H

#include "backends/gpu/operands/product.h"
#include "backends/gpu/spgemm/costs.h"
#include "backends/stream.h"

/* T of an MXM job, and of an MXM_REDUCE job. */
wf_gpu_result wf_gpu_mxm(wf_gpu_run *run, const wf_job *job);
wf_gpu_result wf_gpu_mxm_reduce(wf_gpu_run *run, const wf_job *job);

/* Whether an MXM job has a dense right operand, and goes by positions. */
bool wf_gpu_is_spmm(const wf_gpu_run *run, const wf_job *job);

/* A B over CSR operands, with sorted rows. A may be a block. */
wf_gpu_matrix wf_gpu_multiply(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B);

/* What a stream's filter leaves of a block of the job's product, with a value for each entry. `counts` has
 * its pattern, if there is a min_count. `col_ids` and `col_scale` are the job's and the filter's, on the
 * device. */
wf_gpu_matrix wf_gpu_filter_rows(wf_gpu_run *run, const wf_job *job, const wf_row_filter *filter,
                                 wf_gpu_matrix block, wf_gpu_matrix counts, wf_buffer *col_ids,
                                 wf_buffer *col_scale);

/* ---- The variants ---- */

/* A B by Gustavson's method, without the entries of a sorted mask if that has a `ptr`. A may be a block. */
wf_gpu_matrix wf_gpu_gustavson(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix excluded, wf_gpu_matrix A,
                               wf_gpu_matrix B, wf_buffer *work);

/* A B for a complete B, where the semiring sums atomically. A may be a block. */
wf_gpu_matrix wf_gpu_multiply_complete(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B);

/* The same for a flat B, with rows as wide as the job's output. The result is flat. */
wf_gpu_matrix wf_gpu_spmm(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix A, wf_gpu_matrix B);

/* Whether a matrix is diagonal, which may take a wait; and A B where A is, if `of_rows`, or else B. */
bool wf_gpu_is_diagonal(wf_gpu_run *run, wf_gpu_matrix D);
wf_gpu_matrix wf_gpu_scale(wf_gpu_run *run, GrB_BinaryOp multiply, wf_gpu_matrix A, wf_gpu_matrix B,
                           bool of_rows);

/* (A B) at the entries of a sorted mask, by rows. The semiring sums atomically. */
wf_gpu_matrix wf_gpu_masked_rows(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                                 wf_gpu_matrix B);

/* The operands of a product by dots, given B's transpose. All three have sorted rows. Unless `with_bits` is
 * NULL, a count may use bit rows, and the trace then gives it that name. */
typedef struct {
    wf_gpu_matrix mask, A, BT;
    const char *with_bits;
} wf_gpu_dots;

/* The dot products; the 1 by 1 sum of all their terms; and that sum for operands that do not fit the device.
 */
wf_gpu_matrix wf_gpu_form_dots(wf_gpu_run *run, const wf_job *job, const wf_gpu_dots *d);
wf_gpu_matrix wf_gpu_sum_dots(wf_gpu_run *run, const wf_job *job, const wf_gpu_dots *d);
wf_gpu_matrix wf_gpu_sum_dots_by_blocks(wf_gpu_run *run, const wf_job *job);

/* The bit rows (runtime/common.cl) of two operands, which may be one table. */
typedef struct {
    wf_buffer *a, *b;
    wf_gpu_columns columns;
} wf_gpu_bit_rows;

/* For counting (A BT') under the mask. All is zero unless they repay and there is room. */
wf_gpu_bit_rows wf_gpu_pack_rows(wf_gpu_run *run, wf_gpu_matrix mask, wf_gpu_matrix A, wf_gpu_matrix BT);

#endif
