/* Settings, error text, memory and the trace. Include weft.h rather than this part of it. */
#ifndef WEFT_RUNTIME_H
#define WEFT_RUNTIME_H

#include "GraphBLAS.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Weft's version, as "major.minor.patch". */
const char *weft_version(void);

/* ---- Errors ---- */

/* Runs a call, and leaves by the label `done` if it failed. The caller declares `GrB_Info info`. */
#define WEFT_TRY(call)                     \
    do {                                   \
        info = (call);                     \
        if (info < GrB_SUCCESS) goto done; \
    } while (0)

/* What the calling thread's last failed call had to say; never NULL. */
const char *weft_last_error(void);

/* Sets that text, formatted as by printf, and returns `info`. The arguments may include the old text. */
GrB_Info weft_fail(GrB_Info info, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Once *flag is not 0, operations on the calling thread fail with WEFT_CANCELLED, at their start or between
 * their steps. A signal handler or another thread may set it. NULL ends the watch. */
#define WEFT_CANCELLED ((GrB_Info)-8002)
void weft_watch_cancel(const volatile int *flag);

/* ---- Memory ---- */

/* Room for `count` items from the allocator given to GxB_init (malloc by default). NULL, with the error text
 * set, if it cannot be had or the size overflows. A count of zero is legal, and so is freeing NULL. */
void *weft_malloc(size_t count, size_t size);
void weft_free(void *block);

/* ---- Settings ----
 * GrB_init reads each from the environment variable named beside it. They are process-wide: change them
 * after GrB_init, while no operation is running. */

/* WEFT_BACKEND: "auto", "cpu", "cuda", "opencl" or "suitesparse". An unknown name is GrB_INVALID_VALUE, and
 * a back end that cannot be had is GrB_NOT_IMPLEMENTED; the error text says what is missing. */
GrB_Info weft_set_backend(const char *name);
const char *weft_get_backend(void);

/* WEFT_THREADS: from 1 to WEFT_MAX_THREADS, or 0 for OMP_NUM_THREADS or else every core. */
#define WEFT_MAX_THREADS 4096
GrB_Info weft_set_threads(int threads);
int weft_get_threads(void);

/* Runs task(context, k) for each k below count, for tasks whose GraphBLAS calls are too small to use many
 * threads. They run side by side on Weft's threads, so they may share inputs but no output. With a back end
 * other than "auto" or "cpu", they run in order on the calling thread.
 * Once a task has failed no other starts, and its error and text are returned. Codes above 0 are dropped. */
typedef GrB_Info (*weft_task)(void *context, uint64_t k);
GrB_Info weft_run_tasks(weft_task task, void *context, uint64_t count);

/* WEFT_ISA: "auto", "baseline", "avx2" or "avx512". One the processor lacks is GrB_NOT_IMPLEMENTED. */
GrB_Info weft_set_isa(const char *name);
const char *weft_get_isa(void);

/* WEFT_MEMORY: the bytes of host workspace and chunks that an operation may use, inputs and kept results
 * aside. 0 means half of what the machine and its cgroup have available. */
GrB_Info weft_set_memory(uint64_t bytes);
uint64_t weft_get_memory(void);

/* WEFT_DEVICE_MEMORY: all that Weft may hold on each device. 0 follows the device's free memory. */
GrB_Info weft_set_device_memory(uint64_t bytes);
uint64_t weft_get_device_memory(void);

/* WEFT_DEVICES: the numbers of the devices to use. An empty list means all. */
#define WEFT_MAX_DEVICES 64
GrB_Info weft_set_devices(const int *devices, int count);

/* Reads a size such as "4096", "256M" or "1.5G", in powers of 1024. GrB_INVALID_VALUE if it is none. */
GrB_Info weft_parse_size(uint64_t *bytes, const char *text);

/* The name and the value of the k-th threshold by which the CPU chooses its kernels; NULL past the last.
 * WEFT_TUNING sets them, as in "push_cost=4,row_cost=8". The names may change with each release. */
const char *weft_cpu_threshold(int64_t *value, int k);

/* ---- Trace ---- */

/* One finished operation. The strings are borrowed and never NULL. */
typedef struct {
    const char *operation; /* as the caller named it: "GrB_vxm" */
    const char *backend;   /* the one that ran it: "cpu", "cuda", "opencl" or "suitesparse" */
    const char *kernel;    /* products of a vector start with "push" or "pull" */
    const char *device;    /* "" on the host */
    const char *note;      /* why the chosen back end passed the operation on, or "" */
    double seconds;
    uint64_t bytes_to_device, bytes_from_device;
} weft_trace_event;

typedef void (*weft_trace_function)(const weft_trace_event *event, void *context);

/* Calls `function` after each operation, on the thread that asked for it, and on one thread at a time. NULL
 * turns the trace off. */
GrB_Info weft_set_trace(weft_trace_function function, void *context);

/* A trace function that writes a line to the FILE in `context`, or to standard error if that is NULL.
 * WEFT_TRACE=1 installs it. */
void weft_print_trace(const weft_trace_event *event, void *context);

#ifdef __cplusplus
}
#endif
#endif
