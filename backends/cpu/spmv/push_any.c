/* A push in which any term will do: the first term to set a position's bit claims it.
 *
 * In a short push threads share the bits. Those are scratch; or, for weft_vxm_visit, the bits of the vector
 * of visited positions, which then takes the terms too. In a long push each thread has bits of its own. */
#include "backends/cpu/spmv/spmv.h"

typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    wf_sieve sieve;
    uint64_t *claimed;
    wf_store *T, *visited;    /* the second may be NULL */
    int64_t *counts;          /* by task */
    bool shared;              /* several threads claim */
    _Atomic int64_t followed; /* the positions that were claimed, and are not in T */
} claiming;

/* Lists what a walk claims from place `at` of T on, and returns the place after it. */
static int64_t claim_walk(const claiming *c, wf_walk *walk, int64_t at) {
    wf_store *T = c->T;
    wf_pairs pairs;
    wf_product_start_pairs(c->product, &pairs, 0);
    for (; walk->limit > 0; at += pairs.n) {
        wf_next_pairs(&pairs, walk, c->sieve);
        c->product->kernels->claim(&pairs, c->claimed, c->shared);
        memcpy(T->col + at, pairs.cols, (size_t)pairs.n * sizeof *T->col);
        if (!T->iso) wf_product_terms(c->product, wf_store_value(T, at), &pairs, 0, pairs.n);
    }
    return at;
}

/* The task's part of T is its queue: the rows before `head` have been walked too. Only weft_vxm_reach
 * follows, and its T has no values to move. */
static void claim_task(void *context, int64_t task, int thread) {
    (void)thread;
    claiming *c = context;
    const wf_frontier *f = c->frontier;
    wf_store *T = c->T;
    wf_walk walk = wf_frontier_walk(f, task);
    int64_t first = wf_frontier_place(f, task), head, end = first, allowance = f->allowance;
    do {
        head = end;
        end = claim_walk(c, &walk, head);
    } while (wf_frontier_follow(f, &walk, &allowance, T->col + head, end - head));
    if (c->visited && !c->visited->iso)
        wf_scatter32(c->visited->val, T->col + first, wf_store_value(T, first), !T->iso, end - first,
                     T->type->size);
    c->counts[task] = end - head;
    if (head == first) return;
    c->followed += head - first;
    memmove(T->col + first, T->col + head, (size_t)(end - head) * sizeof *T->col);
}

/* Going on needs terms that read no value of the frontier, since the steps between keep none. */
static bool may_follow(const wf_product *p) {
    return p->job->visit->follows && !wf_product_reads_left(p);
}

GrB_Info wf_cpu_claim_to_list(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Index n = f->matrix->ncols;
    bool visits = wf_cpu_may_visit(p->job);
    if (visits && may_follow(p)) wf_frontier_allow_following(f, p->job);
    if (f->allowance && p->job->visit->levels) return wf_cpu_visit_levels(out, p, f);
    int threads = wf_frontier_threads(f);
    wf_frontier_cut_for_lists(f, threads);
    claiming c = {p,
                  f,
                  sieve,
                  .T = wf_product_new_list(p, n, wf_frontier_place(f, f->tasks)),
                  .counts = wf_alloc((size_t)f->tasks + 1, sizeof *c.counts),
                  .shared = threads > 1};
    WF_TRY_ALLOC(c.T && c.counts);
    if (visits) {
        WEFT_TRY(wf_cpu_open_visited(p));
        c.visited = p->job->mask;
        c.sieve.bits = NULL;
    }
    WF_TRY_ALLOC(c.claimed =
                     c.visited ? c.visited->bits : wf_alloc_zero((size_t)wf_words(n), sizeof *c.claimed));
    wf_run_tasks(threads, f->tasks, claim_task, &c);
    wf_frontier_join_lists(f, c.T, c.counts);
    int64_t nvals = c.T->nvals;
    if (c.visited) {
        wf_cpu_settle(c.visited, c.visited->nvals + nvals + c.followed);
        p->job->visit->written = true;
    } else {
        wf_cpu_free_listed_bits(c.claimed, c.T);
    }
    p->job->report->kernel = c.followed  ? "push visit and follow"
                             : c.visited ? "push visit"
                                         : "push first hit to list";
    *out = wf_store_retain(c.T);
done:
    wf_free(c.counts);
    wf_store_release(c.T);
    return info;
}

