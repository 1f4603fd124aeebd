/* Direction-optimising search over the four subgraphs: sections IV and V of Pan, Pearce and Owens. */
#include <inttypes.h>

#include "distributed/traversal.h"

enum { AHEAD = 128 }; /* how far prefetches run ahead */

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

static GrB_Info new_full_vector(GrB_Vector *vector, GrB_Index size, int32_t value) {
    GrB_Info info = GrB_Vector_new(vector, GrB_INT32, size);
    return info < GrB_SUCCESS ? info
                              : GrB_Vector_assign_INT32(*vector, NULL, NULL, value, GrB_ALL, size, NULL);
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
    WEFT_TRY(new_full_vector(&t->levels, s->normals, -1));
    WEFT_TRY(new_full_vector(&t->vias, s->normals, 0));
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
    memset(s->levels, -1, s->info.delegates * sizeof *s->levels);
    wf_reset_workloads(t);
    GrB_Info info = make_objects(t);
    return info < GrB_SUCCESS ? info : start_from(t, source);
}

/* Puts the vertex of each slot's via into `found`. These scattered reads are far faster on their own, and
 * asked for ahead, than among the streams that write the tree. */
static void name_vias(const weft_mpi_search *s) {
    const uint64_t *names = s->names.words, last = s->info.delegates + s->normals;
    const int32_t *vias = s->vias;
    GrB_Index *found = s->found;
    for (uint64_t slot = 0; slot <= last; slot++) {
        __builtin_prefetch(names + vias[wf_least(slot + AHEAD, last)]);
        found[slot] = names[vias[slot]];
    }
}

/* Goes from slots to places in one pass, rather than in one for each level. */
static GrB_Info write_tree(const wf_traversal *t, GrB_Index source) {
    GrB_Info info;
    const weft_mpi_search s = *t->s; /* a copy, which the stores cannot alias */
    GrB_Index count = s.normals;
    WF_NEED(!s.adopted.children.failed && !s.adopted.parents.failed);
    WEFT_TRY(GrB_Vector_extractTuples_INT32(NULL, s.levels + s.info.delegates, &count, t->levels));
    WEFT_TRY(GrB_Vector_extractTuples_INT32(NULL, s.vias + s.info.delegates, &count, t->vias));
    name_vias(t->s);
    for (uint64_t place = 0; place < s.own; place++) {
        uint32_t slot = s.slots[place], coming = s.slots[wf_least(place + AHEAD, s.own - 1)];
        __builtin_prefetch(s.levels + coming); /* the classes are more streams than a processor follows */
        __builtin_prefetch(s.found + coming);
        s.level[place] = s.levels[slot];
        s.parent[place] = s.found[slot];
    }
    for (uint64_t k = 0; k < s.adopted.children.count; k++)
        s.parent[s.adopted.children.words[k]] = s.adopted.parents.words[k];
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
    GrB_free(&t->levels);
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
