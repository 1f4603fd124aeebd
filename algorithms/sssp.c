/* Shortest paths by Delta*-stepping (Dong, Gu, Sun and Zhang, 2021). Vertices whose distance has fallen wait
 * in a pile, and each step relaxes those within delta of its nearest. */
#include "algorithms/graph.h"

#include <inttypes.h>

/* Fails with a text that names the first edge whose weight is not at least 0. */
static GrB_Info name_bad_edge(GrB_Index *bad_edge, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Matrix Bad = NULL;
    GrB_Index count, *ends = NULL;
    double weight;
    WEFT_TRY(GrB_Matrix_new(&Bad, GrB_FP64, n, n));
    WEFT_TRY(GrB_select(Bad, NULL, NULL, GrB_VALUEGE_FP64, A, 0.0, NULL));
    WEFT_TRY(GrB_assign(Bad, Bad, NULL, A, GrB_ALL, n, GrB_ALL, n, GrB_DESC_RSC));
    WEFT_TRY(GrB_Matrix_nvals(&count, Bad));
    ends = weft_malloc(count, 2 * sizeof *ends);
    WEFT_TRY(ends ? GrB_Matrix_extractTuples_FP64(ends, ends + count, NULL, &count, Bad) : GrB_OUT_OF_MEMORY);
    WEFT_TRY(GrB_Matrix_extractElement(&weight, Bad, ends[0], ends[count]));
    if (bad_edge) memcpy(bad_edge, (GrB_Index[]){ends[0], ends[count]}, 2 * sizeof *bad_edge);
    info = weft_fail(GrB_INVALID_VALUE,
                     "the edge from %" PRIu64 " to %" PRIu64 " has weight %g; shortest paths need 0 or more",
                     ends[0], ends[count], weight);
done:
    GrB_free(&Bad);
    weft_free(ends);
    return info;
}

GrB_Info weft_sssp_prepare(weft_sssp_options *options, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix Finite = NULL;
    GrB_Index n, edges;
    double least = 0, most = 0, total = 0;
    WEFT_TRY(wf_require(options, "options"));
    WEFT_TRY(wf_count_vertices(&n, A));
    if (!(options->delta >= 0))
        return weft_fail(GrB_INVALID_VALUE, "delta must be 0 or more, not %g", options->delta);
    if (options->checked && options->delta > 0) return GrB_SUCCESS;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    if (least < 0 || isnan(total)) return name_bad_edge(options->bad_edge, A, n);
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, A, NULL));
    if (isinf(total)) {
        WEFT_TRY(GrB_Matrix_new(&Finite, GrB_FP64, n, n));
        WEFT_TRY(GrB_select(Finite, NULL, NULL, GrB_VALUELT_FP64, A, (double)INFINITY, NULL));
        WEFT_TRY(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_FP64, Finite, NULL));
    }
    if (options->delta == 0) {
        /* Dense graphs need narrow buckets, lest edges be relaxed twice; sparse ones need full buckets. */
        double branching = fmax(1, (double)edges / fmax(1, (double)n) - 1);
        double delta = 24 * (total / fmax(1, (double)edges)) / pow(branching, 2.3);
        options->delta = delta > 0 ? delta : 1;
    }
    options->checked = true;
    options->max_weight = fmax(most, 1);
done:
    GrB_free(&Finite);
    return info;
}

/* The operators of the type that distances are summed in. */
typedef struct {
    GrB_Type type;
    double unreached;
    GrB_Semiring min_plus;
    GrB_Monoid least;
    GrB_IndexUnaryOp at_most, below;
} lengths;

static lengths lengths_for(GrB_Type weights, double max_weight, GrB_Index n) {
    if (weights != GrB_FP64 && weights != GrB_FP32 && max_weight > 0 && max_weight * (double)n < INT32_MAX)
        return (lengths){
            GrB_INT32,         INT32_MAX,        GrB_MIN_PLUS_SEMIRING_INT32, GrB_MIN_MONOID_INT32,
            GrB_VALUELE_INT32, GrB_VALUELT_INT32};
    return (lengths){GrB_FP64,         INFINITY,        GrB_MIN_PLUS_SEMIRING_FP64, GrB_MIN_MONOID_FP64,
                     GrB_VALUELE_FP64, GrB_VALUELT_FP64};
}

/* The vertices that a step needs to repay its calls: those of about 16,000 edges. A sparse graph needs far
 * fewer, as its steps go on from their own results. */
static GrB_Index least_to_repay(GrB_Index edges, GrB_Index n) {
    double degree = fmax(1, (double)edges / (double)n);
    return (GrB_Index)fmin(16384 / degree, 16 * degree);
}

/* After a step of so many vertices, the pile's nearest is likely at that step's bound, and is not looked for.
 */
static bool is_crowded(GrB_Index taken, GrB_Index n) {
    return taken >= 4096 + n / 512;
}

