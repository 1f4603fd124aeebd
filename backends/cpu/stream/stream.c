/* A streamed product on the CPU. Each thread forms and filters whole chunks, row by row, a few chunks ahead
 * of the sink. The chunks are small, so that they reach the sink while they are still in cache. */
#include "backends/cpu/stream/stream.h"

#include "backends/cpu/spgemm/gustavson.h"
#include "backends/cpu/stream/pruning.h"
#include "backends/cpu/tuning.h"
#include "backends/filter.h"
#include "backends/plan.h"
#include "base/pipeline.h"

#define CACHED_CHUNK_BYTES ((uint64_t)2 << 20)
#define BRIEF_CHUNK_PRODUCTS ((int64_t)1 << 26) /* progress and cancelling wait for a chunk */

/* One product, ready to be formed by rows. */
typedef struct {
    wf_product product;
    wf_job job;
    wf_row_product rows;
} row_source;

typedef struct {
    uint32_t *col;
    void *val;
} entries;

typedef struct {
    wf_former former;
    row_source values, counts; /* the second only for a min_count */
    void *block;               /* which holds this struct */
    const wf_plan *plan;
    const wf_row_filter *filter;
    size_t size;         /* of a value in a chunk */
    wf_pruning *pruning; /* or NULL */
    uint64_t room;       /* what the accumulators leave of the kernels' half of the budget */
    int threads, slots;

    /* Each array has a part for every slot, since one of its own could round up to twice its size. */
    int64_t *offsets;
    entries chunks;
    size_t slot_offsets, slot_entries;

    /* These have a part for every thread. Under top_k a row is formed apart, and only what stays is copied.
     */
    entries apart, counted;
    double *scratch;
    size_t row_room, scratch_length;

    wf_delivery_function deliver;
    void *context;
} streamer;

static entries entries_at(entries all, size_t first, size_t size) {
    return (entries){all.col + first, wf_at(all.val, (int64_t)first, size)};
}

static bool allocate(entries *e, size_t length, int parts, size_t size) {
    *e = (entries){wf_alloc(length, (size_t)parts * sizeof *e->col), wf_alloc(length, (size_t)parts * size)};
    return e->col && e->val;
}

static int64_t form_row(const row_source *source, int thread, int64_t i, entries out) {
    bool sorted = false; /* rows are sorted anyway; this spares checking */
    int64_t n = wf_row_product_form(&source->rows, thread, i, out.col, out.val, &sorted);
    const void *iso_value = wf_product_iso_value(&source->product);
    if (iso_value) wf_repeat(out.val, iso_value, n, source->product.type->size);
    return n;
}

static int64_t form_filtered_row(const streamer *s, int thread, int64_t i, entries out) {
    size_t own = (size_t)thread * s->row_room;
    entries formed = s->apart.col ? entries_at(s->apart, own, s->size) : out;
    wf_row row = {i, s->pruning ? wf_pruned_row(s->pruning, thread, i, formed.col, formed.val) : -1,
                  formed.col, formed.val, NULL};
    if (row.length < 0) row.length = form_row(&s->values, thread, i, formed);
    if (s->counted.col) {
        entries counted = entries_at(s->counted, own, sizeof(uint32_t));
        form_row(&s->counts, thread, i, counted);
        row.counts = counted.val;
    }
    int64_t n = wf_filter_row(&s->plan->job, s->filter, row, s->scratch + s->scratch_length * (size_t)thread);
    if (s->apart.col) {
        memcpy(out.col, formed.col, (size_t)n * sizeof *out.col);
        memcpy(out.val, formed.val, (size_t)n * s->size);
    }
    return n;
}

static void form_chunk(void *context, int64_t chunk, int slot, int thread) {
    const streamer *s = context;
    const wf_plan *plan = s->plan;
    int64_t *offsets = s->offsets + (size_t)slot * s->slot_offsets, first = plan->cuts[chunk],
            at = offsets[0] = 0;
    for (int64_t i = first; i < plan->cuts[chunk + 1]; i++) {
        if (plan->products[i + 1] > plan->products[i])
            at += form_filtered_row(
                s, thread, i, entries_at(s->chunks, (size_t)slot * s->slot_entries + (size_t)at, s->size));
        offsets[i - first + 1] = at;
    }
}

