/* The work that products spare themselves: bounds, hubs, sums in place, slices of long rows, complemented
 * masks, few rows, diagonals and crowded columns. Each case shows that its kernel ran, and is repeated on the
 * CPU. */
#include "tests/gpu/support.h"

#include <math.h>

enum { N = 150, LONG_ROW = 4500 };

/* Values from 0 to 19, at about one position in `gap`. */
static GrB_Vector random_vector(GrB_Type type, GrB_Index n, uint64_t gap, uint64_t seed) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, type, n));
    for (GrB_Index i = 0; i < n; i++)
        if (next_random(&seed) % gap == 0) OK(GrB_Vector_setElement_UINT64(v, next_random(&seed) % 20, i));
    OK(GrB_Vector_wait(v, GrB_MATERIALIZE));
    return v;
}

static GrB_Vector constant_vector(GrB_Type type, GrB_Index n, double x) {
    GrB_Vector v = NULL;
    on_cpu();
    OK(GrB_Vector_new(&v, type, n));
    OK(GrB_assign(v, NULL, NULL, x, GrB_ALL, n, NULL));
    return v;
}

/* Rows 0, 1 and N - 1 have three slices each, and the first two share an atomic word if sums are narrow. */
static GrB_Matrix with_long_rows(GrB_Type type) {
    GrB_Matrix A = skewed_matrix(type, N, LONG_ROW, 600, 30);
    const GrB_Index rows[] = {0, 1, N - 1};
    uint64_t seed = 31;
    for (size_t r = 0; r < COUNT(rows); r++)
        for (GrB_Index j = 100 * r; j < LONG_ROW; j++)
            OK(GrB_Matrix_setElement_UINT64(A, 1 + next_random(&seed) % 900, rows[r], j));
    return A;
}

static GrB_Descriptor pulling(GrB_Descriptor like) {
    GrB_Descriptor desc = NULL;
    OK(GrB_Descriptor_new(&desc));
    const GrB_Field fields[] = {GrB_OUTP_FIELD, GrB_MASK_FIELD, GrB_INP0_FIELD};
    for (size_t k = 0; like && k < COUNT(fields); k++) {
        int32_t value = 0;
        OK(GrB_get(like, &value, fields[k]));
        OK(GrB_set(desc, value, fields[k]));
    }
    OK(weft_descriptor_set_direction(desc, WEFT_DIRECTION_PULL));
    return desc;
}

/* Frees w, the output's old entries. */
static void check_pull(const char *kernel, GrB_Vector w, GrB_Vector mask, GrB_BinaryOp accum,
                       GrB_Semiring semiring, GrB_Matrix A, GrB_Vector u, GrB_Descriptor like) {
    GrB_Vector want = NULL;
    GrB_Descriptor desc = pulling(like);
    on_cpu();
    OK(GrB_Vector_dup(&want, w));
    OK(GrB_mxv(want, mask, accum, semiring, A, u, desc));
    on_gpu();
    OK(GrB_mxv(w, mask, accum, semiring, A, u, desc));
    assert_ran(kernel);
    assert_true(same_vector(w, want));
    GrB_free(&desc);
    GrB_free(&want);
    GrB_free(&w);
}

static GrB_Vector empty_vector(GrB_Type type, GrB_Index n) {
    GrB_Vector v = NULL;
    OK(GrB_Vector_new(&v, type, n));
    return v;
}

/* ---- Bounds ---- */

