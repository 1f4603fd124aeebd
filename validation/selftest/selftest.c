/* weft_selftest: jobs that between them reach every kernel and every bin, each repeated on the CPU. */
#include "backends/gpu/cusparse.h"
#include "backends/gpu/product.h"
#include "backends/gpu/stream.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/settings.h"
#include "chunking/chunking.h"
#include "validation/selftest/operands.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *name;
    wf_selftest_operand A, B, mask, C;
    wf_selftest_operand bound; /* for a product over MIN */
    bool with_hubs;            /* A gets its table of hubs first */
    bool own_mask;             /* the mask has the unmasked result's pattern, and is true at a little of it */
    wf_job job;
    const wf_row_filter *filter; /* makes it a stream */
    const char *kernel;          /* if not NULL, the device must report this one */
} check;

typedef struct {
    wf_store *operands[OPERANDS];
    wf_gpu *gpu;
    weft_selftest_function report;
    void *context;
    int failures;
} selftest;

static GrB_Info canonical(wf_store **out, wf_store *s) {
    wf_store *sorted = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted, s));
    GrB_Info info = wf_store_as_valued(out, sorted);
    wf_store_release(sorted);
    return info;
}

static GrB_Info compare(wf_store *device_result, wf_store *cpu_result) {
    GrB_Info info;
    wf_store *got = NULL, *want = NULL;
    WEFT_TRY(canonical(&got, device_result));
    WEFT_TRY(canonical(&want, cpu_result));
    if (want->nvals == 0) WEFT_TRY(weft_fail(GrB_PANIC, "the check has no entries to compare"));
    for (int64_t i = 0; i < wf_stored_rows(want); i++) {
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
static GrB_Info evaluate(wf_store **result, wf_gpu *gpu, const wf_job *job, const wf_row_filter *filter) {
    if (!filter) return gpu ? wf_gpu_run_job(gpu, result, job) : wf_cpu_backend.run(result, job);
    wf_collector collector;
    wf_stream stream = {*filter, UINT64_C(64) << 20, 3, wf_collector_sink, &collector};
    WF_RETURN_IF_FAILED(wf_collector_open(&collector, wf_stream_type(job, &stream), job->nrows, job->ncols));
    one_device only = {{.stream = stream_on_one}, gpu};
    GrB_Info info = wf_run_stream(gpu ? &only.backend : &wf_cpu_backend, job, &stream);
    *result = wf_collector_close(&collector);
    return info;
}

static int64_t whole_value(wf_store *s, int64_t p) {
    int64_t value = 0;
    wf_cast(&value, GrB_INT64, wf_store_value(s, p), s->type, 1);
    return value;
}

/* Replaces a vector by its entries that are below those of `bound`. A back end is free to ignore a bound, so
 * the CPU is not given one. */
static GrB_Info keep_below(wf_store **sums, wf_store *bound) {
    GrB_Info info;
    wf_store *all = NULL, *limits = NULL;
    WEFT_TRY(canonical(&all, *sums));
    WEFT_TRY(canonical(&limits, bound));
    wf_store *kept = wf_store_new_csr(all->type, 1, all->ncols, all->nvals, false);
    if (!kept) WEFT_TRY(GrB_OUT_OF_MEMORY);
    int64_t count = 0;
    for (int64_t p = 0, q = 0; p < all->nvals; p++) {
        while (q < limits->nvals && limits->col[q] < all->col[p])
            q++;
        if (q == limits->nvals || limits->col[q] != all->col[p]) continue;
        if (whole_value(all, p) >= whole_value(limits, q)) continue;
        kept->col[count] = all->col[p];
        memcpy(wf_store_value(kept, count++), wf_store_value(all, p), all->type->size);
    }
    kept->nvals = kept->ptr[1] = count;
    wf_store_release(*sums);
    *sums = kept;
done:
    wf_store_release(all);
    wf_store_release(limits);
    return info;
}

/* A mask drawn at random would miss nearly all of a wide product's entries. */
static GrB_Info mask_from_result(wf_store **mask, wf_job job) {
    wf_store *unmasked = NULL;
    job.mask_complement = false;
    WF_RETURN_IF_FAILED(evaluate(&unmasked, NULL, &job, NULL));
    GrB_Info info = canonical(mask, unmasked);
    wf_store_release(unmasked);
    if (info == GrB_SUCCESS) wf_selftest_mark_few(*mask);
    return info;
}

static GrB_Info find_hubs(wf_gpu *gpu, wf_store *A) {
    wf_gpu_run run;
    wf_gpu_begin(&run, gpu);
    wf_gpu_hubs(&run, A, false, wf_gpu_load(&run, A, 0), INFINITY);
    return wf_gpu_end(&run);
}

/* Fails unless the device does the job, and in the way that the check is for. */
static GrB_Info run_on_device(wf_store **result, const selftest *test, const check *c, wf_job job) {
    wf_report report = {0};
    job.report = &report;
    if (c->with_hubs) WF_RETURN_IF_FAILED(find_hubs(test->gpu, job.A));
    WF_RETURN_IF_FAILED(c->bound != NOTHING
                            ? wf_gpu_run_bounded(test->gpu, result, &job, test->operands[c->bound])
                            : evaluate(result, test->gpu, &job, c->filter));
    if (report.note) return weft_fail(GrB_PANIC, "the device did not do it: %s", report.note);
    if (c->kernel && strcmp(report.kernel, c->kernel) != 0)
        return weft_fail(GrB_PANIC, "the device ran \"%s\" in place of \"%s\"", report.kernel, c->kernel);
    return GrB_SUCCESS;
}

static GrB_Info run_check(const selftest *test, const check *c) {
    GrB_Info info;
    wf_store *got = NULL, *want = NULL, *own_mask = NULL;
    wf_report report = {0};
    wf_job job = c->job;
    job.name = "weft_selftest";
    job.report = &report;
    job.A = test->operands[c->A];
    job.B = test->operands[c->B];
    job.C = test->operands[c->C];
    if (c->own_mask) WEFT_TRY(mask_from_result(&own_mask, job));
    job.mask = c->own_mask ? own_mask : test->operands[c->mask];
    WEFT_TRY(run_on_device(&got, test, c, job));
    WEFT_TRY(evaluate(&want, NULL, &job, c->filter));
    if (c->bound != NOTHING) WEFT_TRY(keep_below(&want, test->operands[c->bound]));
    WEFT_TRY(compare(got, want));
done:
    wf_store_release(got);
    wf_store_release(want);
    wf_store_release(own_mask);
    return info;
}

static void announce(selftest *test, const char *name, GrB_Info info, double start) {
    weft_selftest_result result = {wf_device_about(test->gpu->device)->label, name, info == GrB_SUCCESS,
                                   info == GrB_SUCCESS ? "" : wf_gpu_error_note(), wf_seconds() - start};
    test->failures += !result.passed;
    if (test->report) test->report(&result, test->context);
}

#define MATRIX(t) .type = (t), .nrows = SIDE, .ncols = SIDE
#define VECTOR(t) .type = (t), .nrows = 1, .ncols = SIDE, .vector = true
#define SCALAR(t) .type = (t), .nrows = 1, .ncols = 1

static void run_checks(selftest *test) {
    /* Whole numbers stand in for doubles on a device that has none. */
    bool has_fp64 = wf_device_about(test->gpu->device)->has_fp64;
    GrB_Type real = has_fp64 ? GrB_FP64 : GrB_INT64;
    GrB_Semiring plus_times = has_fp64 ? GrB_PLUS_TIMES_SEMIRING_FP64 : GrB_PLUS_TIMES_SEMIRING_INT64;
    GrB_Semiring min_plus = GrB_MIN_PLUS_SEMIRING_INT16;
    const int64_t minus_one = -1, seven = 7;
    double scale[SIDE];
    for (int k = 0; k < SIDE; k++)
        scale[k] = k % 9;
    const wf_row_filter no_diagonal = {.drop_diagonal = true};
    const wf_row_filter best = {true, WEFT_SCALE_UNION, scale, scale, true, 0.125, .top_k = 5};
    // clang-format off
    const check checks[] = {
        {"transpose", SQUARE, .job = {WF_JOB_COPY, MATRIX(GrB_INT32), .transpose_a = true}},
        {"union, masked and accumulated", SQUARE, OTHER_SQUARE, SQUARE, OTHER_SQUARE,
         .job = {WF_JOB_EWISE_ADD, MATRIX(GrB_INT16), .op.binary = GrB_MINUS_INT32, .accum = GrB_PLUS_INT16}},
        {"intersection", SQUARE, OTHER_SQUARE, .job = {WF_JOB_EWISE_MULT, MATRIX(real), .op.binary = GrB_DIV_INT8}},
        {"vector union, masked and accumulated", SPARSE, OTHER_SPARSE, OTHER_SPARSE, SPARSE,
         .job = {WF_JOB_EWISE_ADD, VECTOR(GrB_INT32), .op.binary = GrB_TIMES_INT64, .accum = GrB_MAX_INT32,
                 .mask_complement = true}},
        {"masked assign", .mask = OTHER_SPARSE, .C = SHUFFLE,
         .job = {WF_JOB_ASSIGN, VECTOR(GrB_INT64), .region.value = {&seven, GrB_INT64}, .region.rows = {NULL, 1},
                 .region.cols = {NULL, SIDE}}},
        {"apply", SQUARE, .job = {WF_JOB_APPLY, MATRIX(real), .op.unary = GrB_AINV_INT16}},
        {"select", SQUARE,
         .job = {WF_JOB_SELECT, MATRIX(real), .op.index = GrB_TRIL, .op.right = {&minus_one, GrB_INT64}}},
        {"row sums", SQUARE, .job = {WF_JOB_REDUCE_ROWS, VECTOR(real), .op.binary = plus_times->add->op}},
        {"sum", BROAD, .job = {WF_JOB_REDUCE_ALL, SCALAR(GrB_INT64), .op.binary = GrB_PLUS_INT64}},
        {"argsort", SPARSE, .job = {WF_JOB_ARGSORT, VECTOR(GrB_INT64), .descending = true}},
        {"permute", SQUARE, SHUFFLE,
         .job = {WF_JOB_PERMUTE, MATRIX(real), .op.index = GrB_TRIL, .op.right = {&minus_one, GrB_INT64}}},
        {"gather", OTHER_SPARSE, SPARSE, .job = {WF_JOB_GATHER, VECTOR(GrB_UINT8)}},
        {"scatter", OTHER_SPARSE, SPARSE, .C = SPARSE,
         .job = {WF_JOB_SCATTER, VECTOR(GrB_INT32), .op.binary = GrB_PLUS_INT32, .accum = GrB_PLUS_INT32}},
        {"scatter onto full", OTHER_SPARSE, SPARSE, .C = SHUFFLE, .kernel = "scatter onto full",
         .job = {WF_JOB_SCATTER, VECTOR(GrB_INT64), .op.binary = GrB_MIN_INT64, .accum = GrB_MIN_INT64}},
        {"push", SPARSE, SQUARE, OTHER_SPARSE,
         .job = {WF_JOB_VXM, VECTOR(real), .product.semiring = plus_times, .product.direction = WEFT_DIRECTION_PUSH}},
        {"pull", SQUARE, SPARSE,
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .product.direction = WEFT_DIRECTION_PULL}},
        {"push, for parents", SINGLE, SQUARE, OTHER_SPARSE,
         .job = {WF_JOB_VXM, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64, .mask_complement = true,
                 .product.direction = WEFT_DIRECTION_PUSH}},
        {"push to a list", FEW, LOW_HUBS, .kernel = "push to list",
         .job = {WF_JOB_VXM, .type = real, .nrows = 1, .ncols = HUB_SIDE, .vector = true, .product.semiring = plus_times,
                 .product.direction = WEFT_DIRECTION_PUSH}},
        {"assign by a list", .mask = SHORT_LIST, .kernel = "assign by list",
         .job = {WF_JOB_ASSIGN, .type = GrB_INT64, .nrows = 1, .ncols = HUB_SIDE, .vector = true,
                 .region.value = {&seven, GrB_INT64}, .region.rows = {NULL, 1}, .region.cols = {NULL, HUB_SIDE}, .mask_structural = true}},
        {"pull, with early exit", SQUARE, SINGLE, .kernel = "pull",
         .job = {WF_JOB_MXV, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"push, bounded", OTHER_SPARSE, OTHER_SQUARE, .bound = LIMITS, .kernel = "push bounded",
         .job = {WF_JOB_VXM, VECTOR(GrB_INT16), .product.semiring = min_plus, .product.direction = WEFT_DIRECTION_PUSH}},
        {"pull, bounded", OTHER_SPARSE, OTHER_SQUARE, .bound = LIMITS, .kernel = "pull bounded",
         .job = {WF_JOB_VXM, VECTOR(GrB_INT16), .product.semiring = min_plus, .product.direction = WEFT_DIRECTION_PULL}},
        {"least of each connected set", SHUFFLE, LINKS, .kernel = "union-find",
         .job = {WF_JOB_CONNECTED_MIN, VECTOR(GrB_INT64)}},
        {"pull, hubs first", OTHER_SQUARE, OTHER_SPARSE, SPARSE, .with_hubs = true, .kernel = "pull hubs first",
         .job = {WF_JOB_MXV, VECTOR(GrB_BOOL), .product.semiring = GxB_ANY_PAIR_BOOL, .mask_complement = true,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"pull, hubs first, for parents", OTHER_SQUARE, SINGLE, .with_hubs = true, .kernel = "pull hubs first",
         .job = {WF_JOB_MXV, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"pull, accumulating", SQUARE, SPARSE, OTHER_SPARSE, FULL, .kernel = "pull accumulating",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .accum = plus_times->add->op,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"long rows", LONG_ROWS, LONG_FACTOR, .kernel = "pull",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .product.direction = WEFT_DIRECTION_PULL}},
        {"long rows, accumulating", LONG_ROWS, LONG_FACTOR, .C = FULL, .kernel = "pull accumulating",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .accum = plus_times->add->op,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"long rows, bounded", LONG_FACTOR, LONG_ROWS, .bound = SHUFFLE, .kernel = "pull bounded",
         .job = {WF_JOB_VXM, VECTOR(GrB_INT16), .product.semiring = min_plus, .transpose_b = true,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"masked product", SQUARE, OTHER_SQUARE, SQUARE,
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times, .transpose_b = true, .mask_structural = true}},
        {"masked product by rows", SQUARE, OTHER_SQUARE, SQUARE,
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times, .product.direction = WEFT_DIRECTION_PUSH}},
        {"sum of a masked product", SQUARE, SQUARE, SQUARE,
         .job = {WF_JOB_MXM_REDUCE, SCALAR(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .product.monoid = GrB_PLUS_MONOID_INT64,
                 .transpose_b = true, .mask_structural = true}},
        {"masked count, low hubs", LOW_HUBS, LOW_HUBS, SQUARE, .kernel = "masked dot sum with bit rows",
         .job = {WF_JOB_MXM_REDUCE, SCALAR(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .product.monoid = GrB_PLUS_MONOID_INT64, .transpose_b = true, .mask_structural = true,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"masked count, high hubs", HIGH_HUBS, HIGH_HUBS, SQUARE, .kernel = "masked dot with bit rows",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .transpose_b = true,
                 .mask_structural = true, .product.direction = WEFT_DIRECTION_PULL}},
        {"masked product, form from a sample", SQUARE, LOW_HUBS, HIGH_HUBS, .kernel = "masked dot",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = HUB_SIDE, .product.semiring = plus_times,
                 .mask_structural = true}},
        {"product with many columns", SQUARE, BROAD,
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = WIDE, .product.semiring = plus_times}},
        {"count with crowded columns", THICK, THICK, .kernel = "spgemm with bit rows",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64}},
        {"product with narrow sums", OTHER_SQUARE, OTHER_SQUARE,
         .job = {WF_JOB_MXM, MATRIX(GrB_INT16), .product.semiring = min_plus}},
        {"complemented mask", SQUARE, OTHER_SQUARE, .own_mask = true, .kernel = "spgemm complemented",
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times, .mask_complement = true}},
        {"complemented mask, many columns", SQUARE, BROAD, .own_mask = true, .kernel = "spgemm complemented",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = WIDE, .product.semiring = plus_times,
                 .mask_complement = true}},
        {"few long rows", TWO_ROWS, LONG_ROWS, .own_mask = true, .kernel = "spgemm of few rows",
         .job = {WF_JOB_MXM, .type = real, .nrows = 2, .ncols = LONG_SIDE, .product.semiring = plus_times,
                 .mask_complement = true}},
        {"product with complete rows", SQUARE, TALL, .kernel = "spgemm of complete rows",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = NARROW, .product.semiring = plus_times}},
        {"masked product with complete rows", SQUARE, FLAT, TALL, .kernel = "masked dot",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = NARROW, .product.semiring = plus_times, .transpose_b = true,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"masked apply to complete rows", TALL, .own_mask = true,
         .job = {WF_JOB_APPLY, .type = real, .nrows = SIDE, .ncols = NARROW, .op.unary = GrB_AINV_INT16}},
        {"pull with complete rows", FLAT, SPARSE, .kernel = "pull",
         .job = {WF_JOB_MXV, .type = real, .nrows = 1, .ncols = NARROW, .vector = true, .product.semiring = plus_times,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"scaled rows", DIAGONAL, SQUARE, .kernel = "diagonal scaling",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT32), .product.semiring = GxB_PLUS_MINUS_INT32}},
        {"scaled columns", OTHER_SQUARE, DIAGONAL, .kernel = "diagonal scaling",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT16), .product.semiring = min_plus}},
        {"filtered stream", SQUARE, OTHER_SQUARE, .filter = has_fp64 ? &best : &no_diagonal,
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times}},
    };
    // clang-format on
    for (size_t k = 0; k < sizeof checks / sizeof *checks; k++) {
        double start = wf_seconds();
        announce(test, checks[k].name, run_check(test, &checks[k]), start);
    }
}

