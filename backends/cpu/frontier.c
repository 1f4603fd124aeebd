/* Measuring the rows that a push walks, and cutting them into tasks. */
#include "backends/cpu/mxv.h"

#include "base/sort.h"

#define CACHED_ROWS 4096 /* rows that stay in cache from measuring to walking */

/* Tasks that go on from their results meet again after this many entries each, and share out the frontier
 * anew. They are given threads for twice the work that they start with. */
#define ALLOWANCE 65536
#define FOLLOWED_STEPS 2
#define NARROW_SHARE 16 /* a step with an entry for one vertex in this many may be better as a pull */

static int64_t measure_rows(void *context, int64_t first, int64_t end) {
    const wf_frontier *f = context;
    const int64_t *ptr = f->matrix->ptr;
    const uint32_t *ks = f->list->col, *col = f->matrix->col;
    int64_t *restrict lengths = f->offsets, sum = 0;
    bool fetches = f->list->nvals <= CACHED_ROWS;
    for (int64_t t = first; t < end; t++) {
        if (fetches) __builtin_prefetch(col + ptr[ks[t]], 0, 2);
        lengths[t] = ptr[ks[t] + 1] - ptr[ks[t]];
        sum += lengths[t];
    }
    return sum;
}

GrB_Info wf_frontier_open(wf_frontier *f, wf_store *u, const wf_store *matrix) {
    WF_RETURN_IF_FAILED(wf_store_as_csr(&f->list, u));
    f->matrix = matrix;
    f->tasks = 1;
    if (!(f->offsets = wf_alloc((size_t)u->nvals + 1, sizeof *f->offsets))) return GrB_OUT_OF_MEMORY;
    f->total = wf_run_range(u->nvals, 2 * WF_MISS_COST, measure_rows, f);
    return GrB_SUCCESS;
}

void wf_frontier_close(wf_frontier *f) {
    wf_free(f->offsets);
    wf_store_release(f->list);
}

int wf_frontier_threads(const wf_frontier *f) {
    return wf_threads_for((2 * f->total + 2 * WF_MISS_COST * f->list->nvals) *
                          (f->allowance ? FOLLOWED_STEPS : 1));
}

void wf_frontier_cut(wf_frontier *f, int64_t tasks) {
    f->tasks = tasks;
    if (tasks > 1) wf_prefix_sum(f->offsets, f->list->nvals);
}

wf_walk wf_frontier_walk(const wf_frontier *f, int64_t task) {
    int64_t first = wf_frontier_start(f, task);
    wf_walk walk = {f->matrix, f->list->col, 0, f->list->nvals, 0, wf_frontier_start(f, task + 1) - first};
    if (first == 0) return walk;
    walk.next = wf_lower_bound_i64(f->offsets, walk.end + 1, first + 1) - 1;
    walk.skip = first - f->offsets[walk.next];
    return walk;
}

void wf_frontier_allow_following(wf_frontier *f, const wf_job *job) {
    bool columns_name_rows = !job->inner_ids && !job->col_ids;
    if (columns_name_rows && (GrB_Index)f->total <= f->matrix->nrows / NARROW_SHARE)
        f->allowance = WF_MIN(ALLOWANCE, f->matrix->nvals);
}

bool wf_frontier_follow(const wf_frontier *f, wf_walk *walk, int64_t *allowance, const uint32_t *ks,
                        int64_t n) {
    const int64_t *ptr = f->matrix->ptr;
    int64_t total = 0, most = WF_MIN(*allowance, (int64_t)f->matrix->nrows / NARROW_SHARE);
    if (n == 0 || n > most) return false;
    for (int64_t t = 0; t < n; t++) {
        __builtin_prefetch(f->matrix->col + ptr[ks[t]], 0, 2);
        total += ptr[ks[t] + 1] - ptr[ks[t]];
    }
    if (total > most) return false;
    *allowance -= total;
    *walk = (wf_walk){f->matrix, ks, 0, n, 0, total};
    return true;
}

void wf_frontier_join_lists(const wf_frontier *f, wf_store *T, const int64_t *counts) {
    int64_t nvals = counts[0];
    for (int64_t task = 1; task < f->tasks; nvals += counts[task++]) {
        size_t count = (size_t)counts[task];
        int64_t first = wf_frontier_place(f, task);
        memmove(T->col + nvals, T->col + first, count * sizeof *T->col);
        if (!T->iso) memmove(wf_store_value(T, nvals), wf_store_value(T, first), count * T->type->size);
    }
    atomic_store_explicit(&T->nvals, T->ptr[1] = nvals, memory_order_relaxed);
    T->unsorted = nvals > 1;
    if (!f->allowance) return;
    T->col = wf_shrink(T->col, (size_t)nvals, sizeof *T->col);
    if (!T->iso) T->val = wf_shrink(T->val, (size_t)nvals, T->type->size);
}
