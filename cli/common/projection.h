/* What `project` makes of its options, and of the chunks as they pass. */
#ifndef CLI_PROJECTION_H
#define CLI_PROJECTION_H

#include "cli/common/job.h"

weft_project_options cli_project_options(const cli_options *options);

/* Neither sum depends on the chunks' bounds or on the number of threads. */
typedef struct {
    uint64_t entries, chunks;
    uint64_t whole_sum;   /* of counts, exactly */
    long double real_sum; /* of any other weights */
} cli_tally;

/* The chunk's values are GrB_UINT32, GrB_UINT64 or GrB_FP64. */
GrB_Info cli_tally_chunk(cli_tally *tally, const weft_chunk *chunk);

/* Whether the projection's weights are counts, given whether the input has weights. */
bool cli_projects_counts(const cli_options *options, bool weighted);

/* Report the keys of `project`, and those of `project --estimate`. */
void cli_report_projection(cli_job *job, GrB_Index dimension, bool counts, const cli_tally *tally);
void cli_report_estimate(cli_job *job, GrB_Index dimension, const weft_product_cost *cost);

#endif
