/* Decides how a table is to be read, from the options, its comments and its first rows. */
#include "io/table/layout.h"

/* The items of the columns option. */
typedef struct {
    wf_span names[WF_WEIGHT + 1];
    int count;
} choice;

static GrB_Info split_columns_option(choice *chosen, const char *option) {
    for (const char *at = option; at; chosen->count++) {
        at += strspn(at, " ");
        size_t size = strcspn(at, ",");
        wf_span item = {at, size};
        while (item.size && item.text[item.size - 1] == ' ')
            item.size--;
        at = at[size] ? at + size + 1 : NULL;
        if (!item.size || (at ? chosen->count == WF_WEIGHT : chosen->count == WF_SOURCE))
            return weft_fail(GrB_INVALID_VALUE, "--columns takes A,B or A,B,W, not %s",
                             wf_quote(wf_span_of(option)).text);
        chosen->names[chosen->count] = item;
    }
    return GrB_SUCCESS;
}

static GrB_Info split_sample(wf_layout *l) {
    wf_reader *reader = l->reader;
    wf_span text = wf_text_sample(&reader->text), extension = wf_extension(reader->text.file.hint);
    char separator = l->table->separator, favourite = 0;
    if (reader->format == WEFT_FORMAT_CSV || wf_span_among(extension, "csv")) favourite = ',';
    if (wf_span_among(extension, "tsv tab")) favourite = '\t';
    if (!separator && reader->format == WEFT_FORMAT_TSV) separator = '\t';
    if (!separator && reader->format == WEFT_FORMAT_EDGES) separator = ' ';
    if (!separator && l->own_edge_list) {
        /* Others write the same comment above tabs or commas. */
        wf_take_sample(&l->sample, text, ' ');
        wf_cell first = wf_cell_of(&l->sample.rows[0], 0);
        l->own_edge_list =
            l->sample.agreeing == l->sample.count && (first.quoted || !wf_span_has(first.span, ','));
        if (l->own_edge_list) separator = ' ';
    }
    if (!separator) return wf_find_separator(reader, &l->sample, text, favourite);
    wf_take_sample(&l->sample, text, separator);
    return GrB_SUCCESS;
}

static GrB_Info take_chosen_columns(wf_layout *l, const choice *chosen) {
    for (int role = 0; role < chosen->count; role++) {
        uint64_t number;
        int64_t *column = &l->table->columns[role];
        if (wf_parse_digits(chosen->names[role], &number) && number >= 1 &&
            number <= (uint64_t)l->table->width)
            *column = (int64_t)number - 1;
        else if ((*column = wf_column_named(&l->headings, chosen->names[role])) >= 0)
            *column += l->shifted;
        else
            return WF_REFUSE(l, "there is no column %s among the %lld of %s; numbers start at 1",
                             wf_quote(chosen->names[role]).text, (long long)l->table->width,
                             wf_quote_line(l->sample.rows[WF_MAX(l->first - 1, 0)].start).text);
    }
    l->table->any_width = l->table->separator == ' ';
    l->reader->weights_ignored = l->reader->options.ignore_weights && chosen->count > WF_WEIGHT;
    if (l->reader->options.ignore_weights) l->table->columns[WF_WEIGHT] = -1;
    if (l->reader->deletions && l->table->width > 2) l->table->columns[WF_WEIGHT] = 2;
    return GrB_SUCCESS;
}

/* A weight that reads in only one way shows the decimal mark. One such as "1,234" shows nothing. */
static GrB_Info find_decimal_mark(wf_layout *l, int64_t first, int64_t end) {
    wf_table *table = l->table;
    wf_span doubtful = {0};
    for (int r = l->first; r < l->sample.count; r++)
        for (int64_t c = first; c < end && !table->decimal; c++) {
            double by_point, by_comma;
            wf_span cell = wf_text_at(&l->sample, r, c);
            bool point = wf_parse_local_real(cell, '.', &by_point),
                 comma = wf_parse_local_real(cell, ',', &by_comma);
            if (point != comma) table->decimal = point ? '.' : ',';
            if (point && comma && !doubtful.size && wf_span_has(cell, '.')) doubtful = cell;
        }
    if (table->decimal || !doubtful.size || table->separator != ';') return GrB_SUCCESS;
    return wf_text_fail(&l->reader->text, doubtful.text,
                        "the point in %s may mark decimals or thousands; --decimal settles it",
                        wf_quote(doubtful).text);
}

