/* weft_join: a depth-first walk over chunks. Each place has one table of tuples, which is extended and passed
 * on to the next place before it is filled again. So memory follows the budget and not the answer. */
#include "backends/join.h"
#include "backends/gpu/tuples/tuples.h"
#include "backends/plan.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "operations/call/checks.h"
#include "operations/call/dispatch.h"
#include "validation/validate.h"

#include <string.h>

/* Tuples in a table: enough to occupy many threads, and few enough for the outer caches. */
enum { LARGEST_TABLE = 1 << 19, SMALLEST_TABLE = 16 };

enum { MOST_WRITERS = 64 }; /* threads that fill one table */

typedef struct {
    int width, threads;
    bool by_products;
    GrB_Index n;
    int64_t capacity;                    /* of a table, and of a chunk's slots unless one tuple needs more */
    wf_join_stage stages[WEFT_MAX_JOIN]; /* the first has only its domain */
    uint64_t *marks;                     /* for wf_join_by_intersection */
    uint32_t *complete;                  /* the table of whole tuples */
    GrB_Index *widened;                  /* its copy for the sink */
    weft_tuple_sink sink;
    void *context;
    wf_join_digest found;
    wf_report report;
    uint64_t repeated; /* the tuples that the sink had from a device before it failed */
} join;

/* A range of the run's progress. */
typedef struct {
    double from, to;
} share;

static GrB_Info check_size(GrB_Index *n, bool *known, GrB_Index size) {
    if (*known && size != *n) return weft_fail(GrB_DIMENSION_MISMATCH, "links and domains differ in size");
    if (size > WF_MAX_PLAIN) return weft_fail(GrB_NOT_IMPLEMENTED, "a join takes fewer than 2^31 indices");
    *n = size;
    *known = true;
    return GrB_SUCCESS;
}

static GrB_Info check_steps(GrB_Index *n, const weft_join_step *steps, int width) {
    WF_NEED_POINTER(steps, "steps");
    if (width < 1 || width > WEFT_MAX_JOIN)
        return weft_fail(GrB_INVALID_VALUE, "a join has 1 to %d places, not %d", WEFT_MAX_JOIN, width);
    bool known = false;
    for (int k = 0; k < width; k++) {
        unsigned linked = 0;
        WF_ALLOW_HANDLE(WF_OBJECT(steps[k].domain), "a domain");
        if (steps[k].domain) WF_RETURN_IF_FAILED(check_size(n, &known, WF_OBJECT(steps[k].domain)->ncols));
        for (int j = 0; j < WEFT_MAX_JOIN; j++) {
            if (!steps[k].link[j]) continue;
            WF_NEED_HANDLE(WF_OBJECT(steps[k].link[j]), "a link");
            WF_RETURN_IF_FAILED(check_size(n, &known, WF_OBJECT(steps[k].link[j])->nrows));
            WF_RETURN_IF_FAILED(check_size(n, &known, WF_OBJECT(steps[k].link[j])->ncols));
            linked |= 1U << j;
        }
        if ((linked | steps[k].below | steps[k].differs) >> k)
            return weft_fail(GrB_INVALID_VALUE, "step %d names a place that is not before it", k);
        if (k > 0 && !linked) return weft_fail(GrB_INVALID_VALUE, "step %d has no link", k);
    }
    return known ? GrB_SUCCESS : weft_fail(GrB_INVALID_VALUE, "a lone step needs a domain");
}

/* Pins an object's entries in the form that `convert` gives. */
static GrB_Info pin_as(wf_store **form, wf_object *object, GrB_Info (*convert)(wf_store **, wf_store *)) {
    wf_store *store = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin(&store, object));
    GrB_Info info = convert(form, store);
    wf_store_release(store);
    return info;
}

