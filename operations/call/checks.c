#include "operations/call/checks.h"

#include "operations/call/context.h"

#include <inttypes.h>

GrB_Info wf_refuse_cast(GrB_Type to, const char *to_role, GrB_Type from, const char *from_role) {
    return weft_fail(GrB_DOMAIN_MISMATCH, "%s (%s) cannot be cast to %s (%s)", from_role, wf_type_label(from),
                     to_role, wf_type_label(to));
}

GrB_Info wf_resolve_type(GrB_Type *type, GrB_Type expected, const char *expected_role) {
    if (*type) {
        WF_NEED_CAST(expected, expected_role, *type, "the value");
        return GrB_SUCCESS;
    }
    *type = expected;
    if (expected->code == GrB_UDT_CODE) return GrB_SUCCESS;
    return weft_fail(GrB_DOMAIN_MISMATCH, "the value has a user-defined type, but %s has %s", expected_role,
                     wf_type_label(expected));
}

GrB_Info wf_check_index(GrB_Index index, GrB_Index length, const char *role) {
    if (index < length) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_INDEX, "%s %" PRIu64 " is not below %" PRIu64, role, index, length);
}

GrB_Info wf_check_dimensions(GrB_Index nrows, GrB_Index ncols) {
    GrB_Index longest = nrows > ncols ? nrows : ncols;
    if (longest <= GxB_INDEX_MAX) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "the dimension %" PRIu64 " is past the limit of 2^60", longest);
}

GrB_Info wf_check_new(GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    WF_RETURN_IF_FAILED(wf_check_started());
    WF_NEED_HANDLE(type, "the type");
    return wf_check_dimensions(nrows, ncols);
}

GrB_Info wf_check_binary(GrB_BinaryOp op, const char *role, bool closed) {
    WF_NEED_HANDLE(op, role);
    if (wf_reads_positions(op)) return weft_fail(GrB_DOMAIN_MISMATCH, "%s cannot be positional", role);
    if (closed && (op->xtype != op->ztype || op->ytype != op->ztype))
        return weft_fail(GrB_DOMAIN_MISMATCH, "%s must have one type throughout, but takes %s and %s to %s",
                         role, wf_type_label(op->xtype), wf_type_label(op->ytype), wf_type_label(op->ztype));
    return GrB_SUCCESS;
}

GrB_Info wf_record_outcome(const char *function, void *output, GrB_Info info) {
    /* An extension that is made of other calls is named in their place. */
    const char *text = weft_last_error();
    int prefix = 0;
    sscanf(text, "G%*1[rx]B_%*[A-Za-z0-9_]: %n", &prefix);
    if (info < GrB_SUCCESS) weft_fail(info, "%s: %s", function, text + prefix);
    return wf_handle_record(output, info);
}
