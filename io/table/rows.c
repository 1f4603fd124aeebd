/* Parses the rows of an edge list, a CSV or a TSV file. */
#include "io/table/table.h"

#include "base/parallel.h"

#include <math.h>
#include <stdio.h>

enum {
    REPEATED_HEADERS,
    FIRST_NAMES
}; /* among the tallies; the second counts later uses of the first row's */

/* Whether the rows can take the fast path: two ids, then perhaps a weight, then cells to pass over. */
static bool has_usual_layout(const wf_reader *reader, const wf_table *table) {
    return !reader->labelled && table->columns[WF_SOURCE] == 0 && table->columns[WF_TARGET] == 1 &&
           (table->columns[WF_WEIGHT] < 0 || table->columns[WF_WEIGHT] == 2) && !table->attributes &&
           table->decimal != ',' && table->width >= 2 && table->separator != ':' &&
           (table->columns[WF_DIRECTION] < 0 || (table->columns[WF_DIRECTION] > 1 && reader->symmetric)) &&
           reader->type != GrB_INT64;
}

/* Whether [at, end) holds at least one digit, and no needless leading zero. */
static inline bool is_id(const char *at, const char *end) {
    return *at == '0' ? end == at + 1 : end > at;
}

/* Reads a row's two ids, and returns where it stopped; or NULL. */
static inline const char *scan_ids(const char *row, char separator, char other, uint64_t *source,
                                   uint64_t *target) {
    int length;
    const char *end = wf_scan_short_pair(row, source, target, &length);
    const char *middle = end ? row + length : wf_scan_digits(row, source);
    if (!is_id(row, middle) || (*middle != separator && *middle != other)) return NULL;
    if (!end) end = wf_scan_digits(middle + 1, target);
    return is_id(middle + 1, end) ? end : NULL;
}

/* Takes rows for as long as they are in the plainest form, and returns the first that is not. */
static const char *parse_plain_rows(const wf_table *table, wf_piece *piece, const char *row) {
    const char separator = table->separator, other = (char)(separator == ' ' ? '\t' : separator),
               *end = piece->end;
    const int64_t width = table->width, direction = table->columns[WF_DIRECTION];
    uint64_t *restrict sources = piece->sources, *restrict targets = piece->targets;
    wf_weight *restrict weights = piece->weights;
    int64_t count = piece->count;
    while (row < end) {
        const char *at = scan_ids(row, separator, other, &sources[count], &targets[count]);
        if (!at) break;
        int64_t column = 2;
        for (; column < width && (*at == separator || *at == other); column++) {
            const char *cell = ++at;
            /* Blanks, line ends and quotes all come before '#'. */
            while (*at > '#' && *at != separator && *at != '{')
                at++;
            if (at == cell) break;
            if (column == direction && !wf_span_among((wf_span){cell, (size_t)(at - cell)}, "undirected"))
                break;
            if (column == 2 && weights &&
                (!wf_parse_real((wf_span){cell, (size_t)(at - cell)}, &weights[count].real) ||
                 fabs(weights[count].real) >= 0x1p53))
                break;
        }
        if (column < width) break;
        if (*at != '\n') { /* a branch, so that the next row need not wait for these bytes */
            at += *at == ' ';
            at += *at == '\r';
            if (*at != '\n') break;
        }
        count++;
        row = at + 1;
    }
    piece->records += (uint64_t)(count - piece->count);
    piece->count = count;
    return row;
}

static bool read_weight(const wf_reader *reader, wf_piece *piece, wf_span cell, wf_weight *weight) {
    const wf_table *table = reader->state;
    const char *where = cell.text, *fault = "is missing";
    double real = 1; /* as NetworkX takes an edge without one */
    if (table->attributes) cell = wf_attribute_weight(cell);
    if (cell.size ? wf_parse_cell(table, cell, &real, &fault) : table->attributes)
        return wf_take_weight(reader, piece, wf_number_of(cell, real), weight);
    wf_piece_fail(piece, where, "the weight %s%s%s", cell.size ? wf_quote(cell).text : "",
                  cell.size ? " " : "", fault);
    if (wf_is_numeric(cell) || reader->deletions) return false;
    size_t size = strlen(piece->cause);
    snprintf(piece->cause + size, sizeof piece->cause - size,
             "; to read no weights, give --columns %lld,%lld", (long long)table->columns[WF_SOURCE] + 1,
             (long long)table->columns[WF_TARGET] + 1);
    return false;
}

GrB_Info wf_number_cell(wf_reader *reader, wf_cell cell, int set, uint64_t *number) {
    const wf_table *table = reader->state;
    wf_bytes *label = &reader->scratch;
    label->size = 0;
    wf_add_label(label, cell, table->separator, table->backslashes);
    WF_RETURN_IF_FAILED(wf_bytes_status(label));
    return wf_dictionary_add(&reader->dictionaries[set], (wf_span){label->data, label->size}, number);
}

