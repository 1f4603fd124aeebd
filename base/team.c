#include "base/team.h"

#include "base/parallel.h"

#include <stdatomic.h>

#define MAX_SHARES 64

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
    share shares[MAX_SHARES];
    int count = (int)WF_MIN(WF_MIN(threads, tasks), MAX_SHARES);
    for (int k = 0; k < count; k++) {
        atomic_init(&shares[k].next, wf_split(tasks, k, count));
        shares[k].end = wf_split(tasks, k + 1, count);
    }
    wf_run_team((int)WF_MIN(threads, tasks), take_tasks, &(sharing){shares, count, body, context});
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

static void take_rounds(void *context, int thread) {
    rounds *r = context;
    for (int64_t round; (round = r->round) != OVER;) {
        for (int k = 0; k < r->tasks && r->round == round; k++)
            try_task(r, round, (thread + k) % r->tasks, thread);
        for (wf_spin spin = {0}; r->round == round;)
            wf_spin_once(&spin);
    }
}

void wf_run_rounds(int threads, wf_task_body body, bool (*again)(void *context), void *context) {
    if (threads == 1) {
        do
            body(context, 0, 0);
        while (again(context));
        return;
    }
    rounds r = {.tasks = threads, .body = body, .again = again, .context = context};
    wf_run_team(threads, take_rounds, &r);
}
