/* Dropping entries. A bit for each place says whether its entry stays, so one compaction serves every test.
 */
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

/* The result shares A's values. That of a matrix is listed instead if it is thin. */
static GrB_Info keep_dense(wf_store **out, wf_store *A, uint64_t *keep) {
    wf_store *T = wf_store_alias(A);
    if (!T) return GrB_OUT_OF_MEMORY;
    wf_free(T->bits);
    T->bits = wf_retain(keep);
    T->symmetry = WF_SYMMETRY_UNKNOWN;
    wf_store_set_count(T,
                       wf_run_range(wf_words(wf_positions(A)), 1, count_kept, &(compaction){.keep = keep}));
    bool thin = T->nrows > 1 && T->nvals < (int64_t)wf_positions(T) / wf_cpu_tuning.thin_share;
    GrB_Info info = thin ? wf_store_as_csr(out, T) : wf_store_same(out, T);
    wf_store_release(T);
    return info;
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
    return wf_alloc_zero((size_t)wf_words(wf_is_dense(A) ? wf_positions(A) : (uint64_t)A->nvals) + 1,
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
