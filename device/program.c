/* Programs, their kernels, and launches. */
#include "base/error.h"
#include "device/cache.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern const char wf_device_text_bridge[];

typedef struct wf_program {
    wf_digest digest;     /* of its prelude and texts */
    pthread_mutex_t lock; /* guards the next three, so that other programs can be compiled meanwhile */
    void *module;
    char *complaint; /* the error text, if it did not compile */
    wf_kernel *kernels;
    struct wf_program *next;
} wf_program;

/* The line marks make a compiler's messages point into the piece at fault. NULL if memory is short. */
static char *join_source(const char *prelude, const char *const *texts) {
    char *source = NULL;
    size_t size;
    FILE *out = open_memstream(&source, &size);
    if (!out) return NULL;
    bool good = fprintf(out, "%s\n#line 1 \"prelude\"\n%s\n", wf_device_text_bridge, prelude) > 0;
    for (int k = 0; good && texts[k]; k++)
        good = fprintf(out, "\n#line 1 \"text %d\"\n%s\n", k + 1, texts[k]) > 0;
    if (fclose(out) == 0 && good) return source;
    free(source);
    return NULL;
}

static GrB_Info load_or_compile(wf_device *device, void **module, const char *source) {
    bool cached = !device->driver_caches || wf_cache_was_chosen();
    wf_digest key = wf_digest_add(wf_digest_add((wf_digest){0}, device->compiler), source);
    wf_image image = cached ? wf_cache_read(key) : (wf_image){0};
    if (image.bytes) {
        GrB_Info info = device->driver->load(device, module, image);
        free(image.bytes);
        if (info == GrB_SUCCESS) wf_device_tally(WF_COUNT_LOADED, 1);
        if (info == GrB_SUCCESS || info == GrB_PANIC) return info;
        image = (wf_image){0};
    }
    GrB_Info info = device->driver->compile(device, module, cached ? &image : NULL, source);
    if (info == GrB_SUCCESS) wf_device_tally(WF_COUNT_COMPILED, 1);
    if (info == GrB_SUCCESS && image.bytes) wf_cache_write(key, image);
    free(image.bytes);
    return info;
}

static GrB_Info build(wf_program *program, wf_device *device, const char *prelude, const char *const *texts) {
    GrB_Info info;
    char *source = join_source(prelude, texts);
    if (!source) return weft_fail(GrB_OUT_OF_MEMORY, "no memory for a program's source");
    WEFT_TRY(wf_device_enter(device));
    info = wf_device_leave_work(device, load_or_compile(device, &program->module, source));
    if (info == GrB_INVALID_VALUE) program->complaint = strdup(weft_last_error());
done:
    free(source);
    return info;
}

static wf_program *program_slot(wf_device *device, wf_digest digest) {
    wf_program **link = &device->programs[digest.low % WF_PROGRAM_BUCKETS];
    while (*link && ((*link)->digest.low != digest.low || (*link)->digest.high != digest.high))
        link = &(*link)->next;
    if (!*link && (*link = malloc(sizeof **link)))
        **link = (wf_program){digest, .lock = PTHREAD_MUTEX_INITIALIZER};
    return *link;
}

static GrB_Info find_kernel(wf_kernel **kernel, wf_program *program, wf_device *device, const char *name) {
    for (wf_kernel *known = program->kernels; known; known = known->next)
        if (strcmp(known->name, name) == 0) {
            *kernel = known;
            return GrB_SUCCESS;
        }
    GrB_Info info;
    size_t length = strlen(name) + 1;
    wf_kernel *made = malloc(sizeof *made + length);
    if (!made) return weft_fail(GrB_OUT_OF_MEMORY, "no memory to describe a kernel");
    WEFT_TRY(wf_device_enter(device));
    WEFT_TRY(
        wf_device_leave(device, device->driver->function(device, &made->function, program->module, name)));
    memcpy(made->name, name, length);
    made->device = device;
    made->next = program->kernels;
    *kernel = program->kernels = made;
    made = NULL;
done:
    free(made);
    return info;
}

