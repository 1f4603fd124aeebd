/* Direction-optimising search over the four subgraphs: sections IV and V of Pan, Pearce and Owens. */
#include <inttypes.h>

#include "distributed/traversal.h"

enum { BLOCK = 4096, AHEAD = 64 }; /* places */

/* Normal vertices travel while dd, nd and dn work; a nonblocking reduction goes on while dn does. */
static GrB_Info step(wf_traversal *t) {
    GrB_Info info;
    WEFT_TRY(wf_send_normals(t));
    WEFT_TRY(wf_find_delegates(t));
    WEFT_TRY(wf_visit(t, WF_DN));
    wf_receive_normals(t);
    WEFT_TRY(wf_advance_normals(t));
    WEFT_TRY(wf_advance_delegates(t));
done:
    return info;
}

/* Makes the source the frontier. Only its owner knows whether it is a delegate. */
static GrB_Info start_from(wf_traversal *t, GrB_Index source) {
    GrB_Info info;
    weft_mpi_search *s = t->s;
    uint64_t delegates = s->info.delegates, delegate = 0; /* its number plus 1 */
    if (wf_owner(s->group, source) == s->group->rank) {
        uint64_t slot = s->slots[wf_place(s->group, source)];
        if (slot < delegates)
            delegate = slot + 1;
        else if (slot < delegates + s->normals)
            wf_add_child(&s->offers, slot - delegates, source);
    }
    WEFT_TRY(wf_combine(s->group, &delegate, 1, MPI_MAX));
    t->marked = delegate > 0;
    if (t->marked) t->mask[(delegate - 1) / 64] = UINT64_C(1) << (delegate - 1) % 64;
    WEFT_TRY(GrB_Vector_new(&t->product, GrB_INT32, s->normals));
    WEFT_TRY(wf_advance_normals(t));
    WEFT_TRY(wf_advance_delegates(t));
done:
    return info;
}

static GrB_Info make_objects(wf_traversal *t) {
    GrB_Info info;
    const weft_mpi_search *s = t->s;
    t->words = (s->info.delegates + 63) / 64;
    WF_NEED(t->mask = wf_zeros(t->words, sizeof *t->mask));
    WF_NEED(t->own_mask = wf_zeros(t->words, sizeof *t->own_mask));
    WF_NEED(t->reductions = weft_malloc(t->words / s->group->limit + 1, sizeof(MPI_Request)));
    WEFT_TRY(GrB_Scalar_new(&t->yes, GrB_BOOL));
    WEFT_TRY(GrB_Scalar_setElement_BOOL(t->yes, true));
    for (int way = WEFT_DIRECTION_AUTO; way <= WEFT_DIRECTION_PULL; way++) {
        WEFT_TRY(GrB_Descriptor_new(&t->steer[way]));
        WEFT_TRY(GrB_Descriptor_set(t->steer[way], GrB_MASK, GrB_COMP));
        WEFT_TRY(GrB_Descriptor_set(t->steer[way], GrB_MASK, GrB_STRUCTURE));
        WEFT_TRY(GrB_Descriptor_set(t->steer[way], GrB_OUTP, GrB_REPLACE));
        WEFT_TRY(weft_descriptor_set_direction(t->steer[way], way));
    }
    for (int kind = 0; kind < WF_SUBGRAPHS; kind++)
        if (kind != WF_ND) WEFT_TRY(GrB_Vector_new(&t->seen[kind], GrB_BOOL, s->parts[kind].ncols));
    WEFT_TRY(GrB_Vector_new(&t->delegates, GrB_BOOL, s->info.delegates));
    WEFT_TRY(GrB_Vector_new(&t->settled, GrB_BOOL, s->info.delegates));
    WEFT_TRY(GrB_Vector_new(&t->vias, GrB_INT32, s->normals));
    WEFT_TRY(GrB_Vector_assign_UINT64(t->vias, NULL, NULL, s->info.delegates, GrB_ALL, s->normals, NULL));
done:
    return info;
}

static GrB_Info begin(wf_traversal *t, GrB_Index source) {
    weft_mpi_search *s = t->s;
    if (source >= s->n) return weft_fail(GrB_INVALID_INDEX, "the source %" PRIu64 " is not a vertex", source);
    if ((unsigned)t->options.direction > WEFT_DIRECTION_PULL)
        return weft_fail(GrB_INVALID_VALUE, "%d is no direction", (int)t->options.direction);
    s->tree = (weft_mpi_tree){.level = s->level, .parent = s->parent};
    s->adopted.children.count = s->adopted.parents.count = 0;
    for (uint64_t k = 0, none = s->info.delegates; k < none; k++)
        s->vias[k] = (int32_t)none;
    wf_reset_workloads(t);
    GrB_Info info = make_objects(t);
    return info < GrB_SUCCESS ? info : start_from(t, source);
}

