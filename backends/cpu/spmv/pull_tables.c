/* The tables that pulls keep about a matrix. */
#include "backends/cpu/spmv/spmv.h"

#define SAMPLED_ROWS 32
#define EMPTY_ROW_COST 8 /* of opening one, where finding them all costs 1 a row */

typedef struct {
    wf_cache cache;
    void *items;
} table;

static void release_table(wf_cache *cache) {
    wf_free(((table *)cache)->items);
    wf_free(cache);
}

static const void *kept_items(wf_store *matrix, wf_cache_slot slot) {
    const table *kept = (const table *)wf_store_cache(matrix, slot);
    return kept ? kept->items : NULL;
}

static GrB_Info keep_items(wf_store *matrix, wf_cache_slot slot, void *items) {
    table *made = wf_alloc(1, sizeof *made);
    if (!made) return GrB_OUT_OF_MEMORY;
    *made = (table){{.release = release_table}, wf_retain(items)};
    wf_store_attach(matrix, slot, &made->cache);
    return GrB_SUCCESS;
}

typedef struct {
    const wf_store *matrix;
    uint64_t *bits;
} row_marking;

static int64_t mark_nonempty(void *context, int64_t first, int64_t end) {
    const row_marking *m = context;
    for (int64_t w = first; w < end; w += WF_BLOCK / 64) {
        const int64_t *ptr = m->matrix->ptr + 64 * w;
        int64_t n = WF_MIN(WF_BLOCK, WF_MIN(64 * end, (int64_t)m->matrix->nrows) - 64 * w);
        bool flags[WF_BLOCK];
        for (int64_t r = 0; r < n; r++)
            flags[r] = (uint32_t)ptr[r] != (uint32_t)ptr[r + 1]; /* a row has under 2^32 entries */
        m->bits[w + (n - 1) / 64] = 0; /* a part of a word is packed into what it holds */
        wf_cpu_kernels_in_use()->pack_flags(m->bits + w, flags, n);
    }
    return 0;
}

GrB_Info wf_cpu_nonempty_rows(const uint64_t **bits, wf_store *matrix) {
    GrB_Info info = GrB_SUCCESS;
    row_marking m = {matrix, NULL};
    if (!kept_items(matrix, WF_CACHE_CPU_NONEMPTY)) {
        WF_TRY_ALLOC(m.bits = wf_alloc((size_t)wf_words(matrix->nrows), sizeof *m.bits));
        wf_run_range(wf_words(matrix->nrows), 64, mark_nonempty, &m);
        WEFT_TRY(keep_items(matrix, WF_CACHE_CPU_NONEMPTY, m.bits));
    }
    *bits = kept_items(matrix, WF_CACHE_CPU_NONEMPTY);
done:
    wf_free(m.bits);
    return info;
}

bool wf_cpu_skipping_rows_pays(wf_store *matrix, int64_t rows) {
    if (wf_store_cache(matrix, WF_CACHE_CPU_NONEMPTY)) return true;
    int64_t nrows = (int64_t)matrix->nrows, empty = 0;
    if (rows < WF_PULL_ROWS) return false;
    for (int64_t s = 0; s < SAMPLED_ROWS; s++) {
        int64_t i = wf_split(nrows, 2 * s + 1, 2 * SAMPLED_ROWS);
        empty += matrix->ptr[i] == matrix->ptr[i + 1];
    }
    /* A search's pulls admit the empty rows again and again. */
    int64_t opened = WF_MIN(rows, nrows * empty / SAMPLED_ROWS);
    return wf_store_cache_has_paid(matrix, WF_CACHE_CPU_NONEMPTY, EMPTY_ROW_COST * opened, nrows);
}

typedef struct {
    const wf_store *matrix;
    uint8_t *weights; /* by column; a byte each, so that they stay in cache */
    uint32_t *hubs;
} tabulation;

/* About 8 log2(1 + length). A square matrix's row stands in for the column of the same number. */
static int64_t weigh_columns(void *context, int64_t first, int64_t end) {
    const tabulation *t = context;
    const wf_store *matrix = t->matrix;
    for (int64_t j = first; j < end; j++) {
        uint64_t length =
            1 + (matrix->nrows == matrix->ncols ? (uint64_t)(matrix->ptr[j + 1] - matrix->ptr[j]) : 0);
        int log = wf_bits_for(length + 1) - 1;
        t->weights[j] = (uint8_t)(8 * (uint64_t)log + (length << 3 >> log & 7));
    }
    return 0;
}

static int64_t find_hubs(void *context, int64_t first, int64_t end) {
    const tabulation *t = context;
    const wf_store *matrix = t->matrix;
    const uint8_t *weights = t->weights;
    for (int64_t i = first; i < end; i++) {
        int64_t p = matrix->ptr[i], length = matrix->ptr[i + 1] - p;
        uint64_t best[WF_HUBS] = {0}; /* weight << 32 | ~column, falling: ties go to the lower column */
        for (int64_t k = 0; k < length; k++) {
            uint64_t candidate = (uint64_t)weights[matrix->col[p + k]] << 32 | ~matrix->col[p + k];
#pragma GCC unroll 4
            for (int h = 0; h < WF_HUBS; h++) {
                uint64_t lesser = WF_MIN(best[h], candidate);
                best[h] = WF_MAX(best[h], candidate);
                candidate = lesser;
            }
        }
        for (int h = 0; h < WF_HUBS; h++)
            t->hubs[h * matrix->nrows + i] =
                (h < length ? ~(uint32_t)best[h] : 0) | (h + 1 >= length ? WF_LAST_ENTRY : 0);
    }
    return 0;
}

GrB_Info wf_cpu_hubs(const uint32_t **hubs, wf_store *matrix) {
    GrB_Info info = GrB_SUCCESS;
    tabulation t = {matrix, NULL, NULL};
    if (!kept_items(matrix, WF_CACHE_CPU_HUBS)) {
        WF_TRY_ALLOC(t.weights = wf_alloc(matrix->ncols, sizeof *t.weights));
        WF_TRY_ALLOC(t.hubs = wf_alloc(matrix->nrows, WF_HUBS * sizeof *t.hubs));
        wf_run_range((int64_t)matrix->ncols, 2, weigh_columns, &t);
        wf_run_rows(matrix->ptr, (int64_t)matrix->nrows, find_hubs, &t);
        WEFT_TRY(keep_items(matrix, WF_CACHE_CPU_HUBS, t.hubs));
    }
    *hubs = kept_items(matrix, WF_CACHE_CPU_HUBS);
done:
    wf_free(t.hubs);
    wf_free(t.weights);
    return info;
}
