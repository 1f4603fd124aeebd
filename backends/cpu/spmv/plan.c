/* mxv and vxm (SpMV), masked or not: the planner that chooses their kernel.
 *
 * A push scatters the rows that the vector names. A pull takes a dot product for each position that the mask
 * admits. To add a kernel, write it in this folder and give it a row in `variants`. */
#include "backends/cpu/spmv/spmv.h"

/* ---- What applies ---- */

static bool relaxes(const void *facts) {
    const wf_search_step *step = ((const wf_spmv *)facts)->product.step;
    return step && step->bound;
}

static bool pushes(const void *facts) {
    return wf_spmv_may_push(facts) && !relaxes(facts);
}

static bool pushes_first_hit_to_list(const void *facts) {
    const wf_spmv *s = facts;
    return pushes(s) && wf_product_takes_first_hit(&s->product) &&
           wf_may_span(s->product.job->ncols, (int64_t)s->pushed);
}

static bool pushes_first_hit_to_bitmap(const void *facts) {
    const wf_product *p = &((const wf_spmv *)facts)->product;
    return pushes(facts) && wf_product_takes_first_hit(p) && (p->sum_size == 0 || wf_may_race(p->sum_size));
}

static bool pushes_to_dense_sums(const void *facts) {
    return pushes(facts) && wf_push_can_sum_densely(facts);
}

static bool pulls(const void *facts) {
    return wf_spmv_may_pull(facts);
}

static bool pulls_onto_output(const void *facts) {
    return pulls(facts) && wf_pull_can_accumulate(facts);
}

static bool pulls_listed_rows(const void *facts) {
    return pulls(facts) && wf_mask_is_listed(((const wf_spmv *)facts)->write.mask);
}

/* ---- What it costs. The cheaper of a push's list and bitmap costs what the push was measured at. ---- */

static double cost_beyond(const wf_spmv *s, double terms, double even_at) {
    return s->costs[WF_PUSH] + WF_MAX(0, terms - even_at);
}

static double span_of(const wf_spmv *s) {
    return (double)wf_push_span((int64_t)s->pushed, s->product.job->ncols,
                                wf_product_takes_first_hit(&s->product));
}

static double list_cost(const void *facts) {
    const wf_spmv *s = facts;
    return cost_beyond(s, s->pushed, span_of(s));
}

static double bitmap_cost(const void *facts) {
    const wf_spmv *s = facts;
    return cost_beyond(s, span_of(s), s->pushed);
}

/* Rounds are what lets several threads share a push without atomics. */
static double rounds_cost(const void *facts) {
    return wf_threads_for((int64_t)((const wf_spmv *)facts)->pushed) > 1 ? bitmap_cost(facts) : INFINITY;
}

/* Few terms beat their bound, so a list serves a relaxation for longer than it does a sum. */
static double relaxed_list_cost(const void *facts) {
    const wf_spmv *s = facts;
    int threads = wf_frontier_threads(&s->frontier); /* each would have a bitmap of its own */
    bool brief = s->frontier.total <
                 (threads == 1 ? 2 * wf_settings.grain : threads * wf_words(s->product.job->ncols));
    return brief || wf_frontier_is_narrow(&s->frontier) ? s->costs[WF_PUSH] : INFINITY;
}

static double push_cost(const void *facts) {
    return ((const wf_spmv *)facts)->costs[WF_PUSH];
}

static double dense_sums_cost(const void *facts) {
    const wf_spmv *s = facts;
    return wf_dense_push_cost(s) <= s->costs[WF_PUSH] ? s->costs[WF_PUSH] : INFINITY;
}

static double pull_cost(const void *facts) {
    return ((const wf_spmv *)facts)->costs[WF_PULL];
}

/* Only a pull over a bitmap leaves a row at its first hit. */
static double listed_pull_cost(const void *facts) {
    const wf_spmv *s = facts;
    const wf_store *M = s->write.mask->store;
    bool long_list = M->nvals > (int64_t)M->ncols / wf_cpu_tuning.listed_pull_share;
    return long_list && wf_product_takes_first_hit(&s->product) ? INFINITY : pull_cost(s);
}

static const wf_variant variants[] = {
    {"push relax to list", relaxes, relaxed_list_cost, wf_push_relax_to_list},
    {"push relax to bitmap", relaxes, push_cost, wf_push_relax_to_bitmap},
    {"push to dense sums", pushes_to_dense_sums, dense_sums_cost, wf_push_to_dense_sums},
    {"push first hit to list", pushes_first_hit_to_list, list_cost, wf_push_first_hit_to_list},
    {"push to list", pushes, list_cost, wf_push_to_list},
    {"push first hit to bitmap", pushes_first_hit_to_bitmap, bitmap_cost, wf_push_first_hit_to_bitmap},
    {"push in rounds", pushes, rounds_cost, wf_push_in_rounds},
    {"push to bitmap", pushes, bitmap_cost, wf_push_to_bitmap},
    {"pull accumulating", pulls_onto_output, pull_cost, wf_pull_onto_output},
    {"pull listed", pulls_listed_rows, listed_pull_cost, wf_pull_listed_rows},
    {"pull", pulls, pull_cost, wf_pull_to_bitmap},
};
static const wf_planner planner = WF_PLANNER(variants);

