/* weft_scatter_reduce: T(index(k)) = the sum of u(k). Many values are folded into a bitmap, and few are
 * sorted into a list. */
#include "backends/cpu/index/index.h"

#include "matrix/tuples.h"

#define PARTITIONING_THREADS 3 /* partitioning about doubles the work */

/* Threads share a scatter without atomics: tasks partition their entries by ranges of positions, and each
 * range then folds its own, in the order that one thread would. */
typedef struct {
    wf_store *T;
    GrB_BinaryOp op;
    const wf_store *values, *index; /* with consecutive places; the second is not iso */
    int shift;                      /* position >> shift is the range */
    int64_t tasks, ranges;
    int64_t *ends;   /* [task][range]; a task's entries stay within its own part of `order` */
    uint32_t *order; /* the entries' places */
    _Atomic int64_t nvals;
} folding;

/* Entries [first, first + n) in the order of folding. */
static void take_entries(wf_entries *e, const folding *s, int64_t first, int64_t n) {
    e->first = first;
    e->n = n;
    e->listed = s->order;
    for (int64_t k = 0; e->listed && k < n; k++)
        e->places[k] = s->order[first + k];
}

/* A position's first value stands in for the identity. Each entry is written to the lists of both the first
 * and the later values, and counted in one, as a branch would mispredict. Returns the positions that are new.
 */
static int64_t fold_entries(const folding *s, int64_t first, int64_t end) {
    wf_store *T = s->T;
    size_t size = T->type->size;
    uint64_t *restrict bits = T->bits;
    int64_t added = 0, step = !s->values->iso;
    for (int64_t n; first < end; first += n) {
        n = WF_MIN(wf_block_length(size), end - first);
        int64_t fresh = 0;
        uint32_t slots[2][WF_BLOCK];
        wf_buffer terms[2], buffers[2];
        wf_entries e;
        take_entries(&e, s, first, n);
        const int64_t *index = wf_cpu_read_entries(&buffers[0], GrB_INT64, s->index, &e);
        const void *values = wf_cpu_read_entries(&buffers[1], T->type, s->values, &e);
        WF_BY_SIZE(
            size, for (int64_t k = 0; k < n; k++) {
                uint32_t j = slots[0][fresh] = slots[1][k - fresh] = (uint32_t)index[k];
                wf_move(&terms[0], fresh, values, k * step, SIZE);
                wf_move(&terms[1], k - fresh, values, k * step, SIZE);
                fresh += !wf_bit(bits, j);
                wf_set_bit(bits, j);
            });
        wf_scatter32(T->val, slots[0], &terms[0], 1, fresh, size);
        wf_fold_scatter(s->op, T->val, slots[1], &terms[1], (size_t)(n - fresh));
        added += fresh;
    }
    return added;
}

/* Counts the entries [first, end) in next[range]; or, with `order`, puts each there. */
static void partition(const folding *s, int64_t *next, uint32_t *order, int64_t first, int64_t end) {
    for (int64_t n; first < end; first += n) {
        n = WF_MIN(WF_BLOCK, end - first);
        wf_buffer buffer;
        const int64_t *index = wf_cpu_read_run(&buffer, GrB_INT64, s->index, first, n);
        for (int64_t k = 0; k < n; k++) {
            int64_t place = next[index[k] >> s->shift]++;
            if (order) order[place] = (uint32_t)(first + k);
        }
    }
}

static void partition_entries(void *context, int64_t task, int thread) {
    (void)thread;
    const folding *s = context;
    int64_t first = wf_split(s->values->nvals, task, s->tasks),
            end = wf_split(s->values->nvals, task + 1, s->tasks);
    int64_t *next = s->ends + task * s->ranges;
    partition(s, next, NULL, first, end);
    wf_counts_to_starts(next, s->ranges, first);
    partition(s, next, s->order, first, end);
}

static void fold_range(void *context, int64_t range, int thread) {
    (void)thread;
    folding *s = context;
    int64_t added = 0;
    for (int64_t task = 0; task < s->tasks; task++) {
        const int64_t *ends = s->ends + task * s->ranges;
        added += fold_entries(s, range ? ends[range - 1] : wf_split(s->values->nvals, task, s->tasks),
                              ends[range]);
    }
    s->nvals += added;
}

typedef struct {
    const wf_job *job;
    wf_store *values, *index;
} scattering;

