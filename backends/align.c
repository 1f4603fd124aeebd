#include "backends/align.h"

#include "backends/reindex.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort.h"

#include <inttypes.h>

enum { ROWS = WF_SPACE_ROWS, COLS, INNER, SOURCE_ROWS, SOURCE_COLS, UNIT /* the one row of a vector */ };
enum { OUTPUT, MASK, LEFT, RIGHT, OPERANDS };

/* A store, and the spaces that its rows and columns, as stored, lie in. */
typedef struct {
    wf_store *store;
    int rows, cols;
} operand;

/* Where each part of a job lies. */
typedef struct {
    const wf_job *job;
    operand operands[OPERANDS];
    int list_spaces[2]; /* those that the job's row and column lists point into */
    int index_space;    /* the one that B's values point into, for a gather or a scatter; else UNIT */
    GrB_Index lengths[UNIT + 1];
    bool costly[UNIT + 1]; /* a kernel may spend time or memory on each index */
    bool whole[UNIT + 1];  /* the result may use every index */
} job_map;

/* ---- The quick test ---- */

/* The work that reading a store takes anyway. It asks nothing of a device. */
static uint64_t weight_of(const wf_store *s) {
    if (!s) return 0;
    if (!s->on_host || s->layout != WF_CSR) return s->nrows + s->ncols;
    return (uint64_t)(s->nvals + wf_stored_rows(s));
}

static int64_t job_weight(const wf_job *job) {
    wf_job_region region = wf_region_of(job);
    return (int64_t)(weight_of(job->C) + weight_of(job->mask) + weight_of(job->A) + weight_of(job->B) +
                     (region.rows.list ? region.rows.count : 0) + (region.cols.list ? region.cols.count : 0));
}

static bool has_inner_space(wf_job_kind kind) {
    return wf_is_product(kind) || kind == WF_JOB_CONNECTED_MIN;
}

static bool has_only_vectors(const wf_job *job) {
    return job->vector && !has_inner_space(job->kind) && job->kind != WF_JOB_REDUCE_ROWS;
}

bool wf_is_aligned(const wf_job *job) {
    const wf_store *stores[OPERANDS] = {job->C, job->mask, job->A, job->B};
    GrB_Index longest = WF_MAX(job->nrows, job->ncols);
    for (int k = 0; k < OPERANDS; k++) {
        if (!stores[k]) continue;
        if (!wf_store_is_plain(stores[k])) return false;
        longest = WF_MAX(longest, WF_MAX(stores[k]->nrows, stores[k]->ncols));
    }
    if (!wf_axis_dwarfs(longest, 0)) return true;
    return has_only_vectors(job) ? longest <= WF_MAX_PLAIN : !wf_axis_dwarfs(longest, job_weight(job));
}

/* ---- Mapping a job's spaces ---- */

static void place(job_map *map, int role, wf_store *s, int rows, int cols, bool transposed) {
    if (!s) return;
    operand o = {s, transposed ? cols : rows, transposed ? rows : cols};
    map->operands[role] = o;
    map->lengths[o.rows] = s->nrows;
    map->lengths[o.cols] = s->ncols;
    map->costly[o.rows] = map->costly[rows] = true; /* CSR has an offset for each row, transposed or not */
}

static void place_inputs(job_map *map, int a_rows, int a_cols, int b_rows, int b_cols) {
    place(map, LEFT, map->job->A, a_rows, a_cols, map->job->transpose_a);
    place(map, RIGHT, map->job->B, b_rows, b_cols, map->job->transpose_b);
}

/* An axis without a list is the same space in the source and in the output. */
static void place_indexed(job_map *map) {
    const wf_job *job = map->job;
    bool extract = job->kind == WF_JOB_EXTRACT;
    place_inputs(map, job->region.rows.list ? SOURCE_ROWS : ROWS, job->region.cols.list ? SOURCE_COLS : COLS,
                 UNIT, UNIT);
    map->list_spaces[0] = extract ? SOURCE_ROWS : ROWS;
    map->list_spaces[1] = extract ? SOURCE_COLS : COLS;
    map->whole[extract ? ROWS : SOURCE_ROWS] = job->region.rows.list;
    map->whole[extract ? COLS : SOURCE_COLS] = job->region.cols.list;

    bool fills_region = !job->A && (!job->mask || job->mask_complement);
    if (fills_region && job->region.rows.count > 0 && job->region.cols.count > 0) {
        map->whole[ROWS] = !job->region.rows.list;
        map->whole[COLS] = !job->region.cols.list;
    }
}

