/* The part of OpenCL 1.2 that Weft calls, so that it builds without the headers. A test compares the two. */
#ifndef WF_OPENCL_API_H
#define WF_OPENCL_API_H

#include "device/loader.h"

#include <stdint.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the tags must be those of the real headers
typedef struct _cl_platform_id *wf_cl_platform;
typedef struct _cl_device_id *wf_cl_device;
typedef struct _cl_context *wf_cl_context;
typedef struct _cl_command_queue *wf_cl_queue;
typedef struct _cl_mem *wf_cl_mem;
typedef struct _cl_program *wf_cl_program;
typedef struct _cl_kernel *wf_cl_kernel;
typedef struct _cl_event *wf_cl_event;
// NOLINTEND(bugprone-reserved-identifier)

// clang-format off
#define WF_CL_ANSWER size_t, void *, size_t *
#define WF_CL_EVENTS uint32_t, const wf_cl_event *, wf_cl_event *

#define WF_OPENCL_FUNCTIONS(X) \
    X(int32_t, clGetPlatformIDs, (uint32_t, wf_cl_platform *, uint32_t *)) \
    X(int32_t, clGetPlatformInfo, (wf_cl_platform, uint32_t, WF_CL_ANSWER)) \
    X(int32_t, clGetDeviceIDs, (wf_cl_platform, uint64_t, uint32_t, wf_cl_device *, uint32_t *)) \
    X(int32_t, clGetDeviceInfo, (wf_cl_device, uint32_t, WF_CL_ANSWER)) \
    X(wf_cl_context, clCreateContext, (const intptr_t *, uint32_t, const wf_cl_device *, \
                                       void (*)(const char *, const void *, size_t, void *), void *, int32_t *)) \
    X(wf_cl_queue, clCreateCommandQueue, (wf_cl_context, wf_cl_device, uint64_t, int32_t *)) \
    X(wf_cl_mem, clCreateBuffer, (wf_cl_context, uint64_t, size_t, void *, int32_t *)) \
    X(int32_t, clReleaseMemObject, (wf_cl_mem)) \
    X(void *, clEnqueueMapBuffer, (wf_cl_queue, wf_cl_mem, uint32_t, uint64_t, size_t, size_t, WF_CL_EVENTS, \
                                   int32_t *)) \
    X(int32_t, clEnqueueUnmapMemObject, (wf_cl_queue, wf_cl_mem, void *, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueWriteBuffer, (wf_cl_queue, wf_cl_mem, uint32_t, size_t, size_t, const void *, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueReadBuffer, (wf_cl_queue, wf_cl_mem, uint32_t, size_t, size_t, void *, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueCopyBuffer, (wf_cl_queue, wf_cl_mem, wf_cl_mem, size_t, size_t, size_t, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueFillBuffer, (wf_cl_queue, wf_cl_mem, const void *, size_t, size_t, size_t, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueMarkerWithWaitList, (wf_cl_queue, WF_CL_EVENTS)) \
    X(int32_t, clEnqueueBarrierWithWaitList, (wf_cl_queue, WF_CL_EVENTS)) \
    X(int32_t, clWaitForEvents, (uint32_t, const wf_cl_event *)) \
    X(int32_t, clReleaseEvent, (wf_cl_event)) \
    X(int32_t, clFlush, (wf_cl_queue)) \
    X(int32_t, clFinish, (wf_cl_queue)) \
    X(wf_cl_program, clCreateProgramWithSource, (wf_cl_context, uint32_t, const char **, const size_t *, int32_t *)) \
    X(wf_cl_program, clCreateProgramWithBinary, (wf_cl_context, uint32_t, const wf_cl_device *, const size_t *, \
                                                 const unsigned char **, int32_t *, int32_t *)) \
    X(int32_t, clBuildProgram, (wf_cl_program, uint32_t, const wf_cl_device *, const char *, \
                                void (*)(wf_cl_program, void *), void *)) \
    X(int32_t, clGetProgramBuildInfo, (wf_cl_program, wf_cl_device, uint32_t, WF_CL_ANSWER)) \
    X(int32_t, clGetProgramInfo, (wf_cl_program, uint32_t, WF_CL_ANSWER)) \
    X(int32_t, clReleaseProgram, (wf_cl_program)) \
    X(wf_cl_kernel, clCreateKernel, (wf_cl_program, const char *, int32_t *)) \
    X(int32_t, clGetKernelInfo, (wf_cl_kernel, uint32_t, WF_CL_ANSWER)) \
    X(int32_t, clSetKernelArg, (wf_cl_kernel, uint32_t, size_t, const void *)) \
    X(int32_t, clEnqueueNDRangeKernel, (wf_cl_queue, wf_cl_kernel, uint32_t, const size_t *, const size_t *, \
                                        const size_t *, WF_CL_EVENTS))

#define WF_OPENCL_ERRORS(X) \
    X(CL_DEVICE_NOT_FOUND, -1) \
    X(CL_DEVICE_NOT_AVAILABLE, -2) \
    X(CL_MEM_OBJECT_ALLOCATION_FAILURE, -4) \
    X(CL_OUT_OF_RESOURCES, -5) \
    X(CL_OUT_OF_HOST_MEMORY, -6) \
    X(CL_BUILD_PROGRAM_FAILURE, -11) \
    X(CL_MAP_FAILURE, -12) \
    X(CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST, -14) \
    X(CL_INVALID_VALUE, -30) \
    X(CL_INVALID_COMMAND_QUEUE, -36) \
    X(CL_INVALID_MEM_OBJECT, -38) \
    X(CL_INVALID_BINARY, -42) \
    X(CL_INVALID_BUILD_OPTIONS, -43) \
    X(CL_INVALID_KERNEL_NAME, -46) \
    X(CL_INVALID_ARG_VALUE, -50) \
    X(CL_INVALID_ARG_SIZE, -51) \
    X(CL_INVALID_KERNEL_ARGS, -52) \
    X(CL_INVALID_WORK_GROUP_SIZE, -54) \
    X(CL_INVALID_BUFFER_SIZE, -61) \
    X(CL_INVALID_GLOBAL_WORK_SIZE, -63)

#define WF_OPENCL_CONSTANTS(X) \
    WF_OPENCL_ERRORS(X) \
    X(CL_PLATFORM_VERSION, 0x0901) \
    X(CL_PLATFORM_NAME, 0x0902) \
    X(CL_DEVICE_TYPE_CPU, 2) \
    X(CL_DEVICE_TYPE, 0x1000) \
    X(CL_DEVICE_MAX_COMPUTE_UNITS, 0x1002) \
    X(CL_DEVICE_MAX_WORK_GROUP_SIZE, 0x1004) \
    X(CL_DEVICE_MAX_MEM_ALLOC_SIZE, 0x1010) \
    X(CL_DEVICE_SINGLE_FP_CONFIG, 0x101B) \
    X(CL_DEVICE_GLOBAL_MEM_SIZE, 0x101F) \
    X(CL_DEVICE_LOCAL_MEM_SIZE, 0x1023) \
    X(CL_DEVICE_ENDIAN_LITTLE, 0x1026) \
    X(CL_DEVICE_AVAILABLE, 0x1027) \
    X(CL_DEVICE_COMPILER_AVAILABLE, 0x1028) \
    X(CL_DEVICE_NAME, 0x102B) \
    X(CL_DRIVER_VERSION, 0x102D) \
    X(CL_DEVICE_VERSION, 0x102F) \
    X(CL_DEVICE_EXTENSIONS, 0x1030) \
    X(CL_FP_DENORM, 1) \
    X(CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT, 128) \
    X(CL_CONTEXT_PLATFORM, 0x1084) \
    X(CL_MEM_READ_WRITE, 1) \
    X(CL_DEVICE_HOST_UNIFIED_MEMORY, 0x1035) \
    X(CL_MEM_ALLOC_HOST_PTR, 16) \
    X(CL_MAP_READ, 1) \
    X(CL_MAP_WRITE, 2) \
    X(CL_PROGRAM_BINARY_SIZES, 0x1165) \
    X(CL_PROGRAM_BINARIES, 0x1166) \
    X(CL_PROGRAM_BUILD_LOG, 0x1183) \
    X(CL_KERNEL_NUM_ARGS, 0x1191)
// clang-format on

enum { WF_OPENCL_CONSTANTS(WF_DECLARE_CONSTANT) };
#define WF_CL_DEVICE_TYPE_ALL 0xFFFFFFFFU /* too large for an enumerator */

typedef struct {
    WF_OPENCL_FUNCTIONS(WF_DECLARE_FUNCTION)
} wf_opencl_functions;

#endif
