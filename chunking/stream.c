/* Cutting a product into chunks that fit a back end's limits, and handing them to the sink in order. */
#include "chunking/chunking.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"

/* ---- Cutting ---- */

static bool fits(const wf_plan *plan, const wf_chunk_limits *limits, int64_t first, int64_t end) {
    const int64_t *bounds = limits->after_top_k ? plan->kept : plan->bounds;
    uint64_t bytes =
        wf_rows_bytes((uint64_t)(bounds[end] - bounds[first]), limits->entry_bytes, (uint64_t)(end - first));
    return bytes <= limits->bytes &&
           (!limits->products || plan->products[end] - plan->products[first] <= limits->products);
}

/* The end of the longest chunk from `first`, up to `last`, within the limits; it has at least one row. */
static int64_t chunk_end(const wf_plan *plan, const wf_chunk_limits *limits, int64_t first, int64_t last) {
    int64_t low = first + 1, high = last;
    while (low < high) {
        int64_t middle = high - (high - low) / 2;
        if (fits(plan, limits, first, middle))
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* Cuts the rows from `first` on. Writes the cuts if there is room for them, and returns the number of chunks.
 */
static int64_t walk_cuts(const wf_plan *plan, const wf_chunk_limits *limits, int64_t first) {
    int64_t nrows = (int64_t)plan->job.nrows, chunks = 0;
    int64_t parts = (int64_t)WF_MIN(WF_MAX(limits->num_chunks, 1), (uint64_t)(nrows - first));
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

static GrB_Info cut(wf_plan *plan, wf_chunk_limits limits, const wf_stream *stream, int64_t first) {
    uint64_t longest = (uint64_t)plan->longest, top_k = stream->filter.top_k;
    uint64_t needed =
        wf_rows_bytes(limits.after_top_k && top_k ? WF_MIN(longest, top_k) : longest, limits.entry_bytes, 1);
    if (plan->job.nrows > 0 && needed > limits.bytes)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the memory budget of %" PRIu64
                         " bytes is too small: the product's longest row needs "
                         "%" PRIu64 " bytes, and the budget leaves a chunk %" PRIu64,
                         stream->memory, needed, limits.bytes);
    if (stream->num_chunks)
        limits.num_chunks = stream->num_chunks;
    else if (limits.usual_bytes)
        limits.bytes = WF_MIN(limits.bytes, limits.usual_bytes);
    wf_free(plan->cuts);
    plan->cuts = NULL;
    plan->chunks = walk_cuts(plan, &limits, first);
    if (!(plan->cuts = wf_alloc((size_t)plan->chunks + 1, sizeof *plan->cuts))) return GrB_OUT_OF_MEMORY;
    plan->cuts[0] = first;
    walk_cuts(plan, &limits, first);
    return GrB_SUCCESS;
}

/* ---- Delivering ---- */

typedef struct {
    wf_plan plan;
    const wf_stream *stream;
    int64_t next_row; /* the first that the sink has not had */
} delivery;

static double work_before(const wf_plan *plan, int64_t row) {
    return (double)(plan->products[row] + plan->bounds[row] + row);
}

static GrB_Info deliver(const wf_formed_rows *rows, void *context) {
    delivery *d = context;
    const wf_job *job = &d->plan.job;
    weft_chunk chunk = {.nrows = (uint64_t)(rows->end - rows->first),
                        .nvals = (uint64_t)rows->offsets[rows->end - rows->first],
                        .offsets = rows->offsets,
                        .cols = rows->cols,
                        .values = rows->values,
                        .type = wf_stream_type(job, d->stream),
                        .first_row = (GrB_Index)rows->first,
                        .row_ids = job->row_ids,
                        .col_ids = job->col_ids,
                        .progress =
                            work_before(&d->plan, rows->end) / work_before(&d->plan, (int64_t)job->nrows)};
    WF_RETURN_IF_FAILED(wf_check_cancel());
    d->next_row = rows->end;
    return d->stream->sink(&chunk, d->stream->context);
}

static GrB_Info stream_rest(delivery *d, const wf_backend *backend) {
    wf_former *former = NULL;
    bool by_jobs = !backend->stream || wf_job_selects(&d->plan.job);
    GrB_Info info = (by_jobs ? wf_open_by_jobs : backend->stream)(backend, &former, &d->plan, d->stream);
    if (info == GrB_SUCCESS) info = cut(&d->plan, former->limits, d->stream, d->next_row);
    if (info == GrB_SUCCESS) info = former->run(former, deliver, d);
    if (former) former->close(former);
    return info;
}

GrB_Info wf_run_stream(const wf_backend *backend, const wf_job *job, const wf_stream *stream) {
    GrB_Info info;
    delivery d = {.stream = stream};
    GrB_BinaryOp multiply = job->product.semiring->multiply;
    if (backend->transpose && job->transpose_a) backend->transpose(backend, job->A, !wf_reads_x(multiply));
    if (backend->transpose && job->transpose_b && !wf_job_selects(job))
        backend->transpose(backend, job->B, !wf_reads_y(multiply));
    WEFT_TRY(wf_plan_open(&d.plan, job, stream->filter.top_k));
    info = stream_rest(&d, backend);
    if (info == WF_DECLINED && d.next_row > 0) {
        d.plan.job.report = &(wf_report){0}; /* the trace names the back end that began */
        info = stream_rest(&d, &wf_cpu_backend);
    }
done:
    wf_plan_free(&d.plan);
    return info;
}
