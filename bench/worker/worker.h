/* The part of a worker that is the same for Weft and for SuiteSparse. Any failure ends the process. */
#ifndef BENCH_WORKER_H
#define BENCH_WORKER_H

#include "GraphBLAS.h"
#include "bench/worker/support.h"

#define OK(call) check((call), #call)

struct trial_state {
    const worker_request *request;
    int option; /* the job's */
    GrB_Matrix A;
    GrB_Index n;              /* A's rows */
    const GrB_Index *sources; /* this trial's */
    GrB_Vector operand;       /* from the job's set_up */
    GrB_Matrix B;             /* likewise */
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
    trial_step set_up;  /* makes the operands from A, before any clock starts, or is NULL */
} worker_job;

/* ---- Supplied by each worker ---- */

GrB_Matrix load_matrix(const char *stem, input_form form);
void forget_analyses(GrB_Matrix A);
const char *library_error(void);

/* ---- measure.c ---- */

void check(GrB_Info info, const char *call);

/* Runs the job that the request names: one of `jobs`, or one of those that all libraries share. */
void serve(const worker_request *request, const worker_job *jobs, size_t count);

/* ---- answers.c ---- */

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

/* ---- bench/programs ---- */

void time_programs(const worker_request *request);    /* starts a process for each trial of each program */
void time_program(const worker_request *request);     /* is that process; the stem is the program's name */
void time_small_calls(const worker_request *request); /* the stem is the scale */

/* ---- Only in Weft's worker ---- */

void write_input(const char *stem, input_form form, const char *input, uint64_t seed);
void textbook_triangles(trial_state *state); /* into count */
void textbook_sssp(trial_state *state);      /* into vector */

/* documents.c: each job's set_up, run and answer. */
void weigh_terms(trial_state *state);
void find_similar(trial_state *state);
void answer_similar(trial_state *state);
void keep_projection(trial_state *state);
void write_csv(trial_state *state);
void answer_csv(trial_state *state);

void measure_bandwidth(const worker_request *request);
void measure_arithmetic(const worker_request *request);

/* The mean time of the copies. */
double time_copies(trial_step run, trial_state *copies, int count);

#endif
