/* The kernels that only large or skewed inputs reach, against plain loops or the calls that define them. */
#include "tests/core/support.h"

#include "backends/cpu/simd/kernels.h"
#include "backends/cpu/tuning.h"

static const int thread_counts[] = {1, 2, 5};

/* want(i,j) = the rows k that hold both columns i and j. */
static int64_t *shared_rows(const int64_t *a, GrB_Index nrows, GrB_Index ncols) {
    int64_t *want = must_allocate(ncols * ncols, sizeof *want);
    GrB_Index *cols = must_allocate(ncols, sizeof *cols);
    for (GrB_Index k = 0; k < nrows; k++) {
        GrB_Index n = 0;
        for (GrB_Index j = 0; j < ncols; j++)
            if (a[k * ncols + j]) cols[n++] = j;
        for (GrB_Index x = 0; x < n; x++)
            for (GrB_Index y = 0; y < n; y++)
                want[cols[x] * ncols + cols[y]]++;
    }
    free(cols);
    return want;
}

static void crowded_columns_count_as_bits(void **state) {
    (void)state;
    const GrB_Index nrows = 700, ncols = 900;
    GrB_Matrix A = random_matrix(GrB_BOOL, nrows, ncols, 90000, 9, 3), C;
    for (GrB_Index j = 0; j < ncols; j++) /* a row too short for bits */
        OK(GrB_Matrix_removeElement(A, 5, j));
    OK(GrB_Matrix_setElement_BOOL(A, true, 5, 0));
    int64_t *a = dense_copy(A), *want = shared_rows(a, nrows, ncols);
    for (int t = 0; t < 3; t++) {
        OK(weft_set_threads(thread_counts[t]));
        OK(GrB_Matrix_new(&C, GrB_INT64, ncols, ncols));
        watch_kernels("GrB_mxm");
        OK(GrB_mxm(C, NULL, NULL, t ? GxB_PLUS_PAIR_INT64 : GxB_PLUS_PAIR_UINT32, A, A, GrB_DESC_T0));
        assert_string_equal(watched_kernel(), "rows crowded count");
        int64_t *got = dense_copy(C);
        assert_memory_equal(got, want, ncols * ncols * sizeof *got);
        free(got);
        GrB_free(&C);
    }
    free(want);
    free(a);
    GrB_free(&A);
}

/* The same entries with the last column at 2^16 - 1, and then at 2^16, which a short column cannot name. */
static void crowded_columns_count_alike_at_any_width(void **state) {
    (void)state;
    enum { ROWS = 3000, USED = 900 };
    GrB_Matrix A = random_matrix(GrB_BOOL, ROWS, USED, 400000, 9, 3), Want, Wide, C, Got;
    GrB_Index cols[USED];
    OK(GrB_Matrix_new(&Want, GrB_INT64, USED, USED));
    OK(GrB_Matrix_new(&Got, GrB_INT64, USED, USED));
    OK(GrB_mxm(Want, NULL, NULL, GxB_PLUS_PAIR_INT64, A, A, GrB_DESC_T0));
    int64_t *want = dense_copy(Want);
    for (GrB_Index width = 65536; width <= 65537; width++) {
        for (GrB_Index j = 0; j < USED; j++)
            cols[j] = width - USED + j;
        OK(GrB_Matrix_new(&Wide, GrB_BOOL, ROWS, width));
        OK(GrB_Matrix_new(&C, GrB_INT64, width, width));
        OK(GrB_assign(Wide, NULL, NULL, A, GrB_ALL, ROWS, cols, USED, NULL));
        watch_kernels("GrB_mxm");
        OK(GrB_mxm(C, NULL, NULL, GxB_PLUS_PAIR_INT64, Wide, Wide, GrB_DESC_T0));
        assert_string_equal(watched_kernel(), "rows crowded count");
        OK(GrB_extract(Got, NULL, NULL, C, cols, USED, cols, USED, NULL));
        int64_t *got = dense_copy(Got);
        assert_memory_equal(got, want, sizeof *got * USED * USED);
        free(got);
        GrB_free(&C);
        GrB_free(&Wide);
    }
    free(want);
    GrB_free(&Got);
    GrB_free(&Want);
    GrB_free(&A);
}

