/* The stand-in driver: start-up, devices, contexts, and the gate that every call passes. */
#include "tests/standin/core.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEVICES = 8, MAX_DEPTH = 16, MAX_NAMES = 128, FIRST_HANDLE = 40 };

int standin_architecture, standin_multiprocessors;
int64_t standin_objects;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool started;
static int device_count;
static uint64_t device_bytes;
static struct CUctx_st contexts[MAX_DEVICES];
static _Thread_local wf_cu_context stack[MAX_DEPTH];
static _Thread_local int depth;
static _Thread_local unsigned capture_mode;
static bool capturing;

static struct {
    const char *prefix;
    int64_t successes, failures, happened;
    wf_cu_status status;
} fault;

static struct {
    const char *name;
    int64_t count;
} calls[MAX_NAMES];

void standin_abort(const char *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "CUDA stand-in: %s: ", call);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    abort();
}

void *standin_new(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    REQUIRE(block, "the host is out of memory");
    return block;
}

void standin_temporary(char *path, size_t size, const char *name) {
    const char *folder = getenv("TMPDIR");
    snprintf(path, size, "%s/weft-standin-%s-XXXXXX", folder && *folder ? folder : "/tmp", name);
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

void standin_fail(const char *prefix, int64_t successes, int64_t failures, unsigned status) {
    fault.prefix = prefix;
    fault.successes = successes;
    fault.failures = failures;
    fault.happened = 0;
    fault.status = status;
}

int64_t standin_failures(void) {
    return fault.happened;
}

int64_t standin_calls(const char *prefix) {
    int64_t count = 0;
    for (int k = 0; calls[k].name; k++)
        if (starts_with(calls[k].name, prefix)) count += calls[k].count;
    return count;
}

int standin_context_depth(void) {
    return depth;
}

int64_t standin_live_objects(void) {
    return standin_objects;
}

wf_cu_context standin_context(void) {
    return depth > 0 ? stack[depth - 1] : NULL;
}

wf_cu_status standin_enter(const char *call, standin_needs needs) {
    pthread_mutex_lock(&lock);
    int k = 0;
    while (calls[k].name && calls[k].name != call)
        k++;
    calls[k].name = call;
    calls[k].count++;

    wf_cu_context context = standin_context();
    if (needs != NEEDS_NOTHING && !started) standin_abort(call, "cuInit has not succeeded");
    if (needs == NEEDS_CONTEXT && !context) standin_abort(call, "no context is current on this thread");
    if (needs == NEEDS_CONTEXT && context->ruin) return context->ruin;
    if (capturing && capture_mode != WF_CU_STREAM_CAPTURE_MODE_RELAXED &&
        (starts_with(call, "cuMemAlloc") || starts_with(call, "cuMemFree") || strstr(call, "Synchronize")))
        return WF_CUDA_ERROR_STREAM_CAPTURE_UNSUPPORTED;
    if (fault.happened == fault.failures || !starts_with(call, fault.prefix) || fault.successes-- > 0)
        return 0;
    fault.happened++;
    if (fault.status == STANDIN_ILLEGAL_ADDRESS && context) context->ruin = fault.status;
    return fault.status;
}

void standin_leave(const wf_cu_status *unused) {
    (void)unused;
    pthread_mutex_unlock(&lock);
}

wf_cu_status standin_destroy(const char *call, standin_needs needs, const void *object) {
    wf_cu_status status = standin_enter(call, needs);
    if (!object) standin_abort(call, "nothing to destroy");
    free((void *)object);
    standin_objects--;
    standin_leave(NULL);
    return status;
}

static long long setting(const char *name, long long otherwise) {
    const char *text = getenv(name);
    return text ? strtoll(text, NULL, 10) : otherwise;
}

wf_cu_status cuInit(unsigned flags) {
    ENTER(NEEDS_NOTHING);
    REQUIRE(flags == 0, "the flags must be 0");
    if (started) return 0;
    device_count = (int)setting("STANDIN_DEVICES", 1);
    device_bytes = (uint64_t)setting("STANDIN_MEMORY", 1 << 30);
    standin_architecture = (int)setting("STANDIN_ARCHITECTURE", 86);
    standin_multiprocessors = (int)setting("STANDIN_MULTIPROCESSORS", 2);
    REQUIRE(device_count <= MAX_DEVICES, "at most %d devices", MAX_DEVICES);
    for (int d = 0; d < device_count; d++)
        contexts[d].free_bytes = device_bytes;
    started = device_count > 0;
    return started ? 0 : WF_CUDA_ERROR_NO_DEVICE;
}

wf_cu_status cuDriverGetVersion(int *version) {
    ENTER(NEEDS_NOTHING);
    *version = (int)setting("STANDIN_VERSION", 13000);
    return 0;
}

wf_cu_status cuGetErrorString(wf_cu_status status, const char **text) {
    *text = status == WF_CUDA_ERROR_OUT_OF_MEMORY ? "out of memory"
            : status == STANDIN_ILLEGAL_ADDRESS   ? "an illegal memory access"
                                                  : NULL;
    return *text ? 0 : WF_CUDA_ERROR_INVALID_VALUE;
}

wf_cu_status cuDeviceGetCount(int *count) {
    ENTER(NEEDS_INIT);
    *count = device_count;
    return 0;
}

/* A handle differs from its ordinal, so that mixing them up shows. */
wf_cu_status cuDeviceGet(int *device, int ordinal) {
    ENTER(NEEDS_INIT);
    REQUIRE(ordinal >= 0 && ordinal < device_count, "no device %d", ordinal);
    *device = FIRST_HANDLE + ordinal;
    return 0;
}

static int ordinal_of(int device) {
    REQUIRE(device >= FIRST_HANDLE && device < FIRST_HANDLE + device_count, "%d is not from cuDeviceGet",
            device);
    return device - FIRST_HANDLE;
}

wf_cu_status cuDeviceGetName(char *name, int size, int device) {
    ENTER(NEEDS_INIT);
    snprintf(name, (size_t)size, "Stand-in GPU %d", ordinal_of(device));
    return 0;
}

wf_cu_status cuDeviceGetAttribute(int *value, unsigned attribute, int device) {
    ENTER(NEEDS_INIT);
    ordinal_of(device);
    switch (attribute) {
    case WF_CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: *value = standin_multiprocessors; return 0;
    case WF_CU_DEVICE_ATTRIBUTE_INTEGRATED:
    case WF_CU_DEVICE_ATTRIBUTE_COMPUTE_MODE: *value = 0; return 0;
    case WF_CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: *value = standin_architecture / 10; return 0;
    case WF_CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: *value = standin_architecture % 10; return 0;
    default: standin_abort(__func__, "attribute %u is not known here", attribute);
    }
}

wf_cu_status cuDeviceTotalMem_v2(size_t *bytes, int device) {
    ENTER(NEEDS_INIT);
    ordinal_of(device);
    *bytes = device_bytes;
    return 0;
}

wf_cu_status cuDevicePrimaryCtxRetain(wf_cu_context *context, int device) {
    ENTER(NEEDS_INIT);
    *context = &contexts[ordinal_of(device)];
    (*context)->retained = true;
    return 0;
}

wf_cu_status cuCtxPushCurrent_v2(wf_cu_context context) {
    ENTER(NEEDS_INIT);
    REQUIRE(context && context->retained, "the context was not retained");
    REQUIRE(depth < MAX_DEPTH, "contexts are pushed and never popped");
    stack[depth++] = context;
    return 0;
}

wf_cu_status cuCtxPopCurrent_v2(wf_cu_context *context) {
    ENTER(NEEDS_INIT);
    REQUIRE(depth > 0, "no context was pushed");
    *context = stack[--depth];
    return 0;
}

void standin_capture(bool under_way) {
    capturing = under_way;
}

wf_cu_status cuThreadExchangeStreamCaptureMode(unsigned *mode) {
    unsigned last = capture_mode;
    capture_mode = *mode;
    *mode = last;
    return 0;
}

void standin_take_memory(int64_t bytes) {
    contexts[0].free_bytes -= (uint64_t)bytes;
}

uint64_t standin_memory_taken(void) {
    return device_bytes - contexts[0].free_bytes;
}

wf_cu_status cuMemGetInfo_v2(size_t *available, size_t *total) {
    ENTER(NEEDS_CONTEXT);
    *available = standin_context()->free_bytes;
    *total = device_bytes;
    return 0;
}
