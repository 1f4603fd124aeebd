/* GrB_get and GrB_set for the library. */
#include "operations/objects/options.h"

#include "base/memory.h"
#include "base/settings.h"
#include "operations/call/checks.h"
#include "operations/call/context.h"

const GxB_Format_Value GxB_FORMAT_DEFAULT = GxB_BY_ROW;
const double GxB_HYPER_DEFAULT = 0.0625, GxB_ALWAYS_HYPER = 1, GxB_NEVER_HYPER = -1;

struct weft_global {
    wf_handle handle;
};

static struct weft_global global = {{.magic = WF_LIVE, .builtin = true, .name = GxB_IMPLEMENTATION_NAME}};
GrB_Global GrB_GLOBAL = &global;

wf_hints wf_default_hints;
int wf_default_orientation;

static const double default_switches[GxB_NBITMAP_SWITCH] = {0.04, 0.05, 0.06, 0.08, 0.1, 0.2, 0.3, 0.4};
double wf_bitmap_switches[GxB_NBITMAP_SWITCH];
static int64_t memory_pool[64];
static bool burble; /* the trace is on because of GxB_BURBLE */

/* ---- Options that only read back ---- */

static struct {
    int field, initial, value;
} integers[] = {{.field = GxB_JIT_C_CONTROL, .initial = GxB_JIT_RUN},
                {.field = GxB_JIT_USE_CMAKE},
                {.field = GxB_INCLUDE_READONLY_STATISTICS}};

static struct {
    int field;
    char *value;
} texts[] = {{.field = GxB_JIT_C_COMPILER_NAME}, {.field = GxB_JIT_C_COMPILER_FLAGS},
             {.field = GxB_JIT_C_LINKER_FLAGS},  {.field = GxB_JIT_C_LIBRARIES},
             {.field = GxB_JIT_C_PREFACE},       {.field = GxB_JIT_CACHE_PATH},
             {.field = GxB_JIT_C_CMAKE_LIBS},    {.field = GxB_JIT_ERROR_LOG},
             {.field = GxB_JIT_CUDA_PREFACE}};

#define COUNT(array) (sizeof(array) / sizeof *(array))

static int *kept_integer(int field) {
    for (size_t k = 0; k < COUNT(integers); k++)
        if (integers[k].field == field) return &integers[k].value;
    return NULL;
}

static char **kept_text(int field) {
    for (size_t k = 0; k < COUNT(texts); k++)
        if (texts[k].field == field) return &texts[k].value;
    return NULL;
}

void wf_reset_options(void) {
    wf_default_hints = (wf_hints){.sparsity_control = GxB_AUTO_SPARSITY,
                                  .hyper_hash = true,
                                  .hyper_switch = GxB_HYPER_DEFAULT,
                                  .bitmap_switch = -1};
    wf_default_orientation = GrB_ROWMAJOR;
    wf_printing = (wf_print_options){0};
    burble = false;
    memcpy(wf_bitmap_switches, default_switches, sizeof wf_bitmap_switches);
    memset(memory_pool, 0, sizeof memory_pool);
    for (size_t k = 0; k < COUNT(integers); k++)
        integers[k].value = integers[k].initial;
    for (size_t k = 0; k < COUNT(texts); k++) {
        wf_free(texts[k].value);
        texts[k].value = NULL;
    }
    wf_reset_world();
}

/* ---- Reading ---- */

static const char *fact(int field) {
    switch (field) {
    /* LAGraph writes one of these names into its files, and reads no file that has another library's. */
    case GxB_LIBRARY_NAME: return "SuiteSparse:GraphBLAS";
    case GrB_NAME: return getenv("WEFT_LIBRARY_NAME"); /* or else the handle's own */
    case GxB_LIBRARY_DATE: return GxB_IMPLEMENTATION_DATE;
    case GxB_LIBRARY_ABOUT: return "Weft " WF_VERSION ", with the interface of SuiteSparse:GraphBLAS 10\n";
    case GxB_LIBRARY_LICENSE: return GxB_IMPLEMENTATION_LICENSE;
    case GxB_API_DATE: return GxB_SPEC_DATE;
    case GxB_API_ABOUT: return GxB_SPEC_ABOUT;
    case GxB_API_URL: return "https://graphblas.org";
    case GxB_COMPILER_NAME: return __VERSION__;
    case GxB_LIBRARY_URL:
    case GxB_LIBRARY_COMPILE_DATE: /* builds are reproducible */
    case GxB_LIBRARY_COMPILE_TIME: return "";
    default: return NULL;
    }
}

#define ANSWER_BYTES(variable) (*value = WF_BYTES_PROPERTY(&(variable), sizeof(variable)), GrB_SUCCESS)

static bool is_of_context(int field) {
    return field == GxB_NTHREADS || field == GxB_CHUNK || field == GxB_GPU_ID || field == GxB_NGPUS ||
           field == GxB_GPU_IDS;
}

