/* Opening a matrix product in one of its two forms, and running it a row at a time. */
#include "backends/cpu/row_builder.h"
#include "backends/cpu/spgemm/gustavson.h"
#include "backends/cpu/spgemm/multiplication.h"

#define SAMPLES 1024

GrB_Info wf_open_form(wf_multiplication *m, wf_form form) {
    wf_product *p = &m->product;
    const wf_job *job = p->job;
    bool dots = form == WF_BY_DOTS;
    m->form = form;
    if (m->given->store && !m->mask) WF_RETURN_IF_FAILED(wf_store_as_csr(&m->mask, m->given->store));
    if (!m->left)
        WF_RETURN_IF_FAILED(wf_store_oriented(&m->left, job->A, job->transpose_a, !wf_product_reads_left(p)));
    WF_RETURN_IF_FAILED(
        wf_store_oriented(&m->right, job->B, job->transpose_b != dots, !wf_product_reads_right(p)));
    m->work = wf_cpu_sample_work(dots ? m->mask : m->left, m->right, SAMPLES);
    if (m->selects && m->right->unsorted && m->work > wf_cpu_tuning.sorted_reuse * m->right->nvals) {
        wf_store *sorted = NULL; /* its long rows are read again and again, and can then be searched */
        WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted, m->right));
        wf_store_swap(&m->right, sorted);
    }
    return wf_product_open(p, m->left, m->right, m->work);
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

static GrB_Info multiply(wf_store **out, wf_multiplication *m, wf_form form) {
    WF_RETURN_IF_FAILED(wf_open_form(m, form));
    GrB_Info info;
    const wf_product *p = &m->product;
    GrB_Index nrows = m->left->nrows;
    bool selects = m->selects, dots = form == WF_BY_DOTS;
    int64_t *products = wf_alloc(nrows + 1, sizeof *products);
    int64_t *bounds = selects ? wf_retain(m->mask->ptr) : wf_alloc(nrows + 1, sizeof *bounds);
    wf_row_product r = {.product = p,
                        .mask = m->mask,
                        .complement = m->given->complement,
                        .dot = dots,
                        .products = products,
                        .ncols = dots ? m->right->nrows : m->right->ncols};
    WF_TRY_ALLOC(products && bounds);
    if (selects)
        wf_cpu_count_masked_work(products, &r);
    else
        wf_cpu_count_products(products, bounds, m->left, m->right);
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
    WEFT_TRY(p->job->kind == WF_JOB_MXM_REDUCE ? wf_cpu_sum_rows(out, &rows, p->job->product.monoid->op)
                                               : wf_cpu_build_rows(out, &rows));
done:
    wf_row_product_close(&r);
    wf_free(bounds);
    wf_free(products);
    return info;
}

GrB_Info wf_multiply_by_rows(wf_store **out, void *facts) {
    return multiply(out, facts, WF_BY_ROWS);
}

GrB_Info wf_multiply_by_dots(wf_store **out, void *facts) {
    return multiply(out, facts, WF_BY_DOTS);
}
