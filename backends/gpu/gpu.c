/* The back end itself: one job from start to end, with its retries. */
#include "backends/gpu/gpu.h"

#include "backends/gpu/devices.h"
#include "backends/gpu/product.h"
#include "backends/gpu/stream.h"
#include "backends/search.h"
#include "base/settings.h"

#include <math.h>
#include <string.h>

#define MOST_BLOCK_PARTS 16 /* the last retry's blocks take one part in this many of the free room */
#define LONG_VECTOR ((GrB_Index)1 << 20) /* up to this length a bitmap is cheap, however empty */

void wf_gpu_check_job(wf_gpu_run *run, const wf_job *job) {
    const wf_store *stores[] = {job->A, job->B, job->mask_structural ? NULL : job->mask};
    for (size_t k = 0; k < sizeof stores / sizeof *stores; k++)
        if (stores[k]) wf_gpu_check_type(run, stores[k]->type);
    wf_gpu_check_type(run, job->type);
    wf_constant constant = job->kind == WF_JOB_ASSIGN ? job->region.value : wf_op_of(job).left;
    if (constant.value) wf_gpu_check_type(run, constant.type);
    if (job->generic_only) wf_gpu_decline(run, "devices have no generic kernels");
}

/* Whether a store is a list that a bitmap would dwarf. Only the host holds such vectors. */
static bool is_thin(const wf_store *s) {
    return s && s->nrows == 1 && s->ncols > LONG_VECTOR && s->on_host && s->layout == WF_CSR &&
           wf_axis_dwarfs(s->ncols, s->nvals);
}

static bool is_entrywise(wf_job_kind kind) {
    return kind == WF_JOB_EWISE_ADD || kind == WF_JOB_EWISE_MULT || kind == WF_JOB_APPLY ||
           kind == WF_JOB_SELECT || kind == WF_JOB_COPY || kind == WF_JOB_EXTRACT || kind == WF_JOB_ASSIGN;
}

/* An element-wise job on thin vectors alone stays in lists, unless it fills its output. */
static bool goes_by_bitmaps(const wf_job *job) {
    const wf_store *stores[] = {job->A, job->B, job->mask, job->C};
    if (job->nrows != 1) return false;
    if (!is_entrywise(job->kind)) return true;
    if (job->kind == WF_JOB_ASSIGN && (!job->mask || job->mask_complement)) return true;
    for (size_t k = 0; k < sizeof stores / sizeof *stores; k++)
        if (stores[k] && !is_thin(stores[k])) return true;
    return false;
}

static bool indexes_thin_vectors(const wf_job *job) {
    if (job->kind != WF_JOB_ARGSORT && job->kind != WF_JOB_GATHER && job->kind != WF_JOB_SCATTER)
        return false;
    bool spreads_out = job->ncols > LONG_VECTOR && wf_axis_dwarfs(job->ncols, (int64_t)job->A->ncols);
    return is_thin(job->A) || is_thin(job->B) || (job->kind == WF_JOB_SCATTER && spreads_out);
}

static wf_gpu_result form_result(wf_gpu_run *run, const wf_job *job) {
    if (job->kind == WF_JOB_EXTRACT) wf_gpu_decline(run, "extracting by index lists runs on the CPU");
    if (job->kind == WF_JOB_KRONECKER) wf_gpu_decline(run, "Kronecker products run on the CPU");
    if (indexes_thin_vectors(job))
        wf_gpu_decline(run, "indexing a long vector with few entries runs on the CPU");
    if (!wf_gpu_ok(run)) return (wf_gpu_result){0};
    switch (job->kind) {
    case WF_JOB_MXM: return wf_gpu_mxm(run, job);
    case WF_JOB_MXV:
    case WF_JOB_VXM: return wf_gpu_mxv(run, job);
    case WF_JOB_MXM_REDUCE: return wf_gpu_mxm_reduce(run, job);
    case WF_JOB_CONNECTED_MIN: return wf_gpu_connected_min(run, job);
    case WF_JOB_PERMUTE:
    case WF_JOB_ARGSORT:
    case WF_JOB_GATHER:
    case WF_JOB_SCATTER: return wf_gpu_indexed(run, job);
    default: return wf_gpu_elementwise(run, job);
    }
}

