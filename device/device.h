/* The device layer: buffers, copies, programs and launches, over CUDA or OpenCL.
 *
 * Every function may be called from any thread, and sets the error text when it fails:
 *   GrB_OUT_OF_MEMORY  the budget, the cap per buffer, the device or the host has no room. The device is
 *                      still good. OpenCL may report this at a buffer's first use.
 *   GrB_INVALID_VALUE  a program does not compile, or the call breaks a rule stated here.
 *   GrB_PANIC          the device is lost, and what it held. Every later call on it fails the same way.
 * Work on one queue runs in the order given. Only events order the two queues against each other. */
#ifndef WF_DEVICE_H
#define WF_DEVICE_H

#include "weft_devices.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { WF_API_CUDA, WF_API_OPENCL, WF_API_COUNT } wf_api;
typedef enum { WF_QUEUE_COMPUTE, WF_QUEUE_COPY, WF_QUEUE_COUNT } wf_queue;

typedef struct wf_device wf_device;
typedef struct wf_buffer wf_buffer;
typedef struct wf_staging wf_staging;
typedef struct wf_event wf_event;
typedef struct wf_kernel wf_kernel;

/* ---- Discovery ---- */

/* Every usable device runs groups of this many threads, with this many bytes of shared memory (of which a
 * team kernel's team may use WF_TEAM_SHARED_BYTES), and has 64-bit atomics. */
#define WF_MAX_GROUP 256
#define WF_GROUP_SHARED_BYTES 32768
#define WF_TEAM_SHARED_BYTES 12288
#define WF_TEAM_LANES 32

typedef struct {
    wf_api api;
    int number;     /* among the devices of its API, as WEFT_DEVICES names it */
    char label[24]; /* "cuda:0" */
    char name[128];
    char driver[160];
    bool is_cpu, has_fp64;
    bool is_integrated; /* its memory is the host's */
    bool exact_fp32;    /* single precision keeps denormals, and rounds division and roots correctly */
    int compute_units;
    uint64_t memory, max_buffer; /* bytes */
} wf_device_facts;

/* Opens the usable devices of an API that wf_settings.devices admits, in that order. The first call loads
 * the driver; later ones are cheap. GrB_NOT_IMPLEMENTED, saying what is missing, if there is none or one that
 * was named cannot be had. With `gpus_only`, devices that are CPUs are passed over unopened. Devices are
 * never freed, and lost ones are left out. */
GrB_Info wf_devices_open(wf_device *devices[WEFT_MAX_DEVICES], int *count, wf_api api, bool gpus_only);

/* The two halves of that, for a caller that may not need them all: a context takes time and memory. */
GrB_Info wf_devices_admitted(wf_device *devices[WEFT_MAX_DEVICES], int *count, wf_api api, bool gpus_only);
GrB_Info wf_device_open(wf_device *device);

/* A device as weft_device_describe numbers it, unopened. NULL if there is none. */
const wf_device *wf_device_named(const char *backend, int number);

/* The number of devices that an API's driver reports, usable or not. */
int wf_devices_present(wf_api api);

/* For GrB_finalize: waits for all devices, and gives back their idle memory. Kernels stay valid. */
void wf_devices_finish(void);

const char *wf_api_name(wf_api api); /* "cuda" or "opencl" */
const wf_device_facts *wf_device_about(const wf_device *device);
bool wf_device_is_lost(const wf_device *device);

/* A number that later processes can read back, kept in the disk cache under a subject of any length. It holds
 * for this device with this driver, compiler and version of Weft. 0 if there is none, or no cache. */
double wf_device_recall(const wf_device *device, const char *const *subject);
void wf_device_remember(const wf_device *device, const char *const *subject, double number);

/* ---- Buffers ---- */

/* The bytes Weft may hold on the device (wf_settings.device_memory, or most of what was free), those in live
 * buffers, and the difference. A buffer takes up to an eighth more than it asked for while there is room, and
 * otherwise its size rounded up to WF_BUFFER_GRAIN. */
#define WF_BUFFER_GRAIN 256
uint64_t wf_device_budget(const wf_device *device);
uint64_t wf_device_used(const wf_device *device);
uint64_t wf_device_room(const wf_device *device);

/* While it is lifted, the budget is the automatic one, and the peak of memory is not noted. */
void wf_device_lift_budget(wf_device *device, bool lifted);

/* Room for count * size bytes, not cleared, aligned for its items and padded to 4. Zero is legal. Freed
 * buffers are pooled, so that a steady loop neither calls the driver nor waits. Under WEFT_EXACT_BUFFERS each
 * is a new allocation of just that size, so that a sanitizer sees overruns and reads of unwritten memory. */
GrB_Info wf_buffer_new(wf_buffer **buffer, wf_device *device, uint64_t count, uint64_t size);

/* Adds an owner, and drops one. Both accept NULL. A buffer may be freed while queued work still uses it. */
wf_buffer *wf_buffer_retain(wf_buffer *buffer);
void wf_buffer_free(wf_buffer *buffer);
bool wf_buffer_is_shared(const wf_buffer *buffer);
uint64_t wf_buffer_size(const wf_buffer *buffer); /* as asked for */
wf_device *wf_buffer_device(const wf_buffer *buffer);

/* Give idle buffers back to the driver, after a wait: all of them, or some if they take far more than the
 * live ones do. */
GrB_Info wf_pool_trim(wf_device *device);
void wf_device_shrink(wf_device *device);

/* ---- Copies ----
 * Offsets and lengths are in bytes, and are checked. A length of zero does nothing, even with a NULL buffer.
 */

