/* Small budgets, several devices, failures and threads. Each has to end in the right answer or a clear error.
 */
#include "tests/gpu/support.h"

#include "backends/gpu/choose.h"
#include "base/memory.h"

static const weft_project_options counting = {.unweighted = true, .num_chunks = 8};

static wf_device *first_device(void) {
    return gpus.gpus[0]->device;
}

static void assert_triangles_and_levels(GrB_Matrix G, uint64_t triangles, GrB_Vector levels) {
    uint64_t got = 0;
    GrB_Vector level = NULL, parent = NULL;
    OK(weft_triangle_count(&got, G, WEFT_TRIANGLES_AUTO));
    assert_int_equal(got, triangles);
    OK(weft_bfs(&level, &parent, G, 1, NULL));
    assert_true(same_vector(level, levels));
    GrB_free(&level);
    GrB_free(&parent);
}

static void a_graph_larger_than_the_device_goes_by_blocks(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(1000, 80000, 6);
    GrB_Vector levels = NULL;
    uint64_t triangles = 0, budget = graph_bytes(G) / 4;
    OK(weft_triangle_count(&triangles, G, WEFT_TRIANGLES_AUTO));
    OK(weft_bfs(&levels, NULL, G, 1, NULL));
    for (int by_cap = 0; by_cap < 2; by_cap++) {
        OK(weft_set_device_memory(by_cap ? 0 : budget));
        wf_device_cap_buffers(first_device(), by_cap ? budget : 0);
        on_gpu();
        assert_triangles_and_levels(G, triangles, levels);
        assert_true(saw_kernel("masked dot sum by blocks"));
        assert_true(saw_kernel("push by blocks") && saw_kernel("pull by blocks"));
        assert_true(by_cap || wf_device_used(first_device()) <= budget);
    }
    GrB_free(&G);
    GrB_free(&levels);
}

static void a_budget_too_small_for_anything_leaves_it_all_to_the_cpu(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(100, 500, 19);
    uint64_t got = 0, want = 0;
    OK(weft_triangle_count(&want, G, WEFT_TRIANGLES_AUTO));
    OK(weft_set_device_memory(200));
    on_gpu();
    OK(weft_triangle_count(&got, G, WEFT_TRIANGLES_AUTO));
    assert_int_equal(got, want);
    assert_int_equal(seen.on_gpu, 0);
    assert_non_null(strstr(seen.note, "no room"));
    GrB_free(&G);
}

static void a_long_vector_with_few_entries_takes_little_room(void **state) {
    (void)state;
    GrB_Vector u = NULL, w = NULL;
    int64_t x = 0;
    OK(GrB_Vector_new(&u, GrB_INT64, INT32_MAX));
    OK(GrB_Vector_new(&w, GrB_INT64, INT32_MAX));
    OK(GrB_Vector_setElement(u, 4, INT32_MAX - 1));
    OK(weft_set_device_memory(1 << 16));
    on_gpu();
    OK(GrB_assign(w, u, NULL, 3, GrB_ALL, INT32_MAX, NULL));
    OK(GrB_eWiseAdd(w, NULL, GrB_TIMES_INT64, GrB_PLUS_INT64, w, u, NULL));
    OK(GrB_Vector_extractElement(&x, w, INT32_MAX - 1));
    assert_all_on_gpu();
    assert_int_equal(x, 21);
    GrB_free(&u);
    GrB_free(&w);
}

static void results_that_are_evicted_are_not_lost(void **state) {
    (void)state;
    enum { RESULTS = 12 };
    GrB_Matrix A = skewed_matrix(GrB_INT64, 500, 500, 8000, 7), results[RESULTS], want = NULL;
    uint64_t budget = 6 * graph_bytes(A) + 6 * 8 * 8000;
    OK(weft_set_device_memory(budget));
    on_gpu();
    for (int k = 0; k < RESULTS; k++) {
        OK(GrB_Matrix_new(&results[k], GrB_INT64, 500, 500));
        OK(GrB_apply(results[k], NULL, NULL, GrB_PLUS_INT64, A, k, NULL));
        assert_true(wf_device_used(first_device()) <= budget);
    }
    assert_all_on_gpu();
    assert_true(counters().bytes_from_device > graph_bytes(A));
    on_cpu();
    OK(GrB_Matrix_new(&want, GrB_INT64, 500, 500));
    for (int k = 0; k < RESULTS; k++) {
        OK(GrB_apply(want, NULL, NULL, GrB_PLUS_INT64, A, k, NULL));
        assert_true(same_matrix(results[k], want));
        GrB_free(&results[k]);
    }
    GrB_free(&A);
    GrB_free(&want);
    assert_int_equal(wf_device_used(first_device()), 0);
}

