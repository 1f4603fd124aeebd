/* Files that say what they are, tables that are no plain edge lists, and weights that must not change. */
#include "tests/io/support.h"

#define MM "%%MatrixMarket matrix coordinate "
#define STAR "3x3 1>2 1>3 2>1 3>1"
#define ARCS "3x3 1>2 1>3"
#define GEPHI "Source,Target,Type,Weight\nann,bob,Undirected,2\nann,cy,Undirected,1\n"
#define AS_MATRIX .options.format = WEFT_FORMAT_MATRIX

static void files_are_obeyed(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", GEPHI, "3x3 ann>bob=2 ann>cy=1 bob>ann=2 cy>ann=1", ),
        ROW("f", GEPHI, "3x3 ann>bob=2 ann>cy=1", .options.directed = true),
        ROW("f", GEPHI, "1x2 ann>bob=2 ann>cy=1", .options.bipartite = true),
        ROW("f", "Source;Target;Type;Id\n1;2;undirected;0\n1;3;Directed;1\n", "3x3 1>2 1>3 2>1", ),
        ROW("f", "Source,Target,Type\n1,2,Mutual\n1,3,\n", "3x3 1>2 1>3 2>1", ),
        ROW("f", "Source,Target,Type\n1,2,Directed\n1,3,Directed\n2,3,Sideways\n",
            "!f:4: the type \"Sideways\"", ),
        ROW("f", "Source,Target,Type\n1,2,friend\n1,3,foe\n", ARCS, ),
        ROW("f", "# Undirected graph: toy.txt\n1 2\n1 3\n", STAR, ),
        ROW("f", "# Undirected graph: toy.txt\n1 2\n1 3\n", ARCS, .options.directed = true),
        ROW("f", "# A small undirected network, made from a directed one\n1,2\n1,3\n", STAR, ),
        ROW("f", "# directed: false\n1 2\n1 3\n", STAR, ),
        ROW("f", "# Directed graph\n# as opposed to undirected\n1 2\n1 3\n", ARCS, ),
        ROW("f", "# not undirected\n1 2\n1 3\n", ARCS, ),
        ROW("f", "% sym unweighted\n1 2\n1 3\n", STAR, ),
        ROW("f", "% bip unweighted\n1 2\n2 1\n2 3\n", "2x3 1>2 2>1 2>3", ),
        ROW("f", "% bip unweighted\n1 2\n", "!separate sets", .options.undirected = true),
        ROW("f", "% asym positive\n1 2 3 7\n1 3 4 9\n", "3x3 1>2=3 1>3=4", ),
        ROW("f", "% sym dynamic\n1 2 +1 100\n2 3 +1 200\n1 2 -1 300\n", "3x3 2>3 3>2", ),
        ROW("f", "% asym dynamic\n1 2 +1 1\n1 2 -1 2\n1 2 +1 3\n1 3 1 4\n1 3 -1 5\n", "3x3 1>2",
            .options.ignore_weights = true),
        ROW("f", MM "pattern symmetric\n2 2 1\n2 1\n", "2x2 2>1", .options.directed = true),
        ROW("f", "p edge 2 1\ne 1 2\n", "2x2 1>2", .options.directed = true),
        ROW("f", "1 2\n", "!contradict", .options = {.directed = true, .undirected = true}),
        ROW("f", "1::10::5::978300760\n1::20::3::978302109\n2::10::4::978301968\n",
            "2x2 1>10=5 1>20=3 2>10=4", .options.bipartite = true),
        ROW("f", "std::a std::b\nstd::b c\n", "3x3 std::a>std::b std::b>c", ),
    };
    check_readings(readings, COUNT(readings));
}

