/* The fused steps of searches. */
#include "tests/core/support.h"

#include "base/memory.h"
#include "matrix/object.h"

#include <malloc.h>

enum { SIDE = 200, N = SIDE * SIDE, SOURCE = N / 2 + SIDE / 2, UNREACHED = 1 << 30 };
static const int thread_counts[] = {1, 2, 5};

static GrB_Vector at_source(GrB_Type type, int value) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, type, N));
    OK(GrB_Vector_setElement_INT32(v, value, SOURCE));
    return v;
}

static GrB_Vector first_distances(GrB_Type type) {
    GrB_Vector d = at_source(type, 0);
    OK(GrB_Vector_assign_INT32(d, d, NULL, UNREACHED, GrB_ALL, N, GrB_DESC_SC));
    return d;
}

/* Whether x <= y at every position that both have. */
static bool is_at_most(GrB_Vector x, GrB_Vector y) {
    GrB_Vector holds;
    bool all;
    OK(GrB_Vector_new(&holds, GrB_BOOL, N));
    OK(GrB_eWiseMult(holds, NULL, NULL, GrB_LE_FP64, x, y, NULL));
    OK(GrB_reduce(&all, NULL, GrB_LAND_MONOID_BOOL, holds, NULL));
    GrB_free(&holds);
    return all;
}

/* Every distance that is not in q has been passed on, and q holds current distances. */
static void assert_only_q_remains(GrB_Vector q, GrB_Vector d, GrB_Matrix A) {
    GrB_Vector settled;
    OK(GrB_Vector_new(&settled, GrB_FP64, N));
    OK(GrB_select(settled, q, NULL, GrB_VALUELT_FP64, d, (double)UNREACHED, GrB_DESC_SC));
    OK(GrB_vxm(settled, NULL, NULL, GrB_MIN_PLUS_SEMIRING_FP64, settled, A, NULL));
    assert_true(is_at_most(d, settled) && is_at_most(d, q) && is_at_most(q, d));
    GrB_free(&settled);
}

static void check_relaxing(GrB_Type type, GrB_Semiring semiring) {
    GrB_Matrix A = ragged_grid(type, SIDE);
    GrB_Vector q = at_source(type, 0), want = first_distances(type);
    int steps = 0;
    for (; entries_of(q) > 0; steps++)
        OK(weft_vxm_relax(q, want, semiring, q, A));
    for (int t = 0; t < 3; t++) {
        GrB_Vector d = first_distances(type);
        int calls = 0;
        OK(weft_set_threads(thread_counts[t]));
        OK(GrB_Vector_setElement_INT32(q, 0, SOURCE));
        for (; entries_of(q) > 0; calls++) {
            watch_kernels("weft_vxm_relax_within");
            OK(weft_vxm_relax_within(q, d, semiring, q, A, 20.0 * (calls + 1)));
            if (calls == 0) assert_string_equal(watched_kernel(), "push relax and follow");
            assert_only_q_remains(q, d, A);
        }
        assert_in_range(calls, 2, steps / 2);
        assert_same_vectors(d, want);
        GrB_free(&d);
    }
    GrB_free(&want);
    GrB_free(&q);
    GrB_free(&A);
}

static void following_reaches_the_same_distances_in_fewer_calls(void **state) {
    (void)state;
    check_relaxing(GrB_INT32, GrB_MIN_PLUS_SEMIRING_INT32);
    check_relaxing(GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64);
}

