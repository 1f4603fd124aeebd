/* Finding, describing and opening devices. */
#include "base/error.h"
#include "base/settings.h"
#include "device/driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *title;
    const wf_driver *driver;
} apis[WF_API_COUNT] = {[WF_API_CUDA] = {"cuda", "CUDA", &wf_cuda_driver},
                        [WF_API_OPENCL] = {"opencl", "OpenCL", &wf_opencl_driver}};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static wf_roster rosters[WF_API_COUNT];
static bool searched[WF_API_COUNT];

const char *wf_api_name(wf_api api) {
    return apis[api].name;
}

const wf_device_facts *wf_device_about(const wf_device *device) {
    return &device->facts;
}

wf_device *wf_roster_add(wf_roster *roster, wf_api api, size_t native_size) {
    if (roster->count == WEFT_MAX_DEVICES) return NULL;
    wf_device *device = calloc(1, sizeof *device + native_size);
    if (!device) return NULL;
    device->native = device + 1;
    device->driver = apis[api].driver;
    device->facts.api = api;
    device->facts.number = roster->count;
    snprintf(device->facts.label, sizeof device->facts.label, "%s:%d", apis[api].name, roster->count);
    device->calls_until_loss = -1;
    pthread_mutex_init(&device->pool.lock, NULL);
    pthread_mutex_init(&device->ring.lock, NULL);
    pthread_mutex_init(&device->programs_lock, NULL);
    pthread_mutex_init(&device->loss_lock, NULL);
    roster->devices[roster->count++] = device;
    return device;
}

static const wf_roster *roster_of(wf_api api) {
    wf_roster *roster = &rosters[api];
    pthread_mutex_lock(&lock);
    if (!searched[api]) {
        snprintf(roster->missing, sizeof roster->missing, "the %s driver reports no device", apis[api].title);
        apis[api].driver->discover(roster);
        if (roster->count > 0) roster->missing[0] = '\0';
        searched[api] = true;
    }
    pthread_mutex_unlock(&lock);
    return roster;
}

static const char *problem_of(const wf_device *device) {
    return device->lost ? device->loss : device->problem;
}

static GrB_Info check_usable(wf_device *device) {
    const char *problem = problem_of(device);
    if (!*problem) return GrB_SUCCESS;
    return weft_fail(GrB_NOT_IMPLEMENTED, "%s (%s) cannot be used: %s", device->facts.label,
                     device->facts.name, problem);
}

GrB_Info wf_device_open(wf_device *device) {
    WF_RETURN_IF_FAILED(check_usable(device));
    if (device->is_open) return GrB_SUCCESS;
    GrB_Info info = GrB_SUCCESS;
    pthread_mutex_lock(&lock);
    if (!device->is_open) {
        info = device->driver->open(device);
        if (info == GrB_SUCCESS) info = wf_pool_measure(device);
        device->own_max_buffer = device->facts.max_buffer;
        device->pool.exact = wf_environment_flag("WEFT_EXACT_BUFFERS");
        device->is_open = info == GrB_SUCCESS;
    }
    pthread_mutex_unlock(&lock);
    if (info == GrB_SUCCESS) return info;
    return weft_fail(GrB_NOT_IMPLEMENTED, "%s cannot be opened: %s", device->facts.label, weft_last_error());
}

int wf_devices_present(wf_api api) {
    return roster_of(api)->count;
}

/* Keeps the devices that pass `admit`. One that the settings name has to, unless it has been lost. */
static GrB_Info sift(wf_device **devices, int *count, GrB_Info (*admit)(wf_device *device)) {
    int listed = *count, kept = 0;
    *count = 0;
    for (int k = 0; k < listed; k++) {
        GrB_Info info = admit(devices[k]);
        if (info == GrB_SUCCESS)
            devices[kept++] = devices[k];
        else if (wf_settings.device_count > 0 && !devices[k]->lost)
            return info;
    }
    *count = kept;
    return kept ? GrB_SUCCESS : GrB_NOT_IMPLEMENTED;
}

