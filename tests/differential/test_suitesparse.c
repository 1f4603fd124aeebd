/* The SuiteSparse back end against the dense model, and a case for each known deviation of SuiteSparse's. */
#include "tests/differential/differential.h"

#include "backends/suitesparse/suitesparse.h"
#include "base/memory.h"

#include <setjmp.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, GrB_SUCCESS)
#define LONGEST (GrB_INDEX_MAX + 1)

static GrB_Matrix made[16];
static int made_count;
static int strays; /* operations that ran on another back end than the chosen one */

static void count_strays(const weft_trace_event *event, void *context) {
    (void)context;
    if (strcmp(event->backend, weft_get_backend()) == 0) return;
    print_error("%s ran on %s\n", event->operation, event->backend);
    strays++;
}

static void need_suitesparse(void) {
    if (wf_suitesparse_open() != GrB_SUCCESS) {
        print_message("%s\n", weft_last_error());
        skip();
    }
    OK(weft_set_backend("suitesparse"));
    assert_string_equal(weft_get_backend(), "suitesparse");
    OK(weft_set_trace(count_strays, NULL));
}

static void free_matrices(void) {
    while (made_count > 0)
        GrB_free(&made[--made_count]);
}

static int finish(void **state) {
    (void)state;
    free_matrices();
    int found = strays;
    strays = 0;
    return found;
}

typedef struct {
    GrB_Index i, j;
    double x;
} entry;

#define ENTRIES(...) (const entry[]){__VA_ARGS__}, sizeof((const entry[]){__VA_ARGS__}) / sizeof(entry)

static GrB_Matrix matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, const entry *entries,
                         size_t count) {
    GrB_Matrix *A = &made[made_count++];
    OK(GrB_Matrix_new(A, type, nrows, ncols));
    for (size_t k = 0; k < count; k++)
        OK(GrB_Matrix_setElement_FP64(*A, entries[k].x, entries[k].i, entries[k].j));
    return *A;
}

static GrB_Matrix filled(GrB_Type type, GrB_Index nrows, GrB_Index ncols, double x) {
    GrB_Matrix A = matrix(type, nrows, ncols, NULL, 0);
    OK(GrB_Matrix_assign_FP64(A, NULL, NULL, x, GrB_ALL, nrows, GrB_ALL, ncols, NULL));
    return A;
}

static void assert_entries(GrB_Matrix A, const entry *entries, size_t count) {
    GrB_Index nvals = 0;
    OK(GrB_Matrix_nvals(&nvals, A));
    assert_int_equal(nvals, count);
    for (size_t k = 0; k < count; k++) {
        double x = NAN;
        OK(GrB_Matrix_extractElement_FP64(&x, A, entries[k].i, entries[k].j));
        assert_true(x == entries[k].x);
    }
}

/* First, since a library that has been opened stays. */
static void a_wrong_library_is_refused(void **state) {
    (void)state;
    const char *setting = getenv("WEFT_SUITESPARSE");
    char *chosen = setting ? strdup(setting) : NULL;
    setenv("WEFT_SUITESPARSE", "no-such-library.so", 1);
    assert_int_equal(weft_set_backend("suitesparse"), GrB_NOT_IMPLEMENTED);
    assert_non_null(strstr(weft_last_error(), "no-such-library.so"));
    assert_int_equal(weft_set_validation("auto"), GrB_NOT_IMPLEMENTED);
    setenv("WEFT_SUITESPARSE", "libm.so.6", 1);
    assert_int_equal(weft_set_validation("suitesparse"), GrB_NOT_IMPLEMENTED);
    assert_non_null(strstr(weft_last_error(), "it lacks GxB_init"));
    assert_string_equal(weft_get_backend(), "auto");
    assert_string_equal(weft_get_validation(), "off");
    setenv("WEFT_SUITESPARSE", chosen ? chosen : "", 1);
    free(chosen);
}

