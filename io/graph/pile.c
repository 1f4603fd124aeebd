#include "io/graph/pile.h"

#include "base/parallel.h"

#include <math.h>

/* Slabs are large enough for huge pages, and few enough to list. Their ids fill whole ones. */
enum { SLAB_EDGES = (1 << 21) - 2048, ALWAYS_AFFORDABLE = 64 << 20 };

GrB_Info wf_pile_check_memory(const wf_pile *pile, uint64_t more, bool mirror) {
    double value = pile->type ? (double)pile->type->size : 0;
    /* An edge takes 8 bytes of ids in the pile, and an entry 6 more while the matrix is built. */
    double needed =
        (double)more * (8 + value) + ((double)more + (double)pile->total) * (1 + mirror) * (6 + value);
    if (needed < ALWAYS_AFFORDABLE) return GrB_SUCCESS;
    uint64_t available = wf_memory_lately_available((uint64_t)WF_MIN(needed, 0x1p63));
    if (needed <= (double)available) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY,
                     "loading %llu edges needs %llu MiB more memory, but only %llu MiB is available",
                     (unsigned long long)more + (unsigned long long)pile->total,
                     (unsigned long long)(needed / 0x1p20), (unsigned long long)(available >> 20));
}

static GrB_Info add_slab(wf_pile *pile, int64_t least, size_t id_size) {
    int64_t capacity = pile->total ? WF_MAX(least, WF_MIN(8 * pile->total, SLAB_EDGES)) : least;
    WF_RETURN_IF_FAILED(wf_pile_check_memory(pile, (uint64_t)WF_MAX(least, capacity / 8), false));
    wf_slab *slabs = wf_resize(pile->slabs, (size_t)pile->slab_count + 1, sizeof *slabs);
    if (!slabs) return GrB_OUT_OF_MEMORY;
    pile->slabs = slabs;
    wf_slab *slab = &slabs[pile->slab_count++];
    *slab = (wf_slab){.capacity = capacity};
    for (int end = 0; end < 2; end++)
        slab->ends[end] = (wf_id_array){wf_alloc((size_t)capacity, id_size), 0, id_size};
    if (pile->type) slab->values = wf_alloc((size_t)capacity, pile->type->size);
    return slab->ends[0].ids && slab->ends[1].ids && (slab->values || !pile->type) ? GrB_SUCCESS
                                                                                   : GrB_OUT_OF_MEMORY;
}

/* A slab with room for `count` more edges. */
static GrB_Info reserve(wf_pile *pile, int64_t count, wf_slab **slab) {
    size_t id_size = pile->id_bits > UINT32_MAX ? 8 : pile->id_bits >> 24 ? 4 : 3;
    const wf_slab *last = pile->slab_count ? &pile->slabs[pile->slab_count - 1] : NULL;
    if (!last || last->ends[0].count + count > last->capacity || last->ends[0].size < id_size)
        WF_RETURN_IF_FAILED(add_slab(pile, count, id_size));
    *slab = &pile->slabs[pile->slab_count - 1];
    return GrB_SUCCESS;
}

typedef struct {
    const wf_piece *pieces;
    wf_slab *slab;
    int64_t first;
    GrB_Type type;
} piece_copy;

static void copy_ids(const wf_id_array *to, int64_t first, const uint64_t *restrict ids, int64_t count) {
    const wf_id_array array = *to;
    int64_t k = 0;
    for (; array.size == 3 && k + 1 < count; k++) /* the next id overwrites the fourth byte */
        memcpy((char *)array.ids + 3 * (first + k), &ids[k], 4);
    for (; k < count; k++)
        wf_set_id(&array, first + k, ids[k]);
}

static void copy_piece(void *context, int64_t task, int thread) {
    (void)thread;
    const piece_copy *job = context;
    const wf_piece *piece = &job->pieces[task];
    int64_t first = job->first;
    for (int64_t p = 0; p < task; p++)
        first += job->pieces[p].count;
    copy_ids(&job->slab->ends[0], first, piece->sources, piece->count);
    copy_ids(&job->slab->ends[1], first, piece->targets, piece->count);
    if (job->type)
        wf_cast((char *)job->slab->values + (size_t)first * job->type->size, job->type, piece->weights,
                job->type == GrB_FP64 ? GrB_FP64 : GrB_INT64, (size_t)piece->count);
}

GrB_Info wf_pile_add_pieces(wf_pile *pile, const wf_piece *pieces, int64_t count) {
    piece_copy job = {.pieces = pieces, .type = pile->type};
    int64_t edges = 0;
    for (const wf_piece *piece = pieces; piece < pieces + count; piece++) {
        edges += piece->count;
        pile->id_bits |= piece->id_bits;
        for (int64_t k = 0; k < piece->vertex_count; k++)
            pile->id_bits |= piece->vertices[k];
        wf_bytes_add(&pile->vertices, piece->vertices, (size_t)piece->vertex_count * sizeof *piece->vertices);
    }
    WF_RETURN_IF_FAILED(wf_bytes_status(&pile->vertices));
    if (edges == 0) return GrB_SUCCESS;
    WF_RETURN_IF_FAILED(reserve(pile, edges, &job.slab));
    job.first = job.slab->ends[0].count;
    job.slab->ends[0].count = job.slab->ends[1].count = job.first + edges;
    pile->total += edges;
    wf_run_tasks((int)WF_MIN(wf_threads_for(edges), count), count, copy_piece, &job);
    return GrB_SUCCESS;
}

static void put(const wf_pile *pile, wf_slab *slab, int64_t k, uint64_t source, uint64_t target,
                const void *value) {
    wf_set_id(&slab->ends[0], k, source);
    wf_set_id(&slab->ends[1], k, target);
    if (pile->type) memmove((char *)slab->values + (size_t)k * pile->type->size, value, pile->type->size);
}