/* Frees d. */
static void check_relax(const char *kernel, GrB_Vector d, GrB_Semiring semiring, GrB_Vector u, GrB_Matrix A) {
    GrB_Vector got = NULL, want = NULL, want_d = NULL;
    GrB_Index improved = 0;
    on_cpu();
    OK(GrB_Vector_dup(&got, d));
    OK(GrB_Vector_dup(&want, d));
    OK(GrB_Vector_dup(&want_d, d));
    OK(weft_vxm_relax(want, want_d, semiring, u, A));
    OK(GrB_Vector_nvals(&improved, want));
    assert_true(improved > 0);
    on_gpu();
    OK(weft_vxm_relax(got, d, semiring, u, A));
    assert_ran(kernel);
    assert_int_equal(seen.on_gpu, 2); /* the product, and the assign to d */
    assert_true(same_vector(got, want));
    assert_true(same_vector(d, want_d));
    GrB_free(&got);
    GrB_free(&want);
    GrB_free(&want_d);
    GrB_free(&d);
}

static void a_relaxing_push_keeps_only_what_beats_the_bound(void **state) {
    (void)state;
    const struct {
        GrB_Type type;
        GrB_Semiring semiring;
    } cases[] = {{GrB_INT16, GrB_MIN_PLUS_SEMIRING_INT16}, {GrB_FP64, GrB_MAX_PLUS_SEMIRING_FP64}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        GrB_Type type = cases[c].type;
        GrB_Matrix A = skewed_matrix(type, N, N, 1500, 32);
        GrB_Vector u = random_vector(type, N, 8, 33), d = random_vector(type, N, 1, 34);
        if (type == GrB_FP64) {
            OK(GrB_Vector_setElement(u, (double)NAN, 0));
            OK(GrB_Vector_setElement(d, (double)NAN, 1));
        }
        check_relax("push bounded", d, cases[c].semiring, u, A);
        check_relax("push bounded", random_vector(type, N, 2, 35), cases[c].semiring, u, A);
        check_relax("push bounded", constant_vector(type, N, 10), cases[c].semiring, u, A);
        on_cpu(); /* All terms are equal, and a product would otherwise form only its pattern. */
        OK(GrB_assign(A, A, NULL, 4, GrB_ALL, N, GrB_ALL, N, GrB_DESC_S));
        OK(GrB_assign(u, u, NULL, 5, GrB_ALL, N, GrB_DESC_S));
        check_relax("push bounded", random_vector(type, N, 1, 36), cases[c].semiring, u, A);
        GrB_free(&A);
        GrB_free(&u);
    }
}

static void a_product_that_fails_has_not_applied_its_bound(void **state) {
    (void)state;
    GrB_Matrix A = skewed_matrix(GrB_INT16, N, N, 1500, 32);
    GrB_Vector u = random_vector(GrB_INT16, N, 8, 33), want = empty_vector(GrB_INT16, N);
    GrB_Vector got = empty_vector(GrB_INT16, N), d = random_vector(GrB_INT16, N, 2, 35);
    OK(weft_vxm_relax(want, d, GrB_MIN_PLUS_SEMIRING_INT16, u, A));
    int64_t successes = 0;
    do {
        GrB_free(&d);
        d = random_vector(GrB_INT16, N, 2, 35);
        on_gpu();
        wf_device_fail_allocations(gpus.gpus[0]->device, successes++, INT32_MAX);
        OK(weft_vxm_relax(got, d, GrB_MIN_PLUS_SEMIRING_INT16, u, A));
        assert_true(same_vector(got, want));
    } while (!saw_kernel("push bounded") && successes < 100);
    assert_in_range(successes, 2, 99);
    GrB_free(&A);
    GrB_free(&u);
    GrB_free(&d);
    GrB_free(&got);
    GrB_free(&want);
}

/* ---- Hubs ---- */

