/* The commands that sort vertices into groups: components, communities, color and mis. */
#include <math.h>

#include "cli/commands.h"

/* Reports the number of groups under `key`, and the size of the largest. */
static GrB_Info report_groups(cli_job *job, GrB_Vector label, const char *key) {
    uint64_t groups, largest;
    GrB_Info info = weft_count_groups(&groups, &largest, label);
    if (info < GrB_SUCCESS) return info;
    cli_say_count(&job->report, key, groups);
    cli_put(&job->report, "largest", cli_json_count(largest));
    cli_say(&job->report, "largest", "%s", cli_things(largest, "vertex", "vertices").text);
    return info;
}

/* Runs trials that each give a label to every vertex. */
static GrB_Info run_grouping(cli_job *job, GrB_Info (*trial)(cli_job *job, void *label), cli_column column,
                             const char *key) {
    GrB_Info info;
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, trial, &column.values));
    WEFT_TRY(report_groups(job, column.values, key));
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, &column, 1));
done:
    GrB_free(&column.values);
    return info;
}

/* ---- Components ---- */

static GrB_Info find_components(cli_job *job, void *label) {
    const weft_graph *graph = job->graph;
    GrB_Vector_free(label);
    if (job->options->strong && !graph->report.symmetric) return weft_strong_components(label, graph->matrix);
    if (!graph->report.bipartite) return weft_components(label, graph->matrix);
    GrB_Matrix G = NULL;
    GrB_Info info = weft_bipartite_graph(&G, graph->matrix);
    if (info == GrB_SUCCESS) info = weft_components(label, G);
    GrB_free(&G);
    return info;
}

/* A row and a column may have the same name, so the table tells their sides, and numbers the components. */
static GrB_Info write_two_sets(cli_job *job, const cli_column *column) {
    const weft_graph *graph = job->graph;
    const GrB_Index rows = weft_names_count(graph->row_names);
    if (cli_holds_matrices(job->output)) return cli_write_columns(job, NULL, column, 1);
    GrB_Info info;
    cli_entries labels;
    double began = cli_now();
    WEFT_TRY(cli_entries_of(&labels, column->values));
    WEFT_TRY(weft_output_header(job->output, (const char *const[]){"vertex", column->name, "side"}, 3));
    for (GrB_Index v = 0; v < labels.count; v++) {
        weft_output_name(job->output, v < rows ? graph->row_names : graph->col_names,
                         v < rows ? v : v - rows);
        weft_output_uint(job->output, (uint64_t)labels.values[v] + 1);
        weft_output_text(job->output, v < rows ? "row" : "column");
        WEFT_TRY(weft_output_end_row(job->output));
    }
    job->seconds.write += cli_now() - began;
done:
    cli_entries_free(&labels);
    return info;
}

static GrB_Info run_components(cli_job *job) {
    GrB_Info info;
    cli_column column = {"component", CLI_VERTICES, NULL};
    if (!job->graph->report.bipartite) return run_grouping(job, find_components, column, "components");
    if (job->options->strong)
        return weft_fail(GrB_DIMENSION_MISMATCH,
                         "%s: --strong needs one set of vertices, but this input has two",
                         job->options->input);
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_components, &column.values));
    WEFT_TRY(report_groups(job, column.values, "components"));
    if (job->output) WEFT_TRY(write_two_sets(job, &column));
done:
    GrB_free(&column.values);
    return info;
}

static void keep_directions(const cli_options *options, weft_load_options *how) {
    if (options->strong || options->bipartite) how->undirected = options->undirected;
    if (options->strong) how->bipartite = false;
}

const cli_command cli_components = {
    .name = "components",
    .purpose = "Find the connected components",
    .details = "Directions are ignored, unless --strong.\n"
               "-o writes the columns 'vertex component', naming a component after its first\n"
               "vertex. For two sets of vertices it numbers them, and adds the column 'side'.",
    .examples = "edges.txt -o components.tsv\n"
                "links.txt --strong\n"
                "ratings.csv --bipartite",
    .options = "strong bipartite",
    .input = CLI_INPUT_SIMPLE,
    .takes_two_sets = true,
    .adjust_load = keep_directions,
    .run = run_components,
};

/* ---- Communities ---- */

enum { LEIDEN, PROPAGATION };

typedef struct {
    cli_column column;
    weft_leiden_options how;
} communities;

static bool uses_leiden(const cli_options *options) {
    return options->method == LEIDEN && !options->iterations;
}

