#include "backends/cpu/spgemm/masked_count.h"

#include "base/sort.h"

#define SAMPLES 101
#define BLOCK_WORDS (WF_PACKED_BLOCK / 32)
#define MAX_BLOCKS 256    /* bits cover at most this many blocks of a row */
#define BLOCK_PROBES 3    /* intersecting a block costs as much as this many probes */
#define PACKING_PROBES 24 /* packing repays from this many probes for each entry packed */

#define TILE_WORDS (128 * wf_settings.grain) /* 8 MiB, which a shared cache keeps */
#define TILE_READS 3 /* a pass repays from this many words read in its tile for each entry that it passes */
#define TILE_SAMPLES 1024

/* Where the low or the high columns are crowded, as they are in order of degree, rows are cheaper as bits. */
typedef struct {
    const wf_store *matrix;
    wf_packed_row *rows;
    int64_t *offsets;
    uint32_t *data;
    uint32_t end; /* see wf_triples */
} packing;

static bool is_top_heavy(const wf_store *matrix) {
    int64_t high = 0;
    for (int64_t s = 0; s < SAMPLES; s++)
        high += matrix->col[wf_split(matrix->nvals, s, SAMPLES)] > matrix->ncols / 2;
    return high > SAMPLES / 2;
}

static wf_packed_row cheapest_split(const uint32_t *col, int64_t n, uint32_t end) {
    int64_t reach = WF_MIN(end ? WF_MIN(end, MAX_BLOCKS) : MAX_BLOCKS, n / BLOCK_PROBES), covered = 0,
            best_saving = BLOCK_PROBES;
    uint32_t counts[MAX_BLOCKS + 1];
    wf_packed_row best = {.tail = (uint32_t)n};
    memset(counts, 0, (size_t)(reach + 1) * sizeof *counts);
    for (int64_t k = 0; k < n; k++)
        counts[WF_MIN(end ? end - 1 - col[k] / WF_PACKED_BLOCK : col[k] / WF_PACKED_BLOCK, reach)]++;
    for (int64_t blocks = 1; blocks <= reach; blocks++) {
        covered += counts[blocks - 1];
        if (covered - blocks * BLOCK_PROBES <= best_saving) continue;
        best_saving = covered - blocks * BLOCK_PROBES;
        best = (wf_packed_row){.blocks = (uint32_t)blocks, .tail = (uint32_t)(n - covered)};
    }
    return best;
}

/* Returns the entries that become bits. */
static int64_t split_rows(void *context, int64_t first, int64_t end) {
    const packing *p = context;
    const int64_t *ptr = p->matrix->ptr;
    int64_t covered = 0;
    for (int64_t i = first; i < end; i++) {
        p->rows[i] = cheapest_split(p->matrix->col + ptr[i], ptr[i + 1] - ptr[i], p->end);
        p->offsets[i] = p->rows[i].blocks * BLOCK_WORDS + p->rows[i].tail;
        covered += ptr[i + 1] - ptr[i] - p->rows[i].tail;
    }
    return covered;
}

static int64_t pack_rows(void *context, int64_t first, int64_t end) {
    const packing *p = context;
    const wf_store *matrix = p->matrix;
    for (int64_t i = first; i < end; i++) {
        wf_packed_row *row = &p->rows[i];
        row->offset = p->offsets[i];
        uint32_t *bits = p->data + row->offset, *tail = bits + row->blocks * BLOCK_WORDS;
        uint32_t low = wf_first_packed_column(*row, p->end), limit = row->blocks * WF_PACKED_BLOCK;
        memset(bits, 0, row->blocks * BLOCK_WORDS * sizeof *bits);
        for (int64_t k = matrix->ptr[i], row_end = matrix->ptr[i + 1]; k < row_end; k++) {
            uint32_t j = matrix->col[k] - low;
            if (j < limit)
                bits[j / 32] |= UINT32_C(1) << j % 32;
            else
                *tail++ = matrix->col[k];
        }
    }
    return 0;
}

/* Leaves p->data NULL if the rows gain too little, or would pass the budget. */
static GrB_Info pack(packing *p, uint64_t budget) {
    int64_t nrows = (int64_t)p->matrix->nrows;
    uint64_t index_bytes = (uint64_t)nrows * (sizeof *p->rows + sizeof *p->offsets);
    if (index_bytes > budget) return GrB_SUCCESS;
    p->rows = wf_alloc((size_t)nrows, sizeof *p->rows);
    p->offsets = wf_alloc((size_t)nrows + 1, sizeof *p->offsets);
    if (!p->rows || !p->offsets) return GrB_OUT_OF_MEMORY;
    if (is_top_heavy(p->matrix)) p->end = (uint32_t)((p->matrix->ncols - 1) / WF_PACKED_BLOCK + 1);
    int64_t covered = wf_run_rows(p->matrix->ptr, nrows, split_rows, p),
            words = wf_prefix_sum(p->offsets, nrows);
    if (covered < p->matrix->nvals / 16 || (uint64_t)words * sizeof *p->data > budget - index_bytes)
        return GrB_SUCCESS;
    if (!(p->data = wf_alloc((size_t)words, sizeof *p->data))) return GrB_OUT_OF_MEMORY;
    wf_run_rows(p->offsets, nrows, pack_rows, p);
    return GrB_SUCCESS;
}

