/* What programs written for SuiteSparse:GraphBLAS count on. Each test is a small form of what one of them
 * does. */
#include "tests/api/support.h"

#include <sys/wait.h>
#include <unistd.h>

#define PLUS_TIMES GrB_PLUS_TIMES_SEMIRING_FP64

static int option(GrB_Matrix A, int field) {
    int32_t value = -1;
    OK(GrB_get(A, &value, field));
    return value;
}

/* ---- Casts ---- */

TEST(a_vector_is_a_matrix_of_one_column) {
    GrB_Vector v = vector(GrB_FP64, 3, "2=7");
    GrB_Index length = 0;
    OK(GrB_Matrix_nrows(&length, (GrB_Matrix)v));
    assert_int_equal(length, 3);
    HOLDS((GrB_Matrix)v, "2,0=7");
    OK(GrB_Vector_setElement(v, 1, 0));
    HOLDS((GrB_Matrix)v, "0,0=1 2,0=7");
    OK(GrB_Matrix_resize((GrB_Matrix)v, 10, 1));
    OK(GrB_Vector_size(&length, v));
    assert_int_equal(length, 10);
    HOLDS(v, "0=1 2=7");
}

TEST(inner_and_outer_products_by_casts) {
    static const GrB_Index sizes[] = {3, INT32_MAX, HUGE_SIZE};
    for (int k = 0; k < 3; k++) {
        GrB_Vector v = vector(GrB_FP64, sizes[k], "0=2 2=3");
        GrB_Matrix C = matrix(GrB_FP64, sizes[k], sizes[k], "");
        GrB_Scalar s = scalar(GrB_FP64, NULL);
        OK(GrB_vxm((GrB_Vector)s, NULL, NULL, PLUS_TIMES, v, (GrB_Matrix)v, NULL));
        HOLDS(s, "13");
        OK(GrB_mxm(C, NULL, NULL, PLUS_TIMES, (GrB_Matrix)v, (GrB_Matrix)v, GrB_DESC_T1));
        HOLDS(C, "0,0=4 0,2=6 2,0=6 2,2=9");
    }
}

TEST(only_a_column_passes_for_a_vector) {
    GrB_Index size = 0;
    HOLDS((GrB_Vector)matrix(GrB_FP64, 4, 1, "3,0=5"), "3=5");
    EXPECT(GrB_INVALID_OBJECT, GrB_Vector_size(&size, (GrB_Vector)matrix(GrB_FP64, 4, 2, "")));
    CONTAINS(weft_last_error(), "n by 1");
}

TEST(a_search_writes_to_columns_that_were_cast) {
    GrB_Matrix A = matrix(GrB_BOOL, 3, 3, "0,1=1 1,2=1"), q = matrix(GrB_BOOL, 3, 1, "0,0=1"),
               visited = matrix(GrB_BOOL, 3, 1, "0,0=1"), levels = matrix(GrB_INT32, 3, 1, "");
    uint64_t steps = 0;
    OK(weft_vxm_visit_levels((GrB_Vector)q, (GrB_Vector)visited, (GrB_Vector)levels, &steps,
                             GxB_ANY_PAIR_BOOL, A));
    HOLDS(q, "");
    HOLDS(visited, "0,0=1 1,0=1 2,0=1");
    HOLDS(levels, "1,0=1 2,0=2");
}

TEST(wefts_own_calls_refuse_a_matrix_that_is_no_column) {
    GrB_Matrix A = matrix(GrB_INT64, 3, 3, "0,1=1");
    GrB_Vector bad = (GrB_Vector)A, v = vector(GrB_INT64, 3, "0=0 1=1 2=2"), w = vector(GrB_INT64, 3, "");
    GrB_Semiring min_plus = GrB_MIN_PLUS_SEMIRING_INT64;
    weft_stream_options scaled = {
        .filter = {.scaling = WEFT_SCALE_PRODUCT, .row_scale = v, .col_scale = bad}};
    uint64_t count = 0;
    EXPECT(GrB_INVALID_OBJECT, weft_join(&count, NULL, NULL, &(weft_join_step){.domain = bad}, 1));
    EXPECT(GrB_INVALID_OBJECT, weft_vxm_relax(w, bad, min_plus, v, A));
    EXPECT(GrB_INVALID_OBJECT, weft_vxm_visit_levels(w, v, bad, &count, min_plus, A));
    EXPECT(GrB_INVALID_OBJECT, weft_connected_min(w, bad, A));
    EXPECT(GrB_INVALID_OBJECT, weft_gather(w, v, bad));
    EXPECT(GrB_INVALID_OBJECT, weft_vector_argsort(bad, v, false));
    EXPECT(GrB_INVALID_OBJECT, weft_mxm_filter(A, min_plus, A, A, &scaled, NULL));
    HOLDS(A, "0,1=1");
}

