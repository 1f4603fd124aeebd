/* Weft's types and operators as SuiteSparse's. A predefined one has the same name in both libraries; those
 * that Weft applies through a function go as that function, as a user's do. */
#include "backends/suitesparse/library.h"

#include "weft_runtime.h"

#include <pthread.h>

static const char *suffix_of(GrB_Type type) {
    return type->code == GrB_UDT_CODE ? "UDT" : type->handle.name + strlen("GrB_");
}

static void *find(wf_ss_scope *scope, const char *prefix, const char *suffix) {
    if (scope->info < GrB_SUCCESS) return NULL;
    char name[64];
    snprintf(name, sizeof name, "%s%s", prefix, suffix);
    if (suffix[0] == 'F' && suffix[1] == 'C') name[1] = 'x'; /* the complex types are an extension */
    void *address = wf_ss_symbol(name);
    if (!address)
        scope->info =
            weft_fail(GrB_NOT_IMPLEMENTED, "SuiteSparse %s has no %s", wf_suitesparse_version(), name);
    return address;
}

static wf_ss_object predefined(wf_ss_scope *scope, const char *prefix, const char *suffix) {
    const wf_ss_object *variable = find(scope, prefix, suffix);
    return variable ? *variable : NULL;
}

wf_ss_object wf_ss_typed(wf_ss_scope *scope, const char *prefix, GrB_Type type) {
    return predefined(scope, prefix, suffix_of(type));
}

/* The front end has checked the types, so one for each size serves. They are never freed, since cached
 * matrices refer to them. */
wf_ss_object wf_ss_type(wf_ss_scope *scope, GrB_Type type) {
    static wf_ss_object of_size[WF_MAX_TYPE_SIZE + 1];
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (type->code != GrB_UDT_CODE) return wf_ss_typed(scope, "GrB_", type);
    if (scope->info < GrB_SUCCESS) return NULL;
    pthread_mutex_lock(&lock);
    if (!of_size[type->size]) scope->info = wf_ss_outcome(wf_ss.new_type(&of_size[type->size], type->size));
    wf_ss_object made = of_size[type->size];
    pthread_mutex_unlock(&lock);
    return made;
}

wf_ss_object wf_ss_unary(wf_ss_scope *scope, GrB_UnaryOp op) {
    if (op->code != WF_OP_USER) return predefined(scope, op->handle.name, "");
    wf_ss_object made = NULL, z = wf_ss_type(scope, op->ztype), x = wf_ss_type(scope, op->xtype);
    if (scope->info < GrB_SUCCESS) return NULL;
    GrB_Info info = wf_ss.new_unary(&made, (wf_ss_callback)op->user, z, x);
    return wf_ss_own(scope, wf_ss_outcome(info), made, wf_ss.free_unary);
}

static wf_ss_object binary_as_named(wf_ss_scope *scope, GrB_BinaryOp op) {
    if (op->code != WF_OP_USER) return predefined(scope, op->handle.name, "");
    wf_ss_object made = NULL, z = wf_ss_type(scope, op->ztype);
    wf_ss_object x = wf_ss_type(scope, op->xtype), y = wf_ss_type(scope, op->ytype);
    if (scope->info < GrB_SUCCESS) return NULL;
    GrB_Info info = wf_ss.new_binary(&made, (wf_ss_callback)op->user, z, x, y);
    return wf_ss_own(scope, wf_ss_outcome(info), made, wf_ss.free_binary);
}

/* Outside a monoid, Weft's ANY gives its second operand. */
wf_ss_object wf_ss_binary(wf_ss_scope *scope, GrB_BinaryOp op) {
    if (!op) return NULL;
    return op->code == WF_OP_ANY ? wf_ss_typed(scope, "GrB_SECOND_", op->ztype) : binary_as_named(scope, op);
}

wf_ss_object wf_ss_index_op(wf_ss_scope *scope, GrB_IndexUnaryOp op) {
    if (op->code != WF_OP_USER) return predefined(scope, op->handle.name, "");
    wf_ss_object made = NULL, z = wf_ss_type(scope, op->ztype);
    wf_ss_object x = wf_ss_type(scope, op->xtype), y = wf_ss_type(scope, op->ytype);
    if (scope->info < GrB_SUCCESS) return NULL;
    GrB_Info info = wf_ss.new_index_op(&made, (wf_ss_callback)op->user, z, x, y);
    return wf_ss_own(scope, wf_ss_outcome(info), made, wf_ss.free_index_op);
}

/* Calls the GrB_Monoid_new of the monoid's type, which takes a built-in identity by value. */
static GrB_Info new_monoid(wf_ss_object *made, void *function, wf_ss_object op, GrB_Monoid monoid) {
#define BY_VALUE(T, ctype, G)                                                \
    case G##T##_CODE:                                                        \
        return ((GrB_Info(*)(wf_ss_object *, wf_ss_object, ctype))function)( \
            made, op, *(const ctype *)monoid->identity);
    switch (monoid->op->ztype->code) {
        WEFT_FOR_TYPES(BY_VALUE, GrB_)
        WEFT_FOR_COMPLEX(BY_VALUE, GxB_)
    default:
        return ((GrB_Info(*)(wf_ss_object *, wf_ss_object, const void *))function)(made, op,
                                                                                   monoid->identity);
    }
}

wf_ss_object wf_ss_monoid(wf_ss_scope *scope, GrB_Monoid monoid) {
    GrB_Monoid builtin = wf_monoid_of(monoid->op);
    if (builtin) return predefined(scope, builtin->handle.name, "");
    wf_ss_object made = NULL, op = binary_as_named(scope, monoid->op);
    void *function = find(scope, "GrB_Monoid_new_", suffix_of(monoid->op->ztype));
    if (!function) return NULL;
    GrB_Info info = new_monoid(&made, function, op, monoid);
    return wf_ss_own(scope, wf_ss_outcome(info), made, wf_ss.free_monoid);
}

wf_ss_object wf_ss_semiring(wf_ss_scope *scope, wf_ss_object add, wf_ss_object multiply) {
    if (scope->info < GrB_SUCCESS) return NULL;
    wf_ss_object made = NULL;
    GrB_Info info = wf_ss.new_semiring(&made, add, multiply);
    return wf_ss_own(scope, wf_ss_outcome(info), made, wf_ss.free_semiring);
}

wf_ss_object wf_ss_descriptor(wf_ss_scope *scope, const wf_job *job, bool transpose_first,
                              bool transpose_second) {
    bool masked = job && job->mask;
    char letters[8];
    snprintf(letters, sizeof letters, "%s%s%s%s%s", masked && job->replace ? "R" : "",
             masked && job->mask_structural ? "S" : "", masked && job->mask_complement ? "C" : "",
             transpose_first ? "T0" : "", transpose_second ? "T1" : "");
    return letters[0] ? predefined(scope, "GrB_DESC_", letters) : NULL;
}
