/* Other forms of a graph: undirected, simple, bipartite, induced, and directed by degree. */
#include "algorithms/common/graph.h"

GrB_Info wf_undirected(GrB_Matrix *G, GrB_Matrix A) {
    GrB_Info info;
    GrB_Index n;
    bool symmetric;
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(weft_matrix_is_symmetric(&symmetric, A));
    if (symmetric) return GrB_Matrix_dup(G, A);
    WEFT_TRY(GrB_Matrix_new(G, GrB_BOOL, n, n));
    WEFT_TRY(GrB_apply(*G, NULL, NULL, GxB_ONE_BOOL, A, NULL));
    WEFT_TRY(GrB_eWiseAdd(*G, NULL, NULL, GrB_ONEB_BOOL, *G, *G, GrB_DESC_T1)); /* G = A + A' */
done:
    return info;
}

GrB_Info weft_simple_graph(GrB_Matrix *G, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix Both = NULL, Simple = NULL;
    WEFT_TRY(wf_require(G, "G"));
    WEFT_TRY(wf_undirected(&Both, A));
    WEFT_TRY(wf_matrix_like(&Simple, GrB_BOOL, A));
    WEFT_TRY(GrB_apply(Simple, NULL, NULL, GxB_ONE_BOOL, Both, NULL));
    WEFT_TRY(GrB_select(Simple, NULL, NULL, GrB_OFFDIAG, Simple, 0, NULL));
    WF_GIVE(G, Simple);
done:
    GrB_free(&Both);
    GrB_free(&Simple);
    return info;
}

GrB_Info weft_bipartite_graph(GrB_Matrix *G, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix Upper = NULL;
    GrB_Index m, n, count, *ends = NULL;
    WEFT_TRY(wf_require(G, "G"));
    WEFT_TRY(GrB_Matrix_nrows(&m, A));
    WEFT_TRY(GrB_Matrix_ncols(&n, A));
    WEFT_TRY(GrB_Matrix_nvals(&count, A));
    ends = weft_malloc(count, 2 * sizeof *ends);
    WEFT_TRY(ends ? GrB_Matrix_extractTuples_BOOL(ends, ends + count, NULL, &count, A) : GrB_OUT_OF_MEMORY);
    for (GrB_Index e = 0; e < count; e++)
        ends[count + e] += m;
    WEFT_TRY(wf_build_pattern(&Upper, m + n, m + n, ends, ends + count, count));
    WEFT_TRY(GrB_eWiseAdd(Upper, NULL, NULL, GrB_ONEB_BOOL, Upper, Upper, GrB_DESC_T1));
    WF_GIVE(G, Upper);
done:
    GrB_free(&Upper);
    weft_free(ends);
    return info;
}

GrB_Info wf_keep_vertices(GrB_Matrix *G, GrB_Vector keep) {
    GrB_Info info;
    GrB_Matrix D = NULL, Kept = NULL;
    WEFT_TRY(GrB_Matrix_diag(&D, keep, 0));
    WEFT_TRY(wf_matrix_like(&Kept, GrB_BOOL, *G));
    WEFT_TRY(GrB_mxm(Kept, NULL, NULL, GxB_ANY_PAIR_BOOL, D, *G, NULL)); /* Kept = D G D */
    WEFT_TRY(GrB_mxm(Kept, NULL, NULL, GxB_ANY_PAIR_BOOL, Kept, D, NULL));
    GrB_free(G);
    WF_GIVE(G, Kept);
done:
    GrB_free(&D);
    GrB_free(&Kept);
    return info;
}

/* Degrees are even if a sample has none far above the mean, and holds nearly its share of the edges. */
enum { HUB_FACTOR = 4, HUB_MARGIN = 32, MOST_VERTICES_PER_ENTRY = 1024 };
#define EVEN_SHARE 0.85

GrB_Info wf_order_by_degree(GrB_Vector *order, GrB_Matrix G, bool only_if_skewed) {
    GrB_Info info;
    GrB_Vector degree = NULL;
    GrB_Index n, entries;
    WEFT_TRY(GrB_Matrix_nrows(&n, G));
    WEFT_TRY(GrB_Matrix_nvals(&entries, G));
    /* Where nearly all vertices are isolated, an order of them would dwarf the graph. */
    if (only_if_skewed && (entries == 0 || n / MOST_VERTICES_PER_ENTRY > entries)) goto done;
    if (only_if_skewed) { /* hubs show in a sample, or else in the edges that it does not account for */
        double mean = (double)entries / (double)n, highest = 0, sum = 0;
        WEFT_TRY(wf_sample_degrees(&degree, G));
        WEFT_TRY(GrB_reduce(&highest, NULL, GrB_MAX_MONOID_INT64, degree, NULL));
        WEFT_TRY(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_INT64, degree, NULL));
        if (highest <= HUB_FACTOR * mean + HUB_MARGIN && sum > EVEN_SHARE * mean * fmin((double)n, WF_SAMPLE))
            goto done;
        GrB_free(&degree);
    }
    WEFT_TRY(wf_line_counts(&degree, G, NULL));
    WEFT_TRY(GrB_assign(degree, degree, NULL, 0, GrB_ALL, n, GrB_DESC_SC)); /* isolated vertices too */
    WEFT_TRY(GrB_Vector_new(order, wf_ids_for(n).type, n));
    WEFT_TRY(weft_vector_argsort(*order, degree, true));
done:
    GrB_free(&degree);
    return info;
}

GrB_Info wf_renumber(GrB_Matrix *R, GrB_Vector *order, GrB_Matrix A, bool only_if_skewed, bool lower) {
    GrB_Info info;
    GrB_Matrix G = NULL, Pattern = NULL;
    WEFT_TRY(wf_undirected(&G, A));
    WEFT_TRY(wf_order_by_degree(order, G, only_if_skewed));
    WEFT_TRY(wf_matrix_like(&Pattern, GrB_BOOL, G));
    WEFT_TRY(GrB_apply(Pattern, NULL, NULL, GxB_ONE_BOOL, G, NULL));
    WEFT_TRY(wf_matrix_like(R, GrB_BOOL, G));
    GrB_IndexUnaryOp part = lower ? GrB_TRIL : GrB_OFFDIAG;
    if (*order)
        WEFT_TRY(weft_permute_select(*R, part, Pattern, *order, lower ? -1 : 0)); /* R = part of G(p,p) */
    else
        WEFT_TRY(GrB_select(*R, NULL, NULL, part, Pattern, lower ? -1 : 0, NULL));
done:
    GrB_free(&G);
    GrB_free(&Pattern);
    return info;
}
