/* The jobs that go to cuSPARSE, through the public API, against the CPU. */
#include "backends/gpu/cusparse/api.h"
#include "backends/gpu/cusparse/cusparse.h"
#include "base/settings.h"
#include "tests/device/child.h"
#include "tests/gpu/support.h"
#include "tests/standin/standin.h"

enum { ROWS = 90, INNER = 60, COLS = 70, ENTRIES = 700 };

typedef enum { PRODUCT, VECTOR_PRODUCT, TRANSPOSE, JOBS } job_kind;

/* The last call of each. */
static const char *const finishers[JOBS] = {"cusparseSpGEMM_copy", "cusparseSpMV", "cusparseCsr2cscEx2"};

typedef struct {
    GrB_Type type;
    GrB_Semiring semiring;
    bool iso, gap; /* all of A's values are equal; the vector lacks an entry */
} operands;

/* Values from -2 to 2, so that there are stored zeros and sums that cancel. */
static GrB_Matrix sample(operands given, GrB_Index nrows, GrB_Index ncols, uint64_t seed) {
    GrB_Matrix A = skewed_matrix(given.type, nrows, ncols, ENTRIES, seed);
    if (given.iso)
        OK(GrB_apply(A, NULL, NULL, GxB_ONE_FP64, A, NULL));
    else
        OK(GrB_Matrix_apply_BinaryOp2nd_INT32(A, NULL, NULL, GrB_MINUS_INT32, A, 3, NULL));
    return A;
}

/* The result as a matrix, with 0 added so that the sign of a zero does not count. */
static GrB_Matrix solve(job_kind kind, operands given, void (*choose_backend)(void)) {
    on_cpu();
    GrB_Matrix A = sample(given, ROWS, INNER, 1), B = sample(given, INNER, COLS, 2), C = NULL;
    GrB_Vector u = NULL, w = NULL;
    OK(GrB_Vector_new(&u, given.type, INNER));
    OK(GrB_Vector_new(&w, GrB_FP64, ROWS));
    OK(GrB_Vector_assign_INT32(u, NULL, NULL, 2, GrB_ALL, INNER, NULL));
    OK(GrB_Vector_setElement_INT32(u, -1, 1));
    if (given.gap) OK(GrB_Vector_removeElement(u, 0));
    OK(GrB_Vector_wait(u, GrB_MATERIALIZE));
    OK(GrB_Matrix_new(&C, GrB_FP64, kind == TRANSPOSE ? INNER : ROWS, kind == PRODUCT ? COLS : ROWS));
    choose_backend();
    OK(kind == PRODUCT          ? GrB_mxm(C, NULL, NULL, given.semiring, A, B, NULL)
       : kind == VECTOR_PRODUCT ? GrB_mxv(w, NULL, NULL, given.semiring, A, u, NULL)
                                : GrB_transpose(C, NULL, NULL, A, NULL));
    on_cpu();
    if (kind == VECTOR_PRODUCT) OK(GrB_Col_assign(C, NULL, NULL, w, GrB_ALL, ROWS, 0, NULL));
    OK(GrB_Matrix_apply_BinaryOp2nd_FP64(C, NULL, NULL, GrB_PLUS_FP64, C, 0, NULL));
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&u);
    GrB_free(&w);
    return C;
}

static void assert_right(job_kind kind, operands given) {
    GrB_Matrix want = solve(kind, given, on_cpu), got = solve(kind, given, on_gpu);
    assert_true(same_matrix(got, want));
    GrB_free(&got);
    GrB_free(&want);
}

/* Tells whether the job, which must be right and run on the device, went to cuSPARSE. */
static bool went_to_cusparse(job_kind kind, operands given) {
    int64_t before = standin_calls(finishers[kind]);
    wf_settings.kernels = "-pull"; /* which costs less than merge path or cuSPARSE on so small a matrix */
    assert_right(kind, given);
    assert_all_on_gpu();
    return standin_calls(finishers[kind]) > before;
}

static operands doubles(void) {
    return (operands){.type = GrB_FP64, .semiring = GrB_PLUS_TIMES_SEMIRING_FP64};
}

static void open_device(void) {
    OK(wf_gpu_devices(&gpus, WF_API_CUDA, WF_GPUS_ONLY));
}

static int choose_jobs(const void *unused) {
    (void)unused;
    const struct {
        operands given;
        bool goes[JOBS];
    } cases[] = {
        {doubles(), {true, true, true}},
        {{GrB_FP32, GrB_PLUS_TIMES_SEMIRING_FP32, false, false}, {true, true, true}},
        {{GrB_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, true, false}, {true, false, true}},
        {{GrB_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, false, true}, {true, false, true}},
        {{GrB_INT16, GrB_PLUS_TIMES_SEMIRING_FP64, false, false}, {true, false, false}},
        {{GrB_INT64, GrB_PLUS_TIMES_SEMIRING_INT64, false, false}, {false, false, true}},
        {{GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, false, false}, {false, false, true}},
    };
    assert_true(went_to_cusparse(PRODUCT, doubles()) && saw_kernel("cusparse spgemm"));
    for (size_t c = 0; c < COUNT(cases); c++)
        for (job_kind kind = 0; kind < JOBS; kind++)
            if (went_to_cusparse(kind, cases[c].given) != cases[c].goes[kind])
                fail_msg("case %zu, %s", c, finishers[kind]);
    wf_cusparse_least_work = 1 << 20;
    for (job_kind kind = 0; kind < JOBS; kind++)
        assert_false(went_to_cusparse(kind, doubles()));
    OK(GrB_finalize());
    assert_int_equal(standin_live_objects(), 0);
    return standin_context_depth();
}

