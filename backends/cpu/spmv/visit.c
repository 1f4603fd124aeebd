/* Writing the product of weft_vxm_visit straight into the vector of visited positions. */
#include "backends/cpu/spmv/spmv.h"

#define STEPS_PER_LISTED 16 /* a list is read and merged anew at each level */
#define WORDS_PER_STEP 16   /* clearing this many words of a bitmap costs a step of a product */

GrB_Info wf_cpu_spread_visited(wf_store *visited, int64_t work) {
    if (wf_is_dense(visited)) return GrB_SUCCESS;
    bool repays = work + STEPS_PER_LISTED * visited->nvals > wf_words(visited->ncols) / WORDS_PER_STEP &&
                  !wf_store_room_would_dwarf(visited, visited->nvals + work);
    return repays ? wf_store_turn_dense(visited) : GrB_SUCCESS;
}

bool wf_cpu_may_visit(const wf_product *p) {
    return p->step && p->step->visited && p->step->visited->layout == WF_BITMAP;
}

static bool stays_iso(const wf_product *p) {
    const wf_store *visited = p->job->mask;
    return visited->iso && wf_product_iso_value(p) && memcmp(visited->val, &p->term, p->type->size) == 0;
}

GrB_Info wf_cpu_open_visited(const wf_product *p) {
    WF_RETURN_IF_FAILED(wf_store_begin_write(p->job->mask));
    return stays_iso(p) ? GrB_SUCCESS : wf_store_expand_values(p->job->mask);
}

/* Whether a bitmap for the product can share its values with the visited vector. */
static bool shares_values(const wf_product *p) {
    return wf_cpu_may_visit(p) && (wf_product_iso_value(p) ? stays_iso(p) : p->step->pattern_only);
}

GrB_Info wf_cpu_open_bitmap(wf_store **T, const wf_product *p, GrB_Index n) {
    bool iso = wf_product_iso_value(p), shares = shares_values(p);
    if (shares) WF_RETURN_IF_FAILED(wf_cpu_open_visited(p));
    *T = wf_store_new_unwritten_bitmap(p->type, n, iso || shares); /* shared values need no room */
    if (!wf_product_with_iso_value(p, *T)) return GrB_OUT_OF_MEMORY;
    if (!shares) return GrB_SUCCESS;
    wf_free((*T)->val);
    (*T)->val = wf_retain(p->job->mask->val);
    (*T)->iso = iso;
    return GrB_SUCCESS;
}

int64_t wf_cpu_finish_words(const wf_store *T, const wf_product *p, int64_t first, int64_t end) {
    uint64_t *restrict visited = shares_values(p) ? p->job->mask->bits : NULL;
    for (int64_t w = first; visited && w < end; w++)
        visited[w] |= T->bits[w];
    return p->kernels->count_bits(NULL, T->bits + first, end - first);
}

void wf_cpu_close_bitmap(wf_store *T, const wf_product *p, int64_t nvals) {
    if (shares_values(p)) {
        wf_store *visited = p->job->mask;
        wf_store_set_count(visited, visited->nvals + nvals);
        p->step->written = true;
    }
    wf_store_set_count(T, nvals);
}
