#include "matrix/dictionary.h"

#include "base/bits.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"

#include <string.h>

static bool includes(wf_id_set large, wf_id_set small) {
    for (int64_t k = 0, at = 0; large.ids != small.ids && k < small.count; k++, at++) {
        at = wf_id_set_seek(large, at, small.ids[k]);
        if (at == large.count || large.ids[at] != small.ids[k]) return false;
    }
    return true;
}

static int64_t merge(GrB_Index *restrict to, wf_id_set a, wf_id_set b) {
    int64_t n = 0, p = 0, q = 0;
    while (p < a.count && q < b.count) {
        GrB_Index x = a.ids[p], y = b.ids[q];
        to[n++] = WF_MIN(x, y);
        p += x <= y;
        q += y <= x;
    }
    memcpy(to + n, a.ids + p, (size_t)(a.count - p) * sizeof *to);
    memcpy(to + n + a.count - p, b.ids + q, (size_t)(b.count - q) * sizeof *to);
    return n + a.count - p + b.count - q;
}

GrB_Info wf_id_set_unite(wf_id_set *d, wf_id_set other) {
    wf_id_set large = d->ids && d->count >= other.count ? *d : other, united = large;
    if (!d->ids || includes(large, large.ids == d->ids ? other : *d)) {
        wf_retain(large.ids);
    } else {
        if (!(united.ids = wf_alloc((size_t)(d->count + other.count), sizeof *united.ids)))
            return GrB_OUT_OF_MEMORY;
        united.count = merge(united.ids, *d, other);
    }
    wf_free(d->ids);
    *d = united;
    if (d->count <= INT32_MAX) return GrB_SUCCESS;
    return weft_fail(GrB_OUT_OF_MEMORY, "more than 2^31 - 1 distinct rows or columns would have entries");
}

static bool ascends(const GrB_Index *list, int64_t count) {
    for (int64_t k = 1; k < count; k++)
        if (list[k - 1] >= list[k]) return false;
    return true;
}

GrB_Info wf_id_set_absorb(wf_id_set *d, GrB_Index *block, int64_t count) {
    if (!block) return GrB_OUT_OF_MEMORY;
    GrB_Info info = ascends(block, count) ? GrB_SUCCESS : wf_sort_unique_u64(block, &count);
    if (info == GrB_SUCCESS) {
        block = wf_shrink(block, (size_t)count, sizeof *block);
        info = wf_id_set_unite(d, (wf_id_set){block, count});
    }
    wf_free(block);
    return info;
}

GrB_Info wf_id_set_add(wf_id_set *d, const GrB_Index *list, int64_t count) {
    GrB_Index *block = wf_alloc((size_t)count, sizeof *block);
    if (block && count > 0) memcpy(block, list, (size_t)count * sizeof *block);
    return wf_id_set_absorb(d, block, count);
}

wf_directory wf_directory_of(wf_id_set d, int64_t look_ups) {
    wf_directory directory = {.dictionary = d};
    if (d.count < 32 || look_ups < d.count / 16) return directory;
    GrB_Index span = d.ids[d.count - 1] - d.ids[0];
    directory.shift = WF_MAX(0, wf_bits_for(span + 1) - wf_bits_for((uint64_t)d.count));
    size_t groups = (size_t)(span >> directory.shift) + 1;
    uint32_t *starts = directory.starts = wf_alloc_if_possible(groups + 1, sizeof *starts);
    if (!starts) return directory;
    memset(starts, 0, (groups + 1) * sizeof *starts);
    for (int64_t k = 0; k < d.count; k++)
        starts[((d.ids[k] - d.ids[0]) >> directory.shift) + 1] = (uint32_t)k + 1;
    for (size_t g = 1; g <= groups; g++)
        starts[g] = WF_MAX(starts[g], starts[g - 1]);
    return directory;
}