static void choose_ids_or_labels(wf_layout *l) {
    wf_reader *reader = l->reader;
    int rows = 0, with_text = 0;
    for (const wf_row *row = l->sample.rows + l->first; row < l->sample.rows + l->sample.count; row++) {
        bool text = false, repeated_header = l->header >= 0;
        if (wf_is_comment(row->start, ' ', false)) continue; /* unless the others are labelled */
        for (int role = WF_SOURCE; role <= WF_TARGET; role++) {
            uint64_t id;
            wf_cell cell = wf_cell_of(row, l->table->columns[role]);
            text |= cell.span.size && !wf_cell_id(cell, &id);
            repeated_header &= wf_span_equal(cell.span, wf_heading(l, l->table->columns[role]));
        }
        rows += !repeated_header;
        with_text += text && !repeated_header;
    }
    /* A few texts among ids are left to the parser, which names their line. */
    bool all_marked = rows == 0 && l->rows && l->header < 0;
    reader->labelled =
        reader->format == WEFT_FORMAT_LABELS || all_marked || (with_text && 2 * with_text >= rows);
    l->table->ids_only =
        l->header < 0 && !l->own_edge_list && (l->table->separator == ' ' || reader->companion);
    if (!reader->labelled) l->table->possible_header = false;
}

/* Obeys a comment, or a column such as Gephi's "Type", unless an option overrides it. */
static void find_direction(wf_layout *l) {
    wf_reader *reader = l->reader;
    bool gives_way = reader->options.unless_undirected && (l->undirected || !l->konect);
    if (reader->options.directed || reader->options.undirected || (reader->bipartite && !gives_way)) return;
    reader->symmetric = l->undirected;
    for (int64_t c = 0; c < l->judged && !l->table->matrix; c++) {
        int undirected = 0, directed = 0;
        if (l->profiles[c].meaning != WF_MEANS_KIND) continue;
        for (int r = l->first; r < l->sample.count; r++) {
            undirected += wf_span_among(wf_text_at(&l->sample, r, c), "undirected mutual");
            directed += wf_span_among(wf_text_at(&l->sample, r, c), "directed");
        }
        if (2 * (undirected + directed) <= l->profiles[c].filled) continue;
        l->table->columns[WF_DIRECTION] = c;
        reader->symmetric = directed == 0 && undirected == l->profiles[c].filled;
    }
    if (reader->symmetric || l->table->columns[WF_DIRECTION] >= 0) reader->bipartite = false;
    reader->listed_twice = l->own_edge_list;
}

static void describe(const wf_layout *l) {
    static const char *const roles[] = {", columns ", " and ", ", weights in ", ", directions in "};
    wf_reader *reader = l->reader;
    const wf_table *table = l->table;
    wf_bytes *text = &reader->description;
    char separator = table->separator;
    reader->format = table->matrix       ? WEFT_FORMAT_MATRIX
                     : separator == ' '  ? WEFT_FORMAT_EDGES
                     : separator == '\t' ? WEFT_FORMAT_TSV
                                         : WEFT_FORMAT_CSV;
    wf_bytes_printf(text, "%s%s",
                    table->matrix       ? "matrix"
                    : separator == ' '  ? "edge list"
                    : separator == '\t' ? "TSV"
                                        : "CSV",
                    separator == ';'   ? ", semicolons"
                    : separator == '|' ? ", bars"
                    : separator == ':' ? ", double colons"
                                       : "");
    int titles = l->first - (l->header >= 0);
    if (titles) wf_bytes_printf(text, ", %d title line%s skipped", titles, titles > 1 ? "s" : "");
    wf_bytes_printf(text, ", %s", l->header >= 0 ? "header" : "no header");
    if (table->matrix && table->row_labels) wf_bytes_printf(text, ", rows named in column 1");
    for (int role = 0; role < WF_ROLES; role++) {
        wf_span heading = wf_heading(l, table->columns[role]);
        if (table->columns[role] < 0) continue;
        if (role <= WF_TARGET) wf_bytes_add(&reader->headings[role], heading.text, heading.size);
        if (heading.size)
            wf_bytes_printf(text, "%s%s", roles[role], wf_quote(heading).text);
        else
            wf_bytes_printf(text, "%s%lld", roles[role], (long long)table->columns[role] + 1);
    }
    if (table->decimal == ',') wf_bytes_printf(text, ", decimal commas");
}

