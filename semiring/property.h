/* What all kinds of object share: the check of a handle, its name and error text, and GrB_get and GrB_set. */
#ifndef WF_PROPERTY_H
#define WF_PROPERTY_H

#include "semiring/semiring.h"

/* ---- Handles. `object` points to a struct that starts with a wf_handle. ---- */

/* In place of WF_LIVE: what a cast between a vector and a matrix gives when it fails. */
enum { WF_NO_MEMORY = 0x6e6f6d65, WF_NO_COLUMN = 0x6e6f636f };

/* GrB_NULL_POINTER or GrB_UNINITIALIZED_OBJECT, with a text that names `what`, unless the object is live. */
GrB_Info wf_handle_check(const void *object, const char *what);

/* Frees the name and the error text, and marks the object dead. */
void wf_handle_release(wf_handle *handle);

/* Ends a call that wrote to the object: keeps weft_last_error() for GrB_error if `info` is an error, drops
 * the old text if not, and returns `info`. An object that is NULL, dead or predefined is left alone. */
GrB_Info wf_handle_record(void *object, GrB_Info info);

/* The body of GrB_error. */
GrB_Info wf_handle_error(const char **text, const void *object);

/* ---- Properties. All nine calls follow from a kind of object's one getter and one setter. ---- */

typedef enum { WF_PROPERTY_INTEGER, WF_PROPERTY_REAL, WF_PROPERTY_TEXT } wf_property_kind;

typedef struct {
    wf_property_kind kind;
    int32_t integer;
    double real;      /* a setter finds any number in both fields */
    const char *text; /* borrowed; NULL counts as "" */
} wf_property;

#define WF_INTEGER_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_INTEGER, .integer = (x), .real = (x)})
#define WF_REAL_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_REAL, .real = (x)})
#define WF_TEXT_PROPERTY(x) ((wf_property){.kind = WF_PROPERTY_TEXT, .text = (x)})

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

/* No field holds raw bytes, so get_VOID and set_VOID only check their arguments and refuse. */
GrB_Info wf_refuse_bytes(void *object, const void *value, int field);

/* Defines kind_get_Scalar to kind_set_VOID. */
#define WF_DEFINE_GET_SET(kind, get, set)                                        \
    GrB_Info kind##_get_Scalar(kind object, GrB_Scalar value, int field) {       \
        return wf_get_scalar(get, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_get_String(kind object, char *value, int field) {            \
        return wf_get_string(get, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_get_INT32(kind object, int32_t *value, int field) {          \
        return wf_get_int32(get, object, value, field);                          \
    }                                                                            \
    GrB_Info kind##_get_SIZE(kind object, size_t *value, int field) {            \
        return wf_get_size(get, object, value, field);                           \
    }                                                                            \
    GrB_Info kind##_get_VOID(kind object, void *value, int field) {              \
        return wf_refuse_bytes(object, value, field);                            \
    }                                                                            \
    GrB_Info kind##_set_Scalar(kind object, GrB_Scalar value, int field) {       \
        return wf_set_scalar(set, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_set_String(kind object, const char *value, int field) {      \
        return wf_set_string(set, object, value, field);                         \
    }                                                                            \
    GrB_Info kind##_set_INT32(kind object, int32_t value, int field) {           \
        return wf_set_int32(set, object, value, field);                          \
    }                                                                            \
    GrB_Info kind##_set_VOID(kind object, void *value, int field, size_t size) { \
        (void)size;                                                              \
        return wf_handle_record(object, wf_refuse_bytes(object, value, field));  \
    }

#endif
