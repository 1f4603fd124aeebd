/* How a search reaches normal vertices: point to point, as in section V of Pan, Pearce and Owens. */
#include "distributed/traversal.h"

/* Passes on what the node has gathered here, each vertex once. A message is an address, which wf_vertex makes
 * of an owner and a number, and a parent. */
static GrB_Info relay(wf_mail *mail) {
    wf_set passed = {0};
    GrB_Info info = wf_mail_exchange(mail);
    for (uint64_t k = 0; k < mail->in.count && info == GrB_SUCCESS; k += 2) {
        uint64_t address = mail->in.words[k], known = passed.keys.count;
        if (wf_set_add(&passed, address) == known)
            wf_entry_post(&mail->to[wf_owner(mail->group, address)], address, mail->in.words[k + 1], NULL);
        info = wf_list_status(&passed.keys);
    }
    wf_set_free(&passed);
    return info;
}

/* A far end whose guard has been in the frontier is found by its owner's dn, no later than by nn. */
GrB_Info wf_send_normals(wf_traversal *t) {
    GrB_Info info;
    GrB_Index count;
    weft_mpi_search *s = t->s;
    const weft_mpi_group *group = s->group;
    WEFT_TRY(wf_visit(t, WF_GUARDS));
    WEFT_TRY(wf_assign_where(t->seen[WF_NN], t->product, 1));
    WEFT_TRY(wf_visit_and_list(&count, t, WF_NN));
    if (t->options.unique) WEFT_TRY(wf_assign_where(t->seen[WF_NN], t->product, 1));
    for (GrB_Index k = 0; k < count; k++) {
        uint64_t home = s->far_ends.words[s->found[k]], via = s->places[s->found_via[k]];
        int owner = (int)(home >> 32);
        if (t->options.gather)
            wf_entry_post(&s->mail.to[group->relay[owner]], wf_vertex(group, owner, home & UINT32_MAX),
                          wf_vertex(group, group->rank, via), NULL);
        else
            wf_list_add(&s->mail.to[owner], wf_pair(home & UINT32_MAX, via));
    }
    if (t->options.gather) WEFT_TRY(relay(&s->mail));
    WEFT_TRY(wf_mail_begin(&s->mail));
done:
    return info;
}

void wf_receive_normals(wf_traversal *t) {
    weft_mpi_search *s = t->s;
    wf_mail_end(&s->mail);
    const uint64_t *in = s->mail.in.words;
    for (uint64_t k = 0; t->options.gather && k < s->mail.in.count; k += 2)
        wf_add_child(&s->offers, wf_place(s->group, in[k]), in[k + 1]);
    for (int r = 0; !t->options.gather && r < s->group->size; r++)
        for (uint64_t k = s->mail.from[r]; k < s->mail.from[r + 1]; k++)
            wf_add_child(&s->offers, in[k] >> 32, wf_vertex(s->group, r, in[k] & UINT32_MAX));
}

/* Adds the unvisited among the offers to the frontier, each once, and notes their parents. */
static GrB_Info accept_offers(wf_traversal *t) {
    GrB_Info info;
    weft_mpi_search *s = t->s;
    GrB_Vector offered = NULL, fresh = NULL;
    wf_list *children = &s->offers.children, *parents = &s->offers.parents;
    GrB_Index count = children->count;
    WF_NEED(!children->failed && !parents->failed);
    WEFT_TRY(GrB_Vector_new(&offered, GrB_UINT64, s->normals));
    WEFT_TRY(GrB_Vector_new(&fresh, GrB_UINT64, s->normals));
    WEFT_TRY(GrB_Vector_build_UINT64(offered, children->words, parents->words, count, GrB_FIRST_UINT64));
    WEFT_TRY(GrB_Vector_apply(fresh, t->seen[WF_DN], NULL, GrB_IDENTITY_UINT64, offered, GrB_DESC_RSC));
    WEFT_TRY(GrB_Vector_extractTuples_UINT64(children->words, parents->words, &count, fresh));
    for (GrB_Index k = 0; k < count; k++)
        wf_add_child(&s->adopted, wf_pair((uint64_t)t->level, s->places[children->words[k]]),
                     parents->words[k]);
    WEFT_TRY(wf_assign_where(t->normals, fresh, 0)); /* any via will do for the adopted */
    children->count = parents->count = 0;
done:
    GrB_free(&offered);
    GrB_free(&fresh);
    return info;
}

GrB_Info wf_advance_normals(wf_traversal *t) {
    GrB_Info info;
    GrB_Index count;
    GrB_free(&t->normals);
    t->normals = t->product;
    t->product = NULL;
    WEFT_TRY(wf_list_status(&t->s->offers.children));
    if (t->s->offers.children.count) WEFT_TRY(accept_offers(t));
    WEFT_TRY(GrB_Vector_nvals(&count, t->normals));
    if (count == 0) goto done;
    WEFT_TRY(wf_assign_where(t->seen[WF_DN], t->normals, 1));
    WEFT_TRY(GrB_Vector_assign(t->vias, t->normals, NULL, t->normals, GrB_ALL, t->s->normals, GrB_DESC_S));
    wf_count_normals(t, count);
    t->joined += count;
done:
    return info;
}
