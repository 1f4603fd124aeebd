/* One search while it runs. Frontiers, visited sets and the normal vertices' parents stay Weft
 * vectors: only what must cross to another rank is listed. */
#ifndef WF_TRAVERSAL_H
#define WF_TRAVERSAL_H

#include "distributed/search.h"

/* What a subgraph knows of its work: FV, q, s, |U| and the edges that leave the s unvisited sources. */
typedef struct {
    uint64_t forward, frontier, sources, targets, edges;
} wf_workload;

typedef struct {
    weft_mpi_search *s;
    weft_mpi_bfs_options options;
    int32_t level;                 /* of the vertices that are being found */
    uint64_t joined;               /* this rank's count of them */
    GrB_Vector normals, delegates; /* the frontier */
    GrB_Vector
        seen[WF_SUBGRAPHS]; /* over each part's columns; nd uses that of dd, and the guards that of nn */
    GrB_Vector product;
    GrB_Descriptor steer[3]; /* for each weft_direction, under the complement of `seen` */
    wf_workload work[WF_NN];
    weft_direction directions[WF_NN];

    GrB_Vector vias; /* full, over the normal vertices: as the search's array of this name */

    GrB_Vector settled; /* the delegates of this and all earlier frontiers */
    GrB_Scalar yes;
    uint64_t *mask, words; /* the delegates found in this level */
    uint64_t *own_mask;    /* those that this rank found itself, once the mask is being merged */
    uint64_t marked;       /* how many of them this rank has found */
    MPI_Request *reductions;
    int pending;
} wf_traversal;

/* ---- steps.c ---- */

void wf_reset_workloads(wf_traversal *t);

/* These take vertices that have joined the frontier out of the workloads' unvisited ones. */
void wf_count_delegates(wf_traversal *t, const uint64_t *delegates, uint64_t count);
void wf_count_normals(wf_traversal *t, uint64_t count);

/* product<!seen> = frontier * part. An entry of the product holds the row that led to it. */
GrB_Info wf_visit(wf_traversal *t, int kind);

/* The same, and lists the product in `found` and `found_via`. */
GrB_Info wf_visit_and_list(GrB_Index *count, wf_traversal *t, int kind);

/* vector<where, structure> = value. A visited set takes 1 as true. */
GrB_Info wf_assign_where(GrB_Vector vector, GrB_Vector where, int32_t value);

/* ---- normals.c ---- */

/* Steps through nn, and starts to send what it finds; the other ends that exchange, and fills `offers`. */
GrB_Info wf_send_normals(wf_traversal *t);
void wf_receive_normals(wf_traversal *t);

/* The next frontier is what dn has found, in `product`, and the unvisited among the offers. */
GrB_Info wf_advance_normals(wf_traversal *t);

/* ---- delegates.c ---- */

/* Steps through dd and nd, and begins to merge the ranks' masks. */
GrB_Info wf_find_delegates(wf_traversal *t);
void wf_await_mask(wf_traversal *t);

/* The next frontier is the merged mask, which this clears. */
GrB_Info wf_advance_delegates(wf_traversal *t);

/* After the last level, tells the delegates' owners of the parents that other ranks have found. */
GrB_Info wf_deliver_parents(weft_mpi_search *s);

#endif
