#include "backends/gpu/devices.h"

#include "backends/gpu/gpu.h"
#include "backends/gpu/operands/resident.h"
#include "backends/gpu/runtime/program.h"
#include "base/error.h"
#include "base/settings.h"

#include <stdlib.h>

static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
static wf_gpu registry[WF_API_COUNT * WEFT_MAX_DEVICES];
static int registered;

/* NULL if the registry is full. */
static wf_gpu *state_of(wf_device *device) {
    pthread_mutex_lock(&registry_lock);
    int k = 0;
    while (k < registered && registry[k].device != device)
        k++;
    if (k == registered && k < WF_API_COUNT * WEFT_MAX_DEVICES) {
        pthread_mutexattr_t recursive;
        pthread_mutexattr_init(&recursive);
        pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
        pthread_mutex_init(&registry[k].lock, &recursive);
        pthread_mutexattr_destroy(&recursive);
        pthread_mutex_init(&registry[k].trust_lock, NULL);
        registry[k].evict = wf_gpu_evict;
        registry[k].tuning = wf_gpu_tune(wf_device_about(device));
        registry[registered++].device = device;
    }
    wf_gpu *gpu = k < registered ? &registry[k] : NULL;
    pthread_mutex_unlock(&registry_lock);
    return gpu;
}

/* ---- The self-test, as a gate ---- */

static wf_gpu_examiner examiner;

void wf_gpu_set_examiner(wf_gpu_examiner function) {
    examiner = function;
}

static bool gate_is_off(void) {
    const char *text = getenv("WEFT_SELFTEST");
    return text && *text && !wf_environment_flag("WEFT_SELFTEST");
}

/* The record's subject is the text of every kernel, so a build with other kernels does not inherit it. */
wf_gpu_trust wf_gpu_recall_trust(const wf_device *device) {
    double verdict = gate_is_off() ? 1 : wf_device_recall(device, wf_gpu_all_texts);
    return verdict > 0 ? WF_GPU_TRUSTED : verdict < 0 ? WF_GPU_FAULTY : WF_GPU_UNTESTED;
}

const char *weft_device_verdict(const char *backend, int number) {
    const wf_device *device = wf_device_named(backend, number);
    double verdict = device ? wf_device_recall(device, wf_gpu_all_texts) : 0;
    return !device ? NULL : verdict > 0 ? "passed" : verdict < 0 ? "failed" : "not run";
}

/* The user's budget is for the user's jobs, and may be less than the few megabytes that these take. A lack of
 * memory or a lost device settles nothing. */
static GrB_Info examine(wf_gpu *gpu, wf_gpu_examiner function, void *context) {
    int64_t shortages = gpu->shortages;
    wf_device_lift_budget(gpu->device, true);
    GrB_Info info = function(gpu, context);
    wf_device_lift_budget(gpu->device, false);
    bool settled = info == GrB_SUCCESS || (info == GrB_INVALID_VALUE && gpu->shortages == shortages &&
                                           !wf_device_is_lost(gpu->device));
    if (settled) {
        gpu->trust = info == GrB_SUCCESS ? WF_GPU_TRUSTED : WF_GPU_FAULTY;
        wf_device_remember(gpu->device, wf_gpu_all_texts, info == GrB_SUCCESS ? 1 : -1);
        (void)wf_pool_trim(gpu->device);
    }
    return info;
}

GrB_Info wf_gpu_examine(wf_gpu *gpu, wf_gpu_examiner function, void *context) {
    pthread_mutex_lock(&gpu->trust_lock);
    GrB_Info info = examine(gpu, function, context);
    pthread_mutex_unlock(&gpu->trust_lock);
    return info;
}

static GrB_Info check_trust(wf_gpu *gpu) {
    if (gpu->trust == WF_GPU_TRUSTED) return GrB_SUCCESS;
    const char *label = wf_device_about(gpu->device)->label;
    GrB_Info info = GrB_SUCCESS;
    pthread_mutex_lock(&gpu->trust_lock);
    if (gpu->trust == WF_GPU_UNTESTED) gpu->trust = wf_gpu_recall_trust(gpu->device);
    if (gpu->trust == WF_GPU_UNTESTED)
        info = examiner ? examine(gpu, examiner, NULL) : weft_fail(GrB_PANIC, "GrB_init has not been called");
    pthread_mutex_unlock(&gpu->trust_lock);
    if (gpu->trust == WF_GPU_TRUSTED) return GrB_SUCCESS;
    if (info == GrB_SUCCESS)
        return weft_fail(GrB_NOT_IMPLEMENTED, "%s has failed the self-test; `weft selftest` runs it again",
                         label);
    return weft_fail(GrB_NOT_IMPLEMENTED, "%s %s the self-test: %s", label,
                     gpu->trust == WF_GPU_FAULTY ? "failed" : "could not finish", weft_last_error());
}

/* ---- Lists ---- */

GrB_Info wf_gpu_devices(wf_gpu_list *list, wf_api api, int wanted) {
    wf_device *devices[WEFT_MAX_DEVICES];
    int count = list->count = 0;
    WF_RETURN_IF_FAILED(wf_devices_admitted(devices, &count, api, wanted & WF_GPUS_ONLY));
    for (int k = 0; k < count && !(list->count && wanted & WF_FIRST_ONLY); k++) {
        GrB_Info info = wf_device_open(devices[k]);
        if (info != GrB_SUCCESS && wf_settings.device_count > 0 && !wf_device_is_lost(devices[k])) {
            list->count = 0;
            return info; /* the user asked for this one */
        }
        wf_gpu *gpu = info == GrB_SUCCESS ? state_of(devices[k]) : NULL;
        if (gpu && (wanted & WF_UNTESTED_TOO || check_trust(gpu) == GrB_SUCCESS))
            list->gpus[list->count++] = gpu;
    }
    return list->count ? GrB_SUCCESS : GrB_NOT_IMPLEMENTED;
}

/* A wait that fails has lost results that calls have already reported as made, so it is reported once. */
GrB_Info wf_gpu_wait(void) {
    pthread_mutex_lock(&registry_lock);
    int count = registered;
    pthread_mutex_unlock(&registry_lock);
    for (int k = 0; k < count; k++) {
        if (wf_device_is_lost(registry[k].device)) continue;
        wf_gpu_run run;
        wf_gpu_begin(&run, &registry[k]); /* which launches the chain */
        WF_RETURN_IF_FAILED(wf_gpu_end(&run));
        WF_RETURN_IF_FAILED(wf_device_finish(registry[k].device));
    }
    return GrB_SUCCESS;
}

void wf_gpu_close(void) {
    pthread_mutex_lock(&registry_lock);
    int count = registered;
    pthread_mutex_unlock(&registry_lock);
    for (int k = 0; k < count; k++)
        wf_gpu_drop_residents(&registry[k]);
    wf_devices_finish();
}
