/* Each device has a thread that forms every n-th chunk. A chunk is as large as the device allows, since only
 * then has it the rows to fill the device. The caller's thread copies it out in slices, through two pinned
 * buffers, and delivers them in row order. So forming, copying and the sink overlap. */
#include "backends/gpu/stream.h"

#include "backends/gpu/spgemm/spgemm.h"
#include "base/error.h"
#include "base/memory.h"

#include <stdio.h>

#define SLOTS 2                           /* for formed chunks, and for slices */
#define CHUNK_PRODUCTS (INT64_C(1) << 30) /* well within what cuSPARSE and a display's watchdog bear */
#define DEVICE_COPIES 6 /* a chunk's bytes, times this, cover its making and one in flight */
#define PADDING 64      /* a slice's room for the last offset and for alignment */

/* A chunk that is complete on the device. It owns the buffers of C. */
typedef struct {
    wf_gpu_matrix C;
    int64_t *offsets; /* C's, on the host */
} chunk;

/* Some of a chunk's rows, on their way to pinned memory. */
typedef struct {
    wf_staging *staging;
    wf_event *copied;
    wf_formed_rows rows;
} slice;

typedef struct pipeline pipeline;

typedef struct {
    pipeline *pipe;
    wf_gpu *gpu;
    int number;
    pthread_t thread;
    wf_gpu_matrix B; /* the worker owns B's buffers, and the next two */
    wf_buffer *col_ids, *col_scale;
    chunk chunks[SLOTS];
    slice slices[SLOTS];     /* only the caller's thread uses these */
    int64_t filled, emptied; /* these and `stopped` are guarded by the pipeline's lock */
    bool stopped;
    const char *kernel;
    char excuse[320];
    weft_device_counters counters;
} worker;

struct pipeline {
    wf_former former;
    const wf_plan *plan;
    wf_gpu_list list;
    const wf_stream *stream;
    uint64_t slice_bytes;
    worker *workers;
    int count;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool cancelled;
};

/* ---- A device's thread ---- */

static GrB_Info end_run(worker *w, wf_gpu_run *run) {
    GrB_Info info = wf_gpu_end(run);
    if (info != GrB_SUCCESS) snprintf(w->excuse, sizeof w->excuse, "%s", wf_gpu_excuse(run));
    return info;
}

/* A run holds the device's lock, which the sink may want, so none stays open between chunks. */
static GrB_Info load_shared_operands(worker *w) {
    const wf_job *job = &w->pipe->plan->job;
    const wf_row_filter *filter = &w->pipe->stream->filter;
    wf_gpu_run run;
    wf_gpu_begin(&run, w->gpu);
    run.transient = w->number > 0;
    wf_gpu_check_job(&run, job);
    wf_gpu_matrix B = wf_gpu_load(&run, job->B, WF_AS_SORTED);
    wf_buffer *col_ids =
        wf_gpu_ids(&run, filter->drop_diagonal || filter->upper ? job->col_ids : NULL, 0, B.ncols);
    wf_buffer *col_scale =
        filter->scaling ? wf_gpu_upload(&run, filter->col_scale, B.ncols, sizeof(double)) : NULL;
    if (wf_gpu_ok(&run)) {
        w->B = B;
        for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
            wf_buffer_retain(B.buffers[k]);
        w->col_ids = wf_buffer_retain(col_ids);
        w->col_scale = wf_buffer_retain(col_scale);
    }
    return end_run(w, &run);
}

static void clear_chunk(chunk *c) {
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_free(c->C.buffers[k]);
    wf_free(c->offsets);
    *c = (chunk){0};
}

/* Reading the offsets also waits for the chunk's kernels, so its copies need not be ordered after them. */
static void keep_chunk(wf_gpu_run *run, chunk *c, wf_gpu_matrix C) {
    if (!wf_gpu_ok(run)) return;
    c->offsets = wf_alloc((size_t)C.nrows + 1, sizeof *c->offsets);
    if (!c->offsets) wf_gpu_check(run, GrB_OUT_OF_MEMORY);
    wf_gpu_download(run, c->offsets, C.ptr, C.nrows + 1, sizeof *c->offsets);
    c->C = C;
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_retain(C.buffers[k]);
    if (!wf_gpu_ok(run)) clear_chunk(c);
}

