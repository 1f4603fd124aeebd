/* The lifetime of stores, their place on host or device, and their cache slots. */
#include "matrix/store.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"

static void release_cached_store(wf_cache *cache) {
    wf_store_release((wf_store *)cache);
}

wf_store *wf_store_shell(GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    wf_store *s = wf_alloc(1, sizeof *s);
    if (!s) return NULL;
    memset(s, 0, sizeof *s);
    s->as_cache.release = release_cached_store;
    s->type = type;
    s->nrows = nrows;
    s->ncols = ncols;
    atomic_init(&s->on_host, true);
    atomic_init(&s->references, 1);
    return s;
}

static wf_store *complete_or_release(wf_store *s, bool complete) {
    if (complete) return s;
    wf_store_release(s);
    return NULL;
}

wf_store *wf_store_empty(GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    wf_store *s = wf_store_shell(type, nrows, ncols);
    if (!s) return NULL;
    bool list_rows = wf_axis_dwarfs(nrows, 0), list_cols = ncols > WF_MAX_PLAIN;
    s->ptr = wf_alloc_zero(list_rows ? 1 : nrows + 1, sizeof *s->ptr);
    s->col = wf_alloc(0, sizeof *s->col);
    s->val = wf_alloc(0, type->size);
    if (list_rows) s->row_ids = wf_alloc(0, sizeof *s->row_ids);
    if (list_cols) s->col_ids = wf_alloc(0, sizeof *s->col_ids);
    return complete_or_release(s, s->ptr && s->col && s->val && list_rows == !!s->row_ids &&
                                      list_cols == !!s->col_ids);
}

wf_store *wf_store_new_csr(GrB_Type type, GrB_Index nrows, GrB_Index ncols, int64_t nvals, bool iso) {
    wf_store *s = wf_store_shell(type, nrows, ncols);
    if (!s) return NULL;
    atomic_init(&s->nvals, nvals);
    s->iso = iso;
    s->val = wf_alloc(iso ? 1 : (size_t)nvals, type->size); /* the largest has the pick of the kept pages */
    s->col = wf_alloc((size_t)nvals, sizeof *s->col);
    s->ptr = wf_alloc(nrows + 1, sizeof *s->ptr);
    if (s->ptr) s->ptr[0] = 0;
    return complete_or_release(s, s->ptr && s->col && s->val);
}

static wf_store *new_dense(GrB_Type type, GrB_Index nrows, GrB_Index ncols, wf_layout layout, bool iso,
                           bool cleared) {
    wf_store *s = wf_store_shell(type, nrows, ncols);
    if (!s) return NULL;
    GrB_Index n = wf_positions(s);
    atomic_init(&s->nvals, layout == WF_FULL ? (int64_t)n : 0);
    s->layout = layout;
    s->iso = iso;
    s->val = wf_alloc(iso ? 1 : n, type->size);
    if (layout == WF_BITMAP)
        s->bits = (cleared ? wf_alloc_zero : wf_alloc)((size_t)wf_words(n), sizeof *s->bits);
    return complete_or_release(s, s->val && (s->bits || layout == WF_FULL));
}

wf_store *wf_store_new_dense_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, wf_layout layout,
                                    bool iso) {
    return new_dense(type, nrows, ncols, layout, iso, true);
}

wf_store *wf_store_new_dense(GrB_Type type, GrB_Index n, wf_layout layout, bool iso) {
    return new_dense(type, 1, n, layout, iso, true);
}

wf_store *wf_store_new_unwritten_bitmap(GrB_Type type, GrB_Index n, bool iso) {
    return new_dense(type, 1, n, WF_BITMAP, iso, false);
}

/* The number of values that s would hold if it were not iso. */
static size_t value_places(const wf_store *s) {
    return s->layout == WF_CSR ? (size_t)s->nvals : wf_positions(s);
}

static wf_store *share_pattern(const wf_store *pattern, GrB_Type type, bool iso) {
    wf_store *s = wf_store_shell(type, pattern->nrows, pattern->ncols);
    if (!s) return NULL;
    atomic_init(&s->nvals, pattern->nvals);
    atomic_init(&s->symmetry_learnt, pattern->symmetry_learnt);
    s->layout = pattern->layout;
    s->iso = iso;
    s->unsorted = pattern->unsorted;
    s->ptr = wf_retain(pattern->ptr);
    s->col = wf_retain(pattern->col);
    s->bits = wf_retain(pattern->bits);
    s->row_ids = wf_retain(pattern->row_ids);
    s->col_ids = wf_retain(pattern->col_ids);
    s->row_id_count = pattern->row_id_count;
    s->col_id_count = pattern->col_id_count;
    return s;
}

wf_store *wf_store_like(const wf_store *pattern, GrB_Type type, bool iso) {
    wf_store *s = share_pattern(pattern, type, iso);
    if (!s) return NULL;
    if (pattern->symmetry >= WF_SYMMETRIC_PATTERN)
        atomic_init(&s->symmetry, iso ? WF_SYMMETRIC : WF_SYMMETRIC_PATTERN);
    s->val = wf_alloc(iso ? 1 : value_places(s), type->size);
    return complete_or_release(s, s->val);
}

wf_store *wf_store_alias(const wf_store *s) {
    wf_store *alias = share_pattern(s, s->type, s->iso);
    if (!alias) return NULL;
    atomic_init(&alias->symmetry, s->symmetry);
    alias->val = wf_retain(s->val);
    return alias;
}

wf_store *wf_store_retain(wf_store *s) {
    if (s) atomic_fetch_add_explicit(&s->references, 1, memory_order_relaxed);
    return s;
}

