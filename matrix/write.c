/* Small writes to an object. A bitmap or full store takes them in place. So does a sparse store that has the
 * entry, if that costs neither a copy nor a cache. Any other write becomes a pending edit. */
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/pending.h"
#include "matrix/reindex.h"
#include "matrix/tuples.h"

#define LONG_LOG (INT64_C(1) << 22) /* a longer one is merged once it is several times its store */

/* ---- Bitmap and full stores ---- */

static bool writes_freely(const wf_store *s) {
    return wf_store_may_write(s, 1) && !wf_store_has_caches(s) && !wf_is_shared(s->val) &&
           !wf_is_shared(s->bits);
}

/* Makes the object the sole owner of a store that may be written. */
static GrB_Info own_store(wf_object *object) {
    if (writes_freely(object->store)) {
        wf_store_drop_cache(object->store, WF_CACHE_SNAPSHOT);
        atomic_store_explicit(&object->store->symmetry, WF_SYMMETRY_UNKNOWN, memory_order_relaxed);
        return GrB_SUCCESS;
    }
    if (!wf_store_may_write(object->store, 1)) {
        wf_store *alias = wf_store_alias(object->store);
        if (!alias) return GrB_OUT_OF_MEMORY;
        wf_store_swap(&object->store, alias);
    }
    return wf_store_begin_write(object->store);
}

/* Readies an owned dense store for a value, or for a removal if that is NULL. */
static GrB_Info admit(wf_store *s, const void *value) {
    if (!value) return s->bits ? GrB_SUCCESS : wf_store_give_bits(s);
    return s->iso && memcmp(s->val, value, s->type->size) != 0 ? wf_store_expand_values(s) : GrB_SUCCESS;
}

static void put_dense(wf_store *s, GrB_Index i, GrB_Index j, const void *value) {
    uint64_t position = i * s->ncols + j;
    if (value && !s->iso) wf_move(s->val, (int64_t)position, value, 0, s->type->size);
    if (!s->bits || wf_bit(s->bits, position) == (value != NULL)) return;
    s->bits[position / 64] ^= UINT64_C(1) << position % 64;
    atomic_store_explicit(&s->nvals, s->nvals + (value ? 1 : -1), memory_order_relaxed);
}

/* ---- Sparse stores ---- */

/* Whether the entry at a place of the object's own store has the value already, or can take it. */
static bool overwrites(const wf_store *s, const void *value) {
    return s->iso ? memcmp(s->val, value, s->type->size) == 0 : writes_freely(s);
}

static void overwrite(wf_store *s, int64_t place, const void *value) {
    if (s->iso) return;
    wf_store_drop_cache(s, WF_CACHE_SNAPSHOT);
    wf_move(s->val, place, value, 0, s->type->size);
    if (s->symmetry == WF_SYMMETRIC) s->symmetry = WF_SYMMETRIC_PATTERN;
}

/* ---- One entry ---- */

static GrB_Info edit(wf_object *object, GrB_Index i, GrB_Index j, const void *value) {
    wf_edits *e = object->edits;
    if (e && e->log.count == e->room && e->log.count >= WF_MAX(LONG_LOG, 8 * object->store->nvals))
        WF_RETURN_IF_FAILED(wf_object_merge(object));
    wf_store *s = object->store;
    if (!s->on_host) WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout != WF_CSR) {
        if (!value && wf_store_find(s, i, j) < 0) return GrB_SUCCESS;
        WF_RETURN_IF_FAILED(own_store(object));
        WF_RETURN_IF_FAILED(admit(object->store, value));
        put_dense(object->store, i, j, value);
        return GrB_SUCCESS;
    }
    if (!s->unsorted && !(object->edits && wf_edits_unindexed(object->edits))) {
        int64_t place;
        if (!wf_object_look_up(&place, object, s, i, j) && !value) return GrB_SUCCESS;
        if (place >= 0 && value && overwrites(s, value)) {
            overwrite(s, place, value);
            return GrB_SUCCESS;
        }
    }
    WF_RETURN_IF_FAILED(wf_edits_reserve(&object->edits, object->type, 1));
    wf_edits_put(object->edits, i, j, value);
    return GrB_SUCCESS;
}

GrB_Info wf_object_set(wf_object *object, GrB_Index i, GrB_Index j, const void *value, GrB_Type type) {
    max_align_t cast; /* only built-in types cast */
    if (type != object->type) wf_cast(&cast, object->type, value, type, 1);
    return edit(object, i, j, type == object->type ? value : &cast);
}

GrB_Info wf_object_remove(wf_object *object, GrB_Index i, GrB_Index j) {
    return edit(object, i, j, NULL);
}

/* ---- Several entries ---- */

/* z = accum(old, value), or the value alone, in the object's type. */
static void accumulate(void *z, GrB_Type ztype, const void *old, GrB_BinaryOp accum, const void *value,
                       GrB_Type type) {
    if (!old || !accum) {
        wf_cast(z, ztype, value, type, 1);
        return;
    }
    max_align_t x, y, sum; /* only built-in types cast */
    if (accum->xtype != ztype) wf_cast(&x, accum->xtype, old, ztype, 1);
    if (accum->ytype != type) wf_cast(&y, accum->ytype, value, type, 1);
    wf_apply_binary(accum, accum->ztype == ztype ? z : &sum, accum->xtype == ztype ? old : &x, 1,
                    accum->ytype == type ? value : &y, 1, 1);
    if (accum->ztype != ztype) wf_cast(z, ztype, &sum, accum->ztype, 1);
}

