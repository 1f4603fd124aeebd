/* Ending a job: the output's commit, the summary, and the exit status. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/job.h"

void cli_warn(cli_job *job, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    cli_append(&job->report, "warnings", length < 0 ? NULL : cli_json_text(text));
    if (length >= 0) free(text);
}

static bool has_usable_device(const char *backend) {
    int count = 0;
    weft_device_info device;
    weft_device_count(&count, NULL, backend);
    for (int number = 0; number < count; number++)
        if (weft_device_describe(&device, backend, number) == GrB_SUCCESS && !*device.problem) return true;
    return false;
}

/* The back end that was asked for, or the one that "auto" came to. */
static const char *backend_used(void) {
    weft_device_counters counters = {0};
    if (strcmp(weft_get_backend(), "auto") != 0) return weft_get_backend();
    if (weft_get_device_counters(&counters) != GrB_SUCCESS || !counters.launches) return "cpu";
    return has_usable_device("cuda") ? "cuda" : "opencl";
}

static void report_backend(cli_job *job) {
    const char *backend = backend_used();
    cli_words threads = cli_things(weft_get_threads(), "thread", "threads");
    cli_put(&job->report, "backend", json_string(backend));
    cli_put(&job->report, "isa", json_string(weft_get_isa()));
    cli_put(&job->report, "threads", json_integer(weft_get_threads()));
    if (!job->has_table) return;
    if (strcmp(backend, "cpu") == 0)
        cli_say(&job->report, "back end", "cpu (%s, %s)", weft_get_isa(), threads.text);
    else
        cli_say(&job->report, "back end", "%s", backend);
}

static void report_times(cli_job *job) {
    uint64_t trials = job->trial ? job->trial : 1;
    double run = job->seconds.run / (double)trials;
    cli_put(&job->report, "trials", cli_json_count(trials));
    cli_put(&job->report, "seconds",
            json_pack("{sf sf sf sf}", "load", job->seconds.load, "prepare", job->seconds.prepare, "run", run,
                      "write", job->seconds.write));
    if (!job->has_table) return;

    char prepare[96] = "", running[200] = "", write[96] = "";
    if (job->seconds.prepare > 0)
        snprintf(prepare, sizeof prepare, ", prepare %s", cli_duration(job->seconds.prepare).text);
    if (trials > 1)
        snprintf(running, sizeof running, ", run %s (mean of %s)", cli_duration(run).text,
                 cli_count(trials).text);
    else if (job->trial)
        snprintf(running, sizeof running, ", run %s", cli_duration(run).text);
    if (job->seconds.write > 0)
        snprintf(write, sizeof write, ", write %s", cli_duration(job->seconds.write).text);
    cli_say(&job->report, "time", "load %s%s%s%s", cli_duration(job->seconds.load).text, prepare, running,
            write);
}

static void report_validation(cli_job *job) {
    weft_validation_counts counts = weft_get_validation_counts();
    if (strcmp(weft_get_validation(), "off") == 0 && !counts.checked && !counts.unchecked) return;
    cli_put(&job->report, "validation",
            json_pack("{so so so}", "checked", cli_json_count(counts.checked), "differences",
                      cli_json_count(counts.differences), "unchecked", cli_json_count(counts.unchecked)));
}

static bool is_standard_output(const char *path) {
    return path && (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0);
}

static GrB_Info commit_table(cli_job *job) {
    if (!job->output || !job->has_table) return GrB_SUCCESS;
    double began = cli_now();
    GrB_Info info = weft_output_commit(&job->output);
    job->seconds.write += cli_now() - began;
    if (!is_standard_output(job->options->output))
        cli_say(&job->report, "output", "%s", job->options->output);
    return info;
}

static GrB_Info print_summary(cli_job *job) {
    GrB_Info info;
    const cli_options *options = job->options;
    const json_t *warnings = json_object_get(job->report.object, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        cli_print_message(options->program->name,
                          "warning: ", json_string_value(json_array_get(warnings, i)));

    const char *text;
    WEFT_TRY(cli_report_text(&text, &job->report, options->json));
    if (job->output) {
        WEFT_TRY(weft_output_bytes(job->output, text, strlen(text)));
        WEFT_TRY(weft_output_commit(&job->output));
    } else if (options->json || !options->quiet) {
        bool taken = is_standard_output(options->output) || is_standard_output(options->plot);
        FILE *stream = taken ? stderr : stdout;
        if (fputs(text, stream) == EOF || fflush(stream) != 0)
            info = weft_fail(WEFT_IO_ERROR, "cannot write the summary: %s", strerror(errno));
    }
done:
    return info;
}

static GrB_Info conclude(cli_job *job) {
    GrB_Info info = commit_table(job);
    cli_progress_stop();
    if (info < GrB_SUCCESS) return info;
    report_backend(job);
    report_times(job);
    report_validation(job);
    return print_summary(job);
}

/* The library names the call that ran out of memory. A user needs the input, and the size that it has. */
static void explain_lack_of_memory(const cli_job *job) {
    GrB_Index nrows, ncols;
    const weft_graph *graph = job->graph;
    if (!graph || GrB_Matrix_nrows(&nrows, graph->matrix) != GrB_SUCCESS ||
        GrB_Matrix_ncols(&ncols, graph->matrix) != GrB_SUCCESS)
        return;
    const char *name = job->options->input;
    weft_fail(GrB_OUT_OF_MEMORY, "%s: not enough memory for %s on %s and %s (%s)",
              strcmp(name, "-") == 0 ? "standard input" : name, job->options->command->name,
              cli_things(graph->report.bipartite ? nrows + ncols : nrows, "vertex", "vertices").text,
              cli_things(graph->report.edges, "edge", "edges").text, weft_last_error());
}

int cli_finish(cli_job *job, GrB_Info outcome) {
    if (outcome >= GrB_SUCCESS && !job->silent) outcome = conclude(job);
    cli_progress_stop();
    int status = job->failed_checks ? CLI_EXIT_FAILURE : CLI_EXIT_SUCCESS;
    if (weft_get_validation_counts().differences) status = CLI_EXIT_DIFFERENCE;
    if (outcome == GrB_OUT_OF_MEMORY) explain_lack_of_memory(job);
    if (outcome < GrB_SUCCESS) {
        if (!job->silent) cli_print_message(job->options->program->name, "", weft_last_error());
        if (status == CLI_EXIT_SUCCESS) status = CLI_EXIT_FAILURE;
    }
    weft_output_discard(&job->output);
    weft_graph_free(&job->graph);
    weft_graph_free(&job->second_graph);
    cli_report_close(&job->report);
    GrB_finalize();
    return status;
}
