/* The edits that an object's sparse store has not yet taken.
 *
 * An edit is appended to a log, which is all that filling a matrix by setElement needs. A reader first
 * indexes the new edits by position, and that also brings the number of entries up to date. */
#ifndef WF_EDITS_H
#define WF_EDITS_H

#include "matrix/entries.h"

typedef enum { WF_EDIT_SETS, WF_EDIT_REMOVES, WF_EDIT_SUPERSEDED } wf_edit_kind;

/* A hash table of edits, with linear probing. */
typedef struct {
    int64_t *slots; /* an edit's number plus 1, or 0 */
    int64_t size;
    int64_t covered;   /* the edits from this one on are not in it yet */
    int64_t *previous; /* in a table of rows or columns: each edit's predecessor in its line, or -1 */
} wf_edit_table;

typedef struct wf_edits {
    wf_entry_list log;
    uint8_t *kinds;
    int64_t room;   /* of `kinds`, and at most that of the log */
    bool only_sets; /* no edit has ever removed an entry */
    int64_t gain;   /* the entries that the indexed edits add, less those that they remove */
    int64_t spent;  /* the work that reading through the edits has cost so far */
    wf_edit_table by_position, by_line[2];
} wf_edits;

/* Makes room for `more` edits. *edits may start as NULL, and then stays so if this fails. */
GrB_Info wf_edits_reserve(wf_edits **edits, GrB_Type type, int64_t more);
void wf_edits_free(wf_edits *edits);

/* Records an edit, for which there is room. A NULL value removes the entry. */
void wf_edits_put(wf_edits *edits, GrB_Index i, GrB_Index j, const void *value);

static inline int64_t wf_edits_unindexed(const wf_edits *edits) {
    return edits->log.count - edits->by_position.covered;
}

/* Indexes the new edits against the sorted store beneath them. The next two functions need that. */
GrB_Info wf_edits_index(wf_edits *edits, const wf_store *base);

/* The number of the edit at (i, j), or -1. */
int64_t wf_edits_find(const wf_edits *edits, GrB_Index i, GrB_Index j);

/* Appends the entries that the edits set in a row or a column. */
GrB_Info wf_edits_add_line(wf_entry_list *list, wf_edits *edits, bool column, GrB_Index line);

/* A new store: `base`, grown to these dimensions, with the edits made. */
GrB_Info wf_edits_merge(wf_store **out, const wf_edits *edits, wf_store *base, GrB_Index nrows,
                        GrB_Index ncols);

#endif
