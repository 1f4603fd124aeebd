/* Each weighting of a projection, as a semiring and a scaling of the product's rows. */
#include "algorithms/projection/projection.h"

#include <float.h>

/* Ten terms of 0.1 fall short of 1, and would miss a threshold or lose a tie. So fractions are summed as
 * multiples of 1 / UNITS, and divided once at the end. UNITS is 3^3 5^3 7 11 13 17 19 23 times a power of
 * two, which makes the sum exact for every denominator up to 28 and for most that are common. */
#define UNITS (25097947875.0 / 34359738368.0)

/* Defines an operator on doubles, and its source, which lets it run on a GPU. */
#define TEXT(code) #code
#define OPERATOR(name, formula)                                                                              \
    static void name(void *z, const void *first, const void *second) {                                       \
        double x = *(const double *)first, y = *(const double *)second;                                      \
        *(double *)z = formula;                                                                              \
    }                                                                                                        \
    static const char name##_source[] = "void weft_" #name "(double *z, const double *p, const double *q) {" \
                                        " double x = *p, y = *q; *z = " TEXT(formula) "; }";

/* Equal weights, as on the diagonal, give an exact term. A share is halved first if its sum would overflow.
 */
OPERATOR(ratio, x / y == 1 ? UNITS : UNITS * x / y)
OPERATOR(share, x / y == 1             ? UNITS / 2
                : x + y - (x + y) == 0 ? UNITS * x / (x + y)
                                       : UNITS * (x / 2) / (x / 2 + y / 2))

/* The power of two that takes a positive number to about 1. */
static void unit_factor(void *z, const void *x) {
    double peak = *(const double *)x;
    *(double *)z = peak > 0 && isfinite(peak) ? ldexp(1, -ilogb(fmax(peak, DBL_MIN))) : 1;
}

/* Under these descriptors a row reduction gives a value for each projected vertex, or each shared one. */
static GrB_Descriptor per_vertex(const wf_projection *p) {
    return p->onto_rows ? NULL : GrB_DESC_T0;
}

static GrB_Descriptor per_shared(const wf_projection *p) {
    return p->onto_rows ? GrB_DESC_T0 : NULL;
}

/* Left(k,i) = UNITS / (degree(k) - 1). A k of degree 1 would only feed the diagonal. */
static GrB_Info weigh_by_degree(wf_projection *p) {
    GrB_Info info;
    GrB_Vector degree = NULL, weight = NULL;
    GrB_Matrix D = NULL;
    GrB_Index shared;
    WEFT_TRY(wf_line_counts(&degree, p->Right, per_shared(p)));
    WEFT_TRY(GrB_Vector_size(&shared, degree));
    WEFT_TRY(GrB_Vector_new(&weight, GrB_FP64, shared));
    WEFT_TRY(GrB_select(weight, NULL, NULL, GrB_VALUEGT_INT64, degree, 1, NULL));
    WEFT_TRY(GrB_apply(weight, NULL, NULL, GrB_MINUS_FP64, weight, 1.0, NULL));
    WEFT_TRY(GrB_apply(weight, NULL, NULL, GrB_DIV_FP64, UNITS, weight, NULL));
    WEFT_TRY(GrB_Matrix_diag(&D, weight, 0));
    WEFT_TRY(wf_matrix_like(&p->Left, GrB_FP64, p->Right));
    if (!p->onto_rows)
        WEFT_TRY(GrB_mxm(p->Left, NULL, NULL, GxB_PLUS_FIRST_FP64, D, p->Right, NULL));
    else
        WEFT_TRY(GrB_mxm(p->Left, NULL, NULL, GxB_PLUS_SECOND_FP64, p->Right, D, NULL));
done:
    GrB_free(&degree);
    GrB_free(&weight);
    GrB_free(&D);
    return info;
}

