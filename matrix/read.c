/* Small reads of an object: entries, rows and columns, read from the store and then through the edits. */
#include "base/error.h"
#include "base/parallel.h"
#include "matrix/pending.h"
#include "matrix/reindex.h"
#include "matrix/tuples.h"

#define FILTER_BITS 32768 /* of the set of wanted columns, which is tested before their list is searched */
#define CALL_COST 64      /* what reading through the edits costs beyond its entries, in entries */
#define SCANS_PER_TRANSPOSE 4

/* ---- Entries ---- */

GrB_Info wf_object_get(wf_object *object, GrB_Index i, GrB_Index j, void *value, GrB_Type type) {
    GrB_Info info;
    wf_store *base = NULL;
    int64_t place;
    pthread_mutex_lock(&object->lock);
    WEFT_TRY(wf_object_ready(&base, object));
    const void *found = wf_object_look_up(&place, object, base, i, j);
    if (found && value) wf_cast(value, type, found, object->type, 1);
    info = found ? GrB_SUCCESS : GrB_NO_VALUE;
done:
    pthread_mutex_unlock(&object->lock);
    return info;
}

/* Edits are merged once reading through them has cost as much as that does. */
static GrB_Info charge(wf_object *object, int64_t entries) {
    if (!object->edits) return GrB_SUCCESS;
    object->edits->spent += CALL_COST + entries;
    bool due =
        !wf_is_few(object->edits->spent, wf_store_weight(object->store) + 4 * object->edits->log.count);
    return due ? wf_object_merge(object) : GrB_SUCCESS;
}

GrB_Info wf_object_read_at(wf_entry_list *list, wf_object *object, const wf_entry_list *positions) {
    GrB_Info info;
    wf_store *base = NULL;
    pthread_mutex_lock(&object->lock);
    WEFT_TRY(wf_object_ready(&base, object));
    for (int64_t k = 0, place; k < positions->count; k++) {
        const void *found = wf_object_look_up(&place, object, base, positions->rows[k], positions->cols[k]);
        if (found) WEFT_TRY(wf_entries_append(list, positions->rows[k], positions->cols[k], found));
    }
done:
    pthread_mutex_unlock(&object->lock);
    return info;
}

/* ---- Rows and columns. These give GrB_NO_VALUE once the list would pass `most` entries. ---- */

static GrB_Info read_dense_lines(wf_entry_list *list, const wf_store *s, bool columns, wf_id_set lines,
                                 int64_t most) {
    GrB_Index length = columns ? s->nrows : s->ncols, stride = columns ? s->ncols : 1;
    double looked_at = (double)lines.count * (double)length;
    if (looked_at * WF_MAX(1.0 / 32, (double)s->nvals / (double)wf_positions(s)) > (double)most)
        return GrB_NO_VALUE;
    for (int64_t k = 0; k < lines.count; k++) {
        GrB_Index line = lines.ids[k], position = columns ? line : line * s->ncols;
        for (GrB_Index t = 0; t < length; t++, position += stride)
            if (!s->bits || wf_bit(s->bits, position))
                WF_RETURN_IF_FAILED(wf_entries_append(list, columns ? t : line, columns ? line : t,
                                                      wf_store_value(s, (int64_t)position)));
    }
    return GrB_SUCCESS;
}

static GrB_Info read_rows(wf_entry_list *list, const wf_store *s, wf_id_set rows, int64_t most) {
    int64_t total = 0;
    for (int64_t k = 0; k < rows.count; k++) {
        int64_t r = wf_store_find_row(s, rows.ids[k]);
        if (r >= 0) total += s->ptr[r + 1] - s->ptr[r];
    }
    if (total > most) return GrB_NO_VALUE;
    WF_RETURN_IF_FAILED(wf_entries_reserve(list, total));
    for (int64_t k = 0; k < rows.count; k++) {
        int64_t r = wf_store_find_row(s, rows.ids[k]);
        for (int64_t p = r < 0 ? 0 : s->ptr[r]; r >= 0 && p < s->ptr[r + 1]; p++)
            wf_entries_put(list, list->count++, rows.ids[k], wf_true_col(s, p), wf_store_value(s, p));
    }
    return GrB_SUCCESS;
}

