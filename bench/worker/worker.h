/* The part of a worker that is the same for Weft and for SuiteSparse. Any failure ends the process. */
#ifndef BENCH_WORKER_H
#define BENCH_WORKER_H

#include "GraphBLAS.h"
#include "bench/protocol.h"

#define OK(call) check((call), #call)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct trial_state trial_state;
typedef void (*trial_step)(trial_state *state);

typedef struct {
    const char *job, *stem, *variant;
    int trials;
    double slow;
    void (*keep_to_one_thread)(bool alone); /* unless NULL, each trial is also timed so */
    int copies; /* and as this many one-thread copies at once, by the function below */
    double (*time_copies)(trial_step run, trial_state *copies, int count);
} worker_request;

struct trial_state {
    const worker_request *request;
    int option; /* the job's */
    GrB_Matrix A;
    GrB_Index n;              /* A's rows */
    const GrB_Index *sources; /* this trial's */
    GrB_Vector operand;       /* made by a job's first run, for the later ones */
    /* What a trial leaves. */
    GrB_Vector vector;
    GrB_Matrix matrix;
    uint64_t count, sum;
};

typedef struct {
    const char *name;
    input_form form;
    trial_step run, answer;
    int option;
    int sources;        /* for each trial. A job without any reuses nothing between trials */
    trial_step prepare; /* runs after the first search, or is NULL */
} worker_job;

/* ---- Supplied by each worker ---- */

GrB_Matrix load_matrix(const char *stem, input_form form);
void forget_analyses(GrB_Matrix A);
const char *library_error(void);

/* ---- measure.c ---- */

_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));
void check(GrB_Info info, const char *call);
void *allocate(size_t count, size_t size);
double now(void);

/* Valid until this thread's next call. */
const char *path_of(const char *stem, const char *suffix);

typedef struct {
    FILE *file; /* at the row offsets */
    GrB_Index nrows, ncols, entries;
} sg_file;

sg_file open_sg(const char *stem, input_form form);
void read_items(void *items, size_t size, size_t count, FILE *file);

worker_request parse_request(int argc, char **argv);

/* Runs the job that the request names: one of `jobs`, or "operations". */
void serve(const worker_request *request, const worker_job *jobs, size_t count);

/* ---- answers.c ---- */

void print_answer(const char *key, double value);
double sum_of_vector(GrB_Vector v);
double sum_of_matrix(GrB_Matrix A);
double largest_of(GrB_Vector v);

/* A GrB_INT64 vector, without entries for empty rows. */
GrB_Vector row_degrees(GrB_Matrix A);

void answer_triangles(trial_state *state); /* from count */
void answer_parents(trial_state *state);   /* from vector */
void answer_matrix(trial_state *state);    /* from matrix */

/* ---- operations.c ---- */

void time_operations(const worker_request *request);

/* ---- Only in Weft's worker ---- */

void write_input(const char *stem, input_form form, const char *input, uint64_t seed);
void measure_bandwidth(const worker_request *request);
void measure_arithmetic(const worker_request *request);

/* The mean time of the copies. */
double time_copies(trial_step run, trial_state *copies, int count);

/* A bijection that scatters consecutive numbers: the finaliser of SplitMix64. */
static inline uint64_t mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

#endif
