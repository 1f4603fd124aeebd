/* build and extractTuples. A vector's indices are columns, and it has no array of rows. */
#include "backends/gpu/tuples/tuples.h"
#include "base/memory.h"
#include "base/settings.h"
#include "operations/call/dispatch.h"
#include "operations/extensions/parts.h"
#include "operations/objects/collection.h"
#include "operations/objects/hints.h"
#include "validation/validate.h"

static GrB_Info check_build(wf_object *C, bool vector, const wf_tuple_run *run) {
    if ((GrB_Index)run->count > GxB_INDEX_MAX)
        return weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " tuples are past the limit of 2^60", run->count);
    if (run->count > 0) {
        WF_NEED_POINTER(vector || run->rows, "the array of rows");
        WF_NEED_POINTER(run->cols, vector ? "the array of indices" : "the array of columns");
        WF_NEED_POINTER(run->values, "the array of values");
    }
    if (run->rows == GrB_ALL || run->cols == GrB_ALL)
        return weft_fail(GrB_INVALID_VALUE, "GrB_ALL is not an array of indices");
    GrB_Index nvals = 0;
    WF_RETURN_IF_FAILED(wf_count(&nvals, C));
    if (nvals == 0) return GrB_SUCCESS;
    return weft_fail(GrB_OUTPUT_NOT_EMPTY, "the output already has %" PRIu64 " entries", nvals);
}

/* Under a GPU back end, a large matrix is built where it will be used. Whatever the device declines is left
 * to the host, which also words the errors. */
static wf_store *build_on_device(const wf_object *C, const wf_tuples *tuples) {
    double began = wf_seconds();
    wf_report report = {0};
    struct wf_gpu *gpu = wf_gpu_named(weft_get_backend());
    wf_store *store = gpu ? wf_gpu_build(gpu, &report, C->type, C->nrows, C->ncols, tuples) : NULL;
    if (store && wf_settings.trace)
        wf_trace(&(weft_trace_event){"GrB_Matrix_build", weft_get_backend(), report.kernel, report.device, "",
                                     wf_seconds() - began, report.bytes_to_device, report.bytes_from_device});
    return store;
}

static GrB_Info fill(wf_object *C, const wf_tuples *tuples) {
    if (tuples->runs->count == 0) return GrB_SUCCESS;
    wf_store *store = wf_dispatch_prefers_cpu() ? NULL : build_on_device(C, tuples);
    if (!store) {
        WF_RETURN_IF_FAILED(wf_store_build(&store, C->type, C->nrows, C->ncols, tuples));
        wf_store_turn_full_if_complete(store);
    }
    wf_validate_build("build", store, tuples);
    wf_object_replace(C, store);
    return GrB_SUCCESS;
}

GrB_Info wf_build(wf_object *C, bool vector, wf_tuple_run run, GrB_Type type, GrB_BinaryOp dup) {
    WF_NEED_HANDLE(C, "the output");
    struct weft_binary_op last = *GxB_IGNORE_DUP;
    if (dup == GxB_IGNORE_DUP) {
        last.ztype = last.xtype = last.ytype = C->type;
        dup = &last;
    }
    if (dup) {
        WF_RETURN_IF_FAILED(wf_check_binary(dup, "dup", true));
        if (dup->source.only) return wf_refuse_source_only(&dup->source);
        WF_NEED_CAST(C->type, "the output", dup->ztype, "dup's result");
    }
    if (run.values) WF_RETURN_IF_FAILED(wf_resolve_type(&type, C->type, "the output"));
    WF_RETURN_IF_FAILED(check_build(C, vector, &run));
    return fill(C, &(wf_tuples){.runs = &run, .run_count = 1, .type = type, .dup = dup});
}

GrB_Info wf_build_constant(wf_object *C, bool vector, wf_tuple_run run, GrB_Scalar x) {
    WF_NEED_HANDLE(C, "the output");
    wf_constant value;
    wf_value_room room;
    WF_RETURN_IF_FAILED(wf_read_operand(&value, &room, WF_SCALAR(x), C->type, false));
    run.values = value.value;
    WF_RETURN_IF_FAILED(check_build(C, vector, &run));
    run.values = NULL;
    return fill(C, &(wf_tuples){.runs = &run, .run_count = 1, .type = C->type, .iso_value = value.value});
}

