#include "tests/io/support.h"

#include "io/graph/reader.h"

#include "base/settings.h"

#include <xxhash.h>

typedef struct {
    GrB_Index nrows, ncols, count, *rows, *cols;
    double *values;
} entries;

static entries entries_of(GrB_Matrix A) {
    entries e;
    OK(GrB_Matrix_nrows(&e.nrows, A));
    OK(GrB_Matrix_ncols(&e.ncols, A));
    OK(GrB_Matrix_nvals(&e.count, A));
    e.rows = wf_alloc(3 * e.count, sizeof *e.rows);
    e.cols = e.rows + e.count;
    e.values = (double *)(e.cols + e.count);
    OK(GrB_Matrix_extractTuples_FP64(e.rows, e.cols, e.values, &e.count, A));
    return e;
}

const char *spell(const weft_graph *graph) {
    static char text[4096];
    entries e = entries_of(graph->matrix);
    int size =
        snprintf(text, sizeof text, "%llux%llu", (unsigned long long)e.nrows, (unsigned long long)e.ncols);
    for (GrB_Index k = 0; k < e.count && size < (int)sizeof text; k++) {
        char source[WEFT_NUMBER_SIZE], target[WEFT_NUMBER_SIZE], value[WEFT_NUMBER_SIZE + 1] = "";
        if (graph->report.weighted) {
            value[0] = '=';
            weft_format_double(value + 1, e.values[k]);
        }
        size += snprintf(text + size, sizeof text - (size_t)size, " %s>%s%s",
                         weft_names_get(graph->row_names, e.rows[k], source),
                         weft_names_get(graph->col_names, e.cols[k], target), value);
    }
    wf_free(e.rows);
    return text;
}

uint64_t fingerprint(const weft_graph *graph) {
    entries e = entries_of(graph->matrix);
    uint64_t hash = XXH3_64bits_withSeed(e.rows, 3 * e.count * sizeof *e.rows, e.nrows * 31 + e.ncols);
    const weft_names *sets[] = {graph->row_names, graph->col_names};
    for (int set = 0; set < 2; set++)
        for (GrB_Index k = 0; k < weft_names_count(sets[set]) && k < 1000000; k++) {
            char buffer[WEFT_NUMBER_SIZE];
            const char *name = weft_names_get(sets[set], k, buffer);
            hash = XXH3_64bits_withSeed(name, strlen(name), hash);
        }
    wf_free(e.rows);
    return hash;
}

/* Applies the option at the start of a message's text, as the command would; false if it takes a value of the
 * user's choice. */
static bool apply_advice(weft_load_options *options, const char *advice, char value[32]) {
    char name[32] = "";
    sscanf(advice, "--%31[a-z-] %31[a-z0-9,-]", name, value);
    value[strlen(value) - wf_span_ends(wf_span_of(value), ",")] = '\0';
    bool format = !strcmp(name, "format"), columns = !strcmp(name, "columns") && wf_is_digit(*value),
         encoding = !strcmp(name, "encoding") && *value == 'w';
    if (format) OK(weft_format_parse(&options->format, value));
    if (columns) options->columns = value;
    if (encoding) options->encoding = value;
    if (strstr(name, "header")) options->header = *name == 'h' ? WEFT_HEADER_PRESENT : WEFT_HEADER_ABSENT;
    if (!strcmp(name, "decimal")) options->decimal = ',';
    if (!strcmp(name, "separator")) options->separator = ',';
    options->partial |= !strcmp(name, "partial");
    options->directed |= !strcmp(name, "directed");
    options->undirected |= !strcmp(name, "undirected");
    return format || columns || encoding || (strcmp(name, "columns") != 0 && strcmp(name, "encoding") != 0);
}

/* Whether each option that the last error suggests reads the file. */
static bool advice_works(const reading *r) {
    char message[1024];
    snprintf(message, sizeof message, "%s", weft_last_error());
    for (const char *advice = message; (advice = strstr(advice, " --")); advice++) {
        char value[32] = "";
        weft_load_options options = r->options;
        weft_graph *graph = NULL;
        if (apply_advice(&options, advice + 1, value) &&
            weft_graph_parse(&graph, r->text, strlen(r->text), r->name, &options) != GrB_SUCCESS) {
            print_error("%s\n  advice: %s\n  leads to: %s\n", r->text, advice, weft_last_error());
            return false;
        }
        weft_graph_free(&graph);
    }
    return true;
}

static bool reads_as_expected(const reading *r) {
    weft_graph *graph = NULL;
    GrB_Info info = weft_graph_parse(&graph, r->text, strlen(r->text), r->name, &r->options);
    const char *found = info == GrB_SUCCESS ? spell(graph) : weft_last_error();
    const char *warnings = graph ? graph->report.warnings : "";
    bool right = r->expected[0] == '!' ? info < GrB_SUCCESS && !graph && strstr(found, r->expected + 1)
                                       : info == GrB_SUCCESS && !strcmp(found, r->expected);
    right &= r->warning ? strstr(warnings, r->warning) != NULL : !*warnings;
    if (!right)
        print_error("%s\n  expected: %s\n  found: %s\n  warnings: %s\n", r->text, r->expected, found,
                    warnings);
    weft_graph_free(&graph);
    return right && (info == GrB_SUCCESS || advice_works(r));
}

