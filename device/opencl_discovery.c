/* Lists the OpenCL devices, and judges whether each can run Weft's kernels. */
#include "device/opencl.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PLATFORMS = 16, TEXT_SIZE = 256 };

wf_opencl_functions wf_cl;

/* A number that cannot be had reads as 0. */
#define DEFINE_QUERY(name, type)                                     \
    static type name(wf_cl_device id, uint32_t what) {               \
        type value = 0;                                              \
        wf_cl.clGetDeviceInfo(id, what, sizeof value, &value, NULL); \
        return value;                                                \
    }
DEFINE_QUERY(query32, uint32_t)
DEFINE_QUERY(query64, uint64_t)
DEFINE_QUERY(query_size, size_t)

/* The caller frees it. NULL if it cannot be had. */
static char *query_text(wf_cl_device id, uint32_t what) {
    size_t size = 0;
    if (wf_cl.clGetDeviceInfo(id, what, 0, NULL, &size) != 0) return NULL;
    char *text = calloc(size + 1, 1);
    if (text) wf_cl.clGetDeviceInfo(id, what, size, text, NULL);
    return text;
}

static void copy_text(char *to, size_t size, wf_cl_device id, uint32_t what) {
    char *text = query_text(id, what);
    snprintf(to, size, "%s", text ? text : "");
    free(text);
}

static bool has_extension(wf_cl_device id, const char *name) {
    char *list = query_text(id, WF_CL_DEVICE_EXTENSIONS), *rest = NULL;
    const char *word = list ? strtok_r(list, " ", &rest) : NULL;
    while (word && strcmp(word, name) != 0)
        word = strtok_r(NULL, " ", &rest);
    bool found = word != NULL;
    free(list);
    return found;
}

static const char *shortcoming(wf_cl_device id, const char *version) {
    if (!query32(id, WF_CL_DEVICE_AVAILABLE)) return "its driver says that it is not available";
    if (strncmp(version, "OpenCL 1.0", 10) == 0 || strncmp(version, "OpenCL 1.1", 10) == 0)
        return "it lacks OpenCL 1.2";
    if (!query32(id, WF_CL_DEVICE_COMPILER_AVAILABLE)) return "its driver has no compiler";
    if (!query32(id, WF_CL_DEVICE_ENDIAN_LITTLE)) return "it is big-endian";
    if (!has_extension(id, "cl_khr_int64_base_atomics"))
        return "it lacks 64-bit atomics (cl_khr_int64_base_atomics)";
    if (query_size(id, WF_CL_DEVICE_MAX_WORK_GROUP_SIZE) < WF_MAX_GROUP)
        return "its work-groups have fewer than 256 items";
    if (query64(id, WF_CL_DEVICE_LOCAL_MEM_SIZE) < WF_GROUP_SHARED_BYTES)
        return "it has less than 32 KiB of local memory";
    return "";
}

static void describe(wf_device *device, wf_cl_platform platform, wf_cl_device id) {
    wf_opencl_device *native = device->native;
    wf_device_facts *facts = &device->facts;
    char vendor[TEXT_SIZE] = "", release[TEXT_SIZE] = "", version[TEXT_SIZE], driver[64];
    wf_cl.clGetPlatformInfo(platform, WF_CL_PLATFORM_NAME, sizeof vendor - 1, vendor, NULL);
    wf_cl.clGetPlatformInfo(platform, WF_CL_PLATFORM_VERSION, sizeof release - 1, release, NULL);
    copy_text(version, sizeof version, id, WF_CL_DEVICE_VERSION);
    copy_text(driver, sizeof driver, id, WF_CL_DRIVER_VERSION);
    copy_text(facts->name, sizeof facts->name, id, WF_CL_DEVICE_NAME);
    snprintf(facts->driver, sizeof facts->driver, "%.64s %s, %.10s", vendor, driver, version);

    uint64_t fp32 = query64(id, WF_CL_DEVICE_SINGLE_FP_CONFIG);
    bool rounds_correctly = fp32 & WF_CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
    facts->exact_fp32 = rounds_correctly && (fp32 & WF_CL_FP_DENORM);
    facts->is_cpu = query64(id, WF_CL_DEVICE_TYPE) & WF_CL_DEVICE_TYPE_CPU;
    facts->is_integrated = !facts->is_cpu && query32(id, WF_CL_DEVICE_HOST_UNIFIED_MEMORY);
    facts->has_fp64 = has_extension(id, "cl_khr_fp64");
    facts->compute_units = (int)query32(id, WF_CL_DEVICE_MAX_COMPUTE_UNITS);
    facts->memory = query64(id, WF_CL_DEVICE_GLOBAL_MEM_SIZE);
    facts->max_buffer = query64(id, WF_CL_DEVICE_MAX_MEM_ALLOC_SIZE);
    snprintf(device->problem, sizeof device->problem, "%s", shortcoming(id, version));

    native->platform = platform;
    native->id = id;
    /* Without -w, some compilers print a count of their warnings. */
    native->options =
        rounds_correctly ? "-cl-std=CL1.2 -w -cl-fp32-correctly-rounded-divide-sqrt" : "-cl-std=CL1.2 -w";
    pthread_mutex_init(&native->launch_lock, NULL);
    snprintf(device->compiler, sizeof device->compiler, "%s|%s|%.140s|%.64s", facts->name, facts->driver,
             release, native->options);
    /* PoCL caches by itself, and when asked for an image it first compiles every kernel a second way. */
    device->driver_caches = strcmp(vendor, "Portable Computing Language") == 0;
}

static void add_devices(wf_roster *roster, wf_cl_platform platform, bool cpus) {
    wf_cl_device ids[WEFT_MAX_DEVICES];
    uint32_t count = 0;
    if (wf_cl.clGetDeviceIDs(platform, WF_CL_DEVICE_TYPE_ALL, WEFT_MAX_DEVICES, ids, &count) != 0) return;
    for (uint32_t k = 0; k < count && k < WEFT_MAX_DEVICES; k++) {
        if (((query64(ids[k], WF_CL_DEVICE_TYPE) & WF_CL_DEVICE_TYPE_CPU) != 0) != cpus) continue;
        wf_device *device = wf_roster_add(roster, WF_API_OPENCL, sizeof(wf_opencl_device));
        if (device) describe(device, platform, ids[k]);
    }
}

void wf_opencl_discover(wf_roster *roster) {
    static const char *const names[] = {WF_OPENCL_FUNCTIONS(WF_NAME_FUNCTION) NULL};
    char why[TEXT_SIZE];
    if (!wf_load_library(&wf_cl, names, "libOpenCL.so.1", false, why, sizeof why)) {
        snprintf(roster->missing, sizeof roster->missing, "the OpenCL loader is not installed (%s)", why);
        return;
    }
    wf_cl_platform platforms[MAX_PLATFORMS];
    uint32_t count = 0;
    if (wf_cl.clGetPlatformIDs(MAX_PLATFORMS, platforms, &count) != 0 || count == 0) {
        snprintf(roster->missing, sizeof roster->missing,
                 "no OpenCL driver is installed (the loader finds no platform)");
        return;
    }
    /* GPUs get the first numbers, whatever order the drivers were installed in. */
    for (int cpus = 0; cpus <= 1; cpus++)
        for (uint32_t p = 0; p < count && p < MAX_PLATFORMS; p++)
            add_devices(roster, platforms[p], cpus);
}
