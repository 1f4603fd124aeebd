/* weft_scatter_reduce: folding a vector's values into the positions that another one names. */
#include "backends/cpu/cpu.h"

#include "matrix/tuples.h"

#define DEALING_THREADS 3 /* dealing about doubles the work */

/* Threads share a scatter without atomics: tasks deal their entries to ranges of positions, and each range
 * then folds its own, in the order that one thread would. */
typedef struct {
    wf_store *T;
    GrB_BinaryOp op;
    const wf_store *values;
    const GrB_Index *index;
    int shift; /* position >> shift is the range */
    int64_t tasks, ranges;
    int64_t *ends;   /* [task][range]; a task's entries stay within its own part of `order` */
    uint32_t *order; /* the entries' places */
    _Atomic int64_t nvals;
} folding;

/* A position's first value stands in for the identity. Each entry is written to the lists of both the first
 * and the later values, and counted in one, as a branch would mispredict. Returns the positions that are new.
 */
static int64_t fold_entries(const folding *s, int64_t first, int64_t end) {
    wf_store *T = s->T;
    size_t size = T->type->size;
    uint64_t *restrict bits = T->bits;
    int64_t added = 0;
    for (int64_t n; first < end; first += n) {
        n = WF_MIN(wf_block_length(size), end - first);
        int64_t fresh = 0;
        uint32_t slots[2][WF_BLOCK];
        wf_buffer terms[2];
        WF_BY_SIZE(
            size, for (int64_t k = 0; k < n; k++) {
                int64_t p = s->order ? s->order[first + k] : first + k;
                uint32_t j = slots[0][fresh] = slots[1][k - fresh] = (uint32_t)s->index[p];
                wf_move(&terms[0], fresh, s->values->val, p, SIZE);
                wf_move(&terms[1], k - fresh, s->values->val, p, SIZE);
                fresh += !wf_bit(bits, j);
                wf_set_bit(bits, j);
            });
        wf_scatter32(T->val, slots[0], &terms[0], 1, fresh, size);
        wf_fold_scatter(s->op, T->val, slots[1], &terms[1], (size_t)(n - fresh));
        added += fresh;
    }
    return added;
}

static void deal_entries(void *context, int64_t task, int thread) {
    (void)thread;
    const folding *s = context;
    int64_t first = wf_split(s->values->nvals, task, s->tasks),
            end = wf_split(s->values->nvals, task + 1, s->tasks);
    int64_t *next = s->ends + task * s->ranges;
    for (int64_t p = first; p < end; p++)
        next[s->index[p] >> s->shift]++;
    wf_counts_to_starts(next, s->ranges, first);
    for (int64_t p = first; p < end; p++)
        s->order[next[s->index[p] >> s->shift]++] = (uint32_t)p;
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

static GrB_Info scatter_to_bitmap(wf_store **out, const wf_job *job, const wf_store *values,
                                  const GrB_Index *index) {
    GrB_Info info = GrB_SUCCESS;
    int threads = wf_threads_for(values->nvals);
    folding s = {wf_store_new_dense(values->type, job->ncols, WF_BITMAP, false), job->binary, values, index,
                 .tasks = threads};
    WF_TRY_ALLOC(s.T);
    if (threads < DEALING_THREADS) {
        s.nvals = fold_entries(&s, 0, values->nvals);
    } else {
        s.shift = wf_range_shift(job->ncols, threads);
        s.ranges = (int64_t)((job->ncols - 1) >> s.shift) + 1;
        WF_TRY_ALLOC(s.ends = wf_alloc_zero((size_t)(s.tasks * s.ranges), sizeof *s.ends));
        WF_TRY_ALLOC(s.order = wf_alloc((size_t)values->nvals, sizeof *s.order));
        wf_run_tasks(threads, s.tasks, deal_entries, &s);
        wf_run_tasks(threads, s.ranges, fold_range, &s);
    }
    wf_cpu_settle(s.T, s.nvals);
    *out = wf_store_retain(s.T);
done:
    wf_free(s.order);
    wf_free(s.ends);
    wf_store_release(s.T);
    return info;
}

/* X's values where `other` has entries too, as `type`, consecutive and in the order of their positions. */
static GrB_Info common_values(wf_store **out, wf_store *X, wf_store *other, GrB_Type type) {
    GrB_Info info;
    wf_store *common = NULL, *list = NULL;
    WEFT_TRY(wf_cpu_restrict(&common, X, &(wf_mask){.store = other}));
    WEFT_TRY(common->layout == WF_FULL ? wf_cpu_same(&list, common) : wf_store_as_sorted(&list, common));
    wf_store_swap(&common, NULL);
    WEFT_TRY(wf_store_as_type(&common, list, type));
    WEFT_TRY(wf_store_as_valued(out, common));
done:
    wf_store_release(list);
    wf_store_release(common);
    return info;
}

GrB_Info wf_cpu_scatter(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *values = NULL, *index = NULL;
    GrB_Type type = job->binary->ztype;
    WEFT_TRY(common_values(&values, job->A, job->B, type));
    WEFT_TRY(common_values(&index, job->B, job->A, GrB_INT64));
    const GrB_Index *positions = index->val;
    int64_t n = index->nvals;
    if (wf_cpu_any_beyond(positions, n, job->ncols)) WEFT_TRY(wf_cpu_refuse_index(job->ncols));
    if ((GrB_Index)n >= job->ncols / 256) {
        WEFT_TRY(scatter_to_bitmap(out, job, values, positions));
    } else {
        wf_tuple_run run = {.cols = positions, .values = values->val, .count = n};
        WEFT_TRY(
            wf_store_build(out, type, 1, job->ncols,
                           &(wf_tuples){.runs = &run, .run_count = 1, .type = type, .dup = job->binary}));
    }
done:
    wf_store_release(index);
    wf_store_release(values);
    return info;
}
