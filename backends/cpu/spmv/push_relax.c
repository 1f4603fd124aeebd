/* The push of weft_vxm_relax. Each term is tried against the bound, which few of them beat, so threads lower
 * the bound in place with atomics and keep no sums. For weft_vxm_relax_within each then goes on from what it
 * has lowered. */
#include "backends/cpu/spmv/spmv.h"

typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    wf_store *bound, *T;
    int64_t *counts; /* by task: its entries in a list T, from wf_frontier_place on */
    wf_store *near;  /* room like T's, for the results that tasks go on from; NULL if they may not */
    uint64_t *bits;  /* by thread, what it has lowered; for a bitmap T */
    int threads;
    wf_screen screen;
    atomic_bool followed;
} relaxation;

static void relax_to_bitmap(void *context, int64_t task, int thread) {
    const relaxation *r = context;
    wf_walk walk = wf_frontier_walk(r->frontier, task);
    uint64_t *bits = r->bits + thread * wf_words(r->T->ncols);
    uint32_t cols[WF_RELAXED_BLOCK];
    uint64_t terms[WF_RELAXED_BLOCK];
    while (walk.limit > 0) {
        int64_t n =
            r->product->hot->relax(cols, terms, &walk, r->product->left->val, r->bound->val, &r->screen);
        wf_set_bits(bits, cols, n);
    }
}

static int64_t unite_bits(void *context, int64_t first, int64_t end) {
    const relaxation *r = context;
    uint64_t *restrict united = r->T->bits;
    for (int thread = 0; thread < r->threads; thread++) {
        const uint64_t *own = r->bits + thread * wf_words(r->T->ncols);
        for (int64_t w = first; w < end; w++)
            united[w] |= own[w];
    }
    return wf_cpu_kernels_in_use()->count_bits(NULL, united + first, end - first);
}

/* A crowded result shares the bound's values. If it still does when the bound is next written, copying all of
 * them then costs about as much as picking them out now. */
static void finish_bitmap(relaxation *r) {
    wf_store *T = r->T;
    int64_t nvals = wf_run_range(wf_words(T->ncols), r->threads, unite_bits, r);
    if (nvals > (int64_t)T->ncols / wf_cpu_tuning.sharing_share) {
        wf_store_set_count(T, nvals);
        wf_free(T->val);
        T->val = wf_retain(r->bound->val);
    } else {
        wf_cpu_merge_dense(T, &(wf_combiner){.type = T->type, .A = T, .B = r->bound}, false);
    }
}

/* Lists what a walk lowers from place `at` of T on, and returns the place after it. */
static int64_t relax_walk(const relaxation *r, wf_walk *walk, const void *left, int64_t at) {
    while (walk->limit > 0)
        at += r->product->hot->relax(r->T->col + at, wf_store_value(r->T, at), walk, left, r->bound->val,
                                     &r->screen);
    return at;
}

/* Relaxes the results in [first, end) that are within the limit, and theirs, while the allowance lasts.
 * Returns the end of the results that remain. */
static int64_t follow(relaxation *r, int64_t first, int64_t end) {
    wf_store *T = r->T;
    uint32_t *ks = r->near->col + first;
    void *left = wf_store_value(r->near, first);
    for (int64_t allowance = r->frontier->allowance;;) {
        wf_walk walk;
        int64_t far = end - first; /* all of them, until the near ones are taken */
        int64_t near = r->product->hot->take_near(ks, left, T->col + first, wf_store_value(T, first), &far,
                                                  r->bound->val, *r->product->step->limit);
        first += far;
        if (!wf_frontier_follow(r->frontier, &walk, &allowance, ks, near)) {
            memcpy(T->col + first, ks, (size_t)near * sizeof *ks);
            memcpy(wf_store_value(T, first), left, (size_t)near * T->type->size);
            return first + near;
        }
        if (!r->followed) r->followed = true;
        end = relax_walk(r, &walk, left, first);
    }
}

static void relax_to_list(void *context, int64_t task, int thread) {
    (void)thread;
    relaxation *r = context;
    wf_walk walk = wf_frontier_walk(r->frontier, task);
    int64_t first = wf_frontier_place(r->frontier, task),
            end = relax_walk(r, &walk, r->product->left->val, first);
    r->counts[task] = (r->near ? follow(r, first, end) : end) - first;
}

