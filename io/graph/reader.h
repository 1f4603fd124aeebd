/* A reader turns a text file or a generator into batches of edges. A batch is cut into pieces, which are
 * parsed or generated in parallel. Each format fills in a reader from its header, and supplies `parse`. */
#ifndef WF_READER_H
#define WF_READER_H

#include "io/graph/names.h"
#include "io/source/number.h"
#include "io/source/text.h"

#define WF_FORMATS (WEFT_FORMAT_PAJEK + 1)
#define WF_NO_PROMISE UINT64_MAX
#define WF_MAX_DIMENSION (UINT64_C(1) << 60)

typedef union {
    double real;
    int64_t whole;
} wf_weight;

/* A row may show that the file is to be read otherwise than those before it suggested. */
typedef enum { WF_UNREVISED, WF_AS_LABELS, WF_AS_ARCS, WF_AS_INTEGERS, WF_AS_REALS } wf_revision;

typedef struct {
    const char *begin, *end; /* whole lines; `parse` may move `end` back to leave some for later */
    uint64_t first_record;   /* exact for a format with `count`, and otherwise a lower bound */
    uint64_t records;

    uint64_t *sources, *targets, *vertices; /* `vertices` are ids that occur apart from the edges */
    wf_weight *weights;
    int64_t count, vertex_count, capacity;

    int64_t lines;
    uint64_t loops, id_bits; /* id_bits is the OR of all ids */
    uint64_t tallies[4];     /* for the format's own use; summed into the reader's */

    GrB_Info failure;
    wf_revision revision; /* which would mend the failure */
    const char *failed_at;
    char cause[512];
} wf_piece;

typedef struct wf_loading wf_loading;
typedef struct wf_reader wf_reader;
struct wf_reader {
    weft_load_options options;
    wf_text text;
    wf_bytes description, warnings, headings[2];
    struct wf_pile *pile; /* the batches so far; NULL if they are gone */

    /* Set by the format */
    weft_format format;
    GrB_Type type; /* of the weights: GrB_FP64, GrB_INT64, GrB_INT32 (held as `whole`), or NULL */
    bool sized;    /* edges hold indices, and index 0 is named first_name */
    GrB_Index nrows, ncols;
    uint64_t first_name;
    bool symmetric, bipartite;
    bool divisible; /* its lines can be read without those before them */
    bool lists;     /* a line may hold any number of edges */
    bool quotes;    /* a record may span lines, within quotes */
    bool labelled;  /* edges hold numbers from the dictionaries, and batches have one piece */
    bool weights_ignored;
    bool reals;                               /* the weights are not all whole numbers */
    bool deletions;                           /* the weights are +1 and -1, for an edge added and deleted */
    bool both_triangles;                      /* of a file that should list one */
    bool listed_twice;                        /* it has the form in which Weft writes an undirected graph */
    uint64_t stated;                          /* the fewest records that a comment allows */
    uint64_t promised;                        /* records, or WF_NO_PROMISE */
    const char *record;                       /* what they are called, in the plural */
    void *state;                              /* from wf_alloc */
    uint64_t (*count)(const wf_piece *piece); /* for formats in which a record's meaning follows its number */
    void (*parse)(wf_reader *reader, wf_piece *piece);
    GrB_Info (*finish)(wf_reader *reader);
    /* For an input that is read whole, in place of `parse`: fills in the names, and the pile or the store. */
    GrB_Info (*load)(wf_loading *loading);
    wf_reader *companion; /* a list of vertices, read first */

    wf_dictionary dictionaries[2]; /* the second serves the targets, if bipartite */
    wf_bytes scratch;
    bool divided, finished;
    uint64_t records, first_record, end_record; /* the last two are a generator's share */
    uint64_t loops, tallies[4];
    wf_piece *pieces;
    int64_t max_pieces;
};

/* Where the input is: `name` is as for weft_graph_load, unless `in_memory`. */
typedef struct {
    const char *name;
    bool in_memory;
    const void *bytes;
    size_t size;
} wf_input;

/* Reads the header.  Close the reader even if
 * this fails. Closing keeps errno. */
GrB_Info wf_reader_open(wf_reader **reader, wf_input input, const weft_load_options *options);
void wf_reader_close(wf_reader **reader);

/* Keeps one share of the records, if the input allows it, and sets `divided`. */
GrB_Info wf_reader_divide(wf_reader *reader, int part, int parts);

/* The next batch, borrowed until the next call; GrB_NO_VALUE after the last. */
GrB_Info wf_reader_next(wf_reader *reader, const wf_piece **pieces, int64_t *count);

/* Checks the count of records, and lets the format finish; GrB_NO_VALUE if all is well. */
GrB_Info wf_reader_finish(wf_reader *reader);

/* Fails unless the caller takes complex weights, or none. */
GrB_Info wf_check_complex(const wf_reader *reader);

/* Frees what only reading needs, after the last batch. */
void wf_reader_drop_buffers(wf_reader *reader);

/* Applies the options to what the input says of its direction and its sets. */
GrB_Info wf_settle_direction(wf_reader *reader);

double wf_reader_progress(const wf_reader *reader);

static inline bool wf_reader_drops_loops(const wf_reader *reader) {
    return reader->options.drop_loops && !reader->bipartite;
}

/* A part of a METIS file would lack the other ends of its edges. */
static inline bool wf_reader_allows_cut(const wf_reader *reader) {
    return reader->options.partial && reader->format != WEFT_FORMAT_METIS;
}

