/* GrB_get and GrB_set for collections and for the library, and the older GxB_ forms of both. */
#include "base/settings.h"
#include "operations/checks.h"
#include "operations/context.h"

struct weft_global {
    wf_handle handle;
    int orientation_hint;
    bool burble; /* the trace is on because of GxB_BURBLE */
};

static struct weft_global global = {
    .handle = {.magic = WF_LIVE, .builtin = true, .name = GxB_IMPLEMENTATION_NAME}};
GrB_Global GrB_GLOBAL = &global;

static GrB_Info answer(wf_property *value, int integer) {
    *value = WF_INTEGER_PROPERTY(integer);
    return GrB_SUCCESS;
}

/* ---- Hints, which both collections and the library take ---- */

static GrB_Info get_hint(void *object, int orientation, int field, wf_property *value) {
    switch (field) {
    case GrB_STORAGE_ORIENTATION_HINT: return answer(value, orientation);
    case GxB_FORMAT: return answer(value, orientation == GrB_COLMAJOR ? GxB_BY_COL : GxB_BY_ROW);
    case GxB_SPARSITY_CONTROL: return answer(value, GxB_AUTO_SPARSITY);
    case GxB_HYPER_SWITCH: /* a nominal answer: neither switch can be set */
    case GxB_BITMAP_SWITCH: *value = WF_REAL_PROPERTY(1.0 / 32); return GrB_SUCCESS;
    default: return wf_handle_get(object, field, value);
    }
}

static GrB_Info set_hint(void *object, int *orientation, int field, wf_property value) {
    if (value.kind == WF_PROPERTY_TEXT) return wf_handle_set(object, field, value);
    switch (field) {
    case GrB_STORAGE_ORIENTATION_HINT:
    case GxB_FORMAT:
        if (value.integer < 0 || value.integer > (field == GxB_FORMAT ? (int)GxB_BY_COL : (int)GrB_UNKNOWN))
            return weft_fail(GrB_INVALID_VALUE, "%d is not an orientation", value.integer);
        *orientation = value.integer;
        return GrB_SUCCESS;
    case GxB_SPARSITY_CONTROL:
    case GxB_HYPER_SWITCH:
    case GxB_BITMAP_SWITCH: return GrB_SUCCESS;
    default: return wf_handle_set(object, field, value);
    }
}

/* ---- Collections ---- */

static GrB_Info get_layout(wf_object *object, wf_property *value) {
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(wf_object_pin_any(&s, object));
    GrB_Info info = wf_store_fetch(s);
    if (info == GrB_SUCCESS && s->layout == WF_CSR) answer(value, s->row_ids ? GxB_HYPERSPARSE : GxB_SPARSE);
    if (info == GrB_SUCCESS && s->layout != WF_CSR)
        answer(value, s->layout == WF_FULL ? GxB_FULL : GxB_BITMAP);
    wf_store_release(s);
    return info;
}

static GrB_Info get_of_collection(void *handle, int field, wf_property *value) {
    wf_object *object = handle;
    if (field == GrB_EL_TYPE_CODE || field == GrB_EL_TYPE_STRING)
        return wf_type_property(object->type, field, value);
    if (field == GxB_SPARSITY_STATUS) return get_layout(object, value);
    return get_hint(object, object->orientation_hint, field, value);
}

static GrB_Info set_of_collection(void *handle, int field, wf_property value) {
    return set_hint(handle, &WF_OBJECT(handle)->orientation_hint, field, value);
}

WF_DEFINE_GET_SET(GrB_Scalar, get_of_collection, set_of_collection)
WF_DEFINE_GET_SET(GrB_Vector, get_of_collection, set_of_collection)
WF_DEFINE_GET_SET(GrB_Matrix, get_of_collection, set_of_collection)

/* ---- The library ---- */

