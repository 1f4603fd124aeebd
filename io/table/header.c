/* Tells a table's titles and header from its edges. */
#include "io/table/layout.h"

enum { MAX_PREAMBLE = 32, JUDGED_HEADINGS = 8 };

int64_t wf_column_meaning(const wf_row *headings, wf_meaning meaning) {
    for (int64_t c = 0; c < WF_MIN(headings->cells, WF_JUDGED_COLUMNS); c++)
        if (wf_meaning_of(wf_cell_of(headings, c).span) == meaning) return c;
    return -1;
}

int64_t wf_column_named(const wf_row *headings, wf_span name) {
    wf_cursor cursor = {.at = headings->start, .end = headings->end, .separator = headings->separator};
    int64_t found = -1;
    for (wf_cell cell; headings->cells && wf_next_cell(&cursor, &cell);) {
        if (wf_span_equal(cell.span, name)) return cursor.count - 1;
        size_t mark = wf_span_starts(cell.span, "#");
        if (found < 0 && wf_span_alike((wf_span){cell.span.text + mark, cell.span.size - mark}, name))
            found = cursor.count - 1;
    }
    return found;
}

/* The row's first two cells that are not empty. */
static void leading_cells(const wf_sample *sample, int row, wf_span cells[2]) {
    const wf_row *r = &sample->rows[row];
    wf_cursor cursor = {.at = r->start, .end = r->end, .separator = r->separator};
    int count = 0;
    cells[0] = cells[1] = (wf_span){"", 0};
    for (wf_cell cell; count < 2 && wf_next_cell(&cursor, &cell);)
        if (cell.span.size) cells[count++] = cell.span;
}

static bool has_digit(wf_span text) {
    return wf_span_stem(text).size < text.size;
}

/* Whether two names are of one series, as "a" and "c" are, or "u1" and "u20". */
static bool alike(wf_span a, wf_span b) {
    return (a.size == 1 && b.size == 1) ||
           (has_digit(a) && has_digit(b) && wf_span_equal(wf_span_stem(a), wf_span_stem(b)));
}

