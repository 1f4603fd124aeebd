/* Repeated pulls of banded matrices, and of vectors that lack only what no entry meets, against pushes. */
#include "tests/core/support.h"

#include "backends/cpu/tuning.h"

#include <math.h>

/* A few diagonals with gaps, some empty rows, and here and there an entry that lies far off. */
static GrB_Matrix banded_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, bool equal, uint64_t seed) {
    static const int offsets[] = {-40, -1, 0, 1, 40};
    GrB_Matrix A;
    OK(GrB_Matrix_new(&A, type, nrows, ncols));
    for (GrB_Index i = 0; i < nrows; i++) {
        for (int k = 0; k < 5 && i % 97 != 5; k++) {
            GrB_Index j = i + (GrB_Index)offsets[k];
            if (j < ncols && j % 53 != 7 && random_below(&seed, 12) > 0)
                OK(GrB_Matrix_setElement_UINT64(A, equal ? 2 : 1 + random_below(&seed, 9), i, j));
        }
        for (int k = 0; k < 9 && i % 301 == 0; k++)
            OK(GrB_Matrix_setElement_UINT64(A, 2, i, 53 * random_below(&seed, ncols / 53)));
    }
    return A;
}

static void check_products(GrB_Type type, GrB_Semiring semiring, GrB_BinaryOp accum, bool equal,
                           uint64_t seed) {
    GrB_Index nrows = 3000 + random_below(&seed, 200), ncols = 3000 + random_below(&seed, 200);
    GrB_Matrix A = banded_matrix(type, nrows, ncols, equal, seed);
    GrB_Vector u = random_vector(type, ncols, ncols + 1, 50, &seed), w[2];
    GrB_Descriptor forced[2];
    for (GrB_Index j = 7; j < ncols; j += 53) { /* no entry is in these columns */
        OK(GrB_Vector_setElement_FP64(u, INFINITY, j));
        if (seed % 2) OK(GrB_Vector_removeElement(u, j));
    }
    watch_kernels("GrB_mxv");
    for (int pull = 0; pull < 2; pull++) {
        OK(GrB_Descriptor_new(&forced[pull]));
        OK(weft_descriptor_set_direction(forced[pull], pull ? WEFT_DIRECTION_PULL : WEFT_DIRECTION_PUSH));
        w[pull] = random_vector(type, nrows, nrows + 1, 50, &(uint64_t){3});
        for (int round = 0; round < 4 * wf_cpu_tuning.banding_products + 1; round++)
            OK(GrB_mxv(w[pull], NULL, accum, semiring, A, u, forced[pull]));
    }
    assert_non_null(strstr(watched_kernel(), "by diagonals"));
    assert_same_vectors(w[0], w[1]);

    OK(GrB_Matrix_setElement_INT32(A, 5, 1000, 1000)); /* the copy goes with a write */
    OK(GrB_Vector_removeElement(u, 2001));             /* and this gap is one that entries meet */
    for (int pull = 0; pull < 2; pull++) {
        OK(GrB_mxv(w[pull], NULL, accum, semiring, A, u, forced[pull]));
        GrB_free(&forced[pull]);
    }
    assert_same_vectors(w[0], w[1]);
    GrB_free(&w[0]);
    GrB_free(&w[1]);
    GrB_free(&u);
    GrB_free(&A);
}

static void diagonals_give_the_same_sums(void **state) {
    (void)state;
    for (uint64_t k = 0; k < 6; k++) {
        OK(weft_set_threads(1 + (int)k % 3));
        bool accumulates = k % 2, equal = k % 3 == 2;
        check_products(GrB_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, accumulates ? GrB_PLUS_FP64 : NULL, equal, k);
        check_products(GrB_FP32, GrB_PLUS_TIMES_SEMIRING_FP32, accumulates ? GrB_MINUS_FP32 : NULL, equal,
                       k + 10);
        check_products(GrB_FP64, GrB_MIN_PLUS_SEMIRING_FP64, accumulates ? GrB_MIN_FP64 : NULL, equal,
                       k + 20);
        check_products(GrB_INT32, GrB_MIN_PLUS_SEMIRING_INT32, accumulates ? GrB_PLUS_INT32 : NULL, equal,
                       k + 30);
    }
}

int run_banded_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(diagonals_give_the_same_sums)};
    return cmocka_run_group_tests_name("banded", tests, use_fine_grain, restore_grain_and_trace);
}
