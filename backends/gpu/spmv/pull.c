/* The launches of pull.cl and merge.cl. */
#include "backends/gpu/spmv/kernels.h"

/* These match the kernels. */
#define PULL_SLICE 2048
#define MERGE_TILE (7 * WF_TEAM_LANES)
#define CUT_WORDS 5

void wf_gpu_pull(const wf_gpu_spmv *m, wf_gpu_matrix A, wf_buffer *hubs, bool slices_long_rows) {
    wf_gpu_run *run = m->run;
    int64_t most_slices =
        A.nvals / PULL_SLICE + A.nvals / PULL_SLICE / 2; /* of the rows that have over two */
    bool may_be_long = slices_long_rows && A.nvals / 2 >= PULL_SLICE && A.ncols / 2 >= PULL_SLICE;
    wf_buffer *slices = may_be_long ? wf_gpu_zeros(run, 1 + 2 * most_slices, sizeof(uint32_t)) : NULL;
    wf_buffer *paths = wf_gpu_paths(run), *columns = wf_gpu_columns_to_read(A);
    uint64_t seed = 0;
    if (slices) wf_monoid_seed(m->product.semiring->add, &seed);
    /* A team for each word of z's bits. A block may start and end within a word. */
    WF_TEAMS(run, &m->product.program, "pull", A.nrows / WF_TEAM_LANES + 2, WF_U64(A.nrows),
             WF_BUFFER(m->u.bits), WF_SPMV_ARGUMENTS(m, A, columns), WF_BUFFER(hubs), WF_VALUES(m->old),
             WF_BUFFER(slices), WF_U64(seed), WF_BUFFER(paths));
    if (slices)
        WF_TEAMS(run, &m->product.program, "pull_slices", most_slices, WF_BUFFER(slices),
                 WF_BUFFER(m->u.bits), WF_SPMV_ARGUMENTS(m, A, columns), WF_BUFFER(paths));
}

/* There are twice as many spans as teams that can run at once, since registers may allow fewer of those. */
void wf_gpu_pull_by_merge_path(const wf_gpu_spmv *m, wf_gpu_matrix A) {
    wf_gpu_run *run = m->run;
    int64_t items = A.nrows + A.nvals,
            teams = 2 * run->gpu->tuning.resident_groups * (WF_GPU_GROUP / WF_TEAM_LANES);
    int64_t span = (items / teams / MERGE_TILE + 1) * MERGE_TILE, spans = (items + span - 1) / span;
    wf_buffer *cuts = wf_gpu_new(run, CUT_WORDS * spans, sizeof(uint64_t));
#define MERGE_ARGUMENTS \
    WF_U64(span), WF_U64(spans), WF_SPMV_ARGUMENTS(m, A, A.col), WF_VALUES(m->old), WF_BUFFER(cuts)
    WF_TEAMS(run, &m->product.program, "pull_merged", spans, WF_U64(A.nrows), WF_BUFFER(m->u.bits),
             MERGE_ARGUMENTS);
    if (spans > 1) WF_TEAMS(run, &m->product.program, "pull_cut_rows", spans, MERGE_ARGUMENTS);
}

void wf_gpu_pull_lengths(const wf_gpu_spmv *m, wf_gpu_matrix A) {
    WF_THREADS(m->run, &m->product.program, "pull_lengths", A.nrows, WF_U64(A.nrows),
               WF_SPMV_ARGUMENTS(m, A, NULL), WF_VALUES(m->old));
}
