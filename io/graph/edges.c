/* The public readers of edges in batches. */
#include "io/formats/binary_stream.h"

#include "base/parallel.h"
#include "matrix/object.h"
#include "operations/call/context.h"

#include <math.h>

enum { STORED_BATCH = 1 << 18 };
enum { SOURCES, TARGETS, WEIGHTS, REMAINDERS, VERTICES, ARRAY_COUNT }; /* of a batch */

struct weft_edge_reader {
    weft_edge_info info;
    weft_edge_batch batch;
    wf_reader *reader; /* NULL for a part that gets nothing */
    weft_names *names[2];
    wf_binary_stream *stream; /* for a .weft file that is read in place */
    weft_graph *graph;        /* for an input that is loaded whole */
    wf_store *store;
    int64_t row, entry; /* the next of the store */
    wf_bytes arrays[ARRAY_COUNT];
};

static GrB_Info load_whole(weft_edge_reader *edges) {
    wf_store *pinned = NULL;
    WF_RETURN_IF_FAILED(wf_load(&edges->graph, edges->reader));
    WF_RETURN_IF_FAILED(wf_object_pin(&pinned, WF_OBJECT(edges->graph->matrix)));
    GrB_Info info = wf_store_as_csr(&edges->store, pinned);
    wf_store_release(pinned);
    return info;
}

/* Prepares an input that cannot be parsed batch by batch. */
static GrB_Info open_stored(weft_edge_reader *edges) {
    wf_reader *reader = edges->reader;
    reader->options.progress = NULL;
    GrB_Info info = reader->format != WEFT_FORMAT_WEFT
                        ? GrB_NO_VALUE
                        : wf_binary_stream_open(&edges->stream, edges->names, reader);
    return info == GrB_NO_VALUE ? load_whole(edges) : info;
}

/* The names are those of a graph, if the reader has given one. */
static weft_edge_info info_of(wf_reader *reader, weft_names *const names[2], const weft_graph *graph) {
    const bool counted = !graph && !reader->options.partial;
    return (weft_edge_info){.format = reader->format,
                            .description = wf_bytes_text(&reader->description),
                            .divided = reader->divided,
                            .weighted = reader->type != NULL,
                            .symmetric = reader->symmetric,
                            .bipartite = reader->bipartite,
                            .sized = graph || names[0],
                            .nrows = reader->nrows,
                            .ncols = reader->ncols,
                            .row_names = graph ? graph->row_names : names[0],
                            .col_names = graph ? graph->col_names : names[reader->bipartite],
                            .promised_records = counted ? reader->promised : WF_NO_PROMISE,
                            .repeats = reader->options.repeats,
                            .warnings = wf_bytes_text(&reader->warnings),
                            .least_records = counted ? reader->stated : 0,
                            .listed_twice = reader->listed_twice};
}

static GrB_Info open_part(weft_edge_reader *edges, const char *input, const weft_load_options *options,
                          int part, int parts) {
    weft_edge_info *info = &edges->info;
    *info = (weft_edge_info){.description = "", .warnings = "", .promised_records = WF_NO_PROMISE};
    if (part > 0 && wf_is_read_once(input)) return GrB_SUCCESS;
    weft_load_options real = options ? *options : (weft_load_options){0};
    real.complex_values = false;
    WF_RETURN_IF_FAILED(wf_reader_open(&edges->reader, (wf_input){.name = input}, &real));
    wf_reader *reader = edges->reader;
    WF_RETURN_IF_FAILED(wf_reader_divide(reader, part, parts));
    if (part > 0 && !reader->divided) {
        wf_reader_close(&edges->reader);
        return GrB_SUCCESS;
    }
    if (reader->labelled || reader->load || reader->deletions) WF_RETURN_IF_FAILED(open_stored(edges));
    for (int set = 0; !edges->graph && reader->sized && set <= reader->bipartite; set++)
        WF_RETURN_IF_FAILED(weft_names_from_range(&edges->names[set], reader->first_name,
                                                  set ? reader->ncols : reader->nrows));
    *info = info_of(reader, edges->names, edges->graph);
    return GrB_SUCCESS;
}

