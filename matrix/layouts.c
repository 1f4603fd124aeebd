/* The same entries in another layout: sparse (CSR), bitmap or full. */
#include "matrix/store.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/values.h"
#include "matrix/tuples.h"

#define MOST_LISTERS 256 /* threads, whose starts lie on the stack */
#define TILE 32          /* the side of the squares in which a full matrix is transposed */

/* ---- Dense to CSR ---- */

/* Each task lists a range of words. Positions become columns in a second pass, if there are several rows. */
typedef struct {
    const wf_store *from;
    wf_store *to;
    int64_t tasks, *starts;
} listing;

static void count_words(void *context, int64_t task, int thread) {
    (void)thread;
    listing *l = context;
    int64_t words = wf_words(wf_positions(l->from)), end = wf_split(words, task + 1, l->tasks), count = 0;
    for (int64_t w = wf_split(words, task, l->tasks); w < end; w++)
        count += wf_popcount(wf_word_of(l->from, w));
    l->starts[task] = count;
}

static void list_words(void *context, int64_t task, int thread) {
    (void)thread;
    listing *l = context;
    int64_t words = wf_words(wf_positions(l->from)), end = wf_split(words, task + 1, l->tasks);
    int64_t first = l->starts[task], p = first;
    uint32_t *col = l->to->col;
    for (int64_t w = wf_split(words, task, l->tasks); w < end; w++)
        for (uint64_t word = wf_word_of(l->from, w); word; word &= word - 1)
            col[p++] = (uint32_t)(64 * w + wf_lowest_bit(word));
    if (l->to->val != l->from->val)
        wf_gather32(wf_store_value(l->to, first), l->from->val, col + first, p - first, l->to->type->size);
}

static void split_into_rows(wf_store *s) {
    int64_t p = 0, nvals = s->nvals;
    uint32_t *col = s->col, ncols = (uint32_t)s->ncols;
    for (uint32_t i = 0, start = 0; i < s->nrows; i++, start += ncols) {
        for (; p < nvals && col[p] - start < ncols; p++)
            col[p] -= start;
        s->ptr[i + 1] = p;
    }
}

static void list_bitmap(wf_store *to, const wf_store *s) {
    int64_t work = (to->val == s->val ? 4 : 8) * s->nvals + 2 * wf_words(wf_positions(s));
    int threads = WF_MIN(wf_threads_for(work), MOST_LISTERS);
    int64_t starts[MOST_LISTERS + 1] = {0};
    listing l = {s, to, threads, starts};
    if (threads > 1) {
        wf_run_tasks(threads, l.tasks, count_words, &l);
        wf_prefix_sum(starts, l.tasks);
    }
    wf_run_tasks(threads, l.tasks, list_words, &l);
    if (s->nrows == 1)
        to->ptr[1] = s->nvals;
    else
        split_into_rows(to);
}

static int64_t list_full_rows(void *context, int64_t first, int64_t end) {
    wf_store *s = context;
    int64_t ncols = (int64_t)s->ncols;
    for (int64_t i = first; i < end; i++) {
        s->ptr[i + 1] = (i + 1) * ncols;
        for (int64_t j = 0; j < ncols; j++)
            s->col[i * ncols + j] = (uint32_t)j;
    }
    return 0;
}

void wf_store_list_every_position(wf_store *s) {
    wf_run_range((int64_t)s->nrows, (int64_t)s->ncols + 1, list_full_rows, s);
}

static GrB_Info make_csr(wf_store **out, const wf_store *s) {
    bool same_values = s->iso || s->layout == WF_FULL;
    wf_store *csr = wf_store_new_csr(s->type, s->nrows, s->ncols, s->nvals, same_values);
    if (!csr) return GrB_OUT_OF_MEMORY;
    if (same_values) {
        wf_free(csr->val);
        csr->val = wf_retain(s->val);
        csr->iso = s->iso;
    }
    if (s->layout == WF_FULL && s->nrows > 1)
        wf_store_list_every_position(csr);
    else
        list_bitmap(csr, s);
    csr->symmetry = s->symmetry;
    csr->symmetry_learnt = s->symmetry_learnt;
    *out = csr;
    return GrB_SUCCESS;
}

GrB_Info wf_store_as_csr(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    return s->layout == WF_CSR ? wf_store_same(out, s)
                               : wf_store_cached(out, s, WF_CACHE_OTHER_LAYOUT, make_csr);
}

/* ---- CSR to dense ---- */

typedef struct {
    const wf_store *s;
    uint32_t *positions;
} numbering;

static int64_t number_rows(void *context, int64_t first, int64_t end) {
    const numbering *n = context;
    const wf_store *s = n->s;
    for (int64_t r = first; r < end; r++) {
        uint32_t start = (uint32_t)(wf_true_row(s, r) * s->ncols);
        for (int64_t p = s->ptr[r], row_end = s->ptr[r + 1]; p < row_end; p++)
            n->positions[p] = start + s->col[p];
    }
    return 0;
}

uint32_t *wf_store_list_positions(const wf_store *s) {
    if (s->nrows == 1) return wf_retain(s->col);
    numbering n = {s, wf_alloc((size_t)s->nvals, sizeof *n.positions)};
    if (n.positions) wf_run_rows(s->ptr, wf_stored_rows(s), number_rows, &n);
    return n.positions;
}

