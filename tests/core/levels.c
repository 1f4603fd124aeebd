/* weft_vxm_visit_levels, against the single steps that define it. */
#include "tests/core/support.h"

#include "base/memory.h"

enum { SIDE = 200, N = SIDE * SIDE, SOURCE = N / 2 + SIDE / 2 };

typedef struct {
    GrB_Vector q, visited, passed;
} search;

static search start_search(GrB_Type type) {
    search s;
    OK(GrB_Vector_new(&s.q, GrB_BOOL, N));
    OK(GrB_Vector_new(&s.visited, type, N));
    OK(GrB_Vector_new(&s.passed, GrB_INT32, N));
    OK(GrB_Vector_setElement_BOOL(s.q, true, SOURCE));
    OK(GrB_Vector_setElement_INT32(s.visited, 0, SOURCE));
    return s;
}

static void end_search(search *s) {
    GrB_free(&s->q);
    GrB_free(&s->visited);
    GrB_free(&s->passed);
}

/* Makes steps until q is empty, but no more than `most`, and returns their number. */
static uint64_t step_singly(const search *s, uint64_t most, GrB_Semiring semiring, GrB_Matrix A) {
    uint64_t steps = 0;
    OK(GrB_Vector_clear(s->passed));
    while (steps < most && entries_of(s->q) > 0) {
        OK(weft_vxm_visit(s->q, s->visited, semiring, s->q, A));
        OK(GrB_Vector_assign_UINT64(s->passed, s->q, NULL, ++steps, GrB_ALL, N, GrB_DESC_S));
    }
    return steps;
}

static void assert_same_searches(const search *a, const search *b) {
    assert_same_vectors(a->q, b->q);
    assert_same_vectors(a->visited, b->visited);
    assert_same_vectors(a->passed, b->passed);
}

static void check_search(GrB_Matrix A, GrB_Type type, GrB_Semiring semiring, bool keeps_levels) {
    search got = start_search(type), want = start_search(type);
    uint64_t steps = 0;
    OK(weft_vxm_visit_levels(got.q, got.visited, keeps_levels ? got.passed : NULL, &steps, semiring, A));
    assert_int_equal(steps, step_singly(&want, N, semiring, A));
    assert_int_equal(entries_of(got.visited), entries_of(want.visited));
    if (!keeps_levels) OK(GrB_Vector_clear(want.passed));
    assert_same_searches(&got, &want);
    end_search(&got);
    end_search(&want);
}

static void levels_are_their_single_steps(void **state) {
    (void)state;
    GrB_Matrix grid = ragged_grid(GrB_BOOL, SIDE), widening = random_matrix(GrB_BOOL, N, N, 3 * N, 1, 3);
    for (int threads = 1; threads <= 5; threads += 2) {
        OK(weft_set_threads(threads));
        check_search(grid, GrB_BOOL, GxB_ANY_PAIR_BOOL, true);
        check_search(grid, GrB_INT64, GxB_ANY_PAIR_INT64, true);
        check_search(widening, GrB_BOOL, GxB_ANY_PAIR_BOOL, true);
    }
    check_search(grid, GrB_BOOL, GrB_LOR_LAND_SEMIRING_BOOL, true);
    check_search(grid, GrB_INT64, GxB_PLUS_PAIR_INT64, true);
    GrB_free(&grid);
    GrB_free(&widening);
}

/* Layers in which all vertices lead to all of the next, so that threads contend for each. The last one also
 * leads to all other vertices, which ends the narrow levels with that layer as its frontier. */
static GrB_Matrix contested_layers(void) {
    enum { WIDTH = 30, LAYERS = 100, LAST = WIDTH * (LAYERS - 1) };
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, GrB_BOOL, N, N));
    for (GrB_Index v = 0; v < N; v++) {
        if (v < WIDTH) OK(GrB_Matrix_setElement_BOOL(A, true, SOURCE, v));
        for (GrB_Index k = 0; v < LAST && k < WIDTH; k++)
            OK(GrB_Matrix_setElement_BOOL(A, true, v, v - v % WIDTH + WIDTH + k));
        if (v >= LAST + WIDTH) OK(GrB_Matrix_setElement_BOOL(A, true, LAST + v % WIDTH, v));
    }
    return A;
}

static void threads_of_a_long_search_claim_each_vertex_once(void **state) {
    (void)state;
    GrB_Matrix graphs[] = {ragged_grid(GrB_BOOL, SIDE), contested_layers()};
    int flagged = 0;
    for (int k = 0; k < 10; k++) {
        int threads = 1 + k / 2;
        OK(weft_set_threads(threads));
        watch_kernels("weft_vxm_visit_levels");
        check_search(graphs[k % 2], GrB_INT32, GxB_ANY_PAIR_INT32, false);
        flagged += strcmp(watched_kernel(), "push visit by levels and flags") == 0;
        check_search(graphs[k % 2], GrB_INT64, GxB_ANY_PAIR_INT64, false);
        check_search(graphs[k % 2], GrB_INT16, GxB_ANY_PAIR_INT16, false);
    }
    assert_true(flagged > 0);
    GrB_free(&graphs[0]);
    GrB_free(&graphs[1]);
}

