/* Starts the workers, and turns what they print into runs. */
#include "bench/driver/bench.h"

#include <stdlib.h>
#include <string.h>

int trials_of(const bench_task *task) {
    return task->job->plan == MANY_SEARCHES ? task->options->searches : task->options->trials;
}

json_t *new_run(const char *family, const char *contender) {
    return json_pack("{ss ss s[] s{} s{} s{}}", "family", family, "contender", contender, "trials", "answers",
                     "checksums", "estimates");
}

static int by_value(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double median_of(const json_t *numbers) {
    size_t count = json_array_size(numbers);
    double *sorted = calloc(count, sizeof *sorted);
    if (!sorted) fail(EXIT_FAILURE, "out of memory");
    for (size_t k = 0; k < count; k++)
        sorted[k] = json_number_value(json_array_get(numbers, k));
    qsort(sorted, count, sizeof *sorted, by_value);
    double median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
    free(sorted);
    return median;
}

/* Trials are compared in pairs, as a machine's speed drifts more from one process to the next. */
static double gain_of(const json_t *alone, const json_t *trials) {
    json_t *gains = json_array();
    for (size_t k = 0; k < json_array_size(trials); k++)
        json_array_append_new(gains, json_real(json_number_value(json_array_get(alone, k)) /
                                               json_number_value(json_array_get(trials, k))));
    double gain = median_of(gains);
    json_decref(gains);
    return gain;
}

void finish_run(json_t *run, const child_result *child) {
    const json_t *trials = json_object_get(run, "trials");
    if (child->problem || json_array_size(trials) == 0) {
        bool optional = child->skipped && strcmp(string_at(run, "family"), "Weft") != 0;
        json_object_set_new(run, optional ? "skipped" : "error",
                            json_text(child->problem ? child->problem : "it reported no time"));
        return;
    }
    json_object_set_new(run, "seconds", json_real(median_of(trials)));
    const json_t *alone = json_object_get(run, "one_thread_trials");
    if (alone) json_object_set_new(run, "gain", json_real(gain_of(alone, trials)));
    const json_t *copies = json_object_get(run, "copies_trials");
    if (copies) json_object_set_new(run, "copies_gain", json_real(gain_of(alone, copies)));
    if (!json_object_get(run, "peak_bytes") && !json_object_get(run, "part"))
        json_object_set_new(run, "peak_bytes", json_integer((json_int_t)child->peak_bytes));
}

/* JSON has no NaN. A null in its place agrees with no number. */
static void add_answer(json_t *answers, const char *key_and_number) {
    size_t length = strcspn(key_and_number, " ");
    json_t *number = json_real(strtod(key_and_number + length, NULL));
    json_object_set_new(answers, text_of("%.*s", (int)length, key_and_number), number ? number : json_null());
}

static void add_time(json_t *run, const char *key, double seconds) {
    if (!json_object_get(run, key)) json_object_set_new(run, key, json_array());
    json_array_append_new(json_object_get(run, key), json_real(seconds));
}

static void take_line(json_t *run, const char *word, const char *rest) {
    double number = strtod(rest, NULL);
    if (strcmp(word, "label") == 0) json_object_set_new(run, "contender", json_text(rest));
    if (strcmp(word, "note") == 0) json_object_set_new(run, "note", json_text(rest));
    if (strcmp(word, "first") == 0) json_object_set_new(run, "first_seconds", json_real(number));
    if (strcmp(word, "prepare") == 0) json_object_set_new(run, "prepare_seconds", json_real(number));
    if (strcmp(word, "peak") == 0) json_object_set_new(run, "peak_bytes", json_integer((json_int_t)number));
    if (strcmp(word, "rate") == 0) json_object_set_new(run, "bytes_per_second", json_real(number));
    if (strcmp(word, "time") == 0) add_time(run, "trials", number);
    if (strcmp(word, "cpu") == 0) add_time(run, "cpu_trials", number);
    if (strcmp(word, "alone") == 0) add_time(run, "one_thread_trials", number);
    if (strcmp(word, "copies") == 0) add_time(run, "copies_trials", number);
    if (strcmp(word, "answer") == 0) add_answer(json_object_get(run, "answers"), rest);
    if (strcmp(word, "checksum") == 0) add_answer(json_object_get(run, "checksums"), rest);
    if (strcmp(word, "estimate") == 0) add_answer(json_object_get(run, "estimates"), rest);
}

/* Takes over `run`, and appends it to `runs`: as it is, or once for each part of the job. */
static void take_output(json_t *runs, json_t *run, const child_result *child) {
    char *position;
    for (char *word = strtok_r((char *)child->output, " \n", &position); word;
         word = strtok_r(NULL, " \n", &position)) {
        const char *rest = strtok_r(NULL, "\n", &position);
        if (!rest || child->problem) break;
        if (strcmp(word, "row") != 0) {
            take_line(run, word, rest);
            continue;
        }
        if (json_object_get(run, "part")) {
            json_t *finished = run;
            run = new_run(string_at(finished, "family"), string_at(finished, "contender"));
            finish_run(finished, child);
            json_array_append_new(runs, finished);
        }
        json_object_set_new(run, "part", json_text(rest));
    }
    finish_run(run, child);
    json_array_append_new(runs, run);
}

typedef struct {
    const char *interpreter, *program, *job, *variant;
    bool needs_trials; /* its first run never stands in for one: it may build kernels, and has no pair */
} worker_call;

static void run_worker(json_t *runs, json_t *run, const bench_task *task, worker_call call,
                       const char *const *environment) {
    const char *arguments[] = {call.interpreter,
                               beside_program(call.program),
                               call.job,
                               task->stem,
                               text_of("%d", trials_of(task)),
                               call.needs_trials ? "inf" : text_of("%g", task->options->slow),
                               call.variant,
                               NULL};
    child_result child = run_child(arguments + !call.interpreter, environment, task->options->timeout);
    take_output(runs, run, &child);
}

static void run_weft_on(json_t *runs, const bench_task *task, const char *backend, const char *isa) {
    bool cusparse = strcmp(backend, "cusparse") == 0, own_kernels = strcmp(backend, "cuda") == 0;
    // clang-format off
    const char *environment[] = {"WEFT_BACKEND", cusparse ? "cuda" : backend,
                                 "WEFT_CUSPARSE", own_kernels ? "0" : "1",
                                 "WEFT_ISA", isa,
                                 "WEFT_THREADS", task->threads,
                                 "OMP_NUM_THREADS", task->threads, NULL};
    // clang-format on
    const char *name =
        strcmp(isa, "auto") == 0 ? text_of("Weft %s", backend) : text_of("Weft %s %s", backend, isa);
    bool on_host = strcmp(backend, "cpu") == 0 || strcmp(backend, "suitesparse") == 0;
    bool gain = task->options->gain;
    const char *variant = task->options->copies ? "copies" : gain ? "gain" : NULL;
    worker_call call = {NULL, "weft-bench-weft", task->job->name, variant, gain || !on_host};
    run_worker(runs, new_run("Weft", name), task, call, environment);
}

json_t *run_weft(const bench_task *task) {
    json_t *runs = json_array();
    const json_t *backends = task->options->backends, *isas = task->options->isas;
    if (task->job->form == FORM_NONE && !task->job->peers) {
        run_weft_on(runs, task, "cpu", "auto");
        return runs;
    }
    for (size_t b = 0; b < json_array_size(backends); b++) {
        const char *backend = json_string_value(json_array_get(backends, b));
        if (strcmp(backend, "cpu") != 0) {
            run_weft_on(runs, task, backend, "auto");
            continue;
        }
        for (size_t i = 0; i < json_array_size(isas); i++)
            run_weft_on(runs, task, backend, json_string_value(json_array_get(isas, i)));
    }
    return runs;
}

static void run_suitesparse(json_t *runs, const bench_task *task, const char *job) {
    const char *const variants[] = {"dot", "saxpy"};
    bool has_variants = strcmp(job, "triangles") == 0;
    for (size_t l = 0; l < json_array_size(task->options->libraries); l++) {
        const char *library = json_string_value(json_array_get(task->options->libraries, l));
        const char *environment[] = {"OMP_NUM_THREADS", task->threads, "LD_PRELOAD", library, NULL};
        for (size_t v = 0; v < (has_variants ? COUNT_OF(variants) : 1); v++) {
            worker_call call = {NULL, "weft-bench-suitesparse", job, has_variants ? variants[v] : NULL,
                                false};
            run_worker(runs, new_run("SuiteSparse", "SuiteSparse"), task, call, environment);
        }
    }
}

static void run_in_python(json_t *runs, const bench_task *task, const char *job, const char *name) {
    const char *environment[] = {"OMP_NUM_THREADS", task->threads, NULL};
    worker_call call = {task->options->python, "weft-bench-peer.py", job, name, strcmp(name, "CuPy") == 0};
    run_worker(runs, new_run(name, name), task, call, environment);
}

static void run_mkl(json_t *runs, const bench_task *task, const char *job) {
    const char *library = task->options->mkl ? task->options->mkl : "";
    const char *environment[] = {
        "OMP_NUM_THREADS", task->threads, "MKL_NUM_THREADS", task->threads, "WEFT_BENCH_MKL", library, NULL};
    run_worker(runs, new_run("MKL", "MKL"), task, (worker_call){.program = "weft-bench-mkl", .job = job},
               environment);
}

static void run_plain(json_t *runs, const bench_task *task, const char *job) {
    const char *environment[] = {"OMP_NUM_THREADS", task->threads, NULL};
    run_worker(runs, new_run("plain C", "plain C"), task,
               (worker_call){.program = "weft-bench-plain", .job = job}, environment);
}

static void run_built_in(json_t *runs, const bench_task *task, const char *job) {
    const char *environment[] = {"WEFT_BACKEND", "cpu", "WEFT_THREADS", task->threads, NULL};
    run_worker(runs, new_run("built-in", "Weft's built-in"), task,
               (worker_call){.program = "weft-bench-weft", .job = job}, environment);
}

json_t *run_peers(const bench_task *task) {
    /* Jobs that share a peer's job follow each other, so remembering the last one saves running it again. */
    static const char *last_key = "";
    static json_t *runs;
    const char *job = task->job->peer_job ? task->job->peer_job : task->job->name;
    const char *key = text_of("%s %u %s %s", job, task->job->peers, task->threads, task->stem);
    if (strcmp(key, last_key) == 0) return json_deep_copy(runs);
    last_key = key;
    json_decref(runs);
    runs = json_array();

    unsigned peers = task->job->peers & task->options->peers;
    if (peers & PEER_GAP) json_array_append_new(runs, run_gap(task, job));
    if (peers & PEER_SUITESPARSE) run_suitesparse(runs, task, job);
    if (peers & PEER_MKL) run_mkl(runs, task, job);
    if (peers & PEER_PLAIN) run_plain(runs, task, job);
    if (peers & PEER_BUILT_IN) run_built_in(runs, task, job);
    if (peers & PEER_SCIPY) run_in_python(runs, task, job, "SciPy");
    if (peers & PEER_CUPY) run_in_python(runs, task, job, "CuPy");
    if (peers & PEER_TOPN) run_in_python(runs, task, job, "sparse_dot_topn");
    if (peers & PEER_PYARROW) run_in_python(runs, task, job, "pyarrow");
    return json_deep_copy(runs);
}
