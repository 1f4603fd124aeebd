/* Shortest paths by Delta*-stepping (Dong, Gu, Sun and Zhang, 2021). Vertices whose distance has fallen wait
 * in a pile, and each step relaxes those within delta of its nearest. */
#include "algorithms/common/graph.h"

#include <float.h>

static int by_value(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* *typical = ten times the lightest tenth's limit, among the positive, finite weights of a sample of rows.
 * Unlike the mean, it is not moved by heavy edges, which shortest paths avoid. Infinite if the sample has
 * none. */
static GrB_Info sample_weights(double *typical, GrB_Matrix A, GrB_Index n) {
    enum { MOST_SORTED = 1024 };
    GrB_Info info;
    GrB_Matrix Rows = NULL;
    GrB_Index rows[WF_SAMPLE], size = n < WF_SAMPLE ? n : WF_SAMPLE, count, kept = 0;
    double *weights = NULL;
    for (GrB_Index k = 0; k < size; k++)
        rows[k] = k * (n / size) + wf_random(0, k) % (n / size);
    WEFT_TRY(GrB_Matrix_new(&Rows, GrB_FP64, size, n));
    WEFT_TRY(GrB_extract(Rows, NULL, NULL, A, rows, size, GrB_ALL, n, NULL));
    WEFT_TRY(GrB_Matrix_nvals(&count, Rows));
    weights = weft_malloc(count, sizeof *weights);
    WEFT_TRY(weights ? GrB_Matrix_extractTuples_FP64(NULL, NULL, weights, &count, Rows) : GrB_OUT_OF_MEMORY);
    for (GrB_Index k = 0; k < count; k += count / MOST_SORTED + 1)
        if (weights[k] > 0 && weights[k] < INFINITY) weights[kept++] = weights[k];
    qsort(weights, kept, sizeof *weights, by_value);
    *typical = kept > 0 ? 10 * weights[kept / 10] : INFINITY;
done:
    GrB_free(&Rows);
    weft_free(weights);
    return info;
}

/* Dense graphs need narrow buckets, lest edges be relaxed twice; sparse ones need full buckets. Too narrow a
 * bucket costs little, since the search widens its steps. */
static GrB_Info choose_delta(double *delta, GrB_Matrix A, GrB_Index n, double total) {
    GrB_Info info;
    GrB_Index edges;
    double typical = INFINITY;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    if (edges > 0) WEFT_TRY(sample_weights(&typical, A, n));
    double branching = fmax(1, (double)edges / fmax(1, (double)n) - 1);
    *delta = 24 * fmin(typical, total / fmax(1, (double)edges)) / pow(branching, 2.3);
    if (!(*delta > 0 && *delta < INFINITY)) *delta = 1;
done:
    return info;
}

GrB_Info weft_sssp_prepare(weft_sssp_options *options, GrB_Matrix A) {
    GrB_Info info;
    GrB_Index n;
    double least = 0, most = 0, total = 0;
    WEFT_TRY(wf_require(options, "options"));
    WEFT_TRY(wf_count_vertices(&n, A));
    if (!(options->delta >= 0))
        return weft_fail(GrB_INVALID_VALUE, "delta must be 0 or more, not %g", options->delta);
    if (options->checked && options->delta > 0) return GrB_SUCCESS;
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_FP64, A, NULL));
    if (least < 0 || isnan(total))
        return wf_check_weights(A, 0, INFINITY, "shortest paths need weights of 0 or more",
                                options->bad_edge);
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, A, NULL));
    if (options->delta == 0) WEFT_TRY(choose_delta(&options->delta, A, n, total));
    options->checked = true;
    options->max_weight = fmax(most, 1);
done:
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

/* In a dense graph, finishing a wide bucket at once would relax many edges twice. The next step does better.
 */
