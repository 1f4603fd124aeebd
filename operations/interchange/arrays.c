#include "operations/interchange/arrays.h"

#include "backends/serial.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/reindex.h"
#include "matrix/tuples.h"
#include "operations/objects/collection.h"
#include "validation/validate.h"

/* ---- Arrays to stores. `t` is the matrix whose rows are the arrays' lines. ---- */

static void *share_or_copy(const wf_items *items, GrB_Index count, size_t size) {
    if (items->is_block) return wf_retain(items->data);
    void *copy = wf_alloc(count, size);
    if (copy && count > 0) wf_copy_bytes(copy, items->data, count * size);
    return copy;
}

static GrB_Index *widened(const wf_items *items, GrB_Index count) {
    if (!items->narrow) return share_or_copy(items, count, sizeof(GrB_Index));
    GrB_Index *wide = wf_alloc(count, sizeof *wide);
    if (wide) wf_cast(wide, GrB_UINT64, items->data, GrB_UINT32, count);
    return wide;
}

static GrB_Info check_room(const wf_arrays *a, wf_part part, GrB_Index needed) {
    static const char *const names[WF_PARTS] = {"offsets", "lines", "presence bytes", "indices", "values"};
    if (part == WF_VALUES && a->iso) needed = WF_MIN(needed, 1);
    if (a->parts[part].count >= needed) return GrB_SUCCESS;
    weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " %s are needed, and there are %" PRIu64, needed, names[part],
              a->parts[part].count);
    return GrB_INVALID_VALUE;
}

static int64_t count_falls(void *context, int64_t first, int64_t end) {
    const GrB_Index *offsets = context;
    int64_t falls = 0;
    for (int64_t k = first; k < end; k++)
        falls += offsets[k] > offsets[k + 1];
    return falls;
}

/* Gives t its offsets, its dictionary of rows and its count. */
static GrB_Info take_frame(wf_store *t, const wf_arrays *a) {
    GrB_Index lines = a->layout == GxB_HYPERSPARSE ? a->listed_lines : t->nrows;
    if (a->layout == GxB_HYPERSPARSE) {
        WF_RETURN_IF_FAILED(check_room(a, WF_LINES, lines));
        if (!(t->row_ids = widened(&a->parts[WF_LINES], lines))) return GrB_OUT_OF_MEMORY;
        t->row_id_count = (int64_t)lines;
        if (!wf_is_dictionary(t->row_ids, t->row_id_count, t->nrows))
            return weft_fail(GrB_INVALID_VALUE, "the lines are out of order or out of range");
    }
    WF_RETURN_IF_FAILED(check_room(a, WF_OFFSETS, lines + 1));
    GrB_Index *offsets = widened(&a->parts[WF_OFFSETS], lines + 1);
    if (!(t->ptr = (int64_t *)offsets)) return GrB_OUT_OF_MEMORY;
    if (offsets[0] != 0) return weft_fail(GrB_INVALID_VALUE, "the first offset is not 0");
    if (wf_run_range((int64_t)lines, 1, count_falls, offsets))
        return weft_fail(GrB_INVALID_VALUE, "an offset is below the one before it");
    WF_RETURN_IF_FAILED(check_room(a, WF_INDICES, offsets[lines]));
    WF_RETURN_IF_FAILED(check_room(a, WF_VALUES, offsets[lines]));
    if (offsets[lines] > GxB_INDEX_MAX)
        return weft_fail(GrB_INVALID_VALUE, "the offsets promise over 2^60 entries");
    t->nvals = (int64_t)offsets[lines];
    return GrB_SUCCESS;
}

typedef struct {
    const wf_store *t;
    const GrB_Index *wide; /* what t->col is still to be narrowed from, or NULL */
} index_check;

/* Returns the number of faults: indices out of range, and those that do not ascend within a row. */
static int64_t check_rows(void *context, int64_t first, int64_t end) {
    const index_check *c = context;
    const wf_store *t = c->t;
    enum { BLOCK = 1024 }; /* of rows, whose indices are still in the cache when they are checked */
    int64_t faults = 0;
    for (int64_t r = first; r < end; r += BLOCK) {
        int64_t stop = WF_MIN(r + BLOCK, end);
        uint32_t *col = t->col;
        GrB_Index bits = 0;
        for (int64_t p = t->ptr[r], last = c->wide ? t->ptr[stop] : p; p < last; p++) {
            bits |= c->wide[p];
            col[p] = (uint32_t)c->wide[p];
        }
        faults += bits > UINT32_MAX || !wf_columns_ascend(t, r, stop);
    }
    return faults;
}

