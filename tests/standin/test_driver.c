/* The CUDA layer on drivers that are old, absent or failing; and that the stand-in is as strict as it claims.
 * A process finds its devices once, so each case is a child. */
#include "device/cuda.h"
#include "tests/device/support.h"
#include "tests/standin/standin.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static wf_device *devices[WEFT_MAX_DEVICES];
static int device_count;

/* Makes every kind of call. It may fail, but it may not give a wrong answer. */
static GrB_Info exercise(void) {
    GrB_Info info;
    wf_kernel *kernel = NULL;
    wf_buffer *buffer = NULL;
    wf_staging *staging = NULL;
    wf_event *event = NULL;
    uint32_t x[8] = {1, 2};
    const uint32_t want[8] = {8, 9, 0x0307, 7, 11, 12, 11, 12}, pair[2] = {4, 5};
    WEFT_TRY(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    WEFT_TRY(wf_kernel_get(&kernel, devices[0], "#define STEP 7", (const char *[]){test_text_probe, NULL},
                           "add_step"));
    WEFT_TRY(wf_buffer_new(&buffer, devices[0], 8, 4));
    WEFT_TRY(wf_staging_new(&staging, devices[0], sizeof x));
    WEFT_TRY(wf_upload(buffer, 0, x, sizeof x));
    WEFT_TRY(wf_buffer_fill(buffer, 9, "\3", 1, 1));
    WEFT_TRY(wf_buffer_fill(buffer, 16, pair, 8, 2));
    WEFT_TRY(
        wf_launch(kernel, 1, 32, WF_ARGUMENTS(WF_BUFFER(buffer), WF_BUFFER(NULL), WF_U64(0), WF_U32(8))));
    WEFT_TRY(wf_queue_after_other(devices[0], WF_QUEUE_COPY));
    WEFT_TRY(wf_download_staged(WF_QUEUE_COPY, staging, 0, buffer, 0, sizeof x));
    WEFT_TRY(wf_event_record(&event, devices[0], WF_QUEUE_COPY));
    WEFT_TRY(wf_event_wait(event));
    assert_memory_equal(wf_staging_data(staging), want, sizeof want);
    WEFT_TRY(wf_download(x, buffer, 0, sizeof x));
    assert_memory_equal(x, want, sizeof want);
done:
    wf_event_free(event);
    wf_buffer_free(buffer);
    wf_staging_free(staging);
    return info;
}

typedef struct {
    const char *version, *architecture, *devices;
    unsigned start_status;
    bool works;
    const char *words; /* in the driver's description, or in the error */
} installation;

static int try_installation(const void *argument) {
    const installation *given = argument;
    setenv("STANDIN_VERSION", given->version, 1);
    setenv("STANDIN_ARCHITECTURE", given->architecture, 1);
    setenv("STANDIN_DEVICES", given->devices, 1);
    standin_fail("cuInit", 0, given->start_status != 0, given->start_status);
    if (!given->works) {
        assert_error(exercise(), GrB_NOT_IMPLEMENTED, given->words);
        return 0;
    }
    OK(exercise());
    assert_non_null(strstr(wf_device_about(devices[0])->driver, given->words));
    wf_devices_finish();
    assert_int_equal(standin_live_objects(), 0);
    assert_int_equal(standin_context_depth(), 0);
    return 0;
}

static void each_installation_works_or_says_why_not(void **state) {
    (void)state;
    static const installation cases[] = {
        {"13000", "86", "1", 0, true, "CUDA 13.0, sm_86, NVRTC 13"},
        {"12040", "86", "1", 0, true, "CUDA 12.4, sm_86, NVRTC 12"},
        {"14000", "87", "2", 0, true, "sm_87, NVRTC 13"}, /* a Tegra, so it cannot take the code for sm_86 */
        {"12080", "103", "1", 0, true, "sm_103, NVRTC 12"}, /* nor can this take the Tegra sm_101's */
        {"13000", "70", "1", 0, true, "sm_70, NVRTC 12"},
        {"12000", "120", "1", 0, true, "sm_120, NVRTC 12"}, /* takes PTX */
        {"12000", "35", "1", 0, false, "cannot compile for sm_35"},
        {"11080", "86", "1", 0, false, "needs 12 or later"},
        {"13000", "86", "0", 0, false, "reports no device"},
        {"13000", "86", "1", WF_CUDA_ERROR_STUB_LIBRARY, false, "stub"},
        {"13000", "86", "1", 803, false, "does not start: unknown error (803)"},
    };
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++)
        if (in_child(try_installation, &cases[c]) != 0) fail_msg("the case of \"%s\"", cases[c].words);
}

