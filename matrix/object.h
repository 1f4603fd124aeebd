/* The mutable object behind a GrB_Matrix, GrB_Vector or GrB_Scalar: a store, and edits not yet merged.
 * Threads may read one object at once; a writer must be alone, as the standard says. */
#ifndef WF_OBJECT_H
#define WF_OBJECT_H

#include "matrix/store.h"

#include <pthread.h>

typedef struct wf_edits wf_edits;

typedef struct {
    wf_handle handle;
    GrB_Type type;
    GrB_Index nrows, ncols; /* a vector has one row */
    int orientation_hint;   /* kept for GrB_get; storage is always by row */
    struct wf_hints *hints; /* the other options that a program has set: NULL, or from wf_alloc */
    bool is_vector;         /* cast to a matrix, it is n by 1 */
    struct wf_twin *twin;   /* see matrix/twin.h */
    pthread_mutex_t lock;   /* guards the two fields below among readers */
    wf_store *store;
    wf_edits *edits;
} wf_object;

struct weft_matrix {
    wf_object object;
};
struct weft_vector {
    wf_object object;
};
struct weft_scalar {
    wf_object object;
};

wf_object *wf_object_twin(wf_object *object);

static inline bool wf_object_is_cast(const wf_object *object, bool as_vector) {
    return object && object->handle.magic == WF_LIVE && object->is_vector != as_vector;
}

static inline wf_object *wf_object_as(void *handle, bool vector) {
    return wf_object_is_cast(handle, vector) ? wf_object_twin(handle) : handle;
}

/* The object behind any of the three handles; NULL stays NULL. A vector that was cast to a matrix, or the
 * reverse, gives its twin (matrix/twin.h), which may fail to be live: check the object, not the handle. */
// clang-format off
#define WF_OBJECT(handle)                                       \
    _Generic((handle), GrB_Matrix: wf_object_as(handle, false), \
             GrB_Vector: wf_object_as(handle, true), default: (wf_object *)(handle))
// clang-format on

/* A new object over `store`, whose reference it takes even if it fails. A NULL store, from a constructor
 * that failed, gives GrB_OUT_OF_MEMORY. */
GrB_Info wf_object_new(wf_object **out, wf_store *store);
void wf_object_free(wf_object *object);

/* Merges pending edits and gives a reference to the store, which may be on a device. */
GrB_Info wf_object_pin(wf_store **store, wf_object *object);

/* Takes the reference to `store`, and its dimensions, in place of the old entries and edits. */
void wf_object_replace(wf_object *object, wf_store *store);

/* Single entries, at indices that are in range and with types that cast. Edits cost amortised O(1) besides a
 * search. wf_object_get gives GrB_NO_VALUE, and writes nothing, if the entry is absent. */
GrB_Info wf_object_set(wf_object *object, GrB_Index i, GrB_Index j, const void *value, GrB_Type type);
GrB_Info wf_object_remove(wf_object *object, GrB_Index i, GrB_Index j);
GrB_Info wf_object_get(wf_object *object, GrB_Index i, GrB_Index j, void *value, GrB_Type type);

#endif