/* Each vertex but the source has an edge from its parent, which is one level up. */
static void assert_tree(GrB_Vector parent, GrB_Vector level, GrB_Matrix A) {
    assert_int_equal(entries_of(parent), entries_of(level));
    for (GrB_Index v = 0; v < N; v++) {
        GrB_Index above, depths[2];
        if (v == SOURCE || GrB_Vector_extractElement(&above, parent, v) == GrB_NO_VALUE) continue;
        OK(GrB_Matrix_extractElement(&(bool){false}, A, above, v));
        OK(GrB_Vector_extractElement(&depths[0], level, above));
        OK(GrB_Vector_extractElement(&depths[1], level, v));
        assert_int_equal(depths[0] + 1, depths[1]);
    }
}

static void a_deep_search_finds_levels_and_parents(void **state) {
    (void)state;
    GrB_Matrix A = ragged_grid(GrB_BOOL, SIDE);
    GrB_Vector want, level, parent;
    uint64_t deepest, depth;
    OK(weft_bfs(&want, NULL, A, SOURCE, &(weft_bfs_options){.direction = WEFT_DIRECTION_PUSH}));
    OK(GrB_reduce(&deepest, NULL, GrB_MAX_MONOID_UINT64, want, NULL));
    for (int threads = 1; threads <= 5; threads += 2) {
        OK(weft_set_threads(threads));
        watch_kernels("weft_vxm_visit_levels");
        OK(weft_bfs_depth(&depth, &level, &parent, A, SOURCE, NULL));
        assert_string_equal(watched_kernel(), "push visit by levels");
        assert_int_equal(depth, deepest);
        assert_same_vectors(level, want);
        assert_tree(parent, want, A);
        search wide = start_search(GrB_INT64);
        OK(weft_vxm_visit_levels(wide.q, wide.visited, NULL, &depth, GxB_ANY_SECONDI_INT64, A));
        assert_tree(wide.visited, want, A);
        end_search(&wide);
        GrB_free(&level);
        GrB_free(&parent);
    }
    GrB_free(&want);
    GrB_free(&A);
}

static void a_failed_call_changes_nothing(void **state) {
    (void)state;
    GrB_Matrix A = ragged_grid(GrB_BOOL, SIDE);
    search got = start_search(GrB_BOOL), want = start_search(GrB_BOOL);
    uint64_t steps = 0;
    step_singly(&got, 30, GxB_ANY_PAIR_BOOL, A);
    step_singly(&want, 30, GxB_ANY_PAIR_BOOL, A);
    for (int64_t successes = 0;; successes++) {
        wf_memory_fail_after(successes);
        GrB_Info info = weft_vxm_visit_levels(got.q, got.visited, got.passed, &steps, GxB_ANY_PAIR_BOOL, A);
        wf_memory_fail_after(-1);
        if (info == GrB_SUCCESS) break;
        assert_true(info == GrB_OUT_OF_MEMORY && steps == 0);
        assert_same_searches(&got, &want);
    }
    assert_int_equal(steps, step_singly(&want, N, GxB_ANY_PAIR_BOOL, A));
    assert_same_searches(&got, &want);
    end_search(&got);
    end_search(&want);
    GrB_free(&A);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    const GrB_Semiring step = GxB_ANY_SECONDI_INT32;
    GrB_Matrix A = ragged_grid(GrB_BOOL, SIDE);
    search s = start_search(GrB_INT32);
    uint64_t steps;
    assert_int_equal(weft_vxm_visit_levels(NULL, s.visited, NULL, &steps, step, A), GrB_NULL_POINTER);
    assert_int_equal(weft_vxm_visit_levels(s.q, NULL, s.passed, &steps, step, A), GrB_NULL_POINTER);
    assert_int_equal(weft_vxm_visit_levels(s.q, s.visited, NULL, NULL, step, A), GrB_NULL_POINTER);
    assert_int_equal(weft_vxm_visit_levels(s.passed, s.visited, NULL, &steps, step, A), GrB_DOMAIN_MISMATCH);
    assert_int_equal(weft_vxm_visit_levels(s.q, s.visited, s.q, &steps, step, A), GrB_DOMAIN_MISMATCH);
    assert_int_equal(weft_vxm_visit_levels(s.q, s.visited, s.visited, &steps, step, A), GrB_INVALID_VALUE);
    OK(GrB_Vector_resize(s.passed, N + 1));
    assert_int_equal(weft_vxm_visit_levels(s.q, s.visited, s.passed, &steps, step, A),
                     GrB_DIMENSION_MISMATCH);
    assert_int_equal(weft_bfs_depth(NULL, NULL, NULL, A, 0, NULL), GrB_NULL_POINTER);
    end_search(&s);
    GrB_free(&A);
}

int run_level_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(levels_are_their_single_steps),
                                       cmocka_unit_test(threads_of_a_long_search_claim_each_vertex_once),
                                       cmocka_unit_test(a_deep_search_finds_levels_and_parents),
                                       cmocka_unit_test(a_failed_call_changes_nothing),
                                       cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests_name("levels", tests, use_fine_grain, restore_grain_and_trace);
}