static void agrees_with_the_model(void **state) {
    (void)state;
    need_suitesparse();
    print_message("SuiteSparse is version %s\n", wf_suitesparse_version());
    df_options options = {.backend = "suitesparse", .seed = 101, .cases = 1000, .host_operators = true};
    assert_true(df_run(&options));
    options = (df_options){.backend = "suitesparse",
                           .reference = "auto",
                           .seed = 102,
                           .cases = 40,
                           .scale = DF_MEDIUM,
                           .host_operators = true};
    assert_true(df_run(&options));
}

static void a_negative_zero_in_a_mask_rejects(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix C = matrix(GrB_INT32, 1, 2, NULL, 0),
               M = matrix(GrB_FP64, 1, 2, ENTRIES({0, 0, -0.0}, {0, 1, 1}));
    OK(GrB_transpose(C, M, NULL, filled(GrB_INT32, 2, 1, 7), NULL));
    assert_entries(C, ENTRIES({0, 1, 7}));
}

static void row_times_ten(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y) {
    *(int64_t *)z = *(const int64_t *)x + 10 * (int64_t)i + (int64_t)j + *(const int64_t *)y;
}

static void index_operators_follow_the_standard(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix A = filled(GrB_INT64, 2, 1, 1), C = matrix(GrB_INT64, 2, 1, NULL, 0);
    OK(GrB_Matrix_apply_IndexOp_INT64(C, NULL, NULL, GrB_DIAGINDEX_INT64, A, 5, NULL));
    assert_entries(C, ENTRIES({0, 0, 5}, {1, 0, 4}));

    GrB_IndexUnaryOp op = NULL;
    OK(GrB_IndexUnaryOp_new(&op, row_times_ten, GrB_INT64, GrB_INT64, GrB_INT64));
    OK(GrB_Matrix_apply_IndexOp_INT64(C, NULL, NULL, op, A, 100, NULL));
    GrB_free(&op);
    assert_entries(C, ENTRIES({0, 0, 101}, {1, 0, 111}));

    OK(GrB_Matrix_select_FP64(C, NULL, NULL, GrB_VALUEGE_FP32, C, 105.5, NULL));
    assert_entries(C, ENTRIES({1, 0, 111}));
}

static void a_lone_entry_skips_the_operator_and_its_cast(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix A = matrix(GrB_UINT32, 2, 2, NULL, 0), C = matrix(GrB_BOOL, 2, 2, NULL, 0);
    GrB_Matrix B = matrix(GrB_FP64, 2, 2, ENTRIES({0, 1, 0.5}, {1, 1, -2}));
    OK(GrB_Matrix_eWiseAdd_BinaryOp(C, NULL, NULL, GrB_LE_UINT32, A, B, GrB_DESC_T1));
    assert_entries(C, ENTRIES({1, 0, 1}, {1, 1, 1}));
}

static void equal_values_keep_their_sides(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix B = matrix(GrB_UINT8, 7, 7, NULL, 0), M = matrix(GrB_BOOL, 7, 7, ENTRIES({3, 1, 1}));
    OK(GrB_Matrix_assign_UINT8(B, M, NULL, 3, GrB_ALL, 7, GrB_ALL, 7, NULL));
    OK(GrB_Matrix_eWiseMult_BinaryOp(B, NULL, NULL, GxB_POW_UINT8, filled(GrB_UINT8, 7, 7, 2), B, NULL));
    assert_entries(B, ENTRIES({3, 1, 8}));

    /* An eWiseAdd that casts is restated with an eWiseMult. */
    GrB_Matrix C = matrix(GrB_UINT8, 7, 7, NULL, 0);
    uint8_t power = 0;
    OK(GrB_Matrix_assign_UINT8(B, M, NULL, 3, GrB_ALL, 7, GrB_ALL, 7, GrB_DESC_R));
    OK(GrB_Matrix_eWiseAdd_BinaryOp(C, NULL, NULL, GxB_POW_UINT8, filled(GrB_INT32, 7, 7, 2), B, NULL));
    OK(GrB_Matrix_extractElement_UINT8(&power, C, 3, 1));
    assert_int_equal(power, 8);
}

