/* Copies and fills, and the pinned memory they pass through. */
#include "base/error.h"
#include "base/parallel.h"
#include "device/driver.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    SEGMENT_BYTES = 4 << 20, /* enough for several threads to fill, since one is slower than the bus */
    RING_ALIGNMENT = 64,
    RING_BYTES = WF_RING_SEGMENTS * SEGMENT_BYTES,
    MAILBOX_BYTES = 4096
};

struct wf_staging {
    wf_device *device;
    wf_pinned memory;
    uint64_t size;
    atomic_bool used;
};

static GrB_Info check_range(uint64_t size, uint64_t offset, uint64_t bytes) {
    if (offset <= size && bytes <= size - offset) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE,
                     "%" PRIu64 " bytes at offset %" PRIu64 " do not fit a buffer of %" PRIu64, bytes, offset,
                     size);
}

static GrB_Info check_same_device(const wf_device *a, const wf_device *b) {
    if (a == b) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "a copy joins memory of %s and of %s", a->facts.label,
                     b->facts.label);
}

static wf_place place(const wf_buffer *buffer, uint64_t offset) {
    return (wf_place){buffer->memory, offset};
}

static GrB_Info pin(wf_pinned *pinned, wf_device *device, uint64_t bytes) {
    WF_RETURN_IF_FAILED(wf_device_enter(device));
    return wf_device_leave(device, device->driver->pin(device, pinned, bytes));
}

static void unpin(wf_device *device, wf_pinned pinned) {
    if (!pinned.host || !wf_device_enter_to_free(device)) return;
    device->driver->unpin(device, pinned);
    wf_device_leave(device, GrB_SUCCESS);
}

static GrB_Info queue_write(wf_queue queue, wf_buffer *to, uint64_t offset, const void *host,
                            uint64_t bytes) {
    wf_device *device = to->device;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_TO_DEVICE, bytes);
    return wf_device_leave_work(device, device->driver->write(device, queue, place(to, offset), host, bytes));
}

/* Moves to the ring's next segment, once the device has read what was put there a lap ago. */
static GrB_Info advance_ring(wf_device *device) {
    wf_ring *ring = &device->ring;
    int next = (ring->segment + 1) % WF_RING_SEGMENTS;
    if (ring->emptied[next] && !wf_event_is_known_done(ring->emptied[next]))
        WF_RETURN_IF_FAILED(wf_event_wait(ring->emptied[next]));
    wf_event_free(ring->emptied[next]);
    ring->emptied[next] = NULL;
    WF_RETURN_IF_FAILED(wf_event_record(&ring->emptied[ring->segment], device, WF_QUEUE_COMPUTE));
    ring->segment = next;
    ring->filled = 0;
    return GrB_SUCCESS;
}

GrB_Info wf_upload(wf_buffer *to, uint64_t offset, const void *host, uint64_t bytes) {
    if (bytes == 0) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(check_range(to->size, offset, bytes));
    GrB_Info info = GrB_SUCCESS;
    wf_ring *ring = &to->device->ring;
    pthread_mutex_lock(&ring->lock);
    if (!ring->memory.host) WEFT_TRY(pin(&ring->memory, to->device, RING_BYTES + MAILBOX_BYTES));
    for (uint64_t sent = 0, piece; sent < bytes; sent += piece) {
        if (ring->filled == SEGMENT_BYTES) WEFT_TRY(advance_ring(to->device));
        char *slot = (char *)ring->memory.host + (size_t)ring->segment * SEGMENT_BYTES + ring->filled;
        piece = bytes - sent < SEGMENT_BYTES - ring->filled ? bytes - sent : SEGMENT_BYTES - ring->filled;
        wf_copy_bytes(slot, (const char *)host + sent, piece);
        ring->filled += (piece + RING_ALIGNMENT - 1) / RING_ALIGNMENT * RING_ALIGNMENT;
        WEFT_TRY(queue_write(WF_QUEUE_COMPUTE, to, offset + sent, slot, piece));
    }
done:
    pthread_mutex_unlock(&ring->lock);
    return info;
}

