#include "tests/algorithms/support.h"

/* A graph and a pattern, with labels that are 0 where there is none. */
typedef struct {
    const table *g, *pattern;
    const int *label, *pattern_label;
    uint64_t listed;
} problem;

static bool fits(const problem *p, const GrB_Index *image, int k, bool same_labels) {
    int wanted = p->pattern_label[k];
    if ((wanted || same_labels) && p->label[image[k]] != wanted) return false;
    EACH (j, k)
        if (image[j] == image[k] || (joined(p->pattern, j, k) && !joined(p->g, image[j], image[k])))
            return false;
    return true;
}

static uint64_t count_maps(const problem *p, GrB_Index *image, int k, bool same_labels) {
    uint64_t count = k == p->pattern->n;
    for (image[k] = 0; k < p->pattern->n && image[k] < (GrB_Index)p->g->n; image[k]++)
        if (fits(p, image, k, same_labels)) count += count_maps(p, image, k + 1, same_labels);
    return count;
}

/* Each occurrence is the image of as many maps as the pattern has symmetries. */
static uint64_t plain_matches(const problem *p) {
    GrB_Index image[WEFT_MAX_JOIN + 1];
    problem onto_itself = {p->pattern, p->pattern, p->pattern_label, p->pattern_label, 0};
    uint64_t symmetries = count_maps(&onto_itself, image, 0, true);
    return symmetries ? count_maps(p, image, 0, false) / symmetries : 0;
}

static GrB_Info verify_occurrences(const weft_tuples *tuples, void *context) {
    problem *p = context;
    assert_int_equal(tuples->width, p->pattern->n);
    for (uint64_t t = 0; t < tuples->count; t++, p->listed++)
        EACH (k, tuples->width)
            assert_true(fits(p, tuples->indices + t * tuples->width, k, false));
    return GrB_SUCCESS;
}

static GrB_Vector labels_of(const int *label, int n) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, GrB_INT32, n));
    EACH (i, n)
        if (label[i]) OK(GrB_Vector_setElement(v, label[i], i));
    return v;
}

static void check_pattern(const table *g, GrB_Matrix A, int size, const char *edges,
                          const int *pattern_label) {
    static const int no_labels[WEFT_MAX_JOIN];
    static table pattern;
    int label[MAX_N] = {0};
    uint64_t counted, listed;
    parse_table(&pattern, size, edges);
    EACH (v, g->n)
        label[v] = v % 3;
    problem p = {g, &pattern, label, pattern_label ? pattern_label : no_labels, 0};
    GrB_Matrix Pattern = matrix_of(&pattern, GrB_BOOL);
    weft_match_options options = {.context = &p};
    if (pattern_label) {
        options.labels = labels_of(label, g->n);
        options.pattern_labels = labels_of(pattern_label, size);
    }
    OK(weft_match(&counted, A, Pattern, &options));
    expect_near((double)counted, (double)plain_matches(&p), 0);
    options.sink = verify_occurrences;
    OK(weft_match(&listed, A, Pattern, &options));
    assert_int_equal(listed, counted);
    assert_int_equal(p.listed, counted);
    GrB_free(&Pattern);
    GrB_free(&options.labels);
    GrB_free(&options.pattern_labels);
}

static void check_small_patterns(const table *g, GrB_Matrix A) {
    check_pattern(g, A, 1, "", NULL);
    check_pattern(g, A, 1, "", (int[]){2});
    check_pattern(g, A, 2, "0 1", NULL);
    check_pattern(g, A, 3, "0 1 / 1 2", (int[]){1, 0, 2});
    check_pattern(g, A, 4, "0 1 / 1 2 / 2 3 / 3 0", NULL);
    check_pattern(g, A, 4, "0 1 / 1 2 / 2 0 / 2 3 / 3 3", (int[]){1, 1, 0, 0});
    check_pattern(g, A, 4, "0 1 / 0 2 / 0 3 / 1 2 / 1 3 / 2 3", NULL);
    check_pattern(g, A, 4, "0 1 / 1 2 / 2 3 / 3 0 / 1 3", NULL);
    check_pattern(g, A, 4, "0 1 / 1 2 / 2 3 / 3 0", (int[]){1, 0, 0, 0});
    check_pattern(g, A, 5, "0 1 / 0 2 / 0 3 / 0 4 / 1 2 / 1 3 / 1 4 / 2 3 / 2 4 / 3 4", NULL);
}

static void small_patterns(void **state) {
    (void)state;
    for_each_graph(check_small_patterns);
}

static void large_patterns_in_small_chunks(void **state) {
    (void)state;
    static table g;
    random_table(&g, 11, 11, 30, 5);
    GrB_Matrix A = matrix_of(&g, GrB_FP64);
    OK(weft_set_memory(256 << 10));
    check_pattern(&g, A, 5, "0 1 / 0 2 / 0 3 / 0 4", NULL);
    check_pattern(&g, A, 6, "0 3 / 0 4 / 0 5 / 1 3 / 1 4 / 1 5 / 2 3 / 2 4 / 2 5", NULL);
    check_pattern(&g, A, 7, "0 1 / 1 2 / 2 3 / 3 4 / 4 5 / 5 6", (int[]){1, 0, 0, 2, 0, 0, 1});
    check_pattern(&g, A, 8, "0 1 / 1 2 / 2 3 / 3 4 / 4 5 / 5 6 / 6 7 / 7 0", NULL);
    check_pattern(&g, A, 8, "0 1 / 1 2 / 2 3 / 3 0 / 4 5 / 5 6 / 6 7 / 7 4 / 0 4 / 1 5 / 2 6 / 3 7", NULL);
    GrB_free(&A);
}

