/* weft-mpi: starting the ranks, loading their shares, and ending them together. */
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/mpi/ranks.h"

enum { GRAPH500_SEARCHES = 64, SCALE_DIGITS = 2 };

/* Refuses what `weft` has and this has not, and makes graph500's scale into a generator. */
static GrB_Info adapt_options(cli_options *options) {
    static char generator[16];
    if (options->method == WEFT_TRIANGLES_MATCH)
        return weft_fail(GrB_INVALID_VALUE, "--method match does not run across ranks; use weft");
    if (options->parts && (!options->output || strcmp(options->output, "-") == 0))
        return weft_fail(GrB_INVALID_VALUE, "--parts needs -o FILE");
    if (options->command != &cli_mpi_graph500) return GrB_SUCCESS;
    size_t digits = strspn(options->input, "0123456789");
    if (digits == 0 || digits > SCALE_DIGITS || options->input[digits])
        return weft_fail(GrB_INVALID_VALUE, "graph500 takes a scale such as 20, not '%s'", options->input);
    if (options->output) return weft_fail(GrB_INVALID_VALUE, "graph500 writes no table; use --json");
    snprintf(generator, sizeof generator, "rmat:%s", options->input);
    options->input = generator;
    if (!cli_given(options, "trials")) options->trials = GRAPH500_SEARCHES;
    return GrB_SUCCESS;
}

/* Each rank takes one of the node's devices, and those that take the same one divide its memory. */
static GrB_Info share_devices(const cli_options *options, int place, int ranks) {
    const char *backend = strcmp(weft_get_backend(), "auto") == 0 ? "cuda" : weft_get_backend();
    if (strcmp(backend, "cuda") != 0 && strcmp(backend, "opencl") != 0) return GrB_SUCCESS;
    int count = options->devices.count;
    /* A launcher's wrapper may have given each rank its own. */
    if (!count && getenv("WEFT_DEVICES")) return GrB_SUCCESS;
    if (!count && (weft_device_count(&count, NULL, backend) != GrB_SUCCESS || count == 0)) return GrB_SUCCESS;
    int number = options->devices.count ? options->devices.numbers[place % count] : place % count;
    int sharers = ranks / count + (place % count < ranks % count);
    weft_device_info device;
    GrB_Info info = weft_set_devices(&number, 1);
    if (info != GrB_SUCCESS || sharers == 1 || weft_get_device_memory() ||
        weft_device_describe(&device, backend, number) != GrB_SUCCESS)
        return info;
    return weft_set_device_memory(device.memory / 4 * 3 / (uint64_t)sharers); /* the contexts take some too */
}

/* The ranks of a node share its cores and its memory. */
static GrB_Info share_node(const cli_rank *self) {
    GrB_Info info = GrB_SUCCESS;
    const cli_options *options = self->job.options;
    int place, ranks;
    weft_mpi_node(self->group, &place, &ranks);
    int cores = (int)sysconf(_SC_NPROCESSORS_ONLN) / ranks;
    if (!options->threads && !getenv("WEFT_THREADS") && !getenv("OMP_NUM_THREADS") &&
        weft_get_threads() > cores)
        WEFT_TRY(weft_set_threads(cores > 1 ? cores : 1));
    if (!options->memory && !getenv("WEFT_MEMORY")) WEFT_TRY(weft_set_memory(weft_get_memory() / ranks));
    WEFT_TRY(share_devices(options, place, ranks));
done:
    return info;
}

static GrB_Info check_output(const cli_job *job) {
    weft_format format = job->output ? weft_output_format(job->output) : WEFT_FORMAT_TSV;
    bool matrix = job->options->command == &cli_mpi_project;
    if (format != WEFT_FORMAT_WEFT && format != WEFT_FORMAT_NPZ &&
        (matrix || format != WEFT_FORMAT_MATRIX_MARKET))
        return GrB_SUCCESS;
    return weft_fail(GrB_NOT_IMPLEMENTED, "%s: across ranks, %s writes tables%s, not the format %s",
                     job->options->output, job->options->command->name, matrix ? " and mtx" : "",
                     weft_format_name(format));
}

static GrB_Info load(cli_rank *self) {
    cli_job *job = &self->job;
    weft_load_options how = cli_load_options(job->options);
    double began = cli_now();
    cli_progress("loading", -1);
    GrB_Info info = weft_mpi_matrix_load(&self->matrix, self->group, job->options->input, &how);
    if (info < GrB_SUCCESS) return info;
    job->seconds.load = cli_now() - began;
    self->shape = weft_mpi_matrix_describe(self->matrix);
    cli_report_input(job, &self->shape->report, self->shape->nrows, self->shape->ncols);
    if (!self->shape->report.bipartite || job->options->command == &cli_mpi_project) return GrB_SUCCESS;
    return weft_fail(GrB_DIMENSION_MISMATCH,
                     "%s: %s needs one set of vertices, but this input has two; try project",
                     job->options->input, job->options->command->name);
}

static GrB_Info report_ranks(cli_rank *self) {
    struct rusage usage;
    uint64_t sum = 0, largest = 0;
    getrusage(RUSAGE_SELF, &usage);
    GrB_Info info = cli_put_per_rank(self, "peak_bytes", (uint64_t)usage.ru_maxrss * 1024, &sum, &largest);
    cli_put(&self->job.report, "ranks", json_integer(self->size));
    cli_say(&self->job.report, "ranks", "%d, of which the largest took %s", self->size,
            cli_bytes(largest).text);
    return info;
}

static int run(cli_rank *self, const cli_options *options) {
    cli_job *job = &self->job;
    cli_options starting = *options;
    if (options->parts) starting.output = NULL; /* project opens each rank's own */
    *job = (cli_job){.options = &starting, .silent = self->rank > 0};
    GrB_Info started = cli_start(job), info = weft_mpi_group_new(&self->group, MPI_COMM_WORLD);
    job->options = options;
    if (info < GrB_SUCCESS) return cli_finish(job, info);
    WEFT_TRY(started);
    WEFT_TRY(check_output(job));
    WEFT_TRY(share_node(self));
    WEFT_TRY(load(self));
    WEFT_TRY(options->command->run(job));
    WEFT_TRY(report_ranks(self));
done:
    info = weft_mpi_agree(self->group, info);
    weft_mpi_matrix_free(&self->matrix);
    weft_mpi_group_free(&self->group);
    return cli_finish(job, info);
}

int main(int argc, char **argv) {
    static const cli_command *const commands[] = {&cli_mpi_bfs, &cli_mpi_triangles, &cli_mpi_project,
                                                  &cli_mpi_graph500, NULL};
    static const cli_program program = {"weft-mpi", "Graph algorithms across the ranks that mpirun starts",
                                        commands};
    cli_rank self = {0};
    cli_options options;
    int provided, status = CLI_EXIT_SUCCESS;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &self.size);
    GrB_Info parsed = cli_parse(&options, &program, argc, argv);
    /* Without that level a process may have no second thread, even one that never calls MPI. */
    if (provided < MPI_THREAD_FUNNELED) options.threads = 1;
    if (parsed == GrB_SUCCESS && (options.help || options.version)) {
        if (self.rank == 0) cli_print_help(stdout, &options);
    } else if (parsed != GrB_SUCCESS || adapt_options(&options) != GrB_SUCCESS) {
        if (self.rank == 0) cli_print_usage_error(&options);
        status = CLI_EXIT_USAGE;
    } else {
        status = run(&self, &options);
    }
    /* The launcher ends all ranks once one has failed, so none may leave before rank 0 has had its say. */
    MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    MPI_Finalize();
    return status;
}