void check_readings(const reading *readings, size_t count) {
    const wf_settings_values usual = wf_settings;
    int64_t blocks = wf_memory_live_blocks();
    int wrong = 0;
    for (size_t k = 0; k < count; k++) {
        bool right = reads_as_expected(&readings[k]);
        wf_settings.threads = 3;
        wf_settings.grain = 1;
        wrong += !right || !reads_as_expected(&readings[k]);
        wf_settings = usual;
    }
    assert_int_equal(wrong, 0);
    assert_int_equal(wf_memory_live_blocks(), blocks);
}

weft_graph *load(const char *input, weft_load_options options) {
    weft_graph *graph = NULL;
    OK(weft_graph_load(&graph, input, &options));
    return graph;
}

weft_graph *parse(const char *text, weft_load_options options) {
    weft_graph *graph = NULL;
    OK(weft_graph_parse(&graph, text, strlen(text), "text", &options));
    return graph;
}

void expect_error(GrB_Info info, const char *part) {
    assert_true(info < GrB_SUCCESS);
    if (!strstr(weft_last_error(), part)) fail_msg("\"%s\" lacks \"%s\"", weft_last_error(), part);
}

void expect_graph(const char *input, weft_load_options options, const char *expected) {
    weft_graph *graph = NULL;
    if (expected[0] == '!') {
        expect_error(weft_graph_load(&graph, input, &options), expected + 1);
        assert_null(graph);
        return;
    }
    graph = load(input, options);
    assert_string_equal(spell(graph), expected);
    weft_graph_free(&graph);
}

void write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

wf_bytes read_file(const char *path) {
    wf_bytes bytes = {0};
    char block[4096];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    for (size_t got; (got = fread(block, 1, sizeof block, file));)
        wf_bytes_add(&bytes, block, got);
    fclose(file);
    return bytes;
}

void expect_file(const char *path, const char *text) {
    wf_bytes bytes = read_file(path);
    assert_string_equal(wf_bytes_text(&bytes), text);
    wf_bytes_free(&bytes);
}

static GrB_Index index_of(const weft_edge_info *info, const weft_names *names, uint64_t id) {
    char digits[WEFT_NUMBER_SIZE];
    wf_spell_unsigned(digits, id);
    if (!info->sized) OK(weft_names_find(&id, names, digits));
    return id;
}

static void add_batch(GrB_Matrix A, const weft_graph *graph, const weft_edge_info *info,
                      const weft_edge_batch *batch) {
    for (uint64_t k = 0; k < batch->count; k++) {
        GrB_Index i = index_of(info, graph->row_names, batch->sources[k]);
        GrB_Index j = index_of(info, graph->col_names, batch->targets[k]);
        double weight = batch->weights ? batch->weights[k] : 1;
        OK(GrB_Matrix_setElement_FP64(A, weight, i, j));
        if (info->symmetric) OK(GrB_Matrix_setElement_FP64(A, weight, j, i));
    }
}

void check_parts(const char *input, weft_load_options options, int parts, bool divided) {
    options.repeats = WEFT_REPEATS_LAST;
    weft_graph *graph = load(input, options), gathered = *graph;
    uint64_t records = 0, promised = 0;
    OK(GrB_Matrix_new(&gathered.matrix, GrB_FP64, weft_names_count(graph->row_names),
                      weft_names_count(graph->col_names)));
    for (int part = 0; part < parts; part++) {
        weft_edge_reader *reader;
        const weft_edge_batch *batch;
        uint64_t edges = 0;
        GrB_Info status;
        OK(weft_edges_open(&reader, input, &options, part, parts));
        const weft_edge_info *info = weft_edges_info(reader);
        assert_int_equal(info->divided, divided);
        if (part == 0) promised = info->promised_records;
        for (; (status = weft_edges_next(&batch, reader)) == GrB_SUCCESS; records += batch->records) {
            add_batch(gathered.matrix, graph, info, batch);
            edges += batch->count;
        }
        assert_int_equal(status, GrB_NO_VALUE);
        if (divided && graph->report.records > 1000)
            assert_true(edges < 2 * graph->report.records / (uint64_t)parts);
        weft_edges_close(&reader);
    }
    if (promised != UINT64_MAX) assert_int_equal(records, promised);
    assert_int_equal(fingerprint(&gathered), fingerprint(graph));
    GrB_Matrix_free(&gathered.matrix);
    weft_graph_free(&graph);
}

uint64_t next_random(uint64_t *state) {
    return wf_mix(*state += UINT64_C(0x9E3779B97F4A7C15));
}
