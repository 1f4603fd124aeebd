/* The allocator, the budget, settings, sorts and gaps. */
#include "tests/core/support.h"
#include "tests/files.h"

#include "base/memory.h"
#include "base/pages.h"
#include "base/settings.h"
#include "base/sort.h"
#include "matrix/gaps.h"

#include <sys/stat.h>

static void overflowing_sizes_are_refused(void **state) {
    (void)state;
    assert_null(weft_malloc(SIZE_MAX / 2, 4));
    assert_non_null(strstr(weft_last_error(), "out of memory"));
    void *block = wf_alloc_copy("abc", 4, 1);
    assert_null(wf_resize(block, SIZE_MAX / 2, 4));
    assert_string_equal(block, "abc");
    wf_free(block);
}

static void reused_blocks_come_back_zeroed(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        size_t bytes = 1 + random_below(&seed, 400000);
        char *block = wf_alloc_zero(bytes, 1);
        assert_true(block[0] == 0 && memcmp(block, block + 1, bytes - 1) == 0);
        if (round % 3 == 0) {
            wf_free_zeroed(block);
        } else {
            memset(block, 1, bytes);
            wf_free(block);
        }
    }
}

static void resizing_keeps_the_contents(void **state) {
    (void)state;
    int64_t *block = NULL, filled = 0;
    for (int64_t n = 10; n < 3000000; n *= 3) {
        block = wf_resize(block, (size_t)n, sizeof *block);
        for (; filled < n; filled++)
            block[filled] = filled;
    }
    block = wf_shrink(block, 70000, sizeof *block);
    for (int64_t k = 0; k < 70000; k++)
        assert_int_equal(block[k], k);
    wf_free(block);
}

/* A mapping keeps its lead when it changes size and when it is used again. */
static void mappings_have_room_after_their_lead(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int round = 0; round < 200; round++) {
        size_t bytes = ((size_t)1 << (16 + round % 7)) + random_below(&seed, 16384) - 8192;
        wf_mapping m = wf_pages_take(bytes, false);
        assert_true(m.start && m.lead >= 64 && m.lead + bytes <= m.length);
        bytes = 65536 + random_below(&seed, 2 * bytes);
        assert_true(wf_pages_resize(&m, bytes) && m.lead + bytes <= m.length);
        m.start[m.lead + bytes - 1] = 1;
        m.zeros = 0;
        wf_pages_give(m);
    }
}

static void a_kept_mapping_grows_to_serve_a_larger_block(void **state) {
    (void)state;
    enum { SMALL = 4 << 20, LARGE = 5 * SMALL };
    wf_pages_trim();
    wf_mapping m = wf_pages_take(SMALL, false);
    assert_non_null(m.start);
    m.start[m.lead] = 7;
    m.zeros = 0;
    wf_pages_give(m);
    wf_mapping zeroed = wf_pages_take(LARGE, true), grown = wf_pages_take(LARGE, false);
    assert_true(zeroed.start && zeroed.zeros == LARGE && zeroed.start[zeroed.lead] == 0);
    assert_true(grown.start && grown.zeros == 0 && grown.start[grown.lead] == 7);
    grown.start[grown.lead + LARGE - 1] = 1;
    wf_pages_give(zeroed);
    wf_pages_give(grown);
}

static void write_file(const char *root, const char *name, const char *text) {
    char path[512];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root) + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    if (!file) fail_with(path, GrB_PANIC);
    fputs(text, file);
    fclose(file);
}

static void available_memory_follows_cgroups(void **state) {
    (void)state;
    char root[256];
    assert_true(make_scratch_folder(root, sizeof root, "cgroup"));
    write_file(root, "proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n");
    assert_int_equal(wf_memory_available(root), 8000 * 1024);

    write_file(root, "proc/self/cgroup", "0::/jobs/mine\n");
    write_file(root, "sys/fs/cgroup/jobs/mine/memory.max", "max\n");
    assert_int_equal(wf_memory_available(root), 8000 * 1024);
    write_file(root, "sys/fs/cgroup/jobs/memory.max", "5000000\n");
    write_file(root, "sys/fs/cgroup/jobs/memory.current", "3000000\n");
    write_file(root, "sys/fs/cgroup/jobs/memory.stat", "anon 2000000\ninactive_file 1000000\n");
    assert_int_equal(wf_memory_available(root), 3000000);

    write_file(root, "proc/self/cgroup", "5:cpu:/other\n4:memory:/not/mounted/here\n");
    write_file(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "700000\n");
    write_file(root, "sys/fs/cgroup/memory/memory.usage_in_bytes", "200000\n");
    assert_int_equal(wf_memory_available(root), 500000);
    assert_int_equal(remove_folder(root), 0);
}

static void sizes_are_read_as_people_write_them(void **state) {
    (void)state;
    const struct {
        const char *text;
        uint64_t bytes;
    } good[] = {{"0", 0},          {"4096", 4096},  {"256M", 256 << 20},
                {"1.5g", 3 << 29}, {"2 KiB", 2048}, {"3MB", 3 << 20}};
    const char *const bad[] = {"", "M", "-1", "12X", "1e9", "1Mx", "0.2", "9999999P"};
    uint64_t bytes;
    for (size_t k = 0; k < sizeof good / sizeof *good; k++) {
        OK(weft_parse_size(&bytes, good[k].text));
        assert_int_equal(bytes, good[k].bytes);
    }
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        assert_int_equal(weft_parse_size(&bytes, bad[k]), GrB_INVALID_VALUE);
}