typedef struct {
    GrB_Matrix A, want;
} projection;

static projection new_projection(void) {
    projection p = {skewed_matrix(GrB_BOOL, 500, 400, 3000, 8), NULL};
    OK(weft_project(&p.want, p.A, &counting));
    return p;
}

static void project(projection *p) {
    GrB_Matrix got = NULL;
    OK(weft_project(&got, p->A, &counting));
    assert_true(same_matrix(got, p->want));
    GrB_free(&got);
}

static void free_projection(projection *p) {
    GrB_free(&p->A);
    GrB_free(&p->want);
    for (int k = 0; k < gpus.count; k++)
        assert_int_equal(wf_device_used(gpus.gpus[k]->device), 0);
}

static void two_devices_share_a_stream(void **state) {
    (void)state;
    if (gpus.count < 2) skip();
    projection p = new_projection();
    OK(weft_set_devices(NULL, 0));
    on_gpu();
    project(&p);
    assert_all_on_gpu();
    assert_non_null(strstr(seen.device, wf_device_about(gpus.gpus[1]->device)->label));
    /* If the second device fails, only the rows that it owed show that it had any. */
    wf_device_lose_after(gpus.gpus[1]->device, 30);
    project(&p);
    assert_non_null(strstr(seen.note, "lost"));
    free_projection(&p);
}

static void a_result_follows_a_change_of_device(void **state) {
    (void)state;
    if (gpus.count < 2) skip();
    GrB_Matrix A = skewed_matrix(GrB_INT64, 50, 50, 300, 9), C = NULL;
    OK(GrB_Matrix_dup(&C, A));
    on_gpu();
    OK(GrB_apply(C, NULL, NULL, GrB_AINV_INT64, C, NULL));
    OK(weft_set_devices((int[]){wf_device_about(gpus.gpus[1]->device)->number}, 1));
    OK(GrB_apply(C, NULL, NULL, GrB_AINV_INT64, C, NULL));
    assert_all_on_gpu();
    assert_string_equal(seen.device, wf_device_about(gpus.gpus[1]->device)->label);
    assert_true(same_matrix(C, A));
    GrB_free(&A);
    GrB_free(&C);
}

typedef struct {
    GrB_Index next_row;
    int chunks, stop_after;
    GrB_Matrix scratch;
} chunk_log;

/* It calls the library, as a sink may. */
static GrB_Info log_chunk(const weft_chunk *chunk, void *context) {
    chunk_log *log = context;
    assert_int_equal(chunk->first_row, log->next_row);
    log->next_row += chunk->nrows;
    if (log->scratch) OK(GrB_apply(log->scratch, NULL, NULL, GrB_LNOT, log->scratch, NULL));
    return ++log->chunks == log->stop_after ? WEFT_STOP : GrB_SUCCESS;
}

static void a_chunk_that_finds_no_room_is_halved(void **state) {
    (void)state;
    projection p = new_projection();
    chunk_log whole = {0}, halved = {0};
    on_gpu();
    OK(weft_project_stream(log_chunk, &whole, p.A, &counting));
    wf_device_fail_allocations(first_device(), 20, 3);
    OK(weft_project_stream(log_chunk, &halved, p.A, &counting));
    assert_true(halved.chunks > whole.chunks);
    wf_device_fail_allocations(first_device(), 20, 3);
    project(&p);
    assert_all_on_gpu();
    free_projection(&p);
}

static void a_sink_may_call_the_library_and_stop(void **state) {
    (void)state;
    projection p = new_projection();
    chunk_log log = {.stop_after = 3, .scratch = skewed_matrix(GrB_BOOL, 9, 9, 20, 1)};
    on_gpu();
    assert_int_equal(weft_project_stream(log_chunk, &log, p.A, &counting), WEFT_STOP);
    assert_int_equal(log.chunks, 3);
    assert_all_on_gpu();
    GrB_free(&log.scratch);
    free_projection(&p);
}

