/* Finding the columns that most of a counting product's terms fall in. In ratings, purchases or citations a
 * few thousand columns take most of them, and as bits those cost a hundredth of an increment each. */
#ifndef WF_CROWDED_H
#define WF_CROWDED_H

#include "backends/cpu/spgemm/spgemm.h"

/* Splits `right` if left times right, of `products` terms, would repay it and it fits in *room, which is then
 * lowered. Otherwise c->rest stays NULL. Close c either way. */
GrB_Info wf_crowded_open(wf_crowded *c, uint64_t *room, const wf_store *left, const wf_store *right,
                         int64_t products);
void wf_crowded_close(wf_crowded *c);

#endif
