/* PageRank by power iteration: r = d A' (r / degree) + (1 - d + d (the sinks' rank)) p.
 * Each vertex pulls from its in-neighbours. The walk restarts at p, and so does a walk that meets a sink. */
#include "algorithms/centrality/pagerank.h"

#include <float.h>
#include <inttypes.h>

/* ---- The iteration ---- */

GrB_Info wf_walk_spread(wf_walk *w, GrB_Vector share) {
    GrB_Info info;
    GrB_Vector next = w->old;
    WEFT_TRY(GrB_eWiseMult(w->work, NULL, NULL, w->real.times, w->r, share, NULL));
    WEFT_TRY(GrB_mxv(next, NULL, w->real.plus, w->follow, w->A, w->work, GrB_DESC_T0));
    w->old = w->r;
    w->r = next;
    w->run.iterations++;
done:
    return info;
}

/* Apart from its use, so that a device forms it in one launch with the change, and one wait brings both. */
static GrB_Info sum_sinks(wf_walk *w) {
    if (w->undirected) return GrB_SUCCESS;
    GrB_Info info;
    WEFT_TRY(GrB_eWiseMult(w->sinks, NULL, NULL, w->real.second, w->sinks, w->r, NULL));
    WEFT_TRY(GrB_reduce(w->stuck, NULL, GrB_PLUS_MONOID_FP64, w->sinks, NULL));
done:
    return info;
}

/* old = (1 - d + d (the sinks' rank)) p */
static GrB_Info restart(wf_walk *w) {
    if (w->undirected) return GrB_assign(w->old, NULL, NULL, w->teleport, GrB_ALL, w->n, NULL);
    GrB_Info info;
    double stuck = 0; /* no sinks leave it so */
    WEFT_TRY(GrB_Scalar_extractElement(&stuck, w->stuck));
    double mass = 1 - w->damping + w->damping * stuck;
    WEFT_TRY(w->restart ? GrB_apply(w->old, NULL, NULL, w->real.times, w->restart, mass, NULL)
                        : GrB_assign(w->old, NULL, NULL, mass / fmax(1, (double)w->n), GrB_ALL, w->n, NULL));
done:
    return info;
}

/* A run ends with a plain step, so the ranks are within d / (1 - d) times its change of the exact ones. */
static GrB_Info iterate(wf_walk *w, const weft_pagerank_options *o, double expected) {
    GrB_Info info;
    WEFT_TRY(sum_sinks(w));
    for (;;) {
        double share_done = fmin((double)w->run.iterations / expected, 1);
        WEFT_TRY(wf_tell_progress(o->progress, o->progress_context, "pagerank", share_done));
        WEFT_TRY(restart(w));
        WEFT_TRY(wf_walk_spread(w, w->share));
        WEFT_TRY(sum_sinks(w));
        if (w->run.iterations < o->iterations) continue;
        WEFT_TRY(GrB_eWiseMult(w->work, NULL, NULL, w->real.minus, w->r, w->old, NULL));
        WEFT_TRY(GrB_apply(w->work, NULL, NULL, w->real.abs, w->work, NULL));
        WEFT_TRY(GrB_reduce(&w->run.change, NULL, w->real.sum, w->work, NULL)); /* the sum of |r - old| */
        w->run.converged = w->run.change < o->tolerance;
        if (w->run.converged || w->run.iterations == o->max_iterations) break;
        if (w->undirected) WEFT_TRY(wf_walk_accelerate(w, o->tolerance, o->max_iterations));
    }
done:
    return info;
}

/* ---- Setting out ---- */

#define REALS(T)                                                                                       \
    (wf_reals) {                                                                                       \
        GrB_##T, GrB_PLUS_##T, GrB_MINUS_##T, GrB_TIMES_##T, GrB_DIV_##T, GrB_MAX_##T, GrB_SECOND_##T, \
            GrB_ABS_##T, GrB_VALUEEQ_##T, GrB_PLUS_MONOID_##T, GxB_PLUS_SECOND_##T,                    \
            GrB_PLUS_TIMES_SEMIRING_##T                                                                \
    }