void wf_ring_release(wf_device *device) {
    wf_ring *ring = &device->ring;
    pthread_mutex_lock(&ring->lock);
    for (int s = 0; s < WF_RING_SEGMENTS; s++) {
        wf_event_free(ring->emptied[s]);
        ring->emptied[s] = NULL;
    }
    unpin(device, ring->memory);
    ring->memory = (wf_pinned){0};
    ring->filled = 0;
    pthread_mutex_unlock(&ring->lock);
}

/* With `mailbox`, the parts go there one after another. */
static GrB_Info read_and_wait(wf_device *device, const wf_download_part *parts, int count, char *mailbox) {
    GrB_Info info = GrB_SUCCESS;
    uint64_t ticket = device->tickets, queued = device->queued;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_WAITS, 1);
    for (const wf_download_part *part = parts; part < parts + count && info == GrB_SUCCESS; part++) {
        if (part->bytes == 0) continue;
        wf_device_tally(WF_COUNT_FROM_DEVICE, part->bytes);
        info = device->driver->read(device, WF_QUEUE_COMPUTE, mailbox ? mailbox : part->host,
                                    place(part->from, part->offset), part->bytes);
        if (mailbox) mailbox += part->bytes;
    }
    /* Even after a failure, since earlier parts may still be on their way to memory that the caller will
     * free. */
    GrB_Info drained = device->driver->drain(device, WF_QUEUE_COMPUTE);
    if (drained != GrB_SUCCESS || info != GrB_SUCCESS)
        return wf_device_leave_work(device, drained != GrB_SUCCESS ? drained : info);
    wf_raise_to(&device->reached, ticket);
    if (device->copied == device->copies) wf_raise_to(&device->finished, queued);
    /* A driver may report a failure once only, and to another thread. */
    return wf_device_leave(device, wf_device_check(device));
}

/* A driver waits for each copy to memory that is not pinned, so small parts come through the ring's mailbox.
 */
GrB_Info wf_download_parts(const wf_download_part *parts, int count) {
    wf_device *device = NULL;
    uint64_t total = 0;
    for (const wf_download_part *part = parts; part < parts + count; part++) {
        if (part->bytes == 0) continue;
        WF_RETURN_IF_FAILED(check_range(part->from->size, part->offset, part->bytes));
        if (device) WF_RETURN_IF_FAILED(check_same_device(device, part->from->device));
        device = part->from->device;
        total += part->bytes;
    }
    if (!device) return GrB_SUCCESS;
    wf_ring *ring = &device->ring;
    if (total > MAILBOX_BYTES || pthread_mutex_trylock(&ring->lock) != 0)
        return read_and_wait(device, parts, count, NULL);
    char *mailbox = ring->memory.host ? (char *)ring->memory.host + RING_BYTES : NULL;
    GrB_Info info = read_and_wait(device, parts, count, mailbox);
    for (int k = 0; mailbox && info == GrB_SUCCESS && k < count; mailbox += parts[k++].bytes)
        if (parts[k].bytes) memcpy(parts[k].host, mailbox, parts[k].bytes);
    pthread_mutex_unlock(&ring->lock);
    return info;
}

GrB_Info wf_download(void *host, wf_buffer *from, uint64_t offset, uint64_t bytes) {
    return wf_download_parts(&(wf_download_part){host, from, offset, bytes}, 1);
}

GrB_Info wf_buffer_copy(wf_buffer *to, uint64_t to_offset, wf_buffer *from, uint64_t from_offset,
                        uint64_t bytes) {
    if (bytes == 0) return GrB_SUCCESS;
    wf_device *device = to->device;
    WF_RETURN_IF_FAILED(check_same_device(device, from->device));
    WF_RETURN_IF_FAILED(check_range(to->size, to_offset, bytes));
    WF_RETURN_IF_FAILED(check_range(from->size, from_offset, bytes));
    if (to == from && to_offset < from_offset + bytes && from_offset < to_offset + bytes)
        return weft_fail(GrB_INVALID_VALUE, "the two ranges of a copy overlap");
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    GrB_Info info = device->driver->copy(device, place(to, to_offset), place(from, from_offset), bytes);
    return wf_device_leave_work(device, info);
}

