/* Triangles on each edge, the k-truss, and truss numbers. The triangles that an edge lies in are its support.
 */
#include "algorithms/patterns/truss.h"

#include <inttypes.h>

GrB_Info wf_count_support(GrB_Matrix S, GrB_Matrix G) {
    GrB_Info info;
    GrB_Matrix U = NULL;
    GrB_Descriptor by_edges = NULL;
    WEFT_TRY(wf_steering(&by_edges, WF_STRUCTURE | WF_TRANSPOSE_SECOND, WEFT_DIRECTION_PULL));
    WEFT_TRY(wf_matrix_like(&U, GrB_BOOL, G));
    WEFT_TRY(GrB_select(U, NULL, NULL, GrB_TRIU, G, 1, NULL));
    WEFT_TRY(GrB_Matrix_clear(S));
    WEFT_TRY(GrB_mxm(S, U, NULL, GxB_PLUS_PAIR_INT64, G, G, by_edges)); /* S<U> = G G' */
done:
    GrB_free(&U);
    GrB_free(&by_edges);
    return info;
}

/* S = S + S', in the numbering that the graph had before `order`. */
static GrB_Info restore(GrB_Matrix S, GrB_Vector order) {
    GrB_Info info;
    GrB_Vector inverse = NULL;
    GrB_Index n;
    if (order) {
        WEFT_TRY(GrB_Vector_size(&n, order));
        WEFT_TRY(GrB_Vector_new(&inverse, wf_ids_for(n).type, n));
        WEFT_TRY(weft_vector_argsort(inverse, order, false));
        WEFT_TRY(weft_permute_select(S, NULL, S, inverse, 0));
    }
    WEFT_TRY(GrB_eWiseAdd(S, NULL, NULL, GrB_PLUS_INT64, S, S, GrB_DESC_T1));
done:
    GrB_free(&inverse);
    return info;
}

/* Counting anew is cheaper than following each removal, as long as a round removes one edge in so many. */
enum { SHARE_TO_RECOUNT = 8 };

/* Removes the edges of G with less than `least` support until none is left, and leaves the support in S. */
static GrB_Info keep_supported(GrB_Matrix S, GrB_Matrix G, uint64_t least) {
    GrB_Info info;
    GrB_Matrix Kept = NULL;
    WEFT_TRY(wf_matrix_like(&Kept, GrB_INT64, G));
    for (;;) {
        GrB_Index supported, kept;
        WEFT_TRY(wf_count_support(S, G));
        WEFT_TRY(GrB_Matrix_nvals(&supported, S));
        WEFT_TRY(GrB_select(Kept, NULL, NULL, GrB_VALUEGE_UINT64, S, least, NULL));
        WEFT_TRY(GrB_Matrix_nvals(&kept, Kept));
        if (kept == supported) break; /* losing an edge that was in no triangle changes no count */
        if (supported - kept < supported / SHARE_TO_RECOUNT) {
            WEFT_TRY(wf_peel_edges(S, (int64_t)least - 1, WF_SUPPORT_OF_THE_REST));
            break;
        }
        WEFT_TRY(GrB_apply(G, NULL, NULL, GxB_ONE_BOOL, Kept, NULL));
        WEFT_TRY(GrB_eWiseAdd(G, NULL, NULL, GrB_ONEB_BOOL, G, G, GrB_DESC_T1));
    }
done:
    GrB_free(&Kept);
    return info;
}

/* T = the k-truss with its support, or if k is 0, the truss numbers. */
static GrB_Info find_truss(GrB_Matrix *T, GrB_Matrix A, uint64_t k) {
    GrB_Info info;
    GrB_Matrix G = NULL, S = NULL;
    GrB_Vector order = NULL;
    WEFT_TRY(wf_require(T, "T"));
    WEFT_TRY(wf_renumber(&G, &order, A, true, false));
    WEFT_TRY(wf_matrix_like(&S, GrB_INT64, G));
    WEFT_TRY(k > 2 ? keep_supported(S, G, k - 2) : wf_count_support(S, G));
    if (k == 0) WEFT_TRY(wf_peel_edges(S, INT64_MAX, WF_LEVEL_OF_THE_REMOVED));
    if (k <= 2) { /* edges in no triangle stay too, and a truss number is 2 more than a level */
        WEFT_TRY(GrB_select(G, NULL, NULL, GrB_TRIU, G, 1, NULL));
        WEFT_TRY(GrB_apply(S, NULL, GrB_PLUS_INT64, GrB_SECOND_INT64, G, k == 0 ? 2 : 0, NULL));
    }
    WEFT_TRY(restore(S, order));
    WF_GIVE(T, S);
done:
    GrB_free(&G);
    GrB_free(&S);
    GrB_free(&order);
    return info;
}

GrB_Info weft_truss(GrB_Matrix *T, GrB_Matrix A, uint64_t k) {
    if (k < 2) return weft_fail(GrB_INVALID_VALUE, "a k-truss needs k of at least 2, not %" PRIu64, k);
    return find_truss(T, A, k);
}

GrB_Info weft_truss_numbers(GrB_Matrix *T, GrB_Matrix A) {
    return find_truss(T, A, 0);
}

GrB_Info weft_triangles_per_edge(GrB_Matrix *T, GrB_Matrix A) {
    return weft_truss(T, A, 3); /* the edges that lie in a triangle */
}
