/* One line of progress on standard error. A thread redraws it, so that it also moves during a long call. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

/* Seconds on a clock that never steps back. */
double cli_now(void);

/* Does nothing unless standard error is a terminal. Nothing is drawn for a run of under half a second. */
void cli_progress_start(void);

/* `stage` must outlive the line. `fraction` is the share of it that is done, or negative if unknown. */
void cli_progress(const char *stage, double fraction);

/* The same for a stage that may end early, so that the time left is an upper bound. */
void cli_progress_at_least(const char *stage, double fraction);

/* Erases the line, for good. Harmless if it was never started. */
void cli_progress_stop(void);

/* Erases the line from a signal handler. */
void cli_progress_erase(void);

#endif
