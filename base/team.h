/* Running tasks on a team of threads. A team may get fewer threads than it asked for, so loops run over tasks
 * and never assume its size. */
#ifndef WF_TEAM_H
#define WF_TEAM_H

#include "base/pool.h"

#include <stdint.h>

/* Runs body(context, task, thread) for each task below `tasks`, in any order; `thread` is below `threads`.
 * With one thread it is a plain loop. */
typedef void (*wf_task_body)(void *context, int64_t task, int thread);
void wf_run_tasks(int threads, int64_t tasks, wf_task_body body, void *context);

/* Runs rounds of one task for each thread, all in one team. After each round one thread calls `again`,
 * which tells whether another follows. It is for rounds too brief to repay a team each, and takes at most
 * WF_MAX_ROUND_THREADS threads. */
#define WF_MAX_ROUND_THREADS 64
void wf_run_rounds(int threads, wf_task_body body, bool (*again)(void *context), void *context);

#endif
