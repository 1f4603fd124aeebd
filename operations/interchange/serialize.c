#include "operations/interchange/serialize.h"

#include "base/parallel.h"
#include "operations/call/checks.h"
#include "operations/objects/collection.h"

static GrB_Info pin(wf_store **sorted, GrB_Matrix matrix) {
    wf_object *A = WF_OBJECT(matrix);
    WF_NEED_HANDLE(A, "the matrix");
    return wf_pin_sorted(sorted, A, false);
}

GrB_Info wf_serialize(GrB_Matrix A, wf_byte_sink write, void *context) {
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(pin(&s, A));
    GrB_Info info = wf_serial_write(s, write, context);
    wf_store_release(s);
    return info;
}

GrB_Info wf_deserialize_counting(GrB_Matrix *A, int64_t *loops, GrB_Type type, wf_byte_source read,
                                 void *context, uint64_t size) {
    wf_store *s = NULL;
    *A = NULL;
    WF_RETURN_IF_FAILED(wf_check_new(type ? type : GrB_BOOL, 0, 0));
    WF_RETURN_IF_FAILED(wf_serial_read(&s, loops, type, read, context, size));
    return wf_new_matrix(A, s);
}

/* ---- The standard's calls, on memory. envelope.c has deserialize, which reads both formats. ---- */

static GrB_Info write_memory(const void *bytes, size_t size, void *context) {
    char **cursor = context;
    wf_copy_bytes(*cursor, bytes, size);
    *cursor += size;
    return GrB_SUCCESS;
}

static GrB_Info serialized_size(GrB_Index *size, GrB_Matrix A) {
    WF_NEED_POINTER(size, "the size");
    wf_store *s = NULL;
    WF_RETURN_IF_FAILED(pin(&s, A));
    *size = wf_serial_size(s);
    wf_store_release(s);
    return GrB_SUCCESS;
}

static GrB_Info serialize(char *bytes, GrB_Index *size, GrB_Matrix A) {
    WF_NEED_POINTER(bytes, "the buffer");
    WF_NEED_POINTER(size, "the size");
    GrB_Index needed = 0;
    WF_RETURN_IF_FAILED(serialized_size(&needed, A));
    if (*size < needed)
        return weft_fail(GrB_INSUFFICIENT_SPACE,
                         "%" PRIu64 " bytes are needed, and there is room for %" PRIu64, needed, *size);
    WF_RETURN_IF_FAILED(wf_serialize(A, write_memory, &bytes));
    *size = needed;
    return GrB_SUCCESS;
}

GrB_Info GrB_Matrix_serializeSize(GrB_Index *size, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, serialized_size(size, A));
}

GrB_Info GrB_Matrix_serialize(void *bytes, GrB_Index *size, GrB_Matrix A) {
    return WF_CONCLUDE(NULL, serialize(bytes, size, A));
}
