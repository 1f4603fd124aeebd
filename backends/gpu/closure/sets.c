/* The least value of each connected set, by union-find: four launches, however deep the graph is. */
#include "backends/gpu/closure/closure.h"
#include "backends/gpu/operands/product.h"

wf_gpu_result wf_gpu_connected_min(wf_gpu_run *run, const wf_job *job) {
    const uint64_t set_bytes = 3 * sizeof(uint64_t) + sizeof(uint32_t); /* old, new, key and parent */
    if (wf_gpu_needs_blocks(run, job->B, job->ncols * set_bytes))
        wf_gpu_decline(run, "the graph does not fit on the device");
    if (!wf_gpu_ok(run)) return (wf_gpu_result){0};
    run->kernel = "union-find";
    uint64_t n = job->ncols;
    wf_gpu_matrix A = wf_gpu_load(run, job->B, WF_PATTERN_ONLY), d = wf_gpu_load(run, job->A, WF_AS_DENSE);
    wf_gpu_matrix z = wf_gpu_like(run, d, job->type, false);
    wf_buffer *parent = wf_gpu_new(run, n, sizeof(uint32_t)), *keys = wf_gpu_new(run, n, sizeof(uint64_t));
    WF_THREADS(run, NULL, "start_sets", n, WF_U64(n), WF_PATTERN(A), WF_VALUES(d), WF_BUFFER(parent),
               WF_BUFFER(keys));
    WF_THREADS(run, NULL, "join_sets", A.nvals, WF_U64(A.nvals), WF_U64(n), WF_PATTERN(A),
               WF_U32(wf_gpu_is_symmetric(job->B, true)), WF_BUFFER(parent));
    WF_THREADS(run, NULL, "lower_roots", n, WF_U64(n), WF_VALUES(d), WF_BUFFER(parent), WF_BUFFER(keys));
    WF_THREADS(run, NULL, "copy_roots", n, WF_U64(n), WF_BUFFER(parent), WF_BUFFER(keys), WF_VALUES(z));
    return (wf_gpu_result){.T = z, .written = true};
}
