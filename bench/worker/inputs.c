/* Writes one form of an input, for Weft and for the peers. */
#include "bench/worker/worker.h"
#include "weft.h"

typedef struct {
    weft_output *output;
    size_t used;
    int32_t words[1 << 14];
} word_writer;

static void flush_words(word_writer *writer) {
    OK(weft_output_bytes(writer->output, writer->words, writer->used * sizeof *writer->words));
    writer->used = 0;
}

static void put_word(word_writer *writer, int32_t word) {
    if (writer->used == COUNT_OF(writer->words)) flush_words(writer);
    writer->words[writer->used++] = word;
}

static void write_offsets(weft_output *output, GrB_Matrix A, GrB_Index nrows) {
    GrB_Vector degree;
    GrB_Index count = nrows, *offsets = allocate(nrows + 1, sizeof *offsets);
    OK(weft_degrees(&degree, A));
    OK(GrB_Vector_extractTuples(NULL, offsets + 1, &count, degree));
    for (GrB_Index i = 0; i < nrows; i++)
        offsets[i + 1] += offsets[i];
    OK(weft_output_bytes(output, offsets, (nrows + 1) * sizeof *offsets));
    GrB_free(&degree);
    free(offsets);
}

static void write_entries(weft_output *output, GrB_Matrix A, bool weighted) {
    word_writer writer = {.output = output};
    GxB_Iterator entry;
    OK(GxB_Iterator_new(&entry));
    OK(GxB_rowIterator_attach(entry, A, NULL));
    for (GrB_Info at = GxB_rowIterator_seekRow(entry, 0); at != GxB_EXHAUSTED;
         at = GxB_rowIterator_nextRow(entry)) {
        OK(at);
        for (; at == GrB_SUCCESS; at = GxB_rowIterator_nextCol(entry)) {
            put_word(&writer, (int32_t)GxB_rowIterator_getColIndex(entry));
            if (weighted) put_word(&writer, GxB_Iterator_get_INT32(entry));
        }
    }
    flush_words(&writer);
    GrB_free(&entry);
}

static void write_sg(const char *path, GrB_Matrix A, bool weighted) {
    GrB_Index nrows, ncols, entries;
    OK(GrB_wait(A, GrB_MATERIALIZE));
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, A));
    OK(GrB_Matrix_nvals(&entries, A));
    if (nrows > INT32_MAX || ncols > INT32_MAX) die("the peers take at most %d vertices", INT32_MAX);
    const bool directed = false;
    weft_output *output;
    OK(weft_output_open(&output, path, WEFT_FORMAT_AUTO));
    OK(weft_output_bytes(output, &directed, sizeof directed));
    OK(weft_output_bytes(output, &entries, sizeof entries));
    OK(weft_output_bytes(output, &nrows, sizeof nrows));
    write_offsets(output, A, nrows);
    write_entries(output, A, weighted);
    OK(weft_output_bytes(output, &ncols, sizeof ncols));
    OK(weft_output_commit(&output));
}

static void write_matrix(const char *path, GrB_Matrix A, const weft_write_options *options) {
    weft_output *output;
    OK(weft_output_open(&output, path, WEFT_FORMAT_AUTO));
    OK(weft_output_matrix(output, A, options));
    OK(weft_output_commit(&output));
}

static void edge_weight(void *weight, const void *value, GrB_Index i, GrB_Index j, const void *seed) {
    (void)value;
    uint64_t edge = i < j ? i << 32 | j : j << 32 | i;
    *(int32_t *)weight = (int32_t)(1 + mix(edge ^ mix(*(const uint64_t *)seed)) % 255);
}

static GrB_Matrix with_weights(GrB_Matrix G, uint64_t seed) {
    GrB_Index nrows, ncols;
    GrB_Matrix W;
    GrB_IndexUnaryOp weigh;
    OK(GrB_Matrix_nrows(&nrows, G));
    OK(GrB_Matrix_ncols(&ncols, G));
    OK(GrB_Matrix_new(&W, GrB_INT32, nrows, ncols));
    OK(GrB_IndexUnaryOp_new(&weigh, edge_weight, GrB_INT32, GrB_BOOL, GrB_UINT64));
    OK(GrB_apply(W, NULL, NULL, weigh, G, seed, NULL));
    GrB_free(&weigh);
    GrB_free(&G);
    return W;
}

/* The side that "stencil:SIDE" gives, or 0 for any other input. */
static GrB_Index stencil_side(const char *input) {
    enum { LONGEST = 400 }; /* its entries still have 32-bit offsets, as MKL's do */
    if (strncmp(input, "stencil:", strlen("stencil:")) != 0) return 0;
    char *end;
    long side = strtol(input + strlen("stencil:"), &end, 10);
    if (*end || side < 2 || side > LONGEST)
        die("%s is not stencil:SIDE, with a side from 2 to %d", input, LONGEST);
    return (GrB_Index)side;
}

/* The 27-point stencil of a cube is the Kronecker cube of a line's 3-point stencil. */
static GrB_Matrix cube_stencil(GrB_Index side, bool diagonal) {
    GrB_Index n = side * side * side;
    GrB_Matrix line, plane, cube;
    OK(GrB_Matrix_new(&line, GrB_BOOL, side, side));
    OK(GrB_Matrix_new(&plane, GrB_BOOL, side * side, side * side));
    OK(GrB_Matrix_new(&cube, GrB_BOOL, n, n));
    for (GrB_Index i = 0; i < side; i++)
        for (GrB_Index j = i ? i - 1 : 0; j <= i + 1 && j < side; j++)
            OK(GrB_Matrix_setElement(line, true, i, j));
    OK(GrB_kronecker(plane, NULL, NULL, GrB_LAND, line, line, NULL));
    OK(GrB_kronecker(cube, NULL, NULL, GrB_LAND, plane, line, NULL));
    if (!diagonal) OK(GrB_select(cube, NULL, NULL, GrB_OFFDIAG, cube, 0, NULL));
    GrB_free(&line);
    GrB_free(&plane);
    return cube;
}

static GrB_Matrix read_input(const char *input, input_form form, uint64_t seed) {
    weft_graph *graph;
    bool simple = form == FORM_GRAPH;
    weft_load_options options = {.undirected = simple,
                                 .drop_loops = simple,
                                 .bipartite = !simple,
                                 .ignore_weights = true,
                                 .seed = seed};
    if (weft_graph_load(&graph, input, &options) != GrB_SUCCESS) die("%s", weft_last_error());
    GrB_Matrix A = graph->matrix;
    graph->matrix = NULL;
    weft_graph_free(&graph);
    return A;
}

void write_input(const char *stem, input_form form, const char *input, uint64_t seed) {
    GrB_Index side = stencil_side(input);
    GrB_Matrix A = side                    ? cube_stencil(side, form != FORM_GRAPH && form != FORM_TEXT)
                   : form == base_of(form) ? read_input(input, form, seed)
                                           : load_matrix(stem, base_of(form));
    if (is_weighted(form)) A = with_weights(A, seed);
    weft_write_options as_text = {.pattern = true, .no_header = true, .one_direction = true};
    write_matrix(path_of(stem, weft_suffix(form)), A, form == FORM_TEXT ? &as_text : NULL);
    if (form != FORM_TEXT) write_sg(path_of(stem, peer_suffix(form)), A, is_weighted(form));
    GrB_free(&A);
}
