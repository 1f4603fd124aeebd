/* Runs the standard programs. Each trial is a fresh process, which pays for its pages as a user's would. */
#include "bench/programs/common.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

uint64_t seed;

static const program *const lists[] = {applications, transformations};
static double elapsed, processor_time;

static double processor_clock(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

void start(void) {
    processor_time -= processor_clock();
    elapsed -= now();
}

void stop(void) {
    elapsed += now();
    processor_time += processor_clock();
}

bool is_chosen(const char *name) {
    const char *list = getenv("WEFT_BENCH_ONLY");
    if (!list || !*list) return true;
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0) return true;
    }
    return false;
}

void print_checksum(double checksum) {
    printf("checksum checksum %.17g\n", checksum);
}

/* _exit, so that a leak checker does not report them. */
void leave_objects_and_exit(void) {
    _exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

void time_program(const worker_request *request) {
    for (size_t l = 0; l < COUNT_OF(lists); l++) {
        for (const program *p = lists[l]; p->name; p++) {
            if (strcmp(p->name, request->stem) != 0) continue;
            print_checksum(p->run(p->argument));
            printf("time %.9g\ncpu %.9g\n", elapsed, processor_time);
            leave_objects_and_exit();
        }
    }
    die("there is no program %s", request->stem);
}

/* The child writes to this process's output, and does not outlive it. */
static void run_in_fresh_process(const char *name) {
    char self[PATH_MAX];
    int status;
    fflush(stdout);
    pid_t child = realpath("/proc/self/exe", self) ? fork() : -1;
    if (child < 0) die("cannot start %s: %s", name, strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execl(self, self, "program", name, "1", "0", (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    if (waitpid(child, &status, 0) < 0 || status != 0) die("the program %s failed", name);
}

void time_programs(const worker_request *request) {
    bool any = false;
    for (size_t l = 0; l < COUNT_OF(lists); l++) {
        for (const program *p = lists[l]; p->name; p++) {
            if (!is_chosen(p->name)) continue;
            any = true;
            printf("row %s\n", p->name);
            for (int trial = 0; trial < request->trials; trial++)
                run_in_fresh_process(p->name);
        }
    }
    if (!any) die("no program is named by --only");
}
