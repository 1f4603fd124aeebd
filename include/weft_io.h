/* Graphs from files and generators, and results to files. Include weft.h rather than this part of it.
 *
 * Bad input is GrB_INVALID_VALUE, with a weft_last_error() of the form "FILE:LINE: cause". No call depends on
 * the locale, and all text is UTF-8. For every options struct, all zeros (or NULL) gives the defaults; leave
 * `reserved` zero, since later versions take new fields from it. Structs that Weft allocates may grow at
 * their ends. */
#ifndef WEFT_IO_H
#define WEFT_IO_H

#include "GraphBLAS.h"
#include "weft_operations.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A file could not be opened, read or written. errno holds the cause, or 0 if the system gave none. */
#define WEFT_IO_ERROR ((GrB_Info)-8001)

/* ---- Formats ---- */

typedef enum {
    WEFT_FORMAT_AUTO,          /* "auto": input by its content, output by its extension */
    WEFT_FORMAT_MATRIX_MARKET, /* "mtx" */
    WEFT_FORMAT_EDGES,         /* "edges": SNAP, KONECT and Graphalytics lists, split at blanks */
    WEFT_FORMAT_CSV,           /* "csv" */
    WEFT_FORMAT_TSV,           /* "tsv" */
    WEFT_FORMAT_WEFT,          /* "weft" */
    WEFT_FORMAT_METIS,         /* "metis"; this and the rest, but for npz, are only read */
    WEFT_FORMAT_DIMACS,        /* "dimacs" */
    WEFT_FORMAT_ADJACENCY,     /* "adjacency": a vertex and then its neighbours, on each line */
    WEFT_FORMAT_LABELS,        /* "labels": an edge list whose names are text, even if they look like ids */
    WEFT_FORMAT_GENERATOR,     /* "generator" */
    WEFT_FORMAT_MATRIX,        /* "matrix": a table whose cells are the matrix */
    WEFT_FORMAT_NPZ,           /* "npz": SciPy's sparse matrices, which are also written */
    WEFT_FORMAT_GRAPHML,       /* "graphml" */
    WEFT_FORMAT_GEXF,          /* "gexf" */
    WEFT_FORMAT_PAJEK          /* "pajek" */
} weft_format;

/* From a name above, or an alias such as "snap". The error text lists the names. */
GrB_Info weft_format_parse(weft_format *format, const char *name);
const char *weft_format_name(weft_format format);

/* ---- Names: how the input calls each index. They never change, so threads may share them. ---- */

typedef struct weft_names weft_names;

/* Room for any number that Weft spells, with its NUL. */
#define WEFT_NUMBER_SIZE 32

/* Index i is named first + i; or ids[i], which are copied and must ascend strictly. */
GrB_Info weft_names_from_range(weft_names **names, uint64_t first, GrB_Index count);
GrB_Info weft_names_from_ids(weft_names **names, const uint64_t *ids, GrB_Index count);
void weft_names_free(weft_names **names);

GrB_Index weft_names_count(const weft_names *names);

/* Whether the names are text labels. If not, weft_names_id gives each as a number. */
bool weft_names_are_labels(const weft_names *names);
uint64_t weft_names_id(const weft_names *names, GrB_Index index);

/* The name of an index below the count: a label that `names` owns, or a number spelt in `buffer`.
 * NULL names stand for 0, 1, 2, ..., here and in the writers. */
const char *weft_names_get(const weft_names *names, GrB_Index index, char buffer[WEFT_NUMBER_SIZE]);

/* The index that has this name, in O(log n); GrB_INVALID_INDEX, with an error text, if none has. */
GrB_Info weft_names_find(GrB_Index *index, const weft_names *names, const char *name);

/* ---- Loading ---- */

/* What the weights of a repeated edge become. Without weights a repeated edge counts once. An undirected
 * graph in which every edge is listed with its equal mirror has no repeats to add. */
