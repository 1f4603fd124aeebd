#include "tests/cli/harness.h"

#include "tests/files.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 40, MAX_LINE = 1024 };

static char scratch[MAX_LINE];
static struct {
    char command[MAX_LINE], *out, *err, *file;
    outcome outcome;
    json_t *summary;
    double *cells;
} last;

/* CMocka's failures do not return, but are not declared so. */
#define FAIL(...)              \
    do {                       \
        fail_msg(__VA_ARGS__); \
        abort();               \
    } while (0)

#define FORMAT_ARGUMENTS(line, format)                \
    do {                                              \
        va_list values;                               \
        va_start(values, format);                     \
        vsnprintf(line, sizeof line, format, values); \
        va_end(values);                               \
    } while (0)

int enter_scratch(void **state) {
    (void)state;
    const char *data = getenv("WEFT_TEST_DATA");
    char *data_path = data ? realpath(data, NULL) : NULL;
    bool ready = make_scratch_folder(scratch, sizeof scratch, "cli") && chdir(scratch) == 0 &&
                 (!data_path || symlink(data_path, "data") == 0);
    free(data_path);
    return ready ? 0 : -1;
}

int leave_scratch(void **state) {
    (void)state;
    return remove_folder(scratch);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) == EOF || fclose(file) != 0) FAIL("cannot write %s", path);
}

void write_all_pairs(const char *path, int rows, int cols) {
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    for (int p = 0; p < rows * cols; p++)
        fprintf(file, "%d %d\n", p / cols, p % cols);
    assert_int_equal(fclose(file), 0);
}

static const char *read_into(char **text, const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) FAIL("%s is missing after: weft %s", path, last.command);
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    free(*text);
    *text = calloc(size + 1, 1);
    if (!*text || fread(*text, 1, size, file) != size) FAIL("cannot read %s", path);
    fclose(file);
    return *text;
}

const char *read_file(const char *path) {
    return read_into(&last.file, path);
}

pid_t start_weft(const char *arguments) {
    char line[MAX_LINE], *argv[MAX_ARGUMENTS + 1] = {WEFT_COMMAND};
    const char *streams[] = {"/dev/null", ".out", ".err"};
    snprintf(last.command, sizeof last.command, "%s", arguments);
    snprintf(line, sizeof line, "%s", arguments);
    int argc = 1;
    for (char *word = strtok(line, " "); word && argc < MAX_ARGUMENTS; word = strtok(NULL, " ")) {
        if (*word == '<' || *word == '>')
            streams[*word == '>'] = word + 1;
        else if (strncmp(word, "2>", 2) == 0)
            streams[2] = word + 2;
        else
            argv[argc++] = word;
    }
    write_file(".out", "");
    write_file(".err", "");

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    for (int fd = 0; fd < 3; fd++)
        posix_spawn_file_actions_addopen(&files, fd, streams[fd],
                                         (fd ? O_WRONLY | O_CREAT : O_RDONLY) | O_NOCTTY, 0644);
    /* The tests may have been started with signals ignored, which the command would inherit. */
    posix_spawnattr_t attributes;
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    pid_t process;
    assert_int_equal(posix_spawn(&process, WEFT_COMMAND, &files, &attributes, argv, environ), 0);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return process;
}

const outcome *await_weft(pid_t process) {
    int status;
    struct rusage usage;
    assert_int_equal(wait4(process, &status, 0, &usage), process);
    last.outcome = (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                             read_into(&last.out, ".out"), read_into(&last.err, ".err"), usage.ru_maxrss};
    /* A sanitizer's exit status is that of bad input. */
    if (strstr(last.err, "Sanitizer") || strstr(last.err, "runtime error"))
        FAIL("weft %s\n%s", last.command, last.err);
    return &last.outcome;
}

const outcome *last_outcome(void) {
    return &last.outcome;
}

const outcome *weft(const char *arguments, ...) {
    char line[MAX_LINE];
    FORMAT_ARGUMENTS(line, arguments);
    return await_weft(start_weft(line));
}

const json_t *summary(const char *arguments, ...) {
    char line[MAX_LINE / 2];
    FORMAT_ARGUMENTS(line, arguments);
    const outcome *run = weft("%s --json", line);
    json_decref(last.summary);
    last.summary = json_loads(run->out, 0, NULL);
    if (run->status != 0 || !last.summary)
        FAIL("weft %s: status %d\n%s%s", line, run->status, run->out, run->err);
    return last.summary;
}

void refused(int status, const char *text, const char *arguments, ...) {
    char line[MAX_LINE];
    FORMAT_ARGUMENTS(line, arguments);
    const outcome *run = await_weft(start_weft(line));
    if (run->status != status || *run->out || !strstr(run->err, text))
        FAIL("weft %s: wanted status %d and \"%s\", but got %d\n%s%s", line, status, text, run->status,
             run->out, run->err);
}

static const json_t *member(const json_t *object, const char *key, json_type type, json_type other) {
    const json_t *value = json_object_get(object, key);
    if (!value || (json_typeof(value) != type && json_typeof(value) != other))
        FAIL("weft %s: no fitting \"%s\" in %s", last.command, key, last.out);
    return value;
}

int64_t whole(const json_t *object, const char *key) {
    return json_integer_value(member(object, key, JSON_INTEGER, JSON_INTEGER));
}

double real(const json_t *object, const char *key) {
    return json_number_value(member(object, key, JSON_REAL, JSON_INTEGER));
}

const char *string(const json_t *object, const char *key) {
    return json_string_value(member(object, key, JSON_STRING, JSON_STRING));
}

size_t read_table(const double **cells, const char *path, const char *header, int width) {
    const char *text = read_file(path);
    if (strncmp(text, header, strlen(header)) != 0 || text[strlen(header)] != '\n')
        FAIL("%s starts with \"%.40s\" rather than \"%s\"", path, text, header);
    text += strlen(header) + 1;
    free(last.cells);
    *cells = last.cells = calloc(strlen(text) / 2 + 1, sizeof *last.cells);
    if (!last.cells) FAIL("out of memory");
    size_t count = 0;
    for (char *end; *text; text = end + 1) {
        last.cells[count++] = strtod(text, &end);
        if (end == text || *end != (count % width ? '\t' : '\n'))
            FAIL("%s is malformed at \"%.20s\"", path, text);
    }
    return count / width;
}

void assert_holds(const char *text, const char *part) {
    if (!strstr(text, part)) FAIL("after weft %s, \"%s\" is not in:\n%.2000s", last.command, part, text);
}

void assert_near(double got, double wanted) {
    if (!(fabs(got - wanted) <= 1e-7 * fabs(wanted)))
        FAIL("weft %s: %.17g rather than %.17g", last.command, got, wanted);
}

bool have_backend(const char *name) {
    const json_t *backends = json_object_get(summary("devices"), "backends");
    for (size_t i = 0; i < json_array_size(backends); i++) {
        const json_t *backend = json_array_get(backends, i);
        if (strcmp(string(backend, "name"), name) != 0) continue;
        if (*string(backend, "problem")) print_message("%s\n", string(backend, "problem"));
        return json_is_true(json_object_get(backend, "available"));
    }
    FAIL("weft devices does not list %s", name);
}
