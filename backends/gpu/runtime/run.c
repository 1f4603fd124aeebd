#include "backends/gpu/runtime/run.h"

#include <stdio.h>
#include <string.h>

static pthread_mutex_t census_lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic(wf_gpu_census *) census;

wf_gpu_census *wf_gpu_watch(wf_gpu_census *next) {
    pthread_mutex_lock(&census_lock);
    wf_gpu_census *last = atomic_exchange(&census, next);
    pthread_mutex_unlock(&census_lock);
    return last;
}

void wf_gpu_note_paths(uint32_t paths) {
    if (!census) return;
    pthread_mutex_lock(&census_lock);
    wf_gpu_census *c = census;
    if (c) c->paths |= paths;
    pthread_mutex_unlock(&census_lock);
}

static void note_launch(const char *name, bool on_several_groups, bool at_the_cap) {
    if (!census) return;
    pthread_mutex_lock(&census_lock);
    wf_gpu_census *c = census;
    int k = 0;
    while (c && k < c->kernel_count && strcmp(c->kernels[k].name, name) != 0)
        k++;
    if (c && k < 2 * WF_GPU_CORE_KERNELS) {
        c->kernel_count += k == c->kernel_count;
        c->kernels[k].name = name;
        c->kernels[k].launches++;
        c->kernels[k].on_several_groups |= on_several_groups;
        c->kernels[k].at_the_cap |= at_the_cap;
    }
    pthread_mutex_unlock(&census_lock);
}

wf_buffer *wf_gpu_paths(wf_gpu_run *run) {
    if (census && !run->paths) run->paths = wf_buffer_retain(wf_gpu_zeros(run, 1, sizeof(uint64_t)));
    return run->paths;
}

void wf_gpu_begin_deferring(wf_gpu_run *run, wf_gpu *gpu) {
    *run = (wf_gpu_run){.gpu = gpu, .kernel = "", .defers = true};
    pthread_mutex_lock(&gpu->lock);
    if (gpu->depth++ == 0) gpu->turn++;
}

void wf_gpu_begin(wf_gpu_run *run, wf_gpu *gpu) {
    wf_gpu_begin_deferring(run, gpu);
    run->defers = false;
    wf_gpu_flush(run);
}

GrB_Info wf_gpu_end(wf_gpu_run *run) {
    uint64_t paths = 0;
    if (run->paths && wf_gpu_ok(run) && wf_download(&paths, run->paths, 0, sizeof paths) == GrB_SUCCESS)
        wf_gpu_note_paths((uint32_t)paths);
    wf_buffer_free(run->paths);
    wf_gpu_settle_links(run);
    wf_gpu_release(run, 0, NULL, 0);
    run->gpu->shortages += run->info == GrB_OUT_OF_MEMORY;
    run->gpu->depth--;
    pthread_mutex_unlock(&run->gpu->lock);
    return run->info;
}

bool wf_gpu_check(wf_gpu_run *run, GrB_Info info) {
    if (wf_gpu_ok(run)) run->info = info;
    return wf_gpu_ok(run);
}

void wf_gpu_decline(wf_gpu_run *run, const char *note) {
    if (!wf_gpu_ok(run)) return;
    run->info = WF_DECLINED;
    run->note = note;
}

const char *wf_gpu_error_note(void) {
    static _Thread_local char text[320];
    snprintf(text, sizeof text, "%s", weft_last_error());
    for (char *c = text; (c = strchr(c, '\n'));)
        *c = ' ';
    return text;
}

const char *wf_gpu_excuse(const wf_gpu_run *run) {
    return run->info == WF_DECLINED ? run->note : wf_gpu_error_note();
}

void wf_gpu_report_traffic(wf_report *report, weft_device_counters before) {
    weft_device_counters after = wf_thread_counters();
    report->bytes_to_device += after.bytes_to_device - before.bytes_to_device;
    report->bytes_from_device += after.bytes_from_device - before.bytes_from_device;
}

