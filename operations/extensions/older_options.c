/* The option calls that came before GrB_get and GrB_set. The field decides the type of the argument. */
#include "operations/call/checks.h"
#include "operations/objects/descriptor.h"
#include "operations/objects/options.h"

/* What a field's argument is or points to. ANY_TYPE is a variadic call, which does not say. */
typedef enum { INTEGER, REAL, LONG, TEXT, FUNCTION, ANY_TYPE } argument_type;

static argument_type type_of(int field) {
    if (field == GxB_HYPER_SWITCH || field == GxB_BITMAP_SWITCH || field == GxB_CHUNK) return REAL;
    if (field == GxB_MEMORY_POOL) return LONG;
    if (field == GxB_PRINTF || field == GxB_FLUSH ||
        (field >= GxB_MALLOC_FUNCTION && field <= GxB_FREE_FUNCTION))
        return FUNCTION;
    bool of_compiler = field >= GxB_JIT_C_COMPILER_NAME && field <= GxB_JIT_ERROR_LOG &&
                       field != GxB_JIT_C_CONTROL && field != GxB_JIT_USE_CMAKE;
    return of_compiler || field == GxB_JIT_CUDA_PREFACE ? TEXT : INTEGER;
}

static bool is_bool(int field) {
    return field == GxB_IS_HYPER || field == GxB_BURBLE || field == GxB_PRINT_1BASED ||
           field == GxB_JIT_USE_CMAKE || field == GxB_LIBRARY_OPENMP;
}

/* The library's GxB_HYPER_HASH is a threshold of 64 bits. */
static bool is_long(const void *object, int field) {
    return object == GrB_GLOBAL && field == GxB_HYPER_HASH;
}

static GrB_Info get_option(wf_getter get, void *object, int field, void *place, argument_type expected) {
    WF_NEED_HANDLE(object, "the object");
    WF_NEED_POINTER(place, "the place for the answer");
    wf_property value = {0};
    WF_RETURN_IF_FAILED(get(object, field, &value));
    argument_type type = value.kind == WF_PROPERTY_TEXT ? TEXT
                         : is_long(object, field)       ? LONG
                                                        : type_of(field);
    if (expected != ANY_TYPE && expected != type)
        return weft_fail(GrB_INVALID_VALUE, "field %d has another type than this call's", field);
    if (value.kind == WF_PROPERTY_BYTES)
        memcpy(place, value.bytes, value.size);
    else if (type == TEXT)
        *(const char **)place = value.text ? value.text : "";
    else if (type == REAL)
        *(double *)place = value.real;
    else if (type == LONG)
        *(int64_t *)place = value.integer;
    else if (expected == ANY_TYPE && is_bool(field))
        *(bool *)place = value.integer;
    else
        *(int32_t *)place = value.integer;
    return GrB_SUCCESS;
}

static GrB_Info set_option(wf_setter set, void *object, int field, wf_property value) {
    WF_NEED_HANDLE(object, "the object");
    if (value.kind == WF_PROPERTY_TEXT) WF_NEED_POINTER(value.text, "the value");
    return set(object, field, value);
}

/* These calls do not say how long an array is. */
#define ARRAY(pointer) WF_BYTES_PROPERTY(pointer, SIZE_MAX)

static wf_property next_argument(const void *object, int field, va_list arguments) {
    argument_type type = type_of(field);
    if (is_long(object, field)) return wf_number_property((double)va_arg(arguments, int64_t));
    if (type == INTEGER) return wf_number_property(va_arg(arguments, int));
    if (type == TEXT) return WF_TEXT_PROPERTY(va_arg(arguments, const char *));
    if (type == REAL && !(object == GrB_GLOBAL && field == GxB_BITMAP_SWITCH))
        return wf_number_property(va_arg(arguments, double));
    return ARRAY(va_arg(arguments, void *));
}