static GrB_Info deliver_chunk(void *context, int64_t chunk, int slot) {
    const streamer *s = context;
    entries e = entries_at(s->chunks, (size_t)slot * s->slot_entries, s->size);
    wf_formed_rows rows = {s->plan->cuts[chunk], s->plan->cuts[chunk + 1],
                           s->offsets + (size_t)slot * s->slot_offsets, e.col, e.val};
    return s->deliver(&rows, s->context);
}

static GrB_Info run_streamer(wf_former *self, wf_delivery_function deliver, void *context) {
    streamer *s = (streamer *)self;
    int slots = (int)WF_MIN(s->slots, WF_MAX(s->plan->chunks, 1)), threads = WF_MIN(s->threads, slots);
    int64_t rows, length;
    wf_largest_chunk(&rows, &length, s->plan, s->plan->kept);
    s->slot_offsets = (size_t)rows + 1;
    s->slot_entries = wf_slot_length(length + WF_SPILL);
    s->deliver = deliver;
    s->context = context;
    s->offsets = wf_alloc(s->slot_offsets, (size_t)slots * sizeof *s->offsets);
    s->scratch = wf_alloc(s->scratch_length, (size_t)threads * sizeof *s->scratch);
    if (!s->offsets || !s->scratch || !allocate(&s->chunks, s->slot_entries, slots, s->size) ||
        (s->filter->top_k && !allocate(&s->apart, s->row_room, threads, s->size)) ||
        (s->filter->min_count > 1 && !allocate(&s->counted, s->row_room, threads, sizeof(uint32_t))))
        return GrB_OUT_OF_MEMORY;
    return wf_pipeline_run(&(wf_pipeline){.tasks = s->plan->chunks,
                                          .threads = threads,
                                          .slots = slots,
                                          .context = s,
                                          .produce = form_chunk,
                                          .in_order = deliver_chunk,
                                          .in_order_on_caller = true});
}

static void close_streamer(wf_former *self) {
    streamer *s = (streamer *)self;
    void *blocks[] = {s->offsets,   s->chunks.col,  s->chunks.val,  s->apart.col,
                      s->apart.val, s->counted.col, s->counted.val, s->scratch};
    for (size_t k = 0; k < sizeof blocks / sizeof *blocks; k++)
        wf_free(blocks[k]);
    wf_pruning_free(s->pruning);
    wf_row_product_close(&s->values.rows);
    wf_product_close(&s->values.product);
    wf_row_product_close(&s->counts.rows);
    wf_product_close(&s->counts.product);
    wf_free(s->block);
}

/* Lowers s->threads until the accumulators fit the budget. */
static GrB_Info open_source(streamer *s, row_source *source, wf_job job, uint64_t budget) {
    source->job = job;
    wf_product_begin(&source->product, &source->job);
    WF_RETURN_IF_FAILED(wf_product_open(&source->product, job.A, job.B, s->plan->products[job.nrows]));
    source->rows = (wf_row_product){.product = &source->product,
                                    .sorted = true,
                                    .products = s->plan->products,
                                    .ncols = job.ncols,
                                    .threads = s->threads};
    WF_RETURN_IF_FAILED(wf_row_product_open(&source->rows, budget));
    s->threads = source->rows.threads;
    return GrB_SUCCESS;
}

/* ---- The planner. Whole rows are always at hand, for the rows that another variant passes over. ---- */

static bool can_prune(const void *facts) {
    const streamer *s = facts;
    return wf_pruning_applies(&s->plan->job, s->filter) &&
           wf_pruning_bytes(&s->plan->job, s->threads) <= s->room;
}

static double cost_of_pruning(const void *facts) {
    const streamer *s = facts;
    return (double)wf_cpu_tuning.pruning_cost * (double)s->plan->job.B->nvals;
}

static GrB_Info open_pruning(wf_store **unused, void *facts) {
    (void)unused;
    streamer *s = facts;
    s->room -= wf_pruning_bytes(&s->plan->job, s->threads);
    return wf_pruning_new(&s->pruning, s->plan, s->filter, s->threads);
}

static double cost_of_whole_rows(const void *facts) {
    const streamer *s = facts;
    return (double)s->plan->products[s->plan->job.nrows];
}

