/* Small inputs of kinds that have broken other sparse libraries, and dimensions that dwarf the entries. */
#include "tests/api/support.h"

#define PLUS_TIMES GrB_PLUS_TIMES_SEMIRING_FP64
#define SQUARE "0,0=1 0,1=2 1,0=3 1,1=4"

static GrB_Matrix all_ones(GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    GrB_Matrix A = matrix(type, nrows, ncols, "");
    OK(GrB_assign(A, NULL, NULL, 1, GrB_ALL, nrows, GrB_ALL, ncols, NULL));
    return A;
}

static void expect_uniform(GrB_Matrix C, GrB_Index count, int64_t value) {
    GrB_Index nvals = 0;
    int64_t least = 0, greatest = 0;
    OK(GrB_Matrix_nvals(&nvals, C));
    OK(GrB_reduce(&least, NULL, GrB_MIN_MONOID_INT64, C, NULL));
    OK(GrB_reduce(&greatest, NULL, GrB_MAX_MONOID_INT64, C, NULL));
    assert_int_equal(nvals, count);
    assert_int_equal(least, value);
    assert_int_equal(greatest, value);
}

/* [x, y] as an index list, as a bitmap that has filled up, or as a full vector. */
static GrB_Vector in_layout(int layout, double x, double y) {
    GrB_Vector v = vector(GrB_FP64, 2, "");
    if (layout > 0) OK(GrB_assign(v, NULL, NULL, 0, GrB_ALL, 2, NULL));
    if (layout == 1) OK(GrB_Vector_removeElement(v, 0));
    OK(GrB_Vector_setElement(v, x, 0));
    OK(GrB_Vector_setElement(v, y, 1));
    return v;
}

TEST(accumulating_a_product_in_every_layout) {
    GrB_Matrix A = matrix(GrB_INT32, 2, 2, "0,1=2 1,0=8");
    for (int layouts = 0; layouts < 9; layouts++) {
        GrB_Vector v = in_layout(layouts / 3, 1, 1), w = in_layout(layouts % 3, 0.5, 0.25);
        OK(GrB_vxm(v, NULL, GrB_PLUS_FP64, PLUS_TIMES, w, A, NULL));
        HOLDS(v, "0=3 1=2");
    }
}

TEST(empty_operands_under_a_mask) {
    GrB_Vector mask = vector(GrB_BOOL, 64, ""), w = vector(GrB_FP64, 64, "");
    for (GrB_Index i = 0; i < 40; i++)
        OK(GrB_Vector_setElement(mask, true, i));
    OK(GrB_mxv(w, mask, NULL, PLUS_TIMES, matrix(GrB_FP64, 64, 64, ""), vector(GrB_FP64, 64, ""), NULL));
    HOLDS(w, "");
    GrB_Matrix C = matrix(GrB_FP64, 3, 2, "1,1=1");
    OK(GrB_mxm(C, NULL, NULL, PLUS_TIMES, matrix(GrB_FP64, 3, 0, ""), matrix(GrB_FP64, 0, 2, ""), NULL));
    HOLDS(C, "");
}

TEST(a_complemented_mask_with_an_empty_row) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, SQUARE), C = matrix(GrB_FP64, 2, 2, "");
    OK(GrB_mxm(C, matrix(GrB_BOOL, 2, 2, "0,0=1"), NULL, PLUS_TIMES, A, A, GrB_DESC_C));
    HOLDS(C, "0,1=10 1,0=15 1,1=22");
}

TEST(the_output_is_an_input) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, SQUARE), identity = matrix(GrB_BOOL, 2, 2, "0,0=1 1,1=1");
    OK(GrB_mxm(A, identity, NULL, PLUS_TIMES, A, A, NULL));
    HOLDS(A, "0,0=7 0,1=2 1,0=3 1,1=22");
    A = matrix(GrB_FP64, 2, 2, SQUARE);
    OK(GrB_mxm(A, identity, NULL, PLUS_TIMES, A, A, GrB_DESC_R));
    HOLDS(A, "0,0=7 1,1=22");
    A = matrix(GrB_FP64, 2, 2, "0,0=0 0,1=2 1,0=3 1,1=4");
    OK(GrB_mxm(A, A, GrB_PLUS_FP64, PLUS_TIMES, A, A, NULL));
    HOLDS(A, "0,0=0 0,1=10 1,0=15 1,1=26");
}

