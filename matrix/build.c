/* Tuples to a store. */
#include "matrix/tuples.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/buckets.h"
#include "matrix/dictionary.h"

#include <inttypes.h>

#define BLOCK 512 /* the tuples that are checked and cast at a time, on the stack */

/* A dimension, and its dictionary if it needs one. */
typedef struct {
    GrB_Index length;
    wf_id_set used;
    wf_directory directory;
} axis;

typedef struct {
    const wf_tuples *tuples;
    int64_t total, *run_starts;
    axis rows, cols;
    wf_buckets buckets;
    atomic_bool out_of_range;
} builder;

static GrB_Index index_at(const GrB_Index *indices, int64_t k) {
    return indices ? indices[k] : 0;
}

static GrB_Index stored_length(const axis *a) {
    return a->used.ids ? (GrB_Index)a->used.count : a->length;
}

/* Reads n indices as stored ones, and tells whether all are in range. */
static bool read_indices(uint32_t *restrict to, const axis *a, const GrB_Index *indices, int64_t first,
                         int64_t n) {
    GrB_Index largest = 0;
    if (a->used.ids || !indices) {
        for (int64_t k = 0; k < n; k++) {
            GrB_Index index = index_at(indices, first + k);
            largest = WF_MAX(largest, index);
            to[k] = a->used.ids ? wf_directory_find(&a->directory, index) : 0;
        }
        return largest < a->length;
    }
    for (int64_t k = 0; k < n; k++) {
        to[k] = (uint32_t)indices[first + k];
        largest |= indices[first + k];
    }
    uint32_t beyond = largest > UINT32_MAX;
    for (int64_t k = 0; k < n; k++)
        beyond |= to[k] >= (uint32_t)a->length;
    return !beyond;
}

/* The entries (rows[k], cols[k]). */
typedef struct {
    const uint32_t *rows, *cols;
    int64_t n;
} block;

/* Whether all entries go to one bucket, as those of ordered input mostly do. Taken singly, each would wait
 * for the last one's step of that bucket's counter. */
static bool is_run(const wf_buckets *buckets, block e) {
    if (e.n < 2) return false;
    uint32_t differing = e.rows[e.n - 1] ^ e.rows[0];
    if (differing >> buckets->shift) return false;
    for (int64_t k = 0; k < e.n; k++)
        differing |= e.rows[k] ^ e.rows[0];
    return differing >> buckets->shift == 0;
}

static void count_block(const wf_buckets *buckets, int64_t *restrict next, block e) {
    int shift = buckets->shift;
    if (is_run(buckets, e)) {
        next[e.rows[0] >> shift] += e.n;
        return;
    }
    for (int64_t k = 0; k < e.n; k++)
        next[e.rows[k] >> shift]++;
}

static void put_positions(const wf_buckets buckets, int64_t *restrict next, block e) {
    if (is_run(&buckets, e)) {
        wf_buckets_put_run(&buckets, next, e.rows, e.cols, e.n);
        return;
    }
    for (int64_t k = 0; k < e.n; k++)
        wf_buckets_put(&buckets, next, e.rows[k], e.cols[k]);
}

static void put_values(const builder *b, int64_t *restrict next, block e, const void *values) {
    const wf_buckets buckets = b->buckets;
    const wf_store *s = buckets.store;
    uint64_t cast[2 * BLOCK]; /* only built-in types cast, and the widest has 16 bytes */
    if (s->type != b->tuples->type) {
        wf_cast(cast, s->type, values, b->tuples->type, (size_t)e.n);
        values = cast;
    }
    for (int64_t k = 0; k < e.n; k++)
        wf_move(s->val, wf_buckets_put(&buckets, next, e.rows[k], e.cols[k]), values, k, s->type->size);
}

/* Counts the task's share of the tuples or, once the buckets have a store, puts it. */
static void deal(void *context, int64_t task, int thread) {
    (void)thread;
    builder *b = context;
    const wf_tuples *t = b->tuples;
    int64_t at = wf_split(b->total, task, b->buckets.tasks),
            end = wf_split(b->total, task + 1, b->buckets.tasks);
    int64_t *next = wf_buckets_of_task(&b->buckets, task), run = 0;
    uint32_t rows[BLOCK], cols[BLOCK];
    while (at < end) {
        while (b->run_starts[run + 1] <= at)
            run++;
        const wf_tuple_run *r = &t->runs[run];
        int64_t first = at - b->run_starts[run], n = WF_MIN(BLOCK, WF_MIN(end - at, r->count - first));
        if (!read_indices(rows, &b->rows, r->rows, first, n) ||
            !read_indices(cols, &b->cols, r->cols, first, n)) {
            b->out_of_range = true;
            return;
        }
        block e = {rows, cols, n};
        if (!b->buckets.store)
            count_block(&b->buckets, next, e);
        else if (t->iso_value)
            put_positions(b->buckets, next, e);
        else
            put_values(b, next, e, wf_at(r->values, first, t->type->size));
        at += n;
    }
}

static GrB_Info report_out_of_range(const builder *b) {
    for (int64_t run = 0; run < b->tuples->run_count; run++) {
        const wf_tuple_run *r = &b->tuples->runs[run];
        for (int64_t k = 0; k < r->count; k++) {
            GrB_Index i = index_at(r->rows, k), j = index_at(r->cols, k);
            if (i < b->rows.length && j < b->cols.length) continue;
            if (!r->rows)
                return weft_fail(GrB_INDEX_OUT_OF_BOUNDS,
                                 "tuple %" PRId64 " has index %" PRIu64 ", outside a vector of size %" PRIu64,
                                 b->run_starts[run] + k, j, b->cols.length);
            return weft_fail(GrB_INDEX_OUT_OF_BOUNDS,
                             "tuple %" PRId64 " is at (%" PRIu64 ", %" PRIu64 "), outside a %" PRIu64
                             " by %" PRIu64 " matrix",
                             b->run_starts[run] + k, i, j, b->rows.length, b->cols.length);
        }
    }
    return GrB_INDEX_OUT_OF_BOUNDS;
}

