/* Runs the cases, keeps the account of each, and reports a failure. */
#include "tests/differential/case.h"

#include "base/memory.h"
#include "base/settings.h"

#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef WF_ADDRESS_SANITIZER
#include <sanitizer/common_interface_defs.h>
#endif

/* A case's number is its run's seed times this, plus its place in the run. */
#define CASES_PER_SEED UINT64_C(1000000000)

const df_options *df_config;

static struct {
    uint64_t random;
    bool wild, running;
    char account[1 << 16];
    size_t length;
    char stray[256]; /* an operation that the wrong back end ran */
    jmp_buf leave;
} current;

static uint64_t operations_run;
static weft_validation_counts counts_before;

/* SplitMix64 */
uint64_t df_random(void) {
    uint64_t z = current.random += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

int df_below(int bound) {
    return (int)((df_random() >> 32) * (uint64_t)bound >> 32);
}

bool df_chance(int percent) {
    return df_below(100) < percent;
}

bool df_wild(void) {
    return current.wild;
}

bool df_replaying(void) {
    return getenv("WEFT_TEST_SEED");
}

/* ---- The account ---- */

const char *df_text(const char *format, ...) {
    char *text = model_alloc(256, 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, 256, format, arguments);
    va_end(arguments);
    return text;
}

void df_say(const char *format, ...) {
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t length = strlen(line);
    if (df_replaying()) {
        fprintf(stderr, "%s\n", line);
    } else if (current.length + length < sizeof current.account) {
        memcpy(current.account + current.length, line, length + 1);
        current.length += length;
        current.account[current.length++] = '\n';
    }
}

/* Safe in a signal handler. */
static void write_account(void) {
    if (current.running && write(STDERR_FILENO, current.account, current.length) >= 0) current.length = 0;
}

void df_fail(const char *format, ...) {
    write_account();
    fputs("FAILED: ", stderr);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputs("\nThe objects of the last step, as the model had them before it:\n", stderr);
    df_print_operands(stderr, df_replaying() ? 2000 : 40);
    longjmp(current.leave, 1);
}

void df_ok(GrB_Info info) {
    if (info != GrB_SUCCESS) df_fail("a call gave %d: %s", info, weft_last_error());
    if (current.stray[0]) df_fail("%s", current.stray);
    if (df_config->reference && weft_get_validation_counts().differences > counts_before.differences)
        df_fail("validation found a difference");
}

static void on_operation(const weft_trace_event *event, void *context) {
    (void)context;
    const df_options *o = df_config;
    df_say("        [%s on %s: %s]", event->operation, event->backend, event->kernel);
    if (o->observe) o->observe(event, o->context);
    if (strcmp(event->backend, o->backend) == 0)
        operations_run++;
    else if (!o->may_decline || !o->may_decline(event, o->context))
        snprintf(current.stray, sizeof current.stray, "%s ran on %s and not on %s: %s", event->operation,
                 event->backend, o->backend, event->note);
}

/* A crash prints the account too, and then goes to the handler that was there before. */
static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
static struct sigaction old_actions[DF_COUNT(fatal_signals)];

static void restore_signals(void) {
    for (int k = 0; k < DF_COUNT(fatal_signals); k++)
        sigaction(fatal_signals[k], &old_actions[k], NULL);
}

static void on_crash(int signal_number) {
    (void)signal_number;
    write_account();
    restore_signals();
}

static void watch_for_crashes(void) {
    for (int k = 0; k < DF_COUNT(fatal_signals); k++)
        sigaction(fatal_signals[k], &(struct sigaction){.sa_handler = on_crash}, &old_actions[k]);
#ifdef WF_ADDRESS_SANITIZER
    __sanitizer_set_death_callback(write_account);
#endif
}

/* ---- Cases ---- */

static void take_step(void) {
    static const struct {
        void (*take)(void);
        int weight;
    } steps[DF_OPERATIONS] = {
        [DF_MXM] = {df_step_mxm, 10},
        [DF_MXV] = {df_step_mxv, 7},
        [DF_VXM] = {df_step_vxm, 7},
        [DF_MXM_REDUCE] = {df_step_mxm_reduce, 4},
        [DF_EWISE] = {df_step_ewise, 10},
        [DF_APPLY] = {df_step_apply, 7},
        [DF_SELECT] = {df_step_select, 4},
        [DF_TRANSPOSE] = {df_step_transpose, 2},
        [DF_EXTRACT] = {df_step_extract, 5},
        [DF_ASSIGN] = {df_step_assign, 8},
        [DF_ASSIGN_CONSTANT] = {df_step_assign_constant, 5},
        [DF_REDUCE] = {df_step_reduce, 5},
        [DF_KRONECKER] = {df_step_kronecker, 2},
        [DF_PERMUTE] = {df_step_permute, 2},
        [DF_ARGSORT] = {df_step_argsort, 1},
        [DF_GATHER] = {df_step_gather, 2},
        [DF_SCATTER] = {df_step_scatter, 2},
        [DF_STREAM] = {df_step_stream, 5},
        [DF_TRIANGLES] = {df_step_triangles, 2},
        [DF_TRAVERSAL] = {df_step_traversal, 2},
        [DF_RELAX] = {df_step_relax, 3},
        [DF_SEARCH] = {df_step_search, 5},
        [DF_EDIT] = {df_step_edit, 4},
        [DF_BUILD] = {df_step_build, 1},
        [DF_RESHAPE] = {df_step_reshape, 2},
        [DF_COPY] = {df_step_copy, 3},
    };
    int kind = 0;
    do {
        kind = df_below(DF_OPERATIONS);
    } while ((df_config->operations && !(df_config->operations >> kind & 1)) ||
             df_below(10) >= steps[kind].weight);
    df_begin_step();
    (df_config->extensions && df_chance(50) ? df_step_extension : steps[kind].take)();
}

static void draw_settings(int64_t default_grain) {
    static const int64_t small_grains[] = {1, 2, 8, 1000}, medium_grains[] = {4, 64, 512, 4096};
    static const uint64_t budgets[] = {0, 0, 0, 1 << 20, 4 << 20, 16 << 20};
    wf_settings.grain = df_config->scale == DF_SMALL    ? DF_PICK(small_grains)
                        : df_config->scale == DF_MEDIUM ? DF_PICK(medium_grains)
                                                        : default_grain;
    wf_settings.memory = DF_PICK(budgets);
    current.wild = df_modelled() && df_chance(15);
}

static bool run_case(uint64_t number, int64_t default_grain) {
    current.random = number;
    current.random = df_random();
    current.length = 0;
    current.stray[0] = '\0';
    current.running = true;
    draw_settings(default_grain);
    df_say("WEFT_TEST_SEED=%" PRIu64 " replays this case: %s, %s, %d threads, grain %" PRId64
           ", memory %" PRIu64,
           number, df_config->backend, weft_get_isa(), weft_get_threads(), wf_settings.grain,
           wf_settings.memory);
    bool passed = false;
    if (!setjmp(current.leave)) {
        df_draw_axes();
        for (int steps = 1 + df_below(9); steps > 0; steps--)
            take_step();
        df_say("every object is read again");
        df_verify_all();
        passed = true;
    }
    current.running = false;
    df_free_objects();
    model_reset();
    return passed;
}

static uint64_t from_environment(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

/* A run that compared next to nothing has not passed. */
static bool was_thorough(uint64_t cases) {
    weft_validation_counts now = weft_get_validation_counts();
    uint64_t checked = now.checked - counts_before.checked;
    fprintf(stderr, "  %" PRIu64 " cases, %" PRIu64 " operations on %s", cases, operations_run,
            df_config->backend);
    if (df_modelled()) fprintf(stderr, ", %" PRIu64 " entries as in the model", df_entries_compared);
    if (df_config->reference) fprintf(stderr, ", %" PRIu64 " validated", checked);
    fputc('\n', stderr);
    if (cases < 10) return true;
    bool thorough = operations_run > 0 && df_entries_loose <= df_entries_compared / 20 &&
                    (df_config->reference ? checked > 0 : df_entries_compared > 0);
    if (!thorough) fputs("FAILED: too little was compared\n", stderr);
    return thorough;
}

static bool run_cases(int64_t default_grain) {
    uint64_t first = df_config->seed * CASES_PER_SEED;
    if (df_replaying()) {
        uint64_t number = from_environment("WEFT_TEST_SEED", 0);
        return number / CASES_PER_SEED != df_config->seed || run_case(number, default_grain);
    }
    static const uint64_t small_cases_each[] = {[DF_SMALL] = 1, [DF_MEDIUM] = 20, [DF_LARGE] = 200};
    uint64_t each = small_cases_each[df_config->scale];
    uint64_t cases = (from_environment("WEFT_TEST_CASES", df_config->cases * each) + each - 1) / each;
    for (uint64_t k = 0; k < cases; k++)
        if (!run_case(first + k, default_grain)) return false;
    return was_thorough(cases);
}

bool df_run(const df_options *options) {
    wf_settings_values settings = wf_settings;
    char backend[32], reference[32];
    snprintf(backend, sizeof backend, "%s", weft_get_backend());
    snprintf(reference, sizeof reference, "%s", weft_get_validation());
    df_config = options;
    operations_run = df_entries_compared = df_entries_loose = 0;
    counts_before = weft_get_validation_counts();

    bool passed = weft_set_backend(options->backend) == GrB_SUCCESS &&
                  (!options->reference || weft_set_validation(options->reference) == GrB_SUCCESS);
    if (passed) {
        weft_set_trace(on_operation, NULL);
        watch_for_crashes();
        df_open_algebra();
        passed = run_cases(settings.grain);
        df_close_algebra();
        restore_signals();
    } else {
        fprintf(stderr, "FAILED: %s\n", weft_last_error());
    }
    wf_settings = settings;
    weft_set_backend(backend);
    weft_set_validation(reference);
    return passed;
}
