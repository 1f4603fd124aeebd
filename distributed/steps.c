/* A rank's local steps, and the direction of each: section IV of Pan, Pearce and Owens. */
#include "distributed/traversal.h"

void wf_reset_workloads(wf_traversal *t) {
    for (int kind = 0; kind < WF_NN; kind++) {
        const wf_subgraph *part = &t->s->parts[kind];
        t->work[kind] = (wf_workload){0, 0, part->sources, part->targets, part->entries};
    }
}

static void count_sources(wf_workload *w, uint64_t sources, uint64_t edges) {
    w->forward += edges;
    w->edges -= edges;
    w->frontier += sources;
    w->sources -= sources;
}

void wf_count_delegates(wf_traversal *t, const uint64_t *delegates, uint64_t count) {
    const wf_subgraph *parts = t->s->parts;
    uint64_t dd_edges = 0, dd_sources = 0, dd_targets = 0, dn_edges = 0, dn_sources = 0, nd_targets = 0;
    for (uint64_t k = 0; k < count; k++) {
        uint64_t v = delegates[k];
        dd_edges += parts[WF_DD].degree[v];
        dd_sources += parts[WF_DD].degree[v] > 0;
        dd_targets += parts[WF_DD].is_target[v];
        dn_edges += parts[WF_DN].degree[v];
        dn_sources += parts[WF_DN].degree[v] > 0;
        nd_targets += parts[WF_ND].is_target[v];
    }
    count_sources(&t->work[WF_DD], dd_sources, dd_edges);
    count_sources(&t->work[WF_DN], dn_sources, dn_edges);
    t->work[WF_DD].targets -= dd_targets;
    t->work[WF_ND].targets -= nd_targets;
}

/* The threshold bounds their degrees, so each counts as the mean, and the frontier need not be listed. */
void wf_count_normals(wf_traversal *t, uint64_t count) {
    wf_workload *w = &t->work[WF_ND];
    if (count)
        count_sources(w, count, (uint64_t)((double)w->edges / (double)(w->sources + 1) * (double)count));
    t->work[WF_DN].targets -= count;
}

/* The paper's BV = |U| / a, where a = q / (q + s) is the chance that a parent is in the frontier. Hubs are
 * likelier parents than that, so a is at least the frontier's share of the edges that are left. */
static weft_direction choose_direction(const wf_traversal *t, int kind) {
    static const double to_pull = 0.5, to_push = 0.25;
    const wf_workload *w = &t->work[kind];
    if (t->options.direction != WEFT_DIRECTION_AUTO) return t->options.direction;
    if (w->forward == 0) return WEFT_DIRECTION_PUSH;
    double by_vertices = (double)w->frontier / (double)(w->frontier + w->sources);
    double by_edges = (double)w->forward / (double)(w->forward + w->edges);
    double backward = (double)w->targets / (by_vertices > by_edges ? by_vertices : by_edges) +
                      (double)t->s->parts[kind].ncols / 64; /* a pull also reads the whole mask */
    double factor = t->directions[kind] == WEFT_DIRECTION_PULL ? to_push : to_pull;
    return (double)w->forward > factor * backward ? WEFT_DIRECTION_PULL : WEFT_DIRECTION_PUSH;
}

GrB_Info wf_visit(wf_traversal *t, int kind) {
    GrB_Info info;
    GrB_Index size;
    const wf_subgraph *part = &t->s->parts[kind];
    GrB_Vector frontier = wf_starts_at_normals(kind) ? t->normals : t->delegates;
    GrB_Vector seen = t->seen[kind == WF_ND ? WF_DD : kind == WF_GUARDS ? WF_NN : kind];
    weft_direction direction = t->options.direction; /* that of nn and the guards is left to the product */
    WEFT_TRY(GrB_Vector_nvals(&size, frontier));
    bool idle = part->entries == 0 || size == 0;
    if (kind < WF_NN) {
        direction = t->directions[kind] = choose_direction(t, kind);
        idle |= t->work[kind].frontier == 0 || t->work[kind].targets == 0;
        t->work[kind].forward = t->work[kind].frontier = 0;
    }
    GrB_Semiring step = kind == WF_GUARDS ? GxB_ANY_PAIR_INT32 : GxB_ANY_SECONDI_INT32;
    GrB_free(&t->product);
    WEFT_TRY(GrB_Vector_new(&t->product, GrB_INT32, part->ncols));
    if (!idle) WEFT_TRY(GrB_vxm(t->product, seen, NULL, step, frontier, part->edges, t->steer[direction]));
done:
    return info;
}

GrB_Info wf_visit_and_list(GrB_Index *count, wf_traversal *t, int kind) {
    GrB_Info info = wf_visit(t, kind);
    *count = t->s->parts[kind].ncols;
    if (info < GrB_SUCCESS) return info;
    return GrB_Vector_extractTuples_INT32(t->s->found, t->s->found_via, count, t->product);
}

GrB_Info wf_assign_where(GrB_Vector vector, GrB_Vector where, int32_t value) {
    GrB_Info info;
    GrB_Index count, size;
    WEFT_TRY(GrB_Vector_nvals(&count, where));
    WEFT_TRY(GrB_Vector_size(&size, where));
    if (count) WEFT_TRY(GrB_Vector_assign_INT32(vector, where, NULL, value, GrB_ALL, size, GrB_DESC_S));
done:
    return info;
}