/* Gives t its indices and values. GrB_NO_VALUE if they are not as a store has them. */
static GrB_Info take_entries(wf_store *t, const wf_arrays *a) {
    const wf_items *indices = &a->parts[WF_INDICES];
    bool transposable = !a->by_column || (!t->row_ids && !wf_axis_dwarfs(t->ncols, t->nvals));
    if (t->ncols > WF_MAX_PLAIN || (GrB_Index)wf_stored_rows(t) > WF_MAX_PLAIN || !transposable)
        return GrB_NO_VALUE;
    t->col = indices->narrow ? share_or_copy(indices, (GrB_Index)t->nvals, sizeof *t->col)
                             : wf_alloc((size_t)t->nvals, sizeof *t->col);
    if (!t->col) return GrB_OUT_OF_MEMORY;
    index_check check = {t, indices->narrow ? NULL : indices->data};
    if (wf_run_rows(t->ptr, wf_stored_rows(t), check_rows, &check)) return GrB_NO_VALUE;
    t->val = share_or_copy(&a->parts[WF_VALUES], a->iso ? 1 : (GrB_Index)t->nvals, t->type->size);
    return t->val ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

/* The way for any arrays: it sorts, and names what is wrong with them. */
static GrB_Info build_from_tuples(wf_store **out, const wf_store *t, const wf_arrays *a) {
    GrB_Info info;
    wf_store *built = NULL;
    const wf_items *given = &a->parts[WF_INDICES];
    const void *values = a->parts[WF_VALUES].data;
    GrB_Index *lines = wf_alloc((size_t)t->nvals, sizeof *lines),
              *wide = given->narrow ? widened(given, (GrB_Index)t->nvals) : NULL;
    const GrB_Index *indices = given->narrow ? wide : given->data;
    WF_TRY_ALLOC(lines && indices);
    for (int64_t r = 0; r < wf_stored_rows(t); r++)
        for (int64_t p = t->ptr[r]; p < t->ptr[r + 1]; p++)
            lines[p] = wf_true_row(t, r);
    wf_tuple_run run = {a->by_column ? indices : lines, a->by_column ? lines : indices, values, t->nvals};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = t->type, .iso_value = a->iso ? values : NULL};
    WEFT_TRY(wf_store_build(&built, t->type, a->by_column ? t->ncols : t->nrows,
                            a->by_column ? t->nrows : t->ncols, &tuples));
    /* A caller that gave a value for each entry may count on getting as many back. */
    WEFT_TRY(a->iso ? wf_store_same(out, built) : wf_store_as_valued(out, built));
done:
    wf_store_release(built);
    wf_free(lines);
    wf_free(wide);
    return info;
}