static void counts_are_kept_to(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "# Nodes: 4 Edges: 5\n0 1\n1 2\n", "!f:3: the file is cut off: 5 edges promised, 2 found", ),
        ROW("f", "# Nodes: 4 Edges: 5\n1 2\n1 3\n", ARCS, .options.partial = true),
        ROW("f", "# Nodes: 3 Edges: 2\n1 2\n1 3\n2 1\n3 1\n", STAR, ),
        ROW("f", "# Undirected\n# Nodes: 2 Edges: 2\n1 1\n1 2\n2 1\n", "2x2 1>1 1>2 2>1", ),
        ROW("f", "# Undirected\n# Nodes: 3 Edges: 2\n1 2\n1 3\n2 1\n", "!cut off or edited", ),
        ROW("f", "# Nodes: 3 Edges: 2\n1 2\n1 3\n2 1\n", "3x3 1>2 1>3 2>1",
            .warning = "says 2 edges, but there are 3"),
        ROW("f", MM "pattern general\n3 3 9\n1 2\n1 3\n", ARCS, .options.partial = true),
        ROW("f", "3\n2\n0 1 0.5\n1 2 0.25\n", "!starts with counts of its vertices and edges", ),
        ROW("f", "3 2\n0 1 0.5\n1 2 0.25\n", "!--header skips it", ),
        ROW("f", "3 2\n0 1 0.5\n1 2 0.25\n", "3x3 0>1=0.5 1>2=0.25", .options.header = WEFT_HEADER_PRESENT),
        ROW("f", "3 3 2\n1 2 5\n1 3 5\n", "!may count the vertices and edges", ),
    };
    check_readings(readings, COUNT(readings));
}

