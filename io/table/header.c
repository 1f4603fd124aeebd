/* Tells a table's titles and header from its edges. */
#include "io/table/table.h"

#include "base/parallel.h"

enum { MAX_PREAMBLE = 32, JUDGED_COLUMNS = 8 };

/* Lower case, letters and digits only. */
static wf_span squeeze(char *to, size_t room, wf_span heading) {
    size_t size = 0;
    for (size_t k = 0; k < heading.size && size < room && heading.text[k] != '(' && heading.text[k] != '[';
         k++) {
        char c = wf_lower(heading.text[k]);
        if (wf_is_digit(c) || (c >= 'a' && c <= 'z') || c & 0x80) to[size++] = c;
    }
    return (wf_span){to, size};
}

wf_meaning wf_meaning_of(wf_span heading) {
    static const char names[] =
        "node vertex node1 node2 vertex1 vertex2 id1 id2 nodea nodeb name user item product "
        "customer movie film actor author paper person group row col column parent child head tail start end "
        "follower followee friend book tag document term word gene protein subject object page member event "
        "song artist";
    static const char *const words[WF_MEANS_NOTHING] = {
        [WF_MEANS_SOURCE] = "source src from origin sender",
        [WF_MEANS_TARGET] = "target tgt dst dest destination to receiver recipient",
        [WF_MEANS_WEIGHT] = "weight weights wt value rating cost distance length capacity score strength",
        [WF_MEANS_NAME] = names,
        [WF_MEANS_OTHER] = "timestamp time date datetime year id key type label index"};
    static const char *const suffixes[] = {"id", "name", "node", "vertex"};
    char letters[64];
    wf_span word = squeeze(letters, sizeof letters, heading);
    for (size_t s = 0;; s++) {
        for (int meaning = 0; meaning < WF_MEANS_NOTHING; meaning++)
            if (wf_span_among(word, words[meaning])) return (wf_meaning)meaning;
        while (s < sizeof suffixes / sizeof *suffixes && !wf_span_ends(word, suffixes[s]))
            s++;
        if (s == sizeof suffixes / sizeof *suffixes) break;
        word.size -= strlen(suffixes[s]);
    }
    return wf_span_ends(heading, "_id") || wf_span_ends(heading, " id") ? WF_MEANS_NAME : WF_MEANS_NOTHING;
}

/* Whether two words differ only in that one has the first mark, and the other the second, at the same end. */
static bool differ_by(wf_span a, wf_span b, const char *const marks[2]) {
    size_t a_mark = strlen(marks[0]), b_mark = strlen(marks[1]);
    if (a.size < a_mark || b.size < b_mark || a.size - a_mark != b.size - b_mark) return false;
    for (int leading = 0; leading < 2; leading++) {
        bool (*marked)(wf_span, const char *) = leading ? wf_span_starts : wf_span_ends;
        wf_span stem = {a.text + (leading ? a_mark : 0), a.size - a_mark};
        if (!marked(a, marks[0]) || !marked(b, marks[1]) ||
            !wf_span_equal(stem, (wf_span){b.text + (leading ? b_mark : 0), stem.size}))
            continue;
        /* "start_time" and "end_time" are no vertices. */
        return wf_meaning_of(stem) != WF_MEANS_WEIGHT && !wf_span_among(stem, "time timestamp date year");
    }
    return false;
}

