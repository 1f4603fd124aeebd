/* Steps of a search, and their closures, as backends/search.h defines them. The vectors stay on the device. A
 * step is a product, and one launch in which C takes its entries and the next frontier is made and counted.
 */
#include "backends/search.h"
#include "backends/gpu/closure/closure.h"
#include "backends/gpu/spmv/spmv.h"
#include "base/error.h"
#include "base/settings.h"

#define FREE_STEPS 16 /* that even a search with wide levels has, at its start and its end */

const char wf_gpu_too_narrow[] = "the search's steps are too narrow for a device";

static bool visits(const wf_job *job) {
    return job->kind == WF_JOB_VISIT || job->kind == WF_JOB_VISIT_CLOSURE;
}

static bool repeats(const wf_job *job) {
    return job->kind == WF_JOB_VISIT_CLOSURE || job->kind == WF_JOB_RELAX_CLOSURE;
}

static wf_buffer *copy_of(wf_gpu_run *run, wf_buffer *array, uint64_t count, uint64_t size) {
    wf_buffer *copy = wf_gpu_new(run, count, size);
    if (copy) wf_gpu_check(run, wf_buffer_copy(copy, 0, array, 0, count * size));
    return copy;
}

/* A closure may fail after some steps, so it works on a copy. A relaxation leaves C's pattern alone. */
static void prepare_output(wf_gpu_run *run, const wf_job *job, wf_gpu_taker *taker) {
    int64_t count = 0;
    if (visits(job)) wf_gpu_check(run, wf_store_count(job->C, &count));
    wf_gpu_matrix C = wf_gpu_load(run, job->C, WF_AS_DENSE);
    bool writes_bits = visits(job) && C.bits;
    taker->in_place = job->in_place && !repeats(job) && !C.iso && wf_gpu_ok(run) &&
                      wf_gpu_may_overwrite(run, job->C, C.val) &&
                      (!writes_bits || wf_gpu_may_overwrite(run, job->C, C.bits));
    if (!taker->in_place) {
        C.val = C.iso ? wf_gpu_valued(run, C).val : copy_of(run, C.val, C.ncols, C.type->size);
        if (writes_bits) C.bits = copy_of(run, C.bits, wf_gpu_words(C.ncols), sizeof(uint32_t));
    }
    C.iso = C.has_outlook = false;
    C.tally = NULL;
    taker->C = C;
}

static void prepare_closure(wf_gpu_run *run, const wf_job *job, wf_gpu_taker *taker) {
    if (job->product.wants_levels) taker->levels = wf_gpu_new(run, job->ncols, sizeof(int32_t));
    if (taker->levels || !visits(job))
        taker->marks = wf_gpu_zeros(run, wf_gpu_words(job->ncols), sizeof(uint32_t));
    if (visits(job)) return;
    GrB_IndexUnaryOp within = wf_search_selection(job, NULL, true, &taker->limit).op.index;
    wf_gpu_check_type(run, within->xtype);
    taker->test = wf_gpu_operator_word(
        (wf_gpu_operator){.code = within->code, within->ztype, within->xtype, within->ytype});
}

/* Whether the steps so far have cost more than the CPU would take to fetch C and to do their work again. */
static bool has_lost_to_the_cpu(const wf_gpu_run *run, const wf_job *job, int64_t steps, double edges) {
    const wf_gpu_tuning *t = &run->gpu->tuning;
    double on_cpu = edges / (double)t->core_steps_per_us / wf_settings.threads;
    double fetching = (double)(job->ncols * job->type->size) / (double)t->bus_bytes_per_us;
    return (double)((steps - FREE_STEPS) * t->job_us) > on_cpu + fetching;
}

void wf_gpu_check_progress(wf_gpu_run *run, const wf_job *job, bool may_give_up, int64_t steps,
                           double edges) {
    wf_gpu_check(run, wf_check_cancel());
    if (may_give_up && has_lost_to_the_cpu(run, job, steps, edges)) wf_gpu_decline(run, wf_gpu_too_narrow);
}

static wf_gpu_matrix over_marks(wf_gpu_matrix marks, GrB_Type type, wf_buffer *val, int64_t nvals) {
    marks.type = type;
    marks.val = val;
    marks.nvals = nvals;
    return marks;
}

wf_gpu_search_result wf_gpu_search(wf_gpu_run *run, const wf_job *job, bool may_give_up) {
    wf_job product = wf_search_product(job);
    wf_gpu_taker taker = {0};
    int64_t count = 0, most_taken = -1;
    wf_gpu_check(run, wf_store_count(job->A, &count));
    wf_gpu_search_result result = {.frontier = wf_gpu_load(run, job->A, WF_AS_IT_IS)};
    if (wf_gpu_may_go_by_buckets(run, job)) {
        int mark = run->held_count;
        if (wf_gpu_relax_by_buckets(run, &result, job, may_give_up)) return result;
        wf_gpu_release(run, mark, NULL, 0);
        result.steps = 0;
    }
    if (job->product.device_only) wf_gpu_decline(run, "the search cannot go by buckets");
    prepare_output(run, job, &taker);
    if (repeats(job)) prepare_closure(run, job, &taker);
    wf_gpu_matrix C = taker.C, truth = {0};
    if (job->product.pattern_only) truth = wf_gpu_one(run, GrB_BOOL);
    if (!visits(job)) taker.C.bits = NULL;

    const char *kernel = "";
    double edges = 0;
    for (int mark = run->held_count; wf_gpu_ok(run);) {
        int64_t before = taker.taken;
        wf_gpu_spmv m = {run, &product, result.frontier, .admitted = (double)job->ncols, .may_hash = true};
        if (visits(job)) {
            m.mask = C.bits;
            m.complement = true;
            m.admitted -= (double)(C.nvals + taker.taken);
        } else {
            m.bound = C;
        }
        taker.step = (uint32_t)++result.steps;
        result.frontier = wf_gpu_spmv_step(&m, &taker);
        if (truth.val) result.frontier = wf_gpu_with_values(run, result.frontier, truth, NULL);
        wf_gpu_keep(run, mark, result.frontier);
        if (taker.taken - before > most_taken) {
            most_taken = taker.taken - before;
            kernel = run->kernel; /* the trace names that of the step that found most */
        }
        if (!repeats(job) || result.frontier.nvals == 0 || result.steps >= wf_most_relaxations(job)) break;
        edges += visits(job) ? fmin(m.edges, m.admitted) : m.edges;
        wf_gpu_check_progress(run, job, may_give_up, result.steps, edges);
    }
    run->kernel = kernel;
    if (!wf_gpu_ok(run)) return result;

    wf_gpu_matrix marks = {.nrows = 1, .ncols = C.ncols, .layout = WF_BITMAP, .bits = taker.marks};
    result.updated = C;
    if (visits(job)) result.updated.nvals += taker.taken;
    if (taker.levels) result.levels = over_marks(marks, GrB_INT32, taker.levels, taker.taken);
    if (!taker.test) return result;
    if (result.frontier.nvals > 0) /* a cycle has gone on improving values */
        marks.bits = wf_gpu_logic(run, C.ncols, WF_BITS_A | WF_BITS_B, marks.bits,
                                  wf_gpu_as_dense(run, result.frontier).bits, NULL);
    result.frontier = over_marks(marks, C.type, C.val, -1);
    return result;
}
