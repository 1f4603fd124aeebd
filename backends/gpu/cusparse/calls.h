/* cuSPARSE's call sequences. The operands are sorted CSR within 32-bit limits, and the run is on a CUDA
 * device. A lack of resources fails the run with GrB_OUT_OF_MEMORY, and any other refusal with
 * GrB_INVALID_VALUE. */
#ifndef WF_CUSPARSE_CALLS_H
#define WF_CUSPARSE_CALLS_H

#include "backends/gpu/primitives/matrix.h"

/* Loads the library at the first call. */
bool wf_cusparse_is_installed(void);

/* From the fastest to the most frugal. */
#define WF_CUSPARSE_METHODS 4

/* The operands of these two have one floating-point type, and are not iso. */
wf_gpu_matrix wf_cusparse_call_spgemm(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix B, int method);
wf_gpu_matrix wf_cusparse_call_spmv(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix u);

/* A is iso, or has values of 4 or 8 bytes. */
wf_gpu_matrix wf_cusparse_call_csr2csc(wf_gpu_run *run, wf_gpu_matrix A);

#endif
