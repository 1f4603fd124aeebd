/* C<M> = accum(C, T) in three steps: cut T down to the mask; delete from C what the mask or `replace` says
 * must go; and unite the two. A dense output is changed in place, at the cost of the sparse side. */
#include "backends/cpu/ewise/ewise.h"

/* Which of C's entries stay, before T is united with them. */
typedef enum { KEEP_ALL, KEEP_ADMITTED, KEEP_REJECTED } survivors;

static survivors survivors_of(const wf_write *w, const wf_store *T) {
    const wf_store *M = w->mask->store;
    if (!M) return KEEP_ALL;
    if (w->accum || w->overlay) return w->replace ? KEEP_ADMITTED : KEEP_ALL;
    GrB_Index admitted =
        w->mask->complement ? M->nrows * M->ncols - (GrB_Index)M->nvals : (GrB_Index)M->nvals;
    return admitted == (GrB_Index)T->nvals ? KEEP_ALL : KEEP_REJECTED; /* T overwrites all that would go */
}

static GrB_Info write_to_new_store(wf_store **out, const wf_write *w, wf_store *T, survivors keep) {
    GrB_Info info = GrB_SUCCESS;
    wf_store *kept = NULL;
    wf_mask mask = {0};
    if (keep != KEEP_ALL)
        mask = (wf_mask){wf_store_retain(w->mask->store), w->mask->valued,
                         w->mask->complement != (keep == KEEP_REJECTED)};
    WEFT_TRY(wf_cpu_restrict(&kept, w->C, &mask));
    WEFT_TRY(wf_cpu_merge(out, (wf_combiner){.op = w->accum, .type = w->type}, kept, T, true));
done:
    wf_store_release(mask.store);
    wf_store_release(kept);
    return info;
}

static void delete_listed(wf_store *C, const wf_store *list) {
    int64_t deleted = 0, nvals = list->nvals;
    for (int64_t p = 0; p < nvals; p++) {
        deleted += wf_bit(C->bits, list->col[p]);
        wf_clear_bit(C->bits, list->col[p]);
    }
    C->nvals -= deleted;
}

static int64_t accumulate_values(void *context, int64_t first, int64_t end) {
    const wf_combiner *c = context;
    const wf_store *C = c->A, *T = c->B;
    size_t size = C->type->size;
    for (int64_t length = wf_block_length(size); first < end; first += length) {
        int64_t old[WF_BLOCK], places[2][WF_BLOCK], n[2] = {0, 0}; /* [1]: C has the position already */
        uint32_t cols[2][WF_BLOCK];
        wf_buffer z;
        for (int64_t p = first; p < WF_MIN(first + length, end); p++) {
            uint32_t j = T->col[p];
            __builtin_prefetch(wf_at(C->val, j, size));
            bool present = !C->bits || wf_bit(C->bits, j);
            old[n[1]] = j;
            cols[present][n[present]] = j;
            places[present][n[present]++] = p;
        }
        for (int present = 0; present < 2; present++) {
            wf_cpu_combine(&z, c, present ? old : NULL, places[present], n[present]);
            wf_scatter32(C->val, cols[present], &z, 1, n[present], size);
        }
    }
    return 0;
}

static void unite_listed(wf_store *C, wf_combiner *c) {
    const wf_store *T = c->B;
    if (!C->iso && c->op) wf_run_range(T->nvals, WF_MISS_COST, accumulate_values, c);
    if (!C->iso && !c->op) wf_scatter_listed(C->val, T->col, T->val, !T->iso, T->nvals, C->type->size);
    wf_cpu_settle(C, C->nvals + (C->bits ? wf_set_listed_bits(C->bits, T->col, T->nvals) : 0));
}

static GrB_Info give_bits(wf_store *C) {
    if (C->bits) return GrB_SUCCESS;
    int64_t words = wf_words(C->ncols);
    if (!(C->bits = wf_alloc((size_t)words, sizeof *C->bits))) return GrB_OUT_OF_MEMORY;
    for (int64_t w = 0; w < words; w++)
        C->bits[w] = wf_word_span(w, C->ncols);
    C->layout = WF_BITMAP;
    return GrB_SUCCESS;
}

