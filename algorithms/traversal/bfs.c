/* Breadth-first search, from one source and from many. */
#include "algorithms/common/graph.h"

typedef struct {
    GrB_Matrix A;
    GrB_Index n;
    GrB_Semiring step;
    GrB_Vector q, visited; /* `visited` holds parents, if those are wanted */
    GrB_Vector level;      /* NULL if levels are not wanted; the source is added last */
    uint64_t depth;
} search;

/* All levels in one call, which is much quicker where they are narrow. */
static GrB_Info search_at_once(search *s) {
    GrB_Info info;
    uint64_t steps;
    WEFT_TRY(weft_vxm_visit_levels(s->q, s->visited, s->level, &steps, s->step, s->A));
    s->depth = steps - 1;
done:
    return info;
}

/* q<!visited> = q A; visited<q> = q; level<q> = depth. The fused call takes no descriptor to force a
 * direction. */
static GrB_Info search_by_levels(search *s, const weft_bfs_options *o) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Descriptor steered = NULL;
    if (o->direction != WEFT_DIRECTION_AUTO)
        WEFT_TRY(wf_steering(&steered, WF_STRUCTURE | WF_COMPLEMENT_REPLACE, o->direction));
    for (GrB_Index frontier = 1; !o->has_max_depth || s->depth < o->max_depth;) {
        if (o->on_level) o->on_level(s->depth, frontier, o->context);
        if (steered) {
            WEFT_TRY(GrB_vxm(s->q, s->visited, NULL, s->step, s->q, s->A, steered));
            WEFT_TRY(GrB_assign(s->visited, s->q, NULL, s->q, GrB_ALL, s->n, GrB_DESC_S));
        } else {
            WEFT_TRY(weft_vxm_visit(s->q, s->visited, s->step, s->q, s->A));
        }
        WEFT_TRY(GrB_Vector_nvals(&frontier, s->q));
        if (frontier == 0) break;
        s->depth++;
        if (s->level) WEFT_TRY(GrB_assign(s->level, s->q, NULL, s->depth, GrB_ALL, s->n, GrB_DESC_S));
    }
done:
    GrB_free(&steered);
    return info;
}

/* Adds the source's level, and makes the levels ids. */
static GrB_Info finish_levels(search *s, GrB_Index source) {
    GrB_Info info;
    GrB_Vector narrow = NULL;
    WEFT_TRY(GrB_Vector_setElement(s->level, 0, source));
    WEFT_TRY(GrB_wait(s->level, GrB_MATERIALIZE));
    if (wf_ids_for(s->n).type == GrB_INT32) goto done;
    narrow = s->level;
    s->level = NULL;
    WEFT_TRY(GrB_Vector_new(&s->level, GrB_INT64, s->n));
    WEFT_TRY(GrB_assign(s->level, NULL, NULL, narrow, GrB_ALL, s->n, NULL));
done:
    GrB_free(&narrow);
    return info;
}

GrB_Info weft_bfs_depth(uint64_t *depth, GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A,
                        GrB_Index source, const weft_bfs_options *options) {
    const weft_bfs_options o = options ? *options : (weft_bfs_options){0};
    GrB_Info info;
    search s = {.A = A};
    WEFT_TRY(wf_require(depth, "depth"));
    WEFT_TRY(wf_count_vertices(&s.n, A));
    WEFT_TRY(wf_check_sources(&source, 1, s.n));
    const wf_ids ids = wf_ids_for(s.n);
    const bool steered = o.direction != WEFT_DIRECTION_AUTO;
    s.step = parent ? ids.any_secondi : GxB_ANY_PAIR_BOOL;
    if (level) WEFT_TRY(GrB_Vector_new(&s.level, GrB_INT32, s.n));
    WEFT_TRY(GrB_Vector_new(&s.q, parent && steered ? ids.type : GrB_BOOL, s.n));
    WEFT_TRY(GrB_Vector_new(&s.visited, parent ? ids.type : GrB_BOOL, s.n));
    WEFT_TRY(GrB_Vector_setElement(s.q, true, source));
    WEFT_TRY(GrB_Vector_setElement(s.visited, parent ? source : 1, source));
    WEFT_TRY(steered || o.on_level || o.has_max_depth ? search_by_levels(&s, &o) : search_at_once(&s));
    if (level) WEFT_TRY(finish_levels(&s, source));
    *depth = s.depth;
    WF_GIVE(level, s.level);
    WF_GIVE(parent, s.visited);
done:
    GrB_free(&s.level);
    GrB_free(&s.visited);
    GrB_free(&s.q);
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
