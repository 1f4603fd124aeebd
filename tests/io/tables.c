/* Edge lists and spreadsheets, as people save them. */
#include "tests/io/support.h"

#include <iconv.h>

#define IDS "3x3 0>1 1>2"
#define PEOPLE "3x3 Ann Lee>Bo=0.5 Bo>Cy=2"

static void edge_lists(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "0 1\n1 2", IDS, ),
        ROW("f", "# c\r\n\r\n  0\t1 \r\n% c\r\n1   2 # note\r\n\x1A", IDS, ),
        ROW("f", "0 1\r\r\n1 2\r", IDS, ),
        ROW("f",
            "\xEF\xBB\xBF"
            "0 1\n1 2\n",
            IDS, ),
        ROW("f", "My small graph\n0 1\n1 2\n", IDS, ),
        ROW("f", "Edges\n\nleft right\n0 1\n1 2\n", IDS, ),
        ROW("f", "0.0 1.0\n1.000000000000000000e+00 2.000000000000000000e+00\n", IDS, ),
        ROW("f", "0 1 {}\n1 2 {'weight': 2.5, 'kind': 'x'}\n", "3x3 0>1=1 1>2=2.5", ),
        ROW("f", "0 1 0,5\n1 2 2\n", "3x3 0>1=0.5 1>2=2", ),
        ROW("f", "0 1 0 999\n1 2 -inf 999\n", "!columns 3 and 4 may each hold the weights", ),
        ROW("f", "18446744073709551615 0\n4294967296 0\n", "3x3 4294967296>0 18446744073709551615>0", ),
        ROW("f", "a b\nb c\n", "3x3 a>b b>c", ),
        ROW("f", "0 1\n1 2\n2\n", "!f:3: the line has 1 field, not 2", ),
        ROW("f", "2\n0 1\n1 2\n", "!f:1: the line has 1 field", ),
        ROW("f", "0 1\n1 2\n2 x\n", "!f:3: \"x\" is not a vertex id", ),
        ROW("f", "0 x\n1 2\n2 3\n", "!f:1: \"x\" is not a vertex id", ),
        ROW("f", "0 1\n#N/A 2\n2 3\n", "!f:2: \"#N/A\" is not a vertex id", ),
        ROW("f", "#DIV/0!\t1\n1\t2\n2\t3\n", "!f:1: \"#DIV/0!\" is not a vertex id", ),
        ROW("f", "0,1\n#REF!,2\n1,2\n", "!f:2: \"#REF!\" is not a vertex id", ),
        ROW("f", "source\ttarget weight\n1\t2 0.5\n2\t3 1.5\n", "3x3 1>2=0.5 2>3=1.5", ),
        ROW("f", "source\ttarget\r\na\\\\b\tc\r\n", "2x2 a\\b>c", ),
        ROW("f.adj", "source\ttargets\n1\t2 3\n", "!f.adj:1: \"source\" is not a vertex id", ),
        ROW("f.adj", "0 1\n#N/A 2 3\n", "!f.adj:2: \"#N/A\" is not a vertex id", ),
        ROW("f", "#Number of\n0 1\n#Ref 7\n1 2\n", IDS, ),
        ROW("f", "0 1\n1 2\n2 -3\n", "!f:3:", ),
        ROW("f", "0 1\n1 2\n2 18446744073709551616\n", "!f:3:", ),
        ROW("f", "0 1\n1 2\n2 x\n", "4x4 0>1 1>2 2>x", .options.format = WEFT_FORMAT_LABELS),
        ROW("f", "0 1 5\n1 2 5\n2 3\n", "!f:3: the line has 2 fields, not 3", ),
        ROW("f", "0 1\n1 2\n2 3 5\n", "!f:3: the line has 3 fields, not 2", ),
        ROW("f", "0 1 5\n1 2 5\n2 3 x\n", "!f:3: the weight \"x\" is not a number", ),
        ROW("f", "0 1\n1 2 7 8\n", IDS, .options.columns = "1,2"),
        ROW("f", "3 2\n0 1\n1 2\n", "!f:1: the first row may count the vertices and edges", ),
        ROW("f", "3 2\n0 1\n1 2\n", IDS, .options.header = WEFT_HEADER_PRESENT),
        ROW("f", "# nothing\n", "0x0", .warning = "no edges"),
    };
    check_readings(readings, COUNT(readings));
}