void wf_store_drop_cache(wf_store *s, wf_cache_slot slot) {
    wf_cache *cache = wf_store_cache(s, slot);
    if (!cache) return;
    atomic_store_explicit(&s->caches[slot], NULL, memory_order_relaxed);
    cache->release(cache);
}

void wf_store_drop_caches(wf_store *s) {
    for (wf_cache_slot slot = 0; slot < WF_CACHE_SLOTS; slot++) {
        atomic_store_explicit(&s->forgone[slot], 0, memory_order_relaxed);
        wf_store_drop_cache(s, slot);
    }
}

void wf_store_release(wf_store *s) {
    if (!s || atomic_fetch_sub_explicit(&s->references, 1, memory_order_acq_rel) > 1) return;
    wf_store_drop_caches(s); /* first: until then a device's eviction may still fetch the arrays */
    wf_free(s->ptr);
    wf_free(s->col);
    wf_free(s->val);
    wf_free(s->bits);
    wf_free(s->row_ids);
    wf_free(s->col_ids);
    wf_free(s);
}

GrB_Info wf_store_count(wf_store *s, int64_t *nvals) {
    if (s->nvals < 0) {
        wf_cache *device = wf_store_cache(s, WF_CACHE_DEVICE);
        WF_RETURN_IF_FAILED(device->count(device, s));
    }
    *nvals = s->nvals;
    return GrB_SUCCESS;
}

GrB_Info wf_store_fetch(wf_store *s) {
    if (!s || s->on_host) return GrB_SUCCESS;
    wf_cache *device = wf_store_cache(s, WF_CACHE_DEVICE);
    return device->fetch(device, s);
}

/* The same array, or a copy if it has another owner; NULL, with *failed set, if that cannot be had. */
static void *own(void *array, size_t count, size_t size, bool *failed) {
    if (!wf_is_shared(array)) return array;
    void *copy = wf_alloc_copy(array, count, size);
    *failed |= !copy;
    if (!copy) return array;
    wf_free(array);
    return copy;
}

bool wf_store_owns_values(wf_store *s) {
    if (!s->on_host || s->iso) return false;
    wf_store *form = (wf_store *)wf_store_cache(s, WF_CACHE_OTHER_LAYOUT);
    if (form && form->val == s->val && wf_store_may_write(form, 1))
        wf_store_drop_cache(s, WF_CACHE_OTHER_LAYOUT);
    return !wf_is_shared(s->val);
}

void wf_store_begin_overwrite(wf_store *s) {
    wf_store_drop_caches(s);
    atomic_store_explicit(&s->symmetry, WF_SYMMETRY_UNKNOWN, memory_order_relaxed);
}

GrB_Info wf_store_begin_write(wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    wf_store_drop_caches(s); /* first, as they may share the arrays */
    bool failed = false;
    s->ptr = own(s->ptr, (size_t)wf_stored_rows(s) + 1, sizeof *s->ptr, &failed);
    s->col = own(s->col, (size_t)s->nvals, sizeof *s->col, &failed);
    s->val = own(s->val, s->iso ? 1 : value_places(s), s->type->size, &failed);
    s->bits = own(s->bits, (size_t)wf_words(wf_positions(s)), sizeof *s->bits, &failed);
    if (failed) return GrB_OUT_OF_MEMORY;
    s->side = WF_SIDE_UNKNOWN;
    atomic_store_explicit(&s->symmetry, WF_SYMMETRY_UNKNOWN, memory_order_relaxed);
    return GrB_SUCCESS;
}

GrB_Info wf_store_expand_values(wf_store *s) {
    if (!s->iso) return GrB_SUCCESS;
    size_t size = s->type->size;
    void *val = wf_alloc(value_places(s), size);
    if (!val) return GrB_OUT_OF_MEMORY;
    if (s->layout != WF_BITMAP) wf_fill(val, s->val, size, (int64_t)value_places(s));
    for (int64_t w = 0; s->layout == WF_BITMAP && w < wf_words(wf_positions(s)); w++)
        if (s->bits[w])
            wf_repeat(wf_at(val, 64 * w, size), s->val, WF_MIN(64, (int64_t)wf_positions(s) - 64 * w), size);
    wf_free(s->val);
    s->val = val;
    s->iso = false;
    return GrB_SUCCESS;
}

void wf_store_detect_iso(wf_store *s) {
    size_t size = s->type->size;
    if (s->iso || s->layout == WF_BITMAP || s->nvals == 0) return;
    if (memcmp(s->val, wf_at(s->val, 1, size), (size_t)(s->nvals - 1) * size) != 0) return;
    s->iso = true;
    s->val = wf_shrink(s->val, 1, size);
}

wf_cache *wf_store_attach(wf_store *s, wf_cache_slot slot, wf_cache *cache) {
    wf_cache *present = NULL;
    if (atomic_compare_exchange_strong(&s->caches[slot], &present, cache)) return cache;
    cache->release(cache);
    return present;
}

GrB_Info wf_store_cached(wf_store **out, wf_store *s, wf_cache_slot slot,
                         GrB_Info (*make)(wf_store **made, const wf_store *s)) {
    wf_cache *form = wf_store_cache(s, slot);
    if (!form) {
        wf_store *made = NULL;
        WF_RETURN_IF_FAILED(make(&made, s));
        form = wf_store_attach(s, slot, &made->as_cache);
    }
    return wf_store_same(out, (wf_store *)form);
}

bool wf_store_cache_has_paid(wf_store *s, wf_cache_slot slot, int64_t saving, int64_t cost) {
    return atomic_fetch_add_explicit(&s->forgone[slot], saving, memory_order_relaxed) + saving >= cost;
}
