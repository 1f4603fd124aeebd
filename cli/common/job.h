/* One run of a command, from its settings to its exit status. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "cli/common/options.h"
#include "cli/common/progress.h"
#include "cli/common/report.h"

struct cli_job {
    const cli_options *options;
    bool silent; /* a process that is not the first of its group: it opens no output and prints nothing */
    weft_graph *graph;        /* NULL for a command without input; cli_finish frees it */
    weft_graph *second_graph; /* or NULL; likewise */
    weft_output *output;      /* NULL without -o; cli_finish commits or discards it */
    cli_report report;
    struct {
        double load, prepare, run, write; /* `run` is the sum over the trials */
    } seconds;
    uint64_t trial;     /* the one that is running, from 0 */
    double trial_began; /* see cli_begin_trial */
    bool has_table;     /* whether -o gets the result, rather than the summary */
    bool failed_checks; /* the run has a summary to print, and yet has failed */
};

/* Starts the library with the options' settings, and opens the report and the output. Set `options` and
 * `silent` first, and the rest to zero. cli_finish must follow, even after a failure. */
GrB_Info cli_start(cli_job *job);

/* How the command wants its input read, progress included. */
weft_load_options cli_load_options(const cli_options *options);

/* Loads job->graph, times that, and reports the input. */
GrB_Info cli_load(cli_job *job);

/* Takes what the command keeps between operations out of a budget that was set, or says how much it needs. */
GrB_Info cli_fit_budget(const cli_job *job);

/* Reports `input`, `vertices` and `edges`, and how the input was understood. */
void cli_report_input(cli_job *job, const weft_input_report *input, GrB_Index nrows, GrB_Index ncols);

/* Adds a line to `warnings`, which the summary shows on standard error. */
void cli_warn(cli_job *job, const char *format, ...) __attribute__((format(printf, 2, 3)));
void cli_pass_on_warnings(cli_job *job, const weft_input_report *input);

/* Time one trial, and add it to seconds.run. cli_end_trial moves on to the next, and returns the seconds. */
void cli_begin_trial(cli_job *job);
double cli_end_trial(cli_job *job);

/* Shows that this share of the current trial is done. */
void cli_trial_progress(const cli_job *job, double fraction);

/* The same as an algorithm's weft_progress_function, whose context is the job. */
bool cli_show_progress(const char *stage, double fraction, void *context);

/* What the trials of an algorithm may take from one another. */
typedef enum {
    CLI_REUSE_NOTHING,  /* the matrix forgets what each trial taught it */
    CLI_REUSE_ANALYSES, /* they are built beforehand, under seconds.prepare, if the trials will pay for it */
} cli_reuse;

/* Builds those analyses, if the trials will pay for it. */
GrB_Info cli_prepare(cli_job *job);

/* Calls and times `trial` as often as --trials says. */
GrB_Info cli_run_trials(cli_job *job, cli_reuse reuse, GrB_Info (*trial)(cli_job *job, void *state),
                        void *state);

/* Given how the run ended, commits the output and prints the summary, or prints the error. Frees the job,
 * ends the library, and returns the exit status. */
int cli_finish(cli_job *job, GrB_Info outcome);

/* All of the above for one process: parses, loads, runs the command, and returns the exit status. */
int cli_main(const cli_program *program, int argc, char **argv);

#endif
