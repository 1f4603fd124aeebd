/* Numbers the distinct columns of one row 0, 1, 2, ... in order of arrival, so that its sums can sit side by
 * side. A long or narrow row uses a table over all columns; any other, a hash table of its own size. */
#ifndef WF_SLOTS_H
#define WF_SLOTS_H

#include "backends/cpu/cpu.h"

typedef struct {
    uint32_t *cols; /* by slot */
    int64_t count;
    uint32_t *table; /* by column: its slot plus 1, or 0. May be NULL */
    uint64_t *hash;  /* column << 32 | slot plus 1, or 0 */
    int hash_bits;   /* for this row; 0 if it uses the table */
    GrB_Index ncols;
} wf_slots;

/* For rows of at most `longest` distinct columns, and `work` look-ups in all. */
uint64_t wf_slots_bytes(GrB_Index ncols, int64_t longest, int64_t work);
GrB_Info wf_slots_open(wf_slots *s, GrB_Index ncols, int64_t longest, int64_t work);
void wf_slots_close(wf_slots *s);

/* Each row is started, with a bound on its distinct columns, and ended. */
void wf_slots_start(wf_slots *s, int64_t bound);
void wf_slots_end(wf_slots *s);

/* slots[t] = the slot of cols[t]. The first gives new columns new slots; the second gives them WF_NOWHERE. */
void wf_slots_add(wf_slots *s, uint32_t *slots, const uint32_t *cols, int64_t n);
void wf_slots_find(const wf_slots *s, uint32_t *slots, const uint32_t *cols, int64_t n);

/* Adds the columns of a row of a CSR store. In an empty table their slots are their places in the row. */
void wf_slots_add_row(wf_slots *s, const wf_store *matrix, int64_t i);

#endif
