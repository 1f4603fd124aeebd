/* Masks, counts, triangles and thresholds of a stream, and their validation. */
#include "backends/cpu/stream/pruning.h"
#include "base/memory.h"
#include "base/settings.h"
#include "chunking/chunking.h"
#include "tests/products/products.h"

#include <unistd.h>

/* ---- Faults, planted through the linker ---- */

static enum { SOUND, WRONG_VALUE, LOST_ENTRY, OVERPRUNED } fault;
static const wf_stream *spoilt_stream;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
__typeof__(wf_run_stream) __real_wf_run_stream, __wrap_wf_run_stream;
__typeof__(wf_pruned_row) __real_wf_pruned_row, __wrap_wf_pruned_row;
// NOLINTEND(bugprone-reserved-identifier)

static GrB_Info spoil(const weft_chunk *chunk, void *context) {
    weft_chunk spoilt = *chunk;
    int64_t *offsets = (int64_t *)chunk->offsets, last = (int64_t)chunk->nvals - 1;
    if (last >= 0 && fault == WRONG_VALUE) ((double *)chunk->values)[last] += 1;
    for (uint64_t r = chunk->nrows; last >= 0 && fault == LOST_ENTRY && offsets[r] > last; r--)
        spoilt.nvals = (uint64_t)(offsets[r] = last);
    return spoilt_stream->sink(&spoilt, context);
}

GrB_Info __wrap_wf_run_stream(const wf_backend *backend, const wf_job *job, const wf_stream *stream) {
    wf_stream spoiling = *stream;
    spoiling.sink = spoil;
    spoilt_stream = stream;
    return __real_wf_run_stream(backend, job, &spoiling);
}

static _Atomic int64_t pruned_rows;

int64_t __wrap_wf_pruned_row(const wf_pruning *pruning, int thread, int64_t i, uint32_t *col, void *val) {
    int64_t n = __real_wf_pruned_row(pruning, thread, i, col, val);
    pruned_rows += n >= 0;
    return fault == OVERPRUNED && n > 0 ? 0 : n;
}

/* ---- Every combination, against plain loops ---- */

enum { N = 70, INNER = 50 };

/* The same entries with their indices multiplied by `spread`. */
static GrB_Matrix spread_out(GrB_Matrix A, GrB_Index spread) {
    GrB_Index nrows, ncols, n = N * N, rows[N * N], cols[N * N];
    double values[N * N];
    GrB_Matrix S;
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, A));
    OK(GrB_Matrix_extractTuples_FP64(rows, cols, values, &n, A));
    for (GrB_Index p = 0; p < n; p++) {
        rows[p] *= spread;
        cols[p] *= spread;
    }
    OK(GrB_Matrix_new(&S, GrB_FP64, nrows * spread, ncols * spread));
    OK(GrB_Matrix_build_FP64(S, rows, cols, values, n, NULL));
    return S;
}

typedef struct {
    const int64_t *a, *b, *m; /* dense; the mask's value is m - 1, so that some are false */
    bool masked, complement, structure;
    weft_row_filter filter;
} problem;

/* An entry before top_k, or 0 for none. */
static int64_t plain_entry(const problem *p, int i, int j) {
    int64_t sum = 0;
    uint64_t count = 0;
    for (int k = 0; k < INNER; k++) {
        sum += p->a[i * INNER + k] * p->b[k * N + j];
        count += p->a[i * INNER + k] && p->b[k * N + j];
    }
    bool held = p->m[i * N + j] > (p->structure ? 0 : 1);
    if ((p->masked && held == p->complement) || count < p->filter.min_count) return 0;
    return (p->filter.upper && j < i) || (p->filter.drop_diagonal && j == i) ? 0 : sum;
}

