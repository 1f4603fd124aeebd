#include "device/nvrtc.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OLDEST = 12, NEWEST = 13, MAX_ARCHITECTURES = 64, MAX_OPTIONS = 24, MAX_ADDED = 512 };

typedef struct {
    bool tried, loaded;
    char why[200];
    wf_nvrtc_functions functions;
    int major, minor;
    int architectures[MAX_ARCHITECTURES], count;
} compiler;

typedef struct {
    const char *list[MAX_OPTIONS];
    int count;
    char architecture[48], teams[48], added[MAX_ADDED];
    bool too_many;
} options;

/* NVRTC opens its second library by name when it compiles, which fails if the folder is not on the path. */
static void load_builtins(const compiler *c, void *library) {
    char folder[PATH_MAX], path[PATH_MAX + 64];
    if (dlinfo(library, RTLD_DI_ORIGIN, folder) != 0) return;
    snprintf(path, sizeof path, "%s/libnvrtc-builtins.so.%d.%d", folder, c->major, c->minor);
    (void)dlopen(path, RTLD_LAZY | RTLD_LOCAL);
}

static const compiler *compiler_of(int major) {
    static const char *const names[] = {WF_NVRTC_FUNCTIONS(WF_NAME_FUNCTION) NULL};
    static compiler compilers[NEWEST - OLDEST + 1];
    compiler *c = &compilers[major - OLDEST];
    if (c->tried) return c;
    c->tried = true;
    char soname[32];
    snprintf(soname, sizeof soname, "libnvrtc.so.%d", major);
    void *library = wf_load_library(&c->functions, names, soname, true, c->why, sizeof c->why);
    if (!library) return c;
    c->loaded = c->functions.nvrtcVersion(&c->major, &c->minor) == 0 &&
                c->functions.nvrtcGetNumSupportedArchs(&c->count) == 0 && c->count <= MAX_ARCHITECTURES &&
                c->functions.nvrtcGetSupportedArchs(c->architectures) == 0;
    if (c->loaded)
        load_builtins(c, library);
    else
        snprintf(c->why, sizeof c->why, "%s does not tell its version and targets", soname);
    return c;
}

bool wf_nvrtc_choose(wf_nvrtc_target *target, int driver_major, int architecture, char why[WF_REASON_SIZE]) {
    const compiler *too_new = NULL;
    int newest = driver_major < NEWEST ? driver_major : NEWEST;
    if (newest < OLDEST) {
        snprintf(why, WF_REASON_SIZE, "its driver supports CUDA %d, and Weft needs %d or later", driver_major,
                 OLDEST);
        return false;
    }
    for (int major = newest; major >= OLDEST; major--) {
        const compiler *c = compiler_of(major);
        int best = 0;
        for (int k = 0; c->loaded && k < c->count; k++)
            if (c->architectures[k] <= architecture && c->architectures[k] > best) best = c->architectures[k];
        if (best > 0) {
            /* Machine code for an earlier minor version will not do if either of the two is a Tegra. */
            *target = (wf_nvrtc_target){&c->functions, c->major, c->minor, best, best != architecture};
            return true;
        }
        if (c->loaded) too_new = c;
    }
    if (too_new)
        snprintf(why, WF_REASON_SIZE, "NVRTC %d.%d cannot compile for sm_%d; an older CUDA toolkit may",
                 too_new->major, too_new->minor, architecture);
    else
        snprintf(why, WF_REASON_SIZE,
                 "NVRTC is missing: install CUDA %d's toolkit or its NVRTC from pip or conda, or set "
                 "CUDA_HOME (%s)",
                 newest, compiler_of(newest)->why);
    return false;
}