static GrB_Info scatter_to_bitmap(wf_store **out, void *facts) {
    const wf_job *job = ((const scattering *)facts)->job;
    const wf_store *values = ((const scattering *)facts)->values, *index = ((const scattering *)facts)->index;
    GrB_Info info = GrB_SUCCESS;
    int threads = wf_threads_for(values->nvals);
    folding s = {wf_store_new_dense(job->op.binary->ztype, job->ncols, WF_BITMAP, false), job->op.binary,
                 values, index, .tasks = threads};
    WF_TRY_ALLOC(s.T);
    if (threads < PARTITIONING_THREADS) {
        s.nvals = fold_entries(&s, 0, values->nvals);
    } else {
        s.shift = wf_range_shift(job->ncols, threads);
        s.ranges = (int64_t)((job->ncols - 1) >> s.shift) + 1;
        WF_TRY_ALLOC(s.ends = wf_alloc_zero((size_t)(s.tasks * s.ranges), sizeof *s.ends));
        WF_TRY_ALLOC(s.order = wf_alloc((size_t)values->nvals, sizeof *s.order));
        wf_run_tasks(threads, s.tasks, partition_entries, &s);
        wf_run_tasks(threads, s.ranges, fold_range, &s);
    }
    wf_store_set_count(s.T, s.nvals);
    *out = wf_store_retain(s.T);
done:
    wf_free(s.order);
    wf_free(s.ends);
    wf_store_release(s.T);
    return info;
}

static GrB_Info scatter_to_list(wf_store **out, void *facts) {
    const wf_job *job = ((const scattering *)facts)->job;
    wf_store *values = ((const scattering *)facts)->values, *index = ((const scattering *)facts)->index;
    GrB_Info info;
    GrB_Type type = job->op.binary->ztype;
    wf_store *cast = NULL, *valued = NULL, *positions = NULL;
    WEFT_TRY(wf_store_as_type(&cast, values, type));
    WEFT_TRY(wf_store_as_valued(&valued, cast));
    WEFT_TRY(wf_store_as_type(&positions, index, GrB_INT64));
    wf_tuple_run run = {.cols = positions->val, .values = valued->val, .count = index->nvals};
    WEFT_TRY(wf_store_build(out, type, 1, job->ncols,
                            &(wf_tuples){.runs = &run, .run_count = 1, .type = type, .dup = job->op.binary}));
done:
    wf_store_release(positions);
    wf_store_release(valued);
    wf_store_release(cast);
    return info;
}

static bool has_room(const void *facts) {
    const scattering *s = facts;
    return s->job->ncols > 0 && wf_may_span(s->job->ncols, wf_cpu_tuning.scattered_share * s->index->nvals);
}

static double bitmap_cost(const void *facts) {
    const scattering *s = facts;
    return s->index->nvals >= (int64_t)s->job->ncols / wf_cpu_tuning.scattered_share ? 0 : INFINITY;
}

static const wf_variant variants[] = {{"scatter", has_room, bitmap_cost, scatter_to_bitmap},
                                      {"scatter by sorting", NULL, NULL, scatter_to_list}};

/* X's entries where `other` has entries too, consecutive and in the order of their positions. */
static GrB_Info common_entries(wf_store **out, wf_store *X, wf_store *other) {
    wf_store *common = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_restrict(&common, X, &(wf_mask){.store = other}));
    GrB_Info info = common->layout == WF_FULL ? wf_store_same(out, common) : wf_store_as_sorted(out, common);
    wf_store_release(common);
    return info;
}

typedef struct {
    const wf_store *index;
    GrB_Index size;
    atomic_bool *beyond;
} checking;

static void check_block(const void *context, const wf_entries *e) {
    const checking *c = context;
    wf_buffer buffer;
    if (wf_cpu_any_beyond(wf_cpu_read_entries(&buffer, GrB_INT64, c->index, e), e->n, c->size))
        *c->beyond = true;
}

GrB_Info wf_cpu_scatter(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *values = NULL, *common = NULL, *index = NULL;
    atomic_bool beyond = false;
    WEFT_TRY(common_entries(&values, job->A, job->B));
    WEFT_TRY(common_entries(&common, job->B, job->A));
    WEFT_TRY(wf_store_as_valued(&index, common));
    wf_cpu_visit(index, WF_BLOCK, false, check_block, &(checking){index, job->ncols, &beyond});
    if (beyond) WEFT_TRY(wf_cpu_refuse_index(job->ncols));
    WEFT_TRY(wf_run_planned(out, &(wf_planner)WF_PLANNER(variants), &(scattering){job, values, index},
                            job->report));
done:
    wf_store_release(index);
    wf_store_release(common);
    wf_store_release(values);
    return info;
}
