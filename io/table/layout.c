/* Decides how a table is to be read, from the options and its first rows. */
#include "io/table/layout.h"

#include "base/parallel.h"

static GrB_Info split_columns_option(wf_layout *l) {
    const char *option = l->reader->options.columns;
    for (const char *at = option; at; l->chosen_count++) {
        at += strspn(at, " ");
        size_t size = strcspn(at, ",");
        wf_span item = {at, size};
        while (item.size && item.text[item.size - 1] == ' ')
            item.size--;
        at = at[size] ? at + size + 1 : NULL;
        if (!item.size || (at ? l->chosen_count == WF_WEIGHT : l->chosen_count == WF_SOURCE))
            return weft_fail(GrB_INVALID_VALUE, "--columns takes A,B or A,B,W, not %s",
                             wf_quote(wf_span_of(option)).text);
        l->chosen[l->chosen_count] = item;
    }
    return GrB_SUCCESS;
}

static void split_sample(wf_layout *l) {
    wf_reader *reader = l->reader;
    wf_span text = wf_text_sample(&reader->text), extension = wf_extension(reader->text.file.hint);
    char separator = l->table->separator, favourite = 0;
    if (reader->format == WEFT_FORMAT_CSV || wf_span_among(extension, "csv")) favourite = ',';
    if (wf_span_among(extension, "tsv tab")) favourite = '\t';
    if (!separator && reader->format == WEFT_FORMAT_TSV) separator = '\t';
    if (!separator && (reader->format == WEFT_FORMAT_EDGES || l->own_edge_list)) separator = ' ';
    if (separator == ' ' && !l->table->separator && reader->format != WEFT_FORMAT_EDGES) {
        /* Others write the same comment above tabs or commas. */
        wf_take_sample(&l->sample, text, ' ');
        wf_cell first = l->sample.count ? wf_cell_at(&l->sample, 0, 0) : (wf_cell){0};
        l->own_edge_list =
            l->sample.agreeing == l->sample.count && (first.quoted || !wf_span_has(first.span, ','));
        if (!l->own_edge_list) separator = 0;
    }
    if (separator)
        wf_take_sample(&l->sample, text, separator);
    else
        wf_find_separator(reader, &l->sample, text, favourite);
    l->table->separator = l->sample.separator;
}

static GrB_Info take_chosen_columns(wf_layout *l) {
    for (int role = 0; role < l->chosen_count; role++) {
        uint64_t number;
        int64_t *column = &l->table->columns[role];
        if (wf_parse_digits(l->chosen[role], &number) && number >= 1 && number <= (uint64_t)l->table->width)
            *column = (int64_t)number - 1;
        else
            *column = l->header < 0 ? -1 : wf_column_named(&l->sample, l->header, l->chosen[role]);
        if (*column >= 0) continue;
        const char *line = l->sample.rows[WF_MAX(l->first - 1, 0)].start;
        return wf_text_fail(&l->reader->text, line,
                            "there is no column %s among the %lld of %s; numbers start at 1",
                            wf_quote(l->chosen[role]).text, (long long)l->table->width,
                            wf_quote((wf_span){line, strcspn(line, "\r\n")}).text);
    }
    l->table->any_width = l->table->separator == ' ';
    return GrB_SUCCESS;
}

/* A weight that reads in only one way shows the decimal mark. One such as "1,234" shows nothing. */
static void find_decimal_mark(wf_layout *l) {
    wf_table *table = l->table;
    int doubtful = -1;
    for (int r = l->first; r < l->sample.count && !table->decimal; r++) {
        double by_point, by_comma;
        wf_span cell = wf_cell_at(&l->sample, r, table->columns[WF_WEIGHT]).span;
        bool point = wf_parse_local_real(cell, '.', &by_point),
             comma = wf_parse_local_real(cell, ',', &by_comma);
        if (point != comma) table->decimal = point ? '.' : ',';
        if (point && comma && doubtful < 0 && wf_span_has(cell, '.')) doubtful = r;
    }
    if (!table->decimal && doubtful >= 0 && table->separator == ';')
        wf_warn(l->reader, l->sample.rows[doubtful].start,
                "the point in %s is read as a decimal mark; --decimal settles it",
                wf_quote(wf_cell_at(&l->sample, doubtful, table->columns[WF_WEIGHT]).span).text);
}

static void choose_ids_or_labels(wf_layout *l) {
    wf_reader *reader = l->reader;
    int rows = 0, with_text = 0;
    for (int r = l->first; r < l->sample.count; r++) {
        const char *start = l->sample.rows[r].start;
        bool text = false, repeated_header = l->header >= 0;
        if (wf_is_comment(start, ' ')) continue; /* unless the others are labelled */
        for (int role = WF_SOURCE; role <= WF_TARGET; role++) {
            uint64_t id;
            wf_cell cell = wf_cell_at(&l->sample, r, l->table->columns[role]);
            text |= cell.span.size && !wf_cell_id(cell, &id);
            repeated_header &= wf_span_equal(cell.span, wf_heading(l, l->table->columns[role]));
        }
        rows += !repeated_header;
        with_text += text && !repeated_header;
    }
    /* A few texts among ids are left to the parser, which names their line. */
    bool all_marked = rows == 0 && l->first < l->sample.count && l->header < 0;
    reader->labelled =
        reader->format == WEFT_FORMAT_LABELS || all_marked || (with_text && 2 * with_text >= rows);
    l->table->ids_only =
        l->header < 0 && !l->own_edge_list && (l->table->separator == ' ' || reader->companion);
}

