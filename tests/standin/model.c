/* A model of how evenly a launch fills a device. A multiprocessor holds 64 warps, each of which takes one
 * step in a unit of time, and a block keeps its warps' places until its last one ends. Blocks start in turn,
 * each in the place that is free first. Registers, shared memory, caches and bandwidth play no part. */
#include "tests/standin/core.h"

#include <stdio.h>
#include <stdlib.h>

enum { WARPS_PER_MULTIPROCESSOR = 64, MOST_BLOCKS = 32, LANES = 32 };

static struct {
    const char *name;
    unsigned blocks, places;
    uint64_t *free_at; /* a heap of the times at which the places for blocks fall free */
    uint64_t longest, total, end;
} launch;

static struct { double modelled, even; } balance;

void standin_model_launch(const char *name, unsigned blocks, unsigned threads) {
    unsigned together = WARPS_PER_MULTIPROCESSOR / ((threads + LANES - 1) / LANES);
    launch.name = name;
    launch.blocks = blocks;
    launch.places = (unsigned)standin_multiprocessors * (together < MOST_BLOCKS ? together : MOST_BLOCKS);
    launch.free_at = standin_new(launch.places, sizeof *launch.free_at);
    launch.longest = launch.total = launch.end = 0;
}

void standin_model_block(uint64_t longest_path, uint64_t all_warps) {
    uint64_t *heap = launch.free_at, end = heap[0] + longest_path;
    unsigned place = 0;
    for (unsigned child = 1; child < launch.places; place = child, child = 2 * child + 1) {
        child += child + 1 < launch.places && heap[child + 1] < heap[child];
        if (heap[child] >= end) break;
        heap[place] = heap[child];
    }
    heap[place] = end;
    if (end > launch.end) launch.end = end;
    if (longest_path > launch.longest) launch.longest = longest_path;
    launch.total += all_warps;
}

void standin_model_end(void) {
    double even = (double)launch.total / (WARPS_PER_MULTIPROCESSOR * standin_multiprocessors);
    balance.modelled += (double)launch.end;
    balance.even += even;
    free(launch.free_at);
    const char *path = getenv("STANDIN_MODEL");
    if (!path) return;
    FILE *file = fopen(path, "a");
    REQUIRE(file, "cannot write %s", path);
    fprintf(file, "%s %u %.0f %.0f %.1f\n", launch.name, launch.blocks, (double)launch.longest,
            (double)launch.end, even);
    REQUIRE(fclose(file) == 0, "cannot write %s", path);
}

double standin_take_imbalance(void) {
    double ratio = balance.even > 0 ? balance.modelled / balance.even : 0;
    balance.modelled = balance.even = 0;
    return ratio;
}