GrB_Info wf_devices_admitted(wf_device *devices[WEFT_MAX_DEVICES], int *count, wf_api api, bool gpus_only) {
    const wf_roster *roster = roster_of(api);
    *count = 0;
    if (roster->count == 0) return weft_fail(GrB_NOT_IMPLEMENTED, "%s", roster->missing);

    bool named = wf_settings.device_count > 0;
    int found = 0;
    uint64_t taken = 0;
    for (int k = 0; k < (named ? wf_settings.device_count : roster->count); k++) {
        int number = named ? wf_settings.devices[k] : k;
        if (number < 0 || number >= roster->count)
            return weft_fail(GrB_NOT_IMPLEMENTED, "there is no device %s:%d; they are numbered 0 to %d",
                             apis[api].name, number, roster->count - 1);
        wf_device *device = roster->devices[number];
        if ((gpus_only && device->facts.is_cpu) || (taken >> number & 1)) continue;
        taken |= UINT64_C(1) << number;
        devices[found++] = device;
    }
    if (found == 0) return weft_fail(GrB_NOT_IMPLEMENTED, "no %s device is a GPU", apis[api].title);
    *count = found;
    return sift(devices, count, check_usable);
}

GrB_Info wf_devices_open(wf_device *devices[WEFT_MAX_DEVICES], int *count, wf_api api, bool gpus_only) {
    WF_RETURN_IF_FAILED(wf_devices_admitted(devices, count, api, gpus_only));
    return sift(devices, count, wf_device_open);
}

GrB_Info weft_trim_devices(void) {
    GrB_Info outcome = GrB_SUCCESS;
    pthread_mutex_lock(&lock);
    for (int api = 0; api < WF_API_COUNT; api++)
        for (int k = 0; k < rosters[api].count; k++) {
            wf_device *device = rosters[api].devices[k];
            if (!device->is_open || device->lost) continue;
            GrB_Info info = wf_pool_trim(device);
            if (info != GrB_SUCCESS) outcome = info;
        }
    pthread_mutex_unlock(&lock);
    return outcome;
}

/* A device that is lost meanwhile is reported by whatever next needs it. */
GrB_Info weft_set_device_memory(uint64_t bytes) {
    wf_settings.device_memory = bytes;
    if (bytes) (void)weft_trim_devices();
    return GrB_SUCCESS;
}

void wf_devices_finish(void) {
    pthread_mutex_lock(&lock);
    for (int api = 0; api < WF_API_COUNT; api++)
        for (int k = 0; k < rosters[api].count; k++) {
            wf_device *device = rosters[api].devices[k];
            if (!device->is_open) continue;
            (void)wf_device_wait(device);
            (void)wf_pool_trim(device);
            wf_ring_release(device);
        }
    pthread_mutex_unlock(&lock);
}

/* NULL, with the error text set, for any other name. */
static const wf_roster *roster_named(const char *backend) {
    for (wf_api api = 0; api < WF_API_COUNT; api++)
        if (strcmp(backend, apis[api].name) == 0) return roster_of(api);
    weft_fail(GrB_INVALID_VALUE, "\"%s\" has no devices: the back ends that do are cuda and opencl", backend);
    return NULL;
}

const wf_device *wf_device_named(const char *backend, int number) {
    const wf_roster *roster = backend ? roster_named(backend) : NULL;
    return roster && number >= 0 && number < roster->count ? roster->devices[number] : NULL;
}

GrB_Info weft_device_count(int *count, const char **missing, const char *backend) {
    if (!count || !backend) return weft_fail(GrB_NULL_POINTER, "weft_device_count: an argument is NULL");
    const wf_roster *roster = roster_named(backend);
    if (!roster) return GrB_INVALID_VALUE;
    *count = roster->count;
    if (missing) *missing = roster->missing;
    return GrB_SUCCESS;
}

GrB_Info weft_device_describe(weft_device_info *info, const char *backend, int number) {
    if (!info || !backend) return weft_fail(GrB_NULL_POINTER, "weft_device_describe: an argument is NULL");
    const wf_roster *roster = roster_named(backend);
    if (!roster) return GrB_INVALID_VALUE;
    if (number < 0 || number >= roster->count)
        return weft_fail(GrB_INVALID_INDEX, "there is no device %s:%d", backend, number);
    const wf_device *device = roster->devices[number];
    const wf_device_facts *facts = &device->facts;
    *info = (weft_device_info){.backend = apis[facts->api].name,
                               .number = number,
                               .name = facts->name,
                               .driver = facts->driver,
                               .problem = problem_of(device),
                               .is_cpu = facts->is_cpu,
                               .has_fp64 = facts->has_fp64,
                               .compute_units = facts->compute_units,
                               .memory = facts->memory,
                               .max_buffer = facts->max_buffer};
    return GrB_SUCCESS;
}
