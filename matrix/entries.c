#include "matrix/entries.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/tuples.h"

static void *grown(void *array, int64_t capacity, size_t size, bool *failed) {
    void *larger = wf_resize(array, (size_t)capacity, size);
    *failed |= !larger;
    return larger ? larger : array;
}

GrB_Info wf_entries_reserve(wf_entry_list *list, int64_t more) {
    if (list->count + more <= list->capacity) return GrB_SUCCESS;
    int64_t capacity = WF_MAX(list->count + more, WF_MAX(16, 2 * list->capacity));
    bool failed = false;
    list->rows = grown(list->rows, capacity, sizeof *list->rows, &failed);
    list->cols = grown(list->cols, capacity, sizeof *list->cols, &failed);
    if (list->type) list->values = grown(list->values, capacity, list->type->size, &failed);
    if (failed) return GrB_OUT_OF_MEMORY;
    list->capacity = capacity;
    return GrB_SUCCESS;
}

void wf_entries_free(wf_entry_list *list) {
    wf_free(list->rows);
    wf_free(list->cols);
    wf_free(list->values);
    *list = (wf_entry_list){.type = list->type};
}

GrB_Info wf_entries_add_store(wf_entry_list *list, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->nvals == 0) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_entries_reserve(list, s->nvals));
    int64_t k = list->count;
    WF_RETURN_IF_FAILED(
        wf_store_tuples(s, list->rows + k, list->cols + k, wf_entry_value(list, k), list->type));
    list->count += s->nvals;
    return GrB_SUCCESS;
}

GrB_Info wf_entries_to_store(wf_store **out, const wf_entry_list *list, GrB_Index nrows, GrB_Index ncols) {
    GrB_Type type = list->type ? list->type : GrB_BOOL;
    if (list->count == 0)
        return (*out = wf_store_empty(type, nrows, ncols)) ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
    struct weft_binary_op last_wins = {.code = WF_OP_SECOND, .ztype = type, .xtype = type, .ytype = type};
    wf_tuple_run run = {nrows == 1 ? NULL : list->rows, list->cols, list->values, list->count};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = type, .dup = &last_wins};
    const bool present = true;
    if (!list->type) tuples.iso_value = &present;
    return wf_store_build(out, type, nrows, ncols, &tuples);
}