static GrB_Info get_of_library(void *handle, int field, wf_property *value) {
    switch (field) {
    case GrB_LIBRARY_VER_MAJOR: return answer(value, GxB_IMPLEMENTATION_MAJOR);
    case GrB_LIBRARY_VER_MINOR: return answer(value, GxB_IMPLEMENTATION_MINOR);
    case GrB_LIBRARY_VER_PATCH: return answer(value, GxB_IMPLEMENTATION_SUB);
    case GrB_API_VER_MAJOR: return answer(value, GRB_VERSION);
    case GrB_API_VER_MINOR: return answer(value, GRB_SUBVERSION);
    case GrB_API_VER_PATCH: return answer(value, 0);
    case GrB_BLOCKING_MODE:
    case GxB_MODE: return answer(value, wf_mode());
    case GxB_BURBLE: return answer(value, global.burble);
    case GxB_GLOBAL_NTHREADS: return answer(value, weft_get_threads());
    case GxB_GLOBAL_CHUNK: *value = WF_REAL_PROPERTY((double)wf_settings.grain); return GrB_SUCCESS;
    case GxB_LIBRARY_NAME: return wf_handle_get(handle, GrB_NAME, value);
    default: return get_hint(handle, global.orientation_hint, field, value);
    }
}

/* Ports turn the burble off as a matter of course, which must not end a trace that the user asked for. */
static GrB_Info set_burble(bool on) {
    if (on && !wf_settings.trace) {
        global.burble = true;
        return weft_set_trace(weft_print_trace, NULL);
    }
    if (on || !global.burble) return GrB_SUCCESS;
    global.burble = false;
    return wf_settings.trace == weft_print_trace ? weft_set_trace(NULL, NULL) : GrB_SUCCESS;
}

static GrB_Info set_of_library(void *handle, int field, wf_property value) {
    if (value.kind == WF_PROPERTY_TEXT) return wf_handle_set(handle, field, value);
    switch (field) {
    case GxB_BURBLE: return set_burble(value.integer);
    case GxB_GLOBAL_NTHREADS: return weft_set_threads(value.integer < 0 ? 0 : value.integer);
    case GxB_GLOBAL_CHUNK: return GrB_SUCCESS;
    default: return set_hint(handle, &global.orientation_hint, field, value);
    }
}

WF_DEFINE_GET_SET(GrB_Global, get_of_library, set_of_library)

/* ---- The variadic forms, in which the field decides the argument's type ---- */

static bool is_real(int field) {
    return field == GxB_HYPER_SWITCH || field == GxB_BITMAP_SWITCH || field == GxB_GLOBAL_CHUNK;
}

static GrB_Info get_option(wf_getter get, void *object, int field, void *place) {
    WF_NEED_HANDLE(object, "the object");
    WF_NEED_POINTER(place, "the place for the answer");
    if (object == &global && field == GxB_LIBRARY_VERSION) {
        const int version[] = {GxB_IMPLEMENTATION_MAJOR, GxB_IMPLEMENTATION_MINOR, GxB_IMPLEMENTATION_SUB};
        memcpy(place, version, sizeof version);
        return GrB_SUCCESS;
    }
    wf_property value = {0};
    WF_RETURN_IF_FAILED(get(object, field, &value));
    if (value.kind == WF_PROPERTY_TEXT) {
        *(const char **)place = value.text ? value.text : "";
    } else if (value.kind == WF_PROPERTY_REAL) {
        *(double *)place = value.real;
    } else if (field == GxB_BURBLE) {
        *(bool *)place = value.integer;
    } else {
        *(int *)place = value.integer;
    }
    return GrB_SUCCESS;
}

/* The real-valued options are all hints whose values go unread. */
#define DEFINE_OPTIONS(Kind, object, get, set, ...)                      \
    GrB_Info GxB_##Kind##_Option_set(__VA_ARGS__, ...) {                 \
        va_list arguments;                                               \
        va_start(arguments, field);                                      \
        int value = is_real(field) ? 0 : va_arg(arguments, int);         \
        va_end(arguments);                                               \
        return wf_set_int32(set, object, value, field);                  \
    }                                                                    \
    GrB_Info GxB_##Kind##_Option_get(__VA_ARGS__, ...) {                 \
        va_list arguments;                                               \
        va_start(arguments, field);                                      \
        void *place = va_arg(arguments, void *);                         \
        va_end(arguments);                                               \
        return WF_CONCLUDE(NULL, get_option(get, object, field, place)); \
    }

DEFINE_OPTIONS(Global, &global, get_of_library, set_of_library, int field)
DEFINE_OPTIONS(Vector, v, get_of_collection, set_of_collection, GrB_Vector v, int field)
DEFINE_OPTIONS(Matrix, A, get_of_collection, set_of_collection, GrB_Matrix A, int field)
