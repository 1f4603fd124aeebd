/* Parses the rows of an edge list, a CSV or a TSV file. */
#include "io/table/table.h"

#include "base/parallel.h"

enum { REPEATED_HEADERS, PADDED_IDS }; /* among the tallies */

/* Whether the rows can take the fast path: two ids, then perhaps a weight, then cells to pass over. */
static bool has_usual_layout(const wf_reader *reader, const wf_table *table) {
    return !reader->labelled && table->columns[WF_SOURCE] == 0 && table->columns[WF_TARGET] == 1 &&
           (table->columns[WF_WEIGHT] < 0 || table->columns[WF_WEIGHT] == 2) && !table->attributes &&
           table->decimal != ',' && table->width >= 2;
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
    const int64_t width = table->width;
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
            if (column == 2 && weights &&
                !wf_parse_real((wf_span){cell, (size_t)(at - cell)}, &weights[count].real))
                break;
        }
        at += *at == ' ';
        at += *at == '\r';
        if (column < width || *at != '\n') break;
        count++;
        row = at + 1;
    }
    piece->records += (uint64_t)(count - piece->count);
    piece->count = count;
    return row;
}

static bool read_weight(const wf_table *table, wf_piece *piece, wf_span cell, double *weight) {
    const char *where = cell.text;
    if (table->attributes) cell = wf_attribute_weight(cell);
    *weight = 1; /* as NetworkX takes an edge without one */
    if (table->attributes && !cell.size) return true;
    if (!cell.size)
        return wf_piece_fail(
            piece, where, "the weight is missing; to read no weights, give --columns %lld,%lld",
            (long long)table->columns[WF_SOURCE] + 1, (long long)table->columns[WF_TARGET] + 1);
    if (table->decimal != ',' && wf_parse_real(cell, weight)) return true;
    double by_comma;
    bool point = table->decimal != ',' && wf_parse_local_real(cell, '.', weight);
    bool comma = table->decimal != '.' && wf_parse_local_real(cell, ',', &by_comma);
    if (point && comma && *weight != by_comma)
        return wf_piece_fail(piece, where,
                             "the comma in %s may mark decimals or thousands; --decimal settles it",
                             wf_quote(cell).text);
    if (comma) *weight = by_comma;
    if (point || comma) return true;
    const char *fault =
        !wf_is_numeric(cell)     ? "is not a number"
        : table->decimal == ','  ? "does not have the decimal comma of the others (see --decimal)"
        : wf_span_has(cell, ',') ? "does not have the decimal point of the others (see --decimal)"
                                 : "is too large for a double";
    return wf_piece_fail(piece, where, "the weight %s %s", wf_quote(cell).text, fault);
}

static bool read_label(wf_reader *reader, wf_piece *piece, wf_cell cell, int role, uint64_t *number) {
    const wf_table *table = reader->state;
    wf_bytes *label = &reader->scratch;
    if (wf_span_has(cell.span, '\0'))
        return wf_piece_fail(piece, cell.span.text,
                             "a name holds a zero byte: the file is damaged, or needs --encoding");
    label->size = 0;
    wf_add_label(label, cell, table->separator, table->backslashes);
    wf_span text = {label->data, label->size};
    if (!label->failed && (text.size == 0 || text.size > WF_MAX_LABEL))
        return wf_piece_fail(piece, cell.span.text,
                             "the name %s is empty, or longer than the limit of %d bytes",
                             wf_quote(text).text, WF_MAX_LABEL);
    wf_dictionary *dictionary = &reader->dictionaries[reader->bipartite ? role : 0];
    uint64_t known = dictionary->count;
    if (label->failed || wf_dictionary_add(dictionary, text, number) != GrB_SUCCESS) {
        wf_piece_fail(piece, cell.span.text, "%s", weft_last_error());
        piece->failure = GrB_OUT_OF_MEMORY;
        return false;
    }
    if (dictionary->count > known) wf_note_label(reader, cell.span.text, text);
    return true;
}

static bool read_name(wf_reader *reader, wf_piece *piece, wf_cell cell, int role, uint64_t *id) {
    const wf_table *table = reader->state;
    if (reader->labelled) return read_label(reader, piece, cell, role, id);
    if (wf_cell_id(cell, id)) return true;
    if (table->ids_only && wf_parse_digits(cell.span, id)) {
        piece->tallies[PADDED_IDS]++;
        return true;
    }
    if (table->ids_only)
        return wf_piece_fail(
            piece, cell.span.text,
            "%s is not a vertex id from 0 to 2^64 - 1; if the names are text, give --format labels",
            wf_quote(cell.span).text);
    wf_piece_fail(piece, cell.span.text, "the name %s is no id like those before it",
                  wf_quote(cell.span).text);
    piece->failure = WF_NEEDS_LABELS;
    return false;
}

