/* The mutable object behind a GrB_Matrix, GrB_Vector or GrB_Scalar: a store, and edits not yet merged.
 * Threads may read one object at once; a writer must be alone, as the standard says. */
#ifndef WF_OBJECT_H
#define WF_OBJECT_H

#include "matrix/dictionary.h"
#include "matrix/entries.h"

#include <pthread.h>

typedef struct wf_edits wf_edits;

typedef struct {
    wf_handle handle;
    GrB_Type type;
    GrB_Index nrows, ncols; /* a vector has one row */
    int orientation_hint;   /* kept for GrB_get; storage is always by row */
    int packed_layout;      /* the GxB_ layout in which a program gave this store, or 0 */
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

/* Merges pending edits and gives a reference to the store, which may be on a device. The first gives a matrix
 * of several rows in CSR; the second gives any layout. */
GrB_Info wf_object_pin(wf_store **store, wf_object *object);
GrB_Info wf_object_pin_any(wf_store **store, wf_object *object);

/* An object's store, with a reference, and what is pending on it. */
typedef struct {
    wf_store *store;
    bool pending;    /* the store lacks some edits, and may have smaller dimensions */
    int64_t entries; /* at most; -1 if only a device knows */
} wf_view;

/* Merges pending edits only where they are not few beside the store. */
GrB_Info wf_object_view(wf_view *view, wf_object *object);

/* A store of the object's entries, which leaves its edits pending. */
GrB_Info wf_object_snapshot(wf_store **store, wf_object *object);

/* The number of entries. It reads through a few edits, and fetches nothing from a device. */
GrB_Info wf_object_count(int64_t *nvals, wf_object *object);

/* Takes the reference to `store`, and its dimensions, in place of the old entries and edits. */
void wf_object_replace(wf_object *object, wf_store *store);

/* A sparse object grows by a pending edit. See also wf_reindex_resize. */
GrB_Info wf_object_resize(wf_object *object, GrB_Index nrows, GrB_Index ncols);

/* ---- Small reads and writes. Indices are in range, and types cast. A write that fails changes nothing. ----
 */

/* What decides between reading or editing entries one by one, and a pass over a store. Tests change it. */
typedef struct {
    int64_t entry_cost;   /* of a look-up or an edit, in entries of a pass; 0 makes any short list few */
    int64_t least_weight; /* a pass over a lighter store costs less than setting up the look-ups */
} wf_edit_tuning;

#define WF_NEVER_FEW (INT64_MAX / 4) /* as least_weight: every call is one whole job */

extern wf_edit_tuning wf_edit_costs;

/* The most entries that are quicker taken one by one than by a pass over a store of this weight; or -1. */
static inline int64_t wf_most_few(int64_t weight) {
    if (weight < wf_edit_costs.least_weight) return -1;
    return wf_edit_costs.entry_cost ? weight / wf_edit_costs.entry_cost : 4096;
}

static inline bool wf_is_few(int64_t entries, int64_t weight) {
    return entries >= 0 && entries <= wf_most_few(weight);
}

/* Single entries. An edit costs amortised O(1) besides a search. wf_object_get gives GrB_NO_VALUE, and writes
 * nothing, if the entry is absent; its `value` may be NULL. */
GrB_Info wf_object_set(wf_object *object, GrB_Index i, GrB_Index j, const void *value, GrB_Type type);
GrB_Info wf_object_remove(wf_object *object, GrB_Index i, GrB_Index j);
GrB_Info wf_object_get(wf_object *object, GrB_Index i, GrB_Index j, void *value, GrB_Type type);

/* Removes the entries at some positions, and sets or accumulates `entries`. No position occurs twice. */
GrB_Info wf_object_write(wf_object *object, const wf_entry_list *removed, const wf_entry_list *entries,
                         GrB_BinaryOp accum);

/* Appends the entries at these positions to a list of the object's type, or of none. */
GrB_Info wf_object_read_at(wf_entry_list *list, wf_object *object, const wf_entry_list *positions);

/* Fills such a list, which is empty, with the entries in some rows or columns. Gives up with GrB_NO_VALUE if
 * the store has more than `most` there. */
GrB_Info wf_object_read_lines(wf_entry_list *list, wf_object *object, bool columns, wf_id_set lines,
                              int64_t most);

#endif