GrB_Info wf_store_make_dense(wf_store **out, const wf_store *s) {
    int64_t nvals = s->nvals;
    wf_layout layout = (GrB_Index)nvals == wf_positions(s) ? WF_FULL : WF_BITMAP;
    uint32_t *positions = wf_store_list_positions(s);
    wf_store *d = positions ? wf_store_new_dense_matrix(s->type, s->nrows, s->ncols, layout, s->iso) : NULL;
    if (d) {
        d->nvals = nvals;
        if (s->iso)
            memcpy(d->val, s->val, s->type->size);
        else
            wf_scatter_listed(d->val, positions, s->val, 1, nvals, s->type->size);
        if (d->bits) wf_set_listed_bits(d->bits, positions, nvals);
        *out = d;
    }
    wf_free(positions);
    return d ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

GrB_Info wf_store_as_dense(wf_store **out, wf_store *s) {
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->layout != WF_CSR) return wf_store_same(out, s);
    return wf_store_cached(out, s, WF_CACHE_OTHER_LAYOUT, wf_store_make_dense);
}

static void drop_indices(wf_store *s, wf_layout layout) {
    wf_free(s->ptr);
    wf_free(s->col);
    s->ptr = NULL;
    s->col = NULL;
    s->layout = layout;
    s->unsorted = false;
}

GrB_Info wf_store_turn_dense(wf_store *s) {
    wf_store *dense = NULL;
    WF_RETURN_IF_FAILED(wf_store_make_dense(&dense, s));
    wf_store_drop_caches(s);
    drop_indices(s, dense->layout);
    wf_free(s->val);
    s->val = wf_retain(dense->val);
    s->bits = wf_retain(dense->bits);
    wf_store_release(dense);
    return GrB_SUCCESS;
}

void wf_store_turn_full_if_complete(wf_store *s) {
    if (!s->on_host || s->layout != WF_CSR || !wf_store_is_complete(s) || !wf_store_may_be_dense(s)) return;
    if (wf_store_may_write(s, 1) && !wf_store_has_caches(s)) drop_indices(s, WF_FULL);
}

/* A bitmap's values lie by position, so they take room whether or not they are there. */
bool wf_store_room_would_dwarf(const wf_store *s, int64_t entries) {
    GrB_Index positions = wf_positions(s);
    return !wf_store_may_be_dense(s) ||
           (positions * s->type->size > (GrB_Index)1 << 28 && positions / 64 > (GrB_Index)entries);
}

/* A vector's kernels take a bitmap as readily as a list. A matrix's may need it in CSR again. */
bool wf_store_bitmap_has_paid(wf_store *s, int64_t entries) {
    return !wf_store_room_would_dwarf(s, entries) &&
           wf_store_cache_has_paid(s, WF_CACHE_OTHER_LAYOUT, (s->nrows == 1 ? 64 : 0) + entries,
                                   (int64_t)wf_positions(s) / (s->nrows == 1 ? 64 : 2));
}

/* ---- Between bitmap and full ---- */

GrB_Info wf_store_give_bits(wf_store *s) {
    if (s->bits) return GrB_SUCCESS;
    int64_t words = wf_words(wf_positions(s));
    if (!(s->bits = wf_alloc((size_t)words, sizeof *s->bits))) return GrB_OUT_OF_MEMORY;
    for (int64_t w = 0; w < words; w++)
        s->bits[w] = wf_word_span(w, wf_positions(s));
    s->layout = WF_BITMAP;
    return GrB_SUCCESS;
}

void wf_store_set_count(wf_store *s, int64_t nvals) {
    atomic_store_explicit(&s->nvals, nvals, memory_order_relaxed);
    s->layout = (GrB_Index)nvals == wf_positions(s) ? WF_FULL : WF_BITMAP;
    if (s->layout == WF_BITMAP) return;
    wf_free(s->bits);
    s->bits = NULL;
}

/* ---- The transpose of a full matrix ---- */

typedef struct {
    const wf_store *from;
    wf_store *to;
} flipping;

/* Tiles are numbered along the rows of the source. */
static int64_t flip_tiles(void *context, int64_t first, int64_t end) {
    const flipping *f = context;
    int64_t m = (int64_t)f->from->nrows, n = (int64_t)f->from->ncols, across = (n + TILE - 1) / TILE;
    const void *from = f->from->val;
    void *to = f->to->val;
    for (int64_t tile = first; tile < end; tile++) {
        int64_t top = tile / across * TILE, left = tile % across * TILE;
        WF_BY_SIZE(
            f->to->type->size, for (int64_t j = left; j < WF_MIN(n, left + TILE); j++) {
                for (int64_t i = top; i < WF_MIN(m, top + TILE); i++)
                    wf_move(to, j * m + i, from, i * n + j, SIZE);
            });
    }
    return 0;
}

GrB_Info wf_store_transpose_full(wf_store **out, const wf_store *s) {
    bool same_values = s->iso || s->nrows == 1 || s->ncols == 1;
    flipping f = {s, same_values ? wf_store_alias(s) : wf_store_like(s, s->type, false)};
    if (!f.to) return GrB_OUT_OF_MEMORY;
    f.to->nrows = s->ncols;
    f.to->ncols = s->nrows;
    int64_t tiles = (int64_t)((s->nrows + TILE - 1) / TILE * ((s->ncols + TILE - 1) / TILE));
    if (!same_values) wf_run_range(tiles, 1 + s->nvals / WF_MAX(tiles, 1), flip_tiles, &f);
    *out = f.to;
    return GrB_SUCCESS;
}
