/* Bringing a projection up to date. The old matrix is Kept + Gone and the new one is Kept + Added, so H loses
 * the terms that have a factor in Gone and gains those that have one in Added. */
#include "algorithms/projection/projection.h"

/* T = X' Kept + Kept' X + X' X, the terms of the projection of Kept + X that have a factor in X. */
static GrB_Info terms_with(GrB_Matrix T, GrB_Matrix X, GrB_Matrix Kept, GrB_BinaryOp plus,
                           const wf_projection *p) {
    GrB_Info info;
    /* Either way round, the small X is the operand that is transposed. */
    bool x_first = !p->onto_rows;
    WEFT_TRY(GrB_mxm(T, NULL, NULL, p->semiring, x_first ? X : Kept, x_first ? Kept : X, p->desc));
    WEFT_TRY(GrB_eWiseAdd(T, NULL, NULL, plus, T, T, GrB_DESC_T1));
    WEFT_TRY(GrB_mxm(T, NULL, plus, p->semiring, X, X, p->desc));
done:
    return info;
}

/* Takes the terms in Lost out of H. Counts are subtracted. Subtracting reals would leave rounding errors and
 * could not tell a sum of zero from no sum, so the entries that lose a term are formed again. */
static GrB_Info take_out(GrB_Matrix H, GrB_Matrix Lost, GrB_Matrix Kept, const wf_projection *p) {
    GrB_Info info;
    if (p->weight == WEFT_WEIGHT_PRODUCT) /* H<Lost> = Kept' Kept */
        return GrB_mxm(H, Lost, NULL, p->semiring, Kept, Kept, p->onto_rows ? GrB_DESC_ST1 : GrB_DESC_ST0);
    bool narrow = p->type == GrB_UINT32;
    WEFT_TRY(GrB_eWiseAdd(H, NULL, NULL, narrow ? GrB_MINUS_UINT32 : GrB_MINUS_UINT64, H, Lost, NULL));
    WEFT_TRY(GrB_select(H, NULL, NULL, narrow ? GrB_VALUENE_UINT32 : GrB_VALUENE_UINT64, H, 0, NULL));
done:
    return info;
}

/* Moves the entries of Kept at the positions of Batch into Gone. */
static GrB_Info set_aside(GrB_Matrix Gone, GrB_Matrix Kept, GrB_Matrix Batch) {
    if (!Batch) return GrB_SUCCESS;
    GrB_Info info;
    GrB_Index m, n;
    WEFT_TRY(GrB_Matrix_nrows(&m, Kept));
    WEFT_TRY(GrB_Matrix_ncols(&n, Kept));
    WEFT_TRY(GrB_eWiseMult(Gone, NULL, GrB_FIRST_FP64, GrB_FIRST_FP64, Kept, Batch, NULL));
    WEFT_TRY(GrB_assign(Kept, Batch, NULL, Kept, GrB_ALL, m, GrB_ALL, n, GrB_DESC_RSC));
done:
    return info;
}

static GrB_Info check_update(GrB_Matrix H, const wf_projection *p) {
    GrB_Info info;
    GrB_Index n;
    GrB_Type type;
    if (p->weight != WEFT_WEIGHT_COUNT && p->weight != WEFT_WEIGHT_PRODUCT)
        return weft_fail(GrB_INVALID_VALUE, "only a count or product projection can be updated");
    const weft_row_filter *cut = &p->stream.filter;
    if (cut->has_min_value || cut->top_k > 0 || cut->min_count > 1 || cut->upper)
        return weft_fail(GrB_INVALID_VALUE,
                         "a projection cut by min_weight, min_count, upper or top_k cannot be updated");
    WEFT_TRY(wf_count_vertices(&n, H));
    WEFT_TRY(GxB_Matrix_type(&type, H));
    if (n != p->dimension || type != p->type)
        info = weft_fail(GrB_INVALID_VALUE, "H is not the projection of A under these options");
done:
    return info;
}

