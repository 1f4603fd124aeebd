/* The commands bfs and graph500. */
#include <math.h>

#include "cli/common/search.h"
#include "cli/mpi/ranks.h"

enum { NORMAL_BYTES, MASK_BYTES, PARENT_BYTES, REDUCTIONS, VOLUMES };

typedef struct {
    cli_rank *self;
    weft_mpi_search *search;
    const weft_mpi_tree *tree;
    GrB_Index source;
    uint64_t volumes[VOLUMES]; /* summed over the trials */
    double level_began, traversed;
    double sum_of_inverses, sum_of_logs, slowest, fastest; /* of the trials' TEPS */
} searching;

static uint64_t degree_at(const cli_rank *self, uint64_t place) {
    return self->shape->offsets[place + 1] - self->shape->offsets[place];
}

/* Draws as `weft` does; or, for distinct sources, the vertex with the next lot of the first trial. */
static GrB_Info draw_source(searching *s, bool distinct) {
    GrB_Info info;
    const cli_rank *self = s->self;
    uint64_t seed = self->job.options->seed, trial = distinct ? 0 : self->job.trial;
    uint64_t lowest = distinct && self->job.trial ? cli_lot(seed, 0, s->source) + 1 : 0;
    uint64_t own = UINT64_MAX, vertex = 0;
    for (uint64_t i = 0; i < self->shape->own_rows; i++) {
        uint64_t lot = degree_at(self, i) ? cli_lot(seed, trial, cli_own_vertex(self, i)) : UINT64_MAX;
        if (lot < lowest || lot >= own) continue;
        own = lot;
        vertex = cli_own_vertex(self, i);
    }
    /* Some MPIs compare unsigned numbers as signed, so lots travel with their top bit flipped. */
    uint64_t top = UINT64_C(1) << 63, least = own ^ top;
    WEFT_TRY(cli_combine(self, &least, 1, MPI_INT64_T, MPI_MIN));
    least ^= top;
    if (distinct && least == UINT64_MAX)
        return weft_fail(GrB_INVALID_VALUE, "only %s an edge; use a larger scale or fewer --trials",
                         cli_things(self->job.trial, "vertex has", "vertices have").text);
    s->source = own == least ? vertex : 0;
    WEFT_TRY(cli_combine(self, &s->source, 1, MPI_UINT64_T, MPI_SUM));
done:
    return info;
}

static void trace_level(uint64_t level, uint64_t frontier, const weft_direction directions[3],
                        void *context) {
    searching *s = context;
    const char *words[3];
    char where[64];
    for (int k = 0; k < 3; k++)
        words[k] = directions[k] == WEFT_DIRECTION_PULL ? "pull" : "push";
    snprintf(where, sizeof where, "rank 0: dd %s, dn %s, nd %s", words[0], words[1], words[2]);
    cli_trace_level(level, words[0], frontier, cli_now() - s->level_began, where);
    s->level_began = cli_now();
}

static GrB_Info count_trial(searching *s, double seconds) {
    const cli_rank *self = s->self;
    const weft_mpi_tree *tree = s->tree;
    uint64_t entries = 0;
    for (uint64_t i = 0; i < self->shape->own_rows; i++)
        if (tree->level[i] >= 0) entries += degree_at(self, i);
    GrB_Info info = cli_combine(self, &entries, 1, MPI_UINT64_T, MPI_SUM);
    double edges = self->shape->report.symmetric ? (double)entries / 2 : (double)entries;
    s->traversed += edges;
    s->sum_of_inverses += seconds / edges;
    s->sum_of_logs += log(edges / seconds);
    s->slowest = fmin(s->slowest, edges / seconds);
    s->fastest = fmax(s->fastest, edges / seconds);
    s->volumes[NORMAL_BYTES] += tree->normal_bytes;
    s->volumes[MASK_BYTES] += tree->mask_bytes;
    s->volumes[PARENT_BYTES] += tree->parent_bytes;
    s->volumes[REDUCTIONS] += self->rank == 0 ? tree->reductions : 0;
    return info;
}

static GrB_Info report_layout(searching *s) {
    GrB_Info info;
    cli_rank *self = s->self;
    cli_report *report = &self->job.report;
    const weft_mpi_search_info *own = weft_mpi_search_describe(s->search);
    uint64_t nn = own->nn, m, most, bytes, largest, p = self->size;
    WEFT_TRY(cli_combine(self, &nn, 1, MPI_UINT64_T, MPI_SUM));
    WEFT_TRY(cli_put_per_rank(self, "rank_entries", own->nn + own->nd + own->dn + own->dd, &m, &most));
    WEFT_TRY(cli_put_per_rank(self, "graph_bytes", own->bytes, &bytes, &largest));
    /* The bytes that a rank should need; see `formula_bytes` in docs/mpi.md. */
    uint64_t formula = (8 * self->shape->nrows + 8 * own->delegates * p + 4 * m + 4 * nn) / p;
    double balance = m ? (double)most * (double)p / (double)m : 1;
    cli_put(report, "threshold", cli_json_count(own->threshold));
    cli_put(report, "delegates", cli_json_count(own->delegates));
    cli_put(report, "nn_entries", cli_json_count(nn));
    cli_put(report, "formula_bytes", cli_json_count(formula));
    cli_put(report, "balance", cli_json_real(balance));
    cli_say(report, "delegates", "%s, of degree above %s", cli_count(own->delegates).text,
            cli_count(own->threshold).text);
    cli_say(report, "per rank", "at most %s, and %.3f times the mean of the edges", cli_bytes(largest).text,
            balance);

    WEFT_TRY(cli_combine(self, s->volumes, VOLUMES, MPI_UINT64_T, MPI_SUM));
    uint64_t trials = self->job.trial;
    uint64_t total = (s->volumes[NORMAL_BYTES] + s->volumes[MASK_BYTES] + s->volumes[PARENT_BYTES]) / trials;
    cli_put(report, "bytes_sent",
            json_pack("{so so so so}", "normal", cli_json_count(s->volumes[NORMAL_BYTES] / trials), "masks",
                      cli_json_count(s->volumes[MASK_BYTES] / trials), "parents",
                      cli_json_count(s->volumes[PARENT_BYTES] / trials), "total", cli_json_count(total)));
    cli_put(report, "reductions", cli_json_real((double)s->volumes[REDUCTIONS] / (double)trials));
    cli_say(report, "sent", "%s in a search", cli_bytes(total).text);
done:
    return info;
}

