/* GrB_get and GrB_set. All nine calls follow from a kind of object's one getter and one setter. */
#ifndef WF_GET_SET_H
#define WF_GET_SET_H

#include "semiring/property.h"

typedef enum {
    WF_PROPERTY_INTEGER,
    WF_PROPERTY_REAL,
    WF_PROPERTY_TEXT,
    WF_PROPERTY_BYTES,
    WF_PROPERTY_VALUE
} wf_property_kind;

/* Whatever it points to is borrowed. */
typedef struct {
    wf_property_kind kind;
    int32_t integer;
    double real;       /* a setter finds any number in both fields */
    const char *text;  /* NULL counts as "" */
    const void *bytes; /* an array or a pointer; or a value of `type`, where NULL means none */
    size_t size;
    GrB_Type type;
} wf_property;

#define WF_INTEGER_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_INTEGER, .integer = (x), .real = (x)})
#define WF_REAL_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_REAL, .real = (x)})
#define WF_TEXT_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_TEXT, .text = (x)})
#define WF_BYTES_PROPERTY(x, n) ((wf_property){.kind = WF_PROPERTY_BYTES, .bytes = (x), .size = (n)})
#define WF_VALUE_PROPERTY(x, t) ((wf_property){.kind = WF_PROPERTY_VALUE, .bytes = (x), .type = (t)})

static inline bool wf_is_number(wf_property value) {
    return value.kind <= WF_PROPERTY_REAL;
}

/* A number for a setter, which is an integer if its value is one. */
wf_property wf_number_property(double real);

/* Both are given a live object. They pass fields that they do not know to the two functions below. */
typedef GrB_Info (*wf_getter)(void *object, int field, wf_property *value);
typedef GrB_Info (*wf_setter)(void *object, int field, wf_property value);

/* These know GrB_NAME, and refuse any other field with GrB_INVALID_VALUE. The setter allows renaming, but
 * not of a predefined object. */
GrB_Info wf_handle_get(void *object, int field, wf_property *value);
GrB_Info wf_handle_set(void *object, int field, wf_property value);

/* Answers a _TYPE_CODE or _TYPE_STRING field about `type`; GrB_NO_VALUE if that is NULL. */
GrB_Info wf_type_property(GrB_Type type, int field, wf_property *value);

GrB_Info wf_get_scalar(wf_getter get, void *object, GrB_Scalar value, int field);
GrB_Info wf_get_string(wf_getter get, void *object, char *value, int field);
GrB_Info wf_get_int32(wf_getter get, void *object, int32_t *value, int field);
GrB_Info wf_get_size(wf_getter get, void *object, size_t *value, int field);
GrB_Info wf_set_scalar(wf_setter set, void *object, GrB_Scalar value, int field);
GrB_Info wf_set_string(wf_setter set, void *object, const char *value, int field);
GrB_Info wf_set_int32(wf_setter set, void *object, int32_t value, int field);
GrB_Info wf_get_bytes(wf_getter get, void *object, void *value, int field);
GrB_Info wf_set_bytes(wf_setter set, void *object, const void *value, int field, size_t size);

/* Defines kind_get_Scalar to kind_set_VOID. `INT` is the suffix of the calls on integers. */
#define WF_DEFINE_GET_SET(kind, get, set) WF_DEFINE_GET_SET_WITH(INT32, kind, get, set)
#define WF_DEFINE_GET_SET_WITH(INT, kind, get, set)                              \
    GrB_Info kind##_get_Scalar(kind object, GrB_Scalar value, int field) {       \
        return wf_get_scalar(get, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_get_String(kind object, char *value, int field) {            \
        return wf_get_string(get, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_get_##INT(kind object, int32_t *value, int field) {          \
        return wf_get_int32(get, object, value, field);                          \
    }                                                                            \
    GrB_Info kind##_get_SIZE(kind object, size_t *value, int field) {            \
        return wf_get_size(get, object, value, field);                           \
    }                                                                            \
    GrB_Info kind##_get_VOID(kind object, void *value, int field) {              \
        return wf_get_bytes(get, object, value, field);                          \
    }                                                                            \
    GrB_Info kind##_set_Scalar(kind object, GrB_Scalar value, int field) {       \
        return wf_set_scalar(set, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_set_String(kind object, const char *value, int field) {      \
        return wf_set_string(set, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_set_##INT(kind object, int32_t value, int field) {           \
        return wf_set_int32(set, object, value, field);                          \
    }                                                                            \
    GrB_Info kind##_set_VOID(kind object, void *value, int field, size_t size) { \
        return wf_set_bytes(set, object, value, field, size);                    \
    }

#endif
