#include "io/graph/load.h"

#include "base/parallel.h"
#include "matrix/object.h"
#include "operations/call/context.h"
#include "operations/objects/collection.h"

#include <math.h>

GrB_Info wf_report_progress(const wf_reader *reader, const char *stage, double fraction) {
    const weft_load_options *options = &reader->options;
    if (!options->progress || options->progress(stage, fraction, options->progress_context))
        return GrB_SUCCESS;
    return weft_fail(WEFT_CANCELLED, "loading was cancelled");
}

GrB_Info wf_report_reading(const wf_reader *reader) {
    bool generated = reader->format == WEFT_FORMAT_GENERATOR;
    return wf_report_progress(reader, generated ? "generating" : "reading", wf_reader_progress(reader));
}

static int64_t count_diagonal(void *context, int64_t first, int64_t end) {
    const wf_store *s = context;
    int64_t loops = 0;
    for (int64_t r = first; r < end; r++) {
        GrB_Index i = wf_true_row(s, r);
        loops += i < s->ncols && s->ptr[r] < s->ptr[r + 1] && wf_store_find(s, i, i) >= 0;
    }
    return loops;
}

int64_t wf_count_loops(const wf_store *sorted) {
    return wf_run_range(wf_stored_rows(sorted), 16, count_diagonal, (void *)sorted);
}

bool wf_is_pattern(const wf_store *store) {
    if (store->type != GrB_BOOL) return false;
    size_t count = store->nvals == 0 ? 0 : store->iso ? 1 : (size_t)store->nvals;
    return count == 0 || !memchr(store->val, false, count);
}

wf_store *wf_pattern_of(const wf_store *store) {
    wf_store *pattern = wf_store_like(store, GrB_BOOL, true);
    if (!pattern) return NULL;
    *(bool *)pattern->val = true;
    if (store->symmetry >= WF_SYMMETRIC_PATTERN) pattern->symmetry = WF_SYMMETRIC;
    return pattern;
}

GrB_Info wf_read_lines(wf_reader *reader, const char *comments,
                       GrB_Info (*read)(void *context, const char *line), void *context) {
    for (wf_text *text = &reader->text;; wf_text_consume(text, wf_after_line(text->at))) {
        WF_RETURN_IF_FAILED(wf_text_skip(text, comments));
        if (text->at == text->end) return GrB_SUCCESS;
        WF_RETURN_IF_FAILED(wf_text_place(text, text->at, read(context, wf_skip_blanks(text->at))));
        if (text->line % 4096 == 0) WF_RETURN_IF_FAILED(wf_report_reading(reader));
    }
}

static GrB_Info pile_edges(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    wf_pile *pile = &loading->pile;
    bool generated = reader->format == WEFT_FORMAT_GENERATOR;
    if (generated || (reader->sized && !reader->text.ended && !reader->options.partial))
        WF_RETURN_IF_FAILED(
            wf_pile_check_memory(pile, generated ? reader->end_record : reader->promised, reader->symmetric));
    for (;;) {
        const wf_piece *pieces;
        int64_t count;
        GrB_Info info = wf_reader_next(reader, &pieces, &count);
        if (info != GrB_SUCCESS) return info;
        WF_RETURN_IF_FAILED(wf_pile_add_pieces(pile, pieces, count));
        WF_RETURN_IF_FAILED(wf_report_reading(reader));
    }
}

typedef struct {
    const wf_id_array *array;
    const uint32_t *indices;
} relabelling;

static int64_t relabel(void *context, int64_t first, int64_t end) {
    const relabelling *job = context;
    for (int64_t k = first; k < end; k++)
        wf_set_id(job->array, k, job->indices[wf_id_at(job->array, k)]);
    return 0;
}

static GrB_Info sort_labels(wf_pile *pile, const wf_dictionary *dictionary, int end, weft_names **names) {
    uint32_t *indices = NULL;
    WF_RETURN_IF_FAILED(wf_pile_allow(pile, dictionary->count));
    GrB_Info info = wf_dictionary_sort(dictionary, names, &indices);
    for (int64_t s = 0; info == GrB_SUCCESS && s < pile->slab_count; s++)
        for (int e = 0; e < 2; e++) {
            relabelling job = {&pile->slabs[s].ends[e], indices};
            if (end == e || end == WF_BOTH_ENDS) wf_run_range(job.array->count, 2, relabel, &job);
        }
    wf_free(indices);
    return info;
}