/* On the compute queue. `host` may be reused on return. Waits only if megabytes are still in flight. */
GrB_Info wf_upload(wf_buffer *to, uint64_t offset, const void *host, uint64_t bytes);

/* After all that is on the compute queue. Counts as one wait. */
GrB_Info wf_download(void *host, wf_buffer *from, uint64_t offset, uint64_t bytes);

/* The same for several buffers of one device, at the cost of one wait. */
typedef struct {
    void *host;
    wf_buffer *from;
    uint64_t offset, bytes;
} wf_download_part;
GrB_Info wf_download_parts(const wf_download_part *parts, int count);

/* On the compute queue, within one device. The two ranges must not overlap. */
GrB_Info wf_buffer_copy(wf_buffer *to, uint64_t to_offset, wf_buffer *from, uint64_t from_offset,
                        uint64_t bytes);

/* On the compute queue: `count` copies of a value of 1, 2, 4 or 8 bytes, from an offset aligned to it. */
GrB_Info wf_buffer_fill(wf_buffer *to, uint64_t offset, const void *value, size_t size, uint64_t count);
GrB_Info wf_buffer_zero(wf_buffer *to, uint64_t offset, uint64_t bytes);

/* Pinned host memory, for copies that overlap other work. It is outside the device's budget. Freeing accepts
 * NULL, and first waits for the copies that use it. */
GrB_Info wf_staging_new(wf_staging **staging, wf_device *device, uint64_t bytes);
void *wf_staging_data(const wf_staging *staging);
void wf_staging_free(wf_staging *staging);

/* Both return at once. The host leaves that range of the staging memory alone until it has waited. */
GrB_Info wf_upload_staged(wf_queue queue, wf_buffer *to, uint64_t to_offset, wf_staging *from,
                          uint64_t from_offset, uint64_t bytes);
GrB_Info wf_download_staged(wf_queue queue, wf_staging *to, uint64_t to_offset, wf_buffer *from,
                            uint64_t from_offset, uint64_t bytes);

/* ---- Order ---- */

/* Marks the present end of a queue, and makes sure that the device starts on it. The caller frees it. */
GrB_Info wf_event_record(wf_event **event, wf_device *device, wf_queue queue);
GrB_Info wf_event_wait(wf_event *event);                  /* the host waits */
GrB_Info wf_queue_after(wf_queue queue, wf_event *event); /* later work on that queue of its device waits */
void wf_event_free(wf_event *event);                      /* at any time; accepts NULL */

/* The host waits for both queues. */
GrB_Info wf_device_wait(wf_device *device);

/* The same, but free of cost if nothing has been queued since the last wait. */
GrB_Info wf_device_finish(wf_device *device);

/* ---- Kernels ---- */

/* The kernel `name` of the program made of device/bridge.h, `prelude` and the NULL-terminated list `texts`,
 * in that order. The program is compiled at first use, or read from the disk cache; after that a call costs a
 * hash of the text, as does one for a program that did not compile. Kernels are never freed. */
GrB_Info wf_kernel_get(wf_kernel **kernel, wf_device *device, const char *prelude, const char *const *texts,
                       const char *name);

/* A kernel's argument: a whole buffer, which may be NULL, or a value. Pass an offset as a value beside it. */
typedef struct {
    size_t size; /* of the value; 0 for a buffer */
    union {
        wf_buffer *buffer;
        uint32_t u32;
        uint64_t u64;
        unsigned char bytes[8];
    } as;
} wf_argument;

#define WF_MAX_ARGUMENTS 48
#define WF_BUFFER(b) ((wf_argument){0, {.buffer = (b)}})
#define WF_U32(x) ((wf_argument){4, {.u32 = (uint32_t)(x)}})
#define WF_U64(x) ((wf_argument){8, {.u64 = (uint64_t)(x)}})

/* The last two parameters of a launch: wf_launch(kernel, groups, 256, WF_ARGUMENTS(WF_BUFFER(x), WF_U64(n))).
 */
#define WF_ARGUMENTS(...)               \
    (const wf_argument[]){__VA_ARGS__}, \
        (int)(sizeof((const wf_argument[]){__VA_ARGS__}) / sizeof(wf_argument))

/* Queues a WF_KERNEL on the compute queue, as `groups` groups (below 2^31; none is legal) of `group_size`
 * threads (at most WF_MAX_GROUP). Some OpenCL drivers compile again for each group size, so keep to one. */
GrB_Info wf_launch(wf_kernel *kernel, uint64_t groups, uint32_t group_size, const wf_argument *arguments,
                   int count);

/* Queues a WF_TEAM_KERNEL with at least `teams` teams (below 2^31; none is legal). */
GrB_Info wf_launch_teams(wf_kernel *kernel, uint64_t teams, const wf_argument *arguments, int count);

/* ---- Counters ---- */

/* What the calling thread has done on all devices. It only grows: take differences. peak_bytes is 0. */
weft_device_counters wf_thread_counters(void);

/* ---- Faults, for tests ---- */

/* After `successes` more calls of wf_buffer_new, the next `failures` give GrB_OUT_OF_MEMORY. */
void wf_device_fail_allocations(wf_device *device, int64_t successes, int64_t failures);

/* The device is lost after `successes` more copies, fills, launches and waits. -1 cancels that, and brings
 * back a device that was lost in this way. */
void wf_device_lose_after(wf_device *device, int64_t successes);

/* Lowers the cap per buffer. 0 restores the device's own. */
void wf_device_cap_buffers(wf_device *device, uint64_t bytes);

#endif
