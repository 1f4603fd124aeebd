/* Starting a job, and timing its trials. */
#include "cli/common/job.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/signals.h"

/* Fewer trials leave it to the operations, which build an analysis once it has paid for itself. */
enum { TRIALS_WORTH_PREPARING = 3 };

/* An option wins over its variable, even one that GrB_init would refuse. */
static void drop_overridden_variables(const cli_options *options) {
    static const char *const pairs[][2] = {
        {"backend", "WEFT_BACKEND"}, {"threads", "WEFT_THREADS"},   {"memory", "WEFT_MEMORY"},
        {"devices", "WEFT_DEVICES"}, {"validate", "WEFT_VALIDATE"}, {"device-memory", "WEFT_DEVICE_MEMORY"}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (cli_given(options, pairs[i][0])) unsetenv(pairs[i][1]);
}

static GrB_Info apply_settings(const cli_options *options) {
    GrB_Info info;
    drop_overridden_variables(options);
    if (options->command->tests_devices) setenv("WEFT_SELFTEST", "off", 1);
    WEFT_TRY(GrB_init(GrB_NONBLOCKING));
    if (options->threads) WEFT_TRY(weft_set_threads((int)options->threads));
    if (options->memory) WEFT_TRY(weft_set_memory(options->memory));
    if (options->device_memory) WEFT_TRY(weft_set_device_memory(options->device_memory));
    if (options->devices.count) WEFT_TRY(weft_set_devices(options->devices.numbers, options->devices.count));
    if (options->backend) WEFT_TRY(weft_set_backend(options->backend));
    if (options->validate) WEFT_TRY(weft_set_validation(options->validate));
done:
    return info;
}

static bool is_terminal(const char *path, int descriptor) {
    return path && strcmp(path, "-") == 0 && isatty(descriptor);
}

static bool wants_progress(const cli_options *options) {
    bool shares_terminal = options->trace || getenv("WEFT_TRACE") ||
                           is_terminal(options->input, STDIN_FILENO) ||
                           is_terminal(options->output, STDOUT_FILENO);
    return !options->quiet && !shares_terminal;
}

GrB_Info cli_start(cli_job *job) {
    GrB_Info info;
    const cli_options *options = job->options;
    job->has_table = options->command->input > CLI_INPUT_PATH;
    cli_catch_signals();
    WEFT_TRY(cli_report_open(&job->report));
    WEFT_TRY(apply_settings(options));
    if (job->silent) goto done;
    if (options->trace) WEFT_TRY(weft_set_trace(weft_print_trace, NULL));
    /* Opened first, so that a bad path is found before the work rather than after it. */
    weft_format format =
        job->has_table ? options->output_format : WEFT_FORMAT_TSV; /* a summary may be .json */
    if (options->output && !options->estimate)
        WEFT_TRY(cli_output_open(&job->output, options->output, format));
    if (wants_progress(options)) cli_progress_start();
done:
    return info;
}

void cli_trial_progress(const cli_job *job, double fraction) {
    cli_progress(job->options->command->name, ((double)job->trial + fraction) / (double)job->options->trials);
}

bool cli_show_progress(const char *stage, double fraction, void *context) {
    const cli_job *job = context;
    if (fraction < 0 && job->trial == 0)
        cli_progress(stage, -1);
    else
        cli_trial_progress(job, fraction < 0 ? 0 : fraction);
    return true;
}

void cli_begin_trial(cli_job *job) {
    cli_trial_progress(job, 0);
    job->trial_began = cli_now();
}

double cli_end_trial(cli_job *job) {
    double seconds = cli_now() - job->trial_began;
    job->seconds.run += seconds;
    job->trial++;
    return seconds;
}

GrB_Info cli_prepare(cli_job *job) {
    if (job->options->trials < TRIALS_WORTH_PREPARING) return GrB_SUCCESS;
    cli_progress("preparing", -1);
    double began = cli_now();
    GrB_Info info = weft_matrix_prepare(job->graph->matrix);
    job->seconds.prepare += cli_now() - began;
    return info;
}

GrB_Info cli_run_trials(cli_job *job, cli_reuse reuse, GrB_Info (*trial)(cli_job *job, void *state),
                        void *state) {
    GrB_Info info = GrB_SUCCESS;
    if (reuse == CLI_REUSE_ANALYSES) WEFT_TRY(cli_prepare(job));
    do {
        if (reuse == CLI_REUSE_NOTHING && job->trial > 0) WEFT_TRY(weft_matrix_forget(job->graph->matrix));
        cli_begin_trial(job);
        WEFT_TRY(trial(job, state));
        cli_end_trial(job);
    } while (job->trial < job->options->trials);
done:
    return info;
}

/* Says so if the input's weights, or the lack of them, may not be what the user has in mind. */
static void mention_weights(cli_job *job) {
    const cli_options *options = job->options;
    const cli_command *command = options->command;
    if (options->weighted && !job->graph->report.weighted)
        cli_warn(job, "%s has no weights, so each edge weighs 1", options->input);
    if (cli_given(options, "top") && cli_takes(command, "top-k"))
        cli_warn(job, "--top sets the length of a ranking, and %s has none; --top-k keeps each row's best",
                 command->name);
    if (!job->graph->weights_ignored || options->unweighted) return;
    const char *remedy = cli_takes(command, "weighted") ? "; --weighted uses them"
                         : cli_takes(command, "weight") ? "; --weight product or cosine uses them"
                         : cli_takes(command, "depth")  ? "; the command sssp uses them"
                                                        : "";
    cli_say(&job->report, "weights", "not used%s", remedy);
    cli_put(&job->report, "unused_weights", json_true());
}

int cli_main(const cli_program *program, int argc, char **argv) {
    cli_options options;
    if (cli_parse(&options, program, argc, argv) != GrB_SUCCESS) {
        if (argc > 1) {
            cli_print_usage_error(&options);
        } else {
            options.help = true;
            cli_print_help(stderr, &options);
        }
        return CLI_EXIT_USAGE;
    }
    if (options.help || options.version) {
        cli_print_help(stdout, &options);
        return fflush(stdout) == 0 ? CLI_EXIT_SUCCESS : CLI_EXIT_FAILURE;
    }
    GrB_Info info;
    cli_job job = {.options = &options};
    WEFT_TRY(cli_start(&job));
    if (job.has_table && !options.command->two_inputs) WEFT_TRY(cli_load(&job));
    if (job.graph) WEFT_TRY(cli_fit_budget(&job));
    if (job.graph) mention_weights(&job);
    WEFT_TRY(options.command->run(&job));
done:
    return cli_finish(&job, info);
}
