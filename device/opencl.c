/* The device layer on OpenCL 1.2. */
#include "device/opencl.h"
#include "base/error.h"

#include <stdlib.h>

static wf_opencl_device *native(const wf_device *device) {
    return device->native;
}

static wf_cl_queue queue_of(const wf_device *device, wf_queue queue) {
    return native(device)->queues[queue];
}

static const char *error_name(int32_t status) {
#define NAME_ERROR(name, value) \
    case value: return #name;
    switch (status) {
        WF_OPENCL_ERRORS(NAME_ERROR)
    default: return "error";
    }
}

static GrB_Info failure(GrB_Info info, const char *action, int32_t status) {
    return weft_fail(info, "OpenCL could not %s: %s (%d)", action, error_name(status), status);
}

/* For a call that did nothing if it failed. Some drivers say CL_OUT_OF_RESOURCES of a dead device too; the
 * next wait finds that out. */
static GrB_Info judge(const char *action, int32_t status) {
    switch (status) {
    case 0: return GrB_SUCCESS;
    case WF_CL_MEM_OBJECT_ALLOCATION_FAILURE:
    case WF_CL_OUT_OF_RESOURCES:
    case WF_CL_OUT_OF_HOST_MEMORY:
    case WF_CL_MAP_FAILURE:
    case WF_CL_INVALID_BUFFER_SIZE: return failure(GrB_OUT_OF_MEMORY, action, status);
    case WF_CL_INVALID_VALUE:
    case WF_CL_INVALID_MEM_OBJECT:
    case WF_CL_INVALID_KERNEL_NAME:
    case WF_CL_INVALID_ARG_VALUE:
    case WF_CL_INVALID_ARG_SIZE:
    case WF_CL_INVALID_KERNEL_ARGS:
    case WF_CL_INVALID_WORK_GROUP_SIZE:
    case WF_CL_INVALID_GLOBAL_WORK_SIZE: return failure(GrB_INVALID_VALUE, action, status);
    default: return failure(GrB_PANIC, action, status);
    }
}

/* After a failed wait, nobody can say which of the queued commands ran. */
static GrB_Info judge_wait(int32_t status) {
    return status == 0 ? GrB_SUCCESS : failure(GrB_PANIC, "finish its work", status);
}

/* A later attempt takes up where a failed one stopped. */
static GrB_Info open_device(wf_device *device) {
    wf_opencl_device *cl = native(device);
    const intptr_t properties[] = {WF_CL_CONTEXT_PLATFORM, (intptr_t)cl->platform, 0};
    int32_t status = 0;
    if (!cl->context) cl->context = wf_cl.clCreateContext(properties, 1, &cl->id, NULL, NULL, &status);
    for (int q = 0; status == 0 && q < WF_QUEUE_COUNT; q++)
        if (!cl->queues[q]) cl->queues[q] = wf_cl.clCreateCommandQueue(cl->context, cl->id, 0, &status);
    return judge("make a context", status);
}

static GrB_Info allocate(wf_device *device, wf_handle_on_device *memory, uint64_t bytes) {
    int32_t status;
    memory->object =
        wf_cl.clCreateBuffer(native(device)->context, WF_CL_MEM_READ_WRITE, bytes, NULL, &status);
    return judge("allocate a buffer", status);
}

static void release(wf_handle_on_device memory) {
    wf_cl.clReleaseMemObject(memory.object);
}

/* Drivers pin a buffer that they allocate on the host. It stays mapped, and no kernel sees it. */
static GrB_Info pin(wf_device *device, wf_pinned *pinned, uint64_t bytes) {
    int32_t status;
    wf_cl_mem object = wf_cl.clCreateBuffer(
        native(device)->context, WF_CL_MEM_READ_WRITE | WF_CL_MEM_ALLOC_HOST_PTR, bytes, NULL, &status);
    WF_RETURN_IF_FAILED(judge("allocate pinned memory", status));
    void *host = wf_cl.clEnqueueMapBuffer(queue_of(device, WF_QUEUE_COPY), object, true,
                                          WF_CL_MAP_READ | WF_CL_MAP_WRITE, 0, bytes, 0, NULL, NULL, &status);
    if (status == 0)
        *pinned = (wf_pinned){host, object};
    else
        wf_cl.clReleaseMemObject(object);
    return judge("map pinned memory", status);
}