/* ---- Arrays ---- */

/* The stores that follow a packed one are likely to lie at its address. */
TEST(a_packed_layout_ends_with_its_entries) {
    GrB_Matrix A = matrix(GrB_FP64, 40, 40, ""), B = matrix(GrB_FP64, 40, 40, "0,0=1 1,1=2 2,2=3 3,3=4");
    int8_t *present = calloc(40, 40);
    void *values = calloc(40 * 40, sizeof(double));
    OK(GxB_Matrix_pack_BitmapR(A, &present, &values, 40 * 40, 40 * 40 * sizeof(double), false, 0, NULL));
    assert_int_equal(option(A, GxB_SPARSITY_STATUS), GxB_BITMAP);
    for (int k = 0; k < 20; k++) {
        OK(GrB_apply(A, NULL, NULL, GrB_AINV_FP64, B, NULL));
        assert_int_equal(option(A, GxB_SPARSITY_STATUS), GxB_SPARSE);
    }
}

TEST(packed_arrays_come_back_with_their_room) {
    enum { N = 1000, HELD = 100 };
    GrB_Matrix A = matrix(GrB_FP64, N, N, "");
    GrB_Index *offsets = calloc(N + 1, 8), *indices = calloc(N, 8), sizes[3] = {8 * (N + 1), 8 * N, 8 * N};
    void *values = calloc(N, 8);
    for (GrB_Index k = 0; k <= N; k++)
        offsets[k] = k < HELD ? k : HELD;
    for (int by_column = 0; by_column < 2; by_column++) {
        uintptr_t given = (uintptr_t)values;
        bool may_be_taken = (given + 8 * N - 1) % 4096 < 4096 - 64;
        OK((by_column ? GxB_Matrix_pack_CSC : GxB_Matrix_pack_CSR)(A, &offsets, &indices, &values, sizes[0],
                                                                   sizes[1], sizes[2], false, false, NULL));
        assert_int_equal(option(A, GxB_FORMAT), by_column);
        OK(GrB_mxv(vector(GrB_FP64, N, ""), NULL, NULL, PLUS_TIMES, A, vector(GrB_FP64, N, "0=1"), NULL));
        OK((by_column ? GxB_Matrix_unpack_CSC : GxB_Matrix_unpack_CSR)(
            A, &offsets, &indices, &values, &sizes[0], &sizes[1], &sizes[2], NULL, NULL, NULL));
        assert_true(sizes[1] >= 8 * N && sizes[2] >= 8 * N && offsets[N] == HELD);
        memset(indices, 0, 8 * N);
        if (may_be_taken) assert_int_equal((uintptr_t)values, given);
    }
    free(offsets);
    free(indices);
    free(values);
}

TEST(a_copy_keeps_its_values_when_the_original_is_unpacked) {
    GrB_Vector v = vector(GrB_INT32, 2000, ""), copy = NULL;
    void *values = calloc(2001, 4);
    GrB_Index size = 0;
    int32_t first = -1;
    OK(GxB_Vector_pack_Full(v, &values, 8004, false, NULL));
    OK(GrB_Vector_dup(&copy, v));
    OK(GxB_Vector_unpack_Full(v, &values, &size, NULL, NULL));
    memset(values, 1, size);
    OK(GrB_Vector_extractElement(&first, copy, 0));
    assert_int_equal(first, 0);
    free(values);
    GrB_free(&copy);
}

TEST(a_lent_array_is_never_written_and_comes_back) {
    double lent[] = {1, 2, 3};
    void *array = lent;
    GrB_Vector v = vector(GrB_BOOL, 0, "");
    GrB_Type type = NULL;
    uint64_t n = 0, size = 0;
    int handling = 0;
    OK(GxB_Vector_load(v, &array, GrB_FP64, 3, sizeof lent, GxB_IS_READONLY, NULL));
    HOLDS(v, "0=1 1=2 2=3");
    assert_true(option((GrB_Matrix)v, GxB_IS_READONLY));
    OK(GxB_Vector_unload(v, &array, &type, &n, &size, &handling, NULL));
    assert_true(array == lent && type == GrB_FP64 && n == 3 && handling == GxB_IS_READONLY);
    OK(GxB_Vector_load(v, &array, GrB_FP64, 3, sizeof lent, GxB_IS_READONLY, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_AINV_FP64, v, NULL));
    OK(GxB_Vector_unload(v, &array, &type, &n, &size, &handling, NULL));
    assert_true(handling == GrB_DEFAULT && ((double *)array)[2] == -3 && lent[2] == 3);
    free(array);
    EXPECT(GrB_INVALID_OBJECT,
           GxB_Vector_unload(vector(GrB_FP64, 2, "1=1"), &array, &type, &n, &size, &handling, NULL));
}

