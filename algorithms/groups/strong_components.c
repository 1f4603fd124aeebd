/* Strongly connected components. Two searches find the one that holds a hub, which is most of a usual graph
 * (Fleischer, Hendrickson and Pinar, 2000).
 *
 * The rest is mostly chains of small components, along which a search by products takes a step for each
 * vertex. So one depth-first search labels it (Tarjan, 1972). */
#include "algorithms/common/graph.h"

/* Up to this depth, searching against the edges is cheaper than transposing them. */
enum { LEVELS_WITHOUT_TRANSPOSE = 16 };

/* seen += the vertices that reach q by way of vertices that are not seen. */
static GrB_Info reach_backward(GrB_Vector seen, GrB_Vector q, GrB_Matrix A, GrB_Index n) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Matrix Reverse = NULL;
    GrB_Index frontier = 1;
    for (int level = 0; frontier > 0 && level < LEVELS_WITHOUT_TRANSPOSE; level++) {
        WEFT_TRY(GrB_mxv(q, seen, NULL, GxB_ANY_PAIR_BOOL, A, q, GrB_DESC_RSC)); /* q<!seen> = A q */
        WEFT_TRY(GrB_assign(seen, q, NULL, true, GrB_ALL, n, GrB_DESC_S));
        WEFT_TRY(GrB_Vector_nvals(&frontier, q));
    }
    if (frontier == 0) goto done;
    WEFT_TRY(GrB_Matrix_new(&Reverse, GrB_BOOL, n, n));
    WEFT_TRY(GrB_apply(Reverse, NULL, NULL, GxB_ONE_BOOL, A, GrB_DESC_T0));
    WEFT_TRY(weft_vxm_reach(q, seen, q, Reverse));
done:
    GrB_free(&Reverse);
    return info;
}

/* label = the hub, on its component. */
static GrB_Info label_hub(GrB_Vector label, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Vector q = NULL, forward = NULL, seen = NULL;
    GrB_Index hub;
    WEFT_TRY(wf_pick_hub(&hub, A));
    WEFT_TRY(GrB_Vector_new(&q, GrB_BOOL, n));
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(GrB_Vector_dup(&forward, q));
    WEFT_TRY(GrB_Vector_dup(&seen, q));
    WEFT_TRY(weft_vxm_reach(q, forward, q, A));
    WEFT_TRY(
        GrB_assign(seen, forward, NULL, true, GrB_ALL, n, GrB_DESC_SC)); /* the way back stays in `forward` */
    WEFT_TRY(GrB_Vector_setElement(q, true, hub));
    WEFT_TRY(reach_backward(seen, q, A, n));
    WEFT_TRY(GrB_eWiseMult(seen, NULL, NULL, GrB_ONEB_BOOL, seen, forward, NULL));
    WEFT_TRY(GrB_assign(label, seen, NULL, hub, GrB_ALL, n, GrB_DESC_S));
done:
    GrB_free(&q);
    GrB_free(&forward);
    GrB_free(&seen);
    return info;
}

#define LABELLED UINT64_MAX

typedef struct {
    GrB_Index *first, *to; /* the graph, in CSR */
    GrB_Index *next;       /* the edge that each vertex follows next */
    GrB_Index *open, size; /* the stack of vertices that were met and have no label yet */
    GrB_Index *low;    /* the lowest place in it, from 1, that each is known to reach; 0 until it is met */
    GrB_Index *path;   /* the places of the vertices that the search is within */
    wf_list *vertices; /* `at` holds their ascending names, and `value` gets their labels */
} depth_first;

/* The vertices from that place up are a component. */
static void close_component(depth_first *s, GrB_Index place) {
    GrB_Index smallest = s->open[place - 1];
    for (GrB_Index k = place; k < s->size; k++)
        if (s->open[k] < smallest) smallest = s->open[k];
    while (s->size >= place) {
        GrB_Index v = s->open[--s->size];
        s->low[v] = LABELLED;
        s->vertices->value[v] = s->vertices->at[smallest];
    }
}

