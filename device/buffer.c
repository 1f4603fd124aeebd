/* Device memory: the budget, and the pool of idle buffers. */
#include "base/error.h"
#include "base/settings.h"
#include "device/driver.h"

#include <inttypes.h>
#include <stdlib.h>

#define MOST_IDLE_EXACT 1024 /* each exact buffer may be a mapping, and a process has only so many */

uint64_t wf_device_budget(const wf_device *device) {
    uint64_t asked = wf_settings.device_memory;
    if (asked == 0 || device->budget_lifted) return device->automatic_budget;
    return asked < device->facts.memory ? asked : device->facts.memory;
}

void wf_device_lift_budget(wf_device *device, bool lifted) {
    device->budget_lifted = lifted;
}

uint64_t wf_device_used(const wf_device *device) {
    return device->pool.used;
}

uint64_t wf_device_room(const wf_device *device) {
    uint64_t budget = wf_device_budget(device), used = device->pool.used;
    return budget > used ? budget - used : 0;
}

static uint64_t round_up(uint64_t bytes, uint64_t step) {
    return (bytes + step - 1) / step * step;
}

/* There are eight classes to each doubling. `bytes` is a positive multiple of the grain. */
static int class_shift(uint64_t bytes) {
    return 60 - __builtin_clzll(bytes - 1);
}

static int size_class(uint64_t bytes) {
    int shift = class_shift(bytes);
    return 8 * shift + (int)((bytes - 1) >> shift & 7);
}

static uint64_t class_top(uint64_t bytes) {
    return round_up(bytes, UINT64_C(1) << class_shift(bytes));
}

GrB_Info wf_pool_measure(wf_device *device) {
    uint64_t available = device->facts.memory;
    if (device->driver->free_bytes) {
        WF_RETURN_IF_FAILED(wf_device_enter(device));
        WF_RETURN_IF_FAILED(wf_device_leave(device, device->driver->free_bytes(device, &available)));
        available += device->pool.held;
    }
    /* The driver needs room of its own, for programs and stacks. Memory that is the host's has more users. */
    device->automatic_budget = device->facts.is_integrated ? available / 4 : available - available / 8;
    return GrB_SUCCESS;
}

/* The functions from here to wf_device_shrink run under the pool's lock. This one gives back idle buffers,
 * the largest first, until they take at most `kept` bytes. */
static GrB_Info trim_to(wf_device *device, uint64_t kept) {
    wf_pool *pool = &device->pool;
    if (pool->held - pool->used <= kept) return GrB_SUCCESS;
    GrB_Info info = pool->exact ? wf_device_drain(device) : wf_device_wait(device);
    bool entered = wf_device_enter_to_free(device);
    for (int c = WF_SIZE_CLASSES - 1; c >= 0; c--)
        while (pool->idle[c] && pool->held - pool->used > kept) {
            wf_buffer *buffer = pool->idle[c];
            pool->idle[c] = buffer->next;
            pool->idle_count--;
            pool->held -= buffer->capacity;
            if (entered) device->driver->release(buffer->memory);
            free(buffer);
        }
    return entered ? wf_device_leave(device, info) : info;
}

static GrB_Info trim(wf_device *device) {
    return trim_to(device, 0);
}

static GrB_Info reuse(wf_buffer **buffer, wf_device *device, uint64_t bytes) {
    wf_buffer **link = &device->pool.idle[size_class(bytes)];
    while (*link && (*link)->capacity < bytes)
        link = &(*link)->next;
    wf_buffer *found = *link;
    if (!found) return GrB_SUCCESS;
    /* This waits for later copies too, and so would keep a stream's kernels and copies from overlapping. */
    if (found->last_copy > device->copied)
        WF_RETURN_IF_FAILED(wf_queue_after_other(device, WF_QUEUE_COMPUTE));
    found->last_copy = 0;
    found->recycled = true;
    *link = found->next;
    device->pool.idle_count--;
    *buffer = found;
    return GrB_SUCCESS;
}

static GrB_Info ask_driver(wf_buffer **buffer, wf_device *device, uint64_t capacity, uint64_t bytes) {
    GrB_Info info;
    wf_buffer *made = calloc(1, sizeof *made);
    if (!made) return weft_fail(GrB_OUT_OF_MEMORY, "no memory to describe a buffer");
    WEFT_TRY(wf_device_enter(device));
    WEFT_TRY(wf_device_leave(device, device->driver->allocate(device, &made->memory, bytes)));
    wf_device_tally(WF_COUNT_ALLOCATIONS, 1);
    made->device = device;
    made->capacity = capacity;
    device->pool.held += capacity;
    *buffer = made;
    made = NULL;
done:
    free(made);
    return info;
}

static GrB_Info allocate(wf_buffer **buffer, wf_device *device, uint64_t bytes, uint64_t budget) {
    wf_pool *pool = &device->pool;
    uint64_t roomy = class_top(bytes);
    uint64_t capacity = pool->used + roomy <= budget / 2 && roomy <= device->facts.max_buffer ? roomy : bytes;
    /* Other programs share the device, so idle memory is bounded even where the budget is not in sight. */
    if (pool->held + capacity > budget || pool->held - pool->used > device->facts.memory / 4)
        WF_RETURN_IF_FAILED(trim(device));
    GrB_Info info = ask_driver(buffer, device, capacity, capacity);
    if (info != GrB_OUT_OF_MEMORY || (pool->held == pool->used && capacity == bytes)) return info;
    WF_RETURN_IF_FAILED(trim(device));
    return ask_driver(buffer, device, bytes, bytes);
}