TEST(a_container_shows_the_arrays_and_checks_them) {
    GxB_Container c = NULL;
    GrB_Matrix A = matrix(GrB_INT8, 2, 3, "0,2=5 1,0=6 1,1=7");
    OK(GrB_set(A, GxB_SPARSE, GxB_SPARSITY_CONTROL));
    OK(GxB_Container_new(&c));
    OK(GxB_unload_Matrix_into_Container(A, c, NULL));
    assert_true(c->format == GxB_SPARSE && c->orientation == GrB_ROWMAJOR && c->nrows == 2 && c->nvals == 3);
    HOLDS(c->p, "0=0 1=1 2=3");
    HOLDS(c->i, "0=2 1=0 2=1");
    HOLDS(c->x, "0=5 1=6 2=7");
    OK(GrB_Vector_setElement(c->i, 3, 0));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, GxB_load_Matrix_from_Container(A, c, NULL));
    c->orientation = GrB_COLMAJOR;
    c->nrows = 4;
    c->ncols = 2;
    OK(GxB_load_Matrix_from_Container(A, c, NULL));
    HOLDS(A, "3,0=5 0,1=6 1,1=7");
    OK(GrB_free(&c));
}

TEST(iterators_pass_over_the_rows_that_a_hypersparse_matrix_lacks) {
    GrB_Matrix huge = matrix(GrB_INT8, HUGE_SIZE, 9, "2,1=1 7,3=2"),
               small = matrix(GrB_INT8, 9, 9, "2,1=1 7,3=2");
    struct GB_Iterator_opaque own = {{UINT64_MAX, 1, 2, 3}};
    OK(GxB_rowIterator_attach(&own, small, NULL));
    EXPECT(GrB_NO_VALUE, GxB_rowIterator_seekRow(&own, 3));
    OK(GrB_set(small, GxB_HYPERSPARSE, GxB_SPARSITY_CONTROL));
    for (int k = 0; k < 2; k++) {
        OK(GxB_rowIterator_attach(&own, k ? small : huge, NULL));
        OK(GxB_rowIterator_seekRow(&own, 3));
        assert_int_equal(GxB_rowIterator_getRowIndex(&own), 7);
        assert_int_equal(GxB_Iterator_get_INT8(&own), 2);
        EXPECT(GxB_EXHAUSTED, GxB_rowIterator_nextRow(&own));
    }
}

/* ---- Serializing ---- */

TEST(compressed_bytes_keep_names_and_options) {
    GrB_Matrix A = matrix(GrB_INT16, 300, 300, ""), B = NULL;
    void *bytes = NULL;
    GrB_Index size = 0, plain_size = 0;
    char text[GxB_MAX_NAME_LEN];
    for (GrB_Index k = 0; k < 9000; k++)
        OK(GrB_Matrix_setElement(A, (int)(k % 7), k / 30, k % 30));
    OK(GrB_set(A, "roads", GrB_NAME));
    OK(GrB_set(A, GrB_COLMAJOR, GrB_STORAGE_ORIENTATION_HINT));
    OK(GxB_Matrix_serialize(&bytes, &size, A, NULL));
    OK(GrB_Matrix_serializeSize(&plain_size, A));
    assert_true(size < plain_size / 10);
    OK(GxB_deserialize_type_name(text, bytes, size));
    assert_string_equal(text, "int16_t");
    OK(GrB_get(bytes, text, GrB_NAME, size));
    assert_string_equal(text, "roads");
    OK(GrB_Matrix_deserialize(&B, NULL, bytes, size));
    assert_int_equal(option(kept(B), GxB_FORMAT), GxB_BY_COL);
    EXPECT(GrB_INVALID_OBJECT, GxB_Vector_deserialize(&(GrB_Vector){NULL}, NULL, bytes, size, NULL));
    free(bytes);
}

