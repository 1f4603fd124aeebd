#include "matrix/edits.h"

#include "base/error.h"
#include "base/memory.h"
#include "matrix/tuples.h"

#define ANY_INDEX UINT64_MAX /* in a table's key, for the axis that it ignores */

void wf_edits_free(wf_edits *e) {
    if (!e) return;
    wf_entries_free(&e->log);
    wf_free(e->kinds);
    wf_free(e->by_position.slots);
    for (int axis = 0; axis < 2; axis++) {
        wf_free(e->by_line[axis].slots);
        wf_free(e->by_line[axis].previous);
    }
    wf_free(e);
}

static GrB_Info make_room(wf_edits *e, int64_t more) {
    if (e->log.count + more <= e->room) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_entries_reserve(&e->log, more));
    uint8_t *kinds = wf_resize(e->kinds, (size_t)e->log.capacity, sizeof *kinds);
    if (!kinds) return GrB_OUT_OF_MEMORY;
    e->kinds = kinds;
    e->room = e->log.capacity;
    return GrB_SUCCESS;
}

GrB_Info wf_edits_reserve(wf_edits **edits, GrB_Type type, int64_t more) {
    if (*edits) return make_room(*edits, more);
    wf_edits *e = wf_alloc(1, sizeof *e);
    if (!e) return GrB_OUT_OF_MEMORY;
    *e = (wf_edits){.log.type = type, .only_sets = true};
    GrB_Info info = make_room(e, more);
    if (info == GrB_SUCCESS)
        *edits = e;
    else
        wf_edits_free(e);
    return info;
}

/* The slot that holds an edit with this key, or the empty one where it belongs. The multipliers only mix the
 * bits. */
static int64_t *slot_of(const wf_edits *e, const wf_edit_table *table, GrB_Index i, GrB_Index j) {
    uint64_t hash = (i * UINT64_C(0xff51afd7ed558ccd) + j) * UINT64_C(0x9e3779b97f4a7c15);
    hash = (hash ^ hash >> 32) * UINT64_C(0xc4ceb9fe1a85ec53);
    for (hash ^= hash >> 32;; hash++) {
        int64_t *slot = &table->slots[hash & (uint64_t)(table->size - 1)], k = *slot - 1;
        if (k < 0 || ((i == ANY_INDEX || e->log.rows[k] == i) && (j == ANY_INDEX || e->log.cols[k] == j)))
            return slot;
    }
}

int64_t wf_edits_find(const wf_edits *e, GrB_Index i, GrB_Index j) {
    return e->by_position.size ? *slot_of(e, &e->by_position, i, j) - 1 : -1;
}

void wf_edits_put(wf_edits *e, GrB_Index i, GrB_Index j, const void *value) {
    int64_t k = wf_edits_unindexed(e) ? -1 : wf_edits_find(e, i, j);
    if (k >= 0)
        e->gain += (value != NULL) - (e->kinds[k] == WF_EDIT_SETS);
    else
        k = e->log.count++;
    wf_entries_put(&e->log, k, i, j, value);
    e->kinds[k] = value ? WF_EDIT_SETS : WF_EDIT_REMOVES;
    e->only_sets &= value != NULL;
}

/* Leaves a table at most half full once it has all edits. If it has to grow, it comes back empty. */
static GrB_Info size_table(wf_edit_table *table, int64_t edits, bool chained) {
    if (2 * edits < table->size) return GrB_SUCCESS;
    wf_edit_table larger = {.size = INT64_C(4) << wf_bits_for((uint64_t)edits)};
    larger.slots = wf_alloc_zero((size_t)larger.size, sizeof *larger.slots);
    if (chained) larger.previous = wf_alloc((size_t)larger.size / 2, sizeof *larger.previous);
    bool made = larger.slots && (larger.previous || !chained);
    wf_free(made ? table->slots : larger.slots);
    wf_free(made ? table->previous : larger.previous);
    if (made) *table = larger;
    return made ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_edits_index(wf_edits *e, const wf_store *base) {
    wf_edit_table *table = &e->by_position;
    int64_t counted = table->covered;
    WF_RETURN_IF_FAILED(size_table(table, e->log.count, false));
    for (int64_t k = table->covered; k < e->log.count; table->covered = ++k) {
        GrB_Index i = e->log.rows[k], j = e->log.cols[k];
        int64_t *slot = slot_of(e, table, i, j), earlier = *slot - 1;
        *slot = k + 1;
        if (k < counted) continue;
        bool was_there = earlier >= 0 ? e->kinds[earlier] == WF_EDIT_SETS : wf_store_find(base, i, j) >= 0;
        e->gain += (e->kinds[k] == WF_EDIT_SETS) - was_there;
        if (earlier >= 0) e->kinds[earlier] = WF_EDIT_SUPERSEDED;
    }
    return GrB_SUCCESS;
}

static int64_t *slot_of_line(const wf_edits *e, bool column, GrB_Index line) {
    return slot_of(e, &e->by_line[column], column ? ANY_INDEX : line, column ? line : ANY_INDEX);
}

GrB_Info wf_edits_add_line(wf_entry_list *list, wf_edits *e, bool column, GrB_Index line) {
    wf_edit_table *table = &e->by_line[column];
    WF_RETURN_IF_FAILED(size_table(table, e->log.count, true));
    for (int64_t k = table->covered; k < e->log.count; table->covered = ++k) {
        int64_t *slot = slot_of_line(e, column, (column ? e->log.cols : e->log.rows)[k]);
        table->previous[k] = *slot - 1;
        *slot = k + 1;
    }
    for (int64_t k = *slot_of_line(e, column, line) - 1; k >= 0; k = table->previous[k], e->spent++)
        if (e->kinds[k] == WF_EDIT_SETS)
            WF_RETURN_IF_FAILED(
                wf_entries_append(list, e->log.rows[k], e->log.cols[k], wf_entry_value(&e->log, k)));
    return GrB_SUCCESS;
}