static void a_full_mask_accumulates_a_sparse_result(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix C = matrix(GrB_INT32, 100, 100, ENTRIES({0, 0, 1}, {3, 70, 2}, {9, 9, 3}));
    GrB_Matrix A = matrix(GrB_INT32, 100, 100, ENTRIES({70, 3, 10}));
    OK(GrB_transpose(C, filled(GrB_BOOL, 100, 100, 1), GrB_PLUS_INT32, A, GrB_DESC_S));
    assert_entries(C, ENTRIES({0, 0, 1}, {3, 70, 12}, {9, 9, 3}));
}

/* The mask is a bitmap there, and then full with false values. Without the remedy this never returns. */
static void a_long_row_meets_a_crowded_mask(void **state) {
    (void)state;
    enum { N = 18000, LONG = 1000, EVERY = 8 };
    need_suitesparse();
    GrB_Matrix A = matrix(GrB_INT64, N, N, NULL, 0),
               U = matrix(GrB_INT64, 1, N, ENTRIES({0, 1, 1}, {0, 2, 1}));
    GrB_Matrix M = matrix(GrB_BOOL, 1, N, NULL, 0), C = matrix(GrB_INT64, 1, N, NULL, 0);
    GrB_Vector u, m, w;
    OK(GrB_Vector_new(&u, GrB_INT64, N));
    OK(GrB_Vector_new(&m, GrB_BOOL, N));
    OK(GrB_Vector_new(&w, GrB_INT64, N));
    for (GrB_Index j = 0; j < N; j++) {
        OK(GrB_Matrix_setElement_INT64(A, 1, j < LONG ? 1 : j, j));
        if (j % EVERY == 0) OK(GrB_Matrix_setElement_BOOL(M, true, 0, j));
    }
    OK(GrB_extract(u, NULL, NULL, U, GrB_ALL, N, 0, GrB_DESC_T0));
    for (int full = 0; full < 2; full++) {
        GrB_Index counts[2];
        if (full) OK(GrB_Matrix_assign_BOOL(M, M, NULL, false, GrB_ALL, 1, GrB_ALL, N, GrB_DESC_SC));
        OK(GrB_extract(m, NULL, NULL, M, GrB_ALL, N, 0, GrB_DESC_T0));
        OK(GrB_mxm(C, M, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, U, A, full ? GrB_DESC_R : GrB_DESC_RS));
        OK(GrB_mxv(w, m, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, A, u, GrB_DESC_RT0));
        OK(GrB_Matrix_nvals(&counts[0], C));
        OK(GrB_Vector_nvals(&counts[1], w));
        assert_true(counts[0] == LONG / EVERY && counts[1] == LONG / EVERY);
    }
    GrB_free(&u);
    GrB_free(&m);
    GrB_free(&w);
}

static void positions_are_true_indices(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix A = matrix(GrB_FP64, 5000, LONGEST, ENTRIES({4000, 77, 1})),
               C = matrix(GrB_INT64, 5000, 1000, NULL, 0);
    GrB_Matrix B = matrix(GrB_FP64, 1000, LONGEST, ENTRIES({2, 5, 1}, {510, 77, 2}));
    OK(GrB_mxm(C, NULL, NULL, GxB_MIN_SECONDJ_INT64, A, B, GrB_DESC_T1));
    assert_entries(C, ENTRIES({4000, 510, 510}));
    OK(weft_mxm_filter(C, GxB_MIN_SECONDI1_INT64, A, B, NULL, GrB_DESC_T1));
    assert_entries(C, ENTRIES({4000, 510, 78}));
}

