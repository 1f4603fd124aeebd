/* How far apart the memory lies that a row of a product reads and writes, and fetching it ahead. */
#include "backends/cpu/spgemm/gustavson.h"

#define SAMPLES 32
#define ENTRIES_AHEAD 12

void wf_sample_rows(wf_row_product *r) {
    const wf_store *driver = wf_driver_of(r), *right = r->product->right;
    int64_t samples = WF_MIN(SAMPLES, 1 + r->products[driver->nrows] / 4096);
    double spans = 0, inner_spans = 0;
    for (int64_t s = 0; s < samples && driver->nvals > 0; s++) {
        int64_t p = wf_split(driver->nvals, 2 * s + 1, 2 * samples), end = WF_MIN(p + 64, driver->nvals);
        uint32_t low = UINT32_MAX, high = 0, inner_low = UINT32_MAX, inner_high = 0;
        for (; p < end; p++) {
            uint32_t k = driver->col[p];
            inner_low = WF_MIN(inner_low, k);
            inner_high = WF_MAX(inner_high, k);
            if (wf_row_length(right, k) == 0) continue;
            uint32_t first = right->col[right->ptr[k]], last = right->col[right->ptr[k + 1] - 1];
            low = WF_MIN(low, WF_MIN(first, last));
            high = WF_MAX(high, WF_MAX(first, last));
        }
        spans += high > low ? high - low : 0;
        inner_spans += inner_high - inner_low;
    }
    r->scattered = inner_spans / (double)samples > (double)right->nrows / 4;
    r->span = spans / (double)samples;
}

void wf_fetch_for_next_rows(const wf_row_product *r, int64_t i) {
    const wf_store *driver = wf_driver_of(r), *right = r->product->right;
    int64_t end = r->scattered ? WF_MIN(driver->ptr[i + 1], driver->nvals - 2 * ENTRIES_AHEAD) : 0;
    for (int64_t p = WF_MAX(driver->ptr[i], end - 2 * ENTRIES_AHEAD); p < end; p++) {
        __builtin_prefetch(right->ptr + driver->col[p + 2 * ENTRIES_AHEAD]);
        int64_t first = right->ptr[driver->col[p + ENTRIES_AHEAD]];
        __builtin_prefetch(right->col + first);
        __builtin_prefetch(wf_store_value(right, first));
    }
}
