/* Shortest paths by Delta*-stepping (Dong, Gu, Sun and Zhang, 2021). Each step pushes from a bucket, the
 * nearest part of the pile of vertices whose distance has fallen. The device picks the next bucket itself, so
 * a step takes four launches and one wait. Buckets are sized by their edges, to fill the device. */
#include "backends/gpu/closure/closure.h"
#include "backends/gpu/spmv/kernels.h"
#include "backends/search.h"

enum { NEAREST, FARTHEST, PILE_EDGES, BUCKET_ENTRIES, BUCKET_EDGES, SUMS }; /* as in buckets.cl */

#define MOST_NARROWING 48
#define EDGE_SHARE 64 /* a bucket may have one in this many of a large graph's edges */

bool wf_gpu_may_go_by_buckets(const wf_gpu_run *run, const wf_job *job) {
    return job->kind == WF_JOB_RELAX_CLOSURE && wf_searches_all(job) &&
           job->product.semiring->multiply->code == WF_OP_PLUS &&
           !wf_gpu_needs_blocks(run, job->B, 3 * job->ncols * job->type->size);
}

/* Moves the next bucket from the pile, which is m->z's pattern, to m->u. */
static void take_bucket(wf_gpu_spmv *m, wf_buffer *bucket, uint64_t enough, int narrowing, uint64_t *sums) {
    wf_gpu_run *run = m->run;
    wf_gpu_matrix d = m->bound;
    uint64_t words = wf_gpu_words(d.ncols), teams = words / WF_TEAM_LANES + 1;
    wf_buffer *device_sums = wf_gpu_zeros(run, SUMS, sizeof *sums);
    WF_TEAMS(run, NULL, "survey_pile", teams, WF_U64(words), WF_BUFFER(m->z.bits), WF_VALUES(m->z),
             WF_BUFFER(m->A.ptr), WF_BUFFER(d.val), WF_BUFFER(device_sums));
    WF_TEAMS(run, NULL, "take_bucket", teams, WF_U64(words), WF_BUFFER(m->z.bits), WF_VALUES(d),
             WF_BUFFER(m->A.ptr), WF_U64(enough), WF_U32(narrowing), WF_BUFFER(bucket),
             WF_BUFFER(device_sums));
    wf_gpu_download(run, sums, device_sums, SUMS, sizeof *sums);
    m->u = wf_gpu_marked(run, d, bucket);
    m->u.nvals = (int64_t)sums[BUCKET_ENTRIES];
    m->u.edges = (int64_t)sums[BUCKET_EDGES];
    m->u.has_outlook = true;
}

bool wf_gpu_relax_by_buckets(wf_gpu_run *run, wf_gpu_search_result *result, const wf_job *job,
                             bool may_give_up) {
    wf_job product = wf_search_product(job);
    wf_gpu_spmv m = {run, &product, result->frontier, .u_is_x = true};
    m.A = wf_gpu_load(run, job->B, WF_AS_CSR);
    wf_gpu_product_open(run, &m.product, &product, false, m.A.iso);

    /* A push reads the distances in `bound`, and lowers a copy of them by atomics. */
    m.bound = wf_gpu_own_values(run, wf_gpu_load(run, job->C, WF_AS_DENSE));
    m.z = wf_gpu_own_values(run, m.bound);
    m.z = wf_gpu_marked(run, m.z, wf_gpu_new_bitmap(run, job->type, m.z.ncols).bits);
    wf_buffer *bucket = wf_gpu_new(run, wf_gpu_words(m.z.ncols), sizeof(uint32_t));
    int64_t threads = run->gpu->tuning.resident_groups * WF_GPU_GROUP;
    uint64_t enough = (uint64_t)(m.A.nvals / EDGE_SHARE > threads ? m.A.nvals / EDGE_SHARE : threads);

    uint64_t nearest = 0;
    double edges = 0;
    for (int mark = run->held_count, narrowing = 0; wf_gpu_ok(run);) {
        uint64_t sums[SUMS] = {0};
        wf_gpu_push(&m, m.A);
        take_bucket(&m, bucket, enough, narrowing, sums);
        wf_gpu_release(run, mark, NULL, 0);
        result->steps++;
        if (m.u.nvals == 0) break;
        /* Without negative weights, each step settles the pile's nearest vertex. */
        if (~sums[NEAREST] < nearest || result->steps > wf_most_relaxations(job)) return false;
        nearest = ~sums[NEAREST];
        if (sums[BUCKET_EDGES] > 2 * enough && narrowing < MOST_NARROWING) narrowing++;
        if (sums[BUCKET_EDGES] < enough / 2) narrowing /= 2;
        edges += (double)m.u.edges;
        wf_gpu_check_progress(run, job, may_give_up, result->steps, edges);
    }
    run->kernel = "push by buckets";
    result->updated = m.bound;
    result->frontier = m.u;
    return true;
}
