/* The table from which a pull that leaves rows at their first hit tries each row's hubs. */
#include "backends/gpu/product.h"

#define HUBS 4       /* as in kernels/common.cl */
#define ROOM_SHARE 4 /* a table may take one part in this many of the free room */

/* A pull can do without the table, so this evicts nothing, and a lack of room is no failure. */
static wf_buffer *new_table(wf_gpu_run *run, int64_t rows) {
    uint64_t words = HUBS * (uint64_t)rows + wf_gpu_words(rows);
    wf_buffer *table = NULL;
    if (words * sizeof(uint32_t) > wf_gpu_spare(run) / ROOM_SHARE) return NULL;
    GrB_Info info = wf_buffer_new(&table, run->gpu->device, words, sizeof(uint32_t));
    if (info != GrB_OUT_OF_MEMORY) wf_gpu_check(run, info);
    return table;
}

wf_buffer *wf_gpu_hubs(wf_gpu_run *run, wf_store *s, bool transposed, wf_gpu_matrix A, double saving) {
    wf_gpu_hub_cache *cache = wf_gpu_ok(run) && A.nvals > 0 ? wf_gpu_hub_cache_of(run, s, transposed) : NULL;
    if (!cache) return NULL;
    cache->forgone += saving;
    /* Building reads each entry and its column's length, and writes each row's hubs. */
    if (!cache->table && cache->forgone >= 2 * (double)A.nvals + HUBS * (double)A.nrows) {
        wf_buffer *table = new_table(run, A.nrows);
        if (!table) return NULL;
        WF_TEAMS(run, NULL, "find_hubs", wf_gpu_words(A.nrows), WF_U64(A.nrows), WF_U32(A.nrows == A.ncols),
                 WF_PATTERN(A), WF_BUFFER(table));
        if (wf_gpu_ok(run))
            cache->table = table;
        else
            wf_buffer_free(table);
    }
    wf_gpu_hold(run, cache->table);
    return cache->table;
}
