/* Betweenness centrality by Brandes's method. A search keeps each level with its counts of shortest paths.
 * On the way back, with B(v) = 1 / paths(v) + the sum of B over v's successors, v gains paths(v) times that
 * sum. */
#include "algorithms/graph.h"

/* The arithmetic of path counts: plain, or on logarithms where the counts would overflow. */
typedef struct {
    GrB_Semiring sum_second;
    GrB_BinaryOp plus, gain; /* gain(paths, B) is plain; NULL for paths (B - 1 / paths) */
    GrB_UnaryOp inverse;
    double one, limit;
} arithmetic;

static void add_logs(void *z, const void *x, const void *y) {
    double a = *(const double *)x, b = *(const double *)y;
    *(double *)z = fmax(a, b) + (a == b ? M_LN2 : log1p(exp(-fabs(a - b))));
}

static void gain_of_logs(void *z, const void *x, const void *y) {
    *(double *)z = expm1(*(const double *)x + *(const double *)y);
}

/* B = one source's shares, or GrB_NO_VALUE if a count passes the limit. B starts empty. */
static GrB_Info find_shares(GrB_Vector B, GrB_Matrix A, GrB_Index n, GrB_Index source, const arithmetic *a) {
    GrB_Info info;
    GrB_Vector paths = NULL, sum = NULL, *level = weft_malloc(n + 1, sizeof *level);
    if (!level) return GrB_OUT_OF_MEMORY;
    GrB_Index depth = 0, frontier = 1;
    double most = 0;
    level[0] = NULL;
    WEFT_TRY(GrB_Vector_new(&paths, GrB_FP64, n));
    WEFT_TRY(GrB_Vector_new(&sum, GrB_FP64, n));
    WEFT_TRY(GrB_Vector_new(&level[0], GrB_FP64, n));
    WEFT_TRY(GrB_Vector_setElement(level[0], a->one, source));
    while (frontier > 0) {
        GrB_Vector q = level[depth];
        level[++depth] = NULL;
        WEFT_TRY(GrB_Vector_new(&level[depth], GrB_FP64, n));
        WEFT_TRY(GrB_assign(paths, q, NULL, q, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(
            GrB_mxv(level[depth], paths, NULL, a->sum_second, A, q, GrB_DESC_RSCT0)); /* <!paths> = A' q */
        WEFT_TRY(GrB_Vector_nvals(&frontier, level[depth]));
        if (depth % 4 == 0) WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, level[depth], NULL));
        info = GrB_NO_VALUE;
        if (most > a->limit) goto done;
    }
    for (GrB_Index k = depth - 1; k > 0; k--) { /* B holds the levels past k */
        WEFT_TRY(GrB_mxv(sum, level[k], NULL, a->sum_second, A, B, GrB_DESC_RS)); /* sum<level> = A B */
        WEFT_TRY(GrB_apply(level[k], NULL, NULL, a->inverse, level[k], NULL));
        WEFT_TRY(GrB_assign(B, level[k], NULL, level[k], GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_assign(B, NULL, a->plus, sum, GrB_ALL, n, NULL));
    }
    if (!a->gain) { /* in this order, a vertex without successors gains exactly 0 */
        WEFT_TRY(GrB_apply(sum, NULL, NULL, a->inverse, paths, NULL));
        WEFT_TRY(GrB_eWiseMult(B, NULL, NULL, GrB_MINUS_FP64, B, sum, NULL));
    }
    WEFT_TRY(GrB_eWiseMult(B, NULL, NULL, a->gain ? a->gain : GrB_TIMES_FP64, paths, B, NULL));
    info = GrB_SUCCESS;
done:
    for (GrB_Index k = 0; k <= depth; k++)
        GrB_free(&level[k]);
    weft_free(level);
    GrB_free(&paths);
    GrB_free(&sum);
    return info;
}

enum {
    MOST_AT_ONCE = 256,    /* searches */
    TURNS = 4,             /* searches of a round for each thread, so that short ones make up for long */
    BYTES_PER_VERTEX = 64, /* of one search */
    WIDE_EDGES = 1 << 19,  /* a level with this many is work enough for all threads */
    PROBED_LEVELS = 24     /* a search that is not wide by then stays narrow */
};

/* Searches that run side by side, from sources[first] on; NULL stands for the vertices in order. */
typedef struct {
    GrB_Matrix A;
    GrB_Index n, first;
    const GrB_Index *sources;
    arithmetic plain, logs;
    GrB_Vector shares[MOST_AT_ONCE];
} searches;

static GrB_Index source_of(const searches *s, GrB_Index k) {
    return s->sources ? s->sources[s->first + k] : s->first + k;
}

static GrB_Info search(void *context, uint64_t k) {
    searches *s = context;
    GrB_Info info;
    WEFT_TRY(GrB_Vector_new(&s->shares[k], GrB_FP64, s->n));
    WEFT_TRY(find_shares(s->shares[k], s->A, s->n, source_of(s, k), &s->plain));
    if (info == GrB_NO_VALUE) WEFT_TRY(find_shares(s->shares[k], s->A, s->n, source_of(s, k), &s->logs));
done:
    return info;
}

/* Sets *wide if the next search soon has a frontier that keeps all threads busy by itself. */
static GrB_Info grows_wide(bool *wide, const searches *s) {
    GrB_Info info;
    GrB_Vector q = NULL, visited = NULL;
    GrB_Index frontier = 1, edges;
    WEFT_TRY(GrB_Matrix_nvals(&edges, s->A));
    if (edges < WIDE_EDGES) goto done;
    double degree = (double)edges / (double)s->n;
    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, s->n));
    WEFT_TRY(GrB_Vector_setElement(q, true, source_of(s, 0)));
    WEFT_TRY(GrB_Vector_dup(&visited, q));
    for (int k = 0; k < PROBED_LEVELS && frontier > 0 && !*wide; k++) {
        WEFT_TRY(weft_vxm_visit(q, visited, GxB_ANY_PAIR_BOOL, q, s->A));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
        *wide = (double)frontier * degree >= WIDE_EDGES;
    }