static GrB_Info open_stage(join *run, const weft_join_step *step, int place) {
    GrB_Info info = GrB_SUCCESS;
    wf_join_stage *stage = &run->stages[place];
    size_t capacity = (size_t)run->capacity;
    *stage = (wf_join_stage){.place = place, .below = step->below, .differs = step->differs};
    if (step->domain) WEFT_TRY(pin_as(&stage->domain, WF_OBJECT(step->domain), wf_store_as_dense));
    if (place == 0) goto done;
    size_t longest_row = run->n; /* a bound on any tuple's shortest row */
    for (int j = 0; j < place; j++) {
        if (!step->link[j]) continue;
        wf_join_link *link = &stage->links[stage->link_count++];
        *link = (wf_join_link){j, step->link[j], NULL};
        WEFT_TRY(pin_as(&link->rows, WF_OBJECT(step->link[j]), wf_store_as_sorted));
        longest_row = WF_MIN(longest_row, (size_t)link->rows->nvals);
    }
    WF_TRY_ALLOC(stage->tuples = wf_alloc(capacity, place * sizeof *stage->tuples));
    WF_TRY_ALLOC(stage->start = wf_alloc(capacity + 1, sizeof *stage->start));
    WF_TRY_ALLOC(stage->found = wf_alloc(capacity, sizeof *stage->found));
    WF_TRY_ALLOC(stage->slots = wf_alloc(WF_MAX(capacity, longest_row), sizeof *stage->slots));
done:
    return info;
}

static GrB_Info open_join(join *run, const weft_join_step *steps) {
    GrB_Info info = GrB_SUCCESS;
    uint64_t budget = weft_get_memory();
    /* For each tuple: its indices and 16 bytes at every place, the sink's copy, and a product's matrices. */
    uint64_t bytes = run->width * (2 * run->width + 30) + 96;
    run->capacity = (int64_t)WF_MIN(WF_MIN(budget / 2 / bytes, run->n * run->n), LARGEST_TABLE);
    run->capacity = WF_MAX(run->capacity, SMALLEST_TABLE);
    WF_TRY_ALLOC(run->complete = wf_alloc(run->capacity, run->width * sizeof *run->complete));
    if (run->sink) WF_TRY_ALLOC(run->widened = wf_alloc(run->capacity, run->width * sizeof *run->widened));
    for (int k = 0; k < run->width; k++)
        WEFT_TRY(open_stage(run, &steps[k], k));
done:
    return info;
}

static void close_join(join *run) {
    for (wf_join_stage *stage = run->stages; stage < run->stages + run->width; stage++) {
        for (int l = 0; l < stage->link_count; l++)
            wf_store_release(stage->links[l].rows);
        wf_store_release(stage->domain);
        wf_free(stage->tuples);
        wf_free(stage->start);
        wf_free(stage->found);
        wf_free(stage->slots);
    }
    wf_free(run->marks);
    wf_free(run->complete);
    wf_free(run->widened);
}

/* Where tuples of `width` indices wait. */
static uint32_t *table_of(const join *run, int width) {
    return width < run->width ? run->stages[width].tuples : run->complete;
}

static int64_t widen(void *context, int64_t first, int64_t end) {
    const join *run = context;
    for (int64_t p = first; p < end; p++)
        run->widened[p] = run->complete[p];
    return 0;
}

static GrB_Info deliver(join *run, int64_t count, double progress) {
    int64_t skipped = (int64_t)WF_MIN((uint64_t)count, run->repeated);
    run->repeated -= skipped;
    run->found.count += count - skipped;
    if (!run->sink || count == skipped) return GrB_SUCCESS;
    wf_run_range(count * run->width, 1, widen, run);
    weft_tuples tuples = {count - skipped, run->width, run->widened + skipped * run->width, progress};
    if (wf_validation_is_on()) wf_join_digest_add(&run->found, tuples.indices, tuples.count * run->width);
    return run->sink(&tuples, run->context);
}

typedef struct {
    wf_join_stage *stage;
    int64_t count, tasks;
} measuring;

static void measure_part(void *context, int64_t task, int thread) {
    (void)thread;
    const measuring *m = context;
    for (int64_t t = wf_split(m->count, task, m->tasks), end = wf_split(m->count, task + 1, m->tasks);
         t < end; t++) {
        const uint32_t *tuple = wf_join_tuple(m->stage, t);
        m->stage->start[t] = wf_join_row_of(wf_join_shortest(m->stage, tuple), tuple).length;
    }
}

static GrB_Info process(join *run, int width, int64_t count, share part);

typedef struct {
    const wf_join_stage *stage;
    uint32_t *table;
    int64_t first, end, tasks;
    int64_t starts[MOST_WRITERS + 1];
} extending;

