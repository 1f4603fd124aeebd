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

GrB_Info wf_check_wait_mode(GrB_WaitMode mode) {
    if (mode == GrB_COMPLETE || mode == GrB_MATERIALIZE) return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE, "%d is not a wait mode", (int)mode);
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
    WF_NEED_POINTER(text, "the place for the error text");
    *text = "";
    if (!object) return GrB_SUCCESS; /* the handle of an object that could not be made */
    WF_RETURN_IF_FAILED(wf_handle_check(object, "the object"));
    const wf_handle *handle = object;
    *text = handle->error ? handle->error : "";
    return GrB_SUCCESS;
}
