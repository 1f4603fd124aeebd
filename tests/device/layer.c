/* The contract of device/device.h, on the API named by TEST_API. */
#include "base/settings.h"
#include "tests/device/support.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static wf_device *devices[WEFT_MAX_DEVICES], *device;
static int device_count;

static GrB_Info add_step(wf_buffer *x, wf_buffer *optional, uint64_t offset, uint32_t n) {
    return wf_launch(probe_kernel(wf_buffer_device(x), "add_step"), 2, WF_MAX_GROUP,
                     WF_ARGUMENTS(WF_BUFFER(x), WF_BUFFER(optional), WF_U64(offset), WF_U32(n)));
}

static wf_buffer *filled_with(uint32_t value, uint64_t count) {
    wf_buffer *buffer = NULL;
    OK(wf_buffer_new(&buffer, device, count, sizeof value));
    OK(wf_buffer_fill(buffer, 0, &value, sizeof value, count));
    return buffer;
}

static uint32_t value_at(wf_buffer *buffer, uint64_t k) {
    uint32_t value = 0;
    OK(wf_download(&value, buffer, k * sizeof value, sizeof value));
    return value;
}

static void devices_are_listed_and_chosen(void **state) {
    (void)state;
    const char *name = wf_api_name(TEST_API), *missing = NULL;
    int count = 0, chosen;
    weft_device_info info;
    OK(weft_device_count(&count, &missing, name));
    assert_true(count >= device_count && !*missing);
    OK(weft_device_describe(&info, name, wf_device_about(device)->number));
    assert_true(*info.name && *info.driver && !*info.problem && info.compute_units > 0);
    assert_true(info.max_buffer > 0 && info.max_buffer <= info.memory);
    assert_error(weft_device_describe(&info, name, count), GrB_INVALID_INDEX, "no device");
    assert_error(weft_device_count(&count, NULL, "cpu"), GrB_INVALID_VALUE, "cuda and opencl");

    wf_device *list[WEFT_MAX_DEVICES], *last = devices[device_count - 1];
    if (wf_devices_open(list, &chosen, TEST_API, true) != GrB_SUCCESS) assert_true(info.is_cpu);
    for (int k = 0; k < chosen; k++)
        assert_false(wf_device_about(list[k])->is_cpu);
    wf_settings.devices[0] = wf_settings.devices[1] = wf_device_about(last)->number;
    wf_settings.device_count = 2;
    OK(wf_devices_open(list, &chosen, TEST_API, false));
    assert_true(chosen == 1 && list[0] == last);
    wf_settings.devices[1] = count;
    assert_error(wf_devices_open(list, &chosen, TEST_API, false), GrB_NOT_IMPLEMENTED, "there is no device");
}

static void uploads_borrow_nothing(void **state) {
    (void)state;
    enum { N = 9 * 524288 + 5 }; /* over two laps of the ring */
    static uint64_t x[N];
    uint64_t seed = 3;
    for (int k = 0; k < N; k++)
        x[k] = next_random(&seed);
    weft_device_counters before = wf_thread_counters();
    wf_buffer *buffer = buffer_holding(device, x, sizeof x);
    memset(x, 0, sizeof x);
    OK(wf_download(x, buffer, 0, sizeof x));
    seed = 3;
    for (int k = 0; k < N; k++)
        assert_int_equal(x[k], next_random(&seed));
    assert_int_equal(wf_thread_counters().bytes_to_device - before.bytes_to_device, sizeof x);
    assert_int_equal(wf_thread_counters().bytes_from_device - before.bytes_from_device, sizeof x);
    wf_buffer_free(buffer);
}

