/* The launches of the vector products. Each adds the terms of A, which may be a block of rows, to m->z. */
#ifndef WF_GPU_SPMV_KERNELS_H
#define WF_GPU_SPMV_KERNELS_H

#include "backends/gpu/spmv/spmv.h"

#define WF_SPMV_ARGUMENTS(m, A, columns)                                                   \
    WF_BUFFER((A).ptr), WF_BUFFER(columns), WF_U64((A).first), WF_BUFFER((m)->mask),       \
        WF_U32((m)->complement),                                                           \
        WF_FACTORS(&(m)->product, (m)->u_is_x ? (m)->u : (A), (m)->u_is_x ? (A) : (m)->u), \
        WF_U32((m)->u_is_x), WF_VALUES((m)->bound), WF_BUFFER((m)->bound.bits),            \
        WF_BUFFER((m)->z.iso ? NULL : (m)->z.val), WF_BUFFER((m)->z.bits)

/* A matrix with every entry needs no columns. */
static inline wf_buffer *wf_gpu_columns_to_read(wf_gpu_matrix A) {
    return wf_gpu_is_complete(A) ? NULL : A.col;
}

void wf_gpu_push(wf_gpu_spmv *m, wf_gpu_matrix A);

/* These want u as a bitmap or full. Only the first takes a block, and then with neither hubs nor slices. */
void wf_gpu_pull(const wf_gpu_spmv *m, wf_gpu_matrix A, wf_buffer *hubs, bool slices_long_rows);
void wf_gpu_pull_by_merge_path(const wf_gpu_spmv *m, wf_gpu_matrix A);
void wf_gpu_pull_lengths(const wf_gpu_spmv *m, wf_gpu_matrix A);

/* An empty hash table for at least `terms` terms of a vector of n positions, with no values yet. Its places
 * are its slots, a power of two, of which half may be used. */
wf_gpu_matrix wf_gpu_new_table(wf_gpu_run *run, int64_t n, int64_t terms);

/* Hands m->z to the taker, and gives the entries that go on. It waits once. If z is a table that proved too
 * small, this gives false, nothing has been taken, and m->u knows its edges exactly. */
bool wf_gpu_take_news(wf_gpu_spmv *m, wf_gpu_taker *taker, wf_gpu_matrix *news);

#endif
