/* The stand-in for NVRTC, of the major version STANDIN_NVRTC. It runs the host's C++ compiler. */
#include "tests/standin/core.h"

#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { INVALID_OPTION = 5, COMPILATION = 6, DEFINE_SIZE = 128 };

#if STANDIN_NVRTC == 12
static const int architectures[] = {50, 60, 70, 75, 80, 86, 87, 89, 90, 100, 101};
#else
static const int architectures[] = {75, 80, 86, 89, 90, 100, 120};
#endif
static const int architecture_count = sizeof architectures / sizeof *architectures;

struct _nvrtcProgram { // NOLINT(bugprone-reserved-identifier): the real header's tag
    char *source, *log;
    standin_image header, *image;
    size_t image_size;
    char define[DEFINE_SIZE];
    bool fuses, counts_steps;
};

typedef struct {
    char source[PATH_MAX], output[PATH_MAX], log[PATH_MAX];
} paths;

/* No release has this minor version, so that images never share a cache entry with real ones. */
wf_cu_status nvrtcVersion(int *major, int *minor) {
    ENTER(NEEDS_NOTHING);
    *major = STANDIN_NVRTC;
    *minor = 99;
    return 0;
}

const char *nvrtcGetErrorString(wf_cu_status status) {
    return status == COMPILATION ? "NVRTC_ERROR_COMPILATION" : "NVRTC_ERROR";
}

wf_cu_status nvrtcGetNumSupportedArchs(int *count) {
    ENTER(NEEDS_NOTHING);
    *count = architecture_count;
    return 0;
}

wf_cu_status nvrtcGetSupportedArchs(int *list) {
    ENTER(NEEDS_NOTHING);
    memcpy(list, architectures, sizeof architectures);
    return 0;
}

wf_cu_status nvrtcCreateProgram(wf_nvrtc_program *program, const char *source, const char *name, int headers,
                                const char *const *texts, const char *const *names) {
    ENTER(NEEDS_NOTHING);
    REQUIRE(source && name && headers == 0 && !texts && !names, "only a named source is known here");
    *program = standin_new(1, sizeof **program);
    (*program)->source = memcpy(standin_new(strlen(source) + 1, 1), source, strlen(source) + 1);
    (*program)->fuses = true;
    return 0;
}

wf_cu_status nvrtcDestroyProgram(wf_nvrtc_program *program) {
    free((*program)->source);
    free((*program)->log);
    free((*program)->image);
    free(*program);
    *program = NULL;
    return 0;
}