/* Sums are read back a byte at a time. Column 0 is in every row, so its count is the number of rows. */
static void bit_rows_carry_into_each_byte_of_a_count(void **state) {
    (void)state;
    enum { ROWS = 5, WORDS = 4, COLS = 64 * WORDS, MOST = 70001 };
    uint64_t seed = 2, bits[ROWS + 1][WORDS] = {{0}};
    uint32_t columns[COLS], bit_row[ROWS], *ks = must_allocate(MOST, sizeof *ks);
    for (uint32_t bit = 0; bit < COLS; bit++)
        columns[bit] = bit * 7 % COLS;
    for (uint32_t k = 0; k < ROWS; k++) {
        bit_row[k] = k + 1;
        for (int bit = 0; bit < COLS; bit++)
            if (bit == 0 || random_below(&seed, 2)) wf_set_bit(bits[k + 1], bit);
    }
    for (int t = 0; t < MOST; t++)
        ks[t] = (uint32_t)random_below(&seed, ROWS);
    const wf_crowded matrix = {WORDS, columns, bit_row, bits[0], (int64_t[ROWS + 1]){0}, ks, sizeof *ks};
    const int64_t lengths[] = {4, 7, 8, 9, 56, 255, 256, 257, 65535, 65536, MOST};
    for (size_t c = 0; c < sizeof lengths / sizeof *lengths; c++) {
        uint32_t got[COLS] = {0}, want[COLS] = {0}, uses[ROWS] = {0};
        for (int64_t t = 0; t < lengths[c]; t++)
            uses[ks[t]]++;
        for (int k = 0; k < ROWS; k++)
            for (int bit = 0; bit < COLS; bit++)
                want[columns[bit]] += uses[k] * wf_bit(bits[k + 1], bit);
        wf_cpu_kernels_in_use()->count_split_rows(got, &matrix, ks, lengths[c]);
        assert_int_equal(got[0], lengths[c]);
        assert_memory_equal(got, want, sizeof got);
    }
    free(ks);
}

static void check_bit_rows(double skew, const char *kernel) {
    const GrB_Index n = 1100;
    GrB_Matrix A = random_matrix(GrB_BOOL, n, n, 150000, skew, 4), C;
    GrB_Matrix Short = random_matrix(GrB_BOOL, n, n, 2500, 1, 5); /* rows that are looked up in the bits */
    for (int round = 0; round < 3; round++) {
        GrB_Matrix Left = round == 2 ? Short : A;
        int64_t *a = dense_copy(A), *left = dense_copy(Left), sum = 0, total = 0;
        OK(weft_set_threads(thread_counts[round]));
        OK(GrB_Matrix_new(&C, GrB_INT64, n, n));
        GrB_Descriptor dot;
        OK(GrB_Descriptor_new(&dot));
        OK(GrB_Descriptor_set(dot, GrB_INP1, GrB_TRAN));
        OK(weft_descriptor_set_direction(dot, WEFT_DIRECTION_PULL));
        watch_kernels("GrB_mxm");
        OK(GrB_mxm(C, A, NULL, GxB_PLUS_PAIR_INT64, Left, A, dot));
        assert_string_equal(watched_kernel(), kernel);
        int64_t *got = dense_copy(C);
        for (GrB_Index i = 0; i < n; i += 7)
            for (GrB_Index j = 0; j < n; j++) {
                int64_t want = 0;
                for (GrB_Index k = 0; a[i * n + j] && k < n; k++)
                    want += left[i * n + k] & a[j * n + k];
                assert_int_equal(got[i * n + j], want);
            }
        GrB_Scalar s;
        OK(GrB_Scalar_new(&s, GrB_INT64));
        OK(weft_mxm_reduce(s, NULL, GrB_PLUS_MONOID_INT64, A, GxB_PLUS_PAIR_INT64, Left, A, dot));
        OK(GrB_Scalar_extractElement(&sum, s));
        OK(GrB_reduce(&total, NULL, GrB_PLUS_MONOID_INT64, C, NULL));
        assert_int_equal(sum, total);
        GrB_free(&s);
        GrB_free(&dot);
        GrB_free(&C);
        free(got);
        free(left);
        free(a);
    }
    GrB_free(&Short);
    GrB_free(&A);
}

