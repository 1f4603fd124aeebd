/* The methods of collections and descriptors. */
#include "tests/api/support.h"

TEST(dimensions_run_from_zero_to_two_to_the_sixty) {
    GrB_Index n = 1;
    GrB_Matrix A = NULL;
    OK(GrB_Vector_size(&n, vector(GrB_BOOL, 0, "")));
    assert_int_equal(n, 0);
    EXPECT(GrB_INVALID_VALUE, GrB_Matrix_new(&A, GrB_BOOL, 1, HUGE_SIZE + 1));
    EXPECT(GrB_NULL_POINTER, GrB_Matrix_new(NULL, GrB_BOOL, 1, 1));
    EXPECT(GrB_NULL_POINTER, GrB_Matrix_nvals(&n, A));
    A = matrix(GrB_INT8, HUGE_SIZE, HUGE_SIZE - 1, "");
    OK(GrB_Matrix_setElement(A, 0, GrB_INDEX_MAX, 0));
    EXPECT(GrB_INVALID_INDEX, GrB_Matrix_setElement(A, 0, 0, GrB_INDEX_MAX));
    HOLDS(A, "1152921504606846975,0=0");
    OK(GrB_Matrix_nrows(&n, A));
    assert_int_equal(n, HUGE_SIZE);
    OK(GrB_Matrix_ncols(&n, A));
    assert_int_equal(n, HUGE_SIZE - 1);
}

TEST(edits_apply_in_order) {
    GrB_Matrix A = matrix(GrB_INT32, 3, 3, "2,2=1 0,1=2 2,2=3");
    GrB_Index nvals = 0;
    OK(GrB_Matrix_removeElement(A, 0, 1));
    OK(GrB_Matrix_removeElement(A, 1, 1));
    OK(GrB_Matrix_setElement(A, scalar(GrB_FP64, "4.5"), 1, 0));
    OK(GrB_wait(A, GrB_MATERIALIZE));
    EXPECT(GrB_INVALID_VALUE, GrB_wait(A, (GrB_WaitMode)5));
    HOLDS(A, "1,0=4 2,2=3");
    OK(GrB_Matrix_clear(A));
    OK(GrB_Matrix_nvals(&nvals, A));
    assert_int_equal(nvals, 0);
}

static void count_job(const weft_trace_event *event, void *count) {
    (void)event;
    ++*(int *)count;
}

TEST(a_loop_of_single_assigns_runs_no_job) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 3, "0,0=0.5");
    static int jobs;
    OK(weft_set_trace(count_job, &jobs));
    for (GrB_Index k = 0; k < 7; k++)
        OK(GrB_assign(A, NULL, GrB_PLUS_INT32, 1.5, LIST(k % 2), LIST(k % 3), NULL));
    OK(GrB_assign(A, NULL, NULL, 9, LIST(1), LIST(2), GrB_DESC_R));
    OK(GrB_assign(A, NULL, NULL, 8, LIST(1), LIST(2), GrB_DESC_C));
    OK(weft_set_trace(NULL, NULL));
    HOLDS(A, "0,0=2 0,1=1.5 0,2=1.5 1,0=1.5 1,1=1.5 1,2=9");
    assert_int_equal(jobs, 0);
}

TEST(free_resets_the_handle_and_spares_predefined_objects) {
    GrB_Scalar s = NULL;
    GrB_Descriptor desc = GrB_DESC_R;
    OK(GrB_Scalar_dup(&s, scalar(GrB_FP32, "2")));
    HOLDS(s, "2");
    OK(GrB_free(&s));
    assert_null(s);
    OK(GrB_free(&s));
    OK(GrB_free(&desc));
    assert_ptr_equal(desc, GrB_DESC_R);
}

TEST(build_folds_in_order_and_refuses_what_it_must) {
    const GrB_Index indices[] = {2, 0, 2};
    const double values[] = {1.5, 2.5, 3.5};
    GrB_Vector v = vector(GrB_FP64, 3, "");
    EXPECT(GrB_INVALID_VALUE, GrB_Vector_build(v, indices, values, 3, NULL));
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_Vector_build(v, indices, values, 3, GrB_LT_FP64));
    EXPECT(GrB_NULL_POINTER, GrB_Vector_build(v, NULL, values, 3, NULL));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, GrB_Vector_build(vector(GrB_FP64, 2, ""), indices, values, 1, NULL));
    OK(GrB_Vector_build_FP64(v, NULL, NULL, 0, NULL));
    OK(GrB_Vector_build(v, indices, values, 3, GrB_SECOND_FP64));
    HOLDS(v, "0=2.5 2=3.5");
    EXPECT(GrB_OUTPUT_NOT_EMPTY, GrB_Vector_build(v, indices, values, 1, NULL));
    GrB_Matrix A = matrix(GrB_FP64, 3, 3, "");
    OK(GrB_Matrix_build(A, indices, indices, values, 3, GrB_PLUS_INT32));
    HOLDS(A, "0,0=2 2,2=4");
}

