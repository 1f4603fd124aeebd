/* Streaming a product on the CPU, or through any back end's mxm. */
#include "chunking/chunking.h"

#include "backends/cpu/spgemm/gustavson.h"
#include "base/pipeline.h"
#include "chunking/filter.h"

#include <inttypes.h>

/* Chunks of this size reach the sink while still in cache. */
#define CACHED_CHUNK_BYTES ((uint64_t)2 << 20)

GrB_Info wf_stream_deliver(const wf_plan *plan, const wf_stream *stream, int64_t first, int64_t end,
                           const int64_t *offsets, const uint32_t *cols, const void *values) {
    const wf_job *job = &plan->job;
    weft_chunk chunk = {
        .nrows = (uint64_t)(end - first),
        .nvals = (uint64_t)offsets[end - first],
        .offsets = offsets,
        .cols = cols,
        .values = values,
        .type = wf_stream_type(job, stream),
        .first_row = (GrB_Index)first,
        .row_ids = job->row_ids,
        .col_ids = job->col_ids,
        .progress = (double)(plan->products[end] + plan->bounds[end] + end) /
                    (double)(plan->products[job->nrows] + plan->bounds[job->nrows] + (int64_t)job->nrows)};
    return stream->sink(&chunk, stream->context);
}

typedef struct {
    int64_t *offsets;
    uint32_t *col;
    void *val;
} chunk_buffer;

typedef struct {
    const wf_stream *stream;
    wf_plan plan;
    size_t size;       /* of a value in a chunk */
    int64_t longest;   /* row */
    chunk_buffer room; /* of all slots, since a buffer of its own could round up to twice its size */
    size_t slot_offsets, slot_entries;
    double *scratch; /* the filter's, for each thread */
    wf_product product;
    wf_row_product rows;
} streamer;

static GrB_Info open_streamer(streamer *s, const wf_job *job, const wf_stream *stream) {
    *s = (streamer){.stream = stream, .size = wf_stream_type(job, stream)->size};
    WF_RETURN_IF_FAILED(wf_plan_open(&s->plan, job));
    s->longest = wf_plan_longest_row(&s->plan);
    return GrB_SUCCESS;
}

static size_t scratch_length(const streamer *s) {
    return wf_filter_scratch(&s->stream->filter) * (size_t)s->longest;
}

static wf_chunk_limits limits_of(const streamer *s, uint64_t bytes) {
    return (wf_chunk_limits){.bytes = bytes,
                             .entry_bytes = sizeof(uint32_t) + s->size,
                             .row_bytes = sizeof(int64_t),
                             .num_chunks = s->stream->num_chunks,
                             .budget = s->stream->memory};
}

