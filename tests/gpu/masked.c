/* What a masked product chooses from a sample of its work: bit rows, and rows or dots. Each case shows which
 * kernel ran, and is repeated on the CPU. */
#include "tests/gpu/support.h"

#include <math.h>

enum { N = 120, INNER = 10000 };
typedef enum { LOW, HIGH, SPREAD } crowding;

/* N by INNER, with all entries equal to x. Rows have from none to several hundred. */
static GrB_Matrix crowded(crowding where, double x, uint64_t seed) {
    GrB_Matrix A = NULL;
    on_cpu();
    OK(GrB_Matrix_new(&A, GrB_FP64, N, INNER));
    for (GrB_Index i = 0; i < N; i++) {
        for (GrB_Index k = 0; k < (where == SPREAD ? 3 : i % 3 ? 5 * i : i % 8); k++) {
            double share = ldexp((double)next_random(&seed), -31);
            GrB_Index j = (GrB_Index)(pow(share, where == SPREAD ? 1 : 8) * INNER);
            OK(GrB_Matrix_setElement_FP64(A, x, i, where == HIGH ? INNER - 1 - j : j));
        }
    }
    GrB_Matrix equal = NULL;
    OK(GrB_Matrix_new(&equal, GrB_FP64, N, INNER));
    OK(GrB_assign(equal, A, NULL, x, GrB_ALL, N, GrB_ALL, INNER, GrB_DESC_S));
    GrB_free(&A);
    return equal;
}

/* C<M> = A B or A B', or the sum of that in C(0,0). */
typedef struct {
    GrB_Matrix M, A, B;
    GrB_Semiring semiring;
    bool transpose_b, summed;
    weft_direction direction;
} masked_product;

static GrB_Matrix evaluate(const masked_product *p) {
    GrB_Matrix C = NULL;
    GrB_Scalar sum = NULL;
    GrB_Descriptor desc = NULL;
    GrB_Index nrows, ncols;
    double total = 0;
    OK(GrB_Matrix_nrows(&nrows, p->M));
    OK(GrB_Matrix_ncols(&ncols, p->M));
    OK(GrB_Matrix_new(&C, GrB_FP64, nrows, ncols));
    OK(GrB_Descriptor_new(&desc));
    OK(GrB_set(desc, GrB_STRUCTURE, GrB_MASK_FIELD));
    if (p->transpose_b) OK(GrB_set(desc, GrB_TRAN, GrB_INP1_FIELD));
    OK(weft_descriptor_set_direction(desc, p->direction));
    if (p->summed) {
        OK(GrB_Scalar_new(&sum, GrB_FP64));
        OK(weft_mxm_reduce(sum, NULL, p->semiring->add, p->M, p->semiring, p->A, p->B, desc));
        OK(GrB_Scalar_extractElement(&total, sum));
        OK(GrB_Matrix_setElement(C, total, 0, 0));
    } else {
        OK(GrB_mxm(C, p->M, NULL, p->semiring, p->A, p->B, desc));
    }
    GrB_free(&sum);
    GrB_free(&desc);
    return C;
}

/* The device goes first, so that it finds nothing that the CPU has learnt of the operands. */
static void compare(const masked_product *p) {
    on_gpu();
    GrB_Matrix got = evaluate(p);
    on_cpu();
    GrB_Matrix want = evaluate(p);
    assert_true(same_matrix(got, want));
    GrB_free(&got);
    GrB_free(&want);
}

static void check(const char *kernel, const masked_product *p) {
    compare(p);
    assert_ran(kernel);
}

static void free_operands(masked_product *p) {
    if (p->B != p->A) GrB_free(&p->B);
    GrB_free(&p->A);
    GrB_free(&p->M);
}

/* ---- Bit rows ---- */

static masked_product new_count(crowding where, bool one_operand) {
    GrB_Matrix A = crowded(where, 2, 70);
    return (masked_product){.M = skewed_matrix(GrB_BOOL, N, N, 20000, 71),
                            .A = A,
                            .B = one_operand ? A : crowded(where, 3, 72),
                            .semiring = GxB_PLUS_PAIR_INT64,
                            .transpose_b = true,
                            .direction = WEFT_DIRECTION_PULL};
}

void count_by_bit_rows(void) {
    masked_product p = new_count(LOW, true);
    check("masked dot with bit rows", &p);
    free_operands(&p);
}

static void a_count_keeps_crowded_columns_as_bits(void **state) {
    (void)state;
    static wf_gpu_census census;
    const uint32_t paths = 1U << WF_PATH_BITS_AND | 1U << WF_PATH_BITS_PROBE | 1U << WF_PATH_DOT_MERGE |
                           1U << WF_PATH_DOT_TEAM_HASH;
    for (int k = 0; k < 4; k++) {
        masked_product p = new_count(k % 2 ? HIGH : LOW, k / 2);
        census = (wf_gpu_census){0};
        wf_gpu_watch(&census);
        for (int variant = 0; variant < 4; variant++) {
            p.summed = variant % 2;
            p.semiring = variant / 2 ? GrB_PLUS_TIMES_SEMIRING_FP64 : GxB_PLUS_PAIR_INT64;
            check(p.summed ? "masked dot sum with bit rows" : "masked dot with bit rows", &p);
        }
        assert_int_equal(census.paths & paths, paths);
        free_operands(&p);
    }
}

