/* How a search reaches delegates: by reducing a mask, as in section V of Pan, Pearce and Owens.
 *
 * Several ranks may find a parent for a delegate. Any will do, since all are of the same level. */
#include "distributed/traversal.h"

/* Set in the low half of a message whose parent is a delegate, rather than a vertex of the sender. */
#define VIA_DELEGATE (UINT64_C(1) << 31)

/* Puts what the last step found into the mask, and keeps later steps from looking for it. */
static GrB_Info mark_found(wf_traversal *t, GrB_Index count) {
    const GrB_Index *found = t->s->found;
    uint64_t *mask = t->mask;
    for (GrB_Index k = 0; k < count; k++)
        mask[found[k] / 64] |= UINT64_C(1) << found[k] % 64;
    t->marked += count;
    return wf_assign_where(t->seen[WF_DD], t->product, 1);
}

/* Most of what dd finds is this rank's own, unpredictably, so the rest is first picked out without a branch.
 */
static void note_dd_parents(const weft_mpi_search *search, GrB_Index count) {
    const weft_mpi_search s = *search; /* a copy, which the stores cannot alias */
    const uint32_t rank = (uint32_t)s.group->rank;
    GrB_Index others = 0;
    for (GrB_Index k = 0; k < count; k++)
        s.vias[s.found[k]] = s.found_via[k];
    for (GrB_Index k = 0; k < count; k++) {
        GrB_Index delegate = s.found[others] = s.found[k];
        others += s.owners[delegate] != rank;
    }
    for (GrB_Index k = 0; k < others; k++)
        wf_list_add(&s.parents.to[s.owners[s.found[k]]],
                    wf_pair(s.found[k], VIA_DELEGATE | (uint64_t)s.vias[s.found[k]]));
}

static void note_nd_parents(const weft_mpi_search *s, GrB_Index count) {
    for (GrB_Index k = 0; k < count; k++)
        wf_list_add(&s->parents.to[s->owners[s->found[k]]], wf_pair(s->found[k], s->places[s->found_via[k]]));
}

/* Leaves `marked` nonzero on all ranks if any has marked a delegate, and then begins to merge the masks. */
static GrB_Info reduce_mask(wf_traversal *t) {
    weft_mpi_group *group = t->s->group;
    GrB_Info info = t->words ? wf_combine(group, &t->marked, 1, MPI_MAX) : GrB_SUCCESS;
    if (info < GrB_SUCCESS || !t->marked) return info;
    memcpy(t->own_mask, t->mask, t->words * sizeof *t->mask);
    for (uint64_t at = 0; at < t->words; at += group->limit) {
        int items = (int)wf_least(t->words - at, group->limit);
        if (t->options.nonblocking)
            MPI_Iallreduce(MPI_IN_PLACE, t->mask + at, items, MPI_UINT64_T, MPI_BOR, group->comm,
                           &t->reductions[t->pending++]);
        else
            MPI_Allreduce(MPI_IN_PLACE, t->mask + at, items, MPI_UINT64_T, MPI_BOR, group->comm);
    }
    t->s->tree.reductions++;
    t->s->tree.mask_bytes += 2 * t->words * sizeof *t->mask * (group->size - 1) / group->size;
    return GrB_SUCCESS;
}

GrB_Info wf_find_delegates(wf_traversal *t) {
    GrB_Info info;
    GrB_Index count;
    WEFT_TRY(wf_visit_and_list(&count, t, WF_DD));
    WEFT_TRY(mark_found(t, count));
    note_dd_parents(t->s, count);
    WEFT_TRY(wf_visit_and_list(&count, t, WF_ND));
    WEFT_TRY(mark_found(t, count));
    note_nd_parents(t->s, count);
    WEFT_TRY(reduce_mask(t));
done:
    return info;
}

void wf_await_mask(wf_traversal *t) {
    if (t->pending) MPI_Waitall(t->pending, t->reductions, MPI_STATUSES_IGNORE);
    t->pending = 0;
}

/* Lists the mask's delegates in `found`, but for those in `except`, and returns their number. */
static uint64_t list_mask(const wf_traversal *t, const uint64_t *except) {
    GrB_Index *found = t->s->found;
    uint64_t count = 0;
    for (uint64_t w = 0; w < t->words; w++)
        for (uint64_t word = t->mask[w] & ~(except ? except[w] : 0); word; word &= word - 1)
            found[count++] = 64 * w + __builtin_ctzll(word);
    return count;
}

GrB_Info wf_advance_delegates(wf_traversal *t) {
    GrB_Info info;
    const weft_mpi_search *s = t->s;
    GrB_Vector seen = t->seen[WF_DD];
    wf_await_mask(t);
    WEFT_TRY(GrB_Vector_clear(t->delegates));
    if (!t->marked) goto done;
    t->marked = 0;
    uint64_t count = list_mask(t, NULL);
    for (uint64_t k = 0; k < count; k++)
        s->levels[s->found[k]] = t->level;
    wf_count_delegates(t, s->found, count);
    if (s->group->rank == 0) t->joined += count;
    /* A long frontier is taken as a difference of bitmaps, or each of three pulls would make one of it. What
     * this rank has found is in `seen` already. */
    bool is_long = count > t->words;
    if (is_long) count = list_mask(t, t->own_mask);
    memset(t->mask, 0, t->words * sizeof *t->mask);
    WEFT_TRY(GxB_Vector_build_Scalar(t->delegates, s->found, t->yes, count));
    WEFT_TRY(wf_assign_where(seen, t->delegates, 1));
    if (is_long)
        WEFT_TRY(GrB_Vector_apply(t->delegates, t->settled, NULL, GrB_IDENTITY_BOOL, seen, GrB_DESC_RSC));
    WEFT_TRY(wf_assign_where(t->settled, t->delegates, 1));
done:
    return info;
}

GrB_Info wf_deliver_parents(weft_mpi_search *s) {
    GrB_Info info = wf_mail_exchange(&s->parents);
    for (int r = 0; r < s->group->size && info == GrB_SUCCESS; r++)
        for (uint64_t k = s->parents.from[r]; k < s->parents.from[r + 1]; k++) {
            uint64_t word = s->parents.in.words[k], delegate = word >> 32, via = word & (VIA_DELEGATE - 1);
            if (word & VIA_DELEGATE)
                s->vias[delegate] = (int32_t)via;
            else
                wf_add_child(
                    &s->adopted,
                    wf_pair((uint64_t)s->levels[delegate], wf_place(s->group, s->names.words[delegate])),
                    wf_vertex(s->group, r, via));
        }
    return info;
}