static void search_from(depth_first *s, GrB_Index v) {
    GrB_Index depth = 0;
    do {
        if (!s->low[v]) {
            s->open[s->size++] = v;
            s->path[depth++] = s->low[v] = s->size;
            s->next[v] = s->first[v];
        }
        /* An edge to a new vertex is looked at again, once the search has come back along it. */
        for (; s->next[v] < s->first[v + 1] && s->low[s->to[s->next[v]]]; s->next[v]++)
            if (s->low[s->to[s->next[v]]] < s->low[v]) s->low[v] = s->low[s->to[s->next[v]]];
        if (s->next[v] < s->first[v + 1]) {
            v = s->to[s->next[v]];
            continue;
        }
        if (s->low[v] == s->path[--depth]) close_component(s, s->low[v]);
        if (depth > 0) v = s->open[s->path[depth - 1] - 1];
    } while (depth > 0);
}

/* Gives each of the vertices the label of its component in R, which is the graph of those alone. */
static GrB_Info search_all(wf_list *vertices, GrB_Matrix R) {
    GrB_Info info;
    GrB_Index n = vertices->count, offsets, edges, room;
    depth_first s = {.vertices = vertices};
    bool *values = NULL;
    WEFT_TRY(GrB_Matrix_exportSize(&offsets, &edges, &room, GrB_CSR_FORMAT, R));
    s.first = weft_malloc(offsets + edges + 4 * n, sizeof *s.first);
    values = weft_malloc(room, sizeof *values);
    if (!s.first || !values) WEFT_TRY(GrB_OUT_OF_MEMORY);
    s.to = s.first + offsets;
    s.next = s.to + edges;
    s.open = s.next + n;
    s.path = s.open + n;
    s.low = memset(s.path + n, 0, n * sizeof *s.low);
    WEFT_TRY(GrB_Matrix_export_BOOL(s.first, s.to, values, &offsets, &edges, &room, GrB_CSR_FORMAT, R));
    for (GrB_Index v = 0; v < n; v++)
        if (!s.low[v]) search_from(&s, v);
done:
    weft_free(s.first);
    weft_free(values);
    return info;
}

/* Labels the vertices that have no label. */
static GrB_Info label_rest(GrB_Vector label, GrB_Matrix A, GrB_Index n) {
    GrB_Info info;
    GrB_Matrix R = NULL;
    GrB_Vector names = NULL;
    wf_list rest = {0};
    WEFT_TRY(wf_position_vector(&names, n));
    WEFT_TRY(GrB_assign(names, label, NULL, names, GrB_ALL, n, GrB_DESC_RSC));
    WEFT_TRY(wf_list_entries(&rest, names));
    if (rest.count == 0) goto done;
    WEFT_TRY(GrB_Matrix_new(&R, GrB_BOOL, rest.count, rest.count));
    WEFT_TRY(GrB_extract(R, NULL, NULL, A, rest.at, rest.count, rest.at, rest.count, NULL));
    WEFT_TRY(search_all(&rest, R));
    WEFT_TRY(GrB_Vector_clear(names));
    WEFT_TRY(GrB_Vector_build_UINT64(names, rest.at, rest.value, rest.count, NULL));
    WEFT_TRY(GrB_assign(label, NULL, wf_ids_for(n).min, names, GrB_ALL, n, NULL));
done:
    GrB_free(&R);
    GrB_free(&names);
    weft_free(rest.at);
    return info;
}

GrB_Info weft_strong_components(GrB_Vector *component, GrB_Matrix A) {
    GrB_Info info;
    GrB_Vector label = NULL;
    GrB_Index n;
    WEFT_TRY(wf_require(component, "component"));
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(GrB_Vector_new(&label, wf_ids_for(n).type, n));
    if (n > 0) WEFT_TRY(label_hub(label, A, n));
    WEFT_TRY(wf_name_by_smallest(label, n));
    WEFT_TRY(label_rest(label, A, n));
    WF_GIVE(component, label);
done:
    GrB_free(&label);
    return info;
}
