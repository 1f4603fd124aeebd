/* Compares Weft's own declarations of the vendors' functions and constants with the real headers. A mismatch
 * stops this file from compiling. They are CUDA's if WITH_CUDA is defined, and otherwise OpenCL's. */
#include <stdio.h>

#define EXPANDED(name) #name

/* The second assertion fails where the header maps a plain name to a later version of the function. */
#define CHECK_FUNCTION(result, name, parameters)                                                             \
    _Static_assert(__builtin_types_compatible_p(__typeof__(name), result parameters), "the type of " #name); \
    _Static_assert(sizeof EXPANDED(name) == sizeof #name, "the version of " #name);                          \
    functions++;
#define CHECK_CONSTANT(name, value)                           \
    _Static_assert((name) == (value), "the value of " #name); \
    constants++;

#ifdef WITH_CUDA
#include "backends/gpu/cusparse/api.h"

#include <cuda.h>
#include <cusparse.h>
#include <nvrtc.h>

#define FUNCTIONS(X) WF_CUDA_FUNCTIONS(X) WF_NVRTC_FUNCTIONS(X) WF_CUSPARSE_FUNCTIONS(X)
#define CONSTANTS(X) WF_CUDA_CONSTANTS(X) WF_NVRTC_CONSTANTS(X) WF_CUSPARSE_CONSTANTS(X)
#else
#include "device/opencl_api.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#define FUNCTIONS WF_OPENCL_FUNCTIONS
#define CONSTANTS(X) WF_OPENCL_CONSTANTS(X) X(CL_DEVICE_TYPE_ALL, WF_CL_DEVICE_TYPE_ALL)
#endif

int main(void) {
    int functions = 0, constants = 0;
    FUNCTIONS(CHECK_FUNCTION)
    CONSTANTS(CHECK_CONSTANT)
    printf("%d functions and %d constants agree with the real headers\n", functions, constants);
    return 0;
}