TEST(version_1_of_the_compressed_format_is_read) {
    static const char bytes[] =
        "\x57\x45\x46\x54\x2d\x47\x78\x42\x01\x00\x00\x00\x07\x00\x00\x00\x06\x00\x00\x00\x13\x00\x00\x00\x02"
        "\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00\xb0\x3f\x00\x00\x00\x00\x00\x00\xf0\xbf\x70\x00"
        "\x00\x00\x00\x00\x00\x00\x40\x00\x00\x00\x00\x00\x00\x00\x69\x6e\x74\x33\x32\x5f\x74\x00\x47\x72\x42"
        "\x5f\x49\x4e\x54\x33\x32\x00\x00\x04\x9b\x1a\x95\x61\xc2\xca\xf0\x28\xb5\x2f\xfd\x20\x70\xbd\x01\x00"
        "\x44\x02\x57\x45\x46\x54\x2d\x47\x72\x42\x01\x00\x06\x00\x00\x00\x04\x00\x00\x00\x01\x00\x04\x00\x03"
        "\x00\x03\x00\x02\x01\x11\xe7\x93\x53\x17\xfa\x2b\x91\x07\x00\x2f\x46\x66\xe6\x0b\x36\x0c\x04\x06\x18"
        "\x83\x81\x06\x80\x04";
    GrB_Vector v = NULL;
    OK(GxB_Vector_deserialize(&v, NULL, bytes, sizeof bytes - 1, NULL));
    HOLDS(v, "0=1 2=2 3=3");
    GrB_free(&v);
}

/* A few bits of a zstd frame do not bear on its content. */
TEST(damaged_compressed_bytes_never_give_another_object) {
    GrB_Descriptor desc = NULL;
    OK(GrB_Descriptor_new(&desc));
    for (int method = GxB_COMPRESSION_NONE; method <= GxB_COMPRESSION_DEFAULT; method++) {
        unsigned char *bytes = NULL;
        GrB_Index size = 0, harmless = 0;
        GrB_Vector v = NULL;
        OK(GrB_set(desc, method, GxB_COMPRESSION));
        OK(GxB_Vector_serialize((void **)&bytes, &size, vector(GrB_FP32, 99, "1=2 50=3 98=4"), desc));
        for (GrB_Index bit = 0; bit < 8 * size; bit++) {
            bytes[bit / 8] ^= 1 << bit % 8;
            GrB_Info info = GxB_Vector_deserialize(&v, NULL, bytes, size, NULL);
            bytes[bit / 8] ^= 1 << bit % 8;
            if (info == GrB_SUCCESS)
                HOLDS(v, "1=2 50=3 98=4");
            else
                EXPECT(GrB_INVALID_OBJECT, info);
            harmless += info == GrB_SUCCESS;
            GrB_free(&v);
            EXPECT(GrB_INVALID_OBJECT, GxB_Vector_deserialize(&v, NULL, bytes, bit / 8, NULL));
        }
        assert_true(harmless <= (method == GxB_COMPRESSION_NONE ? 0 : 16));
        free(bytes);
    }
    GrB_free(&desc);
}

/* ---- Options ---- */

TEST(options_read_back) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,1=1 1,0=2"), copy = NULL;
    double switches[GxB_NBITMAP_SWITCH] = {0}, real = 0;
    char name[16];
    const char *text = NULL;
    OK(GxB_set(A, GxB_SPARSITY_CONTROL, GxB_BITMAP | GxB_FULL));
    OK(GxB_set(A, GxB_HYPER_SWITCH, 0.25));
    OK(GrB_set(A, false, GxB_HYPER_HASH));
    OK(GrB_set(A, "named", GrB_NAME));
    OK(GrB_Matrix_dup(&copy, A));
    assert_int_equal(option(kept(copy), GxB_SPARSITY_CONTROL), GxB_BITMAP | GxB_FULL);
    assert_int_equal(option(copy, GxB_SPARSITY_STATUS), GxB_BITMAP);
    assert_int_equal(option(copy, GxB_HYPER_HASH), false);
    assert_int_equal(option(copy, GxB_WILL_WAIT), false);
    OK(GxB_get(copy, GxB_HYPER_SWITCH, &real));
    OK(GrB_get(copy, name, GrB_NAME));
    assert_true(real == 0.25 && strcmp(name, "named") == 0);

    OK(GxB_get(GxB_BITMAP_SWITCH, switches));
    assert_true(switches[GxB_NBITMAP_SWITCH - 1] > 0);
    OK(GxB_set(GxB_MEMORY_POOL, (int64_t[64]){0}));
    OK(GxB_set(GxB_JIT_C_CONTROL, GxB_JIT_OFF));
    OK(GxB_set(GxB_JIT_CACHE_PATH, "/nowhere"));
    OK(GxB_Global_Option_get_CHAR(GxB_JIT_CACHE_PATH, &text));
    assert_string_equal(text, "/nowhere");
    EXPECT(GrB_INVALID_VALUE, GxB_Global_Option_get_INT32(GxB_JIT_CACHE_PATH, &(int32_t){0}));
    OK(GrB_Matrix_error(&text, NULL));
    assert_string_equal(text, "");
}