static void map_job(job_map *map, const wf_job *job) {
    *map = (job_map){.job = job, .index_space = UNIT, .lengths = {job->nrows, job->ncols}};
    map->costly[ROWS] = true;
    if (job->kind != WF_JOB_MXM_REDUCE) place(map, OUTPUT, job->C, ROWS, COLS, false);
    place(map, MASK, job->mask, ROWS, COLS, false);
    switch (job->kind) {
    case WF_JOB_MXM:
    case WF_JOB_MXM_REDUCE:
    case WF_JOB_CONNECTED_MIN:
    case WF_JOB_VXM: place_inputs(map, ROWS, INNER, INNER, COLS); break;
    case WF_JOB_MXV:
    case WF_JOB_REDUCE_ROWS: place_inputs(map, COLS, INNER, UNIT, INNER); break;
    case WF_JOB_REDUCE_ALL: place_inputs(map, SOURCE_ROWS, SOURCE_COLS, UNIT, UNIT); break;
    case WF_JOB_EXTRACT:
    case WF_JOB_ASSIGN: place_indexed(map); break;
    case WF_JOB_PERMUTE:
        place_inputs(map, ROWS, COLS, UNIT, COLS);
        map->whole[ROWS] = map->whole[COLS] = true;
        break;
    case WF_JOB_GATHER:
        place_inputs(map, UNIT, SOURCE_COLS, UNIT, COLS);
        map->index_space = SOURCE_COLS;
        break;
    case WF_JOB_SCATTER:
        place_inputs(map, UNIT, SOURCE_COLS, UNIT, SOURCE_COLS);
        map->index_space = COLS;
        break;
    default: place_inputs(map, ROWS, COLS, ROWS, COLS); break;
    }
    bool indexed = job->kind == WF_JOB_EXTRACT || job->kind == WF_JOB_ASSIGN;
    if (has_inner_space(job->kind) || (indexed && !job->vector))
        for (int space = 0; space < UNIT; space++)
            map->costly[space] = true;
}

/* ---- Choosing the indices to keep ---- */

static int64_t value_count(const wf_store *s) {
    return s->iso ? WF_MIN(s->nvals, 1) : s->nvals;
}

/* The values of a gather's or scatter's index, as true indices, in a CSR store that the caller may change. */
static GrB_Info read_index(wf_store **out, wf_store *index, GrB_Index length) {
    GrB_Info info;
    wf_store *csr = NULL;
    WEFT_TRY(wf_store_as_csr(&csr, index));
    WF_TRY_ALLOC(*out = wf_store_like(csr, GrB_INT64, csr->iso));
    int64_t *values = (*out)->val, count = value_count(csr);
    wf_cast(values, GrB_INT64, csr->val, csr->type, count);
    for (int64_t p = 0; p < count; p++)
        if ((GrB_Index)values[p] >= length)
            WEFT_TRY(weft_fail(GrB_INDEX_OUT_OF_BOUNDS,
                               "index %" PRId64 " is outside a vector of size %" PRIu64, values[p], length));
done:
    wf_store_release(csr);
    return info;
}

/* The largest dictionary on a space. Building on it spares its owner, as a rule the largest operand. */
static void choose_base(wf_id_set *set, const job_map *map, int space) {
    for (int k = 0; k < OPERANDS; k++) {
        const operand *o = &map->operands[k];
        if (!o->store) continue;
        if (o->rows == space && o->store->row_ids && o->store->row_id_count > set->base_count)
            *set = (wf_id_set){.base = o->store->row_ids, .base_count = o->store->row_id_count};
        if (o->cols == space && o->store->col_ids && o->store->col_id_count > set->base_count)
            *set = (wf_id_set){.base = o->store->col_ids, .base_count = o->store->col_id_count};
    }
}

