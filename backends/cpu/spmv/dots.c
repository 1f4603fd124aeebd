/* The dot products of a dense vector with a block of rows. */
#include "backends/cpu/spmv/spmv.h"

#define LONG_ROW 16 /* such a row is worth blocks of its own */

static bool is_settled(const wf_product *p, const void *sum) {
    const void *terminal = p->job->product.semiring->add->terminal;
    return p->add->code == WF_OP_ANY || (terminal && memcmp(sum, terminal, p->sum_size) == 0);
}

/* Adds the terms of the entries [q, end) to one sum. The vector is full. */
static void dot_long_row(const wf_product *p, void *sum, int64_t q, int64_t end) {
    wf_buffer terms;
    for (int64_t length = wf_block_length(p->type->size), n; q < end; q += n) {
        n = WF_MIN(length, end - q);
        wf_product_run_terms(p, &terms, q, n);
        wf_fold(p->add, sum, &terms, (size_t)n);
    }
}

/* Rows take their terms in rounds of growing size, and leave as soon as their sums can change no more. */
static void dot_generic(const wf_product *p, void *sums, bool *found, const uint32_t *rows, int64_t n) {
    const wf_store *matrix = p->right;
    const uint64_t *bits = p->left->bits;
    bool may_settle =
        p->add->code == WF_OP_ANY || (p->job->product.semiring->add->terminal && p->type->size == 1);
    uint32_t open[WF_BLOCK], slots[WF_BLOCK + 1];
    int64_t next[WF_BLOCK];
    wf_pairs pairs;
    wf_product_start_pairs(p, &pairs, 0);
    wf_repeat(sums, &p->seed, n, p->sum_size);
    for (int64_t t = 0; t < n; t++) {
        open[t] = (uint32_t)t;
        next[t] = matrix->ptr[rows[t]];
        found[t] = false;
    }
    for (int64_t quota = may_settle ? 1 : INT32_MAX; n > 0; quota *= 4) {
        for (int64_t k = 0; k < n; k++) {
            uint32_t t = open[k];
            int64_t q = next[t], end = matrix->ptr[rows[t] + 1], taken = 0;
            if (!bits && !may_settle && end - q >= LONG_ROW) {
                dot_long_row(p, wf_at(sums, t, p->sum_size), q, end);
                taken = end - q;
                q = end;
            }
            while (q < end && taken < quota) {
                int64_t at = pairs.n, stop = WF_MIN(WF_BLOCK, at + quota - taken);
                for (; q < end && at < stop; q++) {
                    pairs.left[at] = matrix->col[q];
                    pairs.right[at] = q;
                    slots[at] = t;
                    at += !bits || wf_bit(bits, matrix->col[q]);
                }
                taken += at - pairs.n;
                pairs.n = at;
                if (at < WF_BLOCK) continue;
                wf_product_add(p, sums, slots, &pairs);
                pairs.n = 0;
            }
            next[t] = q;
            found[t] |= taken > 0;
        }
        wf_product_add(p, sums, slots, &pairs);
        pairs.n = 0;
        int64_t still = 0;
        for (int64_t k = 0; k < n; k++)
            if (next[open[k]] < matrix->ptr[rows[open[k]] + 1] &&
                !is_settled(p, wf_at(sums, open[k], p->sum_size)))
                open[still++] = open[k];
        n = still;
    }
}

void wf_cpu_dot_rows(const wf_product *p, void *values, bool *found, const uint32_t *rows, int64_t n) {
    if (p->hot && p->hot->dot_complete && !p->left->bits && wf_product_right_is_in_runs(p)) {
        p->hot->dot_complete(values, p->right, p->left->val, rows, n, 0);
        memset(found, true, (size_t)n);
    } else if (p->hot) {
        p->hot->dot(values, found, p->right, p->left, rows, n);
        WF_BY_SIZE(p->type->size, for (int64_t t = 0; p->padded && t < n; t++) found[t] =
                                      memcmp(wf_at(values, t, SIZE), &p->seed, SIZE) != 0);
    } else if (p->terms > WF_TERMS_COUNT) {
        dot_generic(p, values, found, rows, n);
    } else {
        uint32_t counts[WF_BLOCK];
        p->kernels->count_hits(counts, p->right, p->left->bits, rows, n);
        for (int64_t t = 0; t < n; t++) {
            found[t] = counts[t] > 0;
            counts[t] += !found[t];
        }
        wf_product_finish(p, values, counts, 0, rows, n);
    }
}