#define LEAST_DAMPING 1e-6 /* for the shortcuts, which divide by it */
#define LEAST_CAP 1000
#define GREATEST_CAP 1e7

/* Fills in the defaults. *expected = the most iterations that the run should take. */
static GrB_Info settle_options(weft_pagerank_options *o, double *expected) {
    if (!o->has_damping) o->damping = 0.85;
    if (o->tolerance == 0) o->tolerance = o->single_precision ? 1e-5 : 1e-8;
    if (!(o->damping >= 0 && o->damping <= 1))
        return weft_fail(GrB_INVALID_VALUE, "damping must be from 0 to 1, not %g", o->damping);
    if (!(o->tolerance > 0))
        return weft_fail(GrB_INVALID_VALUE, "the tolerance must be positive, not %g", o->tolerance);
    /* Iteration k changes the ranks by at most 2 d^k. Without damping, nothing bounds the iterations. */
    double needed = o->damping < 1 ? (log(o->tolerance) - M_LN2) / log(o->damping) + 1 : 10 * LEAST_CAP;
    if (o->max_iterations == 0) o->max_iterations = (uint64_t)fmin(fmax(2 * needed, LEAST_CAP), GREATEST_CAP);
    if (o->iterations > 0) o->max_iterations = o->iterations;
    *expected = o->iterations > 0 ? (double)o->iterations : fmin(fmax(needed, 1), (double)o->max_iterations);
    return GrB_SUCCESS;
}

/* restart = given / sum(given), with zeros in its gaps. */
static GrB_Info normalize_restart(wf_walk *w, GrB_Vector given) {
    GrB_Info info;
    GrB_Vector p = NULL;
    GrB_Index size;
    double least = 0, most = 0, sum = 0;
    WEFT_TRY(GrB_Vector_size(&size, given));
    if (size != w->n)
        return weft_fail(GrB_DIMENSION_MISMATCH, "the graph and its personalization differ in size");
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, given, NULL));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, given, NULL));
    WEFT_TRY(wf_constant_vector(&p, GrB_FP64, w->n, 0));
    WEFT_TRY(GrB_apply(p, NULL, GrB_PLUS_FP64, GrB_DIV_FP64, given, most, NULL)); /* lest the sum overflow */
    WEFT_TRY(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, p, NULL));
    if (least < 0 || !(sum >= 1))
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE,
                           "the personalization needs finite values of 0 or more, and one above 0"));
    WEFT_TRY(GrB_Vector_new(&w->restart, w->real.type, w->n));
    WEFT_TRY(GrB_apply(w->restart, NULL, NULL, GrB_DIV_FP64, p, sum, NULL));
done:
    GrB_free(&p);
    return info;
}

/* W = A, with each row divided by its greatest weight. So a degree is 0 or at least 1, and cannot overflow.
 */
static GrB_Info scale_rows(GrB_Matrix W, GrB_Matrix A, GrB_Index n, GrB_Index *bad_edge) {
    GrB_Info info;
    GrB_Matrix D = NULL;
    GrB_Vector greatest = NULL;
    WEFT_TRY(wf_check_weights(A, 0, DBL_MAX, "PageRank needs finite weights of 0 or more", bad_edge));
    WEFT_TRY(wf_constant_vector(&greatest, GrB_FP64, n, DBL_TRUE_MIN));
    WEFT_TRY(GrB_reduce(greatest, NULL, GrB_MAX_FP64, GrB_MAX_MONOID_FP64, A, NULL));
    WEFT_TRY(GrB_Matrix_diag(&D, greatest, 0));
    WEFT_TRY(GrB_mxm(W, NULL, NULL, GxB_PLUS_RDIV_FP64, D, A, NULL));
done:
    GrB_free(&D);
    GrB_free(&greatest);
    return info;
}

