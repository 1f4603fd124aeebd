/* Choosing the order in which a pattern's vertices are joined, and breaking its symmetries. */
#include "algorithms/patterns/pattern.h"

#include <inttypes.h>

static unsigned bit(int i) {
    return 1U << i;
}

/* Reads the pattern with each vertex in the place of its own number. */
static GrB_Info read_pattern(wf_pattern *p, GrB_Matrix Pattern, GrB_Vector labels) {
    GrB_Info info = GrB_SUCCESS;
    for (int u = 0; u < p->size; u++) {
        p->place[u].vertex = u;
        if (labels) WEFT_TRY(GrB_Vector_extractElement(&p->place[u].label, labels, u));
        p->place[u].labelled = labels && info == GrB_SUCCESS;
        for (int v = 0; v < p->size; v++) {
            bool value;
            WEFT_TRY(GrB_Matrix_extractElement(&value, Pattern, u, v));
            if (info == GrB_NO_VALUE || u == v) continue;
            p->place[u].links |= bit(v);
            p->place[v].links |= bit(u);
        }
    }
    for (int u = 0; u < p->size; u++)
        p->place[u].degree = __builtin_popcount(p->place[u].links);
done:
    return info;
}

/* Each place takes the vertex that the earlier ones constrain most. False if the pattern is not connected. */
static bool choose_order(wf_pattern *ordered, const wf_pattern *given) {
    unsigned placed = 0;
    for (int k = 0; k < given->size; k++) {
        int best = 0, best_score = -1;
        for (int v = 0; v < given->size; v++) {
            const wf_place *place = &given->place[v];
            /* The weights rank by links to placed vertices, then by degree, then by having a label. */
            int score = 32 * __builtin_popcount(place->links & placed) + 2 * place->degree + place->labelled;
            if (placed & bit(v) || score <= best_score) continue;
            best = v;
            best_score = score;
        }
        if (k > 0 && !(given->place[best].links & placed)) return false;
        ordered->place[k] = given->place[best];
        placed |= bit(best);
    }
    for (int k = 0; k < given->size; k++) {
        unsigned to_vertices = ordered->place[k].links;
        ordered->place[k].links = 0;
        for (int j = 0; j < given->size; j++)
            if (to_vertices & bit(ordered->place[j].vertex)) ordered->place[k].links |= bit(j);
    }
    return true;
}

/* Whether a symmetry can map place k to `to`, given the images of the places before it. */
static bool fits(const wf_pattern *p, const int *image, int k, int to) {
    const wf_place *from = &p->place[k], *onto = &p->place[to];
    if (from->labelled != onto->labelled || from->label != onto->label) return false;
    for (int j = 0; j < k; j++)
        if (image[j] == to || !(from->links & bit(j)) != !(onto->links & bit(image[j]))) return false;
    return true;
}

/* Whether a symmetry does map place k to `to`, given the same. */
static bool extends(const wf_pattern *p, int *image, int k, int to) {
    if (!fits(p, image, k, to)) return false;
    image[k] = to;
    for (int next = 0; next < p->size && k + 1 < p->size; next++)
        if (extends(p, image, k + 1, next)) return true;
    return k + 1 == p->size;
}

/* Of the places that the symmetries fixing all before j can swap with j, j must have the largest image
 * (Grochow and Kellis, 2007). */
static void break_symmetries(wf_pattern *p) {
    int image[WEFT_MAX_JOIN];
    for (int j = 0; j < p->size; j++) {
        for (int k = j + 1; k < p->size; k++)
            if (extends(p, image, j, k)) p->place[k].below |= bit(j) | p->place[j].below;
        image[j] = j;
    }
}

GrB_Info wf_pattern_plan(wf_pattern *pattern, GrB_Matrix Pattern, GrB_Vector labels) {
    GrB_Info info;
    GrB_Index size, labels_size;
    WEFT_TRY(wf_count_vertices(&size, Pattern));
    if (size < 1 || size > WEFT_MAX_JOIN)
        return weft_fail(GrB_INVALID_VALUE, "a pattern has 1 to %d vertices, not %" PRIu64, WEFT_MAX_JOIN,
                         size);
    if (labels) WEFT_TRY(GrB_Vector_size(&labels_size, labels));
    if (labels && labels_size != size)
        return weft_fail(GrB_DIMENSION_MISMATCH, "the pattern and its labels differ in size");
    wf_pattern given = {.size = (int)size};
    WEFT_TRY(read_pattern(&given, Pattern, labels));
    *pattern = (wf_pattern){.size = given.size, .least_degree = given.size};
    if (!choose_order(pattern, &given)) return weft_fail(GrB_INVALID_VALUE, "the pattern is not connected");
    break_symmetries(pattern);
    for (int k = 0; k < pattern->size; k++) {
        const wf_place *place = &pattern->place[k];
        if (place->degree < pattern->least_degree) pattern->least_degree = place->degree;
        pattern->edges += __builtin_popcount(place->links & (bit(k) - 1));
        pattern->labelled |= place->labelled;
    }
    info = GrB_SUCCESS;
done:
    return info;
}
