#include "tests/api/support.h"

/* These need a process in which the library has not yet run. */
TEST(calls_before_init_say_so) {
    GrB_Matrix A = NULL;
    EXPECT(GrB_PANIC, GrB_Matrix_new(&A, GrB_BOOL, 1, 1));
    CONTAINS(weft_last_error(), "GrB_init");
    EXPECT(GrB_PANIC, GxB_Global_Option_get_INT32(GxB_MODE, &(int32_t){0}));
}

TEST(a_bad_backend_fails_init_and_names_the_variable) {
    const char *given = getenv("WEFT_BACKEND");
    char *saved = strdup(given ? given : "");
    setenv("WEFT_BACKEND", "abacus", 1);
    GrB_Info info = GrB_init(GrB_BLOCKING);
    if (saved) setenv("WEFT_BACKEND", saved, 1);
    free(saved);
    EXPECT(GrB_INVALID_VALUE, info);
    CONTAINS(weft_last_error(), "WEFT_BACKEND");
    CONTAINS(weft_last_error(), "abacus");
}

TEST(init_runs_once_and_objects_work_after_finalize) {
    int32_t mode = -1;
    EXPECT(GrB_INVALID_VALUE, GrB_init((GrB_Mode)7));
    OK(GrB_init(GrB_BLOCKING));
    EXPECT(GrB_INVALID_VALUE, GrB_init(GrB_NONBLOCKING));
    OK(GrB_get(GrB_GLOBAL, &mode, GrB_BLOCKING_MODE));
    assert_int_equal(mode, GrB_BLOCKING);
    OK(GrB_finalize());
    HOLDS(vector(GrB_INT8, 3, "1=2"), "1=2");
}

static int callers_blocks;

static void *counting_malloc(size_t size) {
    callers_blocks++;
    return malloc(size);
}

static void counting_free(void *block) {
    callers_blocks -= block != NULL;
    free(block);
}

TEST(the_callers_allocator_owns_unpacked_arrays) {
    EXPECT(GrB_NULL_POINTER, GxB_init(GrB_BLOCKING, NULL, calloc, realloc, free));
    OK(GxB_init(GrB_BLOCKING, counting_malloc, calloc, realloc, counting_free));
    GrB_Vector v = vector(GrB_INT8, 2, "0=1 1=2");
    assert_true(callers_blocks > 0);
    void *values = NULL;
    GrB_Index size = 0;
    OK(GxB_Vector_unpack_Full(v, &values, &size, NULL, NULL));
    free_test_objects(NULL);
    OK(GrB_finalize());
    assert_int_equal(callers_blocks, 1);
    counting_free(values);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE(calls_before_init_say_so),
        CASE(a_bad_backend_fails_init_and_names_the_variable),
        CASE(the_callers_allocator_owns_unpacked_arrays),
        CASE(init_runs_once_and_objects_work_after_finalize),
    };
    int failures = cmocka_run_group_tests_name("context", tests, NULL, NULL);
    failures += test_methods();
    failures += test_semantics();
    failures += test_cases();
    failures += test_arrays();
    failures += test_serialize();
    failures += test_extensions();
    failures += test_ports();
    failures += test_scenarios();
    return failures != 0;
}
