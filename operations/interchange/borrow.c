/* Matrices over a caller's arrays, and results handed over as arrays. */
#include "base/memory.h"
#include "base/parallel.h"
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

static int64_t index_at(const void *indices, bool wide, int64_t k) {
    return wide ? ((const int64_t *)indices)[k] : ((const int32_t *)indices)[k];
}

static GrB_Info read_offsets(wf_store *s, const void *offsets, bool wide) {
    for (int64_t i = 0; i <= (int64_t)s->nrows; i++) {
        s->ptr[i] = index_at(offsets, wide, i);
        if (i == 0 ? s->ptr[0] != 0 : s->ptr[i] < s->ptr[i - 1])
            return weft_fail(GrB_INVALID_VALUE, "the offsets must start at 0 and never fall");
    }
    s->nvals = s->ptr[s->nrows];
    return GrB_SUCCESS;
}

typedef struct {
    wf_store *store;
    const int64_t *wide_cols; /* to be narrowed into the store, or NULL */
} column_check;

/* Returns the number of bad rows. */
static int64_t read_columns(void *context, int64_t first, int64_t end) {
    const column_check *c = context;
    const int64_t *ptr = c->store->ptr;
    uint32_t *col = c->store->col, ncols = (uint32_t)c->store->ncols;
    int64_t bad = 0;
    for (int64_t p = ptr[first]; c->wide_cols && p < ptr[end]; p++)
        col[p] = (uint32_t)WF_MIN((uint64_t)c->wide_cols[p], ncols);
    for (int64_t i = first; i < end; i++) {
        uint32_t wrong = ptr[i] < ptr[i + 1] && col[ptr[i + 1] - 1] >= ncols;
        for (int64_t p = ptr[i] + 1; p < ptr[i + 1]; p++)
            wrong |= col[p] <= col[p - 1];
        bad += wrong;
    }
    return bad;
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
    GrB_Info info;
    wf_store *s = NULL;
    wf_object *object = NULL;
    WF_TRY_ALLOC(s = wf_store_shell(type, nrows, ncols));
    WF_TRY_ALLOC(s->ptr = wf_alloc(nrows + 1, sizeof *s->ptr));
    WEFT_TRY(read_offsets(s, offsets, wide));
    size_t count = (size_t)s->nvals;
    if (count && (!cols || !values)) WEFT_TRY(weft_fail(GrB_NULL_POINTER, "one of the arrays is NULL"));
    WF_TRY_ALLOC(s->col = wide ? wf_alloc(count, sizeof *s->col) : borrowed(cols, count, sizeof *s->col));
    WF_TRY_ALLOC(s->val = borrowed(values, count, type->size));
    if (wf_run_rows(s->ptr, (int64_t)nrows, read_columns, &(column_check){s, wide ? cols : NULL}))
        WEFT_TRY(weft_fail(GrB_INVALID_VALUE, "the columns of each row must ascend from 0 to below %" PRIu64,
                           ncols));
    wf_store_detect_iso(s);
    WEFT_TRY(wf_object_new(&object, wf_store_retain(s)));
    *A = (GrB_Matrix)object;
done:
    wf_store_release(s);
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