TEST(tuples_come_sorted_and_any_array_may_be_skipped) {
    GrB_Matrix A = matrix(GrB_FP64, 3, 3, "2,0=1 0,2=2 0,1=3");
    GrB_Index cols[4], n = 2;
    EXPECT(GrB_INSUFFICIENT_SPACE, GrB_Matrix_extractTuples(NULL, cols, NULL, &n, A));
    n = 4;
    OK(GrB_Matrix_extractTuples(NULL, cols, NULL, &n, A));
    assert_int_equal(n, 3);
    assert_memory_equal(cols, ((GrB_Index[]){1, 2, 0}), 3 * sizeof *cols);
}

TEST(resize_drops_what_falls_outside) {
    GrB_Matrix A = matrix(GrB_FP64, 3, 3, "0,0=1 0,2=2 1,1=0 2,0=4");
    OK(GrB_Matrix_resize(A, HUGE_SIZE, HUGE_SIZE));
    OK(GrB_Matrix_setElement(A, 5, 1, 70000000000));
    HOLDS(A, "0,0=1 0,2=2 1,1=0 1,70000000000=5 2,0=4");
    OK(GrB_Matrix_resize(A, 2, 2));
    OK(GrB_Matrix_resize(A, 4, 3));
    OK(GrB_Matrix_setElement(A, 6, 3, 2));
    HOLDS(A, "0,0=1 1,1=0 3,2=6");
    EXPECT(GrB_INVALID_VALUE, GrB_Matrix_resize(A, HUGE_SIZE + 1, 1));
    GrB_Vector v = vector(GrB_FP64, 3, "");
    OK(GrB_assign(v, NULL, NULL, 7, GrB_ALL, 3, NULL));
    OK(GrB_Vector_resize(v, 5));
    HOLDS(v, "0=7 1=7 2=7");
    OK(GrB_Vector_resize(v, 1));
    HOLDS(v, "0=7");
    OK(GrB_Vector_resize(v, 0));
    HOLDS(v, "");
}

TEST(diagonals) {
    GrB_Vector v = vector(GrB_FP64, 3, "0=1.5 2=3"), w = vector(GrB_INT8, 3, "1=9");
    GrB_Matrix A = NULL, C = matrix(GrB_INT8, 4, 4, "0,0=9");
    GrB_Index n = 0;
    EXPECT(GrB_INVALID_VALUE, GrB_Matrix_diag(&A, v, INT64_MIN));
    OK(GrB_Matrix_diag(&A, v, -2));
    OK(GrB_Matrix_ncols(&n, kept(A)));
    assert_int_equal(n, 5);
    HOLDS(A, "2,0=1.5 4,2=3");
    OK(GxB_Vector_diag(w, A, -2, NULL));
    HOLDS(w, "0=1 2=3");
    EXPECT(GrB_DIMENSION_MISMATCH, GxB_Vector_diag(w, A, 0, NULL));
    OK(GxB_Matrix_diag(C, v, 1, NULL));
    HOLDS(C, "0,1=1 2,3=3");
    EXPECT(GrB_DIMENSION_MISMATCH, GxB_Matrix_diag(C, v, 0, NULL));
}

static int32_t field_of(GrB_Descriptor desc, int field) {
    int32_t value = -1;
    OK(GrB_get(desc, &value, field));
    return value;
}

