/* Shortest paths from one source: the closure of its distance under min-plus, in buckets of width delta. */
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
    GrB_IndexUnaryOp below;
} lengths;

static lengths lengths_for(GrB_Type weights, double max_weight, GrB_Index n) {
    if (weights != GrB_FP64 && weights != GrB_FP32 && max_weight > 0 && max_weight * (double)n < INT32_MAX)
        return (lengths){GrB_INT32, INT32_MAX, GrB_MIN_PLUS_SEMIRING_INT32, GrB_VALUELT_INT32};
    return (lengths){GrB_FP64, INFINITY, GrB_MIN_PLUS_SEMIRING_FP64, GrB_VALUELT_FP64};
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
    GrB_Vector start = NULL, tentative = NULL, d = NULL;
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
    WEFT_TRY(GrB_Vector_new(&start, t.type, n));
    WEFT_TRY(GrB_Vector_setElement(start, 0.0, source));
    WEFT_TRY(GrB_Vector_setElement(tentative, 0.0, source));
    WEFT_TRY(weft_vxm_relax_all(tentative, t.min_plus, start, Cast ? Cast : A, o.delta));
    WEFT_TRY(GrB_Vector_new(&d, GrB_FP64, n));
    WEFT_TRY(GrB_select(d, NULL, NULL, t.below, tentative, t.unreached, NULL));
    WEFT_TRY(check_overflow(d, A, n, &o));
    if (parent) WEFT_TRY(find_parents(parent, d, A, source));
    WF_GIVE(distance, d);
done:
    GrB_free(&Cast);
    GrB_free(&start);
    GrB_free(&tentative);
    GrB_free(&d);
    return info;
}
