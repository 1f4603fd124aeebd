/* Modularity (Newman and Girvan, 2004). With P(v,c) present where v lies in community c, and the degrees k,
 *
 *     Q = sum((W P) .* P) / 2m - resolution |P' k / 2m|^2 */
#include "algorithms/groups/leiden.h"

#include <float.h>

/* W = A + A' without loops or zeros. It is scaled to a greatest weight near 1, so that no sum overflows. */
static GrB_Info merge_weights(GrB_Matrix *W, GrB_Matrix A, GrB_Index *bad_edge) {
    GrB_Info info;
    double most = 0;
    WEFT_TRY(wf_check_weights(A, 0, DBL_MAX, "modularity needs finite weights of 0 or more", bad_edge));
    WEFT_TRY(wf_matrix_like(W, GrB_FP64, A));
    WEFT_TRY(GrB_select(*W, NULL, NULL, GrB_OFFDIAG, A, 0, NULL));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, *W, NULL));
    /* By a power of two, which leaves sums of whole numbers exact. */
    if (most > 0) WEFT_TRY(GrB_apply(*W, NULL, NULL, GrB_DIV_FP64, *W, ldexp(1, ilogb(most)), NULL));
    WEFT_TRY(GrB_select(*W, NULL, NULL, GrB_VALUEGT_FP64, *W, 0.0, NULL));
    WEFT_TRY(GrB_eWiseAdd(*W, NULL, NULL, GrB_PLUS_FP64, *W, *W, GrB_DESC_T1));
done:
    return info;
}

GrB_Info wf_nodes_open(wf_nodes *g, GrB_Matrix A, const weft_leiden_options *options) {
    static const weft_leiden_options defaults = {0};
    const weft_leiden_options *o = options ? options : &defaults;
    GrB_Info info;
    *g = (wf_nodes){
        .resolution = o->has_resolution ? o->resolution : 1, .draws = wf_random(o->seed, 0), .options = o};
    if (!(g->resolution >= 0 && g->resolution < INFINITY))
        return weft_fail(GrB_INVALID_VALUE, "the resolution must be finite and 0 or more, not %g",
                         g->resolution);
    WEFT_TRY(wf_count_vertices(&g->n, A));
    WEFT_TRY(o->weighted ? merge_weights(&g->W, A, o->bad_edge) : weft_simple_graph(&g->W, A));
    WEFT_TRY(wf_constant_vector(&g->degree, GrB_FP64, g->n, 0));
    WEFT_TRY(GrB_reduce(g->degree, NULL, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, g->W, NULL));
    WEFT_TRY(GrB_reduce(&g->total, NULL, GrB_PLUS_MONOID_FP64, g->degree, NULL));
done:
    return info;
}

void wf_nodes_close(wf_nodes *g) {
    GrB_free(&g->W);
    GrB_free(&g->degree);
}

GrB_Info wf_nodes_modularity(double *modularity, const wf_nodes *g, GrB_Vector label) {
    GrB_Info info;
    GrB_Matrix Inner = NULL;
    GrB_Vector size = NULL;
    double inner = 0, squares = 0;
    WEFT_TRY(GrB_Vector_new(&size, GrB_FP64, g->n));
    WEFT_TRY(weft_scatter_reduce(size, GrB_PLUS_FP64, g->degree, label));
    WEFT_TRY(GrB_eWiseMult(size, NULL, NULL, GrB_TIMES_FP64, size, size, NULL));
    WEFT_TRY(GrB_reduce(&squares, NULL, GrB_PLUS_MONOID_FP64, size, NULL));
    WEFT_TRY(GrB_Matrix_new(&Inner, GrB_FP64, g->n, g->n));
    WEFT_TRY(wf_inner_edges(Inner, g->W, label));
    WEFT_TRY(GrB_reduce(&inner, NULL, GrB_PLUS_MONOID_FP64, Inner, NULL));
    *modularity = g->total > 0 ? inner / g->total - g->resolution * (squares / g->total / g->total) : 0;
done:
    GrB_free(&Inner);
    GrB_free(&size);
    return info;
}

GrB_Info weft_modularity(double *modularity, GrB_Matrix A, GrB_Vector label,
                         const weft_leiden_options *options) {
    GrB_Info info;
    GrB_Index size, labelled;
    wf_nodes g = {0};
    WEFT_TRY(wf_require(modularity, "modularity"));
    WEFT_TRY(wf_nodes_open(&g, A, options));
    WEFT_TRY(GrB_Vector_size(&size, label));
    WEFT_TRY(GrB_Vector_nvals(&labelled, label));
    if (size != g.n || labelled != g.n)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "every vertex needs one label"));
    WEFT_TRY(wf_nodes_modularity(modularity, &g, label));
done:
    wf_nodes_close(&g);
    return info;
}