static void spreadsheets(void **state) {
    (void)state;
    const reading readings[] = {
        ROW("f", "source,target,weight\nAnn Lee,Bo,0.5\nBo,Cy,2\n", PEOPLE, ),
        ROW("f", "Ann Lee,Bo,0.5\nBo,Cy,2\n", PEOPLE, ),
        ROW("f", "Ann Lee , Bo , 0.5\n\n,,\n Bo,\"Cy\" ,2,\n", PEOPLE, ),
        ROW("f", "Wer;Wen;Wert\nAnn Lee;Bo;0,5\nBo;Cy;2\n", PEOPLE, ),
        ROW("f", "sep=|\nAnn Lee|Bo|0.5\nBo|Cy|2\n", PEOPLE, ),
        ROW("f", "FROM\tTO\tKM\nAnn Lee\tBo\t.5\nBo\tCy\t2\n", PEOPLE, ),
        ROW("f", "Who met whom,,\n,,\nx,y,z\nAnn Lee,Bo,0.5\nBo,Cy,2\n", PEOPLE, ),
        ROW("f", "Export, May\n\"x\",\"y\",\"z\"\n\"Ann Lee\",\"Bo\",\"0,5\"\n\"Bo\",\"Cy\",\"2\"\n",
            PEOPLE, ),
        ROW("f", ",x,y,z\n0,Ann Lee,Bo,0.5\n1,Bo,Cy,2\n", PEOPLE, ),
        ROW("f", "Id,Target,Source,Type,Weight\n0,Bo,Ann Lee,Directed,0.5\n1,Cy,Bo,Directed,2\n", PEOPLE, ),
        ROW("f", "n,w,b,a\nx,0.5,Bo,Ann Lee\ny,2,Cy,Bo\n", PEOPLE, .options.columns = "A, 3,w"),
        ROW("f", "x,y,z\nAnn Lee,Bo,0.5\nx,y,z\nBo,Cy,2\n", PEOPLE, .warning = "repeat the header"),
        ROW("f", "userId,movieId,timestamp\n0,1,964982703\n1,2,964981247\n", IDS, ),
        ROW("f", "time,user,item\n99,0,1\n98,1,2\n", IDS, ),
        ROW("f", "from,to\nBo,BO\n", "2x2 Bo>BO", ),
        ROW("f", "from,to\né,è\n", "2x2 é>è", ),
        ROW("f", "0,1,likes\n1,2,knows\n", IDS, ),
        ROW("f", "8,9\n0,1\n1,2\n", IDS, .options.header = WEFT_HEADER_PRESENT),
        ROW("f", "from,to\n", "2x2 from>to", .options.header = WEFT_HEADER_ABSENT),
        ROW("f", "author,paper\nAnn,P1\nAnn,P2\n", "1x2 Ann>P1 Ann>P2", .options.bipartite = true),
        ROW("f", "wer,wen\na,b\n", "!--header or --no-header", ),
        ROW("f", "from,to\n\"a, \"\"b\"\"\",\"c\r\nd\"\n", "2x2 a, \"b\">c\nd", ),
        ROW("f", "from,to\n#tag,\"Al\" Yan\n# a comment\nx,#tag\n", "3x3 #tag>\"Al\" Yan x>#tag", ),
        ROW("f", "from,to\n007,7\n", "2x2 007>7", ),
        ROW("f", "7 2\n7 3\n007 1\n", "5x5 7>2 7>3 007>1", .warning = "all names are read as text"),
        ROW("f", "7 2\n7 3\n007 1\n", "5x5 7>2 7>3 007>1", .options.format = WEFT_FORMAT_LABELS),
        ROW("f", "1,2\n2,3\n3,x\n", "4x4 1>2 2>3 3>x", .warning = "f:3: the name \"x\""),
        ROW("f", "a;b;1.234,5\nb;c;2 000\n", "3x3 a>b=1234.5 b>c=2000", ),
        ROW("f", "a,b,\"1,234.5\"\nb,c,\"1,000\"\n", "3x3 a>b=1234.5 b>c=1000", ),
        ROW("f", "a;b;1,234\nb;c;2\n",
            "!f:1: the weight \"1,234\" has a comma that may mark decimals or thousands; --decimal", ),
        ROW("f", "a;b;1,234\n", "2x2 a>b=1.234", .options.decimal = ','),
        ROW("f", "a;b;1.234\n", "!--decimal", ),
        ROW("f", "a;b;0,5\nb;c;0.5\n", "!f:2: the weight", ),
        ROW("f", "from,to,weight\na,b,0,5\n", "!f:2: the line has 4 fields, not 3", ),
        ROW("f", "from,to,weight\na,b,\n", "!f:2: the weight is missing", ),
        ROW("f", "x,y,NA\na,b,1\nb,c,1\n", "!f:1: the weight \"NA\"", ),
        ROW("f", "from,to\na,b\n,c\n", "!f:3: column 1 is empty", ),
        ROW("f", "from,to\na,b\n\"c,d\ne,f\n", "!f:3: a quote is opened and never closed", ),
        ROW("f", "from,to\na,b\n", "!f:1: there is no column \"too\"", .options.columns = "from,too"),
        ROW("f", "0,1\n", "!there is no column \"3\"", .options.columns = "1,3"),
        ROW("f", "0,1\n", "!--columns takes", .options.columns = "1"),
    };
    check_readings(readings, COUNT(readings));
}

