/* Push. Little work goes to a list, at no cost in the vector's length; much work goes to a bitmap. */
#include "backends/cpu/slots.h"
#include "backends/cpu/spmv/spmv.h"

#define TASK_PRODUCTS 16384
#define TASKS_PER_ROUND 16 /* for each thread */

typedef struct {
    const wf_product *product;
    wf_frontier *frontier;
    wf_sieve sieve;
    wf_store *T;
} push;

/* The bytes of a term that has to be kept; patterns and counts need only its column. */
static size_t term_size(const wf_product *p) {
    return p->terms > WF_TERMS_COUNT ? p->sum_size : 0;
}

/* Lists the admitted terms of a walk's next block, and their columns. Returns their number. */
static int64_t next_terms(const push *job, uint32_t *cols, void *terms, wf_walk *walk) {
    const wf_product *p = job->product;
    if (p->hot && !job->sieve.bits) {
        uint32_t spilt_cols[WF_BLOCK + WF_SPILL];
        uint64_t spilt_terms[WF_BLOCK + WF_SPILL];
        bool last = walk->limit < WF_BLOCK + WF_SPILL; /* what follows it is another task's */
        int64_t n = p->hot->expand(last ? spilt_cols : cols, last ? spilt_terms : terms, walk, p->left->val);
        if (last) memcpy(cols, spilt_cols, (size_t)n * sizeof *cols);
        if (last) memcpy(terms, spilt_terms, (size_t)n * p->sum_size);
        return n;
    }
    wf_pairs pairs;
    wf_product_start_pairs(p, &pairs, 0);
    wf_next_pairs(&pairs, walk, job->sieve);
    memcpy(cols, pairs.cols, (size_t)pairs.n * sizeof *cols);
    if (term_size(p)) wf_product_terms(p, terms, &pairs, 0, pairs.n);
    return pairs.n;
}

/* The same for all of a task. */
static int64_t form_terms(const push *job, int64_t task, uint32_t *cols, void *terms) {
    int64_t n = 0;
    for (wf_walk walk = wf_frontier_walk(job->frontier, task); walk.limit > 0;)
        n += next_terms(job, cols + n, wf_at(terms, n, term_size(job->product)), &walk);
    return n;
}

/* sums[slots[k]] += terms[k] */
static void add_terms(const wf_product *p, void *sums, const uint32_t *slots, const void *terms, int64_t n) {
    for (int64_t k = 0; p->terms == WF_TERMS_COUNT && k < n; k++)
        ((uint32_t *)sums)[slots[k]]++;
    if (p->terms > WF_TERMS_COUNT) wf_fold_scatter(p->add, sums, slots, terms, (size_t)n);
}

/* Threads form the terms of a list, which is where a push waits for memory. One then sums them, in order. */
typedef struct {
    const push *job;
    uint32_t *cols; /* a task's terms start where its products do */
    void *terms;
    int64_t *ends; /* by task */
} listing;

static void list_terms(void *context, int64_t task, int thread) {
    (void)thread;
    const listing *l = context;
    int64_t first = wf_frontier_start(l->job->frontier, task);
    l->ends[task] =
        first + form_terms(l->job, task, l->cols + first, wf_at(l->terms, first, term_size(l->job->product)));
}

static GrB_Info sums_to_list(const listing *l, int64_t most) {
    GrB_Info info;
    const wf_product *p = l->job->product;
    const wf_frontier *f = l->job->frontier;
    wf_store *T = l->job->T;
    wf_slots slots;
    size_t size = p->sum_size;
    void *sums = NULL;
    WEFT_TRY(wf_slots_open(&slots, T->ncols, most, f->total));
    WF_TRY_ALLOC(sums = wf_product_sums_are_values(p) ? wf_retain(T->val) : wf_alloc((size_t)most, size));
    wf_slots_start(&slots, most);
    for (int64_t task = 0; task < f->tasks; task++)
        for (int64_t at = wf_frontier_start(f, task); at < l->ends[task]; at += WF_BLOCK) {
            uint32_t places[WF_BLOCK];
            int64_t before = slots.count, n = WF_MIN(WF_BLOCK, l->ends[task] - at);
            wf_slots_add(&slots, places, l->cols + at, n);
            wf_repeat(wf_at(sums, before, size), &p->seed, slots.count - before, size);
            add_terms(p, sums, places, wf_at(l->terms, at, term_size(p)), n);
        }
    wf_slots_end(&slots);
    memcpy(T->col, slots.cols, (size_t)slots.count * sizeof *T->col);
    wf_product_finish(p, T->val, sums, 0, T->col, slots.count);
    T->ptr[1] = slots.count;
done:
    wf_free(sums);
    wf_slots_close(&slots);
    return info;
}