static void unpin(wf_device *device, wf_pinned pinned) {
    wf_cl.clEnqueueUnmapMemObject(queue_of(device, WF_QUEUE_COPY), pinned.object, pinned.host, 0, NULL, NULL);
    wf_cl.clFinish(queue_of(device, WF_QUEUE_COPY));
    wf_cl.clReleaseMemObject(pinned.object);
}

static GrB_Info write_memory(wf_device *device, wf_queue queue, wf_place to, const void *host,
                             uint64_t bytes) {
    return judge("copy to the device",
                 wf_cl.clEnqueueWriteBuffer(queue_of(device, queue), to.memory.object, false, to.offset,
                                            bytes, host, 0, NULL, NULL));
}

static GrB_Info read_memory(wf_device *device, wf_queue queue, void *host, wf_place from, uint64_t bytes) {
    return judge("copy from the device",
                 wf_cl.clEnqueueReadBuffer(queue_of(device, queue), from.memory.object, false, from.offset,
                                           bytes, host, 0, NULL, NULL));
}

static GrB_Info copy(wf_device *device, wf_place to, wf_place from, uint64_t bytes) {
    return judge("copy a buffer",
                 wf_cl.clEnqueueCopyBuffer(queue_of(device, WF_QUEUE_COMPUTE), from.memory.object,
                                           to.memory.object, from.offset, to.offset, bytes, 0, NULL, NULL));
}

static GrB_Info fill(wf_device *device, wf_place to, const void *value, size_t size, uint64_t count) {
    return judge("fill a buffer",
                 wf_cl.clEnqueueFillBuffer(queue_of(device, WF_QUEUE_COMPUTE), to.memory.object, value, size,
                                           to.offset, count * size, 0, NULL, NULL));
}

/* Another queue may wait for the mark only once this one has been flushed. */
static GrB_Info record(wf_device *device, wf_queue queue, void **mark) {
    wf_cl_event event;
    WF_RETURN_IF_FAILED(
        judge("mark a queue", wf_cl.clEnqueueMarkerWithWaitList(queue_of(device, queue), 0, NULL, &event)));
    int32_t status = wf_cl.clFlush(queue_of(device, queue));
    if (status == 0)
        *mark = event;
    else
        wf_cl.clReleaseEvent(event);
    return judge_wait(status);
}

static GrB_Info follow(wf_device *device, wf_queue queue, void *mark) {
    wf_cl_event event = mark;
    return judge("order its queues",
                 wf_cl.clEnqueueBarrierWithWaitList(queue_of(device, queue), 1, &event, NULL));
}

static GrB_Info await(wf_device *device, void *mark) {
    (void)device;
    wf_cl_event event = mark;
    return judge_wait(wf_cl.clWaitForEvents(1, &event));
}

static void forget(void *mark) {
    wf_cl.clReleaseEvent(mark);
}

/* clFinish need not report a command that ended abnormally, but a wait for an event must. */
static GrB_Info drain(wf_device *device, wf_queue queue) {
    wf_cl_event event;
    int32_t status = wf_cl.clEnqueueMarkerWithWaitList(queue_of(device, queue), 0, NULL, &event);
    int32_t finished = wf_cl.clFinish(queue_of(device, queue));
    if (status == 0) {
        status = wf_cl.clWaitForEvents(1, &event);
        wf_cl.clReleaseEvent(event);
    }
    return judge_wait(finished != 0 ? finished : status);
}

static GrB_Info report_log(wf_device *device, wf_cl_program program, int32_t status) {
    size_t size = 0;
    wf_cl.clGetProgramBuildInfo(program, native(device)->id, WF_CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log)
        wf_cl.clGetProgramBuildInfo(program, native(device)->id, WF_CL_PROGRAM_BUILD_LOG, size, log, NULL);
    weft_fail(GrB_INVALID_VALUE, "a program does not compile for %s: %s", device->facts.label,
              log && *log ? log : error_name(status));
    free(log);
    return GrB_INVALID_VALUE;
}

