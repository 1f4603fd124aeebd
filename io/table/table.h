/* Edge lists, CSV and TSV. sample.c splits the first rows and finds the separator, header.c finds where the
 * rows begin, layout.c decides the rest with comments.c and columns.c, and table.c parses the file
 * accordingly. */
#ifndef WF_TABLE_H
#define WF_TABLE_H

#include "io/graph/reader.h"
#include "io/table/cells.h"

enum { WF_SOURCE, WF_TARGET, WF_WEIGHT, WF_ROLES };
enum { WF_SAMPLE_ROWS = 512, WF_HEADER_NAME_SIZE = 128 };

/* The first label of some kind; its line is 0 if there was none. */
typedef struct {
    int64_t line;
    wf_quoted label;
} wf_example;

typedef struct {
    char separator;
    char decimal;                        /* 0 while nothing has shown which it is */
    int64_t columns[WF_ROLES];           /* from 0; -1 for no weight */
    int64_t width;                       /* the cells of a row */
    bool any_width;                      /* the columns were named, so the rest do not matter */
    bool attributes;                     /* the weight is among NetworkX's attributes */
    bool backslashes;                    /* Weft's own TSV */
    bool ids_only;                       /* a name that is text is a fault, not a label */
    char header[2][WF_HEADER_NAME_SIZE]; /* of the two names, to pass over a repeated header; or "" */
    uint64_t expected_records;           /* as a comment says, or 0 */
    uint64_t possible_count; /* the first target, if the first row could be the sizes instead; or 0 */
    wf_example utf8, not_utf8, long_quote;
} wf_table;

typedef struct {
    const char *start, *end;
    int64_t cells, filled; /* all of them, and those that are not empty */
} wf_row;

/* The first rows that are neither empty nor comments. */
typedef struct {
    char separator;
    wf_row rows[WF_SAMPLE_ROWS];
    int count;
    int64_t width; /* the commonest among the rows with two cells or more */
    int agreeing;  /* the rows of that width */
} wf_sample;

void wf_take_sample(wf_sample *sample, wf_span text, char separator);

/* Leaves the sample as split by the likeliest separator. `favourite`, or 0, wins ties. */
void wf_find_separator(wf_reader *reader, wf_sample *sample, wf_span text, char favourite);

static inline wf_cursor wf_cursor_on(const wf_sample *sample, int row) {
    return (wf_cursor){
        .at = sample->rows[row].start, .end = sample->rows[row].end, .separator = sample->separator};
}

/* An empty cell if the row is too short. */
wf_cell wf_cell_at(const wf_sample *sample, int row, int64_t column);

/* With either decimal mark. */
bool wf_is_numeric(wf_span span);

/* Whether a cell names a vertex by a number, as "7" and "7.0" do, but not "007". */
bool wf_cell_id(wf_cell cell, uint64_t *id);

/* What a column's heading suggests. The first three equal the roles, and callers compare by this order. */
typedef enum {
    WF_MEANS_SOURCE,
    WF_MEANS_TARGET,
    WF_MEANS_WEIGHT,
    WF_MEANS_NAME,   /* vertices at either end, as "user" */
    WF_MEANS_OTHER,  /* neither vertices nor weights, as "time" */
    WF_MEANS_NOTHING /* not a known word */
} wf_meaning;
wf_meaning wf_meaning_of(wf_span heading);

/* How surely two headings name an edge's source and its target, in that order. */
typedef enum {
    WF_UNPAIRED,
    WF_PAIRED_BY_WORDS,  /* "start_stop" and "end_stop"; "node1" and "node2" */
    WF_PAIRED_BY_LETTER, /* "u" and "v" */
    WF_PAIRED_BY_HABIT,  /* "parent" and "child": a file that has them the other way may mean it */
    WF_PAIRED_EITHER_WAY /* "tail" and "head" in graph theory, but the reverse in knowledge graphs */
} wf_pairing;
wf_pairing wf_pairing_of(wf_span source, wf_span target);

/* The first column of a row whose heading has this meaning, or this name; or -1. */
int64_t wf_column_meaning(const wf_sample *sample, int row, wf_meaning meaning);
int64_t wf_column_named(const wf_sample *sample, int row, wf_span name);

/* Gives the first row of edges, and the header's row or -1. `named` is a heading that must be there, if not
 * empty. Rows before both are titles. */
int wf_find_header(wf_reader *reader, const wf_sample *sample, wf_span named, int *header);

/* Reads the preamble, fills in the table, and leaves the text at the first row of edges. */
GrB_Info wf_find_layout(wf_reader *reader, wf_table *table);

/* labels.c looks at each new label, and at the end makes all of them UTF-8. */
void wf_note_label(wf_reader *reader, const char *where, wf_span label);
GrB_Info wf_finish_labels(wf_reader *reader);

#endif
