/* The known deviations of SuiteSparse:GraphBLAS, each with the versions in which the differential tests
 * showed it (they have run with 7.4.0 and 10.5.1). The dense model settled each one. The remedies are applied
 * to every version. */
#include "backends/suitesparse/deviations.h"

#include "base/error.h"
#include "base/parallel.h"

/* 7.4, 10.5: a value mask is tested by its bits, so -0.0 admits. */
static GrB_Info cast_float_mask(wf_restated_job *r) {
    wf_store *mask = r->job.mask;
    if (!mask || r->job.mask_structural || (mask->type != GrB_FP32 && mask->type != GrB_FP64))
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_as_type(&r->mask, mask, GrB_BOOL));
    r->job.mask = r->mask;
    return GrB_SUCCESS;
}

/* 7.4, 10.5: GrB_DIAGINDEX is j - i - s, where the standard has j - i + s. */
static void negate_diagonal_thunk(wf_restated_job *r) {
    wf_constant *thunk = &r->job.op.right;
    GrB_IndexUnaryOp op = wf_op_of(&r->job).index;
    if (!op || op->code != WF_OP_DIAGINDEX) return;
    wf_apply_unary(thunk->type == GrB_INT32 ? GrB_AINV_INT32 : GrB_AINV_INT64, &r->thunk, thunk->value, 1);
    thunk->value = &r->thunk;
}

/* 7.4: applying a user's index operator to a matrix of equal values calls it once, at (0, 0). And
 * eWiseMult of two such matrices may swap the operands of an operator that has no mirror image. */
static GrB_Info spell_out_equal_values(wf_restated_job *r) {
    const wf_job *job = &r->job;
    bool intersects = job->kind == WF_JOB_EWISE_MULT || r->add_in_steps;
    bool may_swap = intersects && (job->op.binary->code == WF_OP_POW || job->op.binary->code == WF_OP_USER);
    GrB_IndexUnaryOp index = wf_op_of(job).index;
    if (!may_swap && (!index || index->code != WF_OP_USER)) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_as_valued(&r->A, r->job.A));
    r->job.A = r->A;
    return GrB_SUCCESS;
}

/* 10.5: select goes wrong if it must cast the values, or the operator's result. */
static bool select_casts(const wf_job *job) {
    GrB_IndexUnaryOp op = wf_op_of(job).index;
    return op && job->kind != WF_JOB_APPLY &&
           (op->ztype != GrB_BOOL || (op->xtype && op->xtype != job->A->type));
}

/* 7.4, 10.5: eWiseAdd may cast an entry that skips the operator to the operator's input type, if its matrix
 * is transposed or has equal values. */
static bool add_casts(const wf_job *job) {
    return job->kind == WF_JOB_EWISE_ADD && !wf_op_of(job).left.value &&
           wf_op_of(job).binary->ztype->code != GrB_UDT_CODE &&
           (job->A->type != wf_op_of(job).binary->xtype || job->B->type != wf_op_of(job).binary->ytype);
}

/* 7.4, 10.5: apply refuses a user's type in an operand that its binary operator ignores. */
static GrB_Info hide_ignored_values(wf_restated_job *r) {
    wf_job *job = &r->job;
    if (job->kind != WF_JOB_APPLY || !wf_op_of(job).binary ||
        (wf_op_of(job).left.value ? wf_reads_y : wf_reads_x)(wf_op_of(job).binary))
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_fetch(job->A));
    if (!(job->A = r->A = wf_store_like(job->A, GrB_BOOL, true))) return GrB_OUT_OF_MEMORY;
    *(bool *)r->A->val = true;
    return GrB_SUCCESS;
}

/* 7.4, 10.5: a matrix with no columns counts as full, and takes memory for each of its rows. So an output
 * with no cells is not asked for, an empty region is 0 by 0, and other operands get an unused row or column.
 */
