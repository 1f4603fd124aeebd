#include "backends/gpu/runtime/tuning.h"

#include <stddef.h>
#include <string.h>

wf_gpu_tuning wf_gpu_tune(const wf_device_facts *facts) {
    int64_t units = !facts ? 48 : facts->compute_units > 1 ? facts->compute_units : 1;
    int64_t memory = facts ? (int64_t)facts->memory : INT64_C(8) << 30, gibibyte = INT64_C(1) << 30;
    return (wf_gpu_tuning){
        .resident_groups = 8 * units,
        .most_groups = 32 * units,
        .most_teams = 256 * units,
        .push_cost = 3,
        .transpose_cost = 20,
        .merge_launch = 8192,
        .list_length = 1 << 14,
        .list_share = 32,
        .long_row = 8192,
        .least_part = 8192,
        .least_dots = 256,
        .least_sampled = 4096,
        .chunk_bytes = memory / 32 < 2 * gibibyte ? memory / 32 : 2 * gibibyte,
        .slice_bytes = 16 << 20,
        .least_sorted = 1 << 18,
        .join_window = 1 << 24,
        .core_steps_per_us = 1000,
        .device_steps_per_us = (facts && facts->is_integrated ? 100 : 1000) * units,
        .bus_bytes_per_us = 10000,
        .job_us = 40,
        .opening_us = 500000,
        .compile_us = 1000000,
        .selftest_us = 15000000,
    };
}

const char *weft_device_threshold(int64_t *value, const char *backend, int number, int k) {
    static const struct {
        const char *name;
        size_t offset;
    } fields[] = {
#define DESCRIBE(name) {#name, offsetof(wf_gpu_tuning, name)},
        WF_GPU_TUNING(DESCRIBE)};
    const wf_device *device = wf_device_named(backend, number);
    if (!device || k < 0 || (size_t)k >= sizeof fields / sizeof *fields) return NULL;
    wf_gpu_tuning tuning = wf_gpu_tune(wf_device_about(device));
    if (value) memcpy(value, (const char *)&tuning + fields[k].offset, sizeof *value);
    return fields[k].name;
}