GrB_Info weft_edges_open(weft_edge_reader **reader, const char *input, const weft_load_options *options,
                         int part, int parts) {
    if (!reader || !input) return weft_fail(GrB_NULL_POINTER, "the reader or its input is NULL");
    if (part < 0 || part >= parts)
        return weft_fail(GrB_INVALID_VALUE, "there is no part %d of %d", part, parts);
    WF_RETURN_IF_FAILED(wf_check_started());
    weft_edge_reader *edges = wf_alloc_zero(1, sizeof *edges);
    GrB_Info info = edges ? open_part(edges, input, options, part, parts) : GrB_OUT_OF_MEMORY;
    if (info == GrB_SUCCESS)
        *reader = edges;
    else
        weft_edges_close(&edges);
    return info;
}

const weft_edge_info *weft_edges_info(const weft_edge_reader *reader) {
    return reader ? &reader->info : NULL;
}

static void pad_with_zeros(wf_bytes *reals, size_t size) {
    while (reals->size < size && !reals->failed)
        wf_bytes_add(reals, &(double){0}, sizeof(double));
}

/* The remainders are listed as far as the last weight that has one. */
static void add_weights(weft_edge_reader *edges, const void *values, GrB_Type type, size_t count) {
    wf_bytes *weights = &edges->arrays[WEIGHTS], *remainders = &edges->arrays[REMAINDERS];
    double *to = edges->info.weighted ? (double *)wf_bytes_room(weights, count * sizeof *to) : NULL;
    if (!to) return;
    wf_cast(to, GrB_FP64, values, type, count);
    for (size_t k = 0; (type == GrB_INT64 || type == GrB_UINT64) && k < count; k++) {
        if (fabs(to[k]) < 0x1p53) continue;
        long double exact = type == GrB_INT64 ? (long double)((const int64_t *)values)[k]
                                              : (long double)((const uint64_t *)values)[k];
        pad_with_zeros(remainders, weights->size + k * sizeof *to);
        wf_bytes_add(remainders, &(double){(double)(exact - to[k])}, sizeof *to);
    }
    weights->size += count * sizeof *to;
}

static void add_stored(weft_edge_reader *edges, uint64_t i, uint64_t j, const void *value, GrB_Type type) {
    if (edges->info.symmetric && j < i) return;
    wf_bytes_add(&edges->arrays[SOURCES], &i, sizeof i);
    wf_bytes_add(&edges->arrays[TARGETS], &j, sizeof j);
    add_weights(edges, value, type, 1);
    edges->batch.records++;
}

static GrB_Info next_streamed(weft_edge_reader *edges) {
    int64_t total = wf_binary_stream_count(edges->stream);
    if (edges->entry == total) return GrB_NO_VALUE;
    for (int64_t end = WF_MIN(edges->entry + STORED_BATCH, total); edges->entry < end; edges->entry++) {
        wf_stored_entry e;
        WF_RETURN_IF_FAILED(wf_binary_stream_next(&e, edges->stream));
        add_stored(edges, e.row, e.col, &e.value, edges->reader->type);
    }
    edges->batch.progress = (double)edges->entry / (double)total;
    return GrB_SUCCESS;
}

static GrB_Info next_stored(weft_edge_reader *edges) {
    const wf_store *s = edges->store;
    if (edges->entry == s->nvals) return GrB_NO_VALUE;
    for (int64_t end = WF_MIN(edges->entry + STORED_BATCH, s->nvals); edges->entry < end; edges->entry++) {
        while (s->ptr[edges->row + 1] <= edges->entry)
            edges->row++;
        add_stored(edges, wf_true_row(s, edges->row), wf_true_col(s, edges->entry),
                   wf_store_value(s, edges->entry), s->type);
    }
    edges->batch.progress = (double)edges->entry / (double)s->nvals;
    return GrB_SUCCESS;
}