typedef struct {
    const char *prefix;
    unsigned status;
    int successes;
} fault;

enum { NEVER_REACHED = 3, STALE = 4 };

static int try_fault(const void *argument) {
    const fault *given = argument;
    if (strcmp(given->prefix, "nvrtc") == 0) setenv("WEFT_CACHE_DIR", "off", 1);
    standin_fail(given->prefix, given->successes, 1, given->status);
    GrB_Info info = exercise();
    if (standin_failures() == 0) return info == GrB_SUCCESS ? NEVER_REACHED : EXIT_FAILURE;
    if (info != GrB_SUCCESS) assert_true(*weft_last_error());
    if (device_count > 0 && wf_device_is_lost(devices[0]))
        assert_error(exercise(), GrB_NOT_IMPLEMENTED, "the device was lost");
    else if (info == GrB_OUT_OF_MEMORY)
        OK(exercise());
    wf_devices_finish();
    return 0;
}

static void any_call_may_fail(void **state) {
    (void)state;
    const fault kinds[] = {{"cu", WF_CUDA_ERROR_OUT_OF_MEMORY, 0},
                           {"cu", STANDIN_ILLEGAL_ADDRESS, 0},
                           {"nvrtc", WF_NVRTC_ERROR_OUT_OF_MEMORY, 0}};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        fault next = kinds[k];
        int outcome;
        while ((outcome = in_child(try_fault, &next)) == 0)
            next.successes++;
        if (outcome != NEVER_REACHED)
            fail_msg("status %u at call %d of %s", next.status, next.successes, next.prefix);
        assert_true(next.successes > 5);
    }
}

static int share_the_device(const void *unused) {
    (void)unused;
    wf_cu_address taken;
    wf_buffer *buffer = NULL;
    setenv("STANDIN_MEMORY", "8388608", 1);
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    assert_int_equal(wf_device_budget(devices[0]), 7 << 20);
    OK(wf_buffer_new(&buffer, devices[0], 1, 1 << 20));
    wf_buffer_free(buffer);
    OK(wf_device_enter(devices[0]));
    assert_int_equal(wf_cu.cuMemAlloc_v2(&taken, 5 << 20), 0);
    OK(wf_device_leave(devices[0], GrB_SUCCESS));
    OK(wf_buffer_new(&buffer, devices[0], 3, 1 << 20)); /* only once the idle buffer is given back */
    assert_error(wf_buffer_new(&buffer, devices[0], 1, 1), GrB_OUT_OF_MEMORY, "out of memory");
    return wf_device_is_lost(devices[0]);
}

static void another_program_may_take_the_memory(void **state) {
    (void)state;
    assert_int_equal(in_child(share_the_device, NULL), 0);
}

/* The stand-in runs a copy only once something waits for it, so the staging memory shows what did. */
static int reuse_during_a_copy(const void *unused) {
    (void)unused;
    const uint32_t x = 5;
    wf_staging *staging = NULL;
    wf_event *arrived = NULL;
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    OK(wf_staging_new(&staging, devices[0], 2 * sizeof x));
    uint32_t *host = wf_staging_data(staging);
    host[0] = host[1] = 0;
    wf_buffer *chunks[] = {buffer_holding(devices[0], &x, sizeof x),
                           buffer_holding(devices[0], &x, sizeof x)};
    OK(wf_queue_after_other(devices[0], WF_QUEUE_COPY));
    OK(wf_download_staged(WF_QUEUE_COPY, staging, 0, chunks[0], 0, sizeof x));
    OK(wf_event_record(&arrived, devices[0], WF_QUEUE_COPY));
    OK(wf_download_staged(WF_QUEUE_COPY, staging, sizeof x, chunks[1], 0, sizeof x));
    OK(wf_event_wait(arrived));
    for (int k = 0; k < 2; k++) {
        uint32_t y = 6;
        wf_buffer_free(chunks[k]);
        wf_buffer *reused = buffer_holding(devices[0], &y, sizeof y);
        assert_ptr_equal(reused, chunks[k]);
        OK(wf_download(&y, reused, 0, sizeof y));
        assert_int_equal(host[1], k == 0 ? 0 : x);
    }
    return host[0] != x;
}

static void kernels_wait_only_for_copies_of_their_own_buffers(void **state) {
    (void)state;
    assert_int_equal(in_child(reuse_during_a_copy, NULL), 0);
}

