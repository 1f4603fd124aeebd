/* Building, a stream's transpose and joining on the device, against the CPU. */
#include "tests/gpu/support.h"

enum { SIDE = 90, TUPLES = 5000 };

typedef struct {
    GrB_Index rows[TUPLES], cols[TUPLES];
    double values[TUPLES];
} tuple_list;

static void assert_same_build(const tuple_list *t, GrB_Index n, GrB_BinaryOp dup, GrB_Info expected,
                              bool on_device) {
    GrB_Matrix A[2];
    for (int device = 0; device < 2; device++) {
        (device ? on_gpu : on_cpu)();
        OK(GrB_Matrix_new(&A[device], GrB_FP64, SIDE, SIDE + 7));
        assert_int_equal(GrB_Matrix_build(A[device], t->rows, t->cols, t->values, n, dup), expected);
    }
    assert_int_equal(saw_kernel("build"), on_device);
    assert_true(same_matrix(A[1], A[0]));
    GrB_free(&A[0]);
    GrB_free(&A[1]);
}

/* The sums round, so they are equal only if both add in input order. */
static void a_build_folds_repeats_in_order(void **state) {
    (void)state;
    static tuple_list t;
    const GrB_BinaryOp dups[] = {GrB_PLUS_FP64, GrB_FIRST_FP64, GxB_IGNORE_DUP, GrB_MIN_FP64, GrB_MINUS_FP64};
    uint64_t seed = 7;
    gpus.gpus[0]->tuning.least_sorted = 1;
    OK(weft_set_validation("cpu"));
    weft_reset_validation();
    for (int uniform = 0; uniform < 2; uniform++) {
        for (int p = 0; p < TUPLES; p++) {
            t.rows[p] = p < SIDE ? (GrB_Index)p : next_random(&seed) % SIDE;
            t.cols[p] = next_random(&seed) % 20 * 5;
            t.values[p] = 1 / (double)(uniform ? 3 : 1 + next_random(&seed) % 1000);
        }
        for (size_t k = 0; k < COUNT(dups); k++)
            assert_same_build(&t, TUPLES, dups[k], GrB_SUCCESS, dups[k] != GrB_MINUS_FP64);
        assert_same_build(&t, SIDE, NULL, GrB_SUCCESS, true);
        assert_same_build(&t, TUPLES, NULL, GrB_INVALID_VALUE, false);
    }
    OK(weft_set_validation("off"));
    assert_int_equal(weft_get_validation_counts().differences, 0);
    t.cols[TUPLES / 2] = SIDE + 7;
    assert_same_build(&t, TUPLES, GrB_PLUS_FP64, GrB_INDEX_OUT_OF_BOUNDS, false);
    for (int p = 0; p < TUPLES; p++) /* too many repeats for one thread */
        t.rows[p] = t.cols[p] = 1;
    assert_same_build(&t, TUPLES, GrB_PLUS_FP64, GrB_SUCCESS, false);
}

typedef struct {
    uint64_t hash, calls, failing_call;
    double progress;
} digest;

static GrB_Info take(const weft_tuples *tuples, void *context) {
    digest *d = context;
    for (uint64_t p = 0; p < tuples->count * (uint64_t)tuples->width; p++)
        d->hash = d->hash * 1000003 + tuples->indices[p];
    if (!d->failing_call) assert_true(tuples->progress >= d->progress && tuples->progress <= 1);
    d->progress = tuples->progress;
    if (++d->calls == d->failing_call) wf_device_fail_allocations(gpus.gpus[0]->device, 0, INT64_MAX);
    return GrB_SUCCESS;
}

static GrB_Info add_chunk(const weft_chunk *chunk, void *sum) {
    for (uint64_t r = 0; r < chunk->nrows; r++)
        for (int64_t p = chunk->offsets[r]; p < chunk->offsets[r + 1]; p++)
            *(int64_t *)sum += ((const int64_t *)chunk->values)[p] *
                               (int64_t)(1 + 3 * (chunk->first_row + r) + chunk->cols[p]);
    return GrB_SUCCESS;
}

