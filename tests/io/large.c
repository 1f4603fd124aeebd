/* Files that span several windows, against a graph built without any reader. */
#include "tests/io/support.h"

#include "base/settings.h"
#include "io/source/text.h"

enum { VERTICES = 5000, EDGES = 120000 };

typedef struct {
    const char *header;
    const char *before, *between, *after; /* around the two ids and the weight */
    uint64_t first_id, id_step;
} style;

/* Edge k has the weight k; the first VERTICES edges make every vertex occur. */
static weft_graph write_edges(const style *s, const char *tail) {
    static GrB_Index rows[EDGES], cols[EDGES], ids[VERTICES];
    static double weights[EDGES];
    wf_bytes text = {0};
    uint64_t random = 7;
    for (uint64_t v = 0; v < VERTICES; v++)
        ids[v] = s->first_id + v * s->id_step;
    wf_bytes_printf(&text, "%s", s->header);
    for (int k = 0; k < EDGES; k++) {
        rows[k] = k < VERTICES ? (GrB_Index)k : next_random(&random) % VERTICES;
        cols[k] = next_random(&random) % (k < EDGES * 3 / 4 ? VERTICES / 2 : VERTICES);
        weights[k] = k;
        wf_bytes_printf(&text, "%s%llu%s%llu%s%d%s", s->before, (unsigned long long)ids[rows[k]], s->between,
                        (unsigned long long)ids[cols[k]], s->between, k, s->after);
    }
    wf_bytes_printf(&text, "%s", tail);
    write_file("large", text.data, text.size);
    wf_bytes_free(&text);
    weft_graph graph = {0};
    OK(GrB_Matrix_new(&graph.matrix, GrB_FP64, VERTICES, VERTICES));
    OK(GrB_Matrix_build_FP64(graph.matrix, rows, cols, weights, EDGES, GrB_PLUS_FP64));
    OK(weft_names_from_ids(&graph.row_names, ids, VERTICES));
    graph.col_names = graph.row_names;
    return graph;
}

static void release(weft_graph *model) {
    GrB_Matrix_free(&model->matrix);
    weft_names_free(&model->row_names);
}

static const style styles[] = {
    {"", "", " ", "\n", 0, 1},
    {"%%MatrixMarket matrix coordinate real general\n5000 5000 120000\n", "", " ", "\r\n", 1, 1},
    {"p sp 5000 120000\n", "a ", " ", "\n", 1, 1},
    {"# gaps\n", "", "\t", "\r", 100, 3},
    {"from,to,weight\n", "", ",", "\n", 5, UINT64_C(3000000000000001)},
    {"from;to;weight;note\n", " ", ";", ";\"two\nlines\"\n", 7, 1000003},
};

static void threads_and_parts_agree_with_the_model(void **state) {
    (void)state;
    for (size_t s = 0; s < COUNT(styles); s++) {
        weft_graph model = write_edges(&styles[s], "");
        for (int threads = 1; threads <= 5; threads += 4) {
            OK(weft_set_threads(threads));
            weft_graph *graph = load("large", (weft_load_options){0});
            assert_int_equal(fingerprint(graph), fingerprint(&model));
            assert_int_equal(graph->report.records, EDGES);
            weft_graph_free(&graph);
        }
        OK(weft_set_threads(2));
        check_parts("large", (weft_load_options){0}, 3 + (int)s, s != 5); /* quotes keep style 5 undivided */
        release(&model);
    }
}

