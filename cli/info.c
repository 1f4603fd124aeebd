/* The command info. */
#include "cli/info.h"

#include <math.h>
#include <string.h>

#include "cli/common/signals.h"

enum { BAR_WIDTH = 30, BUCKETS = 64 };

typedef struct {
    bool symmetric, real_weights;
    uint64_t components, largest, isolated;
    double lightest, heaviest;
    int sides; /* 1 if the columns' degrees are the rows' */
    cli_distribution side[2];
} facts;

/* ---- Finding out ---- */

static GrB_Info find_distribution(cli_distribution *side, GrB_Matrix A, bool of_columns) {
    GrB_Info info;
    GrB_Vector ones = NULL, counts = NULL;
    int64_t most = 0;
    WEFT_TRY(cli_sparse_degrees(&side->degree, A, of_columns));
    WEFT_TRY(GrB_Vector_size(&side->vertices, side->degree));
    WEFT_TRY(GrB_Vector_reduce_INT64(&most, GrB_MAX_INT64, GrB_MAX_MONOID_INT64, side->degree, NULL));
    WEFT_TRY(GrB_Vector_new(&ones, GrB_INT64, side->vertices));
    WEFT_TRY(GrB_Vector_new(&counts, GrB_INT64, most + 1));
    WEFT_TRY(GrB_Vector_apply_BinaryOp2nd_INT64(ones, NULL, NULL, GrB_ONEB_INT64, side->degree, 1, NULL));
    WEFT_TRY(weft_scatter_reduce(counts, GrB_PLUS_INT64, ones, side->degree)); /* counts(degree(v)) += 1 */
    WEFT_TRY(cli_entries_of(&side->counts, counts));
done:
    GrB_free(&ones);
    GrB_free(&counts);
    return info;
}

/* G = the graph among the vertices that have an edge, and `isolated` counts the others. */
static GrB_Info drop_isolated(GrB_Matrix *G, uint64_t *isolated, GrB_Matrix A) {
    GrB_Info info;
    GrB_Index n;
    GrB_Matrix Simple = NULL;
    GrB_Vector degree = NULL;
    cli_entries kept = {0};
    WEFT_TRY(GrB_Matrix_nrows(&n, A));
    WEFT_TRY(weft_simple_graph(&Simple, A));
    WEFT_TRY(cli_sparse_degrees(&degree, Simple, false));
    WEFT_TRY(cli_entries_of(&kept, degree));
    *isolated = n - kept.count;
    /* Renumbering is worth its pass only when it saves most of the vertices. */
    if (*isolated <= 3 * kept.count) {
        *G = Simple;
        Simple = NULL;
        goto done;
    }
    WEFT_TRY(GrB_Matrix_new(G, GrB_BOOL, kept.count, kept.count));
    WEFT_TRY(
        GrB_Matrix_extract(*G, NULL, NULL, Simple, kept.indices, kept.count, kept.indices, kept.count, NULL));
done:
    cli_entries_free(&kept);
    GrB_free(&degree);
    GrB_free(&Simple);
    return info;
}

static GrB_Info find_components(facts *found, const weft_graph *graph) {
    GrB_Info info;
    GrB_Index n, searched;
    GrB_Matrix Joined = NULL, G = NULL;
    GrB_Vector component = NULL;
    if (graph->report.bipartite) WEFT_TRY(weft_bipartite_graph(&Joined, graph->matrix));
    GrB_Matrix A = Joined ? Joined : graph->matrix;
    WEFT_TRY(GrB_Matrix_nrows(&n, A));
    WEFT_TRY(drop_isolated(&G, &found->isolated, A));
    WEFT_TRY(GrB_Matrix_nrows(&searched, G));
    WEFT_TRY(weft_components(&component, G));
    WEFT_TRY(weft_count_groups(&found->components, &found->largest, component));
    found->components += n - searched;
    if (n > 0 && searched == 0) found->largest = 1;
done:
    GrB_free(&component);
    GrB_free(&G);
    GrB_free(&Joined);
    return info;
}

static void free_facts(facts *found) {
    for (int s = 0; s < found->sides; s++) {
        GrB_free(&found->side[s].degree);
        cli_entries_free(&found->side[s].counts);
    }
    *found = (facts){0};
}

static GrB_Info find_facts(cli_job *job, void *state) {
    GrB_Info info;
    facts *found = state;
    const weft_graph *graph = job->graph;
    bool bipartite = graph->report.bipartite;
    free_facts(found);
    if (!bipartite) WEFT_TRY(weft_matrix_is_symmetric(&found->symmetric, graph->matrix));
    found->sides = found->symmetric ? 1 : 2;
    found->side[0].name = bipartite ? "row degree" : found->symmetric ? "degree" : "out-degree";
    found->side[1].name = bipartite ? "col degree" : "in-degree";
    for (int s = 0; s < found->sides; s++)
        WEFT_TRY(find_distribution(&found->side[s], graph->matrix, s == 1));
    int32_t type;
    WEFT_TRY(GrB_Matrix_get_INT32(graph->matrix, &type, GrB_EL_TYPE_CODE));
    found->real_weights = graph->report.weighted && type <= GrB_FP64_CODE;
    if (found->real_weights) {
        WEFT_TRY(GrB_Matrix_reduce_FP64(&found->lightest, NULL, GrB_MIN_MONOID_FP64, graph->matrix, NULL));
        WEFT_TRY(GrB_Matrix_reduce_FP64(&found->heaviest, NULL, GrB_MAX_MONOID_FP64, graph->matrix, NULL));
    }
    WEFT_TRY(find_components(found, graph));
done:
    return info;
}

