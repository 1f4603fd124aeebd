/* The steps of the Leiden method. Its graph shrinks from level to level, and a vertex there is called a node.
 */
#ifndef WF_LEIDEN_H
#define WF_LEIDEN_H

#include "algorithms/common/graph.h"

typedef struct {
    GrB_Index n;
    GrB_Matrix W;      /* symmetric, without loops, and with weights above 0 */
    GrB_Vector degree; /* of the vertices in each node, so that it counts the edges inside too (full) */
    double total;      /* of the degrees: 2 m */
    double resolution;
    int effort;     /* from 1 up; a small graph can afford more sweeps and iterations */
    uint64_t draws; /* the seed, moved on by each use */
    const weft_leiden_options *options;
} wf_nodes;

/* The graph whose modularity counts, with a node for each vertex. Close it even after a failure. */
GrB_Info wf_nodes_open(wf_nodes *g, GrB_Matrix A, const weft_leiden_options *options);
void wf_nodes_close(wf_nodes *g);

GrB_Info wf_nodes_modularity(double *modularity, const wf_nodes *g, GrB_Vector label);

/* Moves nodes to their neighbours' communities, for as long as that raises the modularity by enough. */
GrB_Info wf_move_nodes(GrB_Vector community, wf_nodes *g);

/* part = a division of the communities into connected parts. */
GrB_Info wf_refine(GrB_Vector *part, wf_nodes *g, GrB_Vector community);

#endif