static GrB_Info next_parsed(weft_edge_reader *edges) {
    wf_reader *reader = edges->reader;
    const wf_piece *pieces;
    int64_t count;
    GrB_Info info = wf_reader_next(reader, &pieces, &count);
    edges->info.description = wf_bytes_text(&reader->description);
    edges->info.warnings = wf_bytes_text(&reader->warnings);
    if (info != GrB_SUCCESS) return info;
    for (const wf_piece *piece = pieces; piece < pieces + count; piece++) {
        wf_bytes_add(&edges->arrays[SOURCES], piece->sources, (size_t)piece->count * sizeof(uint64_t));
        wf_bytes_add(&edges->arrays[TARGETS], piece->targets, (size_t)piece->count * sizeof(uint64_t));
        wf_bytes_add(&edges->arrays[VERTICES], piece->vertices,
                     (size_t)piece->vertex_count * sizeof(uint64_t));
        if (piece->count)
            add_weights(edges, piece->weights, reader->type == GrB_FP64 ? GrB_FP64 : GrB_INT64,
                        (size_t)piece->count);
        edges->batch.records += piece->records;
    }
    edges->batch.progress = wf_reader_progress(reader);
    return GrB_SUCCESS;
}

GrB_Info weft_edges_next(const weft_edge_batch **batch, weft_edge_reader *edges) {
    if (!batch || !edges) return weft_fail(GrB_NULL_POINTER, "the batch or the reader is NULL");
    if (!edges->reader) return GrB_NO_VALUE;
    wf_bytes *arrays = edges->arrays;
    for (int k = 0; k < ARRAY_COUNT; k++) {
        arrays[k].size = 0;
        if (!wf_bytes_room(&arrays[k], 0)) return GrB_OUT_OF_MEMORY;
    }
    edges->batch.records = 0;
    GrB_Info info = edges->stream  ? next_streamed(edges)
                    : edges->store ? next_stored(edges)
                                   : next_parsed(edges);
    if (info != GrB_SUCCESS) return info;
    if (arrays[REMAINDERS].size) pad_with_zeros(&arrays[REMAINDERS], arrays[WEIGHTS].size);
    for (int k = 0; k < ARRAY_COUNT; k++)
        WF_RETURN_IF_FAILED(wf_bytes_status(&arrays[k]));
    edges->batch.count = arrays[SOURCES].size / sizeof(uint64_t);
    edges->batch.sources = (const uint64_t *)arrays[SOURCES].data;
    edges->batch.targets = (const uint64_t *)arrays[TARGETS].data;
    edges->batch.weights = edges->info.weighted ? (const double *)arrays[WEIGHTS].data : NULL;
    edges->batch.remainders = arrays[REMAINDERS].size ? (const double *)arrays[REMAINDERS].data : NULL;
    edges->batch.vertex_count = arrays[VERTICES].size / sizeof(uint64_t);
    edges->batch.vertices = (const uint64_t *)arrays[VERTICES].data;
    *batch = &edges->batch;
    return GrB_SUCCESS;
}

void weft_edges_close(weft_edge_reader **reader) {
    if (!reader || !*reader) return;
    weft_edge_reader *edges = *reader;
    wf_binary_stream_close(edges->stream);
    wf_store_release(edges->store);
    weft_graph_free(&edges->graph);
    weft_names_free(&edges->names[0]);
    weft_names_free(&edges->names[1]);
    for (int k = 0; k < ARRAY_COUNT; k++)
        wf_bytes_free(&edges->arrays[k]);
    wf_reader_close(&edges->reader);
    wf_free(edges);
    *reader = NULL;
}

/* ---- A table with text labels. An index is known only once all labels are, so the file is read twice: both
 * readings number the labels in the order in which they come. ---- */

