/* The push of weft_vxm_relax. Each term is tried against the bound, which few of them beat, so threads lower
 * the bound in place with atomics and keep no sums. */
#include "backends/cpu/mxv.h"

typedef struct {
    const wf_product *product;
    const wf_frontier *frontier;
    wf_store *bound, *T;
    int64_t *counts; /* by task: its entries in a list T, which start where its products do */
} relaxation;

static void relax_to_bitmap(void *context, int64_t task, int thread) {
    (void)thread;
    const relaxation *r = context;
    wf_walk walk = wf_frontier_walk(r->frontier, task);
    uint32_t cols[WF_BLOCK];
    wf_buffer terms;
    while (walk.limit > 0) {
        int64_t n = r->product->hot->relax(cols, &terms, &walk, r->product->left->val, r->bound->val);
        for (int64_t k = 0; k < n; k++)
            __atomic_fetch_or(&r->T->bits[cols[k] / 64], UINT64_C(1) << cols[k] % 64, __ATOMIC_RELAXED);
    }
}

static void relax_to_list(void *context, int64_t task, int thread) {
    (void)thread;
    const relaxation *r = context;
    wf_walk walk = wf_frontier_walk(r->frontier, task);
    int64_t first = wf_frontier_start(r->frontier, task), at = first;
    while (walk.limit > 0)
        at += r->product->hot->relax(r->T->col + at, wf_store_value(r->T, at), &walk, r->product->left->val,
                                     r->bound->val);
    r->counts[task] = at - first;
}

/* The terms that lowered a position fell strictly, so only the last of them equals the bound. */
static void keep_last_terms(void *context, int64_t task, int thread) {
    (void)thread;
    const relaxation *r = context;
    int64_t first = wf_frontier_start(r->frontier, task), end = first + r->counts[task], kept = first;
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

GrB_Info wf_cpu_relax(wf_store **out, const wf_product *p, wf_frontier *f) {
    GrB_Info info;
    GrB_Index n = f->matrix->ncols;
    int threads = wf_frontier_threads(f);
    bool listed = (GrB_Index)f->total <= n / 8;
    wf_frontier_cut(f, listed ? threads : wf_tasks_for(threads));
    relaxation r = {p, f, p->job->bound->store,
                    listed ? wf_store_new_csr(p->type, 1, n, f->total, false)
                           : wf_store_new_dense(p->type, n, WF_BITMAP, false),
                    wf_alloc((size_t)f->tasks, sizeof *r.counts)};
    WF_TRY_ALLOC(r.T && r.counts);
    WEFT_TRY(wf_store_begin_write(r.bound));
    WEFT_TRY(wf_store_expand_values(r.bound)); /* nothing fails from here on */
    wf_run_tasks(threads, f->tasks, listed ? relax_to_list : relax_to_bitmap, &r);
    if (listed) {
        wf_run_tasks(threads, f->tasks, keep_last_terms, &r);
        wf_frontier_join_lists(f, r.T, r.counts);
    } else {
        wf_cpu_merge_dense(r.T, &(wf_combiner){.type = p->type, .A = r.T, .B = r.bound}, false);
    }
    p->job->bound->applied = p->job->bound->written = true;
    p->job->report->kernel = listed ? "push relax to list" : "push relax to bitmap";
    *out = wf_store_retain(r.T);
done:
    wf_free(r.counts);
    wf_store_release(r.T);
    return info;
}