static void fills_and_copies_keep_to_their_ranges(void **state) {
    (void)state;
    enum { BYTES = 400, COUNT = 37, START = 16, MOVE = 75 };
    const unsigned char patterns[][8] = {{1, 2, 3, 4, 5, 6, 7, 8}, {9, 9, 9, 9, 9, 9, 9, 9}};
    for (int p = 0; p < 2; p++)
        for (size_t size = 1; size <= 8; size *= 2) {
            unsigned char got[BYTES], want[BYTES] = {0};
            wf_buffer *buffer = filled_with(0, BYTES / 4);
            OK(wf_buffer_fill(buffer, START, patterns[p], size, COUNT));
            OK(wf_buffer_zero(buffer, START + 1, 2));
            OK(wf_buffer_copy(buffer, BYTES - MOVE, buffer, 3, MOVE));
            OK(wf_download(got, buffer, 0, BYTES));
            for (size_t k = 0; k < COUNT * size; k++)
                want[START + k] = k == 1 || k == 2 ? 0 : patterns[p][k % size];
            memcpy(want + BYTES - MOVE, want + 3, MOVE);
            assert_memory_equal(got, want, BYTES);
            wf_buffer_free(buffer);
        }
}

static void bad_ranges_are_refused(void **state) {
    (void)state;
    uint64_t x = 0;
    wf_buffer *buffer = filled_with(0, 4), *empty = filled_with(0, 0);
    assert_error(wf_upload(buffer, 9, &x, 8), GrB_INVALID_VALUE, "do not fit");
    assert_error(wf_download(&x, buffer, UINT64_MAX, 2), GrB_INVALID_VALUE, "do not fit");
    assert_error(wf_download(&x, empty, 0, 1), GrB_INVALID_VALUE, "do not fit");
    assert_error(wf_buffer_copy(buffer, 4, buffer, 0, 8), GrB_INVALID_VALUE, "overlap");
    assert_error(wf_buffer_fill(buffer, 4, &x, 8, 1), GrB_INVALID_VALUE, "cannot fill");
    assert_error(wf_buffer_fill(buffer, 0, &x, 8, UINT64_C(1) << 61), GrB_INVALID_VALUE, "cannot fill");
    OK(wf_upload(NULL, 0, NULL, 0));
    wf_buffer_free(buffer);
    wf_buffer_free(empty);
}

static void a_steady_loop_neither_allocates_nor_waits(void **state) {
    (void)state;
    wf_buffer *sum = filled_with(0, 1000);
    weft_device_counters before = {0};
    for (uint32_t round = 0; round <= 50; round++) {
        if (round == 1) before = wf_thread_counters();
        wf_buffer *term = filled_with(1, 1000 - round % 2);
        OK(wf_upload(term, 0, &round, sizeof round));
        OK(add_step(sum, term, 1, 999));
        wf_buffer_free(term);
    }
    weft_device_counters after = wf_thread_counters();
    assert_int_equal(after.allocations, before.allocations);
    assert_int_equal(after.waits, before.waits);
    assert_int_equal(after.launches - before.launches, 50);
    assert_int_equal(value_at(sum, 1), 50 * 51 / 2);
    assert_int_equal(wf_thread_counters().waits, after.waits + 1);
    assert_int_equal(value_at(sum, 0), 0);
    assert_int_equal(value_at(sum, 999), 51);
    wf_buffer_free(sum);
}

