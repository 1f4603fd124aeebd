/* The .weft format. The samples were written by version 1, and must be read for ever. */
#include "tests/io/support.h"

#include "base/settings.h"
#include "io/formats/binary.h"
#include "operations/interchange/serialize.h"

#include <xxhash.h>

#define LABELLED SAMPLES "/labels.weft"
#define STREAMED SAMPLES "/chunks.weft"

static void version_1_is_read(void **state) {
    (void)state;
    weft_graph *graph = load(LABELLED, (weft_load_options){0});
    assert_string_equal(spell(graph), "3x3 Bonn>Köln=27.5 Köln>Bonn=27.5 Ulm>Ulm=0");
    assert_true(graph->report.symmetric && graph->row_names == graph->col_names);
    assert_true(graph->report.edges == 2 && graph->report.loops == 1);
    weft_graph_free(&graph);
    expect_graph(STREAMED, (weft_load_options){0}, "2x2 10>10=1 10>35=1 35>10=1 35>35=2");
}

static void options_apply(void **state) {
    (void)state;
    expect_graph(LABELLED, (weft_load_options){.ignore_weights = true}, "3x3 Bonn>Köln Köln>Bonn Ulm>Ulm");
    expect_graph(LABELLED, (weft_load_options){.undirected = true, .drop_loops = true},
                 "3x3 Bonn>Köln=27.5 Köln>Bonn=27.5");
    expect_graph(STREAMED, (weft_load_options){.ignore_weights = true, .drop_loops = true},
                 "2x2 10>35 35>10");
    check_parts(LABELLED, (weft_load_options){0}, 2, false);
    for (int bipartite = 0; bipartite < 2; bipartite++) {
        weft_graph *graph = parse("5 9000000000 2\n", (weft_load_options){.bipartite = bipartite});
        OK(weft_graph_save("b.weft", WEFT_FORMAT_AUTO, graph));
        expect_graph("b.weft", (weft_load_options){0},
                     bipartite ? "1x1 5>9000000000=2" : "2x2 5>9000000000=2");
        expect_graph("b.weft", (weft_load_options){.undirected = true},
                     bipartite ? "!separate sets" : "2x2 5>9000000000=2 9000000000>5=2");
        weft_graph_free(&graph);
    }
}

static void every_cut_and_changed_byte_is_noticed(void **state) {
    (void)state;
    const weft_load_options options = {.format = WEFT_FORMAT_WEFT};
    for (int sample = 0; sample < 2; sample++) {
        wf_bytes bytes = read_file(sample ? STREAMED : LABELLED);
        int64_t blocks = wf_memory_live_blocks();
        weft_graph *graph = NULL;
        for (size_t k = 0; k < bytes.size; k++) {
            assert_int_equal(weft_graph_parse(&graph, bytes.data, k, "f", &options), GrB_INVALID_VALUE);
            bytes.data[k] ^= 4;
            assert_int_equal(weft_graph_parse(&graph, bytes.data, bytes.size, "f", &options),
                             GrB_INVALID_VALUE);
            bytes.data[k] ^= 4;
        }
        assert_int_equal(wf_memory_live_blocks(), blocks);
        wf_bytes_free(&bytes);
    }
}

static void a_later_version_is_refused(void **state) {
    (void)state;
    wf_bytes bytes = read_file(LABELLED);
    wf_section *section = (wf_section *)(bytes.data + WF_MAGIC_SIZE);
    ((wf_description *)(section + 1))->version = 2;
    section->checksum = XXH3_64bits_withSeed(section + 1, section->size, section->kind);
    weft_graph *graph = NULL;
    expect_error(weft_graph_parse(&graph, bytes.data, bytes.size, "f", NULL),
                 "f: the .weft file has version 2");
    wf_bytes_free(&bytes);
}

enum { ORDER = 24, CHECKSUM_SIZE = 8 };

/* A symmetric matrix with loops and empty rows, whose index k is k * stride. */
static GrB_Matrix symmetric_matrix(GrB_Type type, GrB_Index stride, uint64_t *loops) {
    GrB_Matrix A = NULL;
    uint64_t seed = 5;
    OK(GrB_Matrix_new(&A, type, ORDER * stride, ORDER * stride));
    *loops = 0;
    for (GrB_Index i = 0; i < ORDER; i++)
        for (GrB_Index j = 0; j <= i; j++) {
            if (i % 5 == 2 || j % 5 == 2 || next_random(&seed) % 3) continue;
            OK(GrB_Matrix_setElement_UINT64(A, 1 + i + j, i * stride, j * stride));
            OK(GrB_Matrix_setElement_UINT64(A, 1 + i + j, j * stride, i * stride));
            *loops += i == j;
        }
    return A;
}