static void simplify_for_leiden(const cli_options *options, weft_load_options *how) {
    if (uses_leiden(options)) how->undirected = how->drop_loops = true;
}

static GrB_Info find_communities(cli_job *job, void *state) {
    communities *found = state;
    const cli_options *options = job->options;
    GrB_Vector *label = &found->column.values;
    GrB_free(label);
    if (uses_leiden(options)) return weft_leiden(label, NULL, job->graph->matrix, &found->how);
    return weft_communities(label, job->graph->matrix,
                            &(weft_communities_options){options->iterations, options->weighted});
}

static GrB_Info run_communities(cli_job *job) {
    const cli_options *options = job->options;
    GrB_Info info;
    GrB_Index edge[2] = CLI_NO_EDGE;
    double modularity = NAN;
    communities found = {{"label", CLI_VERTICES, NULL},
                         {.weighted = options->weighted,
                          .has_resolution = cli_given(options, "resolution"),
                          .resolution = options->resolution,
                          .seed = options->seed,
                          .bad_edge = edge,
                          .progress = cli_show_progress,
                          .progress_context = job}};
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_communities, &found));
    WEFT_TRY(report_groups(job, found.column.values, "communities"));
    /* Labels also propagate over negative weights, for which modularity is not defined. */
    info = weft_modularity(&modularity, job->graph->matrix, found.column.values, &found.how);
    if (edge[0] == UINT64_MAX) WEFT_TRY(info);
    edge[0] = UINT64_MAX;
    cli_put(&job->report, "modularity", cli_json_real(modularity));
    if (!isnan(modularity)) cli_say(&job->report, "modularity", "%.6g", modularity);
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, &found.column, 1));
done:
    GrB_free(&found.column.values);
    return cli_name_bad_edge(info, job, edge);
}

const cli_command cli_communities = {
    .name = "communities",
    .purpose = "Find communities, and their modularity",
    .details = "The Leiden method finds connected communities of high modularity, in the simple\n"
               "undirected graph. The result depends on --seed.\n"
               "In label propagation, all vertices at once take their neighbours' commonest\n"
               "label, as LDBC Graphalytics defines it. --iterations (10) implies that method.\n"
               "-o writes the columns 'vertex label'.",
    .examples = "friends.csv -o groups.csv\n"
                "calls.csv --weighted --resolution 2\n"
                "graph.mtx --method propagation",
    .options = "method resolution iterations weighted",
    .methods = "leiden|propagation",
    .input = CLI_INPUT_PATTERN,
    .adjust_load = simplify_for_leiden,
    .run = run_communities,
};

/* ---- Colours and independent sets ---- */

static GrB_Info find_colors(cli_job *job, void *color) {
    GrB_Vector_free(color);
    return weft_color(color, job->graph->matrix, &(weft_priority_options){.seed = job->options->seed});
}

static GrB_Info run_color(cli_job *job) {
    return run_grouping(job, find_colors, (cli_column){"color", CLI_INTEGERS, NULL}, "colors");
}

const cli_command cli_color = {
    .name = "color",
    .purpose = "Colour the vertices so that neighbours differ",
    .details = "The colouring depends on --seed alone, and need not use the fewest colours.\n"
               "-o writes the columns 'vertex color', with colours from 0.",
    .examples = "conflicts.txt -o slots.tsv",
    .input = CLI_INPUT_SIMPLE,
    .run = run_color,
};

static GrB_Info find_independent_set(cli_job *job, void *set) {
    GrB_Vector_free(set);
    return weft_mis(set, job->graph->matrix, &(weft_priority_options){.seed = job->options->seed});
}

static GrB_Info run_mis(cli_job *job) {
    GrB_Info info;
    GrB_Index size;
    GrB_Vector set = NULL;
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, find_independent_set, &set));
    WEFT_TRY(GrB_Vector_nvals(&size, set));
    cli_say_count(&job->report, "size", size);
    WEFT_TRY(cli_write_set(job, job->graph->row_names, set));
done:
    GrB_free(&set);
    return info;
}

const cli_command cli_mis = {
    .name = "mis",
    .purpose = "Find a maximal independent set",
    .details = "No two members are neighbours, and no vertex can be added. It depends on --seed.\n"
               "-o writes the members, in the column 'vertex'.",
    .examples = "graph.mtx --seed 7 -o members.tsv",
    .input = CLI_INPUT_SIMPLE,
    .run = run_mis,
};
