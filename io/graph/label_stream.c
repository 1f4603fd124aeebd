/* A table with text labels, in batches. An index is known only once all labels are, so the file is read
 * twice: both readings number the labels in the order in which they come. */
#include "io/graph/load.h"

#include "operations/call/context.h"

typedef struct {
    weft_graph *graph;
    weft_edge_info info;
    uint32_t *indices[2]; /* of each number that the rows' and the columns' dictionaries give */
} label_stream;

static GrB_Info learn_labels(label_stream *s, wf_reader *reader) {
    GrB_Info info;
    const wf_piece *pieces;
    int64_t count;
    weft_graph *g = s->graph;
    while ((info = wf_reader_next(reader, &pieces, &count)) == GrB_SUCCESS)
        continue;
    WEFT_TRY(info);
    WEFT_TRY(wf_dictionary_sort(&reader->dictionaries[0], &g->row_names, &s->indices[0]));
    if (reader->bipartite)
        WEFT_TRY(wf_dictionary_sort(&reader->dictionaries[1], &g->col_names, &s->indices[1]));
    else
        g->col_names = g->row_names;
    g->report.records = reader->records;
    WEFT_TRY(wf_describe_graph(g, reader));
    s->info = (weft_edge_info){.format = reader->format,
                               .description = g->report.description,
                               .weighted = g->report.weighted,
                               .symmetric = reader->symmetric,
                               .bipartite = reader->bipartite,
                               .sized = true,
                               .nrows = weft_names_count(g->row_names),
                               .ncols = weft_names_count(g->col_names),
                               .row_names = g->row_names,
                               .col_names = g->col_names,
                               .promised_records = WF_NO_PROMISE,
                               .repeats = reader->options.repeats,
                               .warnings = g->report.warnings};
done:
    return info;
}

static GrB_Info changed(wf_reader *reader) {
    return weft_fail(GrB_INVALID_VALUE, "%s: the file changed while it was read",
                     wf_bytes_text(&reader->text.file.name));
}

static GrB_Info hand_over(const weft_edge_batch *batch, const label_stream *s, weft_edge_sink sink,
                          void *context) {
    GrB_Info info = sink(&s->info, batch, context);
    return info > GrB_SUCCESS ? weft_fail(WEFT_CANCELLED, "the sink stopped the reading") : info;
}

static GrB_Info pass_edges(label_stream *s, wf_reader *reader, weft_edge_sink sink, void *context) {
    GrB_Info info;
    const wf_piece *pieces;
    int64_t count;
    int second = s->info.bipartite;
    if (!reader->labelled || (reader->type != NULL) != s->info.weighted) return changed(reader);
    WF_RETURN_IF_FAILED(hand_over(&(weft_edge_batch){0}, s, sink, context));
    while ((info = wf_reader_next(reader, &pieces, &count)) == GrB_SUCCESS) {
        if (reader->dictionaries[0].count > s->info.nrows ||
            reader->dictionaries[second].count > s->info.ncols)
            return changed(reader);
        for (const wf_piece *piece = pieces; piece < pieces + count; piece++) {
            for (int64_t k = 0; k < piece->count; k++) {
                piece->sources[k] = s->indices[0][piece->sources[k]];
                piece->targets[k] = s->indices[second][piece->targets[k]];
            }
            weft_edge_batch batch = {.count = (uint64_t)piece->count,
                                     .sources = piece->sources,
                                     .targets = piece->targets,
                                     .weights = s->info.weighted ? (const double *)piece->weights : NULL,
                                     .records = piece->records,
                                     .progress = wf_reader_progress(reader)};
            WF_RETURN_IF_FAILED(hand_over(&batch, s, sink, context));
        }
    }
    if (info < GrB_SUCCESS) return info;
    return reader->records == s->graph->report.records ? GrB_SUCCESS : changed(reader);
}

GrB_Info weft_labelled_stream(weft_graph **graph, weft_edge_sink sink, void *context, const char *input,
                              const weft_load_options *options) {
    if (!graph || !sink || !input)
        return weft_fail(GrB_NULL_POINTER, "the graph, the sink or the input is NULL");
    WF_RETURN_IF_FAILED(wf_check_started());
    if (wf_is_read_once(input)) return GrB_NO_VALUE;
    GrB_Info info;
    label_stream s = {0};
    wf_reader *reader = NULL;
    WEFT_TRY(wf_reader_open(&reader, (wf_input){.name = input}, options));
    info = GrB_NO_VALUE;
    if (!reader->labelled || reader->load || reader->deletions) goto done;
    WF_TRY_ALLOC(s.graph = wf_alloc_zero(1, sizeof *s.graph));
    WEFT_TRY(learn_labels(&s, reader));
    wf_reader_close(&reader);
    WEFT_TRY(wf_reader_open(&reader, (wf_input){.name = input}, options));
    WEFT_TRY(pass_edges(&s, reader, sink, context));
    *graph = s.graph;
    s.graph = NULL;
done:
    weft_graph_free(&s.graph);
    wf_free(s.indices[0]);
    wf_free(s.indices[1]);
    wf_reader_close(&reader);
    return info;
}