static void choose_options(options *o, const wf_nvrtc_target *target) {
    snprintf(o->architecture, sizeof o->architecture, "--gpu-architecture=%s_%d",
             target->ptx ? "compute" : "sm", target->architecture);
    snprintf(o->teams, sizeof o->teams, "--define-macro=WF_TEAMS_PER_GROUP=%d", WF_CUDA_TEAMS_PER_GROUP);
    o->count = 0;
    o->list[o->count++] = o->architecture;
    o->list[o->count++] = o->teams;
    o->list[o->count++] = "--fmad=false";
    o->list[o->count++] = "--device-as-default-execution-space"; /* users' operators are plain C functions */
    /* Left alone, NVRTC raises the whole process's stack limit. Early versions refuse the option. */
    if (target->major >= 13) o->list[o->count++] = "--modify-stack-limit=false";
    const char *added = secure_getenv("WEFT_NVRTC_OPTIONS");
    o->too_many = snprintf(o->added, sizeof o->added, "%s", added ? added : "") >= MAX_ADDED;
    char *rest = NULL;
    for (char *word = strtok_r(o->added, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        o->too_many |= o->count == MAX_OPTIONS - 1; /* the last place is for the report's option */
        if (!o->too_many) o->list[o->count++] = word;
    }
}

void wf_nvrtc_identify(char *text, size_t size, const wf_nvrtc_target *target) {
    options o;
    choose_options(&o, target);
    size_t length = (size_t)snprintf(text, size, "NVRTC %d.%d", target->major, target->minor);
    for (int k = 0; k < o.count && length < size; k++)
        length += (size_t)snprintf(text + length, size - length, " %s", o.list[k]);
}

static char *log_of(const wf_nvrtc_functions *nvrtc, wf_nvrtc_program program) {
    size_t size = 0;
    char *log = program && nvrtc->nvrtcGetProgramLogSize(program, &size) == 0 ? calloc(size + 1, 1) : NULL;
    if (log) nvrtc->nvrtcGetProgramLog(program, log);
    return log;
}

/* The size of PTX includes its NUL. */
static wf_cu_status take_image(wf_image *image, const wf_nvrtc_target *target, wf_nvrtc_program program) {
    const wf_nvrtc_functions *nvrtc = target->nvrtc;
    size_t size = 0;
    wf_cu_status status = (target->ptx ? nvrtc->nvrtcGetPTXSize : nvrtc->nvrtcGetCUBINSize)(program, &size);
    if (status != 0) return status;
    char *bytes = calloc(size + 1, 1);
    if (!bytes) return WF_NVRTC_ERROR_OUT_OF_MEMORY;
    status = (target->ptx ? nvrtc->nvrtcGetPTX : nvrtc->nvrtcGetCUBIN)(program, bytes);
    if (status == 0)
        *image = (wf_image){bytes, size};
    else
        free(bytes);
    return status;
}

GrB_Info wf_nvrtc_compile(wf_image *image, char **report, const wf_nvrtc_target *target, const char *source) {
    const wf_nvrtc_functions *nvrtc = target->nvrtc;
    wf_nvrtc_program program = NULL;
    options o;
    choose_options(&o, target);
    if (o.too_many) return weft_fail(GrB_INVALID_VALUE, "WEFT_NVRTC_OPTIONS has too many options");
    if (report) o.list[o.count++] = "--ptxas-options=--verbose";
    wf_cu_status status = nvrtc->nvrtcCreateProgram(&program, source, "bridge", 0, NULL, NULL);
    if (status == 0) status = nvrtc->nvrtcCompileProgram(program, o.count, o.list);
    if (status == 0) status = take_image(image, target, program);

    GrB_Info info = GrB_SUCCESS;
    if (status != 0) {
        char *log = log_of(nvrtc, program);
        const char *error = log ? strstr(log, "error") : NULL;
        while (error && error > log && error[-1] != '\n') /* warnings before it would fill the message */
            error--;
        info = weft_fail(status == WF_NVRTC_ERROR_OUT_OF_MEMORY ? GrB_OUT_OF_MEMORY : GrB_INVALID_VALUE,
                         "a program does not compile for sm_%d: %s: %s", target->architecture,
                         nvrtc->nvrtcGetErrorString(status),
                         error ? error
                         : log ? log
                               : "");
        free(log);
    } else if (report) {
        *report = log_of(nvrtc, program);
    }
    if (program) nvrtc->nvrtcDestroyProgram(&program);
    return info;
}
