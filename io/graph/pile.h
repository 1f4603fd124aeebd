/* The edges of an input, piled up until all are known and the matrix can be built. */
#ifndef WF_PILE_H
#define WF_PILE_H

#include "base/settings.h"
#include "io/graph/reader.h"
#include "matrix/tuples.h"

/* Some ids, of 3, 4 or 8 bytes each. */
typedef struct {
    void *ids;
    int64_t count;
    size_t size;
} wf_id_array;

static inline uint64_t wf_id_at(const wf_id_array *array, int64_t k) {
    if (array->size != 3)
        return array->size == 8 ? ((const uint64_t *)array->ids)[k] : ((const uint32_t *)array->ids)[k];
    const uint8_t *at = (const uint8_t *)array->ids + 3 * k;
    uint16_t low;
    memcpy(&low, at, sizeof low);
    return low | (uint64_t)at[2] << 16;
}

static inline void wf_set_id(const wf_id_array *array, int64_t k, uint64_t id) {
    if (array->size == 3)
        memcpy((char *)array->ids + 3 * k, &id, 3);
    else if (array->size == 4)
        ((uint32_t *)array->ids)[k] = (uint32_t)id;
    else
        ((uint64_t *)array->ids)[k] = id;
}

typedef struct {
    wf_id_array ends[2]; /* sources and targets */
    void *values;
    int64_t capacity;
} wf_slab;

/* All zeros is an empty pile of a pattern. */
typedef struct wf_pile {
    GrB_Type type; /* of the values, or NULL */
    wf_slab *slabs;
    int64_t slab_count, total;
    wf_bytes vertices; /* uint64_t ids of sources that may have no edge */
    uint64_t id_bits;  /* the OR of all ids */
} wf_pile;

/* Whether memory matters more than keeping freed pages for reuse. */
static inline bool wf_pile_is_large(const wf_pile *pile) {
    return pile->total > 256 * wf_settings.grain;
}

/* Fails unless the memory at hand can hold this many more edges, and the matrix of all. */
GrB_Info wf_pile_check_memory(const wf_pile *pile, uint64_t more, bool mirror);

GrB_Info wf_pile_add_pieces(wf_pile *pile, const wf_piece *pieces, int64_t count);

/* The value has the pile's type, if that has one. */
GrB_Info wf_pile_add(wf_pile *pile, uint64_t source, uint64_t target, const void *value);

/* Adds the reverse of each edge but the loops; or, unless `which` is NULL, of each edge k for which which[k].
 */
GrB_Info wf_pile_mirror(wf_pile *pile, const char *which);

/* Drops the loops, or else the edges below the diagonal, and tells how many. */
int64_t wf_pile_drop(wf_pile *pile, bool lower);

/* Changes weights between GrB_FP64 and GrB_INT64, unless one is not a whole number below 2^53. */
bool wf_pile_retype(wf_pile *pile, GrB_Type type);

/* Makes room in each slab for numbers up to `count`. An id's rank is never above the id, but a label's may
 * be. */
GrB_Info wf_pile_allow(wf_pile *pile, uint64_t count);

/* Replaces ids by the numbers of their digits as labels. */
GrB_Info wf_pile_spell_ids(wf_pile *pile, wf_dictionary dictionaries[2], bool bipartite);

/* Replaces ids by their ranks, and gives the ids as names: for one end of the edges (0 or 1), or for both. */
#define WF_BOTH_ENDS 2
GrB_Info wf_pile_rank_ids(wf_pile *pile, int end, weft_names **names);

/* Builds from indices, and empties the pile. */
GrB_Info wf_pile_build(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                       weft_repeats repeats);

/* The same for a pile whose dimensions do not dwarf it. */
GrB_Info wf_build_in_stages(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror,
                            GrB_BinaryOp dup);

/* The same with the weights added as doubles, which leaves the pile as it is. */
GrB_Info wf_pile_sum_as_reals(wf_store **out, wf_pile *pile, GrB_Index nrows, GrB_Index ncols, bool mirror);

void wf_slab_free(wf_slab *slab);
void wf_pile_free(wf_pile *pile);

#endif