static int give_memory_back(const void *unused) {
    (void)unused;
    enum { MIB = 1 << 20 };
    wf_buffer *small = NULL, *large = NULL;
    setenv("STANDIN_MEMORY", "134217728", 1);
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    OK(wf_buffer_new(&small, devices[0], 1, MIB));
    OK(wf_buffer_new(&large, devices[0], 32, MIB));
    wf_buffer_free(large);
    wf_buffer_free(small);
    assert_int_equal(standin_memory_taken(), 33 * MIB);
    wf_device_shrink(devices[0]);
    assert_int_equal(standin_memory_taken(), MIB);
    OK(weft_trim_devices());
    assert_int_equal(standin_memory_taken(), 0);
    return 0;
}

static int use_freed_memory(const void *unused) {
    (void)unused;
    wf_buffer *buffer = NULL;
    setenv("STANDIN_MEMORY", "8388608", 1);
    assert_true(wf_devices_present(WF_API_CUDA));
    standin_take_memory(6 << 20);
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    assert_error(wf_buffer_new(&buffer, devices[0], 4, 1 << 20), GrB_OUT_OF_MEMORY, "no room");
    standin_take_memory(-(6 << 20));
    OK(wf_buffer_new(&buffer, devices[0], 4, 1 << 20));
    return 0;
}

static int work_during_a_capture(const void *unused) {
    (void)unused;
    unsigned mode = 0;
    standin_capture(true);
    OK(exercise());
    wf_cu.cuThreadExchangeStreamCaptureMode(&mode);
    return mode != 0; /* the application's own mode is back */
}

static void weft_and_the_application_share_a_device(void **state) {
    (void)state;
    assert_int_equal(in_child(give_memory_back, NULL), 0);
    assert_int_equal(in_child(use_freed_memory, NULL), 0);
    assert_int_equal(in_child(work_during_a_capture, NULL), 0);
}

/* The buffer has one word, and the kernel is told of two. */
static int overrun_by_a_word(const void *exact) {
    wf_kernel *kernel = NULL;
    setenv("WEFT_EXACT_BUFFERS", exact, 1);
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    kernel = probe_kernel(devices[0], "add_step");
    wf_buffer *buffer = buffer_holding(devices[0], &(uint32_t){5}, sizeof(uint32_t));
    OK(wf_launch(kernel, 1, 32, WF_ARGUMENTS(WF_BUFFER(buffer), WF_BUFFER(NULL), WF_U64(0), WF_U32(2))));
    return wf_device_wait(devices[0]) != GrB_SUCCESS;
}

static int read_a_recycled_buffer(const void *exact) {
    uint32_t x = 5;
    wf_buffer *buffer = NULL;
    setenv("WEFT_EXACT_BUFFERS", exact, 1);
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    wf_buffer_free(buffer_holding(devices[0], &x, sizeof x));
    OK(wf_buffer_new(&buffer, devices[0], 1, sizeof x));
    OK(wf_download(&x, buffer, 0, sizeof x));
    return x == 5 ? STALE : 0;
}

static void exact_buffers_show_what_the_pool_hides(void **state) {
    (void)state;
    assert_int_equal(in_child(overrun_by_a_word, "0"), 0);
    assert_true(in_child(overrun_by_a_word, "1") > 128);
    assert_int_equal(in_child(read_a_recycled_buffer, "0"), STALE);
    assert_int_equal(in_child(read_a_recycled_buffer, "1"), 0);
}

static int compile_with(const void *options) {
    setenv("WEFT_NVRTC_OPTIONS", options, 1);
    return exercise() != GrB_SUCCESS;
}

static void options_reach_the_compiler(void **state) {
    (void)state;
    assert_int_equal(in_child(compile_with, " -lineinfo "), 0);
    assert_int_equal(in_child(compile_with, "-lineinfo --no-such-option"), 1);
}