/* The budget counts an exact buffer as it would any other. Atomics on narrow values use the word around them.
 */
static GrB_Info allocate_exactly(wf_buffer **buffer, wf_device *device, uint64_t asked, uint64_t budget) {
    wf_pool *pool = &device->pool;
    uint64_t capacity = round_up(asked, WF_BUFFER_GRAIN), bytes = round_up(asked, sizeof(uint32_t));
    if (pool->idle_count > MOST_IDLE_EXACT || pool->held + capacity > budget)
        WF_RETURN_IF_FAILED(trim(device));
    GrB_Info info = ask_driver(buffer, device, capacity, bytes);
    if (info != GrB_OUT_OF_MEMORY || pool->held == pool->used) return info;
    WF_RETURN_IF_FAILED(trim(device));
    return ask_driver(buffer, device, capacity, bytes);
}

static GrB_Info obtain(wf_buffer **buffer, wf_device *device, uint64_t asked) {
    wf_pool *pool = &device->pool;
    uint64_t bytes = round_up(asked, WF_BUFFER_GRAIN);
    /* The application may have freed memory of its own since the last look. */
    if (wf_settings.device_memory == 0 && pool->used + bytes > device->automatic_budget)
        WF_RETURN_IF_FAILED(wf_pool_measure(device));
    uint64_t budget = wf_device_budget(device);
    if (pool->failures_left > 0 && pool->successes_left-- <= 0) {
        pool->failures_left--;
        return weft_fail(GrB_OUT_OF_MEMORY, "%s is out of memory (an injected fault)", device->facts.label);
    }
    if (pool->used + bytes > budget)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "%s has no room for %" PRIu64 " bytes: %" PRIu64 " of a budget of %" PRIu64
                         " are in use",
                         device->facts.label, bytes, (uint64_t)pool->used, budget);
    if (pool->exact) return allocate_exactly(buffer, device, asked, budget);
    if (pool->held > budget) WF_RETURN_IF_FAILED(trim(device));
    WF_RETURN_IF_FAILED(reuse(buffer, device, bytes));
    return *buffer ? GrB_SUCCESS : allocate(buffer, device, bytes, budget);
}

/* What is kept lets a loop of like jobs run without the driver, whose temporaries are a few times their data.
 * A wait that fails marks the device lost, which the next call reports. */
void wf_device_shrink(wf_device *device) {
    wf_pool *pool = &device->pool;
    uint64_t budget = device->automatic_budget, kept = budget / 64 + 4 * pool->used;
    if (kept > budget / 4) kept = budget / 4;
    if (pool->held <= pool->used + kept) return;
    pthread_mutex_lock(&pool->lock);
    (void)trim_to(device, kept);
    pthread_mutex_unlock(&pool->lock);
}

GrB_Info wf_pool_trim(wf_device *device) {
    pthread_mutex_lock(&device->pool.lock);
    GrB_Info info = trim(device);
    pthread_mutex_unlock(&device->pool.lock);
    return info;
}

GrB_Info wf_buffer_new(wf_buffer **buffer, wf_device *device, uint64_t count, uint64_t size) {
    WF_RETURN_IF_FAILED(wf_device_check(device));
    uint64_t bytes, cap = device->facts.max_buffer / WF_BUFFER_GRAIN * WF_BUFFER_GRAIN;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > cap)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "%s holds at most %" PRIu64 " bytes in a buffer, not %" PRIu64 " items of %" PRIu64,
                         device->facts.label, cap, count, size);
    wf_buffer *made = NULL;
    pthread_mutex_lock(&device->pool.lock);
    GrB_Info info = obtain(&made, device, bytes ? bytes : sizeof(uint64_t));
    if (made) {
        made->size = bytes;
        made->owners = 1;
        device->pool.used += made->capacity;
        if (!device->budget_lifted) wf_device_note_held(device->pool.held);
        *buffer = made;
    }
    pthread_mutex_unlock(&device->pool.lock);
    return info;
}

wf_buffer *wf_buffer_retain(wf_buffer *buffer) {
    if (buffer) buffer->owners++;
    return buffer;
}

void wf_buffer_free(wf_buffer *buffer) {
    if (!buffer || --buffer->owners > 0) return;
    wf_pool *pool = &buffer->device->pool;
    wf_buffer **idle = &pool->idle[size_class(buffer->capacity)];
    pthread_mutex_lock(&pool->lock);
    pool->used -= buffer->capacity;
    buffer->next = *idle;
    *idle = buffer;
    pool->idle_count++;
    pthread_mutex_unlock(&pool->lock);
}

bool wf_buffer_is_shared(const wf_buffer *buffer) {
    return buffer && buffer->owners > 1;
}

uint64_t wf_buffer_size(const wf_buffer *buffer) {
    return buffer->size;
}

wf_device *wf_buffer_device(const wf_buffer *buffer) {
    return buffer->device;
}

void wf_device_fail_allocations(wf_device *device, int64_t successes, int64_t failures) {
    pthread_mutex_lock(&device->pool.lock);
    device->pool.successes_left = successes;
    device->pool.failures_left = failures;
    pthread_mutex_unlock(&device->pool.lock);
}

void wf_device_cap_buffers(wf_device *device, uint64_t bytes) {
    device->facts.max_buffer = bytes && bytes < device->own_max_buffer ? bytes : device->own_max_buffer;
}
