/* What a warm step costs in launches and waits, which bound its time on a GPU from below; and that a wait
 * waits. */
#include "tests/gpu/support.h"

#include "base/parallel.h"

#include <math.h>

enum { N = 20000 };

/* A graph that the device has, with all that weft_matrix_prepare builds. */
static GrB_Matrix warm_graph(void) {
    GrB_Matrix G = skewed_graph(N, 40000, 90);
    on_gpu();
    OK(weft_matrix_prepare(G));
    return G;
}

static GrB_Vector one_entry(GrB_Type type, GrB_Index i, int x) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, type, N));
    OK(GrB_Vector_setElement_INT32(v, x, i));
    return v;
}

/* The first step also turns the vectors into bitmaps. */
static void assert_steps_take(GrB_Info (*step)(GrB_Vector, GrB_Vector, GrB_Semiring, GrB_Vector, GrB_Matrix),
                              GrB_Vector q, GrB_Vector reached, GrB_Semiring semiring, GrB_Matrix G,
                              uint64_t launches) {
    GrB_Index found = 1;
    int steps = 0;
    for (; found; steps++) {
        weft_reset_device_counters();
        OK(step(q, reached, semiring, q, G));
        OK(GrB_Vector_nvals(&found, q));
        if (steps > 0) assert_in_range(counters().launches, 1, launches);
        if (steps > 0) assert_int_equal(counters().waits, 1);
    }
    assert_all_on_gpu();
    assert_true(steps > 4);
    GrB_free(&q);
    GrB_free(&reached);
}

static void a_level_takes_three_launches_and_one_wait(void **state) {
    (void)state;
    GrB_Matrix G = warm_graph();
    assert_steps_take(weft_vxm_visit, one_entry(GrB_BOOL, 9000, 1), one_entry(GrB_BOOL, 9000, 1),
                      GxB_ANY_PAIR_BOOL, G, 3);
    assert_steps_take(weft_vxm_visit, one_entry(GrB_BOOL, 9000, 1), one_entry(GrB_INT32, 9000, 9000),
                      GxB_ANY_SECONDI_INT32, G, 3);
    assert_true(saw_kernel("push to list") && saw_kernel("push") && saw_kernel("pull hubs first"));
    GrB_free(&G);
}

static void a_relaxation_takes_four_launches_and_one_wait(void **state) {
    (void)state;
    GrB_Matrix G = warm_graph();
    GrB_Vector d = one_entry(GrB_FP64, 9000, 0);
    OK(GrB_assign(d, d, NULL, (double)INFINITY, GrB_ALL, N, GrB_DESC_SC));
    assert_steps_take(weft_vxm_relax, one_entry(GrB_FP64, 9000, 0), d, GrB_MIN_PLUS_SEMIRING_FP64, G, 4);
    GrB_free(&G);
}

static void a_closure_adds_nothing_to_its_steps(void **state) {
    (void)state;
    enum { SETTING_UP = 3 };
    GrB_Matrix G = warm_graph();
    GrB_Vector q = one_entry(GrB_BOOL, 9000, 1), visited = one_entry(GrB_BOOL, 9000, 1),
               level = one_entry(GrB_INT32, 0, 0);
    uint64_t steps = 0;
    weft_reset_device_counters();
    OK(weft_vxm_visit_levels(q, visited, level, &steps, GxB_ANY_PAIR_BOOL, G));
    assert_true(steps > 4);
    assert_in_range(counters().launches, 2 * steps, 3 * steps + SETTING_UP);
    assert_in_range(counters().waits, steps, steps + 1);
    assert_all_on_gpu();
    GrB_free(&q);
    GrB_free(&visited);
    GrB_free(&level);
    GrB_free(&G);
}

/* Moving to the next bucket is part of each step. So few edges fill this device that there are many. */
static void a_step_of_shortest_paths_takes_four_launches_and_one_wait(void **state) {
    (void)state;
    enum { SETTING_UP = 4 };
    static wf_gpu_census census;
    GrB_Matrix A = skewed_matrix(GrB_FP64, N, N, 200000, 92);
    GrB_Vector want = NULL, got = NULL;
    weft_sssp_options options = {0};
    on_cpu();
    OK(weft_sssp_prepare(&options, A));
    OK(weft_sssp(&want, NULL, A, 0, &options));
    on_gpu();
    gpus.gpus[0]->tuning.resident_groups = 2;
    wf_gpu_watch(&census);
    OK(weft_sssp(&got, NULL, A, 0, &options));
    wf_gpu_watch(NULL);
    GrB_free(&got);
    uint64_t steps = launches_of(&census, "push");
    on_gpu();
    OK(weft_sssp(&got, NULL, A, 0, &options));
    print_message("%d steps: %d launches, %d waits\n", (int)steps, (int)counters().launches,
                  (int)counters().waits);
    assert_ran("push by buckets");
    assert_true(steps > 2 * (uint64_t)SETTING_UP);
    assert_in_range(counters().launches, steps, 4 * steps + SETTING_UP);
    assert_in_range(counters().waits, steps, steps + 1);
    assert_true(same_vector(got, want));
    GrB_free(&want);
    GrB_free(&got);
    GrB_free(&A);
}

