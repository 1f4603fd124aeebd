/* The same entries in another layout, order or type. */
#include "matrix/store.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/values.h"

#define MOST_LISTERS 256 /* threads, whose starts lie on the stack */

typedef GrB_Info (*form_maker)(wf_store **out, const wf_store *s);

static GrB_Info cached_form(wf_store **out, wf_store *s, wf_cache_slot slot, form_maker make) {
    wf_cache *form = wf_store_cache(s, slot);
    if (!form) {
        wf_store *made = NULL;
        WF_RETURN_IF_FAILED(make(&made, s));
        form = wf_store_attach(s, slot, &made->as_cache);
    }
    *out = wf_store_retain((wf_store *)form);
    return GrB_SUCCESS;
}

static GrB_Info same_store(wf_store **out, wf_store *s) {
    *out = wf_store_retain(s);
    return GrB_SUCCESS;
}

typedef struct {
    const wf_store *from;
    wf_store *to;
    int64_t tasks, *starts;
} listing;

static void count_words(void *context, int64_t task, int thread) {
    (void)thread;
    listing *l = context;
    int64_t words = wf_words(l->from->ncols), end = wf_split(words, task + 1, l->tasks), count = 0;
    for (int64_t w = wf_split(words, task, l->tasks); w < end; w++)
        count += wf_popcount(wf_word_of(l->from, w));
    l->starts[task] = count;
}

static void list_words(void *context, int64_t task, int thread) {
    (void)thread;
    listing *l = context;
    int64_t words = wf_words(l->from->ncols), end = wf_split(words, task + 1, l->tasks);
    int64_t first = l->starts[task], p = first;
    uint32_t *col = l->to->col;
    for (int64_t w = wf_split(words, task, l->tasks); w < end; w++)
        for (uint64_t word = wf_word_of(l->from, w); word; word &= word - 1)
            col[p++] = (uint32_t)(64 * w + wf_lowest_bit(word));
    if (l->to->val != l->from->val)
        wf_gather32(wf_store_value(l->to, first), l->from->val, col + first, p - first, l->to->type->size);
}

static GrB_Info make_list(wf_store **out, const wf_store *s) {
    bool same_values = s->iso || s->layout == WF_FULL;
    int threads =
        WF_MIN(wf_threads_for((same_values ? 4 : 8) * s->nvals + 2 * wf_words(s->ncols)), MOST_LISTERS);
    int64_t starts[MOST_LISTERS + 1] = {0};
    listing l = {s, wf_store_new_csr(s->type, 1, s->ncols, s->nvals, same_values), threads, starts};
    if (!l.to) return GrB_OUT_OF_MEMORY;
    if (same_values) {
        wf_free(l.to->val);
        l.to->val = wf_retain(s->val);
        l.to->iso = s->iso;
    }
    if (threads > 1) {
        wf_run_tasks(threads, l.tasks, count_words, &l);
        wf_prefix_sum(starts, l.tasks);
    }
    wf_run_tasks(threads, l.tasks, list_words, &l);
    l.to->ptr[1] = s->nvals;
    *out = l.to;
    return GrB_SUCCESS;
}

GrB_Info wf_store_as_csr(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    return s->layout == WF_CSR ? same_store(out, s) : cached_form(out, s, WF_CACHE_OTHER_LAYOUT, make_list);
}

GrB_Info wf_store_make_dense(wf_store **out, const wf_store *s) {
    int64_t nvals = s->nvals;
    wf_store *d =
        wf_store_new_dense(s->type, s->ncols, (GrB_Index)nvals == s->ncols ? WF_FULL : WF_BITMAP, s->iso);
    if (!d) return GrB_OUT_OF_MEMORY;
    d->nvals = nvals;
    if (s->iso)
        memcpy(d->val, s->val, s->type->size);
    else
        wf_scatter_listed(d->val, s->col, s->val, 1, nvals, s->type->size);
    if (d->bits) wf_set_listed_bits(d->bits, s->col, nvals);
    *out = d;
    return GrB_SUCCESS;
}

GrB_Info wf_store_turn_dense(wf_store *s) {
    wf_store *dense = NULL;
    WF_RETURN_IF_FAILED(wf_store_make_dense(&dense, s));
    wf_store_drop_caches(s);
    wf_free(s->ptr);
    wf_free(s->col);
    wf_free(s->val);
    s->ptr = NULL;
    s->col = NULL;
    s->val = wf_retain(dense->val);
    s->bits = wf_retain(dense->bits);
    s->layout = dense->layout;
    s->unsorted = false;
    wf_store_release(dense);
    return GrB_SUCCESS;
}

void wf_store_turn_full_if_complete(wf_store *s) {
    if (s->nrows != 1 || !wf_store_is_complete(s)) return;
    wf_free(s->ptr);
    wf_free(s->col);
    s->ptr = NULL;
    s->col = NULL;
    s->layout = WF_FULL;
}

GrB_Info wf_store_as_dense(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout != WF_CSR) return same_store(out, s);
    return cached_form(out, s, WF_CACHE_OTHER_LAYOUT, wf_store_make_dense);
}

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
        uint32_t *col = job->to->col + first;
        if (s->iso) {
            memcpy(col, s->col + first, (size_t)n * sizeof *col);
            wf_sort_u32(col, (uint32_t *)items, n);
            continue;
        }
        for (int64_t k = 0; k < n; k++)
            items[k] = (uint64_t)s->col[first + k] << 32 | (uint64_t)k;
        wf_sort_by_high_half(items, items + n, n);
        for (int64_t k = 0; k < n; k++) {
            col[k] = (uint32_t)(items[k] >> 32);
            wf_move(job->to->val, first + k, s->val, first + (uint32_t)items[k], s->type->size);
        }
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
    return cached_form(out, s, WF_CACHE_SORTED, make_sorted);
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
    if (s->type == type) return same_store(out, s);
    conversion c = {s, wf_store_like(s, type, s->iso)};
    if (!c.to) return GrB_OUT_OF_MEMORY;
    if (s->iso && s->nvals == 0)
        memset(c.to->val, 0, type->size);
    else if (s->iso)
        cast_run(&c, 0, 1);
    else if (s->layout == WF_BITMAP)
        wf_run_range(wf_words(s->ncols), 16, cast_words, &c);
    else
        wf_run_range(s->nvals, 1, cast_places, &c);
    if (s->symmetry == WF_SYMMETRIC) c.to->symmetry = WF_SYMMETRIC;
    *out = c.to;
    return GrB_SUCCESS;
}

GrB_Info wf_store_as_valued(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (!s->iso) return same_store(out, s);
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