static void matrices(void **state) {
    (void)state;
    const char *const triangle = "3x3 a>b=1 a>c=1 b>a=1 b>c=1 c>a=1 c>b=1", *const doubt = "!--format matrix";
    const reading readings[] = {
        ROW("f", ",p,q,r\nann,1,1,0\nbob,0,1,1\n", "2x3 ann>p=1 ann>q=1 bob>q=1 bob>r=1", ),
        ROW("f", ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", triangle, ),
        ROW("f", "name;a;b;c\r\na;;1;1\r\nb;1;;1\r\nc;1;1;\r\n", triangle, ),
        ROW("f", "\"a\" \"b\" \"c\"\n\"a\" 0 1 1\n\"b\" 1 0 1\n\"c\" 1 1 0\n", triangle, ),
        ROW("f", "a,b,c\n0,1,1\n1,0,1\n1,1,0\n", doubt, ),
        ROW("f", "a,b,c\n0,1,1\n1,0,1\n1,1,0\n", triangle, AS_MATRIX),
        ROW("f", "a,0,1,1\nb,1,0,1\nc,1,1,0\n", doubt, ),
        ROW("f", "a,0,1,1\nb,1,0,1\nc,1,1,0\n", triangle, AS_MATRIX),
        ROW("f", ",0,1,2\n0,0,1,1\n1,1,0,0\n2,1,0,0\n", "3x3 0>1=1 0>2=1 1>0=1 2>0=1", ),
        ROW("f", "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n", doubt, ),
        ROW("f", "0 2.5 4\n2.5 0 1\n4 1 0\n", doubt, ),
        ROW("f", "5,3,0,1\n4,0,0,1\n0,1,0,5\n", doubt, ),
        ROW("f", "userId,10,20,30\n1,4,,3\n2,,5,\n", doubt, ),
        ROW("f", "userId,10,20,30\n1,4,NA,3\n2,,5,\n", "2x3 1>10=4 1>30=3 2>20=5", AS_MATRIX),
        ROW("f", "who,p,q\nann,1,0\nbob,1,1\n", doubt, ),
        ROW("f", ",p,q\nann,4,0\nbob,2,1\n", doubt, ),
        ROW("f", "0 2\n0 7\n", "2x2 1>2=2 2>2=7", AS_MATRIX),
        ROW("f", ",b,a\na,3,1\nb,0,3\n", "2x2 a>b=3 b>a=3",
            .options = {.format = WEFT_FORMAT_MATRIX, .undirected = true, .drop_loops = true}),
        ROW("f", ",p,q\na,1,0\na,0,1\n", "!f:3: two rows are named \"a\"", AS_MATRIX),
        ROW("f", ",p,q\na,1,0\nb,0,x\n", "!f:3: the cell \"x\" is not a number", AS_MATRIX),
        ROW("f", "0 1 1\n1 0 1\n1 1\n", "!f:3: the line does not have the 3 fields", AS_MATRIX),
        ROW("f", "0,1\n1,0\n1,1,1\n", "!f:3: the line does not have the 2 fields", AS_MATRIX),
        ROW("f", "%%MatrixMarket matrix array real general\n2 2\n0\n1\n0\n0\n", "2x2 2>1",
            .options.ignore_weights = true),
        ROW("f", "%%MatrixMarket matrix array real general\n2 2\n0\n7\n0\n0\n", "2x2 2>1=7",
            .options.drop_zeros = true),
        /* Edge lists of the same size */
        ROW("f", "0 1 1\n1 2 1\n2 0 1\n", "3x3 0>1=1 1>2=1 2>0=1", ),
        ROW("f", "1 2 3\n2 3 4\n3 4 5\n", "4x4 1>2=3 2>3=4 3>4=5", ),
        ROW("f", ",u,v\n0,1,2\n1,1,3\n", ARCS, ),
    };
    check_readings(readings, COUNT(readings));
}

static void numbers_and_times_are_no_vertices_or_weights(void **state) {
    (void)state;
    const char *const sif = "GA\tpp\tGB\nGB\tpp\tGC\nGC\tpd\tGA\n", *const timed =
                                                                        "1,2,1463507482\n1,3,1463507490\n";
    const char *const numbered = "!the first column may number the rows";
    const reading readings[] = {
        ROW("f", sif, "!Cytoscape's SIF; choose the ends of the edges with --columns 1,3", ),
        ROW("f.sif", sif, "3x3 GA>GB GB>GC GC>GA", ),
        ROW("f", "GA pp GB\nGA pp GC\n", "!three columns may hold vertices", ),
        ROW("f", "ann,bob,likes\nbob,cy,knows\n", "3x3 ann>bob bob>cy", ),
        ROW("f", "Unnamed: 0,user,item\n0,1,2\n1,1,3\n", ARCS, ),
        ROW("f", "index,user,item\n7,1,2\n9,1,3\n", ARCS, ),
        ROW("f", "\"\",\"user\",\"item\"\n\"1\",1,2\n\"2\",1,3\n", ARCS, ),
        ROW("f", "\"user\" \"item\"\n\"1\" 1 2\n\"2\" 1 3\n", ARCS, ),
        ROW("f", "id,user_id,item_id\n7,1,2\n9,1,3\n", ARCS, ),
        ROW("f", "id,user,item\n7,1,2\n9,1,3\n", "!may number the rows", ),
        ROW("f", "n,user,item\n1,1,2\n2,1,3\n", "!may number the rows", ),
        ROW("f", "orderId,userId,itemId\n7,1,2\n9,1,3\n", "!three columns may hold vertices", ),
        ROW("f", "0,ann,bob\n1,bob,cy\n", "!three columns may hold vertices", ),
        ROW("f", "0,1,9\n1,1,8\n2,2,9\n3,2,7\n4,3,9\n5,3,6\n6,4,9\n7,4,8\n", "!may number the rows", ),
        ROW("f", "0 1 10\n1 1 11\n", numbered, ),
        ROW("f", "0 1 10\n1 1 11\n", "3x3 1>10 1>11", .options.columns = "2,3"),
        ROW("f", "1 5 6\n2 6 7\n3 7 5\n", numbered, .options.ignore_weights = true),
        ROW("f", "1,5,6\n2,6,7\n3,7,5\n", numbered, ),
        ROW("f", "     1\t5 6\n     2\t6 7\n     3\t7 5\n", numbered, ),
        ROW("f", "\"1\" 5 6\n\"2\" 6 7\n\"3\" 7 5\n", numbered, ),
        ROW("f", "1. 5 6\n2. 6 7\n3. 7 5\n", numbered, ),
        ROW("f", "0 5 6 0.5\n1 6 7 0.25\n2 7 5 2\n", numbered, .options.ignore_weights = true),
        ROW("f", "0 7 tea\n1 7 jam\n2 9 tea\n", numbered, ),
        ROW("f", "2 1 9\n3 1 8\n5 2 9\n6 2 7\n9 3 9\n12 3 6\n13 4 9\n17 4 8\n", numbered, ),
        ROW("f", "1 3 6\n2 3 7\n3 1 5\n", "3x3 1>3=6 2>3=7 3>1=5", .options.format = WEFT_FORMAT_EDGES),
        ROW("f", "1 3 0.5\n2 3 7\n3 1 5\n", "3x3 1>3=0.5 2>3=7 3>1=5", ),
        ROW("f", "1 3 -2\n2 3 7\n3 1 5\n", "3x3 1>3=-2 2>3=7 3>1=5", ),
        ROW("f", "1 3 1\n2 3 1\n3 1 1\n", "3x3 1>3=1 2>3=1 3>1=1", ),
        ROW("f", "1 3 {}\n2 3 {}\n3 1 {}\n", "3x3 1>3 2>3 3>1", ),
        ROW("f", ",0,1\n0,1,2\n1,1,3\n2,1,2\n", ARCS, ),
        ROW("f", "20 1 2 3B 3B\n40 1 3 3B 4A\n", "!which of the many columns",
            .options.ignore_weights = true),
        ROW("f", "1: 2 3\n2: 1 3\n", "3x3 1>2 1>3 2>1 2>3", ),
        ROW("f", "(1, 2)\n(1, 3)\n", "!Python's tuples", ),
        ROW("f", "id,parent\n1,2\n1,3\n", ARCS, ),
        ROW("f", timed, "!column 3 may hold times", ),
        ROW("f", timed, ARCS, .options.ignore_weights = true),
        ROW("f", "u,v,when\n1,2,1463507482123\n1,3,1463507490456\n", "!may hold times", ),
        ROW("f", "1,2,20160517\n1,3,20161231\n", "!may hold times", ),
        ROW("f", "1,2,2016-05-17\n1,3,2016-12-31\n", ARCS, ),
        ROW("f", "1463507482 1 2\n1463507490 1 3\n", "!seems to hold times", ),
        ROW("f", "1 2 4 1463507482\n1 3 5 1463507490\n", "3x3 1>2=4 1>3=5", ),
        ROW("f", "u,v,weight\n1,2,1463507482\n", "2x2 1>2=1463507482", ),
        ROW("f",
            "#node1\tnode2\tnode1_internal_id\tnode2_internal_id\tcombined_"
            "score\nGA\tGB\t1800001\t1800002\t0.9\n",
            "2x2 GA>GB=0.9", ),
        ROW("f", "# source target time weight\n1 2 7 4\n1 3 8 5\n", "3x3 1>2=4 1>3=5", ),
        ROW("f", "from,to,cost,distance\n1,2,3,4\n", "!columns 3 and 4 may each hold the weights", ),
        ROW("f", "from,to,cost,distance\n1,2,3,4\n", "2x2 1>2", .options.ignore_weights = true),
        ROW("f", "from,to,cost,Weight\n1,2,3,4\n", "2x2 1>2=4", ),
        ROW("f", "km,to,from\n0.5,2,1\n", "2x2 1>2=0.5", ),
        ROW("f", "from,to,note,km\n1,2,x,4\n", "2x2 1>2=4", ),
        ROW("f", "from,to,price\n1,2,$3\n1,3,$4\n", "!f:2: the weight \"$3\" is not a number", ),
    };
    check_readings(readings, COUNT(readings));
}

static void first_rows_and_comments(void **state) {
    (void)state;
    const char *const tags = "#rain #sun\ncat #rain\n#sun #fog\ndog cat\n";
    const reading readings[] = {
        ROW("f", tags, "!\"#rain #sun\" may be a comment or an edge", ),
        ROW("f", tags, "5x5 #rain>#sun #sun>#fog cat>#rain dog>cat", .options.format = WEFT_FORMAT_LABELS),
        ROW("f", "a b\n#rain b\n", "!f:2: \"#rain b\" may be a comment", ),
        ROW("f", "#rain #sun\n#sun #fog\n", "!may be a comment", ),
        ROW("f", "#My graph\n# a b\na b\nb c\n", "3x3 a>b b>c", ),
        ROW("f", "1 2\n#2 3\n1 3\n", ARCS, ),
        ROW("f", "person,friend\nann,bob\nbob,cy\n", "!f:1: the names in the first row do not come again", ),
        ROW("f", "ann,bob\ncy,di\ndi,ann\n", "4x4 ann>bob cy>di di>ann", ),
        ROW("f", "ann bob\ncy di\n", "4x4 ann>bob cy>di", ),
        ROW("f", "who what\nann tea\nbob tea\n", "!may be headings", ),
        ROW("f", "node1,node2\nnode3,node4\n", "4x4 node1>node2 node3>node4", ),
        ROW("f", "gene1,gene2\nTP53,MDM2\n", "2x2 TP53>MDM2", ),
        ROW("f", "user_id,item_id\nann,tea\n", "2x2 ann>tea", ),
        ROW("f", "a;b,c\nc,a;b\n", "!--separator", ),
        ROW("f", "from,to\n\xCC\xEE\xF1\xEA\xE2\xE0,\xD2\xE2\xE5\xF0\xFC\n", "!--encoding", ),
        ROW("f", "from,to\n\xCC\xEE\xF1\xEA\xE2\xE0,\xD2\xE2\xE5\xF0\xFC\n", "2x2 Москва>Тверь",
            .options.encoding = "windows-1251"),
    };
    check_readings(readings, COUNT(readings));
}

static void foreign_formats_are_named(void **state) {
    (void)state;
#define FILE_OF(bytes, kind) \
    { bytes, sizeof(bytes) - 1, kind }
    const struct {
        const char *bytes;
        size_t size;
        const char *kind;
    } files[] = {
        FILE_OF("AdjacencyGraph\n2\n2\n0\n1\n1\n0\n", "Ligra"),
        FILE_OF("WeightedAdjacencyGraph\n1\n0\n0\n", "Ligra"),
        FILE_OF("A path      |path\n   3   1   1   1\nrsa     3   3   2   0\n(4I2) (2I2) (2E9.1)\n 1 2 3 3\n "
                "2 3\n",
                "Rutherford-Boeing"),
        FILE_OF("% cells\n4 7\n1 2\n1 7 5 6\n5 6 4\n2 3 4\n", "hMETIS"),
        FILE_OF("DL n=3\nformat = edgelist1\nlabels:\nann, bob, cy, di, ed\ndata:\n1 2\n1 3\n", "UCINET"),
        FILE_OF("PAR1\x15\x04\0", "Parquet"),
        FILE_OF("ARROW1\0\0", "Feather"),
        FILE_OF("\x89HDF\r\n\x1A\n\0", "HDF5"),
        FILE_OF("\x93NUMPY\x01\0", ".npy"),
        FILE_OF("# a comment\ngraph\n[\n node [ id 1 ]\n]\n", "GML"),
    };
    for (size_t k = 0; k < COUNT(files); k++) {
        weft_graph *graph;
        expect_error(weft_graph_parse(&graph, files[k].bytes, files[k].size, "f", NULL), files[k].kind);
        assert_null(strstr(weft_last_error(), "--"));
    }
    check_readings(&(reading)ROW("f", "PAR1 FEA1\nFEA1 x\n", "3x3 FEA1>x PAR1>FEA1", ), 1);
}

static void weights_neither_double_nor_wrap(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "a,b,3\nb,a,3\na,a,1\n", "2x2 a>a=1 a>b=3 b>a=3", .options.undirected = true),
        ROW("f", "a,b,3\nb,a,4\n", "2x2 a>b=7 b>a=7", .options.undirected = true),
        ROW("f", "# Undirected graph\n# source target weight\n1 2 3\n2 1 4\n",
            "!not all with an equal mirror", ),
        ROW("f", "source,target,weight,type\na,b,3,undirected\n", "2x2 a>b=3 b>a=3", ),
        ROW("f", "% sym positive\n1 2 3\n1 2 1\n2 1 1\n2 1 3\n", "2x2 1>2=4 2>1=4", ),
        ROW("f", MM "real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "2x2 1>2=5 2>1=5", ),
        ROW("f", MM "real symmetric\n3 3 2\n1 2 5\n3 1 6\n", "3x3 1>2=5 1>3=6 2>1=5 3>1=6", ),
        ROW("f", MM "real symmetric\n3 3 3\n1 2 5\n2 1 5\n3 1 6\n", "!some entries are in both", ),
        ROW("f", MM "real skew-symmetric\n2 2 2\n1 2 5\n2 1 -5\n", "!some entries are in both", ),
        ROW("f", MM "integer general\n2 2 2\n1 2 9223372036854775807\n1 2 5\n", "!\"1\" -> \"2\" overflow", ),
        ROW("f", MM "integer general\n2 2 2\n1 2 -9223372036854775808\n1 2 -1\n", "!overflow", ),
        ROW("f", MM "integer general\n2 2 2\n1 2 9223372036854775807\n1 2 -9223372036854775800\n",
            "2x2 1>2=7", ),
        ROW("f", "1 2 1e308\n1 2 1e308\n", "!overflow", ),
        ROW("f", "1 2 9007199254740993\n1 3 0.5\n", "3x3 1>2=9007199254740992 1>3=0.5", ),
    };
    check_readings(readings, COUNT(readings));
}

