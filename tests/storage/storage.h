#ifndef STORAGE_TESTS_H
#define STORAGE_TESTS_H

#include "tests/core/support.h"

int run_array_tests(void);
int run_small_call_tests(void);
int run_layout_tests(void);

#endif