static void the_environment_sets_the_settings(void **state) {
    (void)state;
    const char *const cases[][3] = {{"WEFT_THREADS", "3", "three"},
                                    {"WEFT_MEMORY", "64M", "lots"},
                                    {"WEFT_DEVICE_MEMORY", "1G", "-1"},
                                    {"WEFT_DEVICES", "2,0", "0,,1"},
                                    {"WEFT_ISA", "baseline", "sse9"}};
    wf_settings_values before = wf_settings;
    for (size_t k = 0; k < 5; k++) {
        setenv(cases[k][0], cases[k][2], 1);
        assert_int_equal(wf_settings_init(), GrB_INVALID_VALUE);
        assert_non_null(strstr(weft_last_error(), cases[k][0]));
        setenv(cases[k][0], cases[k][1], 1);
    }
    OK(wf_settings_init());
    assert_int_equal(weft_get_threads(), 3);
    assert_int_equal(weft_get_memory(), 64 << 20);
    assert_int_equal(weft_get_device_memory(), 1 << 30);
    assert_true(wf_settings.device_count == 2 && wf_settings.devices[0] == 2 && wf_settings.devices[1] == 0);
    assert_string_equal(weft_get_isa(), "baseline");
    for (size_t k = 0; k < 5; k++)
        unsetenv(cases[k][0]);
    wf_settings = before;
}

static int compare_u32(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void sorts_are_right_and_stable(void **state) {
    (void)state;
    uint64_t seed = 2;
    OK(weft_set_threads(3));
    for (int64_t n = 0; n < 200000; n = 2 * n + 1 + (int64_t)random_below(&seed, 5)) {
        uint64_t *original = must_allocate((size_t)n, 8), *keys = must_allocate((size_t)n, 8);
        int64_t *places = must_allocate((size_t)n, 8);
        uint32_t *narrow = must_allocate(3 * (size_t)n, 4);
        for (int64_t k = 0; k < n; k++) {
            keys[k] = original[k] = random_below(&seed, 50) << 58 | random_below(&seed, 40) << 7;
            places[k] = k;
            narrow[k] = narrow[n + k] = (uint32_t)random_below(&seed, n % 2 ? 40 : UINT32_MAX);
        }
        OK(wf_sort_u64(keys, places, n));
        for (int64_t k = 0; k < n; k++) {
            assert_true(keys[k] == original[places[k]]);
            assert_true(k == 0 || keys[k - 1] < keys[k] ||
                        (keys[k - 1] == keys[k] && places[k - 1] < places[k]));
        }
        wf_sort_u32(narrow, narrow + 2 * n, n);
        qsort(narrow + n, (size_t)n, sizeof *narrow, compare_u32);
        assert_memory_equal(narrow, narrow + n, (size_t)n * sizeof *narrow);
        free(narrow);
        free(places);
        free(keys);
        free(original);
    }
}

/* Gaps range from none to far longer than the runs, and the spare room from none to plenty. */
static void gaps_close_in_any_spare_room(void **state) {
    enum { RUNS = 40, LONGEST = 300 };
    uint64_t seed = 7;
    int threads = weft_get_threads();
    use_fine_grain(state);
    wf_settings.grain = 16;
    for (int round = 0; round < 300; round++) {
        int64_t from[RUNS + 1] = {0}, to[RUNS + 1] = {0}, runs = (int64_t)random_below(&seed, RUNS + 1);
        uint64_t widest = 1 + random_below(&seed, 4) * random_below(&seed, LONGEST);
        for (int64_t r = 0; r < runs; r++) {
            int64_t length = (int64_t)(random_below(&seed, 3) * random_below(&seed, LONGEST));
            to[r + 1] = to[r] + length;
            from[r + 1] = from[r] + length + (int64_t)random_below(&seed, widest);
        }
        int64_t *items = must_allocate((size_t)from[runs], sizeof *items);
        for (int64_t r = 0; r < runs; r++)
            for (int64_t k = 0; k < from[r + 1] - from[r]; k++)
                items[from[r] + k] = k < to[r + 1] - to[r] ? to[r] + k : -1;
        size_t spare = random_below(&seed, 1 + 2 * (uint64_t)to[runs] * sizeof *items) * (round % 5 != 0);
        wf_gaps gaps = {from, to, runs, must_allocate(spare, 1), spare};
        OK(weft_set_threads(1 + round % 7));
        wf_close_gaps(items, sizeof *items, &gaps);
        for (int64_t p = 0; p < to[runs]; p++)
            assert_int_equal(items[p], p);
        free(items);
        free(gaps.spare);
    }
    OK(weft_set_threads(threads));
    restore_grain_and_trace(state);
}

int run_base_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(overflowing_sizes_are_refused),
                                       cmocka_unit_test(reused_blocks_come_back_zeroed),
                                       cmocka_unit_test(resizing_keeps_the_contents),
                                       cmocka_unit_test(mappings_have_room_after_their_lead),
                                       cmocka_unit_test(a_kept_mapping_grows_to_serve_a_larger_block),
                                       cmocka_unit_test(available_memory_follows_cgroups),
                                       cmocka_unit_test(sizes_are_read_as_people_write_them),
                                       cmocka_unit_test(the_environment_sets_the_settings),
                                       cmocka_unit_test(gaps_close_in_any_spare_room),
                                       cmocka_unit_test(sorts_are_right_and_stable)};
    return cmocka_run_group_tests_name("base", tests, NULL, NULL);
}
