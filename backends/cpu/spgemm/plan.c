/* mxm and its fused sum (SpGEMM): measuring a product, and the planner that chooses its kernel. To add a
 * kernel, write it in this folder and give it a row in `variants`. */
#include "backends/cpu/spgemm/multiplication.h"

#include "backends/cpu/spgemm/symmetric.h"

#define SAMPLES 1024

static const wf_job *job_of(const void *facts) {
    return ((const wf_multiplication *)facts)->product.job;
}

/* ---- Measuring ---- */

/* The look-ups if `driver` walks the rows of B, or of its transpose. One that is not at hand is costed by its
 * average row, doubled because walks favour long rows. That says little about skewed rows, so such a form has
 * to win clearly. */
static GrB_Info cost_of_form(double *cost, const wf_multiplication *m, const wf_store *driver,
                             bool transpose) {
    const wf_cpu_thresholds *t = &wf_cpu_tuning;
    wf_store *B = job_of(m)->B, *form = NULL;
    bool pattern_only = !wf_product_reads_right(&m->product);
    if (transpose && !wf_store_has_transpose(B, pattern_only)) {
        double walks = 2 * (double)driver->nvals / (double)B->ncols;
        *cost = (double)t->guessed_margin *
                ((double)B->nvals * ((double)t->transpose_cost + walks) + (double)B->ncols);
        return GrB_SUCCESS;
    }
    WF_RETURN_IF_FAILED(wf_store_oriented(&form, B, transpose, pattern_only));
    *cost = (double)(wf_cpu_sample_work(driver, form, SAMPLES) + t->row_cost * driver->nvals);
    wf_store_release(form);
    return GrB_SUCCESS;
}

/* The terms of A'A, or of A A', are the sum of the squares of the right operand's row lengths. */
static GrB_Info count_symmetric_terms(wf_multiplication *m) {
    wf_store *right = NULL;
    WF_RETURN_IF_FAILED(wf_store_oriented(&right, job_of(m)->B, job_of(m)->transpose_b, false));
    m->costs[WF_BY_ROWS] = 0;
    for (const int64_t *ptr = right->ptr; ptr < right->ptr + right->nrows; ptr++)
        m->costs[WF_BY_ROWS] += (double)(ptr[1] - ptr[0]) * (double)(ptr[1] - ptr[0]);
    wf_store_release(right);
    return GrB_SUCCESS;
}

static GrB_Info measure(wf_multiplication *m) {
    const wf_job *job = job_of(m);
    m->costs[WF_BY_ROWS] = m->costs[WF_BY_DOTS] = (double)job->A->nvals;
    if (wf_multiplies_own_transpose(m)) return count_symmetric_terms(m);
    if (!m->selects || job->product.direction != WEFT_DIRECTION_AUTO) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&m->mask, m->given->store));
    WF_RETURN_IF_FAILED(
        wf_store_oriented(&m->left, job->A, job->transpose_a, !wf_product_reads_left(&m->product)));
    WF_RETURN_IF_FAILED(cost_of_form(&m->costs[WF_BY_ROWS], m, m->left, job->transpose_b));
    return cost_of_form(&m->costs[WF_BY_DOTS], m, m->mask, !job->transpose_b);
}

/* ---- What applies ---- */

static bool is_plain_product(const wf_job *job) {
    return job->kind == WF_JOB_MXM && !job->generic_only &&
           !wf_is_positional(job->product.semiring->multiply);
}

/* Scaling passes over the whole other operand, which a product that picks few of its rows would not. */
static bool scales_by(const wf_multiplication *m, const wf_store *diagonal, GrB_Index other_rows) {
    const wf_job *job = job_of(m);
    return !m->given->store && is_plain_product(job) &&
           job->A->nvals > (int64_t)other_rows / wf_cpu_tuning.scaled_share && wf_cpu_is_diagonal(diagonal);
}

static bool scales_rows(const void *facts) {
    return scales_by(facts, job_of(facts)->A, job_of(facts)->A->nrows);
}

static bool scales_columns(const void *facts) {
    return scales_by(facts, job_of(facts)->B, job_of(facts)->B->nrows);
}

static bool is_spmm(const void *facts) {
    return wf_cpu_is_spmm(job_of(facts));
}

static bool has_few_rows(const void *facts) {
    const wf_job *job = job_of(facts);
    return is_plain_product(job) && job->nrows <= WF_MOST_VECTOR_ROWS &&
           job->product.direction == WEFT_DIRECTION_AUTO;
}

static bool allows_dots(const void *facts) {
    return ((const wf_multiplication *)facts)->selects &&
           job_of(facts)->product.direction != WEFT_DIRECTION_PUSH;
}

static bool allows_rows(const void *facts) {
    return !((const wf_multiplication *)facts)->selects ||
           job_of(facts)->product.direction != WEFT_DIRECTION_PULL;
}

/* Whether the sum of the product is the sum of all its terms. */
static bool is_one_sum(const wf_product *p) {
    GrB_BinaryOp sum = p->job->product.monoid->op;
    return sum == p->add ||
           (p->add->code != WF_OP_USER && sum->code == p->add->code && sum->ztype == p->type);
}