wf_pairing wf_pairing_of(wf_span source, wf_span target) {
    static const struct {
        const char *marks[2];
        wf_pairing pairing;
    } pairs[] = {
        {{"from", "to"}, WF_PAIRED_BY_WORDS},
        {{"source", "target"}, WF_PAIRED_BY_WORDS},
        {{"source", "destination"}, WF_PAIRED_BY_WORDS},
        {{"source", "dest"}, WF_PAIRED_BY_WORDS},
        {{"source", "sink"}, WF_PAIRED_BY_WORDS},
        {{"src", "dst"}, WF_PAIRED_BY_WORDS},
        {{"src", "dest"}, WF_PAIRED_BY_WORDS},
        {{"src", "tgt"}, WF_PAIRED_BY_WORDS},
        {{"origin", "destination"}, WF_PAIRED_BY_WORDS},
        {{"origin", "dest"}, WF_PAIRED_BY_WORDS},
        {{"start", "end"}, WF_PAIRED_BY_WORDS},
        {{"row", "col"}, WF_PAIRED_BY_WORDS},
        {{"row", "column"}, WF_PAIRED_BY_WORDS},
        {{"first", "second"}, WF_PAIRED_BY_WORDS},
        {{"1", "2"}, WF_PAIRED_BY_WORDS},
        {{"0", "1"}, WF_PAIRED_BY_WORDS},
        {{"u", "v"}, WF_PAIRED_BY_LETTER},
        {{"i", "j"}, WF_PAIRED_BY_LETTER},
        {{"a", "b"}, WF_PAIRED_BY_LETTER},
        {{"x", "y"}, WF_PAIRED_BY_LETTER},
        {{"s", "t"}, WF_PAIRED_BY_LETTER},
        {{"left", "right"}, WF_PAIRED_BY_HABIT},
        {{"parent", "child"}, WF_PAIRED_BY_HABIT},
        {{"subject", "object"}, WF_PAIRED_BY_HABIT},
        {{"follower", "followee"}, WF_PAIRED_BY_HABIT},
        {{"follower", "followed"}, WF_PAIRED_BY_HABIT},
        {{"citing", "cited"}, WF_PAIRED_BY_HABIT},
        {{"caller", "callee"}, WF_PAIRED_BY_HABIT},
        {{"tail", "head"}, WF_PAIRED_EITHER_WAY},
    };
    char letters[2][64];
    wf_span a = squeeze(letters[0], sizeof *letters, source),
            b = squeeze(letters[1], sizeof *letters, target);
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (differ_by(a, b, pairs[k].marks)) return pairs[k].pairing;
    return WF_UNPAIRED;
}

int64_t wf_column_meaning(const wf_sample *sample, int row, wf_meaning meaning) {
    wf_cursor cursor = wf_cursor_on(sample, row);
    for (wf_cell cell; wf_next_cell(&cursor, &cell);)
        if (wf_meaning_of(cell.span) == meaning) return cursor.count - 1;
    return -1;
}

static bool heading_is(wf_span heading, wf_span name) {
    if (wf_is_utf8(heading)) return wf_span_alike(heading, name);
    wf_bytes recoded = {0};
    bool same = wf_add_from_windows_1252(&recoded, heading) == GrB_SUCCESS &&
                wf_span_alike((wf_span){recoded.data, recoded.size}, name);
    wf_bytes_free(&recoded);
    return same;
}

int64_t wf_column_named(const wf_sample *sample, int row, wf_span name) {
    wf_cursor cursor = wf_cursor_on(sample, row);
    int64_t found = -1;
    for (wf_cell cell; wf_next_cell(&cursor, &cell);) {
        if (wf_span_equal(cell.span, name)) return cursor.count - 1;
        if (found < 0 && heading_is(cell.span, name)) found = cursor.count - 1;
    }
    return found;
}

/* The row's first two cells that are not empty. */
static void leading_cells(const wf_sample *sample, int row, wf_span cells[2]) {
    wf_cursor cursor = wf_cursor_on(sample, row);
    int count = 0;
    cells[0] = cells[1] = (wf_span){"", 0};
    for (wf_cell cell; count < 2 && wf_next_cell(&cursor, &cell);)
        if (cell.span.size) cells[count++] = cell.span;
}

/* Whether one of the row's names comes again in a later row that is not its copy. */
static bool recurs(const wf_sample *sample, int row) {
    wf_span own[2], other[2];
    leading_cells(sample, row, own);
    for (int r = row + 1; r < sample->count; r++) {
        leading_cells(sample, r, other);
        if (wf_span_equal(own[0], other[0]) && wf_span_equal(own[1], other[1])) continue;
        for (int k = 0; k < 4; k++)
            if (own[k / 2].size && wf_span_equal(own[k / 2], other[k % 2])) return true;
    }
    return false;
}

static bool starts_with_number(const wf_sample *sample, int row) {
    wf_span cells[2];
    leading_cells(sample, row, cells);
    return wf_is_real(cells[0]);
}

static bool is_title(const wf_sample *sample, int row) {
    const wf_row *r = &sample->rows[row];
    if (row + 1 == sample->count || starts_with_number(sample, row)) return false;
    return (r->filled < 2 || r->cells != sample->width) && !recurs(sample, row);
}

static bool mostly_numeric_below(const wf_sample *sample, int row, int64_t column) {
    int numeric = 0, rows = WF_MIN(sample->count - row - 1, 2 * MAX_PREAMBLE);
    for (int r = row + 1; r <= row + rows; r++)
        numeric += wf_is_numeric(wf_cell_at(sample, r, column).span);
    return numeric > 0 && 2 * numeric >= rows;
}

