/* A plain .weft file is read in place. Its compressed copy is loaded whole, and is the reference. */
#include "tests/io/support.h"

#include "io/formats/binary.h"

#include <xxhash.h>
#include <zlib.h>

static void add_names(wf_bytes *to, const weft_names *names) {
    char buffer[WEFT_NUMBER_SIZE];
    for (GrB_Index k = 0; k < weft_names_count(names) && k < 100; k++)
        wf_bytes_printf(to, "%s,", weft_names_get(names, k, buffer));
}

/* Spells out all that a reader tells, with a hash of each batch. */
static GrB_Info transcribe(wf_bytes *to, const char *path, weft_load_options options) {
    weft_edge_reader *reader = NULL;
    const weft_edge_batch *b;
    WF_RETURN_IF_FAILED(weft_edges_open(&reader, path, &options, 0, 1));
    const weft_edge_info *e = weft_edges_info(reader);
    wf_bytes_printf(to, "%d %d%d%d%d%d %gx%g %g %.22s %s", (int)e->format, e->divided, e->weighted,
                    e->symmetric, e->bipartite, e->sized, (double)e->nrows, (double)e->ncols,
                    (double)e->promised_records, e->description, e->warnings);
    add_names(to, e->row_names);
    add_names(to, e->col_names);
    GrB_Info info;
    while ((info = weft_edges_next(&b, reader)) == GrB_SUCCESS) {
        uint64_t hash = XXH64(b->targets, 8 * b->count, XXH64(b->sources, 8 * b->count, b->records));
        if (b->weights) hash = XXH64(b->weights, 8 * b->count, hash);
        wf_bytes_printf(to, " %llx %g", (unsigned long long)hash, b->progress);
    }
    weft_edges_close(&reader);
    return info == GrB_NO_VALUE ? GrB_SUCCESS : info;
}

/* Tells whether the bytes were accepted. Both copies take one name, which warnings quote. */
static bool compare_readings(const wf_bytes *bytes, weft_load_options options) {
    wf_bytes streamed = {0}, whole = {0};
    options.format = WEFT_FORMAT_WEFT;
    remove("s.weft"); /* some file systems flush a file that is overwritten */
    write_file("s.weft", bytes->data, bytes->size);
    GrB_Info info = transcribe(&streamed, "s.weft", options);
    if (info != GrB_SUCCESS) assert_memory_equal(weft_last_error(), "s.weft: ", 8);
    remove("s.weft");
    gzFile packed = gzopen("s.weft", "wb0");
    assert_int_equal(gzwrite(packed, bytes->data, (unsigned)bytes->size), bytes->size);
    assert_int_equal(gzclose(packed), Z_OK);
    assert_int_equal(transcribe(&whole, "s.weft", options) == GrB_SUCCESS, info == GrB_SUCCESS);
    assert_string_equal(wf_bytes_text(&streamed), wf_bytes_text(&whole));
    wf_bytes_free(&streamed);
    wf_bytes_free(&whole);
    return info == GrB_SUCCESS;
}

static void compare_options(const char *path, int ways) {
    wf_bytes bytes = read_file(path);
    for (int bits = 0; bits < ways; bits++) {
        weft_load_options o = {.drop_loops = bits & 1, .ignore_weights = bits & 2, .undirected = bits & 4};
        assert_true(compare_readings(&bytes, o) || o.undirected);
    }
    wf_bytes_free(&bytes);
}

static const char *saved(weft_graph *graph) {
    OK(weft_graph_save("g.weft", WEFT_FORMAT_AUTO, graph));
    weft_graph_free(&graph);
    return "g.weft";
}

#define HYPERSPARSE \
    "%%MatrixMarket matrix coordinate integer symmetric\n9000000000 9000000000 2\n8000000000 2 -4\n7 7 1\n"

static void batches_equal_those_of_a_whole_load(void **state) {
    (void)state;
    const char *texts[] = {"1 2\n2 1\n9 9\n5 2\n", "1 1 nan\n1 2 0.5\n2 1 nan\n7 7 3\n",
                           "a b 2\nb c 2\nc c 2\n", "%%MatrixMarket matrix coordinate real general\n3 3 0\n",
                           HYPERSPARSE};
    for (size_t k = 0; k < COUNT(texts); k++)
        for (int way = 0; way < 3; way++)
            compare_options(
                saved(parse(texts[k], (weft_load_options){.undirected = way == 1, .bipartite = way == 2})),
                8);
    compare_options(SAMPLES "/labels.weft", 8);
    compare_options(SAMPLES "/chunks.weft", 8);
    compare_options(saved(load("uniform:14", (weft_load_options){0})), 1); /* two batches */
}

/* Mends the checksum of the section that holds this byte, so that only the other checks stand in the way. */
static void reseal(wf_bytes *bytes, size_t changed) {
    wf_section s;
    for (size_t at = WF_MAGIC_SIZE; at + sizeof s <= changed; at += sizeof s + s.size) {
        char *payload = bytes->data + at + sizeof s;
        memcpy(&s, bytes->data + at, sizeof s);
        uint64_t sum = XXH64(payload, s.size - sizeof sum, 0);
        if (s.kind == WF_SECTION_MATRIX)
            memcpy(payload + s.size - sizeof sum, &sum, sizeof sum);
        else
            s.checksum = XXH3_64bits_withSeed(payload, s.size, s.kind);
        memcpy(bytes->data + at, &s, sizeof s);
    }
}

static void damage_is_noticed(void **state) {
    (void)state;
    const weft_load_options none = {0};
    const char *paths[] = {SAMPLES "/labels.weft", SAMPLES "/chunks.weft", saved(parse(HYPERSPARSE, none))};
    for (size_t p = 0; p < COUNT(paths); p++) {
        wf_bytes sound = read_file(paths[p]), bytes = read_file(paths[p]);
        int64_t blocks = wf_memory_live_blocks();
        for (size_t k = 1; k < sound.size; k += 3) {
            assert_false(compare_readings(&(wf_bytes){.data = sound.data, .size = k}, none));
            bytes.data[k] ^= 2;
            assert_false(compare_readings(&bytes, none));
            reseal(&bytes, k);
            if (p != 1 || k > 80) compare_readings(&bytes, none); /* chunks take any dimensions */
            memcpy(bytes.data, sound.data, sound.size);
        }
        assert_int_equal(wf_memory_live_blocks(), blocks);
        wf_bytes_free(&sound);
        wf_bytes_free(&bytes);
    }
}

/* A reader that had loaded the file would not notice. */
static void a_change_after_opening_is_noticed(void **state) {
    (void)state;
    weft_edge_reader *reader = NULL;
    const weft_edge_batch *batch;
    const char *path = saved(parse("1 2 5\n2 3 6\n", (weft_load_options){0}));
    wf_bytes other = read_file(path);
    OK(weft_edges_open(&reader, saved(parse("1 2 5\n2 3 7\n", (weft_load_options){0})), NULL, 0, 1));
    write_file(path, other.data, other.size);
    expect_error(weft_edges_next(&batch, reader), "g.weft: the file changed");
    expect_error(weft_edges_next(&batch, reader), "already failed");
    weft_edges_close(&reader);
    wf_bytes_free(&other);
}

int test_streaming(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(batches_equal_those_of_a_whole_load),
                                       cmocka_unit_test(damage_is_noticed),
                                       cmocka_unit_test(a_change_after_opening_is_noticed)};
    return cmocka_run_group_tests_name("streaming", tests, NULL, NULL);
}
