/* Label propagation. With Label(v,l) present where v has the label l, (W Label)(v,l) sums v's votes for l,
 * and the largest entry of each row is the next Label. */
#include "algorithms/common/graph.h"

/* W(v,u) = the weight of u's vote at v. */
static GrB_Info weigh_votes(GrB_Matrix W, GrB_Matrix A, bool weighted) {
    GrB_Info info;
    bool symmetric = false; /* then both directions would only double every vote */
    if (!weighted) WEFT_TRY(weft_matrix_is_symmetric(&symmetric, A));
    WEFT_TRY(GrB_apply(W, NULL, NULL, weighted ? GrB_IDENTITY_FP64 : GxB_ONE_FP64, A, NULL));
    WEFT_TRY(GrB_select(W, NULL, NULL, GrB_OFFDIAG, W, 0, NULL));
    if (!symmetric) WEFT_TRY(GrB_eWiseAdd(W, NULL, NULL, GrB_PLUS_FP64, W, W, GrB_DESC_T1));
done:
    return info;
}

GrB_Info weft_communities(GrB_Vector *label, GrB_Matrix A, const weft_communities_options *options) {
    const weft_stream_options commonest = {.filter.top_k = 1};
    uint64_t iterations = options && options->iterations > 0 ? options->iterations : 10;
    GrB_Info info;
    GrB_Matrix W = NULL, Label = NULL, Next = NULL;
    GrB_Vector own = NULL;
    GrB_Index n, voters = 1, unchanged = 0;
    WEFT_TRY(wf_require(label, "label"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(GrB_Matrix_new(&W, GrB_FP64, n, n));
    WEFT_TRY(weigh_votes(W, A, options && options->weighted));
    WEFT_TRY(wf_position_vector(&own, n));
    WEFT_TRY(GrB_Matrix_diag(&Label, own, 0));
    for (; iterations > 0 && unchanged < voters; iterations--) {
        WEFT_TRY(GrB_Matrix_new(&Next, GrB_FP64, n, n));
        WEFT_TRY(weft_mxm_filter(Next, GxB_PLUS_FIRST_FP64, W, Label, &commonest, NULL));
        WEFT_TRY(GrB_eWiseMult(Label, NULL, NULL, GrB_ONEB_BOOL, Label, Next, NULL));
        WEFT_TRY(GrB_Matrix_nvals(&voters, Next));
        WEFT_TRY(GrB_Matrix_nvals(&unchanged, Label));
        GrB_free(&Label);
        Label = Next;
        Next = NULL;
    }
    /* own(v) = the column of row v's entry. A vertex without neighbours has none. */
    WEFT_TRY(GrB_mxv(own, NULL, GrB_SECOND_INT64, wf_ids_for(n).any_secondi, Label, own, NULL));
    WF_GIVE(label, own);
done:
    GrB_free(&W);
    GrB_free(&Label);
    GrB_free(&Next);
    GrB_free(&own);
    return info;
}