GrB_Info wf_name_vertices(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    for (int set = 0; set <= reader->bipartite; set++) {
        weft_names **names = &loading->names[set];
        int end = reader->bipartite ? set : WF_BOTH_ENDS;
        if (reader->sized)
            WF_RETURN_IF_FAILED(
                weft_names_from_range(names, reader->first_name, set ? reader->ncols : reader->nrows));
        else if (reader->labelled)
            WF_RETURN_IF_FAILED(sort_labels(&loading->pile, &reader->dictionaries[set], end, names));
        else
            WF_RETURN_IF_FAILED(wf_pile_rank_ids(&loading->pile, end, names));
    }
    reader->nrows = weft_names_count(loading->names[0]);
    reader->ncols = weft_names_count(loading->names[reader->bipartite]);
    return GrB_SUCCESS;
}

typedef struct {
    GrB_Type type;
    const void *values;
} weights;

static int64_t count_nans_between(void *context, int64_t first, int64_t end) {
    const weights *w = context;
    int64_t nans = 0;
    for (int64_t p = first; w->type == GrB_FP64 && p < end; p++)
        nans += isnan(((const double *)w->values)[p]) != 0;
    for (int64_t p = first; w->type == GrB_FP32 && p < end; p++)
        nans += isnan(((const float *)w->values)[p]) != 0;
    return nans;
}

static int64_t count_nans(GrB_Type type, const void *values, int64_t count) {
    if (count == 0 || (type != GrB_FP64 && type != GrB_FP32)) return 0;
    return wf_run_range(count, 1, count_nans_between, &(weights){type, values});
}

static GrB_Info read_edges(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    WF_RETURN_IF_FAILED(pile_edges(loading));
    wf_reader_drop_buffers(reader);
    WF_RETURN_IF_FAILED(wf_name_vertices(loading));
    if (wf_reader_drops_loops(reader))
        loading->loops_dropped = reader->loops;
    else
        loading->may_have_loops = reader->loops > 0;
    return wf_build_loaded(loading);
}

GrB_Info wf_add_mixed_edge(wf_loading *loading, uint64_t source, uint64_t target, wf_number weight,
                           bool both_ways) {
    wf_bytes_put(&loading->both_ways, (char)(both_ways && !loading->reader->options.directed));
    return wf_take_edge(loading->reader, source, target, weight);
}

GrB_Info wf_end_mixed_edges(wf_loading *loading, bool weighted) {
    wf_reader *reader = loading->reader;
    wf_span both_ways = {loading->both_ways.data, loading->both_ways.size};
    WF_RETURN_IF_FAILED(wf_bytes_status(&loading->both_ways));
    reader->weights_ignored &= weighted;
    if (!weighted) reader->type = loading->pile.type = NULL;
    reader->symmetric = both_ways.size && !wf_span_has(both_ways, false);
    WF_RETURN_IF_FAILED(wf_settle_direction(reader));
    return reader->symmetric ? GrB_SUCCESS : wf_pile_mirror(&loading->pile, both_ways.text);
}

static GrB_Info read_whole(wf_loading *loading) {
    wf_reader *reader = loading->reader;
    WF_RETURN_IF_FAILED(reader->load(loading));
    if (loading->store) return GrB_SUCCESS;
    wf_reader_drop_buffers(reader);
    if (wf_reader_drops_loops(reader)) loading->loops_dropped = (uint64_t)wf_pile_drop(&loading->pile, false);
    loading->may_have_loops = !reader->bipartite;
    return wf_build_loaded(loading);
}

static weft_input_report count_edges(const wf_loading *loading) {
    const wf_reader *reader = loading->reader;
    uint64_t entries = (uint64_t)loading->store->nvals;
    uint64_t loops = loading->may_have_loops ? (uint64_t)wf_count_loops(loading->store) : loading->loops;
    uint64_t edges = reader->symmetric ? (entries + loops) / 2 : entries;
    uint64_t piled = WF_MAX(loading->piled, edges);
    return (weft_input_report){.records = piled + loading->loops_dropped,
                               .edges = edges,
                               .loops = loops,
                               .loops_dropped = loading->loops_dropped,
                               .repeats_merged = piled - edges};
}

