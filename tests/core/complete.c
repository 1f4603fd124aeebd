/* Products and unions with a matrix that has every entry, against plain loops. */
#include "tests/core/support.h"

#include "matrix/object.h"

enum { ROWS = 40, COLS = 50 };

/* The shortest run, strips that overlap, and more than a block. */
static const GrB_Index widths[] = {8, 13, 16, 27, 300};
#define WIDTHS (sizeof widths / sizeof *widths)

typedef enum { PLUS_TIMES, MIN_PLUS, PLUS_MINUS, PLUS_SECOND } formula;

typedef struct {
    GrB_Semiring semiring;
    GrB_Type type; /* of the operands */
    formula formula;
} algebra;

enum { ALGEBRAS = 11, HOT_ALGEBRAS = 8 /* which come first */ };

static algebra algebra_number(size_t k) {
    const algebra all[ALGEBRAS] = {{GrB_PLUS_TIMES_SEMIRING_FP32, GrB_FP32, PLUS_TIMES},
                                   {GrB_PLUS_TIMES_SEMIRING_FP64, GrB_FP64, PLUS_TIMES},
                                   {GrB_PLUS_TIMES_SEMIRING_INT32, GrB_INT32, PLUS_TIMES},
                                   {GrB_PLUS_TIMES_SEMIRING_INT64, GrB_INT64, PLUS_TIMES},
                                   {GrB_MIN_PLUS_SEMIRING_FP32, GrB_FP32, MIN_PLUS},
                                   {GrB_MIN_PLUS_SEMIRING_FP64, GrB_FP64, MIN_PLUS},
                                   {GrB_MIN_PLUS_SEMIRING_INT32, GrB_INT32, MIN_PLUS},
                                   {GrB_MIN_PLUS_SEMIRING_INT64, GrB_INT64, MIN_PLUS},
                                   {GrB_PLUS_TIMES_SEMIRING_FP64, GrB_INT8, PLUS_TIMES},
                                   {GxB_PLUS_MINUS_INT64, GrB_INT64, PLUS_MINUS},
                                   {GxB_PLUS_SECOND_FP32, GrB_FP32, PLUS_SECOND}};
    return all[k];
}

static GrB_Matrix complete_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, uint64_t seed) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, type, nrows, ncols));
    for (GrB_Index p = 0; p < nrows * ncols; p++)
        OK(GrB_Matrix_setElement_INT64(A, 1 + (int64_t)random_below(&seed, 99), p / ncols, p % ncols));
    return A;
}

/* Over the k where x[k] is not 0, with y[k * step]. Returns whether there is one. */
static bool dot(int64_t *sum, formula f, const int64_t *x, const int64_t *y, GrB_Index step, GrB_Index n) {
    bool found = false;
    for (GrB_Index k = 0; k < n; k++) {
        if (!x[k]) continue;
        int64_t a = x[k], b = y[k * step], term = (const int64_t[]){a * b, a + b, a - b, b}[f];
        if (f == MIN_PLUS)
            *sum = found && *sum < term ? *sum : term;
        else
            *sum = found ? *sum + term : term;
        found = true;
    }
    return found;
}

static void assert_entry(GrB_Matrix C, GrB_Index i, GrB_Index j, bool present, int64_t want) {
    int64_t got = 0;
    assert_int_equal(GrB_Matrix_extractElement_INT64(&got, C, i, j), present ? GrB_SUCCESS : GrB_NO_VALUE);
    if (present) assert_int_equal(got, want);
}

