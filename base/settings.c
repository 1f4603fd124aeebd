#include "base/settings.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <ctype.h>
#include <inttypes.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* Waking a thread costs about as much as this many simple steps. */
#define DEFAULT_GRAIN 16384

wf_settings_values wf_settings = {.threads = 1, .grain = DEFAULT_GRAIN};

_Thread_local const int *wf_context_threads;
static _Thread_local const volatile int *cancel_flag;

static const char *const isa_names[] = {"baseline", "avx2", "avx512"};

const char *weft_version(void) {
    return WF_VERSION;
}

double wf_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void weft_watch_cancel(const volatile int *flag) {
    cancel_flag = flag;
}

GrB_Info wf_check_cancel(void) {
    bool cancelled = cancel_flag && __atomic_load_n(cancel_flag, __ATOMIC_RELAXED);
    return cancelled ? weft_fail(WEFT_CANCELLED, "the operation was cancelled") : GrB_SUCCESS;
}

GrB_Info weft_set_threads(int threads) {
    if (threads < 0 || threads > WEFT_MAX_THREADS)
        return weft_fail(GrB_INVALID_VALUE, "%d threads: expected 0 to %d", threads, WEFT_MAX_THREADS);
    wf_settings.threads = threads ? threads : WF_MIN(omp_get_max_threads(), WEFT_MAX_THREADS);
    return GrB_SUCCESS;
}

int weft_get_threads(void) {
    return wf_settings.threads;
}

/* The lists match the compiler flags in cmake/Library.cmake. */
static wf_isa best_isa(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
        !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("popcnt"))
        return WF_ISA_BASELINE;
    bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vpopcntdq");
    return avx512 ? WF_ISA_AVX512 : WF_ISA_AVX2;
#else
    return WF_ISA_BASELINE;
#endif
}

GrB_Info weft_set_isa(const char *name) {
    if (!name) return weft_fail(GrB_NULL_POINTER, "weft_set_isa: the name is NULL");
    for (wf_isa isa = WF_ISA_BASELINE; isa <= WF_ISA_AVX512; isa++) {
        bool automatic = isa == best_isa() && strcasecmp(name, "auto") == 0;
        if (!automatic && strcasecmp(name, isa_names[isa]) != 0) continue;
        if (isa > best_isa())
            return weft_fail(GrB_NOT_IMPLEMENTED, "this processor cannot run the %s kernels", isa_names[isa]);
        wf_settings.isa = isa;
        return GrB_SUCCESS;
    }
    return weft_fail(GrB_INVALID_VALUE,
                     "unknown instruction set \"%s\": expected auto, baseline, avx2 or avx512", name);
}

const char *weft_get_isa(void) {
    return isa_names[wf_settings.isa];
}

GrB_Info weft_set_memory(uint64_t bytes) {
    wf_settings.memory = bytes;
    if (bytes) wf_memory_trim();
    return GrB_SUCCESS;
}

uint64_t wf_budget_for(uint64_t wanted) {
    return wf_settings.memory ? wf_settings.memory : WF_MAX(wf_memory_lately_available(wanted) / 2, 1);
}

uint64_t weft_get_memory(void) {
    return wf_budget_for(UINT64_MAX);
}

uint64_t weft_get_device_memory(void) {
    return wf_settings.device_memory;
}

GrB_Info weft_set_devices(const int *devices, int count) {
    if (count < 0 || count > WEFT_MAX_DEVICES)
        return weft_fail(GrB_INVALID_VALUE, "%d devices: expected 0 to %d", count, WEFT_MAX_DEVICES);
    if (count > 0 && !devices) return weft_fail(GrB_NULL_POINTER, "weft_set_devices: the list is NULL");
    for (int k = 0; k < count; k++) {
        if (devices[k] < 0) return weft_fail(GrB_INVALID_VALUE, "device %d: numbers start at 0", devices[k]);
        for (int before = 0; before < k; before++)
            if (devices[before] == devices[k])
                return weft_fail(GrB_INVALID_VALUE, "device %d is listed twice", devices[k]);
    }
    for (int k = 0; k < count; k++)
        wf_settings.devices[k] = devices[k];
    wf_settings.device_count = count;
    return GrB_SUCCESS;
}

