/* Gunrock's frontier operators (Wang and others, 2017), each as a masked operation. */
#include "algorithms/common/graph.h"

GrB_Info weft_advance(GrB_Vector next, GrB_Vector frontier, GrB_Matrix A, GrB_Semiring semiring,
                      GrB_Vector visited) {
    return GrB_vxm(next, visited, NULL, semiring, frontier, A, visited ? GrB_DESC_RSC : NULL);
}

GrB_Info weft_filter(GrB_Vector kept, GrB_Vector frontier, GrB_BinaryOp test, GrB_Vector state) {
    GrB_Info info;
    GrB_Vector failed = NULL;
    GrB_Index n;
    WEFT_TRY(GrB_Vector_size(&n, frontier));
    WEFT_TRY(GrB_Vector_new(&failed, GrB_BOOL, n));
    WEFT_TRY(GrB_eWiseMult(failed, NULL, NULL, test, frontier, state, NULL));
    WEFT_TRY(GrB_apply(failed, NULL, NULL, GrB_LNOT, failed, NULL));
    WEFT_TRY(
        GrB_assign(kept, failed, NULL, frontier, GrB_ALL, n, GrB_DESC_RC)); /* kept<!failed> = frontier */
done:
    GrB_free(&failed);
    return info;
}

GrB_Info weft_compute(GrB_Vector state, GrB_Vector frontier, GrB_BinaryOp op) {
    GrB_Index n;
    GrB_Info info = GrB_Vector_size(&n, state);
    return info < GrB_SUCCESS ? info : GrB_assign(state, frontier, op, frontier, GrB_ALL, n, GrB_DESC_S);
}

GrB_Info weft_neighbor_reduce(GrB_Vector result, GrB_Vector frontier, GrB_Matrix A, GrB_Semiring semiring,
                              GrB_Vector values) {
    return GrB_mxv(result, frontier, NULL, semiring, A, values, GrB_DESC_RS);
}

GrB_Info weft_intersect(GrB_Matrix Common, GrB_Matrix Pairs, GrB_Matrix A) {
    if (!Pairs) return wf_require(Pairs, "Pairs");
    return GrB_mxm(Common, Pairs, NULL, GxB_PLUS_PAIR_INT64, A, A, GrB_DESC_RST1); /* Common<Pairs> = A A' */
}
