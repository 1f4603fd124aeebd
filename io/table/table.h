/* Edge lists, CSV and TSV. layout.c decides how a table is to be read, and rows.c or matrix.c reads it. */
#ifndef WF_TABLE_H
#define WF_TABLE_H

#include "io/graph/reader.h"
#include "io/table/cells.h"

/* The roles of columns. WF_DIRECTION is Gephi's "Type". */
enum { WF_SOURCE, WF_TARGET, WF_WEIGHT, WF_DIRECTION, WF_ROLES };

typedef struct {
    char separator;            /* ' ' for runs of blanks, and ':' for "::" */
    char decimal;              /* 0 while nothing has shown which it is */
    int64_t columns[WF_ROLES]; /* from 0, or -1 */
    int64_t width;             /* the cells of a row */
    bool headed;
    bool any_width;           /* the columns were named, so the rest do not matter */
    bool attributes;          /* the weight is among NetworkX's attributes */
    bool backslashes;         /* Weft's own TSV */
    bool ids_only;            /* a name that is text is a fault, not a label */
    bool tags, may_have_tags; /* a line such as "#rain #sun" is an edge; or it may be one */
    bool matrix, row_labels, column_labels, corner; /* `corner` is a heading above the row labels */

    /* What only the end of the file can settle. */
    uint64_t possible_count; /* of the edges, if the first row holds sizes; or 0 */
    bool possible_header;
    int64_t first_line;
    bool counts_pairs; /* the stated edges may each be listed twice */
    bool warned_of_quote;
} wf_table;

/* Reads the comments, fills in the table, and leaves the text at the first edge or a matrix's first row. */
GrB_Info wf_find_layout(wf_reader *reader, wf_table *table);

/* The weight in a cell, in the table's style; false with the cause in `fault`. */
bool wf_parse_cell(const wf_table *table, wf_span cell, double *weight, const char **fault);

/* Adds a label to a dictionary. A failure gives the cause alone. */
GrB_Info wf_number_cell(wf_reader *reader, wf_cell cell, int set, uint64_t *number);

GrB_Info wf_load_matrix_table(wf_loading *loading);

/* What a column's heading says. The first three equal the roles. */
typedef enum {
    WF_MEANS_SOURCE,
    WF_MEANS_TARGET,
    WF_MEANS_WEIGHT,
    WF_MEANS_NAME, /* vertices at either end, as "node" and "user_id" do */
    WF_MEANS_KEY,  /* "id": a vertex, or the row's own number */
    WF_MEANS_ROW,
    WF_MEANS_TIME,
    WF_MEANS_KIND,
    WF_MEANS_NOTHING
} wf_meaning;
wf_meaning wf_meaning_of(wf_span heading);

/* Whether two headings name an edge's source and its target, in that order: as "start_stop" and "end_stop"
 * do, or "node1" and "node2", or "u" and "v". */
typedef enum { WF_UNPAIRED, WF_PAIRED_BY_WORDS, WF_PAIRED_BY_DIGITS, WF_PAIRED_BY_LETTERS } wf_pairing;
wf_pairing wf_pairing_of(wf_span source, wf_span target);

#endif