static void assert_filtered(const problem *p, GrB_Matrix C, GrB_Index spread) {
    GrB_Index entries = 0, nvals;
    for (int i = 0; i < N; i++) {
        int64_t row[N];
        for (int j = 0; j < N; j++)
            row[j] = plain_entry(p, i, j);
        for (int j = 0; j < N; j++) {
            uint64_t better = 0;
            for (int k = 0; k < N; k++)
                better += row[k] > row[j] || (row[k] == row[j] && k < j);
            if (!row[j] || (p->filter.top_k && better >= p->filter.top_k)) continue;
            assert_true(entry_of(C, i * spread, j * spread) == (double)row[j]);
            entries++;
        }
    }
    OK(GrB_Matrix_nvals(&nvals, C));
    assert_int_equal(nvals, entries);
    assert_true(entries > 0);
}

static void masks_and_filters_combine(void **state) {
    (void)state;
    const GrB_Descriptor descs[] = {NULL, NULL, GrB_DESC_C, GrB_DESC_S, GrB_DESC_SC};
    GrB_Matrix plain[] = {random_matrix(GrB_INT64, N, INNER, 500, 2, 1),
                          random_matrix(GrB_INT64, INNER, N, 600, 1, 2),
                          random_matrix(GrB_INT64, N, N, 1500, 2, 3)};
    int64_t *dense[] = {dense_copy(plain[0]), dense_copy(plain[1]), dense_copy(plain[2])};
    OK(GrB_apply(plain[2], NULL, NULL, GrB_MINUS_INT64, plain[2], (int64_t)1, NULL));
    for (int shift = 0; shift <= 40; shift += 40) {
        GrB_Index spread = 1ULL << shift;
        GrB_Matrix A = spread_out(plain[0], spread), B = spread_out(plain[1], spread),
                   M = spread_out(plain[2], spread), C;
        OK(GrB_Matrix_new(&C, GrB_FP64, N * spread, N * spread));
        OK(weft_set_validation("auto"));
        weft_reset_validation();
        for (int k = 0; k < 5 * 16; k++) {
            int form = k / 16;
            problem p = {
                dense[0],
                dense[1],
                dense[2],
                form > 0,
                form % 2 == 0,
                form > 2,
                {.drop_diagonal = k & 1, .upper = k & 2, .min_count = k & 4 ? 3 : 0, .top_k = k & 8 ? 4 : 0}};
            weft_stream_options options = {p.filter, .num_chunks = (uint64_t)k % 3 * 2,
                                           .mask = p.masked ? M : NULL};
            OK(weft_mxm_filter(C, GrB_PLUS_TIMES_SEMIRING_FP64, A, B, &options, descs[form]));
            streamed_kernel();
            assert_filtered(&p, C, spread);
        }
        assert_true(weft_get_validation_counts().checked > 0);
        assert_int_equal(weft_get_validation_counts().differences, 0);
        OK(weft_set_validation("off"));
        assert_int_equal(
            weft_mxm_filter(C, GrB_PLUS_TIMES_SEMIRING_FP64, A, B, &(weft_stream_options){.mask = A}, NULL),
            GrB_DIMENSION_MISMATCH);
        GrB_Matrix *own[] = {&A, &B, &M, &C};
        for (int k = 0; k < 4; k++)
            GrB_free(own[k]);
    }
    for (int k = 0; k < 3; k++) {
        GrB_free(&plain[k]);
        free(dense[k]);
    }
}

/* ---- Pruning ---- */

enum { NAMES = 600, FEATURES = 400 };

/* Rows like TF-IDF vectors: a few features that nearly all share, with small weights, and many rare ones. */
static GrB_Matrix documents(GrB_Type type, bool signs) {
    GrB_Matrix A;
    uint64_t seed = 5;
    OK(GrB_Matrix_new(&A, type, NAMES, FEATURES));
    for (GrB_Index i = 0; i < NAMES; i++)
        for (int t = 0; t < 10; t++) {
            GrB_Index k =
                t < 5 ? random_below(&seed, 6) : 6 + (i % 50 * 7 + random_below(&seed, 8)) % (FEATURES - 6);
            double weight = (t < 5 ? 0.06 : 0.3) * (1 + (double)random_below(&seed, 100) / 150);
            OK(GrB_Matrix_setElement_FP64(A, signs && random_below(&seed, 6) == 0 ? -weight : weight, i, k));
        }
    return A;
}

