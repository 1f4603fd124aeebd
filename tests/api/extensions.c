/* The GxB_ calls on collections, and Weft's own operations. */
#include "tests/api/support.h"

#define PLUS_TIMES GrB_PLUS_TIMES_SEMIRING_FP64

TEST(the_older_select_union_and_build) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,0=0 0,1=2 1,0=3"), C = matrix(GrB_FP64, 2, 2, "");
    OK(GxB_select(C, NULL, NULL, GxB_TRIL, A, NULL, NULL));
    HOLDS(C, "0,0=0 1,0=3");
    OK(GxB_select(C, NULL, NULL, GxB_NONZERO, A, NULL, NULL));
    HOLDS(C, "0,1=2 1,0=3");
    GrB_Vector u = vector(GrB_FP64, 3, "0=1 1=5"), v = vector(GrB_FP64, 3, "");
    OK(GxB_Vector_build_Scalar(v, (GrB_Index[]){2, 1, 2}, scalar(GrB_INT8, "3"), 3));
    OK(GxB_eWiseUnion(v, NULL, NULL, GrB_MINUS_FP64, u, scalar(GrB_INT8, "10"), v, scalar(GrB_FP32, "0.5"),
                      NULL));
    HOLDS(v, "0=0.5 1=2 2=7");
    OK(GxB_select(v, NULL, NULL, GxB_GT_THUNK, v, scalar(GrB_FP64, "2"), NULL));
    HOLDS(v, "2=7");
    EXPECT(GrB_EMPTY_OBJECT, GxB_eWiseUnion(C, NULL, NULL, GrB_MINUS_FP64, A, scalar(GrB_FP64, NULL), A,
                                            scalar(GrB_FP64, "1"), NULL));
}

static int sparsity_of(GrB_Vector v) {
    int status = 0;
    OK(GrB_wait(v, GrB_MATERIALIZE));
    OK(GxB_get(v, GxB_SPARSITY_STATUS, &status));
    return status;
}

TEST(a_vector_set_at_every_position_is_full) {
    GrB_Vector v = vector(GrB_FP64, 3, "");
    OK(GrB_Vector_setElement(v, 7.0, 2));
    OK(GrB_Vector_setElement(v, 5.0, 0));
    assert_int_equal(sparsity_of(v), GxB_BITMAP);
    OK(GrB_Vector_setElement(v, 6.0, 1));
    assert_int_equal(sparsity_of(v), GxB_FULL);
    HOLDS(v, "0=5 1=6 2=7");
    OK(GrB_Vector_removeElement(v, 1));
    HOLDS(v, "0=5 2=7");
}

TEST(complete_matrices_meet_by_position) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,0=10 0,1=20 1,0=30 1,1=40"), C = matrix(GrB_FP64, 2, 2, "");
    GrB_Matrix B = matrix(GrB_INT8, 2, 2, "0,0=1 0,1=2 1,0=3 1,1=4");
    OK(GrB_eWiseAdd(C, NULL, NULL, GrB_MINUS_FP64, A, B, NULL));
    HOLDS(C, "0,0=9 0,1=18 1,0=27 1,1=36");
    /* C's array now takes the next result, so neither its copy nor its transpose may see that. */
    GrB_Matrix copy = matrix(GrB_FP64, 2, 2, ""), turned = matrix(GrB_FP64, 2, 2, "");
    OK(GrB_apply(copy, NULL, NULL, GrB_IDENTITY_FP64, C, NULL));
    OK(GrB_eWiseAdd(C, NULL, NULL, GrB_PLUS_FP64, A, B, NULL));
    HOLDS(copy, "0,0=9 0,1=18 1,0=27 1,1=36");
    OK(GrB_eWiseMult(turned, NULL, NULL, GrB_FIRST_FP64, C, A, GrB_DESC_T0));
    HOLDS(turned, "0,0=11 0,1=33 1,0=22 1,1=44");
    OK(GrB_eWiseMult(C, NULL, NULL, GrB_TIMES_FP64, A, B, NULL));
    OK(GrB_transpose(turned, NULL, NULL, C, NULL));
    HOLDS(turned, "0,0=10 0,1=90 1,0=40 1,1=160");
    /* Columns taken in reverse may be left out of order. */
    OK(GrB_extract(C, NULL, NULL, B, GrB_ALL, 2, ((GrB_Index[]){1, 0}), 2, NULL));
    OK(GrB_eWiseMult(C, NULL, NULL, GrB_MINUS_FP64, C, A, NULL));
    HOLDS(C, "0,0=-8 0,1=-19 1,0=-26 1,1=-37");
}

