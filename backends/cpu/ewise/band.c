/* Selecting a band of diagonals, such as a triangle, without a bit for each entry. */
#include "backends/cpu/ewise/ewise.h"
#include "backends/cpu/row_builder.h"

#include "base/sort.h"

bool wf_cpu_band_of(wf_band *band, const wf_job *job) {
    wf_opcode code = job->op.index->code;
    if (code < WF_OP_TRIL || code > WF_OP_OFFDIAG || job->vector || job->row_ids || job->col_ids)
        return false;
    int64_t thunk;
    wf_cast(&thunk, GrB_INT64, job->op.right.value, job->op.index->ytype, 1);
    if (thunk <= -INT32_MAX || thunk >= INT32_MAX) return false;
    *band = (wf_band){.low = code == WF_OP_TRIL ? -INT32_MAX : (int32_t)thunk,
                      .high = code == WF_OP_TRIU ? INT32_MAX : (int32_t)thunk,
                      .outside = code == WF_OP_OFFDIAG};
    return true;
}

/* Room for entries like A's, in the rows that `ptr` is going to give. */
static wf_store *new_band(const wf_store *A, int64_t *ptr, int64_t nvals) {
    wf_store *T = wf_store_new_csr(A->type, A->nrows, A->ncols, nvals, A->iso);
    if (!T) return NULL;
    wf_free(T->ptr);
    T->ptr = wf_retain(ptr);
    if (A->iso) memcpy(T->val, A->val, A->type->size);
    return T;
}

/* In a long sorted row a band is one run, found by search and copied whole. */
typedef struct {
    const wf_store *A;
    wf_band band;
    int64_t *starts, *ptr;
    wf_store *T;
} band_runs;

static int64_t find_runs(void *context, int64_t first, int64_t end) {
    const band_runs *r = context;
    const wf_store *A = r->A;
    for (int64_t i = first; i < end; i++) {
        const uint32_t *col = A->col + A->ptr[i];
        int64_t length = A->ptr[i + 1] - A->ptr[i], low = i + r->band.low, high = i + r->band.high + 1;
        int64_t from = low <= 0 ? 0 : wf_lower_bound_u32(col, length, (uint32_t)low);
        int64_t to =
            high >= (int64_t)A->ncols ? length : wf_lower_bound_u32(col, length, (uint32_t)WF_MAX(high, 0));
        r->starts[i] = A->ptr[i] + from;
        r->ptr[i] = to - from;
    }
    return 0;
}

static int64_t copy_runs(void *context, int64_t first, int64_t end) {
    const band_runs *r = context;
    for (int64_t i = first; i < end; i++) {
        size_t length = (size_t)(r->ptr[i + 1] - r->ptr[i]);
        memcpy(r->T->col + r->ptr[i], r->A->col + r->starts[i], length * sizeof(uint32_t));
        if (!r->T->iso)
            memcpy(wf_store_value(r->T, r->ptr[i]), wf_store_value(r->A, r->starts[i]),
                   length * r->T->type->size);
    }
    return 0;
}

GrB_Info wf_cpu_select_runs(wf_store **out, const wf_store *A, wf_band band) {
    GrB_Info info = GrB_SUCCESS;
    int64_t nrows = (int64_t)A->nrows;
    band_runs r = {A, band, wf_alloc(A->nrows, sizeof *r.starts), wf_alloc(A->nrows + 1, sizeof *r.ptr),
                   NULL};
    WF_TRY_ALLOC(r.starts && r.ptr);
    wf_run_range(nrows, 8, find_runs, &r);
    WF_TRY_ALLOC(r.T = new_band(A, r.ptr, wf_prefix_sum(r.ptr, nrows)));
    wf_run_rows(r.ptr, nrows, copy_runs, &r);
    *out = r.T;
done:
    wf_free(r.ptr);
    wf_free(r.starts);
    return info;
}

/* A pattern has no values to move, so its rows are quickest tested several columns at a time. */
typedef struct {
    const wf_store *A;
    wf_band band;
} band_rows;

static bool keep_band(void *context, int thread, int64_t first, int64_t end, wf_rows_out out) {
    (void)thread;
    const band_rows *b = context;
    wf_cpu_kernels_in_use()->copy_in_band(out.col, out.ends, b->A, first, end, b->band);
    return !b->A->unsorted;
}

GrB_Info wf_cpu_select_by_rows(wf_store **out, const wf_store *A, wf_band band) {
    WF_RETURN_IF_FAILED(
        wf_cpu_build_rows(out, &(wf_rows){.type = A->type,
                                          .nrows = A->nrows,
                                          .ncols = A->ncols,
                                          .iso_value = A->val,
                                          .bounds = A->ptr,
                                          .threads = wf_threads_for(A->nvals + (int64_t)A->nrows),
                                          .form = keep_band,
                                          .context = &(band_rows){A, band}}));
    (*out)->side = band.high < 0 ? WF_BELOW : band.low > 0 ? WF_ABOVE : WF_SIDE_UNKNOWN;
    return GrB_SUCCESS;
}
