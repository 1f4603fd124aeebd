/* A join as a depth-first walk over windows of candidates; join.cl has the method. The tables stay on the
 * device, one for each place, so only whole tuples come back. */
#include "backends/gpu/operands/resident.h"
#include "backends/gpu/tuples/tuples.h"
#include "base/error.h"
#include "base/parallel.h"

#include <string.h>

#define LINKS (WEFT_MAX_JOIN - 1)
_Static_assert(LINKS == 7, "join.cl names each link");

typedef struct {
    wf_gpu *gpu;
    const wf_gpu_join *join;
    int64_t window;
} walk;

/* Tuples of `place` indices. It owns its buffers, since no run stays open while the sink has a turn. */
typedef struct {
    int place;
    int64_t count;
    wf_buffer *tuples, *starts, *sources;
} table;

/* WF_DECLINED, with the report's note, if the device has failed. */
static GrB_Info end_run(const walk *w, wf_gpu_run *run) {
    if (wf_gpu_end(run) == GrB_SUCCESS) return GrB_SUCCESS;
    w->join->report->note = wf_gpu_excuse(run);
    return WF_DECLINED;
}

/* Launches a kernel whose arguments begin with JOIN_PARAMETERS. */
static void launch(wf_gpu_run *run, const walk *w, const table *t, const char *name, bool by_teams,
                   uint64_t units, const wf_argument *others, int count) {
    enum { FIRST_LINK = 5, SHARED = FIRST_LINK + 2 * LINKS };
    const wf_join_stage *stage = &w->join->stages[t->place];
    wf_argument arguments[WF_MAX_ARGUMENTS] = {WF_U64(t->count), WF_U32(t->place), WF_BUFFER(t->tuples),
                                               WF_U32(0), WF_U32(stage->differs)};
    for (const wf_join_link *link = stage->links; link < stage->links + stage->link_count; link++) {
        if (!wf_store_is_plain(link->rows)) wf_gpu_decline(run, "a hypersparse link is joined on the CPU");
        if (!wf_gpu_ok(run)) return;
        wf_gpu_matrix rows = wf_gpu_load(run, link->rows, WF_AS_SORTED);
        arguments[FIRST_LINK - 2].as.u32 |= 1U << link->place;
        arguments[FIRST_LINK + 2 * link->place] = WF_BUFFER(rows.ptr);
        arguments[FIRST_LINK + 2 * link->place + 1] = WF_BUFFER(rows.col);
    }
    memcpy(arguments + SHARED, others, (size_t)count * sizeof *others);
    wf_gpu_launch(run, NULL, name, by_teams, units, arguments, SHARED + count);
}

static GrB_Info count_candidates(int64_t *total, const walk *w, table *t, bool exact) {
    wf_gpu_run run;
    wf_gpu_begin(&run, w->gpu);
    t->starts = wf_buffer_retain(wf_gpu_new(&run, t->count + 1, sizeof(uint64_t)));
    t->sources = wf_buffer_retain(wf_gpu_new(&run, t->count, sizeof(uint8_t)));
    launch(&run, w, t, "count_candidates", false, (t->count - 1) / WF_GPU_GROUP + 1,
           WF_ARGUMENTS(WF_U32(w->join->n), WF_U32(w->join->stages[t->place].below), WF_U32(exact),
                        WF_BUFFER(t->starts), WF_BUFFER(t->sources)));
    wf_gpu_scan(&run, t->starts, t->count);
    *total = (int64_t)wf_gpu_read(&run, t->starts, t->count);
    return end_run(w, &run);
}

