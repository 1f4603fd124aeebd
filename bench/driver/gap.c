/* Runs the programs of the GAP Benchmark Suite, and reads their times and answers. */
#include "bench/driver/bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TEXT(x) #x
#define NUMBER(x) TEXT(x)

/* GAP prints times to five decimals. */
#define RESOLUTION 1e-5

/* A time this many times the best is not put down to noise. */
#define CLEARLY_WORSE 1.5

typedef struct {
    const char *job, *program;
    const char *flags[3];
    /* The answer is the number after `marker`; without one, it is in the analysis of the last trial. */
    const char *key, *marker;
} gap_program;

static const gap_program programs[] = {
    {"triangles", "tc", {NULL}, "triangles", NULL},
    {"bfs", "bfs", {NULL}, "reached", "BFS Tree has "},
    {"sssp", "sssp", {NULL}, "reached", "SSSP Tree reaches "},
    {"components", "cc", {NULL}, "groups", "There are "},
    {"pagerank",
     "pr",
     {"-i" NUMBER(PAGERANK_MAX_ITERATIONS), "-t" NUMBER(PAGERANK_TOLERANCE)},
     "top_rank",
     NULL},
    {"betweenness", "bc", {"-i" NUMBER(BETWEENNESS_SOURCES)}, "fifth_score", NULL},
    {"load", "cc", {"-s"}, "edges", " nodes and "},
};

static child_result launch(const bench_task *task, const gap_program *gap, int runs, const char *flag) {
    const char *arguments[] = {text_of("%s/%s", task->options->gap, gap->program),
                               text_of("-f%s%s", task->stem, peer_suffix(task->job->form)),
                               text_of("-n%d", runs),
                               "-a",
                               flag ? flag : gap->flags[0],
                               gap->flags[1],
                               NULL};
    const char *environment[] = {"OMP_NUM_THREADS", task->threads, NULL};
    return run_child(arguments, environment, task->options->timeout);
}

/* The number after the first `marker` in the text, or NaN. */
static double number_after(const char *text, const char *marker) {
    const char *found = strstr(text, marker);
    return found ? strtod(found + strlen(marker), NULL) : NAN;
}

static double first_time(const child_result *child) {
    return number_after(child->output, "Trial Time:");
}

/* What follows the last trial's time: the analysis, as "123 triangles" or as lines of "vertex:score". */
static const char *analysis_of(const char *output) {
    for (const char *next; (next = strstr(output, "Trial Time:"));)
        output = next + strcspn(next, "\n");
    return output;
}

static double last_score(const char *analysis) {
    const char *end = strstr(analysis, "Average Time:");
    const char *colon = end ? memrchr(analysis, ':', (size_t)(end - analysis)) : NULL;
    return colon ? strtod(colon + 1, NULL) : NAN;
}

static void read_answer(json_t *run, const gap_program *gap, const char *output) {
    const char *analysis = analysis_of(output);
    bool is_count = gap->marker || strcmp(gap->job, "triangles") == 0;
    double value = gap->marker                         ? number_after(output, gap->marker)
                   : is_count                          ? strtod(analysis, NULL)
                   : strcmp(gap->job, "pagerank") == 0 ? number_after(analysis, ":")
                                                       : last_score(analysis);
    json_object_set_new(json_object_get(run, is_count ? "answers" : "estimates"), gap->key,
                        isfinite(value) ? json_real(value) : json_null());
}

/* The first time is a warm-up, unless it is the only one. */
static void read_times(json_t *run, const char *output) {
    json_t *trials = json_object_get(run, "trials");
    for (const char *line = output; (line = strstr(line, "Trial Time:")); line++)
        json_array_append_new(trials, json_real(fmax(number_after(line, ":"), RESOLUTION)));
    json_object_set(run, "first_seconds", json_array_get(trials, 0));
    if (json_array_size(trials) > 1) json_array_remove(trials, 0);
}

/* A process loads once, so each trial is a process. GAP's clock leaves out its sorting of the rows. */
static child_result time_loading(json_t *run, const bench_task *task, const gap_program *gap) {
    for (int trial = 1;; trial++) {
        child_result child = launch(task, gap, 0, NULL);
        double seconds = number_after(child.output, "Read Time:") + number_after(child.output, "Build Time:");
        json_array_append_new(json_object_get(run, "trials"), json_real(seconds));
        if (child.problem || seconds > task->options->slow || trial == trials_of(task)) return child;
    }
}

/* Tries wider and wider buckets, on one source, until two in a row are clearly worse than the best. One
 * may only have met a busy moment. */
static int best_delta(const bench_task *task, const gap_program *gap) {
    static const int deltas[] = {1, 2, 8, 32, 128, 512, 2048, 8192, 32768};
    int best = deltas[0], worse = 0;
    double least = INFINITY;
    for (size_t k = 0; k < COUNT_OF(deltas); k++) {
        child_result child = launch(task, gap, 1, text_of("-d%d", deltas[k]));
        double seconds = first_time(&child);
        worse = seconds > CLEARLY_WORSE * least ? worse + 1 : 0;
        if (child.problem || worse == 2) break;
        if (seconds < least) best = deltas[k];
        least = fmin(least, seconds);
    }
    return best;
}

static child_result time_kernel(json_t *run, const bench_task *task, const gap_program *gap) {
    const char *flag = NULL;
    if (strcmp(gap->job, "sssp") == 0) {
        int delta = best_delta(task, gap);
        flag = text_of("-d%d", delta);
        json_object_set_new(run, "note", json_sprintf("delta %d", delta));
    }
    bool may_be_slow = task->job->plan == WHOLE_GRAPH;
    child_result child = launch(task, gap, may_be_slow ? 1 : trials_of(task) + 1, flag);
    if (may_be_slow && first_time(&child) <= task->options->slow)
        child = launch(task, gap, trials_of(task) + 1, flag);
    read_times(run, child.output);
    return child;
}

json_t *run_gap(const bench_task *task, const char *job) {
    json_t *run = new_run("GAP", "GAP");
    child_result child = {.problem = "name its folder with --gap", .skipped = true};
    for (size_t k = 0; task->options->gap && k < COUNT_OF(programs); k++) {
        const gap_program *gap = &programs[k];
        if (strcmp(gap->job, job) != 0) continue;
        child = task->job->form == FORM_TEXT ? time_loading(run, task, gap) : time_kernel(run, task, gap);
        read_answer(run, gap, child.output);
    }
    finish_run(run, &child);
    return run;
}
