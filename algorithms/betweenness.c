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

/* c += one source's shares, or GrB_NO_VALUE if a count passes the limit. `level` has room for n + 1 vectors.
 */
static GrB_Info add_source(GrB_Vector c, GrB_Vector *level, GrB_Matrix A, GrB_Index n, GrB_Index source,
                           const arithmetic *a) {
    GrB_Info info;
    GrB_Vector paths = NULL, B = NULL, sum = NULL;
    GrB_Index depth = 0, frontier = 1;
    double most = 0;
    level[0] = NULL;
    WEFT_TRY(GrB_Vector_new(&paths, GrB_FP64, n));
    WEFT_TRY(GrB_Vector_new(&B, GrB_FP64, n));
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
    WEFT_TRY(GrB_eWiseMult(c, NULL, GrB_PLUS_FP64, a->gain ? a->gain : GrB_TIMES_FP64, paths, B, NULL));
    info = GrB_SUCCESS;
done:
    for (GrB_Index k = 0; k <= depth; k++)
        GrB_free(&level[k]);
    GrB_free(&paths);
    GrB_free(&B);
    GrB_free(&sum);
    return info;
}

/* The same for sources[first] to sources[end - 1] in turn; NULL stands for the vertices in order. */
static GrB_Info add_each(GrB_Vector c, GrB_Matrix A, GrB_Index n, const GrB_Index *sources, GrB_Index first,
                         GrB_Index end) {
    /* Only ratios of counts matter, so they start low in the range of doubles. They are looked at every
     * fourth level, and a level multiplies them by less than n. */
    const arithmetic plain = {GxB_PLUS_SECOND_FP64, GrB_PLUS_FP64, NULL,
                              GrB_MINV_FP64,        0x1p-900,      1e300 / pow((double)n, 4)};
    arithmetic logs = {.inverse = GrB_AINV_FP64, .one = 0, .limit = INFINITY};
    GrB_Info info;
    GrB_Monoid log_sum = NULL;
    GrB_Vector *level = weft_malloc(n + 1, sizeof *level);
    if (!level) return GrB_OUT_OF_MEMORY;
    WEFT_TRY(GrB_BinaryOp_new(&logs.plus, add_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_BinaryOp_new(&logs.gain, gain_of_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_Monoid_new_FP64(&log_sum, logs.plus, -INFINITY));
    WEFT_TRY(GrB_Semiring_new(&logs.sum_second, log_sum, GrB_SECOND_FP64));
    for (GrB_Index s = first; s < end; s++) {
        WEFT_TRY(add_source(c, level, A, n, sources ? sources[s] : s, &plain));
        if (info == GrB_NO_VALUE) WEFT_TRY(add_source(c, level, A, n, sources ? sources[s] : s, &logs));
    }
done:
    GrB_free(&logs.sum_second);
    GrB_free(&log_sum);
    GrB_free(&logs.plus);
    GrB_free(&logs.gain);
    weft_free(level);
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