/* Far enough down to lie past the sample and the first batch. */
static weft_graph *parse_with_late_row(const char *header, const char *row, const char *late) {
    wf_bytes text = {0};
    wf_bytes_printf(&text, "%s", header);
    while (text.size < 5 << 19)
        wf_bytes_add(&text, row, strlen(row));
    wf_bytes_printf(&text, "%s", late);
    weft_graph *graph = parse(wf_bytes_text(&text), (weft_load_options){.repeats = WEFT_REPEATS_MAX});
    wf_bytes_free(&text);
    return graph;
}

static void a_late_row_revises_the_reading(void **state) {
    (void)state;
    int64_t weights[2];
    weft_graph *graph = parse_with_late_row("Source,Target,Type\n", "1,2,Undirected\n", "1,3,Directed\n");
    assert_string_equal(spell(graph), "3x3 1>2 1>3 2>1");
    weft_graph_free(&graph);
    for (int dimacs = 0; dimacs < 2; dimacs++) {
        graph = dimacs ? parse("p sp 3 2\na 1 2 7\na 1 3 -9007199254740993\n", (weft_load_options){0})
                       : parse_with_late_row("", "1 2 7\n", "1 3 -9007199254740993\n");
        OK(GrB_Matrix_extractElement_INT64(&weights[0], graph->matrix, 0, 1));
        OK(GrB_Matrix_extractElement_INT64(&weights[1], graph->matrix, 0, 2));
        assert_true(weights[0] == 7 && weights[1] == -9007199254740993);
        weft_graph_free(&graph);
    }
    graph = parse_with_late_row("2 1 9007199254740994\n", "1 2 7\n", "1 3 0.5\n");
    assert_string_equal(spell(graph), "3x3 1>2=7 1>3=0.5 2>1=9007199254740994");
    weft_graph_free(&graph);
}

