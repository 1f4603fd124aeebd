#ifndef TESTS_PRODUCTS_H
#define TESTS_PRODUCTS_H

#include "tests/core/support.h"

/* The kernel of the last streamed product. Fails the test if a back end other than the chosen one ran it. */
const char *streamed_kernel(void);
bool on_cpu(void);

/* The entry, or NaN if there is none. */
double entry_of(GrB_Matrix A, GrB_Index i, GrB_Index j);

int run_array_tests(void);
int run_filter_tests(void);
int run_weight_tests(void);

#endif
