/* mxm and its fused sum: choosing between the row-wise and the dot form, and running the chosen one. */
#include "backends/cpu/row_builder.h"
#include "backends/cpu/spgemm/gustavson.h"
#include "backends/cpu/spgemm/masked_count.h"
#include "backends/cpu/spgemm/spgemm.h"

#define SAMPLES 1024
#define TRANSPOSE_COST 8 /* in look-ups for each entry */
#define COUNTING_GAIN 4  /* a dot product that only counts probes bits, and keeps no slots */

typedef struct {
    wf_product product;
    wf_store *left, *right, *mask; /* in CSR; `right` is transposed for the dot form */
    bool complement, dot;
    int64_t work;
} multiplication;

/* The look-ups if `driver` walks the rows of B, or of its transpose. One that is not at hand is costed by
 * its average row, doubled because walks favour long rows. */
static GrB_Info cost_of_form(double *cost, const multiplication *m, const wf_store *driver, bool transpose) {
    wf_store *B = m->product.job->B, *form = NULL;
    bool pattern_only = !wf_product_reads_right(&m->product);
    if (transpose && !wf_store_has_transpose(B, pattern_only)) {
        *cost = (double)B->nvals * (TRANSPOSE_COST + 2 * (double)driver->nvals / (double)B->ncols) +
                (double)B->ncols;
        return GrB_SUCCESS;
    }
    WF_RETURN_IF_FAILED(wf_store_oriented(&form, B, transpose, pattern_only));
    *cost = (double)wf_cpu_sample_work(driver, form, SAMPLES) + 4 * (double)driver->nvals;
    wf_store_release(form);
    return GrB_SUCCESS;
}

static GrB_Info choose_form(multiplication *m, const wf_job *job) {
    m->dot = m->mask && !m->complement && job->product.direction != WEFT_DIRECTION_PUSH;
    if (!m->dot || job->product.direction == WEFT_DIRECTION_PULL) return GrB_SUCCESS;
    double by_rows, by_dots;
    WF_RETURN_IF_FAILED(cost_of_form(&by_rows, m, m->left, job->transpose_b));
    WF_RETURN_IF_FAILED(cost_of_form(&by_dots, m, m->mask, !job->transpose_b));
    if (m->product.terms == WF_TERMS_COUNT && job->kind == WF_JOB_MXM) by_dots /= COUNTING_GAIN;
    /* An average says little about skewed rows, so a form that needs a transpose has to win clearly. */
    bool rows_at_hand = !job->transpose_b || wf_store_has_transpose(job->B, false);
    bool dots_at_hand = job->transpose_b || wf_store_has_transpose(job->B, false);
    m->dot = by_dots * (dots_at_hand ? 1 : 16) < by_rows * (rows_at_hand ? 1 : 16);
    return GrB_SUCCESS;
}

static GrB_Info open_multiplication(multiplication *m, const wf_job *job, wf_mask *mask) {
    m->left = m->right = m->mask = NULL;
    m->complement = mask->complement;
    wf_product_begin(&m->product, job);
    WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(mask));
    if (mask->store) WF_RETURN_IF_FAILED(wf_store_as_csr(&m->mask, mask->store));
    WF_RETURN_IF_FAILED(
        wf_store_oriented(&m->left, job->A, job->transpose_a, !wf_product_reads_left(&m->product)));
    WF_RETURN_IF_FAILED(choose_form(m, job));
    WF_RETURN_IF_FAILED(wf_store_oriented(&m->right, job->B, job->transpose_b != m->dot,
                                          !wf_product_reads_right(&m->product)));
    m->work = wf_cpu_sample_work(m->dot ? m->mask : m->left, m->right, SAMPLES);
    return wf_product_open(&m->product, m->left, m->right, m->work);
}

static void close_multiplication(multiplication *m) {
    wf_product_close(&m->product);
    wf_store_release(m->mask);
    wf_store_release(m->right);
    wf_store_release(m->left);
}

static bool form_rows(void *context, int thread, int64_t first, int64_t end, wf_rows_out out) {
    const wf_row_product *r = context;
    size_t size = r->product->type->size;
    bool sorted = true;
    int64_t n = 0;
    for (int64_t i = first; i < end; i++) {
        n +=
            wf_row_product_form(r, thread, i, out.col + n, out.val ? wf_at(out.val, n, size) : NULL, &sorted);
        out.ends[i - first] = n;
    }
    return sorted;
}

/* The product, or its sum under `sum_with`. */
static GrB_Info multiply_by_rows(wf_store **out, const multiplication *m, GrB_BinaryOp sum_with) {
    GrB_Info info;
    const wf_product *p = &m->product;
    GrB_Index nrows = m->left->nrows;
    bool selects = m->mask && !m->complement;
    int64_t *products = wf_alloc(nrows + 1, sizeof *products);
    int64_t *bounds = selects ? wf_retain(m->mask->ptr) : wf_alloc(nrows + 1, sizeof *bounds);
    wf_row_product r = {.product = p,
                        .mask = m->mask,
                        .complement = m->complement,
                        .dot = m->dot,
                        .products = products,
                        .ncols = m->dot ? m->right->nrows : m->right->ncols};
    WF_TRY_ALLOC(products && bounds);
    wf_cpu_count_products(products, selects ? NULL : bounds, m->dot ? m->mask : m->left, m->right);
    r.threads = (int)WF_MIN((GrB_Index)wf_threads_for(2 * products[nrows] + (int64_t)nrows), nrows);
    WEFT_TRY(
        wf_row_product_open(&r, r.threads > 1 || wf_settings.memory ? weft_get_memory() / 2 : UINT64_MAX));
    p->job->report->kernel = wf_row_product_name(&r);
    wf_rows rows = {.type = p->type,
                    .nrows = nrows,
                    .ncols = r.ncols,
                    .iso_value = wf_product_iso_value(p),
                    .bounds = bounds,
                    .work = products,
                    .threads = r.threads,
                    .form = form_rows,
                    .context = &r};
    WEFT_TRY(sum_with ? wf_cpu_sum_rows(out, &rows, sum_with) : wf_cpu_build_rows(out, &rows));
done:
    wf_row_product_close(&r);
    wf_free(bounds);
    wf_free(products);
    return info;
}