/* Whether a later row, other than a copy, repeats one of the row's names, or has two like them. */
static bool recurs(const wf_sample *sample, int row, bool or_like) {
    wf_span own[2], other[2];
    leading_cells(sample, row, own);
    for (int r = row + 1; r < sample->count; r++) {
        leading_cells(sample, r, other);
        if (wf_span_equal(own[0], other[0]) && wf_span_equal(own[1], other[1]) &&
            wf_span_equal(wf_text_at(sample, row, 2), wf_text_at(sample, r, 2)))
            continue;
        for (int k = 0; k < 4; k++)
            if (own[k / 2].size && wf_span_equal(own[k / 2], other[k % 2])) return true;
        if (or_like && alike(own[0], other[0]) && alike(own[1], other[1])) return true;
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
    return (r->filled < 2 || r->cells != sample->width) && !recurs(sample, row, false);
}

/* Whether at least `share` of the cells below pass the test, and at least `least` do. */
static bool passes_below(const wf_sample *sample, int row, int64_t column, bool (*test)(wf_span),
                         double share, int least) {
    int passed = 0, rows = WF_MIN(sample->count - row - 1, 2 * MAX_PREAMBLE);
    for (int r = row + 1; r <= row + rows; r++)
        passed += test(wf_text_at(sample, r, column));
    return passed >= least && passed >= share * rows;
}

/* Whether the row has words where the rows below have numbers, and no number of its own. */
static bool heads_numbers(const wf_sample *sample, int row) {
    bool heads = false, heads_weights = false;
    for (int64_t c = 0; c < WF_MIN(sample->rows[row].cells, JUDGED_HEADINGS); c++) {
        wf_span cell = wf_text_at(sample, row, c);
        if (wf_is_missing(cell)) continue;
        if (wf_is_numeric(cell)) {
            if (c < 3) return false;
        } else if (passes_below(sample, row, c, wf_is_numeric, 0.5, 1) &&
                   (c < 2 || !wf_is_digit(*cell.text))) {
            heads = true;
            heads_weights |= wf_meaning_of(cell) == WF_MEANS_WEIGHT;
        }
    }
    return heads_weights || (heads && !recurs(sample, row, false));
}

/* Whether the row labels the columns of numbers that follow the first: with words, or with rising numbers
 * after a corner that is none. */
static bool heads_grid(const wf_sample *sample, int row, bool matrix) {
    int64_t cells = WF_MIN(sample->rows[row].cells, JUDGED_HEADINGS), words = 0, rising = 0;
    double last = 0, value;
    if (row + 1 == sample->count) return false;
    for (int64_t c = 1; c < cells; c++) {
        wf_span cell = wf_text_at(sample, row, c), below = wf_text_at(sample, row + 1, c);
        if (!wf_is_missing(below) && !wf_is_numeric(below)) return false;
        words += !wf_is_missing(cell) && !wf_is_numeric(cell);
        if (!wf_parse_real(cell, &value)) continue;
        rising += c == 1 || value > last;
        last = value;
    }
    wf_span corner = wf_text_at(sample, row, 0);
    if (matrix && (!corner.size && !wf_is_missing(wf_text_at(sample, row + 1, 0)))) return true;
    /* pandas numbers unnamed columns and rows from 0. */
    if (!corner.size && cells > 2 && wf_span_among(wf_text_at(sample, row, 1), "0") &&
        wf_span_among(wf_text_at(sample, row + 1, 0), "0"))
        return rising == cells - 1;
    if (words == cells - 1) return cells > 2 || matrix;
    return rising == cells - 1 && cells > 3 && !wf_is_numeric(corner) &&
           (matrix || !corner.size || wf_is_numeric(wf_text_at(sample, row + 1, 0)));
}

static bool names_both_ends(const wf_sample *sample, int row) {
    const wf_row *r = &sample->rows[row];
    if (wf_column_meaning(r, WF_MEANS_SOURCE) < 0 || wf_column_meaning(r, WF_MEANS_TARGET) < 0) return false;
    /* "Edges from one page to another" is prose; and `from` and `to` may be vertices like any other. */
    bool prose = sample->separator == ' ' && r->cells != sample->width;
    bool as_weft_writes = wf_span_equal(wf_text_at(sample, row, 0), wf_span_of("source")) &&
                          wf_span_equal(wf_text_at(sample, row, 1), wf_span_of("target"));
    return !prose && (as_weft_writes || !recurs(sample, row, false));
}

/* Whether words that stand above other words are headings. */
static bool has_telling_words(const wf_sample *sample, int row) {
    wf_span cells[2];
    leading_cells(sample, row, cells);
    if (wf_is_numeric(cells[0]) || wf_is_numeric(cells[1]) || wf_is_numeric(wf_text_at(sample, row, 2)) ||
        recurs(sample, row, true))
        return false;
    bool known = wf_meaning_of(cells[0]) != WF_MEANS_NOTHING && wf_meaning_of(cells[1]) != WF_MEANS_NOTHING;
    wf_pairing pairing = wf_pairing_of(cells[0], cells[1]);
    if (known || pairing == WF_PAIRED_BY_WORDS || wf_pairing_of(cells[1], cells[0]) == WF_PAIRED_BY_WORDS)
        return true;
    if (row + 1 == sample->count) return false;
    bool corner = !wf_text_at(sample, row, 0).size && wf_text_at(sample, row + 1, 0).size && cells[1].size;
    bool above_codes =
        !has_digit(cells[0]) && !has_digit(cells[1]) &&
        (passes_below(sample, row, 0, has_digit, 1, 2) || passes_below(sample, row, 1, has_digit, 1, 2));
    return corner || (sample->separator != ' ' && (above_codes || pairing != WF_UNPAIRED));
}

/* R's write.table puts no heading above the names of the rows. */
static bool lacks_first_heading(const wf_sample *s) {
    if (s->count < 2 || s->rows[0].cells != s->width - 1 || s->width < 3 || s->agreeing != s->count - 1)
        return false;
    wf_cell heading = wf_cell_of(&s->rows[0], 0), name = wf_cell_of(&s->rows[1], 0);
    return (heading.quoted && name.quoted && wf_cell_of(&s->rows[0], 1).quoted &&
            wf_is_plain_number(name.span)) ||
           (s->width > 3 && !wf_is_numeric(name.span) && wf_span_equal(heading.span, name.span));
}

/* A header that its words give away, or -1. Only rows without a leading number can come before it. */
static int find_sure_header(const wf_sample *sample, wf_span named) {
    for (int r = 0; r < WF_MIN(sample->count, MAX_PREAMBLE); r++) {
        const wf_row *row = &sample->rows[r];
        if (named.size ? wf_column_named(row, named) >= 0 && row->filled > 1 && !is_title(sample, r)
                       : names_both_ends(sample, r))
            return r;
        if (starts_with_number(sample, r) ||
            (!named.size && !is_title(sample, r) && recurs(sample, r, false)))
            break;
    }
    return -1;
}

static int judge_first_row(wf_layout *l, int row) {
    const wf_sample *sample = &l->sample;
    if (heads_grid(sample, row, l->table->matrix) || has_telling_words(sample, row)) return row;
    if (heads_numbers(sample, row)) {
        /* Of several such rows, the last is the header. */
        while (row + 2 < WF_MIN(sample->count, MAX_PREAMBLE) && heads_numbers(sample, row + 1) &&
               !has_telling_words(sample, row))
            row++;
        return row;
    }
    bool words = row + 1 < sample->count && !recurs(sample, row, true);
    for (int64_t c = 0; c < 3; c++)
        words &= !wf_is_numeric(wf_text_at(sample, row, c));
    l->table->possible_header = words;
    return -1;
}

void wf_find_header(wf_layout *l, wf_span named) {
    const wf_sample *sample = &l->sample;
    weft_header option = l->reader->options.header;
    int row = 0;
    l->shifted = option != WEFT_HEADER_ABSENT && lacks_first_heading(sample);
    l->header = option == WEFT_HEADER_ABSENT ? -1 : l->shifted ? 0 : find_sure_header(sample, named);
    if (l->header < 0 && sample->count) {
        while (row < MAX_PREAMBLE && is_title(sample, row))
            row++;
        if (option != WEFT_HEADER_ABSENT)
            l->header = option == WEFT_HEADER_PRESENT ? row : judge_first_row(l, row);
    }
    /* Above a header, or above numbers, a line of prose is no surprise. Above labels it may be an edge. */
    bool expected = l->header >= 0 || (sample->count && starts_with_number(sample, row));
    for (int r = 0; r < (l->header >= 0 ? l->header : row); r++) {
        const wf_row *title = &sample->rows[r];
        if (!expected && title->filled > 1)
            row = r;
        else if (!expected || !is_title(sample, r))
            wf_warn(l->reader, title->start, "%s is skipped as a title", wf_quote_line(title->start).text);
    }
    l->first = l->header >= 0 ? l->header + 1 : row;
    l->rows = sample->count - l->first;
    /* A row of counts that --header skips heads nothing. */
    if (l->header >= 0 &&
        (sample->rows[l->header].cells >= sample->width || !starts_with_number(sample, l->header)))
        l->headings = sample->rows[l->header];
}