TEST(an_unsorted_result_is_reused) {
    GrB_Matrix C = matrix(GrB_FP64, 1, 3, "");
    OK(GrB_mxm(C, NULL, NULL, PLUS_TIMES, all_ones(GrB_FP64, 1, 2),
               matrix(GrB_FP64, 2, 3, "0,2=5 1,0=6 1,1=7"), NULL));
    OK(GrB_eWiseMult(C, NULL, NULL, GrB_TIMES_FP64, C, C, NULL));
    HOLDS(C, "0,0=36 0,1=49 0,2=25");
}

TEST(counters_are_wide) {
    GrB_Matrix A = all_ones(GrB_BOOL, 256, 2), C = matrix(GrB_INT64, 2, 2, "");
    OK(GrB_mxm(C, NULL, NULL, GxB_PLUS_PAIR_INT64, A, A, GrB_DESC_T0));
    expect_uniform(C, 4, 256);
}

TEST(two_to_the_32_products_are_counted) {
    GrB_Matrix A = all_ones(GrB_INT32, 4096, 1024);
    weft_product_cost cost = {0};
    OK(weft_mxm_cost(&cost, GrB_PLUS_TIMES_SEMIRING_INT32, A, A, GrB_DESC_T0));
    assert_int_equal(cost.products, (uint64_t)1 << 32);
}

TEST(two_to_the_32_products_are_formed) {
    if (!getenv("WEFT_TEST_SLOW")) {
        print_message("this takes seconds, and WEFT_TEST_SLOW is not set\n");
        skip();
    }
    GrB_Matrix A = all_ones(GrB_INT32, 4096, 1024), C = matrix(GrB_INT32, 1024, 1024, "");
    OK(GrB_mxm(C, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT32, A, A, GrB_DESC_T0));
    expect_uniform(C, 1 << 20, 4096);
}

TEST(workspace_follows_the_result_and_not_the_products) {
    GrB_Matrix A = all_ones(GrB_INT32, 512, 512);
    OK(weft_set_memory(64 << 20));
    OK(GrB_mxm(A, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT32, A, A, NULL));
    OK(weft_set_memory(0));
    expect_uniform(A, 512 * 512, 512);

    const GrB_Index n = 5000000;
    GrB_Vector ones = vector(GrB_INT32, n, "");
    GrB_Matrix identity = NULL;
    OK(GrB_assign(ones, NULL, NULL, 1, GrB_ALL, n, NULL));
    OK(GrB_Matrix_diag(&identity, ones, 0));
    OK(GrB_mxm(kept(identity), NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT32, identity, identity, NULL));
    expect_uniform(identity, n, 1);
    OK(GrB_select(identity, NULL, NULL, GrB_OFFDIAG, identity, 0, NULL));
    HOLDS(identity, "");
}

TEST(operators_see_true_indices_on_huge_dimensions) {
    GrB_Matrix A = matrix(GrB_INT64, HUGE_SIZE, HUGE_SIZE, "5,70000000000=1 70000000000,9=1");
    GrB_Matrix C = matrix(GrB_INT64, HUGE_SIZE, HUGE_SIZE, "");
    GrB_Vector u = vector(GrB_INT64, HUGE_SIZE, "70000000000=1"), w = vector(GrB_INT64, HUGE_SIZE, "");
    OK(GrB_mxm(C, NULL, NULL, GxB_MIN_SECONDI_INT64, A, A, NULL));
    HOLDS(C, "5,9=70000000000");
    OK(GrB_apply(C, NULL, NULL, GrB_DIAGINDEX_INT64, A, 0, NULL));
    HOLDS(C, "5,70000000000=69999999995 70000000000,9=-69999999991");
    OK(GrB_mxv(w, NULL, NULL, GxB_MIN_FIRSTI_INT64, A, u, NULL));
    HOLDS(w, "5=5");
    OK(GrB_vxm(w, NULL, NULL, GxB_MIN_SECONDJ_INT64, u, A, NULL));
    HOLDS(w, "9=9");
    OK(GrB_apply(w, NULL, NULL, GrB_ROWINDEX_INT64, u, 1, NULL));
    HOLDS(w, "70000000000=70000000001");
}