TEST(the_layout_follows_the_switches) {
    GrB_Vector v = vector(GrB_INT8, 6, "1=2 3=4 5=6");
    struct GB_Iterator_opaque own = {0};
    bool iso = false;
    assert_int_equal(option(matrix(GrB_INT8, 99, 99, "5,5=1"), GxB_SPARSITY_STATUS), GxB_HYPERSPARSE);
    assert_int_equal(option(matrix(GrB_INT8, 9, 9, "5,5=1"), GxB_SPARSITY_STATUS), GxB_SPARSE);
    assert_int_equal(option((GrB_Matrix)v, GxB_SPARSITY_STATUS), GxB_BITMAP);
    OK(GxB_Vector_Iterator_attach(&own, v, NULL));
    OK(GxB_Vector_Iterator_seek(&own, 2));
    assert_true(GxB_Vector_Iterator_getpmax(&own) == 6 && GxB_Vector_Iterator_getp(&own) == 3);
    OK(GrB_assign(v, v, NULL, 1, GrB_ALL, 6, GrB_DESC_S));
    OK(GxB_Vector_iso(&iso, v));
    assert_true(iso);
    OK(GxB_Vector_sort(NULL, vector(GrB_UINT64, 6, ""), GrB_LT_INT8, v, NULL));
}

TEST(the_library_has_the_name_that_lagraph_files_need) {
    const char *interface = NULL;
    char name[32];
    OK(GxB_get(GxB_LIBRARY_NAME, &interface));
    assert_string_equal(interface, "SuiteSparse:GraphBLAS");
    setenv("WEFT_LIBRARY_NAME", "Other", 1);
    OK(GrB_get(GrB_GLOBAL, name, GrB_NAME));
    unsetenv("WEFT_LIBRARY_NAME");
    assert_string_equal(name, "Other");
}

TEST(a_matrix_with_few_rows_in_use_is_hypersparse) {
    GrB_Matrix few = matrix(GrB_INT8, 32, 99, "0,1=1 0,2=1 9,1=1 9,2=1");
    assert_int_equal(option(few, GxB_SPARSITY_STATUS), GxB_HYPERSPARSE);
    assert_int_equal(option(matrix(GrB_INT8, 32, 99, "0,1=1 1,2=1 9,1=1"), GxB_SPARSITY_STATUS), GxB_SPARSE);
}

TEST(storage_by_column_shows) {
    GrB_Format format = GrB_COO_FORMAT;
    OK(GxB_set(GxB_FORMAT, GxB_BY_COL));
    GrB_Matrix A = matrix(GrB_FP64, 2, 2, "0,1=1 1,0=2");
    OK(GxB_set(GxB_FORMAT, GxB_BY_ROW));
    assert_int_equal(option(A, GxB_FORMAT), GxB_BY_COL);
    HOLDS(A, "0,1=1 1,0=2");
    OK(GxB_set(A, GxB_FORMAT, GxB_BY_COL));
    HOLDS(A, "1,0=2 0,1=1");
    OK(GrB_Matrix_exportHint(&format, A));
    assert_int_equal(format, GrB_CSC_FORMAT);
}

static char printed[256];

static int print_to_memory(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(printed + strlen(printed), sizeof printed - strlen(printed), format, arguments);
    va_end(arguments);
    return length;
}

TEST(printing_goes_through_the_programs_printf) {
    OK(GxB_set(GxB_PRINTF, print_to_memory));
    OK(GxB_set(GxB_PRINT_1BASED, true));
    OK(GxB_print(matrix(GxB_FC32, 2, 2, "0,1=5"), GxB_COMPLETE));
    OK(GxB_set(GxB_PRINTF, NULL));
    OK(GxB_set(GxB_PRINT_1BASED, false));
    CONTAINS(printed, "(1, 2) 5+0i");
}

static _Atomic int threads_seen;

static void note_thread(void *z, const void *x) {
    static _Thread_local bool seen;
    if (!seen) threads_seen++;
    seen = true;
    *(int64_t *)z = *(const int64_t *)x;
}

