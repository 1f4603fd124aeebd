/* Unions and intersections that need no search, because one pattern lies within the other in a known way. */
#include "backends/cpu/ewise/ewise.h"

/* One operand is walked. The other has its very pattern, or is by position and has its entries. */
typedef struct {
    const wf_combiner *c;
    const wf_store *walked;
    wf_store *T; /* on the pattern of either */
} overlay;

static void combine_block(const void *context, const wf_entries *e) {
    const overlay *o = context;
    const wf_combiner *c = o->c;
    bool walks_a = o->walked == c->A;
    int64_t places[WF_BLOCK], positions[WF_BLOCK], ncols = (int64_t)o->T->ncols;
    for (int64_t k = 0; k < e->n; k++) {
        places[k] = e->first + k;
        positions[k] = e->cols[k];
    }
    for (int64_t k = 0; o->T->nrows > 1 && k < e->n; k++)
        positions[k] += e->rows[k] * ncols;
    wf_buffer z;
    bool scatters = o->T->nvals != o->walked->nvals;
    wf_cpu_combine(scatters ? &z : wf_store_value(o->T, e->first), c, walks_a ? places : positions,
                   walks_a ? positions : places, e->n);
    for (int64_t k = 0; scatters && k < e->n; k++)
        wf_move(o->T->val, positions[k], &z, k, c->type->size);
}

static void walk_overlay(overlay o) {
    const wf_store *other = o.walked == o.c->A ? o.c->B : o.c->A;
    if (wf_is_by_position(other) && !wf_is_by_position(o.walked))
        wf_cpu_visit(o.walked, wf_block_length(o.c->type->size), o.T->nrows > 1, combine_block, &o);
    else
        wf_cpu_combine_all(o.T, o.c);
}

GrB_Info wf_cpu_merge_on_pattern(wf_store **out, const wf_combiner *c, const void *iso_value) {
    const wf_store *pattern =
        wf_is_dense(c->A) || (!wf_is_dense(c->B) && c->B->nvals < c->A->nvals) ? c->B : c->A;
    if (iso_value) return wf_cpu_constant_on(out, (wf_constant){iso_value, c->type}, pattern);
    wf_store *T = wf_store_like(pattern, c->type, false);
    if (!T) return GrB_OUT_OF_MEMORY;
    walk_overlay((overlay){c, pattern, T});
    *out = T;
    return GrB_SUCCESS;
}

GrB_Info wf_cpu_merge_into_full(wf_store **out, const wf_combiner *c) {
    const wf_store *full = c->A->nvals > c->B->nvals ? c->A : c->B;
    wf_store *T = wf_store_like(full, c->type, false);
    if (!T) return GrB_OUT_OF_MEMORY;
    if (full->iso)
        wf_fill(T->val, full->val, c->type->size, full->nvals);
    else
        wf_copy_bytes(T->val, full->val, (size_t)full->nvals * c->type->size);
    walk_overlay((overlay){c, full == c->A ? c->B : c->A, T});
    *out = T;
    return GrB_SUCCESS;
}

void wf_cpu_merge_in_place(wf_store *A, GrB_BinaryOp op, const wf_store *B) {
    wf_store_begin_overwrite(A);
    walk_overlay((overlay){&(wf_combiner){.op = op, .type = A->type, .A = A, .B = B}, B, A});
}
