/* Programs whose results stay on the device from one call to the next: steps that wait in the chain, and
 * matrices that stay dense. Each is repeated on the CPU. */
#include "tests/gpu/support.h"

enum { OBJECTS = 4, CALLS = 60 };

/* Objects 0 and 1 are full, 2 has half of its entries, and 3 has few. */
static void make_objects(GrB_Matrix *X, GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    on_cpu();
    for (int k = 0; k < OBJECTS; k++) {
        GrB_Matrix some = skewed_matrix(type, nrows, ncols, nrows * ncols / (k < 3 ? 1 : 40), 100 + k);
        OK(GrB_Matrix_new(&X[k], k == 1 ? GrB_INT16 : type, nrows, ncols));
        if (k < 2) OK(GrB_assign(X[k], NULL, NULL, 2, GrB_ALL, nrows, GrB_ALL, ncols, NULL));
        OK(GrB_assign(X[k], NULL, GrB_PLUS_INT32, some, GrB_ALL, nrows, GrB_ALL, ncols, NULL));
        GrB_free(&some);
    }
}

/* The values stay whole numbers, so that sums are exact in any order. */
static void call_at_random(GrB_Matrix *X, GrB_Matrix A, GrB_Scalar sum, GrB_Type type, uint64_t *seed) {
    bool is_single = type == GrB_FP32;
    GrB_BinaryOp minus = is_single ? GrB_MINUS_FP32 : GrB_MINUS_FP64;
    GrB_BinaryOp accum = next_random(seed) % 3 ? NULL : minus;
    GrB_Matrix z = X[next_random(seed) % OBJECTS], x = X[next_random(seed) % OBJECTS];
    GrB_Matrix y = X[next_random(seed) % OBJECTS], mask = next_random(seed) % 5 ? NULL : y;
    const GrB_Descriptor masking[] = {NULL, GrB_DESC_S, GrB_DESC_SC, GrB_DESC_RC};
    GrB_Descriptor desc = mask ? masking[next_random(seed) % COUNT(masking)] : NULL;
    GrB_Index nrows, ncols;
    OK(GrB_Matrix_nrows(&nrows, z));
    OK(GrB_Matrix_ncols(&ncols, z));
    switch (next_random(seed) % 9) {
    case 0: OK(GrB_eWiseAdd(z, mask, accum, minus, x, y, desc)); break;
    case 1: OK(GrB_eWiseMult(z, mask, accum, minus, x, y, desc)); break;
    case 2: OK(GrB_apply(z, mask, accum, minus, 3.0, x, desc)); break;
    case 3: OK(GrB_apply(z, mask, accum, is_single ? GrB_ABS_FP32 : GrB_ABS_FP64, x, desc)); break;
    case 4: OK(GrB_assign(z, mask, accum, 5, GrB_ALL, nrows, GrB_ALL, ncols, desc)); break;
    case 5: OK(GrB_apply(z, mask, accum, GrB_DIAGINDEX_INT32, x, 1, desc)); break;
    case 6: OK(GrB_mxm(z, mask, accum, GrB_MAX_PLUS_SEMIRING_INT32, A, x, desc)); break;
    default: OK(GrB_reduce(sum, NULL, GrB_PLUS_MONOID_FP64, x, NULL));
    }
}

static void assert_same_program(GrB_Type type, GrB_Index nrows, GrB_Index ncols, uint64_t first_seed) {
    GrB_Matrix X[2][OBJECTS], A = skewed_matrix(GrB_INT32, nrows, nrows, 4 * nrows, 99);
    GrB_Scalar sums[2][CALLS];
    for (int device = 0; device < 2; device++) {
        uint64_t seed = first_seed;
        make_objects(X[device], type, nrows, ncols);
        if (device) on_gpu();
        for (int call = 0; call < CALLS; call++) {
            OK(GrB_Scalar_new(&sums[device][call], GrB_FP64));
            call_at_random(X[device], A, sums[device][call], type, &seed);
        }
    }
    assert_all_on_gpu();
    for (int call = 0; call < CALLS; call++) {
        assert_true(same_matrix((GrB_Matrix)sums[1][call], (GrB_Matrix)sums[0][call]));
        GrB_free(&sums[0][call]);
        GrB_free(&sums[1][call]);
    }
    for (int k = 0; k < OBJECTS; k++) {
        assert_true(same_matrix(X[1][k], X[0][k]));
        GrB_free(&X[0][k]);
        GrB_free(&X[1][k]);
    }
    GrB_free(&A);
}

static void programs_on_vectors_and_dense_matrices_match_the_cpu(void **state) {
    (void)state;
    const GrB_Index shapes[][2] = {{1, 1}, {1, 3100}, {70, 31}, {1100, 1}};
    for (uint64_t k = 0; k < 4 * COUNT(shapes); k++)
        assert_same_program(k % 2 ? GrB_FP32 : GrB_FP64, shapes[k / 4][0], shapes[k / 4][1], k);
}