static GrB_Info choose_columns(wf_layout *l, const choice *chosen) {
    wf_table *table = l->table;
    if (chosen->count && l->sample.count && !table->matrix) {
        WF_RETURN_IF_FAILED(take_chosen_columns(l, chosen));
    } else {
        WF_RETURN_IF_FAILED(wf_check_shape(l));
        if (table->matrix) return find_decimal_mark(l, table->row_labels, l->judged);
        WF_RETURN_IF_FAILED(wf_choose_ends(l));
        WF_RETURN_IF_FAILED(wf_choose_weights(l));
    }
    choose_ids_or_labels(l);
    int64_t weights = table->columns[WF_WEIGHT];
    return weights < 0 || table->attributes ? GrB_SUCCESS : find_decimal_mark(l, weights, weights + 1);
}

static GrB_Info decide(wf_layout *l) {
    wf_reader *reader = l->reader;
    wf_table *table = l->table;
    choice chosen = {0};
    WF_RETURN_IF_FAILED(split_columns_option(&chosen, reader->options.columns));
    WF_RETURN_IF_FAILED(wf_read_preamble(l));
    if ((size_t)(reader->text.end - reader->text.at) < WF_SAMPLE_SIZE)
        WF_RETURN_IF_FAILED(wf_text_fill(&reader->text));
    WF_RETURN_IF_FAILED(split_sample(l));
    table->separator = l->sample.separator;
    table->may_have_tags = table->separator == ' ' && reader->format == WEFT_FORMAT_AUTO && !l->own_edge_list;
    if (l->own_edge_list && !reader->options.header) reader->options.header = WEFT_HEADER_ABSENT;

    wf_span named = {"", 0};
    for (int role = chosen.count; role-- > 0;)
        if (!wf_is_plain_number(chosen.names[role])) named = chosen.names[role];
    wf_find_header(l, named);
    table->headed = l->header >= 0;
    table->width = l->headings.cells ? l->headings.cells + l->shifted : l->sample.width;
    WF_RETURN_IF_FAILED(wf_review_comments(l, chosen.count));
    wf_profile_columns(l);
    WF_RETURN_IF_FAILED(choose_columns(l, &chosen));
    find_direction(l);

    /* Weft's own tables start with one of these headings, in lower case. */
    table->backslashes = table->separator == '\t' && table->headed &&
                         wf_span_among(wf_heading(l, 0), "source vertex a") && *wf_heading(l, 0).text >= 'a';
    describe(l);
    int skipped = l->first - (table->matrix && table->headed);
    if (skipped) wf_text_consume(&reader->text, l->sample.rows[skipped - 1].end);
    table->first_line = reader->text.line;
    return GrB_SUCCESS;
}

GrB_Info wf_find_layout(wf_reader *reader, wf_table *table) {
    *table = (wf_table){.separator = reader->options.separator,
                        .decimal = reader->options.decimal,
                        .columns = {-1, -1, -1, -1},
                        .tags = reader->format == WEFT_FORMAT_LABELS,
                        .matrix = reader->format == WEFT_FORMAT_MATRIX};
    wf_layout *l = wf_alloc_zero(1, sizeof *l);
    if (!l) return GrB_OUT_OF_MEMORY;
    l->reader = reader;
    l->table = table;
    l->sample.tags = table->tags;
    GrB_Info info = decide(l);
    wf_bytes_free(&l->comments);
    wf_free(l);
    return info;
}
