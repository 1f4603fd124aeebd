/* Where a search starts, and how `bfs` reports. */
#ifndef CLI_SEARCH_H
#define CLI_SEARCH_H

#include "cli/common/job.h"

/* Without --source, a trial starts from the vertex with the least lot among those that have an edge leaving
 * them. That is a uniform choice, whatever the order or the process in which the vertices are looked at. */
uint64_t cli_lot(uint64_t seed, uint64_t trial, GrB_Index vertex);

/* The vertex of that name, or the one that --source names. The error says which names there are. */
GrB_Info cli_find_vertex(GrB_Index *vertex, const char *role, const char *name, const char *input,
                         const weft_names *names);
GrB_Info cli_find_source(GrB_Index *source, const cli_options *options, const weft_names *names);

/* `source` and `reached`. */
void cli_report_reach(cli_job *job, const weft_names *names, GrB_Index source, uint64_t reached);

/* `depth` and `gteps`. `traversed` sums over the trials the edges that leave a reached vertex, an undirected
 * edge counting once. */
void cli_report_bfs(cli_job *job, uint64_t depth, double traversed);

/* A line of `bfs --trace`. `direction` is "push" or "pull", and `where` names the back end and the kernel. */
void cli_trace_level(uint64_t level, const char *direction, uint64_t frontier, double seconds,
                     const char *where);

#endif
