/* Relaxation: q = the entries of u A that beat d, which takes them; once, or for as long as q has entries
 * within a limit. The second is the inner loop of delta-stepping (Meyer and Sanders, 2003). */
#include "backends/cpu/closure/closure.h"

/* One step from u over the hot semiring, in d itself. With a limit, tasks also go on from their own results.
 */
static GrB_Info lower(wf_store **frontier, wf_store *d, const wf_job *job, wf_store *u) {
    wf_job product = wf_search_product(job);
    product.A = u;
    wf_search_step step = {.bound = d,
                           .limit = job->kind == WF_JOB_RELAX_CLOSURE ? &job->product.limit : NULL};
    return wf_cpu_search_product(frontier, &product, &step);
}

GrB_Info wf_cpu_relax_step(wf_search_result *result, const wf_job *job) {
    if (!wf_cpu_can_relax(job)) return WF_DECLINED;
    if (!(result->updated = wf_cpu_search_output(job))) return GrB_OUT_OF_MEMORY;
    return lower(&result->frontier, result->updated, job, job->A);
}

/* ---- The closure ---- */

typedef struct {
    const wf_job *job;
    wf_store *d, *A;
    wf_store *improved; /* a bitmap of the positions that have changed; it is written only if need be */
    bool marked;        /* it has been */
} closure;

static bool beats(const wf_job *job, double x, double y) {
    return job->product.semiring->add->op->code == WF_OP_MIN ? x < y : x > y;
}

static bool is_within(const closure *c, int64_t j) {
    double value;
    wf_cast(&value, GrB_FP64, wf_store_value(c->d, j), c->d->type, 1);
    return !beats(c->job, c->job->product.limit, value);
}

static void mark(closure *c, const wf_store *news) {
    uint64_t *bits = c->improved->bits;
    int64_t words = wf_words(c->d->ncols);
    if (!c->marked) memset(bits, 0, (size_t)words * sizeof *bits);
    c->marked = true;
    if (!wf_is_dense(news)) wf_set_listed_bits(bits, news->col, news->nvals);
    for (int64_t w = 0; wf_is_dense(news) && w < words; w++)
        bits[w] |= wf_word_of(news, w);
}

/* Leaves the marked positions that are beyond the limit, with their values, and returns their number. */
static int64_t keep_beyond(void *context, int64_t word, int64_t end) {
    const closure *c = context;
    GrB_Type type = c->d->type;
    uint64_t *bits = c->improved->bits, values[WF_BLOCK];
    uint32_t cols[WF_BLOCK + WF_SPILL];
    double numbers[WF_BLOCK];
    int64_t kept = 0;
    while (word < end) {
        int64_t n = wf_cpu_kernels_in_use()->list_bits(cols, WF_BLOCK, bits, &word, end);
        wf_gather32(values, c->d->val, cols, n, type->size);
        wf_scatter32(c->improved->val, cols, values, 1, n, type->size);
        wf_cast(numbers, GrB_FP64, values, type, (size_t)n);
        for (int64_t k = 0; k < n; k++) {
            bool beyond = beats(c->job, c->job->product.limit, numbers[k]);
            bits[cols[k] / 64] &= ~((uint64_t)!beyond << cols[k] % 64);
            kept += beyond;
        }
    }
    return kept;
}

static void relax_row(const closure *c, int64_t i) {
    GrB_BinaryOp add = c->job->product.semiring->add->op, multiply = c->job->product.semiring->multiply;
    wf_buffer x, y;
    for (int64_t p = c->A->ptr[i]; p < c->A->ptr[i + 1]; p++) {
        int64_t j = c->A->col[p];
        if (c->d->bits && !wf_bit(c->d->bits, j)) continue;
        uint64_t term, best;
        double old, new;
        void *bound = wf_store_value(c->d, j);
        wf_apply_binary(multiply, &term,
                        wf_reads_x(multiply) ? wf_cpu_read_run(&x, multiply->xtype, c->d, i, 1) : NULL, 0,
                        wf_reads_y(multiply) ? wf_cpu_read_run(&y, multiply->ytype, c->A, p, 1) : NULL, 0, 1);
        wf_apply_binary(add, &best, bound, 0, &term, 0, 1);
        wf_cast(&old, GrB_FP64, bound, add->ztype, 1);
        wf_cast(&new, GrB_FP64, &best, add->ztype, 1);
        bool real = add->ztype == GrB_FP32 || add->ztype == GrB_FP64;
        if (real ? !beats(c->job, new, old) : memcmp(&best, bound, add->ztype->size) == 0) continue;
        memcpy(bound, &best, add->ztype->size);
        wf_set_bit(c->improved->bits, j);
    }
}

