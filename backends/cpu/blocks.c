/* Walking a store's entries a block at a time, and the simplest stores. */
#include "backends/cpu/cpu.h"

#include "base/sort.h"

#include <inttypes.h>

const void *wf_cpu_read_run(wf_buffer *buffer, GrB_Type type, const wf_store *s, int64_t first, int64_t n) {
    if (type == s->type) return wf_store_value(s, first);
    wf_cast(buffer, type, wf_store_value(s, first), s->type, s->iso ? 1 : (size_t)n);
    return buffer;
}

const void *wf_cpu_read_places(wf_buffer *buffer, GrB_Type type, const wf_store *s, const int64_t *places,
                               int64_t n) {
    if (s->iso) return wf_cpu_read_run(buffer, type, s, 0, 1);
    uint64_t raw[2 * WF_BLOCK]; /* only built-in types cast */
    wf_gather(type == s->type ? (void *)buffer : raw, s->val, places, n, s->type->size);
    if (type != s->type) wf_cast(buffer, type, raw, s->type, (size_t)n);
    return buffer;
}

const void *wf_cpu_read_entries(wf_buffer *buffer, GrB_Type type, const wf_store *s, const wf_entries *e) {
    return e->listed ? wf_cpu_read_places(buffer, type, s, e->places, e->n)
                     : wf_cpu_read_run(buffer, type, s, e->first, e->n);
}

/* Marks where rows start and spreads the marks, since a loop per row mispredicts on short rows. */
void wf_cpu_rows_of(uint32_t *restrict rows, const wf_store *s, int64_t *row, int64_t first, int64_t n) {
    const int64_t *ptr = s->ptr;
    int64_t i = *row;
    while (ptr[i + 1] <= first)
        i++;
    uint32_t current = (uint32_t)i;
    memset(rows, 0, (size_t)n * sizeof *rows);
    for (; ptr[i + 1] < first + n; i++)
        rows[ptr[i + 1] - first] = (uint32_t)i + 1;
    for (int64_t k = 0; k < n; k++)
        rows[k] = current = WF_MAX(current, rows[k]);
    *row = i;
}

typedef struct {
    const wf_store *s;
    int64_t length;
    bool with_indices;
    wf_entries_body body;
    const void *context;
} visit;

/* Gives a block of a dense store its positions and, if they are wanted, its rows and columns. */
static void locate(wf_entries *e, uint32_t *cols, const visit *v, const uint32_t *positions) {
    e->cols = e->positions = positions;
    if (!v->with_indices || v->s->nrows == 1) return;
    uint32_t ncols = (uint32_t)v->s->ncols, row = positions[0] / ncols;
    for (int64_t k = 0; k < e->n; k++) {
        if (positions[k] - row * ncols >= ncols) row = positions[k] / ncols;
        e->rows[k] = row;
        cols[k] = positions[k] - row * ncols;
    }
    e->cols = cols;
}

static int64_t visit_runs(void *context, int64_t first_word, int64_t end_word) {
    const visit *v = context;
    const wf_store *s = v->s;
    int64_t end = WF_MIN(64 * end_word, s->nvals), row = 0;
    uint32_t positions[WF_BLOCK], cols[WF_BLOCK];
    wf_entries e;
    e.listed = false;
    if (v->with_indices && s->layout == WF_CSR && first_word < end_word)
        row = wf_lower_bound_i64(s->ptr, (int64_t)s->nrows + 1, 64 * first_word + 1) - 1;
    for (e.first = 64 * first_word; e.first < end; e.first += e.n) {
        e.n = WF_MIN(v->length, end - e.first);
        e.cols = s->layout == WF_CSR ? s->col + e.first : NULL;
        if (v->with_indices && s->nrows == 1)
            memset(e.rows, 0, (size_t)e.n * sizeof *e.rows);
        else if (v->with_indices && s->layout == WF_CSR)
            wf_cpu_rows_of(e.rows, s, &row, e.first, e.n);
        for (int64_t k = 0; v->with_indices && s->layout == WF_FULL && k < e.n; k++)
            positions[k] = (uint32_t)(e.first + k);
        if (v->with_indices && s->layout == WF_FULL) locate(&e, cols, v, positions);
        v->body(v->context, &e);
    }
    return 0;
}

static int64_t visit_bits(void *context, int64_t first_word, int64_t end_word) {
    const visit *v = context;
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    uint32_t positions[WF_BLOCK + WF_SPILL], cols[WF_BLOCK];
    wf_entries e;
    memset(e.rows, 0, sizeof e.rows);
    for (int64_t w = first_word; w < end_word;) {
        int64_t n = kernels->list_bits(positions, WF_BLOCK, v->s->bits, &w, end_word);
        for (int64_t done = 0; done < n; done += e.n) {
            e.n = WF_MIN(v->length, n - done);
            locate(&e, cols, v, positions + done);
            e.first = e.positions[0];
            e.listed = e.positions[e.n - 1] - e.first != e.n - 1;
            for (int64_t k = 0; e.listed && k < e.n; k++)
                e.places[k] = e.positions[k];
            v->body(v->context, &e);
        }
    }
    return 0;
}

void wf_cpu_visit_at_cost(const wf_store *s, int64_t length, bool with_indices, int64_t cost,
                          wf_entries_body body, const void *context) {
    visit v = {s, length, with_indices, body, context};
    int64_t words = wf_words(s->layout == WF_BITMAP ? wf_positions(s) : (uint64_t)s->nvals);
    if (s->layout == WF_BITMAP)
        wf_run_range(words, 2 + (4 + cost) * s->nvals / WF_MAX(words, 1), visit_bits, &v);
    else
        wf_run_range(words, 32 + 64 * cost, visit_runs, &v);
}

void wf_cpu_visit(const wf_store *s, int64_t length, bool with_indices, wf_entries_body body,
                  const void *context) {
    wf_cpu_visit_at_cost(s, length, with_indices, 0, body, context);
}

GrB_Info wf_cpu_empty(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols) {
    wf_store *s = wf_store_new_csr(type, nrows, ncols, 0, false);
    if (!s) return GrB_OUT_OF_MEMORY;
    wf_fill(s->ptr, &(int64_t){0}, sizeof *s->ptr, (int64_t)nrows + 1);
    *out = s;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_constant(wf_store **out, wf_constant value, GrB_Index nrows, GrB_Index ncols) {
    bool full = nrows == 1 || wf_store_may_be_dense(&(wf_store){.nrows = nrows, .ncols = ncols});
    wf_store *s = full ? wf_store_new_dense_matrix(value.type, nrows, ncols, WF_FULL, true)
                       : wf_store_new_csr(value.type, nrows, ncols, (int64_t)(nrows * ncols), true);
    if (!s)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "out of memory for all entries of a %" PRIu64 " by %" PRIu64 " matrix", nrows,
                         ncols);
    memcpy(s->val, value.value, value.type->size);
    if (!full) wf_store_list_every_position(s);
    *out = s;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_constant_on(wf_store **out, wf_constant value, const wf_store *pattern) {
    wf_store *s = wf_store_like(pattern, value.type, true);
    if (!s) return GrB_OUT_OF_MEMORY;
    memcpy(s->val, value.value, value.type->size);
    *out = s;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_operand(wf_store **out, wf_store *s, bool transpose, bool pattern_only) {
    if (transpose && s->layout == WF_FULL && s->ncols > 0) return wf_store_transpose_full(out, s);
    return transpose ? wf_store_transposed(out, s, pattern_only) : wf_store_same(out, s);
}
