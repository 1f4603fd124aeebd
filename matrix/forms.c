/* The same entries in another order or type. */
#include "matrix/store.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/values.h"

typedef struct {
    const wf_store *from;
    wf_store *to;
    uint64_t *scratch; /* two rows' worth for each thread */
    int64_t longest, tasks;
} row_sort;

static void sort_rows(void *context, int64_t task, int thread) {
    const row_sort *job = context;
    const wf_store *s = job->from;
    int64_t nrows = wf_stored_rows(s), end = wf_split_rows(s->ptr, nrows, task + 1, job->tasks);
    uint64_t *items = job->scratch + 2 * job->longest * thread;
    for (int64_t i = wf_split_rows(s->ptr, nrows, task, job->tasks); i < end; i++) {
        int64_t first = s->ptr[i], n = s->ptr[i + 1] - first;
        wf_sort_row(job->to->col + first, wf_store_value(job->to, first), s->col + first,
                    wf_store_value(s, first), s->iso ? 0 : s->type->size, n, items);
    }
}

static GrB_Info make_sorted(wf_store **out, const wf_store *s) {
    GrB_Info info = GrB_SUCCESS;
    int threads = s->nrows == 1 ? 1 : wf_threads_for(4 * s->nvals);
    row_sort job = {.from = s, .to = wf_store_like(s, s->type, s->iso), .tasks = wf_tasks_for(threads)};
    WF_TRY_ALLOC(job.to);
    for (int64_t i = 0; i < wf_stored_rows(s); i++)
        job.longest = WF_MAX(job.longest, s->ptr[i + 1] - s->ptr[i]);
    wf_free(job.to->col);
    WF_TRY_ALLOC(job.to->col = wf_alloc((size_t)s->nvals, sizeof *s->col));
    WF_TRY_ALLOC(job.scratch = wf_alloc((size_t)(2 * job.longest * threads), sizeof *job.scratch));
    if (s->iso) memcpy(job.to->val, s->val, s->type->size);
    wf_run_tasks(threads, job.tasks, sort_rows, &job);
    job.to->unsorted = false;
    job.to->symmetry = s->symmetry;
    *out = wf_store_retain(job.to);
done:
    wf_free(job.scratch);
    wf_store_release(job.to);
    return info;
}

GrB_Info wf_store_as_sorted(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout != WF_CSR || !s->unsorted) return wf_store_as_csr(out, s);
    return wf_store_cached(out, s, WF_CACHE_SORTED, make_sorted);
}

typedef struct {
    const wf_store *from;
    wf_store *to;
} conversion;

static void cast_run(const conversion *c, int64_t first, int64_t n) {
    wf_cast(wf_store_value(c->to, first), c->to->type, wf_store_value(c->from, first), c->from->type,
            (size_t)n);
}

static int64_t cast_places(void *context, int64_t first, int64_t end) {
    cast_run(context, first, end - first);
    return 0;
}

/* Absent values are undefined, so only runs of present ones are read. */
static int64_t cast_words(void *context, int64_t first, int64_t end) {
    const conversion *c = context;
    for (int64_t w = first; w < end; w++)
        for (uint64_t word = c->from->bits[w]; word;) {
            uint64_t after_run = word + (word & -word);
            int start = wf_lowest_bit(word);
            cast_run(c, 64 * w + start, (after_run ? wf_lowest_bit(after_run) : 64) - start);
            word &= after_run;
        }
    return 0;
}

GrB_Info wf_store_as_type(wf_store **out, wf_store *s, GrB_Type type) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->type == type) return wf_store_same(out, s);
    conversion c = {s, wf_store_like(s, type, s->iso)};
    if (!c.to) return GrB_OUT_OF_MEMORY;
    if (s->iso && s->nvals == 0)
        memset(c.to->val, 0, type->size);
    else if (s->iso)
        cast_run(&c, 0, 1);
    else if (s->layout == WF_BITMAP)
        wf_run_range(wf_words(wf_positions(s)), 16, cast_words, &c);
    else
        wf_run_range(s->nvals, 1, cast_places, &c);
    if (s->symmetry == WF_SYMMETRIC) c.to->symmetry = WF_SYMMETRIC;
    *out = c.to;
    return GrB_SUCCESS;
}

GrB_Info wf_store_as_valued(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (!s->iso) return wf_store_same(out, s);
    wf_store *valued = wf_store_alias(s);
    GrB_Info info = valued ? wf_store_expand_values(valued) : GrB_OUT_OF_MEMORY;
    if (info == GrB_SUCCESS)
        *out = valued;
    else
        wf_store_release(valued);
    return info;
}

GrB_Info wf_store_slice(wf_store **out, wf_store *s, int64_t first, int64_t end) {
    GrB_Info info;
    wf_store *whole = NULL, *part;
    WEFT_TRY(wf_store_as_csr(&whole, s));
    int64_t start = whole->ptr[first], nvals = whole->ptr[end] - start;
    WF_TRY_ALLOC(part = wf_store_new_csr(s->type, (GrB_Index)(end - first), s->ncols, nvals, whole->iso));
    part->unsorted = whole->unsorted;
    for (int64_t i = first; i <= end; i++)
        part->ptr[i - first] = whole->ptr[i] - start;
    wf_copy_bytes(part->col, whole->col + start, (size_t)nvals * sizeof *part->col);
    wf_copy_bytes(part->val, wf_store_value(whole, start), (whole->iso ? 1 : (size_t)nvals) * s->type->size);
    *out = part;
done:
    wf_store_release(whole);
    return info;
}
