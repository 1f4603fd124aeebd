/* Tasks, rounds and pipelines on threads: the library's own, and a caller's. */
#include "tests/core/support.h"

#include "base/parallel.h"
#include "base/pipeline.h"

#include <pthread.h>
#include <stdatomic.h>

static void count_task(void *context, int64_t task, int thread) {
    _Atomic int *runs = context;
    runs[task] += thread >= 0 && thread < 7 ? 1 : 100;
}

/* With more threads than cores some never start, and the others take their tasks. */
static void every_task_runs_once(void **state) {
    (void)state;
    for (int round = 0; round < 140; round++) {
        _Atomic int runs[141] = {0};
        wf_run_tasks(1 + round % 7, round, count_task, (void *)runs);
        for (int task = 0; task <= round; task++)
            assert_int_equal(runs[task], task < round);
    }
}

typedef struct {
    int tasks, round, runs[7];
    bool in_step;
} relay;

static void run_leg(void *context, int64_t task, int thread) {
    relay *r = context;
    r->runs[task] += r->runs[task] == r->round && thread < r->tasks;
}

static bool end_round(void *context) {
    relay *r = context;
    r->round++;
    for (int task = 0; task < r->tasks; task++)
        r->in_step &= r->runs[task] == r->round;
    return r->round < 3000;
}

/* Inside another team the rounds get one thread, which must take every task. */
static void run_relay(void *context, int64_t task, int thread) {
    (void)thread;
    relay *r = (relay *)context + task;
    wf_run_rounds(r->tasks, run_leg, end_round, r);
}

static void rounds_keep_in_step(void **state) {
    (void)state;
    for (int threads = 1; threads <= 7; threads++) {
        relay relays[3];
        for (int k = 0; k < 3; k++)
            relays[k] = (relay){threads, .in_step = true};
        run_relay(relays, 2, 0);
        wf_run_tasks(2, 2, run_relay, relays);
        for (int k = 0; k < 3; k++)
            assert_true(relays[k].in_step && relays[k].round == 3000);
    }
}

enum { TASKS = 40, MOST_SLOTS = 9 };

typedef struct {
    const wf_pipeline *pipeline;
    pthread_t caller;
    int64_t failing, ordered;
    _Atomic int64_t holders[MOST_SLOTS]; /* the task in each slot, plus 1 */
    atomic_int finished, faults;
} line;

static void take_slot(void *context, int64_t task, int slot, int thread) {
    line *l = context;
    l->faults += atomic_exchange(&l->holders[slot], task + 1) != 0 || thread >= l->pipeline->threads;
    for (double until = wf_seconds() + (task % 7 == 3) * 2e-4; wf_seconds() < until;)
        continue; /* others overtake it */
}

static void leave_slot(void *context, int64_t task, int slot) {
    line *l = context;
    l->faults += atomic_exchange(&l->holders[slot], 0) != task + 1;
    l->finished++;
}

static GrB_Info pass_in_order(void *context, int64_t task, int slot) {
    line *l = context;
    l->faults += l->ordered++ != task || l->holders[slot] != task + 1;
    l->faults += l->pipeline->in_order_on_caller && !pthread_equal(pthread_self(), l->caller);
    if (!l->pipeline->finish) leave_slot(l, task, slot);
    return task == l->failing ? WEFT_CANCELLED : GrB_SUCCESS;
}

static void pipelines_keep_order_and_share_no_slot(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int round = 0; round < 120; round++) {
        wf_pipeline p = {.tasks = (int64_t)random_below(&seed, TASKS),
                         .threads = 1 + round % 5,
                         .slots = 1 + (int)random_below(&seed, MOST_SLOTS),
                         .produce = take_slot,
                         .in_order = pass_in_order,
                         .in_order_on_caller = round % 2,
                         .finish = round % 3 ? leave_slot : NULL};
        line l = {&p, pthread_self(), .failing = (int64_t)random_below(&seed, 3 * (uint64_t)TASKS)};
        p.context = &l;
        bool fails = l.failing < p.tasks;
        assert_int_equal(wf_pipeline_run(&p), fails ? WEFT_CANCELLED : GrB_SUCCESS);
        assert_int_equal(l.faults, 0);
        assert_int_equal(l.ordered, fails ? l.failing + 1 : p.tasks);
        if (!fails) assert_int_equal(l.finished, p.tasks);
    }
}

typedef struct {
    pthread_t caller;
    uint64_t failing;
    atomic_int runs[TASKS], elsewhere;
    bool waits; /* the caller's tasks give another thread the time to start */
} tally;

static GrB_Info note_task(void *context, uint64_t k) {
    tally *t = context;
    t->runs[k]++;
    t->elsewhere += !pthread_equal(pthread_self(), t->caller);
    for (double until = wf_seconds() + 0.25; t->waits && !t->elsewhere && wf_seconds() < until;)
        continue;
    return k == t->failing ? weft_fail(GrB_INVALID_VALUE, "task %d failed", (int)k) : GrB_NO_VALUE;
}

static GrB_Info fail_without_a_text(void *context, uint64_t k) {
    (void)context, (void)k;
    return GrB_PANIC;
}

static void tasks_run_once_and_pass_on_a_failure(void **state) {
    (void)state;
    OK(weft_set_threads(3));
    for (int traced = 0; traced < 2; traced++) {
        tally t = {pthread_self(), .failing = TASKS, .waits = true};
        OK(weft_set_trace(NULL, NULL));
        if (traced) watch_kernels("none");
        OK(weft_run_tasks(note_task, &t, TASKS));
        for (int k = 0; k < TASKS; k++)
            assert_int_equal(t.runs[k], 1);
        assert_true(t.elsewhere > 0);
        t.failing = TASKS - 2;
        weft_fail(GrB_PANIC, "an older text");
        assert_int_equal(weft_run_tasks(note_task, &t, TASKS), GrB_INVALID_VALUE);
        assert_string_equal(weft_last_error(), "task 38 failed");
    }
    assert_int_equal(weft_run_tasks(fail_without_a_text, NULL, 1), GrB_PANIC);
    assert_string_equal(weft_last_error(), "");
    OK(weft_run_tasks(note_task, NULL, 0));
    assert_int_equal(weft_run_tasks(NULL, NULL, 1), GrB_NULL_POINTER);
    assert_int_equal(weft_run_tasks(note_task, NULL, UINT64_MAX), GrB_INVALID_VALUE);
}

int run_task_tests(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_task_runs_once),
                                       cmocka_unit_test(rounds_keep_in_step),
                                       cmocka_unit_test(pipelines_keep_order_and_share_no_slot),
                                       cmocka_unit_test(tasks_run_once_and_pass_on_a_failure)};
    return cmocka_run_group_tests_name("tasks", tests, use_fine_grain, restore_grain_and_trace);
}