static GrB_Info read_from(void *to, size_t size, void *cursor) {
    memcpy(to, *(char **)cursor, size);
    *(char **)cursor += size;
    return GrB_SUCCESS;
}

/* Deserializes after mending the checksum, so that only the other checks stand in the way. */
static GrB_Info read_resealed(int64_t *loops, char *bytes, size_t size) {
    GrB_Matrix A = NULL;
    uint64_t sum = XXH64(bytes, size - sizeof sum, 0);
    memcpy(bytes + size - sizeof sum, &sum, sizeof sum);
    GrB_Info info = wf_deserialize_counting(&A, loops, NULL, read_from, &bytes, size);
    GrB_free(&A);
    return info;
}

/* Repeats each column in the next place of its row. The offsets lie before the columns, and start at 0. */
static void expect_repeats_refused(char *bytes, size_t size, char *columns) {
    int64_t loops, begin, end;
    memcpy(&end, columns - sizeof end, sizeof end);
    for (const char *offset = columns - 2 * sizeof end; end > 0; offset -= sizeof end, end = begin) {
        memcpy(&begin, offset, sizeof begin);
        for (int64_t p = begin + 1; p < end; p++) {
            char *column = columns + (size_t)p * sizeof(uint32_t), kept = *column;
            *column = *(column - sizeof(uint32_t));
            expect_error(read_resealed(&loops, bytes, size), "a column is out of order");
            *column = kept;
        }
    }
}

static void audit_every_entry(GrB_Type type, size_t value_size, GrB_Index stride) {
    enum { FLAGS_AT = 12, SYMMETRIC = 8 | 16 };
    uint64_t loops;
    int64_t found = -1;
    char bytes[8192];
    GrB_Index size = sizeof bytes, count;
    GrB_Matrix A = symmetric_matrix(type, stride, &loops);
    OK(GrB_Matrix_nvals(&count, A));
    OK(GrB_Matrix_serialize(bytes, &size, A));
    GrB_free(&A);
    char *values = bytes + size - CHECKSUM_SIZE - count * value_size;
    char *columns = values - count * sizeof(uint32_t);
    for (int marked = 0; marked < 2; marked++) {
        bytes[FLAGS_AT] = (char)((bytes[FLAGS_AT] & ~SYMMETRIC) | (marked ? SYMMETRIC : 0));
        OK(read_resealed(&found, bytes, size));
        assert_true(loops > 0 && (uint64_t)found == loops);
        expect_repeats_refused(bytes, size, columns);
    }
    GrB_Index accepted = 0;
    for (GrB_Index p = 0; p < count; p++) {
        char *value = values + (p + 1) * value_size - 1, *column = columns + p * sizeof(uint32_t);
        *value ^= 1;
        accepted += read_resealed(&found, bytes, size) == GrB_SUCCESS;
        *value ^= 1;
        *column ^= 1;
        assert_int_equal(read_resealed(&found, bytes, size), GrB_INVALID_OBJECT);
        *column ^= 1 | 64;
        expect_error(read_resealed(&found, bytes, size), "a column is out of order or out of range");
        *column ^= 64;
    }
    assert_int_equal(accepted, loops); /* only a loop is its own mirror image */
}

static void every_block_is_audited(void **state) {
    (void)state;
    const wf_settings_values usual = wf_settings;
    for (int tiny = 0; tiny < 2; tiny++) {
        if (tiny) wf_settings.grain = 2;
        wf_settings.threads = 1 + tiny;
        audit_every_entry(GrB_FP64, sizeof(double), 1);
        audit_every_entry(GrB_INT32, sizeof(int32_t), 1);
        audit_every_entry(GrB_INT16, sizeof(int16_t), 1);
        audit_every_entry(GrB_FP64, sizeof(double), UINT64_C(1) << 40);
    }
    wf_settings = usual;
}

/* The cause starts with "the", which must not pass for the name. */
static void a_failure_names_even_a_short_input(void **state) {
    (void)state;
    weft_graph *graph = NULL;
    expect_error(weft_graph_parse(&graph, "\x89WEFT", 5, "t", NULL), "t: the .weft file is cut off");
}

int test_binary(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(version_1_is_read),
                                       cmocka_unit_test(options_apply),
                                       cmocka_unit_test(every_cut_and_changed_byte_is_noticed),
                                       cmocka_unit_test(every_block_is_audited),
                                       cmocka_unit_test(a_later_version_is_refused),
                                       cmocka_unit_test(a_failure_names_even_a_short_input)};
    return cmocka_run_group_tests_name("binary", tests, NULL, NULL);
}