TEST(a_context_has_its_own_threads) {
    GxB_Context one = NULL, other = NULL;
    GrB_UnaryOp op = NULL;
    GrB_Vector v = vector(GrB_INT64, 1 << 20, "");
    int32_t threads = 0;
    OK(GrB_UnaryOp_new(&op, note_thread, GrB_INT64, GrB_INT64));
    OK(GrB_assign(v, NULL, NULL, 0, GrB_ALL, 0, NULL));
    OK(GrB_apply(v, NULL, NULL, GrB_ROWINDEX_INT64, v, 0, NULL));
    OK(GrB_set(GrB_GLOBAL, 4, GxB_NTHREADS));
    OK(GxB_Context_new(&one));
    OK(GxB_Context_new(&other));
    OK(GxB_Context_engage(one));
    OK(GrB_set(one, 1, GxB_CONTEXT_NTHREADS));
    for (int k = 0; k < 5; k++)
        OK(GrB_apply(v, NULL, NULL, op, v, NULL));
    assert_int_equal(threads_seen, 1);
    OK(GrB_get(other, &threads, GxB_CONTEXT_NTHREADS));
    assert_int_equal(threads, 4);
    EXPECT(GrB_INVALID_VALUE, GxB_Context_disengage(other));
    OK(GxB_Context_disengage(one));
    OK(GrB_set(GrB_GLOBAL, 0, GxB_NTHREADS));
    GrB_free(&one);
    GrB_free(&other);
    GrB_free(&op);
}

/* ---- Operators ---- */

TEST(an_operator_without_a_function_is_refused_on_the_cpu) {
    GrB_BinaryOp op = NULL;
    GrB_Vector v = vector(GrB_INT32, 2, "0=1");
    OK(weft_set_backend("cpu"));
    EXPECT(GrB_NULL_POINTER, GxB_BinaryOp_new(&op, NULL, GrB_INT32, GrB_INT32, GrB_INT32, "add", NULL));
    OK(GxB_BinaryOp_new(&op, NULL, GrB_INT32, GrB_INT32, GrB_INT32, "add",
                        "void add(int *z, const int *x, const int *y) { *z = *x + *y; }"));
    EXPECT(GxB_JIT_ERROR, GrB_eWiseAdd(v, NULL, NULL, op, v, v, NULL));
    CONTAINS(weft_last_error(), "add was given only as source");
    EXPECT(GxB_JIT_ERROR, GrB_assign(v, NULL, op, 1, LIST(0), NULL));
    EXPECT(GxB_JIT_ERROR, GrB_assign(v, NULL, op, v, GrB_ALL, 2, NULL));
    EXPECT(GxB_JIT_ERROR, GrB_reduce(&(int){0}, op, GrB_PLUS_MONOID_INT32, v, NULL));
    EXPECT(GxB_JIT_ERROR,
           GrB_Vector_build(vector(GrB_INT32, 2, ""), ((GrB_Index[]){0, 0}), ((int[]){1, 2}), 2, op));
    HOLDS(v, "0=1");
    GrB_free(&op);
}

TEST(positional_operators_outside_products) {
    GrB_Matrix A = matrix(GrB_FP64, 2, 3, "0,2=9 1,0=9"), B = matrix(GrB_FP64, 2, 3, "0,2=9 1,1=8"),
               C = matrix(GrB_INT64, 2, 3, "");
    GrB_Matrix K = matrix(GrB_INT64, 4, 9, "");
    GrB_Scalar zero = scalar(GrB_INT8, "0");
    OK(GrB_apply(C, NULL, NULL, GxB_POSITIONJ1_INT32, A, NULL));
    HOLDS(C, "0,2=3 1,0=1");
    OK(GrB_apply(C, NULL, NULL, GxB_FIRSTI_INT64, A, 0, NULL));
    HOLDS(C, "0,2=0 1,0=1");
    OK(GrB_eWiseAdd(C, NULL, NULL, GxB_SECONDJ_INT64, A, B, NULL));
    HOLDS(C, "0,2=2 1,0=9 1,1=8");
    OK(GxB_eWiseUnion(C, NULL, NULL, GxB_SECONDJ_INT64, A, zero, B, zero, NULL));
    HOLDS(C, "0,2=2 1,0=0 1,1=1");
    OK(GrB_kronecker(K, NULL, NULL, GxB_SECONDJ1_INT32, A, B, NULL));
    HOLDS(K, "0,8=3 1,7=2 2,2=3 3,1=2");
    EXPECT(GrB_DOMAIN_MISMATCH, GrB_eWiseAdd(C, NULL, GxB_FIRSTI_INT64, GrB_PLUS_FP64, A, B, NULL));
}

static void is_later_in_the_week(void *z, const void *x, const void *y) {
    *(bool *)z = *(const int32_t *)x % 7 > *(const int32_t *)y % 7;
}

