/* What the tests of the GPU back end share. */
#ifndef GPU_SUPPORT_H
#define GPU_SUPPORT_H

#include "backends/gpu/devices.h"
#include "weft.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define OK(call)                                                                               \
    do {                                                                                       \
        GrB_Info outcome = (call);                                                             \
        if (outcome != GrB_SUCCESS) fail_msg("%s: %d, %s", #call, outcome, weft_last_error()); \
    } while (0)

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The back end under test, from WEFT_TEST_GPU; "opencl" by default. */
extern const char *gpu_name;
extern wf_gpu_list gpus;

/* What the trace has shown since on_gpu. */
typedef struct {
    int on_gpu, elsewhere;
    char kernels[4096]; /* each name once, between bars */
    char note[320];     /* the last one */
    char device[64], last_kernel[64];
} sightings;
extern sightings seen;

/* Both choose a back end. The first also clears `seen` and the counters. */
void on_gpu(void);
void on_cpu(void);

bool saw_kernel(const char *name);
void assert_all_on_gpu(void);
void assert_ran(const char *kernel); /* and that all ran on the device */
weft_device_counters counters(void);
void force(const char *variant); /* where it applies; NULL leaves the choice to the planner */
uint64_t launches_of(const wf_gpu_census *census, const char *kernel);
bool launched(const wf_gpu_census *census, const char *kernel);

/* Puts back every setting and fault; the teardown of each test. */
int restore(void **state);
#define GPU_TEST(test) cmocka_unit_test_teardown(test, restore)

uint64_t next_random(uint64_t *state);

/* About `entries` entries from 1 to 5, crowded into the low rows and columns. */
GrB_Matrix skewed_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, GrB_Index entries, uint64_t seed);

/* Such a pattern, made symmetric on the CPU. */
GrB_Matrix skewed_graph(GrB_Index n, GrB_Index edges, uint64_t seed);

/* The bytes of a pattern in CSR. */
uint64_t graph_bytes(GrB_Matrix A);

/* Values are equal bit for bit, but any NaN equals any other. */
bool same_matrix(GrB_Matrix got, GrB_Matrix want);
bool same_vector(GrB_Vector got, GrB_Vector want);

/* Checks that reach pull_slices, split rows, bit rows and long complete lists, which random matrices do not.
 */
void sum_long_rows(void);
void split_long_rows(void);
void count_by_bit_rows(void);
void dot_complete_lists(void);

/* The groups of tests. Each gives its number of failures. */
int test_algorithms(void);
int test_chains(void);
int test_complete(void);
int test_tuples(void);
int test_limits(void);
int test_lists(void);
int test_masked(void);
int test_operators(void);
int test_paths(void);
int test_selftest(void);
int test_semirings(void);
int test_steps(void);
int test_faults(void);
int test_shortcuts(void);
int test_differential(void);

#endif
