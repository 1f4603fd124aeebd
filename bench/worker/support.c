/* What every worker needs, whether or not it runs on a GraphBLAS library. */
#include "bench/worker/support.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block) die("out of memory");
    return block;
}

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

const char *path_of(const char *stem, const char *suffix) {
    static _Thread_local char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s", stem, suffix) >= (int)sizeof path) die("%s: path too long", stem);
    return path;
}

void read_items(void *items, size_t size, size_t count, FILE *file) {
    if (fread(items, size, count, file) != count) die("a prepared input is cut off");
}

void seek_input(FILE *file, off_t offset, int origin) {
    if (fseeko(file, offset, origin) != 0) die("a prepared input is cut off");
}

sg_file open_sg(const char *stem, input_form form) {
    const char *path = path_of(stem, peer_suffix(form));
    sg_file sg = {.file = fopen(path, "rb")};
    if (!sg.file) die("%s: %s", path, strerror(errno));
    seek_input(sg.file, -(off_t)sizeof sg.ncols, SEEK_END);
    read_items(&sg.ncols, sizeof sg.ncols, 1, sg.file);
    seek_input(sg.file, 1, SEEK_SET);
    read_items(&sg.entries, sizeof sg.entries, 1, sg.file);
    read_items(&sg.nrows, sizeof sg.nrows, 1, sg.file);
    return sg;
}

/* Restarts the kernel's record of peak memory, so that conversions made while loading do not count. */
void restart_peak_memory(void) {
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (!file) return;
    fputs("5", file);
    fclose(file);
}

uint64_t peak_memory(void) {
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}

worker_request parse_request(int argc, char **argv) {
    if (argc < 5) die("%s is run by weft-bench", argv[0]);
    return (worker_request){.job = argv[1],
                            .stem = argv[2],
                            .trials = (int)strtol(argv[3], NULL, 10),
                            .slow = strtod(argv[4], NULL),
                            .variant = argc > 5 ? argv[5] : ""};
}

void print_answer(const char *key, double value) {
    printf("answer %s %.17g\n", key, value);
}

/* Below 2^24 the additions are exact, in whatever order. */
void print_single_sum(double sum, double largest) {
    printf("%s sum %.17g\n", largest < 0x1p24 ? "answer" : "checksum", sum);
}
