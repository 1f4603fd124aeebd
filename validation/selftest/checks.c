#include "validation/selftest/checks.h"

#include "backends/gpu/cusparse/cusparse.h"
#include "backends/gpu/spmv/spmv.h"
#include "backends/run.h"
#include "base/error.h"

typedef struct {
    wf_store *operands[OPERANDS];
    wf_gpu *gpu;
    wf_check_visitor visit;
    void *context;
} walk;

GrB_Info wf_check_form(wf_store **out, wf_store *s) {
    wf_store *sorted = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted, s));
    GrB_Info info = wf_store_as_valued(out, sorted);
    wf_store_release(sorted);
    return info;
}

/* A mask drawn at random would miss nearly all of a wide product's entries. */
static GrB_Info mask_from_result(wf_store **mask, wf_job job) {
    wf_store *unmasked = NULL;
    job.mask_complement = false;
    WF_RETURN_IF_FAILED(wf_run_on(&wf_cpu_backend, &unmasked, &job));
    GrB_Info info = wf_check_form(mask, unmasked);
    wf_store_release(unmasked);
    if (info == GrB_SUCCESS) wf_selftest_mark_few(*mask);
    return info;
}

GrB_Info wf_check_find_hubs(wf_gpu *gpu, wf_store *A) {
    wf_gpu_run run;
    wf_gpu_begin(&run, gpu);
    wf_gpu_matrix rows = wf_gpu_load(&run, A, 0);
    wf_gpu_hub_cache *cache = wf_gpu_hub_cache_of(&run, A, false);
    if (cache) {
        wf_buffer_free(cache->table);
        cache->table = NULL;
    }
    wf_gpu_hubs(&run, A, false, rows, INFINITY);
    return wf_gpu_end(&run);
}

static void visit_one(const walk *w, wf_check c) {
    wf_store *own_mask = NULL;
    wf_report report = {0};
    wf_gpu_tuning usual = w->gpu->tuning;
    c.job.name = "weft_selftest";
    c.job.report = &report;
    c.job.A = w->operands[c.A];
    c.job.B = w->operands[c.B];
    c.job.C = w->operands[c.C];
    GrB_Info info = c.own_mask ? mask_from_result(&own_mask, c.job) : GrB_SUCCESS;
    c.job.mask = c.own_mask ? own_mask : w->operands[c.mask];
    w->gpu->forced = c.variant ? c.variant : c.kernel;
    if (c.splits_rows) w->gpu->tuning.long_row = 0;
    w->gpu->tuning.least_sorted = 1;
    w->visit(&c, info, w->context);
    w->gpu->tuning = usual;
    w->gpu->forced = NULL;
    wf_store_release(own_mask);
}

#define MATRIX(t) .type = (t), .nrows = SIDE, .ncols = SIDE
#define VECTOR(t) .type = (t), .nrows = 1, .ncols = SIDE, .vector = true
#define LONG_VECTOR(t) .type = (t), .nrows = 1, .ncols = HUB_SIDE, .vector = true
#define SCALAR(t) .type = (t), .nrows = 1, .ncols = 1

