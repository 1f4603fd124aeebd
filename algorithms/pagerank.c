/* PageRank by power iteration. Each vertex pulls from its in-neighbours; a sink's rank goes to all vertices.
 *
 * On an undirected graph the iteration's matrix has real eigenvalues, at most the damping in size. That
 * allows a better start, momentum, and Chebyshev's acceleration (Golub and Varga, 1961) where steps gain
 * little.
 */
#include "algorithms/graph.h"

/* The operators of one precision. */
typedef struct {
    GrB_Type type;
    GrB_BinaryOp plus, minus, times, divide, max, second;
    GrB_UnaryOp abs;
    GrB_IndexUnaryOp equals;
    GrB_Monoid sum;
    GrB_Semiring plus_second, plus_pair;
} reals;

#define REALS(T)                                                                                       \
    (reals) {                                                                                          \
        GrB_##T, GrB_PLUS_##T, GrB_MINUS_##T, GrB_TIMES_##T, GrB_DIV_##T, GrB_MAX_##T, GrB_SECOND_##T, \
            GrB_ABS_##T, GrB_VALUEEQ_##T, GrB_PLUS_MONOID_##T, GxB_PLUS_SECOND_##T, GxB_PLUS_PAIR_##T  \
    }

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    reals real;
    double damping;
    GrB_Vector r, old; /* the ranks, and those of the step before */
    GrB_Vector older;  /* those of the step before that, while steps take momentum; else NULL */
    GrB_Vector share;  /* damping / degree; no edge reads a sink's */
    GrB_Vector sinks, given;
    bool undirected;
    double teleport; /* what every vertex gets besides its edges; a constant if the graph is undirected */
    double momentum;
} walk;

/* Two steps from v lead back to v with the chance h / degree, where h sums 1 / degree over v's neighbours. If
 * other walks end by degree, then for some c, and with teleport t,
 *     r = (t (1 + d h) + c (degree - h)) / (1 - d^2 h / degree).
 * This is exact for an isolated edge, whose error would otherwise fall by only d a step. */