static GrB_Info scan_for_columns(wf_entry_list *list, const wf_store *s, wf_id_set cols, int64_t most) {
    uint64_t filter[FILTER_BITS / 64] = {0};
    for (int64_t k = 0; k < cols.count; k++)
        wf_set_bit(filter, (uint64_t)wf_store_find_col(s, cols.ids[k]) % FILTER_BITS);
    wf_directory wanted = {.dictionary = cols};
    for (int64_t p = 0, nvals = s->nvals; p < nvals; p++) {
        if (!wf_bit(filter, s->col[p] % FILTER_BITS) ||
            wf_directory_find(&wanted, wf_true_col(s, p)) == WF_NOT_LISTED)
            continue;
        if (list->count == most) return GrB_NO_VALUE;
        int64_t r = wf_lower_bound_i64(s->ptr, wf_stored_rows(s) + 1, p + 1) - 1;
        WF_RETURN_IF_FAILED(
            wf_entries_append(list, wf_true_row(s, r), wf_true_col(s, p), wf_store_value(s, p)));
    }
    return GrB_SUCCESS;
}

/* The columns of a sparse matrix are rows of its transpose, once that has paid. */
static GrB_Info read_columns(wf_entry_list *list, wf_store *s, wf_id_set cols, int64_t most) {
    if (s->nrows == 1) {
        for (int64_t k = 0, place; k < cols.count; k++)
            if ((place = wf_store_find(s, 0, cols.ids[k])) >= 0)
                WF_RETURN_IF_FAILED(wf_entries_append(list, 0, cols.ids[k], wf_store_value(s, place)));
        return GrB_SUCCESS;
    }
    int64_t price = s->nvals + (wf_store_is_plain(s) ? (int64_t)s->ncols : 0);
    if (!wf_store_has_transpose(s, !list->type) &&
        !wf_store_cache_has_paid(s, WF_CACHE_TRANSPOSE, s->nvals / SCANS_PER_TRANSPOSE + 1, price))
        return scan_for_columns(list, s, cols, most);
    wf_store *transpose = NULL;
    WF_RETURN_IF_FAILED(wf_store_transposed(&transpose, s, !list->type));
    GrB_Info info = read_rows(list, transpose, cols, most);
    wf_entries_transpose(list);
    wf_store_release(transpose);
    return info;
}

static GrB_Info edit_lines(wf_entry_list *list, wf_edits *edits, bool columns, wf_id_set lines) {
    int64_t kept = 0;
    for (int64_t k = 0; k < list->count; k++)
        if (wf_edits_find(edits, list->rows[k], list->cols[k]) < 0)
            wf_entries_put(list, kept++, list->rows[k], list->cols[k], wf_entry_value(list, k));
    list->count = kept;
    for (int64_t k = 0; k < lines.count; k++)
        WF_RETURN_IF_FAILED(wf_edits_add_line(list, edits, columns, lines.ids[k]));
    return GrB_SUCCESS;
}

GrB_Info wf_object_read_lines(wf_entry_list *list, wf_object *object, bool columns, wf_id_set lines,
                              int64_t most) {
    GrB_Info info;
    pthread_mutex_lock(&object->lock);
    wf_store *base = object->store;
    bool searches = object->edits || (columns && object->nrows == 1);
    WEFT_TRY(searches ? wf_object_ready(&base, object) : wf_store_fetch(base));
    WEFT_TRY(base->layout != WF_CSR ? read_dense_lines(list, base, columns, lines, most)
             : columns              ? read_columns(list, base, lines, most)
                                    : read_rows(list, base, lines, most));
    if (info == GrB_NO_VALUE) goto done;
    if (object->edits) WEFT_TRY(edit_lines(list, object->edits, columns, lines));
    WEFT_TRY(charge(object, list->count + lines.count));
done:
    pthread_mutex_unlock(&object->lock);
    return info;
}
