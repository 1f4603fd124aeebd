/* Forming a stream's chunks by one whole job each. It serves a back end with no stream of its own, and a mask
 * that selects, for which each back end's mxm already chooses between rows and dot products. */
#include "chunking/chunking.h"

#include "backends/filter.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/values.h"

static GrB_Info run_sorted(wf_store **sorted, const wf_job *job, wf_job_runner run, void *context) {
    wf_store *result = NULL;
    GrB_Info info = run(&result, job, context);
    if (info == GrB_SUCCESS && result) info = wf_store_as_sorted(sorted, result);
    wf_store_release(result);
    return info;
}

GrB_Info wf_slice_form(wf_slice *slice, const wf_plan *plan, const wf_row_filter *filter, int64_t first,
                       int64_t end, wf_job_runner run, void *context) {
    GrB_Info info;
    wf_job job = plan->job;
    GrB_Index *row_ids = NULL;
    *slice = (wf_slice){.first = first};
    job.A = job.mask = NULL;
    job.mask_complement = false;
    job.nrows = (GrB_Index)(end - first);
    WEFT_TRY(wf_store_slice(&job.A, plan->job.A, first, end));
    if (wf_job_selects(&plan->job)) WEFT_TRY(wf_store_slice(&job.mask, plan->job.mask, first, end));
    job.mask_structural = job.mask;
    if (job.row_ids) job.row_ids += first;
    if (!job.row_ids && first > 0 && job.product.semiring->multiply->code == WF_OP_FIRSTI) {
        WF_TRY_ALLOC(job.row_ids = row_ids = wf_alloc(job.nrows, sizeof *row_ids));
        for (int64_t i = first; i < end; i++)
            row_ids[i - first] = (GrB_Index)i;
    }
    WEFT_TRY(run_sorted(&slice->values, &job, run, context));
    if (!slice->values || filter->min_count <= 1) goto done;
    wf_report report = *job.report;
    job = wf_counting_job(job);
    WEFT_TRY(run_sorted(&slice->counts, &job, run, context));
    job.report->kernel = report.kernel;
    if (!slice->counts) {
        wf_store_swap(&slice->values, NULL);
    } else if (slice->counts->iso) {
        wf_store *counts = NULL;
        WEFT_TRY(wf_store_as_valued(&counts, slice->counts));
        wf_store_swap(&slice->counts, counts);
    }
done:
    wf_free(row_ids);
    wf_store_release(job.A);
    wf_store_release(job.mask);
    return info;
}

void wf_slice_close(wf_slice *slice) {
    wf_store_release(slice->values);
    wf_store_release(slice->counts);
}

int64_t wf_slice_next_row(wf_slice *slice, int64_t i, int64_t *place) {
    const wf_store *T = slice->values;
    *place = T->ptr[slice->next];
    if (slice->next == wf_stored_rows(T) ||
        (T->row_ids && T->row_ids[slice->next] != (GrB_Index)(i - slice->first)))
        return 0;
    return T->ptr[++slice->next] - *place;
}

typedef struct {
    wf_former former;
    const wf_backend *backend;
    const wf_plan *plan;
    const wf_stream *stream;
    size_t size; /* of a value in a chunk */
    int64_t *offsets;
    uint32_t *col;
    void *val;
    double *scratch;
} job_former;

static GrB_Info run_job(wf_store **result, const wf_job *job, void *context) {
    const job_former *f = context;
    return f->backend->run(result, job);
}

static void filter_slice(const job_former *f, wf_slice *slice, int64_t end) {
    const wf_store *T = slice->values;
    int64_t at = f->offsets[0] = 0;
    for (int64_t i = slice->first, p; i < end; i++) {
        wf_row row = {i, wf_slice_next_row(slice, i, &p), f->col + at, wf_at(f->val, at, f->size), NULL};
        if (row.length > 0) {
            memcpy(row.col, T->col + p, (size_t)row.length * sizeof *row.col);
            if (T->iso)
                wf_repeat(row.val, T->val, row.length, T->type->size);
            else
                memcpy(row.val, wf_store_value(T, p), (size_t)row.length * T->type->size);
            if (slice->counts) row.counts = wf_store_value(slice->counts, p);
        }
        at += wf_filter_row(&f->plan->job, &f->stream->filter, row, f->scratch);
        f->offsets[i - slice->first + 1] = at;
    }
}

static GrB_Info run_jobs(wf_former *self, wf_delivery_function deliver, void *context) {
    job_former *f = (job_former *)self;
    const wf_plan *plan = f->plan;
    int64_t rows, entries;
    wf_largest_chunk(&rows, &entries, plan, plan->bounds);
    f->offsets = wf_alloc((size_t)rows + 1, sizeof *f->offsets);
    f->col = wf_alloc((size_t)entries, sizeof *f->col);
    f->val = wf_alloc((size_t)entries, f->size);
    f->scratch = wf_alloc(wf_filter_scratch(&f->stream->filter, plan->longest), sizeof *f->scratch);
    GrB_Info info = f->offsets && f->col && f->val && f->scratch ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
    for (int64_t chunk = 0; chunk < plan->chunks && info == GrB_SUCCESS; chunk++) {
        int64_t first = plan->cuts[chunk], end = plan->cuts[chunk + 1];
        wf_slice slice;
        info = wf_slice_form(&slice, plan, &f->stream->filter, first, end, run_job, f);
        if (info == GrB_SUCCESS && slice.values) filter_slice(f, &slice, end);
        wf_slice_close(&slice);
        if (info == GrB_SUCCESS)
            info = deliver(&(wf_formed_rows){first, end, f->offsets, f->col, f->val}, context);
    }
    return info;
}

static void close_jobs(wf_former *self) {
    job_former *f = (job_former *)self;
    wf_free(f->offsets);
    wf_free(f->col);
    wf_free(f->val);
    wf_free(f->scratch);
    wf_free(f);
}

GrB_Info wf_open_by_jobs(const wf_backend *backend, wf_former **former, const wf_plan *plan,
                         const wf_stream *stream) {
    job_former *f = wf_alloc(1, sizeof *f);
    if (!f) return GrB_OUT_OF_MEMORY;
    plan->job.report->kernel = "empty product"; /* until a job has run */
    size_t size = wf_stream_type(&plan->job, stream)->size;
    /* A chunk exists in the back end, as a store, perhaps again sorted, and in the buffer; its counts take
     * two more. */
    wf_chunk_limits limits = {.bytes = stream->memory / (stream->filter.min_count > 1 ? 7 : 5),
                              .entry_bytes = sizeof(uint32_t) + size};
    *f = (job_former){{limits, run_jobs, close_jobs}, backend, plan, stream, .size = size};
    *former = &f->former;
    return GrB_SUCCESS;
}