/* Makes `longer` from n candidates, or only counts it if nothing will read its tuples. */
static GrB_Info try_candidates(table *longer, const walk *w, const table *t, int64_t first, int64_t n) {
    wf_store *domain = w->join->stages[t->place].domain;
    bool is_read = longer->place < w->join->width || w->join->table;
    wf_gpu_run run;
    wf_gpu_begin(&run, w->gpu);
    wf_buffer *admitted = domain ? wf_gpu_load(&run, domain, WF_AS_DENSE).bits : NULL;
    wf_buffer *owners = is_read ? wf_gpu_new(&run, n, sizeof(uint32_t)) : NULL;
    wf_buffer *indices = is_read ? wf_gpu_new(&run, n, sizeof(uint32_t)) : NULL;
    wf_buffer *passed = wf_gpu_new(&run, wf_gpu_words(n), sizeof(uint32_t));
    launch(&run, w, t, "try_candidates", true, wf_gpu_words(n),
           WF_ARGUMENTS(WF_BUFFER(t->starts), WF_BUFFER(t->sources), WF_BUFFER(admitted), WF_U64(first),
                        WF_U64(n), WF_BUFFER(owners), WF_BUFFER(indices), WF_BUFFER(passed)));
    wf_buffer *ranks = wf_gpu_ranks(&run, passed, n);
    longer->count = (int64_t)wf_gpu_read(&run, ranks, wf_gpu_words(n));
    if (is_read && longer->count > 0) {
        longer->tuples = wf_buffer_retain(wf_gpu_new(&run, longer->count * longer->place, sizeof(uint32_t)));
        WF_THREADS(&run, NULL, "extend_tuples", n, WF_U64(n), WF_U32(t->place), WF_BUFFER(t->tuples),
                   WF_BUFFER(owners), WF_BUFFER(indices), WF_BUFFER(passed), WF_BUFFER(ranks),
                   WF_BUFFER(longer->tuples));
    }
    return end_run(w, &run);
}

static GrB_Info deliver(const walk *w, const table *t, double from, double to) {
    const wf_gpu_join *join = w->join;
    if (!join->table) return join->deliver(t->count, to, join->context);
    GrB_Info info = GrB_SUCCESS;
    uint64_t bytes = (uint64_t)t->place * sizeof *join->table;
    for (int64_t done = 0, n; done < t->count && info == GrB_SUCCESS; done += n) {
        n = WF_MIN(join->capacity, t->count - done);
        if (wf_download(join->table, t->tuples, done * bytes, n * bytes) != GrB_SUCCESS) {
            join->report->note = wf_gpu_error_note();
            return WF_DECLINED;
        }
        info = join->deliver(n, done + n == t->count ? to : from, join->context);
    }
    return info;
}

/* Completes a table's tuples, which stand for the progress between `from` and `to`. */
static GrB_Info extend(const walk *w, table *t, double from, double to) {
    const wf_gpu_join *join = w->join;
    const wf_join_stage *stage = &join->stages[t->place];
    bool exact = t->place + 1 == join->width && !join->table && stage->link_count == 1 && !stage->domain;
    int64_t total = 0;
    GrB_Info info = count_candidates(&total, w, t, exact);
    if (info == GrB_SUCCESS && exact) info = join->deliver(total, to, join->context);
    for (int64_t first = 0, n; !exact && first < total && info == GrB_SUCCESS; first += n) {
        n = WF_MIN(w->window, total - first);
        table longer = {.place = t->place + 1};
        double scale = (to - from) / (double)total;
        info = wf_check_cancel();
        if (info == GrB_SUCCESS) info = try_candidates(&longer, w, t, first, n);
        if (info == GrB_SUCCESS && longer.count > 0) {
            double start = from + scale * (double)first, end = fmin(from + scale * (double)(first + n), to);
            info = longer.place == join->width ? deliver(w, &longer, start, end)
                                               : extend(w, &longer, start, end);
        }
        wf_buffer_free(longer.tuples);
    }
    wf_buffer_free(t->starts);
    wf_buffer_free(t->sources);
    return info;
}

GrB_Info wf_gpu_walk(wf_gpu *gpu, const wf_gpu_join *join) {
    /* Each place has a table with an offset and a link for each tuple, and the last two lists of candidates.
     */
    uint64_t bytes = (uint64_t)join->width * (2 * (uint64_t)join->width + 11) + 9;
    uint64_t room =
        WF_MIN(wf_device_budget(gpu->device) / 2, wf_device_about(gpu->device)->max_buffer) / bytes;
    walk w = {gpu, join, WF_MIN(gpu->tuning.join_window, WF_MAX((int64_t)room, WF_GPU_GROUP))};
    weft_device_counters before = wf_thread_counters();
    GrB_Info info = extend(&w, &(table){.count = 1}, 0, 1); /* from the one tuple with no indices */
    wf_device_shrink(gpu->device);
    wf_gpu_report_traffic(join->report, before);
    if (!join->report->note) join->report->device = wf_device_about(gpu->device)->label;
    return info;
}
