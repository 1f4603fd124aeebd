#include "cli/common/projection.h"

enum { WORTH_THREADS = 1 << 17, LANES = 8 };

weft_project_options cli_project_options(const cli_options *options) {
    return (weft_project_options){.onto_rows = options->onto_rows,
                                  .unweighted = options->unweighted,
                                  .weight = options->weight,
                                  .no_diagonal = options->no_diagonal,
                                  .has_min_weight = cli_given(options, "min-weight"),
                                  .min_weight = options->min_weight,
                                  .top_k = options->top_k,
                                  .num_chunks = options->num_chunks};
}

bool cli_projects_counts(const cli_options *options, bool weighted) {
    return options->weight == WEFT_WEIGHT_COUNT || (options->weight == WEFT_WEIGHT_AUTO && !weighted);
}

static int threads_for(const weft_chunk *chunk) {
    return chunk->nvals < WORTH_THREADS ? 1 : weft_get_threads();
}

static uint64_t sum_counts(const weft_chunk *chunk) {
    uint64_t sum = 0, count = chunk->nvals;
    if (chunk->type == GrB_UINT64) {
        const uint64_t *wide = chunk->values;
        for (uint64_t p = 0; p < count; p++)
            sum += wide[p];
        return sum;
    }
    const uint32_t *values = chunk->values;
#pragma omp parallel for simd reduction(+ : sum) num_threads(threads_for(chunk))
    for (uint64_t p = 0; p < count; p++)
        sum += values[p];
    return sum;
}

/* Separate lanes fix the order of the additions and still let them be vectorised. */
static double sum_row(const double *values, int64_t count) {
    double lanes[LANES] = {0}, sum = 0;
    int64_t p = 0;
    for (; p + LANES <= count; p += LANES)
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++)
            lanes[lane] += values[p + lane];
    for (; p < count; p++)
        sum += values[p];
    for (int lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

static GrB_Info add_reals(long double *sum, const weft_chunk *chunk) {
    const double *values = chunk->values;
    double *row_sums = weft_malloc(chunk->nrows, sizeof *row_sums);
    if (!row_sums) return GrB_OUT_OF_MEMORY;
#pragma omp parallel for schedule(guided) num_threads(threads_for(chunk))
    for (uint64_t r = 0; r < chunk->nrows; r++)
        row_sums[r] = sum_row(values + chunk->offsets[r], chunk->offsets[r + 1] - chunk->offsets[r]);
    for (uint64_t r = 0; r < chunk->nrows; r++)
        *sum += row_sums[r];
    weft_free(row_sums);
    return GrB_SUCCESS;
}

GrB_Info cli_tally_chunk(cli_tally *tally, const weft_chunk *chunk) {
    tally->chunks++;
    tally->entries += chunk->nvals;
    if (!chunk->nvals) return GrB_SUCCESS;
    if (chunk->type == GrB_FP64) return add_reals(&tally->real_sum, chunk);
    tally->whole_sum += sum_counts(chunk);
    return GrB_SUCCESS;
}

static void report_dimension(cli_job *job, GrB_Index dimension) {
    cli_put(&job->report, "dimension", cli_json_count(dimension));
    cli_say(&job->report, "projection", "%s x %s, onto the %s", cli_count(dimension).text,
            cli_count(dimension).text, job->options->onto_rows ? "rows" : "columns");
}

void cli_report_projection(cli_job *job, GrB_Index dimension, bool counts, const cli_tally *tally) {
    cli_report *report = &job->report;
    report_dimension(job, dimension);
    cli_say_count(report, "entries", tally->entries);
    if (counts) {
        cli_say_count(report, "sum", tally->whole_sum);
    } else {
        cli_put(report, "sum", cli_json_real((double)tally->real_sum));
        cli_say(report, "sum", "%s", cli_real((double)tally->real_sum).text);
    }
    cli_say_count(report, "chunks", tally->chunks);
}

void cli_report_estimate(cli_job *job, GrB_Index dimension, const weft_product_cost *cost) {
    cli_report *report = &job->report;
    report_dimension(job, dimension);
    cli_put(report, "estimate", json_true());
    cli_put(report, "entries", cli_json_count(cost->expected_entries));
    cli_put(report, "max_entries", cli_json_count(cost->max_entries));
    cli_put(report, "bytes", cli_json_count(cost->expected_bytes));
    cli_put(report, "max_bytes", cli_json_count(cost->max_bytes));
    cli_say(report, "entries", "about %s, and at most %s", cli_count(cost->expected_entries).text,
            cli_count(cost->max_entries).text);
    cli_say(report, "bytes", "about %s if kept in memory, and at most %s",
            cli_bytes(cost->expected_bytes).text, cli_bytes(cost->max_bytes).text);
    cli_say_count(report, "products", cost->products);
    if (cli_given(job->options, "min-weight")) cli_warn(job, "the estimate does not allow for --min-weight");
    if (job->options->output) cli_warn(job, "--estimate writes nothing to %s", job->options->output);
}