static int64_t first_tuple(const extending *e, int64_t task) {
    return e->first + wf_split_rows(e->stage->start + e->first, e->end - e->first, task, e->tasks);
}

static void count_extensions(void *context, int64_t task, int thread) {
    (void)thread;
    extending *e = context;
    int64_t count = 0;
    for (int64_t t = first_tuple(e, task), end = first_tuple(e, task + 1); t < end; t++)
        count += e->stage->found[t];
    e->starts[task] = count;
}

/* Writes the tuple, `count` times, each with one of the extensions; returns the place after them. */
static uint32_t *extend(uint32_t *to, const uint32_t *tuple, int place, const uint32_t *extensions,
                        int64_t count) {
    for (int64_t k = 0; k < count; k++) {
        for (int j = 0; j < place; j++)
            *to++ = tuple[j];
        *to++ = extensions[k];
    }
    return to;
}

static void write_extensions(void *context, int64_t task, int thread) {
    (void)thread;
    const extending *e = context;
    const wf_join_stage *stage = e->stage;
    uint32_t *to = e->table + e->starts[task] * (stage->place + 1);
    for (int64_t t = first_tuple(e, task), end = first_tuple(e, task + 1); t < end; t++)
        to = extend(to, wf_join_tuple(stage, t), stage->place,
                    stage->slots + (stage->start[t] - stage->start[e->first]), stage->found[t]);
}

/* Writes out the extensions of the tuples from first to end - 1, and processes each table that they fill. */
static GrB_Info pass_on(join *run, const wf_join_stage *stage, int64_t first, int64_t end, share part) {
    const int width = stage->place + 1;
    int threads = WF_MIN(wf_threads_for(end - first + stage->start[end] - stage->start[first]), MOST_WRITERS);
    extending e = {stage, table_of(run, width), first, end, .tasks = threads};
    wf_run_tasks(threads, e.tasks, count_extensions, &e);
    int64_t count = wf_prefix_sum(e.starts, e.tasks);
    if (width == run->width && !run->sink) return deliver(run, count, part.to);
    if (count <= run->capacity) {
        wf_run_tasks(threads, e.tasks, write_extensions, &e);
        return process(run, width, count, part);
    }
    GrB_Info info = GrB_SUCCESS; /* only a chunk of one tuple overflows */
    for (int64_t done = 0, n; done < count && info == GrB_SUCCESS; done += n) {
        n = WF_MIN(run->capacity, count - done);
        extend(e.table, wf_join_tuple(stage, first), stage->place, stage->slots + done, n);
        info = process(run, width, n, done + n == count ? part : (share){part.from, part.from});
    }
    return info;
}

/* Completes the `count` tuples of `width` indices that wait in their table. */
static GrB_Info process(join *run, int width, int64_t count, share part) {
    if (count == 0) return GrB_SUCCESS;
    if (width == run->width) return deliver(run, count, part.to);
    wf_join_stage *stage = &run->stages[width];
    if (width + 1 == run->width && !run->sink && !run->by_products && stage->link_count == 1 &&
        !stage->domain)
        return deliver(run, wf_join_count_extensions(stage, count), part.to);
    int threads = wf_threads_for(WF_JOIN_TUPLE_COST * count);
    measuring m = {stage, count, wf_tasks_for(threads)};
    wf_run_tasks(threads, m.tasks, measure_part, &m);
    int64_t total = wf_prefix_sum(stage->start, count);
    const int64_t *start = stage->start;
    GrB_Info info = GrB_SUCCESS;
    for (int64_t first = 0, end; start[first] < total && info == GrB_SUCCESS; first = end) {
        end = wf_lower_bound_i64(start, count + 1, start[first] + run->capacity + 1) - 1;
        end = WF_MAX(end, first + 1);
        if (run->by_products)
            WF_RETURN_IF_FAILED(wf_join_by_products(stage, first, end, run->n));
        else
            wf_join_by_intersection(stage, first, end, run->n, run->marks, run->threads);
        WF_RETURN_IF_FAILED(wf_check_cancel());
        double scale = (part.to - part.from) / (double)total;
        info = pass_on(
            run, stage, first, end,
            (share){part.from + scale * (double)start[first], part.from + scale * (double)start[end]});
    }
    return info;
}