/* A NaN is a value like any other to a matrix, but in a file it is usually a cell that was missing. */
static void warn_of_nans(const wf_loading *loading) {
    wf_store *s = loading->store;
    int64_t nans = s->iso && s->nvals ? s->nvals * count_nans(s->type, s->val, 1)
                                      : count_nans(s->type, s->val, s->nvals);
    if (nans == 0 && loading->nans_piled)
        wf_warn(loading->reader, NULL,
                "weights that are NaN (not a number) gave way to those of repeated edges: %llu",
                (unsigned long long)loading->nans_piled);
    if (nans == 0) return;
    int64_t p = 0;
    while (!count_nans_between(&(weights){s->type, s->val}, p, p + 1))
        p++;
    wf_warn(loading->reader, NULL, WF_NAN_WARNING, wf_name_edge(loading, p).text, (long long)nans);
}

static GrB_Info copy_heading(const char **copy, wf_bytes *heading) {
    bool usable = heading->size && wf_is_utf8((wf_span){heading->data, heading->size});
    WF_RETURN_IF_FAILED(wf_bytes_status(heading));
    return usable && !(*copy = wf_copy_string(wf_bytes_text(heading))) ? GrB_OUT_OF_MEMORY : GrB_SUCCESS;
}

GrB_Info wf_describe_graph(weft_graph *graph, wf_reader *reader) {
    weft_input_report *report = &graph->report;
    report->format = reader->format;
    report->weighted = reader->type != NULL;
    report->symmetric = reader->symmetric;
    report->bipartite = reader->bipartite;
    graph->weights_ignored = reader->weights_ignored;
    WF_RETURN_IF_FAILED(wf_bytes_status(&reader->description));
    WF_RETURN_IF_FAILED(wf_bytes_status(&reader->warnings));
    WF_RETURN_IF_FAILED(copy_heading(&graph->row_heading, &reader->headings[0]));
    WF_RETURN_IF_FAILED(copy_heading(&graph->col_heading, &reader->headings[1]));
    report->description = wf_copy_string(wf_bytes_text(&reader->description));
    report->warnings = wf_copy_string(wf_bytes_text(&reader->warnings));
    return report->description && report->warnings ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_load(weft_graph **out, wf_reader *reader) {
    GrB_Info info;
    wf_loading loading = {.reader = reader, .pile.type = reader->type};
    reader->pile = &loading.pile;
    wf_object *object = NULL;
    weft_graph *graph = wf_alloc_zero(1, sizeof *graph);
    WF_TRY_ALLOC(graph);
    WEFT_TRY(reader->load ? read_whole(&loading) : read_edges(&loading));
    warn_of_nans(&loading);
    graph->report = count_edges(&loading);
    WEFT_TRY(wf_describe_graph(graph, reader));
    WEFT_TRY(wf_object_new(&object, wf_store_retain(loading.store)));
    graph->matrix = (GrB_Matrix)object;
    graph->row_names = loading.names[0];
    graph->col_names = loading.names[loading.names[1] != NULL];
    loading.names[0] = loading.names[1] = NULL;
    *out = graph;
    graph = NULL;
done:
    weft_graph_free(&graph);
    weft_names_free(&loading.names[0]);
    weft_names_free(&loading.names[1]);
    wf_store_release(loading.store);
    wf_pile_free(&loading.pile);
    wf_bytes_free(&loading.both_ways);
    reader->pile = NULL;
    return wf_with_name(&reader->text.file, info);
}

static GrB_Info open_and_load(weft_graph **graph, wf_input input, const weft_load_options *options) {
    GrB_Info info;
    wf_reader *reader = NULL;
    if (!graph || !input.name || (input.size && !input.bytes))
        return weft_fail(GrB_NULL_POINTER, "the graph or its input is NULL");
    WEFT_TRY(wf_check_started());
    WEFT_TRY(wf_reader_open(&reader, input, options));
    info = wf_load(graph, reader);
done:
    wf_reader_close(&reader);
    return info;
}

GrB_Info weft_graph_load(weft_graph **graph, const char *input, const weft_load_options *options) {
    return open_and_load(graph, (wf_input){.name = input}, options);
}

GrB_Info weft_graph_parse(weft_graph **graph, const void *bytes, size_t size, const char *name,
                          const weft_load_options *options) {
    return open_and_load(graph, (wf_input){name ? name : "input", true, bytes, size}, options);
}

void weft_graph_free(weft_graph **graph) {
    if (!graph || !*graph) return;
    weft_graph *g = *graph;
    if (g->matrix) GrB_Matrix_free(&g->matrix);
    if (g->col_names != g->row_names) weft_names_free(&g->col_names);
    weft_names_free(&g->row_names);
    wf_free(g->report.description);
    wf_free(g->report.warnings);
    wf_free(g->row_heading);
    wf_free(g->col_heading);
    wf_free(g);
    *graph = NULL;
}
