/* mxv and vxm: choosing between push and pull.
 *
 * Costs are in entries walked by a pull. A push pays more for each, since it writes at random. */
#include "backends/cpu/spmv/spmv.h"

#define SAMPLES 256
#define MASK_SAMPLES 16
#define PUSH_COST 6
#define FIRST_HIT_PUSH_COST 8        /* such a pull only tests bits, several at a time */
#define CHEAP_PUSH_ENTRIES (1 << 19) /* a push over fewer misses no cache, and costs half */
#define ROW_COST 4
#define TRANSPOSE_COST 6
#define THIN_SHARE 32 /* a vector with entries at under one position in this many */

/* The matrix by rows of the inner index (for push) and of the output's (for pull), where at hand. */
typedef struct {
    wf_store *stored, *forms[2];
    bool stored_pulls, pattern_only;
    wf_frontier frontier; /* open if the work of a push has been counted, and not estimated */
    double reach;         /* the share of the entries that a push would walk */
} orientations;

static GrB_Info orient(orientations *o, bool pull) {
    if (o->forms[pull]) return GrB_SUCCESS;
    return pull == o->stored_pulls ? wf_store_as_csr(&o->forms[pull], o->stored)
                                   : wf_store_transposed(&o->forms[pull], o->stored, o->pattern_only);
}