#define CHAIN "3x3 0>1=5 1>2=7"
#define BACKWARD "3x3 1>0=5 2>1=7"
#define HEADED(headings, result, ...) ROW("f", headings "\n1,0,5\n2,1,7\n", result, __VA_ARGS__)

static void columns_out_of_order(void **state) {
    (void)state;
    const reading readings[] = {
        HEADED("TO,From,w", CHAIN, ),
        HEADED("Dst,Src,w", CHAIN, ),
        HEADED("Node 2,Node 1,w", CHAIN, ),
        HEADED("id_1,id_0,w", CHAIN, ),
        HEADED("end_station,start_station,km", CHAIN, ),
        HEADED("CityTo,CityFrom,km", CHAIN, ),
        HEADED("col,row,value", CHAIN, ),
        HEADED("V,U,W", "!f:1: the headings may put the targets first", ),
        HEADED("v,u,w", BACKWARD, .options.columns = "1,2,3"),
        HEADED("u,v,w", BACKWARD, ),
        HEADED("head,tail,w", BACKWARD, ),
        HEADED("tail,head,w", "3x3 0>1=5 1>0=5 1>2=7 2>1=7", .options.undirected = true),
        HEADED("parent,child,w", BACKWARD, ),
        HEADED("child,parent,w", BACKWARD, ),
        HEADED("target,drug,w", "!may put the targets first", ),
        HEADED("user,item1,item2", "!--columns 2,3 or --columns 1,2", ),
        HEADED("time2,time1,w", BACKWARD, ),
        ROW("f", "Weight,node2,node1\n5,1,0\n7,2,1\n", CHAIN, ),
        ROW("f", "w,u,v\n5,0,1\n7,1,2\n", CHAIN, ),
        ROW("f", "u,w,v\n0,5,1\n1,7,2\n", CHAIN, ),
        ROW("f", "id,u,v\n5,0,1\n7,1,2\n", IDS, ),
        ROW("f", "km,from,to\n5,0,1\n7,1,2\n", "!--columns 2,3,1 takes it", ),
        ROW("f", "subject,verb,object\n0,is,1\n1,has,2\n", "!--columns 1,3 or", ),
        ROW("f", "user,item,start,end\n0,1,5,9\n1,2,7,9\n", "!columns 3 and 4 may each hold", ),
        ROW("f", "# FromNodeId\tToNodeId\n0 1\n1 2\n", IDS, ),
        ROW("f", "# ToNodeId\tFromNodeId\n0 1\n1 2\n", "3x3 1>0 2>1", ),
    };
    check_readings(readings, COUNT(readings));
}

