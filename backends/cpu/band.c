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
    WF_TRY_ALLOC(r.T = wf_store_new_csr(A->type, A->nrows, A->ncols, wf_prefix_sum(r.ptr, nrows), A->iso));
    wf_free(r.T->ptr);
    r.T->ptr = wf_retain(r.ptr);
    if (A->iso) memcpy(r.T->val, A->val, A->type->size);
    wf_run_rows(r.ptr, nrows, copy_runs, &r);
    *out = r.T;
done:
    wf_free(r.ptr);
    wf_free(r.starts);
    return info;
}

/* A pattern's short rows are tested whole: once to count each task's entries, and once to copy them. */
typedef struct {
    const wf_store *A;
    wf_band band;
    int64_t tasks, *starts;
    wf_store *T;
} band_tasks;

static void count_or_copy_band(void *context, int64_t task, int thread) {
    (void)thread;
    const band_tasks *b = context;
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    int64_t nrows = (int64_t)b->A->nrows, first = wf_split_rows(b->A->ptr, nrows, task, b->tasks),
            end = wf_split_rows(b->A->ptr, nrows, task + 1, b->tasks);
    if (b->T)
        kernels->copy_in_band(b->T, b->starts[task], b->starts[task + 1], b->A, first, end, b->band);
    else
        b->starts[task] = kernels->count_in_band(b->A, first, end, b->band);
}

static GrB_Info select_in_short_rows(wf_store **out, const wf_store *A, wf_band band) {
    int threads = wf_threads_for(A->nvals + (int64_t)A->nrows);
    band_tasks b = {A, band, .tasks = wf_tasks_for(threads)};
    if (!(b.starts = wf_alloc((size_t)b.tasks + 1, sizeof *b.starts))) return GrB_OUT_OF_MEMORY;
    wf_run_tasks(threads, b.tasks, count_or_copy_band, &b);
    b.T = wf_store_new_csr(A->type, A->nrows, A->ncols, wf_prefix_sum(b.starts, b.tasks), true);
    if (b.T) {
        wf_run_tasks(threads, b.tasks, count_or_copy_band, &b);
        memcpy(b.T->val, A->val, A->type->size);
        b.T->unsorted = A->unsorted;
        *out = b.T;
    }
    wf_free(b.starts);
    return b.T ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_cpu_select_band(wf_store **out, const wf_store *A, wf_band band) {
    if (band.outside || wf_is_dense(A)) return WF_DECLINED;
    if (!A->unsorted && (GrB_Index)A->nvals >= 12 * A->nrows) return select_runs(out, A, band);
    return A->iso ? select_in_short_rows(out, A, band) : WF_DECLINED;
}
