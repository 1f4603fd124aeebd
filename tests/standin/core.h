/* What the parts of the stand-in share. One lock covers all of it. */
#ifndef STANDIN_CORE_H
#define STANDIN_CORE_H

#include "device/cuda_api.h"
#include "tests/standin/kernel_abi.h"
#include "tests/standin/standin.h"

#define STANDIN_PROTOTYPE(result, name, parameters) result name parameters;
WF_CUDA_FUNCTIONS(STANDIN_PROTOTYPE)
WF_NVRTC_FUNCTIONS(STANDIN_PROTOTYPE)

struct CUctx_st {
    bool retained;
    wf_cu_status ruin;
    uint64_t free_bytes;
};

/* What the stand-in's NVRTC makes: this, a shared object, and the source with its NUL. */
typedef struct {
    char magic[8];
    int architecture, is_ptx;
    uint64_t object_size;
} standin_image;

extern int standin_architecture, standin_multiprocessors;
extern int64_t standin_objects;

_Noreturn void standin_abort(const char *call, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define REQUIRE(condition, ...)                                 \
    do {                                                        \
        if (!(condition)) standin_abort(__func__, __VA_ARGS__); \
    } while (0)

typedef enum { NEEDS_NOTHING, NEEDS_INIT, NEEDS_CONTEXT } standin_needs;

wf_cu_status standin_enter(const char *call, standin_needs needs);
void standin_leave(const wf_cu_status *unused);

/* Starts each entry point: holds the lock until it returns, and returns at once if the call is to fail. */
#define ENTER(needs)                                                                               \
    __attribute__((cleanup(standin_leave))) wf_cu_status refusal = standin_enter(__func__, needs); \
    if (refusal) return refusal

/* A whole entry point that frees a counted object, even if the call is to fail. */
wf_cu_status standin_destroy(const char *call, standin_needs needs, const void *object);

/* The calling thread's current context. */
wf_cu_context standin_context(void);

/* A template for mkstemp or mkdtemp in the folder for temporary files. */
void standin_temporary(char *path, size_t size, const char *name);

/* Cleared memory; aborts if there is none. */
void *standin_new(size_t count, size_t size);

/* The host memory behind a range of device memory, which must lie in one live allocation of that context. */
void *standin_resolve(const char *call, wf_cu_context context, wf_cu_address address, uint64_t bytes);

/* Queues work on a stream of the current context. `data` is copied. `host` is any host memory that it uses.
 */
typedef void (*standin_work)(wf_cu_context context, const void *data);
void standin_enqueue(const char *call, wf_cu_stream stream, standin_work work, const void *data, size_t size,
                     const void *host);
void standin_run_stream(wf_cu_stream stream);
bool standin_host_range_is_queued(const void *start, size_t size);

/* The model of a launch (model.c). A step is a basic block, and a warp takes as many as its slowest lane. */
void standin_model_launch(const char *name, unsigned blocks, unsigned threads);
void standin_model_block(uint64_t longest_path, uint64_t all_warps);
void standin_model_end(void);

void standin_run_grid(const char *name, const standin_kernel *kernel, unsigned blocks, unsigned threads,
                      const unsigned long long *arguments);

#endif
