#include "matrix/edits.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"
#include "matrix/tuples.h"

struct wf_edits {
    GrB_Type type;
    int64_t count, capacity, removals;
    GrB_Index *rows, *cols;
    void *values;
    bool *removed;
    /* A hash table from position to the last edit's number plus 1. Only look-ups and removals need it, so it
     * is brought up to date lazily. */
    int64_t *table, table_size, indexed;
};

void wf_edits_free(wf_edits *e) {
    if (!e) return;
    wf_free(e->rows);
    wf_free(e->cols);
    wf_free(e->values);
    wf_free(e->removed);
    wf_free(e->table);
    wf_free(e);
}

static void *grown(void *array, int64_t capacity, size_t size, bool *failed) {
    void *larger = wf_resize(array, (size_t)capacity, size);
    *failed |= !larger;
    return larger ? larger : array;
}

GrB_Info wf_edits_append(wf_edits **edits, GrB_Type type, GrB_Index i, GrB_Index j, const void *value) {
    if (!*edits && !(*edits = wf_alloc_zero(1, sizeof **edits))) return GrB_OUT_OF_MEMORY;
    wf_edits *e = *edits;
    e->type = type;
    if (e->count == e->capacity) {
        int64_t capacity = WF_MAX(16, 2 * e->capacity);
        bool failed = false;
        e->rows = grown(e->rows, capacity, sizeof *e->rows, &failed);
        e->cols = grown(e->cols, capacity, sizeof *e->cols, &failed);
        e->values = grown(e->values, capacity, type->size, &failed);
        e->removed = grown(e->removed, capacity, sizeof *e->removed, &failed);
        if (failed) return GrB_OUT_OF_MEMORY;
        e->capacity = capacity;
    }
    e->rows[e->count] = i;
    e->cols[e->count] = j;
    e->removed[e->count] = !value;
    if (value) wf_move(e->values, e->count, value, 0, type->size);
    e->removals += !value;
    e->count++;
    return GrB_SUCCESS;
}

/* The slot that holds (i, j), or the empty one where it belongs. The multipliers only mix the bits. */
static int64_t *slot_of(const wf_edits *e, GrB_Index i, GrB_Index j) {
    uint64_t hash = (i * UINT64_C(0xff51afd7ed558ccd) + j) * UINT64_C(0x9e3779b97f4a7c15);
    hash = (hash ^ hash >> 32) * UINT64_C(0xc4ceb9fe1a85ec53);
    for (hash ^= hash >> 32;; hash++) {
        int64_t *slot = &e->table[hash & (uint64_t)(e->table_size - 1)];
        if (!*slot || (e->rows[*slot - 1] == i && e->cols[*slot - 1] == j)) return slot;
    }
}

static GrB_Info update_table(wf_edits *e) {
    if (2 * e->count >= e->table_size) {
        int64_t size = INT64_C(4) << wf_bits_for((uint64_t)e->count);
        int64_t *table = wf_alloc_zero((size_t)size, sizeof *table);
        if (!table) return GrB_OUT_OF_MEMORY;
        wf_free(e->table);
        e->table = table;
        e->table_size = size;
        e->indexed = 0;
    }
    for (; e->indexed < e->count; e->indexed++)
        *slot_of(e, e->rows[e->indexed], e->cols[e->indexed]) = e->indexed + 1;
    return GrB_SUCCESS;
}

GrB_Info wf_edits_find(wf_edits *e, GrB_Index i, GrB_Index j, const void **value) {
    WF_RETURN_IF_FAILED(update_table(e));
    int64_t last = *slot_of(e, i, j) - 1;
    if (last < 0) return GrB_NO_VALUE;
    *value = e->removed[last] ? NULL : wf_at(e->values, last, e->type->size);
    return GrB_SUCCESS;
}

/* Drops the tuples of every position whose last edit is a removal, and returns how many stay. */
static int64_t drop_removed(const wf_edits *e, GrB_Index *rows, GrB_Index *cols, void *values, int64_t n) {
    int64_t kept = 0;
    for (int64_t k = 0; k < n; k++) {
        int64_t last = *slot_of(e, rows[k], cols[k]) - 1;
        if (last >= 0 && e->removed[last]) continue;
        rows[kept] = rows[k];
        cols[kept] = cols[k];
        if (kept != k) wf_move(values, kept, values, k, e->type->size);
        kept++;
    }
    return kept;
}

GrB_Info wf_edits_apply(wf_store **out, wf_edits *e, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    GrB_Info info;
    size_t size = s->type->size;
    int64_t n = s->nvals, room = n + (e->removals ? e->count : 0);
    GrB_Index *rows = wf_alloc((size_t)room, sizeof *rows), *cols = wf_alloc((size_t)room, sizeof *cols);
    void *values = wf_alloc((size_t)room, size);
    WF_TRY_ALLOC(rows && cols && values);
    WEFT_TRY(wf_store_tuples(s, rows, cols, values, s->type));
    wf_tuple_run runs[2] = {{rows, cols, values, n}, {e->rows, e->cols, e->values, e->count}};
    if (e->removals) {
        WEFT_TRY(update_table(e));
        for (int64_t k = 0; k < e->count; k++) {
            if (e->removed[k]) continue;
            rows[n] = e->rows[k];
            cols[n] = e->cols[k];
            wf_move(values, n++, e->values, k, size);
        }
        runs[0].count = drop_removed(e, rows, cols, values, n);
        runs[1].count = 0;
    }
    struct weft_binary_op last_wins = {
        .code = WF_OP_SECOND, .ztype = s->type, .xtype = s->type, .ytype = s->type};
    wf_tuples tuples = {.runs = runs, .run_count = 2, .type = s->type, .dup = &last_wins};
    WEFT_TRY(wf_store_build(out, s->type, s->nrows, s->ncols, &tuples));
    wf_store_turn_full_if_complete(*out);
done:
    wf_free(values);
    wf_free(cols);
    wf_free(rows);
    return info;
}
