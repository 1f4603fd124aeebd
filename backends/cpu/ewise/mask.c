/* Masks: from values to a pattern, and cutting a store down to what a pattern admits. */
#include "backends/cpu/ewise/ewise.h"

#include "base/sort.h"

typedef struct {
    const wf_store *X, *M;
    const wf_mask *mask;
    uint64_t *keep;
} sieve;

static void test_true(const void *context, const wf_entries *e) {
    const sieve *s = context;
    wf_buffer buffer;
    wf_cpu_mark_kept(s->keep, e, wf_cpu_read_entries(&buffer, GrB_BOOL, s->X, e));
}

GrB_Info wf_cpu_mask_to_pattern(wf_mask *mask) {
    if (!mask->valued) return GrB_SUCCESS;
    wf_store *M = mask->store, *pattern = NULL;
    if (M->iso) {
        bool admits;
        wf_cast(&admits, GrB_BOOL, M->val, M->type, 1);
        WF_RETURN_IF_FAILED(admits ? wf_cpu_same(&pattern, M)
                                   : wf_cpu_empty(&pattern, M->type, M->nrows, M->ncols));
    } else {
        sieve s = {.X = M, .keep = wf_cpu_new_keep(M)};
        if (s.keep) wf_cpu_visit(M, WF_BLOCK, false, test_true, &s);
        WF_RETURN_IF_FAILED(wf_cpu_keep(&pattern, M, s.keep));
    }
    wf_store_swap(&mask->store, pattern);
    mask->valued = false;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_open_mask(wf_mask *mask, const wf_job *job) {
    if (!job->mask) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_store_fetch(job->mask));
    *mask = (wf_mask){wf_store_retain(job->mask), !job->mask_structural && job->mask->nvals > 0,
                      job->mask_complement};
    return wf_is_dense(job->mask) && !job->mask->iso ? GrB_SUCCESS : wf_cpu_mask_to_pattern(mask);
}

/* A list against a dense mask. */
static void probe_mask(const void *context, const wf_entries *e) {
    const sieve *s = context;
    const wf_store *M = s->M;
    bool kept[WF_BLOCK], complement = s->mask->complement;
    for (int64_t k = 0; k < e->n; k++) {
        bool admits = !M->bits || wf_bit(M->bits, e->cols[k]);
        if (s->mask->valued && admits) wf_cast(&admits, GrB_BOOL, wf_store_value(M, e->cols[k]), M->type, 1);
        kept[k] = admits != complement;
    }
    wf_cpu_mark_kept(s->keep, e, kept);
}

int64_t wf_cpu_gallop(const uint32_t *col, int64_t at, int64_t end, uint32_t j) {
    int64_t step = 1;
    for (; at + step < end && col[at + step] < j; step *= 2)
        at += step;
    return at + wf_lower_bound_u32(col + at, WF_MIN(step, end - at), j);
}

/* Any entries against a sorted CSR mask. */
static void search_mask(const void *context, const wf_entries *e) {
    const sieve *s = context;
    const uint32_t *col = s->M->col;
    bool kept[WF_BLOCK], complement = s->mask->complement;
    int64_t at = 0, end = 0;
    for (int64_t k = 0; k < e->n; k++) {
        uint32_t j = e->cols[k];
        if (k == 0 || e->rows[k] != e->rows[k - 1] || j < e->cols[k - 1]) {
            at = s->M->ptr[e->rows[k]];
            end = s->M->ptr[e->rows[k] + 1];
        }
        for (int near = 0; near < 4 && at < end && col[at] < j; near++)
            at++;
        if (at < end && col[at] < j) at = wf_cpu_gallop(col, at, end, j);
        kept[k] = (at < end && col[at] == j) != complement;
    }
    wf_cpu_mark_kept(s->keep, e, kept);
}

static int64_t intersect_words(void *context, int64_t first, int64_t end) {
    const sieve *s = context;
    uint64_t flip = s->mask->complement ? ~UINT64_C(0) : 0;
    for (int64_t w = first; w < end; w++)
        s->keep[w] = wf_word_of(s->X, w) & (wf_word_of(s->M, w) ^ flip);
    return 0;
}