static GrB_Info form_chunk(worker *w, chunk *c, int64_t first, int64_t end) {
    const wf_job *job = &w->pipe->plan->job;
    wf_gpu_run run;
    wf_gpu_begin(&run, w->gpu);
    const wf_row_filter *filter = &w->pipe->stream->filter;
    wf_gpu_matrix A = wf_gpu_load_rows(&run, job->A, first, end), counts = {0};
    if (filter->min_count > 1) {
        wf_job counting = wf_counting_job(*job);
        counts = wf_gpu_multiply(&run, &counting, A, w->B);
    }
    wf_gpu_matrix C = wf_gpu_multiply(&run, job, A, w->B);
    if (filter->min_count <= 1) C = wf_gpu_keep(&run, 0, C);
    C = wf_gpu_filter_rows(&run, job, filter, C, counts, w->col_ids, w->col_scale);
    C.first = first;
    keep_chunk(&run, c, wf_gpu_spoil(&run, C));
    w->kernel = run.kernel;
    return end_run(w, &run);
}

/* Waits until at most `most` of the worker's slots are in use. False if the stream has been cancelled. */
static bool await_slots(worker *w, int most) {
    pipeline *pipe = w->pipe;
    pthread_mutex_lock(&pipe->lock);
    while (!pipe->cancelled && w->filled - w->emptied > most)
        pthread_cond_wait(&pipe->changed, &pipe->lock);
    bool cancelled = pipe->cancelled;
    pthread_mutex_unlock(&pipe->lock);
    return !cancelled;
}

static void advance(pipeline *pipe, int64_t *counter) {
    pthread_mutex_lock(&pipe->lock);
    ++*counter;
    pthread_cond_broadcast(&pipe->changed);
    pthread_mutex_unlock(&pipe->lock);
}

/* Rows that find no room are halved, and tried again once the last chunk has left the device. */
static bool form_rows(worker *w, int64_t first, int64_t end) {
    if (!await_slots(w, SLOTS - 1)) return false;
    GrB_Info info = form_chunk(w, &w->chunks[w->filled % SLOTS], first, end);
    if (info == GrB_SUCCESS) advance(w->pipe, &w->filled);
    if (info != GrB_OUT_OF_MEMORY || end - first < 2) return info == GrB_SUCCESS;
    int64_t middle = first + (end - first) / 2;
    return await_slots(w, 0) && form_rows(w, first, middle) && form_rows(w, middle, end);
}

static void *work(void *argument) {
    worker *w = argument;
    pipeline *pipe = w->pipe;
    bool good = load_shared_operands(w) == GrB_SUCCESS;
    for (int64_t c = w->number; good && c < pipe->plan->chunks; c += pipe->count)
        good = form_rows(w, pipe->plan->cuts[c], pipe->plan->cuts[c + 1]);
    w->counters = wf_thread_counters();
    pthread_mutex_lock(&pipe->lock);
    w->stopped = true;
    pthread_cond_broadcast(&pipe->changed);
    pthread_mutex_unlock(&pipe->lock);
    return NULL;
}

/* ---- The caller's thread ---- */

/* The worker's next chunk; NULL, with the error text, if the worker has failed. */
static chunk *await_chunk(worker *w) {
    pipeline *pipe = w->pipe;
    pthread_mutex_lock(&pipe->lock);
    while (w->filled == w->emptied && !w->stopped)
        pthread_cond_wait(&pipe->changed, &pipe->lock);
    chunk *c = w->filled > w->emptied ? &w->chunks[w->emptied % SLOTS] : NULL;
    pthread_mutex_unlock(&pipe->lock);
    if (!c) weft_fail(GrB_PANIC, "%s", w->excuse);
    return c;
}

/* Starts copying as many of the chunk's rows as fit, from its row `first` on. The pinned memory gets their
 * offsets, values and columns, in that order. */