typedef enum {
    WEFT_REPEATS_SUM,
    WEFT_REPEATS_MIN,
    WEFT_REPEATS_MAX,
    WEFT_REPEATS_FIRST,
    WEFT_REPEATS_LAST
} weft_repeats;

typedef enum { WEFT_HEADER_AUTO, WEFT_HEADER_PRESENT, WEFT_HEADER_ABSENT } weft_header;

/* Called now and then on the caller's thread. `stage` is "reading", "generating" or "building", and
 * `fraction` is the share of it that is done, or negative if unknown. Returning false cancels the load. */
typedef bool (*weft_progress_function)(const char *stage, double fraction, void *context);

typedef struct {
    bool undirected; /* each edge also stands for its reverse; the matrix must be square */
    bool bipartite;  /* an edge list's two columns are separate sets; with `undirected`, only if it says so */
    bool ignore_weights;   /* gives a pattern, whatever the file holds */
    bool drop_loops;       /* their vertices stay. No effect when rows and columns are separate sets */
    bool generate_weights; /* rmat, uniform and grid give each edge a whole weight from 1 to 255 */
    weft_repeats repeats;
    weft_format format;
    weft_header header;
    const char *columns;  /* "A,B" or "A,B,W": names from the header, or numbers from 1 */
    const char *encoding; /* as iconv names it; NULL is UTF-8, or what a byte-order mark says */
    char separator;       /* ',', ';', '\t', '|', ' ' for runs of blanks, or ':' for "::"; 0 detects it */
    char decimal;         /* the decimal mark of a table's weights, '.' or ','; 0 detects it */
    uint64_t seed;        /* for generators */
    weft_progress_function progress;
    void *progress_context;
    bool directed;       /* each edge goes only as it is listed, though the file says that it is undirected */
    bool partial;        /* the file was cut on purpose, and holds fewer edges than it says */
    bool drop_zeros;     /* a Matrix Market array's zeros are no edges, as always with `ignore_weights` */
    bool complex_values; /* allows GxB_FC32 and GxB_FC64 weights, which no batch of edges can hold */
    bool unless_undirected; /* `bipartite` gives way to a list that says that its edges are undirected */
    bool reserved_flags[3];
    uint64_t reserved[7];
} weft_load_options;

/* How an input was understood. */
typedef struct {
    weft_format format;
    const char *description; /* one line: "CSV, gzip, UTF-16LE, semicolons, header, columns from, to, km" */
    const char *warnings;    /* "", or lines that each end in a newline: surprises that a user should see */
    bool weighted;           /* the matrix holds weights */
    bool symmetric;          /* by the format or by request; a directed input is not examined */
    bool bipartite;          /* rows and columns are separate sets, as in any matrix that is not square */
    uint64_t records;        /* the edges as listed or drawn; METIS lists each twice, which counts as one */
    uint64_t edges;          /* those kept; in a symmetric matrix an edge and its reverse count as one */
    uint64_t loops;          /* among those kept */
    uint64_t loops_dropped;  /* records = edges + loops_dropped + repeats_merged */
    uint64_t repeats_merged;
} weft_input_report;

/* weft_graph_free frees every member. To keep the matrix, take it and leave NULL in its place. */
typedef struct {
    /* A(u,v) is the edge u -> v. A pattern is GrB_BOOL, all true. Weights are GrB_INT64 where the format
     * declares integers or whole weights pass 2^53, GrB_INT32 from a generator, as saved from .weft and .npz,
     * and otherwise GrB_FP64. */
    GrB_Matrix matrix;
    /* The same pointer when rows and columns are one set. Ids get their indices in ascending order; so do
     * labels, whole numbers first and the rest by their bytes. */
    weft_names *row_names, *col_names;
    weft_input_report report;
    const char *row_heading, *col_heading; /* of the table's columns that gave the names, or NULL */
    bool weights_ignored; /* `ignore_weights` dropped weights, or a column that may hold them */
} weft_graph;

