/* select: a bit for each entry says whether it stays, and one compaction serves every kind of test. */
#include "backends/cpu/ewise/ewise.h"

typedef struct {
    const wf_store *from;
    wf_store *to;
    const uint64_t *keep;
    int64_t *ranks; /* the entries kept before each word */
} compaction;

static int64_t count_kept(void *context, int64_t first, int64_t end) {
    const compaction *c = context;
    return wf_cpu_kernels_in_use()->count_bits(c->ranks ? c->ranks + first : NULL, c->keep + first,
                                               end - first);
}

static int64_t rank_rows(void *context, int64_t first, int64_t end) {
    const compaction *c = context;
    wf_cpu_kernels_in_use()->rank(c->to->ptr + first, c->from->ptr + first, end - first, c->keep, c->ranks);
    return 0;
}

static int64_t move_kept(void *context, int64_t first, int64_t end) {
    const compaction *c = context;
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    int64_t p = c->ranks[first], count = c->ranks[end] - p;
    kernels->compress(c->to->col + p, c->from->col + 64 * first, sizeof(uint32_t), c->keep + first, count);
    if (!c->to->iso)
        kernels->compress(wf_store_value(c->to, p), wf_store_value(c->from, 64 * first), c->to->type->size,
                          c->keep + first, count);
    return 0;
}

static GrB_Info keep_dense(wf_store **out, wf_store *A, uint64_t *keep) {
    wf_store *T = wf_store_alias(A);
    if (!T) return GrB_OUT_OF_MEMORY;
    wf_free(T->bits);
    T->bits = wf_retain(keep);
    T->symmetry = WF_SYMMETRY_UNKNOWN;
    wf_cpu_settle(T, wf_run_range(wf_words(A->ncols), 1, count_kept, &(compaction){.keep = keep}));
    *out = T;
    return GrB_SUCCESS;
}

