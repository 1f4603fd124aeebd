/* The launches of push.cl. */
#include "backends/gpu/spmv/kernels.h"

wf_gpu_matrix wf_gpu_new_table(wf_gpu_run *run, int64_t n, int64_t terms) {
    wf_gpu_matrix table = {
        .nrows = 1, .ncols = n, .nvals = 2 * WF_GPU_GROUP, .layout = WF_CSR, .unsorted = true};
    while (table.nvals < 2 * terms)
        table.nvals *= 2;
    table.col = wf_gpu_new_columns(run, table.nvals);
    wf_gpu_fill(run, table.col, UINT32_MAX, sizeof(uint32_t), table.nvals);
    return table;
}

void wf_gpu_push(wf_gpu_spmv *m, wf_gpu_matrix A) {
    wf_gpu_run *run = m->run;
    wf_gpu_matrix u = m->u;
    if (u.nvals <= 0) return;
    wf_buffer *list = wf_gpu_new(run, u.nvals, sizeof(uint32_t)),
              *taken = wf_gpu_zeros(run, 1, sizeof(uint64_t));
    wf_buffer *keys = m->z.col;
    m->work = wf_gpu_new(run, u.nvals + 1, sizeof(uint64_t));
    uint64_t items = u.layout == WF_CSR ? (uint64_t)u.nvals : wf_gpu_words(u.ncols);
    WF_TEAMS(run, NULL, "list_frontier", (items + WF_TEAM_LANES - 1) / WF_TEAM_LANES, WF_U64(u.ncols),
             WF_U64(u.nvals), WF_BUFFER(u.bits), WF_BUFFER(u.col), WF_BUFFER(A.ptr), WF_U64(A.first),
             WF_U64(A.nrows), WF_BUFFER(taken), WF_BUFFER(list), WF_BUFFER(m->work));
    /* The exact number of edges stays on the device, and the kernel loops until it has done them all. */
    int64_t threads = u.has_outlook && u.edges < A.nvals ? u.edges + WF_GPU_GROUP : A.nvals;
    WF_THREADS(run, &m->product.program, "push", keys ? m->z.nvals / 2 : threads, WF_U64(u.nvals),
               WF_BUFFER(list), WF_BUFFER(m->work), WF_BUFFER(u.col), WF_BUFFER(keys),
               WF_U32(keys ? __builtin_ctzll((uint64_t)m->z.nvals) : 0),
               WF_SPMV_ARGUMENTS(m, A, wf_gpu_columns_to_read(A)));
}
