#include "cli/common/progress.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "cli/common/text.h"

enum { BAR_WIDTH = 24, FIRST_DRAW_MS = 500, REDRAW_MS = 200 };

static struct {
    pthread_mutex_t lock;
    pthread_cond_t wake;
    pthread_t thread;
    bool running, at_least;
    atomic_bool drawn;
    const char *stage;
    double began, fraction, reported; /* `reported` is when `fraction` last changed */
} line = {.lock = PTHREAD_MUTEX_INITIALIZER, .wake = PTHREAD_COND_INITIALIZER};

double cli_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void describe(char *text, size_t size) {
    double now = cli_now(), done = fmin(line.fraction, 1);
    if (done < 1e-4) {
        snprintf(text, size, "%s, %s so far", line.stage,
                 cli_duration(fmax(1, round(now - line.began))).text);
        return;
    }
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(done * BAR_WIDTH) ? '#' : '.';
    double end = line.began + (line.reported - line.began) / done;
    snprintf(text, size, "%s [%s] %3d%%, %s %s left", line.stage, bar, (int)(100 * done),
             line.at_least ? "up to" : "about", cli_duration(fmax(1, round(end - now))).text);
}

static void draw(void) {
    /* A job in the background leaves the terminal to the one in front. */
    pid_t front = tcgetpgrp(STDERR_FILENO);
    if (!line.stage || (front > 0 && front != getpgrp())) return;
    char text[256];
    describe(text, sizeof text);
    struct winsize window = {0};
    int width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
    line.drawn = true;
    fprintf(stderr, "\r%.*s\033[K", width - 1, text);
}

static void *redraw(void *unused) {
    pthread_mutex_lock(&line.lock);
    for (long pause = FIRST_DRAW_MS; line.running; pause = REDRAW_MS) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += pause * 1000000;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        if (pthread_cond_timedwait(&line.wake, &line.lock, &until) != 0 && line.running) draw();
    }
    pthread_mutex_unlock(&line.lock);
    return unused;
}

void cli_progress_start(void) {
    const char *terminal = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0)) return;
    line.running = true;
    if (pthread_create(&line.thread, NULL, redraw, NULL) != 0) line.running = false;
}

static void update(const char *stage, double fraction, bool at_least) {
    if (!line.running) return;
    pthread_mutex_lock(&line.lock);
    line.reported = cli_now();
    if (!line.stage || strcmp(stage, line.stage) != 0) line.began = line.reported;
    line.stage = stage;
    line.fraction = fraction;
    line.at_least = at_least;
    pthread_mutex_unlock(&line.lock);
}

void cli_progress(const char *stage, double fraction) {
    update(stage, fraction, false);
}

void cli_progress_at_least(const char *stage, double fraction) {
    update(stage, fraction, true);
}

void cli_progress_stop(void) {
    if (!line.running) return;
    pthread_mutex_lock(&line.lock);
    line.running = false;
    pthread_cond_signal(&line.wake);
    pthread_mutex_unlock(&line.lock);
    pthread_join(line.thread, NULL);
    cli_progress_erase();
}

void cli_progress_erase(void) {
    static const char erase[] = "\r\033[K";
    if (line.drawn && write(STDERR_FILENO, erase, sizeof erase - 1) > 0) line.drawn = false;
}