static bool fail_width(const wf_table *table, wf_piece *piece, const char *row, int64_t cells) {
    const char *advice = table->any_width ? ""
                         : table->separator == ' '
                             ? "; if that is meant, give --columns 1,2 or --format adjacency or metis"
                         : cells > table->width ? "; a name or weight that holds the separator needs quotes"
                                                : "";
    return wf_piece_fail(piece, row, "the line has %lld field%s, not %lld%s", (long long)cells,
                         cells == 1 ? "" : "s", (long long)WF_MAX(table->width, 2), advice);
}

/* Parses a row in any form. False on failure, or if it runs past the window. */
static bool parse_row(wf_reader *reader, wf_piece *piece, wf_cursor *cursor) {
    const wf_table *table = reader->state;
    const char *row = cursor->at;
    wf_cell cells[WF_ROLES] = {{{row, 0}, false}, {{row, 0}, false}, {{row, 0}, false}};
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
    if (*table->header[WF_SOURCE] &&
        wf_span_equal(cells[WF_SOURCE].span, wf_span_of(table->header[WF_SOURCE])) &&
        wf_span_equal(cells[WF_TARGET].span, wf_span_of(table->header[WF_TARGET])) &&
        !wf_is_numeric(cells[WF_SOURCE].span) && !wf_is_numeric(cells[WF_WEIGHT].span)) {
        piece->tallies[REPEATED_HEADERS]++;
        return true;
    }
    bool too_short = cursor->count <= WF_MAX(table->columns[WF_SOURCE], table->columns[WF_TARGET]);
    bool uneven = table->separator == ' ' ? used != table->width : used > table->width;
    if (too_short || (uneven && !table->any_width)) return fail_width(table, piece, row, cursor->count);

    uint64_t ids[2] = {0, 0};
    wf_weight weight = {0};
    for (int role = WF_SOURCE; role <= WF_TARGET; role++) {
        if (!cells[role].span.size)
            return wf_piece_fail(piece, row, "column %lld is empty, but should name a vertex",
                                 (long long)table->columns[role] + 1);
        if (!read_name(reader, piece, cells[role], role, &ids[role])) return false;
    }
    if (piece->weights && !read_weight(table, piece, cells[WF_WEIGHT].span, &weight.real)) return false;
    wf_piece_add(piece, ids[WF_SOURCE], ids[WF_TARGET], weight);
    piece->records++;
    return true;
}

static void parse_rows(wf_reader *reader, wf_piece *piece) {
    const wf_table *table = reader->state;
    const bool usual = has_usual_layout(reader, table);
    for (const char *at = piece->begin; at < piece->end;) {
        if (usual && (at = parse_plain_rows(table, piece, at)) == piece->end) return;
        if (wf_is_comment(at, (char)(reader->labelled ? table->separator : ' '))) {
            at = wf_after_line(at);
            continue;
        }
        wf_cursor cursor = {.at = at, .end = piece->end, .separator = table->separator};
        if (!parse_row(reader, piece, &cursor)) return;
        at = cursor.at;
    }
}

static GrB_Info finish_table(wf_reader *reader) {
    const wf_table *table = reader->state;
    if (reader->labelled) wf_bytes_printf(&reader->description, ", text labels");
    if (reader->tallies[REPEATED_HEADERS])
        wf_warn(reader, NULL, "rows that repeat the header are skipped: %llu",
                (unsigned long long)reader->tallies[REPEATED_HEADERS]);
    if (reader->tallies[PADDED_IDS])
        wf_warn(reader, NULL, "ids lose their leading zeros, which --format labels keeps: %llu",
                (unsigned long long)reader->tallies[PADDED_IDS]);
    if (table->possible_count && table->possible_count + 1 == reader->records)
        wf_warn(reader, NULL,
                "the first row is read as an edge, but may count the vertices and edges; --header or "
                "--no-header settles it");
    if (reader->records < table->expected_records)
        wf_warn(reader, NULL, "the file seems cut off: a comment says %llu edges, but there are only %llu",
                (unsigned long long)table->expected_records, (unsigned long long)reader->records);
    else if (reader->records == 0)
        wf_warn(reader, NULL, "there are no edges");
    return reader->labelled ? wf_finish_labels(reader) : GrB_SUCCESS;
}

GrB_Info wf_open_table(wf_reader *reader) {
    wf_table *table = reader->state = wf_alloc(1, sizeof *table);
    if (!table) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_find_layout(reader, table));
    wf_span sample = wf_text_sample(&reader->text);
    reader->type = table->columns[WF_WEIGHT] >= 0 ? GrB_FP64 : NULL;
    reader->quotes = true;
    reader->divisible = !wf_span_has(sample, '"');
    reader->parse = parse_rows;
    reader->finish = finish_table;
    return GrB_SUCCESS;
}
