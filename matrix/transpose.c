/* Transposes, and the symmetry that they reveal. */
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/buckets.h"
#include "matrix/reindex.h"
#include "matrix/symmetry.h"

/* The hardware follows a few streams of writes, and the buckets are hundreds. */
#define FETCH_NEXT_LINE(address) __builtin_prefetch((const char *)(address) + 64, 1)

typedef struct {
    const wf_store *from;
    wf_buckets buckets;
} transposer;

static void count_columns(void *context, int64_t task, int thread) {
    (void)thread;
    const transposer *t = context;
    const wf_store *s = t->from;
    int64_t *restrict next = wf_buckets_of_task(&t->buckets, task);
    int64_t end = s->ptr[wf_split_rows(s->ptr, (int64_t)s->nrows, task + 1, t->buckets.tasks)];
    int shift = t->buckets.shift;
    for (int64_t p = s->ptr[wf_split_rows(s->ptr, (int64_t)s->nrows, task, t->buckets.tasks)]; p < end; p++)
        next[s->col[p] >> shift]++;
}

static void put_columns(void *context, int64_t task, int thread) {
    (void)thread;
    const transposer *t = context;
    const wf_store *s = t->from;
    const wf_buckets buckets = t->buckets;
    int64_t *restrict next = wf_buckets_of_task(&buckets, task);
    int64_t end = wf_split_rows(s->ptr, (int64_t)s->nrows, task + 1, buckets.tasks);
    const uint32_t *col = s->col;
    const void *from = s->val;
    void *to = buckets.store->val;
    WF_BY_SIZE(
        s->iso ? 0 : s->type->size,
        for (int64_t i = wf_split_rows(s->ptr, (int64_t)s->nrows, task, buckets.tasks); i < end; i++) {
            for (int64_t p = s->ptr[i], row_end = s->ptr[i + 1]; p < row_end; p++) {
                int64_t place = wf_buckets_put(&buckets, next, col[p], (uint32_t)i);
                FETCH_NEXT_LINE(buckets.store->col + place);
                FETCH_NEXT_LINE(buckets.row_low + place);
                if (!SIZE) continue;
                FETCH_NEXT_LINE(wf_at(to, place, SIZE));
                wf_move(to, place, from, p, SIZE);
            }
        });
}

/* For a matrix that fits the cache. ptr[j + 1] runs from column j's start to its end. */
static GrB_Info transpose_directly(wf_store **out, const wf_store *s) {
    int64_t nvals = s->nvals;
    wf_store *t = *out = wf_store_new_csr(s->type, s->ncols, s->nrows, nvals, s->iso);
    if (!t) return GrB_OUT_OF_MEMORY;
    if (s->iso) memcpy(t->val, s->val, s->type->size);
    int64_t *restrict next = memset(t->ptr + 1, 0, s->ncols * sizeof *t->ptr);
    for (int64_t p = 0; p < nvals; p++)
        next[s->col[p]]++;
    wf_counts_to_starts(next, (int64_t)s->ncols, 0);
    WF_BY_SIZE(
        s->iso ? 0 : s->type->size, for (GrB_Index i = 0; i < s->nrows; i++) {
            for (int64_t p = s->ptr[i], end = s->ptr[i + 1]; p < end; p++) {
                int64_t place = next[s->col[p]]++;
                t->col[place] = (uint32_t)i;
                if (SIZE) wf_move(t->val, place, s->val, p, SIZE);
            }
        });
    return GrB_SUCCESS;
}

GrB_Info wf_store_make_transpose(wf_store **out, const wf_store *s) {
    if (s->nvals + (int64_t)s->ncols < wf_settings.grain) return transpose_directly(out, s);
    GrB_Info info;
    transposer t = {.from = s};
    int threads = wf_threads_for(2 * s->nvals + (int64_t)s->nrows);
    WEFT_TRY(wf_buckets_open(&t.buckets, s->ncols, s->nvals, threads));
    wf_run_tasks(threads, t.buckets.tasks, count_columns, &t);
    WEFT_TRY(wf_buckets_place(&t.buckets, s->type, s->ncols, s->nrows, s->iso));
    if (s->iso) memcpy(t.buckets.store->val, s->val, s->type->size);
    wf_run_tasks(threads, t.buckets.tasks, put_columns, &t);
    WEFT_TRY(wf_buckets_sort_rows(&t.buckets));
    *out = wf_store_retain(t.buckets.store);
done:
    wf_buckets_close(&t.buckets);
    return info;
}