static void a_matrix_is_the_same_from_few_buckets_and_from_many(void **state) {
    (void)state;
    const wf_settings_values usual = wf_settings;
    weft_graph model = write_edges(&styles[3], ""), *twice = load("rmat:12", (weft_load_options){0});
    OK(weft_graph_save("twice", WEFT_FORMAT_AUTO, twice));
    const struct {
        const char *input;
        weft_load_options options;
    } loads[] = {{"ratings:2000x500:100000", {0}},
                 {"ratings:1x200000:100000", {0}},
                 {"ratings:2000000x200000:100000", {0}}, /* few buckets need keys of 5 bytes */
                 {"rmat:12", {.generate_weights = true}},
                 {"large", {0}},
                 {"large", {.undirected = true}},
                 {"large", {.undirected = true, .repeats = WEFT_REPEATS_LAST}},
                 {"large", {.undirected = true, .ignore_weights = true}},
                 {"large", {.format = WEFT_FORMAT_LABELS}},
                 {"twice", {.undirected = true}}};
    for (size_t k = 0; k < COUNT(loads); k++) {
        weft_graph *whole = load(loads[k].input, loads[k].options);
        wf_settings.grain = 64;
        wf_settings.threads = 1 + (int)k % 2;
        weft_graph *staged = load(loads[k].input, loads[k].options);
        wf_settings = usual;
        assert_int_equal(fingerprint(staged), fingerprint(whole));
        assert_int_equal(staged->report.repeats_merged, whole->report.repeats_merged);
        weft_graph_free(&whole);
        weft_graph_free(&staged);
    }
    weft_graph_free(&twice);
    release(&model);
}

enum { LOWER = 1, LOOPS = 2, REPEATS = 4, MIRRORED = 8, ORDERED_FORMS = 16 };

/* A band of short rows in order; every third id is unused. */
static weft_graph write_ordered(int form) {
    enum { REACH = 4 };
    GrB_Index ids[VERTICES];
    wf_bytes text = {0};
    uint64_t random = 11;
    weft_graph model = {0};
    OK(GrB_Matrix_new(&model.matrix, GrB_BOOL, VERTICES, VERTICES));
    for (GrB_Index v = 0; v < VERTICES; v++)
        ids[v] = v + v / 2;
    for (int i = 0; i < VERTICES; i++)
        for (int j = i > REACH ? i - REACH : 0; j <= i + REACH && j < VERTICES; j++) {
            bool in_triangle = i == j ? form & LOOPS && i % 300 == 0 : (j < i) == (form & LOWER);
            if (!in_triangle || (abs(i - j) > 1 && next_random(&random) % 2)) continue;
            for (int copy = 0; copy <= (form & REPEATS && i % 2000 == 7); copy++)
                wf_bytes_printf(&text, "%d %d\n", (int)ids[i], (int)ids[j]);
            OK(GrB_Matrix_setElement_BOOL(model.matrix, true, i, j));
            if (form & MIRRORED) OK(GrB_Matrix_setElement_BOOL(model.matrix, true, j, i));
        }
    write_file("ordered", text.data, text.size);
    wf_bytes_free(&text);
    OK(weft_names_from_ids(&model.row_names, ids, VERTICES));
    model.col_names = model.row_names;
    return model;
}

/* Ordered entries reach their buckets in runs, and their rows need no sort. */
static void ordered_patterns_agree_with_the_model(void **state) {
    (void)state;
    const wf_settings_values usual = wf_settings;
    for (int form = 0; form < ORDERED_FORMS; form++) {
        weft_graph model = write_ordered(form);
        OK(weft_set_threads(1 + form % 3));
        wf_settings.grain = usual.grain / 4; /* several threads mark the ids, and buckets still hold runs */
        weft_graph *graph = load("ordered", (weft_load_options){.undirected = form & MIRRORED});
        assert_int_equal(fingerprint(graph), fingerprint(&model));
        weft_graph_free(&graph);
        release(&model);
    }
    wf_settings = usual;
}

static void a_late_fault_names_its_line(void **state) {
    (void)state;
    const char *const places[] = {"!large:120001:", "!large:120003:", "!large:120002:",
                                  "!large:120002:", "!large:120002:", "!large:240002:"};
    for (size_t s = 0; s < COUNT(styles); s++) {
        weft_graph model = write_edges(&styles[s], "1\n");
        expect_graph("large", (weft_load_options){0}, places[s]);
        weft_edge_reader *reader;
        const weft_edge_batch *batch;
        GrB_Info info;
        OK(weft_edges_open(&reader, "large", NULL, s < 5 ? 2 : 0, s < 5 ? 3 : 1));
        while ((info = weft_edges_next(&batch, reader)) == GrB_SUCCESS) {
        }
        expect_error(info, places[s] + 1);
        weft_edges_close(&reader);
        release(&model);
    }
}

