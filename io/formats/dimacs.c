/* Reads DIMACS: "p KIND VERTICES EDGES", then arcs "a U V [W]" or edges "e U V [W]". PACE's variant, whose
 * edges have no letter, is read too. */
#include "io/graph/reader.h"

enum { SHORTEST_EDGE = 4 }; /* the bytes of "1 2\n" */

typedef struct {
    char letter; /* that starts an edge's line, or 0 */
    bool weighted;
} dialect;

static bool is_comment(const char *line) {
    char first = wf_lower(*wf_skip_blanks(line));
    return first == '\n' || first == 'c';
}

static bool read_problem(const char *at, wf_span *kind, uint64_t sizes[2]) {
    if (!wf_span_among(wf_next_word(&at), "p")) return false;
    *kind = wf_next_word(&at);
    return wf_read_numbers(at, sizes, 2) == 2;
}

bool wf_looks_like_dimacs(wf_span sample) {
    const char *line = sample.text, *end = line + sample.size;
    wf_span kind;
    uint64_t sizes[2];
    while (line < end && is_comment(line))
        line = wf_after_line(line);
    return line < end && read_problem(line, &kind, sizes) &&
           wf_span_among(kind, "sp edge edges col max mat asn min tw td ds cep");
}

static bool read_weight(const wf_reader *reader, wf_piece *piece, const char **at, wf_weight *w) {
    const char *start = wf_skip_blanks(*at);
    return wf_read_weight(piece, at, false, w) &&
           wf_take_weight(reader, piece, wf_number_of((wf_span){start, (size_t)(*at - start)}, w->real), w);
}

static void parse_lines(wf_reader *reader, wf_piece *piece) {
    const dialect *d = reader->state;
    for (const char *at = piece->begin; at < piece->end;) {
        at = wf_skip_blanks(at);
        if (is_comment(at) || wf_lower(*at) == 'n') { /* "n" describes a vertex */
            at = wf_after_line(at);
            continue;
        }
        if (d->letter) {
            wf_span word = wf_next_word(&at);
            if (!wf_span_alike(word, (wf_span){&d->letter, 1})) {
                wf_piece_fail(piece, at, "the line starts with %s, not with \"%c\"", wf_quote(word).text,
                              d->letter);
                return;
            }
        }
        uint64_t u, v;
        wf_weight w = {0};
        if (!wf_count_record(reader, piece, at) || !wf_read_index(piece, &at, "source", reader->nrows, &u) ||
            !wf_read_index(piece, &at, "target", reader->nrows, &v) ||
            (d->weighted && !read_weight(reader, piece, &at, &w)) || !wf_read_line_end(piece, &at))
            return;
        wf_piece_add(piece, u, v, w);
    }
}

GrB_Info wf_open_dimacs(wf_reader *reader) {
    wf_text *text = &reader->text;
    dialect *d = reader->state = wf_alloc_zero(1, sizeof *d);
    wf_span kind;
    uint64_t sizes[2];
    if (!d) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_text_skip(text, "cC"));
    if (text->at == text->end) return wf_text_fail(text, NULL, "the file ends before its problem line");
    if (!read_problem(text->at, &kind, sizes))
        return wf_text_fail(text, text->at, "expected the problem line: p KIND VERTICES EDGES");
    reader->symmetric = !wf_span_among(kind, "sp max min asn");
    reader->record = "edges";
    WF_RETURN_IF_FAILED(wf_accept_sizes(reader, sizes[0], sizes[0], sizes[1], SHORTEST_EDGE));

    WF_RETURN_IF_FAILED(wf_text_skip(text, "cCnN"));
    if (text->at < text->end) { /* the first edge shows the form of all */
        const char *at = wf_skip_blanks(text->at);
        if (!wf_is_digit(*at)) d->letter = wf_lower(*at) == 'e' ? 'e' : 'a';
        if (d->letter) reader->symmetric = d->letter == 'e';
        d->weighted = wf_count_words(at) > (d->letter ? 3 : 2);
    }
    reader->symmetric &= !reader->options.directed;
    reader->type = d->weighted ? GrB_FP64 : NULL;
    reader->divisible = true;
    reader->parse = parse_lines;
    wf_bytes_printf(&reader->description, "DIMACS, %s", reader->symmetric ? "edges" : "arcs");
    return GrB_SUCCESS;
}
