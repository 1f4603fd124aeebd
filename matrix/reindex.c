#include "matrix/reindex.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"
#include "matrix/tuples.h"

static GrB_Info add_used(wf_id_set *d, const wf_store *s, bool columns) {
    int64_t nvals = s->nvals, rows = wf_stored_rows(s), n = 0;
    GrB_Index *used = wf_alloc((size_t)(columns ? nvals : WF_MIN(nvals, rows)), sizeof *used);
    for (; used && columns && n < nvals; n++)
        used[n] = wf_true_col(s, n);
    for (int64_t r = 0; used && !columns && r < rows; r++)
        if (s->ptr[r] < s->ptr[r + 1]) used[n++] = wf_true_row(s, r);
    return wf_id_set_absorb(d, used, n);
}

GrB_Info wf_id_set_add_axis(wf_id_set *d, wf_store *s, bool columns) {
    if (wf_id_set_of(s, columns).ids) return wf_id_set_unite(d, wf_id_set_of(s, columns));
    wf_store *csr = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&csr, s));
    GrB_Info info = add_used(d, csr, columns);
    wf_store_release(csr);
    return info;
}

GrB_Info wf_reindex_begin(wf_store **t, wf_store *s) {
    wf_store *csr = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&csr, s));
    *t = wf_store_alias(csr);
    wf_store_release(csr);
    if (!*t) return GrB_OUT_OF_MEMORY;
    (*t)->symmetry = WF_SYMMETRY_UNKNOWN;
    return GrB_SUCCESS;
}

static void set_dictionary(wf_store *t, bool columns, wf_id_set d) {
    GrB_Index **ids = columns ? &t->col_ids : &t->row_ids;
    wf_retain(d.ids);
    wf_free(*ids);
    *ids = d.ids;
    *(columns ? &t->col_id_count : &t->row_id_count) = d.ids ? d.count : 0;
}

/* Takes the references to the arrays. Those that are NULL stay as they are. */
static void set_arrays(wf_store *t, int64_t *ptr, uint32_t *col, void *val) {
    if (ptr) wf_free(t->ptr), t->ptr = ptr;
    if (col) wf_free(t->col), t->col = col;
    if (val) wf_free(t->val), t->val = val;
}

/* ---- Rows ---- */

/* Where a row's entries lie in t, as [*first, *end). *at is a cursor, for rows that ascend. */
static void find_row(const wf_store *t, GrB_Index id, int64_t *at, int64_t *first, int64_t *end) {
    bool found = id < t->nrows;
    if (t->row_ids) {
        *at = wf_id_set_seek(wf_id_set_of(t, false), *at, id);
        found = *at < t->row_id_count && t->row_ids[*at] == id;
    } else {
        *at = (int64_t)WF_MIN(id, t->nrows);
    }
    *first = t->ptr[*at];
    *end = t->ptr[*at + found];
    *at += found;
}

