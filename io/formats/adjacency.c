/* Reads adjacency lists, with a vertex and then its neighbours on each line, and Graphalytics' vertex lists.
 */
#include "io/graph/reader.h"
#include "io/table/cells.h"

static bool read_id(wf_piece *piece, wf_span word, uint64_t *id) {
    return wf_parse_digits(word, id) ||
           wf_piece_fail(piece, word.text, "%s is not a vertex id from 0 to 2^64 - 1", wf_quote(word).text);
}

/* Reads the vertex that starts a line; false if there is none, or on failure. */
static bool read_vertex(wf_piece *piece, const char **at, uint64_t *id) {
    wf_span word = wf_next_word(at);
    if (!word.size || wf_is_comment(word.text, ' ', false)) return false;
    if (word.size > 1 && word.text[word.size - 1] == ':') word.size--;
    return read_id(piece, word, id);
}

static void parse_lists(wf_reader *reader, wf_piece *piece) {
    (void)reader;
    for (const char *at = piece->begin; at < piece->end && !piece->failure; at = wf_after_line(at)) {
        uint64_t u, v;
        if (!read_vertex(piece, &at, &u)) continue;
        wf_span word = wf_next_word(&at);
        if (!word.size) piece->vertices[piece->vertex_count++] = u;
        for (; word.size && read_id(piece, word, &v); word = wf_next_word(&at)) {
            wf_piece_add(piece, u, v, (wf_weight){0});
            piece->records++;
        }
    }
}

/* What follows an id is that vertex's properties. */
static void parse_vertices(wf_reader *reader, wf_piece *piece) {
    (void)reader;
    for (const char *at = piece->begin; at < piece->end && !piece->failure; at = wf_after_line(at))
        piece->vertex_count += read_vertex(piece, &at, &piece->vertices[piece->vertex_count]);
}

GrB_Info wf_open_adjacency(wf_reader *reader) {
    reader->divisible = reader->lists = true;
    reader->parse = parse_lists;
    wf_bytes_printf(&reader->description, "adjacency lists");
    return GrB_SUCCESS;
}

GrB_Info wf_open_vertex_list(wf_reader *reader) {
    reader->format = WEFT_FORMAT_ADJACENCY;
    reader->parse = parse_vertices;
    return GrB_SUCCESS;
}