static void an_emptied_row_has_no_entry(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix A = matrix(GrB_INT32, LONGEST, 1, ENTRIES({0, 0, 3}, {1, 0, 9}, {2, 0, 1})),
               C = matrix(GrB_INT32, 1, LONGEST, NULL, 0);
    OK(weft_set_backend("cpu"));
    OK(GrB_Matrix_select_INT32(A, NULL, NULL, GrB_VALUELT_INT32, A, 5, NULL));
    need_suitesparse();
    OK(GrB_transpose(C, NULL, NULL, A, NULL));
    assert_entries(C, ENTRIES({0, 0, 3}, {0, 2, 1}));
}

static void no_columns_cost_no_memory(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Matrix A = matrix(GrB_FP64, 0, LONGEST, NULL, 0),
               C = matrix(GrB_FP64, LONGEST, LONGEST, ENTRIES({9, 9, 1}));
    OK(GrB_mxm(C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, A, GrB_DESC_T0));
    assert_entries(C, NULL, 0);
    OK(GrB_transpose(matrix(GrB_FP64, LONGEST, 0, NULL, 0), NULL, NULL, A, NULL));
}

static void bad_indices_are_refused(void **state) {
    (void)state;
    need_suitesparse();
    GrB_Vector index = NULL, w = NULL;
    GrB_Matrix A = filled(GrB_BOOL, 2, 2, 1);
    OK(GrB_Vector_new(&index, GrB_INT8, 2));
    OK(GrB_Vector_new(&w, GrB_INT8, 2));
    OK(GrB_Vector_assign_INT8(index, NULL, NULL, 1, GrB_ALL, 2, NULL));
    assert_int_equal(weft_permute_select(A, NULL, A, index, 0), GrB_INVALID_VALUE);
    OK(GrB_Vector_setElement_INT8(index, -1, 0));
    assert_int_equal(weft_permute_select(A, NULL, A, index, 0), GrB_INVALID_VALUE);
    assert_int_equal(weft_gather(w, w, index), GrB_INDEX_OUT_OF_BOUNDS);
    assert_int_equal(weft_scatter_reduce(w, GrB_MIN_INT8, index, index), GrB_INDEX_OUT_OF_BOUNDS);
    GrB_free(&index);
    GrB_free(&w);
}

static void a_failed_allocation_changes_nothing(void **state) {
    (void)state;
    need_suitesparse();
    int failures = 0;
    for (GrB_Info info = GrB_OUT_OF_MEMORY; info != GrB_SUCCESS; failures++) {
        int64_t live = wf_memory_live_blocks();
        GrB_Matrix A = matrix(GrB_FP64, LONGEST, LONGEST, ENTRIES({1, 2, 3}, {2, 1, -0.0}, {2, 2, 5}));
        wf_memory_fail_after(failures);
        info = GrB_mxm(A, A, GrB_PLUS_FP64, GxB_PLUS_FIRSTI_INT64, A, A, NULL);
        wf_memory_fail_after(-1);
        assert_true(info == GrB_SUCCESS || info == GrB_OUT_OF_MEMORY);
        assert_entries(A, ENTRIES({1, 2, info ? 3 : 4}, {2, 1, 0}, {2, 2, info ? 5 : 9}));
        free_matrices();
        assert_int_equal(wf_memory_live_blocks(), live);
    }
    assert_true(failures > 5);
}

#define TEST(name) cmocka_unit_test_teardown(name, finish)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_wrong_library_is_refused),
        TEST(agrees_with_the_model),
        TEST(a_negative_zero_in_a_mask_rejects),
        TEST(index_operators_follow_the_standard),
        TEST(a_lone_entry_skips_the_operator_and_its_cast),
        TEST(equal_values_keep_their_sides),
        TEST(a_full_mask_accumulates_a_sparse_result),
        TEST(a_long_row_meets_a_crowded_mask),
        TEST(positions_are_true_indices),
        TEST(an_emptied_row_has_no_entry),
        TEST(no_columns_cost_no_memory),
        TEST(bad_indices_are_refused),
        TEST(a_failed_allocation_changes_nothing),
    };
    unsetenv("WEFT_BACKEND");
    unsetenv("WEFT_VALIDATE");
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    GrB_finalize();
    return failed;
}