GrB_Info wf_get_of_library(void *handle, int field, wf_property *value) {
    static const int32_t version[] = {GxB_IMPLEMENTATION_MAJOR, GxB_IMPLEMENTATION_MINOR,
                                      GxB_IMPLEMENTATION_SUB},
                         api_version[] = {GxB_SPEC_MAJOR, GxB_SPEC_MINOR, GxB_SPEC_SUB},
                         compiler_version[] = {__GNUC__, __GNUC_MINOR__, __GNUC_PATCHLEVEL__};
    WF_RETURN_IF_FAILED(wf_check_started());
    if (is_of_context(field)) return wf_get_of_context(GxB_CONTEXT_WORLD, field, value);
    if (kept_integer(field)) return wf_answer(value, *kept_integer(field));
    if (kept_text(field) || fact(field)) {
        *value = WF_TEXT_PROPERTY(kept_text(field) ? *kept_text(field) : fact(field));
        return GrB_SUCCESS;
    }
    const wf_allocator *allocator = wf_caller_allocator();
    switch (field) {
    case GrB_LIBRARY_VER_MAJOR:
    case GrB_LIBRARY_VER_MINOR:
    case GrB_LIBRARY_VER_PATCH: return wf_answer(value, version[field - GrB_LIBRARY_VER_MAJOR]);
    case GrB_API_VER_MAJOR:
    case GrB_API_VER_MINOR:
    case GrB_API_VER_PATCH: return wf_answer(value, api_version[field - GrB_API_VER_MAJOR]);
    case GrB_BLOCKING_MODE:
    case GxB_MODE: return wf_answer(value, wf_mode());
    case GxB_BURBLE: return wf_answer(value, burble);
    case GxB_PRINT_1BASED: return wf_answer(value, wf_printing.from_one);
    case GxB_LIBRARY_OPENMP: return wf_answer(value, true);
    case GxB_NGPUS_MAX: return wf_answer(value, WEFT_MAX_DEVICES);
    case GxB_LIBRARY_VERSION: return ANSWER_BYTES(version);
    case GxB_API_VERSION: return ANSWER_BYTES(api_version);
    case GxB_COMPILER_VERSION: return ANSWER_BYTES(compiler_version);
    case GxB_BITMAP_SWITCH: return ANSWER_BYTES(wf_bitmap_switches);
    case GxB_MEMORY_POOL: return ANSWER_BYTES(memory_pool);
    case GxB_PRINTF: return ANSWER_BYTES(wf_printing.print);
    case GxB_FLUSH: return ANSWER_BYTES(wf_printing.flush);
    case GxB_MALLOC_FUNCTION: return ANSWER_BYTES(allocator->allocate);
    case GxB_CALLOC_FUNCTION: return ANSWER_BYTES(allocator->allocate_zeroed);
    case GxB_REALLOC_FUNCTION: return ANSWER_BYTES(allocator->resize);
    case GxB_FREE_FUNCTION: return ANSWER_BYTES(allocator->release);
    default: return wf_get_hint(handle, &wf_default_hints, wf_default_orientation, field, value);
    }
}

/* ---- Writing ---- */

/* Ports turn the burble off as a matter of course, which must not end a trace that the user asked for. */
static GrB_Info set_burble(bool on) {
    if (on && !wf_settings.trace) {
        burble = true;
        return weft_set_trace(weft_print_trace, NULL);
    }
    if (on || !burble) return GrB_SUCCESS;
    burble = false;
    return wf_settings.trace == weft_print_trace ? weft_set_trace(NULL, NULL) : GrB_SUCCESS;
}

/* A NULL array stands for the default, which is all zeros unless one is given. */
static GrB_Info set_array(void *array, size_t size, const void *initial, int field, wf_property value) {
    if (value.bytes && value.size < size)
        return weft_fail(GrB_INVALID_VALUE, "field %d takes %zu bytes, not %zu", field, size, value.size);
    memset(array, 0, size);
    if (value.bytes || initial) memcpy(array, value.bytes ? value.bytes : initial, size);
    return GrB_SUCCESS;
}

/* A function is passed as the pointer itself. */
static GrB_Info set_bytes(void *handle, int field, wf_property value) {
    switch (field) {
    case GxB_BITMAP_SWITCH:
        return set_array(wf_bitmap_switches, sizeof wf_bitmap_switches, default_switches, field, value);
    case GxB_MEMORY_POOL: return set_array(memory_pool, sizeof memory_pool, NULL, field, value);
    case GxB_PRINTF: memcpy(&wf_printing.print, &value.bytes, sizeof value.bytes); return GrB_SUCCESS;
    case GxB_FLUSH: memcpy(&wf_printing.flush, &value.bytes, sizeof value.bytes); return GrB_SUCCESS;
    default: return wf_handle_set(handle, field, value);
    }
}

static GrB_Info set_text(char **kept, const char *text) {
    char *copy = wf_copy_string(text);
    if (!copy) return GrB_OUT_OF_MEMORY;
    wf_free(*kept);
    *kept = copy;
    return GrB_SUCCESS;
}

GrB_Info wf_set_of_library(void *handle, int field, wf_property value) {
    WF_RETURN_IF_FAILED(wf_check_started());
    if (is_of_context(field)) return wf_set_of_context(GxB_CONTEXT_WORLD, field, value);
    if (value.kind == WF_PROPERTY_BYTES) return set_bytes(handle, field, value);
    if (value.kind == WF_PROPERTY_TEXT)
        return kept_text(field) ? set_text(kept_text(field), value.text)
                                : wf_handle_set(handle, field, value);
    if (field == GxB_BURBLE) return set_burble(value.integer);
    if (field == GxB_PRINT_1BASED)
        wf_printing.from_one = value.integer;
    else if (kept_integer(field))
        *kept_integer(field) = value.integer;
    else
        return wf_set_hint(handle, &wf_default_hints, &wf_default_orientation, field, value);
    return GrB_SUCCESS;
}

WF_DEFINE_GET_SET(GrB_Global, wf_get_of_library, wf_set_of_library)
