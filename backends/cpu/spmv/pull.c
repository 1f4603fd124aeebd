/* Pull: a dot product with a dense vector for each admitted row, a block of rows at a time. */
#include "backends/cpu/spmv/spmv.h"

#define STRIP_WORDS (WF_PULL_ROWS / 64)

typedef struct {
    const wf_product *product;
    const wf_store *mask; /* or NULL */
    bool complement, first_hit;
    const uint32_t *hubs;          /* or NULL */
    const uint64_t *nonempty;      /* or NULL, but not with hubs */
    const wf_diagonals *diagonals; /* or NULL, as under any mask */
    wf_store *T;                   /* a bitmap; or, under a listed mask, on that mask's pattern */
    uint64_t *found;               /* by place of T */
} pull;

/* The rows whose bits are set in a strip's words. */
static int64_t list_rows(uint32_t rows[WF_PULL_ROWS + WF_SPILL], const uint64_t *bits, int64_t start,
                         int64_t words) {
    int64_t total = wf_cpu_kernels_in_use()->list_bits(rows, WF_PULL_ROWS, bits, &(int64_t){0}, words);
    for (int64_t t = 0; t < total; t++)
        rows[t] += (uint32_t)start;
    return total;
}

static void sum_strip(const pull *job, const uint64_t *admitted, int64_t start, int64_t words) {
    const wf_product *p = job->product;
    uint32_t listed[WF_PULL_ROWS + WF_SPILL], *rows = listed;
    int64_t total = list_rows(listed, admitted, start, words);
    int64_t length = wf_block_length(p->type->size);
    for (int64_t n; total > 0; rows += n, total -= n) {
        n = WF_MIN(length, total);
        wf_entries e = {.n = n, .first = rows[0], .listed = rows[n - 1] - rows[0] != n - 1};
        wf_buffer values;
        bool found[WF_BLOCK];
        wf_cpu_dot_rows(p, e.listed ? &values : wf_store_value(job->T, e.first), found, rows, n);
        for (int64_t t = 0; e.listed && t < n; t++)
            e.places[t] = rows[t];
        if (e.listed && !job->T->iso) wf_scatter32(job->T->val, rows, &values, 1, n, p->type->size);
        wf_cpu_mark_kept(job->found, &e, found);
    }
}

static void hit_strip(const pull *job, uint64_t *open, int64_t start, int64_t words) {
    const wf_product *p = job->product;
    bool hits_are_terms = wf_product_terms_are_indices(p);
    uint32_t rows[WF_PULL_ROWS + WF_SPILL], own_hits[WF_PULL_ROWS];
    uint32_t *hits = hits_are_terms ? wf_store_value(job->T, start) : own_hits;
    uint64_t *found = job->found + start / 64;
    for (int h = 0; job->hubs && !p->rises && h < WF_HUBS; h++)
        p->kernels->try_hubs(hits, found, open, words, p->left->bits,
                             job->hubs + h * p->right->nrows + start);
    p->kernels->first_hits(hits, found, rows, list_rows(rows, open, start, words), p->right, p->left->bits);
    if (job->T->iso || hits_are_terms) return;
    wf_pairs pairs;
    wf_buffer values;
    wf_product_start_pairs(p, &pairs, 0);
    for (int64_t done = 0, total = list_rows(rows, found, start, words), n; done < total; done += n) {
        n = WF_MIN(wf_block_length(p->type->size), total - done);
        for (int64_t t = 0; t < n; t++)
            pairs.left[t] = hits[rows[done + t] - start];
        wf_product_terms(p, &values, &pairs, 0, n);
        wf_scatter32(job->T->val, rows + done, &values, 1, n, p->type->size);
    }
}