/* ANY may give any neighbour in the frontier, but from the table it gives the one with the longest row. */
static void assert_parents_are_hubs(GrB_Vector parent, GrB_Matrix G, GrB_Vector frontier) {
    GrB_Index degree[N] = {0}, rows[N * N], cols[N * N], entries = N * N, best[N];
    bool reached;
    int checked = 0;
    OK(GrB_Matrix_extractTuples_BOOL(rows, cols, NULL, &entries, G));
    for (GrB_Index p = 0; p < entries; p++)
        degree[rows[p]]++, best[rows[p]] = cols[p];
    for (GrB_Index p = 0; p < entries; p++) {
        GrB_Index *b = &best[rows[p]], j = cols[p];
        if (degree[j] > degree[*b] || (degree[j] == degree[*b] && j < *b)) *b = j;
    }
    for (GrB_Index i = 0; i < N; i++) {
        GrB_Index got = 0;
        if (!degree[i] || GrB_Vector_extractElement(&reached, frontier, best[i]) != GrB_SUCCESS) continue;
        OK(GrB_Vector_extractElement(&got, parent, i));
        assert_int_equal(got, best[i]);
        checked++;
    }
    assert_true(checked > N / 4);
}

static void a_prepared_pull_tries_hubs_first(void **state) {
    (void)state;
    GrB_Matrix G = NULL, skewed = skewed_graph(N, 900, 37);
    GrB_Index reversed[N]; /* so that the hubs are not the first entries of their rows */
    for (GrB_Index i = 0; i < N; i++)
        reversed[i] = N - 1 - i;
    OK(GrB_Matrix_new(&G, GrB_BOOL, N, N));
    OK(GrB_extract(G, NULL, NULL, skewed, reversed, N, reversed, N, NULL));
    GrB_Vector u = random_vector(GrB_BOOL, N, 3, 38), mask = random_vector(GrB_BOOL, N, 4, 39);
    GrB_Vector parent = empty_vector(GrB_INT64, N);
    GrB_Descriptor desc = pulling(GrB_DESC_T0);
    on_gpu();
    OK(weft_matrix_prepare(G));
    check_pull("pull hubs first", empty_vector(GrB_BOOL, N), mask, NULL, GxB_ANY_PAIR_BOOL, G, u,
               GrB_DESC_SCT0);
    OK(GrB_Vector_setElement(u, true, N - 1));
    OK(GrB_mxv(parent, NULL, NULL, GxB_ANY_SECONDI_INT64, G, u, desc));
    assert_false(saw_kernel("pull"));
    assert_parents_are_hubs(parent, G, u);
    GrB_free(&desc);
    GrB_free(&parent);
    GrB_free(&mask);
    GrB_free(&u);
    GrB_free(&G);
    GrB_free(&skewed);
}

static void pull_pattern(const char *kernel, GrB_Matrix A, GrB_Index n, GrB_Vector u, GrB_Descriptor desc) {
    check_pull(kernel, empty_vector(GrB_BOOL, n), NULL, NULL, GxB_ANY_PAIR_BOOL, A, u, desc);
}

static void hubs_are_found_once_they_have_paid(void **state) {
    (void)state;
    enum { WIDTH = 2 * N };
    GrB_Matrix A = skewed_matrix(GrB_BOOL, N, WIDTH, 500, 40);
    GrB_Vector u = random_vector(GrB_BOOL, WIDTH, 30, 41), v = random_vector(GrB_BOOL, N, 9, 42);
    GrB_Vector w = empty_vector(GrB_BOOL, N);
    GrB_Descriptor desc = pulling(NULL);
    pull_pattern("pull", A, N, u, NULL);
    for (int k = 0; k < 20 && !saw_kernel("pull hubs first"); k++)
        OK(GrB_mxv(w, NULL, NULL, GxB_ANY_PAIR_BOOL, A, u, desc));
    pull_pattern("pull hubs first", A, N, u, NULL);
    pull_pattern("pull", A, WIDTH, v, GrB_DESC_T0); /* the transpose has to earn its own */
    on_cpu();
    OK(GrB_Matrix_removeElement(A, 0, 0));
    pull_pattern("pull", A, N, u, NULL);
    GrB_free(&desc);
    GrB_free(&w);
    GrB_free(&v);
    GrB_free(&u);
    GrB_free(&A);
    assert_int_equal(wf_device_used(gpus.gpus[0]->device), 0);
}