static void a_stream_transposes_on_the_device(void **state) {
    (void)state;
    static wf_gpu_census census;
    gpus.gpus[0]->tuning.least_sorted = 1;
    for (int left = 0; left < 2; left++) {
        int64_t sums[2] = {0};
        for (int device = 0; device < 2; device++) {
            GrB_Matrix A = (on_cpu(), skewed_matrix(GrB_INT64, 70, 120, 900, 8));
            if (device) on_gpu();
            census = (wf_gpu_census){0};
            wf_gpu_watch(&census);
            OK(weft_mxm_stream(add_chunk, &sums[device], GrB_PLUS_TIMES_SEMIRING_INT64, A, A, NULL,
                               left ? GrB_DESC_T0 : GrB_DESC_T1));
            GrB_free(&A);
        }
        assert_all_on_gpu();
        assert_true(launched(&census, "entry_keys"));
        assert_true(sums[0] > 0 && sums[1] == sums[0]);
    }
}

static void joins_match_the_cpu(void **state) {
    (void)state;
    enum { N = 60, WIDEST = 4 };
    GrB_Matrix links[] = {skewed_matrix(GrB_BOOL, N, N, 250, 1), skewed_matrix(GrB_INT32, N, N, 400, 2)};
    GrB_Vector domain = NULL;
    uint64_t seed = 3, all = 0;
    OK(GrB_Vector_new(&domain, GrB_INT32, N));
    for (GrB_Index i = 0; i < N; i += 1 + i % 3)
        OK(GrB_Vector_setElement_INT32(domain, 0, i));
    gpus.gpus[0]->tuning.join_window = 3000;
    for (int k = 0; k < 24; k++) {
        int width = 1 + k % WIDEST;
        weft_join_step steps[WIDEST] = {{.domain = domain}};
        for (int place = 1; place < width; place++) {
            for (int l = 0; l <= k / WIDEST % 2; l++)
                steps[place].link[next_random(&seed) % place] = links[next_random(&seed) % 2];
            steps[place].domain = next_random(&seed) % 4 ? NULL : domain;
            steps[place].below = (unsigned)(next_random(&seed) % 3 ? 0 : next_random(&seed) % (1U << place));
            steps[place].differs = (unsigned)(next_random(&seed) % (1U << place));
        }
        digest want = {0}, got = {0};
        uint64_t wanted = 0, listed = 0, counted = 0;
        on_cpu();
        OK(weft_join(&wanted, take, &want, steps, width));
        on_gpu();
        OK(weft_join(&listed, take, &got, steps, width));
        OK(weft_join(&counted, NULL, NULL, steps, width));
        assert_ran("join");
        assert_true(listed == wanted && counted == wanted && got.hash == want.hash);
        all += wanted;
    }
    assert_true(all > 10000);
    GrB_free(&domain);
    GrB_free(&links[0]);
    GrB_free(&links[1]);
}

static void the_cpu_lists_what_a_failed_device_has_not(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(200, 2000, 4);
    const weft_join_step steps[] = {{.below = 0}, {{G}, .below = 1}, {{G, G}, .below = 2}};
    digest want = {0}, got = {.failing_call = 3};
    uint64_t wanted = 0, listed = 0;
    OK(weft_join(&wanted, take, &want, steps, 3));
    on_gpu();
    gpus.gpus[0]->tuning.join_window = 500;
    OK(weft_join(&listed, take, &got, steps, 3));
    assert_true(got.calls > got.failing_call && seen.elsewhere == 1 && seen.note[0]);
    assert_true(listed == wanted && got.hash == want.hash);
    GrB_free(&G);
}

int test_tuples(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_build_folds_repeats_in_order), GPU_TEST(a_stream_transposes_on_the_device),
        GPU_TEST(joins_match_the_cpu), GPU_TEST(the_cpu_lists_what_a_failed_device_has_not)};
    return cmocka_run_group_tests_name("tuples", tests, NULL, NULL);
}
