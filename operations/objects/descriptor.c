#include "operations/objects/descriptor.h"

#include "base/memory.h"
#include "operations/call/checks.h"
#include "operations/objects/options.h"

/* X(name, replace, structure, complement, transpose0, transpose1) for the 31 predefined descriptors. */
#define WITH_TRANSPOSES(X, letters, ...) \
    X(letters##T1, __VA_ARGS__, 0, 1) X(letters##T0, __VA_ARGS__, 1, 0) X(letters##T0T1, __VA_ARGS__, 1, 1)
#define FAMILY(X, letters, ...) X(letters, __VA_ARGS__, 0, 0) WITH_TRANSPOSES(X, letters, __VA_ARGS__)
#define DEFINE_PREDEFINED(letters, r, s, c, t0, t1)                                  \
    static struct weft_descriptor predefined_##letters = {                           \
        .handle = {.magic = WF_LIVE, .builtin = true, .name = "GrB_DESC_" #letters}, \
        .replace = (r),                                                              \
        .structure = (s),                                                            \
        .complement = (c),                                                           \
        .transpose0 = (t0),                                                          \
        .transpose1 = (t1)};                                                         \
    GrB_Descriptor GrB_DESC_##letters = &predefined_##letters;

WITH_TRANSPOSES(DEFINE_PREDEFINED, , 0, 0, 0)
FAMILY(DEFINE_PREDEFINED, C, 0, 0, 1)
FAMILY(DEFINE_PREDEFINED, S, 0, 1, 0)
FAMILY(DEFINE_PREDEFINED, SC, 0, 1, 1)
FAMILY(DEFINE_PREDEFINED, R, 1, 0, 0)
FAMILY(DEFINE_PREDEFINED, RC, 1, 0, 1)
FAMILY(DEFINE_PREDEFINED, RS, 1, 1, 0)
FAMILY(DEFINE_PREDEFINED, RSC, 1, 1, 1)

GrB_Info GrB_Descriptor_new(GrB_Descriptor *desc) {
    if (!desc) return WF_CONCLUDE(NULL, wf_handle_check(NULL, "the place for the descriptor"));
    *desc = wf_alloc_zero(1, sizeof **desc);
    if (!*desc) return WF_CONCLUDE(NULL, GrB_OUT_OF_MEMORY);
    (*desc)->handle.magic = WF_LIVE;
    return GrB_SUCCESS;
}

GrB_Info GrB_Descriptor_free(GrB_Descriptor *desc) {
    if (!desc || !wf_is_live(*desc) || (*desc)->handle.builtin) return GrB_SUCCESS;
    wf_handle_release(&(*desc)->handle);
    wf_free(*desc);
    *desc = NULL;
    return GrB_SUCCESS;
}

GrB_Info GrB_Descriptor_wait(GrB_Descriptor desc, GrB_WaitMode mode) {
    /* NULL is the default descriptor. */
    if (desc && !wf_is_live(desc)) return WF_CONCLUDE(NULL, wf_handle_check(desc, "the descriptor"));
    return WF_CONCLUDE(NULL, wf_check_wait_mode(mode));
}

GrB_Info GrB_Descriptor_error(const char **text, GrB_Descriptor desc) {
    return wf_handle_error(text, desc);
}

static GrB_Info check_writable(GrB_Descriptor desc) {
    WF_NEED_HANDLE(desc, "the descriptor");
    return desc->handle.builtin ? weft_fail(GrB_INVALID_VALUE, "%s cannot be changed", desc->handle.name)
                                : GrB_SUCCESS;
}

static GrB_Info refuse_value(int field, int value) {
    return weft_fail(GrB_INVALID_VALUE, "field %d of a descriptor cannot be %d", field, value);
}

static GrB_Info set_flag(bool *flag, int field, int value, int on) {
    if (value != GrB_DEFAULT && value != on) return refuse_value(field, value);
    *flag = value == on;
    return GrB_SUCCESS;
}

static GrB_Info set_field(GrB_Descriptor desc, int field, int value) {
    WF_RETURN_IF_FAILED(check_writable(desc));
    switch (field) {
    case GrB_OUTP: return set_flag(&desc->replace, field, value, GrB_REPLACE);
    case GrB_INP0: return set_flag(&desc->transpose0, field, value, GrB_TRAN);
    case GrB_INP1: return set_flag(&desc->transpose1, field, value, GrB_TRAN);
    case GrB_MASK:
        if (value & ~GrB_COMP_STRUCTURE) return refuse_value(field, value);
        desc->complement = value != GrB_DEFAULT && (desc->complement || (value & GrB_COMP));
        desc->structure = value != GrB_DEFAULT && (desc->structure || (value & GrB_STRUCTURE));
        return GrB_SUCCESS;
    case GxB_AxB_METHOD: desc->method_hint = value; return GrB_SUCCESS;
    case GxB_SORT: desc->sort_hint = value; return GrB_SUCCESS;
    case GxB_IMPORT:
        desc->import_hint = value == GxB_FAST_IMPORT ? value : GxB_SECURE_IMPORT;
        return GrB_SUCCESS;
    case GxB_NTHREADS: desc->threads_hint = value; return GrB_SUCCESS;
    case GxB_COMPRESSION: desc->compression = value; return GrB_SUCCESS;
    case GxB_ROWINDEX_LIST:
    case GxB_COLINDEX_LIST:
    case GxB_VALUE_LIST:
        if (value != GxB_USE_VALUES && value != GxB_USE_INDICES &&
            (value != GxB_IS_STRIDE || field == GxB_VALUE_LIST))
            return refuse_value(field, value);
        desc->lists[field - GxB_ROWINDEX_LIST] = value;
        return GrB_SUCCESS;
    default: return weft_fail(GrB_INVALID_VALUE, "a descriptor has no field %d", field);
    }
}

GrB_Info wf_set_of_descriptor(void *handle, int field, wf_property value) {
    GrB_Descriptor desc = handle;
    if (field == GrB_NAME || !wf_is_number(value)) return wf_handle_set(desc, field, value);
    if (field != GxB_CHUNK) return set_field(desc, field, value.integer);
    WF_RETURN_IF_FAILED(check_writable(desc));
    desc->chunk_hint = value.real;
    return GrB_SUCCESS;
}

GrB_Info wf_get_of_descriptor(void *handle, int field, wf_property *value) {
    const struct weft_descriptor *desc = handle;
    int32_t answer;
    switch (field) {
    case GrB_OUTP: answer = desc->replace * GrB_REPLACE; break;
    case GrB_INP0: answer = desc->transpose0 * GrB_TRAN; break;
    case GrB_INP1: answer = desc->transpose1 * GrB_TRAN; break;
    case GrB_MASK: answer = desc->complement * GrB_COMP + desc->structure * GrB_STRUCTURE; break;
    case GxB_AxB_METHOD: answer = desc->method_hint; break;
    case GxB_SORT: answer = desc->sort_hint; break;
    case GxB_IMPORT: answer = desc->import_hint; break;
    case GxB_NTHREADS: answer = desc->threads_hint; break;
    case GxB_COMPRESSION: answer = desc->compression; break;
    case GxB_ROWINDEX_LIST:
    case GxB_COLINDEX_LIST:
    case GxB_VALUE_LIST: answer = desc->lists[field - GxB_ROWINDEX_LIST]; break;
    case GxB_CHUNK: *value = WF_REAL_PROPERTY(desc->chunk_hint); return GrB_SUCCESS;
    default: return wf_handle_get(handle, field, value);
    }
    *value = WF_INTEGER_PROPERTY(answer);
    return GrB_SUCCESS;
}

WF_DEFINE_GET_SET(GrB_Descriptor, wf_get_of_descriptor, wf_set_of_descriptor)

GrB_Info GrB_Descriptor_set(GrB_Descriptor desc, GrB_Desc_Field field, GrB_Desc_Value value) {
    return WF_CONCLUDE(desc, set_field(desc, field, value));
}

static GrB_Info set_direction(GrB_Descriptor desc, weft_direction direction) {
    WF_RETURN_IF_FAILED(check_writable(desc));
    if ((unsigned)direction > WEFT_DIRECTION_PULL)
        return weft_fail(GrB_INVALID_VALUE, "%d is not a direction", (int)direction);
    desc->direction = direction;
    return GrB_SUCCESS;
}

GrB_Info weft_descriptor_set_direction(GrB_Descriptor desc, weft_direction direction) {
    return WF_CONCLUDE(desc, set_direction(desc, direction));
}
