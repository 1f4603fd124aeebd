/* Projections whose size is the point: they must stay within their memory, and count past 32 bits. */
#include "tests/cli/harness.h"

static void three_billion_entries_pass_through_400_megabytes(void **state) {
    (void)state;
    const json_t *keys = summary("project rmat:18 --memory 256M --backend cpu");
    assert_in_range(whole(keys, "entries"), 2800000000, 3100000000);
    assert_in_range(last_outcome()->peak_kib, 1, 400000000 / 1024);
}

static void four_billion_products_are_all_counted(void **state) {
    (void)state;
    write_all_pairs("ones.txt", 4096, 1024);
    const json_t *keys = summary("project ones.txt --min-weight 4096");
    assert_int_equal(whole(keys, "entries"), 1024 * 1024);
    assert_int_equal(whole(keys, "sum"), INT64_C(1) << 32);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_billion_entries_pass_through_400_megabytes),
        cmocka_unit_test(four_billion_products_are_all_counted),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