/* Gives t arrays with just the entries of the rows that d lists, which `ptr` counts. */
static GrB_Info gather_rows(wf_store *t, wf_id_set d, const int64_t *ptr) {
    size_t size = t->type->size, nvals = (size_t)ptr[d.count];
    uint32_t *col = wf_alloc(nvals, sizeof *col);
    void *val = t->iso ? wf_retain(t->val) : wf_alloc(nvals, size);
    for (int64_t r = 0, at = 0, first, end; col && val && r < d.count; r++) {
        find_row(t, d.ids ? d.ids[r] : (GrB_Index)r, &at, &first, &end);
        memcpy(col + ptr[r], t->col + first, (size_t)(end - first) * sizeof *col);
        if (!t->iso) memcpy(wf_at(val, ptr[r], size), wf_store_value(t, first), (size_t)(end - first) * size);
    }
    set_arrays(t, NULL, col, val);
    t->nvals = (int64_t)nvals;
    return col && val ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

/* Without a dictionary, d.count is the number of rows, and none that is cut off has entries. */
static GrB_Info reindex_rows(wf_store *t, wf_id_set d) {
    int64_t *ptr = wf_alloc((size_t)d.count + 1, sizeof *ptr);
    if (!ptr) return GrB_OUT_OF_MEMORY;
    ptr[0] = 0;
    for (int64_t r = 0, at = 0, first, end; r < d.count; r++) {
        find_row(t, d.ids ? d.ids[r] : (GrB_Index)r, &at, &first, &end);
        ptr[r + 1] = ptr[r] + end - first;
    }
    GrB_Info info = ptr[d.count] == t->nvals ? GrB_SUCCESS : gather_rows(t, d, ptr);
    set_arrays(t, ptr, NULL, NULL);
    set_dictionary(t, false, d);
    return info;
}

/* ---- Columns ---- */

typedef struct {
    const wf_store *t;
    wf_directory directory; /* of the new dictionary, if there is one */
    const uint32_t *map;    /* or NULL: the new place of each column in t's own dictionary */
    uint32_t *col;
} renumbering;

/* Returns the number of entries that are dropped. */
static int64_t renumber(void *context, int64_t first, int64_t end) {
    const renumbering *r = context;
    int64_t dropped = 0;
    for (int64_t p = first; p < end; p++) {
        GrB_Index id = r->map ? 0 : wf_true_col(r->t, p);
        r->col[p] = r->map                        ? r->map[r->t->col[p]]
                    : r->directory.dictionary.ids ? wf_directory_find(&r->directory, id)
                    : id < r->t->ncols            ? (uint32_t)id
                                                  : WF_NOT_LISTED;
        dropped += r->col[p] == WF_NOT_LISTED;
    }
    return dropped;
}

static uint32_t *map_between(wf_id_set from, wf_id_set to) {
    uint32_t *map = wf_alloc((size_t)from.count, sizeof *map);
    int64_t k = 0;
    for (int64_t at = 0; map && k < from.count && at < to.count;) {
        GrB_Index x = from.ids[k], y = to.ids[at];
        map[k] = x == y ? (uint32_t)at : WF_NOT_LISTED;
        k += x <= y;
        at += y <= x;
    }
    for (; map && k < from.count; k++)
        map[k] = WF_NOT_LISTED;
    return map;
}

/* t's columns are its own. */
static GrB_Info drop_unlisted(wf_store *t, int64_t kept) {
    int64_t rows = wf_stored_rows(t), *ptr = wf_alloc((size_t)rows + 1, sizeof *ptr), n = 0;
    void *val = t->iso ? wf_retain(t->val) : wf_alloc((size_t)kept, t->type->size);
    for (int64_t r = 0; ptr && val && r <= rows; r++) {
        ptr[r] = n;
        for (int64_t p = t->ptr[r]; r < rows && p < t->ptr[r + 1]; p++) {
            if (t->col[p] == WF_NOT_LISTED) continue;
            if (!t->iso) wf_move(val, n, t->val, p, t->type->size);
            t->col[n++] = t->col[p];
        }
    }
    set_arrays(t, ptr, NULL, val);
    t->col = wf_shrink(t->col, (size_t)kept, sizeof *t->col);
    t->nvals = kept;
    return ptr && val ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

/* Without a dictionary, the columns from t->ncols on are dropped. */
static GrB_Info reindex_columns(wf_store *t, wf_id_set d) {
    GrB_Info info = GrB_SUCCESS;
    int64_t nvals = t->nvals;
    renumbering r = {.t = t, .col = wf_alloc((size_t)nvals, sizeof *r.col)};
    WF_TRY_ALLOC(r.col);
    if (d.ids && t->col_ids && (d.count + t->col_id_count) / 16 <= nvals)
        WF_TRY_ALLOC(r.map = map_between(wf_id_set_of(t, true), d));
    else if (d.ids)
        r.directory = wf_directory_of(d, nvals);
    int64_t dropped = wf_run_range(nvals, d.ids && !r.map ? 16 : 2, renumber, &r);
    set_arrays(t, NULL, wf_retain(r.col), NULL);
    set_dictionary(t, true, d);
    if (dropped) WEFT_TRY(drop_unlisted(t, nvals - dropped));
done:
    wf_free(r.directory.starts);
    wf_free(r.map);
    wf_free(r.col);
    return info;
}

/* ---- Either axis ---- */

GrB_Info wf_reindex(wf_store *t, bool columns, wf_id_set d) {
    if (d.ids == wf_id_set_of(t, columns).ids) return GrB_SUCCESS;
    if (!d.ids) d.count = (int64_t)t->nrows;
    return columns ? reindex_columns(t, d) : reindex_rows(t, d);
}

GrB_Info wf_reindex_tightly(wf_store *t, bool columns) {
    wf_id_set used = {0};
    GrB_Info info = add_used(&used, t, columns);
    if (info == GrB_SUCCESS) info = wf_reindex(t, columns, used);
    wf_free(used.ids);
    return info;
}

void wf_reindex_strip(wf_store *t) {
    t->nrows = (GrB_Index)wf_stored_rows(t);
    t->ncols = (GrB_Index)wf_stored_cols(t);
    set_dictionary(t, false, (wf_id_set){0});
    set_dictionary(t, true, (wf_id_set){0});
}

GrB_Info wf_reindex_settle(wf_store *t) {
    /* A dictionary that is mostly in use stays, so that the next job finds it shared with its operands. */
    int64_t roomy = 2 * t->nvals + 16;
    if (!wf_axis_dwarfs(t->nrows, t->nvals))
        WF_RETURN_IF_FAILED(wf_reindex(t, false, (wf_id_set){0}));
    else if (!t->row_ids || t->row_id_count > roomy)
        WF_RETURN_IF_FAILED(wf_reindex_tightly(t, false));
    if (t->ncols <= WF_MAX_PLAIN) return wf_reindex(t, true, (wf_id_set){0});
    return !t->col_ids || t->col_id_count > roomy ? wf_reindex_tightly(t, true) : GrB_SUCCESS;
}

GrB_Info wf_reindex_restore(wf_store *t, GrB_Index nrows, GrB_Index ncols, wf_id_set rows, wf_id_set cols) {
    t->nrows = nrows;
    t->ncols = ncols;
    set_dictionary(t, false, rows);
    set_dictionary(t, true, cols);
    return wf_reindex_settle(t);
}

/* ---- Other dimensions ---- */

/* Puts an axis under the part of its dictionary that lies below `length`. */
static GrB_Info cut_dictionary(wf_store *t, bool columns, GrB_Index length) {
    wf_id_set whole = wf_id_set_of(t, columns), part = {0};
    int64_t count = wf_lower_bound_u64(whole.ids, whole.count, length);
    if (count == whole.count) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_id_set_add(&part, whole.ids, count));
    if (!columns && t->ptr[count] >= t->nvals / 2) t->nvals = t->ptr[count]; /* they stay where they are */
    GrB_Info info = wf_reindex(t, columns, part);
    wf_free(part.ids);
    return info;
}

static GrB_Info resize_rows(wf_store *t, GrB_Index nrows) {
    if (!t->row_ids && nrows < t->nrows) {
        int64_t before = t->nvals, nvals = t->ptr[nrows];
        t->nvals = nvals;
        t->nrows = nrows;
        return nvals < before / 2 ? wf_store_begin_write(t) : GrB_SUCCESS; /* which copies what is left */
    }
    if (t->row_ids)
        WF_RETURN_IF_FAILED(cut_dictionary(t, false, nrows));
    else if (nrows > t->nrows)
        WF_RETURN_IF_FAILED(wf_axis_dwarfs(nrows, t->nvals)
                                ? wf_reindex_tightly(t, false)
                                : reindex_rows(t, (wf_id_set){NULL, (int64_t)nrows}));
    t->nrows = nrows;
    return GrB_SUCCESS;
}

static int64_t count_outside(void *context, int64_t first, int64_t end) {
    const wf_store *t = context;
    uint32_t ncols = (uint32_t)t->ncols;
    int64_t outside = 0;
    for (int64_t p = first; p < end; p++)
        outside += t->col[p] >= ncols;
    return outside;
}

GrB_Info wf_reindex_resize(wf_store *t, GrB_Index nrows, GrB_Index ncols) {
    WF_RETURN_IF_FAILED(resize_rows(t, nrows));
    bool narrows = ncols < t->ncols;
    t->ncols = ncols;
    if (narrows && t->col_ids)
        WF_RETURN_IF_FAILED(cut_dictionary(t, true, ncols));
    else if (narrows && wf_run_range(t->nvals, 1, count_outside, t) > 0)
        WF_RETURN_IF_FAILED(reindex_columns(t, (wf_id_set){0}));
    return wf_reindex_settle(t);
}

/* ---- The compact form ---- */

static void release_form(wf_cache *cache) {
    wf_compact_form *form = (wf_compact_form *)cache;
    wf_store_release(form->plain);
    wf_free(form->axes[0].ids);
    wf_free(form->axes[1].ids);
    wf_free(form);
}

static GrB_Info compact(wf_compact_form *form, wf_store *s) {
    bool square = s->nrows == s->ncols;
    bool compacts[2] = {s->row_ids, s->col_ids || wf_axis_dwarfs(s->ncols, wf_stored_rows(s) + s->nvals)};
    if (square) compacts[0] = compacts[1] = true;
    for (int axis = 0; axis < 2; axis++)
        if (compacts[axis]) WF_RETURN_IF_FAILED(wf_id_set_add_axis(&form->axes[square ? 0 : axis], s, axis));
    if (square) WF_RETURN_IF_FAILED(wf_id_set_unite(&form->axes[1], form->axes[0]));
    WF_RETURN_IF_FAILED(wf_reindex_begin(&form->plain, s));
    for (int axis = 0; axis < 2; axis++)
        WF_RETURN_IF_FAILED(wf_reindex(form->plain, axis, form->axes[axis]));
    wf_reindex_strip(form->plain);
    if (square) form->plain->symmetry = s->symmetry;
    return GrB_SUCCESS;
}

GrB_Info wf_store_compacted(const wf_compact_form **form, wf_store *s) {
    wf_cache *cache = wf_store_cache(s, WF_CACHE_COMPACT);
    if (!cache) {
        wf_compact_form *made = wf_alloc_zero(1, sizeof *made);
        if (!made) return GrB_OUT_OF_MEMORY;
        made->cache.release = release_form;
        GrB_Info info = compact(made, s);
        if (info < GrB_SUCCESS) {
            release_form(&made->cache);
            return info;
        }
        cache = wf_store_attach(s, WF_CACHE_COMPACT, &made->cache);
    }
    *form = (const wf_compact_form *)cache;
    return GrB_SUCCESS;
}