/* ---- Buffers ---- */

void wf_gpu_hold(wf_gpu_run *run, wf_buffer *buffer) {
    for (int k = 0; k < run->held_count; k++)
        if (run->held[k] == buffer) return;
    if (!buffer) return;
    if (run->held_count == WF_GPU_MAX_HELD)
        wf_gpu_decline(run, "the job needs too many device buffers");
    else
        run->held[run->held_count++] = wf_buffer_retain(buffer);
}

void wf_gpu_drop(wf_gpu_run *run, wf_buffer *buffer) {
    for (int k = 0; buffer && k < run->held_count; k++) {
        if (run->held[k] != buffer) continue;
        wf_buffer_free(buffer);
        run->held[k] = NULL;
    }
}

void wf_gpu_release(wf_gpu_run *run, int mark, wf_buffer *const *kept, int count) {
    int end = run->held_count;
    run->held_count = mark;
    for (int k = mark; k < end; k++) {
        bool stays = false;
        for (int other = 0; other < count; other++)
            stays |= run->held[k] == kept[other];
        if (stays && run->held[k])
            run->held[run->held_count++] = run->held[k];
        else
            wf_buffer_free(run->held[k]);
    }
}

uint64_t wf_gpu_spare(const wf_gpu_run *run) {
    uint64_t budget = wf_device_budget(run->gpu->device), held = 0;
    for (int k = 0; k < run->held_count; k++) {
        uint64_t size = run->held[k] ? wf_buffer_size(run->held[k]) : 0;
        held += size + size / 8 + WF_BUFFER_GRAIN; /* the most that the pool rounds it up to */
    }
    return held < budget ? budget - held : 0;
}

/* The chain may hold the last references to some buffers. */
static bool make_room(wf_gpu_run *run) {
    if (run->gpu->chain.count == 0) return run->gpu->evict(run->gpu);
    wf_gpu_flush(run);
    return wf_gpu_ok(run);
}

wf_buffer *wf_gpu_new(wf_gpu_run *run, uint64_t count, uint64_t size) {
    if (!wf_gpu_ok(run)) return NULL;
    wf_device *device = run->gpu->device;
    bool could_fit =
        count <= wf_device_budget(device) / size && count <= wf_device_about(device)->max_buffer / size;
    wf_buffer *buffer = NULL;
    GrB_Info info;
    do
        info = wf_buffer_new(&buffer, device, count, size);
    while (info == GrB_OUT_OF_MEMORY && could_fit && make_room(run));
    if (!wf_gpu_check(run, info)) return NULL;
    wf_gpu_hold(run, buffer);
    wf_buffer_free(buffer);
    return wf_gpu_ok(run) ? buffer : NULL;
}

uint64_t wf_gpu_optional_bytes(const wf_gpu_run *run) {
    uint64_t bytes = wf_gpu_spare(run) / 4, cap = wf_device_about(run->gpu->device)->max_buffer;
    return bytes < cap ? bytes : cap;
}

wf_buffer *wf_gpu_new_if_room(wf_gpu_run *run, uint64_t count, uint64_t size) {
    if (!wf_gpu_ok(run) || count > wf_gpu_optional_bytes(run) / size) return NULL;
    wf_buffer *buffer = NULL;
    GrB_Info info = wf_buffer_new(&buffer, run->gpu->device, count, size);
    if (info == GrB_OUT_OF_MEMORY || !wf_gpu_check(run, info)) return NULL;
    wf_gpu_hold(run, buffer);
    wf_buffer_free(buffer);
    return wf_gpu_ok(run) ? buffer : NULL;
}

static wf_buffer *cleared(wf_gpu_run *run, wf_buffer *buffer, uint64_t bytes) {
    if (buffer) wf_gpu_check(run, wf_buffer_zero(buffer, 0, bytes));
    return buffer;
}

wf_buffer *wf_gpu_zeros(wf_gpu_run *run, uint64_t count, uint64_t size) {
    return cleared(run, wf_gpu_new(run, count, size), count * size);
}

