/* Inside the device layer: what CUDA and OpenCL each provide, and the state that the common code keeps. */
#ifndef WF_DRIVER_H
#define WF_DRIVER_H

#include "device/device.h"

#include <pthread.h>
#include <stdatomic.h>

#define WF_REASON_SIZE 400

typedef union {
    void *object;     /* OpenCL */
    uint64_t address; /* CUDA */
} wf_handle_on_device;

typedef struct {
    wf_handle_on_device memory;
    uint64_t offset;
} wf_place;

typedef struct {
    void *host, *object;
} wf_pinned;

/* A compiled program, from malloc. */
typedef struct {
    void *bytes;
    size_t size;
} wf_image;

/* The devices of one API, or why there are none. */
typedef struct {
    wf_device *devices[WEFT_MAX_DEVICES];
    int count;
    char missing[WF_REASON_SIZE];
} wf_roster;

/* Arguments are already checked. All but `discover` and `open` run between `enter` and `leave`. A failure
 * that leaves queued work in doubt is GrB_PANIC. */
typedef struct {
    void (*discover)(wf_roster *roster);
    GrB_Info (*open)(wf_device *device);
    GrB_Info (*enter)(wf_device *device); /* these two may be NULL */
    void (*leave)(void);

    GrB_Info (*free_bytes)(wf_device *device, uint64_t *bytes); /* NULL if the driver cannot tell */
    GrB_Info (*allocate)(wf_device *device, wf_handle_on_device *memory, uint64_t bytes);
    void (*release)(wf_handle_on_device memory); /* no queued work uses it */
    GrB_Info (*pin)(wf_device *device, wf_pinned *pinned, uint64_t bytes);
    void (*unpin)(wf_device *device, wf_pinned pinned);

    GrB_Info (*write)(wf_device *device, wf_queue queue, wf_place to, const void *host, uint64_t bytes);
    GrB_Info (*read)(wf_device *device, wf_queue queue, void *host, wf_place from, uint64_t bytes);
    GrB_Info (*copy)(wf_device *device, wf_place to, wf_place from, uint64_t bytes);
    GrB_Info (*fill)(wf_device *device, wf_place to, const void *value, size_t size, uint64_t count);

    GrB_Info (*record)(wf_device *device, wf_queue queue, void **mark);
    GrB_Info (*follow)(wf_device *device, wf_queue queue, void *mark);
    GrB_Info (*await)(wf_device *device, void *mark);
    void (*forget)(void *mark);
    GrB_Info (*drain)(wf_device *device, wf_queue queue);

    /* Also gives the image, where it can, unless `image` is NULL. */
    GrB_Info (*compile)(wf_device *device, void **module, wf_image *image, const char *source);
    GrB_Info (*load)(wf_device *device, void **module, wf_image image);
    GrB_Info (*function)(wf_device *device, void **function, void *module, const char *name);
    GrB_Info (*launch)(wf_kernel *kernel, uint64_t groups, uint32_t group_size, const wf_argument *arguments,
                       int count);
    uint32_t teams_per_group;
} wf_driver;

extern const wf_driver wf_cuda_driver, wf_opencl_driver;

enum { WF_SIZE_CLASSES = 8 * 64, WF_RING_SEGMENTS = 4, WF_PROGRAM_BUCKETS = 256 };

typedef struct {
    pthread_mutex_t lock;
    wf_buffer *idle[WF_SIZE_CLASSES];
    _Atomic uint64_t used, held; /* bytes in live buffers; in live and idle ones */
    bool exact;                  /* buffers are never rounded up or reused */
    int idle_count;
    int64_t successes_left, failures_left;
} wf_pool;

/* The pinned memory that uploads and small downloads pass through. */
typedef struct {
    pthread_mutex_t lock;
    wf_pinned memory;
    wf_event *emptied[WF_RING_SEGMENTS];
    int segment;
    uint64_t filled;
} wf_ring;