GrB_Info wf_extract_tuples(GrB_Index *rows, GrB_Index *cols, void *values, GrB_Type type, GrB_Index *n,
                           wf_object *A) {
    WF_NEED_HANDLE(A, "the input");
    WF_NEED_POINTER(n, "the count");
    if (values) WF_RETURN_IF_FAILED(wf_resolve_type(&type, A->type, "the input"));
    GrB_Info info;
    wf_store *store = NULL;
    /* The library's default orientation does not count here, as Weft's own code reads its matrices by rows.
     */
    bool by_column = A->hints && A->orientation_hint == GrB_COLMAJOR && A->nrows > 1 && A->ncols > 1;
    WEFT_TRY(by_column ? wf_pin_sorted(&store, A, true) : wf_object_pin(&store, A));
    WEFT_TRY(wf_store_fetch(store));
    GrB_Index nvals = store->nvals;
    if (*n < nvals && (rows || cols || values))
        WEFT_TRY(weft_fail(GrB_INSUFFICIENT_SPACE, "there are %" PRIu64 " entries, and room for %" PRIu64,
                           nvals, *n));
    WEFT_TRY(wf_store_tuples(store, by_column ? cols : rows, by_column ? rows : cols, values,
                             values ? type : A->type));
    *n = nvals;
done:
    wf_store_release(store);
    return info;
}

#define RUN(rows, cols, values, n) ((wf_tuple_run){rows, cols, values, (int64_t)(n)})

GrB_Info GxB_Vector_build_Scalar(GrB_Vector w, const GrB_Index *indices, GrB_Scalar x, GrB_Index n) {
    return WF_CONCLUDE(w, wf_build_constant(WF_OBJECT(w), true, RUN(NULL, indices, NULL, n), x));
}

GrB_Info GxB_Matrix_build_Scalar(GrB_Matrix C, const GrB_Index *rows, const GrB_Index *cols, GrB_Scalar x,
                                 GrB_Index n) {
    return WF_CONCLUDE(C, wf_build_constant(WF_OBJECT(C), false, RUN(rows, cols, NULL, n), x));
}

#define DEFINE_VARIANT(G, suffix, T, type)                                                                  \
    GrB_Info G##Vector_build_##suffix(GrB_Vector w, const GrB_Index *indices, const T *values, GrB_Index n, \
                                      GrB_BinaryOp dup) {                                                   \
        return WF_CONCLUDE(w, wf_build(WF_OBJECT(w), true, RUN(NULL, indices, values, n), type, dup));      \
    }                                                                                                       \
    GrB_Info G##Matrix_build_##suffix(GrB_Matrix C, const GrB_Index *rows, const GrB_Index *cols,           \
                                      const T *values, GrB_Index n, GrB_BinaryOp dup) {                     \
        return WF_CONCLUDE(C, wf_build(WF_OBJECT(C), false, RUN(rows, cols, values, n), type, dup));        \
    }                                                                                                       \
    GrB_Info G##Vector_extractTuples_##suffix(GrB_Index *indices, T *values, GrB_Index *n, GrB_Vector v) {  \
        return WF_CONCLUDE(NULL, wf_extract_tuples(NULL, indices, values, type, n, WF_OBJECT(v)));          \
    }                                                                                                       \
    GrB_Info G##Matrix_extractTuples_##suffix(GrB_Index *rows, GrB_Index *cols, T *values, GrB_Index *n,    \
                                              GrB_Matrix A) {                                               \
        return WF_CONCLUDE(NULL, wf_extract_tuples(rows, cols, values, type, n, WF_OBJECT(A)));             \
    }
#define DEFINE_TYPED(suffix, T, G) DEFINE_VARIANT(G, suffix, T, G##suffix)

WEFT_FOR_TYPES(DEFINE_TYPED, GrB_)
WEFT_FOR_COMPLEX(DEFINE_TYPED, GxB_)
DEFINE_VARIANT(GrB_, UDT, void, NULL)