/* ---- Sums ---- */

static void a_pull_adds_to_a_full_vector(void **state) {
    (void)state;
    GrB_Semiring ring = GrB_PLUS_TIMES_SEMIRING_INT64;
    GrB_BinaryOp plus = GrB_PLUS_INT64;
    GrB_Matrix A = skewed_matrix(GrB_INT64, N, N, 900, 43);
    GrB_Vector u = random_vector(GrB_INT64, N, 2, 44), mask = random_vector(GrB_BOOL, N, 2, 45);
    GrB_Vector full = random_vector(GrB_INT64, N, 1, 46);
    check_pull("pull accumulating", random_vector(GrB_INT64, N, 1, 47), NULL, plus, ring, A, u, NULL);
    check_pull("pull accumulating", constant_vector(GrB_INT64, N, 3), mask, plus, ring, A, u, GrB_DESC_C);
    check_pull("pull", random_vector(GrB_INT64, N, 1, 47), mask, plus, ring, A, u, GrB_DESC_R);
    check_pull("pull", random_vector(GrB_INT64, N, 2, 47), NULL, plus, ring, A, u, NULL);
    check_pull("pull", random_vector(GrB_INT64, N, 1, 47), NULL, GrB_MINUS_INT64, ring, A, u, NULL);
    check_pull("pull", random_vector(GrB_INT16, N, 1, 47), NULL, plus, ring, A, u, NULL);
    check_pull("pull accumulating", full, NULL, plus, ring, A, full, NULL); /* the output is also u */
    GrB_free(&mask);
    GrB_free(&u);
    GrB_free(&A);
}

/* All terms meet at 20 positions. It frees w. */
static void check_scatter(const char *kernel, GrB_Vector w, GrB_BinaryOp op, GrB_Vector u) {
    GrB_Vector index = random_vector(GrB_INT16, LONG_ROW, 2, 48), want = NULL;
    on_cpu();
    OK(GrB_Vector_dup(&want, w));
    OK(weft_scatter_reduce(want, op, u, index));
    assert_false(same_vector(w, want));
    on_gpu();
    OK(weft_scatter_reduce(w, op, u, index));
    assert_ran(kernel);
    assert_true(same_vector(w, want));
    GrB_free(&want);
    GrB_free(&index);
    GrB_free(&w);
}

static void extremes_scatter_onto_a_full_vector_without_a_sort(void **state) {
    (void)state;
    GrB_Vector u = random_vector(GrB_INT8, LONG_ROW, 50, 49);
    on_cpu();
    OK(GrB_apply(u, NULL, NULL, GrB_MINUS_INT8, u, 5, NULL));
    check_scatter("scatter onto full", random_vector(GrB_INT32, N, 1, 50), GrB_MIN_INT32, u);
    check_scatter("scatter onto full", random_vector(GrB_UINT64, N, 1, 50), GrB_MAX_UINT64, u);
    check_scatter("scatter onto full", constant_vector(GrB_INT32, N, -3), GrB_MAX_INT32, u);
    check_scatter("scatter onto full", constant_vector(GrB_FP32, N, NAN), GrB_MIN_FP32, u);
    check_scatter("scatter", random_vector(GrB_INT32, N, 2, 50), GrB_MIN_INT32, u);
    check_scatter("scatter", random_vector(GrB_INT32, N, 1, 50), GrB_PLUS_INT32, u);
    check_scatter("scatter", random_vector(GrB_INT16, N, 1, 50), GrB_MIN_INT16, u);
    GrB_free(&u);
}

static wf_gpu_census census, *outer_census;

static void watch_slices(void) {
    census = (wf_gpu_census){0};
    outer_census = wf_gpu_watch(&census);
}

static void assert_sliced(void) {
    wf_gpu_watch(outer_census);
    assert_true(census.paths >> WF_PATH_PULL_SLICES & 1);
}

