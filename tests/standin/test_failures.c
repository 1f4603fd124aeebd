/* Triangles, a search and a projection, and then random operations, while the driver fails underneath. A call
 * may end in an error, but never in a wrong answer. */
#include "backends/gpu/cusparse/cusparse.h"
#include "device/cuda_api.h"
#include "tests/device/child.h"
#include "tests/differential/differential.h"
#include "tests/gpu/support.h"
#include "tests/standin/standin.h"

enum { ON_DEVICE = 10, RECOVERED, REFUSED, NEVER_REACHED, SOURCE = 40 };

static GrB_Matrix graph, ratings, projection;
static GrB_Vector levels;
static uint64_t triangles;
static int64_t refusals;

/* Whether the call succeeded. If not, it must have said why. */
static bool finished(GrB_Info info) {
    if (info == GrB_SUCCESS) return true;
    if ((info != GrB_PANIC && info != GrB_OUT_OF_MEMORY) || !*weft_last_error())
        fail_msg("error %d: %s", info, weft_last_error());
    return false;
}

static bool count_triangles(void) {
    uint64_t count = 0;
    if (!finished(weft_triangle_count(&count, graph, WEFT_TRIANGLES_AUTO))) return false;
    assert_int_equal(count, triangles);
    return true;
}

static bool search(void) {
    GrB_Vector got = NULL;
    int64_t depth; /* reading one brings them all home */
    bool done = finished(weft_bfs(&got, NULL, graph, SOURCE, NULL)) &&
                finished(GrB_Vector_extractElement(&depth, got, SOURCE));
    if (done) assert_true(same_vector(got, levels));
    GrB_free(&got);
    return done;
}

static bool project(void) {
    GrB_Matrix got = NULL;
    bool done = finished(weft_project(&got, ratings, &(weft_project_options){.num_chunks = 3}));
    if (done) assert_true(same_matrix(got, projection));
    GrB_free(&got);
    return done;
}

typedef struct {
    bool (*algorithm)(void);
    unsigned status;
    int64_t successes;
} fault;

static int run_with(const void *argument) {
    const fault *given = argument;
    on_gpu();
    standin_fail("cu", given->successes, 1, given->status);
    bool done = given->algorithm();
    if (standin_failures() == 0) {
        assert_true(done);
        assert_all_on_gpu();
        return NEVER_REACHED;
    }
    int outcome = !done ? REFUSED : seen.elsewhere || *seen.note ? RECOVERED : ON_DEVICE;
    /* The inputs were on the host all along, and must have survived. */
    on_cpu();
    assert_true(given->algorithm());
    OK(GrB_finalize());
    return outcome;
}

/* Fails every WEFT_TEST_STRIDE-th call in turn; 1 leaves none out. */
static void sweep(bool (*algorithm)(void)) {
    const char *text = getenv("WEFT_TEST_STRIDE");
    long stride = text ? strtol(text, NULL, 10) : 13;
    assert_true(stride > 0);
    const unsigned statuses[] = {WF_CUDA_ERROR_OUT_OF_MEMORY, STANDIN_ILLEGAL_ADDRESS};
    for (size_t s = 0; s < COUNT(statuses); s++) {
        int outcome, tally[NEVER_REACHED] = {0};
        fault next = {algorithm, statuses[s], (int64_t)s};
        for (; (outcome = in_child(run_with, &next)) != NEVER_REACHED; next.successes += stride) {
            if (outcome < ON_DEVICE || outcome > REFUSED)
                fail_msg("status %u at call %d", next.status, (int)next.successes);
            tally[outcome]++;
        }
        print_message("status %u: %d finished on the device, %d on the CPU, %d gave an error\n", next.status,
                      tally[ON_DEVICE], tally[RECOVERED], tally[REFUSED]);
        assert_true(tally[RECOVERED] > 0);
    }
}

static void triangles_survive(void **state) {
    (void)state;
    sweep(count_triangles);
}

static void a_search_survives(void **state) {
    (void)state;
    sweep(search);
}

static void a_projection_survives(void **state) {
    (void)state;
    sweep(project);
}

static bool any_reason(const weft_trace_event *event, void *context) {
    (void)context;
    return *event->note;
}

/* After each operation, empties the pool and sets the driver to refuse some of the next allocations. */
static void refuse_memory(const weft_trace_event *event, void *context) {
    (void)event;
    uint64_t *state = context;
    refusals += standin_failures();
    wf_devices_finish();
    standin_fail("cuMemAlloc", (int64_t)(next_random(state) % 12), 1 + (int64_t)(next_random(state) % 3),
                 WF_CUDA_ERROR_OUT_OF_MEMORY);
}

static void random_operations_survive_a_lack_of_memory(void **state) {
    (void)state;
    uint64_t seed = 1;
    assert_true(df_run(&(df_options){.backend = "cuda",
                                     .seed = 61,
                                     .cases = 150,
                                     .scale = DF_MEDIUM,
                                     .hot_semirings = true,
                                     .hot_types = true,
                                     .may_decline = any_reason,
                                     .observe = refuse_memory,
                                     .context = &seed}));
    standin_fail("", 0, 0, 0);
    if (!df_replaying()) assert_true(refusals > 20);
}

static int solve_on_the_cpu(void **state) {
    (void)state;
    graph = skewed_graph(300, 2000, 1);
    ratings = skewed_matrix(GrB_FP64, 60, 80, 400, 2);
    OK(weft_triangle_count(&triangles, graph, WEFT_TRIANGLES_AUTO));
    OK(weft_bfs(&levels, NULL, graph, SOURCE, NULL));
    OK(weft_project(&projection, ratings, NULL));
    OK(weft_matrix_forget(graph));
    OK(weft_matrix_forget(ratings));
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_survive),
        cmocka_unit_test(a_search_survives),
        cmocka_unit_test(a_projection_survives),
        cmocka_unit_test(random_operations_survive_a_lack_of_memory),
    };
    /* A lost device stays lost, so each fault is met by a child, which has no threads. */
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_threads(1) != GrB_SUCCESS) return EXIT_FAILURE;
    gpu_name = "cuda";
    wf_cusparse_least_work = 1;
    int failures = cmocka_run_group_tests(tests, solve_on_the_cpu, NULL);
    GrB_free(&graph);
    GrB_free(&ratings);
    GrB_free(&projection);
    GrB_free(&levels);
    GrB_finalize();
    return failures;
}
