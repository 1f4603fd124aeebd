#include "backends/cpu/row_builder.h"

#include "base/pipeline.h"

#include <inttypes.h>
#include <math.h>

#define RUN_ENTRIES (INT64_C(1) << 17)
#define RUN_ROWS (INT64_C(1) << 13) /* their ends stay in cache until they are shifted */
#define SURELY_AVAILABLE (INT64_C(64) << 20)

typedef struct {
    wf_rows_out out;
    int64_t count, offset;
    bool sorted;
    void *sum; /* of the run, if it has entries */
} slot;

typedef struct {
    const wf_rows *rows;
    int64_t *cuts, runs, longest, tallest;
    wf_rows_out room; /* of all slots, since a buffer of its own could round up to twice its size */
    slot *slots;
    int slot_count;
    wf_store *store;
    int64_t capacity, placed;
    GrB_BinaryOp op; /* of a sum; NULL if the rows are kept, and their ends go straight into the store */
} builder;

static int64_t bound_before(const wf_rows *rows, int64_t i) {
    return rows->bounds[i] + (rows->more_bounds ? rows->more_bounds[i] : 0);
}

static int64_t work_before(const wf_rows *rows, int64_t i) {
    return i + (rows->work ? rows->work[i] : bound_before(rows, i));
}

static size_t entry_bytes(const wf_rows *rows) {
    return sizeof(uint32_t) + (rows->iso_value ? 0 : rows->type->size);
}

