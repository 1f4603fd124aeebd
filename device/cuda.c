/* The device layer on the CUDA driver API. */
#include "device/cuda.h"
#include "base/error.h"

#include <stdlib.h>
#include <string.h>

static GrB_Info failure(GrB_Info info, const char *action, wf_cu_status status) {
    return weft_fail(info, "CUDA could not %s: %s (%u)", action, wf_cuda_error_text(status), status);
}

/* Any call may bring the news that earlier work failed, so only errors known to spare the context do not lose
 * the device. */
static GrB_Info judge(const char *action, wf_cu_status status) {
    switch (status) {
    case 0: return GrB_SUCCESS;
    case WF_CUDA_ERROR_OUT_OF_MEMORY: return failure(GrB_OUT_OF_MEMORY, action, status);
    case WF_CUDA_ERROR_INVALID_VALUE:
    case WF_CUDA_ERROR_INVALID_IMAGE:
    case WF_CUDA_ERROR_NO_BINARY_FOR_GPU:
    case WF_CUDA_ERROR_INVALID_PTX:
    case WF_CUDA_ERROR_JIT_COMPILER_NOT_FOUND:
    case WF_CUDA_ERROR_UNSUPPORTED_PTX_VERSION:
    case WF_CUDA_ERROR_JIT_COMPILATION_DISABLED:
    case WF_CUDA_ERROR_INVALID_SOURCE:
    case WF_CUDA_ERROR_NOT_FOUND:
    case WF_CUDA_ERROR_STREAM_CAPTURE_UNSUPPORTED:
    case WF_CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES: return failure(GrB_INVALID_VALUE, action, status);
    default: return failure(GrB_PANIC, action, status);
    }
}

static GrB_Info judge_wait(wf_cu_status status) {
    return status == 0 ? GrB_SUCCESS : failure(GrB_PANIC, "finish its work", status);
}

static wf_cu_address address(wf_place place) {
    return place.memory.address + place.offset;
}

/* While the application captures a graph, CUDA forbids allocating and waiting on every thread that is in the
 * default mode. Weft's streams are no part of that graph, so its calls are safe. */
static _Thread_local unsigned callers_capture_mode;
static _Thread_local int depth;

/* Pushing and popping leaves the application's own current context as it was. */
static GrB_Info enter(wf_device *device) {
    const wf_cuda_device *cuda = device->native;
    WF_RETURN_IF_FAILED(judge("enter its context", wf_cu.cuCtxPushCurrent_v2(cuda->context)));
    if (depth++ == 0) {
        callers_capture_mode = WF_CU_STREAM_CAPTURE_MODE_RELAXED;
        wf_cu.cuThreadExchangeStreamCaptureMode(&callers_capture_mode);
    }
    return GrB_SUCCESS;
}

static void leave(void) {
    wf_cu_context context;
    if (--depth == 0) wf_cu.cuThreadExchangeStreamCaptureMode(&callers_capture_mode);
    wf_cu.cuCtxPopCurrent_v2(&context);
}

/* The primary context is the one that cuSPARSE and the application share. A later attempt takes up where a
 * failed one stopped. */
static GrB_Info open_device(wf_device *device) {
    wf_cuda_device *cuda = device->native;
    if (!cuda->context) {
        wf_cu_context context = NULL;
        WF_RETURN_IF_FAILED(judge("make a context", wf_cu.cuDevicePrimaryCtxRetain(&context, cuda->id)));
        cuda->context = context;
    }
    WF_RETURN_IF_FAILED(enter(device));
    wf_cu_status status = 0;
    for (int q = 0; status == 0 && q < WF_QUEUE_COUNT; q++) {
        wf_cu_stream stream = cuda->streams[q];
        if (!stream) status = wf_cu.cuStreamCreate(&stream, WF_CU_STREAM_NON_BLOCKING);
        if (status == 0) cuda->streams[q] = stream;
    }
    leave();
    return judge("make its streams", status);
}