GrB_Info wf_kernel_get(wf_kernel **kernel, wf_device *device, const char *prelude, const char *const *texts,
                       const char *name) {
    WF_RETURN_IF_FAILED(wf_device_check(device));
    if (!prelude) prelude = "";
    wf_digest digest = wf_digest_add((wf_digest){0}, prelude);
    for (int k = 0; texts[k]; k++)
        digest = wf_digest_add(digest, texts[k]);

    GrB_Info info;
    pthread_mutex_lock(&device->programs_lock);
    wf_program *program = program_slot(device, digest);
    pthread_mutex_unlock(&device->programs_lock);
    if (!program) return weft_fail(GrB_OUT_OF_MEMORY, "no memory to describe a program");
    pthread_mutex_lock(&program->lock);
    if (program->complaint) {
        info = weft_fail(GrB_INVALID_VALUE, "%s", program->complaint);
    } else {
        if (!program->module) WEFT_TRY(build(program, device, prelude, texts));
        info = find_kernel(kernel, program, device, name);
    }
done:
    pthread_mutex_unlock(&program->lock);
    return info;
}

static wf_digest record_key(const wf_device *device, const char *const *subject) {
    const char *circumstances[] = {"record",           WF_VERSION,           device->facts.label,
                                   device->facts.name, device->facts.driver, device->release,
                                   device->compiler,   wf_device_text_bridge};
    wf_digest key = {0};
    for (size_t k = 0; k < sizeof circumstances / sizeof *circumstances; k++)
        key = wf_digest_add(key, circumstances[k]);
    for (; *subject; subject++)
        key = wf_digest_add(key, *subject);
    return key;
}

double wf_device_recall(const wf_device *device, const char *const *subject) {
    double number = 0;
    wf_image image = wf_cache_read(record_key(device, subject));
    if (image.size == sizeof number) memcpy(&number, image.bytes, sizeof number);
    free(image.bytes);
    return number;
}

void wf_device_remember(const wf_device *device, const char *const *subject, double number) {
    wf_cache_write(record_key(device, subject), (wf_image){&number, sizeof number});
}

static GrB_Info check_arguments(const wf_kernel *kernel, const wf_argument *arguments, int count) {
    if (count < 0 || count > WF_MAX_ARGUMENTS)
        return weft_fail(GrB_INVALID_VALUE, "%s: %d arguments are too many", kernel->name, count);
    for (int k = 0; k < count; k++) {
        const wf_buffer *buffer = arguments[k].size == 0 ? arguments[k].as.buffer : NULL;
        if (arguments[k].size > sizeof arguments[k].as || (buffer && buffer->device != kernel->device))
            return weft_fail(GrB_INVALID_VALUE, "%s: argument %d is too large, or is not on %s", kernel->name,
                             k + 1, kernel->device->facts.label);
    }
    return GrB_SUCCESS;
}

GrB_Info wf_launch(wf_kernel *kernel, uint64_t groups, uint32_t group_size, const wf_argument *arguments,
                   int count) {
    if (groups == 0) return GrB_SUCCESS;
    if (groups > INT32_MAX || group_size == 0 || group_size > WF_MAX_GROUP)
        return weft_fail(GrB_INVALID_VALUE, "%s: cannot launch %" PRIu64 " groups of %" PRIu32, kernel->name,
                         groups, group_size);
    WF_RETURN_IF_FAILED(check_arguments(kernel, arguments, count));
    wf_device *device = kernel->device;
    WF_RETURN_IF_FAILED(wf_device_enter_for_work(device));
    wf_device_tally(WF_COUNT_LAUNCHES, 1);
    return wf_device_leave_work(device, device->driver->launch(kernel, groups, group_size, arguments, count));
}

GrB_Info wf_launch_teams(wf_kernel *kernel, uint64_t teams, const wf_argument *arguments, int count) {
    uint32_t together = kernel->device->driver->teams_per_group;
    return wf_launch(kernel, teams / together + (teams % together != 0), together * WF_TEAM_LANES, arguments,
                     count);
}
