/* The command convert. */
#include "cli/commands.h"

/* The vertices of a graph on one set that no edge touches. */
static GrB_Info count_isolated(uint64_t *isolated, const weft_graph *graph) {
    GrB_Info info;
    GrB_Index touched;
    GrB_Vector out = NULL, in = NULL;
    WEFT_TRY(cli_sparse_degrees(&out, graph->matrix, false));
    if (!graph->report.symmetric) {
        WEFT_TRY(cli_sparse_degrees(&in, graph->matrix, true));
        WEFT_TRY(GrB_Vector_eWiseAdd_BinaryOp(out, NULL, NULL, GrB_PLUS_INT64, out, in, NULL));
    }
    WEFT_TRY(GrB_Vector_nvals(&touched, out));
    *isolated = weft_names_count(graph->row_names) - touched;
done:
    GrB_free(&out);
    GrB_free(&in);
    return info;
}

static bool numbered_from(const weft_names *names, uint64_t first) {
    GrB_Index count = weft_names_count(names);
    if (count == 0) return true;
    return !weft_names_are_labels(names) && weft_names_id(names, 0) == first &&
           weft_names_id(names, count - 1) == first + count - 1;
}

static GrB_Info warn_of_losses(cli_job *job) {
    const weft_graph *graph = job->graph;
    weft_format format = weft_output_format(job->output);
    bool market = format == WEFT_FORMAT_MATRIX_MARKET, numbers = market || format == WEFT_FORMAT_NPZ;
    if (numbers && !(numbered_from(graph->row_names, market) && numbered_from(graph->col_names, market)))
        cli_warn(job, "%s renumbers the vertices from %d; .weft and tables keep their names",
                 market ? "Matrix Market" : ".npz", market);
    if (format == WEFT_FORMAT_NPZ && graph->report.symmetric)
        cli_warn(job, ".npz cannot say that a graph is undirected; read it with --undirected");
    if (cli_holds_matrices(job->output) || graph->report.bipartite) return GrB_SUCCESS;
    uint64_t isolated = 0;
    GrB_Info info = count_isolated(&isolated, graph);
    if (isolated)
        cli_warn(job, "a table leaves out %s without an edge; .weft and .mtx keep them",
                 cli_things(isolated, "vertex", "vertices").text);
    return info;
}

static GrB_Info run_convert(cli_job *job) {
    const weft_graph *graph = job->graph;
    GrB_Info info = warn_of_losses(job);
    if (info < GrB_SUCCESS) return info;
    return cli_write_matrix(job, graph->matrix,
                            &(weft_write_options){.row_names = graph->row_names,
                                                  .col_names = graph->col_names,
                                                  .undirected = graph->report.symmetric});
}

const cli_command cli_convert = {
    .name = "convert",
    .purpose = "Write the input in another format",
    .details = "The extension chooses: .weft, .mtx, .npz, .csv, .edges or .tsv; a further\n"
               ".gz, .bz2, .xz or .zst compresses. .weft keeps everything and loads fastest.\n"
               "The weights of repeated edges are added. A table lists both directions of an\n"
               "undirected edge, and only .edges says in a comment that it is undirected.\n"
               "The file may also be named without -o.",
    .examples = "edges.txt.gz -o graph.weft\n"
                "ratings.csv --bipartite -o ratings.weft\n"
                "rmat:16 kronecker.mtx",
    .options = "bipartite unweighted",
    .required = "output",
    .input = CLI_INPUT_AS_WRITTEN,
    .run = run_convert,
};
