/* The cells of a table's rows, and the escapes that keep a label one cell of plain text. */
#ifndef WF_CELLS_H
#define WF_CELLS_H

#include "io/source/bytes.h"
#include "io/source/span.h"
#include "weft_io.h"

typedef struct {
    wf_span span; /* trimmed, or what lies between the quotes, with inner quotes still doubled */
    bool quoted;
} wf_cell;

/* Walks one row of whole lines. A separator of ' ' means runs of blanks; there a '#' after two cells starts a
 * comment, and a '{' after two starts NetworkX's attributes, which take the rest of the line. */
typedef struct {
    const char *at, *end; /* once the row is done, `at` is the next row */
    char separator;
    int64_t count; /* the cells so far */
    bool done;
    bool open_quote; /* the row runs past `end` */
} wf_cursor;

bool wf_next_cell(wf_cursor *cursor, wf_cell *cell);

/* Whether the line is a comment. With a separator, "#tag,x" is a row, since labels can start so.
 * With `tags`, so is "#tag x". */
bool wf_is_comment(const char *line, char separator, bool tags);

#define WF_TAG_DOUBT \
    "%s may be a comment or an edge; --format edges skips such lines, and --format labels reads them"

/* Whether it is a number, with either decimal mark; and whether it is empty, or a mark such as "NA". */
bool wf_is_numeric(wf_span span);
bool wf_is_missing(wf_span span);

/* Whether a cell names a vertex by a number, as "7" and "7.0" do, but not "007". */
bool wf_cell_id(wf_cell cell, uint64_t *id);

/* The value of "weight" among NetworkX's attributes, as in {'weight': 2.5}; empty if there is none. */
wf_span wf_attribute_weight(wf_span attributes);

/* Appends the label that a cell stands for. With `backslashes`, \t, \n, \r and \\ are escapes. */
void wf_add_label(wf_bytes *to, wf_cell cell, char separator, bool backslashes);

/* Appends the cell that stands for a label, in CSV, TSV or an edge list. */
void wf_add_cell(wf_bytes *to, wf_span label, weft_format format);

#endif