static void the_budget_holds(void **state) {
    (void)state;
    enum { BUDGET = 1 << 18, SLOTS = 8 };
    wf_buffer *live[SLOTS] = {0};
    uint64_t seed = 5;
    int refused = 0;
    wf_settings.device_memory = BUDGET;
    weft_reset_device_counters();
    for (int round = 0; round < 300; round++) {
        wf_buffer **slot = &live[next_random(&seed) % SLOTS];
        wf_buffer_free(*slot);
        *slot = NULL;
        uint64_t bytes = next_random(&seed) % (BUDGET / 3), room = wf_device_room(device);
        GrB_Info info = wf_buffer_new(slot, device, bytes, 1);
        assert_int_equal(info, bytes <= room ? GrB_SUCCESS : GrB_OUT_OF_MEMORY);
        refused += info != GrB_SUCCESS;
        if (*slot) OK(wf_buffer_zero(*slot, 0, bytes));
    }
    weft_device_counters totals;
    OK(weft_get_device_counters(&totals));
    assert_in_range(totals.peak_bytes, BUDGET / 2, BUDGET);
    assert_in_range(refused, 1, 200);
    for (int k = 0; k < SLOTS; k++)
        wf_buffer_free(live[k]);

    wf_buffer *whole = NULL;
    OK(wf_buffer_new(&whole, device, BUDGET, 1));
    wf_buffer_free(wf_buffer_retain(whole));
    assert_int_equal(wf_device_room(device), 0);
    wf_buffer_free(whole);
    assert_error(wf_buffer_new(&whole, device, UINT64_C(1) << 61, 8), GrB_OUT_OF_MEMORY, "in a buffer");
    wf_device_cap_buffers(device, 4096);
    assert_error(wf_buffer_new(&whole, device, 4097, 1), GrB_OUT_OF_MEMORY, "at most 4096");
}

/* Chunk k is computed while chunk k - 1 comes home. Buffers are freed early, so the pool must order their
 * reuse. */
static void chunks_stream_through_both_queues(void **state) {
    (void)state;
    enum { N = 5000, BYTES = 4 * N, CHUNKS = 7 };
    wf_staging *staging = NULL;
    wf_event *arrived[2] = {0};
    OK(wf_staging_new(&staging, device, 2 * BYTES));
    const uint32_t *host = wf_staging_data(staging);
    for (uint32_t k = 0; k <= CHUNKS; k++) {
        if (k < CHUNKS) {
            wf_event *computed = NULL;
            wf_buffer *chunk = filled_with(k, N);
            OK(add_step(chunk, NULL, 0, N));
            OK(wf_event_record(&computed, device, WF_QUEUE_COMPUTE));
            OK(wf_queue_after(WF_QUEUE_COPY, computed));
            wf_event_free(computed);
            OK(wf_download_staged(WF_QUEUE_COPY, staging, k % 2 * BYTES, chunk, 0, BYTES));
            OK(wf_event_record(&arrived[k % 2], device, WF_QUEUE_COPY));
            assert_int_equal(value_at(chunk, 0), k + 7); /* makes the compute queue run ahead */
            wf_buffer_free(chunk);
        }
        if (k == 0) continue;
        OK(wf_event_wait(arrived[(k - 1) % 2]));
        wf_event_free(arrived[(k - 1) % 2]);
        for (int j = 0; j < N; j++)
            assert_int_equal(host[(k - 1) % 2 * N + j], k - 1 + 7);
    }
    wf_staging_free(staging);
}

static void an_upload_waits_for_the_last_owner(void **state) {
    (void)state;
    wf_staging *staging = NULL;
    wf_event *arrived = NULL;
    wf_buffer *buffer = NULL;
    OK(wf_staging_new(&staging, device, 4));
    *(uint32_t *)wf_staging_data(staging) = 2;
    wf_buffer_free(filled_with(1, 1));
    OK(wf_buffer_new(&buffer, device, 1, 4));
    OK(wf_upload_staged(WF_QUEUE_COPY, buffer, 0, staging, 0, 4));
    OK(wf_event_record(&arrived, device, WF_QUEUE_COPY));
    OK(wf_event_wait(arrived));
    assert_int_equal(value_at(buffer, 0), 2);
    OK(wf_download_staged(WF_QUEUE_COPY, staging, 0, buffer, 0, 4));
    wf_staging_free(staging);
    wf_event_free(arrived);
    wf_buffer_free(buffer);
}

static void *count_up(void *result) {
    uint32_t x = *(uint32_t *)result;
    wf_device *own = devices[x % device_count];
    for (int round = 0; round < 40; round++) {
        wf_buffer *buffer = buffer_holding(own, &x, sizeof x);
        OK(add_step(buffer, NULL, 0, 1));
        x = value_at(buffer, 0);
        wf_buffer_free(buffer);
    }
    *(uint32_t *)result = x;
    return NULL;
}

