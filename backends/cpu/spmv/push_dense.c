/* A wide push over a hot semiring, where the output fits the cache. Each thread adds its rows into a dense
 * accumulator of its own, as in Gustavson's method, and those are then added together. */
#include "backends/cpu/spmv/spmv.h"

typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    int threads;
    int64_t length; /* of an accumulator: whole words of positions */
    void *sums;
    uint8_t *marks;
    bool *cleared; /* by thread */
    wf_store *T;
} spreading;

/* No more threads than the work repays, and the budget holds. */
static int threads_for(const wf_spmv *s) {
    const wf_product *p = &s->product;
    int threads = wf_threads_for((int64_t)s->pushed);
    uint64_t bytes = (p->job->ncols + 64) * (p->type->size + 1);
    if (threads > 1)
        threads = (int)WF_MIN((uint64_t)threads, wf_budget_for((uint64_t)threads * bytes) / bytes);
    return WF_MAX(threads, 1);
}

double wf_dense_push_cost(const wf_spmv *s) {
    const wf_cpu_thresholds *t = &wf_cpu_tuning;
    double n = (double)s->product.job->ncols;
    if (s->pushed < n / 8 || n * (double)(s->product.type->size + 1) > (double)t->cached_bytes ||
        s->write.mask->store || !wf_push_can_sum_densely(s))
        return INFINITY;
    return (double)t->dense_push_cost * (s->pushed + (double)(t->row_cost * s->u->nvals)) +
           n * threads_for(s);
}

/* The terms of several threads meet in no fixed order, which would change the rounding of a real sum. */
bool wf_push_can_sum_densely(const wf_spmv *s) {
    const wf_product *p = &s->product;
    bool both = p->terms == WF_TERMS_BOTH && s->stored->type == p->type && p->multiply->code != WF_OP_FIRST;
    bool rounds = p->add->code == WF_OP_PLUS && (p->type == GrB_FP32 || p->type == GrB_FP64);
    return (both || p->terms == WF_TERMS_LEFT) && !p->step && !p->job->generic_only &&
           (!rounds || wf_threads_for((int64_t)s->pushed) == 1) &&
           wf_may_span(p->job->ncols, (int64_t)s->pushed) &&
           wf_find_hot(p->add, both ? p->multiply->code : WF_OP_FIRST);
}

/* A task takes the rows that start within its share of the entries. */
static int64_t first_row(const wf_frontier *f, int64_t task) {
    if (task == f->tasks) return f->list->nvals;
    wf_walk walk = wf_frontier_walk(f, task);
    return walk.next + (walk.skip > 0);
}

static void scatter_task(void *context, int64_t task, int thread) {
    const spreading *s = context;
    const wf_product *p = s->product;
    void *sums = wf_at(s->sums, thread * s->length, p->type->size);
    uint8_t *marks = s->marks + thread * s->length;
    if (!s->cleared[thread]) {
        wf_repeat(sums, &p->seed, s->length, p->type->size);
        memset(marks, 0, (size_t)s->length);
        s->cleared[thread] = true;
    }
    int64_t first = first_row(s->frontier, task), end = first_row(s->frontier, task + 1);
    p->hot->scatter(sums, marks, p->right, s->frontier->list->col + first, wf_store_value(p->left, first),
                    end - first);
}

static int64_t gather_words(void *context, int64_t word, int64_t end) {
    const spreading *s = context;
    const wf_product *p = s->product;
    int64_t nvals = 0;
    for (int64_t words; word < end; word += words) {
        words = WF_MIN(WF_BLOCK / 64, end - word);
        int64_t n = WF_MIN(64 * words, (int64_t)s->T->ncols - 64 * word);
        void *sums = wf_store_value(s->T, 64 * word);
        uint64_t *bits = s->T->bits + word, marked[WF_BLOCK / 64];
        wf_repeat(sums, &p->seed, n, p->type->size);
        memset(bits, 0, (size_t)words * sizeof *bits);
        for (int64_t thread = 0, at = 64 * word; thread < s->threads; thread++, at += s->length) {
            if (!s->cleared[thread]) continue;
            wf_apply_binary(p->add, sums, sums, 1, wf_at(s->sums, at, p->type->size), 1, (size_t)n);
            p->kernels->pack_flags(marked, (const bool *)s->marks + at, 64 * words);
            for (int64_t w = 0; w < words; w++)
                bits[w] |= marked[w];
        }
        nvals += p->kernels->count_bits(NULL, bits, words);
    }
    return nvals;
}

GrB_Info wf_push_to_dense_sums(wf_store **out, void *facts) {
    GrB_Info info;
    wf_spmv *job = facts;
    wf_product *p = &job->product;
    wf_frontier *f = &job->frontier;
    spreading s = {p, f, .length = 64 * wf_words(p->job->ncols)};
    WEFT_TRY(wf_spmv_open_frontier(job));
    WEFT_TRY(wf_product_open(p, f->list, f->matrix, f->total + f->list->nvals));
    WF_TRY_ALLOC(s.T = wf_store_new_unwritten_bitmap(p->type, p->job->ncols, false));
    s.threads = threads_for(job);
    WF_TRY_ALLOC(s.sums = wf_alloc((size_t)(s.threads * s.length), p->type->size));
    WF_TRY_ALLOC(s.marks = wf_alloc((size_t)(s.threads * s.length), 1));
    WF_TRY_ALLOC(s.cleared = wf_alloc_zero((size_t)s.threads, sizeof *s.cleared));
    wf_frontier_cut(f, f->total < wf_tasks_for(s.threads) ? 1 : wf_tasks_for(s.threads));
    wf_run_tasks(s.threads, f->tasks, scatter_task, &s);
    wf_store_set_count(s.T, wf_run_range(s.length / 64, 16 * (int64_t)s.threads, gather_words, &s));
    WEFT_TRY(wf_cpu_restrict(out, s.T, job->write.mask));
done:
    wf_free(s.cleared);
    wf_free(s.marks);
    wf_free(s.sums);
    wf_store_release(s.T);
    return info;
}