static GrB_Info keep_sparse(wf_store **out, wf_store *A, const uint64_t *keep) {
    int64_t words = wf_words((uint64_t)A->nvals);
    compaction c = {.from = A, .keep = keep, .ranks = wf_alloc((size_t)words + 1, sizeof *c.ranks)};
    if (!c.ranks) return GrB_OUT_OF_MEMORY;
    wf_run_range(words, 1, count_kept, &c);
    int64_t kept = wf_prefix_sum(c.ranks, words);
    c.to =
        kept == A->nvals ? wf_store_retain(A) : wf_store_new_csr(A->type, A->nrows, A->ncols, kept, A->iso);
    if (c.to && c.to != A) {
        c.to->unsorted = A->unsorted && kept > 1;
        if (A->iso) memcpy(c.to->val, A->val, A->type->size);
        wf_run_range((int64_t)A->nrows + 1, 1, rank_rows, &c);
        wf_run_range(words, 16, move_kept, &c);
    }
    wf_free(c.ranks);
    if (!c.to) return GrB_OUT_OF_MEMORY;
    *out = c.to;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_keep(wf_store **out, wf_store *A, uint64_t *keep) {
    if (!keep) return GrB_OUT_OF_MEMORY;
    GrB_Info info = wf_is_dense(A) ? keep_dense(out, A, keep) : keep_sparse(out, A, keep);
    wf_free(keep);
    return info;
}

uint64_t *wf_cpu_new_keep(const wf_store *A) {
    return wf_alloc_zero((size_t)wf_words(wf_is_dense(A) ? A->ncols : (uint64_t)A->nvals) + 1,
                         sizeof(uint64_t));
}

void wf_cpu_mark_kept(uint64_t *keep, const wf_entries *e, const bool *kept) {
    if (!e->listed && e->first % 64 == 0) {
        wf_cpu_kernels_in_use()->pack_flags(keep + e->first / 64, kept, e->n);
        return;
    }
    for (int64_t k = 0; k < e->n; k++) {
        int64_t place = e->listed ? e->places[k] : e->first + k;
        keep[place / 64] |= (uint64_t)kept[k] << place % 64;
    }
}

typedef struct {
    const wf_job *job;
    const wf_store *A;
    uint64_t *keep;
    wf_band band;
} selection;

static void test_band(const void *context, const wf_entries *e) {
    const selection *s = context;
    bool kept[WF_BLOCK];
    wf_cpu_kernels_in_use()->test_band(kept, e->rows, e->cols, e->n, s->band);
    wf_cpu_mark_kept(s->keep, e, kept);
}

static void evaluate_to_flags(bool *kept, const wf_job *job, const wf_store *A, const wf_entries *e) {
    uint64_t z[WF_BLOCK]; /* the operator's result casts to bool, so it is built in */
    bool direct = job->op.index->ztype == GrB_BOOL;
    wf_cpu_evaluate(direct ? (void *)kept : z, job, A, e);
    if (!direct) wf_cast(kept, GrB_BOOL, z, job->op.index->ztype, (size_t)e->n);
}

static void test_operator(const void *context, const wf_entries *e) {
    const selection *s = context;
    bool kept[WF_BLOCK];
    evaluate_to_flags(kept, s->job, s->A, e);
    wf_cpu_mark_kept(s->keep, e, kept);
}

/* In a crowded bitmap it is quicker to test every position of a block than to pick out the entries. */
static bool tests_all_positions(GrB_IndexUnaryOp op, const wf_store *A) {
    return A->bits && (GrB_Index)A->nvals > A->ncols / 16 && op->code >= WF_OP_VALUEEQ &&
           op->xtype == A->type &&
           A->type != GrB_BOOL; /* an absent value is any bits, which only a bool may not be */
}

static int64_t test_positions(void *context, int64_t first_word, int64_t end_word) {
    const selection *s = context;
    int64_t end = WF_MIN(64 * end_word, (int64_t)s->A->ncols);
    wf_entries e;
    e.listed = false;
    for (e.first = 64 * first_word; e.first < end; e.first += WF_BLOCK) {
        e.n = WF_MIN(WF_BLOCK, end - e.first);
        test_operator(s, &e);
    }
    for (int64_t w = first_word; w < end_word; w++)
        s->keep[w] &= s->A->bits[w];
    return 0;
}

GrB_Info wf_cpu_select(wf_store **out, const wf_job *job, wf_store *A) {
    GrB_IndexUnaryOp op = job->op.index;
    bool by_value = op->code >= WF_OP_VALUEEQ;
    if (A->nvals == 0) return wf_cpu_same(out, A);
    if (by_value && A->iso) {
        bool kept;
        evaluate_to_flags(&kept, job, A, &(wf_entries){.n = 1});
        return kept ? wf_cpu_same(out, A) : wf_cpu_empty(out, A->type, A->nrows, A->ncols);
    }
    selection s = {.job = job, .A = A};
    bool banded = wf_cpu_band_of(&s.band, job);
    GrB_Info info = banded ? wf_cpu_select_band(out, A, s.band) : WF_DECLINED;
    if (info != WF_DECLINED) return info;
    if (!(s.keep = wf_cpu_new_keep(A))) return GrB_OUT_OF_MEMORY;
    if (banded)
        wf_cpu_visit(A, WF_BLOCK, true, test_band, &s);
    else if (tests_all_positions(op, A))
        wf_run_range(wf_words(A->ncols), 16, test_positions, &s);
    else
        wf_cpu_visit(A, wf_block_length(op->xtype ? op->xtype->size : 1), !by_value, test_operator, &s);
    WF_RETURN_IF_FAILED(wf_cpu_keep(out, A, s.keep));
    bool off_diagonal = s.band.outside && s.band.low == 0;
    if (*out != A && A->symmetry >= WF_SYMMETRIC_PATTERN &&
        (off_diagonal || (by_value && A->symmetry == WF_SYMMETRIC)))
        (*out)->symmetry = A->symmetry;
    return GrB_SUCCESS;
}
