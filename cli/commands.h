/* The commands of weft, and what several of them need. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/common/table.h"

extern const cli_command cli_triangles, cli_clustering, cli_truss, cli_match, cli_project, cli_multiply,
    cli_bfs, cli_sssp, cli_pagerank, cli_betweenness, cli_components, cli_communities, cli_color, cli_mis,
    cli_info, cli_convert, cli_devices_command, cli_selftest, cli_replay, cli_cores, cli_closeness;

enum { CLI_DEVICE_BACKENDS = 2 };
extern const char *const cli_device_backends[CLI_DEVICE_BACKENDS];

/* degree(v) = the entries of row v, or of column v, where there are any (GrB_INT64). Costs the entries of A,
 * however large its dimensions. */
GrB_Info cli_sparse_degrees(GrB_Vector *degree, GrB_Matrix A, bool of_columns);

/* Room for the edge that an algorithm's error names. */
#define CLI_NO_EDGE \
    { UINT64_MAX, UINT64_MAX }

/* Returns `info`. If the call failed over that edge, its message is rewritten with the input's names. */
GrB_Info cli_name_bad_edge(GrB_Info info, const cli_job *job, const GrB_Index edge[2]);

/* restart = the vertices that --source or --personalize names, with their weights; NULL without either. */
GrB_Info cli_read_restart(GrB_Vector *restart, cli_job *job);

#endif
