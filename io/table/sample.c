/* The first rows of a table, and its separator. */
#include "io/table/table.h"

bool wf_is_numeric(wf_span span) {
    double value;
    return wf_is_real(span) || wf_parse_local_real(span, '.', &value) ||
           wf_parse_local_real(span, ',', &value);
}

bool wf_cell_id(wf_cell cell, uint64_t *id) {
    wf_span span = cell.span;
    if (wf_is_plain_number(span)) return wf_parse_digits(span, id);
    /* pandas writes "7.0", and NumPy "7.000000000000000000e+00". Other spellings may be codes, such as "1E5",
     * or have lost digits, such as "1.2e+11". */
    if (cell.quoted || span.size < 3 || !wf_is_digit(span.text[0])) return false;
    bool pandas = wf_span_ends(span, ".0") && wf_is_plain_number((wf_span){span.text, span.size - 2});
    bool numpy = span.size > 20 && span.text[1] == '.' && wf_span_has(span, '+');
    return (pandas || numpy) && wf_parse_unsigned(span, id);
}

wf_cell wf_cell_at(const wf_sample *sample, int row, int64_t column) {
    wf_cursor cursor = wf_cursor_on(sample, row);
    for (wf_cell cell; column >= 0 && wf_next_cell(&cursor, &cell);)
        if (cursor.count > column) return cell;
    return (wf_cell){{sample->rows[row].start, 0}, false};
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
        bool title = sample->agreeing == 1 && same == 1 &&
                     !wf_is_numeric(wf_cell_at(sample, r - 1, 0).span) &&
                     wf_is_numeric(wf_cell_at(sample, r, 0).span);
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
        if (wf_is_comment(at, separator)) {
            at = wf_after_line(at);
            continue;
        }
        wf_cursor cursor = {.at = at, .end = end, .separator = separator};
        wf_row row = {.start = at};
        for (wf_cell cell; wf_next_cell(&cursor, &cell);)
            row.filled += cell.span.size > 0;
        row.cells = cursor.count;
        row.end = at = cursor.at;
        if (cursor.open_quote && sample->count) break;
        if (row.filled) sample->rows[sample->count++] = row;
    }
    find_width(sample);
}

/* In a sample split at blanks, the rows of the usual width in which `separator` occurs only where it need not
 * separate: within quotes, a weight or attributes. */
static int rows_that_explain(const wf_sample *blank, char separator) {
    int rows = 0;
    for (int r = 0; r < blank->count; r++) {
        wf_cursor cursor = wf_cursor_on(blank, r);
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
        if (blank->rows[r].cells != blank->width || !wf_is_real(wf_cell_at(blank, r, 0).span) ||
            !wf_is_real(wf_cell_at(blank, r, 1).span))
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

void wf_find_separator(wf_reader *reader, wf_sample *sample, wf_span text, char favourite) {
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
    if (blank) return;
    wf_take_sample(sample, text, best);
    if (rival)
        wf_warn(reader, NULL, "split at '%c', but '%c' would do as well; --separator settles it", best,
                rival);
}