/* Takes the strips of rows that start in [first, end), and returns the entries found. */
static int64_t pull_strips(void *context, int64_t first, int64_t end) {
    const pull *job = context;
    GrB_Index n = job->T->ncols;
    int64_t nvals = 0;
    for (int64_t start = (first + WF_PULL_ROWS - 1) / WF_PULL_ROWS * WF_PULL_ROWS; start < end;
         start += WF_PULL_ROWS) {
        int64_t base = start / 64, words = WF_MIN(STRIP_WORDS, wf_words(n) - base);
        uint64_t admitted[STRIP_WORDS], any = 0;
        for (int64_t w = 0; w < words; w++) {
            uint64_t word = job->mask ? wf_word_of(job->mask, base + w) : ~UINT64_C(0);
            admitted[w] = (job->complement ? ~word : word) &
                          (job->nonempty ? job->nonempty[base + w] : wf_word_span(base + w, n));
            any |= admitted[w];
            job->found[base + w] = 0;
        }
        if (!any) continue;
        if (job->first_hit)
            hit_strip(job, admitted, start, words);
        else if (job->diagonals)
            wf_cpu_dot_banded(job->product, job->diagonals, wf_store_value(job->T, start), job->found + base,
                              start, WF_MIN(WF_PULL_ROWS, (int64_t)n - start));
        else
            sum_strip(job, admitted, start, words);
        nvals += wf_cpu_finish_words(job->T, job->product, base, base + words);
    }
    return nvals;
}

/* Hubs spare about half of a first-hit pull, and cost two steps for each entry. */
static GrB_Info open_tables(pull *job, wf_store *matrix, int64_t work) {
    int64_t nrows = (int64_t)matrix->nrows, masked = job->mask ? job->mask->nvals : nrows;
    if (job->first_hit &&
        (wf_store_cache(matrix, WF_CACHE_CPU_HUBS) ||
         wf_store_cache_has_paid(matrix, WF_CACHE_CPU_HUBS, work / 2, 2 * matrix->nvals + 16 * nrows)))
        WF_RETURN_IF_FAILED(wf_cpu_hubs(&job->hubs, matrix));
    bool skips = job->hubs || wf_cpu_skipping_rows_pays(matrix, job->complement ? nrows - masked : masked);
    return skips ? wf_cpu_nonempty_rows(&job->nonempty, matrix) : GrB_SUCCESS;
}

static GrB_Info find_diagonals(const wf_diagonals **diagonals, const wf_product *p, wf_store *matrix) {
    return p->hot && !p->left->bits && !p->padded ? wf_cpu_diagonals(diagonals, matrix) : GrB_SUCCESS;
}

/* A bitmap that lacks only positions which no entry meets, as those of a graph's sinks, is as good as full.
 * The rows of the matrix for pushing tell which those are. */
static GrB_Info drop_needless_bits(wf_spmv *s) {
    wf_product *p = &s->product;
    const uint64_t *bits = p->left->bits, *met = NULL;
    if (!bits || !s->forms[WF_PUSH] || s->pushed < (double)s->stored->nvals / 2 || s->write.mask->store ||
        p->rises || wf_product_takes_first_hit(p) || p->job->generic_only)
        return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(wf_cpu_nonempty_rows(&met, s->forms[WF_PUSH]));
    uint64_t lacking = 0;
    for (int64_t w = 0, words = wf_words(p->left->ncols); w < words; w++)
        lacking |= met[w] & ~bits[w];
    if (lacking) return GrB_SUCCESS;
    wf_store *full = wf_store_alias(p->left);
    if (!full) return GrB_OUT_OF_MEMORY;
    wf_store_set_count(full, (int64_t)full->ncols);
    wf_store_swap(&p->left, full);
    return GrB_SUCCESS;
}

static GrB_Info pull_to_bitmap(wf_store **out, pull *job, wf_store *matrix, wf_mask *mask, int64_t work) {
    GrB_Info info = GrB_SUCCESS;
    const wf_product *p = job->product;
    wf_store *dense_mask = NULL;
    WEFT_TRY(wf_cpu_mask_to_pattern(mask));
    if (mask->store)
        WEFT_TRY(wf_is_dense(mask->store) ? wf_store_same(&dense_mask, mask->store)
                                          : wf_cpu_pattern_bitmap(&dense_mask, mask->store));
    job->mask = dense_mask;
    job->complement = mask->complement;
    job->first_hit = (wf_product_takes_first_hit(p) || (p->rises && !matrix->unsorted)) && p->left->bits;
    if (!mask->store) WEFT_TRY(find_diagonals(&job->diagonals, p, matrix));
    WEFT_TRY(open_tables(job, matrix, work));
    WEFT_TRY(wf_cpu_open_bitmap(&job->T, p, matrix->nrows));
    job->found = job->T->bits;
    int64_t nrows = (int64_t)matrix->nrows;
    bool alone = wf_threads_for(work) == 1;
    wf_cpu_close_bitmap(
        job->T, p, alone ? pull_strips(job, 0, nrows) : wf_run_rows(matrix->ptr, nrows, pull_strips, job));
    *out = wf_store_retain(job->T);
done:
    wf_store_release(job->T);
    wf_store_release(dense_mask);
    return info;
}