/* `input` is a path, "ARCHIVE:MEMBER", "-" for standard input, or a generator: "rmat:SCALE",
 * "uniform:SCALE", "grid:SIDE" or "ratings:ROWSxCOLS:DRAWS". Files may be compressed. The result is the same
 * for any number of threads. On failure *graph is untouched: there is never a partial graph. */
GrB_Info weft_graph_load(weft_graph **graph, const char *input, const weft_load_options *options);

/* The same for a file's bytes. `name` serves in messages and as a hint to the format. */
GrB_Info weft_graph_parse(weft_graph **graph, const void *bytes, size_t size, const char *name,
                          const weft_load_options *options);

void weft_graph_free(weft_graph **graph);

/* ---- Edges in batches, for inputs that no one process should hold ---- */

typedef struct weft_edge_reader weft_edge_reader;

typedef struct {
    weft_format format;
    const char *description;
    /* Whether each part reads its own share, as for generators and for plain Matrix Market, DIMACS and edge
     * list files. If not, part 0 gets every edge, and only its info is filled in. */
    bool divided;
    bool weighted;
    bool symmetric; /* each edge also stands for its reverse, which the batches need not hold */
    bool bipartite;
    /* If `sized`, sources and targets are indices below nrows and ncols, and the names say how the input
     * calls them. If not, they are the file's own ids, the vertices are those that occur, and the names are
     * NULL. */
    bool sized;
    GrB_Index nrows, ncols;
    const weft_names *row_names, *col_names;
    /* The sum of `records` over the batches of all parts must equal this, unless it is UINT64_MAX. A reader
     * that has the whole input checks that itself. */
    uint64_t promised_records;
    weft_repeats repeats; /* as asked, but a generator's repeats share one weight, which must not be added */
    const char *warnings; /* as in weft_input_report; this and the description may grow with each batch */
    uint64_t least_records; /* as a comment says; the same sum must reach it */
    bool
        listed_twice; /* it has the form in which Weft writes an undirected graph, with each edge both ways */
} weft_edge_info;

/* Borrowed until the next call on the reader. Repeats are not merged. */
typedef struct {
    uint64_t count;
    const uint64_t *sources, *targets;
    const double *weights; /* NULL unless weighted */
    uint64_t vertex_count; /* ids that occur apart from these edges, in an input that is not sized */
    const uint64_t *vertices;
    uint64_t records; /* the entries of the input that gave this batch */
    double progress;  /* the share of this part that is done, or negative if unknown */
    /* NULL, unless some weights are integers that a double cannot hold: each is then weight + remainder. */
    const double *remainders;
} weft_edge_batch;

/* Reads part `part` of `parts`; together the parts hold the same edges for any `parts`. Memory does not grow
 * with the edges, but part 0 loads a labelled table whole, and a .weft file that is compressed, piped or has
 * to be made undirected. Of the options, `repeats` applies only to those, and `progress` to none. */
GrB_Info weft_edges_open(weft_edge_reader **reader, const char *input, const weft_load_options *options,
                         int part, int parts);
const weft_edge_info *weft_edges_info(const weft_edge_reader *reader);

/* Gives a batch, which may be empty, of at most a few million edges; GrB_NO_VALUE after the last. */
GrB_Info weft_edges_next(const weft_edge_batch **batch, weft_edge_reader *reader);
void weft_edges_close(weft_edge_reader **reader);

/* ---- Writing ---- */

/* The shortest text that reads back as the same double ("0.1", "3", "1e+300", "inf", "nan"); its length. */
size_t weft_format_double(char buffer[WEFT_NUMBER_SIZE], double value);

/* A file that appears whole, at weft_output_commit, or not at all; until then an earlier file stays as it
 * was. "-" is standard output, which like a pipe or a device is written directly. After a failed write,
 * further writes do nothing, and every call that returns a GrB_Info returns that failure. */