TEST(a_constant_fills_huge_dimensions_only_where_it_can) {
    GrB_Matrix C = matrix(GrB_FP64, HUGE_SIZE, HUGE_SIZE, "1,1=1");
    GrB_Matrix M = matrix(GrB_BOOL, HUGE_SIZE, HUGE_SIZE, "3,70000000000=1 4,4=1");
    OK(GrB_assign(C, M, NULL, 7, LIST(3), GrB_ALL, HUGE_SIZE, NULL));
    OK(GrB_assign(C, NULL, NULL, 8, NULL, 0, GrB_ALL, HUGE_SIZE, NULL));
    EXPECT(GrB_OUT_OF_MEMORY, GrB_assign(C, M, NULL, 7, LIST(3), GrB_ALL, HUGE_SIZE, GrB_DESC_C));
    EXPECT(GrB_OUT_OF_MEMORY, GrB_assign(C, NULL, NULL, 7, GrB_ALL, HUGE_SIZE, GrB_ALL, HUGE_SIZE, NULL));
    HOLDS(C, "1,1=1 3,70000000000=7");
    C = matrix(GrB_FP64, HUGE_SIZE, 2, "");
    OK(GrB_assign(C, NULL, NULL, 7, LIST(70000000000), GrB_ALL, 2, NULL));
    HOLDS(C, "70000000000,0=7 70000000000,1=7");
    C = matrix(GrB_FP64, 1 << 30, 1 << 30, "");
    EXPECT(GrB_OUT_OF_MEMORY, GrB_assign(C, NULL, NULL, 7, GrB_ALL, 1, GrB_ALL, 1, NULL));
}

TEST(a_kronecker_product_outgrows_its_inputs) {
    GrB_Matrix A = matrix(GrB_FP64, 100000, 100000, "1,2=2 99999,0=3"),
               B = matrix(GrB_FP64, 100000, 100000, "4,5=10");
    GrB_Matrix C = matrix(GrB_FP64, 10000000000, 10000000000, "7,7=1 100005,200004=0.5");
    OK(GrB_kronecker(C, NULL, GrB_PLUS_FP64, GrB_TIMES_FP64, A, B, GrB_DESC_T1));
    HOLDS(C, "7,7=1 100005,200004=20.5 9999900005,4=30");
}

TEST(vectors_of_indices_on_huge_dimensions) {
    GrB_Vector u = vector(GrB_FP64, HUGE_SIZE, "3=9 70000000000=1 80000000000=5"),
               p = vector(GrB_UINT64, HUGE_SIZE, "9=9");
    OK(weft_vector_argsort(p, u, false));
    HOLDS(p, "0=70000000000 1=80000000000 2=3");
    GrB_Vector w = vector(GrB_FP64, HUGE_SIZE, "");
    OK(weft_gather(w, u, p));
    HOLDS(w, "0=1 1=5 2=9");
    OK(weft_scatter_reduce(u, GrB_PLUS_FP64, w, p));
    HOLDS(u, "3=18 70000000000=2 80000000000=10");
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, weft_gather(w, u, vector(GrB_INT64, HUGE_SIZE, "4=-1")));
    EXPECT(GrB_DOMAIN_MISMATCH, weft_gather(w, u, u));
    GrB_Matrix A = matrix(GrB_FP64, HUGE_SIZE, HUGE_SIZE, "");
    EXPECT(GrB_INVALID_VALUE, weft_permute_select(A, NULL, A, p, 0));
}

int test_cases(void) {
    const struct CMUnitTest tests[] = {
        CASE(accumulating_a_product_in_every_layout),
        CASE(empty_operands_under_a_mask),
        CASE(a_complemented_mask_with_an_empty_row),
        CASE(the_output_is_an_input),
        CASE(an_unsorted_result_is_reused),
        CASE(counters_are_wide),
        CASE(two_to_the_32_products_are_counted),
        CASE(two_to_the_32_products_are_formed),
        CASE(workspace_follows_the_result_and_not_the_products),
        CASE(operators_see_true_indices_on_huge_dimensions),
        CASE(a_constant_fills_huge_dimensions_only_where_it_can),
        CASE(a_kronecker_product_outgrows_its_inputs),
        CASE(vectors_of_indices_on_huge_dimensions),
    };
    return RUN_GROUP("cases", tests);
}