/* Takes over `program`. */
static GrB_Info build(wf_device *device, void **module, wf_cl_program program) {
    int32_t status =
        wf_cl.clBuildProgram(program, 1, &native(device)->id, native(device)->options, NULL, NULL);
    if (status == 0) {
        *module = program;
        return GrB_SUCCESS;
    }
    bool short_of_memory = status == WF_CL_OUT_OF_HOST_MEMORY || status == WF_CL_OUT_OF_RESOURCES;
    GrB_Info info = short_of_memory ? judge("build a program", status) : report_log(device, program, status);
    wf_cl.clReleaseProgram(program);
    return info;
}

static wf_image image_of(wf_cl_program program) {
    size_t size = 0;
    wf_cl.clGetProgramInfo(program, WF_CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
    void *bytes = size ? malloc(size) : NULL;
    if (bytes && wf_cl.clGetProgramInfo(program, WF_CL_PROGRAM_BINARIES, sizeof bytes, &bytes, NULL) == 0)
        return (wf_image){bytes, size};
    free(bytes);
    return (wf_image){0};
}

static GrB_Info compile(wf_device *device, void **module, wf_image *image, const char *source) {
    int32_t status;
    wf_cl_program program =
        wf_cl.clCreateProgramWithSource(native(device)->context, 1, &source, NULL, &status);
    WF_RETURN_IF_FAILED(judge("take a program", status));
    WF_RETURN_IF_FAILED(build(device, module, program));
    if (image) *image = image_of(program);
    return GrB_SUCCESS;
}

static GrB_Info load(wf_device *device, void **module, wf_image image) {
    int32_t status;
    const unsigned char *bytes = image.bytes;
    wf_cl_program program = wf_cl.clCreateProgramWithBinary(native(device)->context, 1, &native(device)->id,
                                                            &image.size, &bytes, NULL, &status);
    return status == 0 ? build(device, module, program)
                       : failure(GrB_INVALID_VALUE, "load a program", status);
}

static GrB_Info find_function(wf_device *device, void **function, void *module, const char *name) {
    (void)device;
    int32_t status;
    *function = wf_cl.clCreateKernel(module, name, &status);
    GrB_Info info = judge("find the kernel", status);
    return info == GrB_SUCCESS ? info : weft_fail(info, "%s: %s", name, weft_last_error());
}

static int32_t set_arguments(wf_cl_kernel function, const wf_argument *arguments, int count) {
    uint32_t expected = 0;
    int32_t status = wf_cl.clGetKernelInfo(function, WF_CL_KERNEL_NUM_ARGS, sizeof expected, &expected, NULL);
    /* An argument that is left out would keep its value from the last launch. */
    if (status == 0 && expected != (uint32_t)count) return WF_CL_INVALID_KERNEL_ARGS;
    for (int k = 0; status == 0 && k < count; k++) {
        const wf_argument *argument = &arguments[k];
        if (argument->size > 0) {
            status = wf_cl.clSetKernelArg(function, k, argument->size, &argument->as);
        } else {
            wf_cl_mem memory = argument->as.buffer ? argument->as.buffer->memory.object : NULL;
            status = wf_cl.clSetKernelArg(function, k, sizeof memory, &memory);
        }
    }
    return status;
}

static GrB_Info launch(wf_kernel *kernel, uint64_t groups, uint32_t group_size, const wf_argument *arguments,
                       int count) {
    wf_opencl_device *cl = native(kernel->device);
    size_t local = group_size, global = groups * group_size;
    pthread_mutex_lock(&cl->launch_lock);
    int32_t status = set_arguments(kernel->function, arguments, count);
    if (status == 0)
        status = wf_cl.clEnqueueNDRangeKernel(cl->queues[WF_QUEUE_COMPUTE], kernel->function, 1, NULL,
                                              &global, &local, 0, NULL, NULL);
    pthread_mutex_unlock(&cl->launch_lock);
    GrB_Info info = judge("launch the kernel", status);
    return info == GrB_SUCCESS ? info : weft_fail(info, "%s: %s", kernel->name, weft_last_error());
}

const wf_driver wf_opencl_driver = {
    .discover = wf_opencl_discover,
    .open = open_device,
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
    .teams_per_group = 1,
};
