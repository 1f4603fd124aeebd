/* Costing a product, and cutting it into chunks. */
#include "chunking/chunking.h"

#include "backends/cpu/spgemm/gustavson.h"
#include "base/sort.h"

#include <inttypes.h>

#define SAMPLE_ROWS 256

GrB_Info wf_plan_open(wf_plan *plan, const wf_job *job) {
    *plan = (wf_plan){.job = *job};
    plan->job.A = plan->job.B = NULL;
    plan->job.transpose_a = plan->job.transpose_b = false;
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    WF_RETURN_IF_FAILED(wf_store_oriented(&plan->job.A, job->A, job->transpose_a, !wf_reads_x(multiply)));
    WF_RETURN_IF_FAILED(wf_store_oriented(&plan->job.B, job->B, job->transpose_b, !wf_reads_y(multiply)));
    plan->products = wf_alloc(job->nrows + 1, sizeof *plan->products);
    plan->bounds = wf_alloc(job->nrows + 1, sizeof *plan->bounds);
    if (!plan->products || !plan->bounds) return GrB_OUT_OF_MEMORY;
    wf_cpu_count_products(plan->products, plan->bounds, plan->job.A, plan->job.B);
    return GrB_SUCCESS;
}

void wf_plan_free(wf_plan *plan) {
    wf_store_release(plan->job.A);
    wf_store_release(plan->job.B);
    wf_free(plan->products);
    wf_free(plan->bounds);
    wf_free(plan->cuts);
    *plan = (wf_plan){0};
}

static uint64_t bytes_of(uint64_t entries, uint64_t entry_bytes, uint64_t rows, uint64_t row_bytes) {
    uint64_t bytes;
    bool overflows = __builtin_mul_overflow(entries, entry_bytes, &bytes) ||
                     __builtin_add_overflow(bytes, rows * row_bytes, &bytes);
    return overflows ? UINT64_MAX : bytes;
}

static uint64_t chunk_bytes(const wf_plan *plan, const wf_chunk_limits *limits, int64_t first, int64_t end) {
    return bytes_of((uint64_t)(plan->bounds[end] - plan->bounds[first]), limits->entry_bytes,
                    (uint64_t)(end - first), limits->row_bytes);
}

int64_t wf_plan_longest_row(const wf_plan *plan) {
    int64_t longest = 0;
    for (int64_t i = 0; i < (int64_t)plan->job.nrows; i++)
        longest = WF_MAX(longest, plan->bounds[i + 1] - plan->bounds[i]);
    return longest;
}

