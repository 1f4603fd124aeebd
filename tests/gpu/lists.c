/* Little work on long vectors: pushes to lists, and assigning by them. Each case shows which kernel ran, and
 * is repeated on the CPU. */
#include "tests/gpu/support.h"

#include "backends/gpu/operands/resident.h"
#include "matrix/object.h"

enum { N = 20000, HUB = 77, LEVELS = 6 };

/* Each vertex leads to three of the next eight, so that terms meet, and HUB to a tenth of all. */
static GrB_Matrix road(void) {
    GrB_Matrix A = NULL;
    uint64_t seed = 80;
    on_cpu();
    OK(GrB_Matrix_new(&A, GrB_INT16, N, N));
    for (GrB_Index k = 0; k < 3 * N; k++)
        OK(GrB_Matrix_setElement_UINT64(A, 1 + k % 7, k / 3, (k / 3 + 1 + next_random(&seed) % 8) % N));
    for (GrB_Index j = 0; j < N; j += 10)
        OK(GrB_Matrix_setElement_INT16(A, 2, HUB, j));
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    return A;
}

/* `count` entries from `first` on, with different values. */
static GrB_Vector run_of(GrB_Type type, GrB_Index first, GrB_Index count) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, type, N));
    for (GrB_Index k = 0; k < count; k++)
        OK(GrB_Vector_setElement_UINT64(v, 1 + k % 9, first + k));
    OK(GrB_Vector_wait(v, GrB_MATERIALIZE));
    return v;
}

/* Each pair is the CPU's and then the device's. Frees both. */
static void assert_pair_is_equal(GrB_Vector pair[2]) {
    assert_true(same_vector(pair[1], pair[0]));
    GrB_free(&pair[0]);
    GrB_free(&pair[1]);
}

/* q<!mask> = q A, `steps` times, so that a list is also an operand. */
static void check_push(const char *kernel, GrB_Semiring semiring, GrB_Matrix A, GrB_Index first, int steps) {
    GrB_Vector q[2], mask = run_of(GrB_BOOL, first + 9, 3);
    for (int k = 0; k < 2; k++) {
        q[k] = run_of(GrB_FP64, first, 20);
        for (int step = 0; step < steps; step++) {
            (k ? on_gpu : on_cpu)();
            OK(GrB_vxm(q[k], mask, NULL, semiring, q[k], A, GrB_DESC_RSC));
            if (k) assert_ran(kernel);
        }
    }
    assert_pair_is_equal(q);
    GrB_free(&mask);
}

static void a_small_push_goes_to_a_list(void **state) {
    (void)state;
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_FP64, GrB_MIN_PLUS_SEMIRING_INT16,
                                      GxB_ANY_PAIR_BOOL, GxB_MIN_FIRSTI_INT64};
    GrB_Matrix A = road();
    for (size_t k = 0; k < COUNT(semirings); k++)
        check_push("push to list", semirings[k], A, 1000, 3);
    GrB_free(&A);
}

static void a_push_that_outgrows_its_table_goes_to_a_bitmap(void **state) {
    (void)state;
    GrB_Matrix A = road();
    check_push("push", GrB_PLUS_TIMES_SEMIRING_FP64, A, HUB - 3, 1);
    GrB_free(&A);
}

static void a_small_relaxation_lowers_its_bound_in_place(void **state) {
    (void)state;
    GrB_Matrix A = road();
    GrB_Vector q[2], d[2], before[2];
    for (int k = 0; k < 2; k++) {
        (k ? on_gpu : on_cpu)();
        q[k] = run_of(GrB_INT16, 1000, 20);
        d[k] = run_of(GrB_INT16, 0, 0);
        OK(GrB_assign(d[k], NULL, NULL, 99, GrB_ALL, N, NULL));
        for (int level = 0; level < LEVELS; level++) {
            if (level == LEVELS / 2) OK(GrB_Vector_dup(&before[k], d[k])); /* which must not change with d */
            OK(weft_vxm_relax(q[k], d[k], GrB_MIN_PLUS_SEMIRING_INT16, q[k], A));
        }
    }
    assert_ran("push bounded to list");
    assert_pair_is_equal(q);
    assert_pair_is_equal(d);
    assert_pair_is_equal(before);
    GrB_free(&A);
}

static const wf_buffer *values_on_device(GrB_Vector v) {
    wf_store *s = NULL;
    wf_gpu_run run;
    OK(wf_object_pin(&s, &v->object));
    wf_gpu_begin(&run, gpus.gpus[0]);
    const wf_buffer *values = wf_gpu_load(&run, s, WF_AS_IT_IS).val;
    OK(wf_gpu_end(&run));
    wf_store_release(s);
    return values;
}

static void a_frontier_picked_from_the_bound_leaves_it_in_place(void **state) {
    (void)state;
    GrB_Matrix A = road();
    GrB_Vector q[2], d[2];
    for (int k = 0; k < 2; k++) {
        (k ? on_gpu : on_cpu)();
        q[k] = run_of(GrB_INT16, 1000, 20);
        d[k] = run_of(GrB_INT16, 1000, 20);
        OK(GrB_assign(d[k], q[k], NULL, 99, GrB_ALL, N, GrB_DESC_SC));
        for (int level = 0; level < LEVELS; level++) {
            OK(GrB_assign(q[k], q[k], NULL, d[k], GrB_ALL, N, GrB_DESC_RS));
            const wf_buffer *values = k ? values_on_device(d[k]) : NULL;
            OK(weft_vxm_relax(q[k], d[k], GrB_MIN_PLUS_SEMIRING_INT16, q[k], A));
            if (k && level > 0) assert_ptr_equal(values_on_device(d[k]), values);
        }
    }
    assert_ran("push bounded to list");
    assert_pair_is_equal(q);
    assert_pair_is_equal(d);
    GrB_free(&A);
}

