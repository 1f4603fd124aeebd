/* A copy of a banded matrix by diagonals, for repeated products with full vectors (the DIA format, in
 * slices).
 *
 * In a stencil or a regular mesh, neighbouring rows have their entries on the same few diagonals j - i. A
 * slice of such rows then needs no column indices and no gathers: each diagonal multiplies a run of the
 * vector. Slices whose diagonals would be under two fifths full stay in CSR. */
#include "backends/cpu/spmv/spmv.h"

#define SAMPLED_SLICES 16
#define ISO_SAVES_LESS 4 /* a pattern is quick in CSR too, so its copy takes longer to pay */

typedef struct {
    wf_cache cache;
    wf_diagonals diagonals;
} kept_diagonals;

static void release(wf_cache *cache) {
    wf_diagonals *d = &((kept_diagonals *)cache)->diagonals;
    wf_free(d->starts);
    wf_free(d->runs);
    wf_free(d->values);
    wf_free(cache);
}

static size_t value_size(const wf_store *A) {
    return A->iso || A->type->size > sizeof(uint64_t) ? 0 : A->type->size;
}

/* The column that the diagonal through entry p of a lane's row has in the slice's first row; or INT64_MAX,
 * past the row's end. Gaps fall at random, so it does not branch. */
static inline int64_t diagonal_at(const wf_store *A, int64_t p, int64_t end, int lane) {
    int64_t present = -(int64_t)(p < end);
    return (((int64_t)A->col[p & present] - lane) & present) | (INT64_MAX & ~present);
}

static void write_diagonal(const wf_diagonals *d, int64_t at, wf_diagonal run, const wf_store *A,
                           const int64_t *next) {
    d->runs[at] = run;
    if (value_size(A) == 0) return;
    WF_BY_SIZE(value_size(A), {
        void *values = memset(wf_at(d->values, at * WF_SLICE, SIZE), 0, WF_SLICE * SIZE);
        for (uint64_t rest = run.lanes; rest; rest &= rest - 1)
            wf_move(values, wf_lowest_bit(rest), A->val, next[wf_lowest_bit(rest)] - 1, SIZE);
    });
}

/* Merges the rows of a slice by diagonal, and returns the number of those; 0 if the slice is to stay in CSR.
 * Unless d is NULL, they are written there. */
static int64_t merge_slice(const wf_diagonals *d, const wf_store *A, int64_t slice) {
    const int64_t *ends = A->ptr + slice * WF_SLICE + 1;
    int64_t next[WF_SLICE], heads[WF_SLICE], first = INT64_MAX, count = 0;
    int64_t most = (ends[WF_SLICE - 1] - ends[-1]) * 5 / 2 / WF_SLICE;
    for (int lane = 0; lane < WF_SLICE; lane++) {
        next[lane] = ends[lane - 1];
        heads[lane] = diagonal_at(A, next[lane], ends[lane], lane);
        first = WF_MIN(first, heads[lane]);
    }
    for (; first < INT64_MAX; count++) {
        if (count == most || first < 0 || first + WF_SLICE > (int64_t)A->ncols) return 0;
        wf_diagonal run = {(uint32_t)first, 0};
        first = INT64_MAX;
        for (int lane = 0; lane < WF_SLICE; lane++) {
            bool has_entry = heads[lane] == run.first;
            run.lanes |= (uint32_t)has_entry << lane;
            next[lane] += has_entry;
            heads[lane] = diagonal_at(A, next[lane], ends[lane], lane);
            first = WF_MIN(first, heads[lane]);
        }
        if (d) write_diagonal(d, d->starts[slice] + count, run, A, next);
    }
    return count;
}

typedef struct {
    const wf_store *A;
    wf_diagonals *d;
} slicing;

static int64_t count_slices(void *context, int64_t first, int64_t end) {
    const slicing *s = context;
    for (int64_t slice = first; slice < end; slice++)
        s->d->starts[slice] = merge_slice(NULL, s->A, slice);
    return 0;
}

static int64_t write_slices(void *context, int64_t first, int64_t end) {
    const slicing *s = context;
    for (int64_t slice = first; slice < end; slice++)
        if (s->d->starts[slice] < s->d->starts[slice + 1]) merge_slice(s->d, s->A, slice);
    return 0;
}

static bool is_mostly_banded(const wf_store *A, int64_t slices) {
    int banded = 0;
    for (int64_t s = 0; s < SAMPLED_SLICES; s++)
        banded += merge_slice(NULL, A, wf_split(slices, 2 * s + 1, 2 * SAMPLED_SLICES)) > 0;
    return banded >= SAMPLED_SLICES * 3 / 4;
}