static GrB_Info push_to_list(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    GrB_Info info;
    push *job = &(push){p, f, sieve, NULL};
    GrB_Index n = p->right->ncols;
    int threads = wf_frontier_threads(f);
    listing l = {job, wf_alloc((size_t)f->total, sizeof *l.cols), wf_alloc((size_t)f->total, term_size(p)),
                 wf_alloc((size_t)threads, sizeof *l.ends)};
    WF_TRY_ALLOC(l.cols && l.terms && l.ends);
    wf_frontier_cut(f, threads);
    wf_run_tasks(threads, threads, list_terms, &l);
    int64_t most = 0;
    for (int task = 0; task < threads; task++)
        most = WF_MIN(most + l.ends[task] - wf_frontier_start(f, task), (int64_t)n);
    WF_TRY_ALLOC(*out = job->T = wf_product_new_list(p, n, most));
    WEFT_TRY(sums_to_list(&l, most));
    job->T->nvals = job->T->ptr[1];
    job->T->unsorted = job->T->nvals > 1;
done:
    wf_free(l.ends);
    wf_free(l.terms);
    wf_free(l.cols);
    return info;
}

/* Sets the bits of n columns in T, and starts the sums of those that are new. */
static void start_sums(const wf_product *p, uint64_t *restrict bits, void *sums, const uint32_t *cols,
                       int64_t n) {
    wf_pairs fresh;
    fresh.n = n;
    fresh.wants_left = false;
    memcpy(fresh.cols, cols, (size_t)n * sizeof *cols);
    p->kernels->claim(&fresh, bits, false);
    wf_scatter32(sums, fresh.cols, &p->seed, 0, fresh.n, p->sum_size);
}

static void add_to_bitmap(const push *job, void *sums, const uint32_t *cols, const void *terms, int64_t n) {
    start_sums(job->product, job->T->bits, sums, cols, n);
    add_terms(job->product, sums, cols, terms, n);
}

/* Threads share a push without atomics, in rounds. First each task sorts its terms by range of columns; then
 * each range gathers its terms from all tasks. The order of the terms is that of a serial push. */
typedef struct {
    const push *job;
    void *sums;
    int shift; /* column >> shift is the range */
    int64_t ranges, first_task, task_count, task_size;
    uint32_t *cols; /* for each task of the round, then for each thread */
    void *terms;
    int32_t *ends; /* [task][range] */
    int64_t room;  /* the tasks of a round */
} dealing;

static void deal_terms(void *context, int64_t t, int thread) {
    const dealing *d = context;
    const wf_product *p = d->job->product;
    size_t size = term_size(p);
    uint32_t *raw_cols = d->cols + (d->room + thread) * d->task_size, *cols = d->cols + t * d->task_size;
    void *raw_terms = wf_at(d->terms, (d->room + thread) * d->task_size, size),
         *terms = wf_at(d->terms, t * d->task_size, size);
    int32_t *restrict next = d->ends + t * d->ranges;
    int64_t n = form_terms(d->job, d->first_task + t, raw_cols, raw_terms);
    int shift = d->shift;
    memset(next, 0, (size_t)d->ranges * sizeof *next);
    for (int64_t k = 0; k < n; k++)
        next[raw_cols[k] >> shift]++;
    for (int32_t range = 0, place = 0; range < d->ranges; range++) {
        place += next[range];
        next[range] = place - next[range];
    }
    WF_BY_SIZE(
        size, for (int64_t k = 0; k < n; k++) {
            int32_t place = next[raw_cols[k] >> shift]++;
            cols[place] = raw_cols[k];
            if (SIZE) wf_move(terms, place, raw_terms, k, SIZE);
        });
}

static void gather_terms(void *context, int64_t range, int thread) {
    (void)thread;
    const dealing *d = context;
    const wf_product *p = d->job->product;
    for (int64_t t = 0; t < d->task_count; t++) {
        const int32_t *ends = d->ends + t * d->ranges;
        int64_t end = t * d->task_size + ends[range];
        for (int64_t at = t * d->task_size + (range ? ends[range - 1] : 0), n; at < end; at += n) {
            n = WF_MIN(WF_BLOCK, end - at);
            add_to_bitmap(d->job, d->sums, d->cols + at, wf_at(d->terms, at, p->sum_size), n);
        }
    }
}

static GrB_Info sum_in_rounds(push *job, void *sums, int threads) {
    GrB_Info info = GrB_SUCCESS;
    wf_frontier *f = job->frontier;
    size_t size = job->product->sum_size;
    dealing d = {.job = job, .sums = sums, .room = TASKS_PER_ROUND * (int64_t)threads};
    uint64_t product_bytes = (uint64_t)(d.room + threads) * (sizeof *d.cols + size);
    uint64_t fit = wf_budget_for(TASK_PRODUCTS * product_bytes) / product_bytes;
    d.task_size = WF_MIN((int64_t)WF_MIN(TASK_PRODUCTS, fit), f->total / (4 * threads)) + 1;
    wf_frontier_cut(f, WF_MAX(1, (f->total + d.task_size - 1) / d.task_size));
    d.room = WF_MIN(d.room, f->tasks);
    d.shift = wf_range_shift(job->T->ncols, threads);
    d.ranges = (int64_t)((job->T->ncols - 1) >> d.shift) + 1;
    d.cols = wf_alloc((size_t)((d.room + threads) * d.task_size), sizeof *d.cols);
    d.terms = wf_alloc((size_t)((d.room + threads) * d.task_size), size);
    d.ends = wf_alloc((size_t)(d.room * d.ranges), sizeof *d.ends);
    WF_TRY_ALLOC(d.cols && d.terms && d.ends);
    for (; d.first_task < f->tasks; d.first_task += d.task_count) {
        d.task_count = WF_MIN(d.room, f->tasks - d.first_task);
        wf_run_tasks(threads, d.task_count, deal_terms, &d);
        wf_run_tasks(threads, d.ranges, gather_terms, &d);
    }
done:
    wf_free(d.ends);
    wf_free(d.terms);
    wf_free(d.cols);
    return info;
}