static void missing_parts(void **state) {
    (void)state;
    const char *const cut = "!cut off: 1200 edges promised, 2 found";
    const reading readings[] = {
        ROW("f", "to,weight\nBo,0.5\n", "!f:1: column 2 is headed like weights", ),
        ROW("f", "Weight;Source\n1;2\n", "!column 1 is headed like weights", ),
        ROW("f", "to,weight\n0,1\n1,2\n", IDS, .options.columns = "1,2"),
        ROW("f", "user,rating\n0,1\n1,2\n", "!column 2 is headed like weights", ),
        ROW("f", "to,weight,note\n0,5,x\n", "!may put the targets first", ),
        ROW("f", "node2,km\n0,1\n1,2\n", "!a column of vertices is missing", ),
        ROW("f", "from,km\n0,1\n1,2\n", "!a column of vertices is missing", ),
        ROW("f", "u,v,km\n0,1,\n1,2,\n", IDS, ),
        ROW("f", "from,time\n0,1\n1,2\n", "!is headed like times", ),
        ROW("f", "Bo,0.5\n", "!has fractions like weights", ),
        ROW("f", "from,to\nBo,0.5\n", "2x2 Bo>0.5", ),
        ROW("f", "# source target weight\n0 1\n1 2\n", "!names 3 columns, but the lines have 2", ),
        ROW("f", "# Nodes: 3 Edges: 1200\n# FromNodeId ToNodeId\n0 1\n1 2\n", cut, ),
        ROW("f", "#nodes=3, edges=1,200\n0 1\n1 2\n", cut, ),
        ROW("f", "# Nodes: 3\n# EDGES: 1200\n0 1\n1 2\n", cut, ),
        ROW("f", "%ASYM unweighted\n%1200 3 3\n0 1\n1 2\n", cut, ),
        ROW("f", "% 1200 3 3\n0 1\n1 2\n", cut, ),
        ROW("f", "% 2024 12 31\n# Removed edges: 9\n# Nodes: 3 Edges: 2\n0 1\n1 2\n", IDS, ),
        ROW("f", "a,b,1\nb,c,NaN\n", "3x3 a>b=1 b>c=nan", .warning = "\"b\" -> \"c\" is NaN"),
        ROW("f", "0 1 inf\n0 1 -inf\n", "2x2 0>1=nan", .warning = "is NaN"),
        ROW("f", "0 1 2\n0 1 nan\n", "2x2 0>1=2", .options.repeats = WEFT_REPEATS_MIN, .warning = "gave way"),
        ROW("f", "0 1 nan\n0 1 2\n", "2x2 0>1=2", .options.repeats = WEFT_REPEATS_MAX, .warning = "gave way"),
        ROW("f", "%%MatrixMarket matrix coordinate real general\n2 2 2\n2 1 nan\n2 2 nan\n",
            "2x2 2>1=nan 2>2=nan", .warning = "such a weight: 2"),
        ROW("f", "0 1 nan\n1 2 1\n", IDS, .options.ignore_weights = true),
    };
    check_readings(readings, COUNT(readings));
}

static void encodings(void **state) {
    (void)state;
    const char *const names[] = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    for (size_t k = 0; k < COUNT(names); k++) {
        char text[] = "Größe;von;nach\r\n1,5;Köln;€uro\r\n", bytes[256], *in = text, *out = bytes;
        size_t left = strlen(text), room = sizeof bytes;
        iconv_t converter = iconv_open(names[k], "UTF-8");
        assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
        iconv_close(converter);
        write_file("cities", bytes, (size_t)(out - bytes));
        bool evident = k == 0 || k == 1 || k == 4; /* UTF-8, or with a byte-order mark */
        if (!evident) expect_graph("cities", (weft_load_options){.columns = "von,nach"}, "!--encoding");
        expect_graph("cities",
                     (weft_load_options){.columns = "von,nach,Größe", .encoding = evident ? NULL : names[k]},
                     "2x2 Köln>€uro=1.5");
        if (k != 1) continue;
        write_file("cities", bytes, (size_t)(out - bytes) - 1);
        expect_graph("cities", (weft_load_options){0}, "!cities:2: the text is cut off");
    }
    const reading readings[] = {
        ROW("f", "from,to\nx,\xE9\n", "!f:2: the name \"\\xE9\" is not UTF-8", ),
        ROW("f", "from,to\nx,\xE9\n", "2x2 x>й", .options.encoding = "CP1251"),
        ROW("f", "from,to\nx,\xE9\n", "!f:2: the name", .options.encoding = "utf-8"),
        ROW("f", "from,to\nx,é\ny,\xE9\n", "!f:3: the name \"\\xE9\" is not UTF-8", ),
        ROW("f", "0 1\n", "!unknown encoding", .options.encoding = "none-such"),
    };
    check_readings(readings, COUNT(readings));
}

int test_tables(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(edge_lists), cmocka_unit_test(spreadsheets),
                                       cmocka_unit_test(columns_out_of_order),
                                       cmocka_unit_test(missing_parts), cmocka_unit_test(encodings)};
    return cmocka_run_group_tests_name("tables", tests, NULL, NULL);
}
