/* Runs each check on a device and on the CPU, and compares. */
#include "validation/selftest/selftest.h"

#include "backends/gpu/cusparse/cusparse.h"
#include "backends/gpu/stream.h"
#include "backends/run.h"
#include "backends/search.h"
#include "base/error.h"
#include "base/settings.h"
#include "chunking/chunking.h"
#include "validation/selftest/checks.h"

#include <stdio.h>
#include <string.h>

#define NARROW_GRID 2 /* groups */

typedef struct {
    wf_gpu *gpu;
    weft_selftest_function report; /* or NULL */
    void *context;
    bool stops_early;
    int failures;
    GrB_Info undecided; /* a failure that was not the device's fault */
    char first_failure[400];
} selftest;

/* The values are small whole numbers, so even sums of doubles must be equal. */
static GrB_Info compare(wf_store *device_result, wf_store *cpu_result) {
    GrB_Info info;
    wf_store *got = NULL, *want = NULL;
    int64_t count = 0;
    if (!cpu_result) return GrB_SUCCESS;
    WEFT_TRY(wf_store_count(device_result, &count));
    WEFT_TRY(wf_check_form(&want, cpu_result));
    if (count != want->nvals)
        WEFT_TRY(weft_fail(GrB_PANIC, "it has %lld entries, and on the CPU %lld", (long long)count,
                           (long long)want->nvals));
    WEFT_TRY(wf_check_form(&got, device_result));
    for (int64_t i = 0; count && i < wf_stored_rows(want); i++) {
        int64_t start = want->ptr[i], length = want->ptr[i + 1] - start;
        if (got->ptr[i + 1] != want->ptr[i + 1] ||
            memcmp(got->col + start, want->col + start, length * sizeof *got->col) != 0)
            WEFT_TRY(weft_fail(GrB_PANIC, "row %lld has another pattern than on the CPU", (long long)i));
        if (memcmp(wf_store_value(got, start), wf_store_value(want, start), length * want->type->size) != 0)
            WEFT_TRY(weft_fail(GrB_PANIC, "row %lld has other values than on the CPU", (long long)i));
    }
done:
    wf_store_release(got);
    wf_store_release(want);
    return info;
}

typedef struct {
    wf_backend backend;
    wf_gpu *gpu;
} one_device;

static GrB_Info stream_on_one(const wf_backend *self, wf_former **former, const wf_plan *plan,
                              const wf_stream *stream) {
    return wf_gpu_stream(&(wf_gpu_list){{((const one_device *)self)->gpu}, 1}, former, plan, stream);
}

/* On the CPU if `gpu` is NULL. */
static GrB_Info stream(wf_store **result, wf_gpu *gpu, const wf_job *job, const wf_row_filter *filter) {
    wf_collector collector;
    wf_stream stream = {*filter, UINT64_C(64) << 20, 1, wf_collector_sink, &collector};
    WF_RETURN_IF_FAILED(wf_collector_open(&collector, wf_stream_type(job, &stream), job->nrows, job->ncols));
    one_device only = {{.stream = stream_on_one}, gpu};
    GrB_Info info = wf_run_stream(gpu ? &only.backend : &wf_cpu_backend, job, &stream);
    *result = wf_collector_close(&collector);
    return info;
}

static GrB_Info run_on_cpu(wf_search_result *want, const wf_check *c) {
    WF_RETURN_IF_FAILED(c->instead                  ? c->instead(&want->updated, NULL, &c->job)
                        : c->filter                 ? stream(&want->updated, NULL, &c->job, c->filter)
                        : wf_is_search(c->job.kind) ? wf_run_search(&wf_cpu_backend, want, &c->job)
                                                    : wf_run_on(&wf_cpu_backend, &want->updated, &c->job));
    bool leaves_frontier = want->frontier && !wf_searches_all(&c->job);
    const wf_store *news = want->levels ? want->levels : leaves_frontier ? want->frontier : want->updated;
    return news->nvals ? GrB_SUCCESS : weft_fail(GrB_PANIC, "the check has no entries to compare");
}

/* Fails unless the device does the job, and in the way that the check is for. */
static GrB_Info run_on_device(wf_gpu *gpu, const wf_check *c, const wf_search_result *want) {
    GrB_Info info;
    wf_search_result got = {0};
    wf_report report = {0};
    wf_job job = c->job;
    job.report = &report;
    if (c->with_hubs) WEFT_TRY(wf_check_find_hubs(gpu, job.A));
    WEFT_TRY(c->instead  ? c->instead(&got.updated, gpu, &job)
             : c->filter ? stream(&got.updated, gpu, &job, c->filter)
                         : wf_gpu_run_job(gpu, &got, &job, false));
    if (report.note) WEFT_TRY(weft_fail(GrB_PANIC, "the device did not do it: %s", report.note));
    if (c->kernel && strcmp(report.kernel, c->kernel) != 0)
        WEFT_TRY(weft_fail(GrB_PANIC, "the device ran \"%s\" in place of \"%s\"", report.kernel, c->kernel));
    WEFT_TRY(compare(got.updated, want->updated));
    WEFT_TRY(compare(got.frontier, want->frontier));
    WEFT_TRY(compare(got.levels, want->levels));
done:
    wf_search_release(&got);
    return info;
}