static void check_scaled_rows(algebra how, GrB_Index width, bool left_is_iso) {
    GrB_Matrix A = random_matrix(how.type, ROWS, COLS, 130, 2, width), C;
    GrB_Matrix X = complete_matrix(how.type, COLS, width, 1);
    for (GrB_Index k = 0; k < COLS; k++)
        OK(GrB_Matrix_removeElement(A, 7, k));
    if (left_is_iso) OK(GrB_assign(A, A, NULL, 3, GrB_ALL, ROWS, GrB_ALL, COLS, GrB_DESC_S));
    OK(GrB_Matrix_new(&C, GrB_INT64, ROWS, width));
    watch_kernels("GrB_mxm");
    OK(GrB_mxm(C, NULL, NULL, how.semiring, A, X, NULL));
    assert_string_equal(watched_kernel(), "rows of full");
    int64_t *a = dense_copy(A), *x = dense_copy(X), want = 0;
    for (GrB_Index p = 0; p < ROWS * width; p++) {
        bool present = dot(&want, how.formula, a + p / width * COLS, x + p % width, width, COLS);
        assert_entry(C, p / width, p % width, present, want);
    }
    GrB_Matrix Y = complete_matrix(how.type == GrB_INT8 ? GrB_FP64 : how.type, ROWS, width, 3);
    if (left_is_iso) OK(GrB_assign(Y, NULL, NULL, 5, GrB_ALL, ROWS, GrB_ALL, width, NULL));
    int64_t *y = dense_copy(Y);
    GrB_BinaryOp minus = how.type == GrB_FP32    ? GrB_MINUS_FP32
                         : how.type == GrB_INT64 ? GrB_MINUS_INT64
                                                 : GrB_MINUS_FP64;
    OK(GrB_mxm(Y, NULL, minus, how.semiring, A, X, NULL));
    for (GrB_Index p = 0; p < ROWS * width; p++) {
        bool present = dot(&want, how.formula, a + p / width * COLS, x + p % width, width, COLS);
        assert_entry(Y, p / width, p % width, true, present ? y[p] - want : y[p]);
    }
    GrB_free(&Y);
    free(y);
    free(a);
    free(x);
    GrB_free(&A);
    GrB_free(&X);
    GrB_free(&C);
}

static void a_sparse_row_adds_up_whole_rows(void **state) {
    (void)state;
    for (size_t k = 0; k < ALGEBRAS * WIDTHS; k++) {
        OK(weft_set_threads(1 + (int)(k % 3)));
        check_scaled_rows(algebra_number(k / WIDTHS), widths[k % WIDTHS], k % 2);
    }
    for (size_t k = 0; k < (size_t)HOT_ALGEBRAS * 7; k++)
        check_scaled_rows(algebra_number(k / 7), 1 + k % 7, k % 2);
}

static void check_masked_dots(algebra how, GrB_Index width) {
    GrB_Matrix M = random_matrix(GrB_BOOL, ROWS, COLS, 130, 2, width), C;
    GrB_Matrix X = complete_matrix(how.type, ROWS, width, 1), Y = complete_matrix(how.type, COLS, width, 2);
    OK(GrB_Matrix_new(&C, GrB_INT64, ROWS, COLS));
    watch_kernels("GrB_mxm");
    OK(GrB_mxm(C, M, NULL, how.semiring, X, Y, GrB_DESC_ST1));
    assert_string_equal(watched_kernel(), "dot complete");
    int64_t *m = dense_copy(M), *x = dense_copy(X), *y = dense_copy(Y), want = 0;
    for (GrB_Index p = 0; p < (GrB_Index)ROWS * COLS; p++) {
        bool present = m[p] && dot(&want, how.formula, x + p / COLS * width, y + p % COLS * width, 1, width);
        assert_entry(C, p / COLS, p % COLS, present, want);
    }
    free(m);
    free(x);
    free(y);
    GrB_free(&M);
    GrB_free(&X);
    GrB_free(&Y);
    GrB_free(&C);
}

static void a_mask_picks_dot_products_of_whole_rows(void **state) {
    (void)state;
    for (size_t k = 0; k < ALGEBRAS * WIDTHS; k++) {
        OK(weft_set_threads(1 + (int)(k % 3)));
        check_masked_dots(algebra_number(k / WIDTHS), widths[k % WIDTHS]);
    }
}

static void a_full_vector_meets_whole_rows(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (size_t k = 0; k < HOT_ALGEBRAS * WIDTHS; k++) {
        algebra how = algebra_number(k / WIDTHS);
        GrB_Index width = widths[k % WIDTHS];
        GrB_Matrix X = complete_matrix(how.type, ROWS, width, k);
        GrB_Vector u = random_vector(how.type, width, 2 * width, 50, &seed);
        assert_int_equal(entries_of(u), width);
        assert_pulls_as_it_pushes(MXV, GrB_INT64, how.semiring, X, u);
        assert_string_equal(watched_kernel(), "pull hot");
        GrB_free(&X);
        GrB_free(&u);
    }
}

static void check_union(GrB_Index nrows, bool complete_first) {
    const GrB_Index ncols = 300;
    GrB_Matrix X = complete_matrix(GrB_INT64, nrows, ncols, 1), C;
    GrB_Matrix S = random_matrix(GrB_INT8, nrows, ncols, 9 * nrows, 2, 2);
    OK(GrB_Matrix_new(&C, GrB_INT64, nrows, ncols));
    OK(GrB_eWiseAdd(C, NULL, NULL, GrB_MINUS_INT64, complete_first ? X : S, complete_first ? S : X, NULL));
    int64_t *x = dense_copy(X), *s = dense_copy(S);
    for (GrB_Index p = 0; p < nrows * ncols; p++)
        assert_entry(C, p / ncols, p % ncols, true, complete_first || !s[p] ? x[p] - s[p] : s[p] - x[p]);
    free(x);
    free(s);
    GrB_free(&X);
    GrB_free(&S);
    GrB_free(&C);
}