wf_buffer *wf_gpu_zeros_if_room(wf_gpu_run *run, uint64_t count, uint64_t size) {
    return cleared(run, wf_gpu_new_if_room(run, count, size), count * size);
}

wf_buffer *wf_gpu_upload(wf_gpu_run *run, const void *host, uint64_t count, uint64_t size) {
    wf_buffer *buffer = wf_gpu_new(run, count, size);
    if (buffer) wf_gpu_check(run, wf_upload(buffer, 0, host, count * size));
    return buffer;
}

void wf_gpu_download(wf_gpu_run *run, void *host, wf_buffer *from, uint64_t count, uint64_t size) {
    wf_gpu_flush(run);
    if (wf_gpu_ok(run)) wf_gpu_check(run, wf_download(host, from, 0, count * size));
}

uint64_t wf_gpu_read(wf_gpu_run *run, wf_buffer *from, uint64_t index) {
    uint64_t word = 0;
    wf_gpu_flush(run);
    if (wf_gpu_ok(run)) wf_gpu_check(run, wf_download(&word, from, index * sizeof word, sizeof word));
    return wf_gpu_ok(run) ? word : 0;
}

/* ---- Launches ---- */

uint64_t wf_gpu_max_groups(const wf_gpu_run *run) {
    return (uint64_t)run->gpu->tuning.most_groups;
}

uint64_t wf_gpu_max_teams(const wf_gpu_run *run) {
    return (uint64_t)run->gpu->tuning.most_teams;
}

wf_kernel *wf_gpu_core_kernel(wf_gpu_run *run, const char *name) {
    if (!wf_gpu_ok(run)) return NULL;
    wf_gpu *gpu = run->gpu;
    int slot = 0;
    while (slot < WF_GPU_CORE_KERNELS - 1 && gpu->core[slot].name && strcmp(gpu->core[slot].name, name) != 0)
        slot++;
    if (gpu->core[slot].name && strcmp(gpu->core[slot].name, name) == 0) return gpu->core[slot].kernel;
    wf_kernel *kernel = NULL;
    if (!wf_gpu_check(run, wf_kernel_get(&kernel, gpu->device, wf_gpu_core_head, wf_gpu_core_texts, name)))
        return NULL;
    gpu->core[slot].name = name;
    gpu->core[slot].kernel = kernel;
    return kernel;
}

void wf_gpu_launch(wf_gpu_run *run, const wf_gpu_program *program, const char *name, bool by_teams,
                   uint64_t units, const wf_argument *arguments, int count) {
    if (units == 0) return;
    wf_gpu_flush(run);
    wf_kernel *kernel = program ? NULL : wf_gpu_core_kernel(run, name);
    if (program && wf_gpu_ok(run))
        wf_gpu_check(run, wf_kernel_get(&kernel, run->gpu->device, program->head, program->texts, name));
    if (!wf_gpu_ok(run)) return;
    uint64_t most = by_teams ? wf_gpu_max_teams(run) : wf_gpu_max_groups(run);
    note_launch(name, units > (by_teams ? WF_GPU_GROUP / WF_TEAM_LANES : 1), units >= most);
    if (units > most) units = most;
    wf_gpu_check(run, by_teams ? wf_launch_teams(kernel, units, arguments, count)
                               : wf_launch(kernel, units, WF_GPU_GROUP, arguments, count));
}

void wf_gpu_plan(wf_gpu_run *run, const wf_planner *planner, void *facts) {
    if (!wf_gpu_ok(run)) return;
    const wf_variant *variant = wf_choose_variant(planner, facts);
    const char *forced = run->gpu->forced;
    for (const wf_variant *v = planner->variants; forced && v < planner->variants + planner->count; v++)
        if (strcmp(v->name, forced) == 0 && (!v->applies || v->applies(facts))) variant = v;
    run->kernel = variant->name;
    wf_gpu_check(run, variant->run(NULL, facts));
}
