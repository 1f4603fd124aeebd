/* T = A(rows, cols), and the permutation P A P' fused with a select. Each listed row of A is copied, and its
 * columns go through the inverse of the column list: a table, or a sorted list if that is short or has
 * repeats. */
#include "backends/cpu/index/index.h"
#include "backends/cpu/row_builder.h"

#include "base/sort.h"

#include <inttypes.h>

#define AHEAD 8

typedef struct {
    const wf_store *A;
    const GrB_Index *rows; /* or NULL for all */
    /* The column list, inverted. With neither form, columns stay as they are. */
    uint32_t *target; /* for a list without repeats: where each column goes, or WF_NOWHERE */
    GrB_Index *sources;
    int64_t *targets, count; /* otherwise: the listed columns, ascending, and where each goes */
    wf_band band;
    int64_t *bounds;
} extraction;

static int64_t source_row(const extraction *e, int64_t r) {
    return e->rows ? (int64_t)e->rows[r] : r;
}

/* The entries that one source entry becomes, through the sorted list. */
static int64_t copy_entry(const extraction *e, int64_t p, uint32_t *col, void *val, int64_t n) {
    GrB_Index j = e->A->col[p];
    for (int64_t k = wf_lower_bound_u64(e->sources, e->count, j); k < e->count && e->sources[k] == j;
         k++, n++) {
        if (col) col[n] = (uint32_t)e->targets[k];
        if (val) wf_move(val, n, e->A->val, p, e->A->type->size);
    }
    return n;
}

static int64_t bound_rows(void *context, int64_t first, int64_t end) {
    const extraction *e = context;
    const int64_t *ptr = e->A->ptr;
    for (int64_t r = first; r < end; r++) {
        int64_t i = source_row(e, r), n = e->sources ? 0 : ptr[i + 1] - ptr[i];
        for (int64_t p = ptr[i]; e->sources && p < ptr[i + 1]; p++)
            n = copy_entry(e, p, NULL, NULL, n);
        e->bounds[r] = n;
    }
    return 0;
}

static bool extract_rows(void *context, int thread, int64_t first, int64_t end, wf_rows_out out) {
    (void)thread;
    const extraction *e = context;
    const wf_store *A = e->A;
    const wf_cpu_kernels *kernels = wf_cpu_kernels_in_use();
    size_t size = A->type->size;
    bool far = e->target && wf_labels_miss_cache(A);
    int64_t n = 0;
    for (int64_t r = first; r < end; r++) {
        if (r + 2 * AHEAD < end) {
            __builtin_prefetch(A->ptr + source_row(e, r + 2 * AHEAD));
            int64_t next = A->ptr[source_row(e, r + AHEAD)];
            for (int line = 0; line < (far ? 4 : 2); line++) {
                __builtin_prefetch(A->col + next + 16 * line);
                if (out.val) __builtin_prefetch((const char *)wf_store_value(A, next) + 64 * line);
            }
        }
        if (far && r + 2 < end) { /* `relabel` fetches for the rest of a long row */
            const int64_t *soon = A->ptr + source_row(e, r + 2);
            for (int64_t q = soon[0], stop = WF_MIN(soon[1], q + WF_TERMS_AHEAD); q < stop; q++)
                __builtin_prefetch(e->target + A->col[q]);
        }
        int64_t p = A->ptr[source_row(e, r)], length = A->ptr[source_row(e, r) + 1] - p;
        if (e->target) {
            n += kernels->relabel(out.col + n, out.val ? wf_at(out.val, n, size) : NULL, A, p, length,
                                  e->target, (uint32_t)r, e->band);
        } else if (e->sources) {
            for (int64_t k = 0; k < length; k++)
                n = copy_entry(e, p + k, out.col, out.val, n);
        } else {
            memcpy(out.col + n, A->col + p, (size_t)length * sizeof *out.col);
            if (out.val) memcpy(wf_at(out.val, n, size), wf_store_value(A, p), (size_t)length * size);
            n += length;
        }
        out.ends[r - first] = n;
    }
    return !A->unsorted;
}

typedef struct {
    uint32_t *target;
    const GrB_Index *list;
} inversion;

/* Threads race only on a repeated index, which the second pass then finds. */
static int64_t invert(void *context, int64_t first, int64_t end) {
    const inversion *v = context;
    for (int64_t k = first; k < end; k++)
        __atomic_store_n(&v->target[v->list[k]], (uint32_t)k, __ATOMIC_RELAXED);
    return 0;
}

static int64_t count_repeats(void *context, int64_t first, int64_t end) {
    const inversion *v = context;
    int64_t repeats = 0;
    for (int64_t k = first; k < end; k++)
        repeats += v->target[v->list[k]] != k;
    return repeats;
}

