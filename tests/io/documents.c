/* GraphML, GEXF, Pajek and SciPy's .npz. SciPy 1.17 wrote the .npz samples. */
#include "tests/io/support.h"

#define GRAPHML(keys, direction, body) \
    "<graphml>" keys "<graph edgedefault='" direction "'>" body "</graph></graphml>"
#define KEY(id, name) "<key id='" id "' for='edge' attr.name='" name "'/>"
#define EDGE(data) "<edge source='a' target='b'>" data "</edge>"
#define DATA(key, text) "<data key='" key "'>" text "</data>"

static void samples_are_read(void **state) {
    (void)state;
    const weft_load_options plain = {0};
    expect_graph(SAMPLES "/mixed.graphml", plain, "4x4 a & b>c=2 c>a & b=2 c>c=1.5 d>c=1.5");
    expect_graph(SAMPLES "/mixed.gexf", plain, "3x3 1>2=2.5 2>10=1 10>2=1");
    expect_graph(SAMPLES "/mixed.gexf", (weft_load_options){.columns = "source,target,km", .directed = true},
                 "3x3 1>2=7 2>10=1");
    expect_graph(SAMPLES "/mixed.net", plain,
                 "3x3 Ann Lee>Ann Lee=4 Ann Lee>Bo=0.5 Bo>Cy=1 Cy>Ann Lee=1 Cy>Bo=1 Cy>Cy=1");
    expect_graph(SAMPLES "/modes.net", plain, "3x3 1>2 1>3 2>1 3>1");
    expect_graph(SAMPLES "/modes.net", (weft_load_options){.bipartite = true}, "1x2 1>2 1>3");
    const char *const others[] = {SAMPLES "/mixed.graphml", SAMPLES "/mixed.net", SAMPLES "/csr.npz",
                                  SAMPLES "/grid.csv", SAMPLES "/dynamic.txt"};
    for (size_t k = 0; k < COUNT(others); k++)
        check_parts(others[k], plain, 2, false);
}

static void xml(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", GRAPHML("", "undirected", EDGE("")), "2x2 a>b b>a", ),
        ROW("f",
            "<!-- <gexf> -->\n<g:graphml xmlns:g='x'><g:graph edgedefault='directed'><y:node id='n'/><g:edge "
            "source='a' target='b'/></g:graph></g:graphml>",
            "2x2 a>b", ),
        ROW("f",
            "<?xml version='1.0' encoding='ISO-8859-1'?>" GRAPHML("", "directed",
                                                                  "<edge source='\xE9' target='b'/>"),
            "2x2 é>b", ),
        ROW("f",
            GRAPHML(KEY("i", "weight") KEY("r", "weight"), "directed",
                    EDGE(DATA("i", "2")) EDGE(DATA("r", "0.5"))),
            "2x2 a>b=2.5", ),
        ROW("f",
            GRAPHML(KEY("w", "weight"), "undirected",
                    EDGE(DATA("w", "3")) "<edge source='b' target='a'>" DATA("w", "3") "</edge>"),
            "2x2 a>b=3 b>a=3", ),
        ROW("f", GRAPHML(KEY("c", "cost") KEY("l", "length"), "directed", EDGE(DATA("l", "2"))),
            "!several attributes", ),
        ROW("f", GRAPHML(KEY("c", "cost") KEY("l", "length"), "directed", EDGE(DATA("l", "2"))), "2x2 a>b=2",
            .options.columns = "source,target,length"),
        ROW("f", GRAPHML(KEY("w", "weight"), "directed", EDGE(DATA("w", "heavy"))),
            "!f:1: the weight \"heavy\"", ),
        ROW("f", GRAPHML(KEY("w", "weight"), "directed", EDGE(DATA("w", "heavy"))), "2x2 a>b",
            .options.columns = "source,target"),
        ROW("f", GRAPHML("", "directed", EDGE("")), "!no edge has the attribute \"km\"",
            .options.columns = "source,target,km"),
        ROW("f", GRAPHML("", "directed", "\n<edge source='a'/>"),
            "!f:2: the element has no attribute \"target\"", ),
        ROW("f", GRAPHML("", "directed", "<hyperedge/>"), "!hyperedges", ),
        ROW("f", GRAPHML("<graph/>", "directed", ""), "!more than one graph", ),
        ROW("f", "<graphml><graph>\n<edge source='a' target='b'/>\n", "!the XML is cut off", ),
        ROW("f", "<graphml><graph></graphml>", "!f:1: the XML is malformed", ),
        ROW("f", "<gexf><graph><edges><edge source='a' target='b'/></edges></graph></gexf>", "2x2 a>b b>a", ),
        ROW("f", "<?xml version='1.0'?><svg/>", "!XML, which Weft does not read", ),
        ROW("f", "<!DOCTYPE graphml SYSTEM 'absent.dtd'>" GRAPHML("", "directed", EDGE("")), "2x2 a>b", ),
    };
    check_readings(readings, COUNT(readings));
}

static void xml_has_limits(void **state) {
    (void)state;
    weft_graph *graph;
    write_file("seven", "7", 1);
    const char *entity = "<!DOCTYPE graphml [<!ENTITY w SYSTEM 'seven'>]>" GRAPHML(
        KEY("w", "weight"), "directed", EDGE(DATA("w", "&w;")));
    expect_error(weft_graph_parse(&graph, entity, strlen(entity), "f", NULL), "such as entities");
    const struct {
        const char *start, *filler, *error;
        size_t size;
    } floods[] = {{"<graphml>", "<a>", "nested deeper", 1000},
                  {"<graphml>" KEY("w", "weight") "<graph><edge source='a' target='b'><data key='w'>", "1",
                   "limit of 1024", 2000},
                  {"<graphml><!--", "nothing\n", "limit of 16 MiB", 18 << 20}};
    for (size_t k = 0; k < COUNT(floods); k++) {
        wf_bytes text = {0};
        wf_bytes_printf(&text, "%s", floods[k].start);
        while (text.size < floods[k].size)
            wf_bytes_add(&text, floods[k].filler, strlen(floods[k].filler));
        expect_error(weft_graph_parse(&graph, text.data, text.size, "f", NULL), floods[k].error);
        wf_bytes_free(&text);
    }
}