static bool read_label(wf_reader *reader, wf_piece *piece, wf_cell cell, int role, uint64_t *number) {
    wf_table *table = reader->state;
    GrB_Info info = wf_number_cell(reader, cell, reader->bipartite ? role : 0, number);
    if (info != GrB_SUCCESS) {
        wf_piece_fail(piece, cell.span.text, "%s", weft_last_error());
        piece->failure = info;
    } else if (cell.quoted && !table->warned_of_quote && wf_span_has(cell.span, '\n') &&
               wf_span_has(cell.span, table->separator)) {
        table->warned_of_quote = true;
        wf_warn(reader, cell.span.text, "the name %s spans lines; is a quote left open?",
                wf_quote(cell.span).text);
    }
    return info == GrB_SUCCESS;
}

static bool read_name(wf_reader *reader, wf_piece *piece, wf_cell cell, int role, uint64_t *id) {
    const wf_table *table = reader->state;
    if (reader->labelled) return read_label(reader, piece, cell, role, id);
    if (wf_cell_id(cell, id)) return true;
    if (wf_is_missing(cell.span) ||
        (table->ids_only && (reader->companion || !wf_parse_digits(cell.span, id))))
        return wf_piece_fail(
            piece, cell.span.text,
            "%s is not a vertex id from 0 to 2^64 - 1; if the names are text, give --format labels",
            wf_quote(cell.span).text);
    wf_piece_fail(piece, cell.span.text, "the name %s is no id like those before it",
                  wf_quote(cell.span).text);
    return wf_piece_revise(piece, WF_AS_LABELS);
}

static bool fail_width(const wf_reader *reader, wf_piece *piece, const char *row, int64_t cells) {
    const wf_table *table = reader->state;
    const char *advice = "";
    if (table->separator != ' ' && cells > table->width)
        advice = "; a name or weight that holds the separator needs quotes";
    else if (table->separator == ' ' && cells > 1 && table->columns[WF_TARGET] == 1 && !reader->labelled)
        advice = "; give --format adjacency if each line lists a vertex's neighbours, or --columns 1,2 if "
                 "only two fields matter";
    return wf_piece_fail(piece, row, "the line has %lld field%s, not %lld%s", (long long)cells,
                         cells == 1 ? "" : "s", (long long)WF_MAX(table->width, 2), advice);
}

/* Adds an edge that Gephi's column says is directed, undirected or mutual. */
static bool add_typed_edge(const wf_reader *reader, wf_piece *piece, wf_span type, const uint64_t ids[2],
                           wf_weight weight) {
    bool both_ways = wf_span_among(type, "undirected mutual");
    if (!both_ways && type.size && !wf_span_among(type, "directed"))
        return wf_piece_fail(
            piece, type.text,
            "the type %s is neither Directed nor Undirected; --directed or --undirected overrides the column",
            wf_quote(type).text);
    if (!both_ways && reader->symmetric) {
        wf_piece_fail(piece, type.text, "this edge is directed, unlike those before it");
        return wf_piece_revise(piece, WF_AS_ARCS);
    }
    wf_piece_add(piece, ids[0], ids[1], weight);
    if (both_ways && !reader->symmetric && ids[0] != ids[1]) wf_piece_add(piece, ids[1], ids[0], weight);
    return true;
}

static bool repeats_header(const wf_reader *reader, const wf_cell *cells) {
    for (int role = WF_SOURCE; role <= WF_TARGET; role++)
        if (!wf_span_equal(cells[role].span,
                           (wf_span){reader->headings[role].data, reader->headings[role].size}))
            return false;
    return cells[WF_SOURCE].span.size && !wf_is_numeric(cells[WF_SOURCE].span) &&
           !wf_is_numeric(cells[WF_WEIGHT].span);
}

/* Parses a row in any form. False on failure, or if it runs past the window. */
static bool parse_row(wf_reader *reader, wf_piece *piece, wf_cursor *cursor) {
    const wf_table *table = reader->state;
    const char *row = cursor->at;
    wf_cell cells[WF_ROLES] = {{{row, 0}, false}, {{row, 0}, false}, {{row, 0}, false}, {{row, 0}, false}};
    int64_t used = 0; /* the cells up to the last that is not empty */
    for (wf_cell cell; wf_next_cell(cursor, &cell);) {
        if (cell.span.size || (cell.quoted && table->separator == ' ')) used = cursor->count;
        for (int role = 0; role < WF_ROLES; role++)
            if (table->columns[role] == cursor->count - 1) cells[role] = cell;
    }
    if (cursor->open_quote) {
        piece->end = row;
        return reader->text.ended && wf_piece_fail(piece, row, "a quote is opened and never closed");
    }
    if (used == 0) return true;
    if (table->headed && repeats_header(reader, cells)) {
        piece->tallies[REPEATED_HEADERS]++;
        return true;
    }
    bool too_short = cursor->count <= WF_MAX(table->columns[WF_SOURCE], table->columns[WF_TARGET]);
    bool uneven = table->separator == ' ' ? used != table->width : used > table->width;
    if (too_short || (uneven && !table->any_width)) return fail_width(reader, piece, row, cursor->count);

    uint64_t ids[2] = {0, 0};
    wf_weight weight = {0};
    for (int role = WF_SOURCE; role <= WF_TARGET; role++) {
        if (!cells[role].span.size)
            return wf_piece_fail(piece, row, "column %lld is empty, but should name a vertex",
                                 (long long)table->columns[role] + 1);
        if (!read_name(reader, piece, cells[role], role, &ids[role])) return false;
    }
    if (piece->weights && !read_weight(reader, piece, cells[WF_WEIGHT].span, &weight)) return false;
    /* The first row's labels have the first numbers. */
    uint64_t last = !reader->bipartite;
    piece->tallies[FIRST_NAMES] += (ids[0] <= last || ids[1] <= last) && (ids[0] != 0 || ids[1] != last);
    piece->records++;
    if (table->columns[WF_DIRECTION] >= 0)
        return add_typed_edge(reader, piece, cells[WF_DIRECTION].span, ids, weight);
    wf_piece_add(piece, ids[WF_SOURCE], ids[WF_TARGET], weight);
    return true;
}