static GrB_Info compact(wf_space *out, const job_map *map, int space, wf_store *index) {
    GrB_Info info;
    wf_id_set set = {0};
    choose_base(&set, map, space);
    for (int k = 0; k < OPERANDS; k++) {
        const operand *o = &map->operands[k];
        if (o->store && o->rows == space) WEFT_TRY(wf_id_set_add_axis(&set, o->store, false));
        if (o->store && o->cols == space) WEFT_TRY(wf_id_set_add_axis(&set, o->store, true));
    }
    const wf_job_region region = wf_region_of(map->job);
    const wf_indices *lists[2] = {&region.rows, &region.cols};
    for (int k = 0; k < 2; k++)
        if (lists[k]->list && map->list_spaces[k] == space)
            WEFT_TRY(wf_id_set_add(&set, lists[k]->list, (int64_t)lists[k]->count));
    if (index) WEFT_TRY(wf_id_set_add(&set, index->val, value_count(index)));
    WEFT_TRY(wf_id_set_close(&set, &out->ids, &out->count));
done:
    wf_id_set_free(&set);
    return info;
}

/* Compacts the space that an index vector points into, and translates the vector's values. */
static GrB_Info compact_indexed(wf_alignment *a, job_map *map, int space) {
    wf_space *s = &a->spaces[space];
    WF_RETURN_IF_FAILED(read_index(&a->stores[RIGHT], map->job->B, s->length));
    wf_store *index = map->operands[RIGHT].store = a->stores[RIGHT];
    WF_RETURN_IF_FAILED(compact(s, map, space, index));
    int64_t *values = index->val;
    for (int64_t p = 0; p < value_count(index); p++)
        values[p] = wf_lower_bound_u64(s->ids, s->count, values[p]);
    return GrB_SUCCESS;
}

static GrB_Info choose_spaces(wf_alignment *a, job_map *map) {
    int64_t weight = job_weight(map->job);
    for (int space = 0; space < UNIT; space++) {
        GrB_Index length = map->lengths[space];
        a->spaces[space] = (wf_space){.length = length, .count = (int64_t)length};
        if (map->whole[space] && length > WF_MAX_PLAIN)
            return weft_fail(GrB_OUT_OF_MEMORY,
                             "the result would use %" PRIu64 " rows or columns, and the limit is 2^31 - 1",
                             length);
        bool dwarfs = map->costly[space] ? wf_axis_dwarfs(length, weight) : length > WF_MAX_PLAIN;
        if (map->whole[space] || !dwarfs) continue;
        WF_RETURN_IF_FAILED(space == map->index_space ? compact_indexed(a, map, space)
                                                      : compact(&a->spaces[space], map, space, NULL));
    }
    return GrB_SUCCESS;
}

/* ---- Translating the job ---- */

static GrB_Info align_operand(wf_store **slot, wf_alignment *a, int role, const operand *o) {
    if (!o->store) return GrB_SUCCESS;
    wf_space unit = {.length = 1, .count = 1};
    const wf_space *rows = o->rows == UNIT ? &unit : &a->spaces[o->rows], *cols = &a->spaces[o->cols];
    *slot = o->store;
    if (!rows->ids && !cols->ids && wf_store_is_plain(o->store)) return GrB_SUCCESS;
    wf_store *t = NULL;
    WF_RETURN_IF_FAILED(wf_reindex_begin(&t, o->store));
    wf_store_release(a->stores[role]);
    *slot = a->stores[role] = t;
    WF_RETURN_IF_FAILED(wf_reindex_rows(t, rows->ids, rows->count));
    WF_RETURN_IF_FAILED(wf_reindex_cols(t, cols->ids, cols->count));
    wf_reindex_strip(t);
    return GrB_SUCCESS;
}

static GrB_Info align_list(wf_indices *indices, GrB_Index **owned, const wf_space *list_space,
                           const wf_space *output_space) {
    if (!indices->list) indices->count = output_space->count;
    if (!indices->list || !list_space->ids) return GrB_SUCCESS;
    *owned = wf_alloc(indices->count, sizeof **owned);
    if (!*owned) return GrB_OUT_OF_MEMORY;
    for (GrB_Index k = 0; k < indices->count; k++)
        (*owned)[k] = wf_lower_bound_u64(list_space->ids, list_space->count, indices->list[k]);
    indices->list = *owned;
    return GrB_SUCCESS;
}

