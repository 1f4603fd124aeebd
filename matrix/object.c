#include "matrix/object.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/pending.h"
#include "matrix/tuples.h"
#include "matrix/twin.h"

wf_edit_tuning wf_edit_costs = {.entry_cost = 32, .least_weight = 1024};

GrB_Info wf_object_new(wf_object **out, wf_store *store) {
    wf_object *object = store ? wf_alloc(1, sizeof *object) : NULL;
    if (!object) {
        wf_store_release(store);
        return GrB_OUT_OF_MEMORY;
    }
    *object = (wf_object){.handle.magic = WF_LIVE,
                          .type = store->type,
                          .nrows = store->nrows,
                          .ncols = store->ncols,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .store = store};
    *out = object;
    return GrB_SUCCESS;
}

void wf_object_free(wf_object *object) {
    if (!object) return;
    object->handle.magic = 0;
    wf_free(object->handle.name);
    wf_free(object->handle.error);
    wf_free(object->hints);
    wf_twin_free(object);
    wf_edits_free(object->edits);
    wf_store_release(object->store);
    pthread_mutex_destroy(&object->lock);
    wf_free(object);
}

static void swap_store(wf_object *object, wf_store *store) {
    wf_store_release(object->store);
    wf_edits_free(object->edits);
    object->store = store;
    object->edits = NULL;
    object->packed_layout = 0;
}

void wf_object_replace(wf_object *object, wf_store *store) {
    swap_store(object, store);
    object->nrows = store->nrows;
    object->ncols = store->ncols;
}

/* ---- Merging ---- */

GrB_Info wf_object_merge(wf_object *object) {
    if (!object->edits) return GrB_SUCCESS;
    wf_store *old = object->store, *merged = NULL;
    WF_RETURN_IF_FAILED(wf_edits_merge(&merged, object->edits, old, object->nrows, object->ncols));
    merged->forgone[WF_CACHE_OTHER_LAYOUT] = old->forgone[WF_CACHE_OTHER_LAYOUT];
    wf_store_turn_full_if_complete(merged);
    /* A store that is edited again and again is better as a bitmap, and so is a vector that is well filled.
     */
    int64_t wasted = merged->nrows == 1 ? old->nvals + merged->nvals / 4 : old->nvals;
    GrB_Info info = GrB_SUCCESS;
    if (merged->layout == WF_CSR && wf_store_is_plain(merged) &&
        merged->nvals >= wf_edit_costs.least_weight && wf_store_bitmap_has_paid(merged, wasted))
        info = wf_store_turn_dense(merged);
    if (info == GrB_SUCCESS) swap_store(object, wf_store_retain(merged));
    wf_store_release(merged);
    return info;
}

/* Many new edits are quicker merged than indexed. */
static GrB_Info merge_if_due(wf_object *object) {
    const wf_edits *e = object->edits;
    if (!e) return GrB_SUCCESS;
    int64_t weight = wf_store_weight(object->store) + 4 * e->log.count;
    return wf_is_few(wf_edits_unindexed(e) / 4, weight) ? GrB_SUCCESS : wf_object_merge(object);
}

/* ---- Choosing among a store's forms ---- */

/* A sorted form takes its original's place, unless that would lose other caches. */
static void adopt_sorted_form(wf_object *object) {
    wf_store *s = object->store, *sorted = (wf_store *)wf_store_cache(s, WF_CACHE_SORTED);
    if (!sorted) return;
    for (wf_cache_slot slot = 0; slot < WF_CACHE_SLOTS; slot++)
        if (slot != WF_CACHE_SORTED && slot != WF_CACHE_SNAPSHOT && wf_store_cache(s, slot)) return;
    if (sorted->symmetry == WF_SYMMETRY_UNKNOWN) sorted->symmetry = s->symmetry;
    sorted->forgone[WF_CACHE_OTHER_LAYOUT] = s->forgone[WF_CACHE_OTHER_LAYOUT];
    wf_store_swap(&object->store, wf_store_retain(sorted));
}

/* A bitmap matrix that had to be converted goes back to CSR, and a sparse store with every entry turns full.
 */
