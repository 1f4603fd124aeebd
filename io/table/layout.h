/* What layout.c, comments.c and columns.c share while they decide how a table is to be read. */
#ifndef WF_LAYOUT_H
#define WF_LAYOUT_H

#include "io/table/table.h"

/* A comment that consists of headings, such as "# FromNodeId ToNodeId". */
typedef struct {
    int64_t count;             /* 0 if there is no such comment */
    int64_t columns[WF_ROLES]; /* -1 for no weight */
} wf_comment_header;

typedef struct {
    wf_reader *reader;
    wf_table *table;
    wf_sample sample;
    int header, first;        /* rows of the sample: the header or -1, and the first edge */
    wf_span chosen[WF_ROLES]; /* from the columns option */
    int chosen_count;
    bool own_edge_list; /* as Weft writes it */
    wf_comment_header commented;
} wf_layout;

static inline wf_span wf_heading(const wf_layout *l, int64_t column) {
    return l->header < 0 ? (wf_span){"", 0} : wf_cell_at(&l->sample, l->header, column).span;
}

/* Consumes the comments and empty lines at the top, and a spreadsheet's "sep=;". */
GrB_Info wf_read_preamble(wf_layout *l);

/* Warns if a comment names other columns than those guessed. */
void wf_check_comment_header(const wf_layout *l);

/* Fills in the table's columns. Fails if the header shows that one is missing. */
GrB_Info wf_guess_columns(wf_layout *l);

#endif