/* Stores Added in NewA. Fresh = those entries as the projection reads them: in A's type, or all 1. */
static GrB_Info merge_added(GrB_Matrix NewA, GrB_Matrix *Fresh, GrB_Matrix Added, bool unweighted) {
    GrB_Info info;
    GrB_Index m, n;
    GrB_Type type;
    WEFT_TRY(GrB_Matrix_nrows(&m, NewA));
    WEFT_TRY(GrB_Matrix_ncols(&n, NewA));
    WEFT_TRY(GxB_Matrix_type(&type, NewA));
    WEFT_TRY(GrB_Matrix_new(Fresh, type, m, n));
    WEFT_TRY(GrB_assign(*Fresh, NULL, NULL, Added, GrB_ALL, m, GrB_ALL, n, NULL));
    WEFT_TRY(GrB_assign(NewA, *Fresh, NULL, *Fresh, GrB_ALL, m, GrB_ALL, n, GrB_DESC_S));
    if (unweighted) WEFT_TRY(GrB_apply(*Fresh, NULL, NULL, GxB_ONE_BOOL, *Fresh, NULL));
done:
    return info;
}

GrB_Info weft_project_update(GrB_Matrix *H, GrB_Matrix *A, GrB_Matrix Added, GrB_Matrix Removed,
                             const weft_project_options *options) {
    GrB_Info info;
    wf_projection p = {0};
    GrB_Matrix NewH = NULL, NewA = NULL, Gone = NULL, Fresh = NULL, Terms = NULL;
    GrB_Index m, n, gone;
    WEFT_TRY(wf_require(H, "H"));
    WEFT_TRY(wf_require(A, "A"));
    WEFT_TRY(wf_projection_plan(&p, *A, options));
    WEFT_TRY(check_update(*H, &p));
    GrB_BinaryOp plus = p.type == GrB_FP64     ? GrB_PLUS_FP64
                        : p.type == GrB_UINT32 ? GrB_PLUS_UINT32
                                               : GrB_PLUS_UINT64;
    GrB_Matrix Kept = p.Right;
    WEFT_TRY(GrB_Matrix_nrows(&m, *A));
    WEFT_TRY(GrB_Matrix_ncols(&n, *A));
    WEFT_TRY(GrB_Matrix_dup(&NewA, *A));
    WEFT_TRY(GrB_Matrix_dup(&NewH, *H));
    WEFT_TRY(GrB_Matrix_new(&Gone, GrB_FP64, m, n));
    WEFT_TRY(wf_matrix_like(&Terms, p.type, *H));
    WEFT_TRY(set_aside(Gone, Kept, Removed));
    WEFT_TRY(set_aside(Gone, Kept, Added));
    WEFT_TRY(GrB_Matrix_nvals(&gone, Gone));
    if (gone > 0) {
        WEFT_TRY(GrB_assign(NewA, Gone, NULL, NewA, GrB_ALL, m, GrB_ALL, n, GrB_DESC_RSC));
        WEFT_TRY(terms_with(Terms, Gone, Kept, plus, &p));
        WEFT_TRY(take_out(NewH, Terms, Kept, &p));
    }
    if (Added) {
        WEFT_TRY(merge_added(NewA, &Fresh, Added, options && options->unweighted));
        WEFT_TRY(terms_with(Terms, Fresh, Kept, plus, &p));
        WEFT_TRY(GrB_eWiseAdd(NewH, NULL, NULL, plus, NewH, Terms, NULL));
    }
    if (p.stream.filter.drop_diagonal) WEFT_TRY(GrB_select(NewH, NULL, NULL, GrB_OFFDIAG, NewH, 0, NULL));
    GrB_free(H);
    GrB_free(A);
    WF_GIVE(H, NewH);
    WF_GIVE(A, NewA);
done:
    GrB_free(&NewH);
    GrB_free(&NewA);
    GrB_free(&Gone);
    GrB_free(&Fresh);
    GrB_free(&Terms);
    wf_projection_free(&p);
    return info;
}