GrB_Info wf_align(wf_alignment *a, const wf_job *job) {
    *a = (wf_alignment){.job = *job};
    job_map map;
    map_job(&map, job);
    WF_RETURN_IF_FAILED(choose_spaces(a, &map));

    wf_job *aligned = &a->job;
    wf_store **slots[OPERANDS] = {&aligned->C, &aligned->mask, &aligned->A, &aligned->B};
    for (int role = 0; role < OPERANDS; role++)
        WF_RETURN_IF_FAILED(align_operand(slots[role], a, role, &map.operands[role]));
    if (job->kind == WF_JOB_EXTRACT || job->kind == WF_JOB_ASSIGN) {
        wf_indices *lists[2] = {&aligned->region.rows, &aligned->region.cols};
        for (int k = 0; k < 2; k++)
            WF_RETURN_IF_FAILED(
                align_list(lists[k], &a->lists[k], &a->spaces[map.list_spaces[k]], &a->spaces[ROWS + k]));
    }
    if (job->kind != WF_JOB_MXM_REDUCE) {
        aligned->nrows = a->spaces[ROWS].count;
        aligned->ncols = a->spaces[COLS].count;
    }
    aligned->in_place = job->in_place && aligned->C == job->C;
    aligned->row_ids = a->spaces[ROWS].ids;
    aligned->col_ids = a->spaces[COLS].ids;
    aligned->inner_ids = a->spaces[INNER].ids;
    return GrB_SUCCESS;
}

/* Gives a plain store of the aligned shape the true one. */
static GrB_Info restore(wf_store **result, const wf_space *rows, const wf_space *cols) {
    if (!rows->ids && !cols->ids) return GrB_SUCCESS;
    GrB_Info info;
    wf_store *t = NULL;
    WEFT_TRY(wf_reindex_begin(&t, *result));
    t->nrows = rows->length;
    t->ncols = cols->length;
    t->row_ids = wf_retain(rows->ids);
    t->col_ids = wf_retain(cols->ids);
    t->row_id_count = rows->ids ? rows->count : 0;
    t->col_id_count = cols->ids ? cols->count : 0;
    WEFT_TRY(wf_reindex_settle(t));
done:
    wf_store_release(*result);
    *result = info == GrB_SUCCESS ? wf_store_retain(t) : NULL;
    wf_store_release(t);
    return info;
}

GrB_Info wf_alignment_restore(const wf_alignment *a, wf_store **result) {
    if (a->job.kind == WF_JOB_MXM_REDUCE) return GrB_SUCCESS;
    return restore(result, &a->spaces[ROWS], &a->spaces[COLS]);
}

void wf_alignment_free(wf_alignment *a) {
    for (int space = 0; space < WF_SPACES; space++)
        wf_free(a->spaces[space].ids);
    for (int role = 0; role < OPERANDS; role++)
        wf_store_release(a->stores[role]);
    wf_free(a->lists[0]);
    wf_free(a->lists[1]);
}

/* ---- Jobs whose result has indices that no operand has: T first, and then the write-back ---- */

/* A plain store of just the rows and columns of s that hold entries. axes[] describes it once transposed. */
static GrB_Info squeeze(wf_store **t, wf_space axes[2], wf_store *s, bool transposed) {
    WF_RETURN_IF_FAILED(wf_reindex_begin(t, s));
    WF_RETURN_IF_FAILED(wf_reindex_tightly(*t, false));
    WF_RETURN_IF_FAILED(wf_reindex_tightly(*t, true));
    axes[transposed] = (wf_space){s->nrows, wf_retain((*t)->row_ids), (*t)->row_id_count};
    axes[!transposed] = (wf_space){s->ncols, wf_retain((*t)->col_ids), (*t)->col_id_count};
    wf_reindex_strip(*t);
    return GrB_SUCCESS;
}

static GrB_Info multiply_spaces(wf_space *out, const wf_space *a, const wf_space *b) {
    *out = (wf_space){.length = a->length * b->length, .count = a->count * b->count};
    if ((GrB_Index)out->count > WF_MAX_PLAIN)
        return weft_fail(GrB_OUT_OF_MEMORY,
                         "the result would use %" PRId64 " rows or columns, and the limit is 2^31 - 1",
                         out->count);
    out->ids = wf_alloc(out->count, sizeof *out->ids);
    if (!out->ids) return GrB_OUT_OF_MEMORY;
    for (int64_t i = 0; i < a->count; i++)
        for (int64_t k = 0; k < b->count; k++)
            out->ids[i * b->count + k] = a->ids[i] * b->length + b->ids[k];
    return GrB_SUCCESS;
}