/* On a ring, a step lowers one vertex. */
static void a_negative_cycle_among_many_vertices_is_refused_at_once(void **state) {
    (void)state;
    for (GrB_Index n = 1 << 20; n <= (GrB_Index)1 << 40; n <<= 20) {
        GrB_Matrix A;
        GrB_Vector d, u;
        OK(GrB_Matrix_new(&A, GrB_INT32, n, n));
        OK(GrB_Vector_new(&u, GrB_INT32, n));
        OK(GrB_Vector_setElement_INT32(u, 0, 0));
        OK(GrB_Vector_dup(&d, u));
        OK(GrB_Vector_setElement_INT32(d, 100, 1));
        for (GrB_Index v = 0; v < 2; v++)
            OK(GrB_Matrix_setElement_INT32(A, -5000, v, 1 - v));
        assert_int_equal(weft_vxm_relax_all(d, GrB_MIN_PLUS_SEMIRING_INT32, u, A, 1), GrB_INVALID_VALUE);
        GrB_free(&A);
        GrB_free(&d);
        GrB_free(&u);
    }
}

static void following_stops_at_the_limit_and_on_a_negative_cycle(void **state) {
    (void)state;
    enum { RING = 100 };
    GrB_Matrix A;
    GrB_Vector q = at_source(GrB_INT64, 0), d = first_distances(GrB_INT64), want;
    OK(GrB_Matrix_new(&A, GrB_INT64, N, N));
    for (GrB_Index v = 0; v < N; v++)
        OK(GrB_Matrix_setElement_INT64(A, v == 0 ? -2 * N : 1, v, (v + 1) % N));
    OK(weft_vxm_relax_within(q, d, GrB_MIN_PLUS_SEMIRING_INT64, q, A, 100));
    OK(GrB_Vector_new(&want, GrB_INT64, N));
    OK(GrB_Vector_setElement_INT64(want, 101, SOURCE + 101));
    assert_same_vectors(q, want);
    OK(GrB_Matrix_resize(A, RING, RING));
    OK(GrB_Matrix_setElement_INT64(A, 1, RING - 1, 0));
    GrB_Vector ring_q, ring_d;
    OK(GrB_Vector_new(&ring_q, GrB_INT64, RING));
    OK(GrB_Vector_new(&ring_d, GrB_INT64, RING));
    OK(GrB_assign(ring_d, NULL, NULL, 0, GrB_ALL, RING, NULL));
    OK(weft_vxm_relax_within(ring_q, ring_d, GrB_MIN_PLUS_SEMIRING_INT64, ring_d, A, INFINITY));
    assert_true(entries_of(ring_q) > 0);
    GrB_free(&ring_q);
    GrB_free(&ring_d);

    OK(GrB_Matrix_resize(A, N + 1, N));
    OK(GrB_Vector_resize(want, N + 1));
    assert_int_equal(weft_vxm_relax_within(q, d, GrB_MIN_PLUS_SEMIRING_INT64, want, A, 0),
                     GrB_DIMENSION_MISMATCH);
    GrB_free(&want);
    GrB_free(&d);
    GrB_free(&q);
    GrB_free(&A);
}

/* The bound is too large for the cache. Most of it lies below most terms, and some ties with them. */
static void check_screening(GrB_Type type, GrB_Semiring semiring, GrB_BinaryOp less, GrB_Index n) {
    enum { ROWS = 3000 };
    uint64_t seed = 12;
    GrB_Matrix A = random_matrix(type, ROWS, n, n / 4, 1, seed);
    GrB_Vector u = random_vector(type, ROWS, ROWS + 1, 3, &seed), q, t, beats, want;
    GrB_Vector first = random_vector(type, n, n + 1, 4, &seed);
    OK(GrB_Vector_new(&q, type, n));
    OK(GrB_Vector_new(&t, type, n));
    OK(GrB_Vector_new(&beats, GrB_BOOL, n));
    for (GrB_Index j = 0; j < n; j += 23)
        OK(GrB_Vector_setElement_INT32(first, j % 2 ? UNREACHED : 5, j));
    OK(GrB_vxm(t, NULL, NULL, semiring, u, A, NULL));
    OK(GrB_eWiseMult(beats, NULL, NULL, less, t, first, NULL));
    OK(GrB_assign(t, beats, NULL, t, GrB_ALL, n, GrB_DESC_R));
    OK(GrB_Vector_dup(&want, first));
    OK(GrB_assign(want, t, NULL, t, GrB_ALL, n, GrB_DESC_S));
    for (int k = 0; k < 3; k++) {
        GrB_Vector d;
        OK(GrB_Vector_dup(&d, first));
        OK(GrB_Vector_setElement_INT32(d, 5, 0)); /* as it is, but now in a store of its own */
        OK(weft_set_threads(thread_counts[k]));
        watch_kernels("weft_vxm_relax");
        OK(weft_vxm_relax(q, d, semiring, u, A));
        assert_string_equal(watched_kernel(), "push relax through a screen");
        assert_same_vectors(q, t);
        assert_same_vectors(d, want);
        GrB_free(&d);
    }
    GrB_Vector *all[] = {&u, &q, &t, &beats, &want, &first};
    for (int k = 0; k < 6; k++)
        GrB_free(all[k]);
    GrB_free(&A);
}

