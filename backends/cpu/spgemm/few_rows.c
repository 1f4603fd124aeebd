/* A product with a few long rows, as in a batch of searches. Each row is a vector's product, so that it gets
 * all threads, a bitmap for its mask and its own choice of push or pull. */
#include "backends/cpu/spgemm/spgemm.h"
#include "backends/cpu/spmv/spmv.h"
#include "backends/cpu/terms.h"

#define SAMPLES 256

bool wf_cpu_has_long_rows(const wf_job *job) {
    GrB_Index inner = job->transpose_a ? job->A->nrows : job->A->ncols;
    double work = (double)job->A->nvals * (double)job->B->nvals / (double)inner;
    if (!job->transpose_b && !wf_is_dense(job->A) && !wf_is_dense(job->B) && !job->transpose_a)
        work = (double)wf_cpu_sample_work(job->A, job->B, SAMPLES);
    work += job->mask ? (double)job->mask->nvals : 0;
    return work / (double)job->nrows >= (double)WF_MAX(inner, job->ncols) / 16 + (double)wf_settings.grain;
}

/* Row i of the product, in CSR with a value for each entry. */
static GrB_Info multiply_row(wf_store **out, const wf_job *job, wf_store *left, const wf_mask *mask,
                             int64_t i) {
    GrB_Info info;
    wf_store *product = NULL, *list = NULL;
    wf_mask row_mask = {.complement = mask->complement};
    wf_job row = {.kind = WF_JOB_VXM,
                  .name = job->name,
                  .nrows = 1,
                  .ncols = job->ncols,
                  .transpose_b = job->transpose_b,
                  .product.semiring = job->product.semiring,
                  .report = job->report};
    WEFT_TRY(wf_store_as_csr(&row.B, job->B));
    WEFT_TRY(wf_store_slice(&row.A, left, i, i + 1));
    if (mask->store) WEFT_TRY(wf_store_slice(&row_mask.store, mask->store, i, i + 1));
    WEFT_TRY(wf_cpu_mxv(&product, &row,
                        &(wf_write){.type = job->product.semiring->add->op->ztype, .mask = &row_mask}));
    WEFT_TRY(wf_store_as_csr(&list, product));
    WEFT_TRY(wf_store_as_valued(out, list));
done:
    wf_store_release(list);
    wf_store_release(product);
    wf_store_release(row_mask.store);
    wf_store_release(row.B);
    wf_store_release(row.A);
    return info;
}

static GrB_Info stack_rows(wf_store **out, wf_store *const *rows, int64_t count) {
    int64_t nvals = 0;
    for (int64_t i = 0; i < count; i++)
        nvals += rows[i]->nvals;
    wf_store *T = wf_store_new_csr(rows[0]->type, (GrB_Index)count, rows[0]->ncols, nvals, false);
    if (!T) return GrB_OUT_OF_MEMORY;
    for (int64_t i = 0; i < count; i++) {
        size_t n = (size_t)rows[i]->nvals;
        wf_copy_bytes(T->col + T->ptr[i], rows[i]->col, n * sizeof *T->col);
        wf_copy_bytes(wf_store_value(T, T->ptr[i]), rows[i]->val, n * T->type->size);
        T->ptr[i + 1] = T->ptr[i] + rows[i]->nvals;
        T->unsorted |= rows[i]->unsorted;
    }
    wf_store_detect_iso(T);
    *out = T;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_mxm_by_vectors(wf_store **out, const wf_job *job, wf_mask *mask) {
    GrB_Info info;
    wf_store *left = NULL, *rows[WF_MOST_VECTOR_ROWS] = {NULL};
    WEFT_TRY(wf_store_oriented(&left, job->A, job->transpose_a, false));
    int64_t count = 0;
    do
        WEFT_TRY(multiply_row(&rows[count], job, left, mask, count));
    while (++count < (int64_t)job->nrows);
    WEFT_TRY(stack_rows(out, rows, count));
    job->report->kernel = "rows as vectors";
done:
    for (int i = 0; i < WF_MOST_VECTOR_ROWS; i++)
        wf_store_release(rows[i]);
    wf_store_release(left);
    return info;
}