static void a_late_label_turns_ids_into_labels(void **state) {
    (void)state;
    weft_graph model = write_edges(&styles[4], "5,late,1\n");
    weft_graph *graph = load("large", (weft_load_options){0});
    weft_graph *labelled = load("large", (weft_load_options){.format = WEFT_FORMAT_LABELS});
    assert_int_equal(weft_names_count(graph->row_names), VERTICES + 1);
    assert_non_null(strstr(graph->report.warnings, "large:120002:"));
    assert_int_equal(fingerprint(graph), fingerprint(labelled));
    check_parts("large", (weft_load_options){.format = WEFT_FORMAT_LABELS}, 2, false);
    weft_graph_free(&graph);
    weft_graph_free(&labelled);
    release(&model);
}

static void a_list_may_be_longer_than_the_window(void **state) {
    (void)state;
    enum { LEAVES = 400000 };
    wf_bytes text = {0};
    wf_bytes_printf(&text, "%d %d\n", LEAVES + 1, LEAVES);
    for (int k = 0; k < 2 * LEAVES; k++)
        wf_bytes_printf(&text, k < LEAVES ? "%d " : "\n%d", k < LEAVES ? k + 2 : 1);
    write_file("star.graph", text.data, text.size);
    wf_bytes_free(&text);
    weft_graph *graph = load("star.graph", (weft_load_options){0});
    assert_int_equal(graph->report.edges, LEAVES);
    weft_graph_free(&graph);
}

static void expect_refusal(const char *start, char filler, size_t count, const char *error) {
    wf_bytes text = {0};
    wf_bytes_printf(&text, "%s", start);
    memset(wf_bytes_room(&text, count), filler, count);
    write_file("limit", text.data, text.size + count);
    wf_bytes_free(&text);
    expect_graph("limit", (weft_load_options){0}, error);
}

static void limits_are_refused_clearly(void **state) {
    (void)state;
    expect_refusal("0 1\n1 2\n", '7', 2 * WF_MAX_LINE,
                   "!limit:3: the line is longer than the limit of 16 MiB");
    expect_refusal("from,to\na,", 'b', 70000, "!limit:2: the name");
    expect_refusal("%%MatrixMarket matrix coordinate pattern general\n9 9 99999999999\n", '\n', 3 << 20,
                   "!limit:2: the file is cut off: 99999999999 entries promised");
    expect_graph("rmat:40", (weft_load_options){0}, "!MiB is available");
}

static bool cancel_midway(const char *stage, double fraction, void *context) {
    assert_string_equal(stage, "generating");
    assert_true(fraction > *(double *)context);
    *(double *)context = fraction;
    return fraction < 0.5;
}

static void progress_can_cancel(void **state) {
    (void)state;
    double reached = 0;
    weft_graph *graph = NULL;
    weft_load_options options = {.progress = cancel_midway, .progress_context = &reached};
    assert_int_equal(weft_graph_load(&graph, "uniform:17", &options), WEFT_CANCELLED);
    assert_true(reached >= 0.5 && reached < 1 && !graph);
}

int test_large(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_and_parts_agree_with_the_model),
                                       cmocka_unit_test(a_matrix_is_the_same_from_few_buckets_and_from_many),
                                       cmocka_unit_test(ordered_patterns_agree_with_the_model),
                                       cmocka_unit_test(a_late_fault_names_its_line),
                                       cmocka_unit_test(a_late_label_turns_ids_into_labels),
                                       cmocka_unit_test(a_list_may_be_longer_than_the_window),
                                       cmocka_unit_test(limits_are_refused_clearly),
                                       cmocka_unit_test(progress_can_cancel)};
    return cmocka_run_group_tests_name("large files", tests, NULL, NULL);
}