static void a_screen_stops_no_term_that_would_win(void **state) {
    (void)state;
    check_screening(GrB_INT32, GrB_MIN_PLUS_SEMIRING_INT32, GrB_LT_INT32, 1700001);
    check_screening(GrB_FP32, GrB_MIN_PLUS_SEMIRING_FP32, GrB_LT_FP32, 1700001);
    check_screening(GrB_INT64, GrB_MIN_PLUS_SEMIRING_INT64, GrB_LT_INT64, 850001);
    check_screening(GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, GrB_LT_FP64, 850001);
}

static void a_result_that_shares_the_bound_keeps_its_values(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_INT32, N, N, 12 * N, 1, 5);
    OK(weft_set_threads(1));
    for (int keeps = 0; keeps < 2; keeps++) {
        GrB_Vector q = at_source(GrB_INT32, 0), d = first_distances(GrB_INT32), kept = NULL, want = NULL;
        while (entries_of(q) < N / 4)
            OK(weft_vxm_relax(q, d, GrB_MIN_PLUS_SEMIRING_INT32, q, A));
        if (keeps) OK(GrB_Vector_dup(&kept, q));
        OK(GrB_Vector_new(&want, GrB_INT32, N));
        OK(GrB_apply(want, NULL, NULL, GrB_ABS_INT32, q, NULL));
        OK(weft_vxm_relax(q, d, GrB_MIN_PLUS_SEMIRING_INT32, q, A));
        assert_false(is_at_most(want, d));
        if (keeps) assert_same_vectors(kept, want);
        GrB_Vector *all[] = {&q, &d, &kept, &want};
        for (int k = 0; k < 4; k++)
            GrB_free(all[k]);
    }
    GrB_free(&A);
}

static void crowded_steps_find_the_distances(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_INT32, N, N, 12 * N, 1, 6);
    GrB_Vector want = at_source(GrB_FP64, 0), d;
    for (int step = 0; step < 30; step++) /* more than any shortest path has edges */
        OK(GrB_vxm(want, NULL, GrB_MIN_FP64, GrB_MIN_PLUS_SEMIRING_FP64, want, A, NULL));
    for (int k = 0; k < 4; k++) {
        OK(weft_set_threads(thread_counts[k % 3]));
        OK(weft_sssp(&d, NULL, A, SOURCE, &(weft_sssp_options){.delta = (double[]){0, 1e-300, 0.4, 5}[k]}));
        assert_same_vectors(d, want);
        GrB_free(&d);
    }
    GrB_free(&want);
    GrB_free(&A);
}