/* Leaves e->target NULL if the list has repeats. */
static GrB_Info invert_by_table(extraction *e, wf_indices cols) {
    inversion v = {wf_alloc(e->A->ncols, sizeof *v.target), cols.list};
    if (!v.target) return GrB_OUT_OF_MEMORY;
    wf_fill(v.target, &(uint32_t){WF_NOWHERE}, sizeof *v.target, (int64_t)e->A->ncols);
    wf_run_range((int64_t)cols.count, 2, invert, &v);
    if (wf_run_range((int64_t)cols.count, 2, count_repeats, &v) == 0)
        e->target = v.target;
    else
        wf_free(v.target);
    return GrB_SUCCESS;
}

static GrB_Info invert_by_sorting(extraction *e, wf_indices cols) {
    e->count = (int64_t)cols.count;
    e->sources = wf_alloc_copy(cols.list, cols.count, sizeof *e->sources);
    e->targets = wf_alloc(cols.count, sizeof *e->targets);
    if (!e->sources || !e->targets) return GrB_OUT_OF_MEMORY;
    for (int64_t k = 0; k < e->count; k++)
        e->targets[k] = k;
    return wf_sort_u64(e->sources, e->targets, e->count);
}

static bool is_ascending(wf_indices list) {
    for (GrB_Index k = 1; list.list && k < list.count; k++)
        if (list.list[k] < list.list[k - 1]) return false;
    return true;
}

static GrB_Info build(wf_store **out, extraction *e, GrB_Index nrows, wf_indices cols) {
    if (!(e->bounds = wf_alloc(nrows + 1, sizeof *e->bounds))) return GrB_OUT_OF_MEMORY;
    wf_run_range((int64_t)nrows, e->rows ? WF_MISS_COST : 2, bound_rows, e);
    int64_t bound = wf_prefix_sum(e->bounds, (int64_t)nrows);
    wf_rows rows = {.type = e->A->type,
                    .nrows = nrows,
                    .ncols = cols.count,
                    .iso_value = e->A->iso ? e->A->val : NULL,
                    .bounds = e->bounds,
                    .threads = wf_threads_for(bound + (int64_t)nrows),
                    .form = extract_rows,
                    .context = e};
    WF_RETURN_IF_FAILED(wf_cpu_build_rows(out, &rows));
    (*out)->unsorted |= !is_ascending(cols);
    return GrB_SUCCESS;
}

static void close_extraction(extraction *e) {
    wf_free(e->bounds);
    wf_free(e->target);
    wf_free(e->sources);
    wf_free(e->targets);
}

/* ---- Choosing how to take a submatrix ---- */

typedef struct {
    wf_store *A;
    wf_indices rows, cols;
    wf_store *T;
} submatrix;

static bool picks_from_vector(const void *facts) {
    const submatrix *s = facts;
    return s->A->nrows == 1 && s->rows.count == 1 && s->cols.list;
}

static GrB_Info pick(wf_store **out, void *facts) {
    const submatrix *s = facts;
    return wf_cpu_pick(out, s->A, s->cols);
}

static bool stays_full(const void *facts) {
    const submatrix *s = facts;
    return s->A->layout == WF_FULL &&
           wf_store_may_be_dense(&(wf_store){.nrows = s->rows.count, .ncols = s->cols.count});
}

static int64_t copy_full_rows(void *context, int64_t first, int64_t end) {
    const submatrix *s = context;
    int64_t width = (int64_t)s->cols.count;
    size_t size = s->A->type->size;
    for (int64_t r = first; r < end; r++) {
        GrB_Index i = s->rows.list ? s->rows.list[r] : (GrB_Index)r;
        const void *row = wf_store_value(s->A, (int64_t)(i * s->A->ncols));
        if (s->cols.list)
            wf_gather(wf_store_value(s->T, r * width), row, (const int64_t *)s->cols.list, width, size);
        else
            memcpy(wf_store_value(s->T, r * width), row, (size_t)width * size);
    }
    return 0;
}

static GrB_Info from_full(wf_store **out, void *facts) {
    submatrix *s = facts;
    const wf_store *A = s->A;
    if (!(*out = s->T = wf_store_new_dense_matrix(A->type, s->rows.count, s->cols.count, WF_FULL, A->iso)))
        return GrB_OUT_OF_MEMORY;
    if (A->iso)
        memcpy(s->T->val, A->val, A->type->size);
    else
        wf_run_range((int64_t)s->rows.count, WF_INDEXED_COST + (int64_t)s->cols.count, copy_full_rows, s);
    return GrB_SUCCESS;
}

