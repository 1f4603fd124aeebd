/* Short rows of a product, summed in a dense accumulator that lists each column as it is first touched: the
 * sparse accumulator of Gilbert, Moler and Schreiber (1992). It beats hashing wherever the touched part stays
 * in cache, as for a narrow result or a mesh. */
#include "backends/cpu/spgemm/gustavson.h"

static int64_t add_terms(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *restrict col) {
    const wf_product *p = r->product;
    wf_walk walk = wf_walk_of_row(p->left, i, p->right);
    int64_t first = p->left->ptr[i], known = r->scattered ? p->left->nvals - first : 0, n = 0;
    if (p->terms <= WF_TERMS_COUNT)
        return p->kernels->list_rows(col, p->sum_size ? s->dense : NULL, s->marks, p->right, walk.ks,
                                     walk.end, known);
    if (p->hot)
        return p->hot->scatter_listing(col, s->dense, s->marks, p->right, walk.ks,
                                       wf_store_value(p->left, first), walk.end, known);
    wf_pairs pairs;
    uint8_t *restrict marks = s->marks;
    wf_fetch_for_next_rows(r, i);
    wf_product_start_pairs(p, &pairs, first);
    while (p->kernels->expand(&pairs, &walk)) {
        for (int64_t t = 0; t < pairs.n; t++) {
            uint32_t j = pairs.cols[t];
            if (!marks[j]) col[n++] = j;
            marks[j] = 1;
        }
        wf_product_add(p, s->dense, pairs.cols, &pairs);
    }
    return n;
}

/* Clears the listed columns of the accumulator. Their sums go to `sums`, unless that is NULL. */
static inline void drain(const wf_product *p, const wf_row_space *s, void *sums, const uint32_t *col,
                         int64_t n) {
    uint8_t *restrict marks = s->marks;
    char *restrict dense = s->dense;
    WF_BY_SIZE(
        p->sum_size, for (int64_t k = 0; k < n; k++) {
            uint32_t j = col[k];
            marks[j] = 0;
            if (SIZE == 0) continue;
            if (sums) memcpy(wf_at(sums, k, SIZE), wf_at(dense, j, SIZE), SIZE);
            memcpy(wf_at(dense, j, SIZE), &p->seed, SIZE);
        });
}

/* Copies the list in the order that sorted the last row, and tells whether it is now sorted. */
static inline bool copy_in_last_order(uint32_t *restrict col, const wf_row_space *s, int64_t n) {
    int64_t previous = -1;
    for (int64_t k = 0; k < n; k++) {
        uint32_t j = col[k] = s->list[s->last_order[k]];
        if (j < previous) return false;
        previous = j;
    }
    return true;
}

/* Sorting a row while it is in cache spares a later call a sorted copy of the whole result, so it is done
 * wherever it is cheap. In a mesh, most rows arrive in the order of the one before. */
static bool copy_list(const wf_row_product *r, wf_row_space *s, uint32_t *col, int64_t n, int64_t terms,
                      bool wanted) {
    if (wanted && n == s->last_length && copy_in_last_order(col, s, n)) return true;
    if (n <= wf_longest_ranked() &&
        (r->sorted || (wanted && n * n <= wf_cpu_tuning.ranking_steps * (terms - n + 1)))) {
        wf_order_row(s->last_order, s->list, s->last_length = n);
        return copy_in_last_order(col, s, n);
    }
    memcpy(col, s->list, (size_t)n * sizeof *col);
    if (r->sorted) wf_sort_u32(col, (uint32_t *)s->order, n);
    return wanted && wf_is_ascending(col, n);
}

/* The columns of a complemented mask are marked beforehand, so they are never listed. */
int64_t wf_form_listed_row(const wf_row_product *r, wf_row_space *s, int64_t i, uint32_t *col, void *val,
                           bool *sorted) {
    const wf_product *p = r->product;
    const uint32_t *barred = r->mask ? r->mask->col + r->mask->ptr[i] : NULL;
    int64_t barred_count = wf_row_length(r->mask, i), terms = r->products[i + 1] - r->products[i];
    for (int64_t k = 0; k < barred_count; k++)
        s->marks[barred[k]] = 1;
    int64_t n = add_terms(r, s, i, s->list);
    *sorted &= copy_list(r, s, col, n, terms, *sorted || r->sorted);
    void *sums = wf_product_sums_are_values(p) ? val : s->sums;
    drain(p, s, sums, col, n);
    if (barred) drain(p, s, NULL, barred, barred_count);
    wf_product_finish(p, val, sums, i, col, n);
    return n;
}