/* With equal weights the steps take another path. */
static void a_relaxation_fails_cleanly_or_finishes_without_memory(void **state) {
    (void)state;
    OK(weft_set_threads(1));
    for (int equal = 0; equal < 2; equal++) {
        GrB_Matrix A = random_matrix(GrB_INT32, N, N, 6 * N, 1, 6);
        if (equal) OK(GrB_apply(A, NULL, NULL, GrB_SECOND_INT32, A, 3, NULL));
        GrB_Vector start = at_source(GrB_INT32, 0), first = first_distances(GrB_INT32);
        GrB_Vector want_q = at_source(GrB_INT32, 0), want_d = first_distances(GrB_INT32);
        OK(weft_vxm_relax_within(want_q, want_d, GrB_MIN_PLUS_SEMIRING_INT32, want_q, A, 20));
        int failed = 0, finished = 0;
        for (int successes = 0; finished < 12; successes++) {
            GrB_Vector q = at_source(GrB_INT32, 0), d = first_distances(GrB_INT32);
            wf_memory_fail_after(successes);
            GrB_Info info = weft_vxm_relax_within(q, d, GrB_MIN_PLUS_SEMIRING_INT32, q, A, 20);
            wf_memory_fail_after(-1);
            assert_true(info == GrB_SUCCESS || info == GrB_OUT_OF_MEMORY);
            ++*(info == GrB_SUCCESS ? &finished : &failed);
            assert_same_vectors(q, info == GrB_SUCCESS ? want_q : start);
            assert_same_vectors(d, info == GrB_SUCCESS ? want_d : first);
            GrB_free(&q);
            GrB_free(&d);
        }
        assert_true(failed > 0 && entries_of(want_q) > 1000);
        GrB_Vector *all[] = {&start, &first, &want_q, &want_d};
        for (int k = 0; k < 4; k++)
            GrB_free(all[k]);
        GrB_free(&A);
    }
}

static void reaching_finds_what_a_search_by_levels_does(void **state) {
    (void)state;
    GrB_Matrix A = ragged_grid(GrB_BOOL, SIDE);
    GrB_Vector q = at_source(GrB_BOOL, 1), want = at_source(GrB_BOOL, 1);
    while (entries_of(q) > 0)
        OK(weft_vxm_visit(q, want, GxB_ANY_PAIR_BOOL, q, A));
    for (int t = 0; t < 6; t++) {
        GrB_Vector visited = at_source(GrB_BOOL, t % 2); /* false is a value that the steps do not write */
        OK(weft_set_threads(thread_counts[t / 2]));
        OK(GrB_Vector_setElement_BOOL(q, true, SOURCE));
        OK(weft_vxm_reach(q, visited, q, A));
        assert_int_equal(entries_of(q), 0);
        OK(GrB_Vector_setElement_BOOL(want, t % 2, SOURCE));
        assert_same_vectors(visited, want);
        GrB_free(&visited);
    }
    GrB_free(&want);
    GrB_free(&q);
    GrB_free(&A);
}

/* Each entry of q names a vertex of the frontier with an edge to it. */
static void assert_parents(GrB_Vector q, GrB_Vector frontier, GrB_Matrix A) {
    GrB_Index count = N, *children = must_allocate(2 * count, sizeof *children), *parents = children + N;
    OK(GrB_Vector_extractTuples_UINT64(children, parents, &count, q));
    for (GrB_Index k = 0; k < count; k++) {
        OK(GrB_Vector_extractElement_BOOL(&(bool){false}, frontier, parents[k]));
        OK(GrB_Matrix_extractElement_BOOL(&(bool){false}, A, parents[k], children[k]));
    }
    free(children);
}