static void assert_equal_matrices(GrB_Matrix C, GrB_Matrix D) {
    GrB_Index mine, theirs, both;
    GrB_Matrix Same;
    bool all;
    OK(GrB_Matrix_new(&Same, GrB_BOOL, NAMES, NAMES));
    OK(GrB_eWiseMult(Same, NULL, NULL, GrB_EQ_FP64, C, D, NULL));
    OK(GrB_reduce(&all, NULL, GrB_LAND_MONOID_BOOL, Same, NULL));
    OK(GrB_Matrix_nvals(&mine, C));
    OK(GrB_Matrix_nvals(&theirs, D));
    OK(GrB_Matrix_nvals(&both, Same));
    assert_true(all && mine == theirs && both == mine && both > 0);
    GrB_free(&Same);
}

static void pruning_loses_no_entry_and_changes_no_bit(void **state) {
    (void)state;
    if (!on_cpu()) skip();
    for (int k = 0; k < 6; k++) {
        bool cosine = k >= 4;
        GrB_Type type = k / 2 == 1 ? GrB_FP32 : GrB_FP64;
        GrB_Semiring semiring = k / 2 == 1 ? GrB_PLUS_TIMES_SEMIRING_FP32 : GrB_PLUS_TIMES_SEMIRING_FP64;
        GrB_Matrix A = documents(type, k % 2), All, Want, Got;
        GrB_Vector squares;
        OK(GrB_Matrix_new(&All, GrB_FP64, NAMES, NAMES));
        OK(GrB_Matrix_dup(&Want, All));
        OK(GrB_Matrix_dup(&Got, All));
        OK(GrB_Vector_new(&squares, GrB_FP64, NAMES));
        OK(weft_mxm_filter(All, semiring, A, A, NULL, GrB_DESC_T1));
        OK(GxB_Vector_diag(squares, All, 0, NULL));
        weft_stream_options options = {
            .filter = {.scaling = cosine ? WEFT_SCALE_COSINE : WEFT_SCALE_NONE, squares, squares}};
        OK(weft_mxm_filter(All, semiring, A, A, &options, GrB_DESC_T1));
        /* The last threshold is exactly one of the entries. */
        const double thresholds[] = {0.2, 0.45, 0.7, entry_of(All, 3, 3)};
        for (int t = 0; t < 4; t++) {
            options.filter.has_min_value = true;
            options.filter.min_value = thresholds[t];
            pruned_rows = 0;
            OK(weft_mxm_filter(Got, semiring, A, A, &options, GrB_DESC_T1));
            assert_string_equal(streamed_kernel(), "rows pruned by norms");
            assert_true(t == 0 || pruned_rows > NAMES / 2);
            OK(GrB_select(Want, NULL, NULL, GrB_VALUEGE_FP64, All, thresholds[t], NULL));
            assert_equal_matrices(Got, Want);
        }
        GrB_Matrix *own[] = {&A, &All, &Want, &Got};
        for (int m = 0; m < 4; m++)
            GrB_free(own[m]);
        GrB_free(&squares);
    }
}

/* Under top_k the best so far raise the threshold, but not those that the diagonal or a mask will take away.
 * Many cosines are cut off at 1 and tie there, since the scales are not the true norms. */
