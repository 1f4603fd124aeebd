/* Makes and frees a user's types, operators, monoids and semirings. */
#include "base/error.h"
#include "base/memory.h"
#include "semiring/property.h"

/* Suits any value that a user's function may read. */
#define VALUE_ALIGNMENT 16

static const wf_handle fresh = {.magic = WF_LIVE};

GrB_Info wf_refuse_source_only(const wf_source *source) {
    return weft_fail(
        GxB_JIT_ERROR,
        "the operator %s was given only as source, which only a device can run: give its function "
        "too, or choose a device with WEFT_BACKEND",
        source->name);
}

GrB_Info wf_check_source_name(const char *name) {
    if (!name || strlen(name) < GxB_MAX_NAME_LEN) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "a name has at most %d characters", GxB_MAX_NAME_LEN - 1);
}

static void free_source(wf_source source) {
    wf_free(source.name);
    wf_free(source.text);
}

/* Allocates `size` bytes, and replaces the strings in `source` by copies. An empty one counts as none. */
static GrB_Info allocate_with_source(void **object, size_t size, wf_source *source) {
    WF_RETURN_IF_FAILED(wf_check_source_name(source->name));
    bool named = source->name && *source->name, defined = source->text && *source->text;
    source->name = named ? wf_copy_string(source->name) : NULL;
    source->text = defined ? wf_copy_string(source->text) : NULL;
    *object = named == !!source->name && defined == !!source->text ? wf_alloc(size, 1) : NULL;
    if (*object) return GrB_SUCCESS;
    free_source(*source);
    return GrB_OUT_OF_MEMORY;
}

GrB_Info GxB_Type_new(GrB_Type *type, size_t size, const char *name, const char *source) {
    WF_NEED_POINTER(type, "the place for the new type");
    if (size == 0 || size > WF_MAX_TYPE_SIZE)
        return weft_fail(GrB_INVALID_VALUE, "a type has from 1 to %d bytes, not %zu", WF_MAX_TYPE_SIZE, size);
    void *block = NULL;
    wf_source copy = {.name = name, .text = source};
    WF_RETURN_IF_FAILED(allocate_with_source(&block, sizeof **type, &copy));
    *type = block;
    **type = (struct weft_type){fresh, GrB_UDT_CODE, size, copy.name, copy.text, NULL};
    return GrB_SUCCESS;
}

static GrB_Info allocate_operator(void **block, size_t size, const void *place, wf_source *source,
                                  GrB_Type ztype, GrB_Type xtype, GrB_Type ytype) {
    WF_NEED_POINTER(place, "the place for the new operator");
    WF_NEED_POINTER(!source->only || (source->name && *source->name && source->text && *source->text),
                    "the operator's function");
    WF_RETURN_IF_FAILED(wf_handle_check(ztype, "the operator's output type"));
    WF_RETURN_IF_FAILED(wf_handle_check(xtype, "the operator's first input type"));
    WF_RETURN_IF_FAILED(wf_handle_check(ytype, "the operator's second input type"));
    return allocate_with_source(block, size, source);
}

/* Calls refuse an operator that has no function. These stand in for it, so that none can crash on it. */
static void no_unary(void *z, const void *x) {
    (void)z, (void)x;
}

static void no_binary(void *z, const void *x, const void *y) {
    (void)z, (void)x, (void)y;
}

static void no_index(void *z, const void *x, GrB_Index i, GrB_Index j, const void *y) {
    (void)z, (void)x, (void)i, (void)j, (void)y;
}

GrB_Info GxB_UnaryOp_new(GrB_UnaryOp *op, GxB_unary_function function, GrB_Type ztype, GrB_Type xtype,
                         const char *name, const char *source) {
    void *block = NULL;
    wf_source copy = {name, source, !function};
    WF_RETURN_IF_FAILED(allocate_operator(&block, sizeof **op, op, &copy, ztype, xtype, xtype));
    *op = block;
    **op = (struct weft_unary_op){fresh,         WF_OP_USER, ztype, xtype, function ? function : no_unary,
                                  .source = copy};
    return GrB_SUCCESS;
}

GrB_Info GxB_BinaryOp_new(GrB_BinaryOp *op, GxB_binary_function function, GrB_Type ztype, GrB_Type xtype,
                          GrB_Type ytype, const char *name, const char *source) {
    void *block = NULL;
    wf_source copy = {name, source, !function};
    WF_RETURN_IF_FAILED(allocate_operator(&block, sizeof **op, op, &copy, ztype, xtype, ytype));
    *op = block;
    **op = (struct weft_binary_op){
        fresh, WF_OP_USER, ztype, xtype, ytype, function ? function : no_binary, .source = copy};
    return GrB_SUCCESS;
}

