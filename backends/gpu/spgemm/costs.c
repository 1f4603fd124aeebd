#include "backends/gpu/spgemm/costs.h"

#include "backends/gpu/operands/product.h"

#include <math.h>

#define SAMPLES 2048
#define WIDTHS 7     /* of 1, 2, 4 ... words. One lane reads a whole bit row, so they stay short */
#define COUNT_COST 4 /* of an entry or a column, in finding the lengths of a transpose's rows */

/* Bit rows may take this share of the reads that lists would, for those are more often adjacent. */
#define BITS_SHARE (2.0 / 3)

/* Scales `count` sums over a sample up to all n entries. Without `sums`, they are all infinite. */
static void read_sample(wf_gpu_run *run, double *reads, int count, wf_buffer *sums, int64_t samples,
                        int64_t n) {
    uint64_t sampled[1 + 2 * WIDTHS] = {0};
    if (sums) wf_gpu_download(run, sampled, sums, count, sizeof *sampled);
    double scale = samples ? (double)n / (double)samples : 0;
    for (int k = 0; k < count; k++)
        reads[k] = sums ? (double)sampled[k] * scale : INFINITY;
    wf_gpu_drop(run, sums);
}

static int64_t at_most(int64_t x, int64_t limit) {
    return x < limit ? x : limit;
}

/* `reads` is as the kernel sample_dots has it. Without `widths`, BT needs no columns. */
static void sample_dots(wf_gpu_run *run, double *reads, int widths, int64_t samples, wf_gpu_matrix mask,
                        wf_gpu_matrix A, wf_gpu_matrix BT) {
    wf_buffer *sums = wf_gpu_zeros_if_room(run, 1 + 2 * widths, sizeof(uint64_t));
    WF_THREADS(run, NULL, "sample_dots", sums ? samples * (1 + 2 * widths) : 0, WF_U64(samples),
               WF_U64(mask.nrows), WF_PATTERN(mask), WF_PATTERN(A), WF_PATTERN(BT), WF_U32(widths),
               WF_U32(A.ncols - 1), WF_BUFFER(sums));
    read_sample(run, reads, 1 + 2 * widths, sums, samples, mask.nvals);
}

/* ---- Bit rows ---- */

static double packing_cost(wf_gpu_matrix m, uint32_t width) {
    return (double)m.nvals + (double)m.nrows * (3 + width);
}

wf_gpu_columns wf_gpu_crowded_columns(wf_gpu_run *run, wf_gpu_matrix mask, wf_gpu_matrix A, wf_gpu_matrix BT,
                                      uint64_t table_bytes) {
    wf_gpu_columns best = {0};
    uint64_t row_words = table_bytes / sizeof(uint64_t) / (1 + (A.nrows > BT.nrows ? A.nrows : BT.nrows));
    int widths = 0; /* those that fit the tables, up to the first that holds every column */
    while (widths < WIDTHS && (1U << widths) < row_words && (32 << widths) < A.ncols)
        widths++;
    if (widths == 0 || mask.nvals < run->gpu->tuning.least_dots) return best;

    /* A sampled pair is searched for every run, so it costs as much as many dot products. */
    double reads[1 + 2 * WIDTHS];
    sample_dots(run, reads, widths, at_most(128 + mask.nvals / 256, SAMPLES), mask, A, BT);
    double least = BITS_SHARE * reads[0];
    for (int k = 0; k < 2 * widths; k++) {
        wf_gpu_columns c = {1U << k / 2, k % 2 ? (uint32_t)(A.ncols - 1) : 0};
        double cost = reads[1 + k] + packing_cost(A, c.width);
        if (!wf_gpu_same_pattern(A, BT)) cost += packing_cost(BT, c.width);
        if (cost >= least) continue;
        least = cost;
        best = c;
    }
    return best;
}

/* ---- Rows or dots ---- */

/* `right` is B for rows and its transpose for dots. Only the lengths of its rows are read. */
static double cost_of_form(wf_gpu_run *run, bool by_rows, wf_gpu_matrix mask, wf_gpu_matrix A,
                           wf_gpu_matrix right) {
    int64_t samples = at_most(by_rows ? A.nvals : mask.nvals, SAMPLES);
    double reads = INFINITY;
    if (!right.ptr) return reads;
    if (by_rows) {
        wf_buffer *sums = wf_gpu_zeros_if_room(run, 1, sizeof(uint64_t));
        WF_THREADS(run, NULL, "sample_rows", sums ? samples : 0, WF_U64(samples), WF_U64(A.nrows),
                   WF_BUFFER(mask.ptr), WF_PATTERN(A), WF_BUFFER(right.ptr), WF_BUFFER(sums));
        read_sample(run, &reads, 1, sums, samples, A.nvals);
    } else {
        sample_dots(run, &reads, 0, samples, mask, A, right);
    }
    return reads;
}

/* Only the `ptr` of m's transpose, and not that if there is no room. It takes one pass, and no sort. */
static wf_gpu_matrix outline_transpose(wf_gpu_run *run, wf_gpu_matrix m) {
    wf_gpu_matrix T = {.ptr = wf_gpu_zeros_if_room(run, m.ncols + 1, sizeof(uint64_t))};
    if (!T.ptr) return T;
    WF_THREADS(run, NULL, "count_columns", m.nvals, WF_U64(m.nvals), WF_BUFFER(m.col), WF_BUFFER(T.ptr));
    wf_gpu_scan(run, T.ptr, m.ncols);
    return T;
}

/* Whether the form that reads B's transpose is to be preferred to the one that reads B as it is stored. */
static bool should_transpose(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A,
                             wf_gpu_matrix B) {
    bool pattern_only = !wf_reads_y(job->product.semiring->multiply), stored_by_rows = !job->transpose_b;
    double as_stored = cost_of_form(run, stored_by_rows, mask, A, B);
    if (wf_gpu_has_transpose(run, job->B, pattern_only)) {
        wf_gpu_matrix T = wf_gpu_load(run, job->B, WF_TRANSPOSED | (pattern_only ? WF_PATTERN_ONLY : 0));
        return cost_of_form(run, !stored_by_rows, mask, A, T) < as_stored;
    }
    if (isinf(as_stored) || as_stored <= COUNT_COST * (double)(B.nvals + B.ncols)) return false;
    double saving = as_stored - cost_of_form(run, !stored_by_rows, mask, A, outline_transpose(run, B));
    return saving > 0 && wf_gpu_transpose_has_paid(run, job->B, B.nvals, saving);
}

bool wf_gpu_rows_beat_dots(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix mask, wf_gpu_matrix A) {
    int mark = run->held_count;
    wf_gpu_matrix B = wf_gpu_load(run, job->B, WF_AS_CSR);
    bool by_rows = mask.nvals + A.nvals + B.nvals >= run->gpu->tuning.least_sampled &&
                   should_transpose(run, job, mask, A, B) == job->transpose_b;
    wf_gpu_release(run, mark, NULL, 0);
    return by_rows;
}