/* Once d has changed, the call may no longer fail. So if memory runs out, Bellman-Ford sweeps over the marks
 * finish the job, and they need none. Tells whether they came to an end. */
static bool finish_without_memory(const closure *c) {
    bool busy = true;
    for (int64_t sweep = 0; busy && sweep < wf_most_relaxations(c->job); sweep++) {
        busy = false;
        for (int64_t i = 0; i < (int64_t)c->d->ncols; i++) {
            if (!wf_bit(c->improved->bits, i) || !is_within(c, i)) continue;
            wf_clear_bit(c->improved->bits, i);
            relax_row(c, i);
            busy = true;
        }
    }
    return !busy;
}

static GrB_Info step(const wf_backend *self, wf_store **news, closure *c, wf_store *u) {
    if (wf_cpu_can_relax(c->job)) return lower(news, c->d, c->job, u);
    GrB_Info info;
    wf_store *T = NULL, *list = NULL;
    wf_job single = *c->job;
    single.A = u;
    single.C = c->d;
    WEFT_TRY(wf_search_better(self, &T, &single));
    WEFT_TRY(wf_store_as_csr(&list, T));
    WEFT_TRY(wf_store_begin_write(c->d));
    wf_scatter_listed(c->d->val, list->col, list->val, !list->iso, list->nvals, c->d->type->size);
    *news = wf_store_retain(list);
done:
    wf_store_release(list);
    wf_store_release(T);
    return info;
}

/* Goes on from the first step's news, and replaces them by the closure's frontier. It cannot fail. */
static void go_on(const wf_backend *self, wf_store **news, closure *c) {
    bool ended = false;
    const char *kernel = c->job->report->kernel;
    int64_t most_found = (*news)->nvals;
    for (int64_t steps = 1; *news && steps <= wf_most_relaxations(c->job); steps++) {
        uint64_t room;
        wf_store *near = NULL, *list = NULL;
        wf_job selection = wf_search_selection(c->job, *news, true, &room);
        GrB_Info info = wf_cpu_select(&near, &selection, *news);
        ended = info == GrB_SUCCESS && near->nvals == 0;
        if (ended && steps == 1) {
            wf_store_release(near);
            return;
        }
        mark(c, *news);
        if (info == GrB_SUCCESS && !ended) info = wf_store_as_csr(&list, near);
        wf_store_swap(news, NULL); /* bitmaps may share d's values, which it would then have to copy */
        wf_store_release(near);
        if (list) info = step(self, news, c, list);
        wf_store_release(list);
        if (info != GrB_SUCCESS) {
            ended = finish_without_memory(c);
            break;
        }
        if (*news && (*news)->nvals > most_found) {
            most_found = (*news)->nvals;
            kernel = c->job->report->kernel;
        }
    }
    if (*news) mark(c, *news);
    wf_job unlimited = *c->job; /* after a cycle that never ends, all that has changed remains to be done */
    unlimited.product.limit = beats(c->job, 0, 1) ? -INFINITY : INFINITY;
    closure last = {ended ? c->job : &unlimited, c->d, c->A, c->improved, true};
    wf_store_set_count(c->improved, wf_run_range(wf_words(c->d->ncols), WF_INDEXED_COST, keep_beyond, &last));
    wf_store_swap(news, wf_store_retain(c->improved));
    c->job->report->kernel = kernel;
}

GrB_Info wf_cpu_relax_closure(const wf_backend *self, wf_search_result *result, const wf_job *job) {
    if (!wf_is_dense(job->C) || wf_is_positional(job->product.semiring->multiply)) return WF_DECLINED;
    GrB_Info info;
    closure c = {job, .improved = wf_store_new_unwritten_bitmap(job->type, job->ncols, false)};
    WF_TRY_ALLOC(c.improved);
    WF_TRY_ALLOC(c.d = result->updated = wf_cpu_search_output(job));
    WEFT_TRY(wf_store_as_csr(&c.A, job->B));
    WEFT_TRY(wf_store_begin_write(c.d));
    WEFT_TRY(wf_store_expand_values(c.d));
    WEFT_TRY(step(self, &result->frontier, &c, job->A));
    go_on(self, &result->frontier, &c);
done:
    wf_store_release(c.A);
    wf_store_release(c.improved);
    return info;
}
