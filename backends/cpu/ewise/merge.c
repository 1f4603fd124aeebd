/* Unions and intersections: choosing a kernel by the operands' layouts. */
#include "backends/cpu/ewise/ewise.h"

typedef struct {
    wf_combiner c;
    wf_store *A, *B;
    bool is_union;
    const void *iso_value; /* of the result, or NULL */
} merging;

static wf_store *dense_side(const merging *m) {
    return wf_is_dense(m->A) ? m->A : m->B;
}

static wf_store *sparse_side(const merging *m) {
    return wf_is_dense(m->A) ? m->B : m->A;
}

static bool are_lists(const void *facts) {
    const merging *m = facts;
    return !wf_is_dense(m->A) && !wf_is_dense(m->B);
}

static bool one_is_dense(const void *facts) {
    const merging *m = facts;
    return wf_is_dense(m->A) != wf_is_dense(m->B);
}

/* A store on this pattern, whose values are written only if it is iso. */
static wf_store *result_like(const merging *m, const wf_store *pattern) {
    wf_store *T = wf_store_like(pattern, m->c.type, m->iso_value);
    if (T && T->iso) memcpy(T->val, m->iso_value, T->type->size);
    return T;
}

/* ---- Two lists with one pattern ---- */

static GrB_Info on_one_pattern(wf_store **out, const merging *m) {
    if (!(*out = result_like(m, m->A))) return GrB_OUT_OF_MEMORY;
    if (!m->iso_value) wf_cpu_combine_all(*out, &m->c);
    return GrB_SUCCESS;
}

/* ---- A list and a dense store, at the cost of the list ---- */

typedef struct {
    wf_combiner c;
    wf_store *T;
} probing;

static void combine_probed(const void *context, const wf_entries *e) {
    const probing *p = context;
    bool list_is_a = wf_is_dense(p->c.B);
    uint32_t room[WF_BLOCK];
    const uint32_t *at = wf_cpu_positions_in(room, p->T, e);
    int64_t places[WF_BLOCK], positions[WF_BLOCK];
    for (int64_t k = 0; k < e->n; k++) {
        places[k] = e->first + k;
        positions[k] = at[k];
    }
    wf_cpu_combine(wf_store_value(p->T, e->first), &p->c, list_is_a ? places : positions,
                   list_is_a ? positions : places, e->n);
}

static GrB_Info intersect_by_probing(wf_store **out, void *facts) {
    const merging *m = facts;
    wf_store *common = NULL;
    WF_RETURN_IF_FAILED(wf_cpu_probe(&common, sparse_side(m), &(wf_mask){.store = dense_side(m)}));
    probing p = {m->c, *out = result_like(m, common)};
    *(wf_is_dense(m->A) ? &p.c.B : &p.c.A) = common;
    if (p.T && !p.T->iso)
        wf_cpu_visit(common, wf_block_length(p.c.type->size), common->nrows > 1, combine_probed, &p);
    wf_store_release(common);
    return p.T ? GrB_SUCCESS : GrB_OUT_OF_MEMORY;
}

static bool may_update_copy(const void *facts) {
    const merging *m = facts;
    return one_is_dense(m) && !m->c.left.value && !m->iso_value && dense_side(m)->type == m->c.type;
}

/* A long list in a vector is quicker merged as a bitmap. */
static double update_cost(const void *facts) {
    const merging *m = facts;
    bool is_short = sparse_side(m)->nvals < dense_side(m)->nvals / wf_cpu_tuning.galloping_ratio;
    return m->A->nrows > 1 || is_short ? 0 : INFINITY;
}

static GrB_Info update_copy(wf_store **out, void *facts) {
    GrB_Info info;
    const merging *m = facts;
    uint32_t *positions = wf_store_list_positions(sparse_side(m));
    wf_store *T = wf_store_alias(dense_side(m));
    WF_TRY_ALLOC(positions && T);
    WEFT_TRY(wf_store_begin_write(T));
    WEFT_TRY(wf_store_expand_values(T));
    wf_cpu_unite_into_dense(T, &m->c, positions);
    *out = wf_store_retain(T);
done:
    wf_store_release(T);
    wf_free(positions);
    return info;
}

/* ---- Two dense stores, or lists that are made so ---- */

static bool may_be_dense(const void *facts) {
    const merging *m = facts;
    return !are_lists(m) || !wf_store_room_would_dwarf(m->A, m->A->nvals + m->B->nvals);
}

static double dense_cost(const void *facts) {
    const merging *m = facts;
    const wf_store *A = m->A;
    bool well_filled = WF_MIN(A->nvals, m->B->nvals) > (int64_t)A->ncols / wf_cpu_tuning.dense_merge_share;
    return !are_lists(m) || (A->nrows == 1 && A->ncols >= 1024 && well_filled) ? 0 : INFINITY;
}

