#include "tests/io/support.h"

#include <errno.h>
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const paths[] = {"o.csv", "o.tsv", "o.el", "o.weft", "o.tsv.zst", "o.el.gz", "o.txt"};

static void check_round_trip(const weft_graph *graph, const char *path) {
    OK(weft_graph_save(path, WEFT_FORMAT_AUTO, graph));
    weft_graph *again = load(path, (weft_load_options){0});
    if (fingerprint(again) != fingerprint(graph)) {
        print_error("%s\n", spell(graph));
        fail_msg("%s reads back as %s", path, spell(again));
    }
    weft_graph_free(&again);
}

static void numbers_come_back_bit_for_bit(void **state) {
    (void)state;
    weft_graph graph = {0};
    OK(GrB_Matrix_new(&graph.matrix, GrB_FP64, 1234567, 1234567));
    OK(GrB_Matrix_setElement_FP64(graph.matrix, 0.1 + 0.2, 1234566, 1234566));
    OK(weft_graph_save("o.mtx", WEFT_FORMAT_AUTO, &graph));
    expect_graph("o.mtx", (weft_load_options){0}, "1234567x1234567 1234567>1234567=0.30000000000000004");
    GrB_Matrix_free(&graph.matrix);

    const char *text =
        "%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n1 1 9223372036854775807\n3 2 -7\n";
    weft_graph *whole = parse(text, (weft_load_options){0});
    OK(weft_graph_save("o.mtx", WEFT_FORMAT_AUTO, whole));
    expect_file("o.mtx", text);
    weft_graph_free(&whole);
}

static void complex_values_come_back(void **state) {
    (void)state;
    const weft_load_options options = {.complex_values = true};
    const char *const files[][2] = {
        {"coordinate complex hermitian\n2 2 3\n1 1 4 0\n2 1 1 -3\n2 1 0.5 1\n",
         "2 2 3\n1 1 4 0\n1 2 1.5 2\n2 1 1.5 -2\n"},
        {"coordinate complex symmetric\n2 2 1\n2 1 1 -3\n", "2 2 2\n1 2 1 -3\n2 1 1 -3\n"},
        {"array complex skew-symmetric\n2 2\n1 -3\n", "2 2 2\n1 2 -1 3\n2 1 1 -3\n"},
        {"array complex general\n1 2\n1 2\n3 4\n", "1 2 2\n1 1 1 2\n1 2 3 4\n"}};
    for (size_t k = 0; k < COUNT(files); k++) {
        char text[256];
        snprintf(text, sizeof text, "%%%%MatrixMarket matrix %s", files[k][0]);
        weft_graph *graph = parse(text, options);
        expect_error(weft_graph_save("o.csv", WEFT_FORMAT_AUTO, graph), "only as .mtx or .npz");
        OK(weft_graph_save("o.npz", WEFT_FORMAT_AUTO, graph));
        weft_graph_free(&graph);
        expect_graph("o.npz", (weft_load_options){0}, "!the values are complex");
        graph = load("o.npz", options);
        OK(weft_graph_save("o.mtx", WEFT_FORMAT_AUTO, graph));
        snprintf(text, sizeof text, "%%%%MatrixMarket matrix coordinate complex general\n%s", files[k][1]);
        expect_file("o.mtx", text);
        weft_graph_free(&graph);
    }
}

static void labels_stay_text(void **state) {
    (void)state;
    const char *const cells[] = {"=1+1", "-5", "@a", "'=x", "a,\"b\"", "t\tn\n\\", " x", "#y"};
    const char *const expected[] = {"'=1+1,-5,'@a,''=x,\"a,\"\"b\"\"\",\"t\tn\n\\\",\" x\",\"#y\"\n",
                                    "=1+1\t-5\t@a\t'=x\ta,\"b\"\tt\\tn\\n\\\\\t\" x\"\t\"#y\"\n"};
    for (int k = 0; k < 2; k++) {
        weft_output *output;
        OK(weft_output_open(&output, paths[k], WEFT_FORMAT_AUTO));
        OK(weft_output_header(output, cells, COUNT(cells)));
        OK(weft_output_commit(&output));
        expect_file(paths[k], expected[k]);
    }
}

