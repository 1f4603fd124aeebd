#include "tests/gpu/support.h"

#include "matrix/object.h"

#include <math.h>

const char *gpu_name;
wf_gpu_list gpus;
sightings seen;

bool saw_kernel(const char *name) {
    char between_bars[64];
    snprintf(between_bars, sizeof between_bars, "|%s|", name);
    return strstr(seen.kernels, between_bars);
}

static void record(const weft_trace_event *event, void *context) {
    (void)context;
    if (*event->note) snprintf(seen.note, sizeof seen.note, "%s", event->note);
    if (strcmp(event->backend, gpu_name) != 0) {
        seen.elsewhere++;
        return;
    }
    seen.on_gpu++;
    snprintf(seen.device, sizeof seen.device, "%s", event->device);
    snprintf(seen.last_kernel, sizeof seen.last_kernel, "%s", event->kernel);
    size_t used = strlen(seen.kernels);
    if (!saw_kernel(event->kernel))
        snprintf(seen.kernels + used, sizeof seen.kernels - used, "%s|", event->kernel);
}

void on_gpu(void) {
    OK(weft_set_backend(gpu_name));
    OK(weft_set_trace(record, NULL));
    seen = (sightings){.kernels = "|"};
    weft_reset_device_counters();
}

void on_cpu(void) {
    OK(weft_set_backend("cpu"));
    OK(weft_set_trace(NULL, NULL));
}

void assert_all_on_gpu(void) {
    if (seen.elsewhere || *seen.note)
        fail_msg("%d operations left the device: %s", seen.elsewhere, seen.note);
    assert_true(seen.on_gpu > 0);
}

void assert_ran(const char *kernel) {
    assert_all_on_gpu();
    if (!saw_kernel(kernel)) fail_msg("%s did not run, but %s", kernel, seen.kernels);
}

void force(const char *variant) {
    gpus.gpus[0]->forced = variant;
}

uint64_t launches_of(const wf_gpu_census *census, const char *kernel) {
    for (int k = 0; k < census->kernel_count; k++)
        if (strcmp(census->kernels[k].name, kernel) == 0) return census->kernels[k].launches;
    return 0;
}

bool launched(const wf_gpu_census *census, const char *kernel) {
    return launches_of(census, kernel) > 0;
}

weft_device_counters counters(void) {
    weft_device_counters now;
    OK(weft_get_device_counters(&now));
    return now;
}

int restore(void **state) {
    (void)state;
    for (int k = 0; k < gpus.count; k++) {
        wf_device_lose_after(gpus.gpus[k]->device, -1);
        wf_device_fail_allocations(gpus.gpus[k]->device, 0, 0);
        wf_device_cap_buffers(gpus.gpus[k]->device, 0);
        gpus.gpus[k]->forced = gpus.gpus[k]->spoiled = NULL;
        gpus.gpus[k]->tuning = wf_gpu_tune(wf_device_about(gpus.gpus[k]->device));
    }
    wf_gpu_watch(NULL);
    OK(weft_set_device_memory(0));
    OK(weft_set_devices((int[]){wf_device_about(gpus.gpus[0]->device)->number}, 1));
    on_cpu();
    return 0;
}

uint64_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return *state >> 33;
}

static GrB_Index skewed_index(uint64_t *state, GrB_Index n) {
    double x = (double)next_random(state) / (double)(UINT64_C(1) << 31);
    return (GrB_Index)(x * x * x * (double)n);
}

GrB_Matrix skewed_matrix(GrB_Type type, GrB_Index nrows, GrB_Index ncols, GrB_Index entries, uint64_t seed) {
    GrB_Matrix A = NULL;
    OK(GrB_Matrix_new(&A, type, nrows, ncols));
    for (GrB_Index k = 0; k < entries; k++) {
        GrB_Index i = skewed_index(&seed, nrows), j = skewed_index(&seed, ncols);
        OK(GrB_Matrix_setElement_UINT64(A, 1 + next_random(&seed) % 5, i, j));
    }
    OK(GrB_Matrix_wait(A, GrB_MATERIALIZE));
    return A;
}

GrB_Matrix skewed_graph(GrB_Index n, GrB_Index edges, uint64_t seed) {
    GrB_Matrix A = skewed_matrix(GrB_BOOL, n, n, edges, seed), G = NULL;
    bool symmetric = false;
    on_cpu();
    OK(weft_simple_graph(&G, A));
    OK(weft_matrix_is_symmetric(&symmetric, G));
    assert_true(symmetric);
    GrB_free(&A);
    return G;
}

uint64_t graph_bytes(GrB_Matrix A) {
    GrB_Index nrows, nvals;
    OK(GrB_Matrix_nrows(&nrows, A));
    OK(GrB_Matrix_nvals(&nvals, A));
    return 8 * (nrows + 1) + 4 * nvals;
}

static bool same_value(const void *x, const void *y, GrB_Type type) {
    if (type == GrB_FP32 && isnan(*(const float *)x)) return isnan(*(const float *)y);
    if (type == GrB_FP64 && isnan(*(const double *)x)) return isnan(*(const double *)y);
    return memcmp(x, y, type->size) == 0;
}

static wf_store *sorted_entries(wf_object *object) {
    wf_store *s = NULL, *sorted = NULL;
    OK(wf_object_pin(&s, object));
    OK(wf_store_as_sorted(&sorted, s));
    wf_store_release(s);
    return sorted;
}

static bool same_entries(wf_object *got_object, wf_object *want_object) {
    wf_store *got = sorted_entries(got_object), *want = sorted_entries(want_object);
    bool same = got->type == want->type && got->nvals == want->nvals;
    if (!same)
        print_message("%lld entries in place of %lld\n", (long long)got->nvals, (long long)want->nvals);
    for (int64_t i = 0; same && want->nvals && i <= wf_stored_rows(want); i++)
        same = got->ptr[i] == want->ptr[i];
    for (int64_t p = 0; same && p < want->nvals; p++) {
        same = got->col[p] == want->col[p] &&
               same_value(wf_store_value(got, p), wf_store_value(want, p), got->type);
        if (same) continue;
        char x[WF_VALUE_TEXT_SIZE], y[WF_VALUE_TEXT_SIZE];
        wf_value_text(x, wf_store_value(got, p), got->type);
        wf_value_text(y, wf_store_value(want, p), got->type);
        print_message("column %u holds %s; it should be column %u with %s\n", got->col[p], x, want->col[p],
                      y);
    }
    wf_store_release(got);
    wf_store_release(want);
    return same;
}

bool same_matrix(GrB_Matrix got, GrB_Matrix want) {
    return same_entries(&got->object, &want->object);
}

bool same_vector(GrB_Vector got, GrB_Vector want) {
    return same_entries(&got->object, &want->object);
}