static void bit_rows_need_crowding_and_equal_terms(void **state) {
    (void)state;
    masked_product spread = new_count(SPREAD, true), valued = new_count(LOW, false);
    check("masked dot", &spread);
    OK(GrB_Matrix_setElement_FP64(valued.B, 5, 1, 0));
    valued.semiring = GrB_PLUS_TIMES_SEMIRING_FP64;
    check("masked dot", &valued);
    free_operands(&spread);
    free_operands(&valued);
}

/* Fails each of the first allocations in turn. Gives the number of runs that went by `fallback`. */
static int count_fallbacks(const masked_product *p, const char *fallback) {
    wf_device *device = gpus.gpus[0]->device;
    int fallbacks = 0;
    for (int64_t successes = 0; successes < 24; successes++) {
        OK(weft_matrix_forget(p->A));
        OK(weft_matrix_forget(p->B));
        OK(weft_matrix_forget(p->M));
        assert_int_equal(wf_device_used(device), 0);
        wf_device_fail_allocations(device, successes, 1);
        compare(p);
        fallbacks += saw_kernel(fallback);
    }
    wf_device_fail_allocations(device, 0, 0);
    return fallbacks;
}

static void a_count_with_no_room_for_bits_goes_by_lists(void **state) {
    (void)state;
    masked_product p = new_count(LOW, false);
    p.summed = true;
    assert_true(count_fallbacks(&p, "masked dot sum") >= 3); /* the sample, and each table */
    check("masked dot sum with bit rows", &p);
    free_operands(&p);
}

/* ---- Rows or dots ---- */

enum { SIDE = 300 };

/* About `per_row` entries in each row, anywhere. */
static GrB_Matrix uniform(GrB_Index per_row, uint64_t seed) {
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, GrB_FP64, SIDE, SIDE));
    for (GrB_Index k = 0; k < SIDE * per_row; k++)
        OK(GrB_Matrix_setElement_UINT64(A, 1 + k % 5, k % SIDE, next_random(&seed) % SIDE));
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    return A;
}

static masked_product new_product(GrB_Index in_mask, GrB_Index in_a, GrB_Index in_b, bool transpose_b) {
    return (masked_product){.M = uniform(in_mask, 73),
                            .A = uniform(in_a, 74),
                            .B = uniform(in_b, 75),
                            .semiring = GrB_PLUS_TIMES_SEMIRING_FP64,
                            .transpose_b = transpose_b};
}

/* Whichever way B is stored, and again once the device has its transpose. */
static void the_form_that_reads_far_less_is_chosen(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        masked_product wide_mask = new_product(200, 2, 4, k % 2), thin_mask = new_product(1, 60, 60, k % 2);
        wide_mask.summed = thin_mask.summed = k / 2;
        for (int again = 0; again < 2; again++) {
            check("masked rows", &wide_mask);
            check(thin_mask.summed ? "masked dot sum" : "masked dot", &thin_mask);
        }
        wide_mask.direction = WEFT_DIRECTION_PULL;
        thin_mask.direction = WEFT_DIRECTION_PUSH;
        check(wide_mask.summed ? "masked dot sum" : "masked dot", &wide_mask);
        check("masked rows", &thin_mask);
        free_operands(&wide_mask);
        free_operands(&thin_mask);
    }
}

static void a_form_that_needs_a_transpose_has_to_pay_for_it(void **state) {
    (void)state;
    masked_product p = new_product(1, 1, 60, false);
    check("masked rows", &p);
    for (int k = 0; k < 20 && !saw_kernel("masked dot"); k++)
        compare(&p);
    assert_ran("masked dot");
    OK(GrB_Matrix_clear(p.M));
    check("masked dot", &p);
    free_operands(&p);
}

static void a_choice_with_no_room_takes_b_as_it_is_stored(void **state) {
    (void)state;
    masked_product p = new_product(1, 40, 40, false);
    assert_true(count_fallbacks(&p, "masked rows") >= 2); /* the sample, and the lengths of B's columns */
    check("masked dot", &p);
    free_operands(&p);
}

int test_masked(void) {
    const struct CMUnitTest tests[] = {
        GPU_TEST(a_count_keeps_crowded_columns_as_bits),
        GPU_TEST(bit_rows_need_crowding_and_equal_terms),
        GPU_TEST(a_count_with_no_room_for_bits_goes_by_lists),
        GPU_TEST(the_form_that_reads_far_less_is_chosen),
        GPU_TEST(a_form_that_needs_a_transpose_has_to_pay_for_it),
        GPU_TEST(a_choice_with_no_room_takes_b_as_it_is_stored),
    };
    return cmocka_run_group_tests_name("masked", tests, NULL, NULL);
}
