/* Communities by the Leiden method (Traag, Waltman and van Eck, 2019). Each level moves nodes between
 * communities, divides each community into connected parts, and contracts those into the next level's nodes:
 * W = P' W P. A node starts there in the community that it was part of. */
#include "algorithms/groups/leiden.h"

/* Numbers the parts that still have an edge from 0, and drops the others, which are finished. */
static GrB_Info number_parts(GrB_Vector part, GrB_Index *count, const wf_nodes *g) {
    const wf_ids ids = wf_ids_for(g->n);
    GrB_Info info;
    GrB_Vector linked = NULL, number = NULL;
    wf_list names = {0};
    WEFT_TRY(wf_line_counts(&linked, g->W, NULL));
    WEFT_TRY(GrB_Vector_new(&number, ids.type, g->n));
    WEFT_TRY(weft_scatter_reduce(number, ids.min, linked, part));
    WEFT_TRY(wf_list_entries(&names, number));
    for (GrB_Index k = 0; k < names.count; k++)
        names.value[k] = k;
    WEFT_TRY(GrB_Vector_clear(number));
    WEFT_TRY(GrB_Vector_build_UINT64(number, names.at, names.value, names.count, NULL));
    WEFT_TRY(weft_gather(part, number, part));
    *count = names.count;
done:
    GrB_free(&linked);
    GrB_free(&number);
    weft_free(names.at);
    return info;
}

/* Replaces the nodes by the `count` parts, in the graph and in `community`. */
static GrB_Info contract(wf_nodes *g, GrB_Vector *community, GrB_Vector part, GrB_Index count) {
    const wf_ids ids = wf_ids_for(g->n);
    GrB_Info info;
    GrB_Matrix P = NULL, Rows = NULL;
    GrB_Vector degree = NULL, coarse = NULL;
    WEFT_TRY(wf_indicator(&P, part, count));
    WEFT_TRY(GrB_Matrix_new(&Rows, GrB_FP64, count, g->n));
    WEFT_TRY(GrB_mxm(Rows, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, P, g->W, GrB_DESC_T0));
    GrB_free(&g->W);
    WEFT_TRY(GrB_Matrix_new(&g->W, GrB_FP64, count, count));
    WEFT_TRY(GrB_mxm(g->W, NULL, NULL, GxB_PLUS_FIRST_FP64, Rows, P, NULL));
    GrB_free(&Rows);
    WEFT_TRY(GrB_select(g->W, NULL, NULL, GrB_OFFDIAG, g->W, 0, NULL));

    WEFT_TRY(GrB_Vector_new(&degree, GrB_FP64, count));
    WEFT_TRY(GrB_vxm(degree, NULL, NULL, GxB_PLUS_FIRST_FP64, g->degree, P, NULL));
    WEFT_TRY(GrB_Vector_new(&coarse, ids.type, count));
    WEFT_TRY(GrB_vxm(coarse, NULL, NULL, ids.min_first, *community, P, NULL));
    WEFT_TRY(wf_name_by_smallest(coarse, g->n));
    GrB_free(&g->degree);
    GrB_free(community);
    g->degree = degree;
    *community = coarse;
    degree = coarse = NULL;
    g->n = count;
done:
    GrB_free(&P);
    GrB_free(&Rows);
    GrB_free(&degree);
    GrB_free(&coarse);
    return info;
}

