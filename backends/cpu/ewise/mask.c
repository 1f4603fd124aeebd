/* X<M>: the entries of a store that a mask admits, at a cost that follows the smaller of the two. */
#include "backends/cpu/ewise/ewise.h"

typedef struct {
    wf_store *X;
    const wf_mask *mask;
    uint64_t *keep;
} masking;

static bool mask_is_dense(const void *facts) {
    return wf_is_dense(((const masking *)facts)->mask->store);
}

static int64_t intersect_words(void *context, int64_t first, int64_t end) {
    const masking *m = context;
    uint64_t flip = m->mask->complement ? ~UINT64_C(0) : 0;
    for (int64_t w = first; w < end; w++)
        m->keep[w] = wf_word_of(m->X, w) & (wf_word_of(m->mask->store, w) ^ flip);
    return 0;
}

static GrB_Info by_bits(wf_store **out, void *facts) {
    masking *m = facts;
    if (!wf_is_dense(m->X)) return wf_cpu_probe(out, m->X, m->mask);
    if ((m->keep = wf_cpu_new_keep(m->X))) wf_run_range(wf_words(wf_positions(m->X)), 1, intersect_words, m);
    return wf_cpu_keep(out, m->X, m->keep);
}

/* ---- A sparse mask's entries are looked up in X ---- */

static bool lists_admitted(const void *facts) {
    return !mask_is_dense(facts) && !((const masking *)facts)->mask->complement;
}

static double intersection_cost(const void *facts) {
    const masking *m = facts;
    bool is_sparser = m->mask->store->nvals < m->X->nvals / wf_cpu_tuning.sparser_mask_ratio;
    return wf_is_dense(m->X) || (!m->X->unsorted && is_sparser) ? 0 : INFINITY;
}

static GrB_Info by_intersection(wf_store **out, void *facts) {
    const masking *m = facts;
    return wf_cpu_merge(out, (wf_combiner){.type = m->X->type}, m->mask->store, m->X, false);
}

/* ---- A sparse mask is spread to a bitmap ---- */

static bool may_spread(const void *facts) {
    return !mask_is_dense(facts) && wf_store_may_be_dense(((const masking *)facts)->X);
}

static double spreading_cost(const void *facts) {
    const masking *m = facts;
    const wf_store *X = m->X, *M = m->mask->store;
    bool repays =
        M->nrows == 1 && M->nvals <= 8 * X->nvals && X->nvals > 16 && wf_may_span(M->ncols, X->nvals);
    return wf_is_dense(X) || repays ? 0 : INFINITY;
}

static GrB_Info by_spreading(wf_store **out, void *facts) {
    const masking *m = facts;
    wf_mask bitmap = {.complement = m->mask->complement};
    WF_RETURN_IF_FAILED(wf_cpu_pattern_bitmap(&bitmap.store, m->mask->store));
    GrB_Info info = by_bits(out, &(masking){m->X, &bitmap, NULL});
    wf_cpu_release_bitmap(bitmap.store, m->mask->store);
    return info;
}

/* ---- X's entries are looked up in a sparse mask's sorted rows ---- */

static bool mask_is_sparse(const void *facts) {
    return !mask_is_dense(facts);
}

static void search_block(const void *context, const wf_entries *e) {
    const masking *m = context;
    const wf_store *M = m->mask->store;
    const uint32_t *col = M->col;
    bool kept[WF_BLOCK], complement = m->mask->complement;
    int64_t at = 0, end = 0;
    for (int64_t k = 0; k < e->n; k++) {
        uint32_t j = e->cols[k];
        if (k == 0 || e->rows[k] != e->rows[k - 1] || j < e->cols[k - 1]) {
            at = M->ptr[e->rows[k]];
            end = M->ptr[e->rows[k] + 1];
        }
        for (int near = 0; near < 4 && at < end && col[at] < j; near++)
            at++;
        if (at < end && col[at] < j) at = wf_cpu_gallop(col, at, end, j);
        kept[k] = (at < end && col[at] == j) != complement;
    }
    wf_cpu_mark_kept(m->keep, e, kept);
}

static GrB_Info by_search(wf_store **out, void *facts) {
    const masking *given = facts;
    wf_mask sorted = {.complement = given->mask->complement};
    WF_RETURN_IF_FAILED(wf_store_as_sorted(&sorted.store, given->mask->store));
    masking m = {given->X, &sorted, wf_cpu_new_keep(given->X)};
    if (m.keep) wf_cpu_visit(m.X, WF_BLOCK, true, search_block, &m);
    wf_store_release(sorted.store);
    return wf_cpu_keep(out, m.X, m.keep);
}

static const wf_variant variants[] = {
    {"mask by bits", mask_is_dense, NULL, by_bits},
    {"mask by intersection", lists_admitted, intersection_cost, by_intersection},
    {"mask by spreading", may_spread, spreading_cost, by_spreading},
    {"mask by search", mask_is_sparse, NULL, by_search}};

GrB_Info wf_cpu_restrict(wf_store **out, wf_store *X, wf_mask *mask) {
    if (!mask->store || X->nvals == 0) return wf_store_same(out, X);
    if (wf_is_dense(X)) WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(mask));
    const wf_store *M = mask->store;
    bool covers = !mask->valued && (M->layout == WF_FULL || wf_cpu_same_pattern(X, M));
    if (covers || M->nvals == 0)
        return covers != mask->complement ? wf_store_same(out, X)
                                          : wf_cpu_empty(out, X->type, X->nrows, X->ncols);
    masking m = {X, mask, NULL};
    return wf_choose_variant(&(wf_planner)WF_PLANNER(variants), &m)->run(out, &m);
}
