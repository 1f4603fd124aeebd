/* The public reader of edges in batches. */
#include "io/formats/binary_stream.h"

#include "base/parallel.h"
#include "matrix/object.h"
#include "operations/call/context.h"

enum { STORED_BATCH = 1 << 18 };

struct weft_edge_reader {
    weft_edge_info info;
    weft_edge_batch batch;
    wf_reader *reader; /* NULL for a part that gets nothing */
    weft_names *names[2];
    wf_binary_stream *stream; /* for a .weft file that is read in place */
    weft_graph *graph;        /* for an input that is loaded whole */
    wf_store *store;
    int64_t row, entry; /* the next of the store */
    wf_bytes sources, targets, weights, vertices;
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
    *info = (weft_edge_info){
        .format = reader->format,
        .description = wf_bytes_text(&reader->description),
        .divided = reader->divided,
        .weighted = reader->type != NULL,
        .symmetric = reader->symmetric,
        .bipartite = reader->bipartite,
        .sized = reader->sized || edges->graph || edges->stream,
        .nrows = reader->nrows,
        .ncols = reader->ncols,
        .row_names = edges->graph ? edges->graph->row_names : edges->names[0],
        .col_names = edges->graph ? edges->graph->col_names : edges->names[reader->bipartite],
        .promised_records = edges->graph || reader->options.partial ? WF_NO_PROMISE : reader->promised,
        .repeats = reader->options.repeats,
        .warnings = wf_bytes_text(&reader->warnings),
        .least_records = edges->graph || reader->options.partial ? 0 : reader->stated};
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

static void add_weights(weft_edge_reader *edges, const void *values, GrB_Type type, size_t count) {
    char *to = edges->info.weighted ? wf_bytes_room(&edges->weights, count * sizeof(double)) : NULL;
    if (!to) return;
    wf_cast(to, GrB_FP64, values, type, count);
    edges->weights.size += count * sizeof(double);
}

static void add_stored(weft_edge_reader *edges, uint64_t i, uint64_t j, const void *value, GrB_Type type) {
    if (edges->info.symmetric && j < i) return;
    wf_bytes_add(&edges->sources, &i, sizeof i);
    wf_bytes_add(&edges->targets, &j, sizeof j);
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
        uint64_t i = s->row_ids ? s->row_ids[edges->row] : (uint64_t)edges->row;
        uint64_t j = s->col_ids ? s->col_ids[s->col[edges->entry]] : s->col[edges->entry];
        add_stored(edges, i, j, wf_store_value(s, edges->entry), s->type);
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
        wf_bytes_add(&edges->sources, piece->sources, (size_t)piece->count * sizeof(uint64_t));
        wf_bytes_add(&edges->targets, piece->targets, (size_t)piece->count * sizeof(uint64_t));
        wf_bytes_add(&edges->vertices, piece->vertices, (size_t)piece->vertex_count * sizeof(uint64_t));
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
    wf_bytes *arrays[] = {&edges->sources, &edges->targets, &edges->weights, &edges->vertices};
    for (int k = 0; k < 4; k++) {
        arrays[k]->size = 0;
        if (!wf_bytes_room(arrays[k], 0)) return GrB_OUT_OF_MEMORY;
    }
    edges->batch.records = 0;
    GrB_Info info = edges->stream  ? next_streamed(edges)
                    : edges->store ? next_stored(edges)
                                   : next_parsed(edges);
    if (info != GrB_SUCCESS) return info;
    for (int k = 0; k < 4; k++)
        WF_RETURN_IF_FAILED(wf_bytes_status(arrays[k]));
    edges->batch.count = edges->sources.size / sizeof(uint64_t);
    edges->batch.sources = (const uint64_t *)edges->sources.data;
    edges->batch.targets = (const uint64_t *)edges->targets.data;
    edges->batch.weights = edges->info.weighted ? (const double *)edges->weights.data : NULL;
    edges->batch.vertex_count = edges->vertices.size / sizeof(uint64_t);
    edges->batch.vertices = (const uint64_t *)edges->vertices.data;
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
    wf_bytes_free(&edges->sources);
    wf_bytes_free(&edges->targets);
    wf_bytes_free(&edges->weights);
    wf_bytes_free(&edges->vertices);
    wf_reader_close(&edges->reader);
    wf_free(edges);
    *reader = NULL;
}
