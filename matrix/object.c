#include "matrix/object.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/values.h"
#include "matrix/edits.h"
#include "matrix/tuples.h"
#include "matrix/twin.h"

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
}

void wf_object_replace(wf_object *object, wf_store *store) {
    swap_store(object, store);
    object->nrows = store->nrows;
    object->ncols = store->ncols;
}

/* A sorted twin takes its original's place, unless that would lose other caches. */
static void adopt_sorted_twin(wf_object *object) {
    wf_store *twin = (wf_store *)wf_store_cache(object->store, WF_CACHE_SORTED);
    if (!twin) return;
    for (wf_cache_slot slot = 0; slot < WF_CACHE_SLOTS; slot++)
        if (slot != WF_CACHE_SORTED && wf_store_cache(object->store, slot)) return;
    if (twin->symmetry == WF_SYMMETRY_UNKNOWN) twin->symmetry = object->store->symmetry;
    twin->forgone[WF_CACHE_OTHER_LAYOUT] = object->store->forgone[WF_CACHE_OTHER_LAYOUT];
    swap_store(object, wf_store_retain(twin));
}

GrB_Info wf_object_pin(wf_store **store, wf_object *object) {
    GrB_Info info = GrB_SUCCESS;
    pthread_mutex_lock(&object->lock);
    if (object->edits) {
        wf_store *merged = NULL;
        WEFT_TRY(wf_edits_apply(&merged, object->edits, object->store));
        swap_store(object, merged);
    }
    adopt_sorted_twin(object);
    *store = wf_store_retain(object->store);
done:
    pthread_mutex_unlock(&object->lock);
    return info;
}

/* Makes the object the sole owner of a writable host store. */
static GrB_Info own_store(wf_object *object) {
    if (object->store->references > 1) {
        wf_store *alias = wf_store_alias(object->store);
        if (!alias) return GrB_OUT_OF_MEMORY;
        swap_store(object, alias);
    }
    return wf_store_begin_write(object->store);
}

static GrB_Info set_in_place(wf_object *object, int64_t place, const void *value) {
    WF_RETURN_IF_FAILED(own_store(object));
    wf_store *s = object->store;
    if (s->iso && memcmp(s->val, value, s->type->size) != 0) WF_RETURN_IF_FAILED(wf_store_expand_values(s));
    memcpy(wf_store_value(s, place), value, s->type->size);
    if (s->layout == WF_BITMAP && !wf_bit(s->bits, (uint64_t)place)) {
        wf_set_bit(s->bits, (uint64_t)place);
        s->nvals++;
    }
    return GrB_SUCCESS;
}

GrB_Info wf_object_set(wf_object *object, GrB_Index i, GrB_Index j, const void *value, GrB_Type type) {
    max_align_t cast; /* only built-in types cast */
    if (type != object->type) {
        wf_cast(&cast, object->type, value, type, 1);
        value = &cast;
    }
    wf_store *s = object->store;
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (!object->edits && !s->unsorted) {
        int64_t place = s->layout == WF_CSR ? wf_store_find(s, i, j) : (int64_t)j;
        if (place >= 0) return set_in_place(object, place, value);
    }
    return wf_edits_append(&object->edits, object->type, i, j, value);
}

GrB_Info wf_object_remove(wf_object *object, GrB_Index i, GrB_Index j) {
    wf_store *s = object->store;
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (!object->edits && !s->unsorted && wf_store_find(s, i, j) < 0) return GrB_SUCCESS;
    if (object->edits || s->layout == WF_CSR)
        return wf_edits_append(&object->edits, object->type, i, j, NULL);
    WF_RETURN_IF_FAILED(own_store(object));
    s = object->store;
    if (s->layout == WF_FULL) {
        s->bits = wf_alloc((size_t)wf_words(s->ncols), sizeof *s->bits);
        if (!s->bits) return GrB_OUT_OF_MEMORY;
        for (int64_t w = 0; w < wf_words(s->ncols); w++)
            s->bits[w] = wf_word_span(w, s->ncols);
        s->layout = WF_BITMAP;
    }
    wf_clear_bit(s->bits, j);
    s->nvals--;
    return GrB_SUCCESS;
}

GrB_Info wf_object_get(wf_object *object, GrB_Index i, GrB_Index j, void *value, GrB_Type type) {
    GrB_Info info = GrB_NO_VALUE;
    const void *found = NULL;
    wf_store *s = NULL;
    pthread_mutex_lock(&object->lock);
    if (object->edits) WEFT_TRY(wf_edits_find(object->edits, i, j, &found));
    if (info == GrB_NO_VALUE) {
        WEFT_TRY(wf_store_fetch(object->store));
        if (object->store->unsorted) WEFT_TRY(wf_store_as_sorted(&s, object->store));
        const wf_store *searched = s ? s : object->store;
        int64_t place = wf_store_find(searched, i, j);
        if (place >= 0) found = wf_store_value(searched, place);
    }
    if (found) wf_cast(value, type, found, object->type, 1);
    info = found ? GrB_SUCCESS : GrB_NO_VALUE;
done:
    wf_store_release(s);
    pthread_mutex_unlock(&object->lock);
    return info;
}
