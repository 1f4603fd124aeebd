/* Row iterators. Attaching one pins the entries, so later writes do not disturb it. */
#include "base/memory.h"
#include "base/sort.h"
#include "operations/checks.h"
#include "operations/collection.h"

struct weft_iterator {
    wf_store *store;    /* sorted CSR; NULL until attached */
    GrB_Index row;      /* nrows when exhausted */
    int64_t next_row;   /* the first stored row past `row` */
    int64_t entry, end; /* what is left of the row */
};

GrB_Info GxB_Iterator_new(GxB_Iterator *iterator) {
    if (!iterator) return WF_CONCLUDE(NULL, wf_handle_check(NULL, "the place for the iterator"));
    *iterator = wf_alloc_zero(1, sizeof **iterator);
    return WF_CONCLUDE(NULL, *iterator ? GrB_SUCCESS : GrB_OUT_OF_MEMORY);
}

GrB_Info GxB_Iterator_free(GxB_Iterator *iterator) {
    if (!iterator || !*iterator) return GrB_SUCCESS;
    wf_store_release((*iterator)->store);
    wf_free(*iterator);
    *iterator = NULL;
    return GrB_SUCCESS;
}

static GrB_Info attach(GxB_Iterator iterator, wf_object *A, GrB_Descriptor desc) {
    WF_NEED_POINTER(iterator, "the iterator");
    WF_NEED_HANDLE(A, "the matrix");
    WF_ALLOW_HANDLE(desc, "the descriptor");
    wf_store *sorted = NULL;
    WF_RETURN_IF_FAILED(wf_pin_sorted(&sorted, A, false));
    wf_store_release(iterator->store);
    *iterator = (struct weft_iterator){.store = sorted};
    return GrB_SUCCESS;
}

GrB_Info GxB_rowIterator_attach(GxB_Iterator iterator, GrB_Matrix A, GrB_Descriptor desc) {
    return WF_CONCLUDE(NULL, attach(iterator, WF_OBJECT(A), desc));
}

static bool is_attached(GxB_Iterator iterator) {
    return iterator && iterator->store;
}

static GrB_Info refuse_unattached(void) {
    return weft_fail(GrB_UNINITIALIZED_OBJECT, "the iterator is not attached to a matrix");
}

GrB_Index GxB_rowIterator_kount(GxB_Iterator iterator) {
    return is_attached(iterator) ? wf_stored_rows(iterator->store) : 0;
}

GrB_Info GxB_rowIterator_kseek(GxB_Iterator iterator, GrB_Index k) {
    if (!is_attached(iterator)) return refuse_unattached();
    wf_store *s = iterator->store;
    if (k >= (GrB_Index)wf_stored_rows(s)) {
        *iterator = (struct weft_iterator){s, s->nrows, wf_stored_rows(s), 0, 0};
        return GxB_EXHAUSTED;
    }
    int64_t r = (int64_t)k;
    *iterator = (struct weft_iterator){s, wf_true_row(s, r), r + 1, s->ptr[r], s->ptr[r + 1]};
    return iterator->entry < iterator->end ? GrB_SUCCESS : GrB_NO_VALUE;
}

GrB_Info GxB_rowIterator_seekRow(GxB_Iterator iterator, GrB_Index row) {
    if (!is_attached(iterator)) return refuse_unattached();
    wf_store *s = iterator->store;
    if (!s->row_ids) return GxB_rowIterator_kseek(iterator, row);
    int64_t r = wf_lower_bound_u64(s->row_ids, s->row_id_count, row);
    if (row >= s->nrows || (r < s->row_id_count && s->row_ids[r] == row))
        return GxB_rowIterator_kseek(iterator, r);
    *iterator = (struct weft_iterator){s, row, r, 0, 0};
    return GrB_NO_VALUE;
}

GrB_Info GxB_rowIterator_nextRow(GxB_Iterator iterator) {
    return is_attached(iterator) ? GxB_rowIterator_kseek(iterator, iterator->next_row) : refuse_unattached();
}

static bool is_on_entry(GxB_Iterator iterator) {
    return iterator && iterator->entry < iterator->end;
}

GrB_Info GxB_rowIterator_nextCol(GxB_Iterator iterator) {
    if (!is_attached(iterator)) return refuse_unattached();
    iterator->entry += is_on_entry(iterator);
    return is_on_entry(iterator) ? GrB_SUCCESS : GrB_NO_VALUE;
}

GrB_Index GxB_rowIterator_getRowIndex(GxB_Iterator iterator) {
    return iterator ? iterator->row : 0;
}

GrB_Index GxB_rowIterator_getColIndex(GxB_Iterator iterator) {
    return is_on_entry(iterator) ? wf_true_col(iterator->store, iterator->entry) : 0;
}

/* Writes nothing unless the iterator is on an entry that casts. A NULL type is the matrix's own. */
static void read_value(GxB_Iterator iterator, void *value, GrB_Type type) {
    if (!is_on_entry(iterator) || !value) return;
    const wf_store *s = iterator->store;
    if (!type) type = s->type;
    if (wf_castable(type, s->type)) wf_cast(value, type, wf_store_value(s, iterator->entry), s->type, 1);
}

void GxB_Iterator_get_UDT(GxB_Iterator iterator, void *value) {
    read_value(iterator, value, NULL);
}

#define DEFINE_GET(suffix, T, ...)                       \
    T GxB_Iterator_get_##suffix(GxB_Iterator iterator) { \
        T value = 0;                                     \
        read_value(iterator, &value, GrB_##suffix);      \
        return value;                                    \
    }

WEFT_FOR_TYPES(DEFINE_GET, )
