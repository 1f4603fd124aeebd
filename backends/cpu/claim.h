/* The step of a push in which the first term to set a position's bit claims it. */
#ifndef WF_CLAIM_H
#define WF_CLAIM_H

#include "backends/cpu/mxv.h"

/* Keeps the pairs that set their column's bit. Reads go first, since they overlap and leave few bits to set.
 */
static inline void wf_claim(wf_pairs *restrict pairs, uint64_t *restrict claimed, bool shared) {
    uint8_t open[WF_BLOCK + 1] = {0};
    int64_t count = 0, kept = 0;
    for (uint32_t t = 0, n = (uint32_t)pairs->n; t < n; t++) {
        uint32_t j = pairs->cols[t];
        open[count] = (uint8_t)t;
        count += (int64_t)(~__atomic_load_n(&claimed[j / 64], __ATOMIC_RELAXED) >> j % 64 & 1);
    }
    for (int64_t k = 0; k < count; k++) {
        uint32_t j = pairs->cols[kept] = pairs->cols[open[k]];
        uint64_t bit = UINT64_C(1) << j % 64;
        if (pairs->wants_left) pairs->left[kept] = pairs->left[open[k]];
        if (shared) {
            kept += !(__atomic_fetch_or(&claimed[j / 64], bit, __ATOMIC_RELAXED) & bit);
        } else {
            kept += !(claimed[j / 64] & bit);
            claimed[j / 64] |= bit;
        }
    }
    pairs->n = kept;
}

#endif