/* ---- Running it ---- */

/* A result that may be kept, as a search keeps its levels, should not hold room for every position. */
static GrB_Info list_if_thin(wf_store **T) {
    if ((*T)->layout != WF_BITMAP || (*T)->iso ||
        (*T)->nvals >= (int64_t)(*T)->ncols / wf_cpu_tuning.thin_share)
        return GrB_SUCCESS;
    wf_store *list = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&list, *T));
    wf_store_swap(T, list);
    return GrB_SUCCESS;
}

static GrB_Info multiply(wf_store **T, wf_spmv *s, const wf_job *job, wf_search_step *step) {
    GrB_Info info;
    wf_product *p = &s->product;
    wf_store *list = NULL;
    wf_product_begin(p, job);
    p->step = step;
    s->reads_matrix = wf_product_reads_right(p);
    s->forms[WF_PUSH] = s->forms[WF_PULL] = NULL;
    s->frontier = (wf_frontier){0};
    if (s->u->layout == WF_BITMAP && s->u->nvals < wf_words(s->u->ncols)) {
        WEFT_TRY(wf_store_as_csr(&list, s->u)); /* a thin bitmap is cheaper listed once than sampled */
        s->u = list;
    }
    if (!wf_spmv_may_push(s) || s->u->nvals > (int64_t)s->u->ncols / wf_cpu_tuning.rising_share)
        wf_product_check_rising(p, s->u);
    WEFT_TRY(wf_spmv_measure(s));
    if (step && step->visited)
        WEFT_TRY(wf_cpu_spread_visited(step->visited, (int64_t)WF_MIN(s->pushed, s->costs[WF_PULL])));
    WEFT_TRY(wf_run_planned(T, &planner, s, job->report));
done:
    wf_product_close(p); /* before the write-back, as it may hold the output's old store */
    wf_frontier_close(&s->frontier);
    wf_store_release(s->forms[WF_PUSH]);
    wf_store_release(s->forms[WF_PULL]);
    wf_store_release(list);
    return info;
}

/* Gives a T that the mask admits. The facts need only their `write`. */
static GrB_Info form(wf_store **T, wf_spmv *s, const wf_job *job, wf_search_step *step) {
    bool mxv = job->kind == WF_JOB_MXV;
    s->u = mxv ? job->B : job->A;
    s->stored = mxv ? job->A : job->B;
    s->stored_way = (mxv ? !job->transpose_a : job->transpose_b) ? WF_PULL : WF_PUSH;
    if (s->u->nvals > 0 && s->stored->nvals > 0) return multiply(T, s, job, step);
    job->report->kernel = job->product.direction == WEFT_DIRECTION_PULL ? "pull empty" : "push empty";
    return wf_cpu_empty(T, job->product.semiring->add->op->ztype, 1, job->ncols);
}

GrB_Info wf_cpu_mxv(wf_store **out, const wf_job *job, const wf_write *write) {
    GrB_Info info;
    wf_store *T = NULL;
    wf_spmv s; /* an initializer would clear the product's buffers, which is much of a tiny call */
    s.write = *write;
    s.write.masked = true;
    WEFT_TRY(form(&T, &s, job, NULL));
    if (!s.write.C) WEFT_TRY(list_if_thin(&T));
    WEFT_TRY(wf_cpu_write_back(out, &s.write, T));
done:
    wf_store_release(T);
    return info;
}

GrB_Info wf_cpu_search_product(wf_store **T, const wf_job *job, wf_search_step *step) {
    wf_mask mask = {step->visited, .complement = step->visited};
    wf_spmv s;
    s.write = (wf_write){.mask = &mask};
    return form(T, &s, job, step);
}

GrB_Info wf_cpu_prepare(wf_store *A) {
    wf_store *transpose = NULL;
    const uint32_t *hubs;
    const uint64_t *nonempty;
    WF_RETURN_IF_FAILED(wf_store_transposed(&transpose, A, true));
    GrB_Info info = wf_cpu_hubs(&hubs, transpose);
    if (info == GrB_SUCCESS) info = wf_cpu_nonempty_rows(&nonempty, transpose);
    wf_store_release(transpose);
    return info;
}
