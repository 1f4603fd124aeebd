/* A row of a product under a mask that selects: C(i, j) = the sum over k of A(i, k) B(k, j), for j in M(i,
 * :).
 *
 * One row is numbered in a table: the mask's, or by dots A's. The other of the two names partner rows, whose
 * entries are looked up there. Most miss, so they are first tested against its bits. A partner that is far
 * longer than the numbered row is searched instead, so that a hub costs each of its neighbours a logarithm
 * and not its degree. */
#include "backends/cpu/spgemm/gustavson.h"

#include "base/sort.h"

static const wf_store *numbered_of(const wf_row_product *r) {
    return r->dot ? r->product->left : r->mask;
}

/* The longest partner of row i that is walked. Searching a longer one costs about as much as this. */
static int64_t longest_walked(const wf_row_product *r, int64_t i) {
    return r->product->right->unsorted ? INT64_MAX : wf_longest_walked(wf_row_length(numbered_of(r), i));
}

typedef struct {
    const wf_row_product *r;
    int64_t *sums;
} counting;

static int64_t count_rows(void *context, int64_t first, int64_t end) {
    const counting *c = context;
    const wf_store *driver = wf_driver_of(c->r), *right = c->r->product->right;
    for (int64_t i = first; i < end; i++) {
        int64_t sum = 0, longest = longest_walked(c->r, i);
        for (int64_t p = driver->ptr[i]; p < driver->ptr[i + 1]; p++)
            sum += WF_MIN(wf_row_length(right, driver->col[p]), longest);
        c->sums[i] = sum;
    }
    return 0;
}

void wf_cpu_count_masked_work(int64_t *sums, const wf_row_product *r) {
    const wf_store *driver = wf_driver_of(r);
    wf_run_rows(driver->ptr, (int64_t)driver->nrows, count_rows, &(counting){r, sums});
    wf_prefix_sum(sums, (int64_t)driver->nrows);
}

void wf_keep_slots_from(wf_pairs *restrict pairs, uint32_t *restrict slots, uint32_t low) {
    uint32_t places[WF_BLOCK + 1];
    int64_t kept = 0;
#pragma GCC unroll 4
    for (uint32_t t = 0, n = (uint32_t)pairs->n; t < n; t++) {
        places[kept] = t;
        kept += slots[t] - low < WF_NOWHERE - low;
    }
    for (int64_t k = 0; k < kept; k++) {
        slots[k] = slots[places[k]];
        if (pairs->wants_left) pairs->left[k] = pairs->left[places[k]];
        if (pairs->wants_right) pairs->right[k] = pairs->right[places[k]];
    }
    pairs->n = kept;
}

/* Adds pairs whose `left` is a place in the driver's row, and whose slot is one in the numbered row. */
static void add_hits(const wf_row_product *r, const wf_row_space *s, wf_pairs *pairs, uint32_t *slots) {
    for (int64_t t = 0; t < pairs->n; t++) {
        if (r->dot) { /* the sums go by the mask's places, and the terms by A's */
            uint32_t mask_place = pairs->left[t];
            pairs->left[t] = slots[t];
            slots[t] = mask_place;
        }
        s->found[slots[t]] = 1;
    }
    wf_product_add(r->product, s->sums, slots, pairs);
}

static void walk_partners(const wf_row_product *r, const wf_row_space *s, wf_pairs *pairs, wf_walk walk) {
    uint32_t slots[WF_BLOCK];
    const wf_cpu_kernels *kernels = r->product->kernels;
    while (s->numbered ? kernels->expand_hits(pairs, &walk, s->numbered) : kernels->expand(pairs, &walk)) {
        wf_slots_find(&s->slots, slots, pairs->cols, pairs->n);
        if (!s->numbered) wf_keep_slots_from(pairs, slots, 0);
        add_hits(r, s, pairs, slots);
    }
}

/* The partner is the t-th of the driver's row, and has the number k. */
static void search_partner(const wf_row_product *r, const wf_row_space *s, wf_pairs *pairs, int64_t t,
                           uint32_t k) {
    const wf_store *right = r->product->right;
    const uint32_t *cols = right->col + right->ptr[k];
    int64_t length = wf_row_length(right, k);
    uint32_t slots[WF_BLOCK];
    for (int64_t slot = 0; slot < s->slots.count;) {
        int64_t n = 0;
        for (; slot < s->slots.count && n < WF_BLOCK; slot++) {
            int64_t at = wf_lower_bound_u32(cols, length - 1, s->slots.cols[slot]);
            if (cols[at] != s->slots.cols[slot]) continue;
            slots[n] = (uint32_t)slot;
            pairs->left[n] = (uint32_t)t;
            pairs->right[n++] = right->ptr[k] + at;
        }
        pairs->n = n;
        add_hits(r, s, pairs, slots);
    }
}

int64_t wf_form_masked_row(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val) {
    const wf_product *p = r->product;
    const wf_store *driver = wf_driver_of(r);
    const uint32_t *ks = driver->col + driver->ptr[i], *mask_cols = r->mask->col + r->mask->ptr[i];
    int64_t length = wf_row_length(r->mask, i), partners = wf_row_length(driver, i), n = 0, walked = 0;
    int64_t longest = longest_walked(r, i);
    wf_pairs pairs;
    wf_product_start_pairs(p, &pairs, p->left->ptr[i]);
    pairs.wants_left |= r->dot;
    wf_fetch_for_next_rows(r, i);
    wf_slots_add_row(&s->slots, numbered_of(r), i);
    for (int64_t k = 0; s->numbered && k < s->slots.count; k++)
        wf_set_bit(s->numbered, s->slots.cols[k]);
    memset(s->found, 0, (size_t)length);
    wf_repeat(s->sums, &p->seed, length, p->sum_size);
    for (int64_t t = 0; r->products[i + 1] - r->products[i] >= longest && t < partners; t++) {
        if (wf_row_length(p->right, ks[t]) <= longest) continue;
        walk_partners(r, s, &pairs, (wf_walk){p->right, ks, walked, t, 0, INT64_MAX});
        search_partner(r, s, &pairs, t, ks[t]);
        walked = t + 1;
    }
    walk_partners(r, s, &pairs, (wf_walk){p->right, ks, walked, partners, 0, INT64_MAX});
    for (int64_t k = 0; s->numbered && k < s->slots.count; k++)
        s->numbered[s->slots.cols[k] / 64] = 0;
    WF_BY_SIZE(
        p->sum_size, for (int64_t k = 0; k < length; k++) {
            col[n] = mask_cols[k];
            memmove(wf_at(s->sums, n, SIZE), wf_at(s->sums, k, SIZE), SIZE);
            n += s->found[k];
        });
    wf_product_finish(p, val, s->sums, i, col, n);
    return n;
}
