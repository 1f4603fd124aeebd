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

static void many_searches_estimate_the_time_left(void **state) {
    (void)state;
    interrupt_once_shown("closeness grid:150 --threads 1", "%, about ", SIGINT);
    interrupt_once_shown("betweenness grid:150 --threads 1", "%, about ", SIGINT);
}

static void an_output_never_replaces_an_input(void **state) {
    (void)state;
    write_file("g.tsv", "1\t2\n");
    write_file("h.tsv", "1\t2\n");
    write_file("pair.e", "1 2\n");
    write_file("pair.v", "1\n2\n");
    assert_true(symlink("g.tsv", "soft.tsv") == 0 && link("g.tsv", "hard.tsv") == 0);
    static const char *const runs[] = {
        "pagerank g.tsv -o g.tsv",
        "pagerank g.tsv -o out/../g.tsv",
        "pagerank g.tsv -o soft.tsv",
        "pagerank soft.tsv -o hard.tsv",
        "pagerank - -o g.tsv <g.tsv",
        "pagerank g.tsv:member -o g.tsv",
        "info g.tsv --plot ./g.tsv",
        "convert g.tsv g.tsv",
        "match h.tsv --pattern g.tsv -o g.tsv",
        "match h.tsv --pattern h.tsv --labels g.tsv --pattern-labels h.tsv -o g.tsv",
        "pagerank h.tsv --personalize g.tsv -o g.tsv",
        "bfs pair.e -o pair.v"};
    for (size_t k = 0; k < sizeof runs / sizeof *runs; k++)
        refused(2, "would overwrite the input", "%s", runs[k]);
    assert_string_equal(read_file("g.tsv"), "1\t2\n");
    refused(2, "the same file", "info g.tsv --plot new -o out/../new");
    summary("pagerank g.tsv -o h.tsv");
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
    write_file("vast.mtx",
               "%%MatrixMarket matrix coordinate pattern general\n5000000000 5000000000 1\n1 2\n");
    refused(1, "at most 2^31 - 1", "bfs vast.mtx --source 1 -o out/t.tsv");
    summary("bfs vast.mtx --source 1 -o levels.mtx");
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
        cmocka_unit_test_setup(many_searches_estimate_the_time_left, write_earlier_output),
        cmocka_unit_test(an_output_never_replaces_an_input),
        cmocka_unit_test_setup(a_failed_write_keeps_the_earlier_file, write_earlier_output),
        cmocka_unit_test_setup(bad_input_keeps_the_earlier_file, write_earlier_output),
        cmocka_unit_test(a_closed_pipe_ends_the_run_in_silence),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
