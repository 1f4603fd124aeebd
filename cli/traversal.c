/* The commands bfs and sssp. */
#include <string.h>

#include "cli/commands.h"
#include "cli/common/search.h"

/* ---- Sources ---- */

typedef struct {
    GrB_Index source;
    GrB_Vector degree;
    cli_entries candidates; /* the vertices with an edge, unless --source was given */
} sources;

static GrB_Info prepare_sources(sources *from, cli_job *job) {
    GrB_Info info;
    const weft_names *names = job->graph->row_names;
    double began = cli_now();
    if (job->options->source || weft_names_count(names) == 0)
        WEFT_TRY(cli_find_source(&from->source, job->options, names));
    WEFT_TRY(cli_sparse_degrees(&from->degree, job->graph->matrix, false));
    if (!job->options->source) WEFT_TRY(cli_entries_of(&from->candidates, from->degree));
    job->seconds.prepare += cli_now() - began;
done:
    return info;
}

static void draw_source(sources *from, const cli_job *job) {
    uint64_t least = UINT64_MAX;
    for (GrB_Index i = 0; i < from->candidates.count; i++) {
        uint64_t lot = cli_lot(job->options->seed, job->trial, from->candidates.indices[i]);
        if (lot > least) continue;
        least = lot;
        from->source = from->candidates.indices[i];
    }
}

static void free_sources(sources *from) {
    GrB_free(&from->degree);
    cli_entries_free(&from->candidates);
}

/* ---- Breadth-first search ---- */

typedef struct {
    uint64_t level, frontier;
    double began; /* 0 when no level awaits its line */
    const char *direction;
    char where[128];
} level_watch;

static void end_level(level_watch *watch) {
    if (watch->began > 0)
        cli_trace_level(watch->level, watch->direction, watch->frontier, cli_now() - watch->began,
                        watch->where);
    watch->began = 0;
}

static void begin_level(uint64_t level, uint64_t frontier, void *context) {
    level_watch *watch = context;
    end_level(watch);
    watch->level = level;
    watch->frontier = frontier;
    watch->direction = "none";
    *watch->where = '\0';
    watch->began = cli_now();
}

static void watch_operation(const weft_trace_event *event, void *context) {
    level_watch *watch = context;
    bool pushed = strncmp(event->kernel, "push", 4) == 0;
    if (*event->note) weft_print_trace(event, NULL);
    if (!pushed && strncmp(event->kernel, "pull", 4) != 0) return;
    watch->direction = pushed ? "push" : "pull";
    snprintf(watch->where, sizeof watch->where, "%s: %s", event->backend, event->kernel);
}

/* Adds the edges that leave the reached vertices. */
static GrB_Info add_traversed(double *traversed, const weft_graph *graph, GrB_Vector degree,
                              GrB_Vector reached) {
    GrB_Info info;
    GrB_Vector leaving = NULL;
    int64_t entries = 0;
    WEFT_TRY(GrB_Vector_new(&leaving, GrB_INT64, weft_names_count(graph->row_names)));
    WEFT_TRY(GrB_Vector_eWiseMult_BinaryOp(leaving, NULL, NULL, GrB_FIRST_INT64, degree, reached, NULL));
    WEFT_TRY(GrB_Vector_reduce_INT64(&entries, NULL, GrB_PLUS_MONOID_INT64, leaving, NULL));
    *traversed += graph->report.symmetric ? (double)entries / 2 : (double)entries;
done:
    GrB_free(&leaving);
    return info;
}

static GrB_Info run_bfs(cli_job *job) {
    GrB_Info info;
    GrB_Index reached;
    uint64_t depth;
    const weft_graph *graph = job->graph;
    sources from = {0};
    cli_column columns[] = {{"level", CLI_INTEGERS, NULL}, {"parent", CLI_VERTICES, NULL}};
    GrB_Vector *level = &columns[0].values, *parent = &columns[1].values;
    level_watch watch = {0};
    const bool traced = job->options->trace;
    weft_bfs_options how = {
        .direction = job->options->direction, .on_level = traced ? begin_level : NULL, .context = &watch};
    double traversed = 0;
    if (traced) WEFT_TRY(weft_set_trace(watch_operation, &watch));
    WEFT_TRY(prepare_sources(&from, job));
    if (how.direction != WEFT_DIRECTION_PUSH) WEFT_TRY(cli_prepare(job));
    do {
        GrB_free(level);
        GrB_free(parent);
        draw_source(&from, job);
        cli_begin_trial(job);
        WEFT_TRY(
            weft_bfs_depth(&depth, job->output ? level : NULL, parent, graph->matrix, from.source, &how));
        end_level(&watch);
        cli_end_trial(job);
        WEFT_TRY(add_traversed(&traversed, graph, from.degree, *parent));
    } while (job->trial < job->options->trials);
    WEFT_TRY(GrB_Vector_nvals(&reached, *parent));
    cli_report_reach(job, graph->row_names, from.source, reached);
    cli_report_bfs(job, depth, traversed);
    WEFT_TRY(cli_write_columns(job, graph->row_names, columns, 2));
done:
    if (traced) weft_set_trace(NULL, NULL);
    GrB_free(level);
    GrB_free(parent);
    free_sources(&from);
    return info;
}