/* Any library will do, under a name that no system has. */
static void libraries_are_found_where_pip_and_conda_put_them(void **state) {
    (void)state;
    static const char *const names[] = {"cuInit", NULL};
    const struct {
        const char *variable, *value, *folder;
    } cases[] = {{"CONDA_PREFIX", "", "lib"},
                 {"VIRTUAL_ENV", "", "lib/python3.12/site-packages/nvidia/cuda_nvrtc/lib"},
                 {"HOME", "", ".local/lib/python3.9/site-packages/nvidia/cu13/lib"},
                 {"PATH", "/lib:/usr/bin:/bin", "lib/python3.13/site-packages/nvidia/cu13/lib"}};
    Dl_info standin;
    assert_true(dladdr(dlsym(RTLD_DEFAULT, "cuInit"), &standin));
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        char root[] = "/tmp/weft [env]-XXXXXX", text[PATH_MAX], why[256];
        void *function = NULL;
        assert_non_null(mkdtemp(root));
        snprintf(text, sizeof text, "mkdir -p '%s/%s' && ln -s '%s' '%s/%s/libweftprobe.so.1'", root,
                 cases[c].folder, standin.dli_fname, root, cases[c].folder);
        assert_int_equal(system(text), 0); // NOLINT(cert-env33-c)
        assert_null(wf_load_library(&function, names, "libweftprobe.so.1", true, why, sizeof why));
        const char *set = getenv(cases[c].variable);
        char *old = set ? strdup(set) : NULL;
        snprintf(text, sizeof text, "%s%s", root, cases[c].value);
        setenv(cases[c].variable, text, 1);
        assert_non_null(wf_load_library(&function, names, "libweftprobe.so.1", true, why, sizeof why));
        setenv(cases[c].variable, old ? old : "", 1);
        free(old);
        snprintf(text, sizeof text, "rm -r '%s'", root);
        assert_int_equal(system(text), 0); // NOLINT(cert-env33-c)
    }
}

typedef enum { NO_CONTEXT, READ_ON_HOST, OVERRUN, FREE_EARLY, DIVERGE, MISALIGN, NO_WAIT, NONE } mistake;

static int make_mistake(const void *argument) {
    static const char *const texts[] = {
        "WF_KERNEL overrun(WF_GLOBAL u32 *x) { x[64] = 1; }\n"
        "WF_KERNEL misalign(WF_GLOBAL u8 *x) { *(WF_GLOBAL u32 *)(x + 1) = 1; }\n"
        "WF_KERNEL diverge(WF_GLOBAL u32 *x) { if (wf_local_id()) wf_group_barrier(); }",
        NULL};
    mistake which = *(const mistake *)argument;
    uint32_t x = 5;
    wf_kernel *kernel = NULL;
    wf_staging *staging = NULL;
    OK(wf_devices_open(devices, &device_count, WF_API_CUDA, true));
    wf_buffer *buffer = buffer_holding(devices[0], &x, sizeof x);
    OK(wf_kernel_get(&kernel, devices[0], "", texts,
                     which == OVERRUN   ? "overrun"
                     : which == DIVERGE ? "diverge"
                                        : "misalign"));
    switch (which) {
    case NO_CONTEXT: return (int)wf_cu.cuMemFree_v2(buffer->memory.address);
    case READ_ON_HOST: return *(volatile char *)wf_cuda_pointer(buffer);
    case FREE_EARLY:
        OK(wf_device_enter(devices[0]));
        wf_cu.cuMemFree_v2(buffer->memory.address);
        break;
    case NO_WAIT:
        OK(wf_staging_new(&staging, devices[0], sizeof x));
        OK(wf_download_staged(WF_QUEUE_COPY, staging, 0, buffer, 0, sizeof x));
        wf_event *event = NULL;
        OK(wf_event_record(&event, devices[0], WF_QUEUE_COPY));
        OK(wf_event_wait(event));
        return memcmp(wf_staging_data(staging), &x, sizeof x) != 0 ? STALE : 0;
    case NONE: break;
    default: OK(wf_launch(kernel, 1, 64, WF_ARGUMENTS(WF_BUFFER(buffer))));
    }
    return wf_device_wait(devices[0]) != GrB_SUCCESS;
}

static void the_stand_in_catches_mistakes(void **state) {
    (void)state;
    assert_int_equal(in_child(make_mistake, &(mistake){NONE}), 0);
    for (mistake which = NO_CONTEXT; which <= NO_WAIT; which++) {
        int outcome = in_child(make_mistake, &which);
        if (which == NO_WAIT ? outcome != STALE : outcome <= 128)
            fail_msg("mistake %d went unnoticed", which);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_installation_works_or_says_why_not),
        cmocka_unit_test(any_call_may_fail),
        cmocka_unit_test(another_program_may_take_the_memory),
        cmocka_unit_test(kernels_wait_only_for_copies_of_their_own_buffers),
        cmocka_unit_test(weft_and_the_application_share_a_device),
        cmocka_unit_test(exact_buffers_show_what_the_pool_hides),
        cmocka_unit_test(options_reach_the_compiler),
        cmocka_unit_test(libraries_are_found_where_pip_and_conda_put_them),
        cmocka_unit_test(the_stand_in_catches_mistakes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
