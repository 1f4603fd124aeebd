/* Betweenness centrality: the sum of Brandes's searches, made in batches, side by side, or one at a time. */
#include "algorithms/centrality/betweenness.h"

#include <float.h>

/* ---- A search for each source ---- */

typedef struct {
    GrB_Matrix A;
    const GrB_Index *sources; /* NULL stands for the vertices in order */
    weft_sssp_options lengths;
    double lightest;
} searches;

static GrB_Info search_by_hops(GrB_Vector share, GrB_Index k, void *context) {
    const searches *s = context;
    return wf_brandes(share, s->A, s->sources ? s->sources[k] : k, false);
}

#define EQUAL_LENGTHS 1e-12 /* so that 0.1 + 0.2 is as short as 0.3 */

static GrB_Info search_by_length(GrB_Vector share, GrB_Index k, void *context) {
    const searches *s = context;
    const GrB_Index source = s->sources ? s->sources[k] : k;
    GrB_Info info;
    GrB_Matrix Tight = NULL;
    GrB_Vector d = NULL;
    double farthest = 0;
    WEFT_TRY(weft_sssp(&d, NULL, s->A, source, &s->lengths));
    WEFT_TRY(GrB_reduce(&farthest, NULL, GrB_MAX_MONOID_FP64, d, NULL));
    /* The tolerance must hide no edge's weight, or the tight edges could form a cycle. */
    WEFT_TRY(wf_tight_edges(&Tight, s->A, d, fmin(EQUAL_LENGTHS, s->lightest / farthest / 4)));
    GrB_free(&d);
    WEFT_TRY(wf_brandes(share, Tight, source, true));
done:
    GrB_free(&Tight);
    GrB_free(&d);
    return info;
}

/* s->A = A's lengths without its loops, which no shortest path takes. */
static GrB_Info prepare_lengths(searches *s, GrB_Matrix A, GrB_Index *bad_edge) {
    GrB_Info info;
    WEFT_TRY(wf_matrix_like(&s->A, GrB_FP64, A));
    WEFT_TRY(GrB_select(s->A, NULL, NULL, GrB_OFFDIAG, A, 0, NULL));
    WEFT_TRY(wf_check_weights(s->A, DBL_TRUE_MIN, INFINITY, "betweenness needs weights above 0", bad_edge));
    WEFT_TRY(GrB_reduce(&s->lightest, NULL, GrB_MIN_MONOID_FP64, s->A, NULL));
    WEFT_TRY(weft_sssp_prepare(&s->lengths, s->A));
done:
    return info;
}

enum {
    WIDE_EDGES = 1 << 19, /* a level with this many is work enough for all threads */
    PROBED_LEVELS = 24,   /* a search that is not wide by then stays narrow */
    PROBED_SOURCES = 4,
    BYTES_PER_TIGHT_EDGE = 32
};

/* Sets *wide if the search from that source soon has a frontier that keeps all threads busy by itself. */
static GrB_Info grows_wide(bool *wide, GrB_Matrix A, GrB_Index n, GrB_Index source) {
    GrB_Info info;
    GrB_Vector q = NULL, visited = NULL;
    GrB_Index frontier = 1, edges;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    if (edges < WIDE_EDGES) goto done;
    double degree = (double)edges / (double)n;
    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, source));
    WEFT_TRY(GrB_Vector_dup(&visited, q));
    for (int k = 0; k < PROBED_LEVELS && frontier > 0 && !*wide; k++) {
        WEFT_TRY(weft_vxm_visit(q, visited, GxB_ANY_PAIR_BOOL, q, A));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
        *wide = (double)frontier * degree >= WIDE_EDGES;
    }
done:
    GrB_free(&q);
    GrB_free(&visited);
    return info;
}

/* c += the shares of the sources from `first` on. */
static GrB_Info add_each(GrB_Vector c, GrB_Matrix A, GrB_Index n, GrB_Index first,
                         const weft_betweenness_options *o) {
    GrB_Info info;
    GrB_Index edges;
    searches s = {.A = o->weighted ? NULL : A, .sources = o->sources};
    bool wide = false;
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    if (o->weighted) WEFT_TRY(prepare_lengths(&s, A, o->bad_edge));
    for (GrB_Index k = first;
         k + 1 < o->count && k < first + PROBED_SOURCES && weft_get_threads() > 1 && !wide; k++)
        WEFT_TRY(grows_wide(&wide, A, n, o->sources ? o->sources[k] : k));
    double bytes =
        WF_BRANDES_BYTES * ((double)n + 1) + (o->weighted ? BYTES_PER_TIGHT_EDGE * (double)edges : 0);
    WEFT_TRY(wf_add_searches(c, &(wf_searches){.search = o->weighted ? search_by_length : search_by_hops,
                                               .context = &s,
                                               .first = first,
                                               .end = o->count,
                                               .most_at_once = wide ? 1 : 0,
                                               .bytes_each = bytes,
                                               .stage = "betweenness",
                                               .progress = o->progress,
                                               .progress_context = o->progress_context}));
done:
    if (o->weighted) GrB_free(&s.A);
    return info;
}

/* ---- Batches ---- */

