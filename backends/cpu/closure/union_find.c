/* w(v) = the least value of u in v's connected set. Union-find gives the sets in one pass, however deep they
 * are. Rows are joined by Rem's method.
 *
 * A parent is never above its child. Each task joins its own rows' positions without atomics, and the entries
 * that leave those come afterwards. */
#include "backends/cpu/closure/closure.h"

/* Many entries would leave a small task. So each has this many rows, unless a thread would get none. */
#define TASK_ROWS 65536

typedef struct {
    const wf_store *A;
    const void *old; /* the values */
    void *least;     /* and the result's */
    uint32_t *parent;
    int64_t tasks;
    uint32_t *crossing_ends; /* by task: no row from here on has an entry before the task's first */
} forest;

static uint32_t first_row(const forest *f, int64_t task) {
    return (uint32_t)wf_split_rows(f->A->ptr, (int64_t)f->A->nrows, task, f->tasks);
}

/* Rem's method: the two paths are spliced while they are climbed. */
static inline void join_alone(uint32_t *parent, uint32_t a, uint32_t b) {
    while (parent[a] != parent[b]) {
        bool a_climbs = parent[a] > parent[b];
        uint32_t high = a_climbs ? a : b, above = parent[high];
        b = a_climbs ? b : a;
        parent[high] = parent[b];
        if (above == high) return;
        a = above;
    }
}

static void join_within(void *context, int64_t task, int thread) {
    (void)thread;
    const forest *f = context;
    const int64_t *ptr = f->A->ptr;
    const uint32_t *col = f->A->col;
    bool sorted = !f->A->unsorted;
    uint32_t *parent = f->parent, first = first_row(f, task), end = first_row(f, task + 1), crossing_end = 0;
    for (uint32_t v = first; v < end; v++) {
        int64_t p = ptr[v], row_end = ptr[v + 1];
        parent[v] = v;
        if (p < row_end) { /* v is still alone, so its first link needs no climb */
            bool links = col[p] - first < v - first;
            parent[v] = parent[links ? col[p] : v];
            p += links;
        }
        for (; p < row_end; p++) {
            uint32_t w = col[p];
            if (w >= v && sorted) break;
            if (w < first)
                crossing_end = v + 1;
            else if (w < v)
                join_alone(parent, v, w);
        }
    }
    for (uint32_t v = first; v < end; v++)
        parent[v] = parent[parent[v]];
    f->crossing_ends[task] = crossing_end;
}

/* Halves the path on its way. Threads may race in that, since any ancestor will do as a parent. */
static inline uint32_t root_of(uint32_t *parent, uint32_t v) {
    for (;;) {
        uint32_t above = __atomic_load_n(&parent[v], __ATOMIC_RELAXED);
        uint32_t next = __atomic_load_n(&parent[above], __ATOMIC_RELAXED);
        if (next == above) return above;
        __atomic_store_n(&parent[v], next, __ATOMIC_RELAXED);
        v = next;
    }
}

/* The same for a pass over all positions, which would gain nothing by writing each one's parent. */
static inline uint32_t root_above(uint32_t *parent, uint32_t v) {
    return root_of(parent, __atomic_load_n(&parent[v], __ATOMIC_RELAXED));
}

