/* What must hold for every kind of call. */
#include "base/memory.h"
#include "tests/api/world.h"

/* Plain stores; dimensions that dwarf the entries but fit 32 bits; and dimensions near 2^60. */
static const GrB_Index strides[] = {1, 1 << 26, (GrB_Index)1 << 56};

static void outcome(char text[WORLD_TEXT_SIZE], const scenario *s, GrB_Index stride) {
    world_inputs inputs = make_inputs(stride);
    world w;
    OK(make_world(&w, &inputs));
    if (s && s->run(&w) != GrB_SUCCESS) fail_msg("%s failed: %s", s->name, weft_last_error());
    OK(describe_world(text, &w));
    free_world(&w);
    free_test_objects(NULL);
}

static void expect_same(const char *got, const char *expected, const scenario *s, const char *when) {
    if (strcmp(got, expected) != 0) fail_msg("%s, %s:\n%s\nshould be\n%s", s->name, when, got, expected);
}

TEST(results_do_not_depend_on_the_dimensions) {
    char untouched[WORLD_TEXT_SIZE], expected[WORLD_TEXT_SIZE], got[WORLD_TEXT_SIZE];
    outcome(untouched, NULL, 1);
    for (const scenario *s = scenarios; s < scenarios + scenario_count; s++) {
        outcome(expected, s, 1);
        if (strcmp(expected, untouched) == 0) fail_msg("%s changes nothing, so it tests nothing", s->name);
        for (int k = 1; k < 3; k++) {
            outcome(got, s, strides[k]);
            expect_same(got, expected, s, "spread out");
        }
    }
}

/* Fails one allocation of a scenario. False if the scenario makes too few to reach it. */
static bool survives_failure(const scenario *s, GrB_Index stride, int64_t successes, const char *before,
                             const char *after) {
    int64_t blocks = wf_memory_live_blocks();
    world_inputs inputs = make_inputs(stride);
    world w;
    OK(make_world(&w, &inputs));
    wf_memory_fail_after(successes);
    GrB_Info info = s->run(&w);
    /* NULL while the failure is still to come. The count may vary, as adopting depends on addresses. */
    void *probe = wf_alloc_if_possible(1, 1);
    bool reached = probe;
    wf_memory_fail_after(-1);
    wf_free(probe);

    char got[WORLD_TEXT_SIZE];
    if (info != GrB_SUCCESS) {
        if (info != GrB_OUT_OF_MEMORY) fail_msg("%s gave %d: %s", s->name, info, weft_last_error());
        OK(describe_world(got, &w));
        expect_same(got, before, s, "after a failure");
        OK(s->run(&w)); /* which shows that the inputs are whole too */
    }
    OK(describe_world(got, &w));
    expect_same(got, after, s, "with a failure on the way");
    free_world(&w);
    free_test_objects(NULL);
    if (wf_memory_live_blocks() != blocks)
        fail_msg("%s leaks when allocation %" PRId64 " fails", s->name, successes);
    return reached;
}

TEST(each_allocation_may_fail) {
    char before[WORLD_TEXT_SIZE], after[WORLD_TEXT_SIZE];
    int64_t failures = 0;
    OK(weft_set_backend("cpu"));
    outcome(before, NULL, 1);
    for (const scenario *s = scenarios; s < scenarios + scenario_count; s++) {
        outcome(after, s, 1);
        for (int k = 0; k < 3; k++)
            for (int64_t successes = 0; survives_failure(s, strides[k], successes, before, after);
                 successes++)
                assert_true(++failures < 100000);
    }
    print_message("%" PRId64 " allocations failed in %d scenarios\n", failures, scenario_count);
    assert_true(failures > 10 * scenario_count);
}

int test_scenarios(void) {
    const struct CMUnitTest tests[] = {
        CASE(results_do_not_depend_on_the_dimensions),
        CASE(each_allocation_may_fail),
    };
    return RUN_GROUP("scenarios", tests);
}