static GrB_Info start_slice(worker *w, slice *s, const chunk *c, int64_t first) {
    const pipeline *pipe = w->pipe;
    const int64_t *ptr = c->offsets;
    int64_t end = first + 1;
    while (end < c->C.nrows &&
           wf_rows_bytes((uint64_t)(ptr[end + 1] - ptr[first]), pipe->former.limits.entry_bytes,
                         (uint64_t)(end + 1 - first)) <= pipe->slice_bytes)
        end++;
    uint64_t start = (uint64_t)ptr[first], entries = (uint64_t)ptr[end] - start, size = c->C.type->size;
    uint64_t values_at = (uint64_t)(end - first + 2) / 2 * 16,
             cols_at = (values_at + entries * size + 15) / 16 * 16;
    if (!s->staging)
        WF_RETURN_IF_FAILED(wf_staging_new(&s->staging, w->gpu->device, pipe->slice_bytes + PADDING));
    WF_RETURN_IF_FAILED(
        wf_download_staged(WF_QUEUE_COPY, s->staging, values_at, c->C.val, start * size, entries * size));
    WF_RETURN_IF_FAILED(wf_download_staged(WF_QUEUE_COPY, s->staging, cols_at, c->C.col,
                                           start * sizeof(uint32_t), entries * sizeof(uint32_t)));
    char *data = wf_staging_data(s->staging);
    int64_t *offsets = (int64_t *)data;
    for (int64_t i = first; i <= end; i++)
        offsets[i - first] = ptr[i] - ptr[first];
    s->rows = (wf_formed_rows){c->C.first + first, c->C.first + end, offsets, (uint32_t *)(data + cols_at),
                               data + values_at};
    wf_event_free(s->copied);
    s->copied = NULL;
    return wf_event_record(&s->copied, w->gpu->device, WF_QUEUE_COPY);
}

/* Gives the last answer of `deliver`, or WF_DECLINED, with the error text, if the device failed. */
static GrB_Info deliver_slices(worker *w, const chunk *c, wf_delivery_function deliver, void *context) {
    if (start_slice(w, &w->slices[0], c, 0) != GrB_SUCCESS) return WF_DECLINED;
    for (int turn = 0;; turn = (turn + 1) % SLOTS) {
        const slice *s = &w->slices[turn];
        int64_t next = s->rows.end - c->C.first;
        if (next < c->C.nrows && start_slice(w, &w->slices[(turn + 1) % SLOTS], c, next) != GrB_SUCCESS)
            return WF_DECLINED;
        if (wf_event_wait(s->copied) != GrB_SUCCESS) return WF_DECLINED;
        w->pipe->plan->job.report->bytes_from_device +=
            (uint64_t)s->rows.offsets[s->rows.end - s->rows.first] * w->pipe->former.limits.entry_bytes;
        GrB_Info answer = deliver(&s->rows, context);
        if (answer != GrB_SUCCESS || next == c->C.nrows) return answer;
    }
}

static GrB_Info deliver_chunks(pipeline *pipe, wf_delivery_function deliver, void *context) {
    for (int64_t k = 0, row = pipe->plan->cuts[0]; k < pipe->plan->chunks; k++) {
        worker *w = &pipe->workers[k % pipe->count];
        while (row < pipe->plan->cuts[k + 1]) {
            chunk *c = await_chunk(w);
            GrB_Info answer = c ? deliver_slices(w, c, deliver, context) : WF_DECLINED;
            if (answer == WF_DECLINED) pipe->plan->job.report->note = wf_gpu_error_note();
            if (answer != GrB_SUCCESS || !c) return answer;
            row += c->C.nrows;
            clear_chunk(c);
            advance(pipe, &w->emptied);
        }
    }
    return GrB_SUCCESS;
}

static void dismiss(worker *w, wf_report *report) {
    pthread_join(w->thread, NULL);
    for (int k = 0; k < SLOTS; k++) {
        wf_staging_free(w->slices[k].staging);
        wf_event_free(w->slices[k].copied);
        clear_chunk(&w->chunks[k]);
    }
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_free(w->B.buffers[k]);
    wf_buffer_free(w->col_ids);
    wf_buffer_free(w->col_scale);
    wf_device_shrink(w->gpu->device);
    report->bytes_to_device += w->counters.bytes_to_device;
    report->bytes_from_device += w->counters.bytes_from_device;
    if (w->kernel) report->kernel = w->kernel;
}

/* "cuda:0,cuda:1". The text lasts until this thread's next stream. */
static const char *labels_of(const wf_gpu_list *list, int count) {
    static _Thread_local char text[256];
    size_t used = 0;
    for (int k = 0; (k == 0 || k < count) && used < sizeof text; k++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%s", k ? "," : "",
                                 wf_device_about(list->gpus[k]->device)->label);
    return text;
}

static uint64_t least(uint64_t x, uint64_t y) {
    return x < y ? x : y;
}