static GrB_Info walk(join *run) {
    GrB_Info info = GrB_SUCCESS;
    uint32_t *table = table_of(run, 1);
    for (int64_t first = 0, n = (int64_t)run->n; first < n && info == GrB_SUCCESS; first += run->capacity) {
        int64_t count = WF_MIN(run->capacity, n - first);
        for (int64_t t = 0; t < count; t++)
            table[t] = (uint32_t)(first + t);
        share part = {(double)first / (double)n, (double)(first + count) / (double)n};
        info = process(run, 1, wf_join_screen(run->stages, table, table, count), part);
    }
    return info;
}

/* ---- The planner ---- */

static bool counts_cliques(const void *facts) {
    const join *run = facts;
    return !run->sink && wf_dispatch_prefers_cpu() && wf_join_is_of_cliques(run->stages, run->width, run->n);
}

static bool stays_on_cpu(const void *facts) {
    (void)facts;
    return wf_dispatch_prefers_cpu();
}

static GrB_Info count_cliques(wf_store **unused, void *facts) {
    (void)unused;
    join *run = facts;
    return wf_join_count_cliques(&run->found.count, run->stages, run->width, run->n, run->threads);
}

static GrB_Info walk_by_intersection(wf_store **unused, void *facts) {
    (void)unused;
    join *run = facts;
    uint64_t words = (uint64_t)wf_words(run->n) * run->threads;
    if (words * sizeof *run->marks <= weft_get_memory() / 2 &&
        !(run->marks = wf_alloc_zero(words, sizeof *run->marks)))
        return GrB_OUT_OF_MEMORY;
    return walk(run);
}

static GrB_Info walk_by_products(wf_store **unused, void *facts) {
    (void)unused;
    ((join *)facts)->by_products = true;
    return walk(facts);
}

static bool has_device(const void *facts) {
    (void)facts;
    return wf_gpu_named(weft_get_backend());
}

static GrB_Info deliver_from_device(int64_t count, double progress, void *context) {
    return deliver(context, count, progress);
}

/* Tuples come in one order, so the CPU can take over from a device that fails. */
static GrB_Info walk_on_device(wf_store **unused, void *facts) {
    join *run = facts;
    struct wf_gpu *gpu = wf_gpu_named(weft_get_backend());
    wf_gpu_join job = {
        run->stages,         run->width, (int64_t)run->n, run->sink ? run->complete : NULL, run->capacity,
        deliver_from_device, run,        &run->report};
    GrB_Info info = gpu ? wf_gpu_walk(gpu, &job) : GrB_SUCCESS;
    if (run->report.device) return info;
    run->repeated = run->found.count;
    run->report.kernel = "intersect";
    return walk_by_intersection(unused, facts);
}

static const wf_variant variants[] = {{"clique bits", counts_cliques, NULL, count_cliques},
                                      {"intersect", stays_on_cpu, NULL, walk_by_intersection},
                                      {"join", has_device, NULL, walk_on_device},
                                      {"products", NULL, NULL, walk_by_products}};
static const wf_planner planner = WF_PLANNER(variants);

GrB_Info weft_join(uint64_t *count, weft_tuple_sink sink, void *context, const weft_join_step *steps,
                   int width) {
    join run = {.width = width, .threads = wf_threads_at_hand(), .sink = sink, .context = context};
    const wf_report *report = &run.report;
    double began = wf_seconds();
    GrB_Info info = check_steps(&run.n, steps, width);
    if (info != GrB_SUCCESS) return WF_CONCLUDE(NULL, info);
    WEFT_TRY(open_join(&run, steps));
    WEFT_TRY(wf_run_planned(NULL, &planner, &run, &run.report));
    if (count) *count = run.found.count;
    if (wf_settings.trace && !run.by_products) /* the products have traced themselves */
        wf_trace(&(weft_trace_event){__func__, report->device ? weft_get_backend() : "cpu", report->kernel,
                                     report->device ? report->device : "", report->note ? report->note : "",
                                     wf_seconds() - began, report->bytes_to_device,
                                     report->bytes_from_device});
    run.found.listed = sink;
    run.found.stopped = info != GrB_SUCCESS;
    wf_validate_join(report->kernel, steps, width, run.n, run.found);
done:
    close_join(&run);
    return info;
}