static bool only_counts(const wf_multiplication *m, wf_form form) {
    const wf_product *p = &m->product;
    const wf_job *job = p->job;
    GrB_Index marked = form == WF_BY_ROWS ? m->given->store->ncols
                       : job->transpose_a ? job->A->nrows
                                          : job->A->ncols;
    return p->terms == WF_TERMS_COUNT && !wf_is_positional(p->multiply) &&
           wf_may_span(marked, (int64_t)WF_MIN(m->costs[form], 0x1p60)) &&
           (job->kind == WF_JOB_MXM ? form == WF_BY_DOTS : is_one_sum(p));
}

static bool counts_by_dots(const void *facts) {
    return allows_dots(facts) && only_counts(facts, WF_BY_DOTS);
}

static bool counts_by_rows(const void *facts) {
    return ((const wf_multiplication *)facts)->selects && allows_rows(facts) &&
           only_counts(facts, WF_BY_ROWS);
}

/* ---- What it costs ---- */

static double spmm_cost(const void *facts) {
    const wf_job *job = job_of(facts);
    return wf_cpu_spmm_pays(job) &&
                   (job->nrows >= (GrB_Index)wf_settings.threads || !wf_cpu_has_long_rows(job))
               ? 0
               : INFINITY;
}

static double vectors_cost(const void *facts) {
    return wf_cpu_has_long_rows(job_of(facts)) ? 0 : INFINITY;
}

static double rows_cost(const void *facts) {
    return ((const wf_multiplication *)facts)->costs[WF_BY_ROWS];
}

static double halves_cost(const void *facts) {
    double positions = (double)job_of(facts)->nrows * (double)job_of(facts)->ncols;
    return rows_cost(facts) / 2 + (double)wf_cpu_tuning.mirroring_cost * positions;
}

static double dots_cost(const void *facts) {
    return ((const wf_multiplication *)facts)->costs[WF_BY_DOTS];
}

static double counted_rows_cost(const void *facts) {
    return rows_cost(facts) / (double)wf_cpu_tuning.counting_gain;
}

static double counted_dots_cost(const void *facts) {
    return dots_cost(facts) / (double)wf_cpu_tuning.counting_gain;
}

/* ---- Running it ---- */

static GrB_Info scale(wf_store **out, const wf_job *job, bool of_rows) {
    wf_store *A = NULL;
    WF_RETURN_IF_FAILED(wf_store_oriented(&A, of_rows ? job->B : job->A,
                                          of_rows ? job->transpose_b : job->transpose_a, false));
    GrB_Info info = wf_cpu_scale(out, job->product.semiring->multiply, A, of_rows ? job->A : job->B, of_rows);
    wf_store_release(A);
    return info;
}

static GrB_Info scale_rows(wf_store **out, void *facts) {
    return scale(out, job_of(facts), true);
}

static GrB_Info scale_columns(wf_store **out, void *facts) {
    return scale(out, job_of(facts), false);
}

static GrB_Info multiply_by_vectors(wf_store **out, void *facts) {
    return wf_cpu_mxm_by_vectors(out, job_of(facts), ((wf_multiplication *)facts)->given);
}

static GrB_Info multiply_full(wf_store **out, void *facts) {
    return wf_cpu_spmm(out, job_of(facts));
}

static const wf_variant variants[] = {
    {"rows of full", is_spmm, spmm_cost, multiply_full},
    {"diagonal scaling", scales_rows, NULL, scale_rows},
    {"diagonal scaling of columns", scales_columns, NULL, scale_columns},
    {"rows as vectors", has_few_rows, vectors_cost, multiply_by_vectors},
    {"count by rows", counts_by_rows, counted_rows_cost, wf_count_by_rows},
    {"count by dots", counts_by_dots, counted_dots_cost, wf_count_by_dots},
    {"rows by symmetry", wf_multiplies_own_transpose, halves_cost, wf_multiply_by_symmetry},
    {"rows", allows_rows, rows_cost, wf_multiply_by_rows},
    {"dots", allows_dots, dots_cost, wf_multiply_by_dots},
};
static const wf_planner planner = WF_PLANNER(variants);

GrB_Info wf_cpu_mxm(wf_store **out, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_multiplication m; /* an initializer would clear the product's buffers */
    WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(mask));
    m.given = mask;
    m.selects = mask->store && !mask->complement;
    if (job->A->nvals == 0 || job->B->nvals == 0 || (m.selects && mask->store->nvals == 0)) {
        GrB_Monoid last = job->kind == WF_JOB_MXM ? job->product.semiring->add : job->product.monoid;
        return wf_cpu_empty(out, last->op->ztype, job->nrows, job->ncols);
    }
    m.left = m.right = m.mask = NULL;
    wf_product_begin(&m.product, job);
    WEFT_TRY(measure(&m));
    WEFT_TRY(wf_run_planned(out, &planner, &m, job->report));
done:
    wf_product_close(&m.product);
    wf_store_release(m.mask);
    wf_store_release(m.right);
    wf_store_release(m.left);
    return info;
}
