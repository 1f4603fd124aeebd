/* Choosing the accumulators of a product by rows, and giving them to its threads within the budget. */
#include "backends/cpu/spgemm/gustavson.h"

/* The columns that get slots: the inner ones in the dot form, else the output's. */
static GrB_Index slot_cols(const wf_row_product *r) {
    return r->dot ? r->product->left->ncols : r->ncols;
}

typedef struct {
    int64_t slots, sums; /* the most that any row needs */
    int64_t dense_products;
} row_extent;

typedef struct {
    const wf_row_product *product;
    _Atomic int64_t slots, sums;
} measuring;

static void raise_to(_Atomic int64_t *most, int64_t value) {
    for (int64_t old = *most; old < value && !atomic_compare_exchange_weak(most, &old, value);)
        continue;
}

static int64_t measure_range(void *context, int64_t first, int64_t end) {
    measuring *m = context;
    const wf_row_product *r = m->product;
    int64_t slots = 0, sums = 0, dense = 0;
    for (int64_t i = first; i < end; i++) {
        int64_t products = r->products[i + 1] - r->products[i];
        if (products >= r->dense_from) {
            dense += products;
        } else {
            slots = WF_MAX(slots, wf_slot_bound(r, i));
            sums = WF_MAX(sums, r->dot ? wf_row_length(r->mask, i) : wf_slot_bound(r, i));
        }
    }
    raise_to(&m->slots, slots);
    raise_to(&m->sums, sums);
    return dense;
}

static row_extent measure_rows(const wf_row_product *r) {
    measuring m = {.product = r};
    int64_t dense = wf_run_range((int64_t)r->product->left->nrows, 1, measure_range, &m);
    return (row_extent){m.slots, m.sums, dense};
}

/* Counts that are not yet values are drained to the sums by slot. */
static size_t sum_count(const wf_row_product *r, row_extent extent) {
    bool staged = extent.dense_products && !wf_product_sums_are_values(r->product);
    return (staged ? r->ncols : (size_t)extent.sums) + WF_SPILL;
}

static bool has_dense(const wf_row_product *r, row_extent extent) {
    return r->listed || extent.dense_products;
}

static bool has_marks(const wf_row_product *r) {
    return r->listed || r->product->terms != WF_TERMS_COUNT;
}

/* Of a masked row's bits, which are worth having only if the work is no less. */
static size_t numbered_words(const wf_row_product *r, int64_t work) {
    return wf_has_selecting_mask(r) && wf_words(slot_cols(r)) <= work ? (size_t)wf_words(slot_cols(r)) : 0;
}

static uint64_t space_bytes(const wf_row_product *r, row_extent extent, int64_t work) {
    size_t size = r->product->sum_size;
    uint64_t dense = has_dense(r, extent) ? wf_padded_cols(r) * (size + has_marks(r)) : 0;
    uint64_t slots = r->listed ? sizeof(uint32_t) * (uint64_t)extent.sums
                               : wf_slots_bytes(slot_cols(r), extent.slots, work);
    return dense + slots + sizeof(uint64_t) * numbered_words(r, work) + sum_count(r, extent) * size +
           (uint64_t)extent.sums * (r->sorted ? 16 : 1);
}

static GrB_Info open_space(const wf_row_product *r, wf_row_space *s, row_extent extent, int64_t work) {
    const wf_product *p = r->product;
    if (!r->listed) WF_RETURN_IF_FAILED(wf_slots_open(&s->slots, slot_cols(r), extent.slots, work));
    if (r->listed && !(s->list = wf_alloc((size_t)extent.sums, sizeof *s->list))) return GrB_OUT_OF_MEMORY;
    if (!(s->sums = wf_alloc(sum_count(r, extent), p->sum_size))) return GrB_OUT_OF_MEMORY;
    if (r->mask && !(s->found = wf_alloc((size_t)extent.sums, 1))) return GrB_OUT_OF_MEMORY;
    if (numbered_words(r, work) &&
        !(s->numbered = wf_alloc_zero(numbered_words(r, work), sizeof *s->numbered)))
        return GrB_OUT_OF_MEMORY;
    if (r->sorted && !(s->order = wf_alloc(2 * (size_t)extent.sums, sizeof *s->order)))
        return GrB_OUT_OF_MEMORY;
    if (!has_dense(r, extent)) return GrB_SUCCESS;
    if (has_marks(r) && !(s->marks = wf_alloc(wf_padded_cols(r), 1))) return GrB_OUT_OF_MEMORY;
    if (!(s->dense = wf_alloc(wf_padded_cols(r), p->sum_size))) return GrB_OUT_OF_MEMORY;
    return GrB_SUCCESS;
}

