/* Contexts: a number of threads for the calls of whichever threads engage one. */
#include "base/memory.h"
#include "base/settings.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"
#include "operations/objects/options.h"

struct weft_context {
    wf_handle handle;
    int threads; /* unused in the world's, whose count is the library's */

    /* These only read back. */
    double chunk;
    int gpu_id, gpu_count;
    int32_t gpu_ids[WEFT_MAX_DEVICES];
};

static struct weft_context world = {
    .handle = {.magic = WF_LIVE, .builtin = true, .name = "GxB_CONTEXT_WORLD"}};
GxB_Context GxB_CONTEXT_WORLD = &world;

static void number_gpus(GxB_Context context) {
    for (int k = 0; k < WEFT_MAX_DEVICES; k++)
        context->gpu_ids[k] = k;
}

void wf_reset_world(void) {
    world = (struct weft_context){.handle = world.handle, .gpu_id = -1};
    number_gpus(&world);
    wf_context_threads = NULL;
}

GrB_Info wf_get_of_context(void *handle, int field, wf_property *value) {
    GxB_Context context = handle;
    switch (field) {
    case GxB_NTHREADS: return wf_answer(value, context->threads > 0 ? context->threads : weft_get_threads());
    case GxB_GPU_ID: return wf_answer(value, context->gpu_id);
    case GxB_NGPUS: return wf_answer(value, context->gpu_count);
    case GxB_CHUNK:
        *value = WF_REAL_PROPERTY(context->chunk >= 1 ? context->chunk : (double)wf_settings.grain);
        break;
    case GxB_GPU_IDS: *value = WF_BYTES_PROPERTY(context->gpu_ids, sizeof context->gpu_ids); break;
    default: return wf_handle_get(handle, field, value);
    }
    return GrB_SUCCESS;
}

static GrB_Info set_gpus(GxB_Context context, wf_property value) {
    number_gpus(context);
    size_t size = value.size < sizeof context->gpu_ids ? value.size : sizeof context->gpu_ids;
    if (value.bytes) memcpy(context->gpu_ids, value.bytes, size);
    return GrB_SUCCESS;
}

GrB_Info wf_set_of_context(void *handle, int field, wf_property value) {
    GxB_Context context = handle;
    if (field == GxB_GPU_IDS && value.kind == WF_PROPERTY_BYTES) return set_gpus(context, value);
    if (!wf_is_number(value)) return wf_handle_set(handle, field, value);
    switch (field) {
    case GxB_NTHREADS:
        if (context == &world) return weft_set_threads(value.integer < 0 ? 0 : value.integer);
        context->threads = value.integer;
        break;
    case GxB_CHUNK: context->chunk = value.real; break;
    case GxB_GPU_ID: context->gpu_id = value.integer; break;
    case GxB_NGPUS: context->gpu_count = value.integer; break;
    default: return wf_handle_set(handle, field, value);
    }
    return GrB_SUCCESS;
}

WF_DEFINE_GET_SET_WITH(INT, GxB_Context, wf_get_of_context, wf_set_of_context)

static GrB_Info create(GxB_Context *context) {
    WF_NEED_POINTER(context, "the place for the context");
    WF_RETURN_IF_FAILED(wf_check_started());
    *context = wf_alloc_copy(&world, 1, sizeof world);
    if (!*context) return GrB_OUT_OF_MEMORY;
    (*context)->handle = (wf_handle){.magic = WF_LIVE};
    (*context)->threads = weft_get_threads();
    return GrB_SUCCESS;
}

GrB_Info GxB_Context_new(GxB_Context *context) {
    return WF_CONCLUDE(NULL, create(context));
}

GrB_Info GxB_Context_free(GxB_Context *context) {
    if (!context || !wf_is_live(*context) || *context == &world) return GrB_SUCCESS;
    if (wf_context_threads == &(*context)->threads) wf_context_threads = NULL;
    wf_handle_release(&(*context)->handle);
    wf_free(*context);
    *context = NULL;
    return GrB_SUCCESS;
}

static GrB_Info engage(GxB_Context context) {
    WF_NEED_HANDLE(context, "the context");
    wf_context_threads = context == &world ? NULL : &context->threads;
    return GrB_SUCCESS;
}

static GrB_Info disengage(GxB_Context context) {
    WF_ALLOW_HANDLE(context, "the context");
    if (context && context != &world && wf_context_threads && wf_context_threads != &context->threads)
        return weft_fail(GrB_INVALID_VALUE, "this thread has engaged another context");
    wf_context_threads = NULL;
    return GrB_SUCCESS;
}

GrB_Info GxB_Context_engage(GxB_Context context) {
    return WF_CONCLUDE(NULL, engage(context));
}

GrB_Info GxB_Context_disengage(GxB_Context context) {
    return WF_CONCLUDE(NULL, disengage(context));
}

GrB_Info GxB_Context_wait(GxB_Context context, GrB_WaitMode mode) {
    GrB_Info info = wf_handle_check(context, "the context");
    return WF_CONCLUDE(NULL, info < GrB_SUCCESS ? info : wf_check_wait_mode(mode));
}

GrB_Info GxB_Context_error(const char **text, GxB_Context context) {
    return wf_handle_error(text, context);
}

static void describe(FILE *file, GxB_Context context) {
    fprintf(file, "context of %d threads", context->threads > 0 ? context->threads : weft_get_threads());
}

WF_DEFINE_FPRINT(GxB_Context_fprint, GxB_Context, describe)
