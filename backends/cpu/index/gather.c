/* w(k) = u(index(k)): weft_gather, and an extract from a vector. A sparse u is searched, or made a bitmap if
 * the indices are many. */
#include "backends/cpu/index/index.h"

#include "matrix/tuples.h"

#include <inttypes.h>

typedef struct {
    const wf_store *u, *index; /* index holds GrB_INT64 */
    wf_store *T;               /* has index's pattern */
    uint64_t *keep;            /* NULL if u is full */
    atomic_bool *beyond;
} gathering;

static void gather_block(const void *context, const wf_entries *e) {
    const gathering *g = context;
    const wf_store *u = g->u;
    wf_buffer buffer, z;
    const int64_t *index = wf_cpu_read_entries(&buffer, GrB_INT64, g->index, e);
    int64_t places[WF_BLOCK];
    bool kept[WF_BLOCK], beyond = false;
    for (int64_t k = 0; k < e->n; k++) {
        places[k] = index[g->index->iso ? 0 : k];
        beyond |= (GrB_Index)places[k] >= u->ncols;
    }
    if (beyond) {
        *g->beyond = true;
        return;
    }
    for (int64_t k = 0; g->keep && k < e->n; k++) {
        int64_t place = u->bits ? (wf_bit(u->bits, (uint64_t)places[k]) ? places[k] : -1)
                                : wf_store_find(u, 0, (GrB_Index)places[k]);
        kept[k] = place >= 0;
        places[k] = WF_MAX(place, 0);
    }
    if (g->keep) wf_cpu_mark_kept(g->keep, e, kept);
    if (u->iso || u->nvals == 0) return;
    wf_gather(e->listed ? &z : wf_store_value(g->T, e->first), u->val, places, e->n, u->type->size);
    if (e->listed) wf_scatter32(g->T->val, e->cols, &z, 1, e->n, u->type->size);
}

typedef struct {
    const GrB_Index *indices;
    GrB_Index size;
} range_check;

static int64_t count_beyond(void *context, int64_t first, int64_t end) {
    const range_check c = *(const range_check *)context;
    int64_t beyond = 0;
    for (int64_t k = first; k < end; k++)
        beyond += c.indices[k] >= c.size;
    return beyond;
}

bool wf_cpu_any_beyond(const GrB_Index *indices, int64_t n, GrB_Index size) {
    return wf_run_range(n, 1, count_beyond, &(range_check){indices, size}) > 0;
}

GrB_Info wf_cpu_refuse_index(GrB_Index size) {
    return weft_fail(GrB_INDEX_OUT_OF_BOUNDS, "an index is outside a vector of size %" PRIu64, size);
}

static GrB_Info gather(wf_store **out, wf_store *u, const wf_store *index) {
    GrB_Info info;
    wf_store *form = NULL;
    atomic_bool beyond = false;
    gathering g = {.index = index, .beyond = &beyond};
    bool spread = wf_is_dense(u) || index->nvals >= (int64_t)u->ncols / wf_cpu_tuning.indexed_share;
    WEFT_TRY(spread ? wf_store_as_dense(&form, u) : wf_store_as_sorted(&form, u));
    g.u = form;
    WF_TRY_ALLOC(g.T = wf_store_like(index, u->type, u->iso));
    if (u->iso) memcpy(g.T->val, u->val, u->type->size);
    if (form->layout != WF_FULL) WF_TRY_ALLOC(g.keep = wf_cpu_new_keep(index));
    wf_cpu_visit_at_cost(index, wf_block_length(u->type->size), false, WF_INDEXED_COST, gather_block, &g);
    if (beyond) WEFT_TRY(wf_cpu_refuse_index(u->ncols));
    WEFT_TRY(g.keep ? wf_cpu_keep(out, g.T, wf_retain(g.keep)) : wf_store_same(out, g.T));
done:
    wf_free(g.keep);
    wf_store_release(g.T);
    wf_store_release(form);
    return info;
}

GrB_Info wf_cpu_pick(wf_store **out, wf_store *u, wf_indices list) {
    wf_store index = {.type = GrB_INT64,
                      .nrows = 1,
                      .ncols = list.count,
                      .nvals = (int64_t)list.count,
                      .layout = WF_FULL,
                      .val = (void *)list.list};
    return gather(out, u, &index);
}

GrB_Info wf_cpu_gather(wf_store **out, const wf_job *job) {
    return gather(out, job->A, job->B);
}