/* Leaves the diagonals without `starts` if the matrix is not banded. */
static GrB_Info build(wf_diagonals *d, wf_store *matrix) {
    GrB_Info info;
    wf_store *A = NULL;
    int64_t slices = (int64_t)matrix->nrows / WF_SLICE, cost = 2 * matrix->nvals / slices;
    WEFT_TRY(wf_store_as_csr(&A, matrix));
    if (A->unsorted || !is_mostly_banded(A, slices)) goto done;
    WF_TRY_ALLOC(d->starts = wf_alloc((size_t)slices + 1, sizeof *d->starts));
    wf_run_range(slices, cost, count_slices, &(slicing){A, d});
    size_t count = (size_t)wf_prefix_sum(d->starts, slices);
    WF_TRY_ALLOC(d->runs = wf_alloc(count, sizeof *d->runs));
    WF_TRY_ALLOC(d->values = wf_alloc(count * WF_SLICE, value_size(A)));
    wf_run_range(slices, cost, write_slices, &(slicing){A, d});
done:
    wf_store_release(A);
    return info;
}

/* ---- The planner: whether a pull of the whole matrix builds the copy, or uses it ---- */

typedef struct {
    wf_store *matrix;
    bool has_paid;
    const wf_diagonals **diagonals;
} whole_pull;

static double copy_cost(const void *facts) {
    return ((const whole_pull *)facts)->has_paid ? 0 : INFINITY;
}

static GrB_Info use_copy(wf_store **unused, void *facts) {
    (void)unused;
    const whole_pull *w = facts;
    kept_diagonals *kept = (kept_diagonals *)wf_store_cache(w->matrix, WF_CACHE_CPU_DIAGONALS);
    if (!kept) {
        if (!(kept = wf_alloc_zero(1, sizeof *kept))) return GrB_OUT_OF_MEMORY;
        kept->cache.release = release;
        GrB_Info info = build(&kept->diagonals, w->matrix);
        if (info < GrB_SUCCESS) {
            release(&kept->cache);
            return info;
        }
        kept = (kept_diagonals *)wf_store_attach(w->matrix, WF_CACHE_CPU_DIAGONALS, &kept->cache);
    }
    if (kept->diagonals.starts) *w->diagonals = &kept->diagonals;
    return GrB_SUCCESS;
}

static GrB_Info use_rows(wf_store **unused, void *facts) {
    (void)unused, (void)facts;
    return GrB_SUCCESS;
}

static const wf_variant variants[] = {{"pull by diagonals", NULL, copy_cost, use_copy},
                                      {"pull by rows", NULL, NULL, use_rows}};
static const wf_planner planner = WF_PLANNER(variants);

GrB_Info wf_cpu_diagonals(const wf_diagonals **diagonals, wf_store *matrix) {
    *diagonals = NULL;
    if (matrix->nrows < WF_SLICE * SAMPLED_SLICES) return GrB_SUCCESS;
    int64_t price = wf_cpu_tuning.banding_products * (matrix->iso ? ISO_SAVES_LESS : 1);
    whole_pull w = {matrix,
                    wf_store_cache(matrix, WF_CACHE_CPU_DIAGONALS) ||
                        wf_store_cache_has_paid(matrix, WF_CACHE_CPU_DIAGONALS, 1, price),
                    diagonals};
    return wf_choose_variant(&planner, &w)->run(NULL, &w);
}

void wf_cpu_dot_banded(const wf_product *p, const wf_diagonals *d, void *sums, uint64_t *found, int64_t first,
                       int64_t n) {
    int64_t whole = WF_MIN(n, (int64_t)p->right->nrows / WF_SLICE * WF_SLICE - first) / WF_SLICE;
    memset(found, 0, (size_t)wf_words((uint64_t)n) * sizeof *found);
    for (int64_t s = 0; s * WF_SLICE < n; s++) {
        s += p->hot->dot_slices(wf_at(sums, s * WF_SLICE, p->type->size), found, s, d, first / WF_SLICE + s,
                                whole - s, p->left->val);
        int64_t row = s * WF_SLICE, count = WF_MIN(WF_SLICE, n - row); /* a slice that is in CSR, if any */
        uint32_t rows[WF_SLICE];
        bool has_term[WF_SLICE];
        if (count <= 0) break;
        for (int64_t t = 0; t < count; t++)
            rows[t] = (uint32_t)(first + row + t);
        p->hot->dot(wf_at(sums, row, p->type->size), has_term, p->right, p->left, rows, count);
        for (int64_t t = 0; t < count; t++)
            found[row / 64] |= (uint64_t)has_term[t] << (row + t) % 64;
    }
}
