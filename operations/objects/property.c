#include "operations/objects/property.h"

#include "base/error.h"
#include "base/memory.h"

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
    bool wants_code =
        (field >= GrB_EL_TYPE_CODE && field <= GrB_OUTP_TYPE_CODE) || field == GxB_THETA_TYPE_CODE;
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

#define PUT_AS(T, ctype, G) \
    if (type == G##T) return G##Scalar_setElement_##T(scalar, *(const ctype *)value);

static GrB_Info put_value(GrB_Scalar scalar, const void *value, GrB_Type type) {
    GrB_Type its_type = NULL;
    WF_RETURN_IF_FAILED(GxB_Scalar_type(&its_type, scalar));
    if (its_type != type)
        return weft_fail(GrB_DOMAIN_MISMATCH, "the scalar must have the type %s", wf_type_label(type));
    if (!value) return GrB_Scalar_clear(scalar);
    WEFT_FOR_TYPES(PUT_AS, GrB_)
    WEFT_FOR_COMPLEX(PUT_AS, GxB_)
    return GrB_Scalar_setElement_UDT(scalar, value);
}

GrB_Info wf_get_scalar(wf_getter get, void *object, GrB_Scalar value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind == WF_PROPERTY_VALUE) return put_value(value, found.bytes, found.type);
    if (!wf_is_number(found)) return wrong_kind(field, "a number");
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
    if (field == GrB_SIZE)
        *value = (size_t)found.integer;
    else if (found.kind == WF_PROPERTY_TEXT)
        *value = strlen(found.text) + 1;
    else if (found.kind == WF_PROPERTY_BYTES)
        *value = found.size;
    else if (found.kind == WF_PROPERTY_VALUE)
        *value = found.type->size;
    else
        return wrong_kind(field, "a string, raw bytes or a size");
    return GrB_SUCCESS;
}

wf_property wf_number_property(double real) {
    wf_property value = WF_REAL_PROPERTY(real);
    wf_cast(&value.integer, GrB_INT32, &real, GrB_FP64, 1);
    if (value.integer == real) value.kind = WF_PROPERTY_INTEGER;
    return value;
}

static GrB_Info set_from_scalar(wf_setter set, void *object, GrB_Scalar scalar, int field) {
    WF_RETURN_IF_FAILED(check_arguments(object, scalar));
    double real = 0;
    GrB_Info info = GrB_Scalar_extractElement_FP64(&real, scalar);
    if (info == GrB_NO_VALUE) return weft_fail(GrB_EMPTY_OBJECT, "the scalar for field %d is empty", field);
    if (info != GrB_SUCCESS) return info;
    return set(object, field, wf_number_property(real));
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

GrB_Info wf_get_bytes(wf_getter get, void *object, void *value, int field) {
    wf_property found;
    GrB_Info info = look_up(&found, get, object, value, field);
    if (info != GrB_SUCCESS) return info;
    if (found.kind < WF_PROPERTY_BYTES || !found.bytes) return wrong_kind(field, "raw bytes");
    memcpy(value, found.bytes, found.kind == WF_PROPERTY_VALUE ? found.type->size : found.size);
    return GrB_SUCCESS;
}

/* A NULL value asks some fields for their default, so the setter judges it. */
GrB_Info wf_set_bytes(wf_setter set, void *object, const void *value, int field, size_t size) {
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    return wf_handle_record(object, set(object, field, WF_BYTES_PROPERTY(value, size)));
}