static GrB_Info widen(wf_store **operand, wf_store **made, GrB_Index least) {
    const wf_store *s = *operand;
    if (!s || (s->nrows > 0 && s->ncols > 0)) return GrB_SUCCESS;
    wf_store *wider =
        wf_store_empty(s->type, least ? WF_MAX(s->nrows, least) : 0, least ? WF_MAX(s->ncols, least) : 0);
    wf_store_release(*made);
    *operand = *made = wider;
    return wider ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info avoid_empty_dimensions(wf_restated_job *r) {
    static const GrB_Index no_indices[1];
    wf_job *job = &r->job;
    r->has_no_cells = job->nrows == 0 || job->ncols == 0;
    if (job->kind == WF_JOB_ASSIGN &&
        (wf_region_of(job).rows.count == 0 || wf_region_of(job).cols.count == 0)) {
        job->region.rows = job->region.cols = (wf_indices){no_indices, 0};
        return widen(&job->A, &r->A, 0);
    }
    if (r->has_no_cells || (!wf_product_of(job).semiring && job->kind != WF_JOB_REDUCE_ROWS))
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(widen(&job->mask, &r->mask, 1));
    WF_RETURN_IF_FAILED(widen(&job->A, &r->A, 1));
    return widen(&job->B, &r->B, 1);
}

static GrB_Type type_of_T(const wf_job *job) {
    GrB_Semiring semiring = wf_product_of(job).semiring;
    GrB_BinaryOp binary = wf_op_of(job).binary;
    if (semiring) return semiring->add->op->ztype;
    if (binary) return binary->ztype;
    if (job->kind != WF_JOB_APPLY) return job->A->type;
    return job->op.unary ? job->op.unary->ztype : job->op.index->ztype;
}

/* 7.4, 10.5: C<M> += T can crash where one of M and T is full and the other sparse. It equals C += (T<M>). */
static void accumulate_apart(wf_restated_job *r) {
    wf_job *job = &r->job;
    if (!job->mask || !job->accum || !job->A || job->replace || job->mask_complement ||
        job->kind == WF_JOB_MXM_REDUCE)
        return;
    r->accumulate_apart = true;
    job->type = type_of_T(job);
    job->C = NULL;
    job->accum = NULL;
}

/* 7.4, 10.5: eWiseAdd and eWiseUnion take a faulty short cut when both inputs are one matrix. */
static GrB_Info separate_inputs(wf_restated_job *r) {
    wf_job *job = &r->job;
    if (job->kind != WF_JOB_EWISE_ADD || job->A != job->B) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_fetch(job->B));
    job->B = r->B = wf_store_alias(job->B);
    return r->B ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

/* 7.4: a positional multiply may give a place in the list of nonempty rows, and not the row. No version can
 * know the true positions of an aligned job. So the positions go in as values. */
static GrB_Info positions_as_values(wf_restated_job *r) {
    wf_job *job = &r->job;
    GrB_Semiring semiring = wf_product_of(job).semiring;
    GrB_BinaryOp op = semiring ? semiring->multiply : NULL;
    if (!op || !wf_is_positional(op)) return GrB_SUCCESS;
    bool first = wf_positions_go_in_first(job), wide = op->ztype == GrB_INT64;
    WF_RETURN_IF_FAILED(wf_plain_positions(first ? &r->A : &r->B, job));
    *(first ? &job->A : &job->B) = first ? r->A : r->B;
    r->semiring = *semiring;
    r->semiring.multiply =
        first ? (wide ? GrB_FIRST_INT64 : GrB_FIRST_INT32) : (wide ? GrB_SECOND_INT64 : GrB_SECOND_INT32);
    job->product.semiring = &r->semiring;
    return GrB_SUCCESS;
}

/* 7.4, 10.5: under a mask that it keeps as a bitmap or full, a product counts no work for rows of over 256
 * entries. Its hash table then fills, and it never returns. Complemented masks are counted rightly. The
 * shares lie just below those from which it keeps a bitmap. */
static GrB_Info notice_crowded_mask(wf_restated_job *r) {
    wf_store *mask = r->job.mask;
    int64_t nvals;
    if (!wf_product_of(&r->job).semiring || !mask || r->job.mask_complement ||
        WF_MAX(mask->nrows, mask->ncols) <= 256)
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_count(mask, &nvals));
    double share = (double)nvals / (double)mask->nrows / (double)mask->ncols;
    r->mask_by_complement = share > (WF_MIN(mask->nrows, mask->ncols) <= 64 ? 0.03 : 0.3);
    return GrB_SUCCESS;
}

GrB_Info wf_ss_restate(wf_restated_job *r, const wf_job *job) {
    *r = (wf_restated_job){.job = *job, .select_by_mask = select_casts(job), .add_in_steps = add_casts(job)};
    accumulate_apart(r);
    WF_RETURN_IF_FAILED(separate_inputs(r));
    WF_RETURN_IF_FAILED(positions_as_values(r));
    negate_diagonal_thunk(r);
    WF_RETURN_IF_FAILED(cast_float_mask(r));
    WF_RETURN_IF_FAILED(notice_crowded_mask(r));
    WF_RETURN_IF_FAILED(spell_out_equal_values(r));
    WF_RETURN_IF_FAILED(hide_ignored_values(r));
    return avoid_empty_dimensions(r);
}

void wf_ss_free_restated(wf_restated_job *r) {
    wf_store_release(r->mask);
    wf_store_release(r->A);
    wf_store_release(r->B);
}