static GrB_Info run_pipeline(wf_former *self, wf_delivery_function deliver, void *context) {
    pipeline *pipe = (pipeline *)self;
    wf_report *report = pipe->plan->job.report;
    int64_t rows, entries;
    wf_largest_chunk(&rows, &entries, pipe->plan, pipe->plan->kept);
    pipe->slice_bytes =
        least(pipe->slice_bytes, wf_rows_bytes((uint64_t)entries, self->limits.entry_bytes, (uint64_t)rows));
    pipe->count = (int)least((uint64_t)pipe->list.count, (uint64_t)pipe->plan->chunks);
    int started = 0;
    for (; started < pipe->count; started++) {
        worker *w = &pipe->workers[started];
        *w = (worker){.pipe = pipe, .gpu = pipe->list.gpus[started], .number = started};
        if (pthread_create(&w->thread, NULL, work, w) != 0) break;
    }
    if (started < pipe->count) report->note = "a thread could not be started";
    GrB_Info info = started < pipe->count ? WF_DECLINED : deliver_chunks(pipe, deliver, context);
    pthread_mutex_lock(&pipe->lock);
    pipe->cancelled = true;
    pthread_cond_broadcast(&pipe->changed);
    pthread_mutex_unlock(&pipe->lock);
    for (int k = 0; k < started; k++)
        dismiss(&pipe->workers[k], report);
    report->device = labels_of(&pipe->list, pipe->count);
    return info;
}

static void close_pipeline(wf_former *self) {
    pipeline *pipe = (pipeline *)self;
    wf_free(pipe->workers);
    wf_free(pipe);
}

/* All the slices share the host's budget, and each device has B and a few chunks' worth of work. Where a
 * device's memory is the host's, its chunks keep to the host's budget too. */
static GrB_Info set_limits(wf_chunk_limits *limits, uint64_t *slice_bytes, const wf_gpu_list *list,
                           const wf_plan *plan, const wf_stream *stream) {
    const wf_gpu_tuning *tuning = &list->gpus[0]->tuning;
    uint64_t shared = wf_gpu_row_bytes(plan->job.B, 0, (int64_t)plan->job.B->nrows);
    uint64_t on_host = stream->memory / SLOTS / (uint64_t)list->count, bytes = UINT64_MAX;
    uint64_t copies = DEVICE_COPIES + (stream->filter.min_count > 1);
    for (int k = 0; k < list->count; k++) {
        wf_device *device = list->gpus[k]->device;
        const wf_device_facts *facts = wf_device_about(device);
        if (shared >= wf_device_budget(device))
            return weft_fail(GrB_OUT_OF_MEMORY, "the right operand does not fit %s", facts->label);
        bytes = least(least(bytes, (wf_device_budget(device) - shared) / copies), facts->max_buffer);
        if (facts->is_cpu || facts->is_integrated) bytes = least(bytes, on_host);
    }
    *limits = (wf_chunk_limits){.bytes = bytes,
                                .usual_bytes = (uint64_t)tuning->chunk_bytes,
                                .entry_bytes = sizeof(uint32_t) + wf_stream_type(&plan->job, stream)->size,
                                .products = CHUNK_PRODUCTS,
                                .num_chunks = (uint64_t)list->count};
    uint64_t longest = wf_rows_bytes((uint64_t)plan->longest, limits->entry_bytes, 1);
    *slice_bytes =
        least(on_host, longest > (uint64_t)tuning->slice_bytes ? longest : (uint64_t)tuning->slice_bytes);
    if (longest <= least(bytes, on_host)) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "a row of the product does not fit a device's share of the budgets");
}

GrB_Info wf_gpu_stream(const wf_gpu_list *list, wf_former **former, const wf_plan *plan,
                       const wf_stream *stream) {
    wf_chunk_limits limits;
    uint64_t slice_bytes = 0;
    if (set_limits(&limits, &slice_bytes, list, plan, stream) != GrB_SUCCESS) {
        plan->job.report->note = wf_gpu_error_note();
        return WF_DECLINED;
    }
    pipeline *pipe = wf_alloc(1, sizeof *pipe);
    if (!pipe) return GrB_OUT_OF_MEMORY;
    *pipe = (pipeline){.former = {limits, run_pipeline, close_pipeline},
                       .plan = plan,
                       .list = *list,
                       .stream = stream,
                       .slice_bytes = slice_bytes,
                       .workers = wf_alloc((size_t)list->count, sizeof *pipe->workers),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
    *former = &pipe->former;
    return pipe->workers ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}