static GrB_Info sum_alone(const push *job, void *sums) {
    uint32_t cols[WF_BLOCK + WF_SPILL];
    void *terms = wf_alloc(WF_BLOCK + WF_SPILL, term_size(job->product));
    if (!terms) return GrB_OUT_OF_MEMORY;
    for (wf_walk walk = wf_frontier_walk(job->frontier, 0); walk.limit > 0;)
        add_to_bitmap(job, sums, cols, terms, next_terms(job, cols, terms, &walk));
    wf_free(terms);
    return GrB_SUCCESS;
}

typedef struct {
    const wf_product *product;
    const void *counts;
    wf_store *T;
} finishing;

static void finish_counts(const void *context, const wf_entries *e) {
    const finishing *f = context;
    uint32_t counts[WF_BLOCK];
    wf_buffer values;
    wf_gather32(counts, f->counts, e->cols, e->n, sizeof *counts);
    wf_product_finish(f->product, &values, counts, 0, e->cols, e->n);
    wf_scatter32(f->T->val, e->cols, &values, 1, e->n, f->T->type->size);
}

static int64_t count_bits(void *context, int64_t first, int64_t end) {
    return wf_cpu_kernels_in_use()->count_bits(NULL, (const uint64_t *)context + first, end - first);
}

static GrB_Info push_to_bitmap(wf_store **out, push *job, bool in_rounds) {
    GrB_Info info = GrB_SUCCESS;
    const wf_product *p = job->product;
    void *sums = NULL;
    wf_store *T = *out = job->T =
        wf_store_new_dense(p->type, p->right->ncols, WF_BITMAP, wf_product_iso_value(p));
    WF_TRY_ALLOC(wf_product_with_iso_value(p, T));
    WF_TRY_ALLOC(sums = wf_product_sums_are_values(p) ? wf_retain(T->val) : wf_alloc(T->ncols, p->sum_size));
    WEFT_TRY(in_rounds ? sum_in_rounds(job, sums, wf_threads_for(job->frontier->total))
                       : sum_alone(job, sums));
    wf_store_set_count(T, wf_run_range(wf_words(T->ncols), 1, count_bits, T->bits));
    if (sums != T->val)
        wf_cpu_visit(T, wf_block_length(p->type->size), true, finish_counts, &(finishing){p, sums, T});
done:
    wf_free(sums);
    return info;
}

static GrB_Info push_alone(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    return push_to_bitmap(out, &(push){p, f, sieve, NULL}, false);
}

static GrB_Info push_in_rounds(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    return push_to_bitmap(out, &(push){p, f, sieve, NULL}, true);
}

GrB_Info wf_run_push(wf_store **out, wf_spmv *s, bool to_bitmap, wf_push_kernel kernel) {
    GrB_Info info;
    wf_frontier *f = &s->frontier;
    wf_mask *mask = s->write.mask;
    wf_store *marked = NULL, *T = NULL;
    WEFT_TRY(wf_spmv_open_frontier(s));
    WEFT_TRY(wf_product_open(&s->product, f->list, f->matrix, f->total + s->u->nvals));

    /* A mask that would cost more to turn into bits than the push itself is applied afterwards. */
    if (to_bitmap) WEFT_TRY(wf_cpu_mask_to_pattern(mask));
    const wf_store *M = mask->store;
    if (M && !wf_is_dense(M) && M->nvals <= 4 * f->total && wf_may_span(M->ncols, f->total))
        WEFT_TRY(wf_cpu_pattern_bitmap(&marked, M));
    wf_sieve sieve = {marked ? marked->bits : M && !mask->valued ? M->bits : NULL, !mask->complement};

    WEFT_TRY(kernel(&T, &s->product, f, sieve));
    WEFT_TRY(sieve.bits ? wf_store_same(out, T) : wf_cpu_restrict(out, T, mask));
done:
    wf_cpu_release_bitmap(marked, mask->store);
    wf_store_release(T);
    return info;
}

GrB_Info wf_push_to_list(wf_store **out, void *facts) {
    return wf_run_push(out, facts, false, push_to_list);
}

GrB_Info wf_push_to_bitmap(wf_store **out, void *facts) {
    return wf_run_push(out, facts, true, push_alone);
}

GrB_Info wf_push_in_rounds(wf_store **out, void *facts) {
    return wf_run_push(out, facts, true, push_in_rounds);
}
