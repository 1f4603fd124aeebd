/* The commands bfs and sssp. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/common/search.h"

/* ---- Sources ---- */

typedef struct {
    GrB_Index source, target;
    GrB_Vector degree;
    cli_entries candidates; /* the vertices with an edge, unless --source was given */
} sources;

static GrB_Info prepare_sources(sources *from, cli_job *job) {
    GrB_Info info;
    const weft_names *names = job->graph->row_names;
    double began = cli_now();
    if (job->options->source || weft_names_count(names) == 0)
        WEFT_TRY(cli_find_source(&from->source, job->options, names));
    if (job->options->target)
        WEFT_TRY(cli_find_vertex(&from->target, "target", job->options->target, job->options->input, names));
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

/* `path`, which is null if the target was not reached. `distance` is NULL where edges are counted. */
static GrB_Info report_path(cli_job *job, GrB_Vector parent, GrB_Vector distance, GrB_Index target) {
    const weft_names *names = job->graph->row_names;
    GrB_Info info;
    GrB_Vector path = NULL;
    cli_entries steps = {0};
    char *text = NULL, buffer[WEFT_NUMBER_SIZE];
    size_t size;
    WEFT_TRY(weft_path(&path, parent, target));
    cli_put(&job->report, "path", path ? json_array() : json_null());
    if (!path) {
        cli_say(&job->report, "path", "none to %s", job->options->target);
        return GrB_SUCCESS;
    }
    WEFT_TRY(cli_entries_of(&steps, path));
    double length = (double)steps.count - 1;
    if (distance) WEFT_TRY(GrB_Vector_extractElement_FP64(&length, distance, target));
    FILE *line = open_memstream(&text, &size);
    for (GrB_Index k = 0; line && k < steps.count; k++) {
        cli_append(&job->report, "path", cli_json_name(names, (GrB_Index)steps.values[k]));
        fprintf(line, "%s%s", k ? " -> " : "", weft_names_get(names, (GrB_Index)steps.values[k], buffer));
    }
    if (!line || fclose(line) != 0) WEFT_TRY(weft_fail(GrB_OUT_OF_MEMORY, "the path is too long to print"));
    cli_say(&job->report, "path", "%s", text);
    cli_say(&job->report, "path length", "%s", cli_real(length).text);
    cli_put(&job->report, "path_length", distance ? cli_json_real(length) : cli_json_count(steps.count - 1));
done:
    free(text);
    GrB_free(&path);
    cli_entries_free(&steps);
    return info;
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
    weft_bfs_options how = {.direction = job->options->direction,
                            .on_level = traced ? begin_level : NULL,
                            .context = &watch,
                            .has_max_depth = cli_given(job->options, "depth"),
                            .max_depth = job->options->depth};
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
    if (job->options->target) WEFT_TRY(report_path(job, *parent, NULL, from.target));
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
               "Without --source, it starts from a random vertex that has an edge.\n"
               "-o writes the columns 'vertex level parent', with inf for the unreached.",
    .examples = "edges.txt --undirected --source 1 -o levels.tsv\n"
                "friends.csv --source Ada --target Gus\n"
                "friends.csv --source Ada --depth 2\n"
                "rmat:18 --trace",
    .options = "source target depth direction",
    .input = CLI_INPUT_PATTERN,
    .run = run_bfs,
};

/* ---- Shortest paths ---- */

static GrB_Info prepare_lengths(weft_sssp_options *how, cli_job *job) {
    double began = cli_now();
    GrB_Info info = weft_sssp_prepare(how, job->graph->matrix);
    job->seconds.prepare += cli_now() - began;
    return info;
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
    GrB_Index edge[2] = CLI_NO_EDGE;
    weft_sssp_options how = {.delta = job->options->delta, .bad_edge = edge};
    const bool wants_parents = job->output || job->options->target;
    WEFT_TRY(prepare_sources(&from, job));
    WEFT_TRY(prepare_lengths(&how, job));
    do {
        GrB_free(distance);
        GrB_free(parent);
        draw_source(&from, job);
        cli_begin_trial(job);
        WEFT_TRY(weft_sssp(distance, wants_parents ? parent : NULL, job->graph->matrix, from.source, &how));
        cli_end_trial(job);
    } while (job->trial < job->options->trials);
    WEFT_TRY(report_distances(job, from.source, *distance));
    if (job->options->target) WEFT_TRY(report_path(job, *parent, *distance, from.target));
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, columns, 2));
done:
    GrB_free(distance);
    GrB_free(parent);
    free_sources(&from);
    return cli_name_bad_edge(info, job, edge);
}

const cli_command cli_sssp = {
    .name = "sssp",
    .purpose = "Find shortest paths from one vertex",
    .details = "Weights are lengths, and 1 if there are none. Of repeated edges the lightest\n"
               "counts. A negative or NaN weight is an error.\n"
               "Without --source, it starts from a random vertex that has an edge.\n"
               "-o writes the columns 'vertex distance parent', with inf for the unreached.",
    .examples = "roads.gr --source 1 -o distances.tsv\n"
                "routes.csv --columns from,to,km --undirected --source Oslo --target Rome",
    .options = "source target delta",
    .input = CLI_INPUT_LENGTHS,
    .run = run_sssp,
};