static void masked_counts_use_bit_rows(void **state) {
    (void)state;
    check_bit_rows(4, "count bit rows");
    check_bit_rows(0.1, "count bit rows"); /* the high columns are the crowded ones */
}

/* A selected triangle is known to be one, which spares each short row a probe. Near the diagonal, rows meet.
 */
static void short_rows_of_a_triangle_count_alike(void **state) {
    (void)state;
    enum { SIDE = 700 };
    uint64_t seed = 6;
    GrB_Matrix A, T[2], C;
    GrB_Descriptor dot;
    OK(GrB_Descriptor_new(&dot));
    OK(GrB_Descriptor_set(dot, GrB_INP1, GrB_TRAN));
    OK(weft_descriptor_set_direction(dot, WEFT_DIRECTION_PULL));
    GrB_Matrix *all[] = {&A, &T[0], &T[1], &C};
    for (int k = 0; k < 4; k++)
        OK(GrB_Matrix_new(all[k], k < 3 ? GrB_BOOL : GrB_INT64, SIDE, SIDE));
    for (GrB_Index k = 0; k < 5 * (SIDE - 8); k++)
        OK(GrB_Matrix_setElement_BOOL(A, true, k / 5 + 4, k / 5 + random_below(&seed, 9)));
    OK(GrB_select(T[0], NULL, NULL, GrB_TRIL, A, -1, NULL));
    OK(GrB_select(T[1], NULL, NULL, GrB_TRIU, A, 1, NULL));
    for (int round = 0; round < 4; round++) {
        GrB_Matrix Mask = T[round % 2], Right = T[round / 2];
        watch_kernels("GrB_mxm");
        OK(GrB_mxm(C, Mask, NULL, GxB_PLUS_PAIR_INT64, Mask, Right, dot));
        assert_string_equal(watched_kernel(), "count probes");
        int64_t *mask = dense_copy(Mask), *right = dense_copy(Right), *got = dense_copy(C), total = 0;
        for (int p = 0; p < SIDE * SIDE; p++) {
            int64_t want = 0;
            for (int k = 0; mask[p] && k < SIDE; k++)
                want += mask[p / SIDE * SIDE + k] & right[p % SIDE * SIDE + k];
            assert_int_equal(got[p], want);
            total += want;
        }
        assert_true(total > 0);
        OK(GrB_Matrix_clear(C));
        free(mask);
        free(right);
        free(got);
    }
    for (int k = 0; k < 4; k++)
        GrB_free(all[k]);
    GrB_free(&dot);
}

