/* Entering a device, losing it, and ordering its queues. */
#include "base/error.h"
#include "device/driver.h"

#include <stdio.h>
#include <stdlib.h>

struct wf_event {
    wf_device *device;
    void *mark;
    uint64_t ticket; /* 0 on the copy queue */
    uint64_t copies; /* those that it comes behind; 0 on the compute queue */
};

bool wf_device_is_lost(const wf_device *device) {
    return device->lost;
}

GrB_Info wf_device_check(const wf_device *device) {
    return device->lost ? weft_fail(GrB_PANIC, "%s: %s", device->facts.label, device->loss) : GrB_SUCCESS;
}

static void latch_loss(wf_device *device, bool injected) {
    pthread_mutex_lock(&device->loss_lock);
    if (!device->lost) {
        snprintf(device->loss, sizeof device->loss, "the device was lost (%s)", weft_last_error());
        device->loss_injected = injected;
        device->lost = true;
    }
    pthread_mutex_unlock(&device->loss_lock);
}

/* Whatever still runs on a lost device must end before the memory that it uses is reused or freed. */
static void settle(wf_device *device) {
    for (wf_queue queue = 0; queue < WF_QUEUE_COUNT; queue++)
        (void)device->driver->drain(device, queue);
    device->unsettled = false;
}

GrB_Info wf_device_enter(wf_device *device) {
    WF_RETURN_IF_FAILED(wf_device_check(device));
    if (!device->driver->enter || device->driver->enter(device) == GrB_SUCCESS) return GrB_SUCCESS;
    device->unsettled = true;
    latch_loss(device, false);
    return wf_device_check(device);
}

static GrB_Info leave(wf_device *device, GrB_Info info, bool injected) {
    if (info == GrB_PANIC) {
        latch_loss(device, injected);
        settle(device);
    }
    if (device->driver->leave) device->driver->leave();
    return info == GrB_PANIC ? wf_device_check(device) : info;
}

GrB_Info wf_device_leave(wf_device *device, GrB_Info info) {
    return leave(device, info, false);
}

GrB_Info wf_device_enter_for_work(wf_device *device) {
    WF_RETURN_IF_FAILED(wf_device_enter(device));
    if (device->calls_until_loss < 0 || device->calls_until_loss-- != 0) return GrB_SUCCESS;
    return leave(device, weft_fail(GrB_PANIC, "an injected fault"), true);
}

GrB_Info wf_device_leave_work(wf_device *device, GrB_Info info) {
    device->queued++;
    /* Another thread may have lost and settled the device just before this work was queued. */
    info = wf_device_leave(device, device->lost ? GrB_PANIC : info);
    if (info == GrB_OUT_OF_MEMORY) WF_RETURN_IF_FAILED(wf_pool_trim(device));
    return info;
}

bool wf_device_enter_to_free(wf_device *device) {
    if (device->driver->enter && device->driver->enter(device) != GrB_SUCCESS) return false;
    if (device->unsettled) settle(device);
    return true;
}

void wf_device_lose_after(wf_device *device, int64_t successes) {
    device->calls_until_loss = successes;
    if (successes < 0 && device->loss_injected) device->lost = false;
}

GrB_Info wf_event_record(wf_event **event, wf_device *device, wf_queue queue) {
    GrB_Info info;
    wf_event *made = calloc(1, sizeof *made);
    if (!made) return weft_fail(GrB_OUT_OF_MEMORY, "no memory for an event");
    made->device = device;
    if (queue == WF_QUEUE_COPY) made->copies = device->copies;
    WEFT_TRY(wf_device_enter(device));
    WEFT_TRY(wf_device_leave(device, device->driver->record(device, queue, &made->mark)));
    /* Taken after recording: whoever sees this ticket issued and then drains the queue has passed the mark.
     */
    if (queue == WF_QUEUE_COMPUTE) made->ticket = ++device->tickets;
    *event = made;
    made = NULL;
done:
    free(made);
    return info;
}

bool wf_event_is_known_done(const wf_event *event) {
    return event->ticket != 0 && event->ticket <= event->device->reached;
}

GrB_Info wf_event_wait(wf_event *event) {
    wf_device *device = event->device;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_WAITS, 1);
    WF_RETURN_IF_FAILED(wf_device_leave(device, device->driver->await(device, event->mark)));
    wf_raise_to(&device->copied, event->copies);
    return GrB_SUCCESS;
}

GrB_Info wf_queue_after(wf_queue queue, wf_event *event) {
    wf_device *device = event->device;
    WF_RETURN_IF_FAILED(wf_device_enter(device));
    return wf_device_leave(device, device->driver->follow(device, queue, event->mark));
}

void wf_event_free(wf_event *event) {
    if (!event) return;
    if (wf_device_enter_to_free(event->device)) {
        event->device->driver->forget(event->mark);
        wf_device_leave(event->device, GrB_SUCCESS);
    }
    free(event);
}

GrB_Info wf_queue_after_other(wf_device *device, wf_queue queue) {
    wf_event *event = NULL;
    GrB_Info info =
        wf_event_record(&event, device, queue == WF_QUEUE_COPY ? WF_QUEUE_COMPUTE : WF_QUEUE_COPY);
    if (event) info = wf_queue_after(queue, event);
    wf_event_free(event);
    return info;
}

/* Leaves the device, which the caller has entered. */
static GrB_Info drain_and_leave(wf_device *device) {
    GrB_Info info;
    uint64_t ticket = device->tickets, copies = device->copies, queued = device->queued;
    WEFT_TRY(device->driver->drain(device, WF_QUEUE_COMPUTE));
    WEFT_TRY(device->driver->drain(device, WF_QUEUE_COPY));
    wf_raise_to(&device->reached, ticket);
    wf_raise_to(&device->copied, copies);
    wf_raise_to(&device->finished, queued);
done:
    return wf_device_leave(device, info);
}

GrB_Info wf_device_drain(wf_device *device) {
    WF_RETURN_IF_FAILED(wf_device_enter(device));
    return drain_and_leave(device);
}

GrB_Info wf_device_wait(wf_device *device) {
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_WAITS, 1);
    return drain_and_leave(device);
}

GrB_Info wf_device_finish(wf_device *device) {
    return device->finished == device->queued ? wf_device_check(device) : wf_device_wait(device);
}
