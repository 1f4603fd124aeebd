#include <string.h>

#include "cli/commands.h"

GrB_Info cli_name_bad_edge(GrB_Info info, const cli_job *job, const GrB_Index edge[2]) {
    char from[WEFT_NUMBER_SIZE], to[WEFT_NUMBER_SIZE];
    const weft_graph *graph = job->graph;
    double weight;
    if (info != GrB_INVALID_VALUE || edge[0] == UINT64_MAX ||
        GrB_Matrix_extractElement_FP64(&weight, graph->matrix, edge[0], edge[1]) != GrB_SUCCESS)
        return info;
    const char *text = weft_last_error(), *reason = text + strcspn(text, ";");
    return weft_fail(info, "%s: the edge %s -> %s has the weight %s%s", job->options->input,
                     weft_names_get(graph->row_names, edge[0], from),
                     weft_names_get(graph->row_names, edge[1], to), cli_real(weight).text, reason);
}
