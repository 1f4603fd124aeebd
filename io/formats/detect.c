/* The formats' names, and recognising a text format from its content. */
#include "io/graph/reader.h"

static const struct {
    const char *name, *aliases;
} formats[] = {
    [WEFT_FORMAT_AUTO] = {"auto", ""},
    [WEFT_FORMAT_MATRIX_MARKET] = {"mtx", "mm matrix-market matrixmarket"},
    [WEFT_FORMAT_EDGES] = {"edges", "edgelist edge-list el snap konect graphalytics"},
    [WEFT_FORMAT_CSV] = {"csv", ""},
    [WEFT_FORMAT_TSV] = {"tsv", ""},
    [WEFT_FORMAT_WEFT] = {"weft", ""},
    [WEFT_FORMAT_METIS] = {"metis", "graph"},
    [WEFT_FORMAT_DIMACS] = {"dimacs", "gr"},
    [WEFT_FORMAT_ADJACENCY] = {"adjacency", "adj adjlist"},
    [WEFT_FORMAT_LABELS] = {"labels", ""},
    [WEFT_FORMAT_GENERATOR] = {"generator", ""},
    [WEFT_FORMAT_MATRIX] = {"matrix", ""},
    [WEFT_FORMAT_NPZ] = {"npz", ""},
    [WEFT_FORMAT_GRAPHML] = {"graphml", ""},
    [WEFT_FORMAT_GEXF] = {"gexf", ""},
    [WEFT_FORMAT_PAJEK] = {"pajek", "net"},
};

const char *weft_format_name(weft_format format) {
    return (unsigned)format < WF_FORMATS ? formats[format].name : "unknown";
}

GrB_Info weft_format_parse(weft_format *format, const char *name) {
    if (!format || !name) return weft_fail(GrB_NULL_POINTER, "format or name is NULL");
    wf_span given = wf_span_of(name);
    for (int f = 0; f < WF_FORMATS; f++) {
        if (!wf_span_among(given, formats[f].name) && !wf_span_among(given, formats[f].aliases)) continue;
        *format = (weft_format)f;
        return GrB_SUCCESS;
    }
    return weft_fail(GrB_INVALID_VALUE,
                     "unknown format %s; the formats are auto, mtx, edges, labels, csv, tsv, metis, dimacs, "
                     "adjacency, matrix, npz, graphml, gexf, pajek and weft",
                     wf_quote(given).text);
}

wf_span wf_past_comments(wf_span text) {
    const char *at = text.text, *end = at + text.size;
    while (at < end && *(at = wf_skip_blanks(at)) && strchr("%#\n", *at))
        at = wf_after_line(at);
    return (wf_span){at, (size_t)(end - at)};
}

static bool is_metis(wf_reader *reader, wf_span sample, wf_metis_likeness likeness, bool by_name) {
    if (likeness != WF_NOT_METIS) return by_name || likeness == WF_METIS;
    if (!by_name) return false;
    /* Under METIS's name, it is an edge list only if every line has the same few fields, and the first
     * does not count the others. */
    int64_t width = 0, lines = 0;
    uint64_t sizes[4] = {0};
    for (const char *at = sample.text; at < sample.text + sample.size; at = wf_after_line(at)) {
        int64_t words = wf_count_words(at);
        if (strchr("%#", *wf_skip_blanks(at))) continue;
        if (lines == 0) wf_read_numbers(at, sizes, 4);
        if (words > 3 || (words && width && words != width)) return true;
        lines += words > 0;
        width = words ? words : width;
    }
    if (lines == 0 || (lines > 2 && sizes[0] == (uint64_t)lines - 1)) return true;
    wf_warn(reader, NULL, "read as an edge list, since it does not fit the METIS format of its name");
    return false;
}

bool wf_is_own_tsv(wf_span text) {
    const char *end = text.size ? memchr(text.text, '\n', text.size) : NULL;
    wf_span header = {text.text, end ? (size_t)(end - text.text) : 0};
    header.size -= wf_span_ends(header, "\r");
    return wf_span_equal(header, wf_span_of("source\ttarget")) ||
           wf_span_equal(header, wf_span_of("source\ttarget\tweight"));
}

/* Leaves WEFT_FORMAT_AUTO for a table, whose dialect decides its format. */
GrB_Info wf_detect_format(wf_reader *reader) {
    wf_span sample = wf_text_sample(&reader->text), extension = wf_extension(reader->text.file.hint);
    wf_span body = wf_past_comments(sample);
    wf_span first = body.size ? wf_next_word(&body.text) : body;
    bool pajek = wf_span_among(first, "*vertices *network");
    reader->format = pajek ? WEFT_FORMAT_PAJEK : wf_xml_format(sample);
    if (reader->format != WEFT_FORMAT_AUTO) return GrB_SUCCESS;
    const weft_load_options *options = &reader->options;
    bool whole_file = reader->text.ended && sample.text + sample.size == reader->text.end;
    bool lists = (wf_span_among(extension, "adj adjlist") && !wf_is_own_tsv(sample)) ||
                 (wf_span_ends(first, ":") && wf_is_plain_number((wf_span){first.text, first.size - 1}) &&
                  !options->columns);
    bool table = options->columns || options->separator || options->header || reader->companion;
    const char *foreign = wf_foreign_kind(sample, extension, whole_file && !lists && !table),
               *zero = memchr(sample.text, '\0', sample.size);
    if (foreign && !wf_find_banner(sample))
        return wf_text_fail(&reader->text, sample.text, "this looks like %s, which Weft does not read",
                            foreign);
    if (zero)
        return wf_text_fail(&reader->text, zero,
                            "there is a zero byte: the file is not text, or is damaged, or needs --encoding, "
                            "as UTF-16 without a byte-order mark does");
    wf_metis_likeness metis = table ? WF_NOT_METIS : wf_looks_like_metis(sample, whole_file);
    bool dimacs = wf_looks_like_dimacs(sample);
    if (wf_find_banner(sample) || (!dimacs && wf_span_among(extension, "mtx")))
        reader->format = WEFT_FORMAT_MATRIX_MARKET;
    else if (dimacs ||
             (wf_span_among(extension, "gr dimacs clq col") && sample.size && strchr("cp", *sample.text)))
        reader->format = WEFT_FORMAT_DIMACS;
    else if (lists)
        reader->format = WEFT_FORMAT_ADJACENCY;
    else if (!table && is_metis(reader, sample, metis, wf_span_among(extension, "graph metis")))
        reader->format = WEFT_FORMAT_METIS;
    else if (metis == WF_METIS_OR_EDGES && whole_file && sample.size > 8)
        return wf_text_fail(
            &reader->text, sample.text,
            "the file fits two formats; give --format metis, or --no-header for an edge list");
    return GrB_SUCCESS;
}