static void pruning_keeps_the_best_of_each_row(void **state) {
    (void)state;
    if (!on_cpu()) skip();
    GrB_Matrix A = documents(GrB_FP64, true), Best, Want, Got;
    GrB_Vector scale;
    OK(GrB_Matrix_new(&Best, GrB_FP64, NAMES, NAMES));
    OK(GrB_Matrix_dup(&Want, Best));
    OK(GrB_Matrix_dup(&Got, Best));
    OK(GrB_Vector_new(&scale, GrB_FP64, NAMES));
    OK(GrB_assign(scale, NULL, NULL, 0.4, GrB_ALL, NAMES, NULL));
    OK(weft_mxm_filter(Best, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, &(weft_stream_options){.filter.top_k = 3},
                       GrB_DESC_T1));
    for (int k = 0; k < 32; k++) {
        weft_stream_options options = {{k & 1, k & 2 ? WEFT_SCALE_COSINE : WEFT_SCALE_NONE, scale, scale,
                                        true, 0.15, .top_k = k & 4 ? 4 : 1, .upper = k & 8},
                                       .mask = k & 16 ? Best : NULL};
        pruned_rows = 0;
        OK(weft_mxm_filter(Got, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, &options, GrB_DESC_SCT1));
        assert_true(pruned_rows > NAMES / 4);
        options.filter.min_value = -1; /* which is not pruned */
        OK(weft_mxm_filter(Want, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, &options, GrB_DESC_SCT1));
        OK(GrB_select(Want, NULL, NULL, GrB_VALUEGE_FP64, Want, 0.15, NULL));
        assert_equal_matrices(Got, Want);
    }
    GrB_Matrix *own[] = {&A, &Best, &Want, &Got};
    for (int m = 0; m < 4; m++)
        GrB_free(own[m]);
    GrB_free(&scale);
}

/* ---- One triangle, mirrored ---- */

static void a_symmetric_product_equals_the_one_by_whole_rows(void **state) {
    (void)state;
    if (!on_cpu()) skip();
    const GrB_Type types[] = {GrB_FP64, GrB_FP32, GrB_INT64, GrB_INT32};
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_FP64, GrB_PLUS_TIMES_SEMIRING_FP32,
                                      GrB_PLUS_TIMES_SEMIRING_INT64, GrB_PLUS_TIMES_SEMIRING_INT32};
    for (int k = 0; k < 4; k++) {
        GrB_Matrix A = random_matrix(types[k], 100, NAMES, 20000, 5, 9), Want, Got;
        GrB_Descriptor desc = k % 2 ? GrB_DESC_T1 : GrB_DESC_T0;
        OK(GrB_apply(A, NULL, NULL, GrB_TIMES_FP64, A, -1.1, NULL));
        if (k % 2) {
            OK(GrB_Matrix_resize(A, NAMES, NAMES));
            OK(GrB_transpose(A, NULL, NULL, A, NULL));
        }
        OK(GrB_Matrix_new(&Want, GrB_FP64, NAMES, NAMES));
        OK(GrB_Matrix_dup(&Got, Want));
        OK(weft_mxm_filter(Want, semirings[k], A, A, &(weft_stream_options){.num_chunks = 2}, desc));
        wf_settings.kernels = "rows by symmetry";
        OK(weft_mxm_filter(Got, semirings[k], A, A, NULL, desc));
        wf_settings.kernels = NULL;
        assert_string_equal(streamed_kernel(), "rows by symmetry");
        assert_equal_matrices(Got, Want);
        GrB_free(&A);
        GrB_free(&Want);
        GrB_free(&Got);
    }
}

/* ---- Validation and failures ---- */

typedef struct {
    weft_stream_options options;
    GrB_Descriptor desc;
} variant;

enum { VARIANTS = 5, PRUNED = 1 };

static variant variant_of(int k, GrB_Matrix Mask) {
    const variant all[VARIANTS] = {
        {{.filter.upper = true}, GrB_DESC_T1},
        {{.filter = {.has_min_value = true, .min_value = 0.5, .top_k = 3}}, GrB_DESC_T1},
        {{.filter = {.min_count = 5}}, GrB_DESC_T1},
        {{.filter.top_k = 2, .mask = Mask}, GrB_DESC_SCT1},
        {{.filter.min_count = 2, .mask = Mask}, GrB_DESC_ST1}};
    return all[k];
}