static void any_labels_come_back(void **state) {
    (void)state;
    const char *const parts[] = {"\"\"", "'", "=",  "-", "+",        " ",      "\t",     "\n",
                                 "\\",   "n", ",",  ";", "|",        "#",      "%",      "{",
                                 "1",    "0", ".0", "é", "\xC2\xA0", "source", "target", "x"};
    uint64_t random = 11;
    for (int trial = 0; trial < 150; trial++) {
        wf_bytes text = {0};
        for (int cell = 0; cell < 2 * (1 + trial % 3); cell++) {
            wf_bytes_put(&text, '"');
            for (uint64_t n = 1 + next_random(&random) % 3; n > 0; n--)
                wf_bytes_printf(&text, "%s", parts[next_random(&random) % COUNT(parts)]);
            wf_bytes_printf(&text, "\"%s", cell % 2 == 0 ? "|" : trial % 2 ? "|2.5\n" : "\n");
        }
        weft_graph *graph = parse(wf_bytes_text(&text), (weft_load_options){.format = WEFT_FORMAT_LABELS,
                                                                            .separator = '|',
                                                                            .header = WEFT_HEADER_ABSENT});
        for (size_t k = 0; k < COUNT(paths); k++)
            check_round_trip(graph, paths[k]);
        weft_graph_free(&graph);
        wf_bytes_free(&text);
    }
}

static void chunks_read_back_as_one_matrix(void **state) {
    (void)state;
    const char *const streamed[] = {"s.mtx", "s.mtx.gz", "s.weft", "s.csv", "s.npz"};
    const weft_chunk chunks[] = {{.nrows = 2,
                                  .nvals = 2,
                                  .offsets = (int64_t[]){0, 0, 2},
                                  .cols = (uint32_t[]){0, 2},
                                  .values = (int32_t[]){4, -5},
                                  .type = GrB_INT32},
                                 {.nrows = 1,
                                  .nvals = 1,
                                  .offsets = (int64_t[]){0, 1},
                                  .cols = (uint32_t[]){1},
                                  .values = (int32_t[]){6},
                                  .type = GrB_INT32,
                                  .first_row = 2}};
    weft_names *names;
    OK(weft_names_from_range(&names, 1, 3));
    for (size_t k = 0; k < COUNT(streamed); k++) {
        weft_output *output;
        OK(weft_output_open(&output, streamed[k], WEFT_FORMAT_AUTO));
        OK(weft_output_begin_matrix(output, GrB_INT64, 3, 3,
                                    &(weft_write_options){.row_names = names, .col_names = names}));
        OK(weft_output_chunk(&chunks[0], output));
        OK(weft_output_chunk(&chunks[1], output));
        OK(weft_output_commit(&output));
        expect_graph(streamed[k], (weft_load_options){0},
                     k == 4 ? "3x3 1>0=4 1>2=-5 2>1=6" : "3x3 2>1=4 2>3=-5 3>2=6");
    }
    weft_names_free(&names);
}

/* The stream's threads form the text of each chunk. */
static void a_streamed_product_is_the_same_on_any_threads(void **state) {
    (void)state;
    weft_graph *graph = load("uniform:9", (weft_load_options){.generate_weights = true});
    wf_bytes texts[2];
    for (int k = 0; k < 2; k++) {
        weft_output *output;
        OK(weft_set_threads(k ? 4 : 1));
        OK(weft_output_open(&output, "product.csv", WEFT_FORMAT_AUTO));
        OK(weft_output_begin_matrix(output, GrB_FP64, 512, 512, NULL));
        OK(weft_project_stream(weft_output_chunk, output, graph->matrix,
                               &(weft_project_options){.num_chunks = 9}));
        OK(weft_output_commit(&output));
        texts[k] = read_file("product.csv");
    }
    OK(weft_set_threads(2));
    assert_true(texts[0].size > 1000000 && !strcmp(wf_bytes_text(&texts[0]), wf_bytes_text(&texts[1])));
    wf_bytes_free(&texts[0]);
    wf_bytes_free(&texts[1]);
    weft_graph_free(&graph);
}

static void a_large_graph_comes_back(void **state) {
    (void)state;
    weft_graph *graph = load("uniform:12", (weft_load_options){.generate_weights = true});
    for (size_t k = 0; k < COUNT(paths); k++)
        check_round_trip(graph, paths[k]);
    weft_graph_free(&graph);
}