void sum_long_rows(void) {
    GrB_Matrix A = with_long_rows(GrB_FP64);
    GrB_Vector u = random_vector(GrB_FP64, LONG_ROW, 2, 48);
    check_pull("pull", empty_vector(GrB_FP64, N), NULL, NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, u, NULL);
    GrB_free(&u);
    GrB_free(&A);
}

static void teams_share_a_long_row(void **state) {
    (void)state;
    GrB_Semiring ring = GrB_MIN_PLUS_SEMIRING_INT16;
    GrB_Matrix A = with_long_rows(GrB_INT16), AT = NULL;
    GrB_Vector u = random_vector(GrB_INT16, LONG_ROW, 1, 49), one = empty_vector(GrB_INT16, LONG_ROW);
    OK(GrB_Vector_setElement(one, 7, 150)); /* which the last long row lacks */
    OK(GrB_Matrix_new(&AT, GrB_INT16, LONG_ROW, N));
    OK(GrB_transpose(AT, NULL, NULL, A, NULL));
    watch_slices();
    sum_long_rows();
    assert_sliced();
    watch_slices();
    check_pull("pull", empty_vector(GrB_INT16, N), NULL, NULL, ring, A, one, NULL);
    assert_sliced();
    watch_slices();
    check_pull("pull accumulating", constant_vector(GrB_INT16, N, 9), NULL, GrB_MIN_INT16, ring, A, u, NULL);
    assert_sliced();
    OK(weft_matrix_prepare(AT));
    watch_slices();
    check_relax("pull bounded", constant_vector(GrB_INT16, N, 9), ring, u, AT);
    assert_sliced();
    GrB_free(&one);
    GrB_free(&u);
    GrB_free(&AT);
    GrB_free(&A);
}

/* ---- Masks ---- */

/* The mask is the product itself, but for the entries that are above `most`: so some rows lose everything. */
static void check_complement(GrB_Index ncols, GrB_Index entries, double most) {
    enum { SIDE = 40 };
    GrB_Semiring ring = GrB_PLUS_TIMES_SEMIRING_FP64;
    GrB_Matrix A = skewed_matrix(GrB_FP64, SIDE, SIDE, 100, 50), M = NULL, got = NULL, want = NULL;
    GrB_Matrix B = skewed_matrix(GrB_FP64, SIDE, ncols, entries, 51);
    on_cpu();
    OK(GrB_Matrix_new(&M, GrB_FP64, SIDE, ncols));
    OK(GrB_Matrix_dup(&got, M));
    OK(GrB_Matrix_dup(&want, M));
    OK(GrB_mxm(M, NULL, NULL, ring, A, B, NULL));
    OK(GrB_apply(M, NULL, NULL, GrB_LE_FP64, M, most, NULL));
    OK(GrB_assign(M, NULL, NULL, 1.0, (GrB_Index[]){1}, 1, GrB_ALL, ncols, NULL));
    OK(GrB_mxm(want, M, NULL, ring, A, B, GrB_DESC_C));
    on_gpu();
    OK(GrB_mxm(got, M, NULL, ring, A, B, GrB_DESC_C));
    assert_ran("spgemm complemented");
    assert_true(same_matrix(got, want));
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&M);
    GrB_free(&got);
    GrB_free(&want);
}

static void a_complemented_mask_keeps_entries_out_of_every_bin(void **state) {
    (void)state;
    const wf_gpu_path paths[] = {WF_PATH_TEAM_HASH,    WF_PATH_GROUP_HASH, WF_PATH_SHARED_DENSE,
                                 WF_PATH_GLOBAL_DENSE, WF_PATH_SUM_SHARED, WF_PATH_SUM_GLOBAL};
    census = (wf_gpu_census){0};
    wf_gpu_watch(&census);
    check_complement(200, 600, 12);
    check_complement(140000, 6000, 3);
    for (size_t k = 0; k < COUNT(paths); k++)
        assert_true(census.paths >> paths[k] & 1);
}

