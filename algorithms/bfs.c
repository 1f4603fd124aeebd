/* Breadth-first search, from one source and from many. */
#include "algorithms/graph.h"

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    GrB_Semiring step;
    GrB_Vector q, visited;    /* `visited` holds parents, if those are wanted */
    GrB_Vector level, passed; /* NULL if levels are not wanted */
    GrB_Descriptor steered;   /* or NULL */
    bool watched;             /* the caller hears of each level before its product */
    uint64_t depth;           /* the level of q */
} search;

/* q<!visited> = q A; visited<q> = q; once or more. The fused calls take no descriptor to force a direction.
 */
static GrB_Info advance(search *s) {
    GrB_Info info;
    uint64_t steps = 1;
    if (s->steered) {
        WEFT_TRY(GrB_vxm(s->q, s->visited, NULL, s->step, s->q, s->A, s->steered));
        WEFT_TRY(GrB_assign(s->visited, s->q, NULL, s->q, GrB_ALL, s->n, GrB_DESC_S));
    } else if (s->watched) {
        WEFT_TRY(weft_vxm_visit(s->q, s->visited, s->step, s->q, s->A));
    } else {
        WEFT_TRY(weft_vxm_visit_levels(s->q, s->visited, s->passed, &steps, s->step, s->A));
    }
    if (s->level && steps > 1) { /* level<passed> = passed + depth */
        GrB_BinaryOp plus = wf_ids_for(s->n).plus;
        WEFT_TRY(GrB_apply(s->level, s->passed, NULL, plus, s->passed, s->depth, GrB_DESC_S));
    }
    s->depth += steps;
done:
    return info;
}

GrB_Info weft_bfs_depth(uint64_t *depth, GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A,
                        GrB_Index source, const weft_bfs_options *options) {
    const weft_bfs_options o = options ? *options : (weft_bfs_options){0};
    GrB_Info info;
    search s = {.A = A, .watched = o.on_level};
    WEFT_TRY(wf_require(depth, "depth"));
    WEFT_TRY(wf_count_vertices(&s.n, A));
    WEFT_TRY(wf_check_sources(&source, 1, s.n));
    if (o.direction != WEFT_DIRECTION_AUTO)
        WEFT_TRY(wf_steering(&s.steered, WF_STRUCTURE | WF_COMPLEMENT_REPLACE, o.direction));
    wf_ids ids = wf_ids_for(s.n);
    if (level) WEFT_TRY(GrB_Vector_new(&s.level, ids.type, s.n));
    if (level) WEFT_TRY(GrB_Vector_new(&s.passed, GrB_INT32, s.n));
    s.step = parent ? ids.any_secondi : GxB_ANY_PAIR_BOOL;
    WEFT_TRY(GrB_Vector_new(&s.q, parent && s.steered ? ids.type : GrB_BOOL, s.n));
    WEFT_TRY(GrB_Vector_new(&s.visited, parent ? ids.type : GrB_BOOL, s.n));
    WEFT_TRY(GrB_Vector_setElement(s.q, true, source));
    WEFT_TRY(GrB_Vector_setElement(s.visited, parent ? source : 1, source));
    for (GrB_Index frontier = 1; frontier > 0;) {
        /* level<q> = depth */
        if (level) WEFT_TRY(GrB_assign(s.level, s.q, NULL, s.depth, GrB_ALL, s.n, GrB_DESC_S));
        if (o.on_level) o.on_level(s.depth, frontier, o.context);
        WEFT_TRY(advance(&s));
        WEFT_TRY(GrB_Vector_nvals(&frontier, s.q));
    }
    *depth = s.depth - 1;
    WF_GIVE(level, s.level);
    WF_GIVE(parent, s.visited);
done:
    GrB_free(&s.level);
    GrB_free(&s.passed);
    GrB_free(&s.visited);
    GrB_free(&s.q);
    GrB_free(&s.steered);
    return info;
}

GrB_Info weft_bfs(GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A, GrB_Index source,
                  const weft_bfs_options *options) {
    return weft_bfs_depth(&(uint64_t){0}, level, parent, A, source, options);
}

/* Level(s,:) = the levels from `source`, by a search of its own. */
static GrB_Info search_alone(GrB_Matrix Level, GrB_Index s, GrB_Matrix A, GrB_Index source) {
    GrB_Info info;
    GrB_Vector level = NULL;
    GrB_Index reached, *found = NULL;
    WEFT_TRY(weft_bfs(&level, NULL, A, source, NULL));
    WEFT_TRY(GrB_Vector_nvals(&reached, level));
    found = weft_malloc(reached, 2 * sizeof *found); /* vertices, then their levels */
    WEFT_TRY(found ? GrB_Vector_extractTuples(found, found + reached, &reached, level) : GrB_OUT_OF_MEMORY);
    for (GrB_Index k = 0; k < reached; k++)
        WEFT_TRY(GrB_Matrix_setElement(Level, found[reached + k], s, found[k]));
done:
    GrB_free(&level);
    weft_free(found);
    return info;
}

/* Each level of a batch rewrites all of Level, so searches that go deeper than this are made one by one. */
enum { DEEPEST_BATCH = 32 };

GrB_Info weft_bfs_many(GrB_Matrix *Level, GrB_Matrix A, const GrB_Index *sources, GrB_Index count) {
    GrB_Info info;
    GrB_Matrix Depth = NULL, Q = NULL; /* a row for each source: its levels, and its frontier */
    GrB_Vector unfinished = NULL;
    GrB_Index n, frontier = count;
    WEFT_TRY(wf_require(Level, "Level"));
    if (count > 0) WEFT_TRY(wf_require(sources, "sources"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_check_sources(sources, count, n));
    WEFT_TRY(GrB_Matrix_new(&Depth, wf_ids_for(n).type, count, n));
    WEFT_TRY(GrB_Matrix_new(&Q, GrB_BOOL, count, n));
    for (GrB_Index s = 0; s < count; s++)
        WEFT_TRY(GrB_Matrix_setElement_BOOL(Q, true, s, sources[s]));
    for (int k = 0; frontier > 0 && k < DEEPEST_BATCH; k++) {
        WEFT_TRY(GrB_assign(Depth, Q, NULL, k, GrB_ALL, count, GrB_ALL, n, GrB_DESC_S)); /* Depth<Q> = k */
        WEFT_TRY(GrB_mxm(Q, Depth, NULL, GxB_ANY_PAIR_BOOL, Q, A, GrB_DESC_RSC));        /* Q<!Depth> = Q A */
        WEFT_TRY(GrB_Matrix_nvals(&frontier, Q));
    }
    WEFT_TRY(GrB_Vector_new(&unfinished, GrB_BOOL, count));
    WEFT_TRY(GrB_reduce(unfinished, NULL, NULL, GrB_LOR_MONOID_BOOL, Q, NULL));
    for (GrB_Index s = 0; s < count; s++) {
        bool deep = false;
        WEFT_TRY(GrB_Vector_extractElement(&deep, unfinished, s));
        if (deep) WEFT_TRY(search_alone(Depth, s, A, sources[s]));
    }
    WEFT_TRY(GrB_wait(Depth, GrB_MATERIALIZE));
    WF_GIVE(Level, Depth);
done:
    GrB_free(&Depth);
    GrB_free(&Q);
    GrB_free(&unfinished);
    return info;
}
