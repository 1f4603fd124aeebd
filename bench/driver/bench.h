/* weft-bench: runs each contender in a process of its own, and compares them. A failure of the driver itself
 * ends the program; that of a contender is reported in its row. Results are kept as the JSON that --json
 * writes, which docs/benchmark.md describes. */
#ifndef BENCH_H
#define BENCH_H

#include "bench/protocol.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define EXIT_USAGE 2
#define EXIT_DISAGREEMENT 3

/* ---- jobs.c ---- */

enum {
    PEER_GAP = 1,
    PEER_SUITESPARSE = 2,
    PEER_SCIPY = 4,
    PEER_CUPY = 8,
    PEER_MKL = 16,
    PEER_PLAIN = 32,    /* the counters of bench/peers */
    PEER_BUILT_IN = 64, /* Weft's own algorithm, beside a textbook's */
    PEER_TOPN = 128,
    PEER_PYARROW = 256
};

/* How many trials a job gets, and whether each has its own sources. */
typedef enum { WHOLE_GRAPH, FEW_SEARCHES, MANY_SEARCHES } trial_plan;

typedef struct {
    const char *name;
    const char *groups; /* separated by commas */
    input_form form;
    trial_plan plan;
    unsigned peers;
    const char *peer_job; /* what the peers run; NULL if that has the same name */
} bench_job;

extern const bench_job bench_jobs[];
extern const size_t bench_job_count;

/* Whether a job's name, or one of its groups, is among the strings of `names`. */
bool job_is_selected(const bench_job *job, const json_t *names);
bool is_job_or_group(const char *name);

/* ---- options.c ---- */

/* Lists are JSON arrays of strings. */
typedef struct {
    json_t *jobs, *graphs, *matrices, *backends, *isas, *threads, *libraries, *saved;
    unsigned peers;
    int trials, searches, timeout, scale;
    double slow;
    bool gain, copies;
    const char *gap, *mkl, *python, *work, *seed, *json, *chart;
} bench_options;

bench_options parse_options(int argc, char **argv);
void free_options(bench_options *options);

/* ---- process.c ---- */

_Noreturn void fail(int status, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Text that lasts until the program ends. */
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same as a JSON string, with any bytes that are not UTF-8 replaced. */
json_t *json_text(const char *text);

/* Makes allocation failures fatal, and an interrupt end the running child and then the program. */
void set_up_process(void);

const char *beside_program(const char *name);

typedef struct {
    const char *output;
    const char *problem; /* NULL if it succeeded */
    bool skipped;
    uint64_t peak_bytes;
} child_result;

/* Both lists end with NULL; `environment` holds names and values in turn. A timeout of 0 is none. */
child_result run_child(const char *const *arguments, const char *const *environment, int timeout);

/* ---- inputs.c ---- */

/* Writes a form of the input unless the work folder has it, and gives the stem of its files. */
const char *prepare_input(const bench_options *options, const char *input, input_form form);

/* Adds the input's dimensions to a row. */
void describe_input(json_t *row, const char *stem, input_form form);

/* ---- contenders.c and gap.c ---- */

typedef struct {
    const bench_options *options;
    const bench_job *job;
    const char *stem; /* of the input's files; for a job without any, the scale */
    const char *threads;
} bench_task;

int trials_of(const bench_task *task);

double median_of(const json_t *numbers); /* of at least one */

/* A run that has no times yet. */
json_t *new_run(const char *family, const char *contender);

/* Sets the run's median, or its error if the child failed. */
void finish_run(json_t *run, const child_result *child);

/* These give an array of runs. One that is a part of its job has that part's name under "part". */
json_t *run_weft(const bench_task *task);
json_t *run_peers(const bench_task *task);

json_t *run_gap(const bench_task *task, const char *job);

/* ---- report.c and chart.c ---- */

const char *string_at(const json_t *object, const char *key); /* "" if absent */
double number_at(const json_t *object, const char *key);      /* 0 if absent */

/* Compares the answers of a row's runs, and gives Weft's runs their ratios. */
void judge_row(json_t *row);

void print_machine(const json_t *machine);
void print_rows(const json_t *rows);

/* EXIT_SUCCESS if every run ended well and all agreed. */
int status_of(const json_t *rows);

void draw_chart(FILE *file, const json_t *rows, const json_t *machine);

#endif