typedef struct {
    wf_triples triples;
    uint64_t *marks;
    int64_t words, tasks;
    _Atomic int64_t total;
} counting;

static void count_task(void *context, int64_t task, int thread) {
    counting *c = context;
    const wf_store *driver = c->triples.driver;
    int64_t first = wf_split_rows(driver->ptr, (int64_t)driver->nrows, task, c->tasks);
    int64_t end = wf_split_rows(driver->ptr, (int64_t)driver->nrows, task + 1, c->tasks);
    c->total += wf_cpu_kernels_in_use()->count_triples(&c->triples, c->marks + thread * c->words, first, end);
}

static int64_t count_diagonal(void *matrix, int64_t first, int64_t end) {
    return wf_cpu_kernels_in_use()->count_in_band(matrix, first, end, (wf_band){0});
}

/* A marked row that is just column j meets row j only on the diagonal. */
static bool needs_two(const wf_triples *t) {
    return wf_triples_are_short(t) && t->driver->col == t->marked->col && t->driver->ptr == t->marked->ptr &&
           (GrB_Index)t->driver->nvals > t->probed->nrows / 4 &&
           (t->probed->side != WF_SIDE_UNKNOWN ||
            wf_run_rows(t->probed->ptr, (int64_t)t->probed->nrows, count_diagonal, (void *)t->probed) == 0);
}

/* Packed rows that overflow the cache are taken in tiles, with a pass over the other operands for each. A
 * tile grows by TILE_WORDS at a time until it is read enough to repay the pass. Returns the row after it. */
static int64_t end_of_tile(const packing *p, const wf_triples *t, int64_t first) {
    const wf_store *driver = t->driver;
    int64_t nrows = (int64_t)p->matrix->nrows, end = first, sampled_words = 0;
    double passed = (double)(driver->nvals + t->marked->nvals + (int64_t)driver->nrows);
    while (end < nrows &&
           (double)sampled_words / TILE_SAMPLES * (double)driver->nvals < TILE_READS * passed) {
        int64_t from = end;
        end = wf_lower_bound_i64(p->offsets, nrows, p->offsets[from] + TILE_WORDS);
        for (int64_t s = 0; s < TILE_SAMPLES; s++) {
            int64_t j = driver->col[wf_split(driver->nvals, s, TILE_SAMPLES)];
            if (j >= from && j < end) sampled_words += p->offsets[j + 1] - p->offsets[j];
        }
    }
    return end;
}

GrB_Info wf_cpu_count_triples(int64_t *total, wf_triples triples, int64_t work, wf_report *report) {
    GrB_Info info = GrB_SUCCESS;
    packing p = {.matrix = triples.probed};
    counting c = {.triples = triples, .words = (wf_words(triples.marked->ncols) + 7) / 8 * 8};
    int threads = wf_threads_for(work + 4 * triples.driver->nvals);
    uint64_t mark_bytes = (uint64_t)c.words * sizeof *c.marks,
             budget = threads > 1 || wf_settings.memory ? weft_get_memory() : UINT64_MAX;
    threads = (int)WF_MAX(1, WF_MIN((uint64_t)threads, budget / mark_bytes));
    WF_TRY_ALLOC(c.marks = wf_alloc_zero((size_t)(threads * c.words), sizeof *c.marks));
    if (work / PACKING_PROBES > triples.probed->nvals + (int64_t)triples.probed->nrows)
        WEFT_TRY(pack(&p, budget - WF_MIN(budget, mark_bytes * (uint64_t)threads)));
    c.triples.packed = p.data ? p.rows : NULL;
    c.triples.packed_data = p.data;
    c.triples.packed_end = p.end;
    c.triples.needs_two = needs_two(&c.triples);
    c.tasks = threads == 1 ? 1 : WF_MIN(16 * wf_tasks_for(threads), work / wf_settings.grain + threads);
    report->kernel = p.data ? "count bit rows" : "count probes";
    for (int64_t first = 0, nrows = (int64_t)triples.probed->nrows, end; first < nrows; first = end) {
        end = p.data ? end_of_tile(&p, &triples, first) : nrows;
        if (first > 0) report->kernel = "count bit rows in tiles";
        c.triples.tile_first = (uint32_t)first;
        c.triples.tile_last = (uint32_t)end - 1;
        wf_run_tasks(threads, c.tasks, count_task, &c);
    }
    *total = c.total;
done:
    wf_free_zeroed(c.marks);
    wf_free(p.data);
    wf_free(p.offsets);
    wf_free(p.rows);
    return info;
}