/* These records outlive GrB_finalize, so they come from the C library and not from the user's allocator. */
struct wf_device {
    wf_device_facts facts;
    char problem[WF_REASON_SIZE]; /* why it cannot be used, or "" */
    char release[128];            /* the driver's exact version, where `facts` lacks it */
    char compiler[1024];          /* all that decides a program's image, its source aside */
    bool driver_caches;           /* the driver has a disk cache that is cheaper than ours */
    const wf_driver *driver;
    void *native;

    atomic_bool is_open, budget_lifted;
    _Atomic uint64_t automatic_budget;
    uint64_t own_max_buffer;
    wf_pool pool;
    wf_ring ring;
    pthread_mutex_t programs_lock;
    struct wf_program *programs[WF_PROGRAM_BUCKETS];

    /* Tickets count the marks on the compute queue; the host has seen the device pass `reached`. */
    _Atomic uint64_t tickets, reached;
    /* Copies on the copy queue are numbered once they are queued; the host has seen the first `copied` end.
     */
    _Atomic uint64_t copies, copied;

    /* Calls that queued work, and how many of them the host has waited for. */
    _Atomic uint64_t queued, finished;

    pthread_mutex_t loss_lock;
    atomic_bool lost;
    atomic_bool unsettled; /* it was lost with work queued that nobody could wait for */
    bool loss_injected;
    _Atomic int64_t calls_until_loss; /* negative: never */
    char loss[WF_REASON_SIZE];
};

struct wf_buffer {
    wf_device *device;
    wf_handle_on_device memory;
    uint64_t size, capacity;
    atomic_int owners;
    _Atomic uint64_t last_copy; /* the number of the copy queue's last use of it */
    atomic_bool recycled;       /* the compute queue may still use it for an earlier owner */
    wf_buffer *next;
};

struct wf_kernel {
    wf_device *device;
    void *function;
    wf_kernel *next;
    char name[];
};

/* For `discover`: a new device with `native_size` cleared bytes of its driver's own, or NULL. */
wf_device *wf_roster_add(wf_roster *roster, wf_api api, size_t native_size);

/* Bracket the calls to a driver. Leaving passes `info` through, and latches GrB_PANIC. Entering for work also
 * counts towards an injected loss. */
GrB_Info wf_device_enter(wf_device *device);
GrB_Info wf_device_enter_for_work(wf_device *device);
GrB_Info wf_device_leave(wf_device *device, GrB_Info info);
GrB_Info wf_device_check(const wf_device *device); /* GrB_PANIC if it is lost */

/* For clean-up, which also runs on a lost device. Leave only if it gave true. */
bool wf_device_enter_to_free(wf_device *device);

/* Later work on `queue` waits for all that is now on the other one. */
GrB_Info wf_queue_after_other(wf_device *device, wf_queue queue);
bool wf_event_is_known_done(const wf_event *event);

/* Sets the automatic budget from the memory that is free now, and what Weft already holds. */
GrB_Info wf_pool_measure(wf_device *device);

/* Waits for both queues without counting that as the caller's wait. */
GrB_Info wf_device_drain(wf_device *device);

/* wf_device_leave for queued work, which in OpenCL is where memory may first turn out to be short. */
GrB_Info wf_device_leave_work(wf_device *device, GrB_Info info);

/* The device must be idle. */
void wf_ring_release(wf_device *device);

typedef enum {
    WF_COUNT_TO_DEVICE,
    WF_COUNT_FROM_DEVICE,
    WF_COUNT_LAUNCHES,
    WF_COUNT_WAITS,
    WF_COUNT_ALLOCATIONS,
    WF_COUNT_COMPILED,
    WF_COUNT_LOADED,
    WF_COUNTERS
} wf_counter;

void wf_device_tally(wf_counter counter, uint64_t amount);
void wf_device_note_held(uint64_t bytes);

static inline void wf_raise_to(_Atomic uint64_t *value, uint64_t floor) {
    uint64_t seen = *value;
    while (seen < floor && !atomic_compare_exchange_weak(value, &seen, floor)) {
    }
}

#endif
