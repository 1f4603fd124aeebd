/* Rows of A B over PLUS_TIMES without most of the entries that lie below a threshold. */
#ifndef WF_PRUNING_H
#define WF_PRUNING_H

#include "backends/stream.h"

typedef struct wf_pruning wf_pruning;

/* Whether it suits the product and its filter; and the memory that it would take. */
bool wf_pruning_applies(const wf_job *job, const wf_row_filter *filter);
uint64_t wf_pruning_bytes(const wf_job *job, int threads);

/* Leaves *pruning NULL if B has values that its norms cannot bound. */
GrB_Info wf_pruning_new(wf_pruning **pruning, const wf_plan *plan, const wf_row_filter *filter, int threads);
void wf_pruning_free(wf_pruning *pruning);

/* Forms some entries of row i, in order, among which are all that reach the filter's min_value, and returns
 * their number; or -1 if forming the whole row is cheaper. The arrays have room for the row's bound and one
 * more. */
int64_t wf_pruned_row(const wf_pruning *pruning, int thread, int64_t i, uint32_t *col, void *val);

#endif