typedef struct weft_output weft_output;

/* WEFT_FORMAT_AUTO follows the extension: .csv, .mtx, .npz, .weft, .el or .edges, and TSV for any other but
 * that of a known format, such as .parquet, which is refused.
 * A further .gz, .bz2, .xz, .zst or .lz4 compresses the file. */
GrB_Info weft_output_open(weft_output **output, const char *path, weft_format format);
weft_format weft_output_format(const weft_output *output);

/* The temporary file for a signal handler to unlink. Usually NULL: where the file system allows, it has no
 * name, and vanishes with the process. */
const char *weft_output_temporary_path(const weft_output *output);

/* Both free the output, whatever happens, and leave NULL. Discarding NULL is harmless. */
GrB_Info weft_output_commit(weft_output **output);
void weft_output_discard(weft_output **output);

/* Bytes as they are, whatever the format. */
GrB_Info weft_output_bytes(weft_output *output, const void *bytes, size_t size);

/* Tables, a cell at a time, in CSV, TSV or an edge list. Text is quoted or escaped so that it stays one cell,
 * is never a formula in CSV, and reads back the same. An edge list's header row is a comment. */
GrB_Info weft_output_header(weft_output *output, const char *const *columns, size_t count);
void weft_output_text(weft_output *output, const char *text);
void weft_output_name(weft_output *output, const weft_names *names, GrB_Index index);
void weft_output_int(weft_output *output, int64_t value);
void weft_output_uint(weft_output *output, uint64_t value);
void weft_output_double(weft_output *output, double value);
GrB_Info weft_output_end_row(weft_output *output);

/* Matrices, in any format that is written. Tables get the columns "source target weight" and a row for each
 * entry, so they lose vertices without edges. Matrix Market and .npz lose the names. .weft loses
 * nothing. The names are borrowed until the output is committed. */
typedef struct {
    const weft_names *row_names, *col_names;
    bool pattern;       /* leaves the values out; a GrB_BOOL matrix that is all true always does */
    bool no_header;     /* leaves out a table's header row */
    bool one_direction; /* the matrix is symmetric: a table gets only the entries with source <= target */
    bool undirected;    /* an edge list with a header says so in a comment */
    const char *value_heading; /* of a table's third column; NULL means "weight" */
    uint64_t reserved[3];
} weft_write_options;

/* All of A, which has a built-in type. A matrix known to be symmetric is marked so where the format can. */
GrB_Info weft_output_matrix(weft_output *output, GrB_Matrix A, const weft_write_options *options);

/* A matrix as it is formed: begin, then pass chunks in row order. weft_output_chunk is a weft_chunk_sink
 * whose context is the output. A chunk's values are cast to `type`. */
GrB_Info weft_output_begin_matrix(weft_output *output, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                  const weft_write_options *options);
GrB_Info weft_output_chunk(const weft_chunk *chunk, void *output);

/* Opens, writes the graph with its names, and commits. */
GrB_Info weft_graph_save(const char *path, weft_format format, const weft_graph *graph);

/* ---- A table with text labels, in batches ---- */

/* Both are borrowed until it returns. Anything but GrB_SUCCESS ends the reading: with that error, or else
 * with WEFT_CANCELLED. */
typedef GrB_Info (*weft_edge_sink)(const weft_edge_info *info, const weft_edge_batch *batch, void *context);

/* Hands the edges of a labelled table to the sink, by the indices of weft_graph_load and with repeats
 * unmerged. The first batch is empty. It reads the file twice, and keeps only its labels. *graph gets the
 * names and the report, in which only `records` is counted, and no matrix. For any other input, and for a
 * pipe, it calls no sink and returns GrB_NO_VALUE: use weft_edges_open. */
GrB_Info weft_labelled_stream(weft_graph **graph, weft_edge_sink sink, void *context, const char *input,
                              const weft_load_options *options);

#ifdef __cplusplus
}
#endif
#endif
