/* What `info` finds out about a graph, and its picture. */
#ifndef CLI_INFO_H
#define CLI_INFO_H

#include "cli/commands.h"

/* The degrees of the rows or of the columns. */
typedef struct {
    const char *name; /* "degree", "in-degree", ... */
    GrB_Index vertices;
    GrB_Vector degree;  /* only where it is above 0 */
    cli_entries counts; /* each degree above 0 that occurs, ascending, and how many vertices have it */
} cli_distribution;

/* Writes an SVG picture of the sparsity pattern beside the distributions, of which there are one or two. */
GrB_Info cli_plot(weft_output *output, const char *title, const cli_positions *pattern,
                  const cli_distribution *distributions, int count);

#endif
