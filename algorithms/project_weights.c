/* Each weighting of a projection, as a semiring and a scaling of the product's rows. */
#include "algorithms/projection.h"

/* The source strings let these operators run on a GPU. */
static void share(void *z, const void *x, const void *y) {
    double w1 = *(const double *)x, w2 = *(const double *)y;
    *(double *)z = w1 / (w1 + w2);
}
static const char share_source[] =
    "void weft_share(double *z, const double *x, const double *y) { *z = *x / (*x + *y); }";

static void root(void *z, const void *x) {
    *(double *)z = sqrt(*(const double *)x);
}
static const char root_source[] = "void weft_root(double *z, const double *x) { *z = sqrt(*x); }";

/* Under these descriptors a row reduction gives a value for each projected vertex, or each shared one. */
static GrB_Descriptor per_vertex(const wf_projection *p) {
    return p->onto_rows ? NULL : GrB_DESC_T0;
}

static GrB_Descriptor per_shared(const wf_projection *p) {
    return p->onto_rows ? GrB_DESC_T0 : NULL;
}

/* Left(k,i) = 1 / (degree(k) - 1). A k of degree 1 would only feed the diagonal. */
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
    WEFT_TRY(GrB_apply(weight, NULL, NULL, GrB_MINV_FP64, weight, NULL));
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

/* norm(i) = the root of the sum of the squares of vertex i's weights. */
static GrB_Info measure_norms(GrB_Vector *norm, const wf_projection *p) {
    GrB_Info info;
    GrB_Matrix Squares = NULL;
    GrB_UnaryOp square_root = NULL;
    WEFT_TRY(GxB_UnaryOp_new(&square_root, root, GrB_FP64, GrB_FP64, "weft_root", root_source));
    WEFT_TRY(wf_matrix_like(&Squares, GrB_FP64, p->Right));
    WEFT_TRY(GrB_eWiseMult(Squares, NULL, NULL, GrB_TIMES_FP64, p->Right, p->Right, NULL));
    WEFT_TRY(GrB_Vector_new(norm, GrB_FP64, p->dimension));
    WEFT_TRY(GrB_reduce(*norm, NULL, NULL, GrB_PLUS_MONOID_FP64, Squares, per_vertex(p)));
    WEFT_TRY(GrB_apply(*norm, NULL, NULL, square_root, *norm, NULL));
done:
    GrB_free(&Squares);
    GrB_free(&square_root);
    return info;
}

/* `counting` is the narrowest semiring that can count the shared vertices; `ones` says that all weights
 * are 1. */
static GrB_Info choose_weights(wf_projection *p, GrB_Semiring counting, bool ones) {
    GrB_Info info = GrB_SUCCESS;
    weft_row_filter *filter = &p->stream.filter;
    switch (p->weight) {
    case WEFT_WEIGHT_COUNT: p->semiring = counting; break;
    case WEFT_WEIGHT_PRODUCT: p->semiring = GrB_PLUS_TIMES_SEMIRING_FP64; break;
    case WEFT_WEIGHT_FIRST: p->semiring = GxB_PLUS_FIRST_FP64; break;
    case WEFT_WEIGHT_RATIO:
    case WEFT_WEIGHT_SHARE:
        if (p->weight == WEFT_WEIGHT_SHARE)
            WEFT_TRY(GxB_BinaryOp_new(&p->own_multiply, share, GrB_FP64, GrB_FP64, GrB_FP64, "weft_share",
                                      share_source));
        WEFT_TRY(GrB_Semiring_new(&p->own_semiring, GrB_PLUS_MONOID_FP64,
                                  p->own_multiply ? p->own_multiply : GrB_DIV_FP64));
        p->semiring = p->own_semiring;
        break;
    case WEFT_WEIGHT_NEWMAN:
        p->semiring = GxB_PLUS_FIRST_FP64;
        filter->drop_diagonal = true;
        WEFT_TRY(weigh_by_degree(p));
        break;
    case WEFT_WEIGHT_JACCARD:
        p->semiring = counting;
        filter->scaling = WEFT_SCALE_UNION;
        WEFT_TRY(wf_line_counts(&filter->row_scale, p->Right, per_vertex(p)));
        break;
    case WEFT_WEIGHT_COSINE:
        p->semiring = ones ? counting : GrB_PLUS_TIMES_SEMIRING_FP64;
        filter->scaling = WEFT_SCALE_PRODUCT;
        WEFT_TRY(measure_norms(&filter->row_scale, p));
        break;
    default: return weft_fail(GrB_INVALID_VALUE, "%d is no weighting of a projection", (int)p->weight);
    }
    filter->col_scale = filter->row_scale;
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
                                         .top_k = o.top_k};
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
    GrB_free(&p->own_semiring);
    GrB_free(&p->own_multiply);
}
