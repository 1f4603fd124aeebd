/* From a pile of edges to a store. */
#include "io/graph/pile.h"

#include "base/parallel.h"

/* The least size of a half, in units of the work that is worth a thread. */
enum { HALF_GRAINS = 128 };
/* The most freed slabs that the allocator may keep for reuse. */
enum { KEPT_SLABS = 3 };

static GrB_BinaryOp operator_for(weft_repeats repeats, GrB_Type type) {
#define OPERATORS(T)                                                              \
    {                                                                             \
        GrB_##T, {                                                                \
            GrB_PLUS_##T, GrB_MIN_##T, GrB_MAX_##T, GrB_FIRST_##T, GrB_SECOND_##T \
        }                                                                         \
    }
    const struct {
        GrB_Type type;
        GrB_BinaryOp by_repeats[WEFT_REPEATS_LAST + 1];
    } operators[] = {OPERATORS(BOOL),   OPERATORS(INT8),  OPERATORS(UINT8),  OPERATORS(INT16),
                     OPERATORS(UINT16), OPERATORS(INT32), OPERATORS(UINT32), OPERATORS(INT64),
                     OPERATORS(UINT64), OPERATORS(FP32),  OPERATORS(FP64)};
#undef OPERATORS
    for (size_t k = 0; k < sizeof operators / sizeof *operators; k++)
        if (operators[k].type == type) return operators[k].by_repeats[repeats];
    return NULL;
}

/* In place: each id is read before anything is written over it. */
static void narrow(wf_id_array *array) {
    for (int64_t k = 0; array->wide && k < array->count; k++) {
        uint64_t id;
        memcpy(&id, (char *)array->ids + 8 * k, sizeof id);
        memcpy((char *)array->ids + 4 * k, &(uint32_t){(uint32_t)id}, sizeof(uint32_t));
    }
    array->wide = false;
}

/* Builds from slabs [first, end). */
static GrB_Info build_from(wf_store **out, wf_pile *pile, int64_t first, int64_t end, GrB_Index nrows,
                           GrB_Index ncols, wf_tuples tuples) {
    wf_tuple_run *runs = wf_alloc((size_t)(end - first), sizeof *runs);
    if (!runs) return GrB_OUT_OF_MEMORY;
    for (int64_t s = first; s < end; s++) {
        wf_id_array *ends = pile->slabs[s].ends;
        for (int e = 0; e < 2 && !pile->wide; e++)
            narrow(&ends[e]);
        runs[s - first] = (wf_tuple_run){ends[0].ids, ends[1].ids, pile->slabs[s].values, ends[0].count};
    }
    tuples.runs = runs;
    tuples.run_count = end - first;
    GrB_Info info = wf_store_build(out, tuples.dup ? tuples.dup->ztype : tuples.type, nrows, ncols, &tuples);
    wf_free(runs);
    return info;
}

GrB_Info wf_pile_sum_as_reals(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror) {
    wf_tuples tuples = {.narrow = !pile->wide, .type = pile->type, .dup = GrB_PLUS_FP64, .mirror = mirror};
    return build_from(out, pile, 0, pile->slab_count, nrows, ncols, tuples);
}

/* The same, and frees them. */
static GrB_Info build_slabs(wf_store **out, wf_pile *pile, int64_t first, int64_t end, GrB_Index nrows,
                            GrB_Index ncols, wf_tuples tuples) {
    GrB_Info info = build_from(out, pile, first, end, nrows, ncols, tuples);
    for (int64_t s = first; s < end; s++)
        wf_slab_free(&pile->slabs[s]);
    if (end - first > KEPT_SLABS) wf_memory_trim(); /* nothing else has a use for so many */
    return info;
}

/* The union of two sorted patterns. Rows are first counted, while `result` has no columns. */
typedef struct {
    wf_store *halves[2], *result;
} merging;

static int64_t merge_rows(void *context, int64_t first, int64_t end) {
    const merging *job = context;
    const wf_store *a = job->halves[0], *b = job->halves[1];
    for (int64_t r = first; r < end; r++) {
        const uint32_t *x = a->col + a->ptr[r], *x_end = a->col + a->ptr[r + 1];
        const uint32_t *y = b->col + b->ptr[r], *y_end = b->col + b->ptr[r + 1];
        uint32_t *to = job->result->col ? job->result->col + job->result->ptr[r] : NULL;
        int64_t count = 0;
        for (; x < x_end && y < y_end; count++) {
            uint32_t u = *x, v = *y;
            if (to) to[count] = WF_MIN(u, v);
            x += u <= v;
            y += v <= u;
        }
        size_t rest = (size_t)((x_end - x) + (y_end - y));
        if (to)
            memcpy(to + count, x < x_end ? x : y, rest * sizeof *to);
        else
            job->result->ptr[r] = count + (int64_t)rest;
    }
    return 0;
}

static GrB_Info build_in_halves(wf_store **out, wf_pile *pile, int64_t middle, GrB_Index nrows,
                                GrB_Index ncols, wf_tuples tuples) {
    GrB_Info info;
    merging job = {0};
    WEFT_TRY(build_slabs(&job.halves[0], pile, 0, middle, nrows, ncols, tuples));
    WEFT_TRY(build_slabs(&job.halves[1], pile, middle, pile->slab_count, nrows, ncols, tuples));
    wf_store *s = job.result = wf_store_shell(GrB_BOOL, nrows, ncols);
    WF_TRY_ALLOC(s && (s->ptr = wf_alloc(nrows + 1, sizeof *s->ptr)));
    wf_run_range((int64_t)nrows, 1 + pile->total / ((int64_t)nrows + 1), merge_rows, &job);
    s->nvals = wf_prefix_sum(s->ptr, (int64_t)nrows);
    WF_TRY_ALLOC(s->col = wf_alloc((size_t)s->nvals, sizeof *s->col));
    wf_run_rows(s->ptr, (int64_t)nrows, merge_rows, &job);
    s->iso = true;
    s->val = wf_retain(job.halves[0]->val);
    *out = wf_store_retain(s);
done:
    wf_store_release(job.halves[0]);
    wf_store_release(job.halves[1]);
    wf_store_release(job.result);
    return info;
}

GrB_Info wf_pile_build(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                       weft_repeats repeats) {
    const bool present = true;
    wf_tuples tuples = {.narrow = !pile->wide,
                        .type = pile->type ? pile->type : GrB_BOOL,
                        .iso_value = pile->type ? NULL : &present,
                        .dup = operator_for(repeats, pile->type),
                        .mirror = mirror};
    int64_t middle = 0, before = 0;
    while (middle < pile->slab_count && 2 * before + pile->slabs[middle].ends[0].count <= pile->total)
        before += pile->slabs[middle++].ends[0].count;
    /* A directed pattern keeps 4 bytes an edge, but building it takes 14. In halves it takes 11. */
    int64_t lesser = WF_MIN(before, pile->total - before);
    bool halves = !pile->type && !mirror && lesser > HALF_GRAINS * wf_settings.grain &&
                  nrows <= (uint64_t)lesser / 4 && !wf_axis_dwarfs(nrows, lesser) && ncols <= WF_MAX_PLAIN;
    GrB_Info info = halves ? build_in_halves(out, pile, middle, nrows, ncols, tuples)
                           : build_slabs(out, pile, 0, pile->slab_count, nrows, ncols, tuples);
    wf_pile_free(pile);
    return info;
}