static void relaxing_is_its_standard_calls(void **state) {
    (void)state;
    const struct {
        GrB_Type type;
        GrB_Semiring semiring;
        GrB_BinaryOp beats;
    } cases[] = {{GrB_INT32, GrB_MIN_PLUS_SEMIRING_INT32, GrB_LT_INT32},
                 {GrB_INT64, GrB_MIN_PLUS_SEMIRING_INT64, GrB_LT_INT64},
                 {GrB_FP32, GrB_MIN_PLUS_SEMIRING_FP32, GrB_LT_FP32},
                 {GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, GrB_LT_FP64},
                 {GrB_UINT8, GrB_MAX_MIN_SEMIRING_UINT8, GrB_GT_UINT8}};
    const GrB_Index n = 3000, frontiers[] = {0, 1, 6, 200, 4000};
    uint64_t seed = 6;
    for (int c = 0; c < 5; c++) {
        GrB_Matrix A = random_matrix(cases[c].type, n, n, 50000, 2, seed);
        for (GrB_Index j = 0; j < n; j++) /* longer than a block, and than a brief step */
            OK(GrB_Matrix_setElement_INT64(A, 3, 0, j));
        for (int round = 0; round < 10; round++) {
            OK(weft_set_threads(thread_counts[round % 3]));
            GrB_Vector q = random_vector(cases[c].type, n, frontiers[round % 5], 20, &seed), t, better, want;
            GrB_Vector d = random_vector(cases[c].type, n, round < 7 ? n + 1 : n / 2, 20, &seed);
            if (round % 2) OK(GrB_Vector_setElement_INT64(q, 1, 0));
            OK(GrB_Vector_dup(&want, d));
            OK(GrB_Vector_new(&t, cases[c].type, n));
            OK(GrB_Vector_new(&better, GrB_BOOL, n));
            OK(GrB_vxm(t, NULL, NULL, cases[c].semiring, q, A, NULL));
            OK(GrB_eWiseMult(better, NULL, NULL, cases[c].beats, t, want, NULL));
            OK(GrB_assign(t, better, NULL, t, GrB_ALL, n, GrB_DESC_R));
            OK(GrB_assign(want, t, NULL, t, GrB_ALL, n, GrB_DESC_S));
            GrB_Index entries;
            OK(GrB_Vector_nvals(&entries, t));
            watch_kernels("weft_vxm_relax");
            OK(weft_vxm_relax(q, d, cases[c].semiring, q, A));
            if (c < 4 && round < 7 && entries > 0)
                assert_string_equal(watched_kernel(), round % 2 || frontiers[round % 5] > 100
                                                          ? "push relax to bitmap"
                                                          : "push relax to list");
            assert_same_vectors(q, t);
            assert_same_vectors(d, want);
            assert_int_equal(weft_vxm_relax(d, d, cases[c].semiring, q, A), GrB_INVALID_VALUE);
            assert_int_equal(weft_vxm_relax(q, d, GrB_PLUS_TIMES_SEMIRING_FP64, q, A), GrB_DOMAIN_MISMATCH);
            GrB_Vector *all[] = {&q, &d, &t, &better, &want};
            for (int k = 0; k < 5; k++)
                GrB_free(all[k]);
        }
        GrB_free(&A);
    }
}

/* Most rows fit one store. Others lie on both sides of each width of lanes, or cross a block. */
static void short_rows_push_as_they_pull(void **state) {
    (void)state;
    const GrB_Index n = 5000, frontiers[] = {40, 700, n + 1};
    const GrB_Semiring semirings[] = {GrB_MIN_PLUS_SEMIRING_INT64, GrB_PLUS_TIMES_SEMIRING_INT64,
                                      GrB_MAX_FIRST_SEMIRING_INT64, GxB_ANY_PAIR_INT64};
    uint64_t seed = 9;
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_INT64, n, n));
    for (GrB_Index i = 0; i < n; i++) {
        GrB_Index length = i % 1000 == 1 ? 600
                           : i % 8 == 0  ? i / 8 % 19
                                         : i % 4,
                  first = random_below(&seed, n);
        for (GrB_Index k = 0; k < length; k++)
            OK(GrB_Matrix_setElement_INT64(A, 1 + (int64_t)random_below(&seed, 9), i, (first + 7 * k) % n));
    }
    for (int round = 0; round < 9; round++) {
        OK(weft_set_threads(thread_counts[round / 3]));
        GrB_Vector u = random_vector(GrB_INT64, n, frontiers[round % 3], 20, &seed);
        OK(GrB_Vector_setElement_INT64(u, 1, n - 1)); /* the row that ends the matrix */
        for (int k = 0; k < 4; k++)
            assert_pulls_as_it_pushes(VXM, GrB_INT64, semirings[k], A, u);
        GrB_free(&u);
    }
    GrB_free(&A);
}

