/* Masks as patterns: dropping their false entries, and testing entries against them. */
#include "backends/cpu/ewise/ewise.h"

#include "base/sort.h"

typedef struct {
    const wf_mask *mask;
    uint64_t *keep;
} mask_test;

static void test_true(const void *context, const wf_entries *e) {
    const mask_test *t = context;
    wf_buffer buffer;
    wf_cpu_mark_kept(t->keep, e, wf_cpu_read_entries(&buffer, GrB_BOOL, t->mask->store, e));
}

GrB_Info wf_cpu_mask_to_pattern(wf_mask *mask) {
    if (!mask->valued) return GrB_SUCCESS;
    wf_store *M = mask->store, *pattern = NULL;
    if (M->iso) {
        bool admits;
        wf_cast(&admits, GrB_BOOL, M->val, M->type, 1);
        WF_RETURN_IF_FAILED(admits ? wf_store_same(&pattern, M)
                                   : wf_cpu_empty(&pattern, M->type, M->nrows, M->ncols));
    } else {
        mask_test t = {mask, wf_cpu_new_keep(M)};
        if (t.keep) wf_cpu_visit(M, WF_BLOCK, false, test_true, &t);
        WF_RETURN_IF_FAILED(wf_cpu_keep(&pattern, M, t.keep));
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

static void probe_block(const void *context, const wf_entries *e) {
    const mask_test *t = context;
    const wf_store *M = t->mask->store;
    uint32_t room[WF_BLOCK];
    const uint32_t *positions = wf_cpu_positions_in(room, M, e);
    bool kept[WF_BLOCK], complement = t->mask->complement;
    if (M->bits && !t->mask->valued && e->first % 64 == 0) {
        wf_cpu_kernels_in_use()->test_bits(t->keep + e->first / 64, M->bits, positions, e->n, complement);
        return;
    }
    for (int64_t k = 0; k < e->n; k++) {
        bool admits = !M->bits || wf_bit(M->bits, positions[k]);
        if (t->mask->valued && admits)
            wf_cast(&admits, GrB_BOOL, wf_store_value(M, positions[k]), M->type, 1);
        kept[k] = admits != complement;
    }
    wf_cpu_mark_kept(t->keep, e, kept);
}

GrB_Info wf_cpu_probe(wf_store **out, wf_store *X, const wf_mask *mask) {
    if (!mask->store->bits && !mask->valued && !mask->complement) return wf_store_same(out, X);
    mask_test t = {mask, wf_cpu_new_keep(X)};
    if (t.keep) wf_cpu_visit(X, WF_BLOCK, X->nrows > 1, probe_block, &t);
    return wf_cpu_keep(out, X, t.keep);
}

int64_t wf_cpu_gallop(const uint32_t *col, int64_t at, int64_t end, uint32_t j) {
    int64_t step = 1;
    for (; at + step < end && col[at + step] < j; step *= 2)
        at += step;
    return at + wf_lower_bound_u32(col + at, WF_MIN(step, end - at), j);
}

bool wf_cpu_same_pattern(const wf_store *a, const wf_store *b) {
    if (a->layout != b->layout || a->nvals != b->nvals || a->bits != b->bits) return false;
    if (a->ptr == b->ptr && a->col == b->col) return true;
    return memcmp(a->ptr, b->ptr, (a->nrows + 1) * sizeof *a->ptr) == 0 &&
           memcmp(a->col, b->col, (size_t)a->nvals * sizeof *a->col) == 0;
}

GrB_Info wf_cpu_pattern_bitmap(wf_store **out, const wf_store *list) {
    uint32_t *positions = wf_store_list_positions(list);
    wf_store *bitmap =
        positions ? wf_store_new_dense_matrix(GrB_BOOL, list->nrows, list->ncols, WF_BITMAP, true) : NULL;
    if (bitmap) {
        *(bool *)bitmap->val = true;
        bitmap->nvals = wf_set_listed_bits(bitmap->bits, positions, list->nvals);
        *out = bitmap;
    }
    wf_free(positions);
    return bitmap ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

void wf_cpu_free_listed_bits(uint64_t *bits, const wf_store *list) {
    for (int64_t p = 0, nvals = list->nvals; p < nvals; p++)
        bits[list->col[p] / 64] = 0;
    wf_free_zeroed(bits);
}

void wf_cpu_release_bitmap(wf_store *bitmap, const wf_store *list) {
    if (!bitmap) return;
    if (list->nrows == 1 && list->nvals < wf_words(list->ncols) / 4) {
        wf_cpu_free_listed_bits(bitmap->bits, list);
        bitmap->bits = NULL;
    }
    wf_store_release(bitmap);
}