static int64_t pull_listed(void *context, int64_t first_word, int64_t end_word) {
    const pull *job = context;
    int64_t end = WF_MIN(64 * end_word, job->T->nvals), length = wf_block_length(job->T->type->size);
    wf_entries e;
    e.listed = false;
    for (e.first = 64 * first_word; e.first < end; e.first += e.n) {
        bool found[WF_BLOCK];
        e.n = WF_MIN(length, end - e.first);
        wf_cpu_dot_rows(job->product, wf_store_value(job->T, e.first), found, job->T->col + e.first, e.n);
        wf_cpu_mark_kept(job->found, &e, found);
    }
    return 0;
}

static GrB_Info pull_to_list(wf_store **out, pull *job, const wf_store *mask, int64_t work) {
    GrB_Info info;
    const wf_product *p = job->product;
    int64_t words = wf_words((uint64_t)mask->nvals);
    WF_TRY_ALLOC(job->T =
                     wf_product_with_iso_value(p, wf_store_like(mask, p->type, wf_product_iso_value(p))));
    WF_TRY_ALLOC(job->found = wf_cpu_new_keep(mask));
    wf_run_range(words, 1 + work / WF_MAX(words, 1), pull_listed, job);
    WEFT_TRY(wf_cpu_keep(out, job->T, job->found));
done:
    wf_store_release(job->T);
    return info;
}

/* Which loop takes the dot products, for the trace. */
static int loop_of(const wf_product *p) {
    return p->hot ? 0 : p->terms <= WF_TERMS_COUNT ? 1 : 2;
}

#define BY_LOOP(p, form) ((const char *const[]){form " hot", form " count", form " generic"})[loop_of(p)]

typedef struct {
    const wf_product *product;
    const wf_store *C;
    wf_store *out;                 /* may be C */
    const wf_diagonals *diagonals; /* or NULL */
} accumulation;

static void sum_block(const accumulation *a, void *sums, bool found[WF_BLOCK], int64_t first, int64_t n) {
    if (a->diagonals) {
        uint64_t bits[WF_BLOCK / 64];
        wf_cpu_dot_banded(a->product, a->diagonals, sums, bits, first, n);
        a->product->kernels->spread_flags(found, bits, wf_words((uint64_t)n));
        return;
    }
    uint32_t rows[WF_BLOCK];
    for (uint32_t t = 0; t < WF_BLOCK; t++)
        rows[t] = (uint32_t)first + t;
    wf_cpu_dot_rows(a->product, sums, found, rows, n);
}

static int64_t accumulate_rows(void *context, int64_t first, int64_t end) {
    const accumulation *a = context;
    const wf_product *p = a->product;
    GrB_BinaryOp accum = p->job->accum;
    size_t size = p->type->size;
    int step = !a->C->iso;
    bool seed_is_neutral = p->hot && accum->code == p->add->code;
    /* Blocks start at multiples of their length, so that any number of threads rounds alike. */
    for (first = (first + WF_BLOCK - 1) / WF_BLOCK * WF_BLOCK; first < end; first += WF_BLOCK) {
        int64_t n = WF_MIN(WF_BLOCK, (int64_t)a->C->ncols - first);
        uint64_t sums[WF_BLOCK]; /* the operator is built in, and so is the type */
        bool found[WF_BLOCK];
        sum_block(a, sums, found, first, n);
        const void *old = wf_store_value(a->C, first);
        void *z = wf_store_value(a->out, first);
        bool whole = seed_is_neutral || !memchr(found, false, (size_t)n);
        wf_apply_binary(accum, whole ? z : sums, old, step, sums, 1, (size_t)n);
        if (!whole) wf_choose(z, found, sums, old, step, n, size);
    }
    return 0;
}