/* A sparse matrix does not keep its bitmap, which may be far larger than it is. */
static GrB_Info dense_form(wf_store **out, wf_store *s) {
    return s->nrows == 1 || wf_is_dense(s) ? wf_store_as_dense(out, s) : wf_store_make_dense(out, s);
}

static GrB_Info merge_as_dense(wf_store **out, void *facts) {
    GrB_Info info;
    const merging *m = facts;
    wf_combiner c = m->c;
    wf_store *a = NULL, *b = NULL, *T;
    WEFT_TRY(dense_form(&a, m->A));
    WEFT_TRY(dense_form(&b, m->B));
    c.A = a;
    c.B = b;
    bool full = m->is_union ? !a->bits || !b->bits : !a->bits && !b->bits;
    WF_TRY_ALLOC(
        T = wf_store_new_dense_matrix(c.type, a->nrows, a->ncols, full ? WF_FULL : WF_BITMAP, m->iso_value));
    if (T->iso) memcpy(T->val, m->iso_value, c.type->size);
    wf_cpu_merge_dense(T, &c, m->is_union);
    *out = T;
done:
    wf_store_release(b);
    wf_store_release(a);
    return info;
}

/* ---- Two lists ---- */

static bool are_sparse_vectors(const void *facts) {
    return are_lists(facts) && ((const merging *)facts)->A->nrows == 1;
}

static bool is_searched(const wf_store *large, const wf_store *small) {
    return !large->unsorted && large->nvals > wf_cpu_tuning.galloping_ratio * small->nvals;
}

/* Pushes leave their results in any order. Looking one up in the other is cheaper than sorting both. */
static double hashing_cost(const void *facts) {
    const merging *m = facts;
    bool searches_one = !m->is_union && (is_searched(m->A, m->B) || is_searched(m->B, m->A));
    return (m->A->unsorted || m->B->unsorted) && !searches_one ? 0 : INFINITY;
}

static GrB_Info merge_by_hashing(wf_store **out, void *facts) {
    const merging *m = facts;
    return wf_cpu_merge_by_hashing(out, &m->c, m->is_union, m->iso_value);
}

static GrB_Info merge_rows(wf_store **out, void *facts) {
    GrB_Info info;
    const merging *m = facts;
    wf_combiner c = m->c;
    wf_store *a = NULL, *b = NULL;
    WEFT_TRY(wf_store_as_sorted(&a, m->A));
    WEFT_TRY(wf_store_as_sorted(&b, m->B));
    c.A = a;
    c.B = b;
    WEFT_TRY(wf_cpu_merge_rows(out, &c, m->is_union, m->iso_value));
done:
    wf_store_release(b);
    wf_store_release(a);
    return info;
}

static const wf_variant unions[] = {{"union into dense", may_update_copy, update_cost, update_copy},
                                    {"union dense", may_be_dense, dense_cost, merge_as_dense},
                                    {"union hashed", are_sparse_vectors, hashing_cost, merge_by_hashing},
                                    {"union", NULL, NULL, merge_rows}};

static const wf_variant intersections[] = {
    {"intersection probed", one_is_dense, NULL, intersect_by_probing},
    {"intersection dense", may_be_dense, dense_cost, merge_as_dense},
    {"intersection hashed", are_sparse_vectors, hashing_cost, merge_by_hashing},
    {"intersection", NULL, NULL, merge_rows}};

GrB_Info wf_cpu_merge_reported(wf_store **out, wf_combiner how, wf_store *A, wf_store *B, bool is_union,
                               wf_report *report) {
    static const wf_planner planners[] = {WF_PLANNER(intersections), WF_PLANNER(unions)};
    if (A->nvals == 0 || B->nvals == 0) {
        if (!is_union) return wf_cpu_empty(out, how.type, A->nrows, A->ncols);
        if (!how.left.value) return wf_store_as_type(out, A->nvals ? A : B, how.type);
    }
    bool same = wf_cpu_same_pattern(A, B);
    merging m = {how, A, B, is_union && !same, NULL};
    m.c.A = A;
    m.c.B = B;
    wf_buffer value;
    if (wf_cpu_combines_to_iso(&value, &m.c, m.is_union)) m.iso_value = &value;
    return same && !wf_is_dense(A) ? on_one_pattern(out, &m)
                                   : wf_run_planned(out, &planners[is_union], &m, report);
}

GrB_Info wf_cpu_merge(wf_store **out, wf_combiner how, wf_store *A, wf_store *B, bool is_union) {
    return wf_cpu_merge_reported(out, how, A, B, is_union, &(wf_report){0});
}
