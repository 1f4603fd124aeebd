/* The table from which a pull that leaves rows at their first hit tries each row's hubs. */
#include "backends/gpu/spmv/spmv.h"

#define HUBS 4 /* as in runtime/common.cl */

wf_buffer *wf_gpu_hubs(wf_gpu_run *run, wf_store *s, bool transposed, wf_gpu_matrix A, double saving) {
    wf_gpu_hub_cache *cache = wf_gpu_ok(run) && A.nvals > 0 ? wf_gpu_hub_cache_of(run, s, transposed) : NULL;
    if (!cache) return NULL;
    cache->forgone += saving;
    /* Building reads each entry and its column's length, and writes each row's hubs. */
    if (!cache->table && cache->forgone >= 2 * (double)A.nvals + HUBS * (double)A.nrows) {
        wf_buffer *table =
            wf_gpu_new_if_room(run, HUBS * (uint64_t)A.nrows + wf_gpu_words(A.nrows), sizeof(uint32_t));
        if (!table) return NULL;
        WF_TEAMS(run, NULL, "find_hubs", wf_gpu_words(A.nrows), WF_U64(A.nrows), WF_U32(A.nrows == A.ncols),
                 WF_PATTERN(A), WF_BUFFER(table));
        if (wf_gpu_ok(run)) cache->table = wf_buffer_retain(table);
    }
    wf_gpu_hold(run, cache->table);
    return cache->table;
}
