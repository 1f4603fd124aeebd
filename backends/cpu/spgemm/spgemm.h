/* Products of two matrices (SpGEMM). */
#ifndef WF_CPU_SPGEMM_H
#define WF_CPU_SPGEMM_H

#include "backends/cpu/ewise/ewise.h"

/* D A if `of_rows`, and else A D, for a diagonal D and a CSR A. The multiply is not positional. */
bool wf_cpu_is_diagonal(const wf_store *s);
GrB_Info wf_cpu_scale(wf_store **out, GrB_BinaryOp multiply, wf_store *A, const wf_store *D, bool of_rows);

/* Whether an mxm is best formed as a vxm for each row; and that product, under the mask. */
bool wf_cpu_has_few_long_rows(const wf_job *job);
GrB_Info wf_cpu_mxm_by_vectors(wf_store **out, const wf_job *job, wf_mask *mask);

/* The products give a T that the mask admits. */
GrB_Info wf_cpu_mxm(wf_store **out, const wf_job *job, wf_mask *mask);
GrB_Info wf_cpu_mxm_reduce(wf_store **out, const wf_job *job, wf_mask *mask);

#endif