TEST(sorting_by_a_users_order_keeps_ties) {
    GrB_BinaryOp op = NULL;
    GrB_Vector v = vector(GrB_INT8, HUGE_SIZE, "1=8 3=6 4=1 9=13 70=3"), p = vector(GrB_INT64, HUGE_SIZE, "");
    OK(GrB_BinaryOp_new(&op, is_later_in_the_week, GrB_BOOL, GrB_INT32, GrB_INT32));
    OK(GxB_Vector_sort(v, p, op, v, NULL));
    HOLDS(v, "0=6 1=13 2=3 3=8 4=1");
    HOLDS(p, "0=3 1=9 2=70 3=1 4=4");
    EXPECT(GrB_DOMAIN_MISMATCH, GxB_Vector_sort(v, p, GrB_PLUS_INT8, v, NULL));
    GrB_free(&op);
}

TEST(complex_values_multiply_cast_and_mask) {
    GrB_Matrix A = matrix(GxB_FC32, 2, 2, ""), C = matrix(GxB_FC64, 2, 2, ""), R = matrix(GrB_INT8, 2, 2, "");
    GxB_FC64_t z = 0;
    OK(GrB_Matrix_build(A, ((GrB_Index[]){0, 0, 1}), ((GrB_Index[]){0, 1, 0}),
                        ((GxB_FC64_t[]){GxB_CMPLX(1, 2), GxB_CMPLX(0, 1), 3}), 3, NULL));
    OK(GrB_mxm(C, NULL, NULL, GxB_PLUS_TIMES_FC64, A, A, NULL));
    OK(GrB_Matrix_extractElement(&z, C, 0, 0));
    assert_true(z == GxB_CMPLX(-3, 7));
    OK(GrB_reduce(&z, NULL, GxB_PLUS_FC64_MONOID, C, NULL));
    assert_true(z == GxB_CMPLX(-2, 17));
    OK(GrB_Matrix_setElement(A, GxB_CMPLX(-0.0, 0), 1, 1));
    OK(GrB_assign(R, A, NULL, C, GrB_ALL, 2, GrB_ALL, 2, NULL));
    HOLDS(R, "0,0=-3 0,1=-2 1,0=3");
    OK(GrB_select(A, NULL, NULL, GxB_VALUEEQ_FC64, A, 3, NULL));
    HOLDS(A, "1,0=3");
}

TEST(ranges_are_checked) {
    GrB_Vector v = vector(GrB_FP64, 5, "0=1 4=2"), w = vector(GrB_FP64, 3, "");
    OK(GrB_extract(w, NULL, NULL, v, ((GrB_Index[]){4, 0, 2}), GxB_BACKWARDS, NULL));
    HOLDS(w, "0=2 2=1");
    OK(GrB_extract(w, NULL, NULL, v, ((GrB_Index[]){0, 5, 2}), GxB_STRIDE, NULL));
    EXPECT(GrB_INDEX_OUT_OF_BOUNDS, GrB_extract(w, NULL, NULL, v, ((GrB_Index[]){3, 5}), GxB_RANGE, NULL));
    EXPECT(GrB_DIMENSION_MISMATCH, GxB_subassign(v, NULL, NULL, w, ((GrB_Index[]){0, 3}), GxB_RANGE, NULL));
    CONTAINS(weft_last_error(), "GxB_Vector_subassign: the input has size 3");
    EXPECT(GrB_OUT_OF_MEMORY, GrB_assign(vector(GrB_FP64, HUGE_SIZE, ""), NULL, NULL, 1,
                                         ((GrB_Index[]){1, HUGE_SIZE - 1}), GxB_RANGE, NULL));
    EXPECT(GrB_DIMENSION_MISMATCH,
           GxB_Matrix_concat((GrB_Matrix)v, (GrB_Matrix[]){(GrB_Matrix)w, (GrB_Matrix)w}, 2, 1, NULL));
}

#define EXPECT_CHECKED(call)                                        \
    do {                                                            \
        uint64_t before = weft_get_validation_counts().checked;     \
        OK(call);                                                   \
        assert_true(weft_get_validation_counts().checked > before); \
    } while (0)