/* With so few groups in a launch, each kernel's loop goes round the grid, as it does on a large graph. */
static GrB_Info run_on_narrow_grids(wf_gpu *gpu, const wf_check *c, const wf_search_result *want) {
    wf_gpu_tuning usual = gpu->tuning;
    gpu->tuning.resident_groups = gpu->tuning.most_groups = NARROW_GRID;
    gpu->tuning.most_teams = WF_GPU_GROUP / WF_TEAM_LANES + 1; /* so that CUDA has two blocks */
    gpu->tuning.slice_bytes = 1;                               /* which stands for the longest row's */
    gpu->tuning.join_window = 4096;
    GrB_Info info = run_on_device(gpu, c, want);
    gpu->tuning = usual;
    return info;
}

static void announce(selftest *test, const char *name, GrB_Info info, double start) {
    weft_selftest_result result = {wf_device_about(test->gpu->device)->label, name, info == GrB_SUCCESS,
                                   info == GrB_SUCCESS ? "" : wf_gpu_error_note(), wf_seconds() - start};
    if (info == GrB_OUT_OF_MEMORY || info == WEFT_CANCELLED) test->undecided = info;
    if (!result.passed && test->failures++ == 0)
        snprintf(test->first_failure, sizeof test->first_failure, "%s: %s", name, result.detail);
    if (test->report) test->report(&result, test->context);
}

static void run_check(const wf_check *c, GrB_Info info, void *context) {
    selftest *test = context;
    wf_search_result want = {0};
    double start = wf_seconds();
    if (test->failures && test->stops_early) return;
    if (info == GrB_SUCCESS) info = run_on_cpu(&want, c);
    if (info == GrB_SUCCESS && test->gpu->tuning.most_groups > NARROW_GRID)
        info = run_on_device(test->gpu, c, &want);
    if (info == GrB_SUCCESS) info = run_on_narrow_grids(test->gpu, c, &want);
    announce(test, c->name, info, start);
    wf_search_release(&want);
}

static GrB_Info examine(wf_gpu *gpu, void *context) {
    selftest silent = {.stops_early = true}, *test = context ? context : &silent;
    test->gpu = gpu;
    WF_RETURN_IF_FAILED(wf_each_check(gpu, run_check, test));
    if (!test->failures) return GrB_SUCCESS;
    return weft_fail(test->undecided ? test->undecided : GrB_INVALID_VALUE, "%s", test->first_failure);
}

void wf_selftest_guard_devices(void) {
    wf_gpu_set_examiner(examine);
}

/* cuSPARSE has a check of its own at its first use, and a device does without it if that fails. So it has no
 * say in the verdict. The census is of the kernels that every device has. */
static void check_cusparse(selftest *test) {
    double start = wf_seconds();
    wf_gpu_census *census = wf_gpu_watch(NULL);
    GrB_Info info = wf_cusparse_check(test->gpu);
    wf_gpu_watch(census);
    if (info != WF_DECLINED) announce(test, "cuSPARSE", info, start);
}

GrB_Info weft_selftest(int *failures, const char *backend, weft_selftest_function report, void *context) {
    if (!failures || !backend) return weft_fail(GrB_NULL_POINTER, "weft_selftest: an argument is NULL");
    wf_api api = strcmp(backend, wf_api_name(WF_API_CUDA)) == 0 ? WF_API_CUDA : WF_API_OPENCL;
    if (strcmp(backend, wf_api_name(api)) != 0)
        return weft_fail(GrB_INVALID_VALUE,
                         "weft_selftest: the back end is \"cuda\" or \"opencl\", not \"%s\"", backend);
    wf_gpu_list list;
    WF_RETURN_IF_FAILED(wf_gpu_devices(&list, api, WF_UNTESTED_TOO));
    int all = 0;
    for (int k = 0; k < list.count; k++) {
        selftest test = {.report = report, .context = context};
        GrB_Info info = wf_gpu_examine(list.gpus[k], examine, &test);
        if (info != GrB_SUCCESS && !test.failures) return info;
        check_cusparse(&test);
        all += test.failures;
    }
    *failures = all;
    return GrB_SUCCESS;
}
