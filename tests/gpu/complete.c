/* Operands with every entry, whose columns a device neither reads nor searches. Each case is repeated on the
 * CPU, and again with one entry missing. */
#include "tests/gpu/support.h"

enum { ROWS = 150, INNER = 200 };

static GrB_Matrix complete_matrix(GrB_Index nrows, GrB_Index ncols, bool with_gap, uint64_t seed) {
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, GrB_INT32, nrows, ncols));
    for (GrB_Index p = 0; p < nrows * ncols; p++)
        if (!with_gap || p != ncols / 2)
            OK(GrB_Matrix_setElement_UINT64(A, next_random(&seed) % 9, p / ncols, p % ncols));
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    return A;
}

static GrB_Matrix product(GrB_Matrix M, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B) {
    GrB_Matrix C = NULL;
    GrB_Descriptor by_dots = NULL;
    GrB_Index nrows, ncols;
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, B));
    OK(GrB_Matrix_new(&C, GrB_INT64, nrows, ncols));
    OK(GrB_Descriptor_new(&by_dots));
    OK(weft_descriptor_set_direction(by_dots, WEFT_DIRECTION_PULL));
    OK(GrB_mxm(C, M, NULL, semiring, A, B, M ? by_dots : NULL));
    GrB_free(&by_dots);
    return C;
}

static void assert_same_product(GrB_Matrix M, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B) {
    on_gpu();
    GrB_Matrix got = product(M, semiring, A, B);
    on_cpu();
    GrB_Matrix want = product(M, semiring, A, B);
    assert_true(same_matrix(got, want));
    GrB_free(&got);
    GrB_free(&want);
}

/* The left operand has empty rows, and rows that span several slices. If nearly all are empty, the result
 * must not be dense. */
static void sparse_times_complete(void **state) {
    (void)state;
    const GrB_Semiring semirings[] = {GrB_PLUS_TIMES_SEMIRING_INT64, GrB_MIN_PLUS_SEMIRING_INT16,
                                      GxB_MIN_SECONDI_INT64, GxB_ANY_PAIR_BOOL};
    const GrB_Index widths[] = {1, 7, 33};
    for (size_t k = 0; k < 4 * COUNT(widths); k++) {
        bool with_gap = k % 2, is_tall = k / 2 % 2;
        GrB_Matrix A = skewed_matrix(GrB_INT32, (is_tall ? 200 : 4) * (GrB_Index)ROWS, INNER, 2500, 80);
        GrB_Matrix B = complete_matrix(INNER, widths[k / 4], with_gap, 81);
        for (size_t s = 0; s < COUNT(semirings); s++) {
            assert_same_product(NULL, semirings[s], A, B);
            assert_all_on_gpu();
            if (!with_gap) assert_ran(is_tall ? "spgemm of complete rows" : "spmm");
        }
        GrB_free(&A);
        GrB_free(&B);
    }
}

void dot_complete_lists(void) {
    GrB_Matrix M = skewed_matrix(GrB_BOOL, ROWS, ROWS, 1500, 82), A = complete_matrix(ROWS, INNER, false, 83),
               B = skewed_matrix(GrB_INT32, INNER, ROWS, 2000, 84);
    assert_same_product(M, GrB_PLUS_TIMES_SEMIRING_INT64, A, B);
    assert_ran("masked dot");
    GrB_free(&M);
    GrB_free(&A);
    GrB_free(&B);
}

static void dots_index_a_complete_list(void **state) {
    (void)state;
    static wf_gpu_census census;
    const uint32_t by_lane = 1U << WF_PATH_DOT_INDEX, by_team = 1U << WF_PATH_DOT_TEAM_INDEX;
    const struct {
        GrB_Index inner;
        bool left, right, with_gap;
        uint32_t paths;
    } cases[] = {{5, true, true, false, by_lane},
                 {32, true, true, false, by_team},
                 {INNER, true, true, true, by_team | 1U << WF_PATH_DOT_TEAM_HASH},
                 {INNER, false, true, false, by_lane | by_team},
                 {INNER, true, false, false, by_lane | by_team}};
    GrB_Matrix M = skewed_matrix(GrB_BOOL, ROWS, ROWS, 1500, 82);
    OK(GrB_Matrix_setElement_BOOL(M, true, 0, ROWS / 2)); /* where the two gaps' lists meet */
    for (size_t c = 0; c < COUNT(cases); c++) {
        GrB_Index inner = cases[c].inner;
        GrB_Matrix A = cases[c].left ? complete_matrix(ROWS, inner, cases[c].with_gap, 83)
                                     : skewed_matrix(GrB_INT32, ROWS, inner, 2000, 83);
        GrB_Matrix B = cases[c].right ? complete_matrix(inner, ROWS, cases[c].with_gap, 84)
                                      : skewed_matrix(GrB_INT32, inner, ROWS, 2000, 84);
        census = (wf_gpu_census){0};
        wf_gpu_watch(&census);
        assert_same_product(M, GrB_PLUS_TIMES_SEMIRING_INT64, A, B);
        assert_int_equal(census.paths, cases[c].paths);
        assert_same_product(M, GxB_MIN_SECONDI_INT64, A, B);
        assert_ran("masked dot");
        GrB_free(&A);
        GrB_free(&B);
    }
    GrB_free(&M);
}

