#include "operations/call/dispatch.h"

#include "backends/align.h"
#include "backends/gpu/gpu.h"
#include "backends/run.h"
#include "backends/search.h"
#include "backends/suitesparse/suitesparse.h"
#include "base/pool.h"
#include "base/settings.h"
#include "chunking/chunking.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"
#include "validation/selftest/selftest.h"
#include "validation/validate.h"
#include "weft_devices.h"

/* NULL stands for "auto". */
static const wf_backend *chosen;

static GrB_Info open_backend(const wf_backend **backend, const char *name) {
    if (strcmp(name, "auto") == 0) return GrB_SUCCESS;
    if (strcmp(name, "cuda") == 0 || strcmp(name, "opencl") == 0) return wf_gpu_open(backend, name);
    *backend = &wf_cpu_backend;
    if (strcmp(name, "cpu") == 0) return GrB_SUCCESS;
    *backend = &wf_suitesparse_backend;
    if (strcmp(name, "suitesparse") == 0) return wf_suitesparse_open();
    return weft_fail(GrB_INVALID_VALUE,
                     "\"%s\" is not a back end: use auto, cpu, cuda, opencl or suitesparse", name);
}

GrB_Info weft_set_backend(const char *name) {
    WF_NEED_POINTER(name, "the back end's name");
    const wf_backend *backend = NULL;
    WF_RETURN_IF_FAILED(open_backend(&backend, name));
    chosen = backend;
    /* A device that is lost meanwhile is reported by whatever next needs it. */
    if (backend && !wf_is_gpu_backend(backend)) (void)weft_trim_devices();
    return GrB_SUCCESS;
}

const char *weft_get_backend(void) {
    return chosen ? chosen->name : "auto";
}

GrB_Info wf_dispatch_init(void) {
    WF_RETURN_IF_FAILED(wf_cpu_tune());
    wf_selftest_guard_devices();
    const char *name = getenv("WEFT_BACKEND");
    GrB_Info info = weft_set_backend(name && *name ? name : "auto");
    return info < GrB_SUCCESS ? weft_fail(info, "WEFT_BACKEND: %s", weft_last_error()) : info;
}

void wf_dispatch_finalize(void) {
    chosen = NULL;
    wf_gpu_close();
    wf_close_pool();
}

