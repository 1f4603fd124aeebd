/* The work folder, where each input is written once in the forms that the contenders read. */
#include "bench/driver/bench.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char *temporary;

static void remove_temporary(void) {
    DIR *folder = opendir(temporary);
    if (!folder) return;
    for (struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(temporary);
}

static const char *work_folder(const bench_options *options) {
    if (options->work) {
        if (mkdir(options->work, 0777) != 0 && errno != EEXIST)
            fail(EXIT_FAILURE, "%s: %s", options->work, strerror(errno));
        return options->work;
    }
    if (temporary) return temporary;
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) parent = "/tmp";
    temporary = mkdtemp((char *)text_of("%s/weft-bench-XXXXXX", parent));
    if (!temporary) fail(EXIT_FAILURE, "%s: %s", parent, strerror(errno));
    atexit(remove_temporary);
    return temporary;
}

/* What tells one version of a file from another. The input may also be ARCHIVE:MEMBER, or no file. */
static const char *version_of(const char *input) {
    struct stat file;
    const char *colon = strrchr(input, ':');
    if (stat(input, &file) != 0 && (!colon || stat(text_of("%.*s", (int)(colon - input), input), &file) != 0))
        return "";
    return text_of("%jd %jd %jd.%ld", (intmax_t)file.st_ino, (intmax_t)file.st_size,
                   (intmax_t)file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
}

static const char *stem_of(const bench_options *options, const char *input) {
    uint64_t hash = UINT64_C(0xcbf29ce484222325); /* FNV-1a */
    for (const char *c = text_of("%s\n%s\n%s", input, options->seed, version_of(input)); *c; c++)
        hash = (hash ^ (unsigned char)*c) * UINT64_C(0x100000001b3);
    const char *slash = strrchr(input, '/');
    char name[48];
    snprintf(name, sizeof name, "%s", slash ? slash + 1 : input);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c)) *c = '-';
    return text_of("%s/%s-%016" PRIx64, work_folder(options), name, hash);
}

static void write_form(const bench_options *options, const char *stem, const char *input, input_form form) {
    if (access(text_of("%s%s", stem, peer_suffix(form)), R_OK) == 0) return;
    const char *arguments[] = {
        beside_program("weft-bench-weft"), "prepare", stem, text_of("%d", form), input, options->seed, NULL};
    const char *environment[] = {"WEFT_BACKEND", "cpu", NULL};
    child_result child = run_child(arguments, environment, 0);
    if (child.problem) fail(EXIT_FAILURE, "%s could not be prepared: %s", input, child.problem);
}

const char *prepare_input(const bench_options *options, const char *input, input_form form) {
    if (strcmp(input, "-") == 0) fail(EXIT_USAGE, "standard input cannot be an input here; name a file");
    const char *stem = stem_of(options, input);
    write_form(options, stem, input, base_of(form));
    write_form(options, stem, input, form);
    return stem;
}

void describe_input(json_t *row, const char *stem, input_form form) {
    const char *path = text_of("%s%s", stem, peer_suffix(form == FORM_TEXT ? FORM_GRAPH : form));
    int64_t counts[2]; /* entries and rows */
    FILE *file = fopen(path, "rb");
    if (!file || fgetc(file) == EOF || fread(counts, sizeof counts, 1, file) != 1)
        fail(EXIT_FAILURE, "%s cannot be read", path);
    fclose(file);
    json_object_set_new(row, "rows", json_integer(counts[1]));
    json_object_set_new(row, "entries", json_integer(counts[0]));
}