TEST(calls_that_are_no_jobs_are_validated) {
    GrB_Matrix A = matrix(GrB_INT32, 4, 4, "");
    GrB_Vector v = vector(GrB_FP32, 3, "");
    uint64_t differences = weft_get_validation_counts().differences;
    OK(weft_set_validation("cpu"));
    EXPECT_CHECKED(GrB_Matrix_build(A, ((GrB_Index[]){0, 2, 3, 0}), ((GrB_Index[]){1, 3, 0, 1}),
                                    ((int[]){1, 2, 3, 4}), 4, GxB_IGNORE_DUP));
    EXPECT_CHECKED(GxB_Vector_diag(v, A, 1, NULL));
    HOLDS(v, "0=4 2=2");
    EXPECT_CHECKED(GxB_Matrix_diag(A, v, -1, NULL));
    EXPECT_CHECKED(GxB_Matrix_reshape(A, true, 2, 8, NULL));
    EXPECT_CHECKED(GrB_Matrix_resize(A, 2, 3));
    OK(weft_set_validation("off"));
    HOLDS(A, "1,0=4");
    assert_int_equal(weft_get_validation_counts().differences, differences);
}

TEST(a_lone_column_is_held_by_column) {
    assert_int_equal(option(matrix(GrB_FP64, 5, 1, ""), GrB_STORAGE_ORIENTATION_HINT), GrB_COLMAJOR);
    assert_int_equal(option(matrix(GrB_FP64, 1, 1, ""), GrB_STORAGE_ORIENTATION_HINT), GrB_ROWMAJOR);
}

TEST(historical_names_do_their_work) {
    GrB_Matrix A = matrix(GrB_FP64, 1, 2, "0,0=2 0,1=3"), C = matrix(GrB_FP64, 1, 1, "");
    GrB_Vector v = vector(GrB_FP64, 3, "0=1 2=7");
    OK(GxB_Matrix_resize(C, 1, 4));
    OK(GxB_kron(C, NULL, NULL, GrB_TIMES_FP64, A, A, NULL));
    HOLDS(C, "0,0=4 0,1=6 0,2=6 0,3=9");
    OK(GxB_Vector_resize(v, 2));
    HOLDS(v, "0=1");
}

TEST(a_forked_child_keeps_to_the_cpu) {
    OK(weft_set_backend("auto"));
    GxB_atfork_prepare();
    pid_t child = fork();
    if (child == 0) {
        GxB_atfork_child();
        _exit(strcmp(weft_get_backend(), "cpu") != 0);
    }
    GxB_atfork_parent();
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_string_equal(weft_get_backend(), "auto");
}

TEST(the_library_says_whether_it_runs) {
    for (int runs = 0; runs < 2; runs++) {
        int initialized = -1, finalized = -1;
        assert_int_equal((runs ? start_library : stop_library)(NULL), 0);
        OK(GxB_initialized(&initialized));
        OK(GxB_finalized(&finalized));
        assert_true(initialized == runs && finalized == !runs);
    }
}

int test_ports(void) {
    const struct CMUnitTest tests[] = {
        CASE(a_vector_is_a_matrix_of_one_column),
        CASE(inner_and_outer_products_by_casts),
        CASE(only_a_column_passes_for_a_vector),
        CASE(a_search_writes_to_columns_that_were_cast),
        CASE(wefts_own_calls_refuse_a_matrix_that_is_no_column),
        CASE(a_packed_layout_ends_with_its_entries),
        CASE(packed_arrays_come_back_with_their_room),
        CASE(a_copy_keeps_its_values_when_the_original_is_unpacked),
        CASE(a_lent_array_is_never_written_and_comes_back),
        CASE(a_container_shows_the_arrays_and_checks_them),
        CASE(iterators_pass_over_the_rows_that_a_hypersparse_matrix_lacks),
        CASE(compressed_bytes_keep_names_and_options),
        CASE(version_1_of_the_compressed_format_is_read),
        CASE(damaged_compressed_bytes_never_give_another_object),
        CASE(options_read_back),
        CASE(a_matrix_with_few_rows_in_use_is_hypersparse),
        CASE(storage_by_column_shows),
        CASE(the_library_has_the_name_that_lagraph_files_need),
        CASE(the_layout_follows_the_switches),
        CASE(printing_goes_through_the_programs_printf),
        CASE(a_context_has_its_own_threads),
        CASE(an_operator_without_a_function_is_refused_on_the_cpu),
        CASE(positional_operators_outside_products),
        CASE(sorting_by_a_users_order_keeps_ties),
        CASE(complex_values_multiply_cast_and_mask),
        CASE(ranges_are_checked),
        CASE(calls_that_are_no_jobs_are_validated),
        CASE(a_lone_column_is_held_by_column),
        CASE(historical_names_do_their_work),
        CASE(a_forked_child_keeps_to_the_cpu),
        CASE(the_library_says_whether_it_runs),
    };
    return RUN_GROUP("ports", tests);
}