static GrB_Info free_bytes(wf_device *device, uint64_t *bytes) {
    (void)device;
    size_t available = 0, total = 0;
    GrB_Info info = judge("tell its free memory", wf_cu.cuMemGetInfo_v2(&available, &total));
    *bytes = available;
    return info;
}

static GrB_Info allocate(wf_device *device, wf_handle_on_device *memory, uint64_t bytes) {
    (void)device;
    wf_cu_address start = 0;
    GrB_Info info = judge("allocate a buffer", wf_cu.cuMemAlloc_v2(&start, bytes));
    memory->address = start;
    return info;
}

static void release(wf_handle_on_device memory) {
    wf_cu.cuMemFree_v2(memory.address);
}

static GrB_Info pin(wf_device *device, wf_pinned *pinned, uint64_t bytes) {
    (void)device;
    void *host = NULL;
    WF_RETURN_IF_FAILED(judge("allocate pinned memory", wf_cu.cuMemHostAlloc(&host, bytes, 0)));
    pinned->host = host;
    return GrB_SUCCESS;
}

static void unpin(wf_device *device, wf_pinned pinned) {
    (void)device;
    wf_cu.cuMemFreeHost(pinned.host);
}

static GrB_Info write_memory(wf_device *device, wf_queue queue, wf_place to, const void *host,
                             uint64_t bytes) {
    return judge("copy to the device",
                 wf_cu.cuMemcpyHtoDAsync_v2(address(to), host, bytes, wf_cuda_stream(device, queue)));
}

static GrB_Info read_memory(wf_device *device, wf_queue queue, void *host, wf_place from, uint64_t bytes) {
    return judge("copy from the device",
                 wf_cu.cuMemcpyDtoHAsync_v2(host, address(from), bytes, wf_cuda_stream(device, queue)));
}

static GrB_Info copy(wf_device *device, wf_place to, wf_place from, uint64_t bytes) {
    return judge("copy a buffer", wf_cu.cuMemcpyDtoDAsync_v2(address(to), address(from), bytes,
                                                             wf_cuda_stream(device, WF_QUEUE_COMPUTE)));
}

/* CUDA fills with at most 32 bits. Unless the halves agree, write one value and keep doubling it. */
static wf_cu_status fill64(wf_cu_address start, const uint32_t halves[2], uint64_t count,
                           wf_cu_stream stream) {
    if (halves[0] == halves[1]) return wf_cu.cuMemsetD32Async(start, halves[0], 2 * count, stream);
    wf_cu_status status = wf_cu.cuMemsetD32Async(start, halves[0], 1, stream);
    if (status == 0) status = wf_cu.cuMemsetD32Async(start + 4, halves[1], 1, stream);
    for (uint64_t filled = 1; status == 0 && filled < count; filled *= 2) {
        uint64_t more = count - filled < filled ? count - filled : filled;
        status = wf_cu.cuMemcpyDtoDAsync_v2(start + 8 * filled, start, 8 * more, stream);
    }
    return status;
}

static GrB_Info fill(wf_device *device, wf_place to, const void *value, size_t size, uint64_t count) {
    wf_cu_stream stream = wf_cuda_stream(device, WF_QUEUE_COMPUTE);
    union {
        uint8_t u8;
        uint16_t u16;
        uint32_t u32[2];
    } bits = {.u32 = {0, 0}};
    memcpy(&bits, value, size);
    return judge("fill a buffer", size == 1   ? wf_cu.cuMemsetD8Async(address(to), bits.u8, count, stream)
                                  : size == 2 ? wf_cu.cuMemsetD16Async(address(to), bits.u16, count, stream)
                                  : size == 4
                                      ? wf_cu.cuMemsetD32Async(address(to), bits.u32[0], count, stream)
                                      : fill64(address(to), bits.u32, count, stream));
}

