/* A dictionary lists, in ascending order, the indices of a hypersparse axis that are in use. */
#ifndef WF_DICTIONARY_H
#define WF_DICTIONARY_H

#include "base/sort.h"

/* It holds a reference to `ids`, so free that. NULL ids stand for no dictionary. */
typedef struct {
    GrB_Index *ids;
    int64_t count;
} wf_id_set;

/* Adds another dictionary's indices, by a merge. If one of the two has them all, its array is the result. */
GrB_Info wf_id_set_unite(wf_id_set *d, wf_id_set other);

/* Adds indices in any order. The second function sorts the caller's block, and frees it even if it fails. */
GrB_Info wf_id_set_add(wf_id_set *d, const GrB_Index *list, int64_t count);
GrB_Info wf_id_set_absorb(wf_id_set *d, GrB_Index *block, int64_t count);

/* The first place from `at` on whose index is not below `id`, at a cost that follows the distance. */
static inline int64_t wf_id_set_seek(wf_id_set d, int64_t at, GrB_Index id) {
    if (at == d.count || d.ids[at] >= id) return at;
    int64_t step = 1;
    for (; at + step < d.count && d.ids[at + step] < id; step *= 2)
        at += step;
    return at + 1 + wf_lower_bound_u64(d.ids + at + 1, (step < d.count - at ? step : d.count - at) - 1, id);
}

/* For many look-ups in any order: where the indices that share their leading bits start. */
typedef struct {
    wf_id_set dictionary;
    uint32_t *starts; /* NULL if the look-ups are too few to repay it */
    int shift;
} wf_directory;

/* Never fails. Free directory.starts afterwards. */
wf_directory wf_directory_of(wf_id_set d, int64_t look_ups);

#define WF_NOT_LISTED UINT32_MAX

/* The place of an index, or WF_NOT_LISTED. */
static inline uint32_t wf_directory_find(const wf_directory *d, GrB_Index id) {
    const GrB_Index *ids = d->dictionary.ids;
    int64_t first = 0, end = d->dictionary.count;
    if (end == 0 || id < ids[0] || id > ids[end - 1]) return WF_NOT_LISTED;
    if (d->starts) {
        first = d->starts[(id - ids[0]) >> d->shift];
        end = d->starts[((id - ids[0]) >> d->shift) + 1];
    }
    int64_t at = first + wf_lower_bound_u64(ids + first, end - first, id);
    return ids[at] == id ? (uint32_t)at : WF_NOT_LISTED;
}

#endif