static GrB_Info attempt(wf_gpu_run *run, wf_gpu *gpu, int block_parts, wf_store **result, const wf_job *job,
                        wf_store *bound) {
    wf_gpu_begin(run, gpu);
    run->block_parts = block_parts;
    run->bound = bound;
    run->by_bitmaps = goes_by_bitmaps(job);
    wf_gpu_check_job(run, job);
    wf_store *s = wf_gpu_new_store(run, job->type, job->nrows, job->ncols);
    wf_gpu_result formed = form_result(run, job);
    wf_gpu_keep(run, 0, formed.T);
    wf_gpu_matrix entries = wf_gpu_write_back(run, job, formed);
    /* A trace that people read should show the kernels' time, and not that of queueing them. */
    if (wf_gpu_ok(run) && wf_settings.trace == weft_print_trace)
        wf_gpu_check(run, wf_device_wait(gpu->device));
    if (wf_gpu_ok(run)) wf_gpu_fill_store(s, entries);
    if (wf_gpu_ok(run) && wf_job_mirrors(job) && !job->mask && !job->C) s->symmetry = WF_SYMMETRIC_PATTERN;
    /* Alignment takes a store that is only on a device to be as large as its dimensions. A list that
     * stands in for a bitmap may be taken so. */
    if (wf_gpu_ok(run) && !run->by_bitmaps && entries.layout == WF_CSR && job->ncols > LONG_VECTOR &&
        wf_axis_dwarfs(job->ncols, entries.nvals + entries.nrows))
        wf_gpu_check(run, wf_store_fetch(s));
    if (wf_gpu_ok(run))
        *result = s;
    else
        wf_store_release(s);
    return wf_gpu_end(run);
}

static bool can_go_by_blocks(const wf_job *job) {
    return job->kind == WF_JOB_MXV || job->kind == WF_JOB_VXM || job->kind == WF_JOB_MXM_REDUCE;
}

/* Whatever stops the device, the CPU may still do the job: it is the one to find that an input was lost. */
GrB_Info wf_gpu_run_bounded(wf_gpu *gpu, wf_store **result, const wf_job *job, wf_store *bound) {
    weft_device_counters before = wf_thread_counters();
    wf_gpu_run run;
    GrB_Info info = attempt(&run, gpu, 0, result, job, bound);
    for (int parts = 2;
         info == GrB_OUT_OF_MEMORY && !run.committed && can_go_by_blocks(job) && parts <= MOST_BLOCK_PARTS;
         parts *= 2)
        info = attempt(&run, gpu, parts, result, job, bound);
    weft_device_counters after = wf_thread_counters();
    job->report->bytes_to_device += after.bytes_to_device - before.bytes_to_device;
    job->report->bytes_from_device += after.bytes_from_device - before.bytes_from_device;
    if (info == GrB_SUCCESS) {
        job->report->kernel = run.kernel;
        job->report->device = wf_device_about(gpu->device)->label;
        return GrB_SUCCESS;
    }
    if (run.committed) return weft_fail(GrB_PANIC, "the output was partly written: %s", wf_gpu_excuse(&run));
    job->report->note = wf_gpu_excuse(&run);
    return WF_DECLINED;
}

GrB_Info wf_gpu_run_job(wf_gpu *gpu, wf_store **result, const wf_job *job) {
    return wf_gpu_run_bounded(gpu, result, job, NULL);
}

/* A relaxation's product drops the sums that do not beat C. Other searches are made of plain jobs. */
static GrB_Info search(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    wf_gpu_list list;
    if (job->kind != WF_JOB_RELAX || wf_gpu_devices_of(&list, backend) != GrB_SUCCESS) return WF_DECLINED;
    wf_job product = wf_search_product(job);
    wf_store *better = NULL;
    GrB_Info info = wf_gpu_run_bounded(list.gpus[0], &better, &product, job->C);
    if (info == GrB_SUCCESS) info = wf_search_take(backend, result, job, better);
    wf_store_release(better);
    return info;
}

static GrB_Info wait_for_devices(const wf_backend *backend) {
    wf_gpu_list list;
    if (wf_gpu_devices_of(&list, backend) != GrB_SUCCESS) return GrB_SUCCESS;
    return wf_device_wait(list.gpus[0]->device);
}

