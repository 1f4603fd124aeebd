/* The command project. */
#include "cli/commands.h"
#include "cli/common/projection.h"

static GrB_Info project(cli_job *job, void *context) {
    cli_product *state = context;
    weft_project_options how = cli_project_options(job->options);
    *state = cli_product_of_trial(job);
    return weft_project_stream(cli_take_chunk, state, job->graph->matrix, &how);
}

static GrB_Info estimate(cli_job *job, void *cost) {
    weft_project_options how = cli_project_options(job->options);
    return weft_project_cost(cost, job->graph->matrix, &how);
}

static GrB_Info run_project(cli_job *job) {
    GrB_Info info;
    const weft_names *names = job->options->onto_rows ? job->graph->row_names : job->graph->col_names;
    GrB_Index n = weft_names_count(names);
    bool counts = cli_projects_counts(job->options, job->graph->report.weighted);
    cli_product state;
    if (job->options->estimate) {
        weft_product_cost cost;
        WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, estimate, &cost));
        cli_report_estimate(job, n, &cost);
        goto done;
    }
    if (job->output)
        WEFT_TRY(weft_output_begin_matrix(job->output, counts ? GrB_INT64 : GrB_FP64, n, n,
                                          &(weft_write_options){.row_names = names, .col_names = names}));
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, project, &state));
    job->seconds.run -= job->seconds.write; /* the last trial wrote as it went */
    cli_report_projection(job, n, counts, &state.tally);
done:
    return info;
}

const cli_command cli_project = {
    .name = "project",
    .purpose = "Project a bipartite graph onto one side: A'A or AA'",
    .details = "The two columns of an edge list are separate sets of names, unless --undirected.\n"
               "The result is formed in chunks that fit --memory, and is never held whole.\n"
               "-o writes the columns 'source target weight', in both directions unless --upper.\n"
               "--top-k implies --no-diagonal.\n\n"
               "A pair (i, j) sums over its shared rows k, with w1 = A(k,i) and w2 = A(k,j):\n"
               "  count    1 (default without weights)   share    w1 / (w1 + w2)\n"
               "  product  w1 w2 (default with weights)  newman   1 / (degree(k) - 1)\n"
               "  first    w1                            jaccard  count / size of the union\n"
               "  ratio    w1 / w2                       cosine   product / the columns' norms",
    .examples = "ratings.csv --weight cosine --min-count 5 --top-k 10 -o similar.csv\n"
                "authors-papers.txt --onto rows --weight newman -o coauthors.tsv\n"
                "rmat:18 --estimate\n"
                "rmat:18 --memory 256M",
    .options = "onto unweighted weight min-weight min-count top-k upper no-diagonal num-chunks estimate",
    .input = CLI_INPUT_BIPARTITE,
    .run = run_project,
};