/* Searches A, and returns the levels that ran as one kernel. */
static int check_visits(GrB_Matrix A, GrB_Type type, GrB_Semiring semiring, bool finds_parents) {
    uint64_t seed = 10;
    int fused = 0;
    GrB_Vector q = random_vector(type, N, 100, 1, &seed), visited, want, want_visited, frontier;
    OK(GrB_apply(q, NULL, NULL, GxB_ONE_INT32, q, NULL));
    OK(GrB_Vector_dup(&visited, q));
    OK(GrB_Vector_dup(&want_visited, q));
    OK(GrB_Vector_new(&want, type, N));
    for (int level = 0; level < 20; level++) {
        OK(GrB_Vector_dup(&frontier, q));
        if (level % 7 == 6) { /* a copy that shares its storage must not change with it */
            GrB_free(&want_visited);
            OK(GrB_Vector_dup(&want_visited, visited));
        }
        watch_kernels("weft_vxm_visit");
        OK(weft_vxm_visit(q, visited, semiring, q, A));
        fused += strcmp(watched_kernel(), "push visit") == 0;
        OK(GrB_vxm(want, want_visited, NULL, semiring, frontier, A, GrB_DESC_RSC));
        if (finds_parents) {
            assert_parents(q, frontier, A);
            OK(GrB_assign(want, want, GrB_SECOND_INT32, q, GrB_ALL, N, GrB_DESC_S)); /* any valid ones */
        }
        OK(GrB_assign(want_visited, want, NULL, want, GrB_ALL, N, GrB_DESC_S));
        assert_same_vectors(q, want);
        assert_same_vectors(visited, want_visited);
        GrB_free(&frontier);
    }
    assert_int_equal(weft_vxm_visit(q, q, semiring, want, A), GrB_INVALID_VALUE);
    assert_int_equal(weft_vxm_visit(q, NULL, semiring, q, A), GrB_NULL_POINTER);
    assert_int_equal(weft_vxm_visit(q, visited, GxB_ANY_PAIR_UINT8, q, A), GrB_DOMAIN_MISMATCH);
    GrB_Vector *all[] = {&q, &visited, &want, &want_visited};
    for (int k = 0; k < 4; k++)
        GrB_free(all[k]);
    return fused;
}

static void visiting_is_its_standard_calls(void **state) {
    (void)state;
    GrB_Matrix A = random_matrix(GrB_BOOL, N, N, N + N / 8, 1, 11);
    for (int t = 0; t < 3; t++) {
        OK(weft_set_threads(thread_counts[t]));
        assert_in_range(check_visits(A, GrB_BOOL, GxB_ANY_PAIR_BOOL, false), 3, 20);
        assert_in_range(check_visits(A, GrB_INT32, GxB_ANY_SECONDI_INT32, true), 3, 20);
        assert_int_equal(check_visits(A, GrB_INT64, GrB_PLUS_TIMES_SEMIRING_INT64, false), 0);
    }
    GrB_free(&A);
}

/* Notes the kernels of visits that needed no further call. */
static void note_fused(const weft_trace_event *event, void *context) {
    const char **kernel = context;
    *kernel = strcmp(event->operation, "weft_vxm_visit") == 0 ? event->kernel : "";
}

/* A search with a q of GrB_BOOL. Returns a bit for each of the listed kernels that ran fused. */
static int check_pattern_visits(GrB_Matrix A, GrB_Type type, GrB_Semiring semiring,
                                const char *const kernels[3]) {
    GrB_Vector q, visited, frontier, before, copy, want, news;
    GrB_Vector *all[] = {&q, &want, &visited, &news, &copy};
    int fused = 0;
    for (int k = 0; k < 5; k++)
        OK(GrB_Vector_new(all[k], k < 2 ? GrB_BOOL : type, N));
    OK(GrB_Vector_setElement_BOOL(q, true, 0));
    OK(GrB_Vector_setElement_INT32(visited, 0, 0));
    for (int level = 0; level < 12; level++) {
        const char *kernel = "";
        OK(GrB_Vector_dup(&frontier, q));
        OK(GrB_Vector_new(&before, type, N));
        OK(GrB_apply(before, NULL, NULL, GrB_PLUS_INT64, visited, 0, NULL)); /* shares only the pattern */
        OK(weft_set_trace(note_fused, &kernel));
        OK(weft_vxm_visit(q, visited, semiring, q, A));
        OK(weft_set_trace(NULL, NULL));
        for (int k = 0; k < 3; k++)
            fused |= (strncmp(kernel, kernels[k], strlen(kernels[k])) == 0) << k;
        OK(GrB_vxm(want, before, NULL, GxB_ANY_PAIR_BOOL, frontier, A, GrB_DESC_RSC));
        assert_same_vectors(q, want);
        OK(GrB_assign(copy, q, NULL, visited, GrB_ALL, N, GrB_DESC_RSC));
        assert_same_vectors(copy, before);
        OK(GrB_assign(news, q, NULL, visited, GrB_ALL, N, GrB_DESC_RS));
        OK(GrB_apply(want, NULL, NULL, GxB_ONE_BOOL, news, NULL));
        assert_same_vectors(q, want);
        if (semiring == GrB_PLUS_TIMES_SEMIRING_INT64) {
            OK(GrB_vxm(copy, before, NULL, semiring, frontier, A, GrB_DESC_RSC));
            assert_same_vectors(news, copy);
        } else {
            assert_parents(news, frontier, A);
        }
        GrB_free(&before);
        GrB_free(&frontier);
    }
    for (int k = 0; k < 5; k++)
        GrB_free(all[k]);
    return fused;
}