/* Has the filter divide every sum by UNITS. Only the vertices that occur get a scale. */
static GrB_Info divide_by_units(wf_projection *p) {
    GrB_Info info;
    weft_row_filter *filter = &p->stream.filter;
    GrB_Vector degree = NULL;
    filter->scaling = WEFT_SCALE_PRODUCT;
    WEFT_TRY(wf_line_counts(&degree, p->Right, per_vertex(p)));
    WEFT_TRY(GrB_Vector_new(&filter->row_scale, GrB_FP64, p->dimension));
    WEFT_TRY(GrB_Vector_new(&filter->col_scale, GrB_FP64, p->dimension));
    WEFT_TRY(GrB_apply(filter->row_scale, NULL, NULL, GrB_FIRST_FP64, UNITS, degree, NULL));
    WEFT_TRY(GrB_apply(filter->col_scale, NULL, NULL, GxB_ONE_FP64, degree, NULL));
done:
    GrB_free(&degree);
    return info;
}

/* measure(i) = the monoid's sum over vertex i's weights w of w^2, or else of |w|. */
static GrB_Info measure_vertices(GrB_Vector *measure, const wf_projection *p, GrB_Monoid monoid,
                                 bool squares) {
    GrB_Info info;
    GrB_Matrix Terms = NULL;
    GrB_free(measure);
    WEFT_TRY(wf_matrix_like(&Terms, GrB_FP64, p->Right));
    WEFT_TRY(squares ? GrB_eWiseMult(Terms, NULL, NULL, GrB_TIMES_FP64, p->Right, p->Right, NULL)
                     : GrB_apply(Terms, NULL, NULL, GrB_ABS_FP64, p->Right, NULL));
    WEFT_TRY(GrB_Vector_new(measure, GrB_FP64, p->dimension));
    WEFT_TRY(GrB_reduce(*measure, NULL, NULL, monoid, Terms, per_vertex(p)));
done:
    GrB_free(&Terms);
    return info;
}

/* Multiplies each vertex's weights by a power of two, which changes no cosine, so that the largest is
 * about 1. */
static GrB_Info rescale_vertices(wf_projection *p) {
    GrB_Info info;
    GrB_Vector factor = NULL;
    GrB_UnaryOp op = NULL;
    GrB_Matrix D = NULL;
    WEFT_TRY(measure_vertices(&factor, p, GrB_MAX_MONOID_FP64, false));
    WEFT_TRY(GrB_UnaryOp_new(&op, unit_factor, GrB_FP64, GrB_FP64));
    WEFT_TRY(GrB_apply(factor, NULL, NULL, op, factor, NULL));
    WEFT_TRY(GrB_Matrix_diag(&D, factor, 0));
    WEFT_TRY(GrB_mxm(p->Right, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, p->onto_rows ? D : p->Right,
                     p->onto_rows ? p->Right : D, NULL));
done:
    GrB_free(&factor);
    GrB_free(&op);
    GrB_free(&D);
    return info;
}

/* The scale of a cosine is the sum of a vertex's squared weights. Two of them must have a normal product. */
static GrB_Info measure_squares(wf_projection *p, GrB_Type type) {
    GrB_Info info;
    GrB_Vector *squares = &p->stream.filter.row_scale;
    double least, most;
    WEFT_TRY(measure_vertices(squares, p, GrB_PLUS_MONOID_FP64, true));
    if (type != GrB_FP64) goto done;
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, *squares, NULL));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, *squares, NULL));
    if (least >= 0x1p-400 && most <= 0x1p400) goto done;
    WEFT_TRY(rescale_vertices(p));
    WEFT_TRY(measure_vertices(squares, p, GrB_PLUS_MONOID_FP64, true));
done:
    return info;
}

/* No sum of a product can pass the largest on the diagonal, nor one of first weights the largest sum of |w|.
 */