static void a_union_keeps_the_order_of_its_operands(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++)
        check_union(k < 2 ? 1 : ROWS, k % 2);
}

static void a_mask_picks_entries_by_position(void **state) {
    (void)state;
    for (GrB_Index nrows = 1; nrows <= ROWS; nrows += ROWS - 1) {
        GrB_Matrix X = complete_matrix(GrB_INT16, nrows, COLS, 1), C;
        GrB_Matrix M = random_matrix(GrB_INT8, nrows, COLS, nrows * COLS, 1, 2);
        int64_t *x = dense_copy(X), *m = dense_copy(M);
        OK(GrB_Matrix_new(&C, GrB_INT64, nrows, COLS));
        OK(GrB_apply(C, M, NULL, GrB_IDENTITY_INT16, X, GrB_DESC_S));
        for (GrB_Index p = 0; p < nrows * COLS; p++)
            assert_entry(C, p / COLS, p % COLS, m[p] != 0, x[p]);
        free(x);
        free(m);
        GrB_free(&X);
        GrB_free(&M);
        GrB_free(&C);
    }
}

/* X(:, 3) = u, or X -= S; `want` follows. */
static void update(GrB_Matrix X, int64_t *want, bool accumulates, uint64_t seed) {
    GrB_Matrix S = random_matrix(GrB_INT8, ROWS, COLS, 9 * (GrB_Index)ROWS, 2, seed);
    GrB_Vector u = random_vector(GrB_FP32, ROWS, 2 * (GrB_Index)ROWS, 50, &seed);
    int64_t *s = dense_copy(S);
    OK(accumulates ? GrB_assign(X, NULL, GrB_MINUS_INT64, S, GrB_ALL, ROWS, GrB_ALL, COLS, NULL)
                   : GrB_Col_assign(X, NULL, NULL, u, GrB_ALL, ROWS, 3, NULL));
    for (GrB_Index p = 0; p < (GrB_Index)ROWS * COLS; p++) {
        if (accumulates) want[p] -= s[p];
        if (!accumulates && p % COLS == 3) OK(GrB_Vector_extractElement(&want[p], u, p / COLS));
    }
    free(s);
    GrB_free(&S);
    GrB_free(&u);
}

static void assert_holds(GrB_Matrix X, const int64_t *want) {
    GrB_Matrix XT;
    OK(GrB_Matrix_new(&XT, GrB_INT64, COLS, ROWS));
    OK(GrB_transpose(XT, NULL, NULL, X, NULL)); /* which X may have cached */
    for (GrB_Index p = 0; p < (GrB_Index)ROWS * COLS; p++) {
        assert_entry(X, p / COLS, p % COLS, true, want[p]);
        assert_entry(XT, p % COLS, p / COLS, true, want[p]);
    }
    GrB_free(&XT);
}

static void an_update_is_in_place_unless_a_copy_would_see_it(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        bool accumulates = k % 2, copied = k / 2;
        GrB_Matrix X = complete_matrix(GrB_INT64, ROWS, COLS, 1), copy = NULL;
        int64_t *before = dense_copy(X), *want = dense_copy(X);
        assert_holds(X, want);
        if (copied) OK(GrB_Matrix_dup(&copy, X));
        const void *values = X->object.store->val;
        update(X, want, accumulates, 3);
        assert_int_equal(X->object.store->val == values, !copied);
        assert_holds(X, want);
        if (copied) assert_holds(copy, before);
        free(before);
        free(want);
        GrB_free(&X);
        GrB_free(&copy);
    }
}

int run_complete_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_sparse_row_adds_up_whole_rows),
                                       cmocka_unit_test(a_mask_picks_dot_products_of_whole_rows),
                                       cmocka_unit_test(a_full_vector_meets_whole_rows),
                                       cmocka_unit_test(a_union_keeps_the_order_of_its_operands),
                                       cmocka_unit_test(a_mask_picks_entries_by_position),
                                       cmocka_unit_test(an_update_is_in_place_unless_a_copy_would_see_it)};
    return cmocka_run_group_tests_name("complete", tests, use_fine_grain, restore_grain_and_trace);
}