static void a_file_appears_whole_or_not_at_all(void **state) {
    (void)state;
    weft_output *output;
    struct stat status;
    write_file("kept", "old", 3);
    assert_int_equal(chmod("kept", 0600) | symlink("kept", "link"), 0);
    OK(weft_output_open(&output, "link", WEFT_FORMAT_AUTO));
    OK(weft_output_bytes(output, "new", 3));
    weft_output_discard(&output);
    expect_file("kept", "old");

    /* A limit on file size stands in for a full disk. */
    weft_graph *graph = load("uniform:10", (weft_load_options){0});
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    for (int k = 0; k < 2; k++) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, usual.rlim_max});
        GrB_Info info = weft_graph_save(k ? "absent.gz" : "link", WEFT_FORMAT_AUTO, graph);
        int cause = errno;
        setrlimit(RLIMIT_FSIZE, &usual);
        assert_true(info == WEFT_IO_ERROR && cause == EFBIG);
    }
    weft_graph_free(&graph);
    expect_file("kept", "old");
    assert_int_equal(access("absent.gz", F_OK), -1);

    OK(weft_output_open(&output, "link", WEFT_FORMAT_AUTO));
    OK(weft_output_bytes(output, "new", 3));
    OK(weft_output_commit(&output));
    expect_file("kept", "new");
    assert_true(stat("kept", &status) == 0 && (status.st_mode & 0777) == 0600);
    glob_t leftovers;
    assert_int_equal(glob(".weft-*", 0, NULL, &leftovers), GLOB_NOMATCH);
    expect_error(weft_output_open(&output, "no/folder.csv", WEFT_FORMAT_AUTO),
                 "no/folder.csv: cannot create");
}

static void no_name_promises_another_format(void **state) {
    (void)state;
    const char *const names[] = {"o.graph",   "o.parquet", "o.XLSX", "o.json.gz",
                                 "o.graphml", "o.adj",     "o.zip"};
    weft_output *output;
    for (size_t k = 0; k < COUNT(names); k++) {
        expect_error(weft_output_open(&output, names[k], WEFT_FORMAT_AUTO), "cannot be written");
        assert_int_equal(access(names[k], F_OK), -1);
    }
    write_file("earlier.adj", "source\ttarget\tweight\n1\t2\t3\n", 27);
    expect_graph("earlier.adj", (weft_load_options){0}, "2x2 1>2=3");
}

static void replace(const char *path) {
    weft_output *output;
    OK(weft_output_open(&output, path, WEFT_FORMAT_AUTO));
    OK(weft_output_bytes(output, "new", 3));
    OK(weft_output_commit(&output));
}

static void dangling_links_are_followed(void **state) {
    (void)state;
    weft_output *output;
    struct stat status;
    assert_int_equal(mkdir("links", 0700), 0);
    assert_int_equal(symlink("links/second", "first") | symlink("../links/end", "links/second") |
                         symlink("ring", "ring"),
                     0);
    replace("first");
    expect_file("links/end", "new");
    assert_true(lstat("first", &status) == 0 && S_ISLNK(status.st_mode));
    expect_error(weft_output_open(&output, "ring", WEFT_FORMAT_AUTO), "symbolic links");
}

static void the_owner_is_kept(void **state) {
    (void)state;
    struct stat status;
    write_file("theirs", "old", 3);
    if (chown("theirs", 1234, 4321) != 0) skip(); /* only root may */
    replace("theirs");
    assert_true(stat("theirs", &status) == 0 && status.st_uid == 1234 && status.st_gid == 4321);
}

static void no_flipped_bit_gives_another_graph(void **state) {
    (void)state;
    const char *const packed[] = {"o.tsv.zst", "o.tsv.gz", "o.tsv.lz4", "o.tsv.bz2"};
    weft_graph *graph = load("grid:4", (weft_load_options){.generate_weights = true});
    for (size_t k = 0; k < COUNT(packed); k++) {
        OK(weft_graph_save(packed[k], WEFT_FORMAT_AUTO, graph));
        weft_graph *sound = load(packed[k], (weft_load_options){0}), *flipped = NULL;
        wf_bytes bytes = read_file(packed[k]);
        for (size_t at = 0; at < bytes.size; at++) {
            bytes.data[at] ^= 1;
            if (weft_graph_parse(&flipped, bytes.data, bytes.size, packed[k], NULL) == GrB_SUCCESS)
                assert_int_equal(fingerprint(flipped), fingerprint(sound));
            weft_graph_free(&flipped);
            bytes.data[at] ^= 1;
        }
        wf_bytes_free(&bytes);
        weft_graph_free(&sound);
    }
    weft_graph_free(&graph);
}

int test_writers(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_come_back_bit_for_bit),
                                       cmocka_unit_test(complex_values_come_back),
                                       cmocka_unit_test(labels_stay_text),
                                       cmocka_unit_test(any_labels_come_back),
                                       cmocka_unit_test(chunks_read_back_as_one_matrix),
                                       cmocka_unit_test(a_streamed_product_is_the_same_on_any_threads),
                                       cmocka_unit_test(a_large_graph_comes_back),
                                       cmocka_unit_test(a_file_appears_whole_or_not_at_all),
                                       cmocka_unit_test(no_name_promises_another_format),
                                       cmocka_unit_test(dangling_links_are_followed),
                                       cmocka_unit_test(the_owner_is_kept),
                                       cmocka_unit_test(no_flipped_bit_gives_another_graph)};
    return cmocka_run_group_tests_name("writers", tests, NULL, NULL);
}
