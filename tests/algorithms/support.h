/* Small graphs held twice, as a dense table and as a matrix, for checking algorithms against plain code. */
#ifndef TEST_ALGORITHMS_SUPPORT_H
#define TEST_ALGORITHMS_SUPPORT_H

#include "weft.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define OK(call) check_success(call, #call, __FILE__, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define EACH(v, n) for (int v = 0; v < (n); v++)

enum { MAX_N = 96 };
#define ABSENT (-1e300)

/* A table of up to MAX_N by MAX_N values, with ABSENT where there is no entry. */
typedef struct {
    int rows, n;
    double at[MAX_N][MAX_N];
} table;

void check_success(GrB_Info info, const char *call, const char *file, int line);
uint32_t random_below(uint64_t *state, uint32_t bound);

void clear_table(table *t, int rows, int n);
void random_table(table *t, int rows, int n, int percent, uint64_t seed);

/* From "u v [weight]" separated by " / ". */
void parse_table(table *t, int n, const char *edges);
GrB_Matrix matrix_of(const table *t, GrB_Type type);

static inline bool has(const table *t, int u, int v) {
    return t->at[u][v] != ABSENT;
}

/* Whether the simple graph has the edge. */
static inline bool joined(const table *t, int u, int v) {
    return u != v && (has(t, u, v) || has(t, v, u));
}

/* Calls `check` on special and seeded random graphs, with loops and zero weights among them. */
void for_each_graph(void (*check)(const table *g, GrB_Matrix A));

/* These free the object that they read. A comparison allows a relative 1e-9. */
void take_vector(double *values, GrB_Vector *v, int n);
void expect_vector(GrB_Vector *v, const double *expected, int n);
void expect_matrix(GrB_Matrix *A, const table *expected);
void expect_near(double got, double expected, double tolerance);

/* level(v) from `source`, or ABSENT. */
void plain_levels(double *level, const table *g, int source);

/* Lets the running test's products pass to the CPU, as those with operators that lack source must. */
void allow_host_products(void);

/* Skips the running test unless the back end is the CPU's. */
void only_on_cpu(void);

/* The tests of each file, ending with an empty one. */
extern const struct CMUnitTest triangle_tests[], match_tests[], projection_tests[], traversal_tests[],
    pagerank_tests[], grouping_tests[], peeling_tests[], centrality_tests[], community_tests[],
    public_data_tests[], failure_tests[];

#endif