static void a_visit_may_keep_only_the_pattern(void **state) {
    (void)state;
    const char *const kernels[] = {"push visit", "push first hit to bitmap", "pull"};
    GrB_Matrix A = random_matrix(GrB_BOOL, N, N, 6 * N, 1, 12);
    OK(weft_matrix_prepare(A));
    for (int t = 0; t < 3; t++) {
        OK(weft_set_threads(thread_counts[t]));
        assert_int_equal(check_pattern_visits(A, GrB_INT32, GxB_ANY_SECONDI_INT32, kernels), 7);
        assert_int_equal(check_pattern_visits(A, GrB_INT64, GxB_ANY_SECONDI_INT64, kernels), 7);
        assert_int_equal(check_pattern_visits(A, GrB_INT64, GrB_PLUS_TIMES_SEMIRING_INT64, kernels), 4);
    }
    GrB_free(&A);
}

static GrB_Vector sharer;
static int allocations_until_free;

static void *allocate_and_free_sharer(size_t bytes) {
    if (allocations_until_free-- == 0) GrB_free(&sharer);
    return malloc(bytes);
}

static void spoil_and_release(void *block) {
    explicit_bzero(block, malloc_usable_size(block));
    free(block);
}

/* Another thread may at any moment free a vector that shares the visited one's bits. */
static void a_visit_holds_the_bits_that_it_reads(void **state) {
    (void)state;
    uint64_t seed = 14;
    GrB_Matrix A = random_matrix(GrB_BOOL, N, N, 4 * N, 1, 13);
    GrB_Vector u = random_vector(GrB_BOOL, N, N / 32, 2, &seed), q, want;
    GrB_Vector all = random_vector(GrB_INT32, N, N + 1, 4, &seed);
    OK(GrB_Vector_new(&q, GrB_BOOL, N));
    OK(GrB_Vector_new(&want, GrB_BOOL, N));
    OK(weft_set_threads(1));
    for (int k = 0; k < 16; k++) {
        GrB_Vector visited;
        OK(GrB_Vector_new(&visited, GrB_INT32, N));
        OK(GrB_Vector_new(&sharer, GrB_INT32, N));
        OK(GrB_select(visited, NULL, NULL, GrB_VALUEEQ_INT32, all, 0, NULL));
        OK(GrB_vxm(want, visited, NULL, GxB_ANY_PAIR_BOOL, u, A, GrB_DESC_RSC));
        OK(GrB_apply(sharer, NULL, NULL, GrB_AINV_INT32, visited, NULL));
        OK(weft_matrix_forget(A));
        watch_kernels("weft_vxm_visit");
        allocations_until_free = k;
        wf_memory_use(allocate_and_free_sharer, spoil_and_release);
        GrB_Info info = weft_vxm_visit(q, visited, GxB_ANY_SECONDI_INT32, u, A);
        wf_memory_use(NULL, NULL);
        OK(info);
        assert_string_equal(watched_kernel(), "push first hit to bitmap");
        assert_same_vectors(q, want);
        GrB_free(&sharer);
        GrB_free(&visited);
    }
    GrB_free(&all);
    GrB_free(&want);
    GrB_free(&q);
    GrB_free(&u);
    GrB_free(&A);
}

