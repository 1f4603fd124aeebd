/* The command match. */
#include "cli/commands.h"

typedef struct {
    weft_graph *pattern;
    weft_match_options how;
    uint64_t count;
} search;

/* A file of labels, read as a bipartite graph from vertices to their labels. */
typedef struct {
    const char *path;
    weft_graph *pairs;
    cli_positions at;
} label_file;

static GrB_Info read_label_file(label_file *file, cli_job *job) {
    GrB_Info info;
    weft_load_options how = {.bipartite = true,
                             .ignore_weights = true,
                             .partial = job->options->partial,
                             .encoding = job->options->encoding};
    info = weft_graph_load(&file->pairs, file->path, &how);
    /* A first row that may be a header does no harm as a row: it names no vertex of the graph. */
    how.header = WEFT_HEADER_ABSENT;
    WEFT_TRY(info == GrB_INVALID_VALUE ? weft_graph_load(&file->pairs, file->path, &how) : info);
    cli_pass_on_warnings(job, &file->pairs->report);
    WEFT_TRY(cli_positions_of(&file->at, file->pairs->matrix));
    cli_say(&job->report, "labels", "%s: %s; %s", file->path, file->pairs->report.description,
            cli_things(file->at.count, "vertex", "vertices").text);
done:
    return info;
}

static void free_label_file(label_file *file) {
    weft_free(file->at.rows);
    weft_graph_free(&file->pairs);
}

/* labels(v) = the place of v's label among `known`, or one past them all. The vertices that the file lists
 * but the graph lacks are counted in *strangers. */
static GrB_Info number_labels(GrB_Vector *labels, uint64_t *strangers, const label_file *file,
                              const weft_names *vertices, const weft_names *known) {
    GrB_Info info;
    WEFT_TRY(GrB_Vector_new(labels, GrB_UINT64, weft_names_count(vertices)));
    for (GrB_Index i = 0; i < file->at.count; i++) {
        char vertex_buffer[WEFT_NUMBER_SIZE], label_buffer[WEFT_NUMBER_SIZE];
        const char *name = weft_names_get(file->pairs->row_names, file->at.rows[i], vertex_buffer);
        const char *label = weft_names_get(file->pairs->col_names, file->at.cols[i], label_buffer);
        GrB_Index vertex, number;
        if (i > 0 && file->at.rows[i] == file->at.rows[i - 1])
            WEFT_TRY(
                weft_fail(GrB_INVALID_VALUE, "%s: the vertex %s has more than one label", file->path, name));
        if (weft_names_find(&number, known, label) != GrB_SUCCESS) number = weft_names_count(known);
        if (weft_names_find(&vertex, vertices, name) == GrB_SUCCESS)
            WEFT_TRY(GrB_Vector_setElement_UINT64(*labels, number, vertex));
        else
            ++*strangers;
    }
done:
    return info;
}

static GrB_Info load_labels(search *s, cli_job *job) {
    GrB_Info info;
    label_file of_graph = {.path = job->options->labels}, of_pattern = {.path = job->options->pattern_labels};
    uint64_t not_in_graph = 0, not_in_pattern = 0;
    WEFT_TRY(read_label_file(&of_graph, job));
    WEFT_TRY(read_label_file(&of_pattern, job));
    const weft_names *known = of_graph.pairs->col_names;
    WEFT_TRY(number_labels(&s->how.labels, &not_in_graph, &of_graph, job->graph->row_names, known));
    WEFT_TRY(
        number_labels(&s->how.pattern_labels, &not_in_pattern, &of_pattern, s->pattern->row_names, known));
    if (not_in_graph)
        cli_warn(job, "%s labels %s that the graph does not have", of_graph.path,
                 cli_things(not_in_graph, "vertex", "vertices").text);
    if (not_in_pattern)
        cli_warn(job, "%s labels %s that the pattern does not have", of_pattern.path,
                 cli_things(not_in_pattern, "vertex", "vertices").text);
done:
    free_label_file(&of_graph);
    free_label_file(&of_pattern);
    return info;
}

static GrB_Info load_pattern(search *s, cli_job *job) {
    GrB_Info info;
    const char *path = job->options->pattern;
    weft_load_options simple = {
        .undirected = true, .ignore_weights = true, .drop_loops = true, .partial = job->options->partial};
    double began = cli_now();
    WEFT_TRY(weft_graph_load(&s->pattern, path, &simple));
    cli_pass_on_warnings(job, &s->pattern->report);
    GrB_Index n = weft_names_count(s->pattern->row_names);
    if (n < 1 || n > WEFT_MAX_JOIN)
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "%s: a pattern has 1 to %d vertices, but this has %s", path,
                           WEFT_MAX_JOIN, cli_count(n).text));
    cli_say(&job->report, "pattern", "%s: %s, %s", path, cli_things(n, "vertex", "vertices").text,
            cli_things(s->pattern->report.edges, "edge", "edges").text);
    if (job->options->labels) WEFT_TRY(load_labels(s, job));
    job->seconds.load += cli_now() - began;
done:
    return info;
}

static GrB_Info find_matches(cli_job *job, void *state, weft_tuple_sink sink, void *context) {
    search *s = state;
    s->how.sink = sink;
    s->how.context = context;
    GrB_Info info = weft_match(&s->count, job->graph->matrix, s->pattern->matrix, &s->how);
    return info == GrB_INVALID_VALUE ? weft_fail(info, "%s: %s", job->options->pattern, weft_last_error())
                                     : info;
}

static GrB_Info count_matches(cli_job *job, void *state) {
    return find_matches(job, state, NULL, NULL);
}

static GrB_Info write_matches(cli_job *job, search *s) {
    char buffers[WEFT_MAX_JOIN][WEFT_NUMBER_SIZE];
    const char *columns[WEFT_MAX_JOIN];
    int width = (int)weft_names_count(s->pattern->row_names);
    for (int place = 0; place < width; place++)
        columns[place] = weft_names_get(s->pattern->row_names, place, buffers[place]);
    return cli_write_tuples(
        job, &(cli_tuple_table){job->graph->row_names, columns, width, s->count, find_matches, s});
}

static GrB_Info run_match(cli_job *job) {
    GrB_Info info;
    search s = {0};
    WEFT_TRY(load_pattern(&s, job));
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, count_matches, &s));
    cli_say_count(&job->report, "matches", s.count);
    WEFT_TRY(write_matches(job, &s));
done:
    GrB_free(&s.how.labels);
    GrB_free(&s.how.pattern_labels);
    weft_graph_free(&s.pattern);
    return info;
}

const cli_command cli_match = {
    .name = "match",
    .purpose = "Count or list the occurrences of a small pattern",
    .details = "The pattern is a connected graph of up to 8 vertices. An occurrence counts once,\n"
               "up to the pattern's symmetry, and may have further edges among its vertices.\n"
               "A pattern vertex with a label matches only vertices with that label.\n"
               "-o writes a column for each pattern vertex.",
    .examples = "graph.mtx --pattern square.txt\n"
                "bonds.txt --pattern ring.txt --labels atoms.txt --pattern-labels ring-atoms.txt",
    .options = "pattern labels pattern-labels",
    .required = "pattern",
    .input = CLI_INPUT_SIMPLE,
    .run = run_match,
};
