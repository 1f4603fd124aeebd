/* Reads METIS: "VERTICES EDGES [FORMAT [WEIGHTS]]", then each vertex's neighbours on a line of its own, which
 * may be empty. Every edge is listed from both ends; one is kept, and a checksum compares the two. */
#include "io/graph/reader.h"

enum { NEIGHBOURS, LOOPS, ASYMMETRY }; /* among the tallies */

typedef struct {
    uint64_t vertices, edges;
    uint64_t leading; /* the vertex's own size and weights, before its neighbours */
    bool weighted;
} header;

static bool is_comment(const char *line) {
    return *wf_skip_blanks(line) == '%';
}

/* The format's three digits say whether there are vertex sizes, vertex weights and edge weights. */
static bool read_header(const char *line, header *h) {
    uint64_t numbers[4] = {0};
    if (wf_read_numbers(line, numbers, 4) < 2) return false;
    uint64_t format = numbers[2], weights = numbers[3] ? numbers[3] : format / 10 % 10;
    *h = (header){numbers[0], numbers[1], format / 100 + weights, format % 10 == 1};
    return format <= 111 && format % 10 <= 1 && format / 10 % 10 <= 1 && weights <= INT32_MAX;
}

wf_metis_likeness wf_looks_like_metis(wf_span sample, bool whole_file) {
    const char *at = sample.text, *end = at + sample.size;
    uint64_t lines = 0, uneven = 0, neighbours = 0, id;
    header h;
    while (at < end && (is_comment(at) || *wf_skip_blanks(at) == '\n'))
        at = wf_after_line(at);
    if (at == end || !read_header(at, &h)) return WF_NOT_METIS;
    uint64_t header_width = (uint64_t)wf_count_words(at);
    for (at = wf_after_line(at); at < end; at = wf_after_line(at)) {
        uint64_t width = 0;
        if (is_comment(at)) continue;
        for (wf_span word; (word = wf_next_word(&at)).size; width++) {
            if (width < h.leading || (h.weighted && (width - h.leading) % 2)) continue;
            if (!wf_parse_digits(word, &id) || id == 0 || id > h.vertices) return WF_NOT_METIS;
            neighbours++;
        }
        if (++lines > h.vertices && width) return WF_NOT_METIS;
        uneven += width && width != header_width;
    }
    if (whole_file && (lines < h.vertices || neighbours != 2 * h.edges)) return WF_CUT_METIS;
    return uneven > (whole_file ? 0 : lines / 16) ? WF_METIS : WF_METIS_OR_EDGES;
}

static uint64_t count_vertices(const wf_piece *piece) {
    uint64_t count = 0;
    for (const char *at = piece->begin; at < piece->end; at = (const char *)rawmemchr(at, '\n') + 1)
        count += !is_comment(at);
    return count;
}

static bool parse_vertex(const header *h, wf_piece *piece, const char **at, uint64_t u) {
    wf_weight w = {0};
    for (uint64_t k = 0; k < h->leading; k++)
        if (!wf_read_weight(piece, at, false, &w)) return false;
    w.whole = 0;
    while (*wf_skip_blanks(*at) != '\n') {
        uint64_t v;
        if (!wf_read_index(piece, at, "neighbour", h->vertices, &v) ||
            (h->weighted && !wf_read_weight(piece, at, true, &w)))
            return false;
        piece->tallies[NEIGHBOURS]++;
        piece->tallies[LOOPS] += u == v;
        piece->tallies[ASYMMETRY] += wf_asymmetry(u, v, (uint64_t)w.whole);
        if (u <= v) wf_piece_add(piece, u, v, w);
    }
    return true;
}

static void parse_vertices(wf_reader *reader, wf_piece *piece) {
    const header *h = reader->state;
    for (const char *at = piece->begin; at < piece->end; at = wf_after_line(at)) {
        uint64_t u = piece->first_record + piece->records;
        if (is_comment(at) || (u >= h->vertices && *wf_skip_blanks(at) == '\n')) continue;
        if (!wf_count_record(reader, piece, at) || !parse_vertex(h, piece, &at, u)) return;
    }
}

static GrB_Info check_edges(wf_reader *reader) {
    const header *h = reader->state;
    uint64_t listed = reader->tallies[NEIGHBOURS];
    /* Writers differ on whether a loop is listed once or twice. */
    if (listed != 2 * h->edges && listed + reader->tallies[LOOPS] != 2 * h->edges)
        return wf_text_fail(&reader->text, NULL,
                            "%llu edges promised, each from both ends, but %llu ends found",
                            (unsigned long long)h->edges, (unsigned long long)listed);
    if (reader->tallies[ASYMMETRY])
        return wf_text_fail(&reader->text, NULL,
                            "by the end of the file, some edge is not listed from both ends with one weight");
    return GrB_SUCCESS;
}

GrB_Info wf_open_metis(wf_reader *reader) {
    wf_text *text = &reader->text;
    header *h = reader->state = wf_alloc_zero(1, sizeof *h);
    if (!h) return GrB_OUT_OF_MEMORY;
    WF_RETURN_IF_FAILED(wf_text_skip(text, "%"));
    if (text->at == text->end) return wf_text_fail(text, NULL, "the file ends before its METIS header");
    if (!read_header(text->at, h) || h->edges > WF_MAX_DIMENSION)
        return wf_text_fail(text, text->at, "expected the METIS header: VERTICES EDGES [FORMAT [WEIGHTS]]");
    reader->record = "vertex lines";
    WF_RETURN_IF_FAILED(wf_accept_sizes(reader, h->vertices, h->vertices, h->vertices, 1));
    reader->symmetric = reader->lists = true;
    reader->type = h->weighted ? GrB_INT64 : NULL;
    reader->count = count_vertices;
    reader->parse = parse_vertices;
    reader->finish = check_edges;
    wf_bytes_printf(&reader->description, "METIS%s", h->leading ? ", vertex weights ignored" : "");
    return GrB_SUCCESS;
}