/* Read by hand, since strtod follows the locale's decimal point. */
GrB_Info weft_parse_size(uint64_t *bytes, const char *text) {
    if (!bytes || !text) return weft_fail(GrB_NULL_POINTER, "weft_parse_size: an argument is NULL");
    const char *at = text, *units = "KMGTP";
    long double size = 0, place = 1;
    for (; isdigit((unsigned char)*at); at++)
        size = 10 * size + (*at - '0');
    bool has_digits = at != text;
    if (*at == '.')
        for (at++; isdigit((unsigned char)*at); at++, has_digits = true)
            size += (place /= 10) * (*at - '0');
    if (*at == ' ') at++;
    const char *unit = *at ? strchr(units, toupper((unsigned char)*at)) : NULL;
    if (unit) {
        size *= (long double)(UINT64_C(1024) << 10 * (unit - units));
        at += strcasecmp(at + 1, "iB") == 0 ? 2 : 1;
    }
    if (*at == 'B' || *at == 'b') at++;
    if (!has_digits || *at || size >= 0x1p63L || (size > 0 && size < 1))
        return weft_fail(GrB_INVALID_VALUE,
                         "\"%s\" is not a size: expected something like 4096, 256M or 1.5G", text);
    *bytes = (uint64_t)size;
    return GrB_SUCCESS;
}

GrB_Info weft_set_trace(weft_trace_function function, void *context) {
    wf_settings.trace = function;
    wf_settings.trace_context = context;
    return GrB_SUCCESS;
}

void weft_print_trace(const weft_trace_event *event, void *context) {
    if (!event) return;
    FILE *file = context ? context : stderr;
    flockfile(file);
    fprintf(file, "weft: %-28s %-8s %-28s %10.3f ms", event->operation, event->backend, event->kernel,
            1e3 * event->seconds);
    if (*event->device) fprintf(file, "  on %s", event->device);
    if (event->bytes_to_device || event->bytes_from_device)
        fprintf(file, "  %" PRIu64 " bytes up, %" PRIu64 " down", event->bytes_to_device,
                event->bytes_from_device);
    if (*event->note) fprintf(file, "  (%s)", event->note);
    fputc('\n', file);
    funlockfile(file);
}

bool wf_environment_flag(const char *name) {
    const char *value = getenv(name);
    return value && *value && strcmp(value, "0") != 0 && strcasecmp(value, "off") != 0 &&
           strcasecmp(value, "no") != 0 && strcasecmp(value, "false") != 0;
}

/* Reads a number of at most 9 digits and moves past it; -1 if there is none. */
static int read_count(const char **at) {
    size_t digits = strspn(*at, "0123456789");
    if (digits == 0 || digits > 9) return -1;
    int count = (int)strtol(*at, NULL, 10);
    *at += digits;
    return count;
}

static GrB_Info threads_from(const char *text) {
    const char *at = text;
    int threads = read_count(&at);
    if (threads < 0 || *at) return weft_fail(GrB_INVALID_VALUE, "\"%s\" is not a number of threads", text);
    return weft_set_threads(threads);
}

static GrB_Info devices_from(const char *text) {
    int devices[WEFT_MAX_DEVICES], count = 0;
    for (const char *at = text; count < WEFT_MAX_DEVICES; at++) {
        devices[count] = read_count(&at);
        if (devices[count++] < 0) break;
        if (!*at) return weft_set_devices(devices, count);
        if (*at != ',') break;
    }
    return weft_fail(GrB_INVALID_VALUE, "\"%s\" is not a list of devices such as 0,1", text);
}

static GrB_Info memory_from(const char *text) {
    return weft_parse_size(&wf_settings.memory, text);
}

static GrB_Info device_memory_from(const char *text) {
    return weft_parse_size(&wf_settings.device_memory, text);
}

GrB_Info wf_settings_init(void) {
    static const struct {
        const char *name;
        GrB_Info (*read)(const char *text);
    } variables[] = {{"WEFT_THREADS", threads_from},
                     {"WEFT_ISA", weft_set_isa},
                     {"WEFT_MEMORY", memory_from},
                     {"WEFT_DEVICE_MEMORY", device_memory_from},
                     {"WEFT_DEVICES", devices_from}};
    wf_settings =
        (wf_settings_values){.grain = DEFAULT_GRAIN, .isa = best_isa(), .kernels = getenv("WEFT_KERNELS")};
    WF_RETURN_IF_FAILED(weft_set_threads(0));
    if (wf_environment_flag("WEFT_TRACE")) wf_settings.trace = weft_print_trace;
    for (size_t k = 0; k < sizeof variables / sizeof *variables; k++) {
        const char *value = getenv(variables[k].name);
        GrB_Info info = value && *value ? variables[k].read(value) : GrB_SUCCESS;
        if (info < GrB_SUCCESS) return weft_fail(info, "%s: %s", variables[k].name, weft_last_error());
    }
    return GrB_SUCCESS;
}