done:
    GrB_free(&q);
    GrB_free(&visited);
    return info;
}

/* c += the shares of the sources up to `end`, added in their order, whichever search ends first. */
static GrB_Info add_in_rounds(GrB_Vector c, searches *s, GrB_Index end) {
    GrB_Info info = GrB_SUCCESS;
    double fit = (double)weft_get_memory() / BYTES_PER_VERTEX / (double)(s->n + 1);
    double wanted = weft_get_threads() > 1 ? TURNS * (double)weft_get_threads() : 1;
    GrB_Index at_once = (GrB_Index)fmax(1, fmin(fit, fmin(wanted, MOST_AT_ONCE)));
    for (GrB_Index count; s->first < end; s->first += count) {
        bool wide = false;
        if (at_once > 1 && end - s->first > 1) WEFT_TRY(grows_wide(&wide, s));
        if (wide) at_once = 1;
        count = end - s->first < at_once ? end - s->first : at_once;
        WEFT_TRY(weft_run_tasks(search, s, count));
        for (GrB_Index k = 0; k < count; k++) {
            WEFT_TRY(GrB_assign(c, NULL, GrB_PLUS_FP64, s->shares[k], GrB_ALL, s->n, NULL));
            GrB_free(&s->shares[k]);
        }
    }
done:
    for (GrB_Index k = 0; k < at_once; k++)
        GrB_free(&s->shares[k]);
    return info;
}

/* c += the shares of sources[first] to sources[end - 1], by a search for each. */
static GrB_Info add_each(GrB_Vector c, GrB_Matrix A, GrB_Index n, const GrB_Index *sources, GrB_Index first,
                         GrB_Index end) {
    /* Only ratios of counts matter, so they start low in the range of doubles. They are looked at every
     * fourth level, and a level multiplies them by less than n. */
    searches s = {.A = A,
                  .n = n,
                  .first = first,
                  .sources = sources,
                  .plain = {GxB_PLUS_SECOND_FP64, GrB_PLUS_FP64, NULL, GrB_MINV_FP64, 0x1p-900,
                            1e300 / pow((double)n, 4)},
                  .logs = {.inverse = GrB_AINV_FP64, .one = 0, .limit = INFINITY}};
    GrB_Info info;
    GrB_Monoid log_sum = NULL;
    WEFT_TRY(GrB_BinaryOp_new(&s.logs.plus, add_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_BinaryOp_new(&s.logs.gain, gain_of_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_Monoid_new_FP64(&log_sum, s.logs.plus, -INFINITY));
    WEFT_TRY(GrB_Semiring_new(&s.logs.sum_second, log_sum, GrB_SECOND_FP64));
    WEFT_TRY(add_in_rounds(c, &s, end));
done:
    GrB_free(&s.logs.sum_second);
    GrB_free(&log_sum);
    GrB_free(&s.logs.plus);
    GrB_free(&s.logs.gain);
    return info;
}

/* Each level of a batch rewrites all that it has seen, so batches suit shallow searches of small graphs. */
enum { DEEPEST_BATCH = 24, SMALLEST_BATCH = 16, BATCH_ENTRIES = 1 << 22, BYTES_PER_ENTRY = 64 };

/* The same for all those sources at once, a row for each. GrB_NO_VALUE, with c as it was, if one goes deep.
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

GrB_Info weft_betweenness(GrB_Vector *centrality, GrB_Matrix A, const GrB_Index *sources, GrB_Index count) {
    GrB_Info info;
    GrB_Vector c = NULL;
    GrB_Index n, first = 0;
    WEFT_TRY(wf_require(centrality, "centrality"));
    WEFT_TRY(wf_count_vertices(&n, A));
    if (sources) WEFT_TRY(wf_check_sources(sources, count, n));
    if (!sources) count = n;
    WEFT_TRY(wf_constant_vector(&c, GrB_FP64, n, 0));
    uint64_t entries = weft_get_memory() / BYTES_PER_ENTRY;
    GrB_Index batch = (entries < BATCH_ENTRIES ? entries : BATCH_ENTRIES) / (n + 1);
    while (batch >= SMALLEST_BATCH && count - first >= SMALLEST_BATCH) {
        GrB_Index end = count - first < batch ? count : first + batch;
        WEFT_TRY(add_batch(c, A, n, sources, first, end));
        if (info == GrB_NO_VALUE) break;
        first = end;
    }
    WEFT_TRY(add_each(c, A, n, sources, first, count));
    WF_GIVE(centrality, c);
done:
    GrB_free(&c);
    return info;
}
