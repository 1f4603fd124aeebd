/* Reading entries out of a store. */
#include "matrix/tuples.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "base/values.h"

typedef struct {
    const wf_store *store;
    GrB_Index *rows, *cols;
    void *values;
    GrB_Type type;
} tuple_arrays;

static int64_t write_rows(void *context, int64_t first, int64_t end) {
    const tuple_arrays *to = context;
    const wf_store *s = to->store;
    for (int64_t i = first; i < end; i++) {
        GrB_Index row = s->row_ids ? s->row_ids[i] : (GrB_Index)i;
        for (int64_t p = s->ptr[i]; p < s->ptr[i + 1]; p++)
            to->rows[p] = row;
    }
    return 0;
}

static void write_positions(const tuple_arrays *to, int64_t first, int64_t end) {
    GrB_Index ncols = to->store->ncols, i = (GrB_Index)first / ncols, j = (GrB_Index)first % ncols;
    for (int64_t p = first; (to->rows || to->cols) && p < end; p++) {
        if (to->rows) to->rows[p] = i;
        if (to->cols) to->cols[p] = j;
        if (++j == ncols) i++, j = 0;
    }
}

static int64_t write_entries(void *context, int64_t first, int64_t end) {
    const tuple_arrays *to = context;
    const wf_store *s = to->store;
    if (s->layout == WF_FULL && first < end) write_positions(to, first, end);
    for (int64_t p = first; s->layout == WF_CSR && to->cols && p < end; p++)
        to->cols[p] = wf_true_col(s, p);
    if (!to->values || first == end) return 0;
    size_t size = to->type->size;
    void *values = wf_at(to->values, first, size);
    wf_cast(values, to->type, wf_store_value(s, first), s->type, s->iso ? 1 : (size_t)(end - first));
    if (s->iso) wf_repeat(wf_at(values, 1, size), values, end - first - 1, size);
    return 0;
}

GrB_Info wf_store_tuples(wf_store *s, GrB_Index *rows, GrB_Index *cols, void *values, GrB_Type type) {
    wf_store *sorted = NULL;
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout != WF_FULL) WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted, s));
    tuple_arrays to = {sorted ? sorted : s, rows, cols, values, type};
    if (rows && sorted) wf_run_rows(to.store->ptr, wf_stored_rows(to.store), write_rows, &to);
    wf_run_range(s->nvals, 1, write_entries, &to);
    wf_store_release(sorted);
    return GrB_SUCCESS;
}

static int64_t look_up(const GrB_Index *ids, int64_t count, GrB_Index length, GrB_Index index) {
    if (!ids) return index < length ? (int64_t)index : -1;
    int64_t at = wf_lower_bound_u64(ids, count, index);
    return at < count && ids[at] == index ? at : -1;
}

int64_t wf_store_find_row(const wf_store *s, GrB_Index i) {
    return look_up(s->row_ids, s->row_id_count, s->nrows, i);
}

int64_t wf_store_find_col(const wf_store *s, GrB_Index j) {
    return look_up(s->col_ids, s->col_id_count, s->ncols, j);
}

int64_t wf_store_find(const wf_store *s, GrB_Index i, GrB_Index j) {
    GrB_Index position = i * s->ncols + j;
    if (s->layout != WF_CSR) return !s->bits || wf_bit(s->bits, position) ? (int64_t)position : -1;
    int64_t row = wf_store_find_row(s, i), col = row < 0 ? -1 : wf_store_find_col(s, j);
    if (col < 0) return -1;
    int64_t p = s->ptr[row], end = s->ptr[row + 1];
    if (!s->unsorted) p += wf_lower_bound_u32(s->col + p, end - p, (uint32_t)col);
    while (s->unsorted && p < end && s->col[p] != col)
        p++;
    return p < end && s->col[p] == col ? p : -1;
}
