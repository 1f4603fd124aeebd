/* Extracting and assigning by lists of indices. Each axis has a map: a vector that gives, for an index of the
 * output, the source's index. An extract's map is its list, and an assign's is the list's inverse. The source
 * is moved by the product R A S', where R and S have an entry for each of the two maps' entries. */
#include "backends/gpu/ewise/ewise.h"
#include "backends/gpu/index/index.h"

/* A map with no type stands for the identity. */
static wf_gpu_matrix map_of(wf_gpu_run *run, const wf_job *job, wf_indices indices, GrB_Index length) {
    wf_gpu_matrix map = {.nrows = 1, .ncols = (int64_t)length, .nvals = (int64_t)length, .layout = WF_FULL};
    if (indices.count > WF_GPU_MAX_ENTRIES) wf_gpu_decline(run, "so long a list of indices runs on the CPU");
    wf_buffer *list = wf_gpu_ids(run, indices.list, 0, (int64_t)indices.count);
    if (indices.list && job->kind == WF_JOB_EXTRACT) {
        map.type = GrB_UINT64;
        map.val = list;
    } else if (indices.list) {
        map = wf_gpu_new_bitmap(run, GrB_UINT32, map.ncols);
        map.val = wf_gpu_zeros(run, length, sizeof(uint32_t));
        WF_THREADS(run, NULL, "invert_list", indices.count, WF_U64(indices.count), WF_BUFFER(list),
                   WF_BUFFER(map.bits), WF_BUFFER(map.val));
        wf_gpu_drop(run, list);
    }
    return map;
}

static wf_gpu_matrix selection(wf_gpu_run *run, wf_gpu_matrix map, int64_t ncols) {
    wf_gpu_matrix S = {GrB_BOOL, map.ncols, ncols, map.ncols, .layout = WF_CSR, .iso = true};
    wf_buffer *ranks = map.bits ? wf_gpu_ranks(run, map.bits, map.ncols) : NULL;
    if (ranks) S.nvals = (int64_t)wf_gpu_read(run, ranks, wf_gpu_words(map.ncols));
    S.ptr = wf_gpu_new(run, S.nrows + 1, sizeof(int64_t));
    S.col = wf_gpu_new_columns(run, S.nvals);
    WF_THREADS(run, NULL, "selection", S.nrows + 1, WF_U64(S.nrows), WF_BUFFER(map.bits), WF_BUFFER(ranks),
               WF_VALUES(map), WF_PATTERN(S));
    return S;
}

/* A B, with the values of one of them, where the other is a selection or the transpose of one. */
static wf_gpu_matrix expand_region(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix B, bool from_a) {
    int mark = run->held_count;
    wf_gpu_matrix source = from_a ? A : B;
    wf_gpu_matrix T = {.nrows = A.nrows, .ncols = B.ncols, .layout = WF_CSR, .unsorted = source.unsorted};
    wf_buffer *work = wf_gpu_count_work(run, A, B);
    T.nvals = (int64_t)wf_gpu_read(run, work, A.nvals);
    T.ptr = wf_gpu_new(run, T.nrows + 1, sizeof(int64_t));
    T.col = wf_gpu_new_columns(run, T.nvals);
    wf_buffer *from = source.iso ? NULL : wf_gpu_new(run, T.nvals, sizeof(uint32_t));
    WF_THREADS(run, NULL, "expand", T.nvals + T.nrows + 1, WF_U64(T.nvals), WF_U64(T.nrows), WF_PATTERN(A),
               WF_PATTERN(B), WF_BUFFER(work), WF_U32(from_a), WF_PATTERN(T), WF_BUFFER(from));
    return wf_gpu_keep(run, mark, wf_gpu_with_values(run, T, source, from));
}

static bool never_descends(wf_indices indices) {
    for (GrB_Index k = 1; indices.list && k < indices.count; k++)
        if (indices.list[k] < indices.list[k - 1]) return false;
    return true;
}

static wf_gpu_matrix moved(wf_gpu_run *run, wf_gpu_matrix A, wf_gpu_matrix rows, wf_gpu_matrix cols,
                           bool keeps_order) {
    int mark = run->held_count;
    if (rows.type) A = expand_region(run, selection(run, rows, A.nrows), A, false);
    if (cols.type)
        A = expand_region(run, A, wf_gpu_transpose_by_sorting(run, selection(run, cols, A.ncols)), true);
    A.unsorted |= !keeps_order;
    return wf_gpu_sorted(run, wf_gpu_keep(run, mark, A));
}

