#include "semiring/property.h"

#include "base/error.h"
#include "base/memory.h"

GrB_Info wf_handle_check(const void *object, const char *what) {
    const wf_handle *handle = object;
    if (!handle) return weft_fail(GrB_NULL_POINTER, "%s is NULL", what);
    if (handle->magic == WF_NO_MEMORY) return weft_fail(GrB_OUT_OF_MEMORY, "no memory to cast %s", what);
    if (handle->magic == WF_NO_COLUMN)
        return weft_fail(GrB_INVALID_OBJECT, "%s is a matrix that was cast to a vector, and is not n by 1",
                         what);
    if (handle->magic != WF_LIVE) return weft_fail(GrB_UNINITIALIZED_OBJECT, "%s is not a live object", what);
    return GrB_SUCCESS;
}

void wf_handle_release(wf_handle *handle) {
    wf_free(handle->name);
    wf_free(handle->error);
    *handle = (wf_handle){0};
}

GrB_Info wf_handle_record(void *object, GrB_Info info) {
    wf_handle *handle = object;
    if (!handle || handle->magic != WF_LIVE || handle->builtin) return info;
    if (info >= GrB_SUCCESS && !handle->error) return info;
    wf_free(handle->error);
    handle->error = info < GrB_SUCCESS ? wf_copy_string(weft_last_error()) : NULL;
    return info;
}

GrB_Info wf_handle_error(const char **text, const void *object) {
    if (!text) return weft_fail(GrB_NULL_POINTER, "the place for the error text is NULL");
    *text = "";
    if (!object) return GrB_SUCCESS; /* the handle of an object that could not be made */
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    const wf_handle *handle = object;
    *text = handle->error ? handle->error : "";
    return GrB_SUCCESS;
}

GrB_Info wf_handle_get(void *object, int field, wf_property *value) {
    const wf_handle *handle = object;
    if (field != GrB_NAME) return weft_fail(GrB_INVALID_VALUE, "the object has no field %d", field);
    *value = WF_TEXT_PROPERTY(handle->name);
    return GrB_SUCCESS;
}

GrB_Info wf_handle_set(void *object, int field, wf_property value) {
    wf_handle *handle = object;
    if (field != GrB_NAME) return weft_fail(GrB_INVALID_VALUE, "field %d of the object cannot be set", field);
    if (value.kind != WF_PROPERTY_TEXT) return weft_fail(GrB_INVALID_VALUE, "a name must be a string");
    if (handle->builtin) return weft_fail(GrB_INVALID_VALUE, "a predefined object cannot be renamed");
    char *name = wf_copy_string(value.text ? value.text : "");
    if (!name) return GrB_OUT_OF_MEMORY;
    wf_free(handle->name);
    handle->name = name;
    return GrB_SUCCESS;
}

GrB_Info wf_type_property(GrB_Type type, int field, wf_property *value) {
    if (!type) return GrB_NO_VALUE;
    bool wants_code = field >= GrB_EL_TYPE_CODE && field <= GrB_OUTP_TYPE_CODE;
    *value = wants_code ? WF_INTEGER_PROPERTY(type->code) : WF_TEXT_PROPERTY(type->handle.name);
    return GrB_SUCCESS;
}

static GrB_Info check_arguments(const void *object, const void *value) {
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    return value ? GrB_SUCCESS : weft_fail(GrB_NULL_POINTER, "the field's value is NULL");
}

static GrB_Info look_up(wf_property *found, wf_getter get, void *object, const void *destination, int field) {
    *found = WF_TEXT_PROPERTY(NULL);
    WF_RETURN_IF_FAILED(check_arguments(object, destination));
    GrB_Info info = get(object, field, found);
    if (!found->text) found->text = "";
    return info;
}

static GrB_Info wrong_kind(int field, const char *kind) {
    return weft_fail(GrB_INVALID_VALUE, "field %d does not hold %s", field, kind);
}

GrB_Info wf_get_scalar(wf_getter get, void *object, GrB_Scalar value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind == WF_PROPERTY_TEXT) return wrong_kind(field, "a number");
    if (found.kind == WF_PROPERTY_REAL) return GrB_Scalar_setElement_FP64(value, found.real);
    return GrB_Scalar_setElement_INT32(value, found.integer);
}

GrB_Info wf_get_string(wf_getter get, void *object, char *value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind != WF_PROPERTY_TEXT) return wrong_kind(field, "a string");
    memcpy(value, found.text, strlen(found.text) + 1);
    return GrB_SUCCESS;
}

GrB_Info wf_get_int32(wf_getter get, void *object, int32_t *value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind != WF_PROPERTY_INTEGER) return wrong_kind(field, "an integer");
    *value = found.integer;
    return GrB_SUCCESS;
}

GrB_Info wf_get_size(wf_getter get, void *object, size_t *value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind != WF_PROPERTY_TEXT && field != GrB_SIZE) return wrong_kind(field, "a string or a size");
    *value = field == GrB_SIZE ? (size_t)found.integer : strlen(found.text) + 1;
    return GrB_SUCCESS;
}

static GrB_Info set_from_scalar(wf_setter set, void *object, GrB_Scalar scalar, int field) {
    WF_RETURN_IF_FAILED(check_arguments(object, scalar));
    double real = 0;
    GrB_Info info = GrB_Scalar_extractElement_FP64(&real, scalar);
    if (info == GrB_NO_VALUE) return weft_fail(GrB_EMPTY_OBJECT, "the scalar for field %d is empty", field);
    if (info != GrB_SUCCESS) return info;
    wf_property value = WF_REAL_PROPERTY(real);
    wf_cast(&value.integer, GrB_INT32, &real, GrB_FP64, 1);
    if (value.integer == real) value.kind = WF_PROPERTY_INTEGER;
    return set(object, field, value);
}

GrB_Info wf_set_scalar(wf_setter set, void *object, GrB_Scalar value, int field) {
    return wf_handle_record(object, set_from_scalar(set, object, value, field));
}

GrB_Info wf_set_string(wf_setter set, void *object, const char *value, int field) {
    GrB_Info info = check_arguments(object, value);
    return wf_handle_record(object, info == GrB_SUCCESS ? set(object, field, WF_TEXT_PROPERTY(value)) : info);
}

GrB_Info wf_set_int32(wf_setter set, void *object, int32_t value, int field) {
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    return wf_handle_record(object, set(object, field, WF_INTEGER_PROPERTY(value)));
}

GrB_Info wf_refuse_bytes(void *object, const void *value, int field) {
    WF_RETURN_IF_FAILED(check_arguments(object, value));
    return wrong_kind(field, "raw bytes");
}
