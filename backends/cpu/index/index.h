/* Operations that move entries to other indices. */
#ifndef WF_CPU_INDEX_H
#define WF_CPU_INDEX_H

#include "backends/cpu/ewise/ewise.h"

/* Does the write-back too. */
GrB_Info wf_cpu_assign(wf_store **out, const wf_job *job, wf_write *write);

/* These give T. */
GrB_Info wf_cpu_extract(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_permute(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_kronecker(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_argsort(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_gather(wf_store **out, const wf_job *job);
GrB_Info wf_cpu_scatter(wf_store **out, const wf_job *job);

/* Whether one of n indices is not below `size`; and the error for that. */
bool wf_cpu_any_beyond(const GrB_Index *indices, int64_t n, GrB_Index size);
GrB_Info wf_cpu_refuse_index(GrB_Index size);

/* w(k) = u(list[k]), for a store of one row. */
GrB_Info wf_cpu_pick(wf_store **out, wf_store *u, wf_indices list);

#endif
