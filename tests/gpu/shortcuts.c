/* The work that products spare themselves: bounds, hubs, sums in place, slices of long rows, complemented
 * masks, split rows and diagonals. Each case shows that its kernel ran, and is repeated on the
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
    force(strstr(kernel, "merge") ? "pull by merge path" : "pull");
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
    force(strstr(kernel, "merge") ? "pull by merge path" : strstr(kernel, "pull") ? "pull" : "push");
    OK(weft_vxm_relax(got, d, semiring, u, A));
    assert_ran(kernel);
    assert_int_equal(seen.on_gpu, 1);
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

/* Long rows, runs of empty ones and short ones meet the ends of lanes' runs, of tiles and of spans. */
static void merge_path_sums_rows_of_any_length(void **state) {
    (void)state;
    GrB_Semiring ring = GrB_MIN_PLUS_SEMIRING_INT16;
    GrB_Matrix A = with_long_rows(GrB_INT16), AT = NULL,
               hollow = skewed_matrix(GrB_INT16, LONG_ROW, N, 300, 70);
    GrB_Vector u = random_vector(GrB_INT16, LONG_ROW, 9, 49), mask = random_vector(GrB_BOOL, N, 2, 71);
    GrB_Vector v = random_vector(GrB_INT16, N, 1, 72);
    OK(GrB_Matrix_new(&AT, GrB_INT16, LONG_ROW, N));
    OK(GrB_transpose(AT, NULL, NULL, A, NULL));
    for (int64_t groups = 1; groups < 100; groups *= 9) {
        const GrB_Semiring sums = GrB_PLUS_TIMES_SEMIRING_FP64;
        gpus.gpus[0]->tuning.resident_groups = groups;
        check_pull("pull by merge path", empty_vector(GrB_FP64, N), NULL, NULL, sums, A, u, NULL);
        check_pull("pull by merge path", empty_vector(GrB_FP64, LONG_ROW), NULL, NULL, sums, AT, v, NULL);
        check_pull("pull by merge path", empty_vector(GrB_FP64, LONG_ROW), NULL, NULL, sums, hollow, v, NULL);
        check_pull("pull accumulating by merge path", constant_vector(GrB_INT16, N, 9), mask, GrB_MIN_INT16,
                   ring, A, u, GrB_DESC_SC);
        check_relax("pull bounded by merge path", constant_vector(GrB_INT16, N, 9), ring, u, AT);
    }
    GrB_free(&hollow);
    GrB_free(&mask);
    GrB_free(&u);
    GrB_free(&v);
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

/* The rows of the first product have several tiles and slices. That of the second takes too little from each
 * row of B to be worth tiles. */
void split_long_rows(void) {
    enum { WIDTH = 20000, INNER = 6000 };
    const GrB_Semiring semirings[] = {GrB_MIN_PLUS_SEMIRING_INT16, GrB_PLUS_TIMES_SEMIRING_FP64,
                                      GxB_ANY_PAIR_BOOL, GxB_MIN_FIRSTI_INT64};
    GrB_Matrix A = skewed_matrix(GrB_INT16, 5, N, 400, 60), B = skewed_matrix(GrB_INT16, N, WIDTH, 60000, 61);
    GrB_Matrix M = skewed_matrix(GrB_BOOL, 5, WIDTH, 3000, 62), row = NULL, thin = NULL;
    OK(GrB_Matrix_new(&row, GrB_INT16, 1, INNER));
    OK(GrB_Matrix_new(&thin, GrB_INT16, INNER, WIDTH));
    for (GrB_Index k = 0; k < INNER; k++) {
        OK(GrB_Matrix_setElement_INT16(row, (int16_t)(k % 5), 0, k));
        OK(GrB_Matrix_setElement_INT16(thin, 2, k, 3 * k));
        OK(GrB_Matrix_setElement_INT16(thin, 3, k, k));
    }
    for (size_t k = 0; k < 2 * COUNT(semirings); k++) {
        force("spgemm");
        check_mxm(k % 2 ? "spgemm complemented" : "spgemm", k % 2 ? M : NULL, semirings[k / 2], A, B);
        if (k % 2) check_mxm("spgemm", NULL, semirings[k / 2], row, thin);
    }
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&M);
    GrB_free(&row);
    GrB_free(&thin);
}

static void groups_share_long_rows_of_a_product(void **state) {
    (void)state;
    const wf_gpu_path paths[] = {WF_PATH_SPLIT, WF_PATH_SPLIT_TILES, WF_PATH_SPLIT_SLICES,
                                 WF_PATH_SPLIT_DIRECT};
    census = (wf_gpu_census){0};
    wf_gpu_watch(&census);
    split_long_rows();
    for (size_t k = 0; k < COUNT(paths); k++)
        assert_true(census.paths >> paths[k] & 1);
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
        GPU_TEST(merge_path_sums_rows_of_any_length),
        GPU_TEST(groups_share_long_rows_of_a_product),
        GPU_TEST(a_diagonal_scales_in_one_pass),
    };
    return cmocka_run_group_tests_name("shortcuts", tests, NULL, NULL);
}
