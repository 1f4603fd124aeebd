#include "cli/commands.h"

static const cli_command *const commands[] = {
    &cli_triangles,
    &cli_project,
    &cli_multiply,
    &cli_bfs,
    &cli_sssp,
    &cli_pagerank,
    &cli_components,
    &cli_color,
    &cli_mis,
    &cli_clustering,
    &cli_cores,
    &cli_truss,
    &cli_betweenness,
    &cli_closeness,
    &cli_communities,
    &cli_match,
    &cli_info,
    &cli_convert,
    &cli_devices_command,
    &cli_selftest,
    &cli_replay,
    NULL,
};

int main(int argc, char **argv) {
    static const cli_program program = {"weft", "Graph algorithms as sparse linear algebra, on CPUs and GPUs",
                                        commands};
    return cli_main(&program, argc, argv);
}