GrB_Info wf_buffer_fill(wf_buffer *to, uint64_t offset, const void *value, size_t size, uint64_t count) {
    if (count == 0) return GrB_SUCCESS;
    if ((size != 1 && size != 2 && size != 4 && size != 8) || offset % size != 0 || count > UINT64_MAX / size)
        return weft_fail(GrB_INVALID_VALUE,
                         "cannot fill %" PRIu64 " values of %zu bytes from offset %" PRIu64, count, size,
                         offset);
    WF_RETURN_IF_FAILED(check_range(to->size, offset, count * size));
    wf_device *device = to->device;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    return wf_device_leave_work(device, device->driver->fill(device, place(to, offset), value, size, count));
}

GrB_Info wf_buffer_zero(wf_buffer *to, uint64_t offset, uint64_t bytes) {
    const uint32_t zero = 0;
    size_t size = (offset | bytes) % sizeof zero == 0 ? sizeof zero : 1;
    return wf_buffer_fill(to, offset, &zero, size, bytes / size);
}

GrB_Info wf_staging_new(wf_staging **staging, wf_device *device, uint64_t bytes) {
    GrB_Info info;
    wf_staging *made = calloc(1, sizeof *made);
    if (!made) return weft_fail(GrB_OUT_OF_MEMORY, "no memory to describe a staging buffer");
    WEFT_TRY(pin(&made->memory, device, bytes ? bytes : 1));
    made->device = device;
    made->size = bytes;
    *staging = made;
    made = NULL;
done:
    free(made);
    return info;
}

void *wf_staging_data(const wf_staging *staging) {
    return staging->memory.host;
}

void wf_staging_free(wf_staging *staging) {
    if (!staging) return;
    /* A wait that fails marks the device lost, which the next call reports. */
    if (staging->used && !staging->device->lost) (void)wf_device_wait(staging->device);
    unpin(staging->device, staging->memory);
    free(staging);
}

static GrB_Info begin_staged(wf_buffer *buffer, uint64_t offset, wf_staging *staging, uint64_t staging_offset,
                             uint64_t bytes) {
    WF_RETURN_IF_FAILED(check_same_device(buffer->device, staging->device));
    WF_RETURN_IF_FAILED(check_range(buffer->size, offset, bytes));
    WF_RETURN_IF_FAILED(check_range(staging->size, staging_offset, bytes));
    staging->used = true;
    return GrB_SUCCESS;
}

/* Numbered after it is queued, so that a mark made by whoever has seen the number comes behind the copy. */
static GrB_Info end_staged(wf_queue queue, wf_buffer *buffer, GrB_Info info) {
    if (queue == WF_QUEUE_COPY) wf_raise_to(&buffer->last_copy, ++buffer->device->copies);
    return info;
}

GrB_Info wf_upload_staged(wf_queue queue, wf_buffer *to, uint64_t to_offset, wf_staging *from,
                          uint64_t from_offset, uint64_t bytes) {
    if (bytes == 0) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(begin_staged(to, to_offset, from, from_offset, bytes));
    if (queue == WF_QUEUE_COPY && to->recycled) {
        WF_RETURN_IF_FAILED(wf_queue_after_other(to->device, queue));
        to->recycled = false;
    }
    const char *host = (char *)from->memory.host + from_offset;
    return end_staged(queue, to, queue_write(queue, to, to_offset, host, bytes));
}

GrB_Info wf_download_staged(wf_queue queue, wf_staging *to, uint64_t to_offset, wf_buffer *from,
                            uint64_t from_offset, uint64_t bytes) {
    if (bytes == 0) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(begin_staged(from, from_offset, to, to_offset, bytes));
    wf_device *device = from->device;
    char *host = (char *)to->memory.host + to_offset;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_FROM_DEVICE, bytes);
    GrB_Info info = device->driver->read(device, queue, host, place(from, from_offset), bytes);
    return end_staged(queue, from, wf_device_leave_work(device, info));
}