/* ---- The planner of accumulators. A dense one costs each thread the whole width. ---- */

typedef struct {
    wf_row_product *rows;
    row_extent extent;
    uint64_t room; /* for one thread */
    int64_t work;  /* likewise */
} accumulators;

static bool may_list(const void *facts) {
    const accumulators *a = facts;
    wf_row_product listed = *a->rows;
    listed.listed = true;
    return !wf_has_selecting_mask(&listed) && a->extent.sums > 0 &&
           space_bytes(&listed, a->extent, a->work) <= a->room;
}

static double listing_cost(const void *facts) {
    const accumulators *a = facts;
    if ((GrB_Index)a->work < a->rows->ncols / 2) return INFINITY;
    double touched = a->rows->span * (double)(a->rows->product->sum_size + 1);
    return touched <= (double)wf_cpu_tuning.cached_bytes ? 0 : INFINITY;
}

static GrB_Info list_short_rows(wf_store **unused, void *facts) {
    (void)unused;
    ((accumulators *)facts)->rows->listed = true;
    return GrB_SUCCESS;
}

/* Long rows take slots as well, if a dense accumulator is too large or too little used. */
static GrB_Info number_short_rows(wf_store **unused, void *facts) {
    (void)unused;
    accumulators *a = facts;
    wf_row_product *r = a->rows, hashed = *r;
    uint64_t bytes = space_bytes(r, a->extent, a->work);
    if (a->extent.dense_products == 0 ||
        (bytes <= a->room && (GrB_Index)(a->extent.dense_products / r->threads) >= r->ncols / 4))
        return GrB_SUCCESS;
    hashed.dense_from = INT64_MAX;
    row_extent extent = measure_rows(&hashed);
    if (space_bytes(&hashed, extent, a->work) < bytes) a->extent = extent;
    return GrB_SUCCESS;
}

static const wf_variant variants[] = {{"rows listed", may_list, listing_cost, list_short_rows},
                                      {"rows hashed", NULL, NULL, number_short_rows}};
static const wf_planner planner = WF_PLANNER(variants);

GrB_Info wf_row_product_open(wf_row_product *r, uint64_t budget) {
    r->complete = wf_takes_complete_rows(r);
    if (r->complete) return GrB_SUCCESS;
    int64_t work = r->products[r->product->left->nrows] / r->threads;
    r->dense_from =
        r->mask ? INT64_MAX
                : (int64_t)(WF_MIN(16, r->ncols / 16 + 1) + r->ncols / (GrB_Index)wf_cpu_tuning.dense_share);
    wf_sample_rows(r);
    accumulators a = {r, measure_rows(r), budget / (uint64_t)r->threads, work};
    WF_RETURN_IF_FAILED(wf_choose_variant(&planner, &a)->run(NULL, &a));
    row_extent extent = a.extent;
    if (extent.dense_products == 0) r->dense_from = INT64_MAX;
    r->bytes = space_bytes(r, extent, work);
    r->threads = (int)WF_MAX(1, WF_MIN((uint64_t)r->threads, budget / WF_MAX(r->bytes, 1)));
    r->bytes *= (uint64_t)r->threads;
    if (!(r->spaces = wf_alloc_zero((size_t)r->threads, sizeof *r->spaces))) return GrB_OUT_OF_MEMORY;
    for (int t = 0; t < r->threads; t++)
        WF_RETURN_IF_FAILED(open_space(r, &r->spaces[t], extent, work));
    const wf_product *p = r->product;
    if (p->terms != WF_TERMS_COUNT || p->job->generic_only || r->bytes >= budget) return GrB_SUCCESS;
    uint64_t room = budget - r->bytes;
    WF_RETURN_IF_FAILED(wf_crowded_open(&r->crowded, &room, p->left, p->right, extent.dense_products));
    r->bytes = budget - room;
    return GrB_SUCCESS;
}

void wf_row_product_close(wf_row_product *r) {
    for (int t = 0; r->spaces && t < r->threads; t++) {
        wf_row_space *s = &r->spaces[t];
        wf_slots_close(&s->slots);
        wf_free(s->sums);
        wf_free(s->found);
        wf_free_zeroed(s->numbered);
        wf_free(s->order);
        wf_free(s->dense);
        wf_free(s->marks);
        wf_free(s->list);
    }
    wf_crowded_close(&r->crowded);
    wf_free(r->spaces);
    r->spaces = NULL;
}
