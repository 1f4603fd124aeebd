/* Subgraph matching by filtering and joining. The graph is renumbered by falling degree, so that a condition
 * x < y of the pattern is met by following the short rows of the forward graph. */
#include "algorithms/patterns/pattern.h"

/* Drops vertices with fewer neighbours than any vertex of the pattern, for as long as a round is worth its
 * pass over the graph. */
static GrB_Info prune(GrB_Matrix *G, int least_degree) {
    GrB_Info info = GrB_SUCCESS;
    GrB_Vector degree = NULL;
    for (GrB_Index before, after; least_degree > 1;) {
        GrB_free(&degree);
        WEFT_TRY(wf_line_counts(&degree, *G, NULL));
        WEFT_TRY(GrB_Vector_nvals(&before, degree));
        WEFT_TRY(GrB_select(degree, NULL, NULL, GrB_VALUEGE_INT64, degree, least_degree, NULL));
        WEFT_TRY(GrB_Vector_nvals(&after, degree));
        if (before - after <= before / 32) break;
        WEFT_TRY(wf_keep_vertices(G, degree));
    }
done:
    GrB_free(&degree);
    return info;
}

/* domain = the vertices with the place's label and at least its degree. */
static GrB_Info find_domain(GrB_Vector *domain, const wf_place *place, GrB_Vector degree, GrB_Vector label,
                            GrB_Index n) {
    GrB_Info info;
    WEFT_TRY(GrB_Vector_new(domain, GrB_INT64, n));
    WEFT_TRY(GrB_select(*domain, NULL, NULL, GrB_VALUEGE_INT64, degree, place->degree, NULL));
    if (place->labelled)
        WEFT_TRY(GrB_select(*domain, *domain, NULL, GrB_VALUEEQ_INT64, label, place->label, GrB_DESC_RS));
done:
    return info;
}

typedef struct {
    const wf_pattern *pattern;
    const weft_match_options *options;
    GrB_Index *vertex; /* the graph's own number for each new one */
} translation;

/* Passes tuples on to the caller's sink in the graph's numbers and the pattern's order. */
static GrB_Info translate(const weft_tuples *found, void *context) {
    enum { BLOCK = 512 };
    const translation *t = context;
    const int width = found->width;
    GrB_Index block[BLOCK * WEFT_MAX_JOIN];
    GrB_Info info = GrB_SUCCESS;
    for (uint64_t first = 0; first < found->count && info == GrB_SUCCESS; first += BLOCK) {
        uint64_t count = found->count - first < BLOCK ? found->count - first : BLOCK;
        for (uint64_t r = 0; r < count; r++)
            for (int k = 0; k < width; k++)
                block[r * width + t->pattern->place[k].vertex] =
                    t->vertex[found->indices[(first + r) * width + k]];
        info = t->options->sink(&(weft_tuples){count, width, block, found->progress}, t->options->context);
    }
    return info;
}

/* Joins the pattern's places over G, whose lower triangle is L. `label` is in G's numbering. */
static GrB_Info join(uint64_t *count, translation *t, GrB_Matrix G, GrB_Matrix L, GrB_Vector label,
                     GrB_Index n) {
    GrB_Info info;
    GrB_Vector degree = NULL;
    weft_join_step steps[WEFT_MAX_JOIN] = {0};
    WEFT_TRY(weft_degrees(&degree, G));
    for (int k = 0; k < t->pattern->size; k++) {
        const wf_place *place = &t->pattern->place[k];
        unsigned earlier = (1U << k) - 1, linked = place->links & earlier;
        for (int j = 0; j < k; j++)
            if (linked >> j & 1) steps[k].link[j] = place->below >> j & 1 ? L : G;
        steps[k].below = place->below & ~linked;
        steps[k].differs = earlier & ~place->below & ~linked;
        /* A vertex that has been linked to all its neighbours has the degree that it needs. In a clique, the
         * later links tell as much at no cost. */
        if (place->labelled || (place->links != linked && t->pattern->least_degree < t->pattern->size - 1))
            WEFT_TRY(find_domain(&steps[k].domain, place, degree, label, n));
    }
    if (t->pattern->size == 1 && !steps[0].domain) WEFT_TRY(GrB_Vector_dup(&steps[0].domain, degree));
    WEFT_TRY(weft_join(count, t->options->sink ? translate : NULL, t, steps, t->pattern->size));
done:
    for (int k = 0; k < WEFT_MAX_JOIN; k++)
        GrB_free(&steps[k].domain);
    GrB_free(&degree);
    return info;
}

static GrB_Info check_labels(const weft_match_options *o, GrB_Index n) {
    GrB_Index size = n;
    if (!o->labels != !o->pattern_labels)
        return weft_fail(GrB_INVALID_VALUE,
                         "labels are needed for both the graph and the pattern, or neither");
    GrB_Info info = o->labels ? GrB_Vector_size(&size, o->labels) : GrB_SUCCESS;
    return size == n ? info : weft_fail(GrB_DIMENSION_MISMATCH, "the graph and its labels differ in size");
}

GrB_Info weft_match(uint64_t *count, GrB_Matrix A, GrB_Matrix Pattern, const weft_match_options *options) {
    const weft_match_options o = options ? *options : (weft_match_options){0};
    GrB_Info info;
    GrB_Matrix G = NULL, L = NULL;
    GrB_Vector order = NULL, label = NULL;
    GrB_Index n;
    wf_pattern pattern;
    translation t = {&pattern, &o, NULL};
    WEFT_TRY(wf_count_vertices(&n, A));
    WEFT_TRY(check_labels(&o, n));
    WEFT_TRY(wf_pattern_plan(&pattern, Pattern, o.pattern_labels));
    if (count && !o.sink) {
        info = wf_pattern_count(count, A, &pattern);
        if (info != GrB_NO_VALUE) return info;
    }
    WEFT_TRY(weft_simple_graph(&G, A));
    WEFT_TRY(prune(&G, pattern.least_degree));
    WEFT_TRY(wf_order_by_degree(&order, G, false));
    WEFT_TRY(weft_permute_select(G, NULL, G, order, 0));
    WEFT_TRY(GrB_Matrix_new(&L, GrB_BOOL, n, n));
    WEFT_TRY(GrB_select(L, NULL, NULL, GrB_TRIL, G, -1, NULL));
    if (o.labels) {
        WEFT_TRY(GrB_Vector_new(&label, GrB_INT64, n));
        WEFT_TRY(weft_gather(label, o.labels, order));
    }
    if (o.sink) {
        t.vertex = weft_malloc(n, sizeof *t.vertex);
        WEFT_TRY(t.vertex ? GrB_Vector_extractTuples_UINT64(NULL, t.vertex, &n, order) : GrB_OUT_OF_MEMORY);
    }
    WEFT_TRY(join(count, &t, G, L, label, n));
done:
    GrB_free(&G);
    GrB_free(&L);
    GrB_free(&order);
    GrB_free(&label);
    weft_free(t.vertex);
    return info;
}