GrB_Info GxB_IndexUnaryOp_new(GrB_IndexUnaryOp *op, GxB_index_unary_function function, GrB_Type ztype,
                              GrB_Type xtype, GrB_Type ytype, const char *name, const char *source) {
    void *block = NULL;
    wf_source copy = {name, source, !function};
    WF_RETURN_IF_FAILED(allocate_operator(&block, sizeof **op, op, &copy, ztype, xtype, ytype));
    *op = block;
    **op =
        (struct weft_index_op){fresh, WF_OP_USER, ztype, xtype, ytype, function ? function : no_index, copy};
    return GrB_SUCCESS;
}

GrB_Info GxB_IndexBinaryOp_new(GxB_IndexBinaryOp *op, GxB_index_binary_function function, GrB_Type ztype,
                               GrB_Type xtype, GrB_Type ytype, GrB_Type theta_type, const char *name,
                               const char *source) {
    WF_RETURN_IF_FAILED(wf_handle_check(theta_type, "the type of theta"));
    WF_NEED_POINTER(function, "the function, which only the CPU applies,");
    void *block = NULL;
    wf_source copy = {.name = name, .text = source};
    WF_RETURN_IF_FAILED(allocate_operator(&block, sizeof **op, op, &copy, ztype, xtype, ytype));
    *op = block;
    **op = (struct weft_index_binary_op){fresh, ztype, xtype, ytype, theta_type, function, copy};
    return GrB_SUCCESS;
}

static size_t aligned(size_t size) {
    return (size + VALUE_ALIGNMENT - 1) / VALUE_ALIGNMENT * VALUE_ALIGNMENT;
}

GrB_Info wf_bind_theta(GrB_BinaryOp *op, GxB_IndexBinaryOp from, const void *theta) {
    size_t header = aligned(sizeof **op), size = from->theta_type->size;
    void *block = wf_alloc(header + size, 1);
    if (!block) return GrB_OUT_OF_MEMORY;
    *op = block;
    **op = (struct weft_binary_op){
        fresh,       WF_OP_USER, from->ztype,     from->xtype,
        from->ytype, no_binary,  .indexed = from, .theta = memcpy((char *)block + header, theta, size)};
    return GrB_SUCCESS;
}

GrB_Info GrB_Type_new(GrB_Type *type, size_t size) {
    return GxB_Type_new(type, size, NULL, NULL);
}

GrB_Info GrB_UnaryOp_new(GrB_UnaryOp *op, GxB_unary_function function, GrB_Type ztype, GrB_Type xtype) {
    return GxB_UnaryOp_new(op, function, ztype, xtype, NULL, NULL);
}

GrB_Info GrB_BinaryOp_new(GrB_BinaryOp *op, GxB_binary_function function, GrB_Type ztype, GrB_Type xtype,
                          GrB_Type ytype) {
    return GxB_BinaryOp_new(op, function, ztype, xtype, ytype, NULL, NULL);
}

GrB_Info GrB_IndexUnaryOp_new(GrB_IndexUnaryOp *op, GxB_index_unary_function function, GrB_Type ztype,
                              GrB_Type xtype, GrB_Type ytype) {
    return GxB_IndexUnaryOp_new(op, function, ztype, xtype, ytype, NULL, NULL);
}

static GrB_Info check_monoid(GrB_BinaryOp op, GrB_Type_Code identity_code) {
    WF_RETURN_IF_FAILED(wf_handle_check(op, "the monoid's operator"));
    if (wf_reads_positions(op))
        return weft_fail(GrB_DOMAIN_MISMATCH, "an operator that is positional cannot form a monoid");
    if (op->xtype != op->ztype || op->ytype != op->ztype)
        return weft_fail(GrB_DOMAIN_MISMATCH,
                         "a monoid's operator has one type, but this takes %s and %s to %s",
                         wf_type_label(op->xtype), wf_type_label(op->ytype), wf_type_label(op->ztype));
    if (identity_code != op->ztype->code)
        return weft_fail(GrB_DOMAIN_MISMATCH, "the identity must have the operator's type, %s",
                         wf_type_label(op->ztype));
    return GrB_SUCCESS;
}