/* C<!M> = A B on both back ends, where M may be NULL. */
static void check_mxm(const char *kernel, GrB_Matrix M, GrB_Semiring semiring, GrB_Matrix A, GrB_Matrix B) {
    GrB_Index nrows, ncols;
    GrB_Matrix C[2];
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, B));
    for (int k = 0; k < 2; k++) {
        (k ? on_gpu : on_cpu)();
        OK(GrB_Matrix_new(&C[k], GrB_FP64, nrows, ncols));
        OK(GrB_mxm(C[k], M, NULL, semiring, A, B, M ? GrB_DESC_RSC : NULL));
    }
    assert_ran(kernel);
    assert_true(same_matrix(C[1], C[0]));
    GrB_free(&C[0]);
    GrB_free(&C[1]);
}

static void the_whole_device_shares_a_few_long_rows(void **state) {
    (void)state;
    const GrB_Semiring semirings[] = {GrB_MIN_PLUS_SEMIRING_INT16, GxB_ANY_PAIR_BOOL, GxB_MIN_FIRSTI_INT64};
    GrB_Matrix B = with_long_rows(GrB_INT16), A = skewed_matrix(GrB_INT16, 5, N, 60, 60),
               M = skewed_matrix(GrB_BOOL, 5, LONG_ROW, 3000, 61);
    for (GrB_Index i = 0; i < 4; i++)
        OK(GrB_Matrix_setElement_INT16(A, 3, i, i % 2));
    for (size_t k = 0; k < 2 * COUNT(semirings); k++)
        check_mxm("spgemm of few rows", k % 2 ? M : NULL, semirings[k / 2], A, B);
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&M);
}

static void a_diagonal_scales_in_one_pass(void **state) {
    (void)state;
    const GrB_Semiring semirings[] = {GxB_PLUS_MINUS_INT32, GxB_ANY_PAIR_BOOL, GrB_MIN_SECOND_SEMIRING_INT32};
    GrB_Matrix A = skewed_matrix(GrB_INT16, N, N, 900, 62), D = NULL;
    for (size_t k = 0; k < 2 * COUNT(semirings); k++) {
        GrB_Vector d = random_vector(GrB_INT32, N, 1 + k % 2, 63); /* full, or with gaps */
        GrB_free(&D);
        OK(GrB_Matrix_diag(&D, d, 0));
        check_mxm("diagonal scaling", NULL, semirings[k / 2], D, A);
        check_mxm("diagonal scaling", NULL, semirings[k / 2], A, D);
        GrB_free(&d);
    }
    OK(GrB_Matrix_setElement_INT32(D, 1, N - 1, 0));
    check_mxm("spgemm", NULL, semirings[0], D, A);
    GrB_free(&A);
    GrB_free(&D);
}

/* ---- Crowded columns ---- */

/* All entries are 3. Each row has every `gap`-th of `crowded` scattered columns, from a random one on, and
 * two more anywhere. Row 0 is empty. */
static GrB_Matrix with_crowded_columns(GrB_Index nrows, GrB_Index ncols, GrB_Index crowded, GrB_Index gap) {
    GrB_Matrix A = NULL, equal = NULL;
    uint64_t seed = 64;
    on_cpu();
    OK(GrB_Matrix_new(&A, GrB_BOOL, nrows, ncols));
    OK(GrB_Matrix_new(&equal, GrB_FP64, nrows, ncols));
    for (GrB_Index i = 1; i < nrows; i++) {
        for (GrB_Index j = next_random(&seed) % gap; j < crowded; j += gap)
            OK(GrB_Matrix_setElement_BOOL(A, true, i, j * 7 % ncols));
        for (int k = 0; k < 2; k++)
            OK(GrB_Matrix_setElement_BOOL(A, true, i, next_random(&seed) % ncols));
    }
    OK(GrB_assign(equal, A, NULL, 3.0, GrB_ALL, nrows, GrB_ALL, ncols, GrB_DESC_S));
    GrB_free(&A);
    return equal;
}

