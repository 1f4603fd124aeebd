/* Counts of two patterns that need no listing. Each is a sum of C(x, 2) over the entries of a product. */
#include "algorithms/patterns/pattern.h"

/* Two triangles on one edge make a diamond. */
static GrB_Info count_diamonds(uint64_t *count, GrB_Matrix G) {
    GrB_Info info;
    GrB_Matrix S = NULL;
    uint64_t twice = 0;
    WEFT_TRY(wf_matrix_like(&S, GrB_UINT64, G));
    WEFT_TRY(wf_count_support(S, G));
    WEFT_TRY(GrB_apply(S, NULL, GrB_TIMES_UINT64, GrB_MINUS_UINT64, S, 1, NULL)); /* S *= S - 1 */
    WEFT_TRY(GrB_reduce(&twice, NULL, GrB_PLUS_MONOID_UINT64, S, NULL));
    *count = twice / 2;
done:
    GrB_free(&S);
    return info;
}

static GrB_Info add_pairs(const weft_chunk *chunk, void *count) {
    const uint32_t *paths = chunk->values;
    uint64_t twice = 0;
    for (uint64_t p = 0; p < chunk->nvals; p++)
        twice += (uint64_t)paths[p] * (paths[p] - 1);
    *(uint64_t *)count += twice / 2;
    return GrB_SUCCESS;
}

/* Two paths v - u - w make a 4-cycle. It is counted from its first vertex v, which has the highest degree, so
 * that the product costs the lesser degree of each edge (Chiba and Nishizeki, 1985). */
static GrB_Info count_cycles(uint64_t *count, GrB_Matrix G) {
    const weft_stream_options later = {.filter = {.drop_diagonal = true, .upper = true}};
    GrB_Info info;
    GrB_Matrix U = NULL;
    uint64_t cycles = 0;
    WEFT_TRY(wf_matrix_like(&U, GrB_BOOL, G));
    WEFT_TRY(GrB_select(U, NULL, NULL, GrB_TRIU, G, 1, NULL));
    WEFT_TRY(
        weft_mxm_stream(add_pairs, &cycles, GxB_PLUS_PAIR_UINT32, U, G, &later, NULL)); /* triu(U G, 1) */
    *count = cycles;
done:
    GrB_free(&U);
    return info;
}

GrB_Info wf_pattern_count(uint64_t *count, GrB_Matrix A, const wf_pattern *pattern) {
    const bool diamond = pattern->edges == 5;
    if (pattern->size != 4 || pattern->labelled || pattern->least_degree != 2) return GrB_NO_VALUE;
    GrB_Info info;
    GrB_Matrix G = NULL;
    GrB_Vector order = NULL;
    WEFT_TRY(wf_renumber(&G, &order, A, true, false));
    WEFT_TRY(diamond ? count_diamonds(count, G) : count_cycles(count, G));
done:
    GrB_free(&G);
    GrB_free(&order);
    return info;
}
