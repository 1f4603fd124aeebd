/* Values and algebraic objects as text. */
#include "base/error.h"
#include "semiring/property.h"

static const char *first_named(const char *name, const char *fallback) {
    return name && *name ? name : fallback;
}

const char *wf_type_label(GrB_Type type) {
    return first_named(type->handle.name, first_named(type->c_name, "a user-defined type"));
}

static void bytes_as_text(char *text, const unsigned char *bytes, size_t size) {
    size_t room = (WF_VALUE_TEXT_SIZE - sizeof "0x...") / 2;
    text += sprintf(text, "0x");
    for (size_t k = 0; k < size && k < room; k++)
        text += sprintf(text, "%02x", bytes[k]);
    if (size > room) memcpy(text, "...", sizeof "...");
}

void wf_value_text(char text[WF_VALUE_TEXT_SIZE], const void *value, GrB_Type type) {
    int64_t integer;
    double parts[2];
    switch (type->code) {
    case GrB_UDT_CODE:
        if (!type->print || type->print(text, WF_VALUE_TEXT_SIZE, value, 0) < 0)
            bytes_as_text(text, value, type->size);
        break;
    case GxB_FC32_CODE:
    case GxB_FC64_CODE:
        wf_cast(parts, GxB_FC64, value, type, 1);
        snprintf(text, WF_VALUE_TEXT_SIZE, type == GxB_FC32 ? "%.9g%+.9gi" : "%.17g%+.17gi", parts[0],
                 parts[1]);
        break;
    case GrB_FP32_CODE: snprintf(text, WF_VALUE_TEXT_SIZE, "%.9g", *(const float *)value); break;
    case GrB_FP64_CODE: snprintf(text, WF_VALUE_TEXT_SIZE, "%.17g", *(const double *)value); break;
    case GrB_UINT64_CODE: snprintf(text, WF_VALUE_TEXT_SIZE, "%" PRIu64, *(const uint64_t *)value); break;
    default:
        wf_cast(&integer, GrB_INT64, value, type, 1);
        snprintf(text, WF_VALUE_TEXT_SIZE, "%" PRId64, integer);
    }
}

static const char *label(const wf_handle *handle, const char *c_name) {
    return first_named(handle->name, first_named(c_name, "user-defined"));
}

static void describe_type(FILE *file, GrB_Type type) {
    fprintf(file, "type %s, size %zu", label(&type->handle, type->c_name), type->size);
}

static void describe_unary(FILE *file, GrB_UnaryOp op) {
    fprintf(file, "unary operator %s (%s) -> %s", label(&op->handle, op->source.name),
            wf_type_label(op->xtype), wf_type_label(op->ztype));
}

static void describe_binary(FILE *file, GrB_BinaryOp op) {
    fprintf(file, "binary operator %s (%s, %s) -> %s", label(&op->handle, op->source.name),
            wf_type_label(op->xtype), wf_type_label(op->ytype), wf_type_label(op->ztype));
}

static void describe_index(FILE *file, GrB_IndexUnaryOp op) {
    fprintf(file, "index-unary operator %s (%s, i, j, %s) -> %s", label(&op->handle, op->source.name),
            op->xtype ? wf_type_label(op->xtype) : "any type", wf_type_label(op->ytype),
            wf_type_label(op->ztype));
}

static void describe_index_binary(FILE *file, GxB_IndexBinaryOp op) {
    fprintf(file, "index binary operator %s (%s, i, j, %s, i, j, %s) -> %s",
            label(&op->handle, op->source.name), wf_type_label(op->xtype), wf_type_label(op->ytype),
            wf_type_label(op->theta_type), wf_type_label(op->ztype));
}

static void describe_select(FILE *file, GxB_SelectOp op) {
    fprintf(file, "select operator %s", op->handle.name);
}

static void describe_monoid(FILE *file, GrB_Monoid monoid) {
    char text[WF_VALUE_TEXT_SIZE];
    fprintf(file, "monoid %s of ", label(&monoid->handle, NULL));
    describe_binary(file, monoid->op);
    wf_value_text(text, monoid->identity, monoid->op->ztype);
    fprintf(file, ", identity %s", text);
    if (!monoid->terminal) return;
    wf_value_text(text, monoid->terminal, monoid->op->ztype);
    fprintf(file, ", terminal %s", text);
}

static void describe_semiring(FILE *file, GrB_Semiring semiring) {
    fprintf(file, "semiring %s\n  add: ", label(&semiring->handle, NULL));
    describe_monoid(file, semiring->add);
    fputs("\n  multiply: ", file);
    describe_binary(file, semiring->multiply);
}

wf_print_options wf_printing;

static ssize_t pass_to_program(void *cookie, const char *text, size_t size) {
    (void)cookie;
    return wf_printing.print("%.*s", (int)size, text) < 0 ? 0 : (ssize_t)size;
}

FILE *wf_start_printing(FILE *given) {
    if (given) return given;
    FILE *file =
        wf_printing.print ? fopencookie(NULL, "w", (cookie_io_functions_t){.write = pass_to_program}) : NULL;
    return file ? file : stdout;
}

GrB_Info wf_finish_printing(FILE *file, FILE *given) {
    bool written = fflush(file) == 0 && !ferror(file);
    if (file != given && file != stdout) fclose(file);
    if (!given && wf_printing.flush) wf_printing.flush();
    return written ? GrB_SUCCESS : weft_fail(GrB_INVALID_VALUE, "the file cannot be written");
}

WF_DEFINE_FPRINT(GxB_Type_fprint, GrB_Type, describe_type)
WF_DEFINE_FPRINT(GxB_UnaryOp_fprint, GrB_UnaryOp, describe_unary)
WF_DEFINE_FPRINT(GxB_BinaryOp_fprint, GrB_BinaryOp, describe_binary)
WF_DEFINE_FPRINT(GxB_IndexUnaryOp_fprint, GrB_IndexUnaryOp, describe_index)
WF_DEFINE_FPRINT(GxB_IndexBinaryOp_fprint, GxB_IndexBinaryOp, describe_index_binary)
WF_DEFINE_FPRINT(GxB_SelectOp_fprint, GxB_SelectOp, describe_select)
WF_DEFINE_FPRINT(GxB_Monoid_fprint, GrB_Monoid, describe_monoid)
WF_DEFINE_FPRINT(GxB_Semiring_fprint, GrB_Semiring, describe_semiring)
