#include "backends/cpu/tuning.h"

#include "backends/job.h"
#include "base/error.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

wf_cpu_thresholds wf_cpu_tuning;

static const struct {
    const char *name;
    int64_t *value, by_default;
} thresholds[] = {
#define X(name, value) {#name, &wf_cpu_tuning.name, value},
    WF_CPU_THRESHOLDS(X)
#undef X
};
enum { THRESHOLDS = sizeof thresholds / sizeof *thresholds };

/* Some systems do not know their caches, and a virtual machine may report those of its whole host. */
static int64_t cache_size(int level, int64_t usual, int64_t most) {
    long bytes = sysconf(level);
    return bytes <= 0 ? usual : bytes < most ? bytes : most;
}

static void fill_from_machine(wf_cpu_thresholds *t) {
    if (!t->core_cache_bytes) t->core_cache_bytes = cache_size(_SC_LEVEL2_CACHE_SIZE, 1 << 20, 4 << 20);
    if (!t->shared_cache_bytes) t->shared_cache_bytes = cache_size(_SC_LEVEL3_CACHE_SIZE, 32 << 20, 32 << 20);
    if (!t->cached_bytes)
        t->cached_bytes = t->shared_cache_bytes * 3 / 16; /* the matrix streams through too */
    /* Processors with a large second level (Zen 4) gain by hiding the latency of the third; others lose. */
    if (!t->near_bytes)
        t->near_bytes = t->core_cache_bytes >= 1 << 20 ? t->core_cache_bytes * 3 / 2 : t->cached_bytes;
}

/* Reads "name=value", and moves past it and a comma. */
static GrB_Info read_setting(const char **at) {
    size_t length = strcspn(*at, "=,");
    for (int k = 0; k < THRESHOLDS && (*at)[length] == '='; k++) {
        if (strlen(thresholds[k].name) != length || memcmp(thresholds[k].name, *at, length) != 0) continue;
        char *end = NULL;
        long long value = strtoll(*at + length + 1, &end, 10);
        if (value < 1 || value > INT32_MAX || (*end && *end != ',')) break;
        *thresholds[k].value = value;
        *at = end + (*end == ',');
        return GrB_SUCCESS;
    }
    return weft_fail(GrB_INVALID_VALUE,
                     "WEFT_TUNING: \"%s\" is not a threshold from 1 to 2^31 - 1, such as push_cost=6", *at);
}

GrB_Info wf_cpu_tune(void) {
    for (int k = 0; k < THRESHOLDS; k++)
        *thresholds[k].value = thresholds[k].by_default;
    for (const char *at = getenv("WEFT_TUNING"); at && *at;)
        WF_RETURN_IF_FAILED(read_setting(&at));
    fill_from_machine(&wf_cpu_tuning);
    return GrB_SUCCESS;
}

const char *weft_cpu_threshold(int64_t *value, int k) {
    if (k < 0 || k >= THRESHOLDS) return NULL;
    if (value) *value = *thresholds[k].value;
    return thresholds[k].name;
}