/* The end of the longest chunk from `first`, up to `last`, within the limits; it has at least one row. */
static int64_t chunk_end(const wf_plan *plan, const wf_chunk_limits *limits, int64_t first, int64_t last) {
    int64_t low = first + 1, high = last;
    while (low < high) {
        int64_t middle = high - (high - low) / 2;
        bool fits = chunk_bytes(plan, limits, first, middle) <= limits->bytes &&
                    (!limits->products || plan->products[middle] - plan->products[first] <= limits->products);
        if (fits)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* Writes the cuts if there is room for them, and returns the number of chunks. */
static int64_t walk_cuts(const wf_plan *plan, const wf_chunk_limits *limits) {
    int64_t nrows = (int64_t)plan->job.nrows, chunks = 0, first = 0;
    int64_t parts = (int64_t)WF_MIN(WF_MAX(limits->num_chunks, 1), plan->job.nrows);
    for (int64_t part = 1; part <= parts; part++) {
        int64_t last = wf_split_rows(plan->products, nrows, part, parts);
        last = WF_MIN(WF_MAX(last, first + 1), nrows - (parts - part)); /* every part gets a row */
        while (first < last) {
            first = chunk_end(plan, limits, first, last);
            chunks++;
            if (plan->cuts) plan->cuts[chunks] = first;
        }
    }
    return chunks;
}

GrB_Info wf_plan_cut(wf_plan *plan, const wf_chunk_limits *limits) {
    uint64_t needed =
        bytes_of((uint64_t)wf_plan_longest_row(plan), limits->entry_bytes, 1, limits->row_bytes);
    if (plan->job.nrows > 0 && needed > limits->bytes)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the memory budget of %" PRIu64
                         " bytes is too small: the product's longest row needs "
                         "%" PRIu64 " bytes, and the budget leaves a chunk %" PRIu64,
                         limits->budget, needed, limits->bytes);
    wf_free(plan->cuts);
    plan->cuts = NULL;
    plan->chunks = walk_cuts(plan, limits);
    if (!(plan->cuts = wf_alloc((size_t)plan->chunks + 1, sizeof *plan->cuts))) return GrB_OUT_OF_MEMORY;
    plan->cuts[0] = 0;
    walk_cuts(plan, limits);
    return GrB_SUCCESS;
}

static int64_t distinct_columns(wf_slots *slots, const wf_plan *plan, int64_t i) {
    const wf_store *A = plan->job.A;
    wf_walk walk = {plan->job.B, A->col + A->ptr[i], 0, A->ptr[i + 1] - A->ptr[i], 0, INT64_MAX};
    wf_pairs pairs = {0};
    uint32_t unused[WF_BLOCK];
    wf_slots_start(slots, plan->bounds[i + 1] - plan->bounds[i]);
    while (wf_cpu_kernels_in_use()->expand(&pairs, &walk))
        wf_slots_add(slots, unused, pairs.cols, pairs.n);
    wf_slots_end(slots);
    return slots->count;
}

/* Samples rows in proportion to their bounds, and scales the total bound by the share of it that they fill.
 */
static GrB_Info expected_entries(uint64_t *entries, const wf_plan *plan) {
    int64_t nrows = (int64_t)plan->job.nrows, bound = plan->bounds[nrows], previous = -1;
    wf_slots slots;
    double sum = 0, share = 0;
    GrB_Info info = wf_slots_open(&slots, plan->job.ncols, wf_plan_longest_row(plan), bound);
    for (int64_t i = 0; info == GrB_SUCCESS && nrows <= SAMPLE_ROWS && i < nrows; i++)
        sum += plan->bounds[i + 1] > plan->bounds[i] ? (double)distinct_columns(&slots, plan, i) : 0;
    for (int64_t s = 0; info == GrB_SUCCESS && nrows > SAMPLE_ROWS && bound > 0 && s < SAMPLE_ROWS; s++) {
        int64_t i =
            wf_lower_bound_i64(plan->bounds, nrows + 1, wf_split(bound, 2 * s + 1, 2 * SAMPLE_ROWS) + 1) - 1;
        if (i != previous)
            share =
                (double)distinct_columns(&slots, plan, i) / (double)(plan->bounds[i + 1] - plan->bounds[i]);
        sum += share * (double)bound / SAMPLE_ROWS;
        previous = i;
    }
    wf_slots_close(&slots);
    *entries = WF_MIN((uint64_t)(sum + 0.5), (uint64_t)bound);
    return info;
}

GrB_Info wf_product_cost(weft_product_cost *cost, const wf_job *job) {
    GrB_Info info;
    wf_plan plan;
    uint64_t expected, entry_bytes = sizeof(uint32_t) + job->type->size;
    WEFT_TRY(wf_plan_open(&plan, job));
    WEFT_TRY(expected_entries(&expected, &plan));
    uint64_t bound = (uint64_t)plan.bounds[job->nrows];
    *cost = (weft_product_cost){.products = (uint64_t)plan.products[job->nrows],
                                .max_entries = bound,
                                .max_bytes = bytes_of(bound, entry_bytes, job->nrows + 1, sizeof(int64_t)),
                                .expected_entries = expected,
                                .expected_bytes =
                                    bytes_of(expected, entry_bytes, job->nrows + 1, sizeof(int64_t))};
done:
    wf_plan_free(&plan);
    return info;
}
