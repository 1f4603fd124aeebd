/* A small pattern, laid out for a join: its vertices take places 0, 1, ..., each linked to an earlier one. */
#ifndef WF_PATTERN_H
#define WF_PATTERN_H

#include "algorithms/common/graph.h"

typedef struct {
    int vertex; /* of the pattern */
    int degree;
    unsigned links; /* bit j: an edge to place j */
    unsigned below; /* bit j: its image is below that of the earlier place j; this breaks symmetries */
    bool labelled;
    int64_t label;
} wf_place;

typedef struct {
    int size, edges, least_degree;
    bool labelled; /* at any place */
    wf_place place[WEFT_MAX_JOIN];
} wf_pattern;

/* Checks the pattern and lays it out. labels may be NULL. */
GrB_Info wf_pattern_plan(wf_pattern *pattern, GrB_Matrix Pattern, GrB_Vector labels);

/* Counts a pattern that has a formula: a 4-cycle or a diamond, without labels. GrB_NO_VALUE for any other. */
GrB_Info wf_pattern_count(uint64_t *count, GrB_Matrix A, const wf_pattern *pattern);

#endif
