#include "base/team.h"

#include "base/parallel.h"

#include <omp.h>
#include <stdatomic.h>

#define MAX_SHARES 64

/* A region ends only when every thread has come, and one that another process has displaced comes a time
 * slice late. Late starts may take an eighth of the time. Past that, regions do their first millisecond
 * alone. */
#define LATE_SECONDS 1e-3
#define ALONE_SECONDS 1e-3
#define SECONDS_PER_DELAY 8
#define FORGIVEN_SECONDS 0.2 /* new threads start late a few times, and any thread now and then */

static _Atomic double repaid_at; /* when the delays so far will be that eighth */

int wf_threads_at_hand(void) {
    return omp_get_active_level() < omp_get_max_active_levels() ? wf_settings.threads : 1;
}

static void note_start(double start) {
    double now = wf_seconds(), owed = WF_MAX(repaid_at - now, 0) + SECONDS_PER_DELAY * (now - start);
    if (now - start > LATE_SECONDS) repaid_at = now + WF_MIN(owed, 2 * FORGIVEN_SECONDS);
}

/* Each thread starts on consecutive tasks of its own, so that one call finds in its cache what the last one
 * left there. Then it helps the others. */
typedef struct {
    _Alignas(64) _Atomic int64_t next;
    int64_t end;
} share;

static void take_tasks(share *shares, int count, wf_task_body body, void *context, int thread) {
    for (int k = 0; k < count; k++) {
        share *s = &shares[(thread + k) % count];
        for (int64_t task; s->next < s->end && (task = s->next++) < s->end;)
            body(context, task, thread);
    }
}

void wf_run_tasks(int threads, int64_t tasks, wf_task_body body, void *context) {
    if (threads == 1 || tasks <= 1) {
        for (int64_t task = 0; task < tasks; task++)
            body(context, task, 0);
        return;
    }
    int64_t done = 0;
    double called = wf_seconds(), start = called;
    bool crowded = repaid_at - called > FORGIVEN_SECONDS;
    for (; crowded && start - called < ALONE_SECONDS && done < tasks; start = wf_seconds())
        body(context, done++, 0);
    if (done == tasks) return;
    share shares[MAX_SHARES];
    int count = WF_MIN(threads, MAX_SHARES);
    for (int k = 0; k < count; k++) {
        atomic_init(&shares[k].next, done + wf_split(tasks - done, k, count));
        shares[k].end = done + wf_split(tasks - done, k + 1, count);
    }
#pragma omp parallel num_threads(threads)
    {
        note_start(start);
        take_tasks(shares, count, body, context, omp_get_thread_num());
    }
}
