#include "base/team.h"

#include "base/parallel.h"

#include <omp.h>
#include <sched.h>
#include <stdatomic.h>

#define MAX_SHARES 64
#define SPINS_PER_LOOK 16384 /* at the clock */

/* A region ends only when every thread has come and gone, and one that another process has displaced does so
 * a time slice late. Such delays may take an eighth of the time. Past that, brief work is done alone. */
#define LATE_SECONDS 1e-3
#define BRIEF_SECONDS 8e-3 /* two slices */
#define SECONDS_PER_DELAY 8
#define FORGIVEN_SECONDS 0.2 /* new threads start late a few times, and any thread now and then */

static _Atomic double repaid_at; /* when the delays so far will be that eighth */

int wf_threads_at_hand(void) {
    if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
    const int *own = wf_context_threads;
    return own && *own > 0 ? WF_MIN(*own, WEFT_MAX_THREADS) : wf_settings.threads;
}

/* One long pause, as of a whole virtual machine, counts as no more than two slices. */
static void note_wait(double start) {
    double now = wf_seconds(), delay = WF_MIN(now - start, BRIEF_SECONDS);
    if (delay <= LATE_SECONDS) return;
    repaid_at = now + WF_MIN(WF_MAX(repaid_at - now, 0) + SECONDS_PER_DELAY * delay, 2 * FORGIVEN_SECONDS);
}

static void run_region(int threads, double start, void (*work)(void *context, int thread), void *context) {
    _Atomic double ended = start; /* the work of the last thread */
#pragma omp parallel num_threads(threads)
    {
        note_wait(start);
        work(context, omp_get_thread_num());
        atomic_store_explicit(&ended, wf_seconds(), memory_order_relaxed);
    }
    note_wait(ended);
}

static bool delays_abound(double now) {
    return repaid_at - now > FORGIVEN_SECONDS;
}

/* Each thread starts on consecutive tasks of its own, so that one call finds in its cache what the last one
 * left there. Then it helps the others. */
typedef struct {
    _Alignas(64) _Atomic int64_t next;
    int64_t end;
} share;

typedef struct {
    share *shares;
    int count;
    wf_task_body body;
    void *context;
} sharing;

static void take_tasks(void *context, int thread) {
    const sharing all = *(const sharing *)context;
    for (int k = 0; k < all.count; k++) {
        share *s = &all.shares[(thread + k) % all.count];
        for (int64_t task; s->next < s->end && (task = s->next++) < s->end;)
            all.body(all.context, task, thread);
    }
}

void wf_run_tasks(int threads, int64_t tasks, wf_task_body body, void *context) {
    if (threads == 1 || tasks <= 1) {
        for (int64_t task = 0; task < tasks; task++)
            body(context, task, 0);
        return;
    }
    int64_t done = 0;
    double began = wf_seconds(), start = began;
    for (bool alone = delays_abound(began); alone && done < tasks;) {
        body(context, done++, 0);
        start = wf_seconds();
        alone = (start - began) / (double)done * (double)(tasks - done) < BRIEF_SECONDS;
    }
    if (done == tasks) return;
    share shares[MAX_SHARES];
    int count = WF_MIN(threads, MAX_SHARES);
    for (int k = 0; k < count; k++) {
        atomic_init(&shares[k].next, done + wf_split(tasks - done, k, count));
        shares[k].end = done + wf_split(tasks - done, k + 1, count);
    }
    run_region(threads, start, take_tasks, &(sharing){shares, count, body, context});
}

void wf_run_team(int threads, bool (*step_alone)(void *context), void (*work)(void *context, int thread),
                 void *context) {
    while (threads == 1)
        if (!step_alone(context)) return;
    double start = wf_seconds();
    const double until = delays_abound(start) ? start + BRIEF_SECONDS : start;
    while (start < until) {
        if (!step_alone(context)) return;
        start = wf_seconds();
    }
    run_region(threads, start, work, context);
}

/* A round ends when its tasks are done, whoever did them, so none waits for a thread that is away. */
typedef struct {
    struct {
        _Alignas(64) _Atomic int64_t rounds; /* in which the task has been taken */
    } taken[WF_MAX_ROUND_THREADS];
    _Atomic int64_t round; /* OVER after the last */
    _Atomic int done;
    int tasks;
    wf_task_body body;
    bool (*again)(void *context);
    void *context;
} rounds;

#define OVER (-1)

static void try_task(rounds *r, int64_t round, int task, int thread) {
    _Atomic int64_t *taken = &r->taken[task].rounds;
    if (*taken != round || !atomic_compare_exchange_strong(taken, &(int64_t){round}, round + 1)) return;
    r->body(r->context, task, thread);
    if (++r->done < r->tasks) return;
    atomic_store_explicit(&r->done, 0, memory_order_relaxed);
    atomic_store_explicit(&r->round, r->again(r->context) ? round + 1 : OVER, memory_order_release);
}

/* A long wait means that a thread was displaced in its task. It counts as late, and may need this core. */
static void await_round(const rounds *r, int64_t round) {
    double start = 0;
    for (unsigned spins = 1; r->round == round; spins++) {
        if (spins % SPINS_PER_LOOK != 0) continue;
        if (start == 0) start = wf_seconds();
        if (wf_seconds() - start > LATE_SECONDS / 4) sched_yield();
    }
    if (start > 0) note_wait(start);
}

static void take_round(rounds *r, int64_t round, int thread) {
    for (int k = 0; k < r->tasks && r->round == round; k++)
        try_task(r, round, (thread + k) % r->tasks, thread);
    await_round(r, round);
}

static bool take_round_alone(void *context) {
    rounds *r = context;
    take_round(r, r->round, 0);
    return r->round != OVER;
}

static void take_rounds(void *context, int thread) {
    rounds *r = context;
    for (int64_t round; (round = r->round) != OVER;)
        take_round(r, round, thread);
}

void wf_run_rounds(int threads, wf_task_body body, bool (*again)(void *context), void *context) {
    if (threads == 1) {
        do
            body(context, 0, 0);
        while (again(context));
        return;
    }
    rounds r = {.tasks = threads, .body = body, .again = again, .context = context};
    wf_run_team(threads, take_round_alone, take_rounds, &r);
}