static inline void join_shared(uint32_t *parent, uint32_t a, uint32_t b) {
    while ((a = root_of(parent, a)) != (b = root_of(parent, b))) {
        uint32_t high = WF_MAX(a, b);
        if (__atomic_compare_exchange_n(&parent[high], &high, WF_MIN(a, b), false, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
            return;
    }
}

static void join_across(void *context, int64_t task, int thread) {
    (void)thread;
    const forest *f = context;
    const wf_store *A = f->A;
    uint32_t first = first_row(f, task);
    for (uint32_t v = first; v < f->crossing_ends[task]; v++)
        for (int64_t p = A->ptr[v]; p < A->ptr[v + 1] && (A->unsorted || A->col[p] < first); p++)
            if (A->col[p] < first) join_shared(f->parent, v, A->col[p]);
}

/* The entries above the diagonal, of a matrix that may lack their mirror images. */
static int64_t join_upper(void *context, int64_t first, int64_t end) {
    const forest f = *(const forest *)context;
    for (uint32_t v = (uint32_t)first; v < end; v++)
        for (int64_t p = f.A->ptr[v]; p < f.A->ptr[v + 1]; p++)
            if (f.A->col[p] > v) join_shared(f.parent, v, f.A->col[p]);
    return 0;
}

/* copy_roots gives each position its root's old value, and tells whether any had a lower one of its own. That
 * never happens where values rise with the position. If it does, lower_roots and spread_roots follow. */
#define VALUE_PASSES(T)                                                                                 \
    static int64_t copy_roots_##T(void *context, int64_t first, int64_t end) {                          \
        const forest f = *(const forest *)context;                                                      \
        const T##_t *old = f.old;                                                                       \
        T##_t *least = f.least;                                                                         \
        bool beaten = false;                                                                            \
        for (uint32_t v = (uint32_t)first; v < end; v++)                                                \
            beaten |= old[v] < (least[v] = old[root_above(f.parent, v)]);                               \
        return beaten;                                                                                  \
    }                                                                                                   \
    static int64_t lower_roots_##T(void *context, int64_t first, int64_t end) {                         \
        const forest f = *(const forest *)context;                                                      \
        const T##_t *old = f.old;                                                                       \
        for (uint32_t v = (uint32_t)first; v < end; v++) {                                              \
            T##_t *least = (T##_t *)f.least + root_above(f.parent, v);                                  \
            T##_t seen = __atomic_load_n(least, __ATOMIC_RELAXED);                                      \
            while (old[v] < seen && !__atomic_compare_exchange_n(least, &seen, old[v], true,            \
                                                                 __ATOMIC_RELAXED, __ATOMIC_RELAXED)) { \
            }                                                                                           \
        }                                                                                               \
        return 0;                                                                                       \
    }                                                                                                   \
    static int64_t spread_roots_##T(void *context, int64_t first, int64_t end) {                        \
        const forest f = *(const forest *)context;                                                      \
        T##_t *least = f.least;                                                                         \
        for (uint32_t v = (uint32_t)first; v < end; v++) {                                              \
            uint32_t root = root_above(f.parent, v);                                                    \
            if (root != v) least[v] = least[root];                                                      \
        }                                                                                               \
        return 0;                                                                                       \
    }
VALUE_PASSES(int32)
VALUE_PASSES(int64)

static void find_least(forest *f, bool narrow) {
    enum { COST = 2 };
    int64_t n = (int64_t)f->A->nrows;
    if (!wf_run_range(n, COST, narrow ? copy_roots_int32 : copy_roots_int64, f)) return;
    wf_run_range(n, COST, narrow ? lower_roots_int32 : lower_roots_int64, f);
    wf_run_range(n, COST, narrow ? spread_roots_int32 : spread_roots_int64, f);
}

GrB_Info wf_cpu_connected_min(wf_store **out, const wf_job *job) {
    job->report->kernel = job->generic_only ? "plain loop" : "union-find";
    if (job->generic_only) return wf_plain_connected_min(out, job);
    GrB_Info info;
    wf_store *A = NULL, *dense = NULL, *old = NULL,
             *T = wf_store_new_dense(job->type, job->ncols, WF_FULL, false);
    int64_t n = (int64_t)job->ncols;
    int threads = wf_threads_for(job->B->nvals + n);
    forest f = {.tasks = WF_MIN(wf_tasks_for(threads), threads * (1 + n / threads / TASK_ROWS))};
    WF_TRY_ALLOC(T);
    WF_TRY_ALLOC(f.parent = wf_alloc((size_t)n, sizeof *f.parent));
    WF_TRY_ALLOC(f.crossing_ends = wf_alloc((size_t)f.tasks, sizeof *f.crossing_ends));
    WEFT_TRY(wf_store_as_csr(&A, job->B));
    WEFT_TRY(wf_store_as_dense(&dense, job->A));
    WEFT_TRY(wf_store_as_valued(&old, dense));
    f.A = A;
    f.old = old->val;
    f.least = T->val;
    wf_run_tasks(threads, f.tasks, join_within, &f);
    wf_run_tasks(threads, f.tasks, join_across, &f);
    if (job->B->symmetry < WF_SYMMETRIC_PATTERN) wf_run_rows(A->ptr, n, join_upper, &f);
    find_least(&f, job->type == GrB_INT32);
    *out = wf_store_retain(T);
done:
    wf_free(f.parent);
    wf_free(f.crossing_ends);
    wf_store_release(T);
    wf_store_release(old);
    wf_store_release(dense);
    wf_store_release(A);
    return info;
}
