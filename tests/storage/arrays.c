/* A caller's arrays inside stores. */
#include "tests/storage/storage.h"

#include "base/memory.h"
#include "matrix/object.h"

#include <sys/mman.h>
#include <unistd.h>

static void count_release(void *owner) {
    ++*(int *)owner;
}

static GrB_Vector full_vector_over(const wf_array *array, GrB_Index n) {
    wf_store *s = wf_store_shell(GrB_FP64, 1, n);
    assert_non_null(s);
    s->layout = WF_FULL;
    s->nvals = (int64_t)n;
    assert_non_null(s->val = wf_adopt(array));
    wf_object *object = NULL;
    OK(wf_object_new(&object, s));
    return (GrB_Vector)object;
}

static double sum_of(GrB_Vector v) {
    double sum = 0;
    OK(GrB_reduce(&sum, NULL, GrB_PLUS_MONOID_FP64, v, NULL));
    return sum;
}

static void a_borrowed_array_is_read_in_place_and_never_written(void **state) {
    (void)state;
    double values[12] = {1, 2, 3, 4};
    int released = 0;
    GrB_Vector copy = NULL,
               v = full_vector_over(&(wf_array){values, 32, &released, count_release, .padded = true}, 4);
    assert_ptr_equal(WF_OBJECT(v)->store->val, values);
    OK(GrB_Vector_dup(&copy, v));
    OK(GrB_Vector_setElement(v, 10.0, 0));
    assert_int_equal(released, 0);
    OK(GrB_apply(copy, NULL, NULL, GrB_AINV_FP64, copy, NULL));
    assert_int_equal(released, 1);
    assert_true(values[0] == 1 && sum_of(v) == 19 && sum_of(copy) == -10);
    GrB_free(&copy);
    GrB_free(&v);
    assert_int_equal(released, 1);
}

static void an_array_that_was_handed_over_comes_back_with_its_room(void **state) {
    (void)state;
    double values[100] = {1, 2, 3, 4};
    int released = 0;
    wf_array back;
    GrB_Vector v = full_vector_over(&(wf_array){values, 800, &released, count_release, true, true}, 4);
    OK(GrB_Vector_setElement(v, 10.0, 0));
    assert_true(values[0] == 10);
    OK(GrB_apply(v, NULL, NULL, GrB_AINV_FP64, v, NULL));
    void *block = wf_retain(WF_OBJECT(v)->store->val);
    assert_false(wf_is_handed_over(block, &back));
    GrB_free(&v);
    assert_true(wf_is_handed_over(block, &back));
    wf_disown(block);
    assert_true(back.data == values && back.bytes == 800 && released == 0 && values[3] == -4);
}

static void an_array_may_be_lent_twice(void **state) {
    (void)state;
    double values[12] = {1, 2, 3, 4};
    int first = 0, second = 0, cancelled = 0;
    GrB_Vector u = full_vector_over(&(wf_array){values, 16, &first, count_release, .padded = true}, 2);
    GrB_Vector v = full_vector_over(&(wf_array){values, 32, &second, count_release, .padded = true}, 4);
    wf_disown(wf_adopt(&(wf_array){values, 32, &cancelled, count_release, .padded = true}));
    GrB_free(&u);
    assert_true(second == 0 && sum_of(v) == 10);
    GrB_free(&v);
    assert_true(first == 1 && second == 1 && cancelled == 0);
}

static void the_library_may_borrow_its_own_block(void **state) {
    (void)state;
    int64_t live = wf_memory_live_blocks();
    double *values = wf_alloc_zero(4, sizeof *values);
    assert_non_null(values);
    values[2] = 5;
    GrB_Vector v = full_vector_over(&(wf_array){values, 32, wf_retain(values), weft_free, .padded = true}, 4);
    wf_free(values);
    assert_true(sum_of(v) == 5);
    GrB_free(&v);
    assert_int_equal(wf_memory_live_blocks(), live);
}

static void an_array_that_ends_a_mapping_can_be_read_past(void **state) {
    (void)state;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    int released = 0;
    pages[page - 1] = 7;
    const volatile char *block =
        wf_adopt(&(wf_array){pages + page - 8, 8, &released, count_release, false, false});
    assert_non_null(block);
    assert_int_equal(block[7], 7);
#ifndef WF_ADDRESS_SANITIZER
    (void)block[7 + 64];
#endif
    wf_free((const void *)block);
    assert_int_equal(released, 1);
    munmap(pages, 2 * page);
}

static void a_failed_adoption_leaves_the_array_with_the_caller(void **state) {
    (void)state;
    int released = 0;
    int64_t live = wf_memory_live_blocks();
    for (int successes = 0; successes < 2; successes++) {
        wf_memory_fail_after(successes);
        assert_null(wf_adopt(&(wf_array){.owner = &released, .release = count_release}));
    }
    wf_memory_fail_after(-1);
    assert_true(released == 0 && wf_memory_live_blocks() == live);
}

int run_array_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_borrowed_array_is_read_in_place_and_never_written),
        cmocka_unit_test(an_array_that_was_handed_over_comes_back_with_its_room),
        cmocka_unit_test(an_array_may_be_lent_twice),
        cmocka_unit_test(the_library_may_borrow_its_own_block),
        cmocka_unit_test(an_array_that_ends_a_mapping_can_be_read_past),
        cmocka_unit_test(a_failed_adoption_leaves_the_array_with_the_caller)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
