/* The commands pagerank, betweenness and closeness. */
#include <inttypes.h>
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/common/search.h"

/* Puts the top few vertices in the summary, with ties to the first, and all of them in the output. */
static GrB_Info report_ranking(cli_job *job, const cli_column *column) {
    GrB_Info info;
    GrB_Vector order = NULL;
    const weft_names *names = job->graph->row_names;
    const GrB_Index n = weft_names_count(names);
    WEFT_TRY(GrB_Vector_new(&order, GrB_INT64, n));
    WEFT_TRY(weft_vector_argsort(order, column->values, true));
    cli_put(&job->report, "top", json_array());
    for (GrB_Index place = 0; place < job->options->top && place < n; place++) {
        char buffer[WEFT_NUMBER_SIZE];
        GrB_Index vertex;
        double score;
        WEFT_TRY(GrB_Vector_extractElement_UINT64(&vertex, order, place));
        WEFT_TRY(GrB_Vector_extractElement_FP64(&score, column->values, vertex));
        cli_say(&job->report, place ? "" : "top", "%" PRIu64 ". %s (%.6g)", place + 1,
                weft_names_get(names, vertex, buffer), score);
        cli_append(
            &job->report, "top",
            json_pack("{so so}", "vertex", cli_json_name(names, vertex), column->name, cli_json_real(score)));
    }
    WEFT_TRY(cli_write_columns(job, names, column, 1));
done:
    GrB_free(&order);
    return info;
}

/* ---- PageRank ---- */

typedef struct {
    cli_column column;
    weft_pagerank_options how;
    weft_pagerank_report outcome;
} pagerank;

/* To a tolerance, the share is of the most iterations that may be needed. Earlier trials tell better. */
static bool show_iterations(const char *stage, double fraction, void *context) {
    const cli_job *job = context;
    if (job->options->iterations || job->trial > 0) return cli_show_progress(stage, fraction, context);
    cli_progress_at_least(stage, fraction / (double)job->options->trials);
    return true;
}

static GrB_Info find_ranks(cli_job *job, void *state) {
    pagerank *result = state;
    const weft_pagerank_report *outcome = &result->outcome;
    GrB_free(&result->column.values);
    GrB_Info info = weft_pagerank(&result->column.values, &result->outcome, job->graph->matrix, &result->how);
    if (info == GrB_SUCCESS && !outcome->converged && !job->options->iterations)
        info = weft_fail(WEFT_NOT_CONVERGED,
                         "PageRank did not converge: iteration %" PRIu64 " still changed the ranks by %.3g",
                         outcome->iterations, outcome->change);
    if (info != WEFT_NOT_CONVERGED) return info;
    return weft_fail(info, "%s: %s; raise --max-iterations or --tolerance, or lower --damping",
                     job->options->input, weft_last_error());
}

static GrB_Info run_pagerank(cli_job *job) {
    const cli_options *options = job->options;
    GrB_Info info;
    GrB_Index edge[2] = CLI_NO_EDGE;
    pagerank result = {.column = {"rank", CLI_REALS, NULL},
                       .how = {.has_damping = cli_given(options, "damping"),
                               .damping = options->damping,
                               .tolerance = options->tolerance,
                               .iterations = options->iterations,
                               .max_iterations = options->max_iterations,
                               .weighted = options->weighted,
                               .bad_edge = edge,
                               .progress = show_iterations,
                               .progress_context = job}};
    WEFT_TRY(cli_read_restart(&result.how.personalization, job));
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, find_ranks, &result));
    cli_say_count(&job->report, "iterations", result.outcome.iterations);
    cli_put(&job->report, "converged", json_boolean(result.outcome.converged));
    WEFT_TRY(report_ranking(job, &result.column));
done:
    GrB_free(&result.column.values);
    GrB_free(&result.how.personalization);
    return cli_name_bad_edge(info, job, edge);
}

const cli_command cli_pagerank = {
    .name = "pagerank",
    .purpose = "Rank vertices by PageRank",
    .details = "The walk restarts at any vertex alike, or where --source or --personalize says.\n"
               "So does a walk at a vertex without out-edges. Not converging is a failure, but\n"
               "--iterations runs exactly that many, whatever the tolerance.\n"
               "-o writes the columns 'vertex rank'. The ranks sum to 1.",
    .examples = "links.txt -o ranks.tsv\n"
                "friends.csv --undirected --weighted --source Ada --top 10\n"
                "links.txt --damping 0.9 --iterations 20",
    .options = "weighted source personalize damping tolerance iterations max-iterations",
    .input = CLI_INPUT_PATTERN,
    .run = run_pagerank,
};

/* ---- Betweenness ---- */

typedef struct {
    cli_column column;
    weft_betweenness_options how;
} betweenness;