static GrB_Vector times_vector(GrB_Matrix A, GrB_Vector u, GrB_Index n, bool pull) {
    GrB_Vector w = NULL;
    GrB_Descriptor desc = NULL;
    OK(GrB_Vector_new(&w, GrB_INT64, n));
    OK(GrB_Descriptor_new(&desc));
    OK(weft_descriptor_set_direction(desc, pull ? WEFT_DIRECTION_PULL : WEFT_DIRECTION_PUSH));
    OK(pull ? GrB_mxv(w, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, A, u, desc)
            : GrB_vxm(w, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, u, A, desc));
    GrB_free(&desc);
    return w;
}

/* Rows for a lane, for a team, and in slices. */
static void vectors_need_no_columns(void **state) {
    (void)state;
    const GrB_Index widths[] = {9, 100, 4200}, nrows = 5;
    for (size_t k = 0; k < 4 * COUNT(widths); k++) {
        GrB_Index ncols = widths[k / 4];
        bool pull = k % 2;
        GrB_Matrix A = complete_matrix(nrows, ncols, k / 2 % 2, 85);
        GrB_Vector u = NULL;
        OK(GrB_Vector_new(&u, GrB_INT32, pull ? ncols : nrows));
        for (GrB_Index i = 0; i < (pull ? ncols : nrows); i += 1 + i % 2)
            OK(GrB_Vector_setElement_UINT64(u, 1 + i % 13, i));
        on_gpu();
        force(pull ? "pull" : "push");
        GrB_Vector got = times_vector(A, u, pull ? nrows : ncols, pull);
        assert_ran(pull ? "pull" : "push");
        on_cpu();
        GrB_Vector want = times_vector(A, u, pull ? nrows : ncols, pull);
        assert_true(same_vector(got, want));
        GrB_free(&got);
        GrB_free(&want);
        GrB_free(&u);
        GrB_free(&A);
    }
}

static GrB_Matrix difference(GrB_Matrix A, GrB_Matrix B, bool unites) {
    GrB_Matrix C = NULL;
    OK(GrB_Matrix_new(&C, GrB_INT64, ROWS, INNER));
    OK(unites ? GrB_eWiseAdd(C, NULL, NULL, GrB_MINUS_INT64, A, B, NULL)
              : GrB_eWiseMult(C, NULL, NULL, GrB_MINUS_INT64, A, B, NULL));
    return C;
}

static void complete_operands_pair_by_place(void **state) {
    (void)state;
    static wf_gpu_census census;
    for (int k = 0; k < 4; k++) {
        bool with_gap = k % 2, unites = k / 2;
        GrB_Matrix A = complete_matrix(ROWS, INNER, false, 86),
                   B = complete_matrix(ROWS, INNER, with_gap, 87);
        on_gpu();
        census = (wf_gpu_census){0};
        wf_gpu_watch(&census);
        GrB_Matrix got = difference(A, B, unites);
        assert_ran(unites ? "union" : "intersection");
        if (!with_gap) assert_false(launched(&census, "lookup"));
        on_cpu();
        GrB_Matrix want = difference(A, B, unites);
        assert_true(same_matrix(got, want));
        GrB_free(&got);
        GrB_free(&want);
        GrB_free(&A);
        GrB_free(&B);
    }
}

static void a_mask_picks_entries_by_position(void **state) {
    (void)state;
    static wf_gpu_census census;
    for (int k = 0; k < 4; k++) {
        bool with_gap = k == 1, complements = k == 2, iso = k == 3;
        GrB_Matrix A = complete_matrix(ROWS, INNER, with_gap, 88),
                   M = skewed_matrix(GrB_INT32, ROWS, INNER, 300, 89), C[2];
        on_cpu();
        if (iso) OK(GrB_apply(A, NULL, NULL, GxB_ONE_INT32, A, NULL));
        OK(GrB_apply(M, NULL, NULL, GrB_MINUS_INT32, M, 1, NULL)); /* some of these are 0 */
        for (int on_device = 0; on_device < 2; on_device++) {
            (on_device ? on_gpu : on_cpu)();
            census = (wf_gpu_census){0};
            wf_gpu_watch(&census);
            OK(GrB_Matrix_new(&C[on_device], GrB_INT64, ROWS, INNER));
            OK(GrB_apply(C[on_device], M, NULL, GrB_AINV_INT32, A, complements ? GrB_DESC_C : NULL));
        }
        assert_ran("apply");
        assert_int_equal(launched(&census, "lookup"), with_gap);
        assert_true(same_matrix(C[1], C[0]));
        GrB_Matrix *all[] = {&A, &M, &C[0], &C[1]};
        for (int m = 0; m < 4; m++)
            GrB_free(all[m]);
    }
}

int test_complete(void) {
    const struct CMUnitTest tests[] = {GPU_TEST(sparse_times_complete), GPU_TEST(dots_index_a_complete_list),
                                       GPU_TEST(vectors_need_no_columns),
                                       GPU_TEST(complete_operands_pair_by_place),
                                       GPU_TEST(a_mask_picks_entries_by_position)};
    return cmocka_run_group_tests_name("complete", tests, NULL, NULL);
}
