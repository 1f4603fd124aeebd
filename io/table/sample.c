/* The first rows of a table: their separator, and what their columns hold. */
#include "io/table/layout.h"

#include <math.h>

wf_row wf_split_row(const char *start, const char *end, char separator, bool *open_quote) {
    wf_cursor cursor = {.at = start, .end = end, .separator = separator};
    int64_t filled = 0;
    for (wf_cell cell; wf_next_cell(&cursor, &cell);)
        filled += cell.span.size > 0;
    *open_quote = cursor.open_quote;
    return (wf_row){start, cursor.at, separator, cursor.count, filled};
}

wf_cell wf_cell_of(const wf_row *row, int64_t column) {
    wf_cursor cursor = {.at = row->start, .end = row->end, .separator = row->separator};
    for (wf_cell cell; column >= 0 && column < row->cells && wf_next_cell(&cursor, &cell);)
        if (cursor.count > column) return cell;
    return (wf_cell){{"", 0}, false};
}

static void find_width(wf_sample *sample) {
    sample->width = 2;
    sample->agreeing = 0;
    for (int r = 0; r < sample->count; r++) {
        int same = 0;
        if (sample->rows[r].filled < 2 || (sample->agreeing && sample->rows[r].cells == sample->width))
            continue;
        for (int other = r; other < sample->count; other++)
            same += sample->rows[other].filled >= 2 && sample->rows[other].cells == sample->rows[r].cells;
        /* On a tie the earlier width stands, unless it may be a title's. */
        bool title = sample->agreeing == 1 && same == 1 && !wf_is_numeric(wf_text_at(sample, r - 1, 0)) &&
                     wf_is_numeric(wf_text_at(sample, r, 0));
        if (same <= sample->agreeing && !title) continue;
        sample->agreeing = same;
        sample->width = sample->rows[r].cells;
    }
}

void wf_take_sample(wf_sample *sample, wf_span text, char separator) {
    const char *at = text.text, *end = at + text.size;
    sample->separator = separator;
    sample->count = 0;
    while (at < end && sample->count < WF_SAMPLE_ROWS) {
        if (wf_is_comment(at, separator, sample->tags)) {
            at = wf_after_line(at);
            continue;
        }
        bool open_quote;
        wf_row row = wf_split_row(at, end, separator, &open_quote);
        at = row.end;
        if (open_quote && sample->count) break;
        if (row.filled) sample->rows[sample->count++] = row;
    }
    find_width(sample);
}

/* In a sample split at blanks, the rows of the usual width in which `separator` occurs only where it need not
 * separate: within quotes, a weight or attributes. */
static int rows_that_explain(const wf_sample *blank, char separator) {
    int rows = 0;
    for (int r = 0; r < blank->count; r++) {
        wf_cursor cursor = {.at = blank->rows[r].start, .end = blank->rows[r].end, .separator = ' '};
        bool explained = blank->rows[r].cells == blank->width;
        for (wf_cell cell; explained && wf_next_cell(&cursor, &cell);)
            explained = cell.quoted || !wf_span_has(cell.span, separator) ||
                        (cursor.count > 2 && (*cell.span.text == '{' || wf_is_numeric(cell.span)));
        rows += explained;
    }
    return rows;
}

/* Whether a sample split at blanks starts each row with two numbers. */
static bool is_all_numbers(const wf_sample *blank) {
    for (int r = 0; r < blank->count; r++)
        if (blank->rows[r].cells != blank->width || !wf_is_real(wf_text_at(blank, r, 0)) ||
            !wf_is_real(wf_text_at(blank, r, 1)))
            return false;
    return true;
}

/* Whether each comma is a decimal mark or, being followed by a space, prose. */
static bool commas_are_content(const wf_sample *sample) {
    for (int r = 0; r < sample->count; r++)
        for (const char *at = sample->rows[r].start + 1; at < sample->rows[r].end; at++)
            if (*at == ',' && at[1] != ' ' && !(wf_is_digit(at[-1]) && wf_is_digit(at[1]))) return false;
    return true;
}