/* Whether the job is on vectors, which move by a gather. */
static bool is_flat(const wf_gpu_run *run, const wf_job *job) {
    return run->by_bitmaps && !job->region.rows.list && !job->transpose_a;
}

static wf_gpu_matrix moved_source(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix rows,
                                  wf_gpu_matrix cols) {
    if (!is_flat(run, job))
        return moved(run, wf_gpu_load(run, job->A, job->transpose_a ? WF_TRANSPOSED : WF_AS_CSR), rows, cols,
                     never_descends(job->region.cols));
    wf_gpu_matrix u = wf_gpu_load(run, job->A, WF_AS_DENSE);
    return cols.type ? wf_gpu_gather(run, u, cols, true) : u;
}

static wf_gpu_matrix cut_region(wf_gpu_run *run, wf_gpu_matrix m, wf_gpu_matrix rows, wf_gpu_matrix cols,
                                bool inside) {
    wf_buffer *marks = wf_gpu_new(run, wf_gpu_words(m.nvals), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "cut_region", wf_gpu_words(m.nvals), WF_U64(m.nvals), WF_U64(m.nrows), WF_PATTERN(m),
             WF_BUFFER(rows.bits), WF_BUFFER(cols.bits), WF_U32(inside), WF_BUFFER(marks));
    return wf_gpu_marked(run, m, marks);
}

/* A constant is a 1 by 1 source, to which both maps lead from the whole region. */
static wf_gpu_matrix constant_over(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix rows,
                                   wf_gpu_matrix cols) {
    wf_gpu_matrix value = {job->region.value.type, .iso = true,
                           .val = wf_gpu_constant(run, job->region.value).val};
    if (is_flat(run, job)) return wf_gpu_with_values(run, cols, value, NULL);
    if (job->mask && !job->mask_complement)
        return wf_gpu_with_values(run, cut_region(run, wf_gpu_mask(run, job, false), rows, cols, true), value,
                                  NULL);
    wf_gpu_matrix zero = {GrB_UINT32, 1, 1, 1, .layout = WF_FULL, .iso = true};
    zero.val = wf_gpu_zeros(run, 1, sizeof(uint32_t));
    return moved(run, wf_gpu_with_values(run, selection(run, zero, 1), value, NULL),
                 wf_gpu_with_values(run, rows, zero, NULL), wf_gpu_with_values(run, cols, zero, NULL), true);
}

/* The output as it would be with no mask. */
static wf_gpu_matrix assigned(wf_gpu_run *run, const wf_job *job, wf_gpu_matrix rows, wf_gpu_matrix cols) {
    wf_gpu_matrix T = job->A ? moved_source(run, job, rows, cols) : constant_over(run, job, rows, cols);
    if (!job->C || job->C->nvals == 0) return T;
    bool flat = is_flat(run, job);
    wf_gpu_matrix C = wf_gpu_load(run, job->C, flat ? WF_AS_DENSE : WF_AS_SORTED);
    if (!job->accum && flat)
        C = wf_gpu_marked(run, C,
                          wf_gpu_logic(run, C.ncols, WF_BITS_A & ~WF_BITS_B, C.bits, cols.bits, NULL));
    else if (!job->accum)
        C = cut_region(run, C, rows, cols, false);
    return wf_gpu_union(run, job->type, job->accum, C, T, NULL);
}

wf_gpu_result wf_gpu_by_lists(wf_gpu_run *run, const wf_job *job) {
    wf_gpu_matrix rows = map_of(run, job, job->region.rows, job->nrows);
    wf_gpu_matrix cols = map_of(run, job, job->region.cols, job->ncols);
    run->kernel = job->kind == WF_JOB_EXTRACT ? "extract" : "assign to region";
    if (job->kind == WF_JOB_EXTRACT) return (wf_gpu_result){.T = moved_source(run, job, rows, cols)};
    wf_gpu_result unmasked = {.T = wf_gpu_keep(run, 0, assigned(run, job, rows, cols))};
    wf_job masking = *job;
    masking.accum = NULL;
    return (wf_gpu_result){.T = wf_gpu_write_back(run, &masking, unmasked), .written = true};
}
