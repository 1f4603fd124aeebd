/* The corners of the standard's operations, where implementations tend to go wrong. */
#include "tests/api/support.h"

#define PLUS_TIMES GrB_PLUS_TIMES_SEMIRING_FP64

TEST(a_mask_admits_absence_and_replace_clears_the_rest) {
    GrB_Vector u = vector(GrB_FP64, 4, "0=10 2=30"), mask = vector(GrB_BOOL, 4, "0=1 1=1");
    GrB_Vector w = vector(GrB_FP64, 4, "0=1 1=2 3=4");
    OK(GrB_apply(w, mask, NULL, GrB_IDENTITY_FP64, u, NULL));
    HOLDS(w, "0=10 3=4");
    w = vector(GrB_FP64, 4, "0=1 1=2 3=4");
    OK(GrB_apply(w, mask, GrB_PLUS_FP64, GrB_IDENTITY_FP64, u, GrB_DESC_R));
    HOLDS(w, "0=11 1=2");
}

TEST(unpaired_entries_skip_the_accumulators_types) {
    GrB_Vector w = vector(GrB_FP64, 3, "0=2.5 1=2.5");
    OK(GrB_assign(w, NULL, GrB_PLUS_INT32, vector(GrB_FP64, 3, "1=2.5 2=2.5"), GrB_ALL, 3, NULL));
    HOLDS(w, "0=2.5 1=4 2=2.5");
    w = vector(GrB_FP64, 4, "0=2.5 1=2.5");
    OK(GrB_assign(w, vector(GrB_BOOL, 4, "3=1"), GrB_PLUS_INT32, 2.5, LIST(1, 2, 3), GrB_DESC_C));
    HOLDS(w, "0=2.5 1=4 2=2.5");
}

TEST(a_stored_zero_rejects_and_nan_admits) {
    GrB_Vector mask = vector(GrB_FP64, 3, "0=0 1=nan"), w = vector(GrB_INT8, 3, "");
    OK(GrB_assign(w, mask, NULL, 1, GrB_ALL, 3, NULL));
    HOLDS(w, "1=1");
    OK(GrB_assign(w, mask, NULL, 2, GrB_ALL, 3, GrB_DESC_RS));
    HOLDS(w, "0=2 1=2");
    OK(GrB_assign(w, mask, NULL, 3, GrB_ALL, 3, GrB_DESC_RC));
    HOLDS(w, "0=3 2=3");
}

TEST(the_complement_of_no_mask_admits_nothing) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,0=1 1,1=2"), C = matrix(GrB_FP64, 2, 2, "0,1=5 1,0=6");
    OK(GrB_mxm(C, NULL, NULL, PLUS_TIMES, A, A, GrB_DESC_C));
    HOLDS(C, "0,1=5 1,0=6");
    EXPECT(GrB_DIMENSION_MISMATCH,
           GrB_mxm(C, NULL, NULL, PLUS_TIMES, A, matrix(GrB_FP64, 3, 2, ""), GrB_DESC_RC));
    OK(GrB_Row_assign(C, NULL, NULL, vector(GrB_FP64, 2, "0=9"), 1, GrB_ALL, 2, GrB_DESC_RC));
    HOLDS(C, "0,1=5");
    OK(GrB_mxm(C, NULL, NULL, PLUS_TIMES, A, A, GrB_DESC_RC));
    HOLDS(C, "");
}

