#include "operations/interchange/arrays.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/tuples.h"
#include "operations/collection.h"

static GrB_Info check_sizes(const wf_compressed *a, GrB_Index lines) {
    if (a->offset_count <= lines)
        return weft_fail(GrB_INVALID_VALUE, "%" PRIu64 " offsets are needed, and there are %" PRIu64,
                         lines + 1, a->offset_count);
    if (a->offsets[0] != 0) return weft_fail(GrB_INVALID_VALUE, "the first offset is not 0");
    for (GrB_Index k = 0; k < lines; k++)
        if (a->offsets[k] > a->offsets[k + 1])
            return weft_fail(GrB_INVALID_VALUE, "offset %" PRIu64 " is below the one before it", k + 1);
    GrB_Index nvals = a->offsets[lines];
    if (nvals <= GxB_INDEX_MAX && nvals <= a->index_count &&
        (a->iso ? WF_MIN(nvals, 1) : nvals) <= a->value_count)
        return GrB_SUCCESS;
    return weft_fail(GrB_INVALID_VALUE,
                     "the offsets promise %" PRIu64 " entries, but there are %" PRIu64 " indices and %" PRIu64
                     " values",
                     nvals, a->index_count, a->value_count);
}

/* Whether the arrays are CSR just as a plain, sorted store has it. */
static bool is_ready(const wf_compressed *a, GrB_Index nrows, GrB_Index ncols) {
    if (a->by_column || ncols > WF_MAX_PLAIN || wf_axis_dwarfs(nrows, (int64_t)a->offsets[nrows]))
        return false;
    for (GrB_Index i = 0; i < nrows; i++) {
        GrB_Index least = 0;
        for (GrB_Index p = a->offsets[i]; p < a->offsets[i + 1]; least = a->indices[p++] + 1)
            if (a->indices[p] < least || a->indices[p] >= ncols) return false;
    }
    return true;
}

static wf_store *copy_ready(GrB_Type type, GrB_Index nrows, GrB_Index ncols, const wf_compressed *a) {
    int64_t nvals = (int64_t)a->offsets[nrows];
    wf_store *s = wf_store_new_csr(type, nrows, ncols, nvals, a->iso);
    if (!s) return NULL;
    wf_copy_bytes(s->ptr, a->offsets, (nrows + 1) * sizeof *s->ptr);
    wf_copy_bytes(s->val, a->values, (a->iso ? 1 : nvals) * type->size);
    for (int64_t p = 0; p < nvals; p++)
        s->col[p] = (uint32_t)a->indices[p];
    return s;
}

GrB_Info wf_store_from_compressed(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                                  const wf_compressed *a) {
    GrB_Index lines = a->by_column ? ncols : nrows;
    WF_RETURN_IF_FAILED(check_sizes(a, lines));
    int64_t nvals = (int64_t)a->offsets[lines];
    if (nvals == 0 || is_ready(a, nrows, ncols)) {
        *out = nvals == 0 ? wf_store_empty(type, nrows, ncols) : copy_ready(type, nrows, ncols, a);
        return *out ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
    }
    GrB_Index *line_of = wf_alloc(nvals, sizeof *line_of);
    if (!line_of) return GrB_OUT_OF_MEMORY;
    for (GrB_Index k = 0; k < lines; k++)
        for (GrB_Index p = a->offsets[k]; p < a->offsets[k + 1]; p++)
            line_of[p] = k;
    wf_tuple_run run = {a->by_column ? a->indices : line_of, a->by_column ? line_of : a->indices, a->values,
                        nvals};
    wf_tuples tuples = {.runs = &run, .run_count = 1, .type = type, .iso_value = a->iso ? a->values : NULL};
    GrB_Info info = wf_store_build(out, type, nrows, ncols, &tuples);
    wf_free(line_of);
    return info;
}

void wf_write_offsets(GrB_Index *offsets, const wf_store *s) {
    int64_t r = 0;
    for (GrB_Index i = 0; i <= s->nrows; i++) {
        offsets[i] = s->ptr[r];
        r += r < wf_stored_rows(s) && wf_true_row(s, r) == i;
    }
}