/* Some lists start with "VERTICES EDGES". Only the number of rows can tell, so that is left to the end. */
static void note_possible_sizes(wf_layout *l) {
    uint64_t vertices, id;
    if (l->header >= 0 || l->reader->options.header || l->sample.count < l->first + 3 ||
        l->table->width != 2 || !wf_cell_id(wf_cell_at(&l->sample, l->first, 0), &vertices))
        return;
    for (int cell = 2 * l->first + 2; cell < 2 * l->sample.count; cell++)
        if (!wf_cell_id(wf_cell_at(&l->sample, cell / 2, cell % 2), &id) || id > vertices) return;
    if (wf_cell_id(wf_cell_at(&l->sample, l->first, 1), &id)) l->table->possible_count = id;
}

static void describe(const wf_layout *l) {
    wf_reader *reader = l->reader;
    const wf_table *table = l->table;
    wf_bytes *text = &reader->description;
    char separator = table->separator;
    reader->format = separator == ' '    ? WEFT_FORMAT_EDGES
                     : separator == '\t' ? WEFT_FORMAT_TSV
                                         : WEFT_FORMAT_CSV;
    wf_bytes_printf(text, "%s%s",
                    separator == ' '    ? "edge list"
                    : separator == '\t' ? "TSV"
                                        : "CSV",
                    separator == ';'   ? ", semicolons"
                    : separator == '|' ? ", bars"
                                       : "");
    int titles = l->first - (l->header >= 0);
    if (titles) wf_bytes_printf(text, ", %d title line%s skipped", titles, titles > 1 ? "s" : "");
    wf_bytes_printf(text, ", %s", l->header >= 0 ? "header" : "no header");
    for (int role = 0; role < WF_ROLES && table->columns[role] >= 0; role++) {
        wf_bytes_printf(text, "%s",
                        role == WF_SOURCE   ? ", columns "
                        : role == WF_TARGET ? " and "
                                            : ", weights in ");
        if (l->header >= 0)
            wf_bytes_printf(text, "%s", wf_quote(wf_heading(l, table->columns[role])).text);
        else
            wf_bytes_printf(text, "%lld", (long long)table->columns[role] + 1);
    }
    if (table->decimal == ',') wf_bytes_printf(text, ", decimal commas");
}

static GrB_Info decide(wf_layout *l) {
    wf_reader *reader = l->reader;
    wf_table *table = l->table;
    WF_RETURN_IF_FAILED(split_columns_option(l));
    WF_RETURN_IF_FAILED(wf_read_preamble(l));
    if ((size_t)(reader->text.end - reader->text.at) < WF_SAMPLE_SIZE)
        WF_RETURN_IF_FAILED(wf_text_fill(&reader->text));

    split_sample(l);
    if (l->own_edge_list && !reader->options.header) reader->options.header = WEFT_HEADER_ABSENT;

    wf_span named = {"", 0};
    for (int role = l->chosen_count; role-- > 0;)
        if (!wf_is_plain_number(l->chosen[role])) named = l->chosen[role];
    l->first = wf_find_header(reader, &l->sample, named, &l->header);
    table->width = l->header >= 0 ? l->sample.rows[l->header].cells : l->sample.width;
    if (l->chosen_count && l->sample.count) {
        WF_RETURN_IF_FAILED(take_chosen_columns(l));
    } else {
        WF_RETURN_IF_FAILED(wf_guess_columns(l));
        wf_check_comment_header(l);
    }
    if (reader->options.ignore_weights) table->columns[WF_WEIGHT] = -1;
    if (table->columns[WF_WEIGHT] >= 0 && !table->attributes) find_decimal_mark(l);
    choose_ids_or_labels(l);
    note_possible_sizes(l);

    wf_span first_heading = wf_heading(l, 0);
    /* Weft's own tables start with one of these headings, in lower case. */
    table->backslashes = table->separator == '\t' && wf_span_among(first_heading, "source vertex a") &&
                         *first_heading.text >= 'a';
    for (int role = WF_SOURCE; role <= WF_TARGET; role++) {
        wf_span name = wf_heading(l, table->columns[role]);
        if (name.size < WF_HEADER_NAME_SIZE) memcpy(table->header[role], name.text, name.size);
    }
    describe(l);
    if (l->first) wf_text_consume(&reader->text, l->sample.rows[l->first - 1].end);
    return GrB_SUCCESS;
}

GrB_Info wf_find_layout(wf_reader *reader, wf_table *table) {
    *table = (wf_table){
        .separator = reader->options.separator, .decimal = reader->options.decimal, .columns = {-1, -1, -1}};
    wf_layout *l = wf_alloc_zero(1, sizeof *l);
    if (!l) return GrB_OUT_OF_MEMORY;
    l->reader = reader;
    l->table = table;
    GrB_Info info = decide(l);
    wf_free(l);
    return info;
}