#define LARGE "9007199254740993"

static void no_format_rounds_a_whole_weight(void **state) {
    (void)state;
    static const char *const files[] = {
        ",a,b,c\na,0,7," LARGE "\nb,0,0,0\nc,0,0,0\n", "*Vertices 3\n*Arcs\n1 2 7\n1 3 " LARGE "\n",
        "*Vertices 3\n*Matrix\n0 7 " LARGE "\n0 0 0\n0 0 0\n",
        "<gexf><graph defaultedgetype='directed'><edge source='a' target='b' weight='7'/>"
        "<edge source='a' target='c' weight='" LARGE "'/></graph></gexf>",
        "<graphml><key id='weight'><default>" LARGE "</default></key><graph edgedefault='directed'>"
        "<edge source='a' target='b'><data key='weight'>7</data></edge><edge source='a' target='c'/>"
        "</graph></graphml>"};
    for (size_t k = 0; k < COUNT(files); k++) {
        int64_t weights[2];
        weft_graph *graph = parse(files[k], (weft_load_options){0});
        OK(GrB_Matrix_extractElement_INT64(&weights[0], graph->matrix, 0, 1));
        OK(GrB_Matrix_extractElement_INT64(&weights[1], graph->matrix, 0, 2));
        assert_true(weights[0] == 7 && weights[1] == 9007199254740993);
        weft_graph_free(&graph);
    }
}