/* Whether the row has words where the rows below have numbers, and no number of its own. */
static bool heads_numbers(const wf_sample *sample, int row) {
    bool heads = false, heads_weights = false;
    for (int64_t c = 0; c < WF_MIN(sample->rows[row].cells, JUDGED_COLUMNS); c++) {
        wf_span cell = wf_cell_at(sample, row, c).span;
        if (!cell.size || wf_span_among(cell, "na n/a #n/a null none - ?")) continue;
        if (wf_is_numeric(cell)) {
            if (c < 3) return false;
        } else if (mostly_numeric_below(sample, row, c) && (c < 2 || !wf_is_digit(*cell.text))) {
            heads = true;
            heads_weights |= wf_meaning_of(cell) == WF_MEANS_WEIGHT;
        }
    }
    return heads_weights || (heads && !recurs(sample, row));
}

static bool names_both_ends(const wf_sample *sample, int row) {
    if (wf_column_meaning(sample, row, WF_MEANS_SOURCE) < 0 ||
        wf_column_meaning(sample, row, WF_MEANS_TARGET) < 0)
        return false;
    /* "Edges from one page to another" is prose; and `from` and `to` may be vertices like any other. */
    bool prose = sample->separator == ' ' && sample->rows[row].cells != sample->width;
    wf_span cells[2];
    leading_cells(sample, row, cells);
    bool as_weft_writes =
        wf_span_equal(cells[0], wf_span_of("source")) && wf_span_equal(cells[1], wf_span_of("target"));
    return !prose && (as_weft_writes || !recurs(sample, row));
}

static bool has_usual_headings(const wf_sample *sample, int row) {
    wf_span cells[2];
    leading_cells(sample, row, cells);
    return wf_meaning_of(cells[0]) != WF_MEANS_NOTHING && wf_meaning_of(cells[1]) != WF_MEANS_NOTHING &&
           !recurs(sample, row);
}

/* A header that its words give away, or -1. Only rows without a leading number can come before it. */
static int find_sure_header(const wf_sample *sample, wf_span named) {
    for (int r = 0; r < WF_MIN(sample->count, MAX_PREAMBLE); r++) {
        if (named.size
                ? wf_column_named(sample, r, named) >= 0 && sample->rows[r].filled > 1 && !is_title(sample, r)
                : names_both_ends(sample, r))
            return r;
        if (starts_with_number(sample, r) || (!named.size && !is_title(sample, r) && recurs(sample, r)))
            break;
    }
    return -1;
}

static int guess_header(wf_reader *reader, const wf_sample *sample, int row) {
    if (heads_numbers(sample, row)) {
        /* Of several such rows, the last is the header. */
        while (row + 2 < WF_MIN(sample->count, MAX_PREAMBLE) && heads_numbers(sample, row + 1) &&
               !has_usual_headings(sample, row))
            row++;
        return row;
    }
    if (has_usual_headings(sample, row)) return row;
    wf_span cells[2];
    leading_cells(sample, row, cells);
    if (!wf_is_numeric(cells[0]) && !wf_is_numeric(cells[1]) && !recurs(sample, row) &&
        !wf_is_numeric(wf_cell_at(sample, row, 2).span) && cells[1].size)
        wf_warn(reader, sample->rows[row].start,
                "%s and %s are read as an edge, but may be headings; --header or --no-header settles it",
                wf_quote(cells[0]).text, wf_quote(cells[1]).text);
    return -1;
}

int wf_find_header(wf_reader *reader, const wf_sample *sample, wf_span named, int *header) {
    weft_header option = reader->options.header;
    int row = 0;
    *header = option == WEFT_HEADER_ABSENT ? -1 : find_sure_header(sample, named);
    if (*header < 0 && sample->count) {
        while (row < MAX_PREAMBLE && is_title(sample, row))
            row++;
        if (option != WEFT_HEADER_ABSENT)
            *header = option == WEFT_HEADER_PRESENT || named.size ? row : guess_header(reader, sample, row);
    }
    int titles = *header >= 0 ? *header : row;
    for (int r = 0; r < titles; r++) {
        /* Above a header, or above numbers, a line of prose is no surprise. */
        if (is_title(sample, r) && (*header >= 0 || starts_with_number(sample, row))) continue;
        const wf_row *title = &sample->rows[r];
        wf_warn(reader, title->start, "%s is skipped as a title",
                wf_quote((wf_span){title->start, strcspn(title->start, "\r\n")}).text);
    }
    return *header >= 0 ? *header + 1 : row;
}
