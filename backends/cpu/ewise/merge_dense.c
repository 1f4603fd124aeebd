/* Unions and intersections of dense stores, 64 positions at a time; and the union of one with a list. */
#include "backends/cpu/ewise/ewise.h"

#define STRIP_WORDS 64
#define BLEND_FROM 10 /* positions in a word */

typedef struct {
    wf_store *out;
    const wf_combiner *c;
    bool is_union;
} dense_merge;

/* All 64 values are rewritten, which compiles to vector code. */
static void blend_word(uint32_t *restrict to, const uint32_t *restrict from, uint64_t word) {
#define FOUR_BITS(k) 1U << (k), 2U << (k), 4U << (k), 8U << (k)
    static const uint32_t bits[32] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),  FOUR_BITS(12),
                                      FOUR_BITS(16), FOUR_BITS(20), FOUR_BITS(24), FOUR_BITS(28)};
    for (int half = 0; half < 2; half++, word >>= 32, to += 32, from += 32)
        for (int k = 0; k < 32; k++)
            to[k] ^= (to[k] ^ from[k]) & -(uint32_t)(((uint32_t)word & bits[k]) != 0);
}

static void copy_positions(void *to, const void *from, int step, const uint64_t *words, int64_t count,
                           size_t size) {
    int64_t positions = wf_cpu_kernels_in_use()->count_bits(NULL, words, count);
    if (positions == 0) return;
    /* The last word may be the store's, and reach past its end. */
    bool blends = size == sizeof(uint32_t) && step && to != from && positions > BLEND_FROM * count;
    int64_t w = 0;
    for (; blends && w < count - 1; w++)
        blend_word((uint32_t *)to + 64 * w, (const uint32_t *)from + 64 * w, words[w]);
    WF_BY_SIZE(
        size, for (; w < count; w++) {
            for (uint64_t word = words[w]; word; word &= word - 1)
                wf_move(to, 64 * w + wf_lowest_bit(word), from, (64 * w + wf_lowest_bit(word)) * step, SIZE);
        });
}

/* Computes the values at the positions in words[0..count), which stand for words `base` onwards. */
static void fill_positions(const dense_merge *m, const uint64_t *words, int64_t base, int64_t count,
                           bool in_a, bool in_b) {
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    size_t size = m->out->type->size;
    void *values = wf_at(m->out->val, 64 * base, size);
    const wf_store *source = in_b ? m->c->B : m->c->A;
    if ((!m->c->op || (in_a != in_b && !m->c->left.value)) && source->type == m->out->type) {
        copy_positions(values, wf_store_value(source, 64 * base), !source->iso, words, count, size);
        return;
    }
    uint32_t positions[WF_BLOCK + WF_SPILL];
    int64_t places[WF_BLOCK], length = wf_block_length(size);
    wf_buffer z;
    for (int64_t w = 0; w < count;) {
        int64_t n = kernels->list_bits(positions, WF_BLOCK, words, &w, count);
        if (n > 0 && in_a && in_b && positions[n - 1] - positions[0] == n - 1) {
            wf_cpu_combine_run(wf_at(values, positions[0], size), m->c, 64 * base + positions[0], n);
            continue;
        }
        for (int64_t k = 0; k < n; k++)
            places[k] = 64 * base + positions[k];
        for (int64_t done = 0; done < n; done += length) {
            int64_t part = WF_MIN(length, n - done);
            wf_cpu_combine(&z, m->c, in_a ? places + done : NULL, in_b ? places + done : NULL, part);
            wf_scatter32(values, positions + done, &z, 1, part, size);
        }
    }
}

static int64_t merge_words(void *context, int64_t first, int64_t end) {
    const dense_merge *m = context;
    const wf_store *A = m->c->A, *B = m->c->B;
    int64_t nvals = 0;
    for (int64_t base = first; base < end; base += STRIP_WORDS) {
        uint64_t both[STRIP_WORDS], only_a[STRIP_WORDS], only_b[STRIP_WORDS], result[STRIP_WORDS];
        int64_t count = WF_MIN(STRIP_WORDS, end - base);
        for (int64_t w = 0; w < count; w++) {
            uint64_t a = wf_word_of(A, base + w), b = wf_word_of(B, base + w);
            /* Where B wins anyway, its entries need not be told apart. */
            both[w] = m->c->op || !m->is_union ? a & b : 0;
            only_a[w] = a & ~b;
            only_b[w] = b & ~both[w];
            result[w] = m->is_union ? a | b : a & b;
        }
        if (m->out->bits) memcpy(m->out->bits + base, result, (size_t)count * sizeof *result);
        nvals += wf_cpu_kernels_in_use()->count_bits(NULL, result, count);
        if (m->out->iso) continue;
        if (m->c->op || !m->is_union) fill_positions(m, both, base, count, true, true);
        if (m->is_union && m->out != A) fill_positions(m, only_a, base, count, true, false);
        if (m->is_union) fill_positions(m, only_b, base, count, false, true);
    }
    return nvals;
}

void wf_cpu_merge_dense(wf_store *out, const wf_combiner *c, bool is_union) {
    dense_merge m = {out, c, is_union};
    int64_t words = wf_words(wf_positions(out)), nvals = (int64_t)wf_positions(out);
    int64_t entries = out->iso ? 0 : c->B->nvals + (out == c->A ? 0 : c->A->nvals);
    if (c->A->bits || c->B->bits)
        nvals = wf_run_range(words, 4 + entries / WF_MAX(words, 1), merge_words, &m);
    else if (!out->iso)
        wf_cpu_combine_all(out, c);
    wf_store_set_count(out, nvals);
}

typedef struct {
    wf_store *out;
    const wf_combiner *c;
    const uint32_t *positions;
} update;

static int64_t update_values(void *context, int64_t first, int64_t end) {
    const update *u = context;
    const wf_store *out = u->out;
    size_t size = out->type->size;
    bool list_is_a = !wf_is_dense(u->c->A);
    for (int64_t length = wf_block_length(size); first < end; first += length) {
        int64_t old[WF_BLOCK], places[2][WF_BLOCK],
            n[2] = {0, 0}; /* [1]: the dense store has the position too */
        uint32_t positions[2][WF_BLOCK];
        wf_buffer z;
        for (int64_t p = first; p < WF_MIN(first + length, end); p++) {
            uint32_t position = u->positions[p];
            __builtin_prefetch(wf_at(out->val, position, size));
            bool present = !out->bits || wf_bit(out->bits, position);
            old[n[1]] = position;
            positions[present][n[present]] = position;
            places[present][n[present]++] = p;
        }
        for (int present = 0; present < 2; present++) {
            const int64_t *dense = present ? old : NULL, *listed = places[present];
            wf_cpu_combine(&z, u->c, list_is_a ? listed : dense, list_is_a ? dense : listed, n[present]);
            wf_scatter32(out->val, positions[present], &z, 1, n[present], size);
        }
    }
    return 0;
}

void wf_cpu_unite_into_dense(wf_store *out, const wf_combiner *c, const uint32_t *positions) {
    const wf_store *list = wf_is_dense(c->A) ? c->B : c->A;
    if (!out->iso && !c->op && list == c->B && list->type == out->type)
        wf_scatter_listed(out->val, positions, list->val, !list->iso, list->nvals, out->type->size);
    else if (!out->iso)
        wf_run_range(list->nvals, WF_MISS_COST, update_values, &(update){out, c, positions});
    wf_store_set_count(out,
                       out->nvals + (out->bits ? wf_set_listed_bits(out->bits, positions, list->nvals) : 0));
}