typedef struct {
    int iterations;
    weft_device_counters before, most;
} iteration_costs;

/* The first iteration is charged with what setting up has left in the chain. */
static bool note_iteration(const char *stage, double fraction, void *context) {
    (void)stage;
    (void)fraction;
    iteration_costs *costs = context;
    weft_device_counters now = counters();
    if (costs->iterations++ > 1) {
        costs->most.launches = WF_MAX(costs->most.launches, now.launches - costs->before.launches);
        costs->most.waits = WF_MAX(costs->most.waits, now.waits - costs->before.waits);
    }
    costs->before = now;
    return true;
}

static void assert_iterations_take_four_launches(GrB_Matrix A, weft_pagerank_options options) {
    iteration_costs costs = {0};
    GrB_Vector rank = NULL;
    options.progress = note_iteration;
    options.progress_context = &costs;
    on_gpu();
    OK(weft_pagerank(&rank, NULL, A, &options));
    print_message("%d iterations: at most %d launches, %d waits\n", costs.iterations,
                  (int)costs.most.launches, (int)costs.most.waits);
    assert_all_on_gpu();
    assert_true(costs.iterations > 4);
    assert_in_range(costs.most.launches, 1, 4);
    assert_int_equal(costs.most.waits, 1);
    GrB_free(&rank);
}

static void a_pagerank_iteration_takes_four_launches_and_one_wait(void **state) {
    (void)state;
    GrB_Matrix directed = skewed_matrix(GrB_FP64, 3000, 3000, 9000, 93), G = skewed_graph(3000, 40000, 94);
    GrB_Vector restart = NULL;
    OK(GrB_Vector_new(&restart, GrB_FP64, 3000));
    OK(GrB_Vector_setElement_FP64(restart, 1, 0));
    on_gpu();
    OK(weft_matrix_prepare(directed));
    assert_iterations_take_four_launches(directed, (weft_pagerank_options){0});
    assert_iterations_take_four_launches(directed, (weft_pagerank_options){.personalization = restart});
    assert_iterations_take_four_launches(directed, (weft_pagerank_options){.single_precision = true});
    assert_iterations_take_four_launches(G, (weft_pagerank_options){0});
    GrB_free(&restart);
    GrB_free(&directed);
    GrB_free(&G);
}

static void a_triangle_count_takes_thirty_launches(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(3000, 30000, 1);
    uint64_t triangles = 0;
    on_gpu();
    OK(weft_triangle_count(&triangles, G, WEFT_TRIANGLES_AUTO));
    assert_true(saw_kernel("permute"));
    assert_all_on_gpu();
    assert_in_range(counters().launches, 1, 30);
    GrB_free(&G);
}

/* An apply knows its result's count, so nothing but the wait itself has a reason to wait. */
static void a_wait_waits(void **state) {
    (void)state;
    GrB_Matrix A = skewed_matrix(GrB_INT64, 50, 50, 300, 91);
    on_gpu();
    OK(GrB_apply(A, NULL, NULL, GrB_AINV_INT64, A, NULL));
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    weft_reset_device_counters();
    OK(GrB_apply(A, NULL, NULL, GrB_AINV_INT64, A, NULL));
    assert_int_equal(counters().waits, 0);
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    assert_int_equal(counters().waits, 1);
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    assert_int_equal(counters().waits, 1);

    OK(GrB_apply(A, NULL, NULL, GrB_AINV_INT64, A, NULL));
    wf_device_lose_after(gpus.gpus[0]->device, 0);
    assert_int_equal(GrB_Matrix_wait(A, GrB_MATERIALIZE), GrB_PANIC);
    GrB_free(&A);
}

int test_steps(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_level_takes_three_launches_and_one_wait),
        GPU_TEST(a_relaxation_takes_four_launches_and_one_wait),
        GPU_TEST(a_closure_adds_nothing_to_its_steps),
        GPU_TEST(a_step_of_shortest_paths_takes_four_launches_and_one_wait),
        GPU_TEST(a_pagerank_iteration_takes_four_launches_and_one_wait),
        GPU_TEST(a_triangle_count_takes_thirty_launches),
        GPU_TEST(a_wait_waits),
    };
    return cmocka_run_group_tests_name("steps", tests, NULL, NULL);
}
