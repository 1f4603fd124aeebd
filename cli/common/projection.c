#include "cli/common/projection.h"

#include "cli/common/table.h"

enum { WORTH_THREADS = 1 << 20, PARTS = 64, LANES = 8 };

weft_project_options cli_project_options(const cli_options *options) {
    return (weft_project_options){.onto_rows = options->onto_rows,
                                  .unweighted = options->unweighted,
                                  .weight = options->weight,
                                  .no_diagonal = options->no_diagonal,
                                  .has_min_weight = cli_given(options, "min-weight"),
                                  .min_weight = options->min_weight,
                                  .top_k = options->top_k,
                                  .min_count = options->min_count,
                                  .upper = options->upper,
                                  .num_chunks = options->num_chunks};
}

bool cli_projects_counts(const cli_options *options, bool weighted) {
    return options->weight == WEFT_WEIGHT_COUNT || (options->weight == WEFT_WEIGHT_AUTO && !weighted);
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

typedef struct {
    const weft_chunk *chunk;
    uint64_t parts, whole_sums[PARTS];
    double *row_sums;
} summing;

static GrB_Info sum_counts(void *context, uint64_t part) {
    summing *s = context;
    uint64_t first = s->chunk->nvals * part / s->parts, end = s->chunk->nvals * (part + 1) / s->parts,
             sum = 0;
    if (s->chunk->type == GrB_UINT32)
        for (const uint32_t *values = s->chunk->values; first < end; first++)
            sum += values[first];
    else
        for (const uint64_t *values = s->chunk->values; first < end; first++)
            sum += values[first];
    s->whole_sums[part] = sum;
    return GrB_SUCCESS;
}

static GrB_Info sum_rows(void *context, uint64_t part) {
    const summing *s = context;
    const int64_t *offsets = s->chunk->offsets;
    for (uint64_t r = s->chunk->nrows * part / s->parts; r < s->chunk->nrows * (part + 1) / s->parts; r++)
        s->row_sums[r] = sum_row((const double *)s->chunk->values + offsets[r], offsets[r + 1] - offsets[r]);
    return GrB_SUCCESS;
}

GrB_Info cli_tally_chunk(cli_tally *tally, const weft_chunk *chunk) {
    tally->chunks++;
    tally->entries += chunk->nvals;
    if (!chunk->nvals) return GrB_SUCCESS;
    bool reals = chunk->type == GrB_FP64;
    summing s = {chunk, .parts = chunk->nvals < WORTH_THREADS ? 1 : PARTS};
    if (reals && !(s.row_sums = weft_malloc(chunk->nrows, sizeof *s.row_sums))) return GrB_OUT_OF_MEMORY;
    weft_task task = reals ? sum_rows : sum_counts;
    GrB_Info info = s.parts == 1 ? task(&s, 0) : weft_run_tasks(task, &s, s.parts);
    for (uint64_t r = 0; reals && info == GrB_SUCCESS && r < chunk->nrows; r++)
        tally->real_sum += s.row_sums[r];
    for (uint64_t part = 0; part < s.parts; part++)
        tally->whole_sum += s.whole_sums[part];
    weft_free(s.row_sums);
    return info;
}

typedef struct {
    double value;
    uint32_t col;
    int64_t place; /* in the chunk */
} ranked_entry;

/* The order of top_k: the largest first, ties to the smaller column, and NaN last. */
static int better_first(const void *x, const void *y) {
    const ranked_entry *a = x, *b = y;
    if (!isnan(a->value) != !isnan(b->value)) return isnan(a->value) ? 1 : -1;
    if (a->value > b->value) return -1;
    return a->value < b->value || a->col > b->col ? 1 : -1;
}

static double value_at(const weft_chunk *chunk, int64_t p) {
    if (chunk->type == GrB_FP64) return ((const double *)chunk->values)[p];
    if (chunk->type == GrB_UINT32) return ((const uint32_t *)chunk->values)[p];
    return (double)((const uint64_t *)chunk->values)[p];
}

static GrB_Info write_best_first(const weft_chunk *chunk, weft_output *output) {
    size_t size = chunk->type == GrB_UINT32 ? sizeof(uint32_t) : sizeof(uint64_t);
    int64_t longest = 0;
    for (uint64_t r = 0; r < chunk->nrows; r++)
        if (chunk->offsets[r + 1] - chunk->offsets[r] > longest)
            longest = chunk->offsets[r + 1] - chunk->offsets[r];
    ranked_entry *row = weft_malloc((size_t)longest, sizeof *row);
    uint32_t *cols = weft_malloc(chunk->nvals, sizeof *cols);
    char *values = weft_malloc(chunk->nvals, size);
    GrB_Info info = row && cols && values ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
    for (uint64_t r = 0; info == GrB_SUCCESS && r < chunk->nrows; r++) {
        int64_t first = chunk->offsets[r], count = chunk->offsets[r + 1] - first;
        for (int64_t k = 0; k < count; k++)
            row[k] = (ranked_entry){value_at(chunk, first + k), chunk->cols[first + k], first + k};
        qsort(row, (size_t)count, sizeof *row, better_first);
        for (int64_t k = 0; k < count; k++) {
            cols[first + k] = row[k].col;
            memcpy(values + (size_t)(first + k) * size,
                   (const char *)chunk->values + (size_t)row[k].place * size, size);
        }
    }
    weft_chunk ranked = *chunk;
    ranked.cols = cols;
    ranked.values = values;
    if (info == GrB_SUCCESS) info = weft_output_chunk(&ranked, output);
    weft_free(row);
    weft_free(cols);
    weft_free(values);
    return info;
}

GrB_Info cli_take_chunk(const weft_chunk *chunk, void *context) {
    cli_product *product = context;
    cli_job *job = product->job;
    cli_trial_progress(job, chunk->progress);
    GrB_Info info = cli_tally_chunk(&product->tally, chunk);
    if (info < GrB_SUCCESS || !product->output) return info;
    double began = cli_now();
    info = !cli_holds_matrices(product->output) && job->options->top_k > 1
               ? write_best_first(chunk, product->output)
               : weft_output_chunk(chunk, product->output);
    job->seconds.write += cli_now() - began;
    return info;
}

static void report_dimension(cli_job *job, GrB_Index dimension) {
    bool rows = job->options->onto_rows;
    const char *heading = !job->graph ? NULL : rows ? job->graph->row_heading : job->graph->col_heading;
    cli_put(&job->report, "dimension", cli_json_count(dimension));
    cli_put(&job->report, "onto", cli_json_text(heading ? heading : rows ? "rows" : "cols"));
    cli_say(&job->report, "projection", "%s x %s, onto the %s%s%s%s", cli_count(dimension).text,
            cli_count(dimension).text, rows ? "rows" : "columns", heading ? " (" : "", heading ? heading : "",
            heading ? ")" : "");
}

void cli_report_tally(cli_job *job, bool counts, const cli_tally *tally) {
    cli_report *report = &job->report;
    cli_say_count(report, "entries", tally->entries);
    if (counts) {
        cli_say_count(report, "sum", tally->whole_sum);
    } else {
        cli_put(report, "sum", cli_json_real((double)tally->real_sum));
        cli_say(report, "sum", "%s", cli_real((double)tally->real_sum).text);
    }
    cli_say_count(report, "chunks", tally->chunks);
}

void cli_report_projection(cli_job *job, GrB_Index dimension, bool counts, const cli_tally *tally) {
    report_dimension(job, dimension);
    cli_report_tally(job, counts, tally);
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
    if (job->options->min_count > 1) cli_warn(job, "the estimate does not allow for --min-count");
    if (job->options->output) cli_warn(job, "--estimate writes nothing to %s", job->options->output);
}