static GrB_Info name_whole_rows(wf_store **unused, void *facts) {
    (void)unused;
    const streamer *s = facts;
    s->plan->job.report->kernel = wf_row_product_name(&s->values.rows);
    return GrB_SUCCESS;
}

static const wf_variant variants[] = {{"rows pruned by norms", can_prune, cost_of_pruning, open_pruning},
                                      {"whole rows", NULL, cost_of_whole_rows, name_whole_rows}};
static const wf_planner planner = WF_PLANNER(variants);

/* Opens the kernels within half of the budget, and sets *used to what they take. */
static GrB_Info open_kernels(streamer *s, uint64_t *used, uint64_t budget) {
    const wf_job *job = &s->plan->job;
    bool counts = s->filter->min_count > 1;
    WF_RETURN_IF_FAILED(open_source(s, &s->values, *job, budget / (counts ? 4 : 2)));
    if (counts) WF_RETURN_IF_FAILED(open_source(s, &s->counts, wf_counting_job(*job), budget / 4));
    *used = s->values.rows.bytes + s->counts.rows.bytes;
    uint64_t room = s->room = budget / 2 > *used ? budget / 2 - *used : 0;
    WF_RETURN_IF_FAILED(wf_run_planned(NULL, &planner, s, job->report));
    *used += room - s->room;
    return GrB_SUCCESS;
}

/* What the kernels and the threads' own rows leave of the budget is shared among the chunks in flight. */
static GrB_Info share_budget(streamer *s, const wf_stream *stream) {
    const wf_plan *plan = s->plan;
    uint64_t budget = stream->memory, longest = (uint64_t)plan->longest, entry = sizeof(uint32_t) + s->size;
    uint64_t top_k = s->filter->top_k, used = 0,
             row = wf_rows_bytes(top_k ? WF_MIN(top_k, longest) : longest, entry, 1);
    uint64_t own = s->scratch_length * sizeof(double) + (top_k ? longest * entry : 0) +
                   (s->filter->min_count > 1 ? longest * 2 * sizeof(uint32_t) : 0);
    int64_t products = plan->products[plan->job.nrows];
    s->threads = (int)WF_MIN((uint64_t)wf_threads_for(products), WF_MAX(1, budget / 2 / (row + own)));
    plan->job.report->kernel = "empty product";
    if (longest) WF_RETURN_IF_FAILED(open_kernels(s, &used, budget));
    used += own * (uint64_t)s->threads;
    if (used + row > budget)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the memory budget of %" PRIu64
                         " bytes is too small: the product's longest row needs %" PRIu64,
                         budget, used + row);
    uint64_t left = budget - used;
    s->slots = s->threads == 1 ? 1 : (int)WF_MIN((uint64_t)(WF_SLOTS_PER_THREAD * s->threads), left / row);
    int64_t share = s->threads == 1 ? products : products / (4 * wf_tasks_for(s->threads));
    s->former.limits = (wf_chunk_limits){
        .bytes = left / (uint64_t)s->slots,
        .usual_bytes = CACHED_CHUNK_BYTES,
        .entry_bytes = entry,
        .after_top_k = true,
        .products = stream->num_chunks ? 0 : WF_MIN(WF_MAX(wf_settings.grain, share), BRIEF_CHUNK_PRODUCTS)};
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_stream(const wf_backend *self, wf_former **former, const wf_plan *plan,
                       const wf_stream *stream) {
    (void)self;
    /* A product's buffers need more alignment than the allocator gives a small block. */
    char *block = wf_alloc_zero(1, sizeof(streamer) + _Alignof(streamer));
    if (!block) return GrB_OUT_OF_MEMORY;
    streamer *s = (streamer *)(block + -(uintptr_t)block % _Alignof(streamer));
    s->block = block;
    s->former = (wf_former){.run = run_streamer, .close = close_streamer};
    s->plan = plan;
    s->filter = &stream->filter;
    s->size = wf_stream_type(&plan->job, stream)->size;
    s->row_room = wf_slot_length(plan->longest + WF_SPILL);
    s->scratch_length = wf_filter_scratch(s->filter, plan->longest);
    *former = &s->former;
    return share_budget(s, stream);
}
