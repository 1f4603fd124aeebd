/* A growing list of entries in any order: what small reads collect and small writes take. */
#ifndef WF_ENTRIES_H
#define WF_ENTRIES_H

#include "base/values.h"
#include "matrix/store.h"

/* Start from all zeros but the type. */
typedef struct {
    GrB_Type type; /* NULL for a list of positions without values */
    GrB_Index *rows, *cols;
    void *values;
    int64_t count, capacity;
} wf_entry_list;

/* Makes room for `more` entries. */
GrB_Info wf_entries_reserve(wf_entry_list *list, int64_t more);
void wf_entries_free(wf_entry_list *list);

static inline void *wf_entry_value(const wf_entry_list *list, int64_t k) {
    return list->type ? wf_at(list->values, k, list->type->size) : NULL;
}

/* Writes entry k, for which there is room. A NULL value is left unwritten. */
static inline void wf_entries_put(wf_entry_list *list, int64_t k, GrB_Index i, GrB_Index j,
                                  const void *value) {
    list->rows[k] = i;
    list->cols[k] = j;
    void *place = wf_entry_value(list, k);
    if (value && place && place != value) wf_move(place, 0, value, 0, list->type->size);
}

static inline GrB_Info wf_entries_append(wf_entry_list *list, GrB_Index i, GrB_Index j, const void *value) {
    if (list->count == list->capacity && wf_entries_reserve(list, 1) < GrB_SUCCESS) return GrB_OUT_OF_MEMORY;
    wf_entries_put(list, list->count++, i, j, value);
    return GrB_SUCCESS;
}

static inline void wf_entries_transpose(wf_entry_list *list) {
    GrB_Index *rows = list->rows;
    list->rows = list->cols;
    list->cols = rows;
}

/* Appends all entries of a store whose type casts to the list's. */
GrB_Info wf_entries_add_store(wf_entry_list *list, wf_store *s);

/* A store of the entries, where the last at a position wins. A list of positions gives a pattern of true. */
GrB_Info wf_entries_to_store(wf_store **out, const wf_entry_list *list, GrB_Index nrows, GrB_Index ncols);

#endif
