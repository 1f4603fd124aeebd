/* When a device gets work: only once it has passed the self-test, and under `auto` only once it pays. A
 * process starts its devices once, so each case is a child. */
#include "backends/gpu/choose.h"
#include "backends/gpu/gpu.h"
#include "backends/gpu/operands/resident.h"
#include "backends/search.h"
#include "matrix/object.h"
#include "tests/device/child.h"
#include "tests/gpu/support.h"
#include "tests/standin/standin.h"

#include <stdio.h>
#include <stdlib.h>

/* The cases share a cache of their own, and each builds on the verdicts that earlier ones left there. */
static char cache[] = "/tmp/weft-gate-XXXXXX";

static void start(void) {
    OK(GrB_init(GrB_NONBLOCKING));
    OK(weft_set_threads(1));
}

static uint64_t triangles_of(GrB_Matrix G) {
    uint64_t count = 0;
    OK(weft_triangle_count(&count, G, WEFT_TRIANGLES_AUTO));
    return count;
}

/* Its rows are so long that a few entries are a lot of work by `auto`'s estimate. */
static GrB_Matrix heavy_graph(void) {
    enum { N = 3000 };
    GrB_Matrix G = NULL;
    on_cpu();
    OK(GrB_Matrix_new(&G, GrB_BOOL, N, N));
    for (GrB_Index i = 0; i < N; i++)
        for (GrB_Index j = 0; j < (i < 30 ? N : 0); j++)
            OK(GrB_Matrix_setElement_BOOL(G, true, i, j));
    OK(GrB_Matrix_wait(G, GrB_MATERIALIZE));
    return G;
}

/* Asks `auto` about the job until it has forgone so many seconds, by its own estimate, or takes a device. */
static bool auto_takes_a_device(double seconds) {
    GrB_Matrix G = heavy_graph();
    wf_report report = {0};
    wf_job job = {WF_JOB_MXM, .product.semiring = GxB_PLUS_PAIR_INT64, .report = &report};
    OK(wf_object_pin(&job.A, &G->object));
    job.B = job.A;
    wf_gpu_tuning tuning = wf_gpu_tune(NULL);
    double saving = wf_gpu_saving(&job, &tuning) / 1e6;
    assert_true(saving > 0.1 && saving < 0.4);
    bool taken = false;
    for (int asked = 0; asked * saving < seconds && !taken; asked++)
        taken = wf_gpu_choose(&job);
    snprintf(seen.note, sizeof seen.note, "%s", report.note ? report.note : "");
    wf_store_release(job.A);
    GrB_free(&G);
    return taken;
}

static int meet_a_wrong_kernel(const void *kernel) {
    setenv("STANDIN_DROP", kernel, 1);
    setenv("STANDIN_DEVICES", "1", 1);
    start();
    assert_int_equal(weft_set_backend("cuda"), GrB_NOT_IMPLEMENTED);
    assert_non_null(strstr(weft_last_error(), "failed the self-test"));
    assert_false(auto_takes_a_device(100));
    assert_non_null(strstr(seen.note, "failed the self-test"));
    return 0;
}

static int recall_the_failure(const void *unused) {
    (void)unused;
    start();
    assert_string_equal(weft_device_verdict("cuda", 0), "failed");
    assert_int_equal(weft_set_backend("cuda"), GrB_NOT_IMPLEMENTED);
    return standin_calls("cuLaunchKernel") != 0;
}

static int pass_the_selftest(const void *unused) {
    (void)unused;
    int failures = -1;
    start();
    OK(weft_selftest(&failures, "cuda", NULL, NULL));
    OK(weft_set_backend("cuda"));
    return failures;
}

static int recall_the_pass(const void *unused) {
    (void)unused;
    setenv("STANDIN_DEVICES", "4", 1);
    start();
    GrB_Matrix G = skewed_graph(100, 500, 1);
    uint64_t want = triangles_of(G);
    on_gpu();
    assert_int_equal(standin_calls("cuLaunchKernel"), 0);
    assert_int_equal(triangles_of(G), want);
    assert_all_on_gpu();
    assert_int_equal(standin_calls("cuDevicePrimaryCtxRetain"), 1);
    assert_string_equal(weft_device_verdict("cuda", 1), "not run");

    GrB_free(&G);
    assert_true(standin_memory_taken() > 0);
    on_cpu();
    return standin_memory_taken() != 0;
}

static int change(const void *variable) {
    putenv((char *)variable);
    start();
    return strcmp(weft_device_verdict("cuda", 0), "not run") != 0;
}

static void only_a_device_that_has_passed_gets_work(void **state) {
    (void)state;
    assert_int_equal(in_child(meet_a_wrong_kernel, "masked_dot"), 0);
    assert_int_equal(in_child(recall_the_failure, NULL), 0);
    assert_int_equal(in_child(pass_the_selftest, NULL), 0);
    assert_int_equal(in_child(recall_the_pass, NULL), 0);
    assert_int_equal(in_child(change, "STANDIN_VERSION=13010"), 0);
    assert_int_equal(in_child(change, "STANDIN_ARCHITECTURE=90"), 0);
    assert_int_equal(in_child(change, "WEFT_NVRTC_OPTIONS=-lineinfo"), 0);
}

static int do_a_small_job(const void *unused) {
    (void)unused;
    start();
    assert_false(auto_takes_a_device(0.1));
    return standin_calls("cuInit") != 0;
}

static int earn_the_start(const void *unused) {
    (void)unused;
    start();
    return !auto_takes_a_device(2);
}

/* The stand-in's second device has no verdict yet. Each process adds to what the self-test would have saved.
 */