static GrB_Info write_dense(wf_object *object, const wf_entry_list *removed, const wf_entry_list *set) {
    WF_RETURN_IF_FAILED(own_store(object));
    wf_store *s = object->store;
    if (removed->count > 0) WF_RETURN_IF_FAILED(admit(s, NULL));
    for (int64_t k = 0; k < set->count; k++)
        WF_RETURN_IF_FAILED(admit(s, wf_entry_value(set, k)));
    for (int64_t k = 0; k < removed->count; k++)
        put_dense(s, removed->rows[k], removed->cols[k], NULL);
    for (int64_t k = 0; k < set->count; k++)
        put_dense(s, set->rows[k], set->cols[k], wf_entry_value(set, k));
    return GrB_SUCCESS;
}

/* Entry k of `set` overwrites places[k] of the store, unless that is negative. */
static GrB_Info write_sparse(wf_object *object, const wf_entry_list *removed, const wf_entry_list *set,
                             const int64_t *places) {
    int64_t edits = removed->count;
    for (int64_t k = 0; k < set->count; k++)
        edits += places[k] < 0;
    if (edits > 0) WF_RETURN_IF_FAILED(wf_edits_reserve(&object->edits, object->type, edits));
    for (int64_t k = 0; k < removed->count; k++)
        wf_edits_put(object->edits, removed->rows[k], removed->cols[k], NULL);
    for (int64_t k = 0; k < set->count; k++)
        if (places[k] >= 0)
            overwrite(object->store, places[k], wf_entry_value(set, k));
        else
            wf_edits_put(object->edits, set->rows[k], set->cols[k], wf_entry_value(set, k));
    return GrB_SUCCESS;
}

/* Everything that can fail comes before the first change to the entries. */
GrB_Info wf_object_write(wf_object *object, const wf_entry_list *removed, const wf_entry_list *entries,
                         GrB_BinaryOp accum) {
    if (removed->count + entries->count == 0) return GrB_SUCCESS;
    GrB_Info info;
    wf_store *base = NULL;
    wf_entry_list set = *entries;
    set.type = object->type;
    set.values = wf_alloc((size_t)set.count, set.type->size);
    int64_t *places = wf_alloc((size_t)set.count, sizeof *places);
    WF_TRY_ALLOC(set.values && places);
    WEFT_TRY(wf_object_ready(&base, object));
    for (int64_t k = 0; k < set.count; k++) {
        const void *old = wf_object_look_up(&places[k], object, base, set.rows[k], set.cols[k]);
        void *value = wf_entry_value(&set, k);
        accumulate(value, set.type, old, accum, wf_entry_value(entries, k), entries->type);
        if (places[k] >= 0 && (base != object->store || !overwrites(base, value))) places[k] = -1;
    }
    WEFT_TRY(base->layout == WF_CSR ? write_sparse(object, removed, &set, places)
                                    : write_dense(object, removed, &set));
done:
    wf_free(places);
    wf_free(set.values);
    return info;
}

/* ---- Resizing ---- */

/* A dense store that gains or loses positions only at its end keeps its values where they are. */
static GrB_Info resize_dense(wf_object *object, GrB_Index nrows, GrB_Index ncols) {
    WF_RETURN_IF_FAILED(own_store(object));
    wf_store *s = object->store;
    GrB_Index positions = nrows * ncols;
    int64_t words = wf_words(positions), old_words = wf_words(wf_positions(s)), nvals = s->nvals;
    if (positions > wf_positions(s)) {
        WF_RETURN_IF_FAILED(wf_store_give_bits(s));
        uint64_t *bits = wf_resize(s->bits, (size_t)words, sizeof *bits);
        if (bits) s->bits = bits;
        void *val = bits && !s->iso ? wf_resize(s->val, positions, s->type->size) : s->val;
        if (!bits || !val) return GrB_OUT_OF_MEMORY;
        s->val = val;
        memset(bits + old_words, 0, (size_t)(words - old_words) * sizeof *bits);
    } else {
        for (int64_t w = (int64_t)(positions / 64); s->bits && w < old_words; w++) {
            uint64_t kept = w < words ? wf_word_span(w, positions) : 0;
            nvals -= wf_popcount(s->bits[w] & ~kept);
            s->bits[w] &= kept;
        }
        if (!s->bits) nvals = (int64_t)positions;
        if (!s->iso) s->val = wf_shrink(s->val, positions, s->type->size);
    }
    object->nrows = s->nrows = nrows;
    object->ncols = s->ncols = ncols;
    wf_store_set_count(s, nvals);
    return GrB_SUCCESS;
}

GrB_Info wf_object_resize(wf_object *object, GrB_Index nrows, GrB_Index ncols) {
    if (nrows == object->nrows && ncols == object->ncols) return GrB_SUCCESS;
    bool shrinks = nrows < object->nrows || ncols < object->ncols;
    if (shrinks) WF_RETURN_IF_FAILED(wf_object_merge(object));
    wf_store *s = object->store, *resized = NULL;
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout == WF_CSR && !shrinks) { /* the store grows when the edits are merged */
        WF_RETURN_IF_FAILED(wf_edits_reserve(&object->edits, object->type, 0));
        object->nrows = nrows;
        object->ncols = ncols;
        return GrB_SUCCESS;
    }
    bool at_end = ncols == s->ncols || (nrows == 1 && s->nrows == 1);
    if (s->layout != WF_CSR && at_end &&
        !wf_store_room_would_dwarf(&(wf_store){.type = s->type, .nrows = nrows, .ncols = ncols}, s->nvals))
        return resize_dense(object, nrows, ncols);
    WF_RETURN_IF_FAILED(wf_reindex_begin(&resized, s));
    GrB_Info info = wf_reindex_resize(resized, nrows, ncols);
    if (info == GrB_SUCCESS) wf_object_replace(object, wf_store_retain(resized));
    wf_store_release(resized);
    return info;
}