static GrB_Info new_monoid(GrB_Monoid *monoid, GrB_BinaryOp op, GrB_Type_Code code, const void *identity,
                           const void *terminal) {
    WF_NEED_POINTER(monoid, "the place for the new monoid");
    WF_NEED_POINTER(identity, "the identity");
    WF_RETURN_IF_FAILED(check_monoid(op, code));
    GrB_Monoid predefined = wf_monoid_of(op);
    if (predefined && predefined->terminal) terminal = predefined->terminal;

    size_t size = op->ztype->size, header = aligned(sizeof **monoid);
    void *block = wf_alloc(header + 2 * aligned(size), 1);
    if (!block) return GrB_OUT_OF_MEMORY;
    char *values = (char *)block + header;
    *monoid = block;
    **monoid = (struct weft_monoid){fresh, op, memcpy(values, identity, size),
                                    terminal ? memcpy(values + aligned(size), terminal, size) : NULL};
    return GrB_SUCCESS;
}

#define DEFINE_MONOID_NEW(T, ctype, G)                                                        \
    GrB_Info G##Monoid_new_##T(GrB_Monoid *monoid, GrB_BinaryOp op, ctype identity) {         \
        return new_monoid(monoid, op, G##T##_CODE, &identity, NULL);                          \
    }                                                                                         \
    GrB_Info GxB_Monoid_terminal_new_##T(GrB_Monoid *monoid, GrB_BinaryOp op, ctype identity, \
                                         ctype terminal) {                                    \
        return new_monoid(monoid, op, G##T##_CODE, &identity, &terminal);                     \
    }
WEFT_FOR_TYPES(DEFINE_MONOID_NEW, GrB_)
WEFT_FOR_COMPLEX(DEFINE_MONOID_NEW, GxB_)

GrB_Info GrB_Monoid_new_UDT(GrB_Monoid *monoid, GrB_BinaryOp op, const void *identity) {
    return new_monoid(monoid, op, GrB_UDT_CODE, identity, NULL);
}

GrB_Info GxB_Monoid_terminal_new_UDT(GrB_Monoid *monoid, GrB_BinaryOp op, const void *identity,
                                     const void *terminal) {
    WF_NEED_POINTER(terminal, "the terminal value");
    return new_monoid(monoid, op, GrB_UDT_CODE, identity, terminal);
}

GrB_Info GrB_Semiring_new(GrB_Semiring *semiring, GrB_Monoid add, GrB_BinaryOp multiply) {
    WF_NEED_POINTER(semiring, "the place for the new semiring");
    WF_RETURN_IF_FAILED(wf_handle_check(add, "the semiring's monoid"));
    WF_RETURN_IF_FAILED(wf_handle_check(multiply, "the semiring's multiply"));
    if (multiply->ztype != add->op->ztype)
        return weft_fail(GrB_DOMAIN_MISMATCH, "the multiply gives %s, but the monoid sums %s",
                         wf_type_label(multiply->ztype), wf_type_label(add->op->ztype));
    GrB_Semiring made = wf_alloc(1, sizeof *made);
    if (!made) return GrB_OUT_OF_MEMORY;
    *made = (struct weft_semiring){fresh, add, multiply};
    *semiring = made;
    return GrB_SUCCESS;
}

static GrB_Info wait_for(const void *object, GrB_WaitMode mode) {
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    return wf_check_wait_mode(mode);
}

/* `strings` is the wf_source that the object `o` owns. A predefined object's handle stays as it is. */
#define DEFINE_LIFETIME(kind, strings)                               \
    GrB_Info kind##_free(kind *object) {                             \
        kind o = object ? *object : NULL;                            \
        if (o && !o->handle.builtin) *object = NULL;                 \
        if (!wf_is_live(o) || o->handle.builtin) return GrB_SUCCESS; \
        free_source(strings);                                        \
        wf_handle_release(&o->handle);                               \
        wf_free(o);                                                  \
        return GrB_SUCCESS;                                          \
    }                                                                \
    GrB_Info kind##_wait(kind object, GrB_WaitMode mode) {           \
        return wait_for(object, mode);                               \
    }                                                                \
    GrB_Info kind##_error(const char **text, kind object) {          \
        return wf_handle_error(text, object);                        \
    }
DEFINE_LIFETIME(GrB_Type, ((wf_source){.name = o->c_name, .text = o->source}))
DEFINE_LIFETIME(GrB_UnaryOp, o->source)
DEFINE_LIFETIME(GrB_BinaryOp, o->source)
DEFINE_LIFETIME(GrB_IndexUnaryOp, o->source)
DEFINE_LIFETIME(GxB_IndexBinaryOp, o->source)
DEFINE_LIFETIME(GrB_Monoid, (wf_source){0})
DEFINE_LIFETIME(GrB_Semiring, (wf_source){0})
