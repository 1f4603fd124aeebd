/* Holds a whole command to a memory budget that the user set.
 *
 * The library fits each operation's workspace to the budget. But an algorithm also keeps matrices and vectors
 * between its operations, which cannot be cut into chunks. They are estimated here and taken out of the
 * budget, and a budget that they would not fit is refused before the work begins. */
#include "cli/common/job.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *command, *option; /* the row applies if the option was given, or is NULL */
    int vertex_bytes, edge_bytes;
} footprint;

/* The first row that applies counts. The figures come from the peaks that were measured on skewed graphs,
 * meshes and paths, directed or not. Products have no row, as they stream. */
static const footprint footprints[] = {
    {"triangles", "output", 32, 44},
    {"triangles", "list", 32, 44},
    {"triangles", "method", 32, 44},
    {"triangles", NULL, 24, 8},
    {"clustering", NULL, 8, 44},
    {"truss", NULL, 0, 184},
    {"match", NULL, 32, 36},
    {"bfs", NULL, 72, 12},
    {"sssp", NULL, 96, 48},
    {"pagerank", "weighted", 48, 48},
    {"pagerank", NULL, 56, 12},
    {"betweenness", "weighted", 88, 56},
    {"betweenness", NULL, 48, 8},
    {"closeness", NULL, 72, 16},
    {"components", "strong", 128, 48},
    {"components", "bipartite", 48, 56},
    {"components", NULL, 20, 4},
    {"communities", "weighted", 120, 72},
    {"communities", NULL, 120, 56},
    {"color", NULL, 40, 16},
    {"mis", NULL, 56, 8},
    {"cores", NULL, 20, 4},
    {"info", NULL, 64, 56},
    {"convert", NULL, 40, 8},
};

enum {
    WORKSPACE_SHARE = 8,  /* the operations get at least an eighth as much again */
    NEGLIGIBLE = 8 << 20, /* less than the process needs for itself, so no budget is refused over it */
    ROUNDING = 12 << 20   /* blocks take whole huge pages */
};

static const footprint *footprint_of(const cli_options *options) {
    for (const footprint *f = footprints; f < footprints + sizeof footprints / sizeof *f; f++)
        if (strcmp(f->command, options->command->name) == 0 && (!f->option || cli_given(options, f->option)))
            return f;
    return NULL;
}

GrB_Info cli_fit_budget(const cli_job *job) {
    const footprint *f = footprint_of(job->options);
    const char *variable = getenv("WEFT_MEMORY");
    uint64_t budget = job->options->memory;
    GrB_Info info = GrB_SUCCESS;
    if (!budget && variable && *variable) WEFT_TRY(weft_parse_size(&budget, variable));
    if (!budget || !f)
        goto done; /* the default budget is only a share of the machine, so it refuses nothing */

    GrB_Index rows, cols;
    WEFT_TRY(GrB_Matrix_nrows(&rows, job->graph->matrix));
    WEFT_TRY(GrB_Matrix_ncols(&cols, job->graph->matrix));
    const weft_input_report *input = &job->graph->report;
    double vertices = input->bipartite ? (double)rows + (double)cols : (double)rows;
    double arrays = f->vertex_bytes * vertices + f->edge_bytes * (double)input->edges;
    if (arrays < NEGLIGIBLE) goto done;
    double kept = arrays + ROUNDING, needed = kept + arrays / WORKSPACE_SHARE;
    if (needed > (double)budget)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the budget is %s, and it may need --memory %.0fM beside its input",
                         cli_bytes(budget).text, ceil(needed / (1 << 20)));
    WEFT_TRY(weft_set_memory(budget - (uint64_t)kept));
done:
    return info;
}
