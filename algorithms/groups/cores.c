/* Core numbers by peeling (Matula and Beck, 1983): for k = 0, 1, ..., remove the vertices of degree at most k
 * until none is left. A round costs only the edges of the vertices that it removes. */
#include "algorithms/common/graph.h"

GrB_Info wf_peel(GrB_Vector *level, GrB_Vector count, int64_t last, wf_loss find_loss, void *context) {
    GrB_Info info;
    GrB_Vector left = NULL, q = NULL, fallen = NULL;
    GrB_Index n, removed = 0, found;
    WEFT_TRY(GrB_Vector_size(&n, count));
    const wf_ids ids = wf_ids_for(n);
    WEFT_TRY(GrB_Vector_new(level, ids.type, n));
    WEFT_TRY(GrB_Vector_new(&left, ids.type, n));
    WEFT_TRY(GrB_Vector_new(&q, ids.type, n));
    WEFT_TRY(GrB_Vector_new(&fallen, ids.type, n));
    for (int64_t k = 0; removed < n;) {
        WEFT_TRY(GrB_assign(left, *level, NULL, count, GrB_ALL, n, GrB_DESC_RSC)); /* left<!level> = count */
        WEFT_TRY(GrB_reduce(&k, NULL, ids.least, left, NULL));
        if (k > last) break;
        WEFT_TRY(GrB_select(q, NULL, NULL, ids.at_most, left, k, NULL));
        WEFT_TRY(
            GrB_Vector_clear(left)); /* it may share the values of `count`, which is to change in place */
        for (;;) {
            WEFT_TRY(GrB_Vector_nvals(&found, q));
            if (found == 0) break;
            WEFT_TRY(GrB_assign(*level, q, NULL, k, GrB_ALL, n, GrB_DESC_S)); /* level<q> = k */
            removed += found;
            if (removed == n) break;
            WEFT_TRY(find_loss(fallen, q, *level, context));
            WEFT_TRY(GrB_eWiseMult(fallen, NULL, NULL, ids.minus, count, fallen, NULL));
            WEFT_TRY(GrB_assign(count, fallen, NULL, fallen, GrB_ALL, n, GrB_DESC_S)); /* count -= loss */
            WEFT_TRY(GrB_select(q, NULL, NULL, ids.at_most, fallen, k, NULL));
        }
    }
done:
    GrB_free(&left);
    GrB_free(&q);
    GrB_free(&fallen);
    return info;
}

/* loss<!core> = q G, the neighbours that each vertex loses. */
static GrB_Info lose_neighbors(GrB_Vector loss, GrB_Vector q, GrB_Vector core, void *G) {
    return GrB_vxm(loss, core, NULL, GxB_PLUS_PAIR_INT32, q, (GrB_Matrix)G, GrB_DESC_RSC);
}

GrB_Info weft_cores(GrB_Vector *core, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector wide = NULL, degree = NULL, level = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(core, "core"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(weft_simple_graph(&G, A));
    WEFT_TRY(weft_degrees(&wide, G));
    WEFT_TRY(GrB_Vector_new(&degree, wf_ids_for(n).type, n));
    WEFT_TRY(GrB_assign(degree, NULL, NULL, wide, GrB_ALL, n, NULL));
    GrB_free(&wide);
    WEFT_TRY(wf_peel(&level, degree, INT64_MAX, lose_neighbors, G));
    WF_GIVE(core, level);
done:
    GrB_free(&G);
    GrB_free(&wide);
    GrB_free(&degree);
    GrB_free(&level);
    return info;
}
