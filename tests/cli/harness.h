/* Runs the built command as a user would, in a scratch folder. What a call returns lasts until the next. */
#ifndef TESTS_CLI_HARNESS_H
#define TESTS_CLI_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <jansson.h>
#include <sys/types.h>

#define FORMATTED(at) __attribute__((format(printf, at, (at) + 1)))

/* A group's set-up and tear-down. The scratch folder links to WEFT_TEST_DATA as `data`. */
int enter_scratch(void **state);
int leave_scratch(void **state);

typedef struct {
    int status; /* 128 + its number, after a signal */
    const char *out, *err;
    long peak_kib;
} outcome;

/* Arguments are split at spaces. As in a shell, `<FILE`, `>FILE` and `2>FILE` redirect. */
const outcome *weft(const char *arguments, ...) FORMATTED(1);

/* The two halves of weft(). */
pid_t start_weft(const char *arguments);
const outcome *await_weft(pid_t process);

/* Adds --json, demands success, and parses standard output. */
const json_t *summary(const char *arguments, ...) FORMATTED(1);
const outcome *last_outcome(void);

/* Demands that status, nothing on standard output, and a message that holds the text. */
void refused(int status, const char *text, const char *arguments, ...) FORMATTED(3);

/* Each fails the test unless the key holds a value of that kind. */
int64_t whole(const json_t *object, const char *key);
double real(const json_t *object, const char *key);
const char *string(const json_t *object, const char *key);

void write_file(const char *path, const char *text);
const char *read_file(const char *path);

/* The edge list of a matrix of ones. */
void write_all_pairs(const char *path, int rows, int cols);

/* Reads a table of numbers, `inf` among them, into rows of `width`. Returns the number of rows. */
size_t read_table(const double **cells, const char *path, const char *header, int width);

void assert_holds(const char *text, const char *part);
void assert_near(double got, double wanted);

/* Whether `weft devices` lists the back end as available. */
bool have_backend(const char *name);

#endif
