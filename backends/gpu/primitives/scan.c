/* Running sums; scan.cl has the method. */
#include "backends/gpu/primitives/matrix.h"

static void scan_into(wf_gpu_run *run, wf_buffer *sums, wf_buffer *numbers, wf_buffer *bits, int64_t n) {
    int64_t span = n < 2 * WF_GPU_BATCH ? 2 * WF_GPU_BATCH : wf_gpu_span(run, n), spans = n / span + 1;
    wf_buffer *totals = spans > 1 ? wf_gpu_new(run, spans, sizeof(uint64_t)) : NULL;
    for (int last = spans == 1; last <= 1; last++)
        WF_GROUPS(run, NULL, "scan", spans, WF_U64(n), WF_U64(span), WF_BUFFER(numbers), WF_BUFFER(bits),
                  WF_BUFFER(totals), WF_BUFFER(last ? sums : NULL));
    wf_gpu_drop(run, totals);
}

void wf_gpu_scan(wf_gpu_run *run, wf_buffer *numbers, int64_t n) {
    scan_into(run, numbers, numbers, NULL, n);
}

wf_buffer *wf_gpu_ranks(wf_gpu_run *run, wf_buffer *bits, int64_t n) {
    wf_buffer *ranks = wf_gpu_new(run, wf_gpu_words(n) + 1, sizeof(uint64_t));
    scan_into(run, ranks, NULL, bits, (int64_t)wf_gpu_words(n));
    return ranks;
}
