/* The choices that a masked product makes from a sample of its work, which is counted in words read. Each
 * sample waits for the device once. */
#ifndef WF_GPU_COSTS_H
#define WF_GPU_COSTS_H

#include "backends/gpu/primitives/matrix.h"

/* A run of 64 * width columns: the lowest if `last` is 0, and otherwise those that end at it. */
typedef struct {
    uint32_t width, last;
} wf_gpu_columns;

/* The run that is best kept as bits for counting (A BT') under the mask, in tables of `table_bytes` each at
 * most. Its width is 0 if none repays its packing. All three have sorted rows, and none is a block. */
wf_gpu_columns wf_gpu_crowded_columns(wf_gpu_run *run, wf_gpu_matrix mask, wf_gpu_matrix A, wf_gpu_matrix BT,
                                      uint64_t table_bytes);

/* Whether the job's product under the mask reads less by rows than by dot products, with the cost of any
 * transpose of B. A is the left operand, as it is multiplied. */
bool wf_gpu_rows_beat_dots(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A);

#endif
