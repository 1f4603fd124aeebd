/* The radix sort; sort.cl has the method. */
#include "backends/gpu/primitives/matrix.h"

/* These match sort.cl. */
#define DIGITS 256
#define SORT_BUNDLE 32

static void swap(wf_buffer **x, wf_buffer **y) {
    wf_buffer *first = *x;
    *x = *y;
    *y = first;
}

void wf_gpu_sort(wf_gpu_run *run, wf_buffer **keys, wf_buffer **tags, int64_t n, int low, int high) {
    if (n < 2 || low >= high) return;
    /* Few keys go in tiles of less than a batch, so that more groups share them. */
    int64_t even = (n / run->gpu->tuning.resident_groups / WF_GPU_GROUP + 1) * WF_GPU_GROUP;
    int64_t tile = even < WF_GPU_BATCH ? even : wf_gpu_span(run, n), tiles = (n + tile - 1) / tile;
    int64_t passes = (high - low + 7) / 8, bundles = (tiles + SORT_BUNDLE - 1) / SORT_BUNDLE;
    wf_buffer *counts = wf_gpu_new(run, DIGITS * tiles, sizeof(uint32_t));
    wf_buffer *bundle_counts = wf_gpu_zeros(run, DIGITS * bundles * passes, sizeof(uint32_t));
    wf_buffer *other_keys = wf_gpu_new(run, n, sizeof(uint64_t));
    wf_buffer *other_tags = *tags ? wf_gpu_new(run, n, sizeof(uint32_t)) : NULL;
    for (int64_t pass = 0; pass < passes; pass++) {
        WF_GROUPS(run, NULL, "sort_count", tiles, WF_U64(n), WF_U64(tile), WF_U32(low + 8 * pass),
                  WF_BUFFER(*keys), WF_BUFFER(counts), WF_BUFFER(bundle_counts), WF_U64(pass * bundles));
        WF_GROUPS(run, NULL, "sort_move", tiles, WF_U64(n), WF_U64(tile), WF_U32(low + 8 * pass),
                  WF_BUFFER(*keys), WF_BUFFER(*tags), WF_BUFFER(counts), WF_BUFFER(bundle_counts),
                  WF_U64(pass * bundles), WF_BUFFER(other_keys), WF_BUFFER(other_tags));
        swap(keys, &other_keys);
        swap(tags, &other_tags);
    }
    wf_gpu_drop(run, bundle_counts);
    wf_gpu_drop(run, counts);
    wf_gpu_drop(run, other_keys);
    wf_gpu_drop(run, other_tags);
}
