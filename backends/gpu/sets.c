/* A job that wf_job_settles_by_sets picks out, by union-find: four launches, however deep the graph is. */
#include "backends/gpu/jobs.h"

wf_gpu_result wf_gpu_relax_by_sets(wf_gpu_run *run, const wf_job *job) {
    run->kernel = "relax by sets";
    run->settled = true;
    uint64_t n = job->ncols;
    wf_gpu_matrix A = wf_gpu_load(run, job->B, WF_PATTERN_ONLY), d = wf_gpu_load(run, job->A, WF_AS_DENSE);
    wf_gpu_matrix z = wf_gpu_like(run, d, job->type, false);
    wf_buffer *parent = wf_gpu_new(run, n, sizeof(uint32_t)), *keys = wf_gpu_new(run, n, sizeof(uint64_t));
    WF_THREADS(run, NULL, "start_sets", n, WF_U64(n), WF_PATTERN(A), WF_VALUES(d), WF_BUFFER(parent),
               WF_BUFFER(keys));
    WF_THREADS(run, NULL, "join_sets", A.nvals, WF_U64(A.nvals), WF_U64(n), WF_PATTERN(A), WF_BUFFER(parent));
    WF_THREADS(run, NULL, "lower_roots", n, WF_U64(n), WF_VALUES(d), WF_BUFFER(parent), WF_BUFFER(keys));
    WF_THREADS(run, NULL, "copy_roots", n, WF_U64(n), WF_BUFFER(parent), WF_BUFFER(keys), WF_VALUES(z));
    return (wf_gpu_result){.T = z, .written = true};
}
