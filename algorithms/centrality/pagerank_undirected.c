/* Shortcuts for PageRank on an undirected graph. The iteration's matrix then has real eigenvalues, at most
 * the damping in size. That allows a better start, momentum, and Chebyshev's acceleration (Golub and Varga,
 * 1961) where steps gain little. */
#include "algorithms/centrality/pagerank.h"

/* Two steps from v lead back to v with the chance h / degree, where h sums 1 / degree over v's neighbours. If
 * other walks end by degree, then for some c, and with teleport t,
 *     r = (t (1 + d h) + c (degree - h)) / (1 - d^2 h / degree).
 * This is exact for an isolated edge, whose error would otherwise fall by only d a step. */
static GrB_Info guess_by_returns(wf_walk *w, GrB_Vector degree) {
    const wf_reals *real = &w->real;
    const double d = w->damping;
    GrB_Vector near = w->old, far = degree, divisor = w->work;
    GrB_Info info;
    double near_sum = 0, far_sum = 0;
    WEFT_TRY(GrB_assign(near, NULL, NULL, 0, GrB_ALL, w->n, NULL));
    WEFT_TRY(GrB_mxv(near, NULL, real->plus, real->plus_second, w->A, w->share, GrB_DESC_T0)); /* d h */
    WEFT_TRY(GrB_eWiseMult(divisor, NULL, NULL, real->times, near, w->share, NULL));
    WEFT_TRY(GrB_apply(divisor, NULL, NULL, real->minus, 1.0, divisor, NULL));
    WEFT_TRY(GrB_apply(divisor, NULL, NULL, real->max, divisor, 1 - d * d, NULL)); /* against rounding */
    WEFT_TRY(GrB_apply(far, NULL, real->minus, real->divide, near, d, NULL));
    WEFT_TRY(GrB_eWiseMult(far, NULL, NULL, real->divide, far, divisor, NULL));
    WEFT_TRY(GrB_apply(near, NULL, NULL, real->plus, near, 1.0, NULL));
    WEFT_TRY(GrB_eWiseMult(near, NULL, NULL, real->divide, near, divisor, NULL));
    WEFT_TRY(GrB_reduce(&near_sum, NULL, real->sum, near, NULL));
    WEFT_TRY(GrB_reduce(&far_sum, NULL, real->sum, far, NULL));
    double c = (1 - w->teleport * near_sum) / far_sum; /* the ranks sum to 1 */
    WEFT_TRY(GrB_apply(w->r, NULL, NULL, real->times, far, c, NULL));
    WEFT_TRY(GrB_apply(w->r, NULL, real->plus, real->times, near, w->teleport, NULL));
done:
    return info;
}

/* The teleport, and the rest by degree, which is where a long walk ends. */
static GrB_Info guess_by_degree(GrB_Vector r, const wf_walk *w, GrB_Vector degree, GrB_Index edges) {
    double per_edge = (1 - w->teleport * (double)w->n) / (double)edges;
    GrB_Info info;
    WEFT_TRY(GrB_apply(r, NULL, NULL, w->real.times, degree, per_edge, NULL));
    WEFT_TRY(GrB_apply(r, NULL, NULL, w->real.plus, r, w->teleport, NULL));
done:
    return info;
}

/* From this mean degree on, a product costs more than the passes over vectors that may save it. */
enum { DEGREE_FOR_RETURNS = 12 };

/* The guess by returns is about a step on from that by degree, which thus is the one before it. The squared
 * eigenvalues have a mean near d^2 / degree; where they fill a semicircle, that is the best momentum. */
GrB_Info wf_walk_guess(wf_walk *w, GrB_Vector degree, uint64_t most) {
    GrB_Info info;
    GrB_Index edges, isolated;
    WEFT_TRY(GrB_Matrix_nvals(&edges, w->A));
    WEFT_TRY(GrB_Vector_nvals(&isolated, w->sinks));
    /* The sinks are isolated, so their rank is known. */
    w->teleport = (1 - w->damping) / ((double)w->n - w->damping * (double)isolated);
    w->last_change = INFINITY;
    if (edges / w->n < DEGREE_FOR_RETURNS || most < 2) return guess_by_degree(w->r, w, degree, edges);
    w->momentum = w->damping * w->damping * (double)(w->n - isolated) / (double)edges;
    WEFT_TRY(GrB_Vector_new(&w->older, w->real.type, w->n));
    WEFT_TRY(guess_by_degree(w->older, w, degree, edges));
    WEFT_TRY(guess_by_returns(w, degree));
    w->run.iterations++;
done:
    return info;
}

/* r += momentum (r - older) */
static GrB_Info add_momentum(wf_walk *w) {
    GrB_Info info;
    GrB_Vector spare = w->older;
    WEFT_TRY(GrB_eWiseMult(w->work, NULL, NULL, w->real.minus, w->r, w->older, NULL));
    WEFT_TRY(GrB_apply(w->r, NULL, w->real.plus, w->real.times, w->work, w->momentum, NULL));
    w->older = w->old;
    w->old = spare;
done:
    return info;
}

/* Follows a plain step F with `steps` of X(k+1) = (2 / d) T(k) F(X(k) / T(k)) - X(k-1), where T(k) is
 * Chebyshev's polynomial at 1 / d. The ranks X(k) / T(k) have 1 / T(k) of the error of X(0), at most. */
static GrB_Info chebyshev(wf_walk *w, uint64_t steps) {
    const wf_reals *real = &w->real;
    const double angle = acosh(1 / w->damping), twice = 2 / w->damping;
    GrB_Info info;
    GrB_Vector share = NULL;
    WEFT_TRY(GrB_Vector_new(&share, real->type, w->n));
    WEFT_TRY(GrB_apply(share, NULL, NULL, real->times, w->share, twice, NULL));
    WEFT_TRY(GrB_apply(w->r, NULL, NULL, real->divide, w->r, w->damping, NULL));
    for (uint64_t k = 1; k <= steps; k++) {
        double teleport = twice * cosh((double)k * angle) * w->teleport;
        WEFT_TRY(GrB_apply(w->old, NULL, NULL, real->minus, teleport, w->old, NULL));
        WEFT_TRY(wf_walk_spread(w, share));
    }
    WEFT_TRY(GrB_apply(w->r, NULL, NULL, real->divide, w->r, cosh((double)(steps + 1) * angle), NULL));
done:
    GrB_free(&share);
    return info;
}

#define GREATEST_GAIN 1e12 /* of one run of steps, so that T(k) stays small enough for single precision */
#define MOST_STEPS 1e4     /* of one run, so that the caller hears of progress */

/* Takes the steps that should bring the change below the tolerance, unless plain ones are as quick. */
GrB_Info wf_walk_accelerate(wf_walk *w, double tolerance, uint64_t most) {
    double angle = acosh(1 / w->damping), gain = fmin(w->run.change / tolerance, GREATEST_GAIN);
    bool slow = w->run.change / w->last_change > exp(-angle) && gain > 2;
    double steps =
        slow ? fmin(fmin(acosh(gain) / angle, MOST_STEPS), (double)(most - w->run.iterations - 1)) : 0;
    w->last_change = steps < 1 ? w->run.change : INFINITY;
    if (steps < 1) return w->older ? add_momentum(w) : GrB_SUCCESS;
    GrB_free(&w->older);
    return chebyshev(w, (uint64_t)steps);
}
