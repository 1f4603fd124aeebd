/* Tasks that are produced in parallel, a bounded distance ahead of a step that must take them in order. */
#ifndef WF_PIPELINE_H
#define WF_PIPELINE_H

#include "base/team.h"
#include "weft_runtime.h"

/* While one thread is in a long task, the others go on until the slots run out. */
#define WF_SLOTS_PER_THREAD 8

/* The items to set aside for each slot in an array that all share: whole cache lines, of any item size. */
static inline size_t wf_slot_length(int64_t items) {
    return ((size_t)items + 63) / 64 * 64;
}

/* A task has a slot to itself from the start of `produce` to the end of its last step. */
typedef struct {
    int64_t tasks;
    int threads, slots;
    void *context;
    void (*produce)(void *context, int64_t task, int slot, int thread);
    /* One task at a time, in order. Anything but GrB_SUCCESS ends the run and is its result. */
    GrB_Info (*in_order)(void *context, int64_t task, int slot);
    bool in_order_on_caller;
    /* In parallel again; may be NULL. */
    void (*finish)(void *context, int64_t task, int slot);
} wf_pipeline;

GrB_Info wf_pipeline_run(const wf_pipeline *pipeline);

/* Runs tasks on all threads. From a step in order, such as a stream's sink, where no team could start, the
 * pipeline's own threads take them before anything else. No other step may call it. */
void wf_pipeline_share(int64_t tasks, wf_task_body body, void *context);

#endif
