#include "cli/common/iterations.h"

#include <math.h>
#include <string.h>

/* The defaults that weft_pagerank_options documents. */
static const double USUAL_DAMPING = 0.85, USUAL_TOLERANCE = 1e-8, USUAL_LIMIT = 1000;

uint64_t cli_most_iterations(const weft_pagerank_options *how) {
    if (how->iterations) return how->iterations;
    double damping = how->has_damping ? how->damping : USUAL_DAMPING;
    double tolerance = how->tolerance > 0 ? how->tolerance : USUAL_TOLERANCE;
    double limit = how->max_iterations ? (double)how->max_iterations : USUAL_LIMIT;
    /* Iteration k changes the ranks by at most 2 damping^k. */
    double most = damping < 1 ? floor(log(tolerance / 2) / log(damping)) + 1 : limit;
    return (uint64_t)fmin(fmax(most, 1), limit);
}

typedef struct {
    const cli_job *job;
    uint64_t products, total;
    bool exact; /* or `total` is an upper bound */
} watch;

/* One product finds the degrees, and then each iteration has one. */
static void count_product(const weft_trace_event *event, void *context) {
    watch *w = context;
    if (strcmp(event->operation, "GrB_mxv") != 0) return;
    double done = fmin((double)w->products++ / (double)w->total, 1);
    const cli_options *options = w->job->options;
    if (w->exact)
        cli_trial_progress(w->job, done);
    else
        cli_progress_at_least(options->command->name, done / (double)options->trials);
}

GrB_Info cli_pagerank_with_progress(GrB_Vector *rank, weft_pagerank_report *report, const cli_job *job,
                                    const weft_pagerank_options *how) {
    watch w = {.job = job,
               .total = report->iterations ? report->iterations : cli_most_iterations(how),
               .exact = report->iterations || how->iterations};
    bool watched = cli_progress_is_on(); /* never together with a trace that the user asked for */
    if (watched) weft_set_trace(count_product, &w);
    GrB_Info info = weft_pagerank(rank, report, job->graph->matrix, how);
    if (watched) weft_set_trace(NULL, NULL);
    return info;
}
