#include "base/pipeline.h"

#include "base/memory.h"
#include "base/team.h"

#include <pthread.h>

/* A task that has begun, and has not begun its last step. */
typedef struct {
    int slot;
    bool produced;
} ticket;

typedef struct {
    const wf_pipeline *p;
    pthread_mutex_t lock;
    pthread_cond_t wakes[3]; /* the caller, any other thread, and one that has shared out tasks */
    bool caller_sleeps;
    ticket *tickets;                     /* by task, modulo the slots */
    int *free_slots, free_count;         /* a stack, so that spare slots stay out of the cache */
    int64_t started, ordered, finishing; /* the tasks that have begun, passed and begun each step */
    GrB_Info outcome;
    struct {
        wf_task_body body;
        void *context;
        int64_t tasks, taken, done;
    } shared; /* by the step in order */
} run;

/* The run in whose team this thread works, and its number there. */
static _Thread_local run *joined;
static _Thread_local int joined_as;

static ticket *ticket_of(const run *r, int64_t task) {
    return &r->tickets[task % r->p->slots];
}

static bool caller_must_step(const run *r) {
    return r->p->in_order_on_caller && ticket_of(r, r->ordered)->produced;
}

static bool has_step_for_any(const run *r) {
    return r->shared.taken < r->shared.tasks || r->finishing < r->ordered ||
           (r->started < r->p->tasks && r->free_count > 0) ||
           (!r->p->in_order_on_caller && ticket_of(r, r->ordered)->produced);
}

/* Wakes one sleeper if there is a step left for it. That one does the same before its own step, so as many
 * wake as there are steps. */
static void unlock(run *r) {
    bool for_any = has_step_for_any(r);
    if (r->caller_sleeps && (for_any || caller_must_step(r))) {
        r->caller_sleeps = false;
        pthread_cond_signal(&r->wakes[0]);
    } else if (for_any) {
        pthread_cond_signal(&r->wakes[1]);
    }
    pthread_mutex_unlock(&r->lock);
}

/* Each step is entered and left with the lock held, and tells whether it had anything to do. */

static bool step_in_order(run *r, int thread) {
    const wf_pipeline *p = r->p;
    int64_t task = r->ordered;
    ticket *next = ticket_of(r, task);
    if (!next->produced || (p->in_order_on_caller && thread != 0)) return false;
    next->produced = false;
    int slot = next->slot;
    unlock(r);
    GrB_Info info = p->in_order(p->context, task, slot);
    pthread_mutex_lock(&r->lock);
    r->outcome = info;
    r->ordered++;
    if (!p->finish) {
        r->free_slots[r->free_count++] = slot;
        r->finishing++;
    }
    return true;
}

static bool step_finish(run *r) {
    if (r->finishing == r->ordered) return false;
    int64_t task = r->finishing++;
    int slot = ticket_of(r, task)->slot;
    unlock(r);
    r->p->finish(r->p->context, task, slot);
    pthread_mutex_lock(&r->lock);
    r->free_slots[r->free_count++] = slot;
    return true;
}

static bool step_produce(run *r, int thread) {
    if (r->started == r->p->tasks || r->free_count == 0) return false;
    int64_t task = r->started++;
    int slot = ticket_of(r, task)->slot = r->free_slots[--r->free_count];
    unlock(r);
    r->p->produce(r->p->context, task, slot, thread);
    pthread_mutex_lock(&r->lock);
    ticket_of(r, task)->produced = true;
    return true;
}

static bool step_shared(run *r, int thread) {
    if (r->shared.taken == r->shared.tasks) return false;
    int64_t task = r->shared.taken++;
    unlock(r);
    r->shared.body(r->shared.context, task, thread);
    pthread_mutex_lock(&r->lock);
    if (++r->shared.done == r->shared.tasks) pthread_cond_signal(&r->wakes[2]);
    return true;
}

void wf_pipeline_share(int64_t tasks, wf_task_body body, void *context) {
    run *r = joined;
    if (!r || tasks <= 1) {
        int threads = wf_threads_at_hand();
        wf_run_tasks(tasks < threads ? (int)tasks : threads, tasks, body, context);
        return;
    }
    pthread_mutex_lock(&r->lock);
    r->shared.body = body;
    r->shared.context = context;
    r->shared.tasks = tasks;
    r->shared.taken = r->shared.done = 0;
    while (r->shared.done < tasks)
        if (!step_shared(r, joined_as)) pthread_cond_wait(&r->wakes[2], &r->lock);
    pthread_mutex_unlock(&r->lock);
}

static bool step(run *r, int thread) {
    return step_shared(r, thread) || step_in_order(r, thread) || step_finish(r) || step_produce(r, thread);
}

static bool is_over(const run *r) {
    return r->outcome != GrB_SUCCESS || r->finishing == r->p->tasks;
}

static void work(void *context, int thread) {
    run *r = context, *outer = joined;
    int outer_thread = joined_as;
    if (r->p->threads > 1) {
        joined = r;
        joined_as = thread;
    }
    pthread_mutex_lock(&r->lock);
    while (!is_over(r)) {
        if (step(r, thread)) continue;
        if (thread == 0)
            r->caller_sleeps = true;
        else if (caller_must_step(r))
            pthread_cond_signal(&r->wakes[0]);
        pthread_cond_wait(&r->wakes[thread > 0], &r->lock);
    }
    pthread_cond_signal(&r->wakes[0]);
    pthread_cond_broadcast(&r->wakes[1]);
    pthread_mutex_unlock(&r->lock);
    joined = outer;
    joined_as = outer_thread;
}

GrB_Info wf_pipeline_run(const wf_pipeline *pipeline) {
    run r = {.p = pipeline,
             .lock = PTHREAD_MUTEX_INITIALIZER,
             .wakes = {PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER, PTHREAD_COND_INITIALIZER},
             .tickets = wf_alloc_zero((size_t)pipeline->slots, sizeof *r.tickets),
             .free_slots = wf_alloc((size_t)pipeline->slots, sizeof *r.free_slots)};
    if (r.tickets && r.free_slots) {
        for (int slot = pipeline->slots; slot-- > 0;)
            r.free_slots[r.free_count++] = slot;
        wf_run_team(pipeline->threads, work, &r);
    } else {
        r.outcome = GrB_OUT_OF_MEMORY;
    }
    for (int k = 0; k < 3; k++)
        pthread_cond_destroy(&r.wakes[k]);
    pthread_mutex_destroy(&r.lock);
    wf_free(r.tickets);
    wf_free(r.free_slots);
    return r.outcome;
}
