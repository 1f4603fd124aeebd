/* Names the formats that Weft does not read. Many would otherwise pass for a list of labels. */
#include "io/graph/reader.h"

static const char *by_start(wf_span text) {
    static const char *const kinds[][2] = {{"PAR1\x15", "Parquet"},
                                           {"ARROW1", "Feather or Arrow"},
                                           {"FEA1", "Feather"},
                                           {"\x89HDF\r", "HDF5"},
                                           {"\x89HDF\n", "HDF5"},
                                           {"\x93NUMPY", "a dense NumPy array (.npy)"},
                                           {"MATLAB 5.0 MAT", "a MATLAB file"},
                                           {"MATLAB 7.3 MAT", "a MATLAB file"},
                                           {"SQLite format 3", "an SQLite database"},
                                           {"\x80\x04\x95", "a Python pickle"},
                                           {"\x80\x05\x95", "a Python pickle"},
                                           {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                                           {"7z\xBC\xAF", "a 7-Zip archive"},
                                           {"Rar!\x1A", "a RAR archive"},
                                           {"%PDF-", "a PDF document"},
                                           {"<!doctype html", "a web page"},
                                           {"<html", "a web page"},
                                           {"<?xml", "XML"},
                                           {"version https://git-lfs", "a Git LFS pointer"},
                                           {"Creator \"", "GML"},
                                           {"graph [", "GML"},
                                           {"graph\n[", "GML"},
                                           {"graph\r\n[", "GML"},
                                           {"{\"", "JSON"},
                                           {"[{", "JSON"},
                                           {"[[", "JSON"},
                                           {"nodedef>", "GDF"},
                                           {"(tlp ", "Tulip's format"},
                                           {"LEDA.GRAPH", "LEDA's format"},
                                           {">>graph6<<", "graph6"},
                                           {">>sparse6<<", "sparse6"}};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++)
        /* The marks of four letters could start a label, but text has no zero byte. */
        if (wf_span_starts(text, kinds[k][0]) && (!strchr("PAF", *kinds[k][0]) || wf_span_has(text, '\0')))
            return kinds[k][1];
    return wf_span_starts(text, "PAR1") && wf_span_has(text, '\0') ? "Parquet" : NULL;
}

static const char *by_first_line(const char *at) {
    wf_span line = {at, (size_t)(wf_after_line(at) - at)}, first = wf_next_word(&at),
            second = wf_next_word(&at);
    if (!second.size && wf_span_among(first, "{ [")) return "JSON";
    if (!second.size && wf_span_ends(first, "AdjacencyGraph")) return "Ligra's AdjacencyGraph format";
    const char *close = memchr(line.text, ')', line.size);
    if ((wf_span_starts(line, "(") || wf_span_starts(line, "[(")) && close &&
        memchr(line.text, ',', (size_t)(close - line.text)))
        return "Python's tuples";
    if (wf_span_among(first, "graph digraph strict") && wf_span_has(line, '{')) return "a Graphviz graph";
    if (wf_span_among(first, "dl dl,") && (!second.size || wf_span_has(line, '=')))
        return "UCINET's DL format";
    return NULL;
}

/* The third line starts with a type such as "rsa", and the fourth with a Fortran format. */
static bool is_rutherford_boeing(wf_span text) {
    const char *at = text.text, *end = at + text.size;
    for (int k = 0; k < 2 && at < end; k++)
        at = wf_after_line(at);
    if (at == end) return false;
    wf_span type = wf_next_word(&at);
    at = wf_after_line(at);
    return type.size == 3 && strchr("rcipq", wf_lower(type.text[0])) &&
           strchr("suhzr", wf_lower(type.text[1])) && strchr("ae", wf_lower(type.text[2])) && at < end &&
           *wf_skip_blanks(at) == '(';
}

/* "EDGES VERTICES [FORMAT]", and then the vertices of each hyperedge on a line, of which some have more than
 * two. */
static bool is_hmetis(wf_span text, bool whole_file) {
    const char *end = text.text + text.size;
    uint64_t header[3] = {0}, lines = 0, wide = 0, id;
    int fields = wf_read_numbers(text.text, header, 3);
    if (!whole_file || fields < 2 || (header[2] % 10 > 1 || header[2] > 11)) return false;
    for (const char *at = wf_after_line(text.text); at < end; at = wf_after_line(at)) {
        uint64_t width = 0, weighted = header[2] % 10;
        if (*wf_skip_blanks(at) == '%') continue;
        for (wf_span word; (word = wf_next_word(&at)).size; width++)
            if (width >= weighted && lines < header[0] &&
                (!wf_parse_digits(word, &id) || id == 0 || id > header[1]))
                return false;
        lines += width > 0;
        wide += width > (uint64_t)fields;
    }
    return wide && lines == header[0] + header[2] / 10 * header[1];
}

const char *wf_foreign_kind(wf_span sample, wf_span extension, bool whole_file) {
    const char *kind = by_start(sample);
    wf_span text = wf_past_comments(sample);
    if (kind || !text.size) return kind;
    if ((kind = by_start(text)) || (kind = by_first_line(text.text))) return kind;
    if (is_rutherford_boeing(sample)) return "a Rutherford-Boeing matrix";
    if (wf_span_among(extension, "hgr hmetis") ||
        (is_hmetis(text, whole_file) && wf_looks_like_metis(sample, whole_file) != WF_METIS))
        return "an hMETIS hypergraph";
    return wf_span_among(extension, "g6 s6") ? "graph6 or sparse6" : NULL;
}
