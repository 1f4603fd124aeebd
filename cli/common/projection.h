/* What `project` and `multiply` make of their options, and of the chunks as they pass. */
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

/* The chunk's values are GrB_FP64, or counts: GrB_UINT32, GrB_UINT64 or GrB_INT64. */
GrB_Info cli_tally_chunk(cli_tally *tally, const weft_chunk *chunk);

typedef struct {
    cli_job *job;
    weft_output *output; /* set for the trial that writes */
    cli_tally tally;
} cli_product;

/* A sink whose context is a cli_product. It tallies, shows progress and writes. Under --top-k, a table gets
 * each row's best first. */
GrB_Info cli_take_chunk(const weft_chunk *chunk, void *product);

/* The state for the job's current trial; only the last writes. */
static inline cli_product cli_product_of_trial(cli_job *job) {
    return (cli_product){.job = job, .output = job->trial + 1 == job->options->trials ? job->output : NULL};
}

/* Reports `entries`, `sum` and `chunks`. */
void cli_report_tally(cli_job *job, bool counts, const cli_tally *tally);

/* Whether the projection's weights are counts, given whether the input has weights. */
bool cli_projects_counts(const cli_options *options, bool weighted);

/* Report the keys of `project`, and those of `project --estimate`. */
void cli_report_projection(cli_job *job, GrB_Index dimension, bool counts, const cli_tally *tally);
void cli_report_estimate(cli_job *job, GrB_Index dimension, const weft_product_cost *cost);

#endif
