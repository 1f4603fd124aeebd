/* Breadth-first search, from one source and from many. */
#include "algorithms/graph.h"

/* q<!visited> = q A; visited<q> = q. The fused call takes no descriptor to force a direction. */
static GrB_Info advance(GrB_Vector q, GrB_Vector visited, GrB_Semiring step, GrB_Matrix A, GrB_Index n,
                        GrB_Descriptor steered) {
    if (!steered) return weft_vxm_visit(q, visited, step, q, A);
    GrB_Info info = GrB_vxm(q, visited, NULL, step, q, A, steered);
    return info < GrB_SUCCESS ? info : GrB_assign(visited, q, NULL, q, GrB_ALL, n, GrB_DESC_S);
}

GrB_Info weft_bfs(GrB_Vector *level, GrB_Vector *parent, GrB_Matrix A, GrB_Index source,
                  const weft_bfs_options *options) {
    const weft_bfs_options o = options ? *options : (weft_bfs_options){0};
    GrB_Info info;
    GrB_Vector depth = NULL, visited = NULL, q = NULL; /* `visited` holds parents, if those are wanted */
    GrB_Descriptor steered = NULL;
    GrB_Index n, frontier = 1;
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_check_sources(&source, 1, n));
    if (o.direction != WEFT_DIRECTION_AUTO)
        WEFT_TRY(wf_steering(&steered, WF_STRUCTURE | WF_COMPLEMENT_REPLACE, o.direction));
    wf_ids ids = wf_ids_for(n);
    if (level) WEFT_TRY(GrB_Vector_new(&depth, ids.type, n));
    GrB_Semiring step = parent ? ids.any_secondi : GxB_ANY_PAIR_BOOL;
    WEFT_TRY(GrB_Vector_new(&q, parent && steered ? ids.type : GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_new(&visited, parent ? ids.type : GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, source));
    WEFT_TRY(GrB_Vector_setElement(visited, parent ? source : 1, source));
    for (uint64_t k = 0; frontier > 0; k++) {
        if (depth) WEFT_TRY(GrB_assign(depth, q, NULL, k, GrB_ALL, n, GrB_DESC_S)); /* depth<q> = k */
        if (o.on_level) o.on_level(k, frontier, o.context);
        WEFT_TRY(advance(q, visited, step, A, n, steered));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
    }
    WF_GIVE(level, depth);
    WF_GIVE(parent, visited);
done:
    GrB_free(&depth);
    GrB_free(&visited);
    GrB_free(&q);
    GrB_free(&steered);
    return info;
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