GrB_Info wf_find_separator(wf_reader *reader, wf_sample *sample, wf_span text, char favourite) {
    char best = 0, rival = 0;
    int best_rows = 0;
    int64_t best_width = 0;
    for (const char *c = "\t;,|"; *c; c++) {
        wf_take_sample(sample, text, *c);
        if (!sample->agreeing || sample->agreeing < best_rows) continue;
        if (sample->agreeing == best_rows) {
            if (best == '\t' || *c == '|' || commas_are_content(sample)) continue;
            rival = (char)(sample->width >= best_width ? best : *c);
            if (sample->width < best_width) continue;
        } else {
            rival = 0;
        }
        best = *c;
        best_rows = sample->agreeing;
        best_width = sample->width;
    }
    wf_take_sample(sample, text, ' ');
    bool blank = !best;
    if (best == '\t') {
        int tabless = sample->agreeing ? rows_that_explain(sample, best) : 0;
        bool surely_tsv = favourite == '\t' || (wf_is_own_tsv(text) && best_rows >= sample->count);
        /* Lists of ids mix tabs and spaces freely. */
        blank = !surely_tsv && (is_all_numbers(sample) || tabless >= best_rows);
    } else if (best) {
        int explained = rows_that_explain(sample, best);
        blank = explained > best_rows ||
                (explained == best_rows && (best != favourite || is_all_numbers(sample)));
    } else if (!sample->agreeing && favourite) {
        best = favourite;
        blank = false;
    }
    int rows = blank ? sample->agreeing : best_rows;
    wf_take_sample(sample, text, ':');
    if (sample->agreeing > rows) return GrB_SUCCESS;
    wf_take_sample(sample, text, blank ? ' ' : best);
    if (blank || !rival) return GrB_SUCCESS;
    return wf_text_fail(&reader->text, sample->rows[0].start,
                        "the lines split as well at '%c' as at '%c'; --separator settles it", best, rival);
}

/* ---- What the columns hold ---- */

/* Whether it is a number, perhaps with a sign of currency or a unit, as in "$5" and "12 km". */
static bool is_quantity(wf_span cell) {
    while (cell.size && !wf_is_letter(*cell.text) && !wf_is_digit(*cell.text) && !strchr("{\"'", *cell.text))
        cell = (wf_span){cell.text + 1, cell.size - 1};
    while (cell.size && !wf_is_digit(cell.text[cell.size - 1]))
        cell.size--;
    return wf_is_numeric(cell);
}

/* Unix time from 1980 to 2040, in seconds or a finer unit; YYYYMMDD; or a date such as 2020-01-31. */
static bool is_time(wf_span cell) {
    double x;
    if (!wf_parse_real(cell, &x)) {
        size_t at = strspn(cell.text, "0123456789");
        return (at == 4 || at <= 2) && at && cell.size >= 8 && strchr("-/.", cell.text[at]) &&
               wf_is_digit(cell.text[at + 1]) && memchr(cell.text + at + 2, cell.text[at], 2);
    }
    if (cell.size == 8 && x > 1900e4 && x < 2100e4)
        return (unsigned)((int)x / 100 % 100 - 1) < 12 && (unsigned)((int)x % 100 - 1) < 31;
    for (int unit = 0; unit < 3 && x > 2.2e9; unit++)
        x /= 1000;
    return x > 3.15e8 && x <= 2.2e9 && !memchr(cell.text, 'e', WF_MIN(cell.size, 8));
}

static wf_profile profile_of(const wf_layout *l, int64_t column) {
    wf_span heading = wf_heading(l, column);
    /* A first column without a heading holds the row numbers of pandas or R. */
    bool unheaded = l->header >= 0 && !heading.size && column < l->headings.cells;
    wf_profile p = {
        .meaning = unheaded ? WF_MEANS_ROW : wf_meaning_of(heading), .times = true, .serial = true};
    uint64_t start = 0, id;
    for (int r = 0; r < l->rows; r++) {
        wf_cell cell = wf_cell_of(&l->sample.rows[l->first + r], column);
        bool whole = wf_cell_id(cell, &id);
        if (whole && r == 0) start = id;
        p.serial &= whole && start < 2 && id == start + (uint64_t)r;
        if (wf_is_missing(cell.span)) continue;
        bool number = whole || wf_is_numeric(cell.span);
        double value = whole ? (double)id : -1;
        if (number && !whole && !wf_parse_real(cell.span, &value)) value = 0.5;
        p.filled++;
        p.numbers += number;
        p.quantities += number || (column > 1 && is_quantity(cell.span));
        p.fractions += number && value != floor(value);
        p.zeros += value == 0;
        p.ones += value == 1;
        p.times = p.times && is_time(cell.span);
    }
    p.text = 2 * p.quantities < p.filled;
    p.times &= p.filled > 0;
    return p;
}

void wf_profile_columns(wf_layout *l) {
    l->judged = WF_MIN(l->table->width, WF_JUDGED_COLUMNS);
    for (int64_t c = 0; c < l->judged; c++)
        l->profiles[c] = profile_of(l, c);
}

bool wf_columns_share(const wf_layout *l, int64_t a, int64_t b) {
    wf_span names[WF_SAMPLE_ROWS];
    for (int r = 0; r < l->rows; r++)
        names[r] = wf_text_at(&l->sample, l->first + r, a);
    for (int r = 0; r < l->rows; r++) {
        wf_span name = wf_text_at(&l->sample, l->first + r, b);
        for (int other = 0; name.size && other < (a == b ? r : l->rows); other++)
            if (wf_span_equal(name, names[other])) return true;
    }
    return false;
}
