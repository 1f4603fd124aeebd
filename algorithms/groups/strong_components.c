/* Strongly connected components. Two searches find the one that holds a hub, which is most of a usual graph
 * (Fleischer, Hendrickson and Pinar, 2000).
 *
 * The other vertices take random turns. Let f(v) be the earliest that reaches v, and b(v) the earliest that v
 * reaches. Where f(v) = b(v), that vertex's component is v's. An edge whose ends differ in f or in b lies on
 * no cycle, and is dropped. Random turns cut even a long chain of components near its middle, so that few
 * rounds are needed. */
#include "algorithms/common/graph.h"

/* Up to this depth, searching against the edges is cheaper than transposing them. */
enum { LEVELS_WITHOUT_TRANSPOSE = 16 };

/* seen += the vertices that reach q by way of vertices that are not seen. */
static GrB_Info reach_backward(GrB_Vector seen, GrB_Vector q, GrB_Matrix A, GrB_Index n) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Matrix Reverse = NULL;
    GrB_Index frontier = 1;
    for (int level = 0; frontier > 0 && level < LEVELS_WITHOUT_TRANSPOSE; level++) {
        WEFT_TRY(GrB_mxv(q, seen, NULL, GxB_ANY_PAIR_BOOL, A, q, GrB_DESC_RSC)); /* q<!seen> = A q */
        WEFT_TRY(GrB_assign(seen, q, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
    }
    if (frontier == 0) goto done;
    WEFT_TRY(GrB_Matrix_new(&Reverse, GrB_BOOL, n, n));
    WEFT_TRY(GrB_apply(Reverse, NULL, NULL, GxB_ONE_BOOL, A, GrB_DESC_T0));
    WEFT_TRY(weft_vxm_reach(q, seen, q, Reverse));
done:
    GrB_free(&Reverse);
    return info;
}

/* label = the hub, on its component. */
static GrB_Info label_hub(GrB_Vector label, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Vector q = NULL, forward = NULL, seen = NULL;
    GrB_Index hub;
    WEFT_TRY(wf_pick_hub(&hub, A));
    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(GrB_Vector_dup(&forward, q));
    WEFT_TRY(GrB_Vector_dup(&seen, q));
    WEFT_TRY(weft_vxm_reach(q, forward, q, A));
    WEFT_TRY(
        GrB_assign(seen, forward, NULL, true, GrB_ALL, n, GrB_DESC_SC)); /* the way back stays in `forward` */
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(reach_backward(seen, q, A, n));
    WEFT_TRY(GrB_eWiseMult(seen, NULL, NULL, GrB_ONEB_BOOL, seen, forward, NULL));
    WEFT_TRY(GrB_assign(label, seen, NULL, hub, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&q);
    GrB_free(&forward);
    GrB_free(&seen);
    return info;
}

/* earliest(v) = the least turn among the vertices that reach v in R. An earlier *earliest is freed. */
static GrB_Info spread_turns(GrB_Vector *earliest, GrB_Vector turn, GrB_Matrix R, GrB_Index n) {
    GrB_Info info;
    GrB_Vector q = NULL;
    GrB_free(earliest);
    WEFT_TRY(GrB_Vector_dup(earliest, turn));
    WEFT_TRY(GrB_Vector_new(&q, wf_ids_for(n).type, n));
    WEFT_TRY(weft_vxm_relax_within(q, *earliest, wf_ids_for(n).min_first, turn, R, INFINITY));
done:
    GrB_free(&q);
    return info;
}

/* One round. Labels the components that it finds, and leaves in R the edges that may lie in others. */
static GrB_Info split(GrB_Vector label, GrB_Matrix R, GrB_Index n, uint64_t seed) {
    const wf_ids ids = wf_ids_for(n);
    GrB_Info info;
    GrB_Matrix Reverse = NULL;
    GrB_Vector turn = NULL, f = NULL, b = NULL, open = NULL;
    WEFT_TRY(GrB_Matrix_new(&Reverse, GrB_BOOL, n, n));
    WEFT_TRY(GrB_transpose(Reverse, NULL, NULL, R, NULL));
    WEFT_TRY(GrB_Vector_new(&turn, ids.type, n));
    WEFT_TRY(wf_shuffle(turn, label, seed));
    WEFT_TRY(spread_turns(&f, turn, R, n));
    WEFT_TRY(spread_turns(&b, turn, Reverse, n));
    WEFT_TRY(GrB_Vector_new(&open, GrB_BOOL, n));
    WEFT_TRY(GrB_eWiseMult(open, NULL, NULL, ids.differs, f, b, NULL));

    WEFT_TRY(wf_inner_edges(R, R, b));
    WEFT_TRY(GrB_assign(b, open, NULL, f, GrB_ALL, n, GrB_DESC_R));
    WEFT_TRY(wf_inner_edges(R, R, b));

    /* A vertex that was labelled in an earlier round has no edge left, so that MIN keeps its label. */
    WEFT_TRY(GrB_assign(f, open, NULL, f, GrB_ALL, n, GrB_DESC_RC));
    WEFT_TRY(wf_name_by_smallest(f, n));
    WEFT_TRY(GrB_assign(label, NULL, ids.min, f, GrB_ALL, n, NULL));
done:
    GrB_free(&Reverse);
    GrB_free(&turn);
    GrB_free(&f);
    GrB_free(&b);
    GrB_free(&open);
    return info;
}

/* Labels the vertices that have no label, in a graph of those alone. */
static GrB_Info label_rest(GrB_Vector label, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Matrix R = NULL;
    GrB_Vector names = NULL, local = NULL, own = NULL;
    GrB_Index edges;
    wf_list rest = {0};
    WEFT_TRY(wf_position_vector(&names, n));
    WEFT_TRY(GrB_assign(names, label, NULL, names, GrB_ALL, n, GrB_DESC_RSC));
    WEFT_TRY(wf_list_entries(&rest, names));
    if (rest.count == 0) goto done;
    WEFT_TRY(GrB_Matrix_new(&R, GrB_BOOL, rest.count, rest.count));
    WEFT_TRY(GrB_extract(R, NULL, NULL, A, rest.at, rest.count, rest.at, rest.count, NULL));
    WEFT_TRY(GrB_apply(R, NULL, NULL, GxB_ONE_BOOL, R, NULL));
    WEFT_TRY(GrB_select(R, NULL, NULL, GrB_OFFDIAG, R, 0, NULL));
    WEFT_TRY(wf_position_vector(&local, rest.count));
    for (uint64_t round = 0;; round++) {
        WEFT_TRY(GrB_Matrix_nvals(&edges, R));
        if (edges == 0) break;
        WEFT_TRY(split(local, R, rest.count, round));
    }
    WEFT_TRY(GrB_Vector_new(&own, wf_ids_for(n).type, rest.count));
    WEFT_TRY(GrB_extract(own, NULL, NULL, names, rest.at, rest.count, NULL));
    WEFT_TRY(weft_gather(own, own, local));
    WEFT_TRY(GrB_assign(label, NULL, wf_ids_for(n).min, own, rest.at, rest.count, NULL));
done:
    GrB_free(&R);
    GrB_free(&names);
    GrB_free(&local);
    GrB_free(&own);
    weft_free(rest.at);
    return info;
}

GrB_Info weft_strong_components(GrB_Vector *component, GrB_Matrix A) {
    GrB_Info info;
    GrB_Vector label = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(component, "component"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(GrB_Vector_new(&label, wf_ids_for(n).type, n));
    if (n > 0) WEFT_TRY(label_hub(label, A, n));
    WEFT_TRY(wf_name_by_smallest(label, n));
    WEFT_TRY(label_rest(label, A, n));
    WF_GIVE(component, label);
done:
    GrB_free(&label);
    return info;
}
