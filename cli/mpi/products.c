/* The commands triangles and project. */
#include <limits.h>
#include <string.h>

#include "cli/common/projection.h"
#include "cli/common/signals.h"
#include "cli/mpi/ranks.h"

static void count_row(uint64_t *cells, uint64_t place, const void *counts) {
    cells[0] = ((const uint64_t *)counts)[place];
}

static GrB_Info run_triangles(cli_job *job) {
    static const char *const header[] = {"vertex", "triangles"};
    GrB_Info info;
    cli_rank *self = cli_rank_of(job);
    uint64_t count, *counts = NULL;
    do {
        WEFT_TRY(cli_begin_together(self));
        WEFT_TRY(weft_mpi_triangle_count(&count, NULL, self->matrix, job->options->method));
        cli_end_trial(job);
    } while (job->trial < job->options->trials);
    cli_say_count(&job->report, "triangles", count);
    if (!job->options->output) goto done;
    double began = cli_now();
    counts = weft_malloc(self->shape->own_rows, sizeof *counts);
    WEFT_TRY(counts ? weft_mpi_triangle_count(&count, counts, self->matrix, job->options->method)
                    : GrB_OUT_OF_MEMORY);
    job->seconds.write += cli_now() - began;
    WEFT_TRY(cli_write_vertices(self, &(cli_vertex_table){header, 2, count_row, counts}));
done:
    weft_free(counts);
    return info;
}

const cli_command cli_mpi_triangles = {
    .name = "triangles",
    .purpose = "Count triangles",
    .details = "Directions are merged; loops and repeats are dropped.\n"
               "-o writes the columns 'vertex triangles'. Only weft has --list and --method match.",
    .examples = "graph.mtx\n"
                "edges.txt.gz --memory 256M -o per-vertex.csv",
    .options = "method",
    .input = CLI_INPUT_SIMPLE,
    .run = run_triangles,
};

/* Rank 3's part of "out/pairs.tsv.gz" is "out/pairs.3.tsv.gz". */
static GrB_Info open_part(weft_output **part, const cli_rank *self) {
    const cli_options *options = self->job.options;
    const char *slash = strrchr(options->output, '/'), *name = slash ? slash + 1 : options->output;
    int stem = (int)(name - options->output + strcspn(name, "."));
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%.*s.%d%s", stem, options->output, self->rank, options->output + stem) >=
        (int)sizeof path)
        return weft_fail(GrB_INVALID_VALUE, "the output's path is too long");
    GrB_Info info = cli_output_open(part, path, options->output_format);
    weft_format format = info == GrB_SUCCESS ? weft_output_format(*part) : WEFT_FORMAT_MATRIX_MARKET;
    if (format == WEFT_FORMAT_WEFT)
        return weft_fail(GrB_NOT_IMPLEMENTED, "%s: a part is a table or mtx, not the format weft", path);
    if (format != WEFT_FORMAT_MATRIX_MARKET && self->shape->named_by_root)
        return weft_fail(GrB_NOT_IMPLEMENTED, "only rank 0 knows the names in %s; leave out --parts",
                         options->input);
    return info;
}

static GrB_Info run_project(cli_job *job) {
    GrB_Info info;
    cli_rank *self = cli_rank_of(job);
    const cli_options *options = job->options;
    const weft_names *names = options->onto_rows ? self->shape->row_names : self->shape->col_names;
    GrB_Index n = options->onto_rows ? self->shape->nrows : self->shape->ncols;
    bool counts = cli_projects_counts(options, self->shape->report.weighted);
    cli_product state = {.job = job};
    weft_output *part = NULL;
    if (options->parts) WEFT_TRY(open_part(&part, self));
    weft_output *output = part ? part : job->output;
    int named =
        output && weft_output_format(output) != WEFT_FORMAT_MATRIX_MARKET && !self->shape->named_by_root;
    GrB_Index bound = named ? UINT64_MAX : n; /* a table of ids has no size of its own */
    if (output)
        WEFT_TRY(weft_output_begin_matrix(output, counts ? GrB_INT64 : GrB_FP64, bound, bound,
                                          &(weft_write_options){.row_names = names, .col_names = names}));
    WEFT_TRY(cli_combine(self, &named, 1, MPI_INT, MPI_MAX));
    do {
        bool writes = options->output && job->trial + 1 == options->trials;
        weft_mpi_project_options how = {.projection = cli_project_options(options),
                                        .ordered = writes && !options->parts,
                                        .named = writes && named};
        state = (cli_product){.job = job, .output = writes ? output : NULL};
        WEFT_TRY(cli_begin_together(self));
        WEFT_TRY(weft_mpi_project(cli_take_chunk, &state, self->matrix, &how));
        cli_end_trial(job);
    } while (job->trial < options->trials);
    job->seconds.run -= job->seconds.write;
    WEFT_TRY(cli_combine(self, &state.tally.entries, 1, MPI_UINT64_T, MPI_SUM));
    WEFT_TRY(cli_combine(self, &state.tally.chunks, 1, MPI_UINT64_T, MPI_SUM));
    WEFT_TRY(cli_combine(self, &state.tally.whole_sum, 1, MPI_UINT64_T, MPI_SUM));
    WEFT_TRY(cli_combine(self, &state.tally.real_sum, 1, MPI_LONG_DOUBLE, MPI_SUM));
    cli_report_projection(job, n, counts, &state.tally);
    if (!part) goto done;
    WEFT_TRY(weft_output_commit(&part));
    cli_say(&job->report, "output", "%s, in %s", options->output,
            cli_things(self->size, "part", "parts").text);
done:
    weft_output_discard(&part);
    return info;
}

const cli_command cli_mpi_project = {
    .name = "project",
    .purpose = "Project a bipartite graph onto one side: A'A or AA'",
    .details = "The weights are those of 'weft project --help'. Only weft has --estimate.\n"
               "-o writes one ordered file, or with --parts NAME.RANK.EXTENSION on each rank.",
    .examples = "ratings.csv --weight cosine --top-k 10 -o similar.csv\n"
                "rmat:16 --memory 256M --parts -o pairs.tsv.gz",
    .options = "onto unweighted weight min-weight min-count top-k upper no-diagonal num-chunks parts",
    .input = CLI_INPUT_BIPARTITE,
    .run = run_project,
};
