/* Functions of bitmaps. */
#include "backends/gpu/primitives/matrix.h"

wf_buffer *wf_gpu_logic(wf_gpu_run *run, int64_t n, int table, wf_buffer *a, wf_buffer *b, wf_buffer *c) {
    wf_buffer *bits = wf_gpu_new(run, wf_gpu_words(n), sizeof(uint32_t));
    WF_THREADS(run, NULL, "logic", wf_gpu_words(n), WF_U64(n), WF_U32(table), WF_BUFFER(a), WF_BUFFER(b),
               WF_BUFFER(c), WF_BUFFER(bits));
    return bits;
}

wf_buffer *wf_gpu_truth(wf_gpu_run *run, wf_gpu_matrix m) {
    int64_t n = wf_gpu_places(&m);
    wf_buffer *bits = wf_gpu_new(run, wf_gpu_words(n), sizeof(uint32_t));
    WF_TEAMS(run, NULL, "truth", wf_gpu_words(n), WF_U64(n), WF_BUFFER(m.bits), WF_VALUES(m),
             WF_BUFFER(bits));
    return bits;
}
