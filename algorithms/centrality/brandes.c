/* One search of Brandes's method (2001). It keeps each level with its counts of shortest paths. On the way
 * back, with B(v) = 1 / paths(v) + the sum of B over v's successors, v gains paths(v) times that sum. */
#include "algorithms/centrality/betweenness.h"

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

/* ---- The levels, as a stack ----
 * A vector takes a kilobyte however few entries it has, so the levels of a very deep search go into arrays.
 */

typedef struct {
    GrB_Index n, depth, most_vectors, listed;
    GrB_Vector *vectors;
    GrB_Index *vertices, *sizes;
    double *paths;
} levels;

/* Takes *q over, or copies it. */
static GrB_Info push_level(levels *l, GrB_Vector *q) {
    if (l->depth < l->most_vectors) {
        l->vectors[l->depth++] = *q;
        *q = NULL;
        return GrB_Vector_new(q, GrB_FP64, l->n);
    }
    if (!l->vertices) {
        l->vertices = weft_malloc(l->n, sizeof *l->vertices);
        l->sizes = weft_malloc(l->n, sizeof *l->sizes);
        l->paths = weft_malloc(l->n, sizeof *l->paths);
    }
    if (!l->vertices || !l->sizes || !l->paths) return GrB_OUT_OF_MEMORY;
    GrB_Index size = l->n - l->listed;
    GrB_Info info = GrB_Vector_extractTuples(l->vertices + l->listed, l->paths + l->listed, &size, *q);
    l->sizes[l->depth++] = size;
    l->listed += size;
    return info;
}

static GrB_Info pop_level(GrB_Vector *q, levels *l) {
    if (--l->depth < l->most_vectors) {
        GrB_free(q);
        *q = l->vectors[l->depth];
        return GrB_SUCCESS;
    }
    l->listed -= l->sizes[l->depth];
    GrB_Info info = GrB_Vector_clear(*q);
    if (info < GrB_SUCCESS) return info;
    return GrB_Vector_build(*q, l->vertices + l->listed, l->paths + l->listed, l->sizes[l->depth], NULL);
}

static void free_levels(levels *l) {
    for (GrB_Index k = 0; k < l->depth && k < l->most_vectors; k++)
        GrB_free(&l->vectors[k]);
    weft_free(l->vectors);
    weft_free(l->vertices);
    weft_free(l->sizes);
    weft_free(l->paths);
}

/* ---- The search ---- */

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    const arithmetic *a;
    GrB_Vector paths;
    GrB_Vector waiting, heard; /* in an acyclic graph: each vertex's predecessors that are yet to come */
} search;

/* next = the level after q, with its counts of paths. In an acyclic graph, that is the vertices whose last
 * predecessor is in q (Kahn, 1962). */
static GrB_Info advance(GrB_Vector next, GrB_Vector q, const search *s) {
    GrB_Info info;
    if (!s->waiting) return GrB_mxv(next, s->paths, NULL, s->a->sum_second, s->A, q, GrB_DESC_RSCT0);
    WEFT_TRY(GrB_mxv(s->paths, NULL, s->a->plus, s->a->sum_second, s->A, q, GrB_DESC_T0)); /* paths += A' q */
    WEFT_TRY(GrB_vxm(s->heard, NULL, NULL, GxB_PLUS_PAIR_INT64, q, s->A, NULL));
    WEFT_TRY(GrB_eWiseMult(s->heard, NULL, NULL, GrB_MINUS_INT64, s->waiting, s->heard, NULL));
    WEFT_TRY(GrB_assign(s->waiting, s->heard, NULL, s->heard, GrB_ALL, s->n, GrB_DESC_S));
    WEFT_TRY(GrB_select(s->heard, NULL, NULL, GrB_VALUEEQ_INT64, s->heard, 0, NULL));
    WEFT_TRY(GrB_eWiseMult(next, NULL, NULL, GrB_FIRST_FP64, s->paths, s->heard, NULL));
done:
    return info;
}

/* Counts the paths, and stacks the levels past the source. GrB_NO_VALUE if a count passes the limit. */
static GrB_Info go_forward(levels *l, const search *s, GrB_Index source) {
    GrB_Info info;
    GrB_Vector q = NULL, next = NULL;
    double most = 0;
    WEFT_TRY(GrB_Vector_new(&q, GrB_FP64, s->n));
    WEFT_TRY(GrB_Vector_new(&next, GrB_FP64, s->n));
    WEFT_TRY(GrB_Vector_setElement(q, s->a->one, source));
    for (GrB_Index depth = 0, frontier = 1; frontier > 0 && most <= s->a->limit; depth++) {
        WEFT_TRY(GrB_assign(s->paths, q, NULL, q, GrB_ALL, s->n, GrB_DESC_S));
        WEFT_TRY(advance(next, q, s));
        if (depth > 0) WEFT_TRY(push_level(l, &q));
        GrB_Vector spare = q;
        q = next;
        next = spare;
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
        if (s->waiting || depth % 4 == 3) WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, q, NULL));
    }
    if (most > s->a->limit) info = GrB_NO_VALUE;
