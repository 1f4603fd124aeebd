/* Maximal independent sets and colouring, after Luby and after Jones and Plassmann. Each vertex has a turn,
 * and no two have the same. So every round takes a vertex, a loop never blocks one, and the result is that of
 * the greedy method on any back end. */
#include "algorithms/common/graph.h"

static void random_priority(void *z, const void *x, GrB_Index vertex, GrB_Index column, const void *seed) {
    (void)x, (void)column;
    *(uint64_t *)z = wf_random(*(const uint64_t *)seed, vertex);
}

/* turn(v) = how many vertices precede v. */
static GrB_Info take_turns(GrB_Vector *turn, GrB_Index n, const weft_priority_options *options) {
    GrB_Info info;
    GrB_IndexUnaryOp draw = NULL;
    GrB_Vector drawn = NULL, order = NULL, priority = options ? options->priority : NULL;
    GrB_Index size, given;
    if (!priority) {
        WEFT_TRY(GrB_IndexUnaryOp_new(&draw, random_priority, GrB_UINT64, GrB_UINT64, GrB_UINT64));
        WEFT_TRY(wf_constant_vector(&drawn, GrB_UINT64, n, 0));
        WEFT_TRY(GrB_Vector_apply_IndexOp_UINT64(drawn, NULL, NULL, draw, drawn, options ? options->seed : 0,
                                                 NULL));
        priority = drawn;
    }
    WEFT_TRY(GrB_Vector_size(&size, priority));
    WEFT_TRY(GrB_Vector_nvals(&given, priority));
    if (size != n || given != n) WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "every vertex needs one priority"));
    WEFT_TRY(GrB_Vector_new(&order, wf_ids_for(n).type, n));
    WEFT_TRY(GrB_Vector_new(turn, wf_ids_for(n).type, n));
    WEFT_TRY(weft_vector_argsort(order, priority, true));
    WEFT_TRY(weft_vector_argsort(*turn, order, false));
done:
    GrB_free(&drawn);
    GrB_free(&order);
    GrB_free(&draw);
    return info;
}

/* set<S> = mark, where S is a maximal independent set of the vertices that have an entry in `turn`. */
static GrB_Info choose_set(GrB_Vector set, int64_t mark, GrB_Matrix G, GrB_Vector turn, GrB_Index n) {
    const wf_ids ids = wf_ids_for(n);
    GrB_Info info;
    GrB_Vector open = NULL, earliest = NULL, beaten = NULL, taken = NULL;
    GrB_Index left = n;
    WEFT_TRY(GrB_Vector_dup(&open, turn));
    WEFT_TRY(GrB_Vector_new(&earliest, ids.type, n));
    WEFT_TRY(GrB_Vector_new(&beaten, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_new(&taken, GrB_BOOL, n));
    while (left > 0) {
        /* taken = the open vertices that no open neighbour precedes */
        WEFT_TRY(GrB_mxv(earliest, open, NULL, ids.min_second, G, open, GrB_DESC_RS));
        WEFT_TRY(GrB_eWiseMult(beaten, NULL, NULL, ids.less, earliest, open, NULL));
        WEFT_TRY(GrB_apply(taken, beaten, NULL, GxB_ONE_BOOL, open, GrB_DESC_RC));
        WEFT_TRY(GrB_assign(set, taken, NULL, mark, GrB_ALL, n, GrB_DESC_S));
        /* They and their neighbours close. */
        WEFT_TRY(GrB_vxm(taken, open, GrB_LOR, GxB_ANY_PAIR_BOOL, taken, G, GrB_DESC_S));
        WEFT_TRY(GrB_assign(open, taken, NULL, open, GrB_ALL, n, GrB_DESC_RSC));
        WEFT_TRY(GrB_Vector_nvals(&left, open));
    }
done:
    GrB_free(&open);
    GrB_free(&earliest);
    GrB_free(&beaten);
    GrB_free(&taken);
    return info;
}

GrB_Info weft_mis(GrB_Vector *set, GrB_Matrix A, const weft_priority_options *options) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector turn = NULL, members = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(set, "set"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_undirected(&G, A));
    WEFT_TRY(take_turns(&turn, n, options));
    WEFT_TRY(GrB_Vector_new(&members, GrB_BOOL, n));
    WEFT_TRY(choose_set(members, true, G, turn, n));
    WF_GIVE(set, members);
done:
    GrB_free(&G);
    GrB_free(&turn);
    GrB_free(&members);
    return info;
}

GrB_Info weft_color(GrB_Vector *color, GrB_Matrix A, const weft_priority_options *options) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector turn = NULL, colored = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(color, "color"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_undirected(&G, A));
    WEFT_TRY(take_turns(&turn, n, options));
    WEFT_TRY(GrB_Vector_new(&colored, wf_ids_for(n).type, n));
    for (GrB_Index next = 0, left = n, in_graph = n; left > 0; next++) {
        if (left < in_graph / 4) { /* hubs come last, and most of their neighbours are done by then */
            WEFT_TRY(wf_keep_vertices(&G, turn));
            in_graph = left;
        }
        WEFT_TRY(choose_set(colored, (int64_t)next, G, turn, n));
        WEFT_TRY(GrB_assign(turn, colored, NULL, turn, GrB_ALL, n, GrB_DESC_RSC)); /* turn<!colored> = turn */
        WEFT_TRY(GrB_Vector_nvals(&left, turn));
    }
    WF_GIVE(color, colored);
done:
    GrB_free(&G);
    GrB_free(&turn);
    GrB_free(&colored);
    return info;
}
