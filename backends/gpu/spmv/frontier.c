/* The launch of take_news, in frontier.cl. */
#include "backends/gpu/spmv/kernels.h"

bool wf_gpu_take_news(wf_gpu_spmv *m, wf_gpu_taker *taker, wf_gpu_matrix *news) {
    enum { START, GOING_ON, EDGES, TERMS, TAKEN, SUMS }; /* as the kernel has them */
    wf_gpu_run *run = m->run;
    wf_gpu_matrix z = m->z, next = z;
    bool hashed = z.layout == WF_CSR;
    int64_t sums[SUMS] = {0}, items = hashed ? z.nvals : (int64_t)wf_gpu_words(z.ncols);
    wf_buffer *device_sums = wf_gpu_zeros(run, SUMS, sizeof *sums);
    wf_buffer *ptr = m->A.nrows == m->A.ncols ? m->A.ptr : NULL;
    wf_buffer *new_bits = !hashed && taker->test ? wf_gpu_new(run, items, sizeof(uint32_t)) : NULL;
    if (hashed) {
        next.nvals = z.nvals / 2;
        next.ptr = device_sums;
        next.col = wf_gpu_new_columns(run, next.nvals);
        if (!z.iso) next = wf_gpu_like(run, next, z.type, false);
    }
    if (new_bits) next.bits = new_bits;
    WF_TEAMS(run, NULL, "take_news", (items + WF_TEAM_LANES - 1) / WF_TEAM_LANES, WF_U64(items),
             WF_BUFFER(z.col), WF_BUFFER(z.bits), WF_VALUES(z), WF_BUFFER(taker->C.val),
             WF_BUFFER(taker->C.bits), WF_BUFFER(taker->levels), WF_U32(taker->step), WF_BUFFER(taker->marks),
             WF_U32(taker->test), WF_U64(taker->limit), WF_BUFFER(new_bits), WF_BUFFER(next.col),
             WF_BUFFER(hashed && !z.iso ? next.val : NULL), WF_BUFFER(ptr),
             WF_BUFFER(hashed ? m->work : NULL), WF_U64(m->u.nvals), WF_BUFFER(device_sums));
    run->committed |= taker->in_place && wf_gpu_ok(run);
    wf_gpu_download(run, sums, device_sums, SUMS, sizeof *sums);
    if (hashed && sums[TERMS] > z.nvals / 2) {
        run->committed = false;
        m->u.has_outlook = true;
        m->u.edges = sums[TERMS];
        return false;
    }
    taker->taken += sums[TAKEN];
    next.nvals = sums[GOING_ON];
    next.has_outlook = ptr;
    next.edges = sums[EDGES];
    next.admitted = (int64_t)m->admitted;
    *news = next;
    return true;
}
