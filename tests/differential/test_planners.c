/* Every variant of every CPU planner can be forced, and then agrees with the model. Every kernel that the
 * trace names runs under validation too, and is reported when it is wrong. Both lists are found by watching
 * random cases, so a new variant or kernel needs no line here. */
#include "tests/differential/differential.h"
#include "tests/differential/faults.h"

#include "backends/cpu/tuning.h"
#include "backends/plan.h"
#include "base/settings.h"
#include "matrix/object.h"

#include <setjmp.h>

#include <cmocka.h>

enum { MOST = 256, SURVEYED = 600, TRIES = 40000 };

static const wf_variant *variants[MOST], *wanted;
static int variant_count, times_chosen;

/* Two cases in three have operations of one kind. A search skips the kinds that have never led to its goal.
 */
static uint64_t kinds_of_variant[MOST], kind_running;

static uint64_t kind_of(uint32_t seed) {
    return seed % 3 == 0 ? 0 : UINT64_C(1) << seed / 6 % DF_OPERATIONS;
}

static bool is_promising(uint32_t seed, uint64_t kinds) {
    return kinds == 0 || kind_of(seed) & kinds;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
__typeof__(wf_choose_variant) __real_wf_choose_variant, __wrap_wf_choose_variant;
// NOLINTEND(bugprone-reserved-identifier)

const wf_variant *__wrap_wf_choose_variant(const wf_planner *planner, const void *facts) {
    bool known = false;
    for (int k = 0; k < variant_count; k++)
        known |= variants[k] == planner->variants;
    for (int k = 0; !known && k < planner->count && variant_count < MOST; k++)
        variants[variant_count++] = &planner->variants[k];
    for (int k = 0; k < variant_count; k++)
        if (variants[k] >= planner->variants && variants[k] < planner->variants + planner->count)
            kinds_of_variant[k] |= kind_running;
    const wf_variant *chosen = __real_wf_choose_variant(planner, facts);
    times_chosen += chosen == wanted;
    return chosen;
}

/* The cases that reached each kernel, and the kernels of the current case. */
static struct {
    const char *name;
    uint32_t seeds[8];
    int count;
    uint64_t kinds;
} kernels[MOST];
static int kernel_count;
static uint64_t path;

static void note_kernel(const weft_trace_event *event, void *seed) {
    if (strcmp(event->operation, "pending edits") == 0) return; /* that merge is storage, and no job */
    int k = 0;
    for (const char *c = event->kernel; *c; c++)
        path = path * 31 + (uint64_t)*c;
    while (k < kernel_count && strcmp(kernels[k].name, event->kernel) != 0)
        k++;
    assert_true(k < MOST);
    kernel_count += k == kernel_count;
    kernels[k].name = event->kernel;
    kernels[k].kinds |= kind_running;
    int slot = kernels[k].count ? (kernels[k].count - 1) % 8 : 0;
    if (kernels[k].count == 0 || kernels[k].seeds[slot] != *(uint32_t *)seed)
        kernels[k].seeds[kernels[k].count++ % 8] = *(uint32_t *)seed;
}

/* Odd seeds get thresholds at which small inputs take the paths of large ones. */
static void tune(uint32_t seed) {
    assert_int_equal(wf_cpu_tune(), GrB_SUCCESS);
    if (seed % 2 == 0) return;
    wf_cpu_thresholds *t = &wf_cpu_tuning;
    t->cached_bytes = t->near_bytes = 16;
    t->halving_probes = t->narrow_share = t->lopsided_ratio = t->sorted_reuse = t->packing_probes = 1;
    t->flagged_share = 1000;
}

/* Gives what the case printed if it failed, and else NULL. Races would make the path vary, so there are
 * threads only where it need not be repeated. */
static const char *run_case(uint32_t seed, const char *reference, int threads) {
    df_options options = {.backend = "cpu",
                          .reference = reference,
                          .seed = seed,
                          .cases = 1,
                          .operations = (uint32_t)(kind_running = kind_of(seed)),
                          .scale = seed % 16 < 2 ? DF_MEDIUM : DF_SMALL,
                          .observe = note_kernel,
                          .context = &seed};
    tune(seed);
    path = 0;
    assert_int_equal(weft_set_threads(threads), GrB_SUCCESS);
    weft_reset_validation();
    begin_capture();
    bool passed = df_run(&options);
    const char *text = end_capture();
    return passed ? NULL : text;
}

static void must_pass(uint32_t seed, const char *reference, int threads) {
    const char *text = run_case(seed, reference, threads);
    if (text) fail_msg("with WEFT_KERNELS=%s:\n%s", wf_settings.kernels ? wf_settings.kernels : "", text);
}

static void skip_unless_usual(void) {
    if (!df_replaying() && !getenv("WEFT_TEST_CASES")) return;
    print_message("this chooses its own cases, and WEFT_TEST_SEED or WEFT_TEST_CASES is set\n");
    skip();
}

static void validation_changes_no_kernel(void **state) {
    (void)state;
    skip_unless_usual();
    const char *reference = weft_set_validation("suitesparse") == GrB_SUCCESS ? "auto" : "cpu";
    weft_set_validation("off");
    for (uint32_t seed = 1; seed <= SURVEYED; seed++) {
        must_pass(seed, NULL, 1);
        uint64_t plain = path;
        if (seed % 5 > 1) continue;
        must_pass(seed, seed % 5 ? reference : "cpu", 1);
        if (path != plain) fail_msg("the case of seed %u ran other kernels under validation", seed);
    }
}

static int threads_for(uint32_t seed) {
    return 1 + (int)(seed / 7 % 3);
}

/* Runs cases until the variant has been chosen a few times. */
static void force(const wf_variant *variant, uint64_t kinds) {
    wanted = variant;
    times_chosen = 0;
    wf_settings.kernels = variant->name;
    for (uint32_t seed = 1; times_chosen < 4 && seed < TRIES; seed++)
        if (is_promising(seed, kinds)) must_pass(seed, NULL, threads_for(seed));
    wf_settings.kernels = NULL;
    if (times_chosen == 0) fail_msg("\"%s\" could not be forced", variant->name);
}

static void every_variant_can_be_forced(void **state) {
    (void)state;
    skip_unless_usual();
    for (int k = 0; k < variant_count; k++)
        force(variants[k], kinds_of_variant[k]);
    assert_true(variant_count > 15);
}

enum { JOINED = 9 };

/* The ways to complete a tuple of `place` indices, by trying every index at every place. */
static uint64_t count_tuples(bool linked[JOINED][JOINED], const weft_join_step *steps, int width, int *tuple,
                             int place) {
    uint64_t count = place == width;
    for (int x = 0; place < width && x < JOINED; x++) {
        bool fits = true;
        for (int j = 0; j < place; j++)
            fits &= (!steps[place].link[j] || linked[tuple[j]][x]) &&
                    (!(steps[place].below >> j & 1) || x < tuple[j]) &&
                    (!(steps[place].differs >> j & 1) || x != tuple[j]);
        tuple[place] = x;
        if (fits) count += count_tuples(linked, steps, width, tuple, place + 1);
    }
    return count;
}

static void note_name(const weft_trace_event *event, void *name) {
    *(const char **)name = event->kernel;
}

/* Even seeds give cliques, to which every variant applies. */
static void every_join_can_be_forced(void **state) {
    (void)state;
    const char *const names[] = {"clique bits", "intersect", "products"};
    for (unsigned seed = 0; seed < 40; seed++) {
        unsigned random = seed;
        GrB_Matrix A;
        bool linked[JOINED][JOINED];
        weft_join_step steps[WEFT_MAX_JOIN] = {{.below = 0}};
        int width = 4 + (int)(seed / 2 % 2), tuple[WEFT_MAX_JOIN];
        assert_int_equal(GrB_Matrix_new(&A, GrB_BOOL, JOINED, JOINED), GrB_SUCCESS);
        for (int p = 0; p < JOINED * JOINED; p++)
            if ((linked[p / JOINED][p % JOINED] = rand_r(&random) % 3))
                assert_int_equal(GrB_Matrix_setElement_BOOL(A, true, p / JOINED, p % JOINED), GrB_SUCCESS);
        for (int k = 1; k < width; k++) {
            for (int j = 0; j < k; j++)
                steps[k].link[j] = seed % 2 == 0 || j == k - 1 || rand_r(&random) % 2 ? A : NULL;
            steps[k].below = seed % 2 * (unsigned)(rand_r(&random) % (1 << k)) & 5;
            steps[k].differs = seed % 2 * (unsigned)(rand_r(&random) % (1 << k));
        }
        for (unsigned v = seed % 2; v < 3; v++) {
            const char *ran = "";
            uint64_t count;
            wf_settings.kernels = names[v];
            weft_set_trace(note_name, &ran);
            assert_int_equal(weft_join(&count, NULL, NULL, steps, width), GrB_SUCCESS);
            assert_int_equal(count, count_tuples(linked, steps, width, tuple, 0));
            /* Products trace their own kernels. */
            assert_int_equal(strcmp(ran, names[0]) == 0, v == 0);
            assert_int_equal(strcmp(ran, names[1]) == 0, v == 1);
        }
        GrB_free(&A);
    }
    weft_set_trace(NULL, NULL);
    wf_settings.kernels = NULL;
}

/* Random cases are too small and too scattered to be held by diagonals. */
static void a_pull_by_diagonals_can_be_forced(void **state) {
    (void)state;
    enum { N = 500, WIDTH = 5 };
    const char *const settings[] = {"pull,pull by diagonals", "pull,pull by rows"};
    int64_t want[N] = {0};
    unsigned random = 1;
    GrB_Matrix A;
    GrB_Vector u, w;
    assert_int_equal(GrB_Matrix_new(&A, GrB_INT64, N, N) | GrB_Vector_new(&u, GrB_INT64, N) |
                         GrB_Vector_new(&w, GrB_INT64, N),
                     GrB_SUCCESS);
    for (int i = 0; i < N; i++) {
        assert_int_equal(GrB_Vector_setElement_INT64(u, i + 1, i), GrB_SUCCESS);
        for (int j = i; j < N && j < i + WIDTH; j++) {
            int64_t x = rand_r(&random) % 4;
            if (x) assert_int_equal(GrB_Matrix_setElement_INT64(A, x, i, j), GrB_SUCCESS);
            want[i] += x * (j + 1);
        }
    }
    for (int v = 0; v < 2; v++) {
        const char *ran = "";
        wf_settings.kernels = settings[v];
        weft_set_trace(note_name, &ran);
        assert_int_equal(GrB_mxv(w, NULL, NULL, GrB_PLUS_TIMES_SEMIRING_INT64, A, u, NULL), GrB_SUCCESS);
        weft_set_trace(NULL, NULL);
        assert_string_equal(ran, v == 0 ? "pull by diagonals" : "pull hot");
        for (int i = 0; i < N; i++) {
            int64_t sum = 0;
            assert_int_equal(GrB_Vector_extractElement_INT64(&sum, w, i),
                             want[i] ? GrB_SUCCESS : GrB_NO_VALUE);
            assert_int_equal(sum, want[i]);
        }
    }
    wf_settings.kernels = NULL;
    GrB_free(&A);
    GrB_free(&u);
    GrB_free(&w);
}

static void a_barred_variant_gives_way(void **state) {
    (void)state;
    static const wf_variant table[] = {{.name = "a"}, {.name = "a b"}};
    const char *const settings[] = {"", "-a", "a b", "-a,-a b", "c,-a b,a b c"};
    const int expected[] = {0, 1, 1, 1, 0};
    for (int k = 0; k < 5; k++) {
        wf_settings.kernels = settings[k];
        assert_ptr_equal(__real_wf_choose_variant(&(wf_planner)WF_PLANNER(table), NULL), &table[expected[k]]);
    }
    wf_settings.kernels = NULL;
}

/* The longest name of a variant that the kernel's name starts with, or NULL. */
static const char *variant_behind(const char *kernel) {
    const char *best = NULL;
    for (int v = 0; v < variant_count; v++) {
        const char *name = variants[v]->name;
        if (strncmp(name, kernel, strlen(name)) == 0 && (!best || strlen(name) > strlen(best))) best = name;
    }
    return best;
}

/* Tries the cases that have reached the kernel, and then others, with each variant forced in turn. */
static bool is_reported_when_wrong(int k) {
    fault_kernel = kernels[k].name;
    for (uint32_t n = 0; n < TRIES; n++) {
        uint32_t seed = n < 8 ? kernels[k].seeds[n % (uint32_t)kernels[k].count] : n;
        if (n >= 8 && !is_promising(seed, kernels[k].kinds)) continue;
        wf_settings.kernels = n < 8 ? NULL : variants[n / 8 % (uint32_t)variant_count]->name;
        if (n >= 8 && variant_behind(fault_kernel)) wf_settings.kernels = variant_behind(fault_kernel);
        fault = SPOIL_KERNEL;
        const char *text = run_case(seed, "suitesparse", n < 8 ? 1 : threads_for(seed));
        if (fault != NO_FAULT || !text) continue; /* or the wrong entry was one that the call then dropped */
        weft_validation_counts counts = weft_get_validation_counts();
        if (counts.differences == 0 && counts.unchecked > 0) continue; /* it could not tell, and says so */
        bool reported = strstr(text, "differs from SuiteSparse") && strstr(text, fault_kernel);
        if (!reported) fprintf(stderr, "the case of seed %u printed: %s\n", seed, text);
        return reported;
    }
    return false;
}

static void every_wrong_kernel_is_reported(void **state) {
    (void)state;
    skip_unless_usual();
    if (weft_set_validation("suitesparse") != GrB_SUCCESS) {
        print_message("%s\n", weft_last_error());
        skip();
    }
    int missed = 0;
    for (int k = 0; k < kernel_count; k++) {
        /* A fault in one part of a small call need not reach its result. */
        wf_edit_tuning usual = wf_edit_costs;
        if (strcmp(kernels[k].name, "edits") != 0) wf_edit_costs.least_weight = WF_NEVER_FEW;
        bool reported = is_reported_when_wrong(k);
        wf_edit_costs = usual;
        if (reported) continue;
        print_error("a wrong \"%s\" was %s\n", kernels[k].name,
                    fault == NO_FAULT ? "not reported" : "never reached");
        missed++;
    }
    fault = NO_FAULT;
    wf_settings.kernels = NULL;
    print_message("%d variants were forced, and %d kernels made wrong\n", variant_count, kernel_count);
    assert_int_equal(missed, 0);
    assert_true(kernel_count > 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(validation_changes_no_kernel), cmocka_unit_test(every_variant_can_be_forced),
        cmocka_unit_test(a_barred_variant_gives_way),   cmocka_unit_test(every_wrong_kernel_is_reported),
        cmocka_unit_test(every_join_can_be_forced),     cmocka_unit_test(a_pull_by_diagonals_can_be_forced)};
    if (GrB_init(GrB_NONBLOCKING) != GrB_SUCCESS) return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    weft_reset_validation();
    weft_set_validation("off");
    GrB_finalize();
    return failed;
}