static const wf_backend *first_backend(const wf_job *job) {
    const wf_backend *backend = chosen ? chosen : wf_gpu_choose(job);
    return backend ? backend : &wf_cpu_backend;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

void wf_trace(const weft_trace_event *event) {
    static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP; /* a trace function may call Weft */
    pthread_mutex_lock(&lock);
    wf_settings.trace(event, wf_settings.trace_context);
    pthread_mutex_unlock(&lock);
}

static void trace(const wf_job *job, const char *ran, double start) {
    const wf_report *report = job->report;
    weft_trace_event event = {.operation = job->name,
                              .backend = ran,
                              .kernel = or_empty(report->kernel),
                              .device = or_empty(report->device),
                              .note = or_empty(report->note),
                              .seconds = wf_seconds() - start,
                              .bytes_to_device = report->bytes_to_device,
                              .bytes_from_device = report->bytes_from_device};
    wf_trace(&event);
}

/* Keeps the note and the transfers of a back end that declined, and nothing else. */
static const wf_backend *pass_to_cpu(wf_report *report) {
    report->kernel = report->device = NULL;
    return &wf_cpu_backend;
}

static GrB_Info wait_for(const wf_backend *backend) {
    return backend && backend->wait ? backend->wait(backend) : GrB_SUCCESS;
}

GrB_Info wf_dispatch_wait(void) {
    return wait_for(chosen ? chosen : wf_gpu_in_use());
}

/* A device that is lost meanwhile is reported by whatever next needs it. */
void GxB_atfork_prepare(void) {
    (void)wf_dispatch_wait();
}

/* The call before the fork took nothing that would have to be given back. */
void GxB_atfork_parent(void) {
}

void GxB_atfork_child(void) {
    if (!chosen || wf_is_gpu_backend(chosen)) chosen = &wf_cpu_backend;
}

/* Any job but a search has one output, which is given as `updated`. */
static GrB_Info run_on(const wf_backend *backend, wf_search_result *result, const wf_job *job) {
    if (wf_source_only(job) && !wf_is_gpu_backend(backend)) return wf_refuse_source_only(wf_source_only(job));
    GrB_Info info = wf_is_search(job->kind) ? wf_run_search(backend, result, job)
                                            : wf_run_on(backend, &result->updated, job);
    if (info != GrB_SUCCESS || wf_mode() != GrB_BLOCKING) return info;
    if ((info = wait_for(backend)) < GrB_SUCCESS) wf_search_release(result);
    return info;
}

static GrB_Info dispatch(wf_search_result *result, wf_job *job, bool validated) {
    WF_RETURN_IF_FAILED(wf_check_cancel());
    wf_report report = {0};
    job->report = &report;
    wf_validation validation;
    validation.active = false;
    if (validated) wf_validate_begin(&validation, job);
    bool traced = wf_settings.trace;
    double start = traced ? wf_seconds() : 0;
    const wf_backend *backend = first_backend(job);
    bool is_offer = wf_product_of(job).device_only;
    bool is_refused = is_offer && !(wf_is_gpu_backend(backend) && wf_is_aligned(job));
    GrB_Info info = is_refused ? WF_DECLINED : run_on(backend, result, job);
    if (info == WF_DECLINED && is_offer) info = GrB_NO_VALUE;
    if (info == WF_DECLINED) {
        backend = pass_to_cpu(&report);
        const char *note = report.note;
        info = run_on(backend, result, job);
        report.note = note;
    }
    if (traced && info == GrB_SUCCESS) trace(job, backend->name, start);
    wf_validate_end(&validation, backend->name, info == GrB_SUCCESS ? result : NULL);
    job->report = NULL;
    return info;
}

GrB_Info wf_dispatch_search(wf_search_result *result, wf_job *job) {
    return dispatch(result, job, true);
}

static GrB_Info dispatch_single(wf_store **result, wf_job *job, bool validated) {
    wf_search_result outputs = {0};
    GrB_Info info = dispatch(&outputs, job, validated);
    if (info == GrB_SUCCESS) *result = outputs.updated;
    return info;
}

GrB_Info wf_dispatch(wf_store **result, wf_job *job) {
    return dispatch_single(result, job, true);
}

GrB_Info wf_dispatch_part(wf_store **result, wf_job *job) {
    return dispatch_single(result, job, false);
}

bool wf_dispatch_prefers_cpu(void) {
    return !chosen || chosen == &wf_cpu_backend;
}

bool wf_dispatch_at_once(const wf_store *A) {
    return wf_dispatch_prefers_cpu() && A->on_host && !wf_settings.trace && !wf_validation_is_on();
}

static GrB_Info stream_on(const wf_backend *backend, const wf_job *job, wf_stream stream) {
    if (wf_source_only(job) && !wf_is_gpu_backend(backend)) return wf_refuse_source_only(wf_source_only(job));
    wf_stream_validation *validation = wf_validate_stream_begin(job, &stream, backend->name);
    GrB_Info info = wf_run_stream(backend, job, &stream);
    wf_validate_stream_end(validation, info);
    return info;
}

GrB_Info wf_dispatch_stream(wf_job *job, const wf_stream *stream) {
    wf_report report = {0};
    job->report = &report;
    double start = wf_seconds();
    const wf_backend *backend = first_backend(job);
    GrB_Info info = stream_on(backend, job, *stream);
    if (info == WF_DECLINED) {
        backend = pass_to_cpu(&report);
        info = stream_on(backend, job, *stream);
    }
    if (wf_settings.trace && info >= GrB_SUCCESS) trace(job, backend->name, start);
    job->report = NULL;
    return info;
}

GrB_Info wf_dispatch_prepare(wf_store *A) {
    const wf_backend *backend = chosen ? chosen : &wf_cpu_backend;
    GrB_Info info = backend->prepare ? backend->prepare(A) : GrB_SUCCESS;
    return info == WF_DECLINED ? wf_cpu_backend.prepare(A) : info;
}
