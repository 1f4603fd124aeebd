/* Products of two matrices (SpGEMM). */
#ifndef WF_CPU_SPGEMM_H
#define WF_CPU_SPGEMM_H

#include "backends/cpu/ewise/ewise.h"
#include "backends/plan.h"

/* D A if `of_rows`, and else A D, for a diagonal D and a CSR A. The multiply is not positional. */
bool wf_cpu_is_diagonal(const wf_store *s);
GrB_Info wf_cpu_scale(wf_store **out, GrB_BinaryOp multiply, wf_store *A, const wf_store *D, bool of_rows);

/* An mxm of few rows, formed as a vxm for each; and whether those are long enough to repay that. */
#define WF_MOST_VECTOR_ROWS 32
bool wf_cpu_has_long_rows(const wf_job *job);
GrB_Info wf_cpu_mxm_by_vectors(wf_store **out, const wf_job *job, wf_mask *mask);

/* Whether the job is an unmasked product with a full right operand; whether a dense result suits it; and that
 * product. */
bool wf_cpu_is_spmm(const wf_job *job);
bool wf_cpu_spmm_pays(const wf_job *job);
GrB_Info wf_cpu_spmm(wf_store **out, const wf_job *job);

/* Whether such a product can be accumulated onto its full output as it is formed; and the output's new store.
 */
bool wf_cpu_spmm_accumulates(const wf_job *job);
GrB_Info wf_cpu_spmm_onto(wf_store **out, const wf_job *job);

/* The T of an MXM job, which the mask admits; or that of an MXM_REDUCE job. */
GrB_Info wf_cpu_mxm(wf_store **out, const wf_job *job, wf_mask *mask);

#endif
