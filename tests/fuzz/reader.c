/* Feeds the reader of FORMAT. It must give a sound graph or an error that names the file, and the same
 * answer however the text is cut into pieces. */
#include "tests/fuzz/fuzz.h"

#include "base/settings.h"
#include "io/formats/binary_stream.h"

#include <archive.h>
#include <archive_entry.h>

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

/* Packs a zip archive's members again with right checksums, so that a mutation reaches the arrays. */
static size_t seal_archive(uint8_t *to, size_t room, const uint8_t *bytes, size_t size) {
    struct archive *in = archive_read_new(), *out = archive_write_new();
    struct archive_entry *member, *copy = archive_entry_new();
    size_t used = 0;
    REQUIRE(in && out && copy);
    archive_read_support_format_zip_streamable(in);
    archive_read_set_options(in, "zip:ignorecrc32");
    archive_write_set_format_zip(out);
    archive_write_zip_set_compression_store(out);
    archive_write_set_bytes_in_last_block(out, 1);
    archive_write_open_memory(out, to, room, &used);
    bool open = archive_read_open_memory(in, bytes, size) == ARCHIVE_OK;
    for (int k = 0; open && k < 12 && archive_read_next_header(in, &member) == ARCHIVE_OK &&
                    archive_entry_pathname(member);
         k++) {
        char data[2048];
        la_ssize_t got = archive_read_data(in, data, sizeof data);
        wf_span name = wf_span_of(archive_entry_pathname(member));
        /* A name that the writer refuses would make it leak its buffer. */
        if (got < 0 || !name.size || strspn(name.text, "abcdefghijklmnopqrstuvwxyz_.") < name.size) break;
        archive_entry_set_pathname(copy, archive_entry_pathname(member));
        archive_entry_set_mode(copy, AE_IFREG | 0644);
        archive_entry_set_size(copy, got);
        if (archive_write_header(out, copy) == ARCHIVE_OK) archive_write_data(out, data, (size_t)got);
    }
    archive_entry_free(copy);
    archive_write_free(out);
    archive_read_free(in);
    return used;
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
                               .directed = !(bits & 1) && bits >> 40 & 1,
                               .complex_values = FORMAT != WEFT_FORMAT_WEFT && bits >> 43 & 1,
                               .partial = bits >> 41 & 1,
                               .drop_zeros = bits >> 42 & 1,
                               .bipartite = bits & 2,
                               .ignore_weights = bits & 4,
                               .drop_loops = bits & 8,
                               .columns = columns[bits >> 4 & 7],
                               .separator = "\0\0:,;\t| "[bits >> 8 & 7],
                               .decimal = "\0\0.,"[bits >> 12 & 3],
                               .header = (weft_header)((bits >> 16) % 3),
                               .repeats = (weft_repeats)((bits >> 24) % 5)};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    start_once();
    static uint8_t sealed[1 << 17];
    if (FORMAT == WEFT_FORMAT_NPZ && XXH64(data, size, 1) % 8) {
        size = seal_archive(sealed, sizeof sealed, data, size);
        data = sealed;
    }
    uint8_t *bytes = malloc(size ? size : 1);
    REQUIRE(bytes);
    memcpy(bytes, data, size);
    if (FORMAT == WEFT_FORMAT_WEFT) seal_sections(bytes, size);
    uint64_t bits = XXH64(data, size, 0);
    weft_load_options options = options_from(bits >> 63 ? bits : 0);
    /* Formats that share a parser share a target. */
    if (FORMAT == WEFT_FORMAT_GRAPHML && memmem(data, size, "gexf", 4)) options.format = WEFT_FORMAT_GEXF;
    if (FORMAT == WEFT_FORMAT_CSV && (bits >> 48 & 3) < 2)
        options.format = bits >> 48 & 1 ? WEFT_FORMAT_MATRIX : WEFT_FORMAT_LABELS;
    uint64_t whole = outcome(bytes, size, &options);
    int64_t grain = wf_settings.grain;
    wf_settings.grain = 2;
    REQUIRE(outcome(bytes, size, &options) == whole);
    wf_settings.grain = grain;
    if (FORMAT == WEFT_FORMAT_WEFT) check_stream(bytes, size, &options);
    free(bytes);
    return 0;
}