static GrB_Info count_push(orientations *o, wf_store *u) {
    WF_RETURN_IF_FAILED(orient(o, false));
    return o->frontier.list ? GrB_SUCCESS
                            : wf_frontier_open(&o->frontier, u, o->forms[false], !o->pattern_only);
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

static double pull_cost(const wf_product *p, const orientations *o, const wf_store *u, const wf_mask *mask,
                        double pushed) {
    const wf_store *M = mask->store, *matrix = o->forms[true];
    int64_t n = (int64_t)p->job->ncols, nvals = o->stored->nvals;
    int64_t rows = admitted_rows(p->job, mask);
    bool listed = M && !mask->complement && !wf_is_dense(M);
    /* One entry in nvals / pushed leads into u, so a row is left after about that many. */
    double cap =
        wf_product_takes_first_hit(p) || p->rises ? (double)nvals / WF_MAX(pushed, 1) : (double)nvals;
    double setup = (listed ? 0 : (double)n / 16) + (wf_is_dense(u) ? 0 : (double)u->nvals);
    if (listed)
        return setup + WF_MIN(entries_named(M, matrix, (GrB_Index)n, nvals), (double)rows * cap) +
               4 * ROW_COST * (double)rows;
    if (!matrix || (M && !wf_is_dense(M)) || mask->valued)
        return setup + (double)rows * (WF_MIN((double)nvals / (double)n, cap) + ROW_COST);
    return setup + sample_words(M, !M || mask->complement, rows, matrix, cap, ROW_COST);
}

static GrB_Info choose(bool *pull, int64_t *work, const wf_product *p, orientations *o, wf_store *u,
                       const wf_mask *mask) {
    WF_RETURN_IF_FAILED(orient(o, o->stored_pulls));
    if (wf_store_has_transpose(o->stored, o->pattern_only)) WF_RETURN_IF_FAILED(orient(o, !o->stored_pulls));
    weft_direction forced = p->job->direction;
    if (wf_cpu_offers_bound(p->job)) forced = WEFT_DIRECTION_PUSH; /* which then writes next to nothing */
    if (forced == WEFT_DIRECTION_PUSH) {
        *pull = false;
        WF_RETURN_IF_FAILED(count_push(o, u));
        *work = o->frontier.total;
        return GrB_SUCCESS;
    }
    bool counted = o->forms[false] && !wf_is_dense(u);
    if (counted) WF_RETURN_IF_FAILED(count_push(o, u));
    bool listed = mask->store && !mask->complement && !wf_is_dense(mask->store);
    bool outnumbered = listed && mask->store->nvals < u->nvals / 16; /* then a push is not worth sampling */
    double pushed = counted
                        ? (double)o->frontier.total
                        : entries_named(u, outnumbered ? NULL : o->forms[false], u->ncols, o->stored->nvals);
    o->reach = pushed / (double)o->stored->nvals;
    double costs[2] = {(wf_product_takes_first_hit(p) ? FIRST_HIT_PUSH_COST : PUSH_COST) *
                           (pushed + ROW_COST * (double)u->nvals),
                       (double)p->job->ncols / 16 + (double)admitted_rows(p->job, mask) / 4}; /* at least */
    if (o->stored->nvals + (int64_t)p->job->ncols < CHEAP_PUSH_ENTRIES) costs[false] /= 2;
    if (listed || costs[true] < costs[false] || !o->forms[false] || forced == WEFT_DIRECTION_PULL)
        costs[true] = pull_cost(p, o, u, mask, pushed);
    *pull = forced == WEFT_DIRECTION_PULL || costs[true] < costs[false];
    if (!o->forms[*pull] && forced == WEFT_DIRECTION_AUTO) {
        int64_t price = TRANSPOSE_COST * o->stored->nvals + (int64_t)o->stored->ncols;
        if (!wf_store_cache_has_paid(o->stored, WF_CACHE_TRANSPOSE, (int64_t)(costs[!*pull] - costs[*pull]),
                                     price))
            *pull = !*pull;
    }
    *work = (int64_t)(*pull ? costs[true] : pushed);
    return orient(o, *pull);
}

static GrB_Info push(wf_store **out, wf_product *p, orientations *o, wf_store *u, wf_mask *mask) {
    wf_frontier *f = &o->frontier;
    WF_RETURN_IF_FAILED(count_push(o, u));
    WF_RETURN_IF_FAILED(wf_product_open(p, f->list, f->matrix, f->total + u->nvals));
    bool relaxes = wf_cpu_offers_bound(p->job) && p->hot && p->hot->relax;
    return relaxes ? wf_cpu_relax(out, p, f) : wf_cpu_push(out, p, f, mask);
}

/* A result that may be kept, as a search keeps its levels, should not hold room for every position. */
static GrB_Info list_if_thin(wf_store **T) {
    if ((*T)->layout != WF_BITMAP || (*T)->iso || (GrB_Index)(*T)->nvals >= (*T)->ncols / THIN_SHARE)
        return GrB_SUCCESS;
    wf_store *list = NULL;
    WF_RETURN_IF_FAILED(wf_store_as_csr(&list, *T));
    wf_store_swap(T, list);
    return GrB_SUCCESS;
}

static GrB_Info multiply(wf_store **out, const wf_job *job, orientations *o, wf_store *u,
                         const wf_write *write) {
    GrB_Info info;
    wf_product p;
    bool pull;
    int64_t work;
    wf_store *list = NULL, *T = NULL;
    wf_product_begin(&p, job);
    if (u->layout == WF_BITMAP && u->nvals < wf_words(u->ncols)) {
        WEFT_TRY(wf_store_as_csr(&list, u)); /* a thin bitmap is cheaper listed once than sampled */
        u = list;
    }
    o->pattern_only = !wf_product_reads_right(&p);
    if (job->direction == WEFT_DIRECTION_PULL || (GrB_Index)u->nvals > u->ncols / 1024)
        wf_product_check_rising(&p, u);
    WEFT_TRY(choose(&pull, &work, &p, o, u, write->mask));
    WEFT_TRY(wf_cpu_spread_visited(job, work));
    if (pull && wf_cpu_pull_accumulates(&p, write)) {
        WEFT_TRY(wf_cpu_pull_onto(out, &p, u, o->forms[true], write));
    } else {
        WEFT_TRY(pull ? wf_cpu_pull(&T, &p, u, o->forms[true], write->mask, work, o->reach)
                      : push(&T, &p, o, u, write->mask));
        wf_product_close(&p); /* it may hold the output's old store */
        if (!write->C && !job->bound && !job->visit) WEFT_TRY(list_if_thin(&T));
        WEFT_TRY(wf_cpu_write_back(out, write, T));
    }
done:
    wf_product_close(&p);
    wf_store_release(T);
    wf_store_release(list);
    return info;
}

GrB_Info wf_cpu_mxv(wf_store **out, const wf_job *job, wf_write *write) {
    if (wf_job_settles_by_sets(job)) return wf_cpu_relax_by_sets(out, job);
    GrB_Info info;
    bool mxv = job->kind == WF_JOB_MXV;
    wf_store *u = mxv ? job->B : job->A, *T = NULL;
    orientations o = {.stored = mxv ? job->A : job->B,
                      .stored_pulls = mxv ? !job->transpose_a : job->transpose_b};
    write->masked = true;
    if (u->nvals == 0 || o.stored->nvals == 0) {
        if (job->direction == WEFT_DIRECTION_PULL) job->report->kernel = "pull empty";
        WEFT_TRY(wf_cpu_empty(&T, job->semiring->add->op->ztype, 1, job->ncols));
        WEFT_TRY(wf_cpu_write_back(out, write, T));
    } else {
        WEFT_TRY(multiply(out, job, &o, u, write));
    }
done:
    wf_store_release(T);
    wf_frontier_close(&o.frontier);
    wf_store_release(o.forms[true]);
    wf_store_release(o.forms[false]);
    return info;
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
