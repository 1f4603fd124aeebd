/* Runs every test on one back end. A test fails if a product ran elsewhere. */
#include "base/memory.h"
#include "base/settings.h"
#include "tests/algorithms/support.h"

static const char *backend = "cpu";
static bool host_allowed;
static char stray[256];
static int64_t products;

static void watch(const weft_trace_event *event, void *context) {
    (void)context;
    const char *name = event->operation;
    if (!strstr(name, "mxm") && !strstr(name, "mxv") && !strstr(name, "vxm") && !strstr(name, "join")) return;
    if (strcmp(event->backend, backend) == 0)
        products++;
    else if (!host_allowed)
        snprintf(stray, sizeof stray, "%s ran on %s: %s", name, event->backend, event->note);
}

void allow_host_products(void) {
    host_allowed = true;
}

void only_on_cpu(void) {
    if (strcmp(backend, "cpu") == 0) return;
    print_message("this runs only on the cpu back end\n");
    skip();
}

static void run_watched(void **state) {
    const struct CMUnitTest *test = *state;
    host_allowed = false;
    stray[0] = 0;
    products = 0;
    OK(weft_set_memory(0));
    test->test_func(NULL);
    if (stray[0]) fail_msg("%s", stray);
    if (products == 0 && !host_allowed) fail_msg("no product ran on %s", backend);
}

int main(int argc, char **argv) {
    const struct CMUnitTest *files[] = {
        triangle_tests, match_tests,      projection_tests, traversal_tests,   pagerank_tests, grouping_tests,
        peeling_tests,  centrality_tests, community_tests,  public_data_tests, failure_tests};
    struct CMUnitTest tests[128];
    size_t count = 0;
    for (size_t f = 0; f < COUNT(files); f++)
        for (const struct CMUnitTest *test = files[f]; test->name; test++) {
            assert_true(count < COUNT(tests));
            tests[count++] = (struct CMUnitTest){test->name, run_watched, NULL, NULL, (void *)test};
        }
    if (argc > 1) backend = argv[1];
    if (argc > 2) cmocka_set_test_filter(argv[2]);
    wf_memory_live_blocks(); /* starts the count */
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    GrB_Info info = weft_set_backend(backend);
    if (info != GrB_SUCCESS) {
        printf("skipped: %s\n", weft_last_error());
        GrB_finalize();
        return info == GrB_NOT_IMPLEMENTED ? 77 : 1;
    }
    weft_set_trace(watch, NULL);
    weft_set_threads(3);
    wf_settings.grain = 512; /* so that small graphs reach the parallel paths */
    int failures = _cmocka_run_group_tests(backend, tests, count, NULL, NULL);
    GrB_finalize();
    return failures > 0;
}
