/* Feeds the reader of FORMAT. It must give a sound graph or an error that names the file, and the same
 * answer however the text is cut into pieces. */
#include "tests/fuzz/fuzz.h"

#include "base/settings.h"
#include "io/formats/binary_stream.h"

static void seal_sections(uint8_t *bytes, size_t size) {
    wf_section section;
    for (size_t at = WF_MAGIC_SIZE; at + sizeof section <= size; at += sizeof section + section.size) {
        uint8_t *payload = bytes + at + sizeof section;
        memcpy(&section, bytes + at, sizeof section);
        if (section.size > size - at - sizeof section) return;
        if (section.kind == WF_SECTION_MATRIX)
            seal_matrix(payload, section.size);
        else
            section.checksum = XXH3_64bits_withSeed(payload, section.size, section.kind);
        memcpy(bytes + at, &section, sizeof section);
    }
}

static void check_names(const weft_names *names) {
    for (GrB_Index k = 0, found; k < weft_names_count(names) && k < 64; k++) {
        char buffer[WEFT_NUMBER_SIZE];
        REQUIRE(weft_names_find(&found, names, weft_names_get(names, k, buffer)) == GrB_SUCCESS &&
                found == k);
    }
}

/* A hash of the graph, or of the error. */
static uint64_t outcome(const uint8_t *bytes, size_t size, const weft_load_options *options) {
    weft_graph *graph = NULL;
    if (weft_graph_parse(&graph, bytes, size, "fuzzed", options) != GrB_SUCCESS) {
        const char *error = weft_last_error();
        REQUIRE(!graph && !strncmp(error, "fuzzed", strlen("fuzzed")));
        return XXH64(error, strlen(error), 0);
    }
    const weft_input_report *report = &graph->report;
    REQUIRE(report->records == report->edges + report->loops_dropped + report->repeats_merged);
    REQUIRE(wf_is_utf8(wf_span_of(report->description)) && wf_is_utf8(wf_span_of(report->warnings)));
    check_names(graph->row_names);
    check_names(graph->col_names);
    uint64_t hash = check_matrix(graph->matrix);
    weft_graph_free(&graph);
    return hash;
}

/* Reading a .weft file in place must accept what loading accepts, and give as many entries. */
static void check_stream(const uint8_t *bytes, size_t size, const weft_load_options *options) {
    weft_graph *graph = NULL;
    wf_reader *reader = NULL;
    wf_binary_stream *stream = NULL;
    weft_names *names[2] = {NULL};
    GrB_Info loaded = weft_graph_parse(&graph, bytes, size, "fuzzed", options);
    GrB_Info info = wf_reader_open(&reader, (wf_input){"fuzzed", true, bytes, size}, options);
    if (info == GrB_SUCCESS) info = wf_binary_stream_open(&stream, names, reader);
    REQUIRE(info == GrB_NO_VALUE || loaded == GrB_OUT_OF_MEMORY || !stream == !graph);
    GrB_Index count = 0, expected;
    for (; stream && count < (GrB_Index)wf_binary_stream_count(stream); count++) {
        wf_stored_entry e;
        REQUIRE(wf_binary_stream_next(&e, stream) == GrB_SUCCESS && e.row < reader->nrows &&
                e.col < reader->ncols);
    }
    if (stream && graph)
        REQUIRE(GrB_Matrix_nvals(&expected, graph->matrix) == GrB_SUCCESS && count == expected);
    wf_binary_stream_close(stream);
    weft_names_free(&names[0]);
    weft_names_free(&names[1]);
    wf_reader_close(&reader);
    weft_graph_free(&graph);
}

static weft_load_options options_from(uint64_t bits) {
    static const char *const columns[8] = {"2,1", "1,3,2", "from,to", "to,1,weight"};
    return (weft_load_options){.format = FORMAT,
                               .undirected = bits & 1,
                               .bipartite = bits & 2,
                               .ignore_weights = bits & 4,
                               .drop_loops = bits & 8,
                               .columns = columns[bits >> 4 & 7],
                               .separator = "\0\0\0,;\t| "[bits >> 8 & 7],
                               .decimal = "\0\0.,"[bits >> 12 & 3],
                               .header = (weft_header)((bits >> 16) % 3),
                               .repeats = (weft_repeats)((bits >> 24) % 5)};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    start_once();
    uint8_t *bytes = malloc(size ? size : 1);
    REQUIRE(bytes);
    memcpy(bytes, data, size);
    if (FORMAT == WEFT_FORMAT_WEFT) seal_sections(bytes, size);
    uint64_t bits = XXH64(data, size, 0);
    weft_load_options options = options_from(bits >> 63 ? bits : 0);
    uint64_t whole = outcome(bytes, size, &options);
    int64_t grain = wf_settings.grain;
    wf_settings.grain = 2;
    REQUIRE(outcome(bytes, size, &options) == whole);
    wf_settings.grain = grain;
    if (FORMAT == WEFT_FORMAT_WEFT) check_stream(bytes, size, &options);
    free(bytes);
    return 0;
}