static GrB_Info from_rows(wf_store **out, const submatrix *s, bool by_table) {
    GrB_Info info;
    wf_store *csr = NULL;
    extraction e = {.rows = s->rows.list, .band = WF_WHOLE_BAND};
    WEFT_TRY(wf_store_as_csr(&csr, s->A));
    e.A = csr;
    if (by_table) WEFT_TRY(invert_by_table(&e, s->cols));
    if (s->cols.list && !e.target) WEFT_TRY(invert_by_sorting(&e, s->cols));
    WEFT_TRY(build(out, &e, s->rows.count, s->cols));
done:
    close_extraction(&e);
    wf_store_release(csr);
    return info;
}

static bool lists_columns(const void *facts) {
    return ((const submatrix *)facts)->cols.list;
}

static double table_cost(const void *facts) {
    const submatrix *s = facts;
    double entries = (double)s->A->nvals * (double)s->rows.count / (double)WF_MAX(s->A->nrows, 1);
    return (entries + (double)s->cols.count) * (double)wf_cpu_tuning.indexed_share >= (double)s->A->ncols
               ? 0
               : INFINITY;
}

static GrB_Info from_rows_by_table(wf_store **out, void *facts) {
    return from_rows(out, facts, true);
}

static GrB_Info from_rows_by_search(wf_store **out, void *facts) {
    return from_rows(out, facts, false);
}

static const wf_variant variants[] = {{"extract from vector", picks_from_vector, NULL, pick},
                                      {"extract from full", stays_full, NULL, from_full},
                                      {"extract by table", lists_columns, table_cost, from_rows_by_table},
                                      {"extract", NULL, NULL, from_rows_by_search}};

static GrB_Info take(wf_store **out, wf_store *A, wf_indices rows, wf_indices cols, wf_report *report) {
    if (!rows.list && !cols.list) return wf_store_same(out, A);
    return wf_run_planned(out, &(wf_planner)WF_PLANNER(variants), &(submatrix){A, rows, cols, NULL}, report);
}

/* Until it has, the submatrix is taken first and then transposed. A full store needs no transpose at all. */
static bool transpose_has_paid(wf_store *A) {
    return A->layout != WF_FULL &&
           (wf_store_has_transpose(A, false) ||
            wf_store_cache_has_paid(A, WF_CACHE_TRANSPOSE, A->nvals / 4 + 1, A->nvals + (int64_t)A->ncols));
}

GrB_Info wf_cpu_extract(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *A = NULL;
    wf_indices rows = {job->region.rows.list, job->nrows}, cols = {job->region.cols.list, job->ncols};
    if (job->transpose_a && !transpose_has_paid(job->A)) {
        WEFT_TRY(take(&A, job->A, cols, rows, job->report));
        WEFT_TRY(wf_cpu_transpose(out, A));
    } else {
        WEFT_TRY(wf_cpu_operand(&A, job->A, job->transpose_a, false));
        WEFT_TRY(take(out, A, rows, cols, job->report));
        bool is_principal = rows.list && rows.list == cols.list && rows.count == cols.count;
        if (is_principal && A->symmetry >= WF_SYMMETRIC_PATTERN) (*out)->symmetry = A->symmetry;
    }
done:
    wf_store_release(A);
    return info;
}

GrB_Info wf_cpu_permute(wf_store **out, const wf_job *job) {
    GrB_Info info;
    wf_store *A = NULL, *dense = NULL, *cast = NULL, *p = NULL, *permuted = NULL;
    extraction e = {.band = WF_WHOLE_BAND};
    GrB_Index n = job->nrows;
    WEFT_TRY(wf_store_as_csr(&A, job->A));
    WEFT_TRY(wf_store_as_dense(&dense, job->B));
    WEFT_TRY(wf_store_as_type(&cast, dense, GrB_INT64));
    WEFT_TRY(wf_store_as_valued(&p, cast));
    e.A = A;
    e.rows = p->val;
    wf_indices list = {e.rows, n};
    if ((GrB_Index)p->nvals == n && !wf_cpu_any_beyond(e.rows, (int64_t)n, n))
        WEFT_TRY(invert_by_table(&e, list));
    if (!e.target)
        WEFT_TRY(
            weft_fail(GrB_INVALID_VALUE, "p does not hold each index below %" PRIu64 " exactly once", n));
    bool fused = !job->op.index || wf_cpu_band_of(&e.band, job);
    WEFT_TRY(build(&permuted, &e, n, list));
    if (!job->op.index) permuted->symmetry = A->symmetry;
    WEFT_TRY(fused ? wf_store_same(out, permuted) : wf_cpu_select(out, job, permuted));
done:
    close_extraction(&e);
    wf_store_release(permuted);
    wf_store_release(p);
    wf_store_release(cast);
    wf_store_release(dense);
    wf_store_release(A);
    return info;
}