static void visit_all(const walk *w) {
    /* Whole numbers stand in for doubles on a device that has none. */
    bool has_fp64 = wf_device_about(w->gpu->device)->has_fp64;
    GrB_Type real = has_fp64 ? GrB_FP64 : GrB_INT64;
    GrB_Semiring plus_times = has_fp64 ? GrB_PLUS_TIMES_SEMIRING_FP64 : GrB_PLUS_TIMES_SEMIRING_INT64;
    GrB_Semiring min_plus = GrB_MIN_PLUS_SEMIRING_INT16;
    const int64_t minus_one = -1, seven = 7;
    const void *three = has_fp64 ? (const void *)&(double){3} : &(int64_t){3};
    double scale[SIDE];
    GrB_Index picks[SIDE]; /* out of order, with gaps and repeats */
    for (int k = 0; k < SIDE; k++) {
        scale[k] = k % 9;
        picks[k] = (GrB_Index)(k * k + k / 2) % SIDE;
    }
    const wf_job_region scattered = {.rows = {picks, SIDE}, .cols = {picks, SIDE}};
    const wf_row_filter no_diagonal = {.drop_diagonal = true};
    const wf_row_filter best = {true, WEFT_SCALE_UNION, scale, scale, true, 0.125, .top_k = 5};
    // clang-format off
    const wf_check checks[] = {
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
        {"copy", SQUARE, .mask = OTHER_SQUARE, .job = {WF_JOB_COPY, MATRIX(GrB_INT32)}},
        {"apply", SQUARE, .job = {WF_JOB_APPLY, MATRIX(real), .op.unary = GrB_AINV_INT16}},
        {"select", SQUARE,
         .job = {WF_JOB_SELECT, MATRIX(real), .op.index = GrB_TRIL, .op.right = {&minus_one, GrB_INT64}}},
        {"row sums", SQUARE, .job = {WF_JOB_REDUCE_ROWS, VECTOR(real), .op.binary = plus_times->add->op}},
        {"row sums of integers", SQUARE, .job = {WF_JOB_REDUCE_ROWS, VECTOR(GrB_INT64), .op.binary = GrB_PLUS_INT64}},
        {"sum", BROAD, .job = {WF_JOB_REDUCE_ALL, SCALAR(GrB_INT64), .op.binary = GrB_PLUS_INT64}},
        {"sum of a vector", LONG_FULL, .job = {WF_JOB_REDUCE_ALL, SCALAR(real), .op.binary = plus_times->add->op}},
        {"vector arithmetic, accumulated", LONG_FULL, .C = LONG_FULL,
         .job = {WF_JOB_APPLY, LONG_VECTOR(real), .op.binary = plus_times->multiply, .op.right = {three, real},
                 .accum = plus_times->add->op}},
        {"argsort", LONG_SPARSE, .job = {WF_JOB_ARGSORT, LONG_VECTOR(GrB_INT64), .descending = true}},
        {"permute", SQUARE, SHUFFLE,
         .job = {WF_JOB_PERMUTE, MATRIX(real), .op.index = GrB_TRIL, .op.right = {&minus_one, GrB_INT64}}},
        {"extract", SQUARE, .kernel = "extract", .job = {WF_JOB_EXTRACT, MATRIX(real), .region = scattered}},
        {"assign to a region", OTHER_SQUARE, .C = SQUARE, .kernel = "assign to region",
         .job = {WF_JOB_ASSIGN, MATRIX(real), .region = scattered}},
        {"gather", OTHER_SPARSE, SPARSE, .job = {WF_JOB_GATHER, VECTOR(GrB_UINT8)}},
        {"scatter", OTHER_SPARSE, SPARSE, .C = SPARSE,
         .job = {WF_JOB_SCATTER, VECTOR(GrB_INT32), .op.binary = GrB_PLUS_INT32, .accum = GrB_PLUS_INT32}},
        {"scatter onto full", OTHER_SPARSE, SPARSE, .C = SHUFFLE, .kernel = "scatter onto full",
         .job = {WF_JOB_SCATTER, VECTOR(GrB_INT64), .op.binary = GrB_MIN_INT64, .accum = GrB_MIN_INT64}},
        {"long vectors, united", LONG_SPARSE, DISTANCES, VISITED,
         .job = {WF_JOB_EWISE_ADD, LONG_VECTOR(GrB_INT32), .op.binary = GrB_MINUS_INT32}},
        {"push", SPARSE, SQUARE, OTHER_SPARSE, .kernel = "push",
         .job = {WF_JOB_VXM, VECTOR(real), .product.semiring = plus_times}},
        {"push of a long vector", LONG_SPARSE, SCATTERED, .kernel = "push",
         .job = {WF_JOB_VXM, LONG_VECTOR(real), .product.semiring = plus_times}},
        {"push, for parents", SINGLE, SQUARE, OTHER_SPARSE, .kernel = "push",
         .job = {WF_JOB_VXM, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64, .mask_complement = true}},
        {"push to a list", FEW, LOW_HUBS, .kernel = "push to list",
         .job = {WF_JOB_VXM, LONG_VECTOR(real), .product.semiring = plus_times}},
        {"assign by a list", .mask = SHORT_LIST, .kernel = "assign by list",
         .job = {WF_JOB_ASSIGN, LONG_VECTOR(GrB_INT64), .region = {{NULL, 1}, {NULL, HUB_SIDE}, {&seven, GrB_INT64}},
                 .mask_structural = true}},
        {"copy by a list", SHORT_LIST, .mask = SHORT_LIST, .kernel = "copy by list",
         .job = {WF_JOB_COPY, LONG_VECTOR(GrB_INT64), .mask_structural = true}},
        {"pull", SQUARE, SPARSE, .kernel = "pull", .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times}},
        {"pull, with early exit", SQUARE, SINGLE, .kernel = "pull",
         .job = {WF_JOB_MXV, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64}},
        {"pull, hubs first", OTHER_SQUARE, OTHER_SPARSE, SPARSE, .with_hubs = true, .variant = "pull",
         .kernel = "pull hubs first",
         .job = {WF_JOB_MXV, VECTOR(GrB_BOOL), .product.semiring = GxB_ANY_PAIR_BOOL, .mask_complement = true}},
        {"pull, hubs first, for parents", OTHER_SQUARE, SINGLE, .with_hubs = true, .variant = "pull",
         .kernel = "pull hubs first",
         .job = {WF_JOB_MXV, VECTOR(GrB_INT64), .product.semiring = GxB_ANY_SECONDI_INT64}},
        {"long rows", LONG_ROWS, LONG_FACTOR, .kernel = "pull",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times}},
        {"long rows, accumulating", LONG_ROWS, LONG_FACTOR, .C = FULL, .variant = "pull",
         .kernel = "pull accumulating",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .accum = plus_times->add->op}},
        {"degrees", SQUARE, FULL, OTHER_SPARSE, .kernel = "pull of row lengths",
         .job = {WF_JOB_MXV, VECTOR(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64}},
        {"merge path", LONG_ROWS, LONG_FACTOR, .kernel = "pull by merge path",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times}},
        {"merge path, accumulating", SQUARE, SPARSE, OTHER_SPARSE, FULL, .variant = "pull by merge path",
         .kernel = "pull accumulating by merge path",
         .job = {WF_JOB_MXV, VECTOR(real), .product.semiring = plus_times, .accum = plus_times->add->op}},
        {"relaxation, pushed", OTHER_SPARSE, OTHER_SQUARE, .C = LIMITS, .variant = "push", .kernel = "push bounded",
         .job = {WF_JOB_RELAX, VECTOR(GrB_INT16), .product.semiring = min_plus}},
        {"relaxation, pulled", OTHER_SPARSE, OTHER_SQUARE, .C = LIMITS, .variant = "pull", .kernel = "pull bounded",
         .job = {WF_JOB_RELAX, VECTOR(GrB_INT16), .product.semiring = min_plus}},
        {"relaxation, by merge path", OTHER_SPARSE, OTHER_SQUARE, .C = LIMITS, .variant = "pull by merge path",
         .kernel = "pull bounded by merge path", .job = {WF_JOB_RELAX, VECTOR(GrB_INT16), .product.semiring = min_plus}},
        {"relaxation to a limit, by lists", SHORT_LIST, SCATTERED, .C = DISTANCES, .variant = "push to list",
         .kernel = "push bounded to list",
         .job = {WF_JOB_RELAX_CLOSURE, LONG_VECTOR(GrB_INT16), .product = {min_plus, .limit = 5}}},
        {"relaxation to a limit, by bitmaps", SHORT_LIST, SCATTERED, .C = DISTANCES, .variant = "push",
         .job = {WF_JOB_RELAX_CLOSURE, LONG_VECTOR(GrB_INT16), .product = {min_plus, .limit = 5}}},
        {"relaxation by buckets", SHORT_LIST, SCATTERED, .C = DISTANCES, .kernel = "push by buckets",
         .job = {WF_JOB_RELAX_CLOSURE, LONG_VECTOR(GrB_INT16), .product = {min_plus, .limit = INFINITY}}},
        {"search, with levels", SHORT_LIST, SCATTERED, .C = VISITED,
         .job = {WF_JOB_VISIT_CLOSURE, LONG_VECTOR(GrB_BOOL), .product = {GxB_ANY_PAIR_BOOL, .wants_levels = true}}},
        {"least of each connected set", SHUFFLE, LINKS, .kernel = "union-find",
         .job = {WF_JOB_CONNECTED_MIN, VECTOR(GrB_INT64)}},
        {"masked product", SQUARE, OTHER_SQUARE, SQUARE, .kernel = "masked dot",
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times, .transpose_b = true, .mask_structural = true}},
        {"masked product by rows", SQUARE, OTHER_SQUARE, SQUARE, .kernel = "masked rows",
         .job = {WF_JOB_MXM, MATRIX(real), .product.semiring = plus_times, .product.direction = WEFT_DIRECTION_PUSH}},
        {"sum of a masked product", SQUARE, SQUARE, SQUARE, .variant = "masked dot", .kernel = "masked dot sum",
         .job = {WF_JOB_MXM_REDUCE, SCALAR(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .product.monoid = GrB_PLUS_MONOID_INT64,
                 .transpose_b = true, .mask_structural = true}},
        {"masked count, low hubs", LOW_HUBS, LOW_HUBS, SQUARE, .kernel = "masked dot sum with bit rows",
         .job = {WF_JOB_MXM_REDUCE, SCALAR(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .product.monoid = GrB_PLUS_MONOID_INT64, .transpose_b = true, .mask_structural = true,
                 .product.direction = WEFT_DIRECTION_PULL}},
        {"masked count, high hubs", HIGH_HUBS, HIGH_HUBS, SQUARE, .kernel = "masked dot with bit rows",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT64), .product.semiring = GxB_PLUS_PAIR_INT64, .transpose_b = true,
                 .mask_structural = true, .product.direction = WEFT_DIRECTION_PULL}},
        {"masked product, form from a sample", SQUARE, LOW_HUBS, HIGH_HUBS,
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = HUB_SIDE, .product.semiring = plus_times,
                 .mask_structural = true}},
        {"product with many columns", BAND, BROAD,
         .job = {WF_JOB_MXM, .type = real, .nrows = FEW_ROWS, .ncols = WIDE, .product.semiring = plus_times}},
        {"product with narrow sums", OTHER_SQUARE, OTHER_SQUARE,
         .job = {WF_JOB_MXM, MATRIX(GrB_INT16), .product.semiring = min_plus}},
        {"complemented mask", BAND, OTHER_SQUARE, .own_mask = true, .kernel = "spgemm complemented",
         .job = {WF_JOB_MXM, .type = real, .nrows = FEW_ROWS, .ncols = SIDE, .product.semiring = plus_times, .mask_complement = true}},
        {"complemented mask, many columns", BAND, BROAD, .own_mask = true, .kernel = "spgemm complemented",
         .job = {WF_JOB_MXM, .type = real, .nrows = FEW_ROWS, .ncols = WIDE, .product.semiring = plus_times,
                 .mask_complement = true}},
        {"split rows", SPLIT_LEFT, SPLIT_RIGHT, .own_mask = true, .kernel = "spgemm complemented",
         .job = {WF_JOB_MXM, .type = real, .nrows = SPLIT_ROWS, .ncols = SPLIT_COLUMNS, .product.semiring = plus_times,
                 .mask_complement = true}},
        {"split rows, with narrow sums", OTHER_SQUARE, OTHER_SQUARE, .splits_rows = true, .kernel = "spgemm",
         .job = {WF_JOB_MXM, MATRIX(GrB_INT16), .product.semiring = min_plus}},
        {"product with complete rows", SQUARE, TALL, .kernel = "spgemm of complete rows",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = NARROW, .product.semiring = plus_times}},
        {"product with a dense matrix", SQUARE, DENSE, .kernel = "spmm",
         .job = {WF_JOB_MXM, .type = real, .nrows = SIDE, .ncols = NARROW, .product.semiring = plus_times}},
        {"select from a dense matrix", DENSE, .C = TALL,
         .job = {WF_JOB_SELECT, .type = real, .nrows = SIDE, .ncols = NARROW, .op.index = GrB_TRIL,
                 .op.right = {&minus_one, GrB_INT64}, .accum = plus_times->add->op}},
        {"row sums of a dense matrix", DENSE, .job = {WF_JOB_REDUCE_ROWS, VECTOR(real), .op.binary = plus_times->add->op}},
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
        {"build", OTHER_SQUARE, .instead = wf_check_build},
        {"join", SQUARE, SPARSE, .instead = wf_check_join},
        {"filtered stream", BAND, OTHER_SQUARE, .filter = has_fp64 ? &best : &no_diagonal,
         .job = {WF_JOB_MXM, .type = real, .nrows = FEW_ROWS, .ncols = SIDE, .product.semiring = plus_times}},
    };
    // clang-format on
    const GrB_Semiring semirings[] = {plus_times, min_plus, GxB_ANY_SECONDI_INT64, GxB_PLUS_PAIR_INT64,
                                      GxB_ANY_PAIR_BOOL};
    wf_gpu_compile(w->gpu, semirings, sizeof semirings / sizeof(GrB_Semiring));
    for (size_t k = 0; k < sizeof checks / sizeof *checks; k++)
        visit_one(w, checks[k]);
}

/* cuSPARSE is kept off, so that the checks reach Weft's own kernels. */
GrB_Info wf_each_check(wf_gpu *gpu, wf_check_visitor visit, void *context) {
    walk w = {.gpu = gpu, .visit = visit, .context = context};
    GrB_Info info =
        wf_selftest_operands(w.operands, wf_device_about(gpu->device)->has_fp64 ? GrB_FP64 : GrB_INT64);
    wf_cusparse_pause(gpu, true);
    if (info == GrB_SUCCESS) visit_all(&w);
    wf_cusparse_pause(gpu, false);
    for (int k = 0; k < OPERANDS; k++)
        wf_store_release(w.operands[k]);
    return info;
}