/* The census is of the kernels that every device has, so it leaves out those that serve cuSPARSE. */
static void check_cusparse(selftest *test) {
    double start = wf_seconds();
    wf_gpu_census *census = wf_gpu_watch(NULL);
    GrB_Info info = wf_cusparse_check(test->gpu);
    wf_gpu_watch(census);
    if (info != WF_DECLINED) announce(test, "cuSPARSE", info, start);
}

/* Each device gets operands of its own, to keep copies of. */
static GrB_Info test_device(selftest *test) {
    double start = wf_seconds();
    announce(test, "known answer", wf_gpu_known_answer(test->gpu), start);
    GrB_Info info = wf_selftest_operands(test->operands,
                                         wf_device_about(test->gpu->device)->has_fp64 ? GrB_FP64 : GrB_INT64);
    wf_cusparse_pause(test->gpu, true);
    if (info == GrB_SUCCESS) run_checks(test);
    wf_cusparse_pause(test->gpu, false);
    check_cusparse(test);
    for (int k = 0; k < OPERANDS; k++)
        wf_store_release(test->operands[k]);
    return info;
}

GrB_Info weft_selftest(int *failures, const char *backend, weft_selftest_function report, void *context) {
    if (!failures || !backend) return weft_fail(GrB_NULL_POINTER, "weft_selftest: an argument is NULL");
    wf_api api = strcmp(backend, wf_api_name(WF_API_CUDA)) == 0 ? WF_API_CUDA : WF_API_OPENCL;
    if (strcmp(backend, wf_api_name(api)) != 0)
        return weft_fail(GrB_INVALID_VALUE,
                         "weft_selftest: the back end is \"cuda\" or \"opencl\", not \"%s\"", backend);
    wf_gpu_list list;
    WF_RETURN_IF_FAILED(wf_gpu_devices(&list, api, false, true));
    selftest test = {.report = report, .context = context};
    for (int k = 0; k < list.count; k++) {
        test.gpu = list.gpus[k];
        WF_RETURN_IF_FAILED(test_device(&test));
    }
    *failures = test.failures;
    return GrB_SUCCESS;
}