static GrB_Info make_empty(wf_store **out, const wf_store *t, bool transposed) {
    *out = wf_store_empty(t->type, transposed ? t->ncols : t->nrows, transposed ? t->nrows : t->ncols);
    return *out ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info from_compressed(wf_store **out, wf_store *t, const wf_arrays *a) {
    WF_RETURN_IF_FAILED(take_frame(t, a));
    if (t->nvals == 0) return make_empty(out, t, a->by_column);
    GrB_Info info = take_entries(t, a);
    if (info != GrB_SUCCESS) return info < GrB_SUCCESS ? info : build_from_tuples(out, t, a);
    if (!a->by_column) {
        WF_RETURN_IF_FAILED(wf_reindex_settle(t));
        return wf_store_same(out, t);
    }
    /* The columns stay as the cached transpose, for products and for unpack. */
    WF_RETURN_IF_FAILED(wf_store_make_transpose(out, t));
    wf_store_attach(*out, WF_CACHE_TRANSPOSE, &wf_store_retain(t)->as_cache);
    return GrB_SUCCESS;
}

typedef struct {
    const wf_store *s;
    int8_t *bytes;
} presence;

static int64_t gather_bits(void *context, int64_t first, int64_t end) {
    const presence *p = context;
    int64_t count = 0, positions = (int64_t)wf_positions(p->s);
    for (int64_t w = first; w < end; w++) {
        uint64_t word = 0;
        for (int64_t k = 0; k < WF_MIN(64, positions - 64 * w); k++)
            word |= (uint64_t)(p->bytes[64 * w + k] != 0) << k;
        p->s->bits[w] = word;
        count += wf_popcount(word);
    }
    return count;
}

/* Gives t the arrays of a full matrix that has too many positions to be dense. */
static GrB_Info list_every_position(wf_store *t) {
    t->ptr = wf_alloc(t->nrows + 1, sizeof *t->ptr);
    t->col = wf_alloc(wf_positions(t), sizeof *t->col);
    if (!t->ptr || !t->col) return GrB_OUT_OF_MEMORY;
    t->ptr[0] = 0;
    wf_store_list_every_position(t);
    return GrB_SUCCESS;
}

static GrB_Info refuse_dense(const wf_store *s) {
    return weft_fail(GrB_OUT_OF_MEMORY,
                     "%" PRIu64 " by %" PRIu64 " is too large for a bitmap or a full matrix", s->nrows,
                     s->ncols);
}

static GrB_Info from_dense(wf_store **out, wf_store *t, const wf_arrays *a) {
    if (t->nrows == 0 || t->ncols == 0) return make_empty(out, t, a->by_column);
    bool dense = wf_store_may_be_dense(t);
    if (!dense && (a->layout == GxB_BITMAP || WF_MAX(t->nrows, t->ncols) > WF_MAX_PLAIN))
        return refuse_dense(t);
    GrB_Index positions = wf_positions(t);
    WF_RETURN_IF_FAILED(check_room(a, WF_VALUES, positions));
    if (a->layout == GxB_BITMAP) WF_RETURN_IF_FAILED(check_room(a, WF_PRESENT, positions));
    t->val = share_or_copy(&a->parts[WF_VALUES], a->iso ? 1 : positions, t->type->size);
    if (!t->val) return GrB_OUT_OF_MEMORY;
    t->nvals = (int64_t)positions;
    if (a->layout == GxB_BITMAP) {
        if (!(t->bits = wf_alloc((size_t)wf_words(positions), sizeof *t->bits))) return GrB_OUT_OF_MEMORY;
        t->layout = WF_BITMAP;
        wf_store_set_count(t, wf_run_range(wf_words(positions), 64, gather_bits,
                                           &(presence){t, (int8_t *)a->parts[WF_PRESENT].data}));
    } else if (dense) {
        t->layout = WF_FULL;
    } else {
        WF_RETURN_IF_FAILED(list_every_position(t));
    }
    if (!a->by_column) return wf_store_same(out, t);
    return t->layout == WF_FULL ? wf_store_transpose_full(out, t) : wf_store_transposed(out, t, false);
}

GrB_Info wf_store_from_arrays(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                              const wf_arrays *a) {
    wf_store *t = wf_store_shell(type, a->by_column ? ncols : nrows, a->by_column ? nrows : ncols);
    if (!t) return GrB_OUT_OF_MEMORY;
    t->iso = a->iso;
    GrB_Info info = wf_layout_has(a->layout, WF_OFFSETS) ? from_compressed(out, t, a) : from_dense(out, t, a);
    wf_store_release(t);
    if (info == GrB_SUCCESS) wf_validate_arrays("import", *out, a, false);
    return info;
}

GrB_Info wf_store_from_sorted_rows(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                   const wf_arrays *a) {
    wf_store *t = wf_store_shell(type, nrows, ncols);
    GrB_Info info = t ? take_frame(t, a) : GrB_OUT_OF_MEMORY;
    if (info == GrB_SUCCESS) info = take_entries(t, a);
    if (info == GrB_NO_VALUE)
        info = weft_fail(GrB_INVALID_VALUE, "the columns of each row must ascend from 0 to below %" PRIu64,
                         ncols);
    if (info == GrB_SUCCESS) *out = wf_store_retain(t);
    wf_store_release(t);
    return info;
}

void wf_note_layout(wf_object *object, int layout, bool by_column) {
    object->orientation_hint = by_column ? GrB_COLMAJOR : GrB_ROWMAJOR;
    object->packed_layout = layout;
}

/* ---- Stores to arrays ---- */

static GrB_Info in_compressed_layout(wf_store **out, wf_store *s, bool hypersparse) {
    GrB_Info info;
    wf_store *sorted = NULL, *t = NULL;
    WEFT_TRY(wf_store_as_sorted(&sorted, s));
    if (!hypersparse && s->nrows > WF_MAX_PLAIN)
        WEFT_TRY(weft_fail(GrB_OUT_OF_MEMORY, "%" PRIu64 " lines are too many for an offset each", s->nrows));
    if (hypersparse || sorted->row_ids) {
        WEFT_TRY(wf_reindex_begin(&t, sorted));
        WEFT_TRY(hypersparse ? wf_reindex_tightly(t, false) : wf_reindex(t, false, (wf_id_set){0}));
    }
    *out = wf_store_retain(t ? t : sorted);
done:
    wf_store_release(t);
    wf_store_release(sorted);
    return info;
}

static GrB_Info in_dense_layout(wf_store **out, wf_store *s, bool full) {
    GrB_Index positions = 0;
    bool overflows = __builtin_mul_overflow(s->nrows, s->ncols, &positions);
    if (full && (overflows || positions != (GrB_Index)s->nvals))
        return weft_fail(GrB_INVALID_VALUE, "the object is not full");
    if (s->layout != WF_CSR) return wf_store_same(out, s);
    /* A sorted store with every entry has its values in their places. */
    if (full || (positions == 0 && !overflows)) return wf_store_as_sorted(out, s);
    return wf_store_may_be_dense(s) ? wf_store_make_dense(out, s) : refuse_dense(s);
}

GrB_Info wf_store_in_layout(wf_store **out, wf_store *s, int layout, bool transposed) {
    GrB_Info info;
    wf_store *t = NULL;
    WEFT_TRY(wf_store_fetch(s));
    if (transposed)
        WEFT_TRY(s->layout == WF_FULL ? wf_store_transpose_full(&t, s) : wf_store_transposed_thinly(&t, s));
    if (wf_layout_has(layout, WF_OFFSETS))
        WEFT_TRY(in_compressed_layout(out, t ? t : s, layout == GxB_HYPERSPARSE));
    else
        WEFT_TRY(in_dense_layout(out, t ? t : s, layout == GxB_FULL));
done:
    wf_store_release(t);
    return info;
}

GrB_Index wf_part_length(const wf_store *s, int layout, wf_part part) {
    if (!wf_layout_has(layout, part)) return 0;
    if (part <= WF_LINES) return (GrB_Index)wf_stored_rows(s) + (part == WF_OFFSETS);
    return layout == GxB_BITMAP ? wf_positions(s) : (GrB_Index)s->nvals;
}

static int64_t spread_bits(void *context, int64_t first, int64_t end) {
    const presence *p = context;
    for (int64_t k = first; k < end; k++)
        p->bytes[k] = (int8_t)(!p->s->bits || wf_bit(p->s->bits, (uint64_t)k));
    return 0;
}

void wf_write_present(int8_t *present, const wf_store *s) {
    wf_run_range((int64_t)wf_positions(s), 1, spread_bits, &(presence){s, present});
}

void wf_write_offsets(GrB_Index *offsets, const wf_store *s) {
    int64_t r = 0;
    for (GrB_Index i = 0; i <= s->nrows; i++) {
        offsets[i] = s->ptr[r];
        r += r < wf_stored_rows(s) && wf_true_row(s, r) == i;
    }
}

/* ---- For validation: what the arrays say, read one entry at a time ---- */

typedef struct {
    const wf_store *s;
    const wf_arrays *a;
    bool sorted;
} reading;

static GrB_Index item(const wf_arrays *a, wf_part part, GrB_Index k) {
    const wf_items *items = &a->parts[part];
    return items->narrow ? ((const uint32_t *)items->data)[k] : ((const GrB_Index *)items->data)[k];
}

static void list_arrays(wf_listing *listing, const void *context) {
    const reading *r = context;
    const wf_arrays *a = r->a;
    bool dense = !wf_layout_has(a->layout, WF_OFFSETS), listed = a->layout == GxB_HYPERSPARSE;
    GrB_Index lines = a->by_column ? r->s->ncols : r->s->nrows,
              length = a->by_column ? r->s->nrows : r->s->ncols;
    for (GrB_Index k = 0; length > 0 && k < (listed ? a->listed_lines : lines); k++) {
        GrB_Index line = listed ? item(a, WF_LINES, k) : k,
                  first = dense ? k * length : item(a, WF_OFFSETS, k);
        for (GrB_Index p = first; p < (dense ? first + length : item(a, WF_OFFSETS, k + 1)); p++) {
            if (a->layout == GxB_BITMAP && !((const int8_t *)a->parts[WF_PRESENT].data)[p]) continue;
            GrB_Index index = dense ? p - first : item(a, WF_INDICES, p);
            GrB_Index i = a->by_column ? index : line, j = a->by_column ? line : index;
            wf_expect_entry(listing, i, j,
                            (const char *)a->parts[WF_VALUES].data + (a->iso ? 0 : p) * r->s->type->size);
            if (r->sorted && !dense && p > first)
                wf_expect_order(listing, i, j, item(a, WF_INDICES, p - 1) < index);
        }
    }
}

void wf_validate_arrays(const char *name, wf_store *s, const wf_arrays *a, bool sorted) {
    wf_validate_entries(name, s, (wf_expectation){list_arrays, &(reading){s, a, sorted}, s->type, NULL});
}