static GrB_Info start(wf_walk *w, uint64_t most) {
    const wf_reals *real = &w->real;
    GrB_Info info;
    WEFT_TRY(wf_constant_vector(&w->r, real->type, w->n, 0));
    WEFT_TRY(wf_constant_vector(&w->share, real->type, w->n, 1));
    WEFT_TRY(GrB_Vector_new(&w->old, real->type, w->n));
    WEFT_TRY(GrB_Vector_new(&w->sinks, real->type, w->n));
    WEFT_TRY(GrB_Vector_new(&w->work, real->type, w->n));
    WEFT_TRY(GrB_Scalar_new(&w->stuck, GrB_FP64));
    GrB_Vector degree = w->r;
    WEFT_TRY(GrB_mxv(degree, NULL, real->plus, w->follow, w->A, w->share, NULL)); /* degree = A 1 */
    WEFT_TRY(GrB_select(w->sinks, NULL, NULL, real->equals, degree, 0.0, NULL));
    WEFT_TRY(GrB_apply(w->share, NULL, NULL, real->max, degree, 1.0, NULL));
    WEFT_TRY(GrB_apply(w->share, NULL, NULL, real->divide, w->damping, w->share, NULL));
    if (w->undirected) return wf_walk_guess(w, degree, most);
    WEFT_TRY(w->restart ? GrB_assign(w->r, NULL, NULL, w->restart, GrB_ALL, w->n, NULL)
                        : GrB_assign(w->r, NULL, NULL, 1 / fmax(1, (double)w->n), GrB_ALL, w->n, NULL));
done:
    return info;
}

GrB_Info weft_pagerank(GrB_Vector *rank, weft_pagerank_report *report, GrB_Matrix A,
                       const weft_pagerank_options *options) {
    weft_pagerank_options o = options ? *options : (weft_pagerank_options){0};
    const bool may_stop_short = o.iterations > 0 || (o.max_iterations > 0 && report);
    wf_walk w = {.real = o.single_precision ? REALS(FP32) : REALS(FP64)};
    GrB_Info info;
    GrB_Matrix W = NULL;
    GrB_Vector result = NULL;
    GrB_Index edges;
    double expected = 1;
    WEFT_TRY(wf_require(rank, "rank"));
    WEFT_TRY(settle_options(&o, &expected));
    WEFT_TRY(wf_count_vertices(&w.n, A));
    WEFT_TRY(GrB_Matrix_nvals(&edges, A));
    if (o.weighted) WEFT_TRY(GrB_Matrix_new(&W, w.real.type, w.n, w.n));
    if (o.weighted) WEFT_TRY(scale_rows(W, A, w.n, o.bad_edge));
    if (o.personalization) WEFT_TRY(normalize_restart(&w, o.personalization));
    w.A = o.weighted ? W : A;
    w.follow = o.weighted ? w.real.plus_times : w.real.plus_second;
    w.damping = o.damping;
    /* With a set number of steps, or no damping, the result depends on the start and on the steps taken. */
    if (!o.iterations && o.damping > LEAST_DAMPING && o.damping < 1 && !o.weighted && !w.restart && edges > 0)
        WEFT_TRY(weft_matrix_is_symmetric(&w.undirected, A));
    WEFT_TRY(start(&w, o.max_iterations));
    WEFT_TRY(iterate(&w, &o, expected));
    if (!w.run.converged && !may_stop_short)
        WEFT_TRY(weft_fail(WEFT_NOT_CONVERGED,
                           "PageRank did not converge: iteration %" PRIu64
                           " still changed the ranks by %.3g, and the tolerance is %g",
                           w.run.iterations, w.run.change, o.tolerance));
    WEFT_TRY(GrB_Vector_new(&result, GrB_FP64, w.n));
    WEFT_TRY(GrB_assign(result, NULL, NULL, w.r, GrB_ALL, w.n, NULL));
    if (report) *report = w.run;
    WF_GIVE(rank, result);
done:
    GrB_free(&W);
    GrB_free(&w.restart);
    GrB_free(&w.r);
    GrB_free(&w.old);
    GrB_free(&w.older);
    GrB_free(&w.share);
    GrB_free(&w.sinks);
    GrB_free(&w.stuck);
    GrB_free(&w.work);
    GrB_free(&result);
    return info;
}
