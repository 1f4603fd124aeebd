/* Connected components. Most graphs have one giant component, and a short search finds nearly all of it for a
 * fraction of a pass over its edges (Sutton, Ben-Nun and Barak, 2018). Union-find joins the rest, or all of a
 * deep graph. An edge connects its ends whichever way it is followed, so nothing here needs a transpose. */
#include "algorithms/common/graph.h"

/* A search goes on past its first levels only if those reach one vertex in GIANT_SHARE. It ends once a level
 * adds little. */
enum { FIRST_LEVELS = 12, GIANT_SHARE = 16, WIDE_FRONTIER = 256, LAST_SHARE = 64 };

/* reached = many vertices that are connected with a hub; or NULL, if the search did not pay. */
static GrB_Info search_from_hub(GrB_Vector *reached, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Vector q = NULL;
    GrB_Index hub, frontier = 1, found = 1, giant = n / GIANT_SHARE;
    WEFT_TRY(wf_pick_hub(&hub, A));
    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(GrB_Vector_dup(reached, q));
    for (int level = 0; found < giant ? frontier > 0 && level < FIRST_LEVELS : frontier > found / LAST_SHARE;
         level++) {
        /* Both forms read A by rows: a narrow level follows its edges, and a wide one is found against them.
         */
        if (frontier < WIDE_FRONTIER) {
            WEFT_TRY(weft_vxm_visit(q, *reached, GxB_ANY_PAIR_BOOL, q, A));
        } else {
            WEFT_TRY(GrB_mxv(q, *reached, NULL, GxB_ANY_PAIR_BOOL, A, q, GrB_DESC_RSC));
            WEFT_TRY(GrB_assign(*reached, q, NULL, true, GrB_ALL, n, GrB_DESC_S));
        }
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
        found += frontier;
    }
    if (found < giant) GrB_free(reached);
done:
    GrB_free(&q);
    return info;
}

enum { GIANT = -1 };

/* least(v) = the smallest vertex that the rows in `rest` connect with v, or GIANT if they connect it with a
 * reached one. It is found in a graph of the ends of those edges alone. */
static GrB_Info join_rest(GrB_Vector least, GrB_Vector rest, GrB_Vector reached, GrB_Matrix A, GrB_Index n) {
    const wf_ids ids = wf_ids_for(n);
    GrB_Info info;
    GrB_Matrix R = NULL;
    GrB_Vector f = NULL;
    wf_list ends = {0};
    WEFT_TRY(GrB_vxm(least, NULL, NULL, GxB_ANY_PAIR_BOOL, rest, A, NULL));
    WEFT_TRY(GrB_assign(least, rest, NULL, 0, GrB_ALL, n, GrB_DESC_S));
    WEFT_TRY(GrB_Vector_apply_IndexOp_INT64(least, NULL, NULL, ids.position, least, 0, NULL));
    WEFT_TRY(wf_list_entries(&ends, least));
    WEFT_TRY(GrB_apply(least, reached, NULL, GrB_SECOND_INT64, least, GIANT, GrB_DESC_S));
    WEFT_TRY(GrB_Vector_new(&f, ids.type, ends.count));
    WEFT_TRY(GrB_extract(f, NULL, NULL, least, ends.at, ends.count, NULL));
    WEFT_TRY(GrB_Matrix_new(&R, GrB_BOOL, ends.count, ends.count));
    WEFT_TRY(GrB_extract(R, NULL, NULL, A, ends.at, ends.count, ends.at, ends.count, NULL));
    WEFT_TRY(weft_connected_min(f, f, R));
    WEFT_TRY(GrB_assign(least, NULL, NULL, f, ends.at, ends.count, NULL));
done:
    GrB_free(&R);
    GrB_free(&f);
    weft_free(ends.at);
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

/* Completes the reached component, and labels it and the others. */
static GrB_Info label_around(GrB_Vector *label, GrB_Vector reached, GrB_Matrix A, GrB_Index n) {
    const wf_ids ids = wf_ids_for(n);
    GrB_Info info;
    GrB_Vector all = NULL, rest = NULL, least = NULL, joined = NULL;
    GrB_Index rows;
    WEFT_TRY(wf_constant_vector(&all, GrB_BOOL, n, 1));
    WEFT_TRY(GrB_Vector_new(&rest, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_new(&joined, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_new(&least, ids.type, n));
    WEFT_TRY(GrB_Vector_new(label, ids.type, n));
    /* The rows that are not reached and not empty are left for union-find. The others only lead to more of
     * the giant. */
    WEFT_TRY(GrB_mxv(rest, reached, NULL, GxB_ANY_PAIR_BOOL, A, all, GrB_DESC_RSC));
    WEFT_TRY(GrB_vxm(joined, reached, NULL, GxB_ANY_PAIR_BOOL, reached, A, GrB_DESC_RSC));
    WEFT_TRY(GrB_assign(reached, joined, NULL, true, GrB_ALL, n, GrB_DESC_S));
    WEFT_TRY(GrB_Vector_nvals(&rows, rest));
    if (rows > 0) WEFT_TRY(join_rest(least, rest, reached, A, n));
    WEFT_TRY(GrB_select(joined, NULL, NULL, GrB_VALUEEQ_INT64, least, GIANT, NULL));
    WEFT_TRY(GrB_assign(reached, joined, NULL, true, GrB_ALL, n, GrB_DESC_S));
    WEFT_TRY(GrB_select(least, NULL, NULL, GrB_VALUENE_INT64, least, GIANT, NULL));
    WEFT_TRY(label_reached(*label, reached, all, n));
    WEFT_TRY(GrB_assign(*label, least, NULL, least, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&all);
    GrB_free(&rest);
    GrB_free(&least);
    GrB_free(&joined);
    return info;
}

/* A small, sparse graph has more levels than its edges can repay. */
static bool is_worth_searching(GrB_Index n, GrB_Index entries) {
    return n > 0 && (entries > 32768 || entries / n >= 8);
}

GrB_Info weft_components(GrB_Vector *component, GrB_Matrix A) {
    GrB_Info info;
    GrB_Vector label = NULL, reached = NULL;
    GrB_Index n, entries;
    WEFT_TRY(wf_require(component, "component"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(GrB_Matrix_nvals(&entries, A));
    if (is_worth_searching(n, entries)) WEFT_TRY(search_from_hub(&reached, A, n));
    WEFT_TRY(reached ? label_around(&label, reached, A, n) : wf_position_vector(&label, n));
    if (!reached) WEFT_TRY(weft_connected_min(label, label, A));
    WF_GIVE(component, label);
done:
    GrB_free(&label);
    GrB_free(&reached);
    return info;
}
