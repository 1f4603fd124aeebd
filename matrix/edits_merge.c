/* Merging edits into a sorted store. Only the edits are sorted. Each finds its place by a search in its row,
 * and the runs of entries between them are copied whole. */
#include "matrix/edits.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/reindex.h"

typedef struct {
    const wf_edits *edits;
    wf_store *base,
        *last; /* with the same dictionaries; `last` has the number of each position's last edit */
    wf_store *merged;
    int64_t *places; /* for each entry of `last`: the first place in `base` that is not before it */
    int64_t *shifts; /* the entries gained before it */
} merging;

static int64_t edit_at(const merging *m, int64_t k) {
    return *(const int64_t *)wf_store_value(m->last, k);
}

static bool sets(const merging *m, int64_t k) {
    return m->edits->kinds[edit_at(m, k)] == WF_EDIT_SETS;
}

static int64_t locate_edits(void *context, int64_t first, int64_t end) {
    const merging *m = context;
    const wf_store *base = m->base, *last = m->last;
    for (int64_t r = first; r < end; r++)
        for (int64_t k = last->ptr[r], p = base->ptr[r], row_end = base->ptr[r + 1]; k < last->ptr[r + 1];
             k++) {
            m->places[k] = p += wf_lower_bound_u32(base->col + p, row_end - p, last->col[k]);
            m->shifts[k] = sets(m, k) - (p < row_end && base->col[p] == last->col[k]);
        }
    return 0;
}

static int64_t shift_offsets(void *context, int64_t first, int64_t end) {
    const merging *m = context;
    for (int64_t r = first; r < end; r++)
        m->merged->ptr[r] = m->base->ptr[r] + m->shifts[m->last->ptr[r]];
    return 0;
}

static void copy_run(const merging *m, int64_t first, int64_t end, int64_t shift) {
    if (first >= end) return;
    size_t size = m->base->type->size;
    memcpy(m->merged->col + first + shift, m->base->col + first, (size_t)(end - first) * sizeof(uint32_t));
    if (m->merged->iso) return;
    if (m->base->iso)
        wf_repeat(wf_store_value(m->merged, first + shift), m->base->val, end - first, size);
    else
        memcpy(wf_store_value(m->merged, first + shift), wf_store_value(m->base, first),
               (size_t)(end - first) * size);
}

/* The places [first, end) of the base, with the edits that lie there. One place past its end takes the last.
 */
static int64_t copy_places(void *context, int64_t first, int64_t end) {
    const merging *m = context;
    int64_t count = m->last->nvals, k = wf_lower_bound_i64(m->places, count, first);
    for (; k < count && m->places[k] < end; k++) {
        int64_t place = m->places[k], to = place + m->shifts[k];
        copy_run(m, first, place, m->shifts[k]);
        first =
            place + sets(m, k) - (m->shifts[k + 1] - m->shifts[k]); /* past the old entry, if there is one */
        if (!sets(m, k)) continue;
        m->merged->col[to] = m->last->col[k];
        if (!m->merged->iso)
            wf_move(m->merged->val, to, m->edits->log.values, edit_at(m, k), m->base->type->size);
    }
    copy_run(m, first, WF_MIN(end, m->base->nvals), m->shifts[k]);
    return 0;
}

/* The value that every entry of the result has, or NULL. */
static const void *common_value(const merging *m) {
    const void *common = m->base->nvals > 0 ? m->base->val : NULL;
    if (common && !m->base->iso) return NULL;
    for (int64_t k = 0; k < m->last->nvals; k++) {
        if (!sets(m, k)) continue;
        const void *value = wf_entry_value(&m->edits->log, edit_at(m, k));
        if (common && memcmp(common, value, m->base->type->size) != 0) return NULL;
        common = value;
    }
    return common;
}

static GrB_Info sort_edits(wf_store **last, const wf_edits *e, GrB_Index nrows, GrB_Index ncols) {
    wf_entry_list numbered = e->log;
    int64_t *numbers = numbered.values = wf_alloc((size_t)numbered.count, sizeof *numbers);
    if (!numbers) return GrB_OUT_OF_MEMORY;
    numbered.type = GrB_INT64;
    for (int64_t k = 0; k < numbered.count; k++)
        numbers[k] = k;
    GrB_Info info = wf_entries_to_store(last, &numbered, nrows, ncols);
    wf_free(numbers);
    return info;
}

/* An axis keeps a dictionary only if both stores have one. */
static GrB_Info share_dictionary(wf_store *a, wf_store *b, bool columns) {
    GrB_Info info;
    wf_id_set both = {0};
    if (wf_id_set_of(a, columns).ids && wf_id_set_of(b, columns).ids) {
        WEFT_TRY(wf_id_set_add_axis(&both, a, columns));
        WEFT_TRY(wf_id_set_add_axis(&both, b, columns));
    }
    WEFT_TRY(wf_reindex(a, columns, both));
    WEFT_TRY(wf_reindex(b, columns, both));
done:
    wf_free(both.ids);
    return info;
}

static GrB_Info merge(merging *m) {
    WF_RETURN_IF_FAILED(share_dictionary(m->base, m->last, false));
    WF_RETURN_IF_FAILED(share_dictionary(m->base, m->last, true));
    const wf_store *base = m->base;
    int64_t count = m->last->nvals, rows = wf_stored_rows(base);
    m->places = wf_alloc((size_t)count, sizeof *m->places);
    m->shifts = wf_alloc((size_t)count + 1, sizeof *m->shifts);
    if (!m->places || !m->shifts) return GrB_OUT_OF_MEMORY;
    wf_run_rows(m->last->ptr, rows, locate_edits, m);
    int64_t nvals = base->nvals + wf_prefix_sum(m->shifts, count);
    const void *common = common_value(m);
    wf_store *s = m->merged = wf_store_new_csr(base->type, (GrB_Index)rows, base->ncols, nvals, common);
    if (!s) return GrB_OUT_OF_MEMORY;
    if (common) memcpy(s->val, common, s->type->size);
    wf_run_range(rows + 1, 1, shift_offsets, m);
    wf_run_range(base->nvals + 1, 1 + 8 * count / (base->nvals + 1), copy_places, m);
    s->nrows = base->nrows;
    s->row_ids = wf_retain(base->row_ids);
    s->col_ids = wf_retain(base->col_ids);
    s->row_id_count = base->row_id_count;
    s->col_id_count = base->col_id_count;
    return wf_reindex_settle(s);
}

GrB_Info wf_edits_merge(wf_store **out, const wf_edits *e, wf_store *base, GrB_Index nrows, GrB_Index ncols) {
    WF_RETURN_IF_FAILED(wf_store_fetch(base));
    if (base->nvals == 0 && e->only_sets) return wf_entries_to_store(out, &e->log, nrows, ncols);
    GrB_Info info;
    merging m = {.edits = e};
    wf_store *sorted = NULL;
    WEFT_TRY(wf_store_as_sorted(&sorted, base));
    WEFT_TRY(wf_reindex_begin(&m.base, sorted));
    if (nrows != base->nrows || ncols != base->ncols) WEFT_TRY(wf_reindex_resize(m.base, nrows, ncols));
    if (e->log.count > 0) {
        WEFT_TRY(sort_edits(&m.last, e, nrows, ncols));
        WEFT_TRY(merge(&m));
    }
    *out = wf_store_retain(m.merged ? m.merged : m.base);
done:
    wf_free(m.places);
    wf_free(m.shifts);
    wf_store_release(m.merged);
    wf_store_release(m.last);
    wf_store_release(m.base);
    wf_store_release(sorted);
    return info;
}