TEST(types_have_their_c_names) {
    char name[GxB_MAX_NAME_LEN];
    GrB_Type type = NULL;
    OK(GxB_Matrix_type_name(name, matrix(GrB_FP32, 1, 1, "")));
    assert_string_equal(name, "float");
    OK(GxB_Vector_type(&type, vector(GrB_UINT8, 1, "")));
    assert_ptr_equal(type, GrB_UINT8);
    EXPECT(GrB_NULL_POINTER, GxB_Scalar_type_name(name, NULL));
}

static void count_event(const weft_trace_event *event, void *count) {
    assert_string_equal(event->operation, "GrB_transpose");
    assert_string_equal(event->backend, "cpu");
    ++*(int *)count;
}

TEST(options_are_taken) {
    GrB_Matrix A = matrix(GrB_FP64, HUGE_SIZE, HUGE_SIZE, "0,1=1");
    GxB_Format_Value format = GxB_NO_FORMAT;
    int value = 0, version[3] = {0};
    const char *name = NULL;
    OK(GxB_get(GxB_FORMAT, &format));
    assert_int_equal(format, GxB_BY_ROW);
    OK(GxB_set(A, GxB_SPARSITY_CONTROL, GxB_BITMAP));
    OK(GxB_set(A, GxB_HYPER_SWITCH, 0.5));
    OK(GxB_get(A, GxB_SPARSITY_STATUS, &value));
    assert_int_equal(value, GxB_HYPERSPARSE);
    OK(GxB_set(GxB_NTHREADS, 3));
    OK(GxB_get(GxB_NTHREADS, &value));
    assert_int_equal(value, 3);
    OK(GxB_set(GxB_NTHREADS, GxB_DEFAULT));
    OK(GxB_get(GxB_LIBRARY_NAME, &name));
    assert_string_equal(name, "SuiteSparse:GraphBLAS");
    OK(GxB_get(GxB_LIBRARY_VERSION, version));
    assert_int_equal(version[1], GxB_IMPLEMENTATION_MINOR);
    EXPECT(GrB_INVALID_VALUE, GxB_set(A, 12345, 1));
}

TEST(the_burble_spares_a_users_trace) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,1=1");
    int events = 0;
    const char *backend = weft_get_backend();
    OK(weft_set_backend("cpu"));
    OK(weft_set_trace(count_event, &events));
    OK(GxB_set(GxB_BURBLE, false));
    OK(GrB_transpose(A, NULL, NULL, A, NULL));
    OK(weft_set_trace(NULL, NULL));
    OK(GxB_set(GxB_BURBLE, true));
    OK(weft_set_trace(count_event, &events)); /* it replaces the burble's */
    OK(GxB_set(GxB_BURBLE, false));
    OK(GrB_transpose(A, NULL, NULL, A, NULL));
    OK(weft_set_trace(NULL, NULL));
    OK(weft_set_backend(backend));
    assert_int_equal(events, 2);
}

TEST(printing) {
    char text[1024] = "";
    FILE *file = fmemopen(text, sizeof text, "w");
    GrB_Vector v = vector(GrB_INT8, 32, "");
    OK(GrB_assign(v, NULL, NULL, -1, GrB_ALL, 32, NULL));
    OK(GxB_Matrix_fprint(matrix(GrB_FP64, 2, 3, "1,2=0.5"), "%s", GxB_COMPLETE, file));
    OK(GxB_fprint(scalar(GrB_BOOL, "1"), GxB_SILENT, file));
    OK(GxB_fprint(GrB_DESC_RT1, GxB_SHORT, file));
    OK(GxB_fprint(v, GxB_SHORT, file));
    fclose(file);
    CONTAINS(text, "%s: GrB_FP64 matrix, 2 by 3, 1 entry\n  (1, 2) 0.5\n"
                   "GrB_DESC_RT1: descriptor, replace, second input transposed\n"
                   "v: GrB_INT8 vector of size 32, 32 entries\n  (0) -1\n");
    CONTAINS(text, "(29) -1\n  and 2 more\n");
}