static void threads_share_devices(void **state) {
    (void)state;
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    uint32_t results[THREADS];
    for (int t = 0; t < THREADS; t++) {
        results[t] = t;
        assert_int_equal(pthread_create(&threads[t], NULL, count_up, &results[t]), 0);
    }
    for (int t = 0; t < THREADS; t++) {
        pthread_join(threads[t], NULL);
        assert_int_equal(results[t], t + 40 * 7);
    }
}

static void devices_do_not_mix(void **state) {
    (void)state;
    if (device_count < 2) skip();
    uint32_t x = 1;
    wf_buffer *here = filled_with(1, 1), *there = buffer_holding(devices[1], &x, sizeof x);
    assert_error(wf_buffer_copy(here, 0, there, 0, 4), GrB_INVALID_VALUE, "joins memory");
    assert_error(add_step(here, there, 0, 1), GrB_INVALID_VALUE, "argument 2");
    wf_buffer_free(here);
    wf_buffer_free(there);
}

static void faults_can_be_injected(void **state) {
    (void)state;
    uint32_t x;
    wf_buffer *other = NULL;
    wf_device_fail_allocations(device, 1, 2);
    wf_buffer *buffer = filled_with(1, 1);
    for (int k = 0; k < 2; k++)
        assert_error(wf_buffer_new(&other, device, 1, 1), GrB_OUT_OF_MEMORY, "injected");
    wf_buffer_free(filled_with(1, 1));

    wf_device_lose_after(device, 1);
    OK(add_step(buffer, NULL, 0, 1));
    assert_error(wf_download(&x, buffer, 0, sizeof x), GrB_PANIC, "the device was lost");
    assert_error(wf_buffer_new(&other, device, 1, 1), GrB_PANIC, wf_device_about(device)->label);
    assert_true(wf_device_is_lost(device));
    wf_device *list[WEFT_MAX_DEVICES];
    int count;
    assert_int_equal(wf_devices_open(list, &count, TEST_API, false) == GrB_SUCCESS, device_count > 1);
    assert_int_equal(count, device_count - 1);
    wf_device_lose_after(device, -1);
    assert_int_equal(value_at(buffer, 0), 8);
    wf_buffer_free(buffer);
}

static int restore(void **state) {
    (void)state;
    wf_settings.device_memory = 0;
    wf_settings.device_count = 0;
    wf_device_cap_buffers(device, 0);
    wf_devices_finish();
    return wf_device_used(device) != 0;
}

#define TEST(function) cmocka_unit_test_prestate_setup_teardown(function, NULL, restore, devices)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(devices_are_listed_and_chosen),
        TEST(uploads_borrow_nothing),
        TEST(fills_and_copies_keep_to_their_ranges),
        TEST(bad_ranges_are_refused),
        TEST(a_steady_loop_neither_allocates_nor_waits),
        TEST(the_budget_holds),
        TEST(chunks_stream_through_both_queues),
        TEST(an_upload_waits_for_the_last_owner),
        TEST(threads_share_devices),
        TEST(devices_do_not_mix),
        TEST(faults_can_be_injected),
        TEST(groups_share_memory),
        TEST(teams_agree_with_a_serial_sum),
        TEST(atomics_lose_nothing),
        TEST(bit_functions_agree_with_the_host),
        TEST(bad_programs_and_launches_are_refused),
    };
    setenv("POCL_DEVICES", "pthread pthread", 0);
    setenv("STANDIN_DEVICES", "2", 0);
    if (wf_devices_open(devices, &device_count, TEST_API, false) != GrB_SUCCESS) {
        printf("skipped: %s\n", weft_last_error());
        return SKIPPED;
    }
    device = devices[0];
    return cmocka_run_group_tests_name(wf_device_about(device)->name, tests, NULL, NULL);
}
