/* The state of PageRank, shared by the plain iteration and its shortcuts for undirected graphs. */
#ifndef WF_PAGERANK_H
#define WF_PAGERANK_H

#include "algorithms/common/graph.h"

/* The operators of one precision. */
typedef struct {
    GrB_Type type;
    GrB_BinaryOp plus, minus, times, divide, max, second;
    GrB_UnaryOp abs;
    GrB_IndexUnaryOp equals;
    GrB_Monoid sum;
    GrB_Semiring plus_second, plus_times;
} wf_reals;

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    wf_reals real;
    GrB_Semiring follow; /* PLUS_TIMES with weights, and PLUS_SECOND without */
    double damping;
    GrB_Vector restart; /* p; NULL stands for 1 / n */
    GrB_Vector r, old;  /* the ranks, and those of the step before */
    GrB_Vector share;   /* damping / degree; no edge reads a sink's */
    GrB_Vector sinks, work;
    GrB_Scalar stuck; /* the sinks' rank */
    weft_pagerank_report run;

    bool undirected;  /* and without weights or p, so that the shortcuts apply */
    double teleport;  /* what every vertex then gets besides its edges */
    GrB_Vector older; /* the ranks before `old`, while steps take momentum; else NULL */
    double momentum, last_change;
} wf_walk;

/* old += A' (r .* share), and then r and old change places. This counts as an iteration. */
GrB_Info wf_walk_spread(wf_walk *w, GrB_Vector share);

/* Sets `teleport`, and r to a guess from the degrees, which it overwrites. It may spend one of `most`
 * iterations. */
GrB_Info wf_walk_guess(wf_walk *w, GrB_Vector degree, uint64_t most);

/* After a plain step, moves r nearer to the ranks. It leaves the last of `most` iterations to a plain step.
 */
GrB_Info wf_walk_accelerate(wf_walk *w, double tolerance, uint64_t most);

#endif