/* The dictionaries change places. Columns get one first, if there would be too many offsets without. */
static GrB_Info transpose_hypersparse(wf_store **out, wf_store *s) {
    GrB_Info info;
    wf_store *plain = NULL, *t = NULL;
    wf_id_set axes[2] = {0};
    WEFT_TRY(wf_reindex_begin(&plain, s));
    if (!s->col_ids && wf_axis_dwarfs(s->ncols, s->nvals)) WEFT_TRY(wf_reindex_tightly(plain, true));
    for (int axis = 0; axis < 2; axis++)
        wf_retain((axes[axis] = wf_id_set_of(plain, axis)).ids);
    wf_reindex_strip(plain);
    WEFT_TRY(wf_store_make_transpose(&t, plain));
    WEFT_TRY(wf_reindex_restore(t, s->ncols, s->nrows, axes[1], axes[0]));
    *out = wf_store_retain(t);
done:
    wf_free(axes[0].ids);
    wf_free(axes[1].ids);
    wf_store_release(t);
    wf_store_release(plain);
    return info;
}

typedef struct {
    const char *a, *b;
} comparison;

/* Compares the 8-byte words from first to end - 1. */
static int64_t words_differ(void *context, int64_t first, int64_t end) {
    const comparison *c = context;
    return memcmp(c->a + 8 * first, c->b + 8 * first, (size_t)(8 * (end - first))) != 0;
}

static bool same_bytes(const void *a, const void *b, size_t bytes) {
    comparison c = {a, b};
    size_t whole = bytes / 8 * 8;
    return memcmp(c.a + whole, c.b + whole, bytes - whole) == 0 &&
           wf_run_range((int64_t)bytes / 8, 1, words_differ, &c) == 0;
}

/* Compares s with its transpose t. Where only the values differ, t then shares s's pattern. */
static GrB_Info learn_symmetry(wf_store *s, wf_store *t) {
    wf_symmetry symmetry = WF_ASYMMETRIC;
    wf_store *sorted = NULL;
    if (s->nrows == s->ncols && wf_store_is_plain(s) && wf_store_is_plain(t) &&
        same_bytes(s->ptr, t->ptr, (s->nrows + 1) * sizeof *s->ptr)) {
        WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted, s));
        if (same_bytes(sorted->col, t->col, (size_t)s->nvals * sizeof *s->col)) {
            bool same = s->iso || same_bytes(sorted->val, t->val, (size_t)s->nvals * s->type->size);
            symmetry = same ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN;
            wf_free(t->ptr);
            wf_free(t->col);
            t->ptr = wf_retain(sorted->ptr);
            t->col = wf_retain(sorted->col);
        }
    }
    wf_store_release(sorted);
    if (s->symmetry == WF_SYMMETRY_UNKNOWN) s->symmetry_learnt = true;
    if (wf_store_is_plain(s) || s->nrows != s->ncols) s->symmetry = t->symmetry = symmetry;
    return GrB_SUCCESS;
}

static bool is_own_transpose(const wf_store *s, bool pattern_only) {
    return s->symmetry >= (pattern_only ? WF_SYMMETRIC_PATTERN : WF_SYMMETRIC);
}

bool wf_store_has_transpose(wf_store *s, bool pattern_only) {
    if (wf_store_is_dense_matrix(s) && wf_store_cache(s, WF_CACHE_OTHER_LAYOUT))
        s = (wf_store *)wf_store_cache(s, WF_CACHE_OTHER_LAYOUT);
    return is_own_transpose(s, pattern_only) || wf_store_cache(s, WF_CACHE_TRANSPOSE);
}

GrB_Info wf_store_transposed(wf_store **out, wf_store *s, bool pattern_only) {
    GrB_Info info;
    wf_store *csr = NULL, *t = NULL;
    WEFT_TRY(wf_store_as_csr(&csr, s));
    if (csr->nvals >= wf_settings.grain) wf_store_test_symmetry(csr);
    if (!wf_store_has_transpose(csr, pattern_only)) {
        WEFT_TRY(wf_store_is_plain(csr) ? wf_store_make_transpose(&t, csr) : transpose_hypersparse(&t, csr));
        WEFT_TRY(learn_symmetry(csr, t));
        if (csr->symmetry != WF_SYMMETRIC)
            wf_store_attach(csr, WF_CACHE_TRANSPOSE, &wf_store_retain(t)->as_cache);
    }
    *out = wf_store_retain(
        is_own_transpose(csr, pattern_only) ? csr : (wf_store *)wf_store_cache(csr, WF_CACHE_TRANSPOSE));
done:
    wf_store_release(t);
    wf_store_release(csr);
    return info;
}

static GrB_Info make_thin_transpose(wf_store **made, const wf_store *s) {
    return transpose_hypersparse(made, (wf_store *)s);
}

GrB_Info wf_store_transposed_thinly(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    bool is_thin = s->layout == WF_CSR && wf_store_is_plain(s) && wf_axis_dwarfs(s->ncols, s->nvals);
    if (!is_thin || wf_store_has_transpose(s, false)) return wf_store_transposed(out, s, false);
    return wf_store_cached(out, s, WF_CACHE_THIN_TRANSPOSE, make_thin_transpose);
}