TEST(descriptor_fields_add_up_and_reset) {
    GrB_Descriptor desc = NULL;
    OK(GrB_Descriptor_new(&desc));
    OK(GrB_Descriptor_set(desc, GrB_MASK, GrB_COMP));
    OK(GrB_set(desc, GrB_STRUCTURE, GrB_MASK_FIELD));
    assert_int_equal(field_of(desc, GrB_MASK_FIELD), GrB_COMP_STRUCTURE);
    OK(GrB_Descriptor_set(desc, GrB_MASK, GrB_DEFAULT));
    assert_int_equal(field_of(desc, GrB_MASK_FIELD), GrB_DEFAULT);
    OK(GxB_set(desc, GrB_INP1, GrB_TRAN));
    OK(GxB_set(desc, GxB_AxB_METHOD, GxB_AxB_DOT));
    OK(GxB_set(desc, GxB_CHUNK, 1e6));
    double chunk_hint = 1;
    int thread_hint = 1;
    OK(GxB_get(desc, GxB_CHUNK, &chunk_hint));
    OK(GxB_get(desc, GxB_NTHREADS, &thread_hint));
    assert_true(chunk_hint == 1e6 && thread_hint == 0);
    GrB_Desc_Value value = GrB_DEFAULT;
    OK(GxB_get(desc, GrB_INP1, &value));
    assert_int_equal(value, GrB_TRAN);
    EXPECT(GrB_INVALID_VALUE, GrB_Descriptor_set(desc, GrB_OUTP, GrB_TRAN));
    EXPECT(GrB_INVALID_VALUE, weft_descriptor_set_direction(desc, (weft_direction)9));
    const char *text = NULL;
    OK(GrB_error(&text, desc));
    CONTAINS(text, "9 is not a direction");
    OK(GrB_wait(desc, GrB_COMPLETE));
    OK(GrB_free(&desc));
    EXPECT(GrB_INVALID_VALUE, GrB_Descriptor_set(GrB_DESC_R, GrB_INP0, GrB_TRAN));
}

TEST(names_types_and_hints) {
    GrB_Matrix A = matrix(GrB_UINT16, 1, 1, "");
    char text[32];
    size_t size = 0;
    int32_t value = -1;
    OK(GrB_get(A, text, GrB_NAME));
    assert_string_equal(text, "");
    OK(GrB_set(A, "first", GrB_NAME));
    OK(GrB_set(A, "roads", GrB_NAME));
    OK(GrB_get(A, &size, GrB_NAME));
    assert_int_equal(size, sizeof "roads");
    OK(GrB_get(A, text, GrB_EL_TYPE_STRING));
    assert_string_equal(text, "GrB_UINT16");
    OK(GrB_get(scalar(GrB_FP32, NULL), &value, GrB_EL_TYPE_CODE));
    assert_int_equal(value, GrB_FP32_CODE);
    OK(GrB_set(A, GrB_COLMAJOR, GrB_STORAGE_ORIENTATION_HINT));
    OK(GrB_get(A, &value, GrB_STORAGE_ORIENTATION_HINT));
    assert_int_equal(value, GrB_COLMAJOR);
    EXPECT(GrB_INVALID_VALUE, GrB_set(A, 1, GrB_EL_TYPE_CODE));
    EXPECT(GrB_INVALID_VALUE, GrB_get(A, &value, GrB_NAME));
    EXPECT(GrB_INVALID_VALUE, GrB_get(A, &value, GrB_API_VER_MAJOR));
}

TEST(the_librarys_versions_agree) {
    unsigned major = 0, minor = 0;
    OK(GrB_getVersion(&major, &minor));
    assert_true(major == 2 && minor == 1);
    GrB_Scalar s = scalar(GrB_INT32, NULL);
    OK(GrB_get(GrB_GLOBAL, s, GrB_API_VER_MINOR));
    HOLDS(s, "1");
    int32_t version[3] = {0};
    char text[48];
    for (int k = 0; k < 3; k++)
        OK(GrB_get(GrB_GLOBAL, &version[k], GrB_LIBRARY_VER_MAJOR + k));
    assert_int_equal(GxB_VERSION(version[0], version[1], version[2]), GxB_IMPLEMENTATION);
    OK(GrB_get(GrB_GLOBAL, text, GrB_NAME));
    assert_string_equal(text, "Weft");
    EXPECT(GrB_INVALID_VALUE, GrB_set(GrB_GLOBAL, 3, GrB_API_VER_MAJOR));
}

int test_methods(void) {
    const struct CMUnitTest tests[] = {
        CASE(dimensions_run_from_zero_to_two_to_the_sixty),
        CASE(edits_apply_in_order),
        CASE(a_loop_of_single_assigns_runs_no_job),
        CASE(free_resets_the_handle_and_spares_predefined_objects),
        CASE(build_folds_in_order_and_refuses_what_it_must),
        CASE(tuples_come_sorted_and_any_array_may_be_skipped),
        CASE(resize_drops_what_falls_outside),
        CASE(diagonals),
        CASE(descriptor_fields_add_up_and_reset),
        CASE(names_types_and_hints),
        CASE(the_librarys_versions_agree),
    };
    return RUN_GROUP("methods", tests);
}