static GrB_Info record(wf_device *device, wf_queue queue, void **mark) {
    wf_cu_event event = NULL;
    WF_RETURN_IF_FAILED(judge("make an event", wf_cu.cuEventCreate(&event, WF_CU_EVENT_DISABLE_TIMING)));
    wf_cu_status status = wf_cu.cuEventRecord(event, wf_cuda_stream(device, queue));
    if (status == 0)
        *mark = event;
    else
        wf_cu.cuEventDestroy_v2(event);
    return judge("record an event", status);
}

static GrB_Info follow(wf_device *device, wf_queue queue, void *mark) {
    return judge("order its streams", wf_cu.cuStreamWaitEvent(wf_cuda_stream(device, queue), mark, 0));
}

static GrB_Info await(wf_device *device, void *mark) {
    (void)device;
    return judge_wait(wf_cu.cuEventSynchronize(mark));
}

static void forget(void *mark) {
    wf_cu.cuEventDestroy_v2(mark);
}

static GrB_Info drain(wf_device *device, wf_queue queue) {
    return judge_wait(wf_cu.cuStreamSynchronize(wf_cuda_stream(device, queue)));
}

static GrB_Info load(wf_device *device, void **module, wf_image image) {
    (void)device;
    wf_cu_module loaded = NULL;
    WF_RETURN_IF_FAILED(judge("load a program", wf_cu.cuModuleLoadData(&loaded, image.bytes)));
    *module = loaded;
    return GrB_SUCCESS;
}

static GrB_Info compile(wf_device *device, void **module, wf_image *image, const char *source) {
    const wf_cuda_device *cuda = device->native;
    wf_image made = {0};
    WF_RETURN_IF_FAILED(wf_nvrtc_compile(&made, NULL, &cuda->target, source));
    GrB_Info info = load(device, module, made);
    if (image)
        *image = made;
    else
        free(made.bytes);
    return info;
}

static GrB_Info find_function(wf_device *device, void **function, void *module, const char *name) {
    (void)device;
    wf_cu_function found = NULL;
    GrB_Info info = judge("find the kernel", wf_cu.cuModuleGetFunction(&found, module, name));
    *function = found;
    return info == GrB_SUCCESS ? info : weft_fail(info, "%s: %s", name, weft_last_error());
}

static GrB_Info launch(wf_kernel *kernel, uint64_t groups, uint32_t group_size, const wf_argument *arguments,
                       int count) {
    uint64_t values[WF_MAX_ARGUMENTS];
    void *parameters[WF_MAX_ARGUMENTS + 1];
    for (int k = 0; k < count; k++) {
        const wf_argument *argument = &arguments[k];
        values[k] = argument->size == 0 && argument->as.buffer ? argument->as.buffer->memory.address : 0;
        memcpy(&values[k], &argument->as, argument->size);
        parameters[k] = &values[k];
    }
    parameters[count] = NULL;
    wf_cu_stream stream = wf_cuda_stream(kernel->device, WF_QUEUE_COMPUTE);
    GrB_Info info =
        judge("launch the kernel", wf_cu.cuLaunchKernel(kernel->function, (unsigned)groups, 1, 1, group_size,
                                                        1, 1, 0, stream, parameters, NULL));
    return info == GrB_SUCCESS ? info : weft_fail(info, "%s: %s", kernel->name, weft_last_error());
}

const wf_driver wf_cuda_driver = {
    .discover = wf_cuda_discover,
    .open = open_device,
    .enter = enter,
    .leave = leave,
    .free_bytes = free_bytes,
    .allocate = allocate,
    .release = release,
    .pin = pin,
    .unpin = unpin,
    .write = write_memory,
    .read = read_memory,
    .copy = copy,
    .fill = fill,
    .record = record,
    .follow = follow,
    .await = await,
    .forget = forget,
    .drain = drain,
    .compile = compile,
    .load = load,
    .function = find_function,
    .launch = launch,
    .teams_per_group = WF_CUDA_TEAMS_PER_GROUP,
};
