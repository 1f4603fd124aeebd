#include "matrix/twin.h"

#include "base/error.h"
#include "base/memory.h"
#include "semiring/property.h"

struct wf_twin {
    wf_object *object;
    wf_store *source; /* what was transposed; this reference keeps it from being written in place */
};

static wf_object without_memory = {.handle.magic = WF_NO_MEMORY},
                 without_shape = {.handle.magic = WF_NO_COLUMN};

/* Casts are rare, so the readers of all objects share one lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void wf_twin_free(wf_object *object) {
    if (!object->twin) return;
    wf_object_free(object->twin->object);
    wf_store_release(object->twin->source);
    wf_free(object->twin);
    object->twin = NULL;
}

static GrB_Info refresh(wf_object *object) {
    GrB_Info info;
    wf_store *store = NULL, *transpose = NULL;
    struct wf_twin *twin = object->twin;
    WEFT_TRY(wf_object_pin(&store, object));
    if (twin && twin->source == store) goto done;
    WEFT_TRY(wf_store_transposed_thinly(&transpose, store));
    if (!twin) WF_TRY_ALLOC(twin = object->twin = wf_alloc_zero(1, sizeof *twin));
    if (!twin->object) WEFT_TRY(wf_object_new(&twin->object, wf_store_retain(transpose)));
    /* The twin keeps its address, since another argument or another reader may hold it. */
    pthread_mutex_lock(&twin->object->lock);
    wf_object_replace(twin->object, wf_store_retain(transpose));
    twin->object->type = transpose->type;
    twin->object->is_vector = !object->is_vector;
    pthread_mutex_unlock(&twin->object->lock);
    wf_store_swap(&twin->source, wf_store_retain(store));
done:
    wf_store_release(store);
    wf_store_release(transpose);
    return info;
}

wf_object *wf_object_twin(wf_object *object) {
    /* The library's own rows pass for vectors as they are. */
    if (!object->is_vector && object->ncols != 1) return object->nrows == 1 ? object : &without_shape;
    pthread_mutex_lock(&lock);
    wf_object *twin = refresh(object) == GrB_SUCCESS ? object->twin->object : &without_memory;
    pthread_mutex_unlock(&lock);
    return twin;
}

GrB_Info wf_twin_conclude(wf_object *object, GrB_Info info) {
    if (!object->twin) return info;
    wf_object *twin = object->twin->object;
    wf_store *store = NULL;
    GrB_Info pinned = info < GrB_SUCCESS ? info : wf_object_pin(&store, twin);
    if (store) {
        wf_object_replace(object, store);
        object->type = store->type;
        object->is_vector = twin->is_vector;
    }
    wf_twin_free(object);
    return pinned < GrB_SUCCESS ? pinned : info;
}