/* ---- Reporting ---- */

/* Bucket 0 holds degree 0, and bucket b the degrees from 2^(b-1) to 2^b - 1. */
static json_t *report_histogram(cli_report *report, const uint64_t vertices[BUCKETS], int first, int last) {
    json_t *histogram = json_array();
    uint64_t fullest = 1;
    for (int b = first; b <= last; b++)
        if (vertices[b] > fullest) fullest = vertices[b];
    for (int b = first; b <= last; b++) {
        uint64_t from = (UINT64_C(1) << b) / 2, to = (UINT64_C(1) << b) - 1;
        char range[160], bar[BAR_WIDTH + 2] = " ";
        snprintf(range, sizeof range, "%s%s%s", cli_count(from).text, to > from ? "-" : "",
                 to > from ? cli_count(to).text : "");
        memset(bar + 1, '#', (size_t)ceil(BAR_WIDTH * ((double)vertices[b] / (double)fullest)));
        cli_say(report, "", "%17s %11s%s", range, cli_count(vertices[b]).text, vertices[b] ? bar : "");
        json_t *bucket = json_pack("{so so so}", "from", cli_json_count(from), "to", cli_json_count(to),
                                   "vertices", cli_json_count(vertices[b]));
        if (json_array_append_new(histogram, bucket) != 0) report->failed = true;
    }
    return histogram;
}

static int bucket_of(uint64_t degree) {
    return degree ? 64 - __builtin_clzll(degree) : 0;
}

static void report_distribution(cli_report *report, const char *key, const cli_distribution *side) {
    const cli_entries *counts = &side->counts;
    uint64_t vertices[BUCKETS] = {side->vertices}, entries = 0;
    for (GrB_Index i = 0; i < counts->count; i++) {
        uint64_t count = (uint64_t)counts->values[i];
        vertices[bucket_of(counts->indices[i])] += count;
        vertices[0] -= count;
        entries += count * counts->indices[i];
    }
    uint64_t least = vertices[0] || !counts->count ? 0 : counts->indices[0];
    uint64_t most = counts->count ? counts->indices[counts->count - 1] : 0;
    double mean = entries ? (double)entries / (double)side->vertices : 0;
    cli_say(report, side->name, "from %s to %s, mean %.4g; vertices by degree:", cli_count(least).text,
            cli_count(most).text, mean);
    cli_put(report, key,
            json_pack("{so so sf so}", "min", cli_json_count(least), "max", cli_json_count(most), "mean",
                      mean, "histogram",
                      report_histogram(report, vertices, bucket_of(least), bucket_of(most))));
}

static void report_facts(cli_report *report, const weft_input_report *input, const facts *found) {
    cli_put(report, "symmetric", json_boolean(found->symmetric));
    cli_say(report, "symmetric", "%s", found->symmetric ? "yes" : "no");
    cli_say_count(report, "loops", input->loops);
    if (found->real_weights && input->edges) {
        cli_put(report, "weights",
                json_pack("{so so}", "min", cli_json_real(found->lightest), "max",
                          cli_json_real(found->heaviest)));
        cli_say(report, "weights", "from %s to %s", cli_real(found->lightest).text,
                cli_real(found->heaviest).text);
    }
    cli_put(report, "components", cli_json_count(found->components));
    cli_put(report, "largest", cli_json_count(found->largest));
    cli_say(report, "components", "%s; the largest has %s", cli_count(found->components).text,
            cli_things(found->largest, "vertex", "vertices").text);
    cli_say_count(report, "isolated", found->isolated);
    for (int s = 0; s < found->sides; s++)
        report_distribution(report, s ? "column_degrees" : "degrees", &found->side[s]);
}

static GrB_Info write_degrees(cli_job *job) {
    cli_column column = {"degree", CLI_INTEGERS, NULL};
    GrB_Info info = weft_degrees(&column.values, job->graph->matrix);
    if (info == GrB_SUCCESS) info = cli_write_columns(job, job->graph->row_names, &column, 1);
    GrB_free(&column.values);
    return info;
}

static GrB_Info run_info(cli_job *job) {
    GrB_Info info;
    facts found = {0};
    cli_positions pattern = {0};
    weft_output *plot = NULL;
    const cli_options *options = job->options;
    if (options->plot) WEFT_TRY(cli_output_open(&plot, options->plot, WEFT_FORMAT_TSV));
    WEFT_TRY(cli_run_trials(job, CLI_REUSE_NOTHING, find_facts, &found));
    report_facts(&job->report, &job->graph->report, &found);
    if (job->output) WEFT_TRY(write_degrees(job));
    if (!plot) goto done;
    WEFT_TRY(cli_positions_of(&pattern, job->graph->matrix));
    WEFT_TRY(cli_plot(plot, options->input, &pattern, found.side, found.sides));
    WEFT_TRY(weft_output_commit(&plot));
    cli_say(&job->report, "plot", "%s", options->plot);
done:
    weft_output_discard(&plot);
    weft_free(pattern.rows);
    free_facts(&found);
    return info;
}

const cli_command cli_info = {
    .name = "info",
    .purpose = "Describe a graph: sizes, symmetry, components and degrees",
    .details = "Components ignore directions. An isolated vertex has no neighbour but itself.\n"
               "-o writes the columns 'vertex degree', counting the edges that leave each.",
    .examples = "download.tar.gz\n"
                "ratings.csv --bipartite\n"
                "rmat:16 --plot rmat.svg",
    .options = "plot bipartite",
    .input = CLI_INPUT_AS_WRITTEN,
    .run = run_info,
};
