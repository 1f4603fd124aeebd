/* Weft inside another program's process: across a fork, a dlclose and limits on memory. Each case runs in a
 * child, which reports by its exit status. This program loads the shared library, and does not link it. */
#include "weft.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

enum { N = 1 << 22, SECONDS = 120 };

static void *library;
#define CALL(name, ...) ((__typeof__(name) *)dlsym(library, #name))(__VA_ARGS__)
#define OBJECT(name) (*(__typeof__(name) *)dlsym(library, #name))

static bool start(int threads) {
    library = dlopen(WEFT_SHARED_LIBRARY, RTLD_NOW);
    return library && CALL(GrB_init, GrB_NONBLOCKING) == GrB_SUCCESS &&
           CALL(weft_set_backend, "cpu") == GrB_SUCCESS && CALL(weft_set_threads, threads) == GrB_SUCCESS;
}

/* Sums the positions of a vector that is long enough for 256 threads. */
static bool sums_in_parallel(void) {
    GrB_Vector v = NULL;
    int64_t sum = 0;
    CALL(GrB_Vector_new, &v, OBJECT(GrB_INT64), N);
    CALL(GrB_Vector_assign_INT64, v, NULL, NULL, 0, OBJECT(GrB_ALL), N, NULL);
    CALL(GrB_Vector_apply_IndexOp_INT64, v, NULL, NULL, OBJECT(GrB_ROWINDEX_INT64), v, 0, NULL);
    CALL(GrB_Vector_reduce_INT64, &sum, NULL, OBJECT(GrB_PLUS_MONOID_INT64), v, NULL);
    CALL(GrB_Vector_free, &v);
    return sum == (int64_t)N * (N - 1) / 2;
}

static bool passes_in_child(bool (*body)(void)) {
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS);
        _exit(body() ? 42 : 1); /* a library that exits by itself gives another status */
    }
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 42;
}

static bool sum_around_a_fork(void) {
    return start(4) && sums_in_parallel() && passes_in_child(sums_in_parallel) && sums_in_parallel();
}

static bool sum_and_unload(void) {
    for (int finalizes = 1; finalizes >= 0; finalizes--) {
        if (!start(4) || !sums_in_parallel()) return false;
        if (finalizes) CALL(GrB_finalize, );
        if (dlclose(library) != 0) return false;
        usleep(20000); /* a thread that still spins in unloaded code would crash meanwhile */
    }
    return true;
}

static bool sum_in_a_gigabyte(void) {
    return setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30}) == 0 && start(200) && sums_in_parallel();
}

/* The square of a graph with 40,000 vertices round one hub has 1.6 billion entries. */
static bool square_a_star_in_a_gigabyte(void) {
    enum { LEAVES = 40000 };
    GrB_Matrix A = NULL;
    struct rusage usage;
    if (setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30}) != 0 || !start(2)) return false;
    CALL(GrB_Matrix_new, &A, OBJECT(GrB_FP64), LEAVES, LEAVES);
    for (GrB_Index v = 0; v < LEAVES; v++) {
        CALL(GrB_Matrix_setElement_FP64, A, (double)v, v, 0);
        CALL(GrB_Matrix_setElement_FP64, A, 1, 0, v);
    }
    GrB_Info info = CALL(GrB_mxm, A, NULL, NULL, OBJECT(GrB_PLUS_TIMES_SEMIRING_FP64), A, A, NULL);
    return info == GrB_OUT_OF_MEMORY && strstr(CALL(weft_last_error, ), "about 1.6e+09 entries") &&
           getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss < 100 << 10;
}

static void a_product_that_cannot_fit_is_refused_before_it_is_formed(void **state) {
    (void)state;
    assert_true(passes_in_child(square_a_star_in_a_gigabyte));
}

static void a_child_can_use_threads_too(void **state) {
    (void)state;
    assert_true(passes_in_child(sum_around_a_fork));
}

static void the_library_can_be_closed(void **state) {
    (void)state;
    assert_true(passes_in_child(sum_and_unload));
}

static void threads_that_cannot_start_are_done_without(void **state) {
    (void)state;
    assert_true(passes_in_child(sum_in_a_gigabyte));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_can_use_threads_too), cmocka_unit_test(the_library_can_be_closed),
        cmocka_unit_test(a_product_that_cannot_fit_is_refused_before_it_is_formed),
        cmocka_unit_test(threads_that_cannot_start_are_done_without)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
