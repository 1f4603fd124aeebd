/* Element-wise steps wait in their device's chain, and the kernel in chain.cl does them together. */
#include "backends/gpu/runtime/program.h"

/* These match chain.cl. */
#define CHAIN_TILE (4 * WF_GPU_GROUP)
#define SUM_SHARES 2

static uint64_t groups_for(const wf_gpu_run *run, int64_t n) {
    int64_t tiles = n > 0 ? (n - 1) / CHAIN_TILE + 1 : 1, most = run->gpu->tuning.resident_groups;
    return (uint64_t)(tiles < most ? tiles : most);
}

wf_buffer *wf_gpu_new_sum_room(wf_gpu_run *run, int64_t n) {
    return wf_gpu_zeros(run, SUM_SHARES + 2 * groups_for(run, n), sizeof(uint64_t));
}

static void release_link(wf_gpu_link *link) {
    for (int b = 0; b < WF_GPU_LINK_BUFFERS; b++)
        wf_buffer_free(link->buffers[b]);
    *link = (wf_gpu_link){0};
}

void wf_gpu_drop_chain(wf_gpu *gpu) {
    while (gpu->chain.count > 0)
        release_link(&gpu->chain.links[--gpu->chain.count]);
}

void wf_gpu_flush(wf_gpu_run *run) {
    wf_gpu_chain *chain = &run->gpu->chain;
    if (chain->count == 0 || !wf_gpu_ok(run)) return;
    wf_argument arguments[3 + (2 + WF_GPU_LINK_BUFFERS) * WF_GPU_LINKS], *next = arguments + 3;
    int maps = 0, count = chain->count;
    for (int sums = 0; sums <= 1; sums++)
        for (int k = 0; k < WF_GPU_LINKS; k++) {
            const wf_gpu_link *link = &chain->links[k];
            if ((link->is_sum || k >= count) != sums) continue;
            maps += !sums;
            *next++ = WF_U64(link->how);
            *next++ = WF_U64(link->constant);
            for (int b = 0; b < WF_GPU_LINK_BUFFERS; b++)
                *next++ = WF_BUFFER(link->buffers[b]);
        }
    arguments[0] = WF_U64(chain->n);
    arguments[1] = WF_U32(maps);
    arguments[2] = WF_U32(count);
    chain->count = 0; /* for every launch flushes first */
    wf_gpu_launch(run, NULL, "chain", false, chain->groups, arguments, (int)(next - arguments));
    chain->count = count;
    if (wf_gpu_ok(run)) wf_gpu_drop_chain(run->gpu);
}

/* A sum's result has one position, so only a chain of that length could read it. */
void wf_gpu_add_link(wf_gpu_run *run, int64_t n, wf_gpu_link link) {
    wf_gpu_chain *chain = &run->gpu->chain;
    uint64_t groups = groups_for(run, n);
    if (n != chain->n || n == 1 || groups != chain->groups || chain->count == WF_GPU_LINKS) wf_gpu_flush(run);
    /* A program that cannot be had must stop this job, and not a later one. */
    if (!wf_gpu_core_kernel(run, "chain")) return;
    for (int b = 0; b < WF_GPU_LINK_BUFFERS; b++)
        wf_buffer_retain(link.buffers[b]);
    link.maker = run;
    chain->n = n;
    chain->groups = groups;
    chain->links[chain->count++] = link;
    if (!run->defers) wf_gpu_flush(run);
}

void wf_gpu_settle_links(wf_gpu_run *run) {
    wf_gpu_chain *chain = &run->gpu->chain;
    for (int k = chain->count - 1; k >= 0 && chain->links[k].maker == run; k--) {
        chain->links[k].maker = NULL;
        if (!wf_gpu_ok(run)) release_link(&chain->links[--chain->count]);
    }
}