static GrB_Info guess_by_returns(walk *w, GrB_Vector degree) {
    const reals *real = &w->real;
    const double d = w->damping;
    GrB_Vector near = w->old, far = degree, divisor = w->given;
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
static GrB_Info guess_by_degree(GrB_Vector r, const walk *w, GrB_Vector degree, GrB_Index edges) {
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
static GrB_Info guess_undirected(walk *w, GrB_Vector degree, GrB_Index edges, GrB_Index isolated) {
    if (edges / w->n < DEGREE_FOR_RETURNS) return guess_by_degree(w->r, w, degree, edges);
    GrB_Info info;
    w->momentum = w->damping * w->damping * (double)(w->n - isolated) / (double)edges;
    WEFT_TRY(GrB_Vector_new(&w->older, w->real.type, w->n));
    WEFT_TRY(guess_by_degree(w->older, w, degree, edges));
    WEFT_TRY(guess_by_returns(w, degree));
done:
    return info;
}

static GrB_Info start(walk *w) {
    const reals *real = &w->real;
    GrB_Info info;
    GrB_Index sinks, edges;
    WEFT_TRY(wf_constant_vector(&w->r, real->type, w->n, 0));
    WEFT_TRY(wf_constant_vector(&w->share, real->type, w->n, 0));
    WEFT_TRY(GrB_Vector_new(&w->old, real->type, w->n));
    WEFT_TRY(GrB_Vector_new(&w->sinks, real->type, w->n));
    WEFT_TRY(GrB_Vector_new(&w->given, real->type, w->n));
    GrB_Vector degree = w->r;
    WEFT_TRY(GrB_mxv(degree, NULL, real->plus, real->plus_pair, w->A, w->share, NULL));
    WEFT_TRY(GrB_select(w->sinks, NULL, NULL, real->equals, degree, 0.0, NULL));
    WEFT_TRY(GrB_Vector_nvals(&sinks, w->sinks));
    WEFT_TRY(GrB_Matrix_nvals(&edges, w->A));
    WEFT_TRY(GrB_apply(w->share, NULL, NULL, real->max, degree, 1.0, NULL));
    WEFT_TRY(GrB_apply(w->share, NULL, NULL, real->divide, w->damping, w->share, NULL));
    w->undirected = w->undirected && edges > 0;
    if (w->undirected) { /* its sinks are isolated, so their rank is known */
        w->teleport = (1 - w->damping) / ((double)w->n - w->damping * (double)sinks);
        WEFT_TRY(GrB_Vector_clear(w->sinks));
        WEFT_TRY(guess_undirected(w, degree, edges, sinks));
    } else {
        WEFT_TRY(GrB_assign(w->r, NULL, NULL, 1 / fmax(1, (double)w->n), GrB_ALL, w->n, NULL));
    }
done:
    return info;
}

/* old += A' (r .* share), which then becomes r. */
static GrB_Info spread(walk *w, GrB_Vector share) {
    const reals *real = &w->real;
    GrB_Info info;
    GrB_Vector next = w->old;
    WEFT_TRY(GrB_eWiseMult(w->given, NULL, NULL, real->times, w->r, share, NULL));
    WEFT_TRY(GrB_mxv(next, NULL, real->plus, real->plus_second, w->A, w->given, GrB_DESC_T0));
    w->old = w->r;
    w->r = next;
done:
    return info;
}

static GrB_Info plain_step(walk *w) {
    GrB_Info info;
    if (!w->undirected) {
        double stuck = 0; /* the rank of the sinks */
        WEFT_TRY(GrB_eWiseMult(w->sinks, NULL, NULL, w->real.second, w->sinks, w->r, NULL));
        WEFT_TRY(GrB_reduce(&stuck, NULL, GrB_PLUS_MONOID_FP64, w->sinks, NULL));
        w->teleport = (1 - w->damping + w->damping * stuck) / fmax(1, (double)w->n);
    }
    WEFT_TRY(GrB_assign(w->old, NULL, NULL, w->teleport, GrB_ALL, w->n, NULL));
    WEFT_TRY(spread(w, w->share));
done:
    return info;
}

/* *change = the sum of |r - old|. */
static GrB_Info measure_change(double *change, const walk *w) {
    GrB_Info info;
    WEFT_TRY(GrB_eWiseMult(w->given, NULL, NULL, w->real.minus, w->r, w->old, NULL));
    WEFT_TRY(GrB_apply(w->given, NULL, NULL, w->real.abs, w->given, NULL));
    WEFT_TRY(GrB_reduce(change, NULL, w->real.sum, w->given, NULL));
done:
    return info;
}

/* r += momentum (r - older) */
static GrB_Info add_momentum(walk *w) {
    GrB_Info info;
    GrB_Vector spare = w->older;
    WEFT_TRY(GrB_eWiseMult(w->given, NULL, NULL, w->real.minus, w->r, w->older, NULL));
    WEFT_TRY(GrB_apply(w->r, NULL, w->real.plus, w->real.times, w->given, w->momentum, NULL));
    w->older = w->old;
    w->old = spare;
done:
    return info;
}

/* Follows a plain step F with `steps` of X(k+1) = (2 / d) T(k) F(X(k) / T(k)) - X(k-1), where T(k) is
 * Chebyshev's polynomial at 1 / d. The ranks X(k) / T(k) have 1 / T(k) of the error of X(0), at most. */
static GrB_Info accelerate(walk *w, uint64_t steps) {
    const reals *real = &w->real;
    const double angle = acosh(1 / w->damping), twice = 2 / w->damping;
    GrB_Info info;
    GrB_Vector share = NULL;
    WEFT_TRY(GrB_Vector_new(&share, real->type, w->n));
    WEFT_TRY(GrB_apply(share, NULL, NULL, real->times, w->share, twice, NULL));
    WEFT_TRY(GrB_apply(w->r, NULL, NULL, real->divide, w->r, w->damping, NULL));
    for (uint64_t k = 1; k <= steps; k++) {
        double teleport = twice * cosh((double)k * angle) * w->teleport;
        WEFT_TRY(GrB_apply(w->old, NULL, NULL, real->minus, teleport, w->old, NULL));
        WEFT_TRY(spread(w, share));
    }
    WEFT_TRY(GrB_apply(w->r, NULL, NULL, real->divide, w->r, cosh((double)(steps + 1) * angle), NULL));
done:
    GrB_free(&share);
    return info;
}

#define GREATEST_GAIN 1e12 /* of one run of steps, so that T(k) stays small enough for single precision */
#define MOST_STEPS 1e9     /* at a damping so near 1 that the count would overflow */
#define LEAST_DAMPING 1e-6 /* the steps divide by it */

/* The accelerated steps that should bring `change` below the tolerance, or 0 if plain ones, which have just
 * cut it by `ratio`, are as quick. */
static uint64_t steps_to_accelerate(const walk *w, double change, double ratio, double tolerance) {
    double angle = acosh(1 / w->damping), gain = fmin(change / tolerance, GREATEST_GAIN);
    return w->undirected && ratio > exp(-angle) && gain > 2 ? (uint64_t)fmin(acosh(gain) / angle, MOST_STEPS)
                                                            : 0;
}

static GrB_Info settle_options(weft_pagerank_options *o) {
    if (!o->has_damping) o->damping = 0.85;
    if (o->tolerance == 0) o->tolerance = o->single_precision ? 1e-5 : 1e-8;
    if (o->max_iterations == 0) o->max_iterations = 1000;
    if (o->iterations > 0) o->max_iterations = o->iterations;
    if (!(o->damping >= 0 && o->damping <= 1))
        return weft_fail(GrB_INVALID_VALUE, "damping must be from 0 to 1, not %g", o->damping);
    if (!(o->tolerance > 0))
        return weft_fail(GrB_INVALID_VALUE, "the tolerance must be positive, not %g", o->tolerance);
    return GrB_SUCCESS;
}

/* A run always ends with a plain step, so `change` bounds the error as it does in the power iteration. */
static GrB_Info iterate(weft_pagerank_report *run, walk *w, const weft_pagerank_options *o) {
    GrB_Info info = GrB_SUCCESS;
    double before = INFINITY; /* the change of the plain step just before */
    while (run->iterations < o->max_iterations && !run->converged) {
        WEFT_TRY(plain_step(w));
        if (++run->iterations < o->iterations) continue;
        WEFT_TRY(measure_change(&run->change, w));
        run->converged = run->change < o->tolerance;
        uint64_t steps = steps_to_accelerate(w, run->change, run->change / before, o->tolerance);
        uint64_t left = o->max_iterations - run->iterations;
        before = run->change;
        if (run->converged || left == 0) break;
        if (steps == 0 || left < 2) {
            if (w->older) WEFT_TRY(add_momentum(w));
            continue;
        }
        GrB_free(&w->older);
        steps = steps < left ? steps : left - 1;
        WEFT_TRY(accelerate(w, steps));
        run->iterations += steps;
        before = INFINITY;
    }
done:
    return info;
}

GrB_Info weft_pagerank(GrB_Vector *rank, weft_pagerank_report *report, GrB_Matrix A,
                       const weft_pagerank_options *options) {
    weft_pagerank_options o = options ? *options : (weft_pagerank_options){0};
    weft_pagerank_report run = {0};
    walk w = {.A = A, .real = o.single_precision ? REALS(FP32) : REALS(FP64)};
    GrB_Info info;
    GrB_Vector result = NULL;
    WEFT_TRY(wf_require(rank, "rank"));
    WEFT_TRY(settle_options(&o));
    WEFT_TRY(wf_count_vertices(&w.n, A));
    w.damping = o.damping;
    /* With a set number of steps, or no teleport, the result depends on the start and on the steps taken. */
    if (o.iterations == 0 && o.damping > LEAST_DAMPING && o.damping < 1)
        WEFT_TRY(weft_matrix_is_symmetric(&w.undirected, A));
    WEFT_TRY(start(&w));
    WEFT_TRY(iterate(&run, &w, &o));
    WEFT_TRY(GrB_Vector_new(&result, GrB_FP64, w.n));
    WEFT_TRY(GrB_assign(result, NULL, NULL, w.r, GrB_ALL, w.n, NULL));
    if (report) *report = run;
    WF_GIVE(rank, result);
done:
    GrB_free(&w.r);
    GrB_free(&w.old);
    GrB_free(&w.older);
    GrB_free(&w.share);
    GrB_free(&w.sinks);
    GrB_free(&w.given);
    GrB_free(&result);
    return info;
}