static bool counts_under_mask(const multiplication *m) {
    const wf_product *p = &m->product;
    return m->mask && !m->complement && p->terms == WF_TERMS_COUNT && !wf_is_positional(p->multiply) &&
           wf_may_span(m->right->ncols, m->work);
}

static wf_triples triples_of(const multiplication *m) {
    return (wf_triples){
        .driver = m->dot ? m->mask : m->left, .marked = m->dot ? m->left : m->mask, .probed = m->right};
}

typedef struct {
    const wf_product *product;
    const wf_store *counts;
    wf_store *T;
} finishing;

static int64_t finish_counts(void *context, int64_t first, int64_t end) {
    const finishing *f = context;
    wf_product_finish(f->product, wf_store_value(f->T, first), wf_store_value(f->counts, first), 0, NULL,
                      end - first);
    return 0;
}

/* A count for each entry of the mask; those that are not zero are the product's. */
static GrB_Info count_dots(wf_store **out, const multiplication *m) {
    GrB_Info info;
    int64_t total;
    wf_mask counts = {.store = wf_store_like(m->mask, GrB_UINT32, false), .valued = true};
    WF_TRY_ALLOC(counts.store);
    counts.store->symmetry = WF_SYMMETRY_UNKNOWN;
    wf_triples triples = triples_of(m);
    triples.counts = counts.store->val;
    WEFT_TRY(wf_cpu_count_triples(&total, triples, m->work, m->product.job->report));
    WEFT_TRY(wf_cpu_mask_to_pattern(&counts));
    finishing f = {&m->product, counts.store, wf_store_like(counts.store, m->product.type, false)};
    WF_TRY_ALLOC(f.T);
    wf_run_range(f.T->nvals, 1, finish_counts, &f);
    *out = f.T;
done:
    wf_store_release(counts.store);
    return info;
}

static GrB_Info sum_of_counts(wf_store **out, const multiplication *m) {
    const wf_product *p = &m->product;
    int64_t total;
    WF_RETURN_IF_FAILED(wf_cpu_count_triples(&total, triples_of(m), m->work, p->job->report));
    if (total == 0) return wf_cpu_empty(out, p->type, 1, 1);
    wf_buffer sum;
    wf_fold_copies(p->add, &sum, &p->term, (uint64_t)total);
    return wf_cpu_constant(out, (wf_constant){&sum, p->type}, 1, 1);
}

static bool has_no_terms(const wf_job *job, const wf_mask *mask) {
    return job->A->nvals == 0 || job->B->nvals == 0 ||
           (mask->store && !mask->complement && mask->store->nvals == 0);
}

static GrB_Info scale(wf_store **out, const wf_job *job, bool of_rows) {
    wf_store *A = NULL;
    WF_RETURN_IF_FAILED(wf_store_oriented(&A, of_rows ? job->B : job->A,
                                          of_rows ? job->transpose_b : job->transpose_a, false));
    job->report->kernel = "diagonal scaling";
    GrB_Info info = wf_cpu_scale(out, job->product.semiring->multiply, A, of_rows ? job->A : job->B, of_rows);
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_mxm(wf_store **out, const wf_job *job, wf_mask *mask) {
    if (has_no_terms(job, mask))
        return wf_cpu_empty(out, job->product.semiring->add->op->ztype, job->nrows, job->ncols);
    if (!mask->store && !job->generic_only && !wf_is_positional(job->product.semiring->multiply)) {
        /* Scaling passes over the whole other operand, which a diagonal that picks few rows would not. */
        if ((GrB_Index)job->A->nvals > job->A->nrows / 16 && wf_cpu_is_diagonal(job->A))
            return scale(out, job, true);
        if ((GrB_Index)job->A->nvals > job->B->nrows / 16 && wf_cpu_is_diagonal(job->B))
            return scale(out, job, false);
    }
    if (wf_cpu_has_few_long_rows(job)) return wf_cpu_mxm_by_vectors(out, job, mask);
    GrB_Info info;
    multiplication m;
    WEFT_TRY(open_multiplication(&m, job, mask));
    WEFT_TRY(m.dot && counts_under_mask(&m) ? count_dots(out, &m) : multiply_by_rows(out, &m, NULL));
done:
    close_multiplication(&m);
    return info;
}

GrB_Info wf_cpu_mxm_reduce(wf_store **out, const wf_job *job, wf_mask *mask) {
    if (has_no_terms(job, mask)) return wf_cpu_empty(out, job->product.monoid->op->ztype, 1, 1);
    GrB_Info info;
    multiplication m;
    WEFT_TRY(open_multiplication(&m, job, mask));
    GrB_BinaryOp add = m.product.add;
    bool one_sum = job->product.monoid->op == add ||
                   (add->code != WF_OP_USER && job->product.monoid->op->code == add->code &&
                    job->product.monoid->op->ztype == add->ztype);
    WEFT_TRY(one_sum && counts_under_mask(&m) ? sum_of_counts(out, &m)
                                              : multiply_by_rows(out, &m, job->product.monoid->op));
done:
    close_multiplication(&m);
    return info;
}
