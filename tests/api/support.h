/* Small objects written as text. A matrix's entries read "0,1=2.5 1,0=3" and a vector's "1=2.5 4=3". */
#ifndef API_SUPPORT_H
#define API_SUPPORT_H

#include "weft.h"

#include <setjmp.h>

#include <cmocka.h>

#define HUGE_SIZE ((GrB_Index)1 << 60)

void expect_info(GrB_Info got, GrB_Info expected, const char *call, const char *file, int line);
#define EXPECT(expected, call) expect_info(call, expected, #call, __FILE__, __LINE__)
#define OK(call) EXPECT(GrB_SUCCESS, call)

/* What these make lasts until the end of the test. A scalar is empty if its value is NULL. */
GrB_Matrix matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, const char *entries);
GrB_Vector vector(GrB_Type type, GrB_Index size, const char *entries);
GrB_Scalar scalar(GrB_Type type, const char *value);

/* Has the end of the test free a matrix that was made in some other way. */
GrB_Matrix kept(GrB_Matrix A);

/* The entries as text, which lasts until the thread's next call. A scalar reads "2.5", or "". */
const char *matrix_text(GrB_Matrix A);
const char *vector_text(GrB_Vector v);
const char *scalar_text(GrB_Scalar s);

#define TEXT(x) _Generic((x), GrB_Matrix : matrix_text, GrB_Vector : vector_text, GrB_Scalar : scalar_text)(x)
#define HOLDS(object, entries) assert_string_equal(TEXT(object), entries)

void expect_text(const char *text, const char *part, const char *file, int line);
#define CONTAINS(text, part) expect_text(text, part, __FILE__, __LINE__)

#define LIST(...) ((const GrB_Index[]){__VA_ARGS__}), sizeof((GrB_Index[]){__VA_ARGS__}) / sizeof(GrB_Index)

int start_library(void **state);
int stop_library(void **state);
int free_test_objects(void **state);

#define TEST(name) static void name(void **state __attribute__((unused)))
#define CASE(name) cmocka_unit_test_teardown(name, free_test_objects)
#define RUN_GROUP(name, tests) cmocka_run_group_tests_name(name, tests, start_library, stop_library)

/* Each runs one file's tests and gives the number that failed. */
int test_arrays(void);
int test_cases(void);
int test_extensions(void);
int test_methods(void);
int test_ports(void);
int test_scenarios(void);
int test_semantics(void);
int test_serialize(void);

#endif