/* `indices` gets the index of each number that the rows' and the columns' dictionaries give. */
static GrB_Info learn_labels(weft_graph *graph, uint32_t *indices[2], wf_reader *reader) {
    GrB_Info info;
    const wf_piece *pieces;
    int64_t count;
    while ((info = wf_reader_next(reader, &pieces, &count)) == GrB_SUCCESS)
        continue;
    WF_RETURN_IF_FAILED(info);
    WF_RETURN_IF_FAILED(wf_dictionary_sort(&reader->dictionaries[0], &graph->row_names, &indices[0]));
    if (reader->bipartite)
        WF_RETURN_IF_FAILED(wf_dictionary_sort(&reader->dictionaries[1], &graph->col_names, &indices[1]));
    else
        graph->col_names = graph->row_names;
    reader->nrows = weft_names_count(graph->row_names);
    reader->ncols = weft_names_count(graph->col_names);
    graph->report.records = reader->records;
    return wf_describe_graph(graph, reader);
}

static GrB_Info changed(wf_reader *reader) {
    return wf_with_name(&reader->text.file,
                        weft_fail(GrB_INVALID_VALUE, "the file changed while it was read"));
}

static GrB_Info pass_edges(weft_edge_reader *edges, uint32_t *const indices[2], weft_edge_sink sink,
                           void *context) {
    wf_reader *reader = edges->reader;
    const weft_edge_info known = edges->info;
    const weft_edge_batch *batch = &edges->batch;
    const int second = known.bipartite;
    if (!reader->labelled || (reader->type != NULL) != known.weighted) return changed(reader);
    for (;;) {
        GrB_Info info = sink(&known, batch, context);
        if (info)
            return info < GrB_SUCCESS ? info : weft_fail(WEFT_CANCELLED, "the sink stopped the reading");
        if ((info = weft_edges_next(&batch, edges)) != GrB_SUCCESS) return info;
        if (reader->dictionaries[0].count > known.nrows || reader->dictionaries[second].count > known.ncols)
            return changed(reader);
        uint64_t *sources = (uint64_t *)batch->sources, *targets = (uint64_t *)batch->targets;
        for (uint64_t k = 0; k < batch->count; k++) {
            sources[k] = indices[0][sources[k]];
            targets[k] = indices[second][targets[k]];
        }
    }
}

GrB_Info weft_labelled_stream(weft_graph **out, weft_edge_sink sink, void *context, const char *input,
                              const weft_load_options *options) {
    if (!out || !sink || !input)
        return weft_fail(GrB_NULL_POINTER, "the graph, the sink or the input is NULL");
    WF_RETURN_IF_FAILED(wf_check_started());
    if (wf_is_read_once(input)) return GrB_NO_VALUE;
    GrB_Info info;
    uint32_t *indices[2] = {NULL, NULL};
    weft_graph *graph = wf_alloc_zero(1, sizeof *graph);
    weft_edge_reader *edges = wf_alloc_zero(1, sizeof *edges);
    WF_TRY_ALLOC(graph && edges);
    WEFT_TRY(wf_reader_open(&edges->reader, (wf_input){.name = input}, options));
    info = GrB_NO_VALUE;
    if (!edges->reader->labelled || edges->reader->load || edges->reader->deletions) goto done;
    WEFT_TRY(learn_labels(graph, indices, edges->reader));
    edges->info = info_of(edges->reader, NULL, graph);
    edges->info.description = graph->report.description;
    edges->info.warnings = graph->report.warnings;
    wf_reader_close(&edges->reader);
    WEFT_TRY(wf_reader_open(&edges->reader, (wf_input){.name = input}, options));
    WEFT_TRY(pass_edges(edges, indices, sink, context));
    WEFT_TRY(edges->reader->records == graph->report.records ? GrB_SUCCESS : changed(edges->reader));
    *out = graph;
    graph = NULL;
done:
    weft_graph_free(&graph);
    wf_free(indices[0]);
    wf_free(indices[1]);
    weft_edges_close(&edges);
    return info;
}