static void least_parents_are_first_hits(void **state) {
    (void)state;
    const GrB_Index n = 2500;
    uint64_t seed = 7;
    GrB_Matrix A = random_matrix(GrB_BOOL, n, n, 60000, 2, seed);
    GrB_Vector q = random_vector(GrB_INT32, n, 600, 9, &seed);
    OK(weft_matrix_prepare(A)); /* hubs must not be tried first */
    OK(GrB_apply(q, NULL, NULL, GrB_ROWINDEX_INT32, q, 0, NULL));
    for (int round = 0; round < 3; round++) {
        if (round == 2) OK(GrB_Vector_setElement_INT32(q, -1, n - 1)); /* no longer its own position */
        GrB_Semiring semiring = round ? GrB_MIN_FIRST_SEMIRING_INT32 : GxB_MIN_SECONDI_INT32;
        assert_pulls_as_it_pushes(VXM, GrB_INT32, semiring, A, q);
        assert_string_equal(watched_kernel(), round == 2 ? "pull hot" : "pull first hit");
    }
    GrB_free(&q);
    GrB_free(&A);
}

static void diagonals_scale_rows_and_columns(void **state) {
    (void)state;
    const GrB_Index n = 400;
    uint64_t seed = 9;
    GrB_Matrix A = random_matrix(GrB_INT16, n, n, 60000, 2, seed), D, C;
    int64_t *a = dense_copy(A);
    for (int round = 0; round < 4; round++) {
        bool of_rows = round % 2;
        GrB_Vector v = random_vector(GrB_INT64, n, round < 2 ? n + 1 : n / 2, 9, &seed);
        OK(GrB_apply(v, NULL, NULL, GrB_PLUS_INT64, v, 10, NULL));
        OK(GrB_Matrix_diag(&D, v, 0));
        OK(GrB_Matrix_new(&C, GrB_INT64, n, n));
        watch_kernels("GrB_mxm");
        OK(GrB_mxm(C, NULL, NULL, GxB_PLUS_MINUS_INT64, of_rows ? D : A, of_rows ? A : D, NULL));
        assert_non_null(strstr(watched_kernel(), "diagonal scaling"));
        int64_t *d = dense_copy(D), *got = dense_copy(C);
        for (GrB_Index p = 0; p < n * n; p++) {
            int64_t factor = d[(of_rows ? p / n : p % n) * (n + 1)];
            assert_int_equal(got[p], a[p] && factor ? (of_rows ? factor - a[p] : a[p] - factor) : 0);
        }
        free(got);
        free(d);
        GrB_free(&C);
        GrB_free(&D);
        GrB_free(&v);
    }
    free(a);
    GrB_free(&A);
}

int run_kernel_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(crowded_columns_count_as_bits),
                                       cmocka_unit_test(crowded_columns_count_alike_at_any_width),
                                       cmocka_unit_test(bit_rows_carry_into_each_byte_of_a_count),
                                       cmocka_unit_test(masked_counts_use_bit_rows),
                                       cmocka_unit_test(short_rows_of_a_triangle_count_alike),
                                       cmocka_unit_test_setup_teardown(relaxing_is_its_standard_calls,
                                                                       use_fine_grain,
                                                                       restore_grain_and_trace),
                                       cmocka_unit_test(short_rows_push_as_they_pull),
                                       cmocka_unit_test(least_parents_are_first_hits),
                                       cmocka_unit_test(diagonals_scale_rows_and_columns)};
    print_message("kernels for %s\n", weft_get_isa());
    int failed = cmocka_run_group_tests_name("kernels", tests, NULL, NULL);
    weft_set_trace(NULL, NULL);
    return failed;
}
