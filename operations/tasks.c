/* weft_run_tasks: a caller's independent tasks, side by side. */
#include "base/error.h"
#include "base/parallel.h"
#include "operations/call/checks.h"
#include "operations/call/dispatch.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    weft_task task;
    void *context;
    _Atomic GrB_Info failure;
    char text[WF_MESSAGE_BYTES]; /* of that failure, as error texts belong to threads */
} batch;

static void run_task(void *context, int64_t k, int thread) {
    (void)thread;
    batch *b = context;
    if (b->failure != GrB_SUCCESS) return;
    weft_fail(GrB_SUCCESS, "%s", ""); /* a task that sets no text must not pass on an older one */
    GrB_Info info = b->task(b->context, (uint64_t)k);
    if (info < GrB_SUCCESS && atomic_compare_exchange_strong(&b->failure, &(GrB_Info){GrB_SUCCESS}, info))
        snprintf(b->text, sizeof b->text, "%s", weft_last_error());
}

GrB_Info weft_run_tasks(weft_task task, void *context, uint64_t count) {
    WF_NEED_POINTER(task, "the task");
    if (count > GrB_INDEX_MAX)
        return weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " tasks are more than GrB_INDEX_MAX", count);
    batch b = {.task = task, .context = context};
    bool side_by_side = count > 1 && wf_dispatch_prefers_cpu();
    int threads = side_by_side ? (int)WF_MIN((uint64_t)wf_threads_at_hand(), count) : 1;
    wf_run_tasks(threads, (int64_t)count, run_task, &b);
    return b.failure == GrB_SUCCESS ? GrB_SUCCESS : weft_fail(b.failure, "%s", b.text);
}
