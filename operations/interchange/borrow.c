/* Matrices over a caller's arrays, and results handed over as arrays. */
#include "base/memory.h"
#include "operations/call/checks.h"
#include "operations/interchange/arrays.h"
#include "operations/objects/collection.h"
#include "weft_arrays.h"

static GrB_Info check_extent(GrB_Index nrows, GrB_Index ncols) {
    if (nrows <= WF_MAX_PLAIN && ncols <= WF_MAX_PLAIN) return GrB_SUCCESS;
    return weft_fail(GrB_NOT_IMPLEMENTED,
                     "as arrays, a matrix has at most 2^31 - 1 rows and columns, not %" PRIu64 " by %" PRIu64,
                     nrows, ncols);
}

static void *borrowed(const void *data, size_t count, size_t size) {
    return count ? wf_adopt(&(wf_array){.data = (void *)data, .bytes = count * size}) : wf_alloc(0, size);
}

static GrB_Info borrow(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols, const void *offsets,
                       const void *cols, bool wide, const void *values) {
    WF_NEED_POINTER(A, "A");
    WF_NEED_POINTER(offsets, "the array of offsets");
    WF_RETURN_IF_FAILED(wf_check_new(type, nrows, ncols));
    WF_RETURN_IF_FAILED(check_extent(nrows, ncols));
    int64_t last = wide ? ((const int64_t *)offsets)[nrows] : ((const int32_t *)offsets)[nrows];
    if (last < 0 || (GrB_Index)last > nrows * ncols)
        return weft_fail(GrB_INVALID_VALUE, "the last offset cannot be %" PRId64, last);
    GrB_Index count = (GrB_Index)last;
    WF_NEED_POINTER(count == 0 || (cols && values), "one of the arrays");
    GrB_Info info;
    wf_store *s = NULL;
    void *shared_cols = wide ? NULL : borrowed(cols, count, sizeof(int32_t)),
         *shared_values = borrowed(values, count, type->size);
    WF_TRY_ALLOC(shared_values && (wide || shared_cols));
    wf_arrays a = {GxB_SPARSE, .parts = {[WF_OFFSETS] = {offsets, nrows + 1, !wide, false},
                                         [WF_INDICES] = {wide ? cols : shared_cols, count, !wide, !wide},
                                         [WF_VALUES] = {shared_values, count, false, true}}};
    WEFT_TRY(wf_store_from_sorted_rows(&s, type, nrows, ncols, &a));
    wf_store_detect_iso(s);
    WEFT_TRY(wf_new_matrix(A, s));
done:
    wf_free(shared_cols);
    wf_free(shared_values);
    return info;
}

GrB_Info weft_matrix_borrow(GrB_Matrix *A, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                            const void *offsets, const void *cols, bool wide, const void *values) {
    return WF_CONCLUDE(NULL, borrow(A, type, nrows, ncols, offsets, cols, wide, values));
}

/* Gives a sorted CSR store of the caller's own an offset for every row. */
static GrB_Info list_every_row(wf_store *s) {
    if (!s->row_ids) return GrB_SUCCESS;
    int64_t *ptr = wf_alloc(s->nrows + 1, sizeof *ptr);
    if (!ptr) return GrB_OUT_OF_MEMORY;
    wf_write_offsets((GrB_Index *)ptr, s);
    wf_free(s->ptr);
    wf_free(s->row_ids);
    s->ptr = ptr;
    s->row_ids = NULL;
    return GrB_SUCCESS;
}

static GrB_Info take(weft_arrays *arrays, wf_object *object, bool vector) {
    WF_NEED_POINTER(arrays, "arrays");
    WF_NEED_HANDLE(object, "the object");
    WF_RETURN_IF_FAILED(check_extent(object->nrows, object->ncols));
    GrB_Info info;
    wf_store *held = NULL, *form = NULL, *own = NULL;
    GrB_Index nvals;
    WEFT_TRY(wf_count(&nvals, object));
    if (vector && nvals < object->ncols) WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the vector is not full"));
    WEFT_TRY(wf_object_pin(&held, object));
    WEFT_TRY(wf_store_fetch(held));
    if (vector && held->layout != WF_CSR)
        form = wf_store_retain(held);
    else
        WEFT_TRY(wf_store_as_sorted(&form, held));
    WF_TRY_ALLOC(own = wf_store_alias(form));
    wf_store_swap(&form, NULL);
    wf_store_swap(&held, NULL);
    /* Once the object has let go of the arrays they need no copy. If the rest fails, it gets them back. */
    WEFT_TRY(wf_clear(object));
    info = wf_store_begin_write(own);
    if (info == GrB_SUCCESS) info = wf_store_expand_values(own);
    if (info == GrB_SUCCESS) info = list_every_row(own);
    if (info != GrB_SUCCESS) {
        wf_object_replace(object, wf_store_retain(own));
        goto done;
    }
    *arrays = (weft_arrays){own->type,
                            own->nrows,
                            own->ncols,
                            nvals,
                            vector ? NULL : own->ptr,
                            vector ? NULL : (int32_t *)own->col,
                            own->val,
                            wf_store_retain(own)};
done:
    wf_store_release(held);
    wf_store_release(form);
    wf_store_release(own);
    return info;
}

GrB_Info weft_matrix_take(weft_arrays *arrays, GrB_Matrix A) {
    return WF_CONCLUDE(A, take(arrays, WF_OBJECT(A), false));
}

GrB_Info weft_vector_take(weft_arrays *arrays, GrB_Vector v) {
    return WF_CONCLUDE(v, take(arrays, WF_OBJECT(v), true));
}

void weft_arrays_free(weft_arrays *arrays) {
    if (!arrays) return;
    wf_store_release(arrays->owner);
    *arrays = (weft_arrays){0};
}