static GrB_Info list_used_indices(axis *a, const builder *b, bool of_rows) {
    int64_t n = 0;
    GrB_Index *ids = wf_alloc((size_t)b->total, sizeof *ids);
    for (int64_t run = 0; ids && run < b->tuples->run_count; run++) {
        const wf_tuple_run *r = &b->tuples->runs[run];
        for (int64_t k = 0; k < r->count; k++)
            ids[n++] = index_at(of_rows ? r->rows : r->cols, k);
    }
    WF_RETURN_IF_FAILED(wf_id_set_absorb(&a->used, ids, n));
    a->directory = wf_directory_of(a->used, n);
    return GrB_SUCCESS;
}

static void restore_dimensions(wf_store *s, const builder *b) {
    s->nrows = b->rows.length;
    s->ncols = b->cols.length;
    s->row_ids = wf_retain(b->rows.used.ids);
    s->row_id_count = b->rows.used.count;
    s->col_ids = wf_retain(b->cols.used.ids);
    s->col_id_count = b->cols.used.count;
}

static GrB_Info sort_entries(builder *b) {
    uint32_t at[2];
    GrB_Info info = wf_buckets_sort_entries(&b->buckets, b->tuples->dup, at);
    if (info != GrB_INVALID_VALUE) return info;
    return weft_fail(info, "two tuples are at (%" PRIu64 ", %" PRIu64 "), and no operator combines them",
                     b->rows.used.ids ? b->rows.used.ids[at[0]] : at[0],
                     b->cols.used.ids ? b->cols.used.ids[at[1]] : at[1]);
}

/* A vector's indices often come in order, and then need only be copied. Leaves *out NULL if they do not. */
static GrB_Info build_ordered_vector(wf_store **out, GrB_Type type, GrB_Index n, const wf_tuples *t) {
    const wf_tuple_run *run = t->runs;
    *out = NULL;
    if (t->run_count != 1 || run->rows || run->count == 0 || n > WF_MAX_PLAIN) return GrB_SUCCESS;
    if (t->dup && !t->iso_value && t->dup->ztype != type && t->dup->ztype != t->type) return GrB_SUCCESS;
    const GrB_Index *indices = run->cols;
    int64_t k = 1;
    while (k < run->count && indices[k - 1] < indices[k])
        k++;
    if (k < run->count || indices[k - 1] >= n) return GrB_SUCCESS;
    wf_store *s = *out = wf_store_new_csr(type, 1, n, run->count, t->iso_value);
    if (!s) return GrB_OUT_OF_MEMORY;
    s->ptr[1] = run->count;
    for (k = 0; k < run->count; k++)
        s->col[k] = (uint32_t)indices[k];
    wf_cast(s->val, type, s->iso ? t->iso_value : run->values, t->type, s->iso ? 1 : (size_t)run->count);
    wf_store_detect_iso(s);
    return GrB_SUCCESS;
}

GrB_Info wf_store_build(wf_store **out, GrB_Type type, GrB_Index nrows, GrB_Index ncols,
                        const wf_tuples *tuples) {
    wf_store *ordered = NULL;
    if (nrows == 1) WF_RETURN_IF_FAILED(build_ordered_vector(&ordered, type, ncols, tuples));
    if (ordered) {
        *out = ordered;
        return GrB_SUCCESS;
    }
    GrB_Info info;
    builder b = {.tuples = tuples, .rows.length = nrows, .cols.length = ncols};
    WF_TRY_ALLOC(b.run_starts = wf_alloc((size_t)tuples->run_count + 1, sizeof *b.run_starts));
    for (int64_t run = 0; run < tuples->run_count; run++)
        b.run_starts[run] = tuples->runs[run].count;
    b.total = wf_prefix_sum(b.run_starts, tuples->run_count);
    if (wf_axis_dwarfs(nrows, b.total)) WEFT_TRY(list_used_indices(&b.rows, &b, true));
    if (ncols > WF_MAX_PLAIN) WEFT_TRY(list_used_indices(&b.cols, &b, false));

    int threads = wf_threads_for(2 * b.total);
    GrB_Index height = stored_length(&b.rows), width = stored_length(&b.cols);
    WEFT_TRY(wf_buckets_open(&b.buckets, height, b.total, threads));
    wf_run_tasks(threads, b.buckets.tasks, deal, &b);
    if (b.out_of_range) WEFT_TRY(report_out_of_range(&b));

    bool iso = tuples->iso_value;
    WEFT_TRY(
        wf_buckets_place(&b.buckets, tuples->dup && !iso ? tuples->dup->ztype : type, height, width, iso));
    wf_store *s = b.buckets.store;
    if (iso) wf_cast(s->val, type, tuples->iso_value, tuples->type, 1);
    wf_run_tasks(threads, b.buckets.tasks, deal, &b);
    WEFT_TRY(sort_entries(&b));
    restore_dimensions(s, &b);
    wf_store_detect_iso(s);
    WEFT_TRY(wf_store_as_type(out, s, type));
done:
    wf_buckets_close(&b.buckets);
    wf_free(b.rows.used.ids);
    wf_free(b.cols.used.ids);
    wf_free(b.rows.directory.starts);
    wf_free(b.cols.directory.starts);
    wf_free(b.run_starts);
    return info;
}