/* A thread's bits start with the positions that the mask bars, so one test does for both. */
typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    wf_sieve sieve;
    wf_store *T;
    uint64_t *bits; /* by thread */
    int64_t words;
    int threads;
} racing;

static uint64_t barred(const racing *r, int64_t w) {
    return !r->sieve.bits ? 0 : r->sieve.admitted ? ~r->sieve.bits[w] : r->sieve.bits[w];
}

static void start_bits(void *context, int64_t task, int thread) {
    (void)thread;
    const racing r = *(const racing *)context;
    for (int64_t w = 0; w < r.words; w++)
        r.bits[task * r.words + w] = barred(&r, w);
}

/* Threads that claim one position all write it, and any of their terms may stay. */
static void write_terms(const wf_product *p, void *val, const wf_pairs *pairs) {
    uint64_t terms[WF_BLOCK];
    wf_product_terms(p, terms, pairs, 0, pairs->n);
    wf_scatter_racing(val, pairs->cols, terms, 1, pairs->n, p->sum_size);
}

static void race_task(void *context, int64_t task, int thread) {
    const racing *r = context;
    wf_pairs pairs;
    wf_product_start_pairs(r->product, &pairs, 0);
    uint64_t *bits = r->bits + thread * r->words;
    for (wf_walk walk = wf_frontier_walk(r->frontier, task); r->product->kernels->expand(&pairs, &walk);) {
        if (r->T->iso) { /* no term is written, so none need know whether it came first */
            wf_set_bits(bits, pairs.cols, pairs.n);
        } else {
            r->product->kernels->claim(&pairs, bits, false);
            write_terms(r->product, r->T->val, &pairs);
        }
    }
}

static void unite_words(uint64_t *restrict united, racing r, int64_t first, int64_t end) {
    memset(united + first, 0, (size_t)(end - first) * sizeof *united);
    for (int thread = 0; thread < r.threads; thread++)
        for (int64_t w = first; w < end; w++)
            united[w] |= r.bits[thread * r.words + w] & ~barred(&r, w);
}

static int64_t unite_bits(void *context, int64_t first, int64_t end) {
    const racing *r = context;
    unite_words(r->T->bits, *r, first, end);
    return wf_cpu_finish_words(r->T, r->product, first, end);
}

GrB_Info wf_cpu_claim_to_bitmap(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    GrB_Info info = GrB_SUCCESS;
    racing r = {p, f, sieve, .words = wf_words(f->matrix->ncols),
                .threads = wf_threads_with_bits(wf_threads_for(f->total), f->matrix->ncols)};
    WF_TRY_ALLOC(r.bits = wf_alloc((size_t)(r.threads * r.words), sizeof *r.bits));
    WEFT_TRY(wf_cpu_open_bitmap(&r.T, p, f->matrix->ncols));
    if (wf_cpu_may_visit(p->job)) r.sieve.bits = p->job->mask->bits; /* opening may have replaced them */
    wf_frontier_cut(f, wf_tasks_for(r.threads));
    wf_run_tasks(r.threads, r.threads, start_bits, &r);
    wf_run_tasks(r.threads, f->tasks, race_task, &r);
    wf_cpu_close_bitmap(r.T, p, wf_run_range(r.words, 2 * (int64_t)r.threads, unite_bits, &r));
    p->job->report->kernel = "push first hit to bitmap";
    *out = wf_store_retain(r.T);
done:
    wf_free(r.bits);
    wf_store_release(r.T);
    return info;
}
