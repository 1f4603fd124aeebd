/* Reads a table whose cells are the matrix. A zero or an empty cell is no edge. Rows and columns are numbered
 * by their places, and named by their labels once all are known. */
#include "io/graph/load.h"
#include "io/table/table.h"

static GrB_Info add_label(wf_reader *reader, wf_cell cell, int set) {
    uint64_t known = reader->dictionaries[set].count, number;
    GrB_Info info = wf_number_cell(reader, cell, set, &number);
    if (info == GrB_SUCCESS && number < known)
        info = weft_fail(GrB_INVALID_VALUE, "two %s are named %s", set ? "columns" : "rows",
                         wf_quote(cell.span).text);
    return info;
}

static GrB_Info read_row(wf_reader *reader, wf_cursor *cursor, bool header) {
    const wf_table *table = reader->state;
    const int64_t first = header ? table->corner : table->row_labels, end = first + (int64_t)reader->ncols;
    for (wf_cell cell; wf_next_cell(cursor, &cell);) {
        int64_t column = cursor->count - 1;
        double weight;
        const char *fault;
        if (column < first || (header && column < end)) {
            if (!header || column >= first) WF_RETURN_IF_FAILED(add_label(reader, cell, header));
        } else if (!wf_is_missing(cell.span)) {
            if (column >= end) break;
            if (!wf_parse_cell(table, cell.span, &weight, &fault))
                return weft_fail(GrB_INVALID_VALUE, "the cell %s %s", wf_quote(cell.span).text, fault);
            if (weight != 0)
                WF_RETURN_IF_FAILED(wf_take_edge(reader, reader->nrows, (uint64_t)(column - first),
                                                 wf_number_of(cell.span, weight)));
        }
        if (cursor->done && cursor->count >= end) return GrB_SUCCESS;
    }
    if (cursor->separator == ' ' && cursor->done && cursor->count == end) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the line does not have the %lld fields of the others",
                     (long long)end);
}

static GrB_Info read_rows(wf_reader *reader) {
    const wf_table *table = reader->state;
    wf_text *text = &reader->text;
    for (bool header = table->column_labels;;) {
        WF_RETURN_IF_FAILED(wf_text_skip(text, ""));
        if (text->at == text->end) return GrB_SUCCESS;
        wf_cursor cursor = {.at = text->at, .end = text->end, .separator = table->separator}, ahead = cursor;
        if (wf_is_comment(text->at, table->separator, false)) {
            wf_text_consume(text, wf_after_line(text->at));
            continue;
        }
        bool filled = false;
        for (wf_cell cell; wf_next_cell(&ahead, &cell);)
            filled |= cell.span.size > 0;
        if (ahead.open_quote) {
            if (text->ended) return wf_text_fail(text, text->at, "a quote is opened and never closed");
            WF_RETURN_IF_FAILED(wf_text_fill(text));
            continue;
        }
        /* Without labels, a row of empty cells is a row of zeros. */
        if (filled || !table->row_labels) {
            WF_RETURN_IF_FAILED(wf_text_place(text, text->at, read_row(reader, &cursor, header)));
            reader->nrows += !header;
            header = false;
        }
        wf_text_consume(text, ahead.at);
        WF_RETURN_IF_FAILED(wf_report_reading(reader));
    }
}

/* A side without labels takes the other's if the matrix is square, and otherwise counts from 1. */
static GrB_Info supply_labels(wf_reader *reader, int set) {
    const weft_names other = wf_dictionary_view(&reader->dictionaries[!set]);
    GrB_Index count = set ? reader->ncols : reader->nrows;
    for (uint64_t k = reader->dictionaries[set].count, number; k < count; k++) {
        char digits[WEFT_NUMBER_SIZE];
        wf_span label =
            other.count == count ? wf_label(&other, k) : (wf_span){digits, wf_spell_unsigned(digits, k + 1)};
        WF_RETURN_IF_FAILED(wf_dictionary_add(&reader->dictionaries[set], label, &number));
    }
    return GrB_SUCCESS;
}

GrB_Info wf_load_matrix_table(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    const wf_table *table = reader->state;
    bool two_sets = reader->bipartite;
    reader->ncols = (GrB_Index)(table->width - table->row_labels);
    reader->labelled = reader->bipartite = true;
    WF_RETURN_IF_FAILED(read_rows(reader));
    WF_RETURN_IF_FAILED(supply_labels(reader, 0));
    WF_RETURN_IF_FAILED(supply_labels(reader, 1));
    WF_RETURN_IF_FAILED(wf_name_vertices(loading));
    const weft_names *rows = loading->names[0], *cols = loading->names[1];
    reader->bipartite = two_sets || !wf_span_equal((wf_span){rows->labels, rows->starts[rows->count]},
                                                   (wf_span){cols->labels, cols->starts[cols->count]});
    if (!reader->bipartite) weft_names_free(&loading->names[1]);
    return wf_settle_direction(reader);
}
