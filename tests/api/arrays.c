/* Import, export, pack and unpack. */
#include "tests/api/support.h"

#define ENTRIES "0,1=1 0,2=2 2,0=3"

typedef struct {
    GrB_Format format;
    GrB_Index indptr[4], nindptr, indices[3];
    double values[3];
} layout;

static const layout layouts[] = {
    {GrB_CSR_FORMAT, {0, 2, 2, 3}, 4, {1, 2, 0}, {1, 2, 3}},
    {GrB_CSC_FORMAT, {0, 1, 2, 3}, 4, {2, 0, 0}, {3, 1, 2}},
    {GrB_COO_FORMAT, {0, 0, 2}, 3, {1, 2, 0}, {1, 2, 3}},
};

static GrB_Info import(GrB_Matrix *A, layout l) {
    return GrB_Matrix_import(A, GrB_FP64, 3, 3, l.indptr, l.indices, l.values, l.nindptr, 3, 3, l.format);
}

TEST(each_format_goes_in_and_out) {
    for (int f = 0; f < 3; f++) {
        const layout *l = &layouts[f];
        GrB_Matrix A = NULL;
        OK(import(&A, *l));
        HOLDS(kept(A), ENTRIES);
        layout out = {0};
        GrB_Index nindices = 0, nvalues = 0, too_few = 2;
        OK(GrB_Matrix_exportSize(&out.nindptr, &nindices, &nvalues, l->format, A));
        assert_true(out.nindptr == l->nindptr && nindices == 3 && nvalues == 3);
        EXPECT(GrB_INSUFFICIENT_SPACE, GrB_Matrix_export(out.indptr, out.indices, out.values, &out.nindptr,
                                                         &too_few, &nvalues, l->format, A));
        OK(GrB_Matrix_export(out.indptr, out.indices, out.values, &out.nindptr, &nindices, &nvalues,
                             l->format, A));
        assert_memory_equal(out.indptr, l->indptr, sizeof out.indptr);
        assert_memory_equal(out.indices, l->indices, sizeof out.indices);
        for (int k = 0; k < 3; k++)
            assert_true(out.values[k] == l->values[k]);
    }
}

