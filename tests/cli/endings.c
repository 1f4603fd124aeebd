/* Runs that end early: an interrupt, a full disk, a closed pipe. And progress, which they must erase. */
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/iterations.h"
#include "tests/cli/harness.h"

enum { PATIENCE_MS = 120000 };

static int write_earlier_output(void **state) {
    (void)state;
    mkdir("out", 0755);
    write_file("out/t.tsv", "earlier\n");
    return 0;
}

static void assert_only_earlier_output(void) {
    glob_t found;
    assert_int_equal(glob("out/*", GLOB_PERIOD, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 3); /* with . and .. */
    globfree(&found);
    assert_string_equal(read_file("out/t.tsv"), "earlier\n");
}

/* Reads until the text has come. False if the writer ends or falls silent first. */
static bool await_text(int descriptor, const char *wanted) {
    char seen[4096] = "";
    size_t size = 0, keep = strlen(wanted);
    while (!strstr(seen, wanted)) {
        if (size > keep) {
            memmove(seen, seen + size - keep, keep);
            size = keep;
        }
        if (poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, PATIENCE_MS) != 1) return false;
        ssize_t count = read(descriptor, seen + size, sizeof seen - size - 1);
        if (count <= 0) return false;
        size += (size_t)count;
        seen[size] = '\0';
    }
    return true;
}

/* Runs the command on a terminal until its progress shows the text, and ends it by the signal. */
static void interrupt_once_shown(const char *command, const char *text, int signal) {
    setenv("TERM", "xterm", 1);
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0) {
        print_message("no pseudo-terminal can be opened\n");
        skip();
    }
    assert_true(grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    char arguments[200];
    snprintf(arguments, sizeof arguments, "%s -o out/t.tsv 2>%s", command, ptsname(terminal));
    pid_t process = start_weft(arguments);
    bool shown = await_text(terminal, text);
    kill(process, signal);
    bool erased = await_text(terminal, "\r\033[K");
    assert_int_equal(await_weft(process)->status, 128 + signal);
    assert_true(shown && erased);
    close(terminal);
    assert_only_earlier_output();
}

static void a_signal_erases_progress_and_keeps_the_earlier_file(void **state) {
    (void)state;
    interrupt_once_shown("project rmat:10 --trials 100000", " left\033[K", SIGINT);
    interrupt_once_shown("project rmat:10 --trials 100000", " left\033[K", SIGTERM);
}

static void pagerank_estimates_the_time_left(void **state) {
    (void)state;
    interrupt_once_shown("pagerank rmat:10 --iterations 10000000", "pagerank [", SIGINT);
    interrupt_once_shown("pagerank grid:1200 --damping 1 --tolerance 1e-300 --threads 1", "%, up to ",
                         SIGINT);
}

static void the_damping_bounds_the_iterations_that_progress_expects(void **state) {
    (void)state;
    assert_int_equal(cli_most_iterations(&(weft_pagerank_options){0}), 118);
    assert_int_equal(cli_most_iterations(&(weft_pagerank_options){.iterations = 5000}), 5000);
    assert_int_equal(cli_most_iterations(&(weft_pagerank_options){.has_damping = true, .damping = 0}), 1);
    assert_int_equal(cli_most_iterations(&(weft_pagerank_options){.has_damping = true, .damping = 1}), 1000);
    /* Rank swings between a star's centre and its leaves, which is about as slow as convergence can be. One
     * edge leads only one way, since undirected graphs are accelerated. */
    write_file(
        "star.txt",
        "0 1\n0 2\n0 3\n0 4\n0 5\n0 6\n0 7\n0 8\n0 9\n1 0\n2 0\n3 0\n4 0\n5 0\n6 0\n7 0\n8 0\n9 0\n10 0\n");
    assert_in_range(whole(summary("pagerank star.txt"), "iterations"), 115, 118);
}

static void a_failed_write_keeps_the_earlier_file(void **state) {
    (void)state;
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1 << 16, usual.rlim_max});
    pid_t process = start_weft("project rmat:9 -o out/t.tsv");
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_int_equal(await_weft(process)->status, 1);
    assert_holds(last_outcome()->err, "out/t.tsv");
    assert_only_earlier_output();

    refused(1, "No space left", "bfs grid:9 -o - >/dev/full");
    refused(1, "No space left", "bfs grid:9 >/dev/full");
    refused(1, "nowhere/t.tsv", "bfs grid:9 -o nowhere/t.tsv");
}

static void bad_input_keeps_the_earlier_file(void **state) {
    (void)state;
    write_file("bad.txt", "0 1\n1 2\n2\n");
    refused(1, "bad.txt:3", "bfs bad.txt -o out/t.tsv");
    refused(1, "budget of 100 bytes is too small", "project rmat:12 --memory 100 -o out/t.tsv");
    assert_only_earlier_output();
}

static void a_closed_pipe_ends_the_run_in_silence(void **state) {
    (void)state;
    assert_int_equal(mkfifo("pipe", 0600), 0);
    int reader = open("pipe", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    pid_t process = start_weft("project rmat:11 -o - >pipe");
    bool began = await_text(reader, "source\ttarget\tweight\n");
    close(reader);
    assert_int_equal(await_weft(process)->status, 128 + SIGPIPE);
    assert_true(began);
    assert_string_equal(last_outcome()->err, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_signal_erases_progress_and_keeps_the_earlier_file, write_earlier_output),
        cmocka_unit_test_setup(pagerank_estimates_the_time_left, write_earlier_output),
        cmocka_unit_test(the_damping_bounds_the_iterations_that_progress_expects),
        cmocka_unit_test_setup(a_failed_write_keeps_the_earlier_file, write_earlier_output),
        cmocka_unit_test_setup(bad_input_keeps_the_earlier_file, write_earlier_output),
        cmocka_unit_test(a_closed_pipe_ends_the_run_in_silence),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