/* The end of the longest run from `first` within both limits; it has at least one row. */
static int64_t run_end(const wf_rows *rows, int64_t first, int64_t entries, int64_t work) {
    int64_t low = first + 1, high = WF_MIN((int64_t)rows->nrows, first + WF_MIN(entries, RUN_ROWS));
    while (low < high) {
        int64_t middle = high - (high - low) / 2;
        if (bound_before(rows, middle) - bound_before(rows, first) <= entries &&
            work_before(rows, middle) - work_before(rows, first) <= work)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static GrB_Info cut_runs(builder *b) {
    const wf_rows *rows = b->rows;
    int64_t nrows = (int64_t)rows->nrows, capacity = 0, entries = RUN_ENTRIES;
    int64_t work = work_before(rows, nrows) / (4 * wf_tasks_for(rows->threads)) + 1;
    if (wf_settings.memory) {
        uint64_t share = wf_settings.memory / 2 / (uint64_t)b->slot_count / (entry_bytes(rows) + 8);
        entries = (int64_t)WF_MIN((uint64_t)entries, share + 1);
    }
    for (int64_t first = 0, end;; first = end) {
        if (b->runs == capacity) {
            capacity = 2 * capacity + 64;
            int64_t *cuts = wf_resize(b->cuts, (size_t)capacity, sizeof *cuts);
            if (!cuts) return GrB_OUT_OF_MEMORY;
            b->cuts = cuts;
        }
        b->cuts[b->runs] = first;
        if (first == nrows) return GrB_SUCCESS;
        end = run_end(rows, first, entries, work);
        b->runs++;
        b->longest = WF_MAX(b->longest, bound_before(rows, end) - bound_before(rows, first));
        b->tallest = WF_MAX(b->tallest, end - first);
    }
}

static GrB_Info open_slots(builder *b) {
    const wf_rows *rows = b->rows;
    b->slot_count = rows->threads == 1 ? 1 : WF_SLOTS_PER_THREAD * rows->threads;
    WF_RETURN_IF_FAILED(cut_runs(b));
    b->slot_count = (int)WF_MIN(b->slot_count, WF_MAX(b->runs, 1));
    if (wf_settings.memory) {
        uint64_t fit = wf_settings.memory / 2 / ((uint64_t)(b->longest + WF_SPILL) * entry_bytes(rows));
        b->slot_count = (int)WF_MIN((uint64_t)b->slot_count, WF_MAX(fit, 1));
    }
    size_t count = (size_t)b->slot_count, ends = b->op ? wf_slot_length(b->tallest) : 0;
    size_t entries = wf_slot_length(b->longest + WF_SPILL), size = rows->iso_value ? 0 : rows->type->size;
    b->slots = wf_alloc_zero(count, sizeof *b->slots);
    wf_rows_out room = b->room =
        (wf_rows_out){wf_alloc(ends, count * sizeof *room.ends), wf_alloc(entries, count * sizeof *room.col),
                      size ? wf_alloc(entries, count * size) : NULL};
    if (!b->slots || !room.ends || !room.col || (size && !room.val)) return GrB_OUT_OF_MEMORY;
    for (size_t s = 0; s < count; s++)
        b->slots[s].out = (wf_rows_out){room.ends + s * ends, room.col + s * entries,
                                        size ? wf_at(room.val, (int64_t)(s * entries), size) : NULL};
    return GrB_SUCCESS;
}

static void close_builder(builder *b) {
    wf_free(b->room.ends);
    wf_free(b->room.col);
    wf_free(b->room.val);
    wf_free(b->slots);
    wf_free(b->cuts);
    wf_store_release(b->store);
}

static void form_run(void *context, int64_t run, int s, int thread) {
    const builder *b = context;
    slot *at = &b->slots[s];
    int64_t first = b->cuts[run], end = b->cuts[run + 1];
    if (!b->op) at->out.ends = b->store->ptr + first + 1;
    at->sorted = b->rows->form(b->rows->context, thread, first, end, at->out);
    at->count = at->out.ends[end - first - 1];
}

static GrB_Info place_run(void *context, int64_t run, int s) {
    (void)run;
    builder *b = context;
    b->slots[s].offset = b->placed;
    b->placed += b->slots[s].count;
    b->store->unsorted |= !b->slots[s].sorted;
    return b->placed <= b->capacity ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static void copy_run(void *context, int64_t run, int s) {
    const builder *b = context;
    const slot *at = &b->slots[s];
    int64_t *ends = at->out.ends, rows = b->cuts[run + 1] - b->cuts[run], offset = at->offset;
    for (int64_t r = 0; r < rows; r++)
        ends[r] += offset;
    memcpy(b->store->col + at->offset, at->out.col, (size_t)at->count * sizeof *at->out.col);
    if (at->out.val)
        memcpy(wf_store_value(b->store, at->offset), at->out.val, (size_t)at->count * b->store->type->size);
}

static GrB_Info run_pipeline(builder *b, wf_pipeline steps) {
    steps.tasks = b->runs;
    steps.threads = WF_MIN(b->rows->threads, b->slot_count);
    steps.slots = b->slot_count;
    steps.context = b;
    return wf_pipeline_run(&steps);
}

/* Refuses at once a result that surely does not fit. Rows are drawn in proportion to their bounds, so the
 * mean share of its bound that a row fills, times the whole bound, estimates the entries. */
static GrB_Info check_estimate(const builder *b, int64_t bound) {
    enum { SAMPLES = 128, STANDARD_ERRORS = 4 };
    const wf_rows *rows = b->rows;
    double mean = 0, square = 0, share = 0;
    for (int64_t s = 0, i = 0, formed = -1; s < SAMPLES; s++) {
        while (bound_before(rows, i + 1) <= wf_split(bound, 2 * s + 1, 2 * SAMPLES))
            i++;
        int64_t length = 0;
        if (i != formed) {
            rows->form(rows->context, 0, i, i + 1,
                       (wf_rows_out){&length, b->slots->out.col, b->slots->out.val});
            share = (double)length / (double)(bound_before(rows, i + 1) - bound_before(rows, i));
        }
        formed = i;
        mean += share / SAMPLES;
        square += share * share / SAMPLES;
    }
    double error = sqrt(WF_MAX(square - mean * mean, 0) / SAMPLES) + mean / SAMPLES;
    if ((mean - STANDARD_ERRORS * error) * (double)bound <= (double)b->capacity) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "the result would have about %.3g entries, and memory holds %" PRId64,
                     mean * (double)bound, b->capacity);
}

GrB_Info wf_cpu_build_rows(wf_store **out, const wf_rows *rows) {
    GrB_Info info = GrB_SUCCESS;
    int64_t nrows = (int64_t)rows->nrows, bound = bound_before(rows, nrows);
    builder b = {.rows = rows, .capacity = bound};
    if (bound > SURELY_AVAILABLE / (int64_t)entry_bytes(rows)) {
        uint64_t fit = wf_memory_available("") / 8 * 7 / entry_bytes(rows);
        b.capacity = (int64_t)WF_MIN((uint64_t)bound, fit);
    }
    bool direct = (rows->threads == 1 || nrows <= 1) && b.capacity == bound;
    if (!direct) WEFT_TRY(open_slots(&b));
    if (b.capacity < bound) WEFT_TRY(check_estimate(&b, bound));
    wf_store *s = b.store =
        wf_store_new_csr(rows->type, rows->nrows, rows->ncols, b.capacity + WF_SPILL, rows->iso_value);
    WF_TRY_ALLOC(s);
    if (direct) {
        s->unsorted = !rows->form(rows->context, 0, 0, nrows,
                                  (wf_rows_out){s->ptr + 1, s->col, s->iso ? NULL : s->val});
    } else {
        info =
            run_pipeline(&b, (wf_pipeline){.produce = form_run, .in_order = place_run, .finish = copy_run});
        if (b.placed > b.capacity)
            weft_fail(info, "the result has more than %" PRId64 " entries, and memory holds no more",
                      b.capacity);
        WEFT_TRY(info);
    }
    s->nvals = s->ptr[nrows];
    s->col = wf_shrink(s->col, (size_t)s->nvals, sizeof *s->col);
    if (s->iso)
        memcpy(s->val, rows->iso_value, s->type->size);
    else
        s->val = wf_shrink(s->val, (size_t)s->nvals, s->type->size);
    *out = wf_store_retain(s);
done:
    close_builder(&b);
    return info;
}

/* Folds a run's values a block at a time, from its first, so that no identity is needed. */
static void form_and_sum_run(void *context, int64_t run, int s, int thread) {
    const builder *b = context;
    slot *at = &b->slots[s];
    GrB_Type type = b->op->ztype;
    wf_buffer cast;
    form_run(context, run, s, thread);
    if (at->count == 0) return;
    wf_cast(&cast, type, at->out.val ? at->out.val : b->rows->iso_value, b->rows->type, 1);
    wf_fold_copies(b->op, at->sum, &cast, at->out.val ? 1 : (uint64_t)at->count);
    for (int64_t p = 1, n; at->out.val && p < at->count; p += n) {
        n = WF_MIN(wf_block_length(type->size), at->count - p);
        wf_cast(&cast, type, wf_at(at->out.val, p, b->rows->type->size), b->rows->type, (size_t)n);
        wf_fold(b->op, at->sum, &cast, (size_t)n);
    }
}

static GrB_Info add_run(void *context, int64_t run, int s) {
    (void)run;
    builder *b = context;
    const slot *at = &b->slots[s];
    if (at->count == 0) return GrB_SUCCESS;
    if (!b->store) return wf_cpu_constant(&b->store, (wf_constant){at->sum, b->op->ztype}, 1, 1);
    wf_fold(b->op, b->store->val, at->sum, 1);
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_sum_rows(wf_store **out, const wf_rows *rows, GrB_BinaryOp op) {
    GrB_Info info;
    builder b = {.rows = rows, .op = op};
    void *sums = NULL;
    WEFT_TRY(open_slots(&b));
    WF_TRY_ALLOC(sums = wf_alloc((size_t)b.slot_count, wf_slot_length((int64_t)op->ztype->size)));
    for (int s = 0; s < b.slot_count; s++)
        b.slots[s].sum = wf_at(sums, s, wf_slot_length((int64_t)op->ztype->size));
    WEFT_TRY(run_pipeline(&b, (wf_pipeline){.produce = form_and_sum_run, .in_order = add_run}));
    WEFT_TRY(b.store ? wf_store_same(out, b.store) : wf_cpu_empty(out, op->ztype, 1, 1));
done:
    wf_free(sums);
    close_builder(&b);
    return info;
}