TEST(each_operation_transposes_by_its_own_field) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,1=8"), C = matrix(GrB_FP64, 2, 2, "");
    GrB_Vector u = vector(GrB_FP64, 2, "0=2 1=4"), w = vector(GrB_FP64, 2, "");
    OK(GrB_mxv(w, NULL, NULL, GxB_PLUS_DIV_FP64, A, u, GrB_DESC_T1));
    HOLDS(w, "0=2");
    OK(GrB_mxv(w, NULL, NULL, GxB_PLUS_DIV_FP64, A, u, GrB_DESC_T0));
    HOLDS(w, "1=4");
    OK(GrB_vxm(w, NULL, NULL, GxB_PLUS_DIV_FP64, u, A, GrB_DESC_T0));
    HOLDS(w, "1=0.25");
    OK(GrB_vxm(w, NULL, NULL, GxB_PLUS_DIV_FP64, u, A, GrB_DESC_T1));
    HOLDS(w, "0=0.5");
    OK(GrB_apply(C, NULL, NULL, GrB_MINUS_FP64, 1.0, A, GrB_DESC_T0));
    HOLDS(C, "0,1=-7");
    OK(GrB_apply(C, NULL, NULL, GrB_MINUS_FP64, 1.0, A, GrB_DESC_T1));
    HOLDS(C, "1,0=-7");
    OK(GrB_apply(C, NULL, NULL, GrB_MINUS_FP64, A, 1.0, GrB_DESC_T0));
    HOLDS(C, "1,0=7");
    OK(GrB_transpose(C, NULL, NULL, A, GrB_DESC_T0));
    HOLDS(C, "0,1=8");
    OK(GrB_extract(w, NULL, NULL, A, GrB_ALL, 2, 1, NULL));
    HOLDS(w, "0=8");
    OK(GrB_extract(w, NULL, NULL, A, GrB_ALL, 2, 0, GrB_DESC_T0));
    HOLDS(w, "1=8");
    OK(GrB_reduce(w, NULL, NULL, GrB_PLUS_MONOID_FP64, A, GrB_DESC_T0));
    HOLDS(w, "1=8");
}

TEST(casts_saturate_and_division_never_traps) {
    GrB_Vector w = vector(GrB_INT8, 4, "");
    OK(GrB_assign(w, NULL, NULL, vector(GrB_FP64, 4, "0=300 1=-1e9 2=nan 3=-2.9"), GrB_ALL, 4, NULL));
    HOLDS(w, "0=127 1=-128 2=0 3=-2");
    OK(GrB_apply(w, NULL, NULL, GrB_DIV_INT8, w, 0, NULL));
    HOLDS(w, "0=127 1=-128 2=0 3=-128");
}

TEST(a_lone_entry_of_an_add_is_cast_to_the_operators_result) {
    GrB_Vector u = vector(GrB_FP64, 3, "0=0.5 1=5"), v = vector(GrB_FP64, 3, "1=3 2=4"),
               w = vector(GrB_FP64, 3, "");
    OK(GrB_eWiseAdd(w, NULL, NULL, GrB_MINUS_FP64, u, v, NULL));
    HOLDS(w, "0=0.5 1=2 2=4");
    OK(GrB_eWiseAdd(w, NULL, NULL, GrB_LT_INT32, u, v, NULL));
    HOLDS(w, "0=1 1=0 2=1");
    OK(GrB_eWiseAdd(w, NULL, NULL, PLUS_TIMES, u, v, NULL));
    HOLDS(w, "0=0.5 1=8 2=4");
    OK(GrB_eWiseMult(w, NULL, NULL, PLUS_TIMES, u, v, NULL));
    HOLDS(w, "1=15");
    OK(GrB_eWiseMult(w, NULL, NULL, GrB_MIN_MONOID_FP64, u, v, NULL));
    HOLDS(w, "1=3");
}

TEST(an_assigns_mask_covers_the_whole_output) {
    GrB_Vector w = vector(GrB_FP64, 4, "0=1 1=2 2=3 3=4");
    OK(GrB_assign(w, vector(GrB_BOOL, 4, "0=1 1=1 2=1"), NULL, vector(GrB_FP64, 2, "1=9"), LIST(0, 1),
                  GrB_DESC_R));
    HOLDS(w, "1=9 2=3");
    OK(GrB_assign(w, vector(GrB_BOOL, 4, "2=1"), NULL, 5, NULL, 0, GrB_DESC_R));
    HOLDS(w, "2=3");
}

TEST(row_and_column_assign_touch_one_line) {
    const char *full = "0,0=1 0,1=2 0,2=3 1,0=4 1,1=5 1,2=6";
    GrB_Matrix C = matrix(GrB_FP64, 2, 3, full);
    GrB_Vector u = vector(GrB_FP64, 2, "0=70");
    OK(GrB_assign(C, vector(GrB_BOOL, 3, "0=1 2=1"), GrB_PLUS_FP64, u, 1, LIST(2, 0), GrB_DESC_R));
    HOLDS(C, "0,0=1 0,1=2 0,2=3 1,0=4 1,2=76");
    C = matrix(GrB_FP64, 2, 3, full);
    OK(GrB_assign(C, NULL, NULL, u, GrB_ALL, 2, 1, NULL));
    HOLDS(C, "0,0=1 0,1=70 0,2=3 1,0=4 1,2=6");
    EXPECT(GrB_INVALID_INDEX, GrB_Col_assign(C, NULL, NULL, u, GrB_ALL, 2, 3, NULL));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, GrB_Row_assign(C, NULL, NULL, u, 0, LIST(0, 3), NULL));
    EXPECT(GrB_DIMENSION_MISMATCH, GrB_Row_assign(C, u, NULL, u, 0, LIST(0, 1), NULL));
    HOLDS(C, "0,0=1 0,1=70 0,2=3 1,0=4 1,2=6");
}

