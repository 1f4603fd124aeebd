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
    pthread_cond_t changed;
    ticket *tickets;                     /* by task, modulo the slots */
    int *free_slots, free_count;         /* a stack, so that spare slots stay out of the cache */
    int64_t started, ordered, finishing; /* the tasks that have begun, passed and begun each step */
    GrB_Info outcome;
} run;

static ticket *ticket_of(const run *r, int64_t task) {
    return &r->tickets[task % r->p->slots];
}

/* Each step is entered and left with the lock held, and tells whether it had anything to do. */

static bool step_in_order(run *r, int thread) {
    const wf_pipeline *p = r->p;
    int64_t task = r->ordered;
    ticket *next = ticket_of(r, task);
    if (!next->produced || (p->in_order_on_caller && thread != 0)) return false;
    next->produced = false;
    int slot = next->slot;
    pthread_mutex_unlock(&r->lock);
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
    pthread_mutex_unlock(&r->lock);
    r->p->finish(r->p->context, task, slot);
    pthread_mutex_lock(&r->lock);
    r->free_slots[r->free_count++] = slot;
    return true;
}

static bool step_produce(run *r, int thread) {
    if (r->started == r->p->tasks || r->free_count == 0) return false;
    int64_t task = r->started++;
    int slot = ticket_of(r, task)->slot = r->free_slots[--r->free_count];
    pthread_mutex_unlock(&r->lock);
    r->p->produce(r->p->context, task, slot, thread);
    pthread_mutex_lock(&r->lock);
    ticket_of(r, task)->produced = true;
    return true;
}

static bool step(run *r, int thread) {
    return step_in_order(r, thread) || step_finish(r) || step_produce(r, thread);
}

static bool is_over(const run *r) {
    return r->outcome != GrB_SUCCESS || r->finishing == r->p->tasks;
}

static bool step_alone(void *context) {
    run *r = context;
    pthread_mutex_lock(&r->lock);
    bool stepped = !is_over(r) && step(r, 0);
    pthread_mutex_unlock(&r->lock);
    return stepped;
}

static void work(void *context, int thread) {
    run *r = context;
    pthread_mutex_lock(&r->lock);
    while (!is_over(r)) {
        if (step(r, thread))
            pthread_cond_broadcast(&r->changed);
        else
            pthread_cond_wait(&r->changed, &r->lock);
    }
    pthread_mutex_unlock(&r->lock);
}

GrB_Info wf_pipeline_run(const wf_pipeline *pipeline) {
    run r = {.p = pipeline,
             .lock = PTHREAD_MUTEX_INITIALIZER,
             .changed = PTHREAD_COND_INITIALIZER,
             .tickets = wf_alloc_zero((size_t)pipeline->slots, sizeof *r.tickets),
             .free_slots = wf_alloc((size_t)pipeline->slots, sizeof *r.free_slots)};
    if (r.tickets && r.free_slots) {
        for (int slot = pipeline->slots; slot-- > 0;)
            r.free_slots[r.free_count++] = slot;
        wf_run_team(pipeline->threads, step_alone, work, &r);
    } else {
        r.outcome = GrB_OUT_OF_MEMORY;
    }
    pthread_cond_destroy(&r.changed);
    pthread_mutex_destroy(&r.lock);
    wf_free(r.tickets);
    wf_free(r.free_slots);
    return r.outcome;
}
