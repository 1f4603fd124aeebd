/* The commands pagerank and betweenness. */
#include <stdlib.h>

#include "cli/commands.h"
#include "cli/common/iterations.h"
#include "cli/common/search.h"

enum { TOP_COUNT = 5 };

/* The places of the largest values, in falling order and with ties to the first. Returns how many. */
static int find_top(GrB_Index top[TOP_COUNT + 1], const cli_entries *scores) {
    int count = 0;
    for (GrB_Index i = 0; i < scores->count; i++) {
        int place = count;
        for (; place > 0 && scores->values[top[place - 1]] < scores->values[i]; place--)
            top[place] = top[place - 1];
        top[place] = i;
        count += count < TOP_COUNT;
    }
    return count;
}

/* Puts the top few vertices in the summary, and all of them in the output. */
static GrB_Info report_ranking(cli_job *job, const cli_column *column) {
    GrB_Info info;
    GrB_Index top[TOP_COUNT + 1];
    cli_entries scores;
    const weft_names *names = job->graph->row_names;
    WEFT_TRY(cli_entries_of(&scores, column->values));
    cli_put(&job->report, "top", json_array());
    for (int place = 0, count = find_top(top, &scores); place < count; place++) {
        char buffer[WEFT_NUMBER_SIZE];
        GrB_Index vertex = scores.indices[top[place]];
        double score = scores.values[top[place]];
        cli_say(&job->report, place ? "" : "top", "%d. %s (%.6g)", place + 1,
                weft_names_get(names, vertex, buffer), score);
        cli_append(
            &job->report, "top",
            json_pack("{so so}", "vertex", cli_json_name(names, vertex), column->name, cli_json_real(score)));
    }
    WEFT_TRY(cli_write_columns(job, names, column, 1));
done:
    cli_entries_free(&scores);
    return info;
}

/* ---- PageRank ---- */

typedef struct {
    cli_column column;
    weft_pagerank_report outcome;
} pagerank;

static GrB_Info find_ranks(cli_job *job, void *state) {
    pagerank *result = state;
    const cli_options *options = job->options;
    weft_pagerank_options how = {.has_damping = cli_given(options, "damping"),
                                 .damping = options->damping,
                                 .tolerance = options->tolerance,
                                 .iterations = options->iterations};
    GrB_free(&result->column.values);
    return cli_pagerank_with_progress(&result->column.values, &result->outcome, job, &how);
}

static GrB_Info run_pagerank(cli_job *job) {
    GrB_Info info;
    pagerank result = {.column = {"rank", CLI_REALS, NULL}};
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, find_ranks, &result));
    cli_say_count(&job->report, "iterations", result.outcome.iterations);
    cli_put(&job->report, "converged", json_boolean(result.outcome.converged));
    if (!result.outcome.converged && !job->options->iterations)
        cli_warn(job,
                 "PageRank did not converge: iteration %s still changed the ranks by %.3g; see --tolerance",
                 cli_count(result.outcome.iterations).text, result.outcome.change);
    WEFT_TRY(report_ranking(job, &result.column));
done:
    GrB_free(&result.column.values);
    return info;
}

const cli_command cli_pagerank = {
    .name = "pagerank",
    .purpose = "Rank vertices by PageRank",
    .details = "Weights are ignored, and a vertex without out-edges shares its rank among all.\n"
               "--iterations runs exactly that many, whatever the tolerance.\n"
               "-o writes the columns 'vertex rank'. The ranks sum to 1.",
    .examples = "links.txt -o ranks.tsv\n"
                "links.txt --damping 0.9 --iterations 20",
    .options = "damping tolerance iterations",
    .input = CLI_INPUT_PATTERN,
    .run = run_pagerank,
};

/* ---- Betweenness ---- */

typedef struct {
    cli_column column;
    GrB_Index *sources, count; /* NULL for all */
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
    return weft_betweenness(&result->column.values, job->graph->matrix, result->sources, result->count);
}

static GrB_Info run_betweenness(cli_job *job) {
    GrB_Info info;
    cli_entries candidates = {0};
    uint64_t wanted = job->options->sources;
    betweenness result = {{"centrality", CLI_REALS, NULL}, NULL, weft_names_count(job->graph->row_names)};
    if (wanted && wanted < result.count) {
        WEFT_TRY(shuffle_sources(&candidates, job));
        result.sources = candidates.indices;
        result.count = wanted < candidates.count ? wanted : candidates.count;
    }
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_ANALYSES, find_centrality, &result));
    cli_say_count(&job->report, "sources", result.count);
    WEFT_TRY(report_ranking(job, &result.column));
done:
    GrB_free(&result.column.values);
    cli_entries_free(&candidates);
    return info;
}

const cli_command cli_betweenness = {
    .name = "betweenness",
    .purpose = "Rank vertices by the shortest paths through them",
    .details = "Paths are counted in edges. Nothing is normalised or scaled, so an undirected\n"
               "graph counts each pair from both ends. Each source costs a search.\n"
               "-o writes the columns 'vertex centrality'.",
    .examples = "graph.mtx -o centrality.tsv\n"
                "rmat:16 --sources 64",
    .options = "sources",
    .input = CLI_INPUT_PATTERN,
    .run = run_betweenness,
};
