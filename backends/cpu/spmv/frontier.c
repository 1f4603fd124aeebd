/* Measuring the rows that a push walks, and cutting them into tasks. */
#include "backends/cpu/spmv/spmv.h"

#include "base/sort.h"

#define GROUP_ROWS 32    /* rows are measured in groups, so that their running sums take no time */
#define CACHED_ROWS 4096 /* rows that stay in cache from measuring to walking */

/* Tasks that go on from their results meet again after so many entries for a task, or for all of a thread's,
 * and share out the frontier anew. They are given threads for twice the work that they start with. */
#define THREAD_ALLOWANCE (4 * wf_cpu_tuning.narrow_edges)
#define FOLLOWED_ROWS 64   /* the fewest that a task starts with, but for one on each thread */
#define FOLLOWING_TASKS 32 /* the most for each thread */
#define FOLLOWED_STEPS 2
#define MOVING_COST 8 /* of an entry that another thread has written */

static int64_t group_count(const wf_frontier *f) {
    return (f->list->nvals + GROUP_ROWS - 1) / GROUP_ROWS;
}

static inline int64_t measure_rows(const wf_frontier *f, const uint32_t *ks, int64_t n, bool fetches) {
    const wf_store *matrix = f->matrix;
    const int64_t *ptr = matrix->ptr;
    size_t size = f->reads_values && !matrix->iso ? matrix->type->size : 0;
    int64_t total = 0;
    for (int64_t t = 0; t < n; t++) {
        if (fetches) __builtin_prefetch(matrix->col + ptr[ks[t]], 0, 2);
        if (fetches && size) __builtin_prefetch(wf_at(matrix->val, ptr[ks[t]], size), 0, 2);
        total += ptr[ks[t] + 1] - ptr[ks[t]];
    }
    return total;
}

int64_t wf_fetch_rows(const wf_frontier *f, const uint32_t *ks, int64_t n) {
    return measure_rows(f, ks, n, true);
}

static int64_t measure_groups(void *context, int64_t first, int64_t end) {
    const wf_frontier *f = context;
    int64_t rows = f->list->nvals, total = 0;
    for (int64_t g = first; g < end; g++)
        total += f->offsets[g] = measure_rows(f, f->list->col + g * GROUP_ROWS,
                                              WF_MIN(GROUP_ROWS, rows - g * GROUP_ROWS), rows <= CACHED_ROWS);
    return total;
}

GrB_Info wf_frontier_open(wf_frontier *f, wf_store *u, const wf_store *matrix, bool reads_values) {
    WF_RETURN_IF_FAILED(wf_store_as_csr(&f->list, u));
    f->matrix = matrix;
    f->reads_values = reads_values;
    f->tasks = 1;
    if (!(f->offsets = wf_alloc((size_t)group_count(f) + 1, sizeof *f->offsets))) return GrB_OUT_OF_MEMORY;
    f->total = wf_run_range(group_count(f), 2 * WF_MISS_COST * GROUP_ROWS, measure_groups, f);
    return GrB_SUCCESS;
}

void wf_frontier_close(wf_frontier *f) {
    wf_free(f->offsets);
    wf_store_release(f->list);
}

int wf_frontier_threads(const wf_frontier *f) {
    return wf_threads_for(wf_walking_work(f->list->nvals, f->total) * (f->allowance ? FOLLOWED_STEPS : 1));
}

void wf_frontier_cut(wf_frontier *f, int64_t tasks) {
    f->tasks = tasks;
    if (tasks > 1) wf_prefix_sum(f->offsets, group_count(f));
}

/* A task that goes on from few rows keeps their surroundings in cache, and threads end together. */
void wf_frontier_cut_for_lists(wf_frontier *f, int threads) {
    int64_t tasks = threads;
    if (f->allowance) {
        tasks = WF_MAX(threads, WF_MIN(f->list->nvals / FOLLOWED_ROWS, FOLLOWING_TASKS * threads));
        f->allowance = WF_MIN(f->allowance, THREAD_ALLOWANCE * threads / tasks);
    }
    wf_frontier_cut(f, tasks);
}

wf_walk wf_frontier_walk(const wf_frontier *f, int64_t task) {
    int64_t first = wf_frontier_start(f, task);
    wf_walk walk = {f->matrix, f->list->col, 0, f->list->nvals, 0, wf_frontier_start(f, task + 1) - first};
    if (first == 0) return walk;
    int64_t group = wf_lower_bound_i64(f->offsets, group_count(f) + 1, first + 1) - 1;
    walk.skip = first - f->offsets[group];
    for (walk.next = group * GROUP_ROWS; walk.limit > 0; walk.next++) {
        int64_t length = measure_rows(f, walk.ks + walk.next, 1, false);
        if (walk.skip < length) break;
        walk.skip -= length;
    }
    return walk;
}

bool wf_frontier_follow(const wf_frontier *f, wf_walk *walk, int64_t *allowance, const uint32_t *ks,
                        int64_t n) {
    int64_t most = WF_MIN(*allowance, wf_frontier_narrow_entries(f));
    if (n == 0 || n > most) return false;
    int64_t total = wf_fetch_rows(f, ks, n);
    if (total > most) return false;
    *allowance -= total;
    *walk = (wf_walk){f->matrix, ks, 0, n, 0, total};
    return true;
}

typedef struct {
    const wf_frontier *f;
    const wf_store *T;
    const int64_t *starts; /* by task, in the joined list */
    uint32_t *col;
    void *val; /* NULL if T is iso */
} joining;

static void move_list(void *context, int64_t task, int thread) {
    (void)thread;
    const joining *j = context;
    int64_t from = wf_frontier_place(j->f, task), to = j->starts[task];
    size_t count = (size_t)(j->starts[task + 1] - to), size = j->T->type->size;
    memmove(j->col + to, j->T->col + from, count * sizeof *j->col);
    if (j->val) memmove(wf_at(j->val, to, size), wf_at(j->T->val, from, size), count * size);
}

/* Threads can share the moving only into new arrays, which also give back the room that was not used. */
static bool move_to_new_arrays(joining j, wf_store *T, int threads) {
    j.col = wf_alloc_if_possible((size_t)T->nvals, sizeof *j.col);
    j.val = T->iso ? NULL : wf_alloc_if_possible((size_t)T->nvals, T->type->size);
    bool moves = j.col && (j.val || T->iso);
    if (moves) wf_run_tasks(threads, j.f->tasks, move_list, &j);
    wf_free(moves ? T->col : j.col);
    if (!T->iso) wf_free(moves ? T->val : j.val);
    if (moves) T->col = j.col;
    if (moves && !T->iso) T->val = j.val;
    return moves;
}

void wf_frontier_join_lists(const wf_frontier *f, wf_store *T, int64_t *counts) {
    int64_t nvals = counts[f->tasks] = wf_counts_to_starts(counts, f->tasks, 0);
    atomic_store_explicit(&T->nvals, T->ptr[1] = nvals, memory_order_relaxed);
    T->unsorted = nvals > 1;
    joining j = {f, T, counts, T->col, T->iso ? NULL : T->val};
    int threads = (int)WF_MIN(wf_threads_for(MOVING_COST * nvals), f->tasks);
    if ((f->allowance || threads > 1) && move_to_new_arrays(j, T, threads)) return;
    for (int64_t task = 1; task < f->tasks; task++)
        move_list(&j, task, 0);
}
