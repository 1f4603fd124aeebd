/* A graph dealt out for searching. A delegate is known by its number, which is the same on every rank. Each
 * rank numbers those of its normal vertices that have an edge, so that the isolated cost a level nothing. */
#ifndef WF_SEARCH_H
#define WF_SEARCH_H

#include "distributed/matrix.h"

/* The paper's four subgraphs, and then the guards: an entry for each far end of nn, from the first delegate
 * that has an edge to it. Every rank knows when that delegate is visited, and from then on need not send the
 * end. */
enum { WF_DD, WF_DN, WF_ND, WF_NN, WF_SUBGRAPHS, WF_GUARDS = WF_SUBGRAPHS, WF_PARTS };

static inline bool wf_starts_at_normals(int kind) {
    return kind == WF_ND || kind == WF_NN;
}

typedef struct {
    GrB_Matrix edges;
    GrB_Index entries, nrows, ncols;
    /* For choosing the direction of dd, dn and nd: the length of each delegate's row, and whether its column
     * has an entry. Every normal vertex counts as a source and a target. */
    uint32_t *degree;
    bool *is_target;
    uint64_t sources, targets;
} wf_subgraph;

typedef struct {
    wf_list children, parents;
} wf_families;

static inline void wf_add_child(wf_families *families, uint64_t child, GrB_Index parent) {
    wf_list_add(&families->children, child);
    wf_list_add(&families->parents, parent);
}

struct weft_mpi_search {
    weft_mpi_group *group;
    weft_mpi_search_info info;
    GrB_Index n, own, normals; /* all vertices, this rank's, and its normal ones that have an edge */
    /* By place: a delegate's number, or after all those a normal vertex's; the isolated share the last. */
    uint32_t *slots;
    uint32_t *places; /* of each normal vertex */
    uint32_t *owners; /* of each delegate */
    wf_list names;    /* the vertex of each delegate */
    wf_list far_ends; /* of each column of nn, ascending: the pair of its owner and its number there */
    wf_subgraph parts[WF_PARTS];

    /* Kept from one search to the next. */
    int32_t *levels;     /* by delegate; and then -2, for the via of the unreached */
    int32_t *vias;       /* by slot, the delegate that is the parent, unless the vertex is adopted */
    wf_families adopted; /* the vertices whose parents are normal, each as the pair of its level and place */
    wf_families offers;  /* by number, the normal vertices that a level's mail has brought */
    weft_mpi_tree tree;
    int32_t *level;
    GrB_Index *parent;
    GrB_Index *found;   /* the positions of a product's entries */
    int32_t *found_via; /* and their values */
    wf_mail mail, parents;
};

/* Numbers the normal vertices, and puts numbers for the places in the edges that have come, each a pair of a
 * row and a column. The far ends come as vertices. Fills in `normals`, `slots`, `places` and the guards. */
GrB_Info wf_number_normals(weft_mpi_search *s, wf_list edges[WF_PARTS]);

#endif
