#include "backends/align.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "matrix/reindex.h"
#include "matrix/tuples.h"

#include <inttypes.h>

enum { ROWS = WF_SPACE_ROWS, COLS, INNER, SOURCE_ROWS, SOURCE_COLS, UNIT /* the one row of a vector */ };
enum { OUTPUT = WF_ROLE_OUTPUT, MASK, LEFT, RIGHT, OPERANDS };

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
    wf_store *leader;      /* or NULL: the hypersparse matrix whose dictionaries the other operands follow */
    const wf_compact_form *form; /* a product's leader, as kernels take it */
} job_map;

/* ---- The quick test ---- */

static int64_t weight_of(const wf_store *s) {
    return s ? wf_store_weight(s) : 0;
}

static int64_t job_weight(const wf_job *job) {
    wf_job_region region = wf_region_of(job);
    return weight_of(job->C) + weight_of(job->mask) + weight_of(job->A) + weight_of(job->B) +
           (int64_t)((region.rows.list ? region.rows.count : 0) + (region.cols.list ? region.cols.count : 0));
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
    case WF_JOB_VXM: place_inputs(map, ROWS, INNER, INNER, COLS); break;
    case WF_JOB_CONNECTED_MIN: place_inputs(map, ROWS, COLS, COLS, COLS); break; /* one set of vertices */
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

static wf_id_set dictionary_of(const wf_space *space) {
    return (wf_id_set){space->ids, space->count};
}

static void take_dictionary(wf_space *space, wf_id_set d) {
    space->ids = d.ids;
    space->count = d.count;
}

/* The list of the job's that points into a space, if there is one. */
static wf_indices list_into(const job_map *map, int space) {
    const wf_job_region region = wf_region_of(map->job);
    return region.rows.list && map->list_spaces[0] == space   ? region.rows
           : region.cols.list && map->list_spaces[1] == space ? region.cols
                                                              : (wf_indices){0};
}

/* The work that the job has to do anyway on the operands that lie in a space. */
static int64_t weight_in(const job_map *map, int space) {
    int64_t weight = (int64_t)list_into(map, space).count;
    for (const operand *o = map->operands; o < map->operands + OPERANDS; o++)
        if (o->rows == space || o->cols == space) weight += weight_of(o->store);
    return weight;
}

/* Gives a space the dictionary of all indices that are in use there. */
static GrB_Info compact(wf_space *out, const job_map *map, int space, wf_store *index) {
    GrB_Info info;
    wf_id_set used = {0};
    wf_indices list = list_into(map, space);
    WEFT_TRY(wf_id_set_add(&used, list.list, (int64_t)list.count));
    for (const operand *o = map->operands; o < map->operands + OPERANDS; o++)
        for (int axis = 0; o->store && axis < 2; axis++)
            if ((axis ? o->cols : o->rows) == space) WEFT_TRY(wf_id_set_add_axis(&used, o->store, axis));
    if (index) WEFT_TRY(wf_id_set_add(&used, index->val, value_count(index)));
done:
    take_dictionary(out, used);
    return info;
}

wf_store *wf_leader_of(const wf_job *job) {
    if (job->kind == WF_JOB_REDUCE_ROWS) return wf_id_set_of(job->A, job->transpose_a).ids ? job->A : NULL;
    if (!wf_is_product(job->kind) || wf_is_search(job->kind)) return NULL;
    bool left = job->kind == WF_JOB_MXV || (job->kind != WF_JOB_VXM && job->A->nvals > job->B->nvals);
    wf_store *matrix = left ? job->A : job->B;
    return wf_store_needs_compacting(matrix) ? matrix : NULL;
}

static GrB_Info follow_leader(wf_alignment *a, job_map *map) {
    const wf_job *job = map->job;
    map->leader = map->operands[OUTPUT].store ? NULL : wf_leader_of(job);
    if (!map->leader) return GrB_SUCCESS;
    wf_id_set led[UNIT + 1] = {0};
    if (job->kind == WF_JOB_REDUCE_ROWS)
        led[COLS] = wf_id_set_of(job->A, job->transpose_a);
    else
        WF_RETURN_IF_FAILED(wf_store_compacted(&map->form, map->leader));
    for (const operand *o = map->operands + LEFT; map->form && o < map->operands + OPERANDS; o++) {
        if (o->store != map->leader) continue;
        if (map->form->axes[0].ids) led[o->rows] = map->form->axes[0];
        if (map->form->axes[1].ids) led[o->cols] = map->form->axes[1];
    }
    for (int space = 0; space < UNIT; space++)
        if (wf_retain(led[space].ids)) take_dictionary(&a->spaces[space], led[space]);
    return GrB_SUCCESS;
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
    for (int space = 0; space < UNIT; space++)
        a->spaces[space] = (wf_space){.length = map->lengths[space], .count = (int64_t)map->lengths[space]};
    WF_RETURN_IF_FAILED(follow_leader(a, map));
    for (int space = 0; space < UNIT; space++) {
        GrB_Index length = map->lengths[space];
        if (map->whole[space] && length > WF_MAX_PLAIN)
            return weft_fail(GrB_OUT_OF_MEMORY,
                             "the result would use %" PRIu64 " rows or columns, and the limit is 2^31 - 1",
                             length);
        bool dwarfs =
            map->costly[space] ? wf_axis_dwarfs(length, weight_in(map, space)) : length > WF_MAX_PLAIN;
        if (map->whole[space] || !dwarfs || a->spaces[space].ids) continue;
        WF_RETURN_IF_FAILED(space == map->index_space ? compact_indexed(a, map, space)
                                                      : compact(&a->spaces[space], map, space, NULL));
    }
    return GrB_SUCCESS;
}

/* ---- Translating the job ---- */

/* The entries of a vector at a dictionary's indices, each looked up, as a plain vector of its length. */
static GrB_Info look_up_listed(wf_store **out, const wf_store *u, wf_id_set d) {
    wf_store *t = *out = wf_store_new_csr(u->type, 1, (GrB_Index)d.count, d.count, u->iso);
    if (!t) return GrB_OUT_OF_MEMORY;
    int64_t n = 0;
    for (int64_t k = 0, place; k < d.count; k++) {
        if ((place = wf_store_find(u, 0, d.ids[k])) < 0) continue;
        memcpy(wf_store_value(t, n), wf_store_value(u, place), u->type->size);
        t->col[n++] = (uint32_t)k;
    }
    t->nvals = t->ptr[1] = n;
    return GrB_SUCCESS;
}

static GrB_Info translate(wf_store **out, const job_map *map, wf_store *s, wf_id_set rows, wf_id_set cols) {
    const wf_compact_form *form = s == map->leader ? map->form : NULL;
    if (form && form->axes[0].ids == rows.ids && form->axes[1].ids == cols.ids)
        return wf_store_same(out, form->plain);
    WF_RETURN_IF_FAILED(wf_store_fetch(s));
    if (s->nrows == 1 && !rows.ids && cols.ids && !s->unsorted &&
        (s->layout != WF_CSR || s->nvals / 32 > cols.count))
        return look_up_listed(out, s, cols);
    WF_RETURN_IF_FAILED(wf_reindex_begin(out, s));
    WF_RETURN_IF_FAILED(wf_reindex(*out, false, rows));
    WF_RETURN_IF_FAILED(wf_reindex(*out, true, cols));
    wf_reindex_strip(*out);
    return GrB_SUCCESS;
}

static GrB_Info align_operand(wf_store **slot, wf_alignment *a, const job_map *map, int role) {
    const operand *o = &map->operands[role];
    if (!o->store) return GrB_SUCCESS;
    wf_id_set rows = o->rows == UNIT ? (wf_id_set){0} : dictionary_of(&a->spaces[o->rows]),
              cols = dictionary_of(&a->spaces[o->cols]);
    *slot = o->store;
    if (!rows.ids && !cols.ids && wf_store_is_plain(o->store)) return GrB_SUCCESS;
    wf_store *t = NULL;
    GrB_Info info = translate(&t, map, o->store, rows, cols);
    wf_store_swap(&a->stores[role], *slot = t);
    return info;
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
        WF_RETURN_IF_FAILED(align_operand(slots[role], a, &map, role));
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
    aligned->spare = NULL;
    aligned->row_ids = a->spaces[ROWS].ids;
    aligned->col_ids = a->spaces[COLS].ids;
    aligned->inner_ids = a->spaces[INNER].ids;
    return GrB_SUCCESS;
}

GrB_Info wf_restore_shape(wf_store **result, const wf_space *rows, const wf_space *cols) {
    if (!rows->ids && !cols->ids) return GrB_SUCCESS;
    GrB_Info info;
    wf_store *t = NULL;
    WEFT_TRY(wf_reindex_begin(&t, *result));
    WEFT_TRY(wf_reindex_restore(t, rows->length, cols->length, dictionary_of(rows), dictionary_of(cols)));
done:
    wf_store_release(*result);
    *result = info == GrB_SUCCESS ? wf_store_retain(t) : NULL;
    wf_store_release(t);
    return info;
}

GrB_Info wf_alignment_restore(const wf_alignment *a, wf_store **result) {
    if (a->job.kind == WF_JOB_MXM_REDUCE) return GrB_SUCCESS;
    return wf_restore_shape(result, &a->spaces[ROWS], &a->spaces[COLS]);
}

void wf_alignment_free(wf_alignment *a) {
    for (int space = 0; space < WF_SPACES; space++)
        wf_free(a->spaces[space].ids);
    for (int role = 0; role < OPERANDS; role++)
        wf_store_release(a->stores[role]);
    wf_free(a->lists[0]);
    wf_free(a->lists[1]);
}
