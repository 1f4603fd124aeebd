/* Public data and scratch folders, for any suite. */
#ifndef TESTS_FILES_H
#define TESTS_FILES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* Whether WEFT_TEST_DATA names the folder of public files. If not, it says so. */
static inline bool have_public_data(void) {
    const char *folder = getenv("WEFT_TEST_DATA");
    if (folder && *folder) return true;
    print_message("WEFT_TEST_DATA is not set\n");
    return false;
}

/* The path of a public file, until the next call. Without WEFT_TEST_DATA the test is skipped. */
static inline const char *public_path(const char *name) {
    static char path[PATH_MAX];
    if (!have_public_data()) skip();
    snprintf(path, sizeof path, "%s/%s", getenv("WEFT_TEST_DATA"), name);
    return path;
}

/* Makes a new folder under TMPDIR, and gives its path. */
static inline bool make_scratch_folder(char *path, size_t size, const char *suite) {
    const char *parent = getenv("TMPDIR");
    snprintf(path, size, "%s/weft-%s-XXXXXX", parent ? parent : "/tmp", suite);
    return mkdtemp(path);
}

static inline int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* Removes all that it holds too, and follows no link. Gives 0 on success. */
static inline int remove_folder(const char *path) {
    return nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

#endif
