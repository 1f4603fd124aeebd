/* What each row of a product costs, and how large the whole will be. */
#include "chunking/chunking.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"

#define SAMPLE_ROWS 256

static int64_t count_products(void *context, int64_t first, int64_t end) {
    const wf_plan *plan = context;
    const wf_job *job = &plan->job;
    const int64_t *rows = job->A->ptr;
    for (int64_t i = first; i < end; i++) {
        int64_t sum = 0;
        if (wf_job_selects(job))
            sum = job->mask->ptr[i + 1] - job->mask->ptr[i];
        else
            for (int64_t p = rows[i]; p < rows[i + 1]; p++)
                sum += job->B->ptr[job->A->col[p] + 1] - job->B->ptr[job->A->col[p]];
        plan->products[i] = sum;
    }
    return 0;
}

static GrB_Info pin_operands(wf_job *pinned, const wf_job *job) {
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    pinned->A = pinned->B = pinned->mask = NULL;
    pinned->transpose_a = false;
    WF_RETURN_IF_FAILED(wf_store_oriented(&pinned->A, job->A, job->transpose_a, !wf_reads_x(multiply)));
    if (job->mask) WF_RETURN_IF_FAILED(wf_store_as_sorted(&pinned->mask, job->mask));
    if (wf_job_selects(job)) {
        pinned->B = wf_store_retain(job->B);
        return GrB_SUCCESS;
    }
    pinned->transpose_b = false;
    return wf_store_oriented(&pinned->B, job->B, job->transpose_b, !wf_reads_y(multiply));
}

GrB_Info wf_plan_open(wf_plan *plan, const wf_job *job, uint64_t top_k) {
    int64_t nrows = (int64_t)job->nrows;
    *plan = (wf_plan){.job = *job, .given = job};
    WF_RETURN_IF_FAILED(pin_operands(&plan->job, job));
    plan->products = wf_alloc(job->nrows + 1, sizeof *plan->products);
    plan->bounds = wf_alloc(job->nrows + 1, sizeof *plan->bounds);
    plan->kept = top_k ? wf_alloc(job->nrows + 1, sizeof *plan->kept) : wf_retain(plan->bounds);
    if (!plan->products || !plan->bounds || !plan->kept) return GrB_OUT_OF_MEMORY;
    wf_run_rows(plan->job.A->ptr, nrows, count_products, plan);
    for (int64_t i = 0; i < nrows; i++) {
        plan->bounds[i] = WF_MIN(plan->products[i], (int64_t)job->ncols);
        plan->longest = WF_MAX(plan->longest, plan->bounds[i]);
        if (top_k) plan->kept[i] = (int64_t)WF_MIN((uint64_t)plan->bounds[i], top_k);
    }
    wf_prefix_sum(plan->products, nrows);
    wf_prefix_sum(plan->bounds, nrows);
    if (top_k) wf_prefix_sum(plan->kept, nrows);
    return GrB_SUCCESS;
}

void wf_plan_free(wf_plan *plan) {
    wf_store_release(plan->job.A);
    wf_store_release(plan->job.B);
    wf_store_release(plan->job.mask);
    wf_free(plan->products);
    wf_free(plan->bounds);
    wf_free(plan->kept);
    wf_free(plan->cuts);
    *plan = (wf_plan){0};
}

/* `seen` has a clear bit for each column, before and after; `cols` has room for the row's bound and one more.
 */
static int64_t distinct_columns(uint64_t *seen, uint32_t *cols, const wf_plan *plan, int64_t i) {
    const wf_store *A = plan->job.A, *B = plan->job.B;
    int64_t count = 0;
    for (int64_t p = A->ptr[i]; p < A->ptr[i + 1]; p++)
        for (int64_t q = B->ptr[A->col[p]], end = B->ptr[A->col[p] + 1]; q < end; q++) {
            uint32_t j = cols[count] = B->col[q];
            count += !(seen[j / 64] >> j % 64 & 1);
            seen[j / 64] |= UINT64_C(1) << j % 64;
        }
    for (int64_t k = 0; k < count; k++)
        seen[cols[k] / 64] = 0;
    return count;
}

/* Samples rows in proportion to their bounds, and scales the total bound by the share of it that they fill.
 */
static GrB_Info expected_entries(uint64_t *entries, const wf_plan *plan) {
    int64_t nrows = (int64_t)plan->job.nrows, bound = plan->bounds[nrows], previous = -1;
    uint64_t *seen = wf_alloc_zero((size_t)wf_words(plan->job.ncols), sizeof *seen);
    uint32_t *cols = wf_alloc((size_t)plan->longest + 1, sizeof *cols);
    bool ready = seen && cols;
    double sum = 0, share = 0;
    for (int64_t i = 0; ready && nrows <= SAMPLE_ROWS && i < nrows; i++)
        sum += (double)distinct_columns(seen, cols, plan, i);
    for (int64_t s = 0; ready && nrows > SAMPLE_ROWS && bound > 0 && s < SAMPLE_ROWS; s++) {
        int64_t i =
            wf_lower_bound_i64(plan->bounds, nrows + 1, wf_split(bound, 2 * s + 1, 2 * SAMPLE_ROWS) + 1) - 1;
        if (i != previous)
            share = (double)distinct_columns(seen, cols, plan, i) /
                    (double)(plan->bounds[i + 1] - plan->bounds[i]);
        sum += share * (double)bound / SAMPLE_ROWS;
        previous = i;
    }
    wf_free(seen);
    wf_free(cols);
    *entries = WF_MIN((uint64_t)(sum + 0.5), (uint64_t)bound);
    return ready ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_product_cost(weft_product_cost *cost, const wf_job *job) {
    GrB_Info info;
    wf_plan plan;
    uint64_t expected, entry_bytes = sizeof(uint32_t) + job->type->size;
    WEFT_TRY(wf_plan_open(&plan, job, 0));
    WEFT_TRY(expected_entries(&expected, &plan));
    uint64_t bound = (uint64_t)plan.bounds[job->nrows];
    *cost = (weft_product_cost){.products = (uint64_t)plan.products[job->nrows],
                                .max_entries = bound,
                                .max_bytes = wf_rows_bytes(bound, entry_bytes, job->nrows + 1),
                                .expected_entries = expected,
                                .expected_bytes = wf_rows_bytes(expected, entry_bytes, job->nrows + 1)};
done:
    wf_plan_free(&plan);
    return info;
}