bool wf_pull_can_accumulate(const wf_spmv *s) {
    const wf_product *p = &s->product;
    const wf_write *w = &s->write;
    GrB_BinaryOp op = w->accum;
    return op && op->code != WF_OP_USER && w->C && w->C->layout == WF_FULL && !w->mask->store &&
           w->type == p->type && op->xtype == p->type && op->ytype == p->type && op->ztype == p->type &&
           !p->job->generic_only && !wf_product_takes_first_hit(p) && !p->rises;
}

GrB_Info wf_pull_onto_output(wf_store **out, void *facts) {
    GrB_Info info;
    wf_spmv *s = facts;
    wf_product *p = &s->product;
    wf_store *dense = NULL, *C = s->write.C;
    bool in_place = s->write.in_place && C != s->u && !C->iso && !wf_is_shared(C->val);
    accumulation a = {p, C, in_place ? wf_store_retain(C) : wf_store_like(C, C->type, false), NULL};
    WF_TRY_ALLOC(a.out);
    WEFT_TRY(wf_spmv_orient(s, WF_PULL));
    wf_store *matrix = s->forms[WF_PULL];
    WEFT_TRY(wf_store_as_dense(&dense, s->u));
    WEFT_TRY(wf_product_open(p, dense, matrix, matrix->nvals));
    WEFT_TRY(drop_needless_bits(s));
    WEFT_TRY(find_diagonals(&a.diagonals, p, matrix));
    WEFT_TRY(wf_store_begin_write(a.out));
    wf_run_rows(matrix->ptr, (int64_t)matrix->nrows, accumulate_rows, &a);
    p->job->report->kernel = a.diagonals ? "pull accumulating by diagonals" : BY_LOOP(p, "pull accumulating");
    s->write.C = NULL;
    s->write.accum = NULL;
    *out = wf_store_retain(a.out);
done:
    wf_store_release(a.out);
    wf_store_release(dense);
    return info;
}

/* Where the vector meets enough of the entries, testing its bits costs more than reading every value. */
static bool padding_pays(const wf_spmv *s, int64_t work) {
    const wf_cpu_thresholds *t = &wf_cpu_tuning;
    int64_t n = (int64_t)s->u->ncols;
    int64_t share =
        n * (int64_t)s->product.type->size > 2 * t->cached_bytes ? t->uncached_padded_share : t->padded_share;
    return s->pushed * (double)share > (double)s->stored->nvals && work > 2 * n && !s->product.rises;
}

static GrB_Info run_pull(wf_store **out, wf_spmv *s, bool listed) {
    GrB_Info info;
    wf_product *p = &s->product;
    wf_store *spread = NULL, *u = s->u;
    pull job = {.product = p};
    int64_t work = isinf(s->costs[WF_PULL]) ? s->stored->nvals : (int64_t)s->costs[WF_PULL];
    WEFT_TRY(wf_spmv_orient(s, WF_PULL));
    if (!wf_is_dense(u))
        WEFT_TRY(p->terms <= WF_TERMS_INDEX ? wf_cpu_pattern_bitmap(&spread, u)
                                            : wf_store_make_dense(&spread, u));
    WEFT_TRY(wf_product_open(p, spread ? spread : u, s->forms[WF_PULL], work));
    WEFT_TRY(drop_needless_bits(s));
    if (padding_pays(s, work)) WEFT_TRY(wf_product_pad_left(p));
    WEFT_TRY(listed ? pull_to_list(out, &job, s->write.mask->store, work)
                    : pull_to_bitmap(out, &job, s->forms[WF_PULL], s->write.mask, work));
    p->job->report->kernel = listed                  ? BY_LOOP(p, "pull listed")
                             : job.diagonals         ? "pull by diagonals"
                             : !job.first_hit        ? BY_LOOP(p, "pull")
                             : job.hubs && !p->rises ? "pull hubs first"
                                                     : "pull first hit";
done:
    wf_product_close(p);
    wf_cpu_release_bitmap(spread, u);
    return info;
}

GrB_Info wf_pull_to_bitmap(wf_store **out, void *facts) {
    return run_pull(out, facts, false);
}

GrB_Info wf_pull_listed_rows(wf_store **out, void *facts) {
    return run_pull(out, facts, true);
}