/* A getter given no descriptor reads the default one. */
static void *or_default(GrB_Descriptor desc) {
    static struct weft_descriptor defaults = {.handle.magic = WF_LIVE};
    return desc ? desc : &defaults;
}

#define SET(kind, object, value) \
    return wf_conclude(__func__, object, set_option(wf_set_of_##kind, object, field, value))
#define GET(kind, object, place, type) \
    return WF_CONCLUDE(NULL, get_option(wf_get_of_##kind, object, field, place, type))

/* The last parameters before the value are __VA_ARGS__. `read` is the object for the getters. */
#define DEFINE_OPTIONS(p, kind, object, read, ...)                   \
    GrB_Info p##set(__VA_ARGS__, ...) {                              \
        va_list arguments;                                           \
        va_start(arguments, field);                                  \
        wf_property value = next_argument(object, field, arguments); \
        va_end(arguments);                                           \
        SET(kind, object, value);                                    \
    }                                                                \
    GrB_Info p##get(__VA_ARGS__, ...) {                              \
        va_list arguments;                                           \
        va_start(arguments, field);                                  \
        void *place = va_arg(arguments, void *);                     \
        va_end(arguments);                                           \
        GET(kind, read, place, ANY_TYPE);                            \
    }                                                                \
    GrB_Info p##set_INT32(__VA_ARGS__, int32_t value) {              \
        SET(kind, object, WF_INTEGER_PROPERTY(value));               \
    }                                                                \
    GrB_Info p##set_FP64(__VA_ARGS__, double value) {                \
        SET(kind, object, wf_number_property(value));                \
    }                                                                \
    GrB_Info p##get_INT32(__VA_ARGS__, int32_t *value) {             \
        GET(kind, read, value, INTEGER);                             \
    }                                                                \
    GrB_Info p##get_FP64(__VA_ARGS__, double *value) {               \
        GET(kind, read, value, REAL);                                \
    }

DEFINE_OPTIONS(GxB_Global_Option_, library, GrB_GLOBAL, GrB_GLOBAL, int field)
DEFINE_OPTIONS(GxB_Vector_Option_, collection, v, v, GrB_Vector v, int field)
DEFINE_OPTIONS(GxB_Matrix_Option_, collection, A, A, GrB_Matrix A, int field)
DEFINE_OPTIONS(GxB_Desc_, descriptor, desc, or_default(desc), GrB_Descriptor desc, int field)
DEFINE_OPTIONS(GxB_Context_, context, context, context, GxB_Context context, int field)

GrB_Info GxB_Descriptor_get(int32_t *value, GrB_Descriptor desc, int field) {
    GET(descriptor, or_default(desc), value, INTEGER);
}

#define DEFINE_GLOBAL_SET(suffix, T, its_type, property)                                                  \
    GrB_Info GxB_Global_Option_set_##suffix(int field, T value) {                                         \
        if (type_of(field) != (its_type))                                                                 \
            return WF_CONCLUDE(                                                                           \
                NULL, weft_fail(GrB_INVALID_VALUE, "field %d has another type than this call's", field)); \
        SET(library, GrB_GLOBAL, property(value));                                                        \
    }
#define DEFINE_GLOBAL_GET(suffix, T, its_type)                     \
    GrB_Info GxB_Global_Option_get_##suffix(int field, T *value) { \
        GET(library, GrB_GLOBAL, value, its_type);                 \
    }

DEFINE_GLOBAL_SET(FP64_ARRAY, double *, REAL, ARRAY)
DEFINE_GLOBAL_SET(INT64_ARRAY, int64_t *, LONG, ARRAY)
DEFINE_GLOBAL_SET(FUNCTION, void *, FUNCTION, ARRAY)
DEFINE_GLOBAL_SET(CHAR, const char *, TEXT, WF_TEXT_PROPERTY)
DEFINE_GLOBAL_GET(INT64, int64_t, LONG)
DEFINE_GLOBAL_GET(FUNCTION, void *, FUNCTION)
DEFINE_GLOBAL_GET(CHAR, const char *, TEXT)