typedef struct {
    const table *a, *b;
    uint64_t count, last, stop_at;
    double progress;
} walk;

static bool is_joined(const walk *w, GrB_Index x, GrB_Index y, GrB_Index z) {
    return has(w->a, x, y) && has(w->b, y, z) && has(w->a, x, z) && z < x && z != y && y % 3 > 0;
}

static GrB_Info verify_order(const weft_tuples *tuples, void *context) {
    walk *w = context;
    assert_true(tuples->progress >= w->progress - 1e-9 && tuples->progress <= 1 + 1e-9);
    w->progress = tuples->progress;
    for (const GrB_Index *t = tuples->indices; t < tuples->indices + 3 * tuples->count; t += 3, w->count++) {
        uint64_t key = (t[0] * MAX_N + t[1]) * MAX_N + t[2];
        assert_true(key > w->last && is_joined(w, t[0], t[1], t[2]));
        w->last = key;
    }
    return w->count >= w->stop_at ? WEFT_STOP : GrB_SUCCESS;
}

static void join_is_ordered_and_can_stop(void **state) {
    (void)state;
    static table a, b;
    int label[MAX_N];
    uint64_t expected = 0, count;
    random_table(&a, 40, 40, 70, 1);
    random_table(&b, 40, 40, 10, 2);
    walk w = {&a, &b, .stop_at = UINT64_MAX};
    EACH (x, 40) {
        label[x] = x % 3;
        EACH (y, 40)
            EACH (z, 40)
                expected += is_joined(&w, x, y, z);
    }
    GrB_Matrix A = matrix_of(&a, GrB_FP64), B = matrix_of(&b, GrB_INT8);
    weft_join_step steps[] = {{.below = 0},
                              {.link = {A}, .domain = labels_of(label, 40)},
                              {.link = {A, B}, .below = 1, .differs = 2}};
    for (uint64_t memory = 4096; memory < 1 << 30; memory <<= 12) { /* the first is short of one row */
        w = (walk){&a, &b, .stop_at = UINT64_MAX};
        OK(weft_set_memory(memory));
        OK(weft_join(&count, verify_order, &w, steps, 3));
        assert_int_equal(count, expected);
        assert_int_equal(w.count, expected);
    }
    w = (walk){&a, &b, .stop_at = 10};
    OK(weft_set_memory(4096));
    assert_int_equal(weft_join(&count, verify_order, &w, steps, 3), WEFT_STOP);
    assert_int_equal(count, w.count);
    assert_in_range(count, 10, expected / 2);
    assert_int_equal(weft_join(&count, NULL, NULL, steps + 1, 2), GrB_INVALID_VALUE);
    assert_int_equal(weft_join(&count, NULL, NULL, steps, 1), GrB_INVALID_VALUE);
    assert_int_equal(weft_join(&count, NULL, NULL, steps, 9), GrB_INVALID_VALUE);
    OK(GrB_Matrix_resize(B, 40, 41));
    assert_int_equal(weft_join(&count, NULL, NULL, steps, 3), GrB_DIMENSION_MISMATCH);
    if (strcmp(weft_get_backend(), "cpu") == 0) allow_host_products(); /* it needs none */
    GrB_free(&A);
    GrB_free(&B);
    GrB_free(&steps[1].domain);
}

/* Counts take short cuts that listings do not. The matrix is not triangular, has loops, and its rows span
 * words. */
static GrB_Info ignore_tuples(const weft_tuples *tuples, void *context) {
    (void)tuples, (void)context;
    return GrB_SUCCESS;
}

static void a_count_equals_its_listing(void **state) {
    (void)state;
    static table a;
    uint64_t counted, listed;
    only_on_cpu();
    allow_host_products();
    random_table(&a, MAX_N, MAX_N, 15, 1);
    EACH (v, MAX_N)
        a.at[70][v] = a.at[v][90] = 1;
    GrB_Matrix A = matrix_of(&a, GrB_BOOL);
    const weft_join_step clique[] = {
        {.below = 0}, {.link = {A}}, {.link = {A, A}}, {.link = {A, A, A}}, {.link = {A, A, A, A}}};
    const weft_join_step trail[] = {{.below = 0},
                                    {.link = {A}},
                                    {.link = {NULL, A}},
                                    {.link = {NULL, NULL, A}, .below = 2, .differs = 5}};
    EACH (k, 3) {
        OK(weft_join(&counted, NULL, NULL, k < 2 ? clique : trail, 4 + k % 2));
        OK(weft_join(&listed, ignore_tuples, NULL, k < 2 ? clique : trail, 4 + k % 2));
        assert_true(counted == listed && counted > 0);
    }
    GrB_free(&A);
}

const struct CMUnitTest match_tests[] = {cmocka_unit_test(a_count_equals_its_listing),
                                         cmocka_unit_test(small_patterns),
                                         cmocka_unit_test(large_patterns_in_small_chunks),
                                         cmocka_unit_test(join_is_ordered_and_can_stop),
                                         {0}};