/* Each vertex that is in a node takes the name of that node's group: the smallest vertex in the group. */
static GrB_Info label_vertices(GrB_Vector label, GrB_Vector node, GrB_Vector group, GrB_Index n,
                               GrB_Index nodes) {
    GrB_Info info;
    GrB_Vector names = NULL;
    WEFT_TRY(GrB_Vector_new(&names, wf_ids_for(n).type, n));
    WEFT_TRY(weft_gather(names, group, node));
    WEFT_TRY(wf_name_by_smallest(names, nodes));
    WEFT_TRY(GrB_assign(label, names, NULL, names, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&names);
    return info;
}

/* Runs through the levels once, starting from the communities in `label`, and puts the new ones there. */
static GrB_Info improve(GrB_Vector label, wf_nodes *vertices) {
    GrB_Info info;
    GrB_Vector community = NULL, part = NULL,
               node = NULL; /* node(v) holds vertex v, until that is finished */
    wf_nodes g = *vertices;
    g.W = NULL;
    g.degree = NULL;
    WEFT_TRY(GrB_Matrix_dup(&g.W, vertices->W));
    WEFT_TRY(GrB_Vector_dup(&g.degree, vertices->degree));
    WEFT_TRY(GrB_Vector_dup(&community, label));
    WEFT_TRY(wf_position_vector(&node, g.n));
    for (;;) {
        GrB_Index parts;
        WEFT_TRY(wf_move_nodes(community, &g));
        WEFT_TRY(wf_refine(&part, &g, community));
        WEFT_TRY(weft_count_groups(&parts, NULL, part));
        if (parts == g.n) break;
        WEFT_TRY(label_vertices(label, node, part, vertices->n, g.n));
        WEFT_TRY(number_parts(part, &parts, &g));
        WEFT_TRY(weft_gather(node, part, node));
        WEFT_TRY(contract(&g, &community, part, parts));
        GrB_free(&part);
    }
    /* As a rule each community is one node by now. Any other is kept only as far as it is connected. */
    GrB_free(&part);
    WEFT_TRY(wf_inner_edges(g.W, g.W, community));
    WEFT_TRY(weft_components(&part, g.W));
    WEFT_TRY(label_vertices(label, node, part, vertices->n, g.n));
    vertices->draws = g.draws;
done:
    wf_nodes_close(&g);
    GrB_free(&community);
    GrB_free(&part);
    GrB_free(&node);
    return info;
}

/* A small graph can afford more effort. A smaller one also gets several tries, since a few early moves can
 * lead it to a poor optimum. */
enum { SIZE_FOR_EFFORT = 1 << 21, SIZE_FOR_TRIES = 1 << 19 };

static int times_affordable(double budget, GrB_Index size) {
    return (int)fmax(1, fmin(budget / ((double)size + 1), 4));
}

/* *community = what one try finds. An earlier one is freed. */
static GrB_Info find_communities(GrB_Vector *community, wf_nodes *g) {
    GrB_Info info;
    GrB_free(community);
    WEFT_TRY(wf_position_vector(community, g->n));
    for (int iteration = 0; iteration <= g->effort && g->total > 0; iteration++)
        WEFT_TRY(improve(*community, g));
done:
    return info;
}

GrB_Info weft_leiden(GrB_Vector *label, double *modularity, GrB_Matrix A,
                     const weft_leiden_options *options) {
    GrB_Info info;
    GrB_Vector best = NULL, found = NULL;
    GrB_Index entries;
    wf_nodes g = {0};
    double highest = 0;
    WEFT_TRY(wf_require(label, "label"));
    WEFT_TRY(wf_nodes_open(&g, A, options));
    WEFT_TRY(GrB_Matrix_nvals(&entries, g.W));
    g.effort = times_affordable(SIZE_FOR_EFFORT, entries);
    for (int tries = times_affordable(SIZE_FOR_TRIES, entries + 4 * g.n), k = 0; k < tries; k++) {
        double reached = 0;
        WEFT_TRY(find_communities(&found, &g));
        if (modularity || tries > 1) WEFT_TRY(wf_nodes_modularity(&reached, &g, found));
        if (best && reached <= highest) continue;
        highest = reached;
        GrB_free(&best);
        best = found;
        found = NULL;
    }
    if (modularity) *modularity = highest;
    WF_GIVE(label, best);
done:
    wf_nodes_close(&g);
    GrB_free(&best);
    GrB_free(&found);
    return info;
}