TEST(a_row_iterator_visits_each_entry_in_order) {
    const GrB_Index sizes[] = {5, HUGE_SIZE};
    GxB_Iterator it = NULL;
    OK(GxB_Iterator_new(&it));
    EXPECT(GrB_UNINITIALIZED_OBJECT, GxB_rowIterator_nextRow(it));
    for (int k = 0; k < 2; k++) {
        GrB_Matrix A = matrix(GrB_FP64, sizes[k], sizes[k], "3,4=1.5 1,2=2 3,0=3");
        OK(GxB_rowIterator_attach(it, A, NULL));
        OK(GrB_Matrix_clear(A));
        for (GrB_Info info = GxB_rowIterator_seekRow(it, 0); info != GxB_EXHAUSTED;
             info = GxB_rowIterator_nextRow(it))
            for (; info == GrB_SUCCESS; info = GxB_rowIterator_nextCol(it))
                OK(GrB_Matrix_setElement(A, GxB_Iterator_get_INT32(it), GxB_rowIterator_getRowIndex(it),
                                         GxB_rowIterator_getColIndex(it)));
        HOLDS(A, "1,2=2 3,0=3 3,4=1");
        assert_int_equal(GxB_rowIterator_getRowIndex(it), sizes[k]);
        EXPECT(k ? GrB_SUCCESS : GrB_NO_VALUE, GxB_rowIterator_seekRow(it, 2));
        if (k == 0) OK(GxB_rowIterator_nextRow(it));
        assert_int_equal(GxB_rowIterator_getRowIndex(it), 3);
        EXPECT(GxB_EXHAUSTED, GxB_rowIterator_kseek(it, GxB_rowIterator_kount(it)));
    }
    OK(GrB_free(&it));
}

TEST(a_fused_reduction_follows_the_mask_of_its_product) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,0=1 0,1=2 1,0=3 1,1=4"), M = matrix(GrB_BOOL, 2, 2, "0,0=1");
    GrB_Scalar s = scalar(GrB_FP64, "100");
    OK(weft_mxm_reduce(s, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, M, PLUS_TIMES, A, A, GrB_DESC_RC));
    HOLDS(s, "147");
    OK(weft_mxm_reduce(s, GrB_PLUS_FP64, GrB_PLUS_MONOID_FP64, NULL, PLUS_TIMES, A, A, GrB_DESC_RC));
    HOLDS(s, "147");
    OK(weft_mxm_reduce(s, NULL, GrB_PLUS_MONOID_FP64, NULL, PLUS_TIMES, A, A, GrB_DESC_C));
    HOLDS(s, "");
    EXPECT(GrB_DIMENSION_MISMATCH, weft_mxm_reduce(s, NULL, GrB_PLUS_MONOID_FP64, matrix(GrB_BOOL, 1, 1, ""),
                                                   PLUS_TIMES, A, A, NULL));
}

TEST(a_permutation_is_checked) {
    GrB_Matrix A = matrix(GrB_FP64, 3, 3, "0,1=1 1,2=2 2,0=3"), C = matrix(GrB_FP64, 3, 3, "");
    OK(weft_permute_select(C, GrB_TRIL, A, vector(GrB_INT32, 3, "0=2 1=1 2=0"), -1));
    HOLDS(C, "1,0=2 2,1=1");
    EXPECT(GrB_INVALID_VALUE, weft_permute_select(C, NULL, A, vector(GrB_INT32, 3, "0=2 1=2 2=0"), 0));
    EXPECT(GrB_INVALID_VALUE, weft_permute_select(C, NULL, A, vector(GrB_INT32, 3, "0=1 1=0"), 0));
    HOLDS(C, "1,0=2 2,1=1");
}

TEST(symmetry_is_of_the_pattern_on_any_dimensions) {
    const GrB_Index sizes[] = {3, HUGE_SIZE};
    for (int k = 0; k < 2; k++) {
        GrB_Matrix A = matrix(GrB_FP64, sizes[k], sizes[k], "0,2=1 2,0=2");
        bool symmetric = false;
        OK(weft_matrix_prepare(A));
        OK(weft_matrix_is_symmetric(&symmetric, A));
        assert_true(symmetric);
        OK(weft_matrix_forget(A));
        HOLDS(A, "0,2=1 2,0=2");
        OK(GrB_Matrix_setElement(A, 1, 1, 0));
        OK(weft_matrix_is_symmetric(&symmetric, A));
        assert_false(symmetric);
    }
}

/* A ring of N vertices. Edge `odd` has another weight on its way back, or with `missing` no way back. */
static GrB_Matrix ring_with_one_odd_edge(GrB_Index odd, bool missing) {
    enum { N = 100000 };
    GrB_Matrix A = matrix(GrB_FP64, N, N, "");
    for (GrB_Index v = 0; v < N; v++) {
        OK(GrB_Matrix_setElement(A, (double)v, v, (v + 1) % N));
        if (v != odd || !missing) OK(GrB_Matrix_setElement(A, v == odd ? -1.0 : (double)v, (v + 1) % N, v));
    }
    return A;
}

