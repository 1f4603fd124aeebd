/* Progress through PageRank. The call reports nothing until it returns, so its iterations are counted from
 * the trace. */
#ifndef CLI_ITERATIONS_H
#define CLI_ITERATIONS_H

#include "cli/common/job.h"

/* The most iterations that weft_pagerank can take in double precision with these options. */
uint64_t cli_most_iterations(const weft_pagerank_options *how);

/* weft_pagerank on the job's graph, as one trial. *report is zero, or as an earlier trial left it. */
GrB_Info cli_pagerank_with_progress(GrB_Vector *rank, weft_pagerank_report *report, const cli_job *job,
                                    const weft_pagerank_options *how);

#endif