/* A vertex lies one level below its via. The vias are read first, so that theirs can be asked for ahead. */
static void write_places(const weft_mpi_search *search, uint64_t first, uint64_t count) {
    const weft_mpi_search s = *search; /* a copy, which the stores cannot alias */
    int32_t vias[BLOCK + AHEAD];
    uint64_t known = wf_least(count + AHEAD, s.own - first);
    for (uint64_t k = 0; k < known; k++)
        vias[k] = s.vias[s.slots[first + k]];
    for (uint64_t k = 0; k < count; k++) {
        int32_t coming = vias[wf_least(k + AHEAD, known - 1)];
        __builtin_prefetch(s.levels + coming);
        __builtin_prefetch(s.names.words + coming);
        s.level[first + k] = s.levels[vias[k]] + 1;
        s.parent[first + k] = s.names.words[vias[k]];
    }
}

/* Goes from slots to places in one pass, rather than in one for each level. */
static GrB_Info write_tree(const wf_traversal *t, GrB_Index source) {
    GrB_Info info;
    const weft_mpi_search s = *t->s;
    GrB_Index count = s.normals;
    WF_NEED(!s.adopted.children.failed && !s.adopted.parents.failed);
    WEFT_TRY(GrB_Vector_extractTuples_INT32(NULL, s.vias + s.info.delegates, &count, t->vias));
    for (uint64_t first = 0; first < s.own; first += BLOCK)
        write_places(&s, first, wf_least(BLOCK, s.own - first));
    for (uint64_t k = 0; k < s.adopted.children.count; k++) {
        uint64_t child = s.adopted.children.words[k];
        s.level[child & UINT32_MAX] = (int32_t)(child >> 32);
        s.parent[child & UINT32_MAX] = s.adopted.parents.words[k];
    }
    if (wf_owner(s.group, source) != s.group->rank) goto done;
    s.level[wf_place(s.group, source)] = 0; /* it may be isolated */
    s.parent[wf_place(s.group, source)] = source;
done:
    return info;
}

static void end(wf_traversal *t) {
    wf_await_mask(t);
    wf_mail_end(&t->s->mail);
    for (int kind = 0; kind < WF_SUBGRAPHS; kind++)
        GrB_free(&t->seen[kind]);
    GrB_free(&t->normals);
    GrB_free(&t->delegates);
    GrB_free(&t->product);
    GrB_free(&t->vias);
    GrB_free(&t->settled);
    for (int way = WEFT_DIRECTION_AUTO; way <= WEFT_DIRECTION_PULL; way++)
        GrB_free(&t->steer[way]);
    GrB_free(&t->yes);
    weft_free(t->mask);
    weft_free(t->own_mask);
    weft_free(t->reductions);
}

GrB_Info weft_mpi_bfs(const weft_mpi_tree **tree, weft_mpi_search *search, GrB_Index source,
                      const weft_mpi_bfs_options *options) {
    if (!search) return wf_missing("the search");
    weft_mpi_group *group = search->group;
    if (!tree) return weft_mpi_agree(group, wf_missing("the tree"));
    GrB_Info info;
    wf_traversal t = {.s = search, .options = options ? *options : (weft_mpi_bfs_options){0}};
    uint64_t sent = group->bytes_sent;
    if (group->failure < GrB_SUCCESS)
        return weft_mpi_agree(group, GrB_SUCCESS); /* the buffers may be in any state */
    WEFT_TRY(begin(&t, source));
    for (uint64_t frontier = 1; frontier > 0; frontier = t.joined) {
        if (t.level == INT32_MAX) WEFT_TRY(weft_fail(GrB_NOT_IMPLEMENTED, "the search has 2^31 levels"));
        search->tree.reached += frontier;
        search->tree.depth = t.level++;
        t.joined = 0;
        WEFT_TRY(step(&t));
        WEFT_TRY(wf_combine(group, &t.joined, 1, MPI_SUM));
        if (t.options.on_level)
            t.options.on_level(search->tree.depth, frontier, t.directions, t.options.context);
    }
    search->tree.normal_bytes = group->bytes_sent - sent;
    WEFT_TRY(wf_deliver_parents(search));
    WEFT_TRY(write_tree(&t, source));
    search->tree.parent_bytes = group->bytes_sent - sent - search->tree.normal_bytes;
done:
    end(&t);
    info = weft_mpi_agree(group, info);
    if (info == GrB_SUCCESS) *tree = &search->tree;
    return info;
}
