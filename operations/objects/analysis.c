/* Building and dropping what operations learn about a matrix. */
#include "matrix/reindex.h"
#include "matrix/tuples.h"
#include "operations/call/checks.h"
#include "operations/call/dispatch.h"
#include "operations/objects/collection.h"

static GrB_Info pin_matrix(wf_store **store, GrB_Matrix A) {
    wf_object *object = WF_OBJECT(A);
    WF_NEED_HANDLE(object, "the matrix");
    return wf_object_pin(store, object);
}

/* Products see a hypersparse matrix in its compact form, so that gets the caches. */
GrB_Info weft_matrix_prepare(GrB_Matrix A) {
    GrB_Info info;
    wf_store *s = NULL;
    const wf_compact_form *form = NULL;
    WEFT_TRY(pin_matrix(&s, A));
    if (wf_store_needs_compacting(s)) WEFT_TRY(wf_store_compacted(&form, s));
    WEFT_TRY(wf_dispatch_prepare(form ? form->plain : s));
done:
    wf_store_release(s);
    return WF_CONCLUDE(NULL, info);
}

GrB_Info weft_matrix_forget(GrB_Matrix A) {
    GrB_Info info;
    wf_store *s = NULL, *bare = NULL;
    WEFT_TRY(pin_matrix(&s, A));
    WEFT_TRY(wf_store_fetch(s));
    WF_TRY_ALLOC(bare = wf_store_alias(s));
    if (bare->symmetry_learnt) bare->symmetry = WF_SYMMETRY_UNKNOWN;
    wf_object_replace(WF_OBJECT(A), bare);
done:
    wf_store_release(s);
    return WF_CONCLUDE(A, info);
}

static bool covers_pattern(const wf_store *t, const wf_store *s) {
    for (int64_t r = 0; r < wf_stored_rows(s); r++)
        for (int64_t p = s->ptr[r]; p < s->ptr[r + 1]; p++)
            if (wf_store_find(t, wf_true_row(s, r), wf_true_col(s, p)) < 0) return false;
    return true;
}

static GrB_Info find_symmetry(bool *symmetric, wf_store *s) {
    WF_NEED_POINTER(symmetric, "the place for the answer");
    if (s->nrows != s->ncols || s->symmetry != WF_SYMMETRY_UNKNOWN) {
        *symmetric = s->nrows == s->ncols && s->symmetry != WF_ASYMMETRIC;
        return GrB_SUCCESS;
    }
    /* Transposing a plain store settles the question, and leaves the answer on it. */
    GrB_Info info;
    wf_store *csr = NULL, *transpose = NULL;
    WEFT_TRY(wf_store_as_csr(&csr, s));
    WEFT_TRY(wf_store_transposed(&transpose, csr, true));
    *symmetric = csr->symmetry == WF_SYMMETRY_UNKNOWN ? covers_pattern(transpose, csr)
                                                      : csr->symmetry != WF_ASYMMETRIC;
done:
    wf_store_release(csr);
    wf_store_release(transpose);
    return info;
}

GrB_Info weft_matrix_is_symmetric(bool *symmetric, GrB_Matrix A) {
    wf_store *s = NULL;
    GrB_Info info = pin_matrix(&s, A);
    if (s) info = find_symmetry(symmetric, s);
    wf_store_release(s);
    return WF_CONCLUDE(NULL, info);
}