/* The terms that lowered a position fell strictly, so only the last of them equals the bound. */
static void keep_last_terms(void *context, int64_t task, int thread) {
    (void)thread;
    const relaxation *r = context;
    int64_t first = wf_frontier_place(r->frontier, task), end = first + r->counts[task], kept = first;
    uint32_t *col = r->T->col;
    void *val = r->T->val, *bound = r->bound->val;
    WF_BY_SIZE(
        r->T->type->size, for (int64_t p = first; p < end; p++) {
            if (memcmp(wf_at(val, p, SIZE), wf_at(bound, col[p], SIZE), SIZE) != 0) continue;
            col[kept] = col[p];
            memmove(wf_at(val, kept++, SIZE), wf_at(val, p, SIZE), SIZE);
        });
    r->counts[task] = kept - first;
}

bool wf_cpu_can_relax(const wf_job *search) {
    const wf_hot_semiring *hot =
        wf_find_hot(search->product.semiring->add->op, search->product.semiring->multiply->code);
    return hot && hot->relax && search->C->layout == WF_FULL && search->B->type == search->type &&
           !search->B->iso;
}

static GrB_Info relax(wf_store **out, const wf_product *p, wf_frontier *f, bool listed) {
    GrB_Info info;
    GrB_Index n = f->matrix->ncols;
    if (listed && p->step->limit && wf_frontier_is_narrow(f)) wf_frontier_allow_following(f);
    int threads = listed ? wf_frontier_threads(f) : wf_threads_with_bits(wf_frontier_threads(f), n);
    if (listed)
        wf_frontier_cut_for_lists(f, threads);
    else
        wf_frontier_cut(f, wf_tasks_for(threads));
    int64_t room = wf_frontier_place(f, f->tasks);
    relaxation r = {p,
                    f,
                    p->step->bound,
                    listed ? wf_store_new_csr(p->type, 1, n, room, false)
                           : wf_store_new_dense(p->type, n, WF_BITMAP, false),
                    .counts = wf_alloc((size_t)f->tasks + 1, sizeof *r.counts),
                    .threads = threads};
    WF_TRY_ALLOC(r.T && r.counts);
    if (f->allowance) WF_TRY_ALLOC(r.near = wf_store_new_csr(p->type, 1, n, room, false));
    if (!listed) WF_TRY_ALLOC(r.bits = wf_alloc_zero((size_t)(threads * wf_words(n)), sizeof *r.bits));
    WEFT_TRY(wf_store_begin_write(r.bound));
    WEFT_TRY(wf_store_expand_values(r.bound));
    WEFT_TRY(wf_cpu_open_screen(&r.screen, p, f, r.bound)); /* nothing fails from here on */
    wf_run_tasks(threads, f->tasks, listed ? relax_to_list : relax_to_bitmap, &r);
    if (listed) {
        wf_run_tasks(threads, f->tasks, keep_last_terms, &r);
        wf_frontier_join_lists(f, r.T, r.counts);
    } else {
        finish_bitmap(&r);
    }
    if (r.followed) p->job->report->kernel = "push relax and follow";
    if (r.screen.low) p->job->report->kernel = "push relax through a screen";
    *out = wf_store_retain(r.T);
done:
    wf_free(r.screen.low);
    wf_free(r.bits);
    wf_free(r.counts);
    wf_store_release(r.near);
    wf_store_release(r.T);
    return info;
}

static GrB_Info relax_into_list(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve none) {
    (void)none;
    return relax(out, p, f, true);
}

GrB_Info wf_push_relax_to_list(wf_store **out, void *facts) {
    return wf_run_push(out, facts, false, relax_into_list);
}

static GrB_Info relax_into_bitmap(wf_store **out, const wf_product *p, wf_frontier *f, wf_sieve none) {
    (void)none;
    return relax(out, p, f, false);
}

GrB_Info wf_push_relax_to_bitmap(wf_store **out, void *facts) {
    return wf_run_push(out, facts, true, relax_into_bitmap);
}
