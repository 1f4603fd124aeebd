/* The parts of the CUDA driver API and of NVRTC that Weft calls, so that it builds without the toolkit. A
 * test compares them with the real headers. Names are exact symbols: one without its _v2 has an obsolete ABI.
 */
#ifndef WF_CUDA_API_H
#define WF_CUDA_API_H

#include "device/loader.h"

typedef unsigned wf_cu_status;
typedef unsigned long long wf_cu_address;
typedef struct CUctx_st *wf_cu_context;
typedef struct CUstream_st *wf_cu_stream;
typedef struct CUevent_st *wf_cu_event;
typedef struct CUmod_st *wf_cu_module;
typedef struct CUfunc_st *wf_cu_function;
typedef struct _nvrtcProgram *wf_nvrtc_program; // NOLINT(bugprone-reserved-identifier): the real header's tag

// clang-format off
#define WF_CUDA_FUNCTIONS(X) \
    X(wf_cu_status, cuInit, (unsigned)) \
    X(wf_cu_status, cuDriverGetVersion, (int *)) \
    X(wf_cu_status, cuGetErrorString, (wf_cu_status, const char **)) \
    X(wf_cu_status, cuDeviceGetCount, (int *)) \
    X(wf_cu_status, cuDeviceGet, (int *, int)) \
    X(wf_cu_status, cuDeviceGetName, (char *, int, int)) \
    X(wf_cu_status, cuDeviceGetAttribute, (int *, unsigned, int)) \
    X(wf_cu_status, cuDeviceTotalMem_v2, (size_t *, int)) \
    X(wf_cu_status, cuDevicePrimaryCtxRetain, (wf_cu_context *, int)) \
    X(wf_cu_status, cuCtxPushCurrent_v2, (wf_cu_context)) \
    X(wf_cu_status, cuCtxPopCurrent_v2, (wf_cu_context *)) \
    X(wf_cu_status, cuThreadExchangeStreamCaptureMode, (unsigned *)) \
    X(wf_cu_status, cuMemGetInfo_v2, (size_t *, size_t *)) \
    X(wf_cu_status, cuMemAlloc_v2, (wf_cu_address *, size_t)) \
    X(wf_cu_status, cuMemFree_v2, (wf_cu_address)) \
    X(wf_cu_status, cuMemHostAlloc, (void **, size_t, unsigned)) \
    X(wf_cu_status, cuMemFreeHost, (void *)) \
    X(wf_cu_status, cuMemcpyHtoDAsync_v2, (wf_cu_address, const void *, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuMemcpyDtoHAsync_v2, (void *, wf_cu_address, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuMemcpyDtoDAsync_v2, (wf_cu_address, wf_cu_address, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuMemsetD8Async, (wf_cu_address, unsigned char, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuMemsetD16Async, (wf_cu_address, unsigned short, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuMemsetD32Async, (wf_cu_address, unsigned, size_t, wf_cu_stream)) \
    X(wf_cu_status, cuStreamCreate, (wf_cu_stream *, unsigned)) \
    X(wf_cu_status, cuStreamSynchronize, (wf_cu_stream)) \
    X(wf_cu_status, cuStreamWaitEvent, (wf_cu_stream, wf_cu_event, unsigned)) \
    X(wf_cu_status, cuEventCreate, (wf_cu_event *, unsigned)) \
    X(wf_cu_status, cuEventRecord, (wf_cu_event, wf_cu_stream)) \
    X(wf_cu_status, cuEventSynchronize, (wf_cu_event)) \
    X(wf_cu_status, cuEventDestroy_v2, (wf_cu_event)) \
    X(wf_cu_status, cuModuleLoadData, (wf_cu_module *, const void *)) \
    X(wf_cu_status, cuModuleGetFunction, (wf_cu_function *, wf_cu_module, const char *)) \
    X(wf_cu_status, cuLaunchKernel, (wf_cu_function, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, \
                                     unsigned, wf_cu_stream, void **, void **))

#define WF_CUDA_CONSTANTS(X) \
    X(CUDA_ERROR_INVALID_VALUE, 1) \
    X(CUDA_ERROR_OUT_OF_MEMORY, 2) \
    X(CUDA_ERROR_STUB_LIBRARY, 34) \
    X(CUDA_ERROR_NO_DEVICE, 100) \
    X(CUDA_ERROR_INVALID_IMAGE, 200) \
    X(CUDA_ERROR_NO_BINARY_FOR_GPU, 209) \
    X(CUDA_ERROR_INVALID_PTX, 218) \
    X(CUDA_ERROR_JIT_COMPILER_NOT_FOUND, 221) \
    X(CUDA_ERROR_UNSUPPORTED_PTX_VERSION, 222) \
    X(CUDA_ERROR_JIT_COMPILATION_DISABLED, 223) \
    X(CUDA_ERROR_INVALID_SOURCE, 300) \
    X(CUDA_ERROR_NOT_FOUND, 500) \
    X(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, 701) \
    X(CUDA_ERROR_STREAM_CAPTURE_UNSUPPORTED, 900) \
    X(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, 16) \
    X(CU_DEVICE_ATTRIBUTE_INTEGRATED, 18) \
    X(CU_DEVICE_ATTRIBUTE_COMPUTE_MODE, 20) \
    X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, 75) \
    X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, 76) \
    X(CU_COMPUTEMODE_PROHIBITED, 2) \
    X(CU_STREAM_CAPTURE_MODE_RELAXED, 2) \
    X(CU_STREAM_NON_BLOCKING, 1) \
    X(CU_EVENT_DISABLE_TIMING, 2)

#define WF_NVRTC_FUNCTIONS(X) \
    X(wf_cu_status, nvrtcVersion, (int *, int *)) \
    X(const char *, nvrtcGetErrorString, (wf_cu_status)) \
    X(wf_cu_status, nvrtcGetNumSupportedArchs, (int *)) \
    X(wf_cu_status, nvrtcGetSupportedArchs, (int *)) \
    X(wf_cu_status, nvrtcCreateProgram, (wf_nvrtc_program *, const char *, const char *, int, \
                                         const char *const *, const char *const *)) \
    X(wf_cu_status, nvrtcDestroyProgram, (wf_nvrtc_program *)) \
    X(wf_cu_status, nvrtcCompileProgram, (wf_nvrtc_program, int, const char *const *)) \
    X(wf_cu_status, nvrtcGetProgramLogSize, (wf_nvrtc_program, size_t *)) \
    X(wf_cu_status, nvrtcGetProgramLog, (wf_nvrtc_program, char *)) \
    X(wf_cu_status, nvrtcGetCUBINSize, (wf_nvrtc_program, size_t *)) \
    X(wf_cu_status, nvrtcGetCUBIN, (wf_nvrtc_program, char *)) \
    X(wf_cu_status, nvrtcGetPTXSize, (wf_nvrtc_program, size_t *)) \
    X(wf_cu_status, nvrtcGetPTX, (wf_nvrtc_program, char *))

#define WF_NVRTC_CONSTANTS(X) \
    X(NVRTC_ERROR_OUT_OF_MEMORY, 1)
// clang-format on

enum { WF_CUDA_CONSTANTS(WF_DECLARE_CONSTANT) WF_NVRTC_CONSTANTS(WF_DECLARE_CONSTANT) };

typedef struct {
    WF_CUDA_FUNCTIONS(WF_DECLARE_FUNCTION)
} wf_cuda_functions;

typedef struct {
    WF_NVRTC_FUNCTIONS(WF_DECLARE_FUNCTION)
} wf_nvrtc_functions;

#endif
