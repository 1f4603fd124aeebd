/* Connected components. Most graphs have one giant component, and a short search labels it for a fraction of
 * a pass over its edges. The rest, or all of a deep graph, spread their least labels: at once if the back end
 * can, and otherwise by FastSV (Zhang, Azad and Hu, 2020). */
#include "algorithms/graph.h"

/* The vertex of highest degree in a sample, which is likely to lie in the giant component. */
static GrB_Info pick_hub(GrB_Index *hub, GrB_Matrix G) {
    GrB_Info info;
    GrB_Vector degree = NULL;
    GrB_Index vertices[WF_SAMPLE], degrees[WF_SAMPLE], count = WF_SAMPLE, highest = 0;
    WEFT_TRY(wf_sample_degrees(&degree, G));
    WEFT_TRY(GrB_Vector_extractTuples(vertices, degrees, &count, degree));
    for (GrB_Index k = 0; k < count; k++) {
        if (degrees[k] <= highest) continue;
        highest = degrees[k];
        *hub = vertices[k];
    }
done:
    GrB_free(&degree);
    return info;
}

/* A search goes on past its first levels only if those reach one vertex in GIANT_SHARE. */
enum { FIRST_LEVELS = 12, GIANT_SHARE = 16 };

/* reached = the vertices connected with that one; or NULL, if the search was not worth finishing. */
static GrB_Info search_from_hub(GrB_Vector *reached, GrB_Matrix G, GrB_Index n) {
    GrB_Info info;
    GrB_Vector q = NULL;
    GrB_Index hub = 0, frontier = 1, found = 1, giant = n / GIANT_SHARE;
    WEFT_TRY(pick_hub(&hub, G));

    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(GrB_Vector_dup(reached, q));
    for (int level = 0; frontier > 0 && (found >= giant || level < FIRST_LEVELS); level++) {
        WEFT_TRY(found >= giant ? weft_vxm_reach(q, *reached, q, G)
                                : weft_vxm_visit(q, *reached, GxB_ANY_PAIR_BOOL, q, G));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
        found += frontier;
    }
    if (found < giant) GrB_free(reached);
done:
    GrB_free(&q);
    return info;
}

/* label = the smallest of the reached vertices on those, and each other vertex's own number. */
static GrB_Info label_reached(GrB_Vector label, GrB_Vector reached, GrB_Vector all, GrB_Index n) {
    const wf_ids ids = wf_ids_for(n);
    GrB_Info info;
    GrB_Vector others = NULL;
    GrB_Index smallest = 0;
    while ((info = GrB_Vector_extractElement(&(bool){false}, reached, smallest)) == GrB_NO_VALUE)
        smallest++;
    WEFT_TRY(info);
    WEFT_TRY(GrB_Vector_new(&others, ids.type, n));
    WEFT_TRY(GrB_assign(others, reached, NULL, all, GrB_ALL, n, GrB_DESC_SC));
    WEFT_TRY(GrB_Vector_apply_IndexOp_INT64(others, NULL, NULL, ids.position, others, 0, NULL));
    WEFT_TRY(GrB_assign(label, NULL, NULL, smallest, GrB_ALL, n, NULL));
    WEFT_TRY(GrB_assign(label, others, NULL, others, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&others);
    return info;
}

/* f(v) = the smallest vertex connected with v. */
static GrB_Info label_all(GrB_Vector *f, GrB_Matrix G, GrB_Index n) {
    GrB_Info info = wf_position_vector(f, n);
    return info < GrB_SUCCESS ? info : weft_connected_min(*f, *f, G);
}

/* Labels the components on the entries of `rest`, in a graph of those vertices alone. */
static GrB_Info label_rest(GrB_Vector label, GrB_Vector rest, GrB_Matrix G) {
    GrB_Info info;
    GrB_Matrix R = NULL;
    GrB_Vector f = NULL, names = NULL;
    GrB_Index count, n, *vertices = NULL;
    WEFT_TRY(GrB_Vector_size(&n, rest));
    WEFT_TRY(GrB_Vector_nvals(&count, rest));
    if (count == 0) goto done;
    vertices = weft_malloc(count, sizeof *vertices);
    WEFT_TRY(vertices ? GrB_Vector_extractTuples_BOOL(vertices, NULL, &count, rest) : GrB_OUT_OF_MEMORY);
    WEFT_TRY(GrB_Matrix_new(&R, GrB_BOOL, count, count));
    WEFT_TRY(GrB_extract(R, NULL, NULL, G, vertices, count, vertices, count, NULL));
    WEFT_TRY(label_all(&f, R, count));
    WEFT_TRY(GrB_Vector_new(&names, wf_ids_for(n).type, count));
    WEFT_TRY(GrB_extract(names, NULL, NULL, label, vertices, count, NULL)); /* still their own numbers */
    WEFT_TRY(weft_gather(names, names, f));
    WEFT_TRY(GrB_assign(label, NULL, wf_ids_for(n).min, names, vertices, count, NULL));
done:
    GrB_free(&R);
    GrB_free(&f);
    GrB_free(&names);
    weft_free(vertices);
    return info;
}

/* Labels the reached component, and then the others. */
static GrB_Info label_around(GrB_Vector *label, GrB_Vector reached, GrB_Matrix G, GrB_Index n) {
    GrB_Info info;
    GrB_Vector all = NULL, rest = NULL;
    WEFT_TRY(GrB_Vector_new(label, wf_ids_for(n).type, n));
    WEFT_TRY(wf_constant_vector(&all, GrB_BOOL, n, 1));
    WEFT_TRY(label_reached(*label, reached, all, n));
    WEFT_TRY(GrB_Vector_new(&rest, GrB_BOOL, n)); /* not reached, and not isolated */
    WEFT_TRY(GrB_mxv(rest, reached, NULL, GxB_ANY_PAIR_BOOL, G, all, GrB_DESC_RSC));
    WEFT_TRY(label_rest(*label, rest, G));
done:
    GrB_free(&all);
    GrB_free(&rest);
    return info;
}

/* A small, sparse graph has more levels than its edges can repay. */
static bool is_worth_searching(GrB_Index n, GrB_Index entries) {
    return n > 0 && (entries > 32768 || entries / n >= 8);
}

GrB_Info weft_components(GrB_Vector *component, GrB_Matrix A) {
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector label = NULL, reached = NULL;
    GrB_Index n, entries;
    WEFT_TRY(wf_require(component, "component"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(wf_undirected(&G, A));
    WEFT_TRY(GrB_Matrix_nvals(&entries, G));
    if (is_worth_searching(n, entries)) WEFT_TRY(search_from_hub(&reached, G, n));
    WEFT_TRY(reached ? label_around(&label, reached, G, n) : label_all(&label, G, n));
    WF_GIVE(component, label);
done:
    GrB_free(&G);
    GrB_free(&label);
    GrB_free(&reached);
    return info;
}