static const char *after(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool take_option(wf_nvrtc_program program, const char *option) {
    const char *real = after(option, "--gpu-architecture=sm_"), *define = after(option, "--define-macro=");
    const char *target = real ? real : after(option, "--gpu-architecture=compute_");
    if (target) {
        program->header.is_ptx = !real;
        for (int k = 0; k < architecture_count; k++)
            if (architectures[k] == strtol(target, NULL, 10)) program->header.architecture = architectures[k];
        return program->header.architecture != 0;
    }
    if (define)
        return !*program->define && snprintf(program->define, DEFINE_SIZE, "-D%s", define) < DEFINE_SIZE;
    if (strcmp(option, "--fmad=false") == 0) {
        program->fuses = false;
        return true;
    }
    if (strcmp(option, "--count-steps") == 0) return program->counts_steps = true;
    return strcmp(option, "-lineinfo") == 0 || strcmp(option, "--device-as-default-execution-space") == 0 ||
           (STANDIN_NVRTC >= 13 && strcmp(option, "--modify-stack-limit=false") == 0);
}

static char *read_file(const char *path, size_t *size) {
    struct stat status;
    int file = open(path, O_RDONLY);
    REQUIRE(file >= 0 && fstat(file, &status) == 0, "cannot open %s", path);
    char *bytes = standin_new(status.st_size + 1, 1);
    REQUIRE(read(file, bytes, status.st_size) == status.st_size, "cannot read %s", path);
    close(file);
    if (size) *size = status.st_size;
    return bytes;
}

/* Misaligned accesses, which a GPU refuses, trap here too. */
static bool run_compiler(wf_nvrtc_program program, const paths *files, const char *mode, const char *global) {
    const char *command[] = {STANDIN_CXX,
                             "-std=c++17",
                             program->counts_steps ? "-O1" : "-O0",
                             program->counts_steps ? "-fsanitize-coverage=trace-pc" : "-g0",
                             "-w",
                             "-pipe",
                             "-fPIC",
                             "-fvisibility=hidden",
                             "-fno-exceptions",
                             "-fno-rtti",
                             "-fno-asynchronous-unwind-tables",
                             "-ffp-contract=off",
                             "-fsanitize=alignment,bounds",
                             "-fsanitize-undefined-trap-on-error",
                             "-nostdinc",
                             "-nostdlib",
                             "-include",
                             STANDIN_HEADER,
                             program->define,
                             mode,
                             global,
                             "-o",
                             files->output,
                             files->source,
                             "-lm",
                             "-lc",
                             "-lgcc",
                             NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, files->log, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t child;
    int status;
    REQUIRE(posix_spawn(&child, command[0], &actions, NULL, (char *const *)command, environ) == 0 &&
                waitpid(child, &status, 0) == child,
            "cannot run %s", command[0]);
    posix_spawn_file_actions_destroy(&actions);
    free(program->log);
    program->log = read_file(files->log, NULL);
    return status == 0;
}

/* Kernels' names may come from macros, so they are looked for in the preprocessed text. */
static void write_source(const paths *files, const char *source, const char *preprocessed) {
    static const char mark[] = "STANDIN_KERNEL_FOLLOWS";
    FILE *out = fopen(files->source, "w");
    REQUIRE(out, "cannot write %s", files->source);
    fprintf(out, "%s\n", source);
    for (const char *at = strstr(preprocessed, mark); at; at = strstr(at + 1, mark)) {
        const char *end = strchr(at, '(');
        REQUIRE(end, "a kernel has no parameter list");
        while (isspace((unsigned char)end[-1]))
            end--;
        const char *start = end;
        while (isalnum((unsigned char)start[-1]) || start[-1] == '_')
            start--;
        fprintf(out, "STANDIN_EXPORT(%.*s)\n", (int)(end - start), start);
    }
    REQUIRE(fclose(out) == 0, "cannot write %s", files->source);
}

static void make_image(wf_nvrtc_program program, const char *path) {
    size_t size, source_size = strlen(program->source) + 1;
    char *object = read_file(path, &size);
    memcpy(program->header.magic, STANDIN_IMAGE_MAGIC, sizeof program->header.magic);
    program->header.object_size = size;
    program->image_size = sizeof program->header + size + source_size;
    program->image = standin_new(program->image_size, 1);
    *program->image = program->header;
    memcpy(program->image + 1, object, size);
    memcpy((char *)(program->image + 1) + size, program->source, source_size);
    free(object);
}

static bool compile(wf_nvrtc_program program, const paths *files) {
    write_source(files, program->source, "");
    if (!run_compiler(program, files, "-E", "-D__global__=STANDIN_KERNEL_FOLLOWS")) return false;
    char *preprocessed = read_file(files->output, NULL);
    write_source(files, program->source, preprocessed);
    free(preprocessed);
    if (!run_compiler(program, files, "-shared", "-D__global__=")) return false;
    make_image(program, files->output);
    return true;
}

wf_cu_status nvrtcCompileProgram(wf_nvrtc_program program, int count, const char *const *options) {
    ENTER(NEEDS_NOTHING);
    for (int k = 0; k < count; k++)
        if (!take_option(program, options[k])) return INVALID_OPTION;
    REQUIRE(program->header.architecture && *program->define && !program->fuses,
            "a target, one macro and --fmad=false are expected");
    char folder[PATH_MAX / 2];
    standin_temporary(folder, sizeof folder, "compile");
    paths files;
    REQUIRE(mkdtemp(folder), "cannot make %s", folder);
    snprintf(files.source, PATH_MAX, "%s/program.cpp", folder);
    snprintf(files.output, PATH_MAX, "%s/output", folder);
    snprintf(files.log, PATH_MAX, "%s/log", folder);
    bool compiled = compile(program, &files);
    unlink(files.source);
    unlink(files.output);
    unlink(files.log);
    rmdir(folder);
    return compiled ? 0 : COMPILATION;
}

wf_cu_status nvrtcGetProgramLogSize(wf_nvrtc_program program, size_t *size) {
    ENTER(NEEDS_NOTHING);
    *size = (program->log ? strlen(program->log) : 0) + 1;
    return 0;
}

wf_cu_status nvrtcGetProgramLog(wf_nvrtc_program program, char *log) {
    ENTER(NEEDS_NOTHING);
    const char *text = program->log ? program->log : "";
    memcpy(log, text, strlen(text) + 1);
    return 0;
}

#define DEFINE_GETTERS(kind, ptx)                                                            \
    wf_cu_status nvrtcGet##kind##Size(wf_nvrtc_program program, size_t *size) {              \
        ENTER(NEEDS_NOTHING);                                                                \
        REQUIRE(program->image && program->header.is_ptx == (ptx), "no " #kind " was made"); \
        *size = program->image_size;                                                         \
        return 0;                                                                            \
    }                                                                                        \
    wf_cu_status nvrtcGet##kind(wf_nvrtc_program program, char *bytes) {                     \
        ENTER(NEEDS_NOTHING);                                                                \
        REQUIRE(program->image && program->header.is_ptx == (ptx), "no " #kind " was made"); \
        memcpy(bytes, program->image, program->image_size);                                  \
        return 0;                                                                            \
    }
DEFINE_GETTERS(CUBIN, false)
DEFINE_GETTERS(PTX, true)
