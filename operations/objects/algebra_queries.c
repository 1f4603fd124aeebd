/* GrB_get and GrB_set on the algebraic objects, and the older GxB_ calls that ask the same. */
#include "base/error.h"
#include "base/memory.h"
#include "operations/objects/property.h"

/* Others may already know an algebraic object by its name, so it is named only once. */
static GrB_Info set_once(void *object, int field, wf_property value) {
    const wf_handle *handle = object;
    if (field == GrB_NAME && value.kind == WF_PROPERTY_TEXT && handle->name && !handle->builtin)
        return weft_fail(GrB_ALREADY_SET, "the object is already named \"%s\"", handle->name);
    return wf_handle_set(object, field, value);
}

static bool is_of_source(int field) {
    return field == GxB_JIT_C_NAME || field == GxB_JIT_C_DEFINITION;
}

/* The name and the text of an object's source may follow its making, once each. */
static GrB_Info set_with_source(void *object, const char **name, const char **text, int field,
                                wf_property value) {
    if (!is_of_source(field) || value.kind != WF_PROPERTY_TEXT || ((wf_handle *)object)->builtin)
        return set_once(object, field, value);
    const char **string = field == GxB_JIT_C_NAME ? name : text;
    if (*string) return weft_fail(GrB_ALREADY_SET, "field %d of the object is already set", field);
    if (string == name) WF_RETURN_IF_FAILED(wf_check_source_name(value.text));
    *string = wf_copy_string(value.text);
    return *string ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static GrB_Info get_with_source(void *object, const char *name, const char *text, int field,
                                wf_property *value) {
    if (!is_of_source(field)) return wf_handle_get(object, field, value);
    *value = WF_TEXT_PROPERTY(field == GxB_JIT_C_NAME ? name : text);
    return GrB_SUCCESS;
}

static GrB_Info get_of_type(void *object, int field, wf_property *value) {
    GrB_Type type = object;
    switch (field) {
    case GrB_EL_TYPE_CODE:
    case GrB_EL_TYPE_STRING: return wf_type_property(type, field, value);
    case GrB_SIZE: *value = WF_INTEGER_PROPERTY((int32_t)type->size); return GrB_SUCCESS;
    case GxB_PRINT_FUNCTION: *value = WF_BYTES_PROPERTY(&type->print, sizeof type->print); return GrB_SUCCESS;
    default: return get_with_source(object, type->c_name, type->source, field, value);
    }
}

/* A function is passed as the pointer itself. */
static GrB_Info set_of_type(void *object, int field, wf_property value) {
    GrB_Type type = object;
    if (field != GxB_PRINT_FUNCTION || value.kind != WF_PROPERTY_BYTES || type->handle.builtin)
        return set_with_source(object, &type->c_name, &type->source, field, value);
    memcpy(&type->print, &value.bytes, sizeof type->print);
    return GrB_SUCCESS;
}

typedef struct {
    GrB_Type z, x, y, theta;
    wf_source source;
} signature;

static GrB_Info get_of_signature(void *object, signature s, int field, wf_property *value) {
    switch (field) {
    case GrB_INP0_TYPE_CODE:
    case GrB_INP0_TYPE_STRING: return wf_type_property(s.x, field, value);
    case GrB_INP1_TYPE_CODE:
    case GrB_INP1_TYPE_STRING: return wf_type_property(s.y, field, value);
    case GrB_OUTP_TYPE_CODE:
    case GrB_OUTP_TYPE_STRING: return wf_type_property(s.z, field, value);
    case GxB_THETA_TYPE_CODE:
    case GxB_THETA_TYPE_STRING: return wf_type_property(s.theta, field, value);
    default: return get_with_source(object, s.source.name, s.source.text, field, value);
    }
}

static GrB_Info get_of_unary(void *object, int field, wf_property *value) {
    GrB_UnaryOp op = object;
    return get_of_signature(object, (signature){op->ztype, op->xtype, NULL, NULL, op->source}, field, value);
}

static GrB_Info get_of_index(void *object, int field, wf_property *value) {
    GrB_IndexUnaryOp op = object;
    return get_of_signature(object, (signature){op->ztype, op->xtype, op->ytype, NULL, op->source}, field,
                            value);
}

static GrB_Info get_of_index_binary(void *object, int field, wf_property *value) {
    GxB_IndexBinaryOp op = object;
    return get_of_signature(object, (signature){op->ztype, op->xtype, op->ytype, op->theta_type, op->source},
                            field, value);
}

static GrB_Info get_through(GrB_BinaryOp op, void *object, int field, wf_property *value) {
    GrB_Type theta = op->indexed ? op->indexed->theta_type : NULL;
    if (field != GxB_THETA || !theta)
        return get_of_signature(object, (signature){op->ztype, op->xtype, op->ytype, theta, op->source},
                                field, value);
    *value = WF_VALUE_PROPERTY(op->theta, theta);
    return GrB_SUCCESS;
}

static GrB_Info get_of_binary(void *object, int field, wf_property *value) {
    return get_through(object, object, field, value);
}

static GrB_Info get_through_monoid(GrB_Monoid monoid, GrB_BinaryOp op, void *object, int field,
                                   wf_property *value) {
    switch (field) {
    case GxB_MONOID_IDENTITY: *value = WF_VALUE_PROPERTY(monoid->identity, monoid->op->ztype); break;
    case GxB_MONOID_TERMINAL: *value = WF_VALUE_PROPERTY(monoid->terminal, monoid->op->ztype); break;
    case GxB_MONOID_OPERATOR: *value = WF_BYTES_PROPERTY(&monoid->op, sizeof(GrB_BinaryOp)); break;
    default: return get_through(op, object, field, value);
    }
    return GrB_SUCCESS;
}

static GrB_Info get_of_monoid(void *object, int field, wf_property *value) {
    return get_through_monoid(object, ((GrB_Monoid)object)->op, object, field, value);
}

static GrB_Info get_of_semiring(void *object, int field, wf_property *value) {
    GrB_Semiring semiring = object;
    switch (field) {
    case GxB_SEMIRING_MONOID: *value = WF_BYTES_PROPERTY(&semiring->add, sizeof(GrB_Monoid)); break;
    case GxB_SEMIRING_MULTIPLY: *value = WF_BYTES_PROPERTY(&semiring->multiply, sizeof(GrB_BinaryOp)); break;
    default: return get_through_monoid(semiring->add, semiring->multiply, object, field, value);
    }
    return GrB_SUCCESS;
}

#define DEFINE_FOR_OPERATOR(kind, get)                                              \
    static GrB_Info set_of_##kind(void *object, int field, wf_property value) {     \
        wf_source *source = &((kind)object)->source;                                \
        return set_with_source(object, &source->name, &source->text, field, value); \
    }                                                                               \
    WF_DEFINE_GET_SET(kind, get, set_of_##kind)

WF_DEFINE_GET_SET(GrB_Type, get_of_type, set_of_type)
DEFINE_FOR_OPERATOR(GrB_UnaryOp, get_of_unary)
DEFINE_FOR_OPERATOR(GrB_BinaryOp, get_of_binary)
DEFINE_FOR_OPERATOR(GrB_IndexUnaryOp, get_of_index)
DEFINE_FOR_OPERATOR(GxB_IndexBinaryOp, get_of_index_binary)
WF_DEFINE_GET_SET(GrB_Monoid, get_of_monoid, set_once)
WF_DEFINE_GET_SET(GrB_Semiring, get_of_semiring, set_once)

static GrB_Info check_query(const void *answer, const void *object) {
    WF_NEED_POINTER(answer, "the place for the answer");
    return wf_handle_check(object, "the object");
}

#define DEFINE_QUERY(function, answer_type, kind, member) \
    GrB_Info function(answer_type *answer, kind object) { \
        WF_RETURN_IF_FAILED(check_query(answer, object)); \
        *answer = object->member;                         \
        return GrB_SUCCESS;                               \
    }
DEFINE_QUERY(GxB_Type_size, size_t, GrB_Type, size)
DEFINE_QUERY(GxB_UnaryOp_ztype, GrB_Type, GrB_UnaryOp, ztype)
DEFINE_QUERY(GxB_UnaryOp_xtype, GrB_Type, GrB_UnaryOp, xtype)
DEFINE_QUERY(GxB_BinaryOp_ztype, GrB_Type, GrB_BinaryOp, ztype)
DEFINE_QUERY(GxB_BinaryOp_xtype, GrB_Type, GrB_BinaryOp, xtype)
DEFINE_QUERY(GxB_BinaryOp_ytype, GrB_Type, GrB_BinaryOp, ytype)
DEFINE_QUERY(GxB_Monoid_operator, GrB_BinaryOp, GrB_Monoid, op)
DEFINE_QUERY(GxB_Semiring_add, GrB_Monoid, GrB_Semiring, add)
DEFINE_QUERY(GxB_Semiring_multiply, GrB_BinaryOp, GrB_Semiring, multiply)

/* An operand of any type has the empty name. */
#define DEFINE_NAME_QUERY(kind, member)                                    \
    GrB_Info GxB_##kind##_##member##_name(char *name, GrB_##kind op) {     \
        WF_RETURN_IF_FAILED(check_query(name, op));                        \
        *name = '\0';                                                      \
        return op->member ? GxB_Type_name(name, op->member) : GrB_SUCCESS; \
    }