static void it_takes_the_jobs_that_it_is_made_for(void **state) {
    (void)state;
    assert_int_equal(in_child(choose_jobs, NULL), 0);
}

static int switch_off(const void *unused) {
    (void)unused;
    setenv("WEFT_CUSPARSE", "off", 1);
    for (job_kind kind = 0; kind < JOBS; kind++)
        assert_right(kind, doubles());
    assert_int_equal(standin_calls("cusparse"), 0);
    weft_set_cusparse(true);
    return !went_to_cusparse(PRODUCT, doubles());
}

static void it_can_be_switched_off(void **state) {
    (void)state;
    assert_int_equal(in_child(switch_off, NULL), 0);
}

static int meet_a_liar(const void *honesty) {
    standin_set_cusparse_honesty(*(const standin_honesty *)honesty);
    assert_right(PRODUCT, doubles());
    assert_true(saw_kernel("spgemm"));
    for (job_kind kind = 0; kind < JOBS; kind++)
        assert_false(went_to_cusparse(kind, doubles()));
    open_device();
    assert_int_equal(wf_cusparse_check(gpus.gpus[0]), GrB_INVALID_VALUE);
    return strstr(weft_last_error(), "wrong product") == NULL;
}

static void the_first_use_check_catches_wrong_answers(void **state) {
    (void)state;
    assert_int_equal(in_child(meet_a_liar, &(standin_honesty){STANDIN_DROPS_ZEROS}), 0);
    assert_int_equal(in_child(meet_a_liar, &(standin_honesty){STANDIN_WRITES_ZEROS}), 0);
}

static int run_short_of_resources(const void *unused) {
    (void)unused;
    enum { METHODS = 4 };
    assert_true(went_to_cusparse(PRODUCT, doubles()));
    for (int refusals = 1; refusals <= METHODS; refusals++) {
        standin_fail("cusparseSpGEMM_compute", 0, refusals, WF_CUSPARSE_STATUS_INSUFFICIENT_RESOURCES);
        assert_int_equal(went_to_cusparse(PRODUCT, doubles()), refusals < METHODS);
        assert_int_equal(standin_failures(), refusals);
    }
    /* Too little for the first method's workspace. */
    int64_t frugal_steps = standin_calls("cusparseSpGEMM_estimateMemory");
    OK(weft_set_device_memory(128 << 10));
    assert_true(went_to_cusparse(PRODUCT, doubles()));
    return standin_calls("cusparseSpGEMM_estimateMemory") == frugal_steps;
}

static void it_falls_back_to_frugal_methods_and_then_to_ours(void **state) {
    (void)state;
    assert_int_equal(in_child(run_short_of_resources, NULL), 0);
}

static int fail_each_call(const void *unused) {
    (void)unused;
    enum { INTERNAL_ERROR = 7 };
    for (job_kind kind = 0; kind < JOBS; kind++) {
        assert_true(went_to_cusparse(kind, doubles()));
        int successes = 0;
        do {
            standin_fail("cusparse", successes++, 1, INTERNAL_ERROR);
            went_to_cusparse(kind, doubles());
        } while (standin_failures() > 0);
        assert_true(successes > 3);
        standin_fail("", 0, 0, 0);
    }
    /* The operands are still on the host, so the CPU takes over. */
    standin_fail("cusparseSpGEMM_compute", 0, 1, STANDIN_ILLEGAL_ADDRESS);
    assert_right(PRODUCT, doubles());
    return strstr(seen.note, "the device was lost") == NULL;
}

static void any_of_its_calls_may_fail(void **state) {
    (void)state;
    assert_int_equal(in_child(fail_each_call, NULL), 0);
}

static int offer_too_many_products(const void *unused) {
    (void)unused;
    enum { N = 64 };
    uint64_t work[2] = {0, WF_CUSPARSE_MOST_PRODUCTS + 1};
    wf_gpu_run run;
    open_device();
    wf_gpu_begin(&run, gpus.gpus[0]);
    wf_gpu_matrix C, A = {.type = GrB_FP64, .nrows = N, .ncols = N, .nvals = 1, .layout = WF_CSR};
    bool taken = wf_cusparse_multiply(&run, &C, GrB_PLUS_TIMES_SEMIRING_FP64, A, A,
                                      wf_gpu_upload(&run, work, 2, sizeof *work));
    OK(wf_gpu_end(&run));
    return taken || standin_calls("cusparse") > 0;
}

static void it_never_sees_a_product_that_could_overflow(void **state) {
    (void)state;
    assert_int_equal(in_child(offer_too_many_products, NULL), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_takes_the_jobs_that_it_is_made_for),
        cmocka_unit_test(it_can_be_switched_off),
        cmocka_unit_test(the_first_use_check_catches_wrong_answers),
        cmocka_unit_test(it_falls_back_to_frugal_methods_and_then_to_ours),
        cmocka_unit_test(any_of_its_calls_may_fail),
        cmocka_unit_test(it_never_sees_a_product_that_could_overflow),
    };
    /* What cuSPARSE has earned lasts as long as the process, so each test is a child, which has no threads.
     */
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS || weft_set_threads(1) != GrB_SUCCESS) return EXIT_FAILURE;
    gpu_name = "cuda";
    wf_cusparse_least_work = 1;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    GrB_finalize();
    return failures;
}
