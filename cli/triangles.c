/* The commands triangles, clustering, cores and truss. */
#include <inttypes.h>

#include "cli/commands.h"

static GrB_Info count_triangles(cli_job *job, void *count) {
    return weft_triangle_count(count, job->graph->matrix, job->options->method);
}

static GrB_Info list_triangles(cli_job *job, void *state, weft_tuple_sink sink, void *context) {
    (void)state;
    return weft_triangle_list(NULL, sink, context, job->graph->matrix);
}

static GrB_Info write_counts(cli_job *job) {
    GrB_Info info;
    cli_column column = {"triangles", CLI_INTEGERS, NULL};
    cli_progress("counting per vertex", -1);
    double began = cli_now();
    WEFT_TRY(weft_triangles_per_vertex(&column.values, job->graph->matrix));
    job->seconds.write += cli_now() - began;
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, &column, 1));
done:
    GrB_free(&column.values);
    return info;
}

static GrB_Info run_triangles(cli_job *job) {
    static const char *const corners[] = {"a", "b", "c"};
    cli_tuple_table list = {
        .names = job->graph->row_names, .columns = corners, .width = 3, .source = list_triangles};
    GrB_Info info = cli_run_trials(job, CLI_REUSE_NOTHING, count_triangles, &list.count);
    if (info < GrB_SUCCESS) return info;
    cli_say_count(&job->report, "triangles", list.count);
    if (!job->output) return GrB_SUCCESS;
    return job->options->list ? cli_write_tuples(job, &list) : write_counts(job);
}

const cli_command cli_triangles = {
    .name = "triangles",
    .purpose = "Count or list triangles",
    .details = "Directions are merged; loops and repeats are dropped.\n"
               "-o writes the columns 'vertex triangles', or 'a b c' with --list.",
    .examples = "graph.mtx\n"
                "edges.txt.gz -o per-vertex.csv\n"
                "rmat:12 --list -o triangles.tsv",
    .options = "method list",
    .input = CLI_INPUT_SIMPLE,
    .run = run_triangles,
};

typedef struct {
    cli_column column;
    double average, transitivity;
} clustering;

static GrB_Info find_clustering(cli_job *job, void *state) {
    clustering *result = state;
    GrB_free(&result->column.values);
    return weft_clustering(&result->column.values, &result->average, &result->transitivity,
                           job->graph->matrix);
}

static GrB_Info run_clustering(cli_job *job) {
    GrB_Info info;
    clustering result = {.column = {"coefficient", CLI_REALS, NULL}};
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_clustering, &result));
    cli_put(&job->report, "average", cli_json_real(result.average));
    cli_put(&job->report, "transitivity", cli_json_real(result.transitivity));
    cli_say(&job->report, "average", "%.6g", result.average);
    cli_say(&job->report, "transitivity", "%.6g", result.transitivity);
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, &result.column, 1));
done:
    GrB_free(&result.column.values);
    return info;
}

const cli_command cli_clustering = {
    .name = "clustering",
    .purpose = "Find clustering coefficients and the transitivity",
    .details = "The average is over all vertices; one with fewer than two neighbours counts as 0.\n"
               "-o writes the columns 'vertex coefficient'.",
    .examples = "graph.mtx -o coefficients.tsv",
    .input = CLI_INPUT_SIMPLE,
    .run = run_clustering,
};

static GrB_Info find_cores(cli_job *job, void *core) {
    GrB_Vector_free(core);
    return weft_cores(core, job->graph->matrix);
}

static GrB_Info run_cores(cli_job *job) {
    GrB_Info info;
    cli_column column = {"core", CLI_INTEGERS, NULL};
    uint64_t most = 0;
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_cores, &column.values));
    WEFT_TRY(GrB_Vector_reduce_UINT64(&most, NULL, GrB_MAX_MONOID_UINT64, column.values, NULL));
    cli_put(&job->report, "max_core", cli_json_count(most));
    cli_say(&job->report, "max core", "%s", cli_count(most).text);
    WEFT_TRY(cli_write_columns(job, job->graph->row_names, &column, 1));
done:
    GrB_free(&column.values);
    return info;
}

const cli_command cli_cores = {
    .name = "cores",
    .purpose = "Find each vertex's core number",
    .details = "It is the greatest k such that the vertex lies in a subgraph whose degrees are\n"
               "all at least k. Directions are merged; loops and repeats are dropped.\n"
               "-o writes the columns 'vertex core'.",
    .examples = "graph.mtx -o cores.tsv",
    .input = CLI_INPUT_SIMPLE,
    .run = run_cores,
};

static GrB_Info find_truss(cli_job *job, void *state) {
    GrB_Matrix *T = state;
    GrB_free(T);
    return job->options->all ? weft_truss_numbers(T, job->graph->matrix)
                             : weft_truss(T, job->graph->matrix, job->options->k);
}

static GrB_Info run_truss(cli_job *job) {
    GrB_Info info;
    GrB_Index entries;
    GrB_Matrix T = NULL, Densest = NULL;
    const weft_names *names = job->graph->row_names;
    const bool all = job->options->all;
    uint64_t k = job->options->k;
    weft_write_options how = {.row_names = names,
                              .col_names = names,
                              .pattern = !all,
                              .one_direction = true,
                              .value_heading = "truss"};
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_truss, &T));
    if (all) {
        WEFT_TRY(GrB_Matrix_reduce_UINT64(&k, NULL, GrB_MAX_MONOID_UINT64, T, NULL));
        WEFT_TRY(GrB_Matrix_dup(&Densest, T));
        WEFT_TRY(GrB_Matrix_select_UINT64(Densest, NULL, NULL, GrB_VALUEEQ_UINT64, T, k, NULL));
        cli_put(&job->report, "max_truss", cli_json_count(k));
        cli_say(&job->report, "max truss", "%s", cli_count(k).text);
    }
    WEFT_TRY(GrB_Matrix_nvals(&entries, all ? Densest : T));
    cli_put(&job->report, "truss_edges", cli_json_count(entries / 2));
    cli_say(&job->report, "truss", "%s, for k = %" PRIu64, cli_things(entries / 2, "edge", "edges").text, k);
    WEFT_TRY(cli_write_matrix(job, T, &how));
done:
    GrB_free(&T);
    GrB_free(&Densest);
    return info;
}

const cli_command cli_truss = {
    .name = "truss",
    .purpose = "Find the k-truss, or each edge's truss number",
    .details = "It is the largest subgraph whose every edge lies in k - 2 of its triangles.\n"
               "-o writes each edge once, in the columns 'source target'. With --all it writes\n"
               "every edge, and in the column 'truss' the greatest k whose truss holds it.",
    .examples = "graph.mtx --k 5 -o dense.tsv\n"
                "graph.mtx --all -o numbers.tsv",
    .options = "k all",
    .input = CLI_INPUT_SIMPLE,
    .run = run_truss,
};