/* Lowers d, which is full, to the distances from the source. The pile is only a pattern, so that a step
 * passes over no values but d's. */
static GrB_Info search(GrB_Vector d, GrB_Matrix A, GrB_Index n, GrB_Index source, double delta,
                       const lengths *t) {
    GrB_Info info;
    GrB_Vector near = NULL, pile = NULL;
    GrB_Index waiting = 1, taken = 0, improved = 0, edges;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    const GrB_Index least = least_to_repay(edges, n);
    WEFT_TRY(GrB_Vector_new(&near, t->type, n));
    WEFT_TRY(GrB_Vector_new(&pile, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(d, 0.0, source));
    WEFT_TRY(GrB_Vector_setElement(pile, true, source));
    for (double width = delta, bound = 0; waiting > 0;) {
        /* near<pile> = d, unless the pile is just what the last step has left in near */
        if (improved < waiting) WEFT_TRY(GrB_assign(near, pile, NULL, d, GrB_ALL, n, GrB_DESC_RS));
        if (!is_crowded(taken, n)) WEFT_TRY(GrB_reduce(&bound, NULL, t->least, near, NULL));
        bound = fmin(bound + width, t->unreached);
        WEFT_TRY(GrB_select(near, NULL, NULL, t->at_most, near, bound, NULL));
        WEFT_TRY(GrB_Vector_nvals(&taken, near));
        WEFT_TRY(GrB_assign(pile, near, NULL, pile, GrB_ALL, n, GrB_DESC_RSC)); /* pile<!near> = pile */

        WEFT_TRY(weft_vxm_relax_within(near, d, t->min_plus, near, A, bound)); /* what beats d in near A */
        WEFT_TRY(GrB_assign(pile, near, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_Vector_nvals(&improved, near));
        WEFT_TRY(GrB_Vector_nvals(&waiting, pile));
        /* Steps widen while they change little of the pile that they pass over, or are small and hold some of
         * it back. So the width stays near the pile's spread. */
        bool narrow = improved < waiting / 16 || (improved < least && improved < waiting);
        width = narrow ? 2 * width : fmax(delta, width / 2);
    }
done:
    GrB_free(&near);
    GrB_free(&pile);
    return info;
}

/* A search over the edges with d(u) + A(u,v) = d(v) gives a tree, even where zero weights form cycles. */
static GrB_Info find_parents(GrB_Vector *parent, GrB_Vector d, GrB_Matrix A, GrB_Index source) {
    GrB_Info info;
    GrB_Matrix D = NULL, Slack = NULL;
    WEFT_TRY(GrB_Matrix_diag(&D, d, 0));
    WEFT_TRY(wf_matrix_like(&Slack, GrB_FP64, A));
    WEFT_TRY(GrB_mxm(Slack, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, D, A, NULL)); /* d(u) + A(u,v) */
    WEFT_TRY(GrB_apply(D, NULL, NULL, GrB_AINV_FP64, D, NULL));
    WEFT_TRY(GrB_mxm(Slack, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, Slack, D, NULL)); /* - d(v) */
    WEFT_TRY(GrB_select(Slack, NULL, NULL, GrB_VALUEEQ_FP64, Slack, 0.0, NULL));
    WEFT_TRY(weft_bfs(NULL, parent, Slack, source, NULL));
done:
    GrB_free(&D);
    GrB_free(&Slack);
    return info;
}

GrB_Info weft_sssp(GrB_Vector *distance, GrB_Vector *parent, GrB_Matrix A, GrB_Index source,
                   const weft_sssp_options *options) {
    weft_sssp_options o = options ? *options : (weft_sssp_options){0};
    GrB_Info info;
    GrB_Matrix Cast = NULL;
    GrB_Vector tentative = NULL, d = NULL;
    GrB_Index n;
    GrB_Type type;
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_check_sources(&source, 1, n));
    WEFT_TRY(GxB_Matrix_type(&type, A));
    WEFT_TRY(weft_sssp_prepare(&o, A));
    const lengths t = lengths_for(type, o.max_weight, n);
    if (type != t.type) { /* cast once, rather than in every product */
        WEFT_TRY(GrB_Matrix_new(&Cast, t.type, n, n));
        WEFT_TRY(GrB_assign(Cast, NULL, NULL, A, GrB_ALL, n, GrB_ALL, n, NULL));
    }
    WEFT_TRY(wf_constant_vector(&tentative, t.type, n, t.unreached));
    WEFT_TRY(search(tentative, Cast ? Cast : A, n, source, o.delta, &t));
    WEFT_TRY(GrB_Vector_new(&d, GrB_FP64, n));
    WEFT_TRY(GrB_select(d, NULL, NULL, t.below, tentative, t.unreached, NULL));
    if (parent) WEFT_TRY(find_parents(parent, d, A, source));
    WF_GIVE(distance, d);
done:
    GrB_free(&Cast);
    GrB_free(&tentative);
    GrB_free(&d);
    return info;
}
