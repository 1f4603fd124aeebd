/* The CPU's searches (see backends/search.h), and the least value of each connected set. */
#ifndef WF_CPU_CLOSURE_H
#define WF_CPU_CLOSURE_H

#include "backends/cpu/spmv/spmv.h"
#include "backends/search.h"

/* Each takes an aligned job whose operands are on the host. The relaxations may decline. */
GrB_Info wf_cpu_visit_step(wf_search_result *result, const wf_job *job);
GrB_Info wf_cpu_visit_closure(wf_search_result *result, const wf_job *job);
GrB_Info wf_cpu_relax_step(wf_search_result *result, const wf_job *job);
GrB_Info wf_cpu_relax_closure(const wf_backend *self, wf_search_result *result, const wf_job *job);
GrB_Info wf_cpu_connected_min(wf_store **out, const wf_job *job);

/* A store with C's entries that the job may change: C itself where that is allowed. NULL without memory. */
static inline wf_store *wf_cpu_search_output(const wf_job *job) {
    return job->in_place ? wf_store_retain(job->C) : wf_store_alias(job->C);
}

/* Makes levels from the open frontier for as long as they are narrow. The product's mask is a bitmap of the
 * visited positions, which takes what is found; any term will do, and none reads a value. `last` gets the
 * last level, and *steps goes up by their number. Unless it is NULL, `levels` gets a list of all that was
 * found, each with its step. */
GrB_Info wf_cpu_visit_narrow_levels(wf_store **last, wf_store **levels, int64_t *steps, const wf_product *p,
                                    wf_frontier *f);

extern const wf_planner wf_cpu_bfs_planner;

#endif
