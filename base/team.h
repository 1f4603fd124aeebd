/* Running tasks on OpenMP threads. A region may get fewer threads than it asked for (inside a caller's own
 * region, say), so loops run over tasks and never assume a team's size. */
#ifndef WF_TEAM_H
#define WF_TEAM_H

#include <stdbool.h>
#include <stdint.h>

/* The set number of threads; or 1, inside a region from which OpenMP would start no more. */
int wf_threads_at_hand(void);

/* Runs body(context, task, thread) for each task below `tasks`, in any order; `thread` is below `threads`.
 * With one thread it is a plain loop that never enters the OpenMP runtime. */
typedef void (*wf_task_body)(void *context, int64_t task, int thread);
void wf_run_tasks(int threads, int64_t tasks, wf_task_body body, void *context);

/* Runs work(context, thread) on each thread of a region, where the caller could do all of it. With one
 * thread, or for a while if threads have lately been late, the caller takes it by steps instead: `step_alone`
 * tells whether work may remain. */
void wf_run_team(int threads, bool (*step_alone)(void *context), void (*work)(void *context, int thread),
                 void *context);

/* Runs rounds of one task for each thread, all in one region. After each round one thread calls `again`,
 * which tells whether another follows. It is for rounds too brief to repay a region each, and takes at most
 * WF_MAX_ROUND_THREADS threads. */
#define WF_MAX_ROUND_THREADS 64
void wf_run_rounds(int threads, wf_task_body body, bool (*again)(void *context), void *context);

#endif