static GrB_Info check_overflow(const wf_projection *p, bool squares) {
    GrB_Info info;
    GrB_Vector sums = NULL;
    double least, most;
    WEFT_TRY(GrB_reduce(&least, NULL, GrB_MIN_MONOID_FP64, p->Right, NULL));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, p->Right, NULL));
    double peak = fmax(-least, most);
    if (peak < 0x1p400 || !isfinite(peak)) goto done;
    WEFT_TRY(measure_vertices(&sums, p, GrB_PLUS_MONOID_FP64, squares));
    WEFT_TRY(GrB_reduce(&most, NULL, GrB_MAX_MONOID_FP64, sums, NULL));
    if (isinf(most))
        info = weft_fail(
            GrB_INVALID_VALUE,
            "with a weight as large as %g the projection overflows a double; scale the weights down", peak);
done:
    GrB_free(&sums);
    return info;
}

/* `counting` is the narrowest semiring that can count the shared vertices; `ones` says that all weights
 * are 1. */
static GrB_Info choose_weights(wf_projection *p, GrB_Semiring counting, bool ones) {
    GrB_Info info = GrB_SUCCESS;
    weft_row_filter *filter = &p->stream.filter;
    GrB_Type type;
    WEFT_TRY(GxB_Matrix_type(&type, p->Right));
    bool reads_values =
        p->weight != WEFT_WEIGHT_COUNT && p->weight != WEFT_WEIGHT_NEWMAN && p->weight != WEFT_WEIGHT_JACCARD;
    if (reads_values && (type == GxB_FC32 || type == GxB_FC64))
        return weft_fail(GrB_DOMAIN_MISMATCH, "this weighting takes real weights, and these are complex");
    switch (p->weight) {
    case WEFT_WEIGHT_COUNT: p->semiring = counting; break;
    case WEFT_WEIGHT_PRODUCT:
    case WEFT_WEIGHT_FIRST:
        p->semiring = p->weight == WEFT_WEIGHT_FIRST ? GxB_PLUS_FIRST_FP64 : GrB_PLUS_TIMES_SEMIRING_FP64;
        if (type == GrB_FP64) WEFT_TRY(check_overflow(p, p->weight == WEFT_WEIGHT_PRODUCT));
        break;
    case WEFT_WEIGHT_RATIO:
    case WEFT_WEIGHT_SHARE:
        WEFT_TRY(p->weight == WEFT_WEIGHT_RATIO
                     ? GxB_BinaryOp_new(&p->own_multiply, ratio, GrB_FP64, GrB_FP64, GrB_FP64, "weft_ratio",
                                        ratio_source)
                     : GxB_BinaryOp_new(&p->own_multiply, share, GrB_FP64, GrB_FP64, GrB_FP64, "weft_share",
                                        share_source));
        WEFT_TRY(GrB_Semiring_new(&p->own_semiring, GrB_PLUS_MONOID_FP64, p->own_multiply));
        p->semiring = p->own_semiring;
        WEFT_TRY(divide_by_units(p));
        break;
    case WEFT_WEIGHT_NEWMAN:
        p->semiring = GxB_PLUS_FIRST_FP64;
        filter->drop_diagonal = true;
        WEFT_TRY(weigh_by_degree(p));
        WEFT_TRY(divide_by_units(p));
        break;
    case WEFT_WEIGHT_JACCARD:
    case WEFT_WEIGHT_COSINE:
        filter->scaling = p->weight == WEFT_WEIGHT_COSINE ? WEFT_SCALE_COSINE : WEFT_SCALE_UNION;
        ones |= p->weight == WEFT_WEIGHT_JACCARD;
        p->semiring = ones ? counting : GrB_PLUS_TIMES_SEMIRING_FP64;
        WEFT_TRY(ones ? wf_line_counts(&filter->row_scale, p->Right, per_vertex(p))
                      : measure_squares(p, type));
        WEFT_TRY(GrB_Vector_dup(&filter->col_scale, filter->row_scale));
        break;
    default: return weft_fail(GrB_INVALID_VALUE, "%d is no weighting of a projection", (int)p->weight);
    }
done:
    return info;
}