/* With standard error closed off, since a difference is reported there. */
static weft_validation_counts validate(GrB_Matrix C, GrB_Matrix A, variant v) {
    FILE *quiet = tmpfile();
    int saved = dup(STDERR_FILENO);
    assert_true(quiet && saved >= 0 && dup2(fileno(quiet), STDERR_FILENO) >= 0);
    weft_reset_validation();
    GrB_Info info = weft_mxm_filter(C, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, &v.options, v.desc);
    dup2(saved, STDERR_FILENO);
    close(saved);
    fclose(quiet);
    OK(info);
    return weft_get_validation_counts();
}

static void validation_checks_the_kernel_of_a_plain_run(void **state) {
    (void)state;
    GrB_Matrix A = documents(GrB_FP64, false), Mask = random_matrix(GrB_INT64, NAMES, NAMES, 5000, 1, 4), C;
    OK(GrB_Matrix_new(&C, GrB_FP64, NAMES, NAMES));
    for (int k = 0; k < VARIANTS; k++) {
        variant v = variant_of(k, Mask);
        char plain[64];
        validate(C, A, v);
        snprintf(plain, sizeof plain, "%s", streamed_kernel());
        OK(weft_set_validation("auto"));
        for (fault = SOUND; fault <= (k == PRUNED && on_cpu() ? OVERPRUNED : LOST_ENTRY); fault++) {
            weft_validation_counts counts = validate(C, A, v);
            assert_string_equal(streamed_kernel(), plain);
            /* Without SuiteSparse, a generic kernel has nothing to be compared with. */
            assert_int_equal(counts.checked + counts.unchecked, 1);
            assert_true(counts.checked || v.desc == GrB_DESC_ST1);
            assert_int_equal(counts.differences, counts.checked && fault != SOUND);
        }
        fault = SOUND;
        OK(weft_set_validation("off"));
    }
    weft_reset_validation();
    GrB_free(&A);
    GrB_free(&Mask);
    GrB_free(&C);
}

static void a_failed_allocation_leaks_nothing(void **state) {
    (void)state;
    if (!on_cpu()) skip();
    GrB_Matrix A = documents(GrB_FP64, false), Mask = random_matrix(GrB_INT64, NAMES, NAMES, 5000, 1, 4), C;
    OK(GrB_Matrix_new(&C, GrB_FP64, NAMES, NAMES));
    for (int k = 0; k < VARIANTS; k++) {
        variant v = variant_of(k, Mask);
        GrB_Info info = GrB_OUT_OF_MEMORY;
        validate(C, A, v); /* builds the caches */
        for (int64_t successes = 0; info == GrB_OUT_OF_MEMORY; successes++) {
            OK(GrB_Matrix_clear(C));
            int64_t live = wf_memory_live_blocks();
            wf_memory_fail_after(successes);
            info = weft_mxm_filter(C, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, &v.options, v.desc);
            wf_memory_fail_after(-1);
            OK(GrB_Matrix_clear(C));
            assert_true(wf_memory_live_blocks() <= live);
        }
        OK(info);
    }
    GrB_free(&A);
    GrB_free(&Mask);
    GrB_free(&C);
}

int run_filter_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(masks_and_filters_combine),
                                       cmocka_unit_test(pruning_loses_no_entry_and_changes_no_bit),
                                       cmocka_unit_test(pruning_keeps_the_best_of_each_row),
                                       cmocka_unit_test(a_symmetric_product_equals_the_one_by_whole_rows),
                                       cmocka_unit_test(validation_checks_the_kernel_of_a_plain_run),
                                       cmocka_unit_test(a_failed_allocation_leaks_nothing)};
    return cmocka_run_group_tests_name("filters", tests, NULL, NULL);
}
