/* Refusing to write over an input. Files are told apart by their identity, so links and other spellings
 * count. */
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/common/options.h"

/* Terminals, pipes and /dev/null lose nothing by being both read and written. */
static bool identify(struct stat *file, const char *path, int standard) {
    return path && (strcmp(path, "-") == 0 ? fstat(standard, file) : stat(path, file)) == 0 &&
           S_ISREG(file->st_mode);
}

static bool is_file(const char *path, const struct stat *file) {
    struct stat other;
    return identify(&other, path, STDIN_FILENO) && other.st_dev == file->st_dev &&
           other.st_ino == file->st_ino;
}

/* An input is a path or ARCHIVE:MEMBER. Of a Graphalytics pair, NAME.e and NAME.v, either brings the other.
 */
static bool reads_file(const char *input, const struct stat *file) {
    char path[PATH_MAX];
    if (!input || snprintf(path, sizeof path, "%s", input) >= (int)sizeof path) return false;
    if (is_file(input, file)) return true;
    for (char *at = path; *at; at++) {
        bool found = false;
        if (*at == ':' && access(input, F_OK) != 0) {
            *at = '\0';
            found = is_file(path, file);
        } else if (at > path && at[-1] == '.' && strchr("ev", *at) && (!at[1] || at[1] == '.')) {
            *at = *at == 'e' ? 'v' : 'e';
            found = is_file(path, file);
        }
        if (found) return true;
        *at = input[at - path];
    }
    return false;
}

static GrB_Info check_output(const cli_options *options, const char *option, const char *path) {
    const char *const inputs[] = {options->input,          options->second_input, options->mask,
                                  options->exclude,        options->pattern,      options->labels,
                                  options->pattern_labels, options->personalize};
    struct stat file;
    if (!identify(&file, path, STDOUT_FILENO)) return GrB_SUCCESS;
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++)
        if (reads_file(inputs[i], &file))
            return weft_fail(GrB_INVALID_VALUE, "%s %s would overwrite the input %s; write to another file",
                             option, path, inputs[i]);
    return GrB_SUCCESS;
}

/* Whether two paths, which need not exist yet, name the same entry of the same folder. */
static bool is_same_place(const char *a, const char *b) {
    const char *paths[] = {a, b}, *names[2];
    struct stat folders[2];
    for (int k = 0; k < 2; k++) {
        char folder[PATH_MAX];
        const char *slash = strrchr(paths[k], '/');
        names[k] = slash ? slash + 1 : paths[k];
        snprintf(folder, sizeof folder, "%.*s.", (int)(names[k] - paths[k]), paths[k]);
        if (stat(folder, &folders[k]) != 0) return false;
    }
    return strcmp(names[0], names[1]) == 0 && folders[0].st_dev == folders[1].st_dev &&
           folders[0].st_ino == folders[1].st_ino;
}

GrB_Info cli_check_outputs(const cli_options *options) {
    const char *output = options->output, *plot = options->plot;
    struct stat file;
    if (output && plot &&
        (is_same_place(output, plot) || (identify(&file, output, STDOUT_FILENO) && is_file(plot, &file))))
        return weft_fail(GrB_INVALID_VALUE, "--plot and -o name the same file");
    GrB_Info info = check_output(options, "-o", output);
    return info == GrB_SUCCESS ? check_output(options, "--plot", plot) : info;
}