static GrB_Info sift(wf_store **out, wf_store *X, const wf_store *M, const wf_mask *mask) {
    sieve s = {X, M, mask, wf_cpu_new_keep(X)};
    if (!s.keep) return GrB_OUT_OF_MEMORY;
    if (wf_is_dense(X))
        wf_run_range(wf_words(X->ncols), 1, intersect_words, &s);
    else if (wf_is_dense(M))
        wf_cpu_visit(X, WF_BLOCK, false, probe_mask, &s);
    else
        wf_cpu_visit(X, WF_BLOCK, true, search_mask, &s);
    return wf_cpu_keep(out, X, s.keep);
}

GrB_Info wf_cpu_restrict(wf_store **out, wf_store *X, wf_mask *mask) {
    if (!mask->store || X->nvals == 0) return wf_cpu_same(out, X);
    if (wf_is_dense(X)) WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(mask));
    wf_store *M = mask->store, *form = NULL;
    bool covers = !mask->valued && (M->layout == WF_FULL || wf_cpu_same_pattern(X, M));
    if (covers || M->nvals == 0)
        return covers != mask->complement ? wf_cpu_same(out, X)
                                          : wf_cpu_empty(out, X->type, X->nrows, X->ncols);
    if (!wf_is_dense(M) && !mask->complement &&
        (wf_is_by_position(X) || (!X->unsorted && M->nvals < X->nvals / 4)))
        return wf_cpu_merge(out, (wf_combiner){.type = X->type}, M, X, false);
    bool marks = !wf_is_dense(M) && (wf_is_dense(X) || (M->nrows == 1 && M->nvals <= 8 * X->nvals &&
                                                        X->nvals > 16 && wf_may_span(M->ncols, X->nvals)));
    WF_RETURN_IF_FAILED(marks            ? wf_cpu_pattern_bitmap(&form, M)
                        : wf_is_dense(M) ? wf_cpu_same(&form, M)
                                         : wf_store_as_sorted(&form, M));
    GrB_Info info = sift(out, X, form, mask);
    if (marks)
        wf_cpu_release_bitmap(form, M);
    else
        wf_store_release(form);
    return info;
}

bool wf_cpu_same_pattern(const wf_store *a, const wf_store *b) {
    if (a->layout != b->layout || a->nvals != b->nvals || a->bits != b->bits) return false;
    if ((wf_is_by_position(a) && wf_is_by_position(b)) || (a->ptr == b->ptr && a->col == b->col)) return true;
    return memcmp(a->ptr, b->ptr, (a->nrows + 1) * sizeof *a->ptr) == 0 &&
           memcmp(a->col, b->col, (size_t)a->nvals * sizeof *a->col) == 0;
}

GrB_Info wf_cpu_pattern_bitmap(wf_store **out, const wf_store *list) {
    wf_store *bitmap = wf_store_new_dense(GrB_BOOL, list->ncols, WF_BITMAP, true);
    if (!bitmap) return GrB_OUT_OF_MEMORY;
    *(bool *)bitmap->val = true;
    bitmap->nvals = wf_set_listed_bits(bitmap->bits, list->col, list->nvals);
    *out = bitmap;
    return GrB_SUCCESS;
}

void wf_cpu_free_listed_bits(uint64_t *bits, const wf_store *list) {
    for (int64_t p = 0, nvals = list->nvals; p < nvals; p++)
        bits[list->col[p] / 64] = 0;
    wf_free_zeroed(bits);
}

void wf_cpu_release_bitmap(wf_store *bitmap, const wf_store *list) {
    if (!bitmap) return;
    if (list->nvals < wf_words(list->ncols) / 4) {
        wf_cpu_free_listed_bits(bitmap->bits, list);
        bitmap->bits = NULL;
    }
    wf_store_release(bitmap);
}
