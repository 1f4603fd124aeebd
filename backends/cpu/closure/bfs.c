/* Breadth-first search: q<!visited> = q A; visited<q> = q; once, or until q is empty.
 *
 * Wide levels are single products, which choose between push and pull (Beamer, Asanovic and Patterson,
 * "Direction-optimizing breadth-first search", 2012). Runs of narrow levels share one parallel region. */
#include "backends/cpu/closure/closure.h"

/* *C, which only the caller holds, takes T's entries. A failure leaves it as it was. */
static GrB_Info overlay(wf_store **C, wf_store *T) {
    wf_store *next = NULL;
    wf_write write = {
        *C, T->type, wf_store_may_write(*C, 1), .overlay = true, .mask = &(wf_mask){0}, .masked = true};
    WF_RETURN_IF_FAILED(wf_cpu_write_back(&next, &write, T));
    wf_store_swap(C, next);
    return GrB_SUCCESS;
}

/* One step from u. `visited` is the caller's to change; it may be replaced, and a failure leaves its entries
 * as they were. */
static GrB_Info visit(wf_store **frontier, wf_store **visited, const wf_job *job, wf_store *u) {
    GrB_Info info;
    wf_job product = wf_search_product(job);
    product.A = u;
    product.mask = *visited;
    wf_search_step step = {.visited = *visited, .pattern_only = job->product.pattern_only};
    wf_store *T = NULL, *next = NULL;
    bool *truth = NULL; /* made now, since nothing may fail once the product has written */
    if (step.pattern_only) WF_TRY_ALLOC(truth = wf_alloc_copy(&(bool){true}, 1, sizeof *truth));
    WEFT_TRY(wf_cpu_search_product(&T, &product, &step));
    if (!step.written) {
        wf_write write = {*visited, T->type, true, .overlay = true, .mask = &(wf_mask){0}, .masked = true};
        WEFT_TRY(truth ? wf_cpu_constant_on(frontier, (wf_constant){truth, GrB_BOOL}, T)
                       : wf_store_same(frontier, T));
        WEFT_TRY(wf_cpu_write_back(&next, &write, T));
        wf_store_swap(visited, next);
        goto done;
    }
    if (truth) {
        wf_free(T->val);
        T->val = wf_retain(truth);
        T->type = GrB_BOOL;
        T->iso = true;
    }
    *frontier = wf_store_retain(T);
done:
    wf_free(truth);
    wf_store_release(T);
    return info;
}

GrB_Info wf_cpu_visit_step(wf_search_result *result, const wf_job *job) {
    if (!(result->updated = wf_cpu_search_output(job))) return GrB_OUT_OF_MEMORY;
    return visit(&result->frontier, &result->updated, job, job->A);
}

/* ---- The closure ---- */

/* The facts of the next level. */
typedef struct {
    const wf_job *job;
    wf_search_result *all; /* so far */
    wf_job step;
    wf_product product;
    wf_frontier frontier; /* open if the level may be narrow */
} level;

static bool can_stay_in_region(const void *facts) {
    const level *l = facts;
    return l->frontier.list && l->all->updated->layout == WF_BITMAP;
}

static double region_cost(const void *facts) {
    const level *l = facts;
    return l->frontier.total <= wf_push_span(l->frontier.total, l->job->ncols, true) ? 0 : INFINITY;
}

static GrB_Info run_narrow_levels(wf_store **frontier, void *facts) {
    GrB_Info info;
    level *l = facts;
    wf_store *found = NULL, **levels = &l->all->levels;
    WEFT_TRY(wf_product_open(&l->product, l->frontier.list, l->frontier.matrix, l->frontier.total));
    WEFT_TRY(wf_cpu_visit_narrow_levels(frontier, *levels ? &found : NULL, &l->all->steps, &l->product,
                                        &l->frontier));
    if (found) WEFT_TRY(overlay(levels, found));
done:
    wf_store_release(found);
    wf_product_close(&l->product);
    return info;
}

static double one_level_cost(const void *facts) {
    (void)facts;
    return 1;
}

