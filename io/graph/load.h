/* From an open reader to a whole graph. */
#ifndef WF_LOAD_H
#define WF_LOAD_H

#include "io/graph/pile.h"

/* A graph while it is being loaded. */
struct wf_loading {
    wf_reader *reader;
    wf_pile pile;
    wf_store *store;
    weft_names *names[2]; /* the second is NULL if the columns share the rows' */
    bool may_have_loops;  /* so the store's must be counted */
    uint64_t loops;       /* those of the store, unless they must be counted */
    uint64_t loops_dropped;
    uint64_t piled; /* the edges that the store was built from */
    uint64_t nans_piled;
    wf_bytes both_ways; /* for each mixed edge */
};

GrB_Info wf_load(weft_graph **graph, wf_reader *reader);

/* Fills in what the reader knows of a graph: all but its matrix, its names and the report's counts. */
GrB_Info wf_describe_graph(weft_graph *graph, wf_reader *reader);

#define WF_NAN_WARNING "the weight of %s is NaN (not a number); entries with such a weight: %lld"

/* Calls the caller's progress function; WEFT_CANCELLED if that says stop. */
GrB_Info wf_report_progress(const wf_reader *reader, const char *stage, double fraction);
GrB_Info wf_report_reading(const wf_reader *reader);

/* Hands each further line to `read`, but for empty ones and those that start with one of `comments`. A
 * failure gets its line. */
GrB_Info wf_read_lines(wf_reader *reader, const char *comments,
                       GrB_Info (*read)(void *context, const char *line), void *context);

/* Names the vertices, and makes the pile's ids or labels their indices. */
GrB_Info wf_name_vertices(wf_loading *loading);

#define WF_UNIT_WEIGHT ((wf_number){1, 1, true})

/* For formats in which each edge has its own direction, and perhaps a weight. Ending settles the graph's. */
GrB_Info wf_add_mixed_edge(wf_loading *loading, uint64_t source, uint64_t target, wf_number weight,
                           bool both_ways);
GrB_Info wf_end_mixed_edges(wf_loading *loading, bool weighted);

/* The edge at place p of the store. */
wf_edge_text wf_name_edge(const wf_loading *loading, int64_t p);

/* Builds the store from the pile, with the reader's sizes and symmetry. */
GrB_Info wf_build_loaded(wf_loading *loading);

int64_t wf_count_loops(const wf_store *sorted);

/* Whether every entry is GrB_BOOL true, which is how a graph without weights is held. */
bool wf_is_pattern(const wf_store *store);

/* The same entries without weights, over the same arrays; NULL if out of memory. */
wf_store *wf_pattern_of(const wf_store *store);

#endif
