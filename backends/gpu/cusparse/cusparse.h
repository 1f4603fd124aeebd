/* The jobs that cuSPARSE is made for. Each function tells whether cuSPARSE did the job, and then the run
 * holds the result. If not, the run is as it was and Weft's own kernels take over, unless the device was
 * lost. */
#ifndef WF_CUSPARSE_H
#define WF_CUSPARSE_H

#include "backends/gpu/primitives/matrix.h"

/* Smaller jobs do not repay loading the library. Tests lower it. */
extern int64_t wf_cusparse_least_work;

/* cuSPARSE counts multiplications in 32 bits, and has been seen to return zeros when they overflow. */
#define WF_CUSPARSE_MOST_PRODUCTS (INT64_C(1) << 30)

/* Whether it has products of this semiring at all, on this device. */
bool wf_cusparse_may_multiply(const wf_gpu_run *run, GrB_Semiring semiring);

/* C = A B, over CSR operands. Word A.nvals of `work` is the number of multiplications. */
bool wf_cusparse_multiply(wf_gpu_run *run, wf_gpu_matrix *C, GrB_Semiring semiring, wf_gpu_matrix A,
                          wf_gpu_matrix B, wf_buffer *work);

/* The bitmap z = A u, without a mask. u is a bitmap or full. */
bool wf_cusparse_mxv(wf_gpu_run *run, wf_gpu_matrix *z, GrB_Semiring semiring, wf_gpu_matrix A,
                     wf_gpu_matrix u);

bool wf_cusparse_transpose(wf_gpu_run *run, wf_gpu_matrix *T, wf_gpu_matrix A);

/* The known-answer check that guards the three. WF_DECLINED if cuSPARSE is switched off, is not installed or
 * the device is not CUDA's; GrB_INVALID_VALUE, with the error text, if it fails or answers wrongly. */
GrB_Info wf_cusparse_check(wf_gpu *gpu);

/* Keeps cuSPARSE off a device, or lets it back, so that the self-test reaches Weft's own kernels. */
void wf_cusparse_pause(const wf_gpu *gpu, bool pause);

#endif