static void a_count_adds_crowded_columns_as_bit_rows(void **state) {
    (void)state;
    enum { WIDTH = 3000 };
    GrB_Matrix A = with_crowded_columns(40, N, N - 9, 1), sparse = with_crowded_columns(N, WIDTH, 0, 1);
    GrB_Matrix B[] = {with_crowded_columns(N, WIDTH, 200, 3),  /* with rare columns besides */
                      with_crowded_columns(N, WIDTH, 1100, 1), /* more ties than there are bits */
                      with_crowded_columns(N, 50, 50, 2)};     /* and nothing else */
    for (size_t k = 0; k < COUNT(B); k++) {
        check_mxm("spgemm with bit rows", NULL, GxB_PLUS_PAIR_INT64, A, B[k]);
        check_mxm("spgemm with bit rows", NULL, GrB_PLUS_TIMES_SEMIRING_FP64, A, B[k]);
    }
    check_mxm("spgemm", NULL, GxB_PLUS_PAIR_INT64, A, sparse);
    GrB_free(&sparse);
    GrB_free(&B[1]);
    GrB_free(&B[2]);
    /* Nothing is left to evict, so each failure sends the product back to SpGEMM alone. */
    for (int64_t successes = 0; successes < 24; successes += 1 + successes / 4) {
        wf_device_fail_allocations(gpus.gpus[0]->device, successes, 1);
        check_mxm("spgemm", NULL, GxB_PLUS_PAIR_INT64, A, B[0]);
    }
    GrB_free(&B[0]);
    GrB_free(&A);
}

static void a_crowded_count_carries_into_its_second_byte(void **state) {
    (void)state;
    enum { INNER = 600 };
    GrB_Matrix A = with_crowded_columns(4, INNER, INNER, 1), B = with_crowded_columns(INNER, 50, 50, 2);
    check_mxm("spgemm with bit rows", NULL, GxB_PLUS_PAIR_INT64, A, B); /* each count is about INNER / 2 */
    GrB_free(&A);
    GrB_free(&B);
}

static void the_chunks_of_a_projection_use_bit_rows(void **state) {
    (void)state;
    const weft_project_options options = {.unweighted = true, .no_diagonal = true, .num_chunks = 2};
    GrB_Matrix A = with_crowded_columns(400, 300, 100, 2), got = NULL, want = NULL;
    OK(weft_project(&want, A, &options));
    on_gpu();
    OK(weft_project(&got, A, &options));
    assert_ran("spgemm with bit rows");
    assert_true(same_matrix(got, want));
    GrB_free(&got);
    GrB_free(&want);
    GrB_free(&A);
}

int test_shortcuts(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_relaxing_push_keeps_only_what_beats_the_bound),
        GPU_TEST(a_product_that_fails_has_not_applied_its_bound),
        GPU_TEST(a_prepared_pull_tries_hubs_first),
        GPU_TEST(hubs_are_found_once_they_have_paid),
        GPU_TEST(a_pull_adds_to_a_full_vector),
        GPU_TEST(extremes_scatter_onto_a_full_vector_without_a_sort),
        GPU_TEST(teams_share_a_long_row),
        GPU_TEST(a_complemented_mask_keeps_entries_out_of_every_bin),
        GPU_TEST(the_whole_device_shares_a_few_long_rows),
        GPU_TEST(a_diagonal_scales_in_one_pass),
        GPU_TEST(a_count_adds_crowded_columns_as_bit_rows),
        GPU_TEST(a_crowded_count_carries_into_its_second_byte),
        GPU_TEST(the_chunks_of_a_projection_use_bit_rows),
    };
    return cmocka_run_group_tests_name("shortcuts", tests, NULL, NULL);
}