/* Right = A, or its pattern. *ones tells whether its values are all true. */
static GrB_Info take_operand(wf_projection *p, bool *ones, GrB_Matrix A, bool unweighted) {
    GrB_Info info;
    GrB_Type type;
    *ones = unweighted;
    WEFT_TRY(GxB_Matrix_type(&type, A));
    if (unweighted) {
        WEFT_TRY(wf_matrix_like(&p->Right, GrB_BOOL, A));
        WEFT_TRY(GrB_apply(p->Right, NULL, NULL, GxB_ONE_BOOL, A, NULL));
    } else {
        WEFT_TRY(GrB_Matrix_dup(&p->Right, A));
        if (type == GrB_BOOL) WEFT_TRY(GrB_reduce(ones, NULL, GrB_LAND_MONOID_BOOL, A, NULL));
    }
    if (p->weight == WEFT_WEIGHT_AUTO && !p->semiring)
        p->weight = unweighted || type == GrB_BOOL ? WEFT_WEIGHT_COUNT : WEFT_WEIGHT_PRODUCT;
done:
    return info;
}

GrB_Info wf_projection_plan(wf_projection *p, GrB_Matrix A, const weft_project_options *options) {
    const weft_project_options o = options ? *options : (weft_project_options){0};
    if (o.semiring && o.weight != WEFT_WEIGHT_AUTO)
        return weft_fail(GrB_INVALID_VALUE, "a projection takes a weighting or a semiring, not both");
    if (o.upper && o.top_k)
        return weft_fail(GrB_INVALID_VALUE,
                         "upper and top-k do not go together: j may be among the best of i, "
                         "while i is not among the best of j");
    GrB_Info info;
    GrB_Index m, n;
    GrB_Monoid add;
    GrB_BinaryOp sum;
    bool ones;
    p->weight = o.weight;
    p->semiring = o.semiring;
    p->onto_rows = o.onto_rows;
    p->desc = o.onto_rows ? GrB_DESC_T1 : GrB_DESC_T0;
    p->stream = (weft_stream_options){.memory = o.memory, .num_chunks = o.num_chunks};
    p->stream.filter = (weft_row_filter){.drop_diagonal = o.no_diagonal || o.top_k > 0,
                                         .has_min_value = o.has_min_weight,
                                         .min_value = o.min_weight,
                                         .top_k = o.top_k,
                                         .min_count = o.min_count,
                                         .upper = o.upper};
    WEFT_TRY(GrB_Matrix_nrows(&m, A));
    WEFT_TRY(GrB_Matrix_ncols(&n, A));
    GrB_Index shared = o.onto_rows ? n : m;
    p->dimension = o.onto_rows ? m : n;
    WEFT_TRY(take_operand(p, &ones, A, o.unweighted));
    if (!o.semiring)
        WEFT_TRY(choose_weights(p, shared <= UINT32_MAX ? GxB_PLUS_PAIR_UINT32 : GxB_PLUS_PAIR_UINT64, ones));
    if (!p->Left) WEFT_TRY(GrB_Matrix_dup(&p->Left, p->Right));
    WEFT_TRY(GxB_Semiring_add(&add, p->semiring));
    WEFT_TRY(GxB_Monoid_operator(&sum, add));
    WEFT_TRY(GxB_BinaryOp_ztype(&p->type, sum));
    if (p->stream.filter.scaling != WEFT_SCALE_NONE) p->type = GrB_FP64;
done:
    return info;
}

void wf_projection_free(wf_projection *p) {
    GrB_free(&p->Left);
    GrB_free(&p->Right);
    GrB_free(&p->stream.filter.row_scale);
    GrB_free(&p->stream.filter.col_scale);
    GrB_free(&p->own_semiring);
    GrB_free(&p->own_multiply);
}