TEST(import_takes_unsorted_rows_and_refuses_bad_arrays) {
    GrB_Matrix A = NULL;
    OK(import(&A, (layout){GrB_CSR_FORMAT, {0, 2, 2, 3}, 4, {2, 1, 0}, {2, 1, 3}}));
    HOLDS(kept(A), ENTRIES);
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_CSR_FORMAT, {0, 2, 2, 3}, 3, {1, 2, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_CSR_FORMAT, {0, 9, 2, 3}, 4, {1, 2, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_CSR_FORMAT, {1, 2, 2, 3}, 4, {1, 2, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_CSC_FORMAT, {0, 2, 2, 4}, 4, {1, 2, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_CSR_FORMAT, {0, 2, 2, 3}, 4, {1, 1, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){GrB_COO_FORMAT, {0, 1}, 2, {1, 2, 0}, {0}}));
    EXPECT(GrB_INVALID_VALUE, import(&A, (layout){(GrB_Format)3, {0, 2, 2, 3}, 4, {1, 2, 0}, {0}}));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, import(&A, (layout){GrB_CSR_FORMAT, {0, 2, 2, 3}, 4, {1, 3, 0}, {0}}));
    const layout *l = layouts;
    EXPECT(GrB_DOMAIN_MISMATCH,
           GrB_Matrix_import(&A, GrB_FP32, 3, 3, l->indptr, l->indices, l->values, 4, 3, 3, l->format));
    assert_null(A);
}

TEST(the_hint_avoids_offsets_that_dwarf_the_entries) {
    GrB_Format format = GrB_CSC_FORMAT;
    OK(GrB_Matrix_exportHint(&format, matrix(GrB_BOOL, 3, HUGE_SIZE, "1,1=1")));
    assert_int_equal(format, GrB_CSR_FORMAT);
    OK(GrB_Matrix_exportHint(&format, matrix(GrB_BOOL, HUGE_SIZE, 3, "1,1=1")));
    assert_int_equal(format, GrB_COO_FORMAT);
}

TEST(unpacking_by_columns_and_packing_by_rows_transposes) {
    const GrB_Index sizes[] = {3, 200000}; /* the second keeps a dictionary of rows */
    for (int k = 0; k < 2; k++) {
        GrB_Matrix A = matrix(GrB_FP64, sizes[k], sizes[k], ENTRIES);
        GrB_Index *offsets = NULL, *indices = NULL, bytes[3] = {0};
        void *values = NULL;
        bool iso = true, jumbled = true;
        OK(GxB_Matrix_unpack_CSC(A, &offsets, &indices, &values, &bytes[0], &bytes[1], &bytes[2], &iso,
                                 &jumbled, NULL));
        HOLDS(A, "");
        assert_true(!iso && !jumbled && offsets[sizes[k]] == 3);
        EXPECT(GrB_INVALID_VALUE, GxB_Matrix_pack_CSR(A, &offsets, &indices, &values, bytes[0], bytes[1], 8,
                                                      false, false, NULL));
        assert_non_null(values);
        OK(GxB_Matrix_pack_CSR(A, &offsets, &indices, &values, bytes[0], bytes[1], bytes[2], false, false,
                               NULL));
        assert_true(!offsets && !indices && !values);
        HOLDS(A, "0,2=3 1,0=1 2,0=2");
        OK(GxB_Matrix_unpack_CSR(A, &offsets, &indices, &values, &bytes[0], &bytes[1], &bytes[2], NULL, NULL,
                                 NULL));
        OK(GxB_Matrix_pack_CSC(A, &offsets, &indices, &values, bytes[0], bytes[1], bytes[2], true, true,
                               NULL));
        HOLDS(A, "2,0=3 0,1=3 0,2=3");
    }
}

TEST(full_objects_pack_in_either_order) {
    GrB_Matrix A = matrix(GrB_INT16, 2, 3, "0,0=1 0,1=2 0,2=3 1,0=4 1,1=5 1,2=6");
    void *values = NULL;
    GrB_Index size = 0;
    OK(GxB_Matrix_unpack_FullC(A, &values, &size, NULL, NULL));
    assert_memory_equal(values, ((int16_t[]){1, 4, 2, 5, 3, 6}), 6 * sizeof(int16_t));
    EXPECT(GrB_INVALID_VALUE, GxB_Matrix_pack_FullR(A, &values, size - 1, false, NULL));
    OK(GxB_Matrix_pack_FullR(A, &values, size, false, NULL));
    HOLDS(A, "0,0=1 0,1=4 0,2=2 1,0=5 1,1=3 1,2=6");
    OK(GxB_Matrix_unpack_FullR(A, &values, &size, NULL, NULL));
    OK(GxB_Matrix_pack_FullC(A, &values, size, false, NULL));
    HOLDS(A, "0,0=1 1,0=4 0,1=2 1,1=5 0,2=3 1,2=6");
    OK(GrB_Matrix_removeElement(A, 0, 0));
    EXPECT(GrB_INVALID_VALUE, GxB_Matrix_unpack_FullR(A, &values, &size, NULL, NULL));
}

TEST(vectors_pack) {
    GrB_Vector v = vector(GrB_FP64, HUGE_SIZE, "70000000000=2 4=1"), full = vector(GrB_FP64, 3, "");
    GrB_Index *indices = NULL, indices_size = 0, values_size = 0, nvals = 0;
    void *values = NULL;
    bool iso = false;
    OK(GxB_Vector_unpack_CSC(v, &indices, &values, &indices_size, &values_size, NULL, &nvals, NULL, NULL));
    assert_true(nvals == 2 && indices[1] == 70000000000);
    indices[1] = 1;
    OK(GxB_Vector_pack_CSC(v, &indices, &values, indices_size, values_size, false, nvals, true, NULL));
    HOLDS(v, "1=2 4=1");
    OK(GrB_assign(full, NULL, NULL, 5, GrB_ALL, 3, NULL));
    OK(GxB_Vector_unpack_Full(full, &values, &values_size, &iso, NULL));
    OK(GxB_Vector_pack_Full(full, &values, values_size, iso, NULL));
    HOLDS(full, "0=5 1=5 2=5");
}

int test_arrays(void) {
    const struct CMUnitTest tests[] = {
        CASE(each_format_goes_in_and_out),
        CASE(import_takes_unsorted_rows_and_refuses_bad_arrays),
        CASE(the_hint_avoids_offsets_that_dwarf_the_entries),
        CASE(unpacking_by_columns_and_packing_by_rows_transposes),
        CASE(full_objects_pack_in_either_order),
        CASE(vectors_pack),
    };
    return RUN_GROUP("arrays", tests);
}