static void the_cpu_finishes_a_stream_whose_device_is_lost(void **state) {
    (void)state;
    projection p = new_projection();
    for (int64_t successes = 0; successes < 120; successes += 13) {
        on_gpu();
        wf_device_lose_after(first_device(), successes);
        project(&p);
        assert_non_null(strstr(seen.note, "lost"));
        wf_device_lose_after(first_device(), -1);
    }
    free_projection(&p);
}

static void a_lost_device_never_gives_a_wrong_count(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(300, 2000, 10);
    uint64_t want = 0, reruns = 0, errors = 0;
    OK(weft_triangle_count(&want, G, WEFT_TRIANGLES_AUTO));
    for (int64_t successes = 0; !successes || *seen.note || seen.on_gpu < 3; successes++) {
        uint64_t got = 0;
        on_gpu();
        wf_device_lose_after(first_device(), successes);
        GrB_Info info = weft_triangle_count(&got, G, WEFT_TRIANGLES_AUTO);
        if (info == GrB_SUCCESS) assert_int_equal(got, want);
        if (info != GrB_SUCCESS) assert_int_equal(info, GrB_PANIC);
        if (info != GrB_SUCCESS) snprintf(seen.note, sizeof seen.note, "%s", weft_last_error());
        if (info != GrB_SUCCESS) assert_non_null(strstr(seen.note, "lost"));
        reruns += info == GrB_SUCCESS && seen.elsewhere;
        errors += info != GrB_SUCCESS;
        wf_device_lose_after(first_device(), -1);
        OK(weft_matrix_forget(G));
    }
    assert_true(reruns > 0 && errors > 0);
    GrB_free(&G);
}

static void any_device_allocation_may_fail(void **state) {
    (void)state;
    GrB_Matrix G = skewed_graph(200, 1000, 11);
    GrB_Vector levels = NULL;
    uint64_t triangles = 0;
    OK(weft_triangle_count(&triangles, G, WEFT_TRIANGLES_AUTO));
    OK(weft_bfs(&levels, NULL, G, 1, NULL));
    on_gpu();
    for (int64_t successes = 0; successes < 130; successes++) {
        wf_device_fail_allocations(first_device(), successes, successes % 2 ? 4 : INT32_MAX);
        assert_triangles_and_levels(G, triangles, levels);
        OK(weft_matrix_forget(G));
        assert_int_equal(wf_device_used(first_device()), 0);
    }
    assert_true(seen.on_gpu > 0 && seen.elsewhere > 0);
    GrB_free(&G);
    GrB_free(&levels);
}

static void any_host_allocation_may_fail(void **state) {
    (void)state;
    projection p = new_projection();
    GrB_Matrix G = skewed_graph(60, 300, 12);
    uint64_t want = 0, errors = 0;
    OK(weft_triangle_count(&want, G, WEFT_TRIANGLES_AUTO));
    on_gpu();
    for (int64_t successes = 0; successes < 90; successes++) {
        uint64_t got = want;
        GrB_Matrix H = NULL;
        wf_memory_fail_after(successes);
        GrB_Info info = weft_triangle_count(&got, G, WEFT_TRIANGLES_AUTO);
        if (info == GrB_SUCCESS && successes % 4 == 0) info = weft_project(&H, p.A, &counting);
        wf_memory_fail_after(-1);
        assert_true(info == GrB_SUCCESS || info == GrB_OUT_OF_MEMORY);
        assert_int_equal(got, want);
        assert_true(!H || same_matrix(H, p.want));
        errors += info != GrB_SUCCESS;
        GrB_free(&H);
    }
    assert_true(errors > 0);
    GrB_free(&G);
    free_projection(&p);
}

typedef struct {
    GrB_Matrix G;
    GrB_Vector level;
    uint64_t triangles;
    GrB_Info info;
} errand;

static void *run_errand(void *argument) {
    errand *e = argument;
    e->info = weft_triangle_count(&e->triangles, e->G, WEFT_TRIANGLES_AUTO);
    if (e->info == GrB_SUCCESS) e->info = weft_bfs(&e->level, NULL, e->G, 1, NULL);
    return NULL;
}