static GrB_Info kronecker_product(const wf_backend *backend, wf_store **T, wf_job part) {
    GrB_Info info;
    wf_store *A = NULL, *B = NULL;
    wf_space a[2] = {0}, b[2] = {0}, t[2] = {0};
    WEFT_TRY(squeeze(&A, a, part.A, part.transpose_a));
    WEFT_TRY(squeeze(&B, b, part.B, part.transpose_b));
    WEFT_TRY(multiply_spaces(&t[0], &a[0], &b[0]));
    WEFT_TRY(multiply_spaces(&t[1], &a[1], &b[1]));
    part.A = A;
    part.B = B;
    part.type = part.op.binary->ztype;
    part.nrows = t[0].count;
    part.ncols = t[1].count;
    WEFT_TRY(backend->run(T, &part));
    if (info == GrB_SUCCESS) WEFT_TRY(restore(T, &t[0], &t[1]));
done:
    wf_store_release(A);
    wf_store_release(B);
    for (int axis = 0; axis < 2; axis++) {
        wf_free(a[axis].ids);
        wf_free(b[axis].ids);
        wf_free(t[axis].ids);
    }
    return info;
}

static GrB_Info sorted_positions(const wf_backend *backend, wf_store **T, wf_job part) {
    GrB_Info info;
    wf_store *u = NULL, *order = NULL, *list = NULL;
    GrB_Index *positions = NULL, length = part.ncols;
    WEFT_TRY(wf_reindex_begin(&u, part.A));
    positions = wf_retain(u->col_ids);
    wf_reindex_strip(u);
    part.A = u;
    part.type = GrB_INT64;
    part.ncols = u->ncols;
    WEFT_TRY(backend->run(&order, &part));
    if (info == WF_DECLINED) goto done;
    WEFT_TRY(wf_store_as_csr(&list, order));
    WF_TRY_ALLOC(*T = wf_store_like(list, GrB_INT64, false));
    for (int64_t p = 0; p < list->nvals; p++)
        ((GrB_Index *)(*T)->val)[p] = positions[*(const int64_t *)wf_store_value(list, p)];
    (*T)->ncols = length;
    WEFT_TRY(wf_reindex_settle(*T));
done:
    wf_store_release(u);
    wf_store_release(order);
    wf_store_release(list);
    wf_free(positions);
    return info;
}

static GrB_Info run_aligned(const wf_backend *backend, wf_store **result, const wf_job *job) {
    wf_alignment alignment;
    GrB_Info info = wf_align(&alignment, job);
    if (info == GrB_SUCCESS) info = backend->run(result, &alignment.job);
    if (info == GrB_SUCCESS) info = wf_alignment_restore(&alignment, result);
    wf_alignment_free(&alignment);
    return info;
}

static GrB_Info run_in_two_steps(const wf_backend *backend, wf_store **result, const wf_job *job) {
    wf_job part = *job;
    part.C = part.mask = NULL;
    part.accum = NULL;
    part.in_place = part.mask_complement = part.mask_structural = part.replace = false;
    wf_store *T = NULL;
    GrB_Info info = job->kind == WF_JOB_KRONECKER ? kronecker_product(backend, &T, part)
                                                  : sorted_positions(backend, &T, part);
    if (info == GrB_SUCCESS) {
        wf_report unused = {0};
        wf_job write_back = *job;
        write_back.kind = WF_JOB_COPY;
        write_back.A = T;
        write_back.B = NULL;
        write_back.transpose_a = write_back.transpose_b = false;
        write_back.report = &unused;
        info = run_aligned(backend, result, &write_back);
    }
    wf_store_release(T);
    return info;
}

GrB_Info wf_run_on(const wf_backend *backend, wf_store **result, const wf_job *job) {
    if (backend->takes_dictionaries || wf_is_aligned(job)) return backend->run(result, job);
    if (job->kind == WF_JOB_KRONECKER || job->kind == WF_JOB_ARGSORT)
        return run_in_two_steps(backend, result, job);
    return run_aligned(backend, result, job);
}