static int by_lot(const void *a, const void *b, void *seed) {
    uint64_t first = cli_lot(*(uint64_t *)seed, 0, *(const GrB_Index *)a);
    uint64_t second = cli_lot(*(uint64_t *)seed, 0, *(const GrB_Index *)b);
    return (first > second) - (first < second);
}

/* The vertices that have an edge, shuffled. The others start no path. */
static GrB_Info shuffle_sources(cli_entries *candidates, cli_job *job) {
    GrB_Info info;
    GrB_Vector degree = NULL;
    uint64_t seed = job->options->seed;
    double began = cli_now();
    WEFT_TRY(cli_sparse_degrees(&degree, job->graph->matrix, false));
    WEFT_TRY(cli_entries_of(candidates, degree));
    qsort_r(candidates->indices, candidates->count, sizeof *candidates->indices, by_lot, &seed);
    job->seconds.prepare += cli_now() - began;
done:
    GrB_free(&degree);
    return info;
}

static GrB_Info find_centrality(cli_job *job, void *state) {
    betweenness *result = state;
    GrB_free(&result->column.values);
    return weft_betweenness_with(&result->column.values, job->graph->matrix, &result->how);
}

static GrB_Info run_betweenness(cli_job *job) {
    const cli_options *options = job->options;
    GrB_Info info;
    GrB_Index edge[2] = CLI_NO_EDGE;
    cli_entries candidates = {0};
    betweenness result = {{"centrality", CLI_REALS, NULL},
                          {.count = weft_names_count(job->graph->row_names),
                           .weighted = options->weighted,
                           .undirected = job->graph->report.symmetric,
                           .normalized = options->normalized,
                           .bad_edge = edge,
                           .progress = cli_show_progress,
                           .progress_context = job}};
    if (options->sources && options->sources < result.how.count) {
        WEFT_TRY(shuffle_sources(&candidates, job));
        result.how.sources = candidates.indices;
        result.how.count = options->sources < candidates.count ? options->sources : candidates.count;
    }
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, find_centrality, &result));
    cli_say_count(&job->report, "sources", result.how.count);
    if (result.how.count < candidates.count) { /* the sample stands for the vertices that it was drawn from */
        GrB_Vector sums = result.column.values;
        double scale = (double)candidates.count / (double)result.how.count;
        WEFT_TRY(GrB_Vector_apply_BinaryOp2nd_FP64(sums, NULL, NULL, GrB_TIMES_FP64, sums, scale, NULL));
        cli_say(&job->report, "", "an estimate, scaled to the %s that have an edge out",
                cli_count(candidates.count).text);
    }
    WEFT_TRY(report_ranking(job, &result.column));
done:
    GrB_free(&result.column.values);
    cli_entries_free(&candidates);
    return cli_name_bad_edge(info, job, edge);
}

static void load_lengths(const cli_options *options, weft_load_options *how) {
    (void)options;
    how->repeats = WEFT_REPEATS_MIN;
}

const cli_command cli_betweenness = {
    .name = "betweenness",
    .purpose = "Rank vertices by the shortest paths through them",
    .details = "Paths are counted in edges, or with --weighted in the weights as lengths.\n"
               "An undirected graph counts each pair once. Each source costs a search.\n"
               "-o writes the columns 'vertex centrality'.",
    .examples = "graph.mtx -o centrality.tsv\n"
                "roads.gr --weighted --normalized\n"
                "rmat:16 --sources 64",
    .options = "sources weighted normalized",
    .input = CLI_INPUT_PATTERN,
    .adjust_load = load_lengths,
    .run = run_betweenness,
};

/* ---- Closeness ---- */

static GrB_Info find_closeness(cli_job *job, void *closeness) {
    GrB_Vector_free(closeness);
    return weft_closeness(closeness, job->graph->matrix, &(weft_closeness_options){cli_show_progress, job});
}

static GrB_Info run_closeness(cli_job *job) {
    cli_column column = {"closeness", CLI_REALS, NULL};
    GrB_Info info = cli_run_trials(job, CLI_REUSE_ANALYSES, find_closeness, &column.values);
    if (info == GrB_SUCCESS) info = report_ranking(job, &column);
    GrB_free(&column.values);
    return info;
}

const cli_command cli_closeness = {
    .name = "closeness",
    .purpose = "Rank vertices by harmonic closeness",
    .details = "It is the mean of 1 / hops from a vertex to every other, where one that is not\n"
               "reached counts as 0. Edges are followed as written, unless --undirected.\n"
               "-o writes the columns 'vertex closeness'.",
    .examples = "friends.csv --undirected --top 10 -o closeness.tsv",
    .input = CLI_INPUT_PATTERN,
    .run = run_closeness,
};
