/* Moving a store's entries between dictionaries, and between shapes. */
#ifndef WF_REINDEX_H
#define WF_REINDEX_H

#include "matrix/dictionary.h"
#include "matrix/store.h"

/* The dictionary of a store's rows, or of its columns; borrowed. */
static inline wf_id_set wf_id_set_of(const wf_store *s, bool columns) {
    return columns ? (wf_id_set){s->col_ids, s->col_id_count} : (wf_id_set){s->row_ids, s->row_id_count};
}

/* Adds the store's own dictionary of that axis, or else the rows or columns in which it has entries. */
GrB_Info wf_id_set_add_axis(wf_id_set *d, wf_store *s, bool columns);

/* A new CSR store with s's entries and without its caches, for the functions below to change. If one of them
 * fails, the store is fit only to be released. */
GrB_Info wf_reindex_begin(wf_store **t, wf_store *s);

/* Puts t's rows, or columns, under a dictionary or under none. Entries that it does not list are dropped. */
GrB_Info wf_reindex(wf_store *t, bool columns, wf_id_set d);

/* Puts t's rows, or columns, under the dictionary of just those that hold entries. */
GrB_Info wf_reindex_tightly(wf_store *t, bool columns);

/* Makes t plain by forgetting its dictionaries: its dimensions become their lengths. */
void wf_reindex_strip(wf_store *t);

/* Gives t the dictionaries that its dimensions and entries call for, and no others. */
GrB_Info wf_reindex_settle(wf_store *t);

/* The reverse of wf_reindex_strip: gives a plain t these dimensions and dictionaries, and settles it. */
GrB_Info wf_reindex_restore(wf_store *t, GrB_Index nrows, GrB_Index ncols, wf_id_set rows, wf_id_set cols);

/* Gives t other dimensions, and settles it. Entries are copied only if columns that hold some are cut off, or
 * if most of their room would lie unused. */
GrB_Info wf_reindex_resize(wf_store *t, GrB_Index nrows, GrB_Index ncols);

/* A hypersparse matrix as a plain one, with a dictionary for each axis that dwarfs its entries. The axes of a
 * square matrix share theirs, so that the plain one is as symmetric. */
typedef struct {
    wf_cache cache;
    wf_store *plain;
    wf_id_set axes[2]; /* rows, columns */
} wf_compact_form;

static inline bool wf_store_needs_compacting(const wf_store *s) {
    if (!wf_store_is_plain(s)) return true;
    return s->on_host && s->layout == WF_CSR && wf_axis_dwarfs(s->ncols, (int64_t)s->nrows + s->nvals);
}

/* The form stays in s's cache, and gathers caches of its own. */
GrB_Info wf_store_compacted(const wf_compact_form **form, wf_store *s);

#endif