static void pajek(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "% a comment\r\n*vertices 3\r\n*edges\r\n1 2\r\n", "3x3 1>2 2>1", ),
        ROW("f", "*Vertices 2\n1 \"x\"\n2 \"x\"\n*Arcs\n1 2 c Red\n", "2x2 1>2", ),
        ROW("f", "*Vertices 3\n*Edgeslist\n1 2 3\n", "3x3 1>2 1>3", .options.directed = true),
        ROW("f", "*Vertices 3 2\n1 a\n2 b\n3 x\n*Matrix\n1\n2\n", "2x1 a>x=1 b>x=2",
            .options.bipartite = true),
        ROW("f", "*Vertices 5000000000\n*Arcs\n5000000000 1\n", "5000000000x5000000000 5000000000>1", ),
        ROW("f", "*Vertices 2\n*Arcs\n1 3\n", "!f:3: the vertex \"3\" is not a whole number from 1 to 2", ),
        ROW("f", "*Vertices 2\n*Arcs\n1\n", "!f:3: the vertex \"\"", ),
        ROW("f", "*Vertices 2\n*Arcs\n1 2 0,5\n", "!f:3: the weight \"0,5\"", ),
        ROW("f", "*Vertices 2\n*Matrix\n0 1\n1\n", "!cut off after 3 values", ),
        ROW("f", "*Vertices 1\n*Matrix\n0 1\n", "!too many values", ),
        ROW("f", "*Vertices 3 2\n*Edges\n1 2\n", "!two vertices of one mode", .options.bipartite = true),
        ROW("f", "*Vertices 1\n*Network b\n", "!f:2: the file holds more than one network", ),
        ROW("f", "*Vertices 2000000000000000000\n", "!at most 2^60", ),
    };
    check_readings(readings, COUNT(readings));
}

static void npz_is_read_in_every_layout(void **state) {
    (void)state;
    const char *const paths[] = {SAMPLES "/csr.npz", SAMPLES "/csc.npz", SAMPLES "/coo.npz",
                                 SAMPLES "/bsr.npz", SAMPLES "/dia.npz"};
    for (size_t k = 0; k < COUNT(paths); k++)
        expect_graph(paths[k], (weft_load_options){0}, "2x4 0>1=2 1>0=1 1>3=3");
    wf_bytes bytes = read_file(paths[0]);
    for (size_t at = 0; at < bytes.size; at++) {
        weft_graph *graph = NULL;
        bytes.data[at] ^= 2;
        if (at > 3 && weft_graph_parse(&graph, bytes.data, bytes.size, "f", NULL) == GrB_SUCCESS)
            assert_string_equal(spell(graph), "2x4 0>1=2 1>0=1 1>3=3");
        weft_graph_free(&graph);
        bytes.data[at] ^= 2;
    }
    wf_bytes_free(&bytes);
}

static void npz_comes_back(void **state) {
    (void)state;
    const char *const inputs[] = {"uniform:10", "ratings:5000x40:9000"};
    for (int k = 0; k < 3; k++) {
        weft_graph *graph = load(inputs[k % 2], (weft_load_options){.generate_weights = k == 0});
        OK(weft_graph_save("o.npz", WEFT_FORMAT_AUTO, graph));
        weft_graph *again = load("o.npz", (weft_load_options){0});
        assert_true(fingerprint(again) == fingerprint(graph) && again->report.weighted == (k == 0));
        weft_graph_free(&again);
        weft_graph_free(&graph);
    }
    weft_graph *vast =
        parse("%%MatrixMarket matrix coordinate integer general\n5000000000 9 1\n5000000000 2 -7\n",
              (weft_load_options){0});
    OK(weft_graph_save("o.npz", WEFT_FORMAT_AUTO, vast));
    expect_graph("o.npz", (weft_load_options){0}, "5000000000x9 4999999999>1=-7");
    weft_graph_free(&vast);
}

static void a_failed_allocation_leaks_nothing(void **state) {
    (void)state;
    const char *const paths[] = {SAMPLES "/mixed.graphml", SAMPLES "/mixed.net", SAMPLES "/coo.npz"};
    for (size_t k = 0; k < COUNT(paths); k++) {
        int64_t blocks = wf_memory_live_blocks(), successes = 0;
        for (GrB_Info info = GrB_OUT_OF_MEMORY; info != GrB_SUCCESS; successes++) {
            weft_graph *graph = NULL;
            wf_memory_fail_after(successes);
            info = weft_graph_load(&graph, paths[k], NULL);
            if (graph) info = weft_graph_save("o.npz", WEFT_FORMAT_AUTO, graph);
            wf_memory_fail_after(-1);
            if (info != GrB_OUT_OF_MEMORY) OK(info);
            weft_graph_free(&graph);
            assert_int_equal(wf_memory_live_blocks(), blocks);
        }
    }
}

int test_documents(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(samples_are_read),
                                       cmocka_unit_test(xml),
                                       cmocka_unit_test(xml_has_limits),
                                       cmocka_unit_test(pajek),
                                       cmocka_unit_test(npz_is_read_in_every_layout),
                                       cmocka_unit_test(npz_comes_back),
                                       cmocka_unit_test(a_failed_allocation_leaks_nothing)};
    return cmocka_run_group_tests_name("documents", tests, NULL, NULL);
}