static GrB_Info run_one_level(wf_store **frontier, void *facts) {
    GrB_Info info;
    level *l = facts;
    wf_store *found = NULL;
    int32_t step = (int32_t)++l->all->steps;
    WEFT_TRY(visit(frontier, &l->all->updated, l->job, l->all->frontier));
    if (!l->all->levels) goto done;
    WEFT_TRY(wf_cpu_constant_on(&found, (wf_constant){&step, GrB_INT32}, *frontier));
    WEFT_TRY(overlay(&l->all->levels, found));
done:
    wf_store_release(found);
    return info;
}

static const wf_variant variants[] = {
    {"push visit by levels", can_stay_in_region, region_cost, run_narrow_levels},
    {"one level", NULL, one_level_cost, run_one_level},
};
const wf_planner wf_cpu_bfs_planner = WF_PLANNER(variants);

static GrB_Info advance(wf_search_result *all, const wf_job *job, wf_store *A) {
    GrB_Info info = GrB_SUCCESS;
    wf_store *u = all->frontier, *next = NULL;
    if (all->updated == u) { /* it was empty, and so has become the first level itself */
        wf_store *own = wf_store_alias(u);
        if (!own) return GrB_OUT_OF_MEMORY;
        wf_store_swap(&all->updated, own);
    }
    level l; /* an initializer would clear the product's buffers */
    l.job = job;
    l.all = all;
    l.step = wf_search_product(job);
    l.step.A = u;
    l.step.mask = all->updated;
    l.frontier = (wf_frontier){0};
    if (u->nvals > 0 && A->nvals > 0 && u->nvals <= wf_push_span(0, job->ncols, true)) {
        wf_product_begin(&l.product, &l.step);
        if (wf_product_takes_first_hit(&l.product) && !wf_product_reads_left(&l.product)) {
            WEFT_TRY(wf_frontier_open(&l.frontier, u, A, false));
            WEFT_TRY(wf_cpu_spread_visited(all->updated, l.frontier.total));
        }
    }
    WEFT_TRY(wf_run_planned(&next, &wf_cpu_bfs_planner, &l, job->report));
    wf_store_swap(&all->frontier, wf_store_retain(next));
done:
    wf_store_release(next);
    wf_frontier_close(&l.frontier);
    return info;
}

/* A visit only adds entries, so a bitmap's old bits are enough to undo it. A list is not worth undoing: the
 * search starts from a copy. */
GrB_Info wf_cpu_visit_closure(wf_search_result *result, const wf_job *job) {
    GrB_Info info;
    wf_store *C = job->C, *A = NULL;
    int64_t nvals = C->nvals, most_found = -1;
    uint64_t *old_bits = NULL;
    bool in_place = job->in_place && C->layout == WF_BITMAP;
    if (in_place)
        WF_TRY_ALLOC(old_bits = wf_alloc_copy(C->bits, (size_t)wf_words(C->ncols), sizeof *old_bits));
    WF_TRY_ALLOC(result->updated = in_place ? wf_store_retain(C) : wf_store_alias(C));
    if (job->product.wants_levels) WF_TRY_ALLOC(result->levels = wf_store_empty(GrB_INT32, 1, job->ncols));
    WEFT_TRY(wf_store_as_csr(&A, job->B));
    result->frontier = wf_store_retain(job->A);
    do {
        const char *kernel = job->report->kernel;
        int64_t before = result->updated->nvals;
        WEFT_TRY(wf_check_cancel());
        WEFT_TRY(advance(result, job, A));
        int64_t found = result->updated->nvals - before;
        if (found <= most_found) job->report->kernel = kernel; /* the trace names the one that found most */
        most_found = WF_MAX(most_found, found);
    } while (result->frontier->nvals > 0);
done:
    if (info < GrB_SUCCESS && old_bits) {
        wf_store_drop_caches(C);
        wf_free(C->bits);
        C->bits = wf_retain(old_bits);
        C->layout = WF_BITMAP;
        C->nvals = nvals;
    }
    wf_free(old_bits);
    wf_store_release(A);
    return info;
}
