#include "tests/core/support.h"

#include "base/settings.h"

void fail_with(const char *call, GrB_Info info) {
    fail_msg("%s gave %d: %s", call, (int)info, weft_last_error());
    abort();
}

void *must_allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    if (!block) fail_with("calloc", GrB_OUT_OF_MEMORY);
    return block;
}

uint64_t random_below(uint64_t *state, uint64_t n) {
    uint64_t x = *state += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return n ? (x ^ x >> 31) % n : x ^ x >> 31;
}

GrB_Matrix random_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, GrB_Index draws, double skew,
                         uint64_t seed) {
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, type, nrows, ncols));
    for (GrB_Index k = 0; k < draws; k++) {
        double share = pow((double)random_below(&seed, 1 << 30) / (1 << 30), skew);
        GrB_Index i = random_below(&seed, nrows), j = (GrB_Index)(share * (double)ncols);
        OK(GrB_Matrix_setElement_INT64(A, 1 + (int64_t)random_below(&seed, 9), i, j));
    }
    return A;
}

GrB_Vector random_vector(GrB_Type type, GrB_Index n, GrB_Index draws, uint64_t most, uint64_t *seed) {
    GrB_Vector v;
    OK(GrB_Vector_new(&v, type, n));
    if (draws > n) OK(GrB_Vector_assign_INT64(v, NULL, NULL, (int64_t)most / 2, GrB_ALL, n, NULL));
    for (GrB_Index k = 0; k < draws; k++)
        OK(GrB_Vector_setElement_INT64(v, (int64_t)random_below(seed, most), random_below(seed, n)));
    return v;
}

GrB_Matrix ragged_grid(GrB_Type type, GrB_Index side) {
    uint64_t seed = 1;
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, type, side * side, side * side));
    for (GrB_Index v = side; v < side * side; v++)
        for (int k = 0; k < 4; k++) {
            GrB_Index ends[2] = {v, v - (k < 2 ? 1 : side)};
            if (random_below(&seed, 4) > 0)
                OK(GrB_Matrix_setElement_UINT64(A, random_below(&seed, 10), ends[k % 2], ends[1 - k % 2]));
        }
    return A;
}

GrB_Index entries_of(GrB_Vector v) {
    GrB_Index count;
    OK(GrB_Vector_nvals(&count, v));
    return count;
}

int64_t *dense_copy(GrB_Matrix A) {
    GrB_Index nrows, ncols, n;
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_ncols(&ncols, A));
    OK(GrB_Matrix_nvals(&n, A));
    GrB_Index *tuples = must_allocate(3 * n, sizeof *tuples);
    int64_t *dense = must_allocate(nrows * ncols, sizeof *dense), *values = (int64_t *)tuples + 2 * n;
    OK(GrB_Matrix_extractTuples_INT64(tuples, tuples + n, values, &n, A));
    for (GrB_Index k = 0; k < n; k++)
        dense[tuples[k] * ncols + tuples[n + k]] = values[k];
    free(tuples);
    return dense;
}

void assert_same_vectors(GrB_Vector a, GrB_Vector b) {
    GrB_Index n, other;
    OK(GrB_Vector_nvals(&n, a));
    OK(GrB_Vector_nvals(&other, b));
    assert_int_equal(n, other);
    GrB_Index *indices = must_allocate(2 * n, sizeof *indices);
    double *values = must_allocate(2 * n, sizeof *values);
    OK(GrB_Vector_extractTuples_FP64(indices, values, &n, a));
    OK(GrB_Vector_extractTuples_FP64(indices + n, values + n, &n, b));
    assert_memory_equal(indices, indices + n, n * sizeof *indices);
    assert_memory_equal(values, values + n, n * sizeof *values);
    free(values);
    free(indices);
}

static const char *watched_operation, *last_kernel;

static void note_kernel(const weft_trace_event *event, void *context) {
    (void)context;
    if (strcmp(event->operation, watched_operation) == 0) last_kernel = event->kernel;
}

void watch_kernels(const char *operation) {
    watched_operation = operation;
    last_kernel = "none";
    OK(weft_set_trace(note_kernel, NULL));
}

const char *watched_kernel(void) {
    return last_kernel;
}

void assert_pulls_as_it_pushes(vector_product product, GrB_Type type, GrB_Semiring semiring, GrB_Matrix A,
                               GrB_Vector u) {
    GrB_Index n;
    GrB_Descriptor desc;
    GrB_Vector w[2];
    OK(product == MXV ? GrB_Matrix_nrows(&n, A) : GrB_Matrix_ncols(&n, A));
    OK(GrB_Descriptor_new(&desc));
    for (int pull = 0; pull < 2; pull++) {
        OK(weft_descriptor_set_direction(desc, pull ? WEFT_DIRECTION_PULL : WEFT_DIRECTION_PUSH));
        OK(GrB_Vector_new(&w[pull], type, n));
        watch_kernels(product == MXV ? "GrB_mxv" : "GrB_vxm");
        OK(product == MXV ? GrB_mxv(w[pull], NULL, NULL, semiring, A, u, desc)
                          : GrB_vxm(w[pull], NULL, NULL, semiring, u, A, desc));
    }
    assert_same_vectors(w[0], w[1]);
    GrB_free(&w[0]);
    GrB_free(&w[1]);
    GrB_free(&desc);
}

static int64_t usual_grain;

int use_fine_grain(void **state) {
    (void)state;
    usual_grain = wf_settings.grain;
    wf_settings.grain = 1024;
    return 0;
}

int restore_grain_and_trace(void **state) {
    (void)state;
    wf_settings.grain = usual_grain;
    OK(weft_set_trace(NULL, NULL));
    return 0;
}