TEST(repeated_indices) {
    GrB_Vector u = vector(GrB_FP64, 3, "0=1 1=2 2=3"), w = vector(GrB_FP64, 3, "");
    OK(GrB_extract(w, NULL, NULL, u, LIST(2, 2, 0), NULL));
    HOLDS(w, "0=3 1=3 2=1");
    OK(GrB_assign(w, NULL, GrB_PLUS_FP64, u, LIST(1, 1, 1), NULL));
    HOLDS(w, "0=3 1=6 2=1");
    OK(GrB_assign(w, NULL, GrB_PLUS_FP64, 10, LIST(0, 0, 0, 0), NULL));
    HOLDS(w, "0=13 1=6 2=1");
}

TEST(all_is_the_whole_dimension_unless_only_a_prefix_fits) {
    GrB_Matrix C = matrix(GrB_BOOL, 1, 3, "");
    OK(GrB_assign(C, NULL, NULL, true, GrB_ALL, 1, GrB_ALL, 1, NULL));
    HOLDS(C, "0,0=1 0,1=1 0,2=1");
    GrB_Vector u = vector(GrB_FP64, 3, "0=1 1=2 2=3"), w = vector(GrB_FP64, 2, "");
    OK(GrB_extract(w, NULL, NULL, u, GrB_ALL, 2, NULL));
    HOLDS(w, "0=1 1=2");
    OK(GrB_assign(u, NULL, GrB_PLUS_FP64, w, GrB_ALL, 2, NULL));
    HOLDS(u, "0=2 1=4 2=3");
    EXPECT(GrB_DIMENSION_MISMATCH, GrB_extract(w, NULL, NULL, u, GrB_ALL, 3, NULL));
}

TEST(empty_scalars) {
    GrB_Scalar none = scalar(GrB_FP64, NULL), s = scalar(GrB_FP64, "4");
    GrB_Vector w = vector(GrB_FP64, 4, "0=1 1=2 2=3 3=4");
    OK(GrB_Vector_setElement(w, none, 0));
    OK(GrB_assign(w, NULL, GrB_PLUS_FP64, none, GrB_ALL, 4, NULL));
    OK(GrB_assign(w, NULL, NULL, none, LIST(1, 1), NULL));
    HOLDS(w, "2=3 3=4");
    EXPECT(GrB_EMPTY_OBJECT, GrB_apply(w, NULL, NULL, GrB_PLUS_FP64, w, none, NULL));
    EXPECT(GrB_EMPTY_OBJECT, GrB_select(w, NULL, NULL, GrB_VALUEGT_FP64, w, none, NULL));
    double x = 7;
    EXPECT(GrB_NO_VALUE, GrB_Vector_extractElement(&x, w, 0));
    assert_true(x == 7);
    OK(GrB_Vector_extractElement(s, w, 2));
    HOLDS(s, "3");
    OK(GrB_Vector_extractElement(s, w, 0));
    HOLDS(s, "");
}

static void larger_magnitude(void *z, const void *x, const void *y) {
    double a = *(const double *)x, b = *(const double *)y;
    *(double *)z = fabs(a) > fabs(b) ? a : b;
}

TEST(reductions_of_nothing_and_by_an_operator) {
    GrB_Vector empty = vector(GrB_INT32, 5, ""), w = vector(GrB_FP64, 3, "");
    GrB_Scalar s = scalar(GrB_INT32, "3");
    int32_t x = 5;
    OK(GrB_reduce(&x, GrB_PLUS_INT32, GrB_TIMES_MONOID_INT32, empty, NULL));
    assert_int_equal(x, 6);
    OK(GrB_reduce(&x, NULL, GrB_MIN_MONOID_INT32, empty, NULL));
    assert_int_equal(x, INT32_MAX);
    OK(GrB_reduce(s, GrB_PLUS_INT32, GrB_TIMES_MONOID_INT32, empty, NULL));
    HOLDS(s, "3");
    OK(GrB_reduce(s, NULL, GrB_TIMES_MONOID_INT32, empty, NULL));
    HOLDS(s, "");

    GrB_BinaryOp op = NULL;
    GrB_Matrix A = matrix(GrB_FP64, 3, 2, "0,0=1 0,1=-4 2,1=2");
    OK(GrB_BinaryOp_new(&op, larger_magnitude, GrB_FP64, GrB_FP64, GrB_FP64));
    OK(GrB_reduce(w, NULL, NULL, op, A, NULL));
    OK(GrB_reduce(s, NULL, op, A, NULL));
    OK(GrB_free(&op));
    HOLDS(w, "0=-4 2=2");
    HOLDS(s, "-4");
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_reduce(s, NULL, GrB_LT_FP64, A, NULL));
}