/* A result may share its bits or its values with the vector that it was made from. */
static void assigning_by_a_list_leaves_other_vectors_alone(void **state) {
    (void)state;
    GrB_Vector w[2], negated[2];
    for (int k = 0; k < 2; k++) {
        GrB_Vector first = run_of(GrB_BOOL, 50, 100), second = run_of(GrB_INT16, 5000, 100);
        (k ? on_gpu : on_cpu)();
        w[k] = run_of(GrB_INT64, 0, 100);
        negated[k] = run_of(GrB_INT64, 0, 0);
        OK(GrB_apply(w[k], NULL, NULL, GrB_AINV_INT64, w[k], NULL));
        OK(GrB_apply(negated[k], NULL, NULL, GrB_AINV_INT64, w[k], NULL));
        OK(GrB_assign(w[k], first, NULL, 7, GrB_ALL, N, GrB_DESC_S));
        if (k) assert_false(saw_kernel("assign by list"));
        OK(GrB_assign(w[k], second, NULL, second, GrB_ALL, N, GrB_DESC_S));
        if (k) assert_ran("copy by list");
        GrB_free(&first);
        GrB_free(&second);
    }
    assert_pair_is_equal(w);
    assert_pair_is_equal(negated);
}

typedef struct {
    wf_gpu_census census;
    uint64_t waits;
} late_levels;

/* The first levels turn the search's own vectors into bitmaps. */
static void watch_late_levels(uint64_t level, uint64_t frontier, void *context) {
    (void)frontier;
    late_levels *late = context;
    if (level == 3) {
        late->waits = counters().waits;
        wf_gpu_watch(&late->census);
    } else if (level == 3 + LEVELS) {
        late->waits = counters().waits - late->waits;
        wf_gpu_watch(NULL);
    }
}

/* The vectors are so long that a list would otherwise be fetched. */
static void a_small_level_passes_over_no_bitmap(void **state) {
    (void)state;
    enum { LONG = (1 << 20) + 1, SIDE = 300 };
    static late_levels late;
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, GrB_BOOL, LONG, LONG));
    for (GrB_Index i = 0; i < LONG; i++)
        OK(GrB_Matrix_setElement_BOOL(A, true, i, i < SIDE ? i + 1 : i));
    for (int with_parents = 0; with_parents < 2; with_parents++) {
        GrB_Vector level[2], parent[2];
        late = (late_levels){0};
        for (int k = 0; k < 2; k++) {
            (k ? on_gpu : on_cpu)();
            weft_bfs_options options = {.on_level = k ? watch_late_levels : NULL, .context = &late};
            OK(weft_bfs(&level[k], with_parents ? &parent[k] : NULL, A, SIDE - 2 * LEVELS, &options));
        }
        assert_ran("push to list");
        assert_ran("assign by list");
        assert_int_equal(late.waits, LEVELS);
        for (int k = 0; k < late.census.kernel_count; k++) {
            const char *kernel = late.census.kernels[k].name;
            if (!strstr("list_frontier push take_news spread", kernel)) fail_msg("%s ran", kernel);
        }
        assert_pair_is_equal(level);
        if (with_parents) assert_pair_is_equal(parent);
    }
    GrB_free(&A);
}

static void any_allocation_of_a_small_level_may_fail(void **state) {
    (void)state;
    GrB_Matrix A = road();
    for (int64_t successes = 0; successes < 16; successes++) {
        GrB_Vector q[2], visited[2];
        for (int k = 0; k < 2; k++) {
            (k ? on_gpu : on_cpu)();
            q[k] = run_of(GrB_BOOL, 1000, 5);
            visited[k] = run_of(GrB_BOOL, 1000, 5);
            for (int level = 0; level < 3; level++) {
                if (k && level == 2) wf_device_fail_allocations(gpus.gpus[0]->device, successes, INT32_MAX);
                OK(weft_vxm_visit(q[k], visited[k], GxB_ANY_PAIR_BOOL, q[k], A));
            }
        }
        wf_device_fail_allocations(gpus.gpus[0]->device, 0, 0);
        assert_pair_is_equal(q);
        assert_pair_is_equal(visited);
    }
    assert_ran("push to list");
    GrB_free(&A);
}

int test_lists(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_small_push_goes_to_a_list),
        GPU_TEST(a_push_that_outgrows_its_table_goes_to_a_bitmap),
        GPU_TEST(a_small_relaxation_lowers_its_bound_in_place),
        GPU_TEST(a_frontier_picked_from_the_bound_leaves_it_in_place),
        GPU_TEST(assigning_by_a_list_leaves_other_vectors_alone),
        GPU_TEST(a_small_level_passes_over_no_bitmap),
        GPU_TEST(any_allocation_of_a_small_level_may_fail),
    };
    return cmocka_run_group_tests_name("lists", tests, NULL, NULL);
}