static const void *value_of(const wf_pile *pile, const wf_slab *slab, int64_t k) {
    return pile->type ? (const char *)slab->values + (size_t)k * pile->type->size : NULL;
}

GrB_Info wf_pile_add(wf_pile *pile, uint64_t source, uint64_t target, const void *value) {
    wf_slab *slab;
    pile->id_bits |= source | target;
    WF_RETURN_IF_FAILED(reserve(pile, 1, &slab));
    put(pile, slab, slab->ends[0].count, source, target, value);
    slab->ends[1].count = ++slab->ends[0].count;
    pile->total++;
    return GrB_SUCCESS;
}

GrB_Info wf_pile_mirror(wf_pile *pile, const char *which) {
    for (int64_t s = 0, edge = 0, total = pile->total; edge < total; s++) {
        const wf_slab slab = pile->slabs[s]; /* a copy, since the list moves as it grows */
        for (int64_t k = 0; k < slab.ends[0].count && edge < total; k++, edge++) {
            uint64_t i = wf_id_at(&slab.ends[0], k), j = wf_id_at(&slab.ends[1], k);
            if (i != j && (!which || which[edge]))
                WF_RETURN_IF_FAILED(wf_pile_add(pile, j, i, value_of(pile, &slab, k)));
        }
    }
    return GrB_SUCCESS;
}

typedef struct {
    wf_pile *pile;
    bool lower;
} dropping;

static void drop_from_slab(void *context, int64_t task, int thread) {
    (void)thread;
    const dropping job = *(dropping *)context;
    wf_slab slab = job.pile->slabs[task];
    int64_t kept = 0;
    for (int64_t k = 0; k < slab.ends[0].count; k++) {
        uint64_t i = wf_id_at(&slab.ends[0], k), j = wf_id_at(&slab.ends[1], k);
        put(job.pile, &slab, kept, i, j, value_of(job.pile, &slab, k));
        kept += job.lower ? i <= j : i != j;
    }
    slab.ends[0].count = slab.ends[1].count = kept;
    job.pile->slabs[task] = slab;
}

int64_t wf_pile_drop(wf_pile *pile, bool lower) {
    int64_t before = pile->total;
    wf_run_tasks(wf_threads_for(before), pile->slab_count, drop_from_slab, &(dropping){pile, lower});
    pile->total = 0;
    for (int64_t s = 0; s < pile->slab_count; s++)
        pile->total += pile->slabs[s].ends[0].count;
    return before - pile->total;
}

bool wf_pile_retype(wf_pile *pile, GrB_Type type) {
    for (int checked = type == GrB_FP64; checked < 2; checked++)
        for (int64_t s = 0; s < pile->slab_count; s++)
            for (int64_t k = 0; k < pile->slabs[s].ends[0].count; k++) {
                wf_weight *w = (wf_weight *)pile->slabs[s].values + k;
                if (checked)
                    *w = type == GrB_FP64 ? (wf_weight){.real = (double)w->whole}
                                          : (wf_weight){.whole = (int64_t)w->real};
                else if (w->real != floor(w->real) || fabs(w->real) >= 0x1p53)
                    return false;
            }
    pile->type = type;
    return true;
}

GrB_Info wf_pile_allow(wf_pile *pile, uint64_t count) {
    for (int64_t s = 0; count >> 24 && s < pile->slab_count; s++)
        for (int end = 0; end < 2 && pile->slabs[s].ends[end].size == 3; end++) {
            wf_id_array *array = &pile->slabs[s].ends[end];
            uint32_t *ids = wf_alloc((size_t)array->count, sizeof *ids);
            if (!ids) return GrB_OUT_OF_MEMORY;
            for (int64_t k = 0; k < array->count; k++)
                ids[k] = (uint32_t)wf_id_at(array, k);
            wf_free(array->ids);
            *array = (wf_id_array){ids, pile->slabs[s].capacity = array->count, sizeof *ids};
        }
    return GrB_SUCCESS;
}

static GrB_Info spell_ids(wf_dictionary *dictionary, const wf_id_array *array) {
    for (int64_t k = 0; k < array->count; k++) {
        char digits[WEFT_NUMBER_SIZE];
        uint64_t number;
        wf_span label = {digits, wf_spell_unsigned(digits, wf_id_at(array, k))};
        WF_RETURN_IF_FAILED(wf_dictionary_add(dictionary, label, &number));
        wf_set_id(array, k, number);
    }
    return GrB_SUCCESS;
}

GrB_Info wf_pile_spell_ids(wf_pile *pile, wf_dictionary dictionaries[2], bool bipartite) {
    wf_id_array vertices = {pile->vertices.data, (int64_t)(pile->vertices.size / 8), 8};
    WF_RETURN_IF_FAILED(wf_pile_allow(pile, pile->id_bits));
    WF_RETURN_IF_FAILED(spell_ids(dictionaries, &vertices));
    for (int64_t s = 0; s < pile->slab_count; s++)
        for (int end = 0; end < 2; end++)
            WF_RETURN_IF_FAILED(spell_ids(&dictionaries[bipartite ? end : 0], &pile->slabs[s].ends[end]));
    return GrB_SUCCESS;
}

void wf_slab_free(wf_slab *slab) {
    wf_free(slab->ends[0].ids);
    wf_free(slab->ends[1].ids);
    wf_free(slab->values);
    *slab = (wf_slab){0};
}

void wf_pile_free(wf_pile *pile) {
    for (int64_t s = 0; s < pile->slab_count; s++)
        wf_slab_free(&pile->slabs[s]);
    wf_free(pile->slabs);
    wf_bytes_free(&pile->vertices);
    *pile = (wf_pile){0};
}