static GrB_Info run_searches(searching *s, bool graph500) {
    GrB_Info info;
    cli_rank *self = s->self;
    cli_job *job = &self->job;
    const cli_options *options = job->options;
    weft_mpi_search_options layout = {.has_threshold = cli_given(options, "threshold"),
                                      .threshold = options->threshold};
    weft_mpi_bfs_options how = {.direction = options->direction,
                                .nonblocking = options->nonblocking,
                                .unique = options->unique,
                                .gather = options->gather,
                                .on_level = options->trace && self->rank == 0 ? trace_level : NULL,
                                .context = s};
    if (self->shape->nrows == 0)
        return weft_fail(GrB_INVALID_INDEX, "%s: there is no vertex to start from", options->input);
    if (options->source && (info = weft_mpi_find(&s->source, self->matrix, options->source)) < GrB_SUCCESS)
        return info;
    double began = cli_now();
    cli_progress("preparing", -1);
    WEFT_TRY(weft_mpi_search_new(&s->search, self->matrix, &layout));
    job->seconds.prepare += cli_now() - began;
    s->slowest = INFINITY;
    do {
        if (!options->source) WEFT_TRY(draw_source(s, graph500));
        WEFT_TRY(cli_begin_together(self));
        s->level_began = cli_now();
        WEFT_TRY(weft_mpi_bfs(&s->tree, s->search, s->source, &how));
        WEFT_TRY(count_trial(s, cli_end_trial(job)));
        if (graph500) WEFT_TRY(weft_mpi_check_tree(self->matrix, s->source, s->tree->level, s->tree->parent));
    } while (job->trial < options->trials);
done:
    return info;
}

static void tree_row(uint64_t *cells, uint64_t place, const void *state) {
    const weft_mpi_tree *tree = state;
    if (tree->level[place] < 0) return;
    cells[0] = (uint64_t)tree->level[place];
    cells[1] = tree->parent[place];
}

static GrB_Info run_bfs(cli_job *job) {
    static const char *const header[] = {"vertex", "level", "parent"};
    GrB_Info info;
    searching s = {.self = cli_rank_of(job)};
    WEFT_TRY(run_searches(&s, false));
    WEFT_TRY(weft_mpi_name(&s.source, 1, s.self->matrix, false));
    if (!s.tree) goto done;
    cli_report_reach(job, s.self->shape->row_names, s.source, s.tree->reached);
    cli_report_bfs(job, s.tree->depth, s.traversed);
    WEFT_TRY(report_layout(&s));
    WEFT_TRY(cli_write_vertices(s.self, &(cli_vertex_table){header, 3, tree_row, s.tree}));
done:
    weft_mpi_search_free(&s.search);
    return info;
}

const cli_command cli_mpi_bfs = {
    .name = "bfs",
    .purpose = "Search breadth first",
    .details = "Edges are followed as written, unless --undirected. --trace shows each level.\n"
               "-o writes the columns 'vertex level parent', with inf for the unreached.",
    .examples = "edges.txt --undirected --source 1 -o levels.tsv\n"
                "rmat:18 --trials 16 --threshold 64",
    .options = "source direction threshold nonblocking unique gather",
    .input = CLI_INPUT_PATTERN,
    .run = run_bfs,
};

static GrB_Info run_graph500(cli_job *job) {
    GrB_Info info;
    searching s = {.self = cli_rank_of(job)};
    WEFT_TRY(run_searches(&s, true));
    double searches = (double)job->trial;
    double harmonic = searches / s.sum_of_inverses, geometric = exp(s.sum_of_logs / searches);
    cli_say_count(&job->report, "validated", job->trial);
    cli_put(&job->report, "teps",
            json_pack("{so so so so}", "harmonic_mean", cli_json_real(harmonic), "geometric_mean",
                      cli_json_real(geometric), "min", cli_json_real(s.slowest), "max",
                      cli_json_real(s.fastest)));
    cli_say(&job->report, "rate", "%.3g GTEPS as the harmonic mean, %.3g as the geometric", harmonic * 1e-9,
            geometric * 1e-9);
    WEFT_TRY(report_layout(&s));
done:
    weft_mpi_search_free(&s.search);
    return info;
}

const cli_command cli_mpi_graph500 = {
    .name = "graph500",
    .purpose = "Time and validate 64 searches of a generated graph",
    .details = "INPUT is the scale: the graph is rmat:SCALE. Each search starts from another vertex,\n"
               "and is held to Graph500's five rules. Repeats and loops do not count as edges.",
    .examples = "20\n"
                "26 --nonblocking --json",
    .options = "direction threshold nonblocking unique gather",
    .input = CLI_INPUT_SIMPLE,
    .run = run_graph500,
};
