/* Masked products that only count. Both forms come to one sum over three patterns (see wf_triples): the dot
 * form drives with the mask and marks the left operand, and the row-wise form the other way round. */
#ifndef WF_TRIPLES_H
#define WF_TRIPLES_H

#include "backends/cpu/spgemm/spgemm.h"

/* `work` estimates the probes. Names the kernel in the report. */
GrB_Info wf_cpu_count_triples(int64_t *total, wf_triples triples, int64_t work, wf_report *report);

#endif