/* The budget makes them evict each other's results. */
static void threads_share_a_graph_and_a_device(void **state) {
    (void)state;
    enum { THREADS = 4 };
    errand want = {.G = skewed_graph(800, 6000, 13)}, errands[THREADS];
    pthread_t threads[THREADS];
    run_errand(&want);
    OK(weft_set_device_memory(5 * graph_bytes(want.G)));
    on_gpu();
    OK(weft_set_trace(NULL, NULL));
    for (int k = 0; k < THREADS; k++) {
        errands[k] = (errand){.G = want.G};
        assert_int_equal(pthread_create(&threads[k], NULL, run_errand, &errands[k]), 0);
    }
    for (int k = 0; k < THREADS; k++)
        pthread_join(threads[k], NULL);
    assert_true(counters().launches > 0);
    for (int k = 0; k < THREADS; k++) {
        OK(errands[k].info);
        assert_int_equal(errands[k].triangles, want.triangles);
        assert_true(same_vector(errands[k].level, want.level));
        GrB_free(&errands[k].level);
    }
    GrB_free(&want.G);
    GrB_free(&want.level);
}

/* Only sizes and places matter to the choice, so the stores have no arrays. */
static wf_store *described(GrB_Index nrows, GrB_Index ncols, int64_t nvals) {
    wf_store *s = wf_store_shell(GrB_BOOL, nrows, ncols);
    assert_non_null(s);
    s->nvals = nvals;
    return s;
}

static bool saves(wf_job job) {
    wf_gpu_tuning tuning = wf_gpu_tune(NULL);
    return wf_gpu_saving(&job, &tuning) >= 0;
}

static void auto_weighs_work_against_place(void **state) {
    (void)state;
    enum { N = 4000000 };
    wf_store *road = described(N, N, 3 * N), *tiny = described(99, 99, 500), *few = described(1, N, 2000);
    wf_store *all = described(1, N, N), *thick = described(N / 100, N / 100, 10 * N);
    road->layout = tiny->layout = thick->layout = WF_BITMAP; /* so that no offsets are looked for */
    wf_job step = {WF_JOB_VXM, .A = few, .B = road}, sweep = {WF_JOB_MXV, .A = road, .B = all};
    OK(weft_set_threads(2));
    assert_false(saves((wf_job){WF_JOB_MXM_REDUCE, .A = tiny, .B = tiny, .mask = tiny}));
    assert_true(saves((wf_job){WF_JOB_MXM_REDUCE, .A = thick, .B = thick, .mask = thick}));
    assert_false(saves((wf_job){WF_JOB_APPLY, .A = road}));
    for (int level = 0; level < 5000; level++)
        assert_false(saves(step));
    int sweeps = 1;
    while (!saves(sweep) && sweeps < 100)
        sweeps++;
    assert_in_range(sweeps, 2, 10);

    /* A narrow step stays with its data for a while, but a long run of them comes back. */
    all->on_host = false;
    wf_job narrow = {WF_JOB_COPY, .A = few, .mask = few, .C = all};
    int steps = 0;
    while (saves(narrow) && steps < 5000)
        steps++;
    assert_in_range(steps, 2, 200);
    OK(weft_set_threads(0));
    wf_store *stores[] = {road, tiny, few, all, thick};
    for (size_t k = 0; k < COUNT(stores); k++)
        wf_store_release(stores[k]);
}

int test_limits(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_graph_larger_than_the_device_goes_by_blocks),
        GPU_TEST(a_budget_too_small_for_anything_leaves_it_all_to_the_cpu),
        GPU_TEST(a_long_vector_with_few_entries_takes_little_room),
        GPU_TEST(results_that_are_evicted_are_not_lost),
        GPU_TEST(two_devices_share_a_stream),
        GPU_TEST(a_result_follows_a_change_of_device),
        GPU_TEST(a_chunk_that_finds_no_room_is_halved),
        GPU_TEST(a_sink_may_call_the_library_and_stop),
        GPU_TEST(the_cpu_finishes_a_stream_whose_device_is_lost),
        GPU_TEST(a_lost_device_never_gives_a_wrong_count),
        GPU_TEST(any_device_allocation_may_fail),
        GPU_TEST(any_host_allocation_may_fail),
        GPU_TEST(threads_share_a_graph_and_a_device),
        GPU_TEST(auto_weighs_work_against_place),
    };
    return cmocka_run_group_tests_name("limits", tests, NULL, NULL);
}
