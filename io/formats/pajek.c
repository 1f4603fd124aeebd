/* Reads Pajek: "*Vertices N [FIRST_MODE]" and the vertices' labels, then sections of arcs, edges, lists of
 * either, or a matrix. Vertices are named by their labels if all have distinct ones, and otherwise by number.
 */
#include "io/graph/load.h"

typedef enum { PREAMBLE, VERTICES, PAIRS, LISTS, MATRIX, OTHER } section;

typedef struct {
    wf_loading *loading;
    wf_reader *reader;
    section section;
    bool both_ways, weighted;
    uint64_t vertices, first_mode; /* the second is 0 unless the network has two modes */
    uint64_t cells;                /* of the matrix so far */
    wf_dictionary labels;          /* of the vertices 1, 2, ..., for as long as those come in order */
} network;

static uint64_t matrix_rows(const network *n) {
    return n->first_mode ? n->first_mode : n->vertices;
}

static uint64_t matrix_columns(const network *n) {
    return n->vertices - n->first_mode;
}

static GrB_Info end_section(const network *n) {
    if (n->section != MATRIX || !matrix_columns(n) || n->cells / matrix_columns(n) == matrix_rows(n))
        return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the matrix is cut off after %llu values",
                     (unsigned long long)n->cells);
}

static GrB_Info read_sizes(network *n, const char *at) {
    wf_span first = wf_next_word(&at), second = wf_next_word(&at);
    if (!wf_parse_digits(first, &n->vertices) || n->vertices > WF_MAX_DIMENSION ||
        (wf_parse_digits(second, &n->first_mode) && n->first_mode >= n->vertices))
        return weft_fail(
            GrB_INVALID_VALUE,
            "expected *Vertices N, with N at most 2^60, and for two modes the smaller size of the first");
    n->section = VERTICES;
    n->reader->bipartite = n->first_mode && n->reader->options.bipartite && !n->reader->options.undirected;
    return GrB_SUCCESS;
}

static GrB_Info begin_section(network *n, const char *at) {
    wf_span name = wf_next_word(&at);
    if (name.size > 1 && name.text[name.size - 1] == ':') name.size--;
    WF_RETURN_IF_FAILED(end_section(n));
    if (wf_span_among(name, "*network"))
        return n->section == PREAMBLE ? GrB_SUCCESS
                                      : weft_fail(GrB_INVALID_VALUE, "the file holds more than one network");
    if (n->section == PREAMBLE)
        return wf_span_among(name, "*vertices")
                   ? read_sizes(n, at)
                   : weft_fail(GrB_INVALID_VALUE, "%s comes before *Vertices", wf_quote(name).text);
    /* A project file goes on with data about the vertices, each with a *Vertices line of its own. */
    if (wf_span_among(name, "*partition *vector *permutation *cluster *hierarchy")) n->section = OTHER;
    if (n->section == OTHER) return GrB_SUCCESS;
    if (!wf_span_among(name, "*arcs *edges *arcslist *edgeslist *matrix"))
        return weft_fail(GrB_INVALID_VALUE, "%s is not a section that Weft reads here", wf_quote(name).text);
    n->section = wf_span_ends(name, "list") ? LISTS : wf_span_ends(name, "matrix") ? MATRIX : PAIRS;
    n->both_ways = wf_span_starts(name, "*edges") || (n->section == MATRIX && n->first_mode);
    n->cells = 0;
    return GrB_SUCCESS;
}

static GrB_Info read_vertex(const network *n, wf_span word, uint64_t *index) {
    if (wf_parse_digits(word, index) && --*index < n->vertices) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the vertex %s is not a whole number from 1 to %llu",
                     wf_quote(word).text, (unsigned long long)n->vertices);
}

static GrB_Info read_label(network *n, const char *at) {
    uint64_t index, number;
    WF_RETURN_IF_FAILED(read_vertex(n, wf_next_word(&at), &index));
    const char *start = wf_skip_blanks(at), *close = *start == '"' ? strpbrk(start + 1, "\"\n") : NULL;
    wf_span label =
        close && *close == '"' ? (wf_span){start + 1, (size_t)(close - start - 1)} : wf_next_word(&at);
    return index == n->labels.count && label.size ? wf_dictionary_add(&n->labels, label, &number)
                                                  : GrB_SUCCESS;
}

static GrB_Info add_edge(network *n, uint64_t u, uint64_t v, wf_number weight) {
    if (!n->reader->bipartite) return wf_add_mixed_edge(n->loading, u, v, weight, n->both_ways);
    if ((u < n->first_mode) == (v < n->first_mode))
        return weft_fail(GrB_INVALID_VALUE, "the edge joins two vertices of one mode");
    return wf_add_mixed_edge(n->loading, u < v ? u : v, (u < v ? v : u) - n->first_mode, weight, false);
}

