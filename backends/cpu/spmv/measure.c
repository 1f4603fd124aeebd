/* Estimating what a product of a vector and a matrix costs in each direction, from samples of their rows. */
#include "backends/cpu/spmv/spmv.h"
#include "matrix/symmetry.h"

#define SAMPLES 256
#define MASK_SAMPLES 16

GrB_Info wf_spmv_orient(wf_spmv *s, wf_way way) {
    if (s->forms[way]) return GrB_SUCCESS;
    return way == s->stored_way ? wf_store_as_csr(&s->forms[way], s->stored)
                                : wf_store_transposed(&s->forms[way], s->stored, !s->reads_matrix);
}

GrB_Info wf_spmv_open_frontier(wf_spmv *s) {
    if (s->frontier.list) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_spmv_orient(s, WF_PUSH));
    WF_RETURN_IF_FAILED(wf_frontier_open(&s->frontier, s->u, s->forms[WF_PUSH], s->reads_matrix));
    s->pushed = (double)s->frontier.total;
    return GrB_SUCCESS;
}

static int64_t row_length(const wf_store *matrix, int64_t i) {
    return matrix->ptr[i + 1] - matrix->ptr[i];
}

/* The sum of min(length, cap) over the `count` rows where a dense store has entries (or has none), from
 * words spread evenly over it. Rows that are not empty add `each`. */
static double sample_words(const wf_store *s, bool absent, int64_t count, const wf_store *matrix, double cap,
                           double each) {
    int64_t words = wf_words(matrix->nrows), step = WF_MAX(1, count / (2 * SAMPLES)) | 1, seen = 0;
    double sum = 0;
    for (int64_t w = WF_MIN(step, words) / 2; w < words; w += step) {
        uint64_t word = s ? wf_word_of(s, w) : 0;
        for (word = absent ? ~word & wf_word_span(w, matrix->nrows) : word; word; word &= word - 1, seen++) {
            double length = (double)row_length(matrix, 64 * w + wf_lowest_bit(word));
            sum += WF_MIN(length, cap) + (length > 0) * each;
        }
    }
    double average = (double)matrix->nvals / (double)matrix->nrows;
    return (double)count * (seen ? sum / (double)seen : WF_MIN(average, cap) + each);
}

static double entries_named(const wf_store *u, const wf_store *matrix, GrB_Index length, int64_t nvals) {
    if (!matrix || u->layout == WF_FULL) return (double)nvals * (double)u->nvals / (double)length;
    if (wf_is_dense(u)) return sample_words(u, false, u->nvals, matrix, (double)nvals, 0);
    return (double)wf_cpu_sample_work(u, matrix, MASK_SAMPLES);
}

static int64_t admitted_rows(const wf_job *job, const wf_mask *mask) {
    int64_t n = (int64_t)job->ncols;
    return !mask->store ? n : mask->complement ? n - mask->store->nvals : mask->store->nvals;
}

static double pull_cost(const wf_spmv *s) {
    const wf_product *p = &s->product;
    const wf_mask *mask = s->write.mask;
    const wf_store *M = mask->store, *matrix = s->forms[WF_PULL];
    int64_t n = (int64_t)p->job->ncols, nvals = s->stored->nvals, admitted = admitted_rows(p->job, mask);
    double rows = (double)admitted, row_cost = (double)wf_cpu_tuning.row_cost;
    /* One entry in nvals / pushed leads into u, so a row is left after about that many. */
    double cap = (double)nvals / (wf_product_takes_first_hit(p) || p->rises ? WF_MAX(s->pushed, 1) : 1);
    double spreading = wf_is_dense(s->u) ? 0 : (double)s->u->nvals, scanning = (double)n / 16;
    if (wf_mask_is_listed(mask)) /* its rows lie far apart, and each costs more to open */
        return spreading + WF_MIN(entries_named(M, matrix, (GrB_Index)n, nvals), rows * cap) +
               4 * row_cost * rows;
    if (!matrix || (M && !wf_is_dense(M)) || mask->valued)
        return spreading + scanning + rows * (WF_MIN((double)nvals / (double)n, cap) + row_cost);
    return spreading + scanning + sample_words(M, !M || mask->complement, admitted, matrix, cap, row_cost);
}

