/* Every rank runs every test, and holds its own share of an answer against one process's whole answer. */
#ifndef TESTS_MPI_SUPPORT_H
#define TESTS_MPI_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>

#include "weft_mpi.h"

#define OK(call)                                                              \
    do {                                                                      \
        if ((call) < GrB_SUCCESS) {                                           \
            print_error("rank %d: %s: %s\n", rank, #call, weft_last_error()); \
            abort();                                                          \
        }                                                                     \
    } while (0)

extern int rank, ranks;
extern bool full;

/* The allocation that fails, counted down from now; negative for none. And the blocks that are out. */
extern _Atomic long allocations_left, live_blocks;

/* One input, both whole and spread. */
typedef struct {
    weft_graph *whole;
    weft_mpi_group *group;
    weft_mpi_matrix *spread;
} twins;

twins load_twins(const char *input, weft_load_options options);
void free_twins(twins *t);

/* A file that all ranks can read, until the next call. */
const char *scratch_file(const char *text);

/* A file of `edges` seeded random lines, with scattered ids, loops, repeats and whole weights. */
const char *random_file(unsigned seed, int vertices, int edges);

/* Fails unless some rank has run a product since the last call, and all ran on the chosen back end. Returns
 * their number. */
int assert_backend_ran(void);

void test_path(void **state);
void test_searches(void **state);
void test_every_source(void **state);
void test_delegates_save_messages(void **state);
void test_public_searches(void **state);
void test_default_threshold(void **state);
void test_wrong_trees(void **state);
void test_triangles(void **state);
void test_projections(void **state);
void test_labelled_tables(void **state);
void test_batches_are_capped(void **state);
void test_public_products(void **state);
void test_one_rank_lacks_memory(void **state);
void test_one_rank_has_bad_input(void **state);
void test_sink_fails(void **state);

#endif
