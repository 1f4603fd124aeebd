/* Threads that share inputs, whose edits are unmerged and whose caches are unbuilt when the threads start. */
#include "tests/api/world.h"

#include <pthread.h>

enum { THREADS = 4 };

typedef struct {
    const world_inputs *inputs;
    const scenario *scenario;
    pthread_barrier_t *start;
    GrB_Info info;
    char text[WORLD_TEXT_SIZE];
} worker;

static void *work(void *context) {
    worker *self = context;
    world w;
    self->info = make_world(&w, self->inputs);
    if (self->start) pthread_barrier_wait(self->start);
    if (self->info == GrB_SUCCESS) self->info = self->scenario->run(&w);
    if (self->info == GrB_SUCCESS) self->info = describe_world(self->text, &w);
    free_world(&w);
    return NULL;
}

/* Two threads run one scenario, and two another. */
static void race(const scenario *first, const scenario *second, GrB_Index stride) {
    static worker workers[THREADS], alone;
    pthread_t threads[THREADS];
    pthread_barrier_t start;
    world_inputs inputs = make_inputs(stride);
    assert_int_equal(pthread_barrier_init(&start, NULL, THREADS), 0);
    for (int t = 0; t < THREADS; t++) {
        workers[t] = (worker){.inputs = &inputs, .scenario = t % 2 ? second : first, .start = &start};
        assert_int_equal(pthread_create(&threads[t], NULL, work, &workers[t]), 0);
    }
    for (int t = 0; t < THREADS; t++)
        assert_int_equal(pthread_join(threads[t], NULL), 0);
    pthread_barrier_destroy(&start);
    world_inputs unshared = make_inputs(stride);
    for (int t = 0; t < THREADS; t++) {
        alone = (worker){.inputs = &unshared, .scenario = workers[t].scenario};
        work(&alone);
        OK(alone.info);
        OK(workers[t].info);
        assert_string_equal(workers[t].text, alone.text);
    }
    free_test_objects(NULL);
}

TEST(threads_share_inputs) {
    OK(weft_set_threads(2));
    for (int step = 1; step < scenario_count; step += 7)
        for (int k = 0; k < scenario_count; k++)
            race(&scenarios[k], &scenarios[(k + step) % scenario_count], step % 2 ? 1 : (GrB_Index)1 << 56);
}

int main(void) {
    const struct CMUnitTest tests[] = {CASE(threads_share_inputs)};
    return RUN_GROUP("threads", tests);
}