static GrB_Info run_on_first(const wf_backend *backend, wf_store **result, const wf_job *job) {
    wf_gpu_list list;
    GrB_Info info = wf_gpu_devices_of(&list, backend);
    if (info == GrB_SUCCESS) return wf_gpu_run_job(list.gpus[0], result, job);
    job->report->note = wf_gpu_error_note();
    return WF_DECLINED;
}

/* Only a hint, so a matrix that does not fit is left where it is. */
static GrB_Info prepare_on_first(const wf_backend *backend, wf_store *A) {
    wf_gpu_list list;
    if (wf_gpu_devices_of(&list, backend) != GrB_SUCCESS) return GrB_SUCCESS;
    wf_gpu_run run;
    wf_gpu_begin(&run, list.gpus[0]);
    if (!wf_gpu_needs_blocks(&run, A, 0))
        wf_gpu_hubs(&run, A, true, wf_gpu_load(&run, A, WF_TRANSPOSED), INFINITY);
    wf_gpu_end(&run);
    return GrB_SUCCESS;
}

static GrB_Info stream_on_all(const wf_backend *backend, wf_former **former, const wf_plan *plan,
                              const wf_stream *stream) {
    wf_gpu_list list;
    if (wf_gpu_devices_of(&list, backend) == GrB_SUCCESS) return wf_gpu_stream(&list, former, plan, stream);
    plan->job.report->note = wf_gpu_error_note();
    return WF_DECLINED;
}

/* `auto` has an OpenCL back end of its own, which passes over devices that are CPUs. */
#define DEFINE_BACKEND(backend, name)                                     \
    static const wf_backend backend;                                      \
    static GrB_Info run_##backend(wf_store **result, const wf_job *job) { \
        return run_on_first(&backend, result, job);                       \
    }                                                                     \
    static GrB_Info prepare_##backend(wf_store *A) {                      \
        return prepare_on_first(&backend, A);                             \
    }                                                                     \
    static const wf_backend backend = {name,                              \
                                       false,                             \
                                       run_##backend,                     \
                                       prepare_##backend,                 \
                                       .search = search,                  \
                                       .wait = wait_for_devices,          \
                                       .stream = stream_on_all}
DEFINE_BACKEND(cuda, "cuda");
DEFINE_BACKEND(opencl, "opencl");
DEFINE_BACKEND(opencl_gpus, "opencl");

bool wf_is_gpu_backend(const wf_backend *backend) {
    return backend == &cuda || backend == &opencl || backend == &opencl_gpus;
}

static wf_api api_of(const wf_backend *backend) {
    return backend == &cuda ? WF_API_CUDA : WF_API_OPENCL;
}

GrB_Info wf_gpu_devices_of(wf_gpu_list *list, const wf_backend *backend) {
    return wf_gpu_devices(list, api_of(backend), backend == &opencl_gpus, false);
}

GrB_Info wf_gpu_open(const wf_backend **backend, const char *name) {
    const wf_backend *named = strcmp(name, cuda.name) == 0 ? &cuda : &opencl;
    if (strcmp(name, named->name) != 0)
        return weft_fail(GrB_INVALID_VALUE, "\"%s\" is not a GPU back end", name);
    wf_gpu_list list;
    GrB_Info info = wf_gpu_devices_of(&list, named);
    /* A budget too small for the first-use check is no fault: it only sends every job to the CPU. */
    if (info != GrB_SUCCESS && wf_gpu_devices(&list, api_of(named), false, true) == GrB_SUCCESS)
        for (int k = 0; k < list.count; k++)
            if (list.gpus[k]->trust == WF_GPU_UNTESTED && !wf_device_is_lost(list.gpus[k]->device))
                info = GrB_SUCCESS;
    if (info == GrB_SUCCESS) *backend = named;
    return info;
}

static const wf_backend *_Atomic automatic;
static atomic_bool searched;

static void find_automatic(void) {
    wf_gpu_list list;
    automatic = wf_gpu_devices_of(&list, &cuda) == GrB_SUCCESS          ? &cuda
                : wf_gpu_devices_of(&list, &opencl_gpus) == GrB_SUCCESS ? &opencl_gpus
                                                                        : NULL;
    searched = true;
}

const wf_backend *wf_gpu_in_use(void) {
    return automatic;
}

const wf_backend *wf_gpu_choose(const wf_job *job) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if ((searched && !automatic) || !wf_gpu_is_worthwhile(job)) return NULL;
    pthread_once(&once, find_automatic);
    return automatic;
}
