/* The steps that decide how a table is to be read, from its comments and its first rows. A table with more
 * than one sensible reading is refused, with the option that settles it. */
#ifndef WF_LAYOUT_H
#define WF_LAYOUT_H

#include "base/parallel.h"
#include "io/table/table.h"

enum { WF_SAMPLE_ROWS = 512, WF_JUDGED_COLUMNS = 64 };

typedef struct {
    const char *start, *end;
    char separator;
    int64_t cells, filled; /* all of them, and those that are not empty */
} wf_row;

/* The first rows that are neither empty nor comments. */
typedef struct {
    char separator;
    bool tags; /* as in wf_table */
    wf_row rows[WF_SAMPLE_ROWS];
    int count;
    int64_t width; /* the commonest among the rows with two cells or more */
    int agreeing;  /* the rows of that width */
} wf_sample;

/* What the sampled edges hold in a column. `filled` leaves out marks such as "NA", and `quantities` are
 * numbers with or without a unit. */
typedef struct {
    wf_meaning meaning;
    int filled, quantities, numbers, fractions, zeros, ones;
    bool text, times, serial; /* `serial` counts up from 0 or 1 */
} wf_profile;

typedef struct {
    wf_reader *reader;
    wf_table *table;
    wf_bytes comments; /* those at the top */
    bool konect, undirected, own_edge_list;
    wf_sample sample;
    int header, first, rows; /* rows of the sample: the header or -1, the first edge, and the edges */
    wf_row headings;         /* from the header or a comment; without cells if there are none */
    bool shifted;            /* as R writes them, without one for the first column */
    wf_profile profiles[WF_JUDGED_COLUMNS];
    int64_t judged;
} wf_layout;

/* Fails at the header or the first edge. */
#define WF_REFUSE(l, ...)                                                                                 \
    wf_text_fail(&(l)->reader->text, (l)->sample.rows[(l)->header >= 0 ? (l)->header : (l)->first].start, \
                 __VA_ARGS__)

/* ---- sample.c ---- */

wf_row wf_split_row(const char *start, const char *end, char separator, bool *open_quote);

/* An empty cell if the row is too short. */
wf_cell wf_cell_of(const wf_row *row, int64_t column);

static inline wf_span wf_text_at(const wf_sample *sample, int row, int64_t column) {
    return wf_cell_of(&sample->rows[row], column).span;
}

static inline wf_span wf_heading(const wf_layout *l, int64_t column) {
    return wf_cell_of(&l->headings, column - l->shifted).span;
}

void wf_take_sample(wf_sample *sample, wf_span text, char separator);

/* Leaves the sample as split by the separator that fits best. `favourite`, or 0, wins ties with blanks. */
GrB_Info wf_find_separator(wf_reader *reader, wf_sample *sample, wf_span text, char favourite);

void wf_profile_columns(wf_layout *l);

/* Whether a name in column a comes again in column b; if they are one column, in another row. */
bool wf_columns_share(const wf_layout *l, int64_t a, int64_t b);

/* ---- comments.c ---- */

/* Consumes the comments and empty lines at the top, and a spreadsheet's "sep=;", and obeys them. */
GrB_Info wf_read_preamble(wf_layout *l);

/* Takes the headings from a comment, if one has them. Refuses comments that may be edges. */
GrB_Info wf_review_comments(wf_layout *l, bool columns_chosen);

/* ---- header.c ---- */

/* The first column whose heading has this meaning, or this name; or -1. */
int64_t wf_column_meaning(const wf_row *headings, wf_meaning meaning);
int64_t wf_column_named(const wf_row *headings, wf_span name);

/* Finds the header and the first edge. `named` is a heading that must be there, if not empty. */
void wf_find_header(wf_layout *l, wf_span named);

/* ---- shapes.c, columns.c and weights.c ---- */

/* Recognises a table that is a matrix, and refuses one that may be, or that starts with counts. */
GrB_Info wf_check_shape(wf_layout *l);

GrB_Info wf_choose_ends(wf_layout *l);
GrB_Info wf_choose_weights(wf_layout *l);

#endif
