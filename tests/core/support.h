#ifndef CORE_SUPPORT_H
#define CORE_SUPPORT_H

#include "weft.h"

#include <setjmp.h>

#include <cmocka.h>

#define OK(call)                                               \
    do {                                                       \
        GrB_Info outcome = (call);                             \
        if (outcome != GrB_SUCCESS) fail_with(#call, outcome); \
    } while (0)

_Noreturn void fail_with(const char *call, GrB_Info info);

/* Zeroed, and never NULL. */
void *must_allocate(size_t count, size_t size);

uint64_t random_below(uint64_t *state, uint64_t n);

/* About `draws` entries from 1 to 9. With `skew` above 1, low columns are the more frequent. */
GrB_Matrix random_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, GrB_Index draws, double skew,
                         uint64_t seed);

/* About `draws` entries below `most`; full if `draws` passes n. */
GrB_Vector random_vector(GrB_Type type, GrB_Index n, GrB_Index draws, uint64_t most, uint64_t *seed);

/* A square grid whose edges lead one way, both ways or neither, with weights from 0 to 9. */
GrB_Matrix ragged_grid(GrB_Type type, GrB_Index side);

GrB_Index entries_of(GrB_Vector v);

/* Row by row, with 0 for an absent entry. */
int64_t *dense_copy(GrB_Matrix A);

void assert_same_vectors(GrB_Vector a, GrB_Vector b);

/* The kernel of the last operation of this name since watch_kernels. */
void watch_kernels(const char *operation);
const char *watched_kernel(void);

/* Forms the product, of this type, in both directions. Afterwards watched_kernel gives the pull's. */
typedef enum { MXV, VXM } vector_product;
void assert_pulls_as_it_pushes(vector_product product, GrB_Type type, GrB_Semiring semiring, GrB_Matrix A,
                               GrB_Vector u);

/* Around a group of tests, so that their short lists and narrow frontiers reach several threads. */
int use_fine_grain(void **state);
int restore_grain_and_trace(void **state);

int run_base_tests(void);
int run_kernel_tests(void);
int run_complete_tests(void);
int run_overwrite_tests(void);
int run_row_tests(void);
int run_short_row_tests(void);
int run_vector_tests(void);
int run_search_tests(void);
int run_level_tests(void);
int run_set_tests(void);
int run_banded_tests(void);
int run_lopsided_tests(void);
int run_task_tests(void);
int run_stream_tests(void);

#endif
