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
    wf_store *T, *visited; /* the second may be NULL */
    int64_t *counts;       /* by task */
    bool shared;           /* several threads claim */
} claiming;

static void claim_task(void *context, int64_t task, int thread) {
    (void)thread;
    const claiming *c = context;
    wf_store *T = c->T;
    int64_t first = wf_frontier_start(c->frontier, task), end = first;
    wf_pairs pairs;
    wf_product_start_pairs(c->product, &pairs, 0);
    for (wf_walk walk = wf_frontier_walk(c->frontier, task); walk.limit > 0; end += pairs.n) {
        wf_next_pairs(&pairs, &walk, c->sieve);
        c->product->kernels->claim(&pairs, c->claimed, c->shared);
        memcpy(T->col + end, pairs.cols, (size_t)pairs.n * sizeof *T->col);
        if (!T->iso) wf_product_terms(c->product, wf_store_value(T, end), &pairs, 0, pairs.n);
    }
    if (c->visited && !c->visited->iso)
        wf_scatter32(c->visited->val, T->col + first, wf_store_value(T, first), !T->iso, end - first,
                     T->type->size);
    c->counts[task] = end - first;
}

static GrB_Info claim_to_list(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Index n = f->matrix->ncols;
    bool visits = wf_cpu_may_visit(p);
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
        wf_store_set_count(c.visited, c.visited->nvals + nvals);
        p->step->written = true;
    } else {
        wf_cpu_free_listed_bits(c.claimed, c.T);
    }
    if (c.visited) p->job->report->kernel = "push visit";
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

static GrB_Info claim_to_bitmap(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve sieve) {
    GrB_Info info = GrB_SUCCESS;
    racing r = {p, f, sieve, .words = wf_words(f->matrix->ncols),
                .threads = wf_threads_with_bits(wf_threads_for(f->total), f->matrix->ncols)};
    WF_TRY_ALLOC(r.bits = wf_alloc((size_t)(r.threads * r.words), sizeof *r.bits));
    WEFT_TRY(wf_cpu_open_bitmap(&r.T, p, f->matrix->ncols));
    if (wf_cpu_may_visit(p)) r.sieve.bits = p->job->mask->bits; /* opening may have replaced them */
    wf_frontier_cut(f, wf_tasks_for(r.threads));
    wf_run_tasks(r.threads, r.threads, start_bits, &r);
    wf_run_tasks(r.threads, f->tasks, race_task, &r);
    wf_cpu_close_bitmap(r.T, p, wf_run_range(r.words, 2 * (int64_t)r.threads, unite_bits, &r));
    *out = wf_store_retain(r.T);
done:
    wf_free(r.bits);
    wf_store_release(r.T);
    return info;
}

GrB_Info wf_push_first_hit_to_list(wf_store **out, void *facts) {
    return wf_run_push(out, facts, false, claim_to_list);
}

GrB_Info wf_push_first_hit_to_bitmap(wf_store **out, void *facts) {
    return wf_run_push(out, facts, true, claim_to_bitmap);
}