TEST(index_operators_are_signed_and_follow_the_transpose) {
    GrB_Matrix A = matrix(GrB_FP64, 3, 3, "0,2=0.5 1,1=0 2,1=7"), C = matrix(GrB_FP64, 3, 3, "");
    OK(GrB_apply(C, NULL, NULL, GrB_DIAGINDEX_INT64, A, -1, GrB_DESC_T0));
    HOLDS(C, "1,1=-1 1,2=0 2,0=-3");
    OK(GrB_select(C, NULL, NULL, GrB_TRIL, A, -1, GrB_DESC_T0));
    HOLDS(C, "2,0=0.5");
    OK(GrB_select(C, NULL, NULL, GrB_VALUEEQ_INT32, A, 0.9, NULL));
    HOLDS(C, "0,2=0.5 1,1=0");
    GrB_Vector u = vector(GrB_INT64, 3, "2=9");
    OK(GrB_apply(u, NULL, NULL, GrB_ROWINDEX_INT64, u, 10, NULL));
    HOLDS(u, "2=12");
    OK(GrB_apply(u, NULL, NULL, GrB_COLINDEX_INT64, u, 10, NULL));
    HOLDS(u, "2=10");
}

typedef struct {
    double re, im;
} pair;

static void add_pairs(void *z, const void *x, const void *y) {
    const pair *a = x, *b = y;
    *(pair *)z = (pair){a->re + b->re, a->im + b->im};
}

TEST(a_users_type_matches_only_itself) {
    GrB_Type type = NULL;
    GrB_BinaryOp add = NULL;
    GrB_Monoid sum = NULL;
    pair zero = {0, 0}, one = {1, 2}, total = {0, 0};
    OK(GrB_Type_new(&type, sizeof(pair)));
    OK(GrB_BinaryOp_new(&add, add_pairs, type, type, type));
    OK(GrB_Monoid_new_UDT(&sum, add, &zero));
    GrB_Vector u = vector(type, 3, ""), w = vector(GrB_FP64, 3, "1=5");
    OK(GrB_Vector_assign_UDT(u, NULL, NULL, &one, LIST(0, 1), NULL));
    OK(GrB_Vector_apply_BinaryOp2nd_UDT(u, NULL, add, add, u, &one, NULL));
    OK(GrB_Vector_reduce_UDT(&total, NULL, sum, u, NULL));
    assert_true(total.re == 6 && total.im == 12);

    EXPECT(GrB_DOMAIN_MISMATCH, GrB_Vector_setElement_UDT(w, &one, 0));
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_Vector_setElement_FP64(u, 1, 0));
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_assign(w, u, NULL, 1, GrB_ALL, 3, NULL));
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_eWiseAdd(w, NULL, NULL, GrB_FIRST_FP64, w, u, NULL));
    OK(GrB_eWiseMult(w, NULL, NULL, GrB_FIRST_FP64, w, u, NULL)); /* the ignored side may be of any type */
    OK(GrB_Vector_apply_BinaryOp1st_UDT(w, NULL, NULL, GrB_SECOND_FP64, &one, w, NULL));
    OK(GrB_assign(w, u, GrB_PLUS_FP64, 1, GrB_ALL, 3, GrB_DESC_S));
    HOLDS(w, "0=1 1=6");
    free_test_objects(NULL);
    OK(GrB_free(&sum));
    OK(GrB_free(&add));
    OK(GrB_free(&type));
}