TEST(one_odd_edge_among_many_is_not_taken_for_symmetry) {
    for (int k = 0; k < 6; k++) {
        const GrB_Index odd = 7 + 33331 * (GrB_Index)(k / 2);
        const bool missing = k % 2;
        GrB_Matrix A = ring_with_one_odd_edge(odd, missing), T = ring_with_one_odd_edge(GrB_INDEX_MAX, false);
        bool symmetric = missing;
        double forth = 0, back = 0;
        OK(weft_matrix_is_symmetric(&symmetric, A));
        assert_int_equal(symmetric, !missing);
        OK(GrB_transpose(T, NULL, NULL, A, NULL));
        EXPECT(missing ? GrB_NO_VALUE : GrB_SUCCESS, GrB_Matrix_extractElement(&back, T, odd, odd + 1));
        OK(GrB_Matrix_extractElement(&forth, T, odd + 1, odd));
        assert_true(forth == (double)odd && back == (missing ? 0 : -1));
    }
}

/* Programs that break exact ties, such as Markov clustering, count on this. */
TEST(a_short_row_is_summed_from_left_to_right) {
    GrB_Matrix A = matrix(GrB_FP32, 2, 100, "");
    GrB_Vector w = vector(GrB_FP32, 2, "");
    float plain = 0, sum = 0;
    for (GrB_Index j = 0; j < 60; j++) {
        float x = j == 0 ? 0x1p24F : 1; /* each 1 is lost beside the first, though eight together are not */
        plain += x;
        OK(GrB_Matrix_setElement(A, x, 1, j));
    }
    OK(GrB_reduce(w, NULL, NULL, GrB_PLUS_MONOID_FP32, A, NULL));
    OK(GrB_Vector_extractElement(&sum, w, 1));
    assert_true(sum == plain);
}

static GrB_Info answer_with(const weft_chunk *chunk, void *answer) {
    assert_int_equal(weft_chunk_row(chunk, 0), 5);
    return weft_fail(*(GrB_Info *)answer, "the sink's own text");
}

TEST(a_stream_scales_by_true_index_and_returns_the_sinks_answer) {
    GrB_Matrix A = matrix(GrB_INT32, HUGE_SIZE, 2, "5,0=1 5,1=1 70000000000,1=4");
    GrB_Matrix C = matrix(GrB_FP32, HUGE_SIZE, HUGE_SIZE, "");
    GrB_Vector scale = vector(GrB_INT8, HUGE_SIZE, "1=9 5=2 70000000000=4");
    weft_stream_options options = {
        .filter = {
            .drop_diagonal = true, .scaling = WEFT_SCALE_PRODUCT, .row_scale = scale, .col_scale = scale}};
    OK(weft_mxm_filter(C, PLUS_TIMES, A, A, &options, GrB_DESC_T1));
    HOLDS(C, "5,70000000000=0.5 70000000000,5=0.5");
    GrB_Info answers[] = {WEFT_STOP, (GrB_Info)2, GrB_INVALID_OBJECT};
    for (int k = 0; k < 3; k++)
        EXPECT(answers[k], weft_mxm_stream(answer_with, &answers[k], PLUS_TIMES, A, A, NULL, GrB_DESC_T1));
    assert_string_equal(weft_last_error(), "the sink's own text");
    options.filter.col_scale = vector(GrB_FP64, 2, "");
    EXPECT(GrB_DIMENSION_MISMATCH, weft_mxm_filter(C, PLUS_TIMES, A, A, &options, GrB_DESC_T1));
}

int test_extensions(void) {
    const struct CMUnitTest tests[] = {
        CASE(the_older_select_union_and_build),
        CASE(a_vector_set_at_every_position_is_full),
        CASE(complete_matrices_meet_by_position),
        CASE(types_have_their_c_names),
        CASE(options_are_taken),
        CASE(the_burble_spares_a_users_trace),
        CASE(printing),
        CASE(a_row_iterator_visits_each_entry_in_order),
        CASE(a_fused_reduction_follows_the_mask_of_its_product),
        CASE(a_permutation_is_checked),
        CASE(symmetry_is_of_the_pattern_on_any_dimensions),
        CASE(one_odd_edge_among_many_is_not_taken_for_symmetry),
        CASE(a_short_row_is_summed_from_left_to_right),
        CASE(a_stream_scales_by_true_index_and_returns_the_sinks_answer),
    };
    return RUN_GROUP("extensions", tests);
}