done:
    GrB_free(&q);
    GrB_free(&next);
    return info;
}

/* B = the shares. It starts empty, and holds the levels that have left the stack. */
static GrB_Info go_back(GrB_Vector B, levels *l, const search *s) {
    const arithmetic *a = s->a;
    GrB_Info info;
    GrB_Vector level = NULL, sum = NULL;
    WEFT_TRY(GrB_Vector_new(&level, GrB_FP64, s->n));
    WEFT_TRY(GrB_Vector_new(&sum, GrB_FP64, s->n));
    while (l->depth > 0) {
        WEFT_TRY(pop_level(&level, l));
        WEFT_TRY(GrB_mxv(sum, level, NULL, a->sum_second, s->A, B, GrB_DESC_RS)); /* sum<level> = A B */
        WEFT_TRY(GrB_apply(level, NULL, NULL, a->inverse, level, NULL));
        WEFT_TRY(GrB_assign(B, level, NULL, level, GrB_ALL, s->n, GrB_DESC_S));
        WEFT_TRY(GrB_assign(B, NULL, a->plus, sum, GrB_ALL, s->n, NULL));
    }
    if (!a->gain) { /* in this order, a vertex without successors gains exactly 0 */
        WEFT_TRY(GrB_apply(sum, NULL, NULL, a->inverse, s->paths, NULL));
        WEFT_TRY(GrB_eWiseMult(B, NULL, NULL, GrB_MINUS_FP64, B, sum, NULL));
    }
    WEFT_TRY(GrB_eWiseMult(B, NULL, NULL, a->gain ? a->gain : GrB_TIMES_FP64, s->paths, B, NULL));
done:
    GrB_free(&level);
    GrB_free(&sum);
    return info;
}

/* A vertex waits for ever if its shortest paths form a cycle, whose weights rounding has lost. */
static GrB_Info check_all_came(const search *s) {
    int64_t most = 0;
    GrB_Info info = GrB_reduce(&most, NULL, GrB_MAX_MONOID_INT64, s->waiting, NULL);
    if (info < GrB_SUCCESS || most <= 0) return info;
    return weft_fail(GrB_INVALID_VALUE,
                     "some weights are too small to change the length of a path in double precision");
}

/* GrB_NO_VALUE, with `share` still empty, if the counts do not fit that arithmetic. */
static GrB_Info search_in(const arithmetic *a, GrB_Vector share, GrB_Matrix A, GrB_Index n, GrB_Index source,
                          bool acyclic) {
    GrB_Info info;
    search s = {.A = A, .n = n, .a = a};
    levels l = {.n = n, .most_vectors = 32 + n / 128};
    l.vectors = weft_malloc(l.most_vectors, sizeof(GrB_Vector));
    WEFT_TRY(l.vectors ? GrB_Vector_new(&s.paths, GrB_FP64, n) : GrB_OUT_OF_MEMORY);
    if (acyclic) WEFT_TRY(wf_line_counts(&s.waiting, A, GrB_DESC_T0));
    if (acyclic) WEFT_TRY(GrB_Vector_new(&s.heard, GrB_INT64, n));
    WEFT_TRY(go_forward(&l, &s, source));
    if (info == GrB_NO_VALUE) goto done;
    if (acyclic) WEFT_TRY(check_all_came(&s));
    WEFT_TRY(go_back(share, &l, &s));
done:
    free_levels(&l);
    GrB_free(&s.paths);
    GrB_free(&s.waiting);
    GrB_free(&s.heard);
    return info;
}

GrB_Info wf_brandes(GrB_Vector share, GrB_Matrix A, GrB_Index source, bool acyclic) {
    GrB_Info info;
    GrB_Index n;
    GrB_Monoid log_sum = NULL;
    arithmetic logs = {.inverse = GrB_AINV_FP64, .one = 0, .limit = INFINITY};
    WEFT_TRY(GrB_Matrix_nrows(&n, A));
    /* Only ratios of counts matter, so they start low in the range of doubles. They are looked at every
     * fourth level, and a level multiplies them by less than n. */
    const arithmetic plain = {GxB_PLUS_SECOND_FP64, GrB_PLUS_FP64, NULL,
                              GrB_MINV_FP64,        0x1p-900,      1e300 / pow((double)n, 4)};
    WEFT_TRY(search_in(&plain, share, A, n, source, acyclic));
    if (info != GrB_NO_VALUE) goto done;
    WEFT_TRY(GrB_BinaryOp_new(&logs.plus, add_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_BinaryOp_new(&logs.gain, gain_of_logs, GrB_FP64, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_Monoid_new_FP64(&log_sum, logs.plus, -INFINITY));
    WEFT_TRY(GrB_Semiring_new(&logs.sum_second, log_sum, GrB_SECOND_FP64));
    WEFT_TRY(search_in(&logs, share, A, n, source, acyclic));
done:
    GrB_free(&logs.sum_second);
    GrB_free(&log_sum);
    GrB_free(&logs.plus);
    GrB_free(&logs.gain);
    return info;
}