static double push_cost(const wf_spmv *s) {
    const wf_cpu_thresholds *t = &wf_cpu_tuning;
    double each = (double)(wf_product_takes_first_hit(&s->product) ? t->first_hit_push_cost : t->push_cost);
    bool cached = (s->stored->nvals + (int64_t)s->product.job->ncols) * 12 < t->cached_bytes;
    double cost = (cached ? each / 2 : each) * (s->pushed + (double)(t->row_cost * s->u->nvals));
    return fmin(cost, wf_dense_push_cost(s));
}

static GrB_Info estimate_push(wf_spmv *s) {
    if (s->forms[WF_PUSH] && !wf_is_dense(s->u)) return wf_spmv_open_frontier(s);
    const wf_mask *mask = s->write.mask;
    bool outnumbered =
        wf_mask_is_listed(mask) && mask->store->nvals < s->u->nvals / 16; /* not worth a sample */
    s->pushed = entries_named(s->u, outnumbered ? NULL : s->forms[WF_PUSH], s->u->ncols, s->stored->nvals);
    return GrB_SUCCESS;
}

/* A direction that needs a transpose is ruled out until its savings would have paid for one. They pay much
 * sooner for a pass that tells whether the matrix is its own. */
static void charge_transpose(wf_spmv *s) {
    wf_way better = s->costs[WF_PULL] < s->costs[WF_PUSH] ? WF_PULL : WF_PUSH;
    if (s->forms[better]) return;
    wf_store *A = s->stored;
    int64_t saving = (int64_t)fabs(s->costs[WF_PUSH] - s->costs[WF_PULL]);
    if (wf_store_cache_has_paid(A, WF_CACHE_TRANSPOSE, saving, A->nvals)) wf_store_test_symmetry(A);
    int64_t price = wf_cpu_tuning.transpose_cost * A->nvals + (int64_t)A->ncols;
    if (!wf_store_has_transpose(A, !s->reads_matrix) &&
        !wf_store_cache_has_paid(A, WF_CACHE_TRANSPOSE, 0, price))
        s->costs[better] = INFINITY;
}

static GrB_Info compare_directions(wf_spmv *s) {
    const wf_job *job = s->product.job;
    WF_RETURN_IF_FAILED(estimate_push(s));
    s->costs[WF_PUSH] = wf_spmv_may_push(s) ? push_cost(s) : INFINITY;
    double least_pull = (double)job->ncols / 16 + (double)admitted_rows(job, s->write.mask) / 4;
    if (wf_mask_is_listed(s->write.mask) || least_pull < s->costs[WF_PUSH] || !s->forms[WF_PUSH])
        s->costs[WF_PULL] = pull_cost(s);
    if (wf_spmv_may_push(s)) charge_transpose(s);
    return GrB_SUCCESS;
}

GrB_Info wf_spmv_measure(wf_spmv *s) {
    WF_RETURN_IF_FAILED(wf_spmv_orient(s, s->stored_way));
    if (wf_store_has_transpose(s->stored, !s->reads_matrix))
        WF_RETURN_IF_FAILED(wf_spmv_orient(s, !s->stored_way));
    s->costs[WF_PULL] = INFINITY;
    if (wf_spmv_may_pull(s)) WF_RETURN_IF_FAILED(compare_directions(s));
    if (wf_spmv_may_pull(s) && s->costs[WF_PUSH] > s->costs[WF_PULL]) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_spmv_open_frontier(s));
    s->costs[WF_PUSH] = fmin(push_cost(s), s->costs[WF_PULL]); /* now from the exact count */
    return GrB_SUCCESS;
}