static bool may_be_edge(const wf_reader *reader, const char *comment) {
    const wf_table *table = reader->state;
    return reader->labelled && table->may_have_tags && !wf_is_comment(comment, ' ', true) &&
           wf_count_words(comment) == table->width;
}

static void parse_rows(wf_reader *reader, wf_piece *piece) {
    const wf_table *table = reader->state;
    const bool usual = has_usual_layout(reader, table);
    for (const char *at = piece->begin; at < piece->end;) {
        if (usual && (at = parse_plain_rows(table, piece, at)) == piece->end) return;
        if (wf_is_comment(at, (char)(reader->labelled ? table->separator : ' '), table->tags)) {
            if (may_be_edge(reader, at)) {
                wf_piece_fail(piece, at, WF_TAG_DOUBT, wf_quote_line(at).text);
                return;
            }
            at = wf_after_line(at);
            continue;
        }
        wf_cursor cursor = {.at = at, .end = piece->end, .separator = table->separator};
        if (!parse_row(reader, piece, &cursor)) return;
        at = cursor.at;
    }
}

/* Words in a first row that touches no other edge may be headings. A list with blanks seldom has any, so it
 * is doubted only if other edges do touch. */
static GrB_Info check_first_row(wf_reader *reader) {
    const wf_table *table = reader->state;
    const char *name = wf_bytes_text(&reader->text.file.name);
    if (table->possible_count && table->possible_count + 1 == reader->records)
        return weft_fail(GrB_INVALID_VALUE,
                         "%s:%lld: the first row may count the vertices and edges; --header skips it, and "
                         "--no-header reads it as an edge",
                         name, (long long)table->first_line);
    if (!table->possible_header || reader->tallies[FIRST_NAMES] ||
        (table->separator == ' ' &&
         reader->dictionaries[0].count + reader->dictionaries[1].count == 2 * reader->records))
        return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE,
                     "%s:%lld: the names in the first row do not come again, so they may be headings; give "
                     "--header or --no-header",
                     name, (long long)table->first_line);
}

/* SNAP counts lines in some files, and in others pairs that are each listed from both ends. */
static GrB_Info check_stated_count(wf_reader *reader) {
    const wf_table *table = reader->state;
    unsigned long long stated = reader->stated, listed = reader->records;
    if (!stated || listed <= stated || listed == 2 * stated || listed + reader->loops == 2 * stated ||
        reader->options.partial)
        return GrB_SUCCESS;
    if (table->counts_pairs && listed < 2 * stated)
        return wf_text_fail(&reader->text, NULL,
                            "the file is cut off or edited: %llu lines hold its %llu edges neither once nor "
                            "twice; if that is on purpose, give --partial",
                            listed, stated);
    wf_warn(reader, NULL, "a comment says %llu edges, but there are %llu", stated, listed);
    return GrB_SUCCESS;
}

static GrB_Info finish_table(wf_reader *reader) {
    if (reader->labelled) wf_bytes_printf(&reader->description, ", text labels");
    if (reader->tallies[REPEATED_HEADERS])
        wf_warn(reader, NULL, "rows that repeat the header are skipped: %llu",
                (unsigned long long)reader->tallies[REPEATED_HEADERS]);
    if (reader->records == 0) wf_warn(reader, NULL, "there are no edges");
    WF_RETURN_IF_FAILED(check_first_row(reader));
    return check_stated_count(reader);
}

GrB_Info wf_open_table(wf_reader *reader) {
    wf_table *table = reader->state = wf_alloc(1, sizeof *table);
    if (!table) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_find_layout(reader, table));
    reader->type = table->matrix || table->columns[WF_WEIGHT] >= 0 ? GrB_FP64 : NULL;
    reader->deletions &= reader->type && !table->matrix;
    reader->record = "edges";
    reader->quotes = true;
    reader->divisible = !wf_span_has(wf_text_sample(&reader->text), '"') && !table->matrix &&
                        !reader->deletions && !table->possible_count; /* which no part alone could settle */
    reader->parse = parse_rows;
    reader->finish = finish_table;
    reader->load = table->matrix ? wf_load_matrix_table : NULL;
    return GrB_SUCCESS;
}
