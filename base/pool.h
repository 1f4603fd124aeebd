/* The threads that help a caller. Each calling thread has a pool of its own, which grows on demand.
 *
 * They are POSIX threads, since OpenMP's runtime exits if one cannot start, hangs after a fork, and makes the
 * caller wait for every thread, even one that another process has displaced. OpenMP's settings still apply:
 * OMP_NUM_THREADS, OMP_PROC_BIND and OMP_PLACES, OMP_WAIT_POLICY, and its limit on nesting. */
#ifndef WF_POOL_H
#define WF_POOL_H

#include <stdbool.h>

/* The set number of threads; or 1 inside a team, or inside an OpenMP region that may not nest. */
int wf_threads_at_hand(void);

/* Runs work(context, 0) on the caller's thread, and offers it to the threads from 1 to threads - 1. An offer
 * that is still open when the caller's own call returns is withdrawn, so that call must be able to do all the
 * work. Returns when every thread that took part has finished. */
void wf_run_team(int threads, void (*work)(void *context, int thread), void *context);

/* One turn of a loop that waits for another thread; `turns` starts at 0. Tells whether the wait has lasted so
 * long that sleeping would be better. */
typedef struct {
    unsigned turns;
    double since;
} wf_spin;
bool wf_spin_once(wf_spin *spin);

/* Ends the calling thread's helpers. */
void wf_close_pool(void);

#endif