static bool is_wide(GrB_Index taken, GrB_Index degree) {
    return degree >= 8 && taken * degree >= 4096;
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
        const bool followed = taken == improved;
        WEFT_TRY(GrB_assign(pile, near, NULL, pile, GrB_ALL, n, GrB_DESC_RSC)); /* pile<!near> = pile */

        /* near = what beats d in near A */
        WEFT_TRY(is_wide(taken, edges / n) ? weft_vxm_relax(near, d, t->min_plus, near, A)
                                           : weft_vxm_relax_within(near, d, t->min_plus, near, A, bound));
        WEFT_TRY(GrB_assign(pile, near, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_Vector_nvals(&improved, near));
        WEFT_TRY(GrB_Vector_nvals(&waiting, pile));
        /* Steps widen while they change little of the pile that they pass over, or are small and hold some of
         * it back. So the width stays near the pile's spread. But a small step that took just what the last
         * one found keeps its width, since what it holds back may lie beyond one very heavy edge. */
        const bool small = improved < least && improved < waiting;
        if (improved < waiting / 16 || (small && !followed))
            width *= 2;
        else if (!small)
            width = fmax(delta, width / 2);
    }
done:
    GrB_free(&near);
    GrB_free(&pile);
    return info;
}

/* A sum that overflows leaves its vertex unreached, although a finite edge leads to it from one that is
 * reached. */
static GrB_Info check_overflow(GrB_Vector d, GrB_Matrix A, GrB_Index n, const weft_sssp_options *o) {
    GrB_Info info;
    GrB_Matrix D = NULL, Lost = NULL;
    GrB_Vector entering = NULL;
    double farthest = 0, lightest = INFINITY;
    if (o->max_weight > 0 && o->max_weight * (double)n < DBL_MAX / 2) return GrB_SUCCESS;
    /* Even the greatest double absorbs a term this small. */
    WEFT_TRY(GrB_reduce(&farthest, NULL, GrB_MAX_MONOID_FP64, d, NULL));
    if (DBL_MAX + farthest < INFINITY) goto done;
    WEFT_TRY(GrB_Vector_new(&entering, GrB_FP64, n));
    WEFT_TRY(GrB_vxm(entering, d, NULL, GrB_MIN_SECOND_SEMIRING_FP64, d, A, GrB_DESC_SC));
    WEFT_TRY(GrB_reduce(&lightest, NULL, GrB_MIN_MONOID_FP64, entering, NULL));
    if (lightest == INFINITY) goto done;
    WEFT_TRY(GrB_Matrix_new(&Lost, GrB_FP64, n, n));
    WEFT_TRY(GrB_Matrix_diag(&D, d, 0));
    WEFT_TRY(GrB_mxm(Lost, NULL, NULL, GrB_MIN_SECOND_SEMIRING_FP64, D, A, NULL)); /* from the reached */
    WEFT_TRY(GxB_Matrix_diag(D, entering, 0, NULL));
    WEFT_TRY(GrB_mxm(Lost, NULL, NULL, GrB_MIN_FIRST_SEMIRING_FP64, Lost, D, NULL)); /* to the others */
    WEFT_TRY(GrB_select(Lost, NULL, NULL, GrB_VALUELT_FP64, Lost, (double)INFINITY, NULL));
    info = wf_refuse_edge(Lost, "the distance through it overflows a double, so scale the weights down",
                          o->bad_edge);
done:
    GrB_free(&D);
    GrB_free(&Lost);
    GrB_free(&entering);
    return info;
}

/* A search over the edges with d(u) + A(u,v) = d(v) gives a tree, even where zero weights form cycles. */
static GrB_Info find_parents(GrB_Vector *parent, GrB_Vector d, GrB_Matrix A, GrB_Index source) {
    GrB_Matrix Tight = NULL;
    GrB_Info info = wf_tight_edges(&Tight, A, d, 0);
    if (info == GrB_SUCCESS) info = weft_bfs(NULL, parent, Tight, source, NULL);
    GrB_free(&Tight);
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
    WEFT_TRY(check_overflow(d, A, n, &o));
    if (parent) WEFT_TRY(find_parents(parent, d, A, source));
    WF_GIVE(distance, d);
done:
    GrB_free(&Cast);
    GrB_free(&tentative);
    GrB_free(&d);
    return info;
}