static void choose_form(wf_object *object) {
    wf_store *s = object->store;
    if (!s->on_host) return;
    wf_cache *csr = s->layout == WF_BITMAP && s->nrows > 1 ? wf_store_cache(s, WF_CACHE_OTHER_LAYOUT) : NULL;
    if (csr)
        wf_store_swap(&object->store, wf_store_retain((wf_store *)csr));
    else if (s->unsorted)
        adopt_sorted_form(object);
    else if ((GrB_Index)s->nvals == wf_positions(s) && !object->edits)
        wf_store_turn_full_if_complete(s);
}

/* ---- Reading ---- */

GrB_Info wf_object_pin_any(wf_store **store, wf_object *object) {
    pthread_mutex_lock(&object->lock);
    GrB_Info info = wf_object_merge(object);
    choose_form(object);
    if (info == GrB_SUCCESS) *store = wf_store_retain(object->store);
    pthread_mutex_unlock(&object->lock);
    return info;
}

GrB_Info wf_object_pin(wf_store **store, wf_object *object) {
    wf_store *s = NULL;
    pthread_mutex_lock(&object->lock);
    GrB_Info info = wf_object_merge(object);
    if (info == GrB_SUCCESS) adopt_sorted_form(object);
    if (info == GrB_SUCCESS) s = wf_store_retain(object->store);
    pthread_mutex_unlock(&object->lock);
    if (!s) return info;
    info = wf_store_is_dense_matrix(s) ? wf_store_as_csr(store, s) : wf_store_same(store, s);
    wf_store_release(s);
    return info;
}

GrB_Info wf_object_view(wf_view *view, wf_object *object) {
    pthread_mutex_lock(&object->lock);
    GrB_Info info = merge_if_due(object);
    choose_form(object);
    const wf_edits *e = object->edits;
    if (info == GrB_SUCCESS)
        *view = (wf_view){wf_store_retain(object->store), e != NULL,
                          object->store->nvals + (e ? e->log.count : 0)};
    pthread_mutex_unlock(&object->lock);
    return info;
}

GrB_Info wf_object_snapshot(wf_store **store, wf_object *object) {
    pthread_mutex_lock(&object->lock);
    GrB_Info info = object->edits
                        ? wf_edits_merge(store, object->edits, object->store, object->nrows, object->ncols)
                        : wf_store_same(store, object->store);
    pthread_mutex_unlock(&object->lock);
    return info;
}

GrB_Info wf_object_ready(wf_store **base, wf_object *object) {
    WF_RETURN_IF_FAILED(merge_if_due(object));
    WF_RETURN_IF_FAILED(wf_store_fetch(object->store));
    *base = object->store;
    if (object->store->unsorted) {
        WF_RETURN_IF_FAILED(wf_store_as_sorted(base, object->store));
        wf_store_release(*base); /* the cache holds it, and then perhaps the object */
        adopt_sorted_form(object);
    }
    return object->edits ? wf_edits_index(object->edits, *base) : GrB_SUCCESS;
}

const void *wf_object_look_up(int64_t *place, const wf_object *object, const wf_store *base, GrB_Index i,
                              GrB_Index j) {
    const wf_edits *e = object->edits;
    int64_t k = e ? wf_edits_find(e, i, j) : -1;
    *place = k < 0 ? wf_store_find(base, i, j) : -1;
    if (k >= 0) return e->kinds[k] == WF_EDIT_SETS ? wf_entry_value(&e->log, k) : NULL;
    return *place < 0 ? NULL : wf_store_value(base, *place);
}

GrB_Info wf_object_count(int64_t *nvals, wf_object *object) {
    wf_store *base = NULL;
    pthread_mutex_lock(&object->lock);
    GrB_Info info = object->edits ? wf_object_ready(&base, object) : GrB_SUCCESS;
    if (info == GrB_SUCCESS) info = wf_store_count(object->store, nvals);
    if (info == GrB_SUCCESS && object->edits) *nvals += object->edits->gain;
    pthread_mutex_unlock(&object->lock);
    return info;
}