TEST(errors_say_what_was_wrong_and_change_nothing) {
    GrB_Matrix C = matrix(GrB_FP64, 2, 2, "0,0=1"), A = matrix(GrB_FP64, 2, 3, ""),
               B = matrix(GrB_FP64, 4, 5, "");
    const char *text = NULL;
    EXPECT(GrB_DIMENSION_MISMATCH, GrB_mxm(C, NULL, NULL, PLUS_TIMES, A, B, NULL));
    OK(GrB_error(&text, C));
    assert_string_equal(
        text, "GrB_mxm: the first input is 2 by 3 and the second is 4 by 5, so the inner dimensions differ");
    EXPECT(GrB_DIMENSION_MISMATCH, GrB_transpose(C, NULL, NULL, A, NULL));
    CONTAINS(weft_last_error(), "the output is 2 by 2, but the result is 3 by 2");
    EXPECT(GrB_DIMENSION_MISMATCH, GrB_transpose(C, B, NULL, C, NULL));
    CONTAINS(weft_last_error(), "the mask is 4 by 5, but the output is 2 by 2");
    EXPECT(GrB_DIMENSION_MISMATCH,
           GrB_kronecker(C, NULL, NULL, GrB_TIMES_FP64, matrix(GrB_FP64, HUGE_SIZE, 1, ""),
                         matrix(GrB_FP64, 32, 1, ""), NULL));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, GrB_extract(C, NULL, NULL, A, LIST(0, 1), LIST(1, UINT64_MAX), NULL));
    CONTAINS(weft_last_error(), "item 1 of the column list");
    EXPECT(GrB_NULL_POINTER, GrB_mxm(C, NULL, NULL, NULL, C, C, NULL));
    EXPECT(GrB_NULL_POINTER, GrB_mxm(NULL, NULL, NULL, PLUS_TIMES, C, C, NULL));
    EXPECT(GrB_NULL_POINTER, GrB_Matrix_eWiseAdd_Monoid(C, NULL, NULL, NULL, C, C, NULL));
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_eWiseMult(C, NULL, GxB_SECONDI_INT64, GrB_PLUS_FP64, C, C, NULL));
    uint64_t junk[32] = {0};
    EXPECT(GrB_UNINITIALIZED_OBJECT, GrB_transpose(C, NULL, NULL, (GrB_Matrix)junk, NULL));
    HOLDS(C, "0,0=1");
    OK(GrB_transpose(C, NULL, NULL, C, NULL));
    OK(GrB_error(&text, C));
    assert_string_equal(text, "");
}

TEST(a_write_to_a_copy_leaves_the_original) {
    GrB_Vector u = vector(GrB_FP64, 2, "0=1 1=2"), w = vector(GrB_FP64, 2, "");
    OK(GrB_assign(w, NULL, NULL, u, GrB_ALL, 2, NULL));
    OK(GrB_assign(w, w, GrB_PLUS_FP64, u, GrB_ALL, 2, NULL));
    HOLDS(w, "0=2 1=4");
    HOLDS(u, "0=1 1=2");
    GrB_Matrix A = matrix(GrB_FP64, 1, 2, "0,0=1 0,1=2"), copy = NULL;
    OK(GrB_Matrix_dup(&copy, A));
    OK(GrB_assign(kept(copy), NULL, GrB_PLUS_FP64, 1, GrB_ALL, 1, GrB_ALL, 2, NULL));
    OK(GrB_Matrix_setElement(A, 9, 0, 0));
    HOLDS(copy, "0,0=2 0,1=3");
    HOLDS(A, "0,0=9 0,1=2");
}

int test_semantics(void) {
    const struct CMUnitTest tests[] = {
        CASE(a_mask_admits_absence_and_replace_clears_the_rest),
        CASE(unpaired_entries_skip_the_accumulators_types),
        CASE(a_stored_zero_rejects_and_nan_admits),
        CASE(the_complement_of_no_mask_admits_nothing),
        CASE(each_operation_transposes_by_its_own_field),
        CASE(casts_saturate_and_division_never_traps),
        CASE(a_lone_entry_of_an_add_is_cast_to_the_operators_result),
        CASE(an_assigns_mask_covers_the_whole_output),
        CASE(row_and_column_assign_touch_one_line),
        CASE(repeated_indices),
        CASE(all_is_the_whole_dimension_unless_only_a_prefix_fits),
        CASE(empty_scalars),
        CASE(reductions_of_nothing_and_by_an_operator),
        CASE(index_operators_are_signed_and_follow_the_transpose),
        CASE(a_users_type_matches_only_itself),
        CASE(errors_say_what_was_wrong_and_change_nothing),
        CASE(a_write_to_a_copy_leaves_the_original),
    };
    return RUN_GROUP("semantics", tests);
}
