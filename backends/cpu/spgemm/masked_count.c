/* Masked products that only count, as in counting triangles: C<M> = A B over PLUS_PAIR, and its sum.
 *
 * Both forms come to one sum over three patterns (see wf_triples). By dots, the mask drives and A's row is
 * marked in a bitmap; by rows, A drives and the mask's row is marked. Each partner row then probes the marks.
 */
#include "backends/cpu/spgemm/multiplication.h"

#include "base/sort.h"
#include "matrix/symmetry.h"

#define SAMPLES 101
#define BLOCK_WORDS (WF_PACKED_BLOCK / 32)
#define MAX_BLOCKS 256 /* bits cover at most this many blocks of a row */
#define BLOCK_PROBES 3 /* intersecting a block costs as much as this many probes */

#define WORK_SAMPLES 1024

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

static GrB_Info count_triples(int64_t *total, wf_triples triples, int64_t work, wf_report *report) {
    GrB_Info info = GrB_SUCCESS;
    packing p = {.matrix = triples.probed};
    counting c = {.triples = triples, .words = (wf_words(triples.marked->ncols) + 7) / 8 * 8};
    int threads = wf_threads_for(work + 4 * triples.driver->nvals);
    uint64_t mark_bytes = (uint64_t)c.words * sizeof *c.marks,
             budget = threads > 1 || wf_settings.memory ? weft_get_memory() : UINT64_MAX;
    threads = (int)WF_MAX(1, WF_MIN((uint64_t)threads, budget / mark_bytes));
    WF_TRY_ALLOC(c.marks = wf_alloc_zero((size_t)(threads * c.words), sizeof *c.marks));
    if (work / wf_cpu_tuning.packing_probes > triples.probed->nvals + (int64_t)triples.probed->nrows)
        WEFT_TRY(pack(&p, budget - WF_MIN(budget, mark_bytes * (uint64_t)threads)));
    c.triples.packed = p.data ? p.rows : NULL;
    c.triples.packed_data = p.data;
    c.triples.packed_end = p.end;
    c.triples.needs_two = needs_two(&c.triples);
    c.tasks = threads == 1 ? 1 : WF_MIN(16 * wf_tasks_for(threads), work / wf_settings.grain + threads);
    report->kernel = p.data ? "count bit rows" : "count probes";
    wf_run_tasks(threads, c.tasks, count_task, &c);
    *total = c.total;
done:
    wf_free_zeroed(c.marks);
    wf_free(p.data);
    wf_free(p.offsets);
    wf_free(p.rows);
    return info;
}

static wf_triples triples_of(const wf_multiplication *m) {
    return (wf_triples){.driver = m->form == WF_BY_DOTS ? m->mask : m->left,
                        .marked = m->form == WF_BY_DOTS ? m->left : m->mask,
                        .probed = m->right};
}

typedef struct {
    const wf_product *product;
    const wf_store *counts;
    wf_store *T;
} finishing;

static int64_t finish_counts(void *context, int64_t first, int64_t end) {
    const finishing *f = context;
    wf_product_finish(f->product, wf_store_value(f->T, first), wf_store_value(f->counts, first), 0, NULL,
                      end - first);
    return 0;
}

/* ---- C<M> = A A' under a symmetric mask, as in L U or a truss. Each pair is counted once, by probing its
 * shorter row, and written on both sides. ---- */

static bool same_pattern(const wf_store *a, const wf_store *b) {
    return a->nrows == b->nrows && a->nvals == b->nvals &&
           (a->ptr == b->ptr || memcmp(a->ptr, b->ptr, (a->nrows + 1) * sizeof *a->ptr) == 0) &&
           (a->col == b->col || memcmp(a->col, b->col, (size_t)a->nvals * sizeof *a->col) == 0);
}

static bool may_halve(const wf_multiplication *m) {
    wf_store *mask = m->mask;
    if (m->work / mask->nvals < wf_cpu_tuning.halving_probes || mask->unsorted ||
        mask->side != WF_SIDE_UNKNOWN || !same_pattern(m->left, m->right))
        return false;
    wf_store_test_symmetry(mask);
    return mask->symmetry >= WF_SYMMETRIC_PATTERN;
}

typedef struct {
    const wf_store *mask, *A;
    wf_store *half;   /* the pairs that are counted, with their counts */
    uint32_t *counts; /* by place of the mask */
    wf_store *mirror; /* the transpose of the half */
} mirroring;

static inline bool is_counted_here(const mirroring *m, int64_t i, int64_t j) {
    int64_t own = m->A->ptr[i + 1] - m->A->ptr[i], other = m->A->ptr[j + 1] - m->A->ptr[j];
    return (other < own) | ((other == own) & (j <= i));
}

static int64_t measure_half(void *context, int64_t first, int64_t end) {
    const mirroring m = *(const mirroring *)context;
    for (int64_t i = first; i < end; i++) {
        int64_t count = 0;
        for (int64_t p = m.mask->ptr[i]; p < m.mask->ptr[i + 1]; p++)
            count += is_counted_here(&m, i, m.mask->col[p]);
        m.half->ptr[i] = count;
    }
    return 0;
}