static void headings_and_unused_weights_are_reported(void **state) {
    (void)state;
    weft_graph *graph =
        parse("movieId,userId,rating\n10,1,4\n20,1,3\n", (weft_load_options){.ignore_weights = true});
    assert_string_equal(graph->row_heading, "movieId");
    assert_string_equal(graph->col_heading, "userId");
    assert_true(graph->weights_ignored);
    weft_graph_free(&graph);
    graph = parse("1 2 1463507482\n", (weft_load_options){.ignore_weights = true});
    assert_true(!graph->row_heading && !graph->weights_ignored);
    weft_graph_free(&graph);
}

int test_meanings(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(files_are_obeyed),
                                       cmocka_unit_test(counts_are_kept_to),
                                       cmocka_unit_test(matrices),
                                       cmocka_unit_test(numbers_and_times_are_no_vertices_or_weights),
                                       cmocka_unit_test(first_rows_and_comments),
                                       cmocka_unit_test(foreign_formats_are_named),
                                       cmocka_unit_test(weights_neither_double_nor_wrap),
                                       cmocka_unit_test(a_late_row_revises_the_reading),
                                       cmocka_unit_test(no_format_rounds_a_whole_weight),
                                       cmocka_unit_test(headings_and_unused_weights_are_reported)};
    return cmocka_run_group_tests_name("meanings", tests, NULL, NULL);
}
