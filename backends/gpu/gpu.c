/* The GPU back ends, as the dispatcher sees them. */
#include "backends/gpu/gpu.h"

#include "backends/gpu/choose.h"
#include "backends/gpu/closure/closure.h"
#include "backends/gpu/devices.h"
#include "backends/gpu/spmv/spmv.h"
#include "backends/gpu/stream.h"
#include "backends/search.h"
#include "base/error.h"
#include "matrix/symmetry.h"

#include <string.h>

/* `auto` has back ends of its own, which pass over devices that are CPUs, and hand narrow searches back. */
typedef struct {
    wf_backend backend;
    wf_api api;
    bool automatic;
} gpu_backend;

static GrB_Info list_devices(wf_gpu_list *list, const wf_backend *backend, int wanted) {
    const gpu_backend *self = (const gpu_backend *)backend;
    return wf_gpu_devices(list, self->api, wanted | (self->automatic ? WF_GPUS_ONLY : 0));
}

GrB_Info wf_gpu_devices_of(wf_gpu_list *list, const wf_backend *backend) {
    return list_devices(list, backend, 0);
}

static GrB_Info run_on_first(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    wf_gpu_list list;
    if (list_devices(&list, backend, WF_FIRST_ONLY) == GrB_SUCCESS)
        return wf_gpu_run_job(list.gpus[0], result, job, ((const gpu_backend *)backend)->automatic);
    job->report->note = wf_gpu_error_note();
    return WF_DECLINED;
}

static GrB_Info run(const wf_backend *backend, wf_store **output, const wf_job *job) {
    wf_search_result result = {0};
    GrB_Info info = run_on_first(backend, &result, job);
    if (info == GrB_SUCCESS) *output = result.updated;
    return info;
}

/* What stops a search here would stop its parts too. */
static GrB_Info search(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    GrB_Info info = run_on_first(backend, result, job);
    if (info != WF_DECLINED) return info;
    if (job->report->note == wf_gpu_too_narrow && wf_searches_all(job)) wf_gpu_note_deep(job->B);
    return WF_HANDED_BACK;
}

/* Only a hint, so a matrix that does not fit is left where it is. */
static GrB_Info prepare(const wf_backend *backend, wf_store *A) {
    wf_gpu_list list;
    if (list_devices(&list, backend, WF_FIRST_ONLY) != GrB_SUCCESS) return GrB_SUCCESS;
    wf_gpu_run run;
    wf_gpu_begin(&run, list.gpus[0]);
    if (!wf_gpu_needs_blocks(&run, A, 0))
        wf_gpu_hubs(&run, A, true, wf_gpu_load(&run, A, WF_TRANSPOSED), INFINITY);
    wf_gpu_end(&run);
    return GrB_SUCCESS;
}

/* The host needs the transpose too, to cost the product's rows. Any failure leaves the work to it. */
static void transpose(const wf_backend *backend, wf_store *s, bool pattern_only) {
    wf_gpu_list list;
    if (list_devices(&list, backend, WF_FIRST_ONLY) != GrB_SUCCESS || wf_store_fetch(s) != GrB_SUCCESS ||
        s->layout != WF_CSR || s->nvals < list.gpus[0]->tuning.least_sorted)
        return;
    wf_store_test_symmetry(s);
    if (wf_store_has_transpose(s, pattern_only)) return;
    wf_gpu_run run;
    wf_gpu_begin(&run, list.gpus[0]);
    wf_store *t = wf_gpu_new_store(&run, s->type, s->ncols, s->nrows);
    wf_gpu_matrix entries = wf_gpu_transpose(&run, wf_gpu_load(&run, s, WF_AS_CSR));
    if (wf_gpu_ok(&run)) wf_gpu_fill_store(t, entries);
    if (wf_gpu_end(&run) == GrB_SUCCESS && wf_store_fetch(t) == GrB_SUCCESS)
        wf_store_attach(s, WF_CACHE_TRANSPOSE, &wf_store_retain(t)->as_cache);
    wf_store_release(t);
}

static GrB_Info stream_on_all(const wf_backend *backend, wf_former **former, const wf_plan *plan,
                              const wf_stream *stream) {
    wf_gpu_list list;
    if (wf_gpu_devices_of(&list, backend) == GrB_SUCCESS) return wf_gpu_stream(&list, former, plan, stream);
    plan->job.report->note = wf_gpu_error_note();
    return WF_DECLINED;
}

static GrB_Info wait_for_devices(const wf_backend *backend) {
    (void)backend;
    return wf_gpu_wait();
}

static bool takes_dense(const wf_job *job, wf_role role) {
    (void)job;
    (void)role;
    return true;
}

#define DEFINE_BACKEND(self, title, api, automatic)                    \
    static const gpu_backend self;                                     \
    static GrB_Info run_##self(wf_store **result, const wf_job *job) { \
        return run(&self.backend, result, job);                        \
    }                                                                  \
    static GrB_Info prepare_##self(wf_store *A) {                      \
        return prepare(&self.backend, A);                              \
    }                                                                  \
    static const gpu_backend self = {{.name = (title),                 \
                                      .run = run_##self,               \
                                      .prepare = prepare_##self,       \
                                      .search = search,                \
                                      .wait = wait_for_devices,        \
                                      .takes_dense = takes_dense,      \
                                      .transpose = transpose,          \
                                      .stream = stream_on_all},        \
                                     api,                              \
                                     automatic}
DEFINE_BACKEND(cuda, "cuda", WF_API_CUDA, false);
DEFINE_BACKEND(opencl, "opencl", WF_API_OPENCL, false);
DEFINE_BACKEND(auto_cuda, "cuda", WF_API_CUDA, true);
DEFINE_BACKEND(auto_opencl, "opencl", WF_API_OPENCL, true);

bool wf_is_gpu_backend(const wf_backend *backend) {
    return backend->search == search;
}

GrB_Info wf_gpu_open(const wf_backend **backend, const char *name) {
    const wf_backend *named = strcmp(name, cuda.backend.name) == 0 ? &cuda.backend : &opencl.backend;
    if (strcmp(name, named->name) != 0)
        return weft_fail(GrB_INVALID_VALUE, "\"%s\" is not a GPU back end", name);
    wf_gpu_list list;
    WF_RETURN_IF_FAILED(list_devices(&list, named, WF_FIRST_ONLY));
    *backend = named;
    return GrB_SUCCESS;
}

wf_gpu *wf_gpu_named(const char *name) {
    wf_gpu_list list;
    const wf_backend *named = strcmp(name, cuda.backend.name) == 0 ? &cuda.backend : &opencl.backend;
    bool is_there =
        strcmp(name, named->name) == 0 && list_devices(&list, named, WF_FIRST_ONLY) == GrB_SUCCESS;
    return is_there ? list.gpus[0] : NULL;
}

const wf_backend *wf_gpu_in_use(void) {
    return &cuda.backend; /* whose wait is for the open devices of both APIs */
}

const wf_backend *wf_gpu_choose(const wf_job *job) {
    wf_api api;
    if (!wf_gpu_should_run(&api, job)) return NULL;
    return api == WF_API_CUDA ? &auto_cuda.backend : &auto_opencl.backend;
}