static GrB_Vector positions(GrB_Index n) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, GrB_FP64, n));
    OK(GrB_assign(v, NULL, NULL, 0, GrB_ALL, n, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_ROWINDEX_INT64, v, 0, NULL));
    return v;
}

static void steps_and_sums_take_one_launch_and_one_wait(void **state) {
    (void)state;
    enum { N = 5000 };
    GrB_Scalar most = NULL;
    double sum = 0, greatest = 0;
    on_gpu();
    GrB_Vector v = positions(N);
    OK(GrB_Scalar_new(&most, GrB_FP64));
    OK(GrB_Vector_wait(v, GrB_MATERIALIZE));
    on_gpu();
    OK(GrB_apply(v, NULL, GrB_PLUS_FP64, GrB_TIMES_FP64, v, 3.0, NULL));
    OK(GrB_reduce(most, NULL, GrB_MAX_MONOID_FP64, v, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_AINV_FP64, v, NULL));
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, v, NULL));
    OK(GrB_Scalar_extractElement(&greatest, most));
    assert_true(sum == -2.0 * N * (N - 1) && greatest == 4.0 * (N - 1));
    assert_int_equal(counters().launches, 1);
    assert_int_equal(counters().waits, 1);
    assert_int_equal(counters().bytes_to_device, 0);
    GrB_free(&most);
    GrB_free(&v);
}

/* The CPU then does the job again, so a step that the device had already taken on must not be left behind. */
static void a_job_that_fails_takes_back_its_steps(void **state) {
    (void)state;
    enum { N = 3000 };
    int passed_on = 0;
    for (int successes = 0; successes < 6; successes++) {
        double sum = 0;
        on_gpu();
        GrB_Vector v = positions(N);
        OK(GrB_apply(v, NULL, NULL, GrB_PLUS_FP64, v, 1.0, NULL));
        wf_device_fail_allocations(gpus.gpus[0]->device, successes, 1000);
        OK(GrB_apply(v, v, GrB_PLUS_FP64, GrB_TIMES_FP64, v, 3.0, NULL));
        wf_device_fail_allocations(gpus.gpus[0]->device, 0, 0);
        passed_on += seen.elsewhere;
        OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, v, NULL));
        assert_true(sum == 2.0 * N * (N + 1));
        GrB_free(&v);
    }
    assert_in_range(passed_on, 2, 5);
}

static void dense_matrices_move_without_indices(void **state) {
    (void)state;
    enum { N = 400, WIDTH = 16 };
    GrB_Matrix A = skewed_matrix(GrB_FP64, N, N, 3000, 98), X[OBJECTS], want = NULL;
    make_objects(X, GrB_FP64, N, WIDTH);
    OK(GrB_Matrix_new(&want, GrB_FP64, N, WIDTH));
    OK(GrB_mxm(want, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, X[0], NULL));
    on_gpu();
    OK(weft_matrix_prepare(A));
    on_gpu();
    OK(GrB_mxm(X[3], NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, X[0], NULL));
    assert_ran("spmm");
    assert_int_equal(counters().bytes_to_device, sizeof(double) * N * WIDTH);
    assert_true(same_matrix(X[3], want));
    for (int k = 0; k < OBJECTS; k++)
        GrB_free(&X[k]);
    GrB_free(&want);
    GrB_free(&A);
}

static void a_filled_matrix_takes_one_value(void **state) {
    (void)state;
    enum { SIDE = 40000 };
    GrB_Matrix A = NULL;
    double corner = 0;
    size_t bytes = 0;
    on_gpu();
    OK(GrB_Matrix_new(&A, GrB_FP64, SIDE, SIDE));
    OK(GrB_assign(A, NULL, NULL, 3.0, GrB_ALL, SIDE, GrB_ALL, SIDE, NULL));
    OK(GrB_apply(A, NULL, NULL, GrB_AINV_FP64, A, NULL));
    assert_ran("assign");
    OK(GrB_Matrix_extractElement(&corner, A, SIDE - 1, SIDE - 1));
    OK(GxB_Matrix_memoryUsage(&bytes, A));
    assert_true(corner == -3 && bytes < 4096);
    GrB_free(&A);
}

int test_chains(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(programs_on_vectors_and_dense_matrices_match_the_cpu),
        GPU_TEST(steps_and_sums_take_one_launch_and_one_wait),
        GPU_TEST(a_job_that_fails_takes_back_its_steps),
        GPU_TEST(a_filled_matrix_takes_one_value),
        GPU_TEST(dense_matrices_move_without_indices),
    };
    return cmocka_run_group_tests_name("chains", tests, NULL, NULL);
}
