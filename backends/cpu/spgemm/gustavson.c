/* C(i, :) = the sum over k of A(i, k) B(k, :), a row at a time (Gustavson, "Two fast algorithms for sparse
 * matrices", 1978). A row with many terms sums them in a dense accumulator, which is emptied in column order.
 * A shorter one lists the columns that it touches there, or else numbers them (see slots.h) and keeps its
 * sums side by side. */
#include "backends/cpu/spgemm/gustavson.h"

typedef struct {
    int64_t *sums, *bounds;
    const wf_store *driver, *matrix;
} product_count;

static int64_t count_rows(void *context, int64_t first, int64_t end) {
    const product_count *c = context;
    const int64_t *ptr = c->matrix->ptr;
    const uint32_t *ks = c->driver->col;
    bool complete = wf_store_is_complete(c->matrix);
    for (int64_t i = first; i < end; i++) {
        int64_t p = c->driver->ptr[i], row_end = c->driver->ptr[i + 1];
        int64_t sum = complete ? (row_end - p) * (int64_t)c->matrix->ncols : 0;
        for (; !complete && p < row_end; p++)
            sum += ptr[ks[p] + 1] - ptr[ks[p]];
        c->sums[i] = sum;
        if (c->bounds) c->bounds[i] = WF_MIN(sum, (int64_t)c->matrix->ncols);
    }
    return 0;
}

void wf_cpu_count_products(int64_t *sums, int64_t *bounds, const wf_store *driver, const wf_store *matrix) {
    wf_run_rows(driver->ptr, (int64_t)driver->nrows, count_rows,
                &(product_count){sums, bounds, driver, matrix});
    wf_prefix_sum(sums, (int64_t)driver->nrows);
    if (bounds) wf_prefix_sum(bounds, (int64_t)driver->nrows);
}

const char *wf_row_product_name(const wf_row_product *r) {
    if (r->complete) return r->dot ? "dot complete" : "rows complete";
    if (r->dot) return "dot generic";
    if (r->listed && r->dense_from == INT64_MAX) return "rows listed";
    if (r->mask) return r->complement ? "rows complemented" : "rows masked";
    if (r->dense_from == INT64_MAX) return "rows hashed";
    if (r->crowded.rest) return "rows crowded count";
    if (r->product->terms <= WF_TERMS_COUNT)
        return r->product->terms == WF_TERMS_COUNT ? "rows dense count" : "rows dense pattern";
    return r->product->hot ? "rows dense hot" : "rows dense generic";
}

/* A thread clears its own accumulator when it first needs it, so that the pages lie near it. */
static void clear_dense(const wf_row_product *r, wf_row_space *s) {
    if (s->marks) memset(s->marks, 0, wf_padded_cols(r));
    wf_repeat(s->dense, &r->product->seed, (int64_t)wf_padded_cols(r), r->product->sum_size);
    s->cleared = true;
}

static int64_t form_dense(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val) {
    const wf_product *p = r->product;
    wf_walk walk = wf_walk_of_row(p->left, i, p->right);
    if (p->terms == WF_TERMS_COUNT) {
        uint32_t *counts = wf_product_sums_are_values(p) ? val : s->sums;
        bool by_bits = r->crowded.rest && walk.end >= 4; /* fewer rows cannot repay reading the bits back */
        if (by_bits)
            p->kernels->count_split_rows(s->dense, &r->crowded, walk.ks, walk.end);
        else
            p->kernels->count_rows(s->dense, p->right, walk.ks, walk.end);
        int64_t n = p->kernels->drain_counts(col, counts, s->dense, (int64_t)wf_padded_cols(r));
        wf_product_finish(p, val, counts, i, col, n);
        return n;
    }
    if (p->hot) {
        p->hot->scatter(s->dense, s->marks, p->right, walk.ks, wf_store_value(p->left, p->left->ptr[i]),
                        walk.end);
    } else {
        wf_pairs pairs;
        uint8_t *restrict marks = s->marks;
        wf_product_start_pairs(p, &pairs, p->left->ptr[i]);
        while (p->kernels->expand(&pairs, &walk)) {
            for (int64_t t = 0; t < pairs.n; t++)
                marks[pairs.cols[t]] = 1;
            wf_product_add(p, s->dense, pairs.cols, &pairs);
        }
    }
    int64_t n = p->kernels->drain_marks(col, s->marks, (int64_t)wf_padded_cols(r));
    if (p->sum_size) {
        wf_gather32(val, s->dense, col, n, p->sum_size);
        wf_scatter32(s->dense, col, &p->seed, 0, n, p->sum_size);
    }
    return n;
}

/* A complemented mask's columns take the first slots, which get no terms. */
static int64_t form_by_slots(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val,
                             bool *sorted) {
    const wf_product *p = r->product;
    size_t size = p->sum_size;
    wf_walk walk = wf_walk_of_row(p->left, i, p->right);
    wf_pairs pairs;
    uint32_t slots[WF_BLOCK];
    wf_product_start_pairs(p, &pairs, p->left->ptr[i]);
    wf_fetch_for_next_rows(r, i);
    if (r->mask) wf_slots_add_row(&s->slots, r->mask, i);
    int64_t barred = s->slots.count;
    while (p->kernels->expand(&pairs, &walk)) {
        int64_t before = s->slots.count;
        wf_slots_add(&s->slots, slots, pairs.cols, pairs.n);
        if (size == 0) continue;
        wf_repeat(wf_at(s->sums, before, size), &p->seed, s->slots.count - before, size);
        if (barred) wf_keep_slots_from(&pairs, slots, (uint32_t)barred);
        wf_product_add(p, s->sums, slots, &pairs);
    }
    int64_t n = s->slots.count - barred;
    const void *sums = wf_at(s->sums, barred, size);
    if (r->sorted) {
        void *ordered = wf_product_sums_are_values(p) ? val : s->order + n;
        wf_sort_row(col, ordered, s->slots.cols + barred, sums, size, n, s->order);
        sums = ordered;
    } else {
        memcpy(col, s->slots.cols + barred, (size_t)n * sizeof *col);
        *sorted = *sorted && wf_is_ascending(col, n);
    }
    wf_product_finish(p, val, sums, i, col, n);
    return n;
}

int64_t wf_row_product_form(const wf_row_product *r, int thread, int64_t i, uint32_t *col, void *val,
                            bool *sorted) {
    int64_t products = r->products[i + 1] - r->products[i], n;
    if (products == 0 ||
        (wf_has_selecting_mask(r) && wf_row_length(r->dot ? r->product->left : r->mask, i) == 0))
        return 0;
    if (wf_has_selecting_mask(r) && r->mask->unsorted) *sorted = false;
    if (r->complete) return wf_form_from_complete_rows(r, i, col, val);
    wf_row_space *s = &r->spaces[thread];
    if ((r->listed || products >= r->dense_from) && !s->cleared) clear_dense(r, s);
    if (products >= r->dense_from) return form_dense(r, s, i, col, val);
    if (r->listed) return wf_form_listed_row(r, s, i, col, val, sorted);
    wf_slots_start(&s->slots, wf_slot_bound(r, i));
    n = wf_has_selecting_mask(r) ? wf_form_masked_row(r, s, i, col, val)
                                 : form_by_slots(r, s, i, col, val, sorted);
    wf_slots_end(&s->slots);
    return n;
}
