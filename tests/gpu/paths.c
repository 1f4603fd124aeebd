/* weft_vxm_relax_all, on the CPU and on the device, against sweeps over the edges. */
#include "tests/gpu/support.h"

#include <math.h>

enum { N = 300, EDGES = 1500, FAR = 1000000 };

typedef struct {
    GrB_Index from[EDGES], to[EDGES];
    double weight[EDGES];
} edge_list;

/* Heights make some weights negative, but no cycle. */
static void draw_edges(edge_list *e, int64_t height, uint64_t seed) {
    for (int p = 0; p < EDGES; p++) {
        e->from[p] = next_random(&seed) % N;
        e->to[p] = next_random(&seed) % N;
        int64_t fall = (int64_t)(e->from[p] % 7) - (int64_t)(e->to[p] % 7);
        e->weight[p] = (double)((int64_t)(next_random(&seed) % 50) + height * fall);
    }
}

/* It starts from vertices 0 and 1. Every tenth vertex has no entry, and so is never entered. */
static void sweep(double *d, const edge_list *e, double sign) {
    for (int i = 0; i < N; i++)
        d[i] = i < 2 ? 3 * i : i % 10 == 9 ? NAN : FAR;
    for (int round = 0; round < N; round++)
        for (int p = 0; p < EDGES; p++)
            if (d[e->from[p]] < FAR && d[e->from[p]] + e->weight[p] < d[e->to[p]])
                d[e->to[p]] = d[e->from[p]] + e->weight[p];
    for (int i = 0; i < N; i++)
        d[i] *= sign;
}

/* With a sign of -1, all values are negated for a MAX monoid. */
static GrB_Info relax_all(double *got, const edge_list *e, GrB_Type type, GrB_Semiring semiring, double sign,
                          double delta) {
    GrB_Matrix A = NULL;
    GrB_Vector d = NULL, u = NULL;
    OK(GrB_Matrix_new(&A, type, N, N));
    OK(GrB_Matrix_build(A, e->from, e->to, e->weight, EDGES, GrB_MIN_FP64));
    OK(GrB_apply(A, NULL, NULL, GrB_TIMES_FP64, A, sign, NULL));
    OK(GrB_Vector_new(&d, type, N));
    OK(GrB_Vector_new(&u, type, N));
    for (int i = 0; i < N; i++) {
        if (i % 10 != 9) OK(GrB_Vector_setElement(d, sign * (i < 2 ? 3 * i : FAR), i));
        if (i < 2) OK(GrB_Vector_setElement(u, sign * 3 * i, i));
    }
    GrB_Info info = weft_vxm_relax_all(d, semiring, u, A, delta);
    for (int i = 0; i < N; i++) {
        got[i] = NAN;
        assert_int_equal(GrB_Vector_extractElement(&got[i], d, i), i % 10 == 9 ? GrB_NO_VALUE : GrB_SUCCESS);
    }
    GrB_free(&A);
    GrB_free(&d);
    GrB_free(&u);
    return info;
}

static void distances_are_those_of_plain_sweeps(void **state) {
    (void)state;
    static edge_list e;
    const struct {
        GrB_Type type;
        GrB_Semiring semiring;
        double sign;
    } kinds[] = {{GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, 1},
                 {GrB_INT32, GrB_MIN_PLUS_SEMIRING_INT32, 1},
                 {GrB_INT32, GrB_MAX_PLUS_SEMIRING_INT32, -1}};
    const double deltas[] = {0.5, 20, INFINITY};
    for (size_t k = 0; k < 8 * COUNT(kinds); k++) {
        bool on_device = k % 2, has_negatives = k / 2 % 2;
        double want[N], got[N], sign = kinds[k / 8].sign;
        draw_edges(&e, has_negatives ? 30 : 0, k / 2);
        sweep(want, &e, sign);
        (on_device ? on_gpu : on_cpu)();
        OK(relax_all(got, &e, kinds[k / 8].type, kinds[k / 8].semiring, sign, deltas[k / 2 % 3]));
        for (int i = 0; i < N; i++)
            assert_true(i % 10 == 9 || got[i] == want[i]);
        if (on_device) assert_all_on_gpu();
        if (on_device && !has_negatives) assert_int_equal(saw_kernel("push by buckets"), sign > 0);
    }
}

static void a_negative_cycle_is_refused_and_changes_nothing(void **state) {
    (void)state;
    static edge_list e;
    double got[N];
    draw_edges(&e, 0, 5);
    e.from[0] = e.to[1] = 0;
    e.from[1] = e.to[0] = 2;
    e.weight[0] = -100;
    for (int on_device = 0; on_device < 2; on_device++) {
        (on_device ? on_gpu : on_cpu)();
        assert_int_equal(relax_all(got, &e, GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, 1, 5), GrB_INVALID_VALUE);
        assert_non_null(strstr(weft_last_error(), "cycle"));
        assert_true(got[0] == 0 && got[2] == FAR);
    }
    draw_edges(&e, 0, 5);
    assert_int_equal(relax_all(got, &e, GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, 1, 0), GrB_INVALID_VALUE);
    assert_int_equal(relax_all(got, &e, GrB_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, 1, 1), GrB_DOMAIN_MISMATCH);
    assert_int_equal(weft_vxm_relax_all(NULL, GrB_MIN_PLUS_SEMIRING_FP64, NULL, NULL, 1), GrB_NULL_POINTER);
}

int test_paths(void) {
    const struct CMUnitTest tests[] = {GPU_TEST(distances_are_those_of_plain_sweeps),
                                       GPU_TEST(a_negative_cycle_is_refused_and_changes_nothing)};
    return cmocka_run_group_tests_name("paths", tests, NULL, NULL);
}