/* Each level of a batch rewrites all that it has seen, so batches suit shallow searches of small graphs. */
enum { DEEPEST_BATCH = 24, SMALLEST_BATCH = 16, BATCH_ENTRIES = 1 << 22, BYTES_PER_ENTRY = 64 };

/* c += the shares of those sources, with a row for each. GrB_NO_VALUE, with c as it was, if one goes deep.
 */
static GrB_Info add_batch(GrB_Vector c, GrB_Matrix A, GrB_Index n, const GrB_Index *sources, GrB_Index first,
                          GrB_Index end) {
    GrB_Info info;
    GrB_Matrix Level[DEEPEST_BATCH + 1] = {NULL}, Seen = NULL, B = NULL, Sum = NULL;
    GrB_Index rows = end - first, frontier = rows;
    int depth = 0;
    WEFT_TRY(GrB_Matrix_new(&Seen, GrB_BOOL, rows, n));
    WEFT_TRY(GrB_Matrix_new(&B, GrB_FP64, rows, n));
    WEFT_TRY(GrB_Matrix_new(&Sum, GrB_FP64, rows, n));
    WEFT_TRY(GrB_Matrix_new(&Level[0], GrB_FP64, rows, n));
    for (GrB_Index s = first; s < end; s++)
        WEFT_TRY(GrB_Matrix_setElement(Level[0], 1.0, s - first, sources ? sources[s] : s));
    while (frontier > 0) {
        info = GrB_NO_VALUE;
        if (depth == DEEPEST_BATCH) goto done;
        GrB_Matrix Q = Level[depth++];
        WEFT_TRY(GrB_Matrix_new(&Level[depth], GrB_FP64, rows, n));
        WEFT_TRY(GrB_Matrix_assign_BOOL(Seen, Q, NULL, true, GrB_ALL, rows, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(
            GrB_mxm(Level[depth], Seen, NULL, GxB_PLUS_FIRST_FP64, Q, A, GrB_DESC_RSC)); /* <!Seen> = Q A */
        WEFT_TRY(GrB_Matrix_nvals(&frontier, Level[depth]));
    }
    for (int k = depth - 1; k > 0; k--) {
        WEFT_TRY(
            GrB_mxm(Sum, Level[k], NULL, GxB_PLUS_FIRST_FP64, B, A, GrB_DESC_RST1)); /* Sum<Level> = B A' */
        WEFT_TRY(GrB_apply(B, NULL, NULL, GrB_MINV_FP64, Level[k], NULL));
        WEFT_TRY(GrB_eWiseAdd(B, NULL, NULL, GrB_PLUS_FP64, B, Sum, NULL));
        WEFT_TRY(GrB_eWiseMult(Sum, NULL, NULL, GrB_TIMES_FP64, Sum, Level[k], NULL));
        WEFT_TRY(GrB_reduce(c, NULL, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, Sum, GrB_DESC_T0));
    }
done:
    for (int k = 0; k <= depth; k++)
        GrB_free(&Level[k]);
    GrB_free(&Seen);
    GrB_free(&B);
    GrB_free(&Sum);
    return info;
}

GrB_Info weft_betweenness_with(GrB_Vector *centrality, GrB_Matrix A,
                               const weft_betweenness_options *options) {
    weft_betweenness_options o = options ? *options : (weft_betweenness_options){0};
    GrB_Info info;
    GrB_Vector c = NULL;
    GrB_Index n, first = 0;
    WEFT_TRY(wf_require(centrality, "centrality"));
    WEFT_TRY(wf_count_vertices(&n, A));
    if (o.sources) WEFT_TRY(wf_check_sources(o.sources, o.count, n));
    if (!o.sources) o.count = n;
    WEFT_TRY(wf_constant_vector(&c, GrB_FP64, n, 0));
    uint64_t entries = weft_get_memory() / BYTES_PER_ENTRY;
    GrB_Index batch = o.weighted ? 0 : (entries < BATCH_ENTRIES ? entries : BATCH_ENTRIES) / (n + 1);
    while (batch >= SMALLEST_BATCH && o.count - first >= SMALLEST_BATCH) {
        GrB_Index end = o.count - first < batch ? o.count : first + batch;
        WEFT_TRY(
            wf_tell_progress(o.progress, o.progress_context, "betweenness", (double)first / (double)o.count));
        WEFT_TRY(add_batch(c, A, n, o.sources, first, end));
        if (info == GrB_NO_VALUE) break;
        first = end;
    }
    WEFT_TRY(add_each(c, A, n, first, &o));

    double divisor = o.normalized ? fmax(1, ((double)n - 1) * ((double)n - 2)) : o.undirected ? 2 : 1;
    if (o.estimate && o.count > 0) divisor *= (double)o.count / (double)n;
    if (divisor != 1) WEFT_TRY(GrB_apply(c, NULL, NULL, GrB_DIV_FP64, c, divisor, NULL));
    WF_GIVE(centrality, c);
done:
    GrB_free(&c);
    return info;
}

GrB_Info weft_betweenness(GrB_Vector *centrality, GrB_Matrix A, const GrB_Index *sources, GrB_Index count) {
    return weft_betweenness_with(centrality, A,
                                 &(weft_betweenness_options){.sources = sources, .count = count});
}
