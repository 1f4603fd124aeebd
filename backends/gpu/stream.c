/* Each device has a thread that forms every n-th chunk and copies it, on the copy queue, into one of two
 * pinned slots. The caller's thread hands the slots to the sink in row order. So forming, copying and the
 * sink overlap. */
#include "backends/gpu/stream.h"

#include "backends/gpu/product.h"
#include "base/error.h"
#include "base/memory.h"

#include <stdio.h>

#define SLOTS 2
#define USUAL_CHUNK (UINT64_C(64) << 20)  /* bytes; larger chunks would only delay the first */
#define CHUNK_PRODUCTS (INT64_C(1) << 30) /* well within what cuSPARSE and a display's watchdog bear */
#define DEVICE_COPIES 6 /* a chunk's bytes, times this, cover its making and one in flight */
#define PADDING 64      /* a slot's room for the last offset and for alignment */

/* Rows [first, end): their offsets, values and columns, in that order. */
typedef struct {
    wf_staging *staging;
    int64_t first, end;
    uint64_t values_at, cols_at;
    wf_event *copied;
    wf_buffer *sources[3]; /* until the copy is done */
} slot;

typedef struct pipeline pipeline;

typedef struct {
    pipeline *pipe;
    wf_gpu *gpu;
    int number;
    pthread_t thread;
    wf_gpu_matrix B; /* the worker owns B's buffers, and the next two */
    wf_buffer *col_ids, *col_scale;
    slot slots[SLOTS];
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
    uint64_t slot_bytes;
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
    wf_gpu_matrix B = wf_gpu_load(&run, job->B, WF_AS_CSR);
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

static void clear_slot(slot *s) {
    wf_event_free(s->copied);
    s->copied = NULL;
    for (int k = 0; k < 3; k++) {
        wf_buffer_free(s->sources[k]);
        s->sources[k] = NULL;
    }
}

static GrB_Info start_copy(worker *w, slot *s, wf_gpu_matrix C) {
    GrB_Info info;
    wf_device *device = w->gpu->device;
    wf_event *formed = NULL;
    uint64_t offsets = (uint64_t)(C.nrows + 1) * sizeof(int64_t), values = (uint64_t)C.nvals * C.type->size;
    s->values_at = (offsets + 15) / 16 * 16;
    s->cols_at = (s->values_at + values + 15) / 16 * 16;
    s->sources[0] = wf_buffer_retain(C.ptr);
    s->sources[1] = wf_buffer_retain(C.val);
    s->sources[2] = wf_buffer_retain(C.col);
    if (!s->staging) WEFT_TRY(wf_staging_new(&s->staging, device, w->pipe->slot_bytes));
    WEFT_TRY(wf_event_record(&formed, device, WF_QUEUE_COMPUTE));
    WEFT_TRY(wf_queue_after(WF_QUEUE_COPY, formed));
    WEFT_TRY(wf_download_staged(WF_QUEUE_COPY, s->staging, 0, C.ptr, 0, offsets));
    WEFT_TRY(wf_download_staged(WF_QUEUE_COPY, s->staging, s->values_at, C.val, 0, values));
    WEFT_TRY(wf_download_staged(WF_QUEUE_COPY, s->staging, s->cols_at, C.col, 0, C.nvals * sizeof(uint32_t)));
    WEFT_TRY(wf_event_record(&s->copied, device, WF_QUEUE_COPY));
done:
    wf_event_free(formed);
    if (info != GrB_SUCCESS) clear_slot(s);
    return info;
}

static GrB_Info fill_slot(worker *w, slot *s, int64_t first, int64_t end) {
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
    if (wf_gpu_ok(&run)) wf_gpu_check(&run, start_copy(w, s, C));
    s->first = first;
    s->end = end;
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
    GrB_Info info = fill_slot(w, &w->slots[w->filled % SLOTS], first, end);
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

/* The worker's next slot, once it is on the host; NULL if the worker has failed. */
static slot *await_chunk(worker *w, const char **note) {
    pipeline *pipe = w->pipe;
    pthread_mutex_lock(&pipe->lock);
    while (w->filled == w->emptied && !w->stopped)
        pthread_cond_wait(&pipe->changed, &pipe->lock);
    slot *s = w->filled > w->emptied ? &w->slots[w->emptied % SLOTS] : NULL;
    pthread_mutex_unlock(&pipe->lock);
    if (s && wf_event_wait(s->copied) == GrB_SUCCESS) return s;
    if (!s) weft_fail(GrB_PANIC, "%s", w->excuse);
    *note = wf_gpu_error_note();
    return NULL;
}

/* Gives the last answer of `deliver`, or WF_DECLINED if a device failed. */
static GrB_Info deliver_chunks(pipeline *pipe, wf_delivery_function deliver, void *context,
                               const char **note) {
    for (int64_t c = 0, row = pipe->plan->cuts[0]; c < pipe->plan->chunks; c++) {
        worker *w = &pipe->workers[c % pipe->count];
        while (row < pipe->plan->cuts[c + 1]) {
            slot *s = await_chunk(w, note);
            if (!s) return WF_DECLINED;
            clear_slot(s);
            const char *data = wf_staging_data(s->staging);
            wf_formed_rows rows = {s->first, s->end, (const int64_t *)data,
                                   (const uint32_t *)(data + s->cols_at), data + s->values_at};
            GrB_Info answer = deliver(&rows, context);
            if (answer != GrB_SUCCESS) return answer;
            row = s->end;
            advance(pipe, &w->emptied);
        }
    }
    return GrB_SUCCESS;
}

static void dismiss(worker *w, wf_report *report) {
    pthread_join(w->thread, NULL);
    for (int k = 0; k < SLOTS; k++) {
        wf_staging_free(w->slots[k].staging);
        clear_slot(&w->slots[k]);
    }
    for (int k = 0; k < WF_GPU_MATRIX_BUFFERS; k++)
        wf_buffer_free(w->B.buffers[k]);
    wf_buffer_free(w->col_ids);
    wf_buffer_free(w->col_scale);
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
    pipe->slot_bytes = wf_rows_bytes((uint64_t)entries, self->limits.entry_bytes, (uint64_t)rows) + PADDING;
    pipe->count = (int)least((uint64_t)pipe->list.count, (uint64_t)pipe->plan->chunks);
    int started = 0;
    for (; started < pipe->count; started++) {
        worker *w = &pipe->workers[started];
        *w = (worker){.pipe = pipe, .gpu = pipe->list.gpus[started], .number = started};
        if (pthread_create(&w->thread, NULL, work, w) != 0) break;
    }
    if (started < pipe->count) report->note = "a thread could not be started";
    GrB_Info info =
        started < pipe->count ? WF_DECLINED : deliver_chunks(pipe, deliver, context, &report->note);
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

/* All the slots share the host's budget, and each device has B and a few chunks' worth of work. */
static GrB_Info set_limits(wf_chunk_limits *limits, const wf_gpu_list *list, const wf_plan *plan,
                           const wf_stream *stream) {
    uint64_t shared = wf_gpu_row_bytes(plan->job.B, 0, (int64_t)plan->job.B->nrows);
    uint64_t bytes = stream->memory / SLOTS / (uint64_t)list->count;
    uint64_t copies = DEVICE_COPIES + (stream->filter.min_count > 1);
    for (int k = 0; k < list->count; k++) {
        wf_device *device = list->gpus[k]->device;
        if (shared >= wf_device_budget(device))
            return weft_fail(GrB_OUT_OF_MEMORY, "the right operand does not fit %s",
                             wf_device_about(device)->label);
        bytes = least(least(bytes, (wf_device_budget(device) - shared) / copies),
                      wf_device_about(device)->max_buffer);
    }
    *limits = (wf_chunk_limits){.bytes = bytes,
                                .usual_bytes = USUAL_CHUNK,
                                .entry_bytes = sizeof(uint32_t) + wf_stream_type(&plan->job, stream)->size,
                                .products = CHUNK_PRODUCTS,
                                .num_chunks = (uint64_t)list->count};
    if (wf_rows_bytes((uint64_t)plan->longest, limits->entry_bytes, 1) <= bytes) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "a row of the product does not fit a device's share of the budgets");
}

GrB_Info wf_gpu_stream(const wf_gpu_list *list, wf_former **former, const wf_plan *plan,
                       const wf_stream *stream) {
    wf_chunk_limits limits;
    if (set_limits(&limits, list, plan, stream) != GrB_SUCCESS) {
        plan->job.report->note = wf_gpu_error_note();
        return WF_DECLINED;
    }
    pipeline *pipe = wf_alloc(1, sizeof *pipe);
    if (!pipe) return GrB_OUT_OF_MEMORY;
    *pipe = (pipeline){.former = {limits, run_pipeline, close_pipeline},
                       .plan = plan,
                       .list = *list,
                       .stream = stream,
                       .workers = wf_alloc((size_t)list->count, sizeof *pipe->workers),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
    *former = &pipe->former;
    return pipe->workers ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}
