/* Runs the selected jobs on each input, or shows saved results. */
#include "bench/driver/bench.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define RESULTS_VERSION 1

static const char *processor_name(void) {
    const char *name = "unknown processor";
    FILE *file = fopen("/proc/cpuinfo", "r");
    if (!file) return name;
    char line[256], model[sizeof line];
    while (fgets(line, sizeof line, file)) {
        if (sscanf(line, "model name : %255[^\n]", model) != 1) continue;
        name = text_of("%s", model);
        break;
    }
    fclose(file);
    return name;
}

static json_t *new_results(int argc, char **argv) {
    json_t *command = json_array();
    for (int k = 0; k < argc; k++)
        json_array_append_new(command, json_text(argv[k]));
    return json_pack("{si so s{so sI sI} s[]}", "version", RESULTS_VERSION, "command", command, "machine",
                     "processor", json_text(processor_name()), "cores",
                     (json_int_t)sysconf(_SC_NPROCESSORS_ONLN), "memory_bytes",
                     (json_int_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), "results");
}

/* Replaces a regular file whole or not at all. Anything else, such as a pipe, is written directly. */
static void save(const char *path, const char *text) {
    struct stat old;
    bool direct = lstat(path, &old) == 0 && !S_ISREG(old.st_mode);
    const char *draft = direct ? path : text_of("%s.%d.tmp", path, (int)getpid());
    FILE *file = fopen(draft, direct ? "w" : "wx");
    if (!file) fail(EXIT_FAILURE, "%s: %s", path, strerror(errno));
    bool written = fputs(text, file) >= 0 && fputc('\n', file) != EOF;
    if (fclose(file) == 0 && written && (direct || rename(draft, path) == 0)) return;
    int cause = errno;
    if (!direct) unlink(draft);
    fail(EXIT_FAILURE, "%s: %s", path, strerror(cause));
}

static void save_json(const char *path, const json_t *results) {
    char *text = json_dumps(results, JSON_INDENT(1) | JSON_REAL_PRECISION(16));
    save(path, text);
    free(text);
}

static void save_chart(const char *path, const json_t *results) {
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    if (!memory) fail(EXIT_FAILURE, "out of memory");
    draw_chart(memory, json_object_get(results, "results"), json_object_get(results, "machine"));
    if (fclose(memory) != 0) fail(EXIT_FAILURE, "out of memory");
    save(path, text);
    free(text);
}

/* Puts each run in the row of its part, which starts as a copy of `blank`. Takes over `runs`. */
static void sort_into_rows(json_t *rows, json_t *runs, const json_t *blank) {
    json_t *run;
    size_t k;
    json_array_foreach(runs, k, run) {
        const char *part = string_at(run, "part");
        size_t r = 0;
        while (r < json_array_size(rows) && strcmp(string_at(json_array_get(rows, r), "part"), part) != 0)
            r++;
        if (r == json_array_size(rows)) json_array_append_new(rows, json_deep_copy(blank));
        json_t *row = json_array_get(rows, r);
        if (*part) json_object_set_new(row, "part", json_string(part));
        json_object_del(run, "part");
        json_array_append(json_object_get(row, "runs"), run);
    }
    json_decref(runs);
}

static void run_task(json_t *results, bench_task task, const char *input) {
    json_t *rows = json_array(), *row;
    json_t *blank = json_pack("{ss so sI}", "job", task.job->name, "input", json_text(input), "threads",
                              (json_int_t)strtol(task.threads, NULL, 10));
    if (task.job->form != FORM_NONE) {
        task.stem = prepare_input(task.options, input, task.job->form);
        describe_input(blank, task.stem, task.job->form);
        /* GAP would look for a source with an edge for ever. */
        if (number_at(blank, "entries") == 0) fail(EXIT_FAILURE, "%s has no edges, loops aside", input);
    }
    json_object_set_new(blank, "runs", json_array());
    sort_into_rows(rows, run_weft(&task), blank);
    sort_into_rows(rows, run_peers(&task), blank);
    size_t r;
    json_array_foreach(rows, r, row) {
        judge_row(row);
    }
    print_rows(rows);
    json_array_extend(json_object_get(results, "results"), rows);
    if (task.options->json) save_json(task.options->json, results);
    json_decref(blank);
    json_decref(rows);
}

/* Runs the jobs whose forms have `kind` as their base. */
static void run_input(json_t *results, const bench_options *options, const char *input, input_form kind) {
    for (size_t t = 0; t < json_array_size(options->threads); t++) {
        for (const bench_job *job = bench_jobs; job < bench_jobs + bench_job_count; job++) {
            if (base_of(job->form) != kind) continue;
            if (!job_is_selected(job, options->jobs)) continue;
            const char *threads = json_string_value(json_array_get(options->threads, t));
            run_task(results, (bench_task){options, job, text_of("%d", options->scale), threads}, input);
        }
    }
}

static void run_all(json_t *results, const bench_options *options) {
    print_machine(json_object_get(results, "machine"));
    run_input(results, options, "", FORM_NONE);
    for (size_t k = 0; k < json_array_size(options->graphs); k++)
        run_input(results, options, json_string_value(json_array_get(options->graphs, k)), FORM_GRAPH);
    for (size_t k = 0; k < json_array_size(options->matrices); k++)
        run_input(results, options, json_string_value(json_array_get(options->matrices, k)), FORM_MATRIX);
}

/* Takes the selected jobs from the saved files, job by job, and the machine from the first file. */
static void show_saved(json_t *results, const bench_options *options) {
    json_t *rows = json_object_get(results, "results"), *all = json_array(), *row;
    for (size_t f = 0; f < json_array_size(options->saved); f++) {
        const char *path = json_string_value(json_array_get(options->saved, f));
        json_error_t error;
        json_t *saved = json_load_file(path, 0, &error);
        if (!saved) fail(EXIT_FAILURE, "%s: %s", path, error.text);
        if (number_at(saved, "version") != RESULTS_VERSION ||
            json_array_extend(all, json_object_get(saved, "results")))
            fail(EXIT_FAILURE, "%s does not hold results of version %d", path, RESULTS_VERSION);
        if (f == 0) json_object_set(results, "machine", json_object_get(saved, "machine"));
        json_decref(saved);
    }
    for (const bench_job *job = bench_jobs; job < bench_jobs + bench_job_count; job++) {
        if (!job_is_selected(job, options->jobs)) continue;
        size_t r;
        json_array_foreach(all, r, row) {
            if (strcmp(string_at(row, "job"), job->name) == 0) json_array_append(rows, row);
        }
    }
    json_decref(all);
    print_machine(json_object_get(results, "machine"));
    print_rows(rows);
    if (options->json) save_json(options->json, results);
}

int main(int argc, char **argv) {
    set_up_process();
    json_t *results = new_results(argc, argv);
    bench_options options = parse_options(argc, argv);
    if (json_array_size(options.saved))
        show_saved(results, &options);
    else
        run_all(results, &options);
    const json_t *rows = json_object_get(results, "results");
    if (json_array_size(rows) == 0)
        fail(EXIT_USAGE, "no selected job has an input; projection takes ratings: inputs and --matrix");
    if (options.chart) save_chart(options.chart, results);
    int status = status_of(rows);
    json_decref(results);
    free_options(&options);
    return fflush(stdout) == 0 ? status : EXIT_FAILURE;
}