static int earn_part_of_the_selftest(const void *unused) {
    (void)unused;
    setenv("STANDIN_DEVICES", "2", 1);
    setenv("STANDIN_MULTIPROCESSORS", "48", 1); /* as `auto` assumes until it has seen the device */
    setenv("WEFT_DEVICES", "1", 1);
    setenv("STANDIN_DROP", "map", 1); /* so that the self-test, once it is earned, ends early */
    start();
    assert_false(auto_takes_a_device(9));
    assert_non_null(strstr(seen.note, "self-test"));
    return standin_calls("cuLaunchKernel") > 0;
}

static int apply_what_only_a_device_can(const void *unused) {
    (void)unused;
    GrB_UnaryOp twice = NULL;
    GrB_Vector v = NULL;
    int64_t x = 0;
    start();
    OK(GxB_UnaryOp_new(&twice, NULL, GrB_INT64, GrB_INT64, "twice",
                       "void twice(int64_t *z, const int64_t *x) { *z = 2 * *x; }"));
    OK(GrB_Vector_new(&v, GrB_INT64, 3));
    OK(GrB_Vector_setElement_INT64(v, 21, 1));
    OK(GrB_apply(v, NULL, NULL, twice, v, NULL));
    OK(GrB_Vector_extractElement(&x, v, 1));
    return x != 42;
}

static int lack_a_compiler(const void *unused) {
    (void)unused;
    setenv("STANDIN_ARCHITECTURE", "35", 1);
    start();
    assert_false(auto_takes_a_device(100));
    return strstr(seen.note, "NVRTC") == NULL;
}

/* A long path, from a vertex that also has very many neighbours. */
static int search_a_deep_graph(const void *unused) {
    (void)unused;
    enum { PATH = 2000, N = 80000 };
    GrB_Matrix A = NULL;
    GrB_Vector visited = NULL;
    start();
    assert_true(auto_takes_a_device(2));
    on_cpu();
    OK(GrB_Matrix_new(&A, GrB_BOOL, N, N));
    for (GrB_Index v = 1; v < N; v++)
        OK(GrB_Matrix_setElement_BOOL(A, true, v < PATH ? v - 1 : 0, v));
    OK(GrB_Vector_new(&visited, GrB_BOOL, N));
    OK(GrB_Vector_setElement_BOOL(visited, true, 0));

    wf_report report = {0};
    wf_search_result result = {0};
    wf_job job = {WF_JOB_VISIT_CLOSURE, "reach", GrB_BOOL, 1, N, .product.semiring = GxB_ANY_PAIR_BOOL,
                  .report = &report};
    OK(wf_object_pin(&job.C, &visited->object));
    OK(wf_object_pin(&job.B, &A->object));
    job.A = job.C;
    GrB_Matrix G = heavy_graph();
    wf_job heavy = {WF_JOB_MXM, .product.semiring = GxB_PLUS_PAIR_INT64};
    OK(wf_object_pin(&heavy.A, &G->object));
    heavy.B = heavy.A;
    const wf_backend *automatic = wf_gpu_choose(&heavy);
    assert_non_null(automatic);
    assert_int_equal(wf_run_search(automatic, &result, &job), WF_DECLINED);
    assert_non_null(strstr(report.note, "too narrow"));
    assert_in_range(counters().waits, 10, PATH / 20);
    assert_true(wf_gpu_is_deep(job.B));
    assert_int_equal(job.C->nvals, 1);
    return 0;
}

static void auto_uses_a_device_once_it_pays(void **state) {
    (void)state;
    assert_int_equal(in_child(do_a_small_job, NULL), 0);
    assert_int_equal(in_child(earn_the_start, NULL), 0);
    assert_int_equal(in_child(earn_part_of_the_selftest, NULL), 0);
    assert_int_equal(in_child(earn_part_of_the_selftest, NULL), 1);
    assert_int_equal(in_child(apply_what_only_a_device_can, NULL), 0);
    assert_int_equal(in_child(lack_a_compiler, NULL), 0);
    assert_int_equal(in_child(search_a_deep_graph, NULL), 0);
}

/* A kernel's fault has to show in the call that queued it. */
static int block(const void *unused) {
    (void)unused;
    OK(GrB_init(GrB_BLOCKING));
    OK(weft_set_threads(1));
    GrB_Matrix A = skewed_matrix(GrB_INT64, 50, 50, 300, 2);
    on_gpu();
    for (uint64_t calls = 1; calls < 4; calls++) {
        OK(GrB_apply(A, NULL, NULL, GrB_AINV_INT64, A, NULL));
        assert_int_equal(counters().waits, calls);
    }
    standin_fail("cuStreamSynchronize", 0, 1, STANDIN_ILLEGAL_ADDRESS);
    return GrB_apply(A, NULL, NULL, GrB_AINV_INT64, A, NULL) != GrB_PANIC;
}

static void blocking_mode_waits(void **state) {
    (void)state;
    assert_int_equal(in_child(block, NULL), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_a_device_that_has_passed_gets_work),
                                       cmocka_unit_test(auto_uses_a_device_once_it_pays),
                                       cmocka_unit_test(blocking_mode_waits)};
    char command[64];
    if (!mkdtemp(cache)) return EXIT_FAILURE;
    gpu_name = "cuda";
    setenv("WEFT_CACHE_DIR", cache, 1);
    unsetenv("WEFT_SELFTEST");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    snprintf(command, sizeof command, "rm -r %s", cache);
    return system(command) != 0 || failures; // NOLINT(cert-env33-c)
}