/* A dense store with C's entries that may be changed: C itself, where that is allowed. */
static GrB_Info writable(wf_store **out, const wf_write *w, const wf_store *T) {
    if (!wf_is_dense(w->C)) return wf_store_make_dense(out, w->C);
    bool in_place = w->in_place && w->C != T && w->C != w->mask->store;
    *out = in_place ? wf_store_retain(w->C) : wf_store_alias(w->C);
    return *out ? wf_store_begin_write(*out) : GrB_OUT_OF_MEMORY;
}

/* Everything that can fail comes before the first change to the entries. */
static GrB_Info write_to_dense(wf_store **out, const wf_write *w, wf_store *T, bool delete_mask) {
    GrB_Info info;
    wf_store *C = NULL, *cast = NULL;
    WEFT_TRY(w->accum ? wf_cpu_same(&cast, T) : wf_store_as_type(&cast, T, w->type));
    WEFT_TRY(writable(&C, w, T));
    wf_combiner c = {.op = w->accum, .type = w->type, .A = C, .B = cast};
    wf_buffer value;
    if (cast->nvals > 0 && !wf_cpu_combines_to_iso(&value, &c, true)) WEFT_TRY(wf_store_expand_values(C));
    if (delete_mask) {
        WEFT_TRY(give_bits(C));
        delete_listed(C, w->mask->store);
    }
    if (wf_is_dense(cast))
        wf_cpu_merge_dense(C, &c, true);
    else
        unite_listed(C, &c);
    *out = wf_store_retain(C);
done:
    wf_store_release(cast);
    wf_store_release(C);
    return info;
}

/* A list that is updated again and again becomes a bitmap once the merges have cost as much as that does. */
static bool should_be_dense(wf_store *C, const wf_store *T) {
    if (C->nrows != 1) return false;
    if (wf_is_dense(C)) return true;
    if (wf_room_would_dwarf(C, C->nvals + T->nvals)) return false;
    return wf_store_cache_has_paid(C, WF_CACHE_OTHER_LAYOUT, 64 + C->nvals + T->nvals,
                                   (int64_t)C->ncols / 64);
}

static GrB_Info unite(wf_store **out, const wf_write *w, wf_store *T) {
    if (!w->accum && !w->overlay && w->mask->store) WF_RETURN_IF_FAILED(wf_cpu_mask_to_pattern(w->mask));
    survivors keep = survivors_of(w, T);
    if (keep == KEEP_ALL && T->nvals == 0) return wf_cpu_same(out, w->C);
    bool delete_mask = keep == KEEP_REJECTED && !w->mask->complement && !wf_is_dense(w->mask->store);
    bool owned = w->in_place && wf_is_by_position(w->C) && !w->C->iso && !wf_is_shared(w->C->val);
    if (owned && keep == KEEP_ALL && w->C->nrows > 1 && T->nvals < w->C->nvals) {
        wf_cpu_merge_in_place(w->C, w->accum, T);
        return wf_cpu_same(out, w->C);
    }
    /* A dense T makes for a full pass anyway, which need not be preceded by a copy. */
    if ((keep == KEEP_ALL || delete_mask) &&
        (wf_is_dense(T) ? owned && wf_is_dense(w->C) : should_be_dense(w->C, T)))
        return write_to_dense(out, w, T, delete_mask);
    WF_RETURN_IF_FAILED(write_to_new_store(out, w, T, keep));
    (*out)->forgone[WF_CACHE_OTHER_LAYOUT] = w->C->forgone[WF_CACHE_OTHER_LAYOUT];
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_write_back(wf_store **out, const wf_write *w, wf_store *T) {
    wf_store *admitted = NULL;
    WF_RETURN_IF_FAILED(w->masked ? wf_cpu_same(&admitted, T) : wf_cpu_restrict(&admitted, T, w->mask));
    bool replaces_all = !w->accum && !w->overlay && (!w->mask->store || w->replace);
    GrB_Info info = !w->C || w->C->nvals == 0 || replaces_all ? wf_store_as_type(out, admitted, w->type)
                                                              : unite(out, w, admitted);
    wf_store_release(admitted);
    return info;
}
