/* Tables that are no lists of edges: matrices, and lists that start with their sizes. */
#include "io/table/layout.h"

static bool equal_cells(const wf_layout *l, int row, int64_t column, wf_span text) {
    return wf_span_equal(wf_text_at(&l->sample, l->first + row, column), text);
}

/* Whether the first column repeats the headings of the others, as far as the sample goes. */
static bool rows_match_headings(const wf_layout *l) {
    for (int r = 0; r < WF_MIN(l->rows, WF_JUDGED_COLUMNS); r++)
        if (!equal_cells(l, r, 0, wf_heading(l, r + 1))) return false;
    return l->rows == l->table->width - 1 || l->rows >= WF_JUDGED_COLUMNS;
}

static bool is_symmetric_without_loops(const wf_layout *l) {
    double value;
    for (int r = 0; r < l->rows; r++)
        for (int c = 0; c <= r; c++) {
            wf_span cell = wf_text_at(&l->sample, l->first + r, c);
            if (c < r ? !equal_cells(l, c, r, cell) : !wf_parse_real(cell, &value) || value != 0)
                return false;
        }
    return true;
}

static void find_matrix_labels(wf_layout *l) {
    wf_table *table = l->table;
    const wf_profile *first = &l->profiles[0];
    bool numbered_rows = first->meaning != WF_MEANS_NOTHING || (first->serial && l->rows > 2) ||
                         (!wf_is_numeric(wf_heading(l, 0)) && wf_is_numeric(wf_heading(l, 1)));
    table->column_labels = l->header >= 0;
    table->row_labels = first->text || (table->column_labels && numbered_rows);
    table->corner = table->column_labels && table->row_labels && !l->shifted;
}

static GrB_Info check_for_matrix(wf_layout *l) {
    wf_table *table = l->table;
    int64_t first = table->row_labels, columns = table->width - first;
    int cells = 0, zeros = 0, ones = 0;
    bool roles = false; /* a heading or a time shows what a column is for */
    for (int64_t c = first; c < l->judged; c++) {
        const wf_profile *p = &l->profiles[c];
        if (p->numbers < p->filled) return GrB_SUCCESS;
        roles |=
            p->times || (p->meaning != WF_MEANS_NOTHING && (l->headings.cells && wf_heading(l, c).size > 1));
        cells += l->rows;
        zeros += p->zeros + l->rows - p->filled;
        ones += p->ones;
    }
    if (columns < 2 || l->rows < 2 || zeros == cells || (first && wf_columns_share(l, 0, 0)))
        return GrB_SUCCESS;
    bool binary = zeros + ones == cells, named_rows = first && l->profiles[0].text, headed = l->header >= 0;
    bool adjacency = headed && first && rows_match_headings(l);
    table->matrix = (adjacency && (named_rows || columns > 3 || (binary && columns > 2))) ||
                    (!roles && headed && named_rows && !wf_heading(l, 0).size && binary);
    if (table->matrix || roles) return GrB_SUCCESS;
    bool numbered =
        headed && first && wf_is_numeric(wf_heading(l, 1)) && !wf_span_among(wf_heading(l, 1), "0");
    bool doubt = adjacency || numbered || columns > 4 || (columns > 3 && 3 * zeros >= cells) ||
                 (named_rows && (columns > 2 || (headed && (binary || !wf_heading(l, 0).size)))) ||
                 (columns == 3 && binary && (l->rows > 2 || first)) ||
                 (columns > 2 && !first && l->rows == columns && is_symmetric_without_loops(l));
    if (!doubt) return GrB_SUCCESS;
    int source = 1 + (headed && l->profiles[0].meaning == WF_MEANS_ROW);
    if (l->profiles[source - 1].filled < l->rows || l->profiles[source].filled < l->rows)
        return WF_REFUSE(l, "the table seems to be a matrix, which --format matrix reads");
    return WF_REFUSE(l,
                     "the table may be a matrix, which --format matrix reads, or a list of edges, whose "
                     "columns --columns %d,%d would choose",
                     source, source + 1);
}

/* Some lists start with "VERTICES EDGES", or "ROWS COLUMNS EDGES". Only the number of rows can tell. */
static GrB_Info check_for_sizes(wf_layout *l) {
    const wf_sample *s = &l->sample;
    uint64_t sizes[3] = {0}, id;
    int64_t count = s->rows[l->first].cells;
    if (l->headings.cells || l->reader->options.header || l->reader->stated || l->rows < 3 || count > 3)
        return GrB_SUCCESS;
    for (int64_t c = 0; c < count; c++)
        if (!wf_cell_id(wf_cell_of(&s->rows[l->first], c), &sizes[c])) return GrB_SUCCESS;
    if (count == 1 && wf_is_plain_number(wf_text_at(s, l->first + 1, 0)) &&
        s->rows[l->first + 1].cells == 1 && s->agreeing == l->rows - 2 && s->agreeing)
        return WF_REFUSE(l, "the file starts with counts of its vertices and edges, a format that Weft does "
                            "not read; remove those two lines");
    for (int cell = 2 * l->first + 2; cell < 2 * s->count; cell++)
        if (!wf_cell_id(wf_cell_of(&s->rows[cell / 2], cell % 2), &id) ||
            id > sizes[count == 3 ? cell % 2 : 0])
            return GrB_SUCCESS;
    if (count < s->width && s->agreeing == l->rows - 1)
        return WF_REFUSE(
            l, "the line has %lld field%s, not %lld; if it counts the vertices or edges, --header skips it",
            (long long)count, count > 1 ? "s" : "", (long long)s->width);
    if (count > 1) l->table->possible_count = sizes[count - 1];
    return GrB_SUCCESS;
}

GrB_Info wf_check_shape(wf_layout *l) {
    weft_format asked = l->reader->options.format;
    find_matrix_labels(l);
    if (l->table->matrix || l->konect || !l->rows) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(check_for_sizes(l));
    bool listed = asked == WEFT_FORMAT_EDGES || asked == WEFT_FORMAT_LABELS || l->reader->stated ||
                  l->reader->companion || (l->header < 0 && l->headings.cells) ||
                  l->sample.agreeing < l->rows;
    return listed ? GrB_SUCCESS : check_for_matrix(l);
}
