/* Rows of a product whose right operand has every entry. Its values lie by position, so whole runs of them
 * go to the operators, and no column is read or looked up. */
#include "backends/cpu/spgemm/gustavson.h"

bool wf_takes_complete_rows(const wf_row_product *r) {
    const wf_product *p = r->product;
    if (p->terms != WF_TERMS_BOTH || p->job->generic_only || !wf_product_right_is_in_runs(p)) return false;
    return r->dot ? wf_store_is_complete(p->left) : !r->mask;
}

static inline __attribute__((always_inline)) void fetch_ahead(const wf_store *right, const wf_store *driver,
                                                              int64_t q) {
    if (!right->iso) wf_fetch_complete_row(right, driver->col, q, driver->nvals, right->type->size);
}

void wf_add_full_rows(const wf_product *p, int64_t i, void *val) {
    if (p->hot) {
        p->hot->add_complete(val, p->right, p->left, i);
        return;
    }
    const wf_store *left = p->left;
    int64_t width = (int64_t)p->right->ncols, length = wf_product_block_length(p);
    wf_buffer terms;
    for (int64_t j = 0; j < width; j += length) {
        int64_t n = WF_MIN(length, width - j);
        void *sums = wf_at(val, j, p->type->size);
        for (int64_t first = left->ptr[i], q = first; q < left->ptr[i + 1]; q++) {
            if (j == 0) fetch_ahead(p->right, left, q);
            wf_product_place_terms(p, q == first ? sums : &terms, q, 0, left->col[q] * width + j, n);
            if (q > first) wf_apply_binary(p->add, sums, sums, 1, &terms, 1, (size_t)n);
        }
    }
}

/* C(i, j) = left(i, :) right(j, :)', for each j in the mask's row. */
static void dot_complete_rows(const wf_product *p, const wf_store *mask, int64_t i, void *val) {
    int64_t width = (int64_t)p->right->ncols, length = wf_product_block_length(p);
    int64_t first = mask->ptr[i], count = mask->ptr[i + 1] - first;
    wf_buffer terms;
    wf_repeat(val, &p->seed, count, p->type->size);
    for (int64_t t = 0; t < count; t++) {
        fetch_ahead(p->right, mask, first + t);
        for (int64_t k = 0; k < width; k += length) {
            int64_t n = WF_MIN(length, width - k);
            wf_product_place_terms(p, &terms, i * width + k, 1, mask->col[first + t] * width + k, n);
            wf_fold(p->add, wf_at(val, t, p->type->size), &terms, (size_t)n);
        }
    }
}

int64_t wf_form_from_complete_rows(const wf_row_product *r, int64_t i, uint32_t *col, void *val) {
    const wf_product *p = r->product;
    if (r->dot) {
        int64_t first = r->mask->ptr[i], count = r->mask->ptr[i + 1] - first;
        memcpy(col, r->mask->col + first, (size_t)count * sizeof *col);
        if (p->hot)
            p->hot->dot_complete(val, p->right, wf_store_value(p->left, p->left->ptr[i]),
                                 r->mask->col + first, count, r->mask->nvals - first);
        else
            dot_complete_rows(p, r->mask, i, val);
        return count;
    }
    memcpy(col, p->right->col, p->right->ncols * sizeof *col);
    wf_add_full_rows(p, i, val);
    return (int64_t)p->right->ncols;
}