/* Room for every position would take 320 MB, for 90,000 entries. */
static void a_visit_keeps_a_long_vector_as_a_list(void **state) {
    (void)state;
    const GrB_Index n = 40000000;
    GrB_Matrix A = random_matrix(GrB_BOOL, 16, n, 1440000, 1, 15);
    GrB_Vector u, q, visited;
    OK(GrB_Vector_new(&u, GrB_BOOL, 16));
    OK(GrB_Vector_new(&q, GrB_BOOL, n));
    OK(GrB_Vector_new(&visited, GrB_INT64, n));
    OK(GrB_Vector_setElement_BOOL(u, true, 0));
    OK(GrB_Vector_setElement_INT64(visited, 0, 0));
    OK(weft_vxm_visit(q, visited, GxB_ANY_SECONDI_INT64, u, A));
    assert_in_range(entries_of(visited), 80000, 100000);
    assert_int_equal(WF_OBJECT(visited)->store->layout, WF_CSR);
    GrB_free(&visited);
    GrB_free(&q);
    GrB_free(&u);
    GrB_free(&A);
}

static void betweenness_is_the_same_on_any_threads(void **state) {
    (void)state;
    const GrB_Index sources[] = {SOURCE, 0, N - 1, SOURCE + 7, 3 * SIDE, SOURCE, N / 3};
    GrB_Matrix A = ragged_grid(GrB_BOOL, SIDE);
    GrB_Vector c[3], above;
    OK(GrB_Vector_new(&above, GrB_FP64, N));
    OK(weft_set_trace(NULL, NULL));
    for (int t = 0; t < 3; t++) {
        OK(weft_set_threads(thread_counts[t]));
        OK(weft_betweenness(&c[t], A, sources, sizeof sources / sizeof *sources));
        for (int k = 0; k < 2; k++) { /* the direction of a step, and so its rounding, may vary */
            OK(GrB_apply(above, NULL, NULL, GrB_TIMES_FP64, c[k ? t : 0], 1 + 1e-9, NULL));
            OK(GrB_apply(above, NULL, NULL, GrB_PLUS_FP64, above, 1e-9, NULL));
            assert_true(is_at_most(c[k ? 0 : t], above));
        }
    }
    for (int t = 0; t < 3; t++)
        GrB_free(&c[t]);
    GrB_free(&above);
    GrB_free(&A);
}

int run_search_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(following_reaches_the_same_distances_in_fewer_calls),
        cmocka_unit_test(a_negative_cycle_among_many_vertices_is_refused_at_once),
        cmocka_unit_test(following_stops_at_the_limit_and_on_a_negative_cycle),
        cmocka_unit_test(a_screen_stops_no_term_that_would_win),
        cmocka_unit_test(a_result_that_shares_the_bound_keeps_its_values),
        cmocka_unit_test(crowded_steps_find_the_distances),
        cmocka_unit_test(a_relaxation_fails_cleanly_or_finishes_without_memory),
        cmocka_unit_test(reaching_finds_what_a_search_by_levels_does),
        cmocka_unit_test(visiting_is_its_standard_calls),
        cmocka_unit_test(a_visit_may_keep_only_the_pattern),
        cmocka_unit_test(a_visit_holds_the_bits_that_it_reads),
        cmocka_unit_test(a_visit_keeps_a_long_vector_as_a_list),
        cmocka_unit_test(betweenness_is_the_same_on_any_threads)};
    return cmocka_run_group_tests_name("searches", tests, use_fine_grain, restore_grain_and_trace);
}