const cli_command cli_bfs = {
    .name = "bfs",
    .purpose = "Search breadth first",
    .details = "Edges are followed as written, unless --undirected. --trace shows each level.\n"
               "-o writes the columns 'vertex level parent', with inf for the unreached.",
    .examples = "edges.txt --undirected --source 1 -o levels.tsv\n"
                "rmat:18 --trials 16\n"
                "rmat:18 --trace",
    .options = "source direction",
    .input = CLI_INPUT_PATTERN,
    .run = run_bfs,
};

/* ---- Shortest paths ---- */

/* Checks the weights and chooses delta. A bad edge is named as the input names it. */
static GrB_Info prepare_lengths(weft_sssp_options *how, cli_job *job) {
    char from[WEFT_NUMBER_SIZE], to[WEFT_NUMBER_SIZE];
    const weft_graph *graph = job->graph;
    GrB_Index edge[2] = {UINT64_MAX, UINT64_MAX};
    double began = cli_now(), weight;
    how->bad_edge = edge;
    GrB_Info info = weft_sssp_prepare(how, graph->matrix);
    how->bad_edge = NULL;
    job->seconds.prepare += cli_now() - began;
    if (edge[0] == UINT64_MAX ||
        GrB_Matrix_extractElement_FP64(&weight, graph->matrix, edge[0], edge[1]) != GrB_SUCCESS)
        return info;
    return weft_fail(info,
                     "%s: the edge %s -> %s has the weight %s, but sssp takes no negative or NaN weight",
                     job->options->input, weft_names_get(graph->row_names, edge[0], from),
                     weft_names_get(graph->row_names, edge[1], to), cli_real(weight).text);
}

static GrB_Info report_distances(cli_job *job, GrB_Index source, GrB_Vector distance) {
    GrB_Info info;
    GrB_Index reached;
    double farthest = 0;
    WEFT_TRY(GrB_Vector_nvals(&reached, distance));
    WEFT_TRY(GrB_Vector_reduce_FP64(&farthest, NULL, GrB_MAX_MONOID_FP64, distance, NULL));
    cli_report_reach(job, job->graph->row_names, source, reached);
    cli_put(&job->report, "max_distance", cli_json_real(farthest));
    cli_say(&job->report, "max distance", "%s", cli_real(farthest).text);
done:
    return info;
}

static GrB_Info run_sssp(cli_job *job) {
    GrB_Info info;
    sources from = {0};
    cli_column columns[] = {{"distance", CLI_REALS, NULL}, {"parent", CLI_VERTICES, NULL}};
    GrB_Vector *distance = &columns[0].values, *parent = &columns[1].values;
    weft_sssp_options how = {.delta = job->options->delta};
    WEFT_TRY(prepare_sources(&from, job));
    WEFT_TRY(prepare_lengths(&how, job));
    do {
        GrB_free(distance);
        GrB_free(parent);
        draw_source(&from, job);
        cli_begin_trial(job);
        WEFT_TRY(weft_sssp(distance, job->output ? parent : NULL, job->graph->matrix, from.source, &how));
        cli_end_trial(job);
    } while (job->trial < job->options->trials);
    WEFT_TRY(report_distances(job, from.source, *distance));
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, columns, 2));
done:
    GrB_free(distance);
    GrB_free(parent);
    free_sources(&from);
    return info;
}

const cli_command cli_sssp = {
    .name = "sssp",
    .purpose = "Find shortest paths from one vertex",
    .details = "Weights are lengths, and 1 if there are none. Of repeated edges the lightest\n"
               "counts. A negative or NaN weight is an error.\n"
               "-o writes the columns 'vertex distance parent', with inf for the unreached.",
    .examples = "roads.gr --source 1 -o distances.tsv\n"
                "routes.csv --columns from,to,km --undirected --source Oslo",
    .options = "source delta",
    .input = CLI_INPUT_LENGTHS,
    .run = run_sssp,
};