static GrB_Info open_buffers(streamer *s, int count, int threads) {
    const wf_plan *plan = &s->plan;
    int64_t entries = 0, rows = 0;
    for (int64_t c = 0; c < plan->chunks; c++) {
        entries = WF_MAX(entries, plan->bounds[plan->cuts[c + 1]] - plan->bounds[plan->cuts[c]]);
        rows = WF_MAX(rows, plan->cuts[c + 1] - plan->cuts[c]);
    }
    s->slot_offsets = (size_t)rows + 1;
    s->slot_entries = wf_slot_length(entries + WF_SPILL);
    s->scratch = wf_alloc(scratch_length(s) * (size_t)threads, sizeof *s->scratch);
    s->room = (chunk_buffer){wf_alloc(s->slot_offsets, (size_t)count * sizeof *s->room.offsets),
                             wf_alloc(s->slot_entries, (size_t)count * sizeof *s->room.col),
                             wf_alloc(s->slot_entries, (size_t)count * s->size)};
    return s->scratch && s->room.offsets && s->room.col && s->room.val ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static chunk_buffer buffer_of(const streamer *s, int slot) {
    size_t first = (size_t)slot * s->slot_entries;
    return (chunk_buffer){s->room.offsets + (size_t)slot * s->slot_offsets, s->room.col + first,
                          wf_at(s->room.val, (int64_t)first, s->size)};
}

static void close_streamer(streamer *s) {
    wf_free(s->room.offsets);
    wf_free(s->room.col);
    wf_free(s->room.val);
    wf_free(s->scratch);
    wf_row_product_close(&s->rows);
    wf_product_close(&s->product);
    wf_plan_free(&s->plan);
}

static GrB_Info deliver(void *context, int64_t chunk, int slot) {
    const streamer *s = context;
    const chunk_buffer b = buffer_of(s, slot);
    return wf_stream_deliver(&s->plan, s->stream, s->plan.cuts[chunk], s->plan.cuts[chunk + 1], b.offsets,
                             b.col, b.val);
}

static GrB_Info stream_one_job(streamer *s, const wf_backend *backend, int64_t chunk) {
    GrB_Info info;
    int64_t first = s->plan.cuts[chunk], end = s->plan.cuts[chunk + 1];
    wf_job job = s->plan.job;
    wf_store *product = NULL, *T = NULL;
    GrB_Index *row_ids = NULL;
    job.A = NULL;
    job.nrows = (GrB_Index)(end - first);
    WEFT_TRY(wf_store_slice(&job.A, s->plan.job.A, first, end));
    if (job.row_ids) job.row_ids += first;
    if (!job.row_ids && first > 0 && job.product.semiring->multiply->code == WF_OP_FIRSTI) {
        WF_TRY_ALLOC(job.row_ids = row_ids = wf_alloc(job.nrows, sizeof *row_ids));
        for (int64_t i = first; i < end; i++)
            row_ids[i - first] = (GrB_Index)i;
    }
    WEFT_TRY(backend->run(&product, &job));
    if (info == WF_DECLINED && chunk == 0) goto done;
    if (info == WF_DECLINED) WEFT_TRY(wf_cpu_backend.run(&product, &job)); /* the sink already has rows */
    WEFT_TRY(wf_store_as_sorted(&T, product));
    const chunk_buffer b = buffer_of(s, 0);
    b.offsets[0] = 0;
    for (int64_t r = 0, stored = 0; r < end - first; r++) {
        int64_t n = 0, at = b.offsets[r];
        if (stored < wf_stored_rows(T) && (!T->row_ids || T->row_ids[stored] == (GrB_Index)r)) {
            int64_t p = T->ptr[stored];
            n = T->ptr[++stored] - p;
            memcpy(b.col + at, T->col + p, (size_t)n * sizeof *b.col);
            if (T->iso)
                wf_repeat(wf_at(b.val, at, s->size), T->val, n, T->type->size);
            else
                memcpy(wf_at(b.val, at, s->size), wf_store_value(T, p), (size_t)n * T->type->size);
        }
        b.offsets[r + 1] = at + wf_filter_row(&s->plan.job, &s->stream->filter, first + r, b.col + at,
                                              wf_at(b.val, at, s->size), n, s->scratch);
    }
    WEFT_TRY(deliver(s, chunk, 0));
done:
    wf_free(row_ids);
    wf_store_release(T);
    wf_store_release(product);
    wf_store_release(job.A);
    return info;
}

GrB_Info wf_stream_by_jobs(const wf_backend *backend, const wf_job *job, const wf_stream *stream) {
    GrB_Info info;
    streamer s;
    WEFT_TRY(open_streamer(&s, job, stream));
    /* A chunk exists in the back end, as a store, perhaps again sorted, and in the buffer. */
    wf_chunk_limits limits = limits_of(&s, stream->memory / 5);
    WEFT_TRY(wf_plan_cut(&s.plan, &limits));
    WEFT_TRY(open_buffers(&s, 1, 1));
    for (int64_t chunk = 0; chunk < s.plan.chunks && info == GrB_SUCCESS; chunk++)
        info = stream_one_job(&s, backend, chunk);
done:
    close_streamer(&s);
    return info;
}

static void form_chunk(void *context, int64_t chunk, int slot, int thread) {
    const streamer *s = context;
    const chunk_buffer b = buffer_of(s, slot);
    const void *iso_value = s->longest ? wf_product_iso_value(&s->product) : NULL;
    double *scratch = s->scratch + scratch_length(s) * (size_t)thread;
    int64_t first = s->plan.cuts[chunk], at = b.offsets[0] = 0;
    for (int64_t i = first; i < s->plan.cuts[chunk + 1]; i++) {
        void *val = wf_at(b.val, at, s->size);
        bool sorted = false; /* rows are sorted anyway; this spares checking */
        int64_t n = s->longest ? wf_row_product_form(&s->rows, thread, i, b.col + at, val, &sorted) : 0;
        if (iso_value) wf_repeat(val, iso_value, n, s->product.type->size);
        at += wf_filter_row(&s->plan.job, &s->stream->filter, i, b.col + at, val, n, scratch);
        b.offsets[i - first + 1] = at;
    }
}

/* Half of the budget may go to accumulators. The rest is shared among the chunks in flight. */
static GrB_Info share_budget(streamer *s, int *threads, int *slots) {
    const wf_job *job = &s->plan.job;
    uint64_t budget = s->stream->memory, scratch = scratch_length(s) * sizeof(double);
    uint64_t row = (uint64_t)s->longest * (sizeof(uint32_t) + s->size) + sizeof(int64_t);
    int64_t products = s->plan.products[job->nrows];
    *threads = (int)WF_MIN((uint64_t)wf_threads_for(products), WF_MAX(1, budget / 2 / (row + scratch)));
    if (s->longest) {
        wf_product_begin(&s->product, job);
        WF_RETURN_IF_FAILED(wf_product_open(&s->product, job->A, job->B, products));
        s->rows = (wf_row_product){.product = &s->product,
                                   .sorted = true,
                                   .products = s->plan.products,
                                   .ncols = job->ncols,
                                   .threads = *threads};
        WF_RETURN_IF_FAILED(wf_row_product_open(&s->rows, budget / 2));
        *threads = s->rows.threads;
        job->report->kernel = wf_row_product_name(&s->rows);
    }
    uint64_t workspace = s->rows.bytes + scratch * (uint64_t)*threads;
    if (workspace + row > budget)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the memory budget of %" PRIu64
                         " bytes is too small: the product's longest row needs %" PRIu64,
                         budget, workspace + row);
    uint64_t left = budget - workspace;
    *slots =
        *threads == 1 ? 1 : (int)WF_MAX(1, WF_MIN((uint64_t)(WF_SLOTS_PER_THREAD * *threads), left / row));
    wf_chunk_limits limits = limits_of(s, left / (uint64_t)*slots);
    if (!s->stream->num_chunks) {
        limits.bytes = WF_MIN(limits.bytes, WF_MAX(row, CACHED_CHUNK_BYTES));
        limits.products =
            *threads == 1 ? 0 : WF_MAX(wf_settings.grain, products / (4 * wf_tasks_for(*threads)));
    }
    return wf_plan_cut(&s->plan, &limits);
}

GrB_Info wf_stream_on_cpu(const wf_job *job, const wf_stream *stream) {
    GrB_Info info;
    streamer s;
    wf_pipeline pipeline = {
        .context = &s, .produce = form_chunk, .in_order = deliver, .in_order_on_caller = true};
    job->report->kernel = "empty product";
    WEFT_TRY(open_streamer(&s, job, stream));
    WEFT_TRY(share_budget(&s, &pipeline.threads, &pipeline.slots));
    pipeline.tasks = s.plan.chunks;
    pipeline.slots = (int)WF_MIN(pipeline.slots, WF_MAX(pipeline.tasks, 1));
    pipeline.threads = WF_MIN(pipeline.threads, pipeline.slots);
    WEFT_TRY(open_buffers(&s, pipeline.slots, pipeline.threads));
    info = wf_pipeline_run(&pipeline);
done:
    close_streamer(&s);
    return info;
}