/* ---- For the formats ---- */

/* Adds a line to the warnings, after the input's name and, unless `where` is NULL, its line. */
void wf_warn(wf_reader *reader, const char *where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Returns false, so that a parser can leave with it. */
bool wf_piece_fail(wf_piece *piece, const char *where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails a piece until the batch is read again as the revision says. */
static inline bool wf_piece_revise(wf_piece *piece, wf_revision revision) {
    piece->revision = revision;
    return false;
}

/* A weight of a format that declares no type. */
typedef struct {
    double real;
    int64_t whole;
    bool is_whole;
} wf_number;

/* From its text, and its value as a double. */
wf_number wf_number_of(wf_span text, double real);

/* Stores it as the reader's type. Whole numbers become integers once one is too large for a double to hold.
 */
bool wf_take_weight(const wf_reader *reader, wf_piece *piece, wf_number number, wf_weight *weight);

/* The same for a format that is read whole: adds an edge to the reader's pile. */
GrB_Info wf_take_edge(wf_reader *reader, uint64_t source, uint64_t target, wf_number number);

/* A piece has room for two edges and vertices for every line, or with `lists` for every two bytes. */
static inline void wf_piece_add(wf_piece *piece, uint64_t source, uint64_t target, wf_weight weight) {
    piece->sources[piece->count] = source;
    piece->targets[piece->count] = target;
    if (piece->weights) piece->weights[piece->count] = weight;
    piece->count++;
}

/* ---- fields.c: what the formats with a header share. The readers of fields move *at past them. ---- */

bool wf_read_index_slowly(wf_piece *piece, const char **at, const char *what, uint64_t limit,
                          uint64_t *index);

/* A number from 1 to `limit`, less one. */
static inline bool wf_read_index(wf_piece *piece, const char **at, const char *what, uint64_t limit,
                                 uint64_t *index) {
    const char *end = wf_scan_digits(wf_skip_blanks(*at), index);
    if (--*index >= limit || (*end != ' ' && *end != '\n'))
        return wf_read_index_slowly(piece, at, what, limit, index);
    *at = end;
    return true;
}

bool wf_read_weight(wf_piece *piece, const char **at, bool whole, wf_weight *weight);

/* Passes the newline, which only blanks may precede. */
bool wf_read_line_end(wf_piece *piece, const char **at);

/* Counts a record, and fails if the header promised fewer. */
bool wf_count_record(const wf_reader *reader, wf_piece *piece, const char *where);

/* Reads the rest of a line as at most `most` whole numbers; their count, or -1. */
int wf_read_numbers(const char *at, uint64_t *numbers, int most);

/* Takes the sizes from the header line at text.at, and consumes it. Refuses a promise that the rest of the
 * file cannot keep, given the fewest bytes that a record takes. */
GrB_Info wf_accept_sizes(wf_reader *reader, GrB_Index nrows, GrB_Index ncols, uint64_t records,
                         int record_size);

/* ---- The formats ---- */

GrB_Info wf_detect_format(wf_reader *reader);

/* Whether a text has the exact header of the TSV that Weft writes under any name without a format. */
bool wf_is_own_tsv(wf_span text);

/* The text from its first line that is neither empty nor a comment. */
wf_span wf_past_comments(wf_span text);

/* What a file is if it is plainly none of ours, or NULL. */
const char *wf_foreign_kind(wf_span sample, wf_span extension, bool whole_file);

/* Where a Matrix Market banner starts among the first lines, or NULL. */
const char *wf_find_banner(wf_span sample);
bool wf_looks_like_dimacs(wf_span sample);

/* GraphML or GEXF, by the root element; or WEFT_FORMAT_AUTO. */
weft_format wf_xml_format(wf_span sample);

typedef enum {
    WF_NOT_METIS,
    WF_CUT_METIS,      /* the lines fit, but not the header's counts */
    WF_METIS_OR_EDGES, /* the lines are as wide as the header, as in an edge list */
    WF_METIS
} wf_metis_likeness;
wf_metis_likeness wf_looks_like_metis(wf_span sample, bool whole_file);

GrB_Info wf_read_binary(wf_loading *loading);
GrB_Info wf_read_npz(wf_loading *loading);
GrB_Info wf_open_xml(wf_reader *reader);
GrB_Info wf_open_pajek(wf_reader *reader);
GrB_Info wf_open_matrix_market(wf_reader *reader);
GrB_Info wf_open_dimacs(wf_reader *reader);
GrB_Info wf_open_metis(wf_reader *reader);
GrB_Info wf_open_table(wf_reader *reader);
GrB_Info wf_open_adjacency(wf_reader *reader);
GrB_Info wf_open_vertex_list(wf_reader *reader);

bool wf_names_generator(const char *input);
GrB_Info wf_open_generator(wf_reader *reader, const char *input);

/* SplitMix64's finaliser: a bijection that spreads every bit over all the others. */
static inline uint64_t wf_mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

/* Sums to zero over the entries of a symmetric matrix, and almost never over any other. */
static inline uint64_t wf_asymmetry(uint64_t i, uint64_t j, uint64_t value) {
    uint64_t hash = wf_mix(wf_mix((i + j) * UINT64_C(0x9E3779B97F4A7C15) + (i < j ? i : j)) + value);
    return i < j ? hash : i > j ? 0 - hash : 0;
}

#endif