static int64_t list_half(void *context, int64_t first, int64_t end) {
    const mirroring m = *(const mirroring *)context;
    for (int64_t i = first; i < end; i++)
        for (int64_t p = m.mask->ptr[i], q = m.half->ptr[i]; q < m.half->ptr[i + 1]; p++) {
            m.half->col[q] = m.mask->col[p];
            q += is_counted_here(&m, i, m.mask->col[p]);
        }
    return 0;
}

/* Each entry of the mask is the next of the half's row, or else of its transpose's; one on the diagonal is
 * both. */
static int64_t write_both_sides(void *context, int64_t first, int64_t end) {
    const mirroring m = *(const mirroring *)context;
    for (int64_t i = first; i < end; i++) {
        const uint32_t *own = wf_store_value(m.half, m.half->ptr[i]),
                       *other = wf_store_value(m.mirror, m.mirror->ptr[i]);
        for (int64_t p = m.mask->ptr[i], row_end = m.mask->ptr[i + 1]; p < row_end; p++) {
            bool here = is_counted_here(&m, i, m.mask->col[p]);
            m.counts[p] = *(here ? own : other);
            own += here;
            other += !here | (m.mask->col[p] == i);
        }
    }
    return 0;
}

static GrB_Info count_half(wf_triples triples, const wf_multiplication *product) {
    GrB_Info info;
    const wf_store *mask = product->mask;
    int64_t nrows = (int64_t)mask->nrows, total = 0;
    mirroring m = {mask, product->left,
                   wf_store_new_csr(GrB_UINT32, mask->nrows, mask->ncols, (mask->nvals + nrows) / 2, false),
                   triples.counts, NULL};
    WF_TRY_ALLOC(m.half);
    wf_run_rows(mask->ptr, nrows, measure_half, &m);
    m.half->nvals = wf_prefix_sum(m.half->ptr, nrows);
    wf_run_rows(mask->ptr, nrows, list_half, &m);
    triples.driver = m.half;
    triples.counts = m.half->val;
    WEFT_TRY(count_triples(&total, triples, wf_cpu_sample_work(m.half, triples.probed, WORK_SAMPLES),
                           product->product.job->report));
    WEFT_TRY(wf_store_make_transpose(&m.mirror, m.half));
    wf_run_rows(mask->ptr, nrows, write_both_sides, &m);
    product->product.job->report->kernel = "count half and mirror";
done:
    wf_store_release(m.mirror);
    wf_store_release(m.half);
    return info;
}

/* A count for each entry of the mask; those that are not zero are the product's. */
static GrB_Info count_dots(wf_store **out, const wf_multiplication *m) {
    GrB_Info info;
    int64_t total;
    wf_mask counts = {.store = wf_store_like(m->mask, GrB_UINT32, false), .valued = true};
    WF_TRY_ALLOC(counts.store);
    counts.store->symmetry = WF_SYMMETRY_UNKNOWN;
    wf_triples triples = triples_of(m);
    triples.counts = counts.store->val;
    const bool symmetric = may_halve(m);
    WEFT_TRY(symmetric ? count_half(triples, m)
                       : count_triples(&total, triples, m->work, m->product.job->report));
    WEFT_TRY(wf_cpu_mask_to_pattern(&counts));
    finishing f = {&m->product, counts.store, wf_store_like(counts.store, m->product.type, false)};
    WF_TRY_ALLOC(f.T);
    wf_run_range(f.T->nvals, 1, finish_counts, &f);
    if (symmetric) f.T->symmetry = WF_SYMMETRIC;
    *out = f.T;
done:
    wf_store_release(counts.store);
    return info;
}

static GrB_Info sum_of_counts(wf_store **out, const wf_multiplication *m) {
    const wf_product *p = &m->product;
    int64_t total;
    WF_RETURN_IF_FAILED(count_triples(&total, triples_of(m), m->work, p->job->report));
    if (total == 0) return wf_cpu_empty(out, p->type, 1, 1);
    wf_buffer sum;
    wf_fold_copies(p->add, &sum, &p->term, (uint64_t)total);
    return wf_cpu_constant(out, (wf_constant){&sum, p->type}, 1, 1);
}

GrB_Info wf_count_by_dots(wf_store **out, void *facts) {
    wf_multiplication *m = facts;
    WF_RETURN_IF_FAILED(wf_open_form(m, WF_BY_DOTS));
    return m->product.job->kind == WF_JOB_MXM_REDUCE ? sum_of_counts(out, m) : count_dots(out, m);
}

GrB_Info wf_count_by_rows(wf_store **out, void *facts) {
    WF_RETURN_IF_FAILED(wf_open_form(facts, WF_BY_ROWS));
    return sum_of_counts(out, facts);
}
