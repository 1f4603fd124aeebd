/* Closing the gaps between the runs of an array, in place and in parallel. */
#ifndef WF_GAPS_H
#define WF_GAPS_H

#include <stddef.h>
#include <stdint.h>

/* Run r has to[r + 1] - to[r] items, and moves down from place from[r] to place to[r]. Both lists ascend. */
typedef struct {
    const int64_t *from, *to;
    int64_t runs;
    void *spare; /* the more there is, the more threads can share the moving */
    size_t spare_bytes;
} wf_gaps;

void wf_close_gaps(void *items, size_t size, const wf_gaps *gaps);

#endif
