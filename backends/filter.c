#include "backends/filter.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "base/values.h"

/* ---- By position and by count ---- */

static void move_entries(wf_row row, size_t size, int64_t to, int64_t from, int64_t n) {
    if (to == from) return;
    memmove(row.col + to, row.col + from, (size_t)n * sizeof *row.col);
    memmove(wf_at(row.val, to, size), wf_at(row.val, from, size), (size_t)n * size);
}

static int64_t keep_well_counted(wf_row row, size_t size, uint64_t least) {
    int64_t kept = 0;
    WF_BY_SIZE(
        size, for (int64_t k = 0; k < row.length; k++) {
            row.col[kept] = row.col[k];
            memmove(wf_at(row.val, kept, SIZE), wf_at(row.val, k, SIZE), SIZE);
            kept += row.counts[k] >= least;
        });
    return kept;
}

/* Drops the diagonal, the entries before it, or both. */
static int64_t cut_at_diagonal(const wf_job *job, const wf_row_filter *filter, wf_row row) {
    GrB_Index i = job->row_ids ? job->row_ids[row.index] : (GrB_Index)row.index;
    GrB_Index j = job->col_ids ? (GrB_Index)wf_lower_bound_u64(job->col_ids, (int64_t)job->ncols, i) : i;
    int64_t at = j < job->ncols ? wf_lower_bound_u32(row.col, row.length, (uint32_t)j) : row.length;
    bool has_diagonal = at < row.length && (job->col_ids ? job->col_ids[row.col[at]] : row.col[at]) == i;
    int64_t to = filter->upper ? 0 : at, from = at + (has_diagonal && filter->drop_diagonal);
    move_entries(row, job->type->size, to, from, row.length - from);
    return to + row.length - from;
}

/* The runs between the mask's columns move up whole. */
static int64_t drop_masked(const wf_job *job, wf_row row) {
    const wf_store *mask = job->mask;
    int64_t kept = 0, from = 0, at = 0;
    for (int64_t p = mask->ptr[row.index]; p < mask->ptr[row.index + 1] && at < row.length; p++) {
        if (mask->col[p] < row.col[at]) continue;
        /* Columns differ, so the one sought is no more places away than it is columns. */
        at += wf_lower_bound_u32(row.col + at, WF_MIN(row.length - at, mask->col[p] - row.col[at]),
                                 mask->col[p]);
        if (at == row.length || row.col[at] != mask->col[p]) continue;
        move_entries(row, job->type->size, kept, from, at - from);
        kept += at - from;
        from = ++at;
    }
    move_entries(row, job->type->size, kept, from, row.length - from);
    return kept + row.length - from;
}

/* ---- By value ---- */

static inline __attribute__((always_inline)) void form_cosines(double *restrict values, double r,
                                                               const double *restrict scales,
                                                               const uint32_t *restrict col, int64_t n,
                                                               double slack) {
    enum { BLOCK = 256 };
    double c[BLOCK];
    for (int64_t first = 0; first < n; first += BLOCK) {
        int64_t count = WF_MIN(n - first, BLOCK);
        for (int64_t k = 0; k < count; k++)
            c[k] = scales[col[first + k]];
        for (int64_t k = 0; k < count; k++)
            values[first + k] = wf_cosine(values[first + k], r, c[k], slack);
    }
}

/* On x86, fma() is a library call unless the function is compiled for the instruction. */
#ifdef __x86_64__
#define WITH_FMA __attribute__((target("fma")))
#define HAS_FMA __builtin_cpu_supports("fma")
#else
#define WITH_FMA
#define HAS_FMA true
#endif

WITH_FMA static void form_cosines_with_fma(double *values, double r, const double *scales,
                                           const uint32_t *col, int64_t n, double slack) {
    form_cosines(values, r, scales, col, n, slack);
}

static void scale(const wf_job *job, const wf_row_filter *filter, wf_row row, double *values) {
    double r = filter->row_scale[row.index], slack = wf_cosine_slack(job, row.index);
    if (filter->scaling == WEFT_SCALE_COSINE && HAS_FMA) {
        form_cosines_with_fma(values, r, filter->col_scale, row.col, row.length, slack);
        return;
    }
    for (int64_t k = 0; k < row.length; k++)
        values[k] = wf_scaled(filter->scaling, values[k], r, filter->col_scale[row.col[k]], slack);
}

static void sift_down(double *heap, int64_t n, int64_t at, double value) {
    for (int64_t child; (child = 2 * at + 1) < n; at = child) {
        child += child + 1 < n && heap[child + 1] < heap[child];
        if (heap[child] >= value) break;
        heap[at] = heap[child];
    }
    heap[at] = value;
}

/* What stays: values above `least`, the first `ties` that equal it, and the first `nans` NaNs. */
typedef struct {
    double least;
    int64_t ties, nans;
} cutoff;

/* Keeps the k largest so far in a heap, whose root few later values beat. */
static cutoff top_cutoff(cutoff floor, const double *values, int64_t n, int64_t k, double *heap) {
    int64_t held = 0, t = 0;
    for (; t < n && held < k; t++)
        if (values[t] >= floor.least) heap[held++] = values[t];
    if (held < k) return (cutoff){floor.least, n, floor.nans ? k - held : 0};
    for (int64_t at = k / 2 - 1; at >= 0; at--)
        sift_down(heap, k, at, heap[at]);
    for (; t < n; t++)
        if (values[t] > heap[0]) sift_down(heap, k, 0, values[t]);
    cutoff top = {.least = heap[0]};
    for (int64_t at = 0; at < k; at++)
        top.ties += heap[at] == top.least;
    return top;
}

static int64_t keep_by_value(const wf_job *job, const wf_row_filter *filter, wf_row row, double *values) {
    bool scaled = filter->scaling != WEFT_SCALE_NONE;
    int64_t n = row.length, kept = 0;
    wf_cast(values, GrB_FP64, row.val, job->type, (size_t)n);
    if (scaled) scale(job, filter, row, values);
    if (!filter->has_min_value && !filter->top_k) {
        memcpy(row.val, values, (size_t)n * sizeof *values);
        return n;
    }
    cutoff cut = {filter->has_min_value ? filter->min_value : -INFINITY, n, filter->has_min_value ? 0 : n};
    if (filter->top_k && filter->top_k < (uint64_t)n)
        cut = top_cutoff(cut, values, n, (int64_t)filter->top_k, values + n);
    for (int64_t k = 0; k < n; k++) {
        if (values[k] < cut.least) continue;
        bool stays = isnan(values[k]) ? cut.nans-- > 0
                                      : values[k] > cut.least || (values[k] == cut.least && cut.ties-- > 0);
        if (!stays) continue;
        if (scaled)
            ((double *)row.val)[kept] = values[k];
        else if (kept < k)
            wf_move(row.val, kept, row.val, k, job->type->size);
        row.col[kept++] = row.col[k];
    }
    return kept;
}

int64_t wf_filter_row(const wf_job *job, const wf_row_filter *filter, wf_row row, double *scratch) {
    if (row.length == 0) return 0;
    if (filter->min_count > 1) row.length = keep_well_counted(row, job->type->size, filter->min_count);
    if (filter->drop_diagonal || filter->upper) row.length = cut_at_diagonal(job, filter, row);
    if (job->mask && job->mask_complement) row.length = drop_masked(job, row);
    return wf_filter_compares(filter) && row.length ? keep_by_value(job, filter, row, scratch) : row.length;
}
