/* Selecting a band of diagonals, such as a triangle, without a bit for each entry. */
#include "backends/cpu/cpu.h"

#include "base/sort.h"

bool wf_cpu_band_of(wf_band *band, const wf_job *job) {
    wf_opcode code = job->index_op->code;
    if (code < WF_OP_TRIL || code > WF_OP_OFFDIAG || job->vector || job->row_ids || job->col_ids)
        return false;
    int64_t thunk;
    wf_cast(&thunk, GrB_INT64, job->right.value, job->index_op->ytype, 1);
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

static GrB_Info select_runs(wf_store **out, const wf_store *A, wf_band band) {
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

/* A pattern's short rows are tested whole. Each task writes its columns where those of its rows lie in A, and
 * moves them into place once all are counted. */
typedef struct {
    const wf_store *A;
    wf_band band;
    int64_t tasks, *starts, *ptr;
    uint32_t *kept;
    wf_store *T;
} band_tasks;

static int64_t first_row(const band_tasks *b, int64_t task) {
    return wf_split_rows(b->A->ptr, (int64_t)b->A->nrows, task, b->tasks);
}

static uint32_t *kept_by(const band_tasks *b, int64_t task, int64_t first) {
    return b->kept + b->A->ptr[first] + task * WF_SPILL;
}

static void keep_band(void *context, int64_t task, int thread) {
    (void)thread;
    const band_tasks *b = context;
    int64_t first = first_row(b, task);
    b->starts[task] = wf_cpu_kernels_in_use()->copy_in_band(kept_by(b, task, first), b->ptr + 1, b->A, first,
                                                            first_row(b, task + 1), b->band);
}

static void place_band(void *context, int64_t task, int thread) {
    (void)thread;
    const band_tasks *b = context;
    int64_t first = first_row(b, task), start = b->starts[task], *ends = b->ptr + 1;
    memcpy(b->T->col + start, kept_by(b, task, first),
           (size_t)(b->starts[task + 1] - start) * sizeof *b->kept);
    for (int64_t i = first, end = first_row(b, task + 1); start > 0 && i < end; i++)
        ends[i] += start;
}

static GrB_Info select_in_short_rows(wf_store **out, const wf_store *A, wf_band band) {
    GrB_Info info = GrB_SUCCESS;
    int threads = wf_threads_for(A->nvals + (int64_t)A->nrows);
    band_tasks b = {A, band, .tasks = wf_tasks_for(threads)};
    b.starts = wf_alloc((size_t)b.tasks + 1, sizeof *b.starts);
    b.ptr = wf_alloc(A->nrows + 1, sizeof *b.ptr);
    b.kept = wf_alloc((size_t)(A->nvals + b.tasks * WF_SPILL), sizeof *b.kept);
    WF_TRY_ALLOC(b.starts && b.ptr && b.kept);
    b.ptr[0] = 0;
    wf_run_tasks(threads, b.tasks, keep_band, &b);
    WF_TRY_ALLOC(b.T = new_band(A, b.ptr, wf_prefix_sum(b.starts, b.tasks)));
    wf_run_tasks(threads, b.tasks, place_band, &b);
    b.T->unsorted = A->unsorted;
    b.T->side = band.high < 0 ? WF_BELOW : band.low > 0 ? WF_ABOVE : WF_SIDE_UNKNOWN;
    *out = b.T;
done:
    wf_free(b.kept);
    wf_free(b.ptr);
    wf_free(b.starts);
    return info;
}

GrB_Info wf_cpu_select_band(wf_store **out, const wf_store *A, wf_band band) {
    if (band.outside || wf_is_dense(A)) return WF_DECLINED;
    if (!A->unsorted && (GrB_Index)A->nvals >= 12 * A->nrows) return select_runs(out, A, band);
    return A->iso ? select_in_short_rows(out, A, band) : WF_DECLINED;
}