DEFINE_NAME_QUERY(UnaryOp, ztype)
DEFINE_NAME_QUERY(UnaryOp, xtype)
DEFINE_NAME_QUERY(BinaryOp, ztype)
DEFINE_NAME_QUERY(BinaryOp, xtype)
DEFINE_NAME_QUERY(BinaryOp, ytype)
DEFINE_NAME_QUERY(IndexUnaryOp, ztype)
DEFINE_NAME_QUERY(IndexUnaryOp, xtype)
DEFINE_NAME_QUERY(IndexUnaryOp, ytype)

GrB_Info GxB_SelectOp_xtype(GrB_Type *type, GxB_SelectOp op) {
    WF_RETURN_IF_FAILED(check_query(type, op));
    *type = NULL;
    return GrB_SUCCESS;
}

GrB_Info GxB_SelectOp_ttype(GrB_Type *type, GxB_SelectOp op) {
    return GxB_SelectOp_xtype(type, op);
}

GrB_Info GxB_Monoid_identity(void *identity, GrB_Monoid monoid) {
    WF_RETURN_IF_FAILED(check_query(identity, monoid));
    memcpy(identity, monoid->identity, monoid->op->ztype->size);
    return GrB_SUCCESS;
}

GrB_Info GxB_Monoid_terminal(bool *has_terminal, void *terminal, GrB_Monoid monoid) {
    WF_RETURN_IF_FAILED(check_query(has_terminal, monoid));
    WF_RETURN_IF_FAILED(check_query(terminal, monoid));
    *has_terminal = monoid->terminal != NULL;
    if (monoid->terminal) memcpy(terminal, monoid->terminal, monoid->op->ztype->size);
    return GrB_SUCCESS;
}

GrB_Info GxB_Type_name(char *name, GrB_Type type) {
    WF_RETURN_IF_FAILED(check_query(name, type));
    const char *known = type->c_name ? type->c_name : type->handle.name;
    /* A name cut short could be another type's. */
    snprintf(name, GxB_MAX_NAME_LEN, "%s", known && strlen(known) < GxB_MAX_NAME_LEN ? known : "");
    return GrB_SUCCESS;
}

GrB_Info GxB_Type_from_name(GrB_Type *type, const char *name) {
    if (!type || !name) return weft_fail(GrB_NULL_POINTER, "the name or the place for the type is NULL");
    *type = NULL;
    if (strcmp(name, "float complex") == 0) *type = GxB_FC32;
    if (strcmp(name, "double complex") == 0) *type = GxB_FC64;
    for (int code = GrB_BOOL_CODE; code <= GxB_FC64_CODE;
         code = code == GrB_FP64_CODE ? GxB_FC32_CODE : code + 1) {
        GrB_Type candidate = wf_type_of_code(code);
        if (strcmp(name, candidate->c_name) == 0 || strcmp(name, candidate->handle.name) == 0)
            *type = candidate;
    }
    return GrB_SUCCESS;
}
