/* C<M> = accum(C, T) in three steps: cut T down to the mask; delete from C what the mask or `replace` says
 * must go; and unite the two. A dense output is changed in place, at the cost of the sparse side. */
#include "backends/cpu/ewise/ewise.h"

/* Which of C's entries stay, before T is united with them. */
typedef enum { KEEP_ALL, KEEP_ADMITTED, KEEP_REJECTED } survivors;

typedef struct {
    const wf_write *write;
    wf_store *T;
    survivors keep;
    bool dense_has_paid;
} writing;

static survivors survivors_of(const wf_write *w, const wf_store *T) {
    const wf_store *M = w->mask->store;
    if (!M) return KEEP_ALL;
    if (w->accum || w->overlay) return w->replace ? KEEP_ADMITTED : KEEP_ALL;
    GrB_Index admitted = w->mask->complement ? wf_positions(M) - (GrB_Index)M->nvals : (GrB_Index)M->nvals;
    return admitted == (GrB_Index)T->nvals ? KEEP_ALL : KEEP_REJECTED; /* T overwrites all that would go */
}

/* ---- Into a new store ---- */

static GrB_Info write_by_merging(wf_store **out, void *facts) {
    GrB_Info info;
    const writing *f = facts;
    const wf_write *w = f->write;
    wf_store *kept = NULL;
    wf_mask mask = {0};
    if (f->keep != KEEP_ALL)
        mask = (wf_mask){wf_store_retain(w->mask->store), w->mask->valued,
                         w->mask->complement != (f->keep == KEEP_REJECTED)};
    WEFT_TRY(wf_cpu_restrict(&kept, w->C, &mask));
    WEFT_TRY(wf_cpu_merge(out, (wf_combiner){.op = w->accum, .type = w->type}, kept, f->T, true));
    (*out)->forgone[WF_CACHE_OTHER_LAYOUT] = w->C->forgone[WF_CACHE_OTHER_LAYOUT];
done:
    wf_store_release(mask.store);
    wf_store_release(kept);
    return info;
}

/* ---- Into a dense store ---- */

/* Only the entries that a sparse mask lists can be deleted at a cost that follows the mask. */
static bool may_write_dense(const void *facts) {
    const writing *f = facts;
    const wf_write *w = f->write;
    bool deletes_listed = f->keep == KEEP_REJECTED && !w->mask->complement && !wf_is_dense(w->mask->store);
    return (f->keep == KEEP_ALL || deletes_listed) &&
           (wf_is_dense(w->C) || !wf_store_room_would_dwarf(w->C, w->C->nvals + f->T->nvals));
}

/* A dense T makes for a whole pass anyway, which need not follow a copy. */
static double dense_cost(const void *facts) {
    const writing *f = facts;
    const wf_store *C = f->write->C;
    if (!wf_is_dense(f->T)) return wf_is_dense(C) || f->dense_has_paid ? 0 : INFINITY;
    return wf_is_dense(C) && f->write->in_place && !C->iso && !wf_is_shared(C->val) ? 0 : INFINITY;
}

/* A dense store with C's entries that may be changed: C itself, where that is allowed. */
static GrB_Info writable(wf_store **out, const wf_write *w, const wf_store *T) {
    if (!wf_is_dense(w->C)) return wf_store_make_dense(out, w->C);
    bool in_place = w->in_place && w->C != T && w->C != w->mask->store;
    *out = in_place ? wf_store_retain(w->C) : wf_store_alias(w->C);
    return *out ? wf_store_begin_write(*out) : GrB_OUT_OF_MEMORY;
}

static void delete_listed(wf_store *C, const uint32_t *positions, int64_t count) {
    int64_t deleted = 0;
    for (int64_t k = 0; k < count; k++) {
        deleted += wf_bit(C->bits, positions[k]);
        wf_clear_bit(C->bits, positions[k]);
    }
    C->nvals -= deleted;
}

/* Everything that can fail comes before the first change to the entries. */
static GrB_Info write_dense(wf_store **out, void *facts) {
    GrB_Info info;
    const writing *f = facts;
    const wf_write *w = f->write;
    wf_store *C = NULL, *T = NULL;
    uint32_t *written = NULL, *deleted = NULL;
    WEFT_TRY(w->accum ? wf_store_same(&T, f->T) : wf_store_as_type(&T, f->T, w->type));
    if (!wf_is_dense(T)) WF_TRY_ALLOC(written = wf_store_list_positions(T));
    if (f->keep != KEEP_ALL) WF_TRY_ALLOC(deleted = wf_store_list_positions(w->mask->store));
    WEFT_TRY(writable(&C, w, f->T));
    wf_combiner c = {.op = w->accum, .type = w->type, .A = C, .B = T};
    wf_buffer value;
    if (T->nvals > 0 && !wf_cpu_combines_to_iso(&value, &c, true)) WEFT_TRY(wf_store_expand_values(C));
    if (deleted) {
        WEFT_TRY(wf_store_give_bits(C));
        delete_listed(C, deleted, w->mask->store->nvals);
    }
    if (written)
        wf_cpu_unite_into_dense(C, &c, written);
    else
        wf_cpu_merge_dense(C, &c, true);
    *out = wf_store_retain(C);
done:
    wf_free(deleted);
    wf_free(written);
    wf_store_release(T);
    wf_store_release(C);
    return info;
}

static const wf_variant variants[] = {{"write into dense", may_write_dense, dense_cost, write_dense},
                                      {"write by merging", NULL, NULL, write_by_merging}};

static GrB_Info unite(wf_store **out, const wf_write *w, wf_store *T) {
    if (!w->accum && !w->overlay && w->mask->store) WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(w->mask));
    writing f = {w, T, survivors_of(w, T), false};
    if (f.keep == KEEP_ALL && T->nvals == 0) return wf_store_same(out, w->C);
    f.dense_has_paid = !wf_is_dense(w->C) && !wf_is_dense(T) && may_write_dense(&f) &&
                       wf_store_bitmap_has_paid(w->C, w->C->nvals + T->nvals);
    return wf_choose_variant(&(wf_planner)WF_PLANNER(variants), &f)->run(out, &f);
}

GrB_Info wf_cpu_write_back(wf_store **out, const wf_write *w, wf_store *T) {
    wf_store *admitted = NULL;
    if (T->nrows > 1) wf_store_turn_full_if_complete(T);
    WF_RETURN_IF_FAILED(w->masked ? wf_store_same(&admitted, T) : wf_cpu_restrict(&admitted, T, w->mask));
    bool replaces_all = !w->accum && !w->overlay && (!w->mask->store || w->replace);
    GrB_Info info = !w->C || w->C->nvals == 0 || replaces_all ? wf_store_as_type(out, admitted, w->type)
                                                              : unite(out, w, admitted);
    wf_store_release(admitted);
    return info;
}