static GrB_Info read_edges(network *n, const char *at) {
    uint64_t u = 0, v = 0;
    double weight = 1;
    WF_RETURN_IF_FAILED(read_vertex(n, wf_next_word(&at), &u));
    for (wf_span word; (word = wf_next_word(&at)).size || n->section == PAIRS;) {
        WF_RETURN_IF_FAILED(read_vertex(n, word, &v));
        if (n->section == PAIRS) break;
        WF_RETURN_IF_FAILED(add_edge(n, u, v, WF_UNIT_WEIGHT));
    }
    if (n->section == LISTS) return GrB_SUCCESS;
    wf_span word = wf_next_word(&at); /* a weight, or the first of the words that style the line */
    bool given = word.size && wf_parse_real(word, &weight);
    if (!given && word.size && !wf_is_letter(*word.text) && *word.text != '[')
        return weft_fail(GrB_INVALID_VALUE, "the weight %s is not a number", wf_quote(word).text);
    n->weighted |= given;
    return add_edge(n, u, v, wf_number_of(word, given ? weight : 1));
}

static GrB_Info read_cells(network *n, const char *at) {
    for (wf_span word; (word = wf_next_word(&at)).size; n->cells++) {
        double weight;
        if (!matrix_columns(n) || n->cells / matrix_columns(n) >= matrix_rows(n))
            return weft_fail(GrB_INVALID_VALUE, "the matrix has too many values");
        if (!wf_parse_real(word, &weight))
            return weft_fail(GrB_INVALID_VALUE, "the value %s is not a number", wf_quote(word).text);
        n->weighted = true;
        if (weight != 0)
            WF_RETURN_IF_FAILED(add_edge(n, n->cells / matrix_columns(n),
                                         n->first_mode + n->cells % matrix_columns(n),
                                         wf_number_of(word, weight)));
    }
    return GrB_SUCCESS;
}

static GrB_Info read_line(void *context, const char *line) {
    network *n = context;
    if (*line == '*') return begin_section(n, line);
    switch (n->section) {
    case PREAMBLE: return weft_fail(GrB_INVALID_VALUE, "expected *Vertices N");
    case VERTICES: return read_label(n, line);
    case MATRIX: return read_cells(n, line);
    case OTHER: return GrB_SUCCESS;
    default: return read_edges(n, line);
    }
}

static GrB_Info name_vertices(network *n) {
    wf_reader *reader = n->reader;
    const weft_names labels = wf_dictionary_view(&n->labels);
    uint64_t rows = reader->bipartite ? n->first_mode : n->vertices, number;
    reader->labelled = labels.count == n->vertices && n->vertices;
    for (uint64_t k = 0; reader->labelled && k < n->vertices; k++)
        WF_RETURN_IF_FAILED(
            wf_dictionary_add(&reader->dictionaries[k >= rows], wf_label(&labels, k), &number));
    wf_bytes_printf(&reader->description, ", vertices named by %s", reader->labelled ? "label" : "number");
    if (reader->labelled) return wf_name_vertices(n->loading);
    reader->nrows = rows;
    reader->ncols = reader->bipartite ? n->vertices - rows : rows;
    WF_RETURN_IF_FAILED(weft_names_from_range(&n->loading->names[0], 1, rows));
    return reader->bipartite ? weft_names_from_range(&n->loading->names[1], rows + 1, reader->ncols)
                             : GrB_SUCCESS;
}

static GrB_Info load_pajek(wf_loading *loading) {
    GrB_Info info;
    network n = {loading, loading->reader, .section = PREAMBLE};
    wf_text *text = &n.reader->text;
    WEFT_TRY(wf_read_lines(n.reader, "%#", read_line, &n));
    if (n.section == PREAMBLE) WEFT_TRY(wf_text_fail(text, NULL, "the file ends before *Vertices"));
    WEFT_TRY(wf_text_place(text, NULL, end_section(&n)));
    WEFT_TRY(name_vertices(&n));
    info = wf_end_mixed_edges(loading, n.weighted);
done:
    wf_dictionary_free(&n.labels);
    return info;
}

GrB_Info wf_open_pajek(wf_reader *reader) {
    reader->bipartite = false;
    reader->type = GrB_FP64;
    reader->load = load_pajek;
    wf_bytes_printf(&reader->description, "Pajek");
    return GrB_SUCCESS;
}
